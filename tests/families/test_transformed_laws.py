"""The eighteen laws, against scipy, mpmath and their own definitions."""

import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, stats

import lifeboot as lb
from lifeboot.families.catalogue import EXPONENTIAL, FAMILIES, LocationScale, Log, Root

VALUES = {"loc": -1.5, "scale": 2.5, "shape": 2.7, "c": 2.2, "k": 1.6}
NAMES = [family.name for family in FAMILIES]
SHARES = np.array([1e-6, 0.01, 0.2, 0.5, 0.9, 0.999])
IN_SCIPY = {
    "exponential": stats.expon(-1.5, 2.5),
    "half_normal": stats.halfnorm(-1.5, 2.5),
    "rayleigh": stats.rayleigh(-1.5, 2.5),
    "lev": stats.gumbel_r(-1.5, 2.5),
    "sev": stats.gumbel_l(-1.5, 2.5),
    "weibull": stats.weibull_min(2.7, 0, 2.5),
    "pareto": stats.pareto(2.7, 0, 2.5),
    "power": stats.powerlaw(2.7, 0, 2.5),
    "tev": stats.gompertz(2.7, 0, 2.5),
    "burr_xii": stats.burr12(2.2, 1.6, 0, 2.5),
    # Two twins are generalised gamma laws.
    "h_weibull": stats.gengamma(0.5, 5.4, 0, 2.5 * 2 ** (1 / 5.4)),
    "h_rayleigh": stats.gengamma(0.5, 4, -1.5, 2.5 * 8**0.25),
}
PAIRS = [(FAMILIES[i].name, FAMILIES[i + 1].name) for i in range(0, 18, 2)]


def member(name, **changes):
    family = FAMILIES[NAMES.index(name)]
    return lb.distribution(name, **{p.name: VALUES[p.name] for p in family.parameters} | changes)


def integral(function, law):
    cuts = law.ppf([0, 1e-6, 0.1, 0.5, 0.9, 1 - 1e-6, 1])
    return integrate.tanhsinh(function, cuts[:-1], cuts[1:], atol=1e-13).integral.sum()


@pytest.mark.parametrize("name", IN_SCIPY)
def test_agrees_with_scipy(name):
    ours, theirs = member(name), IN_SCIPY[name]
    x = np.r_[theirs.ppf(SHARES), -3.0, 4.0]
    for function in ("pdf", "cdf", "sf", "logpdf"):
        expected = getattr(theirs, function)(x)
        np.testing.assert_allclose(getattr(ours, function)(x), expected, rtol=1e-8)
    np.testing.assert_allclose(ours.ppf(SHARES), theirs.ppf(SHARES), rtol=1e-8)
    np.testing.assert_allclose(ours.isf(SHARES), theirs.isf(SHARES), rtol=1e-8)
    assert ours.mean() == pytest.approx(theirs.mean(), rel=1e-7)


@pytest.mark.parametrize(("name", "twin"), PAIRS)
def test_a_twin_is_the_same_map_of_a_half_normal_variable(name, twin):
    x = IN_SCIPY[name].ppf(SHARES[1:-1])
    tail = "cdf" if name in ("lev", "power") else "sf"
    z = -np.log(getattr(IN_SCIPY[name], tail)(x))
    np.testing.assert_allclose(getattr(member(twin), tail)(x), stats.halfnorm.sf(z), rtol=1e-9)


@pytest.mark.parametrize("name", NAMES)
def test_density_integrates_to_one_and_gives_the_mean(name):
    law = member(name)
    assert integral(law.pdf, law) == pytest.approx(1, abs=1e-9)
    assert integral(lambda x: x * law.pdf(x), law) == pytest.approx(law.mean(), rel=1e-8)


@pytest.mark.parametrize("name", NAMES)
def test_quantiles_invert_the_distribution_function(name):
    law = member(name)
    np.testing.assert_allclose(law.cdf(law.ppf(SHARES)), SHARES, rtol=1e-8)
    np.testing.assert_allclose(law.sf(law.isf(SHARES)), SHARES, rtol=1e-8)


@pytest.mark.parametrize("name", NAMES)
def test_far_tails_invert_wherever_floating_point_can_hold_the_quantile(name):
    law = member(name, loc=0.0) if "loc" in member(name).params else member(name)
    tiny = np.array([1e-30, 1e-200])
    if "pareto" not in name:
        np.testing.assert_allclose(law.logcdf(law.ppf(tiny)), np.log(tiny), rtol=1e-11)
        np.testing.assert_allclose(law.logsf(law.ppf(tiny)), -tiny, rtol=1e-9)
    if "power" not in name:
        np.testing.assert_allclose(law.logsf(law.isf(tiny)), np.log(tiny), rtol=1e-11)
        np.testing.assert_allclose(law.logcdf(law.isf(tiny)), -tiny, rtol=1e-9)


def test_log_probabilities_survive_underflow():
    assert member("weibull").logcdf(2.5e-200) == pytest.approx(2.7 * np.log(1e-200))
    assert member("lev").logsf(1e4) == pytest.approx(-(1e4 + 1.5) / 2.5)
    assert member("burr_xii").logcdf(2.5e-200) == pytest.approx(np.log(1.6) + 2.2 * np.log(1e-200))
    expected = float(mp.log(mp.erfc(100 / mp.sqrt(2))))
    assert lb.distribution("half_normal").logsf(100) == pytest.approx(expected, rel=1e-13)
    wide = lb.distribution("weibull", shape=0.001, scale=1e-200)
    assert wide.logsf(1e200) == pytest.approx(-(10**0.4))


@pytest.mark.parametrize("name", NAMES)
def test_limits_outside_the_support(name):
    law, ends = member(name), [-np.inf, -1e300, 1e300, np.inf]
    np.testing.assert_array_equal(law.cdf(ends), [0, 0, 1, 1])
    np.testing.assert_array_equal(law.pdf(ends), 0)
    assert not np.isnan([law.logpdf(0.0), law.logsf(0.0), *law.ppf([0, 1])]).any()


@pytest.mark.parametrize("name", ["weibull", "power"])
@pytest.mark.parametrize(("shape", "density"), [(0.5, np.inf), (1, 0.4), (2, 0)])
def test_density_at_zero(name, shape, density):
    assert member(name, shape=shape).pdf(0.0) == pytest.approx(density)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("bend", [0.6, 3.0])
def test_no_point_is_denser_than_the_mode(name, bend):
    law = member(name, **{key: bend for key in ("shape", "c") if key in member(name).params})
    grid = law.ppf(np.linspace(1e-6, 1 - 1e-6, 20001))
    assert law.logpdf(law.mode()) >= law.logpdf(grid).max() - 1e-12


def test_modes_that_abuhassan_derives():
    spread = 0.7
    assert lb.distribution("h_pareto", shape=1 / spread, scale=3).mode() == 3
    assert lb.distribution("h_power", shape=1 / spread).mode() == pytest.approx(np.exp(-0.49))
    growth = np.exp(lb.distribution("h_tev", shape=1 / spread).mode())
    assert growth * (growth - 1) == pytest.approx(spread**2)


@pytest.mark.parametrize("name", NAMES)
def test_samples_follow_the_law(name):
    law = member(name)
    assert stats.kstest(law.rvs(4000, rng=1), law.cdf).pvalue > 1e-3


def test_burr_xii_infinite_mean_and_overflowing_tail(hard_inputs):
    case = hard_inputs["burr12-infinite-mean"]
    heavy, light = (lb.distribution("burr_xii", **pair) for pair in case["input"]["mean_at"])
    assert heavy.mean() == np.inf
    assert light.mean() == pytest.approx(case["expected"]["means"][1], rel=1e-11)
    tail = case["input"]["tail"]
    law = lb.distribution("burr_xii", c=tail["c"], k=tail["k"])
    assert law.logpdf(tail["x"]) == pytest.approx(case["expected"]["tail_logpdf"], rel=1e-11)
    assert law.sf(tail["x"]) == pytest.approx(case["expected"]["tail_sf"], rel=1e-11)
    assert law.isf(1e-8) == pytest.approx(tail["x"], rel=1e-11)


@pytest.mark.parametrize(("c", "k"), [(0.3, 0.2), (50, 0.01), (0.5, 1e4), (8, 3)])
def test_h_burr_mean_in_awkward_corners(c, k):
    def integrand(z):
        return mp.expm1(z / k) ** (1 / mp.mpf(c)) * 2 * mp.npdf(z)

    expected = mp.quad(integrand, [0, 0.01, 0.1, 1, 3, 6, 12, 16, 20, 40])
    assert lb.distribution("h_burr", c=c, k=k).mean() == pytest.approx(float(expected), rel=1e-7)


def test_means_broadcast_and_may_be_infinite():
    assert lb.distribution("pareto", shape=[0.5, 1, 2]).mean().tolist() == [np.inf, np.inf, 2]
    for name in ("h_burr", "tev"):
        key = "k" if name == "h_burr" else "shape"
        singles = [member(name, **{key: value}).mean() for value in (0.5, 4.0)]
        np.testing.assert_allclose(member(name, **{key: [0.5, 4.0]}).mean(), singles)


def test_a_new_family_is_one_declaration():
    frechet = LocationScale("frechet", "Fréchet", Log(EXPONENTIAL), on_logs=True, reflected=True)
    ours, theirs = lb.distribution(frechet, shape=3, scale=2), stats.invweibull(3, 0, 2)
    np.testing.assert_allclose(ours.pdf([0.5, 2, 9]), theirs.pdf([0.5, 2, 9]))
    assert ours.mean() == pytest.approx(theirs.mean())
    log_rayleigh = LocationScale("log_rayleigh", "log-Rayleigh", Root(EXPONENTIAL), on_logs=True)
    expected = stats.rayleigh.expect(lambda w: np.exp(w / 2), ub=50)
    assert lb.distribution(log_rayleigh, shape=2).mean() == pytest.approx(expected)
