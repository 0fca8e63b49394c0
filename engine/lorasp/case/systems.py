"""The systems of a case as its rows describe them: where they stand, and what each contains."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from lorasp.case.tables import Case, Component, Configuration


class Group(NamedTuple):
    """The systems of one type at one copy of a location."""

    location: str
    system_type: str | None  # None is the standard type.
    systems: int
    usage: float | None  # Of each system in a year; None if it is blank and has no default.
    planned_downtime: float


def groups_of(case: Case) -> list[Group]:
    """Return the groups that have systems. A deployment with an unknown location or type is passed over."""
    usual = case.schema.table("locations").field("operating_hours_per_year").default
    usage = {place.id: _or_else(place.operating_hours_per_year, usual) for place in case.locations}
    downtime = case.settings.filled("planned_downtime")
    downtimes = {kind.id: _or_else(kind.planned_downtime, downtime) or 0.0 for kind in case.system_types}
    groups = [
        Group(place.id, None, place.systems, usage[place.id], downtime) for place in case.locations if place.systems
    ]
    for row in case.deployments:
        if row.systems and row.location in usage and row.system_type in downtimes:
            own = _or_else(row.operating_hours_per_year, usage[row.location])
            groups.append(Group(row.location, row.system_type, row.systems, own, downtimes[row.system_type]))
    return groups


def systems_by_type(case: Case) -> Counter[str]:
    """Return, for each location, its systems of all the named types together."""
    deployed: Counter[str] = Counter()
    for row in case.deployments:
        deployed[row.location] += row.systems or 0
    return deployed


def configurations_of(case: Case) -> dict[str, dict[str | None, Configuration]]:
    """Return, for each component that has any, its configurations by system type."""
    rows: dict[str, dict[str | None, Configuration]] = defaultdict(dict)
    for row in case.configurations:
        rows[row.component][row.system_type] = row
    return dict(rows)


def units_in(
    lru: Component, configurations: Mapping[str | None, Configuration] | None, system_type: str | None
) -> tuple[float, float]:
    """Return how many units a system of this type has, given the LRU's own configurations, and how many it requires."""
    quantity, required = lru.filled("quantity"), lru.required
    if configurations:
        if (row := configurations.get(system_type)) is None:
            return 0, 0
        quantity, required = _or_else(row.quantity, quantity), row.required or required
    return quantity, min(required or quantity, quantity)


def _or_else(value: float | None, fallback: float | None) -> float | None:
    return fallback if value is None else value
