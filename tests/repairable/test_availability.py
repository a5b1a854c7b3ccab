import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import expit

import lifeboot as lb
from lifeboot.repairable import thompson_power
from lifeboot.repairable.lognormal import pivot_quantile
from lifeboot.repairable.odds import log_odds_error

UP = np.array([118, 342, 67, 905, 231, 476, 154])
DOWN = np.array([2.5, 11, 4.25, 19, 6.5])
DETERMINISTIC = ["exact", "gray_lewis", "jackknife", "log_jackknife"]
RANDOM = ["generalised_pivot", "percentile", "basic", "normal", "bca", "bootstrap_t"]
times = st.lists(st.integers(1, 1000), min_size=4, max_size=9, unique=True).map(np.array)


def interval(up, down, method, level=0.95, **options):
    sigma = 0.8 if method == "gray_lewis" else None
    return lb.availability(up, down).interval(method, level, sigma=sigma, rng=0, **options)


def assert_rate(count, trials, rate):
    assert stats.binomtest(int(count), trials, rate).pvalue > 1e-4


def test_thompson_limits_follow_the_f_law():
    up, down = UP.mean(), DOWN.mean()
    low = up / (up + down * stats.f.ppf(0.975, 14, 10))
    high = up / (up + down / stats.f.ppf(0.975, 10, 14))
    assert_allclose(tuple(interval(UP, DOWN, "exact")), (low, high), rtol=1e-12)


@pytest.mark.parametrize("sizes", [(10, 10), (20, 3), (3, 20), (1, 1)])
@pytest.mark.parametrize("method", ["exact", "gray_lewis"])
def test_exact_methods_cover_in_each_tail_under_their_models(method, sizes):
    rng, trials = np.random.default_rng(6), 20_000
    up = rng.exponential(19, (trials, sizes[0]))
    shape = trials, sizes[1]
    down = rng.exponential(1, shape) if method == "exact" else rng.lognormal(-0.32, 0.8, shape)
    limits = interval(up, down, method)
    assert limits.covers(0.95).mean() == pytest.approx(0.95, abs=0.006)
    assert_rate(np.sum(limits.low > 0.95), trials, 0.025)
    assert_rate(np.sum(limits.high < 0.95), trials, 0.025)


@pytest.mark.parametrize(("n", "spread"), [(1, 0.1), (1, 1.28), (1, 1.29), (20, 0.2), (20, 3.0)])
def test_the_pivot_quantile_agrees_with_mpmath(n, spread):
    def below(point):
        def integrand(y):
            density = mpmath.exp(n * y - mpmath.exp(y)) / mpmath.gamma(n)
            return density * mpmath.ncdf((point - y) / spread)

        return float(mpmath.quad(integrand, sorted([-60, -5, 0, point, 2, 3, 4, 8])))

    assert below(pivot_quantile(n, spread, 0.001, False)) == pytest.approx(0.001, rel=1e-8)
    assert below(pivot_quantile(n, spread, 0.025, True)) == pytest.approx(0.975, rel=1e-9)


def test_gray_lewis_with_fixed_repairs_is_the_chi_square_interval():
    mean_up = 2 * UP.sum() / stats.chi2.ppf([0.975, 0.025], 14)
    ours = lb.availability(UP, [4, 4]).interval("gray_lewis", sigma=0)
    assert_allclose(tuple(ours), mean_up / (mean_up + 4), rtol=1e-10)


def test_the_generalised_pivot_tends_to_gray_lewis_and_covers():
    rng = np.random.default_rng(7)
    down = rng.lognormal(1, 0.5, 3000)
    known = lb.availability(UP, down).interval("gray_lewis", sigma=0.5)
    unknown = interval(UP, down, "generalised_pivot", n_resamples=99_999)
    assert_allclose(tuple(unknown), tuple(known), atol=1e-3)
    up, down = rng.exponential(19, (2000, 10)), rng.lognormal(-1.125, 1.5, (2000, 10))
    limits = interval(up, down, "generalised_pivot", n_resamples=999)
    assert_rate(limits.covers(0.95).sum(), 2000, 0.95)


def test_the_default_is_the_log_jackknife_worked_by_hand():
    variance = sum(
        (len(x) - 1) * np.var([np.log(np.delete(x, i).mean()) for i in range(len(x))])
        for x in (UP, DOWN)
    )
    odds = stats.t.interval(0.95, 4, np.log(UP.mean() / DOWN.mean()), variance**0.5)
    ours = lb.availability(UP, DOWN).interval()
    assert ours.method == "log_jackknife"
    assert_allclose(tuple(ours), expit(odds))


def test_the_delta_method_error():
    variance = sum((stats.sem(x) / x.mean()) ** 2 for x in (UP, DOWN))
    assert log_odds_error(UP, DOWN) == pytest.approx(variance**0.5)


@pytest.mark.parametrize("rule", ["percentile", "bca"])
def test_bootstrap_limits_match_a_full_enumeration(hard_inputs, rule):
    case = hard_inputs["bca-two-samples"]
    fit = lb.availability(case["input"]["up"], case["input"]["repair"])
    assert fit.estimate == pytest.approx(case["expected"]["estimate"])
    limits = fit.interval(rule, rng=0, n_resamples=100_000)
    assert_allclose(tuple(limits), case["expected"][rule], atol=0.002)


@pytest.mark.filterwarnings("ignore::lifeboot.errors.ResultWarning")
@pytest.mark.parametrize("rule", ["bootstrap_t", "prepivot", "calibrated"])
@pytest.mark.parametrize("lists", [("up", "repair"), ("repair", "up")])
@pytest.mark.parametrize("level", [0.95, 0.999])
def test_second_order_limits_are_probabilities(hard_inputs, rule, lists, level):
    # Exchanging the lists puts the estimate near 0 instead of near 1.
    fit = lb.availability(*(hard_inputs["bca-two-samples"]["input"][name] for name in lists))
    both, lower, upper = (
        fit.interval(rule, level, side=side, rng=0, n_resamples=199)
        for side in ("two-sided", "lower", "upper")
    )
    assert 0 < both.low <= lower.low < fit.estimate < upper.high <= both.high < 1
    assert (upper.low, lower.high) == (0, 1)


def test_the_test_is_the_dual_of_the_bound():
    fit = lb.availability(UP, DOWN)
    low, high = fit.interval("exact", 0.9)
    assert fit.test(high).pvalue == pytest.approx(0.05)
    assert fit.test(low, alternative="greater").pvalue == pytest.approx(0.05)
    outcome = fit.test(0.99)
    assert outcome.pvalue == pytest.approx(stats.f.sf(outcome.statistic, *outcome.df))


@pytest.mark.parametrize(
    ("actual", "alternative"), [(0.99, "less"), (0.97, "less"), (0.997, "greater")]
)
def test_the_power_is_the_rate_of_rejection(actual, alternative):
    rng = np.random.default_rng(8)
    up, down = rng.exponential(actual, (5000, 20)), rng.exponential(1 - actual, (5000, 3))
    pvalues = lb.availability(up, down).test(0.99, alternative=alternative).pvalue
    power = thompson_power(actual, null=0.99, n_up=20, n_down=3, alternative=alternative)
    assert_rate(np.sum(pvalues < 0.05), 5000, power)


@pytest.mark.filterwarnings("ignore::lifeboot.errors.ResultWarning")
@pytest.mark.parametrize("method", DETERMINISTIC + RANDOM)
@given(up=times, down=times, unit=st.sampled_from([2.0**-40, 2.0**40]))
def test_limits_are_nested_probabilities_free_of_the_unit(method, up, down, unit):
    wide, narrow = (interval(up, down, method, p, n_resamples=399) for p in (0.95, 0.8))
    assert 0 <= wide.low <= narrow.low <= narrow.high <= wide.high <= 1
    scaled = interval(unit * up, unit * down, method, n_resamples=399)
    assert_allclose(tuple(scaled), tuple(wide), rtol=1e-9)


@pytest.mark.parametrize("method", DETERMINISTIC + RANDOM)
def test_a_bound_is_one_end_of_an_interval(method):
    low, high = interval(UP, DOWN, method, 0.9)
    assert_allclose(tuple(interval(UP, DOWN, method, side="lower")), (low, 1))
    assert_allclose(tuple(interval(UP, DOWN, method, side="upper")), (0, high))


@pytest.mark.parametrize("method", DETERMINISTIC)
def test_a_batch_equals_its_samples(method):
    rng = np.random.default_rng(9)
    up, down = rng.exponential(9, (6, 7)), rng.exponential(1, (6, 4))
    singles = [tuple(interval(*pair, method)) for pair in zip(up, down, strict=True)]
    assert_allclose(np.transpose(tuple(interval(up, down, method))), singles)


@pytest.mark.parametrize("method", DETERMINISTIC + RANDOM)
def test_a_batch_counts_a_row_with_no_estimate(method):
    limits = interval([UP, UP, 0 * UP], [DOWN, 0 * DOWN, DOWN], method, n_resamples=199)
    assert limits.failures == 2
    assert limits.covers(0.97).tolist() == [True, False, False]


def test_one_repair_falls_back_on_the_exponential_model_and_says_so():
    with pytest.warns(lb.ResultWarning, match="assumes exponential"):
        assert lb.availability(UP, [5]).interval().method == "exact"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lb.availability([], []), "no failures"),
        (lambda: lb.availability(UP, []), "no repairs"),
        (lambda: lb.availability(UP, [1, -2]), "-2 at index 1"),
        (lambda: lb.availability(UP, [1, np.nan]), "finite"),
        (lambda: lb.availability(UP, [0, 0]), "finer unit"),
        (lambda: lb.availability([UP, UP], DOWN), "same number of rows"),
        (lambda: lb.availability(lb.Censored([1], [0]), DOWN), "completed periods"),
        (lambda: lb.availability(UP, DOWN).interval("thompson"), "Choose from.*exact"),
        (lambda: lb.availability(UP, DOWN).interval("gray_lewis"), "generalised_pivot"),
        (lambda: lb.availability(UP, DOWN).interval("gray_lewis", sigma=-1), "from 0"),
        (lambda: lb.availability(UP, DOWN).interval("exact", sigma=1), "alone"),
        (lambda: lb.availability(UP, DOWN).interval(level=95), "fraction"),
        (lambda: lb.availability(UP, DOWN).test(99), "fraction"),
        (lambda: lb.availability(UP, DOWN).test(0.9, alternative="lower"), "less, greater"),
        (lambda: interval(UP, [5], "bca"), "exact, gray_lewis"),
        (lambda: interval(UP, [0, 1, 2], "gray_lewis"), "positive"),
        (lambda: interval(UP, [0, 0, 2], "log_jackknife"), "no finite value"),
        (lambda: interval([3, 3], [1, 1], "log_jackknife"), "constant"),
        (lambda: interval(UP, DOWN, "generalised_pivot", n_resamples=20), "at least 39"),
        (lambda: thompson_power(1, null=0.9, n_up=2, n_down=2), "strictly between"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(lb.DataError, match=message):
        call()
