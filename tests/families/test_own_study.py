"""The derivations, settings and verdicts behind the study of a reader's own distribution."""

import cProfile

import numpy as np
import pandas as pd
import pytest
import sympy

import lifeboot as lb
from lifeboot.studies import derivation, own_family


def test_the_lindley_has_its_published_formulas():
    forms = derivation.closed_forms(own_family.define(own_family.LINDLEY), {"a": 0.5})
    a, t = sympy.symbols("a t", positive=True)
    published = {
        "density": a**2 * (1 + t) * sympy.exp(-a * t) / (1 + a),
        "mean": (a + 2) / (a * (a + 1)),
        "failed a": 2 / a - 1 / (1 + a) - t,
    }
    assert all(sympy.simplify(forms[key] - form) == 0 for key, form in published.items())
    assert forms["quantile"].has(sympy.LambertW)


def test_names_are_typeset_as_a_paper_would():
    lam, scale, t = sympy.symbols("lam scale t")
    assert derivation.typeset(lam * t / scale, "t_i") == r"\frac{\lambda t_i}{\mathrm{scale}\,}"


def test_endless_work_is_given_up(monkeypatch):
    monkeypatch.setattr(derivation, "_EFFORT", 1000)
    assert derivation.attempt(lambda: [abs(i) for i in range(10**6)]) is None
    assert derivation.attempt(abs, -2) == 2


def test_an_attempt_can_be_profiled():
    assert cProfile.Profile().runcall(derivation.attempt, abs, -2) == 2


def test_percentile_limits_leave_out_missing_estimates_unless_they_are_half():
    estimates = np.random.default_rng(0).random((3, 40))
    estimates[1, :19] = estimates[2, :20] = np.nan
    limits = own_family.middle(estimates, 0.8)
    expected = np.nanquantile(estimates[:2], [0.1, 0.9], axis=1, method="weibull")
    np.testing.assert_allclose(limits[:, :2], expected)
    assert np.isnan(limits[:, 2]).all()


def test_the_exponentiated_weibull_has_four_shapes_of_hazard():
    family = lb.family("mine", cdf="(1 - exp(-(t/s)**k))**a")
    shapes = derivation.hazard_shapes(lb.distribution(family, s=1, k=1, a=1))
    assert list(shapes) == ["bathtub", "decreasing", "increasing", "unimodal"]
    # Mudholkar and Srivastava's (1993) condition.
    assert all(m.params["k"] > 1 > m.params["k"] * m.params["a"] for m in shapes["bathtub"])


@pytest.mark.parametrize(
    ("survival", "bounds", "true_values", "cause"),
    [
        ("invwiebull", [], [], "Did you mean 'invweibull'"),
        ("exp(-a*t)", ["a=0-1"], [], "like p=0:1"),
        ("exp(-a*t)", [], ["0.5"], "like a=0.5"),
        ("exp(-a*t)", [], ["a=-1"], "must be positive"),
        ("exp(-a*t**b)", [], ["a=1"], "needs a value for b"),
        ("exp(-a*t**b)", [], ["a=1", "b=1e-9"], "floating point"),
        ("exp(-a*b*t)", [], ["a=1", "b=1"], "identify a and b"),
    ],
)
def test_bad_settings_are_refused(survival, bounds, true_values, cause):
    x = lb.dataset("ball_bearings").revolutions.to_numpy()
    with pytest.raises(lb.DataError, match=cause):
        own_family.fit_and_truth(x, own_family.define(survival, bounds=bounds), true_values)


def test_a_family_that_does_not_fit_can_still_be_studied():
    x = lb.dataset("ball_bearings").revolutions.to_numpy()
    fit, truth, remark = own_family.fit_and_truth(x, own_family.define("lomax"), [])
    assert (fit, truth.family) == (None, "lomax")
    assert "arbitrary true values" in remark


def test_a_method_is_recommended_only_from_where_it_is_shown_to_hold():
    errors = {"good": [0.06, 0.025, 0.025], "erratic": [0.025, 0.025, 0.036], "lost": [0.02] * 3}
    rows = [
        (method, n, "a", error, 0.01, 4000, 2400 if method == "lost" else 0)
        for method, rates in errors.items()
        for n, error in zip([10, 20, 40], rates, strict=True)
    ]
    columns = ["method", "n", "quantity", "lower_error", "upper_error", "replications", "failures"]
    table = own_family.among_those_given(pd.DataFrame(rows, columns=columns))
    verdicts = own_family.verdicts(table, allowed=0.0375)
    expected = [["fails", "holds", "holds"], ["holds", "holds", "open"], ["fails"] * 3]
    np.testing.assert_array_equal(verdicts.verdict.to_numpy().reshape(3, 3), expected)
    assert own_family.recommend(verdicts) == ("good", 20)
    assert own_family.recommend(verdicts[verdicts.method != "good"]) is None
