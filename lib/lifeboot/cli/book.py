"""``lifeboot build``, ``list``, ``run``, ``new`` and ``lab``: the commands on the book."""

import os
import shutil
import sys
import textwrap
from argparse import BooleanOptionalAction, Namespace
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from lifeboot.cli.options import PARAMETER_OPTIONS, command, counting_to, group, jobs_option, option
from lifeboot.errors import DataError

_BOOK = option(
    "--book DIR",
    "the folder with _toc.yml (default: the checkout you are in, or the installed book)",
    type=Path,
)
_SOLUTIONS = option(
    "--no-solutions",
    "leave out the solutions to the exercises",
    dest="solutions",
    action="store_false",
)
_out = partial(option, "--out DIR", "where to write (default: %(default)s)", type=Path)
_EXECUTION = (
    option(
        "--profile {quick,paper}",
        "paper (default) runs the studies in full; quick only tests the code",
        choices=("quick", "paper"),
        default="paper",
    ),
    jobs_option("processes to use"),
    option("--scheduler ADDRESS", "run the studies on this Dask scheduler"),
    _SOLUTIONS,
    _BOOK,
)


@command(
    "build",
    "build the book",
    option("--pdf", "also make the PDF (needs XeLaTeX)"),
    option("--only GLOB", "build only these pages, such as 'burr-x-*'", nargs="+", action="extend"),
    option(
        "--repository URL",
        "add Colab and Binder buttons, for a book published from this public repository",
    ),
    option(
        "--branch NAME",
        "the repository's branch that will hold the HTML (default: %(default)s)",
        default="gh-pages",
    ),
    _out(default="_build/book"),
    *_EXECUTION,
)
def build(arguments: Namespace) -> None:
    """Run the chapters that changed, and write html/, audit.csv and book.pdf."""
    from lifeboot.publish.book import Book
    from lifeboot.publish.build import build_book
    from lifeboot.publish.repository import Repository

    url = arguments.repository
    paths = build_book(
        Book(arguments.book),
        arguments.out,
        profile=arguments.profile,
        make_pdf=arguments.pdf,
        jobs=arguments.jobs,
        only=arguments.only or (),
        solutions=arguments.solutions,
        repository=None if url is None else Repository.parse(url, arguments.branch),
        environment=_kernel_environment(arguments),
        report=partial(print, flush=True),
    )
    print("Up to date:", *paths, sep="\n  ")


@command(
    "list",
    "list the chapters and their parameters",
    option("[CHAPTER]", "a name or a number"),
    _BOOK,
)
def list_chapters(arguments: Namespace) -> None:
    """List the chapters with their defaults, or describe one chapter's parameters."""
    from lifeboot.publish.book import Book
    from lifeboot.publish.parameters import as_text

    book = Book(arguments.book)
    if arguments.chapter:
        page = book.chapter(arguments.chapter)
        print(f"{page.designation}, {page.name}: {page.title}\n")
        for name, parameter in page.parameters.items():
            allowed = f" Allowed: {parameter.allowed}." if parameter.allowed else ""
            quick = f" Quick profile: {as_text(parameter.quick)}."
            notes = parameter.description + allowed + ("" if parameter.quick is None else quick)
            print(f"  {name} = {as_text(parameter.default) or repr('')}")
            print(_wrap(notes, indent=6))
        print(f"\nRun it: lifeboot run {page.name} [-p NAME VALUE]...\nSource: {page.path}")
        return
    part = None
    for page in book.chapters:
        if page.part != part:
            print(f"{(part := page.part)}\n")
        print(f"{page.number:>3}  {page.name}: {page.title}")
        defaults = [
            f"{name}={as_text(p.default).replace(', ', ',')}" for name, p in page.parameters.items()
        ]
        print(_wrap("  ".join(defaults) or "no parameters", indent=7), end="\n\n")
    print("'lifeboot list CHAPTER' explains a chapter's parameters.")


@command(
    "run",
    "run a chapter, or a notebook of yours, with your own parameters",
    option("CHAPTER", "a name or number from 'lifeboot list', or a path"),
    *PARAMETER_OPTIONS,
    option(
        "--export",
        "also write each table as CSV and LaTeX, and each figure as PDF",
        action=BooleanOptionalAction,
    ),
    _out(default="_build/reports"),
    *_EXECUTION,
    epilog="Example: lifeboot run burr-x-study -p level 0.90 -p sizes 20,40",
)
def run(arguments: Namespace) -> None:
    """Run a chapter, or your own script or notebook; write the executed notebook and a report."""
    from lifeboot.publish.book import Book, Run
    from lifeboot.publish.parameters import collect_overrides, resolve

    book, path = Book(arguments.book), Path(arguments.chapter)
    if path.suffix and path.is_file() and path.resolve() not in (p.path for p in book.chapters):
        from lifeboot.publish.own import own_page

        page = own_page(path)
    elif path.suffix and path.stem not in (page.name for page in book.chapters):
        raise DataError(f"There is no file {path}.")
    else:
        page = book.chapter(arguments.chapter)
    overrides = collect_overrides(page.parameters, arguments.pairs, arguments.file)
    values = resolve(page.parameters, overrides, arguments.profile)
    print(f"Running {page.name}", flush=True)

    # Only now, so that a mistake in the arguments is reported at once.
    from lifeboot.publish.run import run_chapter

    bars = os.environ.get("LIFEBOOT_PROGRESS", "1" if sys.stderr.isatty() else "0")
    settings = _kernel_environment(arguments) | {"LIFEBOOT_PROGRESS": bars}
    wanted = Run(page, values, arguments.profile, arguments.solutions)
    paths = run_chapter(book, wanted, arguments.out, settings, arguments.export)
    print("Wrote:", *paths, sep="\n  ")


@command(
    "new",
    "write a small study to start your own from",
    option("PATH", "a new .py or .ipynb file", type=Path),
)
def new(arguments: Namespace) -> None:
    """Write a small simulation study, to edit and then give to 'lifeboot run'."""
    from lifeboot.publish.notices import shell_word
    from lifeboot.publish.own import write_starter

    write_starter(arguments.path)
    print(f"Edit it, and then: lifeboot run {shell_word(str(arguments.path))}")


@command(
    "lab",
    "open the chapters as notebooks in JupyterLab",
    option("[CHAPTER]", "the one to open (default: the contents)"),
    _out(default="lifeboot-notebooks"),
    option("--no-start", "only write the notebooks"),
    _SOLUTIONS,
    _BOOK,
    group(
        "passed to JupyterLab",
        option("--port N", "the port on localhost", type=counting_to(65535)),
        option("--no-browser", "only print the address"),
        option("--allow-root", "run even as root"),
    ),
)
def lab(arguments: Namespace) -> None:
    """Put the chapters in a folder as notebooks, and open JupyterLab there.

    A notebook that you have changed or run is never replaced.
    """
    from lifeboot.publish.book import Book
    from lifeboot.publish.lab import CONTENTS, start_lab, write_notebooks

    book = Book(arguments.book)
    first = f"{book.chapter(arguments.chapter).name}.ipynb" if arguments.chapter else CONTENTS
    if not arguments.no_start and find_spec("jupyterlab") is None:
        raise DataError(
            'JupyterLab is not installed. In lifeboot\'s folder, run: pip install ".[lab]". '
            "Or add --no-start, and open the notebooks with another program."
        )
    if kept := write_notebooks(book, arguments.out, solutions=arguments.solutions):
        print(f"Kept your own version of: {', '.join(kept)}")
    print(f"The notebooks are in {arguments.out}{os.sep}; begin with {first}.", flush=True)
    if not arguments.no_start:
        flags = {"--no-browser": arguments.no_browser, "--allow-root": arguments.allow_root}
        flags[f"--port={arguments.port}"] = arguments.port
        start_lab(book, arguments.out, first, [flag for flag, given in flags.items() if given])


def _wrap(text: str, indent: int) -> str:
    width, margin = min(shutil.get_terminal_size().columns, 100), " " * indent
    return textwrap.fill(
        text, width, initial_indent=margin, subsequent_indent=margin, break_long_words=False
    )


def _kernel_environment(arguments: Namespace) -> dict[str, str]:
    """Return the environment variables that pass these options to a chapter."""
    from lifeboot.cache import cache_root

    # Chapters run in another folder, so a relative cache must be made absolute.
    environment = {"LIFEBOOT_CACHE": str(cache_root().absolute())}
    environment["LIFEBOOT_JOBS"] = str(arguments.jobs)
    if arguments.scheduler:
        environment["LIFEBOOT_SCHEDULER"] = arguments.scheduler
    return environment
