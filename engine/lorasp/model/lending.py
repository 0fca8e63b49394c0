"""One part in a lending group: its members' shelves as one, and what each member then borrows and waits for.

The evaluator, the sampler and the local search all add up the members with `with_member`, take the group's backorders
and fill rate from `group_pipeline` as for any shelf, and end with `member_share`.
docs/development/methods.md has the formulas.
"""

from __future__ import annotations

from typing import NamedTuple

from lorasp.model.backorders import uncertainty_excess
from lorasp.model.records import Record
from lorasp.model.shelf import FITTED, Pipeline
from lorasp.runtime.jit import compiled_inline


class Member(NamedTuple):
    """One copy of a member, as it would be without lending."""

    own: float  # This and the next two are as in PartFlows.
    demand: float
    requests: float
    mean: float  # The mean of its pipeline,
    variance: float  # and the variance that it is fitted to.
    fill_rate: float
    stock: int


class Group(NamedTuple):
    """Sums over all copies of the members."""

    own: float = 0.0
    demand: float = 0.0
    requests: float = 0.0
    squared_requests: float = 0.0
    mean: float = 0.0
    variance: float = 0.0  # Without what uncertain rates add, since the members have those in common.
    stock: float = 0.0
    stock_years: float = 0.0  # Each spare times its ship time.
    unfilled: float = 0.0  # The requests a year of members that are out,
    unfilled_years: float = 0.0  # and each times its ship time.


NO_MEMBERS = Group()


@compiled_inline
def with_member(group: Group, part: Record, place: Record, member: Member) -> Group:
    count, unfilled = place.count, place.count * member.requests * (1 - member.fill_rate)
    return Group(
        group.own + count * member.own,
        group.demand + count * member.demand,
        group.requests + count * member.requests,
        group.squared_requests + count * member.requests**2,
        group.mean + count * member.mean,
        group.variance + count * (member.variance - uncertainty_excess(part.rate_variance, member.own, member.mean)),
        group.stock + count * member.stock,
        group.stock_years + count * member.stock * place.ship_years,
        group.unfilled + unfilled,
        group.unfilled_years + unfilled * place.ship_years,
    )


@compiled_inline
def detour(group: Group) -> float:
    """Return the extra units under way because a replacement goes to the lender, and not to the borrower."""
    return max(0.0, group.unfilled * group.stock_years / group.stock - group.unfilled_years) if group.stock else 0.0


@compiled_inline
def group_pipeline(group: Group, part: Record, demand: float, backorders: float, variance: float) -> Pipeline:
    """Return the group's pipeline, given the demand and the backorders' mean and variance at the shelf above.

    All members wait on that shelf, so their pipelines rise together.
    """
    ratio, further = part.variance_to_mean, detour(group)
    pairs = (group.requests**2 - group.squared_requests) / demand**2 if group.requests > 0 else 0.0
    spread = group.variance + pairs * (variance - ratio * backorders) + ratio * further
    return Pipeline(group.own, group.mean + further, spread, FITTED, 1)


@compiled_inline
def member_share(
    demand: float, stock: int, own_fill_rate: float, group: Group, fill_rate: float
) -> tuple[float, float]:
    """Return a member's fill rate, and the share of its demand that it borrows, given the group's `fill_rate`.

    While all are out, the next unit goes to whoever waits. That is no loan if it was on its way there anyhow.
    """
    filled, own_share = min(own_fill_rate, fill_rate), demand / group.demand if stock else 0.0
    return filled, fill_rate - filled + (1 - fill_rate) * (1 - own_share)
