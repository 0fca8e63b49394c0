"""The Windows bundle under Wine beside the Linux bundle: `xvfb-run -a python -m benchmarks.windows`.

Build both first, with `run.py bundle` and `run.py installer`. Each reference case must cost the same on both.
"""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

from benchmarks.measuring import DATA, ROOT
from lorasp.files.documents import load_document
from lorasp.pooling.tables import Study
from lorasp_resources import EXAMPLES, example_path

Program: TypeAlias = Callable[..., subprocess.CompletedProcess[str]]

FOLDERS = ("cases", "programme", "fleets", "pooling", "version-3", "released")
TOLERANCE = 1e-6  # Relative.
REPEATS = 5
STARTS = {
    "Start and print the version": ("--version",),
    "Open the window, load the solver, solve the trains, close": (
        *("gui", "--example", "regional-trains", "--run", "--close-when-done"),
    ),
}


def compare_starts(programs: list[Program]) -> None:
    print("| Median of five | Linux | Wine | Ratio |\n| --- | ---: | ---: | ---: |")
    for title, arguments in STARTS.items():
        rounds = [[_timed(program, arguments) for program in programs] for _ in range(REPEATS + 1)]
        linux, wine = map(statistics.median, zip(*rounds[1:], strict=True))  # The first fills the disk's cache.
        print(f"| {title} | {linux:.1f} s | {wine:.1f} s | {wine / linux:.1f} |", flush=True)


def compare_costs(programs: list[Program]) -> bool:
    print("\n| Case | Cost on Linux | Difference | Linux | Wine |\n| --- | ---: | ---: | ---: | ---: |")
    paths = [path for folder in FOLDERS for path in sorted((DATA / folder).glob("*.lorasp"))]
    paths += [example_path(example.name) for example in EXAMPLES]
    differences = []
    for path in paths:
        (cost, linux), (other, wine) = (_solved(program, path) for program in programs)
        differences.append(abs(other - cost) / cost)
        print(f"| {path.stem} | {cost:,.2f} | {differences[-1]:.0e} | {linux:.2f} s | {wine:.2f} s |", flush=True)
    agreeing = sum(difference <= TOLERANCE for difference in differences)
    print(f"\n{agreeing} of {len(paths)} costs agree; the largest difference is {max(differences):.0e}.")
    return agreeing == len(paths)


def _timed(program: Program, arguments: tuple[str, ...]) -> float:
    began = time.perf_counter()
    program(*arguments).check_returncode()
    return time.perf_counter() - began


def _solved(program: Program, path: Path) -> tuple[float, float]:
    """The cost, and the seconds that the solver itself reports."""
    is_study = isinstance(load_document(path), Study)
    done = program("pool" if is_study else "solve", os.path.relpath(path), "--json")
    if done.returncode:
        raise SystemExit(f"error: {path} was not solved.\n{done.stderr}")
    result = json.loads(done.stdout)
    return sum(item["cost"] for item in result["items"]) if is_study else result["cost"]["total"], result["seconds"]


def main() -> int:
    sys.path.append(str(ROOT / "packaging"))
    import places
    import wine

    with tempfile.TemporaryDirectory() as home:
        os.environ["LORASP_HOME"] = home
        windows = wine.Prefix(wine.HOME / "prefix")
        programs: list[Program] = [
            lambda *arguments: subprocess.run([places.BUNDLE / "lorasp", *arguments], capture_output=True, text=True),
            lambda *arguments: windows.capture(places.WINDOWS_BUNDLE / "lorasp.exe", *arguments),
        ]
        with windows.start("cmd"):  # Keeps Wine up, so that its own start does not count.
            compare_starts(programs)
            return int(not compare_costs(programs))


if __name__ == "__main__":
    sys.exit(main())
