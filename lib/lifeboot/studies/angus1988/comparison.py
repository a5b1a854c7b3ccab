"""The Monte Carlo comparison that Angus (1988) proposes in §2.11 (iv) and (vi)."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import stats

from lifeboot.arrays import Array, check_count
from lifeboot.interval import Interval, tail_area
from lifeboot.resampling import jackknife_batch
from lifeboot.resampling.replicates import SINGLE_RULES
from lifeboot.simulation import Study, grid
from lifeboot.studies.angus1988.estimators import ESTIMATORS
from lifeboot.studies.angus1988.shared_resamples import bootstrap_groups

#: All are positive (the normal, for every practical purpose), as lifetimes are.
LAWS = {
    "normal": stats.norm(10, 1),
    "exponential": stats.expon(),
    "lognormal": stats.lognorm(1),
    "uniform": stats.uniform(),
    "weibull": stats.weibull_min(2),
}
CORRELATION = 0.5
#: Each double bootstrap after the rule that it repairs, and their rival.
COSTLY_RULES = ("basic", "prepivot", "percentile", "calibrated", "bootstrap_t")


def sample(size: int, rng: np.random.Generator, statistic: str, law: str, n: int) -> Array:
    """Draw samples from `LAWS`; for a correlation, pairs mixed from two independent draws."""
    x = LAWS[law].rvs((size, n), random_state=rng)
    if statistic != "correlation":
        return x
    noise = LAWS[law].rvs((size, n), random_state=rng)
    return np.stack([x, CORRELATION * x + np.sqrt(1 - CORRELATION**2) * noise], axis=-1)


def truth(statistic: str, law: str) -> float:
    """Return the quantity that a statistic estimates."""
    if statistic == "correlation":
        return CORRELATION
    return float(getattr(LAWS[law], "var" if statistic == "variance" else statistic)())


def intervals(
    x: Array, statistic: str, level: float, rng: np.random.Generator, resamples: int, inner: int = 0
) -> dict[str, Interval | tuple[Array, Array]]:
    """Return the intervals that need one level of resampling; or with `inner`, the costly ones."""
    function, textbook, bounds = ESTIMATORS[statistic]
    jackknife = jackknife_batch(x, function)
    result = bootstrap_groups(x, statistic, jackknife.values, rng, resamples, inner)
    usual = {} if inner else {"textbook": textbook(x, tail_area(level))}
    left_out = jackknife.interval("edgeworth" if inner else "tukey", level, bounds=bounds)
    # A correlation may be negative, and then has no Box-Cox transformation.
    single = [rule for rule in SINGLE_RULES if (rule, statistic) != ("box_cox", "correlation")]
    rules = COSTLY_RULES if inner else single
    resampled = {rule: result.interval(rule, level, bounds=bounds) for rule in rules}
    return {**usual, left_out.method: left_out, **resampled}


def comparison(
    *,
    statistics: Sequence[str] = tuple(ESTIMATORS),
    laws: Sequence[str] = ("normal", "exponential", "lognormal"),
    sizes: Sequence[int] = (10, 20, 80),
    replications: int = 1600,
    resamples: int = 499,
    level: float = 0.9,
    seed: int = 1988,
) -> Study:
    """Return the study of the rules that need one level of resampling."""
    return Study(
        settings=grid(statistic=statistics, law=laws, n=sizes),
        sample=sample,
        truth=truth,
        methods={"single": partial(intervals, resamples=resamples)},
        replications=replications,
        level=level,
        seed=seed,
        block_size=200,
        name="angus1988-single",
    )


def costly_comparison(
    *,
    statistics: Sequence[str] = tuple(ESTIMATORS),
    laws: Sequence[str] = ("normal", "exponential", "lognormal"),
    sizes: Sequence[int] = (10, 20),
    replications: int = 400,
    resamples: int = 199,
    inner: int = 99,
    level: float = 0.9,
    seed: int = 1988,
) -> Study:
    """Return the study of the double bootstraps and the Edgeworth-corrected jackknife."""
    study = comparison(statistics=statistics, laws=laws, sizes=sizes, level=level, seed=seed)
    methods = {"double": partial(intervals, resamples=resamples, inner=check_count(inner, "inner"))}
    return replace(study, methods=methods, replications=replications, name="angus1988-double")
