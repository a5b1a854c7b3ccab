"""Lifetime data that are not a plain array.

`Lifetimes` is the general record. `Censored` and `Grouped` are shorter ways to write two common
cases of it, and `as_lifetimes` turns any sample into it.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifeboot.arrays import Array, Mask, as_floats, as_sample, check_aligned, describe_first
from lifeboot.errors import DataError

Counts: TypeAlias = NDArray[np.int64]


class Lifetimes:
    """Lifetimes that are each known to lie in ``(low, high]``, in any mixture.

    Parameters
    ----------
    low, high : array_like
        Equal for a failure at a known time. `high` is infinite for a unit that was still working
        at `low`, and `low` is 0 or minus infinity for one that had already failed by `high`.
        2-D for a batch, a sample per row.
    entry : array_like, optional
        The age at which each unit came under observation, where one that had failed sooner would
        never have been seen. It is 0 for a unit watched from new.
    counts : array_like of int, optional
        The number of units that each observation stands for.

    Notes
    -----
    In a sample that has values at or below zero, such as logarithms, 0 is a time like any other:
    write minus infinity for an open end.

    Examples
    --------
    >>> import lifeboot as lb
    >>> lb.Lifetimes([35, 0, 100, 500], [35, 100, 200, float("inf")], counts=[1, 2, 4, 13])
    <Lifetimes: 20 units: 1 exact, 13 right-censored, 2 left-censored, 4 interval-censored>
    """

    def __init__(
        self,
        low: ArrayLike,
        high: ArrayLike,
        *,
        entry: ArrayLike | None = None,
        counts: ArrayLike | None = None,
    ) -> None:
        check_aligned(low=low, high=high, entry=entry, counts=counts)
        self.low: Array = _as_ends(low, "low", "0 for a unit that had already failed")
        self.high: Array = _as_ends(high, "high", "inf for a unit that was still working")
        if self.low.shape != self.high.shape:
            raise DataError(
                f"low has shape {self.low.shape} but high has shape {self.high.shape}: "
                "give both ends for each observation."
            )
        _refuse(self.low, self.low == np.inf, "low must be below infinity, but has {}.")
        _refuse(self.high, self.high == -np.inf, "high must be above minus infinity, but has {}.")
        _refuse(self.low, self.low > self.high, "low must not be above high, but {} is.")
        self.entry: Array | None = _as_entry(entry, self.low, self.high)
        self.counts: Counts | None = _counts_beside(counts, self.low.shape)

    @property
    def n(self) -> int:
        """Number of units in a sample (in the largest, if those of a batch differ)."""
        return _units(self.low, self.counts)

    def __repr__(self) -> str:
        if self.low.ndim == 2:
            return f"<Lifetimes: {len(self.low)} samples of {self.n} units>"
        listed = ", ".join(f"{count} {kind}" for kind, count in census(self).items() if count)
        return f"<Lifetimes: {self.n} units: {listed}>"


class Censored:
    """Right-censored lifetimes.

    Parameters
    ----------
    times : array_like
        When each unit failed, or was last seen working. 2-D for a batch, a sample per row.
    failed : array_like of bool
        True (or 1) for a failure, False (or 0) for a censored time.
    entry, counts : array_like, optional
        Ages at entry, and the units that each time stands for, as for `Lifetimes`.

    Examples
    --------
    >>> import lifeboot as lb
    >>> lb.Censored([35, 110, 500], [1, 1, 0], counts=[1, 1, 18])
    <Censored: 20 units, 2 failed>
    """

    def __init__(
        self,
        times: ArrayLike,
        failed: ArrayLike,
        *,
        entry: ArrayLike | None = None,
        counts: ArrayLike | None = None,
    ) -> None:
        check_aligned(times=times, failed=failed, entry=entry, counts=counts)
        self.times: Array = as_sample(times, "times").copy()
        status = as_floats(failed, "failed")
        if self.times.ndim == 1 and status.shape == (len(self.times), 1):
            status = status[:, 0]
        if status.shape != self.times.shape:
            raise DataError(
                f"times has shape {self.times.shape} but failed has shape {status.shape}: "
                "give one status for each time."
            )
        self.failed: Mask = status == 1
        _refuse(
            status,
            (status != 0) & ~self.failed,
            "failed must be 1 (or True) for a failure and 0 (or False) for a censored time, "
            "but has {}.",
        )
        if entry is not None:
            self.entry = _as_entry(entry, self.times, np.where(self.failed, self.times, np.inf))
        if counts is not None:
            self.counts = _counts_beside(counts, self.times.shape)

    # Defaults on the class, so that a sample pickled without them still has them.
    entry: Array | None = None
    counts: Counts | None = None

    @property
    def n(self) -> int:
        """Number of units in a sample (in the largest, if those of a batch differ)."""
        return _units(self.times, self.counts)

    def __repr__(self) -> str:
        if self.times.ndim == 2:
            return f"<Censored: {len(self.times)} samples of {self.n} units>"
        kinds = census(self)
        late = f", {kinds['entered late']} entered late" if kinds["entered late"] else ""
        return f"<Censored: {self.n} units, {kinds['exact']} failed{late}>"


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
        _refuse(self.times, out_of_order, "Inspection times must increase, but {} does not.")
        numbers = as_sample(counts, "counts")
        k = len(self.times)
        if numbers.shape[-1] != k + 1:
            raise DataError(
                f"{k} inspection times need {k + 1} counts, the last being the survivors "
                f"(0 if none), but {numbers.shape[-1]} were given."
            )
        self.counts = _as_counts(numbers)

    @property
    def n(self) -> int:
        """Number of units in a sample (in the largest, if those of a batch differ)."""
        return int(self.counts.sum(axis=-1).max())

    def __repr__(self) -> str:
        inspections = f"{len(self.times)} inspections"
        if self.counts.ndim == 2:
            return f"<Grouped: {len(self.counts)} samples, {inspections}>"
        return f"<Grouped: {self.n} units, {inspections}, {self.counts[-1]} survivors>"


Sample: TypeAlias = Array | Censored | Grouped | Lifetimes


class Sourced:
    """A sample with an account of its source, such as `lifeboot.read` returns."""

    sample: Sample


def sample_of(data: ArrayLike | Sample | Sourced) -> ArrayLike | Sample:
    """Return the sample that `data` carries, or else `data` itself."""
    return data.sample if isinstance(data, Sourced) else data


def as_lifetimes(data: ArrayLike | Sample | Sourced) -> Lifetimes:
    """Write any sample as the general record, in one spelling.

    An open lower end, and the entry of a unit watched from new, become minus infinity. `entry` is
    None if no unit entered late, and no `low` is before its `entry`. The arrays may be views of
    the sample's, and are not to be changed.
    """
    sample = sample_of(data)
    if isinstance(sample, Grouped):
        edges = np.concatenate([[-np.inf], sample.times, [np.inf]])
        low, high = (np.broadcast_to(end, sample.counts.shape) for end in (edges[:-1], edges[1:]))
        return unchecked(low, high, None, sample.counts)
    if isinstance(sample, Censored):
        low, high = sample.times, np.where(sample.failed, sample.times, np.inf)
    elif isinstance(sample, Lifetimes):
        low, high = sample.low, sample.high
        low = np.where(_means_new(low, low, high) & (high < np.inf), -np.inf, low)
    else:
        values = as_sample(sample)
        return unchecked(values, values, None, None)
    entry = sample.entry
    if entry is not None:
        entry = np.where(_means_new(entry, low, high) | (entry == high), -np.inf, entry)
        low, entry = np.maximum(low, entry), entry if (entry > -np.inf).any() else None
    return unchecked(low, high, entry, sample.counts)


def unchecked(low: Array, high: Array, entry: Array | None, counts: Counts | None) -> Lifetimes:
    """Build a record from arrays that are known to be valid, without copying them."""
    record = object.__new__(Lifetimes)
    record.low, record.high, record.entry, record.counts = low, high, entry, counts
    return record


def per_unit(data: Sample) -> Lifetimes:
    """Write counts out, a column for each unit. The samples of a batch must be of one size."""
    record = as_lifetimes(data)
    if record.counts is None:
        return record
    counts, shape = record.counts.ravel(), (*record.low.shape[:-1], record.n)
    low, high = (np.repeat(end, counts).reshape(shape) for end in (record.low, record.high))
    entry = None if record.entry is None else np.repeat(record.entry, counts).reshape(shape)
    return unchecked(low, high, entry, None)


def is_batch(sample: Sample) -> bool:
    """Tell whether a sample is a batch, with a sample in each row."""
    if isinstance(sample, Grouped):
        return sample.counts.ndim == 2
    return (sample.low if isinstance(sample, Lifetimes) else times_of(sample)).ndim == 2


def census(data: ArrayLike | Sample | Sourced) -> dict[str, int]:
    """Count the units with each kind of observation, and those that entered late."""
    record = as_lifetimes(data)
    exact, right = record.low == record.high, record.high == np.inf
    left = (record.low == -np.inf) & ~right
    kinds = {
        "exact": exact,
        "right-censored": right,
        "left-censored": left,
        "interval-censored": ~(exact | right | left),
        "entered late": np.zeros_like(exact) if record.entry is None else record.entry > -np.inf,
    }
    counts = 1 if record.counts is None else record.counts
    return {kind: int((members * counts).sum()) for kind, members in kinds.items()}


def times_of(sample: Sample) -> Array:
    """Return a sample's lifetimes, censored or not, or the times at which it was inspected."""
    if isinstance(sample, Lifetimes):
        return np.where(sample.high < np.inf, sample.high, np.fmax(sample.low, 0))
    return sample if isinstance(sample, np.ndarray) else sample.times


def _means_new(times: Array, low: Array, high: Array) -> Mask:
    """Mark the zeros that mean "from new": all of them, unless the sample reaches below zero."""
    signed = ((high <= 0) | ((low < 0) & (low > -np.inf))).any(axis=-1, keepdims=True)
    return np.asarray((times == 0) & ~signed)


def _refuse(values: Array, offending: Mask, message: str) -> None:
    if offending.any():
        raise DataError(message.format(describe_first(values, offending)))


def _units(values: Array, counts: Counts | None) -> int:
    return values.shape[-1] if counts is None else int(counts.sum(axis=-1).max())


def _as_ends(values: ArrayLike, name: str, open_end: str) -> Array:
    ends = as_sample(values, name, finite=False).copy()
    _refuse(ends, np.isnan(ends), f"{name} has {{}}. Write {open_end}.")
    return ends


def _beside(values: ArrayLike, name: str, shape: tuple[int, ...]) -> Array:
    """Return a value for each observation, from one for all or one for each of a sample."""
    array = as_floats(values, name)
    if array.shape not in ((), shape[-1:], shape):
        raise DataError(
            f"{name} has shape {array.shape} but the times have shape {shape}: "
            "give one value for each."
        )
    return np.broadcast_to(array, shape).copy()


def _as_entry(entry: ArrayLike | None, low: Array, high: Array) -> Array | None:
    if entry is None:
        return None
    ages = _beside(entry, "entry", low.shape)
    _refuse(ages, np.isnan(ages), "entry has {}. Write 0 for a unit that was watched from new.")
    _refuse(
        ages,
        ages > np.where(high < np.inf, high, low),
        "entry must not be after the unit's exit, but {} is.",
    )
    _refuse(
        ages,
        (ages == high) & ((ages != 0) | (low != high)),
        "entry must be before the unit's failure, but {} equals it. If the ages are rounded, "
        "give that failure as an interval.",
    )
    return ages


def _counts_beside(counts: ArrayLike | None, shape: tuple[int, ...]) -> Counts | None:
    return None if counts is None else _as_counts(_beside(counts, "counts", shape))


def _as_counts(numbers: Array) -> Counts:
    whole = (numbers >= 0) & (numbers <= 2**53) & (numbers == np.round(numbers))
    _refuse(numbers, ~whole, "counts must be whole numbers from 0, but has {}.")
    if not numbers.any():
        raise DataError("Every count is zero: there are no units.")
    if numbers.sum(axis=-1).max() > 2**62:
        raise DataError("counts add up to more units than can be counted exactly.")
    return numbers.astype(np.int64)
