# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   lifeboot:
#     needs: [primer, judging-intervals, censored-lifetimes]
# ---

# %% [markdown]
# (any-data)=
# # Censored, truncated and rounded data
#
# Each of 432 turbine wheels was inspected just once, and was found either cracked or sound
# {cite:p}`nelson1982`. Nobody saw a crack begin, so here is a study of lifetimes in which not one
# lifetime was measured. Can it tell us the age by which a tenth of such wheels crack?
#
# It can, and rather precisely. Records from the field are seldom as tidy as those of a life test.
# Some failures are timed, some are discovered later, and most are written down only to the day.
# Some units are watched from new, and others were old when the records began. Fortunately we do not
# need a new method for each case. One likelihood covers them all, and we find it by asking of every
# record: what is the probability of seeing just this?
#
# ```{admonition} In this chapter
# :class: tip
# You will write one likelihood for exact, censored, truncated and rounded observations, and measure
# what the usual short cuts cost. You will put limits on any quantity in any family, and find what
# can be claimed when nothing has failed.
#
# You need {ref}`the primer <primer>`, tail errors ({numref}`judging-intervals`), and the
# Kaplan-Meier curve and likelihood-ratio interval of {numref}`censored-lifetimes`.
# ```

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1976
# Confidence level. Range: [0.6, 0.999].
level = 0.95
# Your own lifetimes, of any kind, in place of the turbine wheels. File.
data = ""
# Units in each simulated sample. Range: [20, 5000].
sizes = [30, 100, 300]
# Weibull shape of the simulated lifetimes. Range: [0.7, 6].
true_shape = 2.0
# Time between simulated inspections, as a multiple of the Weibull scale. Range: [0.001, 0.5].
gap = 0.3
# Simulated samples of each size. Range: [50, 100000]. Quick: 50.
replications = 500

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from scipy import stats

from lifeboot.display import (
    finding,
    legend_above,
    new_figure,
    number,
    percent,
    say,
    show_figure,
    show_live,
    show_study,
    show_table,
)
from lifeboot.display.probability import probability_plot
from lifeboot.samples import as_lifetimes

tail = (1 - level) / 2
noise = (tail * (1 - tail) / replications) ** 0.5

# %% [markdown]
# ## What each record says
#
# Think of five pumps, whose lifetimes have density $f$, distribution function $F$ and reliability
# $S = 1 - F$.
#
# 1. The first failed at 700 hours, with an alarm. This is an *exact* observation, and it contributes
#    the density $f(700)$ to the likelihood.
# 2. The second was still working at 1,200 hours. It is *right-censored*, and contributes the
#    probability $S(1200)$.
# 3. The third was found broken at its first inspection, at 500 hours. Its lifetime is
#    **left-censored**: we know only that it is at most 500. It contributes $F(500)$.
# 4. The fourth was sound at 500 hours and broken at 1,000. It is **interval-censored**, and
#    contributes $S(500) - S(1000)$.
# 5. The fifth was bought second-hand at 600 hours, and was still working at 1,200.
#
# The fifth looks like the second, but it is less impressive. Had it failed before 600 hours, nobody
# would have sold it to us, and it would be in no record of ours. Its first 600 hours were a
# condition of being seen, so they are no evidence. We must use the *conditional* probability of
# reaching 1,200 hours, given that it reached 600, which is $S(1200)/S(600)$. This is **late entry**,
# also called **left truncation**.

# %% tags=["hide-input"]
pump = stats.weibull_min(2, scale=1000)
ages = np.linspace(0, 2500, 501)
kinds = {
    "Exact: f(700)": (700, 700, 0),
    "Right-censored: S(1200)": (1200, np.inf, 0),
    "Left-censored: F(500)": (0, 500, 0),
    "Interval: S(500) − S(1000)": (500, 1000, 0),
    "Late entry: S(1200) / S(600)": (1200, np.inf, 600),
}
fig, axes = new_figure(2, 3, height=3.7, sharex=True, sharey=True)
for ax, (title, (start, end, entered)) in zip(axes.flat, kinds.items(), strict=False):
    density = np.where(ages >= entered, pump.pdf(ages) / pump.sf(entered), 0)
    ax.plot(ages, pump.pdf(ages), ":", color="0.4", linewidth=1)
    ax.plot(ages, density, color="k", linewidth=1.1)
    ax.fill_between(ages, density, where=(start <= ages) & (ages <= end), color="C0", linewidth=2)
    ax.set(title=title, yticks=[], xticks=[0, 1000, 2000])
    ax.tick_params(labelbottom=True)
axes[1, 1].set_xlabel("Age of the pump, in hours")
axes[1, 2].set_visible(False)
show_figure(
    fig,
    "What the five pumps contribute to the likelihood: a height for the first, and an area for the "
    "others. Late entry cuts off the start of the density, and scales up the rest to have area 1.",
    "Five copies of a density, with a line, a right tail, a left tail and a middle strip shaded. The "
    "last copy is cut off on the left and raised.",
)

# %% [markdown]
# Do not confuse the third pump with the fifth. Under censoring we know that a unit exists, and have
# partial news of its lifetime. Under truncation there are units that we never hear of at all.
#
# All five records have one form. A unit enters at age $e$, which is 0 if it is watched from new,
# and its lifetime is known to lie between $a$ and $b$. For a survivor $b = \infty$, for a unit found
# failed at the first look $a = e$, and for an exact time $a = b$. If $c$ units have the same record,
# we write it once and give it the *count* $c$. Independent units multiply their probabilities, so
# the log-likelihood is
#
# $$
# \ell = \sum_i c_i \log \frac{P_i}{S(e_i)}, \qquad
# P_i = \begin{cases} f(a_i) & \text{if } a_i = b_i, \\ S(a_i) - S(b_i) & \text{otherwise.} \end{cases}
# $$ (any-data-likelihood)
#
# It may seem wrong to mix densities with probabilities. But an "exact" time is really a short
# interval, of some width $\Delta$ set by the clock, and its probability is close to $f(a)\Delta$. The
# factor $\Delta$ does not involve the parameters, so leaving it out moves no estimate and no limit.
#
# We have also left out the probability that the inspections fell when they did. That is allowed if
# their timing, and the ages of entry, tell nothing about a unit's lifetime beyond what its record
# already says. It is the *independent censoring* of {numref}`censored-lifetimes`, and we shall see
# below what happens without it.
#
# ## The likelihood in code
#
# The library's record for all this is `lb.Lifetimes`, with $a$ and $b$ under the names `low` and
# `high`. Here are the five pumps, and {eq}`any-data-likelihood` as a loop that takes any
# distribution from SciPy.

# %%
import warnings

import numpy as np
from scipy import stats

import lifeboot as lb
from lifeboot.display import own_data, span
from lifeboot.survival import turnbull

pumps = lb.Lifetimes(
    low=[700, 1200, 0, 500, 1200],
    high=[700, np.inf, 500, 1000, np.inf],
    entry=[0, 0, 0, 0, 600],
    counts=[1, 1, 1, 1, 1],
)


def loglik(life, record):
    total = 0.0
    for a, b, e, count in np.c_[record.low, record.high, record.entry, record.counts]:
        probability = life.pdf(a) if a == b else life.sf(a) - life.sf(b)
        total += count * np.log(probability / life.sf(e))
    return total


pump_fit = lb.fit(pumps, "weibull")
fitted = stats.weibull_min(pump_fit.params["shape"], scale=pump_fit.params["scale"])
print(f"by hand {loglik(fitted, pumps):.4f}, library {pump_fit.loglik:.4f}")

# %% [markdown]
# Now for the wheels. Their ages at inspection were put into eleven classes, and we give each wheel
# the middle age of its class. A class makes two records: its cracked wheels are left-censored at
# that age, and its sound wheels are right-censored there. Records of this kind, with one look at
# each unit, are called **current status data**.

# %%
turbine = lb.dataset("turbine")
age = 100.0 * turbine.hours.to_numpy()  # the table is in hundreds of hours
cracked, inspected = turbine.failed.to_numpy(), turbine.inspected.to_numpy()

wheels = lb.Lifetimes(
    low=np.r_[np.zeros(11), age],  # eleven rows of cracked wheels, then the sound
    high=np.r_[age, np.full(11, np.inf)],
    entry=0,
    counts=np.r_[cracked, inspected - cracked],
)

# %% [markdown] tags=["web-only"]
# No formula gives the maximum, so we search for it. We search over the logarithms of the Weibull's
# shape and scale, which keeps both positive.


# %% tags=["web-only"]
from scipy import optimize


def minus_loglik(logs):
    shape, scale = np.exp(logs)
    return -loglik(lb.distribution("weibull", shape=shape, scale=scale), wheels)


search = optimize.minimize(minus_loglik, np.log([2, 4000]), method="Nelder-Mead")
print("by hand: shape {:.3f}, scale {:.0f}".format(*np.exp(search.x)))
print("library:", lb.fit(wheels, "weibull"))

# %% [markdown]
# Once there is a likelihood, all that is built on it follows, whatever the kind of data. That
# includes the likelihood-ratio interval, and its refinement $r^*$ ({numref}`few-failures`), which
# the library recommends here. That lets us answer our opening question, for the age by which a
# tenth of the wheels crack is their B10 life.

# %%
sample = own_data.any_sample(data, wheels)  # the wheels, unless you gave a file

# %% tags=["remove-input"]
seen = as_lifetimes(sample)
if np.isinf(seen.high).all():
    raise lb.DataError(
        "No unit in the file has failed, and this chapter estimates the shape. For lower bounds, "
        "assume one: lifeboot fit FILE --family weibull --known shape=2."
    )

# %%
weibull = lb.fit(sample, "weibull")
b10 = weibull.interval("quantile", level=level, at=0.1)
print(f"B10 life {weibull.estimate('quantile', 0.1):.4g}, from {b10.low:.4g} to {b10.high:.4g}")

# %% [markdown]
# ## A curve without a model
#
# Should we believe the Weibull? We would like to draw it beside the Kaplan-Meier curve, but that
# curve needs to know who was at risk at each failure, and we know the time of no failure.
# {cite:t}`turnbull1976` showed how to maximise {eq}`any-data-likelihood` over *all* distributions
# instead.
#
# The eleven ages cut the time axis into twelve cells, the last of them endless. The likelihood
# depends only on the probability $p_j$ of each cell. If we knew which cell held each lifetime, we
# would estimate $p_j$ by the proportion of wheels in it. And if we knew the $p_j$, we could say where
# each lifetime probably lies: among the cells that its record allows, in proportion to their
# probabilities. We know neither, so we start from a guess and do the two steps in turn.

# %%
edges = np.r_[0, age, np.inf]
# allowed[i, j] tells whether cell j lies within record i.
allowed = (wheels.low[:, None] <= edges[:-1]) & (edges[1:] <= wheels.high[:, None])

p = np.full(12, 1 / 12)
for _ in range(3000):
    parts = allowed * p
    parts /= parts.sum(axis=1, keepdims=True)  # spread each record over its cells
    p = wheels.counts @ parts / wheels.n  # count what each cell received

print("cracked", np.round(cracked / inspected, 2))
print("by hand", np.round(np.cumsum(p)[:-1], 2))
print("library", np.round(1 - turnbull(wheels).survival(age), 2))

# %% [markdown]
# This is an instance of the EM (expectation–maximisation) algorithm, and no round of it can lower
# the likelihood. What it settles on is the nonparametric MLE, or **Turnbull's estimate**. With only
# exact and right-censored times, it is the Kaplan-Meier curve.
#
# Compare the rows. The proportion cracked in each class is already an estimate of $F$ at that age,
# but by chance it sometimes falls, as no distribution function can. Wherever it does, the estimate
# pools the neighbouring classes {cite:p}`ayer1955`. For example, 4 of 53 wheels were cracked at
# 1,000 hours and only 2 of 33 at 1,400, so both ages get $6/86$. Between inspections the estimate
# says nothing, so we plot it only as points, one at each age where it has risen.

# %% tags=["hide-input"]
titles = {
    "weibull": "Weibull",
    "gamma": "Gamma",
    "loglogistic": "Log-logistic",
    "lognormal": "Lognormal",
    "inverse_gaussian": "Inverse Gaussian",
}
fits = {}
for family, title in titles.items():
    try:
        fits[title] = lb.fit(sample, family)
    except lb.DataError as refusal:
        say(f"*{title}.* {refusal}")
age_label = "Age" if data else "Hours in service"
drawn = [fits[name] for name in ("Weibull", "Lognormal") if name in fits]
show_figure(
    probability_plot(sample, *drawn, level=level, xlabel=age_label),
    "Turnbull's estimate (the points) and two fits, on Weibull paper.",
    "Points that rise along a straight line, with a gently bent curve beside it.",
)
check = lb.goodness_of_fit(weibull, rng=seed)
finding(
    "On Weibull paper, Turnbull's estimate gives no reason to doubt the straight line. A test of fit, "
    f"calibrated by simulating records of the same kind, agrees, with {check.p_text}. Other families "
    "might still do as well.",
    weibull_fits=not check.rejects,
    otherwise=f"A test of fit rejects the Weibull, with {check.p_text}, so do not trust its limits.",
)

# %% [markdown]
# ## Other families, same likelihood
#
# Nothing in {eq}`any-data-likelihood` is special to the Weibull, so its rivals can be fitted just as
# easily. Each of the five below has a shape $k$, and a scale that stretches the time axis. What sets
# them apart is best seen at the two ends of life: in the proportion failed at very small ages $t$,
# and in the hazard at very great ones.

# %% tags=["remove-input"]
stories = [
    ["Weibull", "the weakest of many flaws", "like $t^k$", "like $t^{k-1}$"],
    ["Gamma", "the $k$th of a stream of shocks", "like $t^k$", "levels off"],
    ["Log-logistic", "odds of failure grow as $t^k$", "like $t^k$", "falls like $1/t$"],
    ["Lognormal", "damage grows by random factors", "below any power", "falls to 0"],
    ["Inverse Gaussian", "wear drifts up to a limit", "smaller still", "levels off"],
]
show_table(
    pd.DataFrame(
        stories, columns=["Family", "A story that leads to it", "Early $F(t)$", "Late hazard"]
    ),
    "Five families, and how they behave early and late in life.",
)

# %% [markdown]
# The last two all but forbid very early failures. They therefore tend to give the most hopeful
# answers about the first units to fail, which are the answers that matter for safety.

# %% tags=["hide-input"]
ends = np.r_[seen.low, seen.high]
oldest = ends[np.isfinite(ends)].max()
fig, (left, right) = new_figure(1, 2, height=2.9)
early = np.geomspace(*weibull.distribution.ppf([0.001, 0.5]), 200)
late = np.linspace(0, 2.5 * oldest, 200)[1:]
for (title, fit), style in zip(fits.items(), ["-", "--", "-.", ":", (0, (5, 1))], strict=False):
    left.loglog(early, fit.distribution.cdf(early), linestyle=style, label=title)
    right.plot(late, fit.distribution.hazard(late), linestyle=style)
right.axvspan(oldest, late[-1], color="0.5", alpha=0.12, linewidth=0)
left.set(xlabel=age_label, ylabel="Proportion failed", ylim=(1e-4, 1))
right.set(xlabel=age_label, ylabel="Hazard", xlim=(0, late[-1]), ylim=0)
legend_above(fig)
show_figure(
    fig,
    "The families fitted to the same records: early failures on logarithmic axes (left), and the "
    "hazard (right). No unit was seen at the shaded ages.",
    "Curves that agree in the middle of the data, and fan out at young ages and at old ones.",
)
b_lives = {"B0.1 life": 0.001, "B10 life": 0.1, "Median": 0.5}
show_table(
    pd.DataFrame(
        {"Family": title, "AIC": fit.aic}
        | {name: span(fit.interval("quantile", level=level, at=q)) for name, q in b_lives.items()}
        for title, fit in fits.items()
    ),
    f"{percent(level)} intervals for the ages by which 0.1%, 10% and 50% of the units fail. AIC "
    "scores each fit, and less is better ({numref}`lifetime-models`).",
    formats={"AIC": ".1f"},
)

# %% tags=["remove-input"]
best = min(fit.aic for fit in fits.values())
rivals = [fit for fit in fits.values() if fit.aic < best + 4]
first, tenth = (np.array([fit.estimate("quantile", q) for fit in rivals]) for q in (0.001, 0.1))
finding(
    "The choice of family hardly touches the B10 life, but it does much to decide the B0.1 life. "
    "The data cannot tell apart the families whose AIC is within 4 of the best. Their estimates of "
    f"the B10 life range only from {span(tenth)}, but those of the B0.1 life range from "
    f"{span(first)}. Each interval takes its own family as true, so none of them shows this doubt.",
    family_matters_only_in_the_tail=tenth.max() < 1.2 * tenth.min()
    and first.max() > 1.5 * first.min(),
    otherwise="Compare the rows before you quote one: each interval takes its own family as true.",
)

# %% [markdown]
# ## Units that arrive late
#
# Channing House is a retirement centre in California, whose records give each resident's age on
# moving in, and on dying or leaving {cite:p}`hyde1980`. We ask about the women's age at death. On
# that clock every resident is a second-hand pump: a woman who moved in at 80 could not have been
# seen to die at 75. We leave out four records whose exit is not after their entry, of which three
# span no time and one is evidently a slip.

# %%
women = lb.dataset("channing").query("sex == 'female' and exit > entry")
entry, leaving, died = women.entry / 12, women.exit / 12, women.died == 1  # ages in years

residents = lb.Censored(leaving, died, entry=entry)
allowing = lb.fit(residents, "weibull")
ignoring = lb.fit(lb.Censored(leaving, died), "weibull")  # as if watched from birth

# %% [markdown]
# In the likelihood, dividing by $S(e)$ takes away the cumulative hazard up to entry. A unit that
# leaves at $t$ is charged $H(t) - H(e)$, the hazard that it ran *while we watched*. The
# Kaplan-Meier curve is mended in the same spirit: a woman is at risk at age $t$ only if she has
# entered and has not yet left. The risk set now grows before it shrinks.
#
# Neither method can know what happens before the youngest age of entry. In particular the data
# cannot locate a threshold there, an age below which nothing fails, and the library refuses to
# give limits that would rest on one. What the data do determine is survival *given* that some age
# was reached. We take 70.

# %%
survival = 1.0
for t in np.unique(leaving[died & (leaving > 70) & (leaving <= 85)]):
    at_risk = np.sum((entry < t) & (t <= leaving))
    survival *= 1 - np.sum(died & (leaving == t)) / at_risk

curve = lb.kaplan_meier(residents)
ratio = curve.survival(85) / curve.survival(70)
print(f"from 70 to 85: by hand {survival:.3f}, library {ratio:.3f}")

# %% tags=["hide-input"]
years = np.linspace(60, 101, 493)
older = years[years >= 70]
fig, axes = new_figure(1, 2, height=3.2)
for label, fit, start, colour, style in [
    ("Allowing for entry", allowing, entry.to_numpy(), "C0", "-"),
    ("Ignoring entry", ignoring, 0, "C3", "--"),
]:
    counted = (start < years[:, None]) & (years[:, None] <= leaving.to_numpy())
    axes[0].plot(years, counted.sum(axis=1), style, color=colour, label=label)
    steps = lb.kaplan_meier(fit.data).survival(np.minimum(older, leaving.max()))
    axes[1].step(older, steps / steps[0], where="post", color=colour, linewidth=0.9)
    axes[1].plot(older, fit.distribution.sf(older) / fit.distribution.sf(70), style, color=colour)
axes[0].set(xlabel="Age in years", ylabel="Women counted as at risk")
axes[1].set(xlabel="Age in years", ylabel="Survival from age 70")
legend_above(fig)
show_figure(
    fig,
    "The women of Channing House. Ignoring entry swells the risk set at the younger ages (left), "
    "which raises both the Kaplan-Meier curve and the Weibull fit (right).",
    "A hump-shaped count under a falling one; and two staircases, each followed by a smooth curve.",
)
dying = [1 - fit.estimate("reliability", 80, given=70) for fit in (allowing, ignoring)]
finding(
    "Ignoring entry makes the women look far hardier than they were. By the proper fit, "
    f"{percent(dying[0], 0)} of those aged 70 die by 80; with entry ignored, the figure is "
    f"{percent(dying[1], 0)}. Yet the wrong Weibull curve follows the wrong staircase quite well. A "
    "check of the model cannot be relied on to find a mistake in the *description* of the data, "
    "because the check makes the same mistake. We must know how the records were collected.",
    ignoring_entry_flatters=dying[0] > 1.5 * dying[1],
)

# %% [markdown]
# ## What the short cuts cost
#
# Software that accepts only exact and right-censored times invites us to force the data into that
# form. To see the price, we simulate Weibull lifetimes with scale 1, and by default shape 2, and
# record them in four ways.
#
# - *Regular inspections.* Every unit is inspected at multiples of `gap`, by default 0.3, until it
#   is found failed.
# - *One inspection.* Each is seen once, like the wheels, at an age uniform between 0 and 1.5.
# - *Late entry.* Each enters at an age uniform between 0 and 1, if it lives so long, and is then
#   watched for one unit of time.
# - *Called in.* There is one inspection, as above, but half of the units that fail before it make a
#   noise, and are inspected at once. The records do not say which. This breaks our assumption
#   that the timing of inspections tells nothing.

# %%
true_life = lb.distribution("weibull", shape=true_shape)


def records(size, rng, scheme, n):
    """Return `size` samples of n units, one in each row."""
    lives = true_life.rvs((size, n), rng=rng)
    if scheme == "Regular inspections":
        last_sound = gap * np.floor(lives / gap)
        return lb.Lifetimes(last_sound, last_sound + gap)
    if scheme == "Late entry":
        entry = rng.uniform(0, 1, lives.shape)
        while (unseen := lives <= entry).any():  # replace those that died young
            lives[unseen] = true_life.rvs(unseen.sum(), rng=rng)
            entry[unseen] = rng.uniform(0, 1, unseen.sum())
        low = np.fmin(lives, entry + 1)
        return lb.Lifetimes(low, np.where(lives == low, low, np.inf), entry=entry)
    look = rng.uniform(0, 1.5, lives.shape)
    if scheme == "Called in":
        look = np.where(rng.random(lives.shape) < 0.5, np.fmin(lives, look), look)
    failed = lives <= look
    return lb.Lifetimes(np.where(failed, 0, look), np.where(failed, look, np.inf))


# %% [markdown]
# We describe each sample properly, and also by the short cuts that suit it. One dates each failure
# to the inspection that found it, another to the middle of its interval, and a third forgets the
# ages of entry.


# %%
def descriptions(record, scheme):
    if scheme == "Called in":
        return {"full likelihood": record}
    if scheme == "Late entry":
        from_new = lb.Lifetimes(record.low, record.high)
        return {"full likelihood": record, "entry ignored": from_new}
    failed = record.high < np.inf
    found = np.where(failed, record.high, record.low)
    return {
        "full likelihood": record,
        "midpoint": lb.Censored((record.low + found) / 2, failed),
        "date found": lb.Censored(found, failed),
    }


# %% [markdown]
# Every analysis fits the right family and uses the likelihood-ratio interval, so any difference is
# due to the description of the data. The target is the B10 life, which we divide by its true value.
# `lb.Study` runs the loop: it scores each pair of limits that our function returns, and averages
# each single estimate.


# %%
def analyses(record, scheme, level):
    answers, (b10, median) = {}, true_life.ppf([0.1, 0.5])
    for name, described in descriptions(record, scheme).items():
        fit = lb.fit(described, "weibull")
        low, high = fit.interval("quantile", "likelihood", level, at=0.1)
        answers[name] = low / b10, high / b10
        answers[f"{name}: B10"] = fit.estimate("quantile", 0.1) / b10
        answers[f"{name}: median"] = fit.estimate("quantile", 0.5) / median
    return answers


schemes = ["Regular inspections", "One inspection", "Late entry", "Called in"]
results = lb.Study(
    settings=lb.grid(scheme=schemes, n=sizes),
    sample=records,
    methods={"all": analyses},
    truth=1,
    replications=replications,
    level=level,
    seed=seed,
).run()

# %% tags=["hide-input", "web-only"]
rng, shown = np.random.default_rng(seed), []
for scheme in schemes:
    for n in sorted(set(sizes)):
        for name, answer in analyses(records(50, rng, scheme, n), scheme, level).items():
            if ":" not in name:  # an interval, not an estimate
                low, high = answer
                verdict = np.select(
                    [low > 1, high < 1], ["lies above the truth", "lies below the truth"], "covers"
                )
                columns = {"sample": np.arange(1, 51), "low": low, "high": high, "verdict": verdict}
                shown.append(pd.DataFrame(columns).assign(case=f"{scheme}: {name}", n=n).dropna())
show_live(
    pd.concat(shown),
    "Fifty intervals for the B10 life, as multiples of its true value. Under a short cut, more units "
    "make the intervals shorter without moving them towards the truth.",
    "Fifty vertical intervals and a line at the truth, with those that miss it coloured.",
    x="sample",
    y=("low", "high"),
    marks="segment",
    colour="verdict",
    count=True,
    hline=1,
    ylim=(0, 3),
    controls={"case": "Regular inspections: date found", "n": max(sizes)},
    labels={"case": "Records and analysis", "n": "Units", "sample": "Sample", "y": "B10 / truth"},
)

# %% tags=["hide-input"]
keys = ["scheme", "n", "method"]
named = results.copy()
named[["method", "estimate"]] = results.method.str.split(": ", expand=True)
study = named[named.estimate.isna()].join(named.pivot_table("mean", keys, "estimate"), on=keys)

styles = {"full likelihood": "C0o-", "midpoint": "C1s--", "date found": "C3^:"}
styles["entry ignored"] = "C4D-."
fig, axes = new_figure(1, 4, height=2.8, sharey=True)
for ax, scheme in zip(axes, schemes, strict=True):
    for name, rows in study[study.scheme == scheme].sort_values("n").groupby("method", sort=False):
        ax.semilogx(rows.n, rows.coverage, styles[name], label=name)
    ax.axhline(level, color="k", linewidth=0.8, zorder=1)
    ax.set(title=scheme, xlabel="Units", ylim=(-0.03, 1.03))
    ax.set_xticks(sizes, map(str, sizes))
    ax.margins(x=0.12)
    ax.minorticks_off()
axes[0].set_ylabel("Coverage")
legend_above(fig)
show_figure(
    fig,
    f"Coverage of {percent(level)} intervals for the B10 life, from {replications:,} samples at each "
    f"point. The black line is the level. Monte Carlo errors are at most {study.coverage_se.max():.3f}.",
    "Four panels of coverage against sample size, in which some lines stay level and others fall.",
)
largest = study[study.n == max(sizes)].drop_duplicates(keys)
columns = {"scheme": "Records", "method": "Analysis", "B10": "B10", "median": "Median"}
columns |= {"lower_error": "Lower error", "upper_error": "Upper error"}
columns |= {"median_length": "Length", "failures": "No interval"}
show_table(
    largest[list(columns)].rename(columns=columns),
    f"The samples of {max(sizes)} units: the average estimates, and the errors and median length of "
    "the interval for the B10 life. Estimates and lengths are multiples of the truth, and each error "
    f"should be {tail:.3g}.",
    formats=dict.fromkeys(["B10", "Median", "Length"], ".2f")
    | dict.fromkeys(["Lower error", "Upper error"], ".3f"),
)

# %% tags=["remove-input"]
cell = largest.set_index(["scheme", "method"])
margin = 3 * np.sqrt(level * (1 - level) / replications)
honest = cell.coverage[[(scheme, "full likelihood") for scheme in schemes[:3]]]
found, forgotten = cell.loc[schemes[0], "date found"], cell.loc["Late entry", "entry ignored"]
finding(
    "Where its assumption holds, the full likelihood keeps its level, and the two crudest short cuts "
    f"lose it. Dating each failure to the regular inspection that found it makes the B10 life "
    f"{percent(found.B10 - 1, 0)} too long, and ignoring entry makes it "
    f"{percent(forgotten.B10 - 1, 0)} too long. Both errors are on the unsafe side. More data do "
    "not shrink a bias, but they do shrink the interval around it, so the larger the study, the "
    "surer it is to be wrong.",
    short_cuts_are_biased=(honest - level).abs().max() < margin
    and max(found.coverage, forgotten.coverage) < level - margin
    and min(found.B10, forgotten.B10) > 1,
    otherwise="In this run, dating failures to regular inspections and ignoring entry are not both "
    "clearly harmful.",
)
once = cell.loc[schemes[1], "midpoint"]
finding(
    "The midpoint is a milder short cut, and with one inspection it even seems to work. That is "
    f"luck, for the same fits put the median at {once['median']:.2f} times its true value. They have "
    "the wrong distribution, which happens to cross the right one near the B10 life.",
    midpoint_is_lucky=once.coverage > level - margin
    and abs(once["median"] - 1) > 0.04 > abs(once.B10 - 1),
    otherwise="The midpoint is safe only when the intervals are short beside the spread of the lives.",
)
called = cell.loc["Called in", "full likelihood"]
finding(
    "The fourth kind of record is a warning. When failures call in their own inspections, even the "
    f"full likelihood puts the B10 life at only {called.B10:.2f} of its true value, because it takes a "
    "unit that has only just failed for one that might have failed at any earlier age. The cure lies "
    "in the records: note why each inspection was made.",
    informative_inspections_mislead=called.coverage < level - margin and called.B10 < 0.9,
    otherwise="",
)

# %% [markdown]
# ## Rounded times
#
# The commonest short cut is one that we take without noticing. A logbook says that a unit failed on
# day 3, and we enter the exact time 3, though it failed somewhere between 2 and 3. Such **rounded
# times** are interval-censored, and this is the mistake of the "date found" over again. Can half a
# day matter, when the mean life is a month? It is little beside the mean, but an exponential with
# mean 30 days has a B10 life of only 3.16 days.
#
# Rounding up does a second kind of harm. No unit is ever recorded before day 1, so the data seem to
# show a threshold. A two-parameter exponential that begins at day 1 spares each of $n$ units a
# day's hazard, and gains about $n/30$ in log-likelihood for it. `lb.rounded` turns each time back
# into its interval. We try both descriptions on 200 units, and see how much a threshold gains under
# each. (`lb.fit` would warn us that these times look rounded, so we silence it.)

# %%
month = stats.expon(scale=30)
days = np.ceil(month.rvs(200, random_state=np.random.default_rng([seed, 1])))
with warnings.catch_warnings(action="ignore", category=lb.ResultWarning):
    for name, record in {"exact": days, "intervals": lb.rounded(days, 1, "up")}.items():
        free, held = lb.fit(record, "exponential"), lb.fit(record, "exponential", loc=0)
        gain = free.loglik - held.loglik
        print(f"as {name}: threshold {free.params['loc']:.2f}, which gains {gain:.1f}")

# %% [markdown]
# A small study, built like the last, shows what each description does to the recommended limits for
# the B10 life. It fits a Weibull distribution to the intervals, and then takes the days as exact and
# fits both a Weibull and a two-parameter exponential.


# %% tags=["hide-input"]
def logbooks(size, rng, n):
    return np.ceil(month.rvs((size, n), random_state=rng))


def readings(days, level):
    fits = {
        "Weibull, as intervals": lb.fit(lb.rounded(days, 1, "up"), "weibull"),
        "Weibull, as exact": lb.fit(days, "weibull"),
        "threshold, as exact": lb.fit(days, "exponential"),
    }
    return {name: fit.interval("quantile", level=level, at=0.1) for name, fit in fits.items()}


whole_days = lb.Study(
    settings=lb.grid(n=[50, 200]),
    sample=logbooks,
    methods={"all": readings},
    truth=month.ppf(0.1),
    replications=replications,
    level=level,
    seed=seed,
).run()

# %% tags=["remove-input"]
show_study(
    whole_days,
    f"{percent(level)} intervals for the B10 life, from exponential lives of mean 30 days that were "
    'rounded up to whole days. "Threshold" is the two-parameter exponential.',
)
rounded_errors = whole_days.set_index(["method", "n"])[["lower_error", "upper_error"]]
as_exact = rounded_errors.lower_error.xs(200, level="n")
finding(
    "Whole days are coarse enough to spoil the lower limit. With 200 units, the Weibull's is too "
    f"high in {percent(as_exact['Weibull, as exact'], 0)} of samples if the days are taken as exact, "
    f"and with the false threshold the figure is {percent(as_exact['threshold, as exact'], 0)}. Taken "
    "as intervals, the same data give limits that keep both tails. Find out which way your clock "
    "rounds, for a count of *completed* days errs in the other direction.",
    only_intervals_hold=as_exact.drop("Weibull, as intervals").min() > tail + 4 * noise
    and (rounded_errors.loc["Weibull, as intervals"] - tail).abs().max(axis=None) < 3.5 * noise,
)

# %% [markdown]
# ## Any quantity, in any family
#
# The likelihood is as indifferent to the question as it is to the kind of record. Any quantity that
# can be computed from the distribution is a function of the parameters, so it has a profile
# log-likelihood, and limits follow. Take the generator fans of {numref}`censored-lifetimes`. A fit's
# `summary` gives the parameters.

# %%
fleet = lb.dataset("fans")
fans = lb.Censored(fleet.hours, fleet.failed)
fan_fit = lb.fit(fans, "weibull")
print(fan_fit.summary(level))

# %% [markdown]
# The owner of a fan that has already run 5,000 hours wants other things. One is its hazard now.
# Another is its **conditional reliability** $S(8000)/S(5000)$, the probability that it lasts until
# an overhaul at 8,000 hours. A third is its **mean residual life**, the time that it can expect to
# run from now on, $\int_{5000}^\infty S(t)\,dt / S(5000)$. For anything that has no name in the
# library, such as the probability that four new fans all last 1,000 hours, we give a function of
# the distribution.

# %%
questions = {
    "hazard": fan_fit.interval("hazard", level=level, at=5000),
    "reaches 8,000": fan_fit.interval("reliability", level=level, at=8000, given=5000),
    "residual life": fan_fit.interval("residual_life", level=level, at=5000),
    "four survive": fan_fit.interval(lambda life: life.sf(1000) ** 4, level=level),
}
for name, limits in questions.items():
    print(f"{name:14} {span(limits)}")

# %% [markdown]
# Nor must the family be one of the library's. Suppose that we fear a late wear-out more abrupt than
# any Weibull's. SciPy's exponential power distribution, with $H(t) = \exp\{(t/\eta)^b\} - 1$, has
# one. No study in this book vouches for $r^*$ in that family, so we run our own: `coverage` draws
# fleets like ours from the fit, and counts the misses of each method.

# %%
abrupt = lb.fit(fans, stats.exponpow)
overhaul = {"at": 8000, "given": 5000, "level": level}
reaches = abrupt.interval("reliability", **overhaul)
tried = abrupt.coverage("reliability", **overhaul, replications=2 * replications, rng=seed)
print(f"reaches 8,000: {span(reaches)}")
print(tried[["method", "lower_error", "upper_error"]].round(3).to_string(index=False))

# %% tags=["remove-input"]
tried_errors = pd.DataFrame(tried).set_index("method")[["lower_error", "upper_error"]]
residual = [fit.estimate("residual_life", 5000) for fit in (fan_fit, abrupt)]
finding(
    "The recommended interval, in the first row, holds up in this family too, while Wald's lower "
    f"limit is too high in {percent(tried_errors.lower_error['wald'], 0)} of fleets. The two families "
    "give almost the same limits, because the overhaul falls among the ages that we have seen. The "
    f"residual life depends on ages far beyond them, and there they part: {number(residual[0], 2)} "
    f"hours by the Weibull, and {number(residual[1], 2)} by its rival.",
    holds_in_a_new_family=(tried_errors.iloc[0] - tail).abs().max() < 2.5 * noise
    and tried_errors.lower_error["wald"] > tail + 3 * noise
    and np.allclose([*reaches], [*questions["reaches 8,000"]], atol=0.02)
    and residual[0] > 1.3 * residual[1],
)

# %% [markdown]
# ## When nothing has failed
#
# The extreme of censoring is a test in which every unit survives. If unit $i$ ran for a time $t_i$,
# the Weibull likelihood with shape $k$ and scale $\eta$ is
#
# $$ \prod_i S(t_i) = \exp\Bigl(-\sum_i t_i^k \big/ \eta^k\Bigr). $$
#
# It rises for ever with $\eta$, so there is no MLE. Yet we have plainly learnt something, since a
# small scale would have made this result very unlikely. Reject every scale under which the
# probability of no failure is below $\alpha$. (The bound is one-sided, so this tail gets the whole
# of $\alpha$.) Setting the probability equal to $\alpha$ and solving gives the lower confidence bound
#
# $$ \eta \ge \Bigl(\sum_i t_i^k \big/ (-\log\alpha)\Bigr)^{1/k}. $$ (any-data-no-failures)
#
# The bound needs $k$, of which these data say nothing. It must come from experience with the same
# way of failing, and engineers call the resulting analysis *Weibayes*. The B10 life is
# $\eta\,(-\log 0.9)^{1/k}$, so multiplying by that factor gives a bound for it too. Suppose that ten
# units have each survived 1,000 hours.

# %%
survivors = lb.Censored([1000], [False], counts=[10])
for k in (1, 2, 4):
    by_hand = 1000 * (10 * np.log(0.9) / np.log(1 - level)) ** (1 / k)
    fit = lb.fit(survivors, "weibull", shape=k)
    bound = fit.interval("quantile", level=level, at=0.1, side="lower")
    print(f"shape {k}: at least {by_hand:.0f} by hand, {bound.low:.0f} by the library")

# %% [markdown]
# The promise depends heavily on a number that the test did not measure. Only at the age actually
# reached is it free of the shape. Under any distribution, $n$ units all survive to age $t$ with
# probability $S(t)^n$, and setting that equal to $\alpha$ gives the bound $S(t) \ge \alpha^{1/n}$.
# {numref}`planning-tests` designs tests on this principle.
#
# ## Advice
#
# - Before fitting anything, ask of each record what was seen, and why this unit is in the file.
#   Could a unit have failed and left no trace?
# - Give a failure that was found at an inspection as an interval, and give the age of entry of
#   any unit that was not watched from new. `lb.Lifetimes` takes any mixture, and `lifeboot fit`
#   reads one from a file.
# - If failure times are tied, ask how they were rounded, and use `lb.rounded`. Distrust a threshold
#   that is no larger than one step of the clock.
# - Check the family against Turnbull's estimate or the Kaplan-Meier curve. Remember that this
#   checks the family, and not your description of the data.
# - Prefer quantities that lie among the ages you have watched. With late entry, that means a
#   conditional reliability.
# - With no failures, state the shape that you assumed, and show the bound for others too.
#
# ## Further reading
#
# {cite:t}`meeker1998` build the likelihood from the same pieces, and analyse the turbine wheels.
# {cite:t}`klein2003` treat censoring and truncation of every kind, with Channing House as an example.
# {cite:t}`sun2006` is devoted to interval-censored data, including inspections that depend on the
# lifetime.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Derive: second-hand exponential units
# :label: any-data-exponential
# Exponential units with mean $\theta$ enter at ages $e_i$ and leave at ages $t_i$, and $d$ of them
# fail. Find the MLE of $\theta$ from {eq}`any-data-likelihood`. By how much is it changed if
# entry is ignored? Why would it be right here, but not for a Weibull distribution, to restart each
# unit's clock at its entry?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} any-data-exponential
# :class: dropdown
# ```
# A unit contributes $S(t_i)/S(e_i) = \exp\{-(t_i - e_i)/\theta\}$, with a further factor $1/\theta$
# if it fails. Hence $\ell = -d\log\theta - \sum (t_i - e_i)/\theta$, and
# $\hat\theta = \sum (t_i - e_i)/d$: the time *watched*, over the number of failures. Ignoring entry
# adds $\sum e_i/d$, which is always an overstatement.
#
# Only the differences $t_i - e_i$ appear, because an exponential unit does not age. For a Weibull
# unit the hazard run is proportional to $t_i^k - e_i^k$, which is not $(t_i - e_i)^k$.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Derive: the wheels as a regression
# :label: any-data-regression
# Show that for current status data the Weibull fit is a binomial regression of the number cracked on
# log age, with the link $\log\{-\log(1 - p)\}$. Check this with statsmodels. Which families go with
# the probit and logit links?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} any-data-regression
# :class: dropdown
# ```
# A class of $m$ wheels at age $t$, of which $d$ are cracked, contributes $F(t)^d S(t)^{m-d}$. That is a
# binomial likelihood with $p = F(t)$, and for the Weibull
# $\log\{-\log(1 - p)\} = k\log t - k\log\eta$. The slope is therefore the shape. In the same way the
# probit link gives the lognormal, and the logit link the log-logistic.

# %% tags=["solution"]
from statsmodels.genmod import families
from statsmodels.genmod.generalized_linear_model import GLM

binomial = families.Binomial(families.links.CLogLog())
outcomes, terms = np.c_[cracked, inspected - cracked], np.c_[np.ones(11), np.log(age)]
intercept, slope = GLM(outcomes, terms, binomial).fit().params
print(f"shape {slope:.3f}, scale {np.exp(-intercept / slope):.0f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Compute: a curve that falls to zero
# :label: any-data-men
# Find the Kaplan-Meier curve, with entry, for the ages at death of the *men* of Channing House. It
# says that none reaches 70. Find the cause in the risk sets, and estimate the probability that a man
# of 70 reaches 85.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} any-data-men
# :class: dropdown
# ```
# Two men entered very young, and both died before anyone else had entered. The second was the whole
# risk set, so his factor is $1 - 1/1 = 0$, and no later data can lift a product from zero. With late
# entry the *start* of a curve can be as unreliable as its end. Begin at an age when more are at risk.

# %% tags=["solution"]
men = lb.dataset("channing").query("sex == 'male' and exit > entry")
print(men.nsmallest(4, "entry")[["entry", "exit", "died"]])  # ages in months

men = men[men.exit > 70 * 12]
start = np.fmax(men.entry / 12, 70)
from_70 = lb.kaplan_meier(lb.Censored(men.exit / 12, men.died, entry=start))
print(f"from 70 to 85: {from_70.survival(85):.2f}")
print("limits:", *np.round([*from_70.interval("reliability", level=level, at=85)], 2))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Judge: a short cut to a long life
# :label: any-data-supplier
# A supplier must show, with 90% confidence, that a bearing's B10 life exceeds 1,000 hours. She runs
# three bearings for 2,000 hours, sees no failure, assumes a shape of 3, and declares success. Is her
# arithmetic right? Would you accept the claim?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} any-data-supplier
# :class: dropdown
# ```

# %% tags=["solution"]
trial = lb.Censored([2000], [False], counts=[3])
for k in (1, 1.5, 2, 3):
    fit = lb.fit(trial, "weibull", shape=k)
    bound = fit.interval("quantile", level=0.9, at=0.1, side="lower")
    print(f"shape {k}: at least {bound.low:.0f} hours")

# %% [markdown] tags=["solution"]
# The arithmetic is right, but the claim only just passes, and it fails at any shape much below 3. A
# large shape says that lives vary little, so that three long ones speak for all. That is the very
# thing in doubt. Ask for evidence about the shape, or for a test that needs none: 22 bearings that all
# survive 1,000 hours would do, since $0.9^{22} < 0.1$.
#
# ```{solution-end}
# ```

# %% [markdown] tags=["web-only"]
# ```{exercise} Compute: what would timed failures be worth?
# :label: any-data-worth
# Suppose that each wheel had carried a sensor, which reported the moment of cracking up to the age
# of its inspection. Simulate such records from the Weibull fit, and current status records too.
# Compare the lengths of the intervals for the B10 life.
# ```

# %% [markdown] tags=["solution", "web-only"]
# ```{solution-start} any-data-worth
# :class: dropdown
# ```
# The sensors shorten the interval, though perhaps by less than you expected. Lengths fall as one
# over the root of the number of wheels, so the square of their ratio tells how many wheels
# inspected once are worth one with a sensor.

# %% tags=["solution", "web-only"]
looks = np.repeat(age, inspected)
lives = lb.fit(wheels, "weibull").distribution.rvs((100, 432), rng=seed)
broken, lengths = lives <= looks, []
for described in (
    lb.Lifetimes(np.where(broken, 0, looks), np.where(broken, looks, np.inf)),
    lb.Censored(np.fmin(lives, looks), broken),
):
    fit = lb.fit(described, "weibull")
    low, high = fit.interval("quantile", "likelihood", level, at=0.1)
    lengths.append(np.median(high - low))
print(f"one look {lengths[0]:.0f} hours, sensors {lengths[1]:.0f} hours")
print(f"a wheel with a sensor is worth {(lengths[0] / lengths[1]) ** 2:.1f} without")

# %% [markdown] tags=["solution", "web-only"]
# ```{solution-end}
# ```
