"""The normal and logistic standard variables, behind the lognormal and log-logistic families."""

# Methods are documented where they are declared.
# ruff: noqa: D102

from abc import abstractmethod

import numpy as np
from scipy import special

from lifeboot.arrays import Array, Derivatives
from lifeboot.families.residual import Residual
from lifeboot.families.standard import Smooth
from lifeboot.families.surface import Piece, Surface
from lifeboot.families.transformed import times

_LOG_ROOT_TWO_PI = np.log(2 * np.pi) / 2


class Symmetric(Smooth):
    """A variable symmetric about zero. Its cumulative hazard is the exponential base variable."""

    @abstractmethod
    def logsf(self, w: Array) -> Array:
        """Return log P(W > w)."""

    def to_base(self, w: Array) -> tuple[Array, Array]:
        hazard = -self.logsf(w)
        log_hazard = np.log(hazard)
        if (tiny := hazard < 1e-20).any():
            log_hazard = np.where(tiny, self.logsf(-w), log_hazard)
        return hazard, log_hazard

    def failure(self, w: Array) -> Derivatives:
        value, first, second = self.survival(-w)
        return value, -first, second

    def mean(self) -> float:
        return 0.0


class Normal(Symmetric):
    """The standard normal variable."""

    def logsf(self, w: Array) -> Array:
        return special.log_ndtr(-w)

    def from_base(self, z: Array) -> Array:
        return -special.ndtri_exp(-z)

    def logpdf(self, w: Array, tilt: Array | float) -> Array:
        return -w * (w / 2 + tilt) - _LOG_ROOT_TWO_PI

    def density(self, w: Array) -> Derivatives:
        return -0.5 * w * w - _LOG_ROOT_TWO_PI, -w, np.full(w.shape, -1.0)

    def survival(self, w: Array) -> Derivatives:
        log_survival = self.logsf(w)
        hazard = np.exp(-0.5 * w * w - _LOG_ROOT_TWO_PI - log_survival)
        return log_survival, -hazard, hazard * (w - hazard)

    def mode(self, tilt: Array | float) -> Array:
        return -np.asarray(tilt)

    def mgf(self, t: Array) -> Array:
        return np.exp(t * t / 2)

    def fit_scale(self, y: Array) -> Array:
        return np.sqrt(np.mean(y * y, axis=1))

    def fit_location(self, y: Array, scale: Array) -> Array:
        return y.mean(axis=1)

    def fit_both(self, y: Array) -> tuple[Array, Array]:
        return y.mean(axis=1), y.std(axis=1)


class Logistic(Symmetric):
    """The standard logistic variable."""

    quick_to_fit = False

    def logsf(self, w: Array) -> Array:
        return -np.maximum(w, 0) - np.log1p(np.exp(-np.abs(w)))

    def from_base(self, z: Array) -> Array:
        return z + np.log(-np.expm1(-z))

    def logpdf(self, w: Array, tilt: Array | float) -> Array:
        return -times(np.sign(w) + tilt, w) - 2 * np.log1p(np.exp(-np.abs(w)))

    def density(self, w: Array) -> Derivatives:
        value, first, second = self.survival(w)
        return w + 2 * value, 1 + 2 * first, 2 * second

    def survival(self, w: Array) -> Derivatives:
        log_survival = self.logsf(w)
        failed = np.exp(w + log_survival)
        return log_survival, -failed, failed * (failed - 1)

    def mode(self, tilt: Array | float) -> Array:
        return -2 * np.arctanh(np.minimum(tilt, 1.0))

    def mgf(self, t: Array) -> Array:
        return np.where(np.abs(t) < 1, 1 / np.sinc(t), np.inf)

    def fit_scale(self, y: Array) -> Array:
        return self._fit(y, np.zeros(len(y)), np.abs(y).mean(axis=1), [0])[1]

    def fit_location(self, y: Array, scale: Array) -> Array:
        return self._fit(y, np.median(y, axis=1), scale, [1])[0]

    def fit_both(self, y: Array) -> tuple[Array, Array]:
        return self._fit(y, y.mean(axis=1), 0.55 * y.std(axis=1), [0, 1])

    def _fit(self, y: Array, centre: Array, unit: Array, free: list[int]) -> tuple[Array, Array]:
        """Return the location and scale, by Newton's method from `centre` and `unit`."""
        ones = np.ones_like(y)
        piece = Piece("exact", np.stack([(y - centre[:, None]) / unit[:, None], -ones]), ones)
        surface = Surface(Residual(self), [piece], free)
        point = surface.full(surface.find_mle(np.zeros((len(y), len(free)))))
        scale = unit * np.exp(-point[:, 0])
        return centre + scale * point[:, 1], scale
