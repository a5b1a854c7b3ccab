"""Allowing for times that were rounded, in each way that the file leaves open."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from lifeboot.analysis.ranking import CLOSE
from lifeboot.data import Reading
from lifeboot.errors import DataError, Message, Remedy
from lifeboot.fitting import Fit, rounded
from lifeboot.fitting.rounding import common_step, open_roundings, rounding_caution
from lifeboot.samples import Sample, as_lifetimes, census, unchecked

#: Fits one model to the sample, or to a rounded version of it.
Trial = Callable[[Sample], Any]
#: A shift of this many standard errors raises a tail error from 0.025 to 0.035.
_SHIFT_THAT_MATTERS = 0.15


@dataclass(frozen=True)
class Rounding:
    """The step of the times, the ways in which they may be rounded, and whether that was said."""

    step: float
    ways: tuple[Any, ...]
    given: bool


def rounding_of(
    reading: Reading, resolution: Any, way: str | None, trials: Sequence[Trial]
) -> Rounding | None:
    """Return the rounding that was stated; or else one that the times show, if it moves a fit."""
    try:
        step = None if resolution is None else float(resolution)
    except ValueError:
        raise DataError(f"The resolution must be a number, not {resolution!r}.") from None
    if step == 0 and way is None:
        return None
    sample, given = _as_recorded(reading), step is not None or way is not None
    if given and not census(sample)["exact"]:
        raise DataError("Rounding applies to recorded failure times, and the file has none.")
    if (step := common_step(sample) if step is None else step) is None:
        if given:
            raise DataError(Message("The times show no step.", Remedy({"resolution": ...})))
        return None
    found = Rounding(step, (way,) if way else tuple(open_roundings(sample)), given)
    return found if given or any(_moves(trial, sample, found) for trial in trials) else None


def versions(reading: Reading, rounding: Rounding, trials: Sequence[Trial]) -> list[Sample]:
    """Return the sample in each way of rounding: the middle one first, unless it fits far worse."""
    samples: list[Sample] = [
        rounded(_as_recorded(reading), rounding.step, way) for way in rounding.ways
    ]
    try:
        aic = [min(trial(sample).aic for trial in trials) for sample in samples]
    except DataError:
        return samples
    first = next(place for place, value in enumerate(aic) if value <= min(aic) + CLOSE)
    return [samples.pop(first), *samples]


def without_gap(reading: Reading) -> Sample | None:
    """Return a rounded sample as if rounded up, which closes the gap that it leaves above zero."""
    sample = _as_recorded(reading)
    step = common_step(sample)
    return rounded(sample, step, "up") if step and "up" in open_roundings(sample) else None


def _as_recorded(reading: Reading) -> Sample:
    """Return the sample, with any zeros that the reader widened into intervals as zeros again."""
    if not any(message.kind == "zeros" for message in reading.messages):
        return reading.sample
    record = as_lifetimes(reading)
    zero = (record.low == -np.inf) & (record.high == record.high.min())
    low, high = np.where(zero, 0.0, [record.low, record.high])
    return unchecked(low, high, record.entry, record.counts)


def _moves(trial: Trial, sample: Sample, rounding: Rounding) -> bool:
    """Tell whether some way of rounding moves a fit enough to matter, or alone allows one."""
    try:
        fitted = trial(sample)
        if isinstance(fitted, Fit):
            return rounding_caution(sample, fitted.maximum) is not None
        others = [trial(rounded(sample, rounding.step, way)) for way in rounding.ways]
    except DataError:
        return "up" not in rounding.ways
    shifts = np.array([[o.params[p] - fitted.params[p] for p in fitted.free] for o in others])
    distances = np.sum(shifts * np.linalg.solve(fitted.covariance, shifts.T).T, axis=1)
    return bool(distances.max() > _SHIFT_THAT_MATTERS**2)
