"""Rewrite a notebook's MyST as plain Markdown, which any notebook viewer can show."""

import copy
import re
import textwrap
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import lru_cache

from nbformat import NotebookNode, v4
from pybtex.backends.plaintext import Backend
from pybtex.database import Entry, parse_string
from pybtex.exceptions import PybtexError
from pybtex.richtext import Text

from lifeboot.publish.book import Book, Page
from lifeboot.publish.labels import label_words, link_text
from lifeboot.publish.myst import Block, blocks, roles
from lifeboot.publish.notebooks import code_cells, has_tag, mark_defaults, marked_outputs

_CITED_IN_CODE = re.compile(r"\{(cite[a-z:]*)\}+`([^`]+)`")
_FORMULA = re.compile(r"\$\$.+?\$\$|(?<!\\)\$[^$`]+(?<!\\)\$", re.S)
_SOLUTION = "#### Solution"
_PREPARE = """\
from lifeboot.publish.interactive import prepare

prepare("{name}", globals())  # checks the parameters; spells out references

"""


def plain_notebook(
    book: Book, page: Page, notebook: NotebookNode, beside: Collection[Page] = ()
) -> NotebookNode:
    """Spell out citations, references and theorems, in place, and list the works cited.

    References to the pages `beside` it, in the same folder, become links.
    """
    rewriter = Rewriter(book, page, beside)
    # Whoever has the notebook may change its parameters.
    mark_defaults(notebook)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = rewriter.rewrite(cell.source)
        else:
            for role, keys in _CITED_IN_CODE.findall(cell.source):
                rewriter.cite(role, keys)
    for output, marks in marked_outputs(notebook):
        marks.pop("live", None)
        if "text/markdown" in output.get("data", ()):
            output.data["text/markdown"] = rewriter.rewrite(output.data["text/markdown"])
    first = next((c for c in code_cells(notebook) if not has_tag(c, "parameters")), None)
    if first and not page.own_source:
        first.source = _PREPARE.format(name=page.name) + first.source
    notebook.cells = [part for cell in notebook.cells for part in _fold_solutions(cell)]
    if works := sorted(_reference(entry) for entry in rewriter.cited.values()):
        listing = "\n".join(["## References\n", *(f"- {work}" for work in works)])
        notebook.cells.append(v4.new_markdown_cell(listing, id="references"))
    return notebook


def _fold_solutions(cell: NotebookNode) -> Iterator[NotebookNode]:
    """Give a solution's heading a cell of its own, under which JupyterLab folds the rest."""
    if cell.cell_type != "markdown":
        yield cell
        return
    pieces = re.split(rf"^({_SOLUTION})$|^(?=### Exercise)", cell.source, flags=re.M)
    for place, text in enumerate(piece.strip() for piece in pieces if piece and piece.strip()):
        part = copy.deepcopy(cell)
        part.source, part.id = text, f"{cell.id}-{place}" if place else cell.id
        if text == _SOLUTION:
            part.metadata["jp-MarkdownHeadingCollapsed"] = True
        yield part


class Rewriter:
    """Rewrites the Markdown of one chapter, and remembers what it cites."""

    def __init__(self, book: Book, page: Page, beside: Collection[Page] = ()) -> None:
        self.labels = label_words(book.pages, "" if beside else " of the book")
        self.labels |= label_words([page], suffix="")
        self.links = {
            label: f"{other.name}.ipynb"
            for other in beside
            if other != page
            for label in label_words([other])
        }
        self.works: dict[str, Entry] = {}
        for path in sorted(book.root.glob("book/bib/*.bib")):
            self.works |= _parse_bibliography(path.read_text(encoding="utf-8"))
        self.cited: dict[str, Entry] = {}

    def rewrite(self, text: str) -> str:
        """Return MyST as plain Markdown."""
        lines = [f"{line}\n" for line in text.split("\n")]
        for block in blocks(text):
            source = lines[block.lines]
            lines[block.lines] = [self._block(block, "".join(source)), *[""] * (len(source) - 1)]
        return "".join(lines).strip()

    def _block(self, block: Block, source: str) -> str:
        match block.kind:
            case "target" | "comment":
                return ""
            case "directive":
                margin = source.removesuffix(source.lstrip(" >"))
                return textwrap.indent(self._directive(block), margin) + "\n"
            case "equation":
                return source.rpartition("$$")[0] + f"\\tag*{{{self._number(block.label)}}} $$\n"
        for role, content in roles(block.text):
            # The parser has joined the lines of a role that spans two.
            written = r"[\s>]+".join(map(re.escape, f"{{{role}}}`{content}`".split()))
            source = self._role(role, content).join(re.split(written, source))
        return source

    def _number(self, label: str) -> str:
        return self.labels.get(label, ("", ""))[0]

    def _directive(self, block: Block) -> str:
        name, title, body = block.name, self.rewrite(block.title), block.text
        if name == "math":
            return f"$$\n{title}{body}\n$$"
        if name.startswith("code"):
            return f"```{title}\n{body}\n```"
        if name.endswith("-end") or name in ("raw", "index"):
            return ""
        body = self.rewrite(body)
        if name == "container":
            return _quoted(body)
        if name in ("admonition", "dropdown", "table", "list-table"):
            text = f"**{title}**\n\n{body}" if title else body
            return text if name.endswith("table") else _quoted(text)
        kind = name.removeprefix("prf:").removesuffix("-start").capitalize()
        number = self._number(block.label)
        heading = number if number.startswith(kind) else kind
        if kind == "Solution":
            return f"{_SOLUTION}\n\n{body}"
        if kind == "Exercise":
            return f"### {heading}{f'. {title}' if title else ''}\n\n{body}"
        text = f"**{heading}{f' ({title})' if title else ''}.**\n\n{body}"
        return f"{text}\n" if kind == "Proof" else _quoted(text)

    def _role(self, role: str, content: str) -> str:
        if role.startswith("cite"):
            return self.cite(role, content)
        if role == "math":
            return f"${content}$"
        explicit, _, target = content.removesuffix(">").rpartition("<")
        if words := self.labels.get(label := target.rpartition("/")[2]):
            text = link_text(words, role, explicit.strip())
            return f"[{text}]({self.links[label]})" if label in self.links else text
        return explicit.strip() or f"`{target}`"

    def cite(self, role: str, content: str) -> str:
        """Return a citation as words, and remember its works."""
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


def _quoted(text: str) -> str:
    """Return a block quotation. Each formula takes one line, or Jupyter would read > into it."""
    text = _FORMULA.sub(lambda formula: " ".join(formula[0].split()), text)
    return "\n".join(f"> {line}".rstrip() for line in text.splitlines()) + "\n"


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
    # Asking for a backend by name would search every installed package, each time.
    return str(Text.from_latex(latex).render(Backend()))
