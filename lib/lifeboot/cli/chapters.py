"""``lifeboot list`` and ``lifeboot run``."""

import argparse
import os
import shutil
import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

from lifeboot.cli.options import add_book_option, add_execution_options, kernel_environment

if TYPE_CHECKING:
    from lifeboot.publish.book import Page


def register(subparsers: "argparse._SubParsersAction") -> None:
    """Add the commands."""
    parser = subparsers.add_parser(
        "list",
        help="list the chapters and their parameters",
        description="List the chapters with their defaults, or describe one chapter's parameters.",
    )
    parser.add_argument("chapter", nargs="?", metavar="CHAPTER", help="a name or a number")
    add_book_option(parser)
    parser.set_defaults(handler=_list)

    parser = subparsers.add_parser(
        "run",
        help="run a chapter with your own parameters",
        description="Run one chapter, and write the executed notebook and an HTML report.",
        epilog="Example: lifeboot run burr-x-study -p level 0.90 -p sizes 20,40",
    )
    parser.add_argument("chapter", metavar="CHAPTER", help="a name or number from 'lifeboot list'")
    parser.add_argument(
        "-p",
        "--parameter",
        dest="pairs",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a parameter; a list is 10,30 or '[10, 30]'",
    )
    parser.add_argument(
        "-f", "--file", type=Path, metavar="FILE", help="a YAML file of 'name: value' lines"
    )
    add_execution_options(parser, out="_build/reports")
    parser.set_defaults(handler=_run)


def _list(arguments: argparse.Namespace) -> None:
    from lifeboot.publish.book import Book
    from lifeboot.publish.parameters import as_text

    book = Book(arguments.book)
    if arguments.chapter:
        _describe(book.chapter(arguments.chapter))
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


def _describe(page: "Page") -> None:
    from lifeboot.publish.parameters import as_text

    print(f"{page.designation}, {page.name}: {page.title}\n")
    for name, parameter in page.parameters.items():
        notes = [parameter.description]
        if parameter.allowed:
            notes.append(f"Allowed: {parameter.allowed}.")
        if parameter.quick is not None:
            notes.append(f"Quick profile: {as_text(parameter.quick)}.")
        print(f"  {name} = {as_text(parameter.default) or repr('')}")
        print(_wrap(" ".join(notes), indent=6))
    print(f"\nRun it: lifeboot run {page.name} [-p NAME VALUE]...\nSource: {page.path}")


def _wrap(text: str, indent: int) -> str:
    width, margin = min(shutil.get_terminal_size().columns, 100), " " * indent
    return textwrap.fill(
        text, width, initial_indent=margin, subsequent_indent=margin, break_long_words=False
    )


def _run(arguments: argparse.Namespace) -> None:
    from lifeboot.publish.book import Book
    from lifeboot.publish.parameters import collect_overrides, resolve

    book = Book(arguments.book)
    page = book.chapter(arguments.chapter)
    overrides = collect_overrides(page.parameters, arguments.pairs, arguments.file)
    values = resolve(page.parameters, overrides, arguments.profile)
    print(f"Running {page.name}", flush=True)

    # Only now, so that a mistake in the arguments is reported at once.
    from lifeboot.publish.run import run_chapter

    bars = os.environ.get("LIFEBOOT_PROGRESS", "1" if sys.stderr.isatty() else "0")
    paths = run_chapter(
        book,
        page,
        values,
        arguments.out,
        profile=arguments.profile,
        solutions=arguments.solutions,
        environment=kernel_environment(arguments) | {"LIFEBOOT_PROGRESS": bars},
        progress=sys.stderr,
    )
    print("Wrote:", *paths, sep="\n  ")
