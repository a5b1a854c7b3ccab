"""The design of Al-Nasser and Baklizi, with the inspection times, which they omit, left open."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

import lifeboot as lb
from lifeboot.arrays import Array, Seed, check_count, check_probability
from lifeboot.errors import unknown_name
from lifeboot.grouped import ChenMi, InspectionPlan, exact_scale_limits
from lifeboot.interval import Interval
from lifeboot.resampling import rules
from lifeboot.samples import Grouped
from lifeboot.simulation import Study, grid

SEED = 2004
LEVEL = 0.95
REPLICATIONS = RESAMPLES = 2000
SHAPES = (0.4, 0.8, 1.2, 1.6, 2.0)
SIZES = (20, 30, 50, 100)
INSPECTIONS = (2, 4, 8)
CENSORED = (0.2, 0.4, 0.6)
DESIGNS = ("equal_times", "equal_probabilities")

Settings = Sequence[dict[str, Any]]


def settings(
    shapes: Sequence[float] = SHAPES,
    sizes: Sequence[int] = SIZES,
    inspections: Sequence[int] = INSPECTIONS,
    censored: Sequence[float] = CENSORED,
    design: str | Sequence[str] = DESIGNS[0],
) -> Settings:
    """Return every combination of the factors; by default, the paper's 180.

    `censored` is the proportion of units that outlive the last inspection.
    """
    return grid(design=design, k=inspections, shape=shapes, censored=censored, n=sizes)


def inspection_plan(shape: float, k: int, censored: float, design: str) -> InspectionPlan:
    """Return `k` inspections that a proportion `censored` outlives when the Burr X scale is 1.

    They are equally spaced in time, or so that each gap holds an equal proportion of the failures.
    """
    if design not in DESIGNS:
        raise unknown_name("design", design, DESIGNS)
    check_count(k, "k")
    check_probability(censored, "censored")
    life, steps = lb.distribution("burr_x", shape=shape), np.arange(1, k + 1) / k
    failed = 1 - censored
    times = steps * life.ppf(failed) if design == "equal_times" else life.ppf(steps * failed)
    return InspectionPlan(times, "burr_x", shape=shape)


def sample(
    size: int, rng: np.random.Generator, shape: float, n: int, k: int, censored: float, design: str
) -> Grouped:
    """Draw the counts of `size` tests."""
    return inspection_plan(shape, k, censored, design).sample(1.0, n, size, rng=rng)


def paper_study(
    cases: Settings,
    *,
    replications: int = REPLICATIONS,
    resamples: int = RESAMPLES,
    level: float = LEVEL,
    seed: int = SEED,
) -> Study:
    """Return the study of the seven intervals."""
    methods = {"seven": partial(seven, resamples=resamples)}
    return study(cases, methods, replications, level, seed, "Seven intervals")


def likelihood_study(
    cases: Settings, *, replications: int = REPLICATIONS, level: float = LEVEL, seed: int = SEED
) -> Study:
    """Return the study of the likelihood-ratio, exact and CM intervals, on the same samples."""
    return study(cases, {"three": _three}, replications, level, seed, "Likelihood and exact")


def study(
    cases: Settings, methods: dict[str, Any], replications: int, level: float, seed: int, name: str
) -> Study:
    """Return a study of `methods`. At one seed, all such studies meet the same samples."""
    return Study(
        settings=cases,
        sample=sample,
        truth=1.0,
        methods=methods,
        replications=replications,
        level=level,
        seed=seed,
        block_size=REPLICATIONS,
        name=name,
    )


def seven(
    tests: Grouped, shape: float, level: float, rng: Seed, resamples: int, split_ties: bool = False
) -> dict[str, tuple[Array, ...]]:
    """Return the paper's seven intervals. A limit that is the truth but for rounding covers it."""
    chen_mi = ChenMi(tests, "burr_x", shape=shape)
    found = chen_mi.intervals(level, rng=rng, n_resamples=resamples, split_ties=split_ties)
    return {
        name: tuple(np.where(np.abs(limit - 1) < 1e-8, 1.0, limit) for limit in interval)
        for name, interval in found.items()
    }


def _three(tests: Grouped, shape: float, level: float) -> dict[str, Interval | tuple[Array, ...]]:
    distinct, place = np.unique(tests.counts, axis=0, return_inverse=True)
    fit, tail = lb.fit(Grouped(tests.times, distinct), "burr_x", shape=shape), (1 - level) / 2
    return {
        "cm": ChenMi(tests, "burr_x", shape=shape).interval("cm", level),
        "likelihood": tuple(np.array([*fit.interval("scale", "likelihood", level)])[:, place]),
        "exact": exact_scale_limits("burr_x", tests.times, tests.counts, {"shape": shape}, tail),
    }


def normal_limits(counts: Grouped, shape: float, n: int, level: float) -> dict[str, rules.Limits]:
    """Return the limits for g less its true value, with the sample's and the true variance.

    They err just when the Chen-Mi limits for the scale do, and need no root.
    """
    plan = InspectionPlan(counts.times, "burr_x", shape=shape)
    centred, proportions = np.append(plan.times, plan.times[-1]) - plan.mean(1.0), counts.counts / n
    miss = proportions @ centred
    own = np.sqrt(np.maximum(proportions @ centred**2 - miss**2, 0))
    return {
        name: rules.normal_limits(miss, spread / np.sqrt(n), (1 - level) / 2)
        for name, spread in (("sample", own), ("true", plan.standard_deviation(1.0)))
    }
