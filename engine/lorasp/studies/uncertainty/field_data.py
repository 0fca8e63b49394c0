"""The update of MTBFs and error factors with the failures seen in service.

A rate that is gamma distributed with shape k, of which e failures were expected and n seen, is gamma distributed again:
with shape k + n, and a mean of (k + n) / (k + e) times the one before.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lorasp.case.editing.cells import set_cells
from lorasp.case.error_factors import check_error_factors
from lorasp.case.gamma_shapes import factor_of
from lorasp.case.problems import refusal
from lorasp.case.tables import Case
from lorasp.case.trees import tree_of
from lorasp.model.arrays import Model
from lorasp.model.axes import Floats, ratio
from lorasp.model.checks import checked_model
from lorasp.model.compiler import build_model
from lorasp.model.uncertainty import Uncertainty, uncertainty_of
from lorasp.results.columns import COMPONENT, NAME
from lorasp.results.data_tables import Column, DataTable
from lorasp.results.glossary import meaning

MTBF_FIGURES = 8  # A new MTBF has so many that an assembly's still agrees with its children's.


class Observation(NamedTuple):
    components: tuple[str, ...]  # One position, or all those of a part.
    failures: float
    hours: float  # The usage of all their units together, in the case's unit.


class Update(NamedTuple):
    case: Case
    table: DataTable  # It shows each component that was observed or that changes, before and after.


class _Evidence(NamedTuple):
    """The failures seen and those expected of each component, as arrays [C]."""

    failures: Floats
    expected: Floats


def updated(case: Case, observations: Sequence[Observation]) -> Update:
    """Update the case with these observations, which add up. The common error factor stays as it is."""
    check_error_factors(case)
    model, _ = checked_model(case, costs_only=True)
    product, before, rate = model.product, uncertainty_of(case, model), model.product.rate
    seen, hours = np.zeros((2, len(product)))
    for observation in observations:
        positions = [product.index[name] for name in observation.components]
        if not rate[positions].all():
            message = f"'{observation.components[0]}' stands for units that have not failed, so it has no MTBF."
            raise refusal(message, "Leave its removals out, or enter them as a share or an interval on its LRU.")
        units = product.quantity[positions] / product.quantity[positions].sum()
        hours[positions] += observation.hours * units
        seen[positions] += observation.failures * units * rate[positions] / (units @ rate[positions])
    failures, expected = _by_source(model, before, _Evidence(seen, hours * rate))
    shape = before.shape[:-1]
    multiples = before.rates(np.append((shape + failures) / (shape + expected), 1.0)[None], whole=True)[0]

    changes: dict[int, dict[str, Any]] = {}
    for component in np.flatnonzero(np.abs(multiples - 1) > 1e-12).tolist():
        if mtbf := case.components[row := int(product.rows[component])].mtbf_hours:
            changes[row] = {"mtbf_hours": to_figures(mtbf / multiples[component])}
    for source, factor in zip(np.flatnonzero(failures), factor_of((shape + failures)[failures > 0]), strict=True):
        for row in product.rows[before.members[source]].tolist():
            changes.setdefault(row, {})["mtbf_error_factor"] = round(float(factor), 4)
    after = set_cells(case, "components", changes)

    new_model = build_model(after)
    factors = _factors(before), _factors(uncertainty_of(after, new_model))
    mtbfs = (ratio(np.ones(len(product)), each.product.rate) for each in (model, new_model))
    observed = (np.where(hours > 0, figure, np.nan) for figure in (hours, seen, hours * rate))
    figures = np.column_stack([*observed, *mtbfs, *factors])
    listed = (hours > 0) | (figures[:, 3] != figures[:, 4]) | np.isin(product.rows, list(changes))
    return Update(after, _table(case, [case.components[row] for row in product.rows[listed]], figures[listed]))


def to_figures(value: float, figures: int = MTBF_FIGURES) -> float:
    """Round a value that goes into the case to so many significant figures."""
    return float(f"{value:.{figures}g}")


def running_units(case: Case) -> list[float]:
    """Return, for each component, the hours that its units run together in an hour of one system."""
    tree, units = tree_of(case.components), [1.0] * len(case.components)
    for at in tree.order:
        row, above = case.components[at], tree.parent[at]
        running = row.required if row.standby and row.required else row.filled("quantity")
        units[at] = running * (units[above] if above >= 0 else row.filled("duty"))
    return units


def _by_source(model: Model, uncertainty: Uncertainty, seen: _Evidence) -> tuple[Floats, Floats]:
    """Return the failures seen and expected of each source [S]. An assembly's are shared among its causes by rate.

    The failures of a child that was observed itself are among the assembly's, so they are taken off first. So are
    those expected of children whose rate is certain.
    """
    product, height = model.product, np.zeros(len(model.product), dtype=int)
    for level in reversed([np.flatnonzero(product.is_mode), *product.indentures[1:]]):
        np.maximum.at(height, product.above[level], height[level] + 1)
    failures, expected = np.zeros((2, len(uncertainty.members)))
    for step in np.unique(height[seen.expected > 0]):
        rows = np.flatnonzero((height == step) & (seen.expected > 0))
        weights, is_open = uncertainty.weights[rows], expected == 0
        certain = 1 - weights @ np.ones(len(failures))
        rest = np.maximum(
            seen.failures[rows] - seen.expected[rows] * (certain + weights @ ratio(failures, expected)), 0
        )
        failures += is_open * (ratio(rest, weights @ is_open.astype(float)) @ weights)
        expected += is_open * (seen.expected[rows] @ weights)
    return failures, expected


def _factors(uncertainty: Uncertainty) -> Floats:
    """Return each component's error factor [C]: that of the gamma distribution with the variance of its rate."""
    variance = uncertainty.weights.power(2) @ (1 / uncertainty.shape[:-1])
    return np.where(variance > 0, factor_of(1 / np.maximum(variance, 1e-12)), 1.0)


def _table(case: Case, rows: Sequence[Any], figures: Floats) -> DataTable:
    unit = case.schema.table("components").field("mtbf_hours").unit
    factor = Column("Error factor", "number", help=meaning("error factor"), places=2)
    return DataTable(
        "Field data",
        (
            *(COMPONENT, NAME, Column("Usage", "number", unit, help="Of all its units together.", places=0)),
            Column("Failures seen", "number", places=1),
            Column("Failures expected", "number", places=1, help="At the MTBF before."),
            *(Column(f"MTBF {when}", "number", unit, places=0) for when in ("before", "after")),
            *(replace(factor, label=f"Error factor {when}") for when in ("before", "after")),
        ),
        [
            (row.id, row.name, *(None if np.isnan(figure) else figure for figure in own))
            for row, own in zip(rows, figures.tolist(), strict=True)
        ],
    )
