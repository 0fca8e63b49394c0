"""Each `start` imports a small package of kernels afresh, as a new process would."""

import importlib
import os
import sys
import time

import pytest

from lorasp.runtime import folders, kernel_cache

SOURCES = {
    "constants": """
from typing import NamedTuple
import numpy as np
RATE = 2.0
OFFSET = 0.0
WEIGHTS = np.array([1.0, 1.0])
HELP = "A text that no kernel reads."
class Pair(NamedTuple):
    first: float
    second: float
""",
    "inner": """
from lorasp.runtime.jit import compiled
from toy import constants
from toy.constants import RATE, WEIGHTS
@compiled
def scaled(value, extra=0.0):
    return RATE * value * WEIGHTS[1] + constants.OFFSET + extra
""",
    "outer": """
from lorasp.runtime.jit import compiled
from toy.inner import scaled
@compiled
def total(pair):
    return scaled(pair.first) + 1
""",
}


@pytest.fixture
def kernels(tmp_path, monkeypatch):
    monkeypatch.setenv("LORASP_KERNELS", str(tmp_path / "kernels"))
    return tmp_path / "kernels"


@pytest.fixture
def start(tmp_path_factory, monkeypatch, kernels):
    """`start(old, new)` installs the package in a new place with that edit. Gives its answer and if it compiled."""

    def run(old="", new=""):
        package = tmp_path_factory.mktemp("install") / "toy"
        package.mkdir()
        for name, source in SOURCES.items():
            (package / f"{name}.py").write_text(source.replace(old, new))
        monkeypatch.syspath_prepend(package.parent)
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]
        total = importlib.import_module("toy.outer").total
        return total(sys.modules["toy.constants"].Pair(10.0, 100.0)), bool(total.stats.cache_misses)

    return run


@pytest.mark.parametrize(
    ("old", "new", "answer"),
    [
        ("RATE * value", "RATE + value", 13),
        ("RATE = 2.0", "RATE = 3.0", 31),
        ("OFFSET = 0.0", "OFFSET = 5.0", 26),
        ("[1.0, 1.0]", "[1.0, 4.0]", 81),
        ("extra=0.0", "extra=7.0", 28),
        ("first: float\n    second: float", "second: float\n    first: float", 201),
    ],
)
def test_an_edit_to_anything_that_a_kernel_reaches_shows_in_its_answer(start, old, new, answer):
    assert start() == (21, True)
    assert start(old, new) == (answer, True)
    assert start() == (21, False)


def test_edits_that_no_kernel_reaches_compile_nothing(start):
    start()

    assert start("no kernel reads", "has changed") == (21, False)
    assert start("@compiled", "# A comment, which moves the lines.\n@compiled") == (21, False)
    assert start("extra=0.0):", 'extra=0.0):\n    """A docstring."""') == (21, False)


def test_a_global_changed_for_a_while_does_not_leak_into_later_runs(start, monkeypatch):
    start()
    inner, outer = sys.modules["toy.inner"], sys.modules["toy.outer"]
    with monkeypatch.context() as patch:
        patch.setattr(inner, "RATE", 50.0)
        assert inner.scaled(1) == 50
    assert outer.total(sys.modules["toy.constants"].Pair(10, 100)) == 501

    start()
    assert sys.modules["toy.outer"].total(sys.modules["toy.constants"].Pair(10, 100)) == 21


@pytest.mark.parametrize("damage", [lambda data: data[: len(data) // 2], lambda data: data[:99] + b"???" + data[102:]])
def test_damaged_files_are_compiled_again_and_mended(start, kernels, damage):
    start()
    for path in kernels.iterdir():
        path.write_bytes(damage(path.read_bytes()))

    assert start() == (21, True)
    assert start() == (21, False)


def test_kernels_run_where_nothing_can_be_kept(start, kernels):
    kernels.write_text("A file, where the folder should be.")

    assert start() == (21, True)


def test_shipped_kernels_are_used_and_not_copied(start, kernels, monkeypatch):
    start()
    shipped = kernels.rename(kernels.with_name("shipped"))
    monkeypatch.setattr(folders, "shipped_kernels", lambda: shipped)

    assert start() == (21, False)
    assert not kernels.exists()


def test_only_kernels_long_unused_are_cleared_out(start, kernels):
    start()
    unused, foreign = kernels / "unused-0.kernel", kernels / "notes.txt"
    for path in (unused, foreign):
        path.touch()
    long_ago = time.time() - (kernel_cache.KEPT_DAYS + 1) * 24 * 3600
    for path in kernels.iterdir():
        os.utime(path, (long_ago, long_ago))
    start()
    kernel_cache._clear_out.cache_clear()

    start("RATE = 2.0", "RATE = 3.0")

    assert (unused.exists(), foreign.exists()) == (False, True)
    assert start() == (21, False)


def test_a_scratch_home_keeps_the_users_kernels(monkeypatch, tmp_path):
    usual = folders.kernel_cache()
    monkeypatch.setenv("LORASP_HOME", str(tmp_path))

    assert folders.kernel_cache() == usual
