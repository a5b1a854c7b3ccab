"""Each of the 628 figures in Abuhassan's tables, beside ours."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lifeboot.studies import audit
from lifeboot.studies.abuhassan2007 import design

SOURCE = "abuhassan2007"
_LEFT_OUT = "this sample size or level was not simulated"
#: The limits were worked from rounded constants, such as 1.96, so the last digit may be out by one.
_LIMIT_ROUNDING = 0.01


class _Cell(NamedTuple):
    """A printed figure, and `ours` by cause: the empty cause is the formula as it should be."""

    table: str
    quantity: str
    column: str
    setting: str
    published: float
    published_se: float
    rounding: float
    ours: dict[str, audit.Estimate]
    guess: audit.Estimate | None = None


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
    """Pick a column's results, keyed by cause."""
    parts = ((*name.partition(": "), result) for name, result in results.items())
    return {cause: result for name, _, cause, result in parts if name == column}


def _distinct_variants(cells: list[_Cell]) -> set[tuple[str, ...]]:
    """Return the table, quantity, column and cause of each variant that can be told from ours.

    The others explain nothing: they agree only by being noisy. The spread across runs is the
    exception, since noise is its mark, and the printed standard deviations confirm it.
    """
    return {
        (*cell[:3], cause)
        for cell in cells
        for cause, run in cell.ours.items()
        if abs(run.value - cell.ours[""].value) > audit.TOLERANCE * run.se
        or (cause, cell.quantity) == (design.ACROSS_RUNS, "scaled length")
    }


def _finding(cell: _Cell, distinct: set[tuple[str, ...]]) -> audit.Finding:
    table, quantity, column, setting, published, se, rounding, ours, guess = cell
    figure = (SOURCE, table, setting, quantity, published)
    if not ours:
        return audit.not_comparable(*figure, _LEFT_OUT)
    variants = {cause: run for cause, run in ours.items() if (*cell[:3], cause) in distinct}
    return audit.compare(*figure, ours[""], se, rounding, variants, guess=guess, column=column)


def _setting(row: Any, column: str) -> str:
    values = row.setting.split() if isinstance(row.setting, str) else []
    return ", ".join(
        [design.TABLES[_simulated_as(row.table)].family, *values, column, f"n={row.n:g}"]
    )


def _simulated_as(table: str) -> str:
    return table if table in design.TABLES else f"3.{int(table[2:]) - 6}"


def _limit_cells(row: Any) -> Iterator[_Cell]:
    column, level = _column(row), audit.Estimate(row.level, 0.0)
    limits = _with_variants(design.limiting_lengths(row.table, row.level), column)
    lengths = {cause: audit.Estimate(limit, 0.0) for cause, limit in limits.items()}
    place = (column, _setting(row, column))
    yield _Cell(row.table, "coverage", *place, row.coverage, 0, 0, {"": level}, level)
    yield _Cell(row.table, "scaled length", *place, row.scaled_length, 0, _LIMIT_ROUNDING, lengths)


def _interval_cells(row: Any, results: dict[str, Any]) -> Iterator[_Cell]:
    column, runs = _column(row), _runs(row.table)
    ours, factor = _with_variants(results, column), design.length_factor(row.table, row.n)
    coverages = {cause: audit.Estimate(r.coverage, r.coverage_se) for cause, r in ours.items()}
    lengths = {cause: audit.mean_length(r, factor) for cause, r in ours.items()}
    for cause, r in _with_variants(results, f"{column} length").items():
        lengths[cause] = audit.Estimate(factor * r.mean, factor * r.mean_se)
    coverage_se, length_se, guess = 0.0, 0.0, None
    if ours:
        # A printed 1.00 from 100 samples is not exact, so the error is taken at our coverage.
        coverage_se = audit.proportion_se(ours[""].coverage, runs)
        length_se = factor * ours[""].length_sd / np.sqrt(runs)
        guess = audit.proportion(row.level, ours[""].replications)
    if design.ACROSS_RUNS in lengths:
        # Such a length is a standard deviation of 100 values, and far noisier than a mean.
        length = lengths[design.ACROSS_RUNS].value
        noise = length**2 / (2 * runs - 2) - length_se**2
        lengths[design.ACROSS_RUNS] = audit.Estimate(length, np.sqrt(max(noise, 0.0)))
    place = (column, _setting(row, column))
    yield _Cell(
        row.table, "coverage", *place, row.coverage, coverage_se, 0.5 / runs, coverages, guess
    )
    yield _Cell(row.table, "scaled length", *place, row.scaled_length, length_se, 0.005, lengths)


def _estimate_cells(row: Any, results: dict[str, Any]) -> Iterator[_Cell]:
    runs = _runs(_simulated_as(row.table))
    for name in ("mu", "sigma"):
        ours, place = _with_variants(results, f"{name} estimate"), (name, _setting(row, name))
        spread = ours[""].sd if ours else 0.0
        means = {cause: audit.Estimate(r.mean, r.mean_se) for cause, r in ours.items()}
        # The estimates are close to normal, where a standard deviation has this standard error.
        sds = {cause: audit.Estimate(r.sd, r.mean_se / np.sqrt(2)) for cause, r in ours.items()}
        mean, sd = getattr(row, f"{name}_mean"), getattr(row, f"{name}_sd")
        yield _Cell(row.table, "mean", *place, mean, spread / np.sqrt(runs), 0.005, means)
        yield _Cell(row.table, "sd", *place, sd, spread / np.sqrt(2 * runs - 2), 0.005, sds)


def compare(results: pd.DataFrame) -> list[audit.Finding]:
    """Return a finding for every printed figure, given the results of `study`."""
    by_setting: dict[tuple[str, float], dict[str, Any]] = {}
    for result in results.itertuples():
        by_setting.setdefault((result.table, result.n), {})[result.method] = result
    cells: list[_Cell] = []
    for row in audit.published("abuhassan2007_coverage").itertuples():
        ours = by_setting.get((row.table, row.n), {})
        at_level = {name: r for name, r in ours.items() if np.isclose(r.level, row.level)}
        cells += _limit_cells(row) if row.n == np.inf else _interval_cells(row, at_level)
    for row in audit.published("abuhassan2007_rayleigh_mle").itertuples():
        cells += _estimate_cells(row, by_setting.get((_simulated_as(row.table), row.n), {}))
    distinct = _distinct_variants(cells)
    return audit.whole_columns(_finding(cell, distinct) for cell in cells)


def findings(quick: bool = False) -> list[audit.Finding]:
    """Run the study as its chapter does, and compare every printed figure with ours."""
    replications = design.QUICK_REPLICATIONS if quick else design.REPLICATIONS
    return compare(design.study(replications=replications).run())
