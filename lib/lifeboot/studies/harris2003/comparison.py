"""The tables of Harris (2003): 108 coverages and 108 mean lengths, and their analysis."""

import math
from decimal import Decimal
from typing import Any

import pandas as pd

from lifeboot.studies import audit
from lifeboot.studies.audit import Finding
from lifeboot.studies.harris2003.design import AS_PRINTED, LEVEL, REPLICATIONS, RESAMPLES, study

SOURCE = "harris2003"
#: A mean length is judged only if, over the thesis's 1,000 samples, its standard error is at most
#: this fraction of it. One interval that made up a larger fraction of the total would break that.
STEADY = 0.1
_TRUNCATED = "the information series are cut off when a term falls below 1e-5"
_SWAPPED = "an infinite upper limit is set to 0 and the ends are swapped"


def printed() -> pd.DataFrame:
    """Return the thesis's coverages and mean lengths, under the names that `study` uses."""
    table = audit.published("harris2003_coverage")
    table = table.rename(columns={"sigma": "scale", "theta": "shape"})
    return table.astype({"shape": float}).replace({"method": {"avm": "wald"}})


def compare(results: pd.DataFrame, *, resamples: int = RESAMPLES) -> list[Finding]:
    """Judge each of the 216 printed figures against the `results` of `study`."""
    rows = {(r.method, r.shape, r.n, r.scale): r for r in results.itertuples()}
    cells = printed().itertuples()
    return audit.whole_columns(found for cell in cells for found in _judge(cell, rows, resamples))


def findings(quick: bool = False) -> list[Finding]:
    """Run the study chapter's default study, and audit it."""
    return compare(study(replications=20 if quick else REPLICATIONS).run())


def anova(coverages: pd.DataFrame) -> tuple[pd.DataFrame, Any]:
    """Analyse one method's coverages by shape, n and scale, with two-way interactions.

    Parameters
    ----------
    coverages : pandas.DataFrame
        A row per setting of a full factorial design, with two or more levels of each factor.

    Returns
    -------
    table : pandas.DataFrame
        Columns source, df, ss, ms, f and p, with the sources named as in the thesis.
    model : statsmodels.regression.linear_model.RegressionResults
        The least-squares fit, for its residuals.
    """
    from statsmodels.formula.api import ols
    from statsmodels.stats.anova import anova_lm

    factors = {"theta": "shape", "n": "n", "sigma": "scale"}
    levels = {name: coverages[column].astype("category") for name, column in factors.items()}
    data = coverages[["coverage"]].assign(**levels)
    model = ols("coverage ~ (theta + n + sigma) ** 2", data).fit()
    table = anova_lm(model).set_axis(["df", "ss", "ms", "f", "p"], axis=1).astype({"df": int})
    table.index = table.index.str.replace(":", "*").str.replace("Residual", "Error")
    return table.rename_axis("source").reset_index(), model


def _judge(cell: Any, rows: dict[tuple, Any], resamples: int) -> list[Finding]:
    """Return the findings for one printed coverage and its mean length."""
    name, cause = ("avm", _TRUNCATED) if cell.method == "wald" else (cell.method, _SWAPPED)
    place = SOURCE, cell.table, f"{name}, theta={cell.shape:g}, sigma={cell.scale:g}, n={cell.n}"
    figures = (*place, "coverage", cell.coverage), (*place, "mean_length", cell.mean_length)
    ours = rows.get((cell.method, cell.shape, cell.n, cell.scale))
    if ours is None or not math.isclose(ours.level, LEVEL):
        reason = "this run leaves out the setting or the level"
        return [audit.not_comparable(*figure, reason) for figure in figures]
    if cell.method != "wald" and resamples != RESAMPLES:
        reason = f"this run does not use {RESAMPLES} resamples"
        return [audit.not_comparable(*figure, reason) for figure in figures]
    variant = rows[cell.method + AS_PRINTED, cell.shape, cell.n, cell.scale]
    coverage = audit.compare(
        *figures[0],
        ours=audit.coverage(ours),
        published_se=audit.proportion_se(cell.coverage, REPLICATIONS),
        rounding=0.0005,
        variants={cause: audit.coverage(variant)},
        guess=audit.proportion(LEVEL, ours.replications),
        column=cell.method,
    )
    # The scale cannot matter, so every scale is evidence on the tail of the lengths.
    alike = [row for key, row in rows.items() if key[:3] == (cell.method, cell.shape, cell.n)]
    unbounded, root = any(row.unbounded for row in alike), math.sqrt(REPLICATIONS)
    if unbounded or any(row.length_sd / root > STEADY * row.mean_length for row in alike):
        why = "some intervals are unbounded" if unbounded else "a few samples rule the mean"
        reason = f"{why}; our median length is {ours.median_length:.4g}"
        return [coverage, audit.not_comparable(*figures[1], reason, audit.mean_length(ours))]
    length = audit.compare(
        *figures[1],
        ours=audit.mean_length(ours),
        published_se=ours.length_sd / root,
        rounding=10.0 ** int(Decimal(repr(cell.mean_length)).as_tuple().exponent) / 2,
        variants={cause: audit.mean_length(variant)},
        column=cell.method,
    )
    return [coverage, length]
