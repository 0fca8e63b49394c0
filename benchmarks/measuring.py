"""What the benchmarks share: the stored cases, another commit's engine, a timer and the rows of a table."""

from __future__ import annotations

import io
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar
from zipfile import ZipFile

import lorasp
from benchmarks.realistic import fleet

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT / "tests" / "data"
RELEASE = "c9af9c5"  # The commit that speed is held against.
Value = TypeVar("Value")


def case_named(name: str) -> lorasp.Case:
    """Load the case of this name from the tests' data, or else draw a fleet for a name such as fleet-3000x10."""
    if stored := next(DATA.glob(f"*/{name}.lorasp"), None):
        return lorasp.load(stored)
    components, sites = map(int, name.removeprefix("fleet-").split("x"))
    return fleet(components, sites, common_parts=components * sites <= 3_000)


def engine_of(commit: str, folder: Path) -> Path:
    """Unpack a commit's engine into the folder, and return the path to put on PYTHONPATH."""
    archive = subprocess.check_output(["git", "archive", "--format=zip", commit, "engine"], cwd=ROOT)
    ZipFile(io.BytesIO(archive)).extractall(folder)
    return folder / "engine"


def cpu_timed(work: Callable[[], Value]) -> tuple[Value, float]:
    """Return the work's value and the processor seconds that it took."""
    started = time.process_time()
    return work(), time.process_time() - started


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def run_parts(*parts: Callable[[], None]) -> None:
    """Run the parts that the command line names, or all of them."""
    named = {part.__name__: part for part in parts}
    for name in sys.argv[1:] or named:
        named[name]()
        print()
