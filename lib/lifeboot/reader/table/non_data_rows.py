"""Rows of a table that are not data: comments, repeated headers, totals and footnotes."""

import re
from collections.abc import Callable
from itertools import compress, count

import numpy as np

from lifeboot.arrays import Array, Mask
from lifeboot.errors import DataError
from lifeboot.reader.options import doubt
from lifeboot.reader.table.forms import is_near_number, is_number, is_value, rough_value
from lifeboot.reader.table.table import HEAD, Table
from lifeboot.reader.vocabulary import words
from lifeboot.text import quoted

#: The labels of summaries, and the figures that each may stand for.
_SUMMARIES: dict[str, Callable[[Array], tuple[float, ...]]] = {
    "(grand |sub)?totals?|sum": lambda x: (x.sum(), x.size, x.mean()),
    "mean|average": lambda x: (x.mean(),),
    "median": lambda x: (np.median(x),),
    "count": lambda x: (x.size,),
    "min(imum)?": lambda x: (x.min(),),
    "max(imum)?": lambda x: (x.max(),),
    "std|stdev|std dev|standard deviation": lambda x: (x.std(), x.std(ddof=min(1, x.size - 1))),
}
#: "#N/A" and "####" are what a spreadsheet shows in place of a number.
_COMMENT = re.compile(r"```|#(?![A-Z/0]+[!?]?$|#*$)")
_LABEL = re.compile(f"(?:{'|'.join(_SUMMARIES)}):?", re.IGNORECASE)


def tidy(table: Table) -> None:
    """Remove the rows that are not data, and turn a single line of numbers into a column."""
    cells = [column[0] for column in table.columns if column[0]]
    if len(table.rows) == 1 and not any(table.names[1:]) and len(cells) > 2:
        label = [] if is_number(cells[0]) else [cells.pop(0)]
        table.names, table.columns = label or table.names[:1], [cells]
        table.rows *= len(cells)
        table.note("The values lie along one row, and were read as one column.")
    table.drop(_comments(table), "a comment")
    table.drop(_repeated_headers(table), "the header again")
    labels, footnotes = _foot(table)
    totals = _summaries(table, labels)
    table.drop(totals, "a total or other summary")
    table.drop(footnotes[~totals], "text below the table")
    if not table.rows:
        raise DataError("The file has no rows of data.")


def _comments(table: Table) -> list[int]:
    first, text = table.columns[0], "".join(table.columns[0])
    marked = compress(count(), map(_COMMENT.match, first)) if "#" in text or "```" in text else ()
    return [at for at in marked if not any(map(is_near_number, table.row(at)[1:]))]


def _repeated_headers(table: Table) -> list[int]:
    lead = next((i for i, name in enumerate(table.names) if name), 0)
    suspects = _places(table.columns[lead], table.names[lead]) if table.names[lead] else []
    return [at for at in suspects if table.row(at) == table.names]


def _places(cells: list[str], text: str) -> list[int]:
    return [at for at, cell in enumerate(cells) if cell == text] if text in cells else []


def _foot(table: Table) -> tuple[set[tuple[int, str]], Mask]:
    """Return the labels of summaries, each with its column; and which rows are footnotes."""
    first, footnotes = table.columns[0], np.zeros(len(table.rows), dtype=bool)
    suspects = set(first) if "total" in "".join(first).casefold() else ()
    labels = {(0, c) for c in suspects if "total" in c.casefold() and _LABEL.fullmatch(c)}
    for at in range(len(first) - 1, max(len(first) - 20, 0), -1):
        (index, cell), *others = [(i, cell) for i, cell in enumerate(table.row(at)) if cell]
        if _LABEL.fullmatch(cell):
            labels.add((index, cell))
        elif others or len(words(cell)) < 3 or cell[0].isdigit():
            break
        else:
            footnotes[at] = True
    return labels, footnotes


def _summaries(table: Table, labels: set[tuple[int, str]]) -> Mask:
    """Mark the labelled rows whose cells bear their label out. A group may be called "max"."""
    places = {(i, label): _places(table.columns[i], label) for i, label in sorted(labels)}
    found, data = np.zeros(len(table.rows), dtype=bool), np.ones(len(table.rows), dtype=bool)
    data[[at for rows in places.values() for at in rows]] = False
    for (index, label), rows in places.items():
        # A subtotal covers the rows since the last one.
        found[rows] = (len(rows) == 1 and _is_out_of_pattern(table, data, rows[0], index)) or all(
            any(_sums_up(table, data, slice(start, at), label) for start in (before + 1, 0))
            for before, at in zip([-1, *rows], rows, strict=False)
        )
        if len(rows) == 1 and not found[rows[0]]:
            said = f"Row {table.rows[rows[0]]} is labelled {quoted(label)}"
            table.note(doubt(f"{said}, but is no such summary, so it was read as data."))
    return found


def _is_out_of_pattern(table: Table, data: Mask, at: int, index: int) -> bool:
    """Tell whether a row has a gap, or its label, where the data have none; or dwarfs them."""
    label = table.columns[index][at].casefold()
    for i, column in enumerate(table.columns):
        cells = list(compress(column[:HEAD], data))
        if cells and all(map(is_value if i == index else bool, cells)):
            if i == index or not column[at]:
                return True
            values = np.array([rough_value(cell, table.usual_mark) for cell in cells])
            floor = max(values.max(), values.mean() * data.sum() / 2)
            if "total" in label and rough_value(column[at], table.usual_mark) > floor:
                return True
    return False


def _sums_up(table: Table, data: Mask, above: slice, label: str) -> bool:
    """Tell whether the row after `above` has what its label says in half its numbers, or more."""
    figures = next(f for name, f in _SUMMARIES.items() if re.match(name, label, re.IGNORECASE))
    mark = table.usual_mark
    agreed: dict[bool, list[bool]] = {True: [], False: []}
    for column in table.columns:
        if is_value(cell := column[above.stop]):
            values = np.array([rough_value(c, mark) for c in compress(column[above], data[above])])
            values, stated = values[~np.isnan(values)], rough_value(cell, mark)
            slack = 0.51 / 10 ** min(len(cell.partition(mark)[2]), 9)  # It may be rounded.
            close = values.size and np.isclose(figures(values), stated, 1e-6, slack).any()
            agreed[len(np.unique(values)) > 2].append(bool(close))
    telling = agreed[True] or agreed[False]  # Any status is its column's minimum or maximum.
    return 2 * sum(telling) >= len(telling)
