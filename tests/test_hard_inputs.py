"""Every case of hard_inputs.json, through the public interface. A case with no check fails."""

import io
import json
import warnings
from contextlib import redirect_stderr
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import lifeboot as lb
from lifeboot.cli import main
from lifeboot.publish.book import Page
from lifeboot.publish.parameters import collect_overrides, resolve
from lifeboot.resampling import acceleration

TESTS = Path(__file__).parent
CASES = json.loads((TESTS / "hard_inputs.json").read_text())


def weibull_zeros(given, expected):
    with pytest.raises(lb.DataError, match=r"above 0.*zeros"):
        lb.fit(given["x"], "weibull")
    counts = np.bincount(given["x"])
    fit = lb.fit(lb.Grouped(np.arange(len(counts)) + 1, [*counts, 0]), "weibull")
    assert list(fit.params.values()) == approx(expected["as_intervals_shape_scale"], rel=1e-6)


def burrx_units(given, expected):
    for unit in given["multipliers"]:
        params = lb.fit(unit * np.array(given["x"], dtype=float), "burr_x").params
        assert params["shape"] == approx(expected["shape"], rel=1e-8)
        assert params["scale"] / unit == approx(expected["scale_over_multiplier"], rel=1e-8)


def burr12_infinite_mean(given, expected):
    means = [lb.distribution("burr_xii", **params).mean() for params in given["mean_at"]]
    assert means == approx([np.inf, expected["means"][1]], rel=1e-10)
    tail = given["tail"]
    law = lb.distribution("burr_xii", c=tail["c"], k=tail["k"])
    assert law.logpdf(tail["x"]) == approx(expected["tail_logpdf"], rel=1e-10)
    assert law.sf(tail["x"]) == approx(expected["tail_sf"], rel=1e-10, abs=0)


def burr12_weibull_limit(given, expected):
    with pytest.raises(lb.DataError, match="Weibull"):
        lb.fit(given["x"], "burr_xii")
    limit = lb.fit(given["x"], "weibull")
    assert [*limit.params.values(), limit.loglik] == approx(expected["weibull_shape_scale_loglik"])
    for k, height in expected["profile_loglik_by_k"].items():
        assert lb.fit(given["x"], "burr_xii", k=float(k)).loglik == approx(height)
    assert lb.fit(given["x"], "pareto").loglik == approx(expected["pareto_limit_loglik"])


def bca_minimum(given, expected):
    result = lb.bootstrap(given["x"], np.min, n_resamples=20_000, rng=0)
    with pytest.warns(lb.ResultWarning, match="below"):
        result.interval("bca")
    ties = np.mean(result.replicates == min(given["x"]))
    assert ties == approx(expected["share_of_resamples_equal_to_estimate"], abs=0.011)
    with pytest.raises(lb.DataError, match="does not apply"):
        lb.fit(given["x"], "exponential").interval("loc", "bca")


def bca_tied_median(given, expected):
    result = lb.bootstrap(given["x"], np.median, n_resamples=50_000, rng=0)
    with pytest.warns(lb.ResultWarning):
        fallback, percentile = result.interval("bca"), result.interval("percentile")
    assert np.isfinite(list(fallback)).all()
    assert "acceleration" in fallback.note
    assert list(percentile) == expected["exact_percentile_interval"]
    for value, share in expected["exact_bootstrap_cdf"].items():
        assert np.mean(result.replicates <= float(value)) == approx(share, abs=0.003)


def bca_two_samples(given, expected):
    def availability(up, repair, axis):
        return up.mean(axis) / (up.mean(axis) + repair.mean(axis))

    data = given["up"], given["repair"]
    left_out = np.split(lb.jackknife(data, availability).values, [len(given["up"])])
    assert acceleration(*left_out) == approx(expected["acceleration"])
    result = lb.bootstrap(data, availability, n_resamples=100_000, rng=0)
    assert result.estimate == approx(expected["estimate"])
    for rule in ("bca", "percentile"):
        assert list(result.interval(rule)) == approx(expected[rule], abs=0.002)


def reliability_outside_0_1(given, expected):
    times = np.append(given["failures"], [given["censored_at"]] * given["censored_count"])
    fit = lb.fit(lb.Censored(times, times < given["censored_at"]), "weibull")
    at = given["t"]
    assert fit.params == approx({name: expected[name] for name in fit.params}, rel=1e-5)
    assert fit.estimate("reliability", at) == approx(expected["reliability"], rel=1e-5)
    limits = fit.interval("reliability", "log_log", at=at)
    assert list(limits) == approx(expected["loglog_wald_interval"], rel=1e-3)
    with pytest.raises(lb.DataError, match="positive"):  # Some resamples give a reliability of 0.
        fit.interval("reliability", "box_cox", at=at, n_resamples=39, rng=0)
    # The rules that resample twice are left out for their cost.
    for method in ("likelihood", "wald", "normal", "basic", "percentile", "bc", "bca"):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", lb.ResultWarning)
            low, high = fit.interval("reliability", method, at=at, n_resamples=39, rng=0)
        assert 0 <= low <= high <= 1, method


def grouped_inspections(given, expected):
    wide, single = given["wide"], given["single"]
    fit = lb.fit(lb.Grouped(wide["edges"][1:], [*wide["failed"], wide["survivors"]]), "weibull")
    assert [*fit.params.values(), fit.loglik] == approx(expected["wide_shape_scale_loglik"])
    with pytest.raises(lb.DataError, match="same interval"):
        lb.fit(lb.Grouped(single["edges"], [0, *single["failed"], single["survivors"]]), "weibull")


def papermill_typo(given, expected):
    book = TESTS / "publish" / "sample_book"
    with redirect_stderr(io.StringIO()) as message:
        assert main(["run", "first", "--book", str(book), *given["args"]]) == 1
    assert "'levle'. Did you mean 'level'?" in message.getvalue()
    parameters = Page("first", book / "notebooks" / "first.py").parameters
    words = [word.replace("levle", "level") for word in given["args"]]
    pairs = zip(words[1::3], words[2::3], strict=True)
    values = resolve(parameters, collect_overrides(parameters, pairs))
    assert (values["level"], values["sizes"]) == (0.8, [20, 40])
    assert values["plot"] is False


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_hard_input(case):
    globals()[case["id"].replace("-", "_")](case["input"], case["expected"])
