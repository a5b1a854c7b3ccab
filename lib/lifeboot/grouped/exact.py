"""An exact interval for the scale, by inverting the distribution of a sum of scores.

Each unit earns a whole-number score that rises with the number of inspections it survives. The
total is stochastically ordered by the scale and its distribution is an n-fold convolution, so the
Clopper-Pearson construction applies. The scores depend on the plan alone, never on the counts.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft, special

from lifeboot.arrays import Array, as_floats, row_blocks
from lifeboot.errors import DataError
from lifeboot.families import Family
from lifeboot.grouped.plan import InspectionPlan
from lifeboot.samples import Grouped

#: Beyond these, rounding in the Fourier transform would rival the tail area.
_MOST_UNITS, _SMALLEST_TAIL = 10**7, 1e-8


def scores(plan: InspectionPlan) -> NDArray[np.int64]:
    """Return a whole number for each of the k + 1 groups, rising from 0.

    They are the efficient scores, rounded, at the scale for which half the units outlive the
    test. Any rising scores would be exact; these also make the interval short.
    """
    middle, k = np.array(plan._middle), len(plan.times)
    with np.errstate(all="ignore"):
        gaps = np.abs(np.diff(plan._slopes(middle) / plan._probabilities(middle)))
        gaps = np.where(np.isfinite(gaps), gaps, 0)
        proportions = np.nan_to_num(gaps / gaps.sum())
    # The offset keeps an exact half from rounding one way in hours and the other in days.
    steps = np.maximum(np.floor(max(16, 2 * k) * proportions + 0.501), 1).astype(np.int64)
    return np.concatenate([[0], np.cumsum(steps // np.gcd.reduce(steps))])


def chance_above(
    plan: InspectionPlan, points: NDArray[np.int64], n: int, log_scale: Array, total: Array
) -> Array:
    """Return the probability that the scores of `n` units add up to more than `total`."""
    top = int(points[-1])
    # By Hoeffding's inequality a window this wide about the mean misses at most 1e-15.
    size = fft.next_fast_len(int(top * min(n, 8.5 * np.sqrt(n))) + 2, real=True)
    distinct, place = np.unique(log_scale, return_inverse=True)
    chances = np.empty(len(total))
    for block in row_blocks(len(distinct), size):
        groups = plan._probabilities(distinct[block])
        one_unit = np.zeros((len(groups), size))
        one_unit[:, points] = groups / groups.sum(axis=-1, keepdims=True)
        transform = fft.rfft(one_unit)
        matters = transform.real**2 + transform.imag**2 > 1e-36 ** (1 / n)
        powers = np.zeros_like(transform)
        powers[matters] = transform[matters] ** n
        # The distribution comes back wrapped round a circle, which is cut where the window starts.
        wrapped = np.cumsum(fft.irfft(powers, size), axis=-1)
        start = np.clip(n * (groups @ points) - size // 2, 0, max(n * top + 1 - size, 0))
        asked = (place >= block.start) & (place < block.stop)
        row = place[asked] - block.start
        before = start[row].astype(np.int64) - 1
        upto = np.clip(total[asked].astype(np.int64), before, before + size)
        laps = upto // size - before // size
        chances[asked] = 1 - (laps + wrapped[row, upto % size] - wrapped[row, before % size])
    return chances


def _limits(plan: InspectionPlan, counts: NDArray[np.int64], tail: float) -> Array:
    """Return the limits, as two rows, for samples that all have the same number of units."""
    n, points = int(counts[0].sum()), scores(plan)
    totals, place = np.unique(counts @ points, return_inverse=True)

    def solve(above: Array, chance: float) -> Array:
        def excess(log_scale: Array, total: Array) -> Array:
            area = chance_above(plan, points, n, log_scale, total)
            return special.ndtri(np.clip(area, 1e-15, 1 - 1e-15)) - special.ndtri(chance)

        return plan._solve(excess, above)

    # Under the shortest lifetimes that the counts allow, a total this large has chance `tail`.
    ends = [solve(totals - 1.0, tail), solve(totals + 0.0, 1 - tail)]
    return np.sort(ends, axis=0)[:, place]


def exact_scale_limits(
    family: str | Family,
    times: ArrayLike,
    counts: ArrayLike,
    known: Mapping[str, ArrayLike],
    tail: float,
) -> tuple[Array, Array]:
    """Return limits for the scale, each wrong with probability at most `tail`.

    This is what ``lifeboot.fit(...).interval("scale", "exact")`` calls for grouped data. It also
    answers where there is no estimate to fit, such as a test with no failure.

    Parameters
    ----------
    family : str
        A family in which the scale moves survival the same way at all the `times`.
    times, counts : array_like
        As for `lifeboot.Grouped`.
    known : mapping
        Every parameter but the scale: one value, or one for each row of `counts`.
    tail : float
        The error rate allowed to each limit.

    Returns
    -------
    low, high : numpy.ndarray
        One entry for each sample. A limit is 0 or infinite where the counts set none.

    Examples
    --------
    No failure in 20 units by 100 hours bounds an exponential mean from below:

    >>> from lifeboot.grouped import exact_scale_limits
    >>> low, high = exact_scale_limits("exponential", [100], [0, 20], {"loc": 0}, tail=0.05)
    >>> round(float(low), 1), float(high)
    (667.6, inf)
    """
    data = Grouped(times, counts)
    if not _SMALLEST_TAIL <= tail <= 0.5:
        raise DataError(f"The exact interval needs a tail area from 1e-08 to 0.5, not {tail:g}.")
    if data.n > _MOST_UNITS:
        raise DataError(
            f"The exact interval takes at most {_MOST_UNITS:,} units, not {data.n:,}. "
            "With so many, the likelihood interval is as good."
        )
    rows = np.atleast_2d(data.counts)
    values = [as_floats(value, name) for name, value in known.items()]
    if any(value.size != 1 and value.shape != (len(rows),) for value in values):
        raise DataError("A known parameter must be one number, or one for each sample.")
    cases = np.column_stack(np.broadcast_arrays(rows.sum(axis=-1), *map(np.ravel, values)))
    limits = np.full((2, len(rows)), np.nan)
    for case in np.unique(cases[cases[:, 0] > 0], axis=0):
        plan = InspectionPlan(data.times, family, **dict(zip(known, case[1:], strict=True)))
        members = (cases == case).all(axis=-1)
        limits[:, members] = _limits(plan, rows[members], tail)
    return limits[0].reshape(data.counts.shape[:-1]), limits[1].reshape(data.counts.shape[:-1])
