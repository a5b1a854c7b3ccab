"""Gather everything that Sphinx reads for a build or a report."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path, PurePosixPath
from typing import Any

import yaml

from lifeboot.publish.book import Book, Page, installed_root
from lifeboot.publish.chapter_map import MAP, draw_map
from lifeboot.publish.labels import label_words
from lifeboot.publish.render import SETTINGS

_CONFIG = "_config.yml"
_SUPPORT_EXCLUDED = (".md", ".py", ".ipynb", ".pyc")


@dataclass
class Stage:
    """Files by relative name, and the settings that override ``_config.yml``."""

    files: dict[str, bytes]
    settings: dict[str, Any]

    def write(self, folder: Path) -> Path:
        """Write them under a temporary folder, and return where they are."""
        source = folder.resolve() / "source"
        for name, content in (self.files | {SETTINGS: json.dumps(self.settings).encode()}).items():
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            (source / name).write_bytes(content)
        return source


def stage_book(book: Book, texts: Mapping[Page, str]) -> Stage:
    """Return the sources of a book of the pages in `texts`, which holds their Markdown or JSON.

    A partial book gains a first page, if need be, and the references.
    """
    texts, root = dict(texts), book.pages[0]
    texts.setdefault(root, f"({root.name})=\n# Selected pages\n\nA part of the book.\n")
    for page in book.pages:
        if page.name == "references" and page.path.exists():
            texts.setdefault(page, page.prose)
    pages = [page for page in book.pages if page in texts]
    parts = [
        {"caption": caption, "chapters": [{"file": page.docname} for page in members]}
        for caption, members in groupby(pages[1:], key=lambda page: page.part)
    ]
    toc = {"format": "jb-book", "root": root.docname} | ({"parts": parts} if parts else {})
    settings = {
        "lifeboot_pages": {page.docname: [page.part, page.number] for page in pages},
        "lifeboot_figures": "../figures",
    }
    stage = _stage(book, texts, toc, settings)
    if MAP in texts[root]:
        stage.files[str(PurePosixPath(root.docname).with_name(MAP))] = draw_map(book)
    return stage


def stage_report(book: Book, page: Page, text: str) -> Stage:
    """Return the sources of a report: one chapter, standing alone."""
    settings = {
        "lifeboot_pages": {},
        # A reader's own file may hold any text, and a report is wanted in spite of it.
        "lifeboot_check_markup": False,
        "html_context": {"standalone": True},
        "html_additional_pages": {},
    }
    return _stage(book, {page: text}, {"format": "jb-book", "root": page.docname}, settings)


def _stage(
    book: Book, texts: Mapping[Page, str], toc: dict[str, Any], settings: dict[str, Any]
) -> Stage:
    """Add the configuration, and what ``book/`` holds besides pages: styles, pictures, .bib."""
    from lifeboot.display.browser import live_script  # which imports matplotlib and pandas

    files = _support(book.root, "book") | {_CONFIG: (book.root / _CONFIG).read_bytes()}
    if not (book.root / "book/style/theme").is_dir():
        # A copy of an earlier edition has the styles and the Sphinx settings of another theme.
        ours, config = installed_root(), yaml.safe_load(files[_CONFIG])
        config["sphinx"] = yaml.safe_load((ours / _CONFIG).read_bytes())["sphinx"]
        files |= _support(ours, "book/style") | _support(ours, "book/licences")
        files[_CONFIG] = yaml.safe_dump(config).encode()
    for page, text in texts.items():
        files[page.docname + (".ipynb" if page.is_chapter else ".md")] = text.encode()
    files["book/style/web/live.js"] = live_script().encode()
    files["_toc.yml"] = yaml.safe_dump(toc).encode()
    outside = label_words(page for page in book.pages if page not in texts)
    return Stage(files, settings | {"lifeboot_outside": outside})


def _support(root: Path, folder: str) -> dict[str, bytes]:
    return {
        path.relative_to(root).as_posix(): path.read_bytes()
        for path in sorted((root / folder).rglob("*"))
        if path.is_file() and path.suffix not in _SUPPORT_EXCLUDED and path.name[0] != "."
    }
