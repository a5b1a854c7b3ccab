"""The one log-likelihood, for any family and any mixture of observations."""

from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache
from typing import Self

import numpy as np

from lifeboot.arrays import Array, Rows, log_difference, row_blocks
from lifeboot.errors import DataError
from lifeboot.families.base import Family, Parameter, Params
from lifeboot.families.numerical import from_line
from lifeboot.fitting.likelihood.binning import binned
from lifeboot.fitting.likelihood.observations import Observations, Term


def select(params: Params, rows: Rows) -> dict[str, Array]:
    """Return the parameter values of some rows."""
    return {name: value[rows] for name, value in params.items()}


@cache
def slope_parameters(count: int) -> tuple[Parameter, ...]:
    """Return the coefficients of `count` covariates, under names that no family can have."""
    return tuple(Parameter(f"slope {place}", positive=False) for place in range(count))


@lru_cache(maxsize=64)
def scale_of(family: Family) -> str:
    """Return the name of the parameter that multiplies every lifetime, as covariates do."""
    if family.data_range == (0, np.inf) and not any(p.edge for p in family.parameters):
        ones = {p.name: from_line(np.array([0.3]), *p.bounds) for p in family.parameters}
        for name in (p.name for p in family.parameters if p.positive and family.stretches(p.name)):
            doubled = family.logsf(np.array(2.0), {**ones, name: 2 * ones[name]})
            if np.allclose(doubled, family.logsf(np.array(1.0), ones), rtol=1e-8, atol=0):
                return name
    raise DataError(
        f"A regression multiplies a scale parameter of positive lifetimes, with no threshold, "
        f"and the {family.title} family is not of that kind. Try 'weibull' or 'lognormal'."
    )


@dataclass(frozen=True)
class Likelihood:
    """A family, a batch of samples, and each row's values of any `known` parameters.

    If the samples have covariates x, a lifetime is ``exp(slopes · x)`` times one from the family.
    """

    family: Family
    data: Observations
    known: Params = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.data)

    @property
    def slopes(self) -> tuple[Parameter, ...]:
        """The coefficients of the covariates."""
        return slope_parameters(0 if self.data.covariates is None else len(self.data.covariates))

    @cached_property
    def free(self) -> tuple[Parameter, ...]:
        """The parameters that are to be estimated, slopes among them."""
        return (*(p for p in self.family.parameters if p.name not in self.known), *self.slopes)

    @property
    def has_own_fit(self) -> bool:
        """Whether the family's own `estimate` gives the maximum."""
        return self.data.plain and self.data.covariates is None and self.family.has_estimate

    @property
    def binned(self) -> Self:
        """The same, but quicker if the sample is very large."""
        return self if self._binned is None else self._binned

    @cached_property
    def _binned(self) -> Self | None:
        # Were it to keep itself, its arrays would be freed only by the garbage collector.
        data = binned(self.data)
        return None if data is self.data else replace(self, data=data)

    def __call__(self, params: Params) -> Array:
        """Return the log-likelihood of each row. Parameters may have a leading axis of trials."""
        shape = np.broadcast_shapes((len(self),), *(value.shape for value in params.values()))
        trials = {
            name: np.broadcast_to(value, shape).reshape(-1, len(self), 1)
            for name, value in params.items()
        }
        totals = np.zeros(shape).reshape(-1, len(self))
        for term in self.data.terms:
            for rows in row_blocks(*term.times.shape):
                block = term if rows.stop - rows.start == len(self) else term.take(rows)
                for some in row_blocks(len(totals), block.times.size):
                    values = self.by_unit(block, {k: v[some, rows] for k, v in trials.items()})
                    totals[some, rows] += np.vecdot(values, block.weights)
        return totals.reshape(shape)

    def by_unit(self, term: Term, params: Params) -> Array:
        """Return the log-likelihood of each observation in a term: 0 for the padding."""
        family = self.family
        if term.covariates is not None:
            pairs = zip(self.slopes, term.covariates, strict=True)
            effect = sum(params[slope.name] * covariate for slope, covariate in pairs)
            own = {parameter.name: params[parameter.name] for parameter in family.parameters}
            values = self.by_unit(term.scaled(np.exp(-effect)), own)
            return values - effect if term.kind == "exact" else values
        if term.upper is None:
            functions = {"exact": family.logpdf, "right": family.logsf, "left": family.logcdf}
            values = functions[term.kind](term.times, params)
        else:
            below, above = (
                np.stack([tail(end, params) for end in (term.times, term.upper)])
                for tail in (family.logcdf, family.logsf)
            )
            values = log_difference(below, above)
        if term.entry is not None:
            at_entry = np.where(term.entry > -np.inf, family.logsf(term.entry, params), 0.0)
            values = np.where(values == -np.inf, values, values - at_entry)
        return values if term.weights.all() else np.where(term.weights != 0, values, 0.0)

    def take(self, rows: Rows) -> Self:
        """Return some rows."""
        if (data := self.data.take(rows)) is self.data:
            return self
        return replace(self, data=data, known=select(self.known, rows))

    def distinct(self) -> tuple[Self, Rows]:
        """Return one row for each distinct problem, and where among those each row belongs."""
        data = self.data
        if not data.shares_times or data.weights is None or data.covariates is not None:
            return self, slice(None)
        problems = np.ascontiguousarray(np.column_stack([data.weights, *self.known.values()]))
        keys = problems.view(f"V{problems.itemsize * problems.shape[1]}").ravel()
        _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
        return self.take(first), inverse
