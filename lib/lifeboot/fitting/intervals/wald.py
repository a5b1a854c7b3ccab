"""Standard errors and Wald intervals, by the delta method."""

from collections.abc import Sequence

import numpy as np

from lifeboot.arrays import Array
from lifeboot.families.newton import inverse_form
from lifeboot.fitting.likelihood import Maximum
from lifeboot.fitting.targets import Target


def wald_limits(maximum: Maximum, target: Target, z: float, on_working_scale: bool) -> Array:
    """Return the estimate ± z standard errors, on the target's own or its working scale."""
    family, data, params = maximum.family, maximum.data, maximum.params
    function = target.working if on_working_scale else target.value
    variance = None
    if target.parameter and data.plain and data.covariates is None:
        variance = family.asymptotic_variance(target.name, params, maximum.known.keys())
    if variance is None:
        space = maximum.parametrisation
        slope = space.derivatives(function, space.centre)[1]
        unit = np.abs(slope).max(axis=1)  # taken out, so that its square cannot overflow
        error = unit * np.sqrt(inverse_form(space(space.centre)[2], slope / unit[:, None]))
    else:
        error = np.sqrt(variance / data.failure_count)
        error = error / target.value(params) if on_working_scale else error
    limits = function(params) + z * error * np.array([[-1], [1]])
    if on_working_scale:
        return target.from_working(limits)
    # A parameter keeps the textbook's limits, whose faults the book measures.
    return limits if target.parameter else np.clip(limits, *target.bounds)


def covariance(maximum: Maximum, targets: Sequence[Target]) -> Array:
    """Return the covariance matrix of estimates in each row, from the observed information."""
    space = maximum.parametrisation
    slopes = np.stack([space.derivatives(t.value, space.centre)[1] for t in targets], axis=1)
    return np.asarray(slopes @ np.linalg.solve(-space(space.centre)[2], slopes.mT))
