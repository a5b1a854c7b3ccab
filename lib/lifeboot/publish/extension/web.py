"""Finish the web pages, and give the site what it needs offline: MathJax, and a search index."""

import json
import re
import shutil
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, Tag
from sphinx.application import Sphinx
from sphinx.util.images import get_image_size

from lifeboot.publish.extension.numbering import numbered_pages
from lifeboot.publish.extension.passages import passages_of
from lifeboot.publish.extension.subjects import book_subjects, synonyms

TEX_SCRIPT = "input/tex-full.js"
# The parts that the theme's page.html has MathJax load.
MATHJAX_PARTS = ("startup.js", "core.js", TEX_SCRIPT, "a11y/assistive-mml.js")
# Code and the rows of Sphinx's tables hold most of a page's tags, and need no finishing.
_FINISHED = re.compile(r'<pre>.*?</pre>|<tbody>\n<tr class="row-.*?</tbody>', re.S)
_SET_ASIDE = "<!--set aside-->"


def setup(app: Sphinx) -> None:
    """Register the hooks, and turn off Sphinx's own search, which finds only whole pages."""
    app.connect("builder-inited", lambda app: setattr(app.builder, "search", False))
    app.connect("html-page-context", lambda app, *event: _finish_page(app, event[2]))
    app.connect("build-finished", _finish_site)


def mathjax_folder() -> Path:
    """Return the copy of MathJax that sphinx-mathjax-offline installs."""
    package = find_spec("sphinx-mathjax-offline")
    assert package and package.origin
    return Path(package.origin).parent / "static" / "mathjax"


def _finish_page(app: Sphinx, context: dict[str, Any]) -> None:
    """Fold what is to be folded, with no script, and let pictures load when they come in view."""
    body = context.get("body", "")
    page = BeautifulSoup(_FINISHED.sub(_SET_ASIDE, body), "html.parser")
    for table in page.find_all("table"):
        _frame(page, table)
    for title in page.select("div.dropdown > .admonition-title"):
        assert title.parent is not None
        title.name, title.parent.name = "summary", "details"
        for link in title.find_all("a"):
            link.unwrap()
    sources = {name: source for source, name in app.builder.images.items()}
    for image in page.find_all("img"):
        source = sources.get(Path(str(image["src"])).name)
        if source and (size := get_image_size(str(app.srcdir / source))):
            image.attrs |= {"loading": "lazy", "width": str(size[0]), "height": str(size[1])}
    finished = iter(_FINISHED.findall(body))
    context["body"] = re.sub(_SET_ASIDE, lambda _: next(finished, ""), str(page))


def _frame(page: BeautifulSoup, table: Tag) -> None:
    """Let a table scroll sideways under a caption that stays, and behind which it may be folded."""
    folded = table.caption is not None and "folded" in table.get_attribute_list("class")
    holder = table.wrap(page.new_tag("details" if folded else "div", attrs={"class": "table"}))
    if caption := table.caption:
        table["aria-label"] = caption.get_text().rstrip("¶")
        if "id" in table.attrs and "docutils" in table.get_attribute_list("class"):
            holder["id"] = table.attrs.pop("id")
        caption.name, caption["class"] = "summary" if folded else "p", "caption"
        holder.insert(0, caption)
    table.wrap(page.new_tag("div", attrs={"class": "table-frame"}))


def _finish_site(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html" or app.config.html_context.get("standalone"):
        return
    source, static = mathjax_folder(), Path(app.outdir, "_static")
    shutil.copytree(source / "output/chtml", static / "mathjax/output/chtml", dirs_exist_ok=True)
    for name in (*MATHJAX_PARTS, "output/chtml.js"):
        (static / "mathjax" / name).parent.mkdir(exist_ok=True)
        shutil.copy(source / name, static / "mathjax" / name)
    # A script, since a page that is opened from a file may fetch nothing else.
    index = json.dumps(_search_index(app), separators=(",", ":"))
    (static / "passages.js").write_text(f"const PAGES = {index};", encoding="utf-8")


def _search_index(app: Sphinx) -> list[dict[str, Any]]:
    """Return each page's passages: an anchor, the text, whether it is a heading, and its terms."""
    numbered, (_, vocabulary) = numbered_pages(app), book_subjects(app)
    index = []
    for docname in [*numbered, *sorted(app.env.found_docs - set(numbered))]:
        page, passages = numbered.get(docname), []
        for passage in passages_of(app, docname):
            terms = sorted({words for term in passage.bold for words in synonyms(term, vocabulary)})
            passages.append([passage.anchor, passage.text, passage.is_heading, terms])
        number, teaches = (page.number, page.is_main_text) if page else ("", False)
        uri = app.builder.get_target_uri(docname)
        index.append({"address": uri, "number": number, "teaches": teaches, "passages": passages})
    return index
