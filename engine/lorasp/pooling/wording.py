"""A pooling result in words, the same in the terminal, the window and the workbook."""

from __future__ import annotations

from lorasp.pooling.result import ItemResult, StudyResult
from lorasp.results.number_formats import Digits, counted, plain_digits, short_money

METHOD_NAMES = {
    "branch-and-bound": "Branch and bound",
    "lagrangian": "Lagrangian level cuts",
    "enumerate": "Plain enumeration",
}
AVAILABILITY_NOTE = (
    "Availability is per item and for the whole fleet: about the share of time that no unit anywhere waits for a "
    "spare of it. Fitting time is not in it."
)
SAVING_NOTE = (
    "Both sides have the same number of units waiting. Spares come whole, so the cost with two echelons is read off "
    "between two allocations. A waiting unit gets the first spare to return, so fewer wait than in the other tables."
)
_CAUSES = {
    "too_large": "too large to prove",
    "time_limit": "time limit reached",
    "stopped": "stopped early",
    "running": "still searching",
}


def proof(item: ItemResult) -> str:
    if item.is_optimal:
        return "proven optimal" if item.failures_per_year else "no demand"
    return f"{'unproven' if item.is_exact else 'approximate, unproven'}: {_CAUSES[item.status]}"


def headline(result: StudyResult, digits: Digits = plain_digits) -> str:
    """Say what the study costs, and how much of that is proven."""
    items, unsolved = result.items, len(result.unsolved)
    if not items:
        return "The run ended before any item had an allocation."
    cost = short_money(result.cost, result.study.settings.currency, digits)
    spares = counted(sum(item.spares for item in items), "spare", digits=digits)
    text = f"{cost} a year for {spares} of {counted(len(items), 'item', digits=digits)}: "
    if unproven := [item for item in items if not item.is_optimal]:
        causes = ", ".join(dict.fromkeys(_CAUSES[item.status] for item in unproven))
        text += f"{digits(len(unproven), 0)} not proven optimal ({causes})"
        approximate = sum(not item.is_exact for item in items)
        text += f", {digits(approximate, 0)} calculated approximately." if approximate else "."
    else:
        text += "all proven optimal." if len(items) > 1 else "proven optimal."
    return f"{text} No allocation yet for {counted(unsolved, 'more item', digits=digits)}." if unsolved else text


def saving_headline(result: StudyResult, digits: Digits = plain_digits) -> str:
    """Say what pooling saves over two echelons; "" without a comparison."""
    if (comparison := result.comparison) is None or not comparison.items:
        return ""
    rival = sum(item.equal_cost for item in comparison.items)
    saving = _saving(result, rival, digits)
    text = f"Against two echelons around {comparison.central}, at the same number of units waiting, {saving}."
    left_out = result.uncompared + len(result.unsolved)
    return f"{text} This leaves out {counted(left_out, 'item', digits=digits)}." if left_out else text


def _saving(result: StudyResult, rival: float, digits: Digits) -> str:
    assert result.comparison is not None
    compared = {item.id for item in result.comparison.items}
    saving = rival - sum(item.cost for item in result.items if item.id in compared)
    if abs(saving) <= 5e-4 * rival:
        return "pooling saves nothing"
    share = f" ({digits(100 * abs(saving) / rival, 1)}%)" if rival else ""
    amount = short_money(abs(saving), result.study.settings.currency, digits)
    return f"pooling saves {amount} a year{share}" if saving > 0 else f"pooling costs {amount} a year more{share}"
