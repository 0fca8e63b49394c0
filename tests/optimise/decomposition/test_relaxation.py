import highspy
import numpy as np
import pytest
from scipy.optimize import linprog

from lorasp.optimise.decomposition.branching import Branching
from lorasp.optimise.decomposition.master import Master
from lorasp.optimise.decomposition.relaxation import Program, relax, settled_installations
from lorasp.optimise.solvers.highs import Highs, SolverError
from lorasp.runtime.running import never
from tests.optimise.decomposition.cases import every_choice, random_master


def written_out(curves, prices, limit):
    """The relaxation's value with all columns at once."""
    count, rows = 5 * len(curves), []
    for family, curve in enumerate(curves):
        for bit, (resource, _) in enumerate(curve.installations):
            rows.append(np.zeros(count + 3))
            rows[-1][5 * family : 5 * family + 5], rows[-1][count + resource] = curve.mask >> bit & 1, -1
    rows.append(np.concatenate([*(curve.loss for curve in curves), np.zeros(3)]))
    costs = np.concatenate([*(curve.cost_lower_bound for curve in curves), prices[:, 0]])
    one_each = np.pad(np.kron(np.eye(len(curves)), np.ones(5)), ((0, 0), (0, 3)))
    return linprog(costs, rows, [0] * (len(rows) - 1) + [limit], one_each, np.ones(len(curves))).fun


@pytest.mark.parametrize("seed", range(8))
def test_column_generation_solves_the_whole_relaxation_and_its_reduced_costs_bound_every_choice(seed):
    curves, prices, master, limit = random_master(seed, thinned=True)

    relaxation = relax(master, limit, 1.0)

    assert relaxation.bound == pytest.approx(written_out(curves, prices, limit))
    for columns, _, cost, loss in every_choice(curves, prices, "cost_lower_bound"):
        assert loss > limit or cost >= relaxation.bound + relaxation.reduced[columns].sum() - 1e-9


def test_a_program_that_moves_to_another_limit_gives_that_limits_bound():
    curves, prices, master, limit = random_master(1)
    program = Program(master, limit, 1.0, never)

    for share in (1.0, 1.3, 0.8):
        assert program.relax_to(share * limit, 1.0).bound == pytest.approx(written_out(curves, prices, share * limit))
    assert program.relax_to(1e-4, 1.0) is None


def test_loss_is_bought_at_the_cap_where_that_is_cheaper():
    curves, prices, master, limit = random_master(1)
    cap = relax(master, limit, 1.0).price / 10

    relaxation = relax(Master(curves, prices, cap), limit, 1.0)

    assert relaxation.price == pytest.approx(cap)
    assert relaxation.bound - 1e-9 <= min(
        cost + cap * (loss - limit) for _, _, cost, loss in every_choice(curves, prices)
    )


def test_settled_installations_are_those_that_all_cheap_choices_agree_on():
    settled = 0
    for seed in range(20):
        curves, prices, master, limit = random_master(seed)
        fitting = [(cost, needed) for _, needed, cost, loss in every_choice(curves, prices) if loss <= limit]
        ceiling = 1.05 * min(cost for cost, _ in fitting)

        marks = settled_installations(master, relax(master, limit, 1.0), ceiling)

        never_, always = (set(map(tuple, master.installations[marked].tolist())) for marked in marks)
        assert all(always <= needed and not never_ & needed for cost, needed in fitting if cost <= ceiling)
        settled += len(never_ | always)
    assert settled > 10


@pytest.mark.parametrize("step", ["split_nodes", "call_solver"])
@pytest.mark.parametrize("seed", range(8))
def test_branching_finds_the_optimum_and_proves_it(seed, step):
    curves, prices, master, limit = random_master(seed)
    least, found = min(cost for _, _, cost, loss in every_choice(curves, prices) if loss <= limit), []

    bound = getattr(Branching(master, relax(master, limit, 1.0), limit, 2 * least, 0.0, found.append, never), step)()

    assert (bound, min(map(master.total, found))) == pytest.approx((least, least))


def test_a_call_that_highs_refuses_raises():
    with pytest.raises(SolverError, match="changeColCost"):
        Highs().changeColCost(7, 1.0)


@pytest.mark.parametrize("status", [highspy.HighsStatus.kError, highspy.HighsStatus.kOk])
def test_duals_are_not_read_from_a_solve_that_failed_or_gave_no_answer(status, monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: status)
    _, _, master, limit = random_master(0)

    with pytest.raises(SolverError):
        relax(master, limit, 1.0)
