"""Arrange the book for print: preface, parts, chapters and appendices, without hidden code."""

from collections.abc import Iterator

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.texescape import escape
from sphinx_exercise.nodes import exercise_enumerable_node

from lifeboot.publish.book import APPENDICES, WEB_ONLY
from lifeboot.publish.extension.numbering import number_of, numbered_pages

OPEN_APPENDICES = rf"\lifebootappendices{{{APPENDICES}}}"
# What Sphinx, and what LaTeX, calls the counter of each.
COUNTERS: dict[type, tuple[str, str]] = {
    nodes.figure: ("figure", "figure"),
    nodes.table: ("table", "table"),
    nodes.math_block: ("displaymath", "equation"),
}


def setup(app: Sphinx) -> None:
    """Put the notice on the title page, and mark what is not to be printed."""
    app.connect("config-inited", _add_notice)
    app.connect("doctree-read", lambda _, doctree: _mark_web_only(doctree), priority=100)


def _add_notice(_: Sphinx, config: Config) -> None:
    notice = rf"\def\lifebootnotice{{{config.lifeboot_notice}}}"
    config.latex_elements["preamble"] = config.latex_elements.get("preamble", "") + notice


def latex(text: str) -> nodes.raw:
    """Return a node that only the LaTeX writer prints."""
    return nodes.raw("", text, format="latex")


def put_before(node: nodes.Element, text: str) -> None:
    """Print some LaTeX just before a node."""
    node.parent.insert(node.parent.index(node), latex(text))


def enclose(node: nodes.Element, environment: str, opening: str = "") -> None:
    """Print a node inside a LaTeX environment."""
    put_before(node, rf"\begin{{{environment}}}{opening}")
    node.parent.insert(node.parent.index(node) + 1, latex(rf"\end{{{environment}}}"))


def opening(section: nodes.section) -> nodes.Node | None:
    """Return the first thing that is printed under a section's heading."""
    content = (nodes.Admonition, nodes.paragraph, nodes.literal_block, nodes.figure, nodes.table)
    return section.next_node(lambda node: isinstance(node, content))


def keep_room(node: nodes.Element, lines: int = 11) -> None:
    """Start a page before `node` unless there is room: by default, for a heading and a box."""
    put_before(node, rf"\par\Needspace{{{lines}\baselineskip}}")


def ancestors(node: nodes.Node) -> Iterator[nodes.Element]:
    """Yield what encloses a node, from the inside out."""
    while (node := node.parent) is not None:
        yield node


def _mark_web_only(parent: nodes.Element, inside: bool = False) -> bool:
    """Give a class to what lies between two comments, and return whether it ends inside a pair."""
    for node in list(parent.children):
        if isinstance(node, nodes.comment) and node.astext().strip() == WEB_ONLY:
            parent.remove(node)
            inside = not inside
        elif isinstance(node, nodes.Element):
            if inside and not isinstance(node, nodes.section):
                node["classes"].append(WEB_ONLY)
            if isinstance(node, nodes.section | nodes.Admonition):
                inside = _mark_web_only(node, inside)
    return inside


def drop_web_only(app: Sphinx, document: nodes.document) -> None:
    """Remove the cells tagged ``web-only``. What outlives its heading joins the section before.

    A line stands for each numbered figure or table, so that the printed numbers have no gap.
    """
    for page in document.findall(addnodes.start_of_file):
        page[:] = page.children  # Sphinx leaves them pointing to another parent
    for node in reversed(list(document.findall(nodes.Element))):
        if WEB_ONLY in node["classes"]:
            shown = node.findall(lambda part: isinstance(part, nodes.figure | nodes.table))
            names = [f"{p.tagname.title()}~{n}" for p in shown if (n := web_number(app, p))]
            node.parent.replace(node, [latex(rf"\lifebootwebonly{{{name}}}") for name in names])
        elif isinstance(node, nodes.section) and not any(isinstance(c, nodes.title) for c in node):
            node.parent.replace(node, node.children)
        elif node.get("refdomain") == "py":  # a link to what may have been removed
            node.replace_self(node.children)


def arrange_parts(app: Sphinx, document: nodes.document) -> None:
    """Make the pages, which Sphinx nests inside the first, its equals, grouped in parts."""
    root = app.config.root_doc
    if document.get("docname") != root:
        return
    parts = app.config.external_site_map.root.subtrees
    part_starting_at = {str(part.items[0]): part.caption for part in parts}
    numbers = {docname: page.number for docname, page in numbered_pages(app).items()}
    pages = list(document.findall(addnodes.start_of_file))
    for page in pages:
        page.parent.remove(page)
    _mark_page(app, document, root)
    # The writer takes the first title for the book's own, and does not print it.
    document.insert(0, nodes.section("", nodes.title("", app.config.html_title)))
    for page in pages:
        docname = page["docname"]
        if (caption := part_starting_at.get(docname)) == APPENDICES:
            document += latex(OPEN_APPENDICES)
        elif caption:
            document += latex(rf"\lifebootpart{{{escape(caption, 'xelatex')}}}")
        number = numbers.get(docname) or "0"
        count = number if number.isdigit() else ord(number) - ord("A") + 1
        document += [latex(rf"\lifebootnextchapter{{{count}}}"), page]
        _mark_page(app, page, docname)


def _mark_page(app: Sphinx, page: nodes.Element, docname: str) -> None:
    """Leave the marks by which sphinx-proof and sphinx-exercise tell which page they are on."""
    section = page.next_node(nodes.section)
    section["docname"] = docname
    section["names"].append(app.env.titles[docname].astext().lower())
    # sphinx-exercise links to a label that it never sets.
    for exercise in list(page.findall(exercise_enumerable_node)):
        label = exercise["ids"][0]
        number = number_of(app, docname, "exercise", label)
        put_before(exercise, rf"\lifebootlabel{{{docname}:{label}}}{{{number}}}")


def drop_hidden_code(_: Sphinx, document: nodes.document) -> None:
    """Leave out of print the parts of cells that the web page folds away."""
    kinds = {"cell_code_source": "input", "cell_code_output": "output"}
    for part in list(document.findall(nodes.container)):
        kind, mode = kinds.get(part.get("nb_element", "")), part.parent.get("hide_mode", "")
        if kind and (kind in mode or mode == "all"):
            part.parent.remove(part)


def print_numbers(app: Sphinx, document: nodes.document) -> None:
    """Print the numbers of the web, where LaTeX would count in the order of the printed pages."""
    for node in list(document.findall(lambda node: type(node) in COUNTERS)):
        if number := web_number(app, node):
            mark = latex(rf"\lifebootnumber{{{COUNTERS[type(node)][1]}}}{{{number}}}")
            # Inline, since a line of its own would end the paragraph that leads to an equation.
            node.parent.insert(node.parent.index(node), nodes.inline("", "", mark))


def web_number(app: Sphinx, node: nodes.Element) -> str:
    """Return the number of a figure, table or equation of the printed book; empty for none."""
    page = next((n for n in ancestors(node) if isinstance(n, addnodes.start_of_file)), None)
    if page is None or not node["ids"]:
        return ""
    return number_of(app, page["docname"], COUNTERS[type(node)][0], node["ids"][0])


def arrange_boxes(_: Sphinx, document: nodes.document) -> None:
    """Keep a heading with the box that follows, and set long admonitions without a frame."""
    for node in list(document.findall(nodes.Element)):
        if isinstance(node, nodes.section) and isinstance(opening(node), nodes.Admonition):
            keep_room(node)
        elif environment := unboxed_style(node):
            enclose(node, environment)


def unboxed_style(node: nodes.Element) -> str | None:
    """Return the environment of an admonition that has no frame, in which code could not break."""
    if not isinstance(node, nodes.Admonition):
        return None
    if "solution" in node["classes"]:
        return "lifebootplain"
    return "lifebootproof" if set(node["classes"]) == {"proof"} else None
