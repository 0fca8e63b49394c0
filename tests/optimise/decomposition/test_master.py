import numpy as np
import pytest

from tests.optimise.decomposition.cases import every_choice, random_master


@pytest.mark.parametrize("seed", range(3))
def test_a_choice_pays_once_for_each_installation_that_it_needs(seed):
    curves, prices, master, _ = random_master(seed)

    for columns, needed, cost, _ in every_choice(curves, prices):
        assert set(map(tuple, master.installations[master.needed_for(columns)].tolist())) == needed
        assert master.total(columns) == pytest.approx(cost)


@pytest.mark.parametrize("seed", range(8))
def test_choosing_and_spending_keep_to_the_installations_and_are_the_best_with_them(seed):
    curves, prices, master, limit = random_master(seed)
    installed = np.arange(len(master.installation_costs)) > 0
    present = set(map(tuple, master.installations[installed].tolist()))
    open_ = [(master.cost[c].sum(), loss) for c, needed, _, loss in every_choice(curves, prices) if needed <= present]
    budget = 1.01 * np.median([cost for cost, _ in open_] or [0])

    chosen = master.choose(installed, limit, 0.0)
    bought = master.spend(installed, budget + master.installation_costs[installed].sum())

    cheapest = min((cost for cost, loss in open_ if loss <= limit), default=None)
    assert (None if chosen is None else master.cost[chosen].sum()) == pytest.approx(cheapest)
    least = min((loss for cost, loss in open_ if cost <= budget), default=None)
    assert (None if bought is None else master.loss[bought].sum()) == pytest.approx(least)


def test_a_restricted_master_keeps_each_columns_family_and_row():
    part = random_master(0)[2].restricted(np.array([1, 2, 9, 10, 17]))

    assert (part.start.tolist(), part.row.tolist()) == ([0, 2, 3, 4, 5], [1, 2, 4, 0, 2])
    assert part.best(np.array([5.0, 4.0, 1.0, 1.0, 1.0])).tolist() == [1, 2, 3, 4]
