"""Which options the exclusions leave to each component, counting what its parent's and children's options imply."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lorasp.case.editing.options import Choice
from lorasp.case.editing.references import new_rows
from lorasp.case.editing.shapes import shared_tree
from lorasp.case.modes import with_modes_filled_in
from lorasp.case.sizes import check_memory
from lorasp.case.tables import DAYS_PER_YEAR, Case
from lorasp.case.trees import Tree
from lorasp.model.axes import DISCARD, MOVE, REPAIR, Flags, Ints
from lorasp.model.compiler import ACTION_NUMBERS, build_model, model_of_failures

LEFT_OUT = -2  # It never fails, is a repair in place, or has no place in the tree.
NEVER_REMOVED = -1  # Its parent is never repaired in our own network, no system has it, or modes take its units.


@dataclass(frozen=True, slots=True, kw_only=True)
class OptionsLeft:
    """Arrays over the rows of the components [N], the locations in depth-first order [L] and the actions.

    Pins are what-ifs and play no part.
    """

    case: Case
    tree: Tree
    count: Ints  # [N]: the most ways in which one failed unit can end (a repair or a discard, at some location).
    allowed: Flags  # [N, L, 3]: not excluded.
    usable: Flags  # [N, L, 3]: allowed, and leading to no dead end.
    arrives: Flags  # [N, L]


ARRAYS = ("count", "allowed", "usable", "arrives")
BY_COMPONENT = ("options", "needs", "configurations")


def fits_in_memory(case: Case) -> bool:
    """Return whether the case's arrays fit in memory. If not, the checks refuse the case."""
    return not check_memory(case)


def options_left(case: Case, earlier: OptionsLeft | None = None) -> OptionsLeft:
    """Work out the options. Given those for an `earlier` state of the case, only changed families are redone."""
    rows = None if earlier is None else _changed_families(case, earlier)
    if earlier is None or rows is None:
        return _worked_out(case)
    if not rows:
        return replace(earlier, case=case)
    components = tuple(case.components[row] for row in rows)
    ids = {component.id for component in components}
    theirs: dict[str, Any] = {name: [row for row in case.rows(name) if row.component in ids] for name in BY_COMPONENT}
    part = _worked_out(replace(case, components=components, **theirs))
    arrays = {name: getattr(earlier, name).copy() for name in ARRAYS}
    for name, array in arrays.items():
        array[rows] = getattr(part, name)
    return OptionsLeft(case=case, tree=earlier.tree, **arrays)


def usual_values(case: Case, choices: Collection[Choice]) -> list[tuple[float, float]]:
    """Return the cost and the days that each option has without figures of its own; NaN for a blank.

    A mode takes its LRU's.
    """
    wanted = {choice.component for choice in choices}
    lrus = {row.parent for row in case.components if row.mode and row.id in wanted}
    rows = tuple(row for row in case.components if row.id in wanted or row.id in lrus)
    of_lrus = tuple(row for row in case.options if row.component in lrus)
    filled = with_modes_filled_in(Case(locations=case.locations, components=rows, options=of_lrus))
    alone = tuple(replace(row, parent=None, never_fails=None, mode=None) for row in filled.components)
    inherited = tuple(row for row in filled.options if row.component not in lrus)
    with np.errstate(all="ignore"):
        model = model_of_failures(Case(locations=case.locations, components=alone, options=inherited))
    cells = [
        (model.product.index[component], model.network.index[location], ACTION_NUMBERS[action])
        for component, location, action in choices
    ]
    return [(float(model.cost[cell]), float(model.years[cell]) * DAYS_PER_YEAR) for cell in cells]


def _changed_families(case: Case, earlier: OptionsLeft) -> list[int] | None:
    """Return the rows of the families that differ, or None if the difference reaches further."""
    old, tree = earlier.case, earlier.tree
    shared = ("locations", "resources", "resource_sites", "system_types", "deployments")
    if len(case.components) != len(old.components) or any(case.rows(name) != old.rows(name) for name in shared):
        return None
    touched = set()
    for before, after in zip(old.components, case.components, strict=True):
        if before is not after:
            if before.id != after.id or before.parent != after.parent:
                return None
            touched.add(after.id)
    for table in BY_COMPONENT:
        were, are = old.rows(table), case.rows(table)
        touched.update(row.component for row in (*new_rows(were, are), *new_rows(are, were)))
    lrus = set()
    for name in touched.intersection(tree.index):
        row = tree.index[name]
        for _ in range(tree.depth[row]):
            row = tree.parent[row]
        lrus.add(row)
    return sorted({row for lru in lrus for row in tree.subtree(lru)})


def _worked_out(case: Case) -> OptionsLeft:
    with np.errstate(all="ignore"):  # Values out of range are for the checks to report.
        model = build_model(replace(case, pins=()))
        usable = model.usable
        arrives, _ = model.reach(usable)
    endings = usable[:, :, REPAIR].astype(np.int64) + usable[:, :, DISCARD]
    for here, above in enumerate(model.network.parent):
        if above >= 0:
            endings[:, here] += usable[:, here, MOVE] * endings[:, above]
    count = np.where(arrives, endings, NEVER_REMOVED).max(axis=1, initial=NEVER_REMOVED)
    if len(model.network):
        count[(arrives & (endings == 0)).any(axis=1) | ~endings.any(axis=1)] = 0

    is_routed = ~model.product.is_in_place

    def by_row(values: np.ndarray, blank: float) -> np.ndarray:
        spread = np.full((len(case.components), *values.shape[1:]), blank, dtype=values.dtype)
        spread[model.product.rows[is_routed]] = values[is_routed]
        return spread

    return OptionsLeft(
        case=case,
        tree=shared_tree(case.components),
        count=by_row(count, LEFT_OUT),
        allowed=by_row(model.allowed, False),
        usable=by_row(usable, False),
        arrives=by_row(arrives, False),
    )
