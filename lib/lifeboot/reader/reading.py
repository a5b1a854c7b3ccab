"""A sample together with the account of how it was read."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lifeboot.arrays import Array
from lifeboot.errors import DataError, Message
from lifeboot.reader.options import Name
from lifeboot.reader.records import Places, Records
from lifeboot.reader.table import Table, naming_file
from lifeboot.reader.table.column import TextColumn
from lifeboot.samples import Censored, Grouped, Lifetimes, Sample, Sourced, census, times_of
from lifeboot.text import counted, listed, quoted


class Beside(NamedTuple):
    """A column beside the lifetimes: its different values, and the one that each record has."""

    values: TextColumn
    codes: NDArray[np.int32]
    kept: bool


@dataclass(frozen=True, eq=False, repr=False)
class Reading(Sourced):
    """A sample, and an account of how it was read. Print it to see the account.

    `lifeboot.fit` and the other estimators take it in place of its sample.

    Attributes
    ----------
    sample : numpy.ndarray, Censored, Grouped or Lifetimes
        The data, as the simplest type that holds them.
    file : str
        The file's name.
    column : str
        The header of the times; or their column's number, from 1, if it has none.
    rows_used : int
        How many rows the sample came from.
    skipped : dict
        The numbers of the rows left out, by reason.
    notes : tuple of str
        The account, as sentences: what was used, every choice made and every row skipped. If
        anything was guessed, it ends with a few rows as understood, and with `options`.
    messages : tuple of Message
        The same account, with the options that it names as data.
    unit : str or None
        The unit of the times, such as "hours", if the file says.
    options : dict
        The keywords of `lifeboot.read` that give the same sample with nothing guessed.
    """

    sample: Sample
    file: str
    column: str
    rows_used: int
    skipped: dict[str, list[int]]
    notes: tuple[str, ...]
    _records: Records
    _places: Places  # The record behind each observation.
    _label: str
    _header: Table
    _others: dict[int, Beside]
    messages: tuple[Message, ...] = ()
    unit: str | None = None
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def doubts(self) -> tuple[Message, ...]:
        """The messages that `lifeboot.read` also gives as warnings."""
        return tuple(message for message in self.messages if message.kind == "doubt")

    @property
    def kind(self) -> str:
        """One of "complete", "censored", "grouped" and, for `Lifetimes`, "general"."""
        kinds = {Censored: "censored", Grouped: "grouped", Lifetimes: "general"}
        return kinds.get(type(self.sample), "complete")

    @property
    def group_columns(self) -> tuple[str, ...]:
        """The unused columns that sort the rows into a few groups."""
        unused = (index for index, other in self._others.items() if not other.kept)
        return tuple(TextColumn(self._header, index).handle for index in unused)

    def header(self, column: Name) -> str:
        """Return the header of a column that was kept, as the file has it."""
        return self._other(column).values.name

    def row_of(self, index: int) -> int:
        """Return the row of the file that an observation of the sample came from."""
        return int(self._records.rows[self._places[index]])

    def labels(self, column: Name) -> NDArray[np.str_]:
        """Return the text in a column that was kept, for each observation of the sample."""
        other = self._other(column)
        return np.array(other.values.cells)[other.codes[self._places]]

    def numbers(self, column: Name) -> Array:
        """Return the number in a column that was kept, for each observation of the sample."""
        other = self._other(column, filled=True)
        with naming_file(self.file):
            return other.values.read_numbers()[other.codes[self._places]]

    def split(self, column: Name) -> dict[str, "Reading"]:
        """Return a reading for each value of a column that was kept, in order of appearance."""
        other = self._other(column, filled=True)
        order = np.argsort(other.codes, kind="stable")
        codes, starts = np.unique(other.codes[order], return_index=True)
        parts = {}
        for code, members in zip(codes, np.split(order, starts[1:]), strict=True):
            label, part = other.values.cells[code], self._records[members]
            if not part.occupied.any():
                continue
            sample, places = part.simplest()
            rows_used = len(np.unique(part.rows))
            where = f"{counted(rows_used, 'row')} with {quoted(label)} in {other.values}"
            first = Message(f"Read {where}: {summary(sample)}.")
            parts[label] = replace(
                self,
                sample=sample,
                rows_used=rows_used,
                notes=(str(first),),
                messages=(first,),
                _records=part,
                _places=places,
                _others={i: c._replace(codes=c.codes[members]) for i, c in self._others.items()},
            )
        return parts

    def _other(self, column: Name, filled: bool = False) -> Beside:
        other = self._others.get(self._header.find(column))
        if other is None:
            raise DataError(f"Column {column!r} was not kept: read the file with keep={column!r}.")
        if filled and other.kept and "" in other.values.cells:
            rows = self._records.rows[other.codes == other.values.cells.index("")]
            if rows.size:
                raise DataError(f"{self.file}: Row {rows[0]} has nothing in {other.values}.")
        return other

    def check_range(self, low: float, high: float, rule: str, *, censored: bool = True) -> None:
        """Raise a `DataError` that states `rule` and names the first row not within the limits.

        Without `censored`, the rule binds failures alone.
        """
        times = times_of(self.sample)
        outside = np.flatnonzero((times <= low) | (times >= high))
        if not censored and not isinstance(self.sample, Grouped):
            outside = outside[~self._records.survived[self._places[outside]]]
        if outside.size:
            rows = self._records.rows[self._places[outside]]
            others = np.unique(rows)[1:].tolist()
            more = f" See also {'rows' if len(others) > 1 else 'row'} {listed(others)}."
            held = f"row {rows[0]} of {self._label} has {times[outside[0]]:.12g}"
            raise DataError(f"{self.file}: {rule}, but {held}.{more if others else ''}")

    def __array__(self, dtype: None = None, copy: bool | None = None) -> Array:
        if not isinstance(self.sample, np.ndarray):
            raise DataError(f"{self.file} holds {self.kind} data, but plain lifetimes are needed.")
        return np.array(self.sample, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        return "\n".join(self.messages or self.notes)


def summary(sample: Sample, unsure: bool = True) -> str:
    """Count a sample's units by kind."""
    if isinstance(sample, np.ndarray):
        ending = "all taken as failures" if unsure else "none censored"
        return f"{counted(len(sample), 'lifetime')}, {ending}"
    if isinstance(sample, Grouped):
        alive = int(sample.counts[-1])
        return (
            f"{counted(len(sample.times), 'inspection')} of {counted(sample.n, 'unit')}, with "
            f"{counted(sample.n - alive, 'failure')} and {counted(alive, 'survivor')}"
        )
    units, censored = census(sample), isinstance(sample, Censored)
    phrases = {
        "exact": ("failure", "" if censored else " at a known time"),
        "interval-censored": ("failure", " within an interval"),
        "left-censored": ("unit", " already failed when first seen"),
        "right-censored": ("censored time", ""),
    }
    kinds = [kind for kind in phrases if units[kind] or (kind == "exact" and censored)]
    parts = [counted(units[kind], phrases[kind][0]) + phrases[kind][1] for kind in kinds]
    late = f"; {units['entered late']:,} entered late" if units["entered late"] else ""
    return listed(parts) + late
