"""Calling a user's statistic on stacks of data sets."""

import inspect
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from lifeboot.arrays import Array, as_floats
from lifeboot.errors import DataError, ResultWarning
from lifeboot.resampling.forms import is_labelled
from lifeboot.resampling.stack import Stack, as_stack, is_several

#: What a statistic raises when a resample has no estimate; anything else is a bug in it.
NO_ESTIMATE = (DataError, ArithmeticError, np.linalg.LinAlgError)
UNPAIRED = (
    "The statistic matches the samples by position, but they are resampled independently, which "
    "breaks the pairs: pass paired=True"
)


class Statistic:
    """A function of a data set, with its value on the observed data.

    Values have shape (data sets,), or (data sets, k) for a function that returns k numbers.
    """

    def __init__(
        self, function: Callable[..., Any], data: Stack, batch: bool, name: str = "statistic"
    ) -> None:
        if not callable(function):
            raise DataError(f"{name} must be a function, such as numpy.mean, not {function!r}.")
        self.function, self.name, self.data, self.batch = function, name, data, batch
        self._options = {"axis": 0} if _takes_axis(function) else {}
        self.vectorised = bool(self._options) and not any(map(is_labelled, data.forms))
        # With rows, 1 stays right after a column is picked out, where -2 would not.
        held = zip(data.parts, data.forms, strict=True)
        self.axis = 1 if any(form is None and part.ndim == 3 for part, form in held) else -1
        with np.errstate(all="ignore"):
            self.observed = self._observe()
        self.estimate, self.shape = self.unbatch(self.observed), self.observed.shape[1:]
        if len(self.shape) > 1 or self.observed.size == 0:
            raise DataError(
                f"{name} must return a number or a 1-D array for a sample, "
                f"not an array of shape {self.shape}."
            )
        if not batch and not np.isfinite(self.observed).all():
            raise DataError(
                f"{name} is {self.observed[0]} on the data themselves, so there is no estimate."
            )

    def __call__(self, blocks: Iterable[Stack]) -> Array:
        """Return the values on every data set of `blocks`: NaN where there is no estimate."""
        with np.errstate(all="ignore"), warnings.catch_warnings():
            warnings.simplefilter("ignore", ResultWarning)
            warnings.simplefilter("ignore", RuntimeWarning)
            return np.concatenate([self._evaluate(block) for block in blocks])

    def unbatch(self, values: Array) -> Array:
        """Drop the axis of data sets, unless the caller gave a batch."""
        return values if self.batch else np.asarray(values[0])

    def leave_one_out(self, data: Stack) -> list[Array]:
        """Return, for each independent sample, the values without each of its observations."""
        try:
            return [by_data_set(self(data.leave_one_out(i)), n) for i, n in enumerate(data.sizes)]
        except (ValueError, IndexError) as error:
            if self.pairs_samples:
                raise DataError(f"{UNPAIRED}.") from error
            raise

    @cached_property
    def pairs_samples(self) -> bool:
        """Whether the value depends on how samples that are held as independent line up."""
        first, *others = self.data.parts
        if len(self.data.sizes) == 1 or len(self.data) > 1 or len(set(self.data.sizes)) > 1:
            return False
        orders = np.random.default_rng(0).permutation(first.shape[1]), slice(None, None, -1)
        for order in orders:
            apart, together = (
                self([self.data.with_parts([first[:, order], *rest]).copy()])
                for rest in (others, [part[:, order] for part in others])
            )
            # The order of a sum's terms changes it by rounding, on the scale of the data.
            slack = 1e-12 * max(np.abs(part[np.isfinite(part)]).max() for part in self.data.parts)
            noise = 1e3 * np.abs(together - self.observed) + 1e-6 * np.abs(self.observed)
            if np.any(np.abs(apart - self.observed) > noise + min(slack, 1e-6)):
                return True
        return False

    def _observe(self) -> Array:
        data = self.data
        if self.vectorised and (self.batch or self.axis == -1):
            return self._together(data.copy())
        if self.batch:
            return self._in_turn(data.copy(), None)
        # A function written as rows[:, 0] has an axis, yet reads a batch wrongly.
        together = None
        with suppress(IndexError, ValueError):
            together = self._together(data.copy()) if self.vectorised else None
        try:
            alone = self._as_values(self._alone(data.copy(), 0))[None]
        except (IndexError, ValueError):
            if together is None:
                raise
            return together
        self.vectorised = (
            together is not None
            and together.shape == alone.shape
            and np.allclose(together, alone, atol=0)
        )
        return alone

    def _evaluate(self, block: Stack) -> Array:
        if not self.vectorised:
            return self._in_turn(block, self.shape)
        try:
            values = self._together(block)
        except NO_ESTIMATE:
            # One data set spoilt the block: find it, and keep the others.
            return self._in_turn(block, self.shape)
        self._check_shape(values.shape[1:], self.shape)
        # A copy, lest a view such as sorted[:, 0] keep the whole block in memory.
        return values.copy()

    def _together(self, data: Stack, rows: slice = slice(None)) -> Array:
        values = self._as_values(self.function(*data.arguments(rows), axis=self.axis))
        count = len(range(len(data))[rows])
        if values.shape[:1] != (count,):
            raise DataError(
                f"{self.name} has an axis argument, so it must give a value for each of the "
                f"{count} samples along the first axis, but it returned shape {values.shape}."
            )
        return values

    def _alone(self, data: Stack, row: int) -> Any:
        return self.function(*data.arguments(row), **self._options)

    def _in_turn(self, data: Stack, shape: tuple[int, ...] | None) -> Array:
        found = {}
        for row in range(len(data)):
            with suppress(*NO_ESTIMATE):
                if self.vectorised:
                    found[row] = self._together(data, slice(row, row + 1))[0]
                else:
                    found[row] = self._alone(data, row)
        if shape is None:
            shape = np.shape(next(iter(found.values()), np.nan))
        values = np.full((len(data), *shape), np.nan)
        for row, value in found.items():
            if not (isinstance(value, float) and np.isnan(value)):
                self._check_shape(np.shape(value), shape)
                values[row] = value
        return values

    def _as_values(self, result: Any) -> Array:
        if result is None:
            raise DataError(f"{self.name} returned None: does it lack a return statement?")
        return as_floats(result, f"The values of {self.name}")

    def _check_shape(self, shape: tuple[int, ...], expected: tuple[int, ...]) -> None:
        if shape != expected:
            raise DataError(
                f"{self.name} returned shape {expected} for the data but {shape} for a resample."
            )


def prepare(
    x: Any, function: Callable[..., Any], *, batch: bool, paired: bool, purpose: str | None
) -> Statistic:
    """Return a statistic on its data, which need two observations each if there is a `purpose`.

    A statistic is given arrays, which are fast, unless it works only on the pandas objects of `x`.
    """

    def attempt(labelled: bool) -> Statistic:
        data = as_stack(x, "x", batch=batch, paired=paired, labelled=labelled)
        if purpose:
            data.check_sizes(2, purpose)
        return Statistic(function, data, batch=batch)

    try:
        return attempt(labelled=False)
    except (LookupError, AttributeError, TypeError, ValueError) as error:
        if batch or not any(map(is_labelled, x if is_several(x) else (x,))):
            raise
        refusal = error if isinstance(error, DataError) else None
    try:
        return attempt(labelled=True)
    except TypeError as error:
        if refusal is None:
            raise
        raise refusal from error


def by_data_set(values: Array, count: int) -> Array:
    """Regroup `count` consecutive values per data set, and put them along the last axis."""
    return np.moveaxis(values.reshape(-1, count, *values.shape[1:]), 1, -1)


def _takes_axis(function: Callable[..., Any]) -> bool:
    try:
        return "axis" in inspect.signature(function).parameters
    except (TypeError, ValueError):
        return False
