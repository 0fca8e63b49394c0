import ctypes
import os
import re
import shutil
import sys
import tempfile
import time
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

if sys.platform == "win32" and "QT_QPA_FONTDIR" not in os.environ:
    # Offscreen Qt does not ask Windows for fonts. It takes the first in a folder: here Arial, or Wine's likeness of it.
    _fonts = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    for font in Path(os.environ["WINDIR"], "Fonts").iterdir():
        if re.fullmatch(r"(arial(bd|i|bi)?|LiberationSans-\w+)\.ttf", font.name, re.IGNORECASE):
            shutil.copy(font, _fonts.name)
    os.environ["QT_QPA_FONTDIR"] = _fonts.name

if sys.platform == "win32" and hasattr(ctypes.WinDLL("ntdll"), "wine_get_version"):
    from distributed.metrics import _WindowsTime

    # Dask sets its clock once it has read the same time five times over. Wine's clock is too fine for that to happen.
    _WindowsTime.resync = lambda clock: setattr(clock, "delta", clock.base_timer() - time.perf_counter())
