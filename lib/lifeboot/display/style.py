"""The book's one figure style, and its fixed colour for each method."""

from collections.abc import Iterable, Mapping
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import LogFormatterSciNotation, LogLocator, NullFormatter

# Okabe and Ito's colour-blind-safe palette, filled out with Paul Tol's muted colours.
BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, INDIGO, WINE = "#CC79A7", "#56B4E9", "#332288", "#882255"
OLIVE, TEAL, GREY, BLACK = "#999933", "#44AA99", "#777777", "#222222"
PALETTE = (BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, INDIGO, WINE, OLIVE, TEAL, GREY, BLACK)
_MARKERS = dict(zip(PALETTE, "osD^vP<>Xh*p", strict=True))

# Methods share a colour only if they are seldom drawn together, or are one rule under two names.
_METHODS_BY_COLOUR = {
    GREEN: ("exact", "hierarchical"),
    BLUE: ("likelihood", "log_jackknife"),
    TEAL: ("conditional", "box_cox"),
    BLACK: ("modified", "calibrated"),
    GREY: ("skovgaard", "jackknife", "jac", "classical"),
    SKY: ("bootstrap_root", "bc", "oracle"),
    ORANGE: ("chi_square", "percentile", "prc", "corrected_1"),
    VERMILION: ("wald", "normal", "cm", "naive"),
    WINE: ("log_wald", "prepivot", "gray_lewis"),
    OLIVE: ("basic", "bsd", "marginal"),
    PURPLE: ("bca", "corrected_2"),
    INDIGO: ("bootstrap_t", "bts"),
}
_METHOD_COLOURS = {name: colour for colour, names in _METHODS_BY_COLOUR.items() for name in names}
VERDICT_COLOURS = {
    "covers": "#AAB4BE",
    "lies above the truth": VERMILION,
    "lies below the truth": INDIGO,
}
TAIL_COLOURS = {"lower limit too high": VERMILION, "upper limit too low": INDIGO}
_WIDTH = 7.0

_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler("color", PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "grid.color": "#EAEAEA",
    "figure.dpi": 110,
    "figure.facecolor": "white",
    "font.size": 9.5,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.6,
    "lines.markersize": 4.5,
}


def new_figure(
    rows: int = 1, cols: int = 1, height: float | None = None, **options: Any
) -> tuple[Figure, Any]:
    """Return a figure as wide as the page and its axes, as `matplotlib.pyplot.subplots` does."""
    mpl.rcParams.update(_STYLE)
    if height is None:
        height = (3.5 if cols == 1 else 3.0) if rows == 1 else min(8.0, 2.2 * rows + 0.4)
    return plt.subplots(rows, cols, figsize=(_WIDTH, height), layout="constrained", **options)


def load_fonts() -> None:
    """Draw a figure unseen, so that matplotlib finds its fonts and builds its parser of maths."""
    with mpl.rc_context(_STYLE):
        figure = Figure(layout="constrained")
        FigureCanvasAgg(figure)
        ax = figure.subplots()
        ax.set(title="Title $t$", xlabel=r"$\hat\theta_n^2$", yscale="log")
        ax.plot([1, 2], label="Line $k$")
        ax.legend()
        figure.canvas.draw()


def new_panels(count: int, row_height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    """Return a figure with so many panels, at most three to a row."""
    cols = 2 if count == 4 else min(3, count)
    rows = -(-count // cols)
    height = min(8.5, 0.7 + row_height * rows * (0.85 if rows > 1 else 1))
    figure, axes = new_figure(rows, cols, height, squeeze=False, **options)
    for unused in axes.flat[count:]:
        unused.remove()
    return figure, list(axes.flat[:count])


def figure_of(ax: Axes) -> Figure:
    """Return the figure that holds these axes."""
    return ax.figure.figure  # a subfigure's figure is the whole; a figure's is itself


def in_first_column(ax: Axes) -> bool:
    """Return whether a panel is the leftmost of its row."""
    place = ax.get_subplotspec()
    return place is None or place.is_first_col()


def column_label(column: str) -> str:
    """Return the title of an axis that shows this column."""
    if column == "n":
        return "Sample size $n$"
    return column if len(column) == 1 else column[0].upper() + column[1:].replace("_", " ")


def legend_above(figure: Figure, handles: Mapping[str, Any] | None = None) -> Figure:
    """Give a figure one legend, above its panels: `handles` by label, then each label once."""
    entries = dict(handles or {})
    for ax in figure.axes:
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    if entries:
        widths = [len(label) + 7 for label in entries]
        columns = len(entries) if sum(widths) <= 92 else max(1, 84 // max(widths))
        figure.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=columns)
    return figure


def plain_log_ticks(figure: Figure) -> None:
    """Label logarithmic axes 0.5, 1, 2 rather than by powers of ten, where that stays short."""
    for axis in (axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)):
        if not isinstance(axis.get_major_formatter(), LogFormatterSciNotation):
            continue
        low, high = sorted(axis.get_view_interval())
        if low > 1e-4 and high < 1e6 and type(axis.get_major_locator()) is LogLocator:
            # Under a decade, the locator falls back on evenly spaced ticks.
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 150 * low else (1,)))
            axis.set_major_formatter("{x:,g}")
            axis.set_minor_formatter(NullFormatter())


def method_colour(method: str, among: Iterable[str] = ()) -> str:
    """Return a method's colour. Name the methods it is drawn `among` to keep them all distinct."""
    return method_styles([*among, method])[method]["color"]


def method_styles(methods: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Return a colour and marker for each method: the fixed ones first, then those left over."""
    names = list(dict.fromkeys(methods))
    colours: dict[str, str] = {}
    for name in names:
        fixed = _METHOD_COLOURS.get(name.lower().replace("-", "_").replace(" ", "_"))
        if fixed and fixed not in colours.values():
            colours[name] = fixed
    # Green and blue mean "exact" and "likelihood" throughout the book, so they are lent last.
    lent = (ORANGE, INDIGO, PURPLE, SKY, WINE, OLIVE, GREY, TEAL, BLACK, VERMILION, BLUE, GREEN)
    spare = [c for c in lent if c not in colours.values()] or list(PALETTE)
    for place, name in enumerate([name for name in names if name not in colours]):
        colours[name] = spare[place % len(spare)]
    return {name: {"color": colours[name], "marker": _MARKERS[colours[name]]} for name in names}


def method_label(method: str) -> str:
    """Return a method's name as it is written in prose."""
    written = {
        "wald": "Wald",
        "log_wald": "log Wald",
        "modified": "modified likelihood",
        "skovgaard": "Skovgaard's r*",
        "bootstrap_root": "bootstrap of r",
        "chi_square": "chi-square",
        "bc": "BC",
        "bca": "BCa",
        "box_cox": "Box-Cox",
        "bootstrap_t": "bootstrap-t",
        "gray_lewis": "Gray-Lewis",
        "log_log": "log-log",
        "corrected_1": "correction I",
        "corrected_2": "correction II",
        **{name: name.upper() for name in ("cm", "bts", "prc", "jac", "bsd")},
    }
    return written.get(method, method if "$" in method else method.replace("_", " "))
