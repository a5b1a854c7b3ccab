"""Reduce tidy tables to a chart: plain lists that matplotlib and the browser both draw.

A chart's `shapes` each have a `kind`, and a list for each coordinate. In them, text has become a
place along its axis, and the value of a control, panel or colour has become its index.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_hex

from lifeboot.display import style
from lifeboot.display.live.still import Chart, draw_still
from lifeboot.display.page import show_figure
from lifeboot.display.wording import label_of
from lifeboot.errors import DataError, unknown_name

Columns = str | Sequence[str]
Limits = tuple[float | None, float | None]

MARKS = ("band", "bar", "segment", "step", "line", "point")
MOST_TICKS = 8


@dataclass(frozen=True, eq=False)
class Layer:
    """Marks drawn from a tidy table, a row for each.

    Attributes
    ----------
    frame : DataFrame
    marks : str or list
        Of "line", "step", "point", "bar", "segment" and "band".
    x, y : str or tuple
        A column of numbers or text. Segments and bands need ``(low, high)`` or
        ``(low, middle, high)`` for one of them; lines and points then follow the middle, or else
        both ends. An infinite end runs to the edge. Bars lie flat if `y` is text.
    colour : str, optional
        A column, with a colour and a legend entry for each value.
    group : str, optional
        A column that separates lines of one colour.
    label : str, optional
        Without `colour`, the layer's entry in the legend.
    dodge : bool
        Whether colours that share a place on a numeric axis stand side by side, as bars always do.
    """

    frame: pd.DataFrame
    marks: str | Sequence[str] = "line"
    _: KW_ONLY
    x: Columns
    y: Columns
    colour: str | None = None
    group: str | None = None
    label: str | None = None
    dodge: bool = False

    def columns(self, axis: str) -> list[str]:
        """Return the columns that are drawn along "x" or "y"."""
        return _listed(getattr(self, axis))


def show_live(
    frame: pd.DataFrame,
    caption: str,
    alt: str,
    *,
    x: Columns,
    y: Columns,
    controls: Mapping[str, Any] | Sequence[str],
    marks: str | Sequence[str] = "line",
    colour: str | None = None,
    group: str | None = None,
    panel: str | None = None,
    layers: Sequence[Layer] = (),
    hline: float | str | Sequence[float | str] = (),
    vline: float | str | Sequence[float | str] = (),
    log: str = "",
    rescale: str = "",
    xlim: Limits = (None, None),
    ylim: Limits = (None, None),
    labels: Mapping[str, str] | None = None,
    colours: Mapping[Any, str] | None = None,
    count: bool = False,
    note: str | None = None,
    height: float | None = None,
    dodge: bool = False,
) -> None:
    """Show a figure whose controls choose the rows that are drawn. Print gets a still of it.

    Parameters
    ----------
    frame, x, y, marks, colour, group, dodge
        The first `Layer`.
    caption, alt : str
        As for `show_figure`. All other text is plain, without maths.
    controls : dict or list
        Columns, each with its starting value: a slider for numbers, a menu for text. If the run
        lacks that value, the control starts at the nearest number or the first text.
    panel : str, optional
        A column, with a panel for each value.
    layers : list of Layer
        Drawn on top. A control or panel affects only the layers that have its column.
    hline, vline : float, str or list
        Dashed reference lines: numbers, or columns of `frame`.
    log, rescale : {"", "x", "y", "xy"}
        The axes that are logarithmic, and those that fit each panel and choice afresh. Other axes
        hold still, unless the reader ticks "Zoom to fit".
    xlim, ylim : pair
        An axis's ends; None for an end that fits the data.
    labels : dict, optional
        Titles of columns. The keys "x" and "y" name the axes if no column is so called.
    colours : dict, optional
        Colours for values of `colour`, in place of the book's.
    count : bool
        Whether the legend counts each colour's rows.
    note : str, optional
        A column of `frame` with a sentence to show for each choice.
    height : float, optional
        Of a panel, in inches.
    """
    layers = [Layer(frame, marks, x=x, y=y, colour=colour, group=group, dodge=dodge), *layers]
    starts = controls if isinstance(controls, Mapping) else dict.fromkeys(controls)
    labels = labels or {}
    keys = {f"c{i}": name for i, name in enumerate(starts)} | ({"panel": panel} if panel else {})
    _check(layers, keys.values(), note)
    levels = {key: _levels(layers, name) for key, name in keys.items()}
    axes = {name: _axis(layers, name, name in log, labels) for name in "xy"}
    for (name, axis), limits in zip(axes.items(), (xlim, ylim), strict=True):
        axis |= {"limits": list(limits), "rescale": name in rescale and not axis["names"]}
    legend = _legend(layers, labels, colours or {})

    def indices(frame: pd.DataFrame) -> pd.DataFrame:
        known = {
            k: pd.Index(levels[k]).get_indexer(frame[c]) for k, c in keys.items() if c in frame
        }
        return pd.DataFrame(known, index=range(len(frame)))

    shapes = []
    for layer in layers:
        rows, names = indices(layer.frame), [layer.label] * len(layer.frame)
        if layer.colour:
            names = [_named(layer.colour, value, labels) for value in layer.frame[layer.colour]]
        rows["series"] = pd.Index([entry["name"] for entry in legend]).get_indexer(names)
        rows["group"] = pd.factorize(layer.frame[layer.group])[0] if layer.group else 0
        plain = style.BLUE if layer is layers[0] and not legend else style.BLACK
        shapes += [shape | {"colour": plain} for shape in _shapes(layer, rows, axes)]
    chosen = indices(frame)
    for along, across, references in (("x", "y", vline), ("y", "x", hline)):
        for value in _listed(references):
            at = _column(frame, value).to_numpy(float) if isinstance(value, str) else float(value)
            ends = {along: at, f"{along}2": at, across: -math.inf, f"{across}2": math.inf}
            rows = chosen if isinstance(value, str) else pd.DataFrame(index=[0])
            rows = rows.assign(series=-1, group=0, **ends).drop_duplicates()
            shapes.append(_shape("reference", rows))
    notes = chosen.assign(text=frame[note].to_numpy()).dropna() if note else pd.DataFrame()
    widgets = []
    for key, (name, value) in zip(keys, starts.items(), strict=False):
        # Each control starts among the choices that the earlier ones leave rows for.
        start = _start(levels[key], value, chosen.get(key))
        chosen = chosen[chosen[key] == start] if key in chosen else chosen
        slider = _is_numeric(pd.Series(levels[key]))
        texts = {"label": _title(name, labels), "values": _texts(name, levels[key])}
        widgets.append({"key": key, **texts, "slider": slider, "start": start})
    chart = {
        **axes,
        "shapes": shapes,
        "legend": legend,
        "panels": [_named(panel, v, labels) for v in levels["panel"]] if panel else [""],
        "notes": notes.drop(columns="panel", errors="ignore").drop_duplicates().to_dict("list"),
        "controls": widgets,
        "alt": alt,
        "count": count,
        "height": height or max(3.0, 0.8 + 0.25 * len(axes["y"]["names"])),
    }
    show_figure(draw_still(chart), caption, alt, live=chart)


def _check(layers: Sequence[Layer], filters: Iterable[str], note: str | None) -> None:
    if layers[0].frame.empty:
        raise DataError("A live figure needs at least one row.")
    for name in filters:
        if not any(name in layer.frame for layer in layers):
            _column(layers[0].frame, name)
    if note:
        _column(layers[0].frame, note)
    for layer in layers:
        x, y = layer.columns("x"), layer.columns("y")
        for name in filter(None, [*x, *y, layer.colour, layer.group]):
            _column(layer.frame, name)
        for mark in _listed(layer.marks):
            if mark not in MARKS:
                raise unknown_name("mark", mark, MARKS)
            if mark in ("segment", "band") and max(len(x), len(y)) not in (2, 3):
                raise DataError(f"A {mark} needs two columns, (low, high), for x or for y.")


def _axis(layers: Sequence[Layer], name: str, log: bool, labels: Mapping[str, str]) -> Chart:
    columns = layers[0].columns(name)
    titled = next((column for column in columns if column in labels), None)
    title = labels[titled] if titled else labels.get(name) or _title(_middle(columns), labels)
    values = pd.concat(
        [layer.frame[c] for layer in layers for c in layer.columns(name) if len(layer.frame)]
    )
    if not _is_numeric(values):
        places = list(values.dropna().unique())
        names = _texts(columns[0], places)
        return {"label": title, "log": False, "names": names, "places": places, "ticks": []}
    distinct = np.unique(values.to_numpy(float))
    whole = bool(np.all(distinct == np.round(distinct)))
    # A study's few sample sizes are their own ticks.
    ticks = distinct.tolist() if log and whole and 1 < len(distinct) <= MOST_TICKS else []
    return {"label": title, "log": log, "names": [], "ticks": ticks, "whole": whole}


def _legend(
    layers: Sequence[Layer], labels: Mapping[str, str], given: Mapping[Any, str]
) -> list[Chart]:
    fixed = {**style.VERDICT_COLOURS, **style.TAIL_COLOURS, **given}
    values: dict[str, Any] = {}
    for layer in layers:
        if layer.colour:
            levels = _levels([layer], layer.colour)
            levels = [v for v in fixed if v in levels] + [v for v in levels if v not in fixed]
            values |= {_named(layer.colour, value, labels): value for value in levels}
        elif layer.label:
            values[layer.label] = layer.label
    looks = style.method_styles(map(str, values.values()))
    return [
        {
            "name": name,
            "colour": to_hex(fixed.get(v) or looks[str(v)]["color"]),
            "marker": looks[str(v)]["marker"],
        }
        for name, v in values.items()
    ]


def _shapes(layer: Layer, rows: pd.DataFrame, axes: Mapping[str, Chart]) -> Iterator[Chart]:
    x, y = ([_places(layer.frame[c], axes[name]) for c in layer.columns(name)] for name in "xy")
    marks = sorted(_listed(layer.marks), key=MARKS.index)
    flat = len(x) > len(y) or (len(x) == len(y) and bool(axes["y"]["names"]))
    base, value = "yx" if flat else "xy"
    places, values = (y, x) if flat else (x, y)
    width = 0.8
    named = axes[base]["names"] and len(places) == 1 and "segment" in marks
    if "bar" in marks or named or layer.dodge:
        # Back-to-back bars share a place.
        side = np.signbit(values[0]) if "bar" in marks else 0
        shift, width = _side_by_side(rows.assign(place=places[0], side=side))
        places, rows = [places[0] + shift], rows.assign(shift=shift)
    ends: list[tuple[Any, ...]]
    for mark in marks:
        if mark == "bar":
            ends = [(places[0] - width / 2, 0.0, places[0] + width / 2, _middle(values))]
        elif mark in ("segment", "band"):
            ends = [(places[0], values[0], places[-1], values[-1])]
        elif 3 in (len(places), len(values)):
            ends = [(_middle(places), _middle(values))]
        else:
            ends = [(places[i], values[i]) for i in (0, -1)[: max(len(places), len(values))]]
        for corners in ends:
            names = base, value, f"{base}2", f"{value}2"
            drawn = rows.assign(**dict(zip(names, corners, strict=False)))
            yield _shape(mark, drawn.sort_values(base, kind="stable"), flat)


def _side_by_side(rows: pd.DataFrame) -> tuple[np.ndarray, float]:
    """Return each row's shift and a bar's width, so that colours at one place do not overlap."""
    gaps = np.diff(np.unique(rows["place"].dropna()))
    room = 0.8 * (gaps.min() if len(gaps) else 1.0)
    if not rows.drop(columns="group").drop_duplicates().drop(columns="series").duplicated().any():
        return np.zeros(len(rows)), room
    rank, series = pd.factorize(rows["series"], sort=True)
    return (rank - (len(series) - 1) / 2) * room / len(series), room / len(series)


def _shape(kind: str, rows: pd.DataFrame, flat: bool = False) -> Chart:
    columns = {str(name): column.to_numpy() for name, column in rows.items()}
    return {"kind": kind, "flat": flat, "colour": style.BLACK, **columns}


def _start(levels: list[Any], wanted: Any, present: pd.Series | None) -> int:
    """Return the index of the level `wanted`, or the nearest of the indices that are `present`."""
    indices = range(len(levels)) if present is None else sorted(set(present) - {-1})
    if wanted is not None and _is_numeric(pd.Series(levels)):
        return int(min(indices, key=lambda i: abs(levels[i] - wanted)))
    return int(next((i for i in indices if levels[i] == wanted), indices[0]))


def _levels(layers: Sequence[Layer], name: str) -> list[Any]:
    values = pd.concat([layer.frame[name] for layer in layers if name in layer.frame]).dropna()
    if _is_numeric(values) or isinstance(values.dtype, pd.CategoricalDtype):
        values = values.sort_values()
    return values.drop_duplicates().tolist()


def _places(column: pd.Series, axis: Chart) -> np.ndarray:
    if not axis["names"]:
        return column.to_numpy(float)
    places = pd.Index(axis["places"]).get_indexer(column)
    return np.where(places < 0, np.nan, places)


def _column(frame: pd.DataFrame, name: str) -> pd.Series:
    if name not in frame:
        raise unknown_name("column", name, map(str, frame.columns))
    return frame[name]


def _is_numeric(values: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values)


def _listed(value: Any) -> list[Any]:
    return [] if value is None else [value] if np.ndim(value) == 0 else list(value)


def _middle(items: list[Any]) -> Any:
    return items[(len(items) - 1) // 2]


def _title(column: str, labels: Mapping[str, str]) -> str:
    return labels.get(column) or style.column_label(column).replace("$", "")


def _texts(column: str, values: Sequence[Any]) -> list[str]:
    """Write values with the fewest digits that keep them apart."""
    for digits in range(3, 18):
        texts = [_text(column, value, digits) for value in values]
        if len(set(texts)) == len(texts):
            break
    return texts


def _text(column: str, value: Any, digits: int = 6) -> str:
    text = label_of(value, digits)
    return style.method_label(text) if column in ("method", "rule") else text


def _named(column: str, value: Any, labels: Mapping[str, str]) -> str:
    """Write a panel's or a colour's value; a bare number would not say what it is."""
    name = labels.get(column, column.replace("_", " "))
    return _text(column, value) if isinstance(value, str) else f"{name} = {_text(column, value)}"
