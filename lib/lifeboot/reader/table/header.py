"""Finding a file's header, and the title above it."""

import re
from collections import Counter
from collections.abc import Callable
from typing import TypeAlias

from lifeboot.errors import DataError
from lifeboot.reader import vocabulary as vocab
from lifeboot.reader.table.dates import is_date
from lifeboot.reader.table.forms import is_number, is_numbering, is_value
from lifeboot.reader.table.table import HEAD, Table
from lifeboot.reader.vocabulary import MISSING, is_known_name
from lifeboot.text import quoted

#: Tells whether a cell is a likely name for a column.
Expect: TypeAlias = Callable[[str], bool]
Rows: TypeAlias = list[list[str]]


def take_header(table: Table, required: bool, expect: Expect) -> None:
    """Move the header into `names`, and drop the title, a row of units and unused columns."""
    head = [list(row) for row in zip(*(column[:HEAD] for column in table.columns), strict=True)]
    head = [*map(_split_names, head[:10], [*head[1:], []]), *head[10:]]
    at = _required_header(head, expect) if required else _optional_header(head, expect)
    if at is None:
        spoilt = _spoilt_rows(head, expect)
        data = (i for i, row in enumerate(head) if i in spoilt or any(map(is_value, row)))
        title_end = data_start = next(data, 0)
    else:
        table.names = head[at]
        title_end, data_start = at, at + 1
        if not required and at + 1 < len(head) and _are_units(head[at + 1]):
            table.units, table.skipped["units"] = head[at + 1], [table.rows[data_start]]
            data_start += 1
    if title_end:
        table.skipped["text above the table"] = table.rows[:title_end]
    table.drop(slice(data_start), None)

    named = [i for i, name in enumerate(table.names) if name]
    if named and table.rows and table.delimiter:
        _align_header(table, named[-1])
    while len(table.names) > 1 and not table.names[-1] and not any(table.columns[-1]):
        del table.names[-1], table.columns[-1]


def _split_names(row: list[str], below: list[str]) -> list[str]:
    """Split a header whose names are not separated as the cells below them are."""
    names = re.split(r"[\s,;|]+(?![\s(\[])", row[0])
    if any(row[1:]) or not any(map(is_value, below)) or len(names) != len(below):
        return row
    # "Failure times" and "Time to failure" are each one name.
    one_name = vocab.is_named_by(vocab.words(row[0]), vocab.TIME, vocab.FAILED) and (
        vocab.words(names[0]) <= vocab.FAILED or vocab.words(row[0]) & vocab.FILLER
    )
    known = sum(is_known_name(name) for name in names)
    return names if known > 1 and not one_name and not any(map(is_value, names)) else row


def _align_header(table: Table, last_named: int) -> None:
    """Make sure that each name stands above its own column, and that no number was cut in two."""
    beyond, blanks = table.columns[last_named + 1 :], table.delimiter == " "
    numbered = is_numbering(table.columns[0][:HEAD])
    if len(beyond) == 1 and numbered and all(beyond[0]) and table.delimiter != ",":
        table.names = ["", *table.names[:-1]]  # R leaves its row names out of the header.
        return
    if blanks and not any(table.columns[last_named]):
        raise DataError("The header has more words than there are columns: join each name with _.")
    for column in beyond if blanks or table.delimiter == "," else ():
        for row, cell in zip(table.rows, column, strict=True):
            if cell and (blanks or is_number(cell)):
                raise DataError(
                    f"Row {row} has more cells than the header, ending in {quoted(cell)}. Name "
                    "every column, and put a cell that holds the delimiter in quotation marks."
                )


def _width(row: list[str]) -> int:
    return sum(map(bool, row))


def _usual_width(head: Rows) -> int:
    counts = Counter(map(_width, head))
    return max(counts, key=lambda width: (counts[width], width))


def _required_header(head: Rows, expect: Expect) -> int:
    usual = _usual_width(head)
    wide = [i for i, row in enumerate(head) if _width(row) >= min(usual, 2)]
    expected = (i for i in wide[:10] if any(map(expect, head[i])))
    return next(expected, next(i for i in wide if _width(head[i]) >= usual))


def _optional_header(head: Rows, expect: Expect) -> int | None:
    """Find the header among the rows of text that come before the numbers."""
    patterns = [tuple(map(is_value, row)) for row in head]
    data = [i for i, pattern in enumerate(patterns) if any(pattern)]
    if not data:
        at = _required_header(head, expect)
        return None if sum(map(is_date, head[at])) > 1 else at
    usual = _usual_width([head[i] for i in data])
    usual_pattern = Counter(patterns[i] for i in data).most_common(1)[0][0]

    def is_named(i: int) -> bool:
        return _width(head[i]) >= usual - 1 and any(map(expect, head[i]))

    def is_text(i: int) -> bool:
        numbers = any(map(is_number, head[i])) if is_named(i) else any(patterns[i])
        return not numbers and any(cell.casefold() not in MISSING for cell in head[i])

    spoilt = _spoilt_rows(head, expect)
    text = [i for i in range(len(head)) if is_text(i) and i not in spoilt]
    data = [i for i in data if i not in text]
    if not data:
        return text[0]
    # A preamble can hold numbers too, as in "Load, 40". It does not look like the data.
    start = data[0]
    for i in text:
        before, after = [j for j in data if j < i], [j for j in data if j > i]
        unlike = all(patterns[j] != usual_pattern for j in before) and _width(head[i]) >= usual
        first_named = is_named(i) and not any(is_named(j) for j in text if j < i)
        if 0 < len(before) < len(after) and (unlike or (first_named and len(before) <= 3)):
            start = after[0]
            break
    above = [i for i in text if i < start and 2 * _width(head[i]) > usual - (usual > 2)]
    above = above or [i for i in text if i < start and is_named(i) and _width(head[i]) == 1]
    units = [i for i in above[1:] if _are_units(head[i]) and any(map(is_known_name, head[i - 1]))]
    above = [i for i in above if i not in units]
    # The widest row wins; then one with a familiar name; then the nearest to the data.
    return max(above, key=lambda i: (min(_width(head[i]), usual), is_named(i), i), default=None)


def _spoilt_rows(head: Rows, expect: Expect) -> set[int]:
    """Find the rows of data that have text for their numbers, and so could pass for a header."""
    data = [row for row in head if any(map(is_value, row))]
    columns = list(zip(*data, strict=True))
    numeric = [j for j, cells in enumerate(columns) if 2 * sum(map(is_value, cells)) > len(cells)]
    worded = set(range(len(columns))).difference(numeric)
    statuses = vocab.SAYS_FAILED | vocab.SAYS_CENSORED
    spoilt, below_names = set(), False
    for i, row in enumerate(head if numeric else []):
        values = [row[j].casefold() for j in numeric]
        missing = all(v in MISSING or v.startswith("#") or is_value(v) for v in values)
        familiar = any(
            row[j] in columns[j] or vocab.spelling(row[j]) in statuses or is_date(row[j])
            for j in worded
            if row[j]
        )
        if familiar and not any(map(expect, values)) and (below_names or (missing and any(values))):
            spoilt.add(i)
        below_names |= all(values) and any(map(expect, row)) and not any(map(is_value, row))
    return spoilt


def _are_units(row: list[str]) -> bool:
    """Tell whether a row has only such cells as "h" and "[kV]", and no number in brackets."""
    bracketed = re.compile(r"[(\[](?!\s*\d[\d.,]*.$).{0,38}[)\]]")
    return all(bracketed.fullmatch(c) or c.casefold() in vocab.UNITS | {"-", ""} for c in row)
