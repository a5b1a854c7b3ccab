"""Likelihood-ratio and modified intervals: where the profile of a target has fallen enough."""

from collections.abc import Iterator

import numpy as np
from scipy.special import log_ndtr

from lifeboot.arrays import Array, Mask, Rows, row_blocks
from lifeboot.families.base import Parameter
from lifeboot.families.rate import RateFamily
from lifeboot.families.solvers import secant_root
from lifeboot.fitting.intervals.profile import profile_of
from lifeboot.fitting.intervals.region import Region
from lifeboot.fitting.intervals.rstar import covariance_tangent, root_limits
from lifeboot.fitting.likelihood import Maximum
from lifeboot.fitting.likelihood.aft import BLOCK, is_aft
from lifeboot.fitting.likelihood.coordinates import FURTHEST, natural_units, shifted
from lifeboot.fitting.observed_scheme import expected_sample
from lifeboot.fitting.targets import POSITIVE, PROBABILITY, Target


def has_ridges(maximum: Maximum) -> bool:
    """Tell whether the family tends to others along ridges of the likelihood."""
    return isinstance(maximum.family, RateFamily) and len(maximum.free) > 1


def likelihood_limits(maximum: Maximum, target: Target, cutoffs: Array | float) -> Array:
    """Return, as two rows, the limits at which r is `cutoffs` below and above the estimate."""
    maximum, inverse = (maximum, slice(None)) if np.ndim(cutoffs) else maximum.distinct()
    limits = np.full((2, len(maximum)), np.nan)
    cutoffs = np.broadcast_to(cutoffs, limits.shape)
    # Newton's method follows the profile from the peak. It needs a regular likelihood with one
    # hill; a slower search of the whole likelihood region serves for the rest.
    own_fit = target.parameter and maximum.has_own_fit and not is_aft(maximum.family)
    if maximum.is_regular and not own_fit and not has_ridges(maximum):
        for rows, part in _blocks(maximum):
            profile = profile_of(part.parametrisation, target)
            limits[:, rows] = root_limits(profile, cutoffs[:, rows], None)[0]
    if (left := np.isnan(limits).any(axis=0)).any():
        limits[:, left] = _search(maximum.take(left), target, cutoffs[:, left])
    return limits[:, inverse]


def modified_limits(maximum: Maximum, target: Target, z: float, form: str) -> tuple[Array, Mask]:
    """Return the limits from r*, and mark the rows in which r gave a limit that r* could not.

    The `form` is "fraser", "severini" or "skovgaard": see `lifeboot.fitting.intervals.rstar`.
    """
    # Binning parts a unit from its entry, and r* needs each unit's score.
    may_bin = maximum.data.entry is None and form != "skovgaard"
    maximum, inverse = (maximum.binned if may_bin else maximum).distinct()
    limits, roots = np.empty((2, 2, len(maximum)))
    for rows, part in _blocks(maximum):
        space, many = part.parametrisation, len(part.slopes) > 1
        units = space.for_data(expected_sample(part)) if form == "skovgaard" else space
        tangent = space.sample_space_gradient() if form == "fraser" else covariance_tangent(units)
        profile = profile_of(space, target)
        limits[:, rows], roots[:, rows] = root_limits(profile, z, tangent, may_cross=many)
    lost, uncorrected = np.isnan(limits), np.isnan(limits) & np.isnan(roots)
    if (left := lost.any(axis=0)).any():
        cutoffs = np.where(np.isnan(roots), z, roots)[:, left]
        searched = likelihood_limits(maximum.take(left), target, cutoffs)
        limits[:, left] = np.where(lost[:, left], searched, limits[:, left])
    # A limit at the end of the range cannot err, whatever gave it.
    fell_back = np.asarray((uncorrected & ~np.isin(limits, target.bounds)).any(axis=0))
    return limits[:, inverse], fell_back[inverse]


def _blocks(maximum: Maximum) -> Iterator[tuple[slice, Maximum]]:
    width = maximum.data.low.shape[1] * max(1, len(maximum.slopes))
    return ((rows, maximum.take(rows)) for rows in row_blocks(len(maximum), width, BLOCK // 4))


def _search(maximum: Maximum, target: Target, cutoffs: Array) -> Array:
    """Return likelihood-ratio limits without assuming that the likelihood is regular."""
    parameter, limits = target.parameter, []
    for sign, cutoff in zip((-1, 1), cutoffs, strict=True):
        directions, drop = np.copysign(1.0, sign * cutoff), cutoff**2 / 2
        if parameter and parameter.at_extreme:
            # On the sample's extreme, the fall in log-likelihood is exponential rather than half
            # a chi-square, and the truth lies to one side: both limits are found on that side.
            outward = -1 if parameter.edge == "lower" else 1
            on_edge = maximum.params[parameter.name] == maximum.data.span[0 if outward < 0 else 1]
            directions[on_edge] = outward
            drop[on_edge] = -log_ndtr(-sign * outward * cutoff[on_edge])
        if parameter and (len(maximum.free) == 1 or maximum.has_own_fit):
            limits.append(_fall_to(maximum, parameter, directions, drop))
        else:
            limits.append(_extreme(maximum, target, directions, drop))
    return np.array(limits)


def _extreme(maximum: Maximum, target: Target, direction: Array, drop: Array) -> Array:
    # A probability that runs off has reached 0 or 1, to rounding, long before the search stalls.
    trust_stall = target.bounds == PROBABILITY
    limit = Region(maximum, drop).extreme(target.working, direction, trust_stall=trust_stall)
    if target.bounds == POSITIVE:
        # Along a ridge, only overflow in another parameter has stopped the search.
        distance = limit - target.working(maximum.params)
        ran_off = np.isfinite(distance) & (np.abs(distance) > FURTHEST)
        limit = np.where(ran_off, np.copysign(np.inf, distance), limit)
    return target.from_working(limit)


def _fall_to(maximum: Maximum, parameter: Parameter, direction: Array, drop: Array) -> Array:
    """Walk a parameter from its estimate until its profile is `drop` down.

    The log of the fall is nearly linear in the log of the distance, so secants converge fast.
    """
    family, estimate = maximum.family, maximum.params[parameter.name]
    top = maximum(maximum.params)
    unit = direction * natural_units(family, (parameter,), maximum.params)[:, 0]
    furthest = np.log(FURTHEST / np.abs(unit)) if parameter.positive else np.full(len(unit), 25.0)
    unbounded = np.zeros(len(unit), dtype=bool)

    def shortfall(t: Array, rows: Rows) -> Array:
        distance = unit[rows] * np.exp(np.minimum(t, furthest[rows]))
        part = maximum.take(rows)
        given = {**part.known, parameter.name: shifted(parameter, estimate[rows], distance)}
        others = family.approach(part.data.low, given) if len(maximum.free) > 1 else {}
        fall = top[rows] - part({**given, **others})
        value = np.where(np.isnan(fall), -np.inf, np.log(drop[rows] / np.maximum(fall, 1e-300)))
        unbounded[rows] = (t >= furthest[rows]) & (value > 0)
        return np.where(unbounded[rows], 0.0, value)

    start = np.log(2 * drop / np.maximum(maximum.data.failure_count, 1)) / 2
    distance = np.exp(secant_root(shortfall, start, -2.0))
    return shifted(parameter, estimate, unit * np.where(unbounded, np.inf, distance))
