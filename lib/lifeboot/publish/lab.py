"""Put the chapters in a reader's folder as notebooks, and open JupyterLab there."""

import hashlib
import json
import os
from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby
from pathlib import Path

from nbformat import NotebookNode, v4

from lifeboot.publish import notebooks
from lifeboot.publish.book import Book, Page, Run
from lifeboot.publish.chapter_map import attach_map
from lifeboot.publish.interactive import BOOK_VARIABLE
from lifeboot.publish.outputs import write_outputs
from lifeboot.publish.parameters import resolve
from lifeboot.publish.plain import plain_notebook

CONTENTS = "contents.ipynb"
DIGEST = "lifeboot_digest"
# The other pages of prose are filled in by Sphinx.
PROSE_PAGES = ("preface", "notation")
INTRODUCTION = """\
# Intervals for Lifetimes

Open a chapter, and choose **Run → Run All Cells**. Then change a value in its first code cell, and
run it again. Click a row of dots to see the code that draws a figure or writes a sentence.

These notebooks are yours: `lifeboot lab` never replaces one that you have changed or run. For a
fresh copy, rename or delete yours and give the command again.
"""


def write_notebooks(book: Book, out: Path, *, solutions: bool = True) -> list[str]:
    """Write a notebook for each chapter, and return the names of the files that were kept."""
    chapters = book.chapters
    pages = [p for p in book.pages if p in chapters or (p.name in PROSE_PAGES and p.prose)]
    files = {CONTENTS: _prose_notebook(_contents(pages))}
    for page in pages:
        if page.is_chapter:
            run = Run(page, resolve(page.parameters), solutions=solutions)
            notebook = notebooks.for_download(run, notebooks.read_notebook(page))
        else:
            notebook = _prose_notebook(page.prose)
            attach_map(book, notebook.cells[0])
        files[f"{page.name}.ipynb"] = plain_notebook(book, page, notebook, beside=pages)
    for name, notebook in files.items():
        notebook.metadata[DIGEST] = _digest(notebook.cells)
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
            # Jupyter saves a notebook that was only opened, with metadata of its own.
            saved = json.loads((out / name).read_bytes())
            untouched = saved["metadata"][DIGEST] == _digest(saved["cells"])
            if untouched and not (out / name).is_symlink():
                (out / name).unlink()
    return write_outputs(out, {name: v4.writes(n) for name, n in files.items()}, skip_edited=True)


def start_lab(book: Book, folder: Path, notebook: str, options: Sequence[str] = ()) -> None:
    """Serve `folder` to this computer alone, with Jupyter's own token, until it is stopped."""
    from jupyterlab.labapp import LabApp

    # A kernel of the user's that is also called python3 may lack lifeboot.
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    os.environ[BOOK_VARIABLE] = str(book.root)
    root = f"--ServerApp.root_dir={folder.resolve()}"
    opening = f"--LabApp.default_url=/lab/tree/{notebook}"
    LabApp.launch_instance(["--ip=127.0.0.1", root, opening, *options])


def _digest(cells: list[NotebookNode]) -> str:
    """Return a digest of all that a reader could add to the cells."""
    work = [
        ("".join(cell["source"]), cell.get("outputs"), cell["metadata"].get("tags") or None)
        for cell in cells
    ]
    return hashlib.sha256(json.dumps(work).encode()).hexdigest()


def _contents(pages: list[Page]) -> str:
    lines = [INTRODUCTION]
    for part, members in groupby(pages, key=lambda page: page.part):
        lines += [f"\n## {part}\n"] if part else []
        for page in members:
            number = f"{page.designation}. " if page.number else ""
            lines.append(f"- [{number}{page.title}]({page.name}.ipynb)")
    return "\n".join(lines)


def _prose_notebook(markdown: str) -> NotebookNode:
    cells = [v4.new_markdown_cell(markdown, id="cell-1")]
    return v4.new_notebook(cells=cells, metadata={"kernelspec": notebooks.KERNELSPEC})
