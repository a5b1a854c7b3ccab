"""The ``lifeboot`` command.

Handlers import what they need when they are called, so that ``--help`` answers at once.
"""

import argparse
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from lifeboot import __version__
from lifeboot.cli import book, course, fit, plan
from lifeboot.errors import DataError, ResultWarning, spell


def make_parser() -> argparse.ArgumentParser:
    """Return the parser of the whole command line."""
    parser = argparse.ArgumentParser(
        prog="lifeboot",
        description="Confidence intervals for lifetime data, and the book Intervals for Lifetimes.",
        epilog="Run 'lifeboot COMMAND --help' for the options of a command.",
    )
    parser.add_argument("--version", action="version", version=f"lifeboot {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    on_book = (book.build, book.list_chapters, book.run, book.new, book.lab)
    for add in (*on_book, fit.fit_file, plan.plan_test, course.hand_out, course.grade_class):
        add(subparsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    parser = make_parser()
    arguments = parser.parse_args(argv)
    if not hasattr(arguments, "handler"):
        parser.print_help(sys.stderr)
        return 2
    try:
        with warnings.catch_warnings(), _ending_cleanly():
            warnings.simplefilter("default", ResultWarning)
            warnings.showwarning = _show_warning
            status = arguments.handler(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        # A reader such as `head` has left; keep Python from complaining as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except DataError as error:
        return _fail(spell(error, "shell"))
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error))
    except MemoryError:
        return _fail("There is not enough memory for this.")
    except _Terminated as signalled:
        with suppress(OSError):  # the terminal may have gone
            print("lifeboot: terminated.", file=sys.stderr)
        return 128 + int(signalled.args[0])
    except KeyboardInterrupt:
        print("lifeboot: interrupted.", file=sys.stderr)
        return 130
    return int(status or 0)


class _Terminated(KeyboardInterrupt):
    """A signal to end, with its number. It unwinds a command as Ctrl-C does."""


@contextmanager
def _ending_cleanly() -> Iterator[None]:
    """End the command's own processes when it is told to end, or loses its terminal."""

    def end(number: int, _: Any) -> None:
        import psutil

        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
        raise _Terminated(number)

    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    in_main = threading.current_thread() is threading.main_thread()
    numbers = [n for n in numbers if in_main and signal.getsignal(n) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, end)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)


def _fail(message: str) -> int:
    print(f"lifeboot: error: {message}", file=sys.stderr)
    return 1


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"lifeboot: warning: {spell(message, 'shell')}", file=sys.stderr)
