"""What every fitted model offers: estimates, intervals, and a check of their coverage."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import Array, Mask, Seed, Value, as_generator, check_count
from lifeboot.errors import DataError, Message
from lifeboot.families import Distribution, Family
from lifeboot.fitting.coverage import coverage_table, methods_to_check
from lifeboot.fitting.designs import Designs, designs_of
from lifeboot.fitting.intervals.bootstrap import bootstrap_model, bootstrap_root_limits
from lifeboot.fitting.intervals.choose import BOOTSTRAP_ROOT, Request
from lifeboot.fitting.intervals.late_entry import hides_threshold
from lifeboot.fitting.intervals.notes import check_single, known_misses, notes_on
from lifeboot.fitting.intervals.wald import covariance
from lifeboot.fitting.likelihood import Likelihood, Maximum
from lifeboot.fitting.observed_scheme import draw_like
from lifeboot.fitting.targets import Functional, Target, named_target
from lifeboot.interval import Interval, Side, make_interval, side_by_side, tail_area, with_notes
from lifeboot.resampling import RULES, Bootstrap
from lifeboot.samples import Sample, is_batch
from lifeboot.text import four_digits

if TYPE_CHECKING:
    import pandas as pd

#: A target as a caller gives it: a name, or a function of a `Distribution`.
Wanted: TypeAlias = str | Callable[[Distribution], Any]
_IGNORE_DESIGN = ("likelihood", "wald", "log_wald", "log_log")


class Model(ABC):
    """The part that `Fit`, `Regression` and `Prediction` share."""

    params: dict[str, Value]
    known: dict[str, ArrayLike]
    free: tuple[str, ...]
    #: Notes that go with every interval.
    _notes: tuple[Message, ...] = ()

    def __init__(
        self, data: Sample, family: Family, likelihood: Likelihood, found: tuple[Maximum, Mask]
    ) -> None:
        self._sample = data
        self.model_family, self.family, self._batch = family, family.name, is_batch(data)
        # The maximum has only the rows with an estimate; `_spread` puts results back in place.
        self.likelihood, (self.maximum, self._rows) = likelihood, found
        self.n = int(likelihood.data.units.max())
        self.n_unfitted = self.failures = self._rows.size - len(self.maximum)

    @cached_property
    def data(self) -> Sample:
        """The data."""
        return self._sample

    @property
    def n_events(self) -> Any:
        """The number of units that failed."""
        counts = self.likelihood.data.failure_count.round().astype(np.int64)
        return counts if self._batch else int(counts[0])

    @cached_property
    def loglik(self) -> Value:
        """The maximised log-likelihood."""
        maximum = self.maximum
        with np.errstate(all="ignore"):
            return self._spread(maximum(maximum.params) if len(maximum) else [])

    @property
    def aic(self) -> Value:
        """Akaike's criterion. Among fits to the same data, smaller is better."""
        return 2 * len(self.maximum.free) - 2 * self.loglik

    @cached_property
    def covariance(self) -> "pd.DataFrame | Array":
        """The covariance matrix of the estimates of `free`, from the observed information.

        For a batch it is an array, with a matrix for each sample.
        """
        import pandas as pd

        if threshold := self.maximum.threshold:
            raise DataError(
                f"There is no covariance matrix: {threshold.name} is estimated by the sample's "
                "extreme, where the likelihood has no curvature. Use interval instead."
            )
        matrices = np.full((self._rows.size, len(self.free), len(self.free)), np.nan)
        if len(self.maximum):
            with np.errstate(all="ignore"):
                targets = [self._target(name) for name in self.free]
                matrices[self._rows] = covariance(self.maximum.binned, targets)
        elif not self._batch:
            raise DataError("There is no covariance matrix: no unit has failed.")
        return matrices if self._batch else pd.DataFrame(matrices[0], self.free, self.free)

    def estimate(self, target: Wanted, at: Any = None, *, given: float | None = None) -> Value:
        """Return the estimate of a target, which is asked for as in `interval`."""
        if _is_list(at):
            return np.stack([self.estimate(target, a, given=given) for a in _points(at)], axis=-1)
        return self._estimate(self._target(target, at, given))

    def methods(
        self,
        target: Wanted,
        at: Any = None,
        *,
        design: str | None = None,
        given: float | None = None,
    ) -> tuple[str, ...]:
        """Return the interval methods that apply to a target, the recommended one first."""
        point = _points(at)[0] if _is_list(at) else at
        return self._methods(self._request(target, point, given, design))

    def designs(self, design: str | None = None) -> str | Designs:
        """Return the design that the data are taken for: for a batch, that of each sample."""
        names = designs_of(self.likelihood.data, design)
        return names if self._batch else str(names[0])

    def interval(
        self,
        target: Wanted,
        method: str | None = None,
        level: float = 0.95,
        *,
        at: Any = None,
        given: float | None = None,
        side: Side = "two-sided",
        rng: Seed = None,
        n_resamples: int = 1999,
        parametric: bool = False,
        design: str | None = None,
    ) -> Interval:
        """Return a confidence interval.

        Parameters
        ----------
        target : str or callable
            A parameter's name, "mean", "quantile", "reliability", "hazard" or "residual_life" (the
            mean life left). Or a function that takes a `Distribution` and returns a number.
        method : str, optional
            "exact", "conditional", "modified" or "skovgaard" (two forms of r*), "chi_square",
            "likelihood", "wald", "log_wald" ("log_log" for a probability), "bootstrap_root", or a
            bootstrap rule such as "bca". `methods` lists those that apply. The default is chosen
            for each sample: an exact interval if there is one, and otherwise as a rule r*.
        level : float
            The confidence level.
        at : float or sequence of float, optional
            For a quantile, the proportion failed (0.1 for the B10 life); otherwise an age. A
            sequence gives limits along a last axis, each of which holds on its own.
        given : float, optional
            For a reliability or a quantile, the age that the unit is known to have survived.
        side : {"two-sided", "lower", "upper"}
            Both limits, or one confidence bound.
        rng : int or numpy.random.Generator, optional
            Seeds a bootstrap or a simulated pivot. Left out, a pivot has a fixed seed, so that an
            exact interval is the same every time.
        n_resamples : int
            Resamples, for a bootstrap.
        parametric : bool
            Whether a bootstrap rule draws from the fit, censored as the data were, instead of
            resampling the units. "bootstrap_root" always does.
        design : str, optional
            How the data were collected, to overrule what they look like: "type II" if survivors
            were withdrawn at failures, and "type I" or "random" if their times were set otherwise.

        Returns
        -------
        Interval
        """
        tail = tail_area(level, side)
        if not isinstance(method, str | None):
            raise DataError(
                f"method must be a name, not {method!r}. Give a level as level=VALUE, and the "
                "proportion or time of a quantile or reliability as at=VALUE."
            )
        options: dict[str, Any] = {"rng": rng, "n_resamples": n_resamples, "design": design}
        options |= {"given": given, "parametric": parametric}
        if _is_list(at):
            one = partial(Model.interval, self, target, method, level, side=side, **options)
            return side_by_side([one(at=point) for point in _points(at)], _points(at))
        request = self._request(target, at, given, design)
        goal, used = request.target, self._checked_method(request, method)
        with np.errstate(all="ignore"):
            hidden = hides_threshold(self.maximum, goal, refuse=not self._batch)
            misses = [] if self._batch else known_misses(request, used, by_default=method is None)
            if method in RULES:
                replicates = self.bootstrap(target, at, **options)
                interval = replicates.interval(method, level, side=side, bounds=goal.bounds)
                said = [Message(f"{interval.note}.", kind="bootstrap")] if interval.note else []
                notes = misses + said
            else:
                found = self._limits(request, method, tail, rng, n_resamples)
                limits, fell_back, methods, said = found
                low, high = limits if self._batch else limits[:, 0]
                name, notes = " or ".join(methods or [used]), said + misses
                interval = make_interval(low, high, name, level, side, bounds=goal.bounds)
                designs = "" if method in _IGNORE_DESIGN else ", ".join(np.unique(request.designs))
                fallback = fell_back if self._batch else bool(fell_back[0])
                interval = replace(interval, design=designs, fallback=fallback)
        if hidden.any():
            low, high = (np.where(self._spread(hidden) == 1, np.nan, limit) for limit in interval)
            interval = replace(interval, low=low, high=high)
        if not self._batch:
            check_single(interval, goal, partial(self._estimate, goal), notes)
        return with_notes(interval, [*notes, *self._notes])

    def bootstrap(
        self,
        target: Wanted,
        at: float | None = None,
        *,
        given: float | None = None,
        n_resamples: int = 1999,
        rng: Seed = None,
        parametric: bool = False,
        design: str | None = None,
    ) -> Bootstrap:
        """Return the bootstrap replicates of an estimate. The arguments are those of `interval`."""
        goal = self._target(target, at, given)
        if not self._batch and np.isinf(self._estimate(goal)):
            raise DataError(
                f"There is no bootstrap interval for the {goal.name}: its estimate is infinite. "
                'The method "likelihood" may still give one limit.'
            )
        options: dict[str, Any] = {"n_resamples": n_resamples, "rng": rng}
        return bootstrap_model(self._sample, self.likelihood, goal, parametric, design, **options)

    def summary(self, level: float = 0.95) -> "pd.DataFrame":
        """Return each estimated parameter, with its standard error and recommended interval."""
        from lifeboot.fitting.tables import summary_table

        self._require_one_sample("summary")
        return summary_table(self, self._title, level)

    def simulate(self, size: int, rng: Seed = None, design: str | None = None) -> Sample:
        """Draw a batch from the fit, with as many units as the data, watched in the same way."""
        self._require_one_sample("simulate", with_failures=True)
        return draw_like(self.maximum, check_count(size, "size"), as_generator(rng), design)[0]

    @abstractmethod
    def refit(self, samples: Sample) -> "Model":
        """Fit the same model to samples such as `simulate` draws."""

    def coverage(
        self,
        target: Wanted,
        at: float | None = None,
        *,
        given: float | None = None,
        level: float = 0.95,
        replications: int = 2000,
        rng: Seed = None,
        methods: Sequence[str] | None = None,
        design: str | None = None,
        truths: int = 1,
    ) -> "pd.DataFrame":
        """Simulate samples like this one, and measure how often each method's limits are wrong.

        The samples have the same size and the same kind of censoring, and come from the fitted
        distribution. So this checks the methods on your design, not whether the family is right.

        Parameters
        ----------
        target, at, given, level, design
            As for `interval`.
        replications : int
            The number of samples.
        rng : int or numpy.random.Generator, optional
            The seed.
        methods : sequence of str, optional
            By default, all that suit the design, except the bootstrap rules, which are slow.
        truths : int
            The number of true values to try, spread across the likelihood-ratio interval. Errors
            can swing with the truth, as they do in a test with few failures that ends at a set
            time. Above 1, the table has a column ``truth``, and `replications` samples for each.

        Returns
        -------
        pandas.DataFrame
            A row for each method, the recommended one first. ``lower_error`` is the proportion
            of lower limits above the truth, and ``upper_error`` that of upper limits below it;
            each should be ``(1 - level) / 2``. Both have a standard error, ``..._se``. They
            and ``median_length`` leave out the ``failures``: samples that gave no interval.
            ``attrs["assumed"]`` says what was simulated, and is printed with the table.

        Examples
        --------
        >>> import lifeboot as lb
        >>> test = lb.Censored([310, 520, 700, 700], [1, 1, 1, 0], counts=[1, 1, 1, 17])
        >>> table = lb.fit(test, "weibull").coverage("quantile", at=0.01, replications=500, rng=0)
        >>> list(table.method)
        ['conditional', 'modified', 'likelihood', 'log_wald', 'wald']
        """
        self._require_one_sample("coverage", with_failures=True)
        if _is_list(at):
            raise DataError("coverage takes one value of at.")
        tail, count = tail_area(level), check_count(replications, "replications", 20)
        request, generator = self._request(target, at, given, design), as_generator(rng)
        names = methods_to_check(self._methods(request), methods)

        def find(samples: Sample) -> Callable[..., Interval]:
            refit = self.refit(samples)
            return partial(Model.interval, refit, target, level=level, at=at, given=given)

        table, words = coverage_table(request, find, names, count, truths, tail, generator)
        fitted = " and ".join(f"{name} {four_digits(float(x))}" for name, x in self.params.items())
        others = ", or others that the data allow" if truths > 1 else ""
        table.attrs["assumed"] = (
            f"Simulated {count:,} samples of {words}. Their lifetimes follow the {self._title}, "
            f"with {fitted}{others}, so the model itself is not tested. Each limit should be "
            f"wrong in {tail:.3g} of the samples that give an interval."
        )
        return table

    @property
    @abstractmethod
    def _title(self) -> str:
        """What the model is called, such as "Weibull fit"."""

    def _target(self, wanted: Wanted, at: Any = None, given: Any = None) -> Target:
        if not callable(wanted):
            return named_target(self.maximum.family, self.likelihood.known, wanted, at, given)
        if at is not None or given is not None:
            raise DataError("A function takes only the distribution: leave at and given out.")
        with np.errstate(all="ignore"):
            return Functional.of(self.maximum, wanted)

    def _estimate(self, target: Target) -> Value:
        with np.errstate(all="ignore"):
            return self._spread(target.value(self.maximum.params) if len(self.maximum) else [])

    def _request(self, wanted: Wanted, at: Any, given: Any, design: str | None) -> Request:
        target, maximum = self._target(wanted, at, given), self.maximum
        if isinstance(wanted, str) and wanted in maximum.known:
            raise DataError(f"{wanted} was given as known, so it has no interval.")
        designs = self._apparent_designs if design is None else designs_of(maximum.data, design)
        return Request(maximum, target, designs, design)

    @cached_property
    def _apparent_designs(self) -> Designs:
        return designs_of(self.maximum.data)

    def _methods(self, request: Request) -> tuple[str, ...]:
        names = request.applicable
        best = max(names, key=lambda name: np.count_nonzero(request.recommended == name))
        return (best, *(name for name in names if name != best))

    def _checked_method(self, request: Request, method: str | None) -> str:
        choices = self._methods(request)
        if method is not None and method not in choices:
            why = ", which has no failures" if not self._batch and not self.n_events else ""
            raise DataError(
                f"Method {method!r} does not apply to the {request.target.name} in this "
                f"{self._title}{why}. Choose from: {', '.join(choices)}."
            )
        return method or choices[0]

    def _limits(
        self, request: Request, method: str | None, tail: float, rng: Seed, n_resamples: int
    ) -> tuple[Array, Mask, list[str], list[Message]]:
        """Return the limits of every row, the rows that fell back, their methods, and notes."""
        places = np.flatnonzero(self._rows)
        notes: list[Message] = []
        limits, fell_back = np.full((2, self._rows.size), np.nan), np.zeros(self._rows.size, bool)
        chosen = np.full(len(places), method) if method else request.recommended
        for name, rows, part in request.split(chosen):
            if name == BOOTSTRAP_ROOT:
                limits[:, places[rows]], notes = bootstrap_root_limits(part, tail, rng, n_resamples)
            else:
                limits[:, places[rows]], fell_back[places[rows]] = part.limits(name, tail, rng)
        methods = np.unique(chosen).tolist()
        said = notes_on(request, methods, fell_back[places], by_default=method is None)
        return limits, fell_back, methods, [*said, *notes]

    def _require_one_sample(self, name: str, *, with_failures: bool = False) -> None:
        if self._batch:
            raise DataError(f"{name} takes one sample: fit a single row of the batch.")
        if with_failures and not self.n_events:
            raise DataError(
                f"{name} needs a fitted distribution to draw from, and no unit has failed."
            )

    def _spread(self, values: ArrayLike) -> Value:
        """Return the values of the fitted rows as one number, or in their places in the batch."""
        result = np.full(self._rows.shape, np.nan)
        result[self._rows] = values
        return result if self._batch else float(result[0])

    def __repr__(self) -> str:
        if self._batch:
            samples = f"{self._rows.size} samples of {self.n}"
            return f"<{self._title} to {samples}, {self.failures} failed>"
        values = (
            f"{name}={value:.6g}" + (" (known)" if name in self.known else "")
            for name, value in self.params.items()
        )
        return f"<{self._title} to {self.n} units: {', '.join(values)}>"

    def _repr_html_(self) -> str | None:
        return None if self._batch else str(self.summary()._repr_html_())


def _is_list(at: Any) -> bool:
    return isinstance(at, list | tuple | range) or getattr(at, "ndim", 0) > 0


def _points(at: Any) -> list[Any]:
    if not len(at) or any(map(_is_list, at)):
        raise DataError("at must be a number, or a flat list of at least one.")
    return list(at)
