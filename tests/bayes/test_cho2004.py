from collections import Counter

import numpy as np
import pytest
from scipy import stats

import lifeboot as lb
from lifeboot.bayes import EmpiricalBayes
from lifeboot.studies import audit, cho2004

ALL, PAST = slice(None), slice(1, None)


def small_run(cases, **options):
    return cho2004.paper_study(cases, replications=60, resamples=99, **options).run()


def test_default_settings_are_those_of_table_1():
    printed = audit.published("cho2004_coverage")
    assert {(case["censored"], case["n"], case["r"]) for case in cho2004.settings()} == set(
        zip(printed.censored_fraction, printed.n, printed.r, strict=True)
    )


def test_drawing_exposures_is_the_same_as_drawing_lifetimes():
    rng = np.random.default_rng(0)
    k = rng.gamma(3, 2 / 3, (3000, 1))
    times = np.sort(stats.burr12(2, k).rvs((3000, 10), random_state=rng))
    unit = lb.Censored(np.minimum(times, times[:, [7]]), times <= times[:, [7]])
    from_lifetimes = lb.empirical_bayes([unit, unit], c=2).exposure[:, 0]
    draw = cho2004.sample(3000, rng, prior_shape=3, prior_mean=2, units=4, r=8)
    assert stats.ks_2samp(from_lifetimes, draw.data.exposure[:, 0]).pvalue > 0.001
    assert stats.kstest(draw.truth * draw.data.exposure[:, 0], stats.gamma(8).cdf).pvalue > 0.001


def test_the_formulas_as_printed():
    r, exposure = 20, np.array([3.0, 90, 250, 400, 60, 700, 35, 1000, 150, 500])
    x = r / exposure
    s1 = r / (r - 1) * x.mean()
    s2 = (r - 1) * (r - 2) / (10 * r**2) * np.sum(x**2)
    b = s1**2 / (s2 - s1**2) - 1
    limits = stats.chi2(2 * (r + b + 1)).ppf([0.1, 0.9]) / (2 * ((b + 1) / s1 + exposure[0]))
    found = cho2004._as_printed(EmpiricalBayes([exposure], r), 0.9, r, ALL)
    np.testing.assert_allclose(np.ravel(found["printed_both"]), limits)
    naive = EmpiricalBayes(exposure, r).interval(0, "naive", 0.8)
    np.testing.assert_allclose(np.ravel(found["printed_level"]), tuple(naive))


def test_a_degenerate_printed_estimate_gives_the_classical_interval():
    pool = EmpiricalBayes([[1.0, 4, 9, 20]], 4)
    found = cho2004._as_printed(pool, 0.9, 4, ALL)
    assert (found["degenerate"][0], found["printed_degenerate"][0]) == (0, 1)
    np.testing.assert_allclose(found["printed_moments"], tuple(pool.interval(0, "classical", 0.9)))


def test_the_benchmarks_are_exact_and_the_default_is_near_its_level():
    cases = cho2004.settings([3.0], [5], [0.2], prior_mean=7.0)
    rows = cho2004.pooling_study(cases, replications=1500).run().set_index("method")
    for method in ("classical", "oracle"):
        assert stats.binomtest(round(1500 * rows.coverage[method]), 1500, 0.9).pvalue > 0.001
    ours = rows.loc["hierarchical"]
    assert 0.87 < rows["mean"]["chance_covered"] < 0.93
    assert ours.coverage == pytest.approx(rows["mean"]["chance_covered"], abs=3 * ours.coverage_se)
    assert rows.mean_length["oracle"] < ours.mean_length < rows.mean_length["classical"]
    assert rows.coverage["naive"] < 0.85


def test_every_printed_figure_is_accounted_for_once():
    found = cho2004.findings(quick=True)
    assert len({(f.setting, f.quantity) for f in found}) == len(found) == 36
    assert {f.quantity for f in found if f.verdict == "not_comparable"} == {"mean_length"}
    assert all(np.isfinite(f.ours) and f.mcse > 0 for f in found)


@pytest.mark.parametrize(
    ("units", "n", "level", "compared"),
    [(10, 10, 0.9, 3), (10, 10, 0.95, 0), (6, 10, 0.9, 0), (10, 12, 0.9, 0)],
)
def test_only_the_papers_own_design_is_judged(units, n, level, compared):
    table = small_run(cho2004.settings(sizes=[n], censored=[0.0], units=units), level=level)
    verdicts = Counter(f.verdict for f in cho2004.compare(table))
    assert verdicts["not_comparable"] == 36 - compared


def test_a_run_with_several_priors_is_not_audited():
    table = small_run(cho2004.settings([1.0, 3.0], [10], [0.0]))
    with pytest.raises(lb.DataError, match="one prior"):
        cho2004.compare(table)


def test_a_method_that_always_covers_still_has_a_standard_error():
    table = small_run(cho2004.settings(sizes=[20], censored=[0.0]))
    found = cho2004.compare(table.assign(coverage=1.0, coverage_se=0.0))
    assert all(f.mcse > 0 for f in found if f.verdict != "not_comparable")


def test_the_studys_shared_resamples_give_the_librarys_intervals():
    pool = cho2004.sample(1, np.random.default_rng(3), 1.0, 1.0, units=10, r=10).data
    found = cho2004._corrections(pool, 0.9, np.random.default_rng(0), 999, ALL)
    assert found["corrected_2"][0] < pool.interval(0, "naive", 0.9).low
    for method, limits in found.items():
        expected = pool.interval(0, method, 0.9, rng=0, n_resamples=999)
        np.testing.assert_allclose(limits, tuple(expected))


def test_a_misprint_that_misses_its_column_explains_nothing():
    run = cho2004.paper_study(cho2004.settings(), resamples=20).run()
    naive = [f for f in cho2004.compare(run) if f.column == "naive"]
    assert any("not its column" in f.cause for f in naive)
    assert "explained" not in {f.verdict for f in naive}


def test_a_held_out_group_takes_its_prior_from_the_others_alone():
    r, own, past = 8, 2.0, np.array([3.0, 9, 25, 4, 6, 70, 3.5, 10, 15, 50])
    mean, square = np.mean((r - 1) / past), np.mean((r - 1) * (r - 2) / past**2)
    shape = mean**2 / (square - mean**2)
    expected = stats.gamma(shape + r, scale=1 / (shape / mean + own)).interval(0.9)
    found = cho2004._naive(EmpiricalBayes([[own, *past]], r), 0.9, PAST)
    np.testing.assert_allclose(np.ravel(found), expected)


def test_a_held_out_group_comes_in_addition_to_the_past_ones():
    draw = cho2004.sample(5, np.random.default_rng(0), 2, 1, units=10, r=8, held_out=True)
    assert draw.data.exposure.shape == (5, 11)


def test_the_held_out_corrections_solve_the_papers_equations():
    r, own, past = 10, 4.0, np.array([3.0, 9, 25, 4, 6, 70, 3.5, 10, 15, 50])
    pool, rng = EmpiricalBayes([[own, *past]], r), np.random.default_rng(1)
    found = cho2004._corrections(pool, 0.9, rng, 19999, PAST)

    fitted = EmpiricalBayes(past, r).prior("moments")
    a, b = fitted.shape, fitted.rate
    replayed = rng.gamma(r, 1 / rng.gamma(a, 1 / b, (20000, 11)))
    again = EmpiricalBayes(replayed[:, 1:], r).prior("moments")
    for method, exposure in (("corrected_1", own), ("corrected_2", replayed[:, 0])):
        area = stats.gamma.cdf(found[method][0][0] * (b + own), a + r)
        limits = stats.gamma.ppf(area, again.shape + r) / (again.rate + exposure)
        error = stats.gamma.cdf(limits * (b + exposure), a + r).mean()  # (16) and (18)
        assert error == pytest.approx(0.05, abs=0.006)


def test_the_audited_prior_is_the_one_that_fits_the_naive_column_best():
    fits = cho2004.prior_fits(replications=3000)
    assert fits.stack().idxmin() == (cho2004.FITTED_SHAPE, True)
    assert fits.min(axis=None) < stats.chi2(5).ppf(0.95) < fits.loc[3.0].min()
