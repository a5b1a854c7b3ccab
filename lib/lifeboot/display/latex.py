"""A page's table as LaTeX, for a paper."""

import re

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pylatexenc.latexencode import unicode_to_latex

#: A longer table may break across pages.
MOST_FLOATING_ROWS = 40
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").use(dollarmath_plugin)
_SHRINK_IF_TOO_WIDE = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"
_OPENERS = {"em_open": r"\emph{", "strong_open": r"\textbf{", "em_close": "}", "strong_close": "}"}


def latex_table(markdown: str, note: str = "") -> str:
    """Return a caption and a table, as `show_table` writes them, in the style of booktabs.

    A `note` moves from the end of the caption to the foot of the table.
    """
    caption, _, body = markdown.partition("\n\n")
    tokens = _MARKDOWN.parse(body)
    columns = "".join(
        "r" if token.attrs.get("style") == "text-align:right" else "l"
        for token in tokens
        if token.type == "th_open"
    )
    cells = [_inline(token) for token in tokens if token.type == "inline"]
    # The braces keep a row's first [ or * from being read as part of the line end before it.
    cells = [f"{{}}{cell}" if cell.startswith(("[", "*")) else cell for cell in cells]
    header, *rows = (
        " & ".join(cells[start : start + len(columns)]) + r" \\"
        for start in range(0, len(cells), len(columns))
    )
    caption, note = (
        _inline(_MARKDOWN.parseInline(text)[0])
        for text in (caption.removesuffix(note).strip(), note)
    )
    caption = rf"\caption{{{caption}}}"
    head, foot = [r"\toprule", header, r"\midrule"], [r"\bottomrule"]
    notes = [rf"\par\smallskip{{\footnotesize {note}\par}}"] if note else []
    if len(rows) > MOST_FLOATING_ROWS:
        lines = [rf"\begin{{longtable}}{{{columns}}}", caption + r" \\", *head, r"\endfirsthead"]
        lines += [*head, r"\endhead", *rows, *foot, r"\end{longtable}", *notes]
    else:
        lines = [r"\begin{table}", r"\centering\small", caption, _SHRINK_IF_TOO_WIDE]
        lines += [rf"\begin{{tabular}}{{{columns}}}", *head, *rows, *foot]
        lines += [r"\end{tabular}}", *notes, r"\end{table}"]
    return "\n".join(
        [r"% \usepackage{amsmath, amssymb, booktabs, graphicx, longtable}", *lines, ""]
    )


def _inline(token: Token) -> str:
    return "".join(map(_piece, token.children or ()))


def _piece(token: Token) -> str:
    if token.type == "math_inline":
        return f"${token.content}$"
    text = unicode_to_latex(token.content, unknown_char_warning=False).replace("|", r"\textbar{}")
    if token.type == "code_inline":
        return rf"\texttt{{{text}}}"
    return _OPENERS.get(token.type, re.sub(r"^-(?=\d)", "$-$", text))
