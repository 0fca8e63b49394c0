"""Modes: rows under an LRU that are no parts, but ways in which it comes off, each with decisions of its own."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Any

from lorasp.case.causes import CAUSES
from lorasp.case.fields import fields_of
from lorasp.case.tables import PRICE_SHARES, Case, Component, Option

FAILURE, IN_PLACE = "failure", "in_place"  # The other modes are named after the cause that they route.
CAUSE_NAMES = {
    FAILURE: "Failures",
    IN_PLACE: "Repairs in place",
    **{name: f"{cause.work.capitalize()}s" for name, cause in CAUSES.items()},
    "no_fault": "Sound units",
}
_ANY_ROW = ("id", "parent", "name", "note", "mode", "never_fails", "guessed")
_RATE = ("mtbf_hours", "mtbf_source", "mtbf_error_factor")
_WORK = ("repair_cost", "repair_days", "vendor_repair_cost", "vendor_repair_days", *PRICE_SHARES.values())
FIELDS_OF_MODE = {
    FAILURE: (*_ANY_ROW, *_RATE, *_WORK, "scrap_rate", "replace_hours"),
    IN_PLACE: (*_ANY_ROW, *_RATE, "repair_cost", "repair_cost_share", "replace_hours"),
    **{name: (*_ANY_ROW, *_WORK, *["replace_hours"] * (not cause.is_planned)) for name, cause in CAUSES.items()},
}
_SHARED = (  # What the calculation reads of a mode, if need be from its LRU.
    *("price", "discard_cost", "purchase_days", "move_cost", "scrap_rate", "replace_hours"),
    *("repair_cost", "repair_days", "vendor_repair_cost", "vendor_repair_days"),
)


def modes_by_lru(case: Case) -> dict[str, list[Component]]:
    """Return the modes of each LRU that has any. One that lies under no LRU is passed over."""
    modes = defaultdict(list)
    for row in case.components:
        if row.mode in FIELDS_OF_MODE and row.parent:
            modes[row.parent].append(row)
    lrus = (row.id for row in case.components if row.id in modes and not row.parent)
    return {lru: modes[lru] for lru in lrus}


def from_lru(mode: Component, lru: Component, attribute: str) -> Any:
    """Return what a blank of this mode stands for: what the LRU has for that cause. None if that is blank too."""
    if attribute not in _SHARED:
        return mode.filled(attribute)
    if attribute in PRICE_SHARES and (share := getattr(mode, PRICE_SHARES[attribute])) is not None:
        return None if lru.price is None else share * lru.price
    if mode.mode == IN_PLACE and attribute == "repair_cost":
        return 0.0
    if mode.mode in CAUSES and attribute == "scrap_rate":
        return 0.0
    of_cause = _of_cause(mode, lru, attribute)
    return lru.filled(attribute) if of_cause is None else of_cause


def with_modes_filled_in(case: Case) -> Case:
    """Return the case with all that each mode takes from its LRU written out: figures, options and needs."""
    if not (modes := modes_by_lru(case)):
        return case
    lrus = {row.id: row for row in case.components if row.id in modes}
    filled = {id(mode): _filled_in(mode, lrus[lru]) for lru, rows in modes.items() for mode in rows}
    in_place = {mode.id for rows in modes.values() for mode in rows if mode.mode == IN_PLACE}
    needs = [
        replace(need, component=mode.id)
        for need in case.needs
        if need.filled("action") != "repair"
        for mode in modes.get(need.component, ())
    ]
    return replace(
        case,
        components=tuple(filled.get(id(row), row) for row in case.components),
        options=tuple(row for row in _all_options(case, modes, lrus) if row.component not in in_place),
        needs=tuple(row for row in (*needs, *case.needs) if row.component not in in_place),
    )


def _all_options(case: Case, modes: dict[str, list[Component]], lrus: dict[str, Component]) -> list[Option]:
    """Return the case's options, with each mode's own laid over those that it takes from its LRU."""
    vendors = {place.id for place in case.locations if place.outsourced}
    options = {
        (mode.id, option.location, option.action): _inherited(option, mode, lrus[option.component], vendors)
        for option in case.options
        for mode in modes.get(option.component, ())
    }
    for option in case.options:
        key = option.component, option.location, option.action
        options[key] = _over(options[key], option) if key in options else option
    return list(options.values())


def _of_cause(mode: Component, lru: Component, attribute: str) -> Any:
    """Return the LRU's test or overhaul figure that stands in for a repair's, if it has one."""
    if (cause := CAUSES.get(mode.mode or "")) is None:
        return None
    field = {"repair_cost": cause.cost_field, "repair_days": cause.days_field}.get(attribute)
    return field and getattr(lru, field)


def _filled_in(mode: Component, lru: Component) -> Component:
    own = {name: getattr(mode, name) for name in FIELDS_OF_MODE[mode.mode or ""]}
    blanks: dict[str, Any] = {name: from_lru(mode, lru, name) for name in _SHARED if own.get(name) is None}
    return Component(**(own | blanks))


def _inherited(option: Option, mode: Component, lru: Component, vendors: set[str]) -> Option:
    """Return the LRU's option as it holds for a mode, whose own repair cost and time go first."""
    kept = {"cost": option.cost, "days": option.days}
    for name in kept if option.action == "repair" else ():
        field = f"vendor_repair_{name}" if option.location in vendors else f"repair_{name}"
        own = getattr(mode, field), getattr(mode, PRICE_SHARES.get(field, field)), _of_cause(mode, lru, field)
        if any(figure is not None for figure in own):
            kept[name] = None
    return replace(option, component=mode.id, cost=kept["cost"], days=kept["days"])


def _over(inherited: Option, own: Option) -> Option:
    entered = {name: value for name in fields_of(Option) if (value := getattr(own, name)) is not None}
    return replace(inherited, **entered)
