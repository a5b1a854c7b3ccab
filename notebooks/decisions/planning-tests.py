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
# (planning-tests)=
# # Planning a life test
#
# "How many must I test, and for how long?" is the question that engineers ask most often, and they
# ask it at the moment when a statistician can do most good. After the test, no method can make a
# long interval honestly shorter. Before it, we can find out how long the interval is going to be,
# and change the test if the answer will not do.
#
# Tests come in two kinds, with different arithmetic. One is meant to *show* that a requirement is met,
# and ends in a pass or a fail. The other is meant to *estimate* a life, and ends in an interval. The
# first can succeed without a single failure; the second learns from little else.
#
# ```{admonition} In this chapter
# :class: tip
# You will plan a demonstration test, find how often a good product fails it, and see what a wrong
# assumed shape does to its confidence. You will then choose the size of a test for a stated precision,
# by simulating the interval that will really be used.
#
# You need {ref}`the primer <primer>`, and coverage and tail errors ({numref}`judging-intervals`).
# ```

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1941
# Confidence level, of the demonstration and of the two-sided intervals. Range: [0.6, 0.99].
level = 0.9
# The proportion of units that must survive. Range: [0.5, 0.999].
reliability = 0.9
# The age that they must reach. Range: [1e-6, 1e12].
required_life = 30.0
# The Weibull shape that is assumed. Range: [0.5, 6].
shape = 2.0
# The length of the extended demonstration, as a multiple of the required life. Range: [0.5, 4].
stretch = 2.0
# The proportion of units that fail in a test for an estimate. Range: [0.1, 0.95].
failing = 0.3
# The precision factor wanted for the required life's estimate. Range: [1.15, 5].
precision = 1.5
# Simulated tests of each plan. Range: [50, 100000]. Quick: 50.
replications = 2000

# %% [markdown]
# ## What we know before we start
#
# Our maker of ball bearings has a new design, and a customer with a requirement. By default it is
# that 90% of the bearings reach 30 million revolutions, and that this be shown with 90% confidence,
# the level that we use throughout the chapter. Every plan needs some idea of what the test will
# find, and such guesses are called *planning values*. The best source is a test of something
# similar, here the old design {cite:p}`lieblein1956`.

# %%
import numpy as np
import pandas as pd
from scipy import stats

import lifeboot as lb

old = lb.fit(lb.dataset("ball_bearings").revolutions, "weibull")
old_shapes = old.interval("shape", level=level)
print(f"shape {old.params['shape']:.2f}, with limits {old_shapes.low:.2f} to {old_shapes.high:.2f}")
print(f"B10 life {old.estimate('quantile', 0.1):.1f}")

# %% [markdown]
# ## Demonstrating a requirement
#
# A **demonstration test** runs $n$ units for a time $\tau$, and is passed if no more than $c$ of them
# fail. Write $S_0$ for the reliability required at the age $t_0$. We want a product that falls short of
# this to pass with probability at most $\alpha$, which is called the **consumer's risk**. A pass then
# shows the requirement with confidence $1 - \alpha$. The product most likely to slip through is the one
# on the borderline, with reliability exactly $S_0$, so that is the case for which we plan.
#
# The simplest plan is the **success run**, with $\tau = t_0$ and no failure allowed. The borderline
# product passes with probability $S_0^n$, and so we need
#
# $$ n \ge \frac{\log\alpha}{\log S_0} . $$ (planning-tests-run)
#
# This assumes nothing about the distribution. Its price is the number of units. At 90% confidence
# $-\log\alpha$ is 2.3, and $-\log S_0$ is close to $1 - S_0$, so showing that only one unit in a
# hundred fails takes about 230.
#
# If units are dear and time is not, we can test fewer for longer: by default, for twice the
# required life. That takes a model, since we must say what surviving $\tau$ implies about surviving
# $t_0$. We take the Weibull, with a known shape $k$; the default of 2 is close to the old design's.
# Its cumulative hazard grows as $t^k$, so the borderline product has
# $S(\tau) = S_0^{(\tau/t_0)^k}$. One unit on the extended test counts for $(\tau/t_0)^k$ units in
# the success run:
#
# $$ n\,(\tau/t_0)^k \ge \frac{\log\alpha}{\log S_0} . $$ (planning-tests-extended)

# %%
needed = np.log(1 - level) / np.log(reliability)
print(f"by hand: {np.ceil(needed):.0f} units, or {np.ceil(needed / stretch**shape):.0f} for longer")

need = {"reliability": reliability, "at": required_life, "shape": shape, "level": level}
run = lb.demonstration(**need, duration=required_life)
extended = lb.demonstration(**need, duration=stretch * required_life)
print(f"library: {run.units} units, or {extended.units} for longer")

# %% [markdown]
# To allow $c$ failures, we ask instead that the binomial probability of $c$ or fewer, when each unit
# fails with probability $1 - S(\tau)$, be at most $\alpha$. Any two of $n$, $\tau$ and $c$ then fix the
# third, and `demonstration` solves for whichever is left out.
#
# A requirement on the MTBF of equipment with a constant hazard is handled in the same way. If failed
# units are replaced, the failures in a total running time $V$ are Poisson, with mean $V/\text{MTBF}$.
# There are $c$ or fewer exactly when failure number $c + 1$ comes after $V$, and the time of that
# failure is a sum of $c + 1$ exponential gaps. Doubled and divided by the MTBF, it is chi-square on
# $2c + 2$ degrees of freedom. Giving a borderline product the probability $\alpha$ of passing leads
# to the formula found in the standards,
#
# $$ V = \text{MTBF} \times \tfrac12\, \chi^2_{2c + 2,\, 1 - \alpha} . $$ (planning-tests-mtbf)
#
# ### Will a good product pass?
#
# A plan that allows no failures is the cheapest, and is for that reason the most popular. But we have so
# far protected only the customer. The probability that a good product fails the test is the **producer's
# risk**, and the probability of passing, as a function of the true reliability, is the plan's
# **operating characteristic**.

# %% tags=["hide-input"]
from lifeboot.display import (
    finding,
    legend_above,
    method_colour,
    new_figure,
    number,
    percent,
    show_figure,
    show_live,
    show_table,
)

allowing = {
    c: lb.demonstration(**need, duration=extended.duration, failures=c) for c in (0, 1, 3, 8)
}
truths = 1 - (1 - reliability) * np.linspace(0.01, 1.5, 60)
curves = [
    pd.DataFrame(
        {
            "reliability": truths,
            "passes": plan.pass_probability(truths, shape=shape * factor),
            "plan": f"{plan.units} units, {c} may fail",
            "shape": shape * factor,
        }
    )
    for c, plan in allowing.items()
    for factor in (0.5, 0.625, 0.75, 0.875, 1, 1.25, 1.5)
]
show_live(
    pd.concat(curves),
    f"Four plans that last {stretch:g} times the required life, each made for a shape of {shape:g}. The "
    "dashed lines mark the requirement and the consumer's risk that is claimed.",
    "Four rising curves that meet near the dashed lines. The larger plans rise more steeply.",
    x="reliability",
    y="passes",
    colour="plan",
    controls={"shape": shape},
    hline=1 - level,
    vline=reliability,
    labels={
        "reliability": "True reliability",
        "passes": "Probability of passing",
        "shape": "True shape",
    },
    height=2.8,
)
twice_as_good = 1 - (1 - reliability) / 2
passes = {c: plan.pass_probability(twice_as_good) for c, plan in allowing.items()}
finding(
    "The cheapest plan is very hard on a good product. One that fails half as often as is permitted, with a "
    f"reliability of {percent(twice_as_good)}, passes only {percent(passes[0], 0)} of the time. Allowing "
    f"eight failures raises that to {percent(passes[8], 0)}, but takes {allowing[8].units} units in place "
    f"of {extended.units}. A small test can demonstrate only a product that is far better than it needs to be.",
    good_products_fail=passes[0] < 0.5 < passes[8],
)

# %% [markdown]
# ### What a wrong shape costs
#
# The extended test saves units by taking credit for wear. If the product wears less than we assumed, the
# extra time is not the ordeal that we took it for. Let us simulate a borderline product whose true shape
# is only half the assumed one.

# %%
true_shape = shape / 2
scale = required_life / (-np.log(reliability)) ** (1 / true_shape)  # just meets the requirement
rng, passed = np.random.default_rng([seed, 1]), 0
for _ in range(2000):
    lives = scale * rng.weibull(true_shape, extended.units)
    passed += np.all(lives > extended.duration)
rate = passed / 2000
print(f"simulated: {rate:.3f}, Monte Carlo error {np.sqrt(rate * (1 - rate) / 2000):.3f}")
print(f"exactly:   {extended.pass_probability(shape=true_shape):.3f}")

# %% [markdown]
# The exact figure is the left side of the next formula, in which $k$ is the true shape. Had the
# plan met {eq}`planning-tests-extended` with equality for the assumed shape $k_0$, it would equal
# the right side:
#
# $$ S_0^{\,n (\tau/t_0)^k} = \alpha^{(\tau/t_0)^{k - k_0}} . $$ (planning-tests-risk)
#
# Rounding $n$ up to a whole number makes a real plan a little safer than that. When $\tau = t_0$
# the shape drops out. For a longer test the risk exceeds $\alpha$ whenever $k < k_0$, and for a
# shorter one whenever $k > k_0$. Since a test with no failures cannot check the shape, we should
# assume one at the safe end of what earlier data allow.

# %% tags=["hide-input"]
factors, risks = (0.5, 0.75, 1, 1.5), {}
for multiple in (0.5, 1, 2, 3):
    sized = lb.demonstration(**need, duration=multiple * required_life)
    risks[multiple] = [
        multiple,
        sized.units,
        *sized.pass_probability(shape=shape * np.array(factors)),
    ]
heads = [f"$k = {shape * factor:g}$" for factor in factors]
show_table(
    pd.DataFrame(risks.values(), columns=[r"$\tau/t_0$", "Units", *heads]),
    f"The true consumer's risk of plans with no failures, made for a shape of {shape:g} and a risk of "
    f"{percent(1 - level)}, at four true shapes.",
    formats={r"$\tau/t_0$": "g", **dict.fromkeys(heads, ".3f")},
)
finding(
    f"Running for three times the required life cuts the test from {risks[1][1]} units to {risks[3][1]}, which looks like a fine bargain. "
    f"But if the true shape is {shape / 2:g}, a product on the borderline then passes "
    f'{percent(risks[3][2], 0)} of the time, and the report will still say "{percent(level)} confidence". '
    "The confidence is conditional on the shape, and the report should say so.",
    a_long_test_leans_on_the_shape=risks[3][2] > 2 * (1 - level) and risks[3][1] < risks[1][1] / 3,
)

# %% [markdown]
# ## Planning for precision
#
# Now suppose that the maker wants to know the life, and not only that it is long enough. The limits for a
# life are roughly symmetric on the log scale, so a natural measure of an interval is its
# **precision factor**, $\sqrt{\text{high}/\text{low}}$. A factor of 1.5 means that the limits lie 1.5
# times above and below their centre.
#
# For a first idea, pretend that the shape is known. Then the $k$th power of a lifetime is
# exponential, and with $d$ failures the log of its estimated mean has a standard error of about
# $1/\sqrt d$. Every quantile of life is a fixed multiple of the $k$th root of that mean, so its
# logarithm has the standard error $1/(k\sqrt d)$. The limits lie $z = z_{1-\alpha/2}$ of these to
# each side, and that distance is the log of the precision factor. A factor $f$ therefore needs
#
# $$ d \approx \Bigl(\frac{z}{k \log f}\Bigr)^2 $$ (planning-tests-failures)
#
# failures. The number of units does not appear: units matter because they supply failures sooner. And to
# halve $\log f$ takes four times as many.
#
# The formula leaves out the error in the shape, and relies on a normal approximation that is poor
# with few failures. We can avoid both faults by rehearsing the test. We take the planning values
# for the truth, simulate the test, and compute the very interval that we mean to report. Our guess
# is the Weibull distribution with the assumed shape that just meets the requirement, so that by
# default its B10 life is 30. We try 20 units, and stop the test when a set proportion, by default
# 30%, have failed.

# %%
p = 1 - reliability  # the life wanted is the one that this proportion fails to reach
guess = lb.distribution(
    "weibull", shape=shape, scale=required_life / (-np.log(reliability)) ** (1 / shape)
)
stop = round(20 * failing)

rng, factors_found = np.random.default_rng([seed, 2]), []
for _ in range(40):
    lives = np.sort(guess.rvs(20, rng=rng))
    test = lb.Censored(np.minimum(lives, lives[stop - 1]), lives <= lives[stop - 1])
    low, high = lb.fit(test, "weibull").interval("quantile", level=level, at=p)
    factors_found.append(np.sqrt(high / low))
print(f"20 units, {stop} failures: the median precision factor is {np.median(factors_found):.2f}")

# %% [markdown]
# `lb.plan` does the same with more tests, for any `lb.Scheme`, which is the library's description
# of how many units are tested and when the test stops. Notice how much the precision varies from
# one test to the next. A plan made for the median has only an even chance of meeting its goal, and
# the argument `assurance` asks for a better chance.

# %%
options = {"at": p, "level": level, "replications": replications, "rng": seed}
scheme = lb.Scheme(20, failures=stop)
print(lb.plan(guess, scheme, "quantile", **options))

# %% [markdown]
# ### How many units?
#
# Given a precision, `plan` searches for the least number of units, keeping the proportion that
# fail. The answer depends on which interval we plan for. The usual large-sample formulas for
# planning assume the log Wald interval, which is Wald's interval for the logarithm of the life. For
# comparison we rehearse the test of 20 units with that one too, and count how often its limits are
# wrong.

# %%
least = lb.plan(guess, scheme, "quantile", precision=precision, **options)
print(f"for a factor of {precision:g}: {least.scheme}")
wald = lb.plan(guess, scheme, "quantile", method="log_wald", **options)
print(f"log Wald with 20 units: factor {wald.precision:.2f}", end=", ")
print("lower error {:.3f}, upper error {:.3f}".format(*wald.errors))

# %% tags=["hide-input"]
sizes = [n for n in (10, 15, 20, 30, 50, 100) if round(n * failing) >= 3] + [200]
fig, (left, right) = new_figure(1, 2, height=2.7)
for name, method in [("log Wald", "log_wald"), ("recommended", None)]:
    schemes = [lb.Scheme(n, failures=round(n * failing)) for n in sizes]
    plans = [lb.plan(guess, each, "quantile", method=method, **options) for each in schemes]
    colour = method_colour(method or "conditional")
    left.plot(sizes, [each.precision for each in plans], "o-", color=colour, label=name)
    right.plot(sizes, [each.errors[0] for each in plans], "o-", color=colour)
    right.plot(sizes, [each.errors[1] for each in plans], "o:", color=colour, markerfacecolor="w")
left.axhline(precision, color="k", linestyle="--", linewidth=0.9)
right.axhline((1 - level) / 2, color="k", linestyle="--", linewidth=0.9)
left.set(xscale="log", yscale="log", xlabel="Units", ylabel="Median precision factor")
right.set(xscale="log", xlabel="Units", ylabel="Error rate", ylim=(0, None))
show_figure(
    legend_above(fig),
    f"Tests stopped when {percent(failing)} have failed. Left: the precision, and the goal. Right: how often "
    "the lower limit is too high (solid) and the upper too low (dotted), and what is claimed.",
    "The log Wald interval looks more precise in small tests, but its lower limit errs far too often.",
)
tail = (1 - level) / 2
noise = np.sqrt(tail * (1 - tail) / replications)
rough = (stats.norm.isf(tail) / (shape * np.log(precision))) ** 2
finding(
    f"The short cuts ask for too small a test. For a factor of {precision:g}, {{eq}}`planning-tests-failures` "
    f"suggests {np.ceil(rough):.0f} failures, and with {stop} the log Wald interval does seem to reach "
    f"that goal, or nearly. But it is short because it is wrong: its lower limit is too high {percent(wald.errors[0], 0)} of "
    f"the time, where it promises {percent(tail)}. An interval that keeps its promise needs {least.scheme.n} "
    f"units and {least.scheme.failures} failures.",
    shortcuts_undersize=least.scheme.failures > 1.5 * max(rough, stop)
    and abs(np.log(wald.precision) / np.log(precision) - 1) < 0.2
    and wald.errors[0] > tail + 5 * noise
    and max(least.errors) < tail + 3 * noise,
)

# %% [markdown]
# ### If the planning values are wrong
#
# They will be, or there would be no need for the test. What a wrong guess costs depends on how the test is
# to end. We take the test just found, and a rival that stops at the time by which we *expect* the same number
# of failures. Then we let the product last half as long as we guessed, or twice as long.

# %% tags=["hide-input"]
chosen = least.scheme
rules = {
    "at a failure": chosen,
    "at a set time": lb.Scheme(chosen.n, time=guess.ppf(min(chosen.failures / chosen.n, 0.99))),
}
outcomes = {}
for factor in (0.5, 1, 2):
    truth = lb.distribution("weibull", shape=shape, scale=factor * guess.params["scale"])
    for rule, each in rules.items():
        outcomes[rule, factor] = lb.plan(truth, each, "quantile", **options)

# %% tags=["hide-input"]
table = pd.DataFrame(
    [
        [
            rule,
            factor,
            *found.summary()["median"][["failures", "duration", "precision"]],
            *found.errors,
            found.intervals.failures,
        ]
        for (rule, factor), found in sorted(outcomes.items())
    ],
    columns=[
        "Stopped",
        "Life over guess",
        "Failures",
        "Duration",
        "Precision",
        "Lower error",
        "Upper error",
        "No interval",
    ],
)
show_table(
    table,
    f"Median results of {replications:,} tests of {chosen.n} units, when the guess at the scale is wrong. "
    f"Each error should be {tail:.3g}, give or take {noise:.3f}, though with very few failures a limit "
    "may hardly ever err. The last column counts the tests that gave no interval.",
    formats={
        "Life over guess": "g",
        "Failures": ".0f",
        "Duration": number,
        "Precision": number,
        "Lower error": ".3f",
        "Upper error": ".3f",
    },
)
starved, planned = outcomes["at a set time", 2], outcomes["at a set time", 1]
finding(
    "Each rule keeps one promise and lets the other go. The test that stops at a failure is equally precise "
    "whatever the scale, but it runs twice as long if the product is twice as good. The test that stops at a "
    f"set time keeps to the schedule, but then sees about {np.median(starved.failures):.0f} failures in place "
    f"of {np.median(planned.failures):.0f}, and its precision factor grows from {number(planned.precision, 2)} to "
    f"{number(starved.precision, 2)}. A better product makes for a worse test.",
    a_timed_test_starves=np.log(starved.precision) > 1.5 * np.log(planned.precision)
    and np.isfinite(starved.precision),
)

# %% [markdown]
# ## Advice
#
# - Decide whether you need to show a requirement or to estimate a life. A demonstration that is passed
#   says almost nothing about how good the product is.
# - Before agreeing to a demonstration, compute the probability that *your* product will pass it.
# - If the test is longer than the required life, assume a low shape; if shorter, a high one. State the
#   shape beside the confidence.
# - For an estimate, count failures and not units. Simulate the interval that you will use, under a
#   hopeful guess and a gloomy one.
# - Fix the plan before the test. Adding units after a failure, until the test is passed, raises the
#   consumer's risk.
#
# `lifeboot plan` makes both kinds of plan from the command line, and gives the results in words.
#
# ## Further reading
#
# {cite:t}`meeker1998` give a chapter to planning life tests, with large-sample formulas for censored data
# and with simulation. {cite:t}`meeker2017` treat the sample sizes needed for confidence, tolerance and
# prediction intervals, and for demonstration tests.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Derive: units or time?
# :label: planning-tests-cost
# A test with no failures costs $a$ for each unit, and $b$ for each unit of time for which the rig runs,
# however many units are on it. Treating $n$ as continuous, use {eq}`planning-tests-extended` to show that
# the cheapest plan spends $k$ times as much on time as on units. Why might you not choose it?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} planning-tests-cost
# :class: dropdown
# ```
# The constraint is $n = C\tau^{-k}$ for a constant $C$, so the cost is $aC\tau^{-k} + b\tau$. Its derivative
# vanishes when $k\,aC\tau^{-k} = b\tau$, which says that $b\tau = k\,an$. For a product that wears, this
# favours a long test of very few units. By {eq}`planning-tests-risk` that is the plan which leans hardest on
# the assumed shape, and two or three units may also miss a flaw that only some of the production has.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Compute: a plan that is fair to both sides
# :label: planning-tests-fair
# A radio must show an MTBF of 1,000 hours with 90% confidence. Its maker believes that the truth is 2,000, and
# wants a 90% chance of passing. Find the least total time on test that satisfies both, and the failures allowed.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} planning-tests-fair
# :class: dropdown
# ```
# We allow one failure more at a time, until the producer's risk is small enough. The fair test is nearly nine
# times as long as the one that allows no failures, which this radio would pass less than a third of the time.

# %% tags=["solution"]
for allowed in range(50):
    radios = lb.demonstration(mtbf=1000, level=0.9, units=1, failures=allowed)
    chance = radios.pass_probability(mtbf=2000)
    if allowed == 0 or chance >= 0.9:
        print(f"{allowed:2} allowed in {radios.duration:6,.0f} hours: P(pass) = {chance:.3f}")
    if chance >= 0.9:
        break

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Judge: a second chance
# :label: planning-tests-second
# A success run of 22 units is to show 90% reliability with 90% confidence. One unit fails. The supplier points
# out that the plan which allows one failure takes 38 units, and offers to test 16 more and to claim the same
# confidence if they all survive. Do you accept?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} planning-tests-second
# :class: dropdown
# ```
# Not at the same confidence. Each plan has a risk of about 10% if it is chosen beforehand, but the supplier would
# have stopped had the first 22 survived. The borderline product thus has two ways to pass, and their probabilities
# add. A test in two stages is a good idea, if its sizes are chosen for the risk of the whole procedure.

# %% tags=["solution"]
at_once, at_second = 0.9**22, stats.binom.pmf(1, 22, 0.1) * 0.9**16
print(f"consumer's risk: {at_once:.3f} + {at_second:.3f} = {at_once + at_second:.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
