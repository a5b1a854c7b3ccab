"""What a family of distributions provides to `lifeboot.distribution` and `lifeboot.fit`."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import Array, as_floats, describe_first
from lifeboot.errors import DataError, unknown_name
from lifeboot.families import numerical
from lifeboot.families.starting import match_moments

#: Parameter values by name. They broadcast against each other and against the data.
Params: TypeAlias = Mapping[str, Array]
Exactness: TypeAlias = Literal["closed_form", "simulated"]


@dataclass(frozen=True)
class Parameter:
    """One parameter of a family.

    Attributes
    ----------
    name : str
        The keyword that gives it.
    positive : bool
        Whether it may be any positive number; otherwise it is any real number, or any `within`.
    default : float, optional
        Its value in `lifeboot.distribution` when left out.
    edge : {"lower", "upper"}, optional
        Set when the parameter is that end of the support (a threshold).
    at_extreme : bool
        Whether this threshold is estimated by the sample's minimum or maximum. If not, the
        density vanishes at the threshold and the estimate lies strictly outside the data.
    within : (float, float), optional
        The ends of any other range.
    """

    name: str
    positive: bool = True
    default: float | None = None
    edge: Literal["lower", "upper"] | None = None
    at_extreme: bool = False
    within: tuple[float, float] | None = None

    @property
    def bounds(self) -> tuple[float, float]:
        """The ends of the parameter's range."""
        return self.within or (0.0 if self.positive else -np.inf, np.inf)


@dataclass(frozen=True)
class Target:
    """What an interval is for: a parameter, "mean", or "quantile" or "reliability" `at` a point."""

    name: str
    at: float | None = None


class Family(ABC):
    """A parametric family. It needs only `logpdf` and `logsf`; override the rest for speed.

    Callers check the input and silence NumPy's floating-point warnings. The functions of time
    accept any real `x`, and give the limiting value outside the support. In the methods for
    inference, `x` has a complete sample per row, and every parameter has shape ``(rows,)``.
    """

    name: str
    #: The name in prose, such as "Burr X".
    title: str
    parameters: tuple[Parameter, ...]
    #: The open range in which data must lie, whatever the parameters are.
    data_range: tuple[float, float] = (0.0, np.inf)

    @abstractmethod
    def logpdf(self, x: Array, params: Params) -> Array:
        """Return the log of the density."""

    @abstractmethod
    def logsf(self, x: Array, params: Params) -> Array:
        """Return the log of the survival function, accurate in the upper tail."""

    def logcdf(self, x: Array, params: Params) -> Array:
        """Return the log of the distribution function, accurate in both tails."""
        log_sf = np.minimum(self.logsf(x, params), 0)
        direct = numerical.log_complement(log_sf)
        return numerical.mend_tail(self, x, params, direct, log_sf > -numerical.SMALL, side=-1)

    def hazard(self, x: Array, params: Params) -> Array:
        """Return the hazard, which is infinite beyond the last possible lifetime."""
        log_sf = self.logsf(x, params)
        return np.where(log_sf == -np.inf, np.inf, np.exp(self.logpdf(x, params) - log_sf))

    def ppf(self, p: Array, params: Params) -> Array:
        """Return the point with probability `p` below it."""
        return self.time_at(-np.log1p(-p), params)

    def isf(self, p: Array, params: Params) -> Array:
        """Return the point with probability `p` above it."""
        return self.time_at(-np.log(p), params)

    def time_at(self, cumulative_hazard: Array, params: Params) -> Array:
        """Return the time at which the cumulative hazard reaches a value."""
        return numerical.time_at(self, cumulative_hazard, params)

    def mean(self, params: Params) -> Array:
        """Return the mean, which may be infinite."""
        first = self.ppf(np.asarray(0.0), params)
        if not np.isneginf(first).any():
            return first + numerical.mean_distance(self, first, params)
        median = self.ppf(np.asarray(0.5), params)
        above, below = (numerical.mean_distance(self, median, params, side) for side in (1, -1))
        return median + (above - below) / 2

    def residual_life(self, x: Array, params: Params) -> Array:
        """Return the mean life left at the age `x`, which is infinite if the mean is."""
        # Before any unit can have failed, the mean is a whole life's.
        start = np.maximum(x, self.ppf(np.asarray(1e-14), params))
        return start - x + numerical.mean_distance(self, start, params)

    def mode(self, params: Params) -> Array:
        """Return the point of highest density."""
        raise DataError(f"The mode of the {self.title} family is not available.")

    def rvs(self, shape: tuple[int, ...], params: Params, rng: np.random.Generator) -> Array:
        """Draw an array of variates."""
        return self.isf(1 - rng.random(shape), params)

    @property
    def bounds(self) -> dict[str, tuple[float, float]]:
        """The open range of each parameter."""
        return {parameter.name: parameter.bounds for parameter in self.parameters}

    @property
    def has_estimate(self) -> bool:
        """Whether it has an `estimate` of its own. If not, fits search from `starting_values`."""
        return type(self).estimate is not Family.estimate

    def starting_values(self, times: Array, known: Params, variant: int = 0) -> dict[str, Array]:
        """Return values of the free parameters that roughly suit each row of `times`.

        A `variant` of 1 or -1 sets out from another shape, for a search that has stalled.

        Raises
        ------
        DataError
            If no data could identify the free parameters.
        """
        return match_moments(self, times, known, variant)

    def estimate(self, x: Array, known: Params) -> dict[str, Array]:
        """Maximise the likelihood of each row over the parameters that are not `known`.

        Any subset may be known, with another value in each row: profile likelihoods rely on it.
        The result holds the estimated parameters alone, with NaN where a row has no estimate.
        """
        raise NotImplementedError

    def approach(self, x: Array, known: Params) -> dict[str, Array]:
        """Do as `estimate`, but follow a likelihood with no maximum until it has levelled off."""
        return self.estimate(x, known)

    def explain_no_estimate(self, x: Array, known: Params) -> str:
        """Say why the single row `x`, whose values are not all equal, has no estimate."""
        return "the likelihood has no finite maximum"

    def asymptotic_variance(
        self, name: str, params: Params, known: Collection[str]
    ) -> Array | None:
        """Return the limit of n·Var of an estimate, or None to use the observed information."""
        return None

    def exactness(self, target: Target, known: Collection[str]) -> Exactness | None:
        """Tell how an exact interval for `target` is obtained, if there is one."""
        return None

    def exact_limits(
        self,
        target: Target,
        x: Array,
        params: Params,
        known: Collection[str],
        tail: float,
        seed: int,
    ) -> tuple[Array, Array]:
        """Return exact lower and upper limits, each wrong with probability `tail`.

        `params` holds the estimates and the known values. Rows share one simulation from `seed`.
        """
        raise NotImplementedError

    def limits_through(
        self, target: Target, params: Params, name: str, ends: Array
    ) -> tuple[Array, Array]:
        """Turn the `ends` of an interval for one parameter into limits for a monotone target."""
        at_ends = {**params, name: ends}
        if target.name == "quantile":
            ends = self.ppf(np.asarray(target.at, dtype=float), at_ends)
        elif target.name == "reliability":
            ends = np.exp(self.logsf(np.asarray(target.at, dtype=float), at_ends))
        elif target.name == "mean":
            ends = self.mean(at_ends)
        return ends.min(axis=0), ends.max(axis=0)

    def lengthens(self, name: str) -> int:
        """Return 1 if every lifetime grows with the parameter, -1 if it shrinks, and else 0."""
        return int(name == "scale")

    def stretches(self, name: str) -> bool:
        """Tell whether the parameter only changes the unit of time, as a scale or a rate does."""
        return name == "scale" and "loc" not in self.bounds

    def has_rate(self, known: Collection[str]) -> bool:
        """Tell whether the one unknown parameter only multiplies the cumulative hazard.

        The lifetimes are then exponential on a known scale of time.
        """
        return False

    def parameter(self, name: str) -> Parameter:
        """Return the parameter called `name`."""
        for parameter in self.parameters:
            if parameter.name == name:
                return parameter
        raise unknown_name(f"{self.title} parameter", name, [p.name for p in self.parameters])

    def check_values(self, values: Mapping[str, ArrayLike]) -> dict[str, Array]:
        """Return parameter values as arrays, refusing unknown names and values out of range."""
        checked = {}
        for name, value in values.items():
            parameter = self.parameter(name)
            array = as_floats(value, name)
            low, high = parameter.bounds
            if (invalid := ~((array > low) & (array < high))).any():
                need = "positive and finite" if parameter.positive else "finite"
                if parameter.within:
                    need = f"strictly between {low:g} and {high:g}"
                raise DataError(f"{name} must be {need}, not {describe_first(array, invalid)}.")
            checked[name] = array
        return checked
