"""Note the submissions whose functions are those of the solution or of a classmate."""

import ast
import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from nbformat import NotebookNode

from lifeboot.course.submissions import Submission, read_notebook
from lifeboot.errors import DataError, warn
from lifeboot.text import listed

#: Nodes in the syntax tree of two or three full lines. Less can agree by chance.
SMALLEST = 50


def note_copies(submissions: list[Submission], solution: Path) -> None:
    """Add a note for the instructor to judge. No score is changed."""
    try:
        cells = read_notebook(lambda: solution.open("rb"))[0].cells
    except DataError:
        warn(f"{solution} cannot be read, so no code was compared with it or with other code.")
        return
    model, given = _functions(cells), _functions(c for c in cells if "SOLUTION" not in c.source)
    written = {entry: _functions(entry.code) for entry in submissions}
    authors = {entry: entry.student or entry.file for entry in submissions}
    for entry, functions in written.items():
        shared = defaultdict(list)
        for form, name in functions.items():
            sharers = dict.fromkeys(authors[other] for other in written if form in written[other])
            others = [author for author in sharers if author != authors[entry]]
            if form not in given and (form in model or others):
                shared["the shipped solution" if form in model else listed(others, 4)].append(name)
        for whom, names in shared.items():
            entry.notes.append(f"Code matches that of {whom}, in {listed(names)}.")


def _functions(cells: Iterable[NotebookNode]) -> dict[str, str]:
    """Return the name of each function that is long enough, by its form."""
    found = {}
    for cell in cells:
        if cell.cell_type != "code":
            continue
        with suppress(SyntaxError, ValueError, RecursionError, MemoryError):
            for node in ast.parse(re.sub(r"(?m)^[%!].*", "", cell.source)).body:
                if isinstance(node, ast.FunctionDef) and len(list(ast.walk(node))) >= SMALLEST:
                    name = node.name
                    found[_form(node)] = name
    return found


def _form(function: ast.FunctionDef) -> str:
    """Return a function's code without its comments, layout, docstrings or choice of names."""
    nodes = list(ast.walk(function))
    own: dict[str, str] = {}
    for node in nodes:
        if isinstance(node, ast.FunctionDef):
            node.name = own.setdefault(node.name, f"_{len(own)}")
            node.body, node.returns = node.body[ast.get_docstring(node) is not None :], None
        elif isinstance(node, ast.arg):
            node.arg, node.annotation = own.setdefault(node.arg, f"_{len(own)}"), None
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            own.setdefault(node.id, f"_{len(own)}")
    for node in nodes:
        if isinstance(node, ast.Name):
            node.id = own.get(node.id, node.id)
    return ast.dump(function)
