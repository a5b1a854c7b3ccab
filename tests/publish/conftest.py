import shutil
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def copy_book():
    """Return a function that makes a small book, with the real book's configuration and styles."""

    def copy(folder):
        shutil.copytree(Path(__file__).parent / "sample_book", folder)
        shutil.copytree(CHECKOUT / "book" / "style", folder / "book" / "style")
        shutil.copy(CHECKOUT / "_config.yml", folder)
        return folder

    return copy


@pytest.fixture
def book(copy_book, tmp_path):
    return copy_book(tmp_path / "source")
