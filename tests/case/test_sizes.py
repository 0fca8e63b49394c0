import tracemalloc

import pytest

import lorasp
from lorasp import Case, Component, Configuration, Deployment, Location, Need, SystemType
from lorasp.model.compiler import build_model
from lorasp.model.options_left import fits_in_memory


def fleet(lrus, types, deployed=0, minimum=None, **tables):
    unit = {"mtbf_hours": 1e6, "price": 100, "repair_cost": 10, "repair_days": 5, "purchase_days": 30}
    return Case(
        components=[Component(id=f"c{n}", **unit) for n in range(lrus)],
        system_types=[SystemType(id=f"t{n}", min_availability=minimum) for n in range(types)],
        deployments=[Deployment(location="site", system_type=f"t{n}", systems=1) for n in range(deployed)],
        **{"locations": [Location(id="site", systems=1)], **tables},
    )


def with_peak_megabytes(function, case):
    tracemalloc.start()
    try:
        return function(case), tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("sizes", "table", "words"),
    [
        ((5_000, 40_001), "system_types", "200,005,000 pairs of an LRU and a system type; the limit is 200,000,000"),
        ((2_500, 2_001, 2_001), "deployments", "5,002,500 pairs of an LRU and a deployment"),
        ((1, 15_000, 15_000, 0.9), "deployments", "225,000,000 pairs of a minimum and a deployment"),
    ],
)
def test_sizes_that_multiply_beyond_memory_are_refused_before_it_is_spent(sizes, table, words):
    case = fleet(*sizes)

    (problem,), megabytes = with_peak_megabytes(lorasp.check, case)

    assert (problem.table, problem.is_error, words in problem.message) == (table, True, True)
    assert megabytes < 5
    assert not fits_in_memory(case)  # The editors ask this before they build a model of a case with errors.


def test_needs_count_at_every_location():
    case = fleet(1, 0, needs=[Need()] * 100_001, locations=[Location(id="site")] * 2_000)

    assert [problem.table for problem in lorasp.check(case)] == ["needs"]


def test_types_that_no_location_has_take_no_memory_but_their_configurations_count():
    fitted = [Configuration(component="c0", system_type="t9"), Configuration(component="c1", system_type="t1")]
    case = fleet(1_000, 10_000, deployed=2, configurations=fitted)

    model, megabytes = with_peak_megabytes(build_model, case)

    assert megabytes < 10  # One array over all pairs would take 80.
    assert model.fleet.quantity[:3].tolist() == [[0, 0, 0], [0, 0, 1], [1, 1, 1]]
