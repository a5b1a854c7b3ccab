# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (your-data)=
# # Analyse your own data

# %% [markdown] tags=["book-only"]
# You have a spreadsheet of lifetimes, and a colleague who wants to know how long the next unit
# will last. What should you send back? A number and an interval are not enough. Your colleague
# must also be able to see which rows you used, why you trust the distribution, and how the answer
# would change under another.
#
# This chapter is that report, with a commentary. The first command below prints the numbers. The
# second runs the chapter on your file and writes one HTML page, with the commentary and the
# exercises left out.
#
# ```text
# lifeboot fit fans.csv
# lifeboot run your-data -p data fans.csv -p reliability 8000 --out report
# ```
#
# The file may be CSV, TSV, plain columns of numbers or an xlsx workbook. It holds one of three
# kinds of data.
#
# | Kind | One row for each | Columns | Example |
# |:--|:--|:--|:--|
# | Complete | failure | the time | `ball_bearings` |
# | Censored | unit | the time, and whether the unit failed | `fans` |
# | Grouped | inspection | the time, the new failures, the survivors | `cracks` |
#
# Without a file, the chapter runs on the set that the parameter `example` names. The fans and the
# cracked turbine parts are from {cite:t}`nelson1982`, and the bearings from
# {cite:t}`lieblein1956`.

# %% tags=["parameters"]
# Your file of lifetimes or inspection counts. File.
data = ""
# The bundled set to use if there is no file. Choices: fans, ball_bearings, cracks.
example = "fans"
# The family, such as weibull. If empty, the best by AIC.
family = ""
# Parameters of that family to hold fixed, such as shape=2.
known = []
# Percentages failed: 10 asks for the B10 life. Range: (0, 100).
b_life = [10.0]
# Times at which to estimate the share surviving. Range: [-1e300, 1e300].
reliability = []
# Confidence level. Range: [0.6, 0.999].
level = 0.95
# Both limits, or one confidence bound. Choices: two-sided, lower, upper.
side = "two-sided"
# The interval method, such as likelihood or bca. If empty, the recommended one.
method = ""
# Resamples, for a bootstrap method. Range: [99, 100000].
resamples = 1999
# The column of times, by header or by place from 1. This and the next eight are needed only if a message asks.
column = ""
# The column in which 1 or yes is a failure, or none.
status = ""
# The column in which 1 or yes is a censored time.
censored = ""
# The column of counts, or none.
counts = ""
# Units that outlived the last inspection.
survivors = ""
# The sheet of a workbook.
sheet = ""
# The decimal mark.
decimal = ""
# What separates the cells.
delimiter = ""
# The encoding of a text file.
encoding = ""
# Seed of every random stream. Range: [0, 4294967295].
seed = 0
# For the book's simulation, the true Weibull shapes. Range: [0.3, 10].
shapes = [0.7, 1.0, 1.3, 1.6, 2.0, 2.5, 3.5]
# For the book's simulation, the sample size. Range: [5, 300].
sample_size = 20
# For the book's simulation, the samples per shape. Range: [20, 100000]. Quick: 20.
replications = 1000

# %% tags=["remove-input"]
import hashlib
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import lifeboot as lb
from lifeboot.analysis import analyse
from lifeboot.analysis.checks import parse_known
from lifeboot.analysis.estimates import ENVELOPE, Request, envelope, estimate
from lifeboot.analysis.formats import family_sentence, goodness_sentence
from lifeboot.analysis.ranking import CLOSE, PLAUSIBLE, rank_families
from lifeboot.analysis.wording import figures, in_words, interval_kind, number
from lifeboot.data import dataset_path
from lifeboot.data.text import counted
from lifeboot.display import (
    escape,
    method_label,
    new_figure,
    plot_coverage,
    say,
    show_figure,
    show_table,
)
from lifeboot.display.probability import plotting_positions, probability_plot


def as_parameters(text):
    """Reword the options of `lifeboot fit` that a message names: --column is -p column here."""
    names = "column|status|censored|counts|survivors|sheet|decimal|delimiter|encoding|family|known|method|resamples"
    return re.sub(rf"(?<= )--({names})\b", r"-p \1", text)


def capital(text):
    return text[0].upper() + text[1:]


path = Path(data) if data else dataset_path(example)
options = {
    "column": column, "status": status, "censored": censored, "counts": counts, "sheet": sheet,
    "decimal": decimal, "delimiter": delimiter, "encoding": encoding,
}  # fmt: skip
try:
    if survivors and not survivors.isdecimal():
        raise lb.DataError(f"survivors must be a whole number from 0, not {survivors!r}.")
    reading = lb.read(
        path,
        survivors=int(survivors) if survivors else None,
        **{name: value for name, value in options.items() if value},
    )
    analysis = analyse(
        reading, family or None, known=parse_known(known), b_life=b_life, reliability=reliability,
        method=method or None, level=level, side=side, n_resamples=resamples, seed=seed,
    )  # fmt: skip
except lb.DataError as error:
    raise lb.DataError(as_parameters(str(error))) from None
sample, fit, kind = reading.sample, analysis.fit, interval_kind(level, side)
times = getattr(sample, "times", sample)
enveloped = any(
    result.interval and result.interval.method == ENVELOPE for result in analysis.derived
)

# %% [markdown]
# ## Summary


# %% tags=["remove-input"]
def finding(result):
    value, low, high = figures(result.value, result.interval)
    limits = f"{kind}: {in_words(low, high, side)}" if result.interval else "no interval"
    if result.interval and result.interval.method == ENVELOPE:
        limits += ", an envelope of several families"
    meaning = {
        "quantile": f", by which {100 * (result.request.at or 0):.10g}% of units fail,",
        "reliability": ", the share of units still working then,",
    }.get(result.request.target, "")
    return f"- The {result.request.label}{meaning} is estimated at **{value}** ({limits})."


mean_life, *asked = analysis.derived
test = analysis.goodness
verdict = (
    "could not be tested" if test.pvalue is None
    else "**fits poorly**" if test.rejects
    else "passes a test of fit"
)  # fmt: skip
say(
    f"The file {escape(reading.file)} records {counted(fit.n, 'unit')}, of which {analysis.failures:,} failed. "
    f"The estimates come from the {analysis.title} family, which {verdict}. Times are in the file's own unit.\n\n"
    + "\n".join(map(finding, [*asked, mean_life]))
)
if analysis.cautions:
    say(
        "**Cautions**\n\n"
        + "\n".join(f"- {escape(as_parameters(text))}" for text in analysis.cautions)
    )

# %% [markdown] tags=["book-only"]
# The rest of the report is the evidence. In Python, all of it comes from two calls:
#
# ```python
# from lifeboot.analysis import analyse
#
# reading = lb.read("fans.csv")
# analysis = analyse(reading, b_life=[10], reliability=[8000])
# ```

# %% [markdown]
# ## What was read

# %% [markdown] tags=["book-only"]
# The worst mistakes come before any statistics. Read a status column the wrong way round and the
# survivors become failures; take `1,234` for a fraction and a lifetime shrinks a thousandfold.
# Neither upsets the arithmetic, so neither would be noticed later. The reader therefore states
# what it did, and where a file could mean two things it stops and names the option that settles
# the matter. Check this account against what you know of the data.

# %% tags=["remove-input"]
say("\n".join(f"- {escape(as_parameters(note))}" for note in reading.notes))

figure, ax = new_figure(height=2.4)
if reading.kind == "grouped":
    ax.vlines(times, 0, sample.counts[:-1], linewidth=3)
    ax.set(ylabel="Failures found", xlabel="Time of inspection")
    caption = f"The failures found at each inspection. {counted(int(sample.counts[-1]), 'unit')} outlived the last."
else:
    failed = sample.failed if reading.kind == "censored" else np.ones(fit.n, dtype=bool)
    spread_out = times.min() > 0 and times.max() > 30 * np.median(times)
    space = np.geomspace if spread_out else np.linspace
    edges = space(times.min(), times.max(), int(np.clip(2 * np.sqrt(fit.n), 6, 60)))
    ax.hist(
        [times[failed], times[~failed]], edges if np.ptp(times) else 1, stacked=True,
        color=["C0", "0.75"], edgecolor="white", label=["failed", "still working (censored)"],
    )  # fmt: skip
    ax.set(ylabel="Units", xlabel="Time", xscale="log" if spread_out else "linear")
    if not failed.all():
        ax.legend()
    caption = f"The times as read, which run from {times.min():.10g} to {times.max():.10g}."
ax.yaxis.get_major_locator().set_params(integer=True)
ax.set_ylim(bottom=0)
show_figure(figure, caption, "The number of units against time.")

# %% [markdown]
# ## The families compared

# %% [markdown] tags=["book-only"]
# A family with more parameters can bend further towards any sample, so the maximised
# log-likelihood $\hat\ell$ flatters it. {cite:t}`akaike1974` showed that the flattery is about
# one unit for each of the $d$ parameters fitted, if what we want is the log-likelihood of a fresh
# sample. Taking it off, and doubling, gives his criterion,
#
# $$ \mathrm{AIC} = 2d - 2\hat\ell , $$ (your-data-aic)
#
# of which the smallest is best. Only differences matter, and small ones matter little: we call a
# family *close* if it is within 4 of the best. We rank the seven families of this book whose
# lifetimes run from zero to infinity. Those that estimate a threshold gain more than
# {eq}`your-data-aic` charges them, and those that allow negative times are odd models of life, so
# either kind is admitted only if it wins by 10. And Burr XII, which has the Weibull as a limit,
# can never be more than 2 behind it; so we count it as close only if it beats the Weibull.

# %% tags=["remove-input"]
say(escape(family_sentence(analysis)))
candidates = analysis.ranking
if not candidates:
    # The family was given, so the others are ranked here only as a check on it.
    try:
        candidates = rank_families(sample) if times.min() > 0 else []
    except lb.DataError:
        candidates = []
rivals = [c for c in candidates if c.fit and (c.family, c.fit.known) != (fit.family, fit.known)]
models = [(analysis.title, fit), *((rival.title, rival.fit) for rival in rivals)]
best = min(model.aic for _, model in models)

if rivals:
    table = pd.DataFrame(
        {
            "Family": capital(title) + " (used)" * (model is fit),
            "Estimates": escape(
                ", ".join(f"{name} {number(model.params[name])}" for name in model.free)
            ),
            "AIC": model.aic,
            "Above best": model.aic - best,
        }
        for title, model in models
    ).sort_values("AIC")
    show_table(
        table,
        f"The families by Akaike's criterion, AIC. Smaller is better, but those within {CLOSE:g} of the best are close: the data hardly tell them apart."
        + " Burr XII counts as close only if it beats the Weibull, which is its limit."
        * any(model.family == "burr_xii" for _, model in models),
        {"AIC": ".1f", "Above best": ".1f"},
    )
    if fit.aic - best > CLOSE:
        say(
            f"**The data favour another family** over the one asked for, by {fit.aic - best:.1f} in AIC."
        )
else:
    say("No other family could be compared with it on these data.")
if absent := [
    f"- {escape(c.reason.partition('. ')[0].rstrip('.'))}." for c in candidates if not c.fit
]:
    say("These were left out.\n\n" + "\n".join(absent))

# %% [markdown]
# ## Goodness of fit

# %% [markdown] tags=["book-only"]
# The best of seven families may still be a bad one, and AIC cannot say so. A *probability plot*
# can. Let $\tilde F(t)$ be the share failed by $t$ as the data alone estimate it: the Kaplan-Meier
# estimate of {ref}`censored-lifetimes`, or for inspections the share found failed. If the fitted
# $\hat F$ is right then $\hat F^{-1}(\tilde F(t)) \approx t$, so a plot of the one against the
# other is straight. Neighbouring points share most of their data and wander together; look for a
# bend or a break, not for scatter.

# %% tags=["remove-input"]
points = plotting_positions(sample, level)
if points.times.size:
    shown = models[:4]
    across = min(len(shown), 2)
    figure, axes = new_figure(
        -(-len(shown) // 2), across, height=5.6 if len(shown) > 2 else 3.4, squeeze=False
    )
    for ax, (title, model) in zip(axes.flat, shown, strict=False):
        probability_plot(sample, model, level=level, ax=ax)
        ax.set_title(capital(title) + " (used)" * (model is fit))
        ax.get_legend().remove()
    for ax in axes.flat[len(shown) :]:
        ax.remove()
    show_figure(
        figure,
        f"Probability plots. If a family is right, the points follow its line. The grey bars are {100 * level:.10g}% limits for each point.",
        "The share failed against time, on the probability paper of each of the leading families.",
    )
else:
    say("There is no probability plot, since no inspection found only some of the units failed.")

# %% [markdown] tags=["book-only"]
# To put a number on the departure we use the distance of {cite:t}`anderson1952`,
#
# $$ A^2 = n \int \frac{\{\tilde F(t) - \hat F(t)\}^2}{\hat F(t)\{1 - \hat F(t)\}} \, d\hat F(t) , $$
#
# taken as far as the data reach. In a complete sample the variance of $\tilde F(t)$ is
# $F(1 - F)/n$, so this is an average of squared standardised gaps, and a small gap in a tail counts
# for as much as a large one in the middle. For inspections we use the deviance
# $2 \sum_j O_j \log (O_j / E_j)$ of the observed counts from the expected.
#
# Printed tables of $A^2$ do not apply, because $\hat F$ was fitted to these very data and lies
# closer to them than the truth does. So we draw $B = 199$ samples from $\hat F$, censor or inspect
# them as the real one was, fit each afresh, and measure its distance. If the family is right, the
# real sample is about equally likely to take any of the $B + 1$ ranks. When $b$ simulated
# distances are at least as large as the real one, the p-value is therefore $(b + 1)/(B + 1)$.

# %% tags=["remove-input"]
if test.pvalue is None:
    meaning = ""
elif test.rejects:
    meaning = (
        "The departure is more than chance explains, so judge whether it is large enough to matter."
    )
else:
    meaning = "That is no evidence against the family, but does not prove it right."
say(
    f"{escape(goodness_sentence(analysis))} {meaning} At its largest, the gap between the observed and "
    f"the fitted share failed is {100 * test.gap:.2g} percentage points."
)

# %% [markdown]
# ## Estimates and intervals

# %% [markdown] tags=["book-only"]
# Each quantity gets the interval that {ref}`which-interval` recommends: an exact one where the
# book has one for complete data, and otherwise the likelihood-ratio interval. Above $n = 300$ the
# likelihood ratio also replaces those exact intervals that need simulation.
#
# Those intervals take the family as given. When the data chose it, and others came close, we
# report an *envelope* for each quantity that means the same in all of them: it runs from the
# lowest of their lower limits to the highest of their upper limits. The simulation at the end of
# the chapter shows why.

# %% tags=["remove-input"]
grid = np.linspace(min(0, times.min()), max([times.max(), *reliability]), 200)
knots = np.union1d(grid[1::18], grid[[4, 10, -1]])
spanned = [candidate.fit for candidate in analysis.close] if enveloped else [fit]
band = [
    envelope(
        [
            estimate(model, Request("", "reliability", time), "likelihood", level=level, side=side)
            for model in spanned
        ]
    )
    for time in knots
]
limits = np.array([[*result.interval] if result.interval else [np.nan] * 2 for result in band])

figure, ax = new_figure(height=3.2)
ax.fill_between(knots, *limits.T, alpha=0.2, linewidth=0, label=f"{kind} at each time")
ax.plot(grid, fit.distribution.sf(grid), label=f"{capital(analysis.title)} fit")
step = -(-len(points.times) // 100) or 1
ax.plot(
    points.times[::step], 1 - points.share[::step], "o", color="black", markersize=3, label="Data"
)
ax.set(xlabel="Time", ylabel="Share still working")
ax.legend()
show_figure(
    figure,
    f"The fitted reliability, with likelihood-ratio limits{' that span the close families' * enveloped}. The points assume no family.",
    "A falling curve of reliability against time, in a shaded band, with the data as points.",
)


def row(result):
    value, low, high = (
        text.replace("infinity", "∞") for text in figures(result.value, result.interval)
    )
    name = method_label(result.interval.method) if result.interval else "none"
    return {"Estimate": value, "Low": low, "High": high, "Method": name}


show_table(
    pd.DataFrame(
        {"Quantity": result.request.label, **row(result)} for result in analysis.estimates
    ),
    f"Estimates from the {analysis.title} family, with {kind}s."
    + " An envelope spans the limits of every close family." * enveloped,
)

# %% tags=["remove-input"]
if len(analysis.close) > 1:
    headline = analysis.headline.request
    results = dict(
        zip((c.title for c in analysis.close), analysis.by_family[headline], strict=True)
    )
    figure, ax = new_figure(height=0.9 + 0.32 * len(results))
    ends = np.array([[r.value, *(r.interval or [r.value] * 2)] for r in results.values()])
    colours = ["C0"] + ["0.45"] * (len(results) - 1)
    places = np.arange(len(results))
    ax.scatter(ends[:, 0], places, color=colours, zorder=3)
    ax.scatter(ends[:, 1:], np.c_[places, places], marker="|", color=np.repeat(colours, 2))
    ax.set(xlim=ax.get_xlim(), ylim=(len(results) - 0.4, -0.6), xlabel=capital(headline.label))
    ax.hlines(places, *np.clip(ends[:, 1:], *ax.get_xlim()).T, color=colours)
    ax.set_yticks(places, map(capital, results))
    ax.grid(False, axis="y")
    show_figure(
        figure,
        f"How much the family matters: the {headline.label} and its {kind} under each close family.",
        "A horizontal interval for each of the close families.",
    )
    show_table(
        pd.DataFrame(
            {"Family": capital(title), **row(result)} for title, result in results.items()
        ),
        f"The {headline.label} under each of those families.",
        fold=True,
    )

# %% [markdown]
# ## What the report assumes
#
# Every figure above takes the units to be independent, and alike in design and in use. It takes
# censoring and inspection to be blind: a unit was not withdrawn *because* it seemed about to fail.
# No test on the times alone can confirm this. The intervals describe the population, and a single
# future unit may fail well outside them.

# %% tags=["remove-input"]
digest = hashlib.sha256(path.read_bytes()).hexdigest()[:16]
say(
    f"Computed by lifeboot {lb.__version__} with seed {seed}, from a file whose SHA-256 checksum begins `{digest}`."
)

# %% [markdown] tags=["book-only"]
# ## What choosing the family costs
#
# An interval keeps its promise if its family was named in advance, and rightly. Ours was picked
# by looking at the data. Does that matter? {cite:t}`leeb2005` explain why it must, and we can see
# the reason in a pair of families.
#
# The exponential is a Weibull whose shape is 1. By {eq}`your-data-aic` it is preferred when
# $2 - 2\hat\ell_E < 4 - 2\hat\ell_W$, that is, when
#
# $$ W = 2(\hat\ell_W - \hat\ell_E) < 2 . $$ (your-data-pretest)
#
# So AIC is a likelihood-ratio test in disguise, and whenever that test fails to reject, we carry
# on as if the shape were *known* to be 1. The interval shortens, since it no longer allows for an
# uncertain shape. If the true shape is 1.3, it also moves to the wrong place. A larger sample is
# no cure: it only brings the troublesome shapes nearer to 1. The half-normal and the Rayleigh
# have no shape to estimate either, and set the same trap.
#
# To measure the harm, draw Weibull samples and find three intervals for the B10 life. One uses
# the Weibull family, named in advance. One uses the best of the seven families by AIC. The third
# is the envelope of the close families.


# %% tags=["book-only"]
def draw(size, rng, shape, n):
    return rng.weibull(shape, (size, n))


def after_choosing(x, level):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lb.ResultWarning)  # some have no estimate
        aic = pd.DataFrame({f: lb.fit(x, f, **PLAUSIBLE[f]).aic for f in PLAUSIBLE})
    winner = aic.idxmin(axis=1).to_numpy()
    close = aic.le(aic.min(axis=1) + CLOSE, axis=0)
    close["burr_xii"] &= aic.burr_xii <= aic.weibull

    def limits(name, rows, rule=None):
        """Return a family's limits for some rows, and NaN for the rest."""
        found = np.full((2, len(x)), np.nan)
        if rows.any():
            model = lb.fit(x[rows], name, **PLAUSIBLE[name])
            found[:, rows] = list(model.interval("quantile", rule, level, at=0.1))
        return found

    best = np.fmin.reduce([limits(f, winner == f) for f in aic])
    rivals = [limits(f, close[f] & (winner != f), "likelihood") for f in aic]
    lows, highs = np.stack([best, *rivals], axis=1)
    return {
        "named in advance": tuple(limits("weibull", aic.weibull.notna())),
        "best by AIC": tuple(best),
        "envelope": (np.fmin.reduce(lows), np.fmax.reduce(highs)),
    }


study = lb.Study(
    settings=lb.grid(shape=shapes, n=sample_size),
    sample=draw,
    methods={"choice": after_choosing},
    truth=lambda shape: (-np.log(0.9)) ** (1 / shape),
    replications=replications,
    level=level,
    seed=seed,
).run()

# %% tags=["book-only", "remove-input"]
show_figure(
    plot_coverage(study, x="shape"),
    f"Coverage of the B10 life in {replications:,} Weibull samples of {sample_size} at each shape, "
    "with two standard errors. The dashed line is the nominal level.",
    "Coverage against the true shape, for three ways of settling on a family.",
)
by_method = {name: part.set_index("shape") for name, part in study.groupby("method")}
named, chosen, wide = (by_method[name] for name in ("named in advance", "best by AIC", "envelope"))
worst = chosen.loc[chosen.coverage.idxmin()]
say(
    f"Choosing by AIC does worst at shape {worst.name:g}. There the {100 * level:.10g}% interval covers "
    f"{worst.coverage:.3f} of the time, with a lower error of {worst.lower_error:.3f} and an upper error of "
    f"{worst.upper_error:.3f}, against {named.coverage[worst.name]:.3f} for the family named in advance."
    + (
        " The label “exact” on such an interval holds only if the family does."
        if worst.coverage + 3 * worst.coverage_se < level
        else ""
    )
    + f" The envelope covers at least {wide.coverage.min():.3f} of the time. On average over the "
    f"shapes, its median length is {(wide.median_length / named.median_length).mean():.2f} times that of the Weibull interval."
)
show_table(
    study[["shape", "method", "coverage", "lower_error", "upper_error", "median_length", "failures"]]
    .rename(columns=lambda name: capital(name.replace("_", " "))),
    f"The simulation in full. No coverage has a standard error above {study.coverage_se.max():.3f}.",
    dict.fromkeys(["Coverage", "Lower error", "Upper error", "Median length"], ".3f"),
    fold=True,
)  # fmt: skip

# %% [markdown] tags=["book-only"]
# ## Advice
#
# - Check the account of what was read before you look at any estimate.
# - If physics or experience names a family, give it as `family`, and use the plots to check it.
# - If the data choose, quote the envelope, and not the interval of the winner alone. Even the
#   envelope allows only for the families that were tried; the lognormal and gamma are not among them.
# - Keep the units that did not fail. They are data.
# - Trust least what lies outside the data: a mean life from a test that most units survived, or a
#   B1 life from twenty units. Families that agree in the middle part company in the tails.
# - A break in a probability plot suggests two kinds of unit, or two ways of failing. No family
#   here mends that; see {ref}`lifetime-models`.
#
# ## Exercises
#
# ```{exercise}
# :label: your-data-dropped
# A colleague's spreadsheet lists only the 12 fans that failed. Fit a Weibull to those, and to all
# 70, and compare the median lives. Would a test of fit reveal the mistake?
# ```

# %% [markdown] tags=["book-only", "solution"]
# ```{solution-start} your-data-dropped
# :class: dropdown
# ```

# %% tags=["book-only", "solution"]
from lifeboot.analysis.goodness import goodness_of_fit

fans = lb.read(dataset_path("fans")).sample
for name, units in (("all fans", fans), ("failures only", fans.times[fans.failed])):
    model = lb.fit(units, "weibull")
    low, high = model.interval("quantile", at=0.5)
    p = goodness_of_fit(model, rng=0).pvalue
    print(f"{name}: median life {low:.0f} to {high:.0f} hours; p = {p:.2f}")

# %% [markdown] tags=["book-only", "solution"]
# The fans that failed are the short-lived ones, so on their own they give far too short a life,
# and the two intervals do not even meet. The test sees nothing wrong: those twelve times are a
# passable Weibull sample, of the wrong population. Only the account of what was read, with its
# count of censored times, gives the mistake away.
#
# ```{solution-end}
# ```

# %% [markdown] tags=["book-only"]
# ```{exercise}
# :label: your-data-zeros
# Ten lifetimes were rounded down to whole days: 0, 0, 3, 5, 6, 8, 9, 11, 14, 18. A Weibull fit
# refuses the zeros. Why? Compare dropping them with recording what is really known.
# ```

# %% [markdown] tags=["book-only", "solution"]
# ```{solution-start} your-data-zeros
# :class: dropdown
# ```
# At zero the Weibull density is infinite for every shape below 1, so the likelihood has no
# maximum. But a recorded $k$ means only a failure between $k$ and $k + 1$, which is an inspection
# count.

# %% tags=["book-only", "solution"]
days = np.array([0, 0, 3, 5, 6, 8, 9, 11, 14, 18])
daily = lb.Grouped(np.arange(1, 20), [*np.bincount(days), 0])
for name, units in (("zeros dropped", days[days > 0]), ("as counts", daily)):
    model = lb.fit(units, "weibull")
    shape, b10 = model.params["shape"], model.estimate("quantile", 0.1)
    print(f"{name}: shape {shape:.2f}, B10 life {b10:.2f} days")

# %% [markdown] tags=["book-only", "solution"]
# Dropping the zeros throws away the two earliest failures. It turns a nearly constant hazard into
# wear-out, and overstates the B10 life, which is the unsafe direction.
#
# ```{solution-end}
# ```

# %% [markdown] tags=["book-only"]
# ```{exercise}
# :label: your-data-aic-test
# Suppose that the lifetimes really are exponential. Use {eq}`your-data-pretest` to find how often
# AIC prefers the Weibull in large samples, and check by simulation. Does the error vanish as $n$
# grows?
# ```

# %% [markdown] tags=["book-only", "solution"]
# ```{solution-start} your-data-aic-test
# :class: dropdown
# ```
# The Weibull has one parameter more, so $W$ tends to a $\chi^2_1$ variable, the square of a
# standard normal. The chance that it exceeds 2 tends to $2\Phi(-\sqrt 2)$.

# %% tags=["book-only", "solution"]
from scipy import stats

generator = np.random.default_rng(seed)
print(f"limit: {2 * stats.norm.cdf(-np.sqrt(2)):.3f}")
for n in (10, 50, 500):
    x = generator.exponential(size=(4000, n))
    share = np.mean(lb.fit(x, "weibull").aic < lb.fit(x, "exponential", loc=0).aic)
    error = np.sqrt(share * (1 - share) / len(x))
    print(f"n = {n}: {share:.3f} (standard error {error:.3f})")

# %% [markdown] tags=["book-only", "solution"]
# It does not vanish. But this is the harmless mistake, since the Weibull family contains the
# truth. The costly one is to prefer the exponential when it is slightly wrong.
#
# ```{solution-end}
# ```
