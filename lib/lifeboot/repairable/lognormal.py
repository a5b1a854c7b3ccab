"""Limits for the log odds of being up, for exponential up times and lognormal repair times."""

from functools import lru_cache

import numpy as np
from scipy.special import gammainc, gammaincc, gammainccinv, gammaincinv, ndtr, polygamma

from lifeboot.arrays import Array, row_blocks
from lifeboot.resampling.rules import quantile

_NEGLIGIBLE = 1e-30
_NODES = 1001


@lru_cache(maxsize=4096)
def pivot_quantile(n_up: int, spread: float, tail: float, upper: bool) -> float:
    """Return the point that cuts off `tail` of log G + spread·Z, for G gamma and Z normal.

    G has shape `n_up`. This is a convolution, so we integrate over whichever term varies less;
    the integrand is then smooth, and the trapezoid rule converges geometrically.
    """
    from scipy.optimize import brentq

    ends = np.log([gammaincinv(n_up, _NEGLIGIBLE), gammainccinv(n_up, _NEGLIGIBLE)])
    normal_is_narrower = spread**2 < polygamma(1, n_up)
    first, last = (-12, 12) if normal_is_narrower else ends
    nodes = np.linspace(first, last, _NODES)
    log_weights = -(nodes**2) / 2 if normal_is_narrower else n_up * nodes - np.exp(nodes)
    weights = np.exp(log_weights - log_weights.max())
    weights /= weights.sum()

    def excess(point: float) -> float:
        if normal_is_narrower:
            beyond = (gammaincc if upper else gammainc)(n_up, np.exp(point - spread * nodes))
        else:
            beyond = ndtr((nodes - point if upper else point - nodes) / spread)
        return float(beyond @ weights) - tail

    return brentq(excess, ends[0] - 12 * spread, ends[1] + 12 * spread, xtol=1e-13)


def gray_lewis_centre(up: Array, down: Array, sigma: float | Array) -> Array:
    """Return the log of the total up time over the repairs' estimated lognormal mean."""
    return np.log(up.sum(axis=-1)) - np.log(down).mean(axis=-1) - sigma**2 / 2


def gray_lewis_limits(up: Array, down: Array, sigma: float, tail: float) -> tuple[Array, Array]:
    """Return exact limits, given the standard deviation `sigma` of the log repair times."""
    centre, spread = gray_lewis_centre(up, down, sigma), sigma / down.shape[-1] ** 0.5
    return (
        centre - pivot_quantile(up.shape[-1], spread, tail, upper=True),
        centre - pivot_quantile(up.shape[-1], spread, tail, upper=False),
    )


def generalised_limits(
    up: Array, down: Array, tail: float, draws: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Return limits that allow for an estimated sigma: quantiles of a generalised pivot.

    Each parameter is solved for from its own exact pivot, whose value is simulated.
    """
    n_up, n_down = up.shape[-1], down.shape[-1]
    centre = np.atleast_1d(gray_lewis_centre(up, down, 0))
    scatter = np.atleast_1d(np.log(down).std(axis=-1)) * n_down**0.5
    low, high = np.empty_like(centre), np.empty_like(centre)
    for rows in row_blocks(len(centre), draws):
        sigma = scatter[rows, None] / np.sqrt(rng.chisquare(n_down - 1, draws))
        repairs = sigma * (sigma / 2 + rng.standard_normal(draws) / n_down**0.5)
        ordered = np.sort(-np.log(rng.standard_gamma(n_up, draws)) - repairs, axis=-1)
        low[rows], high[rows] = (centre[rows] + quantile(ordered, p) for p in (tail, 1 - tail))
    return low.reshape(up.shape[:-1]), high.reshape(up.shape[:-1])
