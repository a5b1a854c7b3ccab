"""A bootstrap that cannot work says why; bad input is refused by name."""

import warnings

import numpy as np
import pytest

import lifeboot as lb
from lifeboot.resampling import RULES, bootstrap_batch, bootstrap_interval, jackknife_batch

X = np.random.default_rng(0).gamma(4, size=20)
SMALL = {"n_resamples": 399, "n_inner": 99, "rng": 0}


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(("statistic", "word"), [(np.min, "below"), (np.max, "above")])
def test_an_extreme_warns_with_every_rule(hard_inputs, rule, statistic, word):
    result = lb.bootstrap(hard_inputs["bca-minimum"]["input"]["x"], statistic, **SMALL)
    with pytest.warns(lb.ResultWarning, match=f"No resample gives an estimate {word}"):
        interval = result.interval(rule)
    assert not np.isnan(tuple(interval)).any()
    assert word in interval.note


def test_the_minimum_has_its_exact_atom(hard_inputs):
    case = hard_inputs["bca-minimum"]
    replicates = lb.bootstrap(case["input"]["x"], np.min, n_resamples=99_999, rng=0).replicates
    expected = case["expected"]["share_of_resamples_equal_to_estimate"]
    assert np.mean(replicates == 412) == pytest.approx(expected, abs=0.005)


def test_a_tied_median_falls_back_with_a_label(hard_inputs):
    case = hard_inputs["bca-tied-median"]
    result = lb.bootstrap(case["input"]["x"], np.median, n_resamples=99_999, rng=0)
    with pytest.warns(lb.ResultWarning, match="acceleration is undefined and this is the BC"):
        interval = result.interval("bca")
    assert list(interval) == case["expected"]["exact_percentile_interval"]
    assert "too coarse" in interval.note
    with pytest.raises(lb.DataError, match="standard error of the estimate is zero"):
        lb.bootstrap(case["input"]["x"], np.median, **SMALL).interval("bootstrap_t")
    jack = lb.jackknife(case["input"]["x"], np.median)
    with pytest.warns(lb.ResultWarning, match="all equal"):
        assert jack.standard_error == 0
    with pytest.raises(lb.DataError, match="all equal"):
        jack.interval()


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("value", [0.0, 0.1, 1e300])
def test_constant_data_are_refused(rule, value):
    with pytest.raises(lb.DataError, match="Every resample gives the same estimate"):
        lb.bootstrap([value] * 7, np.mean, **SMALL).interval(rule)


def test_variation_from_rounding_alone_is_refused():
    result = lb.bootstrap(X, lambda x, axis: (0.3 * x).sum(axis) / x.sum(axis), **SMALL)
    with pytest.raises(lb.DataError, match="same estimate"):
        result.interval()


def test_replicates_all_on_one_side_are_refused():
    result = lb.bootstrap(X, lambda x: len(set(x)), **SMALL)
    with pytest.raises(lb.DataError, match="bias correction is infinite"):
        result.interval("bc")


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("statistic", [np.mean, np.median, np.std, np.ptp])
@pytest.mark.parametrize("x", [[1, 2], [1, 1, 2], [0, 0, 0, 0, 1], [-1, 0, 1], [1, 2, 1e150]])
def test_tiny_samples_never_give_a_bare_nan_or_point(rule, statistic, x):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", lb.ResultWarning)
        try:
            interval = lb.bootstrap(x, statistic, n_resamples=99, n_inner=19, rng=0).interval(rule)
        except lb.DataError:
            return
    assert interval.low <= interval.high
    assert 0 < interval.length < np.inf or (caught and interval.note)


def test_too_few_resamples_warn_only_for_the_limit_in_use():
    with pytest.warns(lb.ResultWarning, match="raise n_resamples"):
        lb.bootstrap(X, np.mean, n_resamples=19, rng=0).interval("percentile")
    assert lb.bootstrap(X, np.mean, n_resamples=39, rng=0).interval("percentile").note == ""
    skewed = {"estimate": 50, "replicates": np.arange(1.0, 100), "acceleration": 0.2}
    assert bootstrap_interval("bca", **skewed, side="lower").note == ""
    with pytest.warns(lb.ResultWarning, match="most extreme replicate"):
        bootstrap_interval("bca", **skewed, side="upper")


def test_bca_does_not_jump_tails_past_its_pole():
    with pytest.warns(lb.ResultWarning, match="most extreme"):
        interval = bootstrap_interval("bca", 50, np.arange(1.0, 100), acceleration=0.6)
    assert interval.high == 99


def fragile(x):
    if x.max() < np.sort(X)[-2]:
        raise lb.DataError("no estimate")
    return x.mean()


def fragile_batch(x, axis):
    return np.array([fragile(row) for row in x])


@pytest.mark.parametrize("statistic", [fragile, fragile_batch])
def test_resamples_without_an_estimate_are_counted(statistic):
    result = lb.bootstrap(X, statistic, **SMALL)
    failed = result.failed_resamples
    assert failed == np.isnan(result.replicates).sum() == pytest.approx(399 * 0.9**20, abs=20)
    with pytest.warns(lb.ResultWarning, match=f"{failed} of 399 resamples have no estimate"):
        assert result.interval("percentile").covers(X.mean())
    with pytest.warns(lb.ResultWarning, match=f"{failed} of 399"):
        assert result.standard_error == pytest.approx(np.nanstd(result.replicates, ddof=1))


def test_a_bug_in_the_statistic_is_not_swallowed():
    with pytest.raises(KeyError):
        lb.bootstrap(X, lambda x: {20: 1.0}[len(set(x))], **SMALL)


def test_infinite_replicates_are_kept():
    replicates = np.r_[np.arange(1.0, 90), [np.inf] * 10]
    with pytest.warns(lb.ResultWarning, match="infinite"):
        assert tuple(bootstrap_interval("percentile", 50, replicates, 0.9)) == (5, np.inf)
    assert tuple(bootstrap_interval("percentile", 50, replicates, 0.6)) == (20, 80)


@pytest.mark.parametrize("rule", RULES)
def test_a_batch_marks_and_counts_its_failures(rule):
    def statistic(x, axis):
        return np.sqrt(x.mean(axis))

    interval = bootstrap_batch([X, np.ones(20), -X], statistic, **SMALL).interval(rule, 0.8)
    assert np.isnan(interval.low).tolist() == [False, True, True]
    assert "same estimate" in interval.note
    assert "no finite estimate (1 of 3 samples)" in interval.note
    assert jackknife_batch([X, np.ones(20), -X], statistic).interval().failures == 2


@pytest.mark.parametrize(
    ("x", "statistic", "options", "message"),
    [
        ([], np.mean, {}, "empty"),
        ([1.0], np.mean, {}, "at least 2"),
        (3.0, np.mean, {}, "not 0-D"),
        ([1, np.nan], np.mean, {}, "nan at index 1"),
        (["a", "b"], np.mean, {}, "real numbers"),
        ([[1, 2], [1, 2, 3]], np.mean, {}, "as a tuple"),
        ((X, [np.inf, 1]), np.mean, {}, "Sample 2 of x must be finite"),
        (lb.Grouped([1], [2, 3]), np.mean, {}, "grouped"),
        (lb.Censored([[1, 2]], [[1, 0]]), np.mean, {}, "not a batch"),
        (X, "mean", {}, "must be a function"),
        (X, lambda x: None, {}, "returned None"),
        (X, lambda x: np.log(-x.mean()), {}, "no estimate"),
        (X, lambda x: np.outer(x, x), {}, "1-D array"),
        (X, lambda x: np.unique(x), {}, "for the data but .* for a resample"),
        (X, lambda x, axis: x.mean(), {}, "axis argument"),
        (X, np.mean, {"n_resamples": 0}, "n_resamples"),
        (X, np.mean, {"n_resamples": 9.5}, "n_resamples"),
        (X, np.mean, {"rng": -1}, "rng"),
        (X, np.mean, {"sampler": "normal"}, "sampler must be a function"),
        (X, np.mean, {"sampler": lambda x, size, rng: np.ones((3, 20))}, "must return size"),
    ],
)
def test_bad_input_is_named(x, statistic, options, message):
    with pytest.raises(lb.DataError, match=message):
        lb.bootstrap(x, statistic, **options)


def test_bad_requests_are_named():
    result = lb.bootstrap(X - 4, np.mean, **SMALL)
    for options, message in [
        ({"method": "percentil"}, "Did you mean 'percentile'"),
        ({"level": 95}, "fraction"),
        ({"side": "left"}, "Unknown side"),
        ({"bounds": (1, 0)}, "increasing"),
        ({"method": "box_cox"}, "positive"),
    ]:
        with pytest.raises(lb.DataError, match=message):
            result.interval(**options)
    for rule, message in [("bca", "jackknife"), ("bootstrap_t", "errors"), ("prepivot", "lb.boot")]:
        with pytest.raises(lb.DataError, match=message):
            bootstrap_interval(rule, result.estimate, result.replicates)
    with pytest.raises(lb.DataError, match="index 2"):
        lb.jackknife([0, 0, 1], lambda x, axis: 1 / x.mean(axis))


def test_a_sampler_with_its_own_randomness_is_caught():
    own = np.random.default_rng(0)
    result = lb.bootstrap(X, np.mean, sampler=lambda x, size, rng: own.gamma(4, size=(size, 20)))
    with pytest.raises(lb.DataError, match="only from the rng"):
        result.interval("bootstrap_t")
