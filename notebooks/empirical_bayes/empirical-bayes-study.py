# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (empirical-bayes-study)=
# # Does a pooled interval keep its level?
#
# The classical interval of {ref}`empirical-bayes` is exact, so a pooled interval earns its place
# only if it is shorter and still covers. {cite:t}`cho2004` tested the naive interval and its two
# bootstrap corrections by simulation, and found all three short of 90%. We repeat their study,
# check their table, and then ask whether any interval can do both things at once.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 2004
# Confidence level. Range: [0.5, 0.99].
level = 0.90
# Number of units, m. Range: [3, 100].
units = 10
# Items tested in each unit. Range: [5, 1000].
sizes = [5, 10, 20]
# Shares of each unit's items that are censored. Range: [0, 0.4].
censored = [0.0, 0.2]
# Shape of the gamma prior in the re-run of the paper's table. Range: [0.3, 1000].
prior_shape = 3.0
# Mean of the gamma prior. Range: [0.001, 1000].
prior_mean = 1.0
# Shapes of the prior under which the other intervals are compared. Range: [0.3, 1000].
prior_shapes = [1.0, 3.0, 10.0]
# Samples per setting in the re-run of the paper's table. Range: [20, 100000]. Quick: 50.
bootstrap_replications = 500
# Bootstrap resamples. Range: [99, 100000]. Quick: 99.
resamples = 1000
# Samples per setting in the other studies. Range: [20, 1000000]. Quick: 50.
replications = 2000

# %% tags=["hide-input"]
import numpy as np
from scipy import stats

import lifeboot as lb
from lifeboot.bayes import EmpiricalBayes
from lifeboot.display import (
    method_colour,
    method_label,
    new_figure,
    plot_coverage,
    say,
    show_figure,
    show_table,
    summary_table,
)
from lifeboot.studies import audit, cho2004

# %% [markdown]
# ## The design
#
# One replication of the paper's experiment draws $k_1, \dots, k_{10}$ from a gamma prior. Each
# unit then tests $n$ = 5, 10 or 20 items with Burr XII lifetimes ($c = 2$), either to the end or
# until 80% have failed. The interval for one unit is compared with that unit's own $k$, so the
# target changes from one replication to the next. The level is 90%, and there are 500
# replications with 1,000 resamples each.
#
# Two facts simplify the work. By {prf:ref}`empirical-bayes-exposure` we can draw each exposure
# directly from its gamma law, with no lifetimes at all. So $c$ plays no part, and the six
# settings are really six values of $r$: 4, 5, 8, 10, 16 and 20. And multiplying every $k$ by a
# constant multiplies every limit by the same constant. The prior's mean therefore sets the scale
# of the lengths and has no effect on coverage.
#
# That leaves the prior's shape, which does matter, and the paper does not state its prior. We
# use a mean of 1 and, by default, a shape of 3, for which $k$ varies between units with a
# coefficient of variation of 58%. It is a guess, chosen because it gives naive coverages like the
# printed ones; agreement on those is therefore weak evidence.
#
# Here is one setting in the open. As a check on the code we include the *oracle*, who is told the
# true prior and whose coverage must equal the level.

# %%
rng = np.random.default_rng(seed)
r = round(min(sizes) * (1 - max(censored)))
k = rng.gamma(prior_shape, prior_mean / prior_shape, (replications, units))
T = rng.gamma(r, 1 / k)

naive = EmpiricalBayes(T, r).interval(0, "naive", level)
truth = stats.gamma(prior_shape + r, scale=1 / (prior_shape / prior_mean + T[:, 0]))
low, high = truth.interval(level)

# %% tags=["remove-input"]
say(f"""
With $r = {r}$, the oracle covers in {np.mean((low <= k[:, 0]) & (k[:, 0] <= high)):.1%} of
{replications:,} replications, and the naive interval in {naive.covers(k[:, 0]).mean():.1%}.
""")

# %% [markdown]
# ## The paper's table, again
#
# The library holds the full design. Besides the paper's three intervals it runs the version of
# correction II that calibrates each tail on its own.

# %%
cases = cho2004.settings([prior_shape], sizes, censored, units, prior_mean)
rerun = cho2004.paper_study(
    cases, replications=bootstrap_replications, resamples=resamples, level=level, seed=seed
).run()

# %% tags=["hide-input"]
printed = audit.published("cho2004_coverage")
three = ["naive", "corrected_1", "corrected_2"]
fig, axes = new_figure(1, 3, sharey=True)
for ax, method, title in zip(axes, three, ["Naive", "Correction I", "Correction II"], strict=True):
    ours = rerun[rerun.method == method].sort_values("r")
    theirs = printed[printed.method == method].sort_values("r")
    colour = method_colour(method, three)
    ax.errorbar(ours.r, ours.coverage, 2 * ours.coverage_se, fmt="o-", color=colour)
    ax.plot(theirs.r, theirs.coverage, "kx")
    ax.axhline(level, color="k", ls="--", lw=0.9)
    ax.set(title=title, xlabel="Failures per unit, $r$")
axes[0].set_ylabel("Coverage")
show_figure(
    fig,
    """Our coverages (dots, with two standard errors) and the printed ones at the 90% level
    (crosses). The dashed line is our nominal level.""",
    "Coverage against failures per unit for three intervals, ours beside the published values.",
)

# %% tags=["hide-input"]
four = rerun[rerun.method.isin([*three, "calibrated"])]
show_table(
    summary_table(four.rename(columns={"r": "$r$"}), by=["n", "$r$"]),
    "The paper's design, with our prior.",
    fold=True,
)

# %% tags=["remove-input"]
covered = four.groupby("method").coverage.mean()
lengths = four.groupby("method").mean_length.mean()
their_mean = printed.groupby("method").coverage.mean()
say(f"""
Averaged over the settings, the naive interval covers {covered["naive"]:.3f}, correction I
{covered["corrected_1"]:.3f} and correction II {covered["corrected_2"]:.3f}; the printed averages,
for the paper's settings and level, are {their_mean["naive"]:.3f}, {their_mean["corrected_1"]:.3f} and
{their_mean["corrected_2"]:.3f}. Correction II changes the mean length by
{lengths["corrected_2"] / lengths["naive"] - 1:+.0%}. Calibrating each tail on its own gives a
coverage of {covered["calibrated"]:.3f}.
""")
by_r = four[four.method == "naive"].groupby("r").coverage.mean()
helps = covered["corrected_2"] > covered["naive"] and lengths["corrected_2"] > lengths["naive"]
if helps and by_r.iloc[-1] > by_r.iloc[0]:
    say("""
    So the paper's three conclusions stand: the corrections raise coverage, they lengthen the
    interval, and coverage is better in the largest tests than in the smallest.
    """)

# %% [markdown]
# The audit puts each of the 36 printed figures beside ours. The 18 mean lengths cannot be judged,
# since any one of them could be matched by a suitable choice of the prior's mean. Ratios of
# lengths are free of that choice, and tell us how hard each correction works.

# %%
findings = audit.record(cho2004.compare(rerun))

# %% tags=["remove-input"]
count = audit.tally(findings)
if count["compared"]:
    say(f"""
    Of the {count["compared"]} coverages compared, {count["agrees"]} agree with ours within three
    standard errors, {count["explained"]} are matched only by a formula taken as printed, and
    {count["differs"]} differ. Chance alone would account for {count["by_chance"]:.2f}. With the
    prior unknown, a difference need not mean a mistake on either side.
    """)
    apart = findings[findings.verdict == "differs"]
    if len(apart) and apart.setting.str.startswith("corrected").all() and (apart.z > 0).all():
        say("""
        Every difference is in a corrected interval, and in the same direction: our corrections
        gain more coverage than the printed ones do. We have not found why.
        """)
    theirs, ours = (
        t.pivot_table(index="r", columns="method", values="mean_length") for t in (printed, four)
    )
    theirs, ours = (t.div(t.naive, axis=0) for t in theirs.align(ours, join="inner"))
    say(f"""
    In print, correction I is a median of {theirs.corrected_1.median():.2f} times as long as the
    naive interval and correction II {theirs.corrected_2.median():.2f} times. Our ratios are
    {ours.corrected_1.median():.2f} and {ours.corrected_2.median():.2f}.
    """)
else:
    say("This run shares no setting and level with the paper, so nothing can be compared.")

# %% tags=["hide-input"]
shown = findings[["setting", "quantity", "published", "ours", "verdict"]].replace(
    "_", " ", regex=True
)
show_table(
    shown.rename(columns=str.capitalize),
    "Table 1 of Cho et al. beside our run.",
    formats={"Published": ".3f", "Ours": ".3f"},
    fold=True,
)

# %% [markdown]
# ## What the formulas do as printed
#
# We met two misprints in the last chapter. The first has $r/(r-1)$ in $S_1$ where $(r-1)/r$
# belongs. It looks slight, but the variance of $k$ is estimated by $S_2 - S_1^2$, and inflating
# $S_1^2$ by $\{r/(r-1)\}^4$ is usually enough to make that negative. The second puts $\alpha$ in
# each tail. The study has run the naive interval with each misprint and with both.

# %% tags=["hide-input"]
figures = rerun.assign(value=rerun.coverage.fillna(rerun["mean"]))
headers = {
    "degenerate": "Degenerate",
    "printed_degenerate": "With printed $S_1$",
    "naive": "Coverage",
    "printed_moments": "Printed $S_1$",
    "printed_level": "Printed tails",
    "printed_both": "Both",
}
variants = figures.pivot_table(index="r", columns="method", values="value")[list(headers)]
show_table(
    variants.rename(columns=headers).rename_axis("$r$").reset_index(),
    """The share of samples in which the moment estimates degenerate (two columns), and the
    coverage of the naive interval (four columns), with the formulas corrected and as printed.""",
    formats=dict.fromkeys(headers.values(), ".3f"),
)

# %% tags=["remove-input"]
smallest = variants.iloc[0]
no_detail = ", so the rule for that case is no detail" if smallest.degenerate > 0.1 else ""
say(f"""
At $r = {variants.index[0]}$ the printed $S_1$ degenerates in {smallest.printed_degenerate:.0%}
of samples, and each time the "empirical Bayes" interval is just the classical one. With the
right $S_1$ the share is {smallest.degenerate:.0%}{no_detail}.
""")
if len(variants) > 1 and variants.printed_both.iloc[0] > variants.printed_both.iloc[-1]:
    say("""
    With both misprints, coverage is lower in the largest tests than in the smallest, whereas
    the printed coverages rise. That suggests slips in the typesetting and not in the authors'
    program, and it is a reason to doubt a match between a misprinted formula and any one figure.
    """)

# %% [markdown]
# ## Other priors, and a better interval
#
# A method that works for one prior is of little use, because we never know the prior. So we now
# vary its shape. At a shape of 1 the units differ widely and there is little to borrow. At 10 they
# are much alike: there is a great deal to borrow, and it is easy to borrow too much. First, the
# paper's study under each prior.

# %% tags=["hide-input"]
cases = cho2004.settings(prior_shapes, sizes, censored, units, prior_mean)
moved = cho2004.paper_study(
    cases, replications=bootstrap_replications, resamples=resamples, level=level, seed=seed
).run()
titles = {name: method_label(name) for name in [*three, "calibrated"]}
titles = {name: title[0].upper() + title[1:] for name, title in titles.items()}
averages = moved.pivot_table(index="prior_shape", columns="method", values="coverage")[list(titles)]
if count["compared"]:
    averages["Agree with print"] = [
        "{agrees} of {compared}".format(**audit.tally(audit.as_frame(cho2004.compare(run))))
        for _, run in moved.groupby("prior_shape")
    ]
show_table(
    averages.rename(columns=titles).rename_axis("Prior shape").reset_index(),
    "Coverage of the paper's intervals under each prior, averaged over the settings.",
    formats={"Prior shape": "g", **dict.fromkeys(titles.values(), ".3f")},
)


# %% tags=["remove-input"]
def span(values, digits=3):
    low, high = (f"{value:.{digits}f}" for value in (np.min(values), np.max(values)))
    return low if low == high else f"between {low} and {high}"


corrections = averages[["corrected_1", "corrected_2", "calibrated"]].to_numpy()
say(f"""
Where {level:g} was promised, the naive interval averages {span(averages.naive)}, and the
corrected ones {span(corrections)}.
""")

# %% [markdown]
# Next we leave the bootstrap aside, and can afford more samples. We compare the
# two plug-in intervals and the hierarchical one with two benchmarks, the classical interval, which
# does not pool, and the oracle, which pools perfectly.

# %%
table = cho2004.pooling_study(cases, replications=replications, level=level, seed=seed).run()
intervals = table[table.coverage.notna()]

# %% tags=["hide-input"]
show_figure(
    plot_coverage(intervals, x="r", panel="prior_shape"),
    "Coverage against the number of failures per unit, under each prior.",
    "Coverage of five intervals against failures per unit, in a panel for each prior shape.",
)

# %% tags=["remove-input"]
worst = intervals.groupby("method").coverage.min()
coverages = {method: span(rows.coverage) for method, rows in intervals.groupby("method")}
broken = table[table.method == "degenerate"]["mean"]
say(f"""
The naive interval covers {coverages["naive"]}, and the marginal interval
{coverages["marginal"]}. The hierarchical interval covers {coverages["hierarchical"]},
with standard errors of
about {intervals[intervals.method == "hierarchical"].coverage_se.mean():.3f}.
""")
if worst["marginal"] < worst["naive"]:
    say(f"""
    It may be a surprise that the better estimator of the prior has the worse low point. The
    reason is the rule for degenerate estimates. The moment estimates degenerate in up to
    {broken.max():.0%} of samples, and the naive interval then takes refuge in the exact classical
    one. In such samples marginal likelihood tends to pool completely, and is overconfident.
    """)

# %% [markdown]
# We can measure the hierarchical interval's coverage more sharply at no cost. In a simulation we
# know the true posterior of $k$, so in place of a hit or a miss we can record the probability that
# this posterior gives to the interval. Its average is the same coverage, without the noise of
# drawing $k$.

# %% tags=["hide-input"]
sharp = table[table.method == "chance_covered"]
by_prior = sharp.pivot_table(index="prior_shape", columns="r", values="mean")
by_prior.columns = [f"$r = {failures}$" for failures in by_prior.columns]
show_table(
    by_prior.rename_axis("Prior shape").reset_index(),
    f"""Coverage of the {100 * level:g}% hierarchical interval. No standard error exceeds
    {sharp.mean_se.max():.4f}.""",
    formats=dict.fromkeys(by_prior.columns, ".3f"),
)

# %% [markdown]
# The interval is not exact, and its hyperprior is a choice. We tried three in pilot runs of this
# same design. One that is uniform in $a/(a + r)$, after {cite:t}`christiansen1997`, and a
# half-Cauchy law for $1/\sqrt a$ both give more weight to nearly identical units, and both covered
# less. Since the choice was made with these settings in view, the first exercise tries it on
# others.
#
# Now for the reward. The next figure divides each mean length by the classical interval's.

# %% tags=["hide-input"]
keys = ["prior_shape", "censored", "n"]
unpooled = intervals[intervals.method == "classical"].set_index(keys).mean_length
relative = intervals.join(unpooled.rename("unpooled"), on=keys)
relative["length_ratio"] = relative.mean_length / relative.unpooled
fig = plot_coverage(relative, x="r", panel="prior_shape", y="length_ratio")
for ax in fig.axes:
    ax.set_ylim(0, 1.05 * relative.length_ratio.max())
show_figure(
    fig,
    """Mean length as a fraction of the classical interval's. A line below the oracle's
    is bought with lost coverage.""",
    "Relative mean length of five intervals against failures per unit, for each prior shape.",
)

# %% tags=["remove-input"]
ratio = relative[relative.method == "hierarchical"].length_ratio
ideal = relative[relative.method == "oracle"].length_ratio
say(f"""
The hierarchical interval is shorter on average than the classical one in {(ratio < 1).sum()} of
the {len(ratio)} settings. Its relative length is {span(ratio, 2)},
and the oracle's is {span(ideal, 2)}. The oracle's gain is roughly that of
having $a + r$ failures in place of $r$, so pooling pays most when units are alike and tests are
small.
""")

# %% tags=["hide-input"]
wide = intervals.pivot_table(
    index=["prior_shape", "r"], columns="method", values=["coverage", "lower_error", "upper_error"]
)
shown = wide.coverage[["classical", "oracle", "naive", "marginal", "hierarchical"]]
shown = shown.assign(lower=wide.lower_error.hierarchical, upper=wide.upper_error.hierarchical)
shown = shown.rename(columns=str.capitalize)
show_table(
    shown.rename_axis(["$a$", "$r$"]).reset_index(),
    f"""Coverage of five intervals under each prior, and the lower and upper errors of the
    hierarchical one. No standard error exceeds {intervals.coverage_se.max():.3f}.""",
    formats={"$a$": "g", **dict.fromkeys(shown, ".3f")},
    fold=True,
)

# %% [markdown]
# ## Where it breaks: the unusual unit
#
# Nothing is free. The classical interval covers with probability $1 - \alpha$ whatever $k$ is. A
# pooled interval does so only on average over the population. To see the difference, hold the
# first unit's $k$ at a chosen percentile of the prior and draw the others as before.


# %%
def with_fixed_unit(size, rng, percentile):
    population = stats.gamma(prior_shape, scale=prior_mean / prior_shape)
    k = population.rvs((size, units), random_state=rng)
    k[:, 0] = population.ppf(percentile / 100)
    return lb.Draw(EmpiricalBayes(rng.gamma(r, 1 / k), r), k[:, 0])


def alone_and_pooled(pool, level):
    return {name: pool.interval(0, name, level) for name in ("classical", "hierarchical")}


# %% [markdown]
# The study runner takes these two functions as they are.

# %%
common = {"replications": replications // 2, "level": level, "seed": seed}
conditional = lb.Study(
    settings=lb.grid(percentile=[1, 10, 50, 90, 99]),
    sample=with_fixed_unit,
    methods={"both": alone_and_pooled},
    **common,
).run()

# %% tags=["hide-input"]
fig = plot_coverage(conditional, x="percentile")
fig.axes[0].set_xlabel("Percentile of the unit's true $k$ in the population")
show_figure(
    fig,
    f"Coverage for a unit whose $k$ is held fixed, with $r = {r}$ and prior shape {prior_shape:g}.",
    "Coverage against the unit's percentile, for the classical and hierarchical intervals.",
)

# %% tags=["remove-input"]
fixed = conditional[conditional.method == "hierarchical"].set_index("percentile").coverage
say(f"""
The hierarchical interval covers {fixed[50]:.3f} for the median unit, {fixed[1]:.3f} for a unit at
the first percentile and {fixed[99]:.3f} for one at the 99th. A unit with a high $k$ is a bad
batch, which may be the very thing that the test was meant to catch.
""")

# %% [markdown]
# ## Advice
#
# - Do not plug an estimated prior into the posterior and stop there. With ten units or so, the
#   error in the prior is too large to ignore, however it is estimated.
# - The bootstrap corrections help, but they inherit the weakness of the moment estimates in small
#   tests, where pooling matters most. Use the hierarchical interval.
# - Pool when you care about performance over many units. To certify one unit, above all one that
#   you already suspect, use the classical interval.
# - When you publish a simulation, state the prior.
#
# ## Exercises
#
# ```{exercise}
# :label: empirical-bayes-study-wrong-prior
# Try the hierarchical interval on a design that had no part in choosing it. Take six units with 1,
# 2, 3, 5, 8 and 13 failures, and let $\log k$ be normal with standard deviation 0.5 or 1, so that
# the gamma model is wrong. How well is the unit with three failures covered?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} empirical-bayes-study-wrong-prior
# :class: dropdown
# ```
# Only the sampler changes. The pooled interval depends on the population mainly through its mean
# and spread, so the wrong form should cost a few points of coverage at most.


# %% tags=["solution"]
def lognormal_units(size, rng, spread):
    failures = np.array([3, 1, 2, 5, 8, 13])
    k = rng.lognormal(0, spread, (size, 6))
    return lb.Draw(EmpiricalBayes(rng.gamma(failures, 1 / k), failures), k[:, 0])


wrong = lb.Study(
    settings=lb.grid(spread=[0.5, 1.0]),
    sample=lognormal_units,
    methods={"both": alone_and_pooled},
    **common,
).run()
show_table(summary_table(wrong, by=["spread"]), "Unequal tests, lognormal population.")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: empirical-bayes-study-oracle-length
# Show that $E\{1/(b + T)\} = a/\{b(a + r)\}$ under the marginal law of $T$. Deduce the oracle's
# mean length, and check it against the simulation.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} empirical-bayes-study-oracle-length
# :class: dropdown
# ```
# The posterior mean $(a + r)/(b + T)$ must average to the prior mean $a/b$, which is the claim.
# The oracle's length is $d/(b + T)$, where $d$ is the distance between the two quantiles of
# $\text{Gamma}(a + r, 1)$. Its mean is therefore $(a/b)\,d/(a + r)$, or about
# $2 z_{1-\alpha/2}\,(a/b)/\sqrt{a + r}$.

# %% tags=["solution"]
row = intervals[intervals.method == "oracle"].iloc[0]
d = np.ptp(stats.gamma(row.prior_shape + row.r).interval(level))
print(f"formula   {prior_mean * d / (row.prior_shape + row.r):.4g}")
print(f"simulated {row.mean_length:.4g} (standard error {row.mean_length_se:.2g})")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: empirical-bayes-study-how-many
# How many units does a plug-in interval need? Find the coverage of the marginal interval with
# five failures in each of 5, 20 and 80 units, under a prior of shape 3.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} empirical-bayes-study-how-many
# :class: dropdown
# ```
# The shortfall comes from the variance of the estimated prior, so it shrinks roughly as $1/m$.
# It takes many tens of units to make it negligible.


# %% tags=["solution"]
def many_units(size, rng, m):
    k = rng.gamma(3, 1 / 3, (size, m))
    return lb.Draw(EmpiricalBayes(rng.gamma(5, 1 / k), 5), k[:, 0])


growing = lb.Study(
    settings=lb.grid(m=[5, 20, 80]),
    sample=many_units,
    methods={"marginal": lambda pool, level: pool.interval(0, "marginal", level)},
    **common,
).run()
show_table(summary_table(growing, by=["m"]), "The marginal interval as units are added.")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
