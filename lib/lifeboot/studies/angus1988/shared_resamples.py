"""A quick bootstrap for the comparison, in which a few samples share their resampling pattern.

A pattern says which positions each resample draws. The observations of a sample are in random
order, so every sample still gets an ordinary bootstrap. Sharing turns the moments of all the
resamples into one matrix product, and their order statistics into running counts.
"""

from functools import cached_property
from math import comb, prod

import numpy as np
from numpy.typing import NDArray

from lifeboot.arrays import Array
from lifeboot.resampling import rules
from lifeboot.resampling.replicates import Replicates
from lifeboot.studies.angus1988.estimators import ESTIMATORS
from lifeboot.studies.weights import times_drawn

#: The most samples that share a pattern: few enough to leave them all but independent.
GROUP = 20
#: The most positions to draw at once, in a nested bootstrap.
_GATHERED = 2**16

Pattern = NDArray[np.int64]


class Resamples:
    """The resamples of a few samples `x`, by the rows of `pattern`.

    Each statistic and its standard error has shape (samples, resamples).
    """

    def __init__(self, x: Array, pattern: Pattern) -> None:
        self.x, self.n = x, x.shape[1]
        self._counts = times_drawn(pattern.copy().T)
        self._centred = (x - x.mean(axis=1, keepdims=True)).reshape(len(x), self.n, -1)
        self._moments = {(0, 0): np.ones(1)}

    def estimates(self, statistic: str) -> Array:
        """Return the statistic on each resample."""
        if statistic == "mean":
            return self.x.mean(axis=1, keepdims=True) + self._raw(1, 0)
        if statistic == "variance":
            return self._spread(2, 0) * self.n / (self.n - 1)
        if statistic == "median":
            return self._order_statistics((self.n - 1) // 2, self.n // 2).sum(axis=0) / 2
        scale = np.sqrt(self._spread(2, 0) * self._spread(0, 2))
        return np.clip(self._central(1, 1) / np.where(scale > 0, scale, np.nan), -1, 1)

    def errors(self, statistic: str) -> Array:
        """Return its standard error on each resample."""
        if statistic == "median":
            # Scale the gap between the order statistics that bracket the median 95% of the time.
            depth = max(1, round((self.n + 1) / 2 - 0.98 * np.sqrt(self.n)))
            low, high = self._order_statistics(depth - 1, self.n - depth)
            return (high - low) / (2 * 1.96)
        xx, moment = self._spread(2, 0), self._central
        if statistic == "mean":
            return np.sqrt(xx / (self.n - 1))
        if statistic == "variance":
            return np.sqrt(np.maximum(moment(4, 0) - xx * xx, 0) / (self.n - 1))
        # The mean square of the influence u v - r (u² + v²) / 2, for standardised u and v.
        yy, r = self._spread(0, 2), self.estimates(statistic)
        square = (
            (1 + r * r / 2) * moment(2, 2) / (xx * yy)
            + r * r / 4 * (moment(4, 0) / (xx * xx) + moment(0, 4) / (yy * yy))
            - r * (moment(3, 1) / xx + moment(1, 3) / yy) / np.sqrt(xx * yy)
        )
        return np.sqrt(np.maximum(square, 0) / self.n)

    @cached_property
    def _weights(self) -> Array:
        return self._counts / self.n

    def _raw(self, i: int, j: int) -> Array:
        """Return each resample's mean of uⁱvʲ, with u and v the sample's centred columns."""
        if (i, j) not in self._moments:
            terms = prod([self._centred[..., 0]] * i + [self._centred[..., -1]] * j)
            self._moments[i, j] = terms @ self._weights
        return self._moments[i, j]

    def _central(self, i: int, j: int) -> Array:
        """Return a moment about each resample's own means, by the binomial theorem."""
        if i + j == 2:
            first, second = (1, 0) if i else (0, 1), (0, 1) if j else (1, 0)
            return self._raw(i, j) - self._raw(*first) * self._raw(*second)
        about_first_mean = [
            _recentre([self._raw(a, b) for a in range(i + 1)], self._raw(1, 0))
            for b in range(j + 1)
        ]
        return _recentre(about_first_mean, self._raw(0, 1))

    def _spread(self, i: int, j: int) -> Array:
        """Return a variance: exactly 0 where the resample repeats one observation."""
        spread = self._central(i, j)
        return np.where(spread > 1e-14 * self._raw(i, j), spread, 0)

    def _order_statistics(self, *places: int) -> Array:
        """Return what would stand at each of `places`, from 0, if each resample were sorted."""
        counts = self._counts.astype(np.min_scalar_type(self.n))
        drawn = np.zeros((len(self.x), counts.shape[1]), dtype=counts.dtype)
        ranks = np.zeros((len(places), *drawn.shape), dtype=counts.dtype)
        for observation in np.argsort(self.x, axis=1).T:
            drawn += counts[observation]
            for place, rank in zip(places, ranks, strict=True):
                rank += (drawn <= place).view(np.uint8)
        return np.sort(self.x).take(ranks + self.n * np.arange(len(self.x))[:, None])


def _recentre(moments: list[Array], mean: Array) -> Array:
    """Turn the moments of orders 0 to p about zero into the pth about `mean`, by Horner's rule."""
    total, power = moments[0], len(moments) - 1
    for order in range(1, power + 1):
        total = comb(power, order) * moments[order] - mean * total
    return total


def bootstrap_groups(
    x: Array, statistic: str, left_out: Array, rng: np.random.Generator, resamples: int, inner: int
) -> Replicates:
    """Bootstrap a batch whose jackknife values are `left_out`; an `inner` of 0 nests nothing."""
    estimate, n = ESTIMATORS[statistic].statistic(x, 1), x.shape[1]
    values, errors, prepivot, calibrated = np.full((4, len(x), resamples), np.nan)
    for start in range(0, len(x), GROUP):
        group = slice(start, start + GROUP)
        pattern = rng.integers(n, size=(resamples, n))
        with np.errstate(invalid="ignore", divide="ignore"):
            first = Resamples(x[group], pattern)
            values[group], errors[group] = first.estimates(statistic), first.errors(statistic)
            step = max(1, _GATHERED // (max(inner, 1) * n))
            for row in range(0, resamples if inner else 0, step):
                some = slice(row, row + step)
                second = _nested(x[group], pattern[some], statistic, inner, rng)
                truth, own = estimate[group, None], values[group, some]
                prepivot[group, some] = rules.proportion_below(second, 2 * own - truth)
                calibrated[group, some] = rules.proportion_below(second, truth)
    ranks = {"prepivot": prepivot, "calibrated": calibrated}
    with np.errstate(invalid="ignore", divide="ignore"):
        error = Resamples(x, np.arange(n)[None]).errors(statistic)[:, 0]
    given = {"jackknife": left_out, "errors": (error, errors), "ranks": ranks}
    return Replicates(estimate, values, batch=True, inner=inner, **given)


def _nested(
    x: Array, pattern: Pattern, statistic: str, inner: int, rng: np.random.Generator
) -> Array:
    """Return the statistic on `inner` resamples of each resample, along a new last axis."""
    count, n = pattern.shape
    again = pattern.take(rng.integers(n, size=(count, inner * n)) + n * np.arange(count)[:, None])
    return Resamples(x, again.reshape(-1, n)).estimates(statistic).reshape(len(x), count, inner)
