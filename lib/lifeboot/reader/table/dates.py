"""Dates, as people and programs write them."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime

import numpy as np

from lifeboot.arrays import Array
from lifeboot.errors import DataError
from lifeboot.reader.options import offer, question
from lifeboot.text import quoted

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = (
    r"(?:[ T:,]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([AP]M)?(?: ?(?:Z|UTC|[-+]\d\d:?\d\d))?)?"
)
_NAME = rf"((?:{'|'.join(_MONTHS)})[a-z]*)\.?"
#: Each form, with the order of its fields. "??y" leaves the day and the month in doubt.
_FORMS = {
    order: re.compile(form + _CLOCK, re.IGNORECASE | re.ASCII)
    for order, form in {
        "ymd": r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)",
        "??y": r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)",
        "dmy": rf"(\d\d?)(?:st|nd|rd|th)?[-/. ]*{_NAME}[-/, ]*(\d{{4}}|\d\d)",
        "mdy": rf"{_NAME}[-/ ]*(\d\d?)(?:st|nd|rd|th)?[-/, ]+(\d{{4}}|\d\d)",
    }.items()
}
_ISO = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:[\d:.+Z-]+)?|(19|20)\d{6}", re.ASCII)
_EPOCH = datetime(1899, 12, 30)  # Day 0 of a spreadsheet.


def is_date(cell: str) -> bool:
    """Tell whether `cell` has the form of a date, with or without a time of day."""
    return any(form.fullmatch(cell) for form in _FORMS.values())


def settle_order(cells: Iterable[str], given: str | None) -> str:
    """Return "dmy" or "mdy" for dates such as 03/04/2021: as `given`, or as the others prove."""
    if given:
        return given
    proofs, doubtful = {}, None
    for cell in dict.fromkeys(cells):
        if match := _FORMS["??y"].fullmatch(cell):
            first, second = int(match[1]), int(match[2])
            if max(first, second) > 12:
                proofs["dmy" if first > 12 else "mdy"] = cell
            elif first != second:
                doubtful = doubtful or cell
    if len(proofs) > 1:
        raise DataError(
            f"The dates mix two orders, as in {quoted(proofs['dmy'])} and {quoted(proofs['mdy'])}: "
            "write them as 2021-04-23."
        )
    if doubtful and not proofs:
        raise question(
            f"The dates are ambiguous: {quoted(doubtful)} could begin with the day or the month.",
            offer("if the day is first", dates="dmy"),
            offer("if the month is", dates="mdy"),
        )
    return next(iter(proofs), "dmy")


def as_seconds(cells: list[str], order: str) -> Array:
    """Return each date in seconds from a fixed day, or NaN for a cell that is no date."""
    seconds = {cell: _seconds(cell, order) for cell in dict.fromkeys(cells)}
    return np.fromiter(map(seconds.__getitem__, cells), float, len(cells))


def _seconds(cell: str, order: str) -> float:
    if re.fullmatch(r"\d{5}(\.\d+)?", cell, re.ASCII):  # A spreadsheet's date, unformatted.
        return float(cell) * 86400
    try:
        moment = datetime.fromisoformat(cell) if _ISO.fullmatch(cell) else _parse(cell, order)
    except ValueError:
        return np.nan
    if moment.tzinfo:
        moment = moment.astimezone(UTC).replace(tzinfo=None)
    return (moment - _EPOCH).total_seconds()


def _parse(cell: str, order: str) -> datetime:
    for fields, form in _FORMS.items():
        if match := form.fullmatch(cell):
            parts = dict(zip(order if "?" in fields else fields, match.groups(), strict=False))
            year, month = int(parts["y"]), parts["m"].casefold()
            if year < 100:  # The latest such year that is not far ahead.
                year += 2000 if 2000 + year <= date.today().year + 5 else 1900
            hour, minute, second = (int(float(part or 0)) for part in match.groups()[3:6])
            if match[7]:
                hour = hour % 12 + 12 * (match[7].upper() == "PM")
            number = int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1
            return datetime(year, number, int(parts["d"]), hour, minute, second)
    raise ValueError(cell)
