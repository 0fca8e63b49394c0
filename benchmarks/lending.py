"""Lending groups: `python -m benchmarks.lending [PART ...]`, of speed, simulated, dearer, enumerated and pooling."""

from __future__ import annotations

import itertools
import random
import statistics
from dataclasses import replace
from functools import partial
from typing import Any

import lorasp
from benchmarks import realistic
from benchmarks.measuring import case_named, cpu_timed, row, run_parts
from benchmarks.mixed_cases import FIRST_SEED_WITH_MODES, solvable_case, with_lending
from lorasp import Case, Component, Decision, Location, Pin, Plan, Result, Settings, Stock
from lorasp.model.compiler import build_model
from lorasp.model.drained_lenders import with_lenders_drained
from lorasp.model.plans import solution_of_plan
from lorasp.optimise.solving import solve_case
from lorasp.pooling.from_case import with_missing_lanes
from lorasp.pooling.solving import solve_study
from lorasp.pooling.tables import Installed, Item, Site, Study, StudySettings, Warehouse
from lorasp.results.request import Request
from lorasp.simulation.batches import simulate_plan

LOAN_DAYS, LOAN_COST = 1.0, 200.0
AMPLE = 200  # Spares at a depot that is never out.


def all_lending(case: Case) -> Case:
    return with_lending(case, lambda: (LOAN_DAYS, LOAN_COST))


def speed() -> None:
    """Time solves without and with lending in turns. A solve with lending includes the one without."""
    hundred = case_named("fleet-300x100")
    is_site = [place.id.startswith("site") for place in hundred.locations]
    places = (replace(p, parent="base0") if site else p for p, site in zip(hundred.locations, is_site, strict=True))
    quick: dict[str, Any] = {"no_compare": True}
    runs = [("fleet-300x10", case_named("fleet-300x10"), options) for options in ({}, quick)]
    runs += [(f"300 x 10, seed {seed}", realistic.fleet(300, 10, seed), quick) for seed in (1, 2, 3)]
    runs += [
        ("fleet-300x100", hundred, quick),
        ("All 100 under one base", replace(hundred, locations=tuple(places)), quick),
    ]
    lorasp.solve(all_lending(case_named("uneven-fleet")))
    row("Case", "Options", "CPU seconds without", "With lending", "Times as long", "Saving", "Of spares and loans")
    for name, case, options in runs:
        turns = [
            [cpu_timed(partial(lorasp.solve, each, **options)) for each in (case, all_lending(case))] for _ in range(2)
        ]
        (plain, before), (lent, after) = (min(turn, key=lambda run: run[1]) for turn in zip(*turns, strict=True))
        spares = lent.cost.holding + sum(loans.cost for loans in lent.evaluation.loans)
        savings = f"{1 - lent.cost.total / plain.cost.total:.1%}", f"{1 - spares / plain.cost.holding:.1%}"
        row(name, " ".join(options), f"{before:.2f}", f"{after:.2f}", f"{after / before:.1f}", *savings)


def lending_fleet(seed: int) -> Case:
    """Draw sites with few systems, where lending matters most. Their ship times, counts and loans differ."""
    draw = random.Random(seed)
    shape: dict[str, Any] = {"sites": draw.randint(4, 10), "most_systems": draw.choice((2, 4, 10))}
    shape["target"] = draw.choice((0.95, 0.99, 0.998))
    extras = ("scrap", "return_times", "resources")
    case = realistic.case(seed, components=40, irregular=("uneven",), extras=extras, money=1.0, **shape)
    return with_lending(realistic.as_case(case), lambda: (draw.choice((0.25, 1.0, 2.0)), draw.choice((0, 100, 400))))


def simulated(first: int = 1, plans: int = 20) -> None:
    row("Seed", "Saving", "Loans a year", "Simulated", "Downtime", "Simulated less calculated", "Interval", "Warned")
    errors, others = list[float](), list[float]()
    for seed in itertools.takewhile(lambda _: len(errors) < plans, itertools.count(first)):
        result = lorasp.solve(case := lending_fleet(seed), no_compare=True)
        if result.loans_per_year < 1:
            continue
        run = simulate_plan(case, result.plan, precision=0.03)
        assert run and result.availability and result.without_lending
        down, (availability, half_width) = 1 - result.availability, run.availability[:2]
        errors.append((1 - availability) / down - 1)
        drained = with_lenders_drained(solution_of_plan(case, build_model(case), result.plan)[0])
        others.append((1 - availability) / (1 - drained.availability) - 1)
        loans = f"{result.loans_per_year:.1f}", f"{run.loans_per_year[0] if run.loans_per_year else 0:.1f}"
        is_warned = any("availability of the fleet is only" in warning for warning in result.warnings)
        cells = f"{down:.2%}", f"{errors[-1]:+.1%}", f"±{half_width / down:.1%}", "yes" * is_warned
        row(seed, f"{1 - result.cost.total / result.without_lending.cost:.1%}", *loans, *cells)
    print()
    row("Simulated less calculated", "Least", "Median", "Most", "Median size")
    for name, found in (("The evaluation", errors), ("With the lenders drained", others)):
        figures = min(found), statistics.median(found), max(found), statistics.median(map(abs, found))
        row(name, *(f"{figure:+.1%}" for figure in figures))


def demanding_case(seed: int) -> tuple[Case, Result]:
    """A mixed case and its plan, with a tenth of the wait for spares, so that its sites hold some."""
    case, result = solvable_case(seed)
    supply, whole = result.evaluation.supply_availability or 1.0, result.availability or 1.0
    tighter = case.with_target(min(whole / supply**0.9, 0.9999))
    try:
        return tighter, lorasp.solve(tighter, no_compare=True)
    except lorasp.UnreachableTargetError:
        return case, result


def dearer(count: int = 20) -> None:
    """Check that lending never makes a small mixed case dearer. Half have loans that gain next to nothing.

    The solves of a study do not start with one without lending, so they show what the search finds by itself.
    """
    rises: dict[str, list[float]] = {"A solve": [], "A solve within a study": []}
    for seed in (*range(1, count + 1), *range(FIRST_SEED_WITH_MODES, FIRST_SEED_WITH_MODES + count)):
        plain, result = demanding_case(seed)
        case = with_lending(plain, lambda seed=seed: (1.0, 200.0) if seed % 2 else (10.0, 5_000.0))  # type: ignore[misc]
        for found, check_fit in zip(rises.values(), (True, False), strict=True):
            found.append(
                solve_case(case, Request(compare=False), check_fit=check_fit).cost.total / result.cost.total - 1
            )
    row("Against the case without lending", "Cases", "Over 0.2% dearer", "Worst", "Median", "Best")
    for name, found in rises.items():
        figures = (f"{each(found):+.2%}" for each in (max, statistics.median, min))
        row(name, len(found), sum(rise > 0.002 for rise in found), *figures)


def enumerated(seeds: range = range(5)) -> None:
    from tests.optimise.small_programmes import SUBJECTS, cheapest, lending_programme

    gaps = {
        (subject, seed): lorasp.solve(case).cost.total / cheapest(case, 4) - 1
        for subject in SUBJECTS
        for seed in seeds
        for case in [lending_programme(subject, seed)]
    }
    missed = {key: f"{gap:.2%}" for key, gap in gaps.items() if gap > 1e-9}
    print(f"Of {len(gaps)} cases, joint is dearer than enumeration on {len(missed)}: {missed}")


def pooling() -> None:
    """Hold a case against a pooling study. The depot is never out, so a ship time is the study's repair time."""
    systems, days, loan_hours, price = {"A": 8, "B": 5, "C": 3, "D": 2}, 30, 24, 20_000
    figures = ("Units waiting", "Simulated", "The study's", "Loans a year", "Simulated", "The study's")
    row("MTBF", "Study's target", "Study's stock", *figures, "Case's stock for the same waiting")
    for mtbf, target in ((40_000, 0.9), (40_000, 0.99), (10_000, 0.9), (10_000, 0.98), (2_500, 0.9)):
        study = Study(
            settings=StudySettings(target_availability=target, holding_rate=0.2, order_ship_hours=0, emergency_cost=0),
            warehouses=tuple(Warehouse(id=name) for name in systems),
            sites=tuple(Site(id=name, warehouse=name) for name in systems),
            items=(Item(id="unit", price=price, mtbf_hours=mtbf, repair_hours=24 * days),),
            installed=tuple(Installed(item="unit", site=name, units=count) for name, count in systems.items()),
        )
        pooled = solve_study(with_missing_lanes(study, loan_hours, LOAN_COST)).items[0]
        site = Location(id="", parent="depot", ship_days=days, lending_days=loan_hours / 24, lending_cost=LOAN_COST)
        case = Case(
            settings=Settings(holding_rate=0.2),
            locations=(Location(id="depot"), *(replace(site, id=name, systems=n) for name, n in systems.items())),
            components=(
                Component(id="unit", mtbf_hours=mtbf, price=price, repair_cost=1, repair_days=1, purchase_days=1),
            ),
            pins=(
                Pin(component="unit", location="depot", quantity=AMPLE),
                *(Pin(component="unit", location=name, action="move") for name in systems),
            ),
        )
        plan = Plan(
            decisions=(Decision("unit", "depot", "repair"), *(Decision("unit", name, "move") for name in systems)),
            stock=tuple(Stock("unit", *at) for at in zip(("depot", *systems), (AMPLE, *pooled.stock), strict=True)),
        )
        run = simulate_plan(case, plan, precision=0.02)
        assert run and run.loans_per_year
        waiting = (f"{each:.4f}" for each in (run.evaluation.backorders or 0, run.backorders[0], pooled.waiting))
        loans = (
            f"{each:.2f}" for each in (run.evaluation.loans_per_year, run.loans_per_year[0], pooled.lateral / LOAN_COST)
        )
        own = lorasp.solve(case, target=1 - (1 / target - 1) / sum(systems.values()), no_compare=True)
        held = {location: quantity for _, location, quantity in own.stock}
        row(
            f"{mtbf:,} h", f"{target:.0%}", pooled.stock, *waiting, *loans, tuple(held.get(name, 0) for name in systems)
        )


if __name__ == "__main__":
    run_parts(speed, simulated, dearer, enumerated, pooling)
