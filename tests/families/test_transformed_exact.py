"""Exact intervals of the eighteen families."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, optimize, special, stats

import lifeboot as lb
from lifeboot.families import get_family, pivots
from lifeboot.families.catalogue import FAMILIES, LocationScale

VALUES = {"loc": 3.0, "scale": 2.5, "shape": 1.8, "c": 2.2, "k": 1.1}
X = np.array([17.9, 28.9, 33.0, 41.5, 45.6, 51.8, 68.6, 98.6])
CASES = [
    (family.name, known)
    for family in FAMILIES
    if isinstance(family, LocationScale)
    for known in [(), *((p.name,) for p in family.parameters)]
] + [(name, ("c", "scale")) for name in ("burr_xii", "h_burr")]
CASES += [(name, ("scale",)) for name in ("tev", "h_tev")]


@pytest.mark.parametrize(("name", "known"), CASES)
def test_each_limit_errs_at_its_stated_rate(name, known):
    truth = {p.name: VALUES[p.name] for p in get_family(name).parameters}
    law, samples = lb.distribution(name, **truth), 3000
    fit = lb.fit(law.rvs((samples, 5), rng=4), name, **{key: truth[key] for key in known})
    targets = [(key, None, value) for key, value in truth.items() if key not in known]
    targets += [("quantile", 0.1, law.ppf(0.1)), ("reliability", law.isf(0.7), 0.7)]
    if "exact" in fit.methods("mean"):
        targets.append(("mean", None, law.mean()))
    for target, at, value in targets:
        low, high = fit.interval(target, "exact", level=0.9, at=at, rng=0)
        assert np.all(low <= high)
        for misses in (np.sum(low > value), np.sum(high < value)):
            assert stats.binomtest(int(misses), samples, 0.05).pvalue > 1e-4, target


def test_exponential_closed_forms():
    n, fit = len(X), lb.fit(X, "exponential")
    total = np.sum(X - X.min())
    expected = 2 * total / stats.chi2.ppf([0.975, 0.025], 2 * n - 2)
    np.testing.assert_allclose(tuple(fit.interval("scale", "exact")), expected)
    expected = X.min() - total / (n * (n - 1)) * stats.f.ppf([0.975, 0.025], 2, 2 * n - 2)
    np.testing.assert_allclose(tuple(fit.interval("loc", "exact")), expected)
    bound = X.min() - total / n * (0.05 ** (-1 / (n - 1)) - 1)
    assert fit.interval("loc", "exact", side="lower").low == pytest.approx(bound)
    expected = 2 * X.sum() / stats.chi2.ppf([0.975, 0.025], 2 * n)
    np.testing.assert_allclose(tuple(lb.fit(X, "exponential", loc=0).interval("mean")), expected)


def test_simulated_weibull_pivot_matches_the_closed_form_for_two_observations():
    # The estimate is root / |log x1 - log x2|, and that difference is logistic.
    root = optimize.brentq(lambda u: u * np.tanh(u / 2) - 2, 1, 5)
    fit = lb.fit([1.0, np.e], "weibull")
    assert fit.params["shape"] == pytest.approx(root)
    expected = special.logit([0.55, 0.95])
    np.testing.assert_allclose(tuple(fit.interval("shape", level=0.8, rng=0)), expected, rtol=0.03)


def test_simulated_half_normal_pivot_matches_quadrature():
    def probability(gap):
        return integrate.quad(
            lambda z: 2 * stats.halfnorm.pdf(z) * stats.halfnorm.sf(z + gap), 0, 9
        )[0]

    # With two observations one apart, a limit for the scale is the reciprocal of a standard gap.
    low, high = lb.fit([0.0, 1.0], "half_normal").interval("scale", level=0.8, rng=0)
    assert [probability(1 / low), probability(1 / high)] == pytest.approx([0.1, 0.9], abs=0.004)


@pytest.mark.parametrize("name", ["weibull", "lev", "rayleigh", "h_pareto", "power"])
def test_reliability_limits_invert_the_quantile_limits(name):
    fit = lb.fit(X, name)
    low, high = fit.interval("quantile", "exact", at=0.3, rng=0)
    assert fit.interval("reliability", "exact", at=low, rng=0).low == pytest.approx(0.7, abs=1e-3)
    assert fit.interval("reliability", "exact", at=high, rng=0).high == pytest.approx(0.7, abs=1e-3)


@pytest.mark.parametrize(
    ("target", "at"), [("scale", None), ("quantile", 0.1), ("reliability", 30)]
)
def test_exact_is_the_default_and_a_batch_equals_its_rows(target, at):
    batch = lb.fit([X, X**1.1], "weibull").interval(target, at=at, rng=0)
    single = lb.fit(X**1.1, "weibull").interval(target, at=at, rng=0)
    assert batch.method == single.method == "exact"
    np.testing.assert_allclose([batch.low[1], batch.high[1]], tuple(single), rtol=1e-9)


@given(level=st.floats(0.5, 0.98), shift=st.floats(-1e3, 1e3), unit=st.floats(1e-3, 1e3))
def test_levels_nest_and_limits_follow_the_data(level, shift, unit):
    fit = lb.fit(X, "h_rayleigh")
    inner, outer = (fit.interval("loc", level=value, rng=0) for value in (level, level + 0.01))
    assert outer.low < inner.low < inner.high < outer.high < X.min()
    moved = lb.fit(shift + unit * X, "h_rayleigh").interval("loc", level=level, rng=0)
    np.testing.assert_allclose((np.array(tuple(moved)) - shift) / unit, tuple(inner), atol=1e-6)


def test_targets_with_no_pivot_have_no_exact_interval():
    assert "exact" not in lb.fit(X, "weibull").methods("mean")
    assert "exact" not in lb.fit(X, "weibull", scale=50).methods("mean")
    assert "exact" not in lb.fit(X, "burr_xii", scale=50).methods("k")


def test_draws_grow_with_the_level_up_to_a_stated_limit():
    assert pivots.draws_needed(30, 0.0001) > pivots.draws_needed(30, 0.025)
    with pytest.raises(lb.DataError, match="likelihood"):
        lb.fit(X, "weibull").interval("shape", "exact", level=0.999999)
