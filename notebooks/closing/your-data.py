# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   lifeboot:
#     needs: [primer, judging-intervals, censored-lifetimes, lifetime-models]
# ---

# %% [markdown]
# (your-data)=
# # Analyse your own data

# %% [markdown] tags=["book-only"]
# You have a spreadsheet of lifetimes, and a colleague who wants to know how long the units last.
# What should you send back? Your colleague needs an answer in the first few lines. Whoever
# reviews that answer needs more: which rows you used, why you trust the distribution, how much
# would change under another, and whether 95% means 95% for a test like yours.
#
# ```{admonition} In this chapter
# :class: tip
# You will learn to read the report that `lifeboot fit` writes on a file, to allow for having let
# the data choose the distribution, and to test both the distribution and the limits. You need
# {ref}`the primer <primer>`, coverage probability ({numref}`judging-intervals`), the Kaplan-Meier
# estimate ({numref}`censored-lifetimes`) and AIC ({numref}`lifetime-models`).
# ```
#
# One command prints such a report, and saves it as a web page with a plot for the slide.
#
# ```text
# lifeboot fit fans.csv --check --report fans.html --plot fans.png
# ```
#
# We shall go through it section by section, and repeat the main steps by hand on the 70 fans of
# {cite:t}`nelson1982`, of which 12 had failed when the records were drawn up. By default the report
# shown is on the fans too. Give the chapter a file, as `data`, and it reports on that instead.

# %% tags=["parameters"]
# Your file of lifetimes or inspection counts. File.
data = ""
# The bundled set to use if there is no file. Choices: fans, ball_bearings, cracks.
example = "fans"
# The family, such as weibull. If empty, the Weibull and the lognormal; if best, the best of eleven by AIC.
family = ""
# Parameters of that family to hold fixed, such as shape=2.
known = []
# Percentages failed: 10 asks for the B10 life. Range: (0, 100).
b_life = [10.0]
# Times at which to estimate the proportion surviving. Range: [-1e300, 1e300].
reliability = []
# Whether to report the mean life even if it lies beyond the data.
mean = False
# A further time over which to predict the survivors' failures; 0 for none. Range: [0, 1e300].
forecast = 0.0
# A column that names groups, which are analysed and compared.
by = ""
# A column that names the cause of each failure.
modes = ""
# In an accelerated test, the column of stresses; or several, between commas.
stress = ""
# How life depends on each stress: arrhenius, power, linear or factor.
relation = ""
# The value of each stress in use, such as 20, or 130C for a temperature.
use = ""
# Confidence level. Range: [0.6, 0.999].
level = 0.95
# Both limits, or one confidence bound. Choices: two-sided, lower, upper.
side = "two-sided"
# The interval method, such as likelihood or bca. If empty, the recommended one.
method = ""
# How the test was stopped: type-I at a set time, type-II at a set failure, or random. If empty, it is judged from the data.
design = ""
# The step to which the times were rounded, or 0. If empty, it is judged from the data.
resolution = ""
# How they were rounded: nearest, up or down. If empty, the limits allow for each.
rounding = ""
# Whether to check the intervals on samples like yours.
check = True
# Samples for that check. Range: [20, 100000]. Quick: 100.
check_samples = 2000
# Resamples, for a bootstrap method. Range: [99, 100000].
resamples = 1999
# The column of times, by header or by place from 1. This and the rest, down to encoding, are needed only if a message asks.
column = ""
# The column in which 1 or yes is a failure, or none.
status = ""
# The column in which 1 or yes is a censored time.
censored = ""
# The statuses that are failures, between commas; the rest are censored.
failed_value = ""
# The statuses that are censored, between commas; the rest are failures.
censored_value = ""
# The column in which 1 or yes is a unit found failed; or COLUMN=VALUE.
left_censored = ""
# The column of censored times, if kept apart from the failure times.
censored_times = ""
# The column of ages at which the units came under observation.
entry = ""
# The column that starts each interval, or of dates into service.
start = ""
# The column that ends each interval, or of dates out of service.
end = ""
# The column of day numbers or meter readings at which the lives began.
origin = ""
# Whether the day or the month comes first: dmy or mdy.
dates = ""
# When the units with no end date were last known to work.
as_of = ""
# The column of counts, or none.
counts = ""
# When counted failures happened: exact, inspections, once or next.
timing = ""
# Units that outlived the last inspection.
survivors = ""
# In a table of counts, the column of units on test at each time.
at_risk = ""
# In a table of counts, the column of units that left unfailed.
withdrawn = ""
# Columns that have no bearing on the lifetimes, between commas.
ignore = ""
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

# %% tags=["hide-input"]
import warnings
from pathlib import Path

import lifeboot as lb
from lifeboot import report
from lifeboot.analysis import analyse_file
from lifeboot.data import dataset_path
from lifeboot.reader.options import OPTIONS, from_parameters
from lifeboot.errors import spell

path = Path(data) if data else dataset_path(example)
# Commas divide the stresses only if there are several relations, since a header may hold one.
stresses, relations, uses = (
    [part.strip() for part in text.split(",")] if "," in relation else [text] if text else []
    for text in (stress, relation, use)
)
asked = {
    "family": family or None, "known": known, "b_life": b_life, "reliability": reliability,
    "mean": mean, "method": method or None, "design": design or None, "level": level,
    "side": side, "n_resamples": resamples, "seed": seed, "check": check_samples if check else 0,
    "stress": stresses, "relation": relations, "use": uses,
    "resolution": resolution or None, "rounding": rounding or None,
}  # fmt: skip
try:
    layout = from_parameters(**{option.name: globals()[option.name] for option in OPTIONS})
    keep = [name for name in (by, *stresses) if name]
    with warnings.catch_warnings(action="ignore"):  # any doubts are among the cautions
        reading = lb.read(path, **layout, keep=keep, modes=modes or None)
    analysis = analyse_file(reading, by or None, modes or None, forecast or None, **asked)
except lb.DataError as refusal:
    raise lb.DataError(spell(refusal, "report")) from None
if data:
    report.publish(analysis, path)


def show(*titles):
    report.show(analysis, only=titles, style="report")


# %% [markdown]
# ## The answer

# %% [markdown] tags=["book-only"]
# The report opens with what a manager would act on, in the file's own unit of time.

# %% tags=["remove-input"]
show("Findings")

# %% [markdown] tags=["book-only"]
# Then comes the probability plot. Each point is a failure, drawn at the proportion that the data
# alone say had failed by then. A Weibull distribution is a straight line on Weibull paper, and any
# other is a curve. To read off a B-life, go across at its percentage: the line gives the estimate,
# and the edges of the band give the limits. Neighbouring points share most of their data and wander
# together, so look for a bend or a break, and not for scatter.

# %% tags=["remove-input"]
show("Plot", "Percentiles", "Life and stress", "Cautions")

# %% [markdown] tags=["book-only"]
# The table of lives stops where the data do. In a heavily censored sample it has no mean life,
# because most of the mean lies in a tail that nobody has seen. You can still ask for it, with
# `mean`. Any wider limits beneath it allow for more distributions, as we shall see shortly.

# %% [markdown]
# ## How the file was read

# %% [markdown] tags=["book-only"]
# Whatever its layout, a file says the same thing of each unit: that its life ended between two
# times. For a failure that was seen, the two are equal, and for a unit still working the second is
# infinite. The file may add the age at which the unit was first seen, and a count of the units in
# the row. It may be text or an xlsx workbook, and these are the commonest layouts.
#
# | What you recorded | Headers | A row |
# |:--|:--|:--|
# | Some units are still working | `hours,failed` | `460,0` |
# | The same, in two lists | `failures,suspensions` | `412,460` |
# | Units in lots | `hours,failed,quantity` | `500,0,18` |
# | Units first seen late in life | `entry,age,failed` | `21,34.3,1` |
# | Each failed within an interval | `start,end` | `100,250` |
# | Inspections of all the units | `days,failures,survivors` | `186,5,162` |
# | Dates in and out of service | `installed,removed,failed` | `2019-03-01,2021-07-15,1` |
#
# The worst mistakes come before any statistics. Read a status column the wrong way round, and the
# survivors become failures. Overlook the ages at entry, and old units seem to have proved
# themselves through years in which nobody was counting. Neither upsets the arithmetic, so neither
# would be noticed later. The report therefore gives an account of what it read, which you should
# check against what you know of the data.

# %% tags=["remove-input"]
show("How the file was read")

# %% [markdown] tags=["book-only"]
# Other columns may change the question. One that divides the units into kinds, such as two
# suppliers, calls for `by`, since a distribution fitted to the mixture describes neither kind
# ({numref}`comparing-lifetimes`). One that names the cause of each failure calls for `modes`, and a
# stress that was raised to hasten failure calls for `stress`, `relation` and `use`
# ({numref}`accelerated-tests`). Times in whole days or hours are really intervals
# ({numref}`any-data`), and the report allows for that where it matters.

# %% [markdown]
# ## Which distribution?

# %% [markdown] tags=["book-only"]
# Unless you name a family, the report fits the two that engineers know best, and sets them side by
# side. They disagree in a useful way. For the same middle, the Weibull has more early failures and
# the lognormal more very long lives, and several other families lie between them.

# %% tags=["remove-input"]
show("Distribution")

# %% [markdown] tags=["book-only"]
# The last row is Akaike's criterion {cite:p}`akaike1974`. For a family with $m$ free parameters
# and a maximised log-likelihood $\hat\ell$, it is
#
# $$ \mathrm{AIC} = 2m - 2\hat\ell , $$ (your-data-aic)
#
# and smaller is better. The estimates come from the better of the two. But a dozen failures can
# seldom say which is right, so as long as they are within 6 of each other the report quotes an
# **envelope**, which runs from the lower of their lower limits to the higher of their upper limits.
# Here it is by hand, for the B10 life of the fans.

# %% tags=["book-only"]
import numpy as np

import lifeboot as lb
from lifeboot.analysis import Choice
from lifeboot.data import dataset_path

table = lb.dataset("fans")
fans = lb.Censored(table.hours, table.failed)
fits = {name: lb.fit(fans, name) for name in ("weibull", "lognormal")}
limits = {name: fit.interval("quantile", level=level, at=0.1) for name, fit in fits.items()}

for name, (low, high) in limits.items():
    print(f"{name}: AIC {2 * 2 - 2 * fits[name].loglik:.1f}, B10 life {low:.0f} to {high:.0f}")
lows, highs = zip(*limits.values(), strict=True)
print(f"envelope: {min(lows):.0f} to {max(highs):.0f} hours")

# %% [markdown] tags=["book-only"]
# Four more families are fitted in the background: the gamma, the log-logistic, the inverse
# Gaussian and the Gompertz. One of them joins the envelope only if it beats both familiar ones by
# 2. One that merely fits about as well, within 4 of the best, stays out. But it may still be the
# truth, so wherever its limits reach clearly further, the report quotes those too, as **wider
# limits**. The exponential distribution, and any family with a threshold, are never chosen unless
# you ask. The next section shows why.
#
# ## What choosing the family costs
#
# An interval keeps its promise if its family was named in advance, and rightly. Why should it
# matter that we looked at the data first? {cite:t}`leeb2005` give the general answer, and we can
# see it in a pair of families.
#
# The exponential is a Weibull whose shape $k$ is 1. Write $\hat\ell_E$ and $\hat\ell_W$ for their
# maximised log-likelihoods. By {eq}`your-data-aic` the exponential is preferred when
# $2 - 2\hat\ell_E < 4 - 2\hat\ell_W$, that is, when
#
# $$ \Lambda = 2(\hat\ell_W - \hat\ell_E) < 2 . $$ (your-data-pretest)
#
# AIC is therefore a likelihood-ratio test in disguise, and whenever that test fails to reject, we
# carry on as if the shape were *known* to be 1. The interval shortens, since it no longer allows
# for an uncertain shape. If the true shape is 1.3, it also moves to the wrong place. A larger
# sample is no cure, for it only brings the troublesome shapes nearer to 1. The half-normal and the
# Rayleigh have no shape to estimate either, and set the same trap.
#
# To measure the damage, we find four intervals for the B10 life in each of many Weibull samples.
# The first uses the Weibull, named in advance. The second lets AIC choose among nine families,
# those three included, and keeps the winner's interval. The third is the report's envelope, and the
# fourth has the wider limits wherever the report would quote them. `Choice` makes these choices for
# a whole batch of samples.


# %% tags=["book-only"]
def four_intervals(x, level):
    nine = Choice(x, without=["burr_x", "burr_xii"])
    reported = Choice(x, familiar=True).limits("quantile", level, at=0.1)
    return {
        "Weibull, named in advance": lb.fit(x, "weibull").interval("quantile", level=level, at=0.1),
        "best of nine": nine.leader_limits("quantile", level, at=0.1),
        "envelope": reported["envelope"],
        "wider limits": reported["wider"],
    }


study = lb.Study(
    settings=lb.grid(shape=shapes, n=sample_size),
    sample=lambda size, rng, shape, n: rng.weibull(shape, (size, n)),
    methods={"choice": four_intervals},
    truth=lambda shape: (-np.log(0.9)) ** (1 / shape),
    replications=replications,
    level=level,
    seed=seed,
).run()

# %% tags=["book-only", "hide-input"]
from lifeboot.display import finding, percent, plot_coverage, show_figure, show_table, summary_table

show_figure(
    plot_coverage(study, x="shape"),
    f"Coverage probability for the B10 life in {replications:,} Weibull samples of {sample_size} "
    "at each shape, with two standard errors. The dashed line is the nominal level.",
    "Coverage against the true shape, for four ways of settling on a family.",
)
NAMES = ("Weibull, named in advance", "best of nine", "envelope")
named, chosen, wide = (study[study.method == name].set_index("shape") for name in NAMES)
worst = chosen.loc[chosen.coverage.idxmin()]
extra = (wide.median_length / named.median_length).mean() - 1
finding(
    "Keeping the winner's interval is ruinous. Although the true family is among those tried, the "
    f"{percent(level)} interval covers only {percent(worst.coverage, 0)} of the time at shape "
    f"{worst.name:g}. The envelope stays near its level at every shape, and is on average only "
    f"{percent(extra, 0)} longer than if we had known the family all along.",
    only_the_winner_fails=worst.coverage < level - 0.2
    and (wide.coverage + 3 * wide.coverage_se > level).all()
    and 0 < extra < 0.25,
)

# %% [markdown] tags=["book-only"]
# ### When the truth is not Weibull
#
# That contest was kind to the family named in advance, for it was named rightly. Now try three
# other truths. The lognormal is the envelope's other member. The Gompertz has a hazard that is
# already well above zero in a new unit, and then grows. In the third, 15% of the units come from a
# bad batch, and last a tenth as long as the rest.

# %% tags=["book-only"]
truths = {
    "lognormal": lb.distribution("lognormal", shape=0.8),
    "Gompertz": lb.distribution("gompertz", shape=0.3),
}
b10_lives = {name: truth.ppf(0.1) for name, truth in truths.items()}
t = np.linspace(0, 1, 100_001)  # the mixture's B10 life is read from a fine grid of times
mixture_cdf = 1 - 0.15 * np.exp(-((t / 0.1) ** 3)) - 0.85 * np.exp(-(t**3))
b10_lives["bad batch"] = np.interp(0.1, mixture_cdf, t)


def other_lives(size, rng, population, n):
    if population in truths:
        return truths[population].rvs((size, n), rng=rng)
    weak = rng.random((size, n)) < 0.15
    return rng.weibull(3, (size, n)) * np.where(weak, 0.1, 1)


outside = lb.Study(
    settings=lb.grid(population=list(b10_lives), n=sample_size),
    sample=other_lives,
    methods={"choice": four_intervals},
    truth=lambda population: b10_lives[population],
    replications=replications,
    level=level,
    seed=seed,
).run()

# %% tags=["book-only", "remove-input"]
show_table(
    summary_table(outside, ["population"]).rename(columns={"population": "Truth"}),
    f"The same four intervals when the truth is not Weibull, in {replications:,} samples of "
    f"{sample_size}.",
)
cells = outside.set_index(["population", "method"])
too_low = cells.upper_error["lognormal"]
unsafe = cells.lower_error.xs("envelope", level="method")
wider = cells.lower_error.xs("wider limits", level="method")
finding(
    "On lognormal lifetimes, the upper limit of the wrongly named Weibull is too low "
    f"{percent(too_low[NAMES[0]], 0)} of the time, and the envelope repairs this. It cannot "
    "repair a truth that has more early failures than either of its members. Its lower limit is "
    f"too high in {percent(unsafe['Gompertz'], 0)} of the Gompertz samples, and in "
    f"{percent(unsafe['bad batch'], 0)} of those with a bad batch.",
    envelope_fails_outside=too_low[NAMES[0]] > 1 - level > too_low["envelope"]
    and min(unsafe["Gompertz"], unsafe["bad batch"]) > 1.5 * (1 - level),
)
finding(
    "The wider limits take in the Gompertz whenever it fits about as well, which brings that error "
    f"down to {percent(wider['Gompertz'], 0)}. None of the six families describes a bad batch, and "
    f"there the error is still {percent(wider['bad batch'], 0)}. Limits allow for the families in "
    "them and for no others, which is why the report goes on to test the fit.",
    wider_limits_help=wider["Gompertz"] < 0.6 * unsafe["Gompertz"]
    and wider["bad batch"] > 1.5 * (1 - level),
)

# %% [markdown]
# ## Checks of the model

# %% [markdown] tags=["book-only"]
# AIC compares families with one another, and the best of them may still be bad. A test of fit
# compares the fit with the data. Let $\tilde F(t)$ be the proportion failed by $t$ as the data
# alone estimate it, and $\hat F(t)$ the fitted proportion. The Anderson-Darling statistic of
# {numref}`bootstrap` {cite:p}`anderson1952` is
#
# $$ A^2 = n \int \frac{\{\tilde F(t) - \hat F(t)\}^2}{\hat F(t)\{1 - \hat F(t)\}} \, d\hat F(t) . $$
#
# In a complete sample the variance of $\tilde F(t)$ is $F(1 - F)/n$, so this is an average of
# squared standardised gaps, and a small gap in a tail counts for as much as a large one in the
# middle. Under censoring, $\tilde F$ is the Kaplan-Meier estimate and the integral stops where the
# data do. No table can say whether $A^2$ is large, because $\hat F$ was fitted to these very data,
# and their censoring is their own. The report therefore draws $B = 199$ samples from $\hat F$,
# censors each as yours was, and fits each afresh. If the family is right, the real sample is about
# equally likely to take any of the $B + 1$ ranks. When $b$ simulated statistics are at least as
# large as the real one, the p-value is $(b + 1)/(B + 1)$.

# %% tags=["remove-input"]
show("Checks of the model")

# %% [markdown] tags=["book-only"]
# For inspections, the statistic is the deviance $2 \sum_j O_j \log (O_j / E_j)$ of the observed
# counts $O_j$ from the expected $E_j$. With late entry or overlapping intervals $\tilde F$ is too
# unsteady to measure from, so the report cuts the ages into five spans, and compares the failures
# in each with those expected of the units then at risk. A large p-value is weak comfort when
# failures are few, since almost any family would then pass.

# %% [markdown]
# ## Checks of the limits

# %% [markdown] tags=["book-only"]
# The studies in this book used our designs, but nothing stops you from running one on yours. Take
# the fit as the truth, draw a sample of your size, censor it as yours was, and see whether the
# interval misses. Here is the idea for the fans and the Weibull. To keep it short, we give each
# simulated fan the time in service of a real fan that did not fail, drawn at random.

# %% tags=["book-only"]
rng = np.random.default_rng([seed, 1])
fitted = fits["weibull"].distribution
lives = fitted.rvs((check_samples, fans.n), rng=rng)  # a sample in each row
stops = rng.choice(fans.times[~fans.failed], lives.shape)
refits = lb.fit(lb.Censored(np.minimum(lives, stops), lives <= stops), "weibull")

for name in ("wald", "likelihood", "modified"):
    low, high = refits.interval("quantile", name, level, at=0.1)
    too_high, too_low = np.mean(low > fitted.ppf(0.1)), np.mean(high < fitted.ppf(0.1))
    print(f"{name}: too high {too_high:.1%}, too low {too_low:.1%}")

# %% [markdown] tags=["book-only"]
# A lower limit that is too high is the unsafe mistake, since it promises a life that the units do
# not have. The report's version, `check`, takes more care over the censoring. It also remembers
# that the fit is not the truth, and tries values across the interval.

# %% tags=["remove-input"]
show("Checks of the limits", "Assumptions")

# %% [markdown] tags=["book-only"]
# ## Advice
#
# - Check the account of what was read before you believe any estimate. Keep the units that did not
#   fail, and the ages at which units were first seen.
# - If physics or experience names a family, give it as `family`, and use the plot to check it. If
#   the data choose, quote the envelope, and any wider limits that come with it.
# - With few failures, run the check. It tells you whether the method suits your design, though not
#   whether the family suits your units.
# - With no failures, give the shape that experience suggests, as `known`, and quote lower bounds.
# - Trust least what lies outside the data: a mean life from a test that most units survived, or a
#   B1 life from twenty units. Families that agree in the middle part company in the tails.
# - A break in the plot suggests two kinds of unit, or two ways of failing. If a column tells them
#   apart, use `by` or `modes`.
#
# ## Further reading
#
# {cite:t}`meeker1998` cover probability plots and the comparison of families for every kind of
# data in this chapter. {cite:t}`burnham2002` explain AIC and how to weigh several models at once.
#
# ## Exercises
#
# ```{exercise} Derive: how often AIC prefers the larger family
# :label: your-data-aic-test
# Suppose that the lifetimes really are exponential. Use {eq}`your-data-pretest` to find how often
# AIC prefers the Weibull in large samples, and check by simulation. Does the error vanish as $n$
# grows?
# ```

# %% [markdown] tags=["book-only", "solution"]
# ```{solution-start} your-data-aic-test
# :class: dropdown
# ```
# The Weibull has one parameter more, so by Wilks's theorem $\Lambda$ tends to a $\chi^2_1$
# variable, the square of a standard normal. That exceeds 2 when the normal lies beyond
# $\pm\sqrt 2$, so the chance tends to $2\Phi(-\sqrt 2)$, whatever $n$.

# %% tags=["book-only", "solution"]
from scipy.special import ndtr

print(f"limit: {2 * ndtr(-np.sqrt(2)):.3f}")
for n in (10, 50, 500):
    x = np.random.default_rng([seed, n]).exponential(size=(4000, n))
    larger = np.mean(lb.fit(x, "weibull").aic < lb.fit(x, "exponential", loc=0).aic)
    print(f"n = {n}: {larger:.3f} (standard error {np.sqrt(larger * (1 - larger) / 4000):.3f})")

# %% [markdown] tags=["book-only", "solution"]
# It does not vanish. But this is the harmless mistake, since the Weibull family contains the
# truth. The costly one is to prefer the exponential when it is slightly wrong.
#
# ```{solution-end}
# ```

# %% [markdown] tags=["book-only"]
# ```{exercise} Compute: lifetimes rounded down to zero
# :label: your-data-zeros
# Ten lifetimes were rounded down to whole days: 0, 0, 3, 5, 6, 8, 9, 11, 14, 18. `lb.fit` refuses
# to fit a Weibull to the zeros. Why? Compare dropping them with recording what is really known.
# ```

# %% [markdown] tags=["book-only", "solution"]
# ```{solution-start} your-data-zeros
# :class: dropdown
# ```
# At zero the Weibull density is infinite for every shape below 1, so the likelihood has no
# maximum. But a recorded 3 means only a failure between days 3 and 4, which is an interval.

# %% tags=["book-only", "solution"]
days = np.array([0, 0, 3, 5, 6, 8, 9, 11, 14, 18])
for name, units in (("zeros dropped", days[days > 0]), ("intervals", lb.Lifetimes(days, days + 1))):
    fit = lb.fit(units, "weibull")
    print(f"{name}: shape {fit.params['shape']:.2f}, B10 life {fit.estimate('quantile', 0.1):.2f}")

# %% [markdown] tags=["book-only", "solution"]
# Dropping the zeros throws away the two earliest failures. It turns a nearly constant hazard into
# wear-out, and overstates the B10 life, which is the unsafe direction.
#
# ```{solution-end}
# ```

# %% [markdown] tags=["book-only"]
# ```{exercise} Judge: a list of the fans that failed
# :label: your-data-dropped
# A colleague's spreadsheet lists only the 12 fans that failed. Fit a Weibull to those, and to all
# 70, and compare the median lives. Would a test of fit reveal the mistake?
# ```

# %% [markdown] tags=["book-only", "solution"]
# ```{solution-start} your-data-dropped
# :class: dropdown
# ```

# %% tags=["book-only", "solution"]
for name, units in (("all fans", fans), ("failures only", fans.times[fans.failed])):
    fit = lb.fit(units, "weibull")
    low, high = fit.interval("quantile", at=0.5)
    p = lb.goodness_of_fit(fit, simulations=999, rng=0).pvalue
    print(f"{name}: median life {low:.0f} to {high:.0f} hours; p = {p:.2f}")

# %% [markdown] tags=["book-only", "solution"]
# The fans that failed are the short-lived ones, so on their own they give far too short a life,
# and the two intervals do not even meet. The test sees nothing wrong: those twelve times are a
# passable Weibull sample, of the wrong population. Only the count of units and failures, with
# which the report opens, gives the mistake away.
#
# ```{solution-end}
# ```

# %% [markdown] tags=["book-only"]
# ```{exercise} Judge: one B10 life for four temperatures
# :label: your-data-pooled
# The bundled file `motors` records insulation tested at four temperatures. A supplier fits one
# Weibull distribution to all forty motors, and quotes its B10 life. Your motors will run at 220 °C. What
# do you tell the supplier?
# ```

# %% [markdown] tags=["book-only", "solution"]
# ```{solution-start} your-data-pooled
# :class: dropdown
# ```

# %% tags=["book-only", "solution"]
motors = lb.read(dataset_path("motors"), keep="temperature")
for name, units in {"pooled": motors, **motors.split("temperature")}.items():
    if units.sample.failed.any():
        fit = lb.fit(units, "weibull")
        low, high = fit.interval("quantile", at=0.1)
        working = fit.estimate("reliability", 1000)
        print(f"{name}: B10 life {low:.0f} to {high:.0f} hours; {working:.0%} last 1000 hours")

# %% [markdown] tags=["book-only", "solution"]
# The pooled distribution describes a motor whose temperature is drawn by lot from the four, which nobody
# owns. Its B10 life comes from the hottest motors, and is far too gloomy for those at 170 °C. Yet
# it has most motors lasting 1,000 hours, which at 220 °C hardly any do. Ask for the analysis by
# temperature. At 150 °C no motor failed, so that group alone gives only lower bounds, and those
# only with a shape borrowed from the others.
#
# ```{solution-end}
# ```
