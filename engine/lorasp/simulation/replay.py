"""Running a plan against the removals of a history, in place of random ones."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date

import numpy as np

from lorasp.case.history import History
from lorasp.case.plan import Plan
from lorasp.case.problems import refusal
from lorasp.case.systems import groups_of
from lorasp.case.tables import DAYS_PER_YEAR, Case
from lorasp.model.axes import ratio, summed_by
from lorasp.results.number_formats import counted
from lorasp.results.result import Progress
from lorasp.runtime.running import Stop, ignore, never
from lorasp.simulation.batches import check_seed
from lorasp.simulation.replayed import Outcome, Replay, ReplayedPart, ReplayedPeriod


def replay(
    case: Case,
    plan: Plan,
    history: History,
    seed: int = 1,
    *,
    start: date | None = None,
    formula: str = "vari-metric",
    lenient: bool = False,
    stop: Stop = never,
    on_progress: Callable[[Progress], None] = ignore,
) -> Replay | None:
    """Replay a history, or return None if stopped. The periods that begin before `start` only fill the pipelines.

    LRUs that the history does not cover fail at random. They count in the availability, and not in the fill rate.
    """
    from lorasp.model.evaluation import evaluated
    from lorasp.simulation.fleet import Fleet
    from lorasp.simulation.layout import layout_of
    from lorasp.simulation.lumps import Lumps

    check_seed(seed)
    skipped = sum(period.start < (start or date.min) for period in history.periods)
    if not (periods := history.periods[skipped:]):
        raise refusal(f"'{history.source}' has no period to replay.", "Choose an earlier start, or a later end.")
    on_progress(Progress(message="Preparing the replay", fraction=0.0))
    solution, evaluation = evaluated(case, plan, formula, lenient=lenient)
    model, product, copies = solution.model, solution.model.product, solution.model.network.copies
    covered = np.unique(product.part[[product.index[name] for name in history.components if name in product.index]])
    layout = layout_of(case, solution, groups_of(case), evaluation.plan.resources, covered.tolist())
    lumps = Lumps(history, model, layout, seed)
    table, is_counted = lumps.table, lumps.period >= skipped
    if not is_counted.any():
        message = f"'{history.source}' has no removal of this case's LRUs from {periods[0].start} on."
        raise refusal(message, "Choose other dates, or see that the file names the parts as the case does.")
    fleet = Fleet(model, layout, solution.stock, seed, lumps=table)

    def go_on() -> bool:
        on_progress(Progress(message="Replaying", fraction=min(1.0, fleet.years * DAYS_PER_YEAR / history.days)))
        return not stop()

    days = sum(period.days for period in periods)
    if (warm_up_days := history.days - days) and fleet.run(warm_up_days / DAYS_PER_YEAR, go_on) is None:
        return None
    if (run := fleet.run(days / DAYS_PER_YEAR, go_on)) is None:
        return None

    table, period = table[is_counted], lumps.period[is_counted] - skipped
    units = np.column_stack([table["units"], table["units"] - table["met"]])
    part = layout.part[layout.sources["component"][table["source"]]]
    by_part, by_period = summed_by(part, units, layout.parts), summed_by(period, units, len(periods))
    demanded, short = map(int, by_period.sum(axis=0))
    removals = summed_by(product.part, model.removals * copies, layout.parts)[covered]
    met = (removals * solution.loans.fill_rate[covered].clip(0, 1)).sum(axis=1)
    names = map(product.part_name, covered.tolist())
    figures = np.column_stack([solution.stock @ copies, by_part])[covered].astype(np.int64).T.tolist()
    parts = map(ReplayedPart, names, *figures, ratio(met, removals.sum(axis=1)).tolist())
    down = run.down if evaluation.measure == "operational" else run.short
    others = len(set(product.part[product.lrus].tolist())) - len(covered)
    return Replay(
        source=history.source,
        seed=seed,
        start=periods[0].start,
        end=periods[-1].end,
        days=days,
        warm_up_days=warm_up_days,
        measure=evaluation.measure,
        demanded=demanded,
        short=short,
        fill_rate=Outcome(float(met.sum() / removals.sum()), 1 - short / demanded),
        availability=Outcome(evaluation.availability or 0.0, float(1 - down.sum() / layout.groups["systems"].sum())),
        parts=tuple(sorted(parts, key=lambda row: -row.short)),
        periods=tuple(ReplayedPeriod(row.start, *map(int, n)) for row, n in zip(periods, by_period, strict=True)),
        notes=(*_notes(history, warm_up_days, others), *lumps.notes),
    )


def _notes(history: History, warm_up_days: int, others: int) -> list[str]:
    notes = []
    if warm_up_days:
        notes.append(f"The removals of the first {counted(warm_up_days, 'day')} are replayed too, but not counted.")
    else:
        notes.append("The shelves start full, with nothing on order, which flatters the first weeks or months.")
    if gaps := (history.periods[-1].end - history.periods[0].start).days - history.days:
        notes.append(f"The history says nothing of {counted(gaps, 'day')} between its periods, which are skipped.")
    if others:
        notes.append(f"For {counted(others, 'LRU')} without a history, removals are random and not in the fill rate.")
    return notes
