import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import lifeboot as lb
from lifeboot.resampling.box_cox import box_cox_limits, fit_power_scale

SCORES = stats.norm.ppf(np.arange(1, 101) / 101)


def textbook_limits(estimate, replicates):
    def misfit(power):
        scaled = stats.boxcox(np.sort(replicates), power) / stats.gmean(replicates) ** (power - 1)
        return np.polyfit(SCORES, scaled, 1, full=True)[1][0]

    power = optimize.minimize_scalar(misfit, bounds=(-10, 10), options={"xatol": 1e-9}).x
    margin = stats.norm.ppf(0.975) * np.std(replicates**power, ddof=1)
    return sorted((estimate**power + np.array([-margin, margin])) ** (1 / power))


@pytest.mark.parametrize("law", [stats.gamma(6), stats.invgamma(9), stats.beta(20, 3)])
def test_matches_the_recipe_written_with_scipy(law):
    replicates, estimate = law.rvs(100, random_state=1), law.median()
    expected = textbook_limits(estimate, replicates)
    assert box_cox_limits(estimate, replicates, 0.025) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("power", [-3, -0.5, 1 / 3, 1, 4])
def test_recovers_the_power_that_normalises(power):
    values = 1.1 + 0.2 * SCORES
    scale = fit_power_scale(np.log(values) / power)
    assert scale.power == pytest.approx(power, abs=1e-4)
    assert scale.bias == pytest.approx(0.1 / power, rel=1e-4)
    assert scale.spread == pytest.approx(values.std(ddof=1) / abs(power), rel=1e-4)


def test_a_limit_off_the_scale_is_zero_below_and_infinite_above():
    values = 3 + SCORES
    assert box_cox_limits(1.0, values, 0.025)[0] == 0
    low, high = box_cox_limits(1.0, 1 / values, 0.025)
    assert low == pytest.approx(1 / (1 + 1.959964 * values.std(ddof=1)), rel=1e-5)
    assert high == np.inf


@given(st.floats(-250, 250), st.integers(0, 99))
def test_units_levels_and_batches(exponent, seed):
    replicates = np.random.default_rng(seed).gamma(5, size=(3, 60))
    low, high = box_cox_limits([4.0, 5.0, 6.0], replicates, 0.05)
    unit = 10**exponent
    single = box_cox_limits(5 * unit, replicates[1] * unit, 0.05)
    assert np.divide(single, unit) == pytest.approx([low[1], high[1]], rel=1e-5)
    wider = box_cox_limits([4.0, 5.0, 6.0], replicates, 0.01)
    assert np.all((wider[0] < low) & (high < wider[1]))


def test_replicates_across_hundreds_of_orders_of_magnitude():
    low, high = box_cox_limits(1.0, np.exp(100 * SCORES), 0.025)
    assert np.log([low, high]) == pytest.approx([-188.5, 188.5], rel=0.01)


def test_failed_replicates_are_left_out():
    replicates = np.exp(SCORES) + 1
    padded = np.insert(replicates, [0, 40], np.nan)
    assert box_cox_limits(2, padded, 0.05) == pytest.approx(box_cox_limits(2, replicates, 0.05))


def test_equal_replicates_give_a_point():
    assert box_cox_limits(2.0, np.full(20, 2.0), 0.05) == (2, 2)


@pytest.mark.parametrize(
    ("estimate", "replicates", "cause"),
    [
        (-1, [1, 2, 3], "estimate is -1"),
        (1, [1, 0, 3], "replicate is 0"),
        (1, [1, np.inf, 3], "replicate is inf"),
        (1, [1, np.nan, 3], "at least 3"),
    ],
)
def test_unusable_sample_is_an_error_alone_and_nan_in_a_batch(estimate, replicates, cause):
    with pytest.raises(lb.DataError, match=cause):
        box_cox_limits(estimate, replicates, 0.05)
    limits = box_cox_limits([estimate, 2], [replicates, [1, 2, 3]], 0.05)
    assert np.isnan(limits).tolist() == [[True, False], [True, False]]


def test_any_positive_statistic_through_the_bootstrap():
    x = stats.norm.rvs(size=40, random_state=2)
    low, high = lb.bootstrap(x, np.var, n_resamples=999, rng=0).interval("box_cox")
    assert 0 < low < np.var(x) < high
