"""How a worked example takes the reader's file in place of the book's data.

Each function returns `default` when `path` is empty. Otherwise it reads the file, says on the page
what it read, and refuses data of a kind that the example cannot use.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lifeboot.arrays import Array
from lifeboot.display.page import escape, say
from lifeboot.errors import DataError, spell
from lifeboot.reader.columns import Column
from lifeboot.reader.evidence.status import find_status, remark
from lifeboot.reader.interpret import interpret
from lifeboot.reader.options import Options
from lifeboot.reader.reading import Reading
from lifeboot.reader.roles import Roles, given_roles
from lifeboot.reader.table import naming_file, read_table
from lifeboot.reader.table.non_data_rows import tidy
from lifeboot.reader.table.table import MAX_ROWS
from lifeboot.reader.vocabulary import ANY_TIME, ENTRY, SUSPENDED
from lifeboot.samples import Censored, Grouped, Sample
from lifeboot.text import counted, listed, quoted

_KINDS = {
    "complete": "complete lifetimes",
    "censored": "censored lifetimes",
    "grouped": "inspection counts",
    "general": "failures known only to lie in intervals, or before a time",
}
#: The words of a header that mark a kind of sample, where its own name is not enough.
_SYNONYMS = {
    "up time": {"up", "uptime", "uptimes", "operating", "running", "tbf", "ttf", "between"},
    "repair time": {"down", "downtime", "downtimes", "repair", "repairs", "ttr", "outage"},
    "strength": {"strength", "strengths", "capacity", "resistance"},
    "stress": {"stress", "stresses", "load", "loads", "demand"},
}
_GROUP = {"group", "batch", "lot", "unit", "site", "plant", "supplier", "type", "condition"}


def lifetimes(path: str, default: ArrayLike) -> Array:
    """Return complete, positive lifetimes."""
    return np.asarray(_read(path, "complete") if path else default, dtype=float)


def censored(path: str, default: Censored, *, entry: bool = False) -> Censored:
    """Return right-censored lifetimes, a unit each; with `entry`, they may have entry ages."""
    return by_unit(_read(path, "censored", "complete", entry=entry))[0] if path else default


def inspections(path: str, default: Grouped) -> Grouped:
    """Return inspection counts."""
    return cast(Grouped, _read(path, "grouped")) if path else default


def any_sample(path: str, default: Sample) -> Sample:
    """Return a sample of whatever kind the file holds."""
    return _read(path) if path else default


def pairs(path: str, default: pd.DataFrame) -> pd.DataFrame:
    """Return two paired measurements, under the column names of `default`."""
    if not path:
        return default
    with opened(path) as roles:
        table, (first, second) = roles.table, _two_columns(roles, paired=True)
        complete = first.filled & second.filled
        table.drop(~complete, "one of the pair is missing")
        if not table.rows:
            raise DataError("No row has a number in both columns.")
        values = np.column_stack([first.read_numbers(), second.read_numbers()])
    read = f"Read {counted(len(values), 'row')} of {first} and {second} in {_name(path)}."
    tell([read, *table.account(), f"In the code below they are called {listed([*default])}."])
    return pd.DataFrame(values, columns=default.columns)


def two_samples(
    path: str,
    default: tuple[ArrayLike, ArrayLike],
    names: tuple[str, str] = ("up time", "repair time"),
) -> tuple[Array, Array]:
    """Return the two samples in `names`: as their headers say, or else in the file's order."""
    if not path:
        return np.asarray(default[0], dtype=float), np.asarray(default[1], dtype=float)
    with opened(path) as roles:
        table, (first, second) = roles.table, _two_columns(roles)
        ours, theirs = (_SYNONYMS.get(name, {name}) for name in names)
        cases = (first, second, theirs), (second, first, ours)
        if any(one.words & said and not other.words & said for one, other, said in cases):
            first, second = second, first
        table.drop(~(first.filled | second.filled), "no value given")
        one, two = _positive(first), _positive(second)
    read = f"Read {counted(len(one), names[0])} from {first} and {counted(len(two), names[1])}"
    tell([f"{read} from {second} in {_name(path)}.", *table.account()])
    return one, two


def groups(path: str, default: Mapping[str, Censored]) -> dict[str, Censored]:
    """Return lifetimes by the label of their group. Pass a label through `escape` to show it."""
    if not path:
        return dict(default)
    with opened(path) as roles:
        few = [c for c in roles.columns if 1 < len(set(c.cells)) <= len(c.cells) / 2]
        few = [column for column in few if not column.names_time]
        found = [column for column in roles.columns if "group" in column.words]
        if len(found) != 1:
            found = [c for c in few if c.words & _GROUP] or besides_status(roles, few)
        group = the_one(found, "groups", "group").handle
        whole = interpret(roles.table, path, Options(keep=(group,)))
        parts = whole.split(group)
    check_kind(whole, "censored", "complete")
    tell([*whole.messages, f"Found {counted(len(parts), 'group')}."])
    return {label: by_unit(part.sample)[0] for label, part in parts.items()}


def _read(path: str, *kinds: str, entry: bool = False) -> Sample:
    with without_options():
        reading = interpret(read_table(path), path, Options())
    check_kind(reading, *kinds, entry=entry)
    tell(reading.messages)
    return reading.sample


def besides_status(roles: Roles, columns: list[Column]) -> list[Column]:
    """Return those of `columns` that are not the file's status."""
    status = find_status(roles, roles.free)
    return [column for column in columns if column is not status]


def the_one(found: list[Column], what: str, header: str) -> Column:
    """Return the only column `found`, or say which header would mark it."""
    if len(found) != 1:
        doubt = f"could be {listed(found)}" if found else "is missing"
        raise DataError(f'The column of {what} {doubt}: give one column the header "{header}".')
    return found[0]


def _name(path: str) -> str:
    return quoted(Path(path).name, 200)


def _two_columns(roles: Roles, *, paired: bool = False) -> list[Column]:
    roles.table.check_formulas()
    for column in roles.columns:
        if (said := remark(column)) is not None:
            raise DataError(f"Complete samples are needed, but {column} has {quoted(said)}.")
    numeric = [column for column in roles.columns if column.is_numeric]
    # A designed predictor may well run 1, 2, 3, so in a pair only a header marks an identifier.
    found = [column for column in numeric if not column.names_identifier]
    if not (paired and len(found) == 2):
        found = [c for c in numeric if not c.is_identifier or (len(numeric) == 2 and not c.name)]
    for column in found:
        if column.named(SUSPENDED | ENTRY | {"weights"}, ANY_TIME):
            held = "holds censored times, entry ages or counts"
            raise DataError(f"Two measurements are needed, but {column} {held}.")
        if column.is_flag and len(column.spellings) > 1:
            raise DataError(f"Two measurements are needed, but {column} is a status.")
    if len(found) != 2:
        labels = listed(found) or "none"
        raise DataError(f"Exactly two columns of measurements are needed, but found {labels}.")
    return found


def _positive(column: Column) -> Array:
    values = column.read_numbers()
    column.refuse(values <= 0, "Times must be positive")
    return values[~np.isnan(values)]


def check_kind(reading: Reading, *kinds: str, entry: bool = False) -> None:
    """Refuse a sample that is not positive, or not of one of these kinds, if any is named."""
    sample, holds = reading.sample, None
    if kinds and reading.kind not in kinds:
        holds = _KINDS[reading.kind]
    if kinds and isinstance(sample, Censored):
        if sample.entry is not None and not entry:
            holds = "entry ages (units that came under observation late)"
        elif sample.n > MAX_ROWS:
            holds = f"counts of more than {MAX_ROWS:,} units"
    if holds:
        raise DataError(
            f"{reading.file}: This chapter needs {_KINDS[kinds[0]]}, but the file holds {holds}. "
            "The chapter your-data takes every kind."
        )
    reading.check_range(0, np.inf, "Lifetimes must be positive")


def by_unit(sample: Sample) -> tuple[Censored, np.ndarray]:
    """Return complete or censored lifetimes without counts, and the record that each came from."""
    if isinstance(sample, np.ndarray):
        sample = Censored(sample, np.ones(len(sample)))
    assert isinstance(sample, Censored)
    rows = np.repeat(np.arange(len(sample.times)), 1 if sample.counts is None else sample.counts)
    entry = None if sample.entry is None else sample.entry[rows]
    return Censored(sample.times[rows], sample.failed[rows], entry=entry), rows


@contextmanager
def opened(path: str) -> Iterator[Roles]:
    """Yield the columns of a file, with no role settled, and name the file in any error."""
    with without_options(), naming_file(path):
        table = read_table(path)
        tidy(table)
        yield given_roles(table, Options())


@contextmanager
def without_options() -> Iterator[None]:
    """Add, to an error that names an option, that a worked example has none."""
    try:
        yield
    except DataError as error:
        if not error.message.remedies:
            raise
        raise DataError(
            f"{spell(error, 'shell')} Those options belong to `lifeboot fit` and the chapter "
            "your-data. For this chapter, save only the columns that it needs, under plain headers "
            "such as time and failed (1 for a failure, 0 for a censored time)."
        ) from None


def tell(notes: Iterable[str]) -> None:
    """Say that the example now runs on the reader's file, and how it was read."""
    # A chapter takes no options, so none is offered.
    causes = [getattr(n, "cause", n) for n in notes if n and getattr(n, "kind", "") != "options"]
    say(
        f"**Your data.** {escape(' '.join(causes))} The numbers and figures below come from your "
        "file, though the text around them may still describe the book's example."
    )
