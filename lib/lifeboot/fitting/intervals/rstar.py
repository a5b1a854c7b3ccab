"""The signed root r of the likelihood ratio, its modification r*, and where they reach a cut-off.

r is standard normal with an error of order 1/√n. Barndorff-Nielsen's ``r* = r + log(u / r) / r``
removes most of that error. Its u measures the distance from the estimate in a *canonical*
parameter φ, which says how the likelihood would change with the data:

- If the test was complete or stopped at a failure, the times can be moved along with the
  distribution, and φ is the log-likelihood's rate of change as they move (Fraser, Reid and Wu
  1999). That is `Parametrisation.sample_space_gradient`.
- Otherwise the units are independent, and φ is the covariance of their log-likelihoods with their
  scores at the estimate. That is `covariance_tangent`, taken over the sample (Severini 1999) or
  over the fitted distribution (Skovgaard 1996).
"""

from collections.abc import Callable

import numpy as np
from numpy.linalg import slogdet
from numpy.typing import NDArray

from lifeboot.arrays import Array, Rows
from lifeboot.families.newton import is_peak
from lifeboot.fitting.intervals.profile import Constrained, Profile
from lifeboot.fitting.likelihood.coordinates import Parametrisation, Tangent

#: Near the estimate log(u / r) / r is 0 / 0, so a limit keeps this fraction of its cut-off.
_LEAST_FRACTION = 0.1
#: With p nuisance parameters among n > p units, r* - r is of order p / √n, which is below √p. A
#: correction of more than this multiple of √p comes of a singularity in u, and is held there.
_LARGEST_CORRECTION = 2.5
#: A profile is level if a step of one in the log of the distance gains this part of what it lacks.
_LEVEL = 0.002

Index = NDArray[np.intp]
#: ``(constrained maximum, r, rows)`` gives |r*| - |r|; NaN on a plateau, which has no u.
Modification = Callable[[Constrained, Array, Index], Array]


def root_limits(
    profile: Profile, cutoffs: Array | float, tangent: Tangent | None, *, may_cross: bool = False
) -> tuple[Array, Array]:
    """Return the target's lower and upper limits as two rows, and the size of r at each.

    They lie where the root is `cutoffs` below and above the estimate. The root is r*, with φ from
    `tangent`, or without that r. A correction so large that both limits lie on one side of the
    estimate is followed only if it `may_cross`. A limit that is not found is NaN; its r then rests
    on the last correction that was found, and is NaN if there was none.
    """
    count = len(profile.centre)
    ends = profile.value(profile.centre + np.array([[-np.inf], [np.inf]]))
    rows, cutoff = np.tile(np.arange(count), 2), (np.zeros((2, count)) + cutoffs).ravel()
    sign = (np.array([[-1.0], [1.0]]) * np.where(ends[0] > ends[1], -1, 1)).ravel()
    sign, cutoff = np.copysign(sign, sign * cutoff), abs(cutoff)
    modification = tangent and _modification(profile, tangent)
    first, roots = _search(profile, rows, sign, cutoff, modification)
    if may_cross and (held := roots <= _LEAST_FRACTION * cutoff).any():
        beyond, root = _search(profile, rows[held], -sign[held], -cutoff[held], modification)
        crossed = (root > _LEAST_FRACTION * cutoff[held]) & ~np.isnan(beyond)
        first[held] = np.where(crossed, beyond, first[held])
    return profile.value(first.reshape(2, -1)), roots.reshape(2, -1)


def signed_root(profile: Profile, value: Array) -> Array:
    """Return r for the hypothesis that the target is `value`: positive below the estimate."""
    at, first, rows = profile.peak, profile.coordinate(value), np.arange(len(profile.centre))
    for stage in profile.stages:
        place = profile.centre + stage * (first - profile.centre)
        at = profile.maximise(place, at.point, at.ridge()[0] * (place - at.first)[:, None], rows)
    size = np.sqrt(2 * np.maximum(profile.peak.height - at.height, 0))
    return np.where(size < np.inf, np.copysign(size, profile.value(profile.centre) - value), np.nan)


def covariance_tangent(space: Parametrisation) -> Tangent:
    """Return φ as a covariance over the units of `space`."""
    scores = space.by_unit(space.centre, slice(None))[1] * space.weights()
    weighted = np.ascontiguousarray(scores.swapaxes(0, 1))

    def tangent(point: Array, rows: Rows) -> tuple[Array, Array]:
        values, scores = space.by_unit(point, rows)
        directions = (weighted if len(weighted) == 1 else weighted[rows]).mT
        return (values[:, None] @ directions)[:, 0], scores.swapaxes(0, 1) @ directions

    return tangent


def _search(
    profile: Profile, rows: Index, signs: Array, cutoffs: Array, modification: Modification | None
) -> tuple[Array, Array]:
    """Return `Profile.first` at each lane's limit, and the size of r that was last aimed at.

    Both limits of every row are sought together: each is a lane, on the side that `signs` gives.
    """
    peak, lanes = profile.peak, np.arange(len(rows))
    drifts, curvature = peak.ridge()
    # Each lane's last good point on the profile, and how that moves with the target.
    firsts, points, drifts = peak.first[rows], peak.point[rows], drifts[rows]
    # The search is in t, the log of the distance from the estimate. It starts at the Wald limit.
    distance = np.minimum(np.abs(cutoffs) / np.sqrt(curvature[rows]), profile.longest_stride)
    t = wald = np.minimum(np.log(distance), np.log(profile.furthest[rows]))
    inside, outside = np.full((2, len(rows)), [[-np.inf], [np.inf]])
    limits, roots, last_r, last_change = np.full((4, len(rows)), np.nan)
    for _ in range(60):
        own, sign, z = rows[lanes], signs[lanes], cutoffs[lanes]
        centre, furthest = profile.centre[own], np.log(profile.furthest[own])
        first = centre + sign * np.exp(t)
        move = drifts[lanes] * (first - firsts[lanes])[:, None]
        at = profile.maximise(first, points[lanes], move, own)
        r = np.sqrt(2 * np.maximum(peak.height[own] - at.height, 1e-30))
        wanted, defined = z, np.ones(len(r), dtype=bool)
        if modification:
            change, before = modification(at, -sign * r, own), last_change[lanes]
            # On a plateau the correction stays as it was where the plateau began.
            change = np.where(np.isnan(change), before, change)
            defined, trend = np.isfinite(change), (change - before) / (r - last_r[lanes])
            trend = np.where(np.isnan(trend), 0.0, trend).clip(-0.5, 0.5)
            wanted = np.where(defined & (r < np.inf), r + (z - r - change) / (1 + trend), z)
            wanted = np.maximum(wanted, _LEAST_FRACTION * np.abs(z))
            # A point far beyond the limit says little about the correction there.
            trusted = defined & (r < wanted + 0.3)
            roots[lanes[trusted]], last_r[lanes], last_change[lanes] = wanted[trusted], r, change

        # Newton's method on log r, which is nearly linear in t.
        shortfall, slope = np.log(wanted / r), -at.slope * (first - centre) / r**2
        falling = (slope > 0) & (slope < np.inf)
        step = np.where(falling, shortfall / slope, 2 * np.sign(shortfall)).clip(-2, 2)
        found = (np.abs(step) < (2e-5 if modification else 2e-4)) & falling
        # A profile that has levelled off, well above the cut, will never reach it.
        levelled = np.abs(slope) * r**2 < _LEVEL * (wanted**2 - r**2)
        endless = ((t >= furthest) & (shortfall > 0)) | (levelled & (t > wald + 0.3))
        reached = centre + sign * np.where(endless, np.inf, np.exp(t + step))
        limits[lanes] = np.where((found | endless) & defined, reached, np.nan)

        inside = np.where(shortfall > 0.03, t, inside)
        outside = np.where(shortfall < -0.03, t, outside)
        going = ~(found | endless) & (outside - inside > 1e-6) & (t > wald - 20)
        if not going.any():
            break
        t = np.minimum(t + step, np.minimum(np.log(np.exp(t) + profile.longest_stride), furthest))
        t = np.where((t > inside) & (t < outside), t, (inside + outside) / 2)
        # Far down the hill, or on a plateau, the drift misleads: start again from the last point.
        near = (r < wanted + 1) & is_peak(at.hessian[:, 1:, 1:])
        for kept, new in ((firsts, first), (points, at.point), (drifts, at.ridge()[0])):
            kept[lanes[near]] = new[near]
        lanes, t, wald, inside, outside = (a[going] for a in (lanes, t, wald, inside, outside))
    return limits, roots


def _modification(profile: Profile, tangent: Tangent) -> Modification:
    at_peak, jacobian = tangent(profile.space.centre, slice(None))
    orientation, log_size = slogdet(jacobian)
    log_scale = slogdet(-profile.top[2])[1] / 2 - log_size

    def modification(at: Constrained, r: Array, rows: Index) -> Array:
        canonical, jacobian = tangent(at.point, rows)
        jacobian = at.jacobian.mT @ jacobian
        jacobian[:, 0] = at_peak[rows] - canonical
        sign, log_u = slogdet(jacobian)
        # Where u has passed through zero, its logarithm has gone to minus infinity.
        agrees = sign * orientation[rows] * slogdet(at.jacobian)[0] * r > 0
        log_u = np.where(agrees, log_u, -np.inf)
        nuisances = at.hessian[:, 1:, 1:]
        log_u = np.where(is_peak(nuisances), log_u - slogdet(-nuisances)[1] / 2, np.nan)
        largest = _LARGEST_CORRECTION * np.sqrt(max(nuisances.shape[1], 1))
        return ((log_u + log_scale[rows] - np.log(abs(r))) / abs(r)).clip(-largest, largest)

    return modification
