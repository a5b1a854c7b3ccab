import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import lifeboot as lb
from lifeboot.families import get_family


def draw(shape, size, seed=0):
    return lb.distribution("burr_x", shape=shape, scale=7.0).rvs(size, rng=seed)


def precise_fit(x, near, shape=None):
    """Solve the score equation for the scale in 50 digits, within 10% of `near`."""

    def parts(log_ratio):
        u = [(mp.mpf(value) / near / mp.exp(log_ratio)) ** 2 for value in x]
        logs = [mp.log(-mp.expm1(-v)) if v < 1 else mp.log1p(-mp.exp(-v)) for v in u]
        a = mp.mpf(shape) if shape else -len(x) / mp.fsum(logs)
        return a, mp.fsum(1 - v + (a - 1) * v / mp.expm1(v) for v in u)

    with mp.workdps(50):
        root = mp.findroot(lambda t: parts(t)[1], (-0.1, 0.1), solver="illinois", maxsteps=200)
        return {"shape": float(parts(root)[0]), "scale": float(near * mp.exp(root))}


def test_units_do_not_matter(hard_inputs):
    case = hard_inputs["burrx-units"]
    for unit in [*case["input"]["multipliers"], 1e-300, 1e300]:
        params = lb.fit(np.array(case["input"]["x"]) * unit, "burr_x").params
        assert params["shape"] == pytest.approx(case["expected"]["shape"], rel=1e-10)
        assert params["scale"] / unit == pytest.approx(case["expected"]["scale_over_multiplier"])


@pytest.mark.parametrize("shape", [0.05, 0.5, 1, 100, 1e9])
@pytest.mark.parametrize("n", [3, 25])
def test_fit_matches_mpmath(shape, n):
    x = draw(shape, n)
    params = lb.fit(x, "burr_x").params
    for name, value in precise_fit(x, params["scale"]).items():
        assert params[name] == pytest.approx(value, rel=1e-8)


@pytest.mark.parametrize("x", [[1e-250, 1e-3, 1, 1e40], [100, 100.3, 100.5, 101], [1, 1, 1, 1, 2]])
def test_extreme_samples_match_mpmath(x):
    params = lb.fit(x, "burr_x").params
    assert params["shape"] == pytest.approx(precise_fit(x, params["scale"])["shape"], rel=1e-7)


@pytest.mark.parametrize("shape", [1e-9, 1e-5, 0.05, 1, 3, 1e9])
def test_scale_for_a_known_shape_far_from_the_truth(shape):
    x = draw(2, 8)
    scale = lb.fit(x, "burr_x", shape=shape).params["scale"]
    assert scale == pytest.approx(precise_fit(x, scale, shape)["scale"], rel=1e-7)


def test_known_values_may_differ_by_row():
    x, family = draw(2, (400, 6)), get_family("burr_x")
    shapes = np.geomspace(1e-12, 1e250, len(x))
    with np.errstate(all="ignore"):
        scales = family.estimate(x, {"shape": shapes})["scale"]
        best = family.logpdf(x, {"shape": shapes[:, None], "scale": scales[:, None]}).sum(axis=1)
        for nudge in (0.999, 1.001):
            nearby = {"shape": shapes[:, None], "scale": nudge * scales[:, None]}
            assert np.all(family.logpdf(x, nearby).sum(axis=1) < best + 1e-12)


def test_shape_for_a_known_scale():
    x = draw(2, 8)
    expected = -1 / stats.weibull_min(2, scale=7).logcdf(x).mean()
    assert lb.fit(x, "burr_x", scale=7).params["shape"] == pytest.approx(expected)


@given(st.floats(np.log(0.05), np.log(1e9)), st.sampled_from([10, 200]), st.integers(0, 99))
def test_batch_equals_single(log_shape, n, seed):
    x = draw(np.exp(log_shape), (400, n), seed)
    batch = lb.fit(x, "burr_x")
    assert batch.failures == 0
    for row in (0, 399):
        single = lb.fit(x[row], "burr_x").params["shape"]
        assert batch.params["shape"][row] == pytest.approx(single, rel=1e-8)


@pytest.mark.parametrize(
    ("x", "cause"),
    [([4, 4, 4], "equal"), ([4], "one|least|single"), ([1000, 1000.1, 1000.2], "close together")],
)
def test_no_estimate_is_a_clear_error(x, cause):
    with pytest.raises(lb.DataError, match=cause):
        lb.fit(x, "burr_x")


@pytest.mark.filterwarnings("ignore::lifeboot.errors.ResultWarning")
def test_failed_rows_are_counted_and_spare_the_others():
    fit = lb.fit([[4, 4, 4], [1, 2, 4], [1, 1 + 1e-15, 1]], "burr_x")
    assert np.isnan(fit.params["shape"]).tolist() == [True, False, True]
    assert fit.failures == fit.interval("shape", "exact", rng=0).failures == 2


def test_the_single_precision_shortcuts_lose_no_digits(monkeypatch):
    from lifeboot.families.burr_x_mle import log1p, survival_odds

    monkeypatch.setattr("lifeboot.families.burr_x_mle._VECTORISED", False)
    u = np.append(np.geomspace(1e-30, 80, 2000), [0, np.inf, np.nan]).astype(np.float32)
    x = np.append(u, -u[u <= 1])
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(survival_odds(u), 1 / np.expm1(u.astype(float)), rtol=1e-6)
        np.testing.assert_allclose(log1p(x), np.log1p(x.astype(float)), rtol=1e-6)
