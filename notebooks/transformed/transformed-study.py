# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (transformed-study)=
# # Re-running Abuhassan's tables
#
# {cite:t}`abuhassan2007` supports his intervals with 38 tables of simulations, 628 figures
# in all, and prints the programs that made them. If we write our own programs from his
# formulas, do we get his figures? And where we do not, can we find out why?
#
# For the most part we do. The exceptions are worth a chapter, because they teach something
# about simulation studies in general: a coverage can look perfect while the wrong formula is
# being tested, and it is the humble column of lengths that gives the game away.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 2007
# Confidence level; Tables 3.1 to 3.3 keep their own 0.90. Range: [0.5, 0.999].
level = 0.95
# Sample sizes. Range: [4, 2000].
sizes = [5, 10, 25, 50, 100, 500]
# Samples per setting. Range: [20, 1000000]. Quick: 60.
replications = 5000

# %%
import numpy as np
import pandas as pd
from scipy import stats

import lifeboot as lb
from lifeboot.display import new_figure, plot_audit, say, show_figure, show_table
from lifeboot.studies import abuhassan2007, audit
from lifeboot.studies.abuhassan2007 import design, intervals

sizes = sorted(set(sizes))

# %% [markdown]
# ## The design
#
# | Tables | Families | Formulas | Sample sizes | Runs |
# |---|---|---|---|---|
# | 3.1 to 3.6 | half-normal | (2.4) to (2.7) | 5 to 500 | 5,000 |
# | 3.7 to 3.11 | HPareto, HPower, HTEV | (2.13) to (2.15), (2.18), (2.26) | 5 to 500 | 5,000 |
# | 3.12 to 3.14 | exponential | (2.1) to (2.3) | 5 to 500 | 5,000 |
# | 3.15 to 3.18 | Pareto, power, TEV | (2.11), (2.12), (2.17), (2.25) | 5 to 500 | 5,000 |
# | 3.19 to 3.26 | Weibull | (2.27), (2.28) | 25 to 500 | 100 |
# | 3.27 to 3.32 | Rayleigh | (2.22), (2.23) | 25 to 500 | 100 |
# | 3.33 to 3.38 | Rayleigh | the estimates themselves | 25 to 500 | 100 |
#
# The formulas are those of {numref}`transformed-intervals` and {numref}`weibull-rayleigh`. Each
# cell reports a coverage and a *scaled length*: the mean length times $\sqrt n$, or times $n$
# for a threshold estimated by the minimum. Most tables end with a row for $n = \infty$, which is the
# theoretical limit. The level is 90% in Tables 3.1 to 3.3, and 95% elsewhere.
#
# ## One cell by hand
#
# Table 3.10 concerns the HPower family. With $W = -\log X$ half-normal, formula (2.18)
# divides $\sum W_i^2$ by quantiles of $\chi^2_n$. For $n = 5$ the table prints a coverage of
# 0.9510 and a scaled length of 21.90. Here is our version of that cell.

# %%
x = lb.distribution("h_power", shape=1).rvs((replications, 5), rng=seed)
total = (np.log(x) ** 2).sum(axis=1)
low, high = (total / point for point in stats.chi2.ppf([0.975, 0.025], 5))

print(f"coverage {np.mean((low <= 1) & (high >= 1)):.4f}")
print(f"scaled length {np.sqrt(5) * np.mean(high - low):.2f}")

# %% [markdown]
# The length is nowhere near the printed one. We need not wonder whether that is chance,
# because this cell can be worked out exactly. The sum is $\chi^2_n$, with mean $n$. If an
# interval takes its quantiles from $\chi^2_\nu$, its scaled length and its coverage are
#
# $$
# n^{3/2}\left(\frac1{\chi^2_{\nu,\alpha/2}} - \frac1{\chi^2_{\nu,1-\alpha/2}}\right)
# \qquad\text{and}\qquad
# P\left(\chi^2_{\nu,\alpha/2} \le \chi^2_n \le \chi^2_{\nu,1-\alpha/2}\right).
# $$ (transformed-study-theory)
#
# The program for this table sets the degrees of freedom to $n - 1$, as is right when the
# threshold is estimated. Here it is known. Let us try both.


# %%
def in_theory(n, freedom):
    low, high = stats.chi2.ppf(0.025, freedom), stats.chi2.ppf(0.975, freedom)
    coverage = stats.chi2.cdf(high, n) - stats.chi2.cdf(low, n)
    return coverage, n**1.5 * (1 / low - 1 / high)


for freedom in (5, 4):
    coverage, length = in_theory(5, freedom)
    print(f"{freedom} degrees of freedom: coverage {coverage:.4f}, length {length:.2f}")

# %% [markdown]
# So the table was made with $n - 1$. Notice how little the coverage cares. Shifting an
# interval raises one tail's error and lowers the other's, and to first order the two changes
# cancel. The length, meanwhile, has grown by three quarters.
#
# ## All the tables
#
# We now run every table from its stated formula, at the true maximum of the likelihood and
# with the correct constant in (2.28). Beside it, on the same samples, we run the *as-printed
# variants*: what the appendix's programs do, or the tables suggest, wherever that is
# something else.

# %%
study = abuhassan2007.study(sizes=sizes, replications=replications, level=level, seed=seed)
results = study.run()
findings = audit.record(abuhassan2007.compare(results))

# %% [markdown]
# A printed figure *agrees* with ours if the two lie within three combined standard errors,
# after allowing for rounding. It is *explained* if it does not, but a variant does, and that
# variant can itself be told from ours. Otherwise it *differs*. The
# dissertation gives no standard errors for single cells, so we work them out from our own
# samples and its number of runs. The limits for $n = \infty$ have no error, and must match to
# the last printed digit.

# %% tags=["hide-input"]
GROUPS = {
    "Half-normal base": range(1, 12),
    "Exponential base": range(12, 19),
    "Weibull": range(19, 27),
    "Rayleigh": range(27, 39),
}
group_of = {f"3.{number}": name for name, numbers in GROUPS.items() for number in numbers}
findings["group"] = findings.table.map(group_of)
show_figure(
    plot_audit(findings, panel="group"),
    "Our figures less the printed ones, in standard errors.",
    "Four histograms. Most differences lie within three standard errors; the half-normal "
    "and Rayleigh panels have outliers, nearly all of them explained.",
)

# %% tags=["hide-input"]
counts = pd.DataFrame(
    {"Tables": f"{name}, 3.{numbers[0]} to 3.{numbers[-1]}"}
    | {
        verdict.replace("_", " ").capitalize(): count
        for verdict, count in audit.tally(findings[findings.group == name]).items()
        if verdict in audit.VERDICTS
    }
    for name, numbers in GROUPS.items()
)
show_table(counts, "Verdicts on the printed figures.")

# %% tags=["remove-input"]
tally = audit.tally(findings)
say(f"""
Of the {tally["compared"]} figures that this run can compare, {tally["agrees"]} agree,
{tally["explained"]} are explained and {tally["differs"]} differ. If nothing were amiss, we
would expect about {tally["by_chance"]:.1f} to differ by chance.
{{ref}}`transformed-tables` prints every one beside ours.
""")

# %% [markdown]
# ## A degree of freedom
#
# Four tables use the half-normal interval with a known threshold at the 95% level. By
# {prf:ref}`transformed-families-invariance` they are the same experiment four times over, and
# should all follow {eq}`transformed-study-theory` with $\nu = n$.

# %% tags=["hide-input"]
printed = audit.published("abuhassan2007_coverage")
simulated = printed[printed.n < np.inf]
fig, ax = new_figure()
grid = np.geomspace(5, 500, 100)
ax.plot(grid, in_theory(grid, grid)[1], color="0.2", label=r"$\nu = n$, as stated")
ax.plot(grid, in_theory(grid, grid - 1)[1], "--", color="0.2", label=r"$\nu = n - 1$")
for table, marker in zip(("3.5", "3.9", "3.10", "3.11"), "os+x", strict=True):
    rows = simulated[simulated.table == table]
    ax.plot(rows.n, rows.scaled_length, marker, ms=8, mfc="none", label=f"Table {table}")
ax.set(xscale="log", xlabel="Sample size", ylabel="Scaled length")
ax.legend()
show_figure(
    fig,
    "The printed lengths of four tables, against the exact lengths with $n$ and with "
    "$n - 1$ degrees of freedom.",
    "The printed values lie on the dashed curve for n minus one, except for Table 3.5 "
    "at n equal to 5, which lies on the solid curve.",
)

# %% [markdown]
# Tables 3.9, 3.10 and 3.11 follow the dashed curve, as their programs say they should. Table
# 3.5 is curious. Its program, as printed, is correct, and its first row fits $\nu = n$; the
# next four fit $\nu = n - 1$, as though they survived from an earlier run. The slip does the
# dissertation's own intervals an injustice. They are exact, and shorter than it reports.
#
# ## Which threshold interval?
#
# Table 3.7 says that it tests (2.15), the modified interval carried over to the HPareto
# threshold $\theta$. That would be odd, since its coverage at $n = 5$ is only 0.892 where the
# modified interval has 0.947 in Table 3.6, and a monotone map cannot change a coverage. Its
# program in fact computes Pewsey's interval, and leaves it on the scale of $\log\theta$.


# %% tags=["hide-input"]
def ours(table, method):
    rows = results[(results.table == table) & (results.method == method)]
    scaled = rows.mean_length * [design.length_factor(table, n) for n in rows.n]
    return rows.assign(scaled_length=scaled)


comparable = np.isclose(level, 0.95)
fig, axes = new_figure(1, 2)
for ax, column in zip(axes, ("coverage", "scaled_length"), strict=True):
    for label, method, style in (
        ("(2.15), as stated", "threshold", "o-"),
        (r"(2.6) for $\log\theta$", f"threshold: {design.PEWSEY_ON_LOGS}", "s--"),
    ):
        rows = ours("3.7", method)
        ax.plot(rows.n, rows[column], style, ms=3, label=label)
    if comparable:
        rows = simulated[simulated.table == "3.7"]
        ax.plot(rows.n, rows[column], "kx", ms=8, label="Table 3.7")
    ax.set(xscale="log", xlabel="Sample size", ylabel=column.replace("_", " ").capitalize())
axes[0].legend()
show_figure(
    fig,
    "Two intervals for the HPareto threshold"
    + (", and the printed figures." if comparable else "."),
    "Coverage and scaled length against sample size, for the stated interval and for "
    "Pewsey's. At the 95% level, crosses for the printed table follow Pewsey's.",
)

# %% [markdown]
# Again the correction is in the author's favour: the interval that he proposed does better
# than the one that he tabulated.
#
# ## The Weibull tables
#
# Formula (2.28) has 0.5824 where the derivation gives 0.5482. The rows for $n = \infty$ are
# free of noise, so they can tell us which was used for them.

# %% tags=["hide-input"]
limits = printed[(printed.n == np.inf) & printed.table.isin(["3.19", "3.20", "3.21", "3.22"])]
lams = np.array([1.0, 5.0, 10.0, 20.0])
constants = pd.DataFrame(
    {r"$\lambda$": lams, "Printed": limits.scaled_length[limits.parameter == "lambda"]}
)
for constant in (intervals.DERIVED, intervals.PRINTED):
    low, high = intervals.weibull_lambda(lams, 1, 0.95, constant)
    constants[f"With {constant}"] = high - low
show_table(
    constants,
    r"The limiting scaled length of the 95% interval for $\lambda$.",
    formats=dict.fromkeys(constants.columns[1:], ".2f") | {r"$\lambda$": "g"},
)

# %% [markdown]
# The limits use the right constant. The program has the wrong one, but a hundred runs are
# too few to show a change of 2% in a length, and the simulated rows fit either.
#
# Our copy of Table 3.26, with $\phi = \lambda = 20$, has no row for $n = 25$. We can only
# guess at the reason. But we saw in {numref}`weibull-rayleigh` that the
# program's iteration can jump to a negative shape, and that it does so most when $\lambda$
# is large and $n$ small.

# %% tags=["remove-input"]
if 25 in sizes:
    stray = ours("3.26", f"phi: {design.ITERATED}").set_index("n").failures[25] / replications
    say(rf"""
    In that very cell, our copy of the iteration goes astray on {stray:.1%} of samples, so
    that a run of 100 would contain such a sample with probability {1 - (1 - stray) ** 100:.2f}.
    A negative shape gives an interval of negative length, which pulls the mean down.
    """)
short = findings[(findings.group == "Weibull") & (findings.cause == design.ITERATED)]
for row in short.itertuples():
    say(f"""
    The iteration accounts for a {row.quantity} in Table {row.table}, printed as
    {row.published:g} where the true estimates give {row.ours:.2f}.
    """)

# %% [markdown]
# ## What a hundred runs can show
#
# With 100 runs a coverage near 0.9 has a standard error of 0.03, so a single cell can hardly
# tell a 95% interval from an 87% one. But the six Rayleigh tables differ only in $\mu$ and
# $\sigma$. The family is location-scale, so the true coverage is the same in all six, and so
# is the length once it is divided by $\sigma$. We can lay them on top of each other.

# %% tags=["hide-input"]
RAYLEIGH = [f"3.{number}" for number in range(27, 33)]


def pooled(rows):
    sigma = rows.table.map(lambda table: design.TABLES[table].truth[1])
    return rows.assign(scaled_length=rows.scaled_length / sigma)


theirs = pooled(simulated[simulated.table.isin(RAYLEIGH) & (simulated.parameter == "mu")])
mine = pooled(pd.concat(ours(table, "mu") for table in RAYLEIGH))
mine = mine.groupby("n")[["coverage", "scaled_length"]].mean()
fig, axes = new_figure(1, 2)
for ax, column in zip(axes, mine.columns, strict=True):
    ax.plot(mine.index, mine[column], "o-", ms=3, label="ours")
    if comparable:
        spread = np.tile(np.geomspace(0.92, 1.08, 6), (4, 1)).T.ravel()
        ax.plot(theirs.n * spread, theirs[column], "kx", label="Tables 3.27 to 3.32")
    ax.set(xscale="log", xlabel="Sample size")
axes[0].axhline(level, color="0.3", linestyle="--", linewidth=1)
axes[0].set_ylabel("Coverage")
axes[1].set_ylabel(r"Scaled length / $\sigma$")
axes[0].legend(loc="lower right")
show_figure(
    fig,
    r"The Wald interval for the Rayleigh threshold $\mu$, over six settings that must "
    "give the same answer.",
    "Our coverage climbs slowly towards the nominal level. At the 95% level, crosses for "
    "the printed values scatter widely about our curves.",
)

# %% tags=["remove-input"]
if comparable and 25 in sizes:
    share = theirs.coverage[theirs.n == 25].mean()
    say(f"""
    At $n = 25$ the six printed coverages average {share:.3f}, with a standard error of
    {audit.proportion_se(share, 600):.3f}. So the tables themselves, once pooled, show a
    shortfall from 0.95. For the stated formula we find {mine.coverage[25]:.3f}.
    """)

# %% [markdown]
# ## A standard error that no user has
#
# Now consider the printed lengths. Each is supposed to be a mean of 100, yet they
# scatter far more than such means could, and in both directions. The listing is no guide
# here: as printed its two variances are negative, so it cannot be quite the program that ran.
#
# The clue is in Tables 3.33 to 3.38, which give the standard deviation $s$ of the estimates
# in the same settings. Table 3.28 prints a scaled length of 13.58 for $\mu$ at $n = 25$.
# Divide by $2 \times 1.96\sqrt{25}$ and we have 0.69, which is just the $s$ of Table 3.34.
# We can try that on all 48 lengths, using nothing but printed figures.

# %% tags=["hide-input"]
spreads = audit.published("abuhassan2007_rayleigh_mle").drop(columns="table")
pairs = simulated[simulated.table.isin(RAYLEIGH)].merge(spreads, on=["setting", "n"])
pairs["s"] = pairs.mu_sd.where(pairs.parameter == "mu", pairs.sigma_sd)
pairs["implied"] = pairs.scaled_length / (2 * 1.96 * np.sqrt(pairs.n))
fig, ax = new_figure()
for (name, rows), marker in zip(pairs.groupby("parameter"), "ox", strict=True):
    ax.loglog(rows.s, rows.implied, marker, mfc="none", label=rf"$\{name}$")
ax.plot([0.02, 4], [0.02, 4], color="0.4", linewidth=1)
ax.set(xlabel="Printed standard deviation", ylabel="Standard error implied by the length")
ax.legend()
show_figure(
    fig,
    "The printed Rayleigh lengths are the printed standard deviations over again.",
    "Forty-eight points on logarithmic axes. Nearly all lie on the diagonal; one is far above it.",
)

# %% tags=["remove-input"]
matches = np.sum(abs(pairs.implied - pairs.s) < 0.01)
say(rf"""
In {matches} of the {len(pairs)} cells the two agree to within one unit of the last printed digit.
So it seems that each interval was the estimate $\pm 1.96s$, with one $s$ for all 100 runs,
and not (2.22) or (2.23). That is a fair check of whether the estimates are normal. But it is not
an interval that anyone could use, since a real experiment is run only once. The audit runs
this as a variant, and allows its lengths the error of a standard deviation of 100 values.
""")
across = pd.concat(ours(table, f"mu: {design.ACROSS_RUNS}") for table in RAYLEIGH)
if comparable and 25 in sizes:
    say(rf"""
    It also accounts for the printed coverages being higher than ours. Made that way, the interval
    for $\mu$ covers {across.coverage[across.n == 25].mean():.3f} at $n = 25$, beside the printed
    {share:.3f} and the {mine.coverage[25]:.3f} of the stated formula.
    """)

# %% [markdown]
# ## What remains
#
# The point far above the line is the length of 24.82 for $\sigma$ in Table 3.30. One wild
# estimate would inflate $s$ so much that the other 99 intervals all covered, and the printed
# coverage is indeed 0.99. But Table 3.36 shows no trace of such an estimate, and we cannot
# reproduce a single accident, so that length still counts as differing. The 5.67 of Table 3.8
# looks like a misprint, since Table 3.4 has 5.58 for the same experiment. Table 3.33
# is hard to read in our copy, and a difference there may be
# our misreading. A limit that is out by one in its last digit is a matter of rounding.

# %% tags=["remove-input"]
differing = findings[findings.verdict == "differs"]
if len(differing):
    shown = differing[["table", "setting", "quantity", "published", "ours"]]
    shown = shown.assign(setting=shown.setting.str.replace("_", "-").str.replace("=inf", "=∞"))
    show_table(
        shown.rename(columns=str.capitalize).rename(columns={"Published": "Printed"}),
        "The figures that differ in this run.",
        formats={"Printed": "g", "Ours": ".3f"},
    )

# %% [markdown]
# ## Advice
#
# The dissertation's main conclusions stand: its exact intervals are exact, and its modified
# threshold interval improves on Pewsey's. Only the Rayleigh intervals are worse than its
# tables suggest. For a study of your own, report lengths and both
# tail errors as well as coverage, since coverage alone forgives too much. Check at least one
# cell against theory. Use invariance to avoid running one experiment many times, and spend
# the savings on replications: a hundred is too few. Count the fits that fail. And print your
# programs, as Abuhassan did. It is only because he did that we could trace so much.
#
# ## Exercises
#
# ```{exercise}
# :label: transformed-study-tails
# With $n = 5$ and $\nu = 4$, find the two tail errors of the 95% interval exactly. Would they
# have revealed the slip?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} transformed-study-tails
# :class: dropdown
# ```
# The lower limit is too high when $\chi^2_5$ exceeds $\chi^2_{4,0.975}$, and the upper limit
# too low when it falls below $\chi^2_{4,0.025}$. With 5,000 runs each rate has a standard
# error of 0.003 or less, so the imbalance would have been plain.

# %% tags=["solution"]
low, high = stats.chi2.ppf([0.025, 0.975], 4)
print(f"lower error {stats.chi2.sf(high, 5):.4f}, upper error {stats.chi2.cdf(low, 5):.4f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: transformed-study-runs
# An interval truly covers 0.87. How likely is a study of 100 runs to report a coverage of
# 0.91 or more? How many runs give a standard error of 0.003?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} transformed-study-runs
# :class: dropdown
# ```
# The number of intervals that cover is binomial, and the standard error of their share is
# $\sqrt{p(1-p)/R}$.

# %% tags=["solution"]
print(f"chance {stats.binom.sf(90, 100, 0.87):.2f}, runs {0.87 * 0.13 / 0.003**2:,.0f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: transformed-study-redundant
# Tables 3.19 to 3.26 cross two values of $\phi$ with four of $\lambda$. Which of their sixteen
# columns of coverage are really different experiments? Check your answer on one sample.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} transformed-study-redundant
# :class: dropdown
# ```
# Write $X = (\lambda Z)^{1/\phi}$. Then $\hat\phi/\phi$ depends on the $Z_i$ alone, so the
# eight columns for $\phi$ are one experiment. And
# $\hat\lambda = \sum (\lambda Z_i)^{\hat\phi/\phi}/n$ depends on $\lambda$ but not on
# $\phi$, so the eight for $\lambda$ are four. That makes five in all.

# %% tags=["solution"]
z = lb.distribution("exponential").rvs(25, rng=seed)
for phi, lam in [(1, 5), (20, 5), (20, 10)]:
    shape, scale = lb.fit((lam * z) ** (1 / phi), "weibull").params.values()
    print(f"phi {phi:2}, lambda {lam:2}: {shape / phi:.4f}, {scale**shape / lam:.4f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
