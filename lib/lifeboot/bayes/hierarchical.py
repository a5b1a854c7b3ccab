"""The hierarchical Bayes posterior of one group's k, by quadrature over the gamma prior.

The hyperprior is flat in the log of the prior's rate, so results do not depend on the unit of
exposure. It is uniform in ``shape / (shape + 1)``, the weight that the prior would carry against
a single failure. A hyperprior with more mass at large shapes, such as one uniform in the weight
against all of a group's failures, pools too eagerly, and its intervals cover too rarely.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from lifeboot.arrays import Array, Mask
from lifeboot.bayes.prior import best_rate, marginal_loglik

_SHAPE_NODES = 24
#: The log-rate's nodes, in standard deviations from its mode. They spread out in the tails, which
#: fall only exponentially.
_STEPS = np.linspace(-3, 3, 25)
_RATE_NODES, _RATE_LOG_WIDTHS = 1.5 * np.sinh(_STEPS), np.log(np.cosh(_STEPS))
#: Shapes whose log-density is this far below the highest are left out.
_NEGLIGIBLE = 12.0


def _given_shape(log_shape: Array, exposure: Array, events: Array) -> tuple[Array, Array, Array]:
    """Return the log-rate's mode and standard deviation, and the log-weight of each shape."""
    shape = np.exp(log_shape)
    rate = best_rate(shape, exposure, events)
    share = rate[..., None] / (rate[..., None] + exposure[:, None, :])
    curvature = ((shape[..., None] + events[:, None, :]) * share * (1 - share)).sum(axis=-1)
    hyperprior = log_shape - 2 * np.log1p(shape)
    return np.log(rate), curvature**-0.5, hyperprior - np.log(curvature) / 2


def _shape_nodes(exposure: Array, events: Array) -> Array:
    """Return equally spaced log-shapes that cover the posterior, however narrow it is."""
    top = 12 + np.log1p(events.mean(axis=-1))
    nodes = np.linspace(-12, top, _SHAPE_NODES, axis=-1)
    rows, open_rows = np.arange(len(nodes)), np.ones(len(nodes), dtype=bool)
    while open_rows.any():
        mode, _, log_weight = _given_shape(nodes, exposure, events)
        laplace = marginal_loglik(np.exp(nodes), mode[..., None], exposure, events)[..., 0]
        laplace += log_weight
        matters = laplace > laplace.max(axis=-1, keepdims=True) - _NEGLIGIBLE
        first = np.maximum(matters.argmax(axis=-1) - 1, 0)
        last = np.minimum(_SHAPE_NODES - matters[:, ::-1].argmax(axis=-1), _SHAPE_NODES - 1)
        closer = np.linspace(nodes[rows, first], nodes[rows, last], _SHAPE_NODES, axis=-1)
        nodes = np.where(open_rows[:, None], closer, nodes)
        open_rows &= last - first < _SHAPE_NODES // 2
    return nodes


def mixture(exposure: Array, events: Array, unit: int) -> tuple[Array, Array, Array]:
    """Return the weights, shapes and rates of the gammas that make up a group's posterior."""
    log_shape = _shape_nodes(exposure, events)
    mode, spread, log_weight = _given_shape(log_shape, exposure, events)
    shape = np.exp(log_shape)
    log_rate = mode[..., None] + spread[..., None] * _RATE_NODES
    log_density = marginal_loglik(shape, log_rate, exposure, events)
    log_density += log_weight[..., None] + _RATE_LOG_WIDTHS
    # Rates beyond the range of floats arise only at shapes that carry no weight.
    log_density[~np.isfinite(log_density)] = -np.inf
    weights = special.softmax(log_density.reshape(len(shape), -1), axis=-1)
    shapes = np.repeat(shape + events[:, unit, None], len(_RATE_NODES), axis=-1)
    rates = np.exp(np.minimum(log_rate, 700)).reshape(weights.shape) + exposure[:, unit, None]
    return weights, shapes, rates


def moments(weights: Array, shapes: Array, rates: Array) -> tuple[Array, Array]:
    """Return the mean of a `mixture`, and its squared coefficient of variation."""
    means = shapes / rates
    mean = (weights * means).sum(axis=-1)
    return mean, (weights * (means / mean[:, None]) ** 2 * (1 + 1 / shapes)).sum(axis=-1) - 1


def limits(exposure: Array, events: Array, unit: int, tail: float) -> tuple[Array, Array]:
    """Return the points that cut off posterior probability `tail` at each end."""
    weights, shapes, rates = mixture(exposure, events, unit)
    mean, variation = moments(weights, shapes, rates)
    # Most of the grid carries no weight, and the incomplete gamma function is the main cost.
    row, node = np.nonzero(weights > 1e-5 * tail)
    weight, shape, log_rate = weights[row, node], shapes[row, node], np.log(rates[row, node])
    log_constant = special.gammaln(shape)

    def quantile(sign: int) -> Array:
        area = special.gammainc if sign > 0 else special.gammaincc
        inverse = special.gammaincinv if sign > 0 else special.gammainccinv

        def excess(log_k: Array, wanted: Mask) -> tuple[Array, Array, Array]:
            kept = np.flatnonzero(wanted[row])
            owner, shares, powers = row[kept], weight[kept], shape[kept]
            log_x = log_k[owner] + log_rate[kept]
            x = np.exp(log_x)
            density = shares * np.exp(powers * log_x - x - log_constant[kept])
            mass, rise, bend = (
                np.bincount(owner, terms, len(mean))
                for terms in (shares * area(powers, x), density, density * (powers - x))
            )
            return sign * np.log(mass / tail), rise / mass, bend / rise - sign * rise / mass

        start = np.log(np.maximum(inverse(1 / variation, tail) * variation * mean, 1e-300))
        return np.exp(_halley(excess, start))

    return quantile(1), quantile(-1)


def _halley(function: Callable[[Array, Mask], tuple[Array, Array, Array]], x: Array) -> Array:
    """Find the roots of a rising function by Halley's method, inside a bracket.

    `function` returns, for the rows wanted, its value, its slope, and its second derivative over
    its slope. A step leaves an error of the order of its cube, so a small one is not checked.
    """
    low, high = np.full_like(x, -700), np.full_like(x, 700)
    wanted = np.ones(len(x), dtype=bool)
    for _ in range(100):
        value, slope, curvature = function(x, wanted)
        low, high = np.where(value < 0, x, low), np.where(value > 0, x, high)
        step = -value / slope
        new = x + step / np.clip(1 + step * curvature / 2, 0.5, 2)
        inside = (new >= low) & (new <= high)
        new = np.where(inside, new, (low + high) / 2)
        small = inside & (np.abs(value) < 0.03) & (np.abs(step) < 0.01)
        done = small | (np.abs(new - x) < 1e-7)
        x, wanted = np.where(wanted, new, x), wanted & ~done
        if not wanted.any():
            break
    return x
