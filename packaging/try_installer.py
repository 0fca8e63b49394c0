"""Try an installer as a user and an IT department would: `python packaging/try_installer.py SETUP OLDER-SETUP`.

It runs on Windows or under Wine, and needs nothing but the standard library.
"""

from __future__ import annotations

import contextlib
import ctypes
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from smoke_test import expect

assert sys.platform == "win32"
import winreg  # noqa: E402

APPS = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\LORASP"
ENDING, KIND = r"Software\Classes\.lorasp", r"Software\Classes\LORASP.Document"
NOT_WRITABLE, IN_USE, PATH_TOO_LONG = 5, 32, 206
PATIENCE_SECONDS = 300


def try_installer(setup: Path, older: Path, scratch: Path) -> None:
    first, folder, home = scratch / "first", scratch / "Günther's programs" / "LORASP", scratch / "home"
    os.environ.update(LORASP_HOME=str(home), PATH=os.path.expandvars(r"%WINDIR%\system32"))  # No Python to lean on.
    start_menu = Path(os.environ["APPDATA"], "Microsoft", "Windows", "Start Menu", "Programs", "LORASP.lnk")

    expect(_install(older, first) == 0 and _registered(APPS, "DisplayVersion") == "0.0.1", "It did not install.")
    expect(_install(older, scratch / ("a" * (250 - len(str(scratch))))) == PATH_TOO_LONG, "It took too long a path.")
    for unusable in (first / "VERSION" / "LORASP", r"B:\LORASP", "LORASP", f'"{folder}"'):
        expect(_install(older, unusable) == NOT_WRITABLE, f"It took /D={unusable}.")
    expect((first / "outdated.dll").exists(), "A refused installation removed the one before.")
    expect(_install(older, f"{folder}\\") == 0 and not first.exists(), "The version in another folder stayed.")
    print("It installs silently, and refuses a folder that will not do.")

    own = folder / "my case.lorasp"
    own.write_text("mine")
    expect(_install(setup) == 0, "The upgrade failed.")
    version = (folder / "VERSION").read_text().strip()
    expect(version != "0.0.1" and _registered(APPS, "DisplayVersion") == version, "Apps shows the wrong version.")
    expect(start_menu.exists() and not (folder / "outdated.dll").exists(), "The upgrade is incomplete.")
    print(f"It upgrades to {version}, in the same folder.")

    case = Path(shutil.copy(next(folder.rglob("regional-trains.lorasp")), scratch / "Züge für Łódź.lorasp"))
    os.startfile(case)
    _wait(lambda: _window_of(case) != 0, "A double click did not open the case.")
    expect(_install(older) == IN_USE, "It installed over a running LORASP.")
    expect(_run(f'"{folder}\\uninstall-lorasp.exe" /S _?={folder}') == IN_USE, "It uninstalled a running LORASP.")
    print("A double click opens a case, and a running LORASP is left alone.")

    time.sleep(5)  # For the engine process to start.
    subprocess.run(["taskkill", "/F", "/PID", str(_window_of(case))], capture_output=True, check=True)
    _wait(lambda: _is_idle(folder / "lorasp-window.exe"), "A process outlived the killed window.")
    solved = _run(f'"{folder}\\lorasp-window.exe" gui "{case}" --run --close-when-done')
    expect(solved == 0 and not any(home.glob("kernels/*")), "The window did not solve without compiling.")
    print("No process outlives a killed window, and Run compiles nothing.")

    kept = {own, folder / "_internal", Path(shutil.copy(own, folder / "_internal"))}
    _run(_registered(APPS, "QuietUninstallString"))
    _wait(lambda: not any(map(_registered, (KIND, ENDING))), "Uninstalling left the file type.")
    expect(not _registered(APPS, "DisplayName") and not start_menu.exists(), "Uninstalling left an entry.")
    expect(set(folder.rglob("*")) == kept, f"Uninstalling left {list(folder.rglob('*'))}, and not {kept}.")
    expect((home / "settings.ini").exists(), "The settings are gone.")
    print("Uninstalling removes the program, and leaves the cases and settings.")


def _install(setup: Path, folder: Path | str = "") -> int:
    return _run(f'"{setup}" /S /D={folder}' if folder else f'"{setup}" /S')  # NSIS takes /D= last, and unquoted.


def _run(command: str) -> int:
    return subprocess.call(command, timeout=PATIENCE_SECONDS)


def _registered(key: str, name: str = "") -> str:
    with contextlib.suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
        return str(winreg.QueryValueEx(opened, name)[0])
    return ""


def _window_of(case: Path) -> int:
    """Return the id of the process whose window shows the case, or 0."""
    user, process = ctypes.windll.user32, ctypes.c_uint32()
    user.GetWindowThreadProcessId(user.FindWindowW(None, f"{case.name} – LORASP"), ctypes.byref(process))
    return process.value


def _is_idle(program: Path) -> bool:
    """Tell whether no process runs the program. Windows lets nobody write to a program that runs."""
    with contextlib.suppress(PermissionError), program.open("r+b"):
        return True
    return False


def _wait(has_happened: Callable[[], bool], complaint: str) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not has_happened():
        expect(time.monotonic() < deadline, complaint)
        time.sleep(0.2)


if __name__ == "__main__":
    if _registered(APPS, "InstallLocation"):
        print("The installer was not tried, since that would remove the LORASP that you have installed.")
    else:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary:
            try_installer(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), Path(temporary).resolve())
