"""Prose, tables and plots for the chapters.

The names load on first use: a build needs `page` and `browser`, but not matplotlib or pandas.
"""

# ruff: noqa: F401
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lifeboot.display.live.chart import Layer, show_live
    from lifeboot.display.page import conclude, escape, finding, say, show_figure, show_table
    from lifeboot.display.plots import (
        plot_audit,
        plot_coverage,
        plot_intervals,
        plot_limits,
        plot_tails,
    )
    from lifeboot.display.probability import plot_fit
    from lifeboot.display.style import (
        legend_above,
        method_colour,
        method_label,
        method_styles,
        new_figure,
    )
    from lifeboot.display.summaries import by_method, show_study, summary_table
    from lifeboot.display.wording import listing, number, percent, span

_NAMES_BY_MODULE = {
    "live.chart": ("Layer", "show_live"),
    "page": ("conclude", "escape", "finding", "say", "show_figure", "show_table"),
    "plots": ("plot_audit", "plot_coverage", "plot_intervals", "plot_limits", "plot_tails"),
    "probability": ("plot_fit",),
    "style": ("legend_above", "method_colour", "method_label", "method_styles", "new_figure"),
    "summaries": ("by_method", "show_study", "summary_table"),
    "wording": ("listing", "number", "percent", "span"),
}
__all__ = sorted(name for names in _NAMES_BY_MODULE.values() for name in names)


def __getattr__(name: str) -> Any:
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
