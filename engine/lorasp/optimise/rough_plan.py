"""A plan that meets the targets after a few evaluations, and needs no other kernel than the evaluator's."""

from __future__ import annotations

import numpy as np

from lorasp.model.axes import Floats, Ints, ratio
from lorasp.model.pipelines import shelves_of
from lorasp.model.solution import Solution
from lorasp.optimise.first_plan import starting_actions
from lorasp.optimise.moves.most_available import with_ample_testers
from lorasp.optimise.run import Run

STEP, MOST_STEPS = 4.0, 20  # In the worth of a backorder. Each step takes a second on the largest cases.
UPSTREAM_SHARE = 0.01  # Of that worth, where the sites' own spares cover most of a shortage.


def rough_plan(run: Run) -> Solution | None:
    """Stock each shelf as if its stocked sources never ran out, for ever dearer backorders, until the target is met."""
    model = run.model
    plan = with_ample_testers(Solution(model, starting_actions(run), model.fixed_stock, run.formula))
    if plan.overloaded:
        return None
    holding, pipelines = np.nan_to_num(model.product.holding)[:, None], plan.part_flows.own
    of_demand = model.product.variance_to_mean[:, None]
    lump = np.ones(pipelines.shape) * of_demand
    lrus = np.unique(model.product.part[model.product.lrus])
    worth = np.full(pipelines.shape, UPSTREAM_SHARE)
    worth[np.ix_(lrus, model.fleet.location)] = 1.0
    worth *= ratio(np.full(1, holding[lrus].mean() / (1 - run.target)), holding)

    def stock_at(factor: float) -> Ints:
        least = _sure_of(model.least_fill_rate, pipelines, lump, of_demand)
        stock = np.maximum(_newsvendor(pipelines, lump, of_demand, worth * factor), least)
        return np.where(model.fixed_stock < 0, stock, model.fixed_stock)

    # What waits for a location without stock, or with a pinned level, is part of the pipeline too.
    shelves = shelves_of(plan.part_flows, model.network.parent, stock_at(STEP**6), "vari-metric")
    pipelines, lump = shelves.pipeline, np.maximum(ratio(shelves.pipeline_variance, shelves.pipeline), 1.0)
    for step in range(MOST_STEPS):
        if (plan := plan.with_stock(stock_at(STEP**step))).meets(run.target):
            return plan
    return None


def _newsvendor(mean: Floats, lump: Floats, variance_to_mean: Floats, worth: Floats) -> Ints:
    """Estimate the stock beyond which a spare is not worth holding, given a backorder's `worth` in spares.

    A pipeline whose variance is `lump` times its mean is taken as a Poisson number of lumps of that size. Lumps
    of demand vary in size themselves, and their exponential tail adds three times as much skew.
    """
    safety = np.sqrt(2 * np.log1p(worth / 4))  # A normal tail of 1 / worth, with Cornish and Fisher's term for skew.
    skew = (lump + 2 * (variance_to_mean - 1)) * safety**2 / 6
    stock = np.floor(mean + safety * np.sqrt(mean * lump) + np.minimum(skew, mean * worth) + 0.5)
    return np.where(mean * worth > 1, np.maximum(stock, 1), 0).astype(np.int64)


def _sure_of(fill_rate: Floats, mean: Floats, lump: Floats, variance_to_mean: Floats) -> Ints:
    """Return a stock with this fill rate whatever the distribution, by Cantelli's inequality.

    It covers the pipeline and the units ahead in a lump, which are geometric with a mean from 0 to the ratio less 1.
    """
    ahead = (variance_to_mean - 1) / 2
    variance = mean * lump + ahead + 5 / 3 * ahead**2
    stock = np.ceil(mean + ahead + np.sqrt(variance * fill_rate / (1 - fill_rate))) + 1
    return np.where(fill_rate > 0, stock, 0).astype(np.int64)
