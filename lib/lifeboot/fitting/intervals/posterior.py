"""The distribution of a location and a scale given the sample's configuration, without simulation.

Standardise the data by the estimates, and write a model's residuals as ``τ a - γ``. Given the
standardised values a, the pivots τ and γ have a density proportional to ``τ**(r - 2)`` times the
densities of the r failures and the survival functions of the rest (Lawless 1978). It is also the
posterior under the prior 1/σ. Every limit solves an equation in one probability,
``P(γ ≤ τ a - w)``: that the point with residual w lies before the standardised time a.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from math import factorial

import numpy as np
from scipy import special

from lifeboot.arrays import Array, Rows, row_blocks
from lifeboot.families.residual import Residual
from lifeboot.families.standard import Plain
from lifeboot.fitting.intervals.tabulated import Table, bulk, interpolation, nodes
from lifeboot.fitting.likelihood.observations import Term

#: ``(γ, lanes)`` gives the distribution function of γ, in a column for each of some values of τ.
Below = Callable[[Array, Rows], Array]
#: ``(a, w, lanes)`` gives ``P(γ ≤ τ a - w)``. w may be a function of τ.
Residuals = Array | Callable[[Array], Array]
Chance = Callable[[Array, Residuals, Rows], Array]

_MOST_NODES = 4096


def posterior(law: Residual, terms: list[Term], failures: int) -> "Posterior":
    """Return the distribution for standardised samples that each have this number of failures."""
    if law.is_extreme_value:
        return _ExtremeValue(law, terms, failures)
    first = _extreme(terms[:1], np.min)
    if law.is_exponential(Plain) and np.all(_extreme(terms, np.min) >= first):
        return _Exponential(law, terms, failures)
    return _Tabulated(law, terms, failures)


class Posterior(ABC):
    """The joint distribution of τ and γ for each row of `terms`, whose first holds the failures."""

    def __init__(self, law: Residual, terms: list[Term], failures: int) -> None:
        self.law, self.r, self.count = law, failures, len(terms[0].times)
        self.times = np.hstack([term.times for term in terms])
        self.weights = np.hstack([term.weights for term in terms])
        self.units = self.weights.sum(axis=1)
        #: The mean of the standardised failure times.
        self.typical = np.vecdot(terms[0].times, terms[0].weights) / failures
        # τ is no more spread out than a gamma variable, whose cube root is nearly normal.
        ends = special.gammaincinv(failures - 1, 1e-9), special.gammainccinv(failures, 1e-9)
        self.low, self.high = np.cbrt(np.array(ends) / failures)

    @abstractmethod
    def slices(self, x: Array, rows: Rows) -> tuple[Array, Below]:
        """Return the log density of τ less ``(r - 2) log τ`` at `rate(x)`, and γ given each τ."""

    @abstractmethod
    def steepness(self, a: Array) -> Array:
        """Return how many of γ's errors ``τ a - γ`` moves, as τ moves by one of its own."""

    def error(self, a: Array) -> Array:
        """Return roughly the standard error of a standardised time or residual near `a`."""
        lever = self.steepness(a) if self.law.is_extreme_value else a - self.typical
        return np.sqrt((1 + lever**2) / self.r)

    def rate(self, x: Array) -> Array:
        """Return τ at points from -1 to 1."""
        return np.asarray((self.low + (self.high - self.low) * (x + 1) / 2) ** 3)

    def rate_points(self, tail: float) -> Array:
        """Return the lower and upper `tail` points of τ, as two rows."""
        ends = np.ones(self.count)
        table = Table.of(self._weighed(nodes(64), slice(None))[0], -ends, ends)
        return self.rate(table.points(tail))

    def by_size(self, a: Array, tail: float) -> Iterator[tuple[Rows, int]]:
        """Group the rows by how many values of τ the limits for a quantity near `a` need."""
        remote = tail ** (-1 / (3 * (self.r - 1))) * (1 + 2 / self.r)
        wanted = 10 * remote * np.sqrt(2 + np.nan_to_num(self.steepness(a), posinf=0) ** 2)
        if isinstance(self.law.standard, Plain):  # γ's density ends in a jump
            wanted *= 8
        wanted = np.minimum(wanted, _MOST_NODES)
        groups = np.floor(np.log2(wanted / wanted.min()))
        for group in np.unique(groups):
            rows = np.flatnonzero(groups == group)
            yield rows, int(wanted[rows].max())

    def chance(self, size: int, rows: Rows) -> Chance:
        """Return the probability on which the limits of some rows rest, by the midpoint rule."""
        x = (2 * np.arange(size) + 1) / size - 1
        (weights, below), rate = self._weighed(x, rows), self.rate(x)

        def chance(a: Array, w: Residuals, lanes: Rows) -> Array:
            residual = w(rate) if callable(w) else w[:, None]
            return np.vecdot(below(a[:, None] * rate - residual, lanes), weights[lanes])

        return chance

    def _weighed(self, x: Array, rows: Rows) -> tuple[Array, Below]:
        log_marginal, below = self.slices(x, rows)
        return special.softmax(log_marginal + (self.r - 4 / 3) * np.log(self.rate(x)), 1), below


class _ExtremeValue(Posterior):
    """The Weibull case: given τ, ``exp(-γ) Σ exp(τ a)`` is a gamma variable of shape r."""

    def __init__(self, law: Residual, terms: list[Term], failures: int) -> None:
        super().__init__(law, terms, failures)
        self.last = _extreme(terms, np.max)[:, None]
        self.before_last = np.where(self.weights > 0, self.times - self.last, 0.0)

    def slices(self, x: Array, rows: Rows) -> tuple[Array, Below]:
        rate, before_last, weights = self.rate(x), self.before_last[rows], self.weights[rows]
        log_total = rate * self.last[rows]
        for some in row_blocks(len(x), weights.size):
            exposures = np.exp(rate[some, None, None] * before_last)
            log_total[:, some] += np.log(np.vecdot(exposures, weights)).T

        def below(gamma: Array, lanes: Rows) -> Array:
            return _gamma_tail(self.r, np.exp(log_total[lanes] - gamma))

        return self.r * (rate * self.typical[rows, None] - log_total), below

    def steepness(self, a: Array) -> Array:
        exposures = self.weights * np.exp(self.before_last)
        centre = np.vecdot(exposures, self.before_last) / exposures.sum(axis=1)
        return np.abs(a - self.last[:, 0] - centre)


def _gamma_tail(shape: int, x: Array) -> Array:
    """Return the chance above `x` for a whole shape: a Poisson sum, where that is quicker."""
    if shape > 40:
        return np.asarray(special.gammaincc(shape, x))
    x, total = np.minimum(x, 700), np.full(x.shape, 1 / factorial(shape - 1))
    for k in range(shape - 2, -1, -1):
        total *= x
        total += 1 / factorial(k)
    return total * np.exp(-x)


class _Exponential(Posterior):
    """A threshold and an exponential distribution, where everything has a closed form.

    The first failure is the estimated threshold. So ``r τ`` is a gamma variable of shape r - 1,
    and ``-n γ`` an independent exponential one.
    """

    def slices(self, x: Array, rows: Rows) -> tuple[Array, Below]:
        units = self.units[rows, None]
        log_marginal = np.tile(-self.r * self.rate(x), (len(units), 1))
        return log_marginal, lambda gamma, lanes: np.exp(units[lanes] * np.minimum(gamma, 0))

    def steepness(self, a: Array) -> Array:
        return np.abs(a) * self.units / np.sqrt(self.r)

    def rate_points(self, tail: float) -> Array:
        points = special.gammaincinv(self.r - 1, tail), special.gammainccinv(self.r - 1, tail)
        return np.tile(np.array(points)[:, None] / self.r, self.count)

    def chance(self, size: int, rows: Rows) -> Chance:
        units, shape = self.units[rows], self.r - 1

        def chance(a: Array, w: Residuals, lanes: Rows) -> Array:
            if callable(w):
                return Posterior.chance(self, size, rows)(a, w, lanes)
            # The chance that E + slope * G ≥ level, for an exponential E and a gamma G.
            slope, level = units[lanes] * a / self.r, units[lanes] * w
            crossing = np.maximum(level / slope, 0)
            rising = special.gammaincc(shape, crossing) + _near(shape, slope, level, crossing)
            outer = special.gammaincc(shape, crossing * (1 - slope))
            falling = np.exp(np.log(outer) - level - shape * np.log1p(-slope))
            falling += special.gammainc(shape, crossing)
            level_only = np.exp(-np.maximum(level, 0))
            return np.select([slope == 0, slope > 0], [level_only, rising], falling)

        return chance


def _near(shape: int, slope: Array, level: Array, crossing: Array) -> Array:
    """Return the chance that ``slope * G`` falls short of `level`, but E makes up the rest."""
    reduced = crossing * (1 - slope)
    log_term = special.xlogy(shape, crossing) - crossing - special.gammaln(shape + 1)
    series = np.exp(log_term) * special.hyp1f1(1, shape + 1, np.clip(reduced, -1e300, shape))
    direct = np.exp(-level - shape * np.log1p(-slope)) * special.gammainc(shape, reduced)
    return np.where(reduced < shape, series, direct)


class _Tabulated(Posterior):
    """Any base distribution: γ is tabulated at a few values of τ, and interpolated between them."""

    def __init__(self, law: Residual, terms: list[Term], failures: int) -> None:
        super().__init__(law, terms, failures)
        self.x = nodes(32 if failures < 20 else 16)
        size = len(self.x)
        row, rate = np.repeat(np.arange(self.count), size), np.tile(self.rate(self.x), self.count)

        def log_density(gamma: Array, lanes: Rows) -> Array:
            total = np.zeros(gamma.shape)
            for term in terms:
                function = law.logpdf if term.kind == "exact" else law.logsf
                for some in row_blocks(gamma.shape[1], term.times.shape[1]):
                    rows = row[lanes][some]
                    stretched = rate[lanes][some, None] * term.times[rows]
                    weights = term.weights[rows]
                    for trials in row_blocks(len(gamma), stretched.size):
                        logs = function(stretched - gamma[trials, some, None])
                        if not weights.all():
                            logs = np.where(weights > 0, logs, 0.0)
                        total[trials, some] += np.vecdot(logs, weights)
            return total

        if law.is_smooth:  # start where no extreme value's term can overflow
            typical, last = self.typical[row], _extreme(terms, np.min if law.reflected else np.max)
            start, side = (rate - 1) * np.where(rate > 1, (last[row] + typical) / 2, typical), 0
        elif law.reflected:
            start, side = rate * _extreme(terms, np.max)[row], 1
        else:
            start, side = rate * _extreme(terms[:1], np.min)[row], -1
        low, high = bulk(log_density, start, np.full(len(row), 1 / np.sqrt(failures)), side)
        table, log_area = Table.tabulate(log_density, low, high, 48 if failures < 10 else 32)
        self.table = Table(*(part.reshape(*part.shape[:-1], self.count, size) for part in table))
        self.log_area = log_area.reshape(self.count, size)

    def slices(self, x: Array, rows: Rows) -> tuple[Array, Below]:
        spread = interpolation(len(self.x), x)
        table = Table(*(part @ spread for part in self.table.take(rows)))
        return self.log_area[rows] @ spread, lambda gamma, lanes: table.take(lanes).below(gamma)

    def steepness(self, a: Array) -> Array:
        rate = self.rate(self.x)
        near = np.argsort(np.abs(rate - 1))[:2]
        low, high = self.table.low[:, near], self.table.high[:, near]
        drift = np.diff(low + high)[:, 0] / (2 * np.diff(rate[near]))
        return np.asarray(np.abs(a - drift) / np.sqrt(self.r) / ((high - low)[:, 0] / 13))


def _extreme(terms: list[Term], pick: Callable[..., Array]) -> Array:
    """Return the least or greatest time of each row."""
    initial = np.inf if pick is np.min else -np.inf
    each = [pick(term.times, axis=1, where=term.weights > 0, initial=initial) for term in terms]
    return pick(each, axis=0)
