"""The screening rules of a non-economic LORA (Basten et al., 2011, section 6.1).

Each returns the screened case and the rows of the components that it changed.
"""

from __future__ import annotations

from collections.abc import Sequence

from lorasp.case.causes import CAUSES, has_planned_removals
from lorasp.case.editing.cells import set_column
from lorasp.case.editing.options import Choice, set_allowed
from lorasp.case.editing.shapes import shared_tree
from lorasp.case.modes import with_modes_filled_in
from lorasp.case.phrases import figure
from lorasp.case.tables import Case, Component, Option
from lorasp.case.trees import failing_rows, tree_of
from lorasp.model.axes import REPAIR
from lorasp.model.options_left import options_left

TOO_CHEAP = "Not worth repairing: price below"


def discard_below(case: Case, price: float) -> tuple[Case, list[int]]:
    """Exclude every repair of the components that cost less than this."""
    rows = with_modes_filled_in(case).components
    cheap = [row for row in _failing(case) if (own := rows[row].price) is not None and own < price]
    reason = f"{TOO_CHEAP} {figure(price)} {case.settings.currency or ''}".rstrip()
    return _exclude_repairs(case, cheap, [place.id for place in case.locations], reason)


def is_price_rule(option: Option) -> bool:
    """Return whether `discard_below` made this exclusion. In every release's files, only its reason shows that."""
    return option.allowed is False and option.action == "repair" and (option.reason or "").startswith(TOO_CHEAP)


def screened_by_price(case: Case) -> dict[str, str]:
    """Return the components that a price rule leaves without any repair, each with the rule's reason.

    A component is a candidate again once a repair has been allowed for it, or a new location offers one.
    """
    reasons = {option.component: option.reason or "" for option in case.options if is_price_rule(option)}
    if not reasons:
        return {}
    repairs = options_left(case).allowed[:, :, REPAIR]
    repaired = {row.id for row, places in zip(case.components, repairs, strict=True) if places.any()}
    repaired |= {row.parent or "" for row in case.components if row.mode and row.id in repaired}
    return {component: reason for component, reason in reasons.items() if component not in repaired}


def no_repair_at(case: Case, location: str) -> tuple[Case, list[int]]:
    return _exclude_repairs(case, _failing(case), [location], f"No repair at {location}")


def mark_never_failing(
    case: Case, *, without_mtbf: bool = False, mtbf_above: float | None = None, words: Sequence[str] = ()
) -> tuple[Case, list[int]]:
    """Mark what meets any one test: no MTBF, a very long one, or one of the words in its id or name.

    An assembly is marked only if nothing that fails is left in it, and an LRU only if it is never overhauled.
    """

    def meets(component: Component) -> bool:
        mtbf, text = component.mtbf_hours, f"{component.id} {component.name or ''}".casefold()
        if without_mtbf if mtbf is None else mtbf_above is not None and mtbf > mtbf_above:
            return True
        return not component.mode and any(word.casefold() in text for word in words)

    tree = shared_tree(case.components)
    marked, in_use = [], set()
    for row in reversed(failing_rows(case.components, tree)):
        if case.components[row].mode in CAUSES:  # It has no MTBF, and goes with its LRU.
            continue
        if row not in in_use and not has_planned_removals(case.components[row]) and meets(case.components[row]):
            marked.append(row)
        else:
            in_use.add(tree.parent[row])
    return set_column(case, "components", marked, "never_fails", True), marked[::-1]


def _failing(case: Case) -> list[int]:
    return failing_rows(case.components, shared_tree(case.components))


def _exclude_repairs(case: Case, rows: list[int], locations: list[str], reason: str) -> tuple[Case, list[int]]:
    """Exclude these repairs. A component that has none is left alone, and an earlier exclusion keeps its reason."""
    tree, allowed = tree_of(case.locations), options_left(case).allowed
    places = [place for place, row in enumerate(tree.order) if case.locations[row].id in locations]
    rows = [row for row in rows if allowed[row, places, REPAIR].any()]
    excluded = {(row.component, row.location, row.action) for row in case.options if row.allowed is False}
    choices = {
        choice: row
        for row in rows
        for location in locations
        if (choice := Choice(case.components[row].id, location, "repair")) not in excluded
    }
    return set_allowed(case, dict.fromkeys(choices, False), reason), list(dict.fromkeys(choices.values()))
