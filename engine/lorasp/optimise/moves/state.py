"""Laying a model out in the search's records."""

from __future__ import annotations

import math
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from lorasp.model.arrays import Model
from lorasp.model.availability import TOTAL_LOSS
from lorasp.model.axes import DISCARD, MOVE, REPAIR, UNDECIDED, Floats, Ints
from lorasp.model.records import Records, filled, members_of, positions_of, traits_of
from lorasp.model.shelf import Room
from lorasp.model.solution import Solution
from lorasp.optimise.moves import records
from lorasp.optimise.moves.records import NARROW, WIDE, State

NEGLIGIBLE = 1e-12  # Smaller probabilities are cut off. Every plan is evaluated afresh before it is offered.
HAIR = 1e-8  # Of the demand that may go unmet, since a fresh evaluation can differ in rounding.
LEAST_JOURNAL = 1 << 16  # Entries. Pages that are never written cost no memory.
JOURNAL_MOVES = 16  # The journal has room for so many of the largest changes; a move stops when half is used.


def empty_state(model: Model, formula: str) -> State:
    """Lay out a model for the search, without any flows or stock yet."""
    network, product, fleet, resources = model.network, model.product, model.fleet, model.resources
    parts, lists = _parts(model)
    needs = resources.needs
    groups = np.searchsorted(fleet.location, np.arange(len(network) + 1))
    first_need = np.searchsorted(needs[:, 0], np.arange(len(product) + 1))
    following = np.full(len(product), -1)
    for positions in product.positions:
        following[positions[:-1]] = positions[1:]
    # A change reaches at most the parts of one family, and all that contain those.
    reach = np.bincount(product.family, (parts["queues"] - parts["above"])[product.part]).max() * len(network)
    if resources.has_queue.any():
        reach *= np.bincount(needs[:, 2]).max()
    journal = LEAST_JOURNAL + JOURNAL_MOVES * int(min(reach, model.fixed_stock.size))
    exact, lenders = formula == "exact", members_of(network)
    return State(
        places=filled(
            records.PLACE,
            len(network),
            **{name: getattr(network, name) for name in records.PLACE.names or () if hasattr(network, name)},
            **{name: lenders[name] for name in ("first_member", "next_member")},
            members=np.bincount(network.parent[network.lends], minlength=len(network)),
            first_group=groups[:-1],
            last_group=groups[1:],
        ),
        components=filled(
            records.COMPONENT,
            len(product),
            **{name: getattr(product, name) for name in ("share", "parent", "end", "part", "family")},
            next=following,
            first_need=first_need[:-1],
            last_need=first_need[1:],
        ),
        parts=parts,
        needs=filled(
            records.NEED,
            len(needs),
            **dict(zip(("component", "action", "resource"), needs.T, strict=True)),
            job_years=resources.job_years,
        ),
        lists=lists,
        groups=filled(records.GROUP, len(fleet), ceiling=np.exp(-fleet.counted_planned_loss)),
        traits=traits_of(model),
        positions=positions_of(model, fleet.counted_fitting),
        losses=_losses_without_shelves(model),
        routes=_routes(model),
        shelves=_shelves(model, parts),
        terms=np.zeros((*model.fixed_stock.shape, NARROW * exact)),
        installations=filled(
            records.INSTALLATION,
            resources.cost.shape,
            first_cost=model.installation_cost,
            unit_cost=np.nan_to_num(resources.cost) * network.copies,
            max_utilisation=resources.max_utilisation[:, None],
            pinned_units=resources.pinned_units,
            most_units=resources.most_units,
        ),
        totals=filled(records.TOTALS, 1, first_stale=-1, moved_top=-1, is_poisson=formula == "metric", is_exact=exact),
        shelf_journal=np.empty(journal, dtype=records.SHELF),
        route_journal=np.empty(journal, dtype=records.ROUTE),
        loss_journal=np.empty(
            (journal * int(np.diff(groups).max(initial=1)) * np.bincount(product.part[product.lrus]).max(), 3)
        ),
        term_journal=np.empty((journal, NARROW * exact)),
        guesses=np.zeros(len(network), dtype=records.GUESS),
        room=_room(),
    )


def for_another_thread(state: State) -> State:
    """Return a state that shares the plan, but has its own totals, installations and journals."""
    own = ("installations", "totals", "shelf_journal", "route_journal", "loss_journal", "term_journal", "guesses")
    return state._replace(**{name: np.empty_like(getattr(state, name)) for name in own}, room=_room())


def plan_tables(state: State) -> list[NDArray[np.uint8]]:
    """Return the tables of a plan and its prices as bytes, which are many times quicker to copy than records."""
    names = ("routes", "shelves", "losses", "terms", "installations", "groups", "totals")
    return [getattr(state, name).view(np.uint8) for name in names]


def copy_plan(source: State, target: State) -> None:
    for table, copy in zip(plan_tables(source), plan_tables(target), strict=True):
        copy[:] = table


def _losses_without_shelves(model: Model) -> Floats:
    """Return the losses of the LRUs that are only ever repaired in place, which no move would enter."""
    fleet = model.fleet
    if not (is_fixed := (fleet.removals == 0) & (fleet.counted_fitting > 0)).any():
        return np.zeros(is_fixed.shape)
    idle = Solution(model, np.full(model.shape, UNDECIDED, dtype=np.int8), np.zeros_like(model.fixed_stock))
    return np.where(is_fixed, np.minimum(idle.losses, TOTAL_LOSS), 0.0)


def _room() -> Room:
    return Room(np.empty(WIDE), np.empty(WIDE), NEGLIGIBLE, math.inf)


def _routes(model: Model) -> Records:
    cost, years, split = np.nan_to_num(model.cost), np.nan_to_num(model.years), model.repair_split
    return filled(
        records.ROUTE,
        model.shape,
        repair_cost=cost[:, :, REPAIR],
        discard_cost=cost[:, :, DISCARD],
        move_cost=cost[:, :, MOVE],
        repair_years=years[:, :, REPAIR],
        purchase_years=years[:, :, DISCARD],
        ship_years=years[:, :, MOVE],
        repaired_share=split[:, :, REPAIR],
        scrapped_share=split[:, :, DISCARD],
        moved_share=split[:, :, MOVE],
        removals=model.removals,
        component=np.arange(model.shape[0])[:, None],
        here=np.arange(model.shape[1]),
        usable=np.packbits(model.usable, axis=2, bitorder="little")[:, :, 0],
    )


def _shelves(model: Model, parts: Records) -> Records:
    network, product, fleet = model.network, model.product, model.fleet
    rows, free, least = np.arange(len(network)), model.fixed_stock < 0, model.least_fill_rate
    is_last = free & (network.end == rows + 1) & (parts["users"] == parts["above"])[:, None]
    family, group = np.nonzero(fleet.is_redundant)
    is_last[product.part[product.lrus[family]], fleet.location[group]] = False
    return filled(
        records.SHELF,
        free.shape,
        part=np.arange(len(parts))[:, None],
        here=rows,
        copies=network.copies,
        holding=np.outer(parts["holding"], network.copies),
        least_fill_rate=np.where(free & (least > 0), least + HAIR * (1 - least), 0.0),
        batch=1,
        is_free=free,
        is_last=is_last,
    )


def _parts(model: Model) -> tuple[Records, Ints]:
    product, resources = model.product, model.resources
    part_of, count = product.part.tolist(), len(product.price)
    children, users, queues = ([list[int]() for _ in range(count)] for _ in range(3))
    for component in np.argsort(product.part, kind="stable").tolist():
        if (assembly := product.parent[component]) >= 0:
            children[part_of[assembly]].append(component)
            users[part_of[component]].append(part_of[assembly])
    for need in np.argsort(resources.needs[:, 2], kind="stable").tolist():
        if resources.job_years[need] > 0:
            queues[part_of[resources.needs[need, 0]]].append(need)
    above: list[list[int]] = []
    for part in range(count):
        users[part] = sorted(set(users[part]))
        above.append(sorted({part, *chain.from_iterable(above[user] for user in users[part])}, reverse=True))
    has_least = set(np.nonzero(model.least_fill_rate)[0].tolist())
    lists = list(chain.from_iterable(zip(children, users, above, queues, strict=True)))
    start = np.cumsum([0, *map(len, lists)])
    parts = filled(
        records.PART,
        count,
        **dict(zip(("children", "users", "above", "queues"), start[:-1].reshape(-1, 4).T, strict=True)),
        lists_end=start[4::4],
        holding=np.nan_to_num(product.holding),
        owned=product.owned,
        may_be_lent=[not containing for containing in users],
        is_protected=[not has_least.isdisjoint(containing) for containing in above],
        position=[positions[0] for positions in product.positions],
    )
    return parts, np.fromiter(chain.from_iterable(lists), dtype=np.int64)
