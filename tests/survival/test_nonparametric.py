import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import lifeboot as lb

METHODS = ["log_log", "log_wald", "wald"]
units = st.lists(st.tuples(st.integers(1, 8), st.booleans()), min_size=1, max_size=15)


@pytest.fixture(params=["fans", "motors", "capacitor", "fluid", "channing_men", "channing_entry"])
def case(request, censored_sets, survival_reference):
    expected = survival_reference["curves"][request.param]
    if request.param in censored_sets:
        return censored_sets[request.param], None, expected
    men = lb.dataset("channing").query("sex == 'male' and exit > 816")
    return lb.Censored(men.exit, men.died), np.maximum(men.entry, 816), expected


def assert_matches(ours, recorded):
    recorded = np.array(recorded, dtype=float)
    known = ~np.isnan(recorded)
    assert_allclose(np.asarray(ours)[known], recorded[known], rtol=1e-8)


def test_kaplan_meier_and_greenwood_match_r(case):
    data, entry, r = case
    km = lb.kaplan_meier(data, entry=entry)
    assert_array_equal(km.times, r["time"])
    assert_array_equal(km.at_risk, r["at_risk"])
    assert km.events.sum() == data.failed.sum()
    assert_matches(km.survival(km.times), r["survival"])
    assert_matches(km.standard_error(km.times), r["greenwood"])
    for method in METHODS:
        low, high = km.interval("reliability", method, at=km.times)
        assert_matches(low, r[method]["low"])
        assert_matches(high, r[method]["high"])


@pytest.mark.filterwarnings("ignore:The curve falls only")
def test_quantiles_and_their_limits_match_r(case):
    data, entry, r = case
    km = lb.kaplan_meier(data, entry=entry)
    ours = [[km.quantile(p), *km.interval("quantile", at=p)] for p in (0.25, 0.5)]
    recorded = np.array([r["quantile"], r["quantile_low"], r["quantile_high"]], dtype=float)
    if entry is not None:
        # So few men are at risk at first that the binomial limit is already below 0.75. R takes
        # the limits there to be [1, 1], and so bounds the quartile by the first death.
        assert 0.025 ** (1 / np.sum(entry == 816)) < 0.75
        recorded[1, 0] = 0
    assert_allclose(ours, np.nan_to_num(recorded.T, nan=np.inf))


def test_nelson_aalen_matches_r(case):
    data, entry, r = case
    curve = lb.nelson_aalen(data, entry=entry)
    hazard, error = np.array(r["hazard"]), np.array(r["hazard_error"])
    assert_matches(curve.cumulative_hazard(curve.times), hazard)
    assert_matches(curve.standard_error(curve.times), error)
    assert_matches(curve.survival(curve.times), np.exp(-hazard))
    high = hazard * np.exp(stats.norm.ppf(0.975) * error / hazard)
    assert_matches(curve.interval("cumulative_hazard", at=curve.times).high, high)
    assert_matches(curve.interval("reliability", at=curve.times).low, np.exp(-high))


def test_rounding_cannot_move_the_median():
    for n in [*range(1, 200), 10_000, 100_000]:
        assert lb.kaplan_meier(np.arange(n)).median == (n - 1) / 2


def test_a_curve_that_ends_on_one_half_has_its_median_where_it_gets_there():
    assert lb.kaplan_meier(lb.Censored([1, 2, 3, 4], [1, 1, 0, 0])).median == 2


def test_a_median_out_of_reach_is_infinite_and_warns(censored_sets):
    with pytest.warns(lb.ResultWarning, match="beyond the last observation, 11500"):
        assert lb.kaplan_meier(censored_sets["fans"]).median == np.inf


def test_a_time_beyond_the_data_warns_unless_all_have_failed():
    with pytest.warns(lb.ResultWarning, match="carried forward"):
        assert lb.kaplan_meier(lb.Censored([1, 2], [1, 0])).survival(3) == 0.5
    assert lb.kaplan_meier([1, 2]).survival(3) == 0


def test_limits_at_zero_and_one_are_binomial():
    km = lb.kaplan_meier(np.arange(1, 11))
    for time, survivors in [(0.5, 10), (10, 0)]:
        exact = stats.binomtest(survivors, 10).proportion_ci()
        assert_allclose(tuple(km.interval("reliability", at=time)), exact, atol=1e-10)


@pytest.mark.parametrize("estimate", [lb.kaplan_meier, lb.nelson_aalen])
def test_no_failures_warns_and_still_bounds_the_reliability(estimate):
    with pytest.warns(lb.ResultWarning, match="no failures among the 59 units"):
        curve = estimate(lb.Censored([100] * 59, [0] * 59))
    bound = curve.interval("reliability", at=100, side="lower")
    assert tuple(bound) == pytest.approx((0.05 ** (1 / 59), 1))


def test_an_empty_early_risk_set_warns():
    men = lb.dataset("channing").query("sex == 'male'")
    with pytest.warns(lb.ResultWarning, match="at risk at 781"):
        lb.kaplan_meier(lb.Censored(men.exit, men.died), entry=men.entry)


@given(units, st.sampled_from(METHODS))
def test_limits_are_nested_probabilities_around_the_estimate(pairs, method):
    times = np.arange(10)
    with warnings.catch_warnings(action="ignore", category=lb.ResultWarning):
        km = lb.kaplan_meier(lb.Censored(*zip(*pairs, strict=True)))
        wide, narrow = (km.interval("reliability", method, p, at=times) for p in (0.99, 0.8))
        chain = [0 * times, wide.low, narrow.low, km.survival(times), narrow.high, wide.high]
    assert (np.diff([*chain, 1 + 0 * times], axis=0) >= 0).all()


@given(units, st.sampled_from([1e-9, 1e9]))
def test_the_order_and_the_unit_do_not_matter(pairs, unit):
    times, failed = np.array(pairs).T
    with warnings.catch_warnings(action="ignore", category=lb.ResultWarning):
        median = lb.kaplan_meier(lb.Censored(times, failed)).median
        changed = lb.kaplan_meier(lb.Censored(unit * times[::-1], failed[::-1])).median
    assert changed == pytest.approx(unit * median, abs=0)


@pytest.mark.filterwarnings("ignore::lifeboot.errors.ResultWarning")
def test_a_batch_equals_its_samples():
    rng = np.random.default_rng(1)
    times, failed = rng.integers(3, 10, (25, 12)), rng.random((25, 12)) < 0.6
    entry = rng.integers(0, 4, times.shape) % times

    def results(rows):
        data = lb.Censored(times[rows], failed[rows])
        km, na = (f(data, entry=entry[rows]) for f in (lb.kaplan_meier, lb.nelson_aalen))
        values = [km.median, km.standard_error(5), km.survival([2, 6])[..., 1]]
        limits = [*km.interval("quantile", at=0.3), *na.interval("reliability", at=4)]
        return np.stack(values + limits, axis=-1)

    assert_allclose(results(slice(None)), [results(row) for row in range(25)])


def test_log_log_limits_cover():
    rng = np.random.default_rng(2)
    life, watch = rng.exponential(1, (2000, 80)), rng.uniform(0, 3, (2000, 80))
    km = lb.kaplan_meier(lb.Censored(np.minimum(life, watch), life <= watch))
    covered = km.interval("reliability", at=1).covers(np.exp(-1)).sum()
    assert stats.binomtest(covered, 2000, 0.95).pvalue > 0.001


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lb.kaplan_meier([-1, 2]), "negative"),
        (lambda: lb.kaplan_meier([]), "empty"),
        (lambda: lb.kaplan_meier(lb.Grouped([1], [2, 3])), "Inspection counts"),
        (lambda: lb.kaplan_meier([1, 2], entry=[0]), "one age at entry"),
        (lambda: lb.kaplan_meier([1, 2], entry=[0, 2]), "2 at index 1"),
        (lambda: lb.kaplan_meier([1, 2]).survival(np.nan), "must be a number"),
        (lambda: lb.kaplan_meier([1, 2]).quantile(50), "fraction"),
        (lambda: lb.kaplan_meier([1, 2]).interval("quantile"), "needs at="),
        (lambda: lb.kaplan_meier([1, 2]).interval("mean"), "Unknown target"),
        (lambda: lb.kaplan_meier([1, 2]).interval("quantile", "loglog", at=0.5), "'log_log'"),
        (lambda: lb.kaplan_meier([[1, 2], [3, 4]]).times, "one at a time"),
        (lambda: lb.nelson_aalen([1, 2]).interval("reliability"), "needs at="),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(lb.DataError, match=message):
        call()


def test_a_quantile_beyond_the_band_is_bounded_by_the_last_observation():
    times, failed = np.r_[35, 110, 260, 480, [500] * 300], np.arange(304) < 4
    assert tuple(lb.kaplan_meier(lb.Censored(times, failed)).interval("quantile", at=0.1)) == (
        500,
        np.inf,
    )
    batch = lb.kaplan_meier(lb.Censored([times, 2 * times], [failed, failed]))
    assert_allclose(batch.interval("quantile", at=0.1).low, [500, 1000])
