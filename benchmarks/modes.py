"""What modes cost in time: `python -m benchmarks.modes [PART ...]`, with the parts fleet, compared and symmetric.

Each case is solved as it is and with two modes on every LRU, in turns. Times are CPU seconds, the least of three.
"""

from __future__ import annotations

import random
import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import lorasp
from benchmarks.measuring import case_named
from benchmarks.realistic import fleet
from lorasp import Case, Component
from lorasp.case.trees import failing_rows, failures_per_hour, tree_of

ROUTED = ("light", "heavy", "no_fault", "overhaul")  # The kinds that add decisions, and so work.
KINDS = (*ROUTED, "in_place")
SHARE = 0.25  # Of the LRU's failures, for each mode that has a rate of its own.


def with_modes(case: Case, seed: int, each: int = 2, kinds: Sequence[str] = ROUTED, lrus: int | None = None) -> Case:
    """Give `each` modes of these kinds to every LRU, or to the first `lrus`. The LRUs fail as often as before."""
    draw, rows, tree = random.Random(seed), list(case.components), tree_of(case.components)
    rates, needs = failures_per_hour(rows, tree), list(case.needs)
    for number in [row for row in failing_rows(rows, tree) if tree.parent[row] < 0][:lrus]:
        lru, chosen = rows[number], draw.sample(kinds, each)
        left = 1 - SHARE * len(set(chosen) - {"no_fault", "overhaul"})
        for row in tree.subtree(number)[1:]:
            if mtbf := rows[row].mtbf_hours:
                rows[row] = replace(rows[row], mtbf_hours=mtbf / left)
        rows[number] = replace(lru, mtbf_hours=1 / rates[number])
        for kind in chosen:
            of_lru, of_mode = _figures(kind, lru.filled("repair_cost") or 0.0, 1 / rates[number], draw)
            rows[number] = replace(rows[number], **of_lru)
            rows.append(Component(id=f"{lru.id}/{kind}", parent=lru.id, **of_mode))
            if kind in ("heavy", "overhaul"):
                own = (need for need in case.needs if need.component == lru.id and need.filled("action") == "repair")
                needs += (replace(need, component=rows[-1].id) for need in own)
    return replace(case, components=tuple(rows), needs=tuple(needs))


def _figures(kind: str, cost: float, mtbf: float, draw: random.Random) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the fields to set on the LRU, and those of its new mode."""
    cost *= draw.uniform(0.5, 1.5)
    if kind == "no_fault":
        return {"no_fault_found": draw.uniform(0.1, 0.4)}, {"mode": kind, "repair_cost": cost / 30, "repair_days": 2}
    if kind == "overhaul":
        return {"overhaul_interval_hours": 3 * mtbf}, {"mode": kind, "repair_cost": 2 * cost, "repair_days": 45}
    own = {
        "light": {"mode": "failure", "repair_cost": cost / 8, "repair_days": 3, "scrap_rate": 0},
        "heavy": {"mode": "failure", "repair_cost": 3 * cost, "scrap_rate": 0.2},
        "in_place": {"mode": kind, "repair_cost": cost / 10, "replace_hours": 3},
    }
    return {}, {"mtbf_hours": mtbf / SHARE, **own[kind]}


def compare(name: str, case: Case, seed: int, **options: Any) -> None:
    cases, seconds, results = (case, with_modes(case, seed)), (list[float](), list[float]()), []
    for turn in range(6):
        started = time.process_time()
        results.append(lorasp.solve(cases[turn % 2], **options))
        seconds[turn % 2].append(time.process_time() - started)
    plain, split = map(min, seconds)
    gap = "none" if results[1].gap is None else f"{results[1].gap:.3%}"
    print(f"| {name} | {seed} | {plain:.2f} | {split:.2f} | {split / plain:.2f} | {gap} |", flush=True)


def main(parts: Sequence[str]) -> None:
    print("| Case | Seed | Without modes (s) | With (s) | Ratio | Gap with modes |\n| --- |" + " --- |" * 5)
    for part, words in (("fleet", ""), ("compared", ", with the published methods")):
        if part in parts:
            compare(f"fleet-300x10{words}", case_named("fleet-300x10"), 0, no_compare=not words)
            for seed in (1, 2, 4, 5):
                compare(f"300 x 10{words}", fleet(300, 10, seed=seed), seed, no_compare=not words)
    if "symmetric" in parts:
        for name in ("flat-100", "sensor-210", "default-350"):
            compare(name, case_named(name), 0)


if __name__ == "__main__":
    main(sys.argv[1:] or ("fleet", "compared", "symmetric"))
