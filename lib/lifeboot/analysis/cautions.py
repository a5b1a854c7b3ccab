"""The reasons to doubt an analysis, as plain sentences."""

from collections.abc import Iterator, Sequence

import numpy as np

from lifeboot.analysis.accelerated.cautions import stress_cautions
from lifeboot.analysis.observed import Model, given_values, last_time, observations
from lifeboot.analysis.ranking import CLOSE, FAR, STRONG, is_shifted, title_of
from lifeboot.analysis.result import Analysis
from lifeboot.analysis.rounding import Rounding
from lifeboot.analysis.splits import clearly_differ
from lifeboot.analysis.wording import GRAVE, capital, number, percentage
from lifeboot.errors import DataError, Message, Remedy
from lifeboot.samples import as_lifetimes
from lifeboot.text import counted, listed, quoted

_FEW_FAILURES = 10


def cautions_for(
    analysis: Analysis, rivals: Sequence[Model], noticed: Rounding | None
) -> list[str]:
    """Return every caution that applies, the gravest first.

    `rivals` are fits that might be suggested, and `noticed` is any rounding that matters.
    """
    if not analysis.n_events:
        return [*_no_failures(analysis), *_notes(analysis)]
    found = [
        *_mixed_groups(analysis),
        *(stress_cautions(analysis.stress, analysis.headline) if analysis.stress else ()),
        *_poor_fit(analysis, rivals),
        *(about(f"the {c.request.label}", c.verdict) for c in analysis.checks if not c.holds),
        *(_rounding(noticed, allowed_for=bool(analysis.rounding)) if noticed else ()),
        *_wider(analysis),
        *_thin_data(analysis),
        *_extrapolation(analysis),
        *_origin(analysis),
        *_notes(analysis),
    ]
    return sorted(found, key=lambda caution: not is_grave(caution))


def is_grave(caution: str) -> bool:
    """Tell whether a caution must be read before acting on the findings."""
    return isinstance(caution, Message) and caution.kind in (GRAVE, "level")


def about(subject: str, text: str) -> Message:
    """Start a note with its subject, and keep its remedies."""
    note = text if isinstance(text, Message) else Message(text)
    return Message(f"For {subject}: {note.cause.rstrip('.')}.", *note.remedies, kind=note.kind)


def _no_failures(analysis: Analysis) -> Iterator[str]:
    given = "".join(f" and {name} = {x:g}" for name, x in given_values(analysis.fit).items())
    yield (
        f"No unit failed, so there are lower bounds but no estimates. They rest wholly on the "
        f"{analysis.title} distribution{given}, which these data cannot check: see how they "
        "change under other assumptions."
    )


def _mixed_groups(analysis: Analysis) -> Iterator[str]:
    reading, fitted = analysis.reading, analysis.fit
    for column in reading.group_columns:
        if clearly_differ(as_lifetimes(fitted.data), reading.labels(column), fitted.distribution):
            remedies = [Remedy({"by": column}, "to analyse each on its own")]
            try:
                reading.numbers(column)
                remedies.append(Remedy({"stress": column}, "if they are levels of a stress"))
            except DataError:
                remedies.append(Remedy({"modes": column}, "if they are causes of failure"))
            cause = (
                f"Lifetimes clearly differ between the groups in column {quoted(column)}, which "
                "were pooled, so these results may describe none of them."
            )
            yield Message(cause, *remedies, kind=GRAVE)


def _poor_fit(analysis: Analysis, rivals: Sequence[Model]) -> Iterator[str]:
    test = analysis.goodness
    if test.rejects:
        yield Message(
            f"The {analysis.title} distribution fits poorly ({test.p_text}): the fitted proportion "
            f"failed is out by up to {number(100 * test.gap, 2)} percentage points. Every interval "
            "assumes that the distribution is right.",
            kind=GRAVE,
        )
    better = min(rivals, key=lambda rival: rival.aic, default=analysis.fit)
    if (gain := analysis.fit.aic - better.aic) > STRONG:
        cause = f"The data favour the {title_of(better)} distribution, by {gain:,.1f} in AIC."
        purpose = "if there is a physical reason for it" if analysis.ranking else "to fit it"
        yield Message(cause, Remedy({"family": better.family}, purpose), kind=GRAVE)


def _rounding(noticed: Rounding, *, allowed_for: bool) -> Iterator[str]:
    step = f"{noticed.step:.10g}"
    if not allowed_for:
        cause = f"The times are in steps of {step}, which can move the limits either way."
        yield Message(cause, Remedy({"resolution": step}, "to allow for that"), kind=GRAVE)
    elif noticed.ways[1:]:
        known = Remedy(
            {"rounding": ...}, f"with the way, if you know it ({', '.join(noticed.ways)})"
        )
        exact = Remedy({"resolution": 0}, "if the times are exact")
        yield Message("Not knowing how the times were rounded widens the limits.", known, exact)


def _wider(analysis: Analysis) -> Iterator[str]:
    spanned = {fitted.family for fitted in analysis.spanned}
    near = analysis.close + [c for c in analysis.passed_over if c.excess <= CLOSE]
    others = [candidate.title for candidate in near if candidate.family not in spanned]
    if labels := [e.request.label for e in analysis.reported if e.request in analysis.wider]:
        fit = "distributions fit" if others[1:] else "distribution fits"
        yield (
            f"The {listed(others)} {fit} about as well. Unless you can rule that out, use the "
            f"wider limits for the {listed(labels)}."
        )


def _thin_data(analysis: Analysis) -> Iterator[str]:
    failures, (record, units) = analysis.n_events, observations(analysis.fit.data)
    if failures < _FEW_FAILURES:
        few = counted(failures, "failure")
        yield f"With only {few}, the data can hardly show whether the distribution is right."
        return
    exact = record.low == record.high
    _, tie = np.unique(record.low[exact], return_inverse=True)
    if (most := int(np.bincount(tie, units[exact]).max(initial=0))) > max(3, failures / 10):
        yield (
            f"{most:,} of the {failures:,} failures are at one time. If the times are those of "
            "inspections, give them as intervals or inspection counts."
        )


def _extrapolation(analysis: Analysis) -> Iterator[str]:
    record, fitted = observations(analysis.fit.data)[0], analysis.fit.distribution
    first, last, results = record.high.min(), last_time(record), analysis.reported
    # With one unknown, as in a demonstration, the mean only restates the failure rate.
    ages = [e for e in results if e.request.target != "mean" or analysis.fit.free[1:]]
    wild = [e for e in ages if e.age > FAR * last > 0]
    if wild:
        yield Message(
            f"Do not rely on {listed([f'the {e.request.label}' for e in wild])}, at more than "
            f"{FAR:g} times the last time observed, {_age(analysis, last)}, by when the fit has "
            f"{percentage(float(fitted.cdf(last)))} of units failing. The rest may fail in other "
            "ways, or much sooner.",
            Remedy({"reliability": ...}, "with a time within the data"),
            kind=GRAVE,
        )
    late = [e for e in results if e.age > last and e not in wild]
    early = [e for e in results if e.age < first and e.request.target != "mean"]
    for outside, place, time in (
        (late, "beyond the last time observed", last),
        (early, "before the first failure seen", first),
    ):
        if outside:
            subject = capital(listed([f"the {e.request.label}" for e in outside]))
            yield (
                f"{subject} {'lie' if outside[1:] else 'lies'} {place}, {_age(analysis, time)}, "
                "where the data cannot check the distribution."
            )
    if record.entry is not None and (unseen := float(fitted.cdf(record.entry.min()))) > 0.01:
        yield (
            f"No unit was watched before age {_age(analysis, record.entry.min())}. The fit has "
            f"{percentage(unseen)} failing by then, which the data cannot check, and every "
            "estimate counts them."
        )


def _origin(analysis: Analysis) -> Iterator[str]:
    fitted = analysis.fit
    if is_shifted(fitted) and not analysis.ranking:
        cause = "loc, the earliest possible failure, was estimated."
        yield Message(cause, Remedy({"known": "loc=0"}, "if units can fail from time zero"))
    record, units = observations(fitted.data)
    ends = np.where(record.high < np.inf, record.high, record.low)
    if negative := int(units[(ends < 0) & (ends > -np.inf)].sum()):
        values = counted(negative, "negative value")
        yield f"The file has {values}, which this distribution allows but lifetimes cannot be."
    elif (below := float(fitted.distribution.cdf(0.0))) > 0.001:
        yield f"The fitted distribution gives {percentage(below)} of units a negative lifetime."


def _notes(analysis: Analysis) -> Iterator[str]:
    labels: dict[str, list[str]] = {}
    shown = analysis.estimates[: len(analysis.fit.free)] + analysis.percentiles + analysis.reported
    for result in {each.request: each for each in shown}.values():
        for note in result.notes:
            labels.setdefault(note, []).append(result.request.label)
    for note, names in labels.items():
        yield about(f"the {listed(names)}", note)


def _age(analysis: Analysis, time: float) -> str:
    """Write a time from the data, which with a stress have been moved to the use stress."""
    if analysis.stress:
        return f"{analysis.timed(number(time))} when moved to the use stress"
    return analysis.timed(time)
