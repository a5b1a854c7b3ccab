"""Families that a user defines, by two functions or by one of scipy's distributions."""

# Methods are documented where they are declared.
# ruff: noqa: D102

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from lifeboot.arrays import Array
from lifeboot.errors import DataError, Message, unknown_name
from lifeboot.families import numerical, validation
from lifeboot.families.base import Family, Parameter, Params

Range = tuple[float, float]
POSITIVE, REAL = (0.0, np.inf), (-np.inf, np.inf)
#: A parameter is given and asked for by its name, so it cannot have one of these.
_RESERVED = ("family", "sample", "mean", "quantile", "reliability", "hazard", "residual_life")


def declare(defaults: Mapping[str, Range], bounds: Mapping[str, Any]) -> tuple[Parameter, ...]:
    """Return parameters with their default ranges, or with the user's `bounds`."""
    for name in bounds:
        if name not in defaults:
            raise unknown_name("parameter in bounds", name, defaults)
    parameters = []
    for name, default in defaults.items():
        if not isinstance(name, str) or not name.isidentifier() or name in _RESERVED:
            raise DataError(f"A parameter cannot be called {name!r}: choose another name.")
        ends = validation.as_range(bounds.get(name, default), f"The bounds of {name}")
        within = None if ends in (POSITIVE, REAL) else ends
        omitted = {"scale": 1.0, "loc": 0.0}.get(name) if within is None else None
        parameters.append(Parameter(name, ends == POSITIVE, omitted, within=within))
    return tuple(parameters)


class CustomFamily(Family):
    """A family from two functions of ``(t, *parameters)``, which need hold only in the support."""

    def __init__(
        self,
        name: str,
        parameters: tuple[Parameter, ...],
        support: Range,
        log_density: Callable[..., Array],
        log_survival: Callable[..., Array],
    ) -> None:
        self.name = self.title = name
        self.parameters, self.data_range = parameters, support
        self.log_density, self.log_survival = log_density, log_survival
        #: If there is one, a function of (cumulative hazard, *parameters) that gives the time.
        self.inverse: Callable[..., Array] | None = None

    def logpdf(self, x: Array, params: Params) -> Array:
        return self.evaluate(self.log_density, x, params, before=-np.inf)

    def rough_logsf(self, x: Array, params: Params) -> Array:
        """Return the log of the survival function as it was given, without care for the tails."""
        return self.evaluate(self.log_survival, x, params, before=0.0)

    def time_at(self, cumulative_hazard: Array, params: Params) -> Array:
        values = (params[name] for name in self.bounds)
        guess = self.inverse(cumulative_hazard, *values) if self.inverse else None
        return numerical.time_at(self, cumulative_hazard, params, self.rough_logsf, guess)

    def logsf(self, x: Array, params: Params) -> Array:
        log_sf = self.rough_logsf(x, params)
        # The function may have subtracted from 1. If so, it has lost digits in both tails.
        if (early := log_sf > -numerical.SMALL).any():
            log_sf = np.where(log_sf > 1e-6, np.nan, np.minimum(log_sf, 0))
            log_cdf = numerical.mend_tail(self, x, params, np.log(-np.expm1(log_sf)), early, -1)
            log_sf = np.where(early, np.log1p(-np.exp(log_cdf)), log_sf)
        if (late := log_sf < np.log(numerical.SMALL)).any():
            late &= (log_sf > -38) | (log_sf < -700)  # no subtraction gives what lies between
            log_sf = numerical.mend_tail(self, x, params, log_sf, late, 1)
        return log_sf

    def evaluate(
        self, function: Callable[..., Array], x: Array, params: Params, before: float
    ) -> Array:
        """Call one of the functions. The value is `before` below the support, and -inf above."""
        low, high = self.data_range
        values = [params[parameter.name] for parameter in self.parameters]
        inside = not np.size(x) or (low < np.min(x) and np.max(x) < high)
        first, last = np.nextafter(low + 1e-300, high), np.nextafter(high, low)
        points = x if inside else np.clip(x, first, last)
        found = np.asarray(function(points, *values), dtype=float)
        if found.shape != (shape := np.broadcast(x, *values).shape):
            found = np.broadcast_to(found, shape).copy()
        if inside:
            return found
        at_start = (x == low) & ((before == 0) | np.isnan(found) | np.isinf(x))
        return np.where((x < low) | at_start, before, np.where(x >= high, -np.inf, found))

    def starting_values(self, times: Array, known: Params, variant: int = 0) -> dict[str, Array]:
        start = super().starting_values(times, known, variant)
        if not variant:
            validation.check_at_data(self, times, {**known, **start})
        return start

    def lengthens(self, name: str) -> int:
        return _effects(self, name).lengthens

    def stretches(self, name: str) -> bool:
        return _effects(self, name).stretches

    def has_rate(self, known: Collection[str]) -> bool:
        free = [name for name in self.bounds if name not in known]
        return len(free) == 1 and _effects(self, free[0]).multiplies_hazard


class _Effects(NamedTuple):
    lengthens: int
    stretches: bool
    multiplies_hazard: bool


@lru_cache(maxsize=64)
def _effects(family: Family, name: str) -> _Effects:
    """Find what a parameter does by moving it, since its name says nothing."""
    probes, bounds = validation.probes(family), family.bounds[name]
    steps = np.array([0, 0.4, 0.8])[:, None, None]
    with np.errstate(all="ignore"):
        moved = numerical.from_line(numerical.to_line(probes[name], *bounds) + steps, *bounds)
        times = family.ppf(np.array([1e-4, 0.1, 0.5, 0.9, 0.9999]), {**probes, name: moved})
        log_hazards = np.log(-family.logsf(times[0], {**probes, name: moved}))
        changes = np.diff(log_hazards, axis=0)
        stretch = np.diff(np.log(times), axis=0)

    def is_shift(change: Array) -> bool:
        return bool(np.allclose(change, change[0, :, 2:3], rtol=1e-6, atol=1e-9))

    lengthens = int((changes < 1e-9).all()) - int((changes > -1e-9).all())
    return _Effects(lengthens, is_shift(stretch), is_shift(changes))


def _by_scipy(distribution: Any, method: str, t: Array, *values: Array) -> Array:
    """Return the log density or log survival function, through one of scipy's methods for it."""
    *shapes, scale = values
    if len(shapes) > distribution.numargs:
        t = t - shapes.pop()
    found = getattr(distribution, method)(t / scale, *shapes)
    logs = found if "log" in method else np.log(found)
    return np.asarray(logs - np.log(scale) if "pdf" in method else logs)


class ScipyFamily(CustomFamily):
    """A continuous distribution of scipy's, with its shapes and scale.

    It has a `loc` only if it is `shifted`, or covers the whole line.
    """

    def __init__(self, distribution: Any, bounds: Mapping[str, Any], shifted: bool = False) -> None:
        self.distribution = distribution
        names = distribution.shapes.replace(",", " ").split() if distribution.shapes else []
        ranges = dict.fromkeys(names, POSITIVE)
        for shape in getattr(distribution, "_shape_info", list)():
            if shape.integrality:
                raise DataError(f"scipy's {distribution.name} has a whole number for a parameter.")
            ranges[shape.name] = shape.endpoints
        located = shifted or (distribution.a, distribution.b) == REAL
        ranges |= {"loc": REAL, "scale": POSITIVE} if located else {"scale": POSITIVE}
        functions = (partial(_by_scipy, distribution, method) for method in ("logpdf", "sf"))
        super().__init__(distribution.name, declare(ranges, bounds), REAL, *functions)
        with np.errstate(all="ignore"):
            probes = validation.probes(self)
            ends = np.broadcast_arrays(*distribution.support(**probes))
            supports = {(low, high) for low, high in np.hstack(ends).tolist() if low < high}
            #: Whether the support is the same for all values of the parameters.
            self.is_regular = supports in ({POSITIVE}, {REAL})
            if self.is_regular:
                self.data_range = supports.pop()
                self._go_unchecked(probes)

    def _go_unchecked(self, probes: Params) -> None:
        """Take each private method that broadcasts and agrees: the checks take most of the time."""
        times = np.array([0.2, 0.9, 3.0])
        single = {name: np.asarray(values[0, 0]) for name, values in probes.items()}
        cases = ((times, probes), (times[1, ...], probes), (times, single))

        def values(function: Callable[..., Array]) -> Array:
            found = [self.evaluate(function, t, params, 0.0).ravel() for t, params in cases]
            return np.exp(np.concatenate(found))

        survival = "_logsf" if _has_own(self.distribution, "_logsf") else "_sf"
        logpdf, logsf = (partial(_by_scipy, self.distribution, m) for m in ("_logpdf", survival))
        with suppress(AttributeError, IndexError, TypeError, ValueError):
            if np.allclose(values(logpdf), values(self.log_density)):
                self.log_density = logpdf
            if np.allclose(values(logsf), values(self.log_survival)):
                self.log_survival = logsf

    def check_support(self) -> None:
        """Refuse a distribution whose support moves with its parameters."""
        if not self.is_regular:
            cause = f"The support of scipy's {self.name} is not fixed, unless bounds can fix it."
            raise DataError(Message(f"{cause} {validation.THRESHOLDS}", kind="support"))

    def starting_values(self, times: Array, known: Params, variant: int = 0) -> dict[str, Array]:
        self.check_support()
        return super().starting_values(times, known, variant)

    def ppf(self, p: Array, params: Params) -> Array:
        if self.is_regular and not _has_own(self.distribution, "_ppf"):
            return super().ppf(p, params)
        return np.asarray(self.distribution.ppf(p, **params))

    def isf(self, p: Array, params: Params) -> Array:
        if self.is_regular and not _has_own(self.distribution, "_isf"):
            return super().isf(p, params)
        return np.asarray(self.distribution.isf(p, **params))


def _has_own(distribution: Any, method: str) -> bool:
    """Tell whether a distribution overrides one of scipy's slow or inexact defaults."""
    owner = getattr(type(distribution), method).__qualname__.partition(".")[0]
    return owner not in ("rv_continuous", "rv_generic")
