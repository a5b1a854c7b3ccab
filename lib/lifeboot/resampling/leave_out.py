"""The jackknife."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtri, stdtrit

from lifeboot.arrays import Array, Value, unwrap
from lifeboot.errors import DataError, unknown_name, warn
from lifeboot.interval import Interval, Side
from lifeboot.resampling import rules
from lifeboot.resampling.doubts import Doubts
from lifeboot.resampling.stack import Stack
from lifeboot.resampling.statistic import UNPAIRED, prepare

METHODS = ("tukey", "normal", "edgeworth")
_NO_SPREAD = (
    "The leave-one-out estimates are all equal, so the jackknife standard error is zero: "
    "the data are constant, or the statistic is not smooth enough for the jackknife"
)


class Jackknife:
    """The leave-one-out estimates of a statistic, and what follows from them.

    Made by `jackknife`. With several independent samples, observations are left out of one
    sample at a time, and `values`, `influence` and `pseudovalues` run through the samples in turn.

    Attributes
    ----------
    estimate : float or numpy.ndarray
        The statistic on all the data.
    values : numpy.ndarray
        The statistic without each observation, along the last axis.
    """

    def __init__(
        self, x: Any, statistic: Callable[..., Any], *, batch: bool, paired: bool = False
    ) -> None:
        self._statistic = prepare(x, statistic, batch=batch, paired=paired, purpose="The jackknife")
        self._data, self._batch = self._statistic.data, batch
        self._estimate = self._statistic.estimate
        self._by_sample = self._left_out(self._data)
        self._sizes = np.repeat(self._data.sizes, self._data.sizes)
        self.estimate: Value = unwrap(self._estimate)
        self.values: Array = np.concatenate(self._by_sample, axis=-1)
        if not batch and self._statistic.pairs_samples:
            warn(f"{UNPAIRED}.")
        if not batch and not np.isfinite(self.values).all():
            index = np.argwhere(~np.isfinite(self.values))[0, -1]
            raise DataError(
                f"The statistic has no finite value without the observation at index {index}, "
                "so it cannot be jackknifed."
            )

    @property
    def influence(self) -> Array:
        """Each observation's influence: n - 1 times the fall in the estimate without it."""
        with np.errstate(invalid="ignore"):
            return (self._sizes - 1) * (self._estimate[..., None] - self.values)

    @property
    def pseudovalues(self) -> Array:
        """Tukey's pseudovalues: the estimate plus each observation's influence."""
        return self._estimate[..., None] + self.influence

    @property
    def bias(self) -> Value:
        """Quenouille's estimate of the bias."""
        with np.errstate(invalid="ignore"):
            return unwrap(-np.sum(self.influence / self._sizes, axis=-1))

    @property
    def corrected(self) -> Value:
        """The estimate less its bias."""
        return self.estimate - self.bias

    @property
    def standard_error(self) -> Value:
        """Tukey's standard error."""
        if not self._batch and np.any(self._error == 0):
            warn(f"{_NO_SPREAD}.")
        return unwrap(self._error)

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
        method : {"tukey", "normal", "edgeworth"}
            "tukey", the default, is Student's interval about the corrected estimate (with
            Welch's degrees of freedom for several samples). "normal" is centred on the estimate.
            "edgeworth" is Hinkley and Wei's correction of "normal" for bias and skewness; it
            leaves out every pair of observations.
        level : float
            The confidence level.
        side : {"two-sided", "lower", "upper"}
            An interval, or a lower or upper bound.
        bounds : (float, float)
            The range of the quantity. Limits are kept within it.
        """
        method = "tukey" if method is None else method
        if method not in METHODS:
            raise unknown_name("jackknife interval", method, METHODS)
        doubts = Doubts(self._estimate.shape, self._batch, level, side, bounds)
        doubts.refuse(self._error == 0, _NO_SPREAD)
        with np.errstate(invalid="ignore", divide="ignore"):
            if method == "tukey":
                margin = -stdtrit(self._degrees_of_freedom(), doubts.tail) * self._error
                limits = self.corrected - margin, self.corrected + margin
            elif method == "normal":
                limits = rules.normal_limits(self._estimate, self._error, doubts.tail)
            else:
                mean, skewness = self._cumulants
                z = ndtri(doubts.tail)
                doubts.doubt(
                    np.abs(skewness * z) > 3,
                    "The estimate is too skewed for an Edgeworth correction at this level",
                )
                shift = (mean + skewness * (z * z - 1) / 6) * self._error
                limits = rules.normal_limits(self._estimate - shift, self._error, doubts.tail)
        return doubts.interval(limits, method)

    def __repr__(self) -> str:
        if self._batch:
            return f"<Jackknife of {len(self._data)} samples>"
        figures = (self._estimate, self.bias, self._error)
        estimate, bias, error = (describe(figure) for figure in figures)
        return f"<Jackknife: estimate {estimate}, bias {bias}, standard error {error}>"

    def _left_out(self, data: Stack) -> list[Array]:
        return [self._statistic.unbatch(v) for v in self._statistic.leave_one_out(data)]

    @cached_property
    def _error(self) -> Array:
        return rules.jackknife_error(*self._by_sample)

    def _degrees_of_freedom(self) -> Array:
        parts = [(rules.jackknife_error(v) / self._error, v.shape[-1]) for v in self._by_sample]
        return 1 / np.sum([ratio**4 / (n - 1) for ratio, n in parts], axis=0)

    @cached_property
    def _cumulants(self) -> tuple[Array, Array]:
        """The mean and the third cumulant of (estimate - truth) / standard error."""
        self._data.check_sizes(3, "The Edgeworth correction")
        sizes, estimate = self._sizes, self._estimate[..., None]
        deviations = np.concatenate([rules.jackknife_deviations(v) for v in self._by_sample], -1)
        unit = deviations * (1 - 1 / sizes) / self._error[..., None]
        sample_of = np.repeat(np.arange(len(self._data.sizes)), self._data.sizes)
        curvature = np.zeros(self._estimate.shape)
        for j, (sample, n) in enumerate(zip(sample_of.tolist(), sizes, strict=True)):
            rest = self._data.without(sample, j - sum(self._data.sizes[:sample]))
            # Changes from the estimate: without j, without each other k, and without both.
            both = np.concatenate(self._left_out(rest), -1) - estimate
            first = self.values[..., j, None] - estimate
            second = np.delete(self.values, j, axis=-1) - estimate
            within = ((n - 2) * both - (n - 1) * (first + second)) / n
            across = (1 - 1 / n) * (1 - 1 / np.delete(sizes, j)) * (both - first - second)
            interaction = np.where(np.delete(sample_of, j) == sample, within, across)
            curvature += unit[..., j] * np.sum(np.delete(unit, j, axis=-1) * interaction, axis=-1)
        curvature /= self._error
        skewness = np.sum(unit**3, axis=-1)
        return self.bias / self._error - skewness / 2 - curvature, -2 * skewness - 3 * curvature


def describe(value: Value) -> str:
    """Format a number, or a vector of them, for a repr."""
    return np.array2string(np.asarray(value), formatter={"float_kind": "{:.4g}".format})


def jackknife(x: Any, statistic: Callable[..., Any], *, paired: bool = False) -> Jackknife:
    """Recompute a statistic without each observation in turn.

    Parameters
    ----------
    x : array_like, DataFrame, Censored, Lifetimes, or tuple of them
        A sample; the rows of a table are its observations. A tuple holds independent samples.
    statistic, paired
        As for `bootstrap`.

    Returns
    -------
    Jackknife

    Examples
    --------
    >>> import numpy as np
    >>> import lifeboot as lb
    >>> lb.jackknife([3, 5, 7, 18, 43], np.var)
    <Jackknife: estimate 220.2, bias -55.04, standard error 175.1>
    """
    return Jackknife(x, statistic, batch=False, paired=paired)


def jackknife_batch(x: Any, statistic: Callable[..., Any], *, paired: bool = False) -> Jackknife:
    """Jackknife many samples at once: `jackknife`, with a leading axis on `x` and every result."""
    return Jackknife(x, statistic, batch=True, paired=paired)
