"""Reading a sample of lifetimes from a user's file."""

from collections.abc import Iterable
from dataclasses import fields
from datetime import date
from os import PathLike
from pathlib import Path

from lifeboot.arrays import check_count
from lifeboot.errors import warn
from lifeboot.reader.account import make_reading
from lifeboot.reader.options import REPEATED, Name, Options, as_texts
from lifeboot.reader.reading import Reading
from lifeboot.reader.resolve import resolve
from lifeboot.reader.roles import given_roles
from lifeboot.reader.table import Table, naming_file, read_table
from lifeboot.reader.table.non_data_rows import tidy
from lifeboot.reader.untimed import at_zero
from lifeboot.text import one_line


def read(
    path: str | PathLike[str],
    *,
    column: Name | None = None,
    status: Name | None = None,
    censored: Name | None = None,
    failed_value: object = None,
    censored_value: object = None,
    left_censored: Name | None = None,
    censored_times: Name | None = None,
    entry: Name | None = None,
    start: Name | None = None,
    end: Name | None = None,
    origin: Name | None = None,
    dates: str | None = None,
    as_of: str | date | None = None,
    counts: Name | None = None,
    timing: str | None = None,
    survivors: int | None = None,
    at_risk: Name | None = None,
    withdrawn: Name | None = None,
    ignore: Name | Iterable[Name] | None = None,
    keep: Name | Iterable[Name] | None = None,
    modes: Name | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> Reading:
    """Read lifetimes from a file: complete, censored, truncated, in intervals or counted.

    The file may be CSV, TSV, plain columns or xlsx. Its layout is worked out: print the result to
    see how it was understood. A file that could be read in several ways is refused with the options
    for each, and a lesser doubt is a warning. Give a column by its header, or by its place from 1.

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
    failed_value, censored_value : value or list of values, optional
        The statuses that are failures, the rest being censored; or the reverse. "blank" stands
        for an empty cell.
    left_censored : str or int, optional
        The column in which 1, yes or true marks a unit that had already failed by its time.
        Add the value that marks one, as in "detected=no", if it is any other.
    censored_times : str or int, optional
        A column of censored times, beside a `column` of failure times.
    entry : str or int, optional
        The column of ages at which the units came under observation.
    start, end : str or int, optional
        The ends of the interval in which each unit failed, or its dates in service and out.
    origin : str or int, optional
        The day number or meter reading at which each life began. It is taken from `column`.
    dates : {"dmy", "mdy"}, optional
        Whether the day or the month comes first in a date such as 03/04/2021.
    as_of : str or datetime.date, optional
        When the units that have no end date were last known to work.
    counts : str or int, optional
        The column of failures found at each inspection; or, beside a status, of the units that
        each row stands for. "none" ignores any such column.
    timing : {"exact", "inspections", "once", "next"}, optional
        When counted failures happened: at the time of their row; since the row before; at any
        earlier time, each row being a separate batch that was inspected once; or between their
        row's time and the next, as in an actuary's table.
    survivors : int, optional
        The number of units that outlived the last inspection, if the file does not give it.
    at_risk, withdrawn : str or int, optional
        In a table of counts, the columns of units on test, and of those that left unfailed.
    ignore : column or list of columns, optional
        Columns that have no bearing on the lifetimes.
    keep : column or list of columns, optional
        Columns, such as a group or a stress, for `Reading.split`, `labels` and `numbers`.
    modes : str or int, optional
        A column of failure modes, which is kept. With no status beside it, an empty cell or a word
        such as "running" marks a survivor. Every survivor has the label "".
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
    Row 2: failed at 450 hours. Row 3: still working at 460 hours. Row 4: failed at 1150 hours.
    The layout was inferred. Give column='hours', status='failed' to say the same explicitly.
    >>> reading.sample
    <Censored: 70 units, 12 failed>
    >>> lb.read(dataset_path("motors"), keep="temperature").split("temperature")["170"].sample
    <Censored: 10 units, 7 failed>
    """
    arguments = dict(locals())
    arguments |= {name: as_texts(arguments[name]) for name in REPEATED}
    options = Options(**{field.name: arguments[field.name] for field in fields(Options)})
    if survivors is not None:
        check_count(survivors, "The number of survivors", minimum=0)
    table = read_table(path, sheet=sheet, decimal=decimal, delimiter=delimiter, encoding=encoding)
    reading = interpret(table, path, options, widen_zeros=True)
    for message in reading.doubts:
        warn(message)
    return reading


def interpret(
    table: Table, path: str | PathLike[str], options: Options, widen_zeros: bool = False
) -> Reading:
    """Find the sample in `table`. With `widen_zeros`, a failure at 0 becomes an interval."""
    with naming_file(path):
        tidy(table)
        given = given_roles(table, options)
        roles, records = resolve(given)
        records = at_zero(roles, records, widen_zeros)
        return make_reading(given, roles, records, one_line(Path(path).name))
