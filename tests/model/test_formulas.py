import math

import pytest

from lorasp.model import formulas
from lorasp.model.axes import DISCARD, MOVE, REPAIR, UNDECIDED
from lorasp.model.flows import route_flows


def routed(action=REPAIR, failed=8.0, wanted=0.0, buys=True, years=(1.0, 1.0, 1.0), cost=(1.0, 1.0, 1.0)):
    return route_flows(action, failed, wanted, buys, (0.5, 0.125, 0.375), years, cost)


def test_only_a_repair_splits_the_failed_units():
    units = [routed(action)[:3] for action in (REPAIR, DISCARD, MOVE, UNDECIDED)]

    assert units == [(4, 1, 3), (0, 8, 0), (0, 0, 8), (0, 0, 0)]


def test_replacements_are_bought_or_else_ordered():
    bought, ordered = (routed(DISCARD, 2.0, 1.0, buys, years=(1.0, 10.0, 100.0)) for buys in (True, False))

    assert (bought.ordered, bought.own, ordered.ordered, ordered.own) == (0, 30, 3, 300)
    assert bought.demand == ordered.demand == 3


def test_a_blank_counts_only_where_something_flows():
    assert routed(cost=(100.0, 10.0, 2.0)).variable == 416
    assert routed(MOVE, cost=(math.nan, math.nan, 2.0)).variable == 16
    assert math.isnan(routed(cost=(math.nan, 1.0, 1.0)).variable)


@pytest.mark.parametrize(("load", "units"), [(0.5, 1), (1.7, 2), (4.2, 5), (30.0, 33)])
def test_one_kind_of_job_waits_as_in_an_m_m_c_queue(load, units):
    service = 0.01
    busy = load**units / math.factorial(units) * units / (units - load)
    chance = busy / (busy + sum(load**n / math.factorial(n) for n in range(units)))
    mean = chance * service / (units - load)

    assert formulas.queue_wait(load, load * service, units) == pytest.approx((mean, 2 * mean**2 / chance - mean**2))


def test_an_idle_tester_has_no_wait_and_a_full_one_no_end_to_it():
    assert [formulas.queue_wait(load, load, 2) for load in (0.0, 2.0)] == [(0, 0), (math.inf, math.inf)]


def test_the_fewest_testers_allow_for_rounding():
    assert [formulas.fewest_units(load, 0.85) for load in (0.0, 1.7 + 1e-12, 1.7 + 1e-6)] == [1, 2, 3]


def test_a_queue_holds_the_jobs_of_one_wait():
    assert formulas.in_queue(3.0, 0.5, 0.25) == (1.5, 2.25)


def test_a_system_needs_each_of_its_units():
    assert math.exp(-formulas.series_loss(0.3, 3.0)) == pytest.approx(0.9**3)
    assert formulas.series_loss(3.0, 3.0) == math.inf


def test_only_spares_beyond_those_owned_cost_anything():
    assert [formulas.stock_cost(10.0, spares, 3.0) for spares in (2.0, 5.0)] == [0, 20]
