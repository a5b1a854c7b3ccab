# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (bootstrap-comparison)=
# # Which rule should you use?
#
# We now have a dozen ways to make an interval, and a theory which says that some are better when the
# sample is large. Samples of lifetimes are rarely large. Which rules keep their promise with ten or
# twenty observations from a skewed law?
#
# {cite:t}`angus1988` ends the review of the bootstrap by asking for just this: one
# simulation in which every version meets several laws, and is judged by coverage, by length and by
# the balance of its two tails (§2.11, questions iv and vi). It was a large undertaking in 1988. It
# now takes about a minute.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1988
# Confidence level. Range: [0.5, 0.99].
level = 0.90
# Statistics to compare. Choices: mean, variance, correlation, median.
statistics = ["mean", "variance", "correlation", "median"]
# Laws to sample. Choices: normal, exponential, lognormal, uniform, weibull.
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
import warnings

import numpy as np
import pandas as pd
from scipy import stats

import lifeboot as lb
from lifeboot.display import (
    method_label,
    method_styles,
    new_figure,
    own_data,
    plot_tails,
    say,
    show_figure,
    show_table,
)
from lifeboot.resampling import RULES, bootstrap_batch
from lifeboot.studies import angus1988

rng = np.random.default_rng(seed)
statistics, laws = list(dict.fromkeys(statistics)), list(dict.fromkeys(laws))
tail = (1 - level) / 2

# %% [markdown]
# ## The choice matters
#
# Here are twelve times between failures of an aircraft's air conditioning {cite:p}`proschan1963`, and
# an interval for their mean by every rule.

# %%
hours = own_data.lifetimes(data, lb.dataset("aircondit").hours)
if len(hours) > 5000:
    raise lb.DataError("This chapter takes at most 5,000 lifetimes: use lb.bootstrap for more.")
result = lb.bootstrap(
    hours, np.mean, n_resamples=4 * resamples + 3, standard_error=stats.sem, rng=seed
)
with warnings.catch_warnings(action="ignore", category=lb.ResultWarning):  # we mark them below
    intervals = {"tukey": lb.jackknife(hours, np.mean).interval("tukey", level)}
    intervals |= {rule: result.interval(rule, level) for rule in RULES}


# %% tags=["hide-input"]
def label(method):
    return {"tukey": "Tukey", "edgeworth": "Edgeworth"}.get(method, method_label(method))


fig, ax = new_figure(height=3.2)
for place, (rule, look) in enumerate(method_styles(intervals).items()):
    ax.hlines(place, *intervals[rule], color=look["color"], linewidth=4)
ax.axvline(result.estimate, color="k", linewidth=0.9)
ax.set_yticks(range(len(intervals)), [label(r) + " †" * bool(i.note) for r, i in intervals.items()])
ax.set(
    xlabel="Mean life" if data else "Mean time between failures, hours",
    ylim=(len(intervals) - 0.4, -0.6),
)
show_figure(
    fig,
    f"Ten {100 * level:g}% intervals for one mean. For a mean, Tukey's interval is Student's."
    + " A dagger marks one that came with a warning." * any(i.note for i in intervals.values()),
    "Ten horizontal intervals of different lengths around the same estimate.",
)

# %% tags=["remove-input"]
highs = pd.Series({label(rule): interval.high for rule, interval in intervals.items()})
say(
    f"The upper limit runs from {highs.min():.3g} ({highs.idxmin()}) to {highs.max():.3g} "
    f"({highs.idxmax()}). Nothing in this one sample can say which is right."
)

# %% [markdown]
# ## The design
#
# The four statistics pose four different problems. The mean is as smooth as a statistic can be. The
# variance is the mean of a much more skewed quantity, the squared deviation. The correlation is
# bounded, and the median is not smooth at all.
#
# The default laws are the normal, the exponential and the lognormal with $\sigma = 1$, whose
# skewnesses are 0, 2 and about 6. For the correlation we mix two independent draws $X$ and $X'$ into
# the pair $(X,\ \tfrac12 X + \tfrac{\sqrt3}{2} X')$, which has correlation $\tfrac12$ under any law.
# The default level is 90%, because tails of 5% can be measured with fewer samples and resamples than
# tails of 2.5%.
#
# Beside the rules of {numref}`bootstrap-intervals` we run Tukey's jackknife interval, the Box-Cox
# rule of {numref}`burr-x-intervals` (for positive statistics), and the interval that a first course
# would teach. All see the same samples, and the bootstrap rules share their resamples.
#
# | Statistic | Textbook interval | Standard error for the bootstrap-t |
# |---|---|---|
# | mean | Student's | $s/\sqrt n$ |
# | variance | chi-square | that of the mean squared deviation |
# | correlation | Fisher's $\tanh^{-1}$ | infinitesimal jackknife |
# | median | two order statistics | from the gap between two order statistics |

# %%
design = {"statistics": statistics, "laws": laws, "level": level, "seed": seed}
results = angus1988.comparison(
    sizes=sizes, replications=replications, resamples=resamples, **design
).run()

# %% [markdown]
# ## Coverage

# %% tags=["hide-input"]
methods = list(dict.fromkeys(results.method))
columns = pd.MultiIndex.from_product([laws, sorted(set(sizes))])
fig, axes = new_figure(
    len(statistics), 1, height=0.7 + 1.55 * len(statistics), squeeze=False, sharex=True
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
    (np.arange(len(laws)) + 0.5) * len(set(sizes)) - 0.5, [law.capitalize() for law in laws]
)
top.tick_params(length=0)
show_figure(
    fig,
    f"Coverage of nominal {100 * level:g}% intervals, in per cent. Red is too low and blue too "
    f"high. Standard errors are at most {100 * results.coverage_se.max():.1f}.",
    "A grid of coverages for each statistic, with rules as rows and laws and sizes as columns.",
)

# %% tags=["remove-input"]
resampled = results[~results.method.isin(["textbook", "tukey"])]
margin = 2 * np.sqrt(level * (1 - level) / replications)
short, long = resampled.coverage < level - margin, resampled.coverage > level + margin
average = results.groupby(["statistic", "method"]).coverage.mean()
say(
    f"The coverage is more than two standard errors too low in {short.sum()} of the "
    f"{len(resampled)} bootstrap cells, and as much too high in {long.sum()}."
    + (
        " That is the first lesson: **when a bootstrap interval is wrong, it is nearly always too hopeful.**"
        if short.sum() > 5 * max(long.sum(), 1)
        else ""
    )
    + " Averaging over the laws and sizes:"
)
bootstrap_rules = set(resampled.method)
lines = []
for statistic in statistics:
    row = average[statistic]
    gap = (row[row.index.isin(bootstrap_rules)] - level).abs()
    lines.append(
        f"- For the **{statistic}**, the bootstrap rule nearest the mark is {label(gap.idxmin())} "
        f"({row[gap.idxmin()]:.3f}) and the furthest is {label(gap.idxmax())} ({row[gap.idxmax()]:.3f}). "
        f"The textbook interval covers {row['textbook']:.3f}, and Tukey's {row['tukey']:.3f}."
    )
say("\n".join(lines))
cover = results.set_index(["statistic", "law", "method", "n"]).coverage.sort_index()
if "variance" in statistics and "lognormal" in laws and max(sizes) > min(sizes):
    chi, stud = (cover["variance", "lognormal", method] for method in ("textbook", "bootstrap_t"))
    if chi.iloc[-1] < chi.iloc[0] and stud.iloc[-1] > stud.iloc[0]:
        say(
            "Read along the rows, too. For a lognormal variance, the chi-square interval gets "
            f"*worse* with more data, from {chi.iloc[0]:.2f} to {chi.iloc[-1]:.2f}, because it rests "
            f"on a false assumption. The bootstrap-t goes from {stud.iloc[0]:.2f} to "
            f"{stud.iloc[-1]:.2f}. The bootstrap's faults are those of a small sample, and they fade, if slowly."
        )

# %% [markdown]
# ## The two tails
#
# A total can hide two errors that offset each other, and whoever uses one limit as a guarantee cares
# only about that limit.

# %% tags=["hide-input"]
show_figure(
    plot_tails(results.replace({"tukey": "Tukey"}), panel="statistic"),
    "The two error rates, averaged over laws and sizes. Each bar should end at its dashed line.",
    "Back-to-back bars of lower and upper errors for each rule, with a panel for each statistic.",
)

# %% tags=["remove-input"]
errors = results.groupby(["statistic", "method"])[["lower_error", "upper_error"]].mean()
if "mean" in statistics:
    low, high = errors.loc["mean"].lower_error, errors.loc["mean"].upper_error
    say(
        f"For the mean, each error should be {tail:.3g}. The percentile rule's are "
        f"{low['percentile']:.3f} and {high['percentile']:.3f}, BCa's are {low['bca']:.3f} and "
        f"{high['bca']:.3f}, and the bootstrap-t's {low['bootstrap_t']:.3f} and {high['bootstrap_t']:.3f}."
        + (
            " It is the upper limit that fails. A sample from a law with a long right tail often has "
            "nothing from that tail. It then has a low mean, a small spread and little skewness, all "
            "at once, and gives no sign that anything is missing. For a lifetime this is the safe "
            "side, as the lower limit is the guarantee. For a repair time or a cost it is not."
            if high["percentile"] > 1.5 * low["percentile"] and set(laws) - {"normal", "uniform"}
            else ""
        )
    )

# %% [markdown]
# ## The price in length
#
# Any rule can cover more by being longer, so lengths mean little except beside coverages. We divide
# each median length by the percentile rule's in the same setting, and take the geometric mean.


# %% tags=["hide-input"]
def scores(table):
    """Each rule's performance for each statistic, averaged over laws and sizes."""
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
fig, axes = new_figure(down, across, height=0.9 + 2.2 * down, squeeze=False)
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
    "Averages over laws and sizes. The ratio of the two errors is the measure of balance that the "
    "thesis proposes, and should be 1. Length is relative to the percentile rule.",
    fold=True,
)

# %% tags=["remove-input"]
lengths = summary.length.xs("bootstrap_t", level="method")
say(
    "Relative to the percentile interval, the bootstrap-t has a length of "
    + ", ".join(f"{value:.2f} for the {statistic}" for statistic, value in lengths.items())
    + ". The percentile, BC and BCa limits always lie within the range of the replicates. The "
    "bootstrap-t can reach beyond it, and when the sample has missed a tail, that is where "
    "the truth is."
)

# %% [markdown]
# ## Is a second level worth it?
#
# The prepivoted and calibrated rules resample every resample, and the Edgeworth-corrected jackknife
# leaves out every pair. They cost so much more that we give them a smaller study, in which each double
# bootstrap stands next to the rule that it is meant to repair.

# %%
costly = angus1988.costly_comparison(
    sizes=costly_sizes, replications=costly_replications, resamples=outer, inner=inner, **design
).run()

# %% tags=["hide-input"]
second = scores(costly)
show_figure(
    plot_tails(costly.replace({"edgeworth": "Edgeworth"}), panel="statistic"),
    f"The costly rules and their rivals at $n$ = {', '.join(map(str, costly_sizes))}, averaged over "
    "laws and sizes.",
    "Back-to-back bars of lower and upper errors for six rules, with a panel for each statistic.",
)
show_scores(second, "The smaller study, averaged over laws and sizes.", fold=True)

# %% tags=["remove-input"]
covered = second.coverage.unstack()
overall = covered.mean()
noise = np.sqrt(0.25 / (costly_replications * len(laws) * len(set(costly_sizes))))
behind = covered.index[covered.calibrated < covered.bootstrap_t - 3 * noise]
say(
    f"Over all the settings, prepivoting takes the basic rule's coverage from {overall['basic']:.3f} "
    f"to {overall['prepivot']:.3f}, and calibration takes the percentile rule's from "
    f"{overall['percentile']:.3f} to {overall['calibrated']:.3f}. The bootstrap-t covers "
    f"{overall['bootstrap_t']:.3f}, and the Edgeworth jackknife {overall['edgeworth']:.3f}."
    + (
        f" For the {' and the '.join(behind)}, calibration stays well behind the bootstrap-t."
        if len(behind)
        else ""
    )
    + " A double bootstrap can only move the cut further into the same histogram, and stops when it "
    f"runs out of histogram. With {inner} inner resamples it cannot ask for a tail much below "
    f"{1 / (inner + 1):.2g}, so a larger `inner` and `outer` may do somewhat better."
)

# %% [markdown]
# ## What no rule can do
#
# It is natural to hope for one more refinement that would put every cell right. There is none. Take
# any law, and move a probability $\varepsilon$ to a point so remote that the mean doubles. If
# $\varepsilon$ is much less than $1/n$, a sample almost never contains that point, so every rule
# behaves as it did before, and its upper limit is now almost always too low.
# {cite:t}`bahadur1956` made this into a theorem: with no assumption about the tails, no useful
# interval for a mean keeps its level at any finite $n$.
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
# The way out is to assume something about the tail, which is to say a model. That is why the rest of
# this book is mostly about families of lifetime laws.
#
# ## Advice
#
# This advice rests on the default design. If your problem is unlike it, run the chapter with your own
# sample size, or put your own statistic in a study as {ref}`your-interval` shows.
#
# | For | Use | Avoid |
# |---|---|---|
# | A mean, or a statistic like one | bootstrap-t | percentile, in a small skewed sample |
# | A variance | bootstrap-t, and expect it to fall short | chi-square, unless the law is normal |
# | A correlation or other bounded quantity | calibrated; BC or BCa if that is too slow | basic, normal |
# | A median | order statistics, or percentile | basic, any jackknife |
# | A statistic with no standard error | BCa, checked against the calibrated rule | basic |
# | An extreme, or a very long tail | a model | every rule here |
#
# Use more resamples for one real interval than a simulation can afford for thousands. And whichever
# rule you take, treat its level as an upper estimate when the sample is small.
#
# ## Exercises
#
# Each takes up one of the open questions in §2.11 of the thesis.

# %% [markdown]
# ```{exercise}
# :label: bootstrap-comparison-bayesian
# Does the Bayesian bootstrap give reliable confidence intervals (question iii)? For the mean of 20
# exponential lifetimes, compare the central posterior interval with the percentile interval.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} bootstrap-comparison-bayesian
# :class: dropdown
# ```
# They are close, as the variances of their weights suggested in {numref}`bootstrap`. The posterior
# gives no weight to values that were not observed, so it has the same blind spot in the upper tail.

# %% tags=["solution"]
x = rng.exponential(size=(replications, 20))
posterior = x @ rng.dirichlet(np.ones(20), resamples).T
candidates = {
    "Bayesian": np.quantile(posterior, [tail, 1 - tail], axis=1, method="weibull"),
    "percentile": bootstrap_batch(x, np.mean, n_resamples=resamples, rng=rng).interval(
        "percentile", level
    ),
}
for name, (low, high) in candidates.items():
    print(f"{name}: lower error {np.mean(low > 1):.3f}, upper {np.mean(high < 1):.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: bootstrap-comparison-logarithm
# Can a transformation rescue a simple rule (question vii)? On the same samples, find the coverage of
# the normal, basic and percentile intervals for the variance, computed directly and on the log scale.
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
        x, lambda x, axis, g=g: g(x.var(axis, ddof=1)), n_resamples=199, rng=seed
    )
    for rule in ("normal", "basic", "percentile"):
        print(f"{name:6} {rule:10} {batch.interval(rule, level).covers(g(1)).mean():.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: bootstrap-comparison-availability
# A machine's availability is $A = \mu/(\mu + \nu)$, with $\mu$ its mean time up and $\nu$ its mean
# time under repair. Find the influence function of $\hat A$, and compare the standard error that it
# gives with the jackknife's and the bootstrap's (question vi), on simulated data.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} bootstrap-comparison-availability
# :class: dropdown
# ```
# By the chain rule, an up time $x$ has influence $A(1-A)(x/\mu - 1)$, and a repair time $y$ has
# $-A(1-A)(y/\nu - 1)$. Each sample contributes the variance of its influences over its own size.
# {ref}`availability` takes this much further.


# %% tags=["solution"]
def availability(up, down, axis):
    return up.mean(axis) / (up.mean(axis) + down.mean(axis))


times = rng.exponential(100, 30), rng.exponential(10, 20)
share = availability(*times, 0)
delta = share * (1 - share) * np.sqrt(sum(stats.variation(t) ** 2 / len(t) for t in times))
print(f"influence {delta:.4f}")
print(f"jackknife {lb.jackknife(times, availability).standard_error:.4f}")
print(f"bootstrap {lb.bootstrap(times, availability, rng=rng).standard_error:.4f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: bootstrap-comparison-maximum
# Does prepivoting help where the ordinary bootstrap fails (question i)? Try the basic, prepivoted,
# percentile and calibrated intervals for the end point of a uniform law, from the largest of 20.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} bootstrap-comparison-maximum
# :class: dropdown
# ```
# No replicate exceeds the sample maximum, which is below the truth. So the percentile interval never
# covers, and no recalibration of it can. The basic interval is reflected to the correct side, and
# prepivoting can help it, by stretching the upper limit. The total may even look right. But the lower
# limit is just the sample maximum, which is never wrong, and all the misses fall on one side. The
# second level has the same lump as the first, so the theory of prepivoting promises nothing here.

# %% tags=["solution"]
uniform = rng.uniform(size=(costly_replications, 20))
batch = bootstrap_batch(uniform, np.max, n_resamples=outer, n_inner=inner, rng=rng)
for rule in ("basic", "prepivot", "percentile", "calibrated"):
    low, high = batch.interval(rule, level)
    print(f"{rule}: lower error {np.mean(low > 1):.3f}, upper {np.mean(high < 1):.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ## Appendix: every setting

# %% tags=["hide-input"]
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
        wide.rename(columns={"law": "Law", "method": "Rule"}),
        f"The {statistic}: lower / upper error, in per cent. Each should be {100 * tail:.3g}. "
        f"Intervals that could not be computed: {part.failures.sum()}.",
        fold=True,
    )
