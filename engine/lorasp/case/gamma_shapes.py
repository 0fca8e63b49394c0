"""An error factor and the shape of its gamma distribution: the 95th percentile is the factor squared times the 5th."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

HIGH = 0.95
LEAST_SHAPE, MOST_SHAPE = 0.1, 1e12  # Their factors are over 1,000, and within 2e-6 of 1.
HALVINGS = 45  # So many bisections of the shape's logarithm give twelve digits.


def high_rate(shape: ArrayLike, level: float = HIGH) -> NDArray[np.float64]:
    """Return a percentile of the failure rate, divided by its mean."""
    from scipy.special import gammaincinv  # Slow to import.

    return np.asarray(gammaincinv(shape, level) / shape)


def factor_of(shape: ArrayLike) -> NDArray[np.float64]:
    return np.sqrt(high_rate(shape) / high_rate(shape, 1 - HIGH))


def shape_of(factor: ArrayLike) -> NDArray[np.float64]:
    """Return the gamma shape of each error factor.

    The shape is one over the rate's squared coefficient of variation, and counts like so many failures seen.
    """
    distinct, number = np.unique(factor, return_inverse=True)
    low, high = np.full(len(distinct), LEAST_SHAPE), np.full(len(distinct), MOST_SHAPE)
    for _ in range(HALVINGS):
        middle = np.sqrt(low * high)
        is_too_wide = factor_of(middle) > distinct
        low, high = np.where(is_too_wide, middle, low), np.where(is_too_wide, high, middle)
    return high[number]
