"""The simulation of Harris (2003), chapter IV: its settings, its samples and its three methods."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from lifeboot.arrays import Array
from lifeboot.families import distribution
from lifeboot.families.burr_x import BurrX
from lifeboot.families.burr_x_mle import fit_logs
from lifeboot.interval import tail_area
from lifeboot.resampling.box_cox import PowerScale, fit_power_scale
from lifeboot.resampling.rules import normal_limits
from lifeboot.simulation import Study, grid
from lifeboot.studies.harris2003.replicates import replicate_log_shapes

#: The thesis's samples per setting, resamples per sample, and level.
REPLICATIONS, RESAMPLES, LEVEL = 1000, 100, 0.95
#: Appended to a method's name for the variant in which the thesis's program departs from its text.
AS_PRINTED = "_as_printed"
_TERMS_AT_ONCE = 64


def sample(size: int, rng: np.random.Generator, n: int, shape: float, scale: float = 1.0) -> Array:
    """Draw `size` Burr X samples of `n` lifetimes."""
    return np.asarray(distribution("burr_x", shape=shape, scale=scale).rvs((size, n), rng=rng))


def bootstrap_shape(
    x: Array, rng: np.random.Generator, *, parametric: bool, resamples: int = RESAMPLES
) -> tuple[Array, PowerScale]:
    """Return each row's estimated shape, and the Box-Cox scale that its replicates choose.

    The work is done in logs, so that a replicate too large for a float still counts.
    """
    with np.errstate(all="ignore"):
        log_shape, log_scale = fit_logs(x)
        shape = np.exp(log_shape)
        replicates = replicate_log_shapes(x, log_shape, log_scale, resamples, rng, parametric)
    scale = fit_power_scale(replicates - log_shape[:, None])
    return np.where(shape < np.inf, shape, np.nan), scale


def series_variance(shape: ArrayLike, tolerance: float = 1e-5) -> Array:
    """Return n·Var of the estimated shape from the series (3.14) and (3.15) of the thesis.

    Both are summed until their terms are within `tolerance` of zero. The remainders are far
    larger than that, so for a large shape the result is too large, and then negative.
    """
    shapes = np.asarray(shape, dtype=float)
    theta = shapes.ravel()
    with np.errstate(all="ignore"):
        cross_sum, scale_sum = 1 / (theta * (theta + 1)), np.zeros_like(theta)
        active, harmonic, i = np.flatnonzero(np.isfinite(theta)), np.zeros(1), np.ones(1)
        while active.size:
            i = i[-1] + np.arange(1, _TERMS_AT_ONCE + 1)
            harmonic = harmonic[-1] + np.cumsum(1 / (i - 1))
            t = theta[active, None]
            cross_terms = 1 / (i * (t + i) * (t + i - 1))
            scale_terms = (3 / (t + i) + 4 * harmonic / i * ((t - 1) / (t + i - 2))) / (t + i - 1)
            small = ~(np.maximum(cross_terms, np.abs(scale_terms)) > tolerance)
            # The first small term is still added.
            added = small.cumsum(axis=1) - small == 0
            cross_sum[active] += cross_terms.sum(axis=1, where=added)
            scale_sum[active] += scale_terms.sum(axis=1, where=added)
            active = active[~small.any(axis=1)]
        cross = 2 * theta * cross_sum
        of_scale = (4 - 2 * theta) / (theta + 1) + 2 * theta * scale_sum
        return (of_scale / (of_scale / theta**2 - cross**2)).reshape(shapes.shape)


def wald(x: Array, level: float) -> dict[str, tuple[Array, Array]]:
    """Return the asymptotic variance method's limits. As in the thesis, they may be negative.

    As printed, a negative variance counts as a miss and is left out of the mean length: so does
    the NaN that it gives here.
    """
    with np.errstate(all="ignore"):
        shape = np.exp(fit_logs(x)[0])
        variances = {
            "wald": BurrX().asymptotic_variance("shape", {"shape": shape}, ()),
            "wald" + AS_PRINTED: series_variance(shape),
        }
        errors = {name: np.sqrt(variance / x.shape[1]) for name, variance in variances.items()}
        return {name: normal_limits(shape, se, tail_area(level)) for name, se in errors.items()}


def box_cox(
    x: Array, level: float, rng: np.random.Generator, *, parametric: bool, resamples: int
) -> dict[str, tuple[Array, Array]]:
    """Return the Box-Cox bootstrap limits, as described and as printed."""
    shape, scale = bootstrap_shape(x, rng, parametric=parametric, resamples=resamples)
    margin = -ndtri(tail_area(level)) * scale.spread
    with np.errstate(over="ignore"):
        low, high = (shape * np.exp(scale.log_ratio(point)) for point in (-margin, margin))
    name = "parametric" if parametric else "nonparametric"
    # As printed, an interval from `low` to infinity turns into the one from 0 to `low`.
    swapped = np.where(np.isinf(high), 0, low), np.where(np.isinf(high), low, high)
    return {name: (low, high), name + AS_PRINTED: swapped}


def study(
    *,
    shapes: Sequence[float] = (1.0, 10.0, 100.0),
    scales: Sequence[float] = (0.5, 1.0, 10.0),
    sizes: Sequence[int] = (10, 30, 100, 250),
    replications: int = REPLICATIONS,
    resamples: int = RESAMPLES,
    level: float = LEVEL,
    seed: int = 2003,
) -> Study:
    """Return the thesis's study. Its three methods see the same samples."""
    return Study(
        settings=grid(scale=scales, shape=shapes, n=sizes),
        sample=sample,
        truth="shape",
        methods={
            "wald": wald,
            "nonparametric": partial(box_cox, parametric=False, resamples=resamples),
            "parametric": partial(box_cox, parametric=True, resamples=resamples),
        },
        replications=replications,
        level=level,
        seed=seed,
        block_size=250,
        name="Harris 2003",
    )
