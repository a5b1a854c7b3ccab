"""Run Jupyter Book on a staged folder, in a process of its own, with execution off."""

import gc
import json
import re
import subprocess
import sys
from pathlib import Path

from lifeboot.errors import DataError
from lifeboot.publish.staging import SETTINGS

MOST_FAULTS_SHOWN = 40


def render(stage: Path, builder: str, *, strict: bool = True) -> Path:
    """Build `stage` as "html" or "latex", and return the folder of the result.

    Where `strict`, any warning fails the build.
    """
    output = stage.parent / builder / "out"
    process = subprocess.run(
        [sys.executable, "-m", __name__, str(stage), str(output), builder],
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
    return output


def _readable(messages: str, stage: Path) -> str:
    """Point Sphinx's messages at the sources: it counts a notebook's cells in 10,000s of lines."""
    messages = re.sub(r"\x1b\[[\d;]*m", "", messages).replace(f"{stage}/", "")
    messages = re.sub(r"\.ipynb(?:\.rst)?:(\d+)\d{4}:", r".py, cell \1:", messages)
    lines = list(dict.fromkeys(filter(str.strip, messages.splitlines())))
    more = len(lines) - MOST_FAULTS_SHOWN
    return "\n".join(lines[:MOST_FAULTS_SHOWN] + [f"... and {more} more lines"] * (more > 0))


def _run_sphinx(stage: Path, output: Path, builder: str) -> int:
    from jupyter_book.sphinx import build_sphinx

    settings = json.loads((stage / SETTINGS).read_bytes())
    status = build_sphinx(
        stage,
        output,
        noconfig=True,
        path_config=stage / "_config.yml",
        confoverrides={"latex_individualpages": False, "nb_execution_mode": "off", **settings},
        builder=builder,
        quiet=True,
    )
    return int(status != 0)


if __name__ == "__main__":
    # Sphinx keeps millions of small nodes alive, which the collector would scan again and again.
    gc.set_threshold(500_000)
    sys.exit(_run_sphinx(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3]))
