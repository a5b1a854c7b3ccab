# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (judging-intervals)=
# # How to judge an interval
#
# Does a 95% interval cover 95% of the time? The label says so, but a label is only a claim. Most
# intervals in daily use rest on an approximation that improves as the sample grows, and lifetime
# samples are small: a test that destroys its specimens, or runs for a year, is not repeated a
# thousand times.
#
# This chapter builds the instruments with which the rest of the book tests such claims. There are
# four: coverage, the two tail errors, length, and the Monte Carlo error of all three. We try them
# on a problem simple enough to solve with a pencil, so that we can test the instruments too.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1
# Confidence level. Range: [0.5, 0.999].
level = 0.95
# True mean life in the simulations. Range: [1e-6, 1e9].
true_mean = 100.0
# Sample sizes. Range: [2, 5000].
sizes = [5, 10, 20, 50, 200]
# Samples per setting. Range: [100, 10000000]. Quick: 1000.
replications = 20000
# Weibull shapes with which to break the exponential model. Range: [0.2, 20].
wrong_shapes = [0.7, 1.5]
# A file of lifetimes, in place of the air-conditioning data. File.
data = ""

# %%
import numpy as np
import pandas as pd
from scipy import special, stats

import lifeboot as lb
from lifeboot.display import (
    method_colour,
    new_figure,
    own_data,
    plot_coverage,
    plot_intervals,
    plot_tails,
    say,
    show_figure,
    show_table,
    summary_table,
)

# %% [markdown]
# ## Three answers to one question
#
# {cite:t}`proschan1963` recorded the hours between failures of the air conditioning in a fleet of
# Boeing 720s. Here is the record of one aircraft. What is its mean time between failures?

# %%
hours = own_data.lifetimes(data, lb.dataset("aircondit").hours)
print(hours[:24])

# %% [markdown]
# Suppose the times $X_1, \dots, X_n$ are independent and exponential with mean $\theta$. The
# natural estimate is their average $\bar X$, and there are at least three respectable ways to put
# an interval of level $1 - \alpha$ round it. We write $z_p$ for the point that has probability $p$
# *below* it in the standard normal law, and likewise for other laws.
#
# **Wald's interval** is the estimate plus or minus so many standard errors. An exponential's
# standard deviation equals its mean, so the limits are
# $\bar X (1 \pm z_{1-\alpha/2} / \sqrt n)$.
#
# **Student's interval**, $\bar X \pm t_{n-1, 1-\alpha/2}\, s / \sqrt n$, makes no use of the
# exponential model, and takes the standard deviation $s$ from the sample.
#
# **The exact interval** starts from the fact that a sum of exponentials has a gamma law:
# $G = n \bar X / \theta$ is gamma with shape $n$ and scale 1, whatever $\theta$ may be. Such a
# function of data and parameter, whose law is known, is called a *pivot*. It lies between its
# quantiles $g_{\alpha/2}$ and $g_{1-\alpha/2}$ with probability $1 - \alpha$. Solve those two
# inequalities for $\theta$:
#
# $$
# \frac{n \bar X}{g_{1-\alpha/2}} \le \theta \le \frac{n \bar X}{g_{\alpha/2}}.
# $$ (judging-intervals-exact)
#
# Each recipe takes a few lines. They work along the last axis of an array, so the same code
# serves for one sample or for a table with a sample in each row.


# %%
def wald(x, level):
    reach = stats.norm.ppf((1 + level) / 2) / np.sqrt(x.shape[-1])
    return x.mean(axis=-1) * (1 - reach), x.mean(axis=-1) * (1 + reach)


def student(x, level):
    reach = stats.t.ppf((1 + level) / 2, x.shape[-1] - 1) * stats.sem(x, axis=-1)
    return x.mean(axis=-1) - reach, x.mean(axis=-1) + reach


def exact(x, level):
    g_low, g_high = stats.gamma.interval(level, x.shape[-1])
    return x.sum(axis=-1) / g_high, x.sum(axis=-1) / g_low


methods = {"wald": wald, "Student": student, "exact": exact}

# %% tags=["remove-input"]
answers = pd.DataFrame(
    [(name[0].upper() + name[1:], *method(hours, level)) for name, method in methods.items()],
    columns=["Method", "Lower limit", "Upper limit"],
)
show_table(answers, f"Three {100 * level:g}% intervals for the mean, from the same data.")
say(
    f"The {len(hours)} times average {hours.mean():.4g}. Someone who must guarantee a mean life "
    f"can promise {answers['Lower limit'].min():.4g} by one recipe and "
    f"{answers['Lower limit'].max():.4g} by another, with the same stated confidence. The data "
    "cannot say which is right, for we do not know this sample's true mean. To judge a recipe we "
    "must try it where we do know."
)

# %% [markdown]
# ## Coverage
#
# ```{prf:definition} Coverage and tail errors
# :label: judging-intervals-coverage
# Let a method give limits $L \le U$ for a quantity whose true value is $\theta$. Over repeated
# samples, its *coverage* is $P(L \le \theta \le U)$, its *lower error* is $P(L > \theta)$, and its
# *upper error* is $P(U < \theta)$. The three sum to 1. The *level* $1 - \alpha$ is the coverage
# that the method claims.
# ```
#
# It is $L$ and $U$ that are random here, not $\theta$. Coverage belongs to the method, and any one
# interval simply holds the truth or does not. So let us choose a true mean, draw a hundred samples
# of the smallest size that we study, and look.

# %%
rng = np.random.default_rng(seed)
n = min(sizes)
hundred = rng.exponential(true_mean, size=(100, n))

# %% tags=["hide-input"]
fig, axes = new_figure(2, 1, height=5.4, sharex=True, sharey=True)
plot_intervals(wald(hundred, level), true_mean, label="Wald interval", ax=axes[0])
plot_intervals(exact(hundred, level), true_mean, label="Exact interval", ax=axes[1])
axes[0].set_xlabel("")
show_figure(
    fig,
    f"Intervals of level {100 * level:g}% from the same hundred samples of {n}. The horizontal "
    "line is the true mean.",
    "Two rows of a hundred vertical intervals against a horizontal line, with the misses coloured.",
)

# %% [markdown]
# A Wald interval's length is proportional to its own centre. A sample that happens to run low
# therefore gives a low estimate *and* a short interval: the method is most confident just when it
# is most wrong. The exact interval reaches further up than down, which allows for this.
#
# Here we can turn the picture into a formula. Write $c = z_{1-\alpha/2}/\sqrt n$. Wald's upper
# limit is too low when $\bar X (1 + c) < \theta$, that is, when $G < n / (1 + c)$. Its lower limit
# is too high when $\bar X (1 - c) > \theta$, which cannot happen at all unless $c < 1$. So
#
# $$
# \text{upper error} = P\Bigl(G < \frac{n}{1 + c}\Bigr), \qquad
# \text{lower error} = P\Bigl(G > \frac{n}{1 - c}\Bigr) \quad (c < 1).
# $$ (judging-intervals-wald)
#
# The true mean has dropped out. That saves work whenever it happens: one value of $\theta$ stands
# for all.


# %%
def wald_errors(n, level):
    c = stats.norm.ppf((1 + level) / 2) / np.sqrt(n)
    lower = stats.gamma.sf(n / (1 - c), n) if c < 1 else 0.0
    return lower, stats.gamma.cdf(n / (1 + c), n)


true_coverage = 1 - sum(wald_errors(n, level))

# %% tags=["remove-input"]
say(f"At $n = {n}$ the Wald interval that claims {level:g} has a coverage of {true_coverage:.4f}.")

# %% [markdown]
# ## Monte Carlo error
#
# Few methods have a formula like {eq}`judging-intervals-wald`. For the others we *simulate*: draw
# $R$ samples, called replications, and count.

# %%
low, high = wald(rng.exponential(true_mean, size=(min(replications, 20_000), n)), level)
covered = (low <= true_mean) & (true_mean <= high)

# %% [markdown]
# A simulation is itself an experiment, and its result is an estimate. The count of covering
# intervals is binomial, so a simulated coverage $\hat p$ has the standard error
#
# $$
# \sqrt{\hat p\,(1 - \hat p) / R}.
# $$ (judging-intervals-mcse)
#
# We call this the *Monte Carlo error*. Unlike the error in the data, it is ours to choose, but the
# price is steep: one more decimal place takes a hundred times the work.

# %% tags=["hide-input"]
seen = np.arange(20, len(covered) + 1)
band = 2 * np.sqrt(true_coverage * (1 - true_coverage) / seen)
fig, ax = new_figure(height=3)
ax.fill_between(seen, true_coverage - band, np.minimum(true_coverage + band, 1), color="0.88")
ax.plot(seen, covered.cumsum()[seen - 1] / seen, color=method_colour("wald"), label="simulated")
ax.axhline(true_coverage, color="k", linewidth=0.9, label="true coverage")
ax.axhline(level, color="k", linewidth=0.9, linestyle="--", label="claimed")
ax.set(xscale="log", xlabel="Replications so far", ylabel="Coverage", xlim=(20, seen[-1]))
ax.xaxis.set_major_formatter("{x:,.0f}")
ax.minorticks_off()
fig.legend(loc="outside upper center", ncols=3)
show_figure(
    fig,
    f"The simulated coverage of Wald's interval at $n = {n}$ as the replications mount up. The "
    "band is two Monte Carlo errors either side of the true coverage.",
    "A wandering line that settles on the true coverage inside a narrowing band.",
)

# %% tags=["remove-input"]
spread = {r: 2 * np.sqrt(level * (1 - level) / r) for r in (100, 1000, 20_000)}
say(
    f"A method that truly covers {level:g} will usually score within ±{spread[100]:.2g} of that "
    f"in 100 replications, ±{spread[1000]:.2g} in 1,000 and ±{spread[20_000]:.1g} in 20,000. Keep "
    "these figures in mind when you read a published table. Its third decimal is usually noise, "
    "and so, often, is its second."
)

# %% [markdown]
# They also tell us what it means to *reproduce* a table. Our figure and the printed one are
# independent estimates, with Monte Carlo errors $s_1$ and $s_2$, so their difference has the
# standard error $\sqrt{s_1^2 + s_2^2}$. Throughout the book, two figures **agree** if they lie
# within three of these combined errors, after allowing for the printed figure's rounding. About one
# honest comparison in 370 fails that test by chance. {numref}`what-replicated` applies it to every
# simulation figure of the five works that we study.
#
# ## A study
#
# A *study* repeats the count for several methods in several settings. The library's runner needs
# only a list of settings, a way to draw samples, the methods and the truth.


# %%
def exponential_sample(size, rng, n):
    return rng.exponential(true_mean, size=(size, n))


results = lb.Study(
    settings=lb.grid(n=sizes),
    sample=exponential_sample,
    methods=methods,
    truth=true_mean,
    replications=replications,
    level=level,
    seed=seed,
).run()

# %% tags=["hide-input"]
show_figure(
    plot_coverage(results),
    "Coverage of the three intervals for exponential data, with two Monte Carlo errors. The "
    "dashed line is the level.",
    "Coverage against sample size for the Wald, Student and exact intervals.",
)

# %% tags=["remove-input"]
rows = results.set_index(["method", "n"])
theory = pd.Series({size: 1 - sum(wald_errors(size, level)) for size in sizes})
gaps = (rows.coverage["wald"] - theory) / np.sqrt(theory * (1 - theory) / replications)
say(
    "First, a check on the instrument. The simulated Wald coverages lie within "
    f"{np.ceil(10 * gaps.abs().max()) / 10:.1f} Monte Carlo errors of formula "
    "{eq}`judging-intervals-wald`. Whenever a study has a case with a known answer, include it."
)

# %% [markdown]
# ## Both tails
#
# Coverage adds the two errors together, and so can hide a good deal. The two are different
# mistakes, made at different people's expense. If the lower limit for a mean life is too high,
# parts fail sooner than was promised. If the upper limit is too low, a good design is thrown away.
# Most readers of an interval act on one end of it, and assume that this end is wrong with
# probability $\alpha/2$.

# %% tags=["hide-input"]
largest = max(sizes)
show_figure(
    plot_tails(results[results.n.isin([n, largest])], panel="n"),
    "The two error rates. Each bar should end at its dashed line.",
    "Back-to-back bars of the lower and upper errors of three methods.",
)

# %% tags=["remove-input"]
lower, upper = wald_errors(largest, level)
say(
    f"At $n = {largest}$, by {{eq}}`judging-intervals-wald`, Wald's coverage is "
    f"{1 - lower - upper:.3f}. Its lower error is {lower:.2g} and its upper error {upper:.2g}, "
    f"where each should be {(1 - level) / 2:.3g}."
    + (
        " The total looks right because two wrongs nearly cancel."
        if abs(lower + upper - (1 - level)) < (upper - lower) / 4
        else ""
    )
)

# %% [markdown]
# This is the rule and not an accident. Skewness moves probability from one tail to the other, by
# an amount that shrinks like $1/\sqrt n$. In the sum these shifts cancel, and what is left shrinks
# like $1/n$. So coverage comes right long before either limit does, and a study that reports
# coverage alone flatters its methods.
#
# ## Length
#
# The interval $(0, \infty)$ never misses and says nothing. Among methods that keep their promise,
# we prefer the one whose intervals are short.

# %% tags=["remove-input"]
show_table(
    summary_table(results[results.n.isin([n, largest])], by=["n"]),
    f"The study at its extremes, from {replications:,} samples of each size.",
)
small = results[results.n == n].set_index("method")
say(
    f"At $n = {n}$ Wald's intervals are "
    f"{small.median_length['wald'] / small.median_length['exact']:.0%} as long as the exact ones. "
    "That is no merit in itself. Any interval can be shortened by letting it miss more often, so "
    "lengths can be compared only between methods with the same coverage."
)

# %% [markdown]
# We give the *median* length. Some methods now and then return an enormous interval, or an
# unbounded one, and their mean length is then ruled by a single sample; {numref}`burr-x-study`
# meets a mean that does not exist at all.
#
# Some methods also return nothing for some samples. It is tempting to drop those samples and draw
# others, but they are usually the hard ones, and the method would be judged on the easy ones alone.
# In this book a failure counts as a miss, and the number of failures is reported.
#
# ## Where "exact" breaks
#
# Interval {eq}`judging-intervals-exact` is exact *if the lifetimes are exponential*. Let us keep the
# three methods and change the data, to Weibull lifetimes with the same mean. A shape below 1 gives
# more spread than the exponential has, and a shape above 1 gives less.


# %%
def weibull_sample(size, rng, n, shape):
    return true_mean / special.gamma(1 + 1 / shape) * rng.weibull(shape, size=(size, n))


misled = lb.Study(
    settings=lb.grid(shape=wrong_shapes, n=sizes),
    sample=weibull_sample,
    methods=methods,
    truth=true_mean,
    replications=replications,
    level=level,
    seed=seed,
).run()

# %% tags=["hide-input"]
show_figure(
    plot_coverage(misled, panel="shape"),
    "Coverage of the same three intervals when the lifetimes are Weibull.",
    "Coverage against sample size, with a panel for each Weibull shape.",
)

# %% tags=["remove-input"]
shape = min(wrong_shapes)
variation = stats.weibull_min.std(shape) / stats.weibull_min.mean(shape)
say(
    "The Wald and exact intervals both assume that the standard deviation equals the mean. At "
    f"shape {shape:g} it is {variation:.2f} times the mean, so in large samples they reach "
    rf"$z_{{1-\alpha/2}} / {variation:.2f}$ true standard errors each way, and their coverage "
    f"tends to {2 * stats.norm.cdf(stats.norm.ppf((1 + level) / 2) / variation) - 1:.3f}. More "
    "data will not change that. Student's interval measures the spread that is really there, "
    "and so comes right in the end."
)

# %% [markdown]
# These are the two roads that the book follows. One takes a model and works out its consequences
# exactly, which serves even for five observations but is only as good as the model. The other lets
# the data speak for their own spread, and needs more of them. It begins in {numref}`jackknife`.
#
# ## Advice
#
# - Treat a confidence level as a claim, and test it at your own sample size.
# - Ask for both tail errors. If you will act on one limit, only that limit's error matters.
# - Compare lengths only between methods that cover, and prefer medians.
# - Give every simulated figure its Monte Carlo error, and count the failures.
# - Try the method on data that break its assumptions, as yours will.
#
# ## Exercises
#
# ```{exercise}
# :label: judging-intervals-dice
# A method ignores the data. With probability $1 - \alpha$ it returns $(0, \infty)$; otherwise it
# returns the single point 0 or the single point $\infty$, each with probability $\alpha/2$. Find its
# coverage and its tail errors for a positive $\theta$. Which of our instruments exposes it?
# ```

# %% [markdown] tags=["solution"]
# ```{solution} judging-intervals-dice
# :class: dropdown
# It covers exactly when it returns $(0, \infty)$, so its coverage is $1 - \alpha$. The point
# $\infty$ is a lower limit above the truth and the point 0 an upper limit below it, so each tail
# error is $\alpha/2$. On these counts it is perfect, for every model and every $n$. Only length
# gives it away: its median length is infinite. Right error rates are necessary, and not sufficient.
# ```

# %% [markdown]
# ```{exercise}
# :label: judging-intervals-replications
# You suspect that an interval covers one percentage point less than it claims. How many
# replications would put that shortfall three Monte Carlo errors away from the claim?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} judging-intervals-replications
# :class: dropdown
# ```
# By {eq}`judging-intervals-mcse` we need $3\sqrt{p(1-p)/R} \le 0.01$, where $p = 1 - \alpha$. So
# $R \ge 90{,}000\, p(1-p)$. Even then the estimate lands beyond the three errors only about half
# the time, since it is as likely to fall on one side of the true coverage as on the other.

# %% tags=["solution"]
print(f"{90_000 * level * (1 - level):,.0f} replications")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: judging-intervals-log
# The standard error of $\log \bar X$ is about $1/\sqrt n$, which suggests the limits
# $\bar X e^{\pm c}$. Derive this interval's tail errors as in {eq}`judging-intervals-wald`, and
# compare them with Wald's.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} judging-intervals-log
# :class: dropdown
# ```
# The upper limit is too low when $G < n e^{-c}$, and the lower limit is too high when
# $G > n e^{c}$. Since $e^{-c} < 1/(1+c)$ and $e^{c} < 1/(1-c)$, the logarithm lowers the upper
# error and raises the lower one, at every $n$. It removes the link between the estimate and its
# standard error, though some skewness remains.

# %% tags=["solution"]
for size in sizes:
    c = stats.norm.ppf((1 + level) / 2) / np.sqrt(size)
    on_logs = stats.gamma.sf(size * np.exp(c), size), stats.gamma.cdf(size * np.exp(-c), size)
    print(f"n = {size:4}  Wald {np.round(wald_errors(size, level), 3)}  log {np.round(on_logs, 3)}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: judging-intervals-shortest
# Any split of $\alpha$ between the two tails of the pivot gives an interval with exact coverage.
# At the smallest sample size, find the split that makes it shortest. Would you use it?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} judging-intervals-shortest
# :class: dropdown
# ```
# With upper error $a$ and lower error $\alpha - a$, the length is $n \bar X$ times
# $1/g_a - 1/g_{1 - \alpha + a}$. The factor does not depend on the data, so one search settles it.

# %% tags=["solution"]
alpha = 1 - level
a = alpha * np.arange(1, 1000) / 1000
factor = 1 / stats.gamma.ppf(a, n) - 1 / stats.gamma.ppf(level + a, n)
best = factor.argmin()
print(f"Lower error {alpha - a[best]:.4f}, upper error {a[best]:.4f}")
print(f"Length {factor[best] / factor[499]:.0%} of the equal-tailed interval's")

# %% [markdown] tags=["solution"]
# The saving comes from moving error to the upper limit, where the interval is long. Neither limit
# then means what a reader assumes, and the interval for the failure rate $1/\theta$ would need a
# different split to be shortest. Equal tails survive any monotone change of scale, which is why
# this book keeps them.
#
# ```{solution-end}
# ```
