"""Bootstrap replicates of the shape, by the million.

A replicate only adds to a mean and a spread, so four digits are plenty. Resamples are therefore
fitted in single precision, starting from their parent's estimate. The few that this does not
settle go to the library's fit. Callers silence NumPy's floating-point warnings.
"""

from typing import Any

import numpy as np

from lifeboot.arrays import Array, row_blocks
from lifeboot.families.burr_x_mle import dual, fit_logs, log1p, log_dual, survival_odds

#: Between these logs of the shape, a sample's squares stay well inside single precision.
_SAFE_LOG_SHAPES = (-1.0, 30.0)
#: The last Newton step is taken but not checked, and leaves an error of about its square.
_LAST_STEP = 0.005


def replicate_log_shapes(
    x: Array,
    log_shape: Array,
    log_scale: Array,
    resamples: int,
    rng: np.random.Generator,
    parametric: bool,
) -> Array:
    """Return the logs of `resamples` replicates for each row of `x`, whose estimates are given."""
    n = x.shape[1]
    found = np.empty((len(x), resamples))
    for rows in row_blocks(len(x), resamples * n, 2**17):
        count = rows.stop - rows.start
        parents = np.repeat(np.arange(count, dtype=np.int32), resamples)
        if parametric:
            log_shapes = log_shape[rows][parents]
            # A uniform of exactly 0 is moved up half a step, to keep the lifetime finite.
            uniform = rng.random((n, len(parents)), dtype=np.float32)
            draws = -log1p(-np.maximum(uniform, np.float32(2**-25)))
            squares = dual(draws * np.exp(-log_shapes).astype(np.float32))
        else:
            draws = rng.integers(n, size=(n, len(parents)), dtype=np.int32)
            draws += n * parents
            squares = np.square(x[rows] / np.exp(log_scale[rows, None])).astype(np.float32)
            squares = squares.take(draws)
        estimates = _fit_columns(squares)
        low, high = _SAFE_LOG_SHAPES
        hard = np.flatnonzero(~((low < estimates) & (estimates < high)))
        if hard.size:
            chosen = draws[:, hard].T
            if parametric:
                logs = np.log(chosen.astype(float)) - log_shapes[hard, None]
                lifetimes = np.exp(log_dual(logs) / 2)
            else:
                lifetimes = x[rows].take(chosen)
            estimates[hard] = fit_logs(lifetimes)[0]
        found[rows] = estimates.reshape(count, resamples)
    return found


def _fit_columns(squares: Any) -> Array:
    """Return the log shape of each column of squares, whose scale is near 1; NaN if unsettled."""
    n, size = squares.shape
    found, columns = np.full(size, np.nan), np.arange(size)
    total, rate = squares.sum(axis=0), np.ones(size, dtype=np.float32)
    for _ in range(6):
        u = squares * rate
        odds = survival_odds(u)
        weighted = u * odds
        pull = weighted.sum(axis=0)
        u += weighted
        pull_slope = pull - np.einsum("ij,ij->j", weighted, u)
        shape = n / log1p(odds).sum(axis=0)
        drift = shape * pull / n
        left = n + (shape - 1) * pull
        slope = ((shape - 1) * pull_slope + shape * drift * pull) / left - 1
        step = np.clip(-np.log(left / (rate * total)) / slope, -1, 1)
        settled = np.abs(step) * np.sqrt(drift) < _LAST_STEP
        found[columns[settled]] = (np.log(shape) + drift * step)[settled]
        rate *= np.exp(step)
        if settled.all():
            break
        if settled.mean() > 0.5:
            squares = squares.compress(~settled, axis=1)
            total, rate, columns = total[~settled], rate[~settled], columns[~settled]
    return found
