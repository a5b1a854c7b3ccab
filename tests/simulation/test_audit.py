"""The one rule behind every verdict."""

import math

import numpy as np
import pytest
from scipy import stats

from lifeboot import DataError
from lifeboot.studies import audit
from lifeboot.studies.audit import Estimate


def judge(published, ours, rounding=0.0, variants=None):
    return audit.compare("w", "1", "n=5", "q", published, Estimate(ours, 3), 4, rounding, variants)


@pytest.mark.parametrize(
    ("ours", "rounding", "verdict", "z"),
    [
        (115, 0, "agrees", 3),
        (116, 0, "differs", 3.2),
        (116, 1, "agrees", 3),
        (80, 0, "differs", -4),
        (100.4, 0.5, "agrees", 0),
        (math.inf, 0, "differs", math.inf),
    ],
)
def test_three_combined_errors_plus_rounding(ours, rounding, verdict, z):
    finding = judge(100, ours, rounding)
    assert (finding.verdict, finding.z) == (verdict, pytest.approx(z))


def test_only_a_variant_that_agrees_explains():
    variants = {"far": Estimate(50, 3), "failed": Estimate(math.nan, 3), "near": Estimate(99, 3)}
    finding = judge(100, 200, variants=variants)
    assert (finding.verdict, finding.cause, finding.ours) == ("explained", "near", 200)
    assert judge(100, 101, variants=variants).cause == ""
    del variants["near"]
    assert judge(100, 200, variants=variants).verdict == "differs"


def test_a_missing_figure_is_not_comparable_and_says_why():
    for finding in (judge(math.nan, 1), judge(1, math.nan)):
        assert finding.verdict == "not_comparable"
        assert finding.cause


def test_honest_repeats_differ_no_more_often_than_the_tally_says():
    shares = np.random.default_rng(0).binomial(1000, 0.9, (20_000, 2)) / 1000
    se = audit.proportion_se
    counts = audit.tally(
        audit.as_frame(
            audit.compare("w", "1", "", "", a, Estimate(b, se(b, 1000)), se(a, 1000), 0)
            for a, b in shares
        )
    )
    assert counts["by_chance"] == pytest.approx(20_000 * 2 * stats.norm.sf(3))
    assert stats.poisson(counts["by_chance"]).cdf(counts["differs"]) == pytest.approx(
        0.5, abs=0.499
    )


def test_findings_reach_the_build(tmp_path, monkeypatch):
    monkeypatch.setenv("LIFEBOOT_AUDIT_DIR", str(tmp_path))
    audit.record([judge(100, 101)])
    audit.record([judge(100, 200)])
    found = audit.read(tmp_path / "findings.csv")
    assert found[["table", "verdict", "z"]].to_numpy().tolist() == [
        ["1", "agrees", 0.2],
        ["1", "differs", 20],
    ]


def test_another_file_is_not_taken_for_an_audit(tmp_path):
    (tmp_path / "hours.csv").write_text("hours\n3\n")
    with pytest.raises(DataError, match="is not the audit"):
        audit.read(tmp_path / "hours.csv")
