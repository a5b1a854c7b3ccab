"""Times that were recorded in whole days or hours, and so stand for intervals."""

from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import check_positive
from lifeboot.errors import DataError, Message, unknown_name
from lifeboot.fitting.likelihood import Likelihood, Maximum, Observations, find_maximum
from lifeboot.samples import Grouped, Lifetimes, Sample, Sourced, as_lifetimes, unchecked

Rounding: TypeAlias = Literal["nearest", "up", "down"]
#: How far below the recorded time each way of rounding reaches, in steps.
ROUNDINGS = {"nearest": 0.5, "up": 1.0, "down": 0.0}
#: The gain in log-likelihood that can raise a tail error from 0.025 to 0.035. It is that of a shift
#: by 0.15 standard errors; or, for a threshold's exponential error, the log of their ratio.
_GAIN_THAT_MATTERS, _GAIN_AT_THRESHOLD = 0.15**2 / 2, np.log(0.035 / 0.025)
#: A step that matters gives ties among this many failures, however large the sample.
_SCREENED = 5000


def rounded(
    data: ArrayLike | Sample | Sourced, step: float, rounding: Rounding = "nearest"
) -> Lifetimes:
    """Return a sample with each recorded failure time replaced by the interval that it stands for.

    Parameters
    ----------
    data : array_like, Censored, Lifetimes or Reading
        One sample, or a batch. Survivors, intervals and ages at entry stay as they are.
    step : float
        The resolution, such as 1 for whole days.
    rounding : {"nearest", "up", "down"}
        "up" if day 3 means during the third day, and "down" if it means three days completed.

    Returns
    -------
    Lifetimes

    Examples
    --------
    >>> import lifeboot as lb
    >>> sample = lb.rounded([3, 3, 8], 1, "up")
    >>> sample.low, sample.high
    (array([2., 2., 7.]), array([3., 3., 8.]))
    """
    step = check_positive(step, "The step of rounding")
    if rounding not in ROUNDINGS:
        raise unknown_name("rounding", rounding, ROUNDINGS)
    record = as_lifetimes(data)
    exact, below = record.low == record.high, ROUNDINGS[rounding] * step
    low, high = record.low - below * exact, record.high + (step - below) * exact
    if not (record.low[record.low > -np.inf] < 0).any():
        if (high <= 0).any():
            raise DataError(
                "A failure at time 0 cannot have been rounded up. Try 'nearest' or 'down'."
            )
        low = np.maximum(low, 0)
    if record.entry is not None:
        low = np.maximum(low, record.entry)
    return Lifetimes(low, high, entry=record.entry, counts=record.counts)


def common_step(data: ArrayLike | Sample | Sourced) -> float | None:
    """Return the step to which one sample's failure times seem to be rounded, if there is one.

    The evidence is a tie, and that every time is a multiple of the least gap between two.
    """
    record = as_lifetimes(data)
    exact = record.low == record.high
    if record.counts is not None:
        exact &= record.counts > 0
    times = record.low[exact]
    screened = np.sort(times[:_SCREENED])
    counted = record.counts is not None and (record.counts[exact] > 1).any()
    if not counted and not np.count_nonzero(screened[1:] == screened[:-1]):
        return None
    distinct = np.unique(np.append(times, 0.0))
    if len(distinct) < 3:
        return None
    multiples = distinct / np.diff(distinct).min()
    whole = multiples.round()
    # Times converted to another unit are multiples only to the digits that were written.
    step = float(distinct @ whole / (whole @ whole))
    return float(f"{step:.10g}") if np.abs(distinct / step - whole).max() < 0.01 else None


def open_roundings(data: ArrayLike | Sample | Sourced) -> list[Rounding]:
    """Return the ways of rounding that the data do not rule out."""
    has_zero = (as_lifetimes(data).high == 0).any()
    return ["nearest", "down"] if has_zero else ["nearest", "up", "down"]


def rounding_caution(sample: Sample, maximum: Maximum) -> Message | None:
    """Return a caution if one sample is rounded, and some way of rounding would move its fit."""
    if isinstance(sample, Grouped) or not len(maximum) or (step := common_step(sample)) is None:
        return None
    with np.errstate(all="ignore"):
        if not _moves_fit(as_lifetimes(sample), maximum, step):
            return None
    return Message(
        f"The times seem to be rounded to steps of {step:g}, which is coarse enough to move the "
        "limits. Those for early lives and reliabilities are too high if the times were rounded "
        "up, and too low if down. Fit lifeboot.rounded(sample, step, rounding) instead.",
        kind="rounding",
    )


def _moves_fit(record: Lifetimes, maximum: Maximum, step: float) -> bool:
    """Tell whether taking the times for intervals would gain enough log-likelihood to matter.

    Twice the gain is the square of the largest shift of any estimate, in standard errors.
    """
    if edge := maximum.threshold:
        # The threshold's error is of order 1/n, so a step tells on it before anything else.
        inward = step if edge.edge == "lower" else -step
        tail = maximum.family.logsf if inward > 0 else maximum.family.logcdf
        beyond = tail(maximum.params[edge.name] + inward, maximum.params)
        return bool(-record.n * beyond[0] > _GAIN_AT_THRESHOLD)
    if record.entry is None:  # ties are counted once
        counts = np.ones(len(record.low)) if record.counts is None else record.counts
        order = np.lexsort((record.high, record.low))
        low, high = record.low[order], record.high[order]
        first = np.flatnonzero(np.append(True, (low[1:] != low[:-1]) | (high[1:] != high[:-1])))
        record = unchecked(low[first], high[first], None, np.add.reduceat(counts[order], first))
    for rounding in open_roundings(record):
        intervals = Observations.of(rounded(record, step, rounding))
        other, _ = find_maximum(Likelihood(maximum.family, intervals, maximum.known))
        if len(other) and other(other.params) - other(maximum.params) > _GAIN_THAT_MATTERS:
            return True
    return False
