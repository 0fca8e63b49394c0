import heapq
import math
from itertools import product

import numpy as np
import pytest

from lorasp.pooling.evaluation import Evaluator, states_of
from lorasp.pooling.model import pools_of
from tests.pooling.studies import TINY, finished, line_of, random_pool, tiny_pool

EVALUATIONS = [(name, entry) for name, case in TINY.items() for entry in case["evaluations"]]


def close(expected):
    return pytest.approx(np.array(expected), rel=1e-8, abs=1e-12)


def first_choice(pool, region, has_stock):
    asked = sorted(range(len(pool.rate)), key=lambda i: (i != region, pool.lanes.hours[i, region], i))
    return next((i for i in asked if has_stock[i]), None)


def full_chain(pool, stock, backorders=60):
    """The paper's chain before it is folded, with a state for each number of backorders, solved directly."""
    states = [(*n, 0) for n in product(*(range(s + 1) for s in stock))] + [(*stock, b) for b in range(1, backorders)]
    number = {state: n for n, state in enumerate(states)}
    rates = np.zeros((len(states), len(states)))
    for state, row in number.items():
        sources = [first_choice(pool, h, np.less(state[:-1], stock)) for h in range(len(stock))]
        moves = [
            (-1 if i is None else i, 1, rate * pool.repair_hours) for i, rate in zip(sources, pool.rate, strict=True)
        ]
        moves += [(-1, -1, sum(state))] if state[-1] else [(i, -1, n) for i, n in enumerate(state)]
        for place, step, rate in moves:
            after = list(state)
            after[place] += step
            if tuple(after) in number:
                rates[row, number[tuple(after)]] += rate
    balance = (rates - np.diag(rates.sum(axis=1))).T
    balance[0] = 1
    return dict(zip(states, np.linalg.solve(balance, np.eye(len(states))[0]), strict=True))


@pytest.mark.parametrize(("name", "entry"), EVALUATIONS)
def test_the_three_formulas_match_the_reference_values(name, entry):
    evaluator, stock = Evaluator(tiny_pool(name)), np.array(entry["stock"])
    exact = finished(evaluator.exactly(stock))
    outcomes = {"joint": exact, "product": evaluator.by_product_form(exact), "overflow": evaluator.approximately(stock)}

    assert states_of(stock) == entry["states"]
    assert exact.floor.blocking == close(entry["blocking"])
    assert evaluator.stockouts(exact) == close(entry["stockout"])
    for formula, outcome in outcomes.items():
        expected = entry[formula]
        assert [outcome.waiting, outcome.availability, outcome.cost] == close(
            [expected["down"], expected["availability"], expected["cost"]]
        )
        assert outcome.is_exact == (formula == "joint")
        if formula != "overflow":
            assert outcome.share == close(expected["sourcing"])


@pytest.mark.parametrize("seed", range(40))
def test_the_chain_agrees_with_the_closed_form_blocking_and_with_the_unfolded_chain(seed):
    pool = random_pool(seed)
    stock = np.random.default_rng(seed).integers(0, 3, len(pool.rate))
    below_total = sum(pool.in_repair**k / math.factorial(k) for k in range(stock.sum())) * math.exp(-pool.in_repair)
    share, blocked = np.zeros((len(pool.regions), len(stock))), 0
    for state, probability in full_chain(pool, stock.tolist()).items():
        has_stock = np.less(state[:-1], stock)
        blocked += probability * (not has_stock.any())
        for row, region in enumerate(pool.regions if has_stock.any() else ()):
            share[row, first_choice(pool, region, has_stock)] += probability

    outcome = finished(Evaluator(pool).exactly(stock))

    assert [outcome.floor.blocking, blocked] == close([1 - below_total] * 2)
    assert outcome.share.sum(axis=1) == close([below_total] * len(pool.regions))
    assert outcome.share == close(share)


def test_the_chain_agrees_with_a_simulation_of_the_warehouses():
    pool, stock, failures = tiny_pool("three_asymmetric"), [2, 1, 1], 60_000
    random = np.random.default_rng(1)
    times = random.exponential(1 / pool.rate.sum(), failures).cumsum()
    regions = random.choice(3, failures, p=pool.rate / pool.rate.sum())
    repairs = random.exponential(pool.repair_hours, failures)
    owed, in_repair, supplied = [0, 0, 0], [], np.zeros((3, 3))
    for now, region, repair in zip(times.tolist(), regions.tolist(), repairs.tolist(), strict=True):
        while in_repair and in_repair[0] < now:
            heapq.heappop(in_repair)
            if len(in_repair) < sum(stock):  # No backorder takes it. Repairs are memoryless, so it is any one owed.
                owed[random.choice([i for i in range(3) for _ in range(owed[i])])] -= 1
        if (source := first_choice(pool, region, [n < s for n, s in zip(owed, stock, strict=True)])) is not None:
            owed[source] += 1
            supplied[region, source] += 1
        heapq.heappush(in_repair, now + repair)

    outcome = finished(Evaluator(pool).exactly(np.array(stock)))

    assert outcome.share == pytest.approx(supplied / np.bincount(regions)[:, None], abs=0.015)


def test_a_slow_chain_is_solved_in_several_steps_and_keeps_its_symmetry():
    (pool,) = pools_of(line_of(2, units=2200))
    steps = Evaluator(pool).exactly(np.array([110, 110]))
    next(steps), next(steps)  # The second step would raise StopIteration if it had settled.

    outcome = finished(steps)

    assert outcome.share[0] == pytest.approx(outcome.share[1, ::-1], rel=1e-8)
    assert outcome.share.sum(axis=1) == pytest.approx(outcome.floor.served, rel=1e-9)
