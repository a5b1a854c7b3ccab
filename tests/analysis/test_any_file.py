"""``lifeboot fit`` on tests with few failures or none, on groups, and with a check."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lifeboot as lb
from lifeboot.analysis import Choice, analyse
from lifeboot.analysis.splits import clearly_differ
from lifeboot.data import dataset_path
from lifeboot.samples import as_lifetimes

MOTORS = dataset_path("motors")
READERS = Path(__file__).parents[1] / "reader" / "examples"
SURVIVED = np.array([800, 950, 1000, 1000, 1200, 1500, 1500, 1750])
NO_FAILURES = "hours,failed\n" + "".join(f"{hours},0\n" for hours in SURVIVED)
THIRD_FAILURE = "hours,failed,quantity\n310,1,1\n520,1,1\n700,1,1\n700,0,17\n"
EARLY = [0.2, 0.3, 0.5, 0.9, 1.4, 2, 3.5, 5, 8, 11, 17, 26, 39, 55, 80, 130, 310, 520]


@pytest.mark.parametrize(
    ("options", "shape"),
    [("--known shape=2", 2), ("--family weibull --known shape=2", 2), ("--family exponential", 1)],
)
def test_no_failures_give_the_bounds_at_which_that_has_chance_one_in_twenty(
    fit, save, options, shape
):
    result = fit(save(NO_FAILURES), f"{options} --reliability 500 --check")
    scale = (np.sum(SURVIVED**shape) / -np.log(0.05)) ** (1 / shape)
    law = stats.weibull_min(shape, scale=scale)
    entries = result["parameters"]["scale"], result["mean"], *result["b_life"]
    assert [e["low"] for e in entries] == pytest.approx([scale, law.mean(), law.ppf(0.1)])
    assert {(e["estimate"], e["high"]) for e in entries} == {(None, None)}
    assert result["reliability"][0]["low"] == pytest.approx(law.sf(500))
    assert (result["side"], result["failures"], result["check"][0]["holds"]) == ("lower", 0, None)
    assert "rest wholly" in result["cautions"][0]


def test_a_threshold_does_not_win_by_a_wild_tail(fit, save):
    rows = "".join(f"{hours},1,1\n" for hours in EARLY)
    result = fit(save(f"hours,failed,quantity\n{rows}1500,0,3800\n"), "--family best --mean")
    assert result["family"] == "lognormal"
    assert "pareto" not in [row["family"] for row in result["ranking"]]
    assert result["cautions"][0].startswith("Do not rely on the B10 life and the mean life")


def test_the_design_is_stated_and_can_be_overruled(fit, text, save):
    file = save(THIRD_FAILURE)
    for option, design, method in (
        ("", "type II", "conditional"),
        ("--design type-I", "type I", "skovgaard"),
    ):
        result = fit(file, f"--family weibull {option}")
        assert (result["design"], result["b_life"][0]["method"]) == (design, method)
        assert not any("Taken for" in caution for caution in result["cautions"])
    assert "(type II censoring). Give --design type-I if the test was stopped" in text(file)


def test_a_check_finds_the_likelihood_ratio_unsafe_at_the_third_failure(fit, text, save):
    options = "--family weibull --b-life 1 --replications 600"
    (check,) = fit(save(THIRD_FAILURE), options)["check"]
    errors = {row["method"]: row["lower_error"] for row in check["methods"]}
    assert errors["conditional"] == pytest.approx(0.025, abs=0.019)  # three standard errors
    assert errors["likelihood"] > 0.09
    assert check["holds"]
    assert "20 units, stopping at failure number 3" in check["assumed"]
    said = text(save(THIRD_FAILURE), f"{options} --method likelihood --side lower")
    assert "likelihood (used)" in said
    assert "where 5% is promised. That is too often. Give --method conditional instead." in said
    assert "upper limit" not in said


def test_each_group_is_analysed_as_a_file_of_its_own_would_be(fit, text, save):
    result = fit(MOTORS, "--family weibull --by temperature")
    groups = {group["group"]: group for group in result["groups"]}
    assert list(groups) == ["150", "170", "190", "220"]
    assert "no failures" in groups["150"]["error"]
    rows = lb.dataset("motors").query("temperature == 190")[["hours", "failed"]]
    alone = fit(save(rows.to_csv(index=False)), "--family weibull")
    for key in alone.keys() - {"data"}:
        assert groups["190"][key] == alone[key]
    said = text(MOTORS, "--family weibull --by temperature")
    assert "Temperature 170 (7 of 10 failed): The B10 life" in said
    assert "For temperature 150, not analysed: No Weibull estimate" in said


def test_pooled_groups_that_differ_are_named(fit, save):
    assert "--by temperature" in fit(MOTORS, "--family weibull")["cautions"][0]
    alike = "".join(f"{hours},{'AB'[hours % 2]}\n" for hours in range(11, 41))
    assert "--by" not in str(fit(save(f"hours,rig\n{alike}"), "--family weibull")["cautions"])


def share_found_to_differ(entry, stops, scale):
    """Compare the first 20 of 60 Weibull units with the rest; each argument is a pair."""
    rng, group = np.random.default_rng(0), (np.arange(60) >= 20).astype(int)
    entry, stops, scale = (np.array(pair)[group] for pair in (entry, stops, scale))
    found = []
    for _ in range(200):
        lives = np.sqrt(entry**2 + rng.exponential(scale**2))
        data = lb.Censored(np.minimum(lives, stops), lives < stops, entry=entry)
        found.append(
            clearly_differ(as_lifetimes(data), group, lb.fit(data, "weibull").distribution)
        )
    return np.mean(found)


def test_the_caution_answers_to_lifetimes_and_not_to_how_units_were_watched():
    assert share_found_to_differ(entry=(0, 0.5), stops=(0.8, 4), scale=(1, 1)) <= 0.03
    assert share_found_to_differ(entry=(0, 0), stops=(3, 3), scale=(1, 2.5)) > 0.9


def test_a_column_that_restates_the_status_makes_no_groups():
    data = lb.Censored(np.arange(1, 41), np.arange(40) < 20)
    assert not clearly_differ(as_lifetimes(data), data.failed, lb.fit(data, "weibull").distribution)


def test_late_entry_is_used_and_its_blind_spot_named(fit, save):
    men = lb.dataset("channing").query("sex == 'male' and exit > entry")
    result = fit(save(men[["entry", "exit", "died"]].to_csv(index=False)), "--family weibull")
    expected = lb.fit(lb.Censored(men.exit, men.died, entry=men.entry), "weibull")
    assert result["loglik"] == pytest.approx(expected.loglik)
    assert (result["goodness"]["test"], result["data"]["units"]["entered late"]) == ("score", 96)
    assert any("No unit was watched before age 751" in text for text in result["cautions"])


@pytest.mark.parametrize("family", [None, "best"])
def test_a_batch_chooses_as_the_analysis_does(save, family):
    lives = np.random.default_rng(1).lognormal(0, 0.8, (3, 30))
    times, failed = np.minimum(lives, 2), lives < 2
    choice = Choice(lb.Censored(times, failed), familiar=family is None)
    limits = {name: np.array(x) for name, x in choice.limits("quantile", at=0.01).items()}
    for row in range(3):
        rows = "".join(f"{t},{f:d}\n" for t, f in zip(times[row], failed[row], strict=True))
        found = analyse(lb.read(save(f"hours,failed\n{rows}")), family, b_life=[1])
        life = found.headline
        assert [*life.interval] == pytest.approx(limits["envelope"][:, row], rel=1e-4)
        if family is None:
            quoted = found.wider.get(life.request, life).interval
            assert [*quoted] == pytest.approx(limits["wider"][:, row], rel=1e-4)


@pytest.mark.parametrize("name", ["entry", "left_censored", "minitab_star", "lfp"])
def test_a_reader_s_file_gets_an_envelope_about_the_weibull_life_from_r(fit, name):
    expected = pd.read_csv(READERS / "expected.csv", index_col="file").b10[f"{name}.csv"]
    (life,) = fit(READERS / f"{name}.csv")["b_life"]
    assert life["by_family"]["weibull"]["estimate"] == pytest.approx(expected, rel=1e-4)
    assert life["low"] < expected < life["high"]
    assert life["method"] == "envelope"
