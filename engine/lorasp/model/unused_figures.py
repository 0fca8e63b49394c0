"""Warnings of entered figures that no plan can use, and of blank costs for which that of a repair stands in."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from lorasp.case.causes import CAUSES
from lorasp.case.field_checks import name_of, problem_at
from lorasp.case.phrases import in_a_series, quoted
from lorasp.case.problems import Problem
from lorasp.case.tables import Case
from lorasp.model.arrays import Model
from lorasp.model.axes import DISCARD, MOVE, REPAIR, Flags
from lorasp.model.compiler import ACTION_NUMBERS
from lorasp.model.own_figures import own_figures, with_article

MOST_NAMED = 3
CLEAR = "Clear what does not apply."
ALLOW = "Allow that action, give its exclusion a reason, or clear what does not apply."


def check_unused(model: Model) -> Iterator[Problem]:
    """Yield one warning for each reason, for a case without errors.

    Pins play no part, and an exclusion that gives its reason needs no reminder.
    """
    case, model = model.case, model.without_pins()
    is_explained, has_own = np.zeros_like(model.allowed), np.zeros((2, *model.allowed.shape), dtype=bool)
    cells = {}
    for row, option in enumerate(case.options):
        if (component := model.product.index.get(option.component)) is not None:
            cells[row] = cell = component, model.network.index[option.location], ACTION_NUMBERS[option.action]
            is_explained[cell] = option.allowed is False and bool(option.reason)
            has_own[0][cell], has_own[1][cell] = option.cost is not None, option.days is not None
    is_explained[:, model.network.parent < 0, MOVE] = False
    arrives, possible = model.reach(model.usable)
    yield from _of_causes(model, possible[model.product.lrus, :, REPAIR])
    if is_explained.any():
        model = replace(model, allowed=model.allowed | is_explained)
        arrives, possible = model.reach(model.usable)
    is_tried = arrives & model.usable[:, :, REPAIR]
    yield from _of_components(model, is_tried, possible, has_own)
    yield from _of_options(model, {row: cell for row, cell in cells.items() if arrives[cell[:2]]}, is_tried, possible)
    yield from _of_resources(model, arrives, possible)
    yield from _of_locations(case)


def _warning(case: Case, table: str, rows: Mapping[str, Iterable[int]], why: str, remedy: str) -> Iterator[Problem]:
    """Yield a warning about those of each field's `rows` that have a value in it, placed at the first of them."""
    described, entries = case.schema.table(table), case.rows(table)
    found = {
        field: entered
        for field, its_rows in rows.items()
        for blanks in [(None, described.field(field).default)]
        if (entered := [row for row in its_rows if getattr(entries[row], field) not in blanks])
    }
    if found:
        concerned = sorted(set().union(*found.values()))
        labels = in_a_series([described.field(field).label.lower() for field in found])
        names = quoted((name_of(described, entries[row]) for row in concerned), MOST_NAMED)
        message = f"The {labels} of {names} {'are' if len(found) > 1 else 'is'} not used, because {why}."
        first = next(field for field, entered in found.items() if concerned[0] in entered)
        yield problem_at(case, table, concerned[0], first, message, remedy, "warning")


def _of_causes(model: Model, is_repairable: Flags) -> Iterator[Problem]:
    """Warn of unused figures of tests and overhauls. `is_repairable` [F, L] is where each can be worked on."""
    case, product, is_own = model.case, model.product, ~model.network.outsourced
    rows, lru_rows = product.rows[product.lrus], product.rows[product.owner[product.lrus]]
    for name in (name for name in CAUSES if name in model.works):
        cause, routes = CAUSES[name], model.works[name].units > 0
        fields, is_in_house = (cause.cost_field, cause.days_field), (is_repairable & is_own).any(axis=1)
        yield from _warning(
            case,
            "components",
            dict.fromkeys(fields, lru_rows[routes & ~is_in_house].tolist()),
            f"the {cause.work} cannot be done in our own network, and a vendor is paid its own quote",
            f"If the vendor does it at these figures, add {with_article(name)} to the LRU, and move them to "
            "its vendor repair cost and time. Otherwise clear them.",
        )
        modes = np.flatnonzero(routes & is_in_house & (rows != lru_rows))
        replaced = {
            field: [lru_rows[mode] for mode in modes if getattr(case.components[rows[mode]], own) is not None]
            for field, own in zip(fields, ("repair_cost", "repair_days"), strict=True)
        }
        yield from _warning(case, "components", replaced, f"the mode for these {cause.work}s has its own", CLEAR)
        is_a_repairs = own_figures(model, name, np.flatnonzero(routes)).is_a_repairs[0] & is_own
        if blank := sorted(lru_rows[routes][(is_a_repairs & is_repairable[routes]).any(axis=1)].tolist()):
            names = quoted((case.components[row].id for row in blank), MOST_NAMED)
            message = f"The {cause.work} cost of {names} is blank, so each {cause.work} is charged as a whole repair."
            remedy = "Enter it, even if it is the same as the repair cost."
            yield problem_at(case, "components", blank[0], cause.cost_field, message, remedy, "warning")


def _of_components(model: Model, is_tried: Flags, possible: Flags, has_own: Flags) -> Iterator[Problem]:
    """Warn of the components' unused figures. `has_own` [2, C, L, 3] is where an option gives a cost, a time."""
    case, product, outsourced = model.case, model.product, model.network.outsourced

    def nowhere(marks: Flags) -> Flags:
        """[C]: the components without a mark [C, L]. A mode uses its LRU's figures, so its marks count for the LRU."""
        is_marked = marks.any(axis=1) | product.is_in_place
        is_marked[product.owner[is_marked & ~product.is_in_place]] = True
        return ~is_marked

    in_house, at_vendor = possible[:, :, REPAIR] & ~outsourced, possible[:, :, REPAIR] & outsourced
    never = np.zeros_like(is_tried)
    uses: dict[str, tuple[Flags, Flags]] = {  # Where each figure can be read, and where an option goes before it.
        "repair_cost": (in_house, has_own[0, :, :, REPAIR]),
        "repair_days": (in_house, has_own[1, :, :, REPAIR]),
        "vendor_repair_cost": (at_vendor, has_own[0, :, :, REPAIR]),
        "vendor_repair_days": (at_vendor, has_own[1, :, :, REPAIR]),
        "scrap_rate": (is_tried, never),
        "discard_cost": (possible[:, :, DISCARD], has_own[0, :, :, DISCARD]),
        "purchase_days": (possible[:, :, DISCARD], never),
        "move_cost": (possible[:, :, MOVE], has_own[0, :, :, MOVE]),
    }
    is_idle = nowhere(np.any(possible, axis=2))
    unread = {field: nowhere(where) for field, (where, _) in uses.items()}
    replaced = {field: nowhere(where & ~own) & ~unread[field] for field, (where, own) in uses.items()}

    def warning(marks: Mapping[str, Flags], why: str, remedy: str) -> Iterator[Problem]:
        rows = {field: product.rows[marked].tolist() for field, marked in marks.items()}
        return _warning(case, "components", rows, why, remedy)

    def of(*fields: str) -> dict[str, Flags]:
        return {field: unread[field] & ~is_idle for field in fields}

    remedy = "Allow the assembly's repair, give its exclusion a reason, or clear what does not apply."
    is_sealed = dict.fromkeys(uses, is_idle & (product.parent >= 0))
    yield from warning(is_sealed, "the assembly above is never opened in our own network", remedy)
    yield from warning(
        of("repair_cost", "repair_days", "scrap_rate"), "no repair is possible in our own network", ALLOW
    )
    quotes = of("vendor_repair_cost", "vendor_repair_days")
    if outsourced.any():
        yield from warning(quotes, "no vendor can repair it", "Enter a quote, allow the repair, or clear these.")
    else:
        yield from warning(quotes, "no location is outsourced", "Add the vendor to the network, or clear these.")
    yield from warning(of("discard_cost", "purchase_days"), "no unit can be discarded", ALLOW)
    yield from warning(of("move_cost"), "no failed unit can be moved", ALLOW)
    yield from warning(replaced, "options give their own wherever that applies", CLEAR)


def _of_options(
    model: Model, cells: Mapping[int, tuple[int, int, int]], is_tried: Flags, possible: Flags
) -> Iterator[Problem]:
    """Warn of the unused figures of the options in these `cells`, where units arrive.

    An excluded option keeps its figures for later, and an LRU's options serve its modes too.
    """
    case, network, owners = model.case, model.network, set(model.product.owner[model.product.is_mode].tolist())
    cells = {row: cell for row, cell in cells.items() if case.options[row].allowed is not False}
    never = [row for row, cell in cells.items() if not possible[cell] and cell[0] not in owners]
    repairs = [row for row in never if cells[row][2] == REPAIR]
    rows = {"cost": never, "days": repairs, "success": [row for row in repairs if not is_tried[cells[row][:2]]]}
    yield from _warning(case, "options", rows, "no unit can take that action there", CLEAR)
    ordered = [row for row, (_, here, action) in cells.items() if action == DISCARD and not network.buys[here]]
    why = "new units are not bought there, but ordered from the supplier"
    yield from _warning(case, "options", {"days": ordered}, why, "Enter it for the location that buys.")


def _of_resources(model: Model, arrives: Flags, possible: Flags) -> Iterator[Problem]:
    case, index = model.case, model.product.index
    can_happen = np.any(possible & ~model.network.outsourced[:, None], axis=1)
    can_happen[:, DISCARD:] |= np.isin(np.arange(len(index)), model.product.owner[model.product.is_mode])[:, None]
    can_happen[~arrives.any(axis=1)] = True  # What never comes off has a warning of its own.
    idle = [
        row
        for row, need in enumerate(case.needs)
        if need.component in index and not can_happen[index[need.component], ACTION_NUMBERS[need.filled("action")]]
    ]
    if idle:
        names = quoted(dict.fromkeys(case.needs[row].component for row in idle), MOST_NAMED)
        message = f"The needs of {names} are not used, because that work is never done in our own network."
        yield problem_at(case, "needs", idle[0], "component", message, ALLOW, "warning")
    wanted = {row.resource for rows in (case.needs, case.pins) for row in rows}
    unwanted = {"cost_per_year": [row for row, resource in enumerate(case.resources) if resource.id not in wanted]}
    yield from _warning(case, "resources", unwanted, "no component needs it", "Say what needs it, or delete it.")
    unlimited = {"max_utilisation": [row for row, item in enumerate(case.resources) if item.hours_per_year is None]}
    yield from _warning(case, "resources", unlimited, "its hours per year are blank", "Enter those, or clear this.")


def _of_locations(case: Case) -> Iterator[Problem]:
    tops = [row for row, place in enumerate(case.locations) if not place.parent]
    rows = dict.fromkeys(("ship_days", "return_days", "move_cost"), tops)
    remedy = "Enter them for the locations that it supplies."
    yield from _warning(case, "locations", rows, "nothing lies above the top of the network", remedy)
    vendors = [row for row, place in enumerate(case.locations) if place.outsourced]
    rows = dict.fromkeys(("repair_cost_factor", "extra_repair_days"), vendors)
    yield from _warning(case, "locations", rows, "a vendor's quote holds as it is", CLEAR)
