"""Prediction intervals: for the life of a new unit, and for the failures to come in a fleet."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import (
    Array,
    Rows,
    Seed,
    Value,
    as_floats,
    as_generator,
    check_count,
    check_positive,
    row_blocks,
)
from lifeboot.decisions.posterior import Posterior, count_draws, posterior
from lifeboot.errors import DataError, Message, unknown_name, warn
from lifeboot.families.solvers import secant_root
from lifeboot.fitting import Fit
from lifeboot.interval import Interval, Side, make_interval, tail_area
from lifeboot.samples import Counts, is_batch

if TYPE_CHECKING:
    import pandas as pd

METHODS = ("predictive", "plug_in")
#: A forecast is far beyond the data if a fifth of its failures come after this multiple of the
#: greatest age seen, or if it reaches twice that far.
_FAR = 1.5
#: Survivors of more ages than this are gathered into as many narrow groups.
_MOST_AGES = 256


def prediction_interval(
    fit: Fit, level: float, side: Side, design: str | None, draws: int | None
) -> Interval:
    """Do the work of `lifeboot.Fit.prediction_interval`."""
    tail, family = tail_area(level, side), fit.model_family
    _check_failures(fit)
    (params,), weights, _ = posterior([fit], draws, design)
    positive = family.data_range[0] >= 0
    to_line, from_line = (np.log, np.exp) if positive else (np.asarray, np.asarray)

    def limit(sign: int) -> Array:
        """Return the time with chance `tail` beyond it: below if `sign` is -1, above if 1."""
        log_tail = family.logsf if sign > 0 else family.logcdf

        def excess(t: Array, rows: Rows) -> Array:
            time = from_line(centre[rows] + sign * width[rows] * np.sinh(t))
            chances = np.exp(log_tail(time, {name: v[:, rows] for name, v in params.items()}))
            return np.log(np.sum(weights[:, rows] * chances, axis=0) / tail)

        steps = secant_root(excess, np.ones(len(centre)), -3.0)
        return np.asarray(from_line(centre + sign * width * np.sinh(steps)))

    with np.errstate(all="ignore"):
        low, centre, high = to_line(fit.distribution.ppf([[0.2], [0.5], [0.8]]))
        width = high - low
        limits = np.array([limit(-1), limit(1)])
    return _interval(fit, limits, "prediction", level, side, family.data_range)


class Forecast:
    """The failures to come among units that are still working, as `Fit.forecast` returns them.

    Attributes
    ----------
    horizon : float
        The further time for which each unit runs. A unit that fails is not replaced.
    survivors : int or numpy.ndarray
        The units that could fail.
    expected : float or numpy.ndarray
        The mean number that fail, under the fitted distribution.
    notes : tuple of Message
        Reasons for doubt. They are also issued as warnings.
    """

    def __init__(
        self,
        fit: Fit,
        horizon: float,
        ages: ArrayLike | None,
        counts: ArrayLike | None,
        rng: Seed,
        design: str | None,
        draws: int | None,
    ) -> None:
        self.horizon = check_positive(horizon, "The horizon of a forecast")
        self._fit, self._design, self._draws, self._family = fit, design, draws, fit.model_family
        self._seed = 0 if rng is None else int(as_generator(rng).integers(2**63))
        self._ages, self._counts = _fleet(fit, ages, counts)
        _check_failures(fit)
        self._estimates = {name: np.atleast_2d(value) for name, value in fit.params.items()}
        batch, survivors = is_batch(fit.data), self._counts.sum(axis=(0, 1))
        self.survivors = survivors if batch else int(survivors[0])
        self.expected = self._expected(self.horizon)
        self.notes = () if batch else self._doubts()
        for note in self.notes:
            warn(note)

    def interval(
        self, level: float = 0.95, *, side: Side = "two-sided", method: str = "predictive"
    ) -> Interval:
        """Return limits for the number of failures. Both are whole numbers, and are included.

        Parameters
        ----------
        level, side
            As for `Fit.interval`.
        method : {"predictive", "plug_in"}
            "plug_in" takes the estimates for the truth. It covers too rarely.
        """
        tail, sample = tail_area(level, side), self._parameters(method)
        totals = self._simulate(sample, np.array([self.horizon]))[0]
        limits = _count_limits(sample, totals, tail)
        most = np.asarray(self.survivors, dtype=float)
        return _interval(self._fit, limits, method, level, side, (0.0, most))

    def curve(
        self,
        level: float = 0.95,
        *,
        side: Side = "two-sided",
        method: str = "predictive",
        points: int = 12,
    ) -> "pd.DataFrame":
        """Return ``time``, ``expected``, ``low`` and ``high`` at even steps up to the horizon.

        The limits hold at each time taken alone, and the last are those of `interval`.
        """
        import pandas as pd

        if is_batch(self._fit.data):
            raise DataError("A curve is for one sample: fit a single row of the batch.")
        tail, sample = tail_area(level, side), self._parameters(method)
        times = np.linspace(0, self.horizon, check_count(points, "points") + 1)[1:]
        totals = self._simulate(sample, times)
        low, high = np.hstack([_count_limits(sample, row, tail) for row in totals])
        ends = make_interval(low, high, "", level, side, bounds=(0.0, float(self.survivors)))
        expected = [self._expected(time) for time in times]
        return pd.DataFrame(
            {"time": times, "expected": expected, "low": ends.low, "high": ends.high}
        )

    @cached_property
    def _posterior(self) -> Posterior:
        return posterior([self._fit], self._draws, self._design)

    def _parameters(self, method: str) -> Posterior:
        if method not in METHODS:
            raise unknown_name("method", method, METHODS)
        if method == "predictive":
            return self._posterior
        shape = count_draws(self._fit, self._draws), np.size(self.expected)
        weights = np.broadcast_to(np.where(np.isnan(self.expected), np.nan, 1 / shape[0]), shape)
        params = {name: np.broadcast_to(value, shape) for name, value in self._estimates.items()}
        return Posterior([params], weights)

    def _chances(self, time: float | Array, params: dict[str, Array]) -> Array:
        """Return the chance that a survivor fails within `time`, by age, draw and row."""
        with np.errstate(all="ignore"):
            now = self._family.logsf(self._ages, params)
            later = self._family.logsf(self._ages + time, params)
            return np.where(later == -np.inf, 1.0, np.maximum(-np.expm1(later - now), 0.0))

    def _expected(self, time: float | Array) -> Value:
        means = np.sum(self._counts * self._chances(time, self._estimates), axis=(0, 1))
        return means if is_batch(self._fit.data) else float(means[0])

    def _simulate(self, sample: Posterior, times: Array) -> Array:
        """Draw the failures by each of increasing `times`, for each draw and row."""
        by_horizon, sooner = np.random.default_rng(self._seed).spawn(2)
        totals = np.empty((len(times), *sample.weights.shape))
        for block in row_blocks(len(sample.weights), self._ages.size):
            params = {name: values[block] for name, values in sample.params[0].items()}
            failed, later = self._counts, np.ones(1)
            # Those that fail by one time are a random part of those that fail by the next.
            for step in reversed(range(len(times))):
                chances = np.minimum(np.nan_to_num(self._chances(times[step], params)), later)
                generator = by_horizon if step == len(times) - 1 else sooner
                failed = generator.binomial(failed, chances / np.where(later > 0, later, 1.0))
                totals[step, block], later = failed.sum(axis=0), chances
        return totals

    def _doubts(self) -> tuple[Message, ...]:
        data = self._fit.likelihood.data
        ages_seen = np.where(data.failed, data.high, data.low)
        oldest = float(ages_seen.max(where=data.present, initial=-np.inf))
        doubts = []
        within = self._expected(np.clip(_FAR * oldest - self._ages, 0, self.horizon))
        reach = self._ages.max() + self.horizon
        if oldest > 0 and (within < 0.8 * self.expected or reach > 2 * _FAR * oldest):
            cause = (
                f"This forecast goes far beyond the data, to an age of "
                f"{reach:,.6g} where no unit was seen past {oldest:,.6g}. Its "
                f"limits hold only if the {self._family.title} distribution does, which the data "
                "cannot show."
            )
            doubts.append(Message(cause, kind="extrapolation"))
        if self._fit.n_events < 5:
            cause = "With fewer than five failures, a forecast's level is only a rough guide."
            doubts.append(Message(cause, kind="few_failures"))
        return tuple(doubts)

    def __repr__(self) -> str:
        if is_batch(self._fit.data):
            return f"<Forecast for {np.size(self.expected)} fleets, over {self.horizon:g}>"
        return (
            f"<Forecast: {self.expected:.4g} failures expected among {self.survivors:,} survivors, "
            f"within a further {self.horizon:g}>"
        )


def _count_limits(sample: Posterior, totals: Array, tail: float) -> Array:
    """Return limits for a count. The failures so far are a count too: each takes its safe side."""
    return np.vstack(
        [sample.quantiles(totals, tail), sample.with_half_failure().quantiles(totals, 1 - tail)]
    )


def _fleet(fit: Fit, ages: ArrayLike | None, counts: ArrayLike | None) -> tuple[Array, Counts]:
    """Return the ages and counts of the units that could fail, with shape ``(groups, 1, rows)``."""
    data = fit.likelihood.data
    if ages is None:
        if counts is not None:
            raise DataError("counts are the units at each of ages, so give ages too.")
        times, numbers = data.low, data.counts * (~data.failed & (data.low > -np.inf))
        if_none = "There are no survivors, so there are no failures to forecast."
    else:
        times = as_floats(ages, "ages")
        numbers = as_floats(1 if counts is None else counts, "counts")
        if times.ndim > 1 or numbers.shape not in ((), times.shape or (1,)):
            raise DataError("ages must be a list, and counts one number or one for each age.")
        if not np.all(np.isfinite(times) & (times >= fit.model_family.data_range[0])):
            raise DataError("ages must be finite and not negative. A new unit has age 0.")
        if not np.all((numbers >= 0) & (numbers <= 2**53) & (numbers == np.round(numbers))):
            raise DataError("counts must be whole numbers from 0.")
        times, numbers = np.broadcast_arrays(np.atleast_2d(times), numbers)
        if_none = "There are no units to forecast for: ages is empty, or every count is 0."
    if not numbers.any():
        raise DataError(if_none)
    groups = [_gather(*row) for row in zip(times, numbers, strict=True)]
    packed = np.zeros((2, max(group.shape[1] for group in groups), 1, len(groups)))
    for row, group in enumerate(groups):
        packed[:, : group.shape[1], 0, row] = group
    packed = np.broadcast_to(packed, (*packed.shape[:3], len(data)))
    return packed[0], packed[1].astype(np.int64)


def _gather(ages: Array, counts: Array) -> Array:
    """Return the distinct ages and their counts; if they are many, the means of narrow groups."""
    ages, counts = ages[counts > 0], counts[counts > 0]
    edges = np.unique(ages)
    if len(edges) > _MOST_AGES:  # narrow both in age and in the number of ages
        places = np.linspace(0, 1, _MOST_AGES // 2)
        edges = np.union1d(np.quantile(edges, places), edges[0] + np.ptp(edges) * places)
    group = np.searchsorted(edges, ages)
    sums = np.array([np.bincount(group, counts * ages), np.bincount(group, counts)], dtype=float)
    total_age, units = sums[:, sums[1] > 0]
    return np.array([total_age / units, units])


def _check_failures(fit: Fit) -> None:
    if not is_batch(fit.data) and not fit.n_events:
        raise DataError(
            "No unit has failed, so there is no fitted distribution to predict from. The fit "
            "still gives a lower confidence bound on a life or a reliability."
        )


def _interval(
    fit: Fit, limits: Array, method: str, level: float, side: Side, bounds: tuple[float, Any]
) -> Interval:
    if not is_batch(fit.data) and np.isnan(limits).any():
        raise DataError("There is no prediction interval: the data leave the lives too uncertain.")
    low, high = limits if is_batch(fit.data) else limits[:, 0]
    return make_interval(low, high, method, level, side, bounds=bounds)
