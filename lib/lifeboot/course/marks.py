"""The sheet in which the instructor types marks, which are never lost, and the totals it gives."""

import csv
import io
import math
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from lifeboot.cache import write_atomically
from lifeboot.course.manifest import Manifest
from lifeboot.course.submissions import Submission
from lifeboot.errors import DataError, warn
from lifeboot.reader.table import naming_file, read_table
from lifeboot.text import csv_text, listed, quoted

MARKS = "marks.csv"
# Rows are known by `key` and `file`, since a spreadsheet would turn the student 007 into 7.
_LABELS = ("key", "student", "name", "file")
_ACCEPT = {"yes": True, "y": True, "no": False, "n": False, "": None}

Row = dict[str, str]


@dataclass
class Total:
    """The points of one submission, by question, and its row of the sheet.

    `accept` is the instructor's word on whether the file counts. Without it a total may be `held`.
    """

    submission: Submission
    row: Row
    automatic: dict[str, float]
    written: dict[str, float]
    unmarked: int
    adjustment: float
    accept: bool | None
    counts: bool = False
    held: bool = False

    @property
    def points(self) -> float:
        """Everything, with the instructor's adjustment, but no less than 0."""
        return max(self.earned + self.adjustment, 0)

    @property
    def earned(self) -> float:
        """The automatic and the written points."""
        return sum(self.automatic.values()) + sum(self.written.values())


class Sheet:
    """``marks.csv`` as it is now, with a row for each submission. Faults in it are refused."""

    def __init__(self, path: Path, manifest: Manifest, submissions: list[Submission]) -> None:
        self.path, self.submissions, self.questions = path, submissions, manifest.questions
        written = [q.name + end for q in self.questions if q.written for end in ("", "_comment")]
        self.header = [*_LABELS, *written, "adjustment", "comment", "accept"]
        with naming_file(path):
            self._found = self._read()
            self.strays = [r for r in self._found if any(r[name] for name in r.keys() - _LABELS)]
            self.totals = [self._total(entry, self._take_row(entry)) for entry in submissions]

    def settle(self) -> None:
        """Say which totals are in doubt, and let at most one of each student's count."""
        rejected = {total.submission.file for total in self.totals if total.accept is False}
        for total in self.totals:
            entry, marked = total.submission, total.row["file"]
            if marked and not entry.file:
                # Grading only the late files must not turn everyone else's total into 0.
                entry.disputed = True
                entry.notes.append("An earlier run had a file: grade all the files together.")
            elif marked not in (csv_text(entry.file), entry.file):
                marked = quoted(marked) if marked else "no file"
                entry.notes.append(f"The marks in {MARKS} were given for {marked}.")
            if total.earned + total.adjustment < 0:
                entry.notes.append("The adjustment would take the total below 0, so it stops at 0.")
            files = [file for file in entry.claims if file not in rejected]
            if files and total.accept is None:
                entry.disputed = True
                entry.notes.append(f"This student may have a part in {listed(files, 2)}.")
        for student in {entry.student for entry in self.submissions} - {""}:
            _choose([total for total in self.totals if total.submission.student == student])

    def save(self) -> None:
        """Add the rows that are new."""
        if self.strays:
            keys = listed([quoted(row["key"]) for row in self.strays])
            warn(f"{self.path}: the marks for {keys} match no submission. They are kept, unused.")
        rows = [total.row for total in self.totals] + self.strays
        if len(rows) == len(self._found) and all(row in self._found for row in rows):
            return
        stream = io.StringIO()
        writer = csv.DictWriter(stream, self.header)
        writer.writeheader()
        writer.writerows(rows)
        text = stream.getvalue()
        write_atomically(self.path, text.encode("utf-8" if text.isascii() else "utf-8-sig"))

    def _read(self) -> list[Row]:
        if not self.path.exists():
            return []
        table = read_table(self.path, header=True, expect=lambda cell: cell == "key")
        if lacking := [name for name in self.header if name not in table.names]:
            raise DataError(f"It lacks {listed(lacking)}. Restore the columns, or move the file.")
        if len(set(table.names)) < len(table.names) or "text above the table" in table.skipped:
            raise DataError("Its first row must give each column a name of its own.")
        self.header = table.names  # with any that the instructor added
        return [dict(zip(table.names, c, strict=True)) for c in zip(*table.columns, strict=True)]

    def _take_row(self, entry: Submission) -> Row:
        """Take this submission's row from those that have been typed in, or else make one."""
        typed = self.strays
        own = [row for row in typed if row["key"] == entry.key]
        exact = [row for row in own if row["file"] in (csv_text(entry.file), entry.file)]
        if len(exact) > 1:
            raise DataError(f"{quoted(entry.key)} has marks in {len(exact)} rows. Keep one.")
        # A file keeps its marks when it is given an owner.
        exact = exact or [row for row in typed if entry.file and row["file"] == entry.file][:1]
        only_file = sum(other.key == entry.key for other in self.submissions) == 1
        if found := exact or (own if only_file and len(own) == 1 else []):
            typed.remove(found[0])
            return found[0]
        earlier = next((row["file"] for row in self._found if row["key"] == entry.key), "")
        labels = map(csv_text, (entry.key, entry.student, entry.name, entry.file or earlier))
        return dict.fromkeys(self.header, "") | dict(zip(_LABELS, labels, strict=True))

    def _total(self, entry: Submission, row: Row) -> Total:
        if (accept := row["accept"].casefold()) not in _ACCEPT:
            raise _fault(row, "accept", "yes, no or empty")
        automatic, written, unmarked = {}, {}, 0
        for question in self.questions:
            name = question.name
            if not question.written:
                automatic[name] = round(entry.result.scores.get(name, 0), 2)
            elif row[name]:
                written[name] = _number(row, name)
                if not 0 <= written[name] <= question.points:
                    raise _fault(row, name, f"from 0 to {question.points:g}")
            elif entry.notebook:
                unmarked += 1
        adjustment = _number(row, "adjustment") if row["adjustment"] else 0.0
        return Total(entry, row, automatic, written, unmarked, adjustment, _ACCEPT[accept])


def _choose(own: list[Total]) -> None:
    """Let a file count only if nothing about it is left for the instructor to decide."""
    standing = [total for total in own if total.accept is not False]
    chosen = [total for total in standing if total.accept]
    if not chosen:
        chosen = [t for t in standing if t.submission.result.status in ("graded", "missing")]
        if any(total.submission.disputed for total in chosen):
            chosen = []
    if len({round(total.points, 2) for total in chosen}) == 1:
        chosen[-1].counts = True
        return
    for total in standing:
        total.held = True
        total.submission.notes.append(f"No total goes to the gradebook: see 'accept' in {MARKS}.")


def _number(row: Row, column: str) -> float:
    with suppress(ValueError):
        if math.isfinite(number := float(row[column].replace(",", ".").replace("−", "-"))):
            return number
    raise _fault(row, column, "a number")


def _fault(row: Row, column: str, wanted: str) -> DataError:
    return DataError(
        f"In the row of {quoted(row['key'])}, {column} must be {wanted}, not {quoted(row[column])}."
    )
