"""The extreme of any quantity over a likelihood region, by a logarithmic barrier."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np

from lifeboot.arrays import Array, Derivatives, Rows
from lifeboot.families.base import Params
from lifeboot.families.newton import inverse_form, newton_maximise
from lifeboot.fitting.likelihood import Maximum
from lifeboot.fitting.likelihood.coordinates import Coordinates
from lifeboot.fitting.targets import Target

#: The barrier's weights, in standard errors. The last leaves an error of about its square.
_WEIGHTS = (0.3, 0.03, 2e-3, 1e-4)

Function = Callable[[Params], Array]


class Region:
    """The parameter values whose log-likelihood is within `drop` of its maximum.

    A quantity's extremes there are its profile-likelihood limits. Finding them this way needs
    no reparametrisation, so it serves every family and every quantity.
    """

    def __init__(self, maximum: Maximum, drop: Array) -> None:
        self.likelihood, self.drop = maximum, drop
        space = maximum.parametrisation
        if not isinstance(space, Coordinates):
            space = Coordinates.around(maximum, maximum.params)
        self.space, self.peak = space, space.centre
        height, _, self.hessian = space(self.peak)
        self.floor = height - drop

    def params_at_extreme(self, function: Function, direction: Array) -> dict[str, Array]:
        """Return the parameters at which the search of `extreme` ends."""
        return self.space.params(self._push(function, direction, self._off_the_edge(self.peak))[0])

    def extreme(self, function: Function, direction: float | Array, *, trust_stall: bool) -> Array:
        """Return the function's maximum (`direction` 1) or minimum (-1); infinite if none.

        A search that stalls on a ridge, short of the boundary, is taken to be running off to
        infinity. With `trust_stall` its last value is the limit instead.
        """
        signs = np.broadcast_to(direction, self.drop.shape)
        start = self._off_the_edge(self.peak)
        at_start = function(self.space.params(start))
        if (at_start == signs * np.inf).all():
            return at_start
        if np.isinf(at_start).any():
            start = self._where_finite(function, start)
        point, reach = self._push(function, signs, start)
        value, slope, _ = self.space.derivatives(function, point)

        # Either the boundary stopped the search, or the function peaked inside the region, or
        # it ran off to infinity: along a ridge of the likelihood, or at a pole of its own.
        steepness = np.abs(slope).max(axis=1)
        pole = ~(steepness < 1e3 * np.abs(self.space.derivatives(function, start)[1]).max(axis=1))
        inside = self._slack(point) > 0.05 * self.drop
        peaked = inside & (steepness < 1e-3 * reach)
        onward = signs[:, None] * slope / np.linalg.norm(slope, axis=1, keepdims=True)
        pole &= ~np.isfinite(function(self.space.params(point + 0.01 * onward)))
        limit = np.where(peaked, value, value + signs * _WEIGHTS[-1] * reach)
        limit = np.where((inside & ~peaked & (not trust_stall)) | pole, signs * np.inf, limit)
        # Infinite at the estimate: that is one limit, and the other too if nothing is finite.
        return np.where((at_start == signs * np.inf) | np.isinf(value), at_start, limit)

    def _push(self, function: Function, signs: Array, start: Array) -> tuple[Array, Array]:
        """Return the point where the barrier holds the function, and the function's scale."""
        slope = self.space.derivatives(function, start)[1]
        unit = np.abs(slope).max(axis=1)
        reach = unit * np.sqrt(2 * self.drop * inverse_form(self.hessian, slope / unit[:, None]))
        origin = function(self.space.params(start))

        def surface(weight: float, point: Array, rows: Rows) -> Derivatives:
            scale = (signs / reach)[rows]
            value, slope, bend = self.space.derivatives(function, point, rows)
            height, gradient, hessian = self.space(point, rows)
            slack = (height - self.floor[rows])[:, None]
            push = gradient / slack
            wall = hessian / slack[:, None] - push[:, :, None] * push[:, None, :]
            return (
                scale * (value - origin[rows]) + weight * np.log(slack[:, 0]),
                scale[:, None] * slope + weight * push,
                scale[:, None, None] * bend + weight * wall,
            )

        point = start
        for weight in _WEIGHTS:
            point = newton_maximise(partial(surface, weight), self._off_the_edge(point), 1e-9).point
        return point, reach

    def _slack(self, point: Array) -> Array:
        return self.likelihood(self.space.params(point)) - self.floor

    def _off_the_edge(self, point: Array) -> Array:
        """Move a threshold a little off the data's extreme, where every slope is zero."""
        moved = point.copy()
        for axis in self.space.edge_axes:
            nudge = np.sqrt(0.2 * self._slack(point) / np.abs(self.hessian[:, axis, axis]))
            moved[:, axis] = np.fmax(np.abs(point[:, axis]), nudge)
        return np.where((self._slack(moved) > 0)[:, None], moved, point)

    def _where_finite(self, function: Function, start: Array) -> Array:
        """Where the function is infinite at `start`, try each parameter's extremes instead."""
        found = start.copy()
        for parameter, sign in product(self.space.free, (-1.0, 1.0)):
            wanted = np.isinf(function(self.space.params(found)))
            if not wanted.any():
                break
            unbounded = Target.of_parameter(self.likelihood.family, parameter).working
            end, _ = self._push(unbounded, np.full(len(start), sign), start)
            wanted &= np.isfinite(function(self.space.params(end)))
            found[wanted] = end[wanted]
        return found
