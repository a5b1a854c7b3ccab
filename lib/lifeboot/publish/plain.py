"""Rewrite a notebook's MyST as plain Markdown, which any notebook viewer can show."""

import copy
import re
from contextlib import suppress
from functools import lru_cache

from nbformat import NotebookNode, v4
from pybtex.database import Entry, parse_string
from pybtex.exceptions import PybtexError
from pybtex.richtext import Text

from lifeboot.publish.book import Book, Page
from lifeboot.publish.labels import label_words, link_text

_ROLE = re.compile(r"\{([a-z:]+)\}`([^`]+)`")
_DIRECTIVE = re.compile(
    r"^(?P<fence>`{3,}|:{3,})\{(?P<name>[\w:-]+)\} *(?P<title>.*)\n"
    r"(?P<options>(?::[\w-]+:.*\n)*)(?P<body>(?s:.*?))^(?P=fence)$",
    re.M,
)
_LABELLED_EQUATION = re.compile(r"\$\$ *\(([\w:-]+)\)")


def plain_notebook(book: Book, page: Page, notebook: NotebookNode) -> NotebookNode:
    """Return a copy with citations, references and theorems spelt out, and the works cited."""
    notebook, rewriter = copy.deepcopy(notebook), _Rewriter(book, page)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = rewriter.rewrite(cell.source)
        for output in cell.get("outputs", ()):
            if "text/markdown" in output.get("data", ()):
                output.data["text/markdown"] = rewriter.rewrite(output.data["text/markdown"])
    notebook.cells = [cell for cell in notebook.cells if cell.source]
    if works := sorted(_reference(entry) for entry in rewriter.cited.values()):
        listing = "\n".join(["## References\n", *(f"- {work}" for work in works)])
        notebook.cells.append(v4.new_markdown_cell(listing, id="references"))
    return notebook


class _Rewriter:
    """Rewrites the Markdown of one chapter, and remembers what it cites."""

    def __init__(self, book: Book, page: Page) -> None:
        self.labels = label_words(book.pages) | label_words([page], suffix="")
        self.works: dict[str, Entry] = {}
        for path in sorted(book.root.glob("book/bib/*.bib")):
            self.works |= _parse_bibliography(path.read_text(encoding="utf-8"))
        self.cited: dict[str, Entry] = {}

    def rewrite(self, text: str) -> str:
        text = _DIRECTIVE.sub(self._directive, text)
        text = re.sub(r"^\([\w:-]+\)=\n", "", text, flags=re.M)
        text = _LABELLED_EQUATION.sub(lambda m: rf"\tag*{{{self._number(m[1])}}} $$", text)
        return _ROLE.sub(self._role, text).strip()

    def _number(self, label: str) -> str:
        return self.labels[label]["number"] if label in self.labels else ""

    def _directive(self, match: re.Match[str]) -> str:
        name, title, body = match["name"], match["title"], self.rewrite(match["body"])
        if name == "math":
            return f"$$\n{title}{body}\n$$"
        if name.startswith("code"):
            return f"```{title}\n{body}\n```"
        if name.endswith("-end"):
            return ""
        if name in ("admonition", "dropdown", "table", "list-table"):
            return f"**{title}**\n\n{body}" if title else body
        label = re.search(r":label: *(\S+)", match["options"])
        kind = name.removeprefix("prf:").removesuffix("-start").capitalize()
        if kind == "Solution":
            return f"**Solution.**\n\n{body}"
        number = self._number(label[1]) if label else ""
        heading = number if number.startswith(kind) else kind
        return f"**{heading}{f' ({title})' if title else ''}.**\n\n{body}"

    def _role(self, match: re.Match[str]) -> str:
        role, content = match.groups()
        if role.startswith("cite"):
            return self._citation(role, content)
        if role == "math":
            return f"${content}$"
        explicit, _, target = content.removesuffix(">").rpartition("<")
        if words := self.labels.get(target.rpartition("/")[2]):
            return link_text(words, role, explicit.strip())
        return explicit.strip() or f"`{target}`"

    def _citation(self, role: str, content: str) -> str:
        notes = re.findall(r"\{(.*?)\}", content)
        texts = []
        for key in re.sub(r"\{.*?\}", "", content).replace(" ", "").split(","):
            if key in self.works:
                entry = self.cited[key] = self.works[key]
                names, year = _surnames(entry), entry.fields.get("year", "")
                short = f"{names[0]} et al." if len(names) > 2 else " and ".join(names)
                forms = {"t": f"{short} ({year})", "a": short, "y": year}
                key = forms.get(role.partition(":")[2][:1], f"{short}, {year}")
            texts.append(key)
        text = ", ".join(["; ".join(texts), *filter(None, notes)])
        return f"({text})" if role in ("cite", "cite:p", "cite:ps", "cite:yearpar") else text


@lru_cache(maxsize=32)
def _parse_bibliography(source: str) -> dict[str, Entry]:
    with suppress(PybtexError):  # Sphinx reports the fault, with its line
        return dict(parse_string(source, "bibtex").entries)
    return {}


def _surnames(entry: Entry) -> list[str]:
    people = entry.persons.get("author") or entry.persons.get("editor", [])
    return [_text(" ".join(person.prelast_names + person.last_names)) for person in people]


def _reference(entry: Entry) -> str:
    fields = entry.fields
    place = [fields.get(name) for name in ("journal", "booktitle", "volume", "pages", "school")]
    where = ", ".join(filter(None, place)) or fields.get("publisher", "")
    details = _text(". ".join(filter(None, [fields.get("title"), where])))
    return f"{', '.join(_surnames(entry))} ({fields.get('year', '')}). {details}."


def _text(latex: str) -> str:
    return str(Text.from_latex(latex).render_as("text"))
