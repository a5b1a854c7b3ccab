"""The formulas of the bootstrap intervals, as plain functions of arrays.

Estimates have any shape (...), and replicates have shape (..., B). A NaN replicate is left out.
`tail` is the error rate allowed to one limit.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from lifeboot.arrays import Array, Mask, Value, unwrap

Limits: TypeAlias = tuple[Array, Array]

#: Values closer than this, relatively, differ only by the order in which they were summed.
ROUNDING = 8 * np.finfo(float).eps


def count_true(mask: Mask) -> Array:
    """Count along the last axis. A narrow total is three times as quick as NumPy's default."""
    return np.asarray(mask.sum(axis=-1, dtype=np.min_scalar_type(mask.shape[-1])), dtype=np.intp)


def count_valid(values: Array) -> Array:
    """Count the values along the last axis that are not NaN."""
    return values.shape[-1] - count_true(np.isnan(values))


def quantile(ordered: Array, probability: ArrayLike, count: Array | None = None) -> Array:
    """Return the (B + 1)p-th of B sorted replicates, interpolating between neighbours.

    `probability` may differ from sample to sample; `count` is B, if it is already known.
    """
    last = np.maximum((count_valid(ordered) if count is None else count) - 1, 0)
    # Rounding puts 1000 * 0.025 on the 25th replicate, whose neighbour may be infinite.
    position = np.clip(np.round((last + 2) * np.asarray(probability) - 1, 9), 0, last)
    below = np.fmax(position, 0).astype(np.intp)
    weight = position - below
    left, right = (
        np.take_along_axis(ordered, np.asarray(index)[..., None], axis=-1)[..., 0]
        for index in (below, np.minimum(below + 1, last))
    )
    with np.errstate(invalid="ignore"):
        between = np.where(np.isinf(left), left, left + weight * (right - left))
    return np.where(weight == 0, left, between)


def proportion_below(replicates: Array, value: ArrayLike) -> Array:
    """Return the proportion of the replicates below `value`, counting ties as half."""
    value = np.asarray(value)[..., None]
    slack = np.where(np.isfinite(value), ROUNDING * np.abs(value), 0)
    twice = count_true(replicates < value - slack) + count_true(replicates <= value + slack)
    with np.errstate(invalid="ignore"):
        return np.where(np.isnan(value[..., 0]), np.nan, twice / (2 * count_valid(replicates)))


def centre(values: Array) -> tuple[Array, Array]:
    """Return the mean of the values that are not NaN, and their deviations (0 for a NaN)."""
    missing = np.isnan(values)
    with np.errstate(invalid="ignore"):
        if not missing.any():
            mean = values.mean(axis=-1)
            return mean, values - mean[..., None]
        mean = np.where(missing, 0, values).sum(axis=-1) / count_valid(values)
        return mean, np.where(missing, 0, values - mean[..., None])


def norm(values: Array) -> Array:
    """Return the root of the sum of squares, without overflow or underflow."""
    with np.errstate(all="ignore"):
        plain = np.sqrt(np.einsum("...i,...i->...", values, values))
        if np.all((plain > 1e-140) & (plain < 1e140)):
            return plain
        largest = np.abs(values).max(axis=-1, keepdims=True)
        scaled = values / np.where(largest > 0, largest, 1)
        return largest[..., 0] * np.sqrt(np.sum(scaled * scaled, axis=-1))


def standard_deviation(replicates: Array) -> Array:
    """Return the standard deviation of the replicates: infinite if one of them is."""
    count = count_valid(replicates)
    spread = norm(centre(replicates)[1]) / np.sqrt(np.where(count > 1, count - 1, np.nan))
    return np.where(np.isinf(replicates).any(axis=-1), np.inf, spread)


def jackknife_deviations(values: Array) -> Array:
    """Return the mean of leave-one-out values minus each: all 0 if they differ only by rounding."""
    mean, deviations = centre(values)
    flat = np.abs(deviations).max(axis=-1) <= ROUNDING * np.abs(mean)
    return np.where(flat[..., None], 0.0, -deviations)


def jackknife_error(*values: Array) -> Array:
    """Return the jackknife standard error, from the leave-one-out values of each sample."""
    scaled = [jackknife_deviations(v) * np.sqrt(1 - 1 / v.shape[-1]) for v in values]
    incomplete = np.any([np.isnan(v).any(axis=-1) for v in values], axis=0)
    return np.where(incomplete, np.nan, norm(np.concatenate(scaled, axis=-1)))


def acceleration(*jackknife: ArrayLike) -> Value:
    """Return the acceleration of the BCa interval: a sixth of the estimate's skewness.

    Parameters
    ----------
    *jackknife : array_like
        The leave-one-out estimates, of shape (..., n): one array for each independent sample.

    Returns
    -------
    float or numpy.ndarray
        NaN where the estimates are all equal, or one is infinite.

    Examples
    --------
    >>> from lifeboot.resampling import acceleration
    >>> round(acceleration([4.0, 4.0, 1.0]), 4)
    0.068
    """
    values = [np.asarray(sample, dtype=float) for sample in jackknife]
    influence = np.concatenate(
        [jackknife_deviations(v) * (1 - 1 / v.shape[-1]) for v in values], axis=-1
    )
    with np.errstate(invalid="ignore", divide="ignore"):
        unit = influence / norm(influence)[..., None]
    return unwrap(np.sum(unit * unit * unit, axis=-1) / 6)


def normal_limits(estimate: Array, standard_error: Array, tail: float) -> Limits:
    """Return the estimate, give or take a normal quantile of standard errors."""
    margin = -ndtri(tail) * standard_error
    return estimate - margin, estimate + margin


def bca_probabilities(bias: ArrayLike, acceleration: ArrayLike, tail: float) -> Limits:
    """Return the points of the bootstrap distribution at which the BCa limits lie."""

    def point(z: float) -> Array:
        shifted = np.asarray(bias) + z
        denominator = 1 - np.asarray(acceleration) * shifted
        # Past its pole the formula would jump to the opposite tail.
        with np.errstate(divide="ignore"):
            return ndtr(bias + shifted / np.maximum(denominator, 0))

    with np.errstate(invalid="ignore"):
        return point(ndtri(tail)), point(-ndtri(tail))


def studentize(estimate: Array, replicates: Array, replicate_errors: Array) -> Array:
    """Return each replicate's distance from the estimate, in its own standard errors."""
    with np.errstate(invalid="ignore", divide="ignore"):
        distance = replicates - estimate[..., None]
        tied = np.abs(distance) <= ROUNDING * np.abs(estimate[..., None])
        return np.where(tied & (replicate_errors >= 0), 0.0, distance / replicate_errors)
