"""Draw a live figure with matplotlib, as it stands before any control is moved."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from lifeboot.display import style

Chart = dict[str, Any]
_COORDINATES = ("x", "y", "x2", "y2")


def draw_still(chart: Chart) -> Figure:
    """Return the figure, with the controls' values written under it."""
    choice = {control["key"]: control["start"] for control in chart["controls"]}
    shared = {f"share{name}": not chart[name]["rescale"] for name in "xy"}
    figure, axes = style.new_panels(len(chart["panels"]), chart["height"] - 0.2, **shared)
    panels = [
        [(shape, _rows(shape, choice | {"panel": place})) for shape in chart["shapes"]]
        for place in range(len(axes))
    ]
    # With nothing to move, the axes need fit only what is drawn.
    everything = [rows.copy() for drawn in panels for _, rows in drawn]
    for ax, title, drawn in zip(axes, chart["panels"], panels, strict=True):
        domains = {}
        for name in "xy":
            fitted = [rows for _, rows in drawn] if chart[name]["rescale"] else everything
            values = [rows[key] for rows in fitted for key in (name, f"{name}2") if key in rows]
            domains[name] = _extent(chart[name], values)
            _set_axis(ax, name, chart[name], domains[name])
        ax.set_title(_plain(title))
        for shape, rows in drawn:
            for name in rows.columns.intersection(_COORDINATES):
                rows[name] = _bounded(rows[name], shape, domains[name[0]], chart[name[0]]["log"])
            for (series, _), part in rows.groupby(["series", "group"]):
                look = chart["legend"][series] if series >= 0 else {"marker": "o", **shape}
                _draw(ax, shape, part, look["colour"], look["marker"])
    _add_legend(figure, chart, choice)
    setting = [f"{c['label']}: {c['values'][c['start']]}" for c in chart["controls"]]
    notes = _rows(chart["notes"], choice).get("text", [])
    footer = textwrap.fill(" ".join(["; ".join(setting) + ".", *notes]), 115)
    figure.supxlabel(_plain(footer), size="small", color="#555555")
    return figure


def _rows(shape: Chart, choice: dict[str, int]) -> pd.DataFrame:
    rows = pd.DataFrame({k: v for k, v in shape.items() if isinstance(v, np.ndarray | list)})
    for key in rows.columns.intersection(list(choice)):
        rows = rows[rows[key] == choice[key]]
    return rows.copy()


def _extent(axis: Chart, coordinates: list[pd.Series]) -> list[float]:
    """Return the ends of an axis that shows these values, with a margin."""
    if axis["names"]:
        return [-0.6, len(axis["names"]) - 0.4]
    values = np.concatenate([[], *coordinates])
    values = values[np.isfinite(values) & ((values > 0) | (not axis["log"]))]
    values = np.log(values) if axis["log"] else values
    low, high = (values.min(), values.max()) if len(values) else (0.0, 1.0)
    margin = 0.04 * (high - low) or 0.05 * abs(high) or 0.5
    ends = np.array([low - margin, high + margin])
    ends = np.exp(ends) if axis["log"] else ends
    return [
        float(e if fixed is None else fixed) for e, fixed in zip(ends, axis["limits"], strict=True)
    ]


def _set_axis(ax: Axes, name: str, axis: Chart, domain: list[float]) -> None:
    ruler = getattr(ax, f"{name}axis")
    downward = name == "y" and axis["names"]
    ax.set(**{f"{name}scale": "log" if axis["log"] else "linear"})
    if axis["names"]:
        wrapped = [textwrap.fill(text, 14 if name == "x" else 40) for text in axis["names"]]
        ruler.set_ticks(range(len(wrapped)), map(_plain, wrapped))
        ruler.grid(False)
    elif axis["ticks"]:
        ruler.set_ticks(axis["ticks"], [f"{tick:,g}" for tick in axis["ticks"]])
        ruler.set_ticks([], minor=True)
    elif axis["whole"] and not axis["log"]:
        ruler.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    ax.set(**{f"{name}lim": domain[::-1] if downward else domain})
    if not downward and (name == "x" or style.in_first_column(ax)):
        ruler.set_label_text(_plain(axis["label"]))


def _bounded(values: pd.Series, shape: Chart, domain: list[float], log: bool) -> pd.Series:
    """Run an open end to the edge; leave out a point that has no place on the axis."""
    values = values.mask(values <= 0, -np.inf) if log else values
    edges = domain if "x2" in shape else [np.nan, np.nan]
    return values.astype(float).replace([-np.inf, np.inf], edges)


def _draw(ax: Axes, shape: Chart, rows: pd.DataFrame, colour: str, marker: str) -> None:
    x, y, x2, y2 = (rows.get(name) for name in _COORDINATES)
    match shape["kind"]:
        case "line" | "step" as kind:
            ax.plot(x, y, color=colour, drawstyle="steps-post" if kind == "step" else "default")
        case "point":
            ax.plot(x, y, marker, color=colour, ms=4.5 if len(rows) < 60 else 2.5)
        case "band" if shape["flat"]:
            ax.fill_betweenx(y, x, x2, color=colour, alpha=0.2, lw=0)
        case "band":
            ax.fill_between(x, y, y2, color=colour, alpha=0.2, lw=0)
        case "bar":
            ax.bar(x, y2 - y, x2 - x, y, align="edge", color=colour)
        case kind:
            ends = rows[list(_COORDINATES)].to_numpy().reshape(-1, 2, 2)
            dashed: dict[str, Any] = {"lw": 0.9, "ls": "--"} if kind == "reference" else {"lw": 2}
            ax.add_collection(LineCollection(list(ends), color=colour, **dashed), autolim=False)


def _add_legend(figure: Figure, chart: Chart, choice: dict[str, int]) -> None:
    drawn = [(shape["kind"], _rows(shape, choice)["series"]) for shape in chart["shapes"]]
    entries = {}
    for index, entry in enumerate(chart["legend"]):
        kinds = {kind for kind, series in drawn if (series == index).any()}
        if kinds or chart["count"]:
            tally = f" ({(drawn[0][1] == index).sum()})" if chart["count"] else ""
            wide = kinds and kinds <= {"bar", "band"}
            entries[_plain(entry["name"]) + tally] = Line2D(
                [],
                [],
                color=entry["colour"],
                marker=entry["marker"] if "point" in kinds else "",
                lw=6 if wide else 0 if kinds == {"point"} else 2,
                alpha=0.3 if kinds == {"band"} else 1,
            )
    style.legend_above(figure, entries)


def _plain(text: str) -> str:
    return text.replace("$", r"\$")
