"""Censored life tests with a chosen number of expected failures, and the intervals that compete.

Limits are judged on the log scale, so that a length is the log of their ratio.
"""

from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from scipy import stats
from scipy.optimize import brentq

from lifeboot.arrays import Array, Seed
from lifeboot.errors import DataError, unknown_name
from lifeboot.families import distribution
from lifeboot.fitting import Scheme, fit
from lifeboot.interval import Interval
from lifeboot.samples import Censored, Grouped
from lifeboot.simulation import Study

#: The true distributions. Each has a coefficient of variation of about 0.7.
LAWS = {
    "weibull": distribution("weibull", shape=1.5),
    "lognormal": distribution("lognormal", shape=0.6),
    "gamma": distribution("gamma", shape=2.0),
}
DESIGNS = ("type II", "type I", "random", "interval")
#: Under interval censoring, the number of equally spaced inspections.
INSPECTIONS = 5
#: The quantiles that can be asked for. So can "shape", and "reliability" at the true B10 life.
LIVES = {"B1 life": 0.01, "B10 life": 0.1, "median": 0.5}

Tests = Censored | Grouped
Limits = dict[str, tuple[Array, Array]]


@cache
def horizon(law: str, design: str, share: float) -> float:
    """Return the greatest age that a design watches, if a proportion `share` is to fail."""
    life = LAWS[law]
    stop = float(life.ppf(share))
    if design != "random":
        return stop
    steps = (np.arange(1000) + 0.5) / 1000
    return float(brentq(lambda end: np.mean(life.cdf(end * steps)) - share, stop, 1e7 * stop))


def sample(
    size: int, rng: np.random.Generator, law: str, design: str, n: int, expected: int
) -> Tests:
    """Draw `size` tests of `n` units, of which `expected` fail on average.

    A test without failures at two different times is set aside, and another is drawn.
    """
    if design not in DESIGNS:
        raise unknown_name("design", design, DESIGNS)
    if not 2 <= expected < n:
        raise DataError(
            f"A censored test of {n} units can expect from 2 to {n - 1} failures, not {expected}. "
            "Ask for fewer failures, or for more units."
        )
    scheme, life = _scheme(law, design, n, expected), LAWS[law]
    tests = scheme.sample(life, size, rng)
    assert isinstance(tests, Tests)
    while count := int((short := _distinct_failures(tests) < 2).sum()):
        again = scheme.sample(life, count, rng)
        for name in ("counts",) if design == "interval" else ("times", "failed"):
            getattr(tests, name)[short] = getattr(again, name)
    return tests


def set_aside(law: str, design: str, n: int, expected: int) -> float:
    """Return the probability that a test lacks failures at two different times."""
    share = expected / n
    none = (1 - share) ** n
    if design == "interval":
        gaps = np.diff(LAWS[law].cdf(_scheme(law, design, n, expected).inspections), prepend=0)
        return float(none + np.sum((gaps + 1 - share) ** n - none))
    return 0.0 if design == "type II" else none + expected * (1 - share) ** (n - 1)


def formulas(tests: Tests, law: str, family: str, wanted: str, level: float) -> Limits:
    """Return the log limits of the methods that need no resampling.

    The library's default is "recommended". "stretched" is the log Wald interval for a life, given
    in each sample the length of the recommended one.
    """
    model, (target, at) = fit(tests, family), _target(law, wanted)
    names = ("wald", "log_log" if target == "reliability" else "log_wald", "likelihood", None)
    limits = {
        name or "recommended": _logs(model.interval(target, name, level, at=at)) for name in names
    }
    if wanted in LIVES:
        low, high = limits["recommended"]
        centre, reach = np.log(model.estimate(target, at)), (high - low) / 2
        limits["stretched"] = centre - reach, centre + reach
    return limits


def bootstraps(
    tests: Tests, law: str, family: str, wanted: str, level: float, rng: Seed, resamples: int
) -> Limits:
    """Return the log limits of two rules on one set of resampled units, and the bootstrap of r."""
    model, (target, at) = fit(tests, family), _target(law, wanted)
    replicates = model.bootstrap(target, at, n_resamples=resamples, rng=rng)
    limits = {rule: _logs(replicates.interval(rule, level)) for rule in ("percentile", "bca")}
    root = model.interval(target, "bootstrap_root", level, at=at, n_resamples=resamples, rng=rng)
    return limits | {"bootstrap_root": _logs(root)}


def contest(
    settings: Sequence[Mapping[str, Any]],
    replications: int,
    level: float,
    seed: int,
    resamples: int = 0,
) -> Study:
    """Return the study of `formulas`, and of `bootstraps` too if `resamples` are given.

    A setting has a true `law`, a `design`, `n` units, the `expected` failures and the quantity
    `wanted`. The `family` that is fitted is the true one, unless the setting names another.
    """
    rules = {"rules": partial(bootstraps, resamples=resamples)} if resamples else {}
    return Study(
        settings=[{"family": setting["law"], **setting} for setting in settings],
        sample=sample,
        methods={"formulas": formulas, **rules},
        truth=_log_truth,
        replications=replications,
        level=level,
        seed=seed,
        block_size=lambda n: max(1, 2**17 // n),
        name="censoring",
    )


def _scheme(law: str, design: str, n: int, expected: int) -> Scheme:
    end = horizon(law, design, expected / n)
    if design == "interval":
        return Scheme(n, inspections=end * np.arange(1, INSPECTIONS + 1) / INSPECTIONS)
    if design == "type II":
        return Scheme(n, failures=expected)
    return Scheme(n, time=stats.uniform(scale=end) if design == "random" else end)


def _distinct_failures(tests: Tests) -> Array:
    failed = tests.counts[:, :-1] if isinstance(tests, Grouped) else tests.failed
    return np.asarray(np.count_nonzero(failed, axis=1))


def _target(law: str, wanted: str) -> tuple[str, float | None]:
    if wanted in LIVES:
        return "quantile", LIVES[wanted]
    return wanted, float(LAWS[law].ppf(0.1)) if wanted == "reliability" else None


def _log_truth(law: str, wanted: str) -> float:
    life = LAWS[law]
    if wanted in LIVES:
        return float(np.log(life.ppf(LIVES[wanted])))
    return float(np.log(0.9 if wanted == "reliability" else life.params[wanted]))


def _logs(interval: Interval) -> tuple[Array, Array]:
    with np.errstate(divide="ignore"):
        low, high = np.log(np.maximum(np.array(tuple(interval)), 0))
    return low, high
