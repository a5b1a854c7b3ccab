"""Life against all the modes of failure, from independent fits to each.

The cumulative hazards of the modes add. The limits of the sum are recovered from the limits of
its terms (MOVER; Zou and Donner 2008). Each is given the scale on which it errs on the safe side.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from lifeboot.analysis.estimates import Estimate, Request, spanning
from lifeboot.analysis.observed import Model
from lifeboot.arrays import Array
from lifeboot.interval import make_interval

#: The range, as a logarithm, within which a B-life or its limit is sought about a mode's own.
_REACH = 30.0


def against_all(modes: Sequence[Sequence[Model]], request: Request, **options: Any) -> Estimate:
    """Estimate a B-life or a reliability, from the fits that each mode's intervals span."""

    def reliability(time: float) -> Array:
        """Return the estimate and its two limits."""
        each = [spanning(fits, Request.reliability(time), **options) for fits in modes]
        return product_of(np.array([[e.value, *(e.interval or (0, 1))] for e in each]))

    at = request.at
    assert at is not None
    if request.target == "reliability":
        (value, low, high), bounds = reliability(at), (0.0, 1.0)
    else:
        start, bounds = min(float(fits[0].estimate("quantile", at)) for fits in modes), (0, np.inf)
        value, low, high = (
            _root(lambda time, part=part: float(reliability(time)[part]) - (1 - at), start)
            for part in range(3)
        )
    interval = make_interval(low, high, "mover", options["level"], options["side"], bounds=bounds)
    return Estimate(request, float(value), interval)


@np.errstate(all="ignore")
def product_of(reliabilities: Array) -> Array:
    """Combine an estimate and its two limits for each mode, the modes along the first axis."""
    hazard, most, least = -np.log(np.swapaxes(reliabilities, 0, 1))
    total = hazard.sum(axis=0)
    rise = np.linalg.norm(most - hazard, axis=0)
    drop = np.linalg.norm(np.where(hazard > 0, hazard * np.log(hazard / least), 0), axis=0) / total
    lower = np.fmax(total * np.exp(-drop), least.sum(axis=0))
    return np.exp(-np.array([total, np.fmax(total + rise, most.max(axis=0)), lower]))


def _root(falling: Callable[..., float], start: float) -> float:
    """Return the time at which a falling function is zero; 0 or infinity if there is none."""
    from scipy.optimize import brentq  # It is slow to import.

    near, step = 0.0, 0.5 if falling(start) > 0 else -0.5
    while abs(near) < _REACH:
        if falling(start * np.exp(near + step)) * step <= 0:
            ends = near, near + step
            return start * np.exp(brentq(lambda x: falling(start * np.exp(x)), *ends, xtol=1e-6))
        near, step = near + step, 2 * step
    return np.inf if step > 0 else 0.0
