"""A few thousand weighted points that stand for a very large sample in its likelihood.

The sorted times are cut into narrow bins, and each bin is replaced by the two weighted points
that share its first three moments. That is Gaussian quadrature: the sum of a smooth function is
right to fourth order in the bin's width. The extremes, where a log density bends most, are kept.
"""

import numpy as np
from numpy.typing import NDArray

from lifeboot.arrays import Array
from lifeboot.fitting.likelihood.observations import Observations, Term

#: The most observations whose likelihood is always summed in full.
LARGEST_IN_FULL = 20_000
_CUTS = 400


def binned(data: Observations) -> Observations:
    """Return one very large sample with fewer terms in its likelihood; any other as it is.

    Ages at entry are parted from their units, and become survivals of negative weight.
    """
    is_one = len(data) == 1 and data.covariates is None and data.low.size > LARGEST_IN_FULL
    if not is_one or sum(term.times.size for term in data.terms) <= LARGEST_IN_FULL:
        return data
    terms = []
    for term in data.terms:
        times, weights = term.times[0], term.weights[0]
        if term.upper is None:
            terms.append(Term(term.kind, *_quadrature(times, weights)))
        else:
            pairs, place = np.unique(times + 1j * term.upper[0], return_inverse=True)
            totals: Array = np.bincount(place, weights).astype(float)
            terms.append(Term(term.kind, pairs.real[None], totals[None], pairs.imag[None]))
        if term.entry is not None and (late := term.entry[0] > -np.inf).any():
            points, totals = _quadrature(term.entry[0, late], weights[late])
            terms.append(Term("right", points, -totals))
    return data.with_terms(terms)


def _quadrature(times: Array, weights: Array) -> tuple[Array, Array]:
    """Return a row of points and one of weights, whose sums approximate those over `times`."""
    order = np.argsort(times)
    times, weights = times[order], weights[order]
    starts = _bin_starts(times)
    counts = np.diff(starts, append=times.size)
    first, last = times[starts], times[starts + counts - 1]
    width = np.where(last > first, last - first, 1.0)
    places = (times - first.repeat(counts)) / width.repeat(counts)
    totals = np.add.reduceat(weights, starts)

    def average(values: Array) -> Array:
        return np.asarray(np.add.reduceat(weights * values, starts) / totals)

    mean = average(places)
    places -= mean.repeat(counts)
    sd = np.sqrt(average(places**2))
    half_skew = average(places**2 * places) / np.where(sd > 0, 2 * sd**3, 1.0)
    root = np.hypot(1, half_skew)
    signs = np.array([[-1.0], [1.0]])
    points = np.clip(first + width * (mean + sd * (half_skew + signs * root)), first, last)
    return points.reshape(1, -1), (totals * (1 - signs * half_skew / root) / 2).reshape(1, -1)


def _bin_starts(times: Array) -> NDArray[np.intp]:
    """Cut by rank, finely near both ends, and by value, so that no bin spans a wide gap."""
    from_end = np.geomspace(1, max(times.size // 2, 1), _CUTS).astype(int)
    values = [np.linspace(times[0], times[-1], _CUTS)]
    if times[0] > 0:
        values.append(np.geomspace(times[0], times[-1], _CUTS))
    cuts = np.concatenate([[0], from_end, times.size - from_end, *map(times.searchsorted, values)])
    return np.unique(cuts[cuts < times.size])
