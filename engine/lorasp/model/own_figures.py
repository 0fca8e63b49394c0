"""Which tests and overhauls have a cost and a time of their own, and where those of a repair stand in."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lorasp.case.causes import CAUSES
from lorasp.model.arrays import Model
from lorasp.model.axes import Flags, Floats, Ints


class OwnFigures(NamedTuple):
    """The cost and the days of one cause's work on some LRUs or modes. The first axis has those two."""

    entered: Floats  # [2, n]: for our own network; NaN where it is blank.
    is_a_repairs: Flags  # [2, n, L]: the work has none of its own there, so that of a repair holds.


def own_figures(model: Model, name: str, families: Ints) -> OwnFigures:
    """Return the figures of the named cause for these families, each of which routes the units of that cause."""
    case, product, network, cause = model.case, model.product, model.network, CAUSES[name]
    in_house, at_vendor = np.full((2, 2, len(families)), np.nan)
    modes = {}
    for number, component in enumerate(product.lrus[families].tolist()):
        row, lru = (case.components[product.rows[each]] for each in (component, product.owner[component]))
        in_house[:, number] = getattr(lru, cause.cost_field), getattr(lru, cause.days_field)
        if row is not lru:
            modes[row.id], priced = number, replace(row, price=lru.price)
            own = np.array([priced.filled("repair_cost"), row.repair_days], dtype=float)
            in_house[:, number] = np.where(np.isnan(own), in_house[:, number], own)
            at_vendor[:, number] = priced.filled("vendor_repair_cost"), row.vendor_repair_days
    is_a_repairs = np.isnan(np.where(network.outsourced, at_vendor[:, :, None], in_house[:, :, None]))
    for option in case.options if modes else ():
        if option.component in modes and option.action == "repair":
            at = slice(None), modes[option.component], network.index[option.location]
            is_a_repairs[at] &= option.cost is None, option.days is None
    return OwnFigures(in_house, is_a_repairs)


def with_article(mode: str) -> str:
    return f"{'an' if mode[0] in 'aeiou' else 'a'} {mode.replace('_', '-')} mode"
