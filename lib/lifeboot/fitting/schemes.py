"""Censoring schemes: how the units of a life test are watched."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import Array, Seed, as_floats, as_generator, check_count
from lifeboot.errors import DataError
from lifeboot.families import Distribution, as_distribution
from lifeboot.samples import Censored, Grouped, Sample


@dataclass(frozen=True)
class Scheme:
    """The plan of a life test, which draws samples from any distribution.

    With `n` alone, every unit runs to failure.

    Parameters
    ----------
    n : int
        Units on test.
    failures : int, optional
        Stop at this failure: type II censoring.
    time : float, array_like or distribution, optional
        Stop at this age: type I censoring. With `failures`, stop at whichever comes first: hybrid
        censoring. Alone, it may be an age for each unit, or a distribution of such ages: random
        censoring.
    withdrawn : sequence of int, optional
        The survivors removed at each failure in turn: progressive censoring. With the failures,
        they must add up to `n`.
    inspections : sequence of float, optional
        See only how many units have failed by each of these ages.

    Examples
    --------
    >>> import lifeboot as lb
    >>> scheme = lb.Scheme(30, failures=10)
    >>> print(scheme)
    30 units, stopping at failure number 10
    >>> scheme.sample(lb.distribution("weibull", shape=2), 500, rng=0)
    <Censored: 500 samples of 30 units>
    """

    n: int
    _: KW_ONLY
    failures: int | None = None
    time: Any = None
    withdrawn: Any = None
    inspections: Any = None

    def __post_init__(self) -> None:
        n, checked = check_count(self.n, "n"), {}
        if self.inspections is not None:
            if any(rule is not None for rule in (self.failures, self.time, self.withdrawn)):
                raise DataError("A test with inspections ends at the last: give them alone.")
            ages = Grouped(self.inspections, np.ones(np.size(self.inspections) + 1)).times
            checked["inspections"] = tuple(ages.tolist())
        if self.withdrawn is not None:
            checked |= self._checked_withdrawals()
        elif self.failures is not None and check_count(self.failures, "failures") > n:
            raise DataError(f"A test of {n} units cannot stop at failure number {self.failures}.")
        if self.time is not None:
            checked["time"] = self._checked_time()
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def sample(
        self, distribution: Any, size: int | None = None, rng: Seed = None, *, compact: bool = False
    ) -> Sample:
        """Draw a batch of tests.

        Parameters
        ----------
        distribution : Distribution or frozen scipy distribution
            The distribution of the lifetimes.
        size : int, optional
            The number of tests. Left out, the result is one sample and not a batch.
        rng : int or numpy.random.Generator, optional
            The seed.
        compact : bool
            Whether survivors that leave together may be one observation with a count. The cost
            then grows with the failures, and not with the units.

        Returns
        -------
        numpy.ndarray, Censored or Grouped
        """
        distribution, generator = as_distribution(distribution), as_generator(rng)
        batch = () if size is None else (check_count(size, "size"),)
        ages = self.time if isinstance(self.time, float | tuple) else self.inspections
        if ages is not None and np.min(ages) <= (floor := distribution.definition.data_range[0]):
            raise DataError(f"The ages of a test must be above {floor:g}, not {np.min(ages):g}.")
        if self.inspections is not None:
            chances = np.diff(distribution.cdf(self.inspections), prepend=0, append=1)
            return Grouped(self.inspections, generator.multinomial(self.n, chances, size))
        withdrawn, counts = self._withdrawals(distribution, compact), None
        if withdrawn is None:
            exits = np.asarray(distribution.rvs((*batch, self.n), rng=generator))
            if self.time is None:
                return exits
            failed = np.ones(self.n, dtype=bool)
        else:
            exits, failed, counts = _stopped_at_failures(distribution, withdrawn, batch, generator)
            if not compact:
                exits, failed, counts = exits.repeat(counts, axis=-1), failed.repeat(counts), None
        end = np.inf if self.time is None else self.time
        if isinstance(end, Distribution):
            end = end.rvs(exits.shape, rng=generator)
        return Censored(np.minimum(exits, end), failed & (exits <= end), counts=counts)

    def __str__(self) -> str:
        if self.inspections is not None:
            return f"{self.n:,} units, all inspected at the same {len(self.inspections)} times"
        rules = [] if self.failures is None else [f"stopping at failure number {self.failures:,}"]
        if self.withdrawn is not None and any(self.withdrawn[:-1]):
            rules.append("withdrawing survivors at earlier failures")
        if isinstance(self.time, float):
            rules.append(f"watched until age {self.time:g}{' at the latest' if rules else ''}")
        elif self.time is not None:
            rules.append("each watched until an age of its own")
        return f"{self.n:,} units, {', '.join(rules) or 'all run to failure'}"

    def _checked_withdrawals(self) -> dict[str, Any]:
        counts = as_floats(self.withdrawn, "withdrawn")
        if counts.ndim != 1 or not counts.size or ((counts < 0) | (counts % 1 != 0)).any():
            raise DataError(
                "withdrawn must be a list of whole numbers from 0, one for each failure."
            )
        if self.failures not in (None, len(counts)):
            raise DataError(f"withdrawn has {len(counts)} numbers, for {self.failures} failures.")
        if counts.sum() + len(counts) != self.n:
            raise DataError(
                f"{len(counts)} failures and {counts.sum():g} units withdrawn do not add up to "
                f"n = {self.n}. The last number withdraws all that are left."
            )
        return {"failures": len(counts), "withdrawn": tuple(map(int, counts))}

    def _checked_time(self) -> Any:
        time = self.time
        if hasattr(time, "rvs"):
            time = as_distribution(time)
        else:
            ages = as_floats(time, "time")
            if ages.shape not in ((), (self.n,)) or not np.isfinite(ages).all():
                raise DataError(
                    f"time must be a finite age, or one for each of the {self.n} units."
                )
            time = tuple(ages.tolist()) if ages.ndim else float(ages)
        if not isinstance(time, float) and (self.failures, self.withdrawn) != (None, None):
            raise DataError("A test that stops at a failure takes one time, for all its units.")
        return time

    def _withdrawals(self, distribution: Distribution, compact: bool) -> ArrayLike | None:
        """Return the survivors removed at each failure, unless every lifetime is to be drawn."""
        failures = self.failures
        if failures is None and compact and isinstance(self.time, float):
            # By Bernstein's inequality, more than these fail once in 1e15 tests.
            expected = self.n * float(distribution.cdf(self.time))
            most = int(expected + 24 + 8.4 * np.sqrt(expected))
            failures = most if most < self.n / 2 else None
        if self.withdrawn is not None or failures is None:
            return self.withdrawn
        return [0] * (failures - 1) + [self.n - failures]


def _stopped_at_failures(
    distribution: Distribution,
    withdrawals: ArrayLike,
    batch: tuple[int, ...],
    rng: np.random.Generator,
) -> tuple[Array, Any, Any]:
    """Return the times of the failures and then of the withdrawals, which failed, and counts."""
    withdrawn = np.asarray(withdrawals)
    at_risk, stages = np.cumsum((withdrawn + 1)[::-1])[::-1], np.flatnonzero(withdrawn)
    # Between failures the cumulative hazard grows by an exponential over the number at risk.
    hazard = np.cumsum(rng.standard_exponential((*batch, len(at_risk))) / at_risk, axis=-1)
    times = np.asarray(distribution.ppf(-np.expm1(-hazard)))
    exits = np.concatenate([times, times[..., stages]], axis=-1)
    counts = np.concatenate([np.ones_like(withdrawn), withdrawn[stages]])
    return exits, np.arange(len(counts)) < len(withdrawn), counts
