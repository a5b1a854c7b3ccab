"""The log-likelihood of a smooth location-scale model, with its exact derivatives.

A point is ``(log τ, γ₀, γ₁, …)``, and a value y with covariates x has the residual
``z = τ y - γ₀ - γ₁ x₁ - …``. So τ is 1/σ, and γ is the location's coefficients over σ. Since z is
linear in τ and γ, and the density is log-concave, the surface has one hill (unless units entered
late). Fits, profiles, r* and regression are all Newton steps on it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lifeboot.arrays import Array, Mask
from lifeboot.families.newton import is_peak, newton_maximise, uphill
from lifeboot.families.residual import Residual
from lifeboot.families.solvers import Derivatives, Rows

#: A peak flatter than this (a standard error of 100, in logs or in σ) is taken for a plateau.
LEAST_CURVATURE = 1e-4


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
        """Return some rows."""
        if len(self.weights) == 1 or (isinstance(rows, slice) and rows == slice(None)):
            return self
        kind, features, weights, upper, entry, late = self
        return Piece(
            kind,
            features[:, rows],
            weights[rows],
            None if upper is None else upper[:, rows],
            None if entry is None else entry[:, rows],
            None if late is None else late[rows],
        )


class _Part(NamedTuple):
    """One summand of each unit's log-likelihood: a function of the linear form in `features`."""

    value: Array | None
    first: Array | None
    second: Array
    features: Array


@dataclass(frozen=True)
class Surface:
    """A batch of samples with one kind of residual. `exact` counts each row's exact values."""

    law: Residual
    pieces: tuple[Piece, ...]
    exact: Array

    def __call__(self, point: Array, rows: Rows) -> Derivatives:
        """Return the height, gradient and Hessian at a point for each of `rows`."""
        linear = self._linear(point)
        count, size = point.shape
        height = self._exact(rows) * point[:, 0]
        gradient, hessian = np.zeros((size, count)), np.zeros((size, size, count))
        for piece in self.pieces:
            piece = piece.take(rows)
            for value, first, second, features in self._parts(piece, linear):
                weighted = features * piece.weights
                if value is not None:
                    height += np.vecdot(value, piece.weights)
                if first is not None:
                    gradient += np.vecdot(weighted, first)
                if count == 1:  # one call, though it finds each cross term twice
                    hessian += np.vecdot((features * second)[:, None], weighted)
                    continue
                for axis in range(size):
                    hessian[axis, axis:] += np.vecdot(weighted[axis:], features[axis] * second)
        # From τ to its logarithm.
        rate = linear[0, :, 0]
        gradient[0] *= rate
        hessian[0] *= rate
        hessian[0, 0] = hessian[0, 0] * rate + gradient[0]
        gradient[0] += self._exact(rows)
        for axis in range(1, size):
            hessian[axis, :axis] = hessian[:axis, axis]
        return height, gradient.T, hessian.transpose(2, 0, 1)

    def by_unit(self, point: Array, rows: Rows) -> tuple[Array, Array]:
        """Return each observation's log-likelihood, and its gradient along a first axis."""
        linear = self._linear(point)
        values, scores = [], []
        for piece in self.pieces:
            parts = list(self._parts(piece.take(rows), linear))
            value = sum(part.value for part in parts if part.value is not None)
            score = sum(part.first * part.features for part in parts if part.first is not None)
            assert isinstance(score, np.ndarray)
            score[0] *= linear[0]
            if piece.kind == "exact":
                value = value + point[:, :1]
                score[0] += 1
            values.append(value)
            scores.append(score)
        return np.concatenate(values, axis=-1), np.concatenate(scores, axis=-1)

    def find_mle(self, start: Array, free: list[int]) -> tuple[Array, Mask]:
        """Climb along the `free` axes; return where it ends, and whether that is a true peak."""
        gradients, hessians = (
            np.empty((len(start), len(free))),
            np.empty((len(start), *[len(free)] * 2)),
        )

        def section(moving: Array, rows: Rows) -> Derivatives:
            if len(free) == start.shape[1]:
                height, gradient, hessian = self(moving, rows)
            else:
                point = start[rows].copy()
                point[:, free] = moving
                height, gradient, hessian = self(point, rows)
                gradient, hessian = gradient[:, free], hessian[:, free][:, :, free]
            gradients[rows], hessians[rows] = gradient, hessian
            return height, gradient, hessian

        point = start.copy()
        point[:, free], height = newton_maximise(section, start[:, free], settle=1e-8)
        arrived = np.vecdot(uphill(hessians, gradients), gradients) < 1e-3
        return point, arrived & np.isfinite(height) & is_peak(hessians, LEAST_CURVATURE)

    def _exact(self, rows: Rows) -> Array:
        return self.exact if len(self.exact) == 1 else self.exact[rows]

    @staticmethod
    def _linear(point: Array) -> Array:
        """Return τ and γ, shaped to multiply the features."""
        linear = point.T[:, :, None].copy()
        linear[0] = np.exp(linear[0])
        return linear

    def _parts(self, piece: Piece, linear: Array) -> Iterator[_Part]:
        z = _residuals(piece.features, linear)
        if piece.upper is None:
            yield _Part(*self.law.derivatives(piece.kind, z), piece.features)
        else:
            yield from self._between(piece.features, piece.upper, z, linear)
        if piece.entry is not None and piece.late is not None:
            at_entry = self.law.derivatives("right", _residuals(piece.entry, linear) * piece.late)
            value, first, second = (-piece.late * term for term in at_entry)
            yield _Part(value, first, second, piece.entry)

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
        yield _Part(log_chance, share[0] * first[0], share[0] * second[0], lower)
        yield _Part(None, share[1] * first[1], share[1] * second[1], upper)
        yield _Part(None, None, share[0] * share[1], first[1] * upper - first[0] * lower)


def _residuals(features: Array, linear: Array) -> Array:
    z = features[0] * linear[0]
    z -= linear[1]
    for feature, coefficient in zip(features[2:], linear[2:], strict=True):
        z += feature * coefficient
    return z
