"""Standard variables W made from a base variable Z, and the fit of ``loc + scale * W``."""

# Methods are documented where they are declared.
# ruff: noqa: D102

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import comb
from typing import ClassVar

import numpy as np
from scipy import special

from lifeboot.arrays import Array, Derivatives, Rows
from lifeboot.errors import DataError
from lifeboot.families.solvers import falling_root
from lifeboot.families.transformed import BaseVariable, times

#: By the base variable's power: the variance of the log of the gamma variable behind it.
_TRIGAMMA = {1: np.pi**2 / 6, 2: np.pi**2 / 2}


@dataclass(frozen=True)
class Standard(ABC):
    """An increasing function W of a base variable Z: the standard member of a family.

    The fitting methods take a sample per row, and return NaN where there is no estimate.
    """

    base: BaseVariable
    #: Whether its fits are quick enough to simulate the distribution of a pivot.
    quick_to_fit: ClassVar[bool] = True

    @abstractmethod
    def from_base(self, z: Array) -> Array:
        """Map Z to W."""

    @abstractmethod
    def to_base(self, w: Array) -> tuple[Array, Array]:
        """Map W to Z and log Z; below the support Z is 0."""

    @abstractmethod
    def logpdf(self, w: Array, tilt: Array | float) -> Array:
        """Return the log density less ``tilt * w``, which is its form on a logarithmic axis."""

    @abstractmethod
    def mode(self, tilt: Array | float) -> Array:
        """Return the point where `logpdf` is highest."""

    @abstractmethod
    def mean(self) -> float:
        """Return the mean of W."""

    @abstractmethod
    def mgf(self, t: Array) -> Array:
        """Return the mean of exp(tW)."""

    @abstractmethod
    def fit_scale(self, y: Array) -> Array:
        """Estimate the scale when the location is 0."""

    @abstractmethod
    def fit_location(self, y: Array, scale: Array) -> Array:
        """Estimate the location when the scale is known and each row's minimum is 0."""

    @abstractmethod
    def fit_both(self, y: Array) -> tuple[Array, Array]:
        """Estimate location and scale when each row's minimum is 0."""


class Smooth(Standard):
    """A standard variable on the whole line, whose log-concave density brings two derivatives.

    Each method below returns a logarithm at finite `w`, then its first and second derivatives.
    """

    @abstractmethod
    def density(self, w: Array) -> Derivatives:
        """Differentiate the log of the density."""

    def survival(self, w: Array) -> Derivatives:
        """Differentiate the log of the survival function."""
        return self._tail(w, self.base.logsf(self.to_base(w)[0]), -1.0)

    def failure(self, w: Array) -> Derivatives:
        """Differentiate the log of the distribution function."""
        return self._tail(w, self.base.logcdf(*self.to_base(w)), 1.0)

    def _tail(self, w: Array, log_tail: Array, sign: float) -> Derivatives:
        log_density, slope, _ = self.density(w)
        first = sign * np.exp(log_density - log_tail)
        return log_tail, first, times(first, slope - first)


class Plain(Standard):
    """W = Z. The location is a threshold, estimated by the minimum."""

    def from_base(self, z: Array) -> Array:
        return z

    def to_base(self, w: Array) -> tuple[Array, Array]:
        z = np.maximum(w, 0)
        return z, np.log(z)

    def logpdf(self, w: Array, tilt: Array | float) -> Array:
        p = self.base.power
        inside = self.base.log_density_at_zero - times(w ** (p - 1) / p + tilt, w)
        return np.where(w < 0, -np.inf, inside)

    def mode(self, tilt: Array | float) -> Array:
        if self.base.power == 1:
            return np.where(tilt < -1, np.inf, 0.0)
        return np.maximum(-tilt, 0.0)

    def mean(self) -> float:
        return float(self.base.moment(1))

    def mgf(self, t: Array) -> Array:
        return self.base.mgf(t)

    def fit_scale(self, y: Array) -> Array:
        return np.where(y.min(axis=1) >= 0, self.base.scale_estimate(y), np.nan)

    def fit_location(self, y: Array, scale: Array) -> Array:
        return np.zeros(len(y))

    def fit_both(self, y: Array) -> tuple[Array, Array]:
        return np.zeros(len(y)), self.base.scale_estimate(y)


class Log(Smooth):
    """W = log Z, which ranges over the whole line: the extreme value distributions."""

    def density(self, w: Array) -> Derivatives:
        if self.base.power == 1:
            bend = -np.exp(w)
            return w + bend, 1 + bend, bend
        square = np.exp(2 * w)
        return w - square / 2 + self.base.log_density_at_zero, 1 - square, -2 * square

    def survival(self, w: Array) -> Derivatives:
        if self.base.power == 1:
            log_survival = -np.exp(w)
            return log_survival, log_survival, log_survival
        return super().survival(w)

    def from_base(self, z: Array) -> Array:
        return np.log(z)

    def to_base(self, w: Array) -> tuple[Array, Array]:
        return np.exp(w), w

    def logpdf(self, w: Array, tilt: Array | float) -> Array:
        return np.where(w == np.inf, -np.inf, times(1 - tilt, w) + self.base.logpdf(np.exp(w)))

    def mode(self, tilt: Array | float) -> Array:
        return np.log1p(-np.minimum(tilt, 1.0)) / self.base.power

    def mean(self) -> float:
        p = self.base.power
        return float(np.log(p) + special.digamma(1 / p)) / p

    def mgf(self, t: Array) -> Array:
        return self.base.moment(t)

    def fit_scale(self, y: Array) -> Array:
        p = self.base.power
        unit = np.abs(y).max(axis=1)
        y = y / unit[:, None]

        def score(log_rate: Array, rows: Rows) -> tuple[Array, Array]:
            w = np.exp(log_rate)[:, None] * y[rows]
            excess = np.expm1(p * w)
            total = np.vecdot(w, excess)
            return -np.log(total / y.shape[1]), -1 - p * np.vecdot(w * w, excess + 1) / total

        return unit * np.exp(-falling_root(score, -0.5 * np.log(p * np.mean(y * y, axis=1))))

    def fit_location(self, y: Array, scale: Array) -> Array:
        rate, top = self.base.power / scale, y.max(axis=1)
        return top + np.log(np.exp(rate[:, None] * (y - top[:, None])).mean(axis=1)) / rate

    def fit_both(self, y: Array) -> tuple[Array, Array]:
        unit = y.max(axis=1)
        y = y / unit[:, None] - 1
        location, scale = self.fit_from_last(y, y.mean(axis=1), y.shape[1])
        return unit * (1 + location), unit * scale

    def fit_from_last(
        self, y: Array, centre: Array, failures: Array | int, counts: Array | None = None
    ) -> tuple[Array, Array]:
        """Estimate location and scale when each row's maximum is 0, so that nothing overflows.

        The location has a closed form given the scale, which leaves one equation. With the
        exponential base, values may be right-censored: `centre` is the mean of the failures.
        """
        p, squares = self.base.power, y * y

        def exposures(rate: Array, rows: Rows) -> Array:
            weights = rate[:, None] * y[rows]
            np.exp(weights, out=weights)
            return weights if counts is None else weights * counts[rows]

        def profile_score(log_rate: Array, rows: Rows) -> tuple[Array, Array]:
            # At the estimate, the scale is a weighted mean of the sample less the `centre`.
            rate = np.exp(log_rate)
            weights = exposures(rate, rows)
            total = np.einsum("ij->i", weights)
            weighted = np.vecdot(weights, y[rows]) / total
            variance = np.vecdot(weights, squares[rows]) / total - weighted**2
            excess = np.maximum(weighted - centre[rows], 1e-300)
            return -np.log(rate * excess / p), -1 - np.minimum(rate * variance / excess, 100)

        # Start from the moments, but with a scale below the distance from the centre to the end.
        size = y.shape[1]
        variance = np.einsum("ij->i", squares) / size - (np.einsum("ij->i", y) / size) ** 2
        by_moments = np.sqrt(_TRIGAMMA[p] / variance) * np.sqrt(
            failures / size if counts is None else 1
        )
        rate = np.exp(falling_root(profile_score, np.log(np.fmax(by_moments, -p / centre))))
        total = np.einsum("ij->i", exposures(rate, slice(None)))
        return np.log(total / failures) / rate, p / rate


class Root(Standard):
    """W = √(2Z): the Rayleigh distributions. The density vanishes at the threshold."""

    def from_base(self, z: Array) -> Array:
        return np.sqrt(2 * z)

    def to_base(self, w: Array) -> tuple[Array, Array]:
        w = np.maximum(w, 0)
        return w * w / 2, 2 * np.log(w) - np.log(2)

    def logpdf(self, w: Array, tilt: Array | float) -> Array:
        inside = np.log(w) + self.base.logpdf(w * w / 2) - tilt * w
        return np.where((w <= 0) | (w == np.inf), -np.inf, inside)

    def mode(self, tilt: Array | float) -> Array:
        if np.any(tilt):
            raise DataError(
                "The mode of a Rayleigh distribution on a logarithmic axis is not available."
            )
        p = self.base.power
        return np.asarray(2 ** ((p - 1) / (2 * p)))

    def mean(self) -> float:
        return float(np.sqrt(2) * self.base.moment(0.5))

    def mgf(self, t: Array) -> Array:
        z, log_weights = self.base.expectation_rule(2 * np.maximum(t, 0) ** (2 / self.base.power))
        return np.exp(log_weights + t[..., None] * np.sqrt(2 * z)).sum(axis=-1)

    def fit_scale(self, y: Array) -> Array:
        unit = y.max(axis=1)
        scale = unit * np.sqrt(self.base.scale_estimate((y / unit[:, None]) ** 2 / 2))
        return np.where(y.min(axis=1) > 0, scale, np.nan)

    def fit_location(self, y: Array, scale: Array) -> Array:
        unit = np.maximum(y.max(axis=1), scale)
        return -unit * self._fit(y / unit[:, None], scale / unit)[0]

    def fit_both(self, y: Array) -> tuple[Array, Array]:
        unit = y.max(axis=1)
        gap, scale = self._fit(y / unit[:, None], None)
        return -unit * gap, unit * scale

    def _fit(self, y: Array, scale: Array | None) -> tuple[Array, Array]:
        """Return the gap from the threshold up to the minimum, and the best scale for that gap."""
        p, n = self.base.power, y.shape[1]
        powers = [np.ones_like(y), y] if p == 1 else [np.ones_like(y), y, y * y, y * y * y]
        moments = [np.ones(len(y)), *(np.vecdot(power, y) / n for power in powers)]

        def moment(order: int, gap: Array, rows: Rows) -> Array:
            # The mean of (y + gap)**order is a polynomial in the gap: no pass over the data.
            total = np.ones_like(gap)
            for j in range(1, order + 1):
                total = total * gap + comb(order, j) * moments[j][rows]
            return total

        def score(log_gap: Array, rows: Rows) -> tuple[Array, Array]:
            # The log of the ratio of the two terms in the location's score.
            gap = np.exp(log_gap)
            inverse = y[rows] + gap[:, None]
            np.reciprocal(inverse, out=inverse)
            push, pull = inverse.sum(axis=1), moment(2 * p - 1, gap, rows)
            slope = -np.vecdot(inverse, inverse) / push
            slope -= (2 * p - 1) * moment(2 * p - 2, gap, rows) / pull
            if scale is None:
                spread = moment(2 * p, gap, rows)
                log_spread, slope = np.log(spread), slope + 2 * p * pull / spread
            else:
                log_spread = p * (np.log(2) + 2 * np.log(scale[rows]))
            return np.log(push / (2 * n * pull)) + log_spread, gap * slope

        start = 0.8 * moments[1] / np.sqrt(n) if scale is None else scale / np.sqrt(n)
        gap = np.exp(falling_root(score, np.log(start)))
        return gap, moment(2 * p, gap, slice(None)) ** (0.5 / p) / np.sqrt(2)
