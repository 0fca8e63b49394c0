"""What the shared kernels need to know of a part, and of an LRU in a group's systems.

The evaluator, the sampler and the local search all take these records from here, so a new field reaches all three.
"""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from lorasp.model.arrays import Model, Network
from lorasp.model.axes import Floats

Records: TypeAlias = NDArray[Any]
Record: TypeAlias = Any  # One element; in a kernel its fields are attributes.
real, whole, flag = np.float64, np.int64, np.bool_  # A narrower integer would compile each kernel twice.


def record(**fields: DTypeLike) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


def filled(kind: np.dtype[Any], shape: int | tuple[int, ...], **columns: ArrayLike) -> Records:
    table = np.zeros(shape, dtype=kind)
    for name, values in columns.items():
        table[name] = values
    return table


TRAITS = record(rate_variance=real, variance_to_mean=real, order_quantity=whole)  # Of a part, as in Product.
# As in Fleet. The removals are the critical ones.
POSITION = record(removals=real, fitting=real, quantity=real, required=whole, standby=flag)
# Of a location, as in Network. The members of the lending group under it are a linked list, which -1 ends.
LENDER = {"count": real, "ship_years": real, "lending_years": real, "first_member": whole, "next_member": whole}


def traits_of(model: Model) -> Records:
    """[P]: the `TRAITS` record of each part."""
    product = model.product
    return filled(TRAITS, len(product.price), **{name: getattr(product, name) for name in TRAITS.names or ()})


def positions_of(model: Model, fitting: Floats | float) -> Records:
    """[F, G]: the `POSITION` record of each LRU in each group, with so many units being fitted."""
    fleet = model.fleet
    return filled(
        POSITION,
        fleet.quantity.shape,
        removals=fleet.critical_removals,
        fitting=fitting,
        quantity=fleet.quantity,
        required=fleet.required,
        standby=fleet.standby[:, None],
    )


def members_of(network: Network) -> Records:
    """[L]: the `LENDER` record of each location."""
    figures = {name: getattr(network, name, -1) for name in LENDER}
    places = filled(record(**LENDER), len(network), **figures)
    for here in np.flatnonzero(network.lends)[::-1]:
        above = places[network.parent[here]]
        places["next_member"][here], above["first_member"] = above["first_member"], here
    return places
