"""The rate and the variance-to-mean ratio to plan each part with, from its removals in each period.

Stock that follows a history's own mean and variance falls short later: few lumps hide the large ones, and rates drift.
So the ratio gets an allowance for each. Their sizes are those with which stock fitted to the earlier part of this same
history would have kept its promise in the rest. Axis P is the parts, and times are in days.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from lorasp.model.axes import Flags, Floats, Ints, ratio
from lorasp.simulation.lumps import broken_up

MOST_CLASSES, LEAST_ALIKE = 10, 8  # Like parts are a tenth of the parts by price, but no fewer than LEAST_ALIKE.
MOST_LIKENESS = 10.0  # However alike they look, like parts count as no more than so many lumps of a part's own.
# A part counts as coming off singly unless its counts vary more than all but this share of random ones do.
CHANCE = 0.05
# A prior that the history refutes by more standard deviations than this is widened until it is this many.
MOST_SURPRISE = 3.0

TRIALS = (0.6, 0.8)  # The shares of the history that are fitted to try the allowances on the rest.
TRIED_FILL_RATE = 0.95
HIDDEN = np.array([0, 1, 2, 3, 4.5, 6.5, 9, 13, 18, 25, 36])  # These values of each allowance are tried.
DRIFT = np.array([0, 0.03, 0.06, 0.12, 0.2, 0.35, 0.6, 1, 1.6, 2.5])
USUAL_HIDDEN, USUAL_DRIFT = 4.0, 0.2  # A history that is too small to choose between them stays near these.
PART_SPREAD, LUMP_SPREAD = 0.05, 0.3  # Standard deviations of a part's true fill rate, and of a lump's in the trials.
EVENNESS = 0.02  # The fill rates of rare and of busy parts may differ by about so much.


@dataclass(frozen=True, kw_only=True)
class Counts:
    """The units removed of each part in each period.

    Only the cells that are not empty are held, sorted by part and then by period.
    """

    days: Ints  # The length of each period.
    part: Ints
    period: Ints
    units: Floats

    def first(self, periods: int) -> Counts:
        kept = self.period < periods
        return replace(
            self, days=self.days[:periods], part=self.part[kept], period=self.period[kept], units=self.units[kept]
        )


@dataclass(frozen=True, kw_only=True)
class Priors:
    """What is known of each part without the history, as arrays [P]. NaN is a blank."""

    running: Floats  # The running time of all the part's units in a day.
    planned: Floats  # The planned removals in a day, which do not follow the failure rate.
    unplanned: Floats
    shape: Floats  # The shape of the gamma distribution of the unplanned rate.
    ratio: Floats
    price: Floats
    lead_days: Floats


class Estimate(NamedTuple):
    """What the history and the priors together say of each part, as arrays [P]."""

    unplanned: Floats  # The unplanned removals in a day.
    prior_shape: Floats
    evidence: Floats  # What the history adds to that shape: its units, over the ratio.
    units: Floats
    lumps: Floats  # The number of periods with removals.
    seen_ratio: Floats
    ratio: Floats


class Allowance(NamedTuple):
    """What is added to a part's ratio for the risks that its history does not show."""

    # For lumps larger than those seen, the ratio's excess over 1 grows by this share, divided by the lumps seen plus
    # one.
    hidden: float
    drift: float  # The variance of the coming rate, divided by the square of the rate.


def fit_demand(counts: Counts, priors: Priors) -> Estimate:
    """Estimate each part's demand, with the allowances in its ratio.

    A ratio that was entered for a part without removals stays.
    """
    estimate = _estimate(counts, priors)
    allowed = _with_allowance(estimate, priors, _calibrated(counts, priors))
    return estimate._replace(ratio=np.where((estimate.lumps == 0) & (priors.ratio >= 1), priors.ratio, allowed))


def _estimate(counts: Counts, priors: Priors) -> Estimate:
    """Update each part's gamma prior with its removals.

    Units that come in lumps count as their number divided by the ratio.
    """
    size, days, freedom = len(priors.running), counts.days.sum(), max(len(counts.days) - 1, 1)
    units, lumps, squares = (
        np.bincount(counts.part, each, size).astype(float)
        for each in (counts.units, None, counts.units**2 / counts.days[counts.period])
    )
    is_seen, alike = lumps > 0, _price_classes(priors.price)

    def of_like_parts(amounts: Floats, weights: Floats | Flags) -> Floats:
        """Divide the like parts' sum of amounts by their sum of weights.

        Where none of them came off, the sums are over all parts.
        """
        own = ratio(np.bincount(alike, amounts), np.bincount(alike, weights))
        return np.where(np.bincount(alike, is_seen) > 0, own, ratio(amounts.sum(), weights.sum()))[alike]

    seen = np.maximum(ratio((squares - units**2 / days) * days / freedom, units), 1.0)
    is_single = (seen <= special.chdtri(freedom, CHANCE) / freedom) & (seen < 2)
    own = np.log(np.where(is_single, 1.0, seen))
    usual = np.where(priors.ratio >= 1, np.log(np.fmax(priors.ratio, 1)), of_like_parts(own, is_seen))
    # Small lumps may be luck, but large ones are not.
    lumpiness = np.exp(np.maximum(own, (lumps * own + usual) / (lumps + 1)))

    lump = np.where(is_seen, ratio(units, lumps), 1.0)
    lump = np.where(is_seen, lump, np.exp(of_like_parts(np.log(lump), is_seen)))
    like_lumps = of_like_parts(lumps, priors.running) * priors.running
    spread = ratio(((lumps - like_lumps) ** 2 - lumps * (1 - lumps / len(counts.days))).sum(), (like_lumps**2).sum())
    is_blank = np.isnan(priors.unplanned)
    expected = np.where(is_blank, np.maximum(lump * like_lumps, 1e-9), priors.unplanned * days) / lumpiness
    evidence = np.maximum(units - priors.planned * days, 0) / lumpiness
    variance = np.where(is_blank, max(float(spread), 1 / MOST_LIKENESS), 1 / priors.shape)
    shape = 1 / np.maximum(variance, ((evidence / expected - 1) / MOST_SURPRISE) ** 2 - 1 / expected)
    rate = expected * lumpiness / days * (shape + evidence) / (shape + expected)
    return Estimate(rate, shape, evidence, units, lumps, seen, lumpiness)


def _price_classes(price: Floats) -> Ints:
    """Put the parts into classes by their price.

    Dear parts come off in smaller lumps than cheap ones. Those without a price are a class of their own.
    """
    known = np.sort(price[price > 0])
    rank = (np.searchsorted(known, price) + np.searchsorted(known, price, side="right")) // 2
    return np.where(price > 0, 1 + rank * min(MOST_CLASSES, len(known) // LEAST_ALIKE) // max(len(known), 1), 0)


def _with_allowance(estimate: Estimate, priors: Priors, allowance: Allowance) -> Floats:
    """Return each part's ratio with the allowances added.

    A rate with a relative variance u adds u times the pipeline to the ratio. A steady part shows no drift.
    """
    pipeline, excess = estimate.unplanned * priors.lead_days, estimate.ratio - 1
    unknown_rate = pipeline / (estimate.prior_shape + estimate.evidence)
    hidden = 1 + allowance.hidden / (estimate.lumps + 1)
    return 1 + (excess + unknown_rate) * hidden + allowance.drift * excess * (1 + pipeline / estimate.ratio)


def _calibrated(counts: Counts, priors: Priors) -> Allowance:
    """Average the allowances tried, each weighted by how well it keeps the promise for rare and busy parts."""
    met, asked = np.zeros((len(HIDDEN), len(DRIFT), 2)), np.zeros((len(priors.running), 2))
    lumps, ahead = _as_lumps(counts, priors.lead_days)
    for periods in {int(share * len(counts.days)) for share in TRIALS} - {0, 1}:
        estimate = _estimate(counts.first(periods), priors)
        if not (later := lumps.period >= periods).any():
            continue
        part, units, before = lumps.part[later], lumps.units[later], ahead[later]
        seen = estimate.lumps[part]
        is_busy = (seen > np.quantile(seen, 0.5, weights=units, method="inverted_cdf")).astype(int)
        np.add.at(asked, (part, is_busy), units)
        pipeline = (estimate.unplanned + priors.planned) * priors.lead_days
        for at in np.ndindex(met.shape[:2]):
            stock = _stock(pipeline, _with_allowance(estimate, priors, Allowance(HIDDEN[at[0]], DRIFT[at[1]])))
            met[at] += np.bincount(is_busy, np.clip(stock[part] - before, 0, units), 2)

    misfit = np.log((1 + HIDDEN[:, None]) / (1 + USUAL_HIDDEN)) ** 2 + DRIFT / USUAL_DRIFT
    if total := asked.sum():
        by_lump = np.linalg.norm(lumps.units[lumps.period >= int(TRIALS[0] * len(counts.days))])
        error = np.hypot(PART_SPREAD * np.linalg.norm(asked.sum(axis=1)), LUMP_SPREAD * by_lump) / total
        misfit += ((met.sum(axis=2) / total - TRIED_FILL_RATE) / error) ** 2
        if asked.sum(axis=0).all():
            misfit += np.diff(met / asked.sum(axis=0))[:, :, 0] ** 2 / (4 * error**2 + EVENNESS**2)
    weights = np.exp((misfit.min() - misfit) / 2)
    weights /= weights.sum()
    # Drift grows with time. A trial spans the history, and the plan is to last as long again, in proportion.
    return Allowance(weights.sum(axis=1) @ HIDDEN, weights.sum(axis=0) @ DRIFT / TRIALS[0])


def _as_lumps(counts: Counts, lead_days: Floats) -> tuple[Counts, Floats]:
    """Split the counts into lumps as a replay does, and give each lump the part's units in the lead time before it."""
    random, ends = np.random.default_rng(0), np.cumsum(counts.days)
    whole = np.ceil(counts.units).astype(np.int64)
    cell, units = broken_up(counts.part, counts.period, whole, counts.days, random)
    part, period = counts.part[cell], counts.period[cell]
    day = ends[period] - random.random(len(cell)) * counts.days[period]
    order = np.argsort(place := part * (ends[-1] + lead_days.max() + 1) + day)
    lumps = replace(counts, part=part[order], period=period[order], units=(units * (counts.units / whole)[cell])[order])
    summed, place = np.append(0.0, np.cumsum(lumps.units)), place[order]
    return lumps, summed[:-1] - summed[np.searchsorted(place, place - lead_days[lumps.part])]


def _stock(pipeline: Floats, lumpiness: Floats) -> Floats:
    """Approximate the stock that has the tried fill rate, as a fraction, quickly enough to try many allowances.

    It is a percentile of the pipeline plus a unit's place in its lump, taken as gamma (Wilson and Hilferty).
    """
    mean = pipeline + lumpiness / 2
    skew = lumpiness * (pipeline + (5 * lumpiness - 4) / 12) / (3 * mean) ** 2
    return np.asarray(mean * (1 - skew + special.ndtri(TRIED_FILL_RATE) * np.sqrt(skew)) ** 3)
