"""The Nelson-Aalen estimate of the cumulative hazard."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from lifeboot.arrays import Array, Value, unwrap
from lifeboot.errors import DataError, unknown_name
from lifeboot.interval import Interval, Side, make_interval, tail_area
from lifeboot.samples import Censored, Sourced
from lifeboot.survival.risk_sets import RiskSets, running_sum

METHODS = ("log_wald", "wald")
_TARGETS = ("cumulative_hazard", "reliability")


class NelsonAalen:
    """A cumulative hazard estimate, as `lifeboot.nelson_aalen` returns it.

    For a batch, every result has a leading axis with an entry per sample. Past the last
    observation the last value is carried forward; a single sample then warns.
    """

    def __init__(self, risk: RiskSets) -> None:
        self._risk = risk
        at_risk = np.maximum(risk.at_risk, 1)
        self._hazard = running_sum(risk.events / at_risk)
        self._error = np.sqrt(running_sum(risk.events / at_risk**2))

    @property
    def times(self) -> Array:
        """The distinct failure times of a single sample, in order."""
        return self._risk.at_failures(self._risk.times)

    def cumulative_hazard(self, time: ArrayLike) -> Value:
        """Return the estimate of the hazard accumulated up to and including `time`."""
        return unwrap(self._risk.read(self._hazard, self._risk.steps_to(time)))

    def standard_error(self, time: ArrayLike) -> Value:
        """Return Aalen's standard error of ``cumulative_hazard(time)``."""
        return unwrap(self._risk.read(self._error, self._risk.steps_to(time)))

    def survival(self, time: ArrayLike) -> Value:
        """Return ``exp(-cumulative_hazard(time))``, which is never below Kaplan and Meier's."""
        return unwrap(np.exp(-self.cumulative_hazard(time)))

    def interval(
        self,
        target: str,
        method: str | None = None,
        level: float = 0.95,
        *,
        at: ArrayLike | None = None,
        side: Side = "two-sided",
    ) -> Interval:
        """Return pointwise confidence limits.

        Parameters
        ----------
        target : {"cumulative_hazard", "reliability"}
            H, or exp(-H).
        method : {"log_wald", "wald"}, optional
            Normal limits for log H, the default, or for H, cut off at 0. Before the first
            failure both give the binomial limit instead.
        level : float
            The confidence level.
        at : float or array_like
            The times.
        side : {"two-sided", "lower", "upper"}
            Both limits, or one bound.

        Returns
        -------
        Interval
        """
        method = METHODS[0] if method is None else method
        if method not in METHODS:
            raise unknown_name("Nelson-Aalen method", method, METHODS)
        if target not in _TARGETS:
            raise unknown_name("target", target, _TARGETS)
        if at is None:
            raise DataError(f"An interval for the {target} needs at=, a time.")
        tail, steps = tail_area(level, side), self._risk.steps_to(at)
        hazard = self._risk.read(self._hazard, steps)
        margin = -ndtri(tail) * self._risk.read(self._error, steps)
        with np.errstate(all="ignore"):
            if method == "log_wald":
                low, high = hazard * np.exp(-margin / hazard), hazard * np.exp(margin / hazard)
            else:
                low, high = np.maximum(hazard - margin, 0), hazard + margin
            none_failed = -np.log(tail) / self._risk.read(self._risk.survivors(), steps)
        low, high = np.where(hazard == 0, 0, low), np.where(hazard == 0, none_failed, high)
        note = "Before the first failure, the limit is binomial." if (hazard == 0).any() else ""
        if target == "reliability":
            low, high = np.exp(-high), np.exp(-low)
        bounds = (0, 1 if target == "reliability" else np.inf)
        return make_interval(low, high, method, level, side, bounds=bounds, note=note)

    def __repr__(self) -> str:
        return f"<Nelson-Aalen estimate: {self._risk.describe()}>"


def nelson_aalen(
    data: Censored | Sourced | ArrayLike, *, entry: ArrayLike | None = None
) -> NelsonAalen:
    """Estimate the cumulative hazard without assuming a family.

    Parameters
    ----------
    data : Censored or array_like
        Lifetimes; a plain array has no censoring. 2-D for a batch, a sample per row. Tied
        failures add their number over the number at risk.
    entry : array_like, optional
        The age at which each unit came under observation. It is at risk only after that age.

    Returns
    -------
    NelsonAalen

    Examples
    --------
    >>> import lifeboot as lb
    >>> data = lb.Censored([3, 5, 5, 8, 12], [1, 1, 0, 1, 0])
    >>> round(lb.nelson_aalen(data).cumulative_hazard(6), 3)
    0.45
    """
    return NelsonAalen(RiskSets(data, entry))
