"""Times that differ only by rounding error, such as 61.2 - 60 and 21.2 - 20."""

import numpy as np

from lifeboot.arrays import Array

#: Times tie if they differ by this fraction both of their size and of the sample's range,
_CLOSE = 1e-9
#: or by this fraction of their size alone.
_ROUNDING = 1e-13


def starts_of_ties(ordered: Array) -> np.ndarray:
    """Return, for each of the sorted times along the last axis, where its tie begins."""
    finite = np.where(np.isfinite(ordered), ordered, np.nan)
    size = np.abs(finite)
    with np.errstate(over="ignore"):
        spread = np.fmax.reduce(finite, axis=-1) - np.fmin.reduce(finite, axis=-1)
        slack = np.maximum(_ROUNDING * size, _CLOSE * np.minimum(size, spread[..., None]))
        tied = np.diff(finite, prepend=np.nan) <= slack
    return np.maximum.accumulate(~tied * np.arange(ordered.shape[-1]), axis=-1)


def merge_ties(*columns: Array) -> list[Array]:
    """Replace each time by the least of those that it ties with, in any of the columns."""
    times = np.concatenate(columns, axis=-1)
    order = np.argsort(times, axis=-1)
    ordered = np.take_along_axis(times, order, -1)
    np.put_along_axis(times, order, np.take_along_axis(ordered, starts_of_ties(ordered), -1), -1)
    return np.split(times, len(columns), axis=-1)
