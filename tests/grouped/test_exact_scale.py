from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import lifeboot as lb
from lifeboot.families import get_family
from lifeboot.grouped import InspectionPlan, exact_scale_limits
from lifeboot.grouped.exact import scores


def outcomes(n, groups):
    counts = np.array([c for c in product(range(n + 1), repeat=groups - 1) if sum(c) <= n])
    return np.column_stack([counts, n - counts.sum(axis=1)])


@pytest.mark.parametrize(
    ("failed", "n"), [(0, 20), (3, 20), (20, 20), (2, 10**6), (300_000, 10**6)]
)
def test_one_inspection_gives_clopper_pearson(failed, n):
    limits = exact_scale_limits("weibull", [5], [failed, n - failed], {"shape": 2}, 0.025)
    with np.errstate(divide="ignore"):
        shares = -np.expm1(-((5 / np.array(limits[::-1])) ** 2))
    assert shares == pytest.approx(tuple(stats.binomtest(failed, n).proportion_ci()), rel=1e-5)


@pytest.mark.parametrize("times", [[0.3, 0.6, 0.9], [0.01, 1, 100], [0.9, 0.91, 3]])
def test_each_tail_errs_at_most_its_share_over_all_outcomes(times):
    counts = outcomes(12, 4)
    low, high = exact_scale_limits("burr_x", times, counts, {"shape": 0.8}, 0.05)
    plan, worst = InspectionPlan(times, "burr_x", shape=0.8), 0.0
    for scale in np.geomspace(0.2, 5, 60):
        chances = stats.multinomial(12, plan.probabilities(scale)).pmf(counts)
        worst = max(worst, chances[low > scale].sum(), chances[high < scale].sum())
    assert 0.045 < worst <= 0.05 + 1e-9


def test_limits_for_the_cracks_match_a_direct_convolution():
    cracks = lb.dataset("cracks")
    counts = [*cracks.failures, cracks.survivors.iloc[-1]]
    plan = InspectionPlan(cracks.days, "weibull", shape=1.5)
    limits = exact_scale_limits("weibull", cracks.days, counts, {"shape": 1.5}, 0.025)
    points, laws = scores(plan), []
    for scale in limits:
        chances = np.diff(stats.weibull_min(1.5, scale=scale).cdf([0, *cracks.days, np.inf]))
        laws.append(np.polynomial.polynomial.polypow(np.bincount(points, chances), 167))
    total = points @ counts
    assert (laws[0][total:].sum(), laws[1][: total + 1].sum()) == pytest.approx((0.025, 0.025))


@pytest.mark.parametrize("name", lb.family_names())
def test_every_family_is_covered(name):
    family = get_family(name)
    known = {p.name: 1.5 if p.positive else 0.0 for p in family.parameters if p.name != "scale"}
    times = lb.distribution(name, scale=2, **known).ppf([0.75, 0.9, 0.97])
    counts = InspectionPlan(times, name, **known).sample(2, 40, 300, rng=0).counts
    low, high = exact_scale_limits(family, times, counts, known, 0.05)
    misses = int(np.sum(~((low <= 2) & (high >= 2))))
    assert stats.binomtest(misses, 300, 0.1, alternative="greater").pvalue > 0.001
    assert np.median(high - low) < 4


def test_batch_equals_single_with_a_shape_and_a_size_for_each_row():
    counts, shapes = [[1, 2, 3], [9, 0, 1], [0, 0, 0], [1, 2, 3]], [1, 1, 1, 3]
    batch = np.array(exact_scale_limits("burr_x", [1, 2], counts, {"shape": shapes}, 0.025))
    assert np.isnan(batch[:, 2]).all()
    for row in (0, 1, 3):
        single = exact_scale_limits("burr_x", [1, 2], counts[row], {"shape": shapes[row]}, 0.025)
        np.testing.assert_allclose(batch[:, row], single)


@given(
    counts=st.lists(st.integers(0, 30), min_size=4, max_size=4).filter(any),
    unit=st.sampled_from([1e-150, 24.0, 1e150]),
)
def test_limits_follow_the_unit_of_time_and_nest(counts, unit):
    times, known = np.array([1.0, 2.0, 3.0]), {"shape": 1.0}
    wide = exact_scale_limits("burr_x", times, counts, known, 0.025)
    narrow = exact_scale_limits("burr_x", times, counts, known, 0.1)
    scaled = exact_scale_limits("burr_x", times * unit, counts, known, 0.025)
    np.testing.assert_allclose(np.divide(scaled, unit), wide, rtol=1e-6)
    assert wide[0] <= narrow[0] < narrow[1] <= wide[1]


@pytest.mark.parametrize(
    ("family", "times", "counts", "known", "message"),
    [
        ("weibull", [1], [1, 2], {}, "give shape"),
        ("lev", [-1, 1], [1, 2, 3], {"loc": 0}, "cannot order"),
        ("exponential", [1], [1, 2], {"loc": 5}, "does not depend"),
        ("weibull", [1], [10**8, 1], {"shape": 1}, "at most"),
        ("weibull", [1], [1, 2], {"shape": np.nan}, "shape must be positive"),
        ("weibull", [1], [1, 2], {"shape": [1, 2]}, "one for each sample"),
    ],
)
def test_bad_input_names_its_cause(family, times, counts, known, message):
    with pytest.raises(lb.DataError, match=message):
        exact_scale_limits(family, times, counts, known, 0.025)
