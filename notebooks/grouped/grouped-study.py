# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (grouped-study)=
# # Al-Nasser and Baklizi's simulation, run again
#
# Does resampling improve the Chen-Mi interval? {cite:t}`alnasser2004` put the seven intervals of
# {numref}`grouped-intervals` through 180 settings, and took care to report each tail on its own. They
# concluded that CM does well except in small, heavily censored samples, where BTS, JAC and above
# all BSD do better.
#
# We run the study again, and **we do not get their tables**. The paper does not say when its
# inspections took place, so a mismatch might only mean that we guessed wrongly. This chapter is
# therefore about two things: how the intervals behave, and how to weigh a replication that fails.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 2004
# Confidence level. Range: [0.5, 0.999].
level = 0.95
# Spacing of the inspections. Choices: equal_times, equal_probabilities.
design = "equal_times"
# Known shapes. Range: [0.1, 50]. Quick: [0.4, 2.0].
shapes = [0.4, 0.8, 1.2, 1.6, 2.0]
# Units on test. Range: [5, 10000]. Quick: [20, 50].
sizes = [20, 30, 50, 100]
# Numbers of inspections. Range: [2, 50].
inspections = [2, 4, 8]
# Shares of units that outlive the last inspection. Range: [0.01, 0.95]. Quick: [0.2, 0.6].
censored = [0.2, 0.4, 0.6]
# Samples per setting. Range: [20, 1000000]. Quick: 100.
replications = 2000
# Bootstrap resamples per sample. Range: [40, 20000]. Quick: 99.
resamples = 2000

# %%
import numpy as np
import pandas as pd
from scipy import stats

from lifeboot.display import (
    method_label,
    new_figure,
    plot_coverage,
    plot_tails,
    say,
    show_figure,
    show_table,
)
from lifeboot.studies import alnasser2004, audit

tail = (1 - level) / 2

# %% [markdown]
# ## The design
#
# The paper crosses five shapes, four sample sizes, three numbers of inspections and three
# censoring proportions. The true scale is 1. Each setting has 2,000 samples, and each sample
# $B = 2{,}000$ resamples. Three things are left for us to decide.
#
# 1. **The last inspection.** The text gives censoring proportions of 0.2, 0.4 and 0.6, but the
#    tables' column "CP" holds their complements, and the conclusion treats 0.8 as the lighter
#    censoring. So we read CP as the share *failed*, and put $t_k$ where $F(t_k)$ equals it.
# 2. **The earlier inspections.** By default they are equally spaced, $t_j = j\,t_k/k$. The
#    parameter `design` offers the other natural choice, equal probabilities of failure in each gap.
# 3. **The edges.** An unbounded interval is kept, and one that shrinks to a point is a miss. No
#    sample is dropped or redrawn.
#
# Done unit by unit, the study would draw some 36 billion resampled lifetimes. We draw counts
# instead, treat samples with the same counts only once, and for $k = 2$ use the exact bootstrap
# law, which is binomial.

# %%
cases = alnasser2004.settings(shapes, sizes, inspections, censored, design)
results = alnasser2004.paper_study(
    cases, replications=replications, resamples=resamples, level=level, seed=seed
).run()
results["total_error"] = 1 - results.coverage
results["total_error_se"] = results.coverage_se

# %% [markdown]
# ## How the intervals behave

# %% tags=["hide-input"]
show_figure(
    plot_coverage(results, x="n", panel="k", y="total_error"),
    "Total error of the seven intervals, averaged over shapes and censoring. The dashed line is "
    "the nominal rate.",
    "Total error against sample size for seven methods, with a panel for each number of "
    "inspections.",
)

# %% tags=["remove-input"]
cm = results[results.method == "cm"]
worst = cm.loc[cm.total_error.idxmax()]
wide = results.pivot(index=["k", "shape", "censored", "n"], columns="method", values="total_error")
say(
    f"The nominal total error is {1 - level:.3g}. CM's averages {cm.total_error.mean():.3f} over "
    f"the settings, and is at its worst, {worst.total_error:.3f}, with $n = {worst.n}$, "
    f"$k = {worst.k}$, shape {worst['shape']:g} and {worst.censored:.0%} censored. The average "
    f"is {wide.jac.mean():.3f} for JAC and {wide.bsd.mean():.3f} for BSD. We saw in "
    "{eq}`grouped-intervals-jackknife` why neither can be much of an improvement on CM."
)

# %% [markdown]
# A total can hide two errors that offset each other, so we split it.

# %% tags=["hide-input"]
show_figure(
    plot_tails(results, panel="n"),
    "The two error rates, averaged over shapes, censoring and numbers of inspections. Each bar "
    "should end at its dashed line.",
    "Back-to-back bars of lower and upper errors for seven methods at each sample size.",
)
results["off"] = (results.lower_error - tail).abs() + (results.upper_error - tail).abs()
overall = results.groupby("method", sort=False).agg(
    **{
        "Lower error": ("lower_error", "mean"),
        "Upper error": ("upper_error", "mean"),
        "Worst total": ("total_error", "max"),
        "Typical distance": ("off", "median"),
        "Unbounded": ("unbounded", lambda counts: counts.mean() / replications),
    }
)
show_table(
    overall.rename(index=method_label).rename_axis("Method").reset_index(),
    "The seven intervals over all settings. The distance is that of the two error rates from "
    "nominal, added together; we give its median. The last column is the share of intervals with "
    "an infinite limit.",
    formats=dict.fromkeys(overall, ".3f"),
)

# %% tags=["remove-input"]
closest = overall["Typical distance"].idxmin()
say(
    f"In a typical setting of this run, {method_label(closest)} has the tails nearest to nominal."
    + (
        " CM errs mostly by promising too long a life."
        if overall["Lower error"].cm > 1.5 * overall["Upper error"].cm
        else ""
    )
    + (
        f" But no method is safe everywhere: the best of the worst totals is "
        f"{overall['Worst total'].min():.3f}. When a test sees no failure before its last gap, "
        "every resample is the same, and no rule for reading resamples can help."
        if overall["Worst total"].min() > 3 * (1 - level)
        else ""
    )
)

# %% [markdown]
# ## A check that needs no simulation
#
# Before we doubt anyone else's figures we should test our own. With $k = 2$ the statistic depends
# on the data only through $r_1$, which is binomial with $p = F(t_1)$. The CM interval covers the
# scale exactly when $\hat p \pm z_{1-\alpha/2}\sqrt{\hat p(1 - \hat p)/n}$ covers $p$, where
# $\hat p = r_1/n$. Too few early failures mean too large a scale, so
#
# $$
# \text{lower error} = \sum_{r=0}^{n} \binom{n}{r} p^r (1-p)^{n-r}\;
# \mathbf{1}\Bigl\{ \frac{r}{n} + z_{1-\alpha/2} \sqrt{\frac{r(n - r)}{n^3}} < p \Bigr\},
# $$ (grouped-study-exact)
#
# and the upper error is the matching sum over large $r$. The shape, the censoring and the times
# all act through the one number $p$.


# %%
def exact_errors(p, n):
    r = np.arange(n + 1)
    margin = stats.norm.ppf(1 - tail) * np.sqrt(r * (n - r) / n**3)
    chances = stats.binom.pmf(r, n, p)
    return chances[r / n + margin < p].sum(), chances[r / n - margin > p].sum()


two = cm[cm.k == 2].copy()
two["p"] = [
    alnasser2004.inspection_plan(row.shape, 2, row.censored, design).probabilities(1.0)[0]
    for row in two.itertuples()
]

# %% tags=["hide-input"]
shown = sorted({min(sizes), max(sizes)})
fig, axes = new_figure(1, len(shown), height=3.1, squeeze=False, sharey=True)
chances = np.linspace(min([0.04, *two.p]), max([0.65, *two.p]), 1200)
for ax, n in zip(axes[0], shown, strict=True):
    curves = alnasser2004.two_inspection_errors(chances, n, level)
    for side, curve, colour in zip(("lower", "upper"), curves, ("C3", "C6"), strict=True):
        ax.plot(chances, curve, color=colour, lw=1, label=f"{side} error")
        ax.plot("p", f"{side}_error", "o", data=two[two.n == n], color=colour, label="_dots")
    ax.axhline(tail, color="k", ls="--", lw=0.9)
    ax.set(title=f"n = {n}", xlabel="Chance $p$ of failing by the first inspection")
axes[0, 0].set_ylabel("Error rate")
axes[0, -1].legend()
show_figure(
    fig,
    "The CM interval with two inspections. Lines are exact, and dots are our simulation. Each "
    "tooth is one more value of $r_1$ beginning or ceasing to cover.",
    "Saw-toothed curves of the two error rates against p, with simulated points on them.",
)

# %% tags=["remove-input"]
if len(two):
    exact = np.array([exact_errors(row.p, row.n) for row in two.itertuples()]).ravel()
    simulated = two[["lower_error", "upper_error"]].to_numpy().ravel()
    gaps = np.abs(simulated - exact) / [audit.proportion_se(e, replications) for e in exact]
    say(
        f"Of our {len(gaps)} simulated rates with $k = 2$, {np.sum(gaps <= 2)} lie within two "
        f"standard errors of the exact value and {np.sum(gaps <= 3)} within three."
        + (" That is what a correct simulation should give." if np.mean(gaps > 3) < 0.03 else "")
    )
else:
    say("This run has no setting with $k = 2$, so there are no dots to check.")

# %% [markdown]
# ## The printed tables beside ours
#
# Our copy of the paper's Tables 1 to 3 holds 132 of the 180 settings. With one total missing, that
# makes 2,771 error rates. {ref}`grouped-tables` has them all. As elsewhere in this book, two
# figures *agree* when they lie within three combined standard errors.

# %%
findings = audit.record(alnasser2004.compare(results))
counts = audit.tally(findings)

# %% tags=["hide-input"]
both = alnasser2004.beside_published(results).dropna(subset="lower_error")
if len(both):
    fig, axes = new_figure(2, 4, height=4.2, sharex=True, sharey=True)
    for ax, (method, part) in zip(axes.flat, both.groupby("method", sort=False), strict=False):
        for side, colour in (("lower", "C3"), ("upper", "C6")):
            ours = part[f"{side}_error"].clip(upper=0.2)
            ax.plot(part[side], ours, ".", ms=3, alpha=0.6, color=colour, label=f"{side} error")
        ax.axline((0, 0), slope=1, color="k", lw=0.8)
        ax.set(title=method_label(method), xlim=(-0.01, 0.21), ylim=(-0.01, 0.21))
    axes[1, 3].axis("off")
    axes[1, 3].legend(*ax.get_legend_handles_labels(), loc="center", markerscale=3)
    fig.supxlabel("Printed", size="medium")
    fig.supylabel("Ours", size="medium")
    show_figure(
        fig,
        "Our error rates against the printed ones. A successful replication would hug the "
        "diagonal. Rates above 0.2 are drawn at 0.2.",
        "Seven scatter plots, one for each method, of our error rates against the printed ones.",
    )

# %% tags=["remove-input"]
if counts["compared"]:
    printed_cm = both[both.method == "cm"]
    say(
        f"Of the {counts['compared']:,} figures that this run can be compared with, "
        f"{counts['agrees']:,} agree and {counts['differs']:,} differ. Chance alone would make "
        f"about {counts['by_chance']:.1f} differ. CM's printed lower and upper errors average "
        f"{printed_cm.lower.mean():.3f} and {printed_cm.upper.mean():.3f}, where ours average "
        f"{printed_cm.lower_error.mean():.3f} and {printed_cm.upper_error.mean():.3f}."
        + (
            " Even the direction of the imbalance is reversed."
            if printed_cm.lower.mean() < printed_cm.upper.mean()
            and printed_cm.lower_error.mean() > printed_cm.upper_error.mean()
            else ""
        )
    )
else:
    say("This run shares no setting and level with the printed tables, so nothing is compared.")

# %% [markdown]
# ## Looking for their design
#
# Perhaps we misread the paper. From here on we work at its settings and its level, whatever the
# parameters above. We try sixteen readings on the CM interval, the simplest of the seven, by
# making four choices in every way. The spacing is by time or by probability. CP is the share
# failed or the share censored. The shape is that of the row, or 1 throughout. And the statistic is
# standardised by the sample's variance, as the paper says, or by the true variance of $Y$, for
# which the paper also gives a formula.

# %%
search = alnasser2004.search_designs(seed=seed)
baseline = alnasser2004.agreement_with_nominal()

# %% tags=["hide-input"]
readings = search.pivot(index=["design", "cp", "shape"], columns="variance", values="agree")
names = [
    f"{spacing.replace('_', ' ')}, CP {cp}, shape {'1' if shape == '1' else 'of the row'}"
    for spacing, cp, shape in readings.index
]
fig, ax = new_figure(height=3.2)
ax.plot(readings["sample"], names, "o", color="C3", label="sample variance")
ax.plot(readings["true"], names, "s", color="C0", label="true variance")
ax.axvline(baseline, color="k", ls=":", label="a flat 0.025")
ax.set(xlim=(0, 1), xlabel="Share of the printed CM rates that agree")
fig.legend(loc="outside upper center", ncols=3)
show_figure(
    fig,
    "Sixteen readings of the design. The right one would score very nearly 1. The dotted line is "
    "the score for simply guessing 0.025 every time.",
    "A dot plot of the share of agreement for eight designs, each with two variances.",
)

# %% tags=["remove-input"]
best = readings.max()
say(
    f"With the sample's variance the best reading matches {best['sample']:.0%} of the rates. With "
    f"the true variance they match from {readings['true'].min():.0%} to {best['true']:.0%}. But a "
    f"flat guess of 0.025 matches {baseline:.0%}, so a high score is cheaper than it looks."
    + (" No reading comes near enough to be theirs." if best.max() < 0.95 else "")
    + " The audit counts no figure as *explained* by this search. Try enough variants and one of "
    "them will fit any given cell."
)

# %% [markdown]
# ## Evidence that needs no design
#
# Sixteen guesses do not exhaust the designs. But three arguments hold for all of them.
#
# **Every first inspection can be tried.** For $k = 2$, {eq}`grouped-study-exact` leaves only $p$
# unknown. A row of Table 1 gives eight CM rates, two at each sample size. Provided that the times
# did not change with $n$, some $p$ must fit all eight. We try a fine grid of $p$, and measure the
# misfit by the deviance, which is roughly $\chi^2_7$ if the model is right.

# %%
fits = alnasser2004.fit_first_table().pivot(index=["cp", "shape"], columns="variance")
limit = stats.chi2(7).ppf(0.999)

# %% tags=["hide-input"]
columns = {
    "Sample: $p$": fits["first", "sample"],
    "Sample: deviance": fits["deviance", "sample"],
    "True: $p$": fits["first", "true"],
    "True: deviance": fits["deviance", "true"],
}
show_table(
    pd.DataFrame(columns).rename_axis(["CP", "Shape"]).reset_index(),
    "The best-fitting $p$ for each row of CM rates in Table 1 of the paper, with the sample's "
    f"variance and with the true one. A deviance above {limit:.0f} has a chance of about 0.001.",
    formats={name: ".1f" if "deviance" in name else ".3f" for name in columns},
)

# %% tags=["remove-input"]
rejected = (fits["deviance"] > limit).sum()
heavy = fits.loc[0.4]
rayleigh = alnasser2004.inspection_plan(1.0, 2, 0.6, "equal_times").probabilities(1.0)[0]
say(
    f"For the method as stated, {rejected['sample']} of the {len(fits)} rows are rejected whatever "
    f"the inspection times, and with CP = 0.4 no deviance is below "
    f"{heavy['deviance', 'sample'].min():.0f}. With the true variance those same three rows fit "
    f"almost perfectly, at values of $p$ from {heavy['first', 'true'].min():.3f} to "
    f"{heavy['first', 'true'].max():.3f}. Equally spaced times and a shape of 1 would give "
    f"{rayleigh:.3f}. That is a striking clue. It is not the whole story, since the other rows do "
    f"not all follow it, and the true variance too is rejected in {rejected['true']} of the rows."
)

# %% [markdown]
# **JAC contains CM.** The two have the same centre and JAC is wider, so on the same samples it can
# never miss more often. On separate samples it should miss less often, on average. (This is for
# the jackknife of the mean. The paper's (8) jackknifes the total, and dividing that standard error
# by $n$, in place of $n - 1$, would make JAC the narrower.)
#
# **A bootstrap of a bounded mean converges.** As $n$ grows the percentile interval must approach
# its nominal error, for any fixed times.

# %%
printed = alnasser2004.printed()
rates = printed.pivot(index=["k", "shape", "cp", "n"], columns="method", values=["lower", "upper"])
jac_less_cm = rates.xs("jac", level=1, axis=1) - rates.xs("cm", level=1, axis=1)
percentile = printed.query("method == 'prc'").groupby("n").total.mean()

# %% tags=["remove-input"]
ours = results.query("method == 'prc'").groupby("n").total_error.mean()
say(
    f"Yet of the {jac_less_cm.size} printed pairs of rates, JAC's is the larger in "
    f"{(jac_less_cm > 0).sum().sum()} and the smaller in {(jac_less_cm < 0).sum().sum()}. And the "
    f"printed total error of PRC *rises* with the sample size, from an average of "
    f"{percentile[20]:.3f} at $n = 20$ to {percentile[100]:.3f} at $n = 100$."
    + (
        f" Ours goes from {ours.iloc[0]:.3f} at $n = {ours.index[0]}$ to {ours.iloc[-1]:.3f} at "
        f"$n = {ours.index[-1]}$, against a nominal {1 - level:.3g}."
        if len(ours) > 1
        else ""
    )
)

# %% [markdown]
# So the missing inspection times are not the whole explanation. The program behind the tables
# seems to have computed something a little different from the formulas in the text, and without
# that program we cannot say what. Our figures describe the methods as the text defines them, with
# the repairs noted in {numref}`grouped-intervals`.
#
# ## Advice
#
# - The paper's warning stands: do not trust CM in small, heavily censored tests. Of its three
#   remedies only BTS makes a real difference. BSD is CM with noise, and JAC is a shade wider.
# - If you must resample this statistic, use a rule that corrects for skewness, and check that
#   there are several failures before the last gap. Better, go on to {numref}`grouped-likelihood`.
# - When you publish a simulation, give everything needed to generate one sample, and say what
#   became of the awkward ones.
# - When you check one, look first for a case that can be solved exactly, and for inequalities that
#   must hold. They test your own program too.
#
# ## Exercises
#
# ```{exercise}
# :label: grouped-study-sawtooth
# More units should mean fewer errors. With two inspections and $p = 0.12$, find the $n$ between 20
# and 200 at which one extra unit raises the total error of the 95% CM interval the most.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} grouped-study-sawtooth
# :class: dropdown
# ```
# The error jumps whenever the interval for some small count becomes too short to reach $p$. That
# count's whole probability then turns from covering to missing. A table with four sample sizes
# shows four points of a saw, and it is unwise to read a trend into them.

# %% tags=["solution"]
errors = {n: alnasser2004.two_inspection_errors(0.12, n) for n in range(20, 201)}
totals = pd.Series(errors).map(sum)
jump = totals.diff().idxmax()
print(f"n = {jump - 1}: {totals[jump - 1]:.3f}; n = {jump}: {totals[jump]:.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: grouped-study-shape
# Do the printed rates depend on the shape at all? For each $k$, CP and $n$, test the CM upper
# errors for equality across shapes, and add up the chi-square statistics. Which spacing of the
# inspections would make the shape irrelevant when $k = 2$?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} grouped-study-shape
# :class: dropdown
# ```
# The statistic is close to its degrees of freedom, so the printed rates vary with the shape no more
# than noise would make them. With equal probabilities and $k = 2$ that is as it should be, since
# $p$ is half of CP whatever the shape. With equal times $p$ changes several-fold, as the last
# lines show. That points to spacing by probability, or to one shape in every row.

# %% tags=["solution"]
cells = printed.query("method == 'cm'").groupby(["k", "cp", "n"]).upper
degrees = cells.size() - 1
statistic = (degrees * cells.var() * 2000 / (cells.mean() * (1 - cells.mean()))).sum()
print(f"chi-square {statistic:.0f} on {degrees.sum()} degrees of freedom")
for shape in (0.4, 0.8, 2.0):
    plan = alnasser2004.inspection_plan(shape, 2, 0.6, "equal_times")
    print(f"equal times, shape {shape}: p = {plan.probabilities(1.0)[0]:.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: grouped-study-ties
# The paper's $z_0$ counts the resamples strictly below $\bar Y$, but with counts many resamples tie
# with it. Take $k = 2$, $n = 20$ and one early failure. Find $z_0$ exactly, with ties left out and
# with half of them counted. What does the choice do to the BC interval?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} grouped-study-ties
# :class: dropdown
# ```
# A resample has a smaller mean when it holds two or more copies of the early failure, and ties when
# it holds one. Leaving out the ties reports a large bias in a statistic that has none, and drags
# the interval towards short lives. The option `split_ties` counts half of them, as is usual with a
# discrete law.

# %% tags=["solution"]
import lifeboot as lb
from lifeboot.grouped import ChenMi

copies = stats.binom(20, 1 / 20)
one_failure = ChenMi(lb.Grouped([1, 2], [1, 7, 12]), "burr_x", shape=1)
for split in (False, True):
    z0 = stats.norm.ppf(copies.sf(1) + split * copies.pmf(1) / 2)
    print(f"z0 = {z0:5.2f}", one_failure.interval("bc", split_ties=split))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
