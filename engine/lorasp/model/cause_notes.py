"""Notes on a plan whose tests or overhauls are charged as repairs, although they have another cost or none."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lorasp.case.causes import CAUSES
from lorasp.case.phrases import in_a_series, quoted
from lorasp.case.tables import DAYS_PER_YEAR
from lorasp.model.arrays import Model
from lorasp.model.axes import Floats, Ints
from lorasp.model.own_figures import own_figures, with_article
from lorasp.model.solution import Solution
from lorasp.model.variable_costs import units_worked_on
from lorasp.results.number_formats import short_money

MOST_NAMED = 3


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
