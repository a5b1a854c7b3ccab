"""The reasons to doubt an analysis, as plain sentences."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from lifeboot.analysis.estimates import ENVELOPE, envelope
from lifeboot.analysis.ranking import PLAUSIBLE
from lifeboot.analysis.wording import in_words, number
from lifeboot.arrays import Array
from lifeboot.data.text import counted, listed
from lifeboot.fitting.problem import Data
from lifeboot.samples import Censored, Grouped, times_of

if TYPE_CHECKING:
    from lifeboot.analysis.result import Analysis

_FEW_FAILURES = 10


def cautions_for(analysis: "Analysis") -> list[str]:
    """Return every caution that applies, the gravest first."""
    checks = (_poor_fit, _chosen_family, _thin_data, _extrapolation, _origin, _notes)
    return [sentence for check in checks for sentence in check(analysis)]


def _poor_fit(analysis: "Analysis") -> Iterator[str]:
    test = analysis.goodness
    if test.rejects:
        yield (
            f"The {analysis.title} family fits poorly ({test.p_text}): the fitted share "
            f"failed is out by up to {100 * test.gap:.2g} percentage points. Every interval "
            "assumes that the family is right."
        )


def _chosen_family(analysis: "Analysis") -> Iterator[str]:
    if not analysis.ranking:
        return
    rivals = [candidate.title for candidate in analysis.close[1:]]
    if not rivals:
        yield "The family was chosen from the same data, which the intervals do not allow for."
        return
    doubt = f"The {listed(rivals)} {'families fit' if rivals[1:] else 'family fits'} about as well"
    headline = analysis.headline
    if headline.interval and headline.interval.method == ENVELOPE:
        yield (
            f"{doubt}, so each envelope spans their intervals too. Intervals for parameters hold "
            f"only if the {analysis.title} family is right. If you know the family, give --family."
        )
    elif span := envelope(analysis.by_family[headline.request]).interval:
        limits = in_words(number(float(span.low)), number(float(span.high)), analysis.side)
        yield (
            f"{doubt}, so these intervals may be far too short. Allowing for any of these "
            f"families, the {headline.request.label} is {limits}."
        )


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
    first, last = _failure_times(sample).min(), times_of(sample).max()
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
    if negative := int(np.sum(times_of(fitted.data) < 0)):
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


def _failure_times(sample: Data) -> Array:
    if isinstance(sample, Grouped):
        return sample.times[sample.counts[:-1] > 0]
    return sample.times[sample.failed] if isinstance(sample, Censored) else sample
