"""Probability plots: data drawn on the paper that makes a fitted distribution a straight line."""

import warnings
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, NullLocator
from numpy.typing import ArrayLike

from lifeboot.analysis.estimates import Request, spanning
from lifeboot.analysis.observed import Model, failure_count
from lifeboot.analysis.wording import capital, interval_kind, number, with_limits
from lifeboot.arrays import Array
from lifeboot.display.style import PALETTE, figure_of, new_figure
from lifeboot.errors import DataError, ResultWarning
from lifeboot.families import Distribution
from lifeboot.interval import Side, tail_area
from lifeboot.samples import Sample, Sourced, as_lifetimes
from lifeboot.survival.positions import Positions, plotting_positions
from lifeboot.text import one_line

if TYPE_CHECKING:
    from lifeboot.fitting import Fit

#: Candidate labels for the probability axis, in per cent, the most wanted first.
_TICKS = [10, 50, 90, 1, 99, 0.1, 99.9, 0.01, 1e-3, 1e-4, 1e-5, 1e-6, 30, 70, 5, 20, 2, 95, 80]
_TICKS += [0.5, 0.2, 0.05, 0.02, 40, 60, 3, 15]
_MOST_POINTS = 400
_LINE_STYLES = ("-", "--", "-.", ":")
_MARKERS = "os^Dv<>"
_SYMBOLS = {"weibull": {"shape": "β", "scale": "η"}, "lognormal": {"shape": "σ", "scale": "μ"}}


class Line(NamedTuple):
    """A distribution to draw, with any data that it describes and the fits whose limits it has."""

    label: str
    distribution: Distribution
    data: Sample | None = None
    fits: Sequence[Model] = ()


def plot_fit(
    fit: "Fit | Mapping[str, Fit]",
    *,
    b_life: float | Sequence[float] = 10,
    level: float = 0.95,
    side: Side = "two-sided",
    design: str | None = None,
    xlabel: str = "Time",
    title: str = "",
    ax: Axes | None = None,
) -> Figure:
    """Plot a fit on its probability paper: the data, the line, and its recommended limits.

    Parameters
    ----------
    fit : Fit or dict
        One fit, or several by name, to be overlaid.
    b_life : float or sequence of float
        Percentages failed, to which the line is carried and at which it is marked.
    level, side, design
        As for `Fit.interval`. The band holds the limits of each quantile.
    xlabel, title : str
        The label of the time axis, and a title.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, a new figure.

    Returns
    -------
    matplotlib.figure.Figure
    """
    tail_area(level, side)
    fits = fit if isinstance(fit, Mapping) else {"": fit}
    lines = [Line(str(name), _as_distribution(f), f.data, [f]) for name, f in fits.items()]
    percents = np.atleast_1d(b_life).tolist()
    return plot_lines(lines, percents, xlabel, title, ax, level=level, side=side, design=design)


def plot_lines(
    lines: Sequence[Line],
    b_life: Sequence[float],
    xlabel: str,
    title: str = "",
    ax: Axes | None = None,
    **options: Any,
) -> Figure:
    """Draw lines on one paper, which is the Weibull's if any has its limits.

    `options` are those of `Fit.interval`.
    """
    marks, points = [Request.b_life(percent) for percent in b_life], list(map(_points, lines))
    seen = np.concatenate([[], *(share for _, share in points)])
    if not seen.size:
        raise DataError("There is no plot: at no time are only some units known to have failed.")
    if ax is None:
        _, ax = new_figure(height=4.4 + 0.17 * len(lines) if lines[2:] else 4.4)
    spanned = (fitted.distribution for line in lines for fitted in line.fits)
    paper = next((d for d in spanned if d.family == "weibull"), lines[0].distribution)
    wanted = [*seen, *(mark.at or 0 for mark in marks)]
    ends = min(wanted) / 2, min(3 * max(wanted), (1 + max(wanted)) / 2)
    grid = -np.expm1(-np.geomspace(-np.log1p(-ends[0]), -np.log1p(-ends[1]), 121))

    reach, entries = [], []
    for place, (line, (times, share)) in enumerate(zip(lines, points, strict=True)):
        colour, marker = PALETTE[place % len(PALETTE)], _MARKERS[place % len(_MARKERS)]
        dashes = "-" if line.fits or times.size else "--"
        lives = np.asarray(line.distribution.ppf(grid))
        handles = ax.plot(lives, paper.ppf(grid), dashes, color=colour, linewidth=1.3)
        if times.size:
            handles += ax.plot(times, paper.ppf(share), marker, color=colour, ms=4)
        if line.fits:
            band = np.transpose([_band(line.fits, failed, options) for failed in grid[::8]])
            ax.fill_betweenx(paper.ppf(grid[::8]), *band, color=colour, alpha=0.13, linewidth=0)
        results = [spanning(line.fits, mark, **options) for mark in marks if line.fits]
        for result in results:
            marked = np.array([result.value, *(result.interval or ())])
            heights = paper.ppf(np.full(len(marked), result.request.at))
            ax.plot(marked, heights, "-|", color=colour, markersize=8)
            near = (result.value / 100 < marked) & (marked < 100 * result.value)
            reach += [result.value, *marked[near]]
        if line.fits or line.label:  # A line that is overlaid need not be followed past its data.
            reach += [*times, lives[0], *(() if times.size and line.label else lives[-1:])]
        entries.append((tuple(handles), _legend(line, results)))
    _set_axes(ax, paper, np.array(reach), paper.ppf(ends), xlabel, margin=0.03)
    for mark in marks:
        ax.axhline(float(paper.ppf(mark.at or 0)), color="0.5", linewidth=0.7, linestyle=":")

    heading = f"{capital(paper.definition.title)} paper"
    if any(line.fits for line in lines):
        heading += f", with {interval_kind(options['level'], options['side'])}s"
    box = {"frameon": True, "edgecolor": "0.8", "fontsize": 8.5, "title": plain(heading, 80)}
    below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.15), "ncols": 2}
    ax.legend(*zip(*entries, strict=True), **box, **(below if lines[2:] else {"loc": "upper left"}))
    ax.set_title(plain(title, 80))
    return figure_of(ax)


def _band(fits: Sequence[Model], failed: float, options: dict[str, Any]) -> Array:
    """Return a quantile's limits, made finite. The band of a bound ends at the estimate."""
    result = spanning(fits, Request("", "quantile", failed), **options)
    limits = np.array([*(result.interval or [np.nan] * 2)])
    limits[[options["side"] == "upper", options["side"] == "lower"]] = result.value
    return np.clip(np.where(limits == 0, 1e-300, limits), -1e300, 1e300)


def _points(line: Line) -> tuple[Array, Array]:
    """Return the times and the proportions failed at which to draw a line's data."""
    if line.data is None or not failure_count(line.data):
        return np.empty(0), np.empty(0)
    with warnings.catch_warnings(action="ignore", category=ResultWarning):
        points = plotting_positions(line.data, law=line.distribution)
    kept = _thinned(points.times.size)
    return points.times[kept], points.share[kept]


def _legend(line: Line, results: Sequence[Any]) -> str:
    """Give a line's parameters, as engineers name them, its counts and its B-lives."""
    fitted, rows = line.distribution, []
    values = {
        _SYMBOLS.get(fitted.family, {}).get(name, name): value
        for name, value in fitted.params.items()
        if (name, value) != ("loc", 0)
    }
    if "μ" in values:
        values["μ"] = np.log(values["μ"])
    parameters = ", ".join(f"{name} = {number(float(x), 3)}" for name, x in values.items())
    if line.data is not None:
        counts = f"{failure_count(line.data):,} of {as_lifetimes(line.data).n:,} failed"
        rows.append(f"{plain(line.label)}: {counts}" if line.label else counts)
    elif line.label:
        rows.append(plain(line.label, 45))
    if line.fits or not line.label:
        rows.append(plain(f"{capital(fitted.definition.title)}: {parameters}", 80))
    rows += [f"{e.request.label}: {with_limits(e.value, e.interval, 3)}" for e in results[:3]]
    return "\n".join(rows)


def probability_plot(
    data: ArrayLike | Sample | Sourced,
    fit: "Fit | Distribution",
    *others: "Fit | Distribution",
    level: float = 0.95,
    xlabel: str = "Time",
    ax: Axes | None = None,
) -> Figure:
    """Plot one sample on the probability paper of a fit.

    The probability axis is scaled so that `fit` is a straight line; for a Weibull fit to data
    that span a decade, this is the familiar Weibull paper.

    Parameters
    ----------
    data : array_like, Censored, Grouped or Lifetimes
        One sample. If every unit entered late, the data cannot show the proportion that failed
        sooner, so the points start from the proportion that `fit` gives.
    fit : Fit or Distribution
        The model that sets the paper.
    *others : Fit or Distribution
        Rival models, drawn as curves.
    level : float
        Confidence level of the pointwise limits drawn through the points. There are none where
        intervals overlap.
    xlabel : str
        Label of the time axis.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, a new figure.

    Returns
    -------
    matplotlib.figure.Figure
    """
    paper, *_ = models = [_as_distribution(model) for model in (fit, *others)]
    points = plotting_positions(data, level, paper)
    if not points.times.size:
        raise DataError("There is nothing to plot: no inspection found only some units failed.")
    if not np.isfinite(paper.ppf(points.share)).all():
        raise DataError("The model leaves no unit working at the ages at which these entered.")
    points = Positions(*(column[_thinned(points.times.size)] for column in points))
    if ax is None:
        _, ax = new_figure()
    ax.plot(points.times, paper.ppf(points.share), "ko", markersize=3.5, label="Data", zorder=3)
    heights = np.asarray(paper.ppf([points.share[0] / 2, (1 + points.share[-1]) / 2]))
    # One point sets no range, so take in a piece of the fitted line.
    times = points.times if points.times.size > 1 else np.append(points.times, heights)
    left, right = _set_axes(ax, paper, times, heights, xlabel, margin=0.06)
    if np.isfinite(points.low).all():
        low, high = (np.clip(paper.ppf(limit), *heights) for limit in (points.low, points.high))
        label = f"{100 * level:g}% pointwise limits"
        ax.vlines(points.times, low, high, color="0.75", linewidth=1, label=label, zorder=1)
    grid = (np.geomspace if ax.get_xscale() == "log" else np.linspace)(left, right, 300)
    for index, model in enumerate(models):
        failed = np.asarray(model.cdf(grid))
        curve = np.where((failed > 0) & (failed < 1 - 1e-12), paper.ppf(failed), np.nan)
        style, label = _LINE_STYLES[index % len(_LINE_STYLES)], capital(model.definition.title)
        ax.plot(grid, curve, style, color=f"C{index}", label=plain(label, 40))
    ax.legend(loc="lower right")
    return figure_of(ax)


def plain(text: str, longest: int = 30) -> str:
    """Return a user's text as a short label in which matplotlib finds no formula."""
    short = text if len(text) <= longest else f"{text[: longest - 1]}…"
    return one_line(short).replace("$", r"\$")


def _as_distribution(model: "Fit | Distribution") -> Distribution:
    fitted = getattr(model, "distribution", model)
    if not isinstance(fitted, Distribution):
        raise DataError(f"A probability plot needs a fit or a distribution, not {model!r}.")
    if any(np.ndim(value) for value in fitted.params.values()):
        raise DataError("A probability plot shows one fit, not a batch.")
    return fitted


def _thinned(count: int) -> np.ndarray:
    """Choose points to draw from a large sample, keeping those in the tails."""
    if count <= _MOST_POINTS:
        return np.arange(count)
    lower_half = np.geomspace(1, count / 2, _MOST_POINTS // 2).astype(int) - 1
    return np.union1d(lower_half, count - 1 - lower_half)


@np.errstate(all="ignore")
def _set_axes(
    ax: Axes, paper: Distribution, times: Array, heights: ArrayLike, xlabel: str, margin: float
) -> Array:
    """Scale and label both axes, to hold these times and heights. Return the range of time."""
    ends = np.array([times[np.isfinite(times)].min(), times[np.isfinite(times)].max()])
    if logarithmic := min(ends[0], np.min(heights)) > 0:
        ax.set(xscale="log", yscale="log")
    scale = ax.xaxis.get_transform()
    width = np.ptp(placed := scale.transform(ends))
    ends = scale.inverted().transform(placed + margin * width * np.array([-1, 1]))
    left, right = ends = ends.clip(1e-300 if logarithmic else -1e300, 1e300)
    ax.set(xlim=ends, ylim=heights, xlabel=plain(xlabel, 60), ylabel="Failed (%)")

    # Labels are about 0.08 inches a character, and need a gap between them.
    inches = ax.get_position().size * figure_of(ax).get_size_inches()
    room = max(3, int(inches[0] / (0.15 + 0.075 * len(_tick(float(f"{right:.1g}"))))))
    if logarithmic and right > 10 * left:
        steps = (1, 2, 5) if 3.3 * width < room else (1,)
        ax.xaxis.set_major_locator(LogLocator(subs=steps, numticks=room))
    else:
        ax.xaxis.set_major_locator(MaxNLocator(max(3, room // 2), steps=[1, 2, 5, 10]))
    ax.xaxis.set(major_formatter=lambda value, _: _tick(value), minor_formatter=NullFormatter())

    rungs, (bottom, top) = paper.ppf(np.array(_TICKS) / 100), scale.transform(np.asarray(heights))
    places = (scale.transform(np.asarray(rungs)) - bottom) / (top - bottom)
    kept = spaced(places, 0.19 / inches[1])
    ax.set_yticks(np.asarray(rungs)[kept], [f"{_TICKS[index]:g}" for index in kept])
    ax.yaxis.set_minor_locator(NullLocator())
    return np.array([left, right])


def _tick(value: float) -> str:
    return f"{value:,.10g}" if abs(value) < 1e7 else f"{value:.4g}"


def spaced(places: Array, gap: float) -> list[int]:
    """Return those of the places from 0 to 1, in order of preference, that are `gap` apart."""
    kept: list[int] = []
    for index, place in enumerate(places):
        if 0 <= place <= 1 and (abs(place - places[kept]) > gap).all():
            kept.append(index)
    return kept
