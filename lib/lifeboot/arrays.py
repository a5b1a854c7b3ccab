"""Array types, input checks and blocking, shared by all the statistics."""

from collections.abc import Iterator
from itertools import combinations
from numbers import Integral, Real
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifeboot.errors import DataError

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
#: A float for one sample; an array, with an entry per sample, for a batch.
Value: TypeAlias = float | Array
Seed: TypeAlias = int | np.random.SeedSequence | np.random.Generator | None
#: An index that picks the rows still being worked on.
Rows: TypeAlias = Any
#: A value, its gradient and its Hessian, for each row.
Derivatives: TypeAlias = tuple[Array, Array, Array]

#: Elements in one block of work: a few temporaries of this size stay in a core's cache.
BLOCK_ELEMENTS = 2**15

# glibc hands block-sized temporaries back to the kernel, and faults them in again, until one
# large array has been freed. Freeing one now makes blocked work two to three times as fast.
np.empty(2**21)


def row_blocks(rows: int, row_size: int, elements: int = BLOCK_ELEMENTS) -> Iterator[slice]:
    """Yield slices that cut `rows` rows into blocks of about `elements` elements."""
    step = max(1, elements // max(1, row_size))
    for start in range(0, rows, step):
        yield slice(start, min(start + step, rows))


def unwrap(values: ArrayLike) -> Value:
    """Return a float for a zero-dimensional array, and any other array as it is."""
    array = np.asarray(values, dtype=float)
    return float(array) if array.ndim == 0 else array


def describe_first(values: NDArray[Any], offending: Mask) -> str:
    """Name the first offending value and its place, and count the others."""
    place = np.argwhere(offending)[0].tolist()
    where = f" at index {place[0] if len(place) == 1 else tuple(place)}" if place else ""
    others = int(offending.sum()) - 1
    return f"{values[tuple(place)]:g}{where}" + (f" (and {others} more)" if others else "")


def as_floats(values: ArrayLike, name: str) -> Array:
    """Convert to a float array, refusing what a cast would silently change."""
    if np.ma.is_masked(values):
        raise DataError(f"{name} has masked entries: remove them first.")
    try:
        array = np.asarray(values)
        if array.dtype.kind in "cmM":
            raise TypeError(f"got values of type {array.dtype}")
        return np.asarray(array, dtype=float)
    except DataError:
        raise
    except (TypeError, ValueError, OverflowError) as error:
        raise DataError(f"{name} must be real numbers, in rows of one length: {error}") from None


def as_sample(values: ArrayLike, name: str = "The sample", *, finite: bool = True) -> Array:
    """Return one sample (1-D) or a batch of them (2-D) as floats, by default finite ones."""
    if isinstance(values, str | PathLike):
        raise DataError(f"{name} must be numbers, not {values!r}. For a file, use lifeboot.read.")
    # In a table with headers the variables run down the columns: its rows are not samples.
    headers = [label for label in getattr(values, "columns", ()) if isinstance(label, str)]
    if headers and np.shape(values)[1] > 1:
        raise DataError(
            f"{name} is a table with columns {', '.join(headers[:8])}: pass one column, or "
            "lifeboot.Censored(times, failed). If each row is a sample, pass its .to_numpy()."
        )
    array = as_floats(values, name)
    if headers:
        array = array[:, 0]
    if array.ndim not in (1, 2):
        raise DataError(f"{name} must be a 1-D or 2-D array, not {array.ndim}-D.")
    if array.size == 0:
        raise DataError(f"{name} is empty.")
    if finite and not (usable := np.isfinite(array)).all():
        raise DataError(f"{name} must be finite, but has {describe_first(array, ~usable)}.")
    return array


def check_aligned(**columns: object) -> None:
    """Refuse pandas columns that position and label would pair differently."""
    indexes: list[tuple[str, Any]] = [
        (name, index)
        for name, column in columns.items()
        if hasattr(index := getattr(column, "index", None), "equals")
    ]
    for (name, index), (other_name, other) in combinations(indexes, 2):
        if len(index) != len(other) or index.equals(other):
            continue
        # Plain row numbers beside other labels say nothing, unless those are the same, shuffled.
        numbered = any(np.array_equal(labels, np.arange(len(index))) for labels in (index, other))
        if not numbered or set(index) == set(other):
            raise DataError(
                f"{name} and {other_name} have different indexes, so pairing them by position "
                f"could mix up the units. Align them with {other_name}.reindex({name}.index), "
                "or pass .to_numpy() if their order already agrees."
            )


def check_count(value: object, name: str, minimum: int = 1) -> int:
    """Return `value` as an int, if it is a whole number of at least `minimum`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < minimum:
        raise DataError(f"{name} must be a whole number of at least {minimum}, not {value!r}.")
    return int(value)


def check_positive(value: object, name: str) -> float:
    """Return `value` as a float, if it is positive and finite."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < np.inf:
        raise DataError(f"{name} must be a positive, finite number, not {value!r}.")
    return float(value)


def check_probability(value: object, name: str) -> float:
    """Return `value` as a float, if it lies strictly between 0 and 1."""
    if not isinstance(value, Real) or not 0 < float(value) < 1:
        percent = isinstance(value, Real) and 1 < float(value) < 100
        hint = " Write a percentage as a fraction, such as 0.95." if percent else ""
        raise DataError(f"{name} must lie strictly between 0 and 1, not {value!r}.{hint}")
    return float(value)


def as_generator(rng: Seed) -> np.random.Generator:
    """Return `numpy.random.default_rng(rng)`, with a clear error for a bad seed."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise DataError(
            f"rng must be a whole number from 0, a numpy Generator or None, not {rng!r}."
        ) from None


def log_difference(below: Array, above: Array) -> Array:
    """Return the log of the chance of falling between two ends, which lie along the first axis.

    `below` and `above` are the logs of the chances below and above each end. The difference is
    taken in the nearer tail, where it loses no digits.
    """
    left = below[1] < above[0]
    larger, smaller = np.where(left, below[1], above[0]), np.where(left, below[0], above[1])
    return np.where(larger > smaller, larger + np.log(-np.expm1(smaller - larger)), -np.inf)
