"""The law-school audit, and the pieces of the comparison of rules."""

import numpy as np
import pytest
from scipy import stats

import lifeboot as lb
from lifeboot.resampling import RULES, bootstrap_batch, jackknife_batch
from lifeboot.studies import angus1988, audit
from lifeboot.studies.angus1988.comparison import LAWS, sample, truth
from lifeboot.studies.angus1988.estimators import (
    ESTIMATORS,
    correlation,
    correlation_influence,
    correlation_jackknife_error,
)
from lifeboot.studies.angus1988.shared_resamples import GROUP, Resamples, bootstrap_groups

REFERENCES = {
    "mean": np.mean,
    "variance": lambda x: x.var(ddof=1),
    "median": np.median,
    "correlation": lambda rows: stats.pearsonr(*rows.T).statistic,
}


def median_error(x, axis):
    n = x.shape[axis]
    depth = max(1, round((n + 1) / 2 - 0.98 * np.sqrt(n)))
    return np.ptp(np.sort(x, axis).take([depth - 1, n - depth], axis), axis) / (2 * 1.96)


ERRORS = {
    "mean": stats.sem,
    "variance": lambda x, axis: stats.sem((x - x.mean(axis, keepdims=True)) ** 2, axis),
    "median": median_error,
    "correlation": lambda rows, axis: (
        np.linalg.norm(correlation_influence(rows, axis), axis=-1) / rows.shape[axis]
    ),
}


def test_every_resampled_law_school_figure_agrees():
    findings = audit.as_frame(angus1988.findings(quick=True))
    assert set(findings.source) == {"angus1988"}
    assert len(findings) == 11
    assert set(findings.verdict[findings.mcse > 0]) == {"agrees"}
    assert findings.ours[0] == pytest.approx(0.7763745)


@pytest.mark.parametrize("name", ESTIMATORS)
@pytest.mark.parametrize("n", [9, 10])
def test_estimators_match_numpy_and_scipy(name, n):
    batch = sample(3, np.random.default_rng(0), name, "lognormal", n)
    assert ESTIMATORS[name].statistic(batch, 1) == pytest.approx(list(map(REFERENCES[name], batch)))


@pytest.mark.parametrize("name", ESTIMATORS)
@pytest.mark.parametrize("law", LAWS)
def test_estimates_settle_on_the_truth(name, law):
    batch = sample(20, np.random.default_rng(0), name, law, 5000)
    estimates = ESTIMATORS[name].statistic(batch, 1)
    assert abs(estimates.mean() - truth(name, law)) < 4 * stats.sem(estimates)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_standard_errors_match_the_spread_of_the_estimates(name):
    batch = sample(2000, np.random.default_rng(0), name, "weibull", 400)
    spread = ESTIMATORS[name].statistic(batch, 1).std()
    assert Resamples(batch, np.arange(400)[None]).errors(name).mean() == pytest.approx(
        spread, rel=0.08
    )


def test_the_influence_function_is_the_limit_of_the_jackknife():
    rows = sample(1, np.random.default_rng(0), "correlation", "uniform", 1000)[0]
    assert correlation_influence(rows) == pytest.approx(
        lb.jackknife(rows, correlation).influence, abs=0.02
    )


@pytest.mark.parametrize("name", ESTIMATORS)
def test_textbook_intervals_keep_their_level_on_normal_data(name):
    batch = sample(4000, np.random.default_rng(0), name, "normal", 20)
    low, high = ESTIMATORS[name].textbook(batch, 0.05)
    covered = int(np.sum((low < truth(name, "normal")) & (truth(name, "normal") < high)))
    # The 6th order statistics from each end are the closest pair that keeps the level.
    expected = 1 - 2 * stats.binom.cdf(5, 20, 0.5) if name == "median" else 0.9
    assert stats.binomtest(covered, 4000, expected).pvalue > 0.001


def test_the_two_studies_try_every_rule():
    design = {"statistics": ["mean"], "laws": ["exponential"], "sizes": [10], "replications": 5}
    methods = set()
    for study in (angus1988.comparison, angus1988.costly_comparison):
        table = study(**design).run(jobs=1, cache=False)
        assert not table.failures.any()
        methods |= set(table.method)
    assert methods == {*RULES, "textbook", "tukey", "edgeworth"}


def test_the_quick_jackknife_error_of_a_correlation_is_the_plain_one():
    rows = sample(1, np.random.default_rng(0), "correlation", "lognormal", 12)[0]
    plain = lb.jackknife(rows, REFERENCES["correlation"]).standard_error
    assert correlation_jackknife_error(rows) == pytest.approx(plain)


@pytest.mark.parametrize("name", ESTIMATORS)
@pytest.mark.parametrize("law", ["normal", "lognormal"])
def test_moments_give_what_gathering_the_resamples_gives(name, law):
    rng = np.random.default_rng(0)
    batch, pattern = sample(3, rng, name, law, 11), rng.integers(11, size=(50, 11))
    shared, estimator = Resamples(batch, pattern), ESTIMATORS[name]
    for row, x in enumerate(batch):
        assert shared.estimates(name)[row] == pytest.approx(estimator.statistic(x[pattern], 1))
        assert shared.errors(name)[row] == pytest.approx(ERRORS[name](x[pattern], 1))


def test_a_resample_of_one_repeated_value_has_no_variance():
    batch = sample(5, np.random.default_rng(0), "variance", "lognormal", 6)
    assert not Resamples(batch, np.full((1, 6), 2)).estimates("variance").any()


@pytest.mark.parametrize("name", ["mean", "correlation"])
def test_shared_patterns_give_the_limits_of_the_library(name):
    rng, estimator = np.random.default_rng(0), ESTIMATORS[name]
    batch = sample(60, rng, name, "weibull", 15)
    left_out = jackknife_batch(batch, estimator.statistic).values
    shared = bootstrap_groups(batch, name, left_out, rng, resamples=199, inner=49)
    plain = bootstrap_batch(
        batch,
        estimator.statistic,
        n_resamples=199,
        n_inner=49,
        rng=rng,
        standard_error=ERRORS[name],
    )
    for rule in ("bca", "bootstrap_t", "prepivot", "calibrated"):
        ours = shared.interval(rule, 0.8)
        for gaps in np.subtract([*ours], [*plain.interval(rule, 0.8)]):
            assert abs(gaps.mean()) < 4 * stats.sem(gaps)


def test_samples_that_share_a_pattern_miss_as_if_independently():
    rng, groups = np.random.default_rng(0), 300
    batch = sample(groups * GROUP, rng, "mean", "exponential", 10)
    result = bootstrap_groups(batch, "mean", batch, rng, resamples=99, inner=0)
    covered = result.interval("percentile", 0.9).covers(1)
    counts = covered.reshape(groups, GROUP).sum(axis=1)
    dispersion = (groups - 1) * counts.var(ddof=1) / (GROUP * covered.var())
    assert stats.chi2.sf(dispersion, groups - 1) > 0.001


@pytest.mark.parametrize("name", ["mean", "variance"])
def test_the_bootstrap_t_is_the_same_with_the_jackknife_as_with_the_formula(name):
    x, estimator = sample(1, np.random.default_rng(0), name, "lognormal", 12)[0], ESTIMATORS[name]
    formula, jackknifed = (
        lb.bootstrap(x, estimator.statistic, n_resamples=199, rng=0, standard_error=error)
        for error in (ERRORS[name], None)
    )
    assert [*formula.interval("bootstrap_t")] == pytest.approx(
        [*jackknifed.interval("bootstrap_t")]
    )
