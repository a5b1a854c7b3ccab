"""The truncated extreme value map, ``Z = shape (exp(x / scale) - 1)``."""

# Methods are documented where they are declared.
# ruff: noqa: D102

import numpy as np

from lifeboot.arrays import Array
from lifeboot.families.base import Parameter, Params
from lifeboot.families.rate import Curve, RateFamily
from lifeboot.families.transformed import EXPONENTIAL


class TruncatedExtremeValue(RateFamily):
    """The truncated extreme value (Gompertz) family, or its half-normal twin.

    As the shape and the scale grow together, it tends to the base variable itself.
    """

    parameters = (Parameter("shape"), Parameter("scale", default=1.0))
    rate = "shape"

    def from_base(self, z: Array, params: Params) -> Array:
        return params["scale"] * np.logaddexp(0, np.log(z) - np.log(params["shape"]))

    def to_base(self, x: Array, params: Params) -> tuple[Array, Array]:
        u = np.maximum(x, 0) / params["scale"]
        log_z = np.log(params["shape"]) + self.curve(u).log_value
        return np.where(u < 700, params["shape"] * np.expm1(u), np.exp(log_z)), log_z

    def logpdf(self, x: Array, params: Params) -> Array:
        shape, scale = params["shape"], params["scale"]
        z = self.to_base(x, params)[0]
        log_density = self.base.logpdf(z) + x / scale + np.log(shape) - np.log(scale)
        return np.where((x < 0) | (z == np.inf), -np.inf, log_density)

    def mean(self, params: Params) -> Array:
        z, log_weights = self.base.expectation_rule()
        standard = {"shape": params["shape"][..., None], "scale": np.asarray(1.0)}
        return params["scale"] * (self.from_base(z, standard) @ np.exp(log_weights))

    def mode(self, params: Params) -> Array:
        if self.base is EXPONENTIAL:
            return params["scale"] * np.maximum(-np.log(params["shape"]), 0)
        # The root of z (z + shape) = 1.
        return self.from_base(2 / (params["shape"] + np.hypot(params["shape"], 2)), params)

    def curve(self, u: Array) -> Curve:
        return Curve(u + np.log(-np.expm1(-u)), u, np.asarray(1.0), np.asarray(0.0))

    def search(self, x: Array, known: Params) -> tuple[dict[str, Array], Array]:
        unit = x.max(axis=1)
        y = x / unit[:, None]
        stretch = np.log1p(1 / known["shape"]) if "shape" in known else 0.5 / y.std(axis=1)
        start = np.stack([np.log(stretch), np.zeros(len(x))], axis=1)
        point, height = self.climb_from(y, [start], [0], known.get("shape"))
        return {"scale": unit * np.exp(-point[:, 0])}, height - np.log(unit)

    def limits(self, x: Array, known: Params) -> dict[str, Array]:
        name = "exponential" if self.base is EXPONENTIAL else "half_normal"
        words = f"its limit as the shape and the scale grow: fit '{name}' with loc=0"
        return {words: self.base.logpdf(np.asarray(1.0)) - np.log(self.base.scale_estimate(x))}
