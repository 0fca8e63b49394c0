"""Checks of what only an LRU can have, of testers' hours and of the programme's life."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from lorasp.case.causes import CAUSES, causes_of
from lorasp.case.cost_factors import present_value_factor
from lorasp.case.field_checks import problem_at
from lorasp.case.fields import fields_of
from lorasp.case.modes import modes_by_lru, with_modes_filled_in
from lorasp.case.phrases import WORKED_OUT, figure, percentage
from lorasp.case.problems import Fix, Problem
from lorasp.case.systems import configurations_of, units_in
from lorasp.case.tables import DAYS_PER_YEAR, LRU_ONLY, Case, Component


def check_programme(case: Case) -> Iterator[Problem]:
    yield from _fields_of_lrus(case)
    yield from _redundancy(case)
    yield from _testers(case)
    yield from _life(case)


def _fields_of_lrus(case: Case) -> Iterator[Problem]:
    at, fields = partial(problem_at, case, "components"), fields_of(Component)
    for row, component in enumerate(case.components):
        if component.parent:
            for name in () if component.mode else LRU_ONLY:  # Modes have checks of their own.
                if (value := getattr(component, name)) is not None and value != fields[name].default:
                    message = f"'{fields[name].label}' is for LRUs only, and this is a part of '{component.parent}'."
                    yield at(row, name, message, "Clear it, or enter it for the LRU.", fixes=(Fix.CLEAR,))
            continue
        if (component.duty or 0) > 1:
            message = f"It runs {figure(component.filled('duty'), 1)} times as much as its system."
            yield at(row, "duty", message, "Check that this is meant; half the time is 50%, or 0.5.", "warning")
        for cause in CAUSES.values():
            name, label = cause.amount_field, fields[cause.amount_field].label
            if component.filled(name) is None:
                if any(getattr(component, figure) is not None for figure in cause.fields):
                    message = f"The {cause.work} has a cost or a time, but '{label}' is blank, so there are none."
                    yield at(row, name, message, "Enter it, or clear those.", "warning")
            elif cause.is_planned and component.never_fails:
                message = f"It is marked as never failing, so it is left out with its {cause.work}s."
                yield at(row, name, message, "Unmark it, and give it a long MTBF.", "warning")


def _redundancy(case: Case) -> Iterator[Problem]:
    def too_many(table: str, row: int, required: int, quantity: float) -> Problem:
        message = f"More units are required ({figure(required)}) than are fitted ({figure(quantity, required)})."
        return problem_at(case, table, row, "required", message, "Lower it, or raise the quantity.")

    components, configurations = {row.id: row for row in case.components}, configurations_of(case)
    for row, lru in enumerate(case.components):
        if lru.parent:
            continue
        own = configurations.get(lru.id)
        if lru.required and lru.required > lru.filled("quantity"):
            yield too_many("components", row, lru.required, lru.filled("quantity"))
        elif lru.standby and all(len(set(units_in(lru, own, kind))) == 1 for kind in own or [None]):
            message, remedy = "All its units are required, so none stands by.", "Enter how many are required."
            yield problem_at(case, "components", row, "standby", message, remedy, "warning")
    for row, configuration in enumerate(case.configurations):
        if (component := components.get(configuration.component)) is None:
            continue
        quantity = component.filled("quantity") if configuration.quantity is None else configuration.quantity
        if component.parent:
            message = f"Only LRUs can differ between types, and this is a part of '{component.parent}'."
            remedy = "Make a variant of its LRU for this type, or delete the row."
            yield problem_at(case, "configurations", row, "component", message, remedy, fixes=(Fix.DELETE,))
        elif configuration.required and configuration.required > quantity:
            yield too_many("configurations", row, configuration.required, quantity)


def _testers(case: Case) -> Iterator[Problem]:
    at = partial(problem_at, case, "needs")
    capacity = {resource.id: resource.hours_per_year for resource in case.resources}
    turnarounds = _shortest_turnarounds(case) if any(capacity.values()) else {}
    unlimited = set()
    for row, need in enumerate(case.needs):
        if need.filled("action") != "repair":
            if need.hours is not None:
                yield at(
                    row, "hours", "Only a repair occupies a resource for hours.", "Clear them.", fixes=(Fix.CLEAR,)
                )
        elif not (hours_per_year := capacity.get(need.resource)):
            if need.hours:
                unlimited.add(need.resource)
        elif need.hours is None:
            message = f"The hours are blank, so this work puts no load on '{need.resource}'."
            yield at(row, "hours", message, "Enter the hours of one job; 0 if they do not count.", "warning")
        elif need.component in turnarounds:
            days, work = turnarounds[need.component]
            if (needed := DAYS_PER_YEAR * need.hours / hours_per_year) > days * (1 + 1e-9):
                message = (
                    f"With {figure(hours_per_year)} working hours a year, {figure(need.hours)} h take "
                    f"{figure(needed, days, figures=WORKED_OUT)} days. "
                    f"That is more than the {figure(days)} days of the whole {work}."
                )
                yield at(row, "hours", message, f"Check the hours, or lengthen the {work} time.", "warning")
    for row, resource in enumerate(case.resources):
        if resource.id in unlimited and resource.hours_per_year is None:
            message = "Jobs have hours on it, but its own are blank, so one unit serves any load."
            remedy = "Enter the hours that one unit can work in a year."
            yield problem_at(case, "resources", row, "hours_per_year", message, remedy, "warning")


def _shortest_turnarounds(case: Case) -> dict[str, tuple[float, str]]:
    """Return the fewest days that any work on each component takes in our own network, and which work that is."""
    extra = {place.id: place.filled("extra_repair_days") for place in case.locations if not place.outsourced}
    least_extra = min(extra.values(), default=0)
    times: dict[str, list[tuple[float, str]]] = defaultdict(list)
    modes, case = modes_by_lru(case), with_modes_filled_in(case)
    for row in case.components:
        routed = [CAUSES.get(mode.mode or "") for mode in modes.get(row.id, ())]
        works = {CAUSES[row.mode].work if row.mode in CAUSES else "repair": row.repair_days}
        works |= {cause.work: getattr(row, cause.days_field) for cause in causes_of(row) if cause not in routed}
        times[row.id] += [(days + least_extra, work) for work, days in works.items() if days is not None]
    for option in case.options:
        if option.action == "repair" and option.days is not None and option.location in extra:
            times[option.component].append((option.days, "repair"))
    return {component: min(found) for component, found in times.items() if found}


def _life(case: Case) -> Iterator[Problem]:
    at, settings = partial(problem_at, case, "settings", 0, "life_years"), case.settings
    life, discount_rate, holding_rate = map(settings.filled, ("life_years", "discount_rate", "holding_rate"))
    if life is None and discount_rate:
        yield at("There is a discount rate but no life, and so no life-cycle cost.", "Enter the life.", "warning")
    if life is None or not (life > 0 and discount_rate >= 0):
        return
    if 0 < (paid := holding_rate * present_value_factor(life, discount_rate)) < 1 - 1e-9:
        message = (
            f"In {figure(life)} years the holding rate pays only {percentage(paid, figures=2)} of a spare's price, "
            "so the life-cycle cost counts on selling the spares afterwards."
        )
        enough = percentage(math.ceil(1000 * holding_rate / paid - 1e-9) / 1000)  # Rounded up, so that it is enough.
        yield at(message, f"Raise the holding rate to {enough}, or lengthen the life.", "warning")
