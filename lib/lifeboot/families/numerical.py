"""Tails, quantiles and means of any family, from its density and survival function.

Roots end with a step of Newton's method, and integrals have fixed nodes, so that the results are
smooth enough in the parameters to be differenced twice.
"""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from lifeboot.arrays import Array, Mask, Rows, row_blocks

if TYPE_CHECKING:
    from lifeboot.families.base import Family, Params

#: Below this, a probability found by subtraction from 1 has lost too many digits.
SMALL = 1e-5
_LAGUERRE = special.roots_laguerre(16)
OfTime = Callable[[Array, "Params"], Array]


def to_line(x: Array, low: Array | float, high: Array | float) -> Array:
    """Map the range from `low` to `high` on to the whole line: by a log, a logit, or as it is."""
    floor, ceiling = np.isfinite(low).any(), np.isfinite(high).any()
    if not (floor or ceiling):
        return x
    return np.asarray((np.log(x - low) if floor else 0) - (np.log(high - x) if ceiling else 0))


def from_line(y: Array, low: Array | float, high: Array | float) -> Array:
    """Invert `to_line`."""
    floor, ceiling = np.isfinite(low).any(), np.isfinite(high).any()
    if floor and ceiling:
        return np.asarray(low + (high - low) * special.expit(y))
    return low + np.exp(y) if floor else high - np.exp(-y) if ceiling else y


def _log_stretch(y: Array, low: Array | float, high: Array | float) -> Array:
    """Return the log of the derivative of `from_line`."""
    floor, ceiling = np.isfinite(low).any(), np.isfinite(high).any()
    if floor and ceiling:
        return np.asarray(np.log(high - low) + special.log_expit(y) + special.log_expit(-y))
    return y if floor else -y if ceiling else np.zeros_like(y)


def log_complement(log_p: Array) -> Array:
    """Return ``log(1 - p)`` from ``log(p)``, to full precision in both tails."""
    return -np.log1p(1 / np.expm1(0.0 - log_p))


def _at(params: "Params", shape: tuple[int, ...], where: Rows) -> dict[str, Array]:
    """Return the parameters' values at some places in an array. A single number stays single."""
    return {
        name: np.broadcast_to(value, shape)[where] if np.ndim(value) else value
        for name, value in params.items()
    }


def mend_tail(
    family: "Family", x: Array, params: "Params", log_tail: Array, lost: Mask, side: int
) -> Array:
    """Replace the `lost` values of a log tail area, by integrating the density towards `side`."""
    low, high = family.data_range
    if not lost.any() or not (lost := lost & (x > low) & (x < high)).any():
        return log_tail
    values = _at(params, lost.shape, lost)

    def log_density(y: Array) -> Array:
        return family.logpdf(from_line(y, low, high), values) + _log_stretch(y, low, high)

    y = to_line(np.broadcast_to(x, lost.shape)[lost], low, high)
    step = 1e-8 * np.maximum(np.abs(y), 0.01)
    here, beyond = log_density(np.array([y, y + side * step]))
    decay = (here - beyond) / step
    nodes, weights = _LAGUERRE
    excess = log_density(y + side * nodes[:, None] / decay) - here + nodes[:, None]
    found = here + np.log(weights @ np.exp(np.where(np.isnan(excess), -np.inf, excess)) / decay)
    mended = np.array(log_tail)
    # A density with a second hump further out defeats the rule, and the first value stands.
    agrees = np.abs(np.exp(found) - np.exp(mended[lost])) < 1e-13
    mended[lost] = np.where(agrees, found, mended[lost])
    return mended


def time_at(
    family: "Family",
    cumulative_hazard: Array,
    params: "Params",
    rough_logsf: OfTime | None = None,
    guess: Array | None = None,
) -> Array:
    """Return the time at which the cumulative hazard reaches a value.

    `rough_logsf` is a quicker log survival function, which serves outside the tails.
    """
    low, high = family.data_range
    shape = np.broadcast_shapes(*(np.shape(value) for value in params.values()))
    wanted = np.log(cumulative_hazard) + sum(0 * value for value in params.values())
    in_tails = (cumulative_hazard < SMALL) | (cumulative_hazard > -np.log(SMALL))
    careful = (in_tails & np.isfinite(wanted)).any()
    logsf = family.logsf if careful or rough_logsf is None else rough_logsf
    solve = partial(_solve, family, logsf, params)
    start = np.zeros(wanted.shape)
    if guess is not None:
        start += to_line(guess, low, high)
    elif wanted.size > 4 * np.prod(shape):  # start from the Weibull that agrees at one point
        centre, slope = solve(np.zeros(shape), np.zeros(shape))
        start += centre + wanted / slope
    return from_line(solve(wanted, np.where(np.isfinite(start), start, 0.0))[0], low, high)


def _solve(family: "Family", logsf: OfTime, params: "Params", wanted: Array, start: Array) -> Array:
    """Return where on the line the log of the cumulative hazard is `wanted`, and its slope."""
    ends, going = family.data_range, np.isfinite(wanted)
    found = np.tile(np.where(going, np.nan, wanted).ravel(), (2, 1))
    index, values = np.flatnonzero(going), _at(params, going.shape, going)
    y, goal = start[going], wanted[going]
    low, high, last = (np.full(len(y), end) for end in (-np.inf, np.inf, np.inf))
    for attempt in range(200):
        if not index.size:
            break
        x = from_line(y, *ends)
        log_sf = logsf(x, values)
        log_sf = np.where(log_sf > 1e-6, np.nan, np.minimum(log_sf, 0))
        log_hazard = np.log(-log_sf)
        if (early := (log_sf > -SMALL) & (goal < np.log(SMALL))).any():
            log_cdf = family.logcdf(x[early], _at(values, y.shape, early))
            log_hazard[early] = log_cdf + np.exp(log_cdf) / 2
        excess = log_hazard - goal
        slope = np.exp(family.logpdf(x, values) + _log_stretch(y, *ends) - log_sf - log_hazard)
        newton = y - excess / slope
        beyond = np.where(np.isnan(excess), y > 0, excess > 0)  # NaN comes of overflow, far out
        low, high = np.where(beyond, low, y), np.where(beyond, y, high)
        close = (np.abs(excess) < 1e-7) & np.isfinite(newton)
        done = close | (high - low <= 1e-15 * np.abs(y))
        root = np.where(close[done], newton[done], np.where(np.isnan(excess), np.nan, y)[done])
        found[:, index[done]] = root, slope[done]
        # Newton's step must lie in the bracket and be shrinking; else bisect, or stride outwards.
        stride, step = 2.0 ** min(2 + 2 * attempt, 1000), np.abs(newton - y)
        trusted = (newton > low) & (newton < high) & (step < np.minimum(0.7 * last, stride))
        outwards = np.where(beyond, y - stride, y + stride)
        new = np.where(trusted, newton, np.where(np.isinf(high - low), outwards, (low + high) / 2))
        y, last = new, np.abs(new - y)
        if done.any():
            going, values = ~done, _at(values, y.shape, ~done)
            index, y, goal, low, high, last = (v[going] for v in (index, y, goal, low, high, last))
    return found.reshape(2, *wanted.shape)


def mean_distance(family: "Family", x: Array, params: "Params", side: int = 1) -> Array:
    """Return the mean distance from `x` of the lifetimes beyond it, on one `side`."""
    log_tail, point = (family.logsf, family.isf) if side > 0 else (family.logcdf, family.ppf)
    log_mass = np.asarray(log_tail(x, params))
    shape, log_mass = log_mass.shape, log_mass.ravel()
    origin, found = np.broadcast_to(x, shape).ravel(), np.full(log_mass.size, np.nan)
    values = _at(params, shape, np.ones(shape, dtype=bool))
    # The quartiles of the distance place the nodes; so far out that they underflow, the hazard.
    distances = side * (point(np.array([[0.75], [0.25], [0]]) * np.exp(log_mass), values) - origin)
    rough = np.array([[0.3], [1.4]]) * np.exp(log_mass - family.logpdf(origin, values))
    usable = (distances[0] > 0) & (distances[1] > distances[0]) & (distances[1] < np.inf)
    quartiles, reach = np.where(usable, distances[:2], rough), distances[2]

    def log_density(rows: Rows, distance: Array) -> Array:
        return family.logpdf(origin[rows] + side * distance, _at(values, origin.shape, rows))

    for bounded in (False, True):
        index = np.flatnonzero((np.isfinite(reach) == bounded) & np.isfinite(log_mass))
        for density in (16, 32, 256):  # nodes to a unit: more, where some of the mass is missed
            missed = np.zeros(index.size, dtype=bool)
            for block in row_blocks(index.size, 13 * density):
                rows = index[block]
                mass, moment = _integrate(
                    partial(log_density, rows),
                    quartiles[:, rows],
                    reach[rows] if bounded else np.inf,
                    density,
                )
                found[rows] = np.exp(moment - mass)
                missed[block] = np.abs(mass - log_mass[rows]) > 1e-10 * (1 - log_mass[rows])
            index = index[missed]
    return np.where(log_mass == -np.inf, 0.0, found).reshape(shape)


def _integrate(
    log_density: Callable[[Array], Array], quartiles: Array, reach: Array | float, density: int
) -> tuple[Array, Array]:
    """Return the logs of the integrals from 0 to `reach` of a density, and of r times it.

    The rule is trapezoidal in z, where r on the line is ``centre + width * sinh(z)``. Beyond the
    last node the density is taken to fall as a power of r, which decides whether the mean exists.
    """
    first, third = to_line(quartiles, 0.0, reach)
    z = np.arange(-6.5 * density, 6.5 * density)[:, None] / density
    width = (third - first) / 1.5
    y = (first + third) / 2 + width * np.sinh(z)
    r = from_line(y, 0.0, reach)
    logs = log_density(r)
    usable = np.isfinite(logs) & (r > 0) & (r < 1e300) & (np.abs(logs + 725) > 25)  # no subnormals
    logs = np.where(usable, logs + _log_stretch(y, 0.0, reach), -np.inf)
    moments = np.where(usable, logs + np.log(r), -np.inf)
    log_steps = np.log(width * np.cosh(z) / density)
    mass, moment = (special.logsumexp(terms + log_steps, axis=0) for terms in (logs, moments))
    if np.isfinite(reach).all():
        return mass, moment
    paired = usable[1:] & usable[:-1]  # a lone node may lie beyond the subnormals
    last, columns = len(z) - 1 - paired[::-1].argmax(axis=0), np.arange(y.shape[1])
    end, before = (last, columns), (last - 1, columns)
    decay = (moments[before] - moments[end]) / (y[end] - y[before])
    remainder = moments[end] - decay * np.exp(log_steps[end]) / 2 - np.log(decay)
    return mass, np.where(decay < 1e-9, np.inf, np.logaddexp(moment, remainder))
