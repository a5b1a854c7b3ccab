"""Render one executed chapter as a single HTML file, with its styles, pictures and scripts."""

import base64
import json
import mimetypes
import tempfile
from pathlib import Path
from urllib.parse import unquote

from bs4 import BeautifulSoup
from nbformat import v4

from lifeboot.publish.book import Book, Page
from lifeboot.publish.extension.web import mathjax_folder
from lifeboot.publish.render import render
from lifeboot.publish.staging import stage_report

REFERENCES = "## References\n\n```{bibliography}\n```"
# The SVG build of MathJax needs no font files.
MATHJAX_SCRIPT = "tex-svg-full.js"


def render_report(book: Book, page: Page, text: str, pictures: Path | None) -> str:
    """Return the HTML of a notebook from `for_page`, which may show files from `pictures`."""
    notebook = json.loads(text)
    if "{cite" in text:
        notebook["cells"].append(v4.new_markdown_cell(REFERENCES))
    with tempfile.TemporaryDirectory(prefix="lifeboot-") as temporary:
        stage = stage_report(book, page, json.dumps(notebook)).write(Path(temporary))
        return _single_file(render(stage, "html", strict=False) / f"{page.docname}.html", pictures)


def _single_file(path: Path, pictures: Path | None) -> str:
    page = BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
    for tag in page.select("head > :is(link[rel=stylesheet], script), body > script[src]"):
        file = path.parent / str(tag.get("src") or tag["href"]).partition("?")[0]
        file = mathjax_folder() / MATHJAX_SCRIPT if file.parent.name == "mathjax" else file
        tag.name, tag.attrs = "style" if tag.name == "link" else "script", {}
        tag.string = file.read_text(encoding="utf-8")
    for image in page.select("img"):
        file = path.parent / unquote(str(image["src"]))
        if pictures and not file.is_file():
            file = pictures / unquote(str(image["src"]))
        if file.is_file():
            content = base64.b64encode(file.read_bytes()).decode()
            image["src"] = f"data:{mimetypes.guess_type(file)[0]};base64,{content}"
    return str(page)
