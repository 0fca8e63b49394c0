import numpy as np
import pytest

from lorasp.pooling import branch_and_bound
from lorasp.pooling.bounds import EXHAUSTED, FOUND, Room, next_candidate
from lorasp.pooling.evaluation import Evaluator
from lorasp.pooling.result import METHODS
from lorasp.pooling.search import Search, allocation_count, allocations
from lorasp.pooling.solving import solve_study
from tests.pooling.studies import ANSWERS, TINY, airports, finished, random_pool, searched, tiny_pool

SMALL_ITEMS = tuple(name for name, answer in ANSWERS.items() if answer["enumerated"] < 1_000)


def assert_reference_optima(result):
    for item in result.items:
        expected = ANSWERS[item.id]["joint"]
        assert item.is_optimal and item.is_exact and list(item.stock) == expected["stock"]
        assert [item.cost, item.lower_bound, item.availability, item.waiting, item.blocking] == pytest.approx(
            [expected[key] for key in ("cost", "cost", "availability", "down", "blocking")], rel=1e-8
        )


def test_branch_and_bound_finds_the_30_airport_optima_within_2000_chain_solves():
    result = solve_study(airports())

    assert [item.id for item in result.items] == list(ANSWERS)
    assert_reference_optima(result)
    assert sum(item.chain_solves for item in result.items) <= 2_000
    for item in result.items:
        if (paper := ANSWERS[item.id]["product"])["stock"] == list(item.stock):
            assert item.product_form[1:3] == pytest.approx((paper["cost"], paper["availability"]), rel=1e-8)


@pytest.mark.parametrize("method", METHODS[1:])
def test_the_reference_methods_find_the_optima_of_the_smaller_airport_items(method):
    result = solve_study(airports(*SMALL_ITEMS, "11"), method)

    assert_reference_optima(result)
    if method == "enumerate":
        assert [item.chain_solves for item in result.items] == [ANSWERS[i.id]["enumerated"] for i in result.items]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", TINY)
def test_each_method_finds_the_tiny_optima(name, method):
    search, expected = searched(tiny_pool(name), method), TINY[name]["optimum"]["joint"]

    assert search.is_proven and search.answer.stock.tolist() == expected["stock"]
    assert [search.answer.cost, search.answer.availability] == pytest.approx(
        [expected["cost"], expected["availability"]], rel=1e-8
    )
    if method == "enumerate":
        assert search.evaluator.chain_solves == expected["enumerated"]


@pytest.mark.parametrize("name", TINY)
def test_the_product_form_has_the_reference_optimum(name):
    pool, expected = tiny_pool(name), TINY[name]["optimum"]["product"]
    evaluator = Evaluator(pool)
    stocks = (stock for total in range(10) for stock in allocations(total, len(pool.rate)))
    outcomes = (evaluator.by_product_form(finished(evaluator.exactly(stock))) for stock in stocks)

    best = min((outcome for outcome in outcomes if outcome.availability >= pool.target), key=lambda o: o.cost)

    assert (best.stock.tolist(), best.cost) == (expected["stock"], pytest.approx(expected["cost"], rel=1e-8))


@pytest.mark.parametrize("seed", range(100))
def test_both_faster_methods_agree_with_enumeration(seed):
    pool = random_pool(seed)
    *faster, plain = (searched(pool, method) for method in METHODS)

    assert plain.is_proven and plain.answer.availability >= pool.target
    for search in faster:
        assert search.is_proven and search.answer.stock.tolist() == plain.answer.stock.tolist()
        assert search.answer.cost == plain.answer.cost


@pytest.mark.parametrize("seed", range(25))
def test_the_bounds_never_rule_out_an_allocation_that_just_fits(seed):
    pool, total = random_pool(seed), 1 + seed % 5
    search = Search(pool)
    for stock in allocations(total, len(pool.rate)):
        outcome = finished(search.evaluator.exactly(stock))
        waiting, cost = outcome.lateral_waiting * (1 + 1e-9), outcome.lateral_cost / 8760 * (1 + 1e-9)
        tree, found = branch_and_bound.tree_of(search, total), []
        while (
            status := next_candidate(pool, tree, Room(waiting + 1e-15, cost + 1e-15, cost + 1e-15, stock))
        ) != EXHAUSTED:
            found += [tree.stock.tolist()] * (status == FOUND)

        assert stock.tolist() in found


@pytest.mark.parametrize(("total", "warehouses"), [(0, 1), (0, 3), (4, 1), (3, 4), (5, 2)])
def test_allocations_come_once_each_with_the_largest_first(total, warehouses):
    listed = [tuple(stock) for stock in allocations(total, warehouses)]

    assert listed == sorted(set(listed), reverse=True) and len(listed) == allocation_count(total, warehouses)
    assert (np.sum(listed, axis=1) == total).all() and np.min(listed) >= 0
