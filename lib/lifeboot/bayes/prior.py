"""The gamma prior of the groups' parameters, and its estimates.

Throughout, `exposure` (T) and `events` (r) have the groups along their last axis. Given k, a
group's likelihood is ``k**r * exp(-k * T)``.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from lifeboot.arrays import Array, Mask, Value
from lifeboot.resampling.rules import Limits

#: No shape below this is searched: such a prior already spreads k over hundreds of decades.
SMALLEST_SHAPE = 1e-4


@dataclass(frozen=True, eq=False)
class GammaPrior:
    """The estimated gamma distribution of k across groups: density ∝ k^(shape − 1) exp(−rate k).

    Attributes
    ----------
    shape, rate : float or numpy.ndarray
        The estimates.
    degenerate : bool or numpy.ndarray
        True where the groups vary no more than chance would make them, so that a rule had to
        stand in for the estimate. The method of moments then gives a shape and rate of 0, which
        is no pooling at all, as in Cho et al. (2004). Marginal likelihood stops the shape at the
        number of failures that the other groups hold, which is complete pooling.
    """

    shape: Value
    rate: Value
    degenerate: bool | Mask


def gamma_limits(shape: Value, rate: Value, below: Value, above: Value | None = None) -> Limits:
    """Return the points that cut these areas from the ends of a gamma; by default, equal ones."""
    high = special.gammainccinv(shape, below if above is None else above)
    return special.gammaincinv(shape, below) / rate, high / rate


def largest_shape(events: Array) -> Array:
    """Return the failures in all groups but an average one: the most that a prior can be worth."""
    return events.sum(axis=-1) - events.mean(axis=-1)


def moment_estimates(exposure: Array, events: Array) -> tuple[Array, Array]:
    """Return the shape and rate that match unbiased estimates of E(k) and E(k²). Needs r ≥ 3.

    Both are 0 where the implied variance of k is not positive.
    """
    unbiased, units = (events - 1) / exposure, exposure.shape[-1]
    mean = np.einsum("...i->...", unbiased) / units  # on short rows, quicker than numpy.mean
    relative = unbiased / mean[..., None]
    inverse_shape = (
        np.einsum("...i,...i->...", relative**2, (events - 2) / (events - 1)) / units - 1
    )
    shape = np.where(inverse_shape > 0, 1 / inverse_shape, 0.0)
    return shape, shape / mean


def best_rate(shape: Array, exposure: Array, events: Array, start: Array | None = None) -> Array:
    """Maximise the marginal likelihood over the rate, for `shape` of shape ``(rows, nodes)``.

    The rate b solves ``H(b) = sum((shape + r) * T / (b + T)) = sum(r)``. As 1/H is concave and
    increasing, Newton's method on it climbs to the root from below without overshooting. The best
    rate for any smaller shape lies below the root, and so may be given as the `start`.
    """
    times = exposure[:, None, :]
    weights = (shape[..., None] + events[:, None, :]) * times
    total = events.sum(axis=-1, keepdims=True)
    floor = shape * exposure.min(axis=-1, keepdims=True) * exposure.shape[-1] / total
    rate = floor if start is None else start
    for _ in range(500):
        inverse = 1 / (rate[..., None] + times)
        terms = weights * inverse
        value = terms.sum(axis=-1)
        step = value * (value / total - 1) / np.einsum("ijk,ijk->ij", terms, inverse)
        rate = rate + step
        if not (step > 1e-8 * rate).any():
            break
    return rate


def marginal_loglik(shape: Array, log_rate: Array, exposure: Array, events: Array) -> Array:
    """Return the marginal log-likelihood, less a constant, at ``(rows, nodes, rates)`` points.

    `shape` is ``(rows, nodes)`` and `log_rate` is ``(rows, nodes, rates)``.
    """
    posterior_shape = shape[..., None] + events[:, None, :]
    gammas = (special.gammaln(posterior_shape) - special.gammaln(shape)[..., None]).sum(axis=-1)
    growth = np.log1p(exposure[:, None, None, :] * np.exp(-log_rate)[..., None])
    total = events.sum(axis=-1)[:, None, None]
    return (
        gammas[..., None] - total * log_rate - np.einsum("ijkl,ijl->ijk", growth, posterior_shape)
    )


def likelihood_estimates(exposure: Array, events: Array) -> tuple[Array, Array]:
    """Return the shape and rate that maximise each row's marginal likelihood."""
    cap = largest_shape(events)
    rows = np.arange(len(exposure))
    # The profile can have two modes, so a grid picks the higher before bisection refines it.
    grid = np.geomspace(SMALLEST_SHAPE, cap, 32, axis=-1)
    rates = best_rate(grid, exposure, events)
    loglik = marginal_loglik(grid, np.log(rates)[..., None], exposure, events)[..., 0]
    best = loglik.argmax(axis=-1)
    before, after = np.maximum(best - 1, 0), np.minimum(best + 1, grid.shape[-1] - 1)
    low, high, low_rate = grid[rows, before], grid[rows, after], rates[rows, before, None]
    for _ in range(30):
        shape = np.sqrt(low * high)[:, None]
        rate = best_rate(shape, exposure, events, low_rate)
        slope = special.digamma(shape + events) - special.digamma(shape) - np.log1p(exposure / rate)
        rising = slope.sum(axis=-1) > 0
        low, high = np.where(rising, shape[:, 0], low), np.where(rising, high, shape[:, 0])
        low_rate = np.where(rising[:, None], rate, low_rate)
    return high, best_rate(high[:, None], exposure, events, low_rate)[:, 0]
