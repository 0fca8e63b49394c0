"""Simulated against calculated backorders on the reference plans, with the time that a 1% interval takes."""

from __future__ import annotations

import argparse
import time

from benchmarks.measuring import DATA, case_named
from lorasp.files.plan_files import load_plan
from lorasp.simulation.batches import simulate_plan


def row(name: str, seed: int) -> str:
    case, plan = case_named(name), load_plan(DATA / "cases" / f"{name}.plan.json")
    started = time.perf_counter()
    simulation = simulate_plan(case, plan, seed=seed)
    seconds = time.perf_counter() - started
    assert simulation is not None
    simulated, half_width, calculated = simulation.backorders
    return (
        f"| {name} | {calculated:.4f} | {simulated:.4f} ± {half_width / simulated:.2%} "
        f"| {simulated / calculated - 1:+.2%} | {simulation.availability.calculated:.2%} "
        f"| {simulation.availability.simulated:.2%} | {simulation.failures:,} | {seconds:.2f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "cases", nargs="*", default=["uneven-fleet", "common-parts", "sensor-210", "busy", "large-3500"]
    )
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    row("uneven-tiny", arguments.seed)  # Loads the kernels.
    print("| Plan | Backorders | Simulated | Difference | Availability | Simulated | Failures | Seconds |")
    print("| --- |" + " ---: |" * 7)
    for name in arguments.cases:
        print(row(name, arguments.seed), flush=True)


if __name__ == "__main__":
    main()
