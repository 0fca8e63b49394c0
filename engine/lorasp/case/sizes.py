"""Whether a case is within the limits, found by counting its rows and so before any memory is spent on it."""

from __future__ import annotations

from lorasp.case import limits
from lorasp.case.problems import Problem
from lorasp.case.tables import Case

MERGE = "Merge identical locations into one row with a count."
FEWER_TYPES = "Delete the types that no location has, or merge those that are alike."


def check_size(case: Case) -> list[Problem]:
    counts = (
        ("components", len(case.components), limits.MOST_COMPONENTS, "components", "Split the product."),
        ("locations", len(case.locations), limits.MOST_LOCATION_ROWS, "location rows", MERGE),
    )
    return [*_beyond(*counts), *check_memory(case)]


def check_memory(case: Case) -> list[Problem]:
    """Check the sizes that multiply in the model's arrays. No model may be built of a case that fails here."""
    if not _products_beyond(case, len(case.components), len(case.components)):  # As nearly always, and at each edit.
        return []
    failing = [row.parent for row in case.components if not row.never_fails]
    return _products_beyond(case, len(failing), sum(not parent for parent in failing))


def _products_beyond(case: Case, failing: int, lrus: int) -> list[Problem]:
    items = max(failing, len(case.resources))
    places, deployments = len(case.locations), len(case.deployments)
    minima = sum(bool(row.min_availability) for table in ("locations", "system_types") for row in case.rows(table))
    cells, pairs = limits.MOST_COMPONENT_LOCATIONS, limits.MOST_PAIRS
    return _beyond(
        ("locations", items * places, cells, "pairs of a component and a location row", MERGE),
        ("deployments", lrus * deployments, cells, "pairs of an LRU and a deployment", MERGE),
        ("system_types", lrus * len(case.system_types), pairs, "pairs of an LRU and a system type", FEWER_TYPES),
        ("deployments", minima * deployments, pairs, "pairs of a minimum and a deployment", "Clear some minima."),
        ("needs", len(case.needs) * places, pairs, "pairs of a need and a location row", MERGE),
    )


def _beyond(*sizes: tuple[str, int, int, str, str]) -> list[Problem]:
    return [
        Problem(table=table, message=f"There are {size:,} {what}; the limit is {most:,}.", remedy=remedy)
        for table, size, most, what, remedy in sizes
        if size > most
    ]
