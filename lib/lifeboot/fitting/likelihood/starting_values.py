"""Starting values for a search, from complete samples roughly like the censored ones."""

import numpy as np

from lifeboot.arrays import Array
from lifeboot.fitting.likelihood.loglik import Likelihood
from lifeboot.fitting.likelihood.observations import Observations

_MOST_POINTS, _POINTS_FOR_COUNTS = 200, 40


def starting_values(likelihood: Likelihood, variant: int = 0) -> dict[str, Array]:
    """Return a value of every parameter for each row."""
    family, data, known = likelihood.family, likelihood.data, likelihood.known
    samples = _fill_in(data).clip(*np.nextafter(family.data_range, 0.5))
    for name, value in known.items():
        if side := family.parameter(name).edge:  # keep the samples inside a known threshold
            lower, edge = side == "lower", value[:, None]
            inside = (edge + data.span[0 if lower else 1][:, None]) / 2
            samples = np.where(samples <= edge if lower else samples >= edge, inside, samples)
    if family.has_estimate:
        start = family.approach(samples, known)
    else:
        start = family.starting_values(samples, known, variant)
    return {**known, **start, **{p.name: np.zeros(len(samples)) for p in likelihood.slopes}}


def _fill_in(data: Observations) -> Array:
    """Give each unit a lifetime within its interval, spread out so that ties make no spike."""
    low, high = (data.low, data.high) if data.weights is None else _representatives(data)
    first, last = (end[:, None] for end in data.span)
    reach = np.where(last > first, last - first, np.abs(first) + (first == 0))
    earliest = np.where(first > 0, np.maximum(first - reach, 0.0), first - reach)
    high = np.where(high < np.inf, high, np.maximum(low, first) + reach)
    low = np.where(data.present is True and ~data.failed, high - reach, low)
    low = np.where(low > -np.inf, low, earliest)
    times = low + (high - low) * (np.arange(1, low.shape[1] + 1) * 0.618 % 1).clip(1e-3)
    if times.shape[1] <= _MOST_POINTS:
        return times
    return np.quantile(times, _positions(_MOST_POINTS), axis=1).T


def _representatives(data: Observations) -> tuple[Array, Array]:
    """Return the ends of some observations, each as often as its count deserves."""
    order = np.lexsort((data.low, data.high))
    reached = np.take_along_axis(data.counts, order, axis=1).cumsum(axis=1) / data.units[:, None]
    size = _MOST_POINTS if len(data) == 1 else _POINTS_FOR_COUNTS
    places = np.stack([(reached < p).sum(axis=1) for p in _positions(size)], axis=1)
    columns = np.take_along_axis(order, places, axis=1)
    return np.take_along_axis(data.low, columns, 1), np.take_along_axis(data.high, columns, 1)


def _positions(size: int) -> Array:
    return (np.arange(size) + 0.5) / size
