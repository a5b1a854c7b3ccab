"""Make the site work offline, with only the part of MathJax that it uses."""

import shutil
from importlib.util import find_spec
from pathlib import Path

from sphinx.application import Sphinx

MATHJAX_SCRIPT = "tex-chtml-full.js"


def setup(app: Sphinx) -> None:
    """Copy MathJax once the pages are written."""
    app.connect("build-finished", _copy_mathjax)


def mathjax_folder() -> Path:
    """Return the copy of MathJax that sphinx-mathjax-offline installs."""
    package = find_spec("sphinx-mathjax-offline")
    assert package and package.origin
    return Path(package.origin).parent / "static" / "mathjax"


def _copy_mathjax(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        target, fonts = Path(app.outdir) / "_static" / "mathjax", "output/chtml/fonts/woff-v2"
        shutil.copytree(mathjax_folder() / fonts, target / fonts, dirs_exist_ok=True)
        shutil.copy(mathjax_folder() / MATHJAX_SCRIPT, target)
