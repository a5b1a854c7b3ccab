"""The tail errors of each method, on samples simulated to be like the one that was fitted."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from lifeboot.arrays import Array, check_count, row_blocks
from lifeboot.errors import DataError
from lifeboot.fitting.intervals.choose import BOOTSTRAP_ROOT, Request
from lifeboot.fitting.intervals.region import Region
from lifeboot.fitting.likelihood import Maximum
from lifeboot.fitting.observed_scheme import draw_like
from lifeboot.interval import Interval
from lifeboot.resampling import RULES
from lifeboot.samples import Sample

#: Units simulated at a time.
_BLOCK = 2**19


def methods_to_check(offered: Sequence[str], asked: Sequence[str] | None) -> list[str]:
    """Return the methods `asked` for, or else those `offered` that are quick and distinct."""
    if asked is not None:
        names = [asked] if isinstance(asked, str) else list(dict.fromkeys(asked))
        if not names or (unknown := [name for name in names if name not in offered]):
            problem = f"Method {unknown[0]!r} does not apply here" if names else "methods is empty"
            raise DataError(f"{problem}. Choose from: {', '.join(offered)}.")
        return names
    # Where "conditional" is recommended, "exact" is the same interval or a slower one.
    skipped = {*RULES, BOOTSTRAP_ROOT, "exact", "conditional", "mid_conditional", "skovgaard"}
    return [offered[0], *(name for name in offered[1:] if name not in skipped)]


def coverage_table(
    request: Request,
    refit: Callable[[Sample], Callable[..., Interval]],
    names: Sequence[str],
    count: int,
    truths: int,
    tail: float,
    rng: np.random.Generator,
) -> tuple[Any, str]:
    """Return the table of `Model.coverage`, and say what the samples were like.

    ``refit(samples)(method, rng=...)`` gives the intervals of a batch.
    """
    from lifeboot.fitting.tables import Table

    rows, width = [], min(int(request.maximum.data.units[0]), _BLOCK // 32)
    for case, truth in _plausible_truths(request, check_count(truths, "truths"), tail):
        limits = {name: np.empty((2, count)) for name in names}
        for block in row_blocks(count, width, _BLOCK):
            samples, words = draw_like(case, block.stop - block.start, rng, request.design)
            interval = refit(samples)
            for name, ends in limits.items():
                seed = rng if name in (*RULES, BOOTSTRAP_ROOT) else None  # a pivot keeps its own
                ends[:, block] = tuple(interval(name, rng=seed))
        label = {"truth": truth} if truths > 1 else {}
        rows += [_tail_errors(name, ends, truth) | label for name, ends in limits.items()]
    return Table(rows), words


@np.errstate(all="ignore")
def _plausible_truths(request: Request, count: int, tail: float) -> list[tuple[Maximum, float]]:
    """Return `count` values of the target across its interval, with the likeliest parameters.

    They are evenly spaced in the signed root, from one likelihood-ratio limit to the other. An
    end at which the target runs off is left out.
    """
    maximum, target, truths = request.maximum, request.target, []
    if not np.isfinite(target.value(maximum.params)).all():
        raise DataError(
            f"The fitted {target.name} is infinite, so there is no true value to cover."
        )
    for root in np.linspace(1, -1, count) * ndtri(tail) if count > 1 else [0.0]:
        params = maximum.params
        if abs(root) > 1e-9:
            region = Region(maximum.binned, np.array([root**2 / 2]))
            if not np.isfinite(region.extreme(target.working, np.sign(root), trust_stall=False)[0]):
                continue
            params = region.params_at_extreme(target.working, np.sign([root]))
        truths.append((replace(maximum, params=params), float(target.value(params)[0])))
    return truths


def _tail_errors(method: str, limits: Array, truth: float) -> dict[str, object]:
    """Return a row of the table, from one method's limits in many samples."""
    low, high = limits
    found = low <= high
    low, high, count = low[found], high[found], int(found.sum())
    if not count:
        raise DataError(
            f"No simulated sample gave a {method} interval: the design shows too little."
        )
    errors = {"lower_error": np.mean(low > truth), "upper_error": np.mean(high < truth)}
    errors |= {f"{name}_se": np.sqrt(rate * (1 - rate) / count) for name, rate in errors.items()}
    lengths = np.where(high == np.inf, np.inf, high - np.where(low == np.inf, 0, low))
    failures = len(found) - count
    return {"method": method, **errors, "median_length": np.median(lengths), "failures": failures}
