"""Agreement with scipy, R's boot, statsmodels and closed forms."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

import lifeboot as lb
from lifeboot.resampling import acceleration, bootstrap_batch, bootstrap_interval, jackknife_batch

HOURS = lb.dataset("aircondit").hours.to_numpy(float)
OTHER_HOURS = lb.dataset("aircondit7").hours.to_numpy(float)
LAW = lb.dataset("law_schools")[["lsat", "gpa"]].to_numpy()


def correlation(rows, axis):
    x, y = np.moveaxis(rows - rows.mean(axis, keepdims=True), -1, 0)
    return (x * y).sum(axis) / np.sqrt((x * x).sum(axis) * (y * y).sum(axis))


def difference(x, y, axis):
    return x.mean(axis) - y.mean(axis)


def difference_error(x, y, axis):
    return np.hypot(stats.sem(x, axis), stats.sem(y, axis))


# boot 1.3-28.1: set.seed(1); boot.ci(boot(data, statistic, R = 99999), conf = 0.9), with
# var/n as the variance, strata for the two samples, and L = centred empinf(type = "jack").
# boot.ci takes no account of the strata in its acceleration, so L is divided by their shares of n.
R_BOOT = {
    "mean": {
        "basic": (39.9167, 162.667),
        "bootstrap_t": (56.8534, 260.93),
        "percentile": (53.5, 176.25),
        "bca": (63.0833, 203.417),
        "normal": (46.2377, 170.172),
    },
    "correlation": {
        "basic": (0.605494, 1.0295),
        "percentile": (0.523249, 0.947255),
        "bca": (0.428067, 0.926276),
        "normal": (0.562727, 1.00202),
    },
    "difference": {
        "basic": (-26.5, 102.875),
        "bootstrap_t": (-11.5658, 165.028),
        "percentile": (-14.9583, 114.417),
        "bca": (-5.25, 137.0833),
        "normal": (-21.2609, 109.071),
    },
}
CASES = {
    "mean": (HOURS, np.mean, None),
    "correlation": (LAW, correlation, None),
    "difference": ((HOURS, OTHER_HOURS), difference, difference_error),
}


@pytest.mark.parametrize("case", CASES)
def test_limits_match_r_within_monte_carlo_error(case):
    data, statistic, error = CASES[case]
    runs = [
        lb.bootstrap(data, statistic, n_resamples=4999, rng=seed, standard_error=error)
        for seed in range(20)
    ]
    for rule, expected in R_BOOT[case].items():
        # R centres its normal interval on the estimate less the bias.
        limits = np.array([tuple(run.interval(rule, 0.9)) for run in runs])
        limits -= np.array([[run.bias * (rule == "normal")] for run in runs])
        # Twenty runs together, like R's one, have 100,000 resamples.
        combined = np.sqrt(2) * stats.sem(limits)
        assert np.all(np.abs(limits.mean(axis=0) - expected) < 4 * combined), rule


@pytest.mark.parametrize("rule", ["basic", "percentile", "bca"])
@pytest.mark.parametrize(
    ("side", "alternative"), [("two-sided", "two-sided"), ("lower", "greater"), ("upper", "less")]
)
def test_rules_match_scipy_on_its_own_replicates(rule, side, alternative):
    def ratio(x, y, axis):
        return x.mean(axis) / y.mean(axis)

    data = HOURS, OTHER_HOURS
    theirs = stats.bootstrap(data, ratio, method=rule, alternative=alternative, rng=0)
    jack = lb.jackknife(data, ratio)
    ours = bootstrap_interval(
        rule,
        jack.estimate,
        theirs.bootstrap_distribution,
        side=side,
        jackknife=(jack.values[:12], jack.values[12:]),
    )
    # The two interpolate between order statistics differently, by up to one replicate.
    points = np.array([tuple(ours), tuple(theirs.confidence_interval)])
    points = 2 * jack.estimate - points if rule == "basic" else points
    ranks = np.searchsorted(np.sort(theirs.bootstrap_distribution), points)
    assert np.abs(ranks[0] - ranks[1]).max() <= 1


def test_influence_matches_r():
    # empinf(boot(law, cor), type = "jack")
    expected = [-1.632017161283, 0.177347070320, 0.299265732553, 0.003888144932]
    assert lb.jackknife(LAW, correlation).influence[:4] == pytest.approx(expected, abs=1e-11)


def test_two_unequal_samples_match_full_enumeration(hard_inputs):
    case = hard_inputs["bca-two-samples"]
    data, expected = (case["input"]["up"], case["input"]["repair"]), case["expected"]

    def availability(up, repair, axis):
        return up.mean(axis) / (up.mean(axis) + repair.mean(axis))

    values = lb.jackknife(data, availability).values
    assert acceleration(values[:7], values[7:]) == pytest.approx(expected["acceleration"])
    result = lb.bootstrap(data, availability, n_resamples=100_000, rng=0)
    assert result.estimate == pytest.approx(expected["estimate"])
    for rule in ("bca", "percentile"):
        assert list(result.interval(rule)) == pytest.approx(expected[rule], abs=0.002)


def test_jackknife_of_the_mean_is_students_interval():
    jack = lb.jackknife(HOURS, np.mean)
    assert jack.pseudovalues == pytest.approx(HOURS)
    assert jack.standard_error == pytest.approx(stats.sem(HOURS))
    assert tuple(jack.interval()) == pytest.approx(
        stats.ttest_1samp(HOURS, 0).confidence_interval()
    )


def test_jackknife_of_a_difference_is_welchs_interval():
    welch = stats.ttest_ind(HOURS, OTHER_HOURS, equal_var=False).confidence_interval(0.9)
    ours = lb.jackknife((HOURS, OTHER_HOURS), difference).interval(level=0.9)
    assert tuple(ours) == pytest.approx(welch)


def test_jackknife_unbiases_the_variance():
    assert lb.jackknife(HOURS, np.var).corrected == pytest.approx(HOURS.var(ddof=1))


def test_edgeworth_limits_of_a_mean_have_the_cornish_fisher_shift():
    n, z = len(HOURS), stats.norm.ppf(0.95)
    error = stats.sem(HOURS)
    skewness = np.sum(((HOURS - HOURS.mean()) / n / error) ** 3)
    expected = HOURS.mean() + error * (skewness * (2 * z * z + 1) / 6 + np.array([-z, z]))
    assert list(lb.jackknife(HOURS, np.mean).interval("edgeworth", 0.9)) == pytest.approx(expected)


def test_edgeworth_curvature_of_an_exponentiated_difference():
    # For exp(d), d symmetric with standard error s, the shift is z**2 * s / 2 standard errors,
    # with a relative error of order 1 / n.
    x, y = (stats.norm.ppf((np.arange(n) + 0.5) / n) for n in (300, 180))
    jack = lb.jackknife((x, y), lambda x, y, axis: np.exp(difference(x, y, axis)))
    shift = (np.mean(tuple(jack.interval("edgeworth"))) - jack.estimate) / jack.standard_error
    assert shift == pytest.approx((1.96**2 / 2) * difference_error(x, y, 0), rel=0.03)


def test_edgeworth_correction_balances_the_tails():
    x = np.random.default_rng(0).exponential(size=(1500, 40))
    jack = jackknife_batch(x, lambda x, axis: 1 / x.mean(axis))
    plain, corrected = (jack.interval(method, 0.9) for method in ("normal", "edgeworth"))
    assert stats.binomtest(int(np.sum(corrected.high < 1)), 1500, 0.05).pvalue > 0.001
    assert np.all(corrected.length == pytest.approx(plain.length))


def test_bootstrap_error_of_a_mean_has_its_closed_form():
    result = lb.bootstrap(HOURS, np.mean, n_resamples=99_999, rng=0)
    assert result.standard_error == pytest.approx(HOURS.std() / np.sqrt(12), rel=0.01)
    variance = lb.bootstrap(HOURS, np.var, n_resamples=99_999, rng=0)
    assert variance.bias == pytest.approx(-HOURS.var() / 12, rel=0.1)


def test_pairs_bootstrap_matches_the_sandwich_errors():
    rng = np.random.default_rng(0)
    x = rng.uniform(0, 2, 300)
    rows = np.column_stack([x, 1 + x + x * rng.normal(size=300)])
    result = lb.bootstrap(rows, lambda r: np.polyfit(*r.T, 1)[::-1], n_resamples=1999, rng=0)
    fit = sm.OLS(rows[:, 1], sm.add_constant(x)).fit()
    assert result.estimate == pytest.approx(fit.params)
    assert result.standard_error == pytest.approx(fit.HC0_se, rel=0.06)
    assert result.interval().covers(1).all()


def test_censored_pairs_match_greenwood():
    fans = lb.dataset("fans")
    data = lb.Censored(fans.hours, fans.failed)
    result = lb.bootstrap(data, lambda c, axis: lb.kaplan_meier(c).survival(5000), rng=0)
    assert result.standard_error == pytest.approx(lb.kaplan_meier(data).standard_error(5000), 0.04)


def exponential_sampler(x, size, rng):
    return rng.exponential(x.mean(), (size, len(x)))


@pytest.mark.parametrize("rule", ["bootstrap_t", "prepivot", "calibrated"])
def test_parametric_pivots_recover_the_exact_interval(rule):
    result = lb.bootstrap(
        OTHER_HOURS,
        np.mean,
        n_resamples=2999,
        n_inner=299,
        rng=0,
        sampler=exponential_sampler,
        standard_error=lambda x, axis: x.mean(axis) / np.sqrt(24),
    )
    exact = 2 * OTHER_HOURS.sum() / stats.chi2.ppf([0.9, 0.1], 48)
    assert list(result.interval(rule, 0.8)) == pytest.approx(exact, rel=0.03)


def test_bootstrap_t_covers_an_exponential_mean():
    x = np.random.default_rng(1).exponential(size=(600, 30))
    result = bootstrap_batch(
        x, np.mean, n_resamples=199, rng=0, standard_error=lambda x, axis: x.std(axis)
    )
    covered = int(result.interval("bootstrap_t", 0.9).covers(1).sum())
    assert stats.binomtest(covered, 600, 0.9).pvalue > 0.001
