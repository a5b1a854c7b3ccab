"""What each column looks like, by its header and by a glance at its cells."""

import re
from functools import cached_property

import numpy as np

from lifeboot.arrays import Mask
from lifeboot.errors import DataError, Remedy
from lifeboot.reader import vocabulary as vocab
from lifeboot.reader.options import offer, question
from lifeboot.reader.table import Table, forms
from lifeboot.reader.table.column import TextColumn
from lifeboot.reader.table.dates import is_date
from lifeboot.reader.vocabulary import spelling, words

#: A glance takes in this many rows.
GLANCE = 1000


class Column(TextColumn):
    """The profile of one column, which is never changed.

    Attributes
    ----------
    words, all_words : frozenset of str
        The words of its header, without and with those in brackets.
    head : list of str
        Those of its first cells that hold a value, and not a sign for none.
    glance : list of str
        Its cells in about 1,000 rows, spread over the table.
    values, gaps, known : numpy.ndarray
        The numbers in those cells, with NaN for any other cell; where those are; and the rest.
    spellings : frozenset of str
        Its different values, other than "": all of them, unless a glance shows many.
    is_measurement : bool
        Whether it holds numbers that are more than the units' names.
    holds_times, holds_dates, holds_years : bool
        Whether most values are numbers, durations or ranges; dates; or years of the calendar.
    """

    def __init__(self, table: Table, index: int) -> None:
        super().__init__(table, index)
        cells, top = self.cells, self.cells[:GLANCE]
        self.words, self.all_words = words(self.name), words(self.name, brackets=True)
        self.head = head = [cell for cell in top if not forms.is_open(cell)]
        self.glance = cells[spread(len(cells))]
        bare = [forms.unmarked(cell) for cell in self.glance]
        mark = table.decimal or forms.evident_mark(bare) or table.usual_mark
        self.values = np.array([forms.rough_value(cell, mark) for cell in bare])
        self.gaps: Mask = np.isnan(self.values)
        self.known = known = self.values[~self.gaps]
        self.spellings = frozenset(map(spelling, set(cells if len(set(top)) < 50 else top))) - {""}

        in_units = (self.all_words - self.words) & vocab.UNITS
        failed_at = self.words & vocab.FAILED and re.search(r"[ _.]at$", self.name.casefold())
        self.names_time = bool(self.words & vocab.TIME or in_units or failed_at)
        named = self.names_identifier
        self.is_identifier = forms.is_numbering(top) if named is None else named
        self.is_numeric = 0 < sum(map(bool, top)) <= 2 * sum(map(forms.is_near_number, top))
        self.is_measurement = self.is_numeric and not self.is_identifier
        self.is_flag = self.spellings <= vocab.FLAGS
        self.holds_counts = known.size > 0 and bool(((known >= 0) & (known % 1 == 0)).all())
        self.holds_years = _are_years(self.all_words, head)
        self.holds_dates = dated = self.holds_years or _are_dates(self.words, head[:50])
        timed = sum(forms.is_value(cell) or forms.is_range(cell) for cell in head)
        self.holds_times = not dated and 0 < len(head) <= 2 * timed
        self.holds_ranges = not dated and 2 * sum(map(forms.is_range, top[:100])) >= len(top[:100])

    @cached_property
    def spelt(self) -> dict[str, str]:
        """The spelling of each different cell, in order of appearance."""
        return {cell: spelling(cell) for cell in dict.fromkeys(self.cells)}

    @property
    def rises(self) -> bool:
        """Whether each number is above the one before."""
        return bool((np.diff(self.known) > 0).all())

    @property
    def is_varied(self) -> bool:
        """Whether it has too many different values for a code, or for the levels of a factor."""
        return not self.is_flag and 2 * len(self.spellings) > min(len(self.head), 20)

    @property
    def may_name_time(self) -> bool:
        """Whether its header speaks of time, if only as "exit" or "distance" does."""
        return self.names_time or bool(self.words & vocab.ALSO_TIME)

    @property
    def names_identifier(self) -> bool | None:
        """Whether its header says that it only numbers the units; None if it does not say."""
        if self.names_time:
            return False
        if self.name == "#" or "id" in self.words or self.named(vocab.IDENTIFIER - {"number"}):
            return True
        if "number" in self.words and len(self.words) > 1:
            return not self.words & (vocab.FAILED | vocab.SURVIVORS | vocab.STATUS | {"units"})
        return None

    @property
    def describes_unit(self) -> bool:
        """Whether its header names a trait of the unit, a condition of its use or a rating."""
        described = self.words & (vocab.TRAITS | vocab.LABELS | vocab.CONDITIONS) - {"age"}
        return bool(described) and not self.words & (vocab.COUNT | vocab.FAILED)

    def named(self, names: vocab.Words, beside: vocab.Words = frozenset()) -> bool:
        """Tell whether the header is made of these `names`, give or take the words `beside`."""
        return vocab.is_named_by(self.words, names, beside)

    def ask(self, doubt: str, *remedies: Remedy) -> DataError:
        """Return the refusal for a column that may be read in these ways, or be ignored."""
        ignore = offer("if it has no bearing on the lifetimes", ignore=self)
        return question(f"{self} {doubt}", *remedies, ignore)


def spread(length: int) -> slice:
    """Return the rows of a glance, which are spread over the table."""
    return slice(None, None, max(1, length // GLANCE) | 1)


def _are_years(found: frozenset[str], cells: list[str]) -> bool:
    named = found & {"year", "yr", "date", "installed", "removed", "commissioned", "retired"}
    recent = len(set(cells)) > 2 and all("1940" <= cell < "2040" for cell in cells)
    if recent and found <= {"start", "end", "begin", "stop"}:
        named = found
    return bool(named and cells) and all(re.fullmatch(r"(1[89]|20)\d\d(\.0)?", c) for c in cells)


def _are_dates(found: frozenset[str], cells: list[str]) -> bool:
    serial = "date" in found and all(re.fullmatch(r"\d{8}|\d{5}(\.\d+)?", cell) for cell in cells)
    return bool(cells and serial) or 2 * sum(map(is_date, cells)) > len(cells)
