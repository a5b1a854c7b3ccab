"""A study makes thousands of fits, so each must free its arrays as soon as it is dropped."""

import gc
import weakref

import numpy as np
import pytest

import lifeboot as lb


@pytest.mark.parametrize("family", ["weibull", "gamma"])
@pytest.mark.parametrize("method", [None, "wald", "likelihood"])
def test_a_fit_is_freed_without_the_garbage_collector(family, method):
    lives = np.random.default_rng(0).weibull(2, (5, 30))
    gc.disable()
    try:
        fit = lb.fit(lb.Censored(np.minimum(lives, 1), lives < 1), family)
        fit.interval("quantile", method, at=0.1)
        observations = weakref.ref(fit.maximum.data)
        del fit
        assert observations() is None
    finally:
        gc.enable()
