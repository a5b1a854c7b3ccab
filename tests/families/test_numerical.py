"""What the base class supplies, against the closed forms of the built-in families."""

import numpy as np
import pytest
from scipy import special

import lifeboot as lb
from lifeboot.families import Family, get_family

TAILS = np.array([1e-25, 1e-6, 0.01, 0.5, 0.9])


class Bare(Family):
    """A built-in family, stripped to the two methods that a family needs."""

    def __init__(self, name):
        self.whole = get_family(name)
        self.name = self.title = name
        self.parameters, self.data_range = self.whole.parameters, self.whole.data_range

    def logpdf(self, x, params):
        return self.whole.logpdf(x, params)

    def logsf(self, x, params):
        return self.whole.logsf(x, params)


@pytest.mark.parametrize("scale", [1e-6, 1.0, 1e6])
@pytest.mark.parametrize(
    ("name", "shapes"),
    [
        ("weibull", {"shape": [[0.2], [1], [60]]}),
        ("lognormal", {"shape": [[0.01], [1], [5]]}),
        ("gamma", {"shape": [[0.1], [2], [400]]}),
        ("loglogistic", {"shape": [[0.7], [1], [1.2], [9]]}),
        ("gompertz", {"shape": [[1e-4], [5]]}),
        ("burr_xii", {"c": 20, "k": [[0.04], [0.06], [3]]}),
        ("gumbel", {"loc": 3}),
    ],
)
def test_two_methods_give_the_rest(name, shapes, scale):
    exact, bare = (lb.distribution(f, **shapes, scale=scale) for f in (name, Bare(name)))
    np.testing.assert_allclose(bare.ppf(TAILS), exact.ppf(TAILS), rtol=1e-9)
    np.testing.assert_allclose(bare.isf(TAILS), exact.isf(TAILS), rtol=1e-9)
    np.testing.assert_allclose(bare.logcdf(exact.ppf(TAILS)) / np.log(TAILS), 1, rtol=1e-8)
    np.testing.assert_allclose(bare.mean(), exact.mean(), rtol=1e-8)
    np.testing.assert_array_equal(bare.ppf([0, 1]), exact.ppf([0, 1]))


@pytest.mark.parametrize(
    ("name", "params", "ages", "left"),
    [
        ("exponential", {"loc": 2, "scale": 3}, [0, 2, 5, 1e4], [5, 3, 3, 3]),
        ("pareto", {"shape": 3}, [0, 2, 50], [1.5, 1, 25]),
        ("pareto", {"shape": 1}, [0, 2], [np.inf, np.inf]),
        ("power", {"shape": 1}, [0, 0.5, 2], [0.5, 0.25, 0]),
        ("normal", {}, [-100, 0], [100, np.sqrt(2 / np.pi)]),
        ("weibull", {"shape": 2}, [0, 1, 99], special.erfcx([0, 1, 99]) * np.sqrt(np.pi) / 2),
    ],
)
def test_mean_residual_life(name, params, ages, left):
    np.testing.assert_allclose(lb.distribution(name, **params).residual_life(ages), left, rtol=1e-9)


def test_the_mean_of_two_distant_humps():
    mixture = lb.family("two", survival="p*exp(-t**4) + (1-p)*exp(-(t/b)**4)", bounds={"p": (0, 1)})
    mean = lb.distribution(mixture, p=0.9, b=30).mean()
    assert mean == pytest.approx(special.gamma(1.25) * (0.9 + 0.1 * 30), rel=1e-6)


def test_hazards():
    weibull, ages = lb.distribution("weibull", shape=[[0.5], [3]], scale=2), np.array([0.1, 40])
    np.testing.assert_allclose(weibull.cumulative_hazard(ages), (ages / 2) ** [[0.5], [3]])
    expected = [[0.5], [3]] * weibull.cumulative_hazard(ages) / ages
    np.testing.assert_allclose(weibull.hazard(ages), expected, rtol=1e-9)


@pytest.mark.parametrize("quantity", [lambda d: d.ppf(0.1), lambda d: d.mean()])
def test_results_can_be_differenced_twice(quantity):
    shapes = np.linspace(0.5, 4, 50) + np.array([[-1e-4], [0], [1e-4]])
    exact, bare = (
        np.diff(np.log(quantity(lb.distribution(family, shape=shapes))), 2, axis=0) / 1e-8
        for family in ("weibull", Bare("weibull"))
    )
    np.testing.assert_allclose(bare, exact, atol=1e-4)


@pytest.mark.parametrize(
    ("formula", "power", "shape"),
    [
        *(("exp(-a*t**b)", *case) for case in [(0, 1.5), (0, 1.64), (2, 2.24), (4, 2)]),
        *(("exp(-a/b*(exp(b*t) - 1))", *case) for case in [(2, 6.41), (4, 6.03), (5, 7.26)]),
        *(
            ("(1 + (t/s)**c)**-k", *case)
            for case in [(-1, 2.03), (-1, 2.66), (0, 1.5), (3, 3.49), (6, 6.99)]
        ),
    ],
)
def test_starting_values_suit_the_data_in_any_unit(formula, power, shape):
    family = lb.family("mine", survival=formula)
    times = 10.0**power * np.random.default_rng(0).weibull(shape, (3, 200))
    with np.errstate(all="ignore"):
        start = family.starting_values(times, {})
        alone = family.starting_values(times[1:2], {})
    below = lb.distribution(family, **start).cdf(np.quantile(times, [0.2, 0.8], axis=1))
    np.testing.assert_allclose(below, [[0.2] * 3, [0.8] * 3], atol=0.15)
    assert all(alone[name][0] == pytest.approx(start[name][1]) for name in start)
