"""Newton's method for the maximum of a smooth function, in each row of a batch."""

from collections.abc import Callable
from functools import reduce

import numpy as np

from lifeboot.arrays import Array, Mask
from lifeboot.families.solvers import Derivatives, Rows

_LONGEST_STEP = 2.0
_LEAST_CURVATURE = 1e-14
_PATIENCE = 10


def newton_maximise(
    surface: Callable[[Array, Rows], Derivatives],
    start: Array,
    tolerance: float = 1e-13,
    settle: float = 0.0,
    stall: float = 0.0,
) -> tuple[Array, Array]:
    """Return the top of the hill above `start` in each row, and the height there.

    ``surface(point, rows)`` returns the height, gradient and Hessian. Steps go uphill whatever
    the curvature, and shorten until they gain. On a slope that levels off towards infinity the
    climb ends where nothing more is gained: the caller must compare the height with the limit.
    `tolerance` is the relative gain that is no longer worth a step. A short step that promises
    less than `settle` is taken on trust and ends the climb, which saves an evaluation or two.
    A row that gains less than `stall` in ten steps is creeping along a plateau, and is left there.
    `surface` may move the point that it is given, in place, on to a constraint.
    """
    point = start.copy()
    height, gradient, hessian = surface(point, slice(None))
    reach = np.full(len(point), _LONGEST_STEP)
    index = np.flatnonzero(_usable(height, hessian))
    gradient, hessian = gradient[index], hessian[index]
    earlier = height.copy()
    for count in range(1, 400):
        step = uphill(hessian, gradient)
        promised = np.vecdot(step, gradient)
        length = _largest(np.abs(step))
        if settle and (ended := np.count_nonzero(near := (promised < settle) & (length < 0.01))):
            point[index[near]] += step[near]
            height[index[near]] += promised[near] / 2
            if ended == index.size:
                break
            index, gradient, hessian, step, promised, length = (
                values[~near] for values in (index, gradient, hessian, step, promised, length)
            )
        if not index.size:
            break
        rows = slice(None) if index.size == len(point) else index
        trial = point[rows] + step * np.minimum(1, reach[rows] / length)[:, None]
        new_height, new_gradient, new_hessian = surface(trial, rows)
        rounding = tolerance / 10 * (1 + np.abs(height[rows]))
        gained = (new_height >= height[rows] - rounding) & _usable(new_height, new_hessian)
        if np.count_nonzero(gained) == index.size:
            point[rows], height[rows] = trial, new_height
            gradient, hessian = new_gradient, new_hessian
        else:
            point[index[gained]], height[index[gained]] = trial[gained], new_height[gained]
            gradient[gained], hessian[gained] = new_gradient[gained], new_hessian[gained]
        taken = np.minimum(length, reach[rows])
        reach[rows] = np.where(gained, np.maximum(2 * taken, reach[rows]), taken / 4)
        going = (promised > 10 * rounding) & (reach[rows] > 1e-10)
        if stall and not count % _PATIENCE:
            going &= height[index] - earlier[index] > stall
            earlier = height.copy()
        if np.count_nonzero(going) < index.size:
            index, gradient, hessian = index[going], gradient[going], hessian[going]
    return point, np.where(np.isfinite(height), height, -np.inf)


def uphill(hessian: Array, gradient: Array) -> Array:
    """Return Newton's step for each row, with every curvature taken as that of a peak."""
    size = gradient.shape[1]
    if size == 1:
        return gradient / np.maximum(np.abs(hessian[:, 0]), _LEAST_CURVATURE)
    step = np.empty_like(gradient)
    rest: Rows = slice(None)
    if size == 2:  # LAPACK would take twenty times as long over matrices this small
        a, b, d = hessian[:, 0, 0], hessian[:, 0, 1], hessian[:, 1, 1]
        det = a * d - b * b
        step[:, 0] = (b * gradient[:, 1] - d * gradient[:, 0]) / det
        step[:, 1] = (b * gradient[:, 0] - a * gradient[:, 1]) / det
        rest = np.flatnonzero(~((a < 0) & (det > -(a + d) * _LEAST_CURVATURE)))
        if not rest.size:
            return step
    others = hessian[rest]
    curvature, axes = np.linalg.eigh(np.where(np.isfinite(others), others, 0.0))
    along = gradient[rest][:, None] @ axes
    along /= np.maximum(np.abs(curvature[:, None]), _LEAST_CURVATURE)
    step[rest] = np.vecdot(axes, along)
    return step


def determinant(matrices: Array) -> Array:
    """Return the determinant of each row's matrix, quickly if they are small."""
    size = matrices.shape[-1]
    if size == 2:
        return matrices[:, 0, 0] * matrices[:, 1, 1] - matrices[:, 0, 1] * matrices[:, 1, 0]
    return matrices[:, 0, 0] if size == 1 else np.linalg.det(matrices)


def is_peak(hessian: Array, least: float | Array) -> Mask:
    """Tell whether the surface bends down by more than `least` in every direction."""
    size = hessian.shape[-1]
    excess = -hessian - np.reshape(least, (-1, 1, 1)) * np.eye(size)
    if size > 3:
        return np.linalg.eigvalsh(np.nan_to_num(excess, posinf=0, neginf=0))[:, 0] > 0
    peaked = np.ones(len(hessian), dtype=bool)
    for corner in range(1, size + 1):
        peaked &= determinant(excess[:, :corner, :corner]) > 0
    return peaked


def _largest(values: Array) -> Array:
    """Return the maximum of each of many short rows, which is quicker column by column."""
    return reduce(np.maximum, values.T)


def _usable(height: Array, hessian: Array) -> Mask:
    return np.asarray(np.isfinite(height + np.einsum("rij->r", hessian)))
