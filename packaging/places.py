"""Where a build puts what it makes. Linux and Wine share a checkout, so Windows has folders of its own."""

from __future__ import annotations

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DIST = ROOT / "dist"
WINDOWS_BUILD, WINDOWS_BUNDLE = ROOT / "build" / "win32", DIST / "lorasp-windows"
BUILD, BUNDLE = ROOT / "build" / sys.platform, WINDOWS_BUNDLE if sys.platform == "win32" else DIST / "lorasp"
