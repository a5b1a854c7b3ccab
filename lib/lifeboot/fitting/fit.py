"""`fit`: one distribution for one sample, or for each of a batch."""

from functools import cached_property, reduce
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import Array, Mask, Seed, Value, as_floats, unwrap
from lifeboot.errors import DataError, Message, warn
from lifeboot.families import Distribution, Family, FamilyLike, get_family
from lifeboot.fitting import checks
from lifeboot.fitting.intervals.choose import Request
from lifeboot.fitting.intervals.one_parameter import is_ordered, zero_failure_limit
from lifeboot.fitting.likelihood import Likelihood, Observations, find_maximum
from lifeboot.fitting.model import Model
from lifeboot.fitting.rounding import rounding_caution
from lifeboot.fitting.targets import Target
from lifeboot.interval import Interval, Side
from lifeboot.samples import Sample, Sourced

if TYPE_CHECKING:
    from lifeboot.decisions import Forecast


def fit(data: ArrayLike | Sample | Sourced, family: FamilyLike, **known: ArrayLike) -> "Fit":
    """Fit a family by maximum likelihood.

    Parameters
    ----------
    data : array_like, Censored, Grouped, Lifetimes or Reading
        One sample, or a batch with a sample in each row. A batch gives arrays of results.
        A DataFrame with headers must have one column, which is taken as one sample.
    family : str, Family or scipy distribution
        One of `family_names`, or anything else that `family` takes or returns.
    **known : float
        Parameters to hold fixed, such as ``loc=0``.

    Returns
    -------
    Fit

    Raises
    ------
    DataError
        If the input is invalid, or a single sample has no estimate. In a batch, a row with no
        estimate is NaN, and is counted in `Fit.n_unfitted`.

    Warns
    -----
    ResultWarning
        If one sample's times seem to be rounded, coarsely enough to matter. See `rounded`.

    Notes
    -----
    A sample without a failure is fitted if only its scale is unknown. The estimate is then
    infinite, and an interval has a lower limit alone.

    Examples
    --------
    >>> import lifeboot as lb
    >>> fit = lb.fit([3, 5, 7, 18, 43, 85, 91, 98, 100, 130, 230, 487], "exponential", loc=0)
    >>> round(fit.params["scale"], 2)
    108.08
    >>> fit.interval("scale")
    <95% exact interval: 65.8976 to 209.174>
    """
    fitted = Fit(data, get_family(family), known)
    if not fitted._batch and (caution := rounding_caution(fitted.data, fitted.maximum)):
        fitted._notes = (caution,)
        warn(caution)
    return fitted


class Fit(Model):
    """A family fitted by `fit`.

    Attributes
    ----------
    family : str
        The family's name. `model_family` is the family itself.
    n : int
        Units in a sample.
    params : dict
        Every parameter's value, estimated or known.
    known : dict
        The parameters that were held fixed.
    free : tuple of str
        The names of those that were estimated.
    n_unfitted, failures : int
        Samples of a batch that have no estimate.
    """

    def __init__(
        self, data: ArrayLike | Sample | Sourced, family: Family, known: dict[str, ArrayLike]
    ) -> None:
        sample = checks.as_data(data)
        as_given = Observations.of(sample)
        values = checks.known_values(family, known, len(as_given))
        allowed = checks.possible_rows(sample, Likelihood(family, as_given, values))
        likelihood = Likelihood(family, checks.written_out(as_given), values)
        super().__init__(sample, family, likelihood, find_maximum(likelihood, allowed))
        self.known, self.free = dict(known), tuple(p.name for p in likelihood.free)
        self.params = {name: self._spread(value) for name, value in self.maximum.params.items()}
        #: The rows that have no failure, and so no estimate, but do have a lower bound.
        self._unfailed = allowed & (likelihood.data.failure_count == 0) & is_ordered(likelihood)
        self._no_failures = not self._batch and bool(self._unfailed[0])
        if self._no_failures:
            self.n_unfitted = self.failures = 0
            self.params |= {name: float(value[0]) for name, value in values.items()}
            self.params[self.free[0]] = self._without_failures(self._target(self.free[0]))
        elif self.failures and not self._batch:
            with np.errstate(all="ignore"):
                cause = checks.why_no_estimate(likelihood)
            raise DataError(f"No {family.title} estimate exists: {cause}.")
        if self.failures and likelihood.data.low.shape[1] == 1:
            warn(
                "Each row of a 2-D array is fitted as a sample, and these have one value each. "
                "If the column is one sample, flatten it."
            )

    @cached_property
    def loglik(self) -> Value:
        """The maximised log-likelihood."""
        return 0.0 if self._no_failures else super().loglik

    @property
    def distribution(self) -> Distribution:
        """The fitted distribution."""
        return Distribution(self.model_family, self.params)

    def log_likelihood(self, **params: ArrayLike) -> Value:
        """Return the log-likelihood at other values of the parameters: -inf outside their ranges.

        Those left out keep their fitted values. Arrays broadcast, and for a batch their last axis
        runs over the samples.
        """
        values = {name: np.asarray(value) for name, value in self.params.items()}
        values |= {self.model_family.parameter(k).name: as_floats(v, k) for k, v in params.items()}
        ranges = self.model_family.bounds
        inside = [(ranges[name][0] < v) & (v < ranges[name][1]) for name, v in values.items()]
        trials = {name: v if self._batch else v[..., None] for name, v in values.items()}
        with np.errstate(all="ignore"):
            heights = self.likelihood(trials)
        heights = heights if self._batch else heights[..., 0]
        return unwrap(np.where(reduce(np.logical_and, inside), heights, -np.inf))

    def refit(self, samples: Sample) -> Self:
        """Fit the same family, with the same known parameters, to other samples."""
        return type(self)(samples, self.model_family, self.known)

    def plot(self, **options: Any) -> Any:
        """Draw it on probability paper, with the options of `lifeboot.display.plot_fit`."""
        from lifeboot.display import plot_fit

        return plot_fit(self, **options)

    def prediction_interval(
        self,
        level: float = 0.95,
        *,
        side: Side = "two-sided",
        design: str | None = None,
        draws: int | None = None,
    ) -> Interval:
        """Return limits for the life of one new unit.

        They are exact for a complete or type II sample from a location-scale family, perhaps of
        log time. The arguments are those of `interval` and `forecast`.
        """
        from lifeboot.decisions.predict import prediction_interval

        return prediction_interval(self, level, side, design, draws)

    def forecast(
        self,
        horizon: float,
        *,
        ages: ArrayLike | None = None,
        counts: ArrayLike | None = None,
        rng: Seed = None,
        design: str | None = None,
        draws: int | None = None,
    ) -> "Forecast":
        """Predict how many of the survivors will fail, if each runs for a further `horizon`.

        Parameters
        ----------
        horizon : float
            In the unit of the lifetimes.
        ages, counts : array_like, optional
            Other units to forecast for, in place of the sample's survivors. A new unit has age 0.
        rng : int or numpy.random.Generator, optional
            Seeds the simulated counts. Left out, the seed is fixed.
        design : str, optional
            As for `interval`.
        draws : int, optional
            The parameter values that are averaged over: by default 16,384, or 512 for each row of
            a batch.

        Examples
        --------
        >>> import lifeboot as lb
        >>> fans = lb.dataset("fans")
        >>> forecast = lb.fit(lb.Censored(fans.hours, fans.failed), "weibull").forecast(2000)
        >>> round(forecast.expected, 1), forecast.interval()
        (4.1, <95% predictive interval: 0 to 10>)
        """
        from lifeboot.decisions import Forecast

        return Forecast(self, horizon, ages, counts, rng, design, draws)

    @property
    def _title(self) -> str:
        return f"{self.model_family.title} fit"

    def _without_failures(self, target: Target) -> float:
        """Return a target's value as lives lengthen without end."""
        if not target.parameter:
            return target.bounds[target.kind != "hazard"]
        if target.name in self.known:
            return float(self.likelihood.known[target.name][0])
        return target.bounds[self.model_family.lengthens(target.name) > 0]

    def _estimate(self, target: Target) -> Value:
        return self._without_failures(target) if self._no_failures else super()._estimate(target)

    def _methods(self, request: Request) -> tuple[str, ...]:
        if not self._no_failures:
            return super()._methods(request)
        return ("exact", "chi_square") if self.model_family.has_rate(self.known) else ("exact",)

    def _limits(
        self, request: Request, method: str | None, tail: float, *options: Any
    ) -> tuple[Array, Mask, list[str], list[Message]]:
        limits, fell_back, methods, notes = super()._limits(request, method, tail, *options)
        if (rows := self._unfailed).any() and method in (None, "exact", "chi_square"):
            target, end = request.target, self._without_failures(request.target)
            bound = zero_failure_limit(self.likelihood.take(rows), target, tail)
            limits[:, rows] = np.sort([bound, 0 * bound + end], axis=0)
            where = f" in {rows.sum()} samples" if self._batch else ""
            one = "a lower" if end > target.bounds[0] else "an upper"
            cause = f"No unit failed, so there is {one} limit alone{where}."
            notes.append(Message(cause, kind="no_failures"))
        return limits, fell_back, methods, notes
