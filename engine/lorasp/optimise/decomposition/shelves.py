"""What the curves need to know of each part's shelf at each echelon of a symmetric network."""

from __future__ import annotations

import math

import numpy as np

from lorasp.case.tables import MOST_SPARES
from lorasp.model.arrays import Model
from lorasp.model.axes import MOVE, REPAIR, Flags, Floats
from lorasp.model.formulas import stock_cost
from lorasp.optimise.decomposition.points import Shelf


class Shelves:
    """The shelves' figures under the `choices` [C, L, 3], by component: only an LRU and its modes share a part."""

    def __init__(self, model: Model, formula: str, choices: Flags) -> None:
        product, owned = model.product, np.maximum(model.product.owned - _pinned_spares(model), 0.0)
        is_flat = np.full(model.shape, formula == "metric")
        is_flat[product.lrus, -1] = True
        part = product.part
        self.part: list[int] = part.tolist()
        self.owned: list[float] = owned[part].tolist()  # The owned spares that pinned stock leaves over.
        self.years_ahead: list[list[float]] = _years_ahead(model, choices).tolist()
        spare = np.where((product.owned > 0) | (model.pinned_stock > 0).any(axis=1), 0.0, product.holding)[part]
        self.spare: list[float] = spare.tolist()  # The yearly cost of one more; 0 if one may be there for nothing.
        self.remedy: list[list[float]] = _remedies(model, spare).tolist()
        self._fixed, self._is_flat = model.fixed_stock[part].tolist(), is_flat.tolist()
        self._holding, self._copies = product.holding[part].tolist(), model.network.copies.tolist()

    def blocks(
        self, component: int, here: int, returning: float, owned: float, most: int, is_hopeful: bool
    ) -> list[tuple[Shelf, float]]:
        """Split the stock levels into blocks, each with the `owned` spares that its lowest level leaves to those above.

        Up to `most` blocks have levels that leave any. A block's higher levels leave fewer than its lowest, so they
        are charged in full; but in their lower bound, if that `is_hopeful`, not at all.
        """
        fixed, copies, is_flat = self._fixed[component], self._copies[here], self._is_flat[component][here]
        if fixed[here] >= 0:
            return [(Shelf(fixed[here], fixed[here], 0.0, copies, 0.0, 0.0, returning, is_flat), owned)]
        holding, blocks, free = self._holding[component], [], 0
        if owned and min(fixed[:here], default=0) < 0:
            free = math.ceil(owned / copies)
            stride = math.ceil(free / most)
            for lowest in range(0, free, stride):
                highest, used = min(lowest + stride, free) - 1, lowest * copies
                shelf = Shelf(lowest, highest, holding, copies, used, owned if is_hopeful else used, returning, is_flat)
                blocks.append((shelf, owned - used))
        blocks.append((Shelf(free, MOST_SPARES, holding, copies, owned, owned, returning, is_flat), 0.0))
        return blocks


def _years_ahead(model: Model, choices: Flags) -> Floats:
    """[C, L]: for each request to a shelf, the pipeline that waits has at least so long a shipment or repair."""
    product, years = model.product, np.full(model.shape, np.nan)
    years[:, :-1] = model.years[:, 1:, MOVE]
    children = np.flatnonzero(product.parent >= 0)
    repairs = np.where(choices[:, :, REPAIR], model.years[:, :, REPAIR], np.nan)[product.parent[children]]
    years[children] = np.fmin(years[children], repairs / np.maximum(product.share[children, None], 1e-300))
    np.fmin.at(years, product.owner[product.is_mode], years[product.is_mode])
    return np.nan_to_num(years)


def _remedies(model: Model, spare: Floats) -> Floats:
    """[C, L]: the yearly cost of the cheapest spare that can make up for a backorder, on its way to the systems."""
    product = model.product
    of_assemblies = np.full(len(product), np.inf)
    for level in product.indentures[1:]:
        of_assemblies[level] = np.minimum(of_assemblies, spare)[product.parent[level]]
    return np.column_stack([*[np.minimum(of_assemblies, spare)] * (len(model.network) - 1), of_assemblies])


def _pinned_spares(model: Model) -> Floats:
    return np.maximum(model.fixed_stock, 0) @ model.network.copies


def pinned_cost(model: Model) -> float:
    """Return what the pins and the repairs in place cost in any plan. The curves leave that out."""
    product, spares = model.product, _pinned_spares(model)
    holding = (stock_cost(product.holding[part], spares[part], product.owned[part]) for part in np.flatnonzero(spares))
    return model.fixed_cost + sum(holding)
