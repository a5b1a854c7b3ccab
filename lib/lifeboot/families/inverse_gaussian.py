"""The inverse Gaussian family: the time at which a drifting random walk first reaches a level."""

# Methods are documented where they are declared.
# ruff: noqa: D102

import numpy as np
from scipy import special

from lifeboot.arrays import Array, Rows
from lifeboot.families.base import Family, Parameter, Params
from lifeboot.families.solvers import falling_root


class InverseGaussian(Family):
    """``scipy.stats.invgauss(shape, scale=scale)``: its mean is ``shape * scale``, and λ `scale`.

    As the shape grows it tends to Lévy's, which has no mean. Heavily censored data often
    climb towards that limit, and then have no estimate.
    """

    name = "inverse_gaussian"
    title = "inverse Gaussian"
    parameters = (Parameter("shape"), Parameter("scale", default=1.0))

    def logpdf(self, x: Array, params: Params) -> Array:
        u = x / params["scale"]
        log_density = -((u / params["shape"] - 1) ** 2 / u + np.log(2 * np.pi) + 3 * np.log(u)) / 2
        return np.where((u > 0) & (u < np.inf), log_density - np.log(params["scale"]), -np.inf)

    def logcdf(self, x: Array, params: Params) -> Array:
        return _log_tail(x, params, upper=False)

    def logsf(self, x: Array, params: Params) -> Array:
        return _log_tail(x, params, upper=True)

    def ppf(self, p: Array, params: Params) -> Array:
        return self._point(special.logit(p), params)

    def isf(self, p: Array, params: Params) -> Array:
        return self._point(-special.logit(p), params)

    def rvs(self, shape: tuple[int, ...], params: Params, rng: np.random.Generator) -> Array:
        return params["scale"] * rng.wald(params["shape"], 1.0, shape)

    def mean(self, params: Params) -> Array:
        return params["shape"] * params["scale"]

    def mode(self, params: Params) -> Array:
        skew = 1.5 * params["shape"]
        return self.mean(params) / (np.hypot(1, skew) + skew)

    def estimate(self, x: Array, known: Params) -> dict[str, Array]:
        mean = x.mean(axis=1)
        if "scale" in known:
            return {} if "shape" in known else {"shape": mean / known["scale"]}
        ratio = x / mean[:, None]
        shape = np.mean((ratio - 1) ** 2 / ratio, axis=1)
        if "shape" in known:
            root = np.sqrt(1 + 4 * (1 + shape) / known["shape"] ** 2)
            return {"scale": mean * (1 + root) / (2 * (1 + shape))}
        shape = np.where(np.ptp(x, axis=1) > 0, shape, np.nan)
        return {"shape": shape, "scale": mean / shape}

    def _point(self, log_odds: Array, params: Params) -> Array:
        """Return the time at which the odds of having failed have the given logarithm."""
        log_odds, shapes = np.broadcast_arrays(log_odds, params["shape"])
        wanted, shape = np.arcsinh(log_odds.ravel()), shapes.ravel()
        centre, width = 1 / (1 / shape + 0.5), np.sqrt(np.minimum(shape, 1))

        def excess(t: Array, rows: Rows) -> tuple[Array, Array]:
            u = centre[rows] * np.exp(width[rows] * t)
            standard = {"shape": shape[rows], "scale": np.asarray(1.0)}
            below, above = self.logcdf(u, standard), self.logsf(u, standard)
            slope = width[rows] * u * np.exp(self.logpdf(u, standard) - below - above)
            return wanted[rows] - np.arcsinh(below - above), -slope / np.hypot(1, below - above)

        t = falling_root(excess, np.where(np.isfinite(wanted), wanted / 2, np.nan))
        value, slope = excess(t, slice(None))  # one more step, for those who differentiate it
        t = np.where(np.isfinite(wanted), t - value / slope, wanted)
        return params["scale"] * (centre * np.exp(width * t)).reshape(shapes.shape)


def _log_tail(x: Array, params: Params, *, upper: bool) -> Array:
    """Return the log of one tail area, by way of the tail on that side of the mean."""
    root = np.sqrt(np.maximum(x, 0) / params["scale"])
    near, far = ((root / params["shape"] + sign / root) / np.sqrt(2) for sign in (-1, 1))
    beyond = near > 0
    both = special.erfcx(np.abs(near)) + np.where(beyond, -1, 1) * special.erfcx(far)
    log_area = np.log(np.maximum(both, 0) / 2) - near**2
    return np.where(beyond == upper, log_area, np.log1p(-np.exp(log_area)))
