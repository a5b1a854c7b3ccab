"""How each kind of sample is held as an array of units, and handed back to a statistic."""

from typing import Any, TypeAlias

import numpy as np

from lifeboot.arrays import Array, as_floats, describe_first
from lifeboot.errors import DataError
from lifeboot.samples import Censored, Grouped, Lifetimes

#: Counts are resampled unit by unit, so their total sets the time and the memory.
MOST_UNITS = 10_000_000

#: What an array of units stands for. None is the array itself. `Censored` or `Lifetimes` has a
#: column for each of its two arguments, then entry. A pandas object is held as its row numbers.
Form: TypeAlias = Any


def is_labelled(sample: object) -> bool:
    """Tell a pandas table or column, without importing pandas."""
    return hasattr(sample, "iloc")


def pack(sample: Any, name: str, *, batch: bool, finite: bool) -> tuple[Array, Form]:
    """Check and copy a sample, into shape (data sets, n) or (data sets, n, columns)."""
    if isinstance(sample, Grouped):
        raise DataError(f"{name} is grouped: use lb.fit(data, family).interval(...) for counts.")
    if isinstance(sample, Censored | Lifetimes):
        return _pack_record(sample, name, batch), type(sample)
    try:
        part = as_floats(sample, name).copy()
    except DataError as error:
        ragged = isinstance(sample, list) and any(np.ndim(item) for item in sample)
        hint = " Pass independent samples as a tuple, not a list." if ragged else ""
        raise DataError(f"{error}{hint}") from None
    if part.ndim - batch not in (1, 2):
        raise DataError(
            f"{name} must be a {1 + batch}-D or {2 + batch}-D array, not {part.ndim}-D."
        )
    if part.size == 0:
        raise DataError(f"{name} is empty.")
    if finite:
        _check_finite(part, name)
    return part if batch else part[None], None


def pack_labelled(table: Any, name: str) -> tuple[Array, Form]:
    """Hold a pandas object so that a statistic receives it as one, whatever its columns' types."""
    if not table.size:
        raise DataError(f"{name} is empty.")
    # pandas would skip a missing value in silence, so that resamples differed in size.
    numbers = (table.to_frame() if table.ndim == 1 else table).select_dtypes("number")
    for label, column in numbers.items():
        place = f" in column {label!r}" if table.ndim == 2 else ""
        _check_finite(column.to_numpy(dtype=float, na_value=np.nan), name, place)
    return np.arange(len(table), dtype=float)[None], table.copy()


def unpack(part: Array, form: Form) -> Any:
    """Return one sample, or a batch of them, as a statistic takes it."""
    if form is None:
        return part
    if is_labelled(form):
        return form.take(part.astype(int)).reset_index(drop=True)
    return form(part[..., 0], part[..., 1], entry=part[..., 2] if part.shape[-1] == 3 else None)


def _check_finite(values: Array, name: str, place: str = "") -> None:
    if not np.isfinite(values).all():
        offender = describe_first(values, ~np.isfinite(values))
        raise DataError(f"{name} must be finite, but has {offender}{place}.")


def _pack_record(sample: Censored | Lifetimes, name: str, batch: bool) -> Array:
    ends = (
        (sample.times, sample.failed) if isinstance(sample, Censored) else (sample.low, sample.high)
    )
    if ends[0].ndim != 1 + batch:
        wanted = "a batch of censored samples" if batch else "one censored sample, not a batch"
        raise DataError(f"{name} must be {wanted}.")
    part = np.stack([*ends, *([] if sample.entry is None else [sample.entry])], axis=-1)
    part = part if batch else part[None]
    if sample.counts is None:
        return part
    if np.ptp(sample.counts.sum(axis=-1)) > 0:
        raise DataError(f"The counts of {name} must add up to the same number in every sample.")
    if sample.n > MOST_UNITS:
        raise DataError(
            f"Resampling takes counts of at most {MOST_UNITS:,} units, but {name} has "
            f"{sample.n:,}. With so many, use the intervals of lb.fit."
        )
    units = np.repeat(part.reshape(-1, part.shape[-1]), sample.counts.ravel(), axis=0)
    return units.reshape(len(part), sample.n, -1)
