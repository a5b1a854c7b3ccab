"""Accelerated failure time models with a smooth base distribution, on their exact derivatives."""

import numpy as np

from lifeboot.arrays import Array, Mask, Rows
from lifeboot.families.base import Family, Params
from lifeboot.families.location_scale import LocationScale
from lifeboot.families.newton import solve_symmetric
from lifeboot.families.surface import Piece, Surface
from lifeboot.fitting.likelihood.coordinates import Parametrisation, Tangent
from lifeboot.fitting.likelihood.loglik import Likelihood, slope_parameters
from lifeboot.fitting.likelihood.observations import Observations, Term

#: Values in a block of rows. The solver's bookkeeping makes larger blocks pay than elsewhere.
BLOCK = 2**17


def is_aft(family: Family) -> bool:
    """Tell whether a family is location-scale, perhaps of log time, and brings its derivatives."""
    return isinstance(family, LocationScale) and family.residual.is_smooth


class AftModel(Surface, Parametrisation):
    """Samples in which ``y = location + sigma * W``, where y is the lifetime or its logarithm.

    The location is linear in any covariates. `coefficients` has a row for the location where they
    are zero, then one for each slope. The surface sees y less that location, in `unit`s.
    """

    def __init__(self, likelihood: Likelihood, coefficients: Array, unit: Array) -> None:
        family, self.known = likelihood.family, likelihood.known
        assert isinstance(family, LocationScale)
        self.family, self.coefficients, self.unit = family, coefficients, unit
        names, axes = (family.spread, family.origin), range(1 + len(coefficients))
        free = [axis for axis in axes if axis > 1 or names[axis] not in self.known]
        super().__init__(family.residual, list(map(self._piece, likelihood.data.terms)), free)
        self.centre = np.zeros((len(unit), len(free)))

    def params(self, points: Array, rows: Rows = slice(None)) -> dict[str, Array]:  # noqa: D102
        family, full = self.family, self.full(points)
        sigma = self.unit[rows] * np.exp(-full[..., 0])
        location, *slopes = (
            start[rows] + sigma * full[..., axis] for axis, start in enumerate(self.coefficients, 1)
        )
        named = {p.name: v for p, v in zip(slope_parameters(len(slopes)), slopes, strict=True)}
        spread = family.sigma(sigma)
        return {family.origin: family.from_line(location), family.spread: spread, **named}

    def for_data(self, data: Observations) -> "AftModel":  # noqa: D102
        return AftModel(Likelihood(self.family, data, self.known), self.coefficients, self.unit)

    def sample_space_gradient(self) -> Tangent:  # noqa: D102
        def tangent(point: Array, rows: Rows) -> tuple[Array, Array]:
            # Shifting or stretching the data does what the opposite change of parameters does.
            full = self.full(point)
            _, rates, slopes = self.in_full(full, rows)
            slopes[:, 0] += rates
            rate = np.exp(full[:, :1])
            rates[:, 1:] *= rate
            slopes[:, :, 1:] *= rate[:, None]
            return rates[:, self.free], slopes[:, self.free][:, :, self.free]

        return tangent

    def standardise(self, times: Array) -> Array:
        """Return times, with a row for each sample, as the surface sees them."""
        return (self.family.to_line(times) - self.coefficients[0][:, None]) / self.unit[:, None]

    def _piece(self, term: Term) -> Piece:
        def features(times: Array, padding: float) -> tuple[Array, Mask]:
            y = self.standardise(times)
            usable = np.isfinite(y) & (term.weights != 0)
            stacked = np.full((1 + len(self.coefficients), *y.shape), -1.0)
            if term.covariates is not None:
                stacked[2:] = -term.covariates
                y += np.einsum("krm,kr->rm", stacked[2:], self.coefficients[1:] / self.unit)
            stacked[0] = np.where(usable, y, padding)
            return stacked, usable

        # On logarithms, a unit last seen at time zero drops out here.
        lower, usable = features(term.times, 0.0)
        upper = None if term.upper is None else features(term.upper, 1.0)[0]
        if term.entry is None:
            return Piece(term.kind, lower, term.weights * usable, upper)
        entry, late = features(term.entry, 0.0)
        return Piece(term.kind, lower, term.weights * usable, upper, entry, late.astype(float))


def aft_estimates(likelihood: Likelihood) -> dict[str, Array]:
    """Return the parameters at the maximum, which are NaN where there is none."""
    family, data = likelihood.family, likelihood.data
    assert isinstance(family, LocationScale)
    model = AftModel(likelihood, *_rough_guess(family, data, likelihood.known))
    start = model.centre.copy()
    if 1 in model.free:
        # The location is a typical failure's, so about half of the failures come before it.
        start[:, model.free.index(1)] = -model.law.ppf(data.failure_count / (2 * data.units))
    return model.params(model.find_mle(start))


def _rough_guess(family: LocationScale, data: Observations, known: Params) -> tuple[Array, Array]:
    """Return coefficients and a spread, from least squares on the failures unless known."""
    y = family.to_line(np.where(data.failed, data.high, data.low))
    seen = np.isfinite(y) & data.present
    y, weights = np.where(seen, y, 0.0), data.failures_by_column
    if data.covariates is not None:
        x = np.concatenate([np.ones((1, *y.shape)), data.covariates]).swapaxes(0, 1)
        weighted = x * weights[:, None]
        moments = weighted @ x.mT + 1e-9 * np.eye(x.shape[1])
        solved = solve_symmetric(moments, np.vecdot(weighted, y[:, None]))[0]
        coefficients, y = solved.T, y - (solved[:, None] @ x)[:, 0]
    else:
        mean = np.vecdot(y, weights) / data.failure_count
        centre = family.to_line(known[family.origin]) if family.origin in known else mean
        coefficients, y = centre[None], y - centre[:, None]
    if family.spread in known:
        return coefficients, family.sigma(known[family.spread])
    # No value may start so many spreads away that its term overflows.
    reach = (np.where(data.failed, np.abs(y), y) * seen).max(axis=1)
    spread = np.sqrt(np.vecdot((y / reach[:, None]) ** 2, weights) / data.failure_count)
    unit = reach * np.maximum(spread, 0.2)
    return coefficients, np.where(unit > 1e-12 * family.on_logs, unit, 1.0)
