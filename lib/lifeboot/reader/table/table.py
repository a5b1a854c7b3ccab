"""A user's file as a table of text, with every skipped row accounted for."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress, islice, zip_longest
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from lifeboot.arrays import Mask
from lifeboot.errors import DataError, Message
from lifeboot.text import listed, one_line, quoted

#: The header and the decimal mark are looked for among this many rows.
HEAD = 100
MAX_ROWS = 2_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 10_000_000


@dataclass
class Table:
    """The cells of a file as trimmed text, without its title and its empty rows.

    Attributes
    ----------
    names : list of str
        The header. A column that has none is named "".
    columns : list of list of str
        The cells below it, column by column.
    rows : list of int
        The place of each row in the file, from 1, as a spreadsheet numbers it.
    notes : list of str
        Choices that were made in reading, as sentences.
    skipped : dict
        The numbers of the rows left out, by reason.
    units : list of str
        The row of units below the header, if there is one.
    unstored : dict
        The formulas that have no stored value: each one's name, such as B7, by row and column.
    """

    names: list[str]
    columns: list[list[str]]
    rows: list[int]
    notes: list[str] = field(default_factory=list)
    skipped: dict[str, list[int]] = field(default_factory=dict)
    delimiter: str = ""
    decimal: str | None = None
    unstored: dict[tuple[int, int], str] = field(default_factory=dict)
    units: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, rows: Iterator[list[str]], trimmed: bool) -> "Table":
        """Gather a file's rows into columns, a few at a time so that they never fill memory."""
        columns: list[list[str]] = []
        height = 0
        while chunk := list(islice(rows, 500)):
            width = max(len(columns), *map(len, chunk), 1)
            check_size(height + len(chunk), width, (height + len(chunk)) * width)
            columns += [[""] * height for _ in range(width - len(columns))]
            height += len(chunk)
            parts = zip_longest(*chunk, fillvalue="")
            for column in columns:
                part = next(parts, ("",) * len(chunk))
                column += part if trimmed else map(str.strip, part)
        return cls([""] * len(columns), columns, list(range(1, height + 1)))

    @cached_property
    def _name_counts(self) -> Counter[str]:
        return Counter([*map(_comparable, self.names), "", "none"])

    @property
    def usual_mark(self) -> str:
        """The decimal mark that the user gave, or else the one that goes with the delimiter."""
        return self.decimal or ("," if self.delimiter == ";" else ".")

    def is_unique(self, name: str) -> bool:
        """Tell whether one of the headers is enough to name its column."""
        return self._name_counts[_comparable(name)] < 2

    def note(self, sentence: str) -> None:
        """Record a choice, once."""
        if sentence not in self.notes:
            self.notes.append(sentence)

    def check_formulas(self, indices: Container[int] | None = None) -> None:
        """Refuse a formula with no stored value, in these columns or in any."""
        asides = {row for why, rows in self.skipped.items() if why != "empty" for row in rows}
        for (row, index), name in self.unstored.items():
            if row not in asides and (indices is None or index in indices):
                raise DataError(
                    f"Cell {name} has a formula with no stored value. Open the workbook in a "
                    "spreadsheet program and save it, so that its formulas are worked out."
                )

    def find(self, column: str | int) -> int:
        """Return the index of a column, given its name in any letter case or its place from 1."""
        wanted = _comparable(str(column))
        found = [i for i, name in enumerate(self.names) if name and _comparable(name) == wanted]
        if len(found) > 1:
            raise DataError(
                f"Columns {listed([i + 1 for i in found])} are all named {quoted(str(column))}: "
                "give the number of the one you mean."
            )
        if found:
            return found[0]
        if wanted.isdecimal() and len(wanted) < 7 and 1 <= int(wanted) <= len(self.names):
            return int(wanted) - 1
        present = [quoted(name) if name else i + 1 for i, name in enumerate(self.names)]
        raise DataError(
            f"There is no column {quoted(str(column))}. The columns are {listed(present, 20)}."
        )

    def row(self, at: int) -> list[str]:
        """Return the cells of one row."""
        return [column[at] for column in self.columns]

    def only(self, places: Sequence[int]) -> "Table":
        """Return some of the rows, as a table that shares this one's account."""
        columns = [[column[at] for at in places] for column in self.columns]
        return replace(self, columns=columns, rows=[self.rows[at] for at in places])

    def drop(self, unwanted: Mask | list[int] | slice, reason: str | None) -> None:
        """Remove rows, and record them under `reason`."""
        gone = np.zeros(len(self.rows), dtype=bool)
        gone[unwanted] = True
        places, wanted = np.flatnonzero(gone).tolist(), (~gone).tobytes()
        if reason and places:
            self.skipped.setdefault(reason, []).extend(self.rows[at] for at in places)
        lists: list[list[Any]] = [self.rows, *self.columns]
        for cells in lists:
            if len(places) > 9:
                cells[:] = compress(cells, wanted)
                continue
            for at in reversed(places):  # In a long table, this is far quicker.
                del cells[at]

    def account(self) -> list[str]:
        """Return the notes, and a sentence on each kind of skipped row."""
        return self.notes + [self.say_skipped(reason) for reason in self.skipped]

    def say_skipped(self, reason: str) -> str:
        """Say which rows were skipped for this reason."""
        rows = self.skipped[reason]
        which = f"row {rows[0]}" if len(rows) == 1 else f"{len(rows):,} rows ({listed(rows)})"
        return f"Skipped {which}: {reason}."


def check_size(rows: int, columns: int, cells: int) -> None:
    """Refuse a file that is too large. A hundred rows more are allowed, for its title."""
    sizes = {"rows": rows - 100, "columns": columns, "cells": cells}
    for unit, limit in (("rows", MAX_ROWS), ("columns", MAX_COLUMNS), ("cells", MAX_CELLS)):
        if sizes[unit] > limit:
            raise DataError(f"The file has more than {limit:,} {unit}, which is the limit.")


@contextmanager
def naming_file(path: str | PathLike[str]) -> Iterator[None]:
    """Put the file's name before any `DataError` raised within."""
    prefix = f"{one_line(str(path))}: "
    try:
        yield
    except DataError as error:
        said = error.message
        cause = prefix + said.cause.removeprefix(prefix).removeprefix(f"{Path(path).name}: ")
        raise DataError(Message(cause, *said.remedies, kind=said.kind)) from None


def are_filled(cells: list[str]) -> Mask:
    """Tell which cells are not empty."""
    if all(cells):
        return np.ones(len(cells), dtype=bool)
    return np.fromiter(map(bool, cells), bool, len(cells))


def _comparable(name: str) -> str:
    return " ".join(name.casefold().split())
