"""Families of lifetime distributions, and their lookup by name."""

from numpy.typing import ArrayLike

from lifeboot.errors import DataError, unknown_name
from lifeboot.families import burr_x, catalogue
from lifeboot.families.base import Family
from lifeboot.families.frozen import Distribution

__all__ = ["Distribution", "Family", "distribution", "family_names", "get_family"]

_FAMILIES: dict[str, Family] = {
    family.name: family for family in (*burr_x.FAMILIES, *catalogue.FAMILIES)
}


def family_names() -> list[str]:
    """Return the names that `distribution` and `fit` accept."""
    return sorted(_FAMILIES)


def get_family(family: str | Family) -> Family:
    """Return the family of that name; a `Family` is returned as it is."""
    if isinstance(family, Family):
        return family
    if not isinstance(family, str) or family not in _FAMILIES:
        raise unknown_name("family", family, family_names())
    return _FAMILIES[family]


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
