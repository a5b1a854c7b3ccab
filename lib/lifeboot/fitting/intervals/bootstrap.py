"""Bootstrap intervals for a model: refit each resample, and apply a rule or calibrate the root."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import Any

import numpy as np

from lifeboot.arrays import Array, Seed, as_generator, check_count, row_blocks
from lifeboot.errors import DataError, Message
from lifeboot.fitting.intervals.choose import Request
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
from lifeboot.fitting.likelihood.aft import BLOCK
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
    request: Request, tail: float, rng: Seed, n_resamples: int
) -> tuple[Array, list[Message]]:
    """Return Jeng and Meeker's (2000) limits, and a note of any resamples without a root.

    They are likelihood-ratio limits, with the cut-offs of r taken from samples drawn from the fit.
    """
    maximum, target = request.maximum, request.through_parameter().target
    size = check_count(n_resamples, "n_resamples", int(np.ceil(1 / tail - 1 - 1e-9)))
    generator, roots = as_generator(rng), np.full(len(maximum) * size, np.nan)
    for block in row_blocks(len(maximum), size * int(maximum.data.units.max()), BLOCK):
        ones = (maximum.take(slice(row, row + 1)) for row in range(block.start, block.stop))
        done = block.start * size
        for data in _stacked(_resamples(one, size, generator, request.design) for one in ones):
            places, done = np.arange(done, done + len(data)), done + len(data)
            truth = select(maximum.params, places // size)
            known = {name: truth[name] for name in maximum.known}
            refits, found = find_maximum(Likelihood(maximum.family, data, known))
            if len(refits):
                profile = profile_of(refits.parametrisation, target)
                roots[places[found]] = signed_root(profile, target.value(truth)[found])
    by_row, lost = roots.reshape(-1, size), np.isnan(roots).sum()
    limits = np.full((2, len(maximum)), np.nan)
    if (enough := np.isnan(by_row).mean(axis=1) <= 0.5).any():
        cutoffs = np.nanquantile(by_row[enough], [1 - tail, tail], axis=1, method="weibull")
        limits[:, enough] = likelihood_limits(maximum.take(enough), target, cutoffs * [[1], [-1]])
    note = Message(f"{lost} of {roots.size} resamples had no estimate.", kind="bootstrap")
    return request.from_parameter(limits), [note] if lost else []


def _resamples(
    one: Maximum, size: int, rng: np.random.Generator, design: str | None
) -> Observations:
    drawn, data = Observations.of(draw_like(one, size, rng, design)[0]), one.data
    if data.covariates is None:
        return drawn
    return drawn.with_covariates(data.covariates[:, 0].repeat(data.counts[0].astype(int), axis=1))


def _stacked(batches: Iterable[Observations]) -> Iterator[Observations]:
    """Join each run of batches that have one form, since small batches are slow to fit."""
    parts = attrgetter("low", "high", "entry", "weights", "covariates")
    for _, run in groupby(batches, lambda data: (data.plain, *map(np.shape, parts(data)))):
        first, *others = run
        columns = zip(*map(parts, (first, *others)), strict=True)
        joined: Any = (None if each[0] is None else np.concatenate(each, -2) for each in columns)
        yield replace(Observations(*joined), plain=first.plain) if others else first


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
