"""The reasons to doubt an analysis, as plain sentences."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from lifeboot.analysis.ranking import PLAUSIBLE
from lifeboot.analysis.wording import in_words, number
from lifeboot.arrays import Array
from lifeboot.data.text import counted, listed
from lifeboot.fitting.problem import Data
from lifeboot.samples import Censored, Grouped

if TYPE_CHECKING:
    from lifeboot.analysis.result import Analysis

SIGNIFICANCE = 0.05
_FEW_FAILURES = 10


def cautions_for(analysis: "Analysis") -> list[str]:
    """Return every caution that applies, the gravest first."""
    checks = (_poor_fit, _chosen_family, _thin_data, _extrapolation, _origin, _notes)
    return [sentence for check in checks for sentence in check(analysis)]


def _poor_fit(analysis: "Analysis") -> Iterator[str]:
    test = analysis.goodness
    if test.pvalue is not None and test.pvalue <= SIGNIFICANCE:
        yield (
            f"The {analysis.title} family fits poorly ({test.p_text}): the fitted share "
            f"failed is out by up to {100 * test.gap:.2g} percentage points. Every interval "
            "assumes that the family is right."
        )


def _chosen_family(analysis: "Analysis") -> Iterator[str]:
    if not analysis.ranking:
        return
    sentence = "The family was chosen from the same data, which the intervals do not allow for."
    rivals = [candidate.title for candidate in analysis.close[1:]]
    if rivals:
        verb = "families fit" if len(rivals) > 1 else "family fits"
        sentence += f" The {listed(rivals)} {verb} about as well."
        request = analysis.headline.request
        intervals = [e.interval for e in analysis.across_families(request).values() if e.interval]
        if intervals:
            low = number(min(float(interval.low) for interval in intervals))
            high = number(max(float(interval.high) for interval in intervals))
            span = in_words(low, high, analysis.side)
            sentence += f" Allowing for any of them, the {request.label} is {span}."
    yield sentence


def _thin_data(analysis: "Analysis") -> Iterator[str]:
    sample = analysis.fit.data
    if analysis.failures < _FEW_FAILURES:
        yield (
            f"With only {counted(analysis.failures, 'failure')}, the data can hardly show whether "
            "the family is right."
        )
    elif not isinstance(sample, Grouped):
        _, repeats = np.unique(_failure_times(sample), return_counts=True)
        if repeats.max() > max(3, analysis.failures / 10):
            yield (
                f"{repeats.max():,} of the {analysis.failures:,} failures share one time. If times "
                "are coarsely rounded, or are those of inspections, give them as inspection counts."
            )


def _extrapolation(analysis: "Analysis") -> Iterator[str]:
    sample = analysis.fit.data
    first, last = _failure_times(sample).min(), _times(sample).max()
    early, late = [], []
    for estimate in analysis.derived:
        request = estimate.request
        time = request.at if request.target == "reliability" else estimate.value
        assert time is not None
        if time > last:
            late.append(f"the {request.label}")
        elif time < first and request.target != "mean":
            early.append(f"the {request.label}")
    for labels, place, time in (
        (late, "beyond the last time observed", last),
        (early, "before the first failure seen", first),
    ):
        if labels:
            verb = "lie" if len(labels) > 1 else "lies"
            yield (
                f"T{listed(labels)[1:]} {verb} {place}, {time:.10g}, where the data cannot check "
                "the family."
            )


def _origin(analysis: "Analysis") -> Iterator[str]:
    fitted = analysis.fit
    if "loc" in fitted.free and fitted.family in PLAUSIBLE and not analysis.ranking:
        yield (
            "loc, the earliest possible failure, was estimated. If units can fail from time zero, "
            "give --known loc=0."
        )
    if negative := int(np.sum(_times(fitted.data) < 0)):
        yield (
            f"The file has {counted(negative, 'negative value')}, which this family allows but "
            "lifetimes cannot be."
        )
    elif (share := float(fitted.distribution.cdf(0.0))) > 0.001:
        yield f"The fitted distribution gives {share:.1%} of units a negative lifetime."


def _notes(analysis: "Analysis") -> Iterator[str]:
    labels: dict[str, list[str]] = {}
    for estimate in analysis.estimates:
        if estimate.note:
            labels.setdefault(estimate.note, []).append(estimate.request.label)
    for note, names in labels.items():
        yield f"For the {listed(names)}: {note}"


def _times(sample: Data) -> Array:
    return sample if isinstance(sample, np.ndarray) else sample.times


def _failure_times(sample: Data) -> Array:
    if isinstance(sample, Grouped):
        return sample.times[sample.counts[:-1] > 0]
    return sample.times[sample.failed] if isinstance(sample, Censored) else sample
