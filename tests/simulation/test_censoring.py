"""The designs of the contest under censoring."""

import numpy as np
import pytest
from scipy import stats

import lifeboot as lb
from lifeboot.studies import censoring


@pytest.mark.parametrize("law", censoring.LAWS)
@pytest.mark.parametrize("design", censoring.DESIGNS)
def test_every_design_has_the_failures_it_expects(law, design):
    tests = censoring.sample(2000, np.random.default_rng(1), law, design, 60, 20)
    failures = (tests.counts[:, :-1] if design == "interval" else tests.failed).sum(axis=1)
    assert failures.mean() == pytest.approx(20, abs=0.33)  # four standard errors


@pytest.mark.parametrize("design", ["type I", "random"])
def test_only_tests_with_fewer_than_two_failures_are_set_aside(design):
    tests = censoring.sample(5000, np.random.default_rng(2), "weibull", design, 40, 3)
    failures, count = tests.failed.sum(axis=1), stats.binom(40, 3 / 40)
    assert censoring.set_aside("weibull", design, 40, 3) == pytest.approx(count.cdf(1))
    assert failures.min() == 2
    assert np.mean(failures == 2) == pytest.approx(count.pmf(2) / count.sf(1), abs=0.025)


def test_the_share_of_inspected_tests_set_aside():
    rng = np.random.default_rng(3)
    times = censoring.sample(1, rng, "weibull", "interval", 40, 3).times
    gaps = np.searchsorted(times, rng.weibull(1.5, (10_000, 40)))
    seen = sum((gaps == gap).any(axis=1) for gap in range(len(times)))
    share = censoring.set_aside("weibull", "interval", 40, 3)
    assert np.mean(seen < 2) == pytest.approx(share, abs=0.02)


def test_the_contest_bootstraps_as_a_fit_does():
    tests = censoring.sample(5, np.random.default_rng(4), "weibull", "random", 30, 10)
    ours = censoring.bootstraps(
        tests, "weibull", "weibull", "B10 life", 0.9, np.random.default_rng(5), 99
    )
    model = lb.fit(tests, "weibull")
    expected = model.interval("quantile", "bca", 0.9, at=0.1, n_resamples=99, rng=5)
    np.testing.assert_allclose(np.exp(ours["bca"]), tuple(expected))


def test_more_failures_than_units_are_refused():
    with pytest.raises(lb.DataError, match="from 2 to 19 failures, not 30"):
        censoring.sample(5, np.random.default_rng(6), "weibull", "type I", 20, 30)
