"""The fit of a case's MTBFs, error factors and variance-to-mean ratios to a history of removals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lorasp.case.causes import causes_of
from lorasp.case.editing.cells import set_cells
from lorasp.case.field_checks import check_fields
from lorasp.case.gamma_shapes import LEAST_SHAPE, factor_of, shape_of
from lorasp.case.history import History
from lorasp.case.modes import IN_PLACE
from lorasp.case.phrases import quoted
from lorasp.case.problems import Problem, refusal, refuse_errors
from lorasp.case.tables import DAYS_PER_YEAR, MOST_RATIO, Case, Component
from lorasp.case.trees import RATE_ROUNDING, failing_rows, failures_per_hour, rate_of_children, tree_of
from lorasp.model.axes import Floats
from lorasp.model.compiler import build_model
from lorasp.results.columns import COMPONENT, NAME
from lorasp.results.data_tables import Column, DataTable
from lorasp.results.glossary import meaning
from lorasp.results.wording import shortened
from lorasp.studies.history.demand_fit import Counts, Estimate, Priors, fit_demand
from lorasp.studies.history.kept_history import Change, KeptHistory, kept_history
from lorasp.studies.uncertainty.field_data import to_figures

LEAST_RATIO = 1.1  # Under it a ratio seldom moves a spare, and the case is simpler without.
MOST_FACTOR = 100.0  # The field of the error factor allows no more.
LEAST_PERIODS = 6  # Fewer periods say little of the variance, and leave nothing to try the allowances on.
NOTE = (
    "The variance-to-mean ratio to plan with is mostly higher than the one seen, to allow for larger lumps to come. "
    "Parts with few removals lean on their entered MTBF, or on parts of a like price."
)


class Fit(NamedTuple):
    case: Case
    table: DataTable  # It shows each LRU that the history covers, before and after.
    warnings: tuple[Problem, ...]
    kept: KeptHistory  # What the dossier keeps of the history and the fit.
    doubts: tuple[str, ...]  # Those of the warnings that are about the history itself.


class _Lru(NamedTuple):
    family: list[int]  # The LRU's row in the case, and the rows of its children and modes that fail.
    part: int  # The number of its part among those that the history covers.
    running: float  # The running time of all its units in the fleet, in a day.


def fitted(case: Case, history: History, earlier: KeptHistory | None = None) -> Fit:
    """Fit the case to a history.

    What an `earlier` fit did to these LRUs is undone first, so that nothing counts twice.
    """
    refuse_errors(check_fields(case))
    history, remarks = _continued(case, earlier, history) if earlier else (history, [])
    lrus, idle = _covered(case, history)
    counts = _counts(case, history, lrus)
    ids = {case.components[row].id for lru in lrus for row in lru.family}
    entered = _undone(case, [change for change in (earlier.changes if earlier else ()) if change.component in ids])
    rates = _Rates(entered)
    priors = _priors(rates, lrus)
    if not len(counts.units) and np.isnan(priors.unplanned).any():
        raise refusal("Nothing came off in these periods, so they give no MTBF.", "Take more periods, or enter MTBFs.")
    estimate = fit_demand(counts, priors)
    after = set_cells(entered, "components", _new_cells(rates, lrus, priors, estimate))

    changes = [change for change in (earlier.changes if earlier else ()) if change.component not in ids]
    for old, new in zip(entered.components, after.components, strict=True):
        for name in ("mtbf_hours", "mtbf_error_factor", "variance_to_mean"):
            if getattr(old, name) != getattr(new, name):
                changes.append(Change(old.id, name, getattr(old, name), getattr(new, name)))
    doubts = list(_doubts(case, history, lrus, idle, priors, estimate))
    warnings = (Problem(message=message, remedy=remedy, severity="warning") for message, remedy in remarks + doubts)
    table = _table(case, after, lrus, estimate, (priors.unplanned + priors.planned) * history.days)
    return Fit(after, table, tuple(warnings), kept_history(history, changes), tuple(message for message, _ in doubts))


def _continued(case: Case, earlier: KeptHistory, history: History) -> tuple[History, list[tuple[str, str]]]:
    """Return the history to fit, and a remark on the earlier one.

    Another file with later periods of the same LRUs adds to the earlier history. Any other file takes its place.
    """
    old, name = earlier.periods, shortened(earlier.source, 60)
    was = f"The case was fitted before, to '{name}' from {old[0].start} to before {old[-1].end}."
    if edited := earlier.edited_in(case):
        was += f" Figures that were changed since ({edited:,}) count as entered, even if they rest on that fit."
    is_later = bool(history.periods) and history.periods[0].start >= old[-1].end and history.source != earlier.source
    if not is_later or {row.component for row in earlier.series} != set(history.components):
        return history, [(was, "This fit takes its place, from the figures entered before it: nothing counts twice.")]
    later = (row._replace(period=row.period + len(old)) for row in history.removals)
    joined = replace(history, periods=(*old, *history.periods), removals=(*earlier.history(case).removals, *later))
    return joined, [(was, "This history continues that one, and the two are fitted together.")]


def _undone(case: Case, changes: Sequence[Change]) -> Case:
    """Put back the figures that were entered before a fit.

    One that the user has changed since is an entry of theirs, and stays.
    """
    index, cells = (
        {row.id: number for number, row in enumerate(case.components)},
        defaultdict[int, dict[str, Any]](dict),
    )
    for change in changes:
        row = index[change.component]
        if change.stands_in(case.components[row]):
            cells[row][change.field] = change.entered
    return set_cells(case, "components", cells)


def _covered(case: Case, history: History) -> tuple[list[_Lru], list[str]]:
    """List the LRUs whose parts the history covers, and apart from them the ids of those that no system runs."""
    tree, rows = tree_of(case.components), case.components
    families: dict[int, list[int]] = {}
    for row in failing_rows(rows, tree):
        if tree.parent[row] < 0:
            family = families[row] = []
        family.append(row)
    named = {_part_of(rows[tree.index[name]]) for name in history.components if name in tree.index}
    tops = [row for row in families if _part_of(rows[row]) in named]
    running = _running(case, [rows[row] for row in tops])
    parts: dict[tuple[str, ...], int] = {}
    lrus = [
        _Lru(families[row], parts.setdefault(_part_of(rows[row]), len(parts)), hours)
        for row, hours in zip(tops, running.tolist(), strict=True)
        if hours > 0
    ]
    if not tops or not history.periods:
        raise refusal("The history has no period, or none of the case's LRUs.", "Check its parts and its dates.")
    if not lrus:
        remedy = "Enter the systems and their usage under Network, since an MTBF is their running time per failure."
        raise refusal("No system that runs has these parts.", remedy)
    return lrus, [rows[row].id for row in tops if _part_of(rows[row]) not in parts]


def _part_of(row: Component) -> tuple[str, ...]:
    return (row.part_number,) if row.part_number else ("", row.id)


def _running(case: Case, lrus: Sequence[Component]) -> Floats:
    """Return each LRU's running time in the fleet in a day.

    It is found as the removals of an LRU that fails once an hour. One LRU stands for all that are fitted alike.
    """
    names, configured = ("quantity", "required", "standby", "duty"), {row.component for row in case.configurations}
    kinds = [(row.id if row.id in configured else None, *(getattr(row, name) for name in names)) for row in lrus]
    alike = dict(zip(kinds, lrus, strict=True))
    bare = (
        Component(id=row.id, mtbf_hours=1, **{name: getattr(row, name) for name in names}) for row in alike.values()
    )
    yearly = dict(zip(alike, build_model(replace(case, components=tuple(bare))).fleet_removals, strict=True))
    return np.array([yearly[kind] for kind in kinds]) / DAYS_PER_YEAR


def _counts(case: Case, history: History, lrus: Sequence[_Lru]) -> Counts:
    part = {case.components[lru.family[0]].id: lru.part for lru in lrus}
    rows = [(part[row.component], row.period, row.quantity) for row in history.removals if row.component in part]
    parts, periods, units = np.array(rows, dtype=float).reshape(-1, 3).T
    cells, cell = np.unique((parts * len(history.periods) + periods).astype(np.int64), return_inverse=True)
    return Counts(
        days=np.array([period.days for period in history.periods]),
        part=cells // len(history.periods),
        period=cells % len(history.periods),
        units=np.bincount(cell, units, len(cells)).astype(float),
    )


class _Rates:
    """What a case's figures say of one unit, in an hour that it runs."""

    def __init__(self, case: Case) -> None:
        self.case, self.rows, self.tree = case, case.components, tree_of(case.components)
        self.failures = failures_per_hour(self.rows, self.tree)

    def planned(self, lru: int) -> float:
        row = self.rows[lru]
        return sum(1 / getattr(row, cause.amount_field) for cause in causes_of(row) if cause.is_planned)

    def removed(self, lru: int) -> float:
        """Return the rate of the failures that are not repaired in place."""
        mended = sum(self.failures[child] for child in self.tree.children[lru] if self.rows[child].mode == IN_PLACE)
        return self.failures[lru] - mended if mended < self.failures[lru] * (1 - RATE_ROUNDING) else 0.0

    def removals_per_failure(self, lru: int) -> float:
        """Return the removals for each failure, which include the units that prove sound."""
        row = self.rows[lru]
        return 1.0 + sum(
            each.per_failure(getattr(row, each.amount_field)) for each in causes_of(row) if each.per_failure
        )

    def concentration(self, family: Sequence[int]) -> float:
        """Sum the squares of the shares in which the family's rows themselves cause the LRU's failures."""
        units, own = {-1: 1.0}, []
        for row in family:
            units[row] = units[self.tree.parent[row]] * self.rows[row].filled("quantity")
            rest = self.failures[row] - rate_of_children(self.rows, self.tree, self.failures, row)
            own.append(units[row] * max(rest, 0.0))
        return sum(rate**2 for rate in own) / sum(own) ** 2 if any(own) else 1.0


def _priors(rates: _Rates, lrus: Sequence[_Lru]) -> Priors:
    """Gather what the case says of each part.

    An MTBF without any error factor counts as a guess. A blank position of a common part goes with the others.
    """
    case, tops = rates.case, [lru.family[0] for lru in lrus]
    rows, part = [rates.rows[row] for row in tops], np.array([lru.part for lru in lrus])
    running = np.array([lru.running for lru in lrus])
    unplanned = running * [rates.removed(row) * rates.removals_per_failure(row) for row in tops]

    def most(values: Sequence[float | None]) -> Floats:
        found = np.full(part.max() + 1, np.nan)
        np.fmax.at(found, part, np.array(values, dtype=float))
        return found

    def factor(lru: _Lru) -> float:
        own, *below = (case.error_factor(rates.rows[row]) for row in lru.family)
        return own or max(filter(None, below), default=case.settings.filled("guess_error_factor"))

    def lead_days(row: Component) -> float:
        return next((days for days in (row.repair_days, row.vendor_repair_days, row.purchase_days) if days), 0.0)

    def summed(values: Floats) -> Floats:
        return np.bincount(part, values).astype(float)

    whole, known = summed(running), summed(running * (unplanned > 0))
    return Priors(
        running=whole,
        planned=summed(running * [rates.planned(row) for row in tops]),
        unplanned=summed(unplanned) * whole / np.where(known > 0, known, np.nan),
        shape=shape_of(most([factor(lru) for lru in lrus])),
        ratio=most([row.variance_to_mean for row in rows]),
        price=most([row.price for row in rows]),
        lead_days=most([lead_days(row) for row in rows]),
    )


def _new_cells(rates: _Rates, lrus: Sequence[_Lru], priors: Priors, estimate: Estimate) -> dict[int, dict[str, Any]]:
    """Work out the cells that the fit sets.

    All MTBFs of a family change by the same multiple, and all its rows get the same error factor.
    """
    shares = np.array([rates.concentration(lru.family) for lru in lrus])
    part = np.array([lru.part for lru in lrus])
    shapes = np.maximum(estimate.prior_shape[part] + estimate.evidence[part] * shares, LEAST_SHAPE)
    cells: dict[int, dict[str, Any]] = {}
    for lru, factor in zip(lrus, np.minimum(factor_of(shapes), MOST_FACTOR).tolist(), strict=True):
        top, rate = lru.family[0], estimate.unplanned[lru.part]
        multiple = rate / priors.unplanned[lru.part] if rates.removed(top) else 1.0
        for row in lru.family:
            cells[row] = {"mtbf_error_factor": round(factor, 4)} if row == top or rates.failures[row] else {}
            if mtbf := rates.rows[row].mtbf_hours:
                cells[row]["mtbf_hours"] = to_figures(mtbf / multiple)
        if not rates.removed(top):
            removed = rate / priors.running[lru.part] / rates.removals_per_failure(top)
            cells[top]["mtbf_hours"] = to_figures(1 / (rates.failures[top] + removed))
        lumpiness = min(to_figures(estimate.ratio[lru.part], 3), MOST_RATIO)
        if lumpiness >= LEAST_RATIO or rates.rows[top].variance_to_mean:
            cells[top]["variance_to_mean"] = lumpiness
    _agree_on_factors(rates.rows, cells)
    return cells


def _agree_on_factors(rows: Sequence[Component], cells: dict[int, dict[str, Any]]) -> None:
    """Give a common part one error factor: the one that it keeps outside the history, or else the widest new one."""
    field, widest, kept = "mtbf_error_factor", defaultdict[str, float](float), {}
    for number, row in enumerate(rows):
        if row.part_number and field in cells.get(number, ()):
            widest[row.part_number] = max(widest[row.part_number], cells[number][field])
        elif row.part_number and number not in cells:
            kept[row.part_number] = row.mtbf_error_factor
    for number, own in cells.items():
        if (part := rows[number].part_number) and field in own:
            own[field] = kept.get(part, widest[part])


def _doubts(
    case: Case, history: History, lrus: Sequence[_Lru], idle: Sequence[str], priors: Priors, estimate: Estimate
) -> Iterator[tuple[str, str]]:
    if len(history.periods) < LEAST_PERIODS:
        yield f"With under {LEAST_PERIODS} periods, the history says little of lumps.", "Use a longer one if you can."
    if idle:
        yield f"No system that runs has {quoted(idle, 3)}, so the figures stay as they are.", "Check the fleet."
    is_short = estimate.units < priors.planned * history.days
    if ids := [case.components[lru.family[0]].id for lru in lrus if is_short[lru.part]]:
        message = f"Overhauls alone should have taken off more units of {quoted(ids, 3)} than the history has."
        yield message, "It must list overhauls too, or the MTBF comes out too high. Add them, or check the interval."


def _table(before: Case, after: Case, lrus: Sequence[_Lru], estimate: Estimate, expected: Floats) -> DataTable:
    """Tabulate the fit, the parts with most removals first. A common part's removals stand at each of its positions."""
    unit, rates = before.schema.table("components").field("mtbf_hours").unit, (_Rates(before), _Rates(after))
    rows = []
    for lru in sorted(lrus, key=lambda lru: -estimate.units[lru.part]):
        top, part = lru.family[0], lru.part
        old, new = before.components[top], after.components[top]
        mtbfs = (1 / each.failures[top] if each.failures[top] else None for each in rates)
        ratios = new.filled("variance_to_mean"), float(estimate.seen_ratio[part]) if estimate.lumps[part] else None
        removals = float(estimate.units[part]), None if np.isnan(expected[part]) else float(expected[part])
        rows.append((old.id, old.name, *mtbfs, *ratios, *removals, before.error_factor(old), after.error_factor(new)))
    ratio, factor = meaning("variance-to-mean ratio"), meaning("error factor")
    columns = (
        *(COMPONENT, NAME),
        *(Column(f"MTBF {when}", "number", unit, help=meaning("MTBF"), places=0) for when in ("before", "after")),
        *(Column(f"Ratio {when}", "number", help=ratio, places=1) for when in ("to plan with", "seen")),
        Column("Removals seen", "number", places=0),
        Column("Removals expected", "number", places=1, help="At the MTBF that was entered."),
        *(Column(f"Error factor {when}", "number", help=factor, places=2) for when in ("before", "after")),
    )
    return DataTable("Fit to the history", columns, rows, NOTE)
