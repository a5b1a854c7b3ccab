"""What grading leaves behind: scores, feedback, and the written answers gathered for marking."""

import copy
import csv
import io
import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook

from lifeboot.course.manifest import Manifest, Marking
from lifeboot.course.marks import Total
from lifeboot.course.roster import GRADEBOOK, Gradebook
from lifeboot.course.submissions import Submission
from lifeboot.publish.notebooks import KERNELSPEC
from lifeboot.text import csv_text, one_line


def as_csv(rows: Sequence[Mapping[str, Any]]) -> str:
    """Return a CSV file that a spreadsheet reads as UTF-8 and finds no formula in."""
    return _csv([rows[0], *(row.values() for row in rows)])


def _csv(rows: Iterable[Iterable[Any]], site: str = "") -> str:
    """Blackboard wants every cell quoted. Canvas would read a byte-order mark into a header."""
    stream = io.StringIO()
    writer = csv.writer(
        stream, quoting=csv.QUOTE_ALL if site == "Blackboard" else csv.QUOTE_MINIMAL
    )
    writer.writerows([csv_text(one_line(str(cell))) for cell in row] for row in rows)
    text = stream.getvalue()
    return text if text.isascii() or site == "Canvas" else "\ufeff" + text


def make_reports(
    manifest: Manifest, totals: list[Total], gradebook: Gradebook | None, item: str
) -> dict[str, str]:
    """Return the text of the scores, the gradebook, the feedback and the answers, by name."""
    rows = [_score_row(manifest, total) for total in totals]
    files = {"scores.csv": as_csv(rows)}
    if gradebook:
        points = {t.submission.student: _points(t.points) for t in totals if t.counts}
        table = gradebook.for_import(item, points, _points(manifest.points))
        files[GRADEBOOK] = _csv(table, gradebook.site)
    copies = Counter[str]()
    for total, row in zip(totals, rows, strict=True):
        key = total.submission.key
        copies[key.casefold()] += 1
        name = key if copies[key.casefold()] == 1 else f"{key}~{copies[key.casefold()]}"
        files[f"feedback/{name}.txt"] = _feedback(manifest, total, row)
    for question in manifest.questions:
        if question.written:
            notebook = _marking_notebook(question, [total.submission for total in totals])
            files[f"written/{question.name}.ipynb"] = json.dumps(notebook, indent=1)
    return files


def _points(number: float) -> str:
    return f"{round(number, 2) + 0:g}"


def _score_row(manifest: Manifest, total: Total) -> dict[str, str]:
    submission, result = total.submission, total.submission.result
    notes = [result.reason, *submission.notes]
    if result.errors:
        notes.append(f"{len(result.errors)} cell(s) failed, first with {result.errors[0]}.")
    scores = {name: _points(score) for name, score in (total.automatic | total.written).items()}
    return {
        "student": submission.student,
        "name": submission.name,
        "file": submission.file,
        "status": result.status,
        **{question.name: scores.get(question.name, "") for question in manifest.questions},
        "automatic": _points(sum(total.automatic.values())),
        "out_of": _points(sum(q.points for q in manifest.questions if not q.written)),
        "note": " ".join(filter(None, notes)),
        "written": _points(sum(total.written.values())) if total.written else "",
        "adjustment": _points(total.adjustment) if total.adjustment else "",
        "total": _points(total.points),
        "total_out_of": _points(manifest.points),
    }


def _feedback(manifest: Manifest, total: Total, row: dict[str, str]) -> str:
    """Return what a student may read: the notes for the instructor are left out."""
    result = total.submission.result
    lines = [
        f"Assignment: {manifest.part}",
        *(f"{key.title()}: {row[key]}" for key in ("student", "name", "file") if row[key]),
        f"Automatic marks: {row['automatic']} of {row['out_of']}",
        *(f"{key.title()}: {row[key]}" for key in ("written", "adjustment") if row[key]),
        f"Total{' so far' if total.unmarked else ''}: {row['total']} of {row['total_out_of']}",
        *total.row["comment"].splitlines(),
        "",
    ]
    if result.reason:
        lines.append(f"Not graded ({result.status}). {result.reason}")
    for question in manifest.questions:
        remarks = [*result.hints.get(question.name, ())]
        if question.written:
            remarks += filter(None, total.row[f"{question.name}_comment"].splitlines())
        if not result.reason or remarks or question.name in total.written:
            earned = row[question.name] or "not yet marked, out"
            title = f"Question {question.name[1:]}. {question.title}"
            lines.append(f"{title}: {earned} of {question.points:g}")
            lines += [f"    - {remark}" for remark in remarks]
    if problems := result.hints.get("identity", []) + result.errors:
        lines += ["", "When the notebook was run:", *(f"    - {text}" for text in problems)]
    return "\n".join(map(one_line, lines)) + "\n"


def _marking_notebook(question: Marking, submissions: list[Submission]) -> NotebookNode:
    title = f"# Question {question.name[1:]}. {question.title} ({question.points:g} points)"
    cells = [new_markdown_cell(f"{title}\n\n## Model answer\n\n{question.guide}")]
    for submission in submissions:
        if submission.notebook is None:
            continue
        label = one_line(f"{submission.student} {submission.name} ({submission.file})").strip()
        cells.append(new_markdown_cell("---\n## `{}`".format(label.replace("`", "'"))))
        answer = _answer_cells(submission.notebook, question.name)
        for cell in answer:
            if cell.cell_type == "code":
                cell.outputs = submission.result.outputs.get(cell.id, [])
        cells += answer or [new_markdown_cell("*No answer found. See the submission itself.*")]
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    notebook = new_notebook(metadata={"kernelspec": KERNELSPEC})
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
