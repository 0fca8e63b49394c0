"""A case as arrays, with every default and override worked out.

`axes` names the axes. Components and locations are in depth-first order, so a parent comes before its children and
a subtree is one slice.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lorasp.case.tables import Case
from lorasp.model.axes import DISCARD, MOVE, REPAIR, Actions, Flags, Floats, Ints, ratio
from lorasp.model.fleet import Fleet, Minimum

NO_LIMIT = 2**40  # Units of a resource; more than can be entered.


@dataclass(frozen=True, kw_only=True)
class _Nodes:
    """The rows of a tree, in depth-first order."""

    ids: tuple[str, ...]
    rows: Ints  # Each node's row in the case's table.
    parent: Ints  # -1 for the top of the network, and for an LRU.
    depth: Ints  # 0 where there is no parent.

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.ids)}

    @cached_property
    def end(self) -> Ints:
        """For each node, the number that follows that of its last descendant."""
        ends, parents = list(range(1, len(self) + 1)), self.parent.tolist()
        for node in reversed(range(len(self))):
            if parents[node] >= 0:
                ends[parents[node]] = max(ends[parents[node]], ends[node])
        return np.array(ends, dtype=np.int64)


@dataclass(frozen=True, kw_only=True)
class Network(_Nodes):
    """The location rows; each array is [L]."""

    count: Floats  # The copies of the row under one copy of its parent.
    copies: Floats  # The copies of the row in the whole network.
    systems: Floats  # The systems of all types at one copy.
    hours: Floats  # The mean usage of one of those systems in a year.
    return_years: Floats
    stocks: Flags
    outsourced: Flags
    buys: Flags
    min_availability: Floats  # 0 where there is none.
    lends: Flags  # It is a member of the lending group under its parent.
    lending_years: Floats  # This and the next two are 0 where the case has a blank.
    lending_cost: Floats
    ship_years: Floats  # The location's own ship time, which an option may override for a component.

    @cached_property
    def share_under(self) -> Floats:
        """Each row's share of the fleet's operating hours, with the rows under it."""
        running = np.append(0.0, np.cumsum(self.systems * self.hours * self.copies))
        return (running[self.end] - running[:-1]) / running[-1]

    @property
    def is_symmetric(self) -> bool:
        """Whether the network is one chain of rows, with systems at the bottom only."""
        return bool((self.depth == np.arange(len(self))).all() and not self.systems[:-1].any())


@dataclass(frozen=True, kw_only=True)
class Product(_Nodes):
    """The components that fail [C], and their parts [P], numbered so that a part precedes its child parts.

    A mode is one more LRU here, and one more position of its own LRU's part, whose family it follows. It is fitted to
    no system, and so has no loss: it only routes a share of its owner's removals.
    """

    owner: Ints  # For a mode its LRU; for any other component, itself.
    is_in_place: Flags  # A mode that takes no unit off.
    quantity: Floats
    rate: Floats  # The failures of one unit in an hour; for an LRU, with those of its modes.
    share: Floats  # Removals per repair of the parent; for an LRU, those it routes per hour that `quantity` units run.
    scrap_rate: Floats  # The share of the units taken into repair, whatever they were removed for.
    part: Ints
    part_numbers: tuple[str | None, ...]  # [P]
    price: Floats  # [P]
    holding: Floats  # [P]: the cost of holding one spare for a year.
    owned: Floats  # [P]: the spares that are owned already, in the whole network.
    rate_variance: Floats  # [P]: the variance of the failure rate over its square; 0 unless a plan is hedged.
    variance_to_mean: Floats  # [P], of the demand.
    order_quantity: Ints  # [P]

    @cached_property
    def lrus(self) -> Ints:
        return np.flatnonzero(self.parent < 0)

    @cached_property
    def family(self) -> Ints:
        """For each component, the number of its LRU among `lrus`."""
        return np.cumsum(self.parent < 0) - 1

    @cached_property
    def is_mode(self) -> Flags:
        return self.owner != np.arange(len(self))

    @cached_property
    def above(self) -> Ints:
        """For each component, the parent that the user entered, which for a mode is its LRU."""
        return np.where(self.is_mode, self.owner, self.parent)

    @cached_property
    def owner_family(self) -> Ints:
        """[F]: each family's own number, but for a mode's family the number of its LRU's."""
        return self.family[self.owner[self.lrus]]

    @cached_property
    def whole_family(self) -> Ints:
        """[C]: like `family`, but with the modes and their descendants in the family of their LRU."""
        return self.owner_family[self.family]

    @cached_property
    def whole_starts(self) -> Ints:
        """[F + 1]: the first component of each `whole_family`. That of a mode is empty."""
        return np.searchsorted(self.whole_family, np.arange(len(self.lrus) + 1))

    def with_modes(self, amounts: Floats) -> Floats:
        """[F, ...]: for each LRU, the sum of the `amounts` of its own row and its modes; 0 for a mode."""
        sums = np.zeros_like(amounts)
        np.add.at(sums, self.owner_family, amounts)
        return sums

    @cached_property
    def indentures(self) -> list[Ints]:
        """The components of each indenture level, LRUs first."""
        return [np.flatnonzero(self.depth == depth) for depth in range(self.depth.max(initial=-1) + 1)]

    @cached_property
    def positions(self) -> list[list[int]]:
        """The components of each part, modes included."""
        positions: list[list[int]] = [[] for _ in self.part_numbers]
        for component, part in enumerate(self.part.tolist()):
            positions[part].append(component)
        return positions

    def part_name(self, part: int) -> str:
        """Return the part's number, or else the id of its first position."""
        return self.part_numbers[part] or self.ids[self.positions[part][0]]


@dataclass(frozen=True, kw_only=True)
class Resources:
    ids: tuple[str, ...]
    rows: Ints
    cost: Floats  # [R, L], per year at one copy.
    allowed: Flags  # [R, L]
    pinned: Flags  # [R, L]: stands there whether used or not.
    pinned_away: Flags  # [R, L]
    needs: Ints  # [needs, 3]: component, action and resource, sorted in that order.
    job_years: Floats  # [needs]: the share of one unit's year that a job takes; 0 if the resource has no limit.
    is_limited: Flags  # [R]: a unit can work only so many hours.
    max_utilisation: Floats  # [R]
    pinned_units: Ints  # [R, L]; 0 where the number is free.
    max_units: Ints  # [R, L], at one copy; NO_LIMIT where it is blank. Like a pin, it binds only the optimisers.

    @property
    def has_queue(self) -> Flags:
        """[R]: whether any job takes up some of the resource's limited hours."""
        return np.bincount(self.needs[:, 2], self.job_years, minlength=len(self.ids)) > 0

    @property
    def available(self) -> Flags:
        """[R, L]: where an optimiser may put each resource."""
        return self.allowed & ~self.pinned_away & (self.max_units > 0)

    @property
    def most_units(self) -> Ints:
        """[R, L]: the most units that an optimiser may put there, by a pin or else by the limit."""
        return np.where(self.pinned_units > 0, self.pinned_units, self.max_units)

    @property
    def can_fill_up(self) -> Flags:
        """[R, L]: whether the testers there can take only so much work, because their number is limited."""
        return (self.most_units < NO_LIMIT) & self.available & self.has_queue[:, None]


class Work(NamedTuple):
    """The units that each LRU or mode routes for one cause, and what a repair means for them."""

    units: Floats  # [F], for each failure of the whole LRU.
    cost: Floats  # [F, L]: the cost of the work on one unit,
    years: Floats


@dataclass(frozen=True, kw_only=True)
class Model:
    network: Network
    product: Product
    resources: Resources
    fleet: Fleet
    allowed: Flags  # [C, L, 3]: not excluded by the case.
    unpinned: Flags  # [C, L, 3]: not ruled out by a pinned decision.
    cost: Floats  # [C, L, 3], per unit.
    years: Floats  # [C, L, 3]: repair time, purchase time, ship time into the location.
    success: Floats  # [C, L]
    in_place: Floats  # [C, L]: repairs in place in a year at one copy, whatever the plan,
    in_place_cost: Floats  # and what they cost.
    pinned_stock: Ints  # [P, L], -1 where the level is free.
    life_years: float
    discount_rate: float
    case: Case = field(repr=False)  # The case as it was entered, which only the warnings read.
    works: Mapping[str, Work] = field(default_factory=dict)  # By cause. Only results read them.

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.product), len(self.network)

    @cached_property
    def group_share(self) -> Floats:
        """[G]: each group's share of all systems, over all its copies."""
        systems = self.fleet.systems * self.network.copies[self.fleet.location]
        return systems / systems.sum()

    @cached_property
    def minima(self) -> tuple[Minimum, ...]:
        """The least availabilities of sites and of system types, as far as they have systems."""
        network, fleet = self.network, self.fleet
        sites = np.flatnonzero(network.min_availability)
        wanted: list[tuple[str, Flags, float, str | None, str | None]] = [
            (f"at '{network.ids[n]}'", fleet.location == n, network.min_availability[n], network.ids[n], None)
            for n in sites
        ]
        wanted += [
            (f"of type '{fleet.type_ids[n]}'", fleet.system_type == n, fleet.type_minimum[n], None, fleet.type_ids[n])
            for n in np.flatnonzero(fleet.type_minimum)
        ]
        return tuple(
            Minimum(where, self.group_share * among / (self.group_share @ among), float(least), location, system_type)
            for where, among, least, location, system_type in wanted
            if among.any()
        )

    @cached_property
    def target_weights(self) -> Floats:
        """[targets, G]: each group's weight in the fleet's availability, and then in that of each minimum."""
        return np.array([self.group_share, *(minimum.weights for minimum in self.minima)])

    def least_availabilities(self, target: float) -> Floats:
        """[targets]: this target for the fleet, and then each minimum."""
        return np.array([target, *(minimum.least for minimum in self.minima)])

    def without_pins(self) -> Model:
        """Return the same model with every decision and resource left to choose."""
        resources = replace(self.resources, pinned_away=np.zeros_like(self.resources.pinned_away))
        return replace(self, resources=resources, unpinned=np.ones_like(self.unpinned))

    def without_max_units(self) -> Model:
        unlimited = np.full_like(self.resources.max_units, NO_LIMIT)
        return replace(self, resources=replace(self.resources, max_units=unlimited))

    def without_forced_stock(self) -> Model:
        """Return the same model without order quantities and least fill rates."""
        product = replace(self.product, order_quantity=np.ones_like(self.product.order_quantity))
        return replace(self, product=product, fleet=replace(self.fleet, min_fill_rate=0 * self.fleet.min_fill_rate))

    def without_costs(self) -> Model:
        """Return the same model with repairs, moves, resources and spares all free."""
        product = replace(self.product, holding=np.zeros_like(self.product.holding))
        resources = replace(self.resources, cost=np.zeros_like(self.resources.cost))
        cost, in_place = np.zeros_like(self.cost), np.zeros_like(self.in_place_cost)
        return replace(self, cost=cost, in_place_cost=in_place, product=product, resources=resources)

    @cached_property
    def longest_pipeline(self) -> float:
        """About the most units that any plan has in one pipeline. The work of evaluating a shelf grows with it."""
        resources, years = self.resources, np.nan_to_num(self.years).max(axis=(1, 2), initial=0.0)
        np.add.at(years, resources.needs[:, 0], resources.job_years)
        caps = resources.max_utilisation[resources.has_queue]
        queued = (caps / np.maximum(1 - caps, 1e-9)).max(initial=0.0)
        lump = self.product.variance_to_mean.max(initial=1.0) - 1
        return float(np.nan_to_num(self.fleet_removals * years).max(initial=0.0) + queued + lump)

    @cached_property
    def repair_split(self) -> Floats:
        """[C, L, 3]: of the units sent to repair, the shares that end up repaired, scrapped and moved."""
        scrap = self.product.scrap_rate[:, None]
        return np.stack([self.success * (1 - scrap), self.success * scrap, 1 - self.success], axis=2)

    @cached_property
    def removals(self) -> Floats:
        """[C, L]: the units a year that come off the systems at one copy; 0 below the LRUs. All demand follows."""
        product, removals = self.product, np.zeros(self.shape)
        routed = product.share[product.lrus]
        whole = product.with_modes(routed)[product.owner_family]
        share = np.divide(routed, whole, out=np.zeros(len(routed)), where=whole != 0)
        removals[product.lrus] = self.fleet.at_locations(self.fleet.removals, self.shape[1])[product.owner_family]
        removals[product.lrus] *= np.nan_to_num(share, nan=1.0)[:, None]
        return removals

    @cached_property
    def fleet_removals(self) -> Floats:
        """[C]: removals per year in the whole fleet, if we repair every parent ourselves."""
        product, removals = self.product, self.removals @ self.network.copies
        for level in product.indentures[1:]:
            parent = product.parent[level]
            removals[level] = removals[parent] * (1 - product.scrap_rate[parent]) * product.share[level]
        return removals

    @cached_property
    def removal_shares(self) -> Floats:
        """[C, L]: the part of `fleet_removals` that comes from the systems at each row."""
        removals = self.removals[self.product.lrus] * self.network.copies
        return ratio(removals, removals.sum(axis=1, keepdims=True))[self.product.family]

    @cached_property
    def units_under(self) -> Floats:
        """[C, L]: the removals per year that come from the systems at or under each location."""
        shares = self.removal_shares.copy()
        for here in range(len(self.network) - 1, 0, -1):
            shares[:, self.network.parent[here]] += shares[:, here]
        return shares * self.fleet_removals[:, None]

    @cached_property
    def fixed_stock(self) -> Ints:
        """[P, L]: the stock level where the optimisers have no choice, and -1 elsewhere."""
        return np.where(self.network.stocks, self.pinned_stock, 0)

    @cached_property
    def least_fill_rate(self) -> Floats:
        """[P, L]: the highest least fill rate of the LRUs removed there, where spares may be held; else 0."""
        fleet, least = self.fleet, np.zeros(self.pinned_stock.shape)
        family, group = np.nonzero((fleet.removals > 0) & (fleet.min_fill_rate > 0)[:, None])
        shelves = self.product.part[self.product.lrus[family]], fleet.location[group]
        np.maximum.at(least, shelves, fleet.min_fill_rate[family])
        return least * self.network.stocks

    @property
    def has_forced_stock(self) -> bool:
        """Whether even the lowest target can take spares that no pin asks for."""
        return bool(self.minima or self.least_fill_rate.any() or (self.product.order_quantity > 1).any())

    @cached_property
    def installation_cost(self) -> Floats:
        """[R, L]: the yearly cost of starting to use a resource at a row, over all its copies."""
        free = self.resources.pinned | self.network.outsourced
        return np.where(free, 0.0, np.nan_to_num(self.resources.cost) * self.network.copies)

    @cached_property
    def fixed_cost(self) -> float:
        """The yearly cost that every plan has: the pinned resources, and the repairs in place."""
        resources = self.resources
        units = np.maximum(resources.pinned_units, 1)
        pinned = (resources.cost * self.network.copies * units)[resources.pinned].sum()
        return float(pinned + (self.in_place_cost * self.network.copies).sum())

    @cached_property
    def usable(self) -> Flags:
        """[C, L, 3]: the choices open to an optimiser."""
        return self.usable_with(self.resources.available)

    def usable_with(self, available: Flags) -> Flags:
        """Return the choices that lead to no dead end, given where resources may stand [R, L].

        A move needs a usable action at the parent location, and a repair one for each child here.
        """
        network, product = self.network, self.product
        equipped = np.ones(self.allowed.shape, dtype=bool)
        component, action, resource = self.resources.needs.T
        need, location = np.nonzero(~(available | network.outsourced)[resource])
        equipped[component[need], location, action[need]] = False

        usable = self.allowed & self.unpinned
        for here in range(len(network)):
            above = network.parent[here]
            possible, choices = equipped[:, here], usable[:, here]
            possible[:, MOVE] &= usable[:, above].any(axis=1) if above >= 0 else False
            choices[:, DISCARD:] &= possible[:, DISCARD:]
            for level in reversed(product.indentures):
                choices[level, REPAIR] &= (possible[level] | (self.repair_split[level, here] == 0)).all(axis=1)
                stuck = product.parent[level[~choices[level].any(axis=1)]]
                if not network.outsourced[here]:
                    possible[stuck[stuck >= 0], REPAIR] = False
        return usable

    def reach(self, choices: Flags) -> tuple[Flags, Flags]:
        """Return where failed units can arrive [C, L] and what can happen to them [C, L, 3], given these choices."""
        network, product = self.network, self.product
        arrives = self.removals != 0  # A blank rate counts as one with removals.
        possible_outcomes = np.zeros(choices.shape, dtype=bool)
        for here in reversed(range(len(network))):
            for depth, level in enumerate(product.indentures):
                if depth and not network.outsourced[here]:
                    is_replaced = product.share[level] != 0  # It is 0 if only the parent's sound units are worked on.
                    arrives[level, here] |= possible_outcomes[product.parent[level], here, REPAIR] & is_replaced
                taken = choices[level, here] & arrives[level, here, None]
                outcomes = taken[:, REPAIR, None] & (self.repair_split[level, here] > 0)
                outcomes[:, DISCARD:] |= taken[:, DISCARD:]
                possible_outcomes[level, here] = outcomes
            if network.parent[here] >= 0:
                arrives[:, network.parent[here]] |= possible_outcomes[:, here, MOVE]
        return arrives, possible_outcomes

    @cached_property
    def resource_uses(self) -> Ints:
        """[3, uses]: each resource, location and component that some plan brings together."""
        component, action, resource = self.resources.needs.T
        need, here = np.nonzero(self.reach(self.usable)[1][component, :, action])
        return np.unique(np.stack([resource[need], here, component[need]]), axis=1)

    @cached_property
    def resource_users(self) -> Floats:
        """[R, L]: how many components can use a resource at a location."""
        users = np.zeros(self.installation_cost.shape)
        np.add.at(users, tuple(self.resource_uses[:2]), 1)
        return users

    def over_needs(self, amounts: Floats) -> Floats:
        """[C, L, 3]: the sums of the amounts for each need [needs, L], by component and action."""
        component, action, _ = self.resources.needs.T
        sums = np.zeros((len(self.product), 3, len(self.network)))
        np.add.at(sums.reshape(-1, len(self.network)), 3 * component + action, amounts)
        return sums.transpose(0, 2, 1)

    def resources_used(self, taken: NDArray[Any]) -> Flags:
        """[R, L]: the resources needed where `taken` [C, L, 3] is not zero."""
        used = np.zeros(self.resources.cost.shape, dtype=bool)
        component, action, resource = self.resources.needs.T
        need, location = np.nonzero(taken[component, :, action])
        used[resource[need], location] = True
        return used & ~self.network.outsourced


def as_choices(actions: Actions) -> Flags:
    """[C, L, 3]: true for the action that is decided for each component and location."""
    return actions[:, :, None] == np.arange(3)
