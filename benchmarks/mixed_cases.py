"""Small seeded cases that mix all subjects. Most have few systems at a site, so that single spares weigh much."""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import lorasp
from benchmarks import realistic
from benchmarks.modes import KINDS, with_modes
from lorasp import Case, Component, Configuration, Deployment, SystemType
from lorasp.model.compiler import build_model

SUBJECTS = ("fitting", "types", "redundancy", "duty", "overhauls", "owned", "testers", "minima")
FIRST_REAL_SEED = 1001  # From this one on, cases mix the subjects of format 3 too.
FIRST_SEED_WITH_MODES = 2001
FIRST_SEED_WITH_LENDING = 3001


def mixed_case(seed: int) -> Case:
    """Draw a small case. Each subject is in about half of the cases."""
    draw = random.Random(seed)
    subjects = {name for name in SUBJECTS if draw.random() < 0.55}
    irregular = [name for name in realistic.IRREGULAR if draw.random() < (0.8 if name == "uneven" else 0.3)]
    extras = ["resources", *(name for name in realistic.EXTRAS[:4] if draw.random() < 0.6)]
    document = realistic.case(
        seed,
        components=draw.randint(8, 20),
        irregular=irregular,
        extras=extras,
        sites=draw.randint(2, 6),
        most_systems=draw.choice((4, 4, 10, 30)),
        target=draw.choice((0.8, 0.9, 0.95, 0.95, 0.98)),
        money=1.0,
    )
    case = realistic.as_case(document)
    rates = dict(zip((model := build_model(case)).product.ids, model.fleet_removals.tolist(), strict=True))
    case = replace(case, components=tuple(_component(row, rates[row.id], subjects, draw) for row in case.components))
    if "testers" in subjects:
        case = _with_hours(case, draw)
    if "types" in subjects:
        case = _with_type(case, draw)
    if "minima" in subjects:
        site = draw.choice([place for place in case.locations if place.systems])
        least = round(1 - (1 - case.target) * draw.choice((0.5, 1, 1.5)), 4)
        case = replace(
            case, locations=tuple(replace(p, min_availability=least) if p is site else p for p in case.locations)
        )
    if "fitting" in subjects:
        places = (replace(p, logistic_delay_hours=draw.choice((0, 2, 8))) if p.systems else p for p in case.locations)
        case = replace(case, locations=tuple(places))
    if seed % 10**6 >= FIRST_SEED_WITH_MODES:
        case = with_modes(case, seed, draw.randint(1, 3), KINDS, lrus=3)
    if seed % 10**6 >= FIRST_SEED_WITH_LENDING:
        case = with_lending(case, lambda: (draw.choice((0.25, 1.0, 3.0)), draw.choice((0.0, 200.0, 1_000.0))))
    return with_real_demand(case, draw) if seed % 10**6 >= FIRST_REAL_SEED else case


def with_lending(case: Case, days_and_cost: Callable[[], tuple[float, float]]) -> Case:
    """Make every site that can be a member of a lending group one."""
    suppliers = {place.parent for place in case.locations}
    sites = [p for p in case.locations if p.id not in suppliers and p.parent and p.filled("stocks_spares")]
    members = Counter(site.parent for site in sites for _ in range(site.filled("count")))
    loans = {site.id: days_and_cost() for site in sites if members[site.parent] > 1}
    places = (
        replace(p, lending_days=loans[p.id][0], lending_cost=loans[p.id][1]) if p.id in loans else p
        for p in case.locations
    )
    return replace(case, locations=tuple(places))


def with_real_demand(case: Case, draw: random.Random, *fields: str) -> Case:
    """Fill these fields on some of the components. If none is named, each is filled in about half of the cases."""
    choices: dict[str, tuple[float | None, ...]] = {
        "variance_to_mean": (None, 1.5, 3, 8),
        "order_quantity": (None, None, 3, 10),
        "criticality": (None, None, 0.4, 0),
        "min_fill_rate": (None, 0.8, 0.95),
    }
    fields = fields or tuple(name for name in choices if draw.random() < 0.55)
    by_part = dict[tuple[str, str], Any]()
    rows = []
    for row in case.components:
        names = [name for name in fields if not row.mode and (name == "order_quantity" or not row.parent)]
        part = row.part_number or row.id
        rows.append(replace(row, **{n: by_part.setdefault((part, n), draw.choice(choices[n])) for n in names}))
    return replace(case, components=tuple(rows))


def solvable_case(seed: int) -> tuple[Case, lorasp.Result]:
    """Return the first of this seed's cases whose targets can be met, with its plan."""
    for number in range(seed, 10**9, 10**6):
        try:
            return (case := mixed_case(number)), lorasp.solve(case, no_compare=True)
        except lorasp.UnreachableTargetError:
            continue
    raise AssertionError(seed)


def _component(row: Component, removals: float, subjects: set[str], draw: random.Random) -> Component:
    values: dict[str, Any] = {}
    if "owned" in subjects and not row.part_number and draw.random() < 0.5:
        values["owned"] = math.ceil(removals * draw.uniform(0.02, 0.3)) + draw.randint(0, 2)
    if row.parent:
        return replace(row, **values)
    if "fitting" in subjects:
        values["replace_hours"] = draw.choice((0.5, 2, 6))
    if "redundancy" in subjects and row.filled("quantity") > 1:
        values |= {"required": row.filled("quantity") - 1, "standby": draw.random() < 0.5}
    if "duty" in subjects and draw.random() < 0.5:
        values |= {"duty": draw.choice((0.2, 0.5, 0.8)), "no_fault_found": draw.choice((None, 0.2))}
    if "overhauls" in subjects and not row.part_number and draw.random() < 0.4:
        values["overhaul_interval_hours"] = round(row.filled("mtbf_hours") * draw.uniform(1, 3))
    return replace(row, **values)


def _with_hours(case: Case, draw: random.Random) -> Case:
    limited = {row.id for row in case.resources if draw.random() < 0.7}
    resources = (replace(r, hours_per_year=draw.choice((800, 1600))) if r.id in limited else r for r in case.resources)
    needs = (replace(n, hours=draw.randint(4, 60)) if n.resource in limited else n for n in case.needs)
    return replace(case, resources=tuple(resources), needs=tuple(needs))


def _with_type(case: Case, draw: random.Random) -> Case:
    sites = [place for place in case.locations if place.systems]
    lru = draw.choice([row for row in case.components if not row.parent])
    chosen = draw.sample(sites, draw.randint(1, len(sites)))
    return replace(
        case,
        system_types=(SystemType(id="Mk2", min_availability=draw.choice((None, case.target))),),
        deployments=tuple(Deployment(location=p.id, system_type="Mk2", systems=draw.randint(1, 4)) for p in chosen),
        configurations=(Configuration(component=lru.id, system_type="Mk2"),),
    )
