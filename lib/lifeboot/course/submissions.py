"""Read the files handed in, from a folder or from the zip file that a course site gives."""

import io
import json
import re
import zipfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePath, PurePosixPath, PureWindowsPath
from typing import IO, Any, TypeAlias

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from lifeboot.course.autograder import Result
from lifeboot.course.manifest import Handout
from lifeboot.course.roster import file_stem
from lifeboot.errors import DataError
from lifeboot.text import one_line, quoted

MAX_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 2_000_000_000
MAX_MEMBERS = 20_000
#: How Blackboard begins the name of each file of an attempt.
BLACKBOARD = r"(?P<login>.+?)_[^\W\d_]+_\d{4}(?:-\d\d){5}"
_HEADING = r"(?m)^## Question (\d+)\. .*\n\n\*[\d.]+ points, "
_GRADER_FILES = r"lifeboot_(checks|reference|students|runner)|submission_metadata|load_key"

Opener: TypeAlias = Callable[[], IO[bytes]]


@dataclass(eq=False)
class Submission:
    """A file that was handed in; or, with no `path`, the lack of one.

    It is `disputed` if there is doubt whose work it is, or whether it is really missing.
    """

    path: str
    result: Result
    notebook: NotebookNode | None = None
    owner: Handout | None = None
    notes: list[str] = field(default_factory=list)
    disputed: bool = False
    #: For a missing student: the files that may be theirs after all.
    claims: list[str] = field(default_factory=list)

    @property
    def file(self) -> str:
        """The path within the folder or the zip file, made safe to show."""
        return one_line(self.path)

    @property
    def student(self) -> str:
        """The owner's ID; empty without a roster or an owner."""
        return self.owner.id if self.owner else ""

    @property
    def name(self) -> str:
        """The owner's name, if it is known."""
        return self.owner.name if self.owner else ""

    @property
    def key(self) -> str:
        """A safe name for the owner, or else for the file."""
        if self.owner and self.student:
            return self.owner.stem
        return file_stem("file", str(PurePosixPath(self.file).with_suffix("")))

    @property
    def code(self) -> list[NotebookNode]:
        """The code cells."""
        return [c for c in self.notebook.cells if c.cell_type == "code"] if self.notebook else []


def read_submissions(source: Path, part: str, ignore: Path) -> list[Submission]:
    """Read the files in `source`, but for those in the folder `ignore`. Nothing is unpacked."""
    if source.is_dir():
        return _read_all(_in_folder(source.resolve(), ignore.resolve()), part)
    try:
        archive = zipfile.ZipFile(source)
    except (OSError, zipfile.BadZipFile, NotImplementedError, ValueError):
        raise DataError(
            f"{source} is not a folder or a whole zip file. Give one that holds the submissions."
        ) from None
    with archive:
        return _read_all(_in_archive(source, archive), part)


def _in_folder(folder: Path, ignore: Path) -> list[tuple[PurePath, Opener]]:
    ignored = ignore if folder in ignore.parents else None
    return [
        (path.relative_to(folder), partial(io.FileIO, path))
        for entry in folder.iterdir()
        for path in (entry.rglob("*") if entry.is_dir() else [entry])
        if path.is_file() and ignored not in path.parents
    ]


def _in_archive(source: Path, archive: zipfile.ZipFile) -> list[tuple[PurePath, Opener]]:
    members = archive.infolist()
    # zipfile gives no more of a member than its stated size.
    if len(members) > MAX_MEMBERS or sum(m.file_size for m in members) > MAX_UNPACKED_BYTES:
        raise DataError(
            f"{source} holds more than {MAX_MEMBERS:,} files or {MAX_UNPACKED_BYTES / 1e9:g} GB. "
            "If you trust it, unpack it and give the folder."
        )
    files: list[tuple[PurePath, Opener]] = []
    for member in members:
        name = member.filename
        with suppress(UnicodeError):  # UTF-8 that the archive does not flag as such
            name = name.encode("cp437").decode()
        path = PureWindowsPath(name)  # which knows both separators, and drives
        if path.anchor or ".." in path.parts:
            raise DataError(f"{source} is refused: the path {quoted(name)} leaves its folder.")
        if path.parts and not name.endswith(("/", "\\")):
            files.append((path, partial(archive.open, member)))
    return files


def _is_litter(path: PurePath) -> bool:
    """Tell whether an operating system or Jupyter left this file, not a student."""
    parts = [part for part in path.parts if part != ".."]
    return any(part.startswith(".") or part in ("__MACOSX", "Thumbs.db") for part in parts)


def _read_all(files: list[tuple[PurePath, Opener]], part: str) -> list[Submission]:
    """Leave out litter, Brightspace's index, and Blackboard's receipts unless they came alone."""
    submissions = []
    for path, open_file in sorted(files, key=lambda file: file[0].parts):
        receipt = re.fullmatch(rf"{BLACKBOARD}\.txt", path.name)
        if receipt and any(other.name.startswith(f"{path.stem}_") for other, _ in files):
            continue
        if not _is_litter(path) and path.name != "index.html":
            submissions.append(_read(path.as_posix(), open_file, part))
    return submissions


def _read(path: str, open_file: Opener, part: str) -> Submission:
    try:
        notebook, made_for = read_notebook(open_file)
    except DataError as error:
        link = "A link or a web page was handed in, not a notebook. Open it, and save the work."
        reason = link if path.endswith(".html") else str(error)
        return Submission(path, Result("unreadable", reason))
    if made_for not in (None, part):
        reason = f"This is a notebook for {quoted(str(made_for))}, not for {part}."
        return Submission(path, Result("wrong assignment", reason))
    notebook.metadata.otter = {"assignment_name": part}
    submission = Submission(path, Result("waiting"), notebook)
    if any(re.search(_GRADER_FILES, cell.source) for cell in submission.code):
        submission.notes.append("The code names the autograder's own files: read it.")
    return submission


def _read_bytes(open_file: Opener) -> bytes:
    with open_file() as stream:
        content = stream.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES or not zipfile.is_zipfile(io.BytesIO(content)):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = [n for n in archive.namelist() if n.lower().endswith(".ipynb")]
        names = [name for name in names if not _is_litter(PurePath(name))]
        if len(names) != 1:
            raise DataError(f"The zip file holds {len(names)} notebooks; it should hold one.")
        with archive.open(names[0]) as member:  # Nothing is unpacked, so its paths do not matter.
            return member.read(MAX_BYTES + 1)


def read_notebook(open_file: Opener) -> tuple[NotebookNode, Any]:
    """Return a clean copy of a notebook's code and text, and the assignment it says it is for."""
    try:
        content = _read_bytes(open_file)
    except DataError:
        raise
    except Exception as error:  # zipfile has a different exception for each kind of damage
        raise DataError(f"The file cannot be opened: {error}") from None
    if len(content) > MAX_BYTES:
        raise DataError(f"The file is larger than {MAX_BYTES // 1_000_000} MB.")
    if not content.strip():
        raise DataError("The file is empty.")
    try:
        record = json.loads(content)
        cells = [_clean_cell(cell, number) for number, cell in enumerate(record["cells"])]
        part = record.get("metadata", {}).get("otter", {}).get("assignment_name")
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise DataError("The file is not a Jupyter notebook, or is damaged or cut short.") from None
    return new_notebook(cells=cells), part


def _clean_cell(cell: dict[str, Any], number: int) -> NotebookNode:
    make = new_code_cell if cell["cell_type"] == "code" else new_markdown_cell
    source = "".join(cell["source"]).encode(errors="replace").decode()
    clean = make(source, id=f"cell-{number}")
    if isinstance(mark := cell.get("metadata", {}).get("lifeboot"), str):
        clean.metadata.lifeboot = mark
    elif make is new_markdown_cell and (match := re.search(_HEADING, source)):
        clean.metadata.lifeboot = f"q{match[1]}"  # Some editors drop a cell's metadata.
    if isinstance(attachments := cell.get("attachments"), dict) and make is new_markdown_cell:
        clean.attachments = attachments  # a photograph of a derivation, say
    return clean
