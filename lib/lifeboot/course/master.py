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

from lifeboot.course import checks
from lifeboot.course.source import HELPERS, Assignment, Question

KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
BUNDLED = ("lifeboot_checks.py", "lifeboot_reference.txt", "lifeboot_students.json")

INSTRUCTIONS = """\
### How to work

You need Jupyter and `pip install numpy scipy "otter-grader==7.*"`. Replace each `...` with your \
code, and keep the names that the questions give. Functions receive NumPy arrays. You may use \
NumPy, SciPy and Matplotlib, but not the book's library, which the grader may not have.

Each `grader.check` runs a few public checks and gives hints. They carry no points: those come \
from further checks with other inputs, which accept any right method and allow for Monte Carlo \
error. Your instructor marks the written answers, {written:g} of the {total:g} points; type \
mathematics between dollar signs.

When you have finished, restart the kernel, run all cells, save, and hand in this file under its \
present name. It must run on its own, with no other file, in a minute or two."""


def setup_source(file_name: str, student: str, data: dict[str, Any]) -> str:
    """Return the first code cell of a notebook: the checker and the student's data."""
    lines = [
        "# Run this cell as it is. Your work is graded against the instructor's copy of the data.",
        "from pathlib import Path",
        "",
        "import numpy as np",
        "import otter",
        "",
        f"student_id = {student!r}",
        *(_assign(name, value) for name, value in data.items()),
        "",
        "# The checks are kept inside this file. If they cannot be found, restore its name.",
        f"this_file = {file_name!r}",
        'grader = otter.Notebook(this_file if Path(this_file).exists() else None, tests_dir="")',
    ]
    return "\n".join(lines)


def master_notebook(assignment: Assignment) -> NotebookNode:
    """Return Otter's master notebook, with an empty cell where `setup_source` belongs."""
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
        *map(_plain, assignment.opening[1:]),
        *(cell for question in questions for cell in _question_cells(question)),
        *(_plain(cell, lifeboot="closing") for cell in assignment.closing),
    ]
    return new_notebook(cells=cells, metadata={"kernelspec": dict(KERNEL)})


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
        share = question.points / len(question.hidden)
        tests = [_test_cell(test, f"public_{test.name}", 0) for test in question.public]
        tests += [_test_cell(test, f"hidden_{test.name}", share) for test in question.hidden]
        cells += _block("TESTS", tests)
    config = {"name": question.name, "manual": question.written}
    return _block("QUESTION", cells, yaml.safe_dump(config))


def _test_cell(test: ast.FunctionDef, name: str, points: float) -> NotebookNode:
    """Write a test in Otter's form, where every argument is a name from the student's notebook.

    The arguments `key` and `HELPERS` are ours, so they move into the body. Points mean hidden.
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
    elif "expect" in arguments:
        preamble.append(inspect.getsource(checks.expect))
    function = copy.deepcopy(test)
    function.name = name
    function.args.args = [ast.arg(argument) for argument in theirs]
    function.body[:0] = ast.parse("\n".join(preamble)).body
    config = f'""" # BEGIN TEST CONFIG\npoints: {points}\nhidden: {bool(points)}\n'
    return new_code_cell(f'{config}""" # END TEST CONFIG\n{ast.unparse(function)}')
