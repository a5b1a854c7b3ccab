"""Maximum likelihood for the eighteen families."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import lifeboot as lb
from lifeboot.families import get_family
from lifeboot.families.catalogue import FAMILIES

VALUES = {"loc": 3.0, "scale": 2.5, "shape": 0.8, "c": 2.2, "k": 1.1}
NAMES = [family.name for family in FAMILIES]
SUBSETS = [
    (family.name, known)
    for family in FAMILIES
    for size in range(len(family.parameters))
    for known in combinations([p.name for p in family.parameters], size)
]
IN_SCIPY = {
    "exponential": stats.expon,
    "half_normal": stats.halfnorm,
    "rayleigh": stats.rayleigh,
    "lev": stats.gumbel_r,
    "sev": stats.gumbel_l,
    "weibull": stats.weibull_min,
    "pareto": stats.pareto,
    "power": stats.powerlaw,
    "tev": stats.gompertz,
    "burr_xii": stats.burr12,
}


def truth(name):
    return {p.name: VALUES[p.name] for p in get_family(name).parameters}


def draw(name, size, seed=1):
    return lb.distribution(name, **truth(name)).rvs(size, rng=seed)


def loglik(name, x, params):
    return lb.distribution(name, **params).logpdf(x).sum()


@pytest.mark.parametrize("name", IN_SCIPY)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_no_fit_is_less_likely_than_scipys(name):
    peer = IN_SCIPY[name]
    fixed = {} if "loc" in truth(name) else {"floc": 0}
    for x in draw(name, (3, 120)):
        assert lb.fit(x, name).loglik >= peer.logpdf(x, *peer.fit(x, **fixed)).sum() - 1e-9


@pytest.mark.parametrize(("name", "known"), SUBSETS)
def test_estimates_are_maxima_with_any_parameters_known(name, known):
    x, fixed = draw(name, 150), {key: VALUES[key] for key in known}
    params = dict(lb.fit(x, name, **fixed).params) | fixed
    best = loglik(name, x, params)
    assert best >= loglik(name, x, truth(name))
    for key in set(params) - set(known):
        for nudge in (1 - 1e-5, 1 + 1e-5):
            assert loglik(name, x, params | {key: params[key] * nudge}) < best


@pytest.mark.parametrize(("name", "known"), SUBSETS)
def test_each_row_may_have_its_own_known_values(name, known):
    family, x = get_family(name), draw(name, (3, 40))
    outwards = np.array([1.0, 1.1, 1.3]) ** (1 if "power" in name else -1)
    fixed = {key: VALUES[key] * outwards for key in known}
    with np.errstate(all="ignore"):
        batch = family.estimate(x, fixed)
        for row in range(3):
            alone = family.estimate(x[[row]], {key: v[[row]] for key, v in fixed.items()})
            assert set(alone) == set(truth(name)) - set(known)
            for key, value in alone.items():
                np.testing.assert_allclose(batch[key][row], value, rtol=1e-7)


@pytest.mark.parametrize("name", NAMES)
@given(power=st.integers(-150, 150))
def test_a_change_of_unit_changes_only_location_and_scale(name, power):
    x, unit = draw(name, 150), 10.0**power
    before, after = lb.fit(x, name).params, lb.fit(x * unit, name).params
    for key, value in before.items():
        expected = value * unit if key in ("loc", "scale") else value
        assert after[key] == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize("name", ["sev", "h_lev", "rayleigh", "h_rayleigh", "weibull"])
@pytest.mark.parametrize(
    "x",
    [[1, 2], [1] * 500 + [1e6], [1] + [1e6] * 500, 1 + 1e-12 * np.arange(9), [1e-200, 1, 1e200]],
)
def test_solvers_converge_on_awkward_samples(name, x):
    x = np.array([x], dtype=float)
    with np.errstate(all="ignore"):
        params = {key: value[0] for key, value in get_family(name).estimate(x, {}).items()}
    best = loglik(name, x, params)
    assert np.isfinite(best)
    for key in params:
        assert all(loglik(name, x, params | {key: params[key] * s}) < best for s in (0.99, 1.01))


def test_weibull_matches_the_reference_fit(hard_inputs):
    case = hard_inputs["burr12-weibull-limit"]
    fit = lb.fit(case["input"]["x"], "weibull")
    found = [fit.params["shape"], fit.params["scale"], fit.loglik]
    np.testing.assert_allclose(found, case["expected"]["weibull_shape_scale_loglik"], rtol=1e-10)


def test_burr_xii_reports_the_weibull_limit(hard_inputs):
    case = hard_inputs["burr12-weibull-limit"]
    x, expected = case["input"]["x"], case["expected"]
    with pytest.raises(lb.DataError, match="Weibull limit"):
        lb.fit(x, "burr_xii")
    for k, height in expected["profile_loglik_by_k"].items():
        assert lb.fit(x, "burr_xii", k=float(k)).loglik == pytest.approx(height, abs=1e-7)
    with np.errstate(all="ignore"):
        far = get_family("burr_xii").approach(np.array([x]), {})
    supremum = expected["weibull_shape_scale_loglik"][2]
    assert loglik("burr_xii", x, far) == pytest.approx(supremum, abs=1e-7)


def test_other_limits_are_named():
    with pytest.raises(lb.DataError, match="Pareto limit"):
        lb.fit([1.0, 1.05, 1.1, 1.3, 1.6, 2.2, 4.0, 11.0], "burr_xii")
    with pytest.raises(lb.DataError, match="Pareto limit"):
        lb.fit([2.0, 3.0, 4.0, 7.0], "burr_xii", scale=1.0)
    with pytest.raises(lb.DataError, match="'exponential'"):
        lb.fit([0.1, 0.2, 0.5, 1.0, 30.0], "tev")


@pytest.mark.parametrize("name", ["burr_xii", "h_burr"])
def test_burr_finds_the_highest_point_of_the_profile_over_k(name):
    family, x = get_family(name), draw(name, (150, 15))

    def heights(params):
        return family.logpdf(x, {key: value[:, None] for key, value in params.items()}).sum(axis=1)

    with np.errstate(all="ignore"):
        grid = [{"k": np.full(len(x), k)} for k in np.geomspace(0.01, 1000, 21)]
        profile = np.max([heights(k | family.estimate(x, k)) for k in grid], axis=0)
        found = heights(family.estimate(x, {}))
        limit = 15 * np.max(list(family.limits(x, {}).values()), axis=0)
    assert 20 < np.isnan(found).sum() < 130
    assert (np.where(np.isnan(found), limit, found) >= profile - 1e-8).all()


def test_rayleigh_threshold_solves_the_likelihood_equation():
    x = draw("rayleigh", 25)

    def score(loc):
        return np.sum(1 / (x - loc)) - 2 * len(x) * np.sum(x - loc) / np.sum((x - loc) ** 2)

    expected = optimize.brentq(score, x.min() - 50, x.min() - 1e-9, xtol=1e-14)
    assert lb.fit(x, "rayleigh").params["loc"] == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize(
    ("name", "known"),
    [("exponential", "loc"), ("rayleigh", "loc"), ("h_pareto", "scale"), ("power", "scale")],
)
def test_data_beyond_a_known_threshold_are_refused(name, known):
    with pytest.raises(lb.DataError, match=known):
        lb.fit([1.0, 3.0, 4.0], name, **{known: 2.0})
