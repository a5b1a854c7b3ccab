"""Running totals of a method's results, in memory that does not grow with their number."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import Array

#: Lengths are counted in bins this wide on the log scale: a median is good to 1 part in 4,000.
_BIN_WIDTH = 5e-4
_ZERO_BIN, _INFINITE_BIN = -(10**7), 10**7


@dataclass
class Moments:
    """Count, mean and root sum of squared deviations, merged by Chan's formula."""

    count: int = 0
    mean: float = 0.0
    # Kept as a root, since lengths can be large enough for their squares to overflow.
    spread: float = 0.0

    @classmethod
    def of(cls, values: Array) -> "Moments":
        """Summarise finite `values`."""
        if values.size == 0:
            return cls()
        unit = float(np.abs(values).max()) or 1.0
        scaled = values / unit
        spread = unit * float(scaled.std()) * math.sqrt(values.size)
        return cls(values.size, unit * float(scaled.mean()), spread)

    def add(self, other: "Moments") -> None:
        """Take in the values that `other` summarises."""
        if other.count == 0:
            return
        weight = other.count / (self.count + other.count)
        gap = other.mean - self.mean
        self.spread = math.hypot(self.spread, other.spread, gap * math.sqrt(self.count * weight))
        self.mean += gap * weight
        self.count += other.count

    def describe(self) -> tuple[float, float, float]:
        """Return the mean, its standard error, and the standard deviation."""
        if self.count < 2:
            return (self.mean if self.count else math.nan), math.nan, math.nan
        sd = self.spread / math.sqrt(self.count - 1)
        return self.mean, sd / math.sqrt(self.count), sd


@dataclass
class Tally:
    """What one method did on some samples: its intervals, or its values of a statistic."""

    is_interval: bool
    replications: int = 0
    failures: int = 0
    fallbacks: int = 0
    lower_misses: int = 0
    upper_misses: int = 0
    moments: Moments = field(default_factory=Moments)
    #: Two rows: the bins that hold a length, in order, and how many each holds.
    histogram: Any = ((), ())

    @classmethod
    def of_values(cls, values: Array) -> "Tally":
        """Tally a statistic. A value that is not finite is a failure."""
        finite = np.isfinite(values)
        return cls(False, values.size, int((~finite).sum()), moments=Moments.of(values[finite]))

    @classmethod
    def of_intervals(
        cls, low: Array, high: Array, truth: Array, fallback: ArrayLike = False
    ) -> "Tally":
        """Tally intervals. One with a NaN limit, or with its limits reversed, is a failure."""
        valid = low <= high
        low, high, truth = low[valid], high[valid], truth[valid]
        with np.errstate(all="ignore"):
            lengths = np.where(np.isinf(low) | np.isinf(high), np.inf, high - low)
            bins = np.clip(np.floor(np.log(lengths) / _BIN_WIDTH), _ZERO_BIN, _INFINITE_BIN)
        return cls(
            is_interval=True,
            replications=valid.size,
            failures=int((~valid).sum()),
            fallbacks=int((valid & np.asarray(fallback, dtype=bool)).sum()),
            lower_misses=int((low > truth).sum()),
            upper_misses=int((high < truth).sum()),
            moments=Moments.of(lengths[np.isfinite(lengths)]),
            histogram=np.array(np.unique(bins, return_counts=True), dtype=int),
        )

    def add(self, other: "Tally") -> None:
        """Take in the samples that `other` tallies."""
        self.replications += other.replications
        self.failures += other.failures
        self.fallbacks += other.fallbacks
        self.lower_misses += other.lower_misses
        self.upper_misses += other.upper_misses
        self.moments.add(other.moments)
        bins, counts = np.hstack([self.histogram, other.histogram])
        distinct, places = np.unique(bins, return_inverse=True)
        self.histogram = np.array([distinct, np.bincount(places, counts)])

    def summary(self) -> dict[str, float]:
        """Return the performance figures, each with its Monte Carlo standard error."""
        mean, mean_se, sd = self.moments.describe()
        counts = {"replications": self.replications, "failures": self.failures}
        if not self.is_interval:
            return {"mean": mean, "mean_se": mean_se, "sd": sd, **counts}
        covered = self.replications - self.failures - self.lower_misses - self.upper_misses
        unbounded = self.replications - self.failures - self.moments.count
        median, median_se = self._median_length()
        return {
            **self._rate("coverage", covered),
            **self._rate("lower_error", self.lower_misses),
            **self._rate("upper_error", self.upper_misses),
            "mean_length": math.inf if unbounded else mean,
            "mean_length_se": math.nan if unbounded else mean_se,
            "median_length": median,
            "median_length_se": median_se,
            "mean_finite_length": mean,
            "length_sd": sd,
            "unbounded": unbounded,
            **counts,
            "fallbacks": self.fallbacks,
        }

    def _rate(self, name: str, count: int) -> dict[str, float]:
        rate = count / self.replications
        return {name: rate, f"{name}_se": math.sqrt(rate * (1 - rate) / self.replications)}

    def _median_length(self) -> tuple[float, float]:
        """Return the median, and its error from the order statistics two errors either side."""
        bins, counts = np.asarray(self.histogram)
        if not (total := counts.sum()):
            return math.nan, math.nan
        middle, reach = (total + 1) / 2, math.sqrt(total)
        ranks = np.clip([middle - reach, middle // 1, -(-middle // 1), middle + reach], 1, total)
        with np.errstate(all="ignore"):
            found = np.exp((bins[np.searchsorted(counts.cumsum(), ranks)] + 0.5) * _BIN_WIDTH)
            return float(found[1] / 2 + found[2] / 2), float((found[3] - found[0]) / 4)
