"""Reading a sample of lifetimes from a user's file."""

from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lifeboot.arrays import Array, check_count
from lifeboot.data import roles
from lifeboot.data.cells import MAX_ROWS
from lifeboot.data.inspections import interval_columns, read_counts, read_inspections
from lifeboot.data.numerals import is_number
from lifeboot.data.table import Table, naming_file, read_table, skipped_sentence
from lifeboot.data.text import counted, listed, one_line, quoted
from lifeboot.errors import DataError, warn
from lifeboot.samples import Censored, Grouped, Sourced, times_of

_NO_TIME = "no lifetime given"


@dataclass(frozen=True, eq=False, repr=False)
class Reading(Sourced):
    """A sample, and an account of how it was read. Print it to see the account.

    `lifeboot.fit` and the other estimators take it in place of its sample.

    Attributes
    ----------
    sample : numpy.ndarray, Censored or Grouped
        The data. If no time is censored, it is a plain array.
    file : str
        The file's name.
    column : str
        The header of the times; or their column's number, from 1, if it has none.
    rows_used : int
        How many rows the sample came from.
    skipped : dict
        The numbers of the rows left out, by reason.
    notes : tuple of str
        The account, as sentences: what was used, every choice made and every row skipped.
    """

    sample: Array | Censored | Grouped
    file: str
    column: str
    rows_used: int
    skipped: dict[str, list[int]]
    notes: tuple[str, ...]
    _rows: NDArray[np.int64] = field(repr=False)
    _label: str = field(repr=False)

    @property
    def kind(self) -> str:
        """One of "complete", "censored" and "grouped"."""
        if isinstance(self.sample, np.ndarray):
            return "complete"
        return "censored" if isinstance(self.sample, Censored) else "grouped"

    def check_range(self, low: float, high: float, rule: str, *, censored: bool = True) -> None:
        """Raise a `DataError` that states `rule` and names the first row not within the limits.

        Without `censored`, the rule binds failures alone.
        """
        times = times_of(self.sample)
        outside = np.flatnonzero((times <= low) | (times >= high))
        if not censored and isinstance(self.sample, Censored):
            outside = outside[self.sample.failed[outside]]
        if outside.size:
            at = outside[0]
            others = np.unique(self._rows[outside])[1:]
            more = f" See also row{'s' * (len(others) > 1)} {listed(others.tolist())}."
            raise DataError(
                f"{self.file}: {rule}, but row {self._rows[at]} of {self._label} has "
                f"{times[at]:.12g}.{more if len(others) else ''}"
            )

    def __array__(self, dtype: None = None, copy: bool | None = None) -> Array:
        if not isinstance(self.sample, np.ndarray):
            raise DataError(f"{self.file} holds {self.kind} data, but plain lifetimes are needed.")
        return np.array(self.sample, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        return "\n".join(self.notes)


def read(
    path: str | PathLike[str],
    *,
    column: str | int | None = None,
    status: str | int | None = None,
    censored: str | int | None = None,
    counts: str | int | None = None,
    survivors: int | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> Reading:
    """Read complete lifetimes, censored lifetimes or inspection counts from a file.

    The file may be CSV, TSV, plain columns or xlsx. Its form is worked out, so the options are
    needed only when an error asks for one: where it says ``--column``, pass ``column=``. Give a
    column by its header, in any letter case, or by its place from 1.

    Parameters
    ----------
    path : str or path-like
        The file.
    column : str or int, optional
        The column of lifetimes, or of inspection times.
    status : str or int, optional
        The column in which 1, yes or true marks a failure (unless its name says the opposite).
        "none" takes every time as a failure.
    censored : str or int, optional
        The column in which 1, yes or true marks a censored time.
    counts : str or int, optional
        The column of failures found at each inspection; or, beside a status, of the units that
        each row stands for. "none" ignores any such column.
    survivors : int, optional
        The number of units that outlived the last inspection, if the file does not give it.
    sheet : str, optional
        The sheet of a workbook.
    decimal : {".", ","}, optional
        The decimal mark.
    delimiter : {",", ";", "|", "tab", "space", "none"}, optional
        What separates the cells of a text file.
    encoding : str, optional
        The encoding of a text file, such as "cp1251".

    Returns
    -------
    Reading
        Pass it to `lifeboot.fit`. Printed, it says which columns and rows were used.

    Examples
    --------
    >>> import lifeboot as lb
    >>> from lifeboot.data import dataset_path
    >>> reading = lb.read(dataset_path("fans"))
    >>> reading
    Read 70 rows of column "hours" in "fans.csv": 12 failures and 58 censored times.
    In column "failed", read "1" as failed and "0" as censored.
    >>> reading.sample
    <Censored: 70 units, 12 failed>
    """
    table = read_table(path, sheet=sheet, decimal=decimal, delimiter=delimiter, encoding=encoding)
    reading = interpret(
        table, path, column=column, status=status, censored=censored, counts=counts,
        survivors=survivors,
    )  # fmt: skip
    if _NO_TIME in reading.skipped:
        warn(skipped_sentence(_NO_TIME, reading.skipped[_NO_TIME]))
    return reading


def interpret(
    table: Table,
    path: str | PathLike[str],
    *,
    column: str | int | None = None,
    status: str | int | None = None,
    censored: str | int | None = None,
    counts: str | int | None = None,
    survivors: int | None = None,
    reserved: int | None = None,
) -> Reading:
    """Find the sample in `table`, which keeps only the rows used. Column `reserved` is left be."""
    if survivors is not None:
        survivors = check_count(survivors, "The number of survivors", minimum=0)
    if status is not None and censored is not None:
        raise DataError("Give --status or --censored, not both.")
    with naming_file(path):
        _stand_upright(table)
        roles.drop_asides(table)
        roles.check_one_unit(table)
        time = None if column is None else table.find(column)
        flag, count = _given(table, censored if status is None else status), _given(table, counts)
        given = [i for i in (time, flag, count, reserved) if i is not None]
        if len(set(given)) < len(given):
            raise DataError("The options give one column two roles.")
        taken = set(given)

        if counts is None:
            count = roles.count_column(table, taken)
            if count is None and survivors is not None:
                raise DataError("--survivors goes with inspection counts: name them with --counts.")
        taken.update(() if count is None else [count])
        one_is_failure = None if flag is None else _given_sense(table.names[flag], censored is None)
        if status is None and censored is None:
            remaining = None if count is None else roles.survivors_column(table, taken)
            flag = roles.status_column(table, taken if remaining is None else taken | {remaining})
        taken.update(() if flag is None else [flag])

        if count is not None and flag is None:
            return _grouped(table, path, time, count, survivors, taken)
        if survivors is not None:
            raise DataError("--survivors goes with inspection counts, not with a status column.")
        time = roles.time_column(table, taken) if time is None else time
        return _lifetimes(table, path, time, flag, one_is_failure, count, taken)


def _given(table: Table, column: str | int | None) -> int | None:
    return None if column is None or str(column).casefold() == "none" else table.find(column)


def _given_sense(name: str, as_status: bool) -> bool:
    return as_status and roles.one_means_failure(name) is not False


def _stand_upright(table: Table) -> None:
    """Turn numbers typed along a single line into a column."""
    cells = [column[0] for column in table.columns if column[0]]
    if len(table.rows) == 1 and not any(table.names[1:]) and len(cells) > 2:
        label = [] if is_number(cells[0]) else [cells.pop(0)]
        table.names, table.columns = label or table.names[:1], [cells]
        table.rows *= len(cells)
        table.notes.append("The values lie along one row, and were read as one column.")


def _lifetimes(
    table: Table,
    path: str | PathLike[str],
    time: int,
    flag: int | None,
    one_is_failure: bool | None,
    count: int | None,
    taken: set[int],
) -> Reading:
    table.drop(~table.filled(time), _NO_TIME)
    if not table.rows:
        raise DataError(f"There is nothing in {table.label(time)}.")
    times, rows = table.numbers(time), np.array(table.rows)
    failed = np.ones(len(times), dtype=bool)
    if flag is not None:
        failed, understood = roles.read_status(table, flag, one_is_failure)
        table.notes.insert(0, understood)
    if count is not None:
        repeats = read_counts(table, count)
        if not 0 < repeats.sum() <= MAX_ROWS:
            raise DataError(f"The counts in {table.label(count)} must total 1 to {MAX_ROWS:,}.")
        times, failed, rows = (np.repeat(a, repeats.astype(int)) for a in (times, failed, rows))
        table.notes.append(f"Each row stands for the number of units in {table.label(count)}.")
    if failed.all():
        summary = f"{counted(len(times), 'lifetime')}, none censored"
        return _reading(times, summary, table, path, time, taken, rows, len(table.rows))
    failures = int(failed.sum())
    summary = (
        f"{counted(failures, 'failure')} and {counted(len(times) - failures, 'censored time')}"
    )
    return _reading(
        Censored(times, failed), summary, table, path, time, taken, rows, len(table.rows)
    )


def _grouped(
    table: Table,
    path: str | PathLike[str],
    time: int | None,
    count: int,
    survivors: int | None,
    taken: set[int],
) -> Reading:
    start, rows_before = None, len(table.rows) + sum(map(len, table.skipped.values()))
    ends = interval_columns(table, {count})
    if ends is not None and time in (None, ends[1]):
        start, time = ends
    elif time is None:
        remaining = roles.survivors_column(table, taken)
        time = roles.time_column(table, taken if remaining is None else taken | {remaining})
    sample, used = read_inspections(table, time, count, start, survivors)
    rows = np.array(table.rows[:1] * (len(sample.times) - len(table.rows)) + table.rows)
    rows_used = rows_before - sum(map(len, table.skipped.values()))
    alive = int(sample.counts[-1])
    summary = (
        f"{counted(len(sample.times), 'inspection')} of {counted(sample.n, 'unit')}, with "
        f"{counted(sample.n - alive, 'failure')} in {table.label(count)} and "
        f"{counted(alive, 'survivor')}"
    )
    return _reading(sample, summary, table, path, time, taken | set(used), rows, rows_used)


def _reading(
    sample: Array | Censored | Grouped,
    summary: str,
    table: Table,
    path: str | PathLike[str],
    time: int,
    used: set[int],
    rows: NDArray[np.int64],
    rows_used: int,
) -> Reading:
    file, label = one_line(Path(path).name), table.label(time)
    notes = [f"Read {counted(rows_used, 'row')} of {label} in {quoted(file, 200)}: {summary}."]
    notes += table.account()
    others = (i for i in range(len(table.names)) if i not in used | {time})
    unused = [i for i in others if table.names[i] or any(table.columns[i])]
    if unused:
        notes.append(f"Did not use {listed([table.label(i) for i in unused])}.")
    column = table.names[time] or str(time + 1)
    return Reading(sample, file, column, rows_used, table.skipped, tuple(notes), rows, label)
