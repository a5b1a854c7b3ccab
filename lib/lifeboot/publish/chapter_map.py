"""The preface's map of the book, drawn from what each chapter declares that it needs."""

import base64
import io
import re
from collections.abc import Iterator

from nbformat import NotebookNode

from lifeboot.errors import DataError
from lifeboot.publish.book import Book, Page

#: The picture's name, beside the preface.
MAP = "map.png"
_ROUTE = re.compile(r"^\| \*\*(\w+)\*\* \|.*\| The primer, ([\d–, ]+) \|$", re.M)
_FIGURE = re.compile(rf"^```{{figure}} {MAP}\n:alt: ([^\n]*).*?\n\n(.*?)```", re.M | re.S)
#: The layout, in inches.
_WIDTH, _ROW, _INDENT, _ROUTE_COLUMN = 7.35, 0.185, 0.2, 0.72


def routes(book: Book) -> dict[str, list[Page]]:
    """Return the chapters of each route in the preface's table, in the order of reading."""
    found = {}
    for name, stages in _ROUTE.findall(book.pages[0].prose):
        found[name] = [book.chapter("primer")]
        for stage in stages.split(", "):
            first, _, last = stage.partition("–")
            found[name] += [book.chapter(str(n)) for n in range(int(first), int(last or first) + 1)]
    return found


def direct_needs(book: Book) -> dict[Page, list[Page]]:
    """Return what each chapter needs, in the book's order, less what those need in their turn."""
    chapters = [page for page in book.chapters if page.is_main_text]
    named = {page.name: page for page in chapters}
    beneath: dict[Page, set[Page]] = {}

    def all_needs(page: Page, above: tuple[Page, ...] = ()) -> set[Page]:
        if page in above:
            raise DataError(f"The chapter {page.name} needs itself, by way of {above[-1].name}.")
        if unknown := set(page.needs) - set(named):
            raise DataError(f"{page.name} needs {min(unknown)}, which is no chapter of the book.")
        if page not in beneath:
            own = {named[name] for name in page.needs}
            beneath[page] = own.union(*(all_needs(need, (*above, page)) for need in own))
        return beneath[page]

    direct = {}
    for page in chapters:
        implied = set().union(*map(all_needs, all_needs(page)))
        direct[page] = sorted(all_needs(page) - implied, key=chapters.index)
    return direct


def _tree(
    needs: dict[Page, list[Page]], parent: Page | None = None, depth: int = 0
) -> Iterator[tuple[Page, int]]:
    """Yield each chapter with its depth, under the last chapter that it needs."""
    for page, own in needs.items():
        if (own[-1] if own else None) == parent:
            yield page, depth
            yield from _tree(needs, page, depth + 1)


def draw_map(book: Book) -> bytes:
    """Return a PNG of the chapters as a tree, beside a column of dots for each route."""
    from matplotlib.figure import Figure

    from lifeboot.display.style import BLACK, GREY, PALETTE

    needs, marked = direct_needs(book), routes(book)
    rows = list(_tree(needs))
    places = {page: (0.12 + depth * _INDENT, row) for row, (page, depth) in enumerate(rows)}
    figure = Figure(figsize=(_WIDTH, _ROW * (len(rows) + 1.5)))
    ax = figure.add_axes((0, 0, 1, 1), xlim=(0, _WIDTH), ylim=(len(rows) - 0.3, -1.8))
    ax.set_axis_off()
    for page, (x, y) in places.items():
        title = page.title
        if needs[page]:
            *others, parent = needs[page]
            left, top = places[parent]
            ax.plot([left, left, x], [top, y, y], color=GREY, linewidth=0.7, zorder=1)
            if others:
                title += f"  (also needs {', '.join(other.prefix for other in others)})"
        if y % 2:
            ax.axhspan(y - 0.5, y + 0.5, color="0.96", linewidth=0, zorder=0)
        ax.plot(x, y, "o", markersize=12, color="white", markeredgecolor=BLACK, markeredgewidth=0.6)
        ax.text(x, y, page.prefix, size=7, ha="center", va="center_baseline")
        ax.text(x + 0.13, y, title, size=8, va="center_baseline")
    for column, (name, pages) in enumerate(marked.items()):
        x = _WIDTH - (len(marked) - column - 0.5) * _ROUTE_COLUMN
        ax.text(x, -1, name, size=7.5, ha="center", va="center")
        ax.plot([x] * len(pages), [places[page][1] for page in pages], "o", color=PALETTE[column])
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=200)
    return png.getvalue()


def attach_map(book: Book, cell: NotebookNode) -> None:
    """Put the picture itself in a notebook's cell, if its Markdown has the map's directive."""
    cell.source, found = _FIGURE.subn(rf"![\1](attachment:{MAP})\n\n\2", cell.source)
    if found:
        cell.attachments = {MAP: {"image/png": base64.b64encode(draw_map(book)).decode()}}
