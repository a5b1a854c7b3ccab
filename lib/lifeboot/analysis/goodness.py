"""Goodness of fit for any kind of data, with a simulated p-value."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from lifeboot.analysis.distances import (
    anderson_darling,
    deviance,
    product_limit,
    score_distance,
    score_edges,
)
from lifeboot.analysis.observed import failure_count, has_intervals, observations, select
from lifeboot.arrays import Array, Seed, Value, as_generator
from lifeboot.errors import DataError, ResultWarning
from lifeboot.families import Distribution
from lifeboot.fitting import Fit
from lifeboot.fitting.likelihood import Likelihood, Observations, search
from lifeboot.samples import Grouped, Lifetimes, Sample, as_lifetimes, unchecked
from lifeboot.survival.positions import plotting_positions

#: A larger sample is tested on this many of its units: in full, it would fail any simple model.
LARGEST_TESTED = 2000
#: The largest gap is measured on this many observations at most, evenly spaced by rank.
_GAP_POINTS = 100_000
SIGNIFICANCE = 0.05
_TOO_LITTLE = "there is too little to go on"
#: A statistic of one sample or a batch, and of the distribution fitted to each.
Measure = Callable[[Sample, Distribution], Array]


class Verdict:
    """What every test says, from its p-value."""

    pvalue: float | None
    simulations: int
    note: str

    @property
    def rejects(self) -> bool:
        """Whether the model fails the test."""
        return self.pvalue is not None and self.pvalue <= SIGNIFICANCE

    @property
    def p_text(self) -> str:
        """The p-value for a reader, marked if it is the least that the simulations can give."""
        if self.pvalue is None:
            return f"no p-value ({self.note})"
        least = self.simulations > 0 and self.pvalue == 1 / (1 + self.simulations)
        return f"p = {self.pvalue:.2g}{' or less' if least else ''}"


@dataclass(frozen=True)
class Goodness(Verdict):
    """How far the data lie from a fitted distribution.

    Attributes
    ----------
    test : str
        The name of the statistic.
    statistic : float
        Its value.
    gap : float
        The largest difference between the observed and the fitted proportion failed.
    pvalue : float or None
        The chance of so large a statistic if the family is right; None if `note` says why not.
    simulations : int
        The number of refitted samples behind `pvalue`.
    note : str
        Anything to know about the p-value.
    """

    test: str
    statistic: float
    gap: float
    pvalue: float | None = None
    simulations: int = 0
    note: str = ""


def goodness_of_fit(fitted: Fit, *, simulations: int = 199, rng: Seed = None) -> Goodness:
    """Test the family of `fitted` by refitting it to samples drawn from the fit.

    Lifetimes are measured by the Anderson-Darling distance from their Kaplan-Meier estimate, and
    inspection counts by their deviance. With late entry or other intervals, the failures in five
    spans of age are set against those expected. Refitting allows for the estimated parameters.
    """
    generator, (record, _) = as_generator(rng), observations(fitted.data)
    if isinstance(fitted.data, Grouped):
        test = "deviance"
    else:
        test = "score" if record.entry is not None or has_intervals(record) else "Anderson-Darling"
    if not failure_count(record):
        return Goodness(test, np.nan, np.nan, note="there are no failures")
    # Sorted, so that the order of a file does not matter.
    ages = () if record.entry is None else (record.entry,)
    record = select(record, np.lexsort((*ages, record.high, record.low)))
    spacing = 1 + len(record.low) // _GAP_POINTS if record.counts is None else 1
    gap, remarks = _largest_gap(select(record, np.s_[::spacing]), fitted.distribution), []
    if test != "deviance":
        record = _some_units(record, generator)
    if record.n < fitted.n:
        failed = failure_count(record)
        of_which = f", of which {failed:,} failed" if failed < record.n else ""
        remarks.append(f"in {record.n:,} units drawn at random{of_which}")
    try:
        if test != "deviance":
            fitted = fitted.refit(record)
        measure = _measure(test, fitted)
    except DataError:
        return Goodness(test, np.nan, gap, note=" ".join([_TOO_LITTLE, *remarks]))
    statistic, points = float(measure(fitted.data, fitted.distribution)), _points(fitted.data)
    if not len(fitted.free) < points <= 2 * LARGEST_TESTED:
        note = "there are too many inspections" if points > LARGEST_TESTED else _TOO_LITTLE
        return Goodness(test, statistic, gap, note=" ".join([note, *remarks]))
    try:
        simulated = _simulated(fitted, measure, simulations, generator)
    except DataError as error:
        return Goodness(test, statistic, gap, note=str(error).rstrip("."))
    if lost := simulations - len(simulated):
        remarks.append(f"{lost} of {simulations} simulated samples had no estimate")
    if 2 * lost > simulations:
        return Goodness(test, statistic, gap, note="; ".join(remarks))
    pvalue = (1 + np.sum(simulated >= statistic * (1 - 1e-9))) / (1 + len(simulated))
    return Goodness(test, statistic, gap, float(pvalue), len(simulated), "; ".join(remarks))


def _measure(test: str, fitted: Fit) -> Measure:
    if test == "score":
        edges = score_edges(as_lifetimes(fitted.data), fitted.distribution)
        return lambda sample, distribution: score_distance(
            as_lifetimes(sample), distribution, edges
        )
    distance = deviance if test == "deviance" else anderson_darling
    return lambda sample, distribution: distance(as_lifetimes(sample), distribution)


def _points(sample: Sample) -> int:
    """Count the times at which the data say how many units had failed."""
    if isinstance(sample, Grouped):
        return len(sample.times)
    record = as_lifetimes(sample)
    exact = record.low == record.high
    if not has_intervals(record):
        return int(exact.sum())
    ends = np.unique([record.low[~exact], record.high[~exact]])
    return int(exact.sum() + np.isfinite(ends).sum())


def _largest_gap(record: Lifetimes, distribution: Distribution) -> float:
    """Return the largest difference between the observed and the fitted proportion failed."""
    if record.entry is None and not has_intervals(record):
        times, observed = product_limit(*observations(record))
        fitted, before = np.asarray(distribution.cdf(times)), np.append(0, observed[:-1])
        return float(max(np.max(fitted - before), np.max(observed - fitted)))
    try:
        with warnings.catch_warnings(action="ignore", category=ResultWarning):
            points = plotting_positions(record, law=distribution)
    except DataError:
        return np.nan
    return float(np.max(np.abs(points.share - distribution.cdf(points.times)), initial=0))


def _some_units(record: Lifetimes, rng: np.random.Generator) -> Lifetimes:
    """Write out the units of a sorted record, or so many of them."""
    n = record.n
    ranks = np.arange(n) if n <= LARGEST_TESTED else rng.choice(n, LARGEST_TESTED, replace=False)
    if record.counts is not None:
        ranks = np.searchsorted(np.cumsum(record.counts), ranks, side="right")
    part = select(record, ranks)
    return unchecked(part.low, part.high, part.entry, None)


def _simulated(fitted: Fit, measure: Measure, size: int, rng: np.random.Generator) -> Array:
    """Return the statistic of each simulated sample that has an estimate."""
    draws = fitted.simulate(size, rng)
    refits = _refit(draws, fitted, size)
    params = {name: np.reshape(value, (-1, 1)) for name, value in refits.items()}
    statistics = measure(draws, Distribution(fitted.model_family, params))
    return statistics[np.isfinite(np.hstack(list(params.values()))).all(axis=1)]


def _refit(draws: Sample, fitted: Fit, size: int) -> Mapping[str, Value]:
    """Return the estimates from each of `size` samples: NaN where there are none."""
    family = fitted.model_family
    if isinstance(draws, np.ndarray) or len(fitted.free) < 3:
        with warnings.catch_warnings(action="ignore", category=ResultWarning):  # They are counted.
            return fitted.refit(draws).params
    # A full search in three parameters is slow. Here the truth is known, and is a good start.
    truth = {name: np.full(size, value) for name, value in fitted.params.items()}
    with np.errstate(all="ignore"):
        return search(Likelihood(family, Observations.of(draws)), truth)[0]
