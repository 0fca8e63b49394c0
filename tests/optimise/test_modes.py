"""Modes in every method and question, and in the studies of a plan."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

import lorasp
from benchmarks.modes import KINDS, with_modes
from lorasp import Option, Pin, Settings
from lorasp.model.compiler import build_model
from lorasp.optimise.decomposition import scope
from lorasp.optimise.moves.plan_search import PlanSearch
from lorasp.pooling.from_case import CaseOutline
from lorasp.studies.comparison import endings_of
from lorasp.studies.decisions.alternatives import alternatives_of
from lorasp.studies.decisions.appraisal import appraise
from lorasp.studies.sensitivity.factors import Variation, scaled
from lorasp.studies.uncertainty.confidence import study_confidence
from lorasp.studies.uncertainty.field_data import Observation, updated
from tests import reference
from tests.model.test_modes import SEAL, case_of, mode, repair_costs
from tests.optimise.enumeration import cheapest_by_enumeration
from tests.optimise.small_cases import plain_case, uneven_case

TINY = reference.case("modes-tiny")
BEST = reference.VERSION_3["modes-tiny"]["best_known"]


def seeded(make, seed, each=2):
    """The first valid case on at most three location rows, with modes on its first LRU, which has a child."""
    cases = (with_modes(make(number), number, each, KINDS, lrus=1) for number in itertools.count(seed, 1000))
    small = (case for case in cases if len(case.locations) == 2 + (make is uneven_case))
    return next(case for case in small if not any(problem.is_error for problem in lorasp.check(case)))


def test_joint_proves_the_enumerated_optimum_of_the_tiny_case():
    result = lorasp.solve(TINY)

    assert result.cost.total == pytest.approx(BEST) and result.status == "optimal"


@pytest.mark.parametrize("seed", range(2, 8))
def test_the_curves_and_their_bound_equal_enumeration(seed):
    case, draw = seeded(plain_case, seed).with_target(0.985), random.Random(seed)
    if seed % 3 == 1:  # The modes inherit a partial repair.
        partial = Option(component="A", location="site", action="repair", success=0.6)
        case = replace(case, options=[*(row for row in case.options if row.component != "A"), partial])
    if seed % 3 == 2:  # The child lies under a mode, and spares are owned.
        worn = mode("worn", parent="A", repair_days=draw.uniform(5, 50))
        lru, *rows = (replace(row, parent="worn") if row.id == "A1" else row for row in case.components)
        case = replace(case, components=[replace(lru, owned=draw.randint(1, 3)), worn, *rows])

    result = lorasp.solve(case)

    most_spares = max(3, *(row.quantity for row in result.plan.stock))
    least = cheapest_by_enumeration(case, result.cost.total, most_spares)
    assert result.cost.total == pytest.approx(least, rel=1e-6)
    assert 0.98 * least < result.lower_bound <= least


@pytest.mark.parametrize("seed", range(1, 3))
@pytest.mark.usefixtures("short_walks")
def test_the_local_search_equals_enumeration(seed):
    case = seeded(uneven_case, seed, each=1)

    result = lorasp.solve(case, no_compare=True)

    assert result.cost.total <= cheapest_by_enumeration(case, result.cost.total, most_spares=2) * 1.001


def test_too_many_combinations_leave_the_local_search_and_say_why_there_is_no_bound(monkeypatch):
    monkeypatch.setattr(scope, "MOST_COMBINATIONS", 10)

    result = lorasp.solve(TINY)

    assert result.cost.total == pytest.approx(BEST)
    assert result.lower_bound is None and "too many combinations" in result.no_bound_reason


@pytest.mark.parametrize(("screen_cost", "place"), [(100, "yard"), (2000, "depot")])
def test_sound_units_are_screened_on_site_just_where_that_pays(screen_cost, place):
    """Three screens in place of one save the sound units' moves, and some of the spares that cover their journey."""
    case = replace(TINY, resources=[TINY.resources[0], replace(TINY.resources[1], cost_per_year=screen_cost)])
    other = Pin(component="A/sound", location="yard", action="move" if place == "yard" else "repair")

    result = lorasp.solve(case)

    assert endings_of(result.plan)["A/sound"] == (("repair", place),)
    assert result.cost.total < lorasp.solve(replace(case, pins=[other])).cost.total - 1


@pytest.mark.parametrize("method", ["lora", "sequential", "iterative", "integrated", "joint"])
@pytest.mark.parametrize("is_symmetric", [True, False])
def test_every_method_counts_what_is_repaired_in_place(method, is_symmetric):
    """One LRU never comes off, but takes a point of availability and 12,000 a year."""
    valve = replace(SEAL, id="valve", parent=None, mtbf_hours=876, replace_hours=8.76)
    case = case_of(mode("fuse", share=0.5, repair_cost=9), valve, mode("reset", "in_place", 10, parent="valve"))
    case = replace(case, components=[*case.components[:3], replace(case.components[3], repair_cost=60)])
    if not is_symmetric:
        case = replace(case, locations=[*case.locations, replace(case.locations[-1], id="idle", systems=0)])
    if method == "integrated" and not is_symmetric:
        with pytest.raises(lorasp.InputError, match="the sites differ"):
            lorasp.solve(case, method)
        return

    result = lorasp.solve(case, method, target=0.988)

    assert 12_000 < result.cost.variable < 14_000
    assert method == "lora" or 0.988 <= result.availability < 0.99
    assert result.lower_bound is None or result.lower_bound == pytest.approx(result.cost.total)


def test_the_search_knows_the_loss_of_an_lru_that_is_only_repaired_in_place():
    model = build_model(case_of(mode("reset", "in_place", 1), replace_hours=87.6))
    search = PlanSearch(model, "vari-metric")

    search.load(np.zeros(model.shape, dtype=np.int8), np.zeros_like(model.fixed_stock))

    assert np.exp(-search.group_losses) == pytest.approx([0.99])


def test_the_frontier_and_the_budgets_agree_with_the_target():
    result = lorasp.solve(TINY, frontier=True)

    assert min(point.cost for point in result.frontier if point.availability >= TINY.target) == pytest.approx(BEST)
    assert lorasp.solve(TINY, budget=BEST + 0.01).availability == pytest.approx(result.availability)
    cash = sum(spare.investment for spare in result.evaluation.spares)
    assert lorasp.solve(TINY, spares_budget=cash).availability >= result.availability - 1e-9


def test_why_for_an_lru_leaves_its_modes_free_and_the_reverse():
    result = lorasp.solve(TINY)

    for row in ("A", "A/fuse"):
        found = {each.label: each for each in alternatives_of(result, component=row, workers=1)}

        assert sum(each.chosen for each in found.values()) == 1
        pinned = lorasp.solve(replace(TINY, pins=[Pin(component=row, location="yard", action="discard")]))
        assert found["Discard at yard"].cost == pytest.approx(pinned.cost.total)


def test_an_lru_counts_as_repaired_where_its_failures_end_however_many_sound_units_are_tested_on_site():
    figures = {"price": 900, "repair_cost": 90, "repair_days": 20, "purchase_days": 90, "test_cost": 5}
    case = lorasp.Case(
        locations=[lorasp.Location(id="depot"), lorasp.Location(id="site", parent="depot", systems=2, ship_days=2)],
        components=[
            lorasp.Component(id="unit", mtbf_hours=4_000, no_fault_found=0.7, **figures),
            lorasp.Component(id="sound", parent="unit", mode="no_fault"),
        ],
        pins=[
            Pin(component="unit", location="site", action="move"),
            Pin(component="unit", location="depot", action="repair"),
            Pin(component="sound", location="site", action="repair"),
        ],
    )

    assert appraise(lorasp.solve(case), solved_items=0).outcomes == {"unit": "D"}


def test_an_appraisal_has_a_runner_up_for_each_mode_and_one_saving_for_the_lru():
    appraisal = appraise(lorasp.solve(TINY))

    assert set(appraisal.savings) == set(appraisal.outcomes) == {"A", "B"}
    assert appraisal.runners_up["A/sound"].endings == (("repair", "yard"),)
    assert all(other.extra_cost > 0 for other in appraisal.runners_up.values())


def test_sensitivity_varies_an_lru_with_its_modes_and_a_mode_alone():
    at_depot = Option(component="pump", location="depot", action="repair", cost=77)
    case = case_of(mode("plain", share=0.25), mode("own", share=0.25, repair_cost=10), options=[at_depot])

    def costs(row):
        varied = scaled(case, Variation("repair-costs", (row,)), 2)
        assert not lorasp.check(varied)
        return [figures[1:] for figures in repair_costs(varied).values()]

    assert costs("pump") == [[154, 400], [154, 400], [20, 40]]
    assert costs("plain") == [[77, 200], [154, 400], [10, 20]]
    more = scaled(case, Variation("failure-rates", ("own",)), 3)
    assert build_model(more).fleet_removals == pytest.approx([5, 2.5, 7.5])


def test_a_mode_is_a_source_of_uncertainty_and_learns_from_field_data():
    case = replace(TINY, settings=Settings(target_availability=0.99, mtbf_error_factor=2))

    study = study_confidence(case, reference.plan("modes-tiny"), draws=100)
    update = updated(case, [Observation(("A/fuse",), failures=2000, hours=3e7)])

    assert {item.part for item in study.items} == {"A", "B", "A/fuse"}
    left, _, fuse, _ = build_model(update.case).fleet_removals / build_model(case).fleet_removals
    assert (left, fuse) == pytest.approx((1, 2), rel=0.01)
    with pytest.raises(lorasp.InputError, match="has no MTBF"):
        updated(case, [Observation(("A/sound",), failures=1, hours=1e4)])
    assert lorasp.solve(case, confidence=0.8).chance >= 0.78


def test_a_pooling_study_has_one_item_for_an_lru_with_all_its_removals():
    study = CaseOutline(TINY).study(1)

    assert [item.id for item in study.items] == ["A", "B"]
    assert study.items[0].mtbf_hours == pytest.approx(11_000 * 0.7)
