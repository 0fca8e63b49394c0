import itertools

import numpy as np
import pytest

from lorasp.model.hull import lower_hulls
from lorasp.optimise.solvers.knapsack import cheapest_choice
from lorasp.optimise.solvers.sorting import ranking


def test_a_point_off_the_hull_is_chosen_where_the_next_on_it_overshoots():
    # The hull goes from (0, 10) straight to (10, 0); the point between lies above it.
    choice = cheapest_choice(np.array([0, 3]), np.array([0.0, 7, 10]), np.array([10.0, 5, 0]), 6.0, 0.0)

    assert choice.tolist() == [1]


def test_nothing_is_chosen_if_the_least_losses_do_not_fit():
    assert cheapest_choice(np.array([0, 2, 3]), np.array([1.0, 2, 3]), np.array([3.0, 2, 2]), 3.9, 0.0) is None


@pytest.mark.parametrize("seed", range(30))
def test_small_knapsacks_in_any_currency_match_enumeration(seed):
    rng = np.random.default_rng(seed)
    start = np.append(0, np.cumsum(rng.integers(1, 6, 5)))
    loss = rng.uniform(0.01, 1, start[-1]).round(2)
    cost = rng.uniform(0.5, 2, start[-1]) / loss * 10.0 ** rng.integers(-8, 12)
    every = np.array(list(itertools.product(*itertools.starmap(range, itertools.pairwise(start)))))
    limit = np.median(loss[every].sum(axis=1)) + 0.001

    choice = cheapest_choice(start, cost, loss, limit, 0.0)

    assert loss[choice].sum() <= limit
    assert cost[choice].sum() == pytest.approx(cost[every].sum(axis=1)[loss[every].sum(axis=1) <= limit].min())


def test_each_groups_hull_keeps_straight_stretches_and_drops_what_lies_above():
    points = [(2, 2, 0), (0, 4, 0), (1, 3, 0), (3, 1.9, 0), (6, 0, 0), (7, 0, 0), (0, 5, 0), (9, 9, 1)]
    cost, loss, group = np.array(points).T.copy()

    assert lower_hulls(cost, loss, group.astype(np.int64)).tolist() == [1, 2, 0, 4, 7]


@pytest.mark.parametrize("size", [0, 1, 7, 100])
def test_the_kernels_sort_is_numpys_stable_one(size):
    keys = np.random.default_rng(size).integers(0, 10, size) * 1.0

    assert ranking(keys).tolist() == np.argsort(keys, kind="stable").tolist()
