"""Lifetime data that are not a plain array: censored times and inspection counts."""

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import Array, Mask, as_floats, as_sample, describe_first
from lifeboot.errors import DataError


class Censored:
    """Right-censored lifetimes.

    Parameters
    ----------
    times : array_like
        When each unit failed, or was last seen working. 2-D for a batch, a sample per row.
    failed : array_like of bool
        True (or 1) for a failure, False (or 0) for a censored time.

    Examples
    --------
    >>> import lifeboot as lb
    >>> lb.Censored([35, 110, 500, 500], [1, 1, 0, 0])
    <Censored: 4 units, 2 failed>
    """

    def __init__(self, times: ArrayLike, failed: ArrayLike) -> None:
        self.times: Array = as_sample(times, "times").copy()
        status = as_floats(failed, "failed")
        if self.times.ndim == 1 and status.shape == (self.n, 1):
            status = status[:, 0]
        if status.shape != self.times.shape:
            raise DataError(
                f"times has shape {self.times.shape} but failed has shape {status.shape}: "
                "give one status for each time."
            )
        unclear = (status != 0) & (status != 1)
        if unclear.any():
            raise DataError(
                "failed must be 1 (or True) for a failure and 0 (or False) for a censored time, "
                f"but has {describe_first(status, unclear)}."
            )
        self.failed: Mask = status == 1

    @property
    def n(self) -> int:
        """Number of units in a sample."""
        return self.times.shape[-1]

    def __repr__(self) -> str:
        if self.times.ndim == 2:
            return f"<Censored: {len(self.times)} samples of {self.n} units>"
        return f"<Censored: {self.n} units, {self.failed.sum()} failed>"


class Grouped:
    """Counts of failures between inspections.

    Parameters
    ----------
    times : array_like
        The k inspection times, increasing.
    counts : array_like
        k + 1 counts: the failures found at each inspection, then the survivors of the last.
        2-D for a batch, a sample per row.

    Examples
    --------
    >>> import lifeboot as lb
    >>> lb.Grouped([100, 200], [3, 5, 12])
    <Grouped: 20 units, 2 inspections, 12 survivors>
    """

    def __init__(self, times: ArrayLike, counts: ArrayLike) -> None:
        self.times: Array = as_sample(times, "times").copy()
        if self.times.ndim != 1:
            raise DataError("times must be 1-D: the samples of a batch share their inspections.")
        out_of_order = np.diff(self.times, prepend=-np.inf) <= 0
        if out_of_order.any():
            raise DataError(
                "Inspection times must increase, but "
                f"{describe_first(self.times, out_of_order)} does not."
            )
        numbers = as_sample(counts, "counts")
        k = len(self.times)
        if numbers.shape[-1] != k + 1:
            raise DataError(
                f"{k} inspection times need {k + 1} counts, the last being the survivors "
                f"(0 if none), but {numbers.shape[-1]} were given."
            )
        impossible = (numbers < 0) | (numbers > 2**53) | (numbers != np.round(numbers))
        if impossible.any():
            raise DataError(
                "counts must be whole numbers from 0, "
                f"but has {describe_first(numbers, impossible)}."
            )
        self.counts = numbers.astype(np.int64)
        if not self.counts.any():
            raise DataError("Every count is zero: there are no units.")

    @property
    def n(self) -> int:
        """Number of units in a sample (in the largest, if those of a batch differ)."""
        return int(self.counts.sum(axis=-1).max())

    def __repr__(self) -> str:
        inspections = f"{len(self.times)} inspections"
        if self.counts.ndim == 2:
            return f"<Grouped: {len(self.counts)} samples, {inspections}>"
        return f"<Grouped: {self.n} units, {inspections}, {self.counts[-1]} survivors>"


class Sourced:
    """A sample with an account of its source, such as `lifeboot.read` returns."""

    sample: Array | Censored | Grouped


def sample_of(data: ArrayLike | Censored | Grouped | Sourced) -> ArrayLike | Censored | Grouped:
    """Return the sample that `data` carries, or else `data` itself."""
    return data.sample if isinstance(data, Sourced) else data


def times_of(sample: Array | Censored | Grouped) -> Array:
    """Return a sample's lifetimes, censored or not, or its inspection times."""
    return sample if isinstance(sample, np.ndarray) else sample.times
