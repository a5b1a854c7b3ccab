"""The class list: reading one, or a course site's gradebook, and writing totals in its layout."""

import hashlib
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lifeboot.errors import DataError, warn
from lifeboot.reader.table import Table, naming_file, read_table
from lifeboot.text import counted, listed, one_line, quoted

GRADEBOOK = "gradebook.csv"
# Headers in order of preference, compared without case, spaces or punctuation.
ID_HEADERS = (
    *("sid", "studentid", "sisuserid", "orgdefinedid", "studentnumber", "idnumber", "id"),
    *("netid", "userid", "username", "login"),
)
EMAIL_HEADERS = ("email", "emailaddress")
NAME_HEADERS = ("name", "fullname", "studentname", "student")
NAME_PARTS = (("firstname", "givenname"), ("lastname", "surname", "familyname"))
# The columns that say who a student is, and that each site's import wants back.
_IDENTITY = {
    "Canvas": (
        *("student", "lastname", "firstname", "id", "sisuserid", "sisloginid"),
        *("integrationid", "rootaccount", "section"),
    ),
    "Moodle": ("firstname", "lastname", "surname", "username", "idnumber", "emailaddress"),
    "Brightspace": ("orgdefinedid", "username"),
    "Blackboard": ("lastname", "firstname", "username", "studentid"),
}
_END_OF_LINE = "End-of-Line Indicator"
# The header of a column of grades, with the title that the site shows for it.
_ITEM = {
    "Canvas": r"(.+) \(\d+\)",
    "Moodle": r"(?:[^:]+: )?(.+) \(Real\)",
    "Brightspace": r"(.+) Points Grade(?: <.*>)?",
    "Blackboard": r"(.+) \[Total Pts: .*\] ?\|\d+",
}


@dataclass(frozen=True)
class Student:
    """One row of a roster. An ID is text: 007 is not 7."""

    id: str
    name: str = ""
    email: str = ""


@dataclass(frozen=True)
class Gradebook:
    """What is kept of a roster: each student's identifying cells by ID, but nobody's grades.

    `site` is empty for a plain class list. `items` are the headers of the columns of grades.
    """

    site: str
    header: list[str]
    rows: dict[str, list[str]]
    items: list[str]

    def cells(self, student: str, *columns: str) -> list[str]:
        """Return what a student's row holds in the named columns, or else in all of them."""
        pairs = zip(self.header, self.rows.get(student, ()), strict=False)
        cells = [cell for name, cell in pairs if not columns or bare(name) in columns]
        return [cell.removeprefix("#") if self.site == "Brightspace" else cell for cell in cells]

    def column_for(self, item: str) -> str:
        """Return the header of the export's column with this title, or that of a new column."""
        titles = {header: re.sub(_ITEM[self.site], r"\1", header) for header in self.items}
        found = [h for h, title in titles.items() if item == h or bare(item) == bare(title)]
        if len(found) > 1:
            raise DataError(
                f"{counted(len(found), 'column')} of the gradebook are called {quoted(item)}. "
                f"Give --item one of {listed([quoted(header) for header in found])}."
            )
        if found:
            return found[0]
        return f"{item} Points Grade" if self.site == "Brightspace" else item

    def for_import(self, item: str, totals: Mapping[str, str], out_of: str) -> list[list[str]]:
        """Return the rows of a file that puts `totals` in the column `item`, and nothing else.

        A site takes an empty cell as an order to erase a grade, so it gets no row without a total.
        """
        students = [student for student in self.rows if student in totals or not self.site]
        rows = [[*self.rows[student], totals.get(student, "")] for student in students]
        header = [*self.header, self.column_for(item)]
        if self.site == "Canvas":
            rows.insert(0, ["    Points Possible", *[""] * (len(self.header) - 1), out_of])
        if self.site == "Brightspace":
            return [[*header, _END_OF_LINE], *([*row, "#"] for row in rows)]
        return [header, *rows]


def bare(header: str) -> str:
    """Return a header without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", header.casefold())


def file_stem(part: str, student: str) -> str:
    """Return the name, without extension, of a student's notebook and feedback."""
    safe = re.sub(r"[^A-Za-z0-9_@.-]|\.{2,}", "_", student)[:60]
    if safe != student:
        safe += "-" + hashlib.sha256(student.encode()).hexdigest()[:8]
    return f"{part}-{safe}" if student else part


def read_class(path: Path, id_column: str | None = None) -> tuple[list[Student], Gradebook]:
    """Read a class list or a gradebook's export, and return its students and its layout.

    An empty or repeated ID is refused, and so is a repeated email address.
    """
    headers = (*ID_HEADERS, *EMAIL_HEADERS, *NAME_HEADERS, bare(id_column or "id"))
    table = read_table(path, header=True, expect=lambda cell: bare(cell) in headers)
    with naming_file(path):
        site = _site_of(table)
        if site == "Canvas":
            _drop_canvas_extras(table)
        ids = table.columns[table.find(id_column)] if id_column else _find_ids(table, site)
        if site == "Brightspace":
            ids = [student.removeprefix("#") for student in ids]
        if "" in ids:
            row = table.rows[ids.index("")]
            raise DataError(f"Row {row} has no ID. Give it one, or delete the row.")
        blank = [""] * len(ids)
        logins = _column(table, ("sisloginid",)) or blank
        emails = _column(table, EMAIL_HEADERS) or [x if "@" in x else "" for x in logins]
        parts = [_column(table, part) or blank for part in NAME_PARTS]
        names = _column(table, NAME_HEADERS) or map(" ".join, zip(*parts, strict=True))
        _refuse_repeats("ID", ids, table.rows)
        _refuse_repeats("email address", emails, table.rows)
    table.skipped.pop("empty", None)
    for note in table.account():
        warn(f"{path}: {note}")
    students = list(map(Student, ids, (one_line(name).strip() for name in names), emails))
    identity = _IDENTITY.get(site, (*headers, *NAME_PARTS[0], *NAME_PARTS[1]))
    kept = [i for i, name in enumerate(table.names) if bare(name) in identity]
    header, columns = [table.names[i] for i in kept], [table.columns[i] for i in kept]
    if not site and ids not in columns:
        header, columns = ["student", *header], [ids, *columns]
    rows = {student: list(cells) for student, *cells in zip(ids, *columns, strict=True)}
    items = [name for name in table.names if site and re.fullmatch(_ITEM[site], name)]
    return students, Gradebook(site, header, rows, items)


def _site_of(table: Table) -> str:
    """Return the course site that exported a table, or "" for any other class list."""
    names = [bare(name) for name in table.names]
    if "section" in names and (
        names[:2] == ["student", "id"] or names[:3] == ["lastname", "firstname", "id"]
    ):
        return "Canvas"
    if "orgdefinedid" in names or bare(_END_OF_LINE) in names:
        return "Brightspace"
    graded = any(re.fullmatch(_ITEM["Blackboard"], name) for name in table.names)
    if "username" in names and (graded or {"lastaccess", "availability"} <= set(names)):
        return "Blackboard"
    return "Moodle" if {"firstname", "idnumber", "emailaddress"} <= set(names) else ""


def _drop_canvas_extras(table: Table) -> None:
    """Remove the rows of points possible and posting policies, and Canvas's own test student."""
    columns = {bare(name): cells for name, cells in zip(table.names, table.columns, strict=True)}
    unwanted = []
    for i, first in enumerate(table.columns[0]):
        name = first if "student" in columns else first + table.columns[1][i]
        registered = "sisuserid" in columns and columns["sisuserid"][i]
        is_test = bare(name) in ("studenttest", "teststudent") and not registered
        unwanted.append(is_test or (not columns["id"][i] and bare(name) in ("", "pointspossible")))
    table.drop(np.array(unwanted), None)
    if not table.rows:
        raise DataError("The gradebook lists no students.")


def _columns(table: Table, headers: tuple[str, ...]) -> list[list[str]]:
    """Return the columns with these headers that are not wholly empty."""
    names = [bare(name) for name in table.names]
    found = [table.columns[names.index(header)] for header in headers if header in names]
    return [column for column in found if any(cell.strip("#") for cell in column)]


def _column(table: Table, headers: tuple[str, ...]) -> list[str]:
    return next(iter(_columns(table, headers)), [])


def _find_ids(table: Table, site: str) -> list[str]:
    if site and (columns := _columns(table, (*ID_HEADERS, *EMAIL_HEADERS))):
        # A guest has no number. The others must keep theirs, and so their data, when one joins.
        return [next((c for c in row if c.strip("#")), "") for row in zip(*columns, strict=True)]
    if ids := _column(table, (*ID_HEADERS, *EMAIL_HEADERS, "student", "name")):
        return ids
    if len(table.names) > 1:
        raise DataError(
            "No column is headed 'id' or 'email'. Add a header, or give --id-column. "
            f"The first row is {', '.join(map(quoted, table.names[:8]))}."
        )
    table.notes.append(f"Took the first line, {quoted(table.names[0])}, as an ID, not a header.")
    table.columns[0].insert(0, table.names[0])
    table.rows.insert(0, table.rows[0] - 1)
    return table.columns[0]


def _refuse_repeats(kind: str, values: list[str], rows: list[int]) -> None:
    """Case does not tell two values apart: many file systems and logins ignore it."""
    seen: dict[str, int] = {}
    for row, value in zip(rows, values, strict=True):
        folded = unicodedata.normalize("NFC", value).casefold()
        if value and seen.setdefault(folded, row) != row:
            raise DataError(
                f"Duplicate {kind} {quoted(value)} in rows {seen[folded]} and {row} "
                "(upper and lower case count as the same)."
            )
