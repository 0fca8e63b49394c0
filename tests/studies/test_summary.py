from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path

import pytest
from scipy.stats import poisson

import lorasp
from lorasp.files.dossier_file import load_dossier
from lorasp.results.evaluation import Cost
from lorasp.results.number_formats import plain_digits
from lorasp.results.result import Stage
from lorasp.simulation.estimates import Estimate
from lorasp.simulation.replayed import Outcome
from lorasp.studies.findings import Findings, findings_of
from lorasp.studies.history.back_test_result import BackTest, TriedPlan
from lorasp.studies.plan_checks import back_test_check, bound_check, confidence_check, exact_check, simulation_check
from lorasp.studies.steps import stages_of, steps_table
from lorasp.studies.summary import summary_of
from tests import reference


@cache
def heli():
    """Its latest run has a confidence of 90%, a simulation and a confidence study."""
    return load_dossier(Path(__file__).parents[1] / "data" / "window" / "heli.lorasp")


def at(availability, run="One bench 85%", **changes):
    result = heli().plans[run]
    return replace(result, evaluation=replace(result.evaluation, availability=availability), **changes)


def figures(result):
    return {figure.key: (figure.text, figure.remark) for figure in summary_of(Findings(result)).figures}


def test_the_headline_and_the_key_figures_give_the_answer_without_caveats():
    result = heli().plans["One bench 85%"]

    assert summary_of(Findings(result)).headline == (
        "The plan costs 5.91 M EUR a year and gives 85.0% operational availability. It meets the target of 85%."
    )
    assert figures(result) == {
        "cost": ("5.91 M EUR", "With 1.61 M EUR for holding spares"),
        "cash": ("8.06 M EUR", "For 122 spares"),
        "availability": ("85.0%", "Meets the target of 85%"),
        "saving": ("4.0%", "246,866 EUR a year"),
    }


def test_a_missed_target_is_never_rounded_up_to_it():
    assert figures(at(0.84996, method="plan"))["availability"] == ("84.996%", "Misses the target of 85%")


def test_a_budget_is_held_against_a_target_only_if_the_case_gives_one():
    result = heli().plans["Budget 6M"]
    without = replace(
        result, case=replace(result.case, settings=replace(result.case.settings, target_availability=None))
    )

    assert figures(result)["availability"] == ("77.9%", "Misses the target of 85%")
    assert "target" not in summary_of(Findings(without)).headline


@pytest.mark.parametrize(("step", "words"), [("hedged", "safety margin"), ("exact", "exact correction")])
def test_the_saving_and_the_plans_beside_it_leave_out_a_last_step_alike(step, words):
    result = heli().latest
    shares = {"sequential": 0.9, "joint": 0.81, step: 1.0}
    stages = tuple(Stage(name, Cost(share * result.cost.total, 0, 0), 0.85) for name, share in shares.items())
    result = replace(result, stages=stages, iterations=())
    usual, own, final = summary_of(Findings(result)).plans

    assert figures(result)["saving"] == ("10.0%", f"561,298 EUR a year, before the {words}")
    assert 1 - own.cost.total / usual.cost.total == pytest.approx(0.1)
    assert words in usual.method and words in own.method and final.cost == result.cost
    assert any(f"{words} " in note and " adds " in note for note in summary_of(Findings(result)).notes)
    savings = [row[-1] for row in steps_table(result.case, (), stages_of(result)).rows]
    assert savings == [None, pytest.approx(0.1), None]


def test_a_lora_alone_has_a_cost_and_a_bound_and_nothing_of_spares():
    summary = summary_of(Findings(lorasp.solve(reference.case("tiny"), "lora")))

    assert [figure.key for figure in summary.figures] == ["cost"]
    assert [(check.key, check.verdict) for check in summary.checks] == [("bound", "Proven the cheapest")]


def test_a_store_is_judged_by_its_fill_rate():
    def part(name, a_year, **fields):
        times = {"repair_cost": 99, "repair_days": 365, "purchase_days": 365}
        return lorasp.Component(id=name, mtbf_hours=8760 / a_year, price=10, **times, **{"criticality": 0} | fields)

    def summary(*parts, **place):
        places, settings = [lorasp.Location(id="store", systems=1, **place)], lorasp.Settings(min_fill_rate=0.9)
        return summary_of(Findings(lorasp.solve(lorasp.Case(settings=settings, locations=places, components=parts))))

    store = summary(part("A", 1), part("B", 3))
    fill_rate = f"{(poisson.cdf(2, 1) + 3 * poisson.cdf(5, 3)) / 4:.1%}"
    assert store.headline.endswith(f"gives a fill rate of {fill_rate}. It meets the least fill rate of 90%.")
    assert store.aim == "The aim was the lowest yearly cost for the least fill rate of 90%."
    assert [(figure.label, figure.text) for figure in store.figures[2:]] == [("Fill rate", fill_rate)]
    assert [check.key for check in store.checks] == ["bound", "back-test"]
    assert summary(part("A", 1), part("B", 3, min_fill_rate=0)).headline.endswith("meets the least fill rates.")
    assert summary(part("A", 1), stocks_spares=False).figures[2].tone == "caution"
    assert "supply availability" in summary(part("A", 1), part("B", 3, criticality=0.5)).headline


def test_the_bound_claims_no_more_than_it_proves():
    result = heli().plans["One bench 85%"]
    bounded = bound_check(replace(result, lower_bound=0.98999 * result.cost.total))

    assert (bounded.verdict, bounded.tone) == ("Within 1.01% of the cheapest", "plain")
    assert "keeps to the pins" in bounded.explanation
    assert "because the sites differ" in bound_check(result).explanation
    assert bound_check(result).has_run and bound_check(result).tone == "plain"
    assert not bound_check(replace(result, method="sequential")).has_run
    assert not bound_check(replace(result, status="stopped")).has_run


@pytest.mark.parametrize(
    ("quick", "exact", "verdict", "tone"),
    [
        (0.85, 0.8501, "Confirmed", "good"),
        (0.85, 0.8498, "Within rounding of the target", "good"),
        (0.85, 0.8488, "Slightly under the target", "caution"),
        (0.85, 0.8480, "Under the target", "bad"),
        (0.88, 0.86, "Still meets the target", "good"),
        (0.80, 0.79, "Lower than calculated", "bad"),
        (0.85, None, "Not checked", "plain"),
    ],
)
def test_the_exact_figure_gets_a_verdict(quick, exact, verdict, tone):
    check = exact_check(at(quick, exact_availability=exact))
    assert (check.verdict, check.tone) == (verdict, tone)
    assert tone != "good" or "under the target" not in check.explanation


def test_the_line_on_sureness_counts_every_check():
    assert summary_of(Findings(at(0.85, exact_availability=0.85))).sureness == (
        "1 check passed, 1 inconclusive, 3 not run."
    )


@pytest.mark.parametrize(
    ("simulated", "half_width", "verdict", "reason"),
    [
        (0.888, 0.0005, "Better than calculated", "overhauls"),
        (0.882, 0.0005, "Agrees", ""),
        (0.87, 0.02, "Agrees", ""),
        (0.87, 0.0005, "Lower than calculated", "queue"),
        (0.84, 0.0005, "Under the target", "Raise the target"),
    ],
)
def test_a_simulation_gets_a_verdict_and_a_reason(simulated, half_width, verdict, reason):
    check = simulation_check(replace(heli().simulation, availability=Estimate(simulated, half_width, 0.8823)), 0.85)
    assert check.verdict == verdict and reason in check.explanation


@pytest.mark.parametrize(
    ("fill_rate", "availability", "tone", "verdict"),
    [
        (0.96, 0.99, "good", "Kept"),
        (0.99, 0.99, "good", "Kept"),
        (0.93, 0.99, "good", "Within 3 points"),
        (0.91, 0.99, "bad", "Fell short"),
        (0.96, 0.94, "bad", "Fell short"),
    ],
)
def test_a_back_test_gets_a_verdict(fill_rate, availability, tone, verdict):
    plan = TriedPlan(name="", cost=1, fill_rate=Outcome(0.95, fill_rate), availability=Outcome(0.98, availability))
    days = dict.fromkeys(("start", "split", "end"), date(2020, 1, 1))
    rest = {"source": "", "measure": "supply", "demanded": 9, "parts": (), "warnings": (), "notes": ()}
    check = back_test_check(BackTest(case=None, request=None, plans=(plan,), **days, **rest))

    assert check.tone == tone and check.verdict.startswith(verdict)
    assert ("more spares than it needs" in check.explanation) == (fill_rate == 0.99)


def test_a_chance_under_the_confidence_is_remarked_on():
    result = heli().plans["90% confidence"]
    summary = summary_of(Findings(result))

    assert (summary.sureness, summary.tone) == ("Confidence: 89.4% chance, slightly less than asked.", "caution")
    assert confidence_check(None, replace(result, chance=0.88)).tone == "bad"
    assert confidence_check(None, replace(result, chance=0.9)).tone == "good"


def test_a_plan_has_one_chance_although_its_run_and_its_study_each_drew_their_own():
    summary = summary_of(findings_of(heli(), heli().latest, None))
    texts = " ".join([summary.paragraph, *summary.notes, *(check.in_words for check in summary.checks)])

    assert (heli().latest.chance, heli().confidence.chance) == (0.901, 0.9055)
    assert "90.6%" in texts and "90.1%" not in texts
    assert 0.9055 in summary.table.rows[0] and 0.901 not in summary.table.rows[0]


def test_a_stopped_or_outdated_run_is_warned_of_outside_the_headline():
    summary = summary_of(Findings(replace(heli().latest, status="stopped"), outdated="the case has changed"))

    assert summary.headline == summary_of(Findings(heli().latest)).headline
    assert ["case has changed" in summary.warnings[0], "stopped early" in summary.warnings[1]] == [True, True]
    assert "stopped early" in summary.paragraph


def test_a_tie_is_rounded_as_a_workbooks_cell_rounds_it():
    assert [plain_digits(100 * 0.9055, 1), plain_digits(334_472.5, 0), plain_digits(-2.5, 0)] == [
        "90.6",
        "334,473",
        "-3",
    ]
    assert [plain_digits(-0.04, 1), plain_digits(1e15, 0)] == ["0.0", "1,000,000,000,000,000"]


def test_the_exact_figure_and_the_estimate_have_the_same_decimals():
    assert (
        "is 95.02%, against an estimate of 95.02%." in exact_check(at(0.950198, exact_availability=0.9502)).explanation
    )
    assert (
        "is 84.999%, against an estimate of 85.000%." in exact_check(at(0.85, exact_availability=0.84999)).explanation
    )
