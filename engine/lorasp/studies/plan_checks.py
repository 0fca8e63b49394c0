"""How sure is this? A verdict, with its reason, for each of the five checks of a plan."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import timedelta
from typing import Literal, TypeAlias

from lorasp.case.subjects import Subject, subjects_used
from lorasp.results.number_formats import (
    Digits,
    chance_in_words,
    counted,
    entered_percent,
    percent,
    percents_beside,
    plain_digits,
    short_money,
)
from lorasp.results.request import METHOD_NAMES
from lorasp.results.result import CUT_SHORT, Result
from lorasp.results.wording import MOST_SHORTFALL, falls_short
from lorasp.simulation.estimates import Simulation
from lorasp.studies.history.back_test_result import TODAYS, WITHOUT_LUMPS, BackTest
from lorasp.studies.uncertainty.confidence_result import Confidence

Tone: TypeAlias = Literal["good", "plain", "caution", "bad"]

NAMES_AND_QUESTIONS = {
    "bound": ("Lower bound", "Could another plan be cheaper?"),
    "exact": ("Exact figure", "Does the availability hold when worked out exactly?"),
    "simulation": ("Simulation", "Does it hold when each unit is followed?"),
    "back-test": ("Back-test", "Would such a plan have held in the past?"),
    "confidence": ("Confidence", "Does it hold if the MTBFs are off?"),
}
NOT_RUN = "Not checked"
CLOSE_TO_BOUND = 0.01  # This share of the cost counts as close. No cost is known more closely than that.
# This share of the downtime counts as agreement. The formulas are this close on the ordinary fleets of
# benchmarks/programmes.py.
AGREEMENT = 0.03
BACK_TEST_MARGIN = 0.03  # The fit aims to keep its promise within three points.
LIKELY = 0.8  # The least chance that passes without a caution, unless the user asked for another.

# Why the formulas differ from a simulation, as benchmarks/programmes.py finds them to. The strongest cause is first.
SAFE_SIDE = {
    Subject.LUMPS: "the shortages of one lump fall on the same few systems, and the formulas count each apart",
    Subject.OVERHAULS: "the formulas take overhauls to come at random, and a schedule is more even",
    Subject.REDUNDANCY: "the formulas let a missing redundant unit fail too",
    Subject.LENDING: "the formulas only approximate the loans",
}
HOPEFUL_SIDE = {
    (Subject.LUMPS, Subject.REDUNDANCY): "one lump can take out several redundant units, which the formulas leave out",
    (Subject.LENDING,): "loans empty the lenders' shelves, which the formulas leave out",
    (Subject.TESTERS,): "a queue for a tester is at times much longer than the formulas allow for",
}
NO_KNOWN_CAUSE = "the formulas treat the shortages of different parts and locations as independent"
ROUGH = {
    "precise": "",
    "failure_limit": " Shortages are too rare or uneven for the precision that was asked, so the interval is rough.",
    "time_limit": " The time limit came before the precision that was asked.",
    "stopped": " It was stopped before the precision that was asked.",
}


@dataclass(frozen=True, slots=True)
class Check:
    """The verdict of one check of a plan, with its reason."""

    key: str  # A key of NAMES_AND_QUESTIONS.
    verdict: str  # The verdict in a few words.
    explanation: str
    tone: Tone = "plain"

    @property
    def name(self) -> str:
        return NAMES_AND_QUESTIONS[self.key][0]

    @property
    def question(self) -> str:
        return NAMES_AND_QUESTIONS[self.key][1]

    @property
    def has_run(self) -> bool:
        """Tell whether the check was tried, even if it has no answer for this case."""
        return self.verdict != NOT_RUN

    @property
    def in_words(self) -> str:
        return f"{self.verdict}. {self.explanation}"


def bound_check(result: Result, digits: Digits = plain_digits) -> Check:
    if result.lower_bound is None or result.gap is None:
        if result.method == "joint" and result.status not in CUT_SHORT:
            # A run of format 2 has the former words.
            reason = result.no_bound_reason.replace("is hedged", "has a safety margin")
            reason = reason and f", because {reason}"
            best = "most available plan within the budget" if result.has_budget else "cheapest plan"
            words = f"It is the {best} that was found. No lower bound proves that none is cheaper{reason}."
            return Check("bound", "Best found, not proven", words)
        words = f"A whole run of the method '{METHOD_NAMES['joint']}' gives a lower bound, where the case allows one."
        return Check("bound", NOT_RUN, words)
    rivals = "plan with this availability" if result.has_budget else "plan that meets the target"
    rivals = "LORA" if result.method == "lora" else rivals + " and keeps to the pins" * bool(result.case.pins)
    bound = short_money(result.lower_bound, result.case.settings.currency, digits)
    if result.status == "optimal":
        return Check("bound", "Proven the cheapest", f"No {rivals} costs less.", "good")
    gap = f"{digits(math.ceil(result.gap * 1e4 + 1e-9) / 100, 2)}%"
    words = f"No {rivals} costs less than the lower bound of {bound} a year, so none can save more than {gap}."
    return Check("bound", f"Within {gap} of the cheapest", words, "good" if result.gap <= CLOSE_TO_BOUND else "plain")


def exact_check(result: Result, digits: Digits = plain_digits) -> Check:
    quick, exact = result.availability or 0.0, result.exact_availability
    if result.evaluation.formula == "exact":
        return Check("exact", "Exact already", "The availability is the exact figure, and no estimate.", "good")
    if exact is None:
        return Check("exact", NOT_RUN, "The availability comes from a quick formula. A slower, exact one can check it.")
    promised = min(quick, result.target)
    is_target = promised == result.target and not result.has_budget
    figures = percents_beside(promised if is_target and exact < promised else 1.0, exact, quick, least=2, digits=digits)
    words = "The exact figure is {}, against an estimate of {}.".format(*figures)
    if falls_short(exact, promised):
        verdict = "Under the target" if is_target else "Lower than calculated"
        return Check("exact", verdict, f"{words} Run with the exact evaluation to make up for it.", "bad")
    if exact < promised and is_target:
        if percent(exact) == percent(promised):
            words += f" It rounds to the target of {percent(promised, digits)}, and no input is known more"
            words += " closely. You need no further run, unless a contract counts the last digit."
            return Check("exact", "Within rounding of the target", words, "good")
        words += f" That is under the target, by less than {MOST_SHORTFALL:.0%} of the downtime, and no input is known"
        words += " so closely. If the exact figure must meet the target, run with the exact evaluation."
        return Check("exact", "Slightly under the target", words, "caution")
    return Check("exact", "Still meets the target" if falls_short(exact, quick) else "Confirmed", words, "good")


def simulation_check(study: Simulation | None, target: float | None, digits: Digits = plain_digits) -> Check:
    """Judge the plan by its simulation.

    Without a target, as for a budget, the simulation is held against the calculated figure alone.
    """
    if study is None:
        words = "A simulation follows each unit through the network, and shares no formula with the calculation."
        return Check("simulation", NOT_RUN, words)
    simulated, half_width, calculated = study.availability
    expected, found, error = percents_beside(1.0, calculated, simulated, half_width, least=2, digits=digits)
    words = f"The simulated {study.evaluation.measure} availability is {found} ± {error[:-1]}, "
    words += f"against {expected} calculated.{ROUGH[study.status]}"
    misses = target is not None and not falls_short(calculated, target) and falls_short(simulated + half_width, target)
    if not misses and abs(simulated - calculated) <= max(half_width, AGREEMENT * (1 - calculated)):
        return Check("simulation", "Agrees", words, "good" if study.status == "precise" else "plain")
    used = subjects_used(study.case)
    if simulated > calculated:
        cause = next((why for subject, why in SAFE_SIDE.items() if subject in used), NO_KNOWN_CAUSE)
        words += f" The calculation is on the safe side, most likely because {cause}."
        return Check("simulation", "Better than calculated", words, "good")
    cause = next((why for subjects, why in HOPEFUL_SIDE.items() if set(subjects) <= set(used)), NO_KNOWN_CAUSE)
    words += f" The calculation is too hopeful, most likely because {cause}."
    if misses:
        return Check("simulation", "Under the target", f"{words} Raise the target by the difference, and run.", "bad")
    return Check("simulation", "Lower than calculated", words, "caution")


def back_test_check(test: BackTest | None, digits: Digits = plain_digits) -> Check:
    if test is None:
        words = "A back-test plans on the earlier period of a history of removals, and replays the later period."
        return Check("back-test", NOT_RUN, words)

    def against(promised: float, replayed: float) -> str:
        return f"{percent(replayed, digits)}, against {percent(promised, digits)} promised"

    (fitted, *others), day = test.plans, timedelta(1)
    sentences = [
        f"Fitted to the history until {test.split - day}, the plan promised a fill rate of "
        f"{percent(fitted.fill_rate.promised, digits)}. On the "
        f"{counted(test.demanded, 'unit', digits=digits)} from then until {test.end - day} it achieved "
        f"{percent(fitted.fill_rate.replayed, digits)}."
    ]
    if test.has_downtime:
        sentences.append(f"Its {test.measure} availability was {against(*fitted.availability)}.")
    subjects = {WITHOUT_LUMPS: "A plan that ignores lumps", TODAYS: TODAYS}
    sentences += [f"{subjects.get(plan.name, plan.name)} achieved {against(*plan.fill_rate)}." for plan in others]
    if max(promised - replayed for promised, replayed in (fitted.fill_rate, fitted.availability)) > BACK_TEST_MARGIN:
        return Check("back-test", "Fell short of its promise", " ".join(sentences), "bad")
    is_kept = all(replayed >= promised for promised, replayed in (fitted.fill_rate, fitted.availability))
    if is_kept and fitted.fill_rate.replayed - fitted.fill_rate.promised > BACK_TEST_MARGIN:
        sentences.insert(1, "That is well over its promise, so the plan may hold more spares than it needs.")
    verdict = "Kept its promise" if is_kept else f"Within {100 * BACK_TEST_MARGIN:.0f} points of its promise"
    return Check("back-test", verdict, " ".join(sentences), "good")


def chance_of(study: Confidence | None, run: Result | None) -> tuple[float, float, float] | None:
    """Return the one chance to quote, with its sampling error and its target.

    A run for a confidence and a study each estimate the chance, on other draws. The study's stands in its tables too.
    """
    if study is not None:
        return study.chance, study.sampling_error, study.target
    return None if run is None or run.chance is None else (run.chance, run.chance_error or 0.0, run.target)


def confidence_check(study: Confidence | None, run: Result | None = None, digits: Digits = plain_digits) -> Check:
    """Judge the plan by a confidence study, or else by its run if that was asked for a confidence."""
    if (found := chance_of(study, run)) is None:
        words = "The MTBFs are taken as facts. With error factors, a confidence study gives the chance of the target."
        return Check("confidence", NOT_RUN, words)
    (chance, error, target), asked = found, run.confidence if run else None
    aim = f"{entered_percent(round(target, 6), digits)} availability"
    aim += " and all minimum availabilities" * bool(study and len(study.targets) > 1)
    verdict = f"{chance_in_words(chance, 0, digits)} chance"
    words = f"If the MTBFs are as uncertain as entered, the chance of {aim} is {chance_in_words(chance, error, digits)}"
    wanted = f"the {entered_percent(asked or 0.0, digits)} that was asked"
    tone: Tone = "good"
    if asked is None:
        words, tone = (words, tone) if chance >= LIKELY else (f"{words}; a run with a confidence raises it", "caution")
    elif chance >= asked:
        words += f", which meets {wanted}"
    elif chance + error >= asked:
        verdict, tone = f"{verdict}, slightly less than asked", "caution"
        words += f", which is under {wanted}, but by less than the sampling error"
    else:
        verdict, words, tone = f"{verdict}, less than asked", f"{words}, which is under {wanted}", "bad"
    return Check("confidence", verdict, f"{words}.{_spread(study, digits) if study else ''}", tone)


def _spread(study: Confidence, digits: Digits) -> str:
    up, cost, currency = study.availability, study.cost, study.case.settings.currency
    words = (
        f" Nine times in ten the availability is {percent(up.low, digits)} to {percent(up.high, digits)}, and the cost "
        f"{short_money(cost.low, None, digits)} to {short_money(cost.high, currency, digits)} a year."
    )
    if study.overload_chance:
        words += f" The chance that a tester has more work than hours is {digits(100 * study.overload_chance, 1)}%."
    return words + " The study was stopped early." * study.stopped
