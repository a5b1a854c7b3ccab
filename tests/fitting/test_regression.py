"""`regression`, against R's survreg and least squares."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import lifeboot as lb

MOTORS = lb.dataset("motors")  # its coolest level has no failures
SAMPLE = lb.Censored(MOTORS.hours, MOTORS.failed)
X, USE = 1000 / (MOTORS.temperature.to_numpy() + 273.15), 1000 / 403.15

# survreg(Surv(time, status) ~ x, imotor): the coefficients and log-likelihood; the slope's standard
# error, and its profile limits through an offset; the B10 life at USE, with its Wald limits.
SURVREG = {
    "weibull": [
        (-13.35300324, 9.723879025, -146.2542961),
        (0.6962460618, 8.343282683, 11.31969737),
        (22796.95046, 14063.69802, 36953.36389),
    ],
    "lognormal": [
        (-13.85750351, 9.924858559, -148.5373062),
        (1.005243041, 8.016582287, 12.23164205),
        (21937.65865, 11780.63589, 40851.85822),
    ],
    "loglogistic": [
        (-13.26546955, 9.637802847, -147.0394698),
        (0.7763012337, 8.169052288, 11.45922542),
        (22399.71397, 13534.21528, 37072.49925),
    ],
    "exponential": [
        (-16.3465286, 11.33183176, -155.3333974),
        (1.996713207, 7.450308182, 15.3796126),
        (13511.96927, 3541.813785, 51547.97082),
    ],
}


@pytest.mark.parametrize("family", SURVREG)
def test_the_motors_agree_with_survreg(family):
    fitted, (error, *profile), tenth = SURVREG[family]
    model = lb.regression(SAMPLE, family, {"x": X})
    assert (model.params["intercept"], model.params["x"], model.loglik) == pytest.approx(fitted)
    assert model.interval("x", "wald").length == pytest.approx(2 * stats.norm.isf(0.025) * error)
    assert tuple(model.interval("x", "likelihood")) == pytest.approx(profile, rel=1e-6)
    use = model.at(x=USE)
    ours = (use.estimate("quantile", at=0.1), *use.interval("quantile", "log_wald", at=0.1))
    assert ours == pytest.approx(tenth, rel=1e-6)


def test_modified_limits_are_close_to_students_for_complete_lognormal_data():
    rng = np.random.default_rng(0)
    x, z = rng.normal(size=(2, 15))
    logs = 1 + 2 * x - z + rng.normal(size=15)
    model = lb.regression(np.exp(logs), "lognormal", {"x": x, "z": z})
    exact = sm.OLS(logs, np.column_stack([np.ones(15), x, z])).fit().conf_int()[2]
    modified, plain = (np.array(tuple(model.interval("z", m))) for m in ("modified", "likelihood"))
    assert np.abs(modified - exact).max() < np.abs(plain - exact).max() / 5


@given(st.floats(-6, 6), st.floats(-100, 100))
def test_a_prediction_ignores_the_covariates_unit_and_origin(power, shift):
    c = 10.0**power
    before = lb.regression(SAMPLE, "weibull", {"x": X}).at(x=USE)
    after = lb.regression(SAMPLE, "weibull", {"x": c * (X + shift)}).at(x=c * (USE + shift))
    for target, at in [("mean", None), ("reliability", 20_000)]:
        ours, theirs = (tuple(use.interval(target, at=at)) for use in (before, after))
        assert ours == pytest.approx(theirs, rel=1e-4)


def test_a_batch_equals_its_samples_and_keeps_the_level():
    x, count = np.repeat([1.0, 1.5, 2], 6), 2000
    lives = np.exp(3 - 2 * x) * np.random.default_rng(5).weibull(2, (count, 18))
    times, failed, truth = np.minimum(lives, 2.5), lives < 2.5, np.exp(3) * np.sqrt(-np.log(0.9))
    batch, one = (
        lb.regression(lb.Censored(times[rows], failed[rows]), "weibull", {"x": x})
        .at(x=0)
        .interval("quantile", at=0.1)
        for rows in (slice(None), 7)
    )
    assert (batch.low[7], batch.high[7]) == pytest.approx(tuple(one), rel=1e-4)
    for misses in (batch.low > truth, batch.high < truth):
        assert stats.binomtest(int(misses.sum()), count, 0.025).pvalue > 0.001


def test_inspections_with_counts_and_entry_reduce_to_one_fit_at_each_of_two_levels():
    low, high = np.array([0, 2, 3, 6.0]), np.array([2, 3, 3, np.inf])
    entry, counts = np.array([0, 1, 0, 2.0]), [3, 4, 1, 5]
    alone = lb.fit(lb.Lifetimes(low, high, entry=entry, counts=counts), "weibull").params
    both = [np.concatenate([ends, 5 * ends]) for ends in (low, high, entry)]
    sample = lb.Lifetimes(both[0], both[1], entry=both[2], counts=counts * 2)
    model = lb.regression(sample, "weibull", {"x": [0] * 4 + [1] * 4})
    assert model.params["x"] == pytest.approx(np.log(5))
    assert model.at(x=0).params == pytest.approx(alone)


def test_bca_matches_scipys_on_the_same_statistic():
    rng = np.random.default_rng(1)
    x = rng.normal(size=40)
    logs = x + rng.normal(size=40)
    model = lb.regression(np.exp(logs), "lognormal", {"x": x})
    ours = model.interval("x", "bca", rng=0, n_resamples=3999)

    def slope(x, y, axis):
        centred = x - x.mean(axis=axis, keepdims=True)
        return (centred * y).sum(axis=axis) / (centred**2).sum(axis=axis)

    theirs = stats.bootstrap((x, logs), slope, paired=True, rng=0).confidence_interval
    assert tuple(ours) == pytest.approx(theirs, abs=0.05 * ours.length)


@pytest.mark.parametrize(
    ("sample", "covariates", "words"),
    [
        (SAMPLE, {"x": np.ones(40)}, "only one level"),
        (SAMPLE, {"x": X, "z": 2 * X + 1}, "collinear"),
        (SAMPLE, {"x": np.where(np.arange(40) == 3, np.nan, X)}, "missing"),
        (SAMPLE, {"x": X[:-1]}, "one value for each"),
        (SAMPLE, {"x": ["hot"] * 40}, "numbers"),
        (SAMPLE, X, "dict"),
        (lb.Censored(MOTORS.hours, MOTORS.temperature == 220), {"x": X}, "at one level"),
    ],
)
def test_bad_input_names_its_cause(sample, covariates, words):
    with pytest.raises(lb.DataError, match=words):
        lb.regression(sample, "weibull", covariates)


def test_a_prediction_needs_every_covariate():
    model = lb.regression(SAMPLE, "weibull", {"x": X, "z": X**2})
    with pytest.raises(lb.DataError, match="'z' is missing"):
        model.at(x=2)


def test_a_mean_that_is_infinite_throughout_the_likelihood_region_has_infinite_limits():
    x = np.repeat([0.0, 1.0], 15)
    lives = stats.fisk(0.4).rvs(30, random_state=1) * np.exp(x)
    model = lb.regression(lives, "loglogistic", {"x": x})
    assert model.interval("shape", "likelihood").high < 1  # The mean needs a shape above 1.
    assert [*model.at(x=0).interval("mean", "likelihood")] == [np.inf, np.inf]
