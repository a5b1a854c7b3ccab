"""The model solutions against the library and against scipy, which share no code with them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import lifeboot as lb
from lifeboot.course import checks
from lifeboot.course.source import load_assignment
from lifeboot.publish.parameters import resolve


def key_of(part):
    assignment = load_assignment(part)
    data = assignment.draw(resolve(assignment.parameters), "seed", "student")
    return checks.solve(assignment.reference, data)


def test_bca_limits_match_scipy():
    key = key_of("resampling")
    boot = stats.bootstrap([key.hours], key.cv, n_resamples=1999, confidence_level=0.9, rng=0)
    left_out = np.array([key.cv(np.delete(key.hours, i)) for i in range(len(key.hours))])
    limits = key.bca_limits(boot.bootstrap_distribution, key.estimate, left_out, 0.9)
    assert_allclose(limits, boot.confidence_interval)


def test_burr_x_matches_the_library_and_predicts_exactly():
    key = key_of("burr-x")
    interval = lb.fit(key.hours, "burr_x", scale=key.scale).interval("shape", "exact")
    assert_allclose(key.shape_limits, (interval.low, interval.high))
    params = lb.fit(key.hours, "burr_x").params
    assert_allclose(key.fit_burr_x(key.hours), (params["shape"], params["scale"]), rtol=1e-5)
    errors = key.tail_errors(key.prediction_interval, 2, 1, 3, 0.8, 4000, np.random.default_rng(0))
    checks.expect_rates(errors, (0.1, 0.1), 4000, "The prediction interval is not exact.")


def test_the_twins_match_scipy_and_the_intervals_are_exact():
    key = key_of("transformed")
    assert_allclose(key.fit_exponential(key.days)[:2], stats.expon.fit(np.sqrt(key.days)))
    assert_allclose(key.fit_twin(key.days)[:2], stats.halfnorm.fit(np.sqrt(key.days)))
    samples = (10 + 2 * np.random.default_rng(0).exponential(size=(2000, 4))) ** 2
    life = np.array([key.safe_life_interval(x, 0.8) for x in samples])
    sigma = np.array([key.sigma_interval(x, 0.8) for x in samples])
    errors = np.mean([life[:, 0] > 100, sigma[:, 0] > 2, sigma[:, 1] < 2], axis=1)
    checks.expect_rates(errors, (0.2, 0.1, 0.1), 2000, "An interval is not exact.")


def test_the_flares_fit_matches_scipys_censored_fit_and_numerical_information():
    key = key_of("grouped")
    t, m, d = key.months, key.fired, key.duds
    data = stats.CensoredData(left=np.repeat(t, d), right=np.repeat(t, m - d))
    scale = stats.exponweib.fit(data, fa=key.shape, fc=2, floc=0, scale=t.max())[-1]
    assert key.scale_estimate == pytest.approx(scale, rel=1e-4)
    less, p, more = (
        stats.exponweib.cdf(t, key.shape, 2, 0, scale * np.exp(h)) for h in (-1e-5, 0, 1e-5)
    )
    information = np.sum(m * ((more - less) / 2e-5) ** 2 / (p * (1 - p)))
    wald = scale * np.exp(stats.norm.interval(0.9, scale=information**-0.5))
    assert_allclose(key.wald_interval(t, m, d, key.shape, 0.9), wald, rtol=1e-4)


def test_the_prior_rate_maximises_scipys_marginal_likelihood():
    key = key_of("empirical-bayes")
    best = optimize.minimize_scalar(
        lambda b: -stats.betaprime.logpdf(key.totals, key.r, key.a, scale=b).sum(),
        bounds=(0.01, 99),
    )
    assert key.rate_estimate == pytest.approx(best.x, rel=1e-4)


def test_reliability_matches_scipy_and_the_library():
    key = key_of("reliability")
    curve = stats.ecdf(stats.CensoredData.right_censored(key.months, key.failed == 0)).sf
    with np.errstate(all="ignore"), pytest.warns(RuntimeWarning, match="undefined"):
        band = curve.confidence_interval(key.level, method="log-log")
    assert_allclose(
        key.warranty_limits, [end.evaluate(key.warranty) for end in (band.low, band.high)]
    )
    thompson = lb.availability(key.up, key.down).interval("exact", level=0.9)
    assert_allclose(
        key.availability_interval(key.up, key.down, 1, 0.9), (thompson.low, thompson.high)
    )
