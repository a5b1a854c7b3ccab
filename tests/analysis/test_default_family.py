"""The familiar default, the findings, and modes of failure."""

import numpy as np
import pytest
from scipy import stats

import lifeboot as lb
from lifeboot import report
from lifeboot.analysis import Choice, analyse
from lifeboot.analysis.modes import product_of
from lifeboot.analysis.ranking import PLAUSIBLE, REGULAR, contenders, rank_families
from lifeboot.cli import main
from lifeboot.data import dataset_path

BEARINGS, FANS = dataset_path("ball_bearings"), dataset_path("fans")


def column(values):
    return "hours\n" + "\n".join(map(str, values))


def test_the_weibull_and_the_lognormal_stand_side_by_side(fit, text):
    result = fit(BEARINGS)
    (life,) = result["b_life"]
    assert [row["family"] for row in result["ranking"]] == ["lognormal", "weibull"]
    assert life["low"] == life["by_family"]["weibull"]["low"]
    assert life["high"] == life["by_family"]["lognormal"]["high"]
    # From survreg, in R's survival package.
    assert result["families"]["weibull"]["shape"]["estimate"] == pytest.approx(2.101847)
    mu = np.log(lb.dataset("ball_bearings").revolutions).mean()
    said = text(BEARINGS)
    for expected in ("beta: 2.102", "eta: 81.87", f"mu: {mu:.3f}", "failure rate rises with age"):
        assert expected in said


def test_most_weibull_samples_are_called_weibull():
    choice = Choice(np.random.default_rng(0).weibull(1.5, (400, 20)), familiar=True)
    chosen = np.array(list(choice.close))[choice.winner]
    assert np.mean(chosen == "weibull") > 0.7
    assert np.isin(chosen, ["weibull", "lognormal"]).mean() > 0.98


def test_a_family_that_is_clearly_better_joins_and_the_familiar_ones_stay_in_view(fit, save):
    result = fit(save(column(stats.fisk(3).rvs(1500, random_state=0))))
    assert result["family"] == "loglogistic"
    assert list(result["families"]) == ["loglogistic", "lognormal", "weibull"]
    assert list(result["b_life"][0]["by_family"]) == ["loglogistic"]


def test_a_threshold_is_suggested_but_not_chosen(fit, save):
    result = fit(save(column(100 + np.random.default_rng(1).exponential(10, 60))))
    assert not {"exponential", "pareto"} & {row["family"] for row in result["ranking"]}
    assert any("if there is a physical reason" in caution for caution in result["cautions"])


def test_a_family_that_fits_as_well_and_reaches_further_is_quoted(fit, text, save):
    file = save(column(stats.gompertz(0.3).ppf(np.arange(0.5, 20) / 20)))
    (life,) = fit(file, "--b-life 1")["b_life"]
    assert life["wider"]["low"] == fit(file, "--b-life 1 --family tev")["b_life"][0]["low"]
    assert life["wider"]["low"] < life["low"]
    assert "fit about as well would make that between" in text(file, "--b-life 1")


def test_the_percentiles_that_nobody_asked_for_have_wider_limits_too(fit, text, save):
    file = save(column(stats.gompertz(0.3).ppf(np.arange(0.5, 20) / 20)))
    earliest = fit(file)["percentiles"][0]
    assert earliest["wider"] == fit(file, "--b-life 1")["b_life"][0]["wider"]
    table = text(file).partition("would widen some of those limits")[2]
    assert f"B1 life {earliest['wider']['low']:#.4g} to" in " ".join(table.split())


def test_a_family_up_to_four_behind_in_aic_is_in_the_wider_limits():
    lives = np.random.default_rng(0).weibull(1.5, (200, 20))
    behind = lb.fit(lives, "inverse_gaussian").aic - np.min(
        [lb.fit(lives, name).aic for name in REGULAR], axis=0
    )
    low, high = Choice(lives, familiar=True).limits("mean")["wider"]
    own = lb.fit(lives, "inverse_gaussian").interval("mean")
    near = (behind > 2) & (behind <= 4)
    assert near.sum() > 10 and (own.high[near] <= 1.1 * high[near]).all()
    assert (own.low[near] >= low[near] / 1.1).all()


def test_the_leader_s_limits_alone_are_those_found_with_the_envelope():
    choice = Choice(np.random.default_rng(0).weibull(1.5, (30, 20)), ["burr_xii"])
    expected = np.array(choice.limits("quantile", at=0.1)["best by AIC"])
    assert np.array(choice.leader_limits("quantile", at=0.1)) == pytest.approx(expected)


def test_the_findings_say_when_a_family_that_joined_fits_best(text, save):
    file = save(column(np.random.default_rng(3).gamma(2, size=200)))
    assert "The gamma fits best." in text(file)
    assert "fits best" not in text(BEARINGS)


def test_a_mean_beyond_the_data_is_reported_only_if_asked(fit, text):
    assert "mean life" not in text(FANS)
    assert "The mean life is about" in text(FANS, "--mean")
    assert "beyond the last time" in fit(FANS)["mean"]["note"]


def test_the_exponential_says_first_that_it_has_a_threshold(fit, text):
    result, fans = fit(FANS, "--family exponential"), lb.dataset("fans")
    assert result["parameters"]["loc"]["estimate"] == 450
    assert result["mtbf"]["estimate"] == pytest.approx(fans.hours.sum() / 12)
    first = text(FANS, "--family exponential").partition("Of 70 units")[0]
    assert "estimates a threshold" in first and "is 28,703" in first


def test_n_events_counts_the_units_that_failed():
    assert analyse(lb.read(FANS), "weibull").n_events == 12


@pytest.mark.parametrize("options", ["--family weibull --family gamma", "--column 1 --column 2"])
def test_an_option_that_takes_one_value_is_not_given_two(capsys, options):
    with pytest.raises(SystemExit, match="2"):
        main(["fit", str(FANS), *options.split()])
    assert "was given twice" in capsys.readouterr().err


def test_each_mode_is_fitted_with_the_others_as_censoring(fit, text, save):
    rng = np.random.default_rng(0)
    lives = np.array([900 * rng.weibull(0.9, 50), 500 * rng.weibull(3, 50), np.full(50, 520)])
    times, causes = lives.min(axis=0), np.array(["seal", "wear", "none"])[lives.argmin(axis=0)]
    rows = "".join(f"{t},{c != 'none':d},{c}\n" for t, c in zip(times, causes, strict=True))
    file, options = save(f"hours,failed,cause\n{rows}"), "--modes cause --family weibull"
    result = fit(file, f"{options} --reliability 300")
    fits = {c: lb.fit(lb.Censored(times, causes == c), "weibull") for c in ("seal", "wear")}
    for group in result["groups"]:
        assert group["loglik"] == pytest.approx(fits[group["group"]].loglik)
    (life,), (working,) = result["all_modes"].values()
    assert working["estimate"] == pytest.approx(
        np.prod([f.distribution.sf(300) for f in fits.values()])
    )
    assert np.prod([f.distribution.sf(life["estimate"]) for f in fits.values()]) == pytest.approx(
        0.9
    )
    assert working["low"] < min(group["reliability"][0]["low"] for group in result["groups"])
    (dual,) = fit(file, f"{options} --reliability {life['low']}")["all_modes"]["reliability"]
    assert dual["low"] == pytest.approx(0.9)
    assert "Against all modes: The B10 life" in text(file, options)


def test_the_limits_against_all_modes_hold_where_an_exact_interval_is_known():
    # Constant hazards add, so the exact interval for all the failures together is the yardstick.
    lives = np.random.default_rng(0).exponential([[[1]], [[2]]], (2, 2000, 30))
    times = lives.min(axis=0)
    fits = [lb.fit(lb.Censored(times, own == times), "exponential", loc=0) for own in lives]
    each = [(f.estimate("reliability", 0.2), *f.interval("reliability", at=0.2)) for f in fits]
    _, low, high = product_of(np.array(each))
    assert np.mean(low > np.exp(-0.3)) < 0.035 and np.mean(high < np.exp(-0.3)) < 0.035
    exact = lb.fit(times, "exponential", loc=0).interval("reliability", at=0.2)
    assert np.median((high - low) / exact.length) == pytest.approx(1, abs=0.1)


def test_only_hopeless_families_are_screened_out_of_a_huge_sample():
    lives = np.random.default_rng(0).gamma(2, size=100_000)
    assert contenders(lives, REGULAR) == ["weibull", "lognormal", "gamma"]


@pytest.mark.parametrize(
    "family",
    [stats.invweibull, lb.family("mine", survival="exp(-(t / b) ** a)")],
    ids=["scipy", "formula"],
)
def test_a_family_of_one_s_own_is_analysed_tested_and_plotted(family):
    twin = "frechet" if family is stats.invweibull else "weibull"
    mine, built_in = (analyse(lb.read(FANS), each) for each in (family, twin))
    assert [*mine.headline.interval] == pytest.approx([*built_in.headline.interval], rel=0.01)
    assert mine.goodness.statistic == pytest.approx(built_in.goodness.statistic, rel=1e-3)
    assert mine.goodness.pvalue == pytest.approx(built_in.goodness.pvalue, abs=0.15)
    assert mine.title in report.as_text(mine)
    legend = mine.fit.plot().axes[0].get_legend()
    assert "12 of 70 failed" in legend.texts[0].get_text()


def test_the_first_release_s_report_can_still_rank_the_families():
    lives = lb.dataset("ball_bearings").revolutions.to_numpy()
    aic = {name: lb.fit(lives, name, **PLAUSIBLE[name]).aic for name in PLAUSIBLE}
    assert [candidate.family for candidate in rank_families(lives)] == sorted(aic, key=aic.get)
