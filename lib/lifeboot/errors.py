"""The error and the warning that lifeboot raises."""

import difflib
import sys
import warnings
from collections.abc import Iterable
from pathlib import Path


class DataError(ValueError):
    """The input is invalid, or the data admit no estimate. The message names the cause."""


class ResultWarning(UserWarning):
    """A result was computed, but there is a stated reason to doubt it."""


def warn(message: str) -> None:
    """Issue a `ResultWarning` that points at the first caller outside lifeboot."""
    package = str(Path(__file__).parent)
    frame, depth = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(package):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, ResultWarning, stacklevel=depth)


def unknown_name(
    kind: str, name: object, choices: Iterable[str], advice: str | None = None
) -> DataError:
    """Return the error for a name that is not among `choices`, with `advice` or the nearest."""
    names = list(choices)
    nearest = difflib.get_close_matches(str(name).lower(), names, n=1)
    hint = f" {advice}" if advice else f" Did you mean {nearest[0]!r}?" if nearest else ""
    return DataError(f"Unknown {kind} {name!r}.{hint} Choose from: {', '.join(names)}.")
