"""``lifeboot fit``, as an engineer and a program use it."""

import re

import numpy as np
import pytest
from scipy import stats

import lifeboot as lb
from lifeboot.cli import main
from lifeboot.data import dataset_path

BEARINGS, FANS, CRACKS = (str(dataset_path(name)) for name in ("ball_bearings", "fans", "cracks"))


def column(values):
    return "hours\n" + "\n".join(map(str, values))


def test_exponential_limits_are_those_of_the_chi_square_law(fit):
    result = fit(
        str(dataset_path("aircondit")),
        "--family exponential --known loc=0 --level 0.9 --b-life 5 --reliability 50",
    )
    means = 2 * lb.dataset("aircondit").hours.sum() / stats.chi2.ppf([0.95, 0.05], 24)
    assert (result["family"], result["n"], result["known"]) == ("exponential", 12, {"loc": 0})
    for entry, expected in (
        (result["parameters"]["scale"], means),
        (result["mean"], means),
        (result["b_life"][0], -np.log(0.95) * means),
        (result["reliability"][0], np.exp(-50 / means)),
    ):
        assert [entry["low"], entry["high"]] == pytest.approx(expected)
        assert entry["method"] == "exact"
    assert (result["b_life"][0]["percent"], result["reliability"][0]["time"]) == (5, 50)


@pytest.mark.parametrize(
    ("file", "kind", "units", "shape", "scale"),
    [  # From survreg, in R's survival package.
        (BEARINGS, "complete", (23, 23), 2.101847, 81.87456),
        (FANS, "censored", (70, 12), 1.058446, 26296.85),
        (CRACKS, "grouped", (167, 94), 1.484768, 2182.004),
    ],
)
def test_each_kind_of_data(fit, file, kind, units, shape, scale):
    result = fit(file, "--family Weibull")
    assert (result["data"]["kind"], (result["n"], result["failures"])) == (kind, units)
    for entry, expected in zip(result["parameters"].values(), (shape, scale), strict=True):
        assert entry["low"] < entry["estimate"] < entry["high"]
        assert entry["estimate"] == pytest.approx(expected, rel=1e-5)
        assert entry["method"] == ("exact" if kind == "complete" else "modified")


def test_families_are_ranked_by_aic(fit):
    result = fit(BEARINGS, "--family best")
    aic = {row["family"]: row["aic"] for row in result["ranking"]}
    assert list(aic.values()) == sorted(aic.values())
    assert result["family"] == next(iter(aic)) == "rayleigh"
    x = lb.dataset("ball_bearings").revolutions
    for name, law, free in (
        ("weibull", stats.weibull_min, 2),
        ("rayleigh", stats.rayleigh, 1),
        ("lognormal", stats.lognorm, 2),
        ("gamma", stats.gamma, 2),
        ("loglogistic", stats.fisk, 2),
        ("inverse_gaussian", stats.invgauss, 2),
    ):
        assert aic[name] == pytest.approx(2 * free + 2 * law.nnlf(law.fit(x, floc=0), x))


def test_a_chosen_family_gets_an_envelope_unless_a_method_is_named(fit):
    result = fit(BEARINGS, "--family best")
    b10 = result["b_life"][0]
    # Burr XII is within 4 of the best, but no better than the log-logistic that it contains.
    assert list(b10["by_family"]) == [row["family"] for row in result["ranking"][:7]]
    assert result["ranking"][7]["family"] == "burr_xii"
    weibull = fit(BEARINGS, "--family weibull")["b_life"][0]
    assert b10["by_family"]["weibull"]["low"] == weibull["low"]
    assert b10["method"] == "envelope"
    assert b10["low"] == min(entry["low"] for entry in b10["by_family"].values())
    assert b10["high"] == max(entry["high"] for entry in b10["by_family"].values())
    assert result["parameters"]["scale"]["method"] == "exact"

    named = fit(BEARINGS, "--family best --method exact")
    assert named["b_life"][0]["low"] == b10["by_family"]["rayleigh"]["low"] > b10["low"]
    wider = named["b_life"][0]["wider"]
    assert (wider["low"], wider["high"]) == (b10["low"], b10["high"])
    assert "use the wider limits for the B10 life" in named["cautions"][0]


def test_the_best_family_has_a_threshold_only_when_it_is_plain(fit, save):
    x = np.random.default_rng(1).exponential(10, 60)
    assert fit(save(column(x)), "--family best")["known"] == {"loc": 0}
    shifted = fit(save(column(100 + x)), "--family best")
    # So far from zero, a Pareto law and a shifted exponential are almost the same.
    assert {row["family"] for row in shifted["ranking"][:2]} == {"pareto", "exponential"}
    assert shifted["b_life"][0]["estimate"] == pytest.approx(stats.expon(100, 10).ppf(0.1), abs=0.5)


def test_text_names_the_column_the_rows_the_family_and_the_method(
    save, tmp_path, monkeypatch, capsys
):
    save("Rig 7\nid,Life (h)\nA,412\nB,655\nC,\nD,1034\nE,790\nF,1210\n")
    monkeypatch.chdir(tmp_path)
    assert main(["fit", "mine.csv"]) == 0
    text = capsys.readouterr().out
    for pattern in (
        r'Read 5 rows of column "Life \(h\)" in "mine.csv"',
        "Skipped row 1: text above",
        "Skipped row 5: no lifetime",
        "The estimates are from the Weibull distribution",
        r"B10 life( +[\d.,]+){3} +envelope",
        "only 5 failures",
    ):
        assert re.search(pattern, text)
    assert [path.name for path in tmp_path.iterdir()] == ["mine.csv"]


def test_a_bound_is_one_end_of_a_wider_interval(fit):
    bound = fit(FANS, "--family weibull --side lower")["b_life"][0]
    interval = fit(FANS, "--family weibull --level 0.9")["b_life"][0]
    assert (bound["low"], bound["high"]) == (pytest.approx(interval["low"]), None)


def test_a_bootstrap_is_repeatable(fit):
    first, again, other = (
        fit(BEARINGS, f"--family weibull --method BCa --resamples 499 --seed {seed}")["mean"]
        for seed in (1, 1, 2)
    )
    assert first["method"] == "bca"
    assert first == again != other


def test_a_method_that_suits_only_some_quantities_says_so(fit):
    result = fit(BEARINGS, "--family exponential --method wald")
    assert [entry["method"] for entry in result["parameters"].values()] == ["exact", "wald"]
    assert any("For the loc: The wald method does not apply" in c for c in result["cautions"])


def test_a_large_sample_keeps_an_exact_interval_and_is_tested_in_part(fit, save):
    x = np.random.default_rng(2).weibull(2, 2500)
    result = fit(save(column(x)), "--family weibull")
    assert result["parameters"]["shape"]["method"] == "conditional"
    assert "2,000 units drawn at random" in result["goodness"]["note"]


def test_cautions_on_a_poor_fit_and_on_extrapolation(fit):
    cautions = " ".join(fit(CRACKS, "--family weibull --reliability 5000")["cautions"])
    assert "fits poorly (p = 0.005 or less)" in cautions
    assert "reliability at 5,000 lies beyond the last time observed, 1,932" in cautions


def test_negative_values_suit_a_family_that_allows_them(fit, save):
    x = [-1.5, 0, 0.4, 2.2, 3.1]
    result = fit(save(column(x)), "--family lev")
    estimates = [entry["estimate"] for entry in result["parameters"].values()]
    assert estimates == pytest.approx(stats.gumbel_r.fit(x))
    assert any("1 negative value" in text for text in result["cautions"])


def test_a_header_cannot_steer_the_terminal(save, capsys):
    assert main(["fit", save("life\x1b[2J\n3\n5\n9\n"), "--family", "weibull"]) == 0
    assert "\x1b" not in capsys.readouterr().out


GOOD = "t\n3\n5\n9\n"


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (None, "", "no such file"),
        ("", "", "empty"),
        ("x\n3\n0\n9\n", "", "row 3 .* has 0.*rounded down"),
        ("t\n3\n-2\n9\n", "--family weibull", "Weibull.* row 3 .* has -2"),
        ("t\n3\ninf\n9\n", "", 'row 3 .* has "inf"'),
        ("t\n3\nabc\n9\n", "", 'row 3 .* has "abc"'),
        ("t,count\n0,2\n5,3\ninf,1\n", "", "row 2 .* end of each interval"),
        ("t,failed\n3,0\n9,0\n", "", "no failures.*--known shape="),
        ("t\n3\n3\n3\n", "", "all 3 values are equal"),
        ("a,b\n5,7\n6,9\n", "", "--column"),
        ('t\n"1,234"\n"2,345"\n', "", "--decimal"),
        (GOOD, "--family weibul", "Did you mean 'weibull'"),
        (GOOD, "--known shape=2", "--family"),
        (GOOD, "--family weibull --known shape", "NAME=VALUE"),
        (GOOD, "--family exponential --known loc=4", "loc of 4, but row 2 .* has 3"),
        (GOOD, "--level 95", "such as 0.95"),
        (GOOD, "--b-life 100", "percentage"),
        (GOOD, "--reliability inf", "finite time"),
        (GOOD, "--family weibull --method best", "Choose from: exact"),
        (GOOD, "--design type-3", "Unknown design"),
        (GOOD, "--replications 5", "from 20 to 100,000 samples"),
        (GOOD, "--by colour", "colour"),
        ("t,failed\n3,0\n9,0\n", "--family weibull", "--known shape="),
        ("t,failed\n3,0\n9,0\n", "--known shape=2 --side upper", "no upper bound"),
        (GOOD, "--parametric", "bootstrap method"),
        (GOOD, "--resamples 1000000000", "100,000"),
        (GOOD, "--family weibull --method calibrated --resamples 100000", "the limit is"),
    ],
)
def test_a_refusal_is_one_line(save, tmp_path, capsys, content, options, message):
    file = str(tmp_path / "absent.csv") if content is None else save(content)
    assert main(["fit", file, *options.split()]) == 1
    out, err = capsys.readouterr()
    assert out == ""
    assert re.fullmatch(f"lifeboot: error: .*{message}.*\n", err)
