"""Find the submissions in a folder, read them, and work out whose they are."""

import ast
import json
import re
import zipfile
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from lifeboot.course.autograder import Result
from lifeboot.course.manifest import Handout, Manifest
from lifeboot.data.text import one_line, quoted
from lifeboot.errors import DataError

MAX_BYTES = 50_000_000
_GRADER_FILES = re.compile(r"lifeboot_(checks|reference|students)|submission_metadata|load_key")


@dataclass
class Submission:
    """A file that was handed in. `result` is set once it is graded or found to be ungradable."""

    file: str
    owner: Handout | None = None
    notebook: NotebookNode | None = None
    result: Result | None = None
    notes: list[str] = field(default_factory=list)


def collect(folder: Path, manifest: Manifest, ignore: Path) -> list[Submission]:
    """Return an entry for each file handed in, and for each student who handed in none."""
    if not folder.is_dir():
        raise DataError(f"{folder} is not a folder. Give the folder that holds the submissions.")
    root = folder.resolve()
    submissions = [_open(root, path, manifest) for path in _candidates(root, ignore.resolve())]
    if not submissions:
        raise DataError(f"{folder} holds no submissions.")
    for handout in manifest.roster:
        own = [submission for submission in submissions if submission.owner == handout]
        if not own:
            missing = Result("missing", "No file was handed in.")
            submissions.append(Submission("", handout, result=missing))
        for submission in own if len(own) > 1 else ():
            submission.notes.append(f"One of {len(own)} files for this student.")
    place: dict[Handout | None, int] = {handout: i for i, handout in enumerate(manifest.roster)}
    return sorted(submissions, key=lambda submission: place.get(submission.owner, len(place)))


def _candidates(folder: Path, ignore: Path) -> list[Path]:
    """List the files, but in a student's own folder only the notebooks if there are any."""
    found = []
    for entry in sorted(folder.iterdir()):
        files = [
            path
            for path in (sorted(entry.rglob("*")) if entry.is_dir() else [entry])
            if path.is_file()
            and not _is_litter(path.relative_to(folder))
            and not any(folder / up == ignore for up in path.relative_to(folder).parents)
        ]
        found += [path for path in files if path.suffix.lower() in (".ipynb", ".zip")] or files
    return found


def _is_litter(path: PurePath) -> bool:
    parts = [part for part in path.parts if part != ".."]
    return any(part.startswith(".") or part in ("__MACOSX", "Thumbs.db") for part in parts)


def _open(folder: Path, path: Path, manifest: Manifest) -> Submission:
    relative = path.relative_to(folder)
    named = _named_owner(relative, manifest.roster) if manifest.roster else manifest.handouts[0]
    submission = Submission(one_line(relative.as_posix()), named)
    try:
        notebook, part = _read_notebook(path)
    except DataError as error:
        submission.result = Result("unreadable", str(error))
        return submission
    if part not in (None, manifest.part):
        reason = f"This is a notebook for {quoted(str(part))}, not for {manifest.part}."
        submission.result = Result("wrong assignment", reason)
        return submission
    notebook.metadata.otter = {"assignment_name": manifest.part}
    submission.notebook = notebook
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    if _GRADER_FILES.search(code):
        submission.notes.append("The code names the autograder's own files: read it.")
    if manifest.roster:
        _weigh_claim(submission, _claimed_id(code), manifest)
    return submission


def _named_owner(path: PurePath, roster: list[Handout]) -> Handout | None:
    """Match a folder or file named by an ID, or else a name that contains the one we gave."""
    for name in (*path.parts[:-1], path.stem):
        for handout in roster:
            if name.casefold() == handout.id.casefold():
                return handout
    within = [
        handout
        for handout in roster
        if re.search(rf"(?<![^\W_]){re.escape(handout.stem)}(?![^\W_])", str(path), re.IGNORECASE)
    ]
    return max(within, key=lambda handout: len(handout.stem), default=None)


def _claimed_id(code: str) -> str | None:
    if match := re.search(r"""^student_id = ('.*'|".*")\s*$""", code, re.MULTILINE):
        with suppress(ValueError, SyntaxError):
            return str(ast.literal_eval(match[1]))
    return None


def _weigh_claim(submission: Submission, claimed: str | None, manifest: Manifest) -> None:
    """Let the file's name, which the instructor can correct, outrank the ID inside it."""
    if submission.owner is not None:
        if claimed is not None and claimed != submission.owner.id:
            submission.notes.append(
                f"The notebook was issued to {quoted(claimed) if claimed else 'nobody'}; "
                "graded against the data of the student whom the file is named for."
            )
        return
    submission.owner = next((h for h in manifest.handouts if h.id == claimed), None)
    if submission.owner is None:
        reason = "Neither the file's name nor the student_id in it is on the roster."
        submission.result = Result("unidentified", f"{reason} Name the file by the student's ID.")
    elif claimed:
        submission.notes.append("Renamed: identified by the student_id in the notebook.")
    else:
        submission.notes.append("Issued to no student: graded against the solution's data.")


def _read_bytes(path: Path) -> bytes:
    if not zipfile.is_zipfile(path):
        with path.open("rb") as stream:
            return stream.read(MAX_BYTES + 1)
    with zipfile.ZipFile(path) as archive:
        names = [n for n in archive.namelist() if n.lower().endswith(".ipynb")]
        names = [name for name in names if not _is_litter(PurePath(name))]
        if len(names) != 1:
            raise DataError(f"The zip file holds {len(names)} notebooks; it should hold one.")
        with archive.open(names[0]) as member:  # Nothing is unpacked, so its paths do not matter.
            return member.read(MAX_BYTES + 1)


def _read_notebook(path: Path) -> tuple[NotebookNode, Any]:
    """Return a clean copy of a notebook's code and text, and the assignment it says it is for."""
    try:
        content = _read_bytes(path)
    except DataError:
        raise
    except Exception as error:  # zipfile has a different exception for each kind of damage
        raise DataError(f"The file cannot be opened: {error}") from None
    if len(content) > MAX_BYTES:
        raise DataError(f"The notebook is larger than {MAX_BYTES // 1_000_000} MB.")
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
    if isinstance(attachments := cell.get("attachments"), dict) and make is new_markdown_cell:
        clean.attachments = attachments  # a photograph of a derivation, say
    return clean
