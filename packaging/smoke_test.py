"""Try a built bundle as a new user would: `python packaging/smoke_test.py dist/lorasp/lorasp`."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from run import has_display

PATIENCE_SECONDS = 900


def try_program(program: Path) -> None:
    """Solve an example in the window twice, each time from another folder; the second start must compile nothing."""
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch) / "home"
        environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
        environment["LORASP_HOME"] = str(home)
        if not has_display():
            environment["QT_QPA_PLATFORM"] = "offscreen"

        def start(*arguments: str) -> str:
            began = time.perf_counter()
            done = subprocess.run(
                [program.resolve(), *arguments],
                cwd=tempfile.mkdtemp(dir=scratch),
                env=environment,
                capture_output=True,
                text=True,
                timeout=PATIENCE_SECONDS,
                check=False,
            )
            log = "".join(path.read_text(encoding="utf-8") for path in home.glob("*.log"))
            _expect(done.returncode == 0 and " ERROR " not in log, f"{arguments} failed.\n{done.stderr}\n{log}")
            print(f"{time.perf_counter() - began:5.1f} s  lorasp {' '.join(arguments)}")
            return done.stdout

        in_window = ("gui", "--example", "radar", "--run", "--close-when-done")
        headline = start(*in_window)
        _expect("supply availability" in headline, f"The window gave no plan: {headline}")
        kernels = _kernels(home)
        _expect(bool(kernels), "The first start kept no compiled kernels.")
        _expect(start(*in_window) == headline, "The second start gave another plan.")
        _expect(_kernels(home) == kernels, "The second start compiled again.")
        start("gui", "--example", "airports", "--run", "--close-when-done")

        radar, workbook = next(program.resolve().parent.rglob("radar.lorasp")), Path(scratch) / "result.xlsx"
        start("solve", str(radar), "-o", str(workbook))
        result = json.loads(start("solve", str(workbook), "--method", "lora", "--json"))
        _expect(round(result["cost"]["total"]) == 52_000, "The radar's LORA optimum is not the published 52,000.")
        print(f"{headline.strip()}\nThe second start changed none of the {len(kernels)} files of compiled kernels.")


def _kernels(home: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in home.rglob("*.nb[ic]")}


def _expect(holds: bool, complaint: str) -> None:
    if not holds:
        raise SystemExit(f"error: {complaint}")


if __name__ == "__main__":
    try_program(Path(sys.argv[1]))
