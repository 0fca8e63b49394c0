"""Leaving out of the bundle what we never load. PyInstaller follows every import that any library might make."""

from __future__ import annotations

import ast
import pkgutil
import re
import sys
from collections.abc import Callable, Iterable
from pathlib import Path, PurePath
from typing import TypeAlias

Entry: TypeAlias = tuple[str, str, str]  # PyInstaller's: the name in the bundle, the source file, and the kind.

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
    r"|opengl32sw"  # We draw without OpenGL.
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
    """Without the unused files, and without the libraries that only those link to.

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
    doubtful = reached({_file(name) for name, _, _ in entries if _is_unused(name)} & links.keys())
    orphans = doubtful - reached(links.keys() - doubtful)
    return [entry for entry in used if _file(entry[0]) not in orphans]


def _is_unused(name: str) -> bool:
    name = name.replace("\\", "/")
    plugin = name.partition("/plugins/")[2] if name.startswith("PySide6/") else ""
    return bool(UNUSED_FILES.search(name) or (plugin and not USED_PLUGINS.match(plugin)))


def _file(name: str) -> str:
    return PurePath(name).name.lower()
