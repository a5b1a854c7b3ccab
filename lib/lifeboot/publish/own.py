"""A reader's own script or notebook, which `lifeboot run` treats as a chapter."""

import ast
import re
from pathlib import Path

import jupytext
from nbformat import NotebookNode, v4

from lifeboot.display.page import escape
from lifeboot.errors import DataError
from lifeboot.publish.book import Page, find_root
from lifeboot.publish.notebooks import has_tag
from lifeboot.publish.parameters import commented_statements, literal_assignment


def own_page(origin: Path) -> Page:
    """Read a notebook, or any script that jupytext can."""
    try:
        notebook = jupytext.read(origin)
    except Exception as error:  # jupytext lets errors of many kinds through
        raise DataError(f"{origin} cannot be read as a notebook or a script: {error}") from None
    language = notebook.metadata.get("kernelspec", {}).get("language")
    language = language or notebook.metadata.get("jupytext", {}).get("main_language", "python")
    if language.lower() != "python":
        raise DataError(f"{origin} is written in {language}; only Python can be run.")
    cells = _with_one_parameters_cell(notebook.cells, origin)
    if not any(c.cell_type == "markdown" and re.search("^# ", c.source, re.M) for c in cells):
        cells.insert(0, v4.new_markdown_cell(f"# {escape(origin.stem)}"))
    copy = v4.new_notebook(cells=cells)
    copy.metadata.lifeboot = notebook.metadata.get("lifeboot", {})
    copy.metadata.jupytext = {"notebook_metadata_filter": "lifeboot,-jupytext"}
    return Page("report", origin.absolute(), own_source=jupytext.writes(copy, "py:percent"))


def write_starter(path: Path) -> None:
    """Write a small study to start from, as a script or a notebook."""
    if path.suffix not in (".py", ".ipynb"):
        raise DataError(f"{path} must end in .py, for a script, or in .ipynb, for a notebook.")
    source = find_root() / "notebooks" / "starter.py"
    text = source.read_text(encoding="utf-8").replace("starter.py", path.name)
    if path.suffix == ".ipynb":
        text = v4.writes(jupytext.reads(text, "py:percent"))
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("x", encoding="utf-8") as file:
        file.write(text)


def _with_one_parameters_cell(cells: list[NotebookNode], origin: Path) -> list[NotebookNode]:
    """Keep the literals there, and move other code to the next cell, where it sees new values."""
    tagged = [c for c in cells if has_tag(c, "parameters") or has_tag(c, "injected-parameters")]
    if not tagged:
        return cells
    literals: list[str] = []
    others: list[str] = []
    try:
        for comments, statement in commented_statements("\n".join(c.source for c in tagged)):
            kept = literals if literal_assignment(statement) else others
            kept += [*comments, ast.unparse(statement)]
    except DataError as error:
        raise DataError(f"{origin}, parameters cell: {error}") from None
    new = [v4.new_code_cell("\n".join(literals), metadata={"tags": ["parameters"]})]
    new += [v4.new_code_cell("\n".join(others))] if others else []
    place = cells.index(tagged[0])
    return [*cells[:place], *new, *(cell for cell in cells[place:] if cell not in tagged)]
