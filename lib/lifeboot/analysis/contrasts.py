"""How the groups of a file differ: contrasts of their lives, and tests of shape and of hazard."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np

from lifeboot.analysis.estimates import Estimate, Request, spanning
from lifeboot.analysis.result import Analysis
from lifeboot.data import Reading
from lifeboot.decisions import LogRank, compare, log_rank
from lifeboot.decisions.comparison import combined_limits, contrast
from lifeboot.errors import DataError
from lifeboot.interval import Interval

#: With more groups than this, each is compared with the first alone.
MOST_PAIRED = 6


@dataclass(frozen=True)
class Pair:
    """Group `a` against group `b`: ratios of lives, and differences of reliabilities.

    The test of a common shape, and the crossings, are those of fits of one `family`.
    """

    a: str
    b: str
    estimates: list[Estimate]
    family: str | None = None
    shape_p_value: float | None = None
    crossings: tuple[float, ...] = ()
    a_leads_early: bool | None = None


@dataclass(frozen=True)
class Contrasts:
    """The pairs, whose limits each have `pair_level`, and the log-rank test of all the groups.

    The level and the p-values of the pairs have Bonferroni's correction for their number.
    """

    pairs: list[Pair]
    pair_level: float
    log_rank: LogRank | None


def contrast_groups(groups: Mapping[str, Reading], analyses: Mapping[str, Analysis]) -> Contrasts:
    """Compare the groups that have an analysis, by limits that span the fits that theirs span."""
    labels, first = list(analyses), next(iter(analyses.values()))
    pairs = list(combinations(labels, 2))
    pairs = pairs if len(labels) <= MOST_PAIRED else pairs[: len(labels) - 1]
    tail = (1 - first.level) / 2 / max(len(pairs), 1)

    @cache
    def limits_of(label: str, request: Request) -> Callable[[float], Interval]:
        @cache
        def limits(level: float) -> Interval:
            options: dict[str, Any] = dict(analyses[label].options, level=level, side="two-sided")
            found = spanning(analyses[label].spanned, request, **options)
            if found.interval is None:
                raise DataError(found.notes[0])
            return found.interval

        return limits

    def contrasted(a: str, b: str, request: Request) -> Estimate:
        target = request.target
        values = [analyses[label].fit.estimate(target, request.at) for label in (a, b)]
        value = float(contrast(target, *values))
        try:
            low, high = combined_limits(target, limits_of(a, request), limits_of(b, request), tail)
        except DataError as error:
            return Estimate(request, value, None, (error.message,))
        if np.isnan(np.array([value, low, high])).any() or (
            target != "reliability" and min(values) <= 0
        ):
            return Estimate(
                request, np.nan, None, ("It needs lives that are positive and finite.",)
            )
        return Estimate(request, value, Interval(float(low), float(high), "combined", 1 - 2 * tail))

    found = []
    for a, b in pairs:
        results = [contrasted(a, b, request) for request in _shared(analyses[a], analyses[b])]
        found.append(_with_shapes(Pair(a, b, results), analyses[a], analyses[b], len(pairs)))
    test = None
    if first.stress is None:
        with suppress(DataError):
            test = log_rank(*groups.values())
    return Contrasts(found, 1 - 2 * tail, test)


def _shared(a: Analysis, b: Analysis) -> list[Request]:
    """Return what both groups report, and the median if both reach it."""
    median = Request.b_life(50)
    first, second = (
        [e.request for e in each.reported]
        + [e.request for e in each.percentiles if e.request == median]
        for each in (a, b)
    )
    return [request for request in dict.fromkeys(first) if request in second]


def _with_shapes(pair: Pair, a: Analysis, b: Analysis, tests: int) -> Pair:
    """Add the crossings and the test of shapes, by the family that leads both, or else Weibull."""
    family = a.fit.family if a.fit.family == b.fit.family else "weibull"
    fits: list[Any] = [
        {f.family: f for f in (*each.compared, each.fit)}.get(family) for each in (a, b)
    ]
    with suppress(DataError):  # fits at a stress, or with no shape to test
        both = compare(*fits, design=a.options["design"])
        pair = replace(pair, family=family, crossings=both.crossings)
        if pair.crossings:
            first, second = both.distributions
            early = first.ppf(0.99 * first.cdf(pair.crossings[0]))
            pair = replace(pair, a_leads_early=bool(first.sf(early) > second.sf(early)))
        pair = replace(pair, shape_p_value=min(1.0, tests * float(both.common_shape_p_value())))
    return pair
