"""Install LORASP into .venv and start it. Needs Python 3.11 or later, and nothing else.

python3 packaging/run.py               solve the sensor example: in the window, or with no display in the terminal
python3 packaging/run.py test [...]    run the tests; further arguments go to pytest
python3 packaging/run.py lint          run ruff, mypy and import-linter
python3 packaging/run.py bundle        build the desktop bundle in dist/, and try it
python3 packaging/run.py installer     build the Windows installer and the portable zip in dist/
python3 packaging/run.py wine [...]    on Linux, run any of these with the Windows build of Python
python3 packaging/run.py ARGUMENTS     run `lorasp ARGUMENTS`

On Windows, type `py` for `python3`, which there is usually a stub that opens the Store.
"""

from __future__ import annotations

import hashlib
import os
import platform
import signal
import subprocess
import sys
from pathlib import Path

import installer
import system_libraries
import wine
from places import ROOT

VENV = ROOT / (".venv-wine" if wine.is_running_us() else ".venv")  # Linux and Wine share a checkout.
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
EXAMPLE = "naval-sensor"
OLDEST_PYTHON = (3, 11)
NEWEST_ON_INTEL_MAC = (3, 13)  # Numba 0.62 is the last with wheels there, and has none for later Pythons.


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        raise SystemExit(f"error: LORASP needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    if (sys.platform, platform.machine()) == ("darwin", "x86_64") and sys.version_info[:2] > NEWEST_ON_INTEL_MAC:
        raise SystemExit("error: On an Intel Mac, LORASP needs Python 3.11, 3.12 or 3.13. Start this with one of them.")
    command = arguments[0] if arguments else ""
    if command == "installer" or arguments[:2] == ["wine", "installer"]:  # NSIS runs outside Wine.
        installer.require_nsis()
        status = main(["bundle"] if sys.platform == "win32" else ["wine", "bundle"])
        return status or installer.try_installer(installer.make())
    if command == "wine":
        return wine.main(arguments[1:])
    if command == "test":
        system_libraries.require(system_libraries.FOR_QT)
        install("test")
        # One process more than there are cores, since tests of the window and of compiling often wait.
        spread = ["-n", str(min((os.cpu_count() or 1) + 1, 4)), "--dist", "worksteal"]
        # Given arguments, someone is after one test, and spreading that over processes only slows it down.
        return call(PYTHON, "-m", "pytest", *(arguments[1:] or spread), cwd=ROOT)
    if command == "lint":
        install("test", "lint")
        checks = (["ruff", "check"], ["mypy"], ["lint-imports", "--no-cache"])
        return max(call(SCRIPTS / tool, *rest, cwd=ROOT) for tool, *rest in checks)
    if command == "bundle":
        system_libraries.require(system_libraries.FOR_WINDOW)  # They go into the bundle.
        install("bundle")
        return call(PYTHON, ROOT / "packaging" / "bundle.py", *arguments[1:])
    if has_display() and (command in ("", "gui") or Path(command).is_file()):
        system_libraries.require(system_libraries.FOR_WINDOW)
    install()
    return call(PYTHON, "-m", "lorasp_gui", *(arguments or first_run()))


def has_display() -> bool:
    return sys.platform in ("win32", "darwin") or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def first_run() -> list[str]:
    if has_display():
        return ["gui", "--example", EXAMPLE, "--run"]
    say("There is no display, so the example is solved here. The first run compiles the solver, which is slow.")
    case = ROOT / "resources" / "lorasp_resources" / "examples" / f"{EXAMPLE}.lorasp"
    return ["solve", str(case), "--compare", "--frontier", "-o", f"{EXAMPLE}-result.xlsx"]


def install(*extras: str) -> None:
    """Install LORASP with these extras, unless that was done for this pyproject.toml in this folder."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    record = VENV / "lorasp-installed.txt"
    installed = record.read_text().split() if record.exists() and PYTHON.exists() else []
    if {wanted, *extras} <= set(installed):
        return
    if not PYTHON.exists() or call(PYTHON, "-m", "pip", "--version", quiet=True):
        make_environment()
    say(f"Installing LORASP and what it needs into {VENV}. The first time, this takes a few minutes.")
    project = f".[{','.join(extras)}]" if extras else "."
    if call(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", project, cwd=ROOT):
        raise SystemExit("error: The installation failed; pip's message is above. Check the network, and try again.")
    record.write_text("\n".join({wanted, *extras, *(installed if wanted in installed else [])}))


def make_environment() -> None:
    system_libraries.require_venv()
    if call(sys.executable, "-m", "venv", *([] if PYTHON.exists() else ["--clear"]), VENV):
        raise SystemExit(f"error: {VENV} could not be made; the message is above.")


def call(*command: str | Path, cwd: Path | None = None, quiet: bool = False) -> int:
    output = subprocess.DEVNULL if quiet else None
    return subprocess.call([str(part) for part in command], cwd=cwd, stdout=output, stderr=output)


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)  # Standard output stays clean for --json.


if __name__ == "__main__":
    signal.signal(signal.SIGINT, lambda *_: None)  # The program that we wait for answers Ctrl-C itself.
    sys.exit(main(sys.argv[1:]))
