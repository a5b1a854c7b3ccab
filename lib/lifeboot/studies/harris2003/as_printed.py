"""Two steps of the thesis's program that depart from its text, re-created to test their effect."""

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import Array


def series_variance(shape: ArrayLike, tolerance: float = 1e-5) -> Array:
    """Return n·Var of the estimated shape from the series (3.14) and (3.15) of the thesis.

    Both are summed until their terms are within `tolerance` of zero. The remainders are far
    larger than that, so for a large shape the result is too large, and then negative.
    """
    shapes = np.asarray(shape, dtype=float)
    theta = shapes.ravel()
    with np.errstate(all="ignore"):
        cross_sum, scale_sum = 1 / (theta * (theta + 1)), np.zeros_like(theta)
        active, harmonic, i = np.flatnonzero(np.isfinite(theta)), 0.0, 1
        while active.size:
            harmonic, i = harmonic + 1 / i, i + 1
            t = theta[active]
            cross_term = 1 / (i * (t + i) * (t + i - 1))
            scale_term = (3 / (t + i) + 4 * harmonic / i * ((t - 1) / (t + i - 2))) / (t + i - 1)
            cross_sum[active] += cross_term
            scale_sum[active] += scale_term
            active = active[np.maximum(cross_term, np.abs(scale_term)) > tolerance]
        cross = 2 * theta * cross_sum
        of_scale = (4 - 2 * theta) / (theta + 1) + 2 * theta * scale_sum
        return (of_scale / (of_scale / theta**2 - cross**2)).reshape(shapes.shape)


def swap_unbounded(low: Array, high: Array) -> tuple[Array, Array]:
    """Turn each interval from `low` to infinity into the one from 0 to `low`."""
    unbounded = np.isinf(high)
    return np.where(unbounded, 0, low), np.where(unbounded, low, high)
