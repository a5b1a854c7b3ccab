from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifeboot as lb
from lifeboot.display import plot_fit
from lifeboot.display.probability import plotting_positions, probability_plot

LAW = lb.distribution("weibull", shape=2, scale=10)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_complete_data_take_hazens_positions_whatever_their_sign():
    points = plotting_positions([3.0, -1.0, 8.0, 5.0])
    assert_allclose(points.times, [-1, 3, 5, 8])
    assert_allclose(points.share, (np.arange(4) + 0.5) / 4)
    assert np.all((points.low <= points.share) & (points.share <= points.high))


def test_censored_positions_are_half_way_up_the_steps_of_r(censored_sets, survival_reference):
    curve = survival_reference["curves"]["fans"]
    steps = 1 - np.array([1, *curve["survival"]])
    points = plotting_positions(censored_sets["fans"])
    assert_allclose(points.times, curve["time"])
    assert_allclose(points.share, (steps[:-1] + steps[1:]) / 2, rtol=1e-7)
    assert_allclose(1 - points.high, curve["log_log"]["low"], rtol=1e-7)


def test_inspections_take_binomial_limits_and_skip_shares_of_0_and_1():
    points = plotting_positions(lb.Grouped([1, 2, 3, 4], [0, 3, 5, 2, 0]), level=0.9)
    assert_allclose(points.times, [2, 3])
    limits = [stats.binomtest(failed, 10).proportion_ci(0.9) for failed in (3, 8)]
    assert_allclose(np.column_stack([points.low, points.high]), limits)


def test_weibull_paper_is_linear_in_the_log_cumulative_hazard(censored_sets):
    fans = censored_sets["fans"]
    ax = probability_plot(fans, lb.fit(fans, "weibull")).axes[0]
    shares = np.array([float(label.get_text()) for label in ax.get_yticklabels()]) / 100
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    correlation = np.corrcoef(np.log(ax.get_yticks()), np.log(-np.log1p(-shares)))[0, 1]
    assert correlation == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("family", ["burr_x", "exponential", "lev", "pareto", "power", "h_sev"])
def test_the_first_fit_is_a_straight_line_and_every_point_is_in_view(family):
    x = lb.dataset("ball_bearings").revolutions
    ax = probability_plot(x, lb.fit(x, family), LAW).axes[0]
    points, line, _ = ax.lines
    drawn = np.isfinite(line.get_ydata())
    assert drawn.sum() > 100
    assert_allclose(line.get_ydata()[drawn], line.get_xdata()[drawn], rtol=1e-4)
    bottom, top = ax.get_ylim()
    assert np.all((bottom < points.get_ydata()) & (points.get_ydata() < top))


def test_a_large_sample_is_thinned_but_keeps_its_extremes():
    x = LAW.rvs(5000, rng=0)
    drawn = probability_plot(x, LAW).axes[0].lines[0].get_xdata()
    assert len(drawn) <= 400
    assert (drawn.min(), drawn.max()) == (x.min(), x.max())


def test_one_failure_is_enough_to_draw():
    figure = probability_plot(lb.Censored([4, 9, 9], [1, 0, 0]), LAW)
    figure.draw_without_rendering()
    assert_allclose(figure.axes[0].lines[0].get_xydata(), [[4, LAW.ppf(1 / 6)]])


@pytest.mark.parametrize(
    ("data", "model", "message"),
    [
        (lb.Censored([1, 2], [0, 0]), LAW, "no failures"),
        (lb.Grouped([1, 2], [0, 5, 0]), LAW, "nothing to plot"),
        ([[1, 2], [3, 4]], LAW, "not a batch"),
        ([1, 2], lb.distribution("weibull", shape=[1, 2]), "not a batch"),
        ([1, 2], "weibull", "needs a fit"),
    ],
)
def test_bad_input_names_its_cause(data, model, message):
    with pytest.raises(lb.DataError, match=message):
        probability_plot(data, model)


def test_a_single_failure_still_shows_the_line():
    data = lb.Censored([20, 100, 100, 100], [1, 0, 0, 0])
    ax = probability_plot(data, lb.fit(data, "exponential", loc=0)).axes[0]
    bottom, top = ax.get_ylim()
    line = ax.lines[-1].get_ydata()
    assert np.mean((bottom < line) & (line < top)) > 0.5


def test_a_fit_is_drawn_with_its_limits_down_to_the_b_life(censored_sets):
    fit = lb.fit(censored_sets["fans"], "weibull")
    ax = plot_fit(fit, b_life=0.1).axes[0]
    low, high = fit.interval("quantile", at=0.001)
    assert_allclose(ax.lines[2].get_xdata(), [fit.estimate("quantile", 0.001), low, high])
    assert ax.get_xscale() == "log"
    assert ax.get_ylim()[0] < fit.distribution.ppf(0.001)
    times, heights = ax.collections[0].get_paths()[0].vertices[8]
    assert times == pytest.approx(fit.interval("quantile", at=fit.distribution.cdf(heights)).low)
    assert "12 of 70 failed\nWeibull: β = 1.06, η = 26,297" in ax.get_legend().texts[0].get_text()


@pytest.mark.parametrize("spread", [0.02, 0.3, 1, 30])
def test_the_labels_of_long_lives_do_not_overlap(spread):
    lives = 1e5 * np.random.default_rng(0).lognormal(0, spread, 20)
    _, axes = plt.subplots(1, 2, figsize=(7, 3))
    figure = probability_plot(lives, lb.fit(lives, "lognormal"), ax=axes[0])
    figure.draw_without_rendering()
    left, right = axes[0].get_xlim()
    labels = [x for x in axes[0].get_xticklabels() if left <= x.get_position()[0] <= right]
    boxes = [label.get_window_extent() for label in labels]
    assert len(boxes) >= 2
    assert not any(a.overlaps(b) for a, b in pairwise(boxes))


def test_an_axis_of_about_a_decade_is_labelled_at_its_low_end():
    lives = np.geomspace(17, 160, 12)
    (ax,) = probability_plot(lives, lb.fit(lives, "weibull")).axes
    assert {20, 50, 100} <= set(ax.get_xticks())
