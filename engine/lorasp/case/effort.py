"""Saying beforehand that a case will take long to solve, or need much memory."""

from __future__ import annotations

from lorasp.case.tables import Case

# What each pair of a component and a location row costs in a full run on an uneven fleet, with two cores.
SECONDS_PER_PAIR, BYTES_PER_PAIR = 1e-3, 2_000
LONG_SECONDS, MUCH_MEMORY = 120, 1e9


def effort_note(case: Case) -> str:
    """Return a sentence that warns of a long run, or "" if the case is quick to solve."""
    pairs = sum(not component.never_fails for component in case.components) * len(case.locations)
    seconds, memory = pairs * SECONDS_PER_PAIR, pairs * BYTES_PER_PAIR
    if seconds < LONG_SECONDS:
        return ""
    needs = f" and about {memory / 1e9:.0f} GB of memory" if memory > MUCH_MEMORY else ""
    return f"A full run may take about {seconds / 60:,.0f} minutes{needs}. A rough plan comes early, and Stop keeps it."
