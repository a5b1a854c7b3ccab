"""A row of a batch gets the limits that it gets alone, and a used model can still be stored."""

import pickle

import numpy as np
import pytest

import lifeboot as lb

pytestmark = pytest.mark.filterwarnings("ignore::lifeboot.errors.ResultWarning")


def batch(kind):
    rng = np.random.default_rng(4)
    lives, watched = 10 * rng.weibull(1.5, (3, 18)), rng.uniform(4, 20, (3, 18))
    if kind == "tied":
        lives, watched = np.ceil(lives / 2), np.ceil(watched / 2)
    times, failed = np.minimum(lives, watched), lives <= watched
    entry = times * rng.random(times.shape) * (rng.random(times.shape) < 0.5) * (kind == "late")
    rows = [lb.Censored(t, d, entry=e) for t, d, e in zip(times, failed, entry, strict=True)]
    return lb.Censored(times, failed, entry=entry), rows


@pytest.mark.parametrize("kind", ["random", "tied", "late"])
@pytest.mark.parametrize("method", ["skovgaard", "bootstrap_root"])
@pytest.mark.parametrize("covariates", [None, {"x": np.repeat([0, 1, 2], 6)}])
def test_a_row_of_a_batch_has_its_own_limits(kind, method, covariates):
    def limits(sample, rng):
        if covariates is None:
            return tuple(lb.fit(sample, "weibull").interval("shape", method, 0.8, **rng))
        model = lb.regression(sample, "weibull", covariates)
        return tuple(model.interval("x", method, 0.8, **rng))

    together, rows = batch(kind)
    first, second = ({"rng": np.random.default_rng(0), "n_resamples": 49} for _ in range(2))
    alone = [limits(row, second) for row in rows]
    assert np.transpose(limits(together, first)) == pytest.approx(np.array(alone), rel=1e-6)


def test_a_fit_can_be_pickled_after_an_interval():
    fit = lb.fit(batch("random")[1][0], "weibull")
    before = tuple(fit.interval("mean"))
    assert tuple(pickle.loads(pickle.dumps(fit)).interval("mean")) == pytest.approx(before)


def test_a_function_that_is_constant_but_for_rounding_is_refused():
    fit = lb.fit(batch("random")[1][0], "weibull", shape=1.5)
    with pytest.raises(lb.DataError, match="does not change with the parameters"):
        fit.interval(lambda life: life.ppf(0.9) / life.ppf(0.3))
