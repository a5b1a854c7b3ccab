"""`plan`: what a life test can be expected to show, found by simulating it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import ceil
from typing import TYPE_CHECKING, Any

import numpy as np

from lifeboot.arrays import (
    Array,
    Seed,
    as_generator,
    check_count,
    check_positive,
    check_probability,
    row_blocks,
)
from lifeboot.errors import DataError, unknown_name
from lifeboot.families import Distribution, as_distribution
from lifeboot.fitting import Scheme, fit
from lifeboot.fitting.targets import named_target
from lifeboot.interval import Interval
from lifeboot.samples import as_lifetimes

if TYPE_CHECKING:
    import pandas as pd

#: The most lifetimes that are simulated for one plan, and for one step of a search.
_MOST_LIVES, _MOST_SEARCHED = 10**8, 10**7
_MOST_UNITS = 10**9


def plan(
    distribution: Any,
    scheme: Scheme,
    target: str,
    at: float | None = None,
    *,
    level: float = 0.95,
    method: str | None = None,
    known: Sequence[str] | None = None,
    precision: float | None = None,
    assurance: float = 0.5,
    replications: int = 2000,
    rng: Seed = 0,
) -> "Plan":
    """Simulate a life test, with the interval that will be used on its results.

    Parameters
    ----------
    distribution : Distribution or frozen scipy distribution
        The planning values: a guess at the lifetimes' distribution. Its family is the one fitted.
    scheme : Scheme
        The units, and how the test ends.
    target, at, level, method
        As for `Fit.interval`, but one quantity, by name.
    known : sequence of str, optional
        Parameters that the analysis will take as known. By default, only a threshold of 0.
    precision : float, optional
        If given, find the least number of units that attains it; see `Plan.precision`. A test that
        stops at a failure keeps the proportion that fail. The search is good to 1%, and to the
        error of the simulation. It assumes that more units give shorter intervals, as the
        recommended ones do.
    assurance : float
        The proportion of tests that must be at least as precise as `Plan.precision` says.
    replications : int
        The number of simulated tests.
    rng : int or numpy.random.Generator
        The seed.

    Returns
    -------
    Plan

    Examples
    --------
    >>> import lifeboot as lb
    >>> guess = lb.distribution("weibull", shape=2, scale=1000)
    >>> round(lb.plan(guess, lb.Scheme(30, failures=10), "quantile", at=0.1).precision, 1)
    1.8
    """
    life, seed = as_distribution(distribution), int(as_generator(rng).integers(2**63))
    if not isinstance(scheme, Scheme):
        raise DataError("scheme must be a lifeboot.Scheme, such as Scheme(30, failures=10).")
    level, assurance = check_probability(level, "level"), check_probability(assurance, "assurance")
    count, family = check_count(replications, "replications", 20), life.definition
    if any(np.ndim(value) for value in life.params.values()):
        raise DataError("The planning values must be single numbers.")
    if known is None:
        known = [p.name for p in family.parameters if p.edge and life.params[p.name] == 0]
    names = [known] if isinstance(known, str) else known
    for name in set(names) - life.params.keys():
        raise unknown_name(f"{family.title} parameter", name, life.params)
    given = {name: life.params[name] for name in names}
    quantity = named_target(family, {k: np.asarray(v) for k, v in given.items()}, target, at)
    truth = float(quantity.value({k: np.asarray(v) for k, v in life.params.items()}))
    if not np.isfinite(truth):
        raise DataError(f"With these planning values the {target} is infinite.")
    relative = quantity.bounds == (0, np.inf)

    def simulate(scheme: Scheme) -> Plan:
        if count * (size := _observations(scheme, life)) > _MOST_LIVES:
            raise DataError(f"{count:,} tests of {size:,} lifetimes are too many to simulate.")
        generator, results = np.random.default_rng(seed), np.empty((4, count))
        for rows in row_blocks(count, size, 2**20):
            tests = scheme.sample(life, rows.stop - rows.start, generator, compact=True)
            limits = fit(tests, family, **given).interval(target, method, level, at=at)
            record = as_lifetimes(tests)
            failed, units = record.high < np.inf, 1 if record.counts is None else record.counts
            ends = np.where(failed, record.high, record.low).max(axis=1, where=units > 0, initial=0)
            results[:, rows] = limits.low, limits.high, np.sum(failed * units, axis=1), ends
        low, high, failures, durations = results
        intervals = Interval(low, high, limits.method, level)
        return Plan(scheme, truth, intervals, failures, durations, assurance, relative)

    if precision is None:
        return simulate(scheme)
    if check_positive(precision, "precision") <= 1 and relative:
        raise DataError(
            f"The precision of a {target} is a factor above 1: 1.5 asks for limits about 1.5 "
            "times above and below the estimate."
        )
    return _least(simulate, scheme, precision, lambda s: count * _observations(s, life))


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """The simulated tests of `plan`.

    Attributes
    ----------
    scheme : Scheme
        The test; after a search, the least that was found.
    truth : float
        The target under the planning values.
    intervals : Interval
        Each test's limits. They are NaN for a test that gave none.
    failures, durations : numpy.ndarray
        Each test's number of failures, and its length.
    assurance : float
        As given.
    relative : bool
        Whether the target is a positive quantity, whose precision is a factor.
    """

    scheme: Scheme
    truth: float
    intervals: Interval
    failures: Array
    durations: Array
    assurance: float
    relative: bool

    @property
    def precisions(self) -> Array:
        """Each test's ``sqrt(high / low)``, or half its length if not `relative`; inf for none."""
        low, high = np.array([*self.intervals])
        with np.errstate(all="ignore"):
            values = np.sqrt(high / low) if self.relative else (high - low) / 2
        return np.where(np.isnan(values), np.inf, values)

    @property
    def precision(self) -> float:
        """The value of `precisions` that the proportion `assurance` of the tests attain."""
        return float(np.quantile(self.precisions, self.assurance, method="inverted_cdf"))

    @property
    def errors(self) -> tuple[float, float]:
        """The proportions of tests whose lower limit is too high, and whose upper is too low."""
        low, high = self.intervals
        return float(np.mean(low > self.truth)), float(np.mean(high < self.truth))

    def summary(self) -> "pd.DataFrame":
        """Return the 10%, 50% and 90% points of the failures, duration, limits and precision.

        A test with no interval counts as having no limits at all.
        """
        import pandas as pd

        rows = {
            "failures": self.failures,
            "duration": self.durations,
            "low": np.nan_to_num(self.intervals.low, nan=0.0 if self.truth > 0 else -np.inf),
            "high": np.nan_to_num(self.intervals.high, nan=np.inf, posinf=np.inf),
            "precision": self.precisions,
        }
        points = np.quantile([*rows.values()], [0.1, 0.5, 0.9], axis=1, method="inverted_cdf")
        return pd.DataFrame(points.T, index=list(rows), columns=["10%", "median", "90%"])

    def __repr__(self) -> str:
        table = self.summary().to_string(float_format="{:,.4g}".format)
        return (
            f"Plan for {self.scheme}. Of {len(self.failures):,} simulated tests, "
            f"{self.intervals.failures:,} gave no interval.\n{table}"
        )


def _observations(scheme: Scheme, life: Distribution) -> int:
    """Return about how many values record one test."""
    if scheme.inspections is not None:
        return len(scheme.inspections) + 1
    if scheme.failures is None and isinstance(scheme.time, float):
        return min(scheme.n, ceil(2 * scheme.n * life.cdf(scheme.time)) + 30)
    return scheme.failures or scheme.n


def _least(
    simulate: Callable[[Scheme], Plan], scheme: Scheme, goal: float, cost: Callable[[Scheme], int]
) -> Plan:
    """Return the plan with the fewest units that attains the goal, by doubling and bisection."""
    if scheme.withdrawn is not None or isinstance(scheme.time, tuple):
        raise DataError("A test with withdrawals, or a time for each unit, cannot be resized.")

    def resized(n: int) -> Scheme:
        return replace(
            scheme, n=n, failures=scheme.failures and -(-scheme.failures * n // scheme.n)
        )

    @cache
    def trial(n: int) -> Plan:
        return simulate(resized(n))

    too_few, enough = 1, max(scheme.n, 2)
    while (last := trial(enough)).precision > goal:
        width = np.log if last.relative else float
        needed = enough * (width(last.precision) / width(goal)) ** 2
        # Once the failures are many, the length falls as the root of the units.
        settled = np.isfinite(needed) and np.median(last.failures) >= 50
        too_few, enough = enough, max(2 * enough, ceil(needed / 2) if settled else 0)
        if enough > _MOST_UNITS or cost(resized(enough)) > _MOST_SEARCHED:
            rough = f" It would take roughly {float(f'{needed:.2g}'):,.0f}." if settled else ""
            raise DataError(
                f"This precision cannot be met by a test small enough to simulate: {too_few:,} "
                f"units give {last.precision:.4g}.{rough} Lengthen the test, or ask for less."
            )
    while enough - too_few > max(1, enough // 100):
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if trial(middle).precision <= goal else (middle, enough)
    return trial(enough)
