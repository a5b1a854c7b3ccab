"""What must hold for any data."""

import tracemalloc
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import lifeboot as lb
from lifeboot.resampling import RULES, bootstrap_batch, bootstrap_interval, jackknife_batch
from lifeboot.resampling.rules import quantile
from lifeboot.resampling.stack import draw_indices, fast_generator

pytestmark = pytest.mark.filterwarnings("ignore::lifeboot.errors.ResultWarning")
samples = st.builds(
    lambda seed, n: np.random.default_rng(seed).gamma(3, size=n),
    st.integers(0, 10**6),
    st.integers(8, 25),
)
SMALL = {"n_resamples": 199, "n_inner": 39, "rng": 1}


def ratio(x, y, axis):
    return x.mean(axis) / y.mean(axis)


@given(samples, st.sampled_from([2.0**-600, 0.25, 2.0**600]))
def test_limits_follow_a_change_of_units(x, factor):
    plain, scaled = (lb.bootstrap(data, np.mean, **SMALL) for data in (x, factor * x))
    for rule in RULES:
        assert np.divide(tuple(scaled.interval(rule)), factor) == pytest.approx(
            tuple(plain.interval(rule)), rel=1e-6
        )


@given(samples)
def test_limits_follow_a_change_of_sign(x):
    plain, mirrored = (lb.bootstrap(data, np.mean, **SMALL) for data in (x, -x))
    for rule in set(RULES) - {"box_cox"}:
        low, high = plain.interval(rule, 0.8)
        assert tuple(mirrored.interval(rule, 0.8)) == pytest.approx((-high, -low))


@given(samples, samples)
def test_two_samples_nest_and_give_one_sided_bounds(x, y):
    result = lb.bootstrap((x, y), ratio, **SMALL)
    for rule in RULES:
        inner, outer = result.interval(rule, 0.8), result.interval(rule, 0.9)
        assert outer.low <= inner.low < inner.high <= outer.high
        assert tuple(result.interval(rule, 0.9, side="lower")) == pytest.approx((inner.low, np.inf))
        upper = result.interval(rule, 0.9, side="upper", bounds=(0, np.inf))
        assert tuple(upper) == pytest.approx((0, inner.high))


@given(samples)
def test_a_plain_function_equals_a_vectorised_one(x):
    fast, slow = (lb.bootstrap(x, f, **SMALL) for f in (np.mean, lambda x: x.mean()))
    assert tuple(fast.interval("BCa")) == pytest.approx(tuple(slow.interval()))


def test_a_batch_equals_its_rows():
    x = np.random.default_rng(0).gamma(3, size=(4, 12))
    batch, jack = bootstrap_batch(x, np.var, **SMALL), jackknife_batch(x, np.var)
    for row in range(4):
        single = lb.jackknife(x[row], np.var)
        for method in ("tukey", "normal", "edgeworth"):
            assert jack.interval(method).low[row] == pytest.approx(single.interval(method).low)
        for rule in RULES[:6]:
            alone = bootstrap_interval(
                rule, x[row].var(), batch.replicates[row], jackknife=single.values
            )
            assert batch.interval(rule).high[row] == pytest.approx(alone.high)


@pytest.mark.parametrize(("rows", "count"), [(700, 7), (3, 9001)])
def test_each_sample_of_a_batch_is_resampled_from_itself(rows, count):
    x = np.arange(rows)[:, None] + np.linspace(0, 0.5, 11)
    result = bootstrap_batch(x, np.max, n_resamples=count, rng=0)
    assert np.all(np.floor(result.replicates) == np.arange(rows)[:, None])


def test_a_vector_statistic_equals_its_components():
    rows = np.random.default_rng(0).gamma(3, size=(15, 2))
    both = lb.bootstrap(rows, np.mean, **SMALL)
    second = lb.bootstrap(rows, lambda r, axis: r[..., 1].mean(axis), **SMALL)
    for rule in RULES:
        assert both.interval(rule).low[1] == pytest.approx(second.interval(rule).low)


@pytest.mark.parametrize(
    "statistic",
    [
        lambda rows: rows[:, 1].mean(),
        lambda rows, axis=0: rows[:, 1].mean(axis),
        lambda rows, axis: rows.mean(axis)[..., 1],
        lambda rows, axis: rows[:, :, 1].mean(axis),
    ],
)
def test_rows_may_be_indexed_in_any_natural_way(statistic):
    rows = np.random.default_rng(0).normal(size=(9, 2))
    assert lb.jackknife(rows, statistic).pseudovalues == pytest.approx(rows[:, 1])


def test_a_statistic_may_overwrite_its_argument():
    def spoiling_mean(x, axis):
        mean = x.mean(axis)
        x[...] = 0
        return mean

    x = np.arange(1.0, 12) ** 2
    spoilt, clean = (lb.bootstrap(x, f, **SMALL) for f in (spoiling_mean, np.mean))
    for rule in RULES:
        assert tuple(spoilt.interval(rule)) == tuple(clean.interval(rule))
    assert x[-1] == 121


def test_jackknife_errors_equal_the_formula_for_a_mean():
    x = np.random.default_rng(0).gamma(3, size=14)
    formula = lb.bootstrap(x, np.mean, standard_error=stats.sem, **SMALL)
    assert tuple(lb.bootstrap(x, np.mean, **SMALL).interval("bootstrap_t")) == pytest.approx(
        tuple(formula.interval("bootstrap_t"))
    )


def test_quantiles_are_numpys_weibull_rule():
    values = np.sort(np.random.default_rng(0).normal(size=(5, 37)))
    for p in (0, 0.01, 0.3, 0.975, 1):
        assert quantile(values, p) == pytest.approx(np.quantile(values, p, 1, method="weibull"))


def test_every_resample_is_equally_likely():
    index = draw_indices(3, 54_001, fast_generator([0]))
    counts = [np.all(index == row, axis=1).sum() for row in product(range(3), repeat=3)]
    assert sum(counts) == 54_001
    assert stats.chisquare(counts).pvalue > 0.001


def test_memory_does_not_grow_with_the_resamples():
    x = np.random.default_rng(0).exponential(size=5000)
    tracemalloc.start()
    lb.bootstrap(x, np.mean, n_resamples=5000, rng=0).interval()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10e6


def test_a_censored_file_is_resampled_like_its_sample(tmp_path):
    path = tmp_path / "lives.csv"
    path.write_text("time,failed\n3,1\n5,0\n8,1\n13,1\n21,0\n34,1\n")
    reading = lb.read(path)

    def rate(sample):
        return sample.failed.sum() / sample.times.sum()

    direct, unwrapped = (
        lb.bootstrap(x, rate, n_resamples=99, rng=0) for x in (reading, reading.sample)
    )
    assert direct.estimate == pytest.approx(4 / 84)
    np.testing.assert_array_equal(direct.replicates, unwrapped.replicates)
