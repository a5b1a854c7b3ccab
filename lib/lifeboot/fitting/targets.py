"""What an interval is for. A target owns its value, its range and its working scale."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from lifeboot.arrays import Array, check_probability
from lifeboot.errors import DataError, unknown_name
from lifeboot.families import Distribution, base
from lifeboot.families.base import Family, Parameter, Params
from lifeboot.families.numerical import from_line, to_line
from lifeboot.fitting.likelihood import Maximum
from lifeboot.fitting.likelihood.loglik import scale_of, slope_parameters

Bounds = tuple[float, float]
PROBABILITY, POSITIVE, REAL = (0.0, 1.0), (0.0, np.inf), (-np.inf, np.inf)
DERIVED = ("mean", "quantile", "reliability", "hazard", "residual_life")

_ADVICE = {
    "median": "Ask for 'quantile' with at=0.5.",
    "b10": "Ask for 'quantile' with at=0.1.",
    "survival": "Ask for 'reliability'.",
    "mttf": "Ask for 'mean'.",
    "mtbf": "Ask for 'mean'.",
}


@dataclass(frozen=True)
class Target:
    """A function of the parameters, with a working scale that maps its range on to the line.

    Its `kind` is "parameter", "coefficient", "function" or one of `DERIVED`. It may be asked for
    `at` a proportion or an age, and `given` survival to an age.
    """

    family: Family
    kind: str
    name: str
    bounds: Bounds
    at: float | None = None
    given: float | None = None
    #: For a regression's coefficient, the weights of the log of the scale and of each slope.
    contrast: tuple[float, ...] = ()

    @classmethod
    def of_parameter(cls, family: Family, parameter: Parameter) -> "Target":
        """Return a parameter as a target."""
        return cls(family, "parameter", parameter.name, parameter.bounds)

    @property
    def parameter(self) -> Parameter | None:
        """The parameter that it is, if it is one."""
        return self.family.parameter(self.name) if self.kind == "parameter" else None

    @property
    def key(self) -> base.Target | None:
        """What a family calls it, if it is one of those for which there are pivots."""
        usual = self.kind in ("parameter", "mean", "quantile", "reliability") and self.given is None
        return base.Target(self.name, self.at) if usual else None

    def value(self, params: Params) -> Array:
        """Return its value at the given parameters."""
        family, own, at = self.family, self._own(params), np.asarray(self.at)
        match self.kind:
            case "coefficient":
                slopes = (params[slope.name] for slope in slope_parameters(len(self.contrast) - 1))
                terms = zip(self.contrast, (np.log(own[scale_of(family)]), *slopes), strict=True)
                return np.asarray(sum(weight * values for weight, values in terms if weight))
            case "mean":
                return family.mean(own)
            case "quantile" if self.given is None:
                return family.ppf(at, own)
            case "quantile":
                return family.isf((1 - at) * np.exp(family.logsf(np.asarray(self.given), own)), own)
            case "reliability":
                return self.from_working(self.working(params))
            case "hazard":
                return family.hazard(at, own)
            case "residual_life":
                return family.residual_life(at, own)
        return params[self.name]

    def working(self, params: Params) -> Array:
        """Return its value on the working scale."""
        if self.kind != "reliability":
            return self.to_working(self.value(params))
        # From the cumulative hazard, which keeps its digits where the reliability rounds to 1.
        logsf, own = self.family.logsf, self._own(params)
        before = 0.0 if self.given is None else logsf(np.asarray(self.given), own)
        return np.asarray(-np.log(before - logsf(np.asarray(self.at), own) + 0.0))

    def to_working(self, values: Array) -> Array:
        """Put values on the working scale: -log(-log) of a probability, or log of a positive."""
        if self.bounds == PROBABILITY:
            return -np.log(-np.log(values) + 0.0)
        return to_line(values, *self.bounds)

    def from_working(self, values: Array) -> Array:
        """Invert `to_working`."""
        if self.bounds == PROBABILITY:
            return np.exp(-np.exp(-values))
        return from_line(values, *self.bounds)

    def range_over(self, params: Params, parameter: Parameter, ends: Array) -> Array:
        """Return its least and greatest values, as one parameter runs between two rows of ends."""
        if self.parameter:
            return ends
        values = self.value({**params, parameter.name: ends})
        monotone = self.key is not None and self.family.lengthens(parameter.name)
        if np.isnan(values).any() or not monotone:
            reach = np.log(1e100) if np.isfinite(parameter.bounds).any() else 1e100
            first, last = to_line(ends, *parameter.bounds).clip(-reach, reach)
            path = np.linspace(first, last, 101)
            between = self.value({**params, parameter.name: from_line(path, *parameter.bounds)})
            values = np.concatenate([values, between])
        limits = np.array([np.fmin.reduce(values), np.fmax.reduce(values)])
        return np.where(np.isnan(ends).any(axis=0), np.nan, limits)

    def _own(self, params: Params) -> Params:
        """Return the family's parameters, without any slopes."""
        return {parameter.name: params[parameter.name] for parameter in self.family.parameters}


@dataclass(frozen=True)
class Functional(Target):
    """A user's function of the distribution, which need not take arrays of parameters."""

    _: KW_ONLY
    function: Callable[[Distribution], Any]
    takes_arrays: bool = False

    @classmethod
    def of(cls, maximum: Maximum, function: Callable[..., Any]) -> "Functional":
        """Try a function on parameters at the estimates, and far around them.

        Its range is taken to be the narrowest of (0, 1), (0, inf) and the whole line that holds
        its values there.
        """
        family, plausible = maximum.family, _around(maximum)
        name = getattr(function, "__name__", "<lambda>").replace("<lambda>", "function")
        trial = cls(family, "function", name, REAL, function=function)
        estimates = {key: value.flat[0] for key, value in trial._own(plausible).items()}
        try:
            first = function(Distribution(family, estimates))
        except Exception as error:
            raise DataError(f"The {name} fails on the fitted distribution: {error!r}.") from error
        if np.ndim(first) or np.asarray(first).dtype.kind not in "fiu" or np.isnan(first):
            raise DataError(f"The {name} must return one number, but for the fit gives {first!r}.")
        few = {key: np.resize(value, (3, 7)) for key, value in plausible.items()}
        if np.allclose(trial._call(trial._own(few)), trial.value(few), atol=0, equal_nan=True):
            trial = replace(trial, takes_arrays=True)
        values = trial.value(plausible)
        low, high = np.nanmin(values), np.nanmax(values)
        if np.isclose(low, high, rtol=1e-13, atol=0):
            raise DataError(f"The {name} does not change with the parameters: it is {low:g}.")
        bounds = REAL if low < 0 or first == 0 else POSITIVE if high > 1 else PROBABILITY
        return replace(trial, bounds=bounds)

    def value(self, params: Params) -> Array:  # noqa: D102
        own = self._own(params)
        arrays = np.broadcast_arrays(*own.values())
        if self.takes_arrays:
            values = self._call(dict(zip(own, arrays, strict=True)))
            if not np.isnan(values).all():
                return values
        points = zip(*(array.flat for array in arrays), strict=True)
        each = [self._call(dict(zip(own, point, strict=True))) for point in points]
        return np.reshape(each, arrays[0].shape)

    def _call(self, params: Params) -> Array:
        """Return the function's values: NaN where it fails, as it may far from the estimates."""
        shape = np.shape(next(iter(params.values())))
        try:
            values = np.asarray(self.function(Distribution(self.family, params)), dtype=float)
        except (ArithmeticError, LookupError, TypeError, ValueError):
            return np.full(shape, np.nan)
        return values if values.shape == shape else np.full(shape, np.nan)


def _around(maximum: Maximum) -> Params:
    """Return parameters at the estimates, and then at up to six standard errors from them."""
    if not len(maximum):
        raise DataError("A function of the distribution needs an estimate, and there is none.")
    space = maximum.take(slice(50)).binned.parametrisation
    curvature, axes = np.linalg.eigh(np.nan_to_num(-space(space.centre)[2]))
    normal = np.random.default_rng(0).standard_normal((60, 1, space.centre.shape[1]))
    steps = np.linspace(0, 6, 60)[:, None, None] * normal / np.sqrt(np.abs(curvature) + 0.1)
    return space.params(space.centre + np.vecdot(axes, steps[:, :, None]))


def named_target(
    family: Family, known: Params, name: str, at: float | None, given: float | None = None
) -> Target:
    """Check a request for a target by name, and return the target."""
    names = list(family.bounds)
    if name not in (*names, *DERIVED):
        advice = _ADVICE.get(str(name).lower())
        raise unknown_name(f"{family.title} quantity", name, (*names, *DERIVED), advice)
    if given is not None:
        if name not in ("quantile", "reliability"):
            raise DataError(f"'given' goes with 'quantile' or 'reliability', not with {name!r}.")
        given = _age(given, "A condition needs a finite age: given")
        given = given if given > family.data_range[0] else None
    floors = [known[p.name] for p in family.parameters if p.edge == "lower" and p.name in known]
    positive = any(np.all(np.asarray(floor) >= 0) for floor in (family.data_range[0], *floors))
    bounds = POSITIVE if positive else REAL
    if name in (*names, "mean"):
        if at is not None:
            raise DataError(f"'at' goes with {', '.join(map(repr, DERIVED[1:]))}, not {name!r}.")
        if name in names:
            return Target.of_parameter(family, family.parameter(name))
    elif name == "quantile":
        at = check_probability(at, "at, the proportion failed by the quantile (0.1 for B10),")
    else:
        at, (low, high) = _age(at, f"The {name} needs a finite time: at"), family.data_range
        bounds = PROBABILITY if name == "reliability" else POSITIVE
        if given is not None and at <= given:
            raise DataError(
                f"at={at:g} must be later than given={given:g}. Both are ages: for {at:g} more, "
                f"ask for at={given + at:g}."
            )
        if name != "reliability" and (not low <= at < high or (name == "hazard" and at == low)):
            raise DataError(f"The {name} needs an age between {low:g} and {high:g}, not {at:g}.")
    return Target(family, name, name, bounds, at, given)


def _age(value: object, need: str) -> float:
    if not isinstance(value, Real) or not np.isfinite(float(value)):
        raise DataError(f"{need}=..., not {value!r}.")
    return float(value)
