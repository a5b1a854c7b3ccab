"""The models that the chapter lifetime-models codes in the open, against R and closed forms."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

CHAPTER = Path(__file__).parents[2] / "notebooks" / "reliability" / "lifetime-models.py"


@pytest.fixture(scope="module")
def chapter(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LIFEBOOT_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("LIFEBOOT_JOBS", "1")
        return runpy.run_path(str(CHAPTER))


def test_the_accelerated_life_fit_matches_survreg(chapter, survival_reference):
    log_b10, error = np.log(chapter["b10"]), np.sqrt(chapter["covariance"][0, 0])
    found = [chapter["beta"], chapter["sigma"], log_b10, error]
    assert_allclose(found, survival_reference["models"]["aft"], rtol=1e-5)


def test_the_other_regressions_match_coxph_and_glm(chapter, survival_reference):
    _, cox, binary = chapter["gammas"].values()
    assert_allclose(cox, survival_reference["models"]["cox"], rtol=1e-5)
    assert_allclose(binary, survival_reference["models"]["binary"], rtol=1e-4)


def test_the_cumulative_incidence_matches_survfit(chapter, survival_reference):
    expected, in_ten_years = survival_reference["models"], chapter["overall"].times <= 10
    by_hand = [curve[in_ten_years][-1] for curve in chapter["incidence"].values()]
    errors = [curve[chapter["decade"]] for curve in chapter["curves"].cinc_se]
    assert_allclose(by_hand, expected["incidence"], rtol=1e-5)
    assert_allclose(errors, expected["incidence_error"], rtol=1e-5)


def test_the_beta_bound_for_one_component_is_clopper_and_pearsons(chapter):
    bounds = chapter["lower_bounds"](np.array([[17]]), np.random.default_rng(0), 20, 0.9, 200_000)
    exact = stats.binomtest(17, 20, alternative="greater").proportion_ci(0.9).low
    assert bounds["beta, Clopper-Pearson"][0] == pytest.approx([exact], abs=2e-3)
