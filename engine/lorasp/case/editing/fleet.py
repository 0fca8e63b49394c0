"""Edits of the system types: where they are deployed, and what each contains."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from lorasp.case.editing.cells import Values, set_by_key, with_values
from lorasp.case.editing.references import FreshIds
from lorasp.case.editing.rows import delete_rows
from lorasp.case.problems import refusal
from lorasp.case.systems import configurations_of, systems_by_type
from lorasp.case.tables import Case, Configuration, Deployment, Location, SystemType
from lorasp.case.trees import copies_of

STANDARD_LOSES = "Some systems have no type, and they would lose an LRU that differs by type."


def has_standard_systems(case: Case) -> bool:
    return any(place.systems for place in case.locations)


def with_all_systems(case: Case) -> tuple[Location, ...]:
    """Return the locations, each with its systems of all types together."""
    deployed = systems_by_type(case)
    return tuple(
        replace(place, systems=place.filled("systems") + deployed[place.id]) if deployed[place.id] else place
        for place in case.locations
    )


def fleet_size(case: Case) -> int:
    """Count the systems of all types at all locations."""
    systems = {place.id: place.filled("systems") for place in reversed(with_all_systems(case))}
    return sum(count * systems[name] for name, count in copies_of(case.locations).items())


def name_standard_type(case: Case) -> Case:
    """Give the locations' own systems a type of their own. They keep the very LRUs that they have."""
    standard = SystemType(id=FreshIds(case.system_types).like("Standard"))
    deployments = (
        Deployment(location=place.id, system_type=standard.id, systems=place.systems)
        for place in case.locations
        if place.systems
    )
    return replace(
        case,
        system_types=(*case.system_types, standard),
        deployments=(*case.deployments, *deployments),
        locations=tuple(with_values(place, {"systems": None}) for place in case.locations),
    )


def set_deployments(case: Case, system_type: str, attribute: str, entries: Mapping[str, float | None]) -> Case:
    """Enter the systems or the usage of one type, by location. Clearing the systems removes the deployment."""
    deployed = {row.location for row in case.deployments if row.system_type == system_type}
    changes: dict[tuple[str, str], Values] = {}
    for location, value in entries.items():
        if attribute != "systems" and value is not None and location not in deployed:
            raise refusal(f"'{location:.60}' has no systems of this type.", "Enter their number first.")
        gone = {"operating_hours_per_year": None} if attribute == "systems" and value is None else {}
        changes[location, system_type] = {attribute: value, **gone}
    return set_by_key(case, "deployments", changes)


def is_fitted(rows: Mapping[str | None, Configuration] | None, system_type: str) -> bool:
    return not rows or (system_type in rows and rows[system_type].quantity != 0)


def set_fittings(case: Case, system_type: str, attribute: str, entries: Mapping[str, int | None]) -> Case:
    """Enter the quantity or the required number of some LRUs in one type. No other type gains or loses one."""
    known, changed = configurations_of(case), {}
    for lru, value in entries.items():
        rows = known.get(lru) or _in_every_type(case, lru)
        if not is_fitted(rows, system_type) and attribute == "required":
            if value is not None:
                raise refusal(f"'{lru:.60}' is not fitted in this type.", "Tick it first.")
            continue
        row = rows.get(system_type) or Configuration(component=lru, system_type=system_type)
        row = with_values(row, {"required": None, attribute: value} if value == 0 else {attribute: value})
        if row is rows.get(system_type):
            continue
        if lru not in known and has_standard_systems(case):
            raise refusal(STANDARD_LOSES, "Clear their number, give them a type, or untick the LRU for them first.")
        rows = {**rows, system_type: row}
        changed[lru] = [] if _is_usual(case, lru, rows) and not has_standard_systems(case) else [*rows.values()]
    return _with_fittings(case, changed)


def set_in_standard_type(case: Case, ticks: Mapping[str, bool]) -> Case:
    """Put LRUs in the standard type or take them out, and leave the other types as they are."""
    known = configurations_of(case)
    changed: dict[str, Iterable[Configuration]] = {}
    for lru, tick in ticks.items():
        if tick == (lru not in known):
            continue
        if tick and not _is_usual(case, lru, known[lru]):
            raise refusal(STANDARD_LOSES, f"Give them a type, or make '{lru:.60}' the same in all types.")
        changed[lru] = () if tick else _in_every_type(case, lru).values()
    return _with_fittings(case, changed)


def remove_system_types(case: Case, indexes: Collection[int]) -> Case:
    """Delete system types.

    An LRU that only they had is marked as not fitted in the other types, since without any row it would be in all of
    them.
    """
    fewer = delete_rows(case, "system_types", indexes)
    left = configurations_of(fewer)
    absent = (
        Configuration(component=lru, system_type=row.id, quantity=0)
        for lru in configurations_of(case)
        if lru not in left
        for row in fewer.system_types
    )
    return replace(fewer, configurations=(*fewer.configurations, *absent))


def _in_every_type(case: Case, lru: str) -> dict[str | None, Configuration]:
    return {row.id: Configuration(component=lru, system_type=row.id) for row in case.system_types}


def _is_usual(case: Case, lru: str, rows: Mapping[str | None, Configuration]) -> bool:
    return rows == _in_every_type(case, lru)


def _with_fittings(case: Case, changed: Mapping[str, Iterable[Configuration]]) -> Case:
    kept = (row for row in case.configurations if row.component not in changed)
    return replace(case, configurations=(*kept, *(row for rows in changed.values() for row in rows)))
