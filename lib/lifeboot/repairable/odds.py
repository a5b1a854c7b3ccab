"""Availability on the scale of its log odds, log(mean up time / mean repair time)."""

import numpy as np
from scipy.special import expit

from lifeboot.arrays import Array


def log_odds(up: Array, down: Array, axis: int = -1) -> Array:
    """Return the log of the ratio of the two means."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(up.mean(axis) / down.mean(axis))


def proportion_up(up: Array, down: Array, axis: int = -1) -> Array:
    """Return the mean up time over the sum of the two means."""
    return expit(log_odds(up, down, axis))


def log_odds_error(up: Array, down: Array, axis: int = -1) -> Array:
    """Return the delta-method standard error of `log_odds`."""
    return np.sqrt(_relative_variance(up, axis) + _relative_variance(down, axis))


def _relative_variance(times: Array, axis: int) -> Array:
    """Estimate the variance of the mean, over the square of the mean."""
    times = np.moveaxis(times, axis, -1)
    n = times.shape[-1]
    with np.errstate(divide="ignore", invalid="ignore"):
        fractions = times / np.einsum("...i->...", times)[..., None]
    return np.maximum(n * np.einsum("...i,...i->...", fractions, fractions) - 1, 0) / (n - 1)
