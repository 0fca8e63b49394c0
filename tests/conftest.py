import ctypes
import os
import sys
import time

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if sys.platform == "win32":  # Offscreen Qt does not ask Windows for fonts, and would draw no text.
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%WINDIR%\Fonts"))

if sys.platform == "win32" and hasattr(ctypes.WinDLL("ntdll"), "wine_get_version"):
    from distributed.metrics import _WindowsTime

    # Dask sets its clock once it has read the same time five times over. Wine's clock is too fine for that to happen.
    _WindowsTime.resync = lambda clock: setattr(clock, "delta", clock.base_timer() - time.perf_counter())
