"""The shared plots draw the numbers that they are given."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from lifeboot.display import (
    method_styles,
    plot_audit,
    plot_coverage,
    plot_intervals,
    plot_tails,
)

TABLE = pd.DataFrame(
    {
        "n": [30, 30, 10, 10],
        "method": ["wald", "exact"] * 2,
        "level": 0.9,
        "coverage": [0.85, 0.9, 0.7, 0.91],
        "coverage_se": 0.01,
        "lower_error": [0.0, 0.05, 0.02, 0.04],
        "upper_error": [0.15, 0.05, 0.28, 0.05],
    }
)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_misses_are_counted_by_side_and_unbounded_intervals_are_drawn():
    ax = plot_intervals(([0, 2, 3, -2], [np.inf, 3, 4, 0]), 1).axes[0]
    assert ax.get_legend_handles_labels()[1] == [
        "covers (1)",
        "lies above the truth (2)",
        "lies below the truth (1)",
    ]
    assert ax.collections[0].get_segments()[0][:, 1].tolist() == [0, 4]


def test_coverage_is_drawn_in_order_of_size_against_the_level():
    ax = plot_coverage(TABLE).axes[0]
    assert [list(bars[0].get_ydata()) for bars in ax.containers] == [[0.7, 0.85], [0.91, 0.9]]
    assert list(ax.lines[-1].get_ydata()) == [0.9, 0.9]


def test_tails_go_back_to_back():
    small, _ = plot_tails(TABLE, panel="n").axes
    assert small.get_title() == "n = 10"
    assert [bar.get_width() for bar in small.patches] == [-0.02, -0.04, 0.28, 0.05]


def test_the_audit_plot_loses_no_figure_however_far_out():
    frame = pd.DataFrame({"z": [0, 50, -np.inf], "verdict": ["agrees", "differs", "explained"]})
    assert sum(bar.get_height() for bar in plot_audit(frame).axes[0].patches) == 3


def test_a_method_keeps_its_colour_and_shares_it_with_none():
    styles = method_styles(["mine", "normal", "wald", "exact"])
    assert styles["exact"] == method_styles(["exact"])["exact"]
    assert len({style["color"] for style in styles.values()}) == 4
