"""The scheme by which a given sample was watched, so that others like it can be drawn.

The data do not say how long a unit that failed would have been watched. That span is drawn from
the spans of the units that outlived it (the conditional bootstrap of Davison and Hinkley 1997).
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from lifeboot.arrays import Array, Mask
from lifeboot.errors import DataError
from lifeboot.families import Distribution
from lifeboot.fitting.designs import designs_of, separate_tests
from lifeboot.fitting.likelihood import Maximum, Observations
from lifeboot.fitting.schemes import Scheme
from lifeboot.samples import Sample, per_unit, unchecked

_MOST_UNITS = 2_000_000
# Gauss's rule on (0, 1), drawn towards both ends, where a score has a logarithmic singularity.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_NODES, _WEIGHTS = (2 + 3 * _NODES - _NODES**3) / 4, 0.75 * (1 - _NODES**2) * _WEIGHTS
#: ``(lifetimes, ends of watch, rng)`` gives the two ends of what is seen of each lifetime.
Observer = Callable[[Array, Array, Generator], tuple[Array, Array]]


class ObservedScheme:
    """Units that are each watched like one of a single sample's. `entry` is -inf for a new one."""

    def __init__(self, data: Observations) -> None:
        data = self.data = data.columns(data.counts[0] > 0)
        self.low, self.high, self.failed = data.low[0], data.high[0], data.failed[0]
        self.entry = np.full(len(self.low), -np.inf) if data.entry is None else data.entry[0]
        self.last_seen = np.where(self.failed, self.high, self.low)
        #: Every age at which some unit was seen.
        self.times = np.union1d(self.low[self.low > self.entry], self.high[self.failed])
        self.words, self.observe = self._way()

    def sample(
        self, law: Distribution, size: int, rng: Generator, *, compact: bool = True
    ) -> Sample:
        """Do as `Scheme.sample`, always with a column for each unit."""
        _check_size(self.data.units[0])
        each = np.repeat(np.arange(len(self.low)), self.data.counts[0].astype(int))
        low, high, entry = (ends[None, each] for ends in (self.low, self.high, self.entry))
        units = ObservedScheme(Observations(low, high, entry))
        shape, late = (size, len(each)), (units.entry > -np.inf).any()
        if late:
            lives = law.isf(law.sf(units.entry) * (1 - rng.random(shape)))
        else:
            lives = law.rvs(shape, rng=rng)
        ends = _ends_of_watch(units.data, rng.random(shape))
        low, high = units.observe(np.asarray(lives), ends, rng)
        return unchecked(low, high, np.broadcast_to(units.entry, shape) if late else None, None)

    def __str__(self) -> str:
        late = ", and each entering at its recorded age" if (self.entry > -np.inf).any() else ""
        return f"{self.data.units[0]:,.0f} units, {self.words}{late}"

    def _way(self) -> tuple[str, Observer]:
        """Return how the units were watched, in words and as the way to observe others."""
        exact = self.low == self.high
        at_first_look = self.failed & ~exact & (self.low == self.entry)
        between = self.failed & ~exact & ~at_first_look
        stops = np.unique(self.low[~self.failed])
        if len(stops) > 1:
            until = "watched for spans like those of the units that did not fail"
        else:
            until = f"watched until age {stops[0]:g}" if len(stops) else "watched until they fail"
        if not between.any():
            if at_first_look.any() and not exact.any():
                return "each inspected once, at its recorded age", self._inspect_once
            early = ", with early failures found late as in the data" if at_first_look.any() else ""
            return until + early, self._watch
        times = self.times
        passed = np.searchsorted(times, self.high) - np.searchsorted(times, self.low, side="right")
        if not exact.any() and not passed[self.failed].any():
            return f"inspected at the same {len(times)} times and {until}", self._inspect_together
        return f"each inspected as often as its record suggests and {until}", self._inspect_apart

    def _watch(self, x: Array, end: Array, rng: Generator) -> tuple[Array, Array]:
        low, high = np.minimum(x, end), np.where(x <= end, x, np.inf)
        found = self.failed & (self.low < self.high)
        if found.any():  # the first look at each unit is drawn as its last is, with time reversed
            back, chances = -self.last_seen[None], rng.random(x.shape)
            first_look = -_spans(back, found[None], self.data.counts, chances)
            early = (x <= first_look) & (first_look > self.entry)
            low, high = np.where(early, self.entry, low), np.where(early, first_look, high)
        return low, high

    def _inspect_once(self, x: Array, end: Array, rng: Generator) -> tuple[Array, Array]:
        return np.where(x <= end, self.entry, end), np.where(x <= end, end, np.inf)

    def _inspect_together(self, x: Array, end: Array, rng: Generator) -> tuple[Array, Array]:
        edges = np.concatenate([[-np.inf], self.times, [np.inf]])
        cell = np.searchsorted(edges, x).clip(1, len(edges) - 1)
        last = np.searchsorted(edges[:-1], end * (1 + 1e-12 * np.sign(end)), side="right") - 1
        low = np.maximum(edges[np.minimum(cell - 1, last)], self.entry)
        return low, np.where(cell <= last, edges[cell], np.inf)

    def _inspect_apart(self, x: Array, end: Array, rng: Generator) -> tuple[Array, Array]:
        """Continue each unit's own interval as a regular schedule; a survivor borrows another's."""
        positive = not ((self.high <= 0) | ((self.low < 0) & (self.low > -np.inf))).any()
        start = np.maximum(self.entry, 0.0) if positive else self.entry
        own = self.high - np.maximum(self.low, start)
        gap = np.where(np.isfinite(own), own, rng.choice(own[np.isfinite(own)], x.shape))
        anchor, step = self.last_seen, np.where(gap > 0, gap, 1.0)
        found = np.where(gap > 0, anchor + step * np.ceil((x - anchor) / step), x)
        last = np.where(gap > 0, anchor + step * np.floor((end - anchor) / step + 1e-9), end)
        failed = x <= last
        low = np.where(failed, found - gap, last)
        return np.where(low > start + 1e-9 * gap, low, self.entry), np.where(failed, found, np.inf)


def _ends_of_watch(data: Observations, chances: Array | float) -> Array:
    """Return the age to which each unit is watched, as a function of uniform `chances`."""
    last_seen, entry = np.where(data.failed, data.high, data.low), data.entry
    start: Array | float = 0.0
    if entry is not None:
        # Late entrants share a span of watching, unless all the survivors share an age.
        last_exit = data.low.max(axis=1, where=data.survived, initial=-np.inf)
        start = np.where((entry > -np.inf) & (data.first_exit < last_exit)[:, None], entry, 0.0)
    drawn = _spans(last_seen - start, ~data.failed, data.counts, chances) + start
    # If every failure was found at the first look, each unit was inspected just once.
    seen_before = data.exact | (data.low > (-np.inf if entry is None else entry))
    once = data.is_inspected & (data.count(data.failed & seen_before) == 0)
    return np.where(data.failed & ~once[:, None], np.maximum(drawn, last_seen), last_seen)


def _spans(seen: Array, known: Mask, counts: Array, chances: Array | float) -> Array:
    """Complete each span that is only known to reach `seen`, by the product-limit estimate."""
    rows, size = np.arange(len(seen))[:, None], seen.shape[1]
    order = np.lexsort((~known, seen))
    times, units = seen[rows, order], counts[rows, order]
    at_risk = np.maximum(units[:, ::-1].cumsum(axis=1)[:, ::-1], 1)
    lasting = np.cumprod(1 - units * known[rows, order] / at_risk, axis=1)
    # The chance of reaching each time, which tied spans share.
    before = np.hstack([np.ones(rows.shape), lasting[:, :-1]])
    reaching = np.empty(seen.shape)
    is_new = np.hstack([rows >= 0, times[:, 1:] > times[:, :-1]])
    reaching[rows, order] = np.minimum.accumulate(np.where(is_new, before, 1), axis=1)
    # One search serves every row, if each is set above the last. An exact tie counts as lasting.
    level = 2 * rows - reaching * (1 - chances) * (1 - 1e-9)
    places = np.searchsorted((2 * rows - lasting).ravel(), level, side="right") - rows * size
    drawn = np.hstack([times, rows + np.inf])[rows, places.clip(max=size)]
    return np.where(known, seen, drawn)


def draw_like(
    maximum: Maximum, size: int, rng: Generator, design: str | None = None
) -> tuple[Sample, str]:
    """Draw a batch like the one sample of `maximum`, from its parameters; and say what it is like.

    With covariates there is a column for each unit, in the order of the observations.
    """
    data = maximum.data
    if data.covariates is None:
        scheme = _scheme(data, design)
        return scheme.sample(_law(maximum), size, rng, compact=True), str(scheme)
    _check_size(data.units[0])
    owner = np.repeat(np.arange(data.low.shape[1]), data.counts[0].astype(int))
    low, high = np.empty((2, size, len(owner)))
    stopped = designs_of(data, design)[0] == "type II"
    for _, columns in separate_tests(data):
        test, units = data.columns(columns), columns[owner]
        # The units of a test that was stopped at a failure share their covariates.
        scheme = _scheme(test, "type II") if stopped else ObservedScheme(test)
        law = _law(maximum, owner[units][0] if stopped else owner[units])
        drawn = per_unit(scheme.sample(law, size, rng))
        low[:, units], high[:, units] = drawn.low, drawn.high
    entry = None if data.entry is None else np.broadcast_to(data.entry[0, owner], low.shape)
    words = f"{len(owner):,} units, with the same covariates as yours and censored in the same way"
    return unchecked(low, high, entry, None), words


def expected_sample(maximum: Maximum) -> Observations:
    """Return weighted observations, over which a sum is its expectation under each row's fit.

    A unit that failed is taken to have been watched for its median span.
    """
    data, tests = maximum.data, list(separate_tests(maximum.data))
    if data.covariates is None and data.is_time_ended.all():  # one column serves for every unit
        end = data.span[1][:, None]
        data = Observations(end, end + np.inf, None, data.units[:, None])
    else:
        end = data.low.copy()
        for rows, columns in tests:
            end[np.ix_(rows, columns)] = _ends_of_watch(data.take(rows).columns(columns), 0.5)
    family, params = maximum.family, _unit_params(maximum)
    entering = 1.0 if data.entry is None else np.exp(family.logsf(data.entry, params))
    failing = np.nan_to_num(1 - np.exp(family.logsf(end, params)) / entering).clip(0, 1)
    lives = family.isf(entering * (1 - _NODES[:, None, None] * failing), params)
    low, high = np.concatenate([lives, [end]]), np.concatenate([lives, [end + np.inf]])
    for rows, columns in tests:
        for row in np.flatnonzero(rows & data.is_inspected):
            own, rng = columns & (data.counts[row] > 0), np.random.default_rng(0)
            observe = ObservedScheme(data.take(slice(row, row + 1)).columns(own)).observe
            low[:, row, own], high[:, row, own] = observe(high[:, row, own], end[row, own], rng)
    counts = np.concatenate([_WEIGHTS[:, None, None] * failing, [1 - failing]]) * data.counts
    entry, covariates = (
        None if values is None else np.tile(values, len(low))
        for values in (data.entry, data.covariates)
    )
    return Observations(np.hstack(low), np.hstack(high), entry, np.hstack(counts), covariates)  # type: ignore[call-overload]


def _scheme(data: Observations, design: str | None) -> Scheme | ObservedScheme:
    """Return the scheme of one sample, for the design named or else the one that it looks like."""
    name, n, failures = designs_of(data, design)[0], int(data.units[0]), data.failure_count[0]
    if data.inspections is not None:
        return Scheme(n, inspections=data.inspections)
    stops = np.unique(data.low[data.survived])
    if name == "type I" and len(stops) == 1 and data.is_right_censored[0]:
        _check_size(failures)
        return Scheme(n, time=stops[0])
    if name not in ("complete", "type II"):
        return ObservedScheme(data)
    _check_size(failures)
    if not len(stops):
        return Scheme(n)
    times, failed, counts = data.low[0], data.failed[0], data.counts[0].astype(int)
    failure_times = np.sort(np.repeat(times[failed], counts[failed]))
    # Survivors leave at the last failure that they saw.
    stage = np.maximum(np.searchsorted(failure_times, times[~failed], side="right") - 1, 0)
    return Scheme(n, withdrawn=np.bincount(stage, counts[~failed], minlength=len(failure_times)))


def _unit_params(maximum: Maximum) -> dict[str, Array]:
    """Return the family's parameters in each row, with a scale for each observation."""
    params = {name: maximum.params[name][:, None] for name in maximum.family.bounds}
    if maximum.data.covariates is not None:
        effect = np.einsum("kr,krm->rm", maximum.coefficients, maximum.data.covariates)
        params[maximum.scale] = params[maximum.scale] * np.exp(effect)
    return params


def _law(maximum: Maximum, columns: Any = 0) -> Distribution:
    """Return the first row's distribution, at the covariates of some observations."""
    params = _unit_params(maximum).items()
    return Distribution(maximum.family, {k: v[0, columns if v.size > 1 else 0] for k, v in params})


def _check_size(units: float) -> None:
    if units > _MOST_UNITS:
        raise DataError(f"Samples of {units:,.0f} units are too large to simulate.")
