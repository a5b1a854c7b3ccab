# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   lifeboot:
#     needs: [bootstrap-intervals]
# ---

# %% [markdown]
# (bootstrap-comparison)=
# # The bootstrap intervals compared
#
# We now have a dozen ways to make an interval, and a theory which says that some are better when
# the sample is large. Samples of lifetimes are rarely large. Which rules keep their promise with
# ten or twenty observations from a skewed distribution?
#
# {cite:t}`angus1988` ends the review of the bootstrap by asking for just this: one simulation in
# which every version meets several distributions, and is judged by coverage, by length and by the
# balance of its two tails. That was a large undertaking in 1988. A laptop now does it while we
# wait.
#
# ```{admonition} In this chapter
# :class: tip
# You will build one cell of that study by hand, read the whole of it, and learn which rule to use
# for which statistic. You will also see why no rule that assumes nothing can always be right.
#
# You need simulation studies ({numref}`judging-intervals`), Tukey's and the Edgeworth intervals
# ({numref}`jackknife`), and the bootstrap rules ({numref}`bootstrap-intervals`).
# ```

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1988
# Confidence level. Range: [0.5, 0.99].
level = 0.90
# Statistics to compare. Choices: mean, variance, correlation, median.
statistics = ["mean", "variance", "correlation", "median"]
# Distributions to sample. Choices: normal, exponential, lognormal, uniform, weibull.
laws = ["normal", "exponential", "lognormal"]
# Sample sizes. Range: [6, 2000].
sizes = [10, 20, 80]
# Samples per setting. Range: [10, 1000000]. Quick: 20.
replications = 1600
# Bootstrap resamples per sample. Range: [99, 10000]. Quick: 99.
resamples = 499
# Sample sizes for the costly rules. Range: [6, 200].
costly_sizes = [10, 20]
# Samples per setting for the costly rules. Range: [10, 100000]. Quick: 10.
costly_replications = 400
# Resamples per sample for the costly rules. Range: [39, 5000]. Quick: 39.
outer = 199
# Resamples of each of those resamples. Range: [19, 5000]. Quick: 39.
inner = 99
# A file of your own lifetimes; empty for the air conditioning. File.
data = ""

# %% tags=["hide-input"]
from lifeboot.display import (
    finding,
    listing,
    method_label,
    method_styles,
    new_figure,
    percent,
    plot_limits,
    plot_tails,
    say,
    show_figure,
    show_live,
    show_table,
    span,
    summary_table,
)


def label(method):
    return {"tukey": "Tukey", "edgeworth": "Edgeworth"}.get(method, method_label(method))


# %% tags=["remove-input"]
statistics, laws = list(dict.fromkeys(statistics)), list(dict.fromkeys(laws))

# %% [markdown]
# ## The choice matters
#
# Here again are the twelve times between failures of an aircraft's air conditioning
# {cite:p}`proschan1963`. We compute an interval for their mean by every rule, with no model for the
# times except that they are independent. `RULES` lists the eight of {numref}`bootstrap-intervals`
# and a ninth, Box-Cox, which the next section describes.

# %%
import warnings

import numpy as np
import pandas as pd
from scipy import stats

import lifeboot as lb
from lifeboot.display import own_data
from lifeboot.resampling import RULES, bootstrap_batch, bootstrap_interval
from lifeboot.studies import angus1988

hours = own_data.lifetimes(data, lb.dataset("aircondit").hours)

# %% tags=["remove-input"]
if len(hours) > 5000:
    raise lb.DataError("This chapter takes at most 5,000 lifetimes: use lb.bootstrap for more.")

# %%
many = 4 * (resamples + 1) - 1  # one sample can afford more resamples than a study
result = lb.bootstrap(hours, np.mean, n_resamples=many, standard_error=stats.sem, rng=seed)
with warnings.catch_warnings(action="ignore", category=lb.ResultWarning):  # we mark them below
    intervals = {"tukey": lb.jackknife(hours, np.mean).interval("tukey", level)}
    intervals |= {rule: result.interval(rule, level) for rule in RULES}

# %% tags=["hide-input"]
marked = {f"{label(rule)} †" if i.note else label(rule): i for rule, i in intervals.items()}
warned = any(interval.note for interval in intervals.values())
show_figure(
    plot_limits(
        marked,
        "Mean life" if data else "Mean time between failures, hours",
        estimate=result.estimate,
    ),
    f"Ten {percent(level)} intervals for one mean. For a mean, Tukey's interval is Student's."
    + (" A dagger marks one that came with a warning." if warned else ""),
    "Ten horizontal intervals of different lengths around the same estimate.",
)
highs = [interval.high for interval in intervals.values()]
finding(
    f"These are not small differences. The upper limit is anything from {span(highs)}, according "
    "to the rule, and nothing in this one sample can say which is right.",
    upper_limits_differ=max(highs) > 1.2 * min(highs),
    otherwise="",
)

# %% [markdown]
# ## The design of the study
#
# A study should vary whatever might change the answer, and we vary three things: the statistic, the
# distribution and the sample size. Each combination of the three is a *cell* of the study. What
# follows describes the default run.
#
# *The statistics* pose four different problems. The mean is as smooth as a statistic can be. The
# variance is the mean of a much more skewed quantity, the squared deviation. The correlation is
# bounded, and the median is not smooth at all.
#
# *The distributions* are the normal, the exponential, and the lognormal with $\sigma = 1$. Their
# skewnesses are 0, 2 and about 6. For the correlation we mix two independent draws $X$ and $X'$
# into the pair $(X,\ \tfrac12 X + \tfrac{\sqrt3}{2} X')$. The second member has the same variance
# as the first, and their covariance is half of that, so the correlation is always $\tfrac12$.
#
# *The rules* are those of {numref}`bootstrap-intervals`, with three more. One is Tukey's interval.
# One is the Box-Cox rule of {numref}`burr-x-intervals`, which applies the normal rule to whichever
# power of a positive statistic makes its replicates most nearly normal. (A correlation may be
# negative, so that rule is left out for it.) The third is the interval that a first course would
# teach, which we call the textbook interval.
#
# | Statistic | Textbook interval | Standard error for the bootstrap-t |
# |---|---|---|
# | mean | Student's | $s/\sqrt n$ |
# | variance | chi-square, for normal data | that of the mean squared deviation |
# | correlation | Fisher's, for normal data | infinitesimal jackknife |
# | median | two of the ordered values | from the gap between two ordered values |
#
# The textbook interval for the median deserves a word, since it assumes nothing. Each observation
# falls below the true median with probability $\tfrac12$, so the number that do is binomial. The
# $j$th smallest value is too high as a lower limit just when fewer than $j$ do. We take the largest
# $j$ for which that has probability at most $\alpha/2$, and the $j$th largest value as the upper
# limit. The same idea gives the bootstrap-t its standard error: take such an interval at about 95%,
# and divide its length by $2 \times 1.96$.
#
# The default level is 90%, because tails of 5% can be measured with fewer samples and resamples
# than tails of 2.5%.
#
# ## One cell by hand
#
# Take one distribution, the smallest sample size, the mean, and two rules. Here is everything that
# happens to one sample. (The module `angus1988` holds this study's design, and `laws` is the list
# of distributions to sample.)

# %%
tail = (1 - level) / 2


def two_rules(x, rng):
    """The percentile and bootstrap-t limits for the mean of one sample."""
    n = len(x)
    again = rng.choice(x, size=(resamples, n))  # a resample in each row
    means, errors = again.mean(axis=1), again.std(axis=1, ddof=1) / np.sqrt(n)

    percentile = np.quantile(means, [tail, 1 - tail], method="weibull")
    t = np.quantile((means - x.mean()) / errors, [1 - tail, tail], method="weibull")  # upper first
    return percentile, x.mean() - t * x.std(ddof=1) / np.sqrt(n)


# %% [markdown]
# One cell of the study repeats that on many samples, and counts the misses on each side.

# %%
chosen, n = laws[len(laws) // 2], min(sizes)
population = angus1988.LAWS[chosen]  # a distribution from scipy.stats
rng = np.random.default_rng([seed, 1])
samples = population.rvs((replications, n), random_state=rng)
limits = np.array([two_rules(x, rng) for x in samples])  # by sample, rule and end

by_hand = pd.DataFrame(index=["percentile", "bootstrap_t"])
by_hand["lower_error"] = np.mean(limits[:, :, 0] > population.mean(), axis=0)
by_hand["upper_error"] = np.mean(limits[:, :, 1] < population.mean(), axis=0)
print(f"{n} {chosen} values\n{by_hand.round(3)}")

# %% [markdown]
# The whole study is that loop for every statistic, distribution, size and rule. The library holds
# it ready, in a form that computes the moments of all the resamples by one matrix product. Within a
# cell, every rule sees the same samples and the same resamples, so differences between rules are
# measured more precisely than the rules themselves.

# %%
design = {"statistics": statistics, "laws": laws, "level": level, "seed": seed}
results = angus1988.comparison(
    sizes=sizes, replications=replications, resamples=resamples, **design
).run()

# %% tags=["remove-input"]
by_cell = results.set_index(["statistic", "law", "n", "method"]).sort_index()
if "mean" in statistics:
    ours = by_cell.loc["mean", chosen, n].loc[by_hand.index, by_hand.columns]
    error = np.sqrt((ours * (1 - ours) + by_hand * (1 - by_hand) + 1 / replications) / replications)
    finding(
        "It agrees with our loop on all four error rates, to within Monte Carlo error. For the "
        "percentile rule's upper error, for instance, it finds "
        f"{ours.upper_error['percentile']:.3f} from samples of its own.",
        library_matches_loop=((ours - by_hand).abs() < 3 * error).all(axis=None),
        otherwise="",
    )

# %% [markdown]
# ## Coverage
#
# The next figure holds every coverage in the study. Read down a column to compare the rules on one
# problem, and along a row to see what skewness and sample size do to one rule.

# %% tags=["hide-input"]
methods = list(dict.fromkeys(results.method))
columns = pd.MultiIndex.from_product([laws, sorted(set(sizes))])
fig, axes = new_figure(
    len(statistics), 1, height=0.7 + 1.4 * len(statistics), squeeze=False, sharex=True
)
for ax, statistic in zip(axes.flat, statistics, strict=True):
    cells = results[results.statistic == statistic].pivot(
        index="method", columns=["law", "n"], values="coverage"
    )
    cells = cells.reindex(index=methods, columns=columns).dropna(how="all")
    ax.imshow(cells, cmap="RdBu", vmin=level - 0.3, vmax=level + 0.3, aspect="auto")
    for (row, column), value in np.ndenumerate(cells):
        ink = "w" if abs(value - level) > 0.19 else "k"
        ax.text(column, row, f"{100 * value:.0f}", ha="center", va="center", color=ink, size=8)
    for edge in range(1, len(laws)):
        ax.axvline(edge * len(set(sizes)) - 0.5, color="k", linewidth=0.8)
    ax.set_yticks(range(len(cells)), map(label, cells.index), size=8)
    ax.set_ylabel(statistic.capitalize(), weight="bold")
    ax.grid(False)
ax.set_xticks(
    range(len(columns)), [f"$n = {size}$" if len(columns) < 11 else size for _, size in columns]
)
top = axes[0, 0].secondary_xaxis("top")
top.set_xticks(
    (np.arange(len(laws)) + 0.5) * len(set(sizes)) - 0.5, [name.capitalize() for name in laws]
)
top.tick_params(length=0)
show_figure(
    fig,
    f"Coverage of nominal {100 * level:g}% intervals, in per cent. Red is too low and blue too "
    f"high. Standard errors are at most {100 * results.coverage_se.max():.1f}.",
    "A grid of coverages for each statistic, with rules as rows and populations as columns.",
)

# %% tags=["remove-input"]
resampled = results[~results.method.isin(["textbook", "tukey"])]
margin = 2 * np.sqrt(level * (1 - level) / replications)
short, long = resampled.coverage < level - margin, resampled.coverage > level + margin
finding(
    "The first lesson is in the colour: when a bootstrap interval is wrong, it is nearly always "
    f"too hopeful. Of the {len(resampled)} bootstrap cells, {short.sum()} fall short by more than "
    "two Monte Carlo errors, and hardly any exceed the level by as much.",
    bootstrap_undercovers=short.mean() > 0.5 and long.mean() < 0.03,
    otherwise="This run does not show the bootstrap to be too hopeful in general.",
)
average = results.groupby(["statistic", "method"]).coverage.mean()
by_rule = resampled.groupby(["statistic", "method"]).coverage.mean()
finding(
    lambda: (
        "The second is that the statistic decides which rule to trust. For the mean, the "
        f"bootstrap-t stands alone. Averaged over the cells it covers "
        f"{percent(by_rule['mean', 'bootstrap_t'], 0)} of the time, while the other bootstrap "
        f"rules all stay near {percent(by_rule['mean'].drop('bootstrap_t').mean(), 0)}, which is "
        "worse than Student's interval. BCa is among them, for all its second-order accuracy."
    ),
    bootstrap_t_wins_the_mean=lambda: (
        by_rule["mean"].drop("bootstrap_t").max() + margin / 2
        < average["mean", "textbook"]
        < by_rule["mean", "bootstrap_t"]
        < level + margin
        and np.ptp(by_rule["mean"].drop("bootstrap_t")) < 0.02
    ),
    otherwise="",
)
finding(
    lambda: (
        "The variance defeats every method. Even the bootstrap-t, much the best, averages only "
        f"{percent(average['variance', 'bootstrap_t'], 0)}, and the chi-square interval from your "
        f"first course manages {percent(average['variance', 'textbook'], 0)}."
    ),
    variance_defeats_all=lambda: (
        average["variance"].drop("bootstrap_t").max() + 3 * margin
        < average["variance", "bootstrap_t"]
        < level - 2 * margin
    ),
    otherwise="",
)
finding(
    lambda: (
        "For the correlation and the median, the percentile rule and its two corrections come "
        "into their own, and do about as well as the bootstrap-t or better. The rule to shun is "
        f"the basic one, at {percent(by_rule['correlation', 'basic'], 0)} for the correlation. "
        "Tukey's interval is as bad for a median as {numref}`jackknife` led us to fear, and the "
        "textbook's two ordered values, which assume nothing, are safe throughout."
    ),
    percentile_rules_suit_the_rest=lambda: (
        all(
            by_rule[name].idxmin() == "basic"
            and by_rule[name][["percentile", "bc", "bca"]].min()
            > by_rule[name, "bootstrap_t"] - margin
            for name in ("correlation", "median")
        )
        and average["median", "tukey"] < level - 0.1
        and by_cell.coverage["median", :, :, "textbook"].min() > level - margin
    ),
    otherwise="",
)

# %% [markdown]
# ### Does more data help?
#
# For a smooth statistic with enough finite moments, every bootstrap rule reaches its level in the
# limit, whereas a textbook interval that assumes the wrong distribution need not. But a limit does
# not say that the approach is quick, or even steady.

# %% tags=["remove-input"]
cover = results.pivot(index=["statistic", "law", "method"], columns="n", values="coverage")
before, after = cover[min(sizes)], cover[max(sizes)]
change = (after - before) / np.sqrt(
    (before * (1 - before) + after * (1 - after) + 1e-9) / replications
)
is_bootstrap = cover.index.get_level_values("method").isin(RULES)
chi_square, bca = ("variance", "lognormal", "textbook"), ("correlation", "lognormal", "bca")
finding(
    lambda: (
        "Most of the bootstrap rows do improve from left to right. The chi-square interval goes "
        f"the other way, and for lognormal data sinks to {percent(after[chi_square], 0)} at "
        f"$n = {max(sizes)}$. More surprisingly, so can a bootstrap rule: BCa's coverage of a "
        f"lognormal correlation falls from {percent(before[bca], 0)} to {percent(after[bca], 0)}. "
        "A likely reason is that, with a long tail, the rare values that decide the true answer "
        "are still missing from many samples, while the interval goes on shrinking."
    ),
    some_get_worse=lambda: (
        np.mean(change[is_bootstrap] > 3) > 0.5 and max(change[chi_square], change[bca]) < -3
    ),
    otherwise="Compare the smallest and the largest sample size in each row of the figure.",
)

# %% [markdown]
# ## The two tails
#
# A total can hide two errors that offset each other, and whoever uses one limit as a guarantee
# cares only about that limit. The next figure shows both errors of every rule, for one problem at a
# time.

# %% tags=["hide-input"]
ends = {"lower_error": "lower limit too high", "upper_error": "upper limit too low"}
tails = results.assign(rule=results.method.map(label)).rename(columns=ends)
tails = tails.melt(["statistic", "law", "n", "rule"], list(ends.values()), "mistake", "error")
show_live(
    tails,
    "The two error rates of each rule. Every bar should end at the line. On the web page you can "
    "choose any cell of the study.",
    "Bars of the lower and upper errors of each rule, against the nominal rate.",
    x="error",
    y="rule",
    marks="bar",
    colour="mistake",
    vline=tail,
    controls={"statistic": "mean", "law": chosen, "n": n},
    labels={"error": "Error rate", "law": "Distribution", "n": "Sample size"},
)
low, high = by_cell.lower_error, by_cell.upper_error
finding(
    lambda: (
        f"For the mean of {n} {chosen} values, nearly all the trouble is in the upper limit. The "
        f"percentile rule's is too low {percent(high['mean', chosen, n, 'percentile'], 0)} of the "
        f"time, where it claims {percent(tail)}, and even the bootstrap-t's errs "
        f"{percent(high['mean', chosen, n, 'bootstrap_t'], 0)} of the time. A sample from a "
        "distribution with a long right tail often has nothing from that tail. It then has a low "
        "mean, a small spread and little skewness, all at once, and gives no sign that anything is "
        "missing. For a lifetime this is the safe side, as the lower limit is the guarantee. For a "
        "repair time or a cost it is not."
    ),
    upper_limit_is_at_fault=lambda: (
        low["mean", chosen, n].max() < tail + margin < high["mean", chosen, n].min()
    ),
)

# %% [markdown]
# ## The price in length
#
# Any rule can cover more by being longer, so lengths mean little except beside coverages. Lengths
# also differ enormously from one problem to the next. We therefore divide each median length by the
# percentile rule's in the same cell, and take the geometric mean of these ratios over the cells.


# %% tags=["hide-input"]
def scores(table):
    """Each rule's performance for each statistic, averaged over distributions and sizes."""
    keys = ["statistic", "law", "n"]
    unit = table[table.method == "percentile"].set_index(keys).median_length.rename("unit")
    table = table.join(unit, on=keys).assign(relative=lambda t: t.median_length / t.unit)
    return table.groupby(["statistic", "method"], sort=False).agg(
        coverage=("coverage", "mean"), lower=("lower_error", "mean"),
        upper=("upper_error", "mean"), length=("relative", stats.gmean),
    )  # fmt: skip


def show_scores(table, caption, fold):
    table = table.reset_index().assign(method=lambda t: t.method.map(label))
    table.insert(5, "ratio", table.lower / table.upper)
    table.columns = [
        "Statistic",
        "Rule",
        "Coverage",
        "Lower error",
        "Upper error",
        "Lower / upper",
        "Length",
    ]
    formats = dict(zip(table.columns[2:], [".3f", ".3f", ".3f", ".2f", ".2f"], strict=True))
    show_table(table, caption, formats, fold)


summary = scores(results)
across = min(2, len(statistics))
down = -(-len(statistics) // across)
fig, axes = new_figure(down, across, height=0.8 + 1.9 * down, squeeze=False)
handles = {}
for ax, statistic in zip(axes.flat, statistics, strict=False):
    for method, look in method_styles(methods).items():
        if (statistic, method) in summary.index:
            point = summary.loc[statistic, method]
            (handles[label(method)],) = ax.plot(point.length, point.coverage, ls="", ms=6, **look)
    ax.axhline(level, color="k", linestyle="--", linewidth=0.9)
    ax.set(title=statistic, xlabel="Relative length", ylabel="Coverage")
for ax in axes.flat[len(statistics) :]:
    ax.remove()
fig.legend(handles.values(), handles, loc="outside upper center", ncols=5)
show_figure(
    fig,
    "Coverage against length. The best place is on the dashed line, as far left as possible.",
    "A scatter of the rules by length and coverage, with a panel for each statistic.",
)
show_scores(
    summary,
    "Averages over distributions and sizes. The ratio of the two errors is the measure of balance that "
    "Angus proposes, and should be 1. Length is relative to the percentile rule.",
    fold=True,
)

# %% tags=["remove-input"]
finding(
    lambda: (
        "The bootstrap-t pays for its coverage. It is about "
        f"{percent(summary.length['mean', 'bootstrap_t'] - 1, 0)} longer than the percentile "
        f"interval for the mean, and {summary.length['variance', 'bootstrap_t']:.1f} times as long "
        "for the variance. Since it still falls short of its level there, the others are simply "
        "too short."
    ),
    bootstrap_t_is_longer=lambda: (
        summary.length["mean", "bootstrap_t"] > 1.05
        and summary.length["variance", "bootstrap_t"] > 1.3
        and summary.coverage["variance", "bootstrap_t"] < level - margin
    ),
)

# %% [markdown]
# The percentile, BC and BCa limits always lie within the range of the replicates. The bootstrap-t
# can reach beyond it, and when the sample has missed a tail, that is where the truth is.
#
# You might think that this advantage is reserved for statistics that have a formula for their
# standard error, and that BCa must serve for the rest. But for the mean the jackknife's standard
# error *is* the formula. For the variance it is a fixed multiple of the formula, and a fixed
# multiple cancels from the bootstrap-t ({ref}`bootstrap-comparison-jackknife`). These two
# statistics therefore also show what the bootstrap-t achieves with no formula at all.

# %% [markdown]
# ## Is a double bootstrap worth its cost?
#
# The prepivoted and calibrated rules resample every resample, and the Edgeworth interval leaves out
# every pair of observations. They cost so much more that we give them a smaller study, in which
# each double bootstrap stands next to the rule that it is meant to repair. We leave the Edgeworth
# interval out for the median, which must not be jackknifed.

# %%
costly = angus1988.costly_comparison(
    sizes=costly_sizes, replications=costly_replications, resamples=outer, inner=inner, **design
).run()

# %% tags=["hide-input"]
usable = costly[(costly.statistic != "median") | (costly.method != "edgeworth")]
second = scores(usable)
show_figure(
    plot_tails(usable.replace({"edgeworth": "Edgeworth"}), panel="statistic"),
    f"The costly rules and their rivals at $n$ = {listing(costly_sizes)}, averaged over "
    "distributions and sizes.",
    "Back-to-back bars of lower and upper errors for six rules, with a panel for each statistic.",
)
show_scores(second, "The costly rules, averaged over distributions and sizes.", fold=True)

# %% tags=["remove-input"]
covered = second.coverage.unstack()
noise = np.sqrt(0.25 / (costly_replications * len(laws) * len(set(costly_sizes))))
finding(
    lambda: (
        "Each double bootstrap improves on the rule that it repairs, and for the correlation "
        f"calibration is the best rule that we have found, covering "
        f"{percent(covered.calibrated['correlation'], 0)} of the time. For the variance it stays "
        f"well behind the bootstrap-t, at {percent(covered.calibrated['variance'], 0)} against "
        f"{percent(covered.bootstrap_t['variance'], 0)}, and the Edgeworth interval does no better."
    ),
    calibration_suits_the_correlation=lambda: (
        (covered.prepivot > covered.basic).all()
        and (covered.calibrated > covered.percentile).all()
        and (covered.loc["correlation"] - level).abs().idxmin() == "calibrated"
        and covered.edgeworth["variance"] - 2 * noise
        < covered.calibrated["variance"]
        < covered.bootstrap_t["variance"] - 6 * noise
    ),
)
say(
    "A double bootstrap can only move the cut further into the same histogram, and stops when it "
    f"runs out of histogram. With {inner} inner resamples it cannot ask for a tail much below "
    f"{percent(1 / (inner + 1))}, so more resamples at both levels may do somewhat better."
)

# %% [markdown]
# ## Can the bootstrap-t be refined?
#
# This section is for those who have read about the Edgeworth correction; others may skip to the
# next. Frangos and Schucany (1987), as {cite:t}`angus1988` reports, tried two ways of improving the
# bootstrap-t. Each uses the second-order terms of {numref}`jackknife`. We try both on the hardest
# of our statistics, the variance.
#
# Let $m_2$, $m_3$ and $m_4$ be the averages of the squared, cubed and fourth-power deviations from
# the mean. The estimate is $m_2$. For a deviation $u$ its influence is $u^2 - m_2$, whose mean
# square is $v = m_4 - m_2^2$. For two deviations $u$ and $u'$, its second derivative is
# $Q = -2\,u\,u'$.
#
# *A better standard error.* The usual variance, $v/n$, is that of the first term of the von Mises
# expansion {eq}`jackknife-expansion`. In the second term, each pair of different observations
# appears twice, and so contributes $Q/n^2$. There are about $n^2/2$ pairs, and they are
# uncorrelated, so they add $E(Q^2)/(2n^2)$ to the variance. Here $E(Q^2) = 4m_2^2$, which makes
# that $2m_2^2/n^2$. Including this keeps the standard error of a resample from ever being very
# small.
#
# *A better pivot.* By the Edgeworth expansion {eq}`jackknife-edgeworth`, the studentised error $T$
# is nearly $Z + \{\kappa_1 + \kappa_3(Z^2 - 1)/6\}/\sqrt n$, for a standard normal $Z$. The second
# part is small, so we may write $T$ for $Z$ in it. Subtracting it leaves something closer to a
# pivot, $T + AT^2 + C$, where
#
# $$ A = -\frac{\kappa_3}{6\sqrt n}, \qquad C = \frac{\kappa_3/6 - \kappa_1}{\sqrt n} . $$
#
# We can bootstrap this in place of $T$. A quadratic is not increasing, so we could not solve it for
# $\theta$; following {cite:t}`hall1992skewness`, we add the smaller term $A^2T^3/3$. That completes
# a cube, $\{(1 + AT)^3 - 1\}/(3A) + C$, which a cube root undoes. For the variance, the constants
# in {eq}`jackknife-cumulants` are $b = -m_2/\sqrt v$ and $c = -2m_3^2/v^{3/2}$, and $\gamma$ is the
# skewness of the influences.


# %% tags=["hide-input"]
def variance_terms(x):
    """The estimate, its two standard errors, and the constants A and C."""
    n, u = x.shape[-1], x - x.mean(axis=-1, keepdims=True)
    m2, m3 = np.vecdot(u, u) / n, np.vecdot(u * u, u) / n
    influence = u * u - m2[..., None]
    v = np.vecdot(influence, influence) / n
    gamma = np.vecdot(influence * influence, influence) / n / v**1.5
    b, c = -m2 / np.sqrt(v), -2 * m3**2 / v**1.5
    kappa_1, kappa_3 = b - gamma / 2 - c, -2 * gamma - 3 * c
    A, C = -kappa_3 / (6 * np.sqrt(n)), (kappa_3 / 6 - kappa_1) / np.sqrt(n)
    return m2, np.sqrt(v / n), np.sqrt(v / n + 2 * m2**2 / n**2), A, C


# %% [markdown]
# We compute these afresh from every resample, and try both refinements beside the plain
# bootstrap-t.


# %% tags=["hide-input"]
def refined(batch, n, rng):
    """A name that ends in _ belongs to the resamples, as a star does in the text."""
    m2, se, better, A, C = variance_terms(batch)
    again = np.array([rng.choice(x, (outer, n)) for x in batch])
    with np.errstate(all="ignore"):  # a tiny resample may have no spread
        m2_, se_, better_, A_, C_ = variance_terms(again)
        error_ = m2_ - m2[:, None]
        t_ = error_ / se_
        pivots = [t_, error_ / better_, t_ + A_ * t_**2 + A_**2 * t_**3 / 3 + C_]
    low, high = bootstrap_interval("percentile", np.zeros((3, len(batch))), pivots, level)
    plain, steadied, cubic = np.stack([high, low], axis=1)  # each pivot's quantiles, upper first
    undone = (np.cbrt(1 + 3 * A * (cubic - C)) - 1) / A  # from the cubic back to T
    return {
        "bootstrap_t": tuple(m2 - plain * se),
        "better standard error": tuple(m2 - steadied * better),
        "better pivot": tuple(m2 - undone * se),
    }


refinements = lb.Study(
    settings=lb.grid(law=laws, n=max(costly_sizes)),
    sample=lambda size, rng, law, n: angus1988.LAWS[law].rvs((size, n), random_state=rng),
    methods={"refined": refined},
    truth=lambda law: angus1988.LAWS[law].var(),
    replications=replications,
    level=level,
    seed=seed,
    block_size=50,
).run()

# %% tags=["remove-input"]
show_table(
    summary_table(refinements, ["law"]).rename(columns={"law": "Distribution"}),
    f"The bootstrap-t and two refinements of it, for a variance at $n = {max(costly_sizes)}$.",
)
refined_cover = refinements.pivot(index="law", columns="method", values="coverage")
gains = refined_cover.sub(refined_cover.bootstrap_t, axis=0)
finding(
    lambda: (
        "Neither refinement is a cure. The better standard error makes no clear difference. The "
        "better pivot helps with lognormal data, though only to a coverage of "
        f"{percent(refined_cover['better pivot']['lognormal'], 0)}, and with exponential data it "
        "does harm. Both rest on high moments, which a small sample estimates badly."
    ),
    neither_is_a_cure=lambda: (
        gains["better standard error"].abs().max() < margin
        and gains["better pivot"]["exponential"]
        < -margin
        < margin
        < gains["better pivot"]["lognormal"]
        and refined_cover["better pivot"]["lognormal"] < level - 3 * margin
    ),
)

# %% [markdown]
# ```{admonition} Note on the source
# :class: note
# Section 2.10 of the thesis names the two ideas but gives no formulas for them, and we have not
# seen the report of Frangos and Schucany. The versions above are our own, so the table is no
# verdict on theirs.
# ```
#
# ## What no rule can do
#
# It is natural to hope for one more refinement that would put every cell right. There is none. Take
# any distribution of lifetimes, and move a probability $\varepsilon$ to a point so remote that the
# mean is multiplied by a hundred. If $\varepsilon$ is much less than $1/n$, a sample almost never
# contains that point. Every rule then behaves as it did before, and its upper limit is now almost
# always too low. {cite:t}`bahadur1956` made this into a theorem: with no assumption about the
# tails, no useful interval for a mean keeps its level at any finite $n$.
#
# The lognormal variance is a natural case of the same thing.

# %% tags=["remove-input"]
size = min(sizes)
edge = stats.norm.ppf(0.5 ** (1 / size))  # the median of the largest of `size` normal values
beyond = (
    np.exp(2) * stats.norm.sf(edge - 2)
    - 2 * np.e * stats.norm.sf(edge - 1)
    + np.e * stats.norm.sf(edge)
)
say(
    f"Half of all samples of {size} have no value above {np.exp(edge):.1f}. Yet values above that "
    f"account for {beyond / (np.e**2 - np.e):.0%} of the variance. Resampling cannot recover what "
    "the sample never held."
)

# %% [markdown]
# The way out is to assume something about the tail, which is to say a model. That is why the rest
# of this book is mostly about parametric families of lifetime distributions.
#
# ## Advice

# %% [markdown] tags=["defaults"]
# | For | Use | Avoid |
# |---|---|---|
# | A mean, or a statistic like one | bootstrap-t | percentile, in a small skewed sample |
# | A variance | bootstrap-t, and expect it to fall short | the other bootstrap rules; chi-square, unless the data are normal |
# | A correlation | calibrated; BC or bootstrap-t if that is too slow | basic, normal |
# | A median | two ordered values, or percentile | basic, any jackknife |
# | A smooth statistic with no formula for its standard error | bootstrap-t with the jackknife's | basic |
# | An extreme, or a very long tail | a model | every rule here |

# %% [markdown]
# BCa is missing from the table, although it shares the bootstrap-t's order of accuracy and is the
# default in much software. It balances the two tails better than the percentile rule, but at the
# default sizes it was never clearly the best. Four statistics and three distributions are not the
# world, however. If your problem is unlike ours, run the chapter with your own sample size, or put
# your own statistic in a study as {numref}`your-interval` shows. Use more resamples for one real
# interval than a simulation can afford for thousands. And whichever rule you take, treat its level
# as an upper estimate when the sample is small.
#
# ## Further reading
#
# {cite:t}`schenker1985` showed how badly the percentile and BC intervals can do for a variance, and
# BCa was in part Efron's answer. {cite:t}`hesterberg2015` compares the rules for a mean, tail by
# tail, over a much wider range of sample sizes. The second to fifth exercises take up questions
# that {cite:t}`angus1988` left open.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Derive: the bootstrap-t needs no formula
# :label: bootstrap-comparison-jackknife
# Let $u_i = x_i - \bar x$. Show that leaving out $x_i$ lowers the sum of squared deviations by
# $n\,u_i^2/(n-1)$. Deduce that the jackknife standard error of the variance is a fixed multiple of
# the standard deviation of the $u_i^2$, and that the two give the same bootstrap-t interval.
# ```

# %% [markdown] tags=["solution"]
# ```{solution} bootstrap-comparison-jackknife
# :class: dropdown
# About the old mean, the other values have the sum of squares $\sum_j u_j^2 - u_i^2$. Their own
# mean lies $u_i/(n-1)$ away from the old one, and measuring from it takes off a further
# $(n-1)\{u_i/(n-1)\}^2$. The total fall is $u_i^2\{1 + 1/(n-1)\}$. Each leave-one-out variance is
# thus a constant less a multiple of $u_i^2$, and their spread is that multiple of the spread of the
# $u_i^2$. The multiple depends only on $n$, so it is the same in every resample. It divides every
# $T^*$ and multiplies $\widehat{\mathrm{se}}$, and the limits {eq}`bootstrap-intervals-t` use only
# the product of the two.
# ```

# %% [markdown]
# ```{exercise} Derive: the influence function of availability
# :label: bootstrap-comparison-availability
# A machine's availability is $\theta = \mu/(\mu + \nu)$, with $\mu$ its mean time up and $\nu$ its
# mean time under repair. Find the influence function of $\hat\theta$, and compare the standard
# error that it gives with the jackknife's and the bootstrap's, on simulated data.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} bootstrap-comparison-availability
# :class: dropdown
# ```
# By the chain rule, an up time $x$ has influence $\theta(1-\theta)(x/\mu - 1)$, and a repair time $y$ has
# $-\theta(1-\theta)(y/\nu - 1)$. Each sample contributes the variance of its influences over its own size.
# {ref}`availability` takes this much further.


# %% tags=["solution"]
def availability(up, down, axis):
    return up.mean(axis) / (up.mean(axis) + down.mean(axis))


rng = np.random.default_rng([seed, 2])
times = rng.exponential(100, 30), rng.exponential(10, 20)
theta = availability(*times, 0)
delta = theta * (1 - theta) * np.sqrt(sum(stats.variation(t) ** 2 / len(t) for t in times))
print(f"influence {delta:.4f}")
print(f"jackknife {lb.jackknife(times, availability).standard_error:.4f}")
print(f"bootstrap {lb.bootstrap(times, availability, rng=rng).standard_error:.4f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Compute: the Bayesian bootstrap as an interval
# :label: bootstrap-comparison-bayesian
# Does the Bayesian bootstrap give reliable confidence intervals? For the mean of 20 exponential
# lifetimes, compare the central posterior interval with the percentile interval.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} bootstrap-comparison-bayesian
# :class: dropdown
# ```
# They are close, as the variances of their weights suggested in {numref}`bootstrap`. The posterior
# gives no weight to values that were not observed, so it has the same blind spot in the upper tail.

# %% tags=["solution"]
rng = np.random.default_rng([seed, 3])
twenties = rng.exponential(size=(replications, 20))
posterior = twenties @ rng.dirichlet(np.ones(20), resamples).T
ordinary = bootstrap_batch(twenties, np.mean, n_resamples=resamples, rng=rng)
candidates = {
    "Bayesian": np.quantile(posterior, [tail, 1 - tail], axis=1, method="weibull"),
    "percentile": ordinary.interval("percentile", level),
}
for name, (low, high) in candidates.items():
    print(f"{name}: lower error {np.mean(low > 1):.3f}, upper {np.mean(high < 1):.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Compute: a change of scale
# :label: bootstrap-comparison-logarithm
# Can a transformation rescue a simple rule? On samples of 20 exponential lifetimes, as in the last
# exercise, find the coverage of the normal, basic and percentile intervals for the variance,
# computed directly and on the log scale.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} bootstrap-comparison-logarithm
# :class: dropdown
# ```
# The logarithm helps the normal and basic rules, since the error of a log variance is a pivot in any
# scale family. It makes no difference to the percentile rule, which is the same on every scale.

# %% tags=["solution"]
for name, g in (("direct", lambda v: v), ("log", np.log)):
    batch = bootstrap_batch(
        twenties, lambda x, axis, g=g: g(x.var(axis, ddof=1)), n_resamples=199, rng=seed
    )
    for rule in ("normal", "basic", "percentile"):
        print(f"{name:6} {rule:10} {batch.interval(rule, level).covers(g(1)).mean():.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Compute: prepivoting an extreme
# :label: bootstrap-comparison-maximum
# Does prepivoting help where the ordinary bootstrap fails? Try the basic, prepivoted, percentile
# and calibrated intervals for the end point of a uniform distribution, from the largest of 20.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} bootstrap-comparison-maximum
# :class: dropdown
# ```
# No replicate exceeds the sample maximum, which is below the truth, so the percentile interval
# never covers, and no recalibration of it can. The basic interval is reflected to the correct side,
# and prepivoting can help it, by stretching the upper limit. The total may even look right. But the
# lower limit is just the sample maximum, which is never wrong, and all the misses fall on one side.
# The second level has the same lump as the first, so the theory of prepivoting promises nothing
# here.

# %% tags=["solution"]
rng = np.random.default_rng([seed, 4])
uniform = rng.uniform(size=(costly_replications, 20))
batch = bootstrap_batch(uniform, np.max, n_resamples=outer, n_inner=inner, rng=rng)
for rule in ("basic", "prepivot", "percentile", "calibrated"):
    low, high = batch.interval(rule, level)
    print(f"{rule}: lower error {np.mean(low > 1):.3f}, upper {np.mean(high < 1):.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Judge: an upper bound for a budget
# :label: bootstrap-comparison-budget
# Suppose that the twelve times in `lb.dataset("aircondit")` were the costs of twelve repairs. A
# planner wants a 95% upper bound for the mean cost, and a package offers the percentile bound.
# Compute it and the bootstrap-t bound. Then find how often each is too low in samples of twelve
# from an exponential distribution and from a lognormal with $\sigma = 1$, which twelve values could
# hardly tell apart. Which bound would you budget on?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} bootstrap-comparison-budget
# :class: dropdown
# ```
# A 95% upper bound is the upper limit of a 90% interval.


# %% tags=["solution"]
def standard_error(x, axis):
    return x.std(axis, ddof=1) / np.sqrt(12)


def bounds(x):
    batch = bootstrap_batch(x, np.mean, n_resamples=999, rng=seed, standard_error=standard_error)
    return {rule: batch.interval(rule, 0.9).high for rule in ("percentile", "bootstrap_t")}


costs = lb.dataset("aircondit").hours.to_numpy()
for rule, high in bounds(costs[None]).items():
    print(f"{rule} bound {high[0]:.0f}")
for name in ("exponential", "lognormal"):
    source = angus1988.LAWS[name]
    dozens = source.rvs((1000, 12), random_state=np.random.default_rng([seed, 5]))
    for rule, high in bounds(dozens).items():
        print(f"{name} costs: the {rule} bound is too low in {np.mean(high < source.mean()):.1%}")

# %% [markdown] tags=["solution"]
# The percentile bound is much the lower, and is wrong more than twice as often as it claims. The
# bootstrap-t is the better choice, but it too is wrong more often than 5% of the time, above all
# under the longer tail. Budget on it, and tell the planner that the real confidence is nearer to
# 90% than to 95%.
#
# ```{solution-end}
# ```

# %% [markdown] tags=["web-only"]
# ## Appendix: every setting

# %% tags=["hide-input", "web-only"]
for statistic in statistics:
    part = results[results.statistic == statistic]
    shown = part.assign(
        cell=[
            f"{100 * a:.0f} / {100 * b:.0f}"
            for a, b in zip(part.lower_error, part.upper_error, strict=True)
        ]
    )
    wide = shown.pivot(index=["law", "method"], columns="n", values="cell")
    wide = wide.reindex([(law, m) for law in laws for m in dict.fromkeys(part.method)])
    wide = wide.rename(columns="$n = {}$".format).rename(index=label, level="method").reset_index()
    show_table(
        wide.rename(columns={"law": "Distribution", "method": "Rule"}),
        f"The {statistic}: lower / upper error, in per cent. Each should be {100 * tail:.3g}. "
        f"Samples with no interval: {part.failures.sum()}.",
        fold=True,
    )
