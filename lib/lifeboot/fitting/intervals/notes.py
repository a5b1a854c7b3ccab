"""What an interval's note says: how it was obtained, and where it is known to miss its level."""

from collections.abc import Callable, Iterator

import numpy as np

from lifeboot.arrays import Array, Mask, Value
from lifeboot.errors import DataError, Message, warn
from lifeboot.fitting.designs import DESIGNS, stopped_at_failure
from lifeboot.fitting.intervals.choose import FEWEST_PER_PARAMETER, LARGEST_SIMULATED, Request
from lifeboot.fitting.intervals.conditional import has_pivot
from lifeboot.fitting.intervals.likelihood_ratio import has_ridges
from lifeboot.fitting.targets import Target
from lifeboot.interval import Interval

#: The kinds of note that are also given as warnings, for a single sample.
_WARNED = ("threshold", "level", "fallback")
#: With fewer failures than this, an interval that is only approximate says so.
_FEW_FAILURES = 5
#: With this many, r needs little correction, and the steps of their count are small.
_MANY_FAILURES = 30
#: Even with 40 failures, a third of the samples from such a family can have no estimate.
_MANY_FAILURES_ON_RIDGES = 100
#: An error of this many failures blurs those steps: it damps their effect to a third.
_SMOOTH_ENOUGH = 0.25
#: A quantity is near a threshold if its other error is less than this multiple of the threshold's.
_NEAR_THRESHOLD = 2.5
_APPROXIMATE = ("modified", "skovgaard", "mid_conditional")


def notes_on(
    request: Request, methods: list[str], fell_back: Mask, *, by_default: bool
) -> Iterator[Message]:
    """Yield the notes on limits that were found by `methods`."""
    designs, data = request.designs, request.maximum.data
    approximate = set(methods) & {*_APPROXIMATE, *(["likelihood"] if by_default else [])}
    if approximate or by_default or "chi_square" in methods:
        names, counts = np.unique(designs, return_counts=True)
        listed = ", ".join(f"{count} {name}" for name, count in zip(names, counts, strict=True))
        if len(names) > 1:
            yield Message(f"The samples were taken for: {listed}.", kind="design")
        elif (names != "complete").any():
            yield Message(f"Taken for {DESIGNS[names[0]]}.", kind="design")
    if fell_back.any():
        where = "here" if len(data) == 1 else f"in {fell_back.sum()} samples"
        cause = (
            f"r* is undefined {where}, so the likelihood ratio gave one limit or both. Such a "
            "limit tends to lie too near the estimate."
        )
        yield Message(cause, kind="fallback")
    if approximate and len(data) == 1 and (count := data.failure_count[0]) < _FEW_FAILURES:
        cause = f"With so few failures ({count:g}), its level is only a rough guide."
        yield Message(cause, kind="few_failures")
    simulated = request.own_exactness == "simulated" and (designs == "complete").all()
    if approximate and by_default and simulated:
        cause = (
            f"Above n = {LARGEST_SIMULATED} this is the default, being by then close to the "
            "simulated exact interval and much quicker."
        )
        yield Message(cause, kind="approximate")
    if "conditional" in methods and not stopped_at_failure(designs).all() and not by_default:
        cause = (
            "It is exact only if survivors were withdrawn at failures (type II censoring), "
            "which these data do not seem to be."
        )
        yield Message(cause, kind="approximate")
    elif "conditional" in methods and not has_pivot(request.maximum, request.target):
        cause = "This family's mean has no pivot, so the level is approximate."
        yield Message(cause, kind="approximate")


def known_misses(request: Request, method: str, *, by_default: bool) -> list[Message]:
    """Return the reasons to expect that a method misses its level, on one sample.

    They come from ``benchmarks/accuracy/survey.py``.
    """
    maximum, target = request.maximum, request.target
    if not len(maximum):
        return []
    failures, unknowns = maximum.data.failure_count[0], len(maximum.free)
    if "conditional" not in method and method != "exact" and _rests_on_threshold(request):
        remedy = ' Use the method "exact".' if "exact" in request.applicable else ""
        cause = (
            f"This {target.name} rests largely on the estimated threshold, so its {method} "
            f"interval covers less often than its level.{remedy}"
        )
        return [Message(cause, kind="threshold")]
    is_r_star = method in ("modified", "skovgaard")
    if by_default and has_ridges(maximum) and failures < _MANY_FAILURES_ON_RIDGES:
        cause = (
            f"This {maximum.family.title} fit has ridges, along which it tends to a simpler "
            "family. Its interval tends to be too short: one limit may err twice as often as it "
            "should."
        )
    elif by_default and method == "likelihood" and failures < _MANY_FAILURES:
        cause = (
            f"This {maximum.family.title} fit has a threshold, so the likelihood ratio cannot be "
            "corrected. Its interval is too short: one limit may err several times as often as "
            "it should."
        )
    elif is_r_star and _FEW_FAILURES <= failures < _MANY_FAILURES and _rests_on_count(request):
        offered = "chi_square" in request.applicable
        remedy = ' The method "chi_square" errs on the safe side.' if offered else ""
        cause = (
            f"This {target.name} rests on little but the count of failures, a whole number. So, as "
            "the truth varies, either limit may lie too near the estimate, and err up to half as "
            f"often again as it should.{remedy}"
        )
    elif is_r_star and _is_crowded(request):
        cause = (
            f"With {failures:g} failures for {unknowns} parameters, the interval for this "
            f"{target.name} is too short: one limit may err twice as often as it should."
        )
    else:
        return []
    return [Message(cause, kind="level")]


def check_single(
    interval: Interval, target: Target, estimate: Callable[[], Value], notes: list[Message]
) -> None:
    """Refuse one sample's interval if it failed, and warn if it is in doubt."""
    if interval.failures:
        cause = (
            f"its estimate, {estimate():g}, is at the end of its range"
            if estimate() in target.bounds
            else "the likelihood is too flat or too irregular near its maximum, or it does not "
            "change with the parameters"
        )
        raise DataError(f"There is no {interval.method} interval for the {target.name}: {cause}.")
    if interval.low < target.bounds[0]:
        warn(
            f"The {interval.method} interval for the {target.name} reaches below zero, so its "
            "normal approximation is poor here. Leave method out to get the recommended interval."
        )
    for note in notes:
        if note.kind in _WARNED:
            warn(note)


def _is_crowded(request: Request) -> bool:
    """Tell whether a regression has too few failures a parameter for r*.

    A target that is linear in the coefficients needs far fewer than any other.
    """
    maximum, target = request.maximum, request.target
    needed = 1.5 if target.contrast else 2 if target.key else FEWEST_PER_PARAMETER
    few = maximum.data.failure_count[0] < needed * len(maximum.free)
    return bool(few and maximum.data.covariates is not None)


def _rests_on_count(request: Request) -> bool:
    """Tell whether the failure times are too uninformative to smooth the steps of their count.

    With two parameters, that is so near the end of a test that all the survivors reached: their
    part of the error, counted in failures, is √d times the distance from the end in log H.
    """
    maximum, target, data = request.maximum, request.target, request.maximum.data
    failures = data.failure_count[0]
    if data.covariates is not None or stopped_at_failure(request.designs)[0]:
        return False
    if len(maximum.free) == 1:
        return bool(failures < min(2 * _FEW_FAILURES, data.units[0] / 5))
    exits = np.unique(data.low[data.survived])
    if not target.key or target.at is None or len(exits) != 1:
        return False
    log_survival = np.log1p(-_proportion_failed(request))
    distance = np.log(log_survival / maximum.family.logsf(exits[0], maximum.params))
    return bool(np.abs(distance[0]) * np.sqrt(failures) < _SMOOTH_ENOUGH)


def _rests_on_threshold(request: Request) -> bool:
    """Tell whether much of a target's error is that of a threshold set by one extreme value.

    That error is of order 1/n and one-sided, which no normal or chi-square distribution describes.
    The rest is of order H/√d, where H is the hazard accumulated from the threshold.
    """
    maximum, target, data = request.maximum, request.target, request.maximum.data
    threshold = maximum.threshold
    if not threshold or len(maximum.free) == 1 or target.kind not in ("quantile", "reliability"):
        return False
    lower = threshold.edge == "lower"
    if maximum.params[threshold.name][0] != (extreme := data.span[0 if lower else 1][0]):
        return False
    failed = _proportion_failed(request)
    watched = data.units[0] if data.entry is None else data.count(data.entry < extreme)[0]
    hazard = _NEAR_THRESHOLD * np.sqrt(data.failure_count[0]) / watched
    return bool((failed if lower else 1 - failed) < -np.expm1(-hazard))


def _proportion_failed(request: Request) -> Array:
    """Return the proportion failed by a quantile, or by the age of a reliability."""
    target, params = request.target, request.maximum.params
    return np.asarray(target.at if target.kind == "quantile" else 1 - target.value(params)[0])
