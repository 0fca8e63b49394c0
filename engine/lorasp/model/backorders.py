"""Backorders of a pipeline fitted to two moments, after Sherbrooke (1986) and Graves (1985).

The negative binomial and the Poisson both satisfy p(k + 1) = p(k) (a + b k) / (k + 1), with b = 1 - mean /
variance and a = mean (1 - b); the Poisson has b = 0. One recursion therefore serves both.
"""

from __future__ import annotations

import math

from lorasp.runtime.jit import compiled, compiled_apart

SMALLEST_LOG = -500.0  # Below this p(0) is near underflow, and the recursion starts from the mode instead.
NEGLIGIBLE = 1e-24  # A term this small, relative to the mode's, ends a sum.
MANY_TERMS = 400  # From here the continued fraction of a wide distribution is quicker than summing it.
SHORT_BATCH = 0.02  # Of a distribution's width. Over so few levels, a difference of two sums would lose its digits.
LARGE_ARGUMENT = 50.0  # From here three terms of Stirling's series are exact to rounding.


@compiled
def fit(mean: float, variance: float) -> tuple[float, float, float]:
    """Return the recursion's a and b, and log p(0)."""
    if variance <= mean * (1 + 1e-12):
        return mean, 0.0, -mean
    b = (variance - mean) / variance
    a = mean * mean / variance
    return a, b, a / b * math.log1p(-b)


@compiled
def chance_of(mean: float, variance: float, count: int) -> float:
    """Return P(pipeline = count), without going through the recursion."""
    if count < 0 or mean <= 0:
        return 1.0 if count == 0 else 0.0
    a, b, _ = fit(mean, variance)
    if b == 0:
        return math.exp(count * math.log(mean) - mean - math.lgamma(count + 1.0))
    shape = a / b
    larger, smaller = max(shape, count + 1.0), min(shape, count + 1.0)
    logs = (math.log(b), math.log1p(-b)) if b < 0.5 else (math.log1p(-mean / variance), math.log(mean / variance))
    powers = count * logs[0] + shape * logs[1]
    return math.exp(_log_rise(larger, smaller - 1, shape + count) - math.lgamma(smaller) + powers)


@compiled
def _log_rise(start: float, by: float, end: float) -> float:
    """Return log(Gamma(end) / Gamma(start)). `by` is end - start, which a subtraction would lose the digits of."""
    if start < LARGE_ARGUMENT:
        return math.lgamma(end) - math.lgamma(start)
    series = (1 / end - 1 / start) / 12 - (end**-3.0 - start**-3.0) / 360 + (end**-5.0 - start**-5.0) / 1260
    return (start - 0.5) * math.log1p(by / start) + by * (math.log(end) - 1) + series


@compiled
def share_of(share: float, mean: float, variance: float, ratio: float) -> tuple[float, float]:
    """Return the mean and variance of those backorders of a source that fall to one share of its demand.

    The `ratio` is that of the variance to the mean of the source's demand.
    """
    return share * mean, share * (ratio * (1 - share) * mean + share * variance)


@compiled
def uncertainty_excess(rate_variance: float, own: float, mean: float) -> float:
    """Return what an uncertain failure rate adds to a pipeline's variance, beyond what its sources pass on.

    A Poisson number whose mean m is gamma distributed has the variance m + cv^2 m^2. The sources' waits rise and
    fall with the same rate, and already carry their own share of that.
    """
    return rate_variance * own * (2 * mean - own)


@compiled
def backorder_variance(first: float, second: float) -> float:
    """Return the variance for two raw moments. It is never under the mean, so that a negative binomial fits."""
    return max(second - first * first, first)


@compiled
def backorders(mean: float, variance: float, stock: int) -> tuple[float, float]:
    """Return the mean and variance of the backorders, max(pipeline - stock, 0)."""
    first, second, _, _ = shortfall(mean, variance, stock)
    return first, backorder_variance(first, second)


@compiled
def one_more(
    a: float, b: float, stock: int, first: float, second: float, tail: float, at_stock: float
) -> tuple[float, float, float, float]:
    """Turn the `shortfall` at one stock into that at the next. This subtracts, so small backorders lose digits."""
    at_next = at_stock * ((a + b * stock) / (stock + 1))
    return first - tail, second - (2 * first - tail), tail - at_next, at_next


@compiled
def shortfall(mean: float, variance: float, stock: int) -> tuple[float, float, float, float]:
    """Return the first two raw moments of the backorders, then P(pipeline > stock) and P(pipeline = stock)."""
    if mean <= 0:
        return 0.0, 0.0, 0.0, 1.0 if stock == 0 else 0.0
    variance = max(variance, mean)
    if stock < mean and (mean - stock) ** 2 > 81 * variance:  # Nine standard deviations: the stock is always out.
        return mean - stock, variance + (mean - stock) ** 2, 1.0, 0.0
    a, b, log_first = fit(mean, variance)
    reach = 30 * b / (1 - b)  # About the number of terms in the tail that matter.
    if b > 0.5 and stock + reach > MANY_TERMS:
        return _shortfall_of_wide(mean, variance, stock)
    if log_first < SMALLEST_LOG or stock > 150 + 2 * mean + reach:
        return _shortfall_from_mode(mean, a, b, stock)
    p = math.exp(log_first)
    first, second, tail = mean, variance + mean * mean, 1 - p if p < 0.9 else -math.expm1(log_first)
    for level in range(stock):
        first, second, tail, p = one_more(a, b, level, first, second, tail, p)
    if first < 1e-7 * (1 + mean * a):  # Too much has cancelled: sum the tail itself.
        return _tail_sums(a, b, stock, p)
    return first, second, tail, p


@compiled_apart
def batch_shortfall(mean: float, variance: float, stock: int, batch: int) -> tuple[float, float, float, float]:
    """Return the means of `shortfall` over the levels from `stock` to `stock + batch - 1`."""
    if mean > 0 and batch < SHORT_BATCH * (math.sqrt(variance) + variance / mean):
        a, b, _ = fit(mean, variance)
        first = second = tail = at_stock = 0.0
        now = shortfall(mean, variance, stock)
        for level in range(stock, stock + batch):
            first, second, tail, at_stock = first + now[0], second + now[1], tail + now[2], at_stock + now[3]
            now = one_more(a, b, level, *now)
        return first / batch, second / batch, tail / batch, at_stock / batch
    low, high = _over_all_levels(mean, variance, stock), _over_all_levels(mean, variance, stock + batch)
    return (
        max(low[0] - high[0], 0.0) / batch,
        max(low[1] - high[1], 0.0) / batch,
        max(low[2] - high[2], 0.0) / batch,
        max(low[3] - high[3], 0.0) / batch,
    )


@compiled
def _over_all_levels(mean: float, variance: float, stock: int) -> tuple[float, float, float, float]:
    """Return the sums of `shortfall` over this level and all above it.

    Each is a binomial moment of one order higher.
    """
    first, second, tail, at_stock = shortfall(mean, variance, stock)
    pairs = (second - first) / 2
    triples = _next_moment(mean, variance, stock, 2, pairs, first)
    return pairs + first, 2 * triples + 3 * pairs + first, first, tail + at_stock


@compiled
def _next_moment(mean: float, variance: float, stock: int, order: int, moment: float, before: float) -> float:
    """Return the mean of (backorders choose order + 1), from the moments of this order and the one before.

    That of order 0 is the chance that the shelf is empty.
    """
    excess = variance / mean - 1 if variance > mean > 0 else 0.0
    weighted = (mean - stock + (excess - 1) * order) * moment + (mean + excess * (stock + order - 1)) * before
    return max(weighted, 0.0) / (order + 1)


@compiled_apart
def _shortfall_of_wide(mean: float, variance: float, stock: int) -> tuple[float, float, float, float]:
    """Return `shortfall` for a wide negative binomial, whose tail is an incomplete beta function."""
    a, b, _ = fit(mean, variance)
    at_stock, shape, above = chance_of(mean, variance, stock), a / b, stock + 1.0
    at_next = at_stock * (a + b * stock) / above
    if b < (above + 1) / (above + shape + 2):
        tail = at_next * _beta_fraction(above, shape, b)
    else:
        tail = max(1 - at_next * above / shape * _beta_fraction(shape, above, mean / variance), 0.0)
    first = max((mean - stock) * tail + (mean + (variance / mean - 1) * stock) * at_stock, 0.0)
    return first, first + 2 * _next_moment(mean, variance, stock, 1, first, tail + at_stock), tail, at_stock


@compiled
def _beta_fraction(p: float, q: float, x: float) -> float:
    """Return the continued fraction of the incomplete beta function I(x; p, q) (DLMF 8.17.22), by Lentz's method."""
    value, upper, lower, step = 1.0, 1.0, 0.0, 1
    while True:
        half = step // 2
        term = half * (q - half) if step % 2 == 0 else -(p + half) * (p + q + half)
        term *= x / ((p + (step - 1)) * (p + step))
        upper, lower = (1 + term / upper) or 1e-300, 1 / ((1 + term * lower) or 1e-300)
        value *= upper * lower
        if step % 2 == 1 and not abs(upper * lower - 1) > 1e-14:
            return 1 / value
        step += 1


@compiled
def _tail_sums(a: float, b: float, stock: int, at_stock: float) -> tuple[float, float, float, float]:
    first = second = tail = 0.0
    p, short = at_stock, 0
    while True:
        p *= (a + b * (stock + short)) / (stock + short + 1)
        short += 1
        tail += p
        first += short * p
        second += short * short * p
        if short * short * p <= 1e-13 * second:
            return first, second, tail, at_stock


@compiled
def _shortfall_from_mode(mean: float, a: float, b: float, stock: int) -> tuple[float, float, float, float]:
    """Return `shortfall` by summing unscaled terms outwards from the mean, and dividing by their total."""
    start = int(mean)
    total = first = second = tail = at_stock = 0.0
    for step in (1, -1):
        level, p = start, 1.0
        while p > NEGLIGIBLE:
            if step > 0 or level < start:
                total += p
                short = float(level - stock)
                if short > 0:
                    tail += p
                    first += short * p
                    second += short * short * p
                elif short == 0:
                    at_stock = p
            if step > 0:
                p *= (a + b * level) / (level + 1)
            else:
                p *= level / (a + b * (level - 1)) if level > 0 else 0.0
            level += step
    return first / total, second / total, tail / total, at_stock / total
