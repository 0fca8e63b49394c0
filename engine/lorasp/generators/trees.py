"""Random indenture trees. Components are numbered level by level, so a parent precedes its children."""

from __future__ import annotations

from collections.abc import Sequence

from lorasp.generators.draws import Draws


def random_parents(level_sizes: Sequence[int], draws: Draws) -> list[int | None]:
    """Put each component under a random one of the level above, and return the parents."""
    parents: list[int | None] = []
    above = range(0)
    for size in level_sizes:
        parents += [draws.one_of(above) if above else None for _ in range(size)]
        above = range(len(parents) - size, len(parents))
    return parents


def rolled_up(values: Sequence[float], parents: Sequence[int | None]) -> list[float]:
    """Return each component's value with those of all its descendants added."""
    totals = list(values)
    for component in reversed(range(len(totals))):
        if (parent := parents[component]) is not None:
            totals[parent] += totals[component]
    return totals


def component_id(component: int) -> str:
    return f"C{component + 1}"
