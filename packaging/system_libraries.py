"""The Linux packages that pip cannot supply.

Run as a script, it installs unasked those that the tests lack; with --window, those that the window lacks.
"""

from __future__ import annotations

import ctypes
import importlib.util
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple


class Package(NamedTuple):
    file: str  # A library, a program or a path.
    apt: str
    dnf: str = ""


FOR_QT = (
    Package("libEGL.so.1", "libegl1", "libglvnd-egl"),
    Package("libGL.so.1", "libgl1", "libglvnd-glx"),
    Package("libglib-2.0.so.0", "libglib2.0-0", "glib2"),
    Package("libdbus-1.so.3", "libdbus-1-3", "dbus-libs"),
    Package("libfontconfig.so.1", "libfontconfig1", "fontconfig"),
    Package("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon"),
)
FOR_WINDOW = (
    *FOR_QT,
    Package("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11"),
    Package("libX11-xcb.so.1", "libx11-xcb1", "libX11-xcb"),
    Package("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor"),
    Package("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm"),
    Package("libxcb-image.so.0", "libxcb-image0", "xcb-util-image"),
    Package("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms"),
    Package("libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil"),
    Package("libxcb-util.so.1", "libxcb-util1", "xcb-util"),
    *(
        Package(f"libxcb-{part}.so.{version}", f"libxcb-{part}{version}", "libxcb")
        for part, version in {"randr": 0, "render": 0, "shape": 0, "shm": 0, "sync": 1, "xfixes": 0, "xkb": 1}.items()
    ),
)
VENV = Package("the venv module", f"python3.{sys.version_info.minor}-venv", "python3-pip")


def missing(packages: Sequence[Package]) -> list[Package]:
    def loads(package: Package) -> bool:
        if ".so" not in package.file:
            return bool(shutil.which(package.file)) or Path("/", package.file).is_dir()
        try:
            ctypes.CDLL(package.file)
        except OSError:
            return False
        return True

    return [package for package in packages if sys.platform == "linux" and not loads(package)]


def install_commands(packages: Sequence[Package]) -> list[list[str]]:
    """Return the commands that install the packages. There are none if we do not know the package manager."""
    sudo = ["sudo"] if os.geteuid() else []
    if shutil.which("apt-get"):
        names = dict.fromkeys(package.apt for package in packages)
        return [[*sudo, "apt-get", "update"], [*sudo, "apt-get", "install", "-y", *names]]
    if shutil.which("dnf") and all(package.dnf for package in packages):
        return [[*sudo, "dnf", "install", "-y", *dict.fromkeys(package.dnf for package in packages)]]
    return []


def require(packages: Sequence[Package]) -> None:
    _offer(missing(packages))


def require_venv() -> None:
    _offer(_missing_venv())


def _missing_venv() -> list[Package]:
    """Debian ships Python without the part that puts pip into a new environment."""
    return [VENV] if sys.platform == "linux" and importlib.util.find_spec("ensurepip") is None else []


def _offer(packages: Sequence[Package]) -> None:
    """Name what is missing and how to install it, and offer to do so. Ends the program if it stays missing."""
    if not packages:
        return
    lack = f"This system lacks {', '.join(package.file for package in packages)}."
    if not (commands := install_commands(packages)):
        raise SystemExit(f"error: {lack} Install the packages that hold them, and try again.")
    print(f"{lack} To install:\n\n    {' && '.join(map(shlex.join, commands))}\n", file=sys.stderr)
    if not _agrees() or not _install(commands):
        raise SystemExit("error: Install them, and try again.")


def _agrees() -> bool:
    if not sys.stdin or not sys.stdin.isatty():
        return False
    print("Run that now? [y/N] ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip().lower() in ("y", "yes")


def _install(commands: list[list[str]]) -> bool:
    """A package list that cannot be brought wholly up to date may still serve, so the last command decides."""
    try:
        statuses = [subprocess.call(command) for command in commands]
    except OSError as error:
        print(error, file=sys.stderr)
        return False
    return statuses[-1:] == [0]


if __name__ == "__main__":
    if needed := [*missing(FOR_WINDOW if "--window" in sys.argv else FOR_QT), *_missing_venv()]:
        sys.exit(0 if _install(install_commands(needed)) else f"error: Could not install {needed}.")
