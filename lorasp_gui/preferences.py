"""What is remembered between starts."""

from __future__ import annotations

from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QSettings

from lorasp.files.disk import is_folder
from lorasp.runtime import folders

MOST_RECENT_FILES = 8

Value = TypeVar("Value")


def read(key: str, default: Value) -> Value:
    """Read a preference. The default also stands in for a damaged value."""
    value = _store().value(key)
    if isinstance(default, list) and isinstance(value, str):  # An INI file does not tell a list of one from text.
        value = [value]
    return value if isinstance(value, type(default)) else default


def write(key: str, value: object) -> None:
    _store().setValue(key, value)


def recent_files() -> list[Path]:
    return [Path(name) for name in read("recent_files", list[str]()) if isinstance(name, str) and name]


def remember_file(path: Path) -> None:
    others = [str(other) for other in recent_files() if other != path]
    write("recent_files", [str(path), *others][:MOST_RECENT_FILES])
    remember_folder(path.parent)


def last_folder() -> Path:
    """Return the folder in which a file dialog starts."""
    folder = Path(read("folder", "") or Path.home())
    return folder if is_folder(folder) else Path.home()


def remember_folder(folder: Path) -> None:
    write("folder", str(folder))


def _store() -> QSettings:
    return QSettings(str(folders.settings_file()), QSettings.Format.IniFormat)
