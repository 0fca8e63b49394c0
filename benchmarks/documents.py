"""How long the report and the results workbook take, and how close their estimates are to solving again."""

from __future__ import annotations

import argparse
import os
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

import lorasp
from benchmarks.measuring import case_named
from lorasp import Case, Result
from lorasp.case.trees import tree_of
from lorasp.files.workbook.results import write_result_workbook
from lorasp.studies.decisions.appraisal import appraise
from lorasp.studies.decisions.runners_up import ending_at
from lorasp.studies.findings import Findings, appraised
from lorasp.studies.today import evaluated_today

SAMPLE = 12  # LRUs of each case; every one takes two solves.


def timed(work: Callable[[], object]) -> str:
    """The processor's time includes that of the worker processes, except on Windows."""
    wall, processor = time.perf_counter(), sum(os.times()[:4])
    work()
    return f"{time.perf_counter() - wall:.2f} | {sum(os.times()[:4]) - processor:.2f}"


def print_times(name: str) -> None:
    """Time the documents of a run with the iterations, the frontier and a plan of today, as the window has them."""
    from lorasp_gui.report.unattended import write_report  # This starts Qt.

    case = case_named(name)
    today = evaluated_today(case, lorasp.solve(case, "sequential").plan)
    bare = Findings(lorasp.solve(case, compare=True, frontier=True), today=today)
    findings = appraised(bare)  # Loads the kernels.
    print(f"| {name} | Seconds | CPU seconds |\n| --- | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        steps: dict[str, Callable[[], object]] = {
            "Runners-up and savings": lambda: appraised(bare),
            "Report as PDF": lambda: write_report(findings, Path(folder, "report.pdf")),
            "Report in Word": lambda: write_report(findings, Path(folder, "report.docx")),
            "Workbook": lambda: write_result_workbook(findings, Path(folder, "results.xlsx")),
        }
        for title, step in steps.items():
            print(f"| {title} | {timed(step)} |")
        print(f"| All four | {timed(lambda: [step() for step in steps.values()])} |\n")


def twice_as_reliable(case: Case, lru: str) -> Case:
    tree = tree_of(case.components)
    inside = set(tree.subtree(tree.index[lru]))
    rows = (
        replace(row, mtbf_hours=2 * row.mtbf_hours) if number in inside and row.mtbf_hours else row
        for number, row in enumerate(case.components)
    )
    return replace(case, components=tuple(rows))


def extra_cost(result: Result, variant: Case) -> float:
    return lorasp.solve(variant, result.method, no_compare=True).cost.total - result.cost.total


def accuracy_row(name: str) -> str:
    result = lorasp.solve(case := case_named(name), no_compare=True)
    appraisal = appraise(result, solved_items=0)
    assert appraisal is not None
    lrus = [lru for lru in appraisal.savings if lru in appraisal.runners_up][:SAMPLE]
    others = [appraisal.runners_up[lru] for lru in lrus]
    variants = [ending_at(case, result.plan, lru, other.endings) for lru, other in zip(lrus, others, strict=True)]
    extras = [(other.extra_cost, extra_cost(result, variant)) for other, variant in zip(others, variants, strict=True)]
    savings = [(appraisal.savings[lru], -extra_cost(result, twice_as_reliable(case, lru))) for lru in lrus]
    cells = []
    for estimated, solved in (np.array(pairs).T for pairs in (extras, savings)):
        errors = np.abs(estimated - solved)
        cells.append(f"{np.median(errors / np.abs(solved).clip(1)):.0%} | {errors.max() / result.cost.total:.2%}")
    return f"| {name} | {len(lrus)} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--timed", nargs="*", default=["fleet-300x10"], metavar="CASE")
    parser.add_argument(
        "--checked", nargs="*", default=["tiny", "flat-100", "fleet-60x3", "uneven-fleet"], metavar="CASE"
    )
    arguments = parser.parse_args()
    for name in arguments.timed:
        print_times(name)
    print("| Case | LRUs | Runner-up: median error | Largest, of total cost | Saving: median error | Largest |")
    print("| --- |" + " ---: |" * 5)
    for name in arguments.checked:
        print(accuracy_row(name), flush=True)


if __name__ == "__main__":
    main()
