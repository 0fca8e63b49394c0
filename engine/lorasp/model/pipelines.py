"""The pipelines and backorders of all shelves, for given flows and stock: steps 4 to 6 of the evaluation."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lorasp.case.problems import refusal
from lorasp.model.arrays import Model, Product
from lorasp.model.axes import REPAIR, Floats, Ints, summed_by
from lorasp.model.distributions import LOW, SIZE, TERMS, copy_row, fill_fitted
from lorasp.model.fill_rates import fill_rate_of
from lorasp.model.flows import Flows
from lorasp.model.formulas import in_queue
from lorasp.model.records import Records, traits_of
from lorasp.model.shelf import (
    FITTED,
    Room,
    backorders_of,
    fitted_variance,
    own_pipeline,
    with_batch,
    with_queue,
    with_source,
)
from lorasp.model.testers import Testers
from lorasp.runtime.jit import compiled_in_place, in_python

NEGLIGIBLE = 1e-20  # A probability that cannot show in any figure.
WIDEST = 1 << 17  # Terms of a distribution; the longest legal pipeline has some 20,000 that matter.
MOST_STEPS = 4e9  # Multiplications for one exact evaluation: a few seconds.
USUAL_TERMS = 64  # For each shelf. Where the distributions take more, they are worked out again with more space.
MOST_TERMS = 1 << 23  # Beyond this, eight times the space would take over half a gigabyte.
DONE, TOO_WIDE, NO_SPACE = range(3)


class PartLinks(NamedTuple):
    """Which part's repairs use which; links are sorted by the parent part."""

    start: Ints  # [P + 1]: each part's first link.
    child: Ints  # [links]
    of_component: Ints  # [C]: the link that a component's removals belong to; -1 for an LRU.


class PartQueues(NamedTuple):
    """What the queues add to the pipelines: one row for each part and resource that it waits for, sorted by part."""

    start: Ints  # [P + 1]
    mean: Floats  # [rows, L]
    excess: Floats  # [rows, L]: of the variance over the mean.


class PartFlows(NamedTuple):
    """Flows summed over each part's positions; [P, L] unless noted."""

    own: Floats  # The pipeline before any waiting.
    demand: Floats
    requests: Floats  # To the parent location.
    removals: Floats  # [links, L]
    links: PartLinks
    queues: PartQueues
    traits: Records  # [P]
    batch: Ints  # The order quantity where some of the part is bought, and 1 elsewhere.


class Shelves(NamedTuple):
    """A shelf is a part's stock at one copy of a location; all are [P, L]."""

    backorders: Floats  # Their mean,
    variance: Floats  # and their variance.
    fill_rate: Floats
    pipeline: Floats  # Its mean,
    pipeline_variance: Floats  # and the variance that it is fitted to.
    start: Ints  # Under `exact`, where the distribution of a shelf's backorders begins in `rows`, or -1.
    rows: Floats  # Under the other formulas, this and `start` are empty.


def part_links(product: Product) -> PartLinks:
    parts, children = len(product.price), np.flatnonzero(product.parent >= 0)
    keys = product.part[product.parent[children]] * parts + product.part[children]
    distinct, link = np.unique(keys, return_inverse=True)
    of_component = np.full(len(product), -1, dtype=np.int64)
    of_component[children] = link
    return PartLinks(np.searchsorted(distinct // parts, np.arange(parts + 1)), distinct % parts, of_component)


def part_flows(model: Model, flows: Flows, testers: Testers) -> PartFlows:
    product, links, parts = model.product, part_links(model.product), len(model.product.price)
    own, demand, requests = (summed_by(product.part, v, parts) for v in (flows.own, flows.demand, flows.requests))
    children = links.of_component >= 0
    removals = summed_by(links.of_component[children], flows.removals[children], len(links.child))
    batch = np.ones(own.shape, dtype=np.int64)
    if (product.order_quantity > 1).any():
        batch = np.where(summed_by(product.part, flows.bought, parts) > 0, product.order_quantity[:, None], 1)
    return PartFlows(own, demand, requests, removals, links, _queues(model, flows, testers), traits_of(model), batch)


def queue_rows(model: Model) -> tuple[Ints, Ints, Ints]:
    """Return the part and the resource of each row of `PartQueues`, and the row of each need that has hours."""
    resources, count = model.resources, max(len(model.resources.ids), 1)
    component, _, resource = resources.needs[resources.job_years > 0].T
    distinct, row = np.unique(model.product.part[component] * count + resource, return_inverse=True)
    return distinct // count, distinct % count, row


def _queues(model: Model, flows: Flows, testers: Testers) -> PartQueues:
    (part, resource, row), users = queue_rows(model), model.resources.needs[model.resources.job_years > 0, 0]
    jobs = summed_by(row, flows.units[users, :, REPAIR], len(part))
    with np.errstate(invalid="ignore"):  # The wait for a tester that cannot cope is infinite.
        mean, excess = in_python(in_queue)(jobs, testers.wait[resource], testers.wait_variance[resource])
    return PartQueues(np.searchsorted(part, np.arange(len(model.product.price) + 1)), mean, excess)


def units_queued(flows: PartFlows, copies: Floats) -> Floats:
    """[P]: the mean number of units that wait for a tester, in the whole network."""
    part = np.repeat(np.arange(len(flows.own)), np.diff(flows.queues.start))
    return np.bincount(part, flows.queues.mean @ copies, len(flows.own)).astype(float)


def new_room() -> Room:
    return Room(np.empty(WIDEST), np.empty(WIDEST), NEGLIGIBLE, MOST_STEPS)


def shelves_of(flows: PartFlows, parent: Ints, stock: Ints, formula: str) -> Shelves:
    """Work out all pipelines and backorders.

    Under `exact` the sources are taken as independent, as in VARI-METRIC, and each queue as a negative binomial.

    Raises InputError if whole distributions are too wide to work with.
    """
    is_waiting = flows.requests.any() or flows.removals.any() or flows.queues.mean.any()
    is_exact = formula == "exact" and is_waiting  # Otherwise the fit is the distribution itself.
    figures, start = np.zeros((5, *stock.shape)), np.zeros(stock.shape if is_exact else (0, 0), dtype=np.int64)
    space, room = (WIDEST + USUAL_TERMS * stock.size, new_room()) if is_exact else (0, None)
    while True:
        shelves = Shelves._make((*figures, start, np.empty(space)))
        if (outcome := fill_shelves(flows, parent, stock, formula == "metric", shelves, room)) == DONE:
            return shelves
        if outcome == TOO_WIDE or space > max(MOST_TERMS, 2 * USUAL_TERMS * stock.size):
            raise refusal(
                "The pipelines of this plan are too long for the exact evaluation.",
                "Use vari-metric, which is at its most accurate on long pipelines.",
            )
        space *= 8


def poisson(mean: float) -> tuple[int, Floats]:
    """Return the lowest count that matters, and the probabilities from there on."""
    row = np.empty(WIDEST)
    fill_fitted(row, float(mean), float(mean), NEGLIGIBLE)
    return int(row[LOW]), row[TERMS : TERMS + int(row[SIZE])]


@compiled_in_place
def fill_shelves(
    flows: PartFlows, parent: Ints, stock: Ints, is_poisson: bool, shelves: Shelves, room: Room | None
) -> int:
    """Fill in the shelves, each after its sources: children before assemblies, and suppliers before their sites."""
    steps, used, row = 0.0, 0, shelves.rows
    for part in range(len(stock) - 1, -1, -1):
        first, traits = flows.links.start[part], flows.traits[part]
        for here in range(len(parent)):
            at = part, here
            pipeline = own_pipeline(traits, flows.own[at], steps, room)
            for queue in range(flows.queues.start[part], flows.queues.start[part + 1]):
                pipeline = with_queue(
                    pipeline, traits, flows.queues.mean[queue, here], flows.queues.excess[queue, here], room
                )
            for link in range(first - 1, flows.links.start[part + 1]):
                if link < first:
                    source, requests = (part, parent[here]), flows.requests[at]
                else:
                    source, requests = (flows.links.child[link], here), flows.removals[link, here]
                if requests > 0:
                    if room is not None:
                        row = shelves.rows[shelves.start[source] :]
                    share, mean, variance = (
                        requests / flows.demand[source],
                        shelves.backorders[source],
                        shelves.variance[source],
                    )
                    pipeline = with_source(pipeline, flows.traits[source[0]], share, mean, variance, row, room)
            pipeline = with_batch(pipeline, flows.batch[at], room)
            short = backorders_of(pipeline, traits, stock[at], is_poisson, room)
            shelves.backorders[at], shelves.variance[at] = short.mean, short.variance
            shelves.fill_rate[at] = fill_rate_of(pipeline, traits, stock[at], short, is_poisson, room)
            shelves.pipeline[at], shelves.pipeline_variance[at] = (
                pipeline.mean,
                fitted_variance(pipeline, traits, is_poisson),
            )
            if room is not None:
                steps, end = pipeline.steps, used + TERMS + int(room.backorders[SIZE])
                if steps == FITTED or end > len(shelves.rows):
                    return TOO_WIDE if steps == FITTED else NO_SPACE
                copy_row(room.backorders, shelves.rows[used:])
                shelves.start[at], used = used, end
    return DONE
