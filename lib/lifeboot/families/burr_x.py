"""The Burr type X family: ``F(x) = (1 - exp(-(x / scale) ** 2)) ** shape``."""

# Methods are documented where they are declared.
# ruff: noqa: D102

from collections.abc import Collection

import numpy as np

from lifeboot.arrays import Array, row_blocks
from lifeboot.families.base import Exactness, Parameter, Params, Target
from lifeboot.families.burr_x_exact import scale_limits, shape_limits
from lifeboot.families.burr_x_mle import dual, fit_logs, information, log_dual
from lifeboot.families.transformed import EXPONENTIAL, Transformed, log_ratio


class BurrX(Transformed):
    """Burr's type X distribution, also called the generalised Rayleigh distribution.

    It is ``scipy.stats.exponweib(a=shape, c=2, scale=scale)``. Its base variable is ``-log F(x)``.
    """

    name = "burr_x"
    title = "Burr X"
    parameters = (Parameter("shape"), Parameter("scale", default=1.0))
    base, reflected = EXPONENTIAL, True

    def from_base(self, z: Array, params: Params) -> Array:
        shape, scale = params["shape"], params["scale"]
        if _needs_no_logs(u := z / shape):
            return scale * np.sqrt(dual(u))
        return scale * np.exp(log_dual(np.log(z) - np.log(shape)) / 2)

    def to_base(self, x: Array, params: Params) -> tuple[Array, Array]:
        log_z = np.log(params["shape"]) + log_dual(2 * log_ratio(x, params["scale"]))
        return np.exp(log_z), log_z

    def logpdf(self, x: Array, params: Params) -> Array:
        shape, scale = params["shape"], params["scale"]
        constant = np.log(2) + np.log(shape) - np.log(scale)
        if _needs_no_logs(u := np.square(np.maximum(x, 0) / scale)):
            return constant + np.log(u) / 2 - u - (shape - 1) * dual(u)
        y = log_ratio(x, scale)
        body = y - u - (shape - 1) * np.exp(log_dual(2 * y))
        at_zero = np.where(shape == 0.5, 0.0, (0.5 - shape) * np.inf)
        return np.where((x < 0) | (x == np.inf), -np.inf, constant + np.where(x, body, at_zero))

    def mean(self, params: Params) -> Array:
        """Return the mean, by the trapezoidal rule in ``log(-log F)``: good to rounding."""
        log_shapes = np.log(params["shape"]).reshape(-1, 1)
        width, offsets = 0.25, np.arange(-180, 1)
        means = np.empty(len(log_shapes))
        for rows in row_blocks(len(means), len(offsets)):
            nodes = np.minimum(log_shapes[rows], 0) + 4.5 + width * offsets
            terms = log_dual(nodes - log_shapes[rows]) / 2 + nodes - np.exp(nodes)
            means[rows] = width * np.exp(terms).sum(axis=1)
        return params["scale"] * means.reshape(np.shape(params["shape"]))

    def mode(self, params: Params) -> Array:
        """Return the point of highest density, which is 0 for shapes up to one half."""
        shape = params["shape"]
        low, high = np.zeros_like(shape), np.log1p(shape) + 1
        for _ in range(64):
            u = (low + high) / 2
            rising = 0.5 - u + (shape - 1) * (u / np.expm1(u)) > 0
            low, high = np.where(rising, u, low), np.where(rising, high, u)
        return params["scale"] * np.sqrt(low)

    def estimate_block(self, x: Array, known: Params) -> dict[str, Array]:
        if "scale" in known:
            scale = known["scale"][:, None]
            u = np.square(x / scale)
            z = dual(u) if _needs_no_logs(u) else np.exp(log_dual(2 * log_ratio(x, scale)))
            return {"shape": 1 / z.mean(axis=1)}
        log_shape, log_scale = fit_logs(x, known.get("shape"))
        return {"shape": np.exp(log_shape), "scale": np.exp(log_scale)}

    def explain_no_estimate(self, x: Array, known: Params) -> str:
        if "scale" in known:
            return "the values lie so far above the given scale that the shape exceeds 1e308"
        if "shape" in known:
            return "the scale for so extreme a shape is outside the range of floating point"
        return (
            "the values are so close together, for their size, that the shape exceeds 1e308; "
            "a family with a location, such as 'lev', suits such data"
        )

    def asymptotic_variance(self, name: str, params: Params, known: Collection[str]) -> Array:
        """Return the limit of n·Var of an estimate, from the expected information."""
        cross, of_scale = information(params["shape"])
        if name == "shape":
            relative = 1.0 if "scale" in known else of_scale / (of_scale - cross**2)
        else:
            relative = 1 / (of_scale if "shape" in known else of_scale - cross**2)
        return params[name] ** 2 * relative

    def exactness(self, target: Target, known: Collection[str]) -> Exactness | None:
        """Tell how an exact interval is obtained: for the shape, or with one parameter known."""
        if target.name in known or len(known) == 2:
            return None
        if "scale" in known:
            return "closed_form"
        return "simulated" if "shape" in known or target.name == "shape" else None

    def exact_limits(
        self,
        target: Target,
        x: Array,
        params: Params,
        known: Collection[str],
        tail: float,
        seed: int,
    ) -> tuple[Array, Array]:
        n, shape = x.shape[-1], params["shape"]
        free = "scale" if "shape" in known else "shape"
        if "scale" in known:
            low, high = shape * self.base.scale_ratio_limits(n, tail)[:, None]
        elif "shape" in known:
            low, high = scale_limits(params["scale"], shape, n, tail, seed)
        else:
            low, high = shape_limits(np.log(shape), n, tail, seed)
        return self.limits_through(target, params, free, np.array([low, high]))

    def lengthens(self, name: str) -> int:
        return 1


def _needs_no_logs(u: Array) -> bool:
    """Tell whether `dual` keeps its digits at every `u`. It is quicker than `log_dual`."""
    return bool(u.min(initial=1) > 1e-300 and u.max(initial=1) < 700)
