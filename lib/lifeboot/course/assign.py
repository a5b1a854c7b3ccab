"""Write an assignment folder: students' notebooks, the solution and the autograder bundle."""

import hashlib
import inspect
import io
import json
import secrets
import sys
import tempfile
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat
import numpy as np
import platformdirs
from nbformat import NotebookNode

from lifeboot.course import checks, runner
from lifeboot.course.autograder import PLUGIN, RUNNER, autograde
from lifeboot.course.handout import TESTS_HEADER, make_notebook, otter_tests
from lifeboot.course.manifest import (
    BUNDLE,
    MANIFEST,
    SOLUTION,
    Handout,
    Manifest,
    Marking,
    read_manifest,
)
from lifeboot.course.reports import as_csv
from lifeboot.course.roster import Gradebook, Student, file_stem
from lifeboot.course.source import Assignment
from lifeboot.errors import DataError
from lifeboot.publish.outputs import check_outputs, write_outputs
from lifeboot.text import quoted

ANSWERS = "instructor/answers.csv"
SOLUTION_TIME_LIMIT = 1800

# Worth no points, but visible on Gradescope at once: a roster fault should not wait for the marks.
IDENTITY_TEST = """\
@test_case(points=0, hidden=False)
def test_identity(student_id):
    from lifeboot_checks import whose_work

    student, _ = whose_work(student_id)
    assert student == student_id, "This notebook was not issued to you. Please use your own."
"""


def course_seed(out: Path) -> str:
    """Return the seed that `out` was made with, or else this user's own, made on first use."""
    if (out / MANIFEST).exists():
        return read_manifest(out).seed
    path = platformdirs.user_config_path("lifeboot") / "course-seed"
    try:
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch(mode=0o600)
        if not path.read_bytes().strip():
            path.write_text(secrets.token_hex(16) + "\n", encoding="utf-8")
        return path.read_text(encoding="utf-8").strip()
    except (OSError, UnicodeError):
        raise DataError(f"A course seed cannot be kept in {path}. Give one with --seed.") from None


def assign(
    assignment: Assignment,
    out: Path,
    *,
    values: dict[str, Any],
    seed: str,
    roster: Sequence[Student] = (),
    gradebook: Gradebook | None = None,
    check: bool = True,
    replace: bool = False,
) -> Manifest:
    """Write the folder `out`, and return its manifest.

    With `check`, the solution is first run through the bundle, and keeps its outputs. Without
    `replace`, data that `out` already holds for a student are never changed.
    """
    students = [Student(""), *roster]
    data = {student.id: assignment.draw(values, seed, student.id) for student in students}
    handouts = [
        Handout(s.id, s.name, file_stem(assignment.name, s.id), _digest(data[s.id]))
        for s in students
    ]
    markings = [
        Marking(q.name, q.title, q.points, q.written, q.guide) for q in assignment.questions
    ]
    manifest = Manifest(assignment.name, seed, values, markings, handouts, gradebook)
    issued = {f"student/{h.stem}.ipynb": h for h in manifest.roster or handouts}
    if len({name.casefold() for name in issued}) < len(issued):
        raise DataError("Two IDs of the roster would give the same file name.")
    check_outputs(out, [*issued, MANIFEST, BUNDLE, SOLUTION, ANSWERS])
    if (out / MANIFEST).exists() and not replace:
        _refuse_new_data(out, manifest)

    answers = _answers(assignment, list(issued.values()), data)
    bundle = _bundle(assignment, {s.id: {"email": s.email, "data": data[s.id]} for s in students})
    solution = make_notebook(assignment, "", data[""], solved=True)
    if check:
        _run_solution(solution, bundle, manifest)
    files: dict[str, str | bytes] = {
        name: nbformat.writes(make_notebook(assignment, handout.id, data[handout.id]))
        for name, handout in issued.items()
    }
    files |= {SOLUTION: nbformat.writes(solution), BUNDLE: bundle, ANSWERS: answers}
    write_outputs(out, files | {MANIFEST: manifest.to_json()}, prune=["student"])
    return manifest


def _digest(data: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()[:16]


def _refuse_new_data(out: Path, new: Manifest) -> None:
    old = read_manifest(out).handouts
    digests = {handout.id: handout.digest for handout in new.handouts}
    newcomers = {h.name for h in new.roster if h.name and h.id not in {x.id for x in old}}
    changed = any(digests.get(handout.id, handout.digest) != handout.digest for handout in old)
    # A roster read by another column gives the same people new IDs, and so new data.
    if changed or any(h.id not in digests and h.name in newcomers for h in old):
        raise DataError(
            f"{out} holds an assignment with other data, and notebooks handed out from it could "
            "no longer be graded. Choose another --out, or add --replace."
        )


def _answers(assignment: Assignment, handouts: list[Handout], data: dict[str, Any]) -> str:
    """Tabulate each student's numerical answers, which also proves that they all have some."""
    tests = [test for question in assignment.questions for test in question.hidden]
    asked = dict.fromkeys(argument.arg for test in tests for argument in test.args.args)
    reference, rows = assignment.reference, []
    for handout in handouts:
        try:
            key = vars(checks.solve(reference, data[handout.id]))
        except Exception as error:  # the author's own code
            whose = f" on the data of {quoted(handout.id)}" if handout.id else ""
            raise DataError(f"The solution fails{whose}. {type(error).__name__}: {error}") from None
        row = {"student": handout.id, "name": handout.name}
        for name in asked:
            if name in key and not callable(key[name]):
                row[name] = _as_text(key[name])
        rows.append(row)
    return as_csv(rows)


def _as_text(answer: Any) -> str:
    try:
        return " ".join(f"{number:.6g}" for number in np.ravel(answer))
    except (TypeError, ValueError):  # a word, say
        return str(answer)


def _bundle(assignment: Assignment, records: dict[str, Any]) -> bytes:
    """Return the autograder: Otter's scripts for Gradescope, with our tests, data and plugin."""
    from otter.generate import main as otter_generate

    with tempfile.TemporaryDirectory(prefix="lifeboot-") as work:
        requirements, scripts = Path(work, "requirements.txt"), Path(work, "scripts.zip")
        requirements.write_text("numpy>=2\nscipy>=1.15\nmatplotlib", encoding="utf-8")
        otter_generate(
            tests_dir=work,
            output_path=str(scripts),
            no_config=True,
            no_environment=True,
            requirements=str(requirements),
            python_version="{}.{}".format(*sys.version_info),
        )
        with zipfile.ZipFile(scripts) as archive:
            files = {name: archive.read(name).decode() for name in archive.namelist()}
    config = {"assignment_name": assignment.name, "show_hidden": True, "logo": False}
    files |= {
        "otter_config.json": json.dumps(config | {"plugins": [PLUGIN]}, indent=2),
        RUNNER: inspect.getsource(runner),
        "files/lifeboot_checks.py": inspect.getsource(checks),
        "files/lifeboot_reference.txt": assignment.reference,
        "files/lifeboot_students.json": json.dumps(records),
    }
    tests = {q.name: otter_tests(q, hidden=True) for q in assignment.questions if not q.written}
    for name, text in (tests | {"identity": IDENTITY_TEST}).items():
        files[f"tests/{name}.py"] = f"name = {name!r}\n{TESTS_HEADER}\n{text}"
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return stream.getvalue()


def _run_solution(solution: NotebookNode, bundle: bytes, manifest: Manifest) -> None:
    """Make sure that the solution earns full marks, and copy its outputs into it."""
    result = autograde(solution, bundle, "", time_limit=SOLUTION_TIME_LIMIT)
    faults = [result.reason] if result.reason else result.errors
    for question in manifest.questions:
        if not question.written and result.scores.get(question.name, 0) < question.points:
            faults = [*faults, *result.hints.get(question.name, ())]
    if faults:
        raise DataError("The solution does not earn full marks. " + " ".join(faults))
    count = 0
    for cell in solution.cells:
        # A check's output would show the hidden tests' results, which the cell does not give.
        if cell.cell_type == "code" and not cell.source.startswith("grader.check("):
            cell.execution_count = count = count + 1
            cell.outputs = nbformat.from_dict(result.outputs.get(cell.id, []))
