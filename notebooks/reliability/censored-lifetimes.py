# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (censored-lifetimes)=
# # When most units have not failed
#
# Seventy diesel engines went into service, each with a cooling fan. When the records were
# collected, twelve fans had failed and the other fifty-eight were still turning
# {cite:p}`nelson1982`. What share of fans will fail under warranty? How soon will one in ten have
# failed? And is a fan more likely to fail as it gets older?
#
# A fan that is still working has a *right-censored* lifetime: we know only that it exceeds the
# hours run so far. Reliability data nearly always look like this, since nobody can wait for the
# last unit to fail. {cite:t}`angus1988` surveys six developments in their statistical treatment.
# This chapter works through the first two, estimation with a family and without one, and
# {numref}`lifetime-models` takes the other four.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1982
# Confidence level. Range: [0.5, 0.999].
level = 0.95
# Your own lifetimes, with a column that marks the failures, in place of the fans. File.
data = ""
# Age at which the reliability is wanted; 0 takes a round age below the last failure. Range: [0, 1e15].
warranty = 0.0
# Your own lifetimes, with a column of groups to compare, in place of the motors. File.
groups = ""
# Units in each simulated fleet. Range: [5, 5000].
sizes = [30, 70, 200]
# Share of a simulated fleet that is expected to fail. Range: [0.1, 0.95].
failed_share = 0.17
# Weibull shape of the simulated lifetimes. Range: [0.3, 10].
true_shape = 1.0
# Simulated fleets of each size. Range: [20, 1000000]. Quick: 40.
replications = 4000

# %%
from functools import partial

import numpy as np
import pandas as pd
from scipy import optimize, special, stats
from statsmodels.duration.survfunc import survdiff

import lifeboot as lb
from lifeboot.display import (
    escape,
    method_label,
    new_figure,
    own_data,
    plot_tails,
    say,
    show_figure,
    show_table,
    summary_table,
)
from lifeboot.display.probability import probability_plot

fans = lb.dataset("fans")
sample = own_data.censored(data, lb.Censored(fans.hours, fans.failed))
times, failed = sample.times, sample.failed
weibull = lb.fit(sample, "weibull")
sample


# %% tags=["hide-input"]
def number(value):
    """Write a number to three significant digits, without an exponent where that is readable."""
    if np.isinf(value):
        return "∞"
    return f"{float(f'{value:.3g}'):,.0f}" if 1e3 <= abs(value) < 1e8 else f"{value:.3g}"


def span(interval):
    return f"{number(interval.low)} to {number(interval.high)}"


last = times[failed].max()
decade = 10 ** np.floor(np.log10(last))
age = warranty or float(last // decade * decade)
age_label = "Age" if data else "Hours in service"

order = np.argsort(times)[:: max(1, sample.n // 100)]
rank, broke = np.arange(1, len(order) + 1), failed[order]
fig, ax = new_figure()
ax.hlines(rank, 0, times[order], color=np.where(broke, "C3", "0.75"), linewidth=1)
ax.plot(times[order][broke], rank[broke], "x", color="C3", label="Failed")
ax.plot(times[order][~broke], rank[~broke], ">", color="0.5", markersize=3, label="Still working")
ax.set(xlabel=age_label, ylabel="Unit", xlim=0)
ax.legend(loc="lower right")
show_figure(
    fig,
    "Each line is the record of one unit. An arrow means that its life goes on, unobserved.",
    "Horizontal lines sorted by length, ending in a cross for a failure or an arrow otherwise.",
)

# %% tags=["remove-input"]
if not failed.all():
    say(
        f"Two short cuts are tempting. The failed units lasted {number(times[failed].mean())} on "
        "average, but they are the unlucky ones. Counting every record as a failure gives "
        f"{number(times.mean())}, which kills off units that are in good health. A proper "
        "analysis uses each censored time for just what it says."
    )

# %% [markdown]
# Throughout we assume that censoring is *independent*: a unit whose record stops at some age has
# the same prospects as those that stay under observation. That is reasonable if the records stop
# because the study ends. It is false if fans are removed when they begin to rattle, and nothing in
# the times themselves would warn us.
#
# ## A curve without a model
#
# Let $t_1 < t_2 < \dots$ be the distinct failure times. Just before $t_j$ there are $n_j$ units
# *at risk*, meaning working and still under observation, and $d_j$ of them fail. To survive beyond
# $t$ a unit must get past each of these moments in turn, and the share that gets past $t_j$ is
# $1 - d_j/n_j$. Multiplying gives the estimate of {cite:t}`kaplan1958`,
#
# $$
# \hat S(t) = \prod_{t_j \le t} \Bigl(1 - \frac{d_j}{n_j}\Bigr).
# $$ (censored-lifetimes-km)
#
# A censored unit counts in every $n_j$ until its record stops, and never in a $d_j$. Tied failures
# share one factor. A unit censored *at* a failure time was seen working then, so it is at risk.
#
# Given $n_j$, the count $d_j$ is binomial, and by the delta method the log of the $j$th factor has
# variance about $d_j / \{n_j(n_j - d_j)\}$. Each factor is unbiased whatever happened before it,
# so the factors are uncorrelated and the variances of their logs add:
#
# $$
# \operatorname{Var}\{\log \hat S(t)\} \approx v(t)^2 = \sum_{t_j \le t} \frac{d_j}{n_j(n_j - d_j)}.
# $$ (censored-lifetimes-greenwood)
#
# The standard error of $\hat S$ itself is $\hat S v$, the formula of {cite:t}`greenwood1926`.

# %%
t, d = np.unique(times[failed], return_counts=True)
at_risk = sample.n - np.searchsorted(np.sort(times), t)
survival = np.cumprod(1 - d / at_risk)

km = lb.kaplan_meier(sample)
assert np.allclose(survival, km.survival(t))

# %% [markdown]
# The plain interval $\hat S(1 \pm z v)$, with $z = z_{1-\alpha/2}$, is symmetric and can run past 0
# or 1. It is better to apply the normal approximation to $\log(-\log \hat S)$, which is free to
# take any value. Its standard error is $v / |\log \hat S|$, and transforming back gives the
# *log-log* limits $\hat S^{\,w}$ and $\hat S^{\,1/w}$, where $w = \exp(z v / |\log \hat S|)$. They
# are the library's default. Before the first failure $v$ is zero and both intervals would shrink to
# a point, so the library replaces either by the binomial limit of the first exercise.
#
# The same counts estimate the cumulative hazard $H = -\log S$. Add the shares that fail, instead
# of multiplying the shares that survive {cite:p}`nelson1972,aalen1978`:
#
# $$
# \hat H(t) = \sum_{t_j \le t} \frac{d_j}{n_j}, \qquad
# \operatorname{Var}\{\hat H(t)\} \approx \sum_{t_j \le t} \frac{d_j}{n_j^2}.
# $$
#
# The slope of $H$ is the hazard $h$, the rate at which survivors fail. So a Nelson-Aalen plot that
# bends upwards shows wear, and one that bends downwards shows weak units being weeded out.

# %%
na = lb.nelson_aalen(sample)
steps = np.r_[0, t, times.max()]
survival_limits = km.interval("reliability", level=level, at=steps)
hazard_limits = na.interval("cumulative_hazard", level=level, at=steps)

# %% tags=["hide-input"]
fig, axes = new_figure(1, 2)
for ax, curve, limits, name in [
    (axes[0], km.survival(steps), survival_limits, "Share surviving"),
    (axes[1], na.cumulative_hazard(steps), hazard_limits, "Cumulative hazard"),
]:
    ax.fill_between(steps, *limits, step="post", alpha=0.2, linewidth=0)
    ax.step(steps, curve, where="post")
    ax.set(xlabel=age_label, ylabel=name)
show_figure(
    fig,
    f"The Kaplan-Meier and Nelson-Aalen estimates, with {100 * level:g}% limits. The limits hold "
    "at each age separately, not for the whole curve at once.",
    "A falling staircase and a rising one, each in a band that widens with age.",
)
if len(t) <= 60:
    columns = {"Age": t, "At risk": at_risk, "Failed": d, r"$\hat S$": survival}
    columns |= {"Greenwood s.e.": km.standard_error(t)}
    columns |= {"Lower": survival_limits.low[1:-1], "Upper": survival_limits.high[1:-1]}
    columns |= {r"$\hat H$": na.cumulative_hazard(t)}
    show_table(
        pd.DataFrame(columns),
        "The two estimates at each failure time, with log-log limits for the survival.",
        formats=dict.fromkeys(list(columns)[3:], ".3f"),
        fold=True,
    )

# %% [markdown]
# Quantiles are read across from the curve. The *B10 life*, by which a tenth have failed, is the
# first age at which $\hat S \le 0.9$, and its limits are the ages at which the edges of the band
# cross 0.9 {cite:p}`brookmeyer1982`. If the curve rests exactly on the level until a later
# failure, we take the midpoint of that step, so that an uncensored sample has its ordinary median.
# "Exactly" allows $10^{-10}$ for rounding. Otherwise the last bit of a long product would decide
# between two ages that may be far apart.

# %% tags=["remove-input"]
if survival[-1] <= 0.9:
    b10_limits = km.interval("quantile", level=level, at=0.1)
    say(f"Here the B10 life is {number(km.quantile(0.1))}, with limits {span(b10_limits)}.")
say(
    f"The median is {number(km.median)}."
    if survival[-1] <= 0.5
    else f"The curve falls only to {survival[-1]:.2f}, so it gives no median, and no mean either. "
    "To say anything about the ages that nobody has seen, we need a model."
)

# %% [markdown]
# ## The likelihood of censored data
#
# A failure at $x$ contributes its density $f(x)$ to the likelihood. A unit still working at $x$
# contributes the probability of that event, $S(x)$. Since $f = hS$ and $S = e^{-H}$,
#
# $$
# \ell = \sum_{\text{failed}} \log h(x_i) - \sum_{\text{all}} H(x_i).
# $$ (censored-lifetimes-likelihood)
#
# Every unit pays for the hazard that it was exposed to, and only the $r$ failures earn anything
# back. For an exponential law of mean $\sigma$ this is $-r \log \sigma - \sum x_i / \sigma$, so
# $\hat\sigma = \sum x_i / r$: the total time on test, over the number of *failures*. The standard
# error of $\log \hat\sigma$ is $1/\sqrt r$. Precision comes from failures, not from units.
#
# The Weibull law has $H(x) = (x/\sigma)^k$, with a hazard that rises if the shape $k$ exceeds 1.
# For a given $k$ the values $x_i^k$ are exponential, so $\hat\sigma^k = \sum x_i^k / r$, and only
# $k$ needs a search. `lb.fit` maximises {eq}`censored-lifetimes-likelihood` for any family in the
# book. Here are four.

# %%
fits = {
    "Weibull": weibull,
    "Exponential": lb.fit(sample, "exponential", loc=0),
    "Burr X": lb.fit(sample, "burr_x"),
    "Log-logistic": lb.fit(sample, "burr_xii", k=1),
}
weibull.interval("shape", "likelihood", level)

# %% [markdown]
# To check a fit, note that a Weibull law makes $\log H(x) = k \log x - k \log \sigma$ a straight
# line in $\log x$. A *probability plot* stretches its axes accordingly, and places each failure
# half-way up its Kaplan-Meier step. Censored units have no points, but they move the others.

# %% tags=["hide-input"]
show_figure(
    probability_plot(sample, weibull, fits["Exponential"], level=level, xlabel=age_label),
    "A Weibull probability plot, with the Weibull and exponential fits. Neighbouring points "
    "share most of their data, so they wander together even when the model is right.",
    "Failure times on Weibull paper, with vertical limits and two fitted straight lines.",
)

# %% tags=["remove-input"]
shape_limits = weibull.interval("shape", "likelihood", level)
say(
    f"The shape is {weibull.params['shape']:.2f}, with limits {span(shape_limits)}. "
    + (
        "That includes 1, so the data give no evidence that an old unit is worse than a new one."
        if shape_limits.covers(1)
        else f"So the hazard {'rises' if shape_limits.low > 1 else 'falls'} with age."
    )
)

# %% [markdown]
# ## Intervals for what engineers ask
#
# Few people want a shape. They want the B10 life $q = \sigma(-\log 0.9)^{1/k}$, the reliability
# $S(t)$ at the end of a warranty, or the mean life $\sigma\,\Gamma(1 + 1/k)$. Each is a function
# of the parameters, and one recipe serves them all. Hold the quantity at a trial value, maximise
# $\ell$ over what is left, and call the result the *profile* $\ell_p$. The likelihood-ratio
# interval keeps every value for which
#
# $$
# 2\{\hat\ell - \ell_p(q)\} \le \chi^2_{1,1-\alpha}.
# $$
#
# For the B10 life, we write the cumulative hazard as $-\log(0.9)\,(x/q)^k$ and maximise over $k$.


# %%
def profile(q):
    def minus_loglik(log_k):
        k = np.exp(log_k)
        log_H = np.log(-np.log(0.9)) + k * np.log(times / q)
        return np.exp(log_H.clip(max=300)).sum() - (log_H + np.log(k / times))[failed].sum()

    return -optimize.minimize_scalar(minus_loglik, bounds=(-7, 7), options={"xatol": 1e-8}).fun


b10 = weibull.estimate("quantile", 0.1)
intervals = {
    method: weibull.interval("quantile", method, level, at=0.1)
    for method in ("likelihood", "log_wald")
}
intervals["likelihood"]

# %% tags=["hide-input"]
z = stats.norm.ppf((1 + level) / 2)
log_error = np.log(intervals["log_wald"].high / b10) / z
trials = b10 * np.exp(log_error * z * np.linspace(-1.9, 1.6, 80))
fig, ax = new_figure(height=3)
ax.plot(trials, [2 * (weibull.loglik - profile(q)) for q in trials], label="Profile likelihood")
ax.plot(trials, (np.log(trials / b10) / log_error) ** 2, "--", color="C7", label="Log Wald")
ax.plot(trials, ((trials / b10 - 1) / log_error) ** 2, ":", color="C3", label="Wald")
ax.plot(list(intervals["likelihood"]), [z**2, z**2], "o", color="C0")
ax.axhline(z**2, color="k", linewidth=0.8)
ax.set(xlabel="B10 life", ylabel=r"$2\,(\hat\ell - \ell_p)$", ylim=(0, 2 * z**2))
ax.set_xlim(trials[0], trials[-1])
fig.legend(loc="outside upper center", ncols=3)
show_figure(
    fig,
    "Each interval is the stretch where its curve lies below the horizontal line. The dots are "
    "the library's likelihood-ratio limits.",
    "Three U-shaped curves with a common minimum, cut by a horizontal line at different places.",
)

# %% [markdown]
# A Wald interval replaces the profile by a parabola, in $q$ or in $\log q$, and its answer depends
# on that choice. The likelihood-ratio interval is the same on every scale, and cannot contain an
# impossible value. Now we put all three questions to all four families.

# %%
targets = {"B10": ("quantile", 0.1), "Reliability": ("reliability", age), "Mean": ("mean", None)}
answers = {
    (family, name): fit.interval(target, "likelihood", level, at=at)
    for family, fit in fits.items()
    for name, (target, at) in targets.items()
}

# %% tags=["remove-input"]
rows = [
    {"Model": family, "AIC": fit.aic} | {name: span(answers[family, name]) for name in targets}
    for family, fit in fits.items()
]
if age <= times.max():
    free = {"B10": km.interval("quantile", level=level, at=0.1)}
    free["Reliability"] = km.interval("reliability", level=level, at=age)
    rows.append({"Model": "Kaplan-Meier"} | {name: span(limits) for name, limits in free.items()})
show_table(
    pd.DataFrame(rows),
    f"{100 * level:g}% intervals for the B10 life, the reliability at {age:,g} and the mean life.",
    formats={"AIC": ".1f"},
)
means = [fit.estimate("mean") for fit in fits.values()]
b10s = [fit.estimate("quantile", 0.1) for fit in fits.values()]
say(
    f"By the Weibull fit, {100 * weibull.distribution.cdf(age):.3g}% of units fail by "
    f"{age:,g}. Across the families the estimated B10 life runs from {number(min(b10s))} to "
    f"{number(max(b10s))}, and the mean from {number(min(means))} to {number(max(means))}."
    + (
        " Where there are data, the choice of family hardly matters. The mean depends on ages "
        "far beyond them, and there the family is all that we have. Each interval allows for "
        "chance, but none allows for having chosen the wrong family."
        if 0.5 < survival[-1] <= 0.9 and max(b10s) < 1.3 * min(b10s) and max(means) > 2 * min(means)
        else ""
    )
)

# %% [markdown]
# ## Do two groups differ?
#
# Ten specimens of motor insulation were tested at 170 °C and ten at 190 °C, and both tests were
# stopped early {cite:p}`meeker1998`. To compare them without a model, pool the failure times. If
# the groups have the same hazard, the $d_j$ failures at $t_j$ are a random draw from the $n_j$ at
# risk. With a share $p_j$ of those in the first group, its count $d_{1j}$ is hypergeometric, with
#
# $$
# e_j = d_j p_j, \qquad v_j = d_j p_j (1 - p_j)\, \frac{n_j - d_j}{n_j - 1}
# $$
#
# as mean and variance. The last factor is the allowance for ties. For any weights $w_j$,
#
# $$
# X^2 = \Bigl\{\sum_j w_j (d_{1j} - e_j)\Bigr\}^2 \Big/ \sum_j w_j^2 v_j
# $$
#
# is then roughly $\chi^2_1$. Equal weights give the *log-rank* test {cite:p}`mantel1966`, which is
# best when one hazard is a constant multiple of the other. The weights $w_j = n_j$ give the
# extension of *Wilcoxon's* test by {cite:t}`gehan1965`, which attends more to early failures.
# statsmodels has both, for any number of groups.

# %%
motors = lb.dataset("motors")
ovens = {f"{c} °C": lb.Censored(g.hours, g.failed) for c, g in motors.groupby("temperature")}
batches = own_data.groups(groups, {name: ovens[name] for name in ("170 °C", "190 °C")})


def rank_tests(samples):
    ages = np.concatenate([s.times for s in samples])
    status = np.concatenate([s.failed for s in samples])
    labels = np.repeat(np.arange(len(samples)), [s.n for s in samples])
    weights = {"log-rank": None, "Wilcoxon": "gb"}
    try:
        return {name: survdiff(ages, status, labels, weight_type=w) for name, w in weights.items()}
    except np.linalg.LinAlgError:
        raise lb.DataError("To be compared, every group must be at risk at some failure.") from None


tests = rank_tests(list(batches.values()))

# %% tags=["remove-input"]
counts = "; ".join(f"{escape(name)}, {s.failed.sum()} of {s.n}" for name, s in batches.items())
verdicts = [
    f"the {name} test gives $X^2 = {x:.2f}$ and p = {p:.2g}" for name, (x, p) in tests.items()
]
say(
    f"The numbers that failed are: {counts}. Those counts alone say little, as they depend on how "
    f"long each test ran. Allowing for that, {verdicts[0]}, while {verdicts[1]}. Choose the "
    "weights before looking: the smaller of two p-values is not a p-value."
)

# %% [markdown]
# ## Do the intervals cover?
#
# All of these intervals rest on large-sample theory, and twelve failures are not a large sample.
# We simulate fleets like the fans'. Lifetimes are Weibull, and units enter service at a steady
# rate, so their censoring ages are uniform, up to an age that makes the chosen share fail. Three
# Weibull intervals aim at the B10 life. Two Kaplan-Meier intervals aim at the reliability at that
# age, which is 0.9.


# %%
def fleet(size, rng, n, shape, share):
    def excess(end):  # the mean of F over (0, end), less the share wanted
        mean_survival = special.gamma(1 + 1 / shape) * special.gammainc(1 / shape, end**shape) / end
        return 1 - mean_survival - share

    lives = rng.weibull(shape, (size, n))
    watched = rng.uniform(0, optimize.brentq(excess, 1e-9, 1e4), (size, n))
    return lb.Censored(np.minimum(lives, watched), lives <= watched)


def weibull_limits(fleets, level):
    limits = partial(lb.fit(fleets, "weibull").interval, "quantile", level=level, at=0.1)
    return {method: limits(method) for method in ("wald", "log_wald", "likelihood")}


def curve_limits(fleets, level, b10):
    limits = partial(lb.kaplan_meier(fleets).interval, "reliability", level=level, at=b10)
    return {"Kaplan-Meier plain": limits("wald"), "Kaplan-Meier log-log": limits("log_log")}


true_b10 = (-np.log(0.9)) ** (1 / true_shape)
settings = lb.grid(n=sizes, shape=true_shape, share=failed_share, b10=true_b10)
study = partial(
    lb.Study, settings=settings, sample=fleet, replications=replications, level=level, seed=seed
)
for_b10 = study(truth="b10", methods={"weibull": weibull_limits}).run()
for_curve = study(truth=0.9, methods={"curve": curve_limits}).run()
results = pd.concat([for_b10, for_curve]).sort_values("n", kind="stable")

# %% tags=["hide-input"]
show_figure(
    plot_tails(results, panel="n"),
    f"Error rates when {failed_share:.0%} of a fleet is expected to fail. Each bar should end at "
    "its dashed line. An error to the left promises a better product than the real one.",
    "Back-to-back bars of lower and upper errors for five intervals at each fleet size.",
)
show_table(
    summary_table(results, ["n"]),
    "The same study in figures. Lengths are in units of the Weibull scale, or of probability for "
    "Kaplan-Meier. A failure here is a fleet that gave no interval, and counts as not covered.",
    fold=True,
)

# %% tags=["remove-input"]
n = min(sizes)
small = results[results.n == n].set_index("method")
imbalance = (small[["lower_error", "upper_error"]] - (1 - level) / 2).abs().sum(axis=1)
say(
    f"A fleet of {n} has {number(n * failed_share)} failures on average. The lower and upper errors, which "
    f"should both be {(1 - level) / 2:.3g}, are then "
    + "; ".join(
        f"{small.lower_error[m]:.3f} and {small.upper_error[m]:.3f} for {method_label(m)}"
        for m in ("wald", "log_wald", "likelihood")
    )
    + "."
    + (
        " The likelihood-ratio interval comes closest."
        if imbalance["likelihood"] < imbalance[["wald", "log_wald"]].min()
        else ""
    )
    + f" Without a model, the plain interval covers {small.coverage['Kaplan-Meier plain']:.3f} of "
    f"the time and the log-log interval {small.coverage['Kaplan-Meier log-log']:.3f}."
)

# %% [markdown]
# ## Advice
#
# - Keep the survivors in the data, and ask why their records stop.
# - Draw the Kaplan-Meier curve first, and check a family on its probability paper.
# - Use likelihood-ratio intervals for a fit, and log-log limits for the curve. Judge the size of
#   the sample by its failures: with about five, any level is a rough guide.
# - Prefer a quantity inside the data, such as the B10 life, to the mean. If you must go beyond
#   the data, report more than one family.
#
# ## Exercises
#
# ```{exercise}
# :label: censored-lifetimes-no-failures
# Thirty units run for 1,000 hours and none fails. What does `lb.fit` say? Find a lower confidence
# bound for the reliability at 1,000 hours. How many units must survive to show a reliability of
# 0.99?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} censored-lifetimes-no-failures
# :class: dropdown
# ```
# The likelihood $S(1000)^{30}$ rises for ever with the scale, so there is no estimate. There is
# still a bound. A reliability $S$ makes the result implausible if $S^n < \alpha$, so
# $S \ge \alpha^{1/n}$, and to show 0.99 takes $n \ge \log\alpha / \log 0.99$.

# %% tags=["solution"]
try:
    lb.fit(lb.Censored([1000] * 30, [0] * 30), "weibull")
except lb.DataError as error:
    print(error)
print(f"lower bound {(1 - level) ** (1 / 30):.3f}")
print(f"units needed {np.ceil(np.log(1 - level) / np.log(0.99)):.0f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: censored-lifetimes-binomial
# Show that with no censoring $\hat S$ is the share still working, and that Greenwood's variance is
# the binomial $\hat S (1 - \hat S)/n$.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} censored-lifetimes-binomial
# :class: dropdown
# ```
# Without censoring $n_j - d_j = n_{j+1}$. After $m$ failure times the product
# {eq}`censored-lifetimes-km` has collapsed to $n_{m+1}/n$. The terms of
# {eq}`censored-lifetimes-greenwood` are $1/n_{j+1} - 1/n_j$, so their sum collapses too:
#
# $$
# \hat S^2 v^2 = \hat S^2 \Bigl(\frac{1}{n \hat S} - \frac1n\Bigr) = \frac{\hat S (1 - \hat S)}{n}.
# $$
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: censored-lifetimes-every-family
# Fit every family in `lb.family_names()` to the fans, and rank those that have an estimate by AIC.
# Do the leaders agree about the B10 life? About the median?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} censored-lifetimes-every-family
# :class: dropdown
# ```
# Families that fit about equally well agree far better about the B10 life than about the median,
# which lies outside the data. Several of the leaders have a threshold, and gain by putting it at
# the first failure. AIC assumes a smooth maximum, and flatters them.

# %% tags=["solution"]
rows = []
for family in lb.family_names():
    try:
        fit = lb.fit(lb.Censored(fans.hours, fans.failed), family)
    except lb.DataError:  # the wrong range of values, or a likelihood with no maximum
        continue
    rows.append([f"`{family}`", fit.aic, *fit.distribution.ppf([0.1, 0.5])])
ranking = pd.DataFrame(rows, columns=["Family", "AIC", "B10", "Median"]).nsmallest(8, "AIC")
formats = {"AIC": ".1f", "B10": number, "Median": number}
show_table(ranking, f"The best eight of the {len(rows)} families that fit the fans.", formats)

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: censored-lifetimes-hotter
# Compare the motors at 190 °C with those at 220 °C. Heat surely harms insulation, so why is the
# evidence weak?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} censored-lifetimes-hotter
# :class: dropdown
# ```
# The hotter test was stopped at 528 hours. After that $p_j$ is 0 or 1, and later failures add
# nothing to either sum, so the comparison rests on seven failures. A model that links all four
# temperatures, as in {numref}`lifetime-models`, does much better.

# %% tags=["solution"]
for name, (statistic, p) in rank_tests([ovens["190 °C"], ovens["220 °C"]]).items():
    print(f"{name}: chi-square {statistic:.2f}, p = {p:.2f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
