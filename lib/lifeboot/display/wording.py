"""Numbers and lists as the book writes them in a sentence."""

import math
import numbers
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.interval import Interval


def number(value: float, digits: int = 3) -> str:
    """Write a number to so many significant digits, or a count in full.

    Examples
    --------
    >>> [number(value) for value in (0.95, 72.24, 28703.3, 999.7, 1234, 2.5e-7, float("inf"))]
    ['0.950', '72.2', '28,700', '1,000', '1,234', '2.50e-07', '∞']
    """
    if isinstance(value, numbers.Integral):
        return f"{value:,}"
    value = float(value)
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "∞" if value > 0 else "−∞"
    rounded = float(f"{value:.{digits}g}")
    if 10 ** (digits - 1) <= abs(rounded) < 1e9:
        return f"{rounded:,.0f}"
    return f"{rounded:#,.{digits}g}".replace(".e", "e") if value else "0"


def label_of(value: object, digits: int = 6) -> str:
    """Write a setting's value for a tick, a title or a control, without trailing zeros.

    Examples
    --------
    >>> [label_of(value) for value in (0.1 + 0.2, 2500.0, 30, True, float("inf"), "Weibull")]
    ['0.3', '2,500', '30', 'yes', '∞', 'Weibull']
    """
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{float(f'{value:.{digits}g}'):,.15g}".replace("inf", "∞")
    return str(value)


def percent(share: float, decimals: int | None = None) -> str:
    """Write a proportion as a percentage: by default to one decimal, or none if it is whole.

    One strictly between 0 and 1 is never written as 0% or 100%.

    Examples
    --------
    >>> [percent(0.95), percent(0.9312), percent(0.9312, 0), percent(0.9999), percent(0.0002)]
    ['95%', '93.1%', '93%', '99.99%', '0.02%']
    """
    if not math.isfinite(share):
        return number(share)
    value = 100 * float(share)
    if decimals is None:
        decimals = 0 if math.isclose(value, round(value)) else 1
    while 0 < share < 1 and round(value, decimals) in (0, 100) and decimals < 6:
        decimals += 1
    return f"{value:z,.{decimals}f}%"


def span(values: Interval | ArrayLike, digits: int = 3) -> str:
    """Write "low to high" for an interval, or for the least and greatest of some numbers.

    Digits are added, if need be, to tell an interval's limits apart.

    Examples
    --------
    >>> span([0.951, 0.9, 0.93]), span([2.0, 2.0])
    ('0.900 to 0.951', '2.00')
    """
    if isinstance(values, Interval):
        low, high = float(values.low), float(values.high)
        while low < high and number(low, digits) == number(high, digits) and digits < 12:
            digits += 1
    else:
        low, high = np.min(np.asarray(values)), np.max(np.asarray(values))
    return " to ".join(dict.fromkeys([number(low, digits), number(high, digits)]))


def listing(items: Iterable[object], last: str = "and") -> str:
    """Write items as a sentence lists them; "none" if there are none.

    Examples
    --------
    >>> listing([10, 20, 50])
    '10, 20 and 50'
    """
    *others, final = [f"{i:g}" if isinstance(i, float) else str(i) for i in items] or ["none"]
    return f"{', '.join(others)} {last} {final}" if others else final
