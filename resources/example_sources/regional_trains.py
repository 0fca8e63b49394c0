"""A train fleet with all that the published methods leave out: an uneven network, partial repairs, common parts."""

from __future__ import annotations

from dataclasses import replace

from example_sources.figures import rounded
from lorasp import Case, Component, Location, Need, Option, Resource, Settings

NOTE = (
    "All names and figures are invented. The depots differ in size and distance, they can take on only a share of "
    "some repairs, and one power supply, one gate driver and one processor card each serve in several LRUs."
)
# fmt: off
LOCATIONS = (
    Location(id="Supplier", stocks_spares=False, outsourced=True),
    Location(id="Works", name="Central works", parent="Supplier", ship_days=14, return_days=14, move_cost=300),
    Location(id="City", name="City depot", parent="Works", systems=22, operating_hours_per_year=6000,
             ship_days=4, return_days=6, move_cost=80),
    Location(id="Coast", name="Coast depot", parent="Works", systems=12, operating_hours_per_year=5200,
             ship_days=8, return_days=12, move_cost=160),
    Location(id="Harbour", name="Harbour stabling point", parent="Coast", count=2, systems=3,
             operating_hours_per_year=4400, ship_days=2, return_days=4, move_cost=40),
    Location(id="Island", name="Island depot", parent="Works", systems=7, operating_hours_per_year=4800,
             ship_days=35, return_days=50, move_cost=900, repair_cost_factor=1.2),
)
RESOURCES = {
    "Power": ("Power electronics bench", 10_500), "Cards": ("Circuit card tester", 5_600),
    "Air": ("Pneumatic test bench", 3_200), "Doors": ("Door test frame", 2_000),
    "Climate": ("Refrigerant station", 2_800), "Heavy": ("Motor and gear shop", 48_000),
}
# Name, price, MTBF in hours, and the resource for its repair; without one it is not repaired.
MODULES = {
    "PSU-110": ("Power supply, 110 V to 24 V", 2_400, 260_000, "Cards"),
    "GD-65": ("Gate driver", 3_100, 210_000, "Cards"),
    "CPU-3": ("Processor card", 5_800, 240_000, "Cards"),
    "PM-T": ("Traction phase module", 16_000, 120_000, "Power"),
    "PM-A": ("Auxiliary phase module", 9_000, 150_000, "Power"),
    "MV-2": ("Magnet valve", 650, 140_000, None),
    "DM-1": ("Door motor", 1_300, 230_000, None),
    "SC-7": ("Scroll compressor", 4_200, 90_000, None),
}
# Id, name, quantity, price, MTBF in hours, resource, the share that a depot can repair, and modules.
LRUS = (
    ("TRC", "Traction converter", 2, 92_000, 42_000, "Power", 0.7, ("PM-T", "GD-65", "CPU-3", "PSU-110")),
    ("AUX", "Auxiliary converter", 1, 48_000, 46_000, "Power", 0.7, ("PM-A", "GD-65", "PSU-110")),
    ("BCH", "Battery charger", 1, 14_000, 85_000, "Power", 0.8, ("GD-65", "PSU-110")),
    ("VCU", "Vehicle control unit", 2, 19_000, 95_000, "Cards", 1, ("CPU-3", "PSU-110")),
    ("BCU", "Brake control unit", 3, 23_000, 55_000, "Air", 0.6, ("MV-2", "CPU-3", "PSU-110")),
    ("DOR", "Door drive", 8, 8_500, 90_000, "Doors", 0.85, ("DM-1", "PSU-110")),
    ("HVC", "Saloon air conditioner", 3, 31_000, 38_000, "Climate", 0.75, ("SC-7",)),
    ("CMP", "Main air compressor", 1, 21_000, 45_000, "Air", 0.6, ("MV-2",)),
    ("PAN", "Pantograph", 1, 17_000, 30_000, "Air", 0.8, ()),
    ("MCB", "Main circuit breaker", 1, 15_000, 110_000, "Air", 0.5, ()),
    ("MOT", "Traction motor", 4, 38_000, 260_000, "Heavy", 1, ()),
    ("GBX", "Axle gearbox", 4, 27_000, 420_000, "Heavy", 1, ()),
    ("CPL", "Automatic coupler", 2, 25_000, 150_000, "Air", 0.6, ()),
    ("DSP", "Driver's display", 2, 6_500, 70_000, "Cards", 1, ()),
    ("SPD", "Speed sensor", 6, 700, 300_000, None, 1, ()),
    ("WPR", "Wiper drive", 2, 1_100, 80_000, None, 1, ()),
)
# fmt: on


def build() -> Case:
    components: list[Component] = []
    needs: list[Need] = []
    options: list[Option] = []

    def add(component: Component, price: int, hours: int, resource: str | None) -> None:
        component = replace(component, price=price, mtbf_hours=hours, purchase_days=30 * round(1 + price**0.5 / 30))
        if resource is None:
            reason = "Not built to be repaired"
            options.extend(
                Option(component=component.id, location=location.id, action="repair", allowed=False, reason=reason)
                for location in LOCATIONS[1:]
            )
        else:
            needs.append(Need(component=component.id, resource=resource))
            component = replace(
                component,
                repair_cost=rounded(250 + 0.03 * price),
                repair_days=21 if resource == "Heavy" else 8,
                vendor_repair_cost=rounded(350 + 0.06 * price),
                vendor_repair_days=90,
                scrap_rate=0.04,
            )
        components.append(component)

    for id, name, quantity, price, hours, resource, success, modules in LRUS:
        add(Component(id=id, name=name, quantity=quantity), price, hours, resource)
        for number, part in enumerate(modules, start=1):
            module = Component(id=f"{id}.{number}", parent=id, name=MODULES[part][0], part_number=part)
            add(module, *MODULES[part][1:])
        if success < 1:
            reason = "The other faults need the specialists at the works"
            options += [
                Option(component=id, location=location.id, action="repair", success=success, reason=reason)
                for location in LOCATIONS[2:]
            ]
    return Case(
        settings=Settings(name="Regional trains", currency="EUR", target_availability=0.97, note=NOTE),
        locations=LOCATIONS,
        components=tuple(components),
        resources=tuple(Resource(id=id, name=name, cost_per_year=cost) for id, (name, cost) in RESOURCES.items()),
        needs=tuple(needs),
        options=tuple(options),
    )
