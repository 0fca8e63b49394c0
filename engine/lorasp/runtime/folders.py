"""Where the program keeps its own files. With LORASP_HOME set they all go there, as for a portable install."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from platformdirs import PlatformDirs

_USUAL = PlatformDirs("lorasp", appauthor=False)


def settings_file() -> Path:
    return _base(_USUAL.user_config_path) / "settings.ini"


def import_mappings_file() -> Path:
    """Return the file of remembered import mappings, which the window and the command line share."""
    return settings_file().with_name("imports.json")


def recovery_folder() -> Path:
    return _base(_USUAL.user_data_path) / "recovery"


def log_file() -> Path:
    return _base(_USUAL.user_log_path) / "lorasp.log"


def kernel_cache() -> Path:
    """Return the kernels' folder. They belong to the computer, so only the bundle keeps them under LORASP_HOME."""
    base = _base(_USUAL.user_cache_path) if getattr(sys, "frozen", False) else _USUAL.user_cache_path
    return Path(os.environ.get("LORASP_KERNELS") or base / "kernels")


def shipped_kernels() -> Path:
    """Return the folder of kernels that come with the program, which exists in the desktop bundle only."""
    return Path(__file__).with_name("kernels")


def _base(usual: Path) -> Path:
    return Path(os.environ.get("LORASP_HOME") or usual)
