"""The headings and paragraphs of each page, to which the index, the glossary and search point."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from lifeboot.publish.book import WEB_ONLY
from lifeboot.publish.extension.latex import ancestors

LONGEST_TERM = 6  # words
_DATA_SET = re.compile(r'dataset(?:_path)?\(\s*"(\w+)"')
_HEADINGS = (nodes.title, nodes.term, addnodes.desc_signature)
_PASSED_OVER_TITLES = ("In this chapter", "In this primer", "Further reading", "Run it again")
_PASSED_OVER = {"solution", "parameters", "print-only", "profile-notice"}


class Passage(NamedTuple):
    """A heading or a paragraph, with the terms that it sets in bold and the topics that it names.

    A heading is its own topic. The paragraph before ``dataset("fans")`` has "dataset fans".
    """

    docname: str
    anchor: str
    text: str
    bold: list[str]
    topics: list[str]
    is_heading: bool = False
    is_printed: bool = True


def setup(app: Sphinx) -> None:
    """Register the reading of each page."""
    app.connect("doctree-read", _read_passages)


def passages_of(app: Sphinx, docname: str) -> list[Passage]:
    """Return a page's passages. Sphinx gathers its metadata from the process that read it."""
    return app.env.metadata[docname].setdefault("passages", [])


def plain_text(element: nodes.Element) -> str:
    """Return an element's text on one line, with its formulas between dollar signs."""
    texts = element.findall(nodes.Text)
    parts = (f"${t}$" if isinstance(t.parent, nodes.math) else t.astext() for t in texts)
    return " ".join("".join(parts).split())


def without_tex(text: str) -> str:
    """Return "r*" for ``$r^*$``, and "B10" for ``$B_{10}$``."""
    return re.sub(r"\$(.+?)\$", lambda m: re.sub(r"\\(math|text)\w*|[\\{}^_]", "", m[1]), text)


def _read_passages(app: Sphinx, doctree: nodes.document) -> None:
    passages = passages_of(app, app.env.docname)
    page = " ".join(node.astext() for node in _main_text(doctree))
    for node in _main_text(doctree):
        if isinstance(node, nodes.literal_block):
            for before in passages[-1:]:
                before.topics.extend(f"dataset {name}" for name in _DATA_SET.findall(node.astext()))
            continue
        owner = node.parent if isinstance(node, nodes.title) else node
        owner["ids"] = owner["ids"] or [f"passage-{len(passages)}"]
        is_signature = isinstance(node, addnodes.desc_signature)
        text = owner["ids"][0] if is_signature else plain_text(_without_links(node))
        bold = [term for strong in node.findall(nodes.strong) if (term := _term(strong, page))]
        heading = isinstance(node, _HEADINGS)
        printed = not any(WEB_ONLY in part["classes"] for part in (node, *ancestors(node)))
        topics = [text] if isinstance(node, nodes.title) else []
        passages.append(
            Passage(app.env.docname, owner["ids"][0], text, bold, topics, heading, printed)
        )


def _main_text(parent: nodes.Element) -> Iterator[nodes.Element]:
    """Yield headings, paragraphs and code, except in tables, solutions, and lists of reading."""
    for node in parent.children:
        if not isinstance(node, nodes.Element) or isinstance(node, nodes.table | nodes.figure):
            continue
        if isinstance(node, nodes.title):
            if node.astext() in _PASSED_OVER_TITLES:
                return
            if isinstance(parent, nodes.section):
                yield node
        elif isinstance(node, (*_HEADINGS, nodes.paragraph, nodes.literal_block)):
            yield node
        elif not _PASSED_OVER & set(node["classes"]):
            yield from _main_text(node)


def _without_links(node: nodes.Element) -> nodes.Element:
    """Return the node with "…" for each reference, which as yet shows only its label."""
    if node.next_node(addnodes.pending_xref):
        node = node.deepcopy()
        for link in node.findall(addnodes.pending_xref):
            if not link.get("refexplicit") and link.get("refdomain") != "py":
                link[:] = [nodes.Text("…")]
    return node


def _term(strong: nodes.strong, page: str) -> str | None:
    """Return the term that bold type defines, unless it is a sentence, a label or a result."""
    term = without_tex(plain_text(strong))
    before, _, after = strong.parent.astext().partition(strong.astext())
    is_words = re.fullmatch(r"[^\W\d][\w'’* –-]*", term) and len(term.split()) <= LONGEST_TERM
    is_label = not before and not re.match(r",|\s[a-z(]", after)
    if not is_words or is_label or any("cell_output" in n["classes"] for n in ancestors(strong)):
        return None
    opens_sentence = not before or re.search(r"[.?!]\s$", before)
    lowered = term[0].lower() + term[1:]
    is_common = opens_sentence and re.search(rf"\b{re.escape(lowered.split()[0])}\b", page)
    return lowered if is_common else term
