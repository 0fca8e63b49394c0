"""The test sets of Basten, van der Heijden and Schutten (2011), section 5.1 and appendix B.

Where the paper leaves room, an LRU's demand is per site, a site has one system, and a resource's cost is per
location. In the two-echelon set every resource is shared, as its Table 5 says and its Table 4 does not.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from lorasp.case.tables import DAYS_PER_YEAR, HOURS_PER_YEAR, Case, Component, Location, Need, Resource, Settings
from lorasp.generators.draws import Draws, Range
from lorasp.generators.trees import component_id, random_parents, rolled_up

CHILDREN_PER_PARENT = 2
RESOURCES = 10
WEEK = 1 / 52


@dataclass(frozen=True, slots=True, kw_only=True)
class Setting:
    """One combination of parameters; the defaults are those of Tables 2 and 3. Times are in years."""

    echelons: int = 3
    sites: int = 10
    indentures: int = 3
    lrus: int = 50
    demand: Range = (0.01, 0.25)
    net_price: Range = (1_000, 10_000)
    holding_rate: Range = (0.2, 0.2)
    resource_cost: Range = (10_000, 100_000)
    discard_time: Range = (1 / 10, 1 / 2)
    repair_time: Range = (0.5 * WEEK, 4 * WEEK)
    move_time: Range = (0.5 * WEEK, 4 * WEEK)
    component_types: int = 4
    single_user_share: float = 0.5
    users_per_resource: tuple[int, int] = (2, 6)


def _factorial(usual: Setting, **others: Sequence[Any]) -> tuple[Setting, ...]:
    levels = [(getattr(usual, name), *values) for name, values in others.items()]
    return tuple(replace(usual, **dict(zip(others, values, strict=True))) for values in itertools.product(*levels))


_SLOWER: dict[str, Any] = {"discard_time": [(1 / 4, 1 / 2)], "repair_time": [(2 * WEEK, 4 * WEEK)]}
_DEARER: dict[str, Any] = {"net_price": [(1_000, 100_000)], "resource_cost": [(10_000, 500_000)]}
_FLAT = Setting(
    echelons=2,
    sites=5,
    indentures=1,
    lrus=100,
    demand=(0.01, 0.1),
    move_time=(2 / DAYS_PER_YEAR, 4 * WEEK),
    component_types=1,
    single_user_share=0,
)
SETS = {
    "set-1": _factorial(
        Setting(),
        echelons=[2],
        indentures=[2],
        lrus=[100],
        holding_rate=[(0.2, 0.4)],
        move_time=[(2 * WEEK, 4 * WEEK)],
        **_SLOWER,
    ),
    "set-2": _factorial(Setting(), demand=[(0.01, 0.1), (0.01, 0.5), (0.01, 1)], **_DEARER),
    "set-3": _factorial(Setting(), component_types=[3], single_user_share=[0], users_per_resource=[(2, 3)]),
    "two-echelon": _factorial(
        _FLAT,
        holding_rate=[(0.2, 0.4)],
        move_time=[(WEEK, 4 * WEEK)],
        users_per_resource=[(2, 3)],
        **_SLOWER,
        **_DEARER,
    ),
}


def joint_instance(setting: Setting, seed: int, name: str = "Generated") -> Case:
    sizes = [setting.lrus * CHILDREN_PER_PARENT**level for level in range(setting.indentures)]
    parents = random_parents(sizes, Draws(seed, "tree"))
    costs = Draws(seed, "resource cost")
    return Case(
        settings=Settings(name=name, target_availability=0.95, holding_rate=0.2),
        locations=_locations(setting, seed),
        components=tuple(_components(setting, seed, parents)),
        resources=tuple(
            Resource(id=f"R{number + 1}", cost_per_year=costs.mostly_low(setting.resource_cost))
            for number in range(RESOURCES)
        ),
        needs=tuple(_needs(setting, seed, parents)),
    )


def _locations(setting: Setting, seed: int) -> tuple[Location, ...]:
    times = Draws(seed, "move time")

    def below(parent: str, name: str, count: int, systems: int | None) -> Location:
        days = DAYS_PER_YEAR * times.uniform(setting.move_time)
        return Location(
            id=name, parent=parent, count=count, systems=systems, ship_days=days, return_days=0, discards=False
        )

    if setting.echelons == 2:
        return Location(id="depot"), below("depot", "site", setting.sites, 1)
    sites = below("base", "site", setting.sites // 2, 1)
    return Location(id="depot"), below("depot", "base", 2, None), sites


def _components(setting: Setting, seed: int, parents: list[int | None]) -> Iterator[Component]:
    def uniform(quantity: str, between: Range) -> list[float]:
        draws = Draws(seed, quantity)
        return [draws.uniform(between) for _ in parents]

    assemblies, leaves_per_lru = set(parents), CHILDREN_PER_PARENT ** (setting.indentures - 1)
    own = [(c not in assemblies) * rate / leaves_per_lru for c, rate in enumerate(uniform("demand", setting.demand))]
    prices = Draws(seed, "price")
    net = [prices.mostly_low(setting.net_price) for _ in parents]
    demand, gross = rolled_up(own, parents), rolled_up(net, parents)
    holding = uniform("holding rate", setting.holding_rate)
    repair, discard = uniform("repair cost", (0.25, 0.75)), uniform("discard cost", (0.75, 1.25))
    repair_time, discard_time = uniform("repair time", setting.repair_time), uniform("buy time", setting.discard_time)
    for c, parent in enumerate(parents):
        yield Component(
            id=component_id(c),
            parent=None if parent is None else component_id(parent),
            mtbf_hours=HOURS_PER_YEAR / demand[c],
            price=gross[c],
            holding_cost_per_year=holding[c] * gross[c],
            repair_cost=repair[c] * net[c],
            repair_days=DAYS_PER_YEAR * repair_time[c],
            discard_cost=discard[c] * gross[c],
            purchase_days=DAYS_PER_YEAR * discard_time[c],
            move_cost=0.01 * gross[c],
        )


def _needs(setting: Setting, seed: int, parents: list[int | None]) -> Iterator[Need]:
    """Draw the users of each resource, all from the families of one component type."""
    draws = Draws(seed, "component types")
    types: list[int] = []
    for parent in parents:
        types.append(draws.whole(1, setting.component_types) if parent is None else types[parent])
    for number in range(RESOURCES):
        draws = Draws(seed, f"users of {number}")
        kind, shared = draws.one_of(sorted(set(types))), draws.whole(*setting.users_per_resource)
        count = 1 if number < setting.single_user_share * RESOURCES else shared
        for user in sorted(draws.some_of([c for c, own in enumerate(types) if own == kind], count)):
            yield Need(component=component_id(user), resource=f"R{number + 1}")
