# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   lifeboot:
#     needs: [primer, judging-intervals, bootstrap-intervals, censored-lifetimes]
# ---

# %% [markdown]
# (censoring-contest)=
# # A contest of intervals under censoring
#
# Give a censored sample to a statistical package, and it will print an estimate with two limits.
# Unless you ask for something else, they are likely to be Wald's, on one scale or another.
# {numref}`few-failures` derived two methods that ought to do better when failures are few. Do they?
# By how much, and at what price?
#
# The makers of a method are not its best judges, so we shall fix the rules first. Every method
# meets the same samples, from three distributions and four kinds of test. We count both tail errors,
# and we measure lengths. Then we go looking for the places where our own methods lose.
#
# ```{admonition} In this chapter
# :class: tip
# You will learn which intervals three packages give by default, how often they err, and why; which
# bootstrap works with few failures; how to tell a better interval from one that is merely wider;
# and how little any of this matters if the family is wrong.
#
# You need {ref}`the primer <primer>`, tail errors ({numref}`judging-intervals`), the percentile and
# BCa intervals ({numref}`bootstrap-intervals`), and the likelihood-ratio interval for censored data
# ({numref}`censored-lifetimes`). You can follow the contest without the derivations of
# {numref}`few-failures`.
# ```

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1
# Confidence level. Range: [0.6, 0.999].
level = 0.95
# Units in each test: more than any number of failures below. Range: [5, 2000].
units = 40
# Expected failures, for the Weibull and the lognormal. Range: [3, 1000]. Quick: [3].
failures = [3, 5, 10, 30]
# Expected failures, for the gamma. Range: [3, 1000]. Quick: [10].
gamma_failures = [5, 30]
# Expected failures in the setting that is examined closely. Range: [3, 1000].
focus = 10
# Samples per Weibull setting; the lognormal gets half. Range: [40, 1000000]. Quick: 60.
replications = 2000
# Samples per setting for the gamma, the bootstrap and wrong families. Range: [20, 100000]. Quick: 20.
slow_replications = 300
# Bootstrap resamples per sample. Range: [99, 20000]. Quick: 99.
resamples = 199

# %% tags=["hide-input"]
import pandas as pd

import lifeboot as lb
from lifeboot.display import (
    finding,
    legend_above,
    listing,
    method_colour,
    method_label,
    new_figure,
    percent,
    plot_tails,
    show_figure,
    show_live,
    show_table,
)

if (most := max(*failures, *gamma_failures, focus)) >= units:
    raise lb.DataError(
        f"A censored test of {units} units cannot expect {most} failures. Raise units, or lower "
        "failures, gamma_failures and focus."
    )

# %% [markdown]
# ## The contestants
#
# Let $\theta$ be a positive quantity, such as the B10 life. Every method below starts from the same
# MLE, $\hat\theta$.
#
# - *Wald's interval* is $\hat\theta \pm z\,\widehat{\mathrm{se}}$, where $z = z_{1-\alpha/2}$ and
#   the standard error comes from the curvature of the log-likelihood at its peak.
# - The *log Wald interval* does the same for $\log\theta$, and transforms back. For a reliability
#   $S$, its counterpart is the *log-log interval*, which works on $\log(-\log S)$.
# - The *likelihood-ratio interval* holds every $\theta$ at which the log-likelihood can come within
#   $z^2/2$ of its peak. The *signed root* $r$ is the square root of twice that drop, with the sign
#   of $\hat\theta - \theta$, so the limits are where $r = \pm z$.
# - The *percentile* and *BCa* intervals resample the units, each with its time and its status, and
#   refit the model.
# - The *bootstrap of $r$*, which {cite:t}`jeng2000` recommend, is a parametric bootstrap. It draws
#   whole tests from the fit, censored as the real one was, and computes $r$ in each at the value of
#   $\theta$ that generated them. The quantiles of those roots then replace $\pm z$ in the
#   likelihood-ratio interval.
# - The *recommended interval* is what `fit.interval` gives if you name no method. For a Weibull or
#   lognormal test that was stopped at a failure, it is the conditional interval, which is exact for
#   every quantity in this contest. Otherwise it is $r^*$, in the form that suits the sample. We do not
#   tell it the design: it must recognise that from the data, as it would from yours.
#
# The first two are what the packages give, as the table of their defaults shows.

# %% tags=["remove-input"]
defaults = [
    ["`survreg`, in R's survival 3.5", "log Wald", "Wald or log Wald", "none"],
    ["lifelines 0.30", "Wald", "none", "Wald"],
    ["SurPyval 0.30", "log Wald", "log Wald", "log-log"],
]
show_table(
    pd.DataFrame(defaults, columns=["Package", "Scale and shape", "Quantile", "Reliability"]),
    "The default intervals of three packages, for a Weibull fit.",
)

# %% [markdown]
# For a quantile, `survreg` gives a standard error, of either the life or its logarithm, and leaves
# you to add and subtract. The library's tests hold limits recorded from all three packages, and ours
# agree with them to four digits. This is a contest of defaults, not of packages: SurPyval, for one,
# offers the likelihood ratio to those who ask.
#
# Does the choice matter in practice? Here are the generator fans of {cite:t}`nelson1982`, of which
# twelve in seventy failed.

# %%
import numpy as np
import pandas as pd
from scipy import optimize, stats

import lifeboot as lb
from lifeboot.display import number, span
from lifeboot.studies import censoring

fans = lb.dataset("fans")
fan_fit = lb.fit(lb.Censored(fans.hours, fans.failed), "weibull")
for method in ("wald", "log_wald", "likelihood", "bca", "bootstrap_root", None):
    interval = fan_fit.interval("quantile", method, level, at=0.1, rng=seed)
    print(f"{interval.method:>14}: B10 life of {span(interval)} hours")

# %% [markdown]
# One sample shows that the methods differ, most of all in the lower limit. It cannot show which is
# right.
#
# ## The four designs
#
# A *design* is the rule that decides how long each unit is watched. We put $n$ units on test, and
# use four.
#
# - *Type II.* The test stops at a set failure, the $m$th.
# - *Type I.* The test stops at an age $\tau$ that was set beforehand.
# - *Random.* Each unit is watched up to an age of its own, drawn uniformly between 0 and $\tau$.
#   That is what a fleet looks like if its units entered service at a steady rate.
# - *Interval.* The units are inspected five times, at equal steps up to $\tau$. We learn only in
#   which gap each failure fell.
#
# To compare them fairly we must give them equal information, and that lies chiefly in the failures.
# We therefore choose $\tau$ to make the **expected number of failures** the same, $m$, in every
# design. For type I and for inspections this means $nF(\tau) = m$. Under random censoring a unit
# watched to age $c$ fails with probability $F(c)$, and we average that over $c$:
#
# $$ \frac{n}{\tau} \int_0^\tau F(c)\,dc = m . $$ (censoring-contest-horizon)

# %% tags=["hide-input"]
rng = np.random.default_rng([seed, 1])
lives = np.sort(censoring.LAWS["weibull"].rvs(12, rng=rng))
ends = {design: censoring.horizon("weibull", design, 5 / 12) for design in censoring.DESIGNS}
ends |= {"type II": lives[4], "random": ends["random"] * rng.random(12)}
fig, axes = new_figure(1, 4, height=2.3, sharex=True, sharey=True)
for ax, (design, end) in zip(axes, ends.items(), strict=True):
    seen, broke, row = np.minimum(lives, end), lives <= end, np.arange(12)
    ax.hlines(row, 0, seen, color="0.7", linewidth=1)
    ax.plot(seen[~broke], row[~broke], ">", color="C0", label="still working")
    if design == "interval":
        gap = np.ceil(5 * seen[broke] / end)
        looks = {"color": "C3", "linewidth": 4, "label": "failed in this gap"}
        ax.hlines(row[broke], (gap - 1) * end / 5, gap * end / 5, **looks)
    else:
        ax.plot(seen[broke], row[broke], "x", color="C3", label="failed")
    ax.set(title=design, xlabel="Age", yticks=[])
show_figure(
    legend_above(fig),
    "The same twelve lifetimes as each design records them, when five failures are expected. Only "
    "type II is sure to get five.",
    "Four panels of horizontal lines, each ending in a failure or in a mark for a survivor.",
)

# %% [markdown]
# One more rule is needed. A test may end with no failure, or with one, and then it says next to
# nothing about two parameters. Its owner would not fit this model, but would assume a shape, or
# test for longer. So we admit only tests with failures at two different times, and draw the others
# again. {numref}`judging-intervals` warned against dropping awkward samples. This rule is
# tolerable because it is the same for every method, and because you can see whether your own test
# passes it. It is not harmless, and we shall come back to it. If a method gives no interval for a
# test that was admitted, that still counts as a miss.
#
# ## One setting, by hand
#
# Take Weibull lifetimes of shape 1.5 and scale 1, under type I censoring, by default with 40 units
# and 10 failures expected. The scale is no restriction, since every method here follows a change of
# units. `lb.Scheme` describes the test and draws it, with one test in each row, and we then apply
# the rule of admission.

# %%
life = lb.distribution("weibull", shape=1.5)
truth = life.ppf(0.1)  # the true B10 life
scheme = lb.Scheme(units, time=life.ppf(focus / units))  # we expect `focus` failures

drawn = scheme.sample(life, min(replications, 2000), rng=seed)
admitted = drawn.failed.sum(axis=1) >= 2
tests = lb.Censored(drawn.times[admitted], drawn.failed[admitted])

# %% [markdown]
# Now we compute the log Wald interval as a package would. Write $\mu = \log\eta$ and $\sigma = 1/k$
# for the location and scale of log life, and $w_i = (\log t_i - \mu)/\sigma$ for a unit with time
# $t_i$. With $d$ failures observed, the log-likelihood is, apart from a constant,
#
# $$ \ell = -d \log \sigma + \sum_{\text{failed}} w_i - \sum_{\text{all}} e^{w_i} . $$
#
# The derivatives of $w_i$ are $-1/\sigma$ in $\mu$ and $-w_i/\sigma$ in $\sigma$, which gives
#
# $$ \frac{\partial \ell}{\partial \mu} = \frac1\sigma \Bigl(\sum e^{w_i} - d\Bigr), \qquad \frac{\partial \ell}{\partial \sigma} = \frac1\sigma \Bigl(\sum w_i e^{w_i} - d - \sum_{\text{failed}} w_i\Bigr). $$
#
# Setting the first to zero gives $\mu$ for any $\sigma$, which leaves one equation to solve. Now
# differentiate again. At the maximum both brackets are zero, so we need differentiate only what is
# inside them, and can use their vanishing to simplify the result. Then change the sign. The observed
# information about $(\mu, \sigma)$ is
#
# $$
# J = \frac{1}{\sigma^2} \begin{pmatrix} d & \sum w_i e^{w_i} \\
# \sum w_i e^{w_i} & d + \sum w_i^2 e^{w_i} \end{pmatrix} .
# $$ (censoring-contest-information)
#
# The log of the B10 life is $\mu + \sigma w$, with $w = \log(-\log 0.9)$. That is linear in the
# parameters, so its variance is about $g^\top J^{-1} g$, where $g = (1, w)^\top$.


# %%
def log_b10(times, failed):
    """The estimate of the log B10 life, and its standard error."""
    y, d = np.log(times), failed.sum()

    def best_mu(sigma):  # makes the sum of exp(w) equal to d
        return y.max() + sigma * np.log(np.exp((y - y.max()) / sigma).sum() / d)

    def slope(sigma):  # zero at the best sigma
        w = (y - best_mu(sigma)) / sigma
        return w @ np.exp(w) - d - w[failed].sum()

    sigma = optimize.brentq(slope, 1e-6, 1e3)
    w = (y - best_mu(sigma)) / sigma
    cross = w @ np.exp(w)
    J = np.array([[d, cross], [cross, d + w**2 @ np.exp(w)]]) / sigma**2
    g = np.array([1, np.log(-np.log(0.9))])
    return g @ [best_mu(sigma), sigma], np.sqrt(g @ np.linalg.solve(J, g))


# %% [markdown]
# The interval is right only if the error of the estimate, counted in standard errors, is standard
# normal. Call that ratio $Z$. The lower limit is too high when $Z > z$, and the upper limit is too
# low when $Z < -z$. We go through the tests and count.

# %%
tail = (1 - level) / 2  # how often each limit should err
z = stats.norm.ppf(1 - tail)

estimates, errors = np.transpose([*map(log_b10, tests.times, tests.failed)])
ratio = (estimates - np.log(truth)) / errors
print(f"lower error {np.mean(ratio > z):.4f}, upper error {np.mean(ratio < -z):.4f}")

# %% [markdown]
# The library fits all those tests at once. It should count the same misses for this method, and it
# can then try the others.

# %%
batch = lb.fit(tests, "weibull")
for method in ("log_wald", "likelihood", None):
    low, high = batch.interval("quantile", method, level, at=0.1)
    lower, upper = np.mean(low > truth), np.mean(high < truth)
    print(f"{method or 'recommended':>11}: lower error {lower:.4f}, upper error {upper:.4f}")

# %% tags=["hide-input"]
fig, (left, right) = new_figure(1, 2, height=2.9)
verdicts = {"covers": abs(ratio) <= z, "lower limit too high": ratio > z}
verdicts["upper limit too low"] = ratio < -z
for (label, chosen), colour in zip(verdicts.items(), ("0.7", "C3", "C6"), strict=True):
    left.plot(np.exp(estimates[chosen]), errors[chosen], ".", ms=3, color=colour, label=label)
left.axvline(truth, color="k", linewidth=0.9)
left.set(xscale="log", yscale="log", xlabel="Estimated B10 life")
left.set_ylabel("Standard error of its log")
grid = np.linspace(-5, 5, 201)
right.hist(ratio, grid[::5], density=True, color="0.7")
right.plot(grid, stats.norm.pdf(grid), "k")
right.vlines([-z, z], 0, 0.4, color="k", linestyle="--", linewidth=0.9)
right.set(xlabel="Error in standard errors, $Z$", yticks=[])
fig.legend(loc="outside upper center", ncols=3, markerscale=3)
show_figure(
    fig,
    "The log Wald interval in repeated tests. Left: each test's estimate and standard error, with "
    "the truth as a line. Tests with the same number of failures form a streak. Right: the ratio "
    "$Z$, against the normal density that it is supposed to follow.",
    "A cloud of points that slopes downwards, and a histogram with a long right tail.",
)
finding(
    "The log Wald interval errs far too often on the side that promises too long a life, and the "
    "picture shows why. When the first few failures happen to come late, the fitted shape is large. "
    "That raises the estimate of the B10 life, and it also shrinks the standard error, which is "
    r"proportional to $\hat\sigma$. The method is most confident just when it is most optimistic.",
    confident_when_optimistic=np.mean(ratio > z) > 1.5 * tail + 2 * np.sqrt(tail / len(ratio))
    and stats.spearmanr(estimates, errors).statistic < -0.2,
)

# %% [markdown]
# ## The whole contest
#
# The rest is the same loop over more settings. The lifetimes are Weibull of shape 1.5, lognormal
# with $\sigma = 0.6$, or gamma of shape 2. All three have a standard deviation of about 0.7 times
# their mean, and for now each is fitted by its own family. We ask for the B10 life, and for the
# Weibull also the median, which lies beyond the end of any test in which fewer than half fail.
#
# Lognormal fits take longer than Weibull ones, and gamma fits much longer, so they get fewer
# samples, and the gamma fewer settings. The module `lifeboot.studies.censoring` holds a scheme for
# each design, and wraps the loop in an `lb.Study`.


# %%
def contest(samples, resamples=0, **factors):
    settings = lb.grid(**{"design": censoring.DESIGNS, "n": units, **factors})
    return censoring.contest(settings, samples, level, seed, resamples).run()


counts = sorted({*failures, focus})
results = pd.concat(
    [
        contest(replications, law="weibull", wanted=["B10 life", "median"], expected=counts),
        contest(replications // 2, law="lognormal", wanted="B10 life", expected=counts),
        contest(slow_replications, law="gamma", wanted="B10 life", expected=gamma_failures),
    ],
    ignore_index=True,
)

# %% tags=["hide-input"]
TAILS = {"lower_error": "lower limit too high", "upper_error": "upper limit too low"}
MAIN = ["wald", "log_wald", "likelihood", "recommended"]
COLOURS = {method_label(name): method_colour(name) for name in MAIN[:3]} | {"recommended": "#222"}


def noise(samples):
    """The Monte Carlo error of a tail error that is at its nominal value."""
    return np.sqrt(tail * (1 - tail) / samples)


def worse(table):
    return table[list(TAILS)].max(axis=1)


def both_tails(table, rows):
    """A column for each method, holding its lower / upper errors."""
    means = table.groupby([*rows, "method"], sort=False)[list(TAILS)].mean()
    cells = means.lower_error.map("{:.3f}".format) + means.upper_error.map("/{:.3f}".format)
    wide = cells.unstack(sort=False).rename(columns=method_label)
    return wide.reset_index().rename(columns={"expected": "$m$", "design": "Design"})


def show_tails(table, caption, alt, **options):
    """A live figure with a panel for each tail."""
    table = table[table.method.isin(MAIN)].rename(columns=TAILS)
    long = table.melt(table.columns.difference(TAILS.values()), var_name="tail", value_name="error")
    labels = {"error": "Error rate", "case": "Lives", "design": "Design", "wanted": "Quantity"}
    show_live(
        long.assign(method=long.method.map(method_label)), caption, alt, y="error", panel="tail",
        colour="method", colours=COLOURS, marks=["line", "point"], hline=tail, ylim=(0, None),
        labels=labels | options.pop("labels"), **options,
    )  # fmt: skip


labelled = results.assign(
    case=results.law.str.replace("weibull", "Weibull") + ", " + results.wanted,
    censored=100 * (1 - results.expected / units),
)
main = labelled[labelled.method.isin(MAIN)].assign(worse=worse)
show_tails(
    labelled,
    f"Tail errors as censoring grows, in tests of {units} units. The expected failures are "
    f"{listing(counts[::-1])}, from left to right. Each curve should follow the dashed line. "
    f"Monte Carlo errors there are {noise(replications):.3f} for the Weibull, "
    f"{noise(replications // 2):.3f} for the lognormal and {noise(slow_replications):.3f} for the "
    "gamma.",
    "Two panels of error rates against the proportion censored, with a curve for each method.",
    x="censored",
    controls={"case": "Weibull, B10 life", "design": "type II"},
    labels={"censored": "Units censored (%)"},
)
still = main[(main.case == "Weibull, B10 life") & (main.design == "type II")]
still = still[still.method == "log_wald"].set_index("expected")
finding(
    "As failures grow scarce, Wald's errors not only grow but change sides. With "
    f"{focus} failures in a type II test it is the log Wald lower limit that errs, as in our example. "
    f"With {counts[0]}, the B10 life lies *beyond* the end of the test, and an overstated shape then "
    "says that the survivors are all about to fail. Now the estimate is too low, its standard error is "
    f"again too small, and the upper limit errs in {percent(still.upper_error[counts[0]], 0)} of tests.",
    errors_change_sides=counts[0] / units < 0.1
    and still.upper_error[counts[0]] > max(still.lower_error[counts[0]], 4 * tail)
    and still.lower_error[focus] > max(still.upper_error[focus], 2 * tail),
    otherwise="",
)

# %% [markdown]
# An average over settings would let an error that is too large hide behind one that is too small.
# A user lives in one setting and acts on one limit, so we summarise each method by its *worst*
# tail. The largest of several noisy figures is itself biased upwards. Even an exact method will
# score one or two Monte Carlo errors above the nominal rate.

# %% tags=["remove-input"]
precise = main[main.law != "gamma"]
worst = precise.pivot_table("worse", ["design", "expected"], "method", "max", sort=False)
table = worst.rename(columns=method_label).reset_index()
show_table(
    table.rename(columns={"expected": "$m$", "design": "Design"}),
    "The worst of six tail errors: both limits, for the Weibull B10 life and median and the "
    f"lognormal B10 life. Each should be {tail:.3g}.",
    dict.fromkeys(table.columns[2:], ".3f"),
)
overall, by_design = worst.max(), worst.likelihood.groupby("design").max()
finding(
    "The methods fall into three ranks. Wald's limits, on either scale, can be wrong many times as "
    f"often as they claim, up to {percent(overall['wald'], 0)} of the time. The likelihood ratio "
    f"removes much of that fault, with a worst tail of {percent(overall['likelihood'], 0)}. The "
    "recommended interval removes most of what is left, and never errs in more than "
    f"{percent(overall['recommended'], 1)} of tests.",
    three_ranks=overall["wald"] > overall["log_wald"] > 1.5 * overall["likelihood"]
    and overall["likelihood"] > 2 * overall["recommended"]
    and main.failures.sum() < 0.001 * main.replications.sum(),
    otherwise="In this run the methods do not fall into three clear ranks.",
)
finding(
    "The likelihood ratio does worst under type II censoring. Such a test always has a failure at "
    "its very end. The likelihood takes that for evidence that failures are coming ever faster, "
    "though the design put it there, and so it overstates the shape. With few failures, one "
    "misread failure counts for much. The conditional interval allows for this exactly.",
    type_two_misleads=by_design["type II"]
    > by_design.drop("type II").max() + 4 * noise(replications),
    otherwise="",
)
gamma = main[main.law == "gamma"].groupby("method").worse.max()
finding(
    "The gamma has no pivot, so there $r^*$ must serve even under type II censoring. Its worst tail "
    f"is {percent(gamma['recommended'], 1)}, which this smaller study cannot tell from the nominal "
    f"rate, against {percent(gamma['wald'], 0)} for Wald's interval.",
    gamma_agrees=gamma["recommended"] < tail + 3.5 * noise(slow_replications)
    and gamma["wald"] > 2 * gamma["recommended"],
    otherwise="",
)

# %% tags=["remove-input", "web-only"]
show_table(
    both_tails(main[main.law == "gamma"], ["design", "expected"]),
    f"Lower/upper errors for the gamma B10 life, from {slow_replications:,} samples each.",
    fold=True,
)

# %% [markdown]
# ### The bootstraps, and the other defaults
#
# A bootstrap needs hundreds of fits for each sample, so we run the three of them for the B10 life
# at one number of failures only. The packages also give limits for the shape and for a reliability,
# which we take at the true B10 life, so that its true value is 0.9.

# %%
others = contest(replications // 2, law="weibull", wanted=["shape", "reliability"], expected=focus)
resampled = contest(slow_replications, resamples, law="weibull", wanted="B10 life", expected=focus)

# %% tags=["hide-input"]
three = pd.concat([resampled[resampled.method != "stretched"], others])
three["method"] = three.method.replace(dict.fromkeys(["log_wald", "log_log"], "log Wald, log-log"))
show_figure(
    plot_tails(three, panel="wanted"),
    f"Weibull tests with {focus} expected failures, averaged over the four designs. The bootstraps "
    f"were run for the B10 life only, with {resamples:,} resamples. Monte Carlo errors are about "
    f"{noise(4 * slow_replications):.3f} in that panel and {noise(2 * replications):.3f} elsewhere.",
    "Back-to-back bars of the lower and upper errors of seven methods, for three quantities.",
)

# %% tags=["remove-input"]
mean = three.groupby(["wanted", "method"])[list(TAILS)].mean()
b10, margin = mean.loc["B10 life"], 3 * noise(4 * slow_replications)
reach = np.exp(resampled.groupby("method").median_length.mean())
finding(
    "Resampling the units does not make up for few failures. The percentile interval's lower limit is "
    f"too high in {percent(b10.lower_error['percentile'], 1)} of tests, and even BCa's in "
    f"{percent(b10.lower_error['bca'], 1)}. A resample has no failure earlier than the earliest that "
    "was seen, so a test that happened to see no early failure passes its optimism on to every resample.",
    resampling_units_fails=b10.lower_error[["percentile", "bca"]].min() > tail + margin,
    otherwise="",
)
finding(
    "The bootstrap of $r$ is another matter. It draws new failures from the model, imitates the "
    "design, and calibrates a statistic that is nearly a pivot to begin with. Its errors, "
    f"{percent(b10.lower_error['bootstrap_root'], 1)} and "
    f"{percent(b10.upper_error['bootstrap_root'], 1)}, are as good as the recommended interval's, as "
    "far as this study can tell, and its limits are about as far apart. The two reach the same place "
    "by different roads, for $r^*$ corrects the distribution of $r$ by a formula, and the bootstrap by "
    "simulation. We prefer the formula because it is much quicker, and gives the same answer every time.",
    bootstrap_of_r_ties=(b10.loc[["bootstrap_root", "recommended"]] - tail).abs().max(axis=None)
    < margin
    and abs(np.log(reach["bootstrap_root"]) / np.log(reach["recommended"]) - 1) < 0.1,
)
transformed = "log Wald, log-log"
finding(
    "The shape and the reliability show that Wald's method is not always safe on any scale. For the "
    "reliability, the plain lower limit is too high in "
    f"{percent(mean.lower_error['reliability', 'wald'], 1)} of tests, and the log-log transformation "
    "helps. For the shape, taking logarithms does harm, and raises the lower error from "
    f"{percent(mean.lower_error['shape', 'wald'], 1)} to "
    f"{percent(mean.lower_error['shape', transformed], 1)}. The likelihood methods are the same on "
    "every scale, and spare us the choice.",
    no_scale_is_safe=mean.lower_error["reliability", "wald"]
    > worse(mean)["reliability", transformed] + tail / 2
    and mean.lower_error["shape", transformed] > worse(mean)["shape", "wald"] + tail / 2,
    otherwise="",
)

# %% tags=["remove-input", "web-only"]
rules = resampled[resampled.method.isin(["percentile", "bca", "bootstrap_root", "recommended"])]
show_table(
    both_tails(rules, ["design"]),
    f"Lower/upper errors of the bootstraps for the B10 life, from {slow_replications:,} samples of "
    "each design.",
    fold=True,
)

# %% [markdown]
# ## Better, or only wider?
#
# Any interval errs less if it is made longer, so we must ask whether ours has done anything
# cleverer. We measure the length of an interval for a life by the ratio of its limits, $U/L$, which
# has no units.
#
# Here is a fair test. In each sample, stretch the log Wald interval about its centre until it is
# exactly as long as the recommended one. If width is all that we have gained, the stretched
# interval will do as well. If it does worse, the gain lies in *where* the limits are put.

# %% tags=["remove-input"]
weibull = results[(results.law == "weibull") & (results.design == "type I")]
lengths = np.exp(weibull.pivot_table("median_length", ["wanted", "expected"], "method", sort=False))
table = both_tails(weibull, ["wanted", "expected"]).set_index(["wanted", "$m$"])
table = table[["stretched", "recommended"]].add_prefix("Errors, ")
for name in MAIN[1:]:
    table[f"$U/L$, {method_label(name)}"] = lengths[name].map(number)
show_table(
    table.reset_index().rename(columns={"wanted": "Quantity"}),
    "Weibull tests of type I. Lower/upper errors of two intervals of equal length, and the median "
    "ratio of the limits for three methods.",
)
stretching = worse(weibull.set_index(["wanted", "expected", "method"])).unstack()
pair = stretching.loc["median", focus]
finding(
    f"Width alone does not do it. For the median with {focus} expected failures, the stretched "
    f"interval errs {percent(pair['stretched'], 1)} of the time on its worse side, and the recommended "
    f"one {percent(pair['recommended'], 1)}. A symmetric interval wastes its length on the side where "
    "it was already safe, while ours reaches out on the side where the data say least.",
    placing_matters=pair["stretched"] > pair["recommended"] + 3 * noise(replications),
    otherwise="For the median, this run cannot tell the two apart.",
)
early = stretching.loc["B10 life", counts[0]]
finding(
    "The exception is the B10 life with the fewest failures. It then lies close to the end of the "
    "test, and a symmetric interval of the same length is safe too.",
    stretching_suffices_near_the_end=0.05 < counts[0] / units < 0.15
    and early["stretched"] < tail + 2 * noise(replications),
    otherwise="",
)

# %% [markdown]
# ## Where ours lose
#
# The recommended intervals have faults of their own.
#
# *They are not exact, except under type II.* When a test stops at a set age, its most informative
# statistic is a small count. A count moves in jumps, and no smooth correction can give it tails of
# exactly $\alpha/2$.

# %% tags=["remove-input"]
fewest = weibull[weibull.expected == counts[0]].set_index(["wanted", "method"])
cautious = fewest.loc["B10 life", "recommended"]
aside = censoring.set_aside("weibull", "type I", units, counts[0])
finding(
    f"*They can be too cautious.* In type I tests with {counts[0]} expected failures, the recommended "
    "lower limit for the B10 life almost never errs. That is a fault too, for it means a limit that "
    "promises less than it could. Our rule of admission is partly to blame. It sets aside "
    f"{percent(aside, 0)} of such tests, those with the fewest failures, and they are the very ones that "
    "make the units look best and would have supplied the lower errors.",
    admission_removes_a_tail=aside > tail and cautious.lower_error < tail / 4,
    otherwise="",
)
useless = lengths.recommended["median", counts[0]]
finding(
    "*They can be honest and useless.* In the same tests, the limits for the median typically differ "
    f"by a factor of {number(useless, 2)}. That is the truth about such a test, but it will not settle "
    "a decision. Wald's shorter interval only conceals the need for more data.",
    limits_are_far_apart=useless > 20,
    otherwise="",
)
cells = main.set_index(["method", "case", "design", "expected"]).sort_index()
ours, rival = cells.loc["recommended"], cells.loc["likelihood"]
enough = rival.worse < tail + 2 * noise(rival.replications)
enough &= rival.median_length < ours.median_length
finding(
    f"*They are sometimes not needed.* In {enough.sum()} of our {len(enough)} settings the plain "
    "likelihood ratio is shorter, and neither of its errors is clearly too large. There the correction "
    "buys nothing that this run can detect, though you would need a simulation to know that yours was "
    "such a setting.",
    likelihood_ratio_often_suffices=enough.any(),
    otherwise="",
)

# %% [markdown]
# *They cost more.* Wald's limits come from one matrix, and ours from a search or an integral. You
# will not notice that for one sample, but you will for a million.
#
# ## A wrong family
#
# Until now every method has been told the true family. In practice nobody is. Let us fit a Weibull
# to lognormal lifetimes, and a lognormal to Weibull ones, under type I censoring. We do so at our
# usual size, and again with ten times as many units and failures.

# %%
settings = [
    {"law": true, "family": fitted, "design": "type I", "wanted": wanted}
    | {"n": factor * units, "expected": factor * focus}
    for true, fitted in [("weibull", "lognormal"), ("lognormal", "weibull")]
    for wanted in ("B1 life", "B10 life", "median")
    for factor in (1, 10)
]
misled = censoring.contest(settings, slow_replications, level, seed).run()

# %% tags=["hide-input"]
cases = {"weibull": "Weibull, fitted as lognormal", "lognormal": "lognormal, fitted as Weibull"}
show_tails(
    misled.assign(case=misled.law.map(cases)),
    f"Tail errors under a wrong family, from {slow_replications:,} type I tests of each size. The "
    "dashed line is what is claimed.",
    "Two panels of error rates at two numbers of failures. Every method's lower error climbs.",
    x="expected",
    log="x",
    controls={"case": "Weibull, fitted as lognormal", "wanted": "median"},
    labels={"expected": "Expected failures"},
)
rng = np.random.default_rng([seed, 2])
small = censoring.sample(slow_replications, rng, "weibull", "type I", units, focus)
fooled = np.mean(lb.fit(small, "lognormal").loglik > lb.fit(small, "weibull").loglik)
peak = misled[(misled.law == "weibull") & (misled.wanted == "median")]
peak = peak.set_index(["expected", "method"]).lower_error.unstack()[MAIN]
finding(
    "A wrong family defeats every method, and more data make matters worse. When Weibull lives "
    "are fitted as lognormal, the recommended lower limit for the median is too high in "
    f"{percent(peak.recommended[focus], 0)} of tests with {focus} expected failures, and in "
    f"{percent(peak.recommended[10 * focus], 0)} of those with {10 * focus}. The wrong family leads to "
    "the wrong value, and a larger sample draws the limits more tightly round it. Nor could the "
    f"smaller tests have chosen the family: in {percent(fooled, 0)} of them the lognormal has the "
    "higher likelihood.",
    more_data_do_harm=(peak.loc[10 * focus] > peak.loc[focus] + 0.15).all() and fooled > 0.3,
)

# %% tags=["remove-input", "web-only"]
table = both_tails(misled[misled.method.isin(MAIN[1:])], ["family", "wanted", "expected"])
table["family"] = table.family.str.capitalize()
show_table(
    table.rename(columns={"family": "Fitted", "wanted": "Quantity"}),
    "Lower/upper errors when the lifetimes follow the other of the two families.",
    fold=True,
)

# %% [markdown]
# A fitted distribution is pinned to the data over the ages at which failures were seen, and outside
# them it follows its own formula. The lognormal has a thinner left tail than the Weibull and a longer
# right one. Fitted to Weibull data, it therefore tends to overstate both a very early quantile and one
# beyond the end of the test. The refinements of {numref}`few-failures` correct for a small sample,
# and know nothing of this.
#
# ## Advice
#
# - Count the failures, not the units. With a few dozen or fewer, do not act on one limit of a Wald
#   interval, on any scale.
# - Use the conditional interval if the test stopped at a failure, and $r^*$ otherwise.
#   `fit.interval` chooses, and its `design` says what it took your test for. If your package has
#   neither, ask it for the likelihood ratio, and distrust that under type II censoring.
# - If you bootstrap, simulate the test from the fit, and calibrate the signed root
#   (`"bootstrap_root"`). Do not merely resample the units.
# - Below five failures, treat any level but the conditional interval's as a rough guide. Use
#   `fit.coverage` to run this contest on your own design.
# - For a quantity outside the range of the failures, fit several families and quote the widest
#   limits. There the family matters more than the method.
#
# ## Further reading
#
# {cite:t}`jeng2000` hold a larger contest for type I censoring, with several more parametric
# bootstraps.
# {cite:t}`meeker1995` show in pictures why the likelihood ratio improves on Wald's method.
# {cite:t}`lawless2003` treats all four designs, and the conditional method.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Derive: the tests that are set aside
# :label: censoring-contest-aside
# Show that under both type I and random censoring the number of failures is binomial. Find the
# probability of fewer than two, and its limit as $n$ grows with $m$ fixed. From what $m$ is that limit
# below 0.025?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} censoring-contest-aside
# :class: dropdown
# ```
# The units are independent, and each is seen to fail with the same probability $p = m/n$; under
# random censoring that is {eq}`censoring-contest-horizon`. The probability of fewer than two is
# $(1-p)^n + np(1-p)^{n-1}$, which tends to the Poisson value $(1 + m)e^{-m}$. Until this falls well
# below $\alpha/2$, the rule of admission can remove a whole tail's worth of samples.

# %% tags=["solution"]
print(f"m = {optimize.brentq(lambda m: (1 + m) * np.exp(-m) - 0.025, 1, 20):.1f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Derive: one contest for every Weibull shape
# :label: censoring-contest-shape
# We tried only the shape 1.5. Show that under type I and type II censoring, with $n$ and $m$ fixed,
# the tail errors of the log Wald interval for a quantile are the same for every shape. Why does the argument fail for the
# plain Wald interval, and for our other two designs?
# ```

# %% [markdown] tags=["solution"]
# ```{solution} censoring-contest-shape
# :class: dropdown
# Raising Weibull lifetimes to a power $a$ divides the shape by $a$. It keeps their order, and it
# carries the quantile at which a type I test stops to the same quantile of the new distribution. On
# the log scale everything is multiplied by $a$: the data, $\hat\mu$, $\hat\sigma$ and the truth. The $w_i$ do
# not change, so by {eq}`censoring-contest-information` the standard error is multiplied by $a$ too,
# and $Z$ is as it was. The plain Wald interval is symmetric in time, and a power does not keep that
# symmetry. Nor does it keep uniform censoring ages uniform, or equal gaps equal.
# ```

# %% [markdown]
# ```{exercise} Compute: a bootstrap that knows the design
# :label: censoring-contest-parametric
# Under type II censoring, the same argument shows that $Z$ is a pivot. Simulate its distribution for a test
# of 20 units stopped at the fifth failure. Use its quantiles in place of $\pm z$ for one such test,
# and compare the result with the conditional interval.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} censoring-contest-parametric
# :class: dropdown
# ```
# This is a parametric bootstrap-t. Since $Z$ is a pivot, any Weibull distribution will do for the
# simulation, and the interval is exact apart from Monte Carlo error.

# %% tags=["solution"]
stopped = lb.Scheme(20, failures=5).sample(life, replications // 2 + 1, rng=seed)
pairs = np.array([*map(log_b10, stopped.times, stopped.failed)])
(estimate, error), imitations = pairs[0], pairs[1:]
points = np.quantile((imitations[:, 0] - np.log(truth)) / imitations[:, 1], [tail, 1 - tail])
first = lb.fit(lb.Censored(stopped.times[0], stopped.failed[0]), "weibull")
print(f"quantiles of Z: {points.round(2)}, in place of ±{z:.2f}")
print("bootstrap-t:", span(np.exp(estimate - points * error)))
print("conditional:", span(first.interval("quantile", "conditional", level, at=0.1)))

# %% [markdown] tags=["solution"]
# Both are exact, yet they need not be equal. The bootstrap averages over all the patterns that the
# failures might have formed, and the conditional interval uses the pattern that they did form.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Judge: a warranty for the fans
# :label: censoring-contest-fans
# A supplier fits a Weibull distribution to the fans, and offers the log Wald lower limit for the B1 life as
# a guarantee. Check that method on this design, and then try other families. What would you accept?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} censoring-contest-fans
# :class: dropdown
# ```

# %% tags=["solution"]
check = fan_fit.coverage("quantile", at=0.01, level=level, replications=replications, rng=seed)
print(check[["method", "lower_error", "lower_error_se"]].round(3).to_string(index=False))
print("offered:", number(fan_fit.interval("quantile", "log_wald", level, at=0.01).low))
for family in ("weibull", "lognormal", "gamma"):
    rival_fit = lb.fit(fan_fit.data, family)
    limit = rival_fit.interval("quantile", level=level, at=0.01).low
    print(f"{family}: AIC {rival_fit.aic:.1f}, recommended lower limit {number(limit)}")

# %% [markdown] tags=["solution", "defaults"]
# The supplier's limit is too high several times as often as it claims, even if the Weibull family
# is right. AIC, which scores each fit, cannot separate the three families, so a cautious buyer takes the least of their
# recommended limits. It lies far below the first failure, at 450 hours, and so rests on the form of
# the left tail. If the guarantee matters, ask for a B10 life, which these data can support.

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
