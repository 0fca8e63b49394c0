"""The phrases that sentences about a result are made of. `studies.summary` puts them together."""

from __future__ import annotations

from collections.abc import Sequence

from lorasp.case.lending import lending_groups
from lorasp.case.modes import CAUSE_NAMES
from lorasp.case.systems import groups_of
from lorasp.case.tables import Case, Component
from lorasp.results.evaluation import Evaluation, Site
from lorasp.results.glossary import meaning
from lorasp.results.number_formats import (
    Digits,
    counted,
    entered_percent,
    percent,
    percents_beside,
    plain_digits,
    short_money,
)
from lorasp.results.request import METHOD_NAMES
from lorasp.results.result import HEDGED, Result

# A shortfall of up to this share of the downtime that a target allows does not matter: no input is known so closely.
MOST_SHORTFALL = 0.01
EXACT_CORRECTION = "exact correction"
STEP_NAMES = METHOD_NAMES | {"plan": "This plan", "exact": "Exact correction", HEDGED: "Safety margin"}
FORMULA_NAMES = {
    "vari-metric": "The standard estimate (VARI-METRIC)",
    "metric": "The rough estimate (METRIC)",
    "exact": "The exact figure",
}
REDUNDANCY_NOTE = "For redundant LRUs the backorders can be up to twice too high: missing units are taken to fail too."


def method_name(method: str) -> str:
    """Return the name that a user sees for a method, or for a step that follows one."""
    return STEP_NAMES.get(method, method.capitalize())


def availability_note(measure: str) -> str:
    return meaning(f"{measure} availability")


def has_other_downtime(case: Case) -> bool:
    """Tell whether operational availability differs from supply availability."""
    groups, delayed = groups_of(case), {place.id for place in case.locations if place.logistic_delay_hours}
    if any(group.planned_downtime or group.location in delayed for group in groups):
        return True
    return any(not row.never_fails for row in case.components if row.replace_hours)


def measure_of(case: Case) -> str:
    """Return which availability the case's targets mean, "supply" or "operational", as in `Evaluation.measure`."""
    return case.settings.filled("target_measure") if has_other_downtime(case) else "supply"


def has_redundancy(case: Case) -> bool:
    return any(row.required is not None for rows in (case.components, case.configurations) for row in rows)


def deciding_fill_rates(case: Case) -> set[float]:
    """Return the LRUs' least fill rates if those alone decide the stock, and otherwise nothing.

    They do if no LRU is critical, as in a store, since no spare then changes the availability.
    """
    lrus = [row for row in case.components if not row.parent and not row.never_fails]
    if any(row.filled("criticality") for row in lrus):
        return set()
    rates = {(case.settings.min_fill_rate if row.min_fill_rate is None else row.min_fill_rate) or 0.0 for row in lrus}
    return rates if any(rates) else set()


def fleet_fill_rate(case: Case, evaluation: Evaluation) -> float:
    """Return the share of all removals of LRUs that is met at once."""
    parts = {row.id: row.part_number or row.id for row in case.components if not row.parent}
    rates = dict(evaluation.fill_rates)
    lrus = [row for row in evaluation.drivers if row.component in parts]
    met = sum(row.failures_per_year * rates.get(parts[row.component], 0.0) for row in lrus)
    return met / (sum(row.failures_per_year for row in lrus) or 1)


def shortened(text: str, most: int = 200) -> str:
    """Cut the middle out of an overlong text, so that a remedy at its end stays. A user's name can be of any length."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-(most // 2) :]}"


def endings_in_words(endings: Sequence[tuple[str | None, str]]) -> str:
    """Describe endings as the JSON output does, as in "repair at base, station; discard at depot".

    Tables take their words from `DecisionWords` instead.
    """
    places = {action: [place for taken, place in endings if taken == action] for action in ("repair", "discard")}
    return "; ".join(f"{action} at {', '.join(found)}" for action, found in places.items() if found)


def mode_in_words(row: Component) -> str | None:
    """Describe a mode, as in "overhauls of gearbox". A row that is no mode gives None."""
    return f"{CAUSE_NAMES[row.mode].lower()} of {row.parent}" if row.mode else None


def lagging_sites(evaluation: Evaluation, target: float) -> list[Site]:
    """Return the sites that lag far behind the target, the worst first.

    Such a site is down more than twice as long as the target allows, and at least a percentage point longer.
    """
    least = target - max(1 - target, 0.01)
    return sorted((site for site in evaluation.sites if site.availability < least), key=lambda s: s.availability)


def aim_in_words(result: Result, digits: Digits = plain_digits) -> str:
    """Say what the run was asked for, without an article, as in "target of 95%"."""
    target, currency = f"target of {entered_percent(result.target, digits)}", result.case.settings.currency
    if result.budget is not None:
        return f"budget of {short_money(result.budget, currency, digits)} a year"
    if result.spares_budget is None:
        return target
    cash = f"spares budget of {short_money(result.spares_budget, currency, digits)}"
    return f"{target} within a {cash}" if result.keeps_target else cash


def lending_in_words(result: Result, digits: Digits = plain_digits) -> str:
    """Say what lending gains against the same case without it, and what is lent. A case without lending gives ""."""
    if not lending_groups(result.case) or result.method == "lora":
        return ""
    currency, before = result.case.settings.currency, result.without_lending
    words = loans_in_words(result.case, result.evaluation, digits)
    if before is None or not result.evaluation.loans:
        return words
    step = before_last_step(result)
    if result.has_budget:
        buys = f"{percent(before.availability, digits)} availability{step}"
        return f"Without lending the same budget buys {buys}. {words}"
    saving = before.cost - result.own_cost.total
    if saving <= 0:
        return words
    amount = f"{short_money(saving, currency, digits)} a year ({digits(100 * saving / before.cost, 1)}%)"
    return f"Lending saves {amount} against the same case without it{step}. {words}"


def last_step(result: Result) -> str:
    """Name the step that the run added to its method's plan, if any.

    The plans that it is compared with lack that step.
    """
    steps = {stage.method for stage in result.stages}
    return "safety margin" if HEDGED in steps else EXACT_CORRECTION * ("exact" in steps)


def before_last_step(result: Result) -> str:
    """Return a clause such as ", before the safety margin", or "" if the run took no such last step."""
    return (step := last_step(result)) and f", before the {step}"


def loans_in_words(case: Case, evaluation: Evaluation, digits: Digits = plain_digits) -> str:
    if not evaluation.loans:
        return "No part is lent in this plan."
    parts = counted(len({row.component for row in evaluation.loans}), "part", digits=digits)
    cost = short_money(sum(row.cost for row in evaluation.loans), case.settings.currency, digits)
    return f"The sites lend each other {parts}: {digits(evaluation.loans_per_year, 1)} loans a year, for {cost}."


def falls_short(availability: float, promised: float) -> bool:
    """Tell whether an availability is under the promised one by enough to matter."""
    return 1 - availability > (1 + MOST_SHORTFALL) * (1 - promised)


def shortfall(result: Result, digits: Digits = plain_digits) -> str:
    """Return a sentence if the exact figure is under the target by enough to matter, and otherwise ""."""
    exact = result.exact_availability
    if exact is None or not falls_short(exact, result.target):
        return ""
    (exactly,) = percents_beside(result.target, exact, least=2, digits=digits)
    under = "" if result.has_budget else ", which is under the target"
    return f"Evaluated exactly, it gives only {exactly}{under}."


def other_availability(evaluation: Evaluation) -> tuple[str, float] | None:
    """Return the name and figure of the availability that is not the target's, or None if the two are the same."""
    figures = {"supply": evaluation.supply_availability, "operational": evaluation.operational_availability}
    others = ((name, figure) for name, figure in figures.items() if name != evaluation.measure and figure is not None)
    return next(others, None) if evaluation.site_downtime else None
