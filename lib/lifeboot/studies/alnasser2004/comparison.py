"""Tables 1 to 3 of Al-Nasser and Baklizi beside our own runs."""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from lifeboot.errors import DataError
from lifeboot.studies import audit
from lifeboot.studies.alnasser2004 import design
from lifeboot.studies.alnasser2004.counting import VARIANCES, error_rates, two_inspection_errors

_SOURCE = "alnasser2004"
_QUANTITIES = ("lower", "upper", "total")
_NO_CAUSE = (
    "none found: the inspection times are not stated, and no times would give all of Table 1"
)
#: The quick profile's design: a corner of the tables.
_QUICK_CASES: dict[str, Any] = {"shapes": [0.4, 2.0], "sizes": [20, 50], "censored": [0.2, 0.6]}

Rates = dict[tuple[Any, ...], dict[str, audit.Estimate]]


def printed() -> pd.DataFrame:
    """Return Tables 1 to 3, reading column cp as the proportion failed by the last inspection."""
    tables = audit.published("alnasser2004_error_rates").rename(columns={"nu": "shape"})
    return tables.assign(censored=(1 - tables["cp"]).round(1))


def beside_published(table: pd.DataFrame) -> pd.DataFrame:
    """Return the printed rows, each with our three error rates if we ran it at their level."""
    keys = ["k", "shape", "censored", "n", "method"]
    ours = _comparable(table).assign(total_error=lambda runs: 1 - runs["coverage"])
    ours = ours[[*keys, "lower_error", "upper_error", "total_error"]]
    return printed().merge(ours, on=keys, how="left")


def search_designs(
    *, replications: int = design.REPLICATIONS, seed: int = design.SEED
) -> pd.DataFrame:
    """Return, for sixteen readings of the design, the proportion of printed CM rates that agree.

    The rates are the lower and upper errors, and agreement is by the audit's rule.
    """
    cases = design.settings(
        (*design.SHAPES, 1.0), censored=(*design.CENSORED, 0.8), design=design.DESIGNS
    )
    methods = {"normal": design.normal_limits}
    study = design.study(cases, methods, replications, design.LEVEL, seed, "Designs")
    table = replace(study, truth=0.0).run()
    rows = list(printed().query("method == 'cm'").itertuples())
    readings = []
    for spacing, runs in table.groupby("design", sort=False):
        rates = _rates(runs)
        for cp, shape, variance in product(("failed", "censored"), ("row", "1"), VARIANCES):
            agreed = []
            for row in rows:
                censored = row.censored if cp == "failed" else row.cp
                run = rates[row.k, row.shape if shape == "row" else 1.0, censored, row.n, variance]
                agreed += [_judge(row, q, run[q]).verdict == "agrees" for q in ("lower", "upper")]
            reading = {"design": spacing, "cp": cp, "shape": shape, "variance": variance}
            readings.append({**reading, "agree": sum(agreed) / len(agreed)})
    return pd.DataFrame(readings).sort_values("agree", ascending=False, kind="stable")


def agreement_with_nominal() -> float:
    """Return the proportion of printed CM rates that agree with a flat 0.025, as a baseline."""
    tail = (1 - design.LEVEL) / 2
    flat = audit.proportion(tail, design.REPLICATIONS)
    rows = printed().query("method == 'cm'").itertuples()
    verdicts = [_judge(row, side, flat).verdict for row, side in product(rows, _QUANTITIES[:2])]
    return verdicts.count("agrees") / len(verdicts)


def fit_first_table(table: pd.DataFrame | None = None) -> pd.DataFrame:
    """Find the first inspection that best accounts for each row of CM rates with k = 2.

    Parameters
    ----------
    table : pandas.DataFrame, optional
        Rates from 2,000 samples, laid out as by `printed`, which is the default.

    Returns
    -------
    pandas.DataFrame
        For each `shape`, `cp` and `variance`: the best chance `first` of failing by the first
        inspection, and the `deviance` of the row's eight rates from the exact ones there. If the
        rates arose in that way, the deviance is roughly chi-square on seven degrees of freedom.
    """
    rows = (printed() if table is None else table).query("k == 2 and method == 'cm'")
    chances, fits = np.arange(1, 2000) / 2000, []
    for variance in VARIANCES:
        exact = {n: two_inspection_errors(chances, n, variance=variance) for n in set(rows["n"])}
        for (cp, shape), cells in rows.groupby(["cp", "shape"]):
            deviance = np.zeros(len(chances))
            for n, lower, upper in cells[["n", "lower", "upper"]].itertuples(index=False):
                expected = np.array([*exact[n], np.maximum(1 - sum(exact[n]), 0)])
                seen = np.array([[lower], [upper], [1 - lower - upper]])
                deviance += 2 * design.REPLICATIONS * special.rel_entr(seen, expected).sum(axis=0)
            best = deviance.argmin()
            row = {"cp": cp, "shape": shape, "variance": variance}
            fits.append({**row, "first": chances[best], "deviance": deviance[best]})
    return pd.DataFrame(fits)


def compare(table: pd.DataFrame) -> list[audit.Finding]:
    """Return a finding for each of the 2,771 figures, given `error_rates` or `paper_study`'s.

    None is ever "explained": a variant tried on an assumed design would be a guess.
    """
    ours, found = _rates(table), []
    for row, quantity in product(printed().itertuples(), _QUANTITIES):
        if pd.isna(getattr(row, quantity)):
            continue
        run = ours.get((row.k, row.shape, row.censored, row.n, row.method))
        if run is None:
            found.append(audit.not_comparable(*_figure(row, quantity), "this setting was not run"))
            continue
        finding = _judge(row, quantity, run[quantity])
        differs = finding.verdict == "differs"
        found.append(replace(finding, cause=_NO_CAUSE) if differs else finding)
    return found


def findings(quick: bool = False) -> list[audit.Finding]:
    """Run the chapter's default study and audit it."""
    cases = design.settings(**_QUICK_CASES) if quick else design.settings()
    sizes = {"replications": 100, "resamples": 99} if quick else {}
    return compare(error_rates(cases, **sizes))


def _comparable(table: pd.DataFrame) -> pd.DataFrame:
    """Return the runs at the paper's level, which must share one design."""
    if table["design"].nunique() > 1:
        raise DataError("Compare one inspection design at a time with the printed tables.")
    return table[table["level"] == design.LEVEL]


def _rates(table: pd.DataFrame) -> Rates:
    """Index the three error rates of the runs at the paper's level by setting and method."""
    rates: Rates = {}
    for row in _comparable(table).itertuples():
        proportions = (row.lower_error, row.upper_error, 1 - row.coverage)
        rates[row.k, row.shape, row.censored, row.n, row.method] = {
            quantity: audit.proportion(proportion, row.replications)
            for quantity, proportion in zip(_QUANTITIES, proportions, strict=True)
        }
    return rates


def _figure(row: Any, quantity: str) -> tuple[str, str, str, str, float]:
    setting = f"{row.method}, k={row.k}, nu={row.shape:g}, cp={row.cp:g}, n={row.n}"
    return _SOURCE, row.table, setting, f"{quantity}_error", getattr(row, quantity)


def _judge(row: Any, quantity: str, ours: audit.Estimate) -> audit.Finding:
    published_se = audit.proportion_se(getattr(row, quantity), design.REPLICATIONS)
    nominal = round((1 - design.LEVEL) / (1 if quantity == "total" else 2), 6)
    guess = audit.proportion(nominal, design.REPLICATIONS)
    figure = _figure(row, quantity)
    return audit.compare(*figure, ours, published_se, 0.0005, guess=guess, column=row.method)
