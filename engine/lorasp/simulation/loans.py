"""Lending within a group, unit by unit. The group has one queue, which is kept at the shelf of its first member."""

from __future__ import annotations

from typing import Any

from lorasp.runtime.jit import compiled_inline
from lorasp.simulation.queues import release, schedule, wait
from lorasp.simulation.records import BORROWED, NONE, Layout, State

NO_DEMAND = 1e-100  # A member that has no use for its spares lends before all others.


@compiled_inline
def borrow(layout: Layout, state: State, random: Any, node: int, part: int, request: int) -> int:
    """Borrow for a member that is out. Return the node that gets the replacement: the lender, or else this one."""
    first, count = _group_of(layout, node)
    lender, most, turn = node, 0.0, int(random.random() * count)  # Equals take turns.
    for number in range(turn, turn + count):
        member = layout.members[first + number % count]
        on_hand = state.shelves[member * layout.parts + part]["on_hand"]
        cover = on_hand / max(layout.demand[part, layout.row[member]], NO_DEMAND)
        if cover > most:
            lender, most = member, cover
    if lender == node:
        wait(state.entries, state.shelves[layout.members[first] * layout.parts + part], request)
    else:
        state.shelves[lender * layout.parts + part]["on_hand"] -= 1
        _lend(layout, state, node, request)
    return int(lender)


@compiled_inline
def receive(layout: Layout, state: State, random: Any, node: int, part: int) -> int:
    """Give a working unit to a member. Return the request that it serves there and then, if there is one.

    A member that borrowed while all were out has ordered a replacement for itself, so its next unit is a lender's.
    """
    first, count = _group_of(layout, node)
    shelf = state.shelves[node * layout.parts + part]
    if shelf["excess"] > 0:
        shelf["excess"] -= 1
        turn = int(random.random() * count)
        while state.shelves[layout.members[first + turn % count] * layout.parts + part]["excess"] >= 0:
            turn += 1
        node = layout.members[first + turn % count]
        shelf = state.shelves[node * layout.parts + part]
        shelf["excess"] += 1
    queue = state.shelves[layout.members[first] * layout.parts + part]
    request = int(queue["first"])
    if request == NONE:
        shelf["on_hand"] += 1
        return NONE
    entry = state.entries[request]
    queue["first"], group = entry["next"], layout.groups[layout.sources[entry["subject"]]["group"]]
    waiting = layout.first_node[group["row"]] + entry["place"] // group["at_node"]
    if waiting == node:
        release(state.clock[0], state.entries, request)
        return request
    shelf["excess"] -= 1
    state.shelves[waiting * layout.parts + part]["excess"] += 1
    _lend(layout, state, waiting, request)
    return NONE


@compiled_inline
def _group_of(layout: Layout, node: int) -> tuple[int, int]:
    """Return where the members of a node's group begin in `layout.members`, and how many they are."""
    above = layout.above[node]
    return layout.first_member[above], layout.first_member[above + 1] - layout.first_member[above]


@compiled_inline
def _lend(layout: Layout, state: State, borrower: int, request: int) -> None:
    clock, row = state.clock[0], layout.row[borrower]
    clock["loans"] += 1
    clock["cost"] += layout.lending_cost[row]
    schedule(clock, state.calendar, clock["now"] + layout.lending_years[row], BORROWED, request, NONE, 1)
