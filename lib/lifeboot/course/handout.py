"""Write an assignment as a notebook, and its tests in the form that Otter runs."""

import ast
import copy
import inspect
import pprint
import textwrap
from collections.abc import Iterator
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from lifeboot.course import checks, runner
from lifeboot.course.source import HELPERS, Assignment, Question
from lifeboot.publish.notebooks import KERNELSPEC

FOLDED = {"jupyter": {"source_hidden": True}, "cellView": "form"}  # in Jupyter and in Colab
LOCKED = {"deletable": False, "editable": False}
#: How every file of tests begins, after its name.
TESTS_HEADER = "from otter.test_files import test_case\n\nOK_FORMAT = False\n\n"
TESTS_HEADER += inspect.getsource(checks.expect)

INSTRUCTIONS = """\
### How to work

Use Colab, or Jupyter with `pip install numpy scipy "otter-grader==7.*"`. Replace each `...` with \
your code, and keep the names that the questions give. Functions receive NumPy arrays. You may \
use NumPy, SciPy and Matplotlib, but not the book's library, which the grader may not have.

Each `grader.check` runs a few public checks and gives hints. They carry no points: those come \
from further checks with other inputs, which accept any right method, allow for Monte Carlo error \
and give part marks. Your instructor marks the written answers, {written:g} of the {total:g} \
points; type mathematics between dollar signs.

When you have finished, restart the kernel, run all cells, save, and hand in this file under its \
present name. It must run on its own, with no other file, in a minute or two."""


# Colab reads tests only from a folder, and a notebook cannot learn its own file name.
_CHECKS_CELL = """\
# @title Run this cell too. It holds the public checks.
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

if "google.colab" in sys.modules and not find_spec("otter"):
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "otter-grader==7.*"], check=True)
import otter


{explain}

otter.test_files.ExceptionTestFile._generate_error_message = lambda _, error: explain(error)
_shared = {shared}
_checks = {{}}
{checks}
_folder = tempfile.mkdtemp(prefix="checks-")
for _name, _text in _checks.items():
    Path(_folder, _name + ".py").write_text(f"name = {{_name!r}}{{_shared}}{{_text}}", "utf-8")
grader = otter.Notebook(tests_dir=_folder)"""


def make_notebook(
    assignment: Assignment, student: str, data: dict[str, Any], solved: bool = False
) -> NotebookNode:
    """Return a student's notebook; or, if `solved`, the same with the solutions left in."""
    from otter.assign.utils import is_ignore_cell

    questions = assignment.questions
    instructions = INSTRUCTIONS.format(
        written=sum(q.points for q in questions if q.written),
        total=sum(q.points for q in questions),
    )
    setup = [
        "# Run this cell as it is. Your work is graded against the instructor's copy of the data.",
        "import numpy as np\n",
        f"student_id = {student!r}",
        *(_assign(name, value) for name, value in data.items()),
    ]
    cells = [
        _cell(assignment.opening[0].cell_type, assignment.opening[0].source),
        _cell("markdown", instructions),
        _cell("code", "\n".join(setup), lifeboot="setup", deletable=False),
        _cell("code", _checks_cell(assignment), lifeboot="checks", deletable=False, **FOLDED),
        *(_cell(cell.cell_type, cell.source) for cell in assignment.opening[1:]),
        *(cell for question in questions for cell in _question_cells(question, solved)),
        *(_cell(cell.cell_type, cell.source, lifeboot="closing") for cell in assignment.closing),
    ]
    cells = [cell for cell in cells if not is_ignore_cell(cell)]
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"  # Random IDs would make every run's files differ.
    metadata = {"kernelspec": KERNELSPEC, "otter": {"assignment_name": assignment.name}}
    return new_notebook(cells=cells, metadata=metadata)


def _cell(kind: str, source: str, **metadata: Any) -> NotebookNode:
    from otter.assign.solutions import remove_ignored_lines

    make = new_code_cell if kind == "code" else new_markdown_cell
    return make("\n".join(remove_ignored_lines(source.split("\n"))), metadata=metadata)


def _question_cells(question: Question, solved: bool) -> Iterator[NotebookNode]:
    from otter.assign.solutions import replace_solutions

    marked = "marked by your instructor" if question.written else "checked automatically"
    heading = (
        f"## Question {question.name[1:]}. {question.title}\n\n"
        f"*{question.points:g} points, {marked}.*\n\n{question.text}"
    )
    yield _cell("markdown", heading, lifeboot=question.name, **LOCKED)
    needs_prompt = question.written
    for cell in question.cells:
        if "solution" not in cell.metadata.get("tags", ()):
            yield _cell(cell.cell_type, cell.source, **LOCKED)
        elif solved:
            yield _cell(cell.cell_type, cell.source)
        elif cell.cell_type == "code":
            yield _cell("code", "\n".join(replace_solutions(cell.source.split("\n"), "python")))
        elif needs_prompt:
            needs_prompt = False
            yield _cell("markdown", "_Type your answer here, replacing this text._")
    if not question.written:
        yield _cell("code", f'grader.check("{question.name}")', **LOCKED)


def _assign(name: str, value: Any) -> str:
    if not isinstance(value, list):
        return f"{name} = {value!r}"
    if value and isinstance(value[0], list):
        items = ",\n".join(pprint.pformat(row, width=80, compact=True) for row in value)
    else:
        items = textwrap.fill(", ".join(map(repr, value)), 80)
    if len(name) + len(items) < 72 and "\n" not in items:
        return f"{name} = np.array([{items}])"
    return f"{name} = np.array([\n{textwrap.indent(items, '    ')},\n])"


def _checks_cell(assignment: Assignment) -> str:
    """Return the code that makes `grader`. It needs no file, not even the notebook's own."""
    automatic = [question for question in assignment.questions if not question.written]
    return _CHECKS_CELL.format(
        explain=inspect.getsource(runner.explain),
        shared=_literal(TESTS_HEADER),
        checks="\n".join(f"_checks[{q.name!r}] = {_literal(otter_tests(q))}" for q in automatic),
    )


def _literal(text: str) -> str:
    """Return a string literal that can be read, if the text allows one."""
    fence = next((fence for fence in ('"""', "'''") if fence not in text), None)
    return f"r{fence}\n{text}\n{fence}" if fence else repr(f"\n{text}\n")


def otter_tests(question: Question, hidden: bool = False) -> str:
    """Return a question's public tests, and with `hidden` also those that share its points."""
    parts = [part for test in question.hidden for part in _parts(test)] if hidden else []
    tests = [_otter_test(test, 0) for test in question.public]
    return "\n\n".join(tests + [_otter_test(part, question.points / len(parts)) for part in parts])


def _parts(test: ast.FunctionDef) -> list[ast.FunctionDef]:
    """Split a test whose last argument has a tuple as its default into one for each item."""
    values = test.args.defaults[-1] if test.args.defaults else None
    if not (isinstance(values, ast.Tuple) and values.elts):
        return [test]
    parts = []
    for number, value in enumerate(values.elts, start=1):
        part = copy.deepcopy(test)
        part.name, part.args.defaults = f"{test.name}_{number}", part.args.defaults[:-1]
        part.body[:0] = ast.parse(f"{part.args.args.pop().arg} = {ast.unparse(value)}").body
        parts.append(part)
    return parts


def _otter_test(test: ast.FunctionDef, points: float) -> str:
    """Write a test, hidden if it has points, so that every argument is one of the student's names.

    The arguments `key` and `HELPERS` are ours, so the test or `TESTS_HEADER` must define them.
    """
    arguments = [argument.arg for argument in test.args.args]
    theirs = [argument for argument in arguments if argument not in ("key", *HELPERS)]
    preamble = [
        f"assert {answer} is not None and {answer} is not ..., '{answer} has no value yet.'"
        for answer in theirs
    ]
    if points:
        preamble.append(f"from lifeboot_checks import load_key, {', '.join(HELPERS)}")
    if "key" in arguments:
        preamble.append("key = load_key(student_id)")
        theirs.append("student_id")
    function = copy.deepcopy(test)
    function.name = f"hidden_{test.name}" if points else test.name
    function.args.args = [ast.arg(name) for name in theirs]
    function.body[:0] = ast.parse("\n".join(preamble)).body
    return f"@test_case(points={points}, hidden={bool(points)})\n{ast.unparse(function)}"
