"""Thompson's exact test and its power, for exponential up times and repair times.

The estimated odds of being up, over the true odds, has the F distribution on 2 n_up and 2 n_down
degrees of freedom.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import fdtr, fdtri, logit

from lifeboot.arrays import (
    Array,
    Value,
    as_floats,
    check_count,
    check_probability,
    describe_first,
    unwrap,
)
from lifeboot.errors import DataError, unknown_name

Alternative: TypeAlias = Literal["less", "greater"]


@dataclass(frozen=True, eq=False)
class AvailabilityTest:
    """The outcome of Thompson's test.

    Attributes
    ----------
    statistic : float or numpy.ndarray
        The odds of being up under the null hypothesis, over the estimated odds.
    df : tuple of int
        The degrees of freedom of its F distribution: twice the repairs, twice the failures.
    pvalue : float or numpy.ndarray
        The probability of a statistic as far towards the alternative.
    """

    statistic: Value
    df: tuple[int, int]
    pvalue: Value


def thompson_test(
    estimate: Array, n_up: int, n_down: int, null: float, alternative: Alternative
) -> AvailabilityTest:
    """Test that the availability is `null`, from the `estimate` of its log odds."""
    ratio = np.exp(logit(check_probability(null, "null")) - estimate)
    if _is_less(alternative):
        pvalue = fdtr(2 * n_up, 2 * n_down, 1 / ratio)
    else:
        pvalue = fdtr(2 * n_down, 2 * n_up, ratio)
    return AvailabilityTest(unwrap(ratio), (2 * n_down, 2 * n_up), unwrap(pvalue))


def thompson_power(
    actual: ArrayLike,
    *,
    null: float,
    n_up: int,
    n_down: int,
    alpha: float = 0.05,
    alternative: Alternative = "less",
) -> Value:
    """Return the probability that Thompson's test rejects, for exponential times.

    Parameters
    ----------
    actual : float or array_like
        The true availability.
    null : float
        The availability under the null hypothesis.
    n_up, n_down : int
        The numbers of up times and of repair times.
    alpha : float
        The size of the test.
    alternative : {"less", "greater"}
        The side of `null` on which the test looks for the availability.

    Examples
    --------
    >>> from lifeboot.repairable import thompson_power
    >>> round(thompson_power(0.98, null=0.99, n_up=20, n_down=20), 2)
    0.71
    """
    truth = as_floats(actual, "actual")
    outside = ~((truth > 0) & (truth < 1))
    if outside.any():
        raise DataError(
            f"actual must lie strictly between 0 and 1, not {describe_first(truth, outside)}."
        )
    shortfall = logit(check_probability(null, "null")) - logit(truth)
    df = 2 * check_count(n_up, "n_up"), 2 * check_count(n_down, "n_down")
    if not _is_less(alternative):
        df, shortfall = (df[1], df[0]), -shortfall
    return unwrap(fdtr(*df, fdtri(*df, check_probability(alpha, "alpha")) * np.exp(shortfall)))


def _is_less(alternative: Alternative) -> bool:
    if alternative not in get_args(Alternative):
        raise unknown_name("alternative", alternative, get_args(Alternative))
    return alternative == "less"
