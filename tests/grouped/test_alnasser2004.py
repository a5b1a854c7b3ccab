import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.proportion import proportion_confint

import lifeboot as lb
from lifeboot.grouped import ChenMi
from lifeboot.studies import alnasser2004, audit


def first_chance(row):
    plan = alnasser2004.inspection_plan(row.shape, row.k, row.censored, row.design)
    return stats.exponweib(row.shape, 2).cdf(plan.times[0])


def plausible(rate, chance, replications):
    return stats.binomtest(round(rate * replications), replications, chance).pvalue > 1e-4


def test_the_default_design_has_the_papers_180_settings():
    assert len(alnasser2004.settings()) == 180


def test_each_design_spaces_its_inspections_as_named():
    law = stats.exponweib(0.4, 2)
    times = alnasser2004.inspection_plan(0.4, 4, 0.2, "equal_times").times
    assert times == pytest.approx(law.ppf(0.8) * np.array([0.25, 0.5, 0.75, 1]))
    times = alnasser2004.inspection_plan(0.4, 4, 0.2, "equal_probabilities").times
    assert law.cdf(times) == pytest.approx([0.2, 0.4, 0.6, 0.8])


@pytest.mark.parametrize(("variance", "method"), [("sample", "normal"), ("true", "wilson")])
@pytest.mark.parametrize(("first", "n", "level"), [(0.12, 20, 0.95), (0.61, 73, 0.9)])
def test_exact_rates_are_those_of_wald_and_wilson(variance, method, first, n, level):
    low, high = proportion_confint(np.arange(n + 1), n, 1 - level, method)
    law = stats.binom(n, first).pmf(np.arange(n + 1))
    rates = alnasser2004.two_inspection_errors(first, n, level, variance)
    assert rates == pytest.approx((law[high < first].sum(), law[low > first].sum()))


@pytest.mark.parametrize("shape", [0.4, 2.0])
def test_exact_rates_are_those_of_the_intervals_over_every_outcome(shape):
    plan, early = alnasser2004.inspection_plan(shape, 2, 0.6, "equal_times"), np.arange(21)
    outcomes = lb.Grouped(plan.times, np.column_stack([early, 0 * early, 20 - early]))
    low, high = ChenMi(outcomes, "burr_x", shape=shape).interval("cm")
    first = plan.probabilities(1.0)[0]
    law = stats.binom(20, first).pmf(early)
    rates = alnasser2004.two_inspection_errors(first, 20)
    assert rates == pytest.approx((law[low > 1].sum(), law[high < 1].sum()))


@pytest.mark.parametrize("level", [0.9, 0.95])
def test_the_simulation_finds_the_exact_rates(level):
    designs = ["equal_times", "equal_probabilities"]
    cases = alnasser2004.settings([0.4, 2.0], [20, 100], [2], [0.2, 0.6], designs)
    table = alnasser2004.paper_study(cases, replications=4000, resamples=99, level=level).run()
    assert len(table) == 7 * 16
    assert not table.failures.any()
    for row in table.query("method == 'cm'").itertuples():
        lower, upper = alnasser2004.two_inspection_errors(first_chance(row), row.n, level)
        assert plausible(row.lower_error, lower, 4000)
        assert plausible(row.upper_error, upper, 4000)


def test_likelihood_and_exact_intervals_hold_their_level_where_cm_does_not():
    cases = alnasser2004.settings([2.0], [20], [2, 8], [0.6])
    table = alnasser2004.likelihood_study(cases).run()
    errors = 1 - table.pivot(index="k", columns="method", values="coverage")
    assert errors.likelihood.between(0.03, 0.07).all()
    assert (errors.exact < 0.05 + 3 * audit.proportion_se(0.05, 2000)).all()
    assert errors.cm[2] > 0.3


def test_fitting_the_first_table_recovers_a_design_that_is_known():
    rng, rows = np.random.default_rng(0), []
    for n in (20, 30, 50, 100):
        low, high = proportion_confint(rng.binomial(n, 0.12, 2000), n)
        rates = {"lower": np.mean(high < 0.12), "upper": np.mean(low > 0.12)}
        rows.append({"k": 2, "method": "cm", "cp": 0.4, "shape": 1.0, "n": n, **rates})
    fits = alnasser2004.fit_first_table(pd.DataFrame(rows)).set_index("variance")
    assert fits["first"]["sample"] == pytest.approx(0.12, abs=0.005)
    assert fits.deviance["sample"] < stats.chi2(7).ppf(0.999) < fits.deviance["true"]


def test_the_search_scores_the_stated_method_as_the_audit_does():
    search = alnasser2004.search_designs(replications=100)
    assert len(search.drop_duplicates(["design", "cp", "shape", "variance"])) == 16
    table = alnasser2004.paper_study(alnasser2004.settings(), replications=100, resamples=2).run()
    found = audit.as_frame(alnasser2004.compare(table))
    assert "not_comparable" not in set(found.verdict)
    cm = found[found.setting.str.startswith("cm,") & (found.quantity != "total_error")]
    stated = search.set_index(["design", "cp", "shape", "variance"]).agree
    assert stated["equal_times", "failed", "row", "sample"] == (cm.verdict == "agrees").mean()


def test_every_printed_figure_is_audited_once():
    found = audit.as_frame(alnasser2004.findings(quick=True))
    assert len(found) == len(found.drop_duplicates(["setting", "quantity"])) == 2771
    assert set(found.verdict) == {"agrees", "differs", "not_comparable"}
    assert (found.cause[found.verdict != "agrees"] != "").all()
    figure = found.set_index(["setting", "quantity"]).published
    assert figure["bca, k=2, nu=0.4, cp=0.4, n=50", "upper_error"] == 0.089


def test_a_run_at_another_level_is_not_compared():
    cases = alnasser2004.settings([2.0], [20], [2], [0.6])
    table = alnasser2004.paper_study(cases, replications=20, resamples=99, level=0.9).run()
    assert {finding.verdict for finding in alnasser2004.compare(table)} == {"not_comparable"}
    assert alnasser2004.beside_published(table).total_error.isna().all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: alnasser2004.inspection_plan(1, 2, 0.2, "equal"), "equal_times"),
        (lambda: alnasser2004.inspection_plan(1, 2, 1.0, "equal_times"), "censored"),
        (lambda: alnasser2004.inspection_plan(1, 2.5, 0.2, "equal_times"), "k must"),
        (lambda: alnasser2004.two_inspection_errors(0.1, 20, variance="pooled"), "sample, true"),
        (lambda: alnasser2004.compare(pd.DataFrame({"design": ["a", "b"]})), "one inspection"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(lb.DataError, match=message):
        call()


@pytest.mark.parametrize("design", ["equal_times", "equal_probabilities"])
def test_counting_gives_the_error_rates_of_the_limits(design, monkeypatch, tmp_path):
    cases = alnasser2004.settings([0.4, 2.0], [8, 30], [2, 5], [0.6], design)
    options = {"replications": 500, "resamples": 9999, "level": 0.9}
    counted = alnasser2004.error_rates(cases, **options)
    monkeypatch.setattr(alnasser2004.counting, "_MOST_UNITS", 0)
    monkeypatch.setenv("LIFEBOOT_CACHE", str(tmp_path / "empty"))  # or the first run is read back
    limits = alnasser2004.error_rates(cases, **options)
    assert list(counted.method[:9]) == list(limits.method[:9]) == list(alnasser2004.NAMES)
    gaps = (counted[["lower_error", "upper_error"]] - limits[["lower_error", "upper_error"]]).abs()
    assert gaps[counted.method.isin(["cm", "jac"])].max(axis=None) == 0
    # The samples are the same and the resamples are not. In a few settings a limit's probability
    # is all but on a step of the lattice, where chance moves a whole class of samples across.
    assert gaps.max(axis=None) > 0
    assert gaps.groupby(counted.method).median().max(axis=None) < 0.006
    assert not counted.filter(like="length").columns.size


def test_a_limit_that_falls_on_the_truth_covers_it():
    # A fifth fail by the first inspection, so a resample with 6 of 30 is the truth itself.
    cases = alnasser2004.settings([0.4, 2.0], [30], [2], [0.6], "equal_probabilities")
    early = np.arange(31)
    fewest, most = stats.binom.ppf([[0.05], [0.95]], 30, early / 30)
    chances = stats.binom.pmf(early, 30, 0.2)
    counted = alnasser2004.error_rates(cases, level=0.9)
    for table in (counted, alnasser2004.paper_study(cases, level=0.9).run()):
        for row in table.query("method == 'prc'").itertuples():
            assert plausible(row.lower_error, chances[most < 6].sum(), 2000)
            assert plausible(row.upper_error, chances[fewest > 6].sum(), 2000)


def test_the_flat_guess_is_the_nominal_rate_of_each_figure():
    found = audit.as_frame(alnasser2004.findings(quick=True)).dropna(subset="guess")
    guesses = found.groupby("quantity").guess.unique().map(list).to_dict()
    assert guesses == {"lower_error": [0.025], "upper_error": [0.025], "total_error": [0.05]}


def test_testing_the_truth_gives_the_error_rates_of_the_intervals():
    cases = alnasser2004.settings([0.4, 2.0], [6, 60], [2, 5], [0.6])
    columns = ["lower_error", "upper_error", "coverage", "failures"]
    tested = alnasser2004.likelihood_error_rates(cases, replications=300, level=0.9)
    solved = alnasser2004.likelihood_study(cases, replications=300, level=0.9).run()
    assert list(tested.method) == list(solved.method)
    assert tested[columns].to_numpy() == pytest.approx(solved[columns].to_numpy())
