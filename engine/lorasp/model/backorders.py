"""Backorders of a pipeline fitted to two moments, after Sherbrooke (1986) and Graves (1985).

The negative binomial and the Poisson both satisfy p(k + 1) = p(k) (a + b k) / (k + 1), with b = 1 - mean /
variance and a = mean (1 - b); the Poisson has b = 0. One recursion therefore serves both.
"""

from __future__ import annotations

import math

from lorasp.runtime.compiling import compiled

SMALLEST_LOG = -500.0  # Below this p(0) is near underflow, and the recursion starts from the mode instead.
NEGLIGIBLE = 1e-24  # Of a term, relative to the mode's.


@compiled
def fit(mean: float, variance: float) -> tuple[float, float, float]:
    """The recursion's a and b, and log p(0)."""
    if variance <= mean * (1 + 1e-12):
        return mean, 0.0, -mean
    b = (variance - mean) / variance
    a = mean * mean / variance
    return a, b, a / b * math.log1p(-b)


@compiled
def share_of(share: float, mean: float, variance: float) -> tuple[float, float]:
    """Mean and variance of those backorders of a source that fall to one share of its demand."""
    return share * mean, share * ((1 - share) * mean + share * variance)


@compiled
def uncertainty_excess(rate_variance: float, own: float, mean: float) -> float:
    """What an uncertain failure rate adds to a pipeline's variance, beyond what its sources pass on.

    A Poisson number whose mean m is gamma distributed has the variance m + cv^2 m^2. The sources' waits rise and
    fall with the same rate, and already carry their own share of that.
    """
    return rate_variance * own * (2 * mean - own)


@compiled
def backorder_variance(first: float, second: float) -> float:
    """From the first two raw moments; never under the mean, so that a negative binomial fits downstream."""
    return max(second - first * first, first)


@compiled
def backorders(mean: float, variance: float, stock: int) -> tuple[float, float]:
    """Mean and variance of (pipeline - stock)+."""
    first, second, _, _ = shortfall(mean, variance, stock)
    return first, backorder_variance(first, second)


@compiled
def one_more(
    a: float, b: float, stock: int, first: float, second: float, tail: float, at_stock: float
) -> tuple[float, float, float, float]:
    """From `shortfall` at one stock to that at the next. It subtracts, so digits are lost as the backorders vanish."""
    at_next = at_stock * ((a + b * stock) / (stock + 1))
    return first - tail, second - (2 * first - tail), tail - at_next, at_next


@compiled
def shortfall(mean: float, variance: float, stock: int) -> tuple[float, float, float, float]:
    """The first two raw moments of (pipeline - stock)+, then P(pipeline > stock) and P(pipeline = stock)."""
    if mean <= 0:
        return 0.0, 0.0, 0.0, 1.0 if stock == 0 else 0.0
    variance = max(variance, mean)
    if stock < mean and (mean - stock) ** 2 > 81 * variance:  # Nine standard deviations: the stock is always out.
        return mean - stock, variance + (mean - stock) ** 2, 1.0, 0.0
    a, b, log_first = fit(mean, variance)
    if log_first < SMALLEST_LOG or stock > 150 + 2 * mean + 30 * b / (1 - b):  # The last: a tail's reach.
        return _shortfall_from_mode(mean, a, b, stock)
    p = math.exp(log_first)
    first, second, tail = mean, variance + mean * mean, 1 - p if p < 0.9 else -math.expm1(log_first)
    for level in range(stock):
        first, second, tail, p = one_more(a, b, level, first, second, tail, p)
    if first < 1e-7 * (1 + mean * a):  # Too much has cancelled: sum the tail itself.
        return _tail_sums(a, b, stock, p)
    return first, second, tail, p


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
    """Sum outwards from the mean with unscaled terms, and divide by their total."""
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
