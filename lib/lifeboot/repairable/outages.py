"""Availability from a log that says when one machine went down and came back."""

from os import PathLike

import numpy as np

from lifeboot.arrays import Array
from lifeboot.errors import DataError, warn
from lifeboot.reader.table import Table, naming_file, read_table
from lifeboot.reader.table.column import TextColumn
from lifeboot.reader.table.dates import as_seconds, is_date, settle_order
from lifeboot.repairable.estimate import Availability
from lifeboot.text import quoted


def is_outage_log(path: str | PathLike[str]) -> bool:
    """Tell whether a file has columns of dates, as a log of outages does."""
    return len(_dated(read_table(path))) > 1


def read_outages(
    path: str | PathLike[str],
    *,
    start: object = None,
    end: object = None,
    columns: tuple[str, str] | None = None,
    dates: str | None = None,
) -> Availability:
    """Estimate availability from a log with a row for each outage. Times are in hours.

    Parameters
    ----------
    path : path
        A CSV or Excel file. The last outage has no second date if it is still going on.
    start, end : str or datetime, optional
        When observation began and ended. By default, at the log's first and last dates.
        The period still running at `end` adds to its total time, but not to the count.
    columns : pair of str, optional
        The columns of going down and coming back, if more than two hold dates.
    dates : {"dmy", "mdy"}, optional
        Whether the day or the month comes first, if the dates leave it in doubt.
    """
    table = read_table(path)
    with naming_file(path):
        pair = [table.find(name) for name in columns] if columns else _dated(table)
        if len(pair) != 2:
            raise DataError(f"A log of outages has two columns of dates, but this has {len(pair)}.")
        bounds = ["" if moment is None else str(moment) for moment in (start, end)]
        order = settle_order([*table.columns[pair[0]], *table.columns[pair[1]], *bounds], dates)
        moments = _moments(table, pair, order)
    first, last = as_seconds(bounds, order) / 3600
    for text, slack in zip(bounds, (moments[0] - first, last - moments[-1]), strict=True):
        if text and not slack >= 0:
            raise DataError(f"{quoted(text)} must be a date at or beyond that end of the log.")
    for note in table.account():
        warn(f"{path}: {note}")
    periods = np.diff(moments)
    down, up = periods[::2], np.append(moments[0] - first if start else [], periods[1::2])
    running = last - moments[-1] if end else 0.0
    is_down = len(moments) % 2 == 1
    if is_down and not end:
        warn("The last outage has no end, and none is given for the log: its length is left out.")
    result = Availability(up, down, 0.0 if is_down else running, running if is_down else 0.0)
    if result.estimate < 0.5:
        warn("The rows were read as outages, and fill most of the time. Are they working periods?")
    return result


def _dated(table: Table) -> list[int]:
    return [index for index, cells in enumerate(table.columns) if any(map(is_date, cells))]


def _moments(table: Table, pair: list[int], order: str) -> Array:
    """Return the hours of going down, coming back, going down again and so on."""
    hours = np.column_stack([as_seconds(table.columns[index], order) for index in pair]) / 3600
    for index, column in zip(pair, hours.T, strict=True):
        dates = TextColumn(table, index)
        dates.refuse(np.isnan(column) & dates.filled, "A date is needed")
    if (hours[:, 0] > hours[:, 1]).sum() > (hours[:, 0] < hours[:, 1]).sum():
        hours = hours[:, ::-1]
    ranking = np.lexsort(hours.T[::-1])
    moments, rows = hours[ranking].ravel(), np.repeat(np.array(table.rows)[ranking], 2)
    moments = moments[:-1] if np.isnan(moments[-1]) else moments
    if (blank := np.isnan(moments)).any():
        raise DataError(
            f"Row {rows[blank.argmax()]} lacks a date. Only the last outage may be open."
        )
    if (backwards := np.diff(moments) < 0).any():
        before, after = rows[backwards.argmax() :][:2]
        overlap = f"Rows {before} and {after} overlap. Give one machine's log, each outage once."
        raise DataError(f"Row {before} ends before it begins." if before == after else overlap)
    return moments
