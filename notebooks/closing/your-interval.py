# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (your-interval)=
# # Study your own interval
#
# You have a recipe for an interval: your own, a colleague's, or one from a standard. Does it keep
# its promise at your sample size? The studies in this book all use one small runner, and it
# will as readily test your method. A first answer takes about fifteen lines.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1
# Confidence level. Range: [0.5, 0.999].
level = 0.95
# True Weibull shapes. Range: [0.2, 50].
shapes = [0.7, 3.0]
# Sample sizes. Range: [3, 2000].
sizes = [5, 15, 50]
# Samples per setting. Range: [100, 10000000]. Quick: 200.
replications = 5000

# %% [markdown]
# ## Fifteen lines
#
# Here is a recipe that an engineer might well invent for the *median* life. Lifetimes are skewed,
# and their logarithms less so. So take logarithms, put Student's interval round their mean, and
# transform back. For lognormal lifetimes this is exact. How does it fare if they are Weibull?

# %%
import numpy as np
from scipy import stats

import lifeboot as lb


def sample(size, rng, n, shape):
    return rng.weibull(shape, size=(size, n))


def log_student(x, n, level):
    logs = np.log(x)
    low, high = stats.t.interval(level, n - 1, logs.mean(axis=-1), stats.sem(logs, axis=-1))
    return np.exp(low), np.exp(high)


study = lb.Study(
    settings=lb.grid(shape=shapes, n=sizes),
    sample=sample,
    truth=lambda shape: np.log(2) ** (1 / shape),
    methods={"log Student": log_student},
    replications=replications,
    level=level,
    seed=seed,
)
results = study.run()

# %% [markdown]
# That is the whole study. It has four parts.
#
# - The **settings** are the cases to try. `lb.grid` makes every combination.
# - The **sampler** returns a batch of `size` samples, one in each row, drawn with `rng`.
# - The **truth** is what the interval aims at. A Weibull of scale 1 has the median
#   $(\log 2)^{1/\text{shape}}$.
# - A **method** takes the batch and returns two arrays of limits, with an entry for each sample.
#
# Each function names what it needs, from the setting's keys, `level`, `rng` and `size`, and the
# runner supplies it. The result is a pandas table with a row for each setting and method.

# %%
from lifeboot.display import plot_coverage, plot_tails, say, show_figure, show_table, summary_table

table = summary_table(results, by=["shape", "n"]).rename(columns={"shape": "Shape"})
show_table(table, "The log Student interval for the median.")

# %% tags=["remove-input"]
smallest, largest = min(sizes), max(sizes)
by_size = results.groupby("n").coverage.mean()
if by_size[largest] < by_size[smallest] - 4 * results.coverage_se.max():
    say(
        f"The coverage is {by_size[smallest]:.3f} at $n = {smallest}$ and "
        f"{by_size[largest]:.3f} at $n = {largest}$. It gets *worse* with more data, which is the "
        "mark of an interval that is closing in on the wrong value."
    )

# %% [markdown]
# ## Explain what you see
#
# A simulation says that something is wrong, and it is then our job to say why. If $X$ is Weibull
# with shape $k$, then $k \log X = \log Z$ for a standard exponential $Z$. The recipe aims at the
# *mean* of $\log Z$, which is $-\gamma$, where $\gamma$ is Euler's constant. We wanted its
# *median*, $\log \log 2$. The standard deviation of $\log Z$ is $\pi/\sqrt 6$, so the interval is
# centred too low by
#
# $$
# \delta = \frac{\gamma + \log\log 2}{\pi / \sqrt 6}\, \sqrt n
# $$ (your-interval-shift)
#
# standard errors. The shape has cancelled, so it cannot affect the coverage; the sample size has
# not. In large samples the coverage is near $\Phi(z - \delta) - \Phi(-z - \delta)$, where
# $z = z_{1-\alpha/2}$, and this falls to zero.

# %% tags=["remove-input"]
z = stats.norm.ppf((1 + level) / 2)
shift = (np.euler_gamma + np.log(np.log(2))) / (np.pi / np.sqrt(6)) * np.sqrt(largest)
say(
    rf"At $n = {largest}$, $\delta$ is {shift:.2f} and this approximation gives "
    f"{stats.norm.cdf(z - shift) - stats.norm.cdf(-z - shift):.3f}, beside the simulated "
    f"{by_size[largest]:.3f}. It is rough, since it ignores the skewness of the logarithms and "
    "the noise in their standard deviation."
)

# %% [markdown]
# ## Give it rivals
#
# A method is good or bad only beside the alternatives. We add two. The library's recommended
# interval assumes a Weibull. The other assumes nothing but a continuous law: the number of
# lifetimes below the median is binomial with probability one half, so the $j$th smallest and the
# $j$th largest make an interval whose tail errors are each $P(\text{Bin}(n, \tfrac12) < j)$. We take
# the largest $j$ that keeps this below $\alpha/2$. If even $j = 1$ will not do, the honest limits
# are 0 and $\infty$.


# %%
def recommended(x, level):
    return lb.fit(x, "weibull").interval("quantile", at=0.5, level=level)


def order_statistics(x, n, level):
    j = int(stats.binom.ppf((1 - level) / 2, n, 0.5))
    ordered = np.pad(np.sort(x), [(0, 0), (1, 1)], constant_values=(0, np.inf))
    return ordered[:, j], ordered[:, n + 1 - j]


# %% [markdown]
# A study is plain data, so we copy it with one field changed. All the methods meet the same
# samples, and adding a method or a setting leaves every other figure as it was.

# %%
from dataclasses import replace

rivals = {"Weibull model": recommended, "order statistics": order_statistics}
contest = replace(study, methods={**study.methods, **rivals}).run()

# %% tags=["hide-input"]
show_figure(
    plot_coverage(contest, panel="shape"),
    "Coverage of three intervals for the median of Weibull lifetimes.",
    "Coverage against sample size for three methods, with a panel for each shape.",
)
show_figure(
    plot_tails(contest, panel="n"),
    "Their two error rates, averaged over the shapes.",
    "Back-to-back bars of the lower and upper errors of three methods at each sample size.",
)

# %% tags=["remove-input"]
lengths = contest[(contest.n == largest) & (contest["shape"] == max(shapes))]
lengths = lengths.set_index("method").median_length
ratio = lengths["order statistics"] / lengths["Weibull model"]
say(
    "The order statistics can only step from one $j$ to the next, so they err less often than "
    f"the level allows. At $n = {largest}$ and shape {max(shapes):g} their interval is "
    + (f"{ratio:.2f} times as long as the model's" if np.isfinite(ratio) else "unbounded")
    + ". That is the price of assuming nothing."
)

# %% [markdown]
# ## When the study grows
#
# The runner works in blocks, and keeps only running totals, so a long study needs no more memory
# than a short one. It uses all your cores, and stores each finished block: stop it, start it
# again, and it goes on from where it was. Raise `replications`, and only the new blocks are
# computed. To use a Dask cluster, give its address, as in
# `study.run(scheduler="tcp://127.0.0.1:8786")`. Wherever the blocks run, the result is the same to
# the last bit.
#
# ## Advice
#
# - Start with a case whose answer you know. It tests your sampler and your truth, where most
#   mistakes are made.
# - Vary the sample size. A fault that fades is an approximation; one that grows is a bias.
# - Fix the seed and the design before you look, and do not shop among seeds afterwards.
# - Return NaN for a sample that your method cannot handle. It is then counted, as a miss.
#
# ## Exercises
#
# ```{exercise}
# :label: your-interval-lognormal
# Take the first piece of advice: run the three methods on lognormal lifetimes, for which the log
# Student interval should be exact. Which method has the wrong model now?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} your-interval-lognormal
# :class: dropdown
# ```
# A standard lognormal has median 1. Now it is the Weibull interval that aims at the wrong value,
# while the order statistics are as safe as before.

# %% tags=["solution"]
lognormal = replace(
    study,
    settings=lb.grid(n=largest),
    sample=lambda size, rng, n: rng.lognormal(size=(size, n)),
    truth=1,
    methods={**study.methods, **rivals},
)
show_table(summary_table(lognormal.run(), by=["n"]), "The three methods on lognormal lifetimes.")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: your-interval-repair
# Repair the recipe for Weibull lifetimes, by moving both limits up by the bias that
# {eq}`your-interval-shift` describes. Does that make it exact?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} your-interval-repair
# :class: dropdown
# ```
# The bias is a known multiple of the standard deviation of the logarithms, which we can estimate.
# The interval then closes in on the right value. It is not exact, for the logarithms are skewed
# and their spread is only estimated.


# %% tags=["solution"]
def repaired(x, n, level):
    bias = (np.euler_gamma + np.log(np.log(2))) / (np.pi / np.sqrt(6))
    factor = np.exp(bias * np.log(x).std(axis=-1, ddof=1))
    low, high = log_student(x, n, level)
    return low * factor, high * factor


mended = replace(study, settings=lb.grid(shape=shapes[0], n=sizes), methods={"repaired": repaired})
show_table(summary_table(mended.run(), by=["n"]), "The recipe with its bias removed.")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: your-interval-loop
# Much code takes one sample at a time. Put the percentile bootstrap of `lb.bootstrap` for the
# median into a study, at the largest sample size.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} your-interval-loop
# :class: dropdown
# ```
# Loop over the rows, and ask for `rng` so that the resampling is reproducible too. A loop is slow,
# so we settle for fewer replications, and the Monte Carlo error shows it.


# %% tags=["solution"]
def percentile(x, level, rng):
    resampled = (lb.bootstrap(row, np.median, n_resamples=999, rng=rng) for row in x)
    low, high = np.transpose([tuple(each.interval("percentile", level)) for each in resampled])
    return low, high


looped = replace(
    study,
    settings=lb.grid(shape=shapes[0], n=largest),
    methods={"percentile": percentile},
    replications=replications // 10,
)
show_table(summary_table(looped.run(), by=["n"]), "The percentile bootstrap for the median.")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
