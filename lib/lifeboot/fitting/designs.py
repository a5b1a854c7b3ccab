"""How a sample was collected, as far as its own values tell."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from lifeboot.arrays import Mask
from lifeboot.errors import DataError, unknown_name
from lifeboot.fitting.likelihood import Observations

#: Each design, and what it means.
DESIGNS = {
    "complete": "a complete sample",
    "type II": "a test whose survivors were withdrawn at failures (type II censoring)",
    "type I": "a test stopped at a set time (type I censoring)",
    "random": "units watched for spans that do not depend on their lifetimes",
    "interval": "units inspected at times that do not depend on their lifetimes",
}
#: With more levels than this, or fewer units to each, the covariates are measurements and not a
#: planned test.
_MOST_LEVELS, _FEWEST_AT_LEVEL = 20, 3
Designs = NDArray[np.str_]


def designs_of(data: Observations, given: str | None = None) -> Designs:
    """Return the design of each row: the one `given`, or else the one that it looks like."""
    if given is not None:
        return np.full(len(data), _checked(data, given))
    if data.plain:
        return np.full(len(data), "complete")
    return _apparent(data) if data.covariates is None else _by_level(data)


def separate_tests(data: Observations) -> Iterator[tuple[Mask, Mask]]:
    """Yield the rows and columns of each test: a level of the covariates, or the whole sample."""
    present, split = data.counts.sum(axis=0) > 0, np.zeros(len(data), dtype=bool)
    if data.covariates is not None:
        levels = _levels(data)
        planned = levels.max() < np.minimum(_MOST_LEVELS, data.units // _FEWEST_AT_LEVEL)
        split = planned & ~np.isin(_apparent(data), ("complete", "type I"))
        if (split := split | (designs_of(data) == "type II")).any():
            yield from ((split, present & (levels == k)) for k in np.unique(levels[present]))
    if not split.all():
        yield ~split, present


def _levels(data: Observations) -> NDArray[np.intp]:
    """Return a number for each observation, shared by those with the same covariates."""
    assert data.covariates is not None
    return np.unique(data.covariates[:, 0], axis=1, return_inverse=True)[1].ravel()


def _apparent(data: Observations) -> Designs:
    first, last, simple = data.first_exit, data.span[1], data.is_right_censored
    failed_last = (data.exact & data.present & (data.low == last[:, None])).any(axis=1)
    type_ii = simple & failed_last
    if (staged := type_ii & (first < last)).any():
        type_ii[staged] = _withdrawn_at_failures(data.take(staged))
    return np.select(
        [simple & (first == np.inf), type_ii, simple & (first == last), data.is_inspected],
        ["complete", "type II", "type I", "interval"],
        "random",
    )


def _by_level(data: Observations) -> Designs:
    """Return the designs of samples in which each level of the covariates is a test of its own."""
    designs, levels = _apparent(data).astype("U8"), _levels(data)
    if (designs == "complete").all():
        return designs
    stopped, timed = np.tile(data.is_right_censored, (2, 1))
    censored_levels = np.unique(levels[~data.failed.all(axis=0)])
    timed &= len(censored_levels) <= _MOST_LEVELS
    for level in censored_levels:
        if stopped.any() or timed.any():
            own = designs_of(data.columns(levels == level))
            stopped &= stopped_at_failure(own)
            timed &= own != "random"
    censored = designs != "complete"
    designs[(timed & censored) | (designs == "type II")] = "type I"
    designs[stopped & censored] = "type II"
    return designs


def stopped_at_failure(designs: Designs) -> Mask:
    """Mark the designs in which the number of failures was fixed beforehand."""
    return np.asarray((designs == "complete") | (designs == "type II"))


def _checked(data: Observations, given: str) -> str:
    by_spelling = {name.lower(): name for name in DESIGNS}
    spelling = str(given).lower().replace("_", " ").replace("-", " ")
    if spelling not in by_spelling:
        raise unknown_name("design", given, DESIGNS)
    design = by_spelling[spelling]
    if design in ("complete", "type II") and not data.is_right_censored.all():
        raise DataError(
            f"The design {design!r} needs exact failure times and no late entry. "
            "Leave design out for these data."
        )
    if design == "complete" and (data.failure_count < data.units).any():
        raise DataError("The design cannot be 'complete': some units are censored.")
    return design


def _withdrawn_at_failures(data: Observations) -> Mask:
    """Tell whether every survivor left at the moment of a failure.

    In rounded data that happens by chance. So a withdrawal before the end counts only if just one
    unit failed at its time.
    """
    weights = data.counts
    order = np.argsort(data.low, axis=1)
    times, failures, survivors = (
        np.take_along_axis(values, order, axis=1)
        for values in (data.low, weights * data.failed, weights * ~data.failed)
    )
    new = np.ones(times.shape, dtype=bool)
    new[:, 1:] = times[:, 1:] != times[:, :-1]
    moment = np.cumsum(new) - 1
    failed_then = np.bincount(moment, failures.ravel())[moment].reshape(times.shape)
    at_end = times == data.span[1][:, None]
    return np.asarray(((survivors == 0) | (failed_then == 1) | at_end).all(axis=1))
