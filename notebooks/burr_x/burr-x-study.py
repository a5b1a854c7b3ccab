# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (burr-x-study)=
# # Harris's simulation, run again
#
# Which of the three intervals of {ref}`burr-x-intervals` keeps its promise? {cite:t}`harris2003`
# settled the matter by simulation, and came to an honest and unwelcome conclusion: the Box-Cox
# bootstrap, which the thesis set out to test, covers less often than the plain Wald interval.
# But the Wald interval also collapsed in one corner of the design, where the printed tables carry
# a star and the text suspects a computational fault.
#
# We repeat the whole study, set each printed figure beside ours, and track down the fault.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 2003
# Confidence level. Range: [0.5, 0.999].
level = 0.95
# True shapes. Range: [0.05, 10000].
shapes = [1.0, 10.0, 100.0]
# True scales. Range: [1e-12, 1e9].
scales = [0.5, 1.0, 10.0]
# Sample sizes. Range: [5, 2000].
sizes = [10, 30, 100, 250]
# Samples per setting. Range: [20, 1000000]. Quick: 20.
replications = 1000
# Bootstrap resamples per sample. Range: [20, 5000].
resamples = 100

# %%
import numpy as np
import pandas as pd
from scipy import optimize, stats

import lifeboot as lb
from lifeboot.display import (
    method_styles,
    new_figure,
    plot_audit,
    plot_coverage,
    plot_tails,
    say,
    show_figure,
    show_table,
)
from lifeboot.families import get_family
from lifeboot.studies import audit, harris2003

# %% [markdown]
# ## The design
#
# The thesis crosses three shapes $\theta$, three scales $\sigma$ and four sample sizes. In each
# of the 36 settings it draws 1,000 samples and computes 95% intervals, with $B = 100$ for each
# bootstrap. Every resample needs its own fit, which makes 7.2 million in all.
#
# We depart from it in two ways. Our three methods see the same samples, which sharpens
# comparisons between them. And we never redraw a sample or resample that is hard to fit. We also
# run each method a second time *as printed*, that is, as the program in the thesis's appendix
# computes it.

# %%
results = harris2003.study(
    shapes=shapes,
    scales=scales,
    sizes=sizes,
    replications=replications,
    resamples=resamples,
    level=level,
    seed=seed,
).run()
methods = ["wald", "nonparametric", "parametric"]
ours = results[results.method.isin(methods)]

# %% [markdown]
# ## Coverage

# %% tags=["hide-input"]
show_figure(
    plot_coverage(ours, x="n", panel="shape"),
    "Coverage of the Wald interval and the two Box-Cox bootstrap intervals, averaged over the "
    "scales, with two standard errors. The dashed line is the nominal level.",
    "Coverage against sample size for three methods, with a panel for each shape.",
)

# %% tags=["remove-input"]
smallest, largest = min(sizes), max(sizes)
by_size = ours.groupby(["n", "method"])[["coverage", "lower_error", "upper_error"]].mean()
small = by_size.loc[smallest]
say(
    f"At $n = {smallest}$ the Wald interval covers {small.coverage['wald']:.3f} of the time, "
    f"the parametric Box-Cox interval {small.coverage['parametric']:.3f} and the nonparametric "
    f"one {small.coverage['nonparametric']:.3f}."
    + (
        " At $n = {}$ the figures are {:.3f}, {:.3f} and {:.3f}.".format(
            largest, *by_size.coverage[largest][["wald", "parametric", "nonparametric"]]
        )
        if largest > smallest
        else ""
    )
    + (
        " This is the order that the thesis found."
        if small.coverage["wald"] > small.coverage["parametric"] > small.coverage["nonparametric"]
        else ""
    )
    + " But a total does not say where the misses fall."
)

# %% tags=["hide-input"]
show_figure(
    plot_tails(ours, panel="n"),
    "The two error rates, averaged over shapes and scales. Each bar should end at its dashed line.",
    "Back-to-back bars of lower and upper errors for three methods at each sample size.",
)

# %% tags=["remove-input"]
say(
    f"Each limit should be wrong with probability {(1 - level) / 2:.3g}. At $n = {smallest}$ "
    f"Wald's lower error is {small.lower_error['wald']:.3f} and its upper error "
    f"{small.upper_error['wald']:.3f}. For the parametric bootstrap they are "
    f"{small.lower_error['parametric']:.3f} and {small.upper_error['parametric']:.3f}."
    + (
        " So Wald's total is two mistakes that offset each other: a lower limit too cautious "
        "to be informative, and an upper limit that is wrong too often."
        if small.lower_error["wald"] < (1 - level) / 4
        and 0.7 < small.upper_error["wald"] / (1 - level) < 1.4
        else ""
    )
)

# %% [markdown]
# ## The printed tables beside ours
#
# Tables 4.1 to 4.3 of the thesis, one for each scale, hold 108 coverages and 108 mean lengths.
# Both their figures and ours carry Monte Carlo error, so we say that two *agree* when they lie
# within three combined standard errors. A figure is *explained* if it disagrees with the method
# as described but agrees with the method as printed.

# %%
findings = audit.record(harris2003.compare(results, resamples=resamples))
counts = audit.tally(findings)

# %% tags=["hide-input"]
if counts["compared"]:
    show_figure(
        plot_audit(findings.replace({"mean_length": "mean length"}), panel="quantity"),
        "Our figures less the printed ones. Monte Carlo error alone would give a standard "
        "normal histogram.",
        "Histograms of standardised differences for coverages and for mean lengths.",
    )

# %% tags=["remove-input"]
say(
    f"Of the {counts['total']} figures, {counts['agrees']} agree, {counts['explained']} are "
    f"explained and {counts['differs']} differ; chance alone would make about "
    f"{counts['by_chance']:.1f} differ. The other {counts['not_comparable']} cannot be compared, "
    "either because this run does not match their setting or for a reason that we come to below."
    if counts["compared"]
    else "This run shares no setting and level with the thesis, so nothing can be compared."
)
odd = findings[findings.verdict.isin(["explained", "differs"])]
if len(odd):
    show_table(
        odd[["setting", "quantity", "published", "ours", "verdict"]]
        .replace({"mean_length": "mean length"})
        .rename(columns=str.capitalize),
        "The figures that do not agree with the method as described. The thesis's name for the "
        "Wald interval is A.V.M.",
        formats={"Published": ".4g", "Ours": ".4g"},
    )

# %% tags=["remove-input"]
keys = ["scale", "shape", "n", "method"]
both = harris2003.printed().merge(ours, on=keys, suffixes=("_printed", ""))
columns = {
    "shape": "θ",
    "n": "$n$",
    "method": "Method",
    "coverage_printed": "Cover, printed",
    "coverage": "Cover, ours",
    "mean_length_printed": "Mean, printed",
    "mean_length": "Mean, ours",
    "median_length": "Median, ours",
}
names = {"wald": "Wald", "nonparametric": "Nonpar.", "parametric": "Par."}
for (number, scale), part in both.groupby(["table", "scale"]):
    show_table(
        part[list(columns)].replace({"method": names}).rename(columns=columns),
        f"Table {number} of the thesis (σ = {scale:g}, level 95%) beside our run at "
        f"{100 * level:g}%: coverages, and mean and median lengths.",
        formats={"θ": "g"}
        | {name: ".3f" if "Cover" in name else ".4g" for name in list(columns.values())[3:]},
        fold=True,
    )

# %% [markdown]
# ## The starred cells
#
# For $\theta = 100$ and $n = 10$ the thesis prints Wald coverages of 0.787, 0.795 and 0.780. It
# notes that the variance sometimes came out negative, and its program counts each such sample as
# a miss. A variance from an information matrix cannot be negative, so where did it go wrong?
#
# The program sums the series {eq}`burr-x-model-series` until a term falls below $10^{-5}$. That
# sounds cautious, but a small term does not mean a small remainder. The terms shrink slowly until
# $i$ passes $\theta$, and the sum is afterwards multiplied by a factor that grows with $\theta$.
# Here is the variance by that rule, relative to the closed form.


# %%
def variance_ratio(theta):
    params = {"shape": np.asarray(theta, dtype=float)}
    exact = get_family("burr_x").asymptotic_variance("shape", params, known=())
    return harris2003.series_variance(theta) / exact


pole = optimize.brentq(lambda theta: 1 / variance_ratio(theta), 100, 10_000)

# %% tags=["hide-input"]
fig, ax = new_figure(height=3)
for span in (np.geomspace(0.7, 0.99 * pole, 300), np.geomspace(1.01 * pole, 1e5, 300)):
    ax.plot(span, variance_ratio(span), color="C0")
ax.axhline(1, color="k", linestyle="--", linewidth=0.9)
ax.axvspan(pole, 1e5, color="0.5", alpha=0.12, linewidth=0)
ax.set(xscale="log", xlim=(0.7, 1e5), ylim=(-4, 6))
ax.set(xlabel="Shape at which the variance is computed", ylabel="Truncated / exact variance")
show_figure(
    fig,
    "The truncated series against the closed form. In the shaded region the truncated "
    "variance is negative.",
    "A ratio that stays near 1 for small shapes, climbs to a pole a little above 1,000, "
    "and is negative beyond it.",
)

# %% tags=["remove-input"]
say(
    rf"The truncated variance is {variance_ratio(100) - 1:.0%} too large at $\theta = 100$ and "
    f"{variance_ratio(1000):.0f} times the truth at 1,000. At about {pole:,.0f} the denominator "
    "of {eq}`burr-x-model-variance` passes through zero, and from there on the variance is "
    "negative. The variance is computed at the *estimate*, and from ten lifetimes of shape 100 "
    "an estimate that large is no rarity."
)

# %% [markdown]
# That is a motive. For proof, we run the Wald interval both ways on the same samples, changing
# nothing but the variance.

# %% tags=["hide-input"]
pooled = results.groupby(["shape", "n", "method"]).mean(numeric_only=True).unstack("method")
thesis = harris2003.printed().query("method == 'wald'").groupby(["shape", "n"]).coverage.mean()
trial = pd.DataFrame(
    {
        "Printed (95%)": thesis.reindex(pooled.index),
        "Truncated series": pooled.coverage.wald_as_printed,
        "Closed form": pooled.coverage.wald,
        "Negative variance": (pooled.failures.wald_as_printed - pooled.failures.wald)
        / replications,
    }
)
show_table(
    trial.reset_index().rename(columns={"shape": "θ", "n": "$n$"}),
    "Coverage of the Wald interval, and the share of samples in which the truncated variance is "
    "negative, averaged over the scales.",
    formats={"θ": "g", **dict.fromkeys(trial, ".3f")},
)

# %% tags=["remove-input"]
worst = trial["Negative variance"].idxmax()
cell = trial.loc[worst]
if cell["Negative variance"] > 0.02:
    say(
        rf"At $\theta = {worst[0]:g}$ and $n = {worst[1]}$ the truncated variance is negative in "
        f"{cell['Negative variance']:.1%} of the samples, and the coverage is "
        f"{cell['Truncated series']:.3f}. With the closed form it is {cell['Closed form']:.3f}."
        + (
            " The thesis was right to suspect the computation. It allowed that the lost samples "
            "might have been misses anyway, but they were not: their Wald intervals are so long "
            "that they cover."
            if cell["Closed form"] - cell["Truncated series"] > 0.8 * cell["Negative variance"]
            else ""
        )
    )
longer = pooled.mean_length.wald_as_printed / pooled.mean_length.wald - 1
if (100, 250) in longer.index:
    say(
        r"The same truncation lengthens the intervals at $\theta = 100$ when nothing fails, by "
        f"{longer[100, 250]:.0%} at $n = 250$. That is why mean lengths appear among the "
        "explained figures."
        if ((odd.quantity == "mean_length") & (odd.verdict == "explained")).any()
        else ""
    )

# %% [markdown]
# The Box-Cox program has a smaller slip. When the power is negative and a limit passes the
# ceiling of the transformation, the upper limit should be infinite. The program sets it to zero
# and then puts the two ends in order, so that $(L, \infty)$ becomes $(0, L)$.

# %% tags=["remove-input"]
rough = results[results.n == smallest].groupby("method").mean(numeric_only=True)
say(
    f"At $n = {smallest}$ this touches {rough.unbounded['nonparametric'] / replications:.1%} of the "
    f"nonparametric intervals, and takes their coverage from "
    f"{rough.coverage['nonparametric']:.3f} to {rough.coverage['nonparametric_as_printed']:.3f}."
    if rough.unbounded["nonparametric"]
    else f"At $n = {smallest}$ it touches none of this run's nonparametric intervals."
)

# %% [markdown]
# ## A mean that does not exist
#
# For $\theta = 10$ and $n = 10$ the thesis prints mean nonparametric lengths of about 25,000,
# 72,000 and 280,000 at its three scales. Yet multiplying a sample by a constant leaves
# $\hat\theta$ and all three intervals unchanged, so these are three estimates of the *same*
# quantity. What is that quantity?
#
# Suppose that all $n$ lifetimes happen to fall within a relative distance $\varepsilon$ of one
# another. The chance of this is of order $\varepsilon^{n-1}$, and the fit then needs
# $\log\hat\theta$ of order $1/\varepsilon$ to make its density so narrow. Since
# $\varepsilon^{n-1} e^{1/\varepsilon}$ grows without limit, **$\hat\theta$ has an infinite mean**,
# at every sample size, and so has the length of the Wald interval. The Box-Cox interval, which
# can be unbounded, fares no better. In large samples such events are too rare ever to be met, and
# an average settles down all the same. In small ones it does not.

# %%
samples = harris2003.sample(20_000, np.random.default_rng(seed), smallest, max(shapes))
lengths = lb.fit(samples, "burr_x").interval("shape", "wald", level).length
lengths = lengths[np.isfinite(lengths)]

# %% tags=["hide-input"]
fig, ax = new_figure(height=3)
seen = np.unique(np.geomspace(10, len(lengths), 400).astype(int))
ax.loglog(seen, np.cumsum(lengths)[seen - 1] / seen, label="Mean so far")
ax.loglog(seen, [np.median(lengths[:k]) for k in seen], "--", label="Median so far")
ax.set(xlabel="Samples", ylabel="Length of the Wald interval")
ax.legend()
show_figure(
    fig,
    f"Running mean and median length for θ = {max(shapes):g} and n = {smallest}. The longest "
    f"single interval makes up {lengths.max() / lengths.sum():.1%} of the total.",
    "A running median that levels off, under a running mean that jumps at each very long interval.",
)

# %% [markdown]
# Such a mean has no useful standard error, and any two values of it would "agree" within three.
# So the audit judges a mean length only where no interval is unbounded and, at every scale, the
# standard error of a mean of 1,000 lengths is at most a tenth of that mean. Elsewhere it records
# our median, and passes no verdict.
#
# ## Which factors matter?
#
# The thesis ends with an analysis of variance of each method's coverages, with $\theta$, $n$ and
# $\sigma$ as factors and their two-way interactions. It leaves out $n = 10$, because of the starred
# cells. `harris2003.anova` fits that model with statsmodels, by the formula
# `coverage ~ (C(shape) + C(n) + C(scale)) ** 2`. Fed the printed coverages, it should return
# the printed Tables 4.4 to 4.6. Fed ours, it is an independent replication.

# %%
printed = harris2003.printed().query("n > 10")
from_printed = {m: harris2003.anova(printed[printed.method == m]) for m in methods}

kept = ours.query("n > 10")
crossed = kept[["shape", "n", "scale"]].nunique().min() >= 2
from_ours = {m: harris2003.anova(kept[kept.method == m]) for m in methods if crossed}

# %% tags=["hide-input"]
published = audit.published("harris2003_anova").replace({"avm": "wald"})
gaps = []
for (number, method), part in published.query("source != 'Total'").groupby(["table", "method"]):
    part, again = part.set_index("source"), from_printed[method][0].set_index("source")
    gaps.append((part.ss - again.ss).abs().max())
    shown = {"df": part.df, "SS, printed": part.ss, "SS, refitted": again.ss}
    shown |= {"F": again.f, "p": again.p}
    if crossed:
        fresh = from_ours[method][0].set_index("source")
        shown |= {"F, ours": fresh.f, "p, ours": fresh.p}
    labels = {"theta": "θ", "sigma": "σ", r"\*": " × "}
    show_table(
        pd.DataFrame(shown).rename_axis("Source").reset_index().replace(labels, regex=True),
        f"Table {number} of the thesis ({method.capitalize()}): as printed, refitted from the "
        "printed coverages" + (", and from our coverages." if crossed else "."),
        formats={name: {"d": "d", "S": ".8f", "F": ".2f", "p": ".3f"}[name[0]] for name in shown},
        fold=method != "wald",
    )

# %% tags=["remove-input"]
say(
    "The refitted sums of squares "
    + ("match the printed ones to the last digit" if max(gaps) < 5.1e-8 else "depart from print")
    + f": the largest difference is {max(gaps):.8f}."
)


def significant(table):
    symbols = {"theta": "θ", "sigma": "σ", "n": "$n$"}
    terms = table.source[table.p < 0.05]
    return ", ".join(" × ".join(symbols[s] for s in t.split("*")) for t in terms) or "none"


if crossed:
    show_table(
        pd.DataFrame(
            [
                (m.capitalize(), significant(from_printed[m][0]), significant(from_ours[m][0]))
                for m in methods
            ],
            columns=["Method", "Printed coverages", "Our coverages"],
        ),
        "The terms that are significant at 5%. With so few degrees of freedom for error, a "
        "borderline term can come and go between two honest runs.",
    )
else:
    say("Our own analysis needs two or more shapes, scales and sizes above 10, and is left out.")

# %% [markdown]
# We know something that the analysis does not: $\sigma$ can have no effect at all. Nine of the
# eighteen tests involve it, and any of them that is significant is a false alarm. The three scales
# are really three replicates of twelve settings. There is a second check, too. The only noise in a
# coverage is binomial, so we know how large the residuals ought to be.

# %% tags=["hide-input"]
sources = {"Printed": from_printed} | ({"Ours": from_ours} if crossed else {})
fig, axes = new_figure(len(sources), 2, height=0.5 + 2.3 * len(sources), squeeze=False)
for (name, analyses), (left, right) in zip(sources.items(), axes, strict=True):
    for method, look in method_styles(methods).items():
        model = analyses[method][1]
        share = model.fittedvalues.mean()
        binomial = audit.proportion_se(share, 1000 if name == "Printed" else replications)
        scaled = model.resid / binomial / np.sqrt(model.df_resid / model.nobs)
        left.plot(model.fittedvalues, scaled, ls="", label=method.capitalize(), **look)
        right.plot(*stats.probplot(scaled, fit=False), ls="", **look)
    left.axhline(0, color="k", linewidth=0.8)
    right.axline((0, 0), slope=1, color="k", linewidth=0.8)
    left.set(title=name, xlabel="Fitted coverage", ylabel="Scaled residual")
    right.set(title=name, xlabel="Normal score")
fig.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=3)
show_figure(
    fig,
    "Residuals of the analyses of variance, in units of the standard deviation that binomial "
    "noise would give them. With few degrees of freedom, slopes near 1 are all we can expect.",
    "Residuals against fitted coverage, and normal probability plots of the residuals.",
)

# %% [markdown]
# ## Advice
#
# - The thesis's warning about the Box-Cox bootstrap stands: for this parameter, do not use it as
#   it is. Its preference for Wald needs a caveat, since that interval's errors are lopsided.
#   {ref}`burr-x-exact` has something better than either.
# - Stop a series on a bound for its remainder, not on the size of a term. Better, find the closed
#   form.
# - When a method fails on some samples, say so, and publish the program. The thesis did both, and
#   otherwise the fault could not have been found.
# - Report median lengths, and look for invariances before you spend computer time on a factor.
#
# ## Exercises
#
# ```{exercise}
# :label: burr-x-study-pure-error
# Treat the three scales as replicates. Test whether the printed coverages vary across them by
# more than binomial noise allows.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} burr-x-study-pure-error
# :class: dropdown
# ```
# Each of the 36 triples gives a chi-square statistic for equal proportions with two degrees of
# freedom. The thesis ran its methods independently, so we may add them all.

# %% tags=["solution"]
triples = harris2003.printed().groupby(["method", "shape", "n"]).coverage
statistic = (2 * triples.var() * 1000 / (triples.mean() * (1 - triples.mean()))).sum()
print(f"chi-square {statistic:.1f} on 72 degrees: p = {stats.chi2(72).sf(statistic):.2f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: burr-x-study-tolerance
# Would a stricter tolerance have cured the starred cells? For the estimates from 1,000 samples
# with $\theta = 100$ and $n = 10$, find the share of negative variances at tolerances of
# $10^{-5}$, $10^{-6}$ and $10^{-7}$.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} burr-x-study-tolerance
# :class: dropdown
# ```
# A stricter tolerance only moves the pole to a larger shape, and the law of $\hat\theta$ has a
# tail long enough to reach it there.

# %% tags=["solution"]
starred = harris2003.sample(1000, np.random.default_rng(seed), 10, 100.0)
estimates = lb.fit(starred, "burr_x").params["shape"]
for tolerance in (1e-5, 1e-6, 1e-7):
    negative = harris2003.series_variance(estimates, tolerance) < 0
    print(f"tolerance {tolerance:g}: {negative.mean():.1%} negative")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: burr-x-study-power
# How large a difference in coverage, near 0.9, can the audit detect when both studies have 1,000
# samples? Could more samples on our side reveal a difference of 0.02?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} burr-x-study-power
# :class: dropdown
# ```
# The threshold is three combined standard errors. However many samples we draw, the printed
# figure keeps its own error, and that alone puts the threshold above 0.02. So a slip of one or two
# points, such as the swapped ends, passes the audit unseen. "Agrees" means "cannot be told apart".

# %% tags=["solution"]
for count in (1000, np.inf):
    threshold = 3 * np.sqrt(0.9 * 0.1 * (1 / 1000 + 1 / count))
    print(f"our replications {count:g}: threshold {threshold:.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
