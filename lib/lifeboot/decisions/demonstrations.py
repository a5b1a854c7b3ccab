"""`demonstration`: a test that shows, if it is passed, that a requirement is met."""

from bisect import bisect_left
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from lifeboot.arrays import (
    Array,
    Value,
    as_floats,
    check_count,
    check_positive,
    check_probability,
    unwrap,
)
from lifeboot.errors import DataError, Message, Remedy
from lifeboot.families import Distribution, Family, distribution, get_family

_MOST_UNITS = 10**12


def demonstration(
    *,
    reliability: float | None = None,
    at: float | None = None,
    mtbf: float | None = None,
    shape: float | None = None,
    level: float = 0.9,
    failures: int | None = None,
    units: int | None = None,
    duration: float | None = None,
    family: str | Family = "weibull",
) -> "Demonstration":
    """Plan a demonstration test: find its units, duration or allowed failures from the others.

    Parameters
    ----------
    reliability, at : float
        The requirement: this proportion of units must survive to this age.
    mtbf : float, optional
        Another requirement: the mean time between failures. The hazard is then taken as constant,
        and a unit that fails is replaced at once.
    shape : float, optional
        The assumed shape. It is needed unless the test lasts as long as `at`.
    level : float
        The confidence level: a product that just misses the requirement fails this often.
    failures : int, optional
        The most failures with which the test is passed. Left out, it is the most that `units` and
        `duration` allow if both are given, and otherwise 0.
    units, duration : optional
        The units tested, and for how long. With neither, the duration is `at`.
    family : str or Family
        Any family that has a ``scale``, and at most one shape.

    Returns
    -------
    Demonstration

    Examples
    --------
    >>> import lifeboot as lb
    >>> lb.demonstration(reliability=0.9, at=5000).units
    22
    >>> round(lb.demonstration(reliability=0.9, at=5000, shape=2, units=10).duration)
    7392
    """
    level = check_probability(level, "level")
    if mtbf is not None:
        if (reliability, at, shape, family) != (None, None, None, "weibull"):
            raise DataError(
                "An MTBF assumes a constant hazard: give no reliability, age, shape or family."
            )
        reliability, at, shape = float(np.exp(-1)), check_positive(mtbf, "The MTBF"), 1.0
    elif reliability is None or at is None:
        remedies = Remedy({"reliability": ..., "at": ...}), Remedy({"mtbf": ...})
        raise DataError(Message("What must the test show?", *remedies))
    reliability = check_probability(reliability, "reliability")
    at, family = check_positive(at, "at, the age of the requirement,"), get_family(family)
    tested = 1 if units is None else check_count(units, "units")
    length = at if duration is None else check_positive(duration, "duration")
    allowed = check_count(0 if failures is None else failures, "failures", 0)
    replaced = mtbf is not None
    draft = Demonstration(reliability, at, shape, level, tested, length, allowed, replaced, family)
    if units is None:
        return replace(draft, units=_least_units(draft))
    if not replaced and allowed >= units:
        raise DataError(
            f"A test of {units:,} units that allows {allowed:,} failures shows nothing."
        )
    if duration is None:
        return replace(draft, duration=_least_duration(draft))
    if not _shows(draft):
        raise DataError(
            f"This plan cannot be met: passing it would give only {draft.confidence:.1%} "
            f"confidence. At this duration it needs {_least_units(draft):,} units."
        )
    if failures is not None:
        return draft
    too_many = bisect_left(range(_MOST_UNITS), True, key=lambda c: not _shows(draft, failures=c))
    return replace(draft, failures=too_many - 1)


@dataclass(frozen=True)
class Demonstration:
    """A plan from `demonstration`: test `units` for `duration`, and allow `failures`.

    Attributes
    ----------
    reliability, at, shape, level : float
        The requirement and the assumptions. For an MTBF, `at` is that, and `reliability` is 1/e.
    units, duration, failures
        The test.
    replaced : bool
        Whether a unit that fails is replaced, as in a test of an MTBF.
    """

    reliability: float
    at: float
    shape: float | None
    level: float
    units: int
    duration: float
    failures: int
    replaced: bool
    family: Family = field(repr=False)

    @property
    def confidence(self) -> float:
        """The level attained, which exceeds `level` because units and failures are whole."""
        return 1 - float(self.pass_probability())

    def pass_probability(
        self,
        reliability: ArrayLike | None = None,
        *,
        shape: ArrayLike | None = None,
        mtbf: ArrayLike | None = None,
    ) -> Value:
        """Return the probability that a product passes. Arrays broadcast.

        Parameters
        ----------
        reliability, mtbf : array_like, optional
            The product's true reliability at the age `at`; or, in a test of an MTBF, its true MTBF.
            By default, just that of the requirement: the result is then the consumer's risk.
        shape : array_like, optional
            Its true shape. By default, the one assumed.
        """
        if self.replaced:
            if reliability is not None or shape is not None:
                raise DataError(Message("This is a test of an MTBF.", Remedy({"mtbf": ...})))
            mean = _within(self.at if mtbf is None else mtbf, "mtbf", np.inf)
            return unwrap(special.pdtr(self.failures, self.units * self.duration / mean))
        if mtbf is not None:
            raise DataError(Message("This is no test of an MTBF.", Remedy({"reliability": ...})))
        true = _within(self.reliability if reliability is None else reliability, "reliability", 1)
        shape = self.shape if shape is None else shape
        if shape is None and self.duration == self.at:
            chance: Value = 1 - true
        else:
            chance = with_reliability(self.family, shape, true, self.at).cdf(self.duration)
        if self.failures >= self.units:
            return unwrap(np.ones_like(chance))
        return unwrap(special.betaincc(self.failures + 1, self.units - self.failures, chance))


def _shows(plan: Demonstration, **changes: Any) -> bool:
    return replace(plan, **changes).confidence >= plan.level - 1e-9


def _least_units(plan: Demonstration) -> int:
    least = 1 + bisect_left(range(1, _MOST_UNITS), True, key=lambda n: _shows(plan, units=n))
    if least == _MOST_UNITS:
        raise DataError(
            f"No number of units can show this in a test as short as {plan.duration:g}."
        )
    return least


def _least_duration(plan: Demonstration) -> float:
    too_many, survivors = plan.failures + 1, plan.units - plan.failures
    if plan.replaced:
        duration = plan.at * special.gammaincinv(too_many, plan.level) / plan.units
    else:
        borderline = with_reliability(plan.family, plan.shape, plan.reliability, plan.at)
        duration = borderline.ppf(special.betaincinv(too_many, survivors, plan.level))
    return check_positive(float(duration), "The duration that this plan needs")


def _within(values: ArrayLike, name: str, highest: float) -> Array:
    array = as_floats(values, name)
    if not np.all((array > 0) & (array < highest)):
        raise DataError(f"The true {name} must lie strictly between 0 and {highest:g}.")
    return array


def with_reliability(family: Family, shape: Any, reliability: Value, at: float) -> Distribution:
    """Return the member of a family that has this shape, and this reliability at an age."""
    names = [parameter.name for parameter in family.parameters]
    shapes = [name for name in names if name not in ("loc", "scale")]
    scaled = (
        family.parameter("loc").edge
        if "loc" in names
        else "scale" in names and family.stretches("scale")
    )
    if not scaled or len(shapes) > 1:
        raise DataError(
            "A plan needs a family of positive lives with a parameter called scale, and "
            f"at most one shape. The {family.title} family has {', '.join(names)}."
        )
    if shapes and shape is None:
        cause = "This plan rests on an assumed shape."
        raise DataError(Message(cause, Remedy({"shape": ...})))
    if shape is not None and not shapes:
        raise DataError(f"The {family.title} family has no shape.")
    given = dict.fromkeys(shapes, shape)
    unit_life = distribution(family, **given, scale=1.0).isf(reliability)
    if not np.all((unit_life > 1e-200) & (unit_life < 1e200)):
        raise DataError("This shape is too extreme to plan with.")
    return distribution(family, **given, scale=at / unit_life)
