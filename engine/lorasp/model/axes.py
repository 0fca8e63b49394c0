"""The kinds of array that the model is made of, and the numbers of the actions.

Axes: C components that fail, F families (one for each LRU), P parts, L location rows, G groups of systems,
R resources, and the three actions. Rates are per year and times in years. NaN stands for a blank.
"""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Actions: TypeAlias = NDArray[np.int8]  # [C, L]: one of the four values below.

REPAIR, DISCARD, MOVE = 0, 1, 2  # The order of tables.ACTIONS.
UNDECIDED = -1


def summed_by(groups: Ints, values: NDArray[Any], size: int) -> Floats:
    """[size, n]: the rows of `values` added up by their group."""
    width = values.shape[1]
    cells = (groups[:, None] * width + np.arange(width)).ravel()
    return np.bincount(cells, values.ravel(), size * width).astype(float, copy=False).reshape(size, width)


def ratio(amounts: NDArray[Any], units: NDArray[Any]) -> Floats:
    """Divide the amounts by the units, with 0 where there are no units."""
    shape = np.broadcast_shapes(np.shape(amounts), np.shape(units))
    return np.divide(amounts, units, out=np.zeros(shape), where=units > 0)
