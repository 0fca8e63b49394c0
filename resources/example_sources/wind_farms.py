"""Six assemblies of a wind turbine, whose failure modes, sound units and overhauls each go their own way."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from lorasp import Case, Component, Location, Need, Option, Resource, Settings

NOTE = (
    "All figures are invented. Open an assembly in the product tree to see its modes: a reset is done in the turbine, "
    "a blown fuse at the wind farm, and a burnt winding higher up. All modes of an assembly share its spares."
)
# Name, units in a turbine, MTBF in 1,000 hours, price, and the cost and days of a repair that no mode takes.
ASSEMBLIES = {
    "GEARBOX": ("Gearbox", 1, 110, 240_000, 45_000, 60),
    "GENERATOR": ("Generator", 1, 70, 95_000, 28_000, 50),
    "CONVERTER": ("Converter module", 2, 24, 21_000, 3_800, 25),
    "PITCH": ("Pitch drive", 3, 48, 9_500, 2_100, 20),
    "CONTROLLER": ("Controller", 1, 20, 7_000, 1_200, 20),
    "YAW": ("Yaw motor", 4, 260, 3_200, 2_400, 20),
}
FURTHER: dict[str, dict[str, Any]] = {
    "GEARBOX": {"overhaul_interval_hours": 90_000, "replace_hours": 72, "scrap_rate": 0.1},
    "GENERATOR": {"replace_hours": 48, "scrap_rate": 0.1},
    "CONVERTER": {"no_fault_found": 0.25},
    "CONTROLLER": {"no_fault_found": 0.4},
}
OVERHAUL_QUOTE = {"vendor_repair_cost": 52_000, "vendor_repair_days": 100}
# Name, kind, share of the assembly's failures, the cost and days of the work, and what else is its own.
MODES: dict[str, tuple[str, str, float, int, int, dict[str, Any]]] = {
    "GEARBOX/oil": ("Oil leak", "in_place", 0.5, 1_500, 0, {"replace_hours": 8}),
    "GEARBOX/overhaul": ("Overhaul", "overhaul", 0, 70_000, 70, OVERHAUL_QUOTE),
    "GENERATOR/brushes": ("Worn slip ring", "in_place", 0.5, 900, 0, {"replace_hours": 6}),
    "GENERATOR/bearing": ("Bearing damage", "failure", 0.35, 6_000, 12, {"vendor_repair_cost": 16_000}),
    "CONVERTER/fuse": ("Blown fuse", "failure", 0.4, 250, 2, {}),
    "CONVERTER/sound": ("No fault found", "no_fault", 0, 120, 2, {}),
    "PITCH/battery": ("Flat battery", "failure", 0.5, 400, 2, {}),
    "CONTROLLER/reset": ("Reset", "in_place", 0.5, 150, 0, {"replace_hours": 2}),
    "CONTROLLER/sound": ("No fault found", "no_fault", 0, 60, 1, {}),
}
RESOURCES = {
    "Gear rig": (120_000, ("GEARBOX", "GEARBOX/overhaul")),
    "Winding shop": (60_000, ("GENERATOR",)),
    "Bearing press": (9_000, ("GENERATOR/bearing", "PITCH", "YAW")),
    "Electronics bench": (30_000, ("CONVERTER", "CONTROLLER")),
    "Field tester": (1_200, ("CONVERTER/fuse", "CONVERTER/sound", "CONTROLLER/sound")),
}


def build() -> Case:
    components = []
    for lru, (name, quantity, mtbf, price, cost, days) in ASSEMBLIES.items():
        components.append(
            Component(
                id=lru,
                name=name,
                quantity=quantity,
                mtbf_hours=1000 * mtbf,
                price=price,
                repair_cost=cost,
                repair_days=days,
                vendor_repair_cost=3 * cost // 2,
                vendor_repair_days=days + 40,
                purchase_days=4 * days,
                move_cost=price // 50,
                **{"replace_hours": 4, **FURTHER.get(lru, {})},
            )
        )
        for mode, (name, kind, share, cost, days, own) in MODES.items():
            if mode.startswith(f"{lru}/"):
                figures = {"mtbf_hours": 1000 * mtbf / share if share else None, "repair_days": days or None, **own}
                components.append(Component(id=mode, name=name, parent=lru, mode=kind, repair_cost=cost, **figures))
    too_heavy = Option(location="Wind farm", action="repair", allowed=False, reason="No crane hall")
    return Case(
        settings=Settings(name="Wind farms", currency="EUR", target_availability=0.99, note=NOTE),
        locations=(
            Location(id="Manufacturer", outsourced=True, stocks_spares=False),
            Location(id="Service centre", parent="Manufacturer", ship_days=10, return_days=10),
            Location(
                id="Wind farm",
                parent="Service centre",
                count=5,
                systems=24,
                operating_hours_per_year=7500,
                ship_days=5,
                return_days=7,
            ),
        ),
        components=tuple(components),
        resources=tuple(Resource(id=name, cost_per_year=cost) for name, (cost, _) in RESOURCES.items()),
        needs=tuple(Need(component=row, resource=name) for name, (_, rows) in RESOURCES.items() for row in rows),
        options=tuple(replace(too_heavy, component=lru) for lru in ("GEARBOX", "GENERATOR")),
    )
