"""``lifeboot fit`` on times in whole days, and on a test that ended at a set time."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import lifeboot as lb
from lifeboot.cli import main
from lifeboot.data import dataset_path

DAYS, ONE_FAILURE = (Path(__file__).with_name(f"{n}.csv") for n in ("whole_days", "one_failure"))
#: The days are exponential with mean 30, rounded up.
TRUE_B10 = stats.expon(scale=30).ppf(0.1)
DEMONSTRATION = "--family exponential --known loc=0 --level 0.9 --side lower"


def column(values):
    return "days\n" + "\n".join(map(str, values))


def test_the_limits_span_the_ways_of_rounding(fit):
    days = np.loadtxt(DAYS, skiprows=1)
    each = {
        way: lb.fit(lb.Lifetimes(days - below, days - below + 1), "weibull").interval(
            "quantile", at=0.1
        )
        for way, below in (("up", 1), ("down", 0))
    }
    result = fit(DAYS)
    (life,) = result["b_life"]
    assert result["rounding"] == {"step": 1, "ways": ["nearest", "up", "down"], "given": False}
    assert (life["low"], life["high"]) == pytest.approx((each["up"].low, each["down"].high))
    (life,) = fit(DAYS, "--family weibull --rounding up")["b_life"]
    assert (life["low"], life["high"]) == pytest.approx(tuple(each["up"]))


def test_the_gap_that_rounding_leaves_is_no_threshold(fit):
    result = fit(DAYS, "--family best")
    assert "loc" not in result["parameters"]
    assert result["b_life"][0]["low"] < TRUE_B10 < result["b_life"][0]["high"]


def test_rounding_that_does_not_matter_changes_nothing_and_is_not_mentioned(fit, text):
    fans = dataset_path("fans")
    assert fit(fans) == fit(fans, "--resolution 0")
    assert "round" not in text(fans)


def test_a_named_method_keeps_its_numbers_and_is_cautioned(fit):
    noticed, exact = (
        fit(DAYS, f"--family weibull --method wald {x}") for x in ("", "--resolution 0")
    )
    assert noticed["b_life"] == exact["b_life"]
    assert "Give --resolution 1" in noticed["cautions"][0]


def test_a_zero_was_not_rounded_up(fit, save):
    days = np.loadtxt(DAYS, skiprows=1).astype(int) - 1
    assert fit(save(column(days)))["rounding"]["ways"] == ["nearest", "down"]
    down = fit(save(column(days)), "--family weibull --rounding down")["b_life"]
    assert down == fit(DAYS, "--family weibull --rounding up")["b_life"]


def test_rounding_is_allowed_for_with_a_stress(fit, save):
    load = np.repeat([1, 2, 4], 40)
    days = np.ceil(40 * np.random.default_rng(0).weibull(1.5, 120) / load**1.5)
    rows = "".join(f"{x},{t:g}\n" for x, t in zip(load, days, strict=True))
    options = "--stress load --relation power --use 1 --family weibull"
    assert fit(save(f"load,days\n{rows}"), options)["rounding"]["step"] == 1


@pytest.mark.parametrize(
    ("content", "options", "says"),
    [
        ("t\n3.1\n5.27\n9\n", "--rounding up", "no step. Give --resolution"),
        ("t\n3\n5\n9\n", "--resolution -1", "positive, finite number"),
        ("start,end\n1,3\n2,5\n4,9\n", "--resolution 1", "the file has none"),
        ("days\n0\n1\n1\n2\n", "--rounding up", "cannot have been rounded up"),
    ],
)
def test_bad_rounding_is_refused(save, capsys, content, options, says):
    assert main(["fit", save(content), *options.split()]) == 1
    assert says in capsys.readouterr().err


def test_the_chi_square_bound_stands_beside_the_exact_one(fit, text):
    mean = fit(ONE_FAILURE, DEMONSTRATION)["mean"]
    assert mean["method"] == "exact"
    assert mean["chi_square"]["low"] == pytest.approx(2 * 19310 / stats.chi2.ppf(0.9, 4))
    assert "standards ask for, it is at least 4,964 hours" in text(ONE_FAILURE, DEMONSTRATION)


def test_a_check_finds_an_excess_that_the_fitted_value_hides(fit):
    (check,) = fit(ONE_FAILURE, f"{DEMONSTRATION} --method likelihood --replications 300")["check"]
    errors = [row["lower_error"] for row in check["truths"] if row["method"] == "likelihood"]
    worst = next(row for row in check["methods"] if row["method"] == "likelihood")
    assert errors[len(errors) // 2] == 0 < max(errors) == worst["lower_error"]
