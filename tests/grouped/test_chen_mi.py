import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import lifeboot as lb
from lifeboot.grouped import ChenMi, InspectionPlan

TIMES, COUNTS = np.array([0.31, 0.67, 0.93, 1.4]), [5, 11, 9, 8, 7]
VALUES = np.repeat([*TIMES, TIMES[-1]], COUNTS)


def chen_mi(counts=COUNTS, times=TIMES):
    return ChenMi(lb.Grouped(times, counts), "burr_x", shape=1.2)


def test_g_and_sigma_are_the_moments_of_the_recorded_time():
    plan = InspectionPlan(TIMES, "burr_x", shape=1.2)
    chances = np.diff(stats.exponweib(1.2, 2, scale=0.8).cdf([0, *TIMES[:-1], np.inf]))
    recorded = stats.rv_discrete(values=(TIMES, chances))
    assert plan.mean(0.8) == pytest.approx(recorded.mean())
    assert plan.standard_deviation(0.8) == pytest.approx(recorded.std())


@pytest.mark.parametrize("family", ["burr_x", "weibull"])
def test_g_inverts_over_its_whole_range(family):
    plan = InspectionPlan(TIMES, family, shape=0.7)
    scales = np.geomspace(0.1, 1e4, 30)
    np.testing.assert_allclose(plan.scale_at(plan.mean(scales)), scales, rtol=1e-7)
    beyond = plan.scale_at([-np.inf, 0.31, 1.4, 2, np.nan])
    np.testing.assert_array_equal(beyond, [0, 0, np.inf, np.inf, np.nan])


def test_normal_and_jackknife_intervals_match_the_individual_values():
    fit = chen_mi()
    left_out = (VALUES.sum() - VALUES) / 39
    errors = {"cm": VALUES.std() / np.sqrt(40), "jac": np.sqrt(39 * left_out.var())}
    for method, error in errors.items():
        expected = stats.norm(VALUES.mean(), error).interval(0.95)
        assert fit.plan.mean(tuple(fit.interval(method))) == pytest.approx(expected)


def test_bootstrap_intervals_match_scipy_on_the_individual_values():
    fit, options = chen_mi(), {"n_resamples": 50_000, "rng": 1}
    ours = fit.intervals(split_ties=True, **options)
    theirs = stats.bootstrap((VALUES,), np.mean, **options)
    resamples = np.random.default_rng(2).choice(VALUES, (50_000, 40))
    pivots = (resamples.mean(axis=1) - VALUES.mean()) / resamples.std(axis=1)
    bias = stats.norm.ppf(np.mean(theirs.bootstrap_distribution < VALUES.mean()))
    expected = {
        "bca": theirs.confidence_interval,
        "prc": np.quantile(theirs.bootstrap_distribution, [0.025, 0.975]),
        "bc": np.quantile(
            theirs.bootstrap_distribution, stats.norm.cdf(2 * bias + np.array([-1.96, 1.96]))
        ),
        "bsd": stats.norm(VALUES.mean(), theirs.standard_error).interval(0.95),
        "bts": VALUES.mean() - VALUES.std() * np.quantile(pivots, [0.975, 0.025]),
    }
    for method, limits in expected.items():
        assert fit.plan.mean(tuple(ours[method])) == pytest.approx(tuple(limits), abs=0.003)


def test_two_inspections_use_the_binomial_law():
    fit = chen_mi([7, 10, 13], [1, 2])
    law = stats.binom(30, 23 / 30)
    bias = stats.norm.ppf(law.cdf(22))
    for method, z0 in [("prc", 0), ("bc", bias)]:
        expected = law.ppf(stats.norm.cdf(2 * z0 + stats.norm.ppf([0.025, 0.975])))
        assert fit.plan.mean(tuple(fit.interval(method))) == pytest.approx(1 + expected / 30)


def test_ties_are_found_whatever_the_rounding_of_the_times():
    exact = chen_mi(times=[1, 2, 3, 4]).interval("bc", rng=0)
    rounded = chen_mi(times=0.1 * np.arange(1, 5)).interval("bc", rng=0)
    assert tuple(rounded) == pytest.approx((exact.low / 10, exact.high / 10))


def test_a_limit_beyond_the_range_of_g_is_infinite_or_zero():
    assert chen_mi([1, 3, 16], [1, 2]).interval("cm").high == np.inf
    assert chen_mi([19, 1, 0], [1, 2]).interval("cm").low == 0


@pytest.mark.parametrize(
    ("counts", "point"),
    [([0, 0, 0, 4, 16], np.inf), ([20, 0, 0, 0, 0], 0), ([0, 9, 0, 0, 0], None)],
)
def test_zero_variance_gives_a_point_and_warns(counts, point):
    fit = chen_mi(counts)
    with pytest.warns(lb.ResultWarning, match="shrinks to a point"):
        intervals = fit.intervals(rng=0)
    for interval in intervals.values():
        assert interval.low == interval.high == (fit.estimate if point is None else point)


def test_batch_equals_single_with_unequal_sizes_and_an_empty_row():
    counts = [COUNTS, [1, 2, 3, 4, 5], [0] * 5, COUNTS, [0, 0, 0, 0, 9]]
    batch = chen_mi(counts).intervals(rng=0, n_resamples=20_000)
    for method, single in chen_mi(counts[1]).intervals(rng=1, n_resamples=20_000).items():
        assert batch[method].failures == 1
        assert batch[method].low[0] == batch[method].low[3]
        assert (batch[method].low[1], batch[method].high[1]) == pytest.approx(
            tuple(single), rel=1e-9 if method in ("cm", "jac") else 0.06
        )


@given(
    counts=st.lists(st.integers(1, 30), min_size=5, max_size=5),
    unit=st.sampled_from([1e-150, 7.0, 1e150]),
)
def test_intervals_follow_the_unit_of_time_and_nest(counts, unit):
    options = {"rng": 0, "n_resamples": 199}
    wide, narrow = (chen_mi(counts).intervals(level, **options) for level in (0.95, 0.8))
    for method, scaled in chen_mi(counts, TIMES * unit).intervals(**options).items():
        assert np.divide(tuple(scaled), unit) == pytest.approx(tuple(wide[method]), rel=1e-6)
        assert wide[method].low <= narrow[method].low <= narrow[method].high <= wide[method].high


def test_a_billion_units_cost_no_more_than_twenty():
    intervals = chen_mi(np.multiply(COUNTS, 25_000_000)).intervals(rng=0)
    for interval in intervals.values():
        assert interval.length == pytest.approx(intervals["cm"].length, rel=0.1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ChenMi([1, 2], "burr_x", shape=1), "needs counts"),
        (lambda: chen_mi([3, 4], [1]), "one inspection"),
        (lambda: chen_mi(times=[-1, 1, 2, 3]), "must be above 0"),
        (lambda: chen_mi().interval("percentile"), "Choose from: cm, bts"),
        (lambda: ChenMi(lb.Grouped(TIMES, COUNTS), "burr_x"), "give shape"),
        (lambda: InspectionPlan(TIMES, "burr_x", shape=1, scale=2), "left unknown"),
        (lambda: InspectionPlan(TIMES, "burr_x", shape=1).mean(-1), "scale must be positive"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(lb.DataError, match=message):
        call()
