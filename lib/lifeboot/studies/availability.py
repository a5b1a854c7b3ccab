"""The comparison of intervals for availability that Angus (1988) leads up to.

Only the plain jackknife, and slightly BCa, cover more or less often as the true availability
changes, so one value of it stands for all.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy.special import expit, gamma, ndtr, ndtri

from lifeboot.arrays import Array
from lifeboot.errors import unknown_name
from lifeboot.interval import Interval, tail_area
from lifeboot.repairable import availability
from lifeboot.repairable.lognormal import gray_lewis_centre, pivot_quantile
from lifeboot.repairable.odds import log_odds, log_odds_error, proportion_up
from lifeboot.resampling import bootstrap_batch, bootstrap_interval, jackknife_batch
from lifeboot.simulation import Study
from lifeboot.studies.weights import times_drawn

#: Distributions of mean 1, as (family, shape). A lognormal's shape is the sigma of its logs.
LAWS = {
    "exponential": ("weibull", 1.0),
    "Weibull 2": ("weibull", 2.0),
    "Weibull 0.7": ("weibull", 0.7),
    "lognormal 1": ("lognormal", 1.0),
    "lognormal 1.5": ("lognormal", 1.5),
    "lognormal 0.5, some long": ("mixture", 0.5),
}
#: In the mixture, this proportion of the lognormal times are longer by this factor.
RARE_SHARE, RARE_FACTOR = 0.05, 30.0
#: The distributions of the up times and of the repair times.
MODELS = {
    "exponential": ("exponential", "exponential"),
    "wear-out": ("Weibull 2", "exponential"),
    "early failures": ("Weibull 0.7", "exponential"),
    "lognormal repairs": ("exponential", "lognormal 1"),
    "long repairs": ("exponential", "lognormal 1.5"),
    "early and long": ("Weibull 0.7", "lognormal 1.5"),
    "rare long repair": ("exponential", "lognormal 0.5, some long"),
}
#: The models in which a logbook of modest size shows every kind of repair.
REGULAR = tuple(model for model in MODELS if model != "rare long repair")
#: The numbers of up times and of repair times.
SIZES = ((5, 5), (10, 10), (30, 30), (20, 3))
#: Spacing, in the log of the spread, of the table from which pivot quantiles are interpolated.
_TABLE_STEP = 0.05
#: Logbooks that share their resampling weights: few, so that the weights' luck averages out.
_GROUP = 40

#: Batches of up times and of repair times.
Logbooks = tuple[Array, Array]


def draw(law: str, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
    """Draw times of mean 1 from one of `LAWS`."""
    family, parameter = LAWS[law]
    if family == "weibull":
        return rng.weibull(parameter, shape) / gamma(1 + 1 / parameter)
    times = rng.lognormal(-(parameter**2) / 2, parameter, shape)
    if family == "mixture":
        times *= np.where(rng.random(shape) < RARE_SHARE, RARE_FACTOR, 1) / _stretch(1)
    return times


def _stretch(power: int) -> float:
    """Return a moment of the factor by which the mixture lengthens a time."""
    return 1 + RARE_SHARE * (RARE_FACTOR**power - 1)


def variation(law: str) -> float:
    """Return the coefficient of variation of one of `LAWS`."""
    family, parameter = LAWS[law]
    if family == "weibull":
        return float(np.sqrt(gamma(1 + 2 / parameter) / gamma(1 + 1 / parameter) ** 2 - 1))
    excess = _stretch(2) / _stretch(1) ** 2 if family == "mixture" else 1.0
    return float(np.sqrt(excess * np.exp(parameter**2) - 1))


def log_spread(law: str) -> float:
    """Return the standard deviation of the log of a time from one of `LAWS`."""
    family, parameter = LAWS[law]
    if family == "weibull":
        return float(np.pi / np.sqrt(6) / parameter)
    jumps = RARE_SHARE * (1 - RARE_SHARE) * np.log(RARE_FACTOR) ** 2 if family == "mixture" else 0
    return float(np.sqrt(parameter**2 + jumps))


def limiting_coverage(
    up_variation: float, down_variation: float, n_up: int, n_down: int, level: float
) -> float:
    """Return the large-sample coverage of Thompson's interval, which takes both variations as 1."""
    assumed, actual = 1 / n_up + 1 / n_down, up_variation**2 / n_up + down_variation**2 / n_down
    return float(1 - 2 * ndtr(ndtri(tail_area(level)) * np.sqrt(assumed / actual)))


def sample(
    size: int, rng: np.random.Generator, model: str, n_up: int, n_down: int, truth: float
) -> Logbooks:
    """Draw batches of up times and repair times whose availability is `truth`."""
    up, down = MODELS[model]
    return truth * draw(up, (size, n_up), rng), (1 - truth) * draw(down, (size, n_down), rng)


def gray_lewis(data: Logbooks, model: str, level: float) -> Interval:
    """Apply the Gray-Lewis interval, told the true spread of the log repair times."""
    return availability(*data).interval("gray_lewis", level, sigma=log_spread(MODELS[model][1]))


def gray_lewis_plug_in(data: Logbooks, level: float) -> tuple[Array, Array]:
    """Apply the Gray-Lewis interval as if each sample's own estimate of sigma were the truth."""
    up, down = data
    sigma = np.log(down).std(axis=-1, ddof=1)
    steps = np.log(sigma / np.sqrt(down.shape[-1])) / _TABLE_STEP
    table = np.union1d(np.floor(steps), np.ceil(steps))

    def limit(upper: bool) -> Array:
        points = [
            pivot_quantile(up.shape[-1], float(spread), tail_area(level), upper)
            for spread in np.exp(_TABLE_STEP * table)
        ]
        return expit(gray_lewis_centre(up, down, sigma) - np.interp(steps, table, points))

    return limit(upper=True), limit(upper=False)


def named(
    data: Logbooks, level: float, rng: np.random.Generator, method: str, resamples: int = 9999
) -> Interval:
    """Apply one of the methods of `lifeboot.availability`."""
    return availability(*data).interval(method, level, rng=rng, n_resamples=resamples)


def resampled_means(times: Array, resamples: int, rng: np.random.Generator) -> Array:
    """Return the means of resamples of each row of `times`, with a column for each resample.

    A resample is a list of weights, so one table of weights resamples many rows by a matrix
    product. Any leading axes of `times` get the same resamples.
    """
    rows, n = times.shape[-2:]
    means = np.empty((*times.shape[:-1], resamples))
    for start in range(0, rows, _GROUP):
        group = slice(start, start + _GROUP)
        weights = times_drawn(rng.integers(n, size=(n, resamples))) / n
        means[..., group, :] = times[..., group, :] @ weights
    return means


def bootstrap_rules(
    data: Logbooks, level: float, rng: np.random.Generator, resamples: int, shared: bool = False
) -> dict[str, Interval | tuple[Array, Array]]:
    """Apply three bootstrap rules to one set of resamples; `shared` as in `comparison`."""
    if shared:
        (up, up_square), (down, down_square) = (
            resampled_means(np.array([times, times**2]), resamples, rng) for times in data
        )
        variance = (up_square / up**2 - 1) / (data[0].shape[-1] - 1)
        variance += (down_square / down**2 - 1) / (data[1].shape[-1] - 1)
        odds, errors = np.log(up / down), (log_odds_error(*data), np.sqrt(np.maximum(variance, 0)))
        low, high = bootstrap_interval("bootstrap_t", log_odds(*data), odds, level, errors=errors)
    else:
        drawn = bootstrap_batch(
            data, log_odds, n_resamples=resamples, rng=rng, standard_error=log_odds_error
        )
        odds, (low, high) = drawn.replicates, drawn.interval("bootstrap_t", level)
    left_out = tuple(np.split(jackknife_batch(data, proportion_up).values, [data[0].shape[-1]], -1))
    estimate, replicates = proportion_up(*data), expit(odds)
    return {
        "percentile": bootstrap_interval("percentile", estimate, replicates, level),
        "bca": bootstrap_interval("bca", estimate, replicates, level, jackknife=left_out),
        "bootstrap_t": (expit(low), expit(high)),
    }


def comparison(
    *,
    models: Sequence[str] = REGULAR,
    sizes: Sequence[tuple[int, int]] = SIZES,
    truth: float = 0.95,
    replications: int = 2000,
    resamples: int = 399,
    level: float = 0.95,
    seed: int = 1988,
    shared: bool = False,
) -> Study:
    """Return the study of every method, under each of `models` at each pair of `sizes`.

    With `shared`, groups of logbooks share their resampling weights, which is much faster.
    """
    for model in models:
        if model not in MODELS:
            raise unknown_name("model", model, MODELS)
    return Study(
        settings=[
            {"model": model, "n_up": n_up, "n_down": n_down, "truth": truth}
            for model in dict.fromkeys(models)
            for n_up, n_down in dict.fromkeys(sizes)
        ],
        sample=sample,
        truth="truth",
        methods={
            "exact": partial(named, method="exact"),
            "gray_lewis": gray_lewis,
            "gray_lewis_plug_in": gray_lewis_plug_in,
            "generalised_pivot": partial(named, method="generalised_pivot", resamples=resamples),
            "jackknife": partial(named, method="jackknife"),
            "log_jackknife": partial(named, method="log_jackknife"),
            "bootstrap": partial(bootstrap_rules, resamples=resamples, shared=shared),
        },
        replications=replications,
        level=level,
        seed=seed,
        name="availability",
    )
