"""Any target, by any method; and what a fit shows of itself."""

import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import integrate, optimize, stats

import lifeboot as lb

FANS = lb.dataset("fans")
SAMPLE = lb.Censored(FANS.hours, FANS.failed)
FIT = lb.fit(SAMPLE, "weibull")


def weibull_loglik(shape, scale):
    law = stats.weibull_min(shape, scale=scale)
    return np.where(FANS.failed, law.logpdf(FANS.hours), law.logsf(FANS.hours)).sum()


@pytest.mark.parametrize(
    ("target", "options", "scale_for"),
    [
        ("hazard", {"at": 5000}, lambda k, h: 5000 / (h * 5000 / k) ** (1 / k)),
        (
            "reliability",
            {"at": 8000, "given": 5000},
            lambda k, s: ((8000**k - 5000**k) / -np.log(s)) ** (1 / k),
        ),
    ],
)
def test_likelihood_limits_are_those_of_a_direct_profile(target, options, scale_for):
    for limit in FIT.interval(target, "likelihood", **options):
        best = optimize.minimize_scalar(
            lambda k, limit=limit: -weibull_loglik(k, scale_for(k, limit)), bounds=(0.2, 5)
        )
        assert 2 * (FIT.loglik + best.fun) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-4)


@pytest.mark.parametrize(
    "method", ["modified", "skovgaard", "likelihood", "log_wald", "bca", "bootstrap_root"]
)
def test_a_function_has_the_limits_of_the_named_target(method):
    options = {"method": method, "rng": 0, "n_resamples": 199}
    named = FIT.interval("quantile", at=0.1, **options)
    for function in (lambda law: law.ppf(0.1), lambda law: float(law.ppf([0.1, 0.2])[0]))[
        : 1 + (method == "modified")
    ]:
        assert tuple(FIT.interval(function, **options)) == pytest.approx(tuple(named), rel=1e-4)


def test_a_function_may_change_sign():
    median = FIT.estimate("quantile", at=0.5)
    moved = FIT.interval(lambda law: law.ppf(0.5) - 0.9 * median)
    expected = np.array([*FIT.interval("quantile", at=0.5)]) - 0.9 * median
    assert tuple(moved) == pytest.approx(expected, rel=1e-3)
    assert moved.low < 0


def test_with_a_constant_hazard_every_target_is_exact():
    hours = lb.dataset("aircondit").hours
    fit = lb.fit(hours, "exponential", loc=0)
    mean = 2 * hours.sum() / stats.chi2.ppf([0.975, 0.025], 24)
    assert fit.interval("hazard", at=50).method == "exact"
    assert tuple(fit.interval("hazard", at=50)) == pytest.approx(1 / mean[::-1])
    assert tuple(fit.interval("residual_life", at=50)) == pytest.approx(mean, rel=1e-6)
    assert tuple(fit.interval("reliability", at=80, given=50)) == pytest.approx(np.exp(-30 / mean))


def test_without_failures_a_hazard_and_a_far_location_have_their_bounds():
    survivors = lb.Censored([1e6], [0], counts=[5])
    hazard = lb.fit(survivors, "exponential", loc=0).interval("hazard", at=9, side="upper")
    assert tuple(hazard) == pytest.approx((0, -np.log(0.05) / 5e6))
    location = lb.fit(survivors, "sev", scale=10).interval("loc", side="lower")
    assert location.low - 1e6 == pytest.approx(-10 * np.log(-np.log(0.05) / 5))


def test_residual_life_is_scipys_conditional_mean():
    law = stats.weibull_min(FIT.params["shape"], scale=FIT.params["scale"])
    expected = law.expect(lb=5000, ub=1e6, conditional=True) - 5000
    assert FIT.estimate("residual_life", at=5000) == pytest.approx(expected, rel=1e-6)
    assert FIT.interval("residual_life", at=5000).covers(expected)


def test_a_list_gives_each_points_own_limits():
    batch = lb.fit(FIT.simulate(4, rng=1), "weibull")
    for model in (FIT, batch):
        both = model.interval("quantile", at=[0.01, 0.5])
        assert np.array_equal(both.high[..., 1], model.interval("quantile", at=0.5).high)
        assert model.estimate("quantile", at=[0.01, 0.5]).shape == both.low.shape


@pytest.mark.parametrize(
    ("target", "options", "cause"),
    [
        (lambda law: np.nan, {}, "one number"),
        (lambda law: law.ppf([0.1, 0.9]), {}, "one number"),
        (lambda law: law.nonsense(), {}, "fails on the fitted"),
        (lambda law: 3.0, {}, "does not change"),
        (lambda law: law.mean(), {"at": 1}, "leave at and given out"),
        ("reliability", {"at": 300, "given": 500}, "ask for at=800"),
        ("mean", {"given": 500}, "goes with"),
        ("hazard", {"at": 0}, "between 0 and inf"),
        ("quantile", {"at": []}, "at least one"),
        ("quantile", {"at": [0.1, [0.2]]}, "flat list"),
    ],
)
def test_a_bad_target_names_its_cause(target, options, cause):
    with pytest.raises(lb.DataError, match=cause):
        FIT.interval(target, **options)


def test_the_covariance_is_the_inverse_of_statsmodels_hessian():
    point = np.log(list(FIT.params.values()))
    hessian = sm.tools.numdiff.approx_hess(point, lambda p: weibull_loglik(*np.exp(p)))
    expected = np.linalg.inv(-hessian) * np.outer(np.exp(point), np.exp(point))
    assert FIT.covariance.to_numpy() == pytest.approx(expected, rel=1e-4)
    table = FIT.summary()
    assert list(table.standard_error) == pytest.approx(np.sqrt(np.diag(expected)), rel=1e-4)
    assert tuple(table.loc["shape", ["low", "high"]]) == tuple(FIT.interval("shape"))
    assert "70 units, of which 12 failed" in FIT._repr_html_()


def test_a_summary_explains_what_it_lacks():
    assert "no curvature" in lb.fit([3, 7, 20], "exponential")._repr_html_()
    assert "no unit has failed" in repr(lb.fit(lb.Censored([9], [0]), "weibull", shape=2).summary())


@pytest.mark.parametrize(
    ("options", "failures"),
    [
        ({"failures": 4}, lambda p: 4),
        ({"time": 0.5}, lambda p: 12 * p),
        (
            {"time": 0.5, "failures": 4},
            lambda p: stats.binom(12, p).expect(lambda d: np.minimum(d, 4)),
        ),
        ({"withdrawn": [3, 0, 6]}, lambda p: 3),
        ({"inspections": [0.2, 0.5]}, lambda p: 12 * p),
    ],
)
@pytest.mark.parametrize("compact", [False, True])
def test_a_scheme_gives_the_failures_expected(options, failures, compact):
    tests = lb.Scheme(12, **options).sample(stats.expon(), 4000, rng=0, compact=compact)
    assert tests.n == 12
    seen = lb.fit(tests, "exponential", loc=0).n_events
    assert seen.mean() == pytest.approx(failures(stats.expon.cdf(0.5)), abs=0.1)


def test_progressive_time_on_test_is_a_gamma_variable():
    tests = lb.Scheme(12, withdrawn=[3, 0, 6]).sample(stats.expon(), 2000, rng=0)
    assert stats.kstest(tests.times.sum(axis=1), stats.gamma(3).cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"failures": 13}, "cannot stop"),
        ({"withdrawn": [3, 3]}, "do not add up"),
        ({"inspections": [2, 1]}, "must increase"),
        ({"inspections": [1], "failures": 2}, "alone"),
        ({"time": [1, 2]}, "one for each"),
        ({"time": -1}, "above 0"),
    ],
)
def test_a_bad_scheme_names_its_cause(options, cause):
    with pytest.raises(lb.DataError, match=cause):
        lb.Scheme(12, **options).sample(lb.distribution("weibull", shape=1), 2)


def test_the_bootstrap_of_a_stopped_test_agrees_with_its_exact_limits():
    fit = lb.fit(lb.Scheme(20, failures=6).sample(stats.expon(), rng=3), "weibull")
    root = fit.interval("shape", "bootstrap_root", rng=0, n_resamples=3999)
    assert tuple(root) == pytest.approx(tuple(fit.interval("shape")), rel=0.06)
    known = lb.fit(fit.data, "exponential", loc=0)
    drawn = known.bootstrap("scale", parametric=True, rng=0).replicates
    assert stats.kstest(6 * drawn / known.params["scale"], stats.gamma(6).cdf).pvalue > 0.001


TABLE = pd.DataFrame({"volts": np.tile([5.0, 10, 20], 6), "lot": np.repeat(["A", "B", "C"], 6)})
LOGS = 3 - np.log(TABLE.volts) + (TABLE.lot == "B") + np.random.default_rng(0).normal(size=18)
FORMULA = "np.log(volts) + C(lot)"


def test_a_complete_lognormal_regression_has_the_limits_of_least_squares():
    model = lb.regression(np.exp(LOGS), "lognormal", FORMULA, frame=TABLE)
    ols = sm.OLS.from_formula(f"y ~ {FORMULA}", TABLE.assign(y=LOGS)).fit()
    for name, limits in ols.conf_int().iterrows():
        assert tuple(model.interval(name.replace("Inter", "inter"))) == pytest.approx(tuple(limits))
    spread = np.sqrt(ols.ssr / stats.chi2.ppf([0.975, 0.025], 14))
    assert tuple(model.interval("shape")) == pytest.approx(spread)
    use = pickle.loads(pickle.dumps(model)).at(volts=4, lot="B")
    theirs = np.exp(ols.get_prediction(pd.DataFrame({"volts": [4], "lot": ["B"]})).conf_int()[0])
    assert tuple(use.interval("quantile", at=0.5)) == pytest.approx(theirs)
    tenth = use.interval("quantile", at=0.1).low
    assert use.interval("reliability", at=tenth).low == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda fit: fit(FORMULA), "needs frame"),
        (lambda fit: fit("y ~ volts", frame=TABLE), "right side"),
        (lambda fit: fit("amps", frame=TABLE), "amps"),
        (lambda fit: fit("volts - 1", frame=TABLE), "intercept"),
        (lambda fit: fit(FORMULA, frame=TABLE).at(volts=4, lot="Z"), "not in the data"),
        (lambda fit: fit(FORMULA, frame=TABLE).at(volts=4), "'lot' is missing"),
        (
            lambda fit: fit(FORMULA, frame=TABLE).interval("shape", "bca", design="x"),
            "Unknown design",
        ),
    ],
)
def test_a_bad_formula_names_its_cause(call, cause):
    with pytest.raises(lb.DataError, match=cause):
        call(lambda *formula, **frame: lb.regression(np.exp(LOGS), "weibull", *formula, **frame))


def test_a_regression_in_scipys_weibull_has_our_limits():
    sample = lb.Censored(np.minimum(np.exp(LOGS), 6), np.exp(LOGS) < 6)
    ours, theirs = (
        lb.regression(sample, family, FORMULA, frame=TABLE).at(volts=7, lot="A")
        for family in ("weibull", stats.weibull_min)
    )
    for target, at in [("quantile", 0.1), ("np.log(volts)", None)]:
        expected = tuple(ours.interval(target, at=at))
        assert tuple(theirs.interval(target, at=at)) == pytest.approx(expected, rel=1e-3)
    drawn = ours.interval("hazard", "percentile", at=2, parametric=True, rng=0, n_resamples=99)
    assert drawn.covers(ours.estimate("hazard", at=2))


@pytest.mark.parametrize(("stop", "method"), [(np.inf, "exact"), (0.9, "skovgaard")])
def test_ten_covariates_keep_the_level(stop, method):
    rng = np.random.default_rng(0)
    x = rng.normal(size=(10, 40))
    lives = np.exp(0.2 * x.sum(axis=0)) * rng.weibull(1.5, (600, 40))
    sample = lb.Censored(np.minimum(lives, stop), lives <= stop)
    model = lb.regression(sample, "weibull", {f"x{i}": column for i, column in enumerate(x)})
    for name, truth in [("x0", 0.2), ("shape", 1.5)]:
        interval = model.interval(name, level=0.8)
        assert interval.method == method
        for misses in (interval.low > truth, interval.high < truth):
            assert stats.binomtest(int(misses.sum()), 600, 0.1).pvalue > 0.001


def test_a_measured_covariate_does_not_make_each_unit_a_test_of_its_own():
    rng = np.random.default_rng(0)
    lives, watched = rng.weibull(1, 18), rng.uniform(0, 2, 18)
    sample = lb.Censored(np.minimum(lives, watched), lives <= watched)
    drawn = lb.regression(sample, "weibull", {"x": rng.normal(size=18)}).simulate(200, rng=0)
    assert np.isinf(drawn.high[:, sample.failed]).mean() > 0.1


@pytest.mark.parametrize("shape", [2.0, 3.7, 4.5, 5.2, 5.7])
@pytest.mark.parametrize("family", ["loglogistic", "frechet"])
def test_a_power_tail_has_its_finite_residual_life(family, shape):
    theirs = {"loglogistic": stats.fisk, "frechet": stats.invweibull}[family](shape, scale=11)
    expected = (theirs.mean() - integrate.quad(theirs.sf, 0, 3)[0]) / theirs.sf(3)
    fit = lb.fit(theirs.rvs(9, random_state=0), family, shape=shape)
    unit = fit.params["scale"] / 11
    assert fit.estimate("residual_life", at=3 * unit) == pytest.approx(expected * unit, rel=1e-6)


@pytest.mark.filterwarnings("ignore::lifeboot.errors.ResultWarning")
def test_a_conditional_quantile_is_not_before_its_condition():
    rng = np.random.default_rng(0)
    lives = 10 * rng.weibull(1.5, (30, 12))
    sample = lb.Censored(lives, lives > 0, entry=lives * rng.uniform(0.3, 0.9, lives.shape))
    low = lb.fit(sample, "weibull").interval("quantile", "likelihood", at=0.3, given=2).low
    assert np.nanmin(low) >= 2
