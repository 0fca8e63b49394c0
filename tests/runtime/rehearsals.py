"""Kernels for helper processes, which must be able to import them."""

import numpy as np

from lorasp.runtime.jit import compiled


@compiled
def ratio(above, below):
    return above / below


@compiled
def total(values, divisor):
    return ratio(float(values[0] + values[1]), divisor)


@compiled
def last(values, back=1):
    return values[len(values) - back]


def rehearse(stop=None):
    total(np.ones(2), 0.0)  # Infinite when compiled, and an error in plain Python.
    last(np.ones(2))


@compiled
def is_stocked(shelf):
    return shelf.mean > 0


@compiled
def count_stocked(tables):
    shelf = tables[0][0]
    shelf.stock += (shelf.stock > 0) - (shelf.stock < 0)
    return is_stocked(shelf)


def with_records():
    count_stocked((np.ones(1, dtype=np.dtype([("stock", np.int64), ("mean", np.float64)], align=True)),))
