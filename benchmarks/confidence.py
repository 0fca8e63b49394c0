"""What hedging item by item saves over raising the target, how well plans keep their confidence, and the time taken."""

from __future__ import annotations

import argparse
import contextlib
import re
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

import lorasp
from benchmarks.measuring import DATA
from benchmarks.realistic import fleet
from lorasp import Case, Component, Location, Settings
from lorasp.model.checks import checked_model
from lorasp.model.plans import solution_of_plan
from lorasp.model.uncertainty import uncertainty_of
from lorasp.optimise.joint import joint
from lorasp.optimise.questions.hedged_plan import hedged_plan
from lorasp.optimise.questions.judge import Judge
from lorasp.optimise.run import Clock, Run
from lorasp.results.request import Request
from lorasp.runtime.running import never
from lorasp.studies.uncertainty.confidence import study_confidence

CONFIDENCE, FRESH_DRAWS = 0.9, 20_000
USUAL = ("site-1:2", "site-2:2", "site-3:2", "site-1:3", "site-2:3", "site-3:3", "sensor-210:2", "fleet-300x10:2")


def single_site(seed: int, factor: float, items: int = 80) -> Case:
    """20 systems whose only cost is their spares, with MTBFs and prices that are even in their logarithms."""
    random = np.random.default_rng(seed)
    figures = np.exp(random.uniform(np.log([3e3, 500, 20]), np.log([1e5, 5e4, 90]), (items, 3))).tolist()
    components = (
        Component(id=f"item {n}", mtbf_hours=mtbf, price=price, repair_cost=0, repair_days=days, purchase_days=200)
        for n, (mtbf, price, days) in enumerate(figures)
    )
    site = Location(id="site", systems=20)
    return Case(settings=Settings(mtbf_error_factor=factor), locations=(site,), components=tuple(components))


def cost_by_raising(ordinary: lorasp.Result) -> tuple[float, float]:
    """Cost and chance of the ordinary plan for whatever target gives the confidence, or else for the highest target."""
    case = ordinary.case
    model, _ = checked_model(case)
    run = Run(model=model, request=Request(), target=case.target, stop=Clock(never, None), listener=None)
    judge, start = Judge(run, uncertainty_of(case, model), CONFIDENCE), solution_of_plan(case, model, ordinary.plan)[0]
    with contextlib.suppress(lorasp.UnreachableTargetError):
        hedged_plan(run, joint, case, judge, start, by_item=False)
    best = min(judge.verdicts, key=lambda v: (not v.is_enough, v.plan.cost.total if v.is_enough else -v.chance))
    return best.plan.cost.total, judge.fresh_chance(best.plan, never)[0]


def case_named(name: str, factor: float) -> Case:
    if name.startswith("site-"):
        return single_site(int(name.removeprefix("site-")), factor)
    if size := re.fullmatch(r"fleet-(\d+)x(\d+)", name):
        case = fleet(*map(int, size.groups()))
    else:
        case = lorasp.load(next(DATA.glob(f"*/{name}.lorasp"), Path(name)))
    return replace(case, settings=replace(case.settings, mtbf_error_factor=factor))


def row(name: str, factor: float) -> str:
    case = case_named(name, factor)
    ordinary, hedged = (lorasp.solve(case, confidence=asked, no_compare=True) for asked in (None, CONFIDENCE))
    started = time.perf_counter()
    before = study_confidence(case, ordinary.plan, draws=1000)
    seconds = time.perf_counter() - started
    after, (raised, chance) = study_confidence(case, hedged.plan, draws=FRESH_DRAWS), cost_by_raising(ordinary)
    assert before and after
    against = f"{raised:,.0f} | {chance:.1%} | {1 - hedged.cost.total / raised:.1%}"
    return (
        f"| {name} | {factor:g} | {ordinary.cost.total:,.0f} | {before.chance:.1%} | {hedged.cost.total:,.0f} "
        f"| {after.chance:.1%} | {against} | {seconds:.2f} | {hedged.seconds:.1f} "
        f"| {hedged.seconds / ordinary.seconds:.1f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=USUAL, metavar="CASE:FACTOR")
    arguments = parser.parse_args()
    row("uneven-tiny", 2)  # Loads the kernels.
    print(
        "| Case | Factor | Ordinary | Its chance | Hedged | Its chance | Target raised | Its chance | Saved "
        "| Study of 1,000 draws (s) | Hedged solve (s) | In ordinary solves |"
    )
    print("| --- |" + " ---: |" * 11)
    for name, _, factor in (case.rpartition(":") for case in arguments.cases):
        print(row(name, float(factor)), flush=True)


if __name__ == "__main__":
    main()
