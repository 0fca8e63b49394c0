"""Changing many clusters by one step each, where the steps pay only together.

Prices find the plans on the convex hull of cost and loss. If a few dear spares take most of the room, the cheapest
plan lies off it: a step here pays for a step there. So all single steps are listed, and the best set is chosen.
"""

from __future__ import annotations

import numpy as np

from lorasp.model.axes import Floats, Ints
from lorasp.optimise.local_search.column_choice import best_columns
from lorasp.optimise.moves.decision_moves import MOVE_ACTIONS, apply_policy, restock
from lorasp.optimise.moves.journal import commit, mark, roll_back
from lorasp.optimise.moves.plan_search import PlanSearch
from lorasp.optimise.moves.records import State
from lorasp.optimise.moves.shelves import change_stock, settle
from lorasp.runtime.compiling import compiled_in_place

STOCK_STEPS = 4  # A spare more or fewer, alone or with the opposite change one echelon up.


def exchange(search: PlanSearch, policies: Ints) -> bool:
    """Make the best set of steps from the plan that the search is tracking; false if none gains anything."""
    state, clusters = search.state, np.unique(search.cluster)
    of_moves = np.repeat(search.cluster, len(policies) * MOVE_ACTIONS)
    of_shelves = np.repeat(search.cluster[state.parts["position"]], len(state.places) * STOCK_STEPS)
    changes = np.full((len(of_moves) + len(of_shelves), 1 + len(state.groups)), np.nan)
    _take_steps(state, policies, np.arange(len(changes)), changes)
    steps = np.flatnonzero(~np.isnan(changes[:, 0]))
    cluster = np.concatenate([np.append(of_moves, of_shelves)[steps], clusters])
    changes = np.vstack([changes[steps], np.zeros((len(clusters), changes.shape[1]))])
    choice = best_columns(search, cluster, changes[:, 0].copy(), changes[:, 1:], quickly=False)
    if choice is None or changes[choice, 0].sum() > -search.totals["tolerance"]:
        return False
    _take_steps(state, policies, steps[choice[choice < len(steps)]], changes[:0])
    return True


@compiled_in_place
def _take_steps(s: State, policies: Ints, steps: Ints, changes: Floats) -> None:
    """Given room for them, note each step's change in cost and in the groups' losses, and take it back."""
    totals, moves = s.totals[0], len(s.components) * len(policies) * MOVE_ACTIONS
    for step in steps:
        commit(s)
        start, cost = mark(s), totals.cost + totals.equipment
        if step < moves:
            component, policy = divmod(step // MOVE_ACTIONS, len(policies))
            if not apply_policy(s, component, policies[policy, 0], policies[policy, 1], step % MOVE_ACTIONS):
                continue
            restock(s, component)
        else:
            part, here = divmod((step - moves) // STOCK_STEPS, len(s.places))
            change, above = 1 - 2 * ((step - moves) & 1), s.places[here].parent if (step - moves) & 2 else here
            shelf, other = s.shelves[part, here], s.shelves[part, above]
            if above < 0 or shelf.demand == 0 or not (shelf.is_free and other.is_free) or shelf.stock + change < 0:
                continue
            if above != here:
                if other.stock < change:
                    continue
                change_stock(s, part, above, -change)
            change_stock(s, part, here, change)
            settle(s)
        if len(changes):
            changes[step, 0] = totals.cost + totals.equipment - cost
            for group in range(len(s.groups)):
                changes[step, 1 + group] = s.groups[group].loss
            roll_back(s, start)
            for group in range(len(s.groups)):
                changes[step, 1 + group] -= s.groups[group].loss
