# ---
# jupyter:
#   lifeboot:
#     needs: [transformed-intervals, weibull-rayleigh]
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (transformed-study)=
# # How to check a published simulation
#
# Most of what we know about intervals in small samples comes from simulation, and a simulation is a
# computer program that may be wrong. How can a reader tell? {cite:t}`abuhassan2007` gives us an
# unusually good chance to practise. He supports the intervals of the last two chapters with 38
# tables, 628 figures in all, and he prints the programs that made them.
#
# We shall apply four checks. Work one cell out exactly. Ask whether an agreement could have failed.
# Use invariance to set the tables against each other. And see whether the noise is of the right
# size. Three of the four need no simulation of our own, and all are worth applying to your own
# results before anyone else sees them.
#
# ```{admonition} In this chapter
# :class: tip
# You will learn the four checks, and see that a coverage can look perfect while the wrong formula
# is being tested. You need the intervals of {numref}`transformed-intervals` and
# {numref}`weibull-rayleigh`. You do not need the dissertation, for {ref}`transformed-tables`
# reprints every figure. We write "his Table 3.10" and the like for its tables, which have nothing
# to do with this book's {numref}`bootstrap`.
# ```

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 2007
# Confidence level; Abuhassan's Tables 3.1 to 3.3 keep their own 0.90. Range: [0.5, 0.999].
level = 0.95
# Sample sizes. Range: [4, 2000].
sizes = [5, 10, 25, 50, 100, 500]
# Samples per setting. Range: [20, 1000000]. Quick: 60.
replications = 5000

# %%
import numpy as np
from scipy import stats

import lifeboot as lb
from lifeboot.studies import abuhassan2007, audit

# %% tags=["hide-input"]
import pandas as pd

from lifeboot.display import finding, new_figure, percent, plot_audit, say, show_figure, show_table
from lifeboot.studies.abuhassan2007 import design, intervals

# %% [markdown]
# ## The design
#
# Each of the dissertation's tables takes one family and one or two intervals, and tries sample
# sizes up to 500. His Tables 3.1 to 3.11 are for the half-normal and its transformations, and 3.12
# to 3.18 for the exponential and its own, with $R = 5{,}000$ replications each. The Weibull (3.19
# to 3.26) and the Rayleigh (3.27 to 3.38) need an iteration for every sample, and get only 100. The
# level is 90% in the first three tables, and 95% elsewhere.
#
# A cell reports a coverage and a **scaled length**: the mean length times $\sqrt n$, or times $n$
# for a threshold estimated by the minimum. We saw in {numref}`transformed-intervals` that these
# products settle down as $n$ grows, and most tables end with the limit, in a row for $n = \infty$.
#
# ## Work one cell out exactly
#
# His Table 3.10 concerns the HPower family, for which $W = -\log X$ is half-normal with a known
# threshold of zero. The interval for the squared scale of $W$ divides $\sum W_i^2$ by two quantiles
# of $\chi^2_n$. For $n = 5$ the table prints a coverage of 0.9510 and a scaled length of 21.90. Let
# us repeat that experiment, with a true squared scale of 1.

# %%
rng = np.random.default_rng(seed)
x = np.exp(-np.abs(rng.standard_normal((5000, 5))))  # an HPower sample in each row
total = np.sum(np.log(x) ** 2, axis=1)
low, high = total / stats.chi2.ppf(0.975, 5), total / stats.chi2.ppf(0.025, 5)

print(f"coverage {np.mean((low <= 1) & (high >= 1)):.4f}")
print(f"scaled length {np.sqrt(5) * np.mean(high - low):.2f}")

# %% [markdown]
# The coverage agrees, but the length is nowhere near the printed one. Whose program is at fault? We
# need not guess, because this cell can be worked out exactly. The sum is $\chi^2_n$, with mean $n$.
# If an interval divides it by quantiles of $\chi^2_\nu$, its mean length is $n$ times the
# difference of their reciprocals, and it covers 1 when the sum lies between them. Its scaled length
# and its coverage probability are therefore
#
# $$
# n^{3/2}\left(\frac1{\chi^2_{\nu,\alpha/2}} - \frac1{\chi^2_{\nu,1-\alpha/2}}\right)
# \qquad\text{and}\qquad
# P\left(\chi^2_{\nu,\alpha/2} \le \chi^2_n \le \chi^2_{\nu,1-\alpha/2}\right).
# $$ (transformed-study-theory)
#
# The dissertation's program for this table sets the degrees of freedom $\nu$ to $n - 1$, as one
# does when the threshold is estimated. Here it is known. Let us try both.


# %%
def in_theory(n, freedom):
    low, high = stats.chi2.ppf(0.025, freedom), stats.chi2.ppf(0.975, freedom)
    coverage = stats.chi2.cdf(high, n) - stats.chi2.cdf(low, n)
    return coverage, n**1.5 * (1 / low - 1 / high)


for freedom in (5, 4):
    coverage, length = in_theory(5, freedom)
    print(f"{freedom} degrees of freedom: coverage {coverage:.4f}, length {length:.2f}")

# %% [markdown]
# There is the printed length: the table was made with $n - 1$. Notice how little the coverage
# cares. Shifting an interval raises one tail's error and lowers the other's, and to first order the
# two changes cancel. The length, meanwhile, has grown by three quarters. A study that reported
# coverage alone would have hidden the slip for ever.
#
# An explanation of one cell might be a coincidence, so we try it on all the cells that it should
# affect. Four tables use this interval at the 95% level, for four different families. By
# {prf:ref}`transformed-families-invariance` they are the same experiment four times over.

# %% tags=["hide-input"]
printed = audit.published("abuhassan2007_coverage")
simulated = printed[printed.n < np.inf]
fig, ax = new_figure(height=3)
grid = np.geomspace(5, 500, 100)
ax.plot(grid, in_theory(grid, grid)[1], color="0.2", label="n, as stated")
ax.plot(grid, in_theory(grid, grid - 1)[1], "--", color="0.2", label="n − 1")
for table, marker in zip(("3.5", "3.9", "3.10", "3.11"), "os+x", strict=True):
    rows = simulated[simulated.table == table]
    ax.plot(rows.n, rows.scaled_length, marker, ms=8, mfc="none", label=f"his Table {table}")
ax.set(xscale="log", xlabel="Sample size", ylabel="Scaled length")
ax.legend()
show_figure(
    fig,
    "The lengths in four of Abuhassan's tables, against the exact lengths with $n$ and with "
    "$n - 1$ degrees of freedom.",
    "The printed values lie on the dashed curve for n minus one, except for his Table 3.5 "
    "at n equal to 5, which lies on the solid curve.",
)

# %% [markdown]
# His Tables 3.9, 3.10 and 3.11 follow the dashed curve all the way, as their programs say they
# should. The slip does the dissertation's own intervals an injustice: they are exact, and shorter
# than it reports. His Table 3.5 starts on one curve and continues on the other. We could invent a
# story for that, but no single explanation fits its whole column, and so we count it as
# unexplained.
#
# ## Ask whether an agreement could have failed
#
# Now for all the tables. The library's study uses each formula as stated, at the true maximum of
# the likelihood. On the same samples it also runs *variants*: what the dissertation's programs do,
# or its tables suggest, wherever that is something else. Using $n - 1$ degrees of freedom is one.
# By the rule of {numref}`judging-intervals`, a printed figure *agrees* with ours if Monte Carlo
# error can account for the gap. It is *explained* if instead a variant fits it, and the whole of
# its column. Otherwise it *differs*.

# %%
study = abuhassan2007.study(
    sizes=sorted(set(sizes)), replications=replications, level=level, seed=seed
)
results = study.run()
findings = audit.record(abuhassan2007.compare(results))

# %% tags=["hide-input"]
GROUPS = {
    "Half-normal base": range(1, 12),
    "Exponential base": range(12, 19),
    "Weibull": range(19, 27),
    "Rayleigh": range(27, 39),
}
group_of = {f"3.{number}": name for name, numbers in GROUPS.items() for number in numbers}
judged = findings.assign(group=findings.table.map(group_of))
counts = pd.crosstab(judged.group, judged.verdict)
counts = counts.reindex(index=list(GROUPS), columns=audit.VERDICTS, fill_value=0)
counts.columns = ["Agrees", "Explained", "Differs", "Not comparable"]
show_table(
    counts.reset_index(names="Tables"),
    r"Verdicts on the printed figures. The last column holds the coverages at $n = \infty$, which are "
    "the level by definition, and any setting that this run left out.",
)

# %% [markdown]
# Before we take pride in those agreements, consider a lazy rival who runs nothing, and guesses that
# every coverage equals its level. Where an interval is exact, or the replications are few, that
# guess will agree with the table as well as we do.

# %% tags=["remove-input"]
every, telling = audit.baseline(findings).itertuples()
finding(
    f"""The rival does embarrassingly well. Of the {every.figures} simulated coverages we match
    {every.agrees}, and the guess matches {every.guess_agrees}. Agreement in coverage is thus weak
    evidence that we and the author computed the same thing. The real test is in the lengths, for
    which there is no such guess, and that is where nearly all the disagreements turn up.""",
    guess_matches_the_coverages=every.figures > 100
    and every.guess_agrees > 0.9 * every.figures
    and (
        findings[findings.verdict.isin(["explained", "differs"])].quantity == "scaled length"
    ).mean()
    > 0.85,
    otherwise=f"Of the {every.figures} coverages that this run can compare, we match {every.agrees} and the guess {every.guess_agrees}.",
)

# %% [markdown]
# ## Use invariance
#
# Tables that must give the same answer are a check on each other. Abuhassan's Table 3.6 gives his
# threshold interval a coverage of 0.947 for half-normal samples of five. His Table 3.7 carries the
# same interval over to the HPareto, and prints 0.892. A monotone map cannot change a coverage
# probability, so one of the two must be testing something else. The program for the second turns
# out to compute Pewsey's interval, and once more the correction is in the author's favour.
#
# Invariance can also rescue a study that is too small. With $R = 100$ a coverage near 0.9 has a
# standard error of 0.03, so a single cell can hardly tell a 95% interval from an 87% one. But the
# six tables of Rayleigh intervals differ only in the threshold $\mu$ and the scale $\sigma$, and
# shifting or stretching the data shifts or stretches the interval in the same way. The true
# coverage is the same in all six, and so is the length once it is divided by $\sigma$. We can lay
# them on top of each other.

# %% tags=["hide-input"]
RAYLEIGH = [f"3.{number}" for number in range(27, 33)]
comparable = np.isclose(level, 0.95)


def ours(table, method):
    rows = results[(results.table == table) & (results.method == method)]
    scaled = rows.mean_length * [design.length_factor(table, n) for n in rows.n]
    return rows.assign(scaled_length=scaled)


def pooled(rows):
    sigma = rows.table.map(lambda table: design.TABLES[table].truth[1])
    return rows.assign(scaled_length=rows.scaled_length / sigma)


theirs = pooled(simulated[simulated.table.isin(RAYLEIGH) & (simulated.parameter == "mu")])
mine = pooled(pd.concat(ours(table, "mu") for table in RAYLEIGH))
mine = mine.groupby("n")[["coverage", "scaled_length"]].mean()
fig, axes = new_figure(1, 2)
for ax, column, label in zip(axes, mine.columns, ("Coverage", "Scaled length / σ"), strict=True):
    ax.plot(mine.index, mine[column], "o-", ms=3, label="ours")
    if comparable:
        spread = np.repeat(np.geomspace(0.92, 1.08, 6), 4)  # so that the crosses do not overlap
        ax.plot(theirs.n * spread, theirs[column], "kx", label="his Tables 3.27 to 3.32")
    ax.set(xscale="log", xlabel="Sample size", ylabel=label)
axes[0].axhline(level, color="0.3", linestyle="--", linewidth=1)
axes[0].legend(loc="lower right")
show_figure(
    fig,
    "The Wald interval for the Rayleigh threshold, over six settings that must "
    "give the same answer.",
    "Our coverage climbs slowly towards the nominal level. At the 95% level, crosses for "
    "the printed values scatter widely about our curves.",
)

# %% tags=["remove-input"]
average = theirs.coverage[theirs.n == 25].mean()
pooled_se = audit.proportion_se(average, 600)
finding(
    lambda: (
        f"""Pooling finds what no single cell could show. At $n = 25$ the six printed coverages average
    {average:.3f}, with a standard error of only {pooled_se:.3f}, so the tables themselves show that
    the interval falls short of 0.95. Our figure for the stated formula, {mine.coverage[25]:.3f}, is
    lower still, and by more than chance should allow."""
    ),
    pooled_tables_exceed_ours=lambda: (
        comparable
        and average - mine.coverage[25] > 2 * np.sqrt(0.12 / 600 + 0.12 / (6 * replications))
    ),
    otherwise=f"At $n = 25$ the six printed coverages average {average:.3f}, with a standard error of {pooled_se:.3f}.",
)

# %% [markdown]
# ## See whether the noise is of the right size
#
# Now look at the printed lengths, in the right-hand panel of the last figure. Each is supposed to
# be the mean of 100 lengths. A large sample fixes its own standard error closely, so the Wald
# interval's length then varies little from one sample to the next, and six such means should all
# but coincide. Yet even at $n = 500$ they scatter widely, and in both directions. What could make
# them so noisy?
#
# The clue is in his Tables 3.33 to 3.38, which give the standard deviation $s$ of the 100 estimates
# in the same settings. His Table 3.28 prints a scaled length of 13.58 for $\mu$ at $n = 25$. A Wald
# interval is $2 \times 1.96$ standard errors long, so divide by $2 \times 1.96\sqrt{25}$, and we
# have a standard error of 0.69. That is just the $s$ of his Table 3.34. We can try this on all 48
# lengths, using nothing but printed figures.

# %% tags=["hide-input"]
spreads = audit.published("abuhassan2007_rayleigh_mle").drop(columns="table")
pairs = simulated[simulated.table.isin(RAYLEIGH)].merge(spreads, on=["setting", "n"])
pairs["s"] = pairs.mu_sd.where(pairs.parameter == "mu", pairs.sigma_sd)
pairs["implied"] = pairs.scaled_length / (2 * 1.96 * np.sqrt(pairs.n))
fig, ax = new_figure(height=3)
for name, label, marker in (("mu", "threshold", "o"), ("sigma", "scale", "x")):
    rows = pairs[pairs.parameter == name]
    ax.loglog(rows.s, rows.implied, marker, mfc="none", label=label)
ax.plot([0.02, 4], [0.02, 4], color="0.4", linewidth=1)
ax.set(xlabel="Printed standard deviation", ylabel="Implied standard error")
ax.legend()
show_figure(
    fig,
    "The printed Rayleigh lengths are the printed standard deviations over again.",
    "Forty-eight points on logarithmic axes. Nearly all lie on the diagonal; one is far above it.",
)

# %% tags=["remove-input"]
matches = np.sum(abs(pairs.implied - pairs.s) < 0.01)
say(rf"""
In {matches} of the {len(pairs)} cells the two agree to within one in the last printed digit. It seems
that each interval was the estimate $\pm 1.96s$, with one $s$ for all 100 samples, and not the Wald
interval at all. That is a fair check of whether the estimates are normal. But it is not an interval
that anyone could use, since a real experiment is run only once.
""")
across = pd.concat(ours(table, f"mu: {design.ACROSS_RUNS}") for table in RAYLEIGH)
made_so = across.groupby("n").coverage.mean()
finding(
    lambda: (
        f"""It also solves the puzzle of the coverages. When we make the interval that way, it covers
    {made_so[25]:.3f} at $n = 25$, close to the printed {average:.3f}."""
    ),
    variant_matches_the_coverages=lambda: (
        comparable and abs(made_so[25] - average) < min(average - mine.coverage[25], 0.025)
    ),
    otherwise="",
)
tally = audit.tally(findings)
finding(
    f"""When all the checks are done, just {tally["differs"]} of the {tally["compared"]} figures that can
    be compared remain unexplained, and {{ref}}`transformed-tables` lists them. None touches the
    dissertation's main conclusions. Its exact intervals are exact, and its threshold interval improves
    on Pewsey's. Only the Rayleigh intervals are worse than its tables suggest.""",
    few_figures_remain=comparable
    and tally["compared"] > 500
    and 1 < tally["differs"] < 0.05 * tally["compared"],
    otherwise="{ref}`transformed-tables` lists the figures that still differ in this run.",
)

# %% [markdown] tags=["web-only"]
# ## The audit in detail
#
# The dissertation gives no Monte Carlo errors cell by cell, but we can work them out from our own
# samples and its number of replications. The lengths for $n = \infty$ have none, but were worked
# from rounded constants, and we allow them one in the last digit. The lengths of the Rayleigh
# variant are allowed the error of a standard deviation of 100 values. The histograms show all the
# differences.

# %% tags=["hide-input", "web-only"]
show_figure(
    plot_audit(judged, panel="group"),
    "Our figures less the printed ones, in standard errors.",
    "Four histograms of the differences, coloured by verdict, with lines at three standard errors.",
)

# %% [markdown] tags=["web-only"]
# ### The HPareto threshold
#
# The program for his Table 3.7 computes Pewsey's interval, and leaves it on the log scale. Here we
# run that beside the interval that the table claims to test.

# %% tags=["hide-input", "web-only"]
fig, axes = new_figure(1, 2)
for ax, column in zip(axes, ("coverage", "scaled_length"), strict=True):
    for label, method, style in (
        ("Abuhassan's, as stated", "threshold", "o-"),
        ("Pewsey's, on logs", f"threshold: {design.PEWSEY_ON_LOGS}", "s--"),
    ):
        rows = ours("3.7", method)
        ax.plot(rows.n, rows[column], style, ms=3, label=label)
    if comparable:
        rows = simulated[simulated.table == "3.7"]
        ax.plot(rows.n, rows[column], "kx", ms=8, label="his Table 3.7")
    ax.set(xscale="log", xlabel="Sample size", ylabel=column.replace("_", " ").capitalize())
axes[0].legend()
show_figure(
    fig,
    "Two intervals for the HPareto threshold. The printed figures are for the 95% level.",
    "Coverage and scaled length against sample size, for the stated interval and for "
    "Pewsey's. At the 95% level, crosses for the printed table follow Pewsey's.",
)

# %% [markdown] tags=["web-only"]
# ### The Weibull tables
#
# The variance of $\hat\lambda$ in {eq}`weibull-rayleigh-delta` appears in the dissertation in two
# forms. One has the right constant, 0.5482, and the other has its digits out of order, as 0.5824.
# The rows for $n = \infty$ are free of noise, so they can tell us which was used for them.

# %% tags=["hide-input", "web-only"]
lams = np.array([1, 5, 10, 20])
right = 2 * 1.96 * lams * np.sqrt(1.109 + 0.514 * np.log(lams) + 0.608 * np.log(lams) ** 2)
# With n = 1 the length is already the scaled length.
misprinted = np.ptp(intervals.weibull_lambda(lams, 1, 0.95, constant=intervals.PRINTED), axis=0)
limits = printed.query("n == inf and family == 'weibull' and parameter == 'lambda'").scaled_length
lengths = {"Printed": limits.to_numpy()[:4], "Right constant": right, "Misprint": misprinted}
show_table(
    pd.DataFrame({r"$\lambda$": lams} | lengths),
    r"The limiting scaled length of the 95% interval for $\lambda$.",
    formats=dict.fromkeys(lengths, ".2f"),
)

# %% [markdown] tags=["web-only"]
# The limits use the right constant, and with $z$ rounded to 1.96 we match every digit. The program
# has the wrong one, but a hundred replications are too few to show a change of 2% in a length.
#
# Our copy of his Table 3.26, with $k = \lambda = 20$, has no row for $n = 25$. We can only guess at
# the reason. But the notes to {numref}`weibull-rayleigh` show that the program's iteration can jump
# to a negative shape, and that it does so most when $\lambda$ is large and $n$ small. A negative
# shape gives an interval of negative length, which pulls the mean length down.

# %% tags=["remove-input", "web-only"]
stray = ours("3.26", f"phi: {design.ITERATED}").set_index("n").failures / replications
short = judged[(judged.group == "Weibull") & (judged.cause == design.ITERATED)]
finding(
    lambda: (
        f"""In that very cell our own run of the program's iteration goes astray on {percent(stray[25], 0)} of
    samples, so a batch of 100 would very probably hold one. The iteration seems to have left a mark
    on his Table {short.table.iloc[0]} too, where a length is printed as {short.published.iloc[0]:g}. The true
    estimates give {short.ours.iloc[0]:.2f}, but those of the iteration agree with the whole column."""
    ),
    iteration_leaves_a_mark=lambda: stray[25] > 0.02 and list(short.quantity) == ["scaled length"],
    otherwise="",
)

# %% [markdown] tags=["web-only"]
# ### The Rayleigh program
#
# The program does not settle how the Rayleigh intervals were made. The variances should be the
# diagonal of $J^{-1}$, where $J$ is the observed information of {numref}`weibull-rayleigh`. In our
# copy the program takes the diagonal of $-J^{-1}$, which is negative and has no square root, so it
# cannot be quite the program that ran.

# %% [markdown]
# ## Advice
#
# - Report lengths and both tail errors as well as coverage, since coverage alone forgives too much.
# - Check at least one cell against theory, and accept an explanation only if it fits a whole
#   column.
# - Use invariance to avoid running one experiment many times, and spend the savings on
#   replications. A hundred is too few.
# - When you check another's study, ask how many of its figures could have disagreed with you.
# - Print your programs, as Abuhassan did. It is only because he did that we could trace so much.
#
# ## Further reading
#
# {cite:t}`morris2019` review how simulation studies are reported, and how they should be.
# {numref}`what-replicated` sets this audit beside those of the other works.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Derive: how many experiments?
# :label: transformed-study-redundant
# Abuhassan's Tables 3.19 to 3.26 cross two values of $k$ with four of $\lambda$, and each has a
# column of coverages for either parameter. Which of these sixteen columns are really different
# experiments? Check your answer on one sample.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} transformed-study-redundant
# :class: dropdown
# ```
# Write $X = (\lambda Z)^{1/k}$, with $Z$ standard exponential. In the likelihood equation
# {eq}`weibull-rayleigh-score`, $\lambda$ cancels and $k$ enters only through $\hat k/k$. Hence
# $\hat k/k$ depends on the $Z_i$ alone, and the eight columns for $k$ are one experiment. And
# $\hat\lambda = \sum (\lambda Z_i)^{\hat k/k}/n$ depends on $\lambda$ but not on $k$, so the eight
# for $\lambda$ are four. That makes five in all.

# %% tags=["solution"]
z = np.random.default_rng([seed, 1]).standard_exponential(25)
for k, lam in [(1, 5), (20, 5), (20, 10)]:
    shape, scale = lb.fit((lam * z) ** (1 / k), "weibull").params.values()
    print(f"k {k:2}, lambda {lam:2}: ratios {shape / k:.4f} and {scale**shape / lam:.4f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Compute: what the tails would have shown
# :label: transformed-study-tails
# With $n = 5$ and $\nu = 4$, find the two tail errors of the 95% interval exactly. Would they
# have revealed the slip?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} transformed-study-tails
# :class: dropdown
# ```
# The lower limit is too high when $\chi^2_5$ exceeds $\chi^2_{4,0.975}$, and the upper limit
# too low when it falls below $\chi^2_{4,0.025}$. With 5,000 replications each rate has a standard
# error of 0.003 or less, so the imbalance would have been plain.

# %% tags=["solution"]
low, high = stats.chi2.ppf([0.025, 0.975], 4)
print(f"lower error {stats.chi2.sf(high, 5):.4f}, upper error {stats.chi2.cdf(low, 5):.4f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Judge: a referee's report
# :label: transformed-study-runs
# Abuhassan's Table 3.27 reports that the 95% interval for the Rayleigh threshold covered in 91 of
# 100 samples at $n = 25$. As a referee, would you accept that as support for the interval? Suppose
# that the true coverage is 0.87, or 0.95. How many replications would you ask for?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} transformed-study-runs
# :class: dropdown
# ```
# No. The number that cover is binomial, and 91 is a plausible count under either coverage, so the
# cell is no evidence for one against the other. Failing to reject 0.95 is not the same as
# confirming it. To pin the coverage down to a standard error of 0.005, solve
# $\sqrt{p(1-p)/R} = 0.005$ for the number of replications $R$.

# %% tags=["solution"]
print(f"91 or more if 0.87: {stats.binom.sf(90, 100, 0.87):.2f}")
print(f"91 or fewer if 0.95: {stats.binom.cdf(91, 100, 0.95):.2f}")
print(f"replications needed: {0.87 * 0.13 / 0.005**2:,.0f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
