"""Turn an assignment into the master notebook that Otter Assign takes."""

import ast
import copy
import inspect
import pprint
import sys
import textwrap
from typing import Any

import yaml
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_raw_cell

from lifeboot.course import checks, runner
from lifeboot.course.source import HELPERS, Assignment, Question
from lifeboot.publish.notebooks import KERNELSPEC

#: The metadata that keep a cell in its place, and fold it in Jupyter and in Colab.
FOLDED = {"deletable": False, "jupyter": {"source_hidden": True}, "cellView": "form"}
BUNDLED = ("lifeboot_checks.py", "lifeboot_reference.txt", "lifeboot_students.json")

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


def setup_source(student: str, data: dict[str, Any]) -> str:
    """Return the first code cell of a notebook: the student's data."""
    lines = [
        "# Run this cell as it is. Your work is graded against the instructor's copy of the data.",
        "import numpy as np",
        "",
        f"student_id = {student!r}",
        *(_assign(name, value) for name, value in data.items()),
    ]
    return "\n".join(lines)


def _checks_source(assignment: Assignment) -> str:
    """Return the cell that makes `grader`. It needs no file, not even the notebook's own."""
    shared = "from otter.test_files import test_case\n\nOK_FORMAT = False\n\n"
    entries = []
    for question in assignment.questions:
        tests = [_as_otter_test(test, test.name, []) for test in question.public]
        text = "\n\n".join(f"@test_case(points=0)\n{test}" for test in tests)
        if not question.written:
            entries.append(f"_checks[{question.name!r}] = {_literal(text)}")
    shared += inspect.getsource(checks.expect)
    explain = inspect.getsource(runner.explain)
    return _CHECKS_CELL.format(explain=explain, shared=_literal(shared), checks="\n".join(entries))


def _literal(text: str) -> str:
    """Return a string literal that can be read, if the text allows one."""
    fence = next((fence for fence in ('"""', "'''") if fence not in text), None)
    return f"r{fence}\n{text}\n{fence}" if fence else repr(f"\n{text}\n")


def master_notebook(assignment: Assignment) -> NotebookNode:
    """Return Otter's master notebook, with an empty cell for `setup_source`."""
    config = {
        "name": assignment.name,
        "init_cell": False,
        "export_cell": False,
        "tests": {"ok_format": False},
        "generate": {"show_hidden": True, "logo": False},
        "autograder_files": list(BUNDLED),
        "requirements": ["numpy>=2", "scipy>=1.15", "matplotlib"],
        "python_version": "{}.{}".format(*sys.version_info),
    }
    questions = assignment.questions
    instructions = INSTRUCTIONS.format(
        written=sum(q.points for q in questions if q.written),
        total=sum(q.points for q in questions),
    )
    cells = [
        new_raw_cell("# ASSIGNMENT CONFIG\n" + yaml.safe_dump(config)),
        _plain(assignment.opening[0]),
        new_markdown_cell(instructions),
        new_code_cell(metadata={"lifeboot": "setup", "deletable": False}),
        new_code_cell(_checks_source(assignment), metadata={"lifeboot": "checks", **FOLDED}),
        *map(_plain, assignment.opening[1:]),
        *(cell for question in questions for cell in _question_cells(question)),
        *(_plain(cell, lifeboot="closing") for cell in assignment.closing),
    ]
    return new_notebook(cells=cells, metadata={"kernelspec": KERNELSPEC})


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


def _plain(cell: NotebookNode, **metadata: str) -> NotebookNode:
    make = new_code_cell if cell.cell_type == "code" else new_markdown_cell
    return make(cell.source, metadata=metadata)


def _block(kind: str, cells: list[NotebookNode], config: str = "") -> list[NotebookNode]:
    return [new_raw_cell(f"# BEGIN {kind}\n{config}"), *cells, new_raw_cell(f"# END {kind}")]


def _question_cells(question: Question) -> list[NotebookNode]:
    marked = "marked by your instructor" if question.written else "checked automatically"
    heading = (
        f"## Question {question.name[1:]}. {question.title}\n\n"
        f"*{question.points:g} points, {marked}.*\n\n{question.text}"
    )
    cells = [new_markdown_cell(heading, metadata={"lifeboot": question.name})]
    for cell in question.cells:
        solution = "solution" in cell.metadata.get("tags", ())
        cells += _block("SOLUTION", [_plain(cell)]) if solution else [_plain(cell)]
    if not question.written:
        hidden = [part for test in question.hidden for part in _parts(test)]
        points = question.points / len(hidden)
        tests = [_test_cell(test, f"public_{test.name}", 0) for test in question.public]
        tests += [_test_cell(test, f"hidden_{test.name}", points) for test in hidden]
        cells += _block("TESTS", tests)
    config = {"name": question.name, "manual": question.written}
    return _block("QUESTION", cells, yaml.safe_dump(config))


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


def _test_cell(test: ast.FunctionDef, name: str, points: float) -> NotebookNode:
    """Return the cell of a test, which is hidden if it has points."""
    arguments = [argument.arg for argument in test.args.args]
    preamble = []
    if points:
        preamble.append(f"from lifeboot_checks import load_key, {', '.join(HELPERS)}")
        if "key" in arguments:
            preamble.append("key = load_key(student_id)")
    elif "expect" in arguments:
        preamble.append(inspect.getsource(checks.expect))
    config = f'""" # BEGIN TEST CONFIG\npoints: {points}\nhidden: {bool(points)}\n'
    return new_code_cell(f'{config}""" # END TEST CONFIG\n{_as_otter_test(test, name, preamble)}')


def _as_otter_test(test: ast.FunctionDef, name: str, preamble: list[str]) -> str:
    """Write a test in Otter's form, where every argument is a name from the student's notebook.

    The arguments `key` and `HELPERS` are ours, so `preamble` or the file must define them.
    """
    arguments = [argument.arg for argument in test.args.args]
    theirs = [argument for argument in arguments if argument not in ("key", *HELPERS)]
    answered = [
        f"assert {answer} is not None and {answer} is not ..., '{answer} has no value yet.'"
        for answer in theirs
    ]
    function = copy.deepcopy(test)
    function.name = name
    function.args.args = [
        ast.arg(x) for x in ([*theirs, "student_id"] if "key" in arguments else theirs)
    ]
    function.body[:0] = ast.parse("\n".join(answered + preamble)).body
    return ast.unparse(function)
