"""The profile likelihood: the greatest likelihood at each value of a target.

A profile is followed in a coordinate of its own, `first`, which rises or falls with the target.
"""

from abc import ABC, abstractmethod
from functools import partial
from typing import NamedTuple

import numpy as np

from lifeboot.arrays import Array, Derivatives, Rows
from lifeboot.families.newton import newton_maximise, uphill
from lifeboot.fitting.likelihood.aft import AftModel
from lifeboot.fitting.likelihood.coordinates import FURTHEST, Parametrisation
from lifeboot.fitting.targets import PROBABILITY, REAL, Target

#: A gain in log-likelihood of `stall` is too small to move a limit.
_climb = partial(newton_maximise, tolerance=1e-11, stall=1e-3)


class Constrained(NamedTuple):
    """The maximum of the likelihood with the target held fixed, in each row.

    `hessian` is in coordinates that are `first` and then the nuisance parameters. The columns of
    `jacobian` are their directions among the points of the parametrisation.
    """

    first: Array
    point: Array
    height: Array
    slope: Array
    hessian: Array
    jacobian: Array

    def ridge(self) -> tuple[Array, Array]:
        """Return how the point moves with `first`, and the profile's curvature."""
        cross = self.hessian[:, 1:, 0]
        drift = uphill(self.hessian[:, 1:, 1:], cross)
        moves = self.jacobian[:, :, 0] + np.vecdot(self.jacobian[:, :, 1:], drift[:, None])
        return moves, -self.hessian[:, 0, 0] - np.vecdot(drift, cross)


class Profile(ABC):
    """The profile of one target, in every row of a batch."""

    space: Parametrisation
    #: The value of `first` at the estimates, and the unconstrained maximum there.
    centre: Array
    peak: Constrained
    #: How far `first` may move before its limit is taken to be infinite.
    furthest: Array
    #: How far it may move in one step.
    longest_stride = np.inf
    #: The stops on the way to a given value. Unless there is one hill, two steps are surer.
    stages: tuple[float, ...] = (0.5, 1.0)

    def __init__(self, space: Parametrisation, target: Target) -> None:
        self.space, self.target = space, target
        #: The log-likelihood at the estimates, with its gradient and Hessian.
        self.top = space(space.centre)

    @abstractmethod
    def maximise(self, first: Array, start: Array, move: Array, rows: Rows) -> Constrained:
        """Return the maximum at `first`, from one at `start` that is expected to `move`."""

    @abstractmethod
    def value(self, first: Array) -> Array:
        """Return the target, from `first` for every row."""

    @abstractmethod
    def coordinate(self, value: Array) -> Array:
        """Invert `value`."""


def profile_of(space: Parametrisation, target: Target) -> Profile:
    """Return the profile of a target, by the quickest way that suits it."""
    is_slope = np.count_nonzero(target.contrast) == 1
    if isinstance(space, AftModel) and (target.key or is_slope):
        return _AftProfile(space, target)
    return _ImplicitProfile(space, target)


class _ImplicitProfile(Profile):
    """Any target of any family: Newton's method along the surface where the target is constant.

    No parameter is solved for, so the limits owe nothing to the parametrisation. `first` is the
    target's working value, measured from the estimate in units of its gradient there.
    """

    def __init__(self, space: Parametrisation, target: Target) -> None:
        super().__init__(space, target)
        self.origin, normal, bend = space.derivatives(target.working, space.centre)
        largest = np.abs(normal).max(axis=1)  # taken out, so that its square cannot overflow
        self.stride = largest * np.linalg.norm(normal / largest[:, None], axis=1)
        normal, bend = normal / self.stride[:, None], bend / self.stride[:, None, None]
        self.centre = 0 * self.stride
        self.peak = self._constrained(self.centre, space.centre, self.top, normal, bend)
        # A reliability that rounds to 1 starts far out, and may come back all that way.
        reach = FURTHEST + np.abs(self.origin) if target.bounds == PROBABILITY else FURTHEST
        self.furthest = 1e9 + self.centre if target.bounds == REAL else reach / self.stride

    def maximise(self, first: Array, start: Array, move: Array, rows: Rows) -> Constrained:
        size = start.shape[1]
        gradients, normals = np.full((2, *start.shape), np.nan)
        hessians, bends = np.full((2, *start.shape, size), np.nan)

        def along_surface(point: Array, lanes: Rows) -> Derivatives:
            normal, bend = self._project(point, first[lanes], rows[lanes])
            height, gradient, hessian = self.space(point, rows[lanes])
            gradients[lanes], hessians[lanes] = gradient, hessian
            normals[lanes], bends[lanes] = normal, bend
            dual = normal / np.vecdot(normal, normal)[:, None]
            multiplier = np.vecdot(gradient, dual)[:, None]
            across = normal[:, :, None] * dual[:, None]
            along = np.eye(size) - across
            lagrangian = along @ (hessian - multiplier[:, None] * bend) @ along - across
            return height, gradient - multiplier * normal, lagrangian

        point, height, *_ = _climb(along_surface, start + move, settle=1e-7)
        return self._constrained(first, point, (height, gradients, hessians), normals, bends)

    def value(self, first: Array) -> Array:
        return self.target.from_working(self.origin + self.stride * first)

    def coordinate(self, value: Array) -> Array:
        return (self.target.to_working(value) - self.origin) / self.stride

    def _project(self, point: Array, first: Array, rows: Rows) -> tuple[Array, Array]:
        """Move `point`, in place, to where the target is `first`; return its derivatives there."""
        normals = np.full(point.shape, np.nan)
        bends = np.full((*point.shape, point.shape[1]), np.nan)
        going = np.arange(len(point))
        for attempt in range(25):
            own, stride = rows[going], self.stride[rows[going]]
            value, normal, bend = self.space.derivatives(self.target.working, point[going], own)
            normal, bend = normal / stride[:, None], bend / stride[:, None, None]
            gap = first[going] - (value - self.origin[own]) / stride
            length = np.abs(gap) / np.linalg.norm(normal, axis=1)
            step = normal * (gap / np.vecdot(normal, normal))[:, None]
            point[going] += step * np.minimum(1, (2 + attempt) / length)[:, None]
            normals[going], bends[going] = normal + np.vecdot(bend, step[:, None]), bend
            if not (going := going[length > 3e-5]).size:
                break
        point[going] = np.nan
        return normals, bends

    @staticmethod
    def _constrained(
        first: Array, point: Array, loglik: Derivatives, normal: Array, bend: Array
    ) -> Constrained:
        height, gradient, hessian = loglik
        # Householder's reflection takes the first axis to the normal, and the rest to tangents.
        length = np.linalg.norm(normal, axis=1, keepdims=True)
        mirror = normal / length
        mirror[:, 0] += np.where(mirror[:, 0] < 0, -1, 1)
        outer = mirror[:, :, None] * (mirror[:, None] / np.abs(mirror[:, :1, None]))
        jacobian = np.eye(point.shape[1]) - outer
        jacobian[:, :, 0] = normal / length**2
        slope = np.vecdot(gradient, jacobian[:, :, 0])
        lagrangian = jacobian.mT @ (hessian - slope[:, None, None] * bend) @ jacobian
        return Constrained(first, point, height, slope, lagrangian, jacobian)


class _AftProfile(Profile):
    """The usual targets of an `AftModel`, each of which fixes one coordinate in closed form.

    A quantile or a mean y, and a reliability at y, tie the coordinates by ``γ₀ = τ y - w``, where
    w is the residual at y. A slope y does the same for its own γ, with w = 0. That coordinate is
    `axis`, and `first` is y, or for a reliability w. For the spread it is log τ itself.
    """

    space: AftModel
    stages = (1.0,)

    def __init__(self, space: AftModel, target: Target) -> None:
        super().__init__(space, target)
        family, count = space.family, len(space.unit)
        if target.kind == "coefficient":
            self.axis = 1 + int(np.flatnonzero(target.contrast)[0])
        else:
            self.axis = int(target.name != family.spread)
        self.place = space.free.index(self.axis)
        self.others = [place for place in range(len(space.free)) if place != self.place]
        self.fixed = family.residual.ppf(np.asarray(target.at)) if target.kind == "quantile" else 0
        self.centre = np.zeros(count)
        if target.kind == "reliability":
            self.centre = space.standardise(np.full((count, 1), target.at))[:, 0]
        elif self.axis:
            self.centre += self._residual(self.centre, slice(None))[0]
        if self.axis == 0:
            # The coordinate is a logarithm, and the nuisances may grow with its exponential.
            self.furthest, self.longest_stride = np.full(count, FURTHEST), 2.0
        elif family.on_logs and target.kind not in ("reliability", "coefficient"):
            self.furthest = FURTHEST / space.unit
        else:
            self.furthest = 1e9 * (1 + np.abs(self.centre))
        point, jacobian, bend = self._tie(self.centre, space.centre[:, 1:], slice(None))
        height, gradient, hessian = self._chained(self.top, jacobian, bend)
        self.peak = Constrained(self.centre, point, height, gradient[:, 0], hessian, jacobian)

    def maximise(self, first: Array, start: Array, move: Array, rows: Rows) -> Constrained:
        move = move[:, self.others]
        move /= np.maximum(1, np.abs(move).max(axis=1, keepdims=True, initial=0) / 2)
        tried = start[:, self.others] + move
        gradients, hessians = np.empty(start.shape), np.empty((*start.shape, start.shape[1]))

        def section(nuisances: Array, lanes: Rows) -> Derivatives:
            point, *chain = self._tie(first[lanes], nuisances, rows[lanes])
            height, gradient, hessian = self._chained(self.space(point, rows[lanes]), *chain)
            tried[lanes], gradients[lanes], hessians[lanes] = nuisances, gradient, hessian
            return height, gradient[:, 1:], hessian[:, 1:, 1:]

        if self.others:
            best, height, *_ = _climb(section, tried, settle=1e-5)
        else:
            best, height = tried, np.fmax(section(tried, slice(None))[0], -np.inf)
        slope = gradients[:, 0] + np.vecdot(hessians[:, 0, 1:], best - tried)
        point, jacobian, _ = self._tie(first, best, rows)
        return Constrained(first, point, height, slope, hessians, jacobian)

    def value(self, first: Array) -> Array:
        model, family, target = self.space, self.space.family, self.target
        if self.axis == 0:
            return family.sigma(model.unit * np.exp(-first))
        if target.kind == "reliability":
            return np.exp(family.residual.logsf(first))
        y = model.coefficients[self.axis - 1] + model.unit * first
        return y * target.contrast[self.axis - 1] if target.contrast else family.from_line(y)

    def coordinate(self, value: Array) -> Array:
        model, family, target = self.space, self.space.family, self.target
        if self.axis == 0:
            return np.log(model.unit / family.sigma(value))
        if target.kind == "reliability":
            return family.residual.ppf(1 - value)
        y = value / target.contrast[self.axis - 1] if target.contrast else family.to_line(value)
        return (y - model.coefficients[self.axis - 1]) / model.unit

    def _chained(self, loglik: Derivatives, jacobian: Array, bend: Array) -> Derivatives:
        height, gradient, hessian = loglik
        hessian = np.einsum("rij,rik->rjk", jacobian, np.einsum("rij,rjk->rik", hessian, jacobian))
        hessian += gradient[:, self.place, None, None] * bend
        return height, np.einsum("ri,rij->rj", gradient, jacobian), hessian

    def _tie(self, first: Array, nuisances: Array, rows: Rows) -> tuple[Array, Array, Array]:
        """Return the model's point, its Jacobian, and the Hessian of its coordinate `axis`."""
        count, size, place = len(first), len(self.space.free), self.place
        # With the rows last in memory, products of many small matrices are far quicker.
        jacobian, bend = np.zeros((2, size, size, count)).transpose(0, 3, 1, 2)
        point = np.empty((count, size))
        point[:, place], point[:, self.others] = first, nuisances
        jacobian[:, [place, *self.others], range(size)] = 1
        if self.axis == 0:
            return point, jacobian, bend
        has_spread = 0 in self.space.free  # it is then the first nuisance
        log_rate = nuisances[:, 0] if has_spread else np.zeros(count)
        rate = np.exp(log_rate)
        if is_time := self.target.kind != "reliability":
            stretched, (w, w_slope, w_bend) = rate * first, self._residual(log_rate, rows)
        else:
            stretched, w, w_slope, w_bend = rate * self.centre[rows], first, 0.0, 0.0
        point[:, place] = stretched - w
        jacobian[:, place, 0] = rate if is_time else -1
        if has_spread:
            jacobian[:, place, 1], bend[:, 1, 1] = stretched - w_slope, stretched - w_bend
            bend[:, 0, 1] = bend[:, 1, 0] = rate if is_time else 0
        return point, jacobian, bend

    def _residual(self, log_rate: Array, rows: Rows) -> tuple[Array | float, ...]:
        """Return the residual at which the target lies, and two derivatives in log τ."""
        if self.target.kind != "mean":
            return self.fixed, 0.0, 0.0
        family, step = self.space.family, 1e-4
        sigma = self.space.unit[rows] * np.exp(np.array([[0], [-step], [step]]) - log_rate)
        here, ahead, behind = family.residual.mean_point(sigma, family.on_logs)
        return here, (ahead - behind) / (2 * step), (ahead + behind - 2 * here) / step**2
