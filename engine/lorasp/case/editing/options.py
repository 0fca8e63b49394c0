"""Allowing, excluding and prescribing options, and saying which resources an action needs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from lorasp.case.editing.blanks import is_quoted
from lorasp.case.editing.cells import Values, set_by_key, set_cells
from lorasp.case.modes import modes_by_lru
from lorasp.case.tables import ACTIONS, Case, Location, Need, Option
from lorasp.case.trees import tree_of


class Choice(NamedTuple):
    """An action for a component at a location: the key of a row of the options."""

    component: str
    location: str
    action: str


def set_options(case: Case, changes: Mapping[Choice, Values]) -> Case:
    return set_by_key(case, "options", {tuple(choice): values for choice, values in changes.items()})


def set_allowed(case: Case, allowed: Mapping[Choice, bool | None], reason: str | None = None) -> Case:
    """Allow (True), exclude (False) or leave to the other tables (None).

    An option that is allowed anyway gets no entry, so excluding and allowing again leaves nothing behind.
    Modes come second, since they have their LRU's options where they have no entry.
    """
    lrus = {mode.id: lru for lru, modes in modes_by_lru(case).items() for mode in modes}
    of_modes = {choice: allow for choice, allow in allowed.items() if choice.component in lrus}
    case = _set_allowed(case, {choice: allowed[choice] for choice in allowed if choice not in of_modes}, reason, {})
    return _set_allowed(case, of_modes, reason, lrus) if of_modes else case


def _set_allowed(
    case: Case, allowed: Mapping[Choice, bool | None], reason: str | None, lrus: Mapping[str, str]
) -> Case:
    places = {place.id: place for place in case.locations}
    wanted = {*(choice.component for choice in allowed), *lrus.values()}
    entered = {(row.component, row.location, row.action): row for row in case.options if row.component in wanted}
    quoted = {row.id for row in case.components if row.id in wanted and is_quoted(row)}
    changes: dict[Choice, Values] = {}
    for choice, allow in allowed.items():
        place, row = places[choice.location], entered.get(choice)
        if choice.action == "move" and not place.parent:
            continue
        excluded = row is not None and row.allowed is False
        if allow is False:
            if reason or not excluded:
                changes[choice] = {"allowed": False, **({"reason": reason} if reason else {})}
            continue
        lru = lrus.get(choice.component, "")
        inherited = entered.get((lru, choice.location, choice.action))
        usual = _is_allowed_anyway(choice.action, place, row, inherited, bool(quoted & {choice.component, lru}))
        changes[choice] = {"allowed": None if usual else allow, **({"reason": None} if excluded else {})}
    return set_options(case, changes)


def _is_allowed_anyway(
    action: str, place: Location, own: Option | None, of_lru: Option | None, has_quote: bool
) -> bool:
    """Tell whether the action is allowed while its own option leaves that open."""
    if of_lru and of_lru.allowed is not None:
        return of_lru.allowed
    if action == "repair":
        return not place.outsourced or has_quote or any(row.cost is not None for row in (own, of_lru) if row)
    return action == "move" or place.filled("discards")


def not_repaired_by_us(case: Case) -> set[str]:
    """Return the components whose repair is excluded at all of our own locations."""
    ours = {place.id for place in case.locations if not place.outsourced}
    barred = Counter(
        row.component
        for row in case.options
        if row.allowed is False and row.action == "repair" and row.location in ours
    )
    return {component for component, count in barred.items() if count >= len(ours)}


def prescribe(case: Case, choices: Iterable[Choice], reason: str | None = None) -> Case:
    """Leave only these actions at their locations, and have the locations below send the unit up."""
    tree = tree_of(case.locations)
    chosen = set(choices)
    allowed: dict[Choice, bool | None] = {}
    for component, location, _ in sorted(chosen):
        top = tree.index[location]
        for row in tree.subtree(top):
            for action in ACTIONS:
                choice = Choice(component, case.locations[row].id, action)
                allowed[choice] = allowed.get(choice) or choice in chosen or (row != top and action == "move")
    return set_allowed(case, allowed, reason or "Prescribed policy")


def set_needs(case: Case, resource: str, action: str, needed: Mapping[str, bool | None]) -> Case:
    """Say for each of some components whether it needs the resource for the action."""
    kept, had = [], set()
    for need in case.needs:
        if need.resource == resource and need.filled("action") == action:
            had.add(need.component)
            if not needed.get(need.component, True):
                continue
        kept.append(need)
    added = [
        Need(component=component, resource=resource, action=None if action == "repair" else action)
        for component, needs in needed.items()
        if needs and component not in had
    ]
    return replace(case, needs=(*kept, *added)) if added or len(kept) < len(case.needs) else case


def set_need_hours(case: Case, resource: str, hours: Mapping[str, float | None]) -> Case:
    """Enter the hours of a repair on the resource, by component. A component with hours needs the resource."""
    case = set_needs(case, resource, "repair", {name: True for name, value in hours.items() if value is not None})
    changes = {
        index: {"hours": hours[need.component]}
        for index, need in enumerate(case.needs)
        if need.resource == resource and need.component in hours and need.filled("action") == "repair"
    }
    return set_cells(case, "needs", changes)
