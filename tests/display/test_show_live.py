"""The still of a live figure, and what `show_live` refuses."""

import numpy as np
import pandas as pd
import pytest

from lifeboot import DataError
from lifeboot.display import Layer, show_live
from lifeboot.display.live import chart

TABLE = pd.DataFrame(
    {"n": n, "law": law, "method": method, "tail": tail, "error": k * j * i / n}
    for n in (40, 10)
    for i, law in enumerate(("weibull", "gamma"), 1)
    for j, method in enumerate(("wald", "bca"), 1)
    for k, tail in enumerate(("lower", "upper"), 1)
)
LOWER = TABLE[TABLE["tail"] == "lower"]


@pytest.fixture
def still(monkeypatch):
    def draw(frame, **options):
        figures = []
        monkeypatch.setattr(chart, "show_figure", lambda figure, *_, **__: figures.append(figure))
        show_live(frame, "", "", **options)
        return figures[0]

    yield draw
    chart.style.plt.close("all")


def test_the_still_shows_the_starting_choice(still):
    figure = still(LOWER, x="n", y="error", colour="method", controls={"law": "gamma"})
    drawn = [line.get_xydata() for line in figure.axes[0].lines]
    np.testing.assert_allclose(drawn, [[[10, 0.2], [40, 0.05]], [[10, 0.4], [40, 0.1]]])
    assert [text.get_text() for text in figure.legends[0].texts] == ["Wald", "BCa"]
    assert figure.get_supxlabel() == "Law: gamma."


def test_a_start_that_the_run_lacks_gives_way(still):
    frame = LOWER.query("law == 'gamma' or n == 10").sort_values("n")
    figure = still(frame, x="method", y="error", controls={"law": "lognormal", "n": 35})
    assert figure.get_supxlabel() == "Law: weibull; Sample size n: 10."


@pytest.mark.parametrize(("lower_sign", "thickness"), [(1, 0.4), (-1, 0.8)])
def test_bars_stand_side_by_side_or_back_to_back(still, lower_sign, thickness):
    frame = TABLE.assign(error=TABLE.error * np.where(TABLE["tail"] == "lower", lower_sign, 1))
    options = {"marks": "bar", "colour": "tail", "controls": ["law", "n"]}
    bars = still(frame, x="error", y="method", **options).axes[0].patches
    lengths = [0.1 * lower_sign, 0.2 * lower_sign, 0.2, 0.4]
    np.testing.assert_allclose([bar.get_width() for bar in bars], lengths)
    np.testing.assert_allclose([bar.get_height() for bar in bars], thickness)


def test_open_ends_reach_the_edge_and_an_empty_layer_is_harmless(still):
    frame = pd.DataFrame({"k": 1, "at": [1, 2, 3], "low": [0, 2, np.nan], "high": [4, np.inf, 1]})
    nothing = Layer(frame[:0], "bar", x="at", y="low")
    options = {"marks": "segment", "controls": ["k"], "log": "y", "layers": [nothing]}
    (ax,) = still(frame, x="at", y=("low", "high"), **options).axes
    first, second, _ = ax.collections[0].get_segments()
    np.testing.assert_allclose([first[0, 1], second[1, 1]], ax.get_ylim())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"y": "eror"}, "Did you mean 'error'"),
        ({"controls": ["laws"]}, "Did you mean 'law'"),
        ({"marks": "lines"}, "Did you mean 'line'"),
        ({"marks": "band"}, "needs two columns"),
    ],
)
def test_mistakes_are_named(options, message):
    with pytest.raises(DataError, match=message):
        show_live(TABLE, "", "", **{"x": "n", "y": "error", "controls": ["law"], **options})
