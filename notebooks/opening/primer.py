# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   lifeboot:
#     needs: []
# ---

# %% [markdown]
# (primer)=
# # A primer on lifetime data
#
# A maker of ball bearings wants to print a life in the catalogue. It cannot be the life of every
# bearing, for bearings from one batch, run under one load, can differ tenfold in how long they
# last. The trade therefore quotes the life that nine bearings in ten will reach. To learn it, the
# maker puts a couple of dozen on test, and is pressed for an answer while some of them are still
# running. What can honestly be printed?
#
# That small problem holds most of the ideas in the analysis of lifetimes, and we shall work it from
# beginning to end. If you already know what a hazard, a censored likelihood and a Weibull plot are,
# go straight on to {numref}`judging-intervals`.
#
# ```{admonition} In this primer
# :class: tip
# You will learn to describe a lifetime by its reliability and its hazard; to check a Weibull model
# on a probability plot; to fit it by maximum likelihood when some units have not failed; and to put
# a confidence interval on the result.
#
# You need densities, distribution functions and the idea of a likelihood, from a first course in
# mathematical statistics. A little NumPy will help you to follow the code.
# ```

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1956
# Confidence level. Range: [0.5, 0.999].
level = 0.95
# When the test is stopped, in millions of revolutions. Range: [42, 1000].
stop = 80.0
# The B-life wanted: 10 for the B10 life. Range: [0.1, 90].
b_life = 10.0
# Simulated tests with which the intervals are checked. Range: [100, 100000]. Quick: 400.
replications = 4000

# %% tags=["hide-input"]
import pandas as pd
from scipy import stats

from lifeboot.display import finding, new_figure, number, percent, show_figure, show_table

# %% [markdown]
# ## A life test
#
# A **lifetime** is the use that a unit gives before it fails. The unit may be a bearing, a
# capacitor or a patient, and use may be counted in hours, kilometres or cycles; we call it time all
# the same. Our lifetimes, in millions of revolutions, are those of 23 bearings from
# {cite:t}`lieblein1956`, as they are usually quoted. The book's library, `lifeboot`, has a copy.

# %%
import numpy as np
from scipy import optimize

import lifeboot as lb

lives = np.sort(lb.dataset("ball_bearings").revolutions.to_numpy())
print(lives)

# %% [markdown]
# Few tests can wait for their last unit. We shall play the part of an engineer who had to report
# early, at a time $\tau$ that the code calls `stop`, and put the later failures out of sight. (A
# name that the code uses without defining it, like `stop` here and `level` and `seed` later, is one
# of the *parameters* listed at the end of every chapter.) For each bearing she has two things to
# write down: how long it ran, and whether that run ended in a failure.

# %%
times = np.minimum(lives, stop)
failed = lives <= stop
n, d = len(times), failed.sum()
print(f"{n} bearings, of which {d} had failed by {stop:g} million revolutions")

# %% tags=["hide-input"]
rows = np.arange(1, n + 1)
fig, ax = new_figure(height=2.7)
ax.hlines(rows, 0, times, color="0.6", linewidth=1)
ax.hlines(rows, times, lives, color="0.5", linewidth=1, linestyle=":")
ax.plot(times[failed], rows[failed], "x", color="C3", label="failed")
ax.plot(times[~failed], rows[~failed], ">", color="C0", label="still running")
ax.set(xlabel="Millions of revolutions", ylabel="Bearing", yticks=[], xlim=(0, None))
ax.legend(loc="lower right")
show_figure(
    fig,
    f"The test as it stood at {stop:g} million revolutions, with a line for each bearing. A dotted "
    "line is a life that the engineer never saw.",
    "Horizontal lines that end in a cross for a failure, or an arrowhead for a survivor.",
)

# %% [markdown]
# Of a bearing that is still running we know only that its life exceeds $\tau$. Such a lifetime is
# **right-censored**, since the missing part lies to the right on the time axis. A test that stops
# at a time fixed beforehand, as ours does, has **type I censoring**, and its number of failures,
# $d$, is random. A test that stops at a fixed number of failures has **type II censoring**, and
# then it is the duration that is random. In records from the field, each unit usually has a
# censoring time of its own, because the units went into service on different days.
#
# It is tempting to throw the survivors away, or to count them as having failed at $\tau$. Either
# course makes the bearings look worse than they are, for the survivors are the best of the batch.
# To use them properly we need a way to describe a lifetime's distribution.
#
# ## Reliability and hazard
#
# Let $T$ be a lifetime, with distribution function $F(t) = P(T \le t)$ and density $f(t)$. The
# probability of lasting beyond time $t$,
#
# $$ S(t) = P(T > t) = 1 - F(t) , $$
#
# is the **reliability** to an engineer, and the **survival function** to a medical statistician.
#
# The owner of a bearing that has already reached age $t$ has another question: how likely is it to
# fail *now*? The probability of failing in the next short time $\Delta$, given survival so far, is
# about $f(t)\,\Delta / S(t)$. The rate
#
# $$ h(t) = \frac{f(t)}{S(t)} $$
#
# is the **hazard**, or failure rate. Its shape tells a physical story. A hazard that rises with age
# means wear, and it may pay to replace old units before they fail. One that falls means that some
# units were flawed from the start and are being weeded out, so that a used unit is a better bet
# than a new one. Many products, and people too, show both: a hazard that falls in infancy, lies low
# for a time, and rises in old age is a **bathtub hazard**.
#
# The hazard determines the distribution. Since $f = -S'$, the hazard is $-S'/S$, which is the
# derivative of $-\log S(t)$. Integrating from zero, where $S = 1$, gives
#
# $$
# S(t) = e^{-H(t)}, \qquad H(t) = \int_0^t h(u)\,du .
# $$ (primer-cumulative)
#
# $H$ is the **cumulative hazard**. We can thus build a model by saying how the hazard behaves.
#
# ## Three distributions
#
# The simplest hazard is a constant, $1/\theta$. Then $H(t) = t/\theta$ and $S(t) = e^{-t/\theta}$,
# which is the **exponential distribution** with mean $\theta$. It describes a unit that does not
# age, and fails by accident. Engineers call the mean life the mean time to failure (MTTF), or, for
# equipment that is repaired and runs again, the **mean time between failures** (MTBF). An MTBF is
# easily mistaken for a life that can be counted on, but only $e^{-1}$, or 37%, of exponential units
# reach it.
#
# To allow for ageing, let the cumulative hazard grow as a power of time. That gives the **Weibull
# distribution**, the workhorse of reliability:
#
# $$
# S(t) = \exp\Bigl\{-\Bigl(\frac{t}{\eta}\Bigr)^{k}\Bigr\}, \qquad
# h(t) = \frac{k}{\eta}\Bigl(\frac{t}{\eta}\Bigr)^{k-1} .
# $$ (primer-weibull)
#
# The *shape* $k$ decides the story: the hazard falls if $k < 1$, is constant if $k = 1$, and rises
# if $k > 1$. The *scale* $\eta$, also called the characteristic life, is the age at which
# $S = e^{-1}$, so that 63% have failed by then, whatever the shape. (Engineering texts write
# $\beta$ for the shape. We keep that letter for regression.)
#
# Its chief rival is the **lognormal distribution**, under which $\log T$ is normal with mean $\mu$
# and standard deviation $\sigma$. It arises when damage grows by many small random *factors*, as a
# crack does. Its hazard rises to a peak, and then falls slowly away.

# %% tags=["hide-input"]
grid = np.linspace(0.005, 3, 400)
models = {
    rf"Weibull, $k = {k:g}$": stats.weibull_min(k, scale=np.log(2) ** (-1 / k)) for k in (0.5, 1, 3)
} | {r"Lognormal, $\sigma = 0.5$": stats.lognorm(0.5)}
fig, axes = new_figure(1, 3, height=2.4)
for (name, model), style in zip(models.items(), (":", "-.", "-", "--"), strict=True):
    axes[0].plot(grid, model.pdf(grid), style, label=name)
    axes[1].plot(grid, model.sf(grid), style)
    axes[2].plot(grid, model.pdf(grid) / model.sf(grid), style)
titles = {"Density $f$": 1.3, "Reliability $S$": 1.02, "Hazard $h$": 4}
for ax, (title, top) in zip(axes, titles.items(), strict=True):
    ax.set(title=title, xlabel="Time", xlim=(0, 3), ylim=(0, top))
fig.legend(loc="outside upper center", ncols=4)
show_figure(
    fig,
    "Four lifetime distributions, each with median 1. The Weibull with $k = 1$ is the exponential. "
    "The Weibull with $k = 3$ and the lognormal have similar densities, but very different hazards "
    "in old age.",
    "Three panels of curves: the densities, reliabilities and hazards of four distributions.",
)

# %% [markdown]
# The number for the catalogue is a **quantile**. We write $t_p$ for the age by which a proportion
# $p$ of the units have failed, so that $F(t_p) = p$. Engineers call $t_{0.1}$ the **B10 life**, and
# name the other B-lives likewise: the median is the B50. For the Weibull, setting $S(t_p) = 1 - p$
# in {eq}`primer-weibull` and solving gives
#
# $$
# t_p = \eta\,\{-\log(1 - p)\}^{1/k} .
# $$ (primer-quantile)
#
# ## The probability plot
#
# Are our bearings Weibull? The eye is a poor judge of curves but a good judge of straight lines, so
# we look for axes on which a Weibull distribution is straight. Take logarithms of $S(t)$ in
# {eq}`primer-weibull`, change the sign, and take logarithms again:
#
# $$
# \log\{-\log(1 - F(t))\} = k \log t - k \log\eta .
# $$ (primer-line)
#
# Against $\log t$, the left side is a line whose slope is the shape. We can estimate $F$ without
# any model. Just before the $i$th failure among our $n$ units a proportion $(i-1)/n$ of the units
# had failed, and just after it $i/n$, so we split the difference and take $(i - \frac12)/n$. The
# survivors get no points of their own, but they count in $n$. Put these estimates into the left
# side, plot them against $\log t$, and you have a **probability plot**. (Simple counting works
# because no unit left the test before the last failure. {numref}`censored-lifetimes` shows what to
# do when some did.)

# %%
proportion = (np.arange(1, d + 1) - 0.5) / n
across = np.log(times[failed])
up = np.log(-np.log(1 - proportion))
slope, intercept = np.polyfit(across, up, 1)

# %% tags=["hide-input"]
fig, ax = new_figure(height=3.2)
ax.plot(across, up, "o")
ax.plot(across[[0, -1]], intercept + slope * across[[0, -1]], "k", linewidth=0.9)
ax.grid(False)  # its lines would belong to only two of the four scales
ax.set(xlabel=r"$\log t$", ylabel=r"$\log\{-\log(1 - F)\}$")
tenth = np.log(-np.log(0.9))
read_off = (tenth - intercept) / slope
if across[0] < read_off < across[-1]:
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    corner = [ax.get_xlim()[1], read_off, read_off], [tenth, tenth, ax.get_ylim()[1]]
    ax.plot(*corner, ":", color="0.4", linewidth=1)
marks = np.array([1, 2, 5, 10, 20, 40, 63, 90])
right, top = ax.secondary_yaxis("right"), ax.secondary_xaxis("top")
right.set_ticks(np.log(-np.log(1 - marks / 100)), [f"{mark}%" for mark in marks])
right.set_ylabel("Proportion failed")
ages = [20, 30, 40, 50, 70, 100, 150]
top.set_ticks(np.log(ages), ages)
top.set_xlabel("Millions of revolutions")
show_figure(
    fig,
    "A Weibull probability plot of the failures, with a least-squares line. The scales at the top "
    "and on the right are those printed on an engineer's Weibull paper.",
    "Points that lie close to a rising straight line.",
)

# %% tags=["remove-input"]
finding(
    f"The points keep close to a line, so the Weibull is a reasonable model. The slope is "
    f"{slope:.1f}, well above 1: these bearings wear out. We can even read off the B10 life, by "
    "following the dots across from 10% to the line and up to the time scale, where we find about "
    f"{np.exp(read_off):.0f} million revolutions.",
    straight_and_steep=np.corrcoef(across, up)[0, 1] > 0.97 and slope > 1.5 and d >= 8,
    otherwise=f"The line has slope {slope:.1f}, which is a rough estimate of the shape.",
)

# %% [markdown]
# Make this plot before you fit anything. A curve suggests another distribution, and a sharp bend
# suggests two causes of failure. Do not ask too much of it, though: the lowest points wander a good
# deal by chance, and neighbouring points wander together. For the same reasons least squares, which
# treats the points as independent and equally precise, is not the best way to fit the line.
#
# ## The likelihood
#
# The likelihood is the probability of what we saw, regarded as a function of the parameters. A
# bearing that failed at $t_i$ contributes the density there, $f(t_i)$. Of a bearing still running
# at $t_i$ we saw only that it survived, and the probability of *that* is $S(t_i)$. The bearings are
# independent, so we multiply, to get the **censored likelihood**
#
# $$
# L = \prod_{\text{failures}} f(t_i) \prod_{\text{survivors}} S(t_i) .
# $$ (primer-likelihood)
#
# The same formula serves for type II tests and for field records, provided that the censoring says
# nothing about the life that was left. It would not serve if bearings were taken off test because
# they had begun to rumble.
#
# Since $f = hS$, every unit contributes a factor $S = e^{-H}$, and a failure contributes a factor
# $h$ as well. The log-likelihood is therefore
#
# $$
# \ell = \sum_{\text{failures}} \log h(t_i) - \sum_{\text{all units}} H(t_i) .
# $$ (primer-loglik)
#
# The parameter value that maximises it is the **maximum likelihood estimate** (MLE). For the
# exponential distribution we can find it with a pencil. There
# $\ell = -d\log\theta - \sum t_i/\theta$, whose derivative $-d/\theta + \sum t_i/\theta^2$ is zero
# at
#
# $$
# \hat\theta = \frac{\sum t_i}{d} .
# $$ (primer-exponential)
#
# The estimate is the **total time on test** divided by the number of *failures*. Survivors add
# their running time to the numerator, and nothing to the denominator. For the Weibull there is no
# such formula, so we write out {eq}`primer-loglik` and let the computer search. It starts from our
# line, whose slope estimates $k$ and whose intercept estimates $-k\log\eta$.


# %%
def loglik(k, eta):
    hazard = k / eta * (times / eta) ** (k - 1)
    return np.log(hazard[failed]).sum() - np.sum((times / eta) ** k)


start = np.log(slope), -intercept / slope  # we search over log k and log eta
best = optimize.minimize(lambda logs: -loglik(*np.exp(logs)), start)
k, eta = np.exp(best.x)
print(f"shape {k:.3f}, scale {eta:.2f}")

# %% [markdown]
# The library does the same, given the two columns of the engineer's record.

# %%
fit = lb.fit(lb.Censored(times, failed), "weibull")
print(f"shape {fit.params['shape']:.3f}, scale {fit.params['scale']:.2f}")

# %% [markdown]
# The MLE of a function of the parameters is that function of their MLEs, so {eq}`primer-quantile`
# gives us the figure for the catalogue.

# %%
p = b_life / 100
estimate = eta * (-np.log(1 - p)) ** (1 / k)
print(f"B{b_life:g} life: {estimate:.1f} million revolutions")

# %% [markdown]
# ## A first honest interval
#
# Another 23 bearings would have given another estimate, and a careful maker wants to know how
# different it might have been. A *confidence interval* gives two limits that are meant to enclose
# the true value in a stated proportion of tests, commonly 95%. The familiar one, Wald's, is the
# estimate plus or minus about two standard errors, and it rests on the estimate's being nearly
# normal.
#
# The likelihood offers another way. For each candidate value of $t_p$, find the Weibull
# distribution with that quantile which fits the data best, and note how far its log-likelihood
# falls short of the maximum. The candidates that fall only a little short make up the
# *likelihood-ratio interval*. In a large sample, a cut-off of 1.92 makes this a 95% interval.
#
# With few failures that cut-off is not quite right, and so the library by default adjusts it on
# each side. The adjusted method is known as $r^*$, and {numref}`few-failures` derives it. Some
# tests allow an exact interval, which needs no approximation at all, and then the library gives
# that instead. For the Weibull these are type II tests, and *complete* ones, in which every unit is
# run until it fails. Whichever the library picks, we call it the **recommended interval**.

# %%
intervals = {
    "Wald": fit.interval("quantile", "wald", level, at=p),
    "Recommended": fit.interval("quantile", level=level, at=p),
}
for name, interval in intervals.items():
    print(f"{name:12} {interval.low:.1f} to {interval.high:.1f}")

# %% [markdown]
# The two differ, and the lower limit is the one that a customer will rely on. Our one sample cannot
# say which is right, but an experiment can. Let us pretend that the fitted Weibull is the truth, so
# that the true quantile is known, and run the whole test again a few thousand times on the
# computer. Each row of `imagined` is one test, and the library fits them all at once.

# %%
imagined = eta * np.random.default_rng(seed).weibull(k, size=(replications, n))
imagined = imagined[(imagined <= stop).sum(axis=1) >= 2]  # a line needs two failures
refits = lb.fit(lb.Censored(np.minimum(imagined, stop), imagined <= stop), "weibull")
repeated = {
    "Wald": refits.interval("quantile", "wald", level, at=p),
    "Recommended": refits.interval("quantile", level=level, at=p),
}

# %% tags=["remove-input"]
tail = (1 - level) / 2
noise = np.sqrt(tail * (1 - tail) / len(imagined))
too_high = {name: np.mean(limits.low > estimate) for name, limits in repeated.items()}
too_low = {name: np.mean(limits.high < estimate) for name, limits in repeated.items()}
errors = pd.DataFrame({"Lower limit too high": too_high, "Upper limit too low": too_low})
set_aside = replications - len(imagined)
show_table(
    errors.rename_axis("Interval").reset_index(),
    f"How often each limit for the B{b_life:g} life was wrong, in {len(imagined):,} simulated "
    f"tests. Every entry should be {percent(tail)}."
    + (f" Another {set_aside:,} tests had fewer than two failures." if set_aside else ""),
    formats=dict.fromkeys(errors, ".1%"),
)
finding(
    f"Wald's lower limit promises more life than the bearings have in {percent(too_high['Wald'])} "
    f"of tests, where it claims to do so in {percent(tail)}. The recommended interval keeps its word "
    "on both sides, as nearly as this simulation can tell. The engineer should report that the "
    f"B{b_life:g} life is about {estimate:.0f} million revolutions, and that it may well be as low "
    f"as {number(intervals['Recommended'].low, 2)} million.",
    only_recommended_holds=too_high["Wald"] > tail + 4 * noise
    and (errors.loc["Recommended"] - tail).abs().max() < 3 * noise,
)

# %% [markdown]
# That is what this book means by an honest interval: one that errs as often as it says it will, on
# each side. Nothing in the look of two limits tells you whether they are honest, and many in daily
# use are not. {numref}`judging-intervals` turns our experiment into a method for finding out.
#
# ## Advice
#
# - Record every unit, with its running time and whether it failed. The survivors are data.
# - Draw the probability plot first, and ask whether its slope makes physical sense.
# - Estimate the quantity on which the decision turns. It is more often an early quantile than a
#   mean.
# - Judge the size of a test by its failures, more than by its units, and when they are few distrust
#   an estimate plus or minus two standard errors.
#
# ## Further reading
#
# {cite:t}`meeker1998` and {cite:t}`nelson1982` are the standard accounts for engineers, and
# {cite:t}`lawless2003` for statisticians. {cite:t}`klein2003` teach the same ideas with medical
# examples.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Derive: as good as new
# :label: primer-memoryless
# Show that a unit of age $a$ survives a further time $t$ with probability
# $\exp[-\{H(a + t) - H(a)\}]$. For which Weibull shapes is a used unit as good as a new one? For
# which is it better?
# ```

# %% [markdown] tags=["solution"]
# ```{solution} primer-memoryless
# :class: dropdown
# The probability is $S(a + t)/S(a)$, and {eq}`primer-cumulative` gives the formula. The exponent is
# the area under the hazard from $a$ to $a + t$. When $k = 1$ the hazard is constant, so the area
# does not depend on $a$: the exponential distribution has no memory. When $k < 1$ the hazard falls,
# and the used unit is the better. That is the reason for *burn-in*, in which a maker runs
# electronic parts for a while before selling them.
# ```

# %% [markdown]
# ```{exercise} Derive: the weakest link
# :label: primer-chain
# A machine has $m$ bearings with independent Weibull lives, and stops when the first of them fails.
# Find the distribution of its life. If $k = 2$ and $m = 4$, how does its B10 life compare with a
# single bearing's?
# ```

# %% [markdown] tags=["solution"]
# ```{solution} primer-chain
# :class: dropdown
# The machine survives only if every bearing does, so its reliability is
# $S(t)^m = \exp\{-m(t/\eta)^k\}$. This is Weibull again, with the same shape and the scale
# $\eta\,m^{-1/k}$. By {eq}`primer-quantile` every B-life shrinks by the same factor, here one half.
# Many things fail at the weakest of many points, which is one reason why the Weibull fits so often.
# ```

# %% [markdown]
# ```{exercise} Compute: what the survivors are worth
# :label: primer-survivors
# Estimate the median and the B90 life from a Weibull fit, in three ways: with the survivors
# dropped, with them counted as failures at $\tau$, and by the censored likelihood. Then look at the
# lives that we hid, and fit all 23.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} primer-survivors
# :class: dropdown
# ```
# Both short cuts deny that any bearing outlasts the test, and so they pull the estimates down, the
# upper quantiles most of all.

# %% tags=["solution"]
samples = {
    "survivors dropped": times[failed],
    "counted as failures": times,
    "censored likelihood": lb.Censored(times, failed),
    "all 23 lives": lives,
}
for name, sample in samples.items():
    median, b90 = lb.fit(sample, "weibull").distribution.ppf([0.5, 0.9])
    print(f"{name:20} median {median:5.1f}, B90 {b90:5.1f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Judge: one bearing in a thousand
# :label: primer-extrapolate
# A customer who builds aircraft asks for the B0.1 life, which all but one bearing in a thousand
# will reach. Find it, with its interval, under the Weibull and under the lognormal, and compare the
# two maximised log-likelihoods. What do you tell the customer?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} primer-extrapolate
# :class: dropdown
# ```

# %% tags=["solution"]
for family in ("weibull", "lognormal"):
    rival = lb.fit(lb.Censored(times, failed), family)
    early = rival.interval("quantile", level=level, at=0.001)
    life = rival.estimate("quantile", 0.001)
    print(f"{family:10} log-likelihood {rival.loglik:.1f}", end=", ")
    print(f"B0.1 life {life:.1f} ({early.low:.1f} to {early.high:.1f})")

# %% [markdown] tags=["solution"]
# At the default settings the two models fit almost equally well, and yet their estimates differ by
# a factor of more than two, and their lower limits by more still. The earliest of 23 failures tells
# us about the weakest few per cent. Anything said about one in a thousand comes from the model, and
# each interval takes its own model on trust. Give the customer both answers, and say that only a
# much larger test, or long experience of such bearings, can choose between them.
#
# ```{solution-end}
# ```
