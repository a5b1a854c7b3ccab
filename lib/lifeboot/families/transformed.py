"""The two base variables, and the families that monotone maps make of them."""

# Methods are documented where they are declared.
# ruff: noqa: D102

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from lifeboot.arrays import Array, row_blocks
from lifeboot.families.base import Family, Params
from lifeboot.families.numerical import log_complement


@dataclass(frozen=True, eq=False, repr=False)
class BaseVariable:
    """A variable Z ≥ 0 with density proportional to ``exp(-z**power / power)``.

    ``Z**power / power`` is a gamma variable of shape ``1 / power``. That one fact gives both
    distributions their moments, their scale estimate and their chi-square intervals.
    """

    power: int
    log_density_at_zero: float
    logsf: Callable[[Array], Array]
    ppf: Callable[[Array], Array]
    isf: Callable[[Array], Array]
    #: The mean of exp(tZ).
    mgf: Callable[[Array], Array]
    draw: Callable[[tuple[int, ...], np.random.Generator], Array]

    def __reduce__(self) -> str:
        # The two are told apart by identity, so a copy or a pickle must give the same object back.
        return "EXPONENTIAL" if self is EXPONENTIAL else "HALF_NORMAL"

    def logpdf(self, z: Array) -> Array:
        """Return the log of the density."""
        return self.log_density_at_zero - (z if self.power == 1 else z * z / 2)

    def logcdf(self, z: Array, log_z: Array) -> Array:
        """Return log P(Z ≤ z); `log_z` takes over where `z` may have underflowed."""
        direct = log_complement(self.logsf(z))
        return np.where(z < 1e-20, log_z + self.log_density_at_zero, direct)

    def moment(self, order: Array | float) -> Array:
        """Return the mean of ``Z**order``, which is infinite for an order of -1 or less."""
        p = self.power
        log_moment = (
            order / p * np.log(p) + special.gammaln((order + 1) / p) - special.gammaln(1 / p)
        )
        return np.where(order > -1, np.exp(log_moment), np.inf)

    def scale_estimate(self, z: Array) -> Array:
        """Return the maximum likelihood scale of each row of `z`, a multiple of Z."""
        largest = z.max(axis=-1, keepdims=True)
        return largest[..., 0] * np.mean((z / largest) ** self.power, axis=-1) ** (1 / self.power)

    def scale_ratio_limits(self, n: float, tail: float, lost: float = 0) -> Array:
        """Return the lower and upper `tail` points of the estimated scale over the true one.

        `lost` observations have gone into an exponential threshold, or into a normal mean.
        """
        shape = (n - lost) / self.power
        gamma = np.array([special.gammaincinv(shape, tail), special.gammainccinv(shape, tail)])
        return (self.power * gamma / n) ** (1 / self.power)

    def expectation_rule(self, drift: Array | float = 0.0) -> tuple[Array, Array]:
        """Return nodes and log weights, along a new last axis, for a mean over this distribution.

        The tanh-sinh rule allows a singularity at 0, and a half-normal integrand that grows
        like ``exp(drift * z)``.
        """
        step = 1 / 48
        t = np.arange(-168, 169) * step
        stretch = np.pi * np.sinh(t)
        reach = (np.asarray(drift) + self.isf(np.array(1e-25)))[..., None]
        z = reach * special.expit(stretch)
        weights = step * np.pi * np.cosh(t) * z * special.expit(-stretch)
        return z, np.log(weights) + self.logpdf(z)


def _half_normal_logsf(z: Array) -> Array:
    near = np.log1p(-special.erf(z / np.sqrt(2)))
    return np.where(z < 1, near, np.log(2) + special.log_ndtr(-z))


EXPONENTIAL = BaseVariable(
    power=1,
    log_density_at_zero=0.0,
    logsf=lambda z: -z,
    ppf=lambda p: -np.log1p(-p),
    isf=lambda p: np.abs(np.log(p)),
    mgf=lambda t: np.where(t < 1, 1 / (1 - t), np.inf),
    draw=lambda shape, rng: rng.standard_exponential(shape),
)
HALF_NORMAL = BaseVariable(
    power=2,
    log_density_at_zero=0.5 * float(np.log(2 / np.pi)),
    logsf=_half_normal_logsf,
    ppf=lambda p: np.sqrt(2) * special.erfinv(p),
    isf=lambda p: np.sqrt(2) * np.abs(special.erfcinv(p)),
    mgf=lambda t: special.erfcx(-t / np.sqrt(2)),
    draw=lambda shape, rng: np.abs(rng.standard_normal(shape)),
)


class Transformed(Family):
    """The distribution of a monotone function of an exponential or half-normal variable Z.

    A subclass gives the map; probabilities, quantiles and sampling are the base variable's.
    """

    base: BaseVariable
    #: Whether the map is decreasing, which exchanges the two tails.
    reflected: bool = False

    @abstractmethod
    def from_base(self, z: Array, params: Params) -> Array:
        """Map Z to the lifetime."""

    @abstractmethod
    def to_base(self, x: Array, params: Params) -> tuple[Array, Array]:
        """Map the lifetime to Z and log Z."""

    @abstractmethod
    def estimate_block(self, x: Array, known: Params) -> dict[str, Array]:
        """Do the work of `estimate` for a block of rows small enough to stay in the cache."""

    def logcdf(self, x: Array, params: Params) -> Array:
        z, log_z = self.to_base(x, params)
        return self.base.logsf(z) if self.reflected else self.base.logcdf(z, log_z)

    def logsf(self, x: Array, params: Params) -> Array:
        z, log_z = self.to_base(x, params)
        return self.base.logcdf(z, log_z) if self.reflected else self.base.logsf(z)

    def ppf(self, p: Array, params: Params) -> Array:
        return self.from_base(self.base.isf(p) if self.reflected else self.base.ppf(p), params)

    def isf(self, p: Array, params: Params) -> Array:
        return self.from_base(self.base.ppf(p) if self.reflected else self.base.isf(p), params)

    def rvs(self, shape: tuple[int, ...], params: Params, rng: np.random.Generator) -> Array:
        return self.from_base(self.base.draw(shape, rng), params)

    def estimate(self, x: Array, known: Params) -> dict[str, Array]:
        found = self._in_blocks(self.estimate_block, x, known)
        inside = [(self.bounds[name][0] < v) & (v < np.inf) for name, v in found.items()]
        valid = np.logical_and.reduce(inside)
        return {name: np.where(valid, values, np.nan) for name, values in found.items()}

    def _in_blocks(
        self, fit: Callable[[Array, Params], Params], x: Array, known: Params
    ) -> dict[str, Array]:
        found = {name: np.empty(len(x)) for name in self.bounds if name not in known}
        given = {name: np.broadcast_to(value, len(x)) for name, value in known.items()}
        for rows in row_blocks(*x.shape) if found else ():
            block = fit(x[rows], {name: value[rows] for name, value in given.items()})
            for name, values in found.items():
                values[rows] = block[name]
        return found


def log_ratio(x: Array, origin: Array) -> Array:
    """Return log(x / origin), which is -inf for x ≤ 0, even where the ratio would overflow."""
    logs = np.log(x / origin)
    if logs.size and not (logs.min() > -700 and logs.max() < 700):
        return np.where(np.abs(logs) < 700, logs, np.log(np.maximum(x, 0)) - np.log(origin))
    return logs


def times(factor: Array | float, value: Array) -> Array:
    """Multiply, letting a zero `factor` win over an infinite `value`."""
    return np.where(factor == 0, 0.0, factor * value)
