"""The back-test: fit to the earlier period of a history, plan, and replay the later period."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from lorasp.case.editing.cells import set_column
from lorasp.case.history import History
from lorasp.case.phrases import percentage
from lorasp.case.plan import Plan
from lorasp.case.problems import InputError, refusal
from lorasp.case.tables import DAYS_PER_YEAR, Case
from lorasp.model.compiler import build_model
from lorasp.model.evaluation import evaluate_plan
from lorasp.optimise.solving import solve_case
from lorasp.results.number_formats import counted
from lorasp.results.request import Request
from lorasp.results.result import Progress
from lorasp.runtime.running import Stop, ignore, never
from lorasp.simulation.replay import replay
from lorasp.simulation.replayed import Outcome, Replay
from lorasp.studies.history.back_test_result import (
    FITTED,
    MOST_PARTS,
    TODAYS,
    WITHOUT_LUMPS,
    BackTest,
    TriedPart,
    TriedPlan,
    usual_split,
)
from lorasp.studies.history.history_fit import fitted
from lorasp.studies.history.kept_history import KeptHistory
from lorasp.studies.pins import without_pins

# Beyond this growth or this share of new parts, the allowances were seen to fall short by some points.
MOST_GROWTH, MOST_NEW = 1.3, 0.03
FEW_LUMPS = 200  # With fewer lumps, chance puts a fill rate near 95% off by over 3 points in one replay out of twenty.


def back_test(
    case: Case,
    kept: KeptHistory,
    request: Request,
    split: date | None = None,
    today: Plan | None = None,
    *,
    stop: Stop = never,
    on_progress: Callable[[Progress], None] = ignore,
) -> BackTest | None:
    """Back-test a case that was fitted to `kept`. That fit is undone, so the plans know nothing of the later period.

    The periods from `split` on are replayed. A back-test that is stopped gives None.
    """
    history = kept.history(case)
    split = _checked_split(history, split)
    on_progress(Progress(message="Fitting the earlier period"))
    earlier = history.between(None, split)
    fit = fitted(case, earlier, kept)
    warnings = list(fit.doubts)
    if edited := kept.edited_in(case):
        warnings.append(f"Figures that were changed after the fit count as known beforehand: {edited:,} of them.")
    cases = {FITTED: fit.case}
    if lumpy := [number for number, row in enumerate(fit.case.components) if row.filled("variance_to_mean") > 1]:
        cases[WITHOUT_LUMPS] = set_column(fit.case, "components", lumpy, "variance_to_mean", None)

    method = "joint" if request.method == "lora" else request.method
    asked = replace(request, method=method, compare=False, frontier=False, make_exact=False)
    plans: dict[str, tuple[Case, Plan, float]] = {}
    for name, own in cases.items():
        on_progress(Progress(message=f"{name}: solving"))
        result = solve_case(own, asked, check_fit=False, stop=stop)
        if stop():
            return None
        plans[name] = own, result.plan, result.cost.total
    if today is not None:
        try:
            own = without_pins(fit.case)
            plans[TODAYS] = own, today, evaluate_plan(own, today, request.evaluation, lenient=True).cost.total
        except InputError as error:
            warnings.append(f"Today's plan does not fit the case, and is left out. {error.problems[0].message}")

    tried, replays = [], []
    for name, (own, plan, cost) in plans.items():
        on_progress(Progress(message=f"{name}: replaying"))
        found = replay(own, plan, history, start=split, formula=request.evaluation, lenient=True, stop=stop)
        if found is None:
            return None
        replays.append(found)
        tried.append(TriedPlan(name=name, cost=cost, fill_rate=found.fill_rate, availability=found.availability))
    parts = _parts(fit.case, replays[0])
    return BackTest(
        case=case,
        request=request,
        source=history.source,
        start=history.periods[0].start,
        split=split,
        end=history.periods[-1].end,
        measure=replays[0].measure,
        demanded=replays[0].demanded,
        plans=tuple(tried),
        parts=tuple(row for row in parts if row.fill_rate.replayed < row.fill_rate.promised)[:MOST_PARTS],
        warnings=(*warnings, *_surprises(earlier, history.between(split, None), parts)),
        notes=replays[0].notes,
        today=today,
    )


def _checked_split(history: History, split: date | None) -> date:
    """Return the start of the first period that is replayed. Raises InputError if either part would be empty."""
    periods = history.periods
    later = history.between(split or usual_split(periods), None)
    if len(later.periods) == len(periods) or not later.removals:
        span = f"It runs from {periods[0].start} to before {periods[-1].end}."
        remedy = f"{span} Split it so that periods lie before the date, and removals after it."
        raise refusal("The history leaves nothing to fit, or nothing to replay.", remedy)
    return later.periods[0].start


def _parts(case: Case, found: Replay) -> list[TriedPart]:
    model = build_model(case)
    product = model.product
    removals = np.bincount(product.part[product.lrus], model.fleet_removals[product.lrus]) * found.days / DAYS_PER_YEAR
    lrus = ((case.components[product.rows[lru]], product.part[lru]) for lru in reversed(product.lrus))
    known = {row.part_number or row.id: (row.name, float(removals[part])) for row, part in lrus if not row.mode}
    return [
        TriedPart(
            part=row.part,
            name=known[row.part][0],
            stock=row.stock,
            expected=known[row.part][1],
            demanded=row.demanded,
            short=row.short,
            fill_rate=Outcome(row.promised, 1 - row.short / max(row.demanded, 1)),
        )
        for row in found.parts
    ]


def _surprises(earlier: History, later: History, parts: Sequence[TriedPart]) -> Iterator[str]:
    """Warn of what may set the two parts of the history apart, whatever the plan."""
    if (lumps := len(later.removals)) < FEW_LUMPS:
        units = counted(sum(row.demanded for row in parts), "unit")
        yield (
            f"The {units} of the later period came in only {counted(lumps, 'lump')}, so the achieved fill rate may be "
            "a few points off by chance."
        )
    growth = sum(row.demanded for row in parts) / sum(row.expected for row in parts)
    if not 1 / MOST_GROWTH <= growth <= MOST_GROWTH:
        yield (
            f"The later period has {percentage(growth, figures=2)} of the units that the fit expected. "
            "If the fleet or its use has changed, fit from a later date."
        )
    seen = {row.component for row in earlier.removals}
    new = sum(row.quantity for row in later.removals if row.component not in seen)
    if (share := new / sum(row.quantity for row in later.removals)) > MOST_NEW:
        portion = percentage(share, figures=2)
        yield f"Parts that never came off in the earlier period make up {portion} of the later units."
