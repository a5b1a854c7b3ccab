"""What the Kaplan-Meier and Nelson-Aalen estimates share."""

from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import Array, Value, as_floats, unwrap
from lifeboot.errors import DataError, unknown_name, warn
from lifeboot.survival.risk_sets import RiskSets


class Curve:
    """A step function estimated from risk sets."""

    _title: ClassVar[str]
    #: The interval methods, the default first.
    _methods: ClassVar[tuple[str, ...]]
    #: What ``at`` means for each target.
    _targets: ClassVar[dict[str, str]]
    #: Whether the curve is known beyond the last observation.
    _finished = False

    def __init__(self, risk: RiskSets) -> None:
        self._risk = risk

    @property
    def times(self) -> Array:
        """The distinct failure times of a single sample, in order."""
        return self._at_failures(self._risk.times)

    @property
    def at_risk(self) -> Array:
        """Number of units under observation just before each of `times`."""
        return self._at_failures(self._risk.at_risk).astype(int)

    @property
    def events(self) -> Array:
        """Number of failures at each of `times`."""
        return self._at_failures(self._risk.events).astype(int)

    def __repr__(self) -> str:
        risk = self._risk
        if risk.single:
            return f"<{self._title} estimate: {risk.n} units, {risk.events.sum():.0f} failed>"
        return f"<{self._title} estimate: {len(risk.times)} samples of {risk.n} units>"

    @property
    def _survivors(self) -> Array:
        """After each number of steps, the units at risk at the next observed time."""
        return np.pad(self._risk.at_risk, ((0, 0), (0, 1)), "edge")

    def _at_failures(self, values: Array) -> Array:
        if not self._risk.single:
            raise DataError("The samples of a batch fail at different times: take one at a time.")
        return values[0, self._risk.events[0] > 0]

    def _read(self, time: ArrayLike, *curves: Array) -> list[Array]:
        """Read step functions, whose column j holds their value after j steps, at `time`."""
        points, times, last = as_times(time), self._risk.times, self._risk.last[0]
        if not self._risk.single:
            counts = [(times <= point).sum(axis=1) for point in points.ravel()]
            steps = np.array(counts, dtype=int).T.reshape(len(times), *points.shape)
            rows = np.arange(len(times)).reshape(-1, *[1] * points.ndim)
            return [curve[rows, steps] for curve in curves]
        if not self._finished and (points > last).any():
            warn(
                f"No unit was observed beyond {last:g}, so the data say nothing about "
                f"{points.max():g}: the value at {last:g} is carried forward."
            )
        steps = np.searchsorted(times[0], points, side="right")
        return [curve[0, steps] for curve in curves]

    def _value(self, curve: Array, time: ArrayLike) -> Value:
        return unwrap(self._read(time, curve)[0])

    def _checked(
        self, target: str, method: str | None, at: ArrayLike | None
    ) -> tuple[str, ArrayLike]:
        """Check a request for an interval, and return its method and its `at`."""
        method = self._methods[0] if method is None else method
        if method not in self._methods:
            raise unknown_name(f"{self._title} method", method, self._methods)
        if target not in self._targets:
            raise unknown_name("target", target, self._targets)
        if at is None:
            raise DataError(f"An interval for the {target} needs at=, {self._targets[target]}.")
        return method, at


def as_times(time: ArrayLike) -> Array:
    """Return the times at which a curve is to be read."""
    points = as_floats(time, "The time")
    if np.isnan(points).any():
        raise DataError("The time must be a number, not nan.")
    return points
