"""Work out whose a file is: from the name that a course site gave it, its own name, and its ID."""

import ast
import re
import unicodedata
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from lifeboot.course.autograder import Result
from lifeboot.course.manifest import Handout, Manifest
from lifeboot.course.roster import GRADEBOOK, file_stem, read_class
from lifeboot.course.submissions import BLACKBOARD, Submission
from lifeboot.errors import DataError, warn
from lifeboot.text import listed, quoted

# What a course site puts before the name of a file or folder. A student cannot choose it.
_CANVAS_END = r"_(?:\d+_|(?:link|text)$)"
_STAMPS = (
    BLACKBOARD,
    r"(?:Participant|(?P<name>.+?))_(?P<code>\d+)_assignsubmission_",  # Moodle, blind or not
    r"(?P<code>\d+)-\d+ - (?P<name>.+?) ?- ",  # Brightspace
    rf"(?:LATE_)?anon_(?P<code>[^\W_]+){_CANVAS_END}",  # Canvas, when marking is anonymous
    rf"(?P<name>[\w\x80-\U0010ffff]*?)_(?:LATE_|late_)?(?P<number>\d+){_CANVAS_END}",
)
# A shorter number could be one student's Canvas ID and another's ID on the roster by chance.
_DISTINCTIVE_DIGITS = 4


class Sender(NamedTuple):
    """What a course site calls whoever handed a file in, and the students whom that fits.

    A `hidden` sender has no name that the roster could confirm. A `group` sends for others too.
    """

    stamp: str
    students: list[Handout]
    hidden: bool = False
    group: bool = False

    @property
    def unknown(self) -> bool:
        """Whether the site names somebody who cannot be found on the roster."""
        return bool(self.stamp) and not self.students


class Owners:
    """The students who may have handed a file in: those of the assignment, or of a new `roster`."""

    def __init__(self, manifest: Manifest, roster: Path | None = None) -> None:
        self.manifest, self.students, self.gradebook = manifest, manifest.roster, manifest.gradebook
        if roster is None:
            return
        students, book = read_class(roster)
        if not manifest.roster:
            self.gradebook, part = book, manifest.part
            self.students = [Handout(s.id, s.name, file_stem(part, s.id), "") for s in students]
            return
        # The assignment may have taken its IDs from another column of the same class.
        rows, names = {}, {}
        for handout in manifest.roster:
            wanted = handout.id.removeprefix("#")
            fits = [s for s in students if s.id == wanted]
            fits = fits or [s for s in students if wanted in (s.email, *book.cells(s.id))]
            if len(fits) == 1:
                rows[handout.id], names[handout.id] = book.rows[fits[0].id], fits[0].name
        if not rows:
            raise DataError(f"{roster} lists none of the students who were given this assignment.")
        if absent := [quoted(handout.id) for handout in manifest.roster if handout.id not in rows]:
            warn(f"{roster} has no row for {listed(absent)}, so {GRADEBOOK} has none.")
        self.students = [replace(h, name=names.get(h.id) or h.name) for h in manifest.roster]
        self.gradebook = replace(book, rows=rows)

    def match(self, files: list[Submission]) -> list[Submission]:
        """Give the files their owners, in the roster's order, with an entry for anyone missing."""
        senders = {entry: self._sender(PurePosixPath(entry.path)) for entry in files}
        checkable = any(sender.stamp and sender.students for sender in senders.values())
        checkable |= bool(self.gradebook and self.gradebook.site)
        for entry, sender in senders.items():
            self._judge(entry, sender, checkable)
        for entry, sender in senders.items():
            if entry.student and sender.unknown:
                stamps = {senders[other].stamp for other in files if other.owner == entry.owner}
                entry.disputed |= len(stamps - {""}) > 1
        files, ordered = _without_enclosures(files), []
        for student in self.students:
            own = [entry for entry in files if entry.owner == student]
            for entry in own if len(own) > 1 else ():
                entry.notes.append(f"One of {len(own)} files for this student.")
            if not own:
                claims = [e.file for e in files if _may_include(e, senders[e], student)]
                missing = Result("missing", "No file was handed in.")
                own = [Submission("", missing, owner=student, claims=claims)]
            ordered += own
        return ordered + [entry for entry in files if entry not in ordered]

    def _judge(self, entry: Submission, sender: Sender, checkable: bool) -> None:
        """Let a file's name, which a course site or the instructor sets, outrank what it holds."""
        code = "\n".join(cell.source for cell in entry.code)
        claimed, fits = _claimed_id(code) if self.manifest.roster else None, sender.students
        issued = next((student for student in self.students if student.id == claimed), None)
        # Of two students with one name, the notebook may choose.
        named = fits[0] if len(fits) == 1 else issued if issued in fits else None
        within = self._named_within(entry.path)
        entry.owner = named or within or issued
        if not self.students:
            entry.owner = self.manifest.handouts[0]
        elif entry.owner is None and claimed == "":
            entry.owner = self.manifest.handouts[0]
            entry.notes.append("Issued to no student: graded against the solution's data.")
        elif entry.owner is None:
            if entry.notebook:
                reason = "Neither the file's name nor the student_id in it is on the roster."
                advice = "Name the file by the student's ID."
                entry.result = Result("unidentified", f"{reason} {advice}")
        elif claimed not in (None, entry.student):
            entry.disputed = True
            entry.notes.append(
                f"The file is named for {quoted(entry.student)}, but the notebook was issued to "
                f"{quoted(claimed) if claimed else 'nobody'}. Graded against the data of the first."
            )
        elif sender.stamp and not named:
            entry.disputed = bool(fits) or (checkable and not sender.hidden)
            note = "The course site's name for the sender is not on the roster: check whose it is."
            blind = "The sender cannot be checked, so the notebook says whose it is."
            entry.notes.append(blind if sender.hidden else note)
        elif not (named or within):
            entry.notes.append("Renamed: identified by the student_id in the notebook.")

    def _sender(self, path: PurePosixPath) -> Sender:
        """Read the outermost stamp or ID in a path."""
        for name in (*path.parts[:-1], path.stem):
            if named := [s for s in self.students if name.casefold() == s.id.casefold()]:
                return Sender("", named)
            for pattern in _STAMPS:
                if match := re.match(pattern, name):
                    fields = match.groupdict("")
                    return self._stamped(" ".join(fields.values()), **fields)
        return Sender("", [])

    def _stamped(
        self, stamp: str, name: str = "", number: str = "", login: str = "", code: str = ""
    ) -> Sender:
        book = self.gradebook
        if login:  # It follows the assignment's title, and either may hold underscores.
            lengths = {student: self._login_length(student, login) for student in self.students}
            longest = max(lengths.values(), default=0)
            return Sender(stamp, [s for s, length in lengths.items() if 0 < length == longest])
        named = [s for s in self.students if _letters(name) in _spellings(s.name)]
        if number and book and book.site == "Canvas":
            # A group's file has the group's name, and the number of one member.
            found = [s for s in self.students if number in book.cells(s.id, "id")]
            return Sender(stamp, found, group=not set(found) & set(named))
        if not named and len(number) >= _DISTINCTIVE_DIGITS:
            named = [s for s in self.students if s.id == number]
        return Sender(stamp, named, hidden=not (name and any(s.name for s in self.students)))

    def _login_length(self, student: Handout, text: str) -> int:
        cells = [student.id, *(self.gradebook.cells(student.id) if self.gradebook else ())]
        logins = {part for cell in cells for part in (cell, cell.partition("@")[0]) if part}
        return max((len(x) for x in logins if text.lower().endswith(f"_{x.lower()}")), default=0)

    def _named_within(self, path: str) -> Handout | None:
        """Return the student whose notebook's name, as it was handed out, is part of a path."""
        stems = {s: rf"(?<![^\W_]){re.escape(s.stem)}(?![^\W_])" for s in self.students}
        within = [student for student, stem in stems.items() if re.search(stem, path, re.I)]
        return max(within, key=lambda student: len(student.stem), default=None)


def _without_enclosures(files: list[Submission]) -> list[Submission]:
    """Turn the other files that came with a notebook, a plot or a scan, into a note on it."""
    whose = {entry: entry.student or entry.file.partition("/")[0] for entry in files}
    notebooks = {whose[entry]: entry for entry in files if entry.notebook}
    others = [e for e in files if not (e.notebook or e.file.lower().endswith((".ipynb", ".zip")))]
    for sender, entry in notebooks.items():
        if names := [PurePosixPath(other.file).name for other in others if whose[other] == sender]:
            entry.notes.append(f"Also handed in: {listed(names, 4)}.")
    return [entry for entry in files if entry not in others or whose[entry] not in notebooks]


def _may_include(entry: Submission, sender: Sender, student: Handout) -> bool:
    """Tell whether a file could be the work of a student who seems to have handed in none."""
    if entry.owner is None or sender.unknown or sender.group or student in sender.students:
        return True
    cells = entry.notebook.cells if entry.notebook else ()
    text = "\n".join([entry.file, *(cell.source for cell in cells)])
    orders = [order for order in _orders(student.name) if len(order) > 1]
    forms = [r"[\s,_-]*".join(map(re.escape, order)) for order in orders]
    forms += [re.escape(student.id)] if len(student.id) >= _DISTINCTIVE_DIGITS else []
    pattern = rf"(?<![^\W_])(?<!\d\.)(?:{'|'.join(forms)})(?![^\W_]|\.\d)"
    return _claimed_id(text) == student.id or bool(forms and re.search(pattern, text, re.I))


def _claimed_id(code: str) -> str | None:
    if match := re.search(r"""^student_id *= *('.*'|".*")\s*(#.*)?$""", code, re.MULTILINE):
        with suppress(ValueError, SyntaxError):
            return str(ast.literal_eval(match[1]))
    return None


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text))).casefold()


def _orders(name: str) -> list[list[str]]:
    """Return a name's words with each of them first, since sites put the surname first."""
    words = re.findall(r"[^\s,]+", name)
    return [words[i:] + words[:i] for i in range(len(words))]


def _spellings(name: str) -> set[str]:
    return {_letters("".join(order)) for order in _orders(name)} - {""}
