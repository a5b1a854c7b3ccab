"""The quantities that an analysis reports, each with its interval."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import isfinite
from typing import Any

from lifeboot.analysis.observed import Model
from lifeboot.errors import DataError, Message, ResultWarning
from lifeboot.interval import Interval
from lifeboot.resampling import RULES

ENVELOPE = "envelope"
BOOTSTRAPS = (*RULES, "bootstrap_root")
MOST_QUANTITIES = 100
#: Lifetimes that the bootstrap of one quantity may refit.
MOST_REFITTED = 50_000_000
#: Refits for each resample, in the rules that resample it in turn.
_INNER_REFITS = {"bootstrap_t": 50, "prepivot": 200, "calibrated": 200}
#: The kinds of note that an analysis states once, for all its quantities.
_STATED_ONCE = ("design", "no_failures", "rounding")


@dataclass(frozen=True)
class Request:
    """A quantity: its name for a reader, and its `target` and `at` for `Fit.interval`."""

    label: str
    target: str
    at: float | None = None

    @classmethod
    def b_life(cls, percent: float) -> "Request":
        """Return the time by which this percentage fails."""
        if not 0 < percent < 100:
            raise DataError(f"A B-life is a percentage between 0 and 100, not {percent:g}.")
        return cls(f"B{percent:.10g} life", "quantile", percent / 100)

    @classmethod
    def reliability(cls, time: float) -> "Request":
        """Return the proportion that survives this time."""
        if not isfinite(time):
            raise DataError(f"A reliability needs a finite time, not {time:g}.")
        return cls(f"reliability at {time:,.10g}", "reliability", time)


MEAN = Request("mean life", "mean")


@dataclass(frozen=True)
class Estimate:
    """A quantity's estimate and interval. If it has no interval, `notes` say why."""

    request: Request
    value: float
    interval: Interval | None
    notes: tuple[str, ...] = ()

    @property
    def note(self) -> str:
        """The notes, as one text."""
        return " ".join(self.notes)

    @property
    def age(self) -> float:
        """The age of which it speaks."""
        at = self.request.at
        return at if at is not None and self.request.target == "reliability" else self.value


def derived_requests(b_life: Sequence[float], reliability: Sequence[float]) -> list[Request]:
    """Check the B-lives (in per cent) and the times asked for; return them after the mean life."""
    if len(b_life) + len(reliability) > MOST_QUANTITIES:
        raise DataError(f"Ask for at most {MOST_QUANTITIES} B-lives and reliabilities at once.")
    asked = [*map(Request.b_life, b_life), *map(Request.reliability, reliability)]
    return [MEAN, *dict.fromkeys(asked)]


def check_method(
    fitted: Model, requests: Sequence[Request], method: str, design: str | None, resamples: int
) -> None:
    """Refuse a method that suits none of the quantities, or a bootstrap that would take hours."""
    offered = (name for r in requests for name in fitted.methods(r.target, r.at, design=design))
    if method not in (choices := dict.fromkeys(offered)):
        raise DataError(
            f"Method {method!r} does not apply to this fit. Choose from: {', '.join(choices)}."
        )
    refits = resamples * _INNER_REFITS.get(method, 1) + (fitted.n if method == "bca" else 0)
    if method in BOOTSTRAPS and fitted.n * refits > MOST_REFITTED:
        raise DataError(
            f"The {method} bootstrap of {fitted.n:,} units would refit about "
            f"{fitted.n * refits:,} lifetimes, and the limit is {MOST_REFITTED:,}. Ask for fewer "
            "resamples, or name no method."
        )


def spanning(
    fits: Sequence[Model], request: Request, method: str | None = None, **options: Any
) -> Estimate:
    """Estimate a quantity by the first fit, with an interval that spans those of them all."""
    return envelope([estimate(fitted, request, method, **options) for fitted in fits])


def estimate(
    fitted: Model, request: Request, method: str | None = None, **options: Any
) -> Estimate:
    """Estimate a quantity, by `method` if it applies. Refusals and warnings become notes."""
    value, notes = float(fitted.estimate(request.target, request.at)), []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ResultWarning)
        try:
            target, design = (request.target, request.at), options.get("design")
            if method is not None and method not in fitted.methods(*target, design=design):
                cause = f"The {method} method does not apply, so the recommended one is used."
                notes, method = [Message(cause)], None
            interval = fitted.interval(request.target, method, at=request.at, **options)
        except DataError as error:
            return Estimate(request, value, None, (error.message,))
    notes += interval.notes
    notes += [each.message.message for each in caught if isinstance(each.message, ResultWarning)]
    kept = dict.fromkeys(note for note in notes if note.kind not in _STATED_ONCE)
    return Estimate(request, value, interval, tuple(kept))


def envelope(results: Sequence[Estimate]) -> Estimate:
    """Return the first of a quantity's estimates, with an interval that spans those of them all."""
    intervals = [result.interval for result in results if result.interval]
    if len(results) == 1 or not intervals:
        return results[0]
    span = replace(
        intervals[0],
        low=min(float(interval.low) for interval in intervals),
        high=max(float(interval.high) for interval in intervals),
        method=ENVELOPE,
    )
    notes = [note for result in results if result.interval for note in result.notes]
    if lost := len(results) - len(intervals):
        notes.append(f"The envelope lacks {lost} of {len(results)} fits, which gave no interval.")
    return replace(results[0], interval=span, notes=tuple(dict.fromkeys(notes)))
