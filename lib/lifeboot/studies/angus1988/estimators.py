"""The four statistics of the comparison, each with its textbook interval."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import stats

from lifeboot.arrays import Array


class Estimator(NamedTuple):
    """A statistic of a batch of samples, and what the intervals need to know about it."""

    statistic: Callable[[Array, int], Array]
    #: The usual limits, from a batch of samples and the error rate allowed to each limit.
    textbook: Callable[[Array, float], tuple[Array, Array]]
    bounds: tuple[float, float] = (-np.inf, np.inf)


def _deviations(x: Array, axis: int) -> Array:
    return np.moveaxis(x, axis, -1) - np.asarray(mean(x, axis))[..., None]


def _dot(x: Array, y: Array) -> Array:
    return np.einsum("...i,...i->...", x, y)


def mean(x: Array, axis: int) -> Array:
    """Return the mean. On short rows einsum is quicker than ``numpy.mean``."""
    return np.einsum("...i->...", np.moveaxis(x, axis, -1)) / x.shape[axis]


def variance(x: Array, axis: int) -> Array:
    """Return the unbiased variance."""
    deviations = _deviations(x, axis)
    return _dot(deviations, deviations) / (x.shape[axis] - 1)


def median(x: Array, axis: int) -> Array:
    """Return the median. On short rows a sort is quicker than ``numpy.median``."""
    ordered, n = np.sort(np.moveaxis(x, axis, -1)), x.shape[axis]
    return (ordered[..., (n - 1) // 2] + ordered[..., n // 2]) / 2


def correlation(rows: Array, axis: int = 0) -> Array:
    """Return Pearson's correlation between the two columns of `rows`."""
    x, y = _deviations(rows[..., 0], axis), _deviations(rows[..., 1], axis)
    return _dot(x, y) / np.sqrt(_dot(x, x) * _dot(y, y))


def correlation_influence(rows: Array, axis: int = 0) -> Array:
    """Return the empirical influence function of the correlation, at each row."""
    x, y = _deviations(rows[..., 0], axis), _deviations(rows[..., 1], axis)
    x, y = (v * np.sqrt(v.shape[-1] / _dot(v, v))[..., None] for v in (x, y))
    r = _dot(x, y)[..., None] / x.shape[-1]
    return x * y - r * (x * x + y * y) / 2


def correlation_jackknife_error(rows: Array, axis: int = 0) -> Array:
    """Return the correlation's jackknife standard error, by taking each row out of the sums."""
    x, y = _deviations(rows[..., 0], axis), _deviations(rows[..., 1], axis)
    n = x.shape[-1]
    xy, xx, yy = (_dot(u, v)[..., None] - n / (n - 1) * u * v for u, v in ((x, y), (x, x), (y, y)))
    return (n - 1) * np.sqrt(variance(xy / np.sqrt(xx * yy), -1) / n)


def _student(x: Array, tail: float) -> tuple[Array, Array]:
    margin = stats.t.isf(tail, x.shape[1] - 1) * np.sqrt(variance(x, 1) / x.shape[1])
    return mean(x, 1) - margin, mean(x, 1) + margin


def _chi_square(x: Array, tail: float) -> tuple[Array, Array]:
    freedom = x.shape[1] - 1
    squares = freedom * variance(x, 1)
    return squares / stats.chi2.isf(tail, freedom), squares / stats.chi2.ppf(tail, freedom)


def _order_statistics(x: Array, tail: float) -> tuple[Array, Array]:
    depth = int(stats.binom.ppf(tail, x.shape[1], 0.5))
    ordered = np.pad(np.sort(x), ((0, 0), (1, 1)), constant_values=(-np.inf, np.inf))
    return ordered[:, depth], ordered[:, -1 - depth]


def _fisher(rows: Array, tail: float) -> tuple[Array, Array]:
    z, margin = np.arctanh(correlation(rows, 1)), stats.norm.isf(tail) / np.sqrt(rows.shape[1] - 3)
    return np.tanh(z - margin), np.tanh(z + margin)


ESTIMATORS = {
    "mean": Estimator(mean, _student),
    "variance": Estimator(variance, _chi_square, (0, np.inf)),
    "correlation": Estimator(correlation, _fisher, (-1, 1)),
    "median": Estimator(median, _order_statistics),
}
