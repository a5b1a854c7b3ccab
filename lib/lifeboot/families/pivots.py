"""The sampling distribution of location and scale estimates, which is free of the true values."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from lifeboot.arrays import Array, Rows, row_blocks
from lifeboot.errors import DataError
from lifeboot.families.solvers import secant_root
from lifeboot.families.standard import Log, Plain, Root, Standard
from lifeboot.families.symmetric import Normal
from lifeboot.families.transformed import EXPONENTIAL, HALF_NORMAL

#: Samples simulated: the coverage of a 95% interval is then off by about 0.0007.
USUAL_DRAWS = 100_000
#: Large samples get fewer draws, to stay within this many variates, but never under the least.
MOST_VARIATES = 30_000_000
LEAST_DRAWS = 25_000
#: However extreme the level, this many draws fall beyond each limit.
DRAWS_IN_TAIL = 100
SMALLEST_TAIL = 4e-5
#: Spacing, in asinh(w), of the points at which a reliability's limits are worked out.
_LATTICE_STEP = 0.02
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


class Simulated(NamedTuple):
    """Draws of the error in a location, and of the estimate of σ, where σ is 1."""

    error: Array
    spread: Array

    def spread_points(self, tail: float) -> Array:
        """Return the lower and upper `tail` points of the estimated σ over the true one."""
        return _tail_points(self.spread, tail)

    def time_points(self, w: float, tail: float) -> Array:
        """Return those of the estimated residual of the time whose true residual is `w`."""
        return _tail_points((w - self.error) / self.spread, tail)

    def residual_limits(self, estimate: Array, tail: float) -> Array:
        """Return limits, as two rows, for a time's residual from its `estimate` in each sample.

        They are the tail points of ``error + spread * estimate``, which is smooth in the estimate.
        We interpolate on a fixed lattice, so that a batch costs little more than one sample, and
        gives each sample the same answer as it gets alone.
        """
        limits = np.array([estimate, estimate])
        finite = np.isfinite(estimate)
        if finite.any():
            below = np.floor(np.arcsinh(estimate[finite]) / _LATTICE_STEP)
            nodes = np.sinh(np.union1d(below, below + 1) * _LATTICE_STEP)
            at_nodes = np.array([_tail_points(self.error + self.spread * w, tail) for w in nodes])
            limits[:, finite] = [np.interp(estimate[finite], nodes, end) for end in at_nodes.T]
        return limits


class Student:
    """What `Simulated` gives, in closed form for `n` normal errors about a linear model.

    The model has this many `coefficients`, and the location's variance is `leverage` times σ².
    """

    def __init__(self, leverage: float, n: float, coefficients: int) -> None:
        self.n, self.freedom, self.error = n, n - coefficients, np.sqrt(leverage)
        #: The estimated standard error of the location, over the maximum likelihood σ.
        self.unit = self.error * np.sqrt(n / self.freedom)

    def spread_points(self, tail: float) -> Array:
        """Return them from the chi-square distribution."""
        return HALF_NORMAL.scale_ratio_limits(self.n, tail, lost=self.n - self.freedom)

    def time_points(self, w: float, tail: float) -> Array:
        """Return them from Student's t distribution, which is noncentral unless `w` is 0."""
        if w == 0:
            return self.unit * special.stdtrit(self.freedom, tail) * np.array([1, -1])
        return self.unit * special.nctdtrit(self.freedom, w / self.error, [tail, 1 - tail])

    def residual_limits(self, estimate: Array, tail: float) -> Array:
        """Return the residuals at which the estimate lies in each tail of its noncentral t."""
        width = np.sqrt(self.error**2 + estimate**2 / (2 * self.n))

        def limit(chance: float) -> Array:
            def excess(t: Array, rows: Rows) -> Array:
                # Beyond 40 standard deviations a reliability is 0 or 1.
                w = np.clip(estimate[rows] + width[rows] * t, -40, 40)
                below = special.nctdtr(self.freedom, w / self.error, estimate[rows] / self.unit)
                below = np.where(np.isnan(below), t < 0, below)  # scipy gives up deep in the tails
                gap = special.ndtri(below.clip(1e-15, 1 - 1e-15)) - special.ndtri(chance)
                return np.where(w * np.sign(gap) >= 40, 0.0, gap)

            start = np.where(np.isfinite(estimate), -special.ndtri(chance), np.nan)
            return estimate + width * secant_root(excess, start, -1.0)

        return np.where(np.isfinite(estimate), [limit(1 - tail), limit(tail)], estimate)


Pivots = Simulated | Student


def closed_form(standard: Standard, n: int, free: str, wanted: str, tail: float) -> Array | None:
    """Return the lower and upper `tail` points of a pivot, or None if it needs the joint pivots.

    `free` is "location", "scale" or "both". For estimates (m, s) from a standard sample, the
    pivot for the `wanted` "scale" is s, and for the "location" m / s.
    """
    base, log_survival = standard.base, np.array([np.log1p(-tail), np.log(tail)])
    match standard, free, wanted:
        case Plain(), "scale", "scale":
            return base.scale_ratio_limits(n, tail)
        case Root(), "scale", "scale":
            return np.sqrt(base.scale_ratio_limits(n, tail))
        case Log(), "location", "location":
            return np.log(base.scale_ratio_limits(n, tail))
        case Plain(), "location", "location":
            return base.ppf(-np.expm1(log_survival / n))
        case Plain(), "both", "scale" if base is EXPONENTIAL:
            return base.scale_ratio_limits(n, tail, lost=1)
        case Plain(), "both", "location" if base is EXPONENTIAL:
            return special.expm1(-log_survival / (n - 1))
        case Normal(), "scale", "scale":
            return HALF_NORMAL.scale_ratio_limits(n, tail)
        case Normal(), "location", "location":
            return special.ndtri(tail) * np.array([1, -1]) / np.sqrt(n)
    return None


def draws_needed(n: int, tail: float) -> int:
    """Return how many samples of size `n` to simulate for limits that err with rate `tail`."""
    if tail < SMALLEST_TAIL:
        raise DataError(
            f"A simulated exact limit cannot have an error rate as small as {tail:.3g}: use a "
            'level of at most 0.9999, or the method "likelihood".'
        )
    draws = max(LEAST_DRAWS, min(USUAL_DRAWS, MOST_VARIATES // n))
    return max(draws, round(DRAWS_IN_TAIL / tail))


@lru_cache(maxsize=32)
def simulate(standard: Standard, n: int, free: str, draws: int, seed: int) -> tuple[Array, Array]:
    """Return location and scale estimates from standard samples; known ones are 0 and 1."""
    # The key keeps this stream apart from data that a user draws with the same seed.
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(2007, n)))
    location, scale = np.zeros(draws), np.ones(draws)
    for rows in row_blocks(draws, n):
        w = standard.from_base(standard.base.draw((rows.stop - rows.start, n), rng))
        if free == "scale":
            scale[rows] = standard.fit_scale(w)
            continue
        least = w.min(axis=1)
        w -= least[:, None]
        if free == "both":
            location[rows], scale[rows] = standard.fit_both(w)
        else:
            location[rows] = standard.fit_location(w, scale[rows])
        location[rows] += least
    location.flags.writeable = scale.flags.writeable = False
    return location, scale


def _tail_points(draws: Array, tail: float) -> Array:
    """Return the points beyond which a fresh draw falls with probability `tail`, on average."""
    return np.quantile(draws, [tail, 1 - tail], method="weibull")


def land_limit(sigma: Array, n: float, chance: float) -> Array:
    """Return Land's (1971) limit for the log of a lognormal mean, less the mean of the logs.

    Suppose that it is d, and let v be the root mean square of the logs about it. Given v, the
    angle ``x = asinh(-d / sigma)`` has a density proportional to
    ``exp(-n v tanh(x) / 2) / cosh(x)**(n - 1)``, whatever the true shape is. The limit is the d
    that leaves probability `chance` below the angle observed.
    """
    error = np.sqrt(sigma**2 / n + sigma**4 / (2 * n))

    def excess(t: Array, rows: Rows) -> Array:
        d = sigma[rows] ** 2 / 2 + error[rows] * np.sinh(t)
        pull = n * np.hypot(sigma[rows], d) / 2
        mode = -np.arcsinh(2 * pull / (n - 1)) / 2
        reach = 8 / np.sqrt(n - 1) + 25 / (n - 1)
        angle = np.clip(np.arcsinh(-d / sigma[rows]), mode - reach, mode + reach)
        areas = []
        for end in (mode - reach, mode + reach):
            x = ((angle + end) / 2)[:, None] + ((angle - end) / 2)[:, None] * _NODES
            fall = pull[:, None] * (np.tanh(x) - np.tanh(mode)[:, None])
            fall += (n - 1) * np.log(np.cosh(x) / np.cosh(mode)[:, None])
            areas.append(np.abs(angle - end) * (np.exp(-fall) @ _WEIGHTS))
        below = np.clip(areas[0] / (areas[0] + areas[1]), 1e-15, 1 - 1e-15)
        return np.asarray(special.ndtri(below) - special.ndtri(chance))

    start = np.full(len(sigma), np.arcsinh(-special.ndtri(chance)))
    return sigma**2 / 2 + error * np.sinh(secant_root(excess, start, -2.0))
