"""From a file's bytes to a table of text, within the limits of size."""

import csv
import io
import re
from itertools import islice
from os import PathLike
from pathlib import Path

import numpy as np

from lifeboot.errors import DataError, Message, unknown_name
from lifeboot.reader.options import offer, question
from lifeboot.reader.table import delimiters
from lifeboot.reader.table.forms import TIDY, is_number
from lifeboot.reader.table.header import Expect, take_header
from lifeboot.reader.table.table import Table, are_filled, check_size, naming_file
from lifeboot.reader.table.workbook import read_workbook
from lifeboot.reader.vocabulary import is_known_name
from lifeboot.text import quoted

MAX_BYTES = 100_000_000
#: Those that a byte-order mark can announce. The mark of UTF-32 begins with that of UTF-16.
_MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")


def read_table(
    path: str | PathLike[str],
    *,
    header: bool = False,
    expect: Expect = is_known_name,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Read a text file or a workbook, as its first bytes show it to be.

    With `header`, the file is known to have one, and need hold no numbers. `expect` tells whether a
    cell is a likely column name, which sets a header apart from a title. The other options are
    those of `lifeboot.read`.
    """
    if not isinstance(path, str | PathLike):
        raise DataError(f"Give the path of a file, not {type(path).__name__}.")
    if decimal not in (None, ".", ","):
        raise DataError(f'The decimal mark must be "." or ",", not {decimal!r}.')
    with naming_file(path):
        content = _read_bytes(Path(path).expanduser() if str(path).startswith("~/") else Path(path))
        if content.startswith(b"PK\x03\x04"):
            table = read_workbook(content, sheet)
        elif sheet is not None:
            raise DataError("Only an xlsx workbook has sheets, and this is a text file.")
        else:
            content, notes = _as_utf8(content, encoding)
            table = _split(content, delimiter, decimal)
            table.notes = notes
        del content  # It may be 100 MB.
        table.decimal = decimal
        used = np.zeros(len(table.rows), dtype=bool)
        for cells in table.columns:
            used |= used.all() or are_filled(cells)
        inside = np.logical_or.accumulate(used) & np.logical_or.accumulate(used[::-1])[::-1]
        table.drop(~inside, None)
        table.drop(~used[inside], "empty")
        if table.rows:
            take_header(table, header, expect)
        if not table.rows:
            table.check_formulas()
            raise DataError(f"The file {'has a header but no data' if used.any() else 'is empty'}.")
        return table


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise DataError("There is no such file.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DataError(f"The file cannot be read: {str(reason).lower()}.") from None
    if len(content) > MAX_BYTES:
        raise DataError(f"The file is larger than {MAX_BYTES // 10**6} MB, which is the limit.")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise DataError("This is an old or password-protected workbook: save it as xlsx or CSV.")
    return content


def _as_utf8(content: bytes, encoding: str | None) -> tuple[bytes, list[str]]:
    """Return the text, and a note if its encoding was guessed. As bytes, it takes less memory."""
    notes: list[str] = []
    encoding = encoding or next(
        (e for e in _MARKED if content.startswith("\ufeff".encode(e))), None
    )
    even, odd = content[:2000:2], content[1:2000:2]
    for name, low, high in (("utf-16-le", even, odd), ("utf-16-be", odd, even)):
        if not encoding and 2 * high.count(0) > len(high) and 10 * low.count(0) < len(low):
            encoding = name
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise DataError(f"Unknown encoding {quoted(str(encoding))}: try utf-8 or cp1252.") from None
    except UnicodeError:
        if encoding:
            other = offer("to name another", encoding=...)
            raise question(f"The file is not valid {encoding}.", other) from None
        # Digits are the same in every code page, so a wrong guess can only garble a name.
        text = content.decode("cp1252", errors="replace")
        notes.append(Message("Read as Windows-1252.", offer("if names look wrong", encoding=...)))
    text = text.removeprefix("\ufeff").rstrip("\0")
    if "\0" in text or text.startswith("%PDF"):
        raise DataError("The file is neither text nor an xlsx workbook.")
    if any(chr(code) in text for code in TIDY):
        text = text.translate(TIDY)
    return text.replace("\r\r\n", "\n").encode(errors="replace"), notes


def _split(content: bytes, delimiter: str | None, decimal: str | None) -> Table:
    """Split text into cells. No row is left out."""
    lines = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline=None)
    head = list(islice(lines, 200))
    try:
        if declared := re.fullmatch(r'"?sep=([^\w"])"?\s*', head[0] if head else ""):
            head[0], separator = "\n", declared[1]
        elif delimiter is None:
            separator = delimiters.find_delimiter([line[:5000] for line in head], decimal)
        elif delimiter in delimiters.NAMED:
            separator = delimiters.NAMED[delimiter]
        else:
            raise unknown_name("delimiter", delimiter, delimiters.NAMED)
        cells = content.count(separator.encode()) if separator.strip() else 0
        check_size(max(content.count(b"\n"), content.count(b"\r")), 1, cells)
        blanks = set(b' \t"') - set(b"\t" if separator == "\t" else b"")
        trimmed = content.isascii() and not any(blank in content for blank in blanks)
        table = Table.of(delimiters.split_file(head, lines, separator), trimmed)
    except csv.Error as error:
        raise DataError(f"The file is not a table: {error}. Is a quotation mark open?") from None
    if b'"' in content:
        _refuse_open_quote(table.columns, separator)
    table.delimiter = separator
    return table


def _refuse_open_quote(columns: list[list[str]], separator: str) -> None:
    """Refuse a cell that has swallowed rows of data, which a stray quotation mark causes."""
    for column in columns:
        for row, cell in enumerate(column, start=1):
            if "\n" in cell and any(
                len(parts := line.split(separator or "\0")) == len(columns)
                and any(is_number(part.strip()) for part in parts)
                for line in cell.split("\n")[1:]
            ):
                raise DataError(f"Row {row} opens a quotation mark and does not close it.")
