"""Execute the chapters of a build: in parallel, slowest first, and only those that changed."""

import csv
import gzip
import hashlib
import io
import json
import math
import re
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Future, as_completed, wait
from contextlib import suppress
from functools import cache, cached_property
from graphlib import CycleError, TopologicalSorter
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat

from lifeboot.cache import cache_root, library_digest, write_atomically
from lifeboot.errors import DataError
from lifeboot.publish.book import Run
from lifeboot.publish.kernel import Kernels, cell_name
from lifeboot.publish.notebooks import code_cells, read_notebook

AUDIT_PARAMETER = "audit_file"
AUDIT_HEADER = (
    *("source", "table", "setting", "quantity", "published", "ours", "mcse", "verdict", "cause"),
    *("z", "margin", "guess", "guess_z", "separation", "column"),
)
NUMERICAL_PACKAGES = ("numpy", "scipy", "pandas", "statsmodels", "matplotlib")
# Packages that nothing else in the library imports, and so matter only to a chapter that does.
TOOLS = ("cli", "course", "publish")
ENTRIES_KEPT = 6
# With more cores than this, each chapter's studies get several workers.
MOST_KERNELS = 4


class Chapter(Run):
    """A chapter of a build. Once it has run, its notebook has outputs, and it has audit rows."""

    findings = ""

    @cached_property
    def notebook(self) -> nbformat.NotebookNode:
        """Its cells."""
        return read_notebook(self.page)

    @property
    def folder(self) -> Path:
        """Where this chapter's outputs are cached."""
        return cache_root() / "chapters" / self.page.name / self.profile

    @property
    def reads_audit(self) -> bool:
        """Whether it summarises the other chapters' findings, and so must run last."""
        return AUDIT_PARAMETER in self.values

    def follows(self, other: "Chapter") -> bool:
        """Return whether it must wait for another chapter."""
        if self.reads_audit:
            return not other.reads_audit
        return other.page.name in self.page.header.get("after", ())


def execute_chapters(
    chapters: Sequence[Chapter],
    jobs: int,
    environment: Mapping[str, str],
    report: Callable[[str], None],
    slowest: Sequence[str] = (),
) -> None:
    """Give each chapter its outputs. If some fail, finish the rest and raise for them all."""
    ranked = sorted(chapters, key=lambda chapter: _expected_cost(chapter, slowest), reverse=True)
    earlier = {chapter: list(filter(chapter.follows, ranked)) for chapter in ranked}
    try:
        order = list(TopologicalSorter(earlier).static_order())
    except CycleError as error:
        names = ", ".join(chapter.page.name for chapter in error.args[1][1:])
        raise DataError(f"These chapters each wait for another of them: {names}.") from None
    slots = min(jobs, MOST_KERNELS, len(chapters)) or 1
    kernels = Kernels(slots, {**environment, "LIFEBOOT_JOBS": str(math.ceil(jobs / slots))})
    futures: dict[Chapter, Future[str]] = {}
    digest = cache(_environment_digest)

    def run(chapter: Chapter) -> str:
        finished = wait(futures[other] for other in earlier[chapter]).done
        if chapter.reads_audit and any(future.exception() for future in finished):
            return "not run"
        code = "\n".join(cell.source for cell in code_cells(chapter.notebook))
        unused = (
            tool for tool in TOOLS if not re.search(rf"lifeboot(\.| import .*\b){tool}\b", code)
        )
        audit = join_findings(chapters) if chapter.reads_audit else ""
        return _run(chapter, digest(*unused), audit, kernels)

    failures: dict[str, str] = {}
    with kernels:
        for chapter in order:
            futures[chapter] = kernels.submit(run, chapter)
        pages = {future: chapter.page for chapter, future in futures.items()}
        for count, future in enumerate(as_completed(pages), start=1):
            try:
                outcome = future.result()
            except DataError as error:
                outcome, failures[pages[future].name] = "FAILED", str(error)
            report(f"[{count}/{len(chapters)}] {pages[future].name}: {outcome}")
    if failures:
        raise DataError("\n".join([f"{', '.join(failures)} failed.", *failures.values()]))


def join_findings(chapters: Iterable[Chapter]) -> str:
    """Return the text of ``audit.csv``: the chapters' findings under one header."""
    text = io.StringIO()
    writer = csv.DictWriter(text, AUDIT_HEADER, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    for chapter in chapters:
        if not chapter.reads_audit:
            writer.writerows(csv.DictReader(io.StringIO(chapter.findings)))
    return text.getvalue()


def _environment_digest(*unused: str) -> str:
    """Return a digest of everything outside a chapter that its outputs rest on."""
    return " ".join([library_digest(unused), sys.version, *map(version, NUMERICAL_PACKAGES)])


def _expected_cost(chapter: Chapter, slowest: Sequence[str]) -> tuple[float, ...]:
    """Return the seconds that it last took; failing that, rank it by `slowest` or its work."""
    with suppress(OSError, ValueError):
        return (float((chapter.folder / "seconds").read_text()),)
    counts = [chapter.values.get(name, 1) for name in ("replications", "resamples")]
    place = [*slowest, chapter.page.name].index(chapter.page.name)
    return math.inf, -place, math.prod(count for count in counts if isinstance(count, int))


def _run(chapter: Chapter, digest: str, audit: str, kernels: Kernels) -> str:
    """Give the chapter its outputs, from the cache if possible, and say how it went."""
    cells = code_cells(chapter.notebook)
    # Prose is no part of the key, so mending a sentence runs nothing.
    inputs = json.dumps([digest, [cell.source for cell in cells], chapter.values, audit])
    path = chapter.folder / f"{hashlib.sha256(inputs.encode()).hexdigest()[:32]}.json.gz"
    try:
        entry, outcome = json.loads(gzip.decompress(path.read_bytes())), "unchanged"
    except (OSError, EOFError, ValueError, zlib.error):
        entry = _execute(chapter, audit, kernels)
        outcome = f"{entry['seconds']:.0f} s"
        with suppress(OSError):  # a cache that cannot be written only costs time
            write_atomically(path, gzip.compress(json.dumps(entry).encode(), compresslevel=1))
            write_atomically(chapter.folder / "seconds", f"{entry['seconds']:.1f}".encode())
            entries = sorted(chapter.folder.glob("*.json.gz"), key=lambda p: p.stat().st_mtime)
            for old in entries[:-ENTRIES_KEPT]:
                old.unlink()
    for count, (cell, outputs) in enumerate(zip(cells, entry["outputs"], strict=True), start=1):
        cell.execution_count, cell.outputs = count, nbformat.from_dict(outputs)
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = count
    chapter.findings = entry["findings"]
    return outcome


def _execute(chapter: Chapter, audit: str, kernels: Kernels) -> dict[str, Any]:
    name, values = chapter.page.name, chapter.changed
    with tempfile.TemporaryDirectory(prefix="lifeboot-") as temporary:
        if audit.count("\n") > 1:
            Path(temporary, "audit.csv").write_text(audit, encoding="utf-8")
            values[AUDIT_PARAMETER] = str(Path(temporary, "audit.csv"))
        settings = {"LIFEBOOT_AUDIT_DIR": temporary, "LIFEBOOT_PROGRESS": "0"}
        cells = code_cells(kernels.execute(name, chapter.notebook, values, settings))
        recorded = Path(temporary, "findings.csv")
        findings = recorded.read_text(encoding="utf-8") if recorded.exists() else ""
    for cell in cells:
        if stderr := "".join(o.text for o in cell.outputs if o.get("name") == "stderr").strip():
            place = cell_name(name, cell.id.removeprefix("cell-"), cell.source)
            raise DataError(f"{place} wrote a warning: {stderr[:600]}")
    seconds = sum(cell.metadata.papermill.duration for cell in cells)
    return {"outputs": [cell.outputs for cell in cells], "findings": findings, "seconds": seconds}
