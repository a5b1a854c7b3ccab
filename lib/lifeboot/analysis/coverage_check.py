"""``lifeboot fit --check``: how often each method errs on samples like the reader's."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from operator import itemgetter
from typing import Any

from lifeboot.analysis.estimates import BOOTSTRAPS, Request
from lifeboot.analysis.observed import Model
from lifeboot.analysis.wording import GRAVE
from lifeboot.errors import DataError, Message, Remedy, ResultWarning
from lifeboot.fitting.coverage import methods_to_check
from lifeboot.interval import Side, tail_area

#: Lifetimes that the checks of one analysis may simulate. A large sample gets fewer replications.
MOST_SIMULATED = 5_000_000
_FEWEST_SAMPLES = 200
#: True values tried: the estimate, and others out to the ends of its interval.
_TRUTHS = 5
#: An error rate is too high if it passes this multiple of its promise by two standard errors.
_TOLERATED = 1.2
_LIMITS = {"lower": "lower limit was too high", "upper": "upper limit was too low"}


@dataclass(frozen=True)
class Check:
    """How the methods fared for one quantity.

    Attributes
    ----------
    request : Request
        The quantity.
    method : str
        The method that the analysis used for it.
    level, side
        The limits that were asked for.
    samples : int
        How many samples were simulated for each true value.
    rows : list of dict
        Each method's worst errors over the true values; none if the check could not be made.
    assumed : str
        How the samples were made, or why there are none.
    truths : list of dict
        The rows of `Fit.coverage`, for each true value.
    """

    request: Request
    method: str
    level: float
    side: Side
    samples: int = 0
    rows: list[dict[str, Any]] = field(default_factory=list)
    assumed: str = ""
    truths: list[dict[str, Any]] = field(default_factory=list)

    @property
    def tail(self) -> float:
        """How often each limit promises to err."""
        return tail_area(self.level, self.side)

    @property
    def limits(self) -> list[str]:
        """The limits that are checked: "lower", "upper" or both."""
        return list(_LIMITS) if self.side == "two-sided" else [self.side]

    def errs(self, row: dict[str, Any], limit: str) -> bool:
        """Tell whether a method's limit clearly errs more often than it promises."""
        return bool(row[f"{limit}_error"] - 2 * row[f"{limit}_error_se"] > _TOLERATED * self.tail)

    @property
    def holds(self) -> bool:
        """Whether the method that was used is not seen to err too often."""
        return not any(self.errs(row, limit) for row in self._used for limit in self.limits)

    @property
    def verdict(self) -> str:
        """What the check shows of the method that was used; empty if it was not checked."""
        if not self._used:
            return ""
        rates = " and its ".join(
            f"{_LIMITS[limit]} in up to {self._used[0][f'{limit}_error']:.1%}"
            for limit in self.limits
        )
        found = (
            f"The {self.method} method's {rates} of samples, where {100 * self.tail:.3g}% is "
            "promised."
        )
        if self.holds:
            return f"{found} That is no clear excess."
        sound = [row for row in self.rows if not any(self.errs(row, x) for x in self.limits)]
        usable = [row for row in sound if row["failures"] <= self._used[0]["failures"]]
        if not usable:
            return Message(f"{found} That is too often, as with every method checked.", kind=GRAVE)
        remedy = Remedy({"method": usable[0]["method"]}, "instead")
        return Message(f"{found} That is too often.", remedy, kind=GRAVE)

    @property
    def _used(self) -> list[dict[str, Any]]:
        return [row for row in self.rows if row["method"] == self.method]


def check_coverage(
    fitted: Model, requests: Sequence[Request], samples: int, method: str | None, **options: Any
) -> list[Check]:
    """Check the usual methods for each quantity, and `method`. `options` are the interval's."""
    affordable, checks = MOST_SIMULATED // (fitted.n * len(requests) * _TRUTHS), []
    for request in requests:
        offered = fitted.methods(request.target, request.at, design=options["design"])
        used = method if method is not None and method in offered else offered[0]
        check = Check(request, used, options["level"], options["side"])
        methods = methods_to_check(offered, None)
        # A method that was named is checked too, unless it is a bootstrap, which would take hours.
        methods += [] if used in (*methods, *BOOTSTRAPS) else [used]
        try:
            if affordable < min(samples, _FEWEST_SAMPLES):
                raise DataError(f"Samples of {fitted.n:,} units would take too long to fit.")
            checks.append(_made(check, fitted, methods, min(samples, affordable), options))
        except DataError as error:
            checks.append(replace(check, assumed=error.message.cause))
    return checks


def _made(check: Check, fitted: Model, methods: list[str], samples: int, options: dict) -> Check:
    with warnings.catch_warnings(action="ignore", category=ResultWarning):
        table = fitted.coverage(
            check.request.target,
            at=check.request.at,
            level=1 - 2 * check.tail,
            replications=samples,
            rng=options["rng"],
            methods=methods,
            design=options["design"],
            truths=_TRUTHS,
        )
    truths: list[Any] = table.to_dict("records")
    rows = [_worst([row for row in truths if row["method"] == name]) for name in methods]
    return replace(check, samples=samples, rows=rows, assumed=table.attrs["assumed"], truths=truths)


def _worst(rows: list[dict[str, Any]]) -> dict[str, Any]:
    """Return a method's middle row, with the worst errors that any true value gave."""
    merged = {key: value for key, value in rows[len(rows) // 2].items() if key != "truth"}
    for key in ("lower_error", "upper_error"):
        worst = max(rows, key=itemgetter(key))
        merged |= {key: worst[key], f"{key}_se": worst[f"{key}_se"]}
    return merged
