"""The tests of fit, against scipy and against numerical integration."""

import numpy as np
import pytest
from scipy import integrate, stats

import lifeboot as lb
from lifeboot.analysis.goodness import _refit, goodness_of_fit
from lifeboot.data import dataset_path


def sample_of(name):
    return lb.read(dataset_path(name)).sample


def test_complete_data_agree_with_scipy():
    x = sample_of("aircondit")
    ours = goodness_of_fit(lb.fit(x, "exponential", loc=0), simulations=4999, rng=1)
    theirs = stats.goodness_of_fit(stats.expon, x, known_params={"loc": 0}, rng=2)
    assert ours.statistic == pytest.approx(theirs.statistic)
    assert ours.pvalue == pytest.approx(theirs.pvalue, abs=0.025)  # three standard errors
    assert ours.gap == pytest.approx(stats.kstest(x, stats.expon(0, x.mean()).cdf).statistic)


def test_censored_distance_is_the_integral_up_to_the_last_time():
    fans = sample_of("fans")
    fitted = lb.fit(fans, "weibull")
    law = stats.weibull_min(fitted.params["shape"], scale=fitted.params["scale"])
    curve = stats.ecdf(stats.CensoredData.right_censored(fans.times, ~fans.failed)).cdf
    distance, _ = integrate.quad(
        lambda t: (curve.evaluate(t) - law.cdf(t)) ** 2 / (law.cdf(t) * law.sf(t)) * law.pdf(t),
        0,
        fans.times.max(),
        points=np.unique(fans.times[fans.failed]),
    )
    assert goodness_of_fit(fitted, simulations=9).statistic == pytest.approx(fans.n * distance)


def test_deviance_is_the_g_statistic():
    cracks = sample_of("cracks")
    fitted = lb.fit(cracks, "weibull")
    expected = cracks.n * np.diff(fitted.distribution.cdf(cracks.times), prepend=0, append=1)
    g = stats.power_divergence(cracks.counts, expected, lambda_=0).statistic
    assert goodness_of_fit(fitted, simulations=9).statistic == pytest.approx(g)


def test_censored_p_values_are_uniform_under_the_right_family_and_small_under_a_wrong_one():
    rng = np.random.default_rng(3)

    def pvalue(shape):
        lives, limits = rng.weibull(shape, 60), rng.uniform(0, 3, 60)
        sample = lb.Censored(np.minimum(lives, limits), lives <= limits)
        return goodness_of_fit(lb.fit(sample, "exponential", loc=0), simulations=99, rng=rng).pvalue

    assert stats.kstest([pvalue(1) for _ in range(40)], "uniform").pvalue > 0.01
    assert pvalue(3) == 0.01


def test_quick_refits_of_three_parameters_reach_the_maximum():
    law = lb.distribution("burr_xii", c=3, k=0.8)
    lives = law.rvs((4, 400), rng=4)
    draws = lb.Censored(np.minimum(lives, 4), lives < 4)
    first = lb.fit(lb.Censored(draws.times[0], draws.failed[0]), "burr_xii")
    quick = _refit(draws, first, 4)
    for name, values in lb.fit(draws, "burr_xii").params.items():
        assert quick[name] == pytest.approx(values, rel=2e-3)


def test_a_saturated_fit_is_not_tested():
    result = goodness_of_fit(lb.fit(lb.Grouped([10, 20], [3, 4, 2]), "weibull"))
    assert (result.pvalue, result.note) == (None, "there is too little to go on")
