# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (grouped-likelihood)=
# # Getting the most from inspections
#
# The intervals of {numref}`grouped-study` miss too often in small tests, and resampling does not
# rescue them. Is that the price of seeing only counts, or the fault of the method?
#
# It is the method: its estimated variance can collapse, and its statistic wastes information. In
# this chapter we use the likelihood of the counts, build an interval whose level is guaranteed, and
# measure how much information is lost at each step. That measure then answers a question that comes
# before any data: when should we inspect?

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
# Simulation: shares of units that outlive the last inspection. Range: [0.01, 0.95]. Quick: [0.2, 0.6].
censored = [0.2, 0.4, 0.6]
# Samples per setting. Range: [20, 1000000]. Quick: 100.
replications = 2000

# %%
import numpy as np
import pandas as pd
from scipy import special, stats

import lifeboot as lb
from lifeboot.display import (
    escape,
    method_label,
    method_styles,
    new_figure,
    own_data,
    say,
    show_figure,
    show_table,
)
from lifeboot.grouped import ChenMi, InspectionPlan, best_times, exact_scale_limits, information
from lifeboot.studies import alnasser2004, audit

cracks = lb.dataset("cracks")
parts = lb.Grouped(cracks.days, [*cracks.failures, cracks.survivors.iloc[-1]])
sample = own_data.inspections(data, default=parts)
times, counts = sample.times, sample.counts
tail = (1 - level) / 2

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
# The counts are multinomial, with the probabilities $p_j$ of {eq}`grouped-intervals-chances`. Apart
# from a constant, the log-likelihood is
#
# $$
# \ell = \sum_{j=1}^{k+1} r_j \log p_j
# = \sum_{j=1}^{k+1} r_j \log\{F(t_j) - F(t_{j-1})\}.
# $$ (grouped-likelihood-loglik)
#
# Every group has its own term, the survivors included. Nothing here is special to Burr X, and
# nothing needs the shape to be known.


# %%
def loglik(scale, shape):
    failed = lb.distribution("burr_x", shape=shape, scale=scale).cdf(times)
    return special.xlogy(counts, np.diff(failed, prepend=0, append=1)).sum()


# %% [markdown]
# Given counts, `lb.fit` maximises this for any family. We return to the turbine parts of
# {cite:t}`nelson1982`, and first ask the question that {numref}`grouped-intervals` skipped: does the
# model fit? A model free to choose every $p_j$ would set it to $r_j/n$. Twice the log-likelihood
# that a family gives up against that ideal is its *deviance*. If the family is right and the
# expected counts are not small, it is roughly $\chi^2$ on $k$ degrees of freedom less one for each
# fitted parameter.

# %%
models = {"Burr X": ("burr_x", {}), "Weibull": ("weibull", {})}
models["Exponential"] = ("exponential", {"loc": 0})
fits = {}
for name, (family, known) in models.items():
    try:
        fits[name] = lb.fit(sample, family, **known)
    except lb.DataError as error:  # a table may be too small for two parameters
        say(escape(error))

ideal = special.xlogy(counts, counts / sample.n).sum()
rows = [
    (name, fit.aic, 2 * (ideal - fit.loglik), len(times) - len(fit.free))
    for name, fit in fits.items()
]
quality = pd.DataFrame(rows, columns=["Family", "AIC", "Deviance", "df"])
quality["p"] = stats.chi2.sf(quality.Deviance, quality.df)

# %% tags=["hide-input"]
fig, ax = new_figure(height=3.2)
span = np.linspace(0, 1.1 * times[-1], 200)
for (name, fit), line in zip(fits.items(), ("-", "--", ":"), strict=False):
    ax.plot(span, fit.distribution.cdf(span), line, label=name)
ax.plot(times, np.cumsum(counts[:-1]) / sample.n, "ko", label="Observed")
ax.set(xlabel="Time" if data else "Days in service", ylabel="Share failed")
ax.legend()
show_figure(
    fig,
    "The share failed by each inspection, and the fitted distribution functions.",
    "Points rising with time, and a fitted curve for each family.",
)
show_table(
    quality,
    "How well each family fits the counts. A smaller AIC is better.",
    formats={
        "AIC": ".1f",
        "Deviance": ".1f",
        "p": lambda p: f"{p:.3f}" if p >= 0.001 else "< 0.001",
    },
)

# %% tags=["remove-input"]
by_family = quality.set_index("Family")
if {"Burr X", "Weibull"} <= fits.keys():
    gap = by_family.AIC["Burr X"] - by_family.AIC["Weibull"]
    verdict = (
        "The counts cannot choose between Burr X and Weibull."
        if abs(gap) < 2
        else f"The counts prefer {'Weibull to Burr X' if gap > 0 else 'Burr X to Weibull'}."
    )
    if by_family.p.max() < 0.05:
        expected = -sample.n * np.diff(fits["Burr X"].distribution.sf(times), prepend=1, append=0)
        odd = np.argmax((counts - expected) ** 2 / np.maximum(expected, 1e-9))
        group = f"The inspection at {times[odd]:g}" if odd < len(times) else "The surviving group"
        verdict += (
            f" But no family fits well. {group} has a count of {counts[odd]}, where Burr X expects "
            f"{expected[odd]:.1f}. A cumulative plot makes such a misfit look small. All the "
            "intervals below assume the model, and none allows for its being wrong."
        )
    say(verdict)

# %% [markdown]
# ## The likelihood-ratio interval
#
# The interval keeps every scale whose log-likelihood is close enough to the maximum:
#
# $$
# 2\{\ell(\hat\sigma) - \ell(\sigma)\} \le \chi^2_{1, 1-\alpha}.
# $$ (grouped-likelihood-ratio)
#
# No variance is estimated, so there is none to collapse. If the shape is unknown, we replace
# $\ell(\sigma)$ by its maximum over the shape, the *profile* log-likelihood.

# %%
fixed = lb.fit(sample, "burr_x", shape=shape)
intervals = {"Likelihood, shape known": fixed.interval("scale", "likelihood", level)}
if "Burr X" in fits:
    profiled = fits["Burr X"].interval("scale", "likelihood", level)
    intervals["Likelihood, shape estimated"] = profiled

# %% tags=["hide-input"]
ends = np.array([tuple(interval) for interval in intervals.values()])
ends = np.clip(ends, fixed.params["scale"] / 20, fixed.params["scale"] * 20)
scales = np.geomspace(ends.min(), ends.max(), 2) * (ends.max() / ends.min()) ** np.array(
    [-0.2, 0.2]
)
scales = np.geomspace(*scales, 120)
cutoff = stats.chi2(1).ppf(level)
fig, ax = new_figure(height=3.2)
drop = fixed.loglik - np.array([loglik(scale, shape) for scale in scales])
ax.plot(scales, 2 * drop, label=f"shape {shape:g}")
if "Burr X" in fits:
    copies = lb.Grouped(times, np.tile(counts, (len(scales), 1)))
    profile = lb.fit(copies, "burr_x", scale=scales).loglik
    ax.plot(scales, 2 * (fits["Burr X"].loglik - profile), "--", label="shape estimated")
ax.axhline(cutoff, color="k", lw=0.9)
ax.set(xlabel="Scale σ", ylabel="Twice the fall in log-likelihood", ylim=(0, 2 * cutoff))
ax.legend(loc="lower right")
show_figure(
    fig,
    f"The {100 * level:g}% likelihood-ratio interval is the stretch over which the curve lies "
    "below the line.",
    "U-shaped curves crossing a horizontal line, for a known and for an estimated shape.",
)

# %% [markdown]
# ## An exact interval
#
# The $\chi^2$ law in {eq}`grouped-likelihood-ratio` is still an approximation. When the shape is
# known we can do without it. Give the groups whole-number scores $w_1 < \dots < w_{k+1}$, fixed
# before the counts are seen, and let $W = \sum_j r_j w_j$ be the total over the units.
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
# up an upper tail of the law of $W$, and that tail has probability below $\alpha/2$. The upper
# limit is the mirror image.
# ```
#
# With one inspection this is the interval of {cite:t}`clopper1934` for a proportion. With more, the
# law of $W$ is that of one unit's score convolved $n$ times, which a Fourier transform delivers at
# once. Any increasing scores give a valid interval, and good ones give a short one. The library
# rounds the slopes $\partial \log p_j / \partial \log\sigma$, taken at the scale for which half the
# units would survive the test.

# %%
intervals["Exact, shape known"] = fixed.interval("scale", "exact", level)
if len(times) > 1:
    intervals["CM, shape known"] = ChenMi(sample, "burr_x", shape=shape).interval("cm", level)

# %% tags=["hide-input"]
show_table(
    pd.DataFrame(
        [(name, *interval, interval.length) for name, interval in intervals.items()],
        columns=["Interval", "Lower", "Upper", "Length"],
    ),
    f"{100 * level:g}% intervals for the Burr X scale. The known shape is {shape:g}.",
)

# %% tags=["remove-input"]
if "Burr X" in fits:
    free_shape = fits["Burr X"].interval("shape", "likelihood", level)
    stretch = (
        intervals["Likelihood, shape estimated"].length
        / intervals["Likelihood, shape known"].length
    )
    say(
        f"The estimated shape is {fits['Burr X'].params['shape']:.3g}, with limits of "
        f"{free_shape.low:.3g} and {free_shape.high:.3g}."
        + (
            f" The assumed shape of {shape:g} lies outside them, so do not trust the intervals that "
            "rely on it."
            if not free_shape.low <= shape <= free_shape.high
            else f" Admitting that we do not know it makes the interval for the scale {stretch:.1f} "
            "times as long. An interval that is exact given a guessed shape is not exact at all."
            if 1.1 < stretch < np.inf
            else ""
        )
    )

# %% [markdown]
# The exact interval does not need an estimate, so it also answers when nothing has failed. Here
# are twenty units, all alive at times 1, 2 and 3. CM gave a point at infinity.

# %%
low, high = exact_scale_limits("burr_x", [1, 2, 3], [0, 0, 0, 20], {"shape": 1}, tail)
print(f"from {low:.2f} to {high}")

# %% [markdown]
# ## The same trial for all three
#
# We put both intervals through the settings of {numref}`grouped-study`, on the same samples as CM.

# %%
cases = alnasser2004.settings(shapes, sizes, inspections, censored, design)
results = alnasser2004.likelihood_study(
    cases, replications=replications, level=level, seed=seed
).run()
results["total_error"] = 1 - results.coverage

# %% tags=["hide-input"]
alpha = 1 - level
noise = audit.proportion_se(alpha, replications)
wide = results.pivot(index=["k", "shape", "censored", "n"], columns="method")
ratios = wide.median_length.div(wide.median_length.likelihood, axis=0)
looks = method_styles(["cm", "likelihood", "exact"])
fig, (left, right) = new_figure(1, 2, height=3.4)
jitter = np.random.default_rng(seed).uniform(-0.08, 0.08, len(wide))
for ax, factor, values in ((left, "n", wide.total_error), (right, "k", ratios.clip(upper=5))):
    places, levels = pd.factorize(wide.index.get_level_values(factor), sort=True)
    for rank, (method, look) in enumerate(looks.items()):
        if ax is left or method != "likelihood":
            at = places + 0.27 * (rank - 1) + jitter
            ax.plot(at, values[method], ls="", ms=2.5, label=method_label(method), **look)
    ax.set_xticks(range(len(levels)), levels)
left.axhspan(max(alpha - 3 * noise, 0), alpha + 3 * noise, color="0.9", zorder=0)
left.axhline(alpha, color="k", ls="--", lw=0.9)
left.set(xlabel="Sample size $n$", ylabel="Total error", ylim=(0, None))
right.axhline(1, color="k", ls="--", lw=0.9)
right.set(xlabel="Inspections $k$", ylabel="Median length / likelihood's")
fig.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=3, markerscale=2)
show_figure(
    fig,
    "One point for each setting. Left: total error, with a band of three Monte Carlo standard "
    "errors about the nominal rate. Right: median length relative to the likelihood-ratio "
    "interval's. Ratios above 5, some of them infinite, are drawn at 5.",
    "Strip plots of total error and of relative length for the CM, likelihood-ratio and exact "
    "intervals.",
)
summary = pd.DataFrame(
    {
        "Least total": wide.total_error.min(),
        "Mean total": wide.total_error.mean(),
        "Greatest total": wide.total_error.max(),
        "Mean lower": wide.lower_error.mean(),
        "Mean upper": wide.upper_error.mean(),
        "Length": ratios.median(),
    }
).loc[list(looks)]
show_table(
    summary.rename(index=method_label).rename_axis("Method").reset_index(),
    "Error rates over the settings, and the median of the relative lengths.",
    formats=dict.fromkeys(summary, ".3f") | {"Length": ".2f"},
)

# %% tags=["remove-input"]
errors = wide.total_error
inside = ((errors - alpha).abs() <= 0.4 * alpha + 1e-12).sum()
excess = (errors.exact.max() - alpha) / noise
lost = int(wide.failures.likelihood.sum())
say(
    f"The likelihood-ratio interval's total error lies between {0.6 * alpha:.3g} and "
    f"{1.4 * alpha:.3g} in {inside.likelihood} of the {len(errors)} settings; CM's does in "
    f"{inside.cm}. The exact interval's is at most "
    f"{errors.exact.max():.3f}."
    + (
        f" By the theorem its true value cannot pass {alpha:.3g}. The excess, {excess:.1f} standard "
        "errors, is simulation noise."
        if 0 < excess < 4
        else ""
    )
    + (
        f" The guarantee typically costs {summary.Length.exact - 1:.1%} in length."
        if 1 < summary.Length.exact < np.inf
        else ""
    )
    + (
        f" In {lost:,} of the {replications * len(errors):,} samples the likelihood had no maximum, "
        "and we count that as a miss."
        if lost
        else ""
    )
)

# %% [markdown]
# ## Where the information goes
#
# Why should one interval be shorter than another? Fisher's information keeps the accounts. Put
# $\eta = \log\sigma$ and write $p_j'$ for $\partial p_j/\partial\eta$. A unit in group $j$ has the
# score $u_j = p_j'/p_j$, whose mean is zero and whose variance is the information in one unit,
#
# $$
# I = \sum_{j=1}^{k+1} \frac{(p_j')^2}{p_j}.
# $$ (grouped-likelihood-information)
#
# In large samples the maximum likelihood estimate of $\eta$ has variance $1/(nI)$. By the delta
# method the Chen-Mi estimate has variance $\operatorname{Var}(Y)/(n g'^2)$, so its counterpart to $I$ is
# $g'^2/\operatorname{Var}(Y)$. Now $g' = \sum_j y_j p_j' = \sum_j y_j u_j p_j$ is the covariance of $Y$
# with the score $U$, and therefore
#
# $$
# \frac{g'^2}{\operatorname{Var}(Y)} = I \times \operatorname{Corr}(Y, U)^2.
# $$ (grouped-likelihood-efficiency)
#
# **An average is efficient just so far as it is correlated with the score.** The score sets the
# survivors well apart from the last failures, and $Y$ does not separate them at all. The exact
# interval's $w_j$ imitate the score, which is why it loses so little.
#
# There are thus three losses in turn: stopping the test, grouping the failures, and summarising the
# counts by $\bar Y$. The function `information` measures each.

# %%
kept = information(InspectionPlan(times, "burr_x", shape=shape), fixed.params["scale"])

# %% tags=["remove-input"]
say(
    "Take the information in fully observed lifetimes as 100%. In our example, stopping at the "
    f"last inspection leaves {kept['censored'] / kept['lifetimes']:.1%}, grouping leaves "
    f"{kept['counts'] / kept['lifetimes']:.1%}, and the Chen-Mi statistic leaves "
    f"{kept['chen_mi'] / kept['lifetimes']:.1%}. Using CM is like throwing away "
    f"{sample.n * (1 - kept['chen_mi'] / kept['counts']):,.0f} of the {sample.n:,} units."
)

# %% tags=["hide-input"]
stages = {"censored": "exact times, censored", "counts": "counts", "chen_mi": "Chen-Mi statistic"}
numbers = np.arange(1, 13)
panels = sorted(censored)[:: max(1, -(-len(censored) // 3))]
fig, axes = new_figure(1, len(panels), squeeze=False, sharey=True)
for ax, share in zip(axes[0], panels, strict=True):
    plans = [alnasser2004.inspection_plan(shape, k, share, design) for k in numbers]
    amounts = pd.DataFrame([information(plan, 1.0) for plan in plans])
    for (stage, label), line in zip(stages.items(), ("k--", "C0o-", "C3v-"), strict=True):
        ax.plot(numbers, amounts[stage] / amounts.lifetimes, line, ms=3.5, label=label)
    ax.set(title=f"{share:.0%} censored", xlabel="Inspections $k$", ylim=(0, 1))
    ax.set_xticks([1, 4, 8, 12])
axes[0, 0].set_ylabel("Share of the information")
fig.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=3)
show_figure(
    fig,
    f"Information about the scale, relative to fully observed lifetimes, for the shape {shape:g}. "
    "However many inspections are made, the dashed line cannot be passed.",
    "Curves of information against the number of inspections: the counts rise quickly to a "
    "ceiling, and the Chen-Mi statistic lies beneath them.",
)

# %% tags=["remove-input"]
efficiencies = []
for k, known_shape, share in wide.index.droplevel("n").unique():
    amount = information(alnasser2004.inspection_plan(known_shape, k, share, design), 1.0)
    efficiencies.append([amount["chen_mi"] / amount["counts"], amount["exact"] / amount["counts"]])
least, most = np.min(efficiencies, axis=0), np.max(efficiencies, axis=0)
reach = f"from {least[0]:.0%} to {most[0]:.0%}" if len(efficiencies) > 1 else f"{most[0]:.0%}"
say(
    f"In the designs of our simulation, the Chen-Mi statistic keeps {reach} of the information in "
    f"the counts. The exact interval's total keeps at least {least[1]:.1%}."
)

# %% [markdown]
# ## When to inspect
#
# An inspection that finds everything working, or everything failed, teaches little. Between those
# extremes we can choose the times that maximise {eq}`grouped-likelihood-information`, an idea that
# goes back to {cite:t}`kulldorff1961`. The best times are proportional to the unknown scale, so we
# state them by the share expected to have failed, and need a guess at the scale to use them.

# %%
law = lb.distribution("burr_x", shape=shape)
best = {k: best_times(k, "burr_x", shape=shape) for k in (1, 2, 3, 4, 6, 8)}

# %% tags=["hide-input"]
fig, ax = new_figure(height=2.8)
for row, chosen in enumerate(best.values()):
    amount = information(InspectionPlan(chosen, "burr_x", shape=shape), 1.0)
    ax.plot(law.cdf(chosen), [row] * len(chosen), "o", color="C0")
    ax.text(1.03, row, f"{amount['counts'] / amount['lifetimes']:.0%}", va="center")
ax.set_yticks(range(len(best)), best)
ax.set(xlabel="Share failed by the inspection", ylabel="Inspections $k$", xlim=(0, 1.1))
show_figure(
    fig,
    f"The best inspection times for the scale when the shape is {shape:g}. On the right is the "
    "share of the information in fully observed lifetimes that each plan keeps.",
    "Rows of dots for one to eight inspections, placed by the share failed.",
)

# %% [markdown]
# A plan of several inspections waits until most units have failed, which few tests can afford. With
# `last` we set a deadline. Could the example's inspections have been better placed within its own?

# %%
guess = fixed.params["scale"]
replanned = {
    k: best_times(k, "burr_x", shape=shape, scale=guess, last=times[-1])
    for k in sorted({1, 2, min(len(times), 12)})
}

# %% tags=["hide-input"]
gains = {
    k: information(InspectionPlan(chosen, "burr_x", shape=shape), guess)["counts"] / kept["counts"]
    for k, chosen in replanned.items()
}
show_table(
    pd.DataFrame(
        {
            "Inspections": list(replanned),
            "Best times": [", ".join(f"{t:.4g}" for t in ts) for ts in replanned.values()],
            "Information": list(gains.values()),
        }
    ),
    "The best plans that end by the example's last inspection, with their information relative to "
    "the plan that was used.",
    formats={"Information": ".1%"},
)

# %% tags=["remove-input"]
if len(times) > 2 and 0.9 < gains[1] <= 1:
    say(
        f"A single inspection would have kept {gains[1]:.1%} of the information about the scale. "
        "So were the others wasted? Only if we really knew the shape. One inspection cannot "
        "estimate a shape, and two cannot test the fit. An optimal design is optimal for the "
        "question asked, and blind to the rest."
    )

# %% [markdown]
# ## Advice
#
# - Fit counts by maximum likelihood, look at the deviance, and report the likelihood-ratio interval.
#   It is what `lb.fit(counts, family).interval(...)` gives by default.
# - Estimate the shape unless you have outside grounds for fixing it.
# - With a known shape and few failures, or none, or where a standard demands a guaranteed level,
#   use the exact interval.
# - In planning, the length of the test matters more than the number of inspections. Make at least
#   three, and preferably a few more, so that the model can be checked.
#
# ## Exercises
#
# ```{exercise}
# :label: grouped-likelihood-single
# For the shape 1, find by hand the best time for a single inspection, and the share of the
# information that it keeps. A fully observed lifetime has $I = 4$.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} grouped-likelihood-single
# :class: dropdown
# ```
# With $x = (t/\sigma)^2$ the chance of surviving is $e^{-x}$, and its derivative in $\eta$ is
# $2x e^{-x}$. So $I = 4x^2 e^{-2x}/\{e^{-x}(1 - e^{-x})\} = 4x^2/(e^x - 1)$. Setting the derivative
# to zero gives $x = 2(1 - e^{-x})$, which we solve by iteration.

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
# ```{exercise}
# :label: grouped-likelihood-enumerate
# Check the theorem without simulation. Twenty units and two inspections have only 231 outcomes.
# For CM's worst design (shape 2, equal times, 60% censored), add up the probabilities of those in
# which each exact 95% limit is wrong, for a range of true scales.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} grouped-likelihood-enumerate
# :class: dropdown
# ```
# The intervals need computing only once, since the true scale affects just the probabilities. Each
# error rate comes close to 0.025 at some scale, and never passes it.

# %% tags=["solution"]
plan = alnasser2004.inspection_plan(2.0, 2, 0.6, "equal_times")
outcomes = np.array([(a, b, 20 - a - b) for a in range(21) for b in range(21 - a)])
lows, highs = exact_scale_limits("burr_x", plan.times, outcomes, {"shape": 2}, 0.025)
rates = []
for scale in np.geomspace(0.5, 2, 200):
    chances = stats.multinomial.pmf(outcomes, 20, plan.probabilities(scale))
    rates.append([chances[lows > scale].sum(), chances[highs < scale].sum()])
print("largest lower and upper errors:", np.max(rates, axis=0).round(4))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: grouped-likelihood-wrong-shape
# Simulate tests like that of the turbine parts, with a true shape of 0.55 and a scale of 2,800,
# which the data do not rule out. How often does the exact 95% interval cover if we assume the shape
# 0.7? How often does the likelihood-ratio interval, with the shape estimated?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} grouped-likelihood-wrong-shape
# :class: dropdown
# ```
# A modest error in the shape ruins the guarantee, and more units would only make it worse: the
# interval would close in on the wrong scale. The longer interval is the honest one.

# %% tags=["solution"]
tests = InspectionPlan(parts.times, "burr_x", shape=0.55).sample(2800, 167, size=300, rng=seed)
rivals = {
    "exact, shape 0.7": lb.fit(tests, "burr_x", shape=0.7).interval("scale", "exact"),
    "shape estimated": lb.fit(tests, "burr_x").interval("scale", "likelihood"),
}
for name, (lows, highs) in rivals.items():
    print(f"{name}: covers {np.mean((lows <= 2800) & (highs >= 2800)):.2f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: grouped-likelihood-b10
# A maintenance planner cares less for the scale than for the age by which 10% of the parts have
# cracked. Give 95% intervals for that age, and for the age by which 90% have, under Burr X and under
# Weibull. Which answer depends on the family?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} grouped-likelihood-b10
# :class: dropdown
# ```
# The 10% point lies among the inspections, where both families are held close to the data. The 90%
# point lies far beyond the last one, where each follows its own tail, and neither interval allows
# for the family being wrong.

# %% tags=["solution"]
for share in (0.1, 0.9):
    for family in ("burr_x", "weibull"):
        print(f"{share:.0%} {family:8}", lb.fit(parts, family).interval("quantile", at=share))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
