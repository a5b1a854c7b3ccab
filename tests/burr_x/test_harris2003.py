from collections import Counter

import numpy as np
import pytest

import lifeboot as lb
from lifeboot.families import get_family
from lifeboot.families.burr_x_mle import fit_logs
from lifeboot.resampling.box_cox import box_cox_limits
from lifeboot.studies import audit, harris2003
from lifeboot.studies.harris2003 import design
from lifeboot.studies.harris2003.replicates import replicate_log_shapes


@pytest.mark.parametrize("method", ["avm", "parametric", "nonparametric"])
def test_printed_coverages_give_the_printed_anova(method):
    coverages = harris2003.printed().replace({"wald": "avm"}).query("n > 10 and method == @method")
    table, _ = harris2003.anova(coverages)
    expected = audit.published("harris2003_anova").query("method == @method and source != 'Total'")
    assert table.source.tolist() == expected.source.tolist()
    for column, rounding in [("df", 0), ("ss", 5e-8), ("ms", 5e-8), ("f", 5e-3), ("p", 5e-4)]:
        np.testing.assert_allclose(table[column], expected[column], rtol=0, atol=1.01 * rounding)


def test_series_tend_to_the_closed_form_but_not_at_the_printed_tolerance():
    shapes = np.array([0.5, 3, 10])
    exact = get_family("burr_x").asymptotic_variance("shape", {"shape": shapes}, ())
    assert harris2003.series_variance(shapes, 1e-9) == pytest.approx(exact, rel=3e-4)
    assert harris2003.series_variance(100) / 124_364.3 == pytest.approx(1.16, abs=0.005)
    assert harris2003.series_variance(10_000) < 0
    assert np.isnan(harris2003.series_variance([np.nan, np.inf])).all()


def test_swapped_ends():
    x = harris2003.sample(200, np.random.default_rng(0), 5, 100.0)
    found = design.box_cox(x, 0.999, np.random.default_rng(1), parametric=True, resamples=50)
    right, printed = (np.transpose(limits) for limits in found.values())
    unbounded = np.isinf(right[:, 1])
    assert 0 < unbounded.sum() < 200
    np.testing.assert_array_equal(printed[~unbounded], right[~unbounded])
    np.testing.assert_array_equal(printed[unbounded], right[unbounded, :1] * [0, 1])


def test_the_studys_methods_are_the_librarys():
    x = harris2003.sample(1, np.random.default_rng(0), 200, 3.0)
    fit = lb.fit(x, "burr_x")
    np.testing.assert_allclose(
        design.wald(x, 0.9)["wald"], list(fit.interval("shape", "wald", 0.9))
    )
    resampled = x[0][np.random.default_rng(1).integers(200, size=(200, 100), dtype=np.int32).T]
    replicates = lb.fit(resampled, "burr_x").params["shape"]
    found = design.box_cox(x, 0.9, np.random.default_rng(1), parametric=False, resamples=100)
    expected = box_cox_limits(fit.params["shape"], replicates[None], 0.05)
    np.testing.assert_allclose(found["nonparametric"], expected, rtol=1e-4)


@pytest.mark.parametrize("n", [5, 30])
@pytest.mark.parametrize("shape", [0.05, 1.0, 100.0, 1e20])
def test_single_precision_replicates_are_the_librarys_fits(n, shape):
    x = harris2003.sample(1, np.random.default_rng(0), n, shape, scale=1e9)
    picks = np.random.default_rng(1).integers(n, size=(n, 300), dtype=np.int32).T
    uniforms = np.random.default_rng(1).random((n, 300), dtype=np.float32).T.astype(float)
    with np.errstate(all="ignore"):
        log_shape, log_scale = fit_logs(x)
        law = lb.distribution("burr_x", shape=np.exp(log_shape[0]))
        for parametric, resampled in [(False, x[0][picks]), (True, law.isf(uniforms))]:
            rng = np.random.default_rng(1)
            found = replicate_log_shapes(x, log_shape, log_scale, 300, rng, parametric)
            np.testing.assert_allclose(found[0], fit_logs(resampled)[0], atol=3e-4)


def test_the_truncated_series_explains_a_starred_cell():
    results = harris2003.study(shapes=[100], scales=[1], sizes=[10], replications=750).run()
    found = harris2003.compare(results)
    assert len({(f.setting, f.quantity) for f in found}) == len(found) == 216
    judged = {f.setting.split(",")[0]: f for f in found if f.verdict != "not_comparable"}
    assert {f.quantity for f in judged.values()} == {"coverage"}
    assert judged["avm"].verdict == "explained"
    assert "series" in judged["avm"].cause
    assert "differs" not in {judged["parametric"].verdict, judged["nonparametric"].verdict}


@pytest.mark.parametrize(
    ("level", "resamples", "compared"), [(0.95, 100, 6), (0.95, 30, 2), (0.9, 100, 0)]
)
def test_only_the_thesiss_own_design_is_judged(level, resamples, compared):
    study = harris2003.study(
        shapes=[1], scales=[1], sizes=[30], replications=100, level=level, resamples=resamples
    )
    verdicts = Counter(f.verdict for f in harris2003.compare(study.run(), resamples=resamples))
    assert verdicts == Counter(agrees=compared, not_comparable=216 - compared)
