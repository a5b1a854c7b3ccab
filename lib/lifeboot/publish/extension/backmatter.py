"""In print, move solutions and long folded tables to the back, and link them both ways."""

from collections.abc import Iterator

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.texescape import escape
from sphinx_exercise.nodes import is_exercise_node, solution_node

from lifeboot.publish.book import Page
from lifeboot.publish.extension.latex import OPEN_APPENDICES, ancestors, latex, web_number
from lifeboot.publish.extension.numbering import numbered_pages
from lifeboot.publish.extension.references import place_of
from lifeboot.publish.extension.tables import is_long


def gather(app: Sphinx, document: nodes.document) -> None:
    """Add the two chapters after the last numbered page."""
    numbered = numbered_pages(app)
    starts = document.findall(addnodes.start_of_file)
    pages = {numbered[node["docname"]]: node for node in starts if node["docname"] in numbered}
    solutions = {page: list(_take_solutions(node)) for page, node in pages.items()}
    tables = {p: list(_take_tables(app, node)) for p, node in pages.items() if p.is_main_text}
    back: list[nodes.Element] = []
    for title, moved in (("Solutions to the exercises", solutions), ("Longer tables", tables)):
        if sections := [_section(app, title, page, moved[page]) for page in moved if moved[page]]:
            chapter = nodes.section("", nodes.title(text=title), *sections)
            back += [latex(r"\lifebootnextchapter{0}"), chapter]
    if back:
        after = max(map(document.index, pages.values())) + 1
        # A partial book may have no lettered appendix; they still belong in that part.
        after += any(node.astext() == OPEN_APPENDICES for node in document[after:][:1])
        document[after:after] = back


def _section(app: Sphinx, chapter: str, page: Page, content: list[nodes.Element]) -> nodes.section:
    place, title = place_of(app, page), app.env.titles[page.docname].astext()
    return nodes.section(
        "",
        nodes.title(text=f"{place}. {title}" if page.number else title),
        latex(f"\n% Moved from {{{page.docname}::doc}}\n"),
        latex(rf"\markboth{{{chapter}: {escape(place)}}}{{}}"),
        # Labels are made from the name of the page that encloses them.
        addnodes.start_of_file("", *content, docname=page.docname),
        docname=page.docname,
    )


def _take_solutions(page: addnodes.start_of_file) -> Iterator[nodes.Element]:
    exercises = {node["label"]: node for node in page.findall(is_exercise_node)}
    for solution in list(page.findall(solution_node)):
        if (exercise := exercises.get(solution["target_label"])) is None:
            continue
        solution.parent.remove(solution)
        there, back = f"solution:{exercise['label']}", f"exercise:{exercise['label']}"
        exercise[0] += latex(rf"\lifebootturn{{Solution}}{{{there}}}")
        solution[0] += latex(rf"\label{{{there}}}\lifebootturn{{Exercise}}{{{back}}}")
        yield solution


def _take_tables(app: Sphinx, page: addnodes.start_of_file) -> Iterator[nodes.Element]:
    for table in list(page.findall(nodes.table)):
        boxed = any(isinstance(parent, nodes.Admonition) for parent in ancestors(table))
        number = web_number(app, table)
        if "folded" in table["classes"] and number and is_long(table) and not boxed:
            there = f"{page['docname']}:{table['ids'][0]}"
            pointer = latex(rf"\lifebootmovedtable{{{there}}}{{{number}}}")
            table.parent.replace(table, nodes.paragraph("", "", pointer))
            table[0] += latex(rf" (From page~\lifebootpage{{from:{there}}}.)")
            yield table
