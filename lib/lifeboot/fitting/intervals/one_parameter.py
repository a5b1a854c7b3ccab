"""Limits for one unknown parameter that lengthens every life, in tests that end at a set time.

Each limit is the value at which the result observed lies in a tail of its sampling distribution.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import special

from lifeboot.arrays import Array, Mask, Rows, row_blocks
from lifeboot.families.base import Params
from lifeboot.families.solvers import secant_root
from lifeboot.fitting.likelihood import Likelihood, Maximum, Observations, select
from lifeboot.fitting.likelihood.coordinates import natural_units, shifted
from lifeboot.fitting.likelihood.starting_values import starting_values
from lifeboot.fitting.targets import Target

#: Terms in the Fourier series of a distribution function. They leave an error below 1e-4.
_FREQUENCIES = np.arange(1, 49)


def is_ordered(likelihood: Likelihood) -> bool:
    """Tell whether there is one unknown parameter, and it orders the distributions."""
    (parameter, *others), family = likelihood.free, likelihood.family
    return not others and not parameter.edge and bool(family.lengthens(parameter.name))


def zero_failure_limit(likelihood: Likelihood, target: Target, tail: float) -> Array:
    """Return the target's value at which every unit survives with probability `tail`."""
    family, data, known = likelihood.family, likelihood.data, likelihood.known
    start = starting_values(replace(likelihood, data=Observations.of(data.span[1][:, None])))
    exposure = np.full(len(data), -np.log(tail))
    shortest = _exposed_to(Maximum(family, data, known, params=start), exposure)
    return target.value({**known, likelihood.free[0].name: shortest})


def chi_square_limits(maximum: Maximum, tail: float, stopped: Mask) -> Array:
    """Return the limits of the standards, on 2d + 2 and 2d degrees of freedom for d failures.

    A test that was `stopped` at a failure has 2d for both.
    """
    failures = maximum.data.failure_count
    exposures = special.gammainccinv(failures + ~stopped, tail), special.gammaincinv(failures, tail)
    return np.sort([_exposed_to(maximum, exposure) for exposure in exposures], axis=0)


def binomial_limits(maximum: Maximum, tail: float) -> Array:
    """Return Clopper and Pearson's limits, for samples that are `Observations.is_pass_fail`."""
    data, age = maximum.data, maximum.data.span[0]
    failed, passed = data.failure_count, data.units - data.failure_count

    def excess(proportion: Array, params: Params, rows: Rows) -> Array:
        return np.log(maximum.family.logsf(age[rows], params) / np.log1p(-proportion[rows]))

    most = special.betainccinv(failed + 1, passed, tail)
    least = special.betaincinv(failed, passed + 1, tail)
    return np.sort([_solve(maximum, partial(excess, end)) for end in (most, least)], axis=0)


def time_ended_limits(maximum: Maximum, tail: float) -> Array:
    """Return exact limits for samples that are `Observations.is_time_ended`.

    On the scale of its cumulative hazard a lifetime is exponential. The samples are ordered by
    their total time on test per failure on that scale, whose distribution Bartholomew (1963) gave.
    """
    data, end = maximum.data, maximum.data.span[1]

    def excess(chance: float, params: Params, rows: Rows) -> Array:
        hazard = -maximum.family.logsf(end[rows], params)
        per_failure = _exposure(maximum, params, rows) / (hazard * data.failure_count[rows])
        longer = _chance_of_more(per_failure, hazard, data.units[rows])
        return np.asarray(special.ndtri(chance) - special.ndtri(longer.clip(1e-15, 1 - 1e-15)))

    return np.sort([_solve(maximum, partial(excess, p)) for p in (tail, 1 - tail)], axis=0)


def _chance_of_more(per_failure: Array, rate: Array, units: Array) -> Array:
    """Return the chance of more time on test per failure, in exponential tests that end at 1.

    With d failures, their times must add up to more than ``d * per_failure - (units - d)``. That
    is certain for the smallest d, and impossible for the largest.
    """
    failing = -np.expm1(-rate)
    certain = np.minimum(np.floor(units / (1 + per_failure)), units - 1)
    reach = 7 * np.sqrt(units * failing * (1 - failing)) + 4
    certain = np.maximum(certain, np.minimum(np.floor(units * failing - reach), units - 1))
    last = np.minimum(np.ceil(np.minimum(units / per_failure, units * failing + reach)), units)
    chance = special.betaincc(certain + 1, units - certain, failing)
    width = int(np.nan_to_num(last - certain).max(initial=1))
    for rows in row_blocks(len(rate), width * len(_FREQUENCIES)):
        n, p = units[rows, None], failing[rows, None]
        d = certain[rows, None] + 1 + np.arange(width)
        log_count = -np.log1p(n) - special.betaln(d + 1, n - d + 1)
        binomial = np.exp(log_count + d * np.log(p) - (n - d) * rate[rows, None])
        total = d * per_failure[rows, None] - (n - d)
        terms = binomial * _sum_exceeds(total, d, rate[rows, None])
        chance[rows] += np.where((d <= last[rows, None]) & (total < d), terms, 0.0).sum(axis=1)
    return np.asarray(chance)


def _sum_exceeds(total: Array, count: Array, rate: Array) -> Array:
    """Return the chance that `count` exponential times, each below 1, add up to more than `total`.

    The closed form is an alternating sum that loses every digit, so this is its Fourier series.
    """
    mean = count * np.where(rate < 1e-4, 0.5 - rate / 12, 1 / rate - 1 / np.expm1(rate))
    spread = np.sqrt(count / np.maximum(rate**2, 12))
    period = np.minimum(count, np.abs(total - mean) + 10 * spread)
    frequency = (2 * np.pi / period)[..., None] * _FREQUENCIES
    exponent = 1j * frequency - rate[..., None]
    one = np.expm1(exponent) / exponent * (-rate / np.expm1(-rate))[..., None]
    waves = np.exp(count[..., None] * np.log(one) - 1j * frequency * total[..., None]).imag
    series = 0.5 + (mean - total) / period + waves @ (1 / (np.pi * _FREQUENCIES))
    single = 1 - np.expm1(-rate * total) / np.expm1(-rate)
    return np.where(count == 1, single, series).clip(0, 1)


def _exposure(maximum: Maximum, params: Params, rows: Rows) -> Array:
    """Return the cumulative hazard that the units met while they were watched."""
    data = maximum.data.take(rows)
    survivals = [term._replace(kind="right") for term in data.terms]
    return -Likelihood(maximum.family, data.with_terms(survivals))(params)


def _exposed_to(maximum: Maximum, exposure: Array) -> Array:
    return _solve(maximum, lambda at, rows: np.log(_exposure(maximum, at, rows) / exposure[rows]))


def _solve(maximum: Maximum, excess: Callable[[Params, Rows], Array]) -> Array:
    """Return the parameter's value at which `excess`, which falls as lives lengthen, is zero."""
    (parameter,), family, known = maximum.free, maximum.family, maximum.known
    start = maximum.params[parameter.name]
    unit = family.lengthens(parameter.name) * natural_units(family, maximum.free, maximum.params)

    def equation(t: Array, rows: Rows) -> Array:
        value = shifted(parameter, start[rows], unit[rows, 0] * t)
        return excess({**select(known, rows), parameter.name: value}, rows)

    return shifted(parameter, start, unit[:, 0] * secant_root(equation, np.zeros(len(start)), -1.0))
