"""The data containers, the interval, and what importing the package costs."""

import subprocess
import sys

import numpy as np
import pytest

import lifeboot as lb
from lifeboot.arrays import as_generator, as_sample
from lifeboot.interval import make_interval, tail_area


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: as_sample([]), "is empty"),
        (lambda: as_sample(3.0), "not 0-D"),
        (lambda: as_sample([1, np.nan, np.inf]), r"nan at index 1 \(and 1 more\)"),
        (lambda: as_sample([[1, 2], [3]]), "rows of one length"),
        (lambda: as_sample(["a"]), "real numbers"),
        (lambda: as_sample([1j]), "complex"),
        (lambda: as_sample(np.array([1], dtype="timedelta64[D]")), "timedelta"),
        (lambda: as_sample(np.ma.array([1, 2], mask=[0, 1])), "masked"),
        (lambda: as_generator(-1), "rng must be"),
        (lambda: lb.Censored([1, 2], [1]), "one status for each time"),
        (lambda: lb.Censored([1, 2], [1, 2]), "2 at index 1"),
        (lambda: lb.Grouped([2, 2], [1, 1, 1]), "must increase"),
        (lambda: lb.Grouped([1, 2], [1, 1]), "need 3 counts"),
        (lambda: lb.Grouped([1], [1.5, 1]), "whole numbers"),
        (lambda: lb.Grouped([1], [0, 0]), "no units"),
        (lambda: tail_area(95), "as a fraction"),
        (lambda: tail_area(0.9, "both"), "Choose from: two-sided"),
        (lambda: tail_area(0.4, "lower"), "above 0.5"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(lb.DataError, match=cause):
        call()


def test_containers_keep_their_own_copy():
    times = np.array([1.0, 2.0])
    censored, grouped = lb.Censored(times, [1, 0]), lb.Grouped(times, [1, 1, 1])
    times[0] = 9
    assert censored.times[0] == grouped.times[0] == 1


def test_a_batch_of_intervals():
    interval = make_interval([0, np.nan, 2, np.inf], [1, 1, np.inf, np.inf], "m", 0.9)
    assert interval.failures == 1
    assert interval.covers(1).tolist() == [True, False, False, False]
    np.testing.assert_array_equal(interval.length, [1, np.nan, np.inf, np.inf])


def test_a_one_sided_bound_runs_to_the_end_of_the_range():
    assert tuple(make_interval(0.2, 0.7, "m", 0.9, "lower", bounds=(0, 1))) == (0.2, 1)
    assert tuple(make_interval(0.2, 0.7, "m", 0.9, "upper", bounds=(0, 1))) == (0, 0.7)
    assert tail_area(0.9, "upper") == pytest.approx(2 * tail_area(0.9))


@pytest.mark.parametrize(
    ("code", "absent"),
    [
        ("from lifeboot import *", ["matplotlib", "IPython", "sphinx", "nbformat", "distributed"]),
        ("import lifeboot.cli", ["numpy", "scipy", "pandas", "sphinx"]),
    ],
)
def test_imports_stay_light(code, absent):
    script = f"{code}\nimport sys\nprint([name for name in {absent} if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
