"""A few thousand weighted points that stand for a very large sample in its likelihood.

The sorted times are cut into narrow bins, and each bin is replaced by the two weighted points
that share its first three moments. That is Gaussian quadrature: the sum of a smooth function is
right to fourth order in the bin's width. The extremes, where a log density bends most, are kept.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lifeboot.arrays import Array, Mask
from lifeboot.families.base import Params
from lifeboot.families.solvers import Rows
from lifeboot.fitting.likelihood import Complete, Likelihood, RightCensored

#: The largest sample whose likelihood is always summed in full.
LARGEST_IN_FULL = 20_000
_CUTS = 400


@dataclass(frozen=True)
class Condensed(Likelihood):
    """One sample. `table` holds the points for its failures, and `censored` those for the rest."""

    weights: Array
    censored: Array
    censored_weights: Array
    rough_sample: Array

    def take(self, rows: Rows) -> "Condensed":  # noqa: D102
        return self

    def _total(self, params: Params) -> Array:
        failures = self.family.logpdf(self.table, params) @ self.weights
        return failures + self.family.logsf(self.censored, params) @ self.censored_weights

    def failure_count(self) -> Array:  # noqa: D102
        return self.weights.sum(keepdims=True).round()

    def span(self) -> tuple[Array, Array]:  # noqa: D102
        return self.table.min(axis=1), np.hstack([self.table, self.censored]).max(axis=1)

    def stand_in(self) -> Array:  # noqa: D102
        return self.rough_sample


def condense(likelihood: Likelihood) -> Likelihood:
    """Return a quicker form of the likelihood of one very large sample; any other as it is."""
    rows, size = likelihood.table.shape
    if rows != 1 or size <= LARGEST_IN_FULL or not isinstance(likelihood, Complete | RightCensored):
        return likelihood
    times = likelihood.table[0]
    failed: Mask = np.ones(size, bool) if isinstance(likelihood, Complete) else likelihood.failed[0]
    if not failed.any():
        return likelihood
    (points, weights), (rest, rest_weights) = (
        _quadrature(times[failed]),
        _quadrature(times[~failed]),
    )
    return Condensed(
        likelihood.family, points[None], weights, rest[None], rest_weights, likelihood.stand_in()
    )


def _quadrature(times: Array) -> tuple[Array, Array]:
    """Return points and weights whose weighted sums approximate sums over `times`."""
    if times.size == 0:
        return times, times
    times = np.sort(times)
    starts = _bin_starts(times)
    counts = np.diff(starts, append=times.size)
    first, last = times[starts], times[starts + counts - 1]
    width = np.where(last > first, last - first, 1.0)
    places = (times - first.repeat(counts)) / width.repeat(counts)

    def average(values: Array) -> Array:
        return np.asarray(np.add.reduceat(values, starts) / counts)

    mean = average(places)
    places -= mean.repeat(counts)
    sd = np.sqrt(average(places**2))
    half_skew = average(places**2 * places) / np.where(sd > 0, 2 * sd**3, 1.0)
    root = np.hypot(1, half_skew)
    signs = np.array([[-1.0], [1.0]])
    points = np.clip(first + width * (mean + sd * (half_skew + signs * root)), first, last)
    return points.ravel(), (counts * (1 - signs * half_skew / root) / 2).ravel()


def _bin_starts(times: Array) -> NDArray[np.intp]:
    """Cut by rank, finely near both ends, and by value, so that no bin spans a wide gap."""
    from_end = np.geomspace(1, max(times.size // 2, 1), _CUTS).astype(int)
    values = [np.linspace(times[0], times[-1], _CUTS)]
    if times[0] > 0:
        values.append(np.geomspace(times[0], times[-1], _CUTS))
    cuts = np.concatenate([[0], from_end, times.size - from_end, *map(times.searchsorted, values)])
    return np.unique(cuts[cuts < times.size])
