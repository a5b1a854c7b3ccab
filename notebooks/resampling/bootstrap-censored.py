# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (bootstrap-censored)=
# # Bootstrapping censored data
#
# Channing House is a retirement centre in Palo Alto. Between its opening in 1964 and July 1975,
# 97 men came to live there {cite:p}`hyde1980`. How long does a man live after moving in?
#
# For many of them we do not know. They moved away, or were still alive when the records were
# collected, and we can say only that they lived *at least* so long. Such times are *right-censored*,
# and nearly every life test has some. {cite:t}`efron1981censored` showed that the bootstrap takes them
# in its stride. We check it against a formula where there is one, and then use it where there is not,
# as in §2.8 of {cite:t}`angus1988`. The thesis gives no figures, and does not say whether its times
# are stays or ages. We use stays, and turn to ages in the last exercise.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1975
# Confidence level. Range: [0.5, 0.99].
level = 0.90
# Bootstrap resamples in the example. Range: [499, 100000]. Quick: 499.
resamples = 9999
# Sample sizes in the simulation. Range: [8, 500].
sizes = [20, 50]
# Expected shares of censored times in the simulation. Range: (0, 0.8].
censoring = [0.1, 0.3, 0.5]
# Samples per setting. Range: [20, 100000]. Quick: 40.
replications = 1000
# A file of your own lifetimes, with a status column; empty for Channing House. File.
data = ""

# %% tags=["hide-input"]
import warnings

import numpy as np
import pandas as pd

import lifeboot as lb
from lifeboot.display import (
    new_figure,
    own_data,
    plot_coverage,
    say,
    show_figure,
    show_table,
    summary_table,
)
from lifeboot.resampling import bootstrap_batch

rng = np.random.default_rng(seed)
unit = "Time" if data else "Months since moving in"

# %% [markdown]
# ## The Kaplan-Meier curve
#
# Each observation is a pair: a time $x_i$, and a status $d_i$ that is 1 for a death and 0 for a
# censored time. Throwing the censored times away, or counting them as deaths, would make life look
# too short. {cite:t}`kaplan1958` saw how to use them for exactly what they say.
#
# Put the times in order, with deaths first among ties. Just before the $j$th, $n - j + 1$ men are
# still under observation. If it is a death, the estimated chance of getting past it is
# $(n-j)/(n-j+1)$; if not, the chance is 1. To survive beyond $t$ a man must get past every time up to
# $t$, so
#
# $$ \hat S(t) = \prod_{j:\, x_{(j)} \le t} \Bigl( \frac{n-j}{n-j+1} \Bigr)^{d_{(j)}} . $$ (bootstrap-censored-curve)
#
# With no censoring the product telescopes to the share still alive. We assume throughout that being
# censored says nothing about a man's prospects. {ref}`censored-lifetimes` treats the curve in
# depth; here a few lines of code will do.

# %%
men = lb.dataset("channing").query("sex == 'male'")
stays = own_data.censored(data, lb.Censored(men.months, men.died))


def product_limit(sample):
    """The ordered times and the curve just after each, for one sample or a batch."""
    order = np.lexsort((~sample.failed, sample.times))
    died = np.take_along_axis(sample.failed, order, -1)
    at_risk = np.arange(sample.n, 0, -1)
    return np.take_along_axis(sample.times, order, -1), np.cumprod(1 - died / at_risk, axis=-1)


times, curve = product_limit(stays)
km = lb.kaplan_meier(stays)
print(stays)
print(f"end of the curve: by hand {curve[-1]:.4f}, library {km.survival(times[-1]):.4f}")

# %% [markdown]
# ## What to resample
#
# The men were sampled independently, so we resample men: each time travels with its status. The
# number of deaths then varies from one resample to the next, as it would in a new study.
#
# One might prefer to imitate the mechanism, by drawing a lifetime from $\hat S$, drawing a censoring
# time from the Kaplan-Meier curve of the censored times, and recording whichever comes first. Efron
# showed that this is the *same* bootstrap, and the first exercise asks why.

# %% tags=["hide-input"]
fig, ax = new_figure()
for index in rng.integers(stays.n, size=(50, stays.n)):
    steps, heights = product_limit(lb.Censored(stays.times[index], stays.failed[index]))
    ax.step([0, *steps], [1, *heights], where="post", color="C0", alpha=0.2, linewidth=0.8)
ax.step([0, *times], [1, *curve], where="post", color="k")
lost = stays.times[~stays.failed]
if len(lost):
    ax.plot(lost, km.survival(lost), "k|", markersize=8)
ax.set(xlabel=unit, ylabel="Share surviving", ylim=(0, 1.02), xlim=(0, None))
show_figure(
    fig,
    "The Kaplan-Meier curve, with a tick at each censored time, over the curves of fifty resamples.",
    "A falling step function within a widening bundle of fainter ones.",
)

# %% [markdown]
# ## Greenwood's formula against the bootstrap
#
# The height of that bundle is the uncertainty in $\hat S(t)$. For this there is a formula, due to
# {cite:t}`greenwood1926`, which {numref}`censored-lifetimes` derives by treating each factor of
# {eq}`bootstrap-censored-curve` as a binomial proportion:
#
# $$ \widehat{\mathrm{se}} = \hat S(t) \Bigl\{ \sum_{j:\, x_{(j)} \le t} \frac{d_{(j)}}{(n-j)(n-j+1)} \Bigr\}^{1/2} . $$
#
# The bootstrap knows nothing of that argument. Following Efron, we compare the two at nine times:
# for 97 men, the 10th, 20th and so on to the 90th in order. A statistic may return several numbers
# at once.

# %%
nine = times[np.maximum(np.arange(10, 100, 10) * stays.n // 97, 1) - 1]
heights = lb.bootstrap(
    stays,
    lambda sample, axis: lb.kaplan_meier(sample).survival(nine),
    n_resamples=resamples,
    rng=seed,
)
greenwood, resampled = km.standard_error(nine), heights.replicates.std(axis=-1, ddof=1)

# %% tags=["hide-input"]
fig, ax = new_figure(height=2.8)
ax.step(times, km.standard_error(times), where="post", color="k", label="Greenwood")
ax.plot(nine, resampled, "o", markersize=6, label="bootstrap")
ax.set(xlabel=unit, ylabel="Standard error of the curve", ylim=(0, None), xlim=(0, None))
ax.legend()
show_figure(
    fig, "Two routes to the same standard error.", "A rising step function with nine dots along it."
)
show_table(
    pd.DataFrame(
        {"Time": nine, "Curve": heights.estimate, "Greenwood": greenwood, "Bootstrap": resampled}
    ),
    "The curve and its standard errors at the nine times.",
    formats={"Time": "g", "Curve": ".3f", "Greenwood": ".4f", "Bootstrap": ".4f"},
    fold=True,
)

# %% tags=["remove-input"]
gaps = np.abs(resampled[greenwood > 0] / greenwood[greenwood > 0] - 1)
if len(gaps):
    say(
        f"The two differ by at most {gaps.max():.1%}, and the bootstrap's own Monte Carlo error is "
        f"about {1 / np.sqrt(2 * resamples):.1%}. Agreement is to be expected while many remain at "
        "risk, for Greenwood's formula is the infinitesimal jackknife of the curve, which is in "
        "turn the linear approximation to the bootstrap."
    )

# %% [markdown]
# ## Seven measures of a typical life
#
# Now for statistics with no handy formula. The curve defines a law, with a lump of probability at
# each death. Let $\hat Q(u)$ be its quantile function, the time by which a share $u$ have died. The
# median is $\hat Q(\tfrac12)$ and the mean is the integral of $\hat Q$. Between them lie the *trimmed*
# mean, which discards a share $p$ at each end, and the *Winsorised* mean, which moves those shares in
# to the nearest quantile:
#
# $$
# \begin{aligned}
# \text{trimmed} &= \frac{1}{1-2p} \int_p^{1-p} \hat Q(u)\,du , \\
# \text{Winsorised} &= \int_p^{1-p} \hat Q(u)\,du + p\,\hat Q(p) + p\,\hat Q(1-p) .
# \end{aligned}
# $$
#
# There is a snag. If the last time is censored, the curve never reaches zero, and the data do not say
# when the remainder die. The usual convention puts them all at the last time, $\tau$. We are then
# describing not the lifetime but *the part of it that falls within $\tau$*, and the mean is called a
# restricted mean.


# %%
def distribution(sample):
    """The ordered times and the share dead by each, with any survivors put at the last."""
    times, curve = product_limit(sample)
    curve[..., -1] = 0
    return times, 1 - curve


def quantile(times, dead, u):
    return np.min(np.where(dead >= u - 1e-12, times, np.inf), axis=-1)


def locations(sample, axis):
    times, dead = distribution(sample)

    def integral(p):
        return np.sum(times * np.diff(np.clip(dead, p, 1 - p), prepend=p), axis=-1)

    def winsorised(p):
        return integral(p) + p * (quantile(times, dead, p) + quantile(times, dead, 1 - p))

    trimmed = [integral(p) / (1 - 2 * p) for p in (0.05, 0.1, 0.25)]
    median = quantile(times, dead, 0.5)
    return np.stack([integral(0), *trimmed, winsorised(0.1), winsorised(0.25), median], axis=-1)


NAMES = [
    "mean",
    "5% trimmed",
    "10% trimmed",
    "25% trimmed",
    "10% Winsorised",
    "25% Winsorised",
    "median",
]
typical = lb.bootstrap(stays, locations, n_resamples=resamples, rng=seed)

# %% tags=["hide-input"]
fig, axes = new_figure(1, 3, height=2.4, sharex=True)
edges = np.histogram_bin_edges(typical.replicates, 45)
for ax, which in zip(axes, (0, 3, 6), strict=True):
    ax.hist(typical.replicates[which], edges, density=True)
    ax.axvline(typical.estimate[which], color="k", linewidth=0.9)
    ax.set(title=NAMES[which].capitalize(), yticks=[])
fig.supxlabel(unit, size="medium")
show_figure(
    fig,
    "Bootstrap distributions of three of the measures, on a common scale.",
    "Histograms of replicates that grow wider and more ragged from the mean to the median.",
)
with warnings.catch_warnings(action="ignore", category=lb.ResultWarning):
    limits, errors, biases = (
        typical.interval("percentile", level),
        typical.standard_error,
        typical.bias,
    )
show_table(
    pd.DataFrame(
        {
            "Measure": NAMES,
            "Estimate": typical.estimate,
            "Bias": biases,
            "Standard error": errors,
            "Lower limit": limits.low,
            "Upper limit": limits.high,
        }
    ),
    f"Seven measures of location, with {100 * level:g}% percentile limits.",
    formats={"Bias": ".2g", "Standard error": ".3g"},
)
if limits.note:
    say(f"**A caution.** {limits.note}")

# %% tags=["remove-input"]
if curve[-1] > 0.5:
    say(
        f"The curve falls only to {curve[-1]:.2f}, so these figures mostly reflect the convention, "
        "and their small standard errors mean nothing. A typical life lies beyond the data, and "
        "only a model can reach it: see {ref}`lifetime-models`."
    )
else:
    say(
        f"The steadiest measure is the {NAMES[errors.argmin()]}, with a standard error of "
        f"{errors.min():.3g}, and the least steady the {NAMES[errors.argmax()]}, with {errors.max():.3g}."
        + (
            " The thesis reports the same order from Efron: the median, though the customary summary of "
            "censored data, is the least precise."
            if errors.argmax() == 6 and errors.argmin() == 0 and not data
            else ""
        )
        + (
            rf" But read this with care. The curve stops at {curve[-1]:.2f}, so that share of the "
            rf"probability sits at $\tau = {times[-1]:g}$ by convention, and a mean is steady partly "
            "because its most uncertain part has been fixed. The measures also estimate different things."
            if curve[-1] > 0.05
            else ""
        )
    )

# %% [markdown]
# ## Does the interval for the median cover?
#
# Efron tested the percentile interval on a model that we can copy. Lifetimes are exponential with
# mean 1, so that their median is $\log 2$. Censoring times are exponential with mean $c$, which
# censors a share $1/(1 + c)$. We add the BC interval, and a rival that needs no resampling: the
# set of times at which Greenwood's interval for the curve, on the log-log scale, contains one half.


# %%
def censored_sample(size, rng, n, censored):
    life = rng.exponential(1, (size, n))
    cutoff = rng.exponential(1 / censored - 1, (size, n))
    return lb.Censored(np.minimum(life, cutoff), life <= cutoff)


def curve_median(sample, axis):
    return quantile(*distribution(sample), 0.5)


def median_intervals(batch, level, rng):
    result = bootstrap_batch(batch, curve_median, n_resamples=399, rng=rng)
    return {
        "percentile": result.interval("percentile", level),
        "bc": result.interval("bc", level),
        "Greenwood": lb.kaplan_meier(batch).interval("quantile", level=level, at=0.5),
    }


results = lb.Study(
    settings=lb.grid(n=sizes, censored=censoring), sample=censored_sample, truth=np.log(2),
    methods={"median": median_intervals}, replications=replications, level=level, seed=seed,
    block_size=250,
).run()  # fmt: skip

# %% tags=["hide-input"]
show_figure(
    plot_coverage(results, x="censored", panel="n"),
    "Coverage of the median against the expected share censored, with two standard errors.",
    "Coverage of three intervals near a dashed nominal level, with a panel for each sample size.",
)
show_table(
    summary_table(results, ["n", "censored"]).rename(columns={"censored": "Censored"}),
    "The simulation in full.",
    fold=True,
)

# %% tags=["remove-input"]
percentile = results[results.method == "percentile"]
hardest = results[(results.n == min(sizes)) & (results.censored == max(censoring))].set_index(
    "method"
)
unbounded = hardest.unbounded["Greenwood"] / replications
span = " to ".join(dict.fromkeys(f"{c:.3f}" for c in percentile.coverage.agg(["min", "max"])))
say(
    f"The percentile interval covers {span} of the time, against a nominal {level:g}."
    + (
        " That bears out the good agreement which the thesis reports."
        if (percentile.coverage - level).abs().max() < 0.035
        else ""
    )
    + (
        f" At $n = {min(sizes)}$ with {max(censoring):.0%} censored, Greenwood's interval has no "
        f"upper limit in {unbounded:.0%} of the samples. The bootstrap always has one, but only "
        "because of our convention: no replicate can exceed the last observed time."
        if unbounded > 0.01
        else ""
    )
)

# %% [markdown]
# ## Advice
#
# - Resample times together with their statuses, and recompute the whole curve each time.
# - For the height of the curve, Greenwood's formula is as good and quicker. Keep the bootstrap for
#   statistics that have no formula.
# - Ask only about the range that the data cover. State the $\tau$ of a restricted mean, and distrust
#   an upper limit that sits on the last observation.
# - If the test was stopped at a set number of failures, the pairs are not independent. Imitate the
#   stopping rule with a parametric bootstrap instead.
#
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: bootstrap-censored-mechanism
# Prove Efron's result for distinct times. The curve of the censored times, $\hat C$, is
# {eq}`bootstrap-censored-curve` with $1 - d_{(j)}$ for $d_{(j)}$. Draw a lifetime from $\hat S$ and a
# censoring time from $\hat C$, and show that each observed pair is recorded with probability $1/n$.
# ```

# %% [markdown] tags=["solution"]
# ```{solution} bootstrap-censored-mechanism
# :class: dropdown
# Each factor $(n-j)/(n-j+1)$ belongs to just one of the two curves, so their product telescopes:
# both draws get past the first $j - 1$ times with probability $(n-j+1)/n$. Only one curve steps down
# at $x_{(j)}$, namely $\hat S$ for a death and $\hat C$ otherwise, and its draw stops there with
# probability $1/(n-j+1)$. So we record $x_{(j)}$, with its own status, with probability $1/n$.
# ```

# %% [markdown]
# ```{exercise}
# :label: bootstrap-censored-women
# How much likelier is a woman than a man to be alive eight years after moving in? Give a BCa interval
# for the ratio of the two chances. (One woman's record has her leaving before she enters; drop it.)
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} bootstrap-censored-women
# :class: dropdown
# ```
# The sexes are independent samples, so they go in a tuple, and each is resampled at its own size.


# %% tags=["solution"]
def residents(sex):
    group = lb.dataset("channing").query("exit >= entry")
    group = group[group.sex == sex]
    return lb.Censored(group.months, group.died)


def survival_ratio(women, men, axis):
    return lb.kaplan_meier(women).survival(96) / lb.kaplan_meier(men).survival(96)


both = residents("female"), residents("male")
ratio = lb.bootstrap(both, survival_ratio, n_resamples=1999, rng=seed)
print("{:.2f}, from {:.2f} to {:.2f}".format(ratio.estimate, *ratio.interval("bca", level)))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: bootstrap-censored-ages
# The data also give each man's age on entry and exit. To estimate the median *age* at death, we must
# allow for a man's not being at risk in this study until he moves in. For men who reach 70, compare
# the median with and without that allowance, and bootstrap the right one.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} bootstrap-censored-ages
# :class: dropdown
# ```
# Ignoring entry credits each man with years in which he could not have been seen to die, so it
# overstates survival. An observation is now a triple, and again we resample it whole. Few men are at
# risk at the youngest ages, which makes the estimate much less precise than the sample size suggests.


# %% tags=["solution"]
def median_age(rows):
    entry, exit, died = rows.T
    return lb.kaplan_meier(lb.Censored(exit, died), entry=np.maximum(entry, 840)).median / 12


rows = men.query("exit > 840 and exit > entry")[["entry", "exit", "died"]].to_numpy()
age = lb.bootstrap(rows, median_age, n_resamples=999, rng=seed)
print(f"ignoring entry {lb.kaplan_meier(lb.Censored(*rows.T[1:])).median / 12:.1f}")
print(
    "allowing for it {:.1f}, from {:.1f} to {:.1f}".format(
        age.estimate, *age.interval("percentile", level)
    )
)

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
