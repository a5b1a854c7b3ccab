"""Error rates, found without computing a limit.

A bootstrap limit is an order statistic, so it passes the truth exactly when too few resamples lie
on the truth's far side. An interval that inverts a test misses exactly when the test rejects the
truth. Neither question needs a sort or a root. With two inspections the statistic is binomial, and
the Chen-Mi error rates are finite sums.
"""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special, stats

from lifeboot.arrays import Array
from lifeboot.errors import unknown_name
from lifeboot.grouped import InspectionPlan
from lifeboot.grouped.exact import chance_above, scores
from lifeboot.resampling import rules
from lifeboot.samples import Grouped
from lifeboot.simulation import Study
from lifeboot.studies.alnasser2004 import design
from lifeboot.studies.weights import times_drawn

#: Each method in words. The last two count half of the tied resamples as below the statistic.
NAMES = {
    "cm": "Chen-Mi",
    "jac": "jackknife",
    "bsd": "bootstrap s.e.",
    "bts": "bootstrap-t",
    "prc": "percentile",
    "bc": "BC",
    "bca": "BCa",
    "bc_split": "BC, ties split",
    "bca_split": "BCa, ties split",
}
#: The variances by which the Chen-Mi statistic may be standardised.
VARIANCES = ("sample", "true")
#: With more units than this it is cheaper to resample the counts, as `ChenMi` does.
_MOST_UNITS = 400
#: Samples that share one table of resampling weights.
_GROUP = 125
#: Single-precision sums of times between 0 and 1 that are this close count as equal.
_TIED = 1e-6

#: By method, two numbers that lie above or below 0 as its limits lie above or below the truth.
Sides = dict[str, tuple[Array, Array]]


def error_rates(
    cases: design.Settings,
    *,
    replications: int = design.REPLICATIONS,
    resamples: int = design.RESAMPLES,
    level: float = design.LEVEL,
    seed: int = design.SEED,
) -> pd.DataFrame:
    """Return the error rates of the methods in `NAMES`, on the samples of `paper_study`.

    It is several times faster than that study, and gives no lengths.
    """
    methods = {"seven": partial(_sides, resamples=resamples)}
    return _errors(design.study(cases, methods, replications, level, seed, "Seven intervals"))


def likelihood_error_rates(
    cases: design.Settings,
    *,
    replications: int = design.REPLICATIONS,
    level: float = design.LEVEL,
    seed: int = design.SEED,
) -> pd.DataFrame:
    """Return the error rates of `likelihood_study`, several times faster and with no lengths."""
    return _errors(design.study(cases, {"three": _three}, replications, level, seed, "Tests"))


def two_inspection_errors(
    first: ArrayLike, n: int, level: float = design.LEVEL, variance: str = "sample"
) -> tuple[Array, Array]:
    """Return the exact lower and upper errors of the CM interval for k = 2.

    Parameters
    ----------
    first : array_like
        The chance of failing by the first inspection, through which alone the design matters.
    n : int
        Number of units.
    level : float
        The confidence level.
    variance : {"sample", "true"}
        The variance by which the statistic is standardised. The method uses the sample's.
    """
    if variance not in VARIANCES:
        raise unknown_name("variance", variance, VARIANCES)
    chance, failed = np.asarray(first, dtype=float)[..., None], np.arange(n + 1)
    proportion = failed / n
    plugged = proportion if variance == "sample" else chance
    margin = special.ndtri((1 + level) / 2) * np.sqrt(plugged * (1 - plugged) / n)
    pmf = stats.binom.pmf(failed, n, chance)
    # Too few early failures put the whole interval for the scale above the truth.
    lower, upper = proportion + margin < chance, proportion - margin > chance
    return (pmf * lower).sum(axis=-1), (pmf * upper).sum(axis=-1)


def _errors(study: Study) -> pd.DataFrame:
    table = replace(study, truth=0.0).run()
    table = table.loc[:, [name for name in table if "length" not in name and name != "unbounded"]]
    return table.assign(total_error=1 - table["coverage"], total_error_se=table["coverage_se"])


def _sides(
    tests: Grouped, shape: float, n: int, level: float, rng: np.random.Generator, resamples: int
) -> Sides:
    if n > _MOST_UNITS:
        return _from_limits(tests, shape, level, rng, resamples)
    first, last = tests.times[[0, -1]]
    recorded = (np.append(tests.times, last) - first) / (last - first)
    truth = (InspectionPlan(tests.times, "burr_x", shape=shape).mean(1.0) - first) / (last - first)
    units = np.repeat(np.tile(recorded, len(tests.counts)), tests.counts.ravel()).reshape(-1, n)
    # Shuffled, two samples with the same counts get different resamples from the same weights.
    centred = rng.permuted(units, axis=1) - units.mean(axis=1, keepdims=True)
    miss, spread = units.mean(axis=1) - truth, units.std(axis=1)
    varied = np.ptp(units, axis=1) > 0
    spread = np.where(varied, spread, 1.0)
    tallies = [
        _tally(centred[rows], miss[rows], spread[rows], rng, resamples)
        for rows in (slice(start, start + _GROUP) for start in range(0, len(units), _GROUP))
    ]
    summaries = np.concatenate(tallies, axis=1)
    below_truth, upto_truth, below_mean, upto_mean, below_pivot, bootstrap_error = summaries
    tail = (1 - level) / 2

    def rank(probability: Array | float) -> Array:
        return np.clip((resamples + 1) * np.asarray(probability), 1, resamples) - 0.5

    sides: Sides = {
        "cm": rules.normal_limits(miss, spread / np.sqrt(n), tail),
        "jac": rules.normal_limits(miss, spread / np.sqrt(n - 1), tail),
        "bsd": rules.normal_limits(miss, bootstrap_error, tail),
        "bts": (below_pivot - rank(1 - tail), below_pivot - rank(tail)),
        "prc": (rank(tail) - upto_truth, rank(1 - tail) - below_truth),
    }
    acceleration = np.mean(centred**2 * centred, axis=1) / spread**3 / (6 * np.sqrt(n))
    for suffix, below in (("", below_mean), ("_split", (below_mean + upto_mean) / 2)):
        bias = special.ndtri(np.clip(below, 0.5, resamples - 0.5) / resamples)
        for name, slope in (("bc", 0.0), ("bca", acceleration)):
            low, high = rules.bca_probabilities(bias, slope, tail)
            sides[name + suffix] = rank(low) - upto_truth, rank(high) - below_truth
    # Where every unit has the same time, each interval is the point at the statistic.
    return {
        name: (np.where(varied, low, miss), np.where(varied, high, miss))
        for name, (low, high) in sides.items()
    }


def _tally(
    centred: Array, miss: Array, spread: Array, rng: np.random.Generator, resamples: int
) -> Array:
    """Resample each row of `centred`, and return the six summaries that the rules need."""
    n, values = centred.shape[1], centred.astype(np.float32)
    weights = np.divide(times_drawn(rng.integers(n, size=(n, resamples))), n, dtype=np.float32)
    shift = values @ weights
    # Shaving the squares gives a constant resample no spread in spite of rounding, so that its
    # pivot is infinite in effect, or zero if it has not shifted.
    variance = (values**2 * (1 - 1e-5)) @ weights
    variance -= shift**2
    resampled_spread = np.sqrt(np.maximum(variance, 1e-20, out=variance), out=variance)

    def below(bound: Array | float) -> Array:
        return rules.count_true(shift < np.asarray(bound, dtype=np.float32))

    bootstrap_variance = np.vecdot(shift, shift) / resamples - (values @ weights.mean(axis=1)) ** 2
    return np.array(
        [
            *(below(mark + tie) for mark in (-miss[:, None], 0) for tie in (-_TIED, _TIED)),
            below(resampled_spread * (miss / spread).astype(np.float32)[:, None]),
            np.sqrt(np.maximum(bootstrap_variance, 0) * resamples / (resamples - 1)),
        ]
    )


def _from_limits(
    tests: Grouped, shape: float, level: float, rng: np.random.Generator, resamples: int
) -> Sides:
    intervals = partial(design.seven, tests, shape, level, rng, resamples)
    found, split = intervals(), intervals(split_ties=True)
    found |= {"bc_split": split["bc"], "bca_split": split["bca"]}
    return {name: (found[name][0] - 1, found[name][1] - 1) for name in NAMES}


def _three(tests: Grouped, shape: float, n: int, level: float) -> Sides:
    plan, tail = InspectionPlan(tests.times, "burr_x", shape=shape), (1 - level) / 2
    points = scores(plan)
    totals = (tests.counts @ points - [[1], [0]]).ravel()
    at_least, above = chance_above(plan, points, n, np.zeros(totals.shape), totals).reshape(2, -1)
    return {
        "cm": design.normal_limits(tests, shape, n, level)["sample"],
        "likelihood": rules.normal_limits(_signed_root(tests, plan, n), np.ones(1), tail),
        "exact": (tail - at_least, 1 - above - tail),
    }


def _signed_root(tests: Grouped, plan: InspectionPlan, n: int) -> Array:
    chances, nearby = plan.probabilities(np.exp([0, 1e-5]))
    information = np.sum(((nearby - chances) / 1e-5) ** 2 / chances, where=chances > 0)
    # Steps of a twentieth of a standard error find the greatest deviance to within 0.001.
    log_scales = np.linspace(-7, 7, 281) / np.sqrt(n * information)
    grid = np.maximum(plan.probabilities(np.exp(np.clip(log_scales, -300, 300))), 1e-300)
    gains = tests.counts.astype(float) @ np.log(grid / np.maximum(chances, 1e-300)).T
    root = np.sign(log_scales[gains.argmax(axis=1)]) * np.sqrt(2 * gains.max(axis=1).clip(0))
    return np.where((tests.counts[:, [0, -1]] == n).any(axis=1), np.nan, root)  # with no estimate
