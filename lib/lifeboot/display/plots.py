"""The plots that every part shares: intervals, coverage, tail errors and the audit."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from lifeboot.display import style
from lifeboot.display.style import figure_of, legend_above, method_label, method_styles, new_figure
from lifeboot.display.wording import label_of
from lifeboot.interval import Interval
from lifeboot.studies.audit import TOLERANCE

_AUDIT_COLOURS = {"agrees": style.BLUE, "explained": style.ORANGE, "differs": style.WINE}
_MAX_Z = 12


def plot_intervals(
    interval: Interval | tuple[ArrayLike, ArrayLike],
    truth: float,
    *,
    label: str = "Interval",
    log: bool = False,
    ax: Axes | None = None,
) -> Figure:
    """Draw a batch of intervals against the true value, marking each miss by its side."""
    low, high = (np.asarray(limit, dtype=float) for limit in interval)
    if ax is None:
        _, ax = new_figure()
    finite = np.concatenate([low, high, [truth]])
    finite = finite[np.isfinite(finite) & ((finite > 0) | (not log))]
    bottom, top = finite.min(), finite.max()
    verdicts = ((low <= truth) & (truth <= high), low > truth, high < truth)
    for (name, colour), chosen in zip(style.VERDICT_COLOURS.items(), verdicts, strict=True):
        width = 1.2 if name == "covers" else 2.0
        ends = np.clip([low[chosen], high[chosen]], bottom, top)
        places = np.flatnonzero(chosen) + 1
        ax.vlines(places, *ends, color=colour, lw=width, label=f"{name} ({chosen.sum()})")
    ax.axhline(truth, color=style.BLACK, lw=1)
    ax.set(xlabel="Sample", ylabel=label, yscale="log" if log else "linear")
    ax.grid(False)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)
    return figure_of(ax)


def plot_limits(
    intervals: Mapping[str, Interval | tuple[float, float]],
    label: str,
    *,
    estimate: float | None = None,
    log: bool = False,
    ax: Axes | None = None,
) -> Figure:
    """Draw one interval for each method, one under another; an arrow marks an open end."""
    if ax is None:
        _, ax = new_figure(height=0.8 + 0.3 * len(intervals))
    limits = np.array([tuple(interval) for interval in intervals.values()], dtype=float)
    closed = np.isfinite(limits) & ((limits > 0) | (not log))
    ax.set(xlabel=label, xscale="log" if log else "linear")
    ax.plot(limits[closed], np.nonzero(closed)[0], ls="none")  # only to set the axis
    if estimate is not None:
        ax.axvline(estimate, color=style.BLACK, lw=0.9, ls="--")
    edges = ax.set_xlim(ax.get_xlim())
    for place, look in enumerate(method_styles(intervals).values()):
        if np.isnan(limits[place]).any():
            ax.text(edges[0], place, " no interval", va="center", color=style.GREY)
            continue
        ends = np.clip(limits[place], *edges)
        ax.hlines(place, *ends, color=look["color"], lw=4)
        for end, arrow, is_closed in zip(ends, "<>", closed[place], strict=True):
            if not is_closed:
                ax.plot(end, place, arrow, color=look["color"], ms=9, clip_on=False)
    ax.set_yticks(range(len(intervals)), [method_label(name) for name in intervals])
    ax.set_ylim(len(intervals) - 0.4, -0.6)
    ax.grid(False, axis="y")
    return figure_of(ax)


def plot_coverage(
    table: pd.DataFrame,
    x: str = "n",
    panel: str | None = None,
    y: str = "coverage",
    *,
    log_y: bool = False,
) -> Figure:
    """Plot a column of a study's table against `x`, a line per method, ± 2 standard errors.

    Settings that differ only in a factor that is not shown are averaged.
    """
    styles = method_styles(table["method"])
    places = {value: place for place, value in enumerate(_levels(table[x]))}
    nominal = _nominal(y, table["level"].iloc[0]) if "level" in table else None
    for ax, part in _panels(table, panel, sharey="length" not in y):
        for rank, (method, look) in enumerate(styles.items()):
            cells = part[part["method"] == method].groupby(x)
            centre = cells[y].mean().replace(np.inf, np.nan)
            error = None
            if f"{y}_se" in part:
                error = 2 * cells[f"{y}_se"].agg(lambda se: np.sqrt((se**2).sum()) / len(se))
            at = np.array([places[value] for value in centre.index], dtype=float)
            at += 0.2 * (rank - (len(styles) - 1) / 2) / len(styles)
            order = np.argsort(at)
            error = None if error is None else error.to_numpy()[order]
            line = {"label": method_label(method), "lw": 1.3, "elinewidth": 0.8, **look}
            ax.errorbar(at[order], centre.to_numpy()[order], error, **line)
        if nominal is not None:
            ax.axhline(nominal, color=style.BLACK, lw=0.9, ls="--", zorder=1)
        ax.set_xticks(list(places.values()), [label_of(value) for value in places])
        ax.set(xlabel=style.column_label(x), xlim=(-0.4, len(places) - 0.6))
        if log_y:
            ax.set_yscale("log")
        if style.in_first_column(ax):
            ax.set_ylabel(style.column_label(y))
    return legend_above(figure_of(ax))


def plot_tails(table: pd.DataFrame, panel: str | None = None) -> Figure:
    """Draw each method's two error rates back to back, with the nominal rate dashed.

    Settings that differ only in a factor that is not shown are averaged.
    """
    methods = list(dict.fromkeys(table["method"]))
    tail = (1 - table["level"].iloc[0]) / 2
    layout = {"sharex": True, "sharey": True, "gridspec_kw": {"wspace": 0.08}}
    for ax, part in _panels(table, panel, 0.75 + 0.24 * len(methods), **layout):
        errors = part.groupby("method")[["lower_error", "upper_error"]].mean().reindex(methods)
        names = [method_label(method) for method in methods]
        lengths = (-errors["lower_error"], errors["upper_error"])
        for (label, colour), length in zip(style.TAIL_COLOURS.items(), lengths, strict=True):
            ax.barh(names, length, color=colour, label=label)
        for nominal in (-tail, tail):
            ax.axvline(nominal, color=style.BLACK, lw=0.9, ls="--", gapcolor="white")
        ax.xaxis.set_major_locator(MaxNLocator(4))
        ax.xaxis.set_major_formatter(lambda value, _: f"{abs(round(value, 10)):g}")
        ax.set(ylim=(len(methods) - 0.4, -0.6), xlabel="Error rate")
        ax.tick_params(labelbottom=True)
        ax.grid(False, axis="y")
    return legend_above(figure_of(ax))


def plot_audit(frame: pd.DataFrame, panel: str | None = None) -> Figure:
    """Draw the standardised differences between our figures and the published ones."""
    edges = np.arange(-_MAX_Z - 0.5, _MAX_Z + 0.75, 0.5)
    for ax, part in _panels(frame, panel):
        groups = [
            part.loc[part["verdict"] == verdict, "z"].clip(-_MAX_Z - 0.25, _MAX_Z + 0.25)
            for verdict in _AUDIT_COLOURS
        ]
        colours, names = list(_AUDIT_COLOURS.values()), list(_AUDIT_COLOURS)
        ax.hist(groups, edges.tolist(), stacked=True, color=colours, label=names)
        for limit in (-TOLERANCE, TOLERANCE):
            ax.axvline(limit, color=style.BLACK, lw=0.9, ls="--")
        ax.set_xticks(
            [-_MAX_Z, -TOLERANCE, 0, TOLERANCE, _MAX_Z],
            [f"≤ −{_MAX_Z}", f"−{TOLERANCE}", "0", f"{TOLERANCE}", f"≥ {_MAX_Z}"],
        )
        ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        if style.in_first_column(ax):
            ax.set_ylabel("Figures")
    figure_of(ax).supxlabel("Ours less published, in combined standard errors", size="medium")
    return legend_above(figure_of(ax))


def _panels(
    table: pd.DataFrame, panel: str | None, row_height: float = 2.5, **options: Any
) -> Iterator[tuple[Axes, pd.DataFrame]]:
    """Yield the axes and the rows for each value of the column `panel`."""
    values = _levels(table[panel]) if panel else [None]
    _, axes = style.new_panels(len(values), row_height, **options)
    for ax, value in zip(axes, values, strict=True):
        if panel:
            name = panel.replace("_", " ")
            ax.set_title(value if isinstance(value, str) else f"{name} = {label_of(value)}")
        yield ax, table[table[panel] == value] if panel else table


def _nominal(column: str, level: float) -> float | None:
    tail = (1 - level) / 2
    rates = {"coverage": level, "lower_error": tail, "upper_error": tail, "total_error": 2 * tail}
    return rates.get(column)


def _levels(column: pd.Series) -> list[Any]:
    values = list(dict.fromkeys(column))
    return sorted(values) if pd.api.types.is_numeric_dtype(column) else values
