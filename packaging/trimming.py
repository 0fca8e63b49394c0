"""Leaving out of the bundle what we never load. PyInstaller follows every import that any library might make."""

from __future__ import annotations

import ast
import filecmp
import os
import pkgutil
import re
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path, PurePath
from typing import TypeAlias

Entry: TypeAlias = tuple[str, str, str]  # PyInstaller's: the name in the bundle, the source file, and the kind.

# Our libraries import these only where they are installed, or for work that we never ask of them.
NEVER_NEEDED = (
    *("dask", "distributed", "psutil", "yaml", "jinja2", "tkinter", "readline", "pydoc_data"),
    *("pytest", "mypy", "rich", "pygments", "setuptools", "PySide6.QtTest"),
    *("ssl", "_ssl", "_hashlib"),  # OpenSSL. We make no connections, and Python has digests of its own.
    # python-docx needs lxml.etree alone, and PyInstaller would take all of lxml.
    *(f"lxml.{part}" for part in ("objectify", "html", "isoschematron", "sax", "builder", "includes", "cssselect")),
    *(f"numba.np.ufunc.{pool}" for pool in ("tbbpool", "omppool", "workqueue")),  # For kernels with threads.
)
# Libraries made of large parts that load one by one, and how the names of those parts begin.
LIBRARIES = {"scipy": "[a-z]", "PySide6": "Qt"}
# Qt finds its plug-ins by itself, so our imports say nothing of them.
USED_PLUGINS = re.compile(
    r"platforms/(lib)?q(windows|cocoa|xcb|wayland|offscreen)"
    r"|imageformats/(lib)?q(gif|ico|jpeg|svg)"  # For the report's logo; PNG and BMP are built in.
    r"|iconengines/"
    r"|platformthemes/libqxdgdesktopportal"  # The desktop's own file dialog, without all of GTK.
    r"|platforminputcontexts/lib(compose|ibus)"
    r"|wayland-(shell|decoration)"
)
UNUSED_FILES = re.compile(
    r"pulp/solverdir/"  # CBC for every system; we solve with HiGHS.
    r"|PySide6/(Qt/)?translations/"  # We speak English only.
    r"|pyqtgraph/(icons/peegee|colors/maps)/"  # Its own logo, and colour maps.
    r"|docx/templates/default-docx-template/"  # python-docx's template once more, unpacked.
    r"|opengl32sw"  # We draw without OpenGL.
    r"|^lib(X11|dbus-1|glib-2\.0|gthread-2\.0|fontconfig|freetype)\.so"  # Parts of every Linux desktop.
    r"|(^|/)(api-ms-win-|ucrtbase|icuuc\.dll|mscms\.dll)",  # Parts of Windows, or Wine's stand-ins for them.
    re.IGNORECASE,
)


def unused_modules(sources: Iterable[Path]) -> list[str]:
    """The parts of LIBRARIES that stay unloaded after every import of theirs in these files, those in functions too."""
    for source in sources:
        for node in ast.walk(ast.parse(source.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [node.module or ""] if isinstance(node, ast.ImportFrom) else [name.name for name in node.names]
                if any(name.partition(".")[0] in (*LIBRARIES, "pyqtgraph") for name in names):
                    exec(ast.unparse(node), {})
    parts = (
        f"{library}.{part.name}"
        for library, beginning in LIBRARIES.items()
        for part in pkgutil.iter_modules(sys.modules[library].__path__)
        if re.match(beginning, part.name)
    )
    return [part for part in parts if part not in sys.modules]


def trimmed(entries: list[Entry], libraries_of: Callable[[str], Iterable[str]]) -> list[Entry]:
    """Leave out the unused files, and the libraries that only those link to.

    `libraries_of` gives the names of the libraries that a file links to.
    """
    links: dict[str, set[str]] = {}
    for name, source, kind in entries:
        if kind in ("BINARY", "EXTENSION"):
            links.setdefault(_file(name), set()).update(map(_file, libraries_of(source)))

    def reached(files: set[str]) -> set[str]:
        further = files.union(*(links.get(file, ()) for file in files))
        return files if further == files else reached(further)

    used = [entry for entry in entries if not _is_unused(entry[0])]
    unused = {_file(name) for name, _, _ in entries if _is_unused(name)} & links.keys()
    doubtful = reached(unused)
    for file in unused:  # The system's copy of it brings its own.
        del links[file]
    orphans = doubtful - reached(links.keys() - doubtful)
    return [entry for entry in used if _file(entry[0]) not in orphans]


def linked_libraries(file: str) -> list[str]:
    """Return the libraries that a file names itself. On Linux, PyInstaller would add all that they need in turn."""
    if sys.platform == "linux":
        return re.findall(r"\(NEEDED\).*\[(.+)\]", _described(file, "--dynamic"))
    from PyInstaller.depend.bindepend import get_imports

    return [name for name, _ in get_imports(file)]


def strip_symbols(folder: Path) -> None:
    """Strip the libraries. GNU strip breaks some patched ones, so a result is kept only if it loads as before."""
    for path in [path for path in folder.rglob("*.so*") if path.is_file() and not path.is_symlink()]:
        stripped = path.with_name("stripped")
        done = subprocess.run(["strip", "--strip-unneeded", "-o", stripped, path], capture_output=True, check=False)
        if done.returncode == 0 and _segments(stripped) == _segments(path):
            stripped.replace(path)
        stripped.unlink(missing_ok=True)


def link_twins(folder: Path) -> None:
    """Keep one copy of each library that NumPy and SciPy both bring. On Windows a link needs an administrator."""
    first_named: dict[str, Path] = {}
    for path in sorted(path for path in folder.rglob("*.so.*") if not path.is_symlink()):
        first = first_named.setdefault(path.name, path)
        if first != path and filecmp.cmp(first, path, shallow=False):
            path.unlink()
            path.symlink_to(os.path.relpath(first, path.parent))


def _segments(library: Path) -> list[str]:
    return re.findall(r" LOAD .*", _described(library, "--program-headers"))


def _described(library: Path | str, part: str) -> str:
    return subprocess.check_output(["readelf", "--wide", part, library], text=True)


def _is_unused(name: str) -> bool:
    name = name.replace("\\", "/")
    plugin = name.partition("/plugins/")[2] if name.startswith("PySide6/") else ""
    return bool(UNUSED_FILES.search(name) or (plugin and not USED_PLUGINS.match(plugin)))


def _file(name: str) -> str:
    return PurePath(name).name.lower()
