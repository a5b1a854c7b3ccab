"""What grading leaves behind: scores, feedback, and the written answers gathered for marking."""

import copy
import csv
import io
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePosixPath
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook

from lifeboot.course.autograder import Result
from lifeboot.course.manifest import Manifest, Marking
from lifeboot.course.master import KERNEL
from lifeboot.course.roster import file_stem
from lifeboot.course.submissions import Submission
from lifeboot.data.text import csv_text, one_line

SCORES = "scores.csv"


def as_csv(rows: Sequence[Mapping[str, Any]]) -> str:
    """Return a CSV file that a spreadsheet reads as UTF-8 and finds no formula in."""
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow(rows[0])
    for row in rows:
        writer.writerow(csv_text(one_line(str(cell))) for cell in row.values())
    text = stream.getvalue()
    return text if text.isascii() else "\ufeff" + text


def feedback_names(submissions: Iterable[Submission]) -> list[str]:
    """Return a different file name for the feedback on each submission."""
    names: dict[str, str] = {}
    for submission in submissions:
        owner = submission.owner
        handed_in = PurePosixPath(submission.file).with_suffix("") if submission.file else ""
        stem = owner.stem if owner and owner.id else file_stem("file", str(handed_in))
        name, copies = stem, 1
        while name.casefold() in names:
            copies += 1
            name = f"{stem}~{copies}"
        names[name.casefold()] = f"feedback/{name}.txt"
    return list(names.values())


def marking_names(manifest: Manifest) -> dict[str, Marking]:
    """Return the written questions, by the name of the notebook that gathers their answers."""
    return {f"written/{q.name}.ipynb": q for q in manifest.questions if q.written}


def make_reports(manifest: Manifest, submissions: list[Submission]) -> dict[str, str]:
    """Return the text of every file of a grades folder, by name."""
    rows = [_score_row(manifest, submission) for submission in submissions]
    files = {SCORES: as_csv(rows)}
    for name, submission, row in zip(feedback_names(submissions), submissions, rows, strict=True):
        files[name] = _feedback(manifest, submission, row)
    for name, question in marking_names(manifest).items():
        files[name] = json.dumps(_marking_notebook(question, submissions), indent=1)
    return files


def _result(submission: Submission) -> Result:
    assert submission.result is not None, "Reports come after grading."
    return submission.result


def _score_row(manifest: Manifest, submission: Submission) -> dict[str, str]:
    result, owner = _result(submission), submission.owner
    automatic = [question for question in manifest.questions if not question.written]
    scores = {question.name: result.scores.get(question.name, 0) for question in automatic}
    notes = [result.reason, *submission.notes]
    if result.errors:
        notes.append(f"{len(result.errors)} cell(s) crashed, first with {result.errors[0]}.")
    return {
        "student": owner.id if owner else "",
        "name": owner.name if owner else "",
        "file": submission.file,
        "status": result.status,
        **{q.name: "" if q.written else f"{scores[q.name]:g}" for q in manifest.questions},
        "automatic": f"{sum(scores.values()):g}",
        "out_of": f"{sum(question.points for question in automatic):g}",
        "note": " ".join(filter(None, notes)),
    }


def _feedback(manifest: Manifest, submission: Submission, row: dict[str, str]) -> str:
    result = _result(submission)
    lines = [
        f"Assignment: {manifest.part}",
        *(f"{key.title()}: {row[key]}" for key in ("student", "name", "file") if row[key]),
        f"Automatic marks: {row['automatic']} of {row['out_of']}",
        "",
    ]
    if result.reason:
        lines.append(f"Not graded ({result.status}). {result.reason}")
    else:
        for question in manifest.questions:
            earned = "marked by your instructor, out" if question.written else row[question.name]
            title = f"Question {question.name[1:]}. {question.title}"
            lines.append(f"{title}: {earned} of {question.points:g}")
            lines += [f"    - {hint}" for hint in result.hints.get(question.name, ())]
        if problems := result.hints.get("identity", []) + result.errors:
            lines += ["", "When the notebook was run:", *(f"    - {text}" for text in problems)]
    return "\n".join(map(one_line, lines)) + "\n"


def _marking_notebook(question: Marking, submissions: list[Submission]) -> NotebookNode:
    title = f"# Question {question.name[1:]}. {question.title} ({question.points:g} points)"
    cells = [new_markdown_cell(f"{title}\n\n## Model answer\n\n{question.guide}")]
    for submission in submissions:
        if submission.notebook is None:
            continue
        who = f"{submission.owner.id} {submission.owner.name}" if submission.owner else ""
        label = one_line(f"{who} ({submission.file})").replace("`", "'").strip()
        cells.append(new_markdown_cell(f"---\n## `{label}`"))
        answer = _answer_cells(submission.notebook, question.name)
        for cell in answer:
            if cell.cell_type == "code":
                cell.outputs = _result(submission).outputs.get(cell.id, [])
        cells += answer or [new_markdown_cell("*No answer found. See the submission itself.*")]
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    notebook = new_notebook(metadata={"kernelspec": dict(KERNEL)})
    notebook.cells = cells
    return notebook


def _answer_cells(notebook: NotebookNode, name: str) -> list[NotebookNode]:
    """Return copies of the cells between a question's heading and the next."""
    cells, current = [], None
    for cell in notebook.cells:
        if mark := cell.metadata.get("lifeboot"):
            current = mark
        elif current == name and re.sub(r"<!--.*?-->", "", cell.source).strip():
            cells.append(copy.deepcopy(cell))
    return cells
