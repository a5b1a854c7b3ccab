# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (bootstrap-intervals)=
# # Bootstrap confidence intervals
#
# We have a histogram of replicates. Where do we cut it to get a confidence interval?
#
# If it is a normal curve centred on the estimate, every sensible answer is the same. But it is
# seldom that, and then the obvious rules disagree, even about the direction in which to lean. This
# chapter derives eight rules. Each is exact under some assumption, and knowing that assumption tells
# us when to trust it.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1987
# Confidence level. Range: (0.5, 0.99].
level = 0.90
# Bootstrap resamples in the examples. Range: [499, 100000]. Quick: 499.
resamples = 9999
# Resamples of each resample, for the double bootstrap. Range: [49, 5000]. Quick: 99.
inner = 499
# Sample size in the simulation. Range: [8, 500].
n = 15
# Samples in the simulation. Range: [100, 100000]. Quick: 100.
replications = 2000
# A file with two columns of paired measurements; empty for the law schools. File.
data = ""

# %% tags=["hide-input"]
import warnings

import numpy as np
import pandas as pd
from scipy import stats

import lifeboot as lb
from lifeboot.display import (
    method_colour,
    method_label,
    new_figure,
    own_data,
    plot_intervals,
    say,
    show_figure,
    show_table,
    summary_table,
)
from lifeboot.resampling import bootstrap_batch
from lifeboot.studies import angus1988, audit
from lifeboot.studies.angus1988.estimators import correlation

rng = np.random.default_rng(seed)

# %% [markdown]
# We return to the correlation of the 15 law schools. One set of replicates will serve for every rule.
# Write $\hat G$ for their distribution function, and $\hat\theta^*_p$ for their $p$ quantile, which
# we take to be the $(B+1)p$-th smallest. That is why $B$ so often ends in 99.

# %%
schools = own_data.pairs(data, lb.dataset("law_schools")[["lsat", "gpa"]]).to_numpy()
if not 5 <= len(schools) <= 1000:
    raise lb.DataError(f"This chapter takes 5 to 1,000 rows, not {len(schools)}: use lb.bootstrap.")
result = lb.bootstrap(schools, correlation, n_resamples=resamples, n_inner=inner, rng=seed)
estimate, replicates = result.estimate, result.replicates
tails = np.array([1 - level, 1 + level]) / 2


def quantile(values, p):
    return np.quantile(values, p, method="weibull")  # NumPy's name for the (B + 1)p rule


# %% [markdown]
# ## Three simple rules
#
# The **normal** interval uses only the standard error:
# $\hat\theta \pm z_{1-\alpha/2}\,\widehat{\mathrm{se}}$. It assumes that the estimate is normal and
# unbiased, and throws the shape of the histogram away.
#
# The **basic** interval takes the bootstrap at its word. If the error $\hat\theta - \theta$ is
# distributed like $\hat\theta^* - \hat\theta$, then with probability $1-\alpha$
#
# $$ \hat\theta^*_{\alpha/2} - \hat\theta \;\le\; \hat\theta - \theta \;\le\; \hat\theta^*_{1-\alpha/2} - \hat\theta . $$
#
# Solving for $\theta$ gives
#
# $$ \bigl(2\hat\theta - \hat\theta^*_{1-\alpha/2},\;\; 2\hat\theta - \hat\theta^*_{\alpha/2}\bigr) . $$ (bootstrap-intervals-basic)
#
# The *upper* quantile sets the *lower* limit: if estimates can overshoot by a lot, the truth may lie
# far below ours. The rule is exact if the error is a *pivot*, a quantity whose law is the same
# whatever the parameter.
#
# The **percentile** interval {cite:p}`efron1981` is simply the middle of the histogram,
# $(\hat\theta^*_{\alpha/2},\, \hat\theta^*_{1-\alpha/2})$.

# %%
by_hand = {
    "normal": estimate + stats.norm.ppf(tails) * replicates.std(ddof=1),
    "basic": 2 * estimate - quantile(replicates, tails[::-1]),
    "percentile": quantile(replicates, tails),
}

# %% tags=["hide-input"]
fig, (top, bottom) = new_figure(2, 1, height=3.6, sharex=True, height_ratios=[3, 1.2])
top.hist(replicates, bins=70, color="0.7")
top.set(ylabel="Resamples")
for place, (rule, limits) in enumerate(by_hand.items()):
    bottom.hlines(place, *limits, color=method_colour(rule), linewidth=4)
bottom.set_yticks(range(3), list(by_hand))
bottom.set(xlabel="Correlation", ylim=(2.6, -0.6))
for ax in (top, bottom):
    ax.axvline(estimate, color="k", linewidth=0.9)
show_figure(
    fig,
    f"The bootstrap distribution and three {100 * level:g}% intervals. The basic and percentile "
    "intervals are mirror images about the estimate.",
    "A histogram of correlations above three intervals, one symmetric and two leaning opposite ways.",
)

# %% [markdown]
# The percentile interval looks like the basic one with the reflection forgotten, yet it has a
# justification of its own. Suppose that on *some* increasing scale $\psi = g(\theta)$ the estimate is
# normal, unbiased and of constant variance, which we may take to be 1. There the exact limits are
# $\hat\psi + z_p$, for $p = \alpha/2$ and $1 - \alpha/2$. In the bootstrap world
# $\hat\psi^* \sim N(\hat\psi, 1)$, so those limits are the quantiles of $\hat\psi^*$. And quantiles
# pass unchanged through an increasing map: transformed back, they are the quantiles of
# $\hat\theta^*$. **We never need to know $g$.** For a correlation from normal data, Fisher's
# $\tanh^{-1}$ is nearly such a scale, and the percentile rule uses it without being told.
#
# So the two rules explain a skewed histogram differently. The basic rule blames a skewed error that
# is the same at every $\theta$. The percentile rule blames a bent scale. For a bounded or positive
# quantity the second is usually nearer the truth, and it keeps the limits within range.
#
# ## Correcting for bias and acceleration
#
# The percentile rule asks a lot of $g$. {cite:t}`efron1987` asked less, by allowing a bias $z_0$ and
# a standard deviation that changes with the parameter at a rate $a$, the *acceleration*:
#
# $$ \hat\psi = \psi + (1 + a\psi)(Z - z_0), \qquad Z \sim N(0, 1) . $$ (bootstrap-intervals-model)
#
# An exact limit is the value of $\psi$ that would put our estimate at the point $Z = -z_p$. Solving
# {eq}`bootstrap-intervals-model` for it,
#
# $$ \psi_p = \hat\psi + (1 + a\hat\psi)\,\frac{z_0 + z_p}{1 - a(z_0 + z_p)} . $$
#
# Where does this lie among the replicates? They obey the same model with $\hat\psi$ for $\psi$, so
# the share of them below any value $u$ is $\Phi\{z_0 + (u - \hat\psi)/(1 + a\hat\psi)\}$. Put
# $u = \psi_p$, and the unknown scale drops out again. The limit is the quantile
# $\hat\theta^*_{p'}$ at the adjusted probability
#
# $$ p' = \Phi\Bigl( z_0 + \frac{z_0 + z_p}{1 - a(z_0 + z_p)} \Bigr) . $$ (bootstrap-intervals-bca)
#
# This is the **BCa** interval, for bias-corrected and accelerated. With $a = 0$ it is the older
# **BC** interval, $p' = \Phi(2z_0 + z_p)$, and with $z_0 = 0$ too it is the percentile interval.
#
# Two constants remain. Putting $u = \hat\psi$ shows that a share $\Phi(z_0)$ of the replicates lies
# below the estimate. And Efron showed that $a$ is about a sixth of the skewness of the estimate's
# linear part, which the influences $l_i$ of {numref}`jackknife` supply:
#
# $$ z_0 = \Phi^{-1}\bigl(\hat G(\hat\theta)\bigr), \qquad a = \frac{\sum l_i^3}{6\,\bigl(\sum l_i^2\bigr)^{3/2}} . $$
#
# (Equation (2.9.4) of {cite:t}`angus1988` has $\hat G^{-1}(\hat\theta)$ for $z_0$, which is a slip.)
# Skewness measures acceleration because, when large values are also the more scattered ones, whatever
# raises the estimate raises its variance too.

# %%
left_out = lb.jackknife(schools, correlation).values
influence = left_out.mean() - left_out  # a constant factor cancels
a = np.sum(influence**3) / (6 * np.sum(influence**2) ** 1.5)
z0 = stats.norm.ppf(np.mean(replicates < estimate))

shifted = z0 + stats.norm.ppf(tails)
adjusted = stats.norm.cdf(z0 + shifted / (1 - a * shifted))
print("by hand: {:.4f} to {:.4f}".format(*quantile(replicates, adjusted)))
print("library: {:.4f} to {:.4f}".format(*result.interval("bca", level)))

# %% tags=["remove-input"]
say(
    f"Here $z_0 = {z0:.3f}$ and $a = {a:.3f}$. They move the cuts from the {tails[0]:.1%} and "
    f"{tails[1]:.1%} points of the histogram to the {adjusted[0]:.1%} and {adjusted[1]:.1%} points. "
    "A cut that moves outwards finds fewer replicates, so BCa needs more resamples than the "
    "percentile rule."
)

# %% [markdown]
# ## The bootstrap-t
#
# Another way to repair the basic rule is Student's. The error is not a pivot when its spread changes
# from one population to the next, so divide by an estimate of that spread. Instead of looking up
# $T = (\hat\theta - \theta)/\widehat{\mathrm{se}}$ in a table made for normal data, we make our own
# table from
#
# $$ T^* = \frac{\hat\theta^* - \hat\theta}{\widehat{\mathrm{se}}^*} , $$
#
# and the **bootstrap-t** interval is
#
# $$ \bigl(\hat\theta - T^*_{1-\alpha/2}\,\widehat{\mathrm{se}},\;\; \hat\theta - T^*_{\alpha/2}\,\widehat{\mathrm{se}}\bigr) . $$ (bootstrap-intervals-t)
#
# The star in the denominator is essential: *each resample must have its own standard error*, or we
# are back at the basic rule. (The thesis loses the stars in (2.10.7), and a square root in (2.10.8).)
# If you have a formula, pass it as `standard_error`. Otherwise the library jackknifes every resample.
#
# Why should this help? By {eq}`jackknife-edgeworth`, the distribution function of $T$ is
# $\Phi(z) + q(z)\phi(z)/\sqrt n + O(1/n)$, for a polynomial $q$ that depends on the population. That
# of $T^*$ has the same form, with $q$ computed from $\hat F$, which is within order $1/\sqrt n$ of the
# true $q$. So the two differ only by order $1/n$. The bootstrap makes the Edgeworth correction for
# us, with no algebra. Without studentising, the leading terms themselves differ by order
# $1/\sqrt n$, since $\hat\sigma$ is not $\sigma$.
#
# A rule whose tail errors are off by order $1/n$ is *second-order accurate*. For smooth statistics
# the bootstrap-t and BCa are; the normal, basic, percentile and BC rules are in general only
# first-order accurate {cite:p}`hall1992`.
#
# ## Prepivoting
#
# {cite:t}`beran1987` found a way to make a better pivot without a standard error. Any continuous
# variable, put through its own distribution function, is uniform. So put the error through its
# *bootstrap* distribution function $\hat K$:
#
# $$ U = \hat K(\hat\theta - \theta) . $$
#
# The basic interval is the set of $\theta$ with $\alpha/2 \le U \le 1 - \alpha/2$: it assumes that $U$
# is uniform. We can check that assumption in the bootstrap world, where we know the truth.
#
# 1. For each resample, draw resamples of *it*, with estimates $\hat\theta^{**}$.
# 2. Let $U^*$ be the share of them with $\hat\theta^{**} - \hat\theta^* \le \hat\theta^* - \hat\theta$.
# 3. In {eq}`bootstrap-intervals-basic`, replace $\alpha/2$ and $1 - \alpha/2$ by those quantiles of the $U^*$.
#
# This is the **prepivoted** interval. The same repair of the percentile rule, with $U^*$ the share
# of $\hat\theta^{**}$ below $\hat\theta$, is the **calibrated** interval. In plain words: find by
# simulation the nominal level that really delivers the level you want, and ask for that.

# %%
second = bootstrap_batch(
    rng.choice(schools, (min(resamples, 1999), len(schools))),
    correlation,
    n_resamples=inner,
    rng=rng,
)
shares = {
    "basic": np.mean(second.replicates <= (2 * second.estimate - estimate)[:, None], axis=1),
    "percentile": np.mean(second.replicates <= estimate, axis=1),
}

# %% tags=["hide-input"]
fig, axes = new_figure(1, 2, height=2.6, sharey=True)
for ax, (rule, u) in zip(axes, shares.items(), strict=True):
    ax.hist(u, np.linspace(0, 1, 21), density=True, color=method_colour(rule))
    ax.axhline(1, color="k", linestyle="--", linewidth=0.9)
    covered = np.mean((tails[0] <= u) & (u <= tails[1]))
    ax.set(title=f"{rule.capitalize()} rule: covers {covered:.2f}", xlabel="$U^*$")
axes[0].set_ylabel("Density")
show_figure(
    fig,
    f"Two {100 * level:g}% rules on trial in the bootstrap world. An exact rule would give a flat "
    "histogram. A pile at either end counts resamples whose interval misses.",
    "Two histograms on the unit interval, against a flat line.",
)

# %% [markdown]
# ### An example that can be solved
#
# Prepivoting can be repeated, and the thesis reports an example in which we can see what each round
# gains. The data are $N(\theta, 1)$, and we use the deliberately biased estimate
# $\hat\theta = k\bar x$, with $k = 1 + 1/n$. Resamples come from $N(\hat\theta, 1)$.
#
# Let $Z = \sqrt n\,(\bar x - \theta)$, a perfect pivot. Our starting quantity
# $\sqrt n\,(\hat\theta - \theta)$ has the form $uZ + w\theta$, with $u = k$ and $w = 1/\sqrt n$. The
# bootstrap takes it to be normal with mean $w\hat\theta$ and standard deviation $u$. Prepivoting
# therefore yields $\Phi$ of $(uZ + w\theta - w\hat\theta)/u$, and since
# $\hat\theta - \theta = \theta/n + kZ/\sqrt n$, this has the same form again, with
#
# $$ u' = 1 - \frac{k\,w}{u\sqrt n}, \qquad w' = -\frac{w}{n\,u} . $$
#
# Each round divides the unwanted part by about $n$. The interval is the set of $\theta$ with
# $|u'Z + w'\theta| \le z_{1-\alpha/2}$, and its coverage is a normal probability.


# %%
def coefficients(n, rounds):
    """The u and w behind the basic interval (no rounds), and its prepivoted versions."""
    k = 1 + 1 / n
    u, w = k, 1 / np.sqrt(n)
    for _ in range(rounds + 1):
        u, w = 1 - k * w / (u * np.sqrt(n)), -w / (n * u)
    return u, w


def coverage_error(n, rounds, theta=1.0):
    u, w = coefficients(n, rounds)
    return np.diff(stats.norm.cdf((stats.norm.ppf(tails) - w * theta) / u))[0] - level


# %% tags=["hide-input"]
names = ["Basic", "Prepivoted once", "Twice", "Three times"]
show_table(
    pd.DataFrame(
        {"$n$": size, **{name: coverage_error(size, j) for j, name in enumerate(names)}}
        for size in (5, 10, 20, 40)
    ),
    r"Exact coverage less the nominal level, at $\theta = 1$.",
    formats=dict.fromkeys(names, lambda error: f"{error:+.8f}".replace("-", "−")),
)

# %% [markdown]
# Doubling $n$ divides the four errors by about 2, 4, 8 and 16. One round leaves an error of order
# $n^{-2}$, as the thesis says. It also says that two rounds give exactly the classical interval
# $\bar x \pm z_{1-\alpha/2}/\sqrt n$. Resampling from $N(\hat\theta, 1)$, we find an error of order
# $n^{-3}$, and the classical interval only as the limit. The library, which knows none of this
# algebra, should agree with it up to Monte Carlo error, unless the level is too high for so few
# resamples to reach. We average ten runs on one sample of five.

# %%
x = np.array([-0.2, 0.5, 1.0, 1.3, 2.4])
runs = bootstrap_batch(
    np.tile(x, (10, 1)), lambda x, axis: 1.2 * x.mean(axis), n_resamples=min(resamples, 999),
    n_inner=inner, rng=rng, sampler=lambda x, size, rng: rng.normal(1.2 * x.mean(), 1, (size, 5)),
)  # fmt: skip
for rounds, rule in enumerate(["basic", "prepivot"]):
    u, w = coefficients(5, rounds)
    exact = (u * np.sqrt(5) * x.mean() + stats.norm.ppf(tails)) / (u * np.sqrt(5) - w)
    limits = np.array([*runs.interval(rule, level)])
    found, error = limits.mean(axis=1).round(3), stats.sem(limits, axis=1).round(3)
    print(f"{rule}: algebra {exact.round(3)}, library {found} with s.e. {error}")

# %% [markdown]
# ## All the rules together
#
# `bounds` tells the library the range of the quantity, and it cuts the limits off there. A ninth
# rule, which estimates the scale $g$ instead of avoiding it, waits for {numref}`burr-x-intervals`.

# %%
rules = ["normal", "basic", "percentile", "bc", "bca", "bootstrap_t", "prepivot", "calibrated"]
with warnings.catch_warnings(action="ignore", category=lb.ResultWarning):  # we print the notes
    intervals = {rule: result.interval(rule, level, bounds=(-1, 1)) for rule in rules}

# %% tags=["hide-input"]
population = lb.dataset("law_schools_all")[["lsat", "gpa"]].to_numpy()
truth = float(correlation(population))
fig, ax = new_figure(height=3)
for place, (rule, interval) in enumerate(intervals.items()):
    ax.hlines(place, *interval, color=method_colour(rule), linewidth=4)
    ax.annotate(
        "{:.2f} to {:.2f}".format(*interval),
        (1.02, place),
        xycoords=("axes fraction", "data"),
        va="center",
    )
ax.axvline(estimate, color="k", linewidth=0.9)
if not data:
    ax.axvline(truth, color="k", linestyle="--", linewidth=0.9)
ax.set_yticks(range(len(rules)), map(method_label, rules))
ax.set(xlabel="Correlation", ylim=(len(rules) - 0.4, -0.6))
show_figure(
    fig,
    f"Eight {100 * level:g}% intervals from the same resamples. The solid line is the estimate"
    + ("." if data else ", and the dashed one the correlation of all 82 schools."),
    "Eight horizontal intervals for the same correlation.",
)
for rule, interval in intervals.items():
    if interval.note:
        say(f"**A caution on the {method_label(rule)} rule.** {interval.note}")

# %% [markdown]
# When the rules differ widely, the data are saying that the sample is small. The bootstrap-t can be
# very long: a resample that happens to omit an outlier may have a correlation near 1 and a tiny
# standard error, and so an enormous $T^*$.
#
# ### The published figures
#
# The thesis quotes several of Efron's intervals for the law schools. Each came from one bootstrap, so
# we run many of the same size to learn how far a printed figure might stray by chance.

# %% tags=["hide-input"]
findings = audit.record(angus1988.findings(quick=resamples < 9999, seed=seed))
show_table(
    findings.assign(setting=findings.setting.str.removeprefix("law schools, "))[
        ["setting", "quantity", "published", "ours", "verdict"]
    ].rename(columns=str.capitalize),
    "The law-school figures in §2.9 of the thesis, and ours. The BC normal scores are "
    "$2z_0 + z_p$.",
    formats={"Published": "g", "Ours": ".3f"},
)

# %% tags=["remove-input"]
counts = audit.tally(findings)
normal_upper = findings[findings.setting.str.contains("normal")].iloc[-1]
say(
    f"Of the {counts['total']} figures, {counts['agrees']} agree within three standard errors and "
    "rounding."
    + (
        " The normal-theory upper limit involves no simulation, so it is allowed nothing but "
        f"rounding, and it misses that by {normal_upper.published - 0.005 - normal_upper.ours:.4f}."
        if normal_upper.verdict == "differs"
        else ""
    )
)

# %% [markdown]
# ## Do they cover?
#
# One sample cannot tell us which rule is right. But we have the population, and can draw from it as
# often as we like. The two double bootstraps are costly, and wait for {numref}`bootstrap-comparison`.


# %%
def draw(size, rng, n):
    return rng.choice(population, (size, n))


def six_rules(x, level, rng):
    batch = bootstrap_batch(x, correlation, n_resamples=499, rng=rng)
    return {rule: batch.interval(rule, level, bounds=(-1, 1)) for rule in rules[:6]}


results = lb.Study(
    settings=lb.grid(n=n), sample=draw, methods={"bootstrap": six_rules}, truth=truth,
    replications=replications, level=level, seed=seed, block_size=250,
).run()  # fmt: skip

# %% tags=["hide-input"]
hundred = bootstrap_batch(draw(100, rng, n), correlation, n_resamples=999, rng=rng)
fig, axes = new_figure(2, 1, height=4.6, sharex=True, sharey=True)
for ax, rule in zip(axes, ("basic", "bca"), strict=True):
    plot_intervals(
        hundred.interval(rule, level), truth, label=f"{method_label(rule)} interval", ax=ax
    )
axes[0].set_xlabel("")
show_figure(
    fig,
    f"Intervals from the same hundred samples of {n} schools, by two rules. About "
    f"{50 * (1 - level):.2g} should miss on each side.",
    "Two rows of a hundred vertical intervals across the true correlation, with misses coloured.",
)
show_table(
    summary_table(results),
    f"{100 * level:g}% intervals from {replications:,} samples of {n} schools.",
)

# %% tags=["remove-input"]
by_rule = results.set_index("method")
say(
    f"The basic interval covers {by_rule.coverage['basic']:.3f} of the time, the percentile "
    f"interval {by_rule.coverage['percentile']:.3f} and BCa {by_rule.coverage['bca']:.3f}. The "
    f"bootstrap-t covers {by_rule.coverage['bootstrap_t']:.3f}, at "
    f"{by_rule.median_length['bootstrap_t'] / by_rule.median_length['bca']:.2f} times BCa's length."
    + (
        " The rule with the most direct argument does worst, because the error of a correlation "
        "is far from being a pivot."
        if by_rule.coverage.idxmin() == "basic"
        else ""
    )
)

# %% [markdown]
# ## One-sided bounds, and several samples
#
# An engineer often wants only a lower bound. It is one end of a two-sided interval with all of
# $\alpha$ spent on that end, so here a lopsided rule has nowhere to hide. Independent samples go in a
# tuple. Each is resampled on its own, at its own size, and every rule applies. How much longer, at
# the least, does one aircraft's air conditioning run between failures than another's
# {cite:p}`proschan1963`?


# %%
def ratio_of_means(x, y, axis):
    return x.mean(axis) / y.mean(axis)


aircraft = lb.dataset("aircondit").hours, lb.dataset("aircondit7").hours  # 12 and 24 times
ratio = lb.bootstrap(aircraft, ratio_of_means, n_resamples=resamples, rng=seed)
bound = ratio.interval("bca", level, side="lower")
print(f"estimate {ratio.estimate:.2f}; with {100 * level:g}% confidence, at least {bound.low:.2f}")

# %% [markdown]
# ## When there is no interval
#
# Each rule will turn almost any replicates into two numbers, even when the bootstrap has failed. The
# library looks for the signs, and says what it found. Here are a sample minimum, a heavily tied
# median and constant data.

# %% tags=["hide-input"]
awkward = {
    "The minimum of 412, 655, 790, 1034, 1210": ([412, 655, 790, 1034, 1210], np.min),
    "The median of 2, 3, 5, 5, 5, 5, 5, 8, 13": ([2, 3, 5, 5, 5, 5, 5, 8, 13], np.median),
    "The mean of 7, 7, 7, 7": ([7, 7, 7, 7], np.mean),
}
lines = []
for name, case in awkward.items():
    try:
        with warnings.catch_warnings(action="ignore", category=lb.ResultWarning):
            lines.append(
                f"- *{name}.* Warning: {lb.bootstrap(*case, rng=seed).interval('bca').note}"
            )
    except lb.DataError as error:
        lines.append(f"- *{name}.* Error: {error}")
say("\n".join(lines))

# %% [markdown]
# ## Advice
#
# | Rule | Exact if | Same on any scale | Order | Needs |
# |---|---|---|---|---|
# | normal | the estimate is normal | no | first | replicates |
# | basic | the error is a pivot | no | first | replicates |
# | percentile | normal on some scale | yes | first | replicates |
# | BC | the same, with a bias | yes | first | replicates |
# | BCa | also with changing spread | yes | second | a jackknife |
# | bootstrap-t | $T$ is a pivot | no | second | standard errors |
# | prepivoted | $U$ is a pivot | no | second | nested resamples |
# | calibrated | its $U$ is a pivot | yes | second | nested resamples |
#
# Start with BCa, and compute the bootstrap-t beside it. If they agree, report either. If they do not,
# the order of accuracy, which is a promise about large samples, will not settle the matter;
# {ref}`bootstrap-comparison` looks at small ones. Choose the rule before you see which answer you
# prefer.
#
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: bootstrap-intervals-scale
# Compute the basic, percentile, BCa and bootstrap-t intervals for $\tanh^{-1}$ of the correlation,
# from the same resamples, and transform them back. Which ones change?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} bootstrap-intervals-scale
# :class: dropdown
# ```
# The percentile interval is unchanged. BCa moves slightly, because the jackknife's chords estimate
# $a$ a little differently on the new scale. The other two depend on the scale in earnest.

# %% tags=["solution"]
fisher = lb.bootstrap(
    schools, lambda rows, axis: np.arctanh(correlation(rows, axis)), n_resamples=resamples, rng=seed
)
for rule in ("basic", "percentile", "bca", "bootstrap_t"):
    with warnings.catch_warnings(action="ignore", category=lb.ResultWarning):
        back = np.tanh([*fisher.interval(rule, level)])
    print(f"{rule:12} {np.round([*intervals[rule]], 3)} becomes {back.round(3)}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: bootstrap-intervals-exponential
# For the mean of $n$ exponential lifetimes, $\bar x/\theta$ has a gamma law with shape $n$ and mean 1.
# Find the parametric percentile, basic, BCa and bootstrap-t limits with $B = \infty$, as multiples of
# $\bar x$, for $n = 10$. Take $a = 1/(3\sqrt n)$. Which rule is exact?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} bootstrap-intervals-exponential
# :class: dropdown
# ```
# With $g_p$ for the gamma quantiles, the replicates have quantiles $\bar x g_p$, and the exact limits
# are $\bar x/g_{1-p}$. Since $\widehat{\mathrm{se}} = \bar x/\sqrt n$, the ratio
# $T = \sqrt n\,(1 - \theta/\bar x)$ is a true pivot, and the bootstrap-t is exact. BCa is very close.
# Both simple rules are too low at both ends, and at the usual levels the basic rule is the worse.

# %% tags=["solution"]
law, z = stats.gamma(10, scale=1 / 10), stats.norm.ppf(tails)
bias = stats.norm.ppf(law.cdf(1))
points = stats.norm.cdf(bias + (bias + z) / (1 - (bias + z) / (3 * np.sqrt(10))))
print("exact     ", np.round(1 / law.ppf(tails[::-1]), 3))
print("BCa       ", np.round(law.ppf(points), 3))
print("percentile", np.round(law.ppf(tails), 3))
print("basic     ", np.round(2 - law.ppf(tails[::-1]), 3))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: bootstrap-intervals-noise
# How many resamples does an interval need? Find the standard deviation of the lower BCa limit for
# the correlation over repeated bootstraps of the same data, with $B = 199$, 999 and 4,999.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} bootstrap-intervals-noise
# :class: dropdown
# ```
# It falls roughly as $1/\sqrt B$, once $B$ is large enough to put several replicates beyond the
# limit. Compare it with the last digit that you mean to report.

# %% tags=["solution"]
copies = np.repeat(schools[None], 40, axis=0)
for count in (199, 999, 4999):
    low = (
        bootstrap_batch(copies, correlation, n_resamples=count, rng=rng).interval("bca", level).low
    )
    print(f"B = {count}: {low.std(ddof=1):.4f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
