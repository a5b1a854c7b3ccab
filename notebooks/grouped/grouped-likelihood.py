# ---
# jupyter:
#   lifeboot:
#     needs: [grouped-intervals]
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (grouped-likelihood)=
# # Likelihood and test planning for inspection data
#
# The intervals of {numref}`grouped-intervals` miss too often in small tests, and in the hardest of
# those no resampling rescues them. Is that the price of seeing only counts, or the fault of the
# method?
#
# Those intervals squeeze the counts into one average, and estimate its variance from the same few
# failures. Here we do neither. We use the likelihood of the counts, and then build an interval
# whose level is guaranteed. Measuring what each method wastes will also answer a question that
# comes before any data: when should we inspect?
#
# ```{admonition} In this chapter
# :class: tip
# You will fit and check a model for inspection counts, find the likelihood-ratio interval and an
# exact interval for the scale, and choose inspection times by their Fisher information. You need
# the counts and the Chen-Mi interval of {numref}`grouped-intervals`.
# ```

# %% tags=["parameters"]
# Your own inspection counts, in place of the turbine parts. File.
data = ""
# The Burr X shape, where the example takes it as known. Range: [0.1, 50].
shape = 0.7
# Seed of every random stream. Range: [0, 4294967295].
seed = 2004
# Confidence level. Range: [0.5, 0.999].
level = 0.95
# Simulation: spacing of the inspections. Choices: equal_times, equal_probabilities.
design = "equal_times"
# Simulation: known shapes. Range: [0.1, 50]. Quick: [0.4, 2.0].
shapes = [0.4, 0.8, 1.2, 1.6, 2.0]
# Simulation: units on test. Range: [5, 10000]. Quick: [20, 50].
sizes = [20, 30, 50, 100]
# Simulation: numbers of inspections. Range: [2, 50].
inspections = [2, 4, 8]
# Simulation: proportions of units that outlive the last inspection. Range: [0.01, 0.95]. Quick: [0.2, 0.6].
censored = [0.2, 0.4, 0.6]
# Samples per setting. Range: [20, 1000000]. Quick: 100.
replications = 2000

# %%
import numpy as np
from scipy import optimize, special, stats

import lifeboot as lb
from lifeboot.display import own_data, span
from lifeboot.grouped import InspectionPlan, best_times, exact_scale_limits, information, scores
from lifeboot.studies import alnasser2004

cracks = lb.dataset("cracks")
parts = lb.Grouped(cracks.days, [*cracks.failures, cracks.survivors.iloc[-1]])
sample = own_data.inspections(data, default=parts)  # your counts, if you gave a file
times, counts = sample.times, sample.counts
tail = (1 - level) / 2  # how often each limit may be wrong

# %% tags=["hide-input"]
import pandas as pd

from lifeboot.display import (
    escape,
    finding,
    legend_above,
    method_styles,
    new_figure,
    number,
    percent,
    say,
    show_figure,
    show_live,
    show_table,
)
from lifeboot.grouped import ChenMi
from lifeboot.studies import audit

# %% tags=["remove-input"]
if sample.n in (counts[0], counts[-1]):
    low, high = exact_scale_limits("burr_x", times, counts, {"shape": shape}, tail)
    raise lb.DataError(
        f"{'No unit failed' if counts[-1] else 'Every unit failed by the first inspection'}, so "
        f"there is no estimate for this chapter to work with. With the shape {shape:g}, the exact "
        f"{100 * level:g}% interval for the Burr X scale runs from {low:.4g} to {high:.4g}."
    )

# %% [markdown]
# ## The likelihood of the counts
#
# As before, $n$ units are inspected at the times $t_1 < \dots < t_k$. We find $d_j$ newly failed at
# inspection $j$, and $d_{k+1}$ survive them all. Our example is again the 167 turbine parts of
# {cite:t}`nelson1982`, and our model the Burr X distribution,
# $F(t) = (1 - e^{-(t/\sigma)^2})^\theta$, with the scale $\sigma$ and the shape $\theta$.
#
# A unit falls in group $j$ with probability $p_j = F(t_j) - F(t_{j-1})$, where $F(t_0) = 0$ and
# $F(t_{k+1}) = 1$. The units are independent, so the probability of what we saw is a product with
# one factor $p_j$ for each unit in group $j$. Its log is the log-likelihood,
#
# $$
# \ell = \sum_{j=1}^{k+1} d_j \log p_j.
# $$ (grouped-likelihood-loglik)
#
# Every group has its own term, so the survivors are no longer confused with the last failures.
# Nothing here is special to Burr X, and nothing needs the shape to be known. We hold it fixed for
# now, to have a curve that we can draw.


# %%
def chances(times, scale, shape):
    """Return the probabilities of the k + 1 groups."""
    failed = (-np.expm1(-((times / scale) ** 2))) ** shape  # F at each inspection
    return np.diff(failed, prepend=0, append=1)


def loglik(log_scale):
    p = chances(times, np.exp(log_scale), shape)
    return counts @ np.log(p + 1e-300)  # the tiny term keeps the log finite at absurd scales


# %% [markdown]
# We search for the maximum over the log of the scale, which can take any value, starting near the
# last inspection. Given counts, `lb.fit` does the same for any family.

# %%
start = np.log(times[-1])
peak = optimize.minimize_scalar(lambda u: -loglik(u), bracket=(start - 0.1, start)).x

fixed = lb.fit(sample, "burr_x", shape=shape)
print(f"by hand {np.exp(peak):.6g}, by the library {fixed.params['scale']:.6g}")

# %% [markdown]
# ## Does any model fit?
#
# A model free to choose every $p_j$ would set it to $d_j/n$, and no family can do better than that.
# Twice the log-likelihood that a fitted family gives up against this ideal is its **deviance**:
#
# $$
# D = 2 \sum_{j=1}^{k+1} d_j \log \frac{d_j}{n \hat p_j}.
# $$
#
# If the family is right and the expected counts $n \hat p_j$ are not small, $D$ is roughly
# $\chi^2$, on $k$ degrees of freedom less one for each fitted parameter.

# %%
ideal = special.xlogy(counts, counts / sample.n).sum()  # xlogy takes 0 log 0 as 0
print(f"deviance with the shape fixed: {2 * (ideal - fixed.loglik):.1f}")

# %% [markdown]
# Now we free the shape, and try rival families too. We compare them by AIC, which is $-2\ell$ plus
# a penalty of 2 for each fitted parameter ({numref}`lifetime-models` says why).
#
# Beside them we can put an answer that needs no family at all. The number failed by $t_j$ is
# binomial with the chance $F(t_j)$, so the exact interval for a proportion, the **Clopper-Pearson
# interval** {cite:p}`clopper1934`, bounds $F$ at each inspection.

# %% tags=["hide-input"]
rivals = {"Burr X": "burr_x", "Weibull": "weibull", "Lognormal": "lognormal"}
fits = {"Exponential": lb.fit(sample, "exponential", loc=0)}
for name, family in rivals.items():
    try:
        fits[name] = lb.fit(sample, family)
    except lb.DataError as refusal:  # a table may be too small for two parameters
        say(escape(refusal))
quality = pd.DataFrame(
    [(fit.aic, 2 * (ideal - fit.loglik), len(times) - len(fit.free)) for fit in fits.values()],
    index=list(fits),
    columns=["AIC", "Deviance", "df"],
).sort_values("AIC")
quality["p-value"] = stats.chi2.sf(quality.Deviance, quality.df)

failed_by = np.cumsum(counts[:-1])
bounds = [stats.binomtest(int(d), sample.n).proportion_ci(level) for d in failed_by]
fig, ax = new_figure(height=3.2)
ages = np.linspace(0, 1.1 * times[-1], 200)[1:]
for (name, fit), line in zip(fits.items(), (":", "-", "--", "-."), strict=False):
    ax.plot(ages, fit.distribution.cdf(ages), line, label=name)
ax.vlines(times, *np.transpose(bounds), color="k", lw=1)
ax.plot(times, failed_by / sample.n, "ko", label="Observed")
ax.set(xlabel="Time" if data else "Days in service", ylabel="Proportion failed")
ax.legend()
show_figure(
    fig,
    f"The proportion failed by each inspection, with {percent(level)} limits that assume no family, and "
    "the fitted distribution functions.",
    "Points with error bars rising with time, and a fitted curve for each family.",
)
show_table(
    quality.reset_index(names="Family"),
    "How well each family fits the counts. A smaller AIC is better.",
    formats={"AIC": ".1f", "Deviance": ".1f"}
    | {"p-value": lambda p: f"{p:.3f}" if p >= 0.001 else "< 0.001"},
)

# %% tags=["remove-input"]
expected = -sample.n * np.diff(fits[quality.index[0]].distribution.sf(times), prepend=1, append=0)
odd = np.argmax((counts - expected) ** 2 / np.maximum(expected, 1e-9))
finding(
    lambda: (
        f"""No family fits, however close the curves may look on a cumulative plot. The inspection at
    {times[odd]:,g} found {counts[odd]} new failures, where the best model expects {expected[odd]:.1f}.
    Such a burst may mean a spell of hard service, or an inspection more searching than the others, and
    either would be worth a question to whoever kept the records. Until it is answered, the safest
    statement is the one with no family: between {percent(bounds[-1].low, 0)} and
    {percent(bounds[-1].high, 0)} of such units will have failed by the last inspection. The intervals
    below assume the model, and we use these counts only to show how they work."""
    ),
    a_burst_defeats_every_family=quality["p-value"].max() < 0.05
    and odd < len(times)
    and counts[odd] > expected[odd],
    otherwise="A small $p$-value in the table counts against a family. The intervals below assume Burr X.",
)

# %% [markdown]
# ## The likelihood-ratio interval
#
# A scale is plausible if it explains the counts nearly as well as the MLE $\hat\sigma$ does. At the
# true scale, twice the fall in the log-likelihood is roughly $\chi^2$ on one degree of freedom, and
# the likelihood-ratio interval keeps every $\sigma$ for which
#
# $$
# 2\{\ell(\hat\sigma) - \ell(\sigma)\} \le \chi^2_{1, 1-\alpha}.
# $$ (grouped-likelihood-ratio)
#
# No variance is estimated, so there is none to collapse. The limits are the two places where the
# fall reaches the cutoff, one on each side of the peak.

# %%
cutoff = stats.chi2(1).ppf(level)


def excess(log_scale):
    return 2 * (loglik(peak) - loglik(log_scale)) - cutoff


lower = np.exp(optimize.brentq(excess, peak - 100, peak))
upper = np.exp(optimize.brentq(excess, peak, peak + 100))

print(f"by hand: {lower:.6g} to {upper:.6g}")
print(fixed.interval("scale", "likelihood", level))

# %% [markdown]
# If the shape is unknown, each candidate scale is allowed the shape that suits it best. The
# resulting curve is the *profile* log-likelihood, and the same cutoff applies to it. Having that
# freedom, it usually falls away from its peak more slowly than the curve for a fixed shape, and so
# gives a longer interval. The call is `lb.fit(sample, "burr_x").interval("scale", "likelihood")`.
#
# If you name no method, the library goes one step further, and corrects the likelihood ratio by the
# modified signed root $r^*$ of {numref}`few-failures`. Here we keep to the plain ratio, on which
# that is built. (With a single inspection and a known shape, it gives the exact interval of the
# next section instead.)

# %% tags=["hide-input"]
intervals = {"Likelihood ratio, shape known": fixed.interval("scale", "likelihood", level)}
if "Burr X" in fits:
    profiled = fits["Burr X"].interval("scale", "likelihood", level)
    intervals["Likelihood ratio, shape estimated"] = profiled
ends = np.log(np.clip([[*pair] for pair in intervals.values()], *np.exp([peak - 3, peak + 3])))
scales = np.exp(np.linspace(ends.min() - 0.2 * np.ptp(ends), ends.max() + 0.2 * np.ptp(ends), 80))
fig, ax = new_figure(height=3.2)
ax.plot(scales, [excess(u) + cutoff for u in np.log(scales)], label=f"shape {shape:g}")
if "Burr X" in fits:
    copies = lb.Grouped(times, np.tile(counts, (len(scales), 1)))
    profile = lb.fit(copies, "burr_x", scale=scales).loglik
    ax.plot(scales, 2 * (fits["Burr X"].loglik - profile), "--", label="shape estimated")
ax.axhline(cutoff, color="k", lw=0.9)
ax.set(xlabel="Scale σ", ylabel="Twice the fall in log-likelihood", ylim=(0, 2 * cutoff))
ax.legend(loc="lower right")
show_figure(
    fig,
    f"The {percent(level)} likelihood-ratio interval is the stretch over which the curve lies "
    "below the line.",
    "U-shaped curves crossing a horizontal line, for a known and for an estimated shape.",
)

# %% [markdown]
# ## An exact interval
#
# The $\chi^2$ distribution in {eq}`grouped-likelihood-ratio` is still an approximation, and it
# needs an estimate to work from. When the shape is known we can do without both.
#
# The idea is to score the test as one would a game. Give the groups whole-number scores
# $w_1 < \dots < w_{k+1}$, fixed before the counts are seen, so that a longer life earns more. Let
# $W = \sum_j d_j w_j$ be the total over the units. For any proposed scale we can work out the
# distribution of $W$ exactly. We reject the scale as too small if it would seldom give a total as
# high as ours, and as too large if it would seldom give one as low. The scales that remain make up
# the interval. This is *inverting a test*, and because $W$ is discrete the result is slightly
# conservative.
#
# ```{prf:theorem} Exact limits for the scale
# :label: grouped-likelihood-exact
# Let $w$ be the observed total, and define $\sigma_L$ and $\sigma_U$ by
#
# $$
# P_{\sigma_L}(W \ge w) = \alpha/2, \qquad P_{\sigma_U}(W \le w) = \alpha/2,
# $$
#
# with $\sigma_L = 0$ or $\sigma_U = \infty$ where there is no solution. Then each limit is wrong
# with probability at most $\alpha/2$, for every $n$, every scale and any inspection times.
# ```
#
# ```{prf:proof}
# Write each lifetime as $\sigma$ times a lifetime of scale 1. Raising $\sigma$ can only move a unit
# to a later group, so $P_\sigma(W \ge w)$ rises with $\sigma$. The lower limit therefore exceeds
# the true $\sigma$ only if $P_\sigma(W \ge w) < \alpha/2$. The totals $w$ for which this holds make
# up an upper tail of the distribution of $W$. If $w_0$ is the least of them, that tail has the
# probability $P_\sigma(W \ge w_0)$, which is below $\alpha/2$. The upper limit is the mirror image.
# ```
#
# ### A small test, worked through
#
# Twenty units with the shape 1 are inspected at times 1, 2 and 3. We find 3, 5 and 4 failures, and
# 8 survive. The simplest scores count the inspections that a unit has passed: 0, 1, 2 and 3. The
# total is then $w = 0 + 5 + 8 + 24 = 37$.
#
# One unit scores $w_j$ with probability $p_j$. To add a second unit, we take every way of splitting
# a total between the two, multiply the chances, and add. This operation is a *convolution*, and
# doing it once for each unit gives the distribution of $W$.

# %%
small = lb.Grouped([1, 2, 3], [3, 5, 4, 8])


def chances_of_total(group_chances, points, n):
    """Return P(W = 0), P(W = 1), ... for n units."""
    one_unit = np.zeros(points[-1] + 1)
    one_unit[points] = group_chances
    totals = np.array([1.0])  # with no units the total is surely 0
    for _ in range(n):
        totals = np.convolve(totals, one_unit)  # add one more unit
    return totals


# %% [markdown]
# Each limit is the scale at which one tail of this distribution, from the observed total outwards,
# holds $\alpha/2$.


# %%
def small_totals(scale, points):
    return chances_of_total(chances(small.times, scale, shape=1), points, small.n)


def exact_limits(points):
    w = small.counts @ points
    lower = optimize.brentq(lambda scale: small_totals(scale, points)[w:].sum() - tail, 0.5, 50)
    upper = optimize.brentq(
        lambda scale: small_totals(scale, points)[: w + 1].sum() - tail, 0.5, 50
    )
    return np.array([lower, upper])


simple = np.array([0, 1, 2, 3])
simple_limits = exact_limits(simple)
print(simple_limits.round(3))

# %% tags=["hide-input"]
fig, axes = new_figure(1, 2, height=2.7, sharey=True)
totals = np.arange(61)
for ax, scale, beyond in zip(axes, simple_limits, (totals >= 37, totals <= 37), strict=True):
    ax.bar(totals, small_totals(scale, simple), color=np.where(beyond, "C3", "0.75"))
    ax.axvline(37, color="k", lw=0.9)
    ax.set(title=f"If σ = {scale:.2f}", xlabel="Total score $W$", xlim=(5, 61))
axes[0].set_ylabel("Probability")
show_figure(
    fig,
    "The distribution of the total at the two exact limits. The line is the observed total, and each coloured "
    f"tail holds {tail:.3g}. Between these scales, a total of 37 is no surprise.",
    "Two bar charts: one centred below 37 with its upper tail coloured, and one centred above 37 "
    "with its lower tail coloured.",
)

# %% [markdown]
# Any increasing scores give a valid interval, and good ones give a short one. The library chooses
# them to follow the slopes $\partial \log p_j / \partial \log\sigma$, for a reason that we shall
# see below. It takes the slopes at the scale for which half of the units would survive the test, so
# that they depend on the plan and not on the counts. With its scores, our code gives its limits.

# %%
points = scores(InspectionPlan(small.times, "burr_x", shape=1))
library = lb.fit(small, "burr_x", shape=1).interval("scale", "exact", level)
assert np.allclose(exact_limits(points), list(library))
print("scores", points, "give", library)

# %% [markdown]
# With one inspection the total simply counts the survivors, and this is the interval of
# {cite:t}`clopper1934` for a proportion. And since no estimate is needed, there is an answer even
# when nothing has failed. For twenty units all alive at time 3, the Chen-Mi interval was a point at
# infinity. Here the lower limit solves $\{1 - F(3)\}^{20} = \alpha/2$.

# %%
low, high = exact_scale_limits("burr_x", [1, 2, 3], [0, 0, 0, 20], {"shape": 1}, tail)
print(f"from {low:.3f} to {high}; by the formula, from {3 * np.sqrt(-20 / np.log(tail)):.3f}")

# %% [markdown]
# ### Back to the example
#
# For a large test the library replaces the loop of convolutions by one Fourier transform. Here are
# all our intervals for the scale.

# %% tags=["hide-input"]
intervals["Exact, shape known"] = fixed.interval("scale", "exact", level)
if len(times) > 1:
    intervals["Chen-Mi, shape known"] = ChenMi(sample, "burr_x", shape=shape).interval("cm", level)
show_table(
    pd.DataFrame(
        [(name, *interval, interval.length) for name, interval in intervals.items()],
        columns=["Interval", "Lower", "Upper", "Length"],
    ),
    f"{percent(level)} intervals for the Burr X scale. The known shape is {shape:g}.",
)

# %% tags=["remove-input"]
shape_known = intervals["Likelihood ratio, shape known"]
if "Burr X" in fits:
    free_shape = fits["Burr X"].interval("shape", "likelihood", level)
    finding(
        f"""The choice of method matters less than the assumption about the shape. The counts allow any
        shape from {span(free_shape, 2)}, and admitting as much makes the interval for the scale
        {profiled.length / shape_known.length:.1f} times as long. An interval that is exact given a guessed
        shape is not exact at all.""",
        unknown_shape_lengthens_the_interval=free_shape.covers(shape)
        and max(each.length for each in intervals.values()) == profiled.length < np.inf
        and profiled.length > 1.3 * shape_known.length,
        otherwise=f"The counts allow shapes from {span(free_shape, 2)}."
        if free_shape.covers(shape)
        else f"The assumed shape lies outside the limits {span(free_shape, 2)}, so do not trust the intervals that rely on it.",
    )

# %% [markdown]
# ## Do they cover?
#
# We put both new intervals through every setting of {numref}`grouped-study`, on the same samples as
# the Chen-Mi interval. Each keeps the scales that pass a check, so to learn whether it covers we
# need not find its limits: we just put the true scale to that check. Lengths do need the limits,
# and we find those at the smallest sample size only.

# %%
options = {"replications": replications, "level": level, "seed": seed}
cases = alnasser2004.settings(shapes, sizes, inspections, censored, design)
results = alnasser2004.likelihood_error_rates(cases, **options)

n = min(sizes)
smallest = alnasser2004.settings(shapes, [n], inspections, censored, design)
lengths = alnasser2004.likelihood_study(smallest, **options).run()

# %% tags=["hide-input"]
NAMES = {"cm": "Chen-Mi", "likelihood": "likelihood ratio", "exact": "exact"}
alpha, keys = 1 - level, ["k", "shape", "censored", "n"]
noise = audit.proportion_se(alpha, replications)
wide = results.pivot(index=keys, columns="method")
ratios = lengths.pivot(index=keys, columns="method", values="median_length")
ratios = ratios.div(ratios.likelihood, axis=0)
fig, (left, right) = new_figure(1, 2, height=3.4)
for ax, factor, values in ((left, "n", wide.total_error), (right, "k", ratios.clip(upper=5))):
    places, levels = pd.factorize(values.index.get_level_values(factor), sort=True)
    places = places + np.random.default_rng(seed).uniform(-0.08, 0.08, len(places))
    for rank, (method, look) in enumerate(method_styles(NAMES).items()):
        at = places + 0.27 * (rank - 1)
        ax.plot(at, values[method], ls="", ms=2.5, label=NAMES[method], **look)
    ax.set_xticks(range(len(levels)), levels)
left.axhspan(max(alpha - 3 * noise, 0), alpha + 3 * noise, color="0.9", zorder=0)
left.axhline(alpha, color="k", ls="--", lw=0.9)
left.set(xlabel="Sample size $n$", ylabel="Total error", ylim=(0, None))
right.set(xlabel="Inspections $k$", ylabel="Relative median length")
legend_above(fig)
show_figure(
    fig,
    "One point for each setting. Left: total error, with a band of three Monte Carlo standard "
    f"errors about the nominal rate. Right: median length with {n} units, relative to the "
    "likelihood-ratio interval's. Ratios above 5, some of them infinite, are drawn at 5.",
    "Strip plots of total error and of relative length for the Chen-Mi, likelihood-ratio and exact "
    "intervals.",
)
summary = pd.DataFrame(
    {
        "Least total": wide.total_error.min(),
        "Greatest total": wide.total_error.max(),
        "Mean lower": wide.lower_error.mean(),
        "Mean upper": wide.upper_error.mean(),
        "Length": ratios.median(),
    }
).loc[list(NAMES)]
lost = int(wide.failures.likelihood.sum())
show_table(
    summary.rename(index=NAMES).reset_index(names="Method"),
    f"Error rates over the settings, and the median of the relative lengths with {n} units. A sample "
    f"with no MLE counts as a miss ({lost:,} of {replications * len(wide):,}).",
    formats=dict.fromkeys(summary, ".3f") | {"Length": ".2f"},
)

# %% tags=["remove-input"]
errors = wide.total_error
finding(
    f"""That answers our opening question: the counts were enough, and the fault lay in the method. The
    Chen-Mi interval's total error reaches {percent(errors.cm.max(), 1)}, but on the very same samples the
    likelihood-ratio interval's never exceeds {percent(errors.likelihood.max())}, and it is much shorter
    too. The exact interval passes {percent(alpha)} only by simulation noise, and its guarantee
    typically adds just {percent(summary.Length.exact - 1, 0)} to the length.""",
    likelihood_mends_the_coverage=errors.likelihood.max()
    < 1.5 * alpha + 3 * noise
    < errors.cm.max()
    and errors.exact.max() < alpha + 4 * noise
    and 1 < summary.Length.exact < 1.1 < 1.3 < summary.Length.cm,
)

# %% [markdown]
# ## When the model is wrong
#
# All of that assumed the right family and the right shape. Let us take each away in turn. We
# simulate tests on the turbine parts' plan, under three distributions with the same median of 1,800
# days: Burr X with the shape 0.7 that the analyst assumes, Burr X with the shape 0.55, and a
# lognormal.
#
# A scale means nothing outside its family, so we aim at two quantiles. The median $t_{0.5}$ falls
# among the inspections, and $t_{0.9}$, the age by which 90% have failed, lies far beyond the last
# one. With a known shape, limits for either are just the limits for the scale, times a constant.

# %%
truths = {
    "Burr X, shape 0.7": lb.distribution("burr_x", shape=0.7),
    "Burr X, shape 0.55": lb.distribution("burr_x", shape=0.55),
    "Lognormal": lb.distribution("lognormal", shape=1.0),
}
trials, rng, rows = min(replications, 400), np.random.default_rng(seed), []
for name, truth in truths.items():
    days = 1800 / truth.ppf(0.5)  # the scale that gives this median
    group_chances = np.diff(truth.cdf(parts.times / days), prepend=0, append=1)
    batch = lb.Grouped(parts.times, rng.multinomial(parts.n, group_chances, size=trials))
    scale_limits = lb.fit(batch, "burr_x", shape=0.7).interval("scale", "exact", level)
    free_fit = lb.fit(batch, "burr_x")
    for p in (0.5, 0.9):
        age = days * truth.ppf(p)
        exact = scale_limits.covers(age / truths["Burr X, shape 0.7"].ppf(p))
        profile = free_fit.interval("quantile", "likelihood", level, at=p).covers(age)
        rows.append((name, p, exact.mean(), profile.mean()))

# %% tags=["hide-input"]
EXACT, FREE = "Exact, shape 0.7", "Likelihood ratio, shape estimated"
outside = pd.DataFrame(rows, columns=["True distribution", "Proportion failed", EXACT, FREE])
wobble = audit.proportion_se(level, trials)
show_table(
    outside,
    f"Coverage of {percent(level)} Burr X intervals for the age by which a given proportion has failed, in "
    f"{trials} tests. Near the nominal level the standard error is {wobble:.3f}.",
    formats={EXACT: ".2f", FREE: ".2f"},
)

# %% tags=["remove-input"]
far = outside[outside["Proportion failed"] == 0.9].set_index("True distribution")
near = outside[outside["Proportion failed"] == 0.5]
finding(
    f"""At the median, where the data hold the curve in place, both intervals forgive our mistakes. The
    distant age is another matter. A modest error in the shape cuts the exact interval's coverage to
    {percent(far[EXACT].iloc[1], 0)}. Estimating the shape mends that, but it cannot mend an error in
    the family, and with lognormal lifetimes both intervals almost always miss. The further we
    extrapolate, the more we are trusting the model.""",
    extrapolation_leans_on_the_model=far[EXACT].iloc[1] < level - 3 * wobble < far[FREE].iloc[1]
    and far.loc["Lognormal", [EXACT, FREE]].max() < 0.05
    and near[[EXACT, FREE]].min(axis=None) > level - 4 * wobble,
)

# %% [markdown]
# ## Where the information goes
#
# Why should one interval be shorter than another? The Fisher information keeps the accounts. Put
# $\mu = \log\sigma$, and let a prime denote the derivative in $\mu$. A unit in group $j$ adds
# $\log p_j$ to the log-likelihood, and the slope of that term is $u_j = p_j'/p_j$. Let $U$ be the
# slope for a random unit, which in likelihood theory is its *score*. Its mean is $\sum_j p_j' = 0$,
# because the $p_j$ always add up to 1. Its variance is the information in one unit,
#
# $$
# I = \sum_{j=1}^{k+1} u_j^2\, p_j = \sum_{j=1}^{k+1} \frac{(p_j')^2}{p_j}.
# $$ (grouped-likelihood-information)
#
# In large samples the maximum likelihood estimate of $\mu$ has the variance $1/(nI)$.
#
# Now take any method that gives group $j$ a value $y_j$, averages these values over the units, and
# solves for the scale. The Chen-Mi method is one, with the recorded times for values, and our exact
# interval is another. Let $Y$ be a random unit's value, and $g = \sum_j y_j p_j$ its mean. An error
# in the average becomes an error in $\mu$ on division by the slope $g'$, so the estimate of $\mu$
# has the variance $\operatorname{Var}(Y)/(n g'^2)$. The counterpart of $I$ is thus
# $g'^2/\operatorname{Var}(Y)$. But
#
# $$
# g' = \sum_j y_j p_j' = \sum_j y_j u_j p_j = E(YU) = \operatorname{Cov}(Y, U),
# $$
#
# the last step because $U$ has mean zero. Therefore
#
# $$
# \frac{g'^2}{\operatorname{Var}(Y)} = I \times \operatorname{Corr}(Y, U)^2.
# $$ (grouped-likelihood-efficiency)
#
# An average is efficient just so far as it is correlated with the slope of the log-likelihood: the
# squared correlation is its **asymptotic relative efficiency**. That is why the exact interval's
# scores imitate the slopes. We compute both quantities, taking the derivative by a small step.


# %%
def information_in(times, scale, shape):
    """Return one unit's information in the counts, and in the Chen-Mi statistic."""
    p = chances(times, scale, shape) + 1e-300
    step = 1e-5
    above, below = (chances(times, scale * np.exp(move), shape) for move in (step, -step))
    slopes = (above - below) / (2 * step)
    y = np.append(times, times[-1])  # the recorded times
    variance = p @ (y - p @ y) ** 2 + 1e-300
    return np.sum(slopes**2 / p), (slopes @ (y - y[-1])) ** 2 / variance


kept = information(InspectionPlan(times, "burr_x", shape=shape), fixed.params["scale"])
print("by hand:        {:.3f} and {:.3f}".format(*information_in(times, np.exp(peak), shape)))
print("by the library: {counts:.3f} and {chen_mi:.3f}".format(**kept))

# %% [markdown]
# The library's `information` also gives the information in lifetimes that are seen exactly, whether
# to the end or only up to the last inspection. With it we can follow three losses in turn: stopping
# the test, grouping the failures, and summarising the counts by the Chen-Mi statistic.

# %% tags=["remove-input"]
left_after = {stage: amount / kept["lifetimes"] for stage, amount in kept.items()}
finding(
    f"""The surprise is how little the grouping costs. In our example, stopping at the last inspection
    leaves {percent(left_after["censored"], 1)} of the information in fully observed lifetimes, and seeing
    only the counts still leaves {percent(left_after["counts"], 1)}. The avoidable loss is the last one.
    To use the Chen-Mi statistic in place of the counts is like throwing away
    {sample.n * (1 - kept["chen_mi"] / kept["counts"]):,.0f} of the {sample.n:,} units.""",
    grouping_costs_little=kept["counts"] > 0.97 * kept["censored"]
    and kept["chen_mi"] < 0.9 * kept["counts"],
)

# %% [markdown]
# Our example has many inspections. The figure shows the same three losses in tests with fewer, and
# with lighter or heavier censoring.

# %% tags=["hide-input"]
STAGES = {"censored": "exact times, censored", "counts": "counts", "chen_mi": "Chen-Mi statistic"}
numbers = [1, 2, 3, 4, 6, 8, 12]
panels = sorted(censored)[:: max(1, -(-len(censored) // 3))]
fig, axes = new_figure(1, len(panels), squeeze=False, sharey=True)
for ax, proportion in zip(axes[0], panels, strict=True):
    plans = [alnasser2004.inspection_plan(shape, k, proportion, design) for k in numbers]
    amounts = pd.DataFrame([information(plan, 1.0) for plan in plans])
    for (stage, label), line in zip(STAGES.items(), ("k--", "C0o-", "C3v-"), strict=True):
        ax.plot(numbers, amounts[stage] / amounts.lifetimes, line, ms=3.5, label=label)
    ax.set(title=f"{proportion:.0%} censored", xlabel="Inspections $k$", ylim=(0, 1))
    ax.set_xticks([1, 4, 8, 12])
axes[0, 0].set_ylabel("Proportion of the information")
legend_above(fig)
show_figure(
    fig,
    f"Information about the scale, relative to fully observed lifetimes, for the shape {shape:g}. "
    "However many inspections are made, the dashed line cannot be passed.",
    "Curves of information against the number of inspections: the counts rise quickly to a "
    "ceiling, and the Chen-Mi statistic lies beneath them.",
)

# %% [markdown]
# ## When to inspect
#
# Information can be worked out before the test begins, so it can be used to plan one. Suppose that
# we may inspect twice. There are two things to choose: how long the test runs, and when to take the
# earlier look. Since times matter only in proportion to the scale, we describe the test's length by
# the proportion of units expected to fail in it.
#
# The length of the test sets a ceiling: the information that we would have if we saw the exact time
# of every failure in it. The figure draws that ceiling, and beneath it what the counts keep as the
# first inspection moves. On the web page you can move the end of the test too, and see which choice
# matters more.

# %% tags=["hide-input"]
curves = []
for known in sorted({0.4, shape, 2.0}):
    for failed in (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99):
        final = alnasser2004.inspection_plan(known, 1, 1 - failed, "equal_times")
        ceiling = information(final, 1.0)
        for first in np.arange(1, 20) / 20:
            amounts = ceiling["censored"], *information_in(final.times * [first, 1], 1.0, known)
            for label, amount in zip(STAGES.values(), amounts, strict=True):
                curves.append((known, failed, first, label, amount / ceiling["lifetimes"]))
show_live(
    pd.DataFrame(curves, columns=["shape", "failed", "first", "data", "information"]),
    "What two inspections reveal about the scale, as a proportion of the information in fully observed "
    "lifetimes.",
    "Information against the time of the first inspection, for exact times, for the counts and for "
    "the Chen-Mi statistic, at a chosen length of test and shape.",
    x="first",
    y="information",
    marks=["line"],
    colour="data",
    colours=dict(zip(STAGES.values(), ("k", "C0", "C3"), strict=True)),
    controls={"failed": 0.8, "shape": shape},
    labels={
        "first": "Time of the first inspection, as a proportion of the second",
        "information": "Proportion of the information",
        "failed": "Proportion failed by the end of the test",
    },
)

# %% tags=["remove-input"]
drawn_curves = pd.DataFrame(curves, columns=["shape", "failed", "first", "data", "information"])
of_counts = drawn_curves.query("shape == @shape and data == 'counts'").groupby("failed").information
finding(
    f"""The length of the test matters far more than the timing. In a test that runs until 80% have failed,
    the counts keep between {percent(of_counts.min()[0.8], 0)} and {percent(of_counts.max()[0.8], 0)} of the
    information, wherever we put the first inspection. Stop when 40% have failed, and the best timing
    keeps only {percent(of_counts.max()[0.4], 0)}.""",
    length_matters_more_than_timing=of_counts.max()[0.8] - of_counts.min()[0.8]
    < (of_counts.min()[0.8] - of_counts.max()[0.4]) / 2,
)

# %% [markdown]
# An inspection that finds everything working, or everything failed, teaches little. Between those
# extremes we can choose all the times so as to maximise {eq}`grouped-likelihood-information`, an
# idea that goes back to {cite:t}`kulldorff1961`. The function `best_times` does the search.

# %%
best = {k: best_times(k, "burr_x", shape=shape) for k in (1, 2, 3, 4, 6)}
print("two inspections, in units of the scale:", best[2].round(2))

# %% tags=["hide-input"]
fig, ax = new_figure(height=2.5)
for row, chosen in enumerate(best.values()):
    amount = information(InspectionPlan(chosen, "burr_x", shape=shape), 1.0)
    ax.plot(chances(chosen, 1.0, shape).cumsum()[:-1], [row] * len(chosen), "o", color="C0")
    ax.text(1.03, row, f"{amount['counts'] / amount['lifetimes']:.0%}", va="center")
ax.set_yticks(range(len(best)), best)
ax.set(xlabel="Proportion failed by the inspection", ylabel="Inspections $k$", xlim=(0, 1.1))
show_figure(
    fig,
    f"The best inspection times for the scale when the shape is {shape:g}. On the right is the "
    "proportion of the information in fully observed lifetimes that each plan keeps.",
    "Rows of dots for one to six inspections, placed by the proportion failed.",
)

# %% [markdown]
# The best times are proportional to the unknown scale, so to use them we need a guess at it, known
# as a *planning value*. And a plan of several inspections waits until most units have failed, which
# few tests can afford. With `last` we set a deadline. Could the example's inspections have been
# better placed within its own?

# %%
guess = fixed.params["scale"]
replanned = {
    k: best_times(k, "burr_x", shape=shape, scale=guess, last=times[-1]) for k in (1, 2, 4)
}

# %% tags=["hide-input"]
gains = {k: information_in(plan, guess, shape)[0] / kept["counts"] for k, plan in replanned.items()}
show_table(
    pd.DataFrame(
        [(k, "; ".join(number(t, 4) for t in plan), gains[k]) for k, plan in replanned.items()],
        columns=["Inspections", "Best times", "Information"],
    ),
    "The best plans that end by the example's last inspection, with their information relative to "
    "the plan that was used.",
    formats={"Information": ".1%"},
)

# %% tags=["remove-input"]
finding(
    f"""A single inspection would have kept {percent(gains[1], 0)} of the information about the scale. Were
    the others wasted, then? Only if we really knew the model. It takes two inspections to estimate a
    shape as well as a scale, and a third to test the fit. An optimal design answers the question that
    it was asked as well as possible, and may leave us unable to ask any other.""",
    one_inspection_keeps_most=len(times) > 2 and 0.9 < gains[1] <= 1,
)

# %% [markdown] tags=["defaults"]
# ## Advice
#
# - Fit counts by maximum likelihood, look at the deviance, and report an interval from the
#   likelihood ratio. `fit.interval` gives it with the correction $r^*$ if you name no method.
# - Estimate the shape unless you have outside grounds for fixing it.
# - With a known shape and few failures, or none, or where a standard demands a guaranteed level,
#   use the exact interval.
# - If no family fits, report the proportion failed at the inspections, with its binomial limits.
#   Beyond the last inspection, every interval is only as good as the family's tail.
# - In planning, the length of the test matters more than the number of inspections. Make at least
#   three, and preferably a few more, so that the model can be checked.

# %% [markdown]
# ## Further reading
#
# {cite:t}`meeker1998` develop likelihood methods for inspection data, and the planning of life
# tests. {cite:t}`kulldorff1961` studies when the estimates exist and how to space the inspections.
# {cite:t}`clopper1934` is short, and has the picture behind every exact interval of this kind.
#
# ## Exercises
#
# ```{exercise} Derive: the best single inspection
# :label: grouped-likelihood-single
# For the shape 1, find by hand the best time for a single inspection, and the proportion of the
# information that it keeps. A fully observed lifetime has $I = 4$.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} grouped-likelihood-single
# :class: dropdown
# ```
# With $x = (t/\sigma)^2$ the chance of surviving is $e^{-x}$. Since $x' = -2x$, its derivative in
# $\mu$ is $2x e^{-x}$, and that of the chance of failing is the negative of this. Hence
# $I = 4x^2 e^{-2x}\{1/e^{-x} + 1/(1 - e^{-x})\} = 4x^2/(e^x - 1)$. Setting the derivative in $x$ to
# zero gives $x = 2(1 - e^{-x})$, which we solve by iteration.

# %% tags=["solution"]
x = 2.0
for _ in range(50):
    x = 2 * (1 - np.exp(-x))
print(f"t = {np.sqrt(x):.4f} scales, when {1 - np.exp(-x):.1%} have failed")
print(f"information kept: {x**2 / np.expm1(x):.1%}")
print(best_times(1, "burr_x", shape=1))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Compute: the theorem, without simulation
# :label: grouped-likelihood-enumerate
# Twenty units and two inspections have only 231 outcomes. For the shape 2, equally spaced times and
# 60% censored, add up the probabilities of those in which each exact 95% limit is wrong, for a
# range of true scales.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} grouped-likelihood-enumerate
# :class: dropdown
# ```
# The intervals need computing only once, since the true scale affects just the probabilities. Each
# error rate comes close to 0.025 at some scale, and never passes it.

# %% tags=["solution"]
sparse = alnasser2004.inspection_plan(2.0, 2, 0.6, "equal_times")
outcomes = np.array([(a, b, 20 - a - b) for a in range(21) for b in range(21 - a)])
lows, highs = exact_scale_limits("burr_x", sparse.times, outcomes, {"shape": 2}, 0.025)
rates = []
for scale in np.geomspace(0.5, 2, 200):
    weights = stats.multinomial.pmf(outcomes, 20, chances(sparse.times, scale, 2))
    rates.append([weights[lows > scale].sum(), weights[highs < scale].sum()])
print("largest lower and upper errors:", np.max(rates, axis=0).round(4))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Compute: more units, with the wrong shape
# :label: grouped-likelihood-wrong-shape
# Simulate tests on the turbine parts' plan, with a true shape of 0.55 and a scale of 2,800. How
# often does the exact 95% interval for the scale cover, if we assume the shape 0.7? Try 20, 167 and
# 1,000 units, and explain the trend.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} grouped-likelihood-wrong-shape
# :class: dropdown
# ```
# The wrong shape moves the estimate by an amount that does not shrink as the test grows, while the
# interval does shrink. It closes in on the wrong scale, and its coverage tends to zero.

# %% tags=["solution"]
true_plan = InspectionPlan(parts.times, "burr_x", shape=0.55)
for units in (20, 167, 1000):
    drawn = true_plan.sample(2800, units, size=200, rng=seed)
    lows, highs = exact_scale_limits("burr_x", drawn.times, drawn.counts, {"shape": 0.7}, 0.025)
    print(f"{units:5} units: covers {np.mean((lows <= 2800) & (highs >= 2800)):.2f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Judge: two ages for the planner
# :label: grouped-likelihood-b10
# A maintenance planner wants the age by which 10% of the turbine parts have cracked, to time the
# first inspection, and the age by which 90% have, to order spares. Give 95% intervals for both
# under the Burr X, Weibull and lognormal families. What would you tell her?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} grouped-likelihood-b10
# :class: dropdown
# ```
# The 10% point lies among the inspections, where every family is held near the data, and the three
# intervals are much alike. She can use them, with a margin for the poor fit. The 90% point lies far
# beyond the last inspection, where each family follows its own tail and the answers part company.
# No interval allows for the family being wrong, and we know that none of them fits. These data do
# not answer her second question.

# %% tags=["solution"]
for family in ("burr_x", "weibull", "lognormal"):
    fit = lb.fit(parts, family)
    early, late = (fit.interval("quantile", "likelihood", at=p) for p in (0.1, 0.9))
    print(f"{family:10} 10%: {span(early)}; 90%: {span(late)}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
