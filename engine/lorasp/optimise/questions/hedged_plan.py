"""The cheapest plan found that meets its targets with a given chance, when the failure rates are uncertain.

The plan is made for a *hedged* model, in which each part's demand is Poisson with a gamma-distributed mean, so that
decisions and stock guard most against the parts that can cause most downtime. That model's targets are tightened until
the plan has the confidence on a fixed set of draws. Its chance is then measured on other draws.

That model has no say in how much a tester's load varies. So the plan is made again with less load allowed on the
testers, which gives more of them or other decisions, for as long as that is cheaper.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lorasp.case.phrases import percentage
from lorasp.case.problems import UnreachableTargetError
from lorasp.case.tables import Case
from lorasp.model.arrays import Model
from lorasp.model.axes import Floats
from lorasp.model.compiler import build_model
from lorasp.model.solution import Solution
from lorasp.model.uncertainty import Uncertainty, with_rates_times
from lorasp.optimise.questions.judge import Judge, Verdict, Yardstick
from lorasp.optimise.reach import HIGHEST_TARGET
from lorasp.optimise.run import Run
from lorasp.results.number_formats import percent
from lorasp.results.result import Progress

MOST_STEPS = 16  # Large cases need about four. Small ones go on until no plan lies between two that were tried.
FIRST_TIGHTNESS = 0.9  # About the share of the allowed loss that a plan for 90% has in the hedged model.
# The draws that decide the confidence are bad ones, and two moments understate how a depot's shortage hits all its
# sites at once. Of factors from 1 to 3 on the variance, 1.3 to 2 gave the cheapest plans: on fleet-300x10 the
# confidence cost a quarter less than with 1.
WIDENING = 1.6
LONGEST_STEP = math.log(4)
SLOPES = (0.4, 2.5)  # Of the logarithm of the loss at the confidence, against that of its mean.
CLOSED = 0.002  # A bracket of this width in log tightness changes the cost by some 0.02%.
OVERLOAD_SHARE = 0.4  # Of the risk that the confidence leaves; no stock makes up for testers that cannot cope.
BUSIEST = 0.95  # A tester's utilisation in the draws that it is to cope with,
LIGHTER = (0.95, 0.8, 0.65, 0.5)  # and those that are tried. Each about halves the wait, and at the last it is short.
MOST_MISSES = 2  # Of those in a row. Work leaves a tester in lumps, so one may be too small a step to pay.


class _Step(NamedTuple):
    tightness: float  # The logarithm of the tightness that the plan really has.
    excess: float  # The logarithm of `Verdict.excess`.


def hedged_plan(
    run: Run, method: Callable[[Run], None], case: Case, judge: Judge, ordinary: Solution, *, by_item: bool = True
) -> Solution | None:
    """Return the cheapest plan found that has the confidence; None if the run ended first.

    Raises UnreachableTargetError.

    Without `by_item` the targets alone are raised, which is the usual practice and the benchmark's baseline.
    """
    if (first := judge(ordinary)) is None or first.is_enough:
        return first and ordinary
    _check_reach(run, judge)
    planner = _Planner(run, method, case, judge.uncertainty, first, by_item=by_item)
    planner.make_room(first, judge.confidence)
    best, misses = _tightened(run, planner, judge), 0
    for utilisation in LIGHTER:
        if misses < MOST_MISSES and not run.stop() and planner.lighten(best or first, judge.confidence, utilisation):
            found = _tightened(run, planner, judge)
            is_better = found and (best is None or found.plan.cost.total < best.plan.cost.total)
            best, misses = (found, 0) if is_better else (best, misses + 1)
    if best and run.request.method == "joint":  # The published methods keep their own decisions.
        best = _or_one_found(run, judge, best)
    if best is None and not run.stop():
        highest = max(verdict.chance for verdict in judge.verdicts)
        raise _out_of_reach(judge, f"the best plan found has a chance of {percent(highest)}", highest)
    return best and best.plan


def _or_one_found(run: Run, judge: Judge, best: Verdict) -> Verdict:
    """Prefer a cheaper plan that the run found for another question, if that has the confidence too."""
    while plan := run.found.most_available_for(math.nextafter(best.plan.cost.total, -math.inf)):
        verdict = judge(replace(plan, formula=best.plan.formula))
        if verdict is None or not verdict.is_enough:
            break
        best = verdict
    return best


def _tightened(run: Run, planner: _Planner, judge: Judge) -> Verdict | None:
    """Return the verdict on the cheapest plan with the confidence, among those for the planner's model."""
    best: Verdict | None = None
    wanted, steps = planner.tightness, list[_Step]()
    enough, too_loose = -math.inf, math.inf
    for number in range(1, MOST_STEPS + 1):
        run.report(Progress(message=f"Adding a safety margin, step {number}"))
        found, tightness = planner.plan(wanted)
        if found is None or (verdict := judge(found)) is None:
            break
        if verdict.is_enough and (best is None or found.cost.total < best.plan.cost.total):
            best, planner.tightness = verdict, tightness
        if verdict.is_just_enough:
            break
        if not verdict.is_enough and planner.make_room(verdict, judge.confidence):
            steps, enough, too_loose = [], -math.inf, math.inf
            continue
        if verdict.is_enough:
            enough = max(enough, wanted)
        else:
            too_loose = min(too_loose, tightness)
        if too_loose - enough < CLOSED:
            break
        steps.append(_Step(tightness, math.log(verdict.excess)))
        wanted = _next_tightness(steps, wanted, enough, too_loose)
    return best


def _next_tightness(steps: list[_Step], wanted: float, enough: float, too_loose: float) -> float:
    """Choose the next tightness by the secant, or else by bisection if the secant leaves the bracket."""
    last, before = steps[-1], steps[max(-2, -len(steps))]
    slope = (last.excess - before.excess) / (last.tightness - before.tightness) if last[0] != before[0] else 1.0
    step = last.tightness - np.clip(last.excess / np.clip(slope, *SLOPES), -LONGEST_STEP, LONGEST_STEP)
    if enough + CLOSED / 2 < step < too_loose - CLOSED / 2:
        return float(step)
    if math.isfinite(too_loose - enough):
        return (enough + too_loose) / 2
    stride = 0.01 * 2 ** len(steps)
    return max(wanted, enough) + stride if math.isfinite(enough) else too_loose - stride


def _check_reach(run: Run, judge: Judge) -> None:
    """Raise if even unlimited spares and testers lack the confidence, as fitting time or a pinned level can cause.

    The most available plan says nothing if its testers can fill up, since one with less work there may be surer.
    """
    ample = run.most_available
    if ample.losses.sum() > 1e-9 and not (ample.model.resources.can_fill_up * ample.testers.load).any():
        verdict = judge(ample)
        if verdict and not verdict.is_enough:
            reason = f"with unlimited spares the best plan found has a chance of {percent(verdict.chance)}"
            raise _out_of_reach(judge, reason, verdict.chance)


def _out_of_reach(judge: Judge, reason: str, chance: float) -> UnreachableTargetError:
    return UnreachableTargetError(
        f"A confidence of {percentage(judge.confidence)} is out of reach: {reason}. Lower the confidence or the "
        "target, remove pins or limits on resources, or narrow the error factors with better data.",
        chance,
    )


class _Planner:
    """Makes plans for the hedged model, at any tightness of its targets."""

    def __init__(
        self,
        run: Run,
        method: Callable[[Run], None],
        case: Case,
        uncertainty: Uncertainty,
        first: Verdict,
        *,
        by_item: bool,
    ) -> None:
        """A common factor hits all parts alike, so it is met by planning for higher rates, not for wider ones."""
        self._run, self._method, self._start = run, method, first.plan
        self._multiple = first.common if by_item else 1.0
        model = run.model if self._multiple == 1 else build_model(with_rates_times(case, self._multiple))
        variance = WIDENING * uncertainty.rate_variance(run.model) * by_item
        self._model = replace(model, product=replace(model.product, rate_variance=variance))
        self._last: Run | None = None
        self.tightness = math.log(FIRST_TIGHTNESS)  # The first to try.
        self._yardstick = Yardstick.of(self._new_run(self._model, run.target), run)

    def make_room(self, verdict: Verdict, confidence: float) -> bool:
        """Lower the utilisation caps if the testers fail to cope too often; false if none is lowered."""
        copes_enough = 1 - verdict.outcomes.copes.mean() <= OVERLOAD_SHARE * (1 - confidence)
        return not copes_enough and self.lighten(verdict, confidence, BUSIEST)

    def lighten(self, verdict: Verdict, confidence: float, utilisation: float) -> bool:
        """Lower the caps so that in the bad draws no tester of this plan would be busier; false if none is lowered.

        Testers whose number is pinned or limited keep theirs if the work can go nowhere else.
        """
        resources, (resource, here), testers = self._model.resources, verdict.queues, verdict.plan.testers
        risk = OVERLOAD_SHARE * (1 - confidence) / max(len(here), 1)
        high = np.quantile(verdict.outcomes.utilisation, 1 - risk, axis=0)
        planned = self._multiple * testers.load[resource, here] / testers.units[resource, here]
        is_capped = resources.can_fill_up[resource].any(axis=1)
        for is_lowered in (high > utilisation, (high > utilisation) & ~is_capped):
            caps = resources.max_utilisation.copy()
            np.minimum.at(caps, resource[is_lowered], (utilisation * planned / high)[is_lowered])
            model = replace(self._model, resources=replace(resources, max_utilisation=caps))
            if (caps == resources.max_utilisation).all():
                return False
            if not (is_lowered & is_capped).any() or self._new_run(model, self._run.target).most_available.meets(0.0):
                self._model, self._last = model, None
                return True
        return False

    def plan(self, tightness: float) -> tuple[Solution | None, float]:
        """Return a plan of the run's own model and the tightness that it really has.

        Both tightnesses are logarithms.
        """
        least = np.minimum(self._yardstick.least_at(math.exp(tightness)), HIGHEST_TARGET)
        if self._last and self._last.tracer and len(least) == 1:
            found = self._last.tracer(float(least[0]))
        else:
            self._last = self._new_run(_with_minima(self._model, least[1:]), float(least[0]))
            self._method(self._last)
            found = self._last.best
        if found is None:
            return None, tightness
        units = found.testers.units * (found.testers.load > 0)
        self._start = replace(found, model=self._run.model, formula=self._start.formula, units=units)
        return self._start, min(math.log(self._yardstick.excess_of(found)), tightness)

    def _new_run(self, model: Model, target: float) -> Run:
        request = replace(self._run.request, evaluation="vari-metric", compare=False, frontier=False)
        start = replace(self._start, model=model, formula="vari-metric")
        return Run(model=model, request=request, target=target, stop=self._run.stop, listener=None, start=start)


def _with_minima(model: Model, least: Floats) -> Model:
    network, fleet = model.network, model.fleet
    of_sites, of_types = network.min_availability.copy(), fleet.type_minimum.copy()
    for minimum, availability in zip(model.minima, least, strict=True):
        if minimum.location is not None:
            of_sites[network.index[minimum.location]] = availability
        else:
            of_types[fleet.type_ids.index(minimum.system_type)] = availability
    network, fleet = replace(network, min_availability=of_sites), replace(fleet, type_minimum=of_types)
    return replace(model, network=network, fleet=fleet)
