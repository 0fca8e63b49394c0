import multiprocessing
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numba import float64, int64

from lorasp.runtime import precompiler
from lorasp.runtime.jit import compiled
from lorasp.runtime.running import never
from lorasp.runtime.scout import Scout
from tests.runtime import rehearsals


@pytest.fixture(autouse=True)
def kernels(tmp_path, monkeypatch):
    monkeypatch.setenv("LORASP_KERNELS", str(tmp_path))
    monkeypatch.setattr(precompiler, "core_count", lambda: 2)
    return tmp_path


def test_helpers_compile_all_of_a_rehearsal_even_past_what_plain_python_cannot_run(kernels):
    precompiler.load_kernels(rehearsals.rehearse, never)

    assert sorted(path.name.split("-")[0] for path in kernels.iterdir()) == ["last", "ratio", "total"]
    for kernel in (rehearsals.total, rehearsals.last):
        assert (len(kernel.stats.cache_hits), len(kernel.stats.cache_misses)) == (1, 0)
    assert rehearsals.total(np.array([1.0, 3.0]), 2.0) == 2


def test_helpers_start_only_when_a_kernel_is_missing_and_end_with_the_calculation():
    kernel, before = compiled(lambda number: number + 1), set(multiprocessing.active_children())

    with precompiler.helped_by(rehearsals.rehearse):
        assert set(multiprocessing.active_children()) <= before
        kernel(1)
        assert len(set(multiprocessing.active_children()) - before) == 1

    assert set(multiprocessing.active_children()) <= before


def test_a_kernel_that_another_is_compiling_is_left_to_it_and_then_loaded():
    def double(number):
        return 2 * number

    mine, theirs = compiled(double), compiled(double)

    with ThreadPoolExecutor(1) as other, theirs._cache.claim((int64,), 0):
        assert not other.submit(mine.compile_unless_claimed, (int64,)).result()
        assert other.submit(mine.compile_unless_claimed, (float64,)).result()

    assert theirs(1.5) == 3
    assert not theirs.stats.cache_misses


def test_constants_passed_to_a_kernel_do_not_multiply_it():
    inner = compiled(lambda number: 2 * number)

    assert compiled(lambda: inner(1) + inner(2))() == 6
    assert inner.signatures == [(int64,)]


def test_a_scout_follows_kernels_through_records_and_compiles_nothing(kernels):
    missing = Scout().missing(rehearsals.with_records)

    (outer, (tables,)), inner = missing
    assert (outer, inner) == (rehearsals.count_stocked, (rehearsals.is_stocked, (tables[0].dtype,)))
    assert list(missing.values()) == [{inner}, set()]
    assert list(kernels.iterdir()) == []
    rehearsals.with_records()
    assert all(kernel.signatures == [kinds] for kernel, kinds in missing)
