"""The setting that all tests run in, and the fixtures that any of them may use."""

import ctypes
import gc
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# The tests keep every core busy, so NumPy's idle threads would only spin in each other's way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Without bytecode on disk, each of the many processes that the tests start would parse the whole source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
# Imports and Numba make millions of objects, and Python would look for garbage after every 700 of them.
gc.set_threshold(100_000)

SHORT_WALKS = 10  # Times shorter. The walks then take less time than the rest of a small solve.
COMPILE_AHEAD = """
from lorasp.optimise.rehearsals import warm_up
from lorasp.runtime.precompiler import load_kernels
load_kernels(warm_up, lambda: False)
"""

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


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes(config):
    """Compile on all cores, as the window does at its first start. The workers would all wait for the same kernel."""
    compiling = subprocess.Popen([sys.executable, "-c", COMPILE_AHEAD])
    config.add_cleanup(compiling.wait)
    config.add_cleanup(compiling.kill)  # The last one added runs first.


def pytest_collection_finish():
    """The modules and the tests stay to the end, so no garbage collection needs to look through them."""
    gc.freeze()


@pytest.fixture
def short_walks(monkeypatch):
    """Shortens the random walks, which take most of a small local search and gain its last tenths of a percent.

    It suits a test that needs only a legal plan, or that holds the plan against a known optimum, which is then harder
    to reach. It does not suit one that measures an answer by another solve, since that yardstick would be worse too.
    """
    from lorasp.optimise.local_search import walker

    usual = walker.SEARCH
    work, per_shelf = usual.walk_work // SHORT_WALKS, usual.walk_work_per_shelf // SHORT_WALKS
    monkeypatch.setattr(walker, "SEARCH", replace(usual, walk_work=work, walk_work_per_shelf=per_shelf))
