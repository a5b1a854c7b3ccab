# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   lifeboot:
#     needs: [primer, judging-intervals, few-failures]
# ---

# %% [markdown]
# (comparing-lifetimes)=
# # Comparing two products
#
# Few life tests are run out of curiosity about one product. A buyer has two suppliers, or a designer
# has an old seal and a new one, and the question is which lasts longer, and by how much. We know how
# to put an interval on the B10 life of each. It is tempting to draw the two intervals side by side
# and see whether they overlap, but that answers neither half of the question. What we need is one
# interval for the comparison itself.
#
# ```{admonition} In this chapter
# :class: tip
# You will combine two intervals into one for a ratio of lives, and check both of its tails. You will
# see what is gained and risked by assuming a common shape, why "better" can depend on the age that
# you care about, and how to allow for comparing many groups.
#
# You need {ref}`the primer <primer>`, tail errors ({numref}`judging-intervals`), and the signed root
# and the conditional interval ({numref}`few-failures`).
# ```

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1959
# Confidence level. Range: [0.6, 0.99].
level = 0.95
# Your own lifetimes, with a column of groups. The first and last groups are compared. File.
data = ""
# The B-life compared: 10 for the B10 life. Range: [0.1, 90].
b_life = 10.0
# Units of each product in a simulated test. Range: [5, 500].
n = 12
# The failure at which each simulated test stops; at most n. Range: [3, 500].
failures = 5
# The Weibull shapes of products A and B, where they differ. Range: [0.3, 10].
shapes = [1.5, 3.0]
# Simulated pairs of tests in each setting. Range: [50, 100000]. Quick: 50.
replications = 1200

# %% [markdown]
# ## Two small tests
#
# {cite:t}`zelen1959` tested glass capacitors in groups of eight, and stopped each group at its
# fourth failure. Four of the groups ran at 170 °C, each at its own voltage. Let the group at the
# lowest voltage be product A, and that at the highest be product B. We fit a Weibull distribution
# to each.

# %%
import numpy as np
import pandas as pd
from scipy import stats

import lifeboot as lb
from lifeboot.display import own_data

rows = lb.dataset("capacitor").query("temperature == 170")
tests = {f"{volts} V": lb.Censored(g.hours, g.failed) for volts, g in rows.groupby("voltage")}
groups = own_data.groups(data, tests)  # the capacitors, unless you gave a file
names = list(groups)
a, b = lb.fit(groups[names[0]], "weibull"), lb.fit(groups[names[-1]], "weibull")
print(a, b, sep="\n")

# %% tags=["hide-input"]
from lifeboot.display import (
    escape,
    finding,
    legend_above,
    new_figure,
    number,
    percent,
    plot_limits,
    plot_tails,
    show_figure,
    show_live,
    show_study,
    show_table,
    span,
)

if failures > n or len(shapes) != 2:
    raise lb.DataError(f"failures must be at most n = {n}, and shapes must hold two numbers.")
if not 2 <= len(groups) <= 12:
    raise lb.DataError(f"This chapter compares from 2 to 12 groups, not {len(groups)}.")
life = f"B{b_life:g} life"

fig, ax = new_figure(height=2.7)
ages = np.linspace(0, 1.2 * max(a.data.times.max(), b.data.times.max()), 200)
for letter, fit, colour in [("A", a, "C0"), ("B", b, "C3")]:
    steps = np.unique(np.r_[0, fit.data.times])
    ax.step(
        steps, lb.kaplan_meier(fit.data).survival(steps), where="post", color=colour, linewidth=1
    )
    ax.plot(ages, fit.distribution.sf(ages), "--", color=colour, label=f"Product {letter}")
ax.set(xlabel="Age" if data else "Hours", ylabel="Reliability", ylim=(0, 1.02))
show_figure(
    legend_above(fig),
    f"The observed reliability (steps) and the Weibull fit (dashes) of product A ({escape(names[0])}) "
    f"and of product B ({escape(names[-1])}).",
    "Two falling staircases, each with a smooth curve through it.",
)

# %% [markdown]
# Lifetimes are best compared by a ratio, which has no unit and says how many times longer one
# product lasts. We compare one quantile $t_p$, by default the B10 life. Write $\theta_A$ and
# $\theta_B$ for its logarithm in the two products, so that the log of the ratio is
# $\delta = \theta_A - \theta_B$. The tests are independent, and so the variances of the two
# estimates add. If their standard errors are $s_A$ and $s_B$, the log Wald interval for $\delta$ is
#
# $$ \hat\theta_A - \hat\theta_B \;\pm\; z \sqrt{s_A^2 + s_B^2}, $$ (comparing-lifetimes-wald)
#
# where $z = z_{1-\alpha/2}$. The margin is less than $z\,(s_A + s_B)$, the distance between the
# estimates at which the two separate intervals just touch. Two intervals can therefore overlap
# while the interval for their difference excludes zero. In code we read each $zs$ from the sample's
# own log Wald limits, as half the distance between their logarithms.

# %%
p, tail = b_life / 100, (1 - level) / 2
z = stats.norm.isf(tail)


def wald_ratio(a, b, level):
    """The log Wald limits for the ratio, from those for each life."""
    limits = [fit.interval("quantile", "log_wald", level, at=p) for fit in (a, b)]
    reach = np.hypot(*(np.log(high / low) / 2 for low, high in limits))  # z times the s.e.
    ratio = a.estimate("quantile", p) / b.estimate("quantile", p)
    return ratio * np.exp(-reach), ratio * np.exp(reach)


print("log Wald: {:.3g} to {:.3g}".format(*wald_ratio(a, b, level)))

# %% [markdown]
# We saw in {numref}`few-failures` how badly a Wald interval can err with a handful of failures. We
# also found a cure, but it was a cure for one sample. Can we keep it when we compare two?
#
# ## Combining two intervals
#
# The likelihood ratio shows the way. Recall that the square of a sample's signed root $r(\theta)$
# is twice the drop in its profile log-likelihood at $\theta$. Since the tests are independent and
# share no parameter, their log-likelihoods add, and so do the squares of their signed roots. A
# value of $\delta$ therefore lies in the likelihood-ratio interval if *some* pair with
# $\theta_A - \theta_B = \delta$ satisfies
#
# $$ r_A(\theta_A)^2 + r_B(\theta_B)^2 \le z^2 . $$ (comparing-lifetimes-circle)
#
# Think of $z^2$ as an allowance of surprise, to be divided between the samples. To make $\delta$ as
# small as we can, we spend all of it, pushing $\theta_A$ down and $\theta_B$ up. The possible
# divisions lie on a circle: $r_A = z\cos\varphi$ and $r_B = -z\sin\varphi$, for an angle $\varphi$
# between 0 and 90 degrees. Now the value at which $r_A = c$ is nothing new. It is A's own lower
# limit for $\theta_A$, at the level whose normal quantile is $c$: for $c = 1.96$, the 95% limit. We
# write it $L_A(c)$. With $U$ for an upper limit in the same way, each angle gives a value
# $L_A - U_B$, and the least of these is the lower limit for $\delta$. The upper limit is found
# likewise, and the two are
#
# $$
# \min_\varphi \bigl\{L_A(z\cos\varphi) - U_B(z\sin\varphi)\bigr\}, \qquad
# \max_\varphi \bigl\{U_A(z\cos\varphi) - L_B(z\sin\varphi)\bigr\} .
# $$ (comparing-lifetimes-combined)
#
# The likelihood has dropped out of this formula. It asks only for each sample's limits at several
# levels, and we are free to supply the best that we have: the conditional limits for a test stopped
# at a failure, and those of $r^*$ otherwise. The two fits need not even be of one family.
# {cite:t}`newcombe2011` calls the method **propagating imprecision**, and we call the result the
# *combined* interval. In code we work with the lives themselves, so each difference of logarithms
# becomes a ratio.


# %%
def limits(fit, score):
    """The recommended limits for the life, at the level with this normal quantile."""
    return fit.interval("quantile", level=2 * stats.norm.cdf(score) - 1, at=p)


lows, highs = [], []
for angle in np.radians(np.arange(5, 90, 10)):
    of_a, of_b = limits(a, z * np.cos(angle)), limits(b, z * np.sin(angle))
    lows.append(of_a.low / of_b.high)
    highs.append(of_a.high / of_b.low)
print(f"by hand: {min(lows):.3g} to {max(highs):.3g}")

# %% [markdown]
# The library's `compare` does the same. It tries only four angles, and makes up for the gaps between
# them with a circle 2% larger, so its limits are somewhat further apart.

# %%
separate = lb.compare(a, b)
combined = separate.interval("quantile", level=level, at=p)
print("library: {:.3g} to {:.3g}".format(*combined))

# %% [markdown]
# ## Assuming a common shape
#
# Much of that width comes from not knowing the two shapes. If both products fail by the same
# mechanism, it may be that one is simply a slowed-down copy of the other, with the same shape and a
# different scale. All the failures then help to estimate one shape, and every quantile has the same
# ratio, $\eta_A/\eta_B$, as do the means.
#
# The argument for the conditional interval extends to this model, which has two locations and one
# spread $\sigma$. We weight every set of values of those three parameters by the joint likelihood
# times the prior $1/\sigma$, and take the quantiles of the ratio under these weights. The library
# calls the result the *averaged* interval, and computes it from a finite number of draws, so its
# last digit may waver. For tests stopped at a failure the limits are again exact. For complete
# lognormal samples they are those of Student's two-sample $t$ interval on the logarithms. We also
# test the assumption, and a small $p$-value would say that the shapes differ.

# %%
pooled = lb.compare(a, b, common_shape=True)
print(pooled.interval("quantile", level=level, at=p))
print(f"test of a common shape: p = {separate.common_shape_p_value():.2f}")

# %% tags=["hide-input"]
intervals = {
    "log Wald": wald_ratio(a, b, level),
    "combined": combined,
    "common shape": pooled.interval("quantile", level=level, at=p),
}
show_figure(
    plot_limits(intervals, f"{life} of A over that of B", estimate=1, log=True),
    f"Three {percent(level)} intervals for the ratio of the lives. The dashed line marks no difference.",
    "Three horizontal intervals on a logarithmic axis. The combined one is much the longest.",
)
finding(
    f"The choice of method changes the decision. A's {life} is estimated to be "
    f"{number(separate.estimate('quantile', p), 2)} times B's, and the log Wald interval, "
    f"{span(intervals['log Wald'], 2)}, declares A the better. The combined interval, "
    f"{span(combined, 2)}, leaves the matter wide open. A common shape shortens it enormously, though "
    "not enough to exclude 1. Before choosing among these answers we had better learn which of them "
    "keep their promises.",
    only_wald_is_sure=intervals["log Wald"][0] > 1
    and combined.covers(1)
    and intervals["common shape"].covers(1)
    and intervals["common shape"].length < combined.length / 3,
)

# %% [markdown]
# ## Do the intervals cover?
#
# To find out, we invent two products, test both, and see whether the interval holds the true ratio.
# By default each test has 12 units and stops at the fifth failure, and A has shape 1.5 and B shape
# 3. We choose the scales so that the two B10 lives are in truth equal, which makes every miss a
# false claim that one product is better.


# %%
def product(family, shape):
    """A distribution whose life t_p is 1."""
    unscaled = lb.distribution(family, shape=shape)
    return lb.distribution(family, shape=shape, scale=1 / unscaled.ppf(p))


def life_test(truth, size, rng):
    lives = np.sort(truth.rvs((size, n), rng=rng))
    end = lives[:, [failures - 1]]
    return lb.fit(lb.Censored(np.minimum(lives, end), lives <= end), "weibull")


rng, a_wins = np.random.default_rng([seed, 1]), 0
for _ in range(200):
    first, second = (life_test(product("weibull", shape), 1, rng) for shape in shapes)
    low, high = wald_ratio(first, second, level)
    a_wins += low.item() > 1
print(f"the log Wald interval declared A the better in {a_wins} of 200 comparisons")

# %% [markdown]
# The full study tries all three methods on three truths. In the first the products have one Weibull
# shape, and in the second they have two. In the third they are lognormal, although we go on fitting
# a Weibull distribution. They keep the two spreads of log life that they had in the second, so a
# common shape is false here too.

# %%
truths = {
    "equal shapes": [product("weibull", shapes[0])] * 2,
    "unequal shapes": [product("weibull", shape) for shape in shapes],
    "lognormal lives": [product("lognormal", np.pi / np.sqrt(6) / shape) for shape in shapes],
}


def ratio_limits(fits, level, common_shape=False):
    both = lb.compare(*fits, common_shape=common_shape, draws=256)  # few draws, for speed
    return both.interval("quantile", level=level, at=p)


results = lb.Study(
    settings=lb.grid(products=list(truths)),
    sample=lambda size, rng, products: [life_test(each, size, rng) for each in truths[products]],
    methods={
        "log Wald": lambda fits, level: wald_ratio(*fits, level),
        "combined": ratio_limits,
        "common shape": lambda fits, level: ratio_limits(fits, level, common_shape=True),
    },
    truth=1,
    replications=replications,
    level=level,
    seed=seed,
).run()

# %% tags=["hide-input"]
show_figure(
    plot_tails(results, panel="products"),
    f"Tail errors for the ratio of two lives, from tests of {n} units stopped at failure number "
    f"{failures}. The dashed lines mark what is claimed.",
    "Three panels of back-to-back bars. Only the combined interval's are short in all three.",
)
show_study(results.rename(columns={"products": "Truth"}), "The same study in numbers.", ["Truth"])

# %% tags=["remove-input"]
cell = results.assign(worst=results[["lower_error", "upper_error"]].max(axis=1))
cell = cell.set_index(["method", "products"])
noise = np.sqrt(tail * (1 - tail) / replications)
finding(
    "The log Wald interval finds differences that are not there. With unequal shapes it declares A "
    f"the better product in {percent(cell.lower_error['log Wald', 'unequal shapes'], 0)} of the "
    f"comparisons, where it should do so in {percent(tail)}. The combined interval errs at most "
    f"{percent(cell.worst['combined'].drop('lognormal lives').max(), 1)} on either side when the lives "
    "are Weibull, so its great length is the real uncertainty of so small a test.",
    only_combined_holds=cell.lower_error["log Wald", "unequal shapes"] > 2 * tail + 2 * noise
    and cell.worst["combined"].drop("lognormal lives").max() < tail + 3 * noise,
)
shorter = cell.median_length.xs("equal shapes", level="products")
finding(
    "A common shape is a bargain when it is true: the interval keeps its level, and is only "
    f"{percent(shorter['common shape'] / shorter['combined'], 0)} as long as the combined one. When "
    f"it is false, one limit is wrong in {percent(cell.worst['common shape', 'unequal shapes'], 0)} of "
    "the comparisons. The fit then measures the ratio in the middle of the observed failures, and "
    "assumes that it is the same at every other age.\n\nThe wrong family does far less harm here. With "
    f"lognormal lives the combined interval's worse tail is {percent(cell.worst['combined', 'lognormal lives'], 1)}, "
    "for the life that we ask about lies among the failures, where the two families are much alike.",
    common_shape_is_a_gamble=cell.worst["common shape", "equal shapes"] < tail + 3 * noise
    and shorter["common shape"] < 0.7 * shorter["combined"]
    and cell.worst["common shape", "unequal shapes"] > 3 * tail
    and cell.worst["combined", "lognormal lives"] < tail + 3 * noise
    and 1 / n < p < failures / n,
)

# %% [markdown]
# Could the test of a common shape protect us? We can count how often it notices the unequal shapes
# of the study.

# %%
rng = np.random.default_rng([seed, 2])
unequal = lb.compare(*(life_test(each, 400, rng) for each in truths["unequal shapes"]), draws=256)
power = np.mean(unequal.common_shape_p_value() < 0.05)
print(f"a common shape is rejected at the 5% level in {power:.0%} of the comparisons")

# %% tags=["remove-input"]
finding(
    "The test seldom notices. To pass it shows only that there were too few failures to tell, and so "
    "the case for a common shape has to come from the physics of failure, or from larger tests of "
    "similar products.",
    the_test_is_weak=power < 0.35,
    otherwise="",
)

# %% [markdown]
# ## Better at what?
#
# When the shapes differ, the ratio of lives changes with the proportion failed. For two Weibull
# distributions, {eq}`primer-quantile` gives
#
# $$
# \log\frac{t_{p,A}}{t_{p,B}} = \log\frac{\eta_A}{\eta_B}
#   + \Bigl(\frac1{k_A} - \frac1{k_B}\Bigr) \log\{-\log(1 - p)\} .
# $$
#
# The last logarithm runs over the whole line as $p$ goes from 0 to 1. Unless $k_A = k_B$, the ratio
# must therefore pass through 1 somewhere, and there the two reliability curves cross. If that
# happens at an age that no unit will reach, it does no harm. If it happens in mid-life, the product
# with the smaller shape has both more early failures and more long survivors. A maker who pays for
# a warranty and an owner who runs units until they fail will then rightly choose different
# suppliers. The figure of the ratio shows such a pair: A has the shorter life at small percentages
# failed, and the longer at large ones.

# %% tags=["hide-input"]
rng = np.random.default_rng([seed, 3])
b_shapes = np.array([1.5, 2, 2.5, 3, 4, 5])
hazards = rng.exponential(size=(2, 50)) / np.log(2)  # every product has a median life of 1
lives_a = np.tile(hazards[0] ** (1 / 1.5), (len(b_shapes), 1))
lives_b = hazards[1] ** (1 / b_shapes[:, None])
crossing = lb.compare(lb.fit(lives_a, "weibull"), lb.fit(lives_b, "weibull"))
ranked = [lb.log_rank(x, y).p_value for x, y in zip(lives_a, lives_b, strict=True)]
curves = []
for failed in (1, 2, 5, 10, 20, 35, 50, 70, 90):
    band = crossing.interval("quantile", "conditional", level, at=failed / 100)
    curve = {"shape": b_shapes, "failed": failed, "low": band.low, "high": band.high}
    curve["ratio"] = crossing.estimate("quantile", failed / 100)
    curve["note"] = [f"The log-rank test gives p = {value:.2g}." for value in ranked]
    curves.append(pd.DataFrame(curve))
show_live(
    pd.concat(curves),
    f"The ratio of A's life to B's at each percentage failed, with {percent(level)} limits, in "
    "simulated complete tests of 50 units each. Both products have the same median. A's shape is 1.5.",
    "A band that rises from left to right, and crosses the line at 1 near the middle.",
    x="failed",
    y=("low", "ratio", "high"),
    marks=["band", "line"],
    controls={"shape": 3.0},
    hline=1,
    log="y",
    note="note",
    labels={"shape": "Shape of B", "failed": "Percentage failed", "y": "Life of A over life of B"},
    height=2.7,
)

# %% [markdown]
# The log-rank test of {numref}`censored-lifetimes` asks whether two groups have the same hazard, and
# needs no family. It adds up one group's excess of failures over the whole test, so that an early
# excess can cancel a late deficit. Where curves cross it may therefore find nothing, or name a
# winner who is ahead only at ages that do not concern you. Read it beside the curves.
#
# It is better to decide beforehand which comparison matters. For a mission or a warranty of fixed
# length, that is the difference of two reliabilities, which {eq}`comparing-lifetimes-combined`
# handles as it stands. For the cost of replacements over many years, it is the ratio of the means.
# A third choice is the probability that a unit of A outlives a unit of B,
#
# $$ P(T_A > T_B) = \int_0^\infty S_A(t)\, f_B(t)\, dt . $$ (comparing-lifetimes-outlives)
#
# When no unit is censored, this is estimated by the proportion of all pairs that A wins, which is
# the Mann–Whitney statistic of {numref}`stress-strength`. The probability is not a difference or
# ratio of one number from each fit, so the library finds its limits by averaging over both
# likelihoods. Like the mean, it depends on the whole of each distribution, including the part that
# a censored test never saw. Here are four comparisons of our two products, for a mission of about
# B's lower quartile.

# %%
mission = float(f"{b.estimate('quantile', 0.25):.1g}")
questions = {
    f"Ratio of B{b_life:g} lives": ("quantile", p),
    "Ratio of medians": ("quantile", 0.5),
    f"Difference of reliabilities at {mission:g}": ("reliability", mission),
    "Probability that A outlives B": ("outlives", None),
}
answers = {
    question: [both.interval(target, level=level, at=at) for both in (separate, pooled)]
    for question, (target, at) in questions.items()
}

# %% tags=["hide-input"]
table = [
    [
        question,
        number(separate.estimate(*questions[question]), 2),
        *(span(each, 2) for each in both),
    ]
    for question, both in answers.items()
]
show_table(
    pd.DataFrame(table, columns=["Comparison", "Estimate", "Separate shapes", "Common shape"]),
    f"Four comparisons of A with B, with {percent(level)} limits. The estimates are from separate shapes.",
)
no_difference = dict(zip(questions, (1, 1, 0, 0.5), strict=True))
finding(
    "All four estimates favour A, but every interval includes the value that means no difference: 1 "
    "for a ratio, 0 for a difference and one half for the probability. Under a common shape the two "
    "ratios have the same limits, since they are then the same quantity.",
    none_is_decisive=all(
        separate.estimate(*questions[question]) > even
        and all(each.covers(even) for each in answers[question])
        for question, even in no_difference.items()
    ),
    otherwise="",
)

# %% [markdown]
# ## Many groups
#
# With four groups there are six pairs, and so six chances to find a difference that is not there.
# The probability that at least one of $m$ intervals misses is at most the sum of their separate
# probabilities of missing, however they depend on one another. If we give each the level
# $1 - \alpha/m$, all $m$ will therefore cover together with probability at least $1 - \alpha$. This is
# the **Bonferroni correction**. Here it is for every pair of our groups. We give each pair a common
# shape, which is plausible for one kind of capacitor at several voltages. For comparison we also
# make the log-rank test of all the groups at once, which asks only whether any of them differ.

# %%
fits = {name: lb.fit(sample, "weibull") for name, sample in groups.items()}
pairs = [(one, other) for i, one in enumerate(names) for other in names[i + 1 :]]
strict = 1 - (1 - level) / len(pairs)
ratios = {}
for one, other in pairs:
    both = lb.compare(fits[one], fits[other], common_shape=True, draws=4096)
    ratios[one, other] = [both.interval("quantile", level=each, at=p) for each in (level, strict)]
overall = lb.log_rank(*groups.values())
print(f"log-rank test of all {len(groups)} groups: p = {overall.p_value:.2g}")

# %% tags=["hide-input"]
table = [
    [" over ".join(map(escape, pair)), *(span(each, 2) for each in both)]
    for pair, both in ratios.items()
]
show_table(
    pd.DataFrame(table, columns=["Ratio of lives", "Each alone", "All together"]),
    f"Intervals that each have the level {percent(level)}, and intervals that have it together.",
    fold=len(pairs) > 10,
)
slope = lb.regression(
    lb.Censored(rows.hours, rows.failed), "weibull", {"power": np.log(rows.voltage)}
).interval("power", level=level)
finding(
    "No pair of these groups differs clearly, even before the correction, and the log-rank test is "
    "not sure either. Yet voltage does shorten life. Both methods treat the groups as unrelated "
    "suppliers, and ignore their order. A regression on the log of the voltage ({numref}`accelerated-tests`) puts all "
    f"the evidence into one slope, whose limits, {span(slope, 2)}, exclude zero. One question asked of "
    "all the data is worth more than six asked of its parts.",
    only_the_trend_is_clear=not data
    and all(alone.covers(1) for alone, _ in ratios.values())
    and overall.p_value > 1 - level
    and slope.high < 0,
)

# %% [markdown]
# ## Advice
#
# - Decide which comparison matters before you see the data, and report an interval for it. Do not
#   judge by whether two intervals overlap.
# - Use the combined interval unless you have outside reasons to believe in a common shape. A test
#   that fails to reject one is not such a reason.
# - Draw both reliability curves. If they cross, say which product is better at which ages.
# - If you compare more than one pair, or choose the pair by its results, correct the level.
# - An interval that includes 1 does not show that the products are alike. Look at its ends, and if
#   they allow a difference that matters, plan a larger test ({numref}`planning-tests`).
#
# For a file with a column of groups, `lifeboot fit FILE --by COLUMN` makes these comparisons.
#
# ## Further reading
#
# {cite:t}`nelson1982` and {cite:t}`lawless2003` both treat the comparison of censored samples at
# length, with and without a model. {cite:t}`kotz2003` survey the estimation of $P(T_A > T_B)$.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Derive: two intervals that just touch
# :label: comparing-lifetimes-overlap
# Suppose that each estimate is normal, so that $L(c) = \hat\theta - cs$ and $U(c) = \hat\theta + cs$.
# Show that {eq}`comparing-lifetimes-combined` then gives {eq}`comparing-lifetimes-wald`. If
# $s_A = s_B$ and the products are alike, how often do two 95% intervals fail to overlap?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} comparing-lifetimes-overlap
# :class: dropdown
# ```
# The upper limit is $\hat\delta + z \max (s_A\cos\varphi + s_B\sin\varphi)$. The bracket is the inner
# product of $(s_A, s_B)$ with a unit vector, and is greatest when the two are parallel. Its value is
# then $\sqrt{s_A^2 + s_B^2}$. The lower limit is the mirror image.
#
# The intervals fail to overlap when $|\hat\delta| > 2zs$. The standard error of $\hat\delta$ is
# $\sqrt2\,s$, so that is $1.96\sqrt2 = 2.77$ standard errors, which happens with probability 0.006.
# Judging by overlap is a test at about a tenth of the intended level, and it misses real differences.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Compute: outliving, with a common shape
# :label: comparing-lifetimes-race
# If two Weibull lives share the shape $k$, their $k$th powers are exponential. Use this to find
# $P(T_A > T_B)$ in terms of $\eta_A/\eta_B$, and check the library's estimate. How many times longer
# must A last to win nine races in ten, if $k = 1$? If $k = 4$?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} comparing-lifetimes-race
# :class: dropdown
# ```
# The powers have rates $\eta_A^{-k}$ and $\eta_B^{-k}$, and the probability that B's comes first is its
# rate over their sum. So the odds that A outlives B are $(\eta_A/\eta_B)^k$. Odds of 9 need a ratio of
# 9 when $k = 1$, but only $9^{1/4} = 1.73$ when $k = 4$: this probability measures the gap between the
# products against the scatter within each.

# %% tags=["solution"]
fitted_a, fitted_b = (each.params for each in pooled.distributions)
odds = (fitted_a["scale"] / fitted_b["scale"]) ** fitted_a["shape"]
print(f"by hand {odds / (1 + odds):.4f}, library {pooled.estimate('outlives'):.4f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Judge: the best of ten
# :label: comparing-lifetimes-best
# A buyer tests eight units from each of ten suppliers. She compares the best with the worst, finds
# that the 95% interval for the ratio of their mean lives excludes 1, and wants to drop the worst.
# Simulate ten *identical* suppliers with exponential lives. How surprising is her result?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} comparing-lifetimes-best
# :class: dropdown
# ```
# The ratio of two such sample means, over the true ratio, has an $F$ distribution on 16 and 16
# degrees of freedom, which gives an exact interval. Identical suppliers produce her result more than
# half the time. She has in effect looked at all 45 pairs, and with that correction the false alarms are rare.

# %% tags=["solution"]
means = np.random.default_rng([seed, 4]).exponential(size=(10_000, 10, 8)).mean(axis=2)
widest = means.max(axis=1) / means.min(axis=1)
for looks in (1, 45):
    alarms = np.mean(widest > stats.f.isf(0.025 / looks, 16, 16))
    print(f"level corrected for {looks:2}: false alarms in {alarms:.1%}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
