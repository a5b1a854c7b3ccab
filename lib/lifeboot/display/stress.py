"""The two plots of an accelerated test: life against stress, and the levels on one paper."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from lifeboot.analysis.accelerated.model import MOST_LEVELS, LifeStress
from lifeboot.analysis.accelerated.plan import joined
from lifeboot.analysis.estimates import Request, estimate
from lifeboot.arrays import Array
from lifeboot.display.probability import Line, plot_lines, spaced
from lifeboot.display.style import figure_of, legend_above, new_figure
from lifeboot.errors import DataError
from lifeboot.samples import times_of

_MOST_POINTS = 1000


def life_stress_plot(
    model: LifeStress,
    use: Any,
    *,
    share: float = 0.1,
    level: float = 0.95,
    xlabel: str = "Stress",
    ylabel: str = "Time",
    ax: Axes | None = None,
    along: int = 0,
) -> Figure:
    """Plot the lifetimes against stress, on axes that make the relation a straight line.

    Parameters
    ----------
    model : LifeStress
        The fit and its data.
    use : float or tuple
        The stress to which the lines are drawn out.
    share : float
        The proportion failed whose line is drawn, with a band, beside the median.
    level : float
        Confidence level of the band, at each stress.
    xlabel, ylabel : str
        Labels of the axes.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, a new figure with the legend above it.
    along : int
        Of several stresses, the place of the one to plot against. The others are moved to use.
    """
    axes = new_figure(height=3.8)[1] if ax is None else ax
    relation, uses = model.relations[along], model.columns(use)
    tested, record = model.columns(model.stress)[along], model.record

    def place(stress: ArrayLike) -> Array:
        """Place a stress on an axis along which stress rises."""
        return (-1 if relation.name == "arrhenius" else 1) * relation.covariate(stress)

    def alone(stress: Array) -> Array:
        """Join values of this stress to the others' values in use."""
        return joined([stress if i == along else stress * 0 + x for i, x in enumerate(uses)])

    some = slice(None, None, -(-len(tested) // _MOST_POINTS))
    time = times_of(record)[some] * model.acceleration(model.stress[some], alone(tested[some]))
    x, low, high = place(tested[some]), record.low[some], record.high[some]
    for members, marker, fill, label in (
        (low == high, "o", "black", "Failed"),
        ((low < high) & (high < np.inf), "v", "black", "Found failed"),
        (high == np.inf, "^", "none", "Still working"),
    ):
        if members.any():
            axes.plot(x[members], time[members], marker, color="black", mfc=fill, ms=4, label=label)

    ends = min(uses[along], tested.min()), max(uses[along], tested.max())
    grid = np.geomspace(*ends, 9) if relation.name == "power" else np.linspace(*ends, 9)
    fits, request = [model.at(stress) for stress in alone(grid)], Request.b_life(100 * share)
    if share != 0.5:
        medians = np.array([fitted.estimate("quantile", 0.5) for fitted in fits])
        axes.plot(place(grid), medians, "--", color="0.45", label="Median")
    lives = [estimate(fitted, request, level=level) for fitted in fits]
    axes.plot(place(grid), [life.value for life in lives], color="C0", label=request.label)
    band = np.array([[*(life.interval or [np.nan] * 2)] for life in lives]).T
    axes.set(yscale="log", xlabel=xlabel, ylabel=ylabel)
    band[(band == 0) | (band == np.inf)] = np.nan
    label = f"{100 * level:.6g}% limits"
    axes.fill_between(place(grid), *band, color="C0", alpha=0.18, linewidth=0, label=label)
    axes.axvline(float(place(uses[along])), color="C1", linestyle=":", label="Use")

    # Mark the use stress and the levels, or round values, as far as there is room.
    levels, (left, right) = np.unique(tested), axes.get_xlim()
    if len(levels) > MOST_LEVELS:
        levels = np.array(MaxNLocator(6).tick_values(levels[0], levels[-1]))
    ticks = np.append(uses[along], levels[levels > relation.floor])
    ticks = ticks[spaced((place(ticks) - left) / (right - left), 1 / 18)]
    axes.set_xticks(place(ticks), [f"{stress:.6g}" for stress in ticks])
    if ax is None:
        return legend_above(figure_of(axes))
    axes.legend()
    return figure_of(axes)


def levels_plot(
    model: LifeStress, use: Any = None, *, xlabel: str = "Time", ax: Axes | None = None
) -> Figure:
    """Plot each level's data on one probability paper, with the model's parallel lines.

    Points that lean across their line speak against a common shape, and points to one side of it
    against the relation. The arguments are those of `life_stress_plot`.
    """
    if not model.levels:
        raise DataError("The stress takes too many values to plot each level.")
    lines = level_lines(model)
    if use is not None:
        lines.append(Line(f"{', '.join(model.written(use))} (use)", model.at(use).distribution))
    return plot_lines(lines, (), xlabel, ax=ax)


def level_lines(model: LifeStress) -> list[Line]:
    """Return the model's line at each level, with that level's data."""
    return [
        Line(", ".join(model.written(stress)), model.at(stress).distribution, level)
        for stress, level in model.levels.items()
    ]
