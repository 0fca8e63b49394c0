"""Pack the Windows bundle as an installer and as a portable zip, and try the installer.

`python3 packaging/run.py installer` builds the bundle first. This needs nothing but the standard library and NSIS.
"""

from __future__ import annotations

import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import system_libraries
import wine
from places import DIST, WINDOWS_BUILD, WINDOWS_BUNDLE

HERE = Path(__file__).resolve().parent
OLDER = WINDOWS_BUILD / "older-setup.exe"
MOST_MEGABYTES = 100


def require_nsis() -> None:
    system_libraries.require([system_libraries.Package("makensis", "nsis")])
    probe = ["makensis", "-V1", "-XTarget amd64-unicode"]
    if not shutil.which("makensis") or "amd64" in subprocess.run(probe, capture_output=True, text=True).stderr:
        raise SystemExit(
            "error: This needs an NSIS that makes 64-bit installers, as Debian's does; its download for Windows does "
            "not. Copy dist/lorasp-windows and build/win32 to Linux, and run packaging/installer.py there."
        )


def make() -> Path:
    """Write the installer and the portable zip, and return the installer's path."""
    version = _version(WINDOWS_BUNDLE)
    setup, portable = DIST / f"lorasp-{version}-setup.exe", DIST / f"lorasp-{version}-portable.zip"
    compile_installer(WINDOWS_BUNDLE, setup)
    with zipfile.ZipFile(portable, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(WINDOWS_BUNDLE.rglob("*")):
            archive.write(path, "LORASP" / path.relative_to(WINDOWS_BUNDLE))
    _compile_older()
    for path in (setup, portable):
        print(f"{path} has {path.stat().st_size / 1e6:.0f} MB.", flush=True)
    if setup.stat().st_size > MOST_MEGABYTES * 1e6:
        raise SystemExit(f"error: The installer may have {MOST_MEGABYTES} MB. See packaging/trimming.py.")
    return setup


def try_installer(setup: Path) -> int:
    """Run try_installer.py on the installer. On Linux, that happens in a new Wine prefix."""
    script = HERE / "try_installer.py"
    if sys.platform == "win32":
        return subprocess.call([sys.executable, script, setup, OLDER])
    with tempfile.TemporaryDirectory() as scratch:
        windows = wine.Prefix(Path(scratch) / "prefix")
        try:
            windows.prepare()
            return windows.run(wine.PYTHON, *map(wine.windows_path, (script, setup, OLDER)))
        finally:
            windows.end()


def compile_installer(bundle: Path, setup: Path, *, quick: bool = False) -> None:
    """Pack a bundle with NSIS. With `quick` that takes seconds and not minutes, but packs less tightly."""
    files = [path for path in bundle.rglob("*") if path.is_file()]
    removal = WINDOWS_BUILD / "removal.nsh"
    removal.write_text("\n".join([*removal_steps(bundle), ""]), encoding="utf-8")
    values = {
        "VERSION": _version(bundle),
        "FILES": bundle / "*",
        "KILOBYTES": sum(path.stat().st_size for path in files) // 1024,
        "LONGEST_NAME": max(len(str(path.relative_to(bundle))) for path in files),
        "ICON": WINDOWS_BUILD / "lorasp.ico",
        "PICTURE": WINDOWS_BUILD / "installer.bmp",
        "REMOVAL": removal,
        "SETUP": setup,
    }
    definitions = [f"-D{name}={value}" for name, value in values.items()] + ["-DQUICK"] * quick
    if subprocess.call(["makensis", "-V2", "-WX", "-INPUTCHARSET", "UTF8", *definitions, HERE / "installer.nsi"]):
        raise SystemExit("error: NSIS failed; its message is above.")


def removal_steps(bundle: Path) -> list[str]:
    """Return NSIS's steps to remove each file by name, and then each folder. A folder that is not empty stays."""
    steps = []
    for path in sorted(bundle.rglob("*"), reverse=True):
        name = "\\".join(path.relative_to(bundle).parts).replace("$", "$$")
        steps.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"')
    return steps


def _compile_older() -> None:
    """Pack a small stand-in for an earlier release, with a file that the present one lacks."""
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("VERSION", "lorasp-window.exe", "outdated.dll"):
            Path(scratch, name).write_text("0.0.1")
        compile_installer(Path(scratch), OLDER, quick=True)


def _version(bundle: Path) -> str:
    return (bundle / "VERSION").read_text().strip()


if __name__ == "__main__":
    require_nsis()
    make()
