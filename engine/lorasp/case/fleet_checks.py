"""Checks of the systems: that some run, that none is counted twice, and that each LRU is in one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

from lorasp.case.field_checks import problem_at
from lorasp.case.phrases import figure, more_like_it
from lorasp.case.problems import Fix, Problem
from lorasp.case.systems import Group, configurations_of, groups_of, systems_by_type, units_in
from lorasp.case.tables import Case
from lorasp.case.trees import tree_of

USAGE = "operating_hours_per_year"


def check_fleet(case: Case) -> Iterator[Problem]:
    groups = groups_of(case)
    if case.locations and case.system_types and not groups:
        message, remedy = "No location has systems yet.", "On the Fleet page, enter how many of each type each has."
        yield Problem(table="deployments", message=message, remedy=remedy, step="enter the systems of each type")
        return
    yield from _locations(case, groups)
    if groups:
        yield from _types_without_systems(case, groups)
        yield from _idle_lrus(case, groups)
    yield from _blank_usage(case, groups)


def _locations(case: Case, groups: list[Group]) -> Iterator[Problem]:
    at = partial(problem_at, case, "locations")
    if case.locations and not groups:
        row = max(tree_of(case.locations).order[-1:], default=0)
        yield at(row, "systems", "No location operates a system.", "Enter how many systems run here.")
    elif groups and all(group.usage == 0 for group in groups):
        row = [place.id for place in case.locations].index(groups[0].location)
        yield at(row, USAGE, "No system ever runs: the usage of each is 0.", "Enter how much they run in a year.")
    places = {group.location for group in groups}
    for row, place in enumerate(case.locations):
        if place.min_availability and place.id not in places:
            message, remedy = "There are no systems here.", "Clear it, or add systems."
            yield at(row, "min_availability", message, remedy, "warning", fixes=(Fix.CLEAR,))
    # A location that has only systems without a type shows that those are meant as a kind of their own.
    if len(mixed := maybe_counted_twice(case)) == sum(bool(place.systems) for place in case.locations):
        yield from mixed


def maybe_counted_twice(case: Case) -> list[Problem]:
    """Return a warning for each location that has systems both by type and without one."""
    typed, found = systems_by_type(case), []
    for row, place in enumerate(case.locations):
        if place.systems and typed[place.id]:
            message = (
                f"'{place.id}' counts {figure(place.systems + typed[place.id])} systems: "
                f"{figure(typed[place.id])} by type and {figure(place.systems)} without a type."
            )
            remedy = "If the types cover them all, clear those without."
            fixes = Fix.SAME_SYSTEMS, Fix.OTHER_SYSTEMS
            found.append(problem_at(case, "locations", row, "systems", message, remedy, "warning", fixes=fixes))
    return found


def _types_without_systems(case: Case, groups: list[Group]) -> Iterator[Problem]:
    deployed = {group.system_type for group in groups}
    remedy = "Enter its systems on the Fleet page, or delete the type."
    if None in deployed:
        remedy = "On the Fleet page, move systems from 'No type' to it, or delete the type."
    for row in (row for row, kind in enumerate(case.system_types) if kind.id and kind.id not in deployed):
        yield problem_at(case, "system_types", row, "id", "No location has a system of this type.", remedy, "warning")


def _idle_lrus(case: Case, groups: list[Group]) -> Iterator[Problem]:
    """Find the LRUs that no running system has. One whose type has no systems yet is passed over, unless all are."""
    running, configurations = {group.system_type for group in groups if group.usage != 0}, configurations_of(case)
    waiting = {kind.id for kind in case.system_types if kind.id} - {group.system_type for group in groups}
    if not (running and configurations):
        return
    lrus = {row: lru for row, lru in enumerate(case.components) if not lru.parent and not lru.never_fails}

    def is_in(row: int, types: Iterable[str | None]) -> bool:
        return any(units_in(lrus[row], configurations.get(lrus[row].id), kind)[0] for kind in types)

    idle = [row for row in lrus if not is_in(row, running)]
    message = "No system that runs has this LRU."
    remedy = "On the Fleet page, tick it for a type that has systems. Or mark it as never failing."
    if idle and len(idle) == len(lrus):
        yield problem_at(case, "components", idle[0], "id", message + more_like_it(idle), remedy)
        return
    for row in idle:
        if not is_in(row, waiting):
            yield problem_at(case, "components", row, "id", message, remedy, "warning")


def _blank_usage(case: Case, groups: list[Group]) -> Iterator[Problem]:
    blank = {(group.location, group.system_type) for group in groups if group.usage is None}
    unit = case.settings.usage_unit
    message, remedy = f"The usage is blank, and in {unit} it has no default.", f"Enter each system's {unit} a year."
    for row, place in enumerate(case.locations):
        if (place.id, None) in blank:
            yield problem_at(case, "locations", row, USAGE, message, remedy)
    for row, deployment in enumerate(case.deployments):
        if (deployment.location, deployment.system_type) in blank:
            yield problem_at(case, "deployments", row, USAGE, message, remedy)
