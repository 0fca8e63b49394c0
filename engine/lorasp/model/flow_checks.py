"""Checks that follow the failed units: dead ends, and blank costs and times that some flow needs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from lorasp.case import limits
from lorasp.case.field_checks import problem_at
from lorasp.case.modes import FAILURE, FIELDS_OF_MODE
from lorasp.case.phrases import WORKED_OUT, figure, in_a_series
from lorasp.case.problems import Fix, Problem
from lorasp.case.tables import ACTIONS, Case
from lorasp.model.arrays import Model
from lorasp.model.axes import DISCARD, MOVE, REPAIR, Flags, ratio, summed_by


def check_flows(case: Case, model: Model, costs_only: bool) -> Iterator[Problem]:
    if 0 in model.shape:
        return
    # A plan that is only evaluated need not follow the pins, so its flows need their data too.
    free = model.without_pins() if case.pins else model
    arrives, possible_outcomes = free.reach(free.usable)
    yield from _dead_ends(case, model, free, arrives)
    yield from _blank_repairs(case, model, possible_outcomes, costs_only)
    yield from _blank_costs(case, model, possible_outcomes)
    yield from _forced_shares(case, model, possible_outcomes)
    yield from _huge_loads(case, model)
    if not costs_only:
        yield from _blank_times(case, model, arrives, possible_outcomes)
        yield from _huge_pipelines(case, model)


def _first_locations(model: Model, marked: Flags) -> Iterator[tuple[int, str]]:
    """Yield, for each component with a mark [C, L], its row in the case and the lowest marked location."""
    for component in np.flatnonzero(marked.any(axis=1)):
        yield int(model.product.rows[component]), model.network.ids[np.flatnonzero(marked[component])[-1]]


def _dead_ends(case: Case, model: Model, free: Model, arrives: Flags) -> Iterator[Problem]:
    at = partial(problem_at, case, "components")
    is_lru = (model.product.parent < 0)[:, None]
    stuck = arrives & ~free.usable.any(axis=2)
    is_barred = np.zeros_like(stuck)
    if stuck.any() and not model.resources.max_units.all():
        is_barred = stuck & free.without_max_units().usable.any(axis=2)
    for row, location in _first_locations(model, is_barred):
        message = f"No option is left for a unit that fails at '{location}', since 'At most' is 0 for a resource."
        yield at(row, "id", message, "Raise or clear that limit, or allow an option that needs no such resource.")
    for row, location in _first_locations(model, stuck & ~is_barred.any(axis=1, keepdims=True)):
        yield at(
            row,
            "id",
            f"No option is left for a unit that fails at '{location}'.",
            "Allow a repair or discard there or above, with its resources and an option for each child.",
        )
    pinned_shut = arrives & is_lru & ~stuck & ~model.usable.any(axis=2)
    for row, location in _first_locations(model, pinned_shut):
        yield at(row, "id", f"The pins leave no option for a unit that fails at '{location}'.", "Remove a pin.")
    nowhere = (free.usable.sum(axis=(1, 2)) == 0)[:, None] & ~is_lru
    for row, _ in _first_locations(model, nowhere):
        message = "No option is left anywhere, so its parent cannot be repaired in our own network."
        yield at(row, "id", message, "Allow a repair or discard, if that is not meant.", "warning")


def _blanks(case: Case, model: Model, marks: Mapping[str, Flags], use: str, *fixes: Fix) -> Iterator[Problem]:
    """Yield a problem for each row in which one of these fields is blank where its marks [C, L] say that it is used."""
    table, owner = case.schema.table("components"), model.product.owner
    fields: dict[int, list[str]] = defaultdict(list)
    places: dict[int, str] = {}
    for field, marked in marks.items():
        if field in FIELDS_OF_MODE[FAILURE]:  # Filling in the LRU's field serves its modes too.
            marked = marked & ~(model.product.is_mode & marked[owner].any(axis=1))[:, None]
        else:  # A mode has no such field of its own, and uses its LRU's.
            marked = summed_by(owner, marked, len(marked)) > 0
        for row, location in _first_locations(model, marked):
            fields[row].append(field)
            places.setdefault(row, location)
    for row, (first, *others) in sorted(fields.items()):
        labels = in_a_series([table.field(field).label for field in (first, *others)])
        message = f"{labels} {'are' if others else 'is'} blank, but units can be {use} at '{places[row]}'."
        remedy = f"Fill {'them' if others else 'it'} in{', or rule that out' * bool(fixes)}."
        problem = problem_at(case, "components", row, first, message, remedy, fixes=fixes)
        yield replace(problem, other_fields=tuple(others))


def _blank_repairs(case: Case, model: Model, possible_outcomes: Flags, costs_only: bool) -> Iterator[Problem]:
    figures = {"repair_cost": model.cost} | ({} if costs_only else {"repair_days": model.years})
    blank = {name: (possible_outcomes & np.isnan(values))[:, :, REPAIR] for name, values in figures.items()}
    outsourced = model.network.outsourced
    own = {name: marked & ~outsourced for name, marked in blank.items()}
    yield from _blanks(case, model, own, "repaired", Fix.NOT_REPAIRABLE, Fix.VENDOR_ONLY)
    vendors = {f"vendor_{name}": marked & outsourced for name, marked in blank.items()}
    yield from _blanks(case, model, vendors, "repaired", Fix.NOT_AT_VENDOR)


def _blank_costs(case: Case, model: Model, possible_outcomes: Flags) -> Iterator[Problem]:
    yield from _blanks(case, model, {"price": (possible_outcomes & np.isnan(model.cost))[:, :, DISCARD]}, "scrapped")
    resources = model.resources
    unpriced = (model.resources_used(possible_outcomes) | resources.pinned) & np.isnan(resources.cost)
    for row in resources.rows[unpriced.any(axis=1)].tolist():
        message = "The yearly cost is blank, but the resource can be needed."
        yield problem_at(case, "resources", row, "cost_per_year", message, "Fill it in; 0 if it is free.")


def _blank_times(case: Case, model: Model, arrives: Flags, possible_outcomes: Flags) -> Iterator[Problem]:
    network, product, blank = model.network, model.product, np.isnan(model.years)
    wanted = possible_outcomes[:, :, DISCARD].copy()
    for here in reversed(range(len(network))):
        if not network.buys[here]:
            wanted[:, network.parent[here]] |= wanted[:, here]
    bought = {"purchase_days": wanted & network.buys & blank[:, :, DISCARD]}
    for problem in _blanks(case, model, bought, "bought", Fix.NEVER_DISCARDED):
        is_scrapped_anyway = case.components[(problem.row or 1) - 1].scrap_rate
        yield replace(problem, remedy="Fill it in.", fixes=()) if is_scrapped_anyway else problem

    stocked = ((arrives | wanted) & network.stocks) | (model.pinned_stock[product.part] > 0)
    told = (possible_outcomes & np.isnan(model.cost))[:, :, DISCARD].any(axis=1)
    told = np.isin(product.owner, product.owner[told])
    unpriced = stocked & (np.isnan(product.holding)[product.part] & ~told)[:, None]
    yield from _blanks(case, model, {"price": unpriced}, "stocked")

    at = partial(problem_at, case, "locations")
    shipped = possible_outcomes[:, :, MOVE] | (wanted & ~network.buys)
    for row in network.rows[(shipped & blank[:, :, MOVE]).any(axis=0)].tolist():
        yield at(row, "ship_days", "Ship time is blank, but units can be shipped here.", "Fill it in.")
    for row in network.rows[possible_outcomes[:, :, MOVE].any(axis=0)].tolist():
        if case.locations[row].return_days is None:
            message = "Return time is blank, so failed units are taken to reach the supplier at once."
            yield at(row, "return_days", message, "Fill it in; 0 if repair times include it.", "warning")


def _forced_shares(case: Case, model: Model, possible_outcomes: Flags) -> Iterator[Problem]:
    """Warn where a scrap rate or a partial repair makes units take an action that the user excluded."""
    product, network = model.product, model.network
    forced = possible_outcomes & ~model.allowed
    for row, location in _first_locations(model, forced[:, :, DISCARD]):
        message = f"Units beyond repair are scrapped at '{location}', although discarding is excluded there."
        yield problem_at(case, "components", row, "scrap_rate", message, "Check that this is meant.", "warning")
    for row, option in enumerate(case.options):
        if option.action == ACTIONS[REPAIR] and option.filled("success") < 1:
            component, location_number = (product.index.get(option.component), network.index.get(option.location))
            if None not in (component, location_number) and forced[component, location_number, MOVE]:
                message = "The share that is not repaired here moves up, although moving is excluded."
                yield problem_at(case, "options", row, "success", message, "Check that this is meant.", "warning")


def _huge_pipelines(case: Case, model: Model) -> Iterator[Problem]:
    network, product, per_year = model.network, model.product, model.fleet_removals
    longest = np.nan_to_num(model.years).max(axis=(1, 2)) + network.return_years.max()
    huge = (per_year * longest > limits.LARGEST_PIPELINE) & np.isfinite(per_year)  # Else a value is out of range.
    for component in np.flatnonzero(huge & ~(huge[product.parent] & (product.parent >= 0))):
        yield problem_at(
            case,
            "components",
            int(product.rows[component]),
            "mtbf_hours",
            f"It is removed {per_year[component]:,.0f} times a year in the fleet, and a step of its resupply takes "
            f"up to {figure(longest[component], figures=WORKED_OUT)} years: "
            f"over {limits.LARGEST_PIPELINE:,} units would be under way.",
            f"Check that the MTBF is in {case.settings.filled('usage_unit')} and the times are in days.",
        )


def _huge_loads(case: Case, model: Model) -> Iterator[Problem]:
    resources = model.resources
    component, _, resource = resources.needs.T
    load = np.bincount(resource, resources.job_years * model.fleet_removals[component], len(resources.ids))
    units = ratio(load, resources.max_utilisation)
    for number in np.flatnonzero((units > limits.MOST_TESTERS) & np.isfinite(units)):
        message = f"Its jobs could take {math.ceil(units[number]):,} units; the limit is {limits.MOST_TESTERS:,}."
        remedy = "Check the hours per year, the hours of its jobs and the maximum utilisation."
        yield problem_at(case, "resources", int(resources.rows[number]), "hours_per_year", message, remedy)
