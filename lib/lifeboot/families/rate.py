"""Families in which a rate times a curve of the lifetime is the base variable."""

# Methods are documented where they are declared.
# ruff: noqa: D102

from abc import abstractmethod
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from lifeboot.arrays import Array, Mask, Rows
from lifeboot.families.base import Exactness, Params, Target
from lifeboot.families.newton import newton_maximise
from lifeboot.families.transformed import EXPONENTIAL, BaseVariable, Transformed

#: A maximum must beat the family's limits by this much log-likelihood per observation.
_MARGIN = 1e-10


class Curve(NamedTuple):
    """An increasing function h at some points: log h, log h′, and two derivatives of log h′."""

    log_value: Array
    log_slope: Array
    bend: Array
    twist: Array


class RateFamily(Transformed):
    """A family with ``Z = rate * h(u)``, where u is linear in the lifetime or its logarithm.

    Given u, the rate is the reciprocal of a base variable's scale, with its estimate and its exact
    interval. The other parameters are found by climbing the likelihood that is left.
    """

    #: Name of the rate parameter.
    rate: str

    def __init__(self, name: str, title: str, base: BaseVariable) -> None:
        self.name, self.title, self.base = name, title, base

    @abstractmethod
    def curve(self, u: Array) -> Curve:
        """Evaluate h."""

    @abstractmethod
    def search(self, x: Array, known: Params) -> tuple[dict[str, Array], Array]:
        """Return the best values found for the parameters of u, and the mean log-likelihood."""

    @abstractmethod
    def limits(self, x: Array, known: Params) -> dict[str, Array]:
        """Return the best mean log-likelihood of each limit that a free rate can run off to.

        The keys say in words what the limit is.
        """

    def climb_from(
        self, y: Array, starts: list[Array], free: list[int], rate: Array | None
    ) -> tuple[Array, Array]:
        """Maximise the mean log-likelihood of `y`, where ``u = exp(point[0]) * y - point[1]``.

        Only the `free` coordinates move. Return the best point reached from `starts`, and its
        height. A `rate` of None is profiled out.
        """
        p, n = self.base.power, y.shape[1]
        sample = np.tile(np.arange(len(y)), len(starts))
        points = np.concatenate(starts)

        def surface(moving: Array, rows: Rows) -> tuple[Array, Array, Array]:
            point = points[rows].copy()
            point[:, free] = moving
            stretched = np.exp(point[:, :1]) * y[sample[rows]]
            h = self.curve(stretched - point[:, 1:])
            top = h.log_value.max(axis=1)
            weights = np.exp(p * (h.log_value - top[:, None]))
            total = weights.sum(axis=1)
            log_scale = top + np.log(total / n) / p
            # The likelihood's last term is a function of log_scale alone: `cost`.
            if rate is None:
                cost, pull, stiffness = log_scale + 1 / p, np.ones_like(top), -p
            else:
                pull = np.exp(p * (log_scale + np.log(rate[sample[rows]])))
                cost, stiffness = pull / p - np.log(rate[sample[rows]]), 0
            growth = np.exp(h.log_slope - h.log_value)
            drag = weights * growth * (pull / total)[:, None]
            first = h.bend / n - drag
            second = h.twist / n - drag * ((p - 1) * growth + h.bend)

            def project(values: Array) -> Array:
                return np.stack([np.vecdot(values, stretched), -values.sum(axis=1)], axis=1)

            gradient, shared = project(first), project(drag)
            hessian = np.stack([project(second * stretched), -project(second)], axis=1)
            hessian -= stiffness * shared[:, :, None] * shared[:, None, :]
            hessian[:, 0, 0] += gradient[:, 0]
            gradient[:, 0] += 1
            height = point[:, 0] + h.log_slope.mean(axis=1) - cost + self.base.log_density_at_zero
            return height, gradient[:, free], hessian[:, free][:, :, free]

        points[:, free], heights, *_ = newton_maximise(surface, points[:, free])
        best = heights.reshape(len(starts), -1).argmax(axis=0) * len(y) + np.arange(len(y))
        return points[best], heights[best]

    def _best(self, x: Array, known: Params) -> tuple[dict[str, Array], Mask]:
        """Return the best point found, and whether it is a maximum and not a step to a limit."""
        found: dict[str, Array] = {}
        attained = np.ones(len(x), dtype=bool)
        if not self._only_rate_free(known):
            found, height = self.search(x, known)
            attained = np.isfinite(height)
            for limit in ({} if self.rate in known else self.limits(x, known)).values():
                attained &= height > limit + _MARGIN
            if len(known) + 1 < len(self.parameters):
                attained &= x.min(axis=1) < x.max(axis=1)
        if self.rate not in known:
            values = {name: value[:, None] for name, value in {**found, **known}.items()}
            log_h = self.to_base(x, {**values, self.rate: np.asarray(1.0)})[1]
            top = log_h.max(axis=1)
            found[self.rate] = np.exp(-top) / self.base.scale_estimate(np.exp(log_h - top[:, None]))
        return found, attained

    def estimate_block(self, x: Array, known: Params) -> dict[str, Array]:
        found, attained = self._best(x, known)
        return {name: np.where(attained, value, np.nan) for name, value in found.items()}

    def approach(self, x: Array, known: Params) -> dict[str, Array]:
        """Do as `estimate`, but follow a likelihood with no maximum until it has levelled off.

        The point returned is no estimate, but its likelihood is the supremum that a profile needs.
        """
        return self._in_blocks(lambda block, given: self._best(block, given)[0], x, known)

    def explain_no_estimate(self, x: Array, known: Params) -> str:
        row = np.atleast_2d(x)
        given = {name: np.ravel(value) for name, value in known.items()}
        if self.rate not in known and not self._only_rate_free(known):
            limits = {words: float(top[0]) for words, top in self.limits(row, given).items()}
            highest = max(limits, key=limits.__getitem__)
            if self.search(row, given)[1][0] <= limits[highest] + _MARGIN:
                return f"the likelihood has no finite maximum, but climbs towards {highest}"
        return "the estimates lie beyond the range of floating point; check the known values"

    def _only_rate_free(self, known: Collection[str]) -> bool:
        return self.bounds.keys() - known == {self.rate}

    def lengthens(self, name: str) -> int:
        return -1 if name == self.rate else super().lengthens(name)

    def has_rate(self, known: Collection[str]) -> bool:
        return self.base is EXPONENTIAL and self._only_rate_free(known)

    def exactness(self, target: Target, known: Collection[str]) -> Exactness | None:
        return "closed_form" if self._only_rate_free(known) and target.name not in known else None

    def exact_limits(
        self,
        target: Target,
        x: Array,
        params: Params,
        known: Collection[str],
        tail: float,
        seed: int,
    ) -> tuple[Array, Array]:
        ends = params[self.rate] * self.base.scale_ratio_limits(x.shape[1], tail)[:, None]
        return self.limits_through(target, params, self.rate, ends)
