"""Read a chapter as a notebook, and prepare the executed notebook for readers and for Sphinx."""

import copy
import json
import re
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

import jupytext
from nbformat import NotebookNode, v4

from lifeboot import __version__
from lifeboot.errors import DataError
from lifeboot.publish import notices
from lifeboot.publish.book import WEB_ONLY, Page, Run
from lifeboot.publish.parameters import as_source

KERNELSPEC = {"display_name": "Python 3", "language": "python", "name": "python3"}
_LONG_IMPORT = re.compile(r"^(from [\w.]+ import \(\n)((?:    \w+,\n)+)\)", re.M)


def read_notebook(page: Page) -> NotebookNode:
    """Return the chapter as a notebook without outputs."""
    try:
        notebook = jupytext.reads(page.source, fmt="py:percent")
    except Exception as error:  # jupytext lets YAML and JSON errors of several kinds through
        raise DataError(f"{page.path} is not a py:percent notebook: {error}") from None
    notebook.metadata.kernelspec = KERNELSPEC
    for index, cell in enumerate(notebook.cells):
        cell.id = f"cell-{index + 1}"
    return notebook


def notebook_to_run(page: Page, values: Mapping[str, Any], solutions: bool) -> NotebookNode:
    """Return the chapter without the cells that a reader's run leaves out."""
    notebook = read_notebook(page)
    own_file = any(values[name] for name, parameter in page.parameters.items() if parameter.is_file)
    dropped = [tag for tag, drop in (("solution", not solutions), ("book-only", own_file)) if drop]
    notebook.cells = [cell for cell in notebook.cells if not has_tag(cell, *dropped)]
    return notebook


def has_tag(cell: NotebookNode, *tags: str) -> bool:
    """Return whether a cell carries any of `tags`."""
    return any(tag in cell.metadata.get("tags", ()) for tag in tags)


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    """Return the chapter's own code cells, leaving out the one that papermill injects."""
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return [cell for cell in code if not has_tag(cell, "injected-parameters")]


def marked_outputs(notebook: NotebookNode) -> Iterator[tuple[NotebookNode, dict[str, Any]]]:
    """Yield each output, with what `lifeboot.display` says of it."""
    for output in (output for cell in notebook.cells for output in cell.get("outputs", ())):
        yield output, output.get("metadata", {}).get("lifeboot", {})


def for_download(run: Run, executed: NotebookNode) -> NotebookNode:
    """Return the notebook that a reader keeps, whose one parameters cell holds what was used."""
    page, solutions, notebook = run.page, run.solutions, v4.new_notebook()
    notebook.metadata.kernelspec = KERNELSPEC
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    notebook.metadata.lifeboot = {
        "format": 1,
        "version": __version__,
        "chapter": page.name,
        "profile": run.profile,
        "parameters": dict(run.values),
    }
    for cell in copy.deepcopy(executed.cells):
        if has_tag(cell, "injected-parameters") or (has_tag(cell, "solution") and not solutions):
            continue
        if not solutions and re.search(r"[`:~]{3}\{solution", cell.source):
            raise DataError(f"{page.name} has a solution in a cell without the tag 'solution'.")
        if has_tag(cell, "parameters") and run.changed:
            cell.source = as_source(run.values, page.parameters)
        cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
        if has_tag(cell, "remove-input", "hide-input"):
            cell.metadata.jupyter = {"source_hidden": True}
        notebook.cells.append(cell)
    if notice := notices.changes_notice(run):
        mark_defaults(notebook)
        _add_below_title(notebook, notice)
    if run.profile == "quick":
        _add_below_title(notebook, notices.QUICK_NOTICE)
    return notebook


def for_page(run: Run, executed: NotebookNode, link: str, buttons: Mapping[str, str]) -> str:
    """Return the JSON that Sphinx reads, which ends on the parameters and how to run it."""
    notebook = for_download(run, executed)
    del notebook.metadata["lifeboot"]
    cells = [cell for cell in notebook.cells if not has_tag(cell, "parameters")]
    for cell in code_cells(notebook):
        cell.source = _LONG_IMPORT.sub(_fill_import, cell.source)
    if run.values:
        cells.append(v4.new_markdown_cell(notices.settings_line(run), id="settings"))
    section = notices.run_section(run, link, buttons)
    cells.append(v4.new_markdown_cell(section, id="run", metadata={"tags": [WEB_ONLY]}))
    notebook.cells = [part for cell in cells for part in _marked(cell)]
    return json.dumps(notebook)


def mark_defaults(notebook: NotebookNode) -> None:
    """Mark the cells and outputs that rest on the default settings, once."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and has_tag(cell, "defaults"):
            cell.source = notices.mark_defaults(cell.source)
            cell.metadata.tags.remove("defaults")
    for output, marks in marked_outputs(notebook):
        if marks.get("role") == "defaults":
            output.data["text/markdown"] = notices.mark_defaults(output.data["text/markdown"])
            del output.metadata["lifeboot"]


def _marked(cell: NotebookNode) -> list[NotebookNode]:
    """Put comments around a cell for the web alone: Sphinx is not told a Markdown cell's tags."""
    if not has_tag(cell, WEB_ONLY):
        return [cell]
    start, end = (v4.new_markdown_cell(f"% {WEB_ONLY}", id=f"{cell.id}-{side}") for side in "ab")
    return [start, cell, end]


def _add_below_title(notebook: NotebookNode, addition: str) -> None:
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and re.search("^# ", cell.source, re.M):
            cell.source = notices.below_title(cell.source, addition)
            return


def _fill_import(statement: re.Match[str]) -> str:
    """Run together the names of a long import, which at one to a line would fill half a page."""
    names = textwrap.indent(textwrap.fill(" ".join(statement[2].split()), 76), "    ")
    return f"{statement[1]}{names}\n)"
