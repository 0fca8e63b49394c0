"""Time and peak memory for opening, solving and exporting at 350 and 3,500 components.

Each case has a new process, with the kernels loaded first. Memory is that process's peak resident size so far, so
it never falls from one step to the next. Linux and macOS only.
"""

from __future__ import annotations

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

import lorasp
from benchmarks.measuring import case_named
from lorasp.files.saved_runs import split_runs, with_runs
from lorasp.results.result import SavedRun
from lorasp.runtime.running import ignore, never

Value = TypeVar("Value")


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def measure(name: str) -> dict[str, str]:
    from lorasp.files.workbook.results import write_result_workbook
    from lorasp.optimise.rehearsals import warm_up
    from lorasp.studies.findings import Findings

    cells = {}

    def step(label: str, work: Callable[[], Value]) -> Value:
        started = time.perf_counter()
        value = work()
        cells[label] = f"{time.perf_counter() - started:.2f} s | {peak_megabytes():.0f} MB"
        return value

    step("Load the kernels", lambda: warm_up(stop=never, on_progress=ignore))
    case = step("Open the .lorasp file", lambda: case_named(name))
    step("Check", lambda: lorasp.check(case))
    result = step("Solve (joint)", lambda: lorasp.solve(case))
    with tempfile.TemporaryDirectory() as folder:
        results, workbook, file = (Path(folder, name) for name in ("results.xlsx", "case.xlsx", "case.lorasp"))
        step("Export the results workbook", lambda: write_result_workbook(Findings(result), results))
        step("Save as a workbook", lambda: lorasp.save(case, workbook))
        step("Open that workbook", lambda: lorasp.load(workbook))
        step("Save with the result", lambda: lorasp.save(with_runs(case, [SavedRun("", result)]), file))
        step("Open with the result", lambda: split_runs(lorasp.load(file)))
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=["default-350", "large-3500"])
    names = parser.parse_args().cases
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        pool.submit(measure, "tiny").result()  # Any compiling happens here, and not in the figures.
        columns = list(pool.map(measure, names))
    print(f"| Step | {' | '.join(f'{name} | Peak' for name in names)} |")
    print("| --- |" + " ---: |" * 2 * len(names))
    for label in columns[0]:
        print(f"| {label} | {' | '.join(column[label] for column in columns)} |")


if __name__ == "__main__":
    main()
