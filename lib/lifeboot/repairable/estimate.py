"""The estimate of availability, and the choice of its interval."""

from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, fdtri, stdtrit

from lifeboot.arrays import (
    Array,
    Seed,
    Value,
    as_floats,
    as_generator,
    as_sample,
    check_count,
    describe_first,
    unwrap,
)
from lifeboot.errors import DataError, unknown_name, warn
from lifeboot.interval import Interval, Side, make_interval, tail_area
from lifeboot.repairable.lognormal import generalised_limits, gray_lewis_limits
from lifeboot.repairable.odds import log_odds, log_odds_error, proportion_up
from lifeboot.repairable.thompson import Alternative, AvailabilityTest, thompson_test
from lifeboot.resampling import Jackknife, bootstrap, bootstrap_batch
from lifeboot.samples import Censored, Grouped, Lifetimes

#: Rules that take quantiles of the replicates need no special scale; the rest get the log odds.
_QUANTILE_RULES = ("percentile", "bc", "bca", "calibrated")
_RULES = (*_QUANTILE_RULES, "normal", "basic", "bootstrap_t", "prepivot")
METHODS = ("log_jackknife", "exact", "gray_lewis", "generalised_pivot", "jackknife", *_RULES)
#: Repair times more variable than this have no meaning in double precision.
_LARGEST_SIGMA = 100


class Availability:
    """The long-run proportion of time that equipment is up, as `lifeboot.availability` returns it.

    Attributes
    ----------
    estimate : float or numpy.ndarray
        The mean up time over the sum of the two means; an array for a batch.
    mean_up, mean_down : float or numpy.ndarray
        The mean time to failure and the mean time to repair.
    n_up, n_down : int
        The numbers of up times and of repair times.
    up, down : numpy.ndarray
        The times. A period that is still running has been added to the last of its kind.
    """

    def __init__(
        self, up: ArrayLike, down: ArrayLike, still_up: ArrayLike = 0, still_down: ArrayLike = 0
    ) -> None:
        self.up = _as_durations(up, "up", still_up)
        self.down = _as_durations(down, "down", still_down)
        self._running = bool(np.any(still_up) or np.any(still_down))
        if self.up.shape[:-1] != self.down.shape[:-1]:
            raise DataError(
                f"up has shape {self.up.shape} and down has shape {self.down.shape}: "
                "give one sample of each, or batches with the same number of rows."
            )
        self._batch = self.up.ndim == 2
        self.n_up, self.n_down = self.up.shape[-1], self.down.shape[-1]
        self.mean_up: Value = unwrap(self.up.mean(axis=-1))
        self.mean_down: Value = unwrap(self.down.mean(axis=-1))
        odds = log_odds(self.up, self.down)
        self._log_odds = np.where(np.isfinite(odds), odds, np.nan)
        self.estimate: Value = unwrap(expit(self._log_odds))

    def methods(self) -> tuple[str, ...]:
        """Return the interval methods that these sample sizes allow, the default first."""
        if self.n_down == 1:
            return ("exact", "gray_lewis")
        return ("exact", "gray_lewis", "generalised_pivot") if self.n_up == 1 else METHODS

    def interval(
        self,
        method: str | None = None,
        level: float = 0.95,
        *,
        side: Side = "two-sided",
        sigma: float | None = None,
        rng: Seed = None,
        n_resamples: int = 9999,
    ) -> Interval:
        """Return a confidence interval for the availability.

        Parameters
        ----------
        method : str, optional
            "log_jackknife", the default, assumes no family: it is Student's interval for the
            log odds. "exact" is Thompson's, for exponential up and repair times. "gray_lewis" is
            exact for exponential up times and lognormal repairs of known `sigma`, and
            "generalised_pivot" is for the same model with `sigma` unknown. "jackknife" is
            Tukey's interval for the availability itself. The rules of `lifeboot.bootstrap`
            are available too, but for "box_cox"; those that depend on the scale, such as
            "bootstrap_t", work on the log odds.
        level : float
            The confidence level.
        side : {"two-sided", "lower", "upper"}
            An interval, or a lower or upper bound.
        sigma : float
            For "gray_lewis": the standard deviation of the natural logs of the repair times.
        rng : int or numpy.random.Generator, optional
            The seed, for "generalised_pivot" and the bootstrap rules.
        n_resamples : int
            The number of their draws.

        Returns
        -------
        Interval
            Its limits lie within [0, 1].
        """
        tail, method = tail_area(level, side), self._choose(method, sigma)
        data, note = (self.up, self.down), ""
        if method == "jackknife":
            jackknife = Jackknife(data, proportion_up, batch=self._batch)
            found = jackknife.interval(level=level, side=side, bounds=(0, 1))
            limits, note = np.array([*found]), found.note
        elif method in _RULES:
            direct = method in _QUANTILE_RULES
            resample = bootstrap_batch if self._batch else bootstrap
            options: Any = {
                "n_resamples": n_resamples,
                "rng": rng,
                "standard_error": log_odds_error,
            }
            replicates = resample(data, proportion_up if direct else log_odds, **options)
            found = replicates.interval(method, level, side=side)
            limits, note = np.array([*found]) if direct else expit([*found]), found.note
        else:
            limits = expit(self._odds_limits(method, tail, sigma, n_resamples, rng))
        low, high = np.where(np.isnan(self._log_odds), np.nan, limits)
        if self._running:
            note = f"{note} A period is still running, so no method is exact.".strip()
        return make_interval(low, high, method, level, side, bounds=(0, 1), note=note)

    def test(self, null: float, *, alternative: Alternative = "less") -> AvailabilityTest:
        """Apply Thompson's exact test, which assumes exponential up times and repair times.

        Parameters
        ----------
        null : float
            The availability under the null hypothesis.
        alternative : {"less", "greater"}
            "less" looks for evidence that the equipment falls short of `null`; "greater", for
            evidence that it meets it.
        """
        return thompson_test(self._log_odds, self.n_up, self.n_down, null, alternative)

    def _choose(self, method: str | None, sigma: float | None) -> str:
        allowed = self.methods()
        chosen = allowed[0] if method is None else method
        if chosen not in METHODS:
            raise unknown_name("availability method", chosen, METHODS)
        if chosen not in allowed:
            raise DataError(
                f"{chosen!r} needs more than the {self.n_up} up and {self.n_down} repair times "
                f"given, since it estimates their spread. Choose from: {', '.join(allowed)}."
            )
        if sigma is not None and chosen != "gray_lewis":
            raise DataError(f"sigma is used by method='gray_lewis' alone, not by {chosen!r}.")
        if method is None and chosen == "exact":
            warn("One time shows no spread, so this interval assumes exponential times.")
        return chosen

    def _odds_limits(
        self, method: str, tail: float, sigma: float | None, n_resamples: int, rng: Seed
    ) -> tuple[Array, Array]:
        if method == "exact":
            df = 2 * self.n_up, 2 * self.n_down
            low, high = np.log(fdtri(*df[::-1], tail)), -np.log(fdtri(*df, tail))
            return self._log_odds + low, self._log_odds + high
        if method == "log_jackknife":
            jackknife = Jackknife((self.up, self.down), log_odds, batch=self._batch)
            if not self._batch and np.ptp(jackknife.values) < 1e-14:
                raise DataError(
                    "The times are constant, so the jackknife cannot measure their spread."
                )
            # Welch's degrees of freedom would be estimated from the same few skewed times as the
            # standard error, and be largest just when that is too small. This is their lower bound.
            freedom, error = min(self.n_up, self.n_down) - 1, jackknife.standard_error
            margin = -stdtrit(freedom, tail) * np.where(error > 0, error, np.nan)
            return self._log_odds - margin, self._log_odds + margin
        zero = self.down == 0
        if zero.any() and not self._batch:
            first = describe_first(self.down, zero)
            raise DataError(f"Lognormal repair times are positive, but down has {first}.")
        up = np.where(np.isnan(self._log_odds)[..., None], np.nan, self.up)
        down = np.where(zero, np.nan, self.down)
        if method == "gray_lewis":
            return gray_lewis_limits(up, down, _check_sigma(sigma), tail)
        draws = check_count(n_resamples, "n_resamples", int(np.ceil(round(1 / tail, 6))) - 1)
        return generalised_limits(up, down, tail, draws, as_generator(rng))

    def __repr__(self) -> str:
        counts = f"{self.n_up} up times and {self.n_down} repair times"
        if self._batch:
            return f"<Availability of {len(self.up)} samples, each of {counts}>"
        return f"<Availability: {self.estimate:.6g}, from {counts}>"


def availability(
    up: ArrayLike, down: ArrayLike, *, still_up: ArrayLike = 0, still_down: ArrayLike = 0
) -> Availability:
    """Estimate the long-run proportion of time that repairable equipment is up.

    Parameters
    ----------
    up, down : array_like
        Times to failure and times to repair, in the same unit. They are independent samples,
        and may differ in size. 2-D for a batch, a sample per row.
    still_up, still_down : float or array_like, optional
        The length so far of a last period that is still running. It adds to the total time, but
        not to the number of periods.

    Returns
    -------
    Availability

    Examples
    --------
    >>> import lifeboot as lb
    >>> pump = lb.availability([118, 342, 67, 905, 231, 476, 154], [2.5, 11, 4.25, 19, 6.5])
    >>> pump
    <Availability: 0.974273, from 7 up times and 5 repair times>
    >>> low, high = pump.interval("exact", level=0.95)
    >>> round(low, 3), round(high, 3)
    (0.914, 0.992)
    """
    return Availability(up, down, still_up, still_down)


def _as_durations(values: ArrayLike, name: str, running: ArrayLike) -> Array:
    if isinstance(values, Censored | Grouped | Lifetimes):
        raise DataError(f"{name} must be an array of completed periods, not censored or grouped.")
    if as_floats(values, name).size == 0:
        missing = "failures" if name == "up" else "repairs"
        raise DataError(f"{name} is empty: with no {missing} there is no estimate of availability.")
    times = as_sample(values, name).copy()
    if (times < 0).any():
        raise DataError(f"{name} cannot be negative, but has {describe_first(times, times < 0)}.")
    extra = as_floats(running, f"still_{name}")
    if extra.shape not in ((), times.shape[:-1]) or not np.all((extra >= 0) & (extra < np.inf)):
        raise DataError(f"still_{name} must be one finite time for each sample, and not negative.")
    times[..., -1] += extra
    if times.ndim == 1 and not times.any():
        raise DataError(f"Every time in {name} is 0: record them in a finer unit.")
    return times


def _check_sigma(sigma: object) -> float:
    if sigma is None:
        raise DataError(
            "method='gray_lewis' needs sigma=, the known standard deviation of the log repair "
            "times. If it is not known, use method='generalised_pivot'."
        )
    if not isinstance(sigma, Real) or not 0 <= float(sigma) <= _LARGEST_SIGMA:
        raise DataError(f"sigma must be a number from 0 to {_LARGEST_SIGMA}, not {sigma!r}.")
    return float(sigma)
