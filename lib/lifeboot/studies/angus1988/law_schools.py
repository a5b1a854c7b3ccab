"""The law-school figures that Angus (1988, §2.9) quotes from Efron, recomputed."""

import numpy as np
from scipy.special import ndtri

from lifeboot.arrays import Array
from lifeboot.data import dataset
from lifeboot.resampling import bootstrap, bootstrap_interval, rules
from lifeboot.studies import audit
from lifeboot.studies.angus1988.estimators import correlation, correlation_influence

#: The resamples behind the printed 68% intervals, and behind the printed BCa interval.
PRINTED_RESAMPLES, PRINTED_BCA_RESAMPLES = 1000, 100_000


def findings(
    quick: bool = False, *, seed: int = 1988, runs: int | None = None
) -> list[audit.Finding]:
    """Check each printed figure.

    A figure that rests on resampling is recomputed in `runs` bootstraps of the printed size. Their
    mean is our value, and their spread is the Monte Carlo error of the printed one.
    """
    runs = (5 if quick else 20) if runs is None else runs
    rows = dataset("law_schools")[["lsat", "gpa"]].to_numpy()
    n, r = len(rows), float(correlation(rows))
    replicates = bootstrap(
        rows, correlation, n_resamples=runs * PRINTED_BCA_RESAMPLES, rng=seed
    ).replicates
    small, large = replicates.reshape(-1, PRINTED_RESAMPLES), replicates.reshape(runs, -1)

    def limits(rule: str, values: Array, level: float, acceleration: float = 0.0) -> list[Array]:
        estimates = np.full(len(values), r)
        interval = bootstrap_interval(rule, estimates, values, level, acceleration=acceleration)
        return [np.asarray(limit) for limit in interval]

    # As in (2.9.15), the acceleration comes from the influence function, not from the jackknife.
    influence = correlation_influence(rows)
    acceleration = np.sum(influence**3) / np.sum(influence**2) ** 1.5 / 6
    percentile, bc = limits("percentile", small, 0.68), limits("bc", small, 0.68)
    bca = limits("bca", large, 0.9, acceleration)
    twice_bias, z = 2 * ndtri(rules.proportion_below(small, r)), ndtri(0.84)
    normal = np.tanh(np.arctanh(r) - r / (2 * (n - 1)) + np.array([-z, z]) / np.sqrt(n - 3))
    return [
        _check("sample", "correlation", 0.776, r, 3),
        _check("68% normal theory", "lower limit less r", -0.16, normal[0] - r, 2),
        _check("68% normal theory", "upper limit less r", 0.09, normal[1] - r, 2),
        _check("68% percentile", "lower limit", 0.654, percentile[0], 3),
        _check("68% percentile", "upper limit", 0.908, percentile[1], 3),
        _check("68% BC", "lower normal score", -1.34, twice_bias - z, 2),
        _check("68% BC", "upper normal score", 0.66, twice_bias + z, 2),
        _check("68% BC", "lower limit less r", -0.17, bc[0] - r, 2),
        _check("68% BC", "upper limit less r", 0.10, bc[1] - r, 2),
        _check("90% BCa", "lower limit", 0.43, bca[0], 2),
        _check("90% BCa", "upper limit", 0.92, bca[1], 2),
    ]


def _check(
    setting: str, quantity: str, published: float, values: float | Array, decimals: int
) -> audit.Finding:
    spread = float(np.std(values, ddof=1)) if np.ndim(values) else 0.0
    return audit.compare(
        "angus1988",
        table="§2.9",
        setting=f"law schools, {setting}",
        quantity=quantity,
        published=published,
        ours=audit.Estimate(float(np.mean(values)), spread / np.sqrt(np.size(values))),
        published_se=spread,
        rounding=0.5 * 10.0**-decimals,
    )
