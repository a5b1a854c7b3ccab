"""The Box-Cox bootstrap interval of Surles (1999) and Harris (2003), for any positive statistic.

A power is chosen to make the replicates as nearly normal as it can. The normal interval is formed
on that scale, and carried back.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from lifeboot.arrays import Array, as_floats, describe_first, row_blocks
from lifeboot.errors import DataError

#: Powers are sought within this distance of zero, as in Harris (2003).
MAX_POWER = 10.0
_GOLDEN = (np.sqrt(5) - 1) / 2


class PowerScale(NamedTuple):
    """The scale ``h(g) = ((g / estimate) ** power - 1) / power``, on which the estimate is 0."""

    power: Array
    #: Mean of the replicates on this scale: the bootstrap's estimate of bias.
    bias: Array
    #: Standard deviation of the replicates on this scale.
    spread: Array

    def log_ratio(self, point: Array) -> Array:
        """Return ``log(g / estimate)`` where ``h(g) = point``; infinite past the end of `h`."""
        with np.errstate(all="ignore"):
            return np.log1p(np.maximum(self.power * point, -1)) / self.power


def box_cox_limits(estimate: ArrayLike, replicates: ArrayLike, tail: float) -> tuple[Array, Array]:
    """Return the Box-Cox bootstrap limits, each meant to err with probability `tail`.

    Parameters
    ----------
    estimate : array_like
        The statistic of each sample. It must be positive.
    replicates : array_like
        Its bootstrap replicates, along one more, last, axis. NaN marks a failed one, left out.
    tail : float
        The error rate allowed to each limit.

    Returns
    -------
    low, high : numpy.ndarray
        A limit that falls off the transformed scale is 0 below and infinite above. In a batch, a
        sample with a value that is not positive and finite, or under three replicates, gives NaN.

    Raises
    ------
    DataError
        If that is so of a single sample.

    Examples
    --------
    >>> replicates = 5 * np.exp(0.5 * ndtri(np.arange(1, 1000) / 1000))
    >>> np.round(box_cox_limits(5.0, replicates, 0.025), 2).tolist()
    [1.89, 13.25]
    """
    centre, values = as_floats(estimate, "estimate"), as_floats(replicates, "replicates")
    if values.ndim == 0 or values.shape[:-1] != centre.shape:
        raise DataError(
            f"Replicates of shape {values.shape} do not match estimates of shape {centre.shape}."
        )
    invalid = (values <= 0) | (values == np.inf)
    usable = (centre > 0) & (centre < np.inf)
    if centre.ndim == 0:
        need = "The Box-Cox interval needs a positive, finite statistic"
        if not usable:
            raise DataError(f"{need}, but the estimate is {centre:g}.")
        if invalid.any():
            raise DataError(f"{need}, but a replicate is {describe_first(values, invalid)}.")
        if np.count_nonzero(~np.isnan(values)) < 3:
            raise DataError("The Box-Cox interval needs at least 3 replicates.")
    with np.errstate(all="ignore"):
        log_centre = np.where(usable & ~invalid.any(axis=-1), np.log(centre), np.nan)
        scale = fit_power_scale(np.log(values) - log_centre[..., None])
        margin = -ndtri(tail) * scale.spread
        return centre * np.exp(scale.log_ratio(-margin)), centre * np.exp(scale.log_ratio(margin))


def fit_power_scale(log_ratios: Array) -> PowerScale:
    """Choose each sample's power, from the logs of its replicates over its estimate.

    The power gives the straightest normal probability plot: the least residual sum of squares,
    once the transformed replicates are divided by the slope of `h` at their geometric mean.
    """
    batch, size = log_ratios.shape[:-1], log_ratios.shape[-1]
    flat = log_ratios.reshape(-1, size)
    parts = np.empty((3, len(flat)))
    with np.errstate(all="ignore"):
        for rows in row_blocks(*flat.shape):
            parts[:, rows] = _fit_block(np.sort(flat[rows], axis=1))
    return PowerScale(*parts.reshape(3, *batch))


def _fit_block(ordered: Array) -> tuple[Array, Array, Array]:
    # Failed replicates are sorted last; as zeros, they then add nothing to any sum.
    present = ~np.isnan(ordered)
    count = present.sum(axis=1)
    middle = np.where(count >= 3, np.sum(ordered, axis=1, where=present) / count, np.nan)
    centred = np.where(present, ordered - middle[:, None], 0)
    counts, which = np.unique(count, return_inverse=True)
    positions = np.arange(1, ordered.shape[1] + 1) / (counts[:, None] + 1)
    scores = np.where(positions < 1, ndtri(positions), 0)
    scores = (scores / np.linalg.norm(scores, axis=1, keepdims=True))[which]

    def moments(power: Array) -> tuple[Array, Array, Array]:
        """Return the mean, the sum of squares about it, and the part of that a line leaves."""
        values = np.expm1(power[:, None] * centred)
        mean = np.einsum("ij->i", values) / count
        squares = np.einsum("ij,ij->i", values, values) - count * mean**2
        residual = squares - np.einsum("ij,ij->i", values, scores) ** 2
        return mean / power, squares / power**2, residual / power**2

    # Golden-section search, among the powers whose sums of squares cannot overflow.
    reach = np.minimum(MAX_POWER, 300 / np.abs(centred).max(axis=1))
    near, far = -reach, reach
    power = near + _GOLDEN * (far - near)
    least = moments(power)[2]
    for _ in range(22):
        trial = far - _GOLDEN * (far - near)
        residual = moments(trial)[2]
        better = residual < least
        near, far = np.where(better, near, far), np.where(better, power, trial)
        power, least = np.where(better, trial, power), np.where(better, residual, least)
    # The vertex of a parabola then gives as many digits as another fourteen steps would.
    step = (far - near) / 20
    before, after = moments(power - step)[2], moments(power + step)[2]
    vertex = power + step / 2 * (before - after) / (before + after - 2 * least)
    vertex = np.where(before + after > 2 * least, vertex, np.where(before < after, -reach, reach))
    power = np.clip(vertex, np.minimum(near, far), np.maximum(near, far))

    mean, squares, _ = moments(power)
    stretch = np.exp(power * middle)
    bias = stretch * mean + np.expm1(power * middle) / power
    return power, bias, stretch * np.sqrt(np.maximum(squares, 0) / (count - 1))
