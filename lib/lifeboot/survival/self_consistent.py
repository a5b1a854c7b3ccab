"""Turnbull's estimate of the survival function, for any mixture of observations.

SciPy and statsmodels stop at right-censored data, so the likelihood is maximised here. In the jumps
of the cumulative hazard it is concave, with or without late entry. Steps of the EM algorithm
alternate with steps of the iterative convex minorant, since either alone can be very slow.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifeboot.arrays import Array, Value, unwrap
from lifeboot.errors import DataError, warn
from lifeboot.samples import Lifetimes, Sample, Sourced, as_lifetimes
from lifeboot.survival.curve import as_times
from lifeboot.survival.ties import merge_ties

Places = NDArray[np.intp]
_MOST_STEPS = 2000
#: The largest slope of the log-likelihood, for each unit at risk, that counts as level.
_TOLERANCE = 1e-8


@dataclass(frozen=True, eq=False, repr=False)
class Turnbull:
    """The distribution that makes the data most likely, as `turnbull` returns it.

    Attributes
    ----------
    low, high : numpy.ndarray
        The ends of the spans ``(low, high]`` in which failures are estimated to happen. They are
        equal at an exact time. The data do not say where in its span a failure lies.
    share : numpy.ndarray
        The proportion of units that fails in each span. What is left outlives them all.
    """

    low: Array
    high: Array
    share: Array

    def survival(self, time: ArrayLike) -> Value:
        """Return the proportion surviving beyond `time`; within a span, the value at its start."""
        curve = np.maximum(1 - np.cumsum(np.append(0, self.share)), 0)
        return unwrap(curve[np.searchsorted(self.high, as_times(time), side="right")])

    def __repr__(self) -> str:
        return f"<Turnbull estimate: {self.share.sum():.1%} fail, in {len(self.share)} spans>"


def turnbull(data: ArrayLike | Sample | Sourced) -> Turnbull:
    """Estimate the survival function from left-, right- and interval-censored data.

    Parameters
    ----------
    data : Lifetimes, Grouped, Censored or array_like
        One sample. With late entry, the estimate is for units that reach the earliest entry.

    Returns
    -------
    Turnbull
        For failures and right-censored times alone, it equals the Kaplan-Meier estimate.

    Examples
    --------
    >>> import lifeboot as lb
    >>> from lifeboot.survival import turnbull
    >>> curve = turnbull(lb.Lifetimes([0, 0, 2, 6], [3, 8, 5, float("inf")]))
    >>> curve.low, curve.high, curve.share.round(3)
    (array([2., 6.]), array([3., 8.]), array([0.667, 0.333]))
    """
    record = as_lifetimes(data)
    if record.low.ndim != 1:
        raise DataError("Turnbull's estimate takes one sample, not a batch.")
    low, high, (entry, alive, failed_by), units = _spans(record)
    exposed = _total(entry, alive, units, len(low))
    # Where no unit is known to have come through a span, the hazard there is infinite. A unit
    # that may have failed in such a span then tells only that it reached its own interval.
    emptied = np.cumsum(np.append(0, exposed == 0))
    informative = emptied[failed_by] == emptied[alive]
    jumps = _maximise(alive[informative], failed_by[informative], units[informative], exposed)
    jumps[exposed == 0] = np.inf
    share = -np.diff(np.exp(-np.cumsum(np.append(0, jumps))))
    if emptied[-2:-1].any():
        warn(
            f"No unit is known to have lived through the time up to {high[exposed == 0][0]:g}, so "
            "the curve is 0 from there on. Start later, leaving out the units that entered before."
        )
    kept = (share > 0) & (high < np.inf)
    return Turnbull(low[kept], high[kept], share[kept])


def _spans(record: Lifetimes) -> tuple[Array, Array, list[Places], Array]:
    """Find the spans that can hold probability (Turnbull's, with Frydman's rule for entry).

    Returns their ends; how many of them lie before each observation's entry, low and high; and the
    observations' counts.
    """
    units = np.ones(len(record.low)) if record.counts is None else record.counts.astype(float)
    ages = np.full(len(units), -np.inf) if record.entry is None else record.entry
    ends = merge_ties(*(end[units > 0] for end in (ages, record.low, record.high)))
    times, ranks = np.unique(ends, return_inverse=True)
    # In doubled ranks, an exact time is an interval that opens just before it.
    entry, low, high = 2 * ranks.reshape(3, -1)
    low = low - (low == high)
    entry = np.minimum(entry, low)
    # A span opens at a low end, and closes at the next point if that is a high end or an entry.
    points = np.unique([entry, low, high])
    opens, closes = points[:-1], points[1:]
    kept = np.isin(opens, low) & np.isin(closes, [entry, high])
    opens, closes = opens[kept], closes[kept]
    places = [np.searchsorted(closes, end, side="right") for end in (entry, low, high)]
    units = units[units > 0]
    # A survivor may fail at any later time, which tells nothing more.
    places[2] = np.where(ends[2] < np.inf, places[2], places[1])
    needed = _total(places[1], places[2], units, len(closes)) > 0
    before = np.cumsum(np.append(0, needed))
    first, last = times[(opens[needed] + 1) // 2], times[(closes[needed] + 1) // 2]
    return first, last, [before[place] for place in places], units


def _total(start: Places, stop: Places, weights: Array, size: int) -> Array:
    """Add each weight to the spans from its `start` up to its `stop`."""
    changes = np.bincount(start, weights, size + 1) - np.bincount(stop, weights, size + 1)
    return np.cumsum(changes, dtype=float)[:-1]


def _maximise(start: Places, stop: Places, units: Array, exposed: Array) -> Array:
    """Return the hazard in each span, for `units` that failed between `start` and `stop`."""
    from scipy.optimize import isotonic_regression

    size, failed = len(exposed), start < stop
    pairs, which = np.unique(start[failed] * (size + 1) + stop[failed], return_inverse=True)
    start, stop = np.divmod(pairs, size + 1)
    units = np.bincount(which, units[failed]).astype(float)
    if not len(units):
        return np.zeros(size)
    suspects = _total(start, stop, units, size)
    at_risk = np.maximum(exposed + suspects, 1)

    def odds(jumps: Array) -> Array:
        """Return the odds of surviving each failed unit's interval."""
        hazard = np.cumsum(np.append(0, jumps))
        return 1 / np.expm1(hazard[stop] - hazard[start])

    def loglik(jumps: Array) -> float:
        return float(-units @ np.log1p(odds(jumps)) - exposed @ jumps)

    jumps = _total(start, stop, units / (stop - start), size).clip(0) / at_risk
    with np.errstate(divide="ignore", over="ignore"):
        for _ in range(_MOST_STEPS):
            jumps *= (suspects + _total(start, stop, units * odds(jumps), size)).clip(0) / at_risk
            ratio = odds(jumps)
            slope = _total(start, stop, units * ratio, size) - exposed
            if np.max(np.where(jumps > 0, np.abs(slope), slope) / at_risk) < _TOLERANCE:
                return jumps
            # A Newton step in the cumulative hazard, by the Hessian's diagonal, kept increasing.
            bend = units * ratio * (1 + ratio)
            bends = (np.bincount(start, bend, size + 1) + np.bincount(stop, bend, size + 1))[1:]
            bends = np.maximum(bends, 1e-3 * at_risk)
            goal = np.cumsum(jumps) - np.diff(slope, append=0) / bends
            step = np.diff(isotonic_regression(goal, weights=bends).x.clip(0), prepend=0) - jumps
            least = loglik(jumps) * (1 + 1e-14)
            trials = (jumps + step / 2**halvings for halvings in range(20))
            jumps = next((trial for trial in trials if loglik(trial) >= least), jumps)
    warn(f"Turnbull's estimate had not settled after {_MOST_STEPS} steps, and may be inexact.")
    return jumps
