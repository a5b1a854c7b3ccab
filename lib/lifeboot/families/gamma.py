"""The gamma family."""

# Methods are documented where they are declared.
# ruff: noqa: D102

from collections.abc import Collection

import numpy as np
from scipy import special

from lifeboot.arrays import Array, Rows
from lifeboot.families.base import Exactness, Family, Parameter, Params, Target
from lifeboot.families.solvers import falling_root

#: Below this a tail area is about to underflow, and its logarithm is found another way.
_TINY = 1e-280


class Gamma(Family):
    """The distribution with density proportional to ``x**(shape - 1) * exp(-x / scale)``."""

    name = title = "gamma"
    parameters = (Parameter("shape"), Parameter("scale", default=1.0))

    def logpdf(self, x: Array, params: Params) -> Array:
        shape, u = params["shape"], x / params["scale"]
        log_density = special.xlogy(shape - 1, u) - u - special.gammaln(shape)
        return np.where((x < 0) | (x == np.inf), -np.inf, log_density - np.log(params["scale"]))

    def logcdf(self, x: Array, params: Params) -> Array:
        return log_gamma_tail(params["shape"], x / params["scale"], upper=False)

    def logsf(self, x: Array, params: Params) -> Array:
        return log_gamma_tail(params["shape"], x / params["scale"], upper=True)

    def ppf(self, p: Array, params: Params) -> Array:
        return params["scale"] * special.gammaincinv(params["shape"], p)

    def isf(self, p: Array, params: Params) -> Array:
        return params["scale"] * special.gammainccinv(params["shape"], p)

    def rvs(self, shape: tuple[int, ...], params: Params, rng: np.random.Generator) -> Array:
        return params["scale"] * rng.standard_gamma(params["shape"], shape)

    def mean(self, params: Params) -> Array:
        return params["shape"] * params["scale"]

    def mode(self, params: Params) -> Array:
        return np.maximum(params["shape"] - 1, 0) * params["scale"]

    def estimate(self, x: Array, known: Params) -> dict[str, Array]:
        mean = x.mean(axis=1)
        if "shape" in known:
            return {} if "scale" in known else {"scale": mean / known["shape"]}
        if "scale" in known:
            mean_log = np.log(x).mean(axis=1) - np.log(known["scale"])

            def score(log_shape: Array, rows: Rows) -> tuple[Array, Array]:
                shape = np.exp(log_shape)
                return mean_log[rows] - special.digamma(shape), -shape * special.zeta(2, shape)

            return {"shape": np.exp(falling_root(score, np.maximum(mean_log, 0)))}
        # The log of the arithmetic over the geometric mean settles the shape.
        ratio = x / mean[:, None]
        gap = np.where(np.ptp(x, axis=1) > 0, (ratio - 1 - np.log(ratio)).mean(axis=1), np.nan)

        def profile_score(log_shape: Array, rows: Rows) -> tuple[Array, Array]:
            shape = np.exp(log_shape)
            large = shape > 1e4  # the difference below would lose its digits
            excess = np.where(
                large, (1 + 1 / (6 * shape)) / (2 * shape), log_shape - special.digamma(shape)
            )
            slope = np.where(large, -1.0, (1 - shape * special.zeta(2, shape)) / excess)
            return np.log(excess / gap[rows]), slope

        shape = np.exp(falling_root(profile_score, np.log(0.6 / gap)))
        return {"shape": shape, "scale": mean / shape}

    def lengthens(self, name: str) -> int:
        return 1

    def exactness(self, target: Target, known: Collection[str]) -> Exactness | None:
        return "closed_form" if set(known) == {"shape"} and target.name != "shape" else None

    def exact_limits(
        self,
        target: Target,
        x: Array,
        params: Params,
        known: Collection[str],
        tail: float,
        seed: int,
    ) -> tuple[Array, Array]:
        total = x.shape[1] * params["shape"]  # the shape of the sample's sum
        points = np.array([special.gammainccinv(total, tail), special.gammaincinv(total, tail)])
        return self.limits_through(target, params, "scale", params["scale"] * total / points)


def log_gamma_tail(shape: Array, u: Array, *, upper: bool) -> Array:
    """Return the log of one tail area at unit scale, from whichever tail is the smaller."""
    shape, u = np.broadcast_arrays(shape, np.maximum(u, 0))
    # scipy's upper tail is ten times as slow below 1.1, where only a tiny shape needs it.
    beyond = (u > np.maximum(shape, 1.1)) | (upper & (shape < 0.1))
    area = np.empty(u.shape)
    area[beyond] = special.gammaincc(shape[beyond], u[beyond])
    area[~beyond] = special.gammainc(shape[~beyond], u[~beyond])
    wanted = beyond == upper
    logs = np.where(wanted, np.log(area), np.log1p(-area))
    if (lost := wanted & (area < _TINY) & (u > 0) & (u < np.inf)).any():
        logs[lost] = _far_tail(shape[lost], u[lost], upper)
    return logs


def _far_tail(shape: Array, u: Array, upper: bool) -> Array:
    log_term = shape * np.log(u) - u - special.gammaln(shape)
    if not upper:
        return np.asarray(log_term + np.log(special.hyp1f1(1, shape + 1, u) / shape))
    fraction = np.zeros_like(u)  # Legendre's continued fraction
    for k in range(20, 0, -1):
        fraction = k * (k - shape) / (u + 2 * k + 1 - shape - fraction)
    return np.asarray(log_term - np.log(u + 1 - shape - fraction))
