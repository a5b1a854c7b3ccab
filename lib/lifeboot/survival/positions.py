"""The points of a probability plot: the proportion failed by each time, from the data alone."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv

from lifeboot.arrays import Array
from lifeboot.errors import DataError
from lifeboot.interval import tail_area
from lifeboot.samples import Lifetimes, Sample, Sourced, as_lifetimes, unchecked
from lifeboot.survival.product_limit import kaplan_meier
from lifeboot.survival.self_consistent import turnbull
from lifeboot.survival.ties import merge_ties

if TYPE_CHECKING:
    from lifeboot.families import Distribution


class Positions(NamedTuple):
    """The proportion failed at each time, with pointwise limits: NaN if intervals overlap."""

    times: Array
    share: Array
    low: Array
    high: Array


def plotting_positions(
    data: ArrayLike | Sample | Sourced, level: float = 0.95, law: "Distribution | None" = None
) -> Positions:
    """Return the points of a probability plot.

    A failure time is placed half-way up its step of the Kaplan-Meier estimate, which for complete
    data is (i - 1/2)/n. An inspection is placed at the proportion failed by then, which is
    Turnbull's estimate if intervals overlap.

    With late entry the proportions are of the units that reach the first age watched, unless
    `law` supplies the proportion that fails sooner. If at some ages no unit is watched, the points
    come from the unbroken stretch with the most units.
    """
    record, tail = as_lifetimes(data), tail_area(level)
    if record.low.ndim != 1:
        raise DataError("A probability plot shows one sample, not a batch.")
    start, record = _main_stretch(record)
    if not (record.high < np.inf).any():
        raise DataError("There are no failures to plot.")
    points = _positions(record, level, tail)
    inside = (points.share > 0) & (points.share < 1 - 1e-12)
    times, *shares = (column[inside] for column in points)
    sooner = 0.0 if law is None or start == -np.inf else float(law.cdf(start))
    return Positions(times, *(sooner + (1 - sooner) * share for share in shares))


def _main_stretch(record: Lifetimes) -> tuple[float, Lifetimes]:
    """Return the age at which the main stretch of observation starts, and the units in it."""
    units = np.ones(len(record.low), dtype=np.int64) if record.counts is None else record.counts
    kept = np.flatnonzero(units)
    if record.entry is None:
        return -np.inf, unchecked(record.low[kept], record.high[kept], None, units[kept])
    kept = kept[np.argsort(record.entry[kept])]
    watched_until = np.maximum.accumulate(record.low[kept])
    ages = record.entry[kept]
    stretch = np.cumsum(np.append(0, (ages[1:] >= watched_until[:-1]) & (ages[1:] > ages[:-1])))
    kept = kept[stretch == np.bincount(stretch, units[kept]).argmax()]
    entry = record.entry[kept]
    return float(entry[0]), unchecked(record.low[kept], record.high[kept], entry, units[kept])


def _positions(record: Lifetimes, level: float, tail: float) -> Positions:
    ages = np.full(record.low.shape, -np.inf) if record.entry is None else record.entry
    # Only the order matters, and ranks admit the families whose values may be negative.
    times, ranks = np.unique(merge_ties(ages, record.low, record.high), return_inverse=True)
    entry, low, high = ranks.reshape(3, -1).astype(float)
    failed, exact = record.high < np.inf, low == high
    inspected = failed & ~exact
    if (high - low > 1)[inspected].any() or np.isin(high[inspected], high[exact]).any():
        estimate = turnbull(record)
        share = np.cumsum(estimate.share) - (estimate.low == estimate.high) * estimate.share / 2
        return Positions(estimate.high, share, *np.full((2, len(share)), np.nan))

    # No interval holds another's end, so each failure may as well have happened at its high end.
    last: Array = np.asarray(np.where(failed, high, low), dtype=float)
    entry = np.minimum(entry, last - failed / 2)
    curve = kaplan_meier(unchecked(last, np.where(failed, last, np.inf), entry, record.counts))
    steps = curve.times
    before, after = 1 - curve.survival(steps - 0.5), 1 - np.asarray(curve.survival(steps))
    share = np.where(np.isin(steps, high[exact]), (before + after) / 2, after)
    if exact.any() or (entry > 0).any() or (low[~failed] < steps[-1]).any():
        band = curve.interval("reliability", level=level, at=steps)
        # The last step of a complete sample is drawn below the limits of the value it ends on.
        lower, upper = np.minimum(1 - band.high, share), 1 - np.asarray(band.low)
    else:  # Every unit was inspected every time, so the number found failed is binomial.
        found = np.cumsum(curve.events)
        lower = betaincinv(found, record.n - found + 1, tail)
        upper = betaincinv(found + 1, record.n - found, 1 - tail)
    return Positions(times[steps.astype(int)], share, lower, upper)
