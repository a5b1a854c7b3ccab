"""The confidence interval that every method returns."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import Mask, Value, check_probability, unwrap
from lifeboot.errors import DataError, Message, unknown_name

Side: TypeAlias = Literal["two-sided", "lower", "upper"]


@dataclass(frozen=True, eq=False)
class Interval:
    """A confidence interval, or a batch of them. It unpacks as ``low, high``.

    Attributes
    ----------
    low, high : float or numpy.ndarray
        The limits. An unbounded limit is infinite. In a batch, a failed sample has NaN limits.
    method : str
        The method that gave the limits.
    level : float
        The nominal confidence level.
    side : {"two-sided", "lower", "upper"}
        "lower" is a lower confidence bound: `high` is then the end of the quantity's range.
    note : str
        Anything to know about how the interval was obtained.
    design : str
        How the data were taken to have been collected, if the method depends on it: "complete",
        "type II", "type I", "random" or "interval". A batch may have several, joined by commas.
    notes : tuple of Message
        The sentences of a fit's `note`, each with a `kind`.
    fallback : bool or numpy.ndarray
        For each sample, whether another method stood in for one limit or both.
    at : tuple of float
        The points along the last axis of the limits, if several were asked for.
    """

    low: Value
    high: Value
    method: str
    level: float
    side: Side = "two-sided"
    note: str = ""
    design: str = ""
    notes: tuple[Message, ...] = ()
    fallback: bool | Mask = False
    at: tuple[float, ...] = ()

    @property
    def length(self) -> Value:
        """Distance between the limits."""
        with np.errstate(invalid="ignore"):
            unbounded = np.isinf(self.low) & (self.low == self.high)
            return unwrap(np.where(unbounded, np.inf, self.high - self.low))

    @property
    def failures(self) -> int:
        """Number of samples in a batch that gave no interval."""
        return int(np.sum(np.isnan(self.low) | np.isnan(self.high)))

    def covers(self, value: ArrayLike) -> bool | Mask:
        """Tell whether `value` lies within the limits."""
        inside = (self.low <= np.asarray(value)) & (np.asarray(value) <= self.high)
        return inside if np.ndim(inside) else bool(inside)

    def __iter__(self) -> Iterator[Value]:
        return iter((self.low, self.high))

    def __repr__(self) -> str:
        kind = "interval" if self.side == "two-sided" else f"{self.side} bound"
        title = f"{100 * self.level:g}% {self.method} {kind}"
        note = f". {self.note}" if self.note else ""
        if self.at and np.ndim(self.low) == 1:
            points = zip(self.at, np.asarray(self.low), np.asarray(self.high), strict=True)
            listed = "; ".join(f"at {at:g}, {low:.6g} to {high:.6g}" for at, low, high in points)
            return f"<{title}: {listed}{note}>"
        if np.ndim(self.low):
            return f"<{title} for {np.shape(self.low)[0]} samples, {self.failures} failed>"
        return f"<{title}: {self.low:.6g} to {self.high:.6g}{note}>"


def side_by_side(intervals: Sequence[Interval], at: Sequence[float]) -> Interval:
    """Join the intervals for several points into one, with limits along a last axis."""
    low, high, fallback = (
        np.stack([getattr(interval, name) for interval in intervals], axis=-1)
        for name in ("low", "high", "fallback")
    )
    joined = replace(intervals[0], low=low, high=high, fallback=fallback, at=tuple(map(float, at)))
    return with_notes(joined, (note for interval in intervals for note in interval.notes))


def with_notes(interval: Interval, notes: Iterable[Message]) -> Interval:
    """Return an interval with each of these notes once, and with their text as its `note`."""
    kept = tuple(dict.fromkeys(notes))
    return replace(interval, note=" ".join(kept).removesuffix("."), notes=kept)


def tail_area(level: float, side: Side = "two-sided") -> float:
    """Check `level` and `side`, and return the error rate allowed to one limit."""
    alpha = 1 - check_probability(level, "level")
    if side not in get_args(Side):
        raise unknown_name("side", side, get_args(Side))
    if side == "two-sided":
        return alpha / 2
    if alpha >= 0.5:
        raise DataError(f"A one-sided bound needs a level above 0.5, not {level}.")
    return alpha


def make_interval(
    low: ArrayLike,
    high: ArrayLike,
    method: str,
    level: float,
    side: Side = "two-sided",
    *,
    bounds: tuple[float, float] = (-np.inf, np.inf),
    note: str = "",
) -> Interval:
    """Build an `Interval` from two limits that each err with rate ``tail_area(level, side)``.

    A one-sided bound has its other limit replaced by that end of `bounds`, the quantity's range.
    """
    lower, upper = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    if side == "lower":
        upper = np.where(np.isnan(lower), np.nan, bounds[1])
    elif side == "upper":
        lower = np.where(np.isnan(upper), np.nan, bounds[0])
    return Interval(unwrap(lower), unwrap(upper), method, level, side, note)
