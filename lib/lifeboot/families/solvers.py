"""Safeguarded Newton iterations for the likelihood equations of a batch of samples."""

from collections.abc import Callable

import numpy as np

from lifeboot.arrays import Array, Rows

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
        step = np.minimum(np.maximum(value / slope, -_LONGEST_STEP), _LONGEST_STEP)
        # Convergence is quadratic: the error after so short a step is near its square.
        short, newton = np.abs(step) < 1e-6, t - step
        if (arrived := np.count_nonzero(short)) == index.size:
            root[index] = newton
            break
        np.putmask(low, value > 0, t)
        np.putmask(high, value < 0, t)
        inside = (newton > low) & (newton < high)
        if not arrived and np.count_nonzero(inside) == index.size:  # the usual case: all step on
            t = newton
            continue
        done = short | (high - low < 1e-13)
        safe = np.where(np.isinf(high - low), t + _LONGEST_STEP * np.sign(value), (low + high) / 2)
        t = np.where(inside | short, newton, safe)
        root[index[done]] = t[done]
        going = ~done & np.isfinite(t)
        index, t, low, high = index[going], t[going], low[going], high[going]
    return root


def secant_root(function: Callable[[Array, Rows], Array], start: Array, slope: float) -> Array:
    """Do as `falling_root` for a function without a derivative; `slope` is a first guess at it."""
    last_t, last_value = np.full((2, len(start)), np.nan)

    def equation(t: Array, rows: Rows) -> tuple[Array, Array]:
        value = function(t, rows)
        secant = (value - last_value[rows]) / (t - last_t[rows])
        last_t[rows], last_value[rows] = t, value
        usable = np.isfinite(secant) & (secant < 0)
        # A function that has levelled off needs long strides, which a flat slope provides.
        return value, np.where(usable, secant, np.where(secant >= 0, -1e-3, slope))

    return falling_root(equation, start)
