from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import lorasp
from lorasp import Case, Component, Location, Settings
from lorasp.case.gamma_shapes import factor_of, shape_of
from lorasp.model.checks import checked_model
from lorasp.model.plans import solution_of_plan
from lorasp.model.sampler import Sampler, sampling_error
from lorasp.model.uncertainty import uncertainty_of
from tests import reference


def uncertain(name, factor=2, **settings):
    case = reference.case(name)
    return replace(case, settings=replace(case.settings, mtbf_error_factor=factor, **settings))


def sampler_of(case, plan, formula="vari-metric"):
    model, _ = checked_model(case)
    solution = replace(solution_of_plan(case, model, plan)[0], formula=formula)
    return model, Sampler(solution, uncertainty_of(case, model))


def with_drawn_mtbfs(case, multiple_of_part, common):
    """Straight from the manual's words: an assembly has its children's drawn rates, and a rest of its own."""

    def rates(row):
        children = [child for child in case.components if child.parent == row.id and not child.never_fails]
        entered, drawn = sum((child.filled("quantity") * rates(child) for child in children), np.zeros(2))
        own = 1 / row.mtbf_hours if row.mtbf_hours else entered
        if not own:
            return np.zeros(2)
        taken = sum((rates(child) for child in children if child.mode), np.zeros(2))
        left, (entered, drawn) = own - taken[0], (entered, drawn) - taken
        rest = max(left - entered, 0) * multiple_of_part[row.part_number or row.id]
        return np.array([own, taken[1] + (drawn + rest) * left / max(left, entered, 1e-300)])

    fixed = [row for row in case.components if row.never_fails or row.mode in ("no_fault", "overhaul")]
    rows = (row if row in fixed else replace(row, mtbf_hours=1 / rates(row)[1] / common) for row in case.components)
    return replace(case, components=tuple(rows))


@pytest.mark.parametrize("factor", [1.01, 1.5, 3, 100])
def test_the_95th_percentile_is_the_factor_squared_times_the_5th(factor):
    shape = shape_of([factor])[0]

    assert stats.gamma.ppf(0.95, shape) / stats.gamma.ppf(0.05, shape) == pytest.approx(factor**2, rel=1e-8)
    assert factor_of(shape) == pytest.approx(factor)


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        *(("common-parts", "vari-metric"), ("uneven-tiny", "metric"), ("programme", "vari-metric")),
        *(("testers", "vari-metric"), ("programme-tiny", "exact"), ("testers-tiny", "exact")),
        *(("modes", "vari-metric"), ("modes-tiny", "exact")),
    ],
)
def test_a_draw_is_the_plain_evaluation_of_the_case_with_those_mtbfs(name, formula):
    case = uncertain(name, 1.3, common_error_factor=1.05)
    plan = lorasp.evaluate(case, reference.plan(name)).plan
    model, sampler = sampler_of(case, plan, formula)
    product, multiples = model.product, sampler.uncertainty.draw(8, 5)
    rows = (case.components[product.rows[members[0]]] for members in sampler.uncertainty.members)
    names = [row.part_number or row.id for row in rows]

    outcomes = sampler.outcomes(multiples)

    assert outcomes.copes.sum() >= 3
    assert np.ptp(outcomes.availability[:, 0]) > 1e-6
    for draw in np.flatnonzero(outcomes.copes)[:3]:
        drawn = with_drawn_mtbfs(case, dict(zip(names, multiples[draw], strict=False)), multiples[draw, -1])
        evaluation = lorasp.evaluate(drawn, plan, formula)
        assert outcomes.availability[draw, 0] == pytest.approx(evaluation.availability, rel=1e-9)
        assert outcomes.cost[draw] == pytest.approx(evaluation.cost.total, rel=1e-9)


def test_a_draw_that_overloads_a_tester_meets_no_target():
    case = uncertain("testers-tiny")
    _, sampler = sampler_of(case, reference.plan("testers-tiny"))

    outcomes = sampler.outcomes(np.full((1, len(sampler.uncertainty.shape)), 8.0))

    assert outcomes.utilisation.max() > 1
    assert outcomes.availability[0, 0] == 0
    assert not outcomes.meets(np.zeros(1))[0]


def uncertainty_for(*components, **settings):
    figures = {"price": 1, "repair_cost": 1, "repair_days": 1, "purchase_days": 1}
    rows = tuple(replace(row, **figures) for row in components)
    case = Case(settings=Settings(**settings), locations=(Location(id="site", systems=1),), components=rows)
    model, _ = checked_model(case)
    return model, uncertainty_of(case, model)


def test_parts_draw_apart_and_positions_of_one_part_together():
    rows = (Component(id=name, part_number=part, mtbf_hours=100) for name, part in ("aX", "bX", "cY"))
    _, uncertainty = uncertainty_for(*rows, mtbf_error_factor=3)

    a, b, c = uncertainty.rates(uncertainty.draw(40_000, 1)).T

    assert (a == b).all()
    assert abs(np.corrcoef(a, c)[0, 1]) < 0.02
    assert a.mean() == pytest.approx(1, abs=0.01)
    assert np.quantile(a, 0.95) / np.quantile(a, 0.05) == pytest.approx(9, rel=0.04)


def test_an_assembly_varies_as_its_children_make_it():
    children = (Component(id=name, parent="top", mtbf_hours=100, mtbf_error_factor=2) for name in "ab")
    model, uncertainty = uncertainty_for(Component(id="top", mtbf_error_factor=9), *children)

    top, a, _ = uncertainty.rate_variance(model)

    assert (top, a) == pytest.approx(np.array([0.5, 1]) / shape_of([2]))
    assert "'top' has no effect" in uncertainty.warnings[0]


def test_children_without_a_factor_go_with_their_assembly_and_those_with_1_stay():
    a, b = (Component(id=name, parent="top", mtbf_hours=100) for name in "ab")
    _, uncertainty = uncertainty_for(Component(id="top", mtbf_error_factor=2), a, replace(b, mtbf_error_factor=1))

    assert uncertainty.rates(np.array([[3.0, 1.0]]))[0] == pytest.approx([2, 3, 1])
    assert not uncertainty.warnings


def test_overhauls_do_not_vary():
    row = Component(id="a", mtbf_hours=100, overhaul_interval_hours=100)
    model, uncertainty = uncertainty_for(row, mtbf_error_factor=2)

    assert uncertainty.rate_variance(model) == pytest.approx(0.25 / shape_of([2]))


@pytest.mark.parametrize("met", [0, 900, 1000])
def test_the_sampling_error_covers_wilsons_interval(met):
    interval = stats.binomtest(met, 1000).proportion_ci(method="wilson")

    assert sampling_error(met / 1000, 1000) == pytest.approx(np.abs(np.array(interval) - met / 1000).max(), rel=1e-3)
