"""Newton's method for the maximum of a smooth function, in each row of a batch."""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv

from lifeboot.arrays import Array, Derivatives, Mask, Rows

#: A peak flatter than this (a standard error of 100, in logs or in σ) is taken for a plateau.
PLATEAU = 1e-4
_LONGEST_STEP, _LEAST_CURVATURE, _PATIENCE = 2.0, 1e-14, 10


class Summit(NamedTuple):
    """Where each row's climb ended. The derivatives precede any last step taken on trust."""

    point: Array
    height: Array
    gradient: Array
    hessian: Array
    #: The square of the last step that was proposed, in standard errors.
    decrement: Array


def newton_maximise(
    surface: Callable[[Array, Rows], Derivatives],
    start: Array,
    tolerance: float = 1e-13,
    settle: float = 0.0,
    stall: float = 0.0,
) -> Summit:
    """Return the top of the hill above `start` in each row.

    ``surface(point, rows)`` returns the height, gradient and Hessian. Steps go uphill whatever
    the curvature, and shorten until they gain. On a slope that levels off towards infinity the
    climb ends where nothing more is gained: the caller must compare the height with the limit.
    `tolerance` is the relative gain that is no longer worth a step. A short step that promises
    less than `settle` is taken on trust and ends the climb, which saves an evaluation or two.
    A row that gains less than `stall` in ten steps is creeping along a plateau, and is left there.
    `surface` may move the point that it is given, in place, on to a constraint.
    """
    point = start.copy()
    rows: Rows = slice(None)
    height, gradient, hessian = surface(point, rows)
    decrement, reach = np.full(len(point), np.inf), np.full(len(point), _LONGEST_STEP)
    index, going, earlier = np.arange(len(point)), _usable(height, hessian), height.copy()
    for count in range(1, 400):
        if np.count_nonzero(going) < index.size:
            rows = index = index[going]
        if not index.size:
            break
        step = uphill(hessian[rows], gradient[rows])
        promised = decrement[rows] = np.vecdot(step, gradient[rows])
        length = reduce(np.maximum, np.abs(step).T)  # many short rows are quicker by columns
        if settle and (ended := np.count_nonzero(near := (promised < settle) & (length < 0.01))):
            last, own = (rows, slice(None)) if ended == index.size else (index[near], near)
            point[last] += step[own]
            height[last] += promised[own] / 2
            if ended == index.size:
                break
            index, step, promised, length = (a[~near] for a in (index, step, promised, length))
            rows = index
        taken = np.minimum(length, reach[rows])
        trial = point[rows] + step * np.fmin(taken / length, 1)[:, None]
        found = surface(trial, rows)
        rounding = tolerance * (1 + np.abs(height[rows]))
        gained = (found[0] >= height[rows] - rounding / 10) & _usable(found[0], found[2])
        going = promised > rounding
        if np.count_nonzero(gained) == index.size:
            point[rows], (height[rows], gradient[rows], hessian[rows]) = trial, found
            reach[rows] = np.maximum(2 * taken, reach[rows])
        else:
            for kept, new in zip((point, height, gradient, hessian), (trial, *found), strict=True):
                kept[index[gained]] = new[gained]
            reach[rows] = np.where(gained, np.maximum(2 * taken, reach[rows]), taken / 4)
            going &= reach[rows] > 1e-10
        if stall and not count % _PATIENCE:
            going &= height[rows] - earlier[rows] > stall
            earlier = height.copy()
    height = np.where(np.isfinite(height), height, -np.inf)
    return Summit(point, height, gradient, hessian, decrement)


def uphill(hessian: Array, gradient: Array) -> Array:
    """Return Newton's step for each row, with every curvature taken as that of a peak."""
    if gradient.shape[1] <= 1:
        return gradient / np.maximum(np.abs(hessian.diagonal(0, 1, 2)), _LEAST_CURVATURE)
    step, pivot = solve_symmetric(-hessian, gradient)
    if np.count_nonzero(concave := pivot > _LEAST_CURVATURE) < len(step):
        others = hessian[~concave]
        curvature, axes = np.linalg.eigh(np.where(np.isfinite(others), others, 0.0))
        along = np.einsum("rij,ri->rj", axes, gradient[~concave])
        along /= np.maximum(np.abs(curvature), _LEAST_CURVATURE)
        step[~concave] = np.vecdot(axes, along[:, None])
    return step


def inverse_form(hessian: Array, vector: Array) -> Array:
    """Return ``vector' (-hessian)⁻¹ vector`` for each row; NaN unless the Hessian is a peak's."""
    solution, pivot = solve_symmetric(-hessian, vector)
    return np.where(pivot > 0, np.vecdot(solution, vector), np.nan)


def is_peak(hessian: Array, least: float = PLATEAU) -> Mask:
    """Tell whether the surface bends down by more than `least` in every direction."""
    excess = -least * np.eye(hessian.shape[1]) - hessian
    return solve_symmetric(excess, np.zeros(hessian.shape[:2]))[1] > 0


def solve_symmetric(matrices: Array, vectors: Array) -> tuple[Array, Array]:
    """Return each row's solution, and its least pivot: trust the first if the second is positive.

    NumPy's routines take ten times as long, for one small matrix and for many.
    """
    if len(vectors) == 1 and vectors.size:
        factor, solution, failed = dposv(matrices[0], vectors[0])
        return solution[None], np.array([0.0 if failed else factor.diagonal().min() ** 2])
    # Gauss-Jordan elimination, with the rows along the last axis.
    system = np.empty((vectors.shape[1], vectors.shape[1] + 1, len(vectors)))
    system[:, :-1], system[:, -1] = matrices.T, vectors.T
    least = np.full(len(vectors), np.inf)
    for axis, equation in enumerate(system):
        least, scaled = np.minimum(least, equation[axis]), equation[axis:] / equation[axis]
        system[:, axis:] -= system[:, axis, None] * scaled
        equation[axis:] = scaled
    return system[:, -1].T, least


def _usable(height: Array, hessian: Array) -> Mask:
    return np.asarray(np.isfinite(height + np.add.reduce(hessian, (1, 2))))
