import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import lifeboot as lb
from lifeboot.families import get_family


def burr(shape, scale=1.0):
    return lb.distribution("burr_x", shape=shape, scale=scale)


@pytest.mark.parametrize("shape", [0.2, 0.5, 1, 7])
def test_law_is_scipys_exponentiated_weibull(shape):
    ours, theirs = burr(shape, 3), stats.exponweib(shape, 2, scale=3)
    x, p = np.array([0.1, 1, 3, 8]), np.array([0.01, 0.4, 0.99])
    for name, at in [("pdf", x), ("cdf", x), ("sf", x), ("ppf", p), ("isf", p)]:
        np.testing.assert_allclose(getattr(ours, name)(at), getattr(theirs, name)(at), rtol=1e-7)
    assert ours.mean() == pytest.approx(theirs.mean(), rel=1e-7)


@pytest.mark.parametrize("shape", [0.05, 1, 1e9])
@pytest.mark.parametrize("x", [1e-200, 1e-9, 0.7, 4.6, 12, 40])
def test_far_tails_match_mpmath(shape, x):
    with mp.workdps(800):
        u, a = mp.mpf(x) ** 2, mp.mpf(shape)
        log_base = mp.log(1 - mp.exp(-u))
        expected = [
            a * log_base,
            mp.log(1 - mp.exp(a * log_base)),
            mp.log(2 * a * x) - u + (a - 1) * log_base,
        ]
    law = burr(shape)
    found = [law.logcdf(x), law.logsf(x), law.logpdf(x)]
    np.testing.assert_allclose(found, np.array(expected, float), rtol=1e-11, atol=1e-300)


@given(st.floats(np.log(0.05), np.log(1e9)), st.floats(-12, -0.01))
def test_quantiles_invert_both_tails(log_shape, log_p):
    law = burr(np.exp(log_shape), 2.0)
    assert law.logcdf(law.ppf(np.exp(log_p))) == pytest.approx(log_p, rel=1e-10)
    assert law.logsf(law.isf(np.exp(50 * log_p))) == pytest.approx(50 * log_p, rel=1e-10)


def test_ends_of_the_support():
    x = [-1, 0, np.inf]
    assert burr(2).cdf(x).tolist() == [0, 0, 1]
    assert burr(2).sf(x).tolist() == [1, 1, 0]
    assert burr(2).pdf([*x, 1e200]).tolist() == [0, 0, 0, 0]
    assert burr(2).ppf([0, 1]).tolist() == [0, np.inf]
    assert burr([0.2, 0.5], 4).pdf(0).tolist() == pytest.approx([np.inf, 0.25])


@pytest.mark.parametrize("shape", [0.05, 1, 1e9])
def test_variates_and_mean_follow_the_law(shape):
    law = burr(shape, 5)
    x = law.rvs(20_000, rng=1)
    assert stats.kstest(x, law.cdf).pvalue > 0.001
    assert abs(x.mean() - law.mean()) < 4 * stats.sem(x)


def test_mode():
    assert burr([0.3, 0.5, 1], 2).mode() == pytest.approx([0, 0, np.sqrt(2)], abs=1e-7)
    law = burr(1e9)
    assert np.all(law.pdf(law.mode() + np.array([-1e-5, 1e-5])) < law.pdf(law.mode()))


@pytest.mark.parametrize("shape", [0.05, 0.5, 1, 1 + 3e-6, 1.00002, 2, 10, 1e9])
def test_asymptotic_variance_matches_integrated_scores(shape):
    def expect(product):
        def integrand(e):
            u = -mp.log(-mp.expm1(-e / shape)) if e < shape else -mp.log1p(-mp.exp(-e / shape))
            by_scale = 2 * (u - 1 - (shape - 1) * u / mp.expm1(u))
            return product(1 - e, by_scale) * mp.exp(-e)

        return float(mp.quad(integrand, [0, 0.1, 1, 10, 60]))

    cross, of_scale = expect(lambda a, b: a * b), expect(lambda a, b: b * b)
    inverse = np.linalg.inv([[1, cross], [cross, of_scale]])
    params = {"shape": np.array([shape]), "scale": np.array([3.0])}
    for name, known, expected in [
        ("shape", (), shape**2 * inverse[0, 0]),
        ("scale", (), 9 * inverse[1, 1]),
        ("shape", ("scale",), shape**2),
        ("scale", ("shape",), 9 / of_scale),
    ]:
        with np.errstate(all="ignore"):
            found = get_family("burr_x").asymptotic_variance(name, params, known)
        assert found[0] == pytest.approx(expected, rel=1e-7)
