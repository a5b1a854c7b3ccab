"""The bootstrap."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from lifeboot.arrays import Array, Seed, Value, as_generator, check_count, row_blocks, unwrap
from lifeboot.errors import DataError, warn
from lifeboot.resampling import rules
from lifeboot.resampling.forms import is_labelled
from lifeboot.resampling.leave_out import describe
from lifeboot.resampling.replicates import Replicates
from lifeboot.resampling.stack import Stack, as_stack, fast_generator, is_several
from lifeboot.resampling.statistic import NO_ESTIMATE, UNPAIRED, Statistic, by_data_set, prepare


class Bootstrap(Replicates):
    """The replicates of a statistic, and the standard error and intervals that follow from them.

    Made by `bootstrap`. Every rule uses the same resamples. What only some rules need, such as
    jackknife values or a second level of resampling, is computed when first asked for.

    Attributes
    ----------
    estimate : float or numpy.ndarray
        The statistic on the data.
    replicates : numpy.ndarray
        The statistic on each resample, along the last axis. NaN where it has no value.
    """

    def __init__(
        self,
        x: Any,
        statistic: Callable[..., Any],
        *,
        batch: bool,
        n_resamples: int,
        rng: Seed,
        sampler: Callable[..., Any] | None,
        standard_error: Callable[..., Any] | None,
        n_inner: int,
        paired: bool = False,
    ) -> None:
        self._several = is_several(x)
        self._count = check_count(n_resamples, "n_resamples", 2)
        inner = check_count(n_inner, "n_inner", 2)
        for name, function in (("sampler", sampler), ("standard_error", standard_error)):
            if not (function is None or callable(function)):
                raise DataError(f"{name} must be a function or None, not {function!r}.")
        self._sampler, self._error_formula = sampler, standard_error
        purpose = None if sampler else "The bootstrap"
        self._statistic = prepare(x, statistic, batch=batch, paired=paired, purpose=purpose)
        self._data = self._statistic.data
        if sampler and any(map(is_labelled, self._data.forms)):
            raise DataError(
                "A sampler draws arrays, so the statistic must take arrays, not pandas objects."
            )
        # Resamples are not kept: a rule that needs them again replays this seed.
        self._seed = as_generator(rng).integers(2**63, size=2).tolist()
        self._flat = self._statistic(self._resamples())
        super().__init__(self._statistic.estimate, self._by_sample(self._flat), batch, inner)

    @property
    def failed_resamples(self) -> int:
        """Number of resamples on which the statistic has no value."""
        return int(np.isnan(self._flat).reshape(len(self._flat), -1).any(axis=1).sum())

    @property
    def standard_error(self) -> Value:
        """The standard deviation of the replicates."""
        self._check_moments()
        return unwrap(rules.standard_deviation(self.replicates))

    @property
    def bias(self) -> Value:
        """The mean of the replicates less the estimate."""
        self._check_moments()
        with np.errstate(invalid="ignore"):
            return unwrap(rules.centre(self.replicates)[0] - self._estimate)

    def __repr__(self) -> str:
        failed = f", {self.failed_resamples} failed" if self.failed_resamples else ""
        resamples = f"{self._count} resamples{failed}"
        if self._batch:
            return f"<Bootstrap of {len(self._data)} samples, {resamples}>"
        error = describe(rules.standard_deviation(self.replicates))
        return (
            f"<Bootstrap: estimate {describe(self.estimate)}, standard error {error}, {resamples}>"
        )

    def _by_sample(self, values: Array) -> Array:
        """Lay out values, which are in the order that the resamples were drawn, as `replicates`."""
        return self._statistic.unbatch(by_data_set(values, self._count))

    @property
    def _flaw(self) -> str:
        return UNPAIRED if self._sampler is None and self._statistic.pairs_samples else ""

    def _check_moments(self) -> None:
        if self._batch:
            return
        if self._flaw:
            warn(f"{self._flaw}.")
        if np.any(rules.count_valid(self.replicates) < 2):
            raise DataError("Fewer than two of the resamples have an estimate.")
        if failed := self.failed_resamples:
            warn(f"{failed} of {self._count} resamples have no estimate and were left out.")
        if np.isinf(self.replicates).any():
            warn("Some replicates are infinite, so they have no finite mean or standard error.")
        elif np.any(np.nanmin(self.replicates, axis=-1) == np.nanmax(self.replicates, axis=-1)):
            warn("Every resample gives the same estimate, so the bootstrap shows no uncertainty.")

    def _resamples(self) -> Iterator[Stack]:
        return self._draw(self._data, self._count, fast_generator(self._seed))

    def _draw(self, data: Stack, count: int, rng: np.random.Generator) -> Iterator[Stack]:
        if self._sampler is None:
            yield from data.resamples(count, rng)
            return
        for row in range(len(data)):
            for block in row_blocks(count, data.width):
                size = block.stop - block.start
                samples = tuple(data.copy(slice(row, row + 1)).arguments(0))
                drawn = self._sampler(samples if self._several else samples[0], size, rng)
                name = "The sampler's result"
                stack = as_stack(drawn, name, batch=True, paired=data.paired, finite=False)
                layouts = [[part.shape[2:] for part in s.parts] for s in (stack, data)]
                if len(stack) != size or layouts[0] != layouts[1] or stack.forms != data.forms:
                    raise DataError(
                        f"sampler(x, size, rng) must return size = {size} resamples of the same "
                        "kind as x, stacked along a new first axis."
                    )
                yield stack

    def _replay(self) -> Iterator[tuple[Stack, slice]]:
        """Yield the resamples again, with their places among all the replicates."""
        start = 0
        for block in self._resamples():
            place = slice(start, start + len(block))
            if start == 0 and self._sampler is not None:
                again = self._statistic([block.copy()])
                if not np.allclose(again, self._flat[place], atol=0, equal_nan=True):
                    raise DataError("The sampler must draw only from the rng that it is given.")
            yield block, place
            start = place.stop

    @cached_property
    def _acceleration(self) -> Value:
        self._data.check_sizes(2, "The bca rule")
        values = self._statistic.leave_one_out(self._data)
        return rules.acceleration(*map(self._statistic.unbatch, values))

    @cached_property
    def _errors(self) -> tuple[Array, Array]:
        blocks = (block for block, _ in self._replay())
        if self._error_formula is None:
            self._data.check_sizes(2, "The bootstrap_t rule")
            own, *others = (
                rules.jackknife_error(*self._statistic.leave_one_out(block))
                for block in chain([self._data], blocks)
            )
            return self._statistic.unbatch(own), self._by_sample(np.concatenate(others))
        formula = Statistic(self._error_formula, self._data, self._batch, "standard_error")
        if formula.shape != self._statistic.shape:
            raise DataError("standard_error must return as many values as the statistic.")
        return formula.estimate, self._by_sample(formula(blocks))

    @cached_property
    def _ranks(self) -> dict[str, Array]:
        rng = fast_generator([*self._seed, 1])
        estimates = np.repeat(self._statistic.observed, self._count, axis=0)
        with np.errstate(invalid="ignore"):
            trials = {"prepivot": 2 * self._flat - estimates, "calibrated": estimates}
        ranks = {rule: np.full(self._flat.shape, np.nan) for rule in trials}
        for block, place in self._replay():
            # A sampler may find no model for a resample, so it takes them one at a time.
            for rows in row_blocks(len(block), self._inner, 1 if self._sampler else 2**17):
                try:
                    values = self._statistic(self._draw(block.copy(rows), self._inner, rng))
                except NO_ESTIMATE:
                    continue
                inner = by_data_set(values, self._inner)
                for rule, trial in trials.items():
                    ranks[rule][place][rows] = rules.proportion_below(inner, trial[place][rows])
        return {rule: self._by_sample(ranks[rule]) for rule in trials}


def bootstrap(
    x: Any,
    statistic: Callable[..., Any],
    *,
    n_resamples: int = 9999,
    rng: Seed = None,
    sampler: Callable[..., Any] | None = None,
    standard_error: Callable[..., Any] | None = None,
    n_inner: int = 499,
    paired: bool = False,
) -> Bootstrap:
    """Recompute a statistic on resamples of the data.

    Parameters
    ----------
    x : array_like, DataFrame, Censored, Lifetimes, or tuple of them
        A sample. The rows of a table, and the units of censored data with their ages at entry, are
        resampled whole; counts are written out as that many units. A tuple holds independent
        samples, each resampled on its own.
    statistic : callable
        Takes one argument per sample, and returns a number or a 1-D array. If it has an `axis`
        argument it is called on batches, which is much faster: resamples lie along the first
        axis and observations along `axis`. For a resample with no estimate it may return NaN or
        raise `DataError`; such resamples are counted and reported. A DataFrame or Series is passed
        as an array if the statistic works on one, and otherwise as it is.
    n_resamples : int
        The number of resamples.
    rng : int or numpy.random.Generator, optional
        The seed.
    sampler : callable, optional
        ``sampler(x, size, rng)`` returns `size` resamples, stacked along a new first axis.
        Use it for a parametric, smoothed, residual or m-out-of-n bootstrap.
    standard_error : callable, optional
        A formula for the standard error, called like `statistic`, for the "bootstrap_t" rule.
        Without one, every resample is jackknifed.
    n_inner : int
        Resamples of each resample, for the "prepivot" and "calibrated" rules.
    paired : bool
        Whether the samples of a tuple measure the same units, and so are resampled together.

    Returns
    -------
    Bootstrap

    Examples
    --------
    >>> import numpy as np
    >>> import lifeboot as lb
    >>> hours = [3, 5, 7, 18, 43, 85, 91, 98, 100, 130, 230, 487]
    >>> low, high = lb.bootstrap(hours, np.mean, rng=0).interval("bca", level=0.9)
    >>> round(low, -1), round(high, -1)
    (60.0, 200.0)
    """
    return Bootstrap(
        x,
        statistic,
        batch=False,
        n_resamples=n_resamples,
        rng=rng,
        sampler=sampler,
        standard_error=standard_error,
        n_inner=n_inner,
        paired=paired,
    )


def bootstrap_batch(
    x: Any,
    statistic: Callable[..., Any],
    *,
    n_resamples: int = 1999,
    rng: Seed = None,
    sampler: Callable[..., Any] | None = None,
    standard_error: Callable[..., Any] | None = None,
    n_inner: int = 499,
    paired: bool = False,
) -> Bootstrap:
    """Bootstrap many samples at once: `bootstrap`, with a leading axis on `x` and every result.

    Nothing is raised or warned of for a single sample. One with no interval gets NaN limits, and
    the interval's `note` counts every kind of trouble. `sampler` is given one sample at a time.
    """
    return Bootstrap(
        x,
        statistic,
        batch=True,
        n_resamples=n_resamples,
        rng=rng,
        sampler=sampler,
        standard_error=standard_error,
        n_inner=n_inner,
        paired=paired,
    )
