"""The simulations behind Tables 3.1 to 3.38 of Abuhassan (2007), as one study.

A setting is a table and a sample size. Each table has columns, such as "phi" and "lambda", and a
column may have as-printed variants, named "column: cause". Since columns differ in their true
values, every limit is recorded as a distance from its own, and the study's truth is 0.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

import lifeboot as lb
from lifeboot.arrays import Array
from lifeboot.studies.abuhassan2007 import intervals, iterations
from lifeboot.studies.abuhassan2007.intervals import DERIVED, PRINTED, Limits

SEED = 2007
SIZES = (5, 10, 25, 50, 100, 500)
REPLICATIONS = 5000
QUICK_REPLICATIONS = 60

ONE_FEWER = "n − 1 degrees of freedom in place of n"
PEWSEY_ON_LOGS = "Pewsey's interval for the log of the threshold in place of Abuhassan's"
TRANSPOSED = "0.5824 in place of 0.5482 in the variance of λ"
ITERATED = "the appendix's iteration in place of the maximum likelihood estimate"
ACROSS_RUNS = (
    "the standard deviation of the estimates across runs in place of Wald's standard error"
)


class Table(NamedTuple):
    """What one table simulates. `truth` is (φ, λ) for the Weibull and (μ, σ) for the Rayleigh."""

    family: str
    rule: str
    formula: str
    truth: tuple[float, float] = (0, 1)


_WEIBULLS = [(phi, lam) for phi in (1, 20) for lam in (1, 5, 10, 20)]
_RAYLEIGHS = [(1, 1), (2, 5), (2, 10), (5, 2), (10, 2), (20, 20)]
_IN_ORDER = [
    *2
    * [
        Table("half_normal", "variance", "(2.5)"),
        Table("half_normal", "variance, threshold known", "(2.4)"),
        Table("half_normal", "threshold", "(2.7), (2.6)"),
    ],
    Table("h_pareto", "threshold", "(2.15)"),
    Table("h_pareto", "variance", "(2.13)"),
    Table("h_pareto", "variance, threshold known", "(2.14)"),
    Table("h_power", "variance, threshold known", "(2.18)"),
    Table("h_tev", "variance, threshold known", "(2.26)"),
    Table("exponential", "scale", "(2.2)"),
    Table("exponential", "scale, threshold known", "(2.3)"),
    Table("exponential", "threshold", "(2.1)"),
    Table("pareto", "scale", "(2.12)"),
    Table("pareto", "threshold", "(2.11)"),
    Table("power", "scale, threshold known", "(2.17)"),
    Table("tev", "scale, threshold known", "(2.25)"),
    *(Table("weibull", "wald", "(2.27), (2.28)", truth) for truth in _WEIBULLS),
    *(Table("rayleigh", "wald", "(2.22), (2.23)", truth) for truth in _RAYLEIGHS),
]
#: Tables 3.33 to 3.38 describe the estimates behind Tables 3.27 to 3.32, and share their samples.
TABLES = {f"3.{number}": table for number, table in enumerate(_IN_ORDER, start=1)}
AT_NINETY = ("3.1", "3.2", "3.3")


def sample(size: int, rng: np.random.Generator, table: str, n: int) -> Array:
    """Draw `size` samples from a table's family."""
    family, (first, second) = TABLES[table].family, TABLES[table].truth
    params: dict[str, float] = {"shape": 1}
    if family == "weibull":
        params = {"shape": first, "scale": second ** (1 / first)}
    elif family in ("rayleigh", "exponential", "half_normal"):
        params = {"loc": first, "scale": second}
    return np.asarray(lb.distribution(family, **params).rvs((size, n), rng=rng))


def _to_base(y: Array, family: str) -> Array:
    if family.endswith("pareto"):
        return np.log(y)
    if family.endswith("power"):
        return -np.log(y)
    return np.expm1(y) if family.endswith("tev") else y


def _less(limits: Limits, truth: float) -> Limits:
    return limits[0] - truth, limits[1] - truth


def _threshold(w: Array, family: str, level: float) -> dict[str, Limits]:
    if family == "half_normal":
        return {
            "modified": intervals.modified_threshold(w, level),
            "Pewsey": intervals.pewsey_threshold(w, level),
        }
    if family == "exponential":
        return {"threshold": intervals.exponential_threshold(w, level)}
    # The threshold is 1, so its distance from a limit exp(w) is expm1(w).
    if family == "pareto":
        return {"threshold": tuple(np.expm1(intervals.exponential_threshold(w, level)))}
    return {
        "threshold": tuple(np.expm1(intervals.modified_threshold(w, level))),
        f"threshold: {PEWSEY_ON_LOGS}": intervals.pewsey_threshold(w, level),
    }


def _weibull(y: Array, phi: float, lam: float, level: float) -> dict[str, Limits | Array]:
    n, params = y.shape[1], lb.fit(y, "weibull").params
    shape = np.asarray(params["shape"])
    power = np.asarray(params["scale"]) ** shape
    last_shape, last_power = iterations.weibull_iteration(y, robust_lambda=True)
    low, high = intervals.weibull_shape(last_shape, n, level)
    return {
        "phi": _less(intervals.weibull_shape(shape, n, level), phi),
        f"phi: {ITERATED}": _less((low, high), phi),
        # The appendix averages in the negative length that a negative estimate gives.
        f"phi length: {ITERATED}": high - low,
        "lambda": _less(intervals.weibull_lambda(power, n, level), lam),
        f"lambda: {TRANSPOSED}": _less(intervals.weibull_lambda(power, n, level, PRINTED), lam),
        f"lambda: {ITERATED}": _less(intervals.weibull_lambda(last_power, n, level, PRINTED), lam),
    }


def _rayleigh(y: Array, mu: float, sigma: float, level: float) -> dict[str, Limits | Array]:
    params = lb.fit(y, "rayleigh").params
    last = iterations.rayleigh_iteration(y, version="appendix", true_sigma=sigma)
    results: dict[str, Limits | Array] = {}
    for cause, location, scale, determinant in (
        ("", np.asarray(params["loc"]), np.asarray(params["scale"]), None),
        (f": {ITERATED}", *last),
    ):
        for_mu, for_sigma = intervals.rayleigh_wald(y, location, scale, level, determinant)
        results[f"mu{cause}"], results[f"sigma{cause}"] = _less(for_mu, mu), _less(for_sigma, sigma)
        results[f"mu estimate{cause}"], results[f"sigma estimate{cause}"] = location, scale
    for name, truth, estimates in (("mu", mu, params["loc"]), ("sigma", sigma, params["scale"])):
        limits = intervals.symmetric(np.asarray(estimates), np.asarray(np.var(estimates)), level)
        results[f"{name}: {ACROSS_RUNS}"] = _less(limits, truth)
    return results


def columns(y: Array, table: str, level: float) -> dict[str, Limits | Array]:
    """Return every column of a table, and its variants, for a batch of samples."""
    family, rule, _, truth = TABLES[table]
    if rule == "wald":
        # An iteration that strays gives NaN, which the study counts as a failure.
        with np.errstate(all="ignore"):
            return (_weibull if family == "weibull" else _rayleigh)(y, *truth, level)
    w, threshold = _to_base(y, family), 0.0 if rule.endswith("known") else None
    if rule == "threshold":
        return dict(_threshold(w, family, level))
    if rule.startswith("scale"):
        return {"scale": _less(intervals.exponential_scale(w, level, threshold), 1)}
    results = {"variance": intervals.half_normal_variance(w, level, threshold)}
    if threshold is not None:
        results[f"variance: {ONE_FEWER}"] = intervals.half_normal_variance(w, level, 0.0, lost=1)
    return {name: _less(limits, 1) for name, limits in results.items()}


def length_factor(table: str, n: float) -> float:
    """Return the multiplier that makes a table's mean length settle as `n` grows."""
    return n if TABLES[table].rule == "threshold" else float(np.sqrt(n))


def limiting_lengths(table: str, level: float) -> dict[str, float]:
    """Return the limit of each column's scaled length. The Rayleigh tables print none."""
    family, rule, _, (phi, lam) = TABLES[table]
    alpha, width = 1 - level, 2 * special.ndtri((1 + level) / 2)
    if family == "weibull":
        at = np.asarray(float(lam))
        derived, printed = (intervals.weibull_lambda(at, 1, level, c) for c in (DERIVED, PRINTED))
        return {
            "phi": width * phi * np.sqrt(0.608),
            "lambda": float(derived[1] - derived[0]),
            f"lambda: {TRANSPOSED}": float(printed[1] - printed[0]),
        }
    if rule != "threshold":
        return {"scale": width, "variance": width * np.sqrt(2)}
    if family in ("exponential", "pareto"):
        return {"threshold": -np.log(alpha)}
    modified, pewsey = np.sqrt(np.pi / 2) * np.log([1 / alpha, 2 / alpha - 1])
    names = ("modified", "Pewsey", "threshold", f"threshold: {PEWSEY_ON_LOGS}")
    return dict(zip(names, (modified, pewsey, modified, pewsey), strict=True))


def study(
    *,
    sizes: Sequence[int] = SIZES,
    replications: int = REPLICATIONS,
    level: float = 0.95,
    seed: int = SEED,
) -> lb.Study:
    """Return the study of all the tables. Tables 3.1 to 3.3 keep their own level of 0.90."""
    return lb.Study(
        settings=[
            {"table": table, "n": n, "level": 0.9 if table in AT_NINETY else level}
            for table in TABLES
            for n in sorted(set(sizes))
        ],
        sample=sample,
        truth=0.0,
        methods={"columns": columns},
        replications=replications,
        seed=seed,
        name="Abuhassan's tables",
    )
