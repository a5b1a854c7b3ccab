"""Coordinates in which the free parameters have no bounds, and derivatives in them."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np

from lifeboot.arrays import Array, Derivatives, Rows
from lifeboot.families.base import Family, Parameter, Params
from lifeboot.families.location_scale import LocationScale
from lifeboot.families.numerical import from_line, to_line
from lifeboot.fitting.likelihood.loglik import Likelihood, select
from lifeboot.fitting.likelihood.observations import Observations

#: A limit further than this from the estimate, in logs, is reported as the end of the range.
FURTHEST = 100.0
#: A function of ``(point, rows)`` that gives a vector, and its Jacobian as (rows, point, vector).
Tangent = Callable[[Array, Rows], tuple[Array, Array]]


class Parametrisation(ABC):
    """A log-likelihood as a function of points of shape ``(rows, free parameters)``."""

    #: The point about which it was built: as a rule, the estimates.
    centre: Array

    @abstractmethod
    def params(self, points: Array, rows: Rows = slice(None)) -> dict[str, Array]:
        """Return every parameter's value at `points`, which may have a leading axis of trials."""

    @abstractmethod
    def __call__(self, point: Array, rows: Rows = slice(None)) -> Derivatives:
        """Return the log-likelihood of `rows` at `point`, with its gradient and Hessian."""

    @abstractmethod
    def by_unit(self, point: Array, rows: Rows) -> tuple[Array, Array]:
        """Return each observation's log-likelihood, and its gradient along a first axis."""

    @abstractmethod
    def weights(self) -> Array:
        """Return the number of units for each observation of `by_unit`."""

    @abstractmethod
    def sample_space_gradient(self) -> Tangent:
        """Return the log-likelihood's rate of change as the data follow each estimate."""

    @abstractmethod
    def for_data(self, data: Observations) -> "Parametrisation":
        """Return the log-likelihood of other samples, in the same coordinates."""

    def derivatives(
        self, function: Callable[[Params], Array], point: Array, rows: Rows = slice(None)
    ) -> Derivatives:
        """Differentiate a function of the parameters twice, by central differences."""
        return differentiate(lambda points: function(self.params(points, rows)), point)


@dataclass(frozen=True)
class Coordinates(Parametrisation):
    """The log-likelihood of any family, differentiated numerically.

    A point is a distance from `origin` along the `axes`, for each row a matrix with one in each
    column. A threshold's origin is the data's extreme, and its distance is the coordinate's
    square: a maximum on that edge becomes an ordinary smooth one at zero.
    """

    likelihood: Likelihood
    free: tuple[Parameter, ...]
    origin: Params
    axes: Array
    centre: Array

    @classmethod
    def around(cls, likelihood: Likelihood, params: Params) -> Self:
        """Return coordinates suited to the neighbourhood of `params`."""
        family, data, free = likelihood.family, likelihood.data, likelihood.free
        origin, units = dict(params), natural_units(family, free, params)
        centre = np.zeros(units.shape)
        for axis, parameter in enumerate(free):
            if parameter.edge:
                name, lower = parameter.name, parameter.edge == "lower"
                edge = origin[name] = data.span[0 if lower else 1]
                units[:, axis] *= -1 if lower else 1
                gap = np.log(params[name] / edge) if parameter.positive else params[name] - edge
                centre[:, axis] = np.sqrt(np.maximum(gap / units[:, axis], 0.0))
        axes = units[:, :, None] * np.eye(len(free))
        return cls(Likelihood(family, data), free, origin, axes, centre)

    def decorrelated(self, hessian: Array) -> Self:
        """Return the coordinates stretched along any narrow ridge of the log-likelihood.

        In ``exp(-a * t**b)`` with t near a million, a and b are correlated at 0.9999, and second
        differences along each would miss the ridge. The stretch is at most that by which a
        logarithm's unit was shortened, so that a plateau is still seen to be flat.
        """
        if not self.is_narrow:
            return self
        curvature, directions = np.linalg.eigh(np.where(np.isfinite(hessian), -hessian, 0.0))
        stretch = np.sqrt(self.likelihood.data.failure_count[:, None] / np.abs(curvature))
        stretch = np.fmin(stretch, 1 / self._shortest_unit[:, None]).clip(1)
        return replace(self, axes=self.axes @ (directions * stretch[:, None]) @ directions.mT)

    @property
    def is_narrow(self) -> bool:
        """Whether the logarithm of some parameter has a short unit, as it has on such a ridge."""
        return len(self.free) > 1 and not self.edge_axes and bool((self._shortest_unit < 0.2).any())

    @property
    def _shortest_unit(self) -> Array:
        bounded = np.isfinite([parameter.bounds for parameter in self.free]).any(axis=1)
        return np.diagonal(self.axes, axis1=1, axis2=2).min(axis=1, where=bounded, initial=1)

    @property
    def edge_axes(self) -> list[int]:
        """The coordinates that belong to thresholds."""
        return [axis for axis, parameter in enumerate(self.free) if parameter.edge]

    def params(self, points: Array, rows: Rows = slice(None)) -> dict[str, Array]:  # noqa: D102
        values, axes = select(self.origin, rows), self.axes[rows]
        steps = [points[..., j] ** 2 if p.edge else points[..., j] for j, p in enumerate(self.free)]
        for place, parameter in enumerate(self.free):
            distance = sum(axes[:, place, j] * step for j, step in enumerate(steps))
            values[parameter.name] = shifted(parameter, values[parameter.name], distance)
        return values

    def __call__(self, point: Array, rows: Rows = slice(None)) -> Derivatives:  # noqa: D102
        return self.derivatives(self._part(rows), point, rows)

    def by_unit(self, point: Array, rows: Rows) -> tuple[Array, Array]:  # noqa: D102
        values = self._each(self._nearby(point, rows, 1e-5), rows)
        return values[0], _slopes(values, 1e-5)

    def weights(self) -> Array:  # noqa: D102
        return np.concatenate([term.weights for term in self.likelihood.data.terms], axis=-1)

    def for_data(self, data: Observations) -> Self:  # noqa: D102
        return replace(self, likelihood=Likelihood(self.likelihood.family, data))

    def sample_space_gradient(self) -> Tangent:  # noqa: D102
        likelihood, step = self.likelihood, 3e-4
        nearby = self._nearby(self.centre, slice(None), 1e-5)
        estimates = select(nearby, 0)
        # A time keeps its cumulative hazard H as the estimates move. It is nudged by a small part
        # of H / h, the distance over which log H changes by one.
        later, sooner, directions = [], [], []
        for term in likelihood.data.terms:
            log_survival = likelihood.by_unit(term._replace(kind="right"), nearby)
            log_density = likelihood.by_unit(term._replace(kind="exact"), estimates)
            reach = -log_survival[0] * np.exp(log_survival[0] - log_density)
            rates = np.where(reach > 0, -_slopes(np.log(-log_survival), 1e-5), 0.0)
            directions.append(rates * term.weights / (2 * step))
            later.append(term._replace(times=term.times + step * np.fmax(reach, 0)))
            sooner.append(term._replace(times=term.times - step * np.fmax(reach, 0)))
        ahead, behind = (self.for_data(likelihood.data.with_terms(t)) for t in (later, sooner))
        weighted = np.concatenate(directions, axis=-1)

        def tangent(point: Array, rows: Rows) -> tuple[Array, Array]:
            params = self._nearby(point, rows, 1e-4)
            change = ahead._each(params, rows) - behind._each(params, rows)
            own = weighted if len(likelihood) == 1 else weighted[:, rows]
            rates = np.vecdot(change[:, None], own).swapaxes(1, 2)
            return rates[0], _slopes(rates, 1e-4).swapaxes(0, 1)

        return tangent

    def _part(self, rows: Rows) -> Likelihood:
        # One sample serves any number of points.
        return self.likelihood if len(self.likelihood) == 1 else self.likelihood.take(rows)

    def _each(self, params: Params, rows: Rows) -> Array:
        part = self._part(rows)
        return np.concatenate([part.by_unit(term, params) for term in part.data.terms], axis=-1)

    def _nearby(self, point: Array, rows: Rows, step: float) -> dict[str, Array]:
        """Return the parameters at the point and a step each way along each axis, as columns."""
        axes = np.eye(point.shape[1])
        points = point + step * np.concatenate([0 * axes[:1], axes, -axes])[:, None, :]
        values = self.params(points, rows)
        return {k: np.broadcast_to(v, points.shape[:-1])[..., None] for k, v in values.items()}


def shifted(parameter: Parameter, origin: Array, distance: Array | float) -> Array:
    """Move a parameter by `distance`: in its logarithm or its logit, if it is bounded."""
    if parameter.positive:
        return origin * np.exp(distance)
    return from_line(to_line(origin, *parameter.bounds) + distance, *parameter.bounds)


def natural_units(family: Family, free: tuple[Parameter, ...], params: Params) -> Array:
    """Return, in a column for each parameter, the step that moves the distribution by its width.

    It is at most 1 for a bounded parameter, which is `shifted` on a logarithmic scale.
    """
    own = {parameter.name: params[parameter.name] for parameter in family.parameters}
    quartiles = family.ppf(np.array([[0.25], [0.75]]), own)
    log_width = np.minimum(np.log(quartiles[1] / quartiles[0]), 1.0)
    columns = []
    for parameter in free:
        if parameter.name not in own:  # a slope
            unit = log_width
        elif not isinstance(family, LocationScale):
            unit = _sensitive_step(family, parameter, own, quartiles)
        elif parameter.name == family.origin:
            unit = log_width if family.on_logs else quartiles[1] - quartiles[0]
        else:
            unit = np.ones(len(log_width))
        columns.append(np.where((unit > 0) & (unit < np.inf), unit, 1.0))
    return np.stack(columns, axis=1)


def _sensitive_step(
    family: Family, parameter: Parameter, params: Params, quartiles: Array
) -> Array:
    """Return the step that changes the log cumulative hazard at the quartiles by about 2."""
    name, bounded = parameter.name, np.isfinite(parameter.bounds).any()
    before = np.log(-np.log([[0.75], [0.25]]))
    step = 1e-3 * np.where(bounded | (params[name] == 0), 1.0, np.abs(params[name]))
    for _ in range(40):
        after = family.logsf(quartiles, {**params, name: shifted(parameter, params[name], step)})
        change = np.nan_to_num(np.abs(np.log(-after) - before).max(axis=0), nan=np.inf)
        rough = (change > 0.5) | ((change < 1e-6) & ~bounded)
        if not (rough := rough & np.isfinite(quartiles[0])).any():
            break
        step = np.where(rough, step * np.clip(0.01 / change, 1e-6, 1e6), step)
    return np.minimum(2 * step / change, 1.0 if bounded else np.inf)


def differentiate(
    function: Callable[[Array], Array], point: Array, step: float = 1e-4
) -> Derivatives:
    """Differentiate a function of points twice. It is given trials along a new first axis."""
    size = point.shape[1]
    offsets = _stencil(size)
    values = function(point + step * offsets[:, None, :])
    values = np.broadcast_to(values, (len(offsets), len(point)))
    centre, (forward, backward) = values[0], values[1:].reshape(2, -1, len(point))
    bends = (forward - centre + (backward - centre)) / step**2
    hessian = np.empty((len(point), size, size))
    hessian[:, range(size), range(size)] = bends[:size].T
    for bend, (i, j) in zip(bends[size:], itertools.combinations(range(size), 2), strict=True):
        hessian[:, i, j] = hessian[:, j, i] = (bend - bends[i] - bends[j]) / 2
    return centre.copy(), (forward - backward)[:size].T / (2 * step), hessian


@cache
def _stencil(size: int) -> Array:
    """Return the centre, a step along each axis and each diagonal, and the opposite steps."""
    axes = np.eye(size)
    steps = np.array([*axes, *(a + b for a, b in itertools.combinations(axes, 2))])
    return np.concatenate([np.zeros((1, size)), steps, -steps])


def _slopes(values: Array, step: float) -> Array:
    """Return the central differences of values at the points of `Coordinates._nearby`."""
    forward, backward = np.split(values[1:], 2)
    return (forward - backward) / (2 * step)
