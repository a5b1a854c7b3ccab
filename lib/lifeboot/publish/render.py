"""Run Jupyter Book on a staged folder, in a process of its own, with execution off."""

import gc
import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

from lifeboot.errors import DataError
from lifeboot.publish import pdf

#: The staged file of settings that override ``_config.yml``.
SETTINGS = "_settings.json"
MOST_FAULTS_SHOWN = 40
# Extensions add these, but the theme has its own styles.
UNUSED_STYLES = re.compile(r"(mystnb.*|exercise|proof|pygments)\.css")
# What each builder puts in the output folder.
PRODUCTS = {"html": ["html", "figures"], "latex": ["book.pdf"]}


def render_book(stage: Path, builders: list[str], jobs: int) -> dict[str, Path]:
    """Return the files that `builders` make, by their names in the output folder.

    The pages are parsed once, for LaTeX. The web pages are written from that while TeX runs.
    """
    if "latex" not in builders:
        return _render_site(stage, jobs)
    source = render(stage, "latex", jobs)
    with ThreadPoolExecutor(jobs) as pool:
        typeset = pool.submit(pdf.typeset, source)
        site = pool.submit(_render_site, stage, 1).result() if "html" in builders else {}
        return {"book.pdf": typeset.result(), **site}


def _render_site(stage: Path, jobs: int) -> dict[str, Path]:
    work = render(stage, "html", jobs).parent
    paths = [path for folder in PRODUCTS["html"] for path in (work / folder).rglob("*")]
    used = [path for path in paths if path.is_file() and not UNUSED_STYLES.match(path.name)]
    return {path.relative_to(work).as_posix(): path for path in used}


def render(stage: Path, builder: str, jobs: int = 1, *, strict: bool = True) -> Path:
    """Build `stage` as "html" or "latex", and return the folder of the result.

    Where `strict`, any warning fails the build.
    """
    process = subprocess.run(
        [sys.executable, "-m", __name__, str(stage), builder, str(jobs)],
        cwd=stage.parent,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    messages = _readable(process.stderr, stage)
    if process.returncode or (strict and re.search(r"\b(WARNING|ERROR|CRITICAL):", messages)):
        raise DataError(f"Sphinx found faults ({builder}):\n{messages}")
    return stage.parent / builder


def _readable(messages: str, stage: Path) -> str:
    """Point Sphinx's messages at the sources: it counts a notebook's cells in 10,000s of lines."""
    messages = re.sub(r"\x1b\[[\d;]*m", "", messages).replace(f"{stage}/", "")
    messages = re.sub(r"\.ipynb(?:\.rst)?:(\d+)\d{4}:", r".py, cell \1:", messages)
    lines = list(dict.fromkeys(filter(str.strip, messages.splitlines())))
    more = len(lines) - MOST_FAULTS_SHOWN
    return "\n".join([*lines[:MOST_FAULTS_SHOWN], f"... and {more} more"] if more > 0 else lines)


def _run_sphinx(stage: Path, builder: str, jobs: int) -> int:
    import pybtex.plugin
    from jupyter_book.sphinx import build_sphinx

    # pybtex reads every package's metadata for each citation, which is 8% of Sphinx's time.
    if hasattr(pybtex.plugin, "entry_points"):
        pybtex.plugin.entry_points = cache(pybtex.plugin.entry_points)
    settings = json.loads((stage / SETTINGS).read_bytes())
    status = build_sphinx(
        stage,
        stage.parent / builder,  # beside it, the builders share their parsed pages
        noconfig=True,
        path_config=stage / "_config.yml",
        confoverrides={"latex_individualpages": False, "nb_execution_mode": "off", **settings},
        builder=builder,
        quiet=True,
        jobs=jobs,
    )
    return int(status != 0)


if __name__ == "__main__":
    # Sphinx keeps millions of small nodes alive, which the collector would scan again and again.
    gc.disable()
    status = _run_sphinx(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]))
    gc.freeze()  # nor need it free them on the way out
    sys.exit(status)
