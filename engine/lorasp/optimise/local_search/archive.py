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
    figures: Floats  # As in `Columns`, like the next.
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
        self._tabled = 0  # Of the batches.
        self._installed = dict[bytes, Flags]()  # In the whole plans.

    def add(self) -> None:
        """The search's present plan."""
        self.extend(self._present())
        installed = self._in_use()
        self._installed[installed.tobytes()] = installed

    def add_neighbours(self, policies: Ints) -> None:
        """Of the present plan, which the search must be tracking."""
        state = self._search.state
        steps = len(policies) * MOVE_ACTIONS + 2 * len(state.places)  # For each component.
        columns = self._blank.with_room(state, steps * len(state.components), steps * SEARCH.noted_members)
        self._search.alone(partial(note_neighbours, state, columns, policies))
        self.extend(columns.trimmed())

    def extend(self, batch: Columns) -> None:
        """Once the archive is full, it starts again from its newer half."""
        self._batches.append(batch)
        if sum(each.choices.size for each in self._batches) > SEARCH.most_archived_shelves:
            del self._batches[: len(self._batches) // 2]
            self._table, self._tabled, self._keys = _Table._make(each[:0] for each in self._table), 0, set()

    def load_best_mix(
        self, installed: Flags | None = None, wait_change: float = 0.0, excess: float = USUAL_EXCESS
    ) -> bool:
        """The cheapest mix, in which a column pays for the installations that it needs beyond these or the present
        ones. Its testers' waits may have changed by this share since. False if none fits the targets."""
        search, (table, cost, loss) = self._search, self._against_present()
        cost += self._unpaid(table, self._in_use() if installed is None else installed)
        fits = np.flatnonzero(self._holds(table, wait_change))
        if (choice := best_columns(search, table.cluster[fits], cost[fits], loss[fits], excess)) is None:
            return False
        self._load(table, fits[choice][fits[choice] >= self._clusters])
        return True

    def most_saving(self) -> float:
        """What a mix could save on the present plan if any fraction of a column could be had, by the prices."""
        search, (table, cost, loss) = self._search, self._against_present()
        value = cost + self._unpaid(table, self._in_use()) + loss @ search.state.groups["price"]
        least = np.zeros(self._clusters)
        holds = self._holds(table, 0.0)
        np.minimum.at(least, table.cluster[holds], value[holds])
        return search.prices.slack(search.group_losses) - float(least.sum())

    def other_installations(self) -> list[Flags]:
        """The sets under which, by the prices, a mix could be cheaper than the present plan, the likeliest first.

        They are those of earlier plans, and the present one with an installation more, less, moved, or left to serve
        for all of its resource.
        """
        search, (table, cost, loss), now = self._search, self._against_present(), self._in_use()
        column, at = table.users
        price, locations = search.state.installations["price"].ravel(), len(search.model.network)
        if not price[at].any():
            return []
        used, at = np.unique(at, return_inverse=True)
        priced = used[price[used] > 0]
        flips = np.arange(len(price)) == priced[:, None]
        of_its_resource = np.arange(len(price)) // locations == priced[:, None] // locations
        opened, closed = np.nonzero(of_its_resource[:, priced] & (now[priced, None] < now[priced]))
        changed = (now ^ flips, now ^ flips[opened] ^ flips[closed], now & ~of_its_resource | flips)
        sets = np.unique(np.vstack([now, *changed, *self._installed.values()]), axis=0)
        needs = np.zeros((len(cost), len(used)))
        needs[column, at] = price[used][at]
        values = needs @ ~sets[:, used].T + (cost + loss @ search.state.groups["price"])[:, None]
        order = np.argsort(cluster := table.cluster, kind="stable")
        least = np.minimum.reduceat(values[order], np.searchsorted(cluster[order], np.arange(self._clusters)))
        saving = search.prices.slack(search.group_losses) - least.sum(axis=0) - (sets @ price - now @ price)
        return [sets[at] for at in np.argsort(-saving, kind="stable") if saving[at] > 0 and (sets[at] != now).any()]

    def _unpaid(self, table: _Table, installed: Flags) -> Floats:
        """The price of the other installations that each column needs."""
        column, at = table.users
        price = self._search.state.installations["price"].ravel() * ~installed
        return np.bincount(column, price[at], len(table.batch)).astype(float)

    def _holds(self, table: _Table, wait_change: float) -> Flags:
        """Which columns' testers have the same waits as then, but for this share."""
        column, at = table.users
        then, now = table.uses[:, WAIT], self._search.state.installations["wait"].ravel()[at]
        is_other = np.abs(then - now) > (wait_change + 1e-9) * np.maximum(then, now)
        return np.bincount(column, is_other, len(table.batch)) == 0

    def _in_use(self) -> Flags:
        installations = self._search.state.installations.ravel()
        return (installations["users"] > 0) & (installations["price"] > 0)

    def _present(self) -> Columns:
        columns = self._blank.with_room(self._search.state, self._clusters, 1)
        note_plan(self._search.state, columns)
        return columns.trimmed()

    def _against_present(self) -> tuple[_Table, Floats, Floats]:
        """All columns, the present plan's first, with the change that each makes to its cost and losses."""
        if new := [self._tabled_anew(number) for number in range(self._tabled, len(self._batches))]:
            self._table, self._tabled = _joined([self._table, *new]), len(self._batches)
        present = self._present()
        table = _joined([_table_of(present, -1, np.ones(self._clusters, dtype=bool)), self._table])
        change = table.figures[:, COST:] - present.figures[table.cluster, COST:]
        return table, change[:, 0], change[:, 1:]

    def _tabled_anew(self, number: int) -> _Table:
        """Without the columns that are known. Two with the same sum of all figures are taken to be the same."""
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
