"""Exact limits in a regression with no censoring, from pivots.

Whatever the true parameters, the errors of the coefficients and the estimate of σ, each over the
true σ, have one joint distribution. It is Student's for the lognormal, and is otherwise simulated.
"""

from functools import lru_cache

import numpy as np

from lifeboot.arrays import Array
from lifeboot.families.location_scale import LocationScale
from lifeboot.families.pivots import Pivots, Simulated, Student
from lifeboot.families.symmetric import Normal
from lifeboot.fitting.likelihood import Likelihood, Maximum, Observations, maximise
from lifeboot.fitting.likelihood.aft import is_aft
from lifeboot.fitting.targets import Target

#: Simulated samples in each tail. The error rate then varies by a fourteenth with the seed.
_DRAWS_IN_TAIL = 200
#: The most values of covariates that a simulation may go through.
_MOST_SIMULATED = 2e8


def has_pivots(maximum: Maximum, target: Target) -> bool:
    """Tell whether a regression's target has a pivot, in the rows that are complete."""
    data = maximum.data
    if data.covariates is None or not is_aft(maximum.family) or maximum.known:
        return False
    shared = data.weights is None or (data.weights == data.weights[:1]).all()
    affordable = 40 * _DRAWS_IN_TAIL * data.units[0] * len(data.covariates) <= _MOST_SIMULATED
    pivotal = target.contrast or (target.key and target.kind != "mean")
    return bool(pivotal and shared and (affordable or is_normal(maximum)))


def is_normal(maximum: Maximum) -> bool:
    """Tell whether the errors are normal, so that the pivots have closed forms."""
    family = maximum.family
    return isinstance(family, LocationScale) and isinstance(family.standard, Normal)


def pivotal_limits(maximum: Maximum, target: Target, tail: float, seed: int) -> Array:
    """Return the limits, as two rows, for complete samples that share their covariates."""
    family, data = maximum.family, maximum.data
    assert isinstance(family, LocationScale) and data.covariates is not None
    at_origin = np.eye(1 + len(data.covariates))[0]
    contrast = np.array(target.contrast) if target.kind == "coefficient" else at_origin
    design, counts = np.vstack([np.ones(data.low.shape[1]), data.covariates[:, 0]]), data.counts[0]
    if is_normal(maximum):
        leverage = contrast @ np.linalg.solve((design * counts) @ design.T, contrast)
        joint: Pivots = Student(leverage, counts.sum(), len(design))
    else:
        units = np.repeat(design[1:], counts.astype(int), axis=1)
        draws = min(round(_DRAWS_IN_TAIL / tail), int(_MOST_SIMULATED // units.size))
        errors, spread = _simulate(family, units.tobytes(), len(units), draws, seed)
        joint = Simulated(contrast @ errors, spread)

    if target.key is not None:
        return np.array(family.limits_from_pivots(target.key, maximum.params, joint, tail))
    location, sigma = family.location_and_sigma(maximum.params)
    estimate = contrast @ np.vstack([location, maximum.coefficients])
    return estimate + sigma * joint.time_points(0.0, tail)[:, None]


@lru_cache(maxsize=8)
def _simulate(
    family: LocationScale, covariates: bytes, count: int, draws: int, seed: int
) -> tuple[Array, Array]:
    """Return the estimates of the coefficients and of σ, in samples where they are 0 and 1."""
    values = np.frombuffer(covariates).reshape(count, -1)
    # The key keeps this stream apart from data that a user draws with the same seed.
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(2007, count)))
    lives = family.from_line(family.residual.ppf(rng.random((draws, values.shape[1]))))
    fits = maximise(Likelihood(family, Observations.of(lives).with_covariates(values)))
    location, sigma = family.location_and_sigma(fits.params)
    found = np.isfinite(sigma)
    return np.vstack([location, fits.coefficients])[:, found], sigma[found]
