"""Prose, tables and figures that read well in the book, in JupyterLab and in a terminal.

A notebook receives ordinary Markdown and PNG outputs. Their ``lifeboot`` metadata lets the book
turn them into numbered figures and tables.
"""

import base64
import html
import io
import math
import numbers
import os
import re
import sys
import textwrap
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from lifeboot.display.browser import live_html, live_script
from lifeboot.errors import DataError, unknown_name
from lifeboot.text import csv_text

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

Format = str | Callable[[Any], str]

#: The environment variable that is set while a chapter runs for the book or a report.
PUBLISHING = "LIFEBOOT_PUBLISHING"
#: The one that asks for each table as CSV too, and each figure as PDF.
EXPORTING = "LIFEBOOT_EXPORTING"
POINTER = (
    "*With these settings, the finding that the book states here does not apply. Read the result "
    "from the tables and figures of this section.*"
)
FIGURE_DPI = 200
SCREEN_DPI = 110
_PUNCTUATION = r"[!-/:-@\[-`{-~]"
# The first group is left as it is: maths, code, and a character that has been escaped.
_MINUS = r"(?s)(\\begin\{.+?\\end|\\.|(\$\$?|`+).+?\2)|(?<![^\s(\[*])-(?=\.?\d)"

#: Set in a reader's notebook, where no Sphinx follows: rewrites an output's text, given its role.
rewrite_markdown: Callable[[str, str | None], str] | None = None


def escape(text: object) -> str:
    r"""Return Markdown that shows `text` as it is, on one line.

    Pass every file name, header or other text from a user through this before it goes to `say`,
    `show_table` or a caption. Do not put the result between backticks or dollar signs.

    Examples
    --------
    >>> print(escape("<b>$5</b>"))
    \<b\>\$5\<\/b\>
    """
    line = " ".join(str(text).split())
    visible = "".join("\ufffd" if unicodedata.category(c) in ("Cc", "Cs") else c for c in line)
    return re.sub(_PUNCTUATION, r"\\\g<0>", visible)


def say(text: str) -> None:
    """Show Markdown prose, usually an f-string that holds a result."""
    _show_prose(text)


def finding(text: str | Callable[[], str], *, otherwise: str = POINTER, **condition: Any) -> None:
    """Show a paragraph of results, if this run bears it out.

    The book's own build fails on a finding that does not hold.

    Parameters
    ----------
    text : str or callable
        Markdown, written for the default run, or a function that returns it.
    otherwise : str, optional
        What to show in its place. By default, a pointer to the results.
    **condition : bool or callable
        One condition, under a name that says what it claims. Allow for Monte Carlo error. If it
        or `text` is a function that raises `LookupError`, the run lacks the case that it names,
        and the finding does not hold.

    Examples
    --------
    >>> finding("It covers too seldom.", undercovers=0.91 < 0.95 - 3 * 0.005)
    It covers too seldom.
    <BLANKLINE>
    """
    if len(condition) != 1:
        raise TypeError("finding() takes one named condition, such as wald_fails=error > 0.05.")
    ((name, holds),) = condition.items()
    with suppress(LookupError):
        if holds() if callable(holds) else holds:
            _show_prose(text() if callable(text) else text)
            return
    shown = otherwise if _in_notebook() else f"[{name} does not hold] {otherwise}"
    _show_prose(shown, {"lifeboot": {"role": "unmet", "condition": name}})


def conclude(text: str, *, when: Any = ..., otherwise: str = "") -> None:
    """Show one of two passages, or mark a passage as resting on the defaults. See `finding`.

    Parameters
    ----------
    text : str
        Markdown.
    when : bool, optional
        Whether this run bears the conclusion out; allow for Monte Carlo error. Without it, the
        conclusion rests on the default settings, and a report with other settings marks it so.
    otherwise : str, optional
        What to show if the run does not bear it out. By default, nothing.

    Examples
    --------
    >>> conclude("It covers too seldom.", when=0.948 < 0.95 - 2 * 0.005, otherwise="It covers.")
    It covers.
    <BLANKLINE>
    """
    if when is ...:
        if otherwise:
            raise TypeError("conclude() needs `when`, to choose between `text` and `otherwise`.")
        _show_prose(text, {"lifeboot": {"role": "defaults"}})
    elif when or otherwise:
        _show_prose(text if when else otherwise)


def show_table(
    frame: "pd.DataFrame",
    caption: str,
    formats: Mapping[Any, Format] | None = None,
    fold: bool = False,
    *,
    note: str = "",
    save: str | os.PathLike[str] | None = None,
) -> None:
    """Show a table with a caption, without its index.

    Parameters
    ----------
    frame : DataFrame
        Headers and text cells are Markdown, so they may hold maths; see `escape`. Infinity is
        shown as ∞ and a missing value as a dash.
    caption : str
        Markdown.
    formats : dict, optional
        By column, a format specification such as ``".3f"`` or a function of the value. Other
        columns of floats get about four significant digits.
    fold : bool
        Whether the web page hides the table until it is clicked.
    note : str, optional
        Markdown that follows the caption on a page, and stands under the table in LaTeX.
    save : path, optional
        A ``.tex`` or ``.csv`` file to write the table to as well.
    """
    formats = dict(formats or {})
    for name in formats.keys() - set(frame.columns):
        raise unknown_name("column", name, map(str, frame.columns))
    columns = [
        _table_column(name, column.tolist(), formats.get(name)) for name, column in frame.items()
    ]
    table = "\n".join("| " + " | ".join(row) + " |" for row in zip(*columns, strict=True))
    caption, note = " ".join(f"{caption} {note}".split()), " ".join(note.split())
    text = f"{caption}\n\n{table}"
    if save is not None:
        from lifeboot.display.latex import latex_table

        if (kind := Path(save).suffix) not in (".tex", ".csv"):
            raise DataError(f"A table is saved as .tex or .csv, not as {str(save)!r}.")
        content = latex_table(text, note) if kind == ".tex" else _as_csv(frame)
        Path(save).write_text(content, encoding="utf-8")
    if _in_notebook():
        data = {"text/markdown": text, "text/plain": "<Table>"}
        if os.environ.get(EXPORTING):
            data["text/csv"] = _as_csv(frame)
        _display(data, {"lifeboot": {"role": "table", "fold": fold, "note": note}})
    else:
        print(_unescape(text), end="\n\n")


def show_figure(
    figure: "Figure", caption: str, alt: str, *, live: dict[str, Any] | None = None
) -> None:
    """Show a figure with a caption, and close it.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
    caption : str
        Markdown.
    alt : str
        What the figure shows, in plain text, for readers who cannot see it.
    live : dict, optional
        For `show_live`: the chart that replaces the figure in a browser.
    """
    import matplotlib.pyplot as plt

    from lifeboot.display.style import plain_log_ticks

    plain_log_ticks(figure)
    caption, alt = " ".join(caption.split()), " ".join(alt.split())
    if _in_notebook():
        png, pixels = _as_png(figure)
        image = {"width": round(pixels * SCREEN_DPI / FIGURE_DPI), "alt": alt}
        role = {"role": "figure", "caption": caption, "alt": alt}
        data = {"image/png": base64.b64encode(png).decode(), "text/plain": alt}
        if os.environ.get(EXPORTING):
            data["application/pdf"] = base64.b64encode(_as_pdf(figure)).decode()
        if live and os.environ.get(PUBLISHING):
            role["live"] = live_html(live)  # the page loads the script, once
        elif live:
            still = f'<img src="data:image/png;base64,{data["image/png"]}" alt="{html.escape(alt)}"'
            script = f"<script>{live_script()}</script>"
            data["text/html"] = f'{still} width="{image["width"]}">{live_html(live)}{script}'
        _display(data, {"image/png": image, "lifeboot": role})
        _display({"text/markdown": caption}, {"lifeboot": {"role": "caption"}})
    else:
        print(f"Figure: {_unescape(caption)}", end="\n\n")
        if figure.canvas.required_interactive_framework:
            plt.show()
        else:
            figure.draw_without_rendering()  # so that a faulty label fails in a script too
    plt.close(figure)


def _show_prose(text: str, metadata: dict[str, Any] | None = None) -> None:
    text = _with_minus_signs(textwrap.dedent(text).strip())
    if _in_notebook():
        _display({"text/markdown": text, "text/plain": _unescape(text)}, metadata)
    else:
        print(_unescape(text), end="\n\n")


def _with_minus_signs(markdown: str) -> str:
    return re.sub(_MINUS, lambda match: match[1] or "−", markdown)


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _display(data: dict[str, str], metadata: dict[str, Any] | None = None) -> None:
    from IPython.display import display

    if rewrite_markdown and "text/markdown" in data:
        role = (metadata or {}).get("lifeboot", {}).get("role")
        data["text/markdown"] = rewrite_markdown(data["text/markdown"], role)
    display(data, metadata=metadata, raw=True)


def _unescape(text: str) -> str:
    return re.sub(rf"\\({_PUNCTUATION})", r"\1", text)


def _as_png(figure: "Figure") -> tuple[bytes, int]:
    """Return an opaque PNG, which TeX embeds without decoding it, and its width in pixels."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    raw, png = io.BytesIO(), io.BytesIO()
    image: Image.Image
    if figure.get_layout_engine():
        # savefig would draw it twice, for the same pixels.
        canvas, dpi = figure.canvas, figure.dpi
        figure.set(dpi=FIGURE_DPI, facecolor="white")
        agg = FigureCanvasAgg(figure)
        agg.draw()
        image = Image.fromarray(np.asarray(agg.buffer_rgba()))
        figure.set(dpi=dpi, canvas=canvas)
    else:
        figure.savefig(raw, format="tiff", dpi=FIGURE_DPI, facecolor="white", bbox_inches="tight")
        image = Image.open(raw)
    image.convert("RGB").save(png, format="png", dpi=(FIGURE_DPI, FIGURE_DPI))
    return png.getvalue(), image.width


def _as_pdf(figure: "Figure") -> bytes:
    """Return a PDF with TrueType fonts, since journals refuse Type 3."""
    from matplotlib import rc_context

    pdf = io.BytesIO()
    with rc_context({"pdf.fonttype": 42}):
        figure.savefig(pdf, format="pdf", bbox_inches="tight", metadata={"CreationDate": None})
    return pdf.getvalue()


def _as_csv(frame: "pd.DataFrame") -> str:
    """Return numbers in full, and text that no spreadsheet will run."""

    def plain(cell: Any) -> Any:
        return csv_text(_unescape(cell)) if isinstance(cell, str) else cell

    return frame.map(plain).rename(columns=plain).to_csv(index=False, lineterminator="\n")


def _table_column(name: object, values: list[Any], spec: Format | None) -> list[str]:
    """Return the header, the rule and the cells of a Markdown column, padded to one width."""
    if spec is None:
        spec = _default_format(values)
    header = " ".join(map(str, name)) if isinstance(name, tuple) else str(name)
    cells = [_protect(text) for text in [header, *(_format_cell(v, spec) for v in values)]]
    numeric = all(re.match(r"[-+−]?[\d∞]|—|$", cell) for cell in cells[1:])
    numeric = numeric and not any(re.search(r"[A-Za-z]{2}", cell) for cell in cells[1:])
    width = max(3, *map(len, cells))
    padded = [cell.rjust(width) if numeric else cell.ljust(width) for cell in cells]
    rule = "-" * (width - 1) + ":" if numeric else ":" + "-" * (width - 1)
    return [padded[0], rule, *padded[1:]]


def _default_format(values: list[Any]) -> Format:
    """Choose one number of decimals for a column, unless its values differ widely in size."""
    sizes = [math.fabs(v) for v in values if isinstance(v, float) and math.isfinite(v) and v]
    smallest, largest = min(sizes, default=0.0), max(sizes, default=0.0)
    if smallest >= 1e-3 and largest < 1e7 and largest < 1e3 * smallest:
        most = max(0, 3 - math.floor(math.log10(largest)), 1 - math.floor(math.log10(smallest)))
        exact = (d for d in range(most) if all(math.isclose(round(v, d), v) for v in sizes))
        spec = f".{next(exact, most)}f"
        return lambda v: format(v, spec) if isinstance(v, float) else str(v)
    return _four_digits


def _four_digits(value: Any) -> str:
    if not isinstance(value, float | np.floating):
        return str(value)
    return format(value, ".0f" if 1e3 <= math.fabs(value) < 1e7 else ".4g")


def _format_cell(value: Any, spec: Format) -> str:
    import pandas as pd

    if pd.api.types.is_scalar(value) and pd.isna(value):
        return "—"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, numbers.Real) and math.isinf(value):
        return "∞" if float(value) > 0 else "−∞"
    if callable(spec):
        return spec(value)
    if not isinstance(value, numbers.Real):
        return str(value)
    # A column of counts turns to floats as soon as one of them is missing.
    text = format(round(float(value)) if spec.endswith("d") else value, spec)
    return re.sub(r"^-(?=[0.]+%?$)", "", text)


def _protect(text: str) -> str:
    """Keep line ends and bars inside a cell from ending it, and give it true minus signs."""
    text = _with_minus_signs(" ".join(text.split()))
    text = re.sub(
        r"(?<!\\)\$.+?(?<!\\)\$",
        lambda maths: maths[0].replace(r"\|", r"\Vert{}").replace("|", r"\vert{}"),
        text,
    )
    return re.sub(r"(?<!\\)\|", r"\\|", text)
