"""Declare commands and their options, and the options that several commands share."""

import argparse
import inspect
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

MAX_JOBS = 1024

#: Adds something to a parser: an option, a group of options, or a command.
Declaration = Callable[[Any], object]
Handler = Callable[[argparse.Namespace], int | None]


def command(
    name: str, summary: str, *options: Declaration, **settings: Any
) -> Callable[[Handler], Declaration]:
    """Declare the command that a function handles. Its docstring opens the command's help."""

    def add(handler: Handler, subparsers: Any) -> None:
        description = inspect.getdoc(handler)
        parser = subparsers.add_parser(name, help=summary, description=description, **settings)
        parser.set_defaults(handler=handler)
        _add_all(parser, options)

    return lambda handler: lambda subparsers: add(handler, subparsers)


def option(usage: str, meaning: str, **settings: Any) -> Declaration:
    """Declare an option as help shows it: "--pdf", "-f --file FILE", "PATH" or "[CHAPTER]"."""
    flags = [word for word in usage.split() if word.startswith("-")]
    values = tuple(word.strip("[]") for word in usage.split() if word not in flags)
    if not values:
        settings.setdefault("action", "store_true")
    elif len(values) > 1:
        settings |= {"metavar": values, "nargs": len(values)}
    else:
        settings.setdefault("nargs", "?" if usage.startswith("[") else None)
        settings["metavar"] = values[0]
    names = flags or [values[0].lower()]
    return lambda parser: parser.add_argument(*names, help=meaning, **settings)


def group(title: str, *options: Declaration) -> Declaration:
    """Declare options that help lists under a title."""
    return lambda parser: _add_all(parser.add_argument_group(title), options)


def counting_to(most: int) -> Callable[[str], int]:
    """Return the type of an option that is a whole number from 1 to `most`."""

    def convert(text: str) -> int:
        if not (text.isdecimal() and 1 <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"must be a whole number from 1 to {most}")
        return int(text)

    return convert


def jobs_option(meaning: str) -> Declaration:
    """Declare ``--jobs``, whose default is looked up each time that a parser is made."""

    def add(parser: Any) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        default = os.environ.get("LIFEBOOT_JOBS") or cores or 1
        text = f"{meaning} (default: LIFEBOOT_JOBS, or one for each core)"
        option("--jobs N", text, type=counting_to(MAX_JOBS), default=default)(parser)

    return add


PARAMETER_OPTIONS = (
    option(
        "-p --parameter NAME VALUE",
        "set a parameter; a list is 10,30 or '[10, 30]'",
        dest="pairs",
        action="append",
        default=[],
    ),
    option("-f --file FILE", "a YAML file of 'name: value' lines", type=Path),
)


def _add_all(parser: Any, options: tuple[Declaration, ...]) -> None:
    for add in options:
        add(parser)
