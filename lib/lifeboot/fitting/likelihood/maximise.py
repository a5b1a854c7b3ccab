"""Maximum likelihood: the family's own, Newton's on exact derivatives, or a numerical search."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from lifeboot.arrays import Array, Mask, row_blocks
from lifeboot.families.base import Parameter, Params
from lifeboot.families.location_scale import LocationScale
from lifeboot.families.newton import PLATEAU, inverse_form, is_peak, newton_maximise
from lifeboot.families.standard import Log
from lifeboot.fitting.likelihood.aft import BLOCK, aft_estimates, is_aft
from lifeboot.fitting.likelihood.coordinates import Coordinates, natural_units, shifted
from lifeboot.fitting.likelihood.loglik import Likelihood, select
from lifeboot.fitting.likelihood.maximum import Maximum
from lifeboot.fitting.likelihood.observations import Observations
from lifeboot.fitting.likelihood.starting_values import starting_values

#: Rounding error of a second difference, relative to the log-likelihood.
_CURVATURE_NOISE = 2e-7
#: Standardised covariates whose covariance matrix is this near singular are collinear.
_COLLINEAR = 1e-10


def find_maximum(likelihood: Likelihood, allowed: Mask | bool = True) -> tuple[Maximum, Mask]:
    """Return the maximum of the rows that are `allowed` and have one, and mark those rows."""
    rows = allowed & (likelihood.data.failure_count > 0)
    with np.errstate(all="ignore"):
        maximum = maximise(likelihood.take(rows))
    rows[rows] = finite = np.isfinite(list(maximum.params.values())).all(axis=0)
    return maximum.take(finite), rows


def maximise(likelihood: Likelihood) -> Maximum:
    """Return the maximum of every row, with NaN estimates where there is none."""
    family, data, known = likelihood.family, likelihood.data, likelihood.known
    if not len(data) or not likelihood.free:
        found = {parameter.name: np.empty(0) for parameter in likelihood.free}
    elif likelihood.has_own_fit:
        found = family.estimate(data.low, known)
    else:
        problems, inverse = likelihood.distinct()
        found = select(_by_newton(problems) if is_aft(family) else _by_search(problems), inverse)
    names = (parameter.name for parameter in (*family.parameters, *likelihood.slopes))
    params = {name: known[name] if name in known else found[name] for name in names}
    return Maximum(family, data, known, params=params)


def scatter(covariates: Array, counts: Array) -> Array:
    """Return the covariance matrix of the covariates, among the units counted in each row."""
    proportions = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    centred = (covariates - np.vecdot(covariates, proportions)[..., None]).swapaxes(0, 1)
    return np.asarray((centred * proportions[:, None]) @ centred.mT)


def identifies_slopes(covariates: Array, counts: Array) -> Mask:
    """Tell, for each row of counts, whether those units vary enough to fix every slope."""
    return is_peak(-scatter(covariates, counts), _COLLINEAR)


def _estimable(data: Observations, needs_spread: bool) -> Mask:
    """Mark the rows that may have an estimate.

    If one time suits every unit, the best distribution has no spread, and is in no family.
    """
    if data.covariates is not None:
        return identifies_slopes(data.covariates, data.failures_by_column)
    first, last = data.span
    return (first < np.inf) & (last > -np.inf) & ((last > first) | (not needs_spread))


def _by_newton(likelihood: Likelihood) -> dict[str, Array]:
    family, data, known = likelihood.family, likelihood.data, likelihood.known
    assert isinstance(family, LocationScale)
    one_equation = family.residual.is_extreme_value and not known and data.covariates is None
    one_equation = one_equation and bool(data.is_right_censored.all())
    one_equation = one_equation and data.low.min() > family.data_range[0]
    found = {p.name: np.full(len(data), np.nan) for p in likelihood.free}
    for block in row_blocks(len(data), data.low.shape[1], BLOCK // 2 if one_equation else BLOCK):
        part = likelihood.take(block)
        rows = slice(None) if one_equation else _estimable(part.data, not known)
        if len(part := part.take(rows)):
            estimates = _one_equation(family, part.data) if one_equation else aft_estimates(part)
            for name, values in found.items():
                values[block][rows] = estimates[name]
    return found


def _one_equation(family: LocationScale, data: Observations) -> dict[str, Array]:
    """Return the estimates from right-censored Weibull samples, by their short cut."""
    assert isinstance(family.standard, Log)
    y = np.log(data.low) if family.on_logs else data.low.copy()
    last = y.max(axis=1) if data.weights is None else family.to_line(data.span[1])
    y -= last[:, None]
    failures = data.failures_by_column
    if data.weights is not None:  # a time that stands for no unit may lie beyond the last
        y = np.minimum(y, 0)
    count = np.einsum("ij->i", failures)
    centre = np.vecdot(failures, y) / count
    centre[centre == 0] = np.nan  # every failure came last
    y /= -centre[:, None]
    location, sigma = family.standard.fit_from_last(y, 0 * centre - 1, count, data.weights)
    origin = family.from_line(last - centre * location)
    return {family.origin: origin, family.spread: family.sigma(-centre * sigma)}


def _by_search(likelihood: Likelihood) -> dict[str, Array]:
    family, free, likelihood = likelihood.family, likelihood.free, likelihood.binned
    # A search can stall on a plateau, so rows in doubt start again with each shape in turn at 1.
    shapes = [p.name for p in free if p.positive and not family.stretches(p.name)]
    best = {p.name: np.full(len(likelihood), np.nan) for p in free}
    height, peaked = np.full(len(likelihood), -np.inf), np.zeros(len(likelihood), dtype=bool)
    needs_spread = len(free) > 1 and not likelihood.known and not any(p.edge for p in free)
    rows = np.flatnonzero(_estimable(likelihood.data, needs_spread))
    kinked = any(term.kind in ("left", "between") for term in likelihood.data.terms)
    attempts = [([], 0), *(([name], 0) for name in shapes)]
    if not family.has_estimate:  # 1 may be an absurd value, so set out from other shapes instead
        attempts = [([], variant) for variant in (0, 1, -1)[: 1 if len(free) == 1 else 3]]
    for pinned, variant in attempts:
        if not rows.size:
            break
        part = likelihood.take(rows)
        given = {**part.known, **{name: np.ones(rows.size) for name in pinned}}
        found, top, arrived = search(part, starting_values(replace(part, known=given), variant))
        better = top > height[rows] + np.where(arrived, -1e-6, 1e-6)
        height[rows[better]], peaked[rows[better]] = top[better], arrived[better]
        for name, values in best.items():
            values[rows[better]] = found[name][better]
        # With two shapes, even a peak may not be the highest.
        if (len(shapes) < 2) if family.has_estimate else (len(free) < 3):
            rows = rows[~peaked[rows]]
    for threshold in free:
        if threshold.at_extreme and kinked:
            rows, corner = _corner(likelihood, threshold, best[threshold.name])
            higher = likelihood.take(rows)(corner) > height[rows] - 1e-6 if rows.size else []
            peaked[rows[higher]] = True
            for name, values in best.items():
                values[rows[higher]] = corner[name][higher]
    return {name: np.where(peaked, values, np.nan) for name, values in best.items()}


def _corner(
    likelihood: Likelihood, threshold: Parameter, stalled: Array
) -> tuple[NDArray[np.intp], dict[str, Array]]:
    """Return the rows that peak with the threshold on an inspection time, and those peaks.

    The likelihood has a corner wherever the threshold enters a unit's interval, and Newton's
    method cannot settle there. The corner tried is the nearest to where it `stalled`.
    """
    family, data, name = likelihood.family, likelihood.data, threshold.name
    first, last = (end[:, None] for end in data.span)
    ends = data.low if threshold.edge == "lower" else data.high
    possible = (ends < first if threshold.edge == "lower" else ends > last) & data.present
    gaps = np.where(possible, np.abs(ends - np.nan_to_num(stalled)[:, None]), np.inf)
    rows = np.flatnonzero(gaps.min(axis=1) < np.inf)
    if not rows.size:
        return rows, dict.fromkeys(family.bounds, np.empty(0))
    part, nearest = likelihood.take(rows), ends[rows, gaps[rows].argmin(axis=1)]
    peak = maximise(replace(part, known={**part.known, name: nearest})).params
    steps = np.array([[-1e-6], [1e-6]]) * natural_units(family, (threshold,), peak)[:, 0]
    beside = part({**peak, name: shifted(threshold, peak[name], steps)})
    sharp = (part(peak) - beside > 1e-8).all(axis=0)
    return rows[sharp], select(peak, sharp)


def search(likelihood: Likelihood, start: Params) -> tuple[dict[str, Array], Array, Mask]:
    """Climb from `start`; return where it ends, the height, and whether that is a true peak."""
    space = Coordinates.around(likelihood, start)
    point = space.centre.copy()
    point[:, space.edge_axes] = np.maximum(point[:, space.edge_axes], 0.3)
    rough = newton_maximise(space, point, tolerance=1e-8, settle=1e-4, stall=1e-2)
    # The first coordinates were scaled to a guess; finish in some that are scaled to the answer.
    units = np.diagonal(space.axes, axis1=1, axis2=2)
    space = Coordinates.around(likelihood, space.params(rough.point))
    change = np.diagonal(space.axes, axis1=1, axis2=2) / units
    space = space.decorrelated(rough.hessian * change[:, None] * change[:, :, None])
    point, height, *_ = newton_maximise(space, space.centre, stall=1e-4)
    edges = point[:, space.edge_axes]
    point[:, space.edge_axes] = np.where(np.abs(edges) < 1e-6, 0.0, edges)

    _, gradient, hessian = space(point)
    flat = np.maximum(PLATEAU, _CURVATURE_NOISE * np.abs(height))
    sharpened = hessian + flat[:, None, None] * np.eye(point.shape[1])
    return space.params(point), height, inverse_form(sharpened, gradient) < 1e-3
