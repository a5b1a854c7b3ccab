"""How a worked example takes the reader's file in place of the book's data.

Each function returns `default` when `path` is empty. Otherwise it reads the file, says on the page
what it read, and refuses data of a kind that the example cannot use.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import Array
from lifeboot.data.reading import Reading, interpret
from lifeboot.data.samples import read_groups, read_pairs, read_two_samples
from lifeboot.data.table import read_table
from lifeboot.display.page import escape, say
from lifeboot.errors import DataError
from lifeboot.samples import Censored, Grouped

if TYPE_CHECKING:
    import pandas as pd

_KINDS = {
    "complete": "complete lifetimes",
    "censored": "censored lifetimes",
    "grouped": "inspection counts",
}


def lifetimes(path: str, default: ArrayLike) -> Array:
    """Return complete, positive lifetimes."""
    return np.asarray(_read(path, "complete").sample if path else default, dtype=float)


def censored(path: str, default: Censored) -> Censored:
    """Return right-censored lifetimes; without a status column, every unit failed."""
    if not path:
        return default
    sample = _read(path, "censored", "complete").sample
    if isinstance(sample, np.ndarray):
        return Censored(sample, np.ones(len(sample)))
    assert isinstance(sample, Censored)
    return sample


def inspections(path: str, default: Grouped) -> Grouped:
    """Return inspection counts."""
    sample = _read(path, "grouped").sample if path else default
    assert isinstance(sample, Grouped)
    return sample


def pairs(path: str, default: "pd.DataFrame") -> "pd.DataFrame":
    """Return two paired measurements, under the column names of `default`."""
    import pandas as pd

    if not path:
        return default
    with _without_options():
        values, notes = read_pairs(path)
    first, second = default.columns
    _tell([*notes, f"In the code below they are called {first} and {second}."])
    return pd.DataFrame(values, columns=default.columns)


def two_samples(
    path: str,
    default: tuple[ArrayLike, ArrayLike],
    names: tuple[str, str] = ("up time", "repair time"),
) -> tuple[Array, Array]:
    """Return the two samples in `names`: as their headers say, or else in the file's order."""
    if not path:
        return np.asarray(default[0], dtype=float), np.asarray(default[1], dtype=float)
    with _without_options():
        first, second, notes = read_two_samples(path, names)
    _tell(notes)
    return first, second


def groups(path: str, default: Mapping[str, Censored]) -> dict[str, Censored]:
    """Return lifetimes by the label of their group. Pass a label through `escape` to show it."""
    if not path:
        return dict(default)
    with _without_options():
        samples, notes = read_groups(path)
    _tell(notes)
    return samples


def _read(path: str, *kinds: str) -> Reading:
    with _without_options():
        reading = interpret(read_table(path), path)
    if reading.kind not in kinds:
        raise DataError(
            f"{reading.file}: This chapter needs {_KINDS[kinds[0]]}, but the file holds "
            f"{_KINDS[reading.kind]}. The chapter your-data takes every kind."
        )
    reading.check_range(0, np.inf, "Lifetimes must be positive")
    _tell(reading.notes)
    return reading


@contextmanager
def _without_options() -> Iterator[None]:
    """Add, to an error that names an option, that a worked example has none."""
    try:
        yield
    except DataError as error:
        if " --" not in str(error):
            raise
        raise DataError(
            f"{error} Those options belong to `lifeboot fit` and the chapter your-data. For this "
            "chapter, save only the columns that it needs, under plain headers such as time and "
            "failed."
        ) from None


def _tell(notes: Iterable[str]) -> None:
    say(
        f"**Your data.** {escape(' '.join(notes))} The numbers and figures below come from your "
        "file, though the text around them may still describe the book's example."
    )
