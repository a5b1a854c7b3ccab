"""The distribution of a location-scale family's standardised value, with any reflection applied."""

from dataclasses import dataclass

import numpy as np

from lifeboot.arrays import Array, Derivatives
from lifeboot.families.standard import Log, Smooth, Standard
from lifeboot.families.transformed import EXPONENTIAL


@dataclass(frozen=True)
class Residual:
    """The distribution of ``(y - location) / sigma``, where y is the lifetime or its logarithm.

    It is the standard variable W, or -W in a reflected family, so it always rises with the
    lifetime.
    """

    standard: Standard
    reflected: bool = False

    @property
    def is_smooth(self) -> bool:
        """Whether it has no threshold, and brings its derivatives."""
        return isinstance(self.standard, Smooth)

    def is_exponential(self, kind: type[Standard]) -> bool:
        """Tell whether it is `kind` of an exponential variable, which gives closed forms."""
        plain = self.standard.base is EXPONENTIAL and not self.reflected
        return plain and isinstance(self.standard, kind)

    @property
    def is_extreme_value(self) -> bool:
        """Whether it is the distribution behind the Weibull family."""
        return self.is_exponential(Log)

    def logpdf(self, z: Array) -> Array:
        """Return the log of the density."""
        return self.standard.logpdf(-z if self.reflected else z, 0.0)

    def logsf(self, z: Array) -> Array:
        """Return the log of the survival function."""
        base = self.standard.base
        if self.reflected:
            return base.logcdf(*self.standard.to_base(-z))
        return base.logsf(self.standard.to_base(z)[0])

    def ppf(self, p: Array | float) -> Array:
        """Return the point with probability `p` below it."""
        base, p = self.standard.base, np.asarray(p)
        w = self.standard.from_base(base.isf(p) if self.reflected else base.ppf(p))
        return -w if self.reflected else w

    def mean_point(self, sigma: Array, on_logs: bool) -> Array:
        """Return the residual at which the mean lifetime lies: infinite if there is no mean."""
        sign = -1.0 if self.reflected else 1.0
        if on_logs:
            return np.log(self.standard.mgf(sign * sigma)) / sigma
        return np.full_like(sigma, sign * self.standard.mean())

    def derivatives(self, kind: str, z: Array) -> Derivatives:
        """Return the log-likelihood of an "exact", "right" or "left" value, and two derivatives."""
        variable = self.standard
        assert isinstance(variable, Smooth)
        if kind == "exact":
            function = variable.density
        else:
            function = (
                variable.survival if (kind == "right") != self.reflected else variable.failure
            )
        if not self.reflected:
            return function(z)
        value, first, second = function(-z)
        return value, -first, second
