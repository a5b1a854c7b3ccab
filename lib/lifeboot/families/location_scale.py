"""Families that are location-scale, either as they stand or after taking logarithms."""

# Methods are documented where they are declared.
# ruff: noqa: D102

from collections.abc import Collection

import numpy as np

from lifeboot.arrays import Array
from lifeboot.families import pivots
from lifeboot.families.base import Exactness, Parameter, Params, Target
from lifeboot.families.pivots import Pivots
from lifeboot.families.residual import Residual
from lifeboot.families.standard import Log, Plain, Smooth, Standard
from lifeboot.families.symmetric import Normal
from lifeboot.families.transformed import EXPONENTIAL, Transformed, log_ratio


class LocationScale(Transformed):
    """The family of ``loc + scale * W``, or on logarithms of ``scale * exp(W / shape)``.

    Parameters
    ----------
    name, title : str
        The name in code, and in prose.
    standard : Standard
        The variable W: `Plain`, `Log` or `Root` of a base variable, or another `Standard`.
    on_logs : bool
        Whether it is the logarithm of the lifetime that is location-scale.
    reflected : bool
        Whether -W takes the place of W.

    Examples
    --------
    >>> import lifeboot as lb
    >>> from lifeboot.families.catalogue import EXPONENTIAL, LocationScale, Log
    >>> w = Log(EXPONENTIAL)
    >>> frechet = LocationScale("frechet", "Fréchet", w, on_logs=True, reflected=True)
    >>> round(lb.distribution(frechet, shape=2).cdf(1.0), 4)
    0.3679
    """

    def __init__(
        self,
        name: str,
        title: str,
        standard: Standard,
        *,
        on_logs: bool = False,
        reflected: bool = False,
    ) -> None:
        self.name, self.title, self.standard, self.base = name, title, standard, standard.base
        self.on_logs, self.reflected = on_logs, reflected
        self.residual = Residual(standard, reflected)
        self._sign = -1.0 if reflected else 1.0
        # The origin is the point that W = 0 maps to; the spread stretches W.
        self.origin, self.spread = ("scale", "shape") if on_logs else ("loc", "scale")
        origin = Parameter(
            self.origin,
            positive=on_logs,
            default=1.0 if on_logs else 0.0,
            edge=None if isinstance(standard, Smooth) else "upper" if reflected else "lower",
            at_extreme=isinstance(standard, Plain),
        )
        if on_logs:
            self.parameters = (Parameter("shape"), origin)
        else:
            self.parameters = (origin, Parameter("scale", default=1.0))
            self.data_range = (-np.inf, np.inf)

    def _distance(self, x: Array, origin: Array) -> Array:
        distance = log_ratio(x, origin) if self.on_logs else x - origin
        return -distance if self.reflected else distance

    def _move(self, origin: Array, distance: Array) -> Array:
        step = self._sign * distance
        return origin * np.exp(step) if self.on_logs else origin + step

    def sigma(self, spread: Array) -> Array:
        """Convert the spread parameter to the multiplier of W, or back."""
        return 1 / spread if self.on_logs else spread

    def to_line(self, x: Array) -> Array:
        """Return lifetimes on the axis where the family is location-scale."""
        return np.log(np.maximum(x, 0)) if self.on_logs else x

    def from_line(self, y: Array) -> Array:
        """Invert `to_line`."""
        return np.exp(y) if self.on_logs else y

    def location_and_sigma(self, params: Params) -> tuple[Array, Array]:
        """Return the location and the multiplier of W, on that axis."""
        return self.to_line(params[self.origin]), self.sigma(params[self.spread])

    def _standardise(self, x: Array, params: Params) -> Array:
        return self._distance(x, params[self.origin]) / self.sigma(params[self.spread])

    def _at(self, w: Array | float, params: Params) -> Array:
        return self._move(params[self.origin], self.sigma(params[self.spread]) * w)

    def _tilt(self, params: Params) -> Array | float:
        return self._sign * self.sigma(params["shape"]) if self.on_logs else 0.0

    def from_base(self, z: Array, params: Params) -> Array:
        return self._at(self.standard.from_base(z), params)

    def to_base(self, x: Array, params: Params) -> tuple[Array, Array]:
        return self.standard.to_base(self._standardise(x, params))

    def logpdf(self, x: Array, params: Params) -> Array:
        log_density = self.standard.logpdf(self._standardise(x, params), self._tilt(params))
        log_density = log_density - np.log(params["scale"])
        if self.on_logs:
            return np.where(x < 0, -np.inf, log_density - np.log(self.sigma(params["shape"])))
        return log_density

    def mean(self, params: Params) -> Array:
        if self.on_logs:
            return params["scale"] * self.standard.mgf(np.asarray(self._tilt(params)))
        return self._at(self.standard.mean(), params)

    def mode(self, params: Params) -> Array:
        return self._at(self.standard.mode(self._tilt(params)), params)

    def estimate_block(self, x: Array, known: Params) -> dict[str, Array]:
        if self.origin in known:
            sigma = self.standard.fit_scale(self._distance(x, known[self.origin][:, None]))
            return {self.spread: self.sigma(sigma)}
        extreme = x.max(axis=1) if self.reflected else x.min(axis=1)
        y = self._distance(x, extreme[:, None])
        if self.spread in known:
            sigma = self.sigma(known[self.spread])
            location = self.standard.fit_location(y, sigma)
        else:
            location, sigma = self.standard.fit_both(y)
        origin = self._move(extreme, location)
        # A threshold estimated to lie outside the data must not be rounded on to them.
        outside = np.nextafter(extreme, -self._sign * np.inf)
        origin = np.where((location < 0) & (origin == extreme), outside, origin)
        return {self.origin: origin, self.spread: self.sigma(sigma)}

    def explain_no_estimate(self, x: Array, known: Params) -> str:
        threshold = self.parameter(self.origin)
        if threshold.edge and threshold.name in known:
            value = float(np.ravel(known[threshold.name])[0])
            side, extreme = ("above", x.max()) if self.reflected else ("below", x.min())
            where = side if threshold.at_extreme else f"at or {side}"
            return f"the value {extreme:g} is impossible {where} {threshold.name} = {value:g}"
        return "the estimates lie beyond the range of floating point; change the unit"

    def lengthens(self, name: str) -> int:
        edge = self.parameter(self.origin).edge
        if name == self.origin:
            return 0 if edge else 1
        return 0 if edge != "lower" else -1 if self.on_logs else 1

    def has_rate(self, known: Collection[str]) -> bool:
        if self.base is not EXPONENTIAL or self.reflected:
            return False
        if isinstance(self.standard, Smooth):
            return isinstance(self.standard, Log) and self.spread in known
        return self.origin in known

    def _free(self, known: Collection[str]) -> str:
        return "scale" if self.origin in known else "location" if self.spread in known else "both"

    def _pivot_for(self, target: Target, free: str) -> str:
        """Name the pivot that settles `target`: "location", "scale", or "both" together."""
        if free != "both":
            return free
        return {self.origin: "location", self.spread: "scale"}.get(target.name, "both")

    def exactness(self, target: Target, known: Collection[str]) -> Exactness | None:
        if target.name in known or len(known) == 2:
            return None
        free = self._free(known)
        # On logarithms the mean is no fixed quantile, and need not be monotone in the shape.
        monotone = free == "location" or (free == "scale" and not isinstance(self.standard, Smooth))
        if target.name == "mean" and self.on_logs and not monotone:
            return None
        points = pivots.closed_form(self.standard, 2, free, self._pivot_for(target, free), 0.25)
        if points is not None:
            return "closed_form"
        return "simulated" if self.standard.quick_to_fit else None

    def exact_limits(
        self,
        target: Target,
        x: Array,
        params: Params,
        known: Collection[str],
        tail: float,
        seed: int,
    ) -> tuple[Array, Array]:
        n, free = x.shape[1], self._free(known)
        wanted = self._pivot_for(target, free)
        points = pivots.closed_form(self.standard, n, free, wanted, tail)
        if points is None:
            joint = self._pivots(n, free, tail, seed)
            if free == "both":
                return self.limits_from_pivots(target, params, joint, tail)
            if free == "scale":
                points = joint.spread_points(tail)
            else:
                points = -self._sign * joint.time_points(0.0, tail)
        if wanted == "location":
            ends = self._at(-points[:, None], params)
            return self.limits_through(target, params, self.origin, ends)
        ends = self.sigma(self.sigma(params[self.spread]) / points[:, None])
        return self.limits_through(target, params, self.spread, ends)

    def _pivots(self, n: int, free: str, tail: float, seed: int) -> Pivots:
        draws = pivots.draws_needed(n, tail)
        location, scale = pivots.simulate(self.standard, n, free, draws, seed)
        return pivots.Simulated(self._sign * location, scale)

    def limits_from_pivots(
        self, target: Target, params: Params, joint: Pivots, tail: float
    ) -> tuple[Array, Array]:
        """Return exact limits when the location and σ are both estimated, as in a regression."""
        location, sigma = self.location_and_sigma(params)
        at = np.asarray(target.at, dtype=float)
        if target.name == self.spread:
            ends = self.sigma(sigma / joint.spread_points(tail)[:, None])
        elif target.name == "reliability":
            estimate = self._sign * self._standardise(at, params)
            ends = np.exp(self.residual.logsf(joint.residual_limits(estimate, tail)))
        else:
            w = self._sign * self.standard.mean() if target.name == "mean" else 0.0
            w = float(self.residual.ppf(at)) if target.name == "quantile" else w
            ends = self.from_line(location + sigma * joint.time_points(w, tail)[:, None])
        return ends.min(axis=0), ends.max(axis=0)


class Gaussian(LocationScale):
    """The normal family, or the lognormal: ``scale * exp(shape * W)`` for a standard normal W.

    A complete sample has the chi-square interval for the spread, Student's for the centre, the
    noncentral t for a quantile or a reliability, and Land's for the lognormal mean.
    """

    def __init__(self, name: str, *, on_logs: bool) -> None:
        super().__init__(name, name, Normal(EXPONENTIAL), on_logs=on_logs)

    def sigma(self, spread: Array) -> Array:
        return spread

    def exactness(self, target: Target, known: Collection[str]) -> Exactness | None:
        return None if target.name in known or len(known) == 2 else "closed_form"

    def _pivots(self, n: int, free: str, tail: float, seed: int) -> Pivots:
        return pivots.Student(1 / n, n, 1)

    def limits_from_pivots(
        self, target: Target, params: Params, joint: Pivots, tail: float
    ) -> tuple[Array, Array]:
        if target.name == "mean" and self.on_logs and isinstance(joint, pivots.Student):
            low, high = (pivots.land_limit(params["shape"], joint.n, p) for p in (1 - tail, tail))
            return params["scale"] * np.exp(low), params["scale"] * np.exp(high)
        return super().limits_from_pivots(target, params, joint, tail)
