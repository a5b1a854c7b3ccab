"""Weighted parameter values that stand for all the distributions that a sample allows.

The weight is the likelihood times a prior chosen for its tail errors. For a complete or type II
sample the prior is ``|det ∂t/∂θ|``: how the quantiles at a few times move with the parameters.
In a location-scale family that is 1/σ, however the family is written, and limits are then exact.
Where the clock ended the test, the count of failures takes the place of the last failure's time,
and so log H takes the place of the last quantile: for the Weibull distribution that gives 1/σ².

The values come from importance sampling on a fixed lattice, so they are the same every time.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from lifeboot.arrays import Array, Rows, Value, check_count, row_blocks
from lifeboot.errors import DataError
from lifeboot.families.base import Params
from lifeboot.families.numerical import from_line, to_line
from lifeboot.families.solvers import secant_root
from lifeboot.fitting import Fit
from lifeboot.samples import is_batch

#: Steps in a coordinate, from which its effect on the distribution is judged.
_LADDER = np.concatenate([-(4.0 ** np.arange(30, -31, -1)), [0], 4.0 ** np.arange(-30, 31)])
#: The weights are refused if their effective number is less than this proportion of the draws.
_LEAST_EFFICIENCY = 0.03


class Posterior(NamedTuple):
    """Each sample's parameters, and their weights, with shape ``(draws, rows)``."""

    params: list[dict[str, Array]]
    weights: Array
    #: The log of the factor by which half a failure more would change each weight.
    half_failure: Value = 0.0

    def with_half_failure(self) -> "Posterior":
        """Return the posterior under Jeffreys's prior for a count that the clock ended."""
        with np.errstate(all="ignore"):
            logs = np.where(self.weights == 0, -np.inf, np.log(self.weights) + self.half_failure)
            return Posterior(self.params, special.softmax(logs, axis=0))

    def quantiles(self, values: Array, *chances: float) -> Array:
        """Return, for each chance, the least value with at least that weight at or below it."""
        order = np.argsort(values, axis=0)
        totals = np.cumsum(np.take_along_axis(self.weights, order, axis=0), axis=0)
        places = np.array([(totals >= chance).argmax(axis=0) for chance in chances])
        found = np.take_along_axis(values, np.take_along_axis(order, places, axis=0), axis=0)
        return np.where(np.isnan(totals[-1]), np.nan, found)


def count_draws(fit: Fit, draws: int | None) -> int:
    """Return the number of parameter values to average over."""
    if draws is not None:
        return check_count(draws, "draws", 100)
    terms = sum(term.times.size for term in fit.likelihood.data.terms)
    return 2**9 if is_batch(fit.data) else 2**14 if terms < 2000 else 2**12


def posterior(
    fits: Sequence[Fit],
    draws: int | None = None,
    design: str | None = None,
    pooled: Sequence[Fit] = (),
) -> Posterior:
    """Return the posterior of one fit, or of several that share all but their scales.

    `pooled` then holds the same samples, fitted with the shared parameter at its joint estimate.
    """
    batch, draws = is_batch(fits[0].data), count_draws(fits[0], draws)
    with np.errstate(all="ignore"):
        samples = [_Sample(*pair, design) for pair in zip(fits, pooled or fits, strict=True)]
        centre = np.stack([*samples[0].centre[:-1], *(each.centre[-1] for each in samples)], -1)
        widths = np.stack([*samples[0].widths[:-1], *(each.widths[-1] for each in samples)], -1)
        identity = np.eye(widths.shape[1])
        spread = widths[:, None] * identity
        for _ in range(15):  # move the lattice to the weights' mean, and give it their covariance
            scores = _lattice(max(draws // 16, 28 * len(identity)), *centre.shape)
            weights = _weigh(samples, scores, centre, spread).weights
            weights = np.nan_to_num(weights, nan=1 / len(weights)).T[:, None]
            mean, roughness = weights @ scores, np.sum(weights**2, axis=2, keepdims=True)
            covariance = (weights * (scores - mean).mT) @ (scores - mean)
            centre = centre + (mean @ spread.mT)[:, 0]
            spread = spread @ np.linalg.cholesky(covariance + 0.1 * roughness * identity)
            if np.mean(roughness * scores.shape[1] > 4) < 0.01:
                break
        params, weights, tilt = _weigh(samples, _lattice(draws, *centre.shape), centre, spread)
        found = 1 / np.sum(weights**2, axis=0) > _LEAST_EFFICIENCY * draws
    if not batch and not found[0]:
        raise DataError(
            f"The {fits[0].model_family.title} likelihood is too flat or too irregular to average "
            "over. Give a parameter as known, or try a simpler family."
        )
    best = weights.argmax(axis=0)[None]
    for values in (value for each in params for value in each.values()):  # no NaN without weight
        np.copyto(values, np.take_along_axis(values, best, axis=0), where=weights == 0)
    return Posterior(params, np.where(found, weights, np.nan), tilt)


def _lattice(count: int, rows: int, size: int) -> Array:
    """Return evenly spread Student variables on 4 degrees, with shape ``(rows, count, size)``.

    Each row's lattice is shifted, so that the rows of a study do not share one error.
    """
    ratio = max(np.roots([1, *[0] * max(size - 2, 0), -1, -1]).real)  # golden, in two dimensions
    steps = np.array([1 / count, *ratio ** -np.arange(1.0, size)])
    p = (np.arange(count)[:, None] * steps + np.random.default_rng(0).random((rows, 1, size))) % 1
    root = 2 * np.sqrt(p * (1 - p))
    return np.copysign(2 * np.sqrt(np.abs(np.cos(np.arccos(root) / 3) / root - 1)), p - 0.5)


def _weigh(samples: list["_Sample"], scores: Array, centre: Array, spread: Array) -> Posterior:
    """Return the parameters at ``centre + spread @ scores``, and their importance weights."""
    logs = np.ascontiguousarray(2.5 * np.log1p(scores**2 / 4).sum(axis=2).T)
    tilt, shared = np.zeros(logs.shape), len(samples[0].names) - 1
    params = [{name: np.empty(logs.shape) for name in each.start} for each in samples]
    for block in row_blocks(*logs.shape):
        points = np.ascontiguousarray((centre[:, None] + scores[:, block] @ spread.mT).T)
        for place, sample in enumerate(samples):
            values, density, level = sample.at(points[:shared], points[shared + place], place == 0)
            logs[block] += density
            tilt[block] += sample.timed * level / 2
            for name, value in values.items():
                params[place][name][block] = value
    weights = special.softmax(np.where(np.isfinite(logs), logs, -np.inf), axis=0)
    return Posterior(params, weights, tilt)


class _Sample:
    """A fit's likelihood and prior, in coordinates where their product is nearly normal.

    Each free parameter is mapped to the whole line. If one of them can give log H any value at a
    time among the failures, log H replaces it: that straightens the ridge of a censored likelihood.
    """

    def __init__(self, fit: Fit, pooled: Fit, design: str | None) -> None:
        self.family, self.names = fit.model_family, list(fit.free)
        self.likelihood, data = fit.likelihood.binned, fit.likelihood.data
        (first, last), units, failures = data.span, data.units, data.failure_count
        estimates = {
            name: np.broadcast_to(np.where(np.isinf(value), np.nan, value), len(data))
            for name, value in pooled.params.items()
        }
        stopped = np.isin(fit.designs(design), ["complete", "type II"])
        #: The proportion of the units that the clock censored.
        self.timed = np.where(stopped, 0.0, 1 - failures / units)
        ends = np.exp(self.family.logcdf(np.stack([first, last]), estimates))
        places = np.linspace(0.9, 0.2, len(self.names))[::-1, None]
        self.times = self.family.ppf(ends[0] + (ends[1] - ends[0]) * places, estimates)

        #: The age from which H is counted, if most units that entered before any failure were late.
        self.entry = None
        if data.entry is not None:
            early = np.ma.array(data.entry, mask=data.entry >= first[:, None])
            self.entry = np.ma.median(early, axis=1).data

        self.start = dict(estimates)
        self.bounds: dict[str, tuple[Value, Value]] = {}
        for name in self.names:
            parameter = self.family.parameter(name)
            floor, ceiling = self.bounds[name] = parameter.bounds
            if parameter.edge:  # a threshold lies beyond the data, by about one gap between them
                lower = parameter.edge == "lower"
                inward = (self.family.ppf if lower else self.family.isf)(1 / (units + 1), estimates)
                self.bounds[name] = (floor, first) if lower else (last, ceiling)
                edge = estimates[name]
                self.start[name] = edge**2 / inward if parameter.positive else 2 * edge - inward
        self.level = self._log_cumulative(self.times[-1], estimates)
        effects = {name: self._effect(name) for name in self.names}
        self.names.sort(key=lambda name: (name in pooled.free, effects[name][1]))
        self.origin = np.array([to_line(self.start[n], *self.bounds[n]) for n in self.names])
        self.units = np.array([effects[name][0] for name in self.names])
        self.direction = effects[self.names[-1]][2]
        self.centre, self.widths = self.origin.copy(), self.units / np.sqrt(failures)
        if self.direction:  # with log H held, a shape's logarithm is about as well known as that
            self.centre[-1] = self.level
            bounded = [np.isfinite(self.family.bounds[name]).any() for name in self.names[:-1]]
            self.widths[[*bounded, True]] = 1 / np.sqrt(failures)
        self.widths[[bool(self.family.parameter(name).edge) for name in self.names]] = 1.0

    def at(self, shared: Array, own: Array, leading: bool) -> tuple[dict[str, Array], Array, Array]:
        """Return the parameters at some coordinates, the log of the density there, and log H.

        The prior of the `shared` coordinates is counted only for the `leading` sample.
        """
        point = np.array([*shared, self._solve(shared, own) if self.direction else own])
        params, size = self._params(point), len(point) if leading else 1
        times = self.times[-size:, None]
        log_hazards = self._log_cumulative(times, params)
        slopes = np.empty((*own.shape, size, size))
        for axis in range(-size, 0):
            moved = point.copy()
            moved[axis] += (step := 1e-6 * self.units[axis])
            change = self._log_cumulative(times, self._params(moved)) - log_hazards
            slopes[..., axis] = np.moveaxis(change / step, 0, -1)
        # A quantile moves by H/h times the change in log H.
        leverage = (
            log_hazards + self.family.logsf(times, params) - self.family.logpdf(times, params)
        )
        prior = np.log(np.abs(_determinant(slopes))) + leverage.sum(axis=0)
        prior -= self.timed * leverage[-1]
        if self.direction:
            prior -= np.log(np.abs(slopes[..., -1, -1]))
            prior[~(np.abs(log_hazards[-1] - own) < 1e-3)] = -np.inf
        return params, prior + self.likelihood(params), log_hazards[-1]

    def _effect(self, name: str) -> tuple[Array, bool, float]:
        """Return a step that changes H about e-fold, whether it sets H freely, and which way."""
        bounds = self.bounds[name]
        moved = from_line(to_line(self.start[name], *bounds) + _LADDER[:, None], *bounds)
        logs = self._log_cumulative(self.times[:, None], {**self.start, name: moved})
        change = logs - logs[:, _LADDER == 0]
        steps = np.broadcast_to(np.abs(_LADDER)[:, None], moved.shape)
        largest = np.abs(change).max(axis=0)
        unit = steps.min(axis=0, where=largest > 0.5, initial=np.inf)
        unit = np.minimum(unit, np.inf if np.isinf(np.array(bounds[0])).all() else 1.0)
        fitted = np.isfinite(self.level)
        path = change[-1][:, fitted]
        reach = np.minimum(np.fmax.reduce(path), -np.fmin.reduce(path))
        rises, falls = (np.any(sign * np.diff(path, axis=0) > 1e-6, axis=0) for sign in (1, -1))
        free = bool(np.mean((reach > 15) & (rises != falls)) > 0.9) if fitted.any() else False
        direction = np.sign(rises.sum() - falls.sum()) if free else 0.0
        return np.where(np.isfinite(unit), unit, 1.0), free, float(direction)

    def _solve(self, shared: Array, level: Array) -> Array:
        """Return the last parameter's coordinate at which log H has the given values."""
        rows = np.broadcast_to(np.arange(level.shape[1]), level.shape).ravel()
        origin, stride = self.origin[-1][rows], 16 * self.units[-1][rows]
        others, wanted = shared.reshape(len(shared), level.size), level.ravel()

        def excess(t: Array, some: Rows) -> Array:
            point = [*others[:, some], origin[some] + stride[some] * t]
            params = self._params(point, rows[some])
            found = self._log_cumulative(self.times[-1][rows[some]], params, rows[some])
            return self.direction * (wanted[some] - found)

        steps = secant_root(excess, np.where(np.isfinite(wanted), 0.0, np.nan), -16.0)
        return (origin + stride * steps).reshape(level.shape)

    def _params(self, point: Array | list[Array], rows: Rows = slice(None)) -> dict[str, Array]:
        params = {name: value[rows] for name, value in self.start.items() if name not in self.names}
        for name, value in zip(self.names, point, strict=True):
            ends = (end[rows] if isinstance(end, np.ndarray) else end for end in self.bounds[name])
            params[name] = from_line(value, *ends)
        return params

    def _log_cumulative(self, times: Array, params: Params, rows: Rows = slice(None)) -> Array:
        before = 0.0 if self.entry is None else self.family.logsf(self.entry[rows], params)
        return np.log(before - self.family.logsf(times, params))


def _determinant(m: Array) -> Array:
    """Return the determinant of each matrix: if they are small, far more quickly than LAPACK."""
    if m.shape[-1] == 2:
        return m[..., 0, 0] * m[..., 1, 1] - m[..., 0, 1] * m[..., 1, 0]
    return m[..., 0, 0] if m.shape[-1] == 1 else np.linalg.det(m)
