"""Reasons to doubt or refuse an interval, gathered sample by sample."""

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.errors import DataError, warn
from lifeboot.interval import Interval, Side, make_interval, tail_area

Bounds = tuple[float, float]


class Doubts:
    """What went wrong with the intervals asked for, for an array of estimates of some shape.

    A lone estimate raises or warns. In a batch a refused sample gets NaN limits, and the
    interval's note counts the samples affected.
    """

    def __init__(
        self, shape: tuple[int, ...], batch: bool, level: float, side: Side, bounds: Bounds
    ) -> None:
        self.batch, self.level, self.side, self.tail = batch, level, side, tail_area(level, side)
        try:
            low, high = map(float, bounds)
        except (TypeError, ValueError):
            low = high = np.nan
        if not low < high:
            raise DataError(
                f"bounds must be two increasing numbers, such as (0, 1), not {bounds!r}."
            )
        self.bounds = low, high
        self.refused = np.zeros(shape, dtype=bool)
        self.notes: list[str] = []

    def refuse(self, where: ArrayLike, reason: str) -> None:
        """Give no interval for the samples in `where`."""
        if self.refused.ndim == 0 and where:
            raise DataError(f"{reason}.")
        self.doubt(where, reason)
        self.refused |= np.asarray(where, dtype=bool)

    def doubt(self, where: ArrayLike, reason: str) -> None:
        """Record a reason to distrust the intervals of the samples in `where`."""
        count = np.count_nonzero(np.logical_and(where, ~self.refused))
        if count:
            unit = "samples" if self.batch else "components"
            among = f" ({count} of {self.refused.size} {unit})" if self.refused.ndim else ""
            self.notes.append(f"{reason}{among}.")

    def interval(self, limits: tuple[ArrayLike, ArrayLike], method: str) -> Interval:
        """Check the limits themselves, and return them with everything recorded."""
        low, high = (np.clip(np.asarray(limit, dtype=float), *self.bounds) for limit in limits)
        wanted = {"lower": [low], "upper": [high]}.get(self.side, [low, high])
        self.refuse(np.isnan(wanted).any(axis=0), f"The {method} rule has no limits for these data")
        self.doubt(
            np.isinf(wanted).any(axis=0),
            "A limit is infinite: too many resamples give an infinite estimate, a standard "
            "error of zero, or a value beyond the rule's range",
        )
        if self.side == "two-sided":
            self.doubt(low == high, "The interval has no length, so it understates the uncertainty")
        low, high = (np.where(self.refused, np.nan, limit) for limit in (low, high))
        note = " ".join(self.notes)
        if note and not self.batch:
            warn(note)
        return make_interval(
            low, high, method, self.level, self.side, bounds=self.bounds, note=note
        )
