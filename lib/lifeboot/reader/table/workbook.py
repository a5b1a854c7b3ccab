"""One sheet of an xlsx workbook, as text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime
from itertools import islice
from typing import Any

from lifeboot.errors import DataError
from lifeboot.reader.options import doubt, offer, question
from lifeboot.reader.table.forms import TIDY, StoredNumber, is_number
from lifeboot.reader.table.table import Table
from lifeboot.text import listed, quoted

#: A workbook is measured unpacked, where a cell takes some 50 bytes.
MAX_BYTES = 300_000_000

# Read row by row, openpyxl tells nothing of these three, so they are sought in the sheet's XML.
_HIDDEN = re.compile(rb'<(?:\w+:)?row(?=[^<>]* hidden="(?:1|true)")[^<>]* r="(\d+)"')
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell [^<>]*ref="(\w+:\w+)"')
_UNSTORED = re.compile(
    rb'<(?:\w+:)?c(?![^<>]* t="str")[^<>]* r="(\w+)"[^<>]*>\s*'
    rb"<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
    rb"(?:<(?:\w+:)?v ?/>|<(?:\w+:)?v></(?:\w+:)?v>)?\s*</(?:\w+:)?c>"
)


def read_workbook(content: bytes, name: str | None) -> Table:
    """Return the sheet of this name, or the one that holds numbers."""
    import openpyxl
    from openpyxl.utils import coordinate_to_tuple
    from openpyxl.utils.datetime import MAC_EPOCH

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles, which we do not read.
            if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                raise DataError(
                    f"Unpacked, the workbook is larger than {MAX_BYTES // 10**6} MB, which is the "
                    "limit: save the sheet as CSV."
                )
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            # Counted from 1900, days 59 and 60 would fall on one date.
            epoch, book.epoch = book.epoch, MAC_EPOCH
            sheet = _choose_sheet(book.worksheets, name, epoch)
            table = Table.of(_rows(sheet, epoch), trimmed=True)
            xml = sheet._get_source().read()
            _fill_merged(table, [area.decode() for area in _MERGED.findall(xml)])
    except DataError:
        raise
    except Exception:  # A damaged workbook can fail in the zip, XML or openpyxl layer.
        raise DataError("The file is not a readable xlsx workbook: save it again.") from None
    if len(book.worksheets) > 1:
        table.note(f"Used the sheet {quoted(sheet.title)}.")
    for cell in _UNSTORED.findall(xml) if re.search(rb"[<:]f[ >]", xml) else ():
        row, column = coordinate_to_tuple(cell.decode())
        table.unstored[row, column - 1] = cell.decode()
    hidden = [row for row in map(int, _HIDDEN.findall(xml)) if row <= len(table.rows)]
    if hidden := [row for row in hidden if any(column[row - 1] for column in table.columns)]:
        advice = "were read like the rest. Delete any that do not belong to the sample."
        table.note(doubt(f"Rows that the sheet hides ({listed(hidden)}) {advice}"))
    return table


def _choose_sheet(sheets: list[Any], name: str | None, epoch: datetime) -> Any:
    if name is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == name.strip().casefold():
                return sheet
        titles = listed([quoted(sheet.title) for sheet in sheets])
        raise DataError(f"There is no sheet {quoted(name)}. The workbook has {titles}.")
    heads = [(s, list(islice(_rows(s, epoch), 200))) for s in sheets if s.sheet_state == "visible"]
    numeric = [s for s, rows in heads if sum(any(map(is_number, row)) for row in rows) > 1]
    if len(numeric) > 1:
        titles = listed([quoted(sheet.title) for sheet in numeric])
        offers = (offer("", sheet=sheet.title) for sheet in numeric[:4])
        raise question(f"The sheets {titles} all hold numbers.", *offers)
    return (numeric or [sheet for sheet, rows in heads if any(rows)] or sheets)[0]


def _fill_merged(table: Table, areas: list[str]) -> None:
    """Give a merged cell's value to each row that it spans, and a number to each column too."""
    from openpyxl.utils import range_boundaries

    filled = []
    for area in areas:
        left, top, right, bottom = range_boundaries(area)
        inside = left <= len(table.columns) and top <= len(table.rows)
        value = table.columns[left - 1][top - 1] if inside else ""
        right = right if isinstance(value, StoredNumber) else left
        if value and (left, top) != (right, bottom):
            filled.append(area)
            for column in table.columns[left - 1 : right]:
                column[top - 1 : bottom] = [value] * len(column[top - 1 : bottom])
    if filled:
        table.note(f"Repeated the value of each merged cell ({listed(filled)}) throughout it.")


def _rows(sheet: Any, epoch: datetime) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Some programs record the wrong size.
    for row in sheet.iter_rows():
        cells = [_text(cell, epoch) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        yield cells


def _text(cell: Any, epoch: datetime) -> str:
    value = cell.value
    if type(value) in (int, float):
        return StoredNumber(value)
    if isinstance(value, datetime):
        # Formatted as a time of day, a long duration is a date soon after day 0.
        since = value - cell.parent.parent.epoch
        dated = re.search("[dy]", re.sub(r'\[.*?\]|".*?"', "", cell.number_format.casefold()))
        value = since if 0 <= since.days < (367 if dated else 20_000) else epoch + since
    return "" if value is None else str(value).translate(TIDY).strip()
