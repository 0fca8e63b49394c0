"""Each LRU family's efficient plans on a symmetric network.

There -log(availability) is a sum over the families, so each can be solved by itself. A family's plans are built
from the top echelon and the deepest indenture towards the LRU at the sites, pruning at each step.

A shelf usually serves one other: the same part's at the echelon below, or its assembly's here. If an assembly is
opened at two echelons, its child's shelf serves both. Each of the two then gets a set of its own and pays for its
share of the demand. The two need not agree, so such a curve gives a lower bound but no plans.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeAlias

import numpy as np

from lorasp.model.arrays import Model
from lorasp.model.axes import UNDECIDED, Flags, Floats, Ints
from lorasp.model.solution import Solution
from lorasp.optimise.decomposition.losses import LossMeasure
from lorasp.optimise.decomposition.point_sets import EMPTY_PLAN, PointSet, Trace, decided, united, write_plan
from lorasp.optimise.decomposition.points import NONE_LEFT, Shelf
from lorasp.optimise.decomposition.pruning import (
    COST,
    COST_LOWER_BOUND,
    MASK,
    MEAN,
    MOST_MASK_BITS,
    PruningParams,
    TooManyMasksError,
)
from lorasp.optimise.decomposition.routes import Inflow, Opened, Routes, Step
from lorasp.optimise.decomposition.shelves import Shelves
from lorasp.runtime.running import Stop, StoppedError, never


@dataclass(frozen=True, kw_only=True)
class CurveParams:
    # Components. A larger family has more steps that use all their effort, so it has less, by the square root.
    usual_family: int = 25
    step_work: int = 200  # The overhead of a step, in candidates.
    work_between_stops: int = 100_000  # Some hundredths of a second.
    effort_per_block: int = 1_000  # A block of stock levels, for owned spares, is a step for each echelon above.
    most_sets: int = 30_000  # Of a family whose shelves serve two others. Some seconds; the routes multiply.
    worth_margin: float = 0.8  # A guess at `min_worth` that is too high leaves the bound low for good.


CURVES = CurveParams()
# The pipelines of one shelf, given the owned spares that it leaves to those above.
Pipelines: TypeAlias = Callable[[float], PointSet]


class TooManyRoutesError(Exception):
    """A family's partly repaired assemblies can send their children too many ways for a bound."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Precision:
    """What the curves may leave out; see `PruningParams`."""

    measure: LossMeasure  # For the lowest availability that the curves must be right for.
    price_cap: float
    min_price: float = 0.0  # Of a unit of loss. Plans that only a lower price would choose are kept roughly.
    cost_tolerance: float = 0.0
    convex: bool = False
    effort: int = 200_000  # Candidates tried in one step, roughly.


@dataclass(frozen=True, slots=True, kw_only=True)
class Curve:
    """One family's plans. Costs leave out tracked installations, and pinned resources and stock."""

    cost: Floats
    cost_lower_bound: Floats  # The least cost of any plan that the point stands in for.
    backorders: Floats  # At one site.
    loss: Floats
    mask: Ints  # Bit i is set if the plan needs installations[i].
    installations: tuple[tuple[int, int], ...]  # (resource, location)
    trace: Trace
    work: int  # Roughly the candidates tried.


@dataclass(frozen=True, kw_only=True)
class Charges:
    """How a plan pays for the installations that it needs; arrays are [R, L]."""

    cost: Floats  # What each component that uses one is charged,
    own: dict[tuple[int, ...], float] = field(default_factory=dict)  # or this, by resource, location and component,
    tracked: Flags  # unless the installation goes into the masks instead.


class FamilyCurveBuilder:
    """Builds curves over the `choices` [C, L, 3], none of them a dead end. Without charges resources are free."""

    def __init__(
        self, model: Model, formula: str, choices: Flags, charges: Charges | None = None, stop: Stop = never
    ) -> None:
        self.model, self.charges, self.stop = model, charges, stop
        self.routes, self.shelves = Routes(model, choices), Shelves(model, formula, choices)
        self.needs: dict[int, list[tuple[int, int]]] = {}  # Action and resource, by component.
        for component, action, resource in model.resources.needs.tolist() if charges else ():
            self.needs.setdefault(component, []).append((action, resource))
        self.children: dict[int, list[tuple[int, float]]] = {}  # Each with its removals for each repair.
        for component, parent in enumerate(model.product.parent.tolist()):
            self.children.setdefault(parent, []).append((component, model.product.share.item(component)))

    def recursion(self, family: int, precision: Precision) -> Recursion:
        return Recursion(self, family, precision)

    def curve(self, family: int, precision: Precision) -> Curve:
        """Build a family's curve.

        Raises StoppedError, or TooManyMasksError if it has too many sets of installations.
        """
        if self.stop():
            raise StoppedError
        recursion = self.recursion(family, precision)
        plans = recursion.plans()
        columns = plans.points.T[: MASK + 1].copy()
        return Curve(
            cost=columns[COST],
            cost_lower_bound=columns[COST_LOWER_BOUND],
            backorders=columns[MEAN],
            loss=precision.measure.losses(family, columns[MEAN]),
            mask=columns[MASK].astype(np.int64),
            installations=tuple(recursion.bits),
            trace=plans.trace,
            work=recursion.work,
        )


def solution_of(model: Model, curves: Sequence[Curve], rows: Sequence[int], formula: str) -> Solution:
    """Return the plan made of one point from each family's curve."""
    actions = np.full(model.shape, UNDECIDED, dtype=np.int8)
    stock = np.maximum(model.fixed_stock, 0)
    write_plan([(curve.trace, row) for curve, row in zip(curves, rows, strict=True)], actions, stock)
    return Solution(model, actions, stock, formula)


class Recursion:
    """Builds one family's sets. `owned` is always what the echelons below have left of a part's owned spares."""

    def __init__(self, builder: FamilyCurveBuilder, family: int, precision: Precision) -> None:
        self.builder, self.model, self.precision = builder, builder.model, precision
        self.routes, self.shelves = builder.routes, builder.shelves
        self.lru = self.model.product.lrus.item(family)
        self.copies: list[float] = self.model.network.copies.tolist()
        share = min(1.0, CURVES.usual_family / (self.model.product.end.item(self.lru) - self.lru))
        self.effort = int(precision.effort * share**0.5)
        self._most_blocks = max(1, self.effort // CURVES.effort_per_block)
        # For a backorder anywhere in the network.
        self._max_slope = precision.measure.max_slopes[family] / self.copies[-1]
        min_price = 0.0 if precision.convex else precision.min_price
        self._min_worth = min_price * precision.measure.min_slopes[family] / self.copies[-1]
        self.work = self._work_at_stop = 0
        self.bits: dict[tuple[int, int], int] = {}
        self._known: dict[tuple[object, ...], PointSet] = {}

    def plans(self) -> PointSet:
        site = len(self.copies) - 1
        return self._waiting(self.lru, site, (*[0.0] * site, self.model.fleet_removals.item(self.lru)))

    def _waiting(self, component: int, here: int, removals: tuple[float, ...]) -> PointSet:
        """Return the backorders that keep the removals here waiting, given the `removals` at every echelon."""
        branches, undecided, owned = [], (None,) * (here + 1), self.shelves.owned[component]
        for inflow, returning, below in self.routes.inflows(component, here, removals):
            shelf = self._backorders(component, here, inflow, returning, undecided + below, owned)
            if (demand := inflow.failed + inflow.ordered) > removals[here]:
                if len(self._known) > CURVES.most_sets:
                    raise TooManyRoutesError
                shelf = shelf.shifted(weight=removals[here] / demand, share=removals[here] / demand)
            branches.append(shelf)
        return branches[0] if len(branches) == 1 else united(branches).pruned(self.params(component, here))

    def _backorders(
        self, component: int, here: int, inflow: Inflow, returning: float, opened: Opened, owned: float
    ) -> PointSet:
        key = (component, here, inflow, opened, owned, returning)
        if (known := self._known.get(key)) is None:
            demand, pipelines = (
                inflow.failed + inflow.ordered,
                partial(self._pipelines, component, here, inflow, opened),
            )
            known = self._known[key] = self._stocked(component, here, demand, returning, owned, pipelines)
        return known

    def _stocked(
        self, component: int, here: int, demand: float, returning: float, owned: float, pipelines: Pipelines
    ) -> PointSet:
        ahead = demand * self.shelves.years_ahead[component][here] / self.copies[here]
        params, cell, branches = self.params(component, here, ahead), (self.shelves.part[component], here), []
        for shelf, left in self.blocks(component, here, returning, owned):
            branches.append(self._counted(pipelines(left).stocked(cell, shelf, params, self.effort)))
            if owned and branches[-1].points[:, MEAN].max() <= NONE_LEFT:
                break
        return branches[0] if len(branches) == 1 else united(branches).pruned(params)

    def blocks(self, component: int, here: int, returning: float, owned: float) -> list[tuple[Shelf, float]]:
        return self.shelves.blocks(component, here, returning, owned, self._most_blocks, not self.precision.convex)

    def _pipelines(self, component: int, here: int, inflow: Inflow, opened: Opened, owned: float) -> PointSet:
        """Return a shelf's pipelines without the returning units, so that removed and moved units share the set."""
        key = (component, here, inflow, opened, owned)
        if (known := self._known.get(key)) is None:
            branches = [
                (step.action, self._after(component, here, step, settled, owned))
                for step in self.routes.steps(component, here, inflow)
                for settled in self._settled(component, here, step, opened)
            ]
            known = self._known[key] = decided((component, here), branches)
        return known

    def _settled(self, component: int, here: int, step: Step, opened: Opened) -> list[Opened]:
        """List where an assembly can be opened.

        Its children must know that, so its first repair settles all echelons.
        """
        rest = (step.opened, *opened[here + 1 :])
        if opened[here] is None and not step.opened:
            return [opened[:here] + rest]
        every = [above + rest for above in self.routes.openings(component, here - 1, step.upstream)]
        return every if opened[here] is None else [opened] * (opened in every)

    def _after(self, component: int, here: int, step: Step, opened: Opened, owned: float) -> PointSet:
        """Return one step's pipelines: its own units, and the waits for the shelf above and for the children here."""
        (cost, mask), above, share = self.equipped(component, here, step), EMPTY_PLAN, 1.0
        if step.weight:
            above = self._backorders(component, here - 1, step.upstream, step.returning, opened, owned)
            share = step.weight * self.copies[here - 1] / self.copies[here]
        if not step.opened:
            return above.shifted(step.weight, share, step.pipeline, cost, mask)
        params = self.params(component, here, step.pipeline, is_pipeline=True)
        if (children := self._known.get(key := (component, here, opened, step.pipeline))) is None:
            sets = [
                self._waiting(child, here, tuple([(units or 0.0) * each for units in opened]))
                for child, each in self.builder.children[component]
            ]
            children, *others = sorted(sets, key=len)
            for other in others:
                children = self._counted(children.plus(other, params, self.effort))
            self._known[key] = children
        if step.weight:
            children = self._counted(children.plus(above.shifted(step.weight, share), params, self.effort))
        return children.shifted(1.0, 1.0, step.pipeline, cost, mask)

    def params(self, component: int, here: int, ahead: float = 0.0, *, is_pipeline: bool = False) -> PruningParams:
        """Return how to prune a shelf's backorders, or with `is_pipeline` what its pipeline waits for."""
        precision, copies = self.precision, self.copies[here]
        remedy = self.shelves.remedy[component][here]
        if is_pipeline:
            remedy = min(remedy, self.shelves.spare[component])
        min_worth = min(self._min_worth, CURVES.worth_margin * remedy) * copies
        slope = self._max_slope * copies
        return PruningParams(precision.price_cap, slope, min_worth, precision.cost_tolerance, ahead, precision.convex)

    def equipped(self, component: int, here: int, step: Step) -> tuple[float, int]:
        """Return a step's cost with the charges for its installations, and the mask of the tracked ones."""
        needs, charges, cost, mask = self.builder.needs.get(component), self.builder.charges, step.cost, 0
        if not needs or not charges:
            return cost, mask
        for resource in sorted({resource for action, resource in needs if step.units[action]}):
            if not charges.tracked[resource, here]:
                cost += charges.own.get((resource, here, component), charges.cost.item(resource, here))
            elif (resource, here) not in self.bits and len(self.bits) == MOST_MASK_BITS:
                raise TooManyMasksError
            else:
                mask |= self.bits.setdefault((resource, here), 1 << len(self.bits))
        return cost, mask

    def _counted(self, made: PointSet) -> PointSet:
        self.work += made.work + CURVES.step_work
        if self.work > self._work_at_stop + CURVES.work_between_stops:
            self._work_at_stop = self.work
            if self.builder.stop():
                raise StoppedError
        return made
