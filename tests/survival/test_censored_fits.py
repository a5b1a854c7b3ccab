"""Censored fits against R's survreg, whose values reference.R records."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

import lifeboot as lb

TOLERANCE = 1e-5
#: What must be fixed to turn each family into the one that survreg fits.
KNOWN = {
    "weibull": {},
    "exponential": {"loc": 0},
    "rayleigh": {"loc": 0},
    "sev": {},
    "burr_xii": {"k": 1},  # the log-logistic law
}


@pytest.fixture(params=["fans", "motors", "capacitor", "fluid", "channing_men"])
def case(request, censored_sets, survival_reference):
    return censored_sets[request.param], survival_reference["fits"][request.param]


@pytest.mark.parametrize("family", KNOWN)
def test_estimates_and_likelihood_match_survreg(case, family):
    data, expected = case
    fit = lb.fit(data, family, **KNOWN[family])
    *estimates, loglik = expected[family]
    assert_allclose([fit.params[name] for name in fit.free], estimates, rtol=TOLERANCE)
    assert fit.loglik == pytest.approx(loglik, abs=TOLERANCE)


def test_wald_limits_match_survreg(case):
    data, expected = case
    fit, margins = lb.fit(data, "weibull"), norm.ppf([0.025, 0.975])
    for index, name in enumerate(["shape", "scale"]):
        limits = expected["weibull"][index] * np.exp(
            margins * expected["weibull_log_errors"][index]
        )
        assert_allclose(tuple(fit.interval(name, "log_wald")), limits, rtol=TOLERANCE)
    log_b10, error = expected["weibull_log_b10"]
    found = fit.interval("quantile", "log_wald", at=0.1)
    assert_allclose(tuple(found), np.exp(log_b10 + margins * error), rtol=TOLERANCE)


def test_likelihood_ratio_limits_match_a_profile_of_survreg(case):
    data, expected = case
    found = lb.fit(data, "weibull").interval("shape", "likelihood")
    assert_allclose(tuple(found), expected["weibull_shape_limits"], rtol=TOLERANCE)


@pytest.mark.parametrize("family", lb.family_names())
def test_every_family_says_when_there_are_no_failures(family):
    with pytest.raises(lb.DataError, match="no failures"):
        lb.fit(lb.Censored([0.2, 0.5, 0.7], [0, 0, 0]), family)
