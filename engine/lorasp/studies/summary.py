"""The one summary of a result. The window, the terminal, the report and the workbook take their figures from it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from lorasp.case.editing.guesses import guesses
from lorasp.case.phrases import in_a_series
from lorasp.results import number_formats, wording
from lorasp.results.columns import COST_KINDS, FILL_RATE, SUM_OF_KINDS, availability_column, backorders_column
from lorasp.results.data_tables import Column, DataTable, money, yearly
from lorasp.results.evaluation import cash_for
from lorasp.results.glossary import meaning
from lorasp.results.number_formats import Digits, counted, entered_percent, percent, plain_digits, short_money
from lorasp.results.result import CUT_SHORT, HEDGED, TODAY, Result, Stage
from lorasp.studies import plan_checks
from lorasp.studies.findings import Findings
from lorasp.studies.plan_checks import Check, Tone
from lorasp.studies.steps import SAVING, THIS_PLAN, USUAL_PRACTICE
from lorasp.studies.today import verdict

LEAST_SAVING = 5e-4  # A smaller saving would read 0.0%.
ROUNDING = 1e-9  # An optimiser's plan may be this far under its target.
OUTCOMES = {
    "optimal": "Proven the cheapest",
    "within_gap": "As close to the lower bound as was asked",
    "finished": "Search completed",
    "time_limit": "Time limit reached",
    "stopped": "Stopped early",
}
HELP = {
    "cost": "Repairs, new units, transport, test equipment and the holding of spares, in an average year.",
    "cash": "The price of the spares to buy, beyond those owned. The yearly cost includes holding them.",
    "saving": f"{meaning('usual practice')} The two are compared at the same availability.",
}


@dataclass(frozen=True, slots=True)
class KeyFigure:
    """One of the few figures that the Results page and the report open with."""

    key: str  # "cost", "cash", "availability", "fill rate" or "saving".
    label: str
    text: str
    remark: str
    help: str
    tone: Tone = "plain"


@dataclass(frozen=True, slots=True, kw_only=True)
class Summary:
    headline: str  # It gives the cost, the target and whether that is met.
    aim: str  # What was asked.
    saving: str  # The saving over the usual practice in a sentence; "" if the run did not compare.
    figures: tuple[KeyFigure, ...]
    checks: tuple[Check, ...]
    notes: tuple[str, ...]  # The saving comes first.
    cautions: tuple[str, ...]  # The warnings that are not the run's own.
    warnings: tuple[str, ...]  # The cautions and the run's own warnings together.
    plans: tuple[Stage, ...]  # The plans that may stand side by side. The last is the result's.
    table: DataTable  # It has one row, with only the figures that this run has.
    details: DataTable  # It has one row too, on how the plan was found.

    @property
    def doubts(self) -> list[Check]:
        """Return the checks that speak against the plan, the worst first."""
        return [check for tone in ("bad", "caution") for check in self.checks if check.tone == tone]

    @property
    def tone(self) -> Tone:
        is_backed = any(check.tone == "good" for check in self.checks)
        return self.doubts[0].tone if self.doubts else "good" if is_backed else "plain"

    @property
    def sureness(self) -> str:
        """Sum up all checks in one line."""
        if self.doubts:
            return " ".join(f"{c.name}: {c.verdict[0].lower()}{c.verdict[1:]}." for c in self.doubts)
        passed = sum(check.tone == "good" for check in self.checks)
        waiting = sum(not check.has_run for check in self.checks)
        words = f"{counted(passed, 'check')} passed" if passed else "No check has confirmed it"
        others = {"inconclusive": len(self.checks) - passed - waiting, "not run": waiting}
        return ", ".join((words, *(f"{count} {state}" for state, count in others.items() if count))) + "."

    @property
    def paragraph(self) -> str:
        """Return the summary as one paragraph, for a place that has room for nothing else."""
        checks = (c for c in self.checks if c.has_run and (c.key in ("bound", "confidence") or c in self.doubts))
        return " ".join(filter(None, (self.headline, self.saving, *(c.explanation for c in checks), *self.cautions)))


def summary_of(findings: Findings, digits: Digits = plain_digits) -> Summary:
    result = findings.result
    checks = [plan_checks.bound_check(result, digits)]
    if findings.has_spares:
        checks += [
            plan_checks.exact_check(result, digits),
            plan_checks.simulation_check(findings.simulation, None if result.has_budget else result.target, digits),
            plan_checks.back_test_check(findings.back_test, digits),
            plan_checks.confidence_check(findings.confidence, result, digits),
        ]
    if _fill_rate(result) is not None:  # The other checks are of the availability, and stay only if the user ran them.
        checks = [c for c in checks if c.key in ("bound", "back-test") or (c.has_run and c.key != "exact")]
    cautions, saving = tuple(_cautions(findings, digits)), _saving_in_words(result, digits)
    return Summary(
        headline=_headline(result, digits),
        aim=_aim(result, digits),
        saving=saving,
        figures=tuple(_key_figures(result, digits)),
        checks=tuple(checks),
        notes=tuple(filter(None, (saving, *_notes(findings, digits)))),
        cautions=cautions,
        warnings=(*cautions, *(text for text in result.warnings if text != wording.shortfall(result))),
        plans=_plans(findings),
        table=_one_row("Summary", _figures(findings)),
        details=_one_row("How the plan was found", _details(result)),
    )


def _plans(findings: Findings) -> tuple[Stage, ...]:
    """List the plans to set side by side.

    A plan with a last step is also listed without it, since the saving over the usual practice is measured there.
    """
    result, today = findings.result, findings.today
    if not findings.has_spares:  # Today's cost includes its spares.
        return (Stage(THIS_PLAN, result.cost, None),)
    plans = [Stage(TODAY, today.cost, today.availability)] if today else []
    if usual := _usual_practice(result):
        before = wording.before_last_step(result)
        plans.append(usual._replace(method=USUAL_PRACTICE + before))
        own = [stage for stage in result.stages if stage.method == result.method and before]
        plans += [stage._replace(method=THIS_PLAN + before) for stage in own[-1:]]
    return (*plans, Stage(THIS_PLAN, result.cost, result.availability))


def target_of(result: Result) -> float | None:
    """Return the target to hold the plan against.

    A budget's run aims at none, but is held against one that the case gives.
    """
    if result.method == "lora" or _fill_rate(result) is not None:
        return None
    return result.case.settings.target_availability if result.has_budget else result.target


def _fill_rate(result: Result) -> float | None:
    """Return the plan's fill rate if that is the figure to judge it by, in place of the availability."""
    is_available = result.method != "lora" and (result.availability or 0.0) >= result.target - ROUNDING
    is_deciding = is_available and wording.deciding_fill_rates(result.case)
    return wording.fleet_fill_rate(result.case, result.evaluation) if is_deciding else None


def _least_fill_rates(result: Result, digits: Digits) -> str:
    least, *others = wording.deciding_fill_rates(result.case)
    return "the least fill rates" if others else f"the least fill rate of {entered_percent(least, digits)}"


def _usual_practice(result: Result) -> Stage | None:
    stages = (stage for stage in result.stages if stage.method == "sequential" and stage.cost.total > 0)
    return next(stages, None) if result.method != "sequential" else None


def _standing(result: Result, digits: Digits) -> tuple[str, str, Tone]:
    """Return the availability or fill rate as shown, words such as "meets the target of 85%", and their tone."""
    if (fill_rate := _fill_rate(result)) is not None:
        shown, least = percent(fill_rate, digits), _least_fill_rates(result, digits)
        if missed := len({row.part for row in result.evaluation.underfilled}):
            return shown, f"misses {least} for {counted(missed, 'part', digits=digits)}", "bad"
        if fill_rate < min(wording.deciding_fill_rates(result.case)) - ROUNDING:
            return shown, f"meets {least} only where spares may be held", "caution"
        return shown, f"meets {least}", "good"
    reached, target = result.availability or 0.0, target_of(result)
    if target is None:
        return percent(reached, digits), "", "plain"
    words = f"the target of {entered_percent(target, digits)}"
    if reached < target - ROUNDING:
        return number_formats.percents_beside(target, reached, digits=digits)[0], f"misses {words}", "bad"
    exact = result.exact_availability
    if exact is not None and wording.falls_short(exact, target):
        (exactly,) = number_formats.percents_beside(target, exact, digits=digits)
        return percent(reached, digits), f"misses {words} by the exact figure, {exactly}", "bad"
    return percent(reached, digits), f"meets {words}", "good"


def _headline(result: Result, digits: Digits) -> str:
    start = f"The plan costs {short_money(result.cost.total, result.case.settings.currency, digits)} a year"
    if result.method == "lora":
        return f"{start}, without spares."
    reached, standing, _ = _standing(result, digits)
    if _fill_rate(result) is not None:
        return f"{start} and gives a fill rate of {reached}. It {standing}."
    return f"{start} and gives {reached} {result.evaluation.measure} availability.{standing and f' It {standing}.'}"


def _aim(result: Result, digits: Digits) -> str:
    if result.method == "lora":
        return "The aim was the cheapest repair decisions and test equipment, without regard to spares."
    if _fill_rate(result) is not None:
        start = "The plan was given, and is held against"
        start = start if result.method == "plan" else "The aim was the lowest yearly cost for"
        return f"{start} {_least_fill_rates(result, digits)}."
    aim = wording.aim_in_words(result, digits)
    if result.method == "plan":
        return f"The plan was given, and is held against a {aim}."
    if result.has_budget:
        return f"The aim was the highest availability for a {aim}."
    sure = f", with a confidence of {entered_percent(result.confidence, digits)}" if result.confidence else ""
    return f"The aim was the lowest yearly cost for an availability {aim}{sure}."


def _key_figures(result: Result, digits: Digits) -> Iterator[KeyFigure]:
    evaluation, currency = result.evaluation, result.case.settings.currency

    def amount(value: float) -> str:
        return short_money(value, currency, digits)

    if result.method == "lora":
        remark = "Without spares"
    elif result.budget is not None:
        remark = f"Of a budget of {amount(result.budget)}"
    elif margin := _safety_margin(result):
        remark = f"With a safety margin of {amount(margin)}"
    else:
        remark = f"With {amount(result.cost.holding)} for holding spares"
    yield KeyFigure("cost", "Yearly cost", amount(result.cost.total), remark, HELP["cost"])
    if result.method == "lora":
        return
    if (cash := cash_for(evaluation.purchases)) is not None:
        bought = sum(row.buy for row in evaluation.purchases)
        remark = f"For {counted(bought, 'spare', digits=digits)}" if bought else "No spares to buy"
        remark += f", of a budget of {amount(result.spares_budget)}" if result.spares_budget is not None else ""
        yield KeyFigure("cash", "Cash to spend", amount(cash), remark, HELP["cash"])
    reached, standing, tone = _standing(result, digits)
    key, column = "availability", availability_column(evaluation.measure)
    if _fill_rate(result) is not None:
        key, column = "fill rate", FILL_RATE
    remark = standing.capitalize() or "The most found for the budget"
    yield KeyFigure(key, column.label, reached, remark, column.help, tone)
    if (saving := _saving(result)) is not None:
        remark = f"{amount(saving[1])} a year{wording.before_last_step(result)}"
        remark = remark if abs(saving[0]) >= LEAST_SAVING else "The usual practice does as well here"
        yield KeyFigure("saving", SAVING, f"{digits(100 * saving[0], 1)}%", remark, HELP["saving"])


def _saving(result: Result) -> tuple[float, float] | None:
    """Return the saving over the usual practice, as a share and as an amount a year."""
    usual, share = _usual_practice(result), result.saving_over("sequential")
    return None if usual is None or share is None else (share, usual.cost.total - result.own_cost.total)


def _safety_margin(result: Result) -> float | None:
    """Return what the confidence adds to the yearly cost."""
    is_hedged = result.ordinary_cost is not None and any(stage.method == HEDGED for stage in result.stages)
    return max(0.0, result.cost.total - (result.ordinary_cost or 0.0)) if is_hedged else None


def _saving_in_words(result: Result, digits: Digits) -> str:
    if (saving := _saving(result)) is None:
        return ""
    usual = "the usual practice, which chooses the repair levels first and the spares after them"
    figure = "availability" if _fill_rate(result) is None else "fill rate"
    if abs(saving[0]) < LEAST_SAVING:
        return f"For this {figure} the plan is no cheaper than {usual}."
    amount = short_money(abs(saving[1]), result.case.settings.currency, digits)
    words = f"{amount} a year ({digits(100 * abs(saving[0]), 1)}%) {'less' if saving[0] > 0 else 'more'} than {usual}."
    if step := wording.last_step(result):
        return f"Before the {step}, which any plan would need, the plan costs {words}"
    return f"For this {figure} the plan costs {words}"


def _notes(findings: Findings, digits: Digits) -> Iterator[str]:
    result = findings.result
    case, evaluation = result.case, result.evaluation
    if not findings.has_spares:
        yield "A LORA alone chooses no spares, so it gives no availability."
    if result.confidence and result.chance is not None:
        confidence = f"a confidence of {entered_percent(result.confidence, digits)}"
        if margin := _safety_margin(result):
            share = f" ({digits(100 * margin / result.ordinary_cost, 1)}%)" if result.ordinary_cost else ""
            amount = short_money(margin, case.settings.currency, digits)
            yield f"The safety margin for {confidence} adds {amount} a year{share}."
        elif result.chance >= result.confidence:
            yield f"The plan has {confidence} at no extra cost."
    change = result.cost.total - result.own_cost.total
    if wording.last_step(result) == wording.EXACT_CORRECTION and round(change) and not result.has_budget:
        amount = f"{'adds' if change >= 0 else 'saves'} {short_money(abs(change), case.settings.currency, digits)}"
        yield f"The exact correction fits the plan to the exact figure in place of the estimate. It {amount} a year."
    yield wording.lending_in_words(result, digits)
    if findings.today and findings.has_spares:
        yield verdict(findings.today, result, digits)
    if case.pins:
        yield f"The plan is made around {counted(len(case.pins), 'choice', digits=digits)} fixed by hand, or pinned."
    if guessed := len(guesses(case)):
        yield f"The plan rests on {counted(guessed, 'guessed input', digits=digits)}."
    if _fill_rate(result) is not None:
        yield "No LRU is critical, so the availability says nothing of the stock. The least fill rates decide the plan."
    elif findings.has_spares:
        other = wording.other_availability(evaluation)
        figure = f" {other[0].capitalize()} availability is {percent(other[1], digits)}." if other else ""
        yield wording.availability_note(evaluation.measure) + figure


def _cautions(findings: Findings, digits: Digits) -> Iterator[str]:
    result = findings.result
    if findings.outdated:
        yield f"Since this run {findings.outdated}."
    if result.status in CUT_SHORT:
        cause = "The run was stopped early" if result.status == "stopped" else "The time limit was reached"
        yield f"{cause}; this is the best plan that it had found."
    yield from result.evaluation.breaches
    if findings.has_spares and (sites := wording.lagging_sites(result.evaluation, result.target)):
        named = [f"{wording.shortened(site.location)} ({percent(site.availability, digits)})" for site in sites]
        yield f"Far below the {'rest of the fleet' if result.has_budget else 'target'}: {in_a_series(named, 3)}."


def _figures(findings: Findings) -> Iterator[tuple[Column, Any]]:
    result = findings.result
    evaluation, currency, cost = result.evaluation, result.case.settings.currency, result.cost
    yield Column("Case"), result.case.settings.name
    if findings.has_spares:
        other = wording.other_availability(evaluation)
        yield FILL_RATE, _fill_rate(result)
        yield Column("Target availability", "availability"), target_of(result)
        yield availability_column(evaluation.measure), result.availability
        exact = None if evaluation.formula == "exact" else result.exact_availability
        yield availability_column(evaluation.measure, ", exact figure"), exact
        yield from [(availability_column(other[0]), other[1])] if other else []
    yield yearly("Budget", currency), result.budget
    parts = (cost.variable, cost.resources, cost.holding if findings.has_spares else None)
    yield from ((yearly(kind, currency), amount) for kind, amount in zip(COST_KINDS, parts, strict=True))
    yield yearly("Total cost", currency, formula=SUM_OF_KINDS), cost.total
    yield yearly("Of that, the safety margin", currency), _safety_margin(result)
    yield money("Life-cycle cost", currency), evaluation.life_cycle_cost
    if saving := _saving(result):
        yield Column(SAVING + wording.before_last_step(result), "share"), saving[0]
    if not findings.has_spares:
        return
    yield Column("Confidence asked", "share"), result.confidence
    if chance := plan_checks.chance_of(findings.confidence, result):
        yield Column("Chance of meeting the target", "share"), chance[0]
    yield Column("Spares in all", "count"), sum(spare.total for spare in evaluation.spares)
    if any(row.owned or row.buy != row.stock for row in evaluation.purchases):
        investments = [spare.investment for spare in evaluation.spares if spare.investment is not None]
        yield (
            money("Their value", currency),
            math.fsum(investments) if len(investments) == len(evaluation.spares) else None,
        )
        yield Column("Spares to buy", "count"), sum(row.buy for row in evaluation.purchases)
    yield money("Spares budget", currency), result.spares_budget
    yield money("Cash to spend", currency), cash_for(evaluation.purchases)


def _details(result: Result) -> Iterator[tuple[Column, Any]]:
    has_spares = result.method != "lora"
    yield Column("Method"), "A given plan" if result.method == "plan" else wording.method_name(result.method)
    yield Column("Availability by"), wording.FORMULA_NAMES[result.evaluation.formula] if has_spares else None
    yield Column("Outcome"), OUTCOMES[result.status]
    yield yearly("Lower bound", result.case.settings.currency), result.lower_bound
    yield Column("Distance to the lower bound", "share", places=3), result.gap
    yield backorders_column(result.case), result.backorders if has_spares else None
    yield Column("Solving time", "number", "s", places=2), result.seconds


def _one_row(title: str, figures: Iterator[tuple[Column, Any]]) -> DataTable:
    columns, values = zip(*((column, value) for column, value in figures if value is not None), strict=True)
    return DataTable(title, columns, [values])
