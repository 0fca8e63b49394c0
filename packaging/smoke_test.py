"""Try a built bundle as a new user would: `python packaging/smoke_test.py dist/lorasp/lorasp`."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from run import has_display

PATIENCE_SECONDS = 900


def try_program(program: Path) -> None:
    """Solve examples in the window and in the terminal, each time from another folder. No start may compile."""
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch) / "home"
        ours = ("PYTHON", "NUMBA", "LORASP")
        environment = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        environment["LORASP_HOME"] = str(home)
        if sys.platform == "win32":  # A DLL that the bundle lacks must not be found elsewhere.
            environment["PATH"] = os.path.expandvars(r"%WINDIR%\system32")
        if not has_display():
            environment["QT_QPA_PLATFORM"] = "offscreen"

        def start(*arguments: str) -> str:
            began = time.perf_counter()
            done = subprocess.run(
                [program.resolve(), *arguments],
                cwd=tempfile.mkdtemp(dir=scratch),
                env=environment,
                input="",
                capture_output=True,
                errors="replace",
                timeout=PATIENCE_SECONDS,
                check=False,
            )
            log = "".join(path.read_text(encoding="utf-8") for path in home.glob("*.log"))
            expect(done.returncode == 0 and " ERROR " not in log, f"{arguments} failed.\n{done.stderr}\n{log}")
            compiled = [path.name for path in home.glob("kernels/*")]
            expect(not compiled, f"{arguments} compiled {compiled}.")
            print(f"{time.perf_counter() - began:5.1f} s  lorasp {' '.join(arguments)}", flush=True)
            return done.stdout

        for example in ("naval-sensor", "regional-trains"):
            headline = start("gui", "--example", example, "--run", "--close-when-done")
            expect("availability" in headline, f"The window gave no plan: {headline}")
        start("gui", "--example", "airports", "--run", "--close-when-done")

        radar, workbook = next(program.resolve().parent.rglob("radar.lorasp")), Path(scratch) / "result.xlsx"
        start("solve", str(radar), "-o", str(workbook))
        start("simulate", str(radar), str(workbook), "--precision", "0.5")
        result = json.loads(start("solve", str(workbook), "--method", "lora", "--json"))
        expect(round(result["cost"]["total"]) == 52_000, "The radar's LORA optimum is not the published 52,000.")
        # These load the rest of what the bundle keeps of SciPy and Qt, and start workers.
        trains, airports = (str(radar.with_stem(name)) for name in ("regional-trains", "airports"))
        logo = next(radar.parents[1].rglob("lorasp.svg"))
        word = Path(scratch) / "report.docx"
        start("report", trains, "-o", "report.pdf", "-o", str(word), "-o", str(workbook), "--logo", str(logo))
        with zipfile.ZipFile(word) as parts:
            expect(sum("/media/" in name for name in parts.namelist()) > 1, "The Word report has no charts.")
        start("confidence", trains, str(workbook), "--draws", "100")
        trams = radar.with_stem("city-trams")
        start("history", str(trams), str(trams.with_suffix(".csv")), "--back-test")
        start("pool", airports)
        start("sweep", str(radar), "--vary", "prices", "--bisections", "0", "--workers", "2")
        print("No start compiled anything.")


def expect(holds: bool, complaint: str) -> None:
    if not holds:
        raise SystemExit(f"error: {complaint}")


if __name__ == "__main__":
    try_program(Path(sys.argv[1]))
