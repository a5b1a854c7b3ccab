"""Maximum likelihood for the Burr X family, on batches, and its Fisher information.

The squares of Burr X lifetimes have distribution function ``(1 - exp(-rate * y)) ** shape``, so
everything here is written for ``u = rate * y``, with ``rate = scale ** -2``. Callers silence
NumPy's floating-point warnings.
"""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.lib.introspect import opt_func_info
from scipy.special import digamma, zeta

from lifeboot.arrays import Array, Rows, row_blocks
from lifeboot.families.solvers import falling_root

#: Beyond this, ``1 - exp(-u)`` is 1 in double precision.
_GUMBEL_ZONE = 40.0
#: The log of the least ratio of two squares that is stored as it is.
_LOG_FLOOR = -460.0
#: Below this known shape the score equation drowns in rounding, and its limit is solved instead.
_TINY_SHAPE = 3e-7

# The moment estimator that starts the search: the standard deviation of u, against its
# coefficient of variation, for falling shapes.
_START_SHAPES = np.geomspace(1e4, 1e-4, 60)
_START_SD = np.sqrt(zeta(2, 1) - zeta(2, _START_SHAPES + 1))
_START_CV = _START_SD / (digamma(_START_SHAPES + 1) - digamma(1))


class Squares(NamedTuple):
    """Squared lifetimes over the largest in their row, which frees the fit of the units."""

    ratios: Array
    #: Per row, the sum of the logs by which vanishing ratios were raised to the floor.
    excess: Array

    @classmethod
    def from_values(cls, squares: Array) -> "Squares":
        """Build from squares that span no more than 200 orders of magnitude."""
        return cls(squares / squares.max(axis=1, keepdims=True), np.zeros(len(squares)))

    @classmethod
    def from_logs(cls, logs: Array) -> "Squares":
        """Build from the logs of the squares, which may span any range."""
        relative = logs - logs.max(axis=1, keepdims=True)
        floored = np.maximum(relative, _LOG_FLOOR)
        return cls(np.exp(floored), (floored - relative).sum(axis=1))


def log_dual(log_u: Array) -> Array:
    """Return ``log(-log(1 - exp(-u)))`` from ``log(u)``. The map is its own inverse."""
    u = np.exp(log_u)
    inner = np.where(log_u < -_GUMBEL_ZONE, -log_u, dual(u))
    return np.where(u > _GUMBEL_ZONE, -u, np.log(inner))


def dual(u: Array) -> Array:
    """Return ``-log(1 - exp(-u))``, to full precision for `u` from 1e-308 to 708."""
    return log1p(survival_odds(u))


# Without AVX-512, NumPy vectorises single-precision exp, log and tanh, but not expm1 or log1p.
# The next two functions are then about three times as fast, and lose no digits.
_LOG1P_KERNEL = opt_func_info("^log1p$").get("log1p", {}).get("ff", {}).get("current", "baseline")
_VECTORISED = not _LOG1P_KERNEL.startswith("baseline")


def survival_odds(u: Any) -> Any:
    """Return ``1 / expm1(u)``."""
    if _VECTORISED or np.result_type(u) != np.float32:
        return 1 / np.expm1(u)
    product = np.exp(u)
    product += 1
    product *= np.tanh(u * 0.5)
    return 1 / product


def log1p(x: Any) -> Any:
    """Return ``log(1 + x)``: in single precision, the rounded sum's log and a correction."""
    if _VECTORISED or np.result_type(x) != np.float32:
        return np.log1p(x)
    total = x + 1
    lost = x - (total - 1)
    lost /= total
    result = np.log(total)
    result += np.fmin(lost, 1)  # `lost` is NaN where the log is infinite
    return result


def layout(n: int) -> Literal["C", "F"]:
    """Return the memory order in which sums along a block's rows of length `n` are fastest."""
    return "F" if n < 180 else "C"


def fit_logs(x: Array, shape: Array | None = None) -> tuple[Array, Array]:
    """Return the logs of the estimated shape and scale of each row of `x`.

    The log of the shape stays finite where the shape itself would overflow. A given `shape`, one
    per row, is held fixed. A row with no estimate is NaN.
    """
    log_shape, log_scale = np.empty((2, len(x)))
    for rows in row_blocks(*x.shape):
        block = np.array(x[rows], order=layout(x.shape[1]))
        largest = block.max(axis=1)
        block /= largest[:, None]
        if block.min() > np.exp(_LOG_FLOOR / 2):
            squares = Squares(np.square(block, out=block), np.zeros(len(block)))
        else:
            squares = Squares.from_logs(2 * np.log(x[rows]))
        log_shape[rows], log_rate = fit_squares(squares, None if shape is None else shape[rows])
        log_scale[rows] = np.log(largest) - log_rate / 2
    return log_shape, log_scale


def fit_squares(squares: Squares, shape: Array | None = None) -> tuple[Array, Array]:
    """Return the log shape and log rate of each row, by Newton's method."""
    y, excess = squares
    least, total = y.min(axis=1), y.sum(axis=1)
    log_rate = _starting_point(y, total, shape)
    if shape is None:
        # Two steps in single precision, at half the cost, usually leave one to take in double.
        rough: Any = y.astype(np.float32)
        for _ in range(2):
            gap, slope, _, _ = _score(rough, least, total, excess, log_rate, None)
            log_rate = np.where(np.abs(gap) < -slope, log_rate - gap / slope, log_rate)
    usable = np.isfinite(log_rate + excess) & ((least < 1) | (shape is not None))
    start = np.where(usable, log_rate, np.nan)
    tried, log_shape, drift = np.full((3, len(y)), np.nan)

    def equation(t: Array, rows: Rows) -> tuple[Array, Array]:
        given = None if shape is None else shape[rows]
        gap, slope, log_shape[rows], drift[rows] = _score(
            y[rows], least[rows], total[rows], excess[rows], t, given
        )
        tried[rows] = t
        return gap, slope

    if shape is None:
        root = falling_root(equation, start)
        return log_shape + drift * (root - tried), root
    root = falling_root(equation, np.where(shape > _TINY_SHAPE, start, np.nan))
    return np.log(shape), np.where(shape > _TINY_SHAPE, root, start)


def _starting_point(y: Array, total: Array, shape: Array | None) -> Array:
    """Return the log of the rate's moment estimate."""
    mean = total / y.shape[1]
    if shape is not None:
        mean_u = np.where(shape <= _TINY_SHAPE, 2 * shape, digamma(shape + 1) - digamma(1))
        return np.log(mean_u / mean)
    sd = np.sqrt(np.maximum(np.einsum("ij,ij->i", y, y) / y.shape[1] - mean**2, 1e-16))
    return np.log(np.interp(sd / mean, _START_CV, _START_SD) / sd)


def _score(
    y: Array, least: Array, total: Array, excess: Array, log_rate: Array, shape: Array | None
) -> tuple[Array, Array, Array, Array]:
    """Return the score equation's gap and the log shape, each with its slope in the log rate.

    The equation is ``n + (shape - 1) * sum(u / expm1(u)) = sum(u)``. The gap is the log of the
    ratio of its sides, which is nearly linear. An unknown shape is profiled out.
    """
    n, rate = y.shape[1], np.exp(log_rate)
    u = y * rate.astype(y.dtype)[:, None]
    # Far from zero the distribution is Gumbel's, and shifting u only shifts the log of the shape.
    shift = np.maximum(rate * least - _GUMBEL_ZONE, 0) if shape is None else np.zeros(len(y))
    if shift.any():
        u -= shift[:, None]
    odds = survival_odds(u)
    weighted = u * odds
    pull = np.einsum("ij->i", weighted)
    u += weighted
    pull_slope = pull - np.einsum("ij,ij->i", weighted, u)
    if shape is None:
        shape = n / (np.einsum("ij->i", log1p(odds)) + excess)
        drift = shape * pull / n
    else:
        drift = np.zeros(len(y))
    left = n + (shape - 1) * pull
    slope = ((shape - 1) * pull_slope + shape * drift * pull) / left - 1
    gap = np.log(left / (rate * total - n * shift))
    return gap, slope, np.log(shape) + shift, drift + shift


def information(shape: Array) -> tuple[Array, Array]:
    """Return one lifetime's Fisher information about the log shape and the log scale.

    The entry for the log shape alone is 1. The two returned are the cross term and the entry for
    the log scale.
    """
    return _bridge(_cross_information, shape, 1.0), _bridge(_scale_information, shape, 2.0)


def _cross_information(shape: Array) -> Array:
    return 2 * (digamma(shape + 1) - digamma(2)) * (shape / (shape - 1))


def _scale_information(shape: Array) -> Array:
    rise = digamma(shape + 1) - digamma(2)
    moment = zeta(2, 2) - zeta(2, shape + 1) + rise**2 - 2 * rise / shape
    return 4 + 4 * moment * (shape / (shape - 2))


def _bridge(formula: Callable[[Array], Array], shape: Array, hole: float) -> Array:
    """Evaluate `formula`, along a chord where it is 0/0 at the shape `hole`."""
    ends = hole + np.array([-1e-5, 1e-5])
    chord = np.interp(shape, ends, formula(ends))
    return np.where((ends[0] < shape) & (shape < ends[1]), chord, formula(shape))
