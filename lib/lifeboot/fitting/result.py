"""`fit`, and the fitted model that it returns."""

from functools import cached_property
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import Array, Seed, Value, as_generator
from lifeboot.errors import DataError, warn
from lifeboot.families import Distribution, Family, get_family
from lifeboot.families.base import Exactness
from lifeboot.fitting.condensed import condense
from lifeboot.fitting.likelihood import Complete, Inspected, Likelihood, select
from lifeboot.fitting.maximise import maximise
from lifeboot.fitting.problem import (
    Data,
    as_data,
    known_values,
    likelihood_of,
    no_estimate,
    possible_rows,
    table_of,
)
from lifeboot.fitting.profile import likelihood_limits
from lifeboot.fitting.resampled import bootstrap_fit
from lifeboot.fitting.targets import Quantity
from lifeboot.fitting.wald import wald_limits
from lifeboot.interval import Interval, Side, make_interval, tail_area
from lifeboot.resampling import RULES
from lifeboot.samples import Censored, Grouped, Sourced

#: Above this sample size the default is the likelihood-ratio interval, not a simulated exact one.
LARGEST_SIMULATED = 300
#: With fewer failures than this, a recommended interval that is only approximate says so.
_FEW_FAILURES = 5
#: A quantity is near a threshold if its other error is less than this multiple of the threshold's.
_NEAR_THRESHOLD = 2.5


def fit(
    data: ArrayLike | Censored | Grouped | Sourced, family: str | Family, **known: ArrayLike
) -> "Fit":
    """Fit a family by maximum likelihood.

    Parameters
    ----------
    data : array_like, Censored, Grouped or Reading
        One sample, or a batch with a sample in each row. A batch gives arrays of results.
        A DataFrame with headers must have one column, which is taken as one sample.
    family : str
        One of `family_names`.
    **known : float
        Parameters to hold fixed, such as ``loc=0``.

    Returns
    -------
    Fit

    Raises
    ------
    DataError
        If the input is invalid, or a single sample has no estimate. In a batch, a row with no
        estimate is NaN, and is counted in `Fit.failures`.

    Examples
    --------
    >>> import lifeboot as lb
    >>> fit = lb.fit([3, 5, 7, 18, 43, 85, 91, 98, 100, 130, 230, 487], "exponential", loc=0)
    >>> round(fit.params["scale"], 2)
    108.08
    >>> fit.interval("scale")
    <95% exact interval: 65.8976 to 209.174>
    """
    return Fit(data, get_family(family), known)


class Fit:
    """A family fitted by `fit`.

    Attributes
    ----------
    family : str
        The family's name.
    data : numpy.ndarray, Censored or Grouped
        The data.
    n : int
        Units in a sample.
    params : dict
        Every parameter's value, estimated or known.
    known : dict
        The parameters that were held fixed.
    free : tuple of str
        The names of those that were estimated.
    failures : int
        Samples of a batch that have no estimate.
    """

    def __init__(
        self,
        data: ArrayLike | Censored | Grouped | Sourced,
        family: Family,
        known: dict[str, ArrayLike],
    ) -> None:
        self.data: Data = as_data(data)
        self._family = family
        self._batch = table_of(self.data).ndim == 2
        likelihood = likelihood_of(self.data, family)
        self._known = known_values(family, known, len(likelihood))
        self._free = tuple(p for p in family.parameters if p.name not in known)

        # Only the rows that have an estimate are kept; `_spread` puts results back in place.
        self._fitted = possible_rows(self.data, family, self._known)
        self._params = {parameter.name: np.empty(0) for parameter in family.parameters}
        if self._fitted.any():
            part = likelihood if self._fitted.all() else likelihood.take(self._fitted)
            with np.errstate(all="ignore"):
                found = maximise(part, select(self._known, self._fitted))
            finite = np.isfinite(list(found.values())).all(axis=0)
            self._fitted[self._fitted] = finite
            self._params = {name: found[name][finite] for name in self._params}
        self.failures = int((~self._fitted).sum())
        if self.failures and not self._batch:
            with np.errstate(all="ignore"):
                raise no_estimate(likelihood, self._known)
        self._likelihood = likelihood.take(self._fitted) if self.failures else likelihood

        self.family = family.name
        self.n = self.data.shape[-1] if isinstance(self.data, np.ndarray) else self.data.n
        self.params = {name: self._spread(value) for name, value in self._params.items()}
        self.known = dict(known)
        self.free = tuple(parameter.name for parameter in self._free)
        if self.failures and likelihood.table.shape[1] == 1:
            warn(
                "Each row of a 2-D array is fitted as a sample, and these have one value each. "
                "If the column is one sample, flatten it."
            )

    @cached_property
    def loglik(self) -> Value:
        """The maximised log-likelihood."""
        with np.errstate(all="ignore"):
            return self._spread(self._likelihood(self._params) if self._fitted.any() else [])

    @property
    def aic(self) -> Value:
        """Akaike's criterion: among fits to the same data, smaller is better."""
        return 2 * len(self.free) - 2 * self.loglik

    @property
    def distribution(self) -> Distribution:
        """The fitted distribution."""
        return Distribution(self._family, self.params)

    def estimate(self, target: str, at: float | None = None) -> Value:
        """Return the estimate of a target, named as for `interval`."""
        quantity = Quantity.named(self._family, self._known, target, at)
        with np.errstate(all="ignore"):
            return self._spread(quantity.value(self._params))

    def methods(self, target: str, at: float | None = None) -> tuple[str, ...]:
        """Return the interval methods that apply to a target, the recommended one first."""
        quantity = self._unknown_quantity(target, at)
        names = ["likelihood"]
        if exactness := self._exactness(quantity):
            names.insert(0 if self._recommends(exactness) else 1, "exact")
        # No resample passes the sample's extreme, and its law is far from normal.
        if quantity.parameter and quantity.parameter.at_extreme:
            return tuple(names)
        positive = quantity.bounds[0] == 0
        if positive:
            names.append("log_log" if target == "reliability" else "log_wald")
        return (*names, "wald", *(rule for rule in RULES if positive or rule != "box_cox"))

    def interval(
        self,
        target: str,
        method: str | None = None,
        level: float = 0.95,
        *,
        at: float | None = None,
        side: Side = "two-sided",
        rng: Seed = None,
        n_resamples: int = 1999,
        parametric: bool = False,
    ) -> Interval:
        """Return a confidence interval.

        Parameters
        ----------
        target : str
            A parameter's name, "mean", "quantile" or "reliability".
        method : str, optional
            "exact", "likelihood", "wald", "log_wald" ("log_log" for a reliability) or a bootstrap
            rule such as "bca"; see `methods`. The default is exact where the sample is complete
            and an exact interval exists, unless it needs simulation and n is above 300. Otherwise
            it is the likelihood-ratio interval.
        level : float
            The confidence level.
        at : float, optional
            For a quantile, the share failed (0.1 for the B10 life); for a reliability, the time.
        side : {"two-sided", "lower", "upper"}
            Both limits, or one confidence bound.
        rng : int or numpy.random.Generator, optional
            Seeds a bootstrap or a simulated pivot. Left out, a pivot has a fixed seed, so that an
            exact interval is the same every time.
        n_resamples : int
            Resamples, for a bootstrap rule.
        parametric : bool
            Whether a bootstrap draws from the fitted distribution instead of the data.

        Returns
        -------
        Interval
        """
        tail = tail_area(level, side)
        if not isinstance(method, str | None):
            raise DataError(
                f"method must be a name, not {method!r}. Give a level as level=VALUE, and the "
                "share or time of a quantile or reliability as at=VALUE."
            )
        quantity = self._unknown_quantity(target, at)
        choices = self.methods(target, at)
        note = self._remark_on_default(quantity, choices[0]) if method is None else ""
        method = choices[0] if method is None else method
        if method not in choices:
            raise DataError(
                f"Method {method!r} does not apply to the {target} in this {self._family.title} "
                f"fit. Choose from: {', '.join(choices)}."
            )
        if method != "exact" and not self._batch and self._rests_on_threshold(quantity):
            remedy = ' Use the method "exact".' if "exact" in choices else ""
            warn(
                f"This {target} rests largely on the estimated threshold, so its {method} "
                f"interval covers less often than its level.{remedy}"
            )
        if method in RULES:
            if not self._batch and np.isinf(self.estimate(target, at)):
                raise DataError(
                    f"There is no {method} interval for the {target}: its estimate is infinite. "
                    'The method "likelihood" may still give one limit.'
                )
            replicates = bootstrap_fit(
                self.data,
                self._known,
                quantity,
                batch=self._batch,
                parametric=parametric,
                n_resamples=n_resamples,
                rng=rng,
            )
            return replicates.interval(method, level, side=side, bounds=quantity.bounds)

        limits: tuple[Array, Array] = np.empty(0), np.empty(0)
        if self._fitted.any():
            with np.errstate(all="ignore"):
                limits = self._limits(quantity, method, tail, rng)
        low, high = (self._spread(limit) for limit in limits)
        interval = make_interval(low, high, method, level, side, bounds=quantity.bounds, note=note)
        if not self._batch:
            self._check(interval, quantity)
        return interval

    @cached_property
    def _condensed(self) -> Likelihood:
        return condense(self._likelihood)

    def _limits(
        self, quantity: Quantity, method: str, tail: float, rng: Seed
    ) -> tuple[Array, Array]:
        likelihood, params = self._likelihood, self._params
        if method == "likelihood":
            return likelihood_limits(self._condensed, self._free, params, quantity, tail)
        if method != "exact":
            on_log_scale = method != "wald"
            return wald_limits(self._condensed, self._free, params, quantity, tail, on_log_scale)
        if isinstance(self.data, Grouped):
            from lifeboot.grouped import exact_scale_limits

            known = {name: value[0] for name, value in self._known.items()}
            counts = likelihood.table.astype(np.int64)
            return exact_scale_limits(self._family, self.data.times, counts, known, tail)
        return self._family.exact_limits(
            quantity.target, likelihood.table, params, self._known.keys(), tail, _pivot_seed(rng)
        )

    def _exactness(self, quantity: Quantity) -> Exactness | None:
        if isinstance(self._likelihood, Complete):
            return self._family.exactness(quantity.target, self._known.keys())
        if isinstance(self._likelihood, Inspected) and self.free == (quantity.target.name,):
            shared = all(np.ptp(value) == 0 for value in self._known.values())
            return "closed_form" if shared and self.free == ("scale",) else None
        return None

    def _recommends(self, exactness: Exactness) -> bool:
        # Counts are discrete, which makes their exact interval longer than it need be.
        complete = isinstance(self._likelihood, Complete)
        return complete and (exactness == "closed_form" or self.n <= LARGEST_SIMULATED)

    def _remark_on_default(self, quantity: Quantity, method: str) -> str:
        if method == "exact":
            return ""
        if self._exactness(quantity) == "simulated":
            return (
                f"Above n = {LARGEST_SIMULATED} the default is the likelihood-ratio interval, "
                "which by then is close to the simulated exact one and much quicker"
            )
        if not self._batch and (count := self._likelihood.failure_count()[0]) < _FEW_FAILURES:
            return f"With so few failures ({count:g}), its level is only a rough guide"
        return ""

    def _rests_on_threshold(self, quantity: Quantity) -> bool:
        """Tell whether much of a quantity's error is that of a threshold set by one extreme value.

        That error is of order 1/n and one-sided, which no normal or chi-square law describes.
        The rest is of order H/√r, where H is the hazard accumulated from the threshold.
        """
        threshold = next((parameter for parameter in self._free if parameter.at_extreme), None)
        name, at = quantity.target.name, quantity.target.at
        if at is None or threshold is None or len(self._free) == 1:
            return False
        lower = threshold.edge == "lower"
        if self.params[threshold.name] != self._likelihood.span()[0 if lower else 1][0]:
            return False
        failed = at if name == "quantile" else self.distribution.cdf(at)
        nearer = failed if lower else 1 - failed
        hazard = _NEAR_THRESHOLD * np.sqrt(self._likelihood.failure_count()[0]) / self.n
        return bool(nearer < -np.expm1(-hazard))

    def _check(self, interval: Interval, quantity: Quantity) -> None:
        """Refuse a single interval that failed, and warn of one that says little."""
        name, estimate = quantity.target.name, self.estimate(*vars(quantity.target).values())
        if interval.failures:
            cause = (
                f"its estimate, {estimate:g}, is at the end of its range"
                if estimate in quantity.bounds
                else "the likelihood is too flat or too irregular near its maximum"
            )
            raise DataError(f"There is no {interval.method} interval for the {name}: {cause}.")
        if interval.low < quantity.bounds[0]:
            warn(
                f"The {interval.method} interval for the {name} reaches below zero, so its normal "
                "approximation is poor here. Leave method out to get the recommended interval."
            )

    def _unknown_quantity(self, target: str, at: float | None) -> Quantity:
        quantity = Quantity.named(self._family, self._known, target, at)
        if target in self._known:
            raise DataError(f"{target} was given as known, so it has no interval.")
        return quantity

    def _spread(self, values: ArrayLike) -> Value:
        """Return the values of the fitted rows as one number, or in their places in the batch."""
        result = np.full(self._fitted.shape, np.nan)
        result[self._fitted] = values
        return result if self._batch else float(result[0])

    def __repr__(self) -> str:
        title = f"{self._family.title} fit"
        if self._batch:
            return f"<{title} to {self._fitted.size} samples of {self.n}, {self.failures} failed>"
        values = (
            f"{name}={value:.6g}" + (" (known)" if name in self.known else "")
            for name, value in self.params.items()
        )
        return f"<{title} to {self.n} units: {', '.join(values)}>"


def _pivot_seed(rng: Seed) -> int:
    """Return the seed of a pivot's simulation, which is remembered from call to call."""
    if rng is None:
        return 0
    generator = as_generator(rng)
    return int(rng) if isinstance(rng, Integral) else int(generator.integers(2**63))
