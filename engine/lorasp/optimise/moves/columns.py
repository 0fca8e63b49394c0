"""Writing down the plans of single clusters as the search passes through them. Each is a *column*."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lorasp.model.axes import Floats, Ints
from lorasp.model.formulas import stock_cost
from lorasp.optimise.moves.records import State
from lorasp.optimise.moves.shelves import spares_of
from lorasp.runtime.jit import by_reference, compiled_in_place

CLUSTER, FIRST, COST, LOSSES = range(4)  # The figures of a column. Its cost is without the installations' cost.
COLUMN, INSTALLATION, WAIT = range(3)  # The figures of a use. Its wait is that at which the column's figures hold.
ACTIONS = 4  # The three actions and UNDECIDED, which is -1.


@by_reference
class Columns(NamedTuple):
    cluster: Ints  # [C]
    members: Ints  # The components, sorted by cluster,
    start: Ints  # and where each cluster's begin.
    filled: Ints  # The rows written of each of the next three.
    figures: Floats  # [columns, LOSSES + G]
    choices: NDArray[np.int32]  # [., L]: (2 stock + is_lent) x ACTIONS + action + 1. From FIRST, a row a member.
    uses: Floats  # The columns' uses of the installations that have a cost or a queue.

    def with_room(self, s: State, columns: int, plans: int) -> Columns:
        """Return empty tables for so many columns, which together are as large as so many whole plans."""
        return self._replace(
            filled=np.zeros(3, dtype=np.int64),
            figures=np.empty((columns, LOSSES + len(s.groups))),
            choices=np.empty((plans * len(s.components), len(s.places)), dtype=np.int32),
            uses=np.empty((plans * len(s.needs) * len(s.places), WAIT + 1)),
        )

    def trimmed(self) -> Columns:
        columns, rows, uses = self.filled
        return self._replace(
            figures=self.figures[:columns].copy(), choices=self.choices[:rows].copy(), uses=self.uses[:uses].copy()
        )


def no_columns(cluster: Ints) -> Columns:
    members = np.argsort(cluster, kind="stable")
    start = np.searchsorted(cluster[members], np.arange(cluster.max() + 2))
    empty = np.empty((0, 0))
    return Columns(cluster, members, start, np.zeros(3, dtype=np.int64), empty, empty.astype(np.int32), empty)


@compiled_in_place
def note_column(s: State, columns: Columns, cluster: int, other_cost: float) -> None:
    """Note one cluster's present plan, unless there is no room or one of its shelves has deferred a change."""
    column, row, use = columns.filled[0], columns.filled[1], columns.filled[2]
    members = columns.members[columns.start[cluster] : columns.start[cluster + 1]]
    if column == len(columns.figures) or row + len(members) > len(columns.choices):
        return
    figures = columns.figures[column]
    figures[CLUSTER], figures[FIRST], figures[COST] = cluster, row, other_cost
    for group in range(len(s.groups)):
        figures[LOSSES + group] = 0.0
    for component in members:
        record = s.components[component]
        is_first = s.parts[record.part].position == component
        if is_first:
            part = s.parts[record.part]
            figures[COST] += stock_cost(part.holding, spares_of(s, record.part), part.owned)
        for group in range(len(s.groups) if record.parent < 0 else 0):
            figures[LOSSES + group] += s.losses[record.family, group]
        for here in range(len(s.places)):
            route, shelf = s.routes[component, here], s.shelves[record.part, here]
            if shelf.deferred:
                return
            figures[COST] += route.variable * s.places[here].copies + shelf.loan_cost * is_first
            columns.choices[row, here] = (2 * shelf.stock + shelf.is_lent) * ACTIONS + route.action + 1
            for need in s.needs[
                record.first_need : record.first_need if s.places[here].outsourced else record.last_need
            ]:
                installation = s.installations[need.resource, here]
                if route.outcomes >> need.action & 1 and (installation.first_cost > 0 or need.job_years > 0):
                    if use == len(columns.uses):
                        return
                    columns.uses[use, COLUMN], columns.uses[use, WAIT] = column, installation.wait
                    columns.uses[use, INSTALLATION], use = need.resource * len(s.places) + here, use + 1
        row += 1
    columns.filled[0], columns.filled[1], columns.filled[2] = column + 1, row, use


@compiled_in_place
def note_plan(s: State, columns: Columns) -> None:
    for cluster in range(len(columns.start) - 1):
        note_column(s, columns, cluster, 0.0)
