"""Tables of inspection counts."""

import re

import numpy as np

from lifeboot.arrays import Array
from lifeboot.data import roles
from lifeboot.data import vocabulary as vocab
from lifeboot.data.table import Table
from lifeboot.data.text import quoted
from lifeboot.errors import DataError
from lifeboot.samples import Grouped

_OPEN_ENDED = re.compile(r"|\+?inf(inity)?|∞|(>|≥|over |after |beyond ).*|.*\d ?\+")


def read_counts(table: Table, index: int) -> Array:
    """Return a column of counts, each a whole number from 0."""
    counts = table.numbers(index)
    invalid = ~((counts >= 0) & (counts <= 1e15) & (counts == np.round(counts)))
    if invalid.any():
        at = int(np.argmax(invalid))
        cell = table.columns[index][at]
        raise DataError(
            f"A count is a whole number from 0, but row {table.rows[at]} of {table.label(index)} "
            f"has {quoted(cell) if cell else 'none'}."
        )
    return counts


def interval_columns(table: Table, taken: set[int]) -> tuple[int, int] | None:
    """Return the columns that hold the start and the end of each interval, if there are two."""
    free = [i for i in range(len(table.names)) if i not in taken]
    starts = [i for i in free if vocab.words(table.names[i]) & vocab.START]
    ends = [i for i in free if vocab.words(table.names[i]) & vocab.END and i not in starts]
    return (starts[0], ends[0]) if len(starts) == len(ends) == 1 else None


def read_inspections(
    table: Table, time: int, count: int, start: int | None, survivors: int | None
) -> tuple[Grouped, list[int]]:
    """Return the counts and the columns used. Rows that are not inspections leave `table`."""
    used = [time, count] + ([] if start is None else [start])
    counts = read_counts(table, count)
    stated: dict[str, float] = {} if survivors is None else {"--survivors": survivors}
    label = table.columns[time][-1].casefold()
    if len(table.rows) > 1 and (
        _OPEN_ENDED.fullmatch(label) or vocab.words(label) & vocab.SURVIVORS
    ):
        stated[f"row {table.rows[-1]}"] = counts[-1]
        counts = counts[:-1]
        table.drop(np.arange(len(table.rows)) == len(counts), None)

    times = table.numbers(time)
    if np.isnan(times).any():
        row = table.rows[int(np.argmax(np.isnan(times)))]
        raise DataError(f"Row {row} has a count, but no time in {table.label(time)}.")
    out_of_order = ~(np.diff(times, prepend=-np.inf) > 0)
    if out_of_order.any():
        at = int(np.argmax(out_of_order))
        raise DataError(
            f"Read as inspection counts, the times must increase, but row {table.rows[at]} of "
            f"{table.label(time)} has {quoted(table.columns[time][at])}. {_hint(table, count)}"
        )
    if vocab.words(table.names[count]) & {"cumulative", "cum"}:
        counts = np.diff(counts, prepend=0)
        table.notes.append(f"Read {table.label(count)} as a running total.")
    remaining = roles.survivors_column(table, set(used))
    if remaining is not None:
        used.append(remaining)
        stated[table.label(remaining)] = _last_survivors(table, remaining, counts)
    if not stated:
        raise DataError(
            f"There are counts in {table.label(count)}, but "
            "nothing says how many units outlived the last inspection. Give --survivors (0 if "
            f'none), or add a last row whose time is "survivors". {_hint(table, count)}'
        )
    if len(set(stated.values())) > 1:
        sources = " but ".join(f"{source} gives {value:.0f}" for source, value in stated.items())
        raise DataError(f"The number of survivors is unclear: {sources}.")
    source, alive = stated.popitem()
    table.notes.append(f"Took the number of survivors from {source}.")

    if start is None and len(times) > 1 and times[0] == counts[0] == 0:
        table.drop(np.arange(len(times)) == 0, "the start of the test, with no failures")
        times, counts = times[1:], counts[1:]
    if start is not None:
        starts = table.numbers(start)
        gaps = np.flatnonzero(starts[1:] != times[:-1])
        if gaps.size:
            raise DataError(
                f"Each interval must start where the last one ended, but row "
                f"{table.rows[gaps[0] + 1]} does not. Add any missing interval with a count of 0."
            )
        if starts[0] > 0:
            times, counts = np.append(starts[0], times), np.append(0, counts)
    return Grouped(times, np.append(counts, alive)), used


def _hint(table: Table, count: int) -> str:
    """Say how else the column could be meant: one mistyped status makes it look like counts."""
    cells = table.columns[count]
    odd = next((i for i, cell in enumerate(cells) if cell not in ("0", "1")), None)
    if odd is not None and vocab.words(table.names[count]) & vocab.FAILED:
        return f"If it is a status column, correct {quoted(cells[odd])} in row {table.rows[odd]}."
    return f"To ignore {table.label(count)}, give --counts none."


def _last_survivors(table: Table, index: int, failures: Array) -> float:
    """Return the final count of a column that is a running balance, or is empty until its end."""
    alive = table.numbers(index)
    earlier = np.nan_to_num(alive[:-1])
    if np.isnan(alive[-1]):
        raise DataError(f"Row {table.rows[-1]} of {table.label(index)} needs a count.")
    unbalanced = np.flatnonzero(earlier - alive[1:] != failures[1:])
    if earlier.any() and unbalanced.size:
        raise DataError(
            f"In row {table.rows[unbalanced[0] + 1]}, {table.label(index)} does not fall by the "
            "number of failures. Units that leave before the last inspection are not supported."
        )
    return float(alive[-1])
