"""Maximum likelihood: the family's own for complete samples, and a numerical search otherwise."""

import numpy as np

from lifeboot.arrays import Array, Mask
from lifeboot.families.base import Parameter, Params
from lifeboot.families.solvers import Rows, climb
from lifeboot.fitting.chart import Chart, Derivatives, inverse_form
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
        start = {**given, **likelihood.family.approach(part.stand_in(), given)}
        found, top, is_peak = _search(part, free, start)
        better = top > height[rows] + np.where(is_peak, -1e-6, 1e-6)
        height[rows[better]] = top[better]
        for name, values in best.items():
            values[rows[better]] = np.where(is_peak, found[name], np.nan)[better]
        if len(shapes) < 2:  # with two shapes, even a peak may not be the highest
            rows = rows[np.isnan(best[free[0].name][rows])]
    return {**known, **best}


def distinct_rows(likelihood: Likelihood, params: Params) -> tuple[Rows, Rows]:
    """Return one row for each distinct problem, and where among those each row belongs."""
    problems = np.ascontiguousarray(np.column_stack([likelihood.table, *params.values()]))
    keys = problems.view(f"V{problems.itemsize * problems.shape[1]}").ravel()
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return first, inverse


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
