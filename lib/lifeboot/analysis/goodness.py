"""Goodness of fit for complete, censored and grouped data, with a simulated p-value."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from lifeboot.arrays import Array, Seed, Value, as_generator
from lifeboot.errors import DataError, ResultWarning
from lifeboot.families import Distribution, get_family
from lifeboot.families.solvers import climb
from lifeboot.fitting import Fit, fit
from lifeboot.fitting.chart import Chart
from lifeboot.fitting.problem import Data, likelihood_of
from lifeboot.samples import Censored, Grouped, times_of

#: A larger sample is tested on this many of its units: in full, it would fail any simple model.
LARGEST_TESTED = 2000
SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Goodness:
    """How far the data lie from a fitted distribution.

    Attributes
    ----------
    test : str
        The name of the statistic.
    statistic : float
        Its value.
    gap : float
        The largest difference between the observed and the fitted share failed.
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

    @property
    def rejects(self) -> bool:
        """Whether the family fails the test."""
        return self.pvalue is not None and self.pvalue <= SIGNIFICANCE

    @property
    def p_text(self) -> str:
        """The p-value for a reader, marked if it is the least that the simulations can give."""
        least = self.pvalue == 1 / (1 + self.simulations)
        return f"p = {self.pvalue:.2g}{' or less' * least}"


def goodness_of_fit(fitted: Fit, *, simulations: int = 199, rng: Seed = None) -> Goodness:
    """Test the family of `fitted` by refitting it to samples drawn from the fit.

    Lifetimes are measured by the Anderson-Darling distance from their Kaplan-Meier estimate, and
    inspection counts by their deviance. Refitting allows for the estimated parameters.
    """
    sample, generator = fitted.data, as_generator(rng)
    test = "deviance" if isinstance(sample, Grouped) else "Anderson-Darling"
    gap = float(_distances(sample, fitted.distribution)[1])
    remarks = []
    try:
        if not isinstance(sample, Grouped) and fitted.n > LARGEST_TESTED:
            part = _some_units(sample, generator)
            failed = (
                f", of which {part.failed.sum():,} failed" if isinstance(part, Censored) else ""
            )
            remarks.append(f"in {LARGEST_TESTED:,} units drawn at random{failed}")
            fitted = fit(part, fitted.family, **fitted.known)
        simulated = _simulated_statistics(fitted, simulations, generator)
    except DataError:
        simulated = np.empty(0)
    statistic = float(_distances(fitted.data, fitted.distribution)[0])
    if not simulated.size:
        crowded = isinstance(sample, Grouped) and len(sample.times) > LARGEST_TESTED
        note = "there are too many inspections" if crowded else "there is too little to go on"
        return Goodness(test, statistic, gap, note=" ".join([note, *remarks]))
    if lost := simulations - len(simulated):
        remarks.append(f"{lost} of {simulations} simulated samples had no estimate")
    if 2 * lost > simulations:
        return Goodness(test, statistic, gap, note="; ".join(remarks))
    pvalue = (1 + np.sum(simulated >= statistic * (1 - 1e-9))) / (1 + len(simulated))
    return Goodness(test, statistic, gap, float(pvalue), len(simulated), "; ".join(remarks))


def _some_units(sample: Array | Censored, rng: np.random.Generator) -> Array | Censored:
    """Draw units by their rank, so that the order of a file's rows does not matter."""
    times = times_of(sample)
    chosen = np.argsort(times)[rng.choice(len(times), LARGEST_TESTED, replace=False)]
    if isinstance(sample, Censored):
        return Censored(times[chosen], sample.failed[chosen])
    return times[chosen]


def _simulated_statistics(fitted: Fit, simulations: int, rng: np.random.Generator) -> Array:
    """Return the statistic of each simulated sample that has an estimate."""
    sample = fitted.data
    if isinstance(sample, Grouped):
        points = len(sample.times)
    else:
        points = int(sample.failed.sum()) if isinstance(sample, Censored) else fitted.n
    if not len(fitted.free) < points <= LARGEST_TESTED:
        return np.empty(0)
    draws = _simulate(sample, fitted.distribution, simulations, rng)
    refits = _refit(draws, fitted, simulations)
    params = {name: np.reshape(value, (-1, 1)) for name, value in refits.items()}
    statistics, _ = _distances(draws, Distribution(get_family(fitted.family), params))
    return statistics[np.isfinite(np.hstack(list(params.values()))).all(axis=1)]


def _refit(draws: Data, fitted: Fit, size: int) -> Mapping[str, Value]:
    """Return the estimates from each of `size` samples: NaN where there are none."""
    if isinstance(draws, np.ndarray) or len(fitted.free) < 3:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ResultWarning)  # Lost samples are counted instead.
            return fit(draws, fitted.family, **fitted.known).params
    # A full search in three parameters is slow. Here the truth is known, and is a good start.
    family = get_family(fitted.family)
    likelihood = likelihood_of(draws, family)
    truth = {name: np.full(size, value) for name, value in fitted.params.items()}
    with np.errstate(all="ignore"):
        chart, start = Chart.around(likelihood, tuple(map(family.parameter, fitted.free)), truth)
        top, _ = climb(
            lambda point, rows: chart.take(rows).derivatives(likelihood.take(rows), point),
            start,
            tolerance=1e-6,
        )
        return chart.params(top)


def _distances(sample: Data, law: Distribution) -> tuple[Array, Array]:
    """Return the test statistic and the largest gap, for one sample or a batch."""
    with np.errstate(all="ignore"):
        if isinstance(sample, Grouped):
            return _deviance(sample, law)
        if isinstance(sample, Censored):
            order = np.lexsort((~sample.failed, sample.times))
            times = np.take_along_axis(sample.times, order, -1)
            hazards = np.take_along_axis(sample.failed, order, -1) / np.arange(sample.n, 0, -1)
            return _anderson_darling(times, 1 - np.cumprod(1 - hazards, axis=-1), law)
        n = sample.shape[-1]
        return _anderson_darling(np.sort(sample), np.arange(1, n + 1) / n, law)


def _anderson_darling(times: Array, share: Array, law: Distribution) -> tuple[Array, Array]:
    """Integrate n (share - F)² / (F (1 - F)) over F, in closed form between the sorted times."""
    log_f, log_s = np.asarray(law.logcdf(times)), np.asarray(law.logsf(times))
    f, level = np.exp(log_f), share[..., :-1]
    steps = level**2 * np.diff(log_f) - (1 - level) ** 2 * np.diff(log_s) - np.diff(f)
    before = -log_s[..., 0] - f[..., 0]
    # Past a censored last time nothing is known, so the integral stops there.
    after = np.where(share[..., -1] == 1, -log_f[..., -1] - 1 + f[..., -1], 0)
    # A step that starts at an estimated threshold is infinite in every sample, and is left out.
    total = before + np.sum(steps, axis=-1, where=np.isfinite(steps)) + after
    below = np.maximum(f[..., 0], np.max(f[..., 1:] - level, axis=-1, initial=0))
    return times.shape[-1] * total, np.maximum(below, np.max(share - f, axis=-1))


def _deviance(sample: Grouped, law: Distribution) -> tuple[Array, Array]:
    shares = sample.counts / sample.n
    chances = _cell_chances(sample.times, law)
    deviance = 2 * np.sum(xlogy(sample.counts, shares) - xlogy(sample.counts, chances), axis=-1)
    return np.maximum(deviance, 0), np.max(np.abs(np.cumsum(shares - chances, axis=-1)), axis=-1)


def _cell_chances(times: Array, law: Distribution) -> Array:
    return np.abs(np.diff(law.sf(times), prepend=1, append=0))


def _simulate(sample: Data, law: Distribution, size: int, rng: np.random.Generator) -> Data:
    """Draw samples from `law`, observed as `sample` was."""
    if isinstance(sample, Grouped):
        chances = _cell_chances(sample.times, law)
        return Grouped(sample.times, rng.multinomial(sample.n, chances / chances.sum(), size))
    if not isinstance(sample, Censored):
        return np.asarray(law.rvs((size, len(sample)), rng=rng))
    lives = np.asarray(law.rvs((size, sample.n), rng=rng))
    limits = _censoring_times(sample, size, rng)
    return Censored(np.minimum(lives, limits), lives <= limits)


def _censoring_times(sample: Censored, size: int, rng: np.random.Generator) -> Array:
    """Keep each censored time; for a failure, draw a later one from the estimated censoring law."""
    order = np.lexsort((~sample.failed, sample.times))
    times, failed = sample.times[order], sample.failed[order]
    watched = np.cumprod(1 - ~failed / np.arange(sample.n, 0, -1))
    later = np.searchsorted(-watched, -watched * (1 - rng.random((size, sample.n))), side="right")
    return np.where(failed, np.append(times, np.inf)[later], times)
