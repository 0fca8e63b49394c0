"""The records that hold the search's working copy of a plan. The compiled moves change them in place.

The search has two modes. *Priced*, it minimises cost plus each group's loss times its price; clusters of families
are then independent, and threads work on different ones at once. *Tracking*, it keeps each group's loss up to date,
so that one thread can hold a plan against the targets themselves.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

import numpy as np

from lorasp.model.axes import Floats, Ints
from lorasp.model.records import LENDER, Records, flag, real, record, whole
from lorasp.model.shelf import Room
from lorasp.runtime.jit import by_reference

Mark: TypeAlias = tuple[int, int, int, float, float]  # The three journals' lengths, the cost and the penalty.

PLACE = record(
    copies=real,  # Not LENDER first: Numba warns of a record that begins with the whole of another.
    **LENDER,
    members=whole,  # The number of rows in the lending group under it.
    lending_cost=real,
    return_years=real,
    parent=whole,
    end=whole,  # One past the last location under it.
    depth=whole,
    first_group=whole,
    last_group=whole,
    lends=flag,
    buys=flag,
    outsourced=flag,
)
GROUP = record(
    price=real,  # What the search pays for a unit of its loss.
    loss=real,  # Of all its LRUs. This and the next are up to date only while tracking.
    availability=real,
    ceiling=real,  # The availability that planned downtime leaves.
)
COMPONENT = record(
    share=real,
    parent=whole,
    end=whole,
    part=whole,
    family=whole,
    next=whole,  # The next position of the same part, or -1.
    first_need=whole,
    last_need=whole,
    repairs_changed=flag,
)
PART = record(
    holding=real,
    owned=real,
    position=whole,  # The part's first position.
    # Slices of State.lists, each ending where the next begins.
    children=whole,  # The components that its repairs replace, sorted by their part.
    users=whole,  # The parts that have it as a child.
    above=whole,  # Itself and all parts that contain it, deepest first.
    queues=whole,  # Its positions' needs of resources with a queue, sorted by resource.
    lists_end=whole,
    # The parts with stale shelves are a linked list, by falling number; `low` and `high` enclose those shelves.
    next_stale=whole,
    low=whole,
    high=whole,
    may_be_lent=flag,  # All its positions are LRUs.
    is_protected=flag,  # It has a least fill rate, or a part that contains it has.
    needs_tuning=flag,  # A part that it waits on, or that waits on it, has got other stock.
    is_stale=flag,
)
NEED = record(job_years=real, component=whole, action=whole, resource=whole)
ROUTE = record(  # A component at a location: what the model says, and the flows as in Flows.
    **dict.fromkeys(("repair_cost", "discard_cost", "move_cost", "repair_years", "purchase_years", "ship_years"), real),
    **dict.fromkeys(("repaired_share", "scrapped_share", "moved_share"), real),
    **dict.fromkeys(("removals", "failed", "repaired", "moved", "ordered", "bought", "demand"), real),
    **dict.fromkeys(("own", "variable"), real),
    component=whole,
    here=whole,
    action=whole,
    usable=np.int8,  # A bit for each action that may be taken.
    outcomes=whole,  # A bit for each action that some units undergo here.
    is_noted=flag,
)
SHELF = record(  # A part at a location.
    holding=real,  # Of one more spare at every copy. Priced, a part with owned spares has its shadow price here.
    copies=real,
    own=real,  # As in PartFlows.
    queued=real,  # The units in queues,
    excess=real,  # and what they add to the variance beyond that.
    demand=real,
    requests=real,
    mean=real,  # The mean of the pipeline,
    tuned_mean=real,  # and what that was when the stock was last tuned.
    deviation=real,  # The pipeline's standard deviation: the scale on which its stock matters.
    backorders=real,
    variance=real,  # Of the backorders.
    tail=real,  # The chance of any backorder.
    # For a shelf with many dependants: the wait and demand that they last saw, what a year more of waiting costs
    # them (0 if unknown), and the penalty entered for a change that they have not seen.
    **dict.fromkeys(("seen_wait", "seen_demand", "slope", "deferred"), real),
    least_fill_rate=real,  # 0 if it has none, or if its level is pinned.
    least_stock=whole,  # The lowest level with that fill rate, if `is_least_known`.
    # For a shelf that is lent: its fill rate by itself, what a spare fewer and one more add to that, what its loans
    # cost, and what a unit more in its pipeline costs the group. Its `tail` is at least the group's.
    fill_rate=real,
    fill_steps=np.dtype((np.float32, 2)),
    loan_cost=real,
    mean_worth=real,
    stock=whole,
    batch=whole,  # As in PartFlows.
    part=whole,
    here=whole,
    is_free=flag,  # The search chooses its stock.
    is_last=flag,  # Nothing waits on it but systems, so its best stock follows from their price.
    is_least_known=flag,
    is_held_up=flag,  # It stood at its least stock when it was last evaluated.
    is_lent=flag,  # Its group lends the part whenever it can. All members agree.
    is_stale=flag,
    is_rerouted=flag,
)
GUESS = record(  # Scratch space for a member of the lending group whose stock is being chosen.
    borrowed=real,  # The share of its demand that it borrows,
    borrowing=real,  # and what borrowing all of it would add to the objective.
    steps=np.dtype((whole, 2)),  # The change of stock downwards and upwards,
    placed=np.dtype((real, 2)),  # and what each spare of it adds to the objective by being at this member.
    change=whole,  # The change of stock that is being tried.
)
INSTALLATION = record(  # A resource at a location.
    first_cost=real,  # The yearly cost of its first unit, which is paid if it has any user.
    surcharge=real,  # Paid by each user, to drive them away.
    unit_cost=real,  # The yearly cost of each further unit.
    max_utilisation=real,
    load=real,
    load_years=real,
    waiting_cost=real,  # Roughly what a year more of waiting would cost its users in spares.
    further_cost=real,  # What all units beyond the first cost; it is part of the total cost.
    wait=real,  # The wait that the shelves were evaluated with; it follows the load only in `update_queues`.
    wait_variance=real,
    users=whole,
    extra_units=whole,  # Beyond the fewest that carry the load, as far as the most allow.
    pinned_units=whole,
    most_units=whole,
)
TOTALS = record(
    cost=real,  # The yearly cost, apart from `equipment`.
    equipment=real,  # The first costs of the installations in use.
    penalty=real,  # The priced loss.
    dearest=real,  # The highest price of one backorder anywhere.
    tolerance=real,  # A gain in the objective that is only rounding.
    overload_cost=real,  # The penalty on overloaded testers, which is more than any plan costs.
    work=whole,  # Roughly the shelves evaluated.
    random=np.uint64,
    shelves_logged=whole,
    routes_logged=whole,
    losses_logged=whole,
    first_stale=whole,
    moved_top=whole,  # Shelves above this location may defer; -1 while none may.
    is_priced=flag,
    is_rough=flag,  # Stock is tuned in large steps and with little patience.
    is_smooth=flag,  # Testers are paid for by their load, as if any fraction of one could be had.
    is_poisson=flag,
    is_exact=flag,
    must_stop=flag,  # Set by another thread.
)

NARROW = 96  # The length of a shelf's row in `State.terms`; enough for pipelines of up to some 150 units.
WIDE = 4096  # The length of a row to work in.


@by_reference
class State(NamedTuple):
    places: Records  # [L]
    components: Records  # [C]
    parts: Records  # [P]
    needs: Records
    lists: Ints
    groups: Records  # [G]
    traits: Records  # [P]. This and `positions` are as in the evaluator.
    positions: Records  # [F, G]
    losses: Floats  # [F, G]
    routes: Records  # [C, L]
    shelves: Records  # [P, L]
    terms: Floats  # [P, L, NARROW]: under `exact`, the distribution of the backorders; of size 0 if too wide.
    # Each thread has its own copy of the fields below.
    installations: Records  # [R, L]
    totals: Records  # [1]
    shelf_journal: Records  # Copies from before a change, so that it is undone without working anything out.
    route_journal: Records
    loss_journal: Floats  # [changes, 3]: family, group, loss.
    term_journal: Floats  # The `terms` of each entry in the shelf journal.
    guesses: Records  # [L]
    room: Room
