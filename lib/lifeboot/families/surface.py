"""The log-likelihood of a smooth location-scale model, with its exact derivatives.

A point is ``(log τ, γ₀, γ₁, …)``, and a value y with covariates x has the residual
``z = τ y - γ₀ - γ₁ x₁ - …``. So τ is 1/σ, and γ is the location's coefficients over σ. Since z is
linear in τ and γ, and the density is log-concave, the surface has one hill (unless units entered
late). Fits, profiles, r* and regression are all Newton steps on it.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from lifeboot.arrays import Array, Derivatives, Rows
from lifeboot.families.newton import is_peak, newton_maximise
from lifeboot.families.residual import Residual

#: A summand of each unit's log-likelihood, as a function of a linear form: its value, its first
#: and second derivatives, and the form's features.
_Part = tuple[Array | None, Array | None, Array, Array]


class Piece(NamedTuple):
    """Observations of one kind: "exact", "right", "left" or "between".

    `features` has shape (axes, rows, columns), and holds y, -1 and the negated covariates. `upper`
    and `entry` hold the same for the upper ends and the ages at entry, and `late` is 1 where a
    unit entered late. A single row serves any number of points.
    """

    kind: str
    features: Array
    weights: Array
    upper: Array | None = None
    entry: Array | None = None
    late: Array | None = None

    def take(self, rows: Rows) -> "Piece":
        """Return the rows that are listed, or for a slice all."""
        if len(self.weights) == 1 or isinstance(rows, slice):
            return self
        return Piece(self.kind, *(None if a is None else a.take(rows, -2) for a in self[1:]))  # type: ignore[arg-type]


class Surface:
    """A batch of samples with one kind of residual.

    A point has only the `free` coordinates: the others stay at zero.
    """

    def __init__(self, law: Residual, pieces: list[Piece], free: list[int]) -> None:
        self.law, self.pieces, self.free = law, pieces, free
        self.axes, first = len(pieces[0].features), pieces[0]
        #: The number of exact values in each row, each of which adds log τ.
        self.exact = first.weights.sum(axis=1) if first.kind == "exact" else np.zeros(1)

    def __call__(
        self, point: Array, rows: Rows = slice(None), *, concave: bool = False
    ) -> Derivatives:
        """Return the height, gradient and Hessian at a point for each of `rows`.

        The step from τ to its logarithm adds the slope to the Hessian. A `concave` one lacks that
        term, which vanishes at the maximum, and leads there in fewer steps.
        """
        height, gradient, hessian = self.in_full(self.full(point), rows)
        if not concave:
            hessian[:, 0, 0] += gradient[:, 0]
        if len(self.free) == self.axes:
            return height, gradient, hessian
        return height, gradient[:, self.free], hessian[:, self.free][:, :, self.free]

    def in_full(self, point: Array, rows: Rows) -> Derivatives:
        """Return the height, gradient and concave Hessian, in every coordinate."""
        linear, exact = _linear(point), self.exact if len(self.exact) == 1 else self.exact[rows]
        height, (count, size) = exact * point[:, 0], point.shape
        gradient, hessian = np.zeros((size, count)), np.zeros((size, size, count))
        for piece in self.pieces:
            piece = piece.take(rows)
            for value, first, second, features in self._parts(piece, linear):
                weighted = features * piece.weights
                if value is not None:
                    height += np.vecdot(value, piece.weights)
                if first is not None:
                    gradient += np.vecdot(weighted, first)
                if size > 3:  # a product of matrices pays only if they are not tiny
                    hessian += ((features * second).swapaxes(0, 1) @ weighted.transpose(1, 2, 0)).T
                else:
                    hessian += np.vecdot((features * second)[:, None], weighted)
        rate = linear[0, :, 0]
        gradient[0] = gradient[0] * rate + exact
        hessian[0] *= rate
        hessian[:, 0] *= rate
        hessian[0, 0] -= exact
        return height, gradient.T, hessian.T

    def by_unit(self, point: Array, rows: Rows) -> tuple[Array, Array]:
        """Return each observation's log-likelihood, and its gradient along a first axis."""
        point = self.full(point)
        linear, values, scores = _linear(point), [], []
        for piece in self.pieces:
            (value, first, _, features), *others = self._parts(piece.take(rows), linear)
            assert value is not None and first is not None
            score = first * features
            for more, slope, _, features in others:
                value = value if more is None else value + more
                score = score if slope is None else score + slope * features
            score[0] *= linear[0]
            if piece.kind == "exact":
                value = value + point[:, :1]
                score[0] += 1
            values.append(value)
            scores.append(score if len(self.free) == self.axes else score[self.free])
        return np.concatenate(values, axis=-1), np.concatenate(scores, axis=-1)

    def weights(self) -> Array:
        """Return the number of units for each observation of `by_unit`."""
        return np.concatenate([piece.weights for piece in self.pieces], axis=-1)

    def find_mle(self, start: Array) -> Array:
        """Return the peak above `start` in each row, or NaN where there is none."""
        top = newton_maximise(partial(self, concave=True), start, settle=1e-8)
        return np.where(((top.decrement < 1e-3) & is_peak(top.hessian))[:, None], top.point, np.nan)

    def full(self, points: Array) -> Array:
        """Return points with every coordinate."""
        if len(self.free) == self.axes:
            return points
        full = np.zeros((*points.shape[:-1], self.axes))
        full[..., self.free] = points
        return full

    def _parts(self, piece: Piece, linear: Array) -> Iterator[_Part]:
        z = _residuals(piece.features, linear)
        if piece.upper is None:
            yield *self.law.derivatives(piece.kind, z), piece.features
        else:
            yield from self._between(piece.features, piece.upper, z, linear)
        if piece.entry is not None and piece.late is not None:
            at_entry = self.law.derivatives("right", _residuals(piece.entry, linear) * piece.late)
            value, first, second = (-piece.late * term for term in at_entry)
            yield value, first, second, piece.entry

    def _between(self, lower: Array, upper: Array, z: Array, linear: Array) -> Iterator[_Part]:
        """Yield the log of a larger tail area less a smaller, in the tail that keeps its digits."""
        ends = np.stack([z, _residuals(upper, linear)])
        below, above = (self.law.derivatives(kind, ends) for kind in ("left", "right"))
        left = below[0][1] < above[0][0]
        value, first, second = (np.where(left, *pair) for pair in zip(below, above, strict=True))
        larger, gap = np.where(left, value[1], value[0]), np.abs(value[1] - value[0])
        # Each end's tail area over the interval's chance: negative for the smaller area.
        odds = 1 / np.expm1(gap)
        share = np.where([~left, left], 1 + odds, -odds)
        first, second = (np.where(share != 0, values, 0.0) for values in (first, second))
        log_chance = np.where(gap > 0, larger + np.log(-np.expm1(-gap)), -np.inf)
        yield log_chance, share[0] * first[0], share[0] * second[0], lower
        yield None, share[1] * first[1], share[1] * second[1], upper
        yield None, None, share[0] * share[1], first[1] * upper - first[0] * lower


def _linear(point: Array) -> Array:
    """Return τ and γ, shaped to multiply the features."""
    linear = point.T[:, :, None].copy()
    linear[0] = np.exp(linear[0])
    return linear


def _residuals(features: Array, linear: Array) -> Array:
    z = features[0] * linear[0]
    z -= linear[1]
    for axis in range(2, len(linear)):
        z += features[axis] * linear[axis]
    return z
