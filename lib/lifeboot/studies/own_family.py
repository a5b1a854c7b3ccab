"""The settings and the verdicts of a study of a reader's own distribution."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats

from lifeboot.arrays import Array
from lifeboot.errors import DataError, unknown_name
from lifeboot.families import Distribution, Family, FamilyLike, distribution, family
from lifeboot.families.starting import ordinary_point, values_at
from lifeboot.fitting import Fit, Scheme, fit
from lifeboot.interval import Interval
from lifeboot.resampling import rules
from lifeboot.samples import Sample

LINDLEY = "(1 + a + a*t) / (1 + a) * exp(-a*t)"
_SIDES = ("lower_error", "upper_error")


def define(survival: str, name: str = "", bounds: Iterable[str] = ()) -> Family:
    """Return the family of a formula or of a name in scipy. Bounds are written ``p=0:1``."""
    ranges = {key: (low, high) for key, (low, high) in _named(bounds, "bounds", "p=0:1").items()}
    source = survival.strip().removeprefix("scipy.").removeprefix("stats.")
    if not source.isidentifier():
        default = "Lindley" if survival == LINDLEY else "proposed"
        return family(name or default, survival=survival, bounds=ranges)
    offered = [key for key, value in vars(stats).items() if isinstance(value, stats.rv_continuous)]
    if source not in offered:
        raise unknown_name("distribution in scipy.stats", source, offered)
    made = family(getattr(stats, source), bounds=ranges)
    made.title = name or source
    return made


def _named(items: Iterable[str], what: str, example: str) -> dict[str, list[float]]:
    """Read items that are written like the `example`: a name, and numbers between colons."""
    named = {}
    for item in " ".join(items).replace(" =", "=").replace("= ", "=").split():
        key, _, text = item.partition("=")
        try:
            numbers = [float(part) for part in text.split(":")]
        except ValueError:
            numbers = []
        if len(numbers) != example.count(":") + 1 or key in named:
            raise DataError(f"Write {what} like {example}, once for each parameter; not {item!r}.")
        named[key] = numbers
    return named


def try_fit(sample: Sample, chosen: FamilyLike) -> tuple[Fit | None, str]:
    """Return a fit; or None, and why these data have none. A fault in the family is raised."""
    try:
        return fit(sample, chosen), ""
    except DataError as error:
        if error.message.kind in ("family", "support", "unidentifiable"):
            raise
        return None, error.message.cause


def fit_and_truth(
    sample: Sample, chosen: Family, true_values: Iterable[str]
) -> tuple[Fit | None, Distribution, str]:
    """Return the fit, the distribution to simulate, and what to say if there is no fit.

    The `true_values` are written ``a=0.5``. Without them, the truth is the fit, if there is one.
    """
    given = {key: value for key, (value,) in _named(true_values, "true_values", "a=0.5").items()}
    fitted, remark = try_fit(sample, chosen)
    if given:
        truth = distribution(chosen, **given)
    elif fitted is not None:
        truth = fitted.distribution
    else:
        ordinary = values_at(chosen, ordinary_point(len(chosen.bounds)), {})
        truth = distribution(chosen, **ordinary)
        remark += " The simulation uses arbitrary true values: give true_values of your own."
    if not (np.diff(truth.ppf([0, 1e-4, 0.5, 0.9999, 1])) > 0).all():
        raise DataError(f"The lifetimes of {truth!r} are beyond the range of floating point.")
    return fitted, truth, remark


def scheme(kind: str, n: int, censored: float, truth: Distribution) -> Scheme:
    """Return a test of `n` units that should leave about a proportion `censored` unfailed."""
    failures = n if kind == "complete" else max(1, round(n * (1 - censored)))
    if failures <= len(truth.params):
        raise DataError(
            f"A {kind} test of {n} units expects {failures} to fail, which is too few for "
            f"{len(truth.params)} parameters. Raise sizes, or lower censored."
        )
    end = float(truth.isf(censored))
    withdrawn = np.diff(np.linspace(0, n - failures, failures + 1).round()).astype(int).tolist()
    options: dict[str, dict] = {
        "complete": {},
        "type I": {"time": end},
        "type II": {"failures": failures},
        "hybrid": {"time": end, "failures": failures},
        "progressive": {"withdrawn": withdrawn},
        "inspections": {"inspections": (end * np.arange(1, 6) / 5).tolist()},
    }
    return Scheme(n, **options[kind])


def less(interval: Interval, value: float) -> Interval:
    """Return an interval with `value` taken from both its limits."""
    return replace(interval, low=interval.low - value, high=interval.high - value)


def middle(estimates: Array, level: float) -> Array:
    """Return percentile limits for each row of resamples: NaN if under half have an estimate."""
    limits = [rules.quantile(np.sort(estimates), p) for p in ((1 - level) / 2, (1 + level) / 2)]
    return np.where(np.isnan(estimates).mean(axis=1) < 0.5, limits, np.nan)


def among_those_given(results: pd.DataFrame) -> pd.DataFrame:
    """Return a study's results, with tail errors among the samples ``given`` an interval."""
    table = results.assign(given=results["replications"] - results["failures"])
    for side in _SIDES:
        table[side] *= table["replications"] / table["given"]
        table[f"{side}_se"] = np.sqrt(table[side] * (1 - table[side]).clip(0) / table["given"])
    return table


def verdicts(intervals: pd.DataFrame, allowed: float) -> pd.DataFrame:
    """Tell, for each method and size, whether its tail errors are shown to be within `allowed`.

    `intervals` comes from `among_those_given`. The columns returned are ``method``, ``n``, the
    ``worst`` error, and the ``verdict``: "holds", "fails" or "open", by exact binomial tests.
    """
    rows, quantities = [], intervals["quantity"].nunique()
    for (method, n), part in intervals.groupby(["method", "n"], sort=False):
        rates, given = part[list(_SIDES)].to_numpy(), part[["given"]].to_numpy()
        at_limit, misses = stats.binom(given, allowed), np.nan_to_num(rates * given).round()
        holds = (at_limit.cdf(misses) < 0.05).all() and part["quantity"].nunique() == quantities
        fails = (at_limit.sf(misses - 1) < 0.05 / rates.size).any()
        verdict = "holds" if holds else "fails" if fails else "open"
        rows.append((method, n, np.fmax.reduce(rates, axis=None), verdict))
    return pd.DataFrame(rows, columns=["method", "n", "worst", "verdict"])


def recommend(table: pd.DataFrame) -> tuple[str, int] | None:
    """Return the method that holds from the smallest size onwards, and that size, if one does.

    `table` comes from `verdicts`. A tie goes to the method with the least worst error.
    """
    candidates = []
    for method, part in table.sort_values("n", ascending=False).groupby("method"):
        held = part[(part["verdict"] == "holds").cummin()]
        if len(held):
            candidates.append((int(held["n"].min()), held["worst"].max(), str(method)))
    return (min(candidates)[2], min(candidates)[0]) if candidates else None
