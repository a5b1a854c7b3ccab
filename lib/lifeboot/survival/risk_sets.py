"""Who is at risk, and who fails, at each observed time."""

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import Array, as_floats, as_sample, describe_first
from lifeboot.errors import DataError, warn
from lifeboot.samples import Censored, Grouped, Sourced, sample_of


class RiskSets:
    """The counts behind a nonparametric estimate, for one sample or a batch.

    Every array has a row per sample and a column per unit, in order of time, so samples with
    different ties keep one shape. Tied failures are all counted in the last of their columns.
    """

    def __init__(self, data: Censored | Sourced | ArrayLike, entry: ArrayLike | None) -> None:
        sample = _as_censored(data)
        self.single = sample.times.ndim == 1
        times, failed = np.atleast_2d(sample.times), np.atleast_2d(sample.failed)
        self.n = times.shape[1]
        order = np.argsort(times, axis=1)
        self.times = np.take_along_axis(times, order, axis=1)
        failed = np.take_along_axis(failed, order, axis=1)

        starts_tie = np.diff(self.times, axis=1, prepend=-np.inf) > 0
        self.ends_tie = np.roll(starts_tie, -1, axis=1)
        first_of_tie = np.maximum.accumulate(starts_tie * np.arange(self.n), axis=1)
        so_far = np.cumsum(failed, axis=1, dtype=float)
        before_tie = np.take_along_axis(so_far - failed, first_of_tie, axis=1)
        self.events: Array = (so_far - before_tie) * self.ends_tie
        self.at_risk: Array = (self.n - first_of_tie).astype(float)
        if entry is not None:
            self.at_risk -= _yet_to_enter(self.times, np.atleast_2d(_check_entry(entry, sample)))
        if self.single and not failed.any():
            warn(
                f"There are no failures among the {self.n} units: the data bound the reliability "
                "from below, but cannot estimate a life distribution."
            )

    def steps_to(self, time: ArrayLike, *, extendable: bool = False) -> np.ndarray:
        """Count each row's columns at or before `time`; the result has shape (rows, *time.shape).

        Unless the curve is `extendable`, a single sample warns of a time beyond its data.
        """
        points = as_floats(time, "The time")
        if np.isnan(points).any():
            raise DataError("The time must be a number, not nan.")
        if not self.single:
            counts = [(self.times <= point).sum(axis=1) for point in points.ravel()]
            return np.array(counts, dtype=int).T.reshape(len(self.times), *points.shape)
        last = self.times[0, -1]
        if not extendable and (points > last).any():
            warn(
                f"No unit was observed beyond {last:g}, so the data say nothing about "
                f"{points.max():g}: the value at {last:g} is carried forward."
            )
        return np.searchsorted(self.times[0], points, side="right")[np.newaxis]

    def read(self, curve: Array, steps: np.ndarray) -> Array:
        """Read a step function, whose column j holds its value after j steps, at `steps`."""
        values = np.take_along_axis(curve, steps.reshape(len(curve), -1), axis=1)
        return self.unbatch(values.reshape(steps.shape))

    def unbatch(self, values: Array) -> Array:
        """Drop the axis of samples if there is only the one sample."""
        return values[0] if self.single else values

    def at_failures(self, values: Array) -> Array:
        """Keep the columns of a single sample at which something failed."""
        if not self.single:
            raise DataError("The samples of a batch fail at different times: take one at a time.")
        return values[0, self.events[0] > 0]

    def survivors(self) -> Array:
        """Return, after each number of steps, the units at risk at the next observed time."""
        return np.concatenate([self.at_risk, self.at_risk[:, -1:]], axis=1)

    def describe(self) -> str:
        """Say how much data there is."""
        if self.single:
            return f"{self.n} units, {self.events.sum():.0f} failed"
        return f"{len(self.times)} samples of {self.n} units"


def running_sum(increments: Array) -> Array:
    """Return the sums of the first 0, 1, ..., n columns."""
    return np.cumsum(np.pad(increments, ((0, 0), (1, 0))), axis=1)


def _as_censored(given: Censored | Sourced | ArrayLike) -> Censored:
    data = sample_of(given)
    if isinstance(data, Grouped):
        raise DataError("Inspection counts hold no failure times: fit a family with lifeboot.fit.")
    if not isinstance(data, Censored):
        times = as_sample(data)
        data = Censored(times, np.ones(times.shape))
    if (data.times < 0).any():
        first = describe_first(data.times, data.times < 0)
        raise DataError(f"A lifetime cannot be negative, but there is {first}.")
    return data


def _check_entry(entry: ArrayLike, sample: Censored) -> Array:
    starts = as_sample(entry, "entry")
    if starts.shape != sample.times.shape:
        raise DataError(
            f"entry has shape {starts.shape} but times has shape {sample.times.shape}: "
            "give one age at entry for each unit."
        )
    # A unit censored as it enters is never at risk, and does no harm.
    late = np.where(sample.failed, starts >= sample.times, starts > sample.times)
    if late.any():
        raise DataError(
            f"A unit must enter before it leaves, but entry has {describe_first(starts, late)}, "
            "which is not before that unit's time."
        )
    return starts


def _yet_to_enter(sorted_times: Array, entry: Array) -> Array:
    """Count the units of each row that enter at or after each of its times."""
    n = entry.shape[1]
    # In a stable merge, each time comes before the entries that equal it.
    merged = np.argsort(np.concatenate([sorted_times, entry], axis=1), axis=1, kind="stable")
    is_entry = merged >= n
    entered = np.cumsum(is_entry, axis=1)[~is_entry].reshape(entry.shape)
    return (n - entered).astype(float)
