"""The phrases and numbers that sentences about a result are made of. `studies.summary` puts them together."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import TypeAlias

from lorasp.case.lending import lending_groups
from lorasp.case.modes import CAUSE_NAMES
from lorasp.case.phrases import decimals_beside
from lorasp.case.systems import groups_of
from lorasp.case.tables import Case, Component
from lorasp.results.evaluation import Evaluation, Site
from lorasp.results.glossary import meaning
from lorasp.results.request import METHOD_NAMES
from lorasp.results.result import HEDGED, Result

Digits: TypeAlias = Callable[[float, int], str]  # A function that writes a number with so many decimals.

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


def rounded(value: float, decimals: int) -> float:
    """Round a tie away from zero, as the cells of a workbook do. A nudge outweighs the error of a binary fraction."""
    return round(value + math.copysign(1e-6 / 10**decimals, value), decimals) + 0.0  # Adding 0 turns -0 into 0.


def plain_digits(value: float, decimals: int) -> str:
    return f"{rounded(value, decimals):,.{decimals}f}"


def shortened(text: str, most: int = 200) -> str:
    """Cut the middle out of an overlong text, so that a remedy at its end stays. A user's name can be of any length."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-(most // 2) :]}"


def counted(amount: int, noun: str, plural: str = "", digits: Digits = plain_digits) -> str:
    """Write a count with its noun, as in "1 error" or "2,000 errors"."""
    return f"{digits(amount, 0)} {noun if amount == 1 else plural or noun + 's'}"


def has_cents(amount: float) -> bool:
    """Tell whether an amount is small enough for its cents to be worth showing, and has any."""
    return abs(amount) < 100 and bool(round(amount, 2) % 1)


def short_money(amount: float, currency: str | None, digits: Digits = plain_digits) -> str:
    """Write an amount briefly, as in "5.28 M EUR" or "89,143 EUR"."""
    number = f"{digits(amount / 1e6, 2)} M" if abs(amount) >= 1e6 else digits(amount, 2 if has_cents(amount) else 0)
    return f"{number} {currency}" if currency else number


def percent(availability: float, digits: Digits = plain_digits) -> str:
    """Write an availability with enough decimals to tell it from 100%."""
    decimals = 1 if not 0.99 < availability < 1 else min(8, math.ceil(-math.log10(1 - availability) - 1e-9) - 1)
    return f"{digits(100 * availability, max(1, decimals))}%"


def percents_beside(other: float, *shares: float, least: int = 1, digits: Digits = plain_digits) -> list[str]:
    """Write the shares as percentages, all with enough decimals to tell the first from `other` and from 100%."""
    limits = (round(100 * limit, 9) for limit in (other, 1.0) if abs(limit - shares[0]) > 1e-9)
    decimals = decimals_beside(100 * shares[0], limits, least, rounded)
    return [f"{digits(100 * share, decimals)}%" for share in shares]


def entered_percent(share: float, digits: Digits = plain_digits) -> str:
    """Write a share as the user entered it, as in "85%" or "99.95%"."""
    return f"{as_entered(100 * share, digits)}%"


def as_entered(value: float, digits: Digits) -> str:
    """Write a number with the decimals that it was entered with."""
    return digits(value, max(0, -int(Decimal(f"{value:.12g}").as_tuple().exponent)))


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


def chance_in_words(chance: float, error: float, digits: Digits = plain_digits) -> str:
    """Write a chance with its sampling error, as in "90.4% ± 1.0"."""
    decimals = 2 if 0 < error < 0.001 else 1
    return f"{digits(100 * chance, decimals)}%" + f" ± {digits(100 * error, decimals)}" * (error > 0)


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
