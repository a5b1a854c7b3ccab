"""Bias correction of the naive interval by the type III parametric bootstrap."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from lifeboot.arrays import Array, row_blocks
from lifeboot.bayes.prior import moment_estimates
from lifeboot.resampling.rules import quantile


@np.errstate(all="ignore")
def corrected_tails(
    exposure: Array,
    events: Array,
    unit: int,
    tail: float,
    n_resamples: int,
    rng: np.random.Generator,
    hold_exposure: Sequence[bool],
    sources: slice = slice(None),
) -> list[tuple[Array, Array]]:
    """Return the nominal lower and upper tail areas whose real error rates are `tail`.

    Each resample draws new parameters from the estimated prior, new exposures from those, and
    estimates the prior again. A naive lower limit with nominal tail area p lies above the
    resample's true k exactly when the resample's posterior puts less than p below that k. So the
    corrected p is a quantile of those posterior probabilities, and no equation need be solved.

    There is a pair of areas for each item of `hold_exposure`, all from the same resamples. If it is
    true the group keeps its observed exposure, and its k comes from its estimated posterior
    (correction I); otherwise both are resampled (correction II). A degenerate estimate gives no
    prior to draw from, and needs no correction: its interval is the exact classical one.

    Only the groups in `sources` estimate the prior, in the data and in each resample.
    """
    shape, rate = moment_estimates(exposure[:, sources], events[:, sources])
    units = exposure.shape[-1]
    tails = np.tile([[tail], [1 - tail]], (len(hold_exposure), 1, len(exposure)))
    pooled = np.flatnonzero(shape > 0)
    for part in row_blocks(len(pooled), n_resamples * units):
        block = pooled[part]
        size = (len(block), n_resamples, units)
        a, b, r = shape[block, None], rate[block, None], events[block, None, :]
        # A very small shape gives draws that underflow to zero.
        k = np.maximum(_gammas(a[..., None], size, rng), 1e-100) / b[..., None]
        resampled = _gammas(r, size, rng) / k
        new_shape, new_rate = moment_estimates(resampled[..., sources], r[..., sources])
        for hold, areas in zip(hold_exposure, tails, strict=True):
            if hold:
                own = exposure[block, unit, None]
                truth = rng.standard_gamma(a + r[..., unit], size[:2]) / (b + own)
            else:
                own, truth = resampled[..., unit], k[..., unit]
            below = special.gammainc(new_shape + r[..., unit], (new_rate + own) * truth)
            below.sort()
            found = [quantile(below, p) for p in (tail, 1 - tail)]
            areas[:, block] = np.where(np.isnan(below[:, -1]), np.nan, found)
    return [(lower, 1 - upper) for lower, upper in tails]


def _gammas(shapes: Array, size: tuple[int, ...], rng: np.random.Generator) -> Array:
    """Draw as ``rng.standard_gamma`` does, but by rows: a scalar shape is a quarter quicker."""
    draws = np.empty(size)
    for shape, row in zip(shapes, draws, strict=True):
        rng.standard_gamma(shape.flat[0] if (shape == shape.flat[0]).all() else shape, out=row)
    return draws
