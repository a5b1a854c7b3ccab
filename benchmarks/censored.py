"""Fits and intervals for censored data, beside the floor, R's survreg, SurPyval and lifelines.

A peer that is not installed is left out, and named on the error stream.
"""

import importlib.util
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from harness import Ratio, cpu_time, one_pass, peak_megabytes

import lifeboot as lb

N, BATCH = 50, 10_000
B10 = {"target": "quantile", "at": 0.1}


def each(work: Callable[[], object], calls: int) -> float:
    """Return the time of one of many short calls."""
    return cpu_time(lambda: [work() for _ in range(calls)]) / calls


def beside_survreg(
    task: str, fit: Callable[[], object], formula: str, family: str, **columns: np.ndarray
) -> Ratio:
    """Time one fit and one call of survreg, by turns: each is the least of 50 runs of 100 calls."""
    vectors = (f"{name} <- c({','.join(map(str, 1.0 * v))})" for name, v in columns.items())
    timed = f'system.time(for (i in 1:100) survreg({formula}, dist = "{family}"))[1:2]'
    script = "\n".join(["library(survival)", *vectors, f"cat(min(replicate(10, sum({timed}))))"])
    ours, theirs = [], []
    for _ in range(5):
        ours.append(cpu_time(lambda: [fit() for _ in range(100)], 10))
        theirs.append(float(subprocess.check_output(["Rscript", "-"], input=script, text=True)))
    return Ratio(task, min(ours) / 100, "survreg", min(theirs) / 100)


def installed(peer: str) -> bool:
    """Tell whether a peer can be timed."""
    found = shutil.which(peer) if peer == "Rscript" else importlib.util.find_spec(peer)
    if not found:
        print(f"{peer} is not installed, so it is left out", file=sys.stderr)
    return bool(found)


def samples(family: str, shape: float) -> tuple[lb.Censored, lb.Censored]:
    """Return a batch with about a third censored at random, and one stopped at the 30th failure."""
    rng = np.random.default_rng(0)
    x = np.asarray(lb.distribution(family, shape=shape).rvs((BATCH, N), rng=rng))
    watches = rng.uniform(0, 3, x.shape), np.sort(x)[:, 29:30]
    random, stopped = (lb.Censored(np.minimum(x, watch), x <= watch) for watch in watches)
    return random, stopped


def in_batches(family: str, random: lb.Censored, stopped: lb.Censored) -> Iterator[Ratio]:
    """Time a sample's share of a batch."""
    floor = "floor: one log and one exp", one_pass(random.times, np.log, np.exp)
    task = f"{family.capitalize()} fit"
    yield Ratio(f"{task}, in a batch", cpu_time(lambda: lb.fit(random, family)) / BATCH, *floor)
    both = cpu_time(lambda: lb.fit(random, family).interval(method="likelihood", **B10))
    yield Ratio(f"{task} and likelihood interval, in a batch", both / BATCH, *floor)
    for method, batch in [("modified", random), ("conditional", stopped)]:
        ours, plain = (
            cpu_time(partial(lb.fit(batch, family).interval, method=name, **B10)) / BATCH
            for name in (method, "likelihood")
        )
        yield Ratio(f"Its {method} interval", ours, "its likelihood interval", plain)


def singly(family: str, times: np.ndarray, failed: np.ndarray) -> Iterator[Ratio]:
    """Time one sample, from its arrays, beside each peer."""

    def fit() -> lb.Fit:
        return lb.fit(lb.Censored(times, failed), family)

    task, ours = f"One {family.capitalize()} fit", each(fit, 200)
    if installed("Rscript"):
        yield beside_survreg(task, fit, "Surv(t, d) ~ 1", family, t=times, d=failed)
    name = {"weibull": "Weibull", "lognormal": "LogNormal"}[family]
    if installed("lifelines"):
        fitter = getattr(importlib.import_module("lifelines"), f"{name}Fitter")
        yield Ratio(task, ours, "lifelines", each(lambda: fitter().fit(times, failed), 3))
    if installed("surpyval"):
        theirs = partial(getattr(importlib.import_module("surpyval"), name).fit, times, 1 - failed)
        yield Ratio(task, ours, "SurPyval", each(theirs, 5))
        shape = {"weibull": "beta", "lognormal": "sigma"}[family]
        yield Ratio(
            f"{task} and its shape's likelihood interval",
            each(lambda: fit().interval("shape", "likelihood"), 30),
            "SurPyval",
            each(lambda: theirs().param_cb(shape, method="lr"), 1),
        )


def regression() -> Iterator[Ratio]:
    """Time the Arrhenius fit to the 40 motors."""
    motors = lb.dataset("motors")
    t, d = motors.hours.to_numpy(), motors.failed.to_numpy()
    x = 1000 / (motors.temperature.to_numpy() + 273.15)

    def fit() -> object:
        return lb.regression(lb.Censored(t, d), "weibull", {"x": x})

    if installed("Rscript"):
        task = "One Weibull regression, 40 motors"
        yield beside_survreg(task, fit, "Surv(t, d) ~ x", "weibull", t=t, d=d, x=x)


def million_rows() -> Iterator[Ratio]:
    """Weigh and time a million rows of every kind, with late entry and counts."""
    rng, n = np.random.default_rng(1), 1_000_000
    entry, kind = rng.uniform(0, 0.5, n) * (rng.random(n) < 0.3), rng.integers(4, size=n)
    x, look = (entry**2 + rng.exponential(size=n)) ** 0.5, entry + rng.uniform(0.1, 1.5, n)
    beyond, early = (x > look) & (kind > 0), (x <= look) & (kind > 1)
    low = np.select([beyond, early], [look, entry], x)
    high = np.select([beyond, early], [np.inf, look], x)
    counts = rng.integers(1, 5, n)

    def work() -> None:
        lb.fit(lb.Lifetimes(low, high, entry=entry, counts=counts), "weibull").interval(**B10)

    task = "A million mixed rows: Weibull fit and interval"
    yield Ratio(task, cpu_time(work, 1))
    yield Ratio("Its peak memory", peak_megabytes(work), unit="MB")


def measure() -> Iterator[Ratio]:
    """Time right-censored samples of 50, a regression, and a large sample."""
    for family, shape in [("weibull", 1.5), ("lognormal", 0.8)]:
        random, stopped = samples(family, shape)
        yield from in_batches(family, random, stopped)
        yield from singly(family, random.times[0], random.failed[0])
        fit = lb.fit(lb.Censored(random.times[0], random.failed[0]), family)
        yield Ratio("Its `coverage`, from 2,000 samples", cpu_time(partial(fit.coverage, **B10), 1))
    yield from regression()
    yield from million_rows()
