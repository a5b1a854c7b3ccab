"""The simulation of Cho, Cho, Jeong and Shin (2004), and its audit. They do not state the prior."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from lifeboot.arrays import Array
from lifeboot.bayes import EmpiricalBayes
from lifeboot.bayes.calibration import corrected_tails
from lifeboot.bayes.prior import gamma_limits, moment_estimates
from lifeboot.errors import DataError
from lifeboot.simulation import Draw, Study, grid
from lifeboot.studies import audit

SEED = 2004
LEVEL = 0.90
UNITS = 10
#: The paper's own numbers of samples and resamples.
REPLICATIONS, RESAMPLES = 500, 1000
#: The units that estimate the prior, by whether the first, the current one, is held out.
_SOURCES = {False: slice(None), True: slice(1, None)}
#: The prior shapes that were tried on the printed naive coverages, and the one that fits best.
TRIED_SHAPES, FITTED_SHAPE = (1.0, 1.5, 2.0, 2.5, 3.0, 5.0, 10.0), 1.5
_VARIANTS = {
    "printed_level": "(13) as printed puts α, not α/2, in each tail",
    "printed_moments": "S1 as printed has r/(r − 1) for (r − 1)/r",
    "printed_both": "S1 and (13) both as printed",
}
_NO_SCALE = "a length is proportional to the mean of the prior, which the paper does not state"

Settings = Sequence[dict[str, Any]]


def settings(
    prior_shapes: Sequence[float] = (3.0,),
    sizes: Sequence[int] = (5, 10, 20),
    censored: Sequence[float] = (0.0, 0.2),
    units: int = UNITS,
    prior_mean: float = 1.0,
) -> Settings:
    """Return every combination of the factors, each with its number of failures `r`."""
    cases = grid(
        prior_shape=prior_shapes, prior_mean=prior_mean, units=units, censored=censored, n=sizes
    )
    return [{**case, "r": round(case["n"] * (1 - case["censored"]))} for case in cases]


def sample(
    size: int,
    rng: np.random.Generator,
    prior_shape: float,
    prior_mean: float,
    units: int,
    r: int,
    held_out: bool = False,
) -> Draw:
    """Draw each unit's k, then its exposure. The first unit's k is the one to be covered.

    If it is `held_out`, it comes in addition to the `units` that estimate the prior.
    """
    k = rng.gamma(prior_shape, prior_mean / prior_shape, (size, units + held_out))
    return Draw(EmpiricalBayes(rng.standard_gamma(r, k.shape) / k, r), k[:, 0])


def paper_study(
    cases: Settings,
    *,
    replications: int = REPLICATIONS,
    resamples: int = RESAMPLES,
    level: float = LEVEL,
    seed: int = SEED,
    held_out: bool = False,
) -> Study:
    """Return the study of the naive interval, its corrections, and its forms as printed.

    The paper's Section 2 estimates the prior from m past units, with the current one `held_out`.
    Its Section 3 speaks of drawing m units in all, which would then include the current one.
    """
    sources = _SOURCES[held_out]
    return Study(
        settings=cases,
        sample=partial(sample, held_out=held_out),
        methods={
            "naive": partial(_naive, sources=sources),
            "corrections": partial(_corrections, resamples=resamples, sources=sources),
            "as_printed": partial(_as_printed, sources=sources),
        },
        replications=replications,
        level=level,
        seed=seed,
        block_size=250,
        name="Cho et al., Table 1",
    )


def pooling_study(
    cases: Settings, *, replications: int = 2000, level: float = LEVEL, seed: int = SEED
) -> Study:
    """Return the study of the intervals that need no bootstrap, beside the oracle's.

    Two rows are statistics. "chance_covered" is the true posterior probability of the
    hierarchical interval, whose mean estimates its coverage more precisely than a count does.
    "degenerate" tells whether the moment estimates broke down.
    """
    return Study(
        settings=cases,
        sample=sample,
        methods={"pooled": _pooled},
        replications=replications,
        level=level,
        seed=seed,
        name="Pooled intervals",
    )


def compare(table: pd.DataFrame) -> list[audit.Finding]:
    """Return a finding for each of the 36 figures, from a run of `paper_study` with one prior."""
    if len(table.groupby(["prior_shape", "prior_mean"])) > 1:
        raise DataError("Table 1 is audited against one prior at a time, but this run has several.")
    same_design = table[(table["level"] == LEVEL) & (table["units"] == UNITS)]
    ours = {(row.censored, row.n, row.method): row for row in same_design.itertuples()}
    found = []
    for row in audit.published("cho2004_coverage").itertuples():
        case = (row.censored_fraction, row.n)
        where = ("cho2004", row.table, f"{row.method}, n={row.n}, r={row.r}")
        run = ours.get((*case, row.method))
        if run is None:
            found += [
                audit.not_comparable(*where, name, getattr(row, name), "this setting was not run")
                for name in ("coverage", "mean_length")
            ]
            continue
        variants = {cause: audit.coverage(ours[(*case, name)]) for name, cause in _VARIANTS.items()}
        length = audit.mean_length(run)
        found += [
            audit.compare(
                *where,
                "coverage",
                row.coverage,
                audit.coverage(run),
                audit.proportion_se(row.coverage, REPLICATIONS),
                rounding=0.0005,
                variants=variants if row.method == "naive" else None,
                guess=audit.proportion(LEVEL, run.replications),
                column=row.method,
            ),
            audit.not_comparable(*where, "mean_length", row.mean_length, _NO_SCALE, length),
        ]
    return audit.whole_columns(found)


def prior_fits(
    shapes: Sequence[float] = TRIED_SHAPES, *, replications: int = 5000, seed: int = SEED
) -> pd.DataFrame:
    """Return the chi-square distance of the six printed naive coverages from ours.

    There is a row for each prior shape, and a column for each value of ``held_out``.
    """
    printed = audit.published("cho2004_coverage").query("method == 'naive'").set_index("r")
    cases, distances = settings(shapes), {}
    for held_out in (False, True):
        study = paper_study(cases, replications=replications, seed=seed, held_out=held_out)
        naive = {"naive": study.methods["naive"]}
        run = replace(study, methods=naive, block_size=None, name="The naive interval").run()
        theirs = run["r"].map(printed["coverage"])
        variance = theirs * (1 - theirs) / REPLICATIONS + run["coverage_se"] ** 2
        squares = (run["coverage"] - theirs) ** 2 / variance
        distances[held_out] = squares.groupby(run["prior_shape"]).sum()
    return pd.DataFrame(distances).rename_axis(columns="held_out")


def findings(quick: bool = False) -> list[audit.Finding]:
    """Run the chapter's default study and audit it."""
    sizes = {"replications": 50, "resamples": 99} if quick else {}
    cases = settings([FITTED_SHAPE])
    return compare(paper_study(cases, held_out=True, **sizes).run())


def _posterior(pool: EmpiricalBayes, sources: slice) -> tuple[Array, Array]:
    """Return the first unit's shape and rate, under the moment estimates from `sources`."""
    shape, rate = moment_estimates(pool.exposure[:, sources], pool.events[:, sources])
    return shape + pool.events[:, 0], rate + pool.exposure[:, 0]


def _naive(pool: EmpiricalBayes, level: float, sources: slice) -> tuple[Array, Array]:
    return gamma_limits(*_posterior(pool, sources), (1 - level) / 2)


def _corrections(
    pool: EmpiricalBayes, level: float, rng: np.random.Generator, resamples: int, sources: slice
) -> dict[str, tuple[Array, Array]]:
    """Return the three corrected intervals, from one set of resamples."""
    (shape, rate), tail = _posterior(pool, sources), (1 - level) / 2
    (first, _), (below, above) = corrected_tails(
        pool.exposure, pool.events, 0, tail, resamples, rng, [True, False], sources
    )
    return {
        "corrected_1": gamma_limits(shape, rate, np.minimum(first, 0.5)),
        "corrected_2": gamma_limits(shape, rate, np.minimum(below, 0.5)),
        "calibrated": gamma_limits(shape, rate, below, above),
    }


def _pooled(
    pool: EmpiricalBayes, level: float, prior_shape: float, prior_mean: float, r: int
) -> dict[str, Any]:
    methods = ("classical", "naive", "marginal", "hierarchical")
    found = {method: pool.interval(0, method, level) for method in methods}
    shape, rate = prior_shape + r, prior_shape / prior_mean + pool.exposure[:, 0]
    below, upto = (special.gammainc(shape, rate * limit) for limit in found["hierarchical"])
    return found | {
        "oracle": gamma_limits(shape, rate, (1 - level) / 2),
        "chance_covered": upto - below,
        "degenerate": pool.prior("moments").degenerate,
    }


def _as_printed(pool: EmpiricalBayes, level: float, r: int, sources: slice) -> dict[str, Any]:
    """Return the naive interval with S₁ as printed, with (13) as printed, and with both."""
    estimates, own = r / pool.exposure[:, sources], pool.exposure[:, 0]
    first = r / (r - 1) * estimates.mean(axis=-1)
    variance = (r - 1) * (r - 2) / r**2 * (estimates**2).mean(axis=-1) - first**2
    shape = np.where(variance > 0, first**2 / variance, 0)
    posterior, alpha = (shape + r, shape / first + own), 1 - level
    right = _posterior(pool, sources)
    return {
        "printed_moments": gamma_limits(*posterior, alpha / 2),
        "printed_level": gamma_limits(*right, alpha),
        "printed_both": gamma_limits(*posterior, alpha),
        "degenerate": (right[0] == r),
        "printed_degenerate": (variance <= 0),
    }
