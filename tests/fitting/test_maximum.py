"""Maximum likelihood for censored and grouped data, against scipy and recorded values from R."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import lifeboot as lb
from lifeboot.families import get_family

TYPICAL = {"shape": 1.7, "scale": 3.0, "loc": 2.0, "c": 2.5, "k": 0.8}


def member(family):
    values = {p.name: TYPICAL[p.name] for p in get_family(family).parameters}
    if family.endswith("tev"):
        values["shape"] = 0.3  # larger shapes are close to the family's limit; see the test below
    return lb.distribution(family, **values)


def censored_sample(family, n=150, seed=1):
    x, limit = member(family).rvs((2, n), rng=seed)
    limit = np.maximum(limit, np.quantile(x, 0.3))
    return lb.Censored(np.minimum(x, limit), x <= limit)


def grouped_sample(family, n=400, seed=2):
    law = member(family)
    times = law.ppf([0.15, 0.3, 0.5, 0.7, 0.85, 0.95])
    return lb.Grouped(times, np.bincount(np.searchsorted(times, law.rvs(n, rng=seed))))


def plain_loglik(data, family, params):
    try:
        law = lb.distribution(family, **params)
    except lb.DataError:
        return -np.inf
    if isinstance(data, lb.Censored):
        return np.where(data.failed, law.logpdf(data.times), law.logsf(data.times)).sum()
    with np.errstate(divide="ignore"):
        return data.counts @ np.log(np.diff([0, *law.cdf(data.times), 1]))


@pytest.mark.parametrize("make", [censored_sample, grouped_sample])
@pytest.mark.parametrize("family", lb.family_names())
def test_no_simplex_search_finds_a_higher_likelihood(family, make):
    data = make(family)
    fit = lb.fit(data, family)
    truth = member(family).params
    search = optimize.minimize(
        lambda values: -plain_loglik(data, family, dict(zip(truth, values, strict=True))),
        list(truth.values()),
        method="Nelder-Mead",
    )
    assert fit.loglik == pytest.approx(plain_loglik(data, family, fit.params))
    assert fit.loglik >= -search.fun - 1e-7


def test_a_likelihood_that_rises_to_the_limit_of_the_family_has_no_estimate():
    x, limit = lb.distribution("h_tev", shape=1.7, scale=3.0).rvs((2, 150), rng=1)
    limit = np.maximum(limit, np.quantile(x, 0.3))
    data = lb.Censored(np.minimum(x, limit), x <= limit)
    profile = [lb.fit(data, "h_tev", shape=shape).loglik for shape in (0.3, 3, 30, 3000)]
    assert np.all(np.diff([*profile, lb.fit(data, "half_normal", loc=0).loglik]) > 0)
    with pytest.raises(lb.DataError, match="no finite maximum"):
        lb.fit(data, "h_tev")


def test_censored_weibull_agrees_with_scipy():
    data = censored_sample("weibull")
    scipy_data = stats.CensoredData.right_censored(data.times, ~data.failed)
    shape, _, scale = stats.weibull_min.fit(scipy_data, floc=0)
    assert lb.fit(data, "weibull").params == pytest.approx({"shape": shape, "scale": scale}, 1e-4)


def test_censored_exponential_has_its_closed_form():
    data = censored_sample("exponential")
    first = data.times[data.failed].min()
    fit = lb.fit(data, "exponential")
    assert fit.params["loc"] == first
    exposure = np.maximum(data.times - first, 0).sum()
    assert fit.params["scale"] == pytest.approx(exposure / data.failed.sum(), 1e-7)


def test_zeros_are_refused_as_times_and_accepted_as_counts(hard_inputs):
    case = hard_inputs["weibull-zeros"]
    with pytest.raises(lb.DataError, match=r"above 0, not 0 at index 0 \(and 1 more\).*Grouped"):
        lb.fit(case["input"]["x"], "weibull")
    counts = np.bincount(case["input"]["x"])
    fit = lb.fit(lb.Grouped(np.arange(len(counts)) + 1, [*counts, 0]), "weibull")
    expected = case["expected"]["as_intervals_shape_scale"]
    assert list(fit.params.values()) == pytest.approx(expected, 1e-6)


def test_inspections_over_many_decades(hard_inputs):
    case = hard_inputs["grouped-inspections"]
    wide = case["input"]["wide"]
    fit = lb.fit(lb.Grouped(wide["edges"][1:], [*wide["failed"], wide["survivors"]]), "weibull")
    expected = case["expected"]["wide_shape_scale_loglik"]
    assert [*fit.params.values(), fit.loglik] == pytest.approx(expected, 1e-6)
    with pytest.raises(lb.DataError, match="same interval"):
        lb.fit(lb.Grouped(case["input"]["single"]["edges"], [0, 9, 0]), "weibull")


@pytest.mark.parametrize(
    ("data", "family", "known", "cause"),
    [
        (lb.Censored([5, 6, 7], [0, 0, 0]), "weibull", {}, "no failures"),
        (lb.Grouped([1, 2], [0, 0, 7]), "burr_x", {}, "no failures.*--known shape="),
        (lb.Grouped([1, 2], [7, 0, 0]), "burr_x", {"shape": 1}, "same interval"),
        (lb.Grouped([1], [3, 4]), "weibull", {}, "too few intervals"),
        (lb.Grouped([1, 2, 3], [0, 4, 5, 0]), "weibull", {}, "too few intervals"),
        (lb.Censored([5, 6, 7], [0, 0, 1]), "weibull", {}, "latest time"),
        (lb.Censored([4, 6, 7, 8, 9, 10, 10], [1] * 6 + [0]), "burr_xii", {}, "no finite maximum"),
        ([3.0], "weibull", {}, "only one value"),
        ([3.0, 3.0], "burr_x", {}, "all 2 values are equal"),
        ([1.0, 3.0], "pareto", {"scale": 2}, "above the given scale of 2, not 1"),
        ([1.0, np.nan], "weibull", {}, "finite, but has nan at index 1"),
        ([], "weibull", {}, "empty"),
        (["a", "b"], "weibull", {}, "real numbers"),
        ([1.0, 2.0], "weibul", {}, "Did you mean 'weibull'"),
        ([1.0, 2.0], "weibull", {"scael": 1}, "Did you mean 'scale'"),
        ([1.0, 2.0], "weibull", {"scale": -1}, "positive"),
        ([1.0, 2.0], "weibull", {"scale": 1, "shape": 1}, "nothing to estimate"),
    ],
)
def test_the_error_names_the_cause(data, family, known, cause):
    with pytest.raises(lb.DataError, match=cause):
        lb.fit(data, family, **known)


@given(
    family=st.sampled_from(["weibull", "burr_x", "exponential", "rayleigh", "lev", "pareto"]),
    exponent=st.integers(-12, 9),
    seed=st.integers(0, 100),
)
def test_a_censored_fit_follows_the_units(family, exponent, seed):
    data, unit = censored_sample(family, 30, seed), 10.0**exponent
    plain = lb.fit(data, family).params
    scaled = lb.fit(lb.Censored(data.times * unit, data.failed), family).params
    for name, value in plain.items():
        assert scaled[name] / (1 if name == "shape" else unit) == pytest.approx(value, 1e-5)


def test_a_batch_equals_its_rows_and_counts_its_failures():
    counts = [[3, 5, 2, 1], [0, 0, 0, 11], [1, 1, 6, 3], [3, 5, 2, 1]]
    batch = lb.fit(lb.Grouped([1, 2, 3], counts), "weibull")
    interval = batch.interval("shape")
    assert batch.failures == interval.failures == 1
    assert np.isnan(batch.params["shape"][1])
    for row in (0, 2, 3):
        single = lb.fit(lb.Grouped([1, 2, 3], counts[row]), "weibull")
        assert batch.params["shape"][row] == pytest.approx(single.params["shape"])
        assert interval.high[row] == pytest.approx(single.interval("shape").high)


def test_an_impossible_row_of_a_batch_is_named_and_counted():
    with pytest.warns(lb.ResultWarning, match=r"not -2 at index \(1, 1\)"):
        fit = lb.fit([[1, 2, 4], [1, -2, 4]], "weibull")
    assert fit.failures == 1
    assert np.isnan(fit.loglik).tolist() == [False, True]


@pytest.mark.parametrize("family", ["exponential", "half_normal", "rayleigh", "h_rayleigh"])
def test_a_known_threshold_may_lie_just_before_the_first_inspection(family):
    times, counts = np.array([1.0, 2, 4, 7]), [5, 5, 7, 12, 11]
    moved = lb.fit(lb.Grouped(times + 20, counts), family, loc=20)
    at_zero = lb.fit(lb.Grouped(times, counts), family, loc=0)
    assert moved.params["scale"] == pytest.approx(at_zero.params["scale"], 1e-6)


@pytest.mark.parametrize("family", ["pareto", "power"])
def test_a_threshold_may_be_estimated_by_an_inspection_time(family):
    times, counts = np.array([6.3, 17.9, 20.6]), np.array([0, 80, 2, 18])
    best = optimize.minimize_scalar(
        lambda shape: -counts[1:] @ np.log(np.diff([*stats.pareto.cdf(times / 6.3, shape), 1])),
        bounds=(0.5, 5),
    )
    # The reciprocal of a Pareto lifetime has a power law.
    data = (times, counts) if family == "pareto" else (1 / times[::-1], counts[::-1])
    expected = {"shape": best.x, "scale": 6.3 if family == "pareto" else 1 / 6.3}
    assert lb.fit(lb.Grouped(*data), family).params == pytest.approx(expected, 1e-5)
    batch = lb.fit(lb.Grouped(data[0], [[5, 5, 5, 5], data[1]]), family)
    assert batch.params["shape"][1] == pytest.approx(best.x, 1e-5)


def test_rounding_error_on_a_plateau_is_not_taken_for_a_peak():
    """With late entry, a gamma likelihood often rises for ever as the shape falls to zero."""
    rng = np.random.default_rng(0)
    lives = 10 * rng.weibull(1.5, (40, 12))
    sample = lb.Censored(lives, lives > 0, entry=lives * rng.uniform(0.6, 0.9, lives.shape))
    fit = lb.fit(sample, "gamma")
    found = ~np.isnan(fit.params["shape"])
    assert 0 < found.sum() < 40
    nearer_zero = fit.log_likelihood(shape=fit.params["shape"] / 10)
    assert (nearer_zero < fit.loglik)[found].all()
