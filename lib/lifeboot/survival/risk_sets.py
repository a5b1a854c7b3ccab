"""Who is at risk, and who fails, at each observed time."""

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import Array, as_sample, check_aligned, describe_first
from lifeboot.errors import DataError, warn
from lifeboot.samples import Lifetimes, Sample, Sourced, as_lifetimes, census, sample_of
from lifeboot.survival.ties import merge_ties, starts_of_ties


class RiskSets:
    """The counts behind a nonparametric estimate, for one sample or a batch.

    Every array has a row per sample and a column per observation, in order of time, so samples
    with different ties keep one shape. Tied failures are all counted in the last of their columns.
    """

    def __init__(self, data: ArrayLike | Sample | Sourced, entry: ArrayLike | None) -> None:
        record = _exact_or_right_censored(data)
        check_aligned(times=sample_of(data), entry=entry)
        self.single, self.n = record.low.ndim == 1, record.n
        times, failed = np.atleast_2d(record.low), np.atleast_2d(record.high < np.inf)
        units = np.ones(times.shape) * (1.0 if record.counts is None else record.counts)
        if not units.all():  # An observation of no units must not lengthen the curve.
            first = np.min(times, axis=1, where=units > 0, initial=times.max(), keepdims=True)
            times = np.where(units > 0, times, first)
        self.last = times.max(axis=1)
        ages = _entry_ages(entry, record)
        if ages is not None:
            times, ages = merge_ties(times, np.atleast_2d(ages))
            # However brief its stay, a unit is at risk for its own failure.
            ages = np.minimum(ages, np.where(failed, np.nextafter(times, -np.inf), times))

        order = np.argsort(times, axis=1)
        times, leaving, failing = (
            np.take_along_axis(column, order, axis=1) for column in (times, units, units * failed)
        )
        first_of_tie = starts_of_ties(times)
        self.times = np.take_along_axis(times, first_of_tie, axis=1)
        ends_tie = np.diff(first_of_tie, axis=1, append=-1) != 0
        failed_by, left_by = running_sum(failing), running_sum(leaving)
        before_tie = np.take_along_axis(failed_by, first_of_tie, axis=1)
        self.events: Array = (failed_by[:, 1:] - before_tie) * ends_tie
        entered = left_by[:, -1:] if ages is None else _entered_before(self.times, ages, units)
        self.at_risk: Array = entered - np.take_along_axis(left_by, first_of_tie, axis=1)
        if self.single and not failing.any():
            warn(
                f"There are no failures among the {self.n} units: the data bound the reliability "
                "from below, but cannot estimate a life distribution."
            )


def running_sum(increments: Array) -> Array:
    """Return the sums of the first 0, 1, ..., n columns."""
    return np.cumsum(np.pad(increments, ((0, 0), (1, 0))), axis=1, dtype=float)


def _exact_or_right_censored(data: ArrayLike | Sample | Sourced) -> Lifetimes:
    record = as_lifetimes(data)
    unseen = (record.low < record.high) & (record.high < np.inf)
    if unseen.any():
        kinds = census(record)
        if count := kinds["left-censored"] + kinds["interval-censored"]:
            raise DataError(
                "Inspection counts, and other left- or interval-censored data, hold no failure "
                f"times ({count:,} units here): use lifeboot.survival.turnbull, or fit a family "
                "with lifeboot.fit."
            )
    if (negative := (record.low < 0) & ~unseen).any():
        first = describe_first(record.low, negative)
        raise DataError(f"A lifetime cannot be negative, but there is {first}.")
    return record


def _entry_ages(entry: ArrayLike | None, record: Lifetimes) -> Array | None:
    """Return the later of the ages given and those that the sample carries."""
    if entry is None:
        return record.entry
    ages = as_sample(entry, "entry")
    if ages.shape != record.low.shape:
        raise DataError(
            f"entry has shape {ages.shape} but times has shape {record.low.shape}: "
            "give one age at entry for each unit."
        )
    # A unit censored as it enters is never at risk, and does no harm.
    late = (ages >= record.high) | (ages > record.low)
    if late.any():
        raise DataError(
            f"A unit must enter before it leaves, but entry has {describe_first(ages, late)}, "
            "which is not before that unit's time."
        )
    return ages if record.entry is None else np.maximum(ages, record.entry)


def _entered_before(sorted_times: Array, ages: Array, units: Array) -> Array:
    """Count the units of each row that enter before each of its times."""
    # In a stable merge, each time comes before the entries that equal it.
    merged = np.argsort(np.concatenate([sorted_times, ages], axis=1), axis=1, kind="stable")
    arrivals = np.take_along_axis(np.concatenate([0 * units, units], axis=1), merged, axis=1)
    return np.cumsum(arrivals, axis=1, dtype=float)[merged < ages.shape[1]].reshape(ages.shape)
