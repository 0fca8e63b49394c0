"""Collecting the licences of all that goes into the bundle."""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|authors|^METADATA$", re.IGNORECASE)
COMMON_TEXTS = Path("/usr/share/common-licenses")  # Qt's wheels and Debian's notices cite these without a copy.


def gather(entries: Iterable[tuple[str, str, str]], folder: Path) -> None:
    """Copy the licences of PyInstaller's entries, each a name in the bundle, a source file and a kind."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    sources = {Path(source) for _, source, _ in entries if source}
    lines = [f"Python {sys.version.split()[0]}: PSF-2.0"]
    for text in (Path(sysconfig.get_path("stdlib")) / "LICENSE.txt", *Path(sys.base_prefix).glob("LICENSE*.txt")):
        _copy(text, folder / "Python" / text.name)
    for package in sorted(metadata.distributions(), key=lambda package: package.name.lower()):
        files = {Path(str(file.locate())): file for file in package.files or ()}
        if package.name == "pyinstaller" or sources & files.keys():  # PyInstaller's loader is the program file.
            lines.append(f"{package.name} {package.version}: {_licence_name(package)}")
            for path, file in files.items():
                if ".dist-info" in file.parts[0] and LICENCE_FILE.search("/".join(file.parts[1:])):
                    _copy(path, folder.joinpath(package.name, *file.parts[1:]))
    for name in _debian_packages(sources):
        lines.append(f"{name}: see system/{name}.txt")
        _copy(Path("/usr/share/doc") / name / "copyright", folder / "system" / f"{name}.txt")
    if COMMON_TEXTS.is_dir():
        shutil.copytree(COMMON_TEXTS, folder / "common-licenses")
    intro = (
        "This bundle holds the software below. Qt and Qt for Python are used under the LGPL 3, as shared libraries\n"
        "that you may replace; their source is at https://download.qt.io.\n"
    )
    (folder / "README.txt").write_text("\n".join([intro, *lines, ""]), encoding="utf-8")


def _licence_name(package: metadata.Distribution) -> str:
    fields = package.metadata
    stated = [*(fields.get_all("License-Expression") or ()), *(fields.get_all("License") or ())]
    classified = [line.split(" :: ")[-1] for line in fields.get_all("Classifier") or () if line.startswith("License")]
    return next((name for name in (*stated, *classified) if len(name) < 100), "see its folder")


def _debian_packages(sources: Iterable[Path]) -> list[str]:
    """The packages that these system libraries came from, where the system can tell."""
    patterns = [
        f"*/{path.name}" for path in sources if str(path).startswith(("/lib", "/usr/lib")) and ".so" in path.name
    ]
    if not patterns or not shutil.which("dpkg-query"):
        return []
    found = subprocess.run(["dpkg-query", "--search", *patterns], capture_output=True, text=True, check=False)
    return sorted({line.partition(":")[0] for line in found.stdout.splitlines()})


def _copy(source: Path, target: Path) -> None:
    if source.is_file():
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, target)
