"""The systems' losses, worked out from the backorders of all shelves, and what their downtime consists of."""

from __future__ import annotations

import math

import numpy as np

from lorasp.model.arrays import Model
from lorasp.model.axes import Floats, Ints, ratio, summed_by
from lorasp.model.distributions import SIZE
from lorasp.model.loans import Supply
from lorasp.model.lru_loss import is_redundant, lru_loss
from lorasp.model.pipelines import new_room
from lorasp.model.records import Records
from lorasp.model.shelf import Room, fill_backorders
from lorasp.results.evaluation import Downtime
from lorasp.runtime.jit import compiled_in_place

TOTAL_LOSS = 750.0  # exp(-750) is 0 in floating point, so this stands in for infinity where losses are subtracted.


def lru_losses(
    positions: Records, part: Ints, location: Ints, supply: Supply, hopeless: float = math.inf
) -> tuple[Floats, bool]:
    """Return each LRU's loss in each group [F, G], and whether every distribution that was needed was at hand.

    `part` [F] has the LRUs' parts, and `location` [G] the groups' locations.

    A redundant LRU counts with all its units required if its distribution is too wide, or if a system misses over
    `hopeless` times its units on average.
    """
    losses = np.zeros(positions.shape)
    room = new_room() if (positions["required"] < positions["quantity"]).any() else None
    return losses, _fill_lru_losses(positions, part, location, supply, hopeless, room, losses)


@compiled_in_place
def _fill_lru_losses(
    positions: Records,
    parts: Ints,
    location: Ints,
    supply: Supply,
    hopeless: float,
    room: Room | None,
    losses: Floats,
) -> bool:
    flows, stock, shelves = supply.flows, supply.stock, supply.shelves
    is_complete, row = True, shelves.rows
    for family in range(len(parts)):
        for group in range(len(location)):
            position, at = positions[family, group], (parts[family], location[group])
            demand, backorders = flows.demand[at], shelves.backorders[at]
            if room is not None:  # noqa: SIM102  # Numba drops the branch only if this test stands alone.
                if is_redundant(position):
                    is_whole = len(shelves.rows) > 0 and shelves.start[at] >= 0
                    row = shelves.rows[shelves.start[at] :] if is_whole else room.backorders
                    if not is_whole:
                        row[SIZE] = 0.0
                        if not position.removals * backorders > hopeless * position.quantity * demand:
                            moments = shelves.pipeline[at], shelves.pipeline_variance[at]
                            fill_backorders(room, *moments, flows.batch[at], stock[at])
                    is_complete &= row[SIZE] > 0
            if position.quantity > 0:
                losses[family, group] = lru_loss(position, demand, backorders, supply.loan_years[at], 1.0, row, room)[0]
    return is_complete


def mean_by(model: Model, keys: np.ndarray, values: Floats, size: int) -> Floats:
    """[size, n]: the mean of the groups' `values` [G, n] over the systems with each key; NaN for a key without any."""
    weights = model.group_share[:, None]
    with np.errstate(invalid="ignore"):
        return summed_by(keys, weights * values, size) / summed_by(keys, weights, size)


def downtime(model: Model, supply: Floats, operational: Floats) -> tuple[tuple[Downtime, ...], tuple[Downtime, ...]]:
    """Split the downtime by cause, for each site and for each LRU, given the supply and operational `lru_losses`.

    The causes overlap in time, so a system's downtime is shared among them in proportion to their losses.
    """
    fleet, network, product = model.fleet, model.network, model.product
    supply, operational = np.minimum(supply, TOTAL_LOSS), np.minimum(operational, TOTAL_LOSS)
    total = operational.sum(axis=0) + fleet.planned_loss
    delayed = ratio(fleet.delay_years, fleet.delay_years + fleet.replace_years[:, None])
    fitting = np.maximum(operational - supply, 0.0)
    per_loss = ratio(-np.expm1(-total), total)
    shares = np.stack([supply, fitting * (1 - delayed), fitting * delayed]) * per_loss
    by_group = np.column_stack([*shares.sum(axis=1), fleet.planned_loss * per_loss])
    by_site, by_lru = mean_by(model, fleet.location, by_group, len(network)), (shares @ model.group_share).T
    return (
        tuple(Downtime(network.ids[here], None, *by_site[here].tolist()) for here in np.unique(fleet.location)),
        tuple(
            Downtime._make((None, product.ids[lru], *row, 0.0))
            for lru, row in zip(product.lrus, by_lru.tolist(), strict=True)
            if not product.is_mode[lru]
        ),
    )
