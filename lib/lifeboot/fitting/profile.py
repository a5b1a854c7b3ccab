"""Likelihood-ratio intervals: the range of a quantity where the likelihood is near its peak."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from lifeboot.arrays import Array
from lifeboot.families.base import Parameter, Params
from lifeboot.families.solvers import Rows, falling_root
from lifeboot.fitting.chart import natural_unit, shifted
from lifeboot.fitting.likelihood import Complete, Inspected, Likelihood, select
from lifeboot.fitting.maximise import distinct_rows
from lifeboot.fitting.region import Region
from lifeboot.fitting.targets import Quantity

#: A limit further than this from the estimate, in logs, is reported as the end of the range.
_FURTHEST = 100.0


def likelihood_limits(
    likelihood: Likelihood,
    free: tuple[Parameter, ...],
    params: Params,
    quantity: Quantity,
    tail: float,
) -> tuple[Array, Array]:
    """Return the two limits for each row, whose estimates are `params`."""
    inverse: Rows = slice(None)
    if isinstance(likelihood, Inspected):
        first, inverse = distinct_rows(likelihood, params)
        likelihood, params = likelihood.take(first), select(params, first)

    if quantity.parameter:
        low, high = _parameter_limits(likelihood, free, params, quantity, tail)
    elif len(free) == 1:
        (parameter,) = free
        itself = Quantity.named(likelihood.family, params, parameter.name, None)
        ends = _parameter_limits(likelihood, free, params, itself, tail)
        # The quantity need not be monotone in the parameter, so look between the ends too.
        space = np.geomspace if parameter.positive else np.linspace
        smallest = 1e-100 if parameter.positive else -1e100
        path = space(np.maximum(ends[0], smallest), np.minimum(ends[1], 1e100), 101)
        values = quantity.value({**params, parameter.name: path})
        at_ends = quantity.value({**params, parameter.name: np.array(ends)})
        values = np.concatenate([values, at_ends])
        low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    else:
        region = Region(likelihood, free, params, np.full(len(likelihood), ndtri(tail) ** 2 / 2))
        low, high = (_extreme(region, quantity, params, sign) for sign in (-1, 1))
    return low[inverse], high[inverse]


def _parameter_limits(
    likelihood: Likelihood,
    free: tuple[Parameter, ...],
    params: Params,
    quantity: Quantity,
    tail: float,
) -> tuple[Array, Array]:
    parameter = likelihood.family.parameter(quantity.target.name)
    peak = likelihood(params)
    limits = []
    for sign in (-1, 1):
        directions = np.full(len(likelihood), float(sign))
        drop = np.full(len(likelihood), ndtri(tail) ** 2 / 2)
        if parameter.at_extreme:
            # On the sample's extreme, the fall in log-likelihood is exponential rather than half
            # a chi-square, and the truth lies to one side: both limits are found on that side.
            outward = -1 if parameter.edge == "lower" else 1
            on_edge = params[parameter.name] == likelihood.span()[0 if outward < 0 else 1]
            directions[on_edge] = outward
            drop[on_edge] = -np.log(tail if sign == outward else 1 - tail)
        if len(free) == 1 or isinstance(likelihood, Complete):
            profile = _profile(likelihood, free, params, parameter.name)
            unit = directions * natural_unit(likelihood.family, parameter, params)
            start = np.sqrt(2 * drop / np.maximum(likelihood.failure_count(), 1))
            limits.append(
                _fall_to(profile, parameter, params[parameter.name], unit, start, peak, drop)
            )
        else:
            region = Region(likelihood, free, params, drop)
            limits.append(_extreme(region, quantity, params, directions))
    return limits[0], limits[1]


def _extreme(region: Region, quantity: Quantity, params: Params, direction: float | Array) -> Array:
    # A probability that runs off has reached 0 or 1, to rounding, long before the search stalls.
    probability = quantity.bounds == (0, 1)
    limit = region.extreme(quantity.working, direction, trust_stall=probability)
    if quantity.bounds[0] == 0 and not probability:
        # Along a ridge, only overflow in another parameter has stopped the search.
        distance = limit - quantity.working(params)
        ran_off = np.isfinite(distance) & (np.abs(distance) > _FURTHEST)
        limit = np.where(ran_off, np.copysign(np.inf, distance), limit)
    return quantity.from_working(limit)


def _profile(
    likelihood: Likelihood, free: tuple[Parameter, ...], params: Params, name: str
) -> Callable[[Array, Rows], Array]:
    """Return the log-likelihood as a function of one parameter, maximised over the others."""
    known = {key: params[key] for key in params.keys() - {parameter.name for parameter in free}}

    def profile(values: Array, rows: Rows) -> Array:
        part, given = likelihood.take(rows), {**select(known, rows), name: values}
        others = part.family.approach(part.table, given) if len(free) > 1 else {}
        return part({**given, **others})

    return profile


def _fall_to(
    profile: Callable[[Array, Rows], Array],
    parameter: Parameter,
    estimate: Array,
    unit: Array,
    start: Array,
    peak: Array,
    drop: Array,
) -> Array:
    """Walk from the estimate, in steps of `unit`, until the profile is `drop` below its peak.

    The log of the fall is nearly linear in the log of the distance, so secants converge fast.
    """
    furthest = np.log(_FURTHEST / np.abs(unit)) if parameter.positive else np.full(len(unit), 25.0)
    unbounded = np.zeros(len(unit), dtype=bool)
    last_t, last_value = np.full((2, len(unit)), np.nan)

    def equation(t: Array, rows: Rows) -> tuple[Array, Array]:
        distance = unit[rows] * np.exp(np.minimum(t, furthest[rows]))
        fall = peak[rows] - profile(shifted(parameter, estimate[rows], distance), rows)
        value = np.where(np.isnan(fall), -np.inf, np.log(drop[rows] / np.maximum(fall, 1e-300)))
        secant = (value - last_value[rows]) / (t - last_t[rows])
        last_t[rows], last_value[rows] = t, value
        unbounded[rows] = (t >= furthest[rows]) & (value > 0)
        slope = np.where(np.isfinite(secant) & (secant < 0), secant, -2.0)
        # A profile that has levelled off needs long strides, which a flat secant provides.
        slope = np.where((secant >= 0) & (value > 0), -1e-3, slope)
        return np.where(unbounded[rows], 0.0, value), slope

    distance = np.exp(falling_root(equation, np.log(start)))
    return shifted(parameter, estimate, unit * np.where(unbounded, np.inf, distance))
