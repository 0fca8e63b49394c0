"""From a real history to a replay: the time against a solve without lumps, the memory, and the promise.

The file has a row for each part, with its price, its lead time and a column for each period. Its parts become those of
one store with 200 systems, none repairable and none critical. Their solve without lumps is timed twice: for the same
least fill rate, which needs no search, and as an ordinary case, with every part critical and a target availability.
"""

from __future__ import annotations

import argparse
import os
import resource
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import lorasp
from benchmarks.measuring import cpu_timed
from lorasp.case.editing.cells import set_cells
from lorasp.case.history import History
from lorasp.case.tables import Case
from lorasp.cli.arguments import share
from lorasp.files.documents import load_case
from lorasp.importing.choices import Choices
from lorasp.importing.preview import preview_import, read_history, release_file
from lorasp.simulation.replay import replay
from lorasp.studies.history.history_fit import fitted
from lorasp_resources import example_path

HEADERS = (
    *("Periods fitted", "Promised", "Replayed", "Ignoring lumps", "Replayed", "Read", "Fit", "Solve", "Replay"),
    *("Solve without lumps", "That, all critical"),
)


def blank(case: Case, *fields: str) -> Case:
    return set_cells(case, "components", {row: dict.fromkeys(fields) for row in range(len(case.components))})


def row(case: Case, history: History, periods: int, reading: float) -> str:
    split = history.periods[periods].start
    lumpy, fitting = cpu_timed(lambda: fitted(case, history.between(None, split)).case)
    result, solving = cpu_timed(lambda: lorasp.solve(lumpy))
    found, replaying = cpu_timed(lambda: replay(lumpy, result.plan, history, start=split))
    smooth = blank(lumpy, "variance_to_mean")
    plain, alone = cpu_timed(lambda: lorasp.solve(smooth))
    ordinary = blank(smooth, "criticality", "min_fill_rate")
    _, for_target = cpu_timed(lambda: lorasp.solve(ordinary))
    ignoring = replay(smooth, plain.plan, history, start=split)
    assert found is not None and ignoring is not None
    steps = (reading, fitting, solving, replaying)
    cells = (
        *(f"{figure:.1%}" for figure in (*found.fill_rate, *ignoring.fill_rate)),
        *(f"{seconds:.1f}" for seconds in steps),
        *(f"{seconds:.1f} ({sum(steps) / seconds:.1f}×)" for seconds in (alone, for_target)),
    )
    return f"| {periods} | {' | '.join(cells)} |"


def as_commands(file: str, case: Case, periods: int) -> str:
    """Time what a user waits for, where each command starts, reads its files and writes its result."""

    def seconds(*arguments: object) -> float:
        before = sum(os.times()[2:4])
        subprocess.run([sys.executable, "-m", "lorasp", *map(str, arguments)], check=True, capture_output=True)
        return sum(os.times()[2:4]) - before

    with TemporaryDirectory() as folder:
        parts, lumpy, smooth = (Path(folder, f"{name}.lorasp") for name in ("parts", "lumpy", "smooth"))
        plan = Path(folder, "plan.json")
        lorasp.save(case, parts)
        steps = (
            seconds("history", parts, file, "--until", periods, "-o", lumpy),
            seconds("solve", lumpy, "-o", plan),
            seconds("simulate", lumpy, plan, "--history", file, "--from", periods + 1),
        )
        lorasp.save(blank(replace(load_case(lumpy), extra={}), "variance_to_mean"), smooth)
        alone = seconds("solve", smooth, "-o", plan)
        back_test = seconds("history", parts, file, "--until", periods, "--back-test")
    return (
        f"As commands: history {steps[0]:.1f}, solve {steps[1]:.1f} and simulate {steps[2]:.1f}, which is "
        f"{sum(steps) / alone:.1f} times the solve without lumps ({alone:.1f}). "
        f"The back-test alone is {back_test / alone:.1f} times."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--periods", type=int, nargs="+", default=[50], help="how many are fitted (default: 50)")
    parser.add_argument("--fill-rate", type=share, default=0.95)
    arguments = parser.parse_args()
    trams = lorasp.load(example_path("city-trams"))
    row(trams, read_history(example_path("city-trams").with_suffix(".csv"), trams), 36, 0)  # Loads the kernels.

    defaults = {"criticality": 0, "min_fill_rate": arguments.fill_rate}
    preview = preview_import(arguments.file, Choices(store=200, no_repair=True, defaults=defaults))
    assert preview is not None
    if not isinstance(case := preview.document, Case):
        raise lorasp.InputError(preview.obstacles)
    release_file()
    history, reading = cpu_timed(lambda: read_history(arguments.file, case))
    print(f"| {' | '.join(HEADERS)} |\n|" + " ---: |" * len(HEADERS))
    for periods in arguments.periods:
        print(row(case, history, periods, reading), flush=True)
    print(f"\n{as_commands(arguments.file, case, arguments.periods[-1])}")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"\nPeak memory: {peak:,.0f} MB. Times are CPU seconds; in brackets, the four steps over that solve.")


if __name__ == "__main__":
    main()
