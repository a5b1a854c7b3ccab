"""Each of the 628 figures in Abuhassan's tables, beside ours."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from lifeboot.studies import audit
from lifeboot.studies.abuhassan2007 import design

SOURCE = "abuhassan2007"
_LEFT_OUT = "this sample size or level was not simulated"


def _runs(table: str) -> int:
    """Return the number of samples behind each printed figure of a table."""
    return 100 if design.TABLES[table].rule == "wald" else 5000


def _column(row: Any) -> str:
    rule = design.TABLES[row.table].rule
    if rule == "wald":
        return row.parameter
    if row.family == "half_normal" and rule == "threshold":
        return {"modified": "modified", "pewsey": "Pewsey"}[row.method]
    return rule.partition(",")[0]


def _with_variants(results: dict[str, Any], column: str) -> dict[str, Any]:
    """Pick a column's results, keyed by cause; the empty cause is the formula as it should be."""
    parts = ((*name.partition(": "), result) for name, result in results.items())
    return {cause: result for name, _, cause, result in parts if name == column}


def _finding(
    place: tuple[str, str, str],
    published: float,
    rounding: float,
    ours: dict[str, audit.Estimate],
    published_se: float = 0.0,
) -> audit.Finding:
    if not ours:
        return audit.not_comparable(SOURCE, *place, published, _LEFT_OUT)
    # A variant that cannot be told from ours explains nothing: it agrees only by being noisy.
    distinct = {
        cause: run
        for cause, run in ours.items()
        if abs(run.value - ours[""].value) > audit.TOLERANCE * run.se
    }
    if design.ACROSS_RUNS in ours and place[2] == "scaled length":
        # Such a length is a standard deviation of 100 values, and far noisier than a mean.
        # Here the noise is the variant's mark, and the printed standard deviations confirm it.
        length = ours[design.ACROSS_RUNS].value
        noise = length**2 / (2 * _runs(place[0]) - 2) - published_se**2
        distinct[design.ACROSS_RUNS] = audit.Estimate(length, np.sqrt(max(noise, 0.0)))
    return audit.compare(
        SOURCE,
        table=place[0],
        setting=place[1],
        quantity=place[2],
        published=published,
        ours=ours[""],
        published_se=published_se,
        rounding=rounding,
        variants=distinct,
    )


def _setting(row: Any, column: str) -> str:
    values = row.setting.split() if isinstance(row.setting, str) else []
    return ", ".join(
        [design.TABLES[_simulated_as(row.table)].family, *values, column, f"n={row.n:g}"]
    )


def _simulated_as(table: str) -> str:
    return table if table in design.TABLES else f"3.{int(table[2:]) - 6}"


def _interval_findings(row: Any, results: dict[str, Any]) -> Iterator[audit.Finding]:
    column, runs = _column(row), _runs(row.table)
    coverage_se = length_se = 0.0
    if row.n == np.inf:
        limits = _with_variants(design.limiting_lengths(row.table, row.level), column)
        coverages = {"": audit.Estimate(row.level, 0.0)}
        lengths = {cause: audit.Estimate(limit, 0.0) for cause, limit in limits.items()}
    else:
        ours, factor = _with_variants(results, column), design.length_factor(row.table, row.n)
        coverages = {cause: audit.Estimate(r.coverage, r.coverage_se) for cause, r in ours.items()}
        lengths = {
            cause: audit.Estimate(factor * r.mean_length, factor * r.mean_length_se)
            for cause, r in ours.items()
        }
        for cause, r in _with_variants(results, f"{column} length").items():
            lengths[cause] = audit.Estimate(factor * r.mean, factor * r.mean_se)
        if ours:
            # A printed 1.00 from 100 samples is not exact, so the error is taken at our coverage.
            coverage_se = audit.proportion_se(ours[""].coverage, runs)
            length_se = factor * ours[""].length_sd / np.sqrt(runs)
    place = (row.table, _setting(row, column))
    yield _finding((*place, "coverage"), row.coverage, 0.5 / runs, coverages, coverage_se)
    yield _finding((*place, "scaled length"), row.scaled_length, 0.005, lengths, length_se)


def _estimate_findings(row: Any, results: dict[str, Any]) -> Iterator[audit.Finding]:
    runs = _runs(_simulated_as(row.table))
    for name in ("mu", "sigma"):
        ours, place = _with_variants(results, f"{name} estimate"), (row.table, _setting(row, name))
        spread = ours[""].sd if ours else 0.0
        means = {cause: audit.Estimate(r.mean, r.mean_se) for cause, r in ours.items()}
        # The estimates are close to normal, where a standard deviation has this standard error.
        sds = {cause: audit.Estimate(r.sd, r.mean_se / np.sqrt(2)) for cause, r in ours.items()}
        mean, sd = getattr(row, f"{name}_mean"), getattr(row, f"{name}_sd")
        yield _finding((*place, "mean"), mean, 0.005, means, spread / np.sqrt(runs))
        yield _finding((*place, "sd"), sd, 0.005, sds, spread / np.sqrt(2 * runs - 2))


def compare(results: pd.DataFrame) -> list[audit.Finding]:
    """Return a finding for every printed figure, given the results of `study`."""
    cells: dict[tuple[str, float], dict[str, Any]] = {}
    for result in results.itertuples():
        cells.setdefault((result.table, result.n), {})[result.method] = result
    found: list[audit.Finding] = []
    for row in audit.published("abuhassan2007_coverage").itertuples():
        cell = cells.get((row.table, row.n), {})
        at_level = {name: r for name, r in cell.items() if np.isclose(r.level, row.level)}
        found += _interval_findings(row, at_level)
    for row in audit.published("abuhassan2007_rayleigh_mle").itertuples():
        found += _estimate_findings(row, cells.get((_simulated_as(row.table), row.n), {}))
    return found


def findings(quick: bool = False) -> list[audit.Finding]:
    """Run the study as its chapter does, and compare every printed figure with ours."""
    replications = design.QUICK_REPLICATIONS if quick else design.REPLICATIONS
    return compare(design.study(replications=replications).run())
