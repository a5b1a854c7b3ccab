import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import lifeboot as lb
from lifeboot.families import burr_x_exact
from lifeboot.families.burr_x_exact import estimator_quantiles, shape_limits


def draw(shape, size):
    return lb.distribution("burr_x", shape=shape, scale=7.0).rvs(size, rng=5)


def assert_tails(low, high, truth, tail):
    for misses in (low > truth, high < truth):
        assert stats.binomtest(int(misses.sum()), misses.size, tail).pvalue > 0.001


@pytest.mark.filterwarnings("ignore::lifeboot.errors.ResultWarning")
@pytest.mark.parametrize(
    ("shape", "n", "level"),
    [(0.05, 3, 0.95), (1, 3, 0.8), (1, 10, 0.95), (100, 10, 0.99), (1e9, 10, 0.9), (10, 30, 0.5)],
)
def test_each_tail_with_the_scale_unknown(shape, n, level):
    interval = lb.fit(draw(shape, (4000, n)), "burr_x").interval("shape", "exact", level, rng=0)
    assert interval.failures <= 2
    assert_tails(*interval, shape, (1 - level) / 2)


@pytest.mark.parametrize("known", [{"scale": 7.0}, {"shape": 0.4}])
def test_each_tail_with_one_parameter_known(known):
    law, fit = (
        lb.distribution("burr_x", shape=0.4, scale=7),
        lb.fit(draw(0.4, (4000, 4)), "burr_x", **known),
    )
    (free,) = fit.free
    for target, at, truth in [
        (free, None, law.params[free]),
        ("mean", None, law.mean()),
        ("quantile", 0.1, law.ppf(0.1)),
        ("reliability", 5.0, law.sf(5)),
    ]:
        assert_tails(*fit.interval(target, "exact", 0.9, at=at, rng=0), truth, 0.05)


def test_gamma_interval():
    x = draw(3, 9)
    total = -stats.weibull_min(2, scale=7).logcdf(x).sum()
    interval = lb.fit(x, "burr_x", scale=7).interval("shape", "exact")
    assert list(interval) == pytest.approx(stats.gamma(9).ppf([0.025, 0.975]) / total)


def test_rayleigh_scale_is_the_chi_square_interval():
    x = draw(1, 9)
    expected = np.sqrt(np.sum(x**2) / stats.gamma(9).ppf([0.975, 0.025]))
    interval = lb.fit(x, "burr_x", shape=1).interval("scale", "exact", rng=0)
    assert list(interval) == pytest.approx(expected, rel=0.015)


@pytest.mark.parametrize("log_estimate", [-3.0, 0.3, 2.0, 9.0, 50.0])
def test_lines_between_nodes_lose_little(log_estimate):
    low, high = np.log(shape_limits(np.array([log_estimate]), 10, 0.025, 0))[:, 0]
    slack = 0.002 * (high - low)
    assert estimator_quantiles("shape", low, 10, 0.025, 0)[1] == pytest.approx(
        log_estimate, abs=slack
    )
    assert estimator_quantiles("shape", high, 10, 0.025, 0)[0] == pytest.approx(
        log_estimate, abs=slack
    )


def test_beyond_the_grid():
    low, high = shape_limits(np.log([1e-9, 1e300]), 10, 0.025, 0)
    # As the shape vanishes, n * shape / estimate tends to a gamma variable with n - 1 degrees.
    assert [low[0], high[0]] == pytest.approx(1e-10 * stats.gamma(9).ppf([0.025, 0.975]), rel=0.03)
    assert 1e100 < low[1] < 1e300
    assert high[1] == np.inf


@given(st.floats(-8, 700), st.floats(0.003, 0.4))
def test_levels_nest_and_batch_equals_single(log_estimate, tail):
    (low,), (high,) = shape_limits(np.array([log_estimate]), 3, tail, 0)
    lows, highs = shape_limits(np.array([-8, log_estimate, 700]), 3, tail, 0)
    assert (lows[1], highs[1]) == (low, high)
    (inner_low,), (inner_high,) = shape_limits(np.array([log_estimate]), 3, 1.2 * tail, 0)
    assert 0 < low < inner_low < inner_high <= high


def test_a_second_batch_simulates_nothing():
    fit = lb.fit(draw(1, (50, 10)), "burr_x")
    first = fit.interval("shape", "exact", rng=0)
    simulated = burr_x_exact._simulate.cache_info().misses
    fit.interval("shape", "exact", 0.9, rng=0)
    assert burr_x_exact._simulate.cache_info().misses == simulated
    burr_x_exact._simulate.cache_clear()
    assert fit.interval("shape", "exact", rng=0).low.tolist() == first.low.tolist()


def test_a_level_beyond_the_simulation_warns_and_widens():
    fit = lb.fit(draw(1, 4), "burr_x", shape=1)
    inner = fit.interval("scale", "exact", 0.9998, rng=0)
    with pytest.warns(lb.ResultWarning, match="extrapolated"):
        outer = fit.interval("scale", "exact", 0.999999, rng=0)
    assert 0 < outer.low < inner.low < inner.high < outer.high < np.inf
