"""The Markov chain of the outstanding orders at each warehouse, solved by sparse Gauss-Seidel.

The total number of orders, a state's level, is Poisson whatever the allocation. So the unknowns are the
probabilities of the states given their level, which neither underflow nor need the factor that folds the
backorders into the full state: that state is alone on its level. With rho units in repair on average, the balance
equation of a state n on level k below the top is

    (rho + k) x(n) = k sum_i x(n - e_i) f_i(n - e_i) + rho / (k + 1) sum_i x(n + e_i) (n_i + 1),

where f_i is the share of all failures that warehouse i serves. A sweep keeps each level's sum at 1.
"""

from __future__ import annotations

import math

import numpy as np

from lorasp.model.axes import Floats, Ints
from lorasp.pooling.model import Pool
from lorasp.pooling.sourcing import lateral_sums, stocked_choices
from lorasp.runtime.jit import compiled

WORK_PER_CALL = 50_000_000  # Transitions visited, so that the caller can stop a slow chain.


@compiled
def solve_chain(pool: Pool, stock: Ints, start: Floats) -> tuple[bool, Floats, Floats, Floats, float, float]:
    """Return whether the chain has settled, a `start` to go on from, the shares, P(empty) and the lateral sums.

    Begin with an empty `start`. P(empty) leaves out the time when all warehouses are empty.
    """
    bit = np.zeros(len(stock), np.int64)  # A set of empty warehouses is the sum of their bits.
    held = np.empty(len(stock), np.int64)
    count, demand = 0, 0.0
    for warehouse in range(len(stock)):
        demand += pool.rate[warehouse]
        if stock[warehouse] > 0:
            held[count], bit[warehouse] = warehouse, 1 << count
            count += 1
    held = held[:count]
    in_repair = max(demand * pool.repair_hours, 1e-300)
    choices = stocked_choices(pool, stock)
    served = _served(pool, choices, bit, held, demand)
    first, source, weight, level, empties = _equations(stock, held, served, in_repair)

    given_level = start if len(start) else _uniform(level)
    tolerance = max(1e-11 / (1 + in_repair), 1e-14)  # The more units in repair, the less a sweep moves.
    settled = _sweep(first, source, weight, given_level, tolerance)

    top = level[-1]
    of_level, of_set = np.zeros(top + 1), np.zeros(1 << count)
    for orders in range(top):
        of_level[orders] = math.exp(orders * math.log(in_repair) - in_repair - math.lgamma(orders + 1.0))
    for state in range(len(level)):
        of_set[empties[state]] += given_level[state] * of_level[level[state]]
    share, empty = np.zeros((len(choices), len(stock))), np.zeros(len(stock))
    for emptied in range(len(of_set) - 1):
        for row in range(len(choices)):
            share[row, _first_with_stock(choices, row, bit, emptied)] += of_set[emptied]
        for holder in held:
            if emptied & bit[holder]:
                empty[holder] += of_set[emptied]
    waiting, cost = lateral_sums(pool, share)
    return settled, given_level, share, empty, waiting, cost


@compiled
def _first_with_stock(choices: Ints, row: int, bit: Ints, emptied: int) -> int:
    rank = 0
    while emptied & bit[choices[row, rank]]:
        rank += 1
    return choices[row, rank]


@compiled
def _served(pool: Pool, choices: Ints, bit: Ints, held: Ints, demand: float) -> Floats:
    """[sets of empty warehouses, held]: the share of all failures that each serves."""
    place = np.zeros(len(bit), np.int64)
    for number in range(len(held)):
        place[held[number]] = number
    served = np.zeros((1 << len(held), len(held)))
    for row in range(len(choices)):
        part = pool.rate[pool.regions[row]] / demand
        for emptied in range(len(served) - 1):
            served[emptied, place[_first_with_stock(choices, row, bit, emptied)]] += part
    return served


@compiled
def _equations(stock: Ints, held: Ints, served: Floats, in_repair: float) -> tuple[Ints, Ints, Floats, Ints, Ints]:
    """Return the balance equations as compressed rows, then each state's level and set of empty warehouses."""
    states, stride = 1, np.empty(len(held), np.int64)
    for place in range(len(held)):
        stride[place] = states
        states *= stock[held[place]] + 1
    transitions = 0
    for warehouse in held:
        transitions += 2 * stock[warehouse] * (states // (stock[warehouse] + 1))
    first, level, empties = np.zeros(states + 1, np.int64), np.empty(states, np.int64), np.empty(states, np.int64)
    source, weight = np.empty(transitions, np.int64), np.empty(transitions)
    orders = np.zeros(len(held), np.int64)
    entry = total = emptied = 0
    for state in range(states):
        level[state], empties[state] = total, emptied
        leaving = total + in_repair if state < states - 1 else max(total, 1.0)
        from_below, from_above = total / leaving, in_repair / (total + 1) / leaving
        for place in range(len(held)):
            if orders[place] > 0:
                source[entry] = state - stride[place]
                weight[entry] = from_below * served[emptied & ~(1 << place), place]
                entry += 1
            if orders[place] < stock[held[place]]:
                source[entry] = state + stride[place]
                weight[entry] = from_above * (orders[place] + 1)
                entry += 1
        first[state + 1] = entry
        for place in range(len(held)):
            if orders[place] < stock[held[place]]:
                orders[place] += 1
                total += 1
                if orders[place] == stock[held[place]]:
                    emptied |= 1 << place
                break
            total -= orders[place]
            orders[place] = 0
            emptied &= ~(1 << place)
    return first, source, weight, level, empties


@compiled
def _uniform(level: Ints) -> Floats:
    sizes, given_level = np.zeros(level[-1] + 1), np.empty(len(level))
    for orders in level:
        sizes[orders] += 1
    for state in range(len(level)):
        given_level[state] = 1 / sizes[level[state]]
    return given_level


@compiled
def _sweep(first: Ints, source: Ints, weight: Floats, given_level: Floats, tolerance: float) -> bool:
    """Make Gauss-Seidel sweeps, and return whether they settled. The first and last states stay at 1."""
    for _ in range(1 + WORK_PER_CALL // (1 + len(source))):
        settled = True
        for state in range(1, len(given_level) - 1):
            value = 0.0
            for entry in range(first[state], first[state + 1]):
                value += weight[entry] * given_level[source[entry]]
            if value < 1e-200:  # Arithmetic near underflow is many times slower.
                value = 0.0
            settled &= abs(value - given_level[state]) <= tolerance * value + 1e-60
            given_level[state] = value
        if settled:
            return True
    return False
