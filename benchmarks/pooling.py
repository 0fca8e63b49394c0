"""The 30 airport items by branch and bound, the Lagrangian method and plain enumeration, with one evaluator.

All three must reach the reference optima. The two slow methods take some minutes; `--quick` leaves out the items
with more than 30,000 allocations.
"""

from __future__ import annotations

import argparse
import json
import math
import statistics
import time
from dataclasses import replace
from typing import Any, NamedTuple

from benchmarks.measuring import DATA
from lorasp.files.documents import load_document
from lorasp.pooling.result import METHODS
from lorasp.pooling.solving import solve_study, warm_up
from lorasp.pooling.tables import Study
from lorasp.pooling.wording import METHOD_NAMES

REPEATS = 5  # Of branch and bound, which is too quick to time once.
QUICK_ALLOCATIONS = 30_000


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    chain_solves: int


def timed(study: Study, method: str, answers: dict[str, Any]) -> Run:
    started, cpu_started = time.perf_counter(), time.process_time()
    result = solve_study(study, method, time_limit=math.inf)
    seconds, cpu_seconds = time.perf_counter() - started, time.process_time() - cpu_started
    for item in result.items:
        expected = answers[item.id]["joint"]
        is_same = list(item.stock) == expected["stock"] and math.isclose(item.cost, expected["cost"], rel_tol=1e-8)
        if not (item.is_optimal and is_same):
            raise SystemExit(f"{METHOD_NAMES[method]} misses the optimum of item {item.id}.")
    return Run(seconds, cpu_seconds, sum(item.chain_solves for item in result.items))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    most = QUICK_ALLOCATIONS if parser.parse_args().quick else math.inf
    listed = json.loads((DATA / "pooling" / "answers.json").read_text())["items"]
    answers = {str(item["id"]): item for item in listed if item["enumerated"] <= most}
    study = load_document(DATA / "pooling" / "airports.lorasp")
    assert isinstance(study, Study)
    items = tuple(item for item in study.items if item.id in answers)
    study = replace(study, items=items, installed=tuple(row for row in study.installed if row.item in answers))

    warm_up()
    runs = {METHODS[0]: statistics.median_low(timed(study, METHODS[0], answers) for _ in range(REPEATS))}
    runs |= {method: timed(study, method, answers) for method in METHODS[1:]}
    print(f"| {len(items)} airport items | Seconds | CPU seconds | Chain solves | Speed-up (CPU) |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for method, run in runs.items():
        ratio = runs["enumerate"].cpu_seconds / run.cpu_seconds
        figures = f"{run.seconds:.2f} | {run.cpu_seconds:.2f} | {run.chain_solves:,} | {ratio:,.1f}"
        print(f"| {METHOD_NAMES[method]} | {figures} |")
    print("\nThe paper reports up to a minute an item for its method, and at times over 30 minutes for enumeration.")


if __name__ == "__main__":
    main()
