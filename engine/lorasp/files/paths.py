"""What Windows asks of a path. On other systems these functions pass every path as it is."""

from __future__ import annotations

import ctypes
import ntpath
import os
import re
import sys
from pathlib import Path
from typing import TypeAlias

from lorasp.case.problems import refusal

FilePath: TypeAlias = str | os.PathLike[str]

# Unless an administrator has lifted the limit, Windows takes 259 characters for a file and 247 for a folder.
LONGEST_PLAIN_PATH = 247
_LONG, _LONG_NETWORK = "\\\\?\\", "\\\\?\\UNC\\"
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[1-9¹²³]) *(\..*)?", re.IGNORECASE)


def reachable(path: FilePath) -> Path:
    """The path to hand to the system: a long one gets the prefix that lifts Windows' limit."""
    if sys.platform == "win32" and len(full := ntpath.abspath(_plain(path))) > LONGEST_PLAIN_PATH:
        return Path(_LONG_NETWORK + full[2:] if full.startswith("\\\\") else _LONG + full)
    return Path(path)


def behind_links(path: FilePath) -> Path:
    """The reachable path of the file that a link points to. Where a drive cannot tell, the path counts as no link."""
    try:
        return reachable(os.path.realpath(reachable(path)))
    except OSError:
        return reachable(path)


def familiar(path: FilePath) -> Path:
    """The full path as its owner knows it. Explorer hands over a long path with a prefix, or as in FLEETO~1.LOR."""
    if sys.platform == "win32":
        name, full = str(reachable(_plain(path))), ctypes.create_unicode_buffer(1 << 15)
        is_known = "~" in name and ctypes.WinDLL("kernel32").GetLongPathNameW(name, full, len(full))
        path = _plain(full.value if is_known else path)
    return Path(path).absolute()


def check_name(path: FilePath) -> None:
    """Refuses a name that Windows forbids. A colon would hide the content inside a file of another name."""
    if sys.platform != "win32":
        return
    *folders, name = re.split(r"[\\/]", ntpath.splitdrive(_plain(path))[1])
    if found := _FORBIDDEN.search("".join([*folders, name])):
        fault, remedy = f"with {found[0]!r} in it", 'Choose one without < > : " | ? and *.'
    elif found := _DEVICE.fullmatch(name):
        fault, remedy = f"such as {found[1]}, which stands for a device", "Choose another."
    else:
        return
    raise refusal(f"Windows allows no name {fault}.", remedy, source=str(path))


def is_cut_off(path: FilePath) -> bool:
    """Whether the path's drive or network share is out of reach."""
    return sys.platform == "win32" and not ntpath.isdir(ntpath.splitdrive(ntpath.abspath(_plain(path)))[0] + "\\")


def _plain(path: FilePath) -> str:
    name = os.fspath(path)
    return "\\\\" + name.removeprefix(_LONG_NETWORK) if name.startswith(_LONG_NETWORK) else name.removeprefix(_LONG)
