"""Resamples as weights, so that a study can resample many means by one matrix product."""

import numpy as np

from lifeboot.arrays import Array


def resampling_weights(
    n: int, resamples: int, rng: np.random.Generator, dtype: type = float
) -> Array:
    """Return the proportion of each resample (a column) that each of `n` units (a row) makes up."""
    picks = rng.integers(n, size=(n, resamples))
    picks *= resamples
    picks += np.arange(resamples)
    counts = np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape)
    return np.divide(counts, n, dtype=dtype)
