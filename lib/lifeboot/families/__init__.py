"""Families of lifetime distributions, and their lookup by name."""

from functools import cache
from importlib import import_module

from numpy.typing import ArrayLike

from lifeboot.errors import DataError, unknown_name
from lifeboot.families.base import Family
from lifeboot.families.frozen import Distribution

__all__ = ["Distribution", "Family", "distribution", "family_names", "get_family"]


@cache
def _registry() -> dict[str, Family]:
    found = {}
    for module in ("burr_x", "catalogue"):
        try:
            families = import_module(f"lifeboot.families.{module}").FAMILIES
        except ModuleNotFoundError:
            continue
        found.update({family.name: family for family in families})
    return found


def family_names() -> list[str]:
    """Return the names that `distribution` and `fit` accept."""
    return sorted(_registry())


def get_family(family: str | Family) -> Family:
    """Return the family of that name; a `Family` is returned as it is."""
    if isinstance(family, Family):
        return family
    if not isinstance(family, str) or family not in _registry():
        raise unknown_name("family", family, family_names())
    return _registry()[family]


def distribution(family: str | Family, **params: ArrayLike) -> Distribution:
    """Return the member of `family` with the given parameters.

    Parameters
    ----------
    family : str
        One of `family_names`.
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
    law = get_family(family)
    given = law.check_values(params)
    values: dict[str, ArrayLike] = {}
    for parameter in law.parameters:
        value = given.get(parameter.name, parameter.default)
        if value is None:
            raise DataError(f"The {law.title} distribution needs a value for {parameter.name}.")
        values[parameter.name] = value
    return Distribution(law, values)
