"""Where a plan's tests and overhauls are charged as repairs, although they have another cost or none."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lorasp.case.causes import CAUSES
from lorasp.case.phrases import in_a_series, quoted
from lorasp.case.tables import DAYS_PER_YEAR
from lorasp.model.arrays import Model
from lorasp.model.axes import Flags, Floats, Ints
from lorasp.model.solution import Solution
from lorasp.model.variable_costs import units_worked_on
from lorasp.results.wording import short_money

MOST_NAMED = 3


class OwnFigures(NamedTuple):
    """Of one cause's work on some LRUs or modes: first the cost, and then the days."""

    entered: Floats  # [2, n]: for our own network; NaN where it is blank.
    is_a_repairs: Flags  # [2, n, L]: the work has none of its own there, so that of a repair holds.


def own_figures(model: Model, name: str, families: Ints) -> OwnFigures:
    """For these families, each of which routes the units of that cause."""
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


def cause_notes(plan: Solution) -> Iterator[str]:
    model = plan.model
    for name, units in units_worked_on(plan).items() if len(model.works) > 1 else ():
        if name in CAUSES and len(families := np.flatnonzero(units.any(axis=1))):
            yield from _notes(model, name, families, units[families])


def _notes(model: Model, name: str, families: Ints, units: Floats) -> Iterator[str]:
    product, work, noun = model.product, model.works[name], CAUSES[name].work
    ids = np.array([product.ids[lru] for lru in product.owner[product.lrus[families]]], dtype=object)
    (cost, days), is_a_repairs = own_figures(model, name, families)
    is_charged, is_timed = is_a_repairs & (units > 0)
    at_vendor = f"give the LRU {with_article(name)} with a vendor repair cost and time of its own"

    def money(amount: float) -> str:
        return f"{short_money(abs(amount), model.case.settings.currency)} a year"

    def off_by(amount: float) -> str:
        return f"{money(amount)} too {'little' if amount > 0 else 'much'}"

    missing = np.nansum(np.where(is_charged, units * (cost[:, None] - work.cost[families]), 0.0), axis=1)
    is_mistimed = (is_timed & (np.abs(days[:, None] - work.years[families] * DAYS_PER_YEAR) > 1e-9)).any(axis=1)
    sentences = []
    if len(off := np.argsort(-np.abs(missing), kind="stable")[: np.count_nonzero(missing)]):
        each = in_a_series([f"{off_by(missing[at])} for {quoted([ids[at]])}" for at in off], MOST_NAMED)
        in_all = f" In all, it is {off_by(missing.sum())}." * (len(off) > MOST_NAMED)
        start = f"The vendor's repair quote is charged for its {noun}s, and not the {noun} cost that was entered"
        sentences.append(f"{start}: {each}.{in_all}")
    if is_mistimed.any():
        names = quoted(ids[is_mistimed], MOST_NAMED)
        sentences.append(f"The vendor's repair time stands in for the {noun} time that was entered for {names}.")
    if sentences:
        yield " ".join([*sentences, f"If the vendor's {noun} differs from its repair, {at_vendor}."])

    is_blank = is_charged & np.isnan(cost)[:, None]
    spent = np.where(is_blank, units * work.cost[families], 0.0)
    if len(dearest := np.argsort(-spent.sum(axis=1), kind="stable")[: np.count_nonzero(spent.any(axis=1))]):
        places = model.network.outsourced[spent.any(axis=0)]
        remedies = [f"Enter the {noun} cost."] * (not places.all())
        remedies += [f"For those that the vendor does, {at_vendor}."] * bool(places.any())
        yield (
            f"The {noun}s of {quoted(ids[dearest], MOST_NAMED)} have no cost of their own, so they are charged as "
            f"whole repairs: {money(spent.sum())}. {' '.join(remedies)}"
        )
