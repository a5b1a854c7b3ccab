"""Fit every table to the printed page, and let it float."""

import math
import re

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from lifeboot.publish.extension import latex
from lifeboot.publish.extension.numbering import numbered_pages

# Lengths in points; they follow book/style/lifeboot.sty.
TEXT_WIDTH = 440.0
BOX_PADDING = 22.0
# From the usual to the tightest: the size's command, its em, and the padding of a cell's side.
LAYOUTS = ((r"\footnotesize", 9.25, 5.0), (r"\footnotesize", 9.25, 3.0), (r"\scriptsize", 8.5, 2.0))
LONG_ROWS = 14
# In lines of text: the tallest table that floats, and the tallest that stays put and unbroken.
TALLEST_FLOAT = 36
TALLEST_UNBROKEN = 12


def fit_tables(app: Sphinx, document: nodes.document) -> None:
    """Choose column widths as a browser does, a size of type, and how to meet a page's end."""
    chapters = {name for name, page in numbered_pages(app).items() if page.is_main_text}
    for table in list(document.findall(nodes.table)):
        boxes = [node for node in latex.ancestors(table) if isinstance(node, nodes.Admonition)]
        framed = not all(map(latex.unboxed_style, boxes))
        size, padding, columns, lines = _layout(_rows(table), TEXT_WIDTH - BOX_PADDING * framed)
        page = next((n for n in latex.ancestors(table) if n.parent is document), document)
        in_chapter = isinstance(page, addnodes.start_of_file) and page["docname"] in chapters
        number = latex.web_number(app, table)
        floats = in_chapter and number and not boxes and lines <= TALLEST_FLOAT
        breaks = not floats and not framed and lines > TALLEST_UNBROKEN
        table["classes"] = ["longtable"] if breaks else []
        if breaks:
            _keep_room_for(table)
            size += "" if number else r"\lifebootunnumbered"
        group = "lifebootfloatingtable" if floats else "lifeboottable"
        latex.enclose(table, group, rf"{size}\tabcolsep={padding}pt\relax")
        table.parent.insert(table.parent.index(table), addnodes.tabular_col_spec(spec=columns))


def is_long(table: nodes.table) -> bool:
    """Return whether a table has enough rows to interrupt the text."""
    return len(_rows(table)) > LONG_ROWS


def _rows(table: nodes.table) -> list[nodes.row]:
    parts = table.next_node(nodes.tgroup).children
    return [row for part in parts for row in part.children]


def _keep_room_for(table: nodes.table) -> None:
    """Keep a long table's first rows on the page of its caption, and of a heading just above."""
    section = next(node for node in latex.ancestors(table) if isinstance(node, nodes.section))
    if latex.opening(section) is table:
        latex.keep_room(section)
    else:
        latex.keep_room(table, 7)


def _layout(rows: list[nodes.row], width: float) -> tuple[str, float, str, int]:
    """Return the type size, the padding, the columns, and about how many lines the table takes."""
    columns = list(zip(*(row.children for row in rows), strict=False))
    words = [[_word_widths(entry) for entry in column] for column in columns]
    least = [max(max(cell) for cell in column) for column in words]
    most = [max(map(_line_width, column)) for column in words]
    # Where there is room, only headers wrap, so that "0.950 (0.007)" stays on one line.
    body = [max(map(_line_width, column[1:]), default=0) for column in words]
    unbroken = [max(low, cell) if cell < 9 else low for low, cell in zip(least, body, strict=True)]
    options = [(layout, list(map(max, least, body))) for layout in LAYOUTS[:2]]
    options += [(layout, floor) for floor in (unbroken, least) for layout in LAYOUTS]
    for (size, em, padding), floor in options:  # noqa: B007
        room = (width - 2 * padding * len(columns)) / em
        if sum(floor) <= room:
            break
    share = max(0.0, min(1.0, (room - sum(floor)) / max(sum(most) - sum(floor), 1e-9)))
    specification, heights = "", [1] * len(rows)
    for column, cells, low, high in zip(columns, words, floor, most, strict=True):
        right = "text-right" in column[-1]["classes"]
        if high - low < 0.01 or (share == 1 and sum(most) < 0.85 * room):
            specification += "r" if right else "l"
        else:
            points = (low + share * (high - low)) * em
            wrapped = (math.ceil(_line_width(c) * em / points - 0.01) for c in cells)
            heights = list(map(max, heights, wrapped))
            specification += rf">{{\lifeboot{'right' if right else 'left'}}}p{{{points:.1f}pt}}"
    return size, padding, specification, sum(heights)


def _line_width(words: list[float]) -> float:
    return sum(words) + 0.34 * (len(words) - 1)


def _word_widths(entry: nodes.Node) -> list[float]:
    """Estimate, generously and in ems, the width of each unbreakable piece of a cell."""
    bold = 1.12 if isinstance(entry.parent.parent, nodes.thead) else 1.0
    widths = [0.0]
    for text in entry.findall(nodes.Text):
        if isinstance(text.parent, nodes.math):
            widths[-1] += _formula_width(str(text))
            continue
        code = isinstance(text.parent, nodes.literal)
        for character in str(text):
            if character in " \n":
                widths.append(0.0)
            else:
                widths[-1] += 0.53 if code else bold * _character_width(character)
    return widths


def _character_width(character: str) -> float:
    if character in ".,:;!'’[]|ijl":
        return 0.29
    if character in "()-frstI":
        return 0.39
    if character in "mwMW%—∞":
        return 0.92
    return 0.77 if character.isupper() or character in "+=<>−±×≤≥_" else 0.52


def _formula_width(formula: str) -> float:
    formula = re.sub(
        r"\\(hat|bar|tilde|widehat|math\w+|text\w*|operatorname|left|right)\b", "", formula
    )
    formula = re.sub(r"\\(log|exp|min|max|ln)\b", r"\1", formula)
    formula = re.sub(r"\\(le|ge|leq|geq|to|pm|times|sim|approx|in)\b", "=", formula)
    formula = re.sub(r"\\[A-Za-z]+", "N", formula)
    formula = re.sub(r"[\\{}^_ ]", "", formula)
    return sum(1.3 if c in "=+-<>" else 1.1 * _character_width(c) for c in formula)
