"""Choosing where the resources stand, from the moves that the sweeps remembered.

One component seldom pays for a resource or frees it, so a sweep leaves the installations as they are, and notes what
each move would gain or lose apart from their cost. A small integer program then picks installations and moves:

    minimise    the moves' regrets + the costs of the installations
    subject to  a use that a chosen move begins, or that no chosen move ends, needs its installation
                at most one chosen move decides for a component at a location

Regrets add up only roughly within a family, so the choice is tried before it is kept.
"""

from __future__ import annotations

from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from lorasp.model.axes import Flags, Floats, Ints, ratio
from lorasp.optimise.moves.decision_moves import HERE, MOVE_ACTIONS, MOVE_NUMBER, NEED, REGRET, SIGN
from lorasp.optimise.moves.plan_search import PlanSearch
from lorasp.optimise.solvers.highs import Highs, SolverError
from lorasp.runtime.running import Stop

SCREENINGS = 4  # Each drops the moves that the one before left without a purpose; later ones drop few.
WHOLE = 1e-6  # How near to 0 or 1 the solver's values count as whole.


class Change(NamedTuple):
    moves: Ints
    opened: Flags  # This and `closed` are [R, L].
    closed: Flags


class _Uses(NamedTuple):
    """One entry for each use that a move begins or ends."""

    move: Ints  # An index into the distinct moves.
    use: Ints  # need x L + location.
    installation: Ints  # resource x L + location.
    begins: Flags


def best_changes(search: PlanSearch, policies: Ints, noted: Floats) -> list[Change]:
    """Return the whole change, and then its share for each resource; nothing if no change promises to pay."""
    state, locations = search.state, len(search.model.network)
    moves, first, move = np.unique(noted[:, MOVE_NUMBER].astype(np.int64), return_index=True, return_inverse=True)
    need, here, regret = noted[:, NEED].astype(np.int64), noted[:, HERE].astype(np.int64), noted[first, REGRET]
    uses = _Uses(move, need * locations + here, state.needs["resource"][need] * locations + here, noted[:, SIGN] > 0)
    first_cost, users = state.installations["first_cost"].ravel(), state.installations["users"].ravel()
    uses = _in_doubt(uses, regret, first_cost, users)
    if not len(uses.move):
        return []
    kept, move = np.unique(uses.move, return_inverse=True)
    doubtful, installation = np.unique(uses.installation, return_inverse=True)
    matrix, upper = _constraints(search, policies, moves[kept], uses._replace(move=move, installation=installation))
    costs, was_open = np.concatenate([regret[kept], first_cost[doubtful]]), users[doubtful] > 0
    try:
        chosen = _dive(costs, matrix, upper, len(doubtful), search.stop)
    except SolverError:
        return []
    if chosen is None or costs @ chosen >= first_cost[doubtful] @ was_open - search.totals["tolerance"]:
        return []
    is_open, flips = chosen[len(kept) :], np.zeros((2, *state.installations.shape), dtype=bool)
    flips[0].flat[doubtful], flips[1].flat[doubtful] = is_open & ~was_open, was_open & ~is_open
    changes, taken = (
        [Change(moves[kept][chosen[: len(kept)]], *flips)],
        chosen[move] & (is_open != was_open)[installation],
    )
    resources = np.flatnonzero(flips.any(axis=(0, 2)))
    for resource in resources if len(resources) > 1 else ():
        own = np.unique(uses.move[taken & (uses.installation // locations == resource)])
        changes.append(Change(moves[own], *(flips & (np.arange(flips.shape[1]) == resource)[:, None])))
    return changes


def _in_doubt(uses: _Uses, regret: Floats, first_cost: Floats, users: Ints) -> _Uses:
    """Drop the uses of installations that surely stay as they are, and those of the moves that then cannot pay."""
    for _ in range(SCREENINGS):
        distinct, first, use = np.unique(uses.use * 2 + uses.begins, return_index=True, return_inverse=True)
        place, begins = uses.installation[first], uses.begins[first]
        freed = np.bincount(uses.move, first_cost[uses.installation] * ~uses.begins, len(regret))
        # Ending a use costs at least its cheapest move's regret, shared by cost among all that this move frees.
        # Beginning one gains at most its best move's gain, with all that this frees.
        share = ratio(first_cost[uses.installation], freed[uses.move])
        costs = np.where(uses.begins, (regret - freed)[uses.move], np.maximum(regret, 0)[uses.move] * share)
        least = np.full(len(distinct), np.inf)
        np.minimum.at(least, use, costs)
        can_close = np.bincount(place, ~begins, len(first_cost)) == users
        can_close &= np.bincount(place, least * ~begins, len(first_cost)) < first_cost
        can_open = np.bincount(place, -np.minimum(least, 0) * begins, len(first_cost)) > first_cost
        is_doubtful = np.where(users > 0, can_close, can_open)[uses.installation]
        is_barred = np.bincount(uses.move, ~is_doubtful & (users[uses.installation] == 0), len(regret)) > 0
        freed = np.bincount(uses.move, first_cost[uses.installation] * (is_doubtful & ~uses.begins), len(regret))
        uses = _Uses._make(column[is_doubtful & (~is_barred & (regret < freed))[uses.move]] for column in uses)
    ended = np.unique(uses.use[~uses.begins], return_index=True)[1]
    can_close = np.bincount(uses.installation[~uses.begins][ended], minlength=len(first_cost)) == users
    return _Uses._make(column[can_close[uses.installation]] for column in uses)


def _constraints(search: PlanSearch, policies: Ints, moves: Ints, uses: _Uses) -> tuple[sparse.csr_array, Floats]:
    """Return the program's rows and their upper bounds. The columns are the moves and then the installations."""
    network, product = search.model.network, search.model.product
    _, first, row = np.unique(uses.use, return_index=True, return_inverse=True)
    rows, columns = [row, np.arange(len(first))], [uses.move, len(moves) + uses.installation[first]]
    values = [np.where(uses.begins, 1.0, -1.0), -np.ones(len(first))]
    # Two moves clash if they meet at the tips of both trees.
    component, policy = np.divmod(moves // MOVE_ACTIONS, len(policies))
    tips, sites = (np.flatnonzero(tree.end == np.arange(len(tree)) + 1) for tree in (product, network))
    low, high = np.searchsorted(tips, [component, product.end[component]])
    left, right = np.searchsorted(sites, [policies[policy, 0], network.end[policies[policy, 0]]])
    sizes = (high - low) * (right - left)
    move = np.repeat(np.arange(len(moves)), sizes)
    tip, site = np.divmod(np.arange(len(move)) - (np.cumsum(sizes) - sizes)[move], (right - left)[move])
    _, meeting, counts = np.unique(
        (low[move] + tip) * len(sites) + left[move] + site, return_inverse=True, return_counts=True
    )
    clashes, meeting = np.unique(meeting[shared := counts[meeting] > 1], return_inverse=True)
    rows, columns, values = [*rows, len(first) + meeting], [*columns, move[shared]], [*values, np.ones(len(meeting))]
    matrix = sparse.csr_array((np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))))
    return matrix, np.concatenate([np.where(uses.begins[first], 0.0, -1.0), np.ones(len(clashes))])


def _dive(costs: Floats, matrix: sparse.csr_array, upper: Floats, installations: int, stop: Stop) -> Flags | None:
    """Solve the relaxation, and settle the installations that it leaves open in part, the nearest to whole first."""
    highs, count = Highs(), len(costs)
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsCost(count, np.arange(count, dtype=np.int32), costs / np.median(costs[-installations:]))
    highs.addRows(
        len(upper), np.full(len(upper), -np.inf), upper, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    )
    last = None
    while True:
        if highs.solve(stop) != highspy.HighsModelStatus.kOptimal:
            if last is None:
                return None
            highs.changeColBounds(last, 1.0, 1.0)  # Closing it left a use without a way out.
            last = None
            continue
        values = np.array(highs.getSolution().col_value)
        doubt = np.minimum(values, 1 - values)
        if not len(mixed := count - installations + np.flatnonzero(doubt[-installations:] > WHOLE)):
            return values > 0.5
        last = int(mixed[doubt[mixed].argmin()])
        highs.changeColBounds(last, *(float(values[last] >= 0.5),) * 2)
