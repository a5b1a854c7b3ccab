"""The Burr XII map, ``Z = k log(1 + (x / scale)**c)``."""

# Methods are documented where they are declared.
# ruff: noqa: D102

import numpy as np
from scipy import special

from lifeboot.arrays import Array, Rows
from lifeboot.families.base import Parameter, Params
from lifeboot.families.rate import Curve, RateFamily
from lifeboot.families.solvers import falling_root
from lifeboot.families.standard import Log, Plain
from lifeboot.families.transformed import EXPONENTIAL, log_ratio, times


def _softplus(u: Array) -> tuple[Array, Array]:
    """Return ``h = log(1 + exp(u))`` and the log of its slope, with no overflow."""
    corner = np.log1p(np.exp(-np.abs(u)))
    return np.maximum(u, 0) + corner, np.minimum(u, 0) - corner


def _log_softplus(u: Array, softplus: Array) -> Array:
    return np.where(u < -37, u, np.log(softplus))


def _inverse_softplus(h: Array) -> Array:
    return h + np.log(-np.expm1(-h))


class Burr(RateFamily):
    """Burr's type XII family, or its half-normal twin.

    It has two limits: a Weibull as k and the scale grow, and a Pareto as c grows and k shrinks.
    """

    parameters = (Parameter("c"), Parameter("k"), Parameter("scale", default=1.0))
    rate = "k"

    def from_base(self, z: Array, params: Params) -> Array:
        return params["scale"] * np.exp(_inverse_softplus(z / params["k"]) / params["c"])

    def to_base(self, x: Array, params: Params) -> tuple[Array, Array]:
        u = params["c"] * log_ratio(x, params["scale"])
        h = np.logaddexp(0, u)
        return params["k"] * h, np.log(params["k"]) + _log_softplus(u, h)

    def logsf(self, x: Array, params: Params) -> Array:
        u = params["c"] * log_ratio(x, params["scale"])  # several times as quick as `to_base`
        return self.base.logsf(params["k"] * (np.maximum(u, 0) + np.log1p(np.exp(-np.abs(u)))))

    def logpdf(self, x: Array, params: Params) -> Array:
        c, k, scale = params["c"], params["k"], params["scale"]
        y = log_ratio(x, scale)
        h, log_slope = _softplus(c * y)
        constant = np.log(c) + np.log(k) - np.log(scale)
        log_density = self.base.logpdf(k * h) + log_slope - y + constant
        if np.all(x > 0):
            return log_density
        at_zero = self.base.log_density_at_zero + constant + times(c - 1, np.asarray(-np.inf))
        return np.where(x < 0, -np.inf, np.where(x == 0, at_zero, log_density))

    def mean(self, params: Params) -> Array:
        c, k, scale = params["c"], params["k"], params["scale"]
        if self.base is EXPONENTIAL:
            log_mean = np.log(k) + special.betaln(k - 1 / c, 1 + 1 / c)
            return np.where(c * k <= 1, np.inf, scale * np.exp(log_mean))
        z, log_weights = self.base.expectation_rule(1 / (c * k) + 1 / np.sqrt(c))
        logs = _inverse_softplus(z / k[..., None]) / c[..., None]
        return scale * np.exp(log_weights + logs).sum(axis=-1)

    def mode(self, params: Params) -> Array:
        p = self.base.power
        c, k, scale = np.broadcast_arrays(params["c"], params["k"], params["scale"])
        log_share, rate = np.log1p(-1 / c).ravel(), k.ravel() ** p

        def slope_of_density(u: Array, rows: Rows) -> tuple[Array, Array]:
            h, rising = np.logaddexp(0, u), special.expit(u)
            pull = 1 + rate[rows] * h ** (p - 1)
            value = log_share[rows] - np.log(rising * pull)
            return value, rising - 1 - (p - 1) * rate[rows] * rising / pull

        # The start is the answer for the exponential base.
        u = falling_root(slope_of_density, np.log((c - 1) / (c * k + 1)).ravel())
        return np.where(c <= 1, 0.0, scale * np.exp(u.reshape(c.shape) / c))

    def curve(self, u: Array) -> Curve:
        h, log_slope = _softplus(u)
        return Curve(_log_softplus(u, h), log_slope, np.exp(-h), -np.exp(log_slope - h))

    def search(self, x: Array, known: Params) -> tuple[dict[str, Array], Array]:
        origin = known["scale"] if "scale" in known else x.min(axis=1)
        y = log_ratio(x, origin[:, None])
        centre = y.mean(axis=1)
        spread = np.sqrt(np.mean(y * y, axis=1)) if "scale" in known else y.std(axis=1)
        # With k known there is one hill. Otherwise start in the middle and near each limit.
        starts = []
        for k in [known["k"]] if "k" in known else [1.0, 10.0, 0.05]:
            lower, median, upper = (
                _inverse_softplus(self.base.ppf(np.asarray(p)) / k) for p in (0.16, 0.5, 0.84)
            )
            c = known.get("c", (upper - lower) / (2 * spread))
            shift = np.zeros(len(x)) if "scale" in known else c * centre - median
            starts.append(np.stack([np.log(c), shift], axis=1))
        free = [axis for axis, name in enumerate(("c", "scale")) if name not in known]
        point, height = self.climb_from(y, starts, free, known.get("k"))
        c = np.exp(point[:, 0])
        return {"c": c, "scale": origin * np.exp(point[:, 1] / c)}, height - np.log(x).mean(axis=1)

    def limits(self, x: Array, known: Params) -> dict[str, Array]:
        title, name = ("", "") if self.base is EXPONENTIAL else ("H", "h_")
        origin = known["scale"] if "scale" in known else x.min(axis=1)
        y, mean_log = log_ratio(x, origin[:, None]), np.log(x).mean(axis=1)
        limits = {}
        if "scale" not in known:
            variable = Log(self.base)
            sigma = 1 / known["c"] if "c" in known else variable.fit_both(y)[1]
            w = (y - variable.fit_location(y, sigma)[:, None]) / sigma[:, None]
            words = f"the {title}Weibull limit as k and the scale grow: fit '{name}weibull'"
            limits[words] = variable.logpdf(w, 0.0).mean(axis=1) - np.log(sigma) - mean_log
        if "c" not in known:
            height = self.base.logpdf(np.asarray(1.0)) - np.log(Plain(self.base).fit_scale(y))
            if "scale" in known:
                # At the scale itself, the density tends to half of the Pareto's.
                height -= np.log(2) * np.mean(y == 0, axis=1)
            words = f"the {title}Pareto limit as c grows and k shrinks: fit '{name}pareto'"
            limits[words] = np.where(np.isnan(height), -np.inf, height - mean_log)
        return limits
