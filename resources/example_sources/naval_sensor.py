"""A sensor system with the shape of section 6.2 in Basten, van der Heijden and Schutten (2011)."""

from __future__ import annotations

import random
from dataclasses import replace

from example_sources.figures import rounded
from example_sources.naval_catalogue import SUBSYSTEMS, TECHNOLOGIES
from lorasp import Case, Component, Location, Need, Option, Resource, ResourceSite, Settings

SEED = 1
COMPONENTS = 210
NOTE = (
    "All names and figures are invented. The shape follows the case study of Basten, van der Heijden and Schutten "
    "(2011): three indentures, 54 resources of which 34 are adapters, and twelve ships."
)
SHIP, BASE, DEPOT, MAKER = "Ship", "Base", "Depot", "Manufacturer"
LOCATIONS = (
    Location(id=MAKER, name="Manufacturer", stocks_spares=False, outsourced=True, discards=False),
    Location(id=DEPOT, name="Naval maintenance depot", parent=MAKER, ship_days=10, return_days=10, move_cost=450),
    Location(
        id=BASE, name="Naval base", parent=DEPOT, count=2, ship_days=18, return_days=18, move_cost=150, discards=False
    ),
    Location(
        id=SHIP,
        name="Frigate",
        parent=BASE,
        count=6,
        systems=1,
        operating_hours_per_year=5000,
        ship_days=12,
        return_days=12,
        move_cost=250,
        discards=False,
    ),
)
HEAVY = {"PA", "IR", "ME"}  # Technologies whose stations do not fit on board.


def build() -> Case:
    draft = _Draft()
    for (prefix, subsystem), lrus in SUBSYSTEMS.items():
        for number, lru in enumerate(lrus, start=1):
            draft.add_lru(f"{prefix}-{number}", subsystem, *lru)
    draft.add_parts(COMPONENTS - len(draft.components))
    stations = [
        Resource(id=f"{kind}-{code}", name=name, cost_per_year=1000 * cost)
        for code, technology in TECHNOLOGIES.items()
        for kind, (name, cost) in (("TS", technology.station), ("MS", technology.module_station))
    ]
    subsystems = [prefix for prefix, _ in SUBSYSTEMS]
    return Case(
        settings=Settings(name="Naval sensor system", currency="EUR", target_availability=0.95, note=NOTE),
        locations=LOCATIONS,
        components=tuple(sorted(draft.components, key=lambda row: (subsystems.index(row.id.split("-")[0]), row.id))),
        resources=(*stations, *draft.adapters),
        needs=tuple(draft.needs),
        resource_sites=tuple(
            ResourceSite(resource=f"TS-{code}", location=SHIP, allowed=False, note="Too large for a frigate")
            for code in sorted(HEAVY)
        ),
        options=tuple(draft.options),
    )


class _Draft:
    def __init__(self) -> None:
        self.random = random.Random(SEED)
        self.components: list[Component] = []
        self.adapters: list[Resource] = []
        self.needs: list[Need] = []
        self.options: list[Option] = []
        self._repairable_modules: list[tuple[Component, str]] = []

    def add_lru(self, id: str, subsystem: str, name: str, code: str, price: float, quantity: int, kind: str) -> None:
        hours = self._between(28_000, 140_000) if kind == "opened" else self._between(120_000, 800_000)
        lru = self._component(id, None, name, 1000 * price, hours * quantity**0.7, kind)
        lru = replace(lru, quantity=quantity if quantity > 1 else None, extra={"Subsystem": subsystem})
        self.components.append(lru)
        if kind in ("opened", "whole"):
            self.needs.append(Need(component=id, resource=f"TS-{code}"))
            if code in HEAVY:
                self._exclude_repair(id, [SHIP], TECHNOLOGIES[code].not_on_board)
        if kind == "opened":
            cost = rounded(self._between(1500, 7000))
            self.adapters.append(Resource(id=f"AD-{id}", name=f"Adapter, {name.lower()}", cost_per_year=cost))
            self.needs.append(Need(component=id, resource=f"AD-{id}"))
            self._add_modules(lru, code)

    def add_parts(self, count: int) -> None:
        """Add one or two parts to some of the modules that can be repaired."""
        places = [(module, code, number) for module, code in self._repairable_modules for number in (1, 2)]
        taken: dict[str, int] = {}
        for module, code, _ in sorted(self.random.sample(places, count), key=lambda place: place[0].id):
            assert module.price and module.mtbf_hours
            number = taken[module.id] = taken.get(module.id, 0) + 1
            parts = TECHNOLOGIES[code].parts
            name = parts[(int(module.id[-1]) + number) % len(parts)]
            price, hours = module.price * self._between(0.04, 0.16), module.mtbf_hours * self._between(2.4, 4)
            kind = "discard" if price < 2200 else "whole"
            self.components.append(self._component(f"{module.id}.{number}", module.id, name, price, hours, kind))
            if kind == "whole":
                self.needs.append(Need(component=f"{module.id}.{number}", resource=f"MS-{code}"))
                self._exclude_repair(f"{module.id}.{number}", [SHIP, BASE], "Component-level repair is depot work")

    def _add_modules(self, lru: Component, code: str) -> None:
        assert lru.price and lru.mtbf_hours
        technology = TECHNOLOGIES[code]
        names = technology.modules[: 3 if lru.price > 60_000 else 2]
        for number, name in enumerate(names, start=1):
            price = lru.price * self._between(0.2, 0.7) / len(names)
            hours = lru.mtbf_hours * len(names) * self._between(1.1, 1.5)
            kind = "discard" if price < 3500 else "whole"
            module = self._component(f"{lru.id}.{number}", lru.id, name, price, hours, kind)
            self.components.append(module)
            if kind == "whole":
                self._repairable_modules.append((module, code))
                self.needs.append(Need(component=module.id, resource=f"MS-{code}"))
                if code in HEAVY or self.random.random() < 0.58:
                    self._exclude_repair(module.id, [SHIP], technology.not_on_board)

    def _component(self, id: str, parent: str | None, name: str, price: float, hours: float, kind: str) -> Component:
        component = Component(
            id=id,
            parent=parent,
            name=name,
            mtbf_hours=rounded(hours),
            price=rounded(price, 2 if parent else 3),
            purchase_days=30 * round(self._between(0.8, 1.3) * (2 + price**0.5 / 32)),
        )
        if kind == "discard":
            self._exclude_repair(id, [SHIP, BASE, DEPOT], "Not built to be repaired")
            return component
        component = replace(
            component,
            vendor_repair_cost=rounded(700 + price * self._between(0.06, 0.12)),
            vendor_repair_days=15 * self.random.randint(7, 14),
        )
        if kind == "vendor":
            self._exclude_repair(id, [SHIP, BASE, DEPOT], "Proprietary: the manufacturer gives no repair data")
            reason = "Goes back to the manufacturer under the support contract"
            self.options.append(Option(component=id, location=DEPOT, action="discard", allowed=False, reason=reason))
            return component
        cost = rounded(400 + price * self._between(0.015, 0.05))
        return replace(component, repair_cost=cost, repair_days=self.random.choice((5, 7, 10, 14, 21)))

    def _exclude_repair(self, id: str, locations: list[str], reason: str) -> None:
        self.options += [
            Option(component=id, location=location, action="repair", allowed=False, reason=reason)
            for location in locations
        ]

    def _between(self, low: float, high: float) -> float:
        """Draw a number between the limits, evenly on a logarithmic scale."""
        return low * (high / low) ** self.random.random()
