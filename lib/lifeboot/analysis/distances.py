"""How far a sample lies from a distribution; or each sample of a batch from its own."""

import numpy as np
from scipy.special import xlogy

from lifeboot.arrays import Array
from lifeboot.families import Distribution
from lifeboot.samples import Lifetimes

_SPANS = 5


def product_limit(record: Lifetimes, units: Array) -> tuple[Array, Array]:
    """Return the sorted times of right-censored data, and the proportion failed by each."""
    order = np.lexsort((record.high, record.low))
    times, high, units = (
        np.take_along_axis(x, order, -1) for x in (record.low, record.high, units)
    )
    at_risk = np.cumsum(units[..., ::-1], axis=-1)[..., ::-1]
    return times, 1 - np.cumprod(1 - units * (high < np.inf) / np.maximum(at_risk, 1), axis=-1)


@np.errstate(all="ignore")
def anderson_darling(record: Lifetimes, distribution: Distribution) -> Array:
    """Integrate n (share - F)² / (F (1 - F)) over F, in closed form between the sorted times."""
    times, share = product_limit(record, _units(record))
    log_f, log_s = np.asarray(distribution.logcdf(times)), np.asarray(distribution.logsf(times))
    f, level = np.exp(log_f), share[..., :-1]
    steps = level**2 * np.diff(log_f) - (1 - level) ** 2 * np.diff(log_s) - np.diff(f)
    before = -log_s[..., 0] - f[..., 0]
    # Past a censored last time nothing is known, so the integral stops there.
    after = np.where(share[..., -1] == 1, -log_f[..., -1] - 1 + f[..., -1], 0)
    # A step that starts at an estimated threshold is infinite in every sample, and is left out.
    total = before + np.sum(steps, axis=-1, where=np.isfinite(steps)) + after
    return np.asarray(record.n * total)


@np.errstate(all="ignore")
def deviance(record: Lifetimes, distribution: Distribution) -> Array:
    """Return twice the log-likelihood lost, for counts in intervals that cover all time once."""
    counts = _units(record)
    chances = np.abs(np.asarray(distribution.sf(record.low)) - distribution.sf(record.high))
    lost = np.sum(xlogy(counts, counts / record.n) - xlogy(counts, chances), axis=-1)
    return np.maximum(2 * lost, 0)


def score_edges(record: Lifetimes, distribution: Distribution) -> Array:
    """Cut the ages into spans that hold about equally many of one sample's failures."""
    failed = record.high < np.inf
    middles = (
        np.asarray(distribution.cdf(record.low[failed])) + distribution.cdf(record.high[failed])
    ) / 2
    inner = distribution.ppf(np.quantile(middles, np.arange(1, _SPANS) / _SPANS))
    return np.unique(np.concatenate([[-np.inf, np.inf], np.asarray(inner)]))


@np.errstate(all="ignore")
def score_distance(record: Lifetimes, distribution: Distribution, edges: Array) -> Array:
    """Sum the squared standardised scores for a change of the hazard in each span of age.

    For exact times, a span's score is the failures in it less those expected of the units at risk.
    A failure in an interval is shared among the spans that the interval crosses.
    """
    units, exact, survived = _units(record), record.low == record.high, record.high == np.inf
    entry = np.full(1, -np.inf) if record.entry is None else record.entry
    start, low, high, cuts = (
        -np.asarray(distribution.logsf(times)) for times in (entry, record.low, record.high, edges)
    )
    total = np.zeros(record.low.shape[:-1])
    for span in range(len(edges) - 1):
        ends = cuts[..., span, None], cuts[..., span + 1, None]
        entered, alive, gone = (np.clip(hazard, *ends) for hazard in (start, low, high))
        within = (record.low > edges[span]) & (record.low <= edges[span + 1])
        shared = np.nan_to_num((gone - alive) / np.expm1(high - low), posinf=0)
        scores = np.select([exact, survived], [within, 0], shared) - np.nan_to_num(alive - entered)
        total += np.nan_to_num(np.sum(units * scores, -1) ** 2 / np.sum(units * scores**2, -1))
    return total


def _units(record: Lifetimes) -> Array:
    return np.ones(record.low.shape) * (1.0 if record.counts is None else record.counts)
