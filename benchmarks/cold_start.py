"""The first start on a new computer: `python -m benchmarks.cold_start [EXAMPLE ...]`.

Each example is solved by a new process, as `lorasp solve` does it, with no compiled kernels and then again with them.
"""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from functools import partial

MOST_SECONDS = 15  # To the first plan.
EXAMPLES = ("naval-sensor", "regional-trains")  # A symmetric case and an uneven one.


def solve(example: str) -> None:
    from lorasp.files.documents import load_case
    from lorasp.optimise.rehearsals import rehearse
    from lorasp.optimise.solving import solve_case
    from lorasp.results.request import Request
    from lorasp.runtime.precompiler import helped_by
    from lorasp_resources import example_path

    case, request = load_case(example_path(example)), Request(compare=True, frontier=True)
    with helped_by(partial(rehearse, case, request)):
        solve_case(case, request, on_progress=lambda news: print("plan", flush=True) if news.best else None)


def timed(example: str, kernels: str) -> tuple[float, float]:
    """Seconds from the start of Python to the first plan, and to the end."""
    command = [sys.executable, "-m", "benchmarks.cold_start", "--solve", example]
    began = time.perf_counter()
    with subprocess.Popen(command, env=os.environ | {"LORASP_KERNELS": kernels}, stdout=subprocess.PIPE) as process:
        plans = [time.perf_counter() - began for _ in process.stdout or ()]
    if process.returncode:
        raise SystemExit(f"error: {example} was not solved.")
    return plans[0], time.perf_counter() - began


def main(examples: list[str]) -> int:
    print("| Example | Cold: first plan | Cold: all | Warm: first plan | Warm: all |\n| --- | --- | --- | --- | --- |")
    slowest = 0.0
    for example in examples or EXAMPLES:
        with tempfile.TemporaryDirectory() as kernels:
            figures = (*timed(example, kernels), *timed(example, kernels))
        print(f"| {example} | {' | '.join(f'{seconds:.1f} s' for seconds in figures)} |", flush=True)
        slowest = max(slowest, figures[0])
    print(f"The first plan came {'within' if slowest <= MOST_SECONDS else 'AFTER'} {MOST_SECONDS} s.")
    return int(slowest > MOST_SECONDS)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--solve"]:
        solve(sys.argv[2])
    else:
        sys.exit(main(sys.argv[1:]))
