"""Each part's variance-to-mean ratio, from those entered for the LRUs."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lorasp.case.tables import Case
from lorasp.model.arrays import Product
from lorasp.model.axes import Floats
from lorasp.model.causes import column


def with_lumps(case: Case, product: Product, lru_failures: Floats) -> Product:
    """Give each part its variance-to-mean ratio. `lru_failures` [F] are the failures a year in the whole fleet.

    Each unit of a lump has a child replaced by chance, which thins the lump. A common part has the mean of its
    positions, weighted by their failures. Modes play no part: a child under one is thinned from its whole LRU.
    """
    excess, failures = np.zeros((2, len(product)))
    excess[product.lrus] = column([case.components[row] for row in product.rows[product.lrus]], "variance_to_mean") - 1
    if not excess.any():
        return product
    failures[product.lrus] = np.nan_to_num(lru_failures)
    for level in product.indentures[1:]:
        above = product.owner[product.parent[level]]
        share = np.nan_to_num(product.quantity[level] * product.rate[level] / product.rate[above])
        excess[level], failures[level] = (each[above] * share for each in (excess, failures))
    total, of_part = np.bincount(product.part, failures), np.zeros(len(product.price))
    np.maximum.at(of_part, product.part, excess)
    np.divide(np.bincount(product.part, failures * excess), total, out=of_part, where=total > 0)
    return replace(product, variance_to_mean=1 + of_part)
