"""From replicates to an interval: the choice of rule, and the checks for a degenerate bootstrap."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from lifeboot.arrays import Array, Value, as_floats, unwrap
from lifeboot.errors import DataError, unknown_name
from lifeboot.interval import Interval, Side
from lifeboot.resampling import rules
from lifeboot.resampling.box_cox import box_cox_limits
from lifeboot.resampling.doubts import Doubts
from lifeboot.resampling.rules import Limits

#: The rules that need one level of resampling, and those that resample each resample.
SINGLE_RULES = ("normal", "basic", "percentile", "bc", "bca", "box_cox", "bootstrap_t")
DOUBLE_RULES = ("prepivot", "calibrated")
#: The bootstrap rules.
RULES = (*SINGLE_RULES, *DOUBLE_RULES)


class Replicates:
    """Estimates of shape (...) with replicates of shape (..., B), sorted once for every rule.

    What only some rules need is `given`: `jackknife`, `acceleration` and `errors` as for
    `bootstrap_interval`, and the `ranks` of a double bootstrap with `inner` resamples.
    """

    def __init__(
        self, estimate: Array, replicates: Array, batch: bool, inner: int = 0, **given: Any
    ) -> None:
        self._estimate, self._batch, self._inner, self._given = estimate, batch, inner, given
        self.estimate: Value = unwrap(estimate)
        self.replicates: Array = replicates
        self._valid = rules.count_valid(replicates)

    def interval(
        self,
        method: str | None = None,
        level: float = 0.95,
        *,
        side: Side = "two-sided",
        bounds: tuple[float, float] = (-np.inf, np.inf),
    ) -> Interval:
        """Return a confidence interval.

        Parameters
        ----------
        method : str
            "normal", "basic", "percentile", "bc", "bca" (the default), "box_cox", "bootstrap_t",
            or a double bootstrap: "prepivot" is Beran's correction of the basic interval, and
            "calibrated" is the same correction of the percentile interval.
        level : float
            The confidence level.
        side : {"two-sided", "lower", "upper"}
            An interval, or a lower or upper bound.
        bounds : (float, float)
            The range of the quantity. Limits are kept within it.
        """
        rule = "bca" if method is None else str(method).lower().replace("-", "_")
        if rule not in RULES:
            raise unknown_name("bootstrap rule", method, RULES)
        doubts = Doubts(self._estimate.shape, self._batch, level, side, bounds)
        doubts.doubt(bool(self._flaw), self._flaw)
        try:
            with np.errstate(invalid="ignore", over="ignore"):
                self._check(doubts)
                limits = self._limits(rule, doubts)
            return doubts.interval(limits, rule)
        except DataError as error:
            if self._flaw in str(error):
                raise
            raise DataError(f"{error} {self._flaw}.") from None

    @property
    def _flaw(self) -> str:
        """A reason to doubt every result, if there is one."""
        return ""

    @cached_property
    def _acceleration(self) -> Value:
        if self._given.get("acceleration") is not None:
            return as_floats(self._given["acceleration"], "acceleration")
        if (jackknife := self._given.get("jackknife")) is None:
            raise DataError("The bca rule needs jackknife values, or an acceleration.")
        samples = jackknife if isinstance(jackknife, tuple) else (jackknife,)
        return rules.acceleration(*(_as_rows(v, self._estimate, "jackknife") for v in samples))

    @cached_property
    def _errors(self) -> tuple[Array, Array]:
        """The standard errors of the estimate, and of each replicate."""
        if self._given.get("errors") is None:
            raise DataError(
                "The bootstrap_t rule needs errors: the estimate's and each replicate's."
            )
        own, others = (as_floats(error, "errors") for error in self._given["errors"])
        if (own.shape, others.shape) != (self._estimate.shape, self.replicates.shape):
            raise DataError("errors must have the shapes of the estimate and of the replicates.")
        return own, others

    @cached_property
    def _ranks(self) -> dict[str, Array]:
        """By rule, the proportion of each resample's own resamples below the value on trial."""
        return self._given["ranks"]

    @cached_property
    def _ordered(self) -> Array:
        """The replicates in increasing order, with any NaN last."""
        return np.sort(self.replicates, axis=-1)

    @cached_property
    def _sides(self) -> tuple[Array, Array]:
        """The proportions of the replicates strictly below and strictly above the estimate."""
        centre = self._estimate[..., None]
        slack = rules.ROUNDING * np.abs(centre)
        below = rules.count_true(self.replicates < centre - slack) / self._valid
        return below, rules.count_true(self.replicates > centre + slack) / self._valid

    def _check(self, doubts: Doubts) -> None:
        doubts.refuse(~np.isfinite(self._estimate), "The data have no finite estimate")
        self._check_missing(self._valid, "estimate", doubts)
        smallest, largest = self._ordered[..., 0], np.fmax.reduce(self._ordered, axis=-1)
        doubts.refuse(
            (smallest == largest) | (largest - smallest < rules.ROUNDING * np.abs(smallest)),
            "Every resample gives the same estimate, so the bootstrap cannot measure its "
            "uncertainty: the data are constant, or the statistic ignores how they vary",
        )
        below, above = self._sides
        for proportion, word in ((below, "below"), (above, "above")):
            doubts.doubt(
                proportion == 0,
                f"No resample gives an estimate {word} the observed one, as happens with a sample "
                f"extreme, so the bootstrap cannot tell how far {word} it the truth may lie",
            )
        doubts.doubt(
            (below + above < 0.5) & (below > 0) & (above > 0),
            "Most resamples give exactly the observed estimate, so the bootstrap distribution "
            "is too coarse for the stated level",
        )

    def _check_missing(self, count: Array, what: str, doubts: Doubts) -> None:
        total = self.replicates.shape[-1]
        doubts.refuse(2 * count < total, f"More than half of the resamples have no {what}")
        missing = np.where(doubts.refused, 0, total - count)
        drawn = total * int(np.sum(~doubts.refused))
        doubts.doubt(
            missing > 0, f"{missing.sum()} of {drawn} resamples have no {what} and were left out"
        )

    def _limits(self, rule: str, doubts: Doubts) -> Limits:
        estimate, tail = self._estimate, doubts.tail
        if rule == "normal":
            return rules.normal_limits(estimate, rules.standard_deviation(self.replicates), tail)
        if rule == "box_cox":
            doubts.refuse(
                (estimate <= 0) | (self._ordered[..., 0] <= 0),
                "The Box-Cox rule needs the estimate and every replicate to be positive",
            )
            return box_cox_limits(estimate, self.replicates, tail)
        if rule == "bootstrap_t":
            return self._studentized(doubts)
        reflect = rule in ("basic", "prepivot")
        side = _opposite(doubts.side) if reflect else doubts.side
        points: tuple[ArrayLike, ArrayLike] = tail, 1 - tail
        if rule in ("bc", "bca"):
            points = self._bias_corrected(doubts, accelerate=rule == "bca")
        elif rule in DOUBLE_RULES:
            points = self._calibrate(rule, side, doubts)
        low, high = _quantiles(self._ordered, self._valid, points, side, doubts)
        return (2 * estimate - high, 2 * estimate - low) if reflect else (low, high)

    def _bias_corrected(self, doubts: Doubts, *, accelerate: bool) -> Limits:
        below, above = self._sides
        doubts.refuse(
            (below == 1) | (above == 1),
            "Every resample lies on one side of the estimate, so the bias correction is infinite",
        )
        acceleration = np.asarray(self._acceleration if accelerate else 0.0)
        undefined = ~np.isfinite(acceleration)
        doubts.doubt(
            undefined,
            "The leave-one-out estimates are all equal or not finite, so the acceleration is "
            "undefined and this is the BC interval",
        )
        bias = ndtri((1 + below - above) / 2)
        return rules.bca_probabilities(bias, np.where(undefined, 0, acceleration), doubts.tail)

    def _studentized(self, doubts: Doubts) -> Limits:
        (error, replicate_errors), tail = self._errors, doubts.tail
        doubts.refuse(
            ~(np.isfinite(error) & (error > 0)),
            "The standard error of the estimate is zero or undefined, so it cannot be "
            "studentized: pass another standard_error, or use the percentile rule",
        )
        usable = np.where(replicate_errors >= 0, replicate_errors, np.nan)
        ratios = np.sort(rules.studentize(self._estimate, self.replicates, usable), axis=-1)
        count = rules.count_valid(ratios)
        if np.any(count < self._valid):
            self._check_missing(count, "t ratio", doubts)
        low, high = _quantiles(ratios, count, (tail, 1 - tail), _opposite(doubts.side), doubts)
        return self._estimate - high * error, self._estimate - low * error

    def _calibrate(self, rule: str, side: Side, doubts: Doubts) -> Limits:
        inner, tail = self._inner, doubts.tail
        if not inner:
            raise DataError(f"The {rule} rule resamples each resample: use lb.bootstrap for it.")
        # Mid-ranks among inner + 1 values, which keep clear of 0 and 1.
        ranks = np.sort((self._ranks[rule] * inner + 0.5) / (inner + 1), axis=-1)
        points = rules.quantile(ranks, tail), rules.quantile(ranks, 1 - tail)
        doubts.doubt(
            _beyond(points, 0.75 / (inner + 1), side),
            f"The calibration asks for a point beyond the {inner} inner resamples, so the interval "
            "is too short: raise n_inner, though a small sample may allow no such point",
        )
        return points


def _opposite(side: Side) -> Side:
    """Return the tail of the replicates that sets a reflected limit."""
    return "lower" if side == "upper" else "upper" if side == "lower" else side


def _beyond(points: tuple[ArrayLike, ArrayLike], reach: ArrayLike, side: Side) -> ArrayLike:
    """Tell whether a point that `side` uses is within `reach` of 0 or 1."""
    used = {"lower": points[:1], "upper": points[1:]}.get(side, points)
    return np.any([np.minimum(p, np.subtract(1, p)) < reach for p in used], axis=0)


def _quantiles(
    ordered: Array, count: Array, points: tuple[ArrayLike, ArrayLike], side: Side, doubts: Doubts
) -> Limits:
    doubts.doubt(
        _beyond(points, (1 - 1e-9) / (count + 1), side),
        "A limit lies beyond the most extreme replicate, which stands in for it: "
        "raise n_resamples or lower the level",
    )
    return rules.quantile(ordered, points[0], count), rules.quantile(ordered, points[1], count)


def bootstrap_interval(
    method: str | None,
    estimate: ArrayLike,
    replicates: ArrayLike,
    level: float = 0.95,
    *,
    side: Side = "two-sided",
    bounds: tuple[float, float] = (-np.inf, np.inf),
    jackknife: ArrayLike | tuple[ArrayLike, ...] | None = None,
    acceleration: ArrayLike | None = None,
    errors: tuple[ArrayLike, ArrayLike] | None = None,
) -> Interval:
    """Apply a bootstrap rule to replicates of your own.

    Parameters
    ----------
    method : str
        One of `RULES`, but for "prepivot" and "calibrated", which need the data.
    estimate : array_like
        One estimate, or a batch of any shape (...).
    replicates : array_like
        Shape (..., B). A NaN is a resample with no estimate: it is left out and reported.
    level : float
        The confidence level.
    side : {"two-sided", "lower", "upper"}
        An interval, or a lower or upper bound.
    bounds : (float, float)
        The range of the quantity. Limits are kept within it.
    jackknife : array_like or tuple of them
        For "bca": leave-one-out estimates of shape (..., n), an array per independent sample.
    acceleration : array_like
        For "bca", in place of `jackknife`.
    errors : (array_like, array_like)
        For "bootstrap_t": the standard errors of the estimate and of each replicate.

    Returns
    -------
    Interval
        For one estimate, a degenerate bootstrap raises `DataError` or warns. In a batch it gives
        NaN limits or is counted in the interval's `note`.

    Examples
    --------
    >>> from lifeboot.resampling import bootstrap_interval
    >>> bootstrap_interval("basic", 40, range(1, 100), level=0.9)
    <90% basic interval: -15 to 75>
    """
    centre = as_floats(estimate, "estimate")
    values = _as_rows(replicates, centre, "replicates")
    given: Any = {"jackknife": jackknife, "acceleration": acceleration, "errors": errors}
    result = Replicates(centre, values, centre.ndim > 0, **given)
    return result.interval(method, level, side=side, bounds=bounds)


def _as_rows(given: ArrayLike, estimate: Array, name: str) -> Array:
    values = as_floats(given, name)
    if values.ndim == 0 or values.shape[:-1] != estimate.shape or values.shape[-1] < 2:
        raise DataError(
            f"{name} must hold two or more values for each estimate, along the last axis, but "
            f"has shape {values.shape} for estimates of shape {estimate.shape}."
        )
    return values
