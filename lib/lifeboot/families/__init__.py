"""Families of lifetime distributions: their lookup by name, and the making of new ones."""

import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import Array
from lifeboot.errors import DataError, unknown_name
from lifeboot.families import catalogue, validation
from lifeboot.families.base import Family
from lifeboot.families.custom import POSITIVE, CustomFamily, ScipyFamily, declare
from lifeboot.families.frozen import Distribution

__all__ = [
    "Distribution",
    "Family",
    "as_distribution",
    "distribution",
    "family",
    "family_names",
    "get_family",
]

#: A name, a `Family`, or a continuous distribution of scipy's, which has no type to name.
FamilyLike: TypeAlias = str | Family | Any

_FAMILIES = {each.name: each for each in (*catalogue.FAMILIES, *catalogue.OTHERS)}
#: For names in common use, where the nearest spelling would be another distribution.
_ADVICE = {
    **dict.fromkeys(("norm", "gaussian"), "Use 'normal'."),
    **dict.fromkeys(("gumbel_l", "gumbel_r"), "Use 'sev' for minima, or 'lev' for maxima."),
    **dict.fromkeys(("invweibull", "inverse_weibull"), "Use 'frechet'."),
    "fisk": "Use 'loglogistic'.",
    **dict.fromkeys(("invgauss", "wald"), "Use 'inverse_gaussian'."),
    **dict.fromkeys(("burr", "burr12"), "Burr's types are 'burr_x' and 'burr_xii'."),
}


def family_names() -> list[str]:
    """Return the names that `distribution` and `fit` accept."""
    return sorted(_FAMILIES)


def get_family(family: FamilyLike) -> Family:
    """Return the `Family` for a name or a scipy distribution; a `Family` is returned as it is."""
    if isinstance(family, Family):
        return family
    if isinstance(family, str):
        name = family.lower().replace("é", "e")
        if name not in _FAMILIES:
            raise unknown_name("family", family, family_names(), _ADVICE.get(name))
        return _FAMILIES[name]
    return _from_scipy(family, {})


def _is_scipy(thing: object) -> bool:
    stats = sys.modules.get("scipy.stats")  # slow to import, and not needed until a user has
    return stats is not None and isinstance(thing, stats.rv_continuous)


def _from_scipy(source: Any, bounds: Mapping[str, Any]) -> Family:
    if isinstance(source, Distribution) or _is_scipy(getattr(source, "dist", None)):
        raise DataError("family has its parameters filled in. Pass the family itself, uncalled.")
    if not _is_scipy(source):
        raise DataError(
            "family must be a name, such as 'weibull', a continuous distribution of scipy's, such "
            f"as scipy.stats.invweibull, or made by lifeboot.family; not a {type(source).__name__}."
        )
    made = ScipyFamily(source, bounds)
    made.check_support()
    return made


def family(
    name: FamilyLike,
    *,
    survival: str | None = None,
    cdf: str | None = None,
    logpdf: Callable[..., Array] | None = None,
    logsf: Callable[..., Array] | None = None,
    parameters: Sequence[str] | None = None,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    support: tuple[float | None, float | None] = POSITIVE,
) -> Family:
    """Make a family, which goes wherever a family's name does.

    Parameters
    ----------
    name : str or scipy.stats.rv_continuous
        What to call the family; or a distribution of scipy's, which needs nothing more.
    survival, cdf : str, optional
        A formula for one of them, in the time ``t`` and the parameters. It is never run as code.
    logpdf, logsf : callable, optional
        In place of a formula, two functions of ``(t, *parameters)`` that broadcast NumPy arrays.
    parameters : sequence of str, optional
        Their names. A formula's are by default all its symbols but ``t``, ``e`` and ``pi``.
    bounds : dict, optional
        The open range ``(low, high)`` of each parameter that is not simply positive. None is
        no bound.
    support : (float, float), default (0, inf)
        The range of the lifetimes, which must not depend on the parameters.

    Returns
    -------
    Family

    Raises
    ------
    DataError
        If at some trial values of the parameters it is not a distribution.

    Examples
    --------
    >>> import lifeboot as lb
    >>> lindley = lb.family("Lindley", survival="(1 + a + a*t) / (1 + a) * exp(-a*t)")
    >>> round(lb.distribution(lindley, a=1).mean(), 6)
    1.5
    """
    ways = [survival is not None, cdf is not None, logpdf is not None or logsf is not None]
    if not isinstance(bounds := bounds or {}, Mapping):
        raise DataError(f"bounds must be a dict, such as {{'p': (0, 1)}}, not {bounds!r}.")
    if not any(ways) and parameters is None and support is POSITIVE:
        if not isinstance(name, str | Family):
            return _from_scipy(name, bounds)
        if not bounds:
            return get_family(name)
    if sum(ways) != 1 or not isinstance(name, str):
        raise DataError("Give a name, and one of these: survival, cdf, or both logpdf and logsf.")
    names = parameters.replace(",", " ").split() if isinstance(parameters, str) else parameters
    if names is not None and len(set(names)) < len(names):
        raise DataError(f"The parameters must have distinct names, not {list(names)}.")
    ends = validation.as_range(support, "The support")
    with np.errstate(all="ignore"):
        if (text := cdf if survival is None else survival) is not None:
            from lifeboot.families.formula import from_formula  # SymPy is slow to import

            made: CustomFamily = from_formula(name, text, survival is None, names, bounds, ends)
        elif callable(logpdf) and callable(logsf) and names:
            declared = declare(dict.fromkeys(names, POSITIVE), bounds)
            made = CustomFamily(name, declared, ends, logpdf, logsf)
        else:
            raise DataError("Give both functions, logpdf and logsf, and their parameters' names.")
        validation.check_distribution(made)
    return made


def as_distribution(given: Any) -> Distribution:
    """Return the `Distribution` for a frozen one of scipy's; our own is returned as it is."""
    if isinstance(given, Distribution):
        return given
    source: Any = getattr(given, "dist", None)
    if not _is_scipy(source):
        raise DataError(
            "Give a distribution with its parameters, such as lifeboot.distribution('weibull', "
            f"shape=2) or scipy.stats.invweibull(2), not a {type(given).__name__}."
        )
    names = [*(source.shapes or "").replace(",", " ").split(), "loc", "scale"]
    values = {"loc": 0.0, "scale": 1.0, **dict(zip(names, given.args, strict=False)), **given.kwds}
    if np.isnan(given.support()).any():
        raise DataError(f"These parameters are out of range for scipy's {source.name}: {values}.")
    made = ScipyFamily(source, {}, shifted=bool(np.any(values["loc"])))
    return Distribution(made, {name: values[name] for name in made.bounds})


def distribution(family: FamilyLike, **params: ArrayLike) -> Distribution:
    """Return the member of `family` with the given parameters.

    Parameters
    ----------
    family : str, Family or scipy.stats.rv_continuous
        One of `family_names`, or any other family.
    **params : float or array_like
        Parameter values, with the meaning that they have in `scipy.stats`. Left out, `loc` is 0
        and `scale` is 1.

    Returns
    -------
    Distribution

    Examples
    --------
    >>> import lifeboot as lb
    >>> round(lb.distribution("burr_xii", c=2, k=3).sf(1.0), 3)
    0.125
    """
    chosen = get_family(family)
    given = chosen.check_values(params)
    values: dict[str, ArrayLike] = {}
    for parameter in chosen.parameters:
        value = given.get(parameter.name, parameter.default)
        if value is None:
            raise DataError(f"The {chosen.title} distribution needs a value for {parameter.name}.")
        values[parameter.name] = value
    return Distribution(chosen, values)
