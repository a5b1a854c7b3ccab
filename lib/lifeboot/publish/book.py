"""Find the book's sources, and read its table of contents."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path, PurePosixPath
from string import ascii_uppercase
from typing import Any

import yaml

from lifeboot.errors import DataError, unknown_name
from lifeboot.publish.parameters import Parameter, as_text, parse_parameters, resolve

APPENDICES = "Appendices"
WEB_ONLY = "web-only"
UNNUMBERED = ("primer", "ending", "glossary", "references", "index")


@dataclass(frozen=True)
class Page:
    """An entry of ``_toc.yml``: a chapter (``.py``) or a page of prose (``.md``).

    Or a reader's own file, which `own_source` gives in the form of a chapter.
    """

    docname: str
    path: Path
    part: str = ""
    number: str = ""
    own_source: str = ""

    @property
    def name(self) -> str:
        """The file's stem: its name on the command line and its label in the book."""
        return self.path.name if self.own_source else self.path.stem

    @property
    def is_chapter(self) -> bool:
        """Whether the page is a notebook."""
        return self.path.suffix == ".py" or bool(self.own_source)

    @property
    def is_main_text(self) -> bool:
        """Whether it stands in a part before the appendices."""
        return self.part not in ("", APPENDICES)

    @property
    def prefix(self) -> str:
        """What its figures' numbers start with: its number, or its initial, as in Figure P.1."""
        return self.number or (self.name[0].upper() if self.is_main_text else "")

    @property
    def designation(self) -> str:
        """Such as "Chapter 7" or "Appendix A"; the title where there is no number."""
        if not self.number:
            return self.title
        return f"{'Chapter' if self.number.isdigit() else 'Appendix'} {self.number}"

    @cached_property
    def source(self) -> str:
        """The page's text; empty if it has not been written."""
        return self.own_source or (self.path.read_text("utf-8") if self.path.exists() else "")

    @cached_property
    def prose(self) -> str:
        """The page's Markdown."""
        if not self.is_chapter:
            return self.source
        cells = self._cells(r"\[markdown\]")
        return re.sub(r"^# ?", "", "\n".join(cells), flags=re.M)

    @cached_property
    def title(self) -> str:
        """The first heading."""
        heading = re.search(r"^# (.+)", self.prose, re.M)
        return heading[1].strip() if heading else self.name

    @cached_property
    def header(self) -> dict[str, Any]:
        """What the chapter's header holds under ``jupyter: lifeboot:``."""
        header = re.match(r"# ---\n(.*?)^# ---$", self.source, re.M | re.S)
        try:
            settings = yaml.safe_load(re.sub(r"^# ?", "", header[1], flags=re.M)) if header else {}
            return dict(settings.get("jupyter", {}).get("lifeboot", {}))
        except (yaml.YAMLError, AttributeError, TypeError, ValueError) as error:
            raise DataError(f"The header of {self.path} cannot be read: {error}") from None

    @property
    def needs(self) -> tuple[str, ...]:
        """The names of the earlier chapters without which it cannot be followed."""
        return tuple(self.header.get("needs", ()))

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """What the parameters cell declares. A reader's own needs no comments or ranges."""
        cells = self._cells(r'tags=\[.*"parameters"')
        if len(cells) > 1:
            raise DataError(f"{self.path.name} has more than one parameters cell.")
        try:
            return parse_parameters("".join(cells), strict=not self.own_source)
        except DataError as error:
            raise DataError(f"{self.path.name}, parameters cell: {error}") from None

    def _cells(self, marker: str) -> list[str]:
        """Return the cells whose first line matches; jupytext is too slow to list a book."""
        return re.findall(rf"^# %%.*{marker}.*\n((?s:.*?))(?=^# %%|\Z)", self.source, re.M)


@dataclass(eq=False)
class Run:
    """A page, with the value of every parameter as `resolve` returns them."""

    page: Page
    values: dict[str, Any]
    profile: str = "paper"
    solutions: bool = True

    @property
    def changed(self) -> dict[str, Any]:
        """The values that are not the page's defaults."""
        return {n: v for n, v in self.values.items() if v != self.page.parameters[n].default}

    @property
    def overridden(self) -> list[str]:
        """The parameters whose values are not the profile's."""
        usual = resolve(self.page.parameters, profile=self.profile)
        return [name for name, value in self.values.items() if value != usual[name]]

    def shown(self, name: str) -> str:
        """Return a value as it is typed, or a file's name without its folder."""
        value = self.values[name]
        return Path(value).name if self.page.parameters[name].is_file else as_text(value)


class Book:
    """The folder that holds ``_config.yml`` and ``_toc.yml``, and its pages in order."""

    def __init__(self, root: Path | None = None) -> None:
        self.root = (root or find_root()).resolve()
        if not (self.root / "_toc.yml").is_file():
            raise DataError(f"{self.root} is not a book: it has no _toc.yml.")
        try:
            toc = yaml.safe_load((self.root / "_toc.yml").read_bytes())
            self.pages = [self._page(toc["root"]), *self._pages_of(toc["parts"])]
        except (yaml.YAMLError, KeyError, TypeError) as error:
            raise DataError(f"_toc.yml needs a root, and parts with chapters: {error}") from None

    @property
    def chapters(self) -> list[Page]:
        """The notebooks that exist, in order."""
        return [page for page in self.pages if page.is_chapter and page.path.exists()]

    @property
    def slowest(self) -> list[str]:
        """The names of the chapters that are known to take longest, from ``book/slowest.txt``."""
        path = self.root / "book" / "slowest.txt"
        return re.sub("#.*", "", path.read_text(encoding="utf-8")).split() if path.exists() else []

    def chapter(self, name: str) -> Page:
        """Return the chapter with this name, number or file name."""
        for page in self.chapters:
            if Path(name).stem == page.name or (name and name == page.number):
                return page
        raise unknown_name("chapter", name, [page.name for page in self.chapters])

    def select(self, patterns: Iterable[str]) -> list[Page]:
        """Return the pages whose name or path matches a pattern; with no patterns, all of them."""
        written = [page for page in self.pages if page.path.exists()]
        chosen: set[Page] = set()
        for pattern in patterns:
            stem = pattern.removesuffix(".py").removesuffix(".md")
            found = {
                p for p in written if fnmatchcase(p.name, stem) or fnmatchcase(p.docname, stem)
            }
            if not found:
                raise unknown_name("page", pattern, [page.name for page in written])
            chosen |= found
        if not chosen and (missing := [p.docname for p in self.pages if p not in written]):
            raise DataError(f"_toc.yml lists pages that do not exist: {', '.join(missing)}.")
        return [page for page in written if page in chosen or not chosen]

    def _pages_of(self, parts: list[dict]) -> Iterable[Page]:
        chapter, letters = 0, iter(ascii_uppercase)
        for part in parts:
            for entry in part["chapters"]:
                if PurePosixPath(entry["file"]).stem in UNNUMBERED:
                    number = ""
                elif part["caption"] == APPENDICES:
                    number = next(letters)
                else:
                    number = str(chapter := chapter + 1)
                yield self._page(entry["file"], part["caption"], number)

    def _page(self, docname: str, part: str = "", number: str = "") -> Page:
        notebook = self.root / f"{docname}.py"
        path = notebook if notebook.exists() else self.root / f"{docname}.md"
        return Page(docname, path, part, number)


def find_root() -> Path:
    """Return the checkout that holds the working directory, or else the installed book."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / "_toc.yml").is_file() and (folder / "lib" / "lifeboot").is_dir():
            return folder
    return installed_root()


def installed_root() -> Path:
    """Return the book that came with this library."""
    package = Path(__file__).resolve().parents[1]
    shipped = package / "_book"
    return shipped if shipped.is_dir() else package.parents[1]
