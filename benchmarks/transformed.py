"""Batched Weibull and Rayleigh fits, beside a loop of scipy's and beside the floor."""

import numpy as np
from harness import Ratio, cpu_time
from scipy import stats

import lifeboot as lb
from lifeboot.arrays import Array, row_blocks

N = 100
BATCH = 20_000


def _one_pass(x: Array, functions: tuple[np.ufunc, ...]) -> None:
    for rows in row_blocks(*x.shape):
        for function in functions:
            function(x[rows])


def measure() -> list[Ratio]:
    """Time one fit of a sample of 100."""
    weibull = np.asarray(lb.distribution("weibull", shape=2.0, scale=3.0).rvs((BATCH, N), rng=1))
    ours = cpu_time(lambda: lb.fit(weibull, "weibull").params) / BATCH
    loop = cpu_time(lambda: [stats.weibull_min.fit(x, floc=0) for x in weibull[:100]]) / 100
    floor = cpu_time(lambda: _one_pass(weibull, (np.log, np.exp))) / BATCH
    ratios = [
        Ratio("Weibull fit, n = 100", "loop of scipy weibull_min.fit", ours, loop, target=500),
        Ratio("Weibull fit, n = 100", "one log and one exp of the data", ours, floor),
    ]
    rayleigh = np.asarray(lb.distribution("rayleigh", loc=2.0, scale=5.0).rvs((BATCH, N), rng=2))
    ours = cpu_time(lambda: lb.fit(rayleigh, "rayleigh").params) / BATCH
    loop = cpu_time(lambda: [stats.rayleigh.fit(x) for x in rayleigh[:1000]]) / 1000
    floor = cpu_time(lambda: _one_pass(rayleigh, (np.log,))) / BATCH
    return [
        *ratios,
        Ratio("Rayleigh fit, n = 100", "loop of scipy rayleigh.fit", ours, loop, target=40),
        Ratio("Rayleigh fit, n = 100", "one log of the data", ours, floor),
    ]
