"""The Kaplan-Meier estimate of the survival function."""

from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from lifeboot.arrays import Array, Value, check_probability, unwrap
from lifeboot.errors import warn
from lifeboot.interval import Interval, Side, make_interval, tail_area
from lifeboot.samples import Sample, Sourced
from lifeboot.survival.curve import Curve
from lifeboot.survival.risk_sets import RiskSets, running_sum

#: A curve this close to a level is on it: far above rounding error, far below any real step.
_LEVEL_TOLERANCE = 1e-10


class KaplanMeier(Curve):
    """A product-limit estimate, as `lifeboot.kaplan_meier` returns it.

    For a batch, every result has a leading axis with an entry per sample.
    """

    _title, _methods = "Kaplan-Meier", ("log_log", "log_wald", "wald")
    _targets: ClassVar = {"reliability": "a time", "quantile": "a proportion, such as 0.5"}

    def __init__(self, risk: RiskSets) -> None:
        super().__init__(risk)
        self._divisor = np.maximum(risk.at_risk, 1)
        factors = np.pad(1 - risk.events / self._divisor, ((0, 0), (1, 0)), constant_values=1)
        self._survival = np.cumprod(factors, axis=1, dtype=np.float64)
        self._finished = bool(self._survival[0, -1] == 0)
        zeros = risk.times[0, self._survival[0, 1:] == 0]
        if risk.single and zeros.size and zeros[0] < risk.times[0, -1]:
            warn(
                f"Every unit at risk at {zeros[0]:g} failed before the others entered, so "
                "the curve is 0 from there on. Start later, leaving out the units gone by then."
            )

    @property
    def median(self) -> Value:
        """The median life, which is ``quantile(0.5)``."""
        return self.quantile(0.5)

    def survival(self, time: ArrayLike) -> Value:
        """Return the estimated probability of surviving beyond `time`.

        Past the last observation its value is carried forward; a single sample then warns.
        """
        return self._value(self._survival, time)

    def standard_error(self, time: ArrayLike) -> Value:
        """Return Greenwood's standard error of ``survival(time)``."""
        return self._value(self._survival * self._log_error, time)

    def quantile(self, p: float) -> Value:
        """Return the time by which a proportion `p` is estimated to have failed.

        This is the first time at which the curve is at or below ``1 - p``. If the curve rests on
        that level until a later failure, it is the midpoint of the two, so that with no
        censoring the median is the ordinary one. If the curve never falls so far, it is infinite,
        and a single sample warns.
        """
        times = self._crossing(self._survival, 1 - check_probability(p, "p"))
        if self._risk.single and np.isinf(times):
            warn(
                f"The curve falls only to {self._survival[0, -1]:.3g}, so the {p:g} quantile lies "
                f"somewhere beyond the last observation, {self._risk.times[0, -1]:g}."
            )
        return unwrap(times)

    def interval(
        self,
        target: str,
        method: str | None = None,
        level: float = 0.95,
        *,
        at: ArrayLike | None = None,
        side: Side = "two-sided",
    ) -> Interval:
        """Return pointwise confidence limits for the reliability, or limits for a quantile.

        Parameters
        ----------
        target : {"reliability", "quantile"}
            Limits for a quantile are the times at which the limits for the reliability cross
            its level (Brookmeyer and Crowley). The upper one may be infinite. If even the lower
            edge of the band stays above the level, the lower limit is the last time observed.
        method : {"log_log", "log_wald", "wald"}, optional
            The scale on which Greenwood's error is used: log(-log S), the default; log S; or S.
            The last two are cut off at 0 and 1. Where the estimate is 0 or 1 that error
            vanishes, and every method gives the binomial limit instead.
        level : float
            The confidence level.
        at : float or array_like
            The times for "reliability"; the proportion failed for "quantile".
        side : {"two-sided", "lower", "upper"}
            Both limits, or one bound.

        Returns
        -------
        Interval
        """
        method, at = self._checked(target, method, at)
        band = self._band(method, tail_area(level, side))
        if target == "quantile":
            height = 1 - check_probability(at, "at")
            low, high = (self._crossing(edge, height) for edge in band)
            low = np.minimum(low, self._risk.times[:, -1].reshape(low.shape))
            return make_interval(low, high, method, level, side, bounds=(0, np.inf))
        low, high, estimate = self._read(at, *band, self._survival)
        binomial = np.isin(estimate, (0, 1)).any()
        note = "Where the estimate is 0 or 1, the limit is binomial." if binomial else ""
        return make_interval(low, high, method, level, side, bounds=(0, 1), note=note)

    @cached_property
    def _log_error(self) -> Array:
        """Greenwood's standard error of log S, left finite where S is 0."""
        events = self._risk.events
        return np.sqrt(running_sum(events / self._divisor / np.maximum(self._divisor - events, 1)))

    def _band(self, method: str, tail: float) -> tuple[Array, Array]:
        """Return the pointwise limits after each step."""
        survival, margin = self._survival, -ndtri(tail) * self._log_error
        with np.errstate(all="ignore"):
            if method == "log_log":
                power = np.exp(-margin / np.log(survival))
                low, high = survival**power, survival ** (1 / power)
            elif method == "log_wald":
                low, high = survival * np.exp(-margin), survival * np.exp(margin)
            else:
                low, high = survival * (1 - margin), survival * (1 + margin)
            # Count only the units known to have survived, or known to have failed.
            none_failed = tail ** (1 / self._survivors)
            all_failed = 1 - tail ** (1 / running_sum(self._risk.events))
        low = np.select([survival == 1, survival == 0], [none_failed, 0], low)
        high = np.select([survival == 1, survival == 0], [1, all_failed], high)
        return np.clip(low, 0, 1), np.clip(high, 0, 1)

    def _crossing(self, curve: Array, height: float) -> Array:
        """Return the time at which each row of `curve` crosses `height`."""
        times = np.pad(self._risk.times, ((0, 0), (1, 0)))
        rows = np.arange(len(times))
        on, below = curve <= height + _LEVEL_TOLERANCE, curve < height - _LEVEL_TOLERANCE
        reaches = np.where(on.any(axis=1), times[rows, on.argmax(axis=1)], np.inf)
        leaves = np.where(below.any(axis=1), times[rows, below.argmax(axis=1)], reaches)
        return (reaches / 2 + leaves / 2).reshape(() if self._risk.single else -1)


def kaplan_meier(
    data: ArrayLike | Sample | Sourced, *, entry: ArrayLike | None = None
) -> KaplanMeier:
    """Estimate the survival function without assuming a family.

    Parameters
    ----------
    data : Censored, Lifetimes or array_like
        Failures and right-censored times, with any ages at entry and counts.
        A plain array has no censoring. 2-D for a batch, a sample per row. A unit
        censored at the time of a failure counts as at risk for it.
    entry : array_like, optional
        The age at which each unit came under observation. It is at risk only after that age.
        If `data` has ages too, the later of the two counts.

    Returns
    -------
    KaplanMeier

    Examples
    --------
    >>> import lifeboot as lb
    >>> km = lb.kaplan_meier(lb.Censored([3, 5, 5, 8, 12], [1, 1, 0, 1, 0]))
    >>> round(km.survival(6), 3), round(km.standard_error(6), 3), km.median
    (0.6, 0.219, 8.0)
    >>> km.interval("reliability", at=6)
    <95% log_log interval: 0.12573 to 0.881756>
    """
    return KaplanMeier(RiskSets(data, entry))
