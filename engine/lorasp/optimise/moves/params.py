"""The local search's tuning numbers. benchmarks/fleets.py shows what a change does to time and cost.

Kernels read `MoveParams` and `WalkParams`, so those are named tuples. Work is counted in shelves evaluated, of which
a core does some five million a second; limiting work and not time makes every run repeatable.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple


class MoveParams(NamedTuple):
    stride: float = 1 / 16  # Of a pipeline's standard deviation: a smaller step changes the cost by noise only.
    rough_stride: float = 1 / 4  # Near its best level cost is flat, so this misses it by little.
    patience: int = 3  # Steps at a depot that may fail to pay before all its sites can give up a spare.
    further_patience: int = 4  # Under a least fill rate, steps gain nothing at all until a site gives up a spare.
    least_saving_tail: float = 0.01  # A shelf that runs out less often hardly ever holds up another's least stock.
    near_miss: float = 0.5  # Of its spares' cost: a step that loses less is close to paying, and gets one more try.
    first_safety: float = 0.5  # Standard deviations of stock for a new pipeline; tuned depots end near this.
    least_safety: float = -3.0  # The range that a stock keeps as its pipeline changes. Beyond it the shelf is
    most_safety: float = 4.0  # always empty or never, and the figure says nothing.
    change: float = 0.03  # A pipeline that changed by less than this share seldom wants another stock.
    rough_change: float = 0.15  # Rough tuning leaves such changes to the sites, and to the kept safety stock.
    margin: float = 0.02  # Of a move's most saving: what careful tuning can gain over rough tuning.
    assembly_margin: float = 0.15  # The same where the children may choose again too.
    many_dependants: int = 16  # With more locations under it, a shelf's small changes are priced and not passed on,
    small_change: float = 0.15  # as long as its demand stays within this share.
    probe: float = 0.01  # The longer wait, as a share, by which that price is measured.
    hopeless: float = 0.04  # A move that missed by this share of its most saving is not tried at similar prices.
    shadow_factor: float = 4.0  # The first steps in the shadow price of owned spares: about one spare a shelf.
    last_shadow_factor: float = 1.15  # A smaller step seldom moves a spare.
    least_shadow: float = 1e-3  # Of a spare's or a backorder's cost. A spare worth less may as well stay unplaced.
    least_tail: float = 1e-4  # Nor is an owned spare put on a shelf that runs out less often than this.
    far_tail: float = 0.999999  # A shelf this sure to be empty is filled
    far_stride: float = 1 / 8  # by this share of its backorders at a time, since every spare is worth the same there.
    spares_per_unit: float = 1.5  # A unit more in a pipeline takes a spare, and some safety stock on top.
    most_waiting_cost: float = 4.0  # Times that estimate: the most that doing away with a queue may save.


class WalkParams(NamedTuple):
    """The walk's mix of disturbances, which reached the best known plan most often in benchmarks/agreement.py."""

    trials: int = 30  # Of each excursion. With ten, a change of decisions had too few to fit the stock round it.
    most_leeway: float = 0.02  # Of the cost: what a trial may add and still be kept. It is drawn for each excursion,
    leeway_range: float = 0.03  # down to this share of the most, since cases differ in the size of their steps.
    leap_leeway: float = 0.15  # The same for a leap, whose stock is still far from its best.
    price_range: float = 4.0  # A leap's stock is tuned to prices off by up to this factor: about two spares a shelf.
    slack_worth: float = 0.3  # Of its price: room under a target helps later trials, but may never be used.
    cash_excess: float = 2.0  # Times its price: cash beyond the limit must not look like a saving.
    large_share: float = 0.6  # Of the work, for excursions that begin with leaps.
    tester_share: float = 0.1  # This and the next are shares of the leaps. The rest change decisions.
    location_share: float = 0.1
    further_share: float = 0.5  # The chance of one more leap: several families often have to change together.
    resource_share: float = 0.2  # Of the changes to decisions: those for all users of a resource.
    near_miss: float = 0.1  # A move that missed by this share of its most saving is drawn half as often as a tie,
    near_factor: float = 10.0  # or by so many times more if it is for all users, who share the resource's price.
    taking_share: float = 0.6  # Taking a spare forces others in; an added one is often just trimmed again.
    dearer_share: float = 0.5  # The chance of drawing another shelf and keeping the dearer: those make the large steps.
    both_share: float = 0.3  # Of the leaps: those that also disturb the stock, to get past a spare that tuning keeps.
    tie_worth: float = 1e-6  # Of two plans with one cost, the more available wins.
    moving_share: float = 0.3  # Of the changes to stock: those that move a spare, which fitting alone would undo.
    lending_share: float = 0.15  # Of those at a member of a lending group: the part is lent, or no longer, as well.
    least_tail: float = 1e-4  # A shelf that runs out less often has no use for another spare.
    attempts: int = 50  # Draws for a disturbance that changes anything.


@dataclass(frozen=True, slots=True)
class SearchParams:
    task_shelves: int = 500  # A task of this size outweighs handing it to a thread.
    quick_shelves: int = 5_000  # Evaluating this many once is over before threads would have started.
    long_pipeline: float = 2_000  # Units. From here one call of a kernel may take too long for Stop to wait.
    most_tasks: int = 64  # Enough for any desktop's cores. The split must not depend on their number.
    price_steps: int = 30  # Corrections of the prices; they mostly settle in under ten.
    largest_price_step: float = 2.0  # In the logarithm of a price.
    step_growth: float = 1.5  # Of a price's steps while its error hardly falls,
    step_shrinking: float = 0.4  # and once it changes sign: under a half, so that they die down between two plans.
    stock_passes: int = 4  # Over the parts round those that improved; the last seldom finds any.
    calibrations: int = 3  # Tries at fitting a plan, each allowing for what a fresh evaluation found it short of.
    balanced: float = 0.01  # The loss is near enough to its limit for a mix of plans to close the rest.
    small_balanced: float = 0.05  # In a small case one spare moves the loss by more, and the price only hops round it.
    retune_after: float = 0.1  # A change in log price that is worth tuning the depots for; the sites follow at once.
    rounds: int = 8  # Of decisions and installations; the gains are mostly gone after three.
    second_chance: float = 0.1  # Of its most saving. A move that missed by more in the first sweep seldom pays later.
    long_work: int = 5_000_000  # About a second. A search that has taken longer shows its plan before it goes on.
    least_gain: float = 5e-5  # Of the cost, for another round: a tenth of the default gap.
    least_settled_gain: float = 5e-4  # The same where no installation has moved, which leaves little to follow.
    # Multiples of the prices, walked up and back, then down and back. A family that crosses to another kind of plan
    # at one end tends to stay with it on the way home, which gets it over steps too large for single moves.
    excursions: tuple[tuple[float, ...], ...] = ((1.1, 1.25, 1.6, 1.2, 1.0), (0.9, 0.8, 0.6, 0.85, 1.0))
    wide_excursions: tuple[tuple[float, ...], ...] = ((2.0, 4.0, 1.5, 1.0), (0.5, 0.25, 0.65, 1.0))
    short_excursions: tuple[tuple[float, ...], ...] = ((1.15,), (0.87,))  # For the iterations, of which there are many.
    large_shelves: int = 20_000  # From here there are so many small steps that a few plans mix well, and at once.
    large_excursions: tuple[tuple[float, ...], ...] = ((1.1, 1.4), (0.9, 0.7))
    large_price_steps: int = 4  # Between two sweeps; the rounds that follow do the rest.
    topping_up: tuple[float, ...] = (1.03, 1.1, 1.3)  # Of balanced prices; the first mostly meets the targets.
    small_shelves: int = 1_000  # Up to here single steps weigh more than the gap, and the extra searches are cheap.
    compact_locations: int = 30  # A step at a depot reaches all sites, so trying every step grows with their square.
    small_work: int = 2_500_000  # After this no further descent is begun; many common parts make each one dear.
    mixes: int = 3  # Each mix starts from the plan of the one before; the third seldom gains.
    work_of_round: int = 300_000  # After this much, the walk starts again from the best plan.
    stocking_share: float = 0.05  # Of a walk's usual work, for each of the iterations.
    wide_gap: float = 0.03  # Where prices leave this share of its cost open, a frontier point would get a whole walk.
    refit_growth: float = 1.6  # The share is this power of the gap over that, since a wide gap hides more plans,
    most_refit: float = 0.6  # but no more than this: its neighbours walk too.
    few_components: int = 35  # With fewer, each step weighs more and a mix takes less, so a frontier takes more care,
    most_care: float = 4.0  # up to this multiple. It doubles the frontier's time, and leaves few points 0.2% dear.
    least_gap: float = 0.001  # Half of what two answers may differ by. A point this near gets no more work.
    remix_gap: float = 0.005  # Under this the walk alone closes the gap sooner than more mixes.
    far_gap: float = 0.012  # From here a mix may need other installations, and stock for quite other prices:
    far_excursions: tuple[tuple[float, ...], ...] = ((3.0, 9.0), (0.33,))
    other_installations: int = 3  # Sets that are mixed under; the prices rank them only roughly.
    wait_change: float = 0.5  # A column whose testers' waits have changed by this share is still worth a try.
    small_care: float = 3.0  # See `Memory.care`. With 1 the mixes lacked columns, and 10 found no more.
    noted_members: int = 3  # A sweep has room for a column from every move, if clusters are this large on average.
    walks: int = 2  # They run side by side. Their number must not depend on that of the cores.
    walk_work: int = 600_000  # A fifth of a second. More finds more only beyond `far_gap`, where it grows with the gap
    most_walks: float = 3.0  # up to this multiple; five times as much found little more.
    walk_work_per_shelf: int = 20_000  # A tiny case has seen all its plans sooner.
    dear_share: float = 1e-3  # Of the cost. A cheaper installation in the wrong place matters little,
    most_relocated: int = 5  # and each try costs a fifth of a sweep or so.
    worth_giving_up: float = 0.5  # A site is tried without spares if they cost this share of their worth,
    most_lost: float = 0.5  # and it would then lose this share of its availability at least,
    most_given_up: int = 3  # for so many sites at most.
    tracing_steps: int = 3  # Corrections of the prices from one point of the frontier to the next.
    sweep_after: float = 1.1  # Along the frontier, the change in log price after which decisions are looked at again.
    small_sweep_after: float = 0.28  # A small case can afford it at almost every point.
    ageing: float = 0.25  # Of a move's most saving: what other stock may gain for it, per unit of log price.
    exactly_decided_shelves: int = 5_000  # An exact shelf costs ten fitted ones, and decisions seldom change with it.
    reach_starts: int = 30  # For the most available plan of a small case; each takes a millisecond.
    most_archived_shelves: int = 30_000_000  # In all columns together: 120 MB.


MOVES, WALK, SEARCH = MoveParams(), WalkParams(), SearchParams()
