"""One column of a table: its name in messages, and its cells as numbers, times or counts."""

import re
from collections.abc import Sequence
from itertools import filterfalse

import numpy as np

from lifeboot.arrays import Array, Mask
from lifeboot.errors import DataError, Message, Remedy
from lifeboot.reader.options import offer, question
from lifeboot.reader.table import forms
from lifeboot.reader.table.table import HEAD, Table, are_filled
from lifeboot.text import quoted

_FLAGGED = re.compile(r"[\d.,]+ ?[*SCF]|\([\d.,]+\)")
_EASY_TO_TYPE = re.compile(r"[^-\"$`!\\,][^\"$`!\\,]{0,39}")


class TextColumn:
    """The cells of one column. As text, it is the column's name in a message."""

    def __init__(self, table: Table, index: int) -> None:
        self.table, self.index = table, index
        self.name, self.cells = table.names[index], table.columns[index]

    def __str__(self) -> str:
        return f"column {quoted(self.name) if self.table.is_unique(self.name) else self.index + 1}"

    @property
    def handle(self) -> str:
        """How an option names the column: by its header if that is easy to type, or its place."""
        name = " ".join(self.name.split())
        plain = _EASY_TO_TYPE.fullmatch(name) and name.isprintable()
        return name if plain and self.table.is_unique(name) else str(self.index + 1)

    @property
    def filled(self) -> Mask:
        """Which cells are not empty."""
        return are_filled(self.cells)

    def refuse(self, offending: Mask, rule: str, *remedies: Remedy, advice: str = "") -> None:
        """Raise an error that states `rule` and cites the first `offending` row, if any."""
        if offending.any():
            cause = f"{rule}, but {self._cite(int(np.argmax(offending)))}. {advice}".strip()
            raise question(cause, *remedies) if remedies else DataError(cause)

    def read_numbers(self, cells: list[str] | None = None) -> Array:
        """Return the column, or `cells` in its place, as finite floats. An empty cell is NaN."""
        cells = cells or self.cells
        filled = cells if all(cells) else list(filter(None, cells))
        stored = forms.StoredNumber in set(map(type, filled))
        typed = [cell for cell in filled if type(cell) is str] if stored else filled
        mark = self._decimal_mark(typed, cells)
        if stored:
            filled = [cell if type(cell) is str else cell.replace(".", mark) for cell in filled]
        values = np.full(len(cells), np.nan)
        values[are_filled(cells)] = forms.as_floats(filled, mark)
        self.refuse(np.isinf(values), "A finite number is needed")
        return values

    def read_counts(self, optional: Mask | bool = False) -> Array:
        """Return every count, each a whole number from 0. An `optional` one may be empty."""
        counts = self.read_numbers()
        counts[np.isnan(counts) & optional] = 0
        valid = (counts >= 0) & (counts <= 1e15) & (counts == np.round(counts))
        self.refuse(~valid, "A count is a whole number from 0")
        return counts

    def read_ends(self, cells: Sequence[str] = ()) -> Array:
        """Return every time, with NaN where a cell is empty or stands for an open end."""
        cells = cells or self.cells
        opened = {cell for cell in set(cells) if not cell[:1].isdigit() and forms.is_open(cell)}
        return self._read_plain(["" if cell in opened else cell for cell in cells])

    def read_intervals(self, end: "TextColumn") -> tuple[Array, Array]:
        """Return the starts and the ends. A column of ranges, such as 2-6, is its own `end`."""
        if end is not self:
            return self.read_ends(), end.read_ends()
        starts, ends = zip(*map(forms.ends_of, self.cells), strict=True)
        return self.read_ends(starts), self.read_ends(ends)

    def read_times(self) -> tuple[Array, Mask, Mask]:
        """Return times that may be marked; and which are lower limits, and which upper."""
        bare, text = list(self.cells), "\n".join(self.cells) + "\n"
        above, below = np.zeros((2, len(bare)), dtype=bool)
        for at, cell in enumerate(bare if any(sign in text for sign in (*"<>≤≥r", "+\n")) else ()):
            value = cell if cell[:1].isdigit() and cell[-1].isdigit() else forms.unmarked(cell)
            if value != cell and (forms.is_number(value) or forms.DURATION.fullmatch(value)):
                (above if forms.is_above(cell) else below)[at], bare[at] = True, value
        for marked, sense in ((above, "censored"), (below, "already failed by then")):
            if marked.any():
                example = quoted(self.cells[np.argmax(marked)])
                self.table.note(f"Read a time such as {example} as {sense}.")
        try:
            return self._read_plain(bare), above, below
        except DataError as error:
            if not any(map(_FLAGGED.fullmatch, bare)):
                raise
            advice = "Write a censored time as 850+, and a failure as 850."
            raise DataError(f"{error} {advice}") from None

    def _cite(self, at: int) -> str:
        held = quoted(self.cells[at]) if self.cells[at] else "nothing"
        return f"row {self.table.rows[at]} of {self} has {held}"

    def _read_plain(self, cells: list[str]) -> Array:
        """Return numbers; or hours, if the first cell is a duration."""
        first = forms.DURATION.fullmatch(next(filter(None, cells), ""))
        if not first:
            return self.read_numbers(cells)
        matches = map(forms.DURATION.fullmatch, cells)
        alike = (
            match if match and match.lastindex == first.lastindex else None for match in matches
        )
        hours = np.array([forms.in_hours(match) if match else np.nan for match in alike])
        rule = "Durations must share one form, such as 30:45:00"
        self.refuse(np.isnan(hours) & are_filled(cells), rule)
        unit = "hours" if first[4] else "hours (or minutes, if they are minutes:seconds)"
        self.table.note(f"Read the durations in {self} as {unit}.")
        return hours

    def _decimal_mark(self, typed: list[str], cells: list[str]) -> str:
        """Return the mark of those `cells` that were `typed`, and note any choice."""
        table, tried = self.table, self.table.decimal or ".,"
        misfits = [forms.first_misfit(typed, mark) for mark in tried]
        if all(misfits):
            if text := next(filterfalse(forms.is_number, typed), None):
                raise DataError(f"A finite number is needed, but {self._cite(cells.index(text))}.")
            places = " and ".join(self._cite(cells.index(misfit)) for misfit in misfits)
            if table.decimal:
                name = "point" if table.decimal == "." else "comma"
                raise DataError(f"A decimal {name} was asked for, but {places}.")
            raise DataError(f"Decimal commas and decimal points are mixed: {places}.")
        either = misfits == ["", ""]
        doubtful = (
            next((cell for cell in typed if "," in cell or "." in cell), "") if either else ""
        )
        if not doubtful:
            if (mark := tried[misfits.index("")]) == ",":
                table.note(f"Read {self} with decimal commas.")
            return mark
        if proved := forms.evident_mark(cell for column in table.columns for cell in column[:HEAD]):
            return proved
        likely = _mark_from_context(typed, "," if "," in doubtful else ".", table.delimiter)
        means = {mark: f"{forms.rough_value(doubtful, mark):g}" for mark in tried}
        others = [offer(f"if it means {means[m]}", decimal=m) for m in tried if m != likely]
        if not likely:
            place = self._cite(cells.index(doubtful))
            raise question(f"The decimal mark is ambiguous: {place}.", *others)
        if table.delimiter != "," or "," in doubtful:
            took = f"Took {quoted(doubtful)} in {self} to mean {means[likely]}."
            table.note(Message(took, *others))
        return likely


def _mark_from_context(cells: list[str], mark: str, delimiter: str) -> str | None:
    """Settle a column in which every `mark` has three digits after it, as in 1,234."""
    if mark == "." and delimiter == ",":
        return "."
    whole = forms.as_floats([cell for cell in cells if mark not in cell], mark).max(initial=-np.inf)
    as_fraction = forms.as_floats([cell for cell in cells if mark in cell], mark).max()
    if whole >= 1000:
        return mark  # Large numbers go without separators here.
    if mark == "," or delimiter == ";":  # Among 412 and 655, the cell 1,034 is not a fraction.
        return ".,".replace(mark, "") if whole >= max(100, as_fraction) else None
    return None if whole > as_fraction else "."
