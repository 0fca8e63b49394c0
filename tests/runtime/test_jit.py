"""Kernels when they are pickled, when Numba lacks a private part, and when compiling is switched off."""

import json
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest

import lorasp
from lorasp import Case, Component, Location, Need, Resource
from lorasp.model.compiler import build_model
from lorasp.optimise.decomposition.scope import is_separable
from lorasp.runtime.interpreter import interpreted
from lorasp.runtime.jit import compiled, doubled
from lorasp.runtime.numba_parts import missing_parts

UNIT = {"price": 900, "repair_cost": 90, "repair_days": 20, "purchase_days": 90}
UNEVEN = Case(
    locations=[
        Location(id="depot", systems=1),
        Location(id="site", parent="depot", systems=2, ship_days=9, min_availability=0.97),
    ],
    components=[
        Component(id="unit", mtbf_hours=4_000, owned=1, **UNIT),
        Component(id="card", parent="unit", mtbf_hours=9_000, **UNIT),
    ],
    resources=[Resource(id="bench", cost_per_year=100, hours_per_year=1_700)],
    needs=[Need(component="card", resource="bench", hours=40)],
)
WITHOUT_A_PART = """
import numba
from numba.core import caching, compiler, cpu, registry
numba.njit(lambda: 0)()  # Numba itself has then taken what it needs.
del {part}
import lorasp.cli.main, lorasp.optimise.solving
from lorasp.runtime import precompiler
from lorasp.runtime.jit import compiled_in_place, compiled_inline
step = compiled_inline(lambda number: 1 / number)
kernel = compiled_in_place(lambda number: step(number) + 1)
precompiler.load_kernels(lambda stop: kernel(2.0), lambda: False)
print(len(kernel.signatures), kernel(2.0), kernel(0.0))
"""


def python(*arguments, **variables):
    ended = subprocess.run(
        [sys.executable, *arguments], env=os.environ | variables, capture_output=True, text=True, check=False
    )
    assert ended.returncode == 0, ended.stderr
    return ended


def triple(number):
    return 3 * number


def test_a_kernel_can_be_unpickled():
    assert pickle.loads(pickle.dumps(doubled)) is doubled
    assert pickle.loads(pickle.dumps(compiled(triple)))(2) == 6


def test_the_numba_that_is_installed_has_all_the_parts():
    assert missing_parts() == []


@pytest.mark.parametrize("part", ["caching.NullCache", "compiler.CompileResult._rebuild", "registry.CPUDispatcher"])
def test_without_a_private_part_kernels_are_compiled_plainly_and_nothing_is_kept(part, tmp_path):
    ended = python("-c", WITHOUT_A_PART.format(part=part), LORASP_KERNELS=str(tmp_path))

    assert ended.stdout.split() == ["1", "1.5", "inf"]
    assert ended.stderr.count("compiled at every start") == 1
    assert list(tmp_path.iterdir()) == []


def test_plain_python_writes_through_to_records_in_tuples_and_to_single_ones():
    shelves = np.zeros(2, np.dtype([("stock", np.int64), ("mean", np.float64)], align=True))

    @interpreted
    def fill(tables, shelf, *, mean):
        tables[0][0].stock += (shelf.stock == 0) - (shelf.stock < 0)
        shelf.mean = mean.mean + 2.5

    fill((shelves,), shelves[1], mean=shelves[0])

    assert shelves.tolist() == [(1, 0.0), (0, 2.5)]


# Plain Python is a thousand times slower. This much work still reaches every kind of step and of event.
WITH_LITTLE_WORK = """
import dataclasses, sys
from lorasp.cli.main import main
from lorasp.optimise import fit_check
from lorasp.optimise.local_search import walker
walker.SEARCH, fit_check.REMOVALS = dataclasses.replace(walker.SEARCH, walk_work=1_500), 1_000
sys.exit(main(sys.argv[1:]))
"""


def test_the_local_search_finds_the_same_plan_with_compiling_switched_off(tmp_path):
    assert not is_separable(build_model(UNEVEN))
    lorasp.save(UNEVEN, tmp_path / "uneven.lorasp")
    kernels = tmp_path / "kernels"

    command = ("-c", WITH_LITTLE_WORK, "solve", tmp_path / "uneven.lorasp", "--json")
    found = json.loads(python(*command, NUMBA_DISABLE_JIT="1", LORASP_KERNELS=str(kernels)).stdout)

    result = lorasp.solve(UNEVEN)
    assert (found["cost"]["total"], found["availability"]) == pytest.approx((result.cost.total, result.availability))
    assert not kernels.exists()


APART = """
from lorasp.runtime.jit import compiled, compiled_apart
@compiled_apart
def large(number):
    if number < 0:
        raise ValueError("negative")
    return 2 * number, 0.5
@compiled
def middle(number):
    return large(number)[0] + 1
@compiled
def outer(number):
    return middle(number) * 10
"""


def test_a_kernel_that_is_compiled_apart_is_found_by_callers_from_any_process(tmp_path):
    (tmp_path / "apart.py").write_text(APART)
    places = {"LORASP_KERNELS": str(tmp_path / "kernels"), "PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])}

    def answer(kernel):
        script = f"from apart import *; print({kernel}(3), len({kernel}.stats.cache_misses), len(large.signatures))"
        return python("-c", script, **places).stdout.split()

    assert answer("middle") == ["7", "1", "1"]
    assert answer("outer") == ["70", "1", "1"]
    assert answer("large") == ["(6,", "0.5)", "0", "1"]
    next((tmp_path / "kernels").glob("large-*")).unlink()
    assert answer("outer") == ["70", "0", "1"]
    python("-c", "import apart, pytest; pytest.raises(ValueError, apart.outer, -1)", **places)
