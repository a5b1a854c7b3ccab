"""A batch of samples of any kind, sorted into the terms of its likelihood."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lifeboot.arrays import Array, Mask, Rows
from lifeboot.samples import Grouped, Sample, as_lifetimes

#: An interval narrower than this, relative to its ends, is one time written twice.
_ROUNDING = 1e-12


class Term(NamedTuple):
    """The observations of one kind, packed to the left of each row and padded with weight 0.

    `kind` is "exact", "right", "left" or "between". `times` holds the one finite end, or else the
    lower end, with the other in `upper`. `covariates` has an extra first axis.
    """

    kind: str
    times: Array
    weights: Array
    upper: Array | None = None
    entry: Array | None = None
    covariates: Array | None = None

    def take(self, rows: Rows) -> "Term":
        """Return some rows."""
        return Term(self.kind, *(_rows_of(values, rows) for values in self[1:]))  # type: ignore[arg-type]

    def scaled(self, factor: Array) -> "Term":
        """Return the observations with their times multiplied by `factor`, and no covariates."""
        upper, entry = (None if a is None else a * factor for a in (self.upper, self.entry))
        return Term(self.kind, self.times * factor, self.weights, upper, entry)


@dataclass(frozen=True, eq=False)
class Observations:
    """The record of `lifeboot.samples.as_lifetimes`, always with a row for each sample."""

    low: Array
    high: Array
    entry: Array | None = None
    weights: Array | None = None
    covariates: Array | None = None
    #: Whether every value is exact and stands for one unit, watched from new.
    plain: bool = False
    #: The inspection times, if the samples are `Grouped` counts between them.
    inspections: Array | None = None
    _terms: list[Term] = field(default_factory=list)

    @classmethod
    def of(cls, sample: Sample) -> "Observations":
        """Prepare a sample, or a batch."""
        record = as_lifetimes(sample)
        low, high = np.atleast_2d(record.low, record.high)
        entry = None if record.entry is None else np.atleast_2d(record.entry)
        weights = None if record.counts is None else np.atleast_2d(record.counts).astype(float)
        complete = record.low is record.high or (high.max() < np.inf and (low == high).all())
        plain = bool(complete) and entry is None and weights is None
        inspections = sample.times if isinstance(sample, Grouped) else None
        return cls(low, high, entry, weights, None, plain, inspections)

    def __len__(self) -> int:
        return len(self.low)

    def take(self, rows: Rows) -> "Observations":
        """Return some rows: itself, with all that it has worked out, if they are all."""
        if _is_all(rows, len(self)):
            return self
        low = _rows_of(self.low, rows)
        high = low if self.plain else _rows_of(self.high, rows)
        others = (_rows_of(values, rows) for values in (self.entry, self.weights, self.covariates))
        terms = [term.take(rows) for term in self._terms]
        return Observations(low, high, *others, self.plain, self.inspections, terms)  # type: ignore[arg-type, call-arg]

    def columns(self, chosen: Mask) -> "Observations":
        """Return some observations of every sample, without their covariates."""
        entry, weights = (None if a is None else a[:, chosen] for a in (self.entry, self.weights))
        return Observations(self.low[:, chosen], self.high[:, chosen], entry, weights)

    def recounted(self, rows: Rows, weights: Array) -> "Observations":
        """Return some rows with other counts."""
        return replace(self.take(rows), weights=weights, plain=False, _terms=[])

    def with_covariates(self, values: Array) -> "Observations":
        """Return the same samples with covariates along a first axis, which they may all share."""
        values = values if values.ndim == 3 else values[:, None]
        shape = len(values), *self.low.shape
        covariates = values if values.shape == shape else np.broadcast_to(values, shape)
        return replace(self, covariates=covariates, _terms=[])

    def with_terms(self, terms: list[Term]) -> "Observations":
        """Return the same samples, with other terms standing for them in the likelihood."""
        return replace(self, plain=False, _terms=terms)

    @property
    def shares_times(self) -> bool:
        """Whether the samples of a batch differ in their counts alone."""
        return len(self) > 1 and self.low.strides[0] == 0

    @cached_property
    def present(self) -> Mask | bool:
        """Which observations stand for any units."""
        return True if self.weights is None else self.weights > 0

    @cached_property
    def exact(self) -> Mask:
        """Which observations are failures at a known time."""
        return np.asarray(self.low == self.high)

    @cached_property
    def failed(self) -> Mask:
        """Which observations are failures, at a known time or not."""
        return self.high < np.inf

    @cached_property
    def survived(self) -> Mask:
        """Which observations stand for units that did not fail."""
        return ~self.failed & self.present

    @cached_property
    def is_inspected(self) -> Mask:
        """Which rows have failures whose time is not known exactly."""
        inexact = self.failed & ~self.exact
        return self.count(inexact) > 0 if inexact.any() else np.zeros(len(self), dtype=bool)

    @property
    def counts(self) -> Array:
        """The number of units that each observation stands for."""
        return np.ones(self.low.shape) if self.weights is None else self.weights

    @property
    def failures_by_column(self) -> Array:
        """The number of failures that each observation stands for."""
        return self.failed.astype(float) if self.weights is None else self.failed * self.weights

    @cached_property
    def units(self) -> Array:
        """The number of units in each row."""
        if self.weights is None:
            return np.full(len(self), float(self.low.shape[1]))
        return self.weights.sum(axis=1)

    @cached_property
    def failure_count(self) -> Array:
        """The number of failures in each row."""
        return self.units if self.plain else self.count(self.failed)

    @cached_property
    def is_right_censored(self) -> Mask:
        """Which rows hold only exact and right-censored times, all watched from new."""
        if self.plain:
            return np.ones(len(self), dtype=bool)
        return ~self.is_inspected & (self.entry is None or self.count(self.entry > -np.inf) == 0)

    @property
    def first_exit(self) -> Array:
        """For each row, the earliest age at which a survivor left: infinite if none did."""
        return self.low.min(axis=1, where=self.survived, initial=np.inf)

    @property
    def is_time_ended(self) -> Mask:
        """Which rows have exact failure times, and survivors that all left at the last time."""
        return self.is_right_censored & (self.first_exit == self.span[1])

    @property
    def is_pass_fail(self) -> Mask:
        """Which rows have only new units, each inspected once, at the same age."""
        first, last = self.span
        seen_then = np.where(self.failed, self.high, self.low) == first[:, None]
        once = self.count(seen_then & ~(self.failed & (self.low > -np.inf))) == self.units
        return once & (first == last) & (self.entry is None)

    @cached_property
    def span(self) -> tuple[Array, Array]:
        """For each row, the highest lower end and the lowest upper end of a support."""
        return (
            self.high.min(axis=1, where=self.present, initial=np.inf),
            self.low.max(axis=1, where=self.present, initial=-np.inf),
        )

    def count(self, members: Mask) -> Array:
        """Return the number of units among `members` in each row."""
        if self.weights is None:
            return np.einsum("ij->i", members, dtype=np.int32).astype(float)
        return np.vecdot(self.weights, members)

    @property
    def terms(self) -> list[Term]:
        """The terms of the likelihood. Kinds that do not occur are left out."""
        if not self._terms:
            self._terms.extend(self._sort())
        return self._terms

    def _sort(self) -> list[Term]:
        if self.plain:
            return [Term("exact", self.low, np.ones_like(self.low), covariates=self.covariates)]
        exact, bounded = self.exact, self.low > -np.inf
        between = self.failed & bounded & ~exact
        if between.any():
            narrow = between & (self.high - self.low < _ROUNDING * np.abs(self.high))
            exact, between = exact | narrow, between & ~narrow
        kinds = {
            "exact": exact,
            "right": ~self.failed & bounded,
            "left": self.failed & ~bounded,
            "between": between,
        }
        if self.weights is not None:
            kinds = {kind: members & self.present for kind, members in kinds.items()}
        return [self._pack(kind, members) for kind, members in kinds.items() if members.any()]

    def _pack(self, kind: str, members: Mask) -> Term:
        if len(self) == 1 or self.shares_times:
            index: tuple[Rows, Rows] = slice(None), members.any(axis=0)
            used = members[index]
        else:
            sizes = np.count_nonzero(members, axis=1)
            used = np.arange(sizes.max()) < sizes[:, None]
            columns = np.repeat(members.argmax(axis=1)[:, None], used.shape[1], axis=1)
            columns[used] = np.flatnonzero(members) % members.shape[1]
            index = np.arange(len(self))[:, None], columns

        def pick(values: Array) -> Array:
            return np.ascontiguousarray(values[(..., *index)])

        times = pick(self.high if kind == "left" else self.low)
        weights = used.astype(float) if self.weights is None else pick(self.weights) * used
        entry = None if self.entry is None else pick(self.entry)
        covariates = None if self.covariates is None else pick(self.covariates)
        alike = kind == "right" and entry is None and covariates is None
        if alike and ((times == times[:, :1]) | ~used).all():  # a test that stopped at one moment
            return Term(kind, times[:, :1], weights.sum(axis=1, keepdims=True))
        upper = pick(self.high) if kind == "between" else None
        return Term(kind, times, weights, upper, entry, covariates)


def _is_all(rows: Rows, count: int) -> bool:
    if isinstance(rows, slice):
        return len(range(count)[rows]) == count
    return len(rows) == count and (np.count_nonzero(rows) if rows.dtype == bool else 1) == count


def _rows_of(values: Array | None, rows: Rows) -> Array | None:
    """Return some rows, without copying values that every row shares."""
    if values is None:
        return None
    if values.strides[-2] == 0 or values.shape[-2] == 1:
        count = len(np.arange(values.shape[-2])[rows])
        return np.broadcast_to(values[..., :1, :], (*values.shape[:-2], count, values.shape[-1]))
    return values[..., rows, :]
