"""Bootstrap intervals for a fit: refit each resample, and apply a rule."""

from collections.abc import Callable
from typing import Any

import numpy as np

from lifeboot.arrays import Array, Seed
from lifeboot.errors import DataError
from lifeboot.families.base import Params
from lifeboot.fitting.likelihood import select
from lifeboot.fitting.maximise import maximise
from lifeboot.fitting.problem import Data, likelihood_of
from lifeboot.fitting.targets import Quantity
from lifeboot.resampling import Bootstrap, bootstrap, bootstrap_batch
from lifeboot.samples import Censored, Grouped

#: Counts are resampled unit by unit, so their total sets the time and the memory.
_MOST_COUNTED = 100_000


def bootstrap_fit(
    data: Data,
    known: Params,
    quantity: Quantity,
    *,
    batch: bool,
    parametric: bool,
    n_resamples: int,
    rng: Seed,
) -> Bootstrap:
    """Bootstrap the maximum-likelihood estimate of `quantity`."""
    if any(np.ptp(value) > 0 for value in known.values()):
        raise DataError("A bootstrap needs the same known parameters in every sample of the batch.")
    if parametric and isinstance(data, Censored):
        raise DataError(
            "A parametric bootstrap of censored data would need a model of the censoring. "
            "Leave parametric=False, which resamples units."
        )
    family = quantity.family
    units, regroup = _as_units(data)

    def refit(samples: Any) -> dict[str, Array]:
        likelihood = likelihood_of(regroup(samples), family)
        return maximise(likelihood, select(known, np.zeros(len(likelihood), dtype=int)))

    def statistic(samples: Any, axis: int) -> Array:
        with np.errstate(all="ignore"):
            return quantity.value(refit(samples))

    def sampler(sample: Array, size: int, rng: np.random.Generator) -> Array:
        with np.errstate(all="ignore"):
            lifetimes = family.rvs((size, len(sample)), refit(sample[None]), rng)
        if isinstance(data, Grouped):
            return np.searchsorted(data.times, lifetimes).astype(float)
        return lifetimes

    return (bootstrap_batch if batch else bootstrap)(
        units, statistic, n_resamples=n_resamples, rng=rng, sampler=sampler if parametric else None
    )


def _as_units(data: Data) -> tuple[Array | Censored, Callable[[Any], Data]]:
    """Return the units to resample, and the way from a batch of them back to data."""
    if not isinstance(data, Grouped):
        return data, lambda samples: samples
    counts = np.atleast_2d(data.counts)
    if np.ptp(counts.sum(axis=1)) > 0:
        raise DataError("A bootstrap needs the same number of units in every sample of the batch.")
    if data.n > _MOST_COUNTED:
        raise DataError(
            f"A bootstrap of counts takes at most {_MOST_COUNTED:,} units, not {data.n:,}. "
            'With so many, use the method "likelihood".'
        )
    groups = counts.shape[1]
    units = np.repeat(np.tile(np.arange(groups, dtype=float), len(counts)), counts.ravel())

    def regroup(samples: Array) -> Grouped:
        return Grouped(
            data.times, np.stack([(samples == c).sum(axis=-1) for c in range(groups)], axis=-1)
        )

    return units.reshape(*data.counts.shape[:-1], -1), regroup
