"""The log-likelihood of a batch of complete, censored or grouped samples."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from lifeboot.arrays import Array, Mask, row_blocks
from lifeboot.families.base import Family, Params
from lifeboot.families.solvers import Rows

#: Points that stand in for a censored or grouped sample, when starting values are sought.
_STAND_IN_SIZE = 40


def select(params: Params, rows: Rows) -> dict[str, Array]:
    """Return the parameter values of some rows."""
    return {name: value[rows] for name, value in params.items()}


@dataclass(frozen=True)
class Likelihood(ABC):
    """A family and a batch of samples, one per row of `table`."""

    family: Family
    table: Array

    def __len__(self) -> int:
        return len(self.table)

    def __call__(self, params: Params) -> Array:
        """Return the log-likelihood of each row. Parameters may have a leading axis of trials."""
        shape = np.broadcast_shapes((len(self),), *(value.shape for value in params.values()))
        trials = {
            name: np.broadcast_to(value, shape).reshape(-1, len(self), 1)
            for name, value in params.items()
        }
        totals = np.empty(shape).reshape(-1, len(self))
        for rows in row_blocks(*self.table.shape):
            block = self.take(rows)
            for some in row_blocks(len(totals), block.table.size):
                totals[some, rows] = block._total({k: v[some, rows] for k, v in trials.items()})
        return totals.reshape(shape)

    @abstractmethod
    def take(self, rows: Rows) -> "Likelihood":
        """Return the likelihood of some rows."""

    @abstractmethod
    def _total(self, params: Params) -> Array:
        """Sum the terms along the last axis."""

    @abstractmethod
    def failure_count(self) -> Array:
        """Return the number of failures in each row."""

    @abstractmethod
    def span(self) -> tuple[Array, Array]:
        """Return, for each row, the highest lower end and the lowest upper end of a support."""

    @abstractmethod
    def stand_in(self) -> Array:
        """Return complete samples that are roughly like these."""


@dataclass(frozen=True)
class Complete(Likelihood):
    """`table` holds lifetimes."""

    def take(self, rows: Rows) -> "Complete":  # noqa: D102
        return Complete(self.family, self.table[rows])

    def _total(self, params: Params) -> Array:
        return self.family.logpdf(self.table, params).sum(axis=-1)

    def failure_count(self) -> Array:  # noqa: D102
        return np.full(len(self), float(self.table.shape[1]))

    def span(self) -> tuple[Array, Array]:  # noqa: D102
        return self.table.min(axis=1), self.table.max(axis=1)

    def stand_in(self) -> Array:  # noqa: D102
        return self.table


@dataclass(frozen=True)
class RightCensored(Likelihood):
    """`table` holds times, with the failures first in each row."""

    failed: Mask

    @classmethod
    def of(cls, family: Family, times: Array, failed: Mask) -> "RightCensored":
        """Build it from times in any order."""
        order = np.argsort(~failed, axis=1, kind="stable")
        rows = np.arange(len(times))[:, None]
        return cls(family, times[rows, order], failed[rows, order])

    def take(self, rows: Rows) -> "RightCensored":  # noqa: D102
        return RightCensored(self.family, self.table[rows], self.failed[rows])

    def _total(self, params: Params) -> Array:
        counts = np.count_nonzero(self.failed, axis=1)
        head, tail = np.s_[:, : counts.max()], np.s_[:, counts.min() :]
        densities = self.family.logpdf(self.table[head], params)
        survivals = self.family.logsf(self.table[tail], params)
        total = densities.sum(axis=-1, where=self.failed[head])
        return np.asarray(total + survivals.sum(axis=-1, where=~self.failed[tail]))

    def failure_count(self) -> Array:  # noqa: D102
        return self.failed.sum(axis=1, dtype=float)

    def span(self) -> tuple[Array, Array]:  # noqa: D102
        return self.table.min(axis=1, where=self.failed, initial=np.inf), self.table.max(axis=1)

    def stand_in(self) -> Array:  # noqa: D102
        # Each survivor is given a further life, so that a common censoring time is no spike.
        first, last = (end[:, None] for end in self.span())
        reach = np.where(last > first, last - first, np.abs(last))
        further = reach * (np.arange(1, self.table.shape[1] + 1) * 0.618 % 1)
        times = np.where(self.failed, self.table, np.maximum(self.table, first) + further)
        if times.shape[1] <= 5 * _STAND_IN_SIZE:
            return times
        return np.quantile(times, _plotting_positions(5 * _STAND_IN_SIZE), axis=1).T


@dataclass(frozen=True)
class Inspected(Likelihood):
    """`table` holds the counts between the inspections at `times`, then the survivors."""

    times: Array

    def take(self, rows: Rows) -> "Inspected":  # noqa: D102
        return Inspected(self.family, self.table[rows], self.times)

    def _total(self, params: Params) -> Array:
        below = self.family.logcdf(self.times, params)
        above = self.family.logsf(self.times, params)
        # Take each difference in the nearer tail, where it loses no digits.
        left = below[..., 1:] < above[..., :-1]
        larger = np.where(left, below[..., 1:], above[..., :-1])
        smaller = np.where(left, below[..., :-1], above[..., 1:])
        between = np.where(larger > smaller, larger + np.log(-np.expm1(smaller - larger)), -np.inf)
        cells = np.concatenate([below[..., :1], between, above[..., -1:]], axis=-1)
        return np.asarray((self.table * cells).sum(axis=-1, where=self.table > 0))

    def failure_count(self) -> Array:  # noqa: D102
        return self.table[:, :-1].sum(axis=1)

    def span(self) -> tuple[Array, Array]:  # noqa: D102
        edges = self._edges()
        occupied = self.table > 0
        first, last = occupied.argmax(axis=1), -1 - occupied[:, ::-1].argmax(axis=1)
        return edges[1:][first], edges[:-1][last]

    def stand_in(self) -> Array:  # noqa: D102
        shares = self.table / self.table.sum(axis=1, keepdims=True)
        before = shares.cumsum(axis=1) - shares
        positions = _plotting_positions(_STAND_IN_SIZE)
        cell = (before[:, None, 1:] < positions[:, None]).sum(axis=-1)
        start, share = (np.take_along_axis(a, cell, axis=1) for a in (before, shares))
        edges = self._edges()
        return np.asarray(edges[cell] + np.diff(edges)[cell] * (positions - start) / share)

    def _edges(self) -> Array:
        """Return the inspection times, with finite ends for the two open cells."""
        first, last = self.times[0], self.times[-1]
        width = (last - first) or abs(first) or 1.0
        start = max(first - width, 0.0) if first > 0 else first - width
        return np.concatenate([[start], self.times, [last + width]])


def _plotting_positions(size: int) -> Array:
    return (np.arange(size) + 0.5) / size
