"""Prose, tables and plots for the chapters."""

from lifeboot.display.page import escape, say, show_figure, show_table
from lifeboot.display.plots import plot_audit, plot_coverage, plot_intervals, plot_tails
from lifeboot.display.style import method_colour, method_label, method_styles, new_figure
from lifeboot.display.summaries import summary_table

__all__ = [
    "escape",
    "method_colour",
    "method_label",
    "method_styles",
    "new_figure",
    "plot_audit",
    "plot_coverage",
    "plot_intervals",
    "plot_tails",
    "say",
    "show_figure",
    "show_table",
    "summary_table",
]
