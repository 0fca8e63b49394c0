"""The loans of a plan. Nothing but systems waits on a shelf that lends, so they are worked out after all shelves."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lorasp.model.arrays import Network
from lorasp.model.axes import Flags, Floats, Ints
from lorasp.model.fill_rates import fill_rate_of
from lorasp.model.lending import NO_MEMBERS, Member, group_pipeline, member_share, with_member
from lorasp.model.pipelines import PartFlows, Shelves
from lorasp.model.records import Records, members_of
from lorasp.model.shelf import backorders_of, fitted_variance
from lorasp.runtime.jit import compiled_in_place


class Supply(NamedTuple):
    """What the systems at one copy of a location draw on; each array is [P, L].

    Where a part is lent, the first three have the group's demand, stock, pipeline and backorders.
    """

    flows: PartFlows
    stock: Ints
    shelves: Shelves
    lent: Flags
    per_year: Floats  # The loans that the location receives in a year.
    loan_years: Floats  # The mean time that a removal waits for a loan.
    backorders: Floats  # The location's own backorders, with the loans that are under way.
    fill_rate: Floats


def can_lend(network: Network, flows: PartFlows, stock: Ints) -> Flags:
    """[P, L]: whether a plan may lend the part in the group that the location supplies."""
    possible = np.zeros(stock.shape, dtype=bool)
    for above in np.unique(network.parent[network.lends]):
        members = network.lends & (network.parent == above)
        is_used = stock[:, members].any(axis=1) & flows.demand[:, members].any(axis=1)
        possible[:, above] = is_used & (flows.batch[:, members] == 1).all(axis=1)
    possible[flows.links.child] = False
    return possible


def supply_of(network: Network, flows: PartFlows, stock: Ints, shelves: Shelves, lends: Flags, formula: str) -> Supply:
    """Work out the loans. `lends` [P, L] is `can_lend` less the plan's exceptions.

    A group's pipeline is fitted to two moments under `exact` too.
    """
    lent, (per_year, loan_years) = lends[:, network.parent] & network.lends, np.zeros((2, *stock.shape))
    if not lent.any():
        return Supply(flows, stock, shelves, lent, per_year, loan_years, shelves.backorders, shelves.fill_rate)
    pooled = shelves._replace(
        **{name: getattr(shelves, name).copy() for name in ("backorders", "pipeline", "pipeline_variance")},
        start=np.where(lent, -1, shelves.start) if shelves.start.size else shelves.start,
    )
    own = shelves.backorders.copy(), shelves.fill_rate.copy()
    supply = Supply(flows._replace(demand=flows.demand.copy()), stock.copy(), pooled, lent, per_year, loan_years, *own)
    _lend(supply, members_of(network), lends, formula == "metric")
    return supply


@compiled_in_place
def _lend(supply: Supply, places: Records, lends: Flags, is_poisson: bool) -> None:
    """Fill in the supply of each lending group. A member's own figures are read before the group's take their place."""
    flows, stock, shelves = supply.flows, supply.stock, supply.shelves
    for part in range(len(stock)):
        for above in range(len(places)):
            if not lends[part, above]:
                continue
            group, traits, here = NO_MEMBERS, flows.traits[part], places[above].first_member
            while here >= 0:
                at = part, here
                moments = shelves.pipeline[at], shelves.pipeline_variance[at]
                asked = flows.own[at], flows.demand[at], flows.requests[at]
                member = Member(*asked, *moments, supply.fill_rate[at], stock[at])
                group, here = with_member(group, traits, places[here], member), places[here].next_member
            at, spares = (part, above), int(group.stock)
            pipeline = group_pipeline(group, traits, flows.demand[at], shelves.backorders[at], shelves.variance[at])
            short = backorders_of(pipeline, traits, spares, is_poisson, None)
            fill_rate = fill_rate_of(pipeline, traits, spares, short, is_poisson, None)
            here = places[above].first_member
            while here >= 0:
                at, demand = (part, here), flows.demand[part, here]
                supply.fill_rate[at], borrowed = member_share(demand, stock[at], supply.fill_rate[at], group, fill_rate)
                supply.per_year[at], supply.loan_years[at] = demand * borrowed, borrowed * places[here].lending_years
                supply.backorders[at] = demand * (short.mean / group.demand + supply.loan_years[at])
                flows.demand[at], stock[at], shelves.backorders[at] = group.demand, spares, short.mean
                shelves.pipeline[at] = pipeline.mean
                shelves.pipeline_variance[at] = fitted_variance(pipeline, traits, is_poisson)
                here = places[here].next_member
