"""How far the failure rates may be off, and drawing them.

Each part or mode with an error factor is a *source*, with a gamma-distributed multiple of its entered rate. An
assembly's rate is that of its children plus a rest of its own, so every component's multiple is a weighted mean of
the sources'.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from lorasp.case.causes import has_planned_removals
from lorasp.case.gamma_shapes import shape_of
from lorasp.case.phrases import quoted
from lorasp.case.tables import Case
from lorasp.model.arrays import Model, Product
from lorasp.model.axes import Floats, Ints, ratio
from lorasp.model.compiler import build_model

CERTAIN = -1  # The source of a component whose rate is certain.
ROUNDING = 1e-12
IDLE = 0.01  # A share of a rate that is no more than the rounding of the entered MTBFs.


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    """The sources [S] and their weights. A draw has a multiple for each source, and then one common to all parts."""

    members: list[list[int]]  # [S]: the positions of a part, or one mode.
    factor: Floats  # [S + 1]
    shape: Floats  # [S + 1]
    weights: sparse.csr_array  # [C, S]: the share of each component's rate that follows each source.
    routed: sparse.csr_array  # The same, but for an LRU with modes of the failures that are left to its own row.
    doubled: Model | None  # The model at twice the failure rates, if planned removals keep its flows from doubling.
    # An LRU's sound units and fitting time follow all its modes. In each of these models one mode of every LRU fails
    # twice as often, and the numbers [C] give that mode for the LRU's rows.
    by_mode: tuple[tuple[Model, Ints], ...]
    warnings: tuple[str, ...]  # They tell of factors that were entered but do not count.

    @property
    def is_none(self) -> bool:
        return bool((self.factor == 1).all())

    def draw(self, count: int, *seed: int) -> Floats:
        """[count, S + 1]: so many draws of the multiples."""
        multiples = np.random.default_rng(seed).standard_gamma(self.shape, (count, len(self.shape))) / self.shape
        return np.where(self.factor > 1, multiples, 1.0)

    def rates(self, multiples: Floats, *, whole: bool = False) -> Floats:
        """[draws, C]: the rate of the failures that each component routes, or its `whole`, over the entered one."""
        weights = self.weights if whole else self.routed
        return np.ascontiguousarray((1 + weights @ (multiples[:, :-1].T - 1)).T * multiples[:, -1:])

    def rate_variance(self, model: Model) -> Floats:
        """[P]: the variance of each part's demand over its square, without the common factor."""
        part, removals = model.product.part, model.fleet_removals
        following = removals if self.doubled is None else self.doubled.fleet_removals - removals
        share = ratio(following, np.bincount(part, removals)[part])
        of_parts = (
            sparse.csr_array((share, (part, model.product.owner)), shape=(part.max() + 1, len(part))) @ self.weights
        )
        return np.asarray(of_parts.power(2) @ (1 / self.shape[:-1]))


def uncertainty_of(case: Case, model: Model) -> Uncertainty:
    """Find the sources. A part takes the widest factor of its positions, and one without any its assembly's."""
    product, rows = model.product, [case.components[row] for row in model.product.rows]
    item = np.where(product.is_mode, len(product.price) + np.arange(len(product)), product.part)
    factors = np.zeros(item.max() + 1)
    np.maximum.at(factors, item, np.where(product.rate > 0, [case.error_factor(row) or 0.0 for row in rows], 0.0))
    items = np.flatnonzero(factors > 1)
    source, members = np.full(len(factors), CERTAIN), [list[int]() for _ in items]
    source[items] = np.arange(len(items))
    source = source[item]
    for component in np.flatnonzero(source != CERTAIN).tolist():
        members[source[component]].append(component)
    for level in (np.flatnonzero(product.is_mode), *product.indentures[1:]):
        source[level] = np.where(factors[item[level]] == 0, source[product.above[level]], source[level])
    factor = np.append(factors[items], case.settings.common_error_factor or 1.0)
    rate = np.maximum(product.rate - np.bincount(product.owner, product.rate * product.is_mode, len(product)), 0.0)
    routed = _weights(product, rate, source.tolist(), len(items))
    weights = routed
    if product.is_mode.any():
        modes, every = np.flatnonzero(product.is_mode), np.arange(len(product))
        whole, own = np.append(every, product.owner[modes]), np.append(every, modes)
        weights = sparse.csr_array((ratio(rate[own], product.rate[whole]), (whole, own))) @ routed
    return Uncertainty(
        members=members,
        factor=factor,
        shape=shape_of(factor),
        weights=weights,
        routed=routed,
        by_mode=tuple(_by_mode(case, product)),
        doubled=build_model(with_rates_times(case, 2.0)) if any(map(has_planned_removals, rows)) else None,
        warnings=_idle_factors(case, model, weights, source),
    )


def _by_mode(case: Case, product: Product) -> Iterator[tuple[Model, Ints]]:
    modes = np.flatnonzero(product.is_mode & (product.rate > 0))
    while len(modes):
        lrus, first = np.unique(product.owner[modes], return_index=True)
        rows, doubled = list(case.components), np.arange(len(product))
        doubled[lrus], modes = modes[first], np.delete(modes, first)
        for lru in lrus.tolist():
            for component in (lru, doubled[lru]):
                if component != lru or rows[product.rows[lru]].mtbf_hours:
                    rate = float(product.rate[component] + product.rate[doubled[lru]])
                    rows[product.rows[component]] = replace(rows[product.rows[component]], mtbf_hours=1 / rate)
        yield build_model(replace(case, components=tuple(rows))), doubled[product.owner]


def with_rates_times(case: Case, multiple: float) -> Case:
    rows = (replace(row, mtbf_hours=row.mtbf_hours / multiple) if row.mtbf_hours else row for row in case.components)
    return replace(case, components=tuple(rows))


def _idle_factors(case: Case, model: Model, weights: sparse.csr_array, source: Ints) -> tuple[str, ...]:
    """Warn of assemblies with a factor of their own that their children lack, although those cause all failures."""
    product, idle = model.product, []
    rows = [case.components[row] for row in product.rows]
    for number in np.unique(product.above[product.above >= 0]).tolist():
        end = product.end[number] if product.above[number] >= 0 else product.whole_starts[product.family[number] + 1]
        row, below = rows[number], rows[number + 1 : end]
        is_own = (row.mtbf_error_factor or row.mtbf_source) and source[number] != CERTAIN
        is_shared = case.error_factor(row) in map(case.error_factor, below)
        if is_own and not is_shared and weights[number, source[number]] < IDLE:
            idle.append(row.id)
    named = quoted(idle, 3)
    warning = f"The error factor of {named} has no effect: children cause all its failures, so give them the factor."
    return (warning,) if idle else ()


def _weights(product: Product, rate: Floats, source: list[int], sources: int) -> sparse.csr_array:
    """Share each component's rate among the sources. Children that fail more often than their assembly take it all."""
    caused: list[defaultdict[int, float]] = [defaultdict(float) for _ in source]
    entries = []
    for component in reversed(range(len(product))):
        own, of_children = caused[component], sum(caused[component].values())
        own[source[component]] += max(rate[component] - of_children, 0.0)
        for cause, amount in own.items():
            share = amount and amount / max(rate[component], of_children)
            if cause != CERTAIN and share > ROUNDING:
                entries.append((share, component, cause))
            if (assembly := product.parent[component]) >= 0:
                caused[assembly][cause] += share * rate[component] * product.quantity[component]
    shares, components, causes = np.array(entries).reshape(-1, 3).T
    return sparse.csr_array((shares, (components.astype(int), causes.astype(int))), shape=(len(product), sources))
