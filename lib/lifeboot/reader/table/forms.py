"""The forms of a cell: a number under either decimal mark, a duration, a limit or a range."""

import re
from collections.abc import Iterable, Sequence
from itertools import filterfalse

import numpy as np

from lifeboot.arrays import Array
from lifeboot.reader import vocabulary as vocab

#: Invisible marks are dropped, and the digits of East Asian keyboards become the usual ones.
TIDY = str.maketrans(
    "０１２３４５６７８９．－", "0123456789.-", "\ufeff\u200b\u200e\u200f\u2060\x1a"
)
_SPACERS = " \u00a0\u202f\u2009'’"


def _number(mark: str, grouped: str) -> re.Pattern[str]:
    digits = rf"(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+"
    return re.compile(rf"[-+−]?(?:{digits})(?:[eE][-+−]?\d+)?", re.ASCII)


# The two-digit groups are the Indian style, as in 1,23,456.
_NUMBER = {
    ".": _number(".", rf"[1-9]\d{{0,2}}(?:[,{_SPACERS}]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}"),
    ",": _number(",", rf"[1-9]\d{{0,2}}(?:[.{_SPACERS}]\d{{3}})+"),
}
_EITHER = f"(?:{_NUMBER['.'].pattern}|{_NUMBER[','].pattern})"
_ANY_NUMBER = re.compile(_EITHER, re.ASCII)
_NEAR_NUMBER = re.compile(rf"[<>~≥≤]? ?{_EITHER} ?\S{{0,5}}|[-+]?(inf|infinity|∞|nan)", re.I)
#: Days, hours, minutes and seconds, as in 30:45, 30:45:00 or "1 day, 6:45:00".
DURATION = re.compile(
    r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?", re.ASCII
)
_OPEN = vocab.MISSING | {"*", "nan"}
_INFINITE = re.compile(r"[-+]?(inf|infinity|infinite|∞)", re.IGNORECASE)
_ABOVE = re.compile(r"(?:>=?|≥|over |after |beyond ) ?(.+)|(.*\d) ?\+", re.IGNORECASE)
_BELOW = re.compile(r"(?:<=?|≤|under |before ) ?(.+)", re.IGNORECASE)
_RANGE = re.compile(r"([\d.,]+) ?(?:-|–|to|\.\.) ?([\d.,]+|inf)|[(\[](.+?)[,;] ?(.+?)[)\]]", re.I)
_TO_PYTHON = {
    ".": str.maketrans("−", "-", "," + _SPACERS),
    ",": str.maketrans("−,", "-.", "." + _SPACERS),
}


class StoredNumber(str):
    """A cell that a workbook holds as a number, so that its decimal mark is not in doubt."""

    __slots__ = ()


def is_number(cell: str) -> bool:
    """Tell whether `cell` is a finite number under either decimal mark."""
    return _ANY_NUMBER.fullmatch(cell) is not None


def is_near_number(cell: str) -> bool:
    """Tell whether `cell` was meant as a value, like "12", "12 h" or "inf", and not as a name."""
    return _NEAR_NUMBER.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    """Tell whether `cell` was meant as a number or as a duration."""
    return is_near_number(cell) or DURATION.fullmatch(cell) is not None


def is_open(cell: str) -> bool:
    """Tell whether `cell` stands for the missing end of an interval."""
    return cell.casefold() in _OPEN or _INFINITE.fullmatch(cell) is not None


def is_above(cell: str) -> bool:
    """Tell whether `cell` gives only a lower limit, as 668+ and >668 do."""
    return _ABOVE.fullmatch(cell) is not None


def is_range(cell: str) -> bool:
    """Tell whether `cell` gives both ends of an interval, as 100-200 and (100, 200] do."""
    return _RANGE.fullmatch(cell) is not None and all(map(is_near_number, ends_of(cell)))


def is_numbering(cells: Sequence[str]) -> bool:
    """Tell whether three cells or more count the rows, from 0 or 1."""
    runs = (all(cell == str(i) for i, cell in enumerate(cells, start)) for start in (0, 1))
    return len(cells) > 2 and any(runs)


def unmarked(cell: str) -> str:
    """Return `cell` without the sign that makes it a limit."""
    match = _ABOVE.fullmatch(cell) or _BELOW.fullmatch(cell)
    return match[match.lastindex or 0] if match else cell


def ends_of(cell: str) -> tuple[str, str]:
    """Return both ends of a range, a limit or a single time, with "" for one that is open."""
    if match := _RANGE.fullmatch(cell):
        return match[1] or match[3], match[2] or match[4]
    if (time := unmarked(cell)) != cell:
        return (time, "") if is_above(cell) else ("", time)
    return cell, cell


def in_hours(duration: re.Match[str]) -> float:
    """Return the hours in a match of `DURATION`."""
    days, hours, minutes, seconds = (float(part.replace(",", ".")) for part in duration.groups("0"))
    return (((24 * days + hours) * 60 + minutes) * 60 + seconds) / 3600


def rough_value(cell: str, mark: str = ".") -> float:
    """Return a number, or a duration in hours, for comparing columns; NaN for any other cell."""
    if match := DURATION.fullmatch(cell):
        return in_hours(match)
    for tried in ("." if type(cell) is StoredNumber else mark, ".", ","):
        if _NUMBER[tried].fullmatch(cell):
            value = float(cell.translate(_TO_PYTHON[tried]))
            return value if abs(value) < 1e300 else np.nan
    return np.nan


def evident_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark that `cells` prove, if they prove one and only one."""
    proved = set()
    for cell in cells:
        marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
        if len(marks) == 1 and not isinstance(cell, StoredNumber):
            proved.update(marks)
    return proved.pop() if len(proved) == 1 else None


def first_misfit(cells: Sequence[str], mark: str) -> str:
    """Return the first of some filled cells that is no number under this decimal mark, or ""."""
    # Plain digits with at most one mark, the usual case, can be checked all at once.
    text = "\n".join(cells).encode(errors="replace")
    marks, dot = text.translate(None, b"0123456789"), mark.encode()
    one_each = marks.replace(dot, b"") == b"\n" * (len(cells) - 1) and 2 * dot not in marks
    if one_each and mark not in cells:
        return ""
    return next(filterfalse(_NUMBER[mark].fullmatch, cells), "")


def as_floats(cells: Sequence[str], mark: str) -> Array:
    """Convert cells that are all numbers under this decimal mark."""
    plain = "\n".join(cells).translate(_TO_PYTHON[mark]).split()
    return np.fromiter(map(float, plain), float, len(plain))
