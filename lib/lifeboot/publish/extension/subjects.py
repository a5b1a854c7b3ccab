"""The ``subject-index`` directive, and the glossary's links: where each term is explained.

A chapter explains a term where it sets it in bold, or names it in a heading. The directive's body
merges variants under one entry, adds phrases that are never bold, and leaves out others.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.util.nodes import make_refnode

from lifeboot.publish.extension.latex import ancestors, latex
from lifeboot.publish.extension.numbering import numbered_pages
from lifeboot.publish.extension.passages import Passage, passages_of, plain_text, without_tex
from lifeboot.publish.extension.references import place_of

MOST_PLACES = 6

# The phrases of each entry. The entry "" has those that are left out.
Vocabulary = dict[str, set[str]]


class subject_index(nodes.General, nodes.Element):
    """Stands for the index until every page has been read."""


def setup(app: Sphinx) -> None:
    """Register the directive."""
    app.add_directive("subject-index", SubjectIndex)


class SubjectIndex(SphinxDirective):
    """Its lines are ``entry = phrase, ...``, ``entry / subentry = ...`` or ``- phrase, ...``."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        """Note the lines."""
        lines = list(filter(str.strip, self.content))
        self.env.metadata[self.env.docname]["vocabulary"] = lines
        for line in lines:
            if not line.startswith("- ") and " = " not in line:
                raise self.error(f"Write 'entry = phrase, ...' or '- phrase, ...', not {line!r}.")
        return [subject_index()]


@cache
def phrase(text: str) -> str:
    """Return the words of `text` between spaces, without capitals, possessives or plurals."""
    words = re.findall(r"[\w*]+", re.sub(r"['’]s\b", "", without_tex(text).casefold()))
    return " ".join(["", *(re.sub(r"(?<=\w\w[^su])s$", "", word) for word in words), ""])


def read_vocabulary(lines: Sequence[str], passages: Sequence[Passage]) -> Vocabulary:
    """Return the entries that the lines declare, and one for each other term in bold."""
    vocabulary: Vocabulary = defaultdict(set)
    for line in lines:
        entry, phrases = ("", line[2:]) if line.startswith("- ") else line.split(" = ", 1)
        vocabulary[entry] |= set(map(phrase, phrases.split(",")))
    known = set().union(*vocabulary.values())
    for term in sorted((t for p in passages for t in p.bold), key=lambda term: term[0].isupper()):
        if phrase(term) not in known:
            vocabulary[term].add(phrase(term))
            known.add(phrase(term))
    return vocabulary


def compile_index(passages: Sequence[Passage], vocabulary: Vocabulary) -> dict[str, list[Passage]]:
    """Return each entry's passages, at most one in a chapter, in alphabetical order."""
    known, named = set().union(*vocabulary.values()), defaultdict(list)
    for place, passage in enumerate(passages):
        for term in passage.bold:
            named[phrase(term)].append((0, place))
        for topic in map(phrase, passage.topics):
            found = [words for words in known if words in topic]
            for words in found:
                if not any(words in longer for longer in found if longer != words):
                    named[words].append((len(topic), place))
    index = {}
    for entry in sorted(filter(None, vocabulary), key=_sort_key):
        best: dict[str, int] = {}  # a definition, or else the shortest heading
        for _, place in sorted(hit for words in vocabulary[entry] for hit in named[words]):
            best.setdefault(passages[place].docname, place)
        if best:
            index[entry] = [passages[place] for place in sorted([*best.values()][:MOST_PLACES])]
    return index


def _sort_key(entry: str) -> list[list[str]]:
    return [re.findall(r"\w+", part.casefold()) for part in entry.split(" / ")]


def book_subjects(app: Sphinx) -> tuple[list[Passage], Vocabulary]:
    """Return the printed passages of the chapters, in order, and the vocabulary of the index."""
    chapters = [docname for docname, page in numbered_pages(app).items() if page.is_main_text]
    passages = [p for name in chapters for p in passages_of(app, name) if p.is_printed]
    lines = [line for page in app.env.metadata.values() for line in page.get("vocabulary", ())]
    return passages, read_vocabulary(lines, passages)


def synonyms(term: str, vocabulary: Vocabulary) -> set[str]:
    """Return the phrases that share an entry with a term."""
    shared = (phrases for entry, phrases in vocabulary.items() if entry and phrase(term) in phrases)
    return {phrase(term)}.union(*shared)


def link_passages(app: Sphinx, document: nodes.document) -> None:
    """Write the index, and lead each entry of the glossary from its chapter to the passage."""
    if not document.next_node(lambda node: isinstance(node, subject_index | addnodes.glossary)):
        return
    passages, vocabulary = book_subjects(app)
    printing = app.builder.format == "latex"
    for glossary in document.findall(addnodes.glossary):
        for item in glossary.findall(nodes.definition_list_item):
            _link_entry(app, item, synonyms(plain_text(item[0]), vocabulary))
    for index in list(document.findall(subject_index)):
        unit = "pages" if printing else "chapters, and lead to the passage"
        key = f"Numbers are {unit}. Bold ones define the term; the others begin a section on it."
        lines = _index_lines(app, compile_index(passages, vocabulary), vocabulary)
        columns = nodes.container("", *lines, classes=["subject-index"])
        index.replace_self([nodes.paragraph(text=key), columns])
    if printing:
        _label_paragraphs(document)


def _link_entry(app: Sphinx, item: nodes.Element, phrases: set[str]) -> None:
    chapters = {page.name: page for page in numbered_pages(app).values()}
    for link in list(item.findall(addnodes.pending_xref)):
        if not (page := chapters.get(link["reftarget"])):
            continue
        printed = (p for p in passages_of(app, page.docname) if p.is_printed)
        if found := [p for p in printed if any(words in phrase(p.text) for words in phrases)]:
            best = max(found, key=lambda p: (_defines(p, phrases), p.is_heading))
            words = link.astext() if link.get("refexplicit") else place_of(app, page)
            if app.builder.format == "latex":
                link.replace_self([nodes.Text(f"{words}, p.\N{NO-BREAK SPACE}"), _link(app, best)])
            else:
                link.replace_self(_link(app, best, words))


def _defines(passage: Passage, phrases: set[str]) -> bool:
    return not phrases.isdisjoint(map(phrase, passage.bold))


def _index_lines(
    app: Sphinx, index: dict[str, list[Passage]], vocabulary: Vocabulary
) -> Iterator[nodes.Element]:
    initial, pages = "", numbered_pages(app)
    for main, group in groupby(index, key=lambda entry: entry.partition(" / ")[0]):
        for entry in dict.fromkeys([main, *group]):
            kind = "entry" if entry == main else "subentry"
            if main[0].upper() != initial:
                initial, kind = main[0].upper(), "first"
            line = nodes.paragraph(classes=[f"index-{kind}"])
            line += [latex(rf"\lifebootindex{kind}{{}}"), nodes.Text(entry.rpartition(" / ")[2])]
            for passage in index.get(entry, ()):
                link = _link(app, passage, pages[passage.docname].prefix)
                defines = _defines(passage, vocabulary[entry])
                line += [nodes.Text(", "), nodes.strong("", "", link) if defines else link]
            yield line


def _link(app: Sphinx, passage: Passage, words: str = "") -> nodes.Element:
    """Return a link with these words; on paper, the number of the page."""
    if app.builder.format == "latex":
        return latex(rf"\lifebootpage{{{passage.docname}:{passage.anchor}}}")
    place, title = (passage.docname, passage.anchor), app.env.titles[passage.docname].astext()
    return make_refnode(app.builder, app.env.docname, *place, nodes.Text(words), title)


def _label_paragraphs(document: nodes.document) -> None:
    """Set the labels that those links need: Sphinx labels sections, but not paragraphs."""
    wanted = {node.astext() for node in document.findall(nodes.raw)}
    for node in document.findall(lambda node: isinstance(node, nodes.paragraph) and node["ids"]):
        label = f"{next(p['docname'] for p in ancestors(node) if 'docname' in p)}:{node['ids'][0]}"
        if rf"\lifebootpage{{{label}}}" in wanted:
            node.insert(0, latex(rf"\lifebootpassage{{{label}}}"))
