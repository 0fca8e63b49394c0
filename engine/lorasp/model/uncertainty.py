"""How far the failure rates may be off, and drawing them.

Each part with an error factor is a *source*, with a gamma-distributed multiple of its entered rate. An assembly's rate
is that of its children plus a rest of its own, so every component's multiple is a weighted mean of the sources'.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from lorasp.case.causes import has_planned_removals
from lorasp.case.error_factors import shape_of
from lorasp.case.tables import Case
from lorasp.case.trees import failures_per_hour, tree_of
from lorasp.model.arrays import Model
from lorasp.model.axes import Floats, Ints, ratio
from lorasp.model.compiler import build_model
from lorasp.results.wording import shortened

CERTAIN = -1  # In place of a source.
ROUNDING = 1e-12
IDLE = 0.01  # A share of a rate that is no more than the rounding of the entered MTBFs.


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    """Axis S is the sources. A draw has S + 1 multiples: theirs, and then the one that all parts have in common."""

    part: Ints  # [S]
    factor: Floats  # [S + 1]
    shape: Floats  # [S + 1]
    weights: sparse.csr_array  # [C, S]: the share of each component's rate that follows each source.
    doubled: Model | None  # The model at twice the failure rates, if planned removals keep its flows from doubling.
    warnings: tuple[str, ...]  # Of factors that were entered but do not count.

    @property
    def is_none(self) -> bool:
        return bool((self.factor == 1).all())

    def draw(self, count: int, *seed: int) -> Floats:
        """[count, S + 1]"""
        multiples = np.random.default_rng(seed).standard_gamma(self.shape, (count, len(self.shape))) / self.shape
        return np.where(self.factor > 1, multiples, 1.0)

    def rates(self, multiples: Floats) -> Floats:
        """[draws, C]: each component's failure rate, over the entered one."""
        return np.ascontiguousarray((1 + self.weights @ (multiples[:, :-1].T - 1)).T * multiples[:, -1:])

    def rate_variance(self, model: Model) -> Floats:
        """[P]: the variance of each part's demand over its square, without the common factor."""
        part, removals = model.product.part, model.fleet_removals
        following = removals if self.doubled is None else self.doubled.fleet_removals - removals
        share = ratio(following, np.bincount(part, removals)[part])
        of_parts = sparse.csr_array((share, (part, np.arange(len(part))))) @ self.weights
        return np.asarray(of_parts.power(2) @ (1 / self.shape[:-1]))


def uncertainty_of(case: Case, model: Model) -> Uncertainty:
    """A part takes the widest factor of its positions. A component without any goes with its assembly."""
    product, rows = model.product, [case.components[row] for row in model.product.rows]
    factors = np.zeros(len(product.price))
    np.maximum.at(factors, product.part, [case.error_factor(row) or 0.0 for row in rows])
    parts = np.flatnonzero(factors > 1)
    source = np.full(len(factors), CERTAIN)
    source[parts] = np.arange(len(parts))
    source = source[product.part]
    for level in product.indentures[1:]:
        source[level] = np.where(factors[product.part[level]] == 0, source[product.parent[level]], source[level])
    factor = np.append(factors[parts], case.settings.common_error_factor or 1.0)
    weights = _weights(case, model, source.tolist(), len(parts))
    return Uncertainty(
        part=parts,
        factor=factor,
        shape=shape_of(factor),
        weights=weights,
        doubled=build_model(with_rates_times(case, 2.0)) if any(map(has_planned_removals, rows)) else None,
        warnings=_idle_factors(case, model, weights, source),
    )


def entered_rates(case: Case, model: Model) -> Floats:
    """[C]: the failures of one unit in an hour."""
    return np.array(failures_per_hour(case.components, tree_of(case.components)))[model.product.rows]


def with_rates_times(case: Case, multiple: float) -> Case:
    rows = (replace(row, mtbf_hours=row.mtbf_hours / multiple) if row.mtbf_hours else row for row in case.components)
    return replace(case, components=tuple(rows))


def _idle_factors(case: Case, model: Model, weights: sparse.csr_array, source: Ints) -> tuple[str, ...]:
    """Assemblies with a factor of their own that none of their children has, although those cause all failures."""
    product, idle = model.product, []
    rows = [case.components[row] for row in product.rows]
    for number in np.unique(product.parent[product.parent >= 0]).tolist():
        row, below = rows[number], rows[number + 1 : product.end[number]]
        is_own = (row.mtbf_error_factor or row.mtbf_source) and source[number] != CERTAIN
        is_shared = case.error_factor(row) in map(case.error_factor, below)
        if is_own and not is_shared and weights[number, source[number]] < IDLE:
            idle.append(f"'{shortened(row.id, 60)}'")
    named = ", ".join(idle[:3]) + f" and {len(idle) - 3:,} more" * (len(idle) > 3)
    warning = f"The error factor of {named} has no effect: children cause all its failures, so give them the factor."
    return (warning,) if idle else ()


def _weights(case: Case, model: Model, source: list[int], sources: int) -> sparse.csr_array:
    """Children that fail more often than their assembly share all of its rate."""
    product, rate = model.product, entered_rates(case, model)
    caused: list[defaultdict[int, float]] = [defaultdict(float) for _ in source]
    entries = []
    for component in reversed(range(len(product))):
        own, of_children = caused[component], sum(caused[component].values())
        own[source[component]] += max(rate[component] - of_children, 0.0)
        for cause, amount in own.items():
            share = amount / max(rate[component], of_children)
            if cause != CERTAIN and share > ROUNDING:
                entries.append((share, component, cause))
            if (assembly := product.parent[component]) >= 0:
                caused[assembly][cause] += share * rate[component] * product.quantity[component]
    shares, components, causes = np.array(entries).reshape(-1, 3).T
    return sparse.csr_array((shares, (components.astype(int), causes.astype(int))), shape=(len(product), sources))
