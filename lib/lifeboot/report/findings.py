"""The first section of a report: the answers, in sentences that need no statistics."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lifeboot.analysis import Analysis, Comparison
from lifeboot.analysis.cautions import about, is_grave
from lifeboot.analysis.estimates import Estimate
from lifeboot.analysis.observed import given_values
from lifeboot.analysis.ranking import is_shifted
from lifeboot.analysis.wording import capital, figures, in_words, number, with_limits
from lifeboot.errors import Message, Remedy
from lifeboot.report.blocks import Block, Bullets
from lifeboot.report.decisions import differences, forecast_finding
from lifeboot.text import counted, listed, one_line, quoted


def findings(found: Analysis | Comparison) -> Iterator[Block]:
    """Yield the findings, and a pointer to any caution that puts them in doubt."""
    if isinstance(found, Analysis):
        yield from _of_one(found)
    else:
        yield from _of_groups(found)
    if any(
        is_grave(caution) for analysis in named(found).values() for caution in analysis.cautions
    ):
        yield "These figures are in doubt: read the cautions before you act on them."


def named(found: Analysis | Comparison) -> dict[str, Analysis]:
    """Return each group's analysis under its name; or the one analysis, under an empty name."""
    if isinstance(found, Analysis):
        return {"": found}
    return {group_name(found, label): each for label, each in found.analyses.items()}


def first_of(found: Analysis | Comparison) -> Analysis:
    """Return the one analysis, or the first group's."""
    return found if isinstance(found, Analysis) else found.first


def group_name(found: Comparison, label: str) -> str:
    """Return "supplier A": a group's column and its label, fit to print."""
    return f"{one_line(found.by)} {one_line(label) or '(blank)'}"


def at_use(analysis: Analysis) -> str:
    """Return " at 130 °C and voltage 20"; or nothing, without a stress."""
    plans = analysis.stress.plans if analysis.stress else ()
    return f" at {listed([plan.named(plan.use) for plan in plans])}" if plans else ""


def _of_one(analysis: Analysis) -> Iterator[Block]:
    if analysis.fit.family == "exponential" and is_shifted(analysis.fit):
        yield _threshold(analysis)
    scope = f" Every figure is for units{at_use(analysis)}." if analysis.stress else ""
    yield f"Of {counted(analysis.fit.n, 'unit')}, {analysis.n_events:,} failed.{scope}"
    answers = [_answer(analysis, result, asides=True) for result in analysis.reported]
    yield Bullets([*answers, *_trend(analysis), *forecast_finding(analysis)])
    yield " ".join([family_sentence(analysis), *_rounding(analysis)])


def _of_groups(found: Comparison) -> Iterator[Block]:
    first, column = found.first, quoted(found.by)
    scope = f" Every figure is for units{at_use(first)}." if first.stress else ""
    if found.modes:
        modes = counted(len(found.groups), "mode")
        yield f"Column {column} names {modes} of failure, taken to act independently.{scope}"
        answers = [f"Against all modes: {_answer(first, result)}" for result in found.overall]
        yield Bullets(answers) if answers else "Life against all modes needs a fit for each."
    else:
        yield f"Column {column} makes {counted(len(found.groups), 'group')}.{scope}"
    lines = []
    for label, each in found.analyses.items():
        name = capital(group_name(found, label)) + (", acting alone" if found.modes else "")
        seen = f"{each.n_events:,} of {each.fit.n:,} failed"
        answer = _answer(each, each.headline, asides=True)
        remarks = [*_trend(each), *_rounding(each), *forecast_finding(each)]
        lines.append(" ".join([f"{name} ({seen}): {answer}", *remarks]))
    lines += [
        about(f"{group_name(found, g)}, not analysed", why) for g, why in found.refusals.items()
    ]
    yield Bullets(lines)
    yield from differences(found, {label: group_name(found, label) for label in found.groups})


def _answer(analysis: Analysis, result: Estimate, *, asides: bool = False) -> str:
    """State an estimate and its limits; with `asides`, any other limits that bear on it."""
    request, at = result.request, result.request.at or 0
    value, limits = _in_units(analysis, result)
    confidence = f"{100 * analysis.level:.10g}% confidence"
    if request.target == "reliability":
        claim = f"The proportion still working at {analysis.timed(at)} is"
    elif request.target == "quantile":
        claim = f"The {request.label}, by which {100 * at:.10g}% of units fail, is"
    else:
        claim = f"The mean life{' (MTBF)' if analysis.title == 'exponential' else ''} is"
    if result.interval is None:
        return f"{claim} about {value}, but has no limits."
    if analysis.n_events:
        sentences = [f"{claim} about {value}. With {confidence}, it is {limits}."]
    else:
        sentences = [f"{claim} {limits}, with {confidence}."]
    for others, source in (
        (analysis.chi_square, "By the chi-square formula that standards ask for, it is"),
        (analysis.wider, "Other distributions that fit about as well would make that"),
    ):
        if asides and (other := others.get(request)) and other.interval:
            sentences.append(f"{source} {_in_units(analysis, other)[1]}.")
    return " ".join(sentences)


def _in_units(analysis: Analysis, result: Estimate) -> tuple[str, str]:
    """Write an estimate, and its limits, in the file's unit of time or in per cent."""
    value, interval, unit = result.value, result.interval, f" {analysis.unit}".rstrip()
    if result.request.target == "reliability":
        value, unit = 100 * value, "%"
        if interval:
            interval = replace(interval, low=100 * interval.low, high=100 * interval.high)
    written, low, high = figures(value, interval, 3)
    side = "lower" if interval and interval.high == np.inf else analysis.side
    if side == "two-sided":
        return written + unit, f"between {low}{unit if unit == '%' else ''} and {high}{unit}"
    return written + unit, in_words(low, high, side) + unit


def _trend(analysis: Analysis) -> Iterator[str]:
    """Say what the Weibull shape, if it was estimated and suits the data, shows of ageing."""
    for fitted, results in analysis.compared.items():
        shape = next((e for e in results if e.request.target == "shape"), None)
        suits = fitted in analysis.spanned and not analysis.goodness.rejects
        if fitted.family == "weibull" and suits and shape and shape.interval:
            trend = "The data do not show whether the failure rate rises or falls with age"
            if shape.interval.low > 1:
                trend = "The failure rate rises with age, as it does with wear"
            elif shape.interval.high < 1:
                trend = "The failure rate falls with age, as it does with early defects"
            yield f"{trend}: the Weibull shape is {with_limits(shape.value, shape.interval, 3)}."


def family_sentence(analysis: Analysis) -> str:
    """Say which distributions the figures rest on."""
    if not analysis.enveloped:
        known = listed(
            [f"{name} = {value:g}" for name, value in given_values(analysis.fit).items()]
        )
        return f"The figures assume the {analysis.title} distribution{known and f', with {known}'}."
    leader, *others = analysis.close
    best = min(analysis.close, key=lambda candidate: candidate.excess)
    return (
        f"The estimates are from the {leader.title} distribution. The limits also allow for the "
        f"{listed([c.title for c in others])}, which the data do not rule out."
        + ("" if best is leader else f" The {best.title} fits best.")
    )


def _rounding(analysis: Analysis) -> Iterator[str]:
    if rounding := analysis.rounding:
        *others, last = (way.replace("nearest", "to the nearest") for way in rounding.ways[::-1])
        ways = f"{', '.join(others)} or {last}" if others else last
        step = analysis.timed(rounding.step)
        yield f"The times are in steps of {step}, and the limits allow for rounding {ways}."


def _threshold(analysis: Analysis) -> Message:
    """Say that a threshold was estimated, and give the mean of the exponential without one."""
    threshold = analysis.timed(number(float(analysis.fit.params["loc"])))
    cause = (
        "This exponential fit estimates a threshold before which no unit can fail, "
        f"{threshold}, and its figures rest on it."
    )
    if mtbf := analysis.mtbf:
        value, limits = _in_units(analysis, mtbf)
        sure = f"with {100 * analysis.level:.10g}% confidence"
        cause += f" The ordinary MTBF, with no threshold, is {value} ({sure}, {limits})."
    return Message(cause, Remedy({"known": "loc=0"}, "for the fit with no threshold"))
