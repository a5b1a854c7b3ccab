# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   lifeboot:
#     needs: [primer]
# ---

# %% [markdown]
# (judging-intervals)=
# # How to judge a confidence interval
#
# Does a 95% interval cover the truth 95% of the time? The label says so, but most intervals in
# daily use rest on an approximation that improves as the sample grows, and samples of lifetimes are
# small. A test that destroys its specimens, or runs for a year, is not repeated a thousand times.
#
# This chapter builds the instruments with which the rest of the book tests such labels. We try them
# on a problem simple enough to solve with a pencil, so that we can test the instruments too.
#
# ```{admonition} In this chapter
# :class: tip
# You will learn to measure an interval by its coverage probability, its two tail errors and its
# length; to estimate these by simulation, first in a plain loop and then with the library; and to
# say how far a simulated figure can be trusted.
#
# You need the exponential and Weibull distributions from {ref}`the primer <primer>`, and the gamma
# distribution and the central limit theorem from a first course in mathematical statistics.
# ```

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

# %% tags=["hide-input"]
import pandas as pd

from lifeboot.display import (
    finding,
    method_colour,
    method_label,
    new_figure,
    number,
    percent,
    plot_coverage,
    plot_tails,
    show_figure,
    show_live,
    show_table,
    summary_table,
)


# %% [markdown]
# ## Three answers to one question
#
# {cite:t}`proschan1963` recorded the hours between failures of the air conditioning in a fleet of
# Boeing 720s. Here is the record of one aircraft. What is its mean time between failures?
#
# Two small helpers appear in most chapters. One, `span`, prints a pair of limits. The other,
# `own_data`, passes on the book's example, unless you run the chapter with a file of your own as
# the parameter `data`.

# %%
import numpy as np
from scipy import special, stats

import lifeboot as lb
from lifeboot.display import own_data, span

hours = own_data.lifetimes(data, lb.dataset("aircondit").hours)
print(hours[:24])

# %% [markdown]
# Suppose that the times $X_1, \dots, X_n$ are independent and exponential with mean $\theta$, so
# that $P(X_i > x) = e^{-x/\theta}$. This is the model for a unit that does not age, and since
# nothing is censored the maximum likelihood estimate of $\theta$ is the average, $\bar X$.
#
# A **confidence interval** adds to the estimate two limits, computed from the data, which are meant
# to enclose $\theta$ with a stated probability. That probability is the **confidence level**,
# written $1 - \alpha$. There are at least three respectable ways to find the limits. In all of
# them, and throughout the book, $z_p$ is the point with probability $p$ *below* it in the standard
# normal distribution, and other quantiles are written in the same way.
#
# ### The Wald interval
#
# Another stretch of flying would have given another average. The distribution of an estimate over
# such repetitions is its **sampling distribution**, and the standard deviation of that distribution
# is its **standard error**. An exponential variable has a standard deviation equal to its mean, so
# the standard error of $\bar X$ is $\theta/\sqrt n$. We do not know $\theta$, and put $\bar X$ in
# its place. If the estimate is nearly normal, it lies within $z_{1-\alpha/2}$ standard errors of
# the truth with probability $1 - \alpha$. That gives the **Wald interval**, the estimate plus or
# minus so many standard errors:
#
# $$ \bar X\,(1 - c) \le \theta \le \bar X\,(1 + c), \qquad c = \frac{z_{1-\alpha/2}}{\sqrt n} . $$
#
# We have made two approximations: that $\bar X$ is normal, and that its estimated standard error is
# the true one. In the code, `axis=-1` means "along the last axis", so the same function will serve
# for one sample or for a table with a sample in each row.


# %%
def wald(x, level):
    n, mean = x.shape[-1], x.mean(axis=-1)
    c = special.ndtri((1 + level) / 2) / np.sqrt(n)  # ndtri is the normal quantile function
    return mean * (1 - c), mean * (1 + c)


# %% [markdown]
# ### Student's interval
#
# **Student's interval** makes no use of the exponential model. It takes the standard deviation $s$
# from the sample, and allows for the error in $s$ by using a quantile of the $t$ distribution with
# $n - 1$ degrees of freedom: $\bar X \pm t_{n-1,\, 1-\alpha/2}\, s / \sqrt n$. For normal data this
# is exactly right. Exponential data are far from normal.


# %%
def student(x, level):
    n, mean = x.shape[-1], x.mean(axis=-1)
    reach = stats.t.ppf((1 + level) / 2, n - 1) * x.std(axis=-1, ddof=1) / np.sqrt(n)
    return mean - reach, mean + reach


# %% [markdown]
# ### The exact interval
#
# The third method approximates nothing. Each $X_i/\theta$ is exponential with mean 1, and a sum of
# $n$ such variables has the gamma distribution with shape $n$ and scale 1. Hence
#
# $$ G = \frac{X_1 + \dots + X_n}{\theta} = \frac{n \bar X}{\theta} $$
#
# has that distribution *whatever $\theta$ may be*. A function of the data and the parameter whose
# distribution does not depend on the parameter is called a **pivot**, or pivotal quantity. Write
# $g_p$ for the quantiles of $G$. With probability exactly $1 - \alpha$,
#
# $$ g_{\alpha/2} \le \frac{n \bar X}{\theta} \le g_{1-\alpha/2} . $$
#
# Take reciprocals, which reverses the inequalities, and multiply by $n \bar X$. The same event now
# reads
#
# $$
# \frac{n \bar X}{g_{1-\alpha/2}} \le \theta \le \frac{n \bar X}{g_{\alpha/2}}.
# $$ (judging-intervals-exact)
#
# This is an **exact interval**: its probability of enclosing the truth is the level, at every
# sample size. Notice that the *upper* quantile of the pivot gives the *lower* limit. We shall meet
# that reversal often. (Since $2G$ is chi-square with $2n$ degrees of freedom, handbooks of
# reliability print this as the chi-square interval for an MTBF.)


# %%
def exact(x, level):
    g_low, g_high = stats.gamma.ppf([(1 - level) / 2, (1 + level) / 2], x.shape[-1])
    return x.sum(axis=-1) / g_high, x.sum(axis=-1) / g_low


methods = {"wald": wald, "Student": student, "exact": exact}

# %% [markdown]
# The library knows this interval too. Its exponential distribution has a second parameter, `loc`,
# for an age before which nothing can fail, and we fix that at zero.

# %%
model = lb.fit(hours, "exponential", loc=0)
print("by hand:", span(exact(hours, level), 5))
print("library:", span(model.interval("mean", "exact", level), 5))

# %% tags=["remove-input"]
answers = pd.DataFrame(
    [(name.capitalize(), *method(hours, level)) for name, method in methods.items()],
    columns=["Method", "Lower limit", "Upper limit"],
)
show_table(
    answers,
    f"Three {percent(level)} intervals for the mean, from the same data.",
    formats=dict.fromkeys(["Lower limit", "Upper limit"], number),
)
lowest, highest = answers["Lower limit"].min(), answers["Lower limit"].max()
finding(
    f"The choice of method is no small matter. The {len(hours)} times average "
    f"{number(hours.mean())}, and someone who must guarantee the mean can promise "
    f"{number(lowest, 2)} by one method or {number(highest, 2)} by another, with the same stated "
    "confidence.",
    lower_limits_differ=0 < 1.2 * lowest < highest,
)

# %% [markdown]
# ### Is the model believable?
#
# Two of the three methods assume an exponential distribution, so we should look at that assumption
# before going on. A **quantile plot**, or Q-Q plot, is a cousin of the probability plot. It sets
# the smallest observation against the average smallest value in samples from the fitted model, the
# second smallest against the average second smallest, and so on. If the model is right, the points
# follow the diagonal, apart from chance. To learn how much chance can do, we draw many exponential
# samples of the same size and treat them in the same way.


# %% tags=["hide-input"]
def in_means(x):
    return np.sort(x) / x.mean(axis=-1, keepdims=True)


observed = in_means(hours)
rng = np.random.default_rng([seed, 1])
imitations = in_means(rng.exponential(size=(max(39, 40_000 // len(hours)), len(hours))))
expected = np.cumsum(1 / np.arange(len(hours), 0, -1))
fig, ax = new_figure(height=2.6)
ax.fill_between(expected, *np.quantile(imitations, [0.025, 0.975], axis=0), color="0.88")
ax.axline((0, 0), slope=1, color="k", linewidth=0.9)
ax.plot(expected, observed, "o")
ax.set(xlabel="Expected of an exponential sample", ylabel="Observed")
show_figure(
    fig,
    "The ordered times, in units of their mean. At each point, the band holds 95% of truly "
    "exponential samples.",
    "Points against a diagonal line, with a band that widens to the right.",
)
ratio, usual = observed.std(ddof=1), np.quantile(imitations.std(axis=1, ddof=1), [0.025, 0.975])
finding(
    f"The data do not contradict the model. Their standard deviation is {ratio:.2f} times their "
    f"mean, and in exponential samples of this size that ratio commonly runs from {usual[0]:.2f} "
    f"to {usual[1]:.2f}. The width of that range is itself a warning, for it shows how large a "
    "departure could have gone unnoticed.",
    spread_is_exponential=usual[0] <= ratio <= usual[1],
    otherwise=f"These data contradict the model. Their standard deviation is {ratio:.2f} times "
    f"their mean, where exponential samples give {span(usual)}, so neither the Wald interval nor "
    "the exact one should be trusted for them.",
)

# %% [markdown]
# None of this says which interval is right, for we do not know the true mean of these data. To
# judge a method we must try it where we do know.
#
# ## Coverage probability
#
# ```{prf:definition} Coverage probability and tail errors
# :label: judging-intervals-coverage
# Let a method give limits $L \le U$ for a quantity whose true value is $\theta$. Over repeated
# samples, its **coverage probability** is $P(L \le \theta \le U)$, its **lower error** is
# $P(L > \theta)$, and its **upper error** is $P(U < \theta)$. The three sum to 1.
# ```
#
# We often say just "coverage". The level is the coverage that a method *claims*, and is also called
# its nominal coverage. Each of the two **tail errors** is named after the limit that is at fault,
# and should be $\alpha/2$.
#
# It is $L$ and $U$ that are random here, not $\theta$. Coverage belongs to the method, and any one
# interval simply holds the truth or does not. The best way to get used to this is to choose a true
# mean, draw a hundred samples, and look.

# %% tags=["hide-input"]
rng, pieces = np.random.default_rng([seed, 2]), []
for size in sorted(set(sizes)):
    hundred = rng.exponential(true_mean, size=(100, size))
    for name in ("wald", "exact"):
        low, high = methods[name](hundred, level)
        misses = {"lies above the truth": low > true_mean, "lies below the truth": high < true_mean}
        verdict = np.select(list(misses.values()), list(misses), "covers")
        columns = {"sample": np.arange(1, 101), "low": low, "high": high, "verdict": verdict}
        pieces.append(pd.DataFrame({"n": size, "method": method_label(name), **columns}))
show_live(
    pd.concat(pieces),
    f"Wald and exact {percent(level)} intervals from the same hundred samples, with the true mean "
    "as a line. Notice on which side the misses fall.",
    "Two sets of a hundred vertical intervals against a horizontal line, with the misses coloured.",
    x="sample",
    y=("low", "high"),
    marks="segment",
    panel="method",
    colour="verdict",
    hline=true_mean,
    controls={"n": min(sizes)},
    labels={"method": "Method", "n": "Sample size", "y": "Mean life"},
)

# %% [markdown]
# A Wald interval's length is proportional to its own centre. A sample that happens to run low
# therefore gives a low estimate *and* a short interval: the method is most confident just when it
# is most wrong. The exact interval reaches further up than down, which allows for this.
#
# Here we can turn the picture into a formula. Wald's upper limit is too low when
# $\bar X (1 + c) < \theta$. Multiply both sides by $n/\{\theta(1 + c)\}$, and this says that
# $G < n/(1 + c)$. In the same way the lower limit is too high when $G > n/(1 - c)$, provided that
# $c < 1$; otherwise that limit is not positive, and cannot be too high. We have found that
#
# $$
# \text{upper error} = P\Bigl(G < \frac{n}{1 + c}\Bigr), \qquad
# \text{lower error} = P\Bigl(G > \frac{n}{1 - c}\Bigr) .
# $$ (judging-intervals-wald)
#
# The true mean has dropped out. That saves work whenever it happens, since one value of $\theta$
# then stands for all. We evaluate the formula at the smallest of our sample sizes.


# %%
def wald_errors(n, level):
    """The lower and upper errors of Wald's interval."""
    c = special.ndtri((1 + level) / 2) / np.sqrt(n)
    lower = stats.gamma.sf(n / (1 - c), n) if c < 1 else 0.0  # sf is the area to the right
    return lower, stats.gamma.cdf(n / (1 + c), n)


n = min(sizes)
true_coverage = 1 - sum(wald_errors(n, level))
print(f"n = {n}: the Wald interval claims {level:g} and covers {true_coverage:.4f}")

# %% tags=["hide-input"]
pivot, c = stats.gamma(n), special.ndtri((1 + level) / 2) / np.sqrt(n)
grid = np.linspace(*pivot.ppf([1e-5, 1 - 1e-4]), 600)
cuts = {"Exact": pivot.interval(level), "Wald": (n / (1 + c), n / (1 - c) if c < 1 else np.inf)}
fig, axes = new_figure(1, 2, height=2.5, sharey=True)
for ax, (name, (left, right)) in zip(axes, cuts.items(), strict=True):
    ax.plot(grid, pivot.pdf(grid), "k")
    ax.fill_between(
        grid, pivot.pdf(grid), where=grid < left, color="C6", label="upper limit too low"
    )
    ax.fill_between(
        grid, pivot.pdf(grid), where=grid > right, color="C3", label="lower limit too high"
    )
    ax.set(title=name, xlabel="Pivot $G$", ylim=(0, None), yticks=[])
fig.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=2)
show_figure(
    fig,
    f"The density of the pivot at $n = {n}$. An interval misses when $G$ falls in a shaded region. "
    "The exact interval cuts off equal areas. Both of Wald's cuts lie too far to the right"
    + (", the second so far that it is out of the picture." if right > grid[-1] else "."),
    "Two copies of a gamma density, one with equal shaded tails and one with unequal tails.",
)

# %% [markdown]
# ## Simulation, and its error
#
# Few methods have a formula like {eq}`judging-intervals-wald`. For the others we simulate. We draw
# a sample from a distribution whose mean we know, compute the interval, and note whether it holds
# that mean. Each such trial is a **replication**, and we make $R$ of them.

# %%
rng = np.random.default_rng([seed, 3])  # a seeded stream of random numbers
covered = []
for _ in range(min(replications, 10_000)):
    sample = rng.exponential(true_mean, size=n)  # one imaginary life test
    low, high = wald(sample, level)  # what its analyst would report
    covered.append(low <= true_mean <= high)  # what only we can know

print(f"{sum(covered)} of {len(covered)} intervals cover: a proportion of {np.mean(covered):.4f}")

# %% [markdown]
# That is not quite what the formula gave, and another seed would give another figure. A simulation
# is itself an experiment, and its result is an estimate. The replications are independent, so the
# number that cover is binomial, and a simulated coverage $\hat p$ has the standard error
#
# $$
# \sqrt{\hat p\,(1 - \hat p) / R}.
# $$ (judging-intervals-mcse)
#
# We call this the **Monte Carlo error**. Unlike the error in the data it is ours to choose, though
# one more decimal place takes a hundred times the work. A method that truly covers 0.95 may well
# score anywhere from 0.91 to 0.99 in 100 replications, and from 0.936 to 0.964 in 1,000. Keep that
# in mind when you read a published table, whose third decimal is often noise.

# %% tags=["hide-input"]
seen = np.arange(20, len(covered) + 1)
band = 2 * np.sqrt(true_coverage * (1 - true_coverage) / seen)
fig, ax = new_figure(height=2.6)
ax.fill_between(seen, true_coverage - band, np.minimum(true_coverage + band, 1), color="0.88")
ax.plot(seen, np.cumsum(covered)[seen - 1] / seen, color=method_colour("wald"), label="simulated")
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

# %% [markdown]
# The same reasoning tells us what it means to *reproduce* a table. Our figure and the printed one
# are independent estimates, with Monte Carlo errors $e_1$ and $e_2$, so their difference has the
# standard error $\sqrt{e_1^2 + e_2^2}$. Our **rule of agreement**, throughout the book, is that two
# figures agree if they lie within three of these combined errors, after allowing for the printed
# figure's rounding. About one honest comparison in 370 fails that test by chance.
#
# Agreement can come cheaply, though. If a method is nearly right, then simply guessing its level
# will also agree with the printed coverage. Agreement is evidence only where such a guess could
# have failed. {numref}`what-replicated` makes both comparisons for the works that we study.
#
# ## A simulation study
#
# A **simulation study** repeats the count for several methods in several settings. We could nest
# more loops, but the library has a runner for the job. It needs the settings, a way to draw a table
# of samples, the methods and the truth. It gives every method the same samples, so that chance
# favours none of them.


# %%
def exponential_sample(size, rng, n):
    return rng.exponential(true_mean, size=(size, n))  # `size` samples, one in each row


results = lb.Study(
    settings=lb.grid(n=sizes),  # one setting for each sample size
    sample=exponential_sample,
    methods=methods,
    truth=true_mean,
    replications=replications,
    level=level,
    seed=seed,
).run()

# %% [markdown]
# The result is a table with a row for each setting and method. We now have three routes to one of
# its numbers, and they should agree. Whenever a study has a case with a known answer, include it.

# %%
row = results.query("method == 'wald' and n == @n").iloc[0]  # @n is our variable n
print(f"formula {true_coverage:.4f}")
print(f"loop    {np.mean(covered):.4f}, Monte Carlo error {stats.sem(covered):.4f}")
print(f"library {row.coverage:.4f}, Monte Carlo error {row.coverage_se:.4f}")

# %% tags=["hide-input"]
show_figure(
    plot_coverage(results),
    "Coverage of the three intervals for exponential data, with two Monte Carlo errors. The "
    "dashed line is the level.",
    "Coverage against sample size for the Wald, Student and exact intervals.",
)

# %% [markdown]
# ## The two tail errors
#
# Coverage adds the two errors together, and so can hide a good deal. They are different mistakes,
# made at different people's expense. If the lower limit for a mean life is too high, parts fail
# sooner than was promised. If the upper limit is too low, a good design is thrown away. Most
# readers of an interval act on one end of it, and assume that this end is wrong with probability
# $\alpha/2$.

# %% tags=["hide-input"]
largest = max(sizes)
show_figure(
    plot_tails(results[results.n.isin([n, largest])], panel="n"),
    "The two error rates. Each bar should end at its dashed line.",
    "Back-to-back bars of the lower and upper errors of three methods.",
)
lower, upper = wald_errors(largest, level)
finding(
    f"Judged by its coverage of {percent(1 - lower - upper)}, the Wald interval has as good as "
    f"arrived by $n = {largest}$. Its tails tell another story. By the exact formula (the simulated "
    f"figures differ a little, by chance), the upper limit is wrong {percent(upper)} of the time "
    f"and the lower limit only {percent(lower)}. The total looks right because two wrongs nearly cancel.",
    errors_cancel=abs(lower + upper - (1 - level)) < min((upper - lower) / 4, (1 - level) / 5),
)

# %% [markdown]
# In large samples it is the rule for the two errors to offset each other. Skewness takes
# probability from one tail and gives it to the other, by an amount that shrinks like $1/\sqrt n$.
# In the sum of the two errors this transfer disappears, and what is left shrinks like $1/n$.
# ({numref}`jackknife` derives the size of the transfer.) Coverage therefore comes right long before
# either limit does, and a study that reports coverage alone flatters its methods.
#
# ## Length
#
# The interval $(0, \infty)$ never misses and says nothing. Among methods that keep their promise,
# we prefer the one whose **length**, $U - L$, is least.

# %% tags=["remove-input"]
show_table(
    summary_table(results[results.n.isin([n, largest])], by=["n"]),
    f"The study at its extremes, from {replications:,} samples of each size.",
)
small = results[results.n == n].set_index("method")
finding(
    f"At $n = {n}$ the Wald intervals are only "
    f"{small.median_length['wald'] / small.median_length['exact']:.0%} as long as the exact ones, "
    f"and would look the more precise in a report. They have bought that look by missing "
    f"{percent(1 - true_coverage, 0)} of the time.",
    wald_is_short_and_wrong=small.median_length["wald"] < 0.9 * small.median_length["exact"]
    and 1 - true_coverage > 1.3 * (1 - level),
    otherwise="",
)

# %% [markdown]
# Any interval can be shortened by letting it miss more often, so lengths can be compared only
# between methods with the same coverage. We give the *median* length, because some methods now and
# then return an enormous interval, or an unbounded one, and their mean length is then ruled by a
# single sample; {numref}`burr-x-study` meets a mean that does not exist at all.
#
# Some methods also return nothing for some samples. It is tempting to drop those samples and draw
# others, but they are usually the hard ones, and the method would be judged on the easy ones alone.
# In this book a sample with no interval counts as a miss, and the number of such samples is
# reported.
#
# ## When the model is wrong
#
# Interval {eq}`judging-intervals-exact` is exact *if the lifetimes are exponential*, and a small
# sample can do little to confirm that. Let us keep the three methods, then, and give them Weibull
# data. At shape $k = 1$ nothing changes. A smaller shape gives more spread than the exponential
# has, with many early failures and a few very long lives, and a larger one gives less. The Weibull
# mean is $\eta\,\Gamma(1 + 1/k)$, and we choose the scale $\eta$ to keep it as it was.


# %%
def weibull_sample(size, rng, n, shape):
    scale = true_mean / special.gamma(1 + 1 / shape)
    return scale * rng.weibull(shape, size=(size, n))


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
least, most = min(wrong_shapes), max(wrong_shapes)
variation = stats.weibull_min.std(least) / stats.weibull_min.mean(least)
limit = 2 * stats.norm.cdf(stats.norm.ppf((1 + level) / 2) / variation) - 1
finding(
    "The exact interval is now no better than Wald's in the long run, and more data will not cure "
    "either. Both assume that the standard deviation equals the mean, whereas at shape "
    f"{least:g} it is {variation:.2f} times the mean. In large samples they are too short by that "
    f"factor, and their coverage settles at {percent(limit, 0)}. At shape {most:g} the mistake "
    "goes the other way, and they are needlessly long. Student's interval measures the spread "
    "that is really there, and so comes right in the end.",
    model_misleads_both_ways=least < 1 < most and level - limit > (1 - level) / 10,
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
# - Give every simulated figure its Monte Carlo error, and count the samples that gave no interval.
# - Check the model, and then try the method on data that break it by as much as your check could
#   have missed.
#
# ## Further reading
#
# {cite:t}`meeker2017` is a handbook of intervals of every kind, with much on their coverage.
# {cite:t}`morris2019` explain how to plan and report a simulation study, Monte Carlo errors
# included. {cite:t}`brown2001` put the familiar interval for a proportion on trial in the manner of
# this chapter, with startling results.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Derive: a perfect and useless interval
# :label: judging-intervals-dice
# A method ignores the data. With probability $1 - \alpha$ it returns $(0, \infty)$; otherwise it
# returns the single point 0 or the single point $\infty$, each with probability $\alpha/2$. Find
# its coverage and its tail errors for a positive $\theta$. Which of our instruments exposes it?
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
# ```{exercise} Derive: Wald's interval on the log scale
# :label: judging-intervals-log
# A small error in a logarithm is a relative error, so the standard error of $\log \bar X$ is about
# $(\theta/\sqrt n)/\theta = 1/\sqrt n$. This suggests the limits $\bar X e^{\pm c}$. Derive this
# interval's tail errors as in {eq}`judging-intervals-wald`, and compare them with Wald's.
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
# ```{exercise} Compute: how many replications?
# :label: judging-intervals-replications
# You suspect that an interval covers one percentage point less than it claims. How many
# replications would put that shortfall three Monte Carlo errors away from the claim?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} judging-intervals-replications
# :class: dropdown
# ```
# By {eq}`judging-intervals-mcse` we need $3\sqrt{p(1-p)/R} \le 0.01$, where $p = 1 - \alpha$. That
# is, $R \ge 90{,}000\, p(1-p)$. Even then the estimate lands beyond the three errors only about
# half the time, since it is as likely to fall on one side of the true coverage as on the other.

# %% tags=["solution"]
print(f"{90_000 * level * (1 - level):,.0f} replications")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Compute: the shortest exact interval
# :label: judging-intervals-shortest
# Any split of $\alpha$ between the two tails of the pivot gives an interval with exact coverage. At
# the smallest sample size, find the split that makes it shortest. Would you use it?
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

# %% [markdown]
# ```{exercise} Judge: an exact interval for ball bearings
# :label: judging-intervals-bearings
# An engineer has the 23 lifetimes in `lb.dataset("ball_bearings")`, and reports the interval
# {eq}`judging-intervals-exact` for their mean "because it is exact". Check the model by the ratio
# of the standard deviation to the mean. Then simulate from a Weibull distribution fitted to the
# data, to see what that interval and Student's really deliver. What would you tell the engineer?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} judging-intervals-bearings
# :class: dropdown
# ```
# We compare the ratio with its range in exponential samples of 23, and then run a study of one
# setting.

# %% tags=["solution"]
bearings = lb.dataset("ball_bearings").revolutions.to_numpy()
rng = np.random.default_rng([seed, 4])
ratios = stats.variation(rng.exponential(size=(2000, 23)), axis=1, ddof=1)
print(f"ratio {stats.variation(bearings, ddof=1):.2f};", end=" ")
print("if exponential,", span(np.quantile(ratios, [0.025, 0.975]), 2))

fitted_shape = lb.fit(bearings, "weibull").params["shape"]
samples = weibull_sample(4000, rng, 23, fitted_shape)
for method in (exact, student):
    low, high = method(samples, level)
    print(
        f"{method.__name__}: {span(method(bearings, level))}, with errors "
        f"{np.mean(low > true_mean):.3f} and {np.mean(high < true_mean):.3f}"
    )

# %% [markdown] tags=["solution"]
# Bearings wear, and their lives are much less scattered than exponential ones. The "exact" interval
# errs far less often than it claims, and pays by being about twice as long as Student's. Here the
# wrong model is wasteful. Had the data been *more* scattered than the exponential, it would have
# been dangerous. The engineer should use Student's interval, or a model that fits.
#
# ```{solution-end}
# ```
