"""The seven grouped intervals on counts, beside a bootstrap of individuals and a time budget."""

import numpy as np
from harness import Ratio, cpu_time
from scipy import stats

from lifeboot.grouped import ChenMi
from lifeboot.studies import alnasser2004


def measure() -> list[Ratio]:
    """Time the study's costliest kind of setting, and then the whole study."""
    plan = alnasser2004.inspection_plan(1.2, 8, 0.2, "equal_times")
    tests = plan.sample(1.0, 100, 2000, rng=0)
    recorded = np.append(plan.times, plan.times[-1])
    units = [np.repeat(recorded, counts) for counts in tests.counts[:50]]

    def on_counts() -> None:
        ChenMi(tests, "burr_x", shape=1.2).intervals(rng=0, n_resamples=2000)

    def on_individuals() -> None:
        for values in units:
            stats.bootstrap((values,), np.mean, n_resamples=2000, rng=0)

    study = alnasser2004.paper_study(alnasser2004.settings())
    return [
        Ratio(
            "Seven grouped intervals, n = 100, k = 8, B = 2,000, in a batch",
            "scipy.stats.bootstrap on individuals, BCa alone",
            cpu_time(on_counts) / len(tests.counts),
            cpu_time(on_individuals) / len(units),
            target=1,
        ),
        Ratio(
            "Al-Nasser and Baklizi's study, 180 settings",
            "a budget of two minutes, on one core",
            cpu_time(lambda: study.run(jobs=1, cache=False, progress=False), repeats=1),
            120.0,
            target=1,
        ),
    ]
