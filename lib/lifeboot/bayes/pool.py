"""Intervals for one group's Burr XII parameter k that borrow strength from similar groups."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import (
    Array,
    Seed,
    Value,
    as_floats,
    as_generator,
    as_sample,
    check_count,
    check_positive,
    describe_first,
    row_blocks,
    unwrap,
)
from lifeboot.bayes.calibration import corrected_tails
from lifeboot.bayes.hierarchical import limits, mixture, moments
from lifeboot.bayes.prior import (
    GammaPrior,
    gamma_limits,
    largest_shape,
    likelihood_estimates,
    moment_estimates,
)
from lifeboot.errors import DataError, unknown_name, warn
from lifeboot.interval import Interval, Side, make_interval, tail_area
from lifeboot.samples import Censored, Grouped, Lifetimes, as_lifetimes, census, sample_of

_Unit: TypeAlias = Censored | Lifetimes | ArrayLike

_BOOTSTRAP_METHODS = ("corrected_1", "corrected_2", "calibrated")
_METHODS = ("hierarchical", "classical", "marginal", "naive", *_BOOTSTRAP_METHODS)
_TOO_FEW = "Pooling needs at least two groups. For one, use lifeboot.fit."


class EmpiricalBayes:
    """Several groups, each summed up by its exposure and its number of failures.

    `lifeboot.empirical_bayes` builds one from lifetimes. A simulation can build one directly,
    since a group's exposure under type II censoring is Gamma(r, rate k).

    Parameters
    ----------
    exposure : array_like
        For each group, the sum T of ``log(1 + (x / scale)**c)`` over its failed and censored
        units. 2-D for a batch, a set of groups per row.
    events : array_like
        The number r of failures in each group. It broadcasts against `exposure`.
    labels : iterable, optional
        Names by which to ask for the groups, in place of their positions.

    Attributes
    ----------
    exposure, events : numpy.ndarray
        As given, in one shape.
    """

    def __init__(
        self, exposure: ArrayLike, events: ArrayLike, *, labels: Iterable[Any] | None = None
    ) -> None:
        self.exposure = as_sample(exposure, "exposure").copy()
        units = self.exposure.shape[-1]
        if units < 2:
            raise DataError(_TOO_FEW)
        if (self.exposure <= 0).any():
            offender = describe_first(self.exposure, self.exposure <= 0)
            raise DataError(f"Every group's exposure must be positive, but one is {offender}.")
        counts = as_floats(events, "events")
        try:
            self.events = np.broadcast_to(counts, self.exposure.shape).copy()
        except ValueError:
            raise DataError(
                f"exposure has shape {self.exposure.shape} but events has shape {counts.shape}."
            ) from None
        impossible = ~np.isfinite(counts) | (counts < 0) | (counts != np.round(counts))
        if impossible.any():
            offender = describe_first(counts, impossible)
            raise DataError(f"events must be whole numbers from 0, but has {offender}.")
        self.labels = None if labels is None else list(labels)
        if self.labels is not None and len(self.labels) != units:
            raise DataError(f"{units} groups need {units} labels, not {len(self.labels)}.")
        self._single = self.exposure.ndim == 1
        if self._single and not self.events.any():
            raise DataError("No group has a failure, so there is nothing to estimate k from.")
        self._type_two = (True,) * units

    def prior(self, method: str = "likelihood") -> GammaPrior:
        """Estimate the gamma distribution of k across groups.

        Parameters
        ----------
        method : {"likelihood", "moments"}
            Marginal maximum likelihood, or the method of moments, which needs three failures in
            every group.
        """
        estimators = {"likelihood": likelihood_estimates, "moments": moment_estimates}
        if method not in estimators:
            raise unknown_name("estimator", method, estimators)
        shape, rate = self._apply(estimators[method], by_moments=method == "moments")
        at_cap = shape >= largest_shape(self.events) * (1 - 1e-9)
        degenerate = np.equal(shape, 0) if method == "moments" else at_cap
        return GammaPrior(shape, rate, bool(degenerate) if self._single else degenerate)

    def estimate(self, unit: Any, method: str | None = None) -> Value:
        """Return an estimate of one group's k: the posterior mean, or r/T for "classical".

        `unit` and `method` are as in `interval`. The bootstrap methods leave the naive estimate
        as it is.
        """
        place, method = self._place(unit), self._method(method)
        exposure, events = self.exposure[..., place], self.events[..., place]
        if method == "classical":
            return unwrap(events / exposure)
        if method == "hierarchical":
            return self._apply(lambda t, r: moments(*mixture(t, r, place)))[0]
        prior = self.prior("likelihood" if method == "marginal" else "moments")
        return unwrap((prior.shape + events) / (prior.rate + exposure))

    def interval(
        self,
        unit: Any,
        method: str | None = None,
        level: float = 0.95,
        *,
        side: Side = "two-sided",
        rng: Seed = None,
        n_resamples: int = 1999,
    ) -> Interval:
        """Return an interval for one group's k.

        Except for "classical", the level is an average over groups drawn from the population: a
        group whose k is extreme is covered less often, and a typical one more often.

        Parameters
        ----------
        unit : int or label
            The group's position, from 0, or its key if the groups were given as a mapping.
        method : str, optional
            - "hierarchical" (the default): averages over the priors that the data support.
            - "classical": the chi-square interval from this group alone.
            - "marginal", "naive": the posterior's quantiles, as if the prior estimated by
              marginal likelihood, or by moments, were the true one. Both are too short.
            - "corrected_1", "corrected_2": the naive interval with the bootstrap corrections of
              Cho et al. (2004), which calibrate the lower tail and use the result for both.
            - "calibrated": correction II, applied to each tail on its own.
        level : float
            The confidence level.
        side : {"two-sided", "lower", "upper"}
            An interval, or a one-sided bound.
        rng : int or numpy.random.Generator, optional
            Seed for the bootstrap methods. The others draw nothing.
        n_resamples : int
            Number of bootstrap resamples.
        """
        place, method, tail = self._place(unit), self._method(method), tail_area(level, side)
        generator, note = as_generator(rng), ""
        if method == "hierarchical":
            low, high = self._apply(lambda t, r: limits(t, r, place, tail))
            return make_interval(low, high, method, level, side, bounds=(0, np.inf))
        shape, rate = self.events[..., place], self.exposure[..., place]
        areas: tuple[Value, Value] = tail, tail
        if method == "classical":
            if self._single and shape == 0:
                raise DataError(f"Group {unit!r} has no failure, so it has no classical interval.")
            shape = np.where(shape > 0, shape, np.nan)
            if not self._type_two[place]:
                note = "Approximate: this group's test did not stop at its last failure."
        else:
            prior = self.prior("likelihood" if method == "marginal" else "moments")
            shape, rate = shape + prior.shape, rate + prior.rate
            if self._single and prior.degenerate:
                outcome = "pooled completely" if method == "marginal" else "not pooled at all"
                note = f"The groups vary no more than chance would make them, and are {outcome}."
                warn(f'{note} The "hierarchical" method needs no such rule.')
        if method in _BOOTSTRAP_METHODS:
            count, hold = check_count(n_resamples, "n_resamples", 2), [method == "corrected_1"]
            if (count + 1) * tail < 1 - 1e-9:
                warn(f"{count} resamples are too few to calibrate a tail area of {tail:g}.")
            areas = self._apply(
                lambda t, r: corrected_tails(t, r, place, tail, count, generator, hold)[0],
                by_moments=True,
            )
            if method != "calibrated":
                areas = (np.minimum(areas[0], 0.5),) * 2
        low, high = gamma_limits(shape, rate, *areas)
        return make_interval(low, high, method, level, side, bounds=(0, np.inf), note=note)

    def _apply(
        self, function: Callable[[Array, Array], tuple[Array, Array]], by_moments: bool = False
    ) -> tuple[Value, Value]:
        """Run `function` on blocks of the rows that admit an estimate; the others are NaN."""
        few = self.events < 3
        if by_moments and self._single and few.any():
            raise DataError(
                "The moment estimates need at least 3 failures in every group, but one has "
                f'{describe_first(self.events, few)}. Use "hierarchical" or "marginal".'
            )
        rows = np.flatnonzero(~few.any(axis=-1) if by_moments else self.events.any(axis=-1))
        data = np.atleast_2d(self.exposure, self.events)
        results = np.full((2, len(data[0])), np.nan)
        with np.errstate(all="ignore"):
            for block in row_blocks(len(rows), 32 * self.events.shape[-1]):
                results[:, rows[block]] = function(*(_laid_out(part[rows[block]]) for part in data))
        if not self._single:
            return results[0], results[1]
        if np.isnan(results).any():
            raise DataError("The groups' exposures span too wide a range to be pooled.")
        return float(results[0, 0]), float(results[1, 0])

    def _place(self, unit: Any) -> int:
        if self.labels is not None and unit in self.labels:
            return self.labels.index(unit)
        if self.labels is not None and not isinstance(unit, int | np.integer):
            raise unknown_name("unit", unit, map(str, self.labels))
        units = self.exposure.shape[-1]
        if check_count(unit, "unit", -units) >= units:
            raise DataError(f"There are {units} groups, numbered from 0, so none is {unit}.")
        return int(unit) % units

    @staticmethod
    def _method(method: str | None) -> str:
        if method is not None and method not in _METHODS:
            raise unknown_name("method", method, _METHODS)
        return method or _METHODS[0]

    def __repr__(self) -> str:
        units = f"{self.exposure.shape[-1]} groups"
        if self._single:
            return f"<EmpiricalBayes: {units}, {self.events.sum():g} failures>"
        return f"<EmpiricalBayes: {len(self.exposure)} sets of {units}>"


def _laid_out(block: Array) -> Array:
    """Run the longer axis through memory, since NumPy is slow over short runs."""
    return np.asfortranarray(block) if len(block) > block.shape[1] else block


def empirical_bayes(
    units: Iterable[_Unit] | Mapping[Any, _Unit], *, c: float, scale: float = 1.0
) -> EmpiricalBayes:
    """Pool life tests of similar groups, each Burr XII with its own k.

    The survival function of group i is ``(1 + (x / scale)**c)**-k[i]``, and the k's are taken to
    be drawn from one gamma distribution, which is learnt from the data.

    Parameters
    ----------
    units : sequence or mapping of Censored, Lifetimes or array_like
        A sample for each group; a plain array is uncensored. Sizes and numbers of failures may
        differ, and entry ages and counts are used. Every failure needs its time: left- and
        interval-censored ones are refused. For a batch every sample is 2-D, with the same number
        of rows.
    c, scale : float
        The parameters that all groups share, taken as known.

    Returns
    -------
    EmpiricalBayes

    Examples
    --------
    >>> import lifeboot as lb
    >>> tests = [
    ...     lb.Censored([0.4, 0.7, 1.1, 1.1], [1, 1, 1, 0]),
    ...     lb.Censored([0.9, 1.6, 2.4, 2.4], [1, 1, 1, 0]),
    ...     [0.3, 0.5, 0.8, 1.2, 1.9],
    ... ]
    >>> pool = lb.empirical_bayes(tests, c=2)
    >>> pool.interval(0, level=0.90).length < pool.interval(0, "classical", 0.90).length
    True
    """
    c = check_positive(unwrap(as_floats(c, "c")), "c")
    scale = check_positive(unwrap(as_floats(scale, "scale")), "scale")
    if not isinstance(units, Iterable) or isinstance(units, str):
        raise DataError("units must be a list or a mapping, with one sample for each group.")
    named = dict(units) if isinstance(units, Mapping) else dict(enumerate(units))
    groups = [_summarise(unit, f"Group {key!r}", c, scale) for key, unit in named.items()]
    if len(groups) < 2:
        raise DataError(_TOO_FEW)
    exposures, events, type_two = zip(*groups, strict=True)
    if len({np.shape(exposure) for exposure in exposures}) > 1:
        raise DataError("In a batch every group must be 2-D, with the same number of rows.")
    labels = named if isinstance(units, Mapping) else None
    pool = EmpiricalBayes(np.stack(exposures, axis=-1), np.stack(events, axis=-1), labels=labels)
    pool._type_two = type_two
    return pool


def _summarise(unit: _Unit, name: str, c: float, scale: float) -> tuple[Array, Array, bool]:
    """Return a group's exposure and failures, and whether its test stopped at its last failure."""
    sample = sample_of(unit)
    if isinstance(sample, Grouped):
        raise DataError(f"{name} holds inspection counts, but pooling needs failure times.")
    if not isinstance(sample, Censored | Lifetimes):
        sample = as_sample(sample, name)
    record = as_lifetimes(sample)
    kinds = census(record)
    for kind in ("left-censored", "interval-censored"):
        if kinds[kind]:
            raise DataError(f"{name} holds {kind} lifetimes, but pooling needs failure times.")
    counts = np.ones(record.low.shape) if record.counts is None else record.counts
    times, failed = np.where(counts > 0, record.low, scale), record.low == record.high
    if (times <= 0).any():
        offender = describe_first(times, times <= 0)
        raise DataError(f"{name} must have positive lifetimes, but has {offender}.")

    def exposure_to(age: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.logaddexp(0, c * (np.log(np.maximum(age, 0)) - np.log(scale)))

    watched = exposure_to(times) - (0 if record.entry is None else exposure_to(record.entry))
    last_failure = np.where(failed & (counts > 0), times, 0).max(axis=-1, keepdims=True)
    type_two = not (~failed & (counts > 0) & (times != last_failure)).any()
    return (counts * watched).sum(axis=-1), (counts * failed).sum(axis=-1), type_two
