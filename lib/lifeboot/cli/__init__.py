"""The ``lifeboot`` command.

Each module named in `COMMAND_MODULES` has ``register(subparsers)``, which adds its parsers and
gives each a ``handler``: a function of the parsed arguments that returns an exit status or None.
Handlers import what they need when they are called, so that ``--help`` answers at once.
"""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from lifeboot import __version__
from lifeboot.errors import DataError, ResultWarning

COMMAND_MODULES = ("build", "chapters", "fit", "course")


def make_parser() -> argparse.ArgumentParser:
    """Return the parser of the whole command line."""
    parser = argparse.ArgumentParser(
        prog="lifeboot",
        description="Confidence intervals for lifetime data, and the book Intervals for Lifetimes.",
        epilog="Run 'lifeboot COMMAND --help' for the options of a command.",
    )
    parser.add_argument("--version", action="version", version=f"lifeboot {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in COMMAND_MODULES:
        import_module(f"{__name__}.{name}").register(subparsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    parser = make_parser()
    arguments = parser.parse_args(argv)
    if not hasattr(arguments, "handler"):
        parser.print_help(sys.stderr)
        return 2
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", ResultWarning)
            warnings.showwarning = _show_warning
            status = arguments.handler(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        # A reader such as `head` has left; keep Python from complaining as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except DataError as error:
        return _fail(str(error))
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error))
    except MemoryError:
        return _fail("There is not enough memory for this.")
    except KeyboardInterrupt:
        print("lifeboot: interrupted.", file=sys.stderr)
        return 130
    return int(status or 0)


def _fail(message: str) -> int:
    print(f"lifeboot: error: {message}", file=sys.stderr)
    return 1


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"lifeboot: warning: {message}", file=sys.stderr)
