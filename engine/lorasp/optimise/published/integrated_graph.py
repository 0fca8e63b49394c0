"""Decomposing the resource graph (Basten, van der Heijden and Schutten, section 5.3).

Two resources are joined if some LRU family uses both. Once one resource's locations are fixed, the rest of its
group may fall apart into groups whose scenarios add up in place of multiplying.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

LARGEST_SEARCH = 10  # In a larger group, trying every order of fixing would itself take too long.
DEEPEST = 60  # With this many resources fixed the scenarios are past counting, so the rest is left whole.


class Decomposition(NamedTuple):
    """How many scenarios one group of resources has, and the order in which they are fixed."""

    scenarios: int
    order: tuple[int, ...]  # Each resource comes before those that are fixed under it.


def decompose(options: Mapping[int, int], used_together: Iterable[Iterable[int]]) -> list[Decomposition]:
    """Decompose each group. `options` has each resource's number of placings, and `used_together` each family's."""
    joined = np.eye(max(options, default=0) + 1, dtype=bool)
    for resources in map(list, used_together):
        joined[np.ix_(resources, resources)] = True

    @cache
    def groups(resources: frozenset[int]) -> list[frozenset[int]]:
        members = np.array(sorted(resources), dtype=np.int64)
        count, labels = connected_components(joined[np.ix_(members, members)], directed=False)
        return [frozenset(members[labels == label].tolist()) for label in range(count)]

    def fixing(resource: int, group: frozenset[int], depth: int) -> Decomposition:
        parts = [best(part, depth) for part in groups(group - {resource})]
        order = (resource, *(other for part in parts for other in part.order))
        return Decomposition(options[resource] * sum(part.scenarios for part in parts), order)

    @cache
    def best(group: frozenset[int], depth: int) -> Decomposition:
        members = sorted(group)
        degrees = joined[np.ix_(members, members)].sum(axis=1) - 1
        if depth == DEEPEST or degrees.min() == len(group) - 1:
            return Decomposition(math.prod(options[resource] for resource in group), tuple(members))
        if len(group) > LARGEST_SEARCH:
            return fixing(members[degrees.argmax()], group, depth + 1)
        return min(fixing(members[member], group, depth) for member in np.flatnonzero(degrees > 1))

    return [best(group, 0) for group in groups(frozenset(options))] if options else []
