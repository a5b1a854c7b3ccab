"""`regression`: lifetimes whose log scale is linear in covariates."""

from dataclasses import replace
from functools import cached_property
from numbers import Real
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import Array, Seed
from lifeboot.errors import DataError, unknown_name
from lifeboot.families import Distribution, FamilyLike, get_family
from lifeboot.fitting.checks import as_data, possible_rows
from lifeboot.fitting.covariates import Covariates, Formula
from lifeboot.fitting.likelihood import Likelihood, Observations, find_maximum
from lifeboot.fitting.likelihood.loglik import scale_of
from lifeboot.fitting.likelihood.maximise import identifies_slopes
from lifeboot.fitting.model import Model, Wanted
from lifeboot.fitting.targets import DERIVED, REAL, Target
from lifeboot.interval import Interval, Side
from lifeboot.samples import Grouped, Sample, Sourced, as_lifetimes, unchecked


def regression(
    data: ArrayLike | Sample | Sourced, family: FamilyLike, covariates: Any, *, frame: Any = None
) -> "Regression":
    """Fit lifetimes whose scale is ``exp(intercept + b₁ x₁ + b₂ x₂ + …)``, with one shape.

    This is the accelerated failure time model: a covariate multiplies every quantile of life by
    the same factor.

    Parameters
    ----------
    data : array_like, Censored, Lifetimes or Reading
        One sample, or a batch of samples that share the covariates.
    family : str, Family or scipy distribution
        The distribution of life at given covariates: "weibull", "lognormal", "loglogistic", or any
        other with a scale parameter and no threshold. The "exponential" has none here.
    covariates : dict, pandas.DataFrame or str
        Columns of numbers, by name, with a value for each observation. Or the right side of a
        formula, such as ``"np.log(volts) + C(lot)"``, where ``C`` marks a factor. A formula is
        run as Python, so never take one from a file.
    frame : pandas.DataFrame or dict, optional
        The columns that a formula names.

    Returns
    -------
    Regression

    Raises
    ------
    DataError
        If the input is invalid, or a single sample has no estimate. In a batch, a row with no
        estimate is NaN, and is counted in `Regression.n_unfitted`.

    Examples
    --------
    >>> import lifeboot as lb
    >>> motors = lb.dataset("motors")
    >>> sample = lb.Censored(motors.hours, motors.failed)
    >>> model = lb.regression(sample, "weibull", {"x": 1000 / (motors.temperature + 273.15)})
    >>> round(model.params["x"], 2)
    9.72
    >>> round(model.at(x=1000 / (130 + 273.15)).estimate("quantile", at=0.1), -2)
    22800.0
    """
    return Regression(data, family, covariates, frame=frame)


class _Accelerated(Model):
    """A model with covariates, whose likelihood measures them, standardised, from `_origin`."""

    _covariates: Covariates
    _origin: Array

    @property
    def _title(self) -> str:
        return f"{self.model_family.title} regression"

    def _target(self, wanted: Wanted, at: Any = None, given: Any = None) -> Target:
        covariates, family = self._covariates, self.maximum.family
        if wanted == "shape" and wanted in self.maximum.known:
            raise DataError("The exponential family has no shape.")
        if wanted == "intercept":
            contrast = np.append(1, -covariates.mean / covariates.spread - self._origin)
        elif wanted in covariates.names:
            contrast = np.append(0, (np.array(covariates.names) == wanted) / covariates.spread)
        else:
            return super()._target(wanted, at, given)
        return Target(family, "coefficient", str(wanted), REAL, contrast=tuple(contrast.tolist()))


class Regression(_Accelerated):
    """A model fitted by `regression`. It shares the methods of `Fit` for estimates and checks.

    Attributes
    ----------
    params : dict
        The "intercept" and each covariate's coefficient, on the scale of log life, and then the
        family's shapes.
    family, n, free, n_unfitted, failures
        As for `Fit`.
    """

    def __init__(
        self,
        data: ArrayLike | Sample | Sourced,
        family: FamilyLike,
        covariates: Any,
        *,
        frame: Any = None,
    ) -> None:
        sample, named = as_data(data), get_family(family)
        if isinstance(sample, Grouped):
            raise DataError(
                "Grouped counts share one condition. For inspections at several, give "
                "lifeboot.Lifetimes(low, high, counts=...) with a covariate for each row."
            )
        self._formula = Formula(covariates, frame) if isinstance(covariates, str) else None
        if frame is not None and not self._formula:
            raise DataError(
                "frame goes with a formula. Give the covariates as one, or leave it out."
            )
        # Without its threshold, the exponential is the Weibull of shape 1.
        is_exponential = named is get_family("exponential")
        fitted, plain = get_family("weibull") if is_exponential else named, Observations.of(sample)
        known = {"shape": np.ones(len(plain))} if is_exponential else {}
        shapes = [p.name for p in fitted.parameters if p.name != scale_of(fitted)]
        columns = self._formula.columns if self._formula else covariates
        counts = plain.counts.sum(axis=0)
        self._covariates = Covariates.of(columns, counts, data, ["intercept", *shapes])
        self._origin = np.zeros(len(self._covariates.names))
        likelihood = Likelihood(fitted, plain.with_covariates(self._covariates.values), known)
        found = find_maximum(likelihood, possible_rows(sample, likelihood))
        super().__init__(sample, named, likelihood, found)
        if self.failures and not self._batch:
            raise DataError(f"No {self.family} regression exists: {self._cause()}.")
        maximum, spread = self.maximum, self._covariates.spread
        slopes = maximum.coefficients / spread[:, None]
        estimates = {
            "intercept": np.log(maximum.params[maximum.scale]) - self._covariates.mean @ slopes,
            **dict(zip(self._covariates.names, slopes, strict=True)),
            **{name: maximum.params[name] for name in shapes if name not in known},
        }
        self.params = {name: self._spread(values) for name, values in estimates.items()}
        self.known, self.free = {}, tuple(self.params)

    def interval(  # type: ignore[override]
        self,
        name: str,
        method: str | None = None,
        level: float = 0.95,
        *,
        side: Side = "two-sided",
        rng: Seed = None,
        n_resamples: int = 1999,
        design: str | None = None,
        parametric: bool = False,
    ) -> Interval:
        """Return a confidence interval for one of `params`, as `Fit.interval` does.

        A bootstrap resamples units with their covariates, unless it is parametric. The design is
        "type II" if each level of the covariates was stopped at a failure of its own.
        """
        options: dict[str, Any] = {"side": side, "rng": rng, "n_resamples": n_resamples}
        options |= {"design": design, "parametric": parametric}
        return super().interval(name, method, level, **options)

    def at(self, /, **covariates: Any) -> "Prediction":
        """Return the model at given values of all the covariates, or of a formula's columns."""
        return Prediction(self, covariates)

    def refit(self, samples: Sample) -> Self:
        """Fit the same model to samples with a column for each unit, such as `simulate` draws."""
        covariates, counts = self._covariates, self.likelihood.data.counts[0].astype(int)
        raw = (covariates.values.T * covariates.spread + covariates.mean).T.repeat(counts, axis=1)
        columns = dict(zip(covariates.names, raw, strict=True))
        refitted = type(self)(samples, self.model_family, columns)
        refitted._formula = self._formula
        return refitted

    def _target(self, wanted: Wanted, at: Any = None, given: Any = None) -> Target:
        if wanted not in self.params:
            advice = "For a life or a reliability, first choose the covariates with .at(...)."
            derived = callable(wanted) or wanted in (self.maximum.scale, *DERIVED)
            raise unknown_name("parameter", wanted, self.params, advice if derived else None)
        return super()._target(wanted, at, given)

    def _cause(self) -> str:
        covariates, failures = self._covariates, self.likelihood.data.failures_by_column
        if not failures.any():
            return "there are no failures"
        if not identifies_slopes(covariates.values[:, None], failures)[0]:
            tied = covariates.tied_among(failures[0])
            trouble = f"the failures do not separate {tied}" if " and " in tied else ""
            return (
                f"{trouble or f'all the failures are at one level of {tied}'}, so they cannot "
                "show how life changes with it. A level without failures is fine, but two must "
                "have some"
            )
        return (
            "the likelihood has no finite maximum. Either the failures lie exactly on one line "
            "and show no spread, or at some level every unit is only known to have failed early"
        )


class Prediction(_Accelerated):
    """A regression at given covariates, as `Regression.at` returns it.

    It has the targets and the intervals of a `Fit` there, and the regression's coefficients too.

    Attributes
    ----------
    covariates : dict
        The covariates' values.
    params : dict
        The family's parameters there.
    data : Lifetimes
        The times that the units would have shown there, if the model is right.
    """

    def __init__(self, model: Regression, covariates: dict[str, Any]) -> None:
        self._regression, self.covariates, self._covariates = model, covariates, model._covariates
        point = model._formula.at(covariates) if model._formula else covariates
        self._origin = self._covariates.standardise(point)
        moved, maximum = self._covariates.values - self._origin[:, None], model.maximum
        with np.errstate(over="ignore"):
            scale = maximum.params[maximum.scale] * np.exp(self._origin @ maximum.coefficients)
        if not model._batch and not 0 < scale[0] < np.inf:
            raise DataError(
                "These covariates lie so far from the data that the scale overflows. "
                "Give them in the units, and with the transformation, that were fitted."
            )
        whole = replace(model.likelihood, data=model.likelihood.data.with_covariates(moved))
        params = {**maximum.params, maximum.scale: scale}
        maximum = replace(maximum, data=maximum.data.with_covariates(moved), params=params)
        super().__init__(model.data, model.model_family, whole, (maximum, model._rows))
        names = [name for name in maximum.family.bounds if name not in maximum.known]
        self.params = {name: self._spread(maximum.params[name]) for name in names}
        self.known = {"loc": 0.0} if maximum.known else {}
        self.free = (*self._covariates.names, *names)

    @cached_property
    def data(self) -> Sample:
        """The observations, with each time divided by its covariates' effect."""
        slopes = np.array([self._spread(values) for values in self.maximum.coefficients])
        factor = np.exp(-slopes.T @ (self._covariates.values - self._origin[:, None]))
        record = as_lifetimes(self._sample)
        entry = None if record.entry is None else record.entry * factor
        return unchecked(record.low * factor, record.high * factor, entry, record.counts)

    @property
    def distribution(self) -> Distribution:
        """The fitted distribution."""
        family, values = self.model_family, {**self.known, **self.params}
        return Distribution(family, {name: values[name] for name in family.bounds})

    def refit(self, samples: Sample) -> "Prediction":
        """Fit the regression to samples such as `simulate` draws, and take it at the same point."""
        return Prediction(self._regression.refit(samples), self.covariates)

    def _target(self, wanted: Wanted, at: Any = None, given: Any = None) -> Target:
        if wanted == "reliability" and isinstance(at, Real) and float(at) <= 0:
            raise DataError(f"The reliability needs a time above 0, not {at:g}.")
        if wanted in (self.maximum.scale, *DERIVED):  # whatever a covariate may be called
            return Model._target(self, wanted, at, given)
        return super()._target(wanted, at, given)

    def __repr__(self) -> str:
        values = (f"{v:.6g}" if isinstance(v, Real) else repr(v) for v in self.covariates.values())
        place = ", ".join(map("=".join, zip(self.covariates, values, strict=True)))
        return f"<At {place}: {repr(self.distribution)[1:]}"
