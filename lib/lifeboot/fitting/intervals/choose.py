"""The interval methods that suit a target, the default for each row, and their limits."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from lifeboot.arrays import Array, Mask, Seed, as_generator
from lifeboot.errors import DataError
from lifeboot.families.base import Exactness
from lifeboot.fitting.checks import MOST_WRITTEN_OUT, written_out
from lifeboot.fitting.designs import Designs, stopped_at_failure
from lifeboot.fitting.intervals import conditional, late_entry, one_parameter, pivotal
from lifeboot.fitting.intervals.conditional import conditional_limits, has_conditional, has_pivot
from lifeboot.fitting.intervals.likelihood_ratio import (
    has_ridges,
    likelihood_limits,
    modified_limits,
)
from lifeboot.fitting.intervals.wald import wald_limits
from lifeboot.fitting.likelihood import Maximum
from lifeboot.fitting.targets import POSITIVE, PROBABILITY, Target
from lifeboot.resampling import RULES

BOOTSTRAP_ROOT = "bootstrap_root"
#: Above this sample size the default is not an exact interval that needs simulation.
LARGEST_SIMULATED = 300
#: Above this many failures their count is smooth enough for r*, which is quicker than the exact
#: interval of a time-ended test.
MOST_COUNTED = 100
#: With no more failures than this for each parameter, covariances among the units observed are too
#: rough for r*, and its limits can be out of order. They are then taken under the fit; or, in a
#: complete regression, pivots are simulated.
FEWEST_PER_PARAMETER = 5
#: The most observations times parameters for which that is worth its memory.
_MOST_EXPECTED = 500_000

Names = NDArray[np.str_]


@dataclass(frozen=True)
class Request:
    """A target, in samples that have estimates and are taken to have these `designs`."""

    maximum: Maximum
    target: Target
    designs: Designs
    #: The design that the caller named, if any.
    design: str | None = None

    def take(self, rows: Mask) -> Self:
        """Return some rows."""
        maximum = self.maximum.take(rows)
        return self if rows.all() else replace(self, maximum=maximum, designs=self.designs[rows])

    def split(self, labels: NDArray[Any]) -> Iterator[tuple[Any, Mask, Self]]:
        """Yield each label, a mark on the rows that have it, and those rows."""
        for label in np.unique(labels).tolist():
            yield label, labels == label, self.take(labels == label)

    @cached_property
    def applicable(self) -> list[str]:
        """The methods that apply to every row."""
        maximum, target, data = self.maximum, self.target, self.maximum.data
        offered = {
            "exact": (self.exact_sources != "").all(),
            "conditional": has_conditional(maximum, target) and data.is_right_censored.all(),
            "mid_conditional": self._has_mid_conditional.all() and not data.plain,
            "skovgaard": maximum.is_regular,
            "modified": maximum.is_regular,
            "chi_square": self._has_rate and not data.is_inspected.any(),
            "likelihood": True,
        }
        names = [name for name, applies in offered.items() if applies]
        # No resample passes the sample's extreme, and its distribution is far from normal.
        if target.parameter and target.parameter.at_extreme:
            return names
        on_working_scale = {POSITIVE: ["log_wald"], PROBABILITY: ["log_log"]}.get(target.bounds, [])
        rules = [rule for rule in RULES if rule != "box_cox" or target.bounds[0] == 0]
        root = [BOOTSTRAP_ROOT] if maximum.is_regular else []
        return [*names, *on_working_scale, "wald", *rules, *root]

    @cached_property
    def recommended(self) -> Names:
        """The default method for each row."""
        maximum, data, source = self.maximum, self.maximum.data, self.exact_sources
        failures, coefficients = data.failure_count, 1 + len(maximum.slopes)
        affordable = self.own_exactness == "closed_form" or data.units <= LARGEST_SIMULATED
        # Ordering by the cumulative hazard wastes information, unless it is sufficient or few fail.
        efficient = self._has_rate or failures <= data.units / 2
        crowded = pivotal.is_normal(maximum) or data.units < FEWEST_PER_PARAMETER * coefficients
        exact = (source == "binomial") | ((source == "family") & affordable)
        exact |= (source == "time-ended") & (failures <= MOST_COUNTED) & efficient
        exact |= (source == "regression") & crowded
        # Where two ridges meet, r* is erratic.
        smooth = maximum.is_regular and not (has_ridges(maximum) and len(maximum.free) > 2)
        # r* errs less than a conditional interval without a pivot.
        pivot = has_pivot(maximum, self.target) or not smooth
        conditioned = pivot and has_conditional(maximum, self.target)
        stopped, unknowns = stopped_at_failure(self.designs), len(maximum.free)
        sparse = (failures <= FEWEST_PER_PARAMETER * unknowns) | (coefficients > 2)
        sparse &= unknowns > 1 and data.low.shape[1] * unknowns <= _MOST_EXPECTED
        return np.select(
            [exact, stopped & conditioned, self._has_mid_conditional, ~stopped & smooth & sparse],
            ["exact", "conditional", "mid_conditional", "skovgaard"],
            "modified" if smooth else "likelihood",
        )

    @cached_property
    def exact_sources(self) -> Names:
        """For each row, what gives it an exact interval; empty if nothing does."""
        maximum, target, data = self.maximum, self.target, self.maximum.data
        complete, stopped = self.designs == "complete", stopped_at_failure(self.designs)
        ordered = not data.plain and one_parameter.is_ordered(maximum)
        pivot = has_conditional(maximum, target) and has_pivot(maximum, target)
        sources = {
            "binomial": ordered and data.is_pass_fail,
            "scores": self._has_exact_scale,
            "time-ended": ordered and ~stopped & data.is_time_ended,
            "family": complete & (self.own_exactness is not None),
            "conditional": stopped & pivot,
            "regression": complete & pivotal.has_pivots(maximum, target),
        }
        found = np.full(len(maximum), "", dtype="U11")
        for name, rows in reversed(sources.items()):
            found[rows] = name
        return found

    @cached_property
    def own_exactness(self) -> Exactness | None:
        """How the family itself finds an exact interval for a complete sample, if it does."""
        key = self.target.key or self.through_parameter().target.key
        if key is None or self.maximum.data.covariates is not None:
            return None
        return self.maximum.family.exactness(key, self.maximum.known.keys())

    def through_parameter(self) -> Self:
        """Return the request for the only free parameter, if there is but one; or else itself."""
        if len(self.maximum.free) > 1 or self.target.parameter:
            return self
        return replace(self, target=Target.of_parameter(self.maximum.family, self.maximum.free[0]))

    def from_parameter(self, ends: Array) -> Array:
        """Return the target's limits, from those of the request `through_parameter`."""
        if len(self.maximum.free) > 1:
            return ends
        return self.target.range_over(self.maximum.params, self.maximum.free[0], ends)

    def limits(self, method: str, tail: float, rng: Seed) -> tuple[Array, Mask]:
        """Return the limits as two rows, and mark the rows in which r stood in for r*."""
        maximum, target = self.maximum, self.target
        limits, fell_back = np.empty((2, len(maximum))), np.zeros(len(maximum), dtype=bool)
        has_own_limits = method in ("exact", "conditional", "mid_conditional") and target.key
        if method in ("wald", "log_wald", "log_log"):
            limits = wald_limits(maximum.binned, target, -float(ndtri(tail)), method != "wald")
        elif not has_own_limits and (through := self.through_parameter()) is not self:
            ends, fell_back = through.limits(method, tail, rng)
            limits = self.from_parameter(ends)
        elif method == "exact":
            seed = _pivot_seed(rng)
            for source, rows, part in self.split(self.exact_sources):
                limits[:, rows] = part._exact(source, tail, seed)
        elif method == "chi_square":
            stopped = stopped_at_failure(self.designs)
            limits = one_parameter.chi_square_limits(maximum, tail, stopped)
        elif method == "mid_conditional":
            limits = conditional.mid_conditional_limits(maximum, target, tail)
        elif method == "conditional":
            limits = conditional_limits(maximum.binned, target, tail)
        else:
            limits, fell_back = self.by_profile(method, tail)
            late_entry.open_unseen_start(limits, self, method, tail)
            if target.kind == "quantile" and target.given is not None:
                limits = np.maximum(limits, target.given)
        return limits, fell_back

    def by_profile(self, method: str, tail: float) -> tuple[Array, Mask]:
        """Do as `limits` for r or r*, by following the profile from its peak."""
        maximum, target, z = self.maximum, self.target, -float(ndtri(tail))
        limits, fell_back = np.empty((2, len(maximum))), np.zeros(len(maximum), dtype=bool)
        if method == "likelihood":
            return likelihood_limits(maximum.binned, target, z), fell_back
        if method == "skovgaard":
            return modified_limits(maximum, target, z, method)
        forms = np.where(stopped_at_failure(self.designs), "fraser", "severini")
        for form, rows, part in self.split(forms):
            limits[:, rows], fell_back[rows] = modified_limits(part.maximum, target, z, form)
        return limits, fell_back

    @property
    def _has_mid_conditional(self) -> Mask:
        """Mark the rows with a threshold, where r* fails, that are at most right-censored."""
        maximum = self.maximum
        if maximum.is_regular or not has_conditional(maximum, self.target):
            return np.zeros(len(maximum), dtype=bool)
        return maximum.data.is_right_censored

    @property
    def _has_rate(self) -> bool:
        maximum = self.maximum
        return one_parameter.is_ordered(maximum) and maximum.family.has_rate(maximum.known)

    @property
    def _has_exact_scale(self) -> bool:
        """Whether these are counts, with the exact interval that one unknown scale has."""
        family, free = self.maximum.family, [parameter.name for parameter in self.maximum.free]
        if self.maximum.data.inspections is None or free != ["scale"]:
            return False
        shared = all(len(np.unique(values)) <= 1 for values in self.maximum.known.values())
        return shared and (self.target.name == "scale" or family.lengthens("scale") > 0)

    def _exact(self, source: str, tail: float, seed: int) -> Array:
        maximum, target = self.maximum, self.target
        if source == "binomial":
            return self.from_parameter(one_parameter.binomial_limits(maximum, tail))
        if source == "time-ended":
            return self.from_parameter(one_parameter.time_ended_limits(maximum, tail))
        if source == "regression":
            return pivotal.pivotal_limits(maximum, target, tail, seed)
        if source == "scores":
            from lifeboot.grouped import exact_scale_limits

            known = {name: values[0] for name, values in maximum.known.items()}
            times, counts = np.asarray(maximum.data.inspections), maximum.data.counts.astype(int)
            ends = exact_scale_limits(maximum.family, times, counts, known, tail)
            return self.from_parameter(np.array(ends))
        if source == "conditional":
            return conditional_limits(maximum.binned, target, tail)
        limits = np.empty((2, len(maximum)))
        for n, rows, part in self.split(maximum.data.units):
            limits[:, rows] = part._family_limits(int(n), tail, seed)
        return limits

    def _family_limits(self, n: int, tail: float, seed: int) -> Array:
        """Return the family's own exact limits, for complete samples of size `n`."""
        maximum, key, complete = self.maximum, self.target.key, written_out(self.maximum.data)
        family, known = maximum.family, maximum.known.keys()
        assert key is not None
        # A few rows of counts can stand for more units than could be written out, or simulated.
        if complete.plain or n <= MOST_WRITTEN_OUT or self.own_exactness == "closed_form":
            x = complete.low if complete.plain else np.broadcast_to(np.nan, (len(maximum), n))
            return np.array(family.exact_limits(key, x, maximum.params, known, tail, seed))
        if not has_conditional(maximum, self.target):
            raise DataError(
                f"The exact {family.title} interval is simulated, which is too slow for counts of "
                f'more than {MOST_WRITTEN_OUT:,} units. Use "modified".'
            )
        return conditional_limits(maximum.binned, self.target, tail)


def _pivot_seed(rng: Seed) -> int:
    """Return the seed of a pivot's simulation, which is remembered from call to call."""
    if rng is None:
        return 0
    generator = as_generator(rng)
    return int(rng) if isinstance(rng, Integral) else int(generator.integers(2**63))
