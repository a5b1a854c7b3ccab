"""Safeguarded Newton iterations for the likelihood equations of a batch of samples."""

from collections.abc import Callable
from typing import Any

import numpy as np

from lifeboot.arrays import Array

#: An index that picks the rows still being worked on.
Rows = Any

_LONGEST_STEP = 2.0


def falling_root(equation: Callable[[Array, Rows], tuple[Array, Array]], start: Array) -> Array:
    """Find, for each row, where a function passes from positive to negative.

    ``equation(t, rows)`` returns its value and slope. Every value narrows a bracket, and a
    Newton step that would leave the bracket gives way to bisection. `t` should be a logarithm.
    """
    root = np.full(start.shape, np.nan)
    index = np.flatnonzero(np.isfinite(start))
    t = start[index]
    low, high = np.full(t.shape, -np.inf), np.full(t.shape, np.inf)
    for _ in range(500):
        if not index.size:
            break
        value, slope = equation(t, slice(None) if index.size == root.size else index)
        low, high = np.where(value > 0, t, low), np.where(value < 0, t, high)
        step = np.clip(-value / slope, -_LONGEST_STEP, _LONGEST_STEP)
        # Convergence is quadratic: the error after so short a step is near its square.
        done = (np.abs(step) < 1e-6) | (high - low < 1e-13)
        inside = (t + step > low) & (t + step < high)
        safe = np.where(np.isinf(high - low), t + _LONGEST_STEP * np.sign(value), (low + high) / 2)
        t = np.where(inside | (np.abs(step) < 1e-6), t + step, safe)
        root[index[done]] = t[done]
        going = ~done & np.isfinite(t)
        index, t, low, high = index[going], t[going], low[going], high[going]
    return root


def climb(
    surface: Callable[[Array, Rows], tuple[Array, Array, Array]],
    start: Array,
    tolerance: float = 1e-13,
) -> tuple[Array, Array]:
    """Return the top of the hill above `start` in each row, and the height there.

    ``surface(point, rows)`` returns the height, gradient and Hessian. Steps go uphill whatever
    the curvature, and shorten until they gain. On a slope that levels off towards infinity the
    climb ends where nothing more is gained: the caller must compare the height with the limit.
    `tolerance` is the relative gain that is no longer worth a step.
    """
    point = start.copy()
    height, gradient, hessian = surface(point, slice(None))
    reach = np.full(len(point), _LONGEST_STEP)
    index = np.flatnonzero(_usable(height, hessian))
    for _ in range(400):
        if not index.size:
            break
        curvature, axes = np.linalg.eigh(hessian[index])
        along = np.einsum("rij,ri->rj", axes, gradient[index])
        step = np.einsum("rij,rj->ri", axes, along / np.maximum(np.abs(curvature), 1e-14))
        promised = np.einsum("ri,ri->r", step, gradient[index])
        length = np.abs(step).max(axis=1)
        trial = point[index] + step * np.minimum(1, reach[index] / length)[:, None]
        new_height, new_gradient, new_hessian = surface(trial, index)
        rounding = tolerance / 10 * (1 + np.abs(height[index]))
        gained = (new_height >= height[index] - rounding) & _usable(new_height, new_hessian)
        moved = index[gained]
        point[moved], height[moved] = trial[gained], new_height[gained]
        gradient[moved], hessian[moved] = new_gradient[gained], new_hessian[gained]
        taken = np.minimum(length, reach[index])
        reach[index] = np.where(gained, np.maximum(2 * taken, reach[index]), taken / 4)
        index = index[(promised > 10 * rounding) & (reach[index] > 1e-10)]
    return point, np.where(np.isfinite(height), height, -np.inf)


def _usable(height: Array, hessian: Array) -> Any:
    return np.isfinite(height) & np.isfinite(hessian).all(axis=(1, 2))
