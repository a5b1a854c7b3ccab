import numpy as np
import pytest
from scipy import integrate, stats

import lifeboot as lb
from lifeboot.grouped import InspectionPlan, best_times, information


def test_exponential_information_has_its_closed_forms():
    times = np.array([0.5, 1.0, 2.5])
    kept = information(InspectionPlan(30 * times, "exponential", loc=0), 30)
    gaps = np.diff(times, prepend=0)
    assert kept["lifetimes"] == pytest.approx(1)
    assert kept["censored"] == pytest.approx(1 - np.exp(-2.5))
    assert kept["counts"] == pytest.approx(np.sum(gaps**2 / np.expm1(gaps) * np.exp(gaps - times)))


@pytest.mark.parametrize("shape", [0.4, 2.0])
def test_burr_x_information_falls_at_each_stage(shape):
    kept = information(InspectionPlan([0.3, 0.6, 0.9, 1.2], "burr_x", shape=shape), 1)

    def squared_score(x):
        score = 2 * x**2 - 2 - 2 * (shape - 1) * x**2 / np.expm1(x**2)
        return score**2 * stats.exponweib(shape, 2).pdf(x)

    assert kept["lifetimes"] == pytest.approx(integrate.quad(squared_score, 0, 8)[0])
    assert list(kept.values()) == sorted(kept.values(), reverse=True)
    assert kept["exact"] > 0.9 * kept["counts"]


def test_chen_mi_with_two_inspections_knows_only_the_first():
    both = information(InspectionPlan([0.5, 1], "burr_x", shape=2), 1)
    first = information(InspectionPlan([0.5], "burr_x", shape=2), 1)
    assert both["chen_mi"] == pytest.approx(first["counts"])
    assert first["chen_mi"] == 0


def test_best_exponential_times_follow_the_known_recursion():
    # Working back from the last, each gap d solves d / (1 - exp(-d)) = 2 - (the same for the
    # gap after it, less that gap): 1.5936, 1.0176, 0.7540, 0.6004.
    gaps = np.diff(best_times(4, "exponential"), prepend=0)[::-1]
    forward = gaps / -np.expm1(-gaps)
    np.testing.assert_allclose(forward, 2 - np.append(0, forward - gaps)[:-1], atol=1e-3)


def test_best_times_respect_a_deadline_and_beat_equal_spacing():
    times = best_times(4, "burr_x", shape=1.2, scale=50, last=60)
    best, equal = (InspectionPlan(t, "burr_x", shape=1.2) for t in (times, [15, 30, 45, 60]))
    assert times[-1] == 60
    assert information(best, 50)["counts"] > information(equal, 50)["counts"]
    assert best_times(1, "burr_x", shape=1, last=0.5).tolist() == [0.5]
    assert best_times(1, "burr_x", shape=1, last=9) == pytest.approx([1.5936**0.5], abs=1e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: best_times(0, "exponential"), "k must be"),
        (lambda: best_times(2, "weibull"), "needs a value for shape"),
        (lambda: best_times(2, "pareto", shape=2), "end of the support"),
        (lambda: best_times(2, "exponential", last=-1), "No unit can fail"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(lb.DataError, match=message):
        call()
