"""`compare`: intervals for how two fitted distributions differ."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from lifeboot.arrays import Array, Value, row_blocks, unwrap
from lifeboot.decisions.posterior import Posterior, posterior
from lifeboot.errors import DataError, Message, Remedy, unknown_name
from lifeboot.families import Distribution
from lifeboot.fitting import Fit
from lifeboot.fitting.targets import named_target
from lifeboot.interval import Interval, Side, make_interval, tail_area
from lifeboot.samples import is_batch

#: The ways in which a normal score is divided between two samples.
_ANGLES = (np.arange(4) + 0.5) * np.pi / 8


def compare(
    a: Fit,
    b: Fit,
    *,
    common_shape: bool | str = False,
    design: str | None = None,
    draws: int | None = None,
) -> "Comparison":
    """Compare the lifetimes behind two independent samples.

    Parameters
    ----------
    a, b : Fit
        Of any families. Two batches are compared row by row.
    common_shape : bool or str
        Whether to assume that the two differ in scale alone. They must then be of one family, with
        two parameters estimated. If neither is a scale, name the one that is common.
    design : str, optional
        As for `Fit.interval`.
    draws : int, optional
        The parameter values that are averaged over, for "outlives" or a common shape: by default
        16,384, or 512 for each row of a batch.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> import lifeboot as lb
    >>> fluid = lb.dataset("fluid")
    >>> a, b = (lb.fit(fluid.minutes[fluid.voltage == kv], "weibull") for kv in (30, 34))
    >>> [round(limit, 1) for limit in lb.compare(a, b).interval("quantile", at=0.5)]
    [2.4, 21.0]
    """
    return Comparison(a, b, common_shape, design, draws)


class Comparison:
    """Two fits, as `compare` returns them.

    Attributes
    ----------
    a, b : Fit
        The separate fits.
    distributions : tuple of Distribution
        The two fitted distributions, with one shape if that was assumed.
    """

    def __init__(
        self, a: Fit, b: Fit, common_shape: bool | str, design: str | None, draws: int | None
    ) -> None:
        if not (isinstance(a, Fit) and isinstance(b, Fit)):
            raise DataError("compare takes two fits. Pass each sample to lifeboot.fit first.")
        if len({np.shape(each.loglik) for each in (a, b)}) > 1:
            raise DataError("compare takes two single fits, or two batches with as many samples.")
        self.a, self.b, self._design, self._draws = a, b, design, draws
        if _unfailed(a) and _unfailed(b):
            raise DataError("No unit failed in either sample, so there is nothing to compare.")
        self._common: dict[str, Value] = {}
        self._pooled = a, b
        if common_shape:
            name = self._shape_name(common_shape)
            self._common = {name: _common_estimate(a, b, name)}
            self._pooled = _refit(a, self._common), _refit(b, self._common)
        self.distributions = self._pooled[0].distribution, self._pooled[1].distribution

    def estimate(self, target: str, at: Any = None) -> Value:
        """Return the estimate of a contrast, named as for `interval`."""
        self._check(target, at)
        if self._common or target == "outlives":
            return unwrap(self._contrast(target, at, *self.distributions, nodes=1025))
        return unwrap(contrast(target, self.a.estimate(target, at), self.b.estimate(target, at)))

    def interval(
        self,
        target: str,
        method: str | None = None,
        level: float = 0.95,
        *,
        at: Any = None,
        side: Side = "two-sided",
    ) -> Interval:
        """Return a confidence interval for a contrast of `a` with `b`.

        Parameters
        ----------
        target : str
            "reliability", for a's less b's; any other of `Fit.interval`, for a's over b's;
            or "outlives", for the probability that a unit of `a` outlives one of `b`.
        method : str, optional
            The method of each fit's own limits, which are then combined; by default, the
            recommended one. "outlives" and a common shape average over the likelihood instead.
        level, at, side
            As for `Fit.interval`.

        Returns
        -------
        Interval
        """
        tail, note = tail_area(level, side), ""
        estimate = self.estimate(target, at)
        if self._common or target == "outlives":
            if method is not None:
                raise DataError('"outlives" and a common shape have one method: leave method out.')
            sample, used = self._posterior, "averaged"
            a, b = map(Distribution, (self.a.model_family, self.b.model_family), sample.params)
            values = self._contrast(target, at, a, b, nodes=33)
            low, high = sample.quantiles(values, tail, 1 - tail).reshape(2, *np.shape(estimate))
        else:

            def limits_of(one: Fit) -> Callable[[float], Interval]:
                return lambda level: one.interval(target, method, level, at=at, design=self._design)

            low, high = combined_limits(target, limits_of(self.a), limits_of(self.b), tail)
            used = "combined" if method is None else f"combined {method}"
            if _unfailed(self.a) or _unfailed(self.b):
                note = "One sample has no failures, so its life is bounded from below only"
        if np.ndim(low) == 0 and np.isnan(np.array([estimate, low, high])).any():
            raise DataError(f"The two cannot be compared by their {target}: both may be infinite.")
        bounds = {"outlives": (0.0, 1.0), "reliability": (-1.0, 1.0)}.get(target, (0.0, np.inf))
        return make_interval(low, high, used, level, side, bounds=bounds, note=note)

    def common_shape_p_value(self, name: str | None = None) -> Value:
        """Test whether the two shapes are equal; `name` is as `common_shape` is for `compare`.

        The test is exact for complete and type II samples from a location-scale family, but for
        the error of `draws`. It gives no p-value below ``2 / draws``.
        """
        name = self._shape_name(name or next(iter(self._common), True))
        (a, b), weights, _ = self._separate
        above = np.sum(weights * (a[name] > b[name]), axis=0)
        p = np.maximum(2 * np.minimum(above, 1 - above), 2 / len(weights))
        return p if is_batch(self.a.data) else float(p[0])

    @property
    def crossings(self) -> tuple[float, ...]:
        """The times at which the fitted reliabilities cross, within the span of both samples."""
        from scipy import optimize  # It is slow to import.

        if is_batch(self.a.data):
            raise DataError("Crossings are for two single fits, not batches.")
        if _unfailed(self.a) or _unfailed(self.b):
            return ()
        spans = np.array([each.likelihood.data.span for each in (self.a, self.b)])
        first, last = spans[:, 0].min(), spans[:, 1].max()
        a, b = self.distributions
        chances = special.expit(np.linspace(-15, 15, 121))
        times = np.unique(np.clip([a.ppf(chances), b.ppf(chances)], first, last))
        gaps = np.asarray(a.sf(times)) - b.sf(times)
        times, signs = times[np.abs(gaps) > 1e-9], np.sign(gaps[np.abs(gaps) > 1e-9])
        return tuple(
            optimize.brentq(lambda t: a.sf(t) - b.sf(t), times[i], times[i + 1], xtol=1e-300)
            for i in np.flatnonzero(np.diff(signs))
        )

    @cached_property
    def _separate(self) -> Posterior:
        a, b = (
            posterior([each], self._draws, self._design).with_half_failure()
            for each in (self.a, self.b)
        )
        partners = np.random.default_rng(0).permutation(len(b.weights))
        weights = a.weights * b.weights[partners]
        paired = {name: values[partners] for name, values in b.params[0].items()}
        return Posterior([a.params[0], paired], weights / weights.sum(axis=0))

    @cached_property
    def _posterior(self) -> Posterior:
        if not self._common:
            return self._separate
        fits = self.a, self.b
        return posterior(fits, self._draws, self._design, self._pooled).with_half_failure()

    def _contrast(
        self, target: str, at: Any, a: Distribution, b: Distribution, nodes: int
    ) -> Array:
        """Return a contrast of two distributions, whose parameters may be arrays."""
        if target == "outlives":
            return _outlives(a, b, nodes)
        value = named_target(a.definition, {}, target, at).value
        with np.errstate(all="ignore"):
            first, second = ({k: np.asarray(v) for k, v in x.params.items()} for x in (a, b))
            return contrast(target, value(first), value(second))

    def _check(self, target: str, at: Any) -> None:
        if self._common and (callable(target) or np.ndim(at)):
            raise DataError("With a common shape, ask for one quantity at a time, and by name.")
        if target in self._common:
            raise DataError(f"The {target} was taken to be common, so it has no contrast.")
        if target == "outlives":
            if at is not None:
                raise DataError("'at' goes with 'quantile' or 'reliability', not with 'outlives'.")
            if _unfailed(self.a) or _unfailed(self.b):
                raise DataError(
                    "One sample has no failures, so it has no fitted distribution. The ratio of "
                    "two quantiles still has a one-sided bound."
                )
        elif target != "reliability":
            values = np.array([each.estimate(target, at) for each in (self.a, self.b)])
            if not is_batch(self.a.data) and (values <= 0).any():
                raise DataError(
                    f"A ratio needs positive values, but one {target} is {values.min():g}."
                )

    def _shape_name(self, given: bool | str) -> str:
        """Return the parameter that two fits can share."""
        family, free = self.a.model_family, self.a.free
        if (self.a.family, free) != (self.b.family, self.b.free):
            raise DataError("A common shape needs two fits of one family, with the same unknowns.")
        if len(free) != 2 or any(family.parameter(name).edge for name in free):
            raise DataError(
                "A common shape needs two estimated parameters, neither a threshold, but these "
                f"{family.title} fits estimate {' and '.join(free)}."
            )
        if isinstance(given, str):
            if given not in free:
                raise unknown_name(f"{family.title} parameter", given, free)
            return given
        own = next((name for name in free if name == "loc" or family.stretches(name)), None)
        if own is None:
            remedies = (Remedy({"common_shape": name}) for name in free)
            raise DataError(Message(f"Which {family.title} parameter is the shape?", *remedies))
        return next(name for name in free if name != own)

    def __repr__(self) -> str:
        a, b = (repr(each)[1:-1] for each in self.distributions)
        return f"<Comparison of the {a}, with the {b}>"


def combined_limits(
    target: str, a: Callable[[float], Interval], b: Callable[[float], Interval], tail: float
) -> tuple[Array, Array]:
    """Return limits for a contrast, from two functions that give an interval at any level.

    The normal score z is divided as z cos φ and z sin φ, and the most extreme contrast is kept
    (Newcombe 2011). With likelihood-ratio limits, that is the profile of the joint likelihood.
    The few angles lie on a polygon around the circle, which is at most 2% wider.
    """
    radius = -special.ndtri(tail) / np.cos(_ANGLES[0])
    levels = 1 - 2 * special.ndtr(-radius * np.cos(_ANGLES))
    first = np.array([tuple(a(level)) for level in levels])
    second = np.array([tuple(b(level)) for level in levels[::-1]])
    contrasts = contrast(target, first, second[:, ::-1])
    return contrasts[:, 0].min(axis=0), contrasts[:, 1].max(axis=0)


def contrast(target: str, a: Value, b: Value) -> Array:
    """Return the difference of two reliabilities, or the ratio of anything else."""
    with np.errstate(all="ignore"):
        if target == "reliability":
            return np.subtract(a, b)
        return np.divide(np.maximum(a, 0.0), np.maximum(b, 0.0))


def _outlives(a: Distribution, b: Distribution, nodes: int) -> Array:
    """Return P(A > B), by integrating over the quantiles of the narrower distribution."""
    shape = np.broadcast_shapes(*map(np.shape, [*a.params.values(), *b.params.values()]))
    scores = np.linspace(-6.4, 6.4, nodes)
    weights, chances = special.softmax(-(scores**2) / 2), special.ndtr(scores)[:, None]

    def mean_survival(one: Distribution, other: Distribution, lanes: Any, p: Array) -> Array:
        """Return the reliability of `one` at quantiles of `other`."""
        mine, theirs = (
            {name: np.broadcast_to(v, shape).flat[lanes] for name, v in each.params.items()}
            for each in (one, other)
        )
        return np.exp(one.definition.logsf(other.definition.ppf(p, theirs), mine))

    result, quartiles = np.empty(shape), np.array([[0.25], [0.75]])
    with np.errstate(all="ignore"):
        for block in row_blocks(result.size, nodes):
            lanes = np.arange(block.start, block.stop)
            spans = [
                np.ptp(mean_survival(*pair, lanes, quartiles), axis=0) for pair in ((a, b), (b, a))
            ]
            wide, narrow = lanes[spans[0] <= spans[1]], lanes[~(spans[0] <= spans[1])]
            result.flat[wide] = weights @ mean_survival(a, b, wide, chances)
            result.flat[narrow] = 1 - weights @ mean_survival(b, a, narrow, chances)
    return result.clip(0, 1)


def _refit(one: Fit, given: dict[str, Value]) -> Fit:
    return Fit(one.data, one.model_family, {**one.known, **given})


def _unfailed(one: Fit) -> bool:
    return not is_batch(one.data) and not one.n_events


def _common_estimate(a: Fit, b: Fit, name: str) -> Value:
    """Return the common shape of greatest likelihood, which lies between the separate ones."""
    ends = np.sort([a.params[name], b.params[name]], axis=0)
    low, high = np.where(np.isnan(ends), np.nanmedian(ends), ends)

    def height(value: Array) -> Array:
        given = {name: unwrap(value)}
        return np.add(_refit(a, given).loglik, _refit(b, given).loglik)

    ratio = (np.sqrt(5) - 1) / 2
    inner = high - ratio * (high - low)
    best = height(inner)
    # Golden sections. `inner` is always the nearer to `low`, which may lie above `high`.
    for _ in range(26):
        trial = low + ratio * (high - low)
        value = height(trial)
        better = value > best
        low, high = np.where(better, inner, trial), np.where(better, high, low)
        inner, best = np.where(better, trial, inner), np.where(better, value, best)
    return unwrap(inner)
