"""Distribution functions of one-humped densities, as Chebyshev series, many at a time."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import ndtri

from lifeboot.arrays import Array, Derivatives, Rows
from lifeboot.families.newton import newton_maximise
from lifeboot.families.solvers import secant_root
from lifeboot.fitting.likelihood.coordinates import differentiate

#: ``(points, lanes)`` gives the log of each lane's density; the points have a first axis of trials.
LogDensity = Callable[[Array, Rows], Array]

#: A density is taken to end where its logarithm is this far below its peak.
_DROP = 19.0


class Table(NamedTuple):
    """For each lane, a distribution function that rises from `low` to `high`."""

    series: Array
    low: Array
    high: Array

    @classmethod
    def of(cls, densities: Array, low: Array, high: Array) -> "Table":
        """Integrate densities given at the `nodes`, along the last axis."""
        series = _integration(densities.shape[-1]) @ densities.T
        return cls(series / series.sum(axis=0), low, high)

    @classmethod
    def tabulate(
        cls, log_density: LogDensity, low: Array, high: Array, size: int
    ) -> tuple["Table", Array]:
        """Return the table from `size` values of each density, and the log of each one's area."""
        logs = log_density(low + (high - low) * (nodes(size)[:, None] + 1) / 2, slice(None))
        top = logs.max(axis=0)
        densities = np.exp(logs - top)
        area = _integration(size).sum(axis=0) @ densities * (high - low) / 2
        return cls.of(densities.T, low, high), top + np.log(area)

    def take(self, lanes: Rows) -> "Table":
        """Return some lanes."""
        return Table(self.series[:, lanes], self.low[lanes], self.high[lanes])

    def below(self, x: Array) -> Array:
        """Return the chance of a value below `x`."""
        place = np.clip(2 * (x - self.low) / (self.high - self.low) - 1, -1, 1)
        return np.asarray(chebyshev.chebval(place, self.series, tensor=False))

    def points(self, tail: float) -> Array:
        """Return the points with chance `tail` below and above them, as two rows."""
        middle, half = (self.low + self.high) / 2, (self.high - self.low) / 2

        def below(t: Array, lanes: Rows) -> Array:
            return self.take(lanes).below(middle[lanes] + half[lanes] * np.tanh(t / 6))

        return middle + half * np.tanh(tail_points(below, len(middle), tail) / 6)


def tail_points(below: Callable[[Array, Rows], Array], count: int, tail: float) -> Array:
    """Return where a roughly standard normal distribution function leaves `tail` on each side."""
    lanes, scores = np.tile(np.arange(count), 2), np.repeat([1, -1], count) * ndtri(tail)

    def excess(t: Array, some: Rows) -> Array:
        return np.asarray(scores[some] - ndtri(np.clip(below(t, lanes[some]), 1e-15, 1 - 1e-15)))

    return secant_root(excess, scores, -1.0).reshape(2, count)


def bulk(log_density: LogDensity, start: Array, width: Array, side: int = 0) -> Array:
    """Return, as two rows, the ends of the range that holds all but a trace of each density.

    The search begins at `start`, in steps of `width`. If `side` is 1 or -1, the density lies wholly
    above or below `start`, and the search is on the log of the distance from it.
    """

    def place(t: Array, lanes: Rows) -> Array:
        return start[lanes] + width[lanes] * (side * np.exp(t) if side else t)

    def height(t: Array, lanes: Rows) -> Array:
        return log_density(place(t, lanes), lanes) + (t if side else 0.0)

    def hill(point: Array, lanes: Rows) -> Derivatives:
        return differentiate(lambda t: height(t[..., 0], lanes), point, step=1e-2)

    mode, top, _, bends, _ = newton_maximise(hill, np.zeros((len(start), 1)), settle=1e-5)
    lanes, sign = np.tile(np.arange(len(start)), 2), np.repeat([-1, 1], len(start))

    def shortfall(t: Array, some: Rows) -> Array:
        at = mode[lanes[some], 0] + sign[some] * np.exp(t)
        fall = top[lanes[some]] - height(at[None], lanes[some])[0]
        return np.where(np.isnan(fall), -np.inf, np.log(_DROP / np.maximum(fall, 1e-300)))

    distance = np.exp(secant_root(shortfall, np.log(-2 * _DROP / bends[lanes, 0, 0]) / 2, -2.0))
    return np.sort(place(mode[lanes, 0] + sign * distance, lanes).reshape(2, -1), axis=0)


@cache
def nodes(size: int) -> Array:
    """Return Chebyshev's points between -1 and 1."""
    return np.asarray(chebyshev.chebpts1(size), dtype=float)


def interpolation(size: int, points: Array) -> Array:
    """Return the matrix that carries a row of values at the `nodes` to other points."""
    return np.asarray((chebyshev.chebvander(points, size - 1) @ _series(size)).T)


@cache
def _series(size: int) -> Array:
    return np.asarray(np.linalg.inv(chebyshev.chebvander(nodes(size), size - 1)), dtype=float)


@cache
def _integration(size: int) -> Array:
    return np.asarray(chebyshev.chebint(_series(size), lbnd=-1))
