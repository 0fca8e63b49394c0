"""Cases that strain the optimisers, for the benchmarks and the tests."""

from __future__ import annotations

import random
from dataclasses import replace

from lorasp import Case, Component, Location, Need, Option, Resource

NETWORK = (
    Location(id="depot"),
    Location(id="base", parent="depot", count=2, ship_days=7, return_days=3),
    Location(id="site", parent="base", count=5, systems=1, ship_days=4, return_days=2),
)


def _component(draw: random.Random, name: str, parent: str | None, mtbf_hours: float | None) -> Component:
    price = draw.uniform(1_000, 15_000) * (1 if parent else 8)
    return Component(
        id=name,
        parent=parent,
        mtbf_hours=mtbf_hours,
        price=price,
        repair_cost=price * draw.uniform(0.03, 0.3),
        repair_days=draw.uniform(5, 40),
        purchase_days=draw.uniform(60, 240),
        move_cost=100,
    )


def wide_family(children: int = 100, resources: int = 0) -> Case:
    """Two LRUs with many children each, which between them share the resources."""
    draw = random.Random(1)
    lrus = [_component(draw, name, None, None) for name in "AB"]
    below = [
        _component(draw, f"{lru.id}{number}", lru.id, draw.uniform(40_000, 400_000))
        for lru in lrus
        for number in range(children)
    ]
    return Case(
        locations=NETWORK,
        components=(*lrus, *below),
        resources=tuple(Resource(id=f"R{n}", cost_per_year=draw.uniform(500, 12_000)) for n in range(resources)),
        needs=tuple(Need(component=c.id, resource=f"R{n}") for n in range(resources) for c in draw.sample(below, 4)),
    )


def deep_family(indentures: int = 6, children: int = 3) -> Case:
    draw = random.Random(2)
    level = components = [_component(draw, "A", None, None)]
    for depth in range(2, indentures + 1):
        level = [
            _component(
                draw, f"{parent.id}.{number}", parent.id, draw.uniform(1e5, 1e6) if depth == indentures else None
            )
            for parent in level
            for number in range(children)
        ]
        components = components + level
    return Case(locations=NETWORK, components=tuple(components))


def long_pipelines() -> Case:
    """Thousands of each of a few parts are in repair at any time."""
    draw = random.Random(3)
    lrus = [_component(draw, name, None, None) for name in "ABC"]
    below = [_component(draw, f"{lru.id}{n}", lru.id, draw.uniform(500, 1_500)) for lru in lrus for n in range(3)]
    return Case(locations=(*NETWORK[:2], replace(NETWORK[2], systems=400)), components=(*lrus, *below))


def different_sites(case: Case, sites: int = 20) -> Case:
    """The case's product on a depot, two bases and so many sites, no two alike."""
    draw = random.Random(4)
    bases = [Location(id=f"base{n}", parent="depot", ship_days=7 + 10 * n, return_days=3 + 5 * n) for n in range(2)]
    rows = [
        Location(
            id=f"site{number}",
            parent=bases[number % 2].id,
            systems=draw.randint(1, 4),
            operating_hours_per_year=draw.uniform(2_000, 8_760),
            ship_days=draw.uniform(1, 30),
            return_days=draw.uniform(1, 10),
            discards=False,
        )
        for number in range(sites)
    ]
    return replace(case, locations=(Location(id="depot"), *bases, *rows), options=())


def slightly_uneven(case: Case) -> Case:
    """A chain whose last rows are two bases and their sites, with one base's sites working 1% fewer hours."""
    *upper, base, site = case.locations
    twin = {base.id: f"{base.id}-2", site.id: f"{site.id}-2"}
    hours = 0.99 * site.filled("operating_hours_per_year")
    twins = (
        replace(base, id=twin[base.id], count=1),
        replace(site, id=twin[site.id], parent=twin[base.id], operating_hours_per_year=hours),
    )
    options = [replace(option, location=twin[option.location]) for option in case.options if option.location in twin]
    return replace(case, locations=(*upper, replace(base, count=1), site, *twins), options=(*case.options, *options))


def nearly_certain(case: Case, component: str, location: str) -> Case:
    """One repair option gets a success of 0.9999."""
    plain = Option(component=component, location=location, action="repair")
    key = case.schema.table("options").key_of
    chosen = next((option for option in case.options if key(option) == key(plain)), plain)
    others = (option for option in case.options if option is not chosen)
    return replace(case, options=(*others, replace(chosen, success=0.9999)))
