"""What cannot be learnt about the start of life, when every unit entered late."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtr, ndtri

from lifeboot.arrays import Array, Mask
from lifeboot.errors import DataError
from lifeboot.fitting.likelihood import Maximum, maximise
from lifeboot.fitting.likelihood.aft import is_aft
from lifeboot.fitting.targets import POSITIVE, Target

if TYPE_CHECKING:
    from lifeboot.fitting.intervals.choose import Request

#: A threshold below every age at entry gives so large a fall in log-likelihood once in a million.
_DECISIVE_FALL = np.log(1e6)


def open_unseen_start(limits: Array, request: "Request", method: str, tail: float) -> None:
    """Open up a profile's `limits`, in place, in the rows that say nothing of the start of life.

    If an early quantile may be zero, nearly every unit may have failed before it could enter. The
    profile of a later one need not lead to that second hill.
    """
    maximum, target = request.maximum, request.target
    from_new = target.key is not None and not target.parameter and len(maximum.free) > 1
    if from_new and maximum.family.data_range[0] == 0 and (rows := _all_late(maximum)).any():
        early = Target(maximum.family, "quantile", "quantile", POSITIVE, 0.01)
        # r* feels the hill a little before it is reached, so the default looks further out.
        further = float(ndtr(ndtri(tail) - 0.25)) if method == "skovgaard" else tail
        (low, _), _ = replace(request.take(rows), target=early).by_profile(method, further)
        rows[rows] = low == 0
        limits[0, rows] = 0
        if target.kind == "mean" and is_aft(maximum.family):
            limits[1, rows] = np.inf  # what is left is a Pareto tail, which may have no mean


def hides_threshold(maximum: Maximum, target: Target, *, refuse: bool) -> Mask:
    """Mark the rows in which the target rests on a threshold that may precede every entry.

    The likelihood is flat there, and its estimate, the first failure, tells nothing of it. With
    `refuse`, such a row is an error.
    """
    threshold, rows = maximum.threshold, _all_late(maximum)
    is_another = target.parameter not in (None, threshold)
    if not threshold or threshold.edge != "lower" or is_another or not rows.any():
        return np.zeros_like(rows)
    part = maximum.take(rows)
    earliest = np.min(np.asarray(part.data.entry), axis=1, where=part.data.present, initial=np.inf)
    held = maximise(replace(part, known={**part.known, threshold.name: earliest}))
    rows[rows] = ~(part(part.params) - part(held.params) > _DECISIVE_FALL)
    if refuse and rows.any():
        raise DataError(
            f"There is no interval for the {target.name}: every unit entered late, so the "
            "threshold may lie anywhere before the earliest age at entry. Give the threshold as "
            "known, or choose a family without one."
        )
    return rows


def _all_late(maximum: Maximum) -> Mask:
    data = maximum.data
    if data.entry is None:
        return np.zeros(len(data), dtype=bool)
    return np.asarray(data.count(data.entry > -np.inf) == data.units)
