import math
from dataclasses import replace
from itertools import count

import pytest

from lorasp.case.problems import InputError
from lorasp.pooling import turns
from lorasp.pooling import wording as pool_wording
from lorasp.pooling.checks import check_study
from lorasp.pooling.model import pools_of
from lorasp.pooling.result import METHODS
from lorasp.pooling.solving import solve_study
from lorasp.pooling.tables import Installed, Item, Lane, Site, Study, Warehouse
from tests.pooling.studies import ANSWERS, airports, line_of


def errors(study):
    with pytest.raises(InputError) as caught:
        solve_study(study)
    return [str(problem) for problem in caught.value.problems]


def test_a_lane_holds_both_ways_unless_its_reverse_is_listed():
    study = line_of(3)
    (pool,) = pools_of(replace(study, lanes=[Lane(from_="W2", to="W0", hours=1), *study.lanes]))

    assert pool.lanes.hours.tolist() == [[0, 5, 6], [5, 0, 5], [1, 5, 0]]
    assert pool.lanes.cost.tolist() == [[0, 100, 100], [100, 0, 100], [0, 100, 0]]
    assert pool.lanes.order.tolist() == [[0, 2, 1], [1, 0, 2], [2, 1, 0]]


def test_rates_follow_units_operating_hours_and_a_sites_own_mtbf():
    study = replace(
        line_of(2, mtbf_hours=1000, target_availability=0.5),
        sites=[Site(id="half", warehouse="W1", operating_hours_per_year=4380), Site(id="salty", warehouse="W1")],
        installed=[
            Installed(item="pump", site="half", units=4),
            Installed(item="pump", site="salty", units=1, mtbf_hours=100),
        ],
    )
    (pool,) = pools_of(study)

    assert pool.rate == pytest.approx([0, 2 / 1000 + 1 / 100])
    assert (pool.target, pool.holding_cost) == (0.5, 400)


def test_a_missing_lane_is_named():
    study = line_of(3)

    assert errors(replace(study, lanes=study.lanes[:2])) == [
        "lanes: There is no lane between 'W1' and 'W2'. Add one, with its time and cost."
    ]


def test_200_warehouses_without_lanes_get_a_short_list():
    messages = errors(replace(line_of(2), warehouses=[Warehouse(id=f"W{n}") for n in range(200)]))

    assert len(messages) == 11 and "19,889 more" in messages[-1]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"price": 0}, "items row 1 (pump), price: A spare that costs nothing"),
        ({"price": None}, "price: Price is blank"),
        ({"mtbf_hours": None}, "mtbf_hours: MTBF is blank"),
        ({"repair_hours": 0}, "repair_hours: 0 is out of range"),
        ({"target_availability": 1}, "target_availability: 100% is out of range"),
        ({"mtbf_hours": 1}, "4,380 units are in repair; the limit is 2,000"),
    ],
)
def test_a_faulty_item_gets_its_place_and_a_remedy(change, words):
    (message,) = errors(line_of(2, **change))

    assert words in message


def test_faults_in_other_tables_are_all_found_at_once():
    study = line_of(2)
    faulty = replace(
        study, lanes=[*study.lanes, Lane(from_="W0", to="W0", hours=1)], sites=[Site(id="S0", warehouse="?")]
    )

    assert {(p.table, p.field) for p in check_study(faulty)} == {
        ("lanes", "to"),
        ("sites", "warehouse"),
        ("installed", "site"),
    }
    assert [problem.table for problem in check_study(Study())] == ["warehouses", "items"]
    assert "limit is 500" in errors(Study(warehouses=[Warehouse(id=str(n)) for n in range(501)]))[0]


def test_an_item_without_demand_gets_no_spares_and_a_warning():
    study = line_of(2)
    result = solve_study(replace(study, items=[Item(id="idle", price=1, repair_hours=1), *study.items]))
    idle, pump = result.items

    assert (idle.stock, idle.cost, idle.availability, idle.is_optimal) == ((0, 0), 0, 1, True)
    assert pump.spares > 0 and [(warning.id, warning.is_error) for warning in result.warnings] == [("idle", False)]


def test_200_warehouses_get_an_allocation_that_is_labelled_approximate():
    result = solve_study(line_of(200))
    (item,) = result.items

    assert (item.status, item.is_exact, item.product_form) == ("too_large", False, None)
    assert 1.1 * item.waiting <= 0.01 / 0.99 and 0 < item.lower_bound < item.cost
    assert "1 not proven optimal (too large to prove), 1 calculated approximately" in pool_wording.headline(result)


@pytest.mark.parametrize("method", METHODS[1:])
def test_the_reference_methods_do_not_start_on_what_they_cannot_finish(method):
    (item,) = solve_study(line_of(40), method).items

    assert item.status == "too_large" and item.availability >= 0.99 and item.chain_solves < 20


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "change",
    [
        {"target_availability": 1e-320},
        {"target_availability": 1 - 1e-15},
        {"repair_hours": 1e-320},
        {"mtbf_hours": 1e15},
        {"mtbf_hours": 1e-6, "repair_hours": 1e-6},
        {"price": 1e15},
    ],
)
def test_extreme_figures_give_a_proven_allocation(change, method):
    (item,) = solve_study(line_of(2, **change), method).items

    assert item.is_optimal and math.isfinite(item.cost) and item.availability >= item.target


@pytest.mark.parametrize("method", METHODS)
def test_with_a_time_limit_each_method_returns_its_best_as_unproven(method, monkeypatch):
    """Under a clock that ticks once for each step of the search."""
    ticks = count()
    monkeypatch.setattr(turns.time, "perf_counter", lambda: next(ticks) / 100)
    reports = []

    result = solve_study(airports("5", "4"), method, time_limit=8, on_progress=reports.append)
    quick, hard = result.items

    assert quick.is_optimal and hard.status == "time_limit" and hard.availability >= 0.9
    assert hard.lower_bound <= ANSWERS["5"]["joint"]["cost"] <= hard.cost * 1.007
    assert "running" in {report.item.status for report in reports if report.item}
    assert "1 not proven optimal (time limit reached)" in pool_wording.headline(result)


def test_the_shortest_time_limit_still_gives_every_item_an_allocation():
    result = solve_study(airports(), time_limit=1e-9)

    assert not result.unsolved and {item.status for item in result.items} == {"time_limit"}
    assert all(item.availability >= item.target for item in result.items)


def test_a_stopped_run_keeps_what_is_finished_and_the_best_of_the_rest():
    reports = []
    result = solve_study(airports("4", "5"), "enumerate", stop=lambda: reports[-1].done > 0, on_progress=reports.append)

    assert [item.status for item in result.items] == ["optimal", "stopped"]
    assert solve_study(airports("4"), stop=lambda: True).unsolved == ["4"]


@pytest.mark.parametrize("arguments", [{"method": "guess"}, {"time_limit": 0}, {"time_limit": math.nan}])
def test_a_wrong_argument_is_refused(arguments):
    with pytest.raises(InputError):
        solve_study(line_of(1), **arguments)
