"""Maximum likelihood: the family's own for complete samples, and a numerical search otherwise."""

import numpy as np
from numpy.typing import NDArray

from lifeboot.arrays import Array, Mask
from lifeboot.families.base import Parameter, Params
from lifeboot.families.solvers import Rows, climb
from lifeboot.fitting.chart import Chart, Derivatives, inverse_form, natural_unit, shifted
from lifeboot.fitting.condensed import condense
from lifeboot.fitting.likelihood import Complete, Inspected, Likelihood, select

#: A peak flatter than this (a standard error of 100 on the log scale) is taken for a plateau.
_LEAST_CURVATURE = 1e-4
#: Rounding error of a second difference, relative to the log-likelihood.
_CURVATURE_NOISE = 2e-7


def maximise(likelihood: Likelihood, known: Params) -> dict[str, Array]:
    """Return every parameter's value in each row: NaN estimates where there is no maximum."""
    free = tuple(p for p in likelihood.family.parameters if p.name not in known)
    if isinstance(likelihood, Complete):
        return {**known, **likelihood.family.estimate(likelihood.table, known)}
    if isinstance(likelihood, Inspected) and len(likelihood) > 1:
        first, inverse = distinct_rows(likelihood, known)
        if len(first) < len(likelihood):
            return select(maximise(likelihood.take(first), select(known, first)), inverse)

    likelihood = condense(likelihood)
    # A search can stall on a plateau, so rows in doubt start again with each shape in turn at 1.
    shapes = [p.name for p in free if p.positive and p.name != "scale"]
    best = {p.name: np.full(len(likelihood), np.nan) for p in free}
    height = np.full(len(likelihood), -np.inf)
    rows = np.flatnonzero(likelihood.failure_count() > 0)
    for pinned in ([], *([name] for name in shapes)):
        if not rows.size:
            break
        part = likelihood.take(rows)
        given = {**select(known, rows), **{name: np.ones(rows.size) for name in pinned}}
        start = {**given, **likelihood.family.approach(_stand_in(part, given), given)}
        found, top, is_peak = _search(part, free, start)
        better = top > height[rows] + np.where(is_peak, -1e-6, 1e-6)
        height[rows[better]] = top[better]
        for name, values in best.items():
            values[rows[better]] = np.where(is_peak, found[name], np.nan)[better]
        if len(shapes) < 2:  # with two shapes, even a peak may not be the highest
            rows = rows[np.isnan(best[free[0].name][rows])]
    for threshold in free:
        if threshold.at_extreme and isinstance(likelihood, Inspected):
            rows, corner = _corner(likelihood, known, threshold)
            higher = likelihood.take(rows)(corner) > height[rows] - 1e-6 if rows.size else []
            for name, values in best.items():
                values[rows[higher]] = corner[name][higher]
    return {**known, **best}


def _corner(
    likelihood: Inspected, known: Params, threshold: Parameter
) -> tuple[NDArray[np.intp], dict[str, Array]]:
    """Return the rows that peak with the threshold on an inspection time, and those peaks.

    The likelihood has a corner where the threshold enters the first group with a failure (the
    last, for an upper threshold). Newton's method cannot settle there.
    """
    family, name = likelihood.family, threshold.name
    empty = likelihood.table == 0
    if threshold.edge == "lower":
        place = empty.argmin(axis=1) - 1
    else:
        place = len(likelihood.times) - empty[:, ::-1].argmin(axis=1)
    rows = np.flatnonzero((place >= 0) & (place < len(likelihood.times)))
    peak = {**select(known, rows), name: likelihood.times[place[rows]]}
    if not rows.size:
        return rows, {parameter.name: np.empty(0) for parameter in family.parameters}
    part = likelihood.take(rows)
    if len(peak) < len(family.parameters):
        peak = maximise(part, peak)
    steps = np.array([[-1e-6], [1e-6]]) * natural_unit(family, threshold, peak)
    beside = part({**peak, name: shifted(threshold, peak[name], steps)})
    sharp = (part(peak) - beside > 1e-8).all(axis=0)
    return rows[sharp], select(peak, sharp)


def distinct_rows(likelihood: Likelihood, params: Params) -> tuple[Rows, Rows]:
    """Return one row for each distinct problem, and where among those each row belongs."""
    problems = np.ascontiguousarray(np.column_stack([likelihood.table, *params.values()]))
    keys = problems.view(f"V{problems.itemsize * problems.shape[1]}").ravel()
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return first, inverse


def _stand_in(likelihood: Likelihood, known: Params) -> Array:
    """Return complete samples roughly like these, and inside any known threshold."""
    samples = likelihood.stand_in()
    for parameter in likelihood.family.parameters:
        if parameter.edge and parameter.name in known:
            lower = parameter.edge == "lower"
            edge = known[parameter.name][:, None]
            inside = (edge + likelihood.span()[0 if lower else 1][:, None]) / 2
            samples = np.where(samples <= edge if lower else samples >= edge, inside, samples)
    return samples


def _search(
    likelihood: Likelihood, free: tuple[Parameter, ...], start: Params
) -> tuple[dict[str, Array], Array, Mask]:
    """Climb from `start`; return where it ends, the height, and whether that is a true peak."""
    chart, point = Chart.around(likelihood, free, start)
    point[:, chart.edge_axes] = np.maximum(point[:, chart.edge_axes], 0.3)
    point, _ = _climb(likelihood, chart, point)
    # The first chart was scaled to a guess; finish in one that is scaled to the answer.
    chart, point = Chart.around(likelihood, free, chart.params(point))
    point, height = _climb(likelihood, chart, point)
    edges = point[:, chart.edge_axes]
    point[:, chart.edge_axes] = np.where(np.abs(edges) < 1e-6, 0.0, edges)

    _, gradient, hessian = chart.derivatives(likelihood, point)
    flat = np.maximum(_LEAST_CURVATURE, _CURVATURE_NOISE * np.abs(height))
    sharpened = hessian + flat[:, None, None] * np.eye(len(free))
    is_peak = inverse_form(sharpened, gradient) < 1e-3
    return chart.params(point), height, is_peak


def _climb(likelihood: Likelihood, chart: Chart, start: Array) -> tuple[Array, Array]:
    def surface(point: Array, rows: Rows) -> Derivatives:
        return chart.take(rows).derivatives(likelihood.take(rows), point)

    return climb(surface, start)
