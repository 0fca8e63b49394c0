"""Simulated against calculated downtime and fill rates, on optimised plans for each subject of a programme."""

from __future__ import annotations

import argparse
import random
import statistics
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import lorasp
from lorasp import Case, Component, Configuration, Deployment, Location, Need, Resource, Settings, SystemType
from lorasp.simulation.batches import simulate_plan

FREQUENT_OVERHAULS = "Overhauls, five for each failure"
LUMPS, REAL_DEMAND = "Lumps", "Lumps, order quantities and criticality"
REDUNDANT_LUMPS, EVERYTHING = "Lumps and active redundancy", "Everything, with lending"
TYPES = ("A", "B")

Subject: TypeAlias = Callable[[Case, random.Random], Case]


def plain_fleet(draw: random.Random) -> Case:
    """Twelve LRUs, each with one child, at 6 to 12 sites of three kinds. Half the fleets have one system at a site."""
    most_systems = draw.choice((1, 6))
    sites = [
        Location(
            id=f"site {number}",
            parent="depot",
            count=draw.randint(2, 4),
            systems=draw.randint(1, most_systems),
            operating_hours_per_year=draw.uniform(2_000, 7_000),
            ship_days=draw.uniform(2, 15),
            return_days=draw.uniform(2, 20),
        )
        for number in range(3)
    ]
    components = []
    for number in range(12):
        name, price, mtbf = f"L{number}", 10 ** draw.uniform(3.5, 5), draw.uniform(5_000, 40_000)
        for own, parent, share in ((name, None, 1), (f"{name}.1", name, draw.uniform(0.2, 0.6))):
            components.append(
                Component(
                    id=own,
                    parent=parent,
                    quantity=1 if parent else draw.choice((1, 2, 3)),
                    mtbf_hours=mtbf / share,
                    price=price * share,
                    repair_cost=price * share * draw.uniform(0.05, 0.2),
                    repair_days=draw.uniform(15, 40),
                    purchase_days=draw.uniform(60, 200),
                    scrap_rate=0.03,
                )
            )
    return Case(
        settings=Settings(target_availability=0.95),
        locations=(Location(id="depot"), *sites),
        components=tuple(components),
        resources=tuple(Resource(id=f"R{number}", cost_per_year=draw.uniform(5_000, 40_000)) for number in range(3)),
        needs=tuple(Need(component=row.id, resource=f"R{draw.randrange(3)}") for row in components),
    )


def _lrus(case: Case, values: Callable[[Any], dict[str, Any]]) -> Case:
    return replace(
        case, components=tuple(row if row.parent else replace(row, **values(row)) for row in case.components)
    )


def _fitting(case: Case, draw: random.Random) -> Case:
    places = tuple(replace(place, logistic_delay_hours=draw.uniform(2, 12)) for place in case.locations)
    settings = replace(case.settings, planned_downtime=0.01)
    return _lrus(replace(case, locations=places, settings=settings), lambda _: {"replace_hours": draw.uniform(1, 6)})


def _types(case: Case, draw: random.Random) -> Case:
    deployments = [
        Deployment(location=site.id, system_type=kind, systems=draw.randint(1, 3), operating_hours_per_year=hours)
        for site in case.locations[1:]
        for kind, hours in zip(TYPES, (None, draw.uniform(1_000, 8_000)), strict=True)
    ]
    configurations = [
        Configuration(component=lru.id, system_type=kind, quantity=quantity)
        for lru in case.components[:12:2]
        for kind, quantity in zip(TYPES, draw.sample((0, 1, 2, 3), 2), strict=True)
    ]
    return replace(
        case,
        locations=tuple(replace(place, systems=None) for place in case.locations),
        system_types=tuple(SystemType(id=kind) for kind in TYPES),
        deployments=tuple(deployments),
        configurations=tuple(configurations),
    )


def _redundancy(case: Case, _: random.Random) -> Case:
    return _lrus(case, lambda lru: {"required": max(1, lru.quantity - 1)})


def _standby(case: Case, draw: random.Random) -> Case:
    return _lrus(_redundancy(case, draw), lambda lru: {"standby": lru.quantity > 1})


def _duty(case: Case, draw: random.Random) -> Case:
    def values(lru: Any) -> dict[str, Any]:
        shares = {"duty": draw.uniform(0.3, 1), "no_fault_found": draw.uniform(0.1, 0.5)}
        return {**shares, "test_cost": lru.repair_cost / 5, "test_days": lru.repair_days / 2}

    return _lrus(case, values)


def _overhauls(case: Case, draw: random.Random, per_failure: float = 1) -> Case:
    def values(lru: Any) -> dict[str, Any]:
        interval = lru.mtbf_hours * draw.uniform(0.5, 2) / per_failure
        return {"overhaul_interval_hours": interval, "overhaul_cost": lru.price / 5, "overhaul_days": 45}

    return _lrus(case, lambda lru: values(lru) if draw.random() < 0.5 else {})


def _owned(case: Case, draw: random.Random) -> Case:
    return _lrus(case, lambda _: {"owned": draw.randint(0, 12)})


def _testers(case: Case, draw: random.Random) -> Case:
    resources = tuple(replace(resource, hours_per_year=1_700) for resource in case.resources)
    needs = tuple(replace(need, hours=draw.uniform(8, 32)) for need in case.needs)
    return replace(case, resources=resources, needs=needs)


def _lumps(case: Case, draw: random.Random) -> Case:
    return _lrus(case, lambda _: {"variance_to_mean": draw.choice((1, 1.5, 2, 4, 8))})


def _orders(case: Case, draw: random.Random) -> Case:
    """Half of the LRUs are often scrapped, so that their orders matter."""
    case = _lrus(case, lambda _: {"scrap_rate": draw.choice((0.03, 0.6))})
    rows = (replace(row, order_quantity=draw.choice((1, 2, 5, 10))) for row in case.components)
    return replace(case, components=tuple(rows))


def _criticality(case: Case, draw: random.Random) -> Case:
    return _lrus(case, lambda _: {"criticality": draw.choice((0, 0.2, 0.6, 1)), "min_fill_rate": draw.choice((0, 0.8))})


def _modes(case: Case, draw: random.Random) -> Case:
    """Give each LRU a quick mode of failure, a mode in place, and modes for any sound units and overhauls."""
    modes = []
    for lru in (row for row in case.components if not row.parent):
        mtbf = lru.filled("mtbf_hours")
        kinds: dict[str, dict[str, Any]] = {
            "failure": {"mtbf_hours": mtbf / draw.uniform(0.1, 0.3), "repair_days": draw.uniform(2, 10)},
            "in_place": {"mtbf_hours": mtbf / draw.uniform(0.02, 0.1), "replace_hours": draw.uniform(1, 9)},
        }
        kinds |= {"no_fault": {}} if lru.no_fault_found else {}
        kinds |= {"overhaul": {"repair_days": 60}} if lru.overhaul_interval_hours else {}
        modes += [Component(id=f"{lru.id} {kind}", parent=lru.id, mode=kind, **own) for kind, own in kinds.items()]
    return replace(case, components=(*case.components, *modes))


def _lending(case: Case, draw: random.Random) -> Case:
    depot, *sites = case.locations
    sites = [replace(site, lending_days=draw.uniform(0.5, 2), lending_cost=300) for site in sites]
    return replace(case, locations=(depot, *sites))


def _all_of(*subjects: Subject) -> Subject:
    def add_all(case: Case, draw: random.Random) -> Case:
        for add in subjects:
            case = add(case, draw)
        return case

    return add_all


_programme = _all_of(_fitting, _types, _redundancy, _duty, _overhauls, _owned, _testers)
_real_demand = _all_of(_lumps, _orders, _criticality)

SUBJECTS: dict[str, Subject] = {
    "None": lambda case, _: case,
    "Replacement, delay, planned downtime": _fitting,
    "System types": _types,
    "Active redundancy": _redundancy,
    "Standby": _standby,
    "Duty and no-fault-found": _duty,
    "Overhauls": _overhauls,
    FREQUENT_OVERHAULS: lambda case, draw: _overhauls(case, draw, 5),
    "Owned spares": _owned,
    "Testers' hours": _testers,
    "All of the above": _programme,
    "Failure modes": _all_of(_fitting, _duty, _overhauls, _modes),
    "Order quantities": _orders,
    "Criticality and least fill rates": _all_of(_fitting, _criticality),
    LUMPS: _lumps,
    REAL_DEMAND: _real_demand,
    "Lumps and standby": _all_of(_standby, _lumps),
    REDUNDANT_LUMPS: _all_of(_redundancy, _lumps),
    EVERYTHING: _all_of(_programme, _real_demand, _modes, _lending),
}


class Agreement(NamedTuple):
    downtime: float  # Simulated less calculated, as a share of calculated; without the planned part.
    half_width: float  # Of that share.
    backorders: float
    fill_rate: float  # The mean distance over the shelves.


def agreement(subject: str, seed: int, precision: float) -> Agreement:
    draw = random.Random(seed)
    case = SUBJECTS[subject](plain_fleet(draw), draw)
    simulation = simulate_plan(case, lorasp.solve(case).plan, seed=seed, precision=precision)
    assert simulation is not None
    simulated, half_width, calculated = simulation.availability
    unplanned = 1 - case.settings.filled("planned_downtime") - calculated
    return Agreement(
        (calculated - simulated) / unplanned,
        half_width / unplanned,
        simulation.backorders.simulated / simulation.backorders.calculated - 1,
        statistics.fmean(abs(shelf.fill_rate.simulated - shelf.fill_rate.calculated) for shelf in simulation.spares),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("subjects", nargs="*", help="the first letters of those to run; by default all")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--precision", type=float, default=0.01)
    arguments = parser.parse_args()
    print("| Subject | Downtime, mean | Least | Most | Widest interval | Backorders, mean | Fill rates, points |")
    print("| --- |" + " ---: |" * 6)
    for subject in (name for name in SUBJECTS if name.startswith(tuple(arguments.subjects) or "")):
        runs = [agreement(subject, seed, arguments.precision) for seed in range(arguments.seeds)]
        downtime, widths, backorders, fill_rates = zip(*runs, strict=True)
        print(
            f"| {subject} | {statistics.fmean(downtime):+.1%} | {min(downtime):+.1%} | {max(downtime):+.1%} "
            f"| ±{max(widths):.1%} | {statistics.fmean(backorders):+.1%} | {100 * statistics.fmean(fill_rates):.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
