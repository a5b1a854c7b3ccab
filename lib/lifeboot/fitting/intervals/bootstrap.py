"""Bootstrap intervals for a model: refit each resample, and apply a rule or calibrate the root."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from lifeboot.arrays import Array, Seed, as_generator, check_count
from lifeboot.errors import DataError, Message
from lifeboot.fitting.intervals.likelihood_ratio import likelihood_limits
from lifeboot.fitting.intervals.profile import profile_of
from lifeboot.fitting.intervals.rstar import signed_root
from lifeboot.fitting.likelihood import (
    Likelihood,
    Maximum,
    Observations,
    find_maximum,
    maximise,
    select,
)
from lifeboot.fitting.observed_scheme import draw_like
from lifeboot.fitting.targets import Target
from lifeboot.resampling import Bootstrap, bootstrap, bootstrap_batch
from lifeboot.samples import Lifetimes, Sample, is_batch, per_unit, unchecked

#: Counts are resampled unit by unit, so their total sets the time and the memory.
_MOST_COUNTED = 100_000


def bootstrap_model(
    sample: Sample,
    likelihood: Likelihood,
    target: Target,
    parametric: bool,
    design: str | None,
    **options: Any,
) -> Bootstrap:
    """Bootstrap the maximum likelihood estimate of `target`, with the `options` of `bootstrap`."""
    if any(np.ptp(value) > 0 for value in likelihood.known.values()):
        raise DataError("A bootstrap needs the same known parameters in every sample of the batch.")
    family, data, batch = likelihood.family, likelihood.data, is_batch(sample)
    only_values = data.plain and data.covariates is None
    units, regroup = (data.low, Observations.of) if only_values else _as_labels(data)

    @np.errstate(all="ignore")
    def statistic(*samples: Any, axis: int) -> Array:
        return target.value(maximise(_for_others(likelihood, regroup(*samples))).params)

    @np.errstate(all="ignore")
    def draw_values(one: Array, size: int, rng: np.random.Generator) -> Array:
        fitted = maximise(_for_others(likelihood, regroup(one[None])))
        lifetimes = family.rvs((size, len(one)), fitted.params, rng)
        times = data.inspections
        return lifetimes if times is None else np.searchsorted(times, lifetimes).astype(float)

    @np.errstate(all="ignore")
    def draw_records(one: tuple[Lifetimes, Array], size: int, rng: np.random.Generator) -> Any:
        fitted = maximise(_for_others(likelihood, _with_labels(data, one[0], one[1][None])))
        drawn = per_unit(draw_like(fitted, size, rng, design)[0])
        entry = None if one[0].entry is None else np.broadcast_to(one[0].entry, drawn.low.shape)
        return unchecked(drawn.low, drawn.high, entry, None), np.tile(one[1], (size, 1))

    x: Any = units if batch else units[0]
    if parametric and (only_values or data.inspections is not None):
        options["sampler"] = draw_values
    elif parametric:
        # Each unit keeps its label, by which its covariates are found.
        x, regroup = (per_unit(sample), x), partial(_with_labels, data)
        options |= {"sampler": draw_records, "paired": True}
    return (bootstrap_batch if batch else bootstrap)(x, statistic, **options)


def bootstrap_root_limits(
    maximum: Maximum, target: Target, tail: float, n_resamples: int, rng: Seed, design: str | None
) -> tuple[Array, list[Message]]:
    """Return Jeng and Meeker's (2000) limits, and a note of any resamples without a root.

    They are likelihood-ratio limits, with the cut-offs of r taken from samples drawn from the fit.
    """
    size = check_count(n_resamples, "n_resamples", int(np.ceil(1 / tail - 1 - 1e-9)))
    generator, cutoffs, lost = as_generator(rng), np.full((2, len(maximum)), np.nan), 0
    for row in range(len(maximum)):
        one = maximum.take(slice(row, row + 1))
        drawn = Observations.of(draw_like(one, size, generator, design)[0])
        if one.data.covariates is not None:
            counts = one.data.counts[0].astype(int)
            drawn = drawn.with_covariates(one.data.covariates[:, 0].repeat(counts, axis=1))
        refits, roots = find_maximum(_for_others(one, drawn))[0], np.empty(0)
        if len(refits):
            profile = profile_of(refits.parametrisation, target)
            roots = signed_root(profile, target.value(one.params))
        roots = roots[np.isfinite(roots)]
        lost += size - len(roots)
        if 2 * len(roots) >= size:
            cutoffs[:, row] = np.quantile(roots, [1 - tail, tail], method="weibull") * [1, -1]
    limits, found = np.full(cutoffs.shape, np.nan), np.isfinite(cutoffs[0])
    if found.any():
        limits[:, found] = likelihood_limits(maximum.take(found), target, cutoffs[:, found])
    cause = f"{lost} of {size * len(maximum)} resamples had no estimate."
    return limits, [Message(cause, kind="bootstrap")] if lost else []


def _for_others(likelihood: Likelihood, data: Observations) -> Likelihood:
    """Return the likelihood of other samples, with the known values of the first row."""
    return Likelihood(likelihood.family, data, select(likelihood.known, np.zeros(len(data), int)))


def _with_labels(data: Observations, sample: Lifetimes, labels: Array) -> Observations:
    """Return a sample's observations, with the covariates of the units that `labels` name."""
    observations = Observations.of(sample)
    if data.covariates is None:
        return observations
    columns = labels.astype(np.intp) % data.low.shape[1]
    return observations.with_covariates(data.covariates[:, 0][:, columns])


def _as_labels(data: Observations) -> tuple[Array, Callable[..., Observations]]:
    """Return a label for each unit, and the way from a batch of resampled labels back to data."""
    rows, columns = data.low.shape
    labels = np.arange(rows * columns, dtype=float)
    if data.weights is not None:
        if np.ptp(data.units) > 0:
            raise DataError(
                "A bootstrap needs the same number of units in every sample of the batch."
            )
        if data.units[0] > max(_MOST_COUNTED, columns):
            raise DataError(
                f"A bootstrap of counts takes at most {_MOST_COUNTED:,} units, not "
                f'{data.units[0]:,.0f}. With so many, use the method "likelihood".'
            )
        labels = np.repeat(labels, data.weights.ravel().astype(int))

    def regroup(samples: Array) -> Observations:
        source, column = np.divmod(samples.astype(np.intp), columns)
        place = column + columns * np.arange(len(samples))[:, None]
        counts = np.bincount(place.ravel(), minlength=len(samples) * columns)
        return data.recounted(source[:, 0], counts.reshape(-1, columns).astype(float))

    return labels.reshape(rows, -1), regroup
