"""The columns that the search has passed through, and the best mix of them: one for each cluster."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from lorasp.model.axes import Flags, Floats, Ints
from lorasp.optimise.local_search.column_choice import USUAL_EXCESS, best_columns
from lorasp.optimise.moves.columns import (
    ACTIONS,
    CLUSTER,
    COLUMN,
    COST,
    FIRST,
    INSTALLATION,
    LOSSES,
    WAIT,
    Columns,
    no_columns,
    note_plan,
)
from lorasp.optimise.moves.decision_moves import MOVE_ACTIONS
from lorasp.optimise.moves.neighbours import note_neighbours
from lorasp.optimise.moves.params import SEARCH
from lorasp.optimise.moves.plan_search import PlanSearch


class _Table(NamedTuple):
    figures: Floats  # This and `uses` are as in `Columns`.
    uses: Floats  # Each installation once for a column.
    batch: Ints  # Which entry of the archive's list has the column's choices.

    @property
    def cluster(self) -> Ints:
        return self.figures[:, CLUSTER].astype(np.int64)

    @property
    def users(self) -> Ints:
        """[2, uses]: the column and the installation of each."""
        return self.uses[:, [COLUMN, INSTALLATION]].T.astype(np.int64)


class EliteArchive:
    def __init__(self, search: PlanSearch) -> None:
        self._search, self._blank, self._batches = search, no_columns(search.cluster), list[Columns]()
        self._clusters, self._keys = len(self._blank.start) - 1, set[float]()
        self._table = _Table(np.empty((0, LOSSES + len(search.state.groups))), np.empty((0, 3)), np.empty(0, dtype=int))
        self._tabled = 0  # The number of batches that are in the table.
        self._installed = dict[bytes, Flags]()  # The installations of each whole plan that was added.

    def add(self) -> None:
        """Add the columns of the search's present plan."""
        self.extend(self._present())
        installed = self._in_use()
        self._installed[installed.tobytes()] = installed

    def add_neighbours(self, policies: Ints) -> None:
        """Add the columns one step from the present plan, which the search must be tracking."""
        state = self._search.state
        steps = len(policies) * MOVE_ACTIONS + 2 * len(state.places)  # For each component.
        columns = self._blank.with_room(state, steps * len(state.components), steps * SEARCH.noted_members)
        self._search.alone(partial(note_neighbours, state, columns, policies))
        self.extend(columns.trimmed())

    def extend(self, batch: Columns) -> None:
        """Add a batch of columns. Once the archive is full, it drops its older half."""
        self._batches.append(batch)
        if sum(each.choices.size for each in self._batches) > SEARCH.most_archived_shelves:
            del self._batches[: len(self._batches) // 2]
            self._table, self._tabled, self._keys = _Table._make(each[:0] for each in self._table), 0, set()

    def load_best_mix(
        self, installed: Flags | None = None, wait_change: float = 0.0, excess: float = USUAL_EXCESS
    ) -> bool:
        """Load the cheapest mix of columns into the search, and return False if none fits the targets.

        A column pays for the installations that it needs beyond the `installed` or else the present ones. The waits at
        its testers may have changed by the share `wait_change` since it was noted.
        """
        search, (table, cost, loss) = self._search, self._against_present()
        cost += self._unpaid(table, self._in_use() if installed is None else installed)
        fits = np.flatnonzero(self._holds(table, wait_change))
        if (choice := best_columns(search, table.cluster[fits], cost[fits], loss[fits], excess)) is None:
            return False
        self._load(table, fits[choice][fits[choice] >= self._clusters])
        return True

    def most_saving(self) -> float:
        """Estimate from the prices what a mix could save on the present plan, if fractions of columns could be had."""
        search, (table, cost, loss) = self._search, self._against_present()
        value = cost + self._unpaid(table, self._in_use()) + loss @ search.state.groups["price"]
        least = np.zeros(self._clusters)
        holds = self._holds(table, 0.0)
        np.minimum.at(least, table.cluster[holds], value[holds])
        return search.prices.slack(search.group_losses) - float(least.sum())

    def other_installations(self) -> list[Flags]:
        """Return the sets of installations under which a mix might be cheaper than the plan, likeliest first.

        They are those of earlier plans, and the present one with an installation more, less, moved, or left to serve
        for all of its resource.
        """
        search, (table, cost, loss), now = self._search, self._against_present(), self._in_use()
        column, at = table.users
        first_cost, locations = search.state.installations["first_cost"].ravel(), len(search.model.network)
        if not first_cost[at].any():
            return []
        used, at = np.unique(at, return_inverse=True)
        paid = used[first_cost[used] > 0]
        flips = np.arange(len(first_cost)) == paid[:, None]
        of_its_resource = np.arange(len(first_cost)) // locations == paid[:, None] // locations
        opened, closed = np.nonzero(of_its_resource[:, paid] & (now[paid, None] < now[paid]))
        changed = (now ^ flips, now ^ flips[opened] ^ flips[closed], now & ~of_its_resource | flips)
        sets = np.unique(np.vstack([now, *changed, *self._installed.values()]), axis=0)
        needs = np.zeros((len(cost), len(used)))
        needs[column, at] = first_cost[used][at]
        values = needs @ ~sets[:, used].T + (cost + loss @ search.state.groups["price"])[:, None]
        order = np.argsort(cluster := table.cluster, kind="stable")
        least = np.minimum.reduceat(values[order], np.searchsorted(cluster[order], np.arange(self._clusters)))
        saving = search.prices.slack(search.group_losses) - least.sum(axis=0) - (sets @ first_cost - now @ first_cost)
        return [sets[at] for at in np.argsort(-saving, kind="stable") if saving[at] > 0 and (sets[at] != now).any()]

    def _unpaid(self, table: _Table, installed: Flags) -> Floats:
        """Return what each column pays for the installations that it needs beyond these."""
        column, at = table.users
        first_cost = self._search.state.installations["first_cost"].ravel() * ~installed
        return np.bincount(column, first_cost[at], len(table.batch)).astype(float)

    def _holds(self, table: _Table, wait_change: float) -> Flags:
        """Mark the columns whose testers still have the waits at which they were noted, to within this share."""
        column, at = table.users
        then, now = table.uses[:, WAIT], self._search.state.installations["wait"].ravel()[at]
        is_other = np.abs(then - now) > (wait_change + 1e-9) * np.maximum(then, now)
        return np.bincount(column, is_other, len(table.batch)) == 0

    def _in_use(self) -> Flags:
        installations = self._search.state.installations.ravel()
        return (installations["users"] > 0) & (installations["first_cost"] > 0)

    def _present(self) -> Columns:
        columns = self._blank.with_room(self._search.state, self._clusters, 1)
        note_plan(self._search.state, columns)
        return columns.trimmed()

    def _against_present(self) -> tuple[_Table, Floats, Floats]:
        """Return all columns, the present plan's first, with the change that each makes to the cost and losses."""
        if new := [self._tabled_anew(number) for number in range(self._tabled, len(self._batches))]:
            self._table, self._tabled = _joined([self._table, *new]), len(self._batches)
        present = self._present()
        table = _joined([_table_of(present, -1, np.ones(self._clusters, dtype=bool)), self._table])
        change = table.figures[:, COST:] - present.figures[table.cluster, COST:]
        return table, change[:, 0], change[:, 1:]

    def _tabled_anew(self, number: int) -> _Table:
        """Return a batch's table without the known columns. Two with the same sum of all figures count as the same."""
        figures = self._batches[number].figures
        keys = figures[:, COST:] @ np.sqrt(np.arange(1, figures.shape[1] - COST + 1)) + figures[:, CLUSTER]
        first = {key: column for column, key in enumerate(keys.tolist()) if key not in self._keys}
        self._keys |= first.keys()
        return _table_of(self._batches[number], number, np.isin(np.arange(len(keys)), list(first.values())))

    def _load(self, table: _Table, chosen: Ints) -> None:
        search, members, start = self._search, self._blank.members, self._blank.start
        actions, stock = search.state.routes["action"].astype(np.int8), search.state.shelves["stock"].copy()
        is_lent = search.state.shelves["is_lent"].copy()
        for number in np.unique(table.batch[chosen]).tolist():
            cluster, first = table.figures[chosen[table.batch[chosen] == number]][:, [CLUSTER, FIRST]].T.astype(int)
            sizes = start[cluster + 1] - start[cluster]
            within = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
            components, rows = members[np.repeat(start[cluster], sizes) + within], np.repeat(first, sizes) + within
            levels, taken = np.divmod(self._batches[number].choices[rows], ACTIONS)
            parts, actions[components] = search.model.product.part[components], taken - 1
            stock[parts], is_lent[parts] = np.divmod(levels, 2)
        search.load(actions, stock, search.solution().units, search.not_lent(is_lent))


def _table_of(batch: Columns, number: int, is_kept: Flags) -> _Table:
    uses = batch.uses[is_kept[batch.uses[:, COLUMN].astype(np.int64)]]
    uses = uses[np.unique(uses[:, COLUMN] + 1j * uses[:, INSTALLATION], return_index=True)[1]]
    uses[:, COLUMN] = (np.cumsum(is_kept) - 1)[uses[:, COLUMN].astype(np.int64)]
    return _Table(batch.figures[is_kept], uses, np.full(is_kept.sum(), number))


def _joined(tables: list[_Table]) -> _Table:
    figures, uses, batch = (np.concatenate(each) for each in zip(*tables, strict=True))
    before = np.cumsum([0, *(len(table.batch) for table in tables[:-1])])
    uses[:, COLUMN] += np.repeat(before, [len(table.uses) for table in tables])
    return _Table(figures, uses, batch)
