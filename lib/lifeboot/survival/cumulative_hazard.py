"""The Nelson-Aalen estimate of the cumulative hazard."""

from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from lifeboot.arrays import Value, unwrap
from lifeboot.interval import Interval, Side, make_interval, tail_area
from lifeboot.samples import Sample, Sourced
from lifeboot.survival.curve import Curve
from lifeboot.survival.risk_sets import RiskSets, running_sum


class NelsonAalen(Curve):
    """A cumulative hazard estimate, as `lifeboot.nelson_aalen` returns it.

    For a batch, every result has a leading axis with an entry per sample. Past the last
    observation the last value is carried forward; a single sample then warns.
    """

    _title, _methods = "Nelson-Aalen", ("log_wald", "wald")
    _targets: ClassVar = {"cumulative_hazard": "a time", "reliability": "a time"}

    def __init__(self, risk: RiskSets) -> None:
        super().__init__(risk)
        at_risk = np.maximum(risk.at_risk, 1)
        self._hazard = running_sum(risk.events / at_risk)
        self._error = np.sqrt(running_sum(risk.events / at_risk**2))

    def cumulative_hazard(self, time: ArrayLike) -> Value:
        """Return the estimate of the hazard accumulated up to and including `time`."""
        return self._value(self._hazard, time)

    def standard_error(self, time: ArrayLike) -> Value:
        """Return Aalen's standard error of ``cumulative_hazard(time)``."""
        return self._value(self._error, time)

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
        method, at = self._checked(target, method, at)
        tail = tail_area(level, side)
        hazard, error, survivors = self._read(at, self._hazard, self._error, self._survivors)
        margin = -ndtri(tail) * error
        with np.errstate(all="ignore"):
            if method == "log_wald":
                low, high = hazard * np.exp(-margin / hazard), hazard * np.exp(margin / hazard)
            else:
                low, high = np.maximum(hazard - margin, 0), hazard + margin
            none_failed = -np.log(tail) / survivors
        low, high = np.where(hazard == 0, 0, low), np.where(hazard == 0, none_failed, high)
        note = "Before the first failure, the limit is binomial." if (hazard == 0).any() else ""
        if target == "reliability":
            low, high = np.exp(-high), np.exp(-low)
        bounds = (0, 1 if target == "reliability" else np.inf)
        return make_interval(low, high, method, level, side, bounds=bounds, note=note)


def nelson_aalen(
    data: ArrayLike | Sample | Sourced, *, entry: ArrayLike | None = None
) -> NelsonAalen:
    """Estimate the cumulative hazard without assuming a family.

    Parameters
    ----------
    data : Censored, Lifetimes or array_like
        Failures and right-censored times, with any ages at entry and counts.
        A plain array has no censoring. 2-D for a batch, a sample per row. Tied
        failures add their number over the number at risk.
    entry : array_like, optional
        The age at which each unit came under observation. It is at risk only after that age.
        If `data` has ages too, the later of the two counts.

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
