"""Hand out and grade the book's assignments, with Otter as the grader.

The interface is the command line: ``lifeboot assign`` and ``lifeboot grade``.
"""

from importlib.util import find_spec

from lifeboot.errors import DataError


def require_otter() -> None:
    """Raise `DataError`, with the line that installs it, if Otter is missing."""
    if find_spec("otter") is None:
        raise DataError(
            "Assignments need the course extra. In your copy of the book, run: "
            "pip install '.[course]'   (or, anywhere: pip install 'otter-grader>=7,<8')"
        )
