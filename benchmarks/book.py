"""The whole book at the paper profile, HTML and PDF, on two cores, against its budgets."""

import os
import tempfile
from unittest import mock

from harness import Ratio, python_cost


def measure() -> list[Ratio]:
    """Build from an empty cache, build again, and ask for help."""
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch.dict(os.environ, LIFEBOOT_CACHE=f"{folder}/cache"),
    ):
        build = ("-m", "lifeboot", "build", "--pdf", "--jobs", "2", "--out", f"{folder}/book")
        cold, again = python_cost(*build), python_cost(*build)
    helps = [python_cost("-m", "lifeboot", "--help", watch=False).seconds for _ in range(5)]
    return [
        Ratio("The book, from an empty cache", "the budget", cold.seconds, 480, 1),
        Ratio("Its largest process", "the budget", cold.megabytes, 2000, 1, "MB"),
        Ratio("The book again, unchanged", "the budget", again.seconds, 30, 1),
        Ratio("`lifeboot --help`", "the budget", min(helps), 0.3, 1),
    ]
