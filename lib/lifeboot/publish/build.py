"""Build the book: execute, stage, render, check, and only then replace the last good one."""

import hashlib
import json
import tempfile
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from nbformat import v4

from lifeboot import __version__
from lifeboot.cache import library_digest
from lifeboot.errors import DataError
from lifeboot.publish import notebooks, notices, pdf
from lifeboot.publish.book import Book, Page
from lifeboot.publish.execution import Chapter, execute_chapters, join_findings
from lifeboot.publish.labels import check_labels
from lifeboot.publish.outputs import check_outputs, outputs_intact, write_outputs
from lifeboot.publish.parameters import resolve
from lifeboot.publish.plain import plain_notebook
from lifeboot.publish.render import PRODUCTS, render_book
from lifeboot.publish.repository import Repository
from lifeboot.publish.staging import Stage, stage_book

RECORD = "build.json"
SITE_PDF = "html/book.pdf"
RENDERING_PACKAGES = ("jupyter-book", "sphinx", "myst-nb")


def build_book(
    book: Book,
    out: Path,
    *,
    profile: str,
    make_pdf: bool,
    jobs: int,
    only: Iterable[str],
    solutions: bool,
    repository: Repository | None,
    environment: Mapping[str, str],
    report: Callable[[str], None],
) -> list[Path]:
    """Write ``html/``, ``figures/``, ``audit.csv`` and perhaps ``book.pdf`` in `out`.

    Return the paths to open.
    """
    pages = book.select(only)
    if make_pdf and not pdf.tex_is_installed():
        report(f"No PDF: XeLaTeX is not installed. On Debian or Ubuntu:\n  {pdf.INSTALL_TEX}")
        make_pdf = False
    if repository and not repository.github:
        report("No Colab buttons: Colab opens notebooks only from GitHub.")
    opened = ["html/index.html", *(["book.pdf"] if make_pdf else []), "audit.csv"]
    check_outputs(out, [*opened, "figures/captions.csv", RECORD, *([SITE_PDF] if make_pdf else [])])
    chapters = [
        Chapter(page, resolve(page.parameters, profile=profile), profile, solutions)
        for page in pages
        if page.is_chapter
    ]
    execute_chapters(chapters, jobs, environment, report, book.slowest)
    if profile == "paper":
        _check_findings(chapters)

    texts = {page: page.prose for page in pages}
    if profile == "quick" and (root := book.pages[0]) in texts:
        texts[root] = notices.below_title(texts[root], notices.QUICK_NOTICE)
    for chapter in chapters:
        name = _download_name(chapter.page)
        link = "../" * chapter.page.docname.count("/") + name
        buttons = repository.buttons(name) if repository else {}
        texts[chapter.page] = notebooks.for_page(chapter, chapter.notebook, link, buttons)
    stage = stage_book(book, texts)
    if profile == "quick":
        stage.settings["lifeboot_notice"] = "Quick profile: for testing only"

    digest = _digest(stage, [page.source for page in pages], repr(repository))
    unchanged = _last_digest(out) == digest
    current = {b for b, names in PRODUCTS.items() if unchanged and outputs_intact(out, names)}
    has_pdf = make_pdf or "latex" in current
    if has_pdf != (out / SITE_PDF).exists():
        current.discard("html")
    stage.settings["html_context"] = {"pdf": has_pdf, "repository": repository and repository.url}
    builders = [b for b in (("latex", "html") if make_pdf else ("html",)) if b not in current]
    record = {"format": 1, "version": __version__, "profile": profile, "solutions": solutions}
    files: dict[str, str | Path] = {"audit.csv": join_findings(chapters)}
    with tempfile.TemporaryDirectory(prefix="lifeboot-") as work, ThreadPoolExecutor(1) as beside:
        if builders:
            report(f"Rendering {' and '.join(PRODUCTS[builder][0] for builder in builders)}")
            downloads = beside.submit(_downloads, book, chapters, repository)
            files |= render_book(stage.write(Path(work)), builders, jobs)
            check_labels(pages)
            files |= downloads.result() if "html" in builders else {}
            files |= {SITE_PDF: files.get("book.pdf", out / "book.pdf")} if has_pdf else {}
        # Written last: an interruption must not leave old pages under a new digest.
        files[RECORD] = json.dumps(record | {"digest": digest}, indent=2) + "\n"
        stale = [name for b in PRODUCTS if b not in current for name in PRODUCTS[b]]
        write_outputs(out, files, prune=stale)
    return [out / name for name in opened]


def _download_name(page: Page) -> str:
    return f"_sources/{page.docname}.ipynb"


def _downloads(
    book: Book, chapters: Iterable[Chapter], repository: Repository | None
) -> dict[str, str]:
    """Return the files of the site that Sphinx does not make."""
    # Without .nojekyll, GitHub Pages leaves out the folders whose names begin with an underscore.
    files = {".nojekyll": ""} | (repository.binder_files() if repository else {})
    for chapter in chapters:
        page, name = chapter.page, _download_name(chapter.page)
        plain = plain_notebook(book, page, notebooks.for_download(chapter, chapter.notebook))
        if repository:
            plain.cells.insert(0, repository.install_cell())
        files[name] = v4.writes(plain)
        # A page that is opened from a file can offer a download only through a script.
        files[f"{name}.js"] = f"save({json.dumps(Path(name).name)}, {json.dumps(files[name])});"
    return {f"html/{name}": text for name, text in files.items()}


def _check_findings(chapters: Iterable[Chapter]) -> None:
    """Refuse to publish a chapter whose own run does not bear out one of its findings."""
    unmet = [
        f"{chapter.page.name}: {marks['condition']}"
        for chapter in chapters
        for _, marks in notebooks.marked_outputs(chapter.notebook)
        if "condition" in marks
    ]
    if unmet:
        raise DataError(f"These findings do not hold at the defaults: {'; '.join(unmet)}.")


def _digest(stage: Stage, *others: object) -> str:
    inputs = [library_digest(), *map(version, RENDERING_PACKAGES), stage.settings, others]
    digest = hashlib.sha256(json.dumps(inputs).encode())
    for name, content in sorted(stage.files.items()):
        digest.update(name.encode() + hashlib.sha256(content).digest())
    return digest.hexdigest()


def _last_digest(out: Path) -> str | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        return str(json.loads((out / RECORD).read_bytes())["digest"])
    return None
