# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   lifeboot:
#     needs: [primer, judging-intervals]
# ---

# %% [markdown]
# (which-interval)=
# # Which interval should I use?
#
# You have some lifetimes, a question about them, and a dozen ways to compute an interval. Which
# should you take? The choice is less a matter of taste than it looks. It follows from how the data
# were collected, whether you trust a family of distributions, and what you want to know. This
# chapter is a guide to come back to. It makes each recommended call on real data, and then puts the
# calls on trial, both where their assumptions hold and where they do not.
#
# ```{admonition} In this chapter
# :class: tip
# You will learn to choose an interval, what each choice delivers in a small sample, and how to
# check it on your own design. You need {ref}`the primer <primer>`, and the two tail errors of
# {numref}`judging-intervals`. The reasons for each choice are in the chapters that we point to,
# some of which are still to come. If you have a file and no time, go to {numref}`your-data`.
# ```

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1
# Confidence level. Range: [0.5, 0.999].
level = 0.95
# Sample sizes. Range: [5, 2000]. Quick: [10].
sizes = [10, 30, 100]
# Samples per setting. Range: [20, 1000000]. Quick: 40.
replications = 2000
# Bootstrap resamples per sample. Range: [99, 20000].
resamples = 499

# %%
from functools import partial

import numpy as np
from scipy import stats

import lifeboot as lb
from lifeboot.display import span

# %% tags=["hide-input"]
from collections import namedtuple

import pandas as pd

from lifeboot.display import (
    finding,
    new_figure,
    percent,
    plot_tails,
    show_figure,
    show_live,
    show_table,
    summary_table,
)
from lifeboot.display.probability import probability_plot
from lifeboot.resampling import bootstrap_batch
from lifeboot.studies import availability, censoring

tail = (1 - level) / 2  # how often each limit should err

# %% [markdown]
# ## The short answer
#
# | You have | Use | Reasons |
# |---|---|---|
# | A family, and a complete or type II sample | exact or conditional; for most means, modified likelihood | {numref}`transformed-exact`, {numref}`few-failures` |
# | A family, and other censoring or inspections | modified likelihood | {numref}`censored-lifetimes`, {numref}`censoring-contest` |
# | A family, and stresses or other covariates | modified likelihood | {numref}`accelerated-tests` |
# | No family, and a complete sample | bootstrap-t; percentile for a median | {numref}`bootstrap-comparison` |
# | No family, and censoring | Kaplan-Meier, with log-log limits | {numref}`censored-lifetimes` |
# | Small tests of similar groups | hierarchical | {numref}`empirical-bayes-study` |
# | Up times and repair times | log jackknife | {numref}`availability-study` |
#
# Except for the bootstrap, where the rule depends on your statistic, the library makes this choice
# if you name no method. The rest of the chapter explains the table, so that you will know when to
# overrule it.
#
# First make sure that a confidence interval for one population is what you need. Several everyday
# questions look like that, and are not.
#
# | You ask | You need | See |
# |---|---|---|
# | Does A outlast B? | An interval for a ratio or a difference. Two separate intervals can overlap although the difference is clear | {numref}`comparing-lifetimes` |
# | How long will the next unit last? How many will fail next year? | A prediction interval, which allows for chance as well as for estimation | {numref}`predicting-failures` |
# | How many units must I test, and for how long? | A plan, made before there are any data | {numref}`planning-tests` |
# | Which interval suits a distribution of my own? | A study like the one below, on your family | {numref}`your-family` |
#
# ## Three questions
#
# *How were the data collected?* The rule that ended the watching is the **design**. A sample is
# complete if every unit was watched until it failed. A type II test stops at a set number of
# failures, and a type I test at a set age. In the field each unit has been watched for a span of its
# own, and under inspection we know only between which two visits it failed. In every case the
# survivors are data, and must be kept.
#
# *Do you trust a family?* A family such as the Weibull lets a few failures speak for the whole
# distribution, and is the only way to say anything about ages that you have not seen. In return,
# every statement stands or falls with it. Without a family you need more data, and can ask only
# about the range that they cover.
#
# *What do you want to know, and which limit will you act on?* A warranty rests on the lower limit
# of an early quantile, such as the B10 life, by which a tenth of the units fail. A claim that parts
# wear out rests on the lower limit of a shape. In each case one tail error is all that matters, and
# a good total coverage is no comfort. Every `interval` takes `side="lower"` or `side="upper"` for a
# single bound.

# %% tags=["hide-input"]
boxes = {  # name: place across, place down, words, and the arrow that leads here
    "family": (3.0, 0, "Do you trust a family?", None, ""),
    "stopped": (1.5, 1, "Complete, or stopped\nat a failure?", "family", "yes"),
    "censored": (4.5, 1, "Is any unit\ncensored?", "family", "no"),
    "pivot": (0.7, 2, "Does the quantity\nhave a pivot?", "stopped", "yes"),
    "exact": (0.7, 3, "Exact or\nconditional", "pivot", "yes"),
    "modified": (2.3, 3, "Modified\nlikelihood", "stopped", "no"),
    "curve": (3.8, 3, "Kaplan-Meier,\nlog-log limits", "censored", "yes"),
    "bootstrap": (5.3, 3, "Bootstrap, by a rule\nto suit the statistic", "censored", "no"),
}
fig, ax = new_figure(height=3.8)
drawn = {}
for name, (across, down, words, *_) in boxes.items():
    frame = {"boxstyle": "round,pad=0.5", "fc": "#DCEBF5" if down == 3 else "w", "ec": "0.4"}
    drawn[name] = ax.text(across, down, words, ha="center", va="center", bbox=frame)
arrows = [(box[3], name, box[4]) for name, box in boxes.items() if box[3]]
for start, end, answer in [*arrows, ("pivot", "modified", "no")]:
    ends = {"patchA": drawn[start].get_bbox_patch(), "patchB": drawn[end].get_bbox_patch()}
    ax.annotate("", boxes[end][:2], boxes[start][:2], arrowprops={"arrowstyle": "->", **ends})
    across, down = np.mean([boxes[start][:2], boxes[end][:2]], axis=0)
    ax.text(across, down, answer, style="italic", ha="center", va="center", backgroundcolor="w")
ax.set(xlim=(0, 6.1), ylim=(3.4, -0.3))
ax.axis("off")
show_figure(
    fig,
    "The choice for one sample of lifetimes.",
    "A tree of four questions that ends in four kinds of interval.",
)

# %% [markdown]
# ## With a family
#
# The methods for a fitted family form a ladder. Stand on the highest rung that your data allow.
#
# 1. An *exact* interval comes from a pivot, and each of its limits errs just as often as it claims,
#    at every sample size. The *conditional* interval is of this kind. In a complete or type II
#    sample it serves for the parameters, quantiles and reliabilities of the Weibull, the lognormal
#    and their relatives, though seldom for their mean, which usually has no pivot.
# 2. The *modified likelihood* interval, or $r^*$, is the likelihood-ratio interval with a correction
#    for the bias and skewness of a small sample. It is approximate, but serves for any kind of
#    censoring. The library reports it as `"modified"`, or as `"skovgaard"` where it takes a
#    steadier form, for very few failures or several covariates.
# 3. The *likelihood-ratio* interval holds the values that fit the data nearly as well as the best
#    one does. The library falls back on it where $r^*$ is undefined or unsteady, as it is for Burr
#    XII, and says which method it used. So it does for a threshold estimated from censored data,
#    unless a form of the conditional interval applies.
# 4. *Wald's* interval is the estimate plus or minus so many standard errors. Its accuracy depends on
#    the scale on which it is worked, and no scale is always safe.
#
# Here are the calls. We wrap each in a function, so that the trial below can run the same code.
# Other families are used just as the Weibull is.


# %%
def b10_life(x):
    return lb.fit(x, "weibull").interval("quantile", at=0.1, level=level)


def fitted(x, family, target, **known):
    """An interval for "mean", or for a parameter such as "shape"."""
    return lb.fit(x, family, **known).interval(target, level=level)


# %% [markdown]
# We try the first on four real samples, each with a different design.

# %%
bearings = lb.dataset("ball_bearings").revolutions.to_numpy()  # complete, as usually quoted
oven = lb.dataset("capacitor").query("temperature == 170 and voltage == 200")
capacitors = lb.Censored(oven.hours, oven.failed)  # eight, stopped at the fourth failure
fleet = lb.dataset("fans")
fans = lb.Censored(fleet.hours, fleet.failed)  # in service, each for its own span
visits = lb.dataset("cracks")
cracks = lb.Grouped(visits.days, [*visits.failures, visits.survivors.iloc[-1]])  # inspected

examples = {"bearings": bearings, "capacitors": capacitors, "fans": fans, "cracks": cracks}
for name, x in examples.items():
    interval = b10_life(x)
    print(f"{name:>10}: {span(interval):>14}, {interval.method} (design: {interval.design})")

# %% [markdown]
# One call has given three methods, because it has recognised the four designs. It judges them from
# the values alone, so read the design that it reports, and give `design=` if you know better.
#
# Before believing the limits we must look at the family. On Weibull probability paper the data
# should follow a straight line, within their own uncertainty.

# %% tags=["hide-input"]
fig, axes = new_figure(2, 2, height=5.2)
units = ["Millions of revolutions", "Hours", "Hours", "Days"]
p_values = {}
for ax, (name, x), unit in zip(axes.flat, examples.items(), units, strict=True):
    probability_plot(x, lb.fit(x, "weibull"), level=level, xlabel=unit, ax=ax)
    p_values[name] = lb.goodness_of_fit(lb.fit(x, "weibull"), simulations=999, rng=0).pvalue
    ax.set_title(f"{name.capitalize()}: $p$ = {p_values[name]:.2f}")
    ax.legend().remove()
show_figure(
    fig,
    "The four samples on Weibull paper, each with its fitted line and the $p$-value of a test of fit.",
    "Four probability plots, each with points, vertical limits and a straight line.",
)
rejected = [name for name, p in p_values.items() if p < 0.05]
finding(
    "Three samples pass, though with few failures almost any family would. The test rejects the "
    "Weibull for the cracks, so their interval should not be quoted, although the library computed "
    "it without complaint. Their plot looks straight only because it shows running totals, which "
    "smooth over trouble. The test looks at each gap between inspections, and finds that 18 parts "
    "cracked in one gap of 132 days, and only 2 in the 168 days that followed.",
    only_cracks_rejected=rejected == ["cracks"],
)

# %% [markdown]
# ### With covariates
#
# In an accelerated test, units run at several stresses, and we want their life at a milder one.
# `lb.regression` lets the logarithm of the scale be linear in the covariates, with one shape for
# all. For heat the usual covariate is the reciprocal of the absolute temperature, times any
# convenient constant. These motors were tested at 150 °C and above, and are to run at 130 °C.


# %%
def b10_in_use(x, stress, use):
    model = lb.regression(x, "weibull", {"stress": stress})
    return model.at(stress=use).interval("quantile", at=0.1, level=level)


motors = lb.dataset("motors")
hours = lb.Censored(motors.hours, motors.failed)
b10_in_use(hours, 1000 / (motors.temperature + 273.15), use=1000 / (130 + 273.15))

# %% [markdown]
# This interval trusts the straight line as well as the family, at a temperature where neither was
# observed. Take it as the least uncertainty that you have. {numref}`accelerated-tests` checks both
# assumptions, as far as data can.
#
# ## Without a family
#
# For a complete sample, the bootstrap lets the data stand in for their own distribution. Choose its rule by
# the statistic. For a mean, a variance or another smooth statistic, take the bootstrap-t, which
# divides each resample's error by that resample's standard error. If you have no formula for the
# standard error, leave it out and the library will use the jackknife's; in small, skewed samples
# that did better than BCa in {numref}`bootstrap-comparison`. A median is not smooth, and the plain
# percentile rule suits it. No rule works for a minimum or a maximum.
#
# Each function takes the bootstrap as an argument, only so that the trial can pass in a version that
# handles many samples at once.

# %%
resample = partial(lb.bootstrap, rng=seed)


def mean_life(x, bootstrap=resample):
    return bootstrap(x, np.mean, standard_error=stats.sem).interval("bootstrap_t", level)


def variance(x, bootstrap=resample):
    def error(x, axis):  # a variance is a mean of squares, and has the standard error of one
        return stats.sem((x - x.mean(axis, keepdims=True)) ** 2, axis)

    return bootstrap(x, np.var, standard_error=error).interval("bootstrap_t", level)


def median_life(x, bootstrap=resample):
    return bootstrap(x, np.median).interval("percentile", level)


for call in (mean_life, variance, median_life):
    print(f"{call.__name__} of the bearings: {span(call(bearings))}")

# %% [markdown]
# For a censored sample, use the Kaplan-Meier curve. It gives the reliability at any age up to the
# last observation, and nothing beyond.


# %%
def reliability(x, age):
    return lb.kaplan_meier(x).interval("reliability", at=age, level=level)


reliability(fans, age=5000)

# %% [markdown]
# ## Two special problems
#
# Small tests of several similar groups can borrow strength from one another. The hierarchical
# interval does this for the Burr XII distribution, and allows for not knowing how alike the groups
# are. Its level is an average over groups. To certify one group that you already suspect, use that
# group's data alone. {numref}`empirical-bayes` works an example.
#
# Availability is the proportion of the time that a repairable system is up. The default interval
# jackknifes the logarithm of the ratio of mean up time to mean repair time, and needs no family. If
# long experience says that both times are exponential, there is an exact one. See
# {numref}`availability`.


# %%
def one_unit(tests):
    return lb.empirical_bayes(tests, c=2).interval(unit=0, level=level)


def proportion_up(logbook, method=None):
    up_times, repair_times = logbook
    return lb.availability(up_times, repair_times).interval(method, level)


# %% [markdown]
# ## The calls on trial
#
# We now run these very functions on samples whose truth we know. An error rate belongs to a method
# and a population together, and our populations are as follows.
#
# - Lifetimes are Weibull with shape 1.5 and scale 1, unless the row names another distribution.
#   The Burr X shape is 10.
# - A type II test stops when three tenths of its units have failed. In a type I test, under random
#   censoring and under five inspections, half are expected to fail. A test must show failures at
#   two different times.
# - The Kaplan-Meier curve is drawn under that random censoring, and read at age 0.5.
# - The regression has three equally spaced stresses, each halving the life. It predicts one step
#   below the lowest.
# - Pooling is over six groups of $n$ lifetimes each. Their rates differ by up to a factor of ten,
#   evenly on the log scale. The method was developed with another number of groups and a gamma
#   prior, so it is not on its home ground.
# - Availability comes from $n$ up times and $n$ repairs. In the last row the up times are Weibull
#   with shape 2, and the repairs are lognormal, with logarithms of standard deviation 1.
#
# Then we put each method under *strain*, at the largest sample size. The lifetimes become
# lognormal, with much the same spread. The pooled group of interest fails ten times as fast as the
# typical one. And one repair in twenty takes thirty times as long as the others. A shape or a
# threshold has no true value outside its family, so those rows sit this round out.

# %% tags=["hide-input"]
POPULATIONS = censoring.LAWS | {
    "exponential": lb.distribution("exponential"),
    "rayleigh": lb.distribution("rayleigh"),
    "burr_x": lb.distribution("burr_x", shape=10),
}
TRUTHS = {
    "B10 life": lambda life: life.ppf(0.1),
    "Mean": lambda life: life.mean(),
    "Median": lambda life: life.ppf(0.5),
    "Variance": lambda life: getattr(stats, TWINS[life.family])(life.params["shape"]).var(),
    "Reliability": lambda life: life.sf(0.5),
    "Shape": lambda life: life.params["shape"],
    "Threshold": lambda life: 0,
}
TWINS = {"weibull": "weibull_min", "lognormal": "lognorm"}


def lifetimes(design="complete", family="weibull"):
    def draw(size, rng, n, wanted, strained):
        name = "lognormal" if strained else family
        if design == "complete":
            return lb.Draw(
                POPULATIONS[name].rvs((size, n), rng=rng), TRUTHS[wanted](POPULATIONS[name])
            )
        expected = max(2, 3 * n // 10 if design == "type II" else n // 2)
        tests = censoring.sample(size, rng, name, design, n, expected)
        return lb.Draw(tests, TRUTHS[wanted](POPULATIONS[name]))

    return draw


def accelerated(size, rng, n, wanted, strained):
    life = POPULATIONS["lognormal" if strained else "weibull"]
    lives, stop = life.rvs((size, n), rng=rng) / 2.0 ** (np.arange(n) % 3), life.ppf(0.3)
    return lb.Draw(lb.Censored(np.minimum(lives, stop), lives <= stop), 2 * life.ppf(0.1))


def similar_units(size, rng, n, wanted, strained):
    k = 10 ** rng.uniform(-0.5, 0.5, (6, size, 1))
    k[0] = 10 if strained else k[0]
    return lb.Draw(list(np.sqrt(np.expm1(rng.exponential(size=(6, size, n)) / k))), k[0, :, 0])


def logbooks(up, down):
    def draw(size, rng, n, wanted, strained):
        repairs = availability.draw(
            "lognormal 0.5, some long" if strained else down, (size, n), rng
        )
        return lb.Draw((19 * availability.draw(up, (size, n), rng), repairs), 0.95)

    return draw


def at_three_stresses(x):
    return b10_in_use(x, np.arange(x.times.shape[-1]) % 3, use=-1)


Row = namedtuple("Row", "data wanted method draw call")
weibull_shape = partial(fitted, family="weibull", target="shape")
rows = dict(enumerate([
    Row("Exponential", "Mean", "exact", lifetimes(family="exponential"),
        partial(fitted, family="exponential", target="mean", loc=0)),
    Row("Weibull", "B10 life", "exact", lifetimes(), b10_life),
    Row("Weibull", "Shape", "exact", lifetimes(), weibull_shape),
    Row("Weibull", "Mean", "modified", lifetimes(),
        partial(fitted, family="weibull", target="mean")),
    Row("Rayleigh", "Threshold", "exact", lifetimes(family="rayleigh"),
        partial(fitted, family="rayleigh", target="loc")),
    Row("Burr X", "Shape", "exact", lifetimes(family="burr_x"),
        partial(fitted, family="burr_x", target="shape")),
    Row("Type II", "B10 life", "conditional", lifetimes("type II"), b10_life),
    Row("Type II", "Shape", "conditional", lifetimes("type II"), weibull_shape),
    Row("Type I", "B10 life", "modified", lifetimes("type I"), b10_life),
    Row("Random", "Shape", "modified", lifetimes("random"), weibull_shape),
    Row("Inspected", "B10 life", "modified", lifetimes("interval"), b10_life),
    Row("Regression", "B10 life", "modified", accelerated, at_three_stresses),
    Row("No family", "Mean", "bootstrap-t", lifetimes(), mean_life),
    Row("No family", "Variance", "bootstrap-t", lifetimes(), variance),
    Row("No family", "Median", "percentile", lifetimes(), median_life),
    Row("Kaplan-Meier", "Reliability", "log-log", lifetimes("random"), partial(reliability, age=0.5)),
    Row("Pooled", "One rate", "hierarchical", similar_units, one_unit),
    Row("Exponential", "Availability", "exact", logbooks("exponential", "exponential"),
        partial(proportion_up, method="exact")),
    Row("No family", "Availability", "log jackknife", logbooks("Weibull 2", "lognormal 1"), proportion_up),
], start=1))  # fmt: skip
slow = [row for row, case in rows.items() if case.call in (mean_life, variance, median_life)]


def sample(size, rng, row, n, strained):
    return rows[row].draw(size, rng, n, rows[row].wanted, strained)


def recommended(x, row, rng):
    if row in slow:  # only the bootstrap needs telling that x is a batch of samples
        return rows[row].call(x, partial(bootstrap_batch, n_resamples=resamples, rng=rng))
    return rows[row].call(x)


def trial(chosen, n, strained, samples):
    settings = lb.grid(row=chosen, n=n, strained=strained)
    methods = {"recommended": recommended}
    return lb.Study(
        settings=settings, sample=sample, methods=methods, replications=samples, level=level,
        seed=seed,
    ).run()  # fmt: skip


meaningful = [row for row, case in rows.items() if case.wanted not in ("Shape", "Threshold")]
results = pd.concat([
    trial([row for row in rows if row not in slow], sizes, False, replications),
    trial(slow, sizes, False, replications // 2),
    trial(meaningful, max(sizes), True, replications // 5),
]).sort_values(["strained", "n", "row"], ignore_index=True)  # fmt: skip

# %% tags=["hide-input"]
TAILS = {"lower_error": "lower limit too high", "upper_error": "upper limit too low"}
results["name"] = [f"{row}. {rows[row].data}: {rows[row].wanted}" for row in results.row]
results["setting"] = np.where(results.strained, "strained", "n = " + results.n.astype(str))
bars = results.rename(columns=TAILS).melt(["name", "setting"], list(TAILS.values()), "tail")
show_live(
    bars,
    "The two tail errors of each recommended interval. Each bar should end at its dashed line.",
    "A pair of horizontal bars for each recommended interval.",
    x="value",
    y="name",
    marks="bar",
    colour="tail",
    vline=tail,
    rescale="x",
    height=5.6,
    controls={"setting": f"n = {min(sizes)}"},
    labels={"value": "Error rate", "name": "", "setting": "Samples"},
)

# %% tags=["remove-input"]
results["worse"] = results[list(TAILS)].max(axis=1)
limit = 1.5 * tail
results["doubtful"] = results.worse > limit + 2 * np.sqrt(limit / results.replications)
results["shown"] = [
    f"{100 * r.lower_error:.1f}/{100 * r.upper_error:.1f}{'†' if r.doubtful else ''}"
    for r in results.itertuples()
]
guide = results.pivot(index="row", columns="setting", values="shown")[results.setting.unique()]
guide = guide.rename(columns=lambda name: f"${name}$" if "=" in name else "Strained")
guide.insert(0, "Method", [case.method for case in rows.values()])
guide.insert(0, "Data and quantity", results.groupby("row").name.first())
errors = [100 * np.sqrt(tail * (1 - tail) / (replications // part)) for part in (1, 2, 5)]
show_table(
    guide,
    f"Lower/upper errors in per cent; each should be {100 * tail:.3g}. A dagger marks a limit that "
    "errs clearly more than one and a half times as often as it should. From "
    f"{replications:,} samples, with a Monte Carlo error of {errors[0]:.1f}; the bootstrap has half "
    f"as many ({errors[1]:.1f}), and the last column a fifth ({errors[2]:.1f}).",
)
usual, strained = results[~results.strained], results[results.strained]
largest = usual[usual.n == max(sizes)].set_index("row")
finding(
    "When the family is right, every parametric interval holds its level, even in a type II test "
    f"with only {max(2, 3 * min(sizes) // 10)} failures. Without a family, the intervals for a "
    "variance and for availability do not. Both depend on a long tail that a small sample has not "
    f"seen, and they mend slowly: with {max(sizes)} cycles, the lower limit for availability is "
    f"still too high {percent(largest.lower_error[19], 0)} of the time.",
    only_nonparametric_err=set(usual.row[usual.doubtful]) == {14, 19}
    and largest.lower_error[19] > 1.3 * tail,
)
broken = strained[strained.doubtful].set_index("row")
finding(
    lambda: (
        "Under strain, the word *exact* is no protection, for it is a promise about one family. "
        "On lognormal lifetimes the exact Weibull interval for the B10 life lies wholly below the truth "
        f"in {percent(broken.upper_error[2], 0)} of samples, because the Weibull expects more early "
        "failures than there are. That is the safe side, but only by luck: exchange the two "
        "distributions and it is the lower limit that errs, as {numref}`censoring-contest` shows. A few "
        "long repairs do as much to the exact interval for availability, whose lower limit is too high "
        f"{percent(broken.lower_error[18], 0)} of the time."
    ),
    exact_fails_under_strain=lambda: min(broken.upper_error[2], broken.lower_error[18]) > 4 * tail,
    otherwise="",
)

# %% [markdown]
# ## Check your own design
#
# Your test is not in that table. It has its own size and its own censoring, and you may want another
# quantity. But you can make a row for it. Pretend that the fit is the truth, repeat your test on it
# many times, and count how often each limit misses the value that you now know.
#
# Take the eight capacitors, and ask whether they wear out, which is to ask whether the shape
# exceeds 1. Suppose that a colleague proposes the likelihood-ratio interval.

# %%
model = lb.fit(capacitors, "weibull")
rng, too_high = np.random.default_rng([seed, 1]), []
for _ in range(min(replications, 200)):
    lives = np.sort(model.distribution.rvs(8, rng=rng))  # eight new capacitors
    test = lb.Censored(np.minimum(lives, lives[3]), lives <= lives[3])  # stop at the fourth
    low, _ = lb.fit(test, "weibull").interval("shape", "likelihood", level)
    too_high.append(low > model.params["shape"])

print(f"The lower limit was too high in {sum(too_high)} of {len(too_high)} tests.")

# %% [markdown]
# `fit.coverage` does the same for every method at once, and much faster. It works out the design
# from the data.

# %%
check = model.coverage("shape", level=level, replications=replications, rng=seed)

# %% tags=["hide-input"]
show_figure(
    plot_tails(check.assign(level=level)),
    "The errors of each interval for the Weibull shape, in tests like that of the capacitors.",
    "Back-to-back bars of the lower and upper errors of five methods.",
)
lower = check.set_index("method").lower_error
finding(
    "The colleague's interval would overstate the evidence for wear. Its lower limit is too high "
    f"{percent(lower['likelihood'], 0)} of the time, where it promises {percent(tail)}. On the real "
    f"capacitors it runs from {span(model.interval('shape', 'likelihood', level))}, and so seems to "
    f"prove that they wear out, while the conditional interval, {span(model.interval('shape', level=level))}, "
    "leaves the question open. Notice too that below its top rung the ladder is only a rule of "
    "thumb. Here plain Wald errs less than the likelihood ratio, because its standard error grows "
    "with the estimate, and that happens to offset the estimate's upward bias.",
    likelihood_overstates=lower["likelihood"]
    > max(lower["wald"], tail) + 3 * check.lower_error_se.max()
    and model.interval("shape", level=level).low
    < 1
    < model.interval("shape", "likelihood", level).low,
)

# %% tags=["remove-input", "web-only"]
details = summary_table(results, by=["row", "setting"]).drop(columns="Method")
show_table(
    details.rename(columns={"row": "Row", "setting": "Samples"}),
    "The trial of the recommended calls, in full. A sample that gave no interval counts as a miss.",
    fold=True,
)

# %% [markdown]
# For a file, the same check is the option `--check` of `lifeboot fit`. It draws from the fitted
# family, so it cannot tell you that the family is wrong. To try another distribution, or a statistic
# of your own, write a study as {numref}`your-interval` shows.
#
# ## Advice
#
# - Decide on the quantity, and on the limit that you will act on, before you see any interval.
# - If you trust a family, name no method, and read the method and the design that are reported.
#   Judge the size of a sample by its failures, and when they are few, run the check.
# - Look at a probability plot first. If several families fit, quote the widest of their limits,
#   as {numref}`your-data` does, above all for a quantity outside the range of the data.
# - Without a family, use the bootstrap-t for a smooth statistic, the percentile rule for a median,
#   and the Kaplan-Meier curve under censoring. In a small sample, they may cover less often than they
#   claim.
# - Pool similar groups to learn about them as a whole, and not to clear one that you suspect.
# - Ask what the data could have missed, such as a rare long repair or a second way of failing. No
#   interval allows for it.
#
# The next chapter applies this guide to a file of your own. The reasons for its upper rungs follow
# in {numref}`any-data` and {numref}`few-failures`.
#
# ## Further reading
#
# {cite:t}`meeker1998` and {cite:t}`lawless2003` cover the methods for a fitted family, regression
# included. {cite:t}`davison1997` is a practical guide to the bootstrap, and
# {cite:t}`hesterberg2015` explains why its simpler rules disappoint in small samples.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Derive: the widest of several intervals
# :label: which-interval-envelope
# You compute an interval under each of several families, and report the least lower limit and the
# greatest upper limit. Suppose that one of the families is right, and that its interval is exact.
# Show that each tail error is at most $\alpha/2$. Does the same hold if you report only the interval
# of the family that fits best?
# ```

# %% [markdown] tags=["solution"]
# ```{solution} which-interval-envelope
# :class: dropdown
# Let $L$ be the lower limit under the right family. The least of the lower limits is at most $L$,
# so it can exceed $\theta$ only if $L$ does, which has probability $\alpha/2$. The upper limit is
# treated likewise. We never needed to know which family is right. The best-fitting family is
# sometimes a wrong one, and its limit may then exceed $L$, so for it the argument fails. It also
# fails if the right family is not on the list, or is struck off after a look at the data.
# ```

# %% [markdown]
# ```{exercise} Compute: is a large sample enough?
# :label: which-interval-large
# It is tempting to think that with some hundreds of lifetimes all good methods agree. Measure the
# errors of the likelihood-ratio interval for a Rayleigh threshold, in complete samples of 400. Which
# method does the library choose there?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} which-interval-large
# :class: dropdown
# ```

# %% tags=["solution"]
large = lb.distribution("rayleigh").rvs((replications, 400), rng=seed)  # the threshold is 0
low, high = lb.fit(large, "rayleigh").interval("loc", "likelihood", level)
print(f"lower error {np.mean(low > 0):.3f}, upper error {np.mean(high < 0):.3f}")
print("default:", fitted(large[0], "rayleigh", "loc"))

# %% [markdown] tags=["solution", "defaults"]
# The likelihood ratio is still lopsided. A threshold is learnt mostly from the few smallest
# lifetimes, however large the sample, so the usual large-sample theory arrives very slowly. This is
# why the library keeps to the conditional interval, which is exact, at any size.

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Judge: the mean life of the fans
# :label: which-interval-fans
# A manager wants the mean life of the fans. One analyst bootstraps the mean of the recorded hours,
# "to avoid assumptions". Another fits a Weibull distribution. Compute both intervals, try a
# lognormal too, and say what you would report.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} which-interval-fans
# :class: dropdown
# ```

# %% tags=["solution"]
print(
    f"{fans.failed.sum()} of {fans.n} failed; the longest record is {fans.times.max():,.0f} hours"
)
print("bootstrap:", span(mean_life(fans.times)))
for family in ("weibull", "lognormal"):
    print(f"{family}: {span(fitted(fans, family, 'mean'))}, AIC {lb.fit(fans, family).aic:.1f}")

# %% [markdown] tags=["solution"]
# The first analyst has counted every survivor as a failure, and has a good interval for the wrong
# thing: the mean time on record. The second has used the data properly. But most fans outlived their
# records, so the mean depends on a tail that nobody has seen, and two families that fit
# equally well disagree widely about it. Report that the mean is poorly known, and offer the B10 life
# or the reliability at an age within the data.
#
# ```{solution-end}
# ```
