"""A likelihood at its maximum, from which every interval starts."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from lifeboot.arrays import Array, Rows
from lifeboot.families.base import Parameter, Params
from lifeboot.families.location_scale import LocationScale
from lifeboot.fitting.likelihood.aft import AftModel, is_aft
from lifeboot.fitting.likelihood.coordinates import Coordinates, Parametrisation
from lifeboot.fitting.likelihood.loglik import Likelihood, scale_of, select


@dataclass(frozen=True)
class Maximum(Likelihood):
    """A likelihood with its estimates. `params` has every parameter, known or not."""

    params: Params = field(kw_only=True)

    @property
    def is_regular(self) -> bool:
        """Whether no estimated parameter is an end of the support."""
        return not any(parameter.edge for parameter in self.free)

    @property
    def threshold(self) -> Parameter | None:
        """The free parameter that is estimated by the sample's extreme, if there is one."""
        return next((parameter for parameter in self.free if parameter.at_extreme), None)

    @property
    def coefficients(self) -> Array:
        """A row for each slope."""
        slopes = [self.params[slope.name] for slope in self.slopes]
        return np.array(slopes).reshape(len(slopes), len(self))

    @property
    def scale(self) -> str:
        """The name of the parameter that covariates multiply."""
        return scale_of(self.family)

    def take(self, rows: Rows) -> Self:  # noqa: D102
        part = super().take(rows)
        return self if part is self else replace(part, params=select(self.params, rows))

    @cached_property
    def parametrisation(self) -> Parametrisation:
        """The log-likelihood, in coordinates that are centred on the estimates."""
        family = self.family
        if isinstance(family, LocationScale) and is_aft(family):
            location, sigma = family.location_and_sigma(self.params)
            return AftModel(self, np.vstack([location, self.coefficients]), sigma)
        space = Coordinates.around(self, self.params)
        return space.decorrelated(space(space.centre)[2]) if space.is_narrow else space
