"""The audit: each published figure beside ours, with a verdict that follows one rule."""

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias, get_args

import pandas as pd

from lifeboot.errors import DataError

Verdict: TypeAlias = Literal["agrees", "explained", "differs", "not_comparable"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
#: Two figures agree when they lie within this many combined standard errors, plus rounding.
TOLERANCE = 3
#: The chance that two honest estimates of the same figure lie further apart than that.
CHANCE_OF_DIFFERING = math.erfc(TOLERANCE / math.sqrt(2))


class Estimate(NamedTuple):
    """A figure that we computed, and its Monte Carlo standard error."""

    value: float
    se: float


@dataclass(frozen=True)
class Finding:
    """One row of ``audit.csv``.

    `z` is ours less the published figure, shrunk by the rounding, in combined standard errors.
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


_COLUMNS = Finding.__annotations__


def published(name: str) -> pd.DataFrame:
    """Return a transcribed table, such as ``"harris2003_coverage"``."""
    return pd.read_csv(Path(__file__).parent / "published" / f"{name}.csv", dtype={"table": str})


def proportion_se(share: float, replications: int) -> float:
    """Return the standard error of a simulated proportion.

    A share of 0 or 1 is moved in by half a count, since it is not known without error.
    """
    margin = 0.5 / replications
    share = min(max(share, margin), 1 - margin)
    return math.sqrt(share * (1 - share) / replications)


def proportion(share: float, replications: int) -> Estimate:
    """Return a simulated proportion with its standard error."""
    return Estimate(share, proportion_se(share, replications))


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
        differs, the first variant that agrees explains the difference.
    """

    def distance(estimate: Estimate) -> float:
        gap = estimate.value - published
        excess = max(abs(gap) - rounding, 0.0)
        se = math.hypot(estimate.se, published_se)
        if excess == 0 or math.isnan(gap):
            return excess
        return math.copysign(excess / se if se > 0 and math.isfinite(gap) else math.inf, gap)

    if math.isnan(published) or math.isnan(ours.value):
        reason = "no figure is legible" if math.isnan(published) else "our run gave no figure"
        return not_comparable(source, table, setting, quantity, published, reason, ours)
    z = distance(ours)
    verdict: Verdict = "agrees"
    cause = ""
    if abs(z) > TOLERANCE:
        causes = (why for why, run in (variants or {}).items() if abs(distance(run)) <= TOLERANCE)
        cause = next(causes, "")
        verdict = "explained" if cause else "differs"
    return Finding(source, table, setting, quantity, published, *ours, verdict, cause, z)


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
    """Return the findings in an ``audit.csv``."""
    columns = {name: float if kind is float else str for name, kind in _COLUMNS.items()}
    try:
        return pd.read_csv(path, usecols=list(columns), dtype=columns)
    except (OSError, ValueError) as error:
        raise DataError(f"{path} is not the audit.csv of a build: {error}") from None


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
