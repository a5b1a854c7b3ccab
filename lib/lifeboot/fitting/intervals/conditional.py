"""Conditional intervals: exact for complete and type II samples from a location-scale family."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from lifeboot.arrays import Array, Rows, row_blocks
from lifeboot.families.location_scale import LocationScale
from lifeboot.fitting.intervals.posterior import Chance, Posterior, posterior
from lifeboot.fitting.intervals.tabulated import Table, bulk, tail_points
from lifeboot.fitting.likelihood import Maximum, Observations, find_maximum
from lifeboot.fitting.likelihood.coordinates import FURTHEST, natural_units, shifted
from lifeboot.fitting.targets import Target

#: Rows worked on together.
_BLOCK = 256


def has_conditional(maximum: Maximum, target: Target) -> bool:
    """Tell whether what is unknown is a location, a scale or both, perhaps of log time."""
    family, free = maximum.family, maximum.free
    if maximum.data.covariates is not None:
        return False
    if isinstance(family, LocationScale):
        return len(free) == 1 or target.key is not None
    return len(free) == 1 and (family.stretches(free[0].name) or family.has_rate(maximum.known))


def has_pivot(maximum: Maximum, target: Target) -> bool:
    """Tell whether the target has a pivot. On logarithms a mean seldom has one."""
    family, known = maximum.family, maximum.known
    if not (target.kind == "mean" and isinstance(family, LocationScale) and family.on_logs):
        return True
    return family.spread in known or (family.origin in known and not family.residual.is_smooth)


def conditional_limits(maximum: Maximum, target: Target, tail: float) -> Array:
    """Return the lower and upper limits, as two rows, for right-censored samples."""
    family, free, known, key = maximum.family, maximum.free, maximum.known.keys(), target.key
    assert key is not None
    failures = (2 * maximum.data.failure_count).round() / 2
    limits = np.full((2, len(maximum)), np.nan)
    for number in np.unique(failures[failures >= len(free)]):
        alike, count = np.flatnonzero(failures == number), number if number % 1 else int(number)
        for block in row_blocks(len(alike), 1, _BLOCK):
            rows = alike[block]
            part = maximum.take(rows)
            if family.has_rate(known) and family.exactness(key, known):
                sample = np.broadcast_to(np.nan, (len(rows), count))  # only its size matters
                limits[:, rows] = family.exact_limits(key, sample, part.params, known, tail, 0)
            elif len(free) == 1:
                limits[:, rows] = target.range_over(part.params, free[0], _one_unknown(part, tail))
            else:
                limits[:, rows] = _two_unknowns(part, target, count, tail)
    return limits


def mid_conditional_limits(maximum: Maximum, target: Target, tail: float) -> Array:
    """Return the conditional limits, with half a failure added when the last survivor left.

    A test that the clock ended lies between one stopped at its last failure and one stopped at
    the next, as a mid-p value lies between two tail areas.
    """
    data, survived = maximum.data, maximum.data.survived
    last = np.where(survived, data.low, -np.inf).argmax(axis=1)[:, None]
    end, half = np.take_along_axis(data.low, last, axis=1), survived.any(axis=1, keepdims=True) / 2
    counts = data.counts - half * (np.arange(data.low.shape[1]) == last)
    low, high = np.hstack([data.low, end]), np.hstack([data.high, end])
    more = Observations(low, high, None, np.hstack([counts, half]))
    refitted, rows = find_maximum(replace(maximum, data=more))
    limits = np.full((2, len(maximum)), np.nan)
    limits[:, rows] = conditional_limits(refitted.binned, target, tail)
    return limits


def _one_unknown(maximum: Maximum, tail: float) -> Array:
    """Return the tail points of the likelihood, as a density of a location or of a log scale."""
    data, params, (parameter,) = maximum.data, maximum.params, maximum.free
    side = {None: 0, "lower": -1, "upper": 1}[parameter.edge]
    origin = data.span[side > 0] if side else params[parameter.name]
    unit = natural_units(maximum.family, maximum.free, params)[:, 0]

    def log_density(steps: Array, rows: Rows) -> Array:
        part = maximum if len(maximum) == 1 else maximum.take(rows)
        values = shifted(parameter, origin[rows], unit[rows] * steps)
        return part({**part.known, parameter.name: values})

    ends = bulk(log_density, np.zeros(len(data)), 1 / np.sqrt(data.failure_count), side)
    table, _ = Table.tabulate(log_density, ends[0], ends[1], 96)
    return shifted(parameter, origin, unit * table.points(tail))


def _two_unknowns(maximum: Maximum, target: Target, failures: int, tail: float) -> Array:
    family = maximum.family
    assert isinstance(family, LocationScale)
    law, (location, sigma) = family.residual, family.location_and_sigma(maximum.params)
    terms = []
    for term in maximum.data.terms:
        values = (family.to_line(term.times) - location[:, None]) / sigma[:, None]
        weights = term.weights * np.isfinite(values)
        terms.append(term._replace(times=np.where(weights > 0, values, 0.0), weights=weights))
    joint = posterior(law, terms, failures)

    if target.name == family.spread:
        return np.sort(family.sigma(sigma / joint.rate_points(tail)), axis=0)
    if target.kind == "reliability":
        time = (family.to_line(np.asarray(target.at)) - location) / sigma
        a = np.where(np.isfinite(time), time, 0.0)
        limits = _solve(joint, a, tail, lambda chance, w, rows: 1 - chance(a[rows], w), long=False)
        return np.exp(law.logsf(np.where(np.isfinite(time), limits, time)))[::-1]
    if target.kind == "mean" and family.on_logs:
        limits = _log_mean_limits(joint, sigma, tail)
    else:
        point = 0.0 if target.at is None else law.ppf(target.at)
        w = law.mean_point(sigma, False) if target.kind == "mean" else np.full(len(sigma), point)
        limits = _solve(joint, w, tail, lambda chance, a, rows: chance(a, w[rows]))
    return family.from_line(location + sigma * limits)


def _log_mean_limits(joint: Posterior, sigma: Array, tail: float) -> Array:
    """Return limits for the log of the mean, whose residual changes with σ and may be infinite."""
    law, furthest = joint.law, FURTHEST / sigma

    def below(chance: Callable[..., Array], a: Array, rows: Rows) -> Array:
        found = chance(a, lambda rate: law.mean_point(sigma[rows, None] / rate, True))
        return np.where(a < furthest[rows], found, 1.0)

    estimate = np.nan_to_num(law.mean_point(sigma, True), posinf=3.0)
    limits = _solve(joint, estimate, tail, below, fineness=4)
    return np.where(limits >= 0.999 * furthest, np.inf, limits)


def _solve(
    joint: Posterior,
    estimate: Array,
    tail: float,
    below: Callable[[Callable[..., Array], Array, Rows], Array],
    *,
    long: bool = True,
    fineness: int = 1,
) -> Array:
    """Return the tail points of a standardised time or residual, near its `estimate`.

    ``below(chance, values, rows)`` is its distribution function, which has `long` tails if it is
    that of a time. Rows go in groups, so that one that needs a fine grid does not slow the rest.
    """
    error, root, limits = joint.error(estimate), np.sqrt(joint.r), np.empty((2, joint.count))

    def value(score: Array, rows: Rows) -> Array:
        return estimate[rows] + error[rows] * (np.sinh(score / root) * root if long else score)

    def of_score(chance: Chance, group: Rows, score: Array, lanes: Rows) -> Array:
        return below(lambda a, w: chance(a, w, lanes), value(score, group[lanes]), group[lanes])

    for group, size in joint.by_size(estimate, tail):
        function = partial(of_score, joint.chance(fineness * size, group), group)
        limits[:, group] = value(tail_points(function, len(group), tail), group)
    return limits
