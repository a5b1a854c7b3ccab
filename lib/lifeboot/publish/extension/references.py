"""Word cross-references as a book does: by the number of a chapter, an appendix or a page."""

from fnmatch import fnmatchcase

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.builders.latex.nodes import math_reference

from lifeboot.publish.book import Page
from lifeboot.publish.extension.latex import latex
from lifeboot.publish.extension.numbering import number_of, numbered_pages
from lifeboot.publish.labels import link_text


def word_outside_links(app: Sphinx, document: nodes.document) -> None:
    """In a partial book or a report, put words in place of links to the pages left out."""
    labels = app.config.lifeboot_outside
    inside = tuple(docname.rpartition("/")[2] for docname in app.env.found_docs)
    for link in list(document.findall(addnodes.pending_xref)):
        target = link["reftarget"].rpartition("/")[2]
        if target not in labels and not target.startswith(inside):
            target = next((key for key in labels if fnmatchcase(target, key)), "")
        if target in labels and link.get("refdomain") not in ("cite", "py"):
            explicit = link.astext() if link.get("refexplicit") else ""
            words = link_text(labels[target], link["reftype"], explicit)
            link.replace_self(nodes.inline(text=words))


def word_links(app: Sphinx, document: nodes.document) -> None:
    """Let ``{numref}`` name an appendix as one, and a printed ``{ref}`` say where to turn."""
    pages, labels = numbered_pages(app), app.env.domaindata["std"]["labels"]
    exercises = getattr(app.env, "sphinx_exercise_registry", ())
    printing = app.builder.format == "latex"
    for link in list(document.findall(addnodes.pending_xref)):
        role = link["reftype"] if link.get("refdomain") == "std" else None
        docname, anchor, title = labels.get(link["reftarget"], ("", "", ""))
        if role not in ("ref", "numref") or link.get("refexplicit") or docname not in pages:
            continue
        place = place_of(app, pages[docname])
        if title == app.env.titles[docname].astext():
            if printing or role == "numref":
                _reword(link, place)
        elif printing and role == "ref" and link["reftarget"] not in exercises:
            where: nodes.Node = nodes.Text(f" in {place}")
            if docname == link["refdoc"] or not pages[docname].number:
                where = latex(rf" on page~\lifebootpage{{{docname}:{anchor}}}")
            _reword(link, f"“{title}”")
            link.parent.insert(link.parent.index(link) + 1, where)


def place_of(app: Sphinx, page: Page) -> str:
    """Return "Chapter 7" or "Appendix A", unbreakable; or the title of a page with no number."""
    if page.number:
        return page.designation.replace(" ", "\N{NO-BREAK SPACE}")
    return app.env.titles[page.docname].astext()


def spell_out_equations(app: Sphinx, document: nodes.document) -> None:
    """Give TeX the numbers at once, so that its first pass breaks lines where the last will."""
    equations = app.env.domaindata["math"]["objects"]
    for link in list(document.findall(math_reference)):
        docname, label = equations[link["target"]][0], link["target"]
        if number := number_of(app, docname, "displaymath", nodes.make_id(f"equation-{label}")):
            link.replace_self(latex(rf"\hyperref[equation:{docname}:{label}]{{({number})}}"))


def _reword(link: addnodes.pending_xref, words: str) -> None:
    link["reftype"], link["refexplicit"] = "ref", True
    link[:] = [nodes.inline(words, words)]
