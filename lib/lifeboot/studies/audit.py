"""The audit: each published figure beside ours, with a verdict that follows one rule."""

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from operator import attrgetter
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import pandas as pd
from scipy.special import chdtri

from lifeboot.errors import DataError

Verdict: TypeAlias = Literal["agrees", "explained", "differs", "not_comparable"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
#: Two figures agree when they lie within this many combined standard errors, plus rounding.
TOLERANCE = 3
#: The chance that two honest estimates of the same figure lie further apart than that.
CHANCE_OF_DIFFERING = math.erfc(TOLERANCE / math.sqrt(2))
_SELF_COMPARISON = "the figure is the nominal rate by definition, in the work and here"


class Estimate(NamedTuple):
    """A figure that we computed, and its Monte Carlo standard error."""

    value: float
    se: float


@dataclass(frozen=True)
class Finding:
    """One row of ``audit.csv``.

    `z` is ours less the published figure, shrunk by the rounding, in combined standard errors,
    and `margin` is the largest gap that would have agreed. `guess` is what one would say without
    simulating. `guess_z` is its `z`, and `separation` the `z` that ours would have had if the
    guess had been printed: beyond `TOLERANCE`, the figure has the power to tell the two apart.
    """

    source: str
    table: str
    setting: str
    quantity: str
    published: float
    ours: float
    mcse: float
    verdict: Verdict
    cause: str
    z: float
    margin: float = math.nan
    guess: float = math.nan
    guess_z: float = math.nan
    separation: float = math.nan
    column: str = ""
    #: The `z` of each variant, by cause, for `whole_columns`. It is not written to the file.
    variant_z: Mapping[str, float] = field(default_factory=dict, compare=False, repr=False)


_COLUMNS = {name: kind for name, kind in Finding.__annotations__.items() if name != "variant_z"}
#: Every ``audit.csv`` has the columns up to `z`. The rest may be absent.
_REQUIRED = list(_COLUMNS)[: list(_COLUMNS).index("z") + 1]


def published(name: str) -> pd.DataFrame:
    """Return a transcribed table, such as ``"harris2003_coverage"``."""
    return pd.read_csv(Path(__file__).parent / "published" / f"{name}.csv", dtype={"table": str})


def proportion_se(share: float, replications: int) -> float:
    """Return the standard error of a simulated proportion.

    A proportion of 0 or 1 is moved in by half a count, since it is not known without error.
    """
    margin = 0.5 / replications
    share = min(max(share, margin), 1 - margin)
    return math.sqrt(share * (1 - share) / replications)


def proportion(share: float, replications: int) -> Estimate:
    """Return a simulated proportion with its standard error."""
    return Estimate(share, proportion_se(share, replications))


def coverage(row: Any) -> Estimate:
    """Return the coverage in a row of a study's results."""
    return proportion(row.coverage, row.replications)


def mean_length(row: Any, factor: float = 1.0) -> Estimate:
    """Return the mean length in a row of a study's results, times `factor`."""
    return Estimate(factor * row.mean_length, factor * row.mean_length_se)


def compare(
    source: str,
    table: str,
    setting: str,
    quantity: str,
    published: float,
    ours: Estimate,
    published_se: float,
    rounding: float,
    variants: Mapping[str, Estimate] | None = None,
    *,
    guess: Estimate | None = None,
    column: str = "",
) -> Finding:
    """Judge a published figure against ours.

    Parameters
    ----------
    source, table, setting, quantity : str
        Which figure it is.
    published, published_se, rounding : float
        The figure, its Monte Carlo error, and half a unit of its last printed digit.
    ours : Estimate
        The same figure by the method as the work states it.
    variants : dict of str to Estimate, optional
        The figure by as-printed variants of the method, keyed by the cause in words. If ours
        differs, the first variant that agrees explains the difference, until `whole_columns`
        has tried it on the figure's neighbours.
    guess : Estimate, optional
        The flat guess: for a coverage or an error rate, ``proportion(nominal, replications)``,
        as if our run had returned the nominal rate. A figure that equals the guess on both
        sides, with no Monte Carlo error, would be compared with itself, and is not comparable.
    column : str, optional
        Which column of its table the figure is in, usually the method's name.
    """
    place = (source, table, setting, quantity, published)
    if math.isnan(published) or math.isnan(ours.value):
        reason = "no figure is legible" if math.isnan(published) else "our run gave no figure"
        return not_comparable(*place, reason, ours)
    se = math.hypot(ours.se, published_se)
    by_definition = guess is not None and se == 0 and math.isclose(ours.value, guess.value)
    if by_definition and abs(published - ours.value) <= rounding:
        return not_comparable(*place, _SELF_COMPARISON, ours)

    def distance(estimate: Estimate) -> float:
        return _z(estimate.value - published, math.hypot(estimate.se, published_se), rounding)

    z = distance(ours)
    variant_z = {cause: distance(run) for cause, run in (variants or {}).items()}
    verdict: Verdict = "agrees"
    cause = ""
    if not abs(z) <= TOLERANCE:
        cause = next((why for why, gap in variant_z.items() if abs(gap) <= TOLERANCE), "")
        verdict = "explained" if cause else "differs"
    margin = TOLERANCE * se + rounding
    finding = Finding(*place, *ours, verdict, cause, z, margin, column=column, variant_z=variant_z)
    if guess is None:
        return finding
    separation = _z(ours.value - guess.value, se, rounding)
    return replace(finding, guess=guess.value, guess_z=distance(guess), separation=separation)


def _z(gap: float, se: float, rounding: float) -> float:
    """Return a gap, shrunk by the rounding, in standard errors."""
    excess = max(abs(gap) - rounding, 0.0)
    if excess == 0 or math.isnan(gap):
        return excess
    return math.copysign(excess / se if se > 0 and math.isfinite(gap) else math.inf, gap)


def whole_columns(findings: Iterable[Finding]) -> list[Finding]:
    """Return the findings, keeping only the explanations that fit a whole column.

    A column is the comparable figures that share a source, table, quantity and `column`. A
    variant fits it if the sum of its squared `z` is less than ours, and passes a chi-squared
    test at `CHANCE_OF_DIFFERING`. Where a figure was not given the variant, ours stands for it.
    A figure whose explanations all fail "differs", and its cause says which was tried.
    """
    found, column_of = list(findings), attrgetter("source", "table", "quantity", "column")
    columns: dict[tuple[str, ...], list[Finding]] = {}
    for finding in found:
        if finding.verdict != "not_comparable":
            columns.setdefault(column_of(finding), []).append(finding)
    return [_tried_on(columns.get(column_of(finding), []), finding) for finding in found]


def _tried_on(column: list[Finding], finding: Finding) -> Finding:
    """Return an explained finding with its first cause that fits the column, or as differing."""
    if finding.verdict != "explained" or not finding.variant_z:
        return finding
    limit = min(chdtri(len(column), CHANCE_OF_DIFFERING), sum(cell.z**2 for cell in column))
    for cause, z in finding.variant_z.items():
        misfit = sum(cell.variant_z.get(cause, cell.z) ** 2 for cell in column)
        if abs(z) <= TOLERANCE and misfit <= limit:
            return replace(finding, cause=cause)
    cause = f"a variant fits this figure but not its column: {finding.cause}"
    return replace(finding, verdict="differs", cause=cause)


def not_comparable(
    source: str,
    table: str,
    setting: str,
    quantity: str,
    published: float,
    reason: str,
    ours: Estimate | None = None,
) -> Finding:
    """Account for a published figure that cannot be judged, giving the reason."""
    value, se = ours or (math.nan, math.nan)
    return Finding(
        source, table, setting, quantity, published, value, se, "not_comparable", reason, math.nan
    )


def as_frame(findings: Iterable[Finding]) -> pd.DataFrame:
    """Return findings as a table with the columns of ``audit.csv``."""
    return pd.DataFrame(map(vars, findings), columns=list(_COLUMNS))


def record(findings: Iterable[Finding]) -> pd.DataFrame:
    """Return findings as a table, and hand them to the build if one is running this chapter."""
    frame = as_frame(findings)
    if folder := os.environ.get("LIFEBOOT_AUDIT_DIR"):
        path = Path(folder) / "findings.csv"
        path.parent.mkdir(parents=True, exist_ok=True)
        frame.to_csv(path, mode="a", header=not path.exists(), index=False)
    return frame


def read(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Return the findings in an ``audit.csv``. Optional columns that it lacks are left empty."""
    kinds = {name: float if kind is float else str for name, kind in _COLUMNS.items()}
    try:
        frame = pd.read_csv(path, usecols=lambda name: name in kinds, dtype=kinds)
    except (OSError, ValueError) as error:
        raise DataError(f"{path} is not the audit.csv of a build: {error}") from None
    if missing := [name for name in _REQUIRED if name not in frame]:
        raise DataError(f"{path} is not the audit.csv of a build: it lacks {', '.join(missing)}.")
    return frame.reindex(columns=list(kinds))


def tally(frame: pd.DataFrame) -> dict[str, float]:
    """Count the findings by verdict, with `total`, `compared`, and `by_chance`.

    `by_chance` is how many of those compared would be expected to differ if nothing were wrong.
    """
    counts: dict[str, float] = {
        verdict: int((frame["verdict"] == verdict).sum()) for verdict in VERDICTS
    }
    compared = len(frame) - counts["not_comparable"]
    totals = {"total": len(frame), "compared": compared}
    return {**counts, **totals, "by_chance": compared * CHANCE_OF_DIFFERING}


def baseline(frame: pd.DataFrame) -> pd.DataFrame:
    """Set our agreement with the printed figures beside that of a flat guess.

    Returns
    -------
    DataFrame
        Row ``all`` counts the compared figures that have a guess. Row ``telling`` counts those
        with the power to disagree: ours is so far from the guess that the audit could tell them
        apart. The columns are `figures`, `agrees`, `explained` and `guess_agrees`.
    """
    rows = frame.reindex(columns=["verdict", "guess_z", "separation"]).dropna()
    counts = {
        name: {
            "figures": len(part),
            "agrees": int((part["verdict"] == "agrees").sum()),
            "explained": int((part["verdict"] == "explained").sum()),
            "guess_agrees": int((part["guess_z"].abs() <= TOLERANCE).sum()),
        }
        for name, part in (("all", rows), ("telling", rows[rows["separation"].abs() > TOLERANCE]))
    }
    return pd.DataFrame.from_dict(counts, orient="index")
