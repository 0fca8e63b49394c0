"""Whole distributions of pipelines and backorders, after Graves (1985), worked on in place.

A distribution is a row of floats: its lowest count, its number of terms, and the probabilities from that count on.
Terms under `negligible` are cut off at both ends, and no small term is a difference of large ones in the upper tail,
so a mean in the thousands is as accurate as a small one. A kernel that returns False had no room in its row, which is
then of no use.
"""

from __future__ import annotations

import math

from lorasp.model.axes import Floats
from lorasp.model.backorders import fit
from lorasp.runtime.jit import compiled_in_place

LOW, SIZE, TERMS = 0, 1, 2


@compiled_in_place
def copy_row(source: Floats, target: Floats) -> None:
    for entry in range(TERMS + int(source[SIZE])):
        target[entry] = source[entry]


@compiled_in_place
def fill_fitted(row: Floats, mean: float, variance: float, negligible: float) -> bool:
    """Fill a row with the negative binomial with these moments, or the Poisson if the variance is not larger."""
    a, b, _ = fit(mean, variance)
    return _fill_by_recursion(row, mean, a, b, negligible)


@compiled_in_place
def _fill_by_recursion(row: Floats, mean: float, a: float, b: float, negligible: float) -> bool:
    """Fill a row with the distribution that has p(k + 1) = p(k) (a + b k) / (k + 1)."""
    low, term = int(mean), 1.0
    while low > 0 and term > negligible:
        term *= low / (a + b * (low - 1))
        low -= 1
    size, total = 0, 0.0
    while low + size <= mean or term > negligible * total:
        if TERMS + size == len(row):
            return False
        row[TERMS + size] = term
        total += term
        term *= (a + b * (low + size)) / (low + size + 1)
        size += 1
    for entry in range(TERMS, TERMS + size):
        row[entry] /= total
    row[LOW], row[SIZE] = low, size
    return True


@compiled_in_place
def add(total: Floats, other: Floats, negligible: float) -> bool:
    """Add an independent number to `total`."""
    ours, theirs = int(total[SIZE]), int(other[SIZE])
    size = ours + theirs - 1
    if TERMS + size > len(total):
        return False
    for count in range(size - 1, -1, -1):  # Downwards, so that each term is read before it is replaced.
        term = 0.0
        for part in range(max(0, count - ours + 1), min(theirs, count + 1)):
            term += total[TERMS + count - part] * other[TERMS + part]
        total[TERMS + count] = term
    first = 0
    while total[TERMS + first] < negligible:
        first += 1
    while total[TERMS + size - 1] < negligible:
        size -= 1
    for count in range(size - first if first else 0):
        total[TERMS + count] = total[TERMS + first + count]
    total[LOW], total[SIZE] = total[LOW] + other[LOW] + first, size - first
    return True


@compiled_in_place
def add_share(total: Floats, source: Floats, share: float, spare: Floats, negligible: float) -> bool:
    """Add those of a source's backorders that are ours, if each is so with probability `share`."""
    if share >= 1:
        return add(total, source, negligible)
    if TERMS + source[SIZE] > len(spare):
        return False
    size = 1
    spare[TERMS] = 0.0
    for done in range(int(source[SIZE]) - 1, -1, -1):  # Horner's rule for the generating function at 1 - f + f z.
        carried = source[TERMS + done]
        for entry in range(TERMS, TERMS + size):
            spare[entry], carried = carried + (1 - share) * spare[entry], share * spare[entry]
        if carried > 1e-3 * negligible:
            spare[TERMS + size] = carried
            size += 1
    spare[LOW], spare[SIZE] = 0, size
    if not add(total, spare, negligible):
        return False
    certain, odds = source[LOW], share / (1 - share)
    if certain == 0:
        return True
    return _fill_by_recursion(spare, certain * share, certain * odds, -odds, negligible) and add(
        total, spare, negligible
    )


@compiled_in_place
def take_batch(row: Floats, batch: int) -> bool:
    """Take away an independent number from 0 to `batch` - 1, each as likely. The lowest count can then be negative."""
    size, extra = int(row[SIZE]), batch - 1
    if TERMS + size + extra > len(row):
        return False
    above = 0.0
    for count in range(size + extra - 1, -1, -1):  # Summed from the top, so that the tail keeps its digits.
        above += row[TERMS + count - extra] if count >= extra else 0.0
        row[TERMS + count] = above / batch
    for count in range(size - 1):
        row[TERMS + count] -= row[TERMS + count + batch]
    row[LOW], row[SIZE] = row[LOW] - extra, size + extra
    return True


@compiled_in_place
def take_stock(row: Floats, stock: int) -> tuple[float, float, float, float]:
    """Turn a pipeline into its backorders, and return what `backorders.shortfall` does."""
    low, size = int(row[LOW]), int(row[SIZE])
    at_stock = row[TERMS + stock - low] if 0 <= stock - low < size else 0.0
    covered = max(0, min(stock - low, size - 1))
    for count in range(1, size if covered else 0):
        if count <= covered:
            row[TERMS] += row[TERMS + count]
        else:
            row[TERMS + count - covered] = row[TERMS + count]
    low, size = max(low - stock, 0), size - covered
    row[LOW], row[SIZE] = low, size
    first = second = tail = 0.0
    for count in range(max(low, 1), low + size):
        term = row[TERMS + count - low]
        first, second, tail = first + count * term, second + count * count * term, tail + term
    return first, second, tail, at_stock


@compiled_in_place
def redundant_loss(
    backorders: Floats, share: float, fitting: float, quantity: int, required: int, standby: bool, chance: Floats
) -> float:
    """Step 7: return -log of the chance that a system has `required` of its `quantity` units.

    It misses Binomial(backorders, share) + Poisson(fitting) units. In an active group the missing ones cannot fail,
    so each count is weighted by the product of (1 - i / quantity) for i below it. `chance` is room for the counts;
    any beyond it are left out, and quantity + 1 is always enough.
    """
    reach = share * (backorders[LOW] + backorders[SIZE]) + fitting  # A radar has thousands of modules, but misses few.
    most = int(min(quantity - required if standby else quantity, reach + 9 * math.sqrt(reach) + 20, len(chance) - 1))
    for count in range(most + 1):
        chance[count] = 0.0
    for done in range(int(backorders[SIZE]) - 1, -int(backorders[LOW]) - 1, -1):  # Horner's rule again.
        carried = backorders[TERMS + done] if done >= 0 else 0.0
        for count in range(most + 1):
            chance[count], carried = carried + (1 - share) * chance[count], share * chance[count]
    up = every = 0.0
    weight, none_fitting = 1.0, math.exp(-fitting)
    for count in range(most + 1):
        missing, term = 0.0, none_fitting
        for being_fitted in range(count + 1):
            missing += term * chance[count - being_fitted]
            term *= fitting / (being_fitted + 1)
            if term < 1e-30 * none_fitting:
                break
        every += weight * missing
        up = every if count <= quantity - required else up
        weight *= 1.0 if standby else 1 - count / quantity
    return max(0.0, math.log((1.0 if standby else every) / up)) if up > 0 else math.inf
