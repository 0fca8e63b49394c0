"""The bound as the search hands it in, against optima that it had no part in."""

from dataclasses import replace
from functools import cache

import highspy
import numpy as np
import pytest

import lorasp
from lorasp.model.compiler import build_model
from lorasp.optimise.decomposition import bounded_search, curves, point_sets
from lorasp.optimise.decomposition.scope import is_separable
from lorasp.optimise.run import Run
from lorasp.results.request import Request
from lorasp.results.result import Progress
from lorasp.results.transcript import Transcript
from tests import reference
from tests.optimise.decomposition.cases import RELAXED, SEPARABLE, case_with
from tests.optimise.enumeration import cheapest_by_enumeration
from tests.optimise.small_cases import plain_case


@pytest.fixture
def raw_bounds(monkeypatch):
    bounds, prove = [], Run.prove
    monkeypatch.setattr(Run, "prove", lambda run, bound: (bounds.append(bound), prove(run, bound)))
    return bounds


@cache
def optimum(seed):
    return cheapest_by_enumeration(plain_case(seed), lorasp.solve(plain_case(seed)).cost.total, most_spares=4)


def as_a_large_case(monkeypatch, **changes):
    """One attempt, with the tolerance of the gap, and no refinement to undo what is forced."""
    params = bounded_search.BoundingParams(few_components=0, attempts=1, higher_efforts=(), **changes)
    monkeypatch.setattr(bounded_search, "BOUNDING", params)


@pytest.mark.parametrize("forced", ["tolerance", "effort", "price cap", "understocking", "shared prices"])
@pytest.mark.usefixtures("short_walks")
def test_the_raw_bound_holds_whatever_is_left_out(forced, monkeypatch, raw_bounds):
    optima = [optimum(seed) for seed in range(14)]
    changes = {
        "tolerance": {"tolerance_share": 1_000.0},  # Wider than a spare, so that strides are taken.
        "effort": {"first_effort": 4},
        "price cap": {"cap_over_price": 0.1, "near_cap": 2.0},
        "understocking": {"min_over_price": 300.0},
    }
    as_a_large_case(monkeypatch, **changes.get(forced, {}))
    if forced == "effort":
        monkeypatch.setattr(point_sets, "THINNING", point_sets.ThinningParams(few_points=1, short_pipeline=0.0))
    if forced == "shared prices":
        monkeypatch.setattr(curves, "MOST_MASK_BITS", 0)
    else:
        monkeypatch.setattr(Run, "is_within", lambda *_: True)  # No local search, which takes the time.

    shares = []
    for seed, least in enumerate(optima):
        raw_bounds.clear()
        cost = lorasp.solve(plain_case(seed)).cost.total
        shares.append(max(raw_bounds, default=0.0) / least)
        assert forced != "shared prices" or cost <= 1.005 * least

    assert max(shares) <= 1 + 1e-9
    assert np.median(shares) > 0.6  # So twice the bound would fail.
    assert min(shares) < 0.999  # So something was left out.


@pytest.mark.parametrize("name", ["flat-100", "sensor-210"])
def test_no_raw_bound_of_a_large_case_passes_its_best_known_plan(name, raw_bounds):
    known = reference.EXPECTED[name]["plan"]["cost"]["total"]

    lorasp.solve(reference.case(name), gap=0.0001)

    assert 0.999 * known < max(raw_bounds) <= known


@pytest.mark.parametrize(("method", "factor"), [("joint", 2.0), ("joint", 1.001), ("lora", 2.0)])
def test_a_bound_above_a_plans_cost_is_logged_and_not_reported(method, factor, monkeypatch, caplog):
    prove, reports = Run.prove, []
    monkeypatch.setattr(Run, "prove", lambda run, bound: prove(run, factor * bound))

    result = lorasp.solve(reference.case("tiny"), method, on_progress=reports.append)

    assert (result.lower_bound, result.gap, result.status) == (None, None, "finished")
    assert "lies above the cost" in caplog.text
    assert method == "lora" or "failed its check" in result.no_bound_reason
    assert all((report.lower_bound or 0) <= result.cost.total for report in reports)


@pytest.mark.parametrize("seed", range(4))
def test_a_target_a_hair_to_either_side_of_a_plans_availability_is_solved_to_optimality(seed):
    planned = lorasp.solve(case := plain_case(seed))

    same, above = (lorasp.solve(case, target=planned.availability + hair) for hair in (0.0, 1e-6))

    assert (same.status, above.status) == ("optimal", "optimal")
    assert same.cost.total == pytest.approx(planned.cost.total) and above.lower_bound > planned.cost.total


def test_a_transcript_drops_a_bound_that_a_later_plan_undercuts():
    case = reference.case("tiny")
    best, transcript = lorasp.evaluate(case, reference.plan("tiny")), Transcript(case, Request())
    transcript.add(Progress(message="", lower_bound=1.01 * best.cost.total))
    transcript.add(Progress(message="", best=best))

    assert transcript.result("stopped").lower_bound is None


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("feature", SEPARABLE)
def test_with_these_features_plan_and_bound_are_the_enumerated_optimum(feature, seed):
    case = case_with(feature, seed)

    result = lorasp.solve(case)

    least = cheapest_by_enumeration(case, result.cost.total, max([4, *(line.quantity for line in result.stock)]))
    assert is_separable(build_model(case))
    assert (result.cost.total, result.lower_bound) == pytest.approx((least, least), rel=1e-7)


def test_owned_spares_in_blocks_of_levels_leave_the_bound_under_the_optimum(monkeypatch, raw_bounds):
    cases = [case_with("owned spares", seed) for seed in range(5)]
    cases = [replace(case, components=[replace(c, owned=7) for c in case.components]) for case in cases]
    optima = [lorasp.solve(case).cost.total for case in cases]
    as_a_large_case(monkeypatch)
    monkeypatch.setattr(Run, "is_within", lambda *_: True)
    monkeypatch.setattr(curves, "CURVES", curves.CurveParams(effort_per_block=10**9))

    shares = [lorasp.solve(case).lower_bound / least for case, least in zip(cases, optima, strict=True)]

    assert min(shares) < 0.999 < max(shares) <= 1


@pytest.mark.parametrize("feature", RELAXED)
def test_a_relaxed_bound_is_under_the_optimum_and_near_it(feature, raw_bounds):
    shares, relaxed = [], 0
    for seed in range(5):
        raw_bounds.clear()
        least = lorasp.solve(case := case_with(feature, seed)).cost.total
        if feature != "redundancy":
            least = min(least, cheapest_by_enumeration(case, least, most_spares=4))
        shares.append(max(raw_bounds) / least)
        relaxed += not is_separable(build_model(case))

    assert relaxed >= 4
    assert max(shares) <= 1 + 1e-9
    assert np.median(shares) > 0.95


def test_with_queues_the_bound_is_under_the_enumerated_optimum():
    result = lorasp.solve(reference.case("testers-tiny"))

    assert 0.5 * result.cost.total < result.lower_bound < reference.PROGRAMME["testers-tiny"]["best_known"]


def test_a_family_with_too_many_routes_gets_its_plan_and_the_reason_for_no_bound(monkeypatch):
    monkeypatch.setattr(curves, "CURVES", curves.CurveParams(most_sets=0))

    result = lorasp.solve(case_with("partly repaired assemblies", 1))

    assert result.lower_bound is None and "too many ways" in result.no_bound_reason


def test_a_result_without_a_bound_says_why():
    assert lorasp.solve(reference.case("uneven-tiny")).no_bound_reason.startswith("the sites differ")


@pytest.mark.parametrize("component", range(9))  # The LRUs must be stocked even at that price, the others need not.
def test_with_one_price_of_1e12_the_optimum_is_found_and_proven(component, caplog):
    components = list((case := reference.case("tiny")).components)
    components[component] = replace(components[component], price=1e12, holding_cost_per_year=None)

    result = lorasp.solve(replace(case, components=components))

    assert result.status == "optimal" and not caplog.text
    assert result.cost.total == pytest.approx(
        8e11 if component < 3 else reference.EXPECTED["tiny"]["optimum"], rel=0.01
    )


def test_when_highs_fails_the_run_still_has_a_good_plan_and_logs_it(monkeypatch, caplog):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)

    result = lorasp.solve(reference.case("tiny"))

    assert result.cost.total <= 1.005 * reference.EXPECTED["tiny"]["optimum"]
    assert result.lower_bound is None and "solver" in result.no_bound_reason and "HiGHS failed" in caplog.text
