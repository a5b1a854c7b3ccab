# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (grouped-intervals)=
# # Seven intervals from inspection counts
#
# Nobody sees a turbine part crack. The machine is stopped now and then, the parts are examined,
# and some that were sound last time are sound no longer. What reaches the statistician is not a
# list of lifetimes but a short column of counts. How do we get an interval from that?
#
# {cite:t}`chen2001` had a neat answer: reduce the counts to one average, put a normal interval
# round it, and translate. {cite:t}`alnasser2004` applied it to the scale of the Burr X
# distribution, and added six resampling versions. This chapter builds all seven and finds out
# where they break. {numref}`grouped-study` measures them, and {numref}`grouped-likelihood` improves on
# them.

# %% tags=["parameters"]
# Your own inspection counts, in place of the turbine parts. File.
data = ""
# The Burr X shape, taken as known. Range: [0.1, 50].
shape = 0.7
# Confidence level. Range: [0.5, 0.999].
level = 0.95
# Seed of every random stream. Range: [0, 4294967295].
seed = 2004
# Bootstrap resamples. Range: [199, 100000]. Quick: 199.
resamples = 2000
# Simulation: units on test. Range: [5, 10000].
n = 20
# Simulation: equally spaced inspections. Range: [2, 50].
k = 4
# Simulation: share of units that outlive the last inspection. Range: [0.01, 0.95].
censored = 0.6
# Simulation: number of tests. Range: [100, 1000000]. Quick: 200.
replications = 4000

# %%
import numpy as np
import pandas as pd
from scipy import optimize, stats

import lifeboot as lb
from lifeboot.display import (
    method_label,
    method_styles,
    new_figure,
    own_data,
    plot_intervals,
    plot_tails,
    say,
    show_figure,
    show_table,
    summary_table,
)
from lifeboot.grouped import ChenMi, InspectionPlan
from lifeboot.studies import alnasser2004

# %% [markdown]
# ## Counts in place of lifetimes
#
# All $n$ units start together and are inspected at times $t_1 < \dots < t_k$. Let $r_j$ be the
# number found failed at inspection $j$, and $r_{k+1}$ the number still working after the last.
# With $t_0 = 0$ and $t_{k+1} = \infty$, each unit falls in group $j$ with probability
#
# $$
# p_j = F(t_j) - F(t_{j-1}), \qquad j = 1, \dots, k + 1,
# $$ (grouped-intervals-chances)
#
# so the counts are multinomial. Such data are called *grouped*, or *interval censored*. Our
# example, from {cite:t}`nelson1982`, follows 167 turbine parts through eight inspections.

# %%
cracks = lb.dataset("cracks")
parts = lb.Grouped(cracks.days, [*cracks.failures, cracks.survivors.iloc[-1]])
sample = own_data.inspections(data, default=parts)
times, counts = sample.times, sample.counts

# %% tags=["hide-input"]
edges = np.append(0, times)
fig, ax = new_figure(height=2.9)
bars = ax.bar(
    edges[:-1], counts[:-1] / sample.n / np.diff(edges), np.diff(edges),
    align="edge", color="C0", alpha=0.6, edgecolor="white",
)  # fmt: skip
if len(times) <= 20:
    ax.bar_label(bars, counts[:-1])
ax.set(xlabel="Time" if data else "Days in service", ylabel="Density", xlim=(0, None))
ax.margins(y=0.12)
show_figure(
    fig,
    f"Failures found at each inspection. The area of a bar is its share of the {sample.n} units; "
    f"the {counts[-1]} survivors lie somewhere to the right.",
    "A histogram whose bins run from one inspection to the next, each labelled with its count.",
)

# %% [markdown]
# We take the lifetimes to be Burr X, as in {ref}`burr-x-model`:
#
# $$
# F(x) = \bigl(1 - e^{-(x/\sigma)^2}\bigr)^{\theta}.
# $$
#
# The target is the scale $\sigma$, and the shape $\theta$ is taken as known. (Al-Nasser and Baklizi
# write $\theta$ for the scale and $\nu$ for the shape.) Nobody really knows the shape of the
# turbine parts' distribution. The default of 0.7 is close to its estimate, and
# {numref}`grouped-likelihood` shows what that pretence is worth.
#
# ## One average
#
# Give each unit the time $Y$ of the last inspection that it undergoes. This is $t_j$ for a unit
# found failed at inspection $j$, and $t_k$ for a survivor. The Chen-Mi statistic is the total
# $\zeta_n$ of these times. We work with their mean and variance,
#
# $$
# \bar Y = \frac{\zeta_n}{n} = \frac{1}{n}\Bigl(\sum_{j=1}^k r_j t_j + r_{k+1} t_k\Bigr),
# \qquad
# s^2 = \frac{1}{n}\Bigl(\sum_{j=1}^k r_j t_j^2 + r_{k+1} t_k^2\Bigr) - \bar Y^2.
# $$ (grouped-intervals-statistic)

# %%
recorded = np.append(times, times[-1])
mean = np.average(recorded, weights=counts)
error = np.sqrt(np.average((recorded - mean) ** 2, weights=counts) / sample.n)

# %% [markdown]
# $\bar Y$ is no estimate of the mean life: it rounds failures up and survivors down. That does not
# matter, because we know what it *does* estimate. Every unit earns $t_1$, and earns a further
# $t_{j+1} - t_j$ whenever it survives inspection $j < k$. Taking expectations, with $S = 1 - F$,
#
# $$
# g(\sigma) = E\,Y = t_1 + \sum_{j=1}^{k-1} (t_{j+1} - t_j)\, S(t_j).
# $$ (grouped-intervals-g)
#
# Two facts can be read off. A larger scale raises every $S(t_j)$, so $g$ climbs steadily from $t_1$
# to $t_k$ and has an inverse. And $S(t_k)$ does not appear: a unit found failed at the last
# inspection gets the same $Y$ as one that survives it. **The statistic ignores the result of the
# last inspection.** With a single inspection it is a constant, and there is no method at all.


# %%
def g(scale):
    survival = lb.distribution("burr_x", shape=shape, scale=scale).sf(times[:-1])
    return times[0] + np.diff(times) @ survival


# %% [markdown]
# By the central limit theorem $(\bar Y - g(\sigma))/(s/\sqrt n)$ is nearly standard normal. That
# gives limits for $g(\sigma)$, and an increasing function carries limits to limits. The result is
# the **CM interval**,
#
# $$
# \Bigl[\, g^{-1}\bigl(\bar Y - z_{1-\alpha/2}\, s/\sqrt n\bigr),\;
# g^{-1}\bigl(\bar Y + z_{1-\alpha/2}\, s/\sqrt n\bigr) \Bigr].
# $$ (grouped-intervals-cm)
#
# A root search inverts $g$. A value outside its range has no root, and stands for the end of the
# scale that it has run past.


# %%
def g_inverse(value):
    if not times[0] < value < times[-1]:
        return 0.0 if value <= times[0] else np.inf
    root = optimize.brentq(lambda u: g(times[-1] * np.exp(u)) - value, -200, 200)
    return times[-1] * np.exp(root)


heights = mean + error * stats.norm.ppf((1 + level) / 2) * np.array([-1, 0, 1])
low, estimate, high = (g_inverse(height) for height in heights)

# %% tags=["hide-input"]
finite = [scale for scale in (low, estimate, high) if 0 < scale < np.inf] or [times[-1]]
scales = np.linspace(0.005, 1, 200) * 1.7 * max(finite)
fig, ax = new_figure()
ax.plot(scales, [g(scale) for scale in scales], color="k")
for height, scale, line in zip(heights, (low, estimate, high), ("--", "-", "--"), strict=True):
    ax.plot([0, min(scale, scales[-1]), scale], [height, height, times[0]], line, color="C3", lw=1)
ax.axhline(times[-1], color="0.5", ls=":")
ax.set(xlabel="Scale σ", ylabel="g(σ)", xlim=(0, scales[-1]), ylim=(times[0], None))
show_figure(
    fig,
    "From the mean recorded time to the scale. The solid line carries $\\bar Y$ through $g$, and "
    "the dashed lines carry its limits. The dotted ceiling is the last inspection time.",
    "A rising, flattening curve, with three horizontal lines that meet it and drop to the axis.",
)


# %% tags=["remove-input"]
def number(value):
    return "∞" if np.isinf(value) else f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


say(
    rf"Here $\bar Y$ is {number(mean)}, with a standard error of {error:.3g}. The estimated scale "
    f"is {number(estimate)}, and the {100 * level:g}% interval runs from {number(low)} to "
    f"{number(high)}."
    + (
        " It reaches further up than down, because $g$ flattens as it nears its ceiling."
        if high < np.inf and high - estimate > estimate - low
        else ""
    )
    + (" Every unit has the same $Y$, so the method has broken down." if low == high else "")
)

# %% [markdown]
# ## Six more, by resampling
#
# $\bar Y$ is just a mean, so every rule of {ref}`bootstrap-intervals` applies to it. Each gives
# limits for $g(\sigma)$, which we pass through $g^{-1}$ as before.
#
# There is no need to handle units one by one. To draw $n$ of them with replacement is to draw new
# counts from the multinomial law with probabilities $r_j/n$. A resample of a million units costs
# no more than a resample of twenty.

# %%
rng = np.random.default_rng(seed)
resampled_counts = rng.multinomial(sample.n, counts / sample.n, size=resamples)
resampled_means = resampled_counts @ recorded / sample.n

# %% [markdown]
# Write $G$ for the distribution function of these $\bar Y^*$, and $T^*_p$ for the $p$-quantile of
# $(\bar Y^* - \bar Y)/(s^*/\sqrt n)$. Put $p = \alpha/2$ for the lower limit and $p = 1 - \alpha/2$
# for the upper.
#
# | Name | Rule | Limit for $g(\sigma)$ |
# |:--|:--|:--|
# | CM | normal | $\bar Y + z_p\, s/\sqrt n$ |
# | JAC | normal, jackknife error | $\bar Y + z_p\, \mathrm{se}_{\mathrm{jack}}$ |
# | BSD | normal, bootstrap error | $\bar Y + z_p\, \mathrm{sd}(\bar Y^*)$ |
# | BTS | bootstrap-t | $\bar Y - T^*_{1-p}\, s/\sqrt n$ |
# | PRC | percentile | $G^{-1}(p)$ |
# | BC | bias-corrected | $G^{-1}\{\Phi(2 z_0 + z_p)\}$ |
# | BCa | and accelerated | $G^{-1}\{\Phi(z_0 + (z_0 + z_p)/(1 - a(z_0 + z_p)))\}$ |
#
# Here $\Phi(z_0)$ is the share of resamples with $\bar Y^* < \bar Y$. The acceleration $a$ comes
# from the jackknife, which for a mean can be done on paper. Leaving out unit $i$ moves the mean by
# $-(Y_i - \bar Y)/(n - 1)$, so
#
# $$
# \mathrm{se}_{\mathrm{jack}}^2 = \frac{n-1}{n} \sum_{i=1}^n \frac{(Y_i - \bar Y)^2}{(n-1)^2}
# = \frac{s^2}{n - 1},
# \qquad
# a = \frac{\sum_i (Y_i - \bar Y)^3}{6\, (n s^2)^{3/2}}.
# $$ (grouped-intervals-jackknife)
#
# Likewise $\bar Y^*$ is the mean of $n$ independent draws of variance $s^2$, so its standard
# deviation tends to $s/\sqrt n$ as $B$ grows. The seven intervals are thus really five. **BSD is
# CM with some simulation noise, and JAC is CM widened by $\sqrt{n/(n-1)}$.**
#
# ```{note}
# A reader with the paper to hand will find some differences. Its $s_n^2$ lacks the squares on the
# times in the first sum, so that it subtracts squared days from days. Its formulas (4), (8) and (9)
# use the total $\zeta_n$ where $g$ needs the mean, and (5) to (9) leave out the final $g^{-1}$: the
# $\hat g$ in (5) to (7) is our $G$. In (4) we use the sample's standard error and cross the
# quantiles over, as the bootstrap-t requires.
# ```
#
# The library's `ChenMi` does all this, for one sample or a batch.

# %%
analysis = ChenMi(sample, "burr_x", shape=shape)
intervals = analysis.intervals(level, rng=seed, n_resamples=resamples)

# %% tags=["hide-input"]
fig, (left, right) = new_figure(1, 2)
left.hist(resampled_means, bins=30, density=True, color="0.7")
if error > 0:
    span = mean + error * np.linspace(-4, 4, 200)
    left.plot(span, stats.norm(mean, error).pdf(span), color="C3")
left.set(xlabel="Resampled mean time", ylabel="Density")
limits = np.array([tuple(interval) for interval in intervals.values()])
edge = limits[np.isfinite(limits)].max(initial=times[0])
for (method, look), ends in zip(method_styles(intervals).items(), limits, strict=True):
    right.plot(np.minimum(ends, 1.5 * edge), [method_label(method)] * 2, lw=3, color=look["color"])
right.axvline(analysis.estimate, color="k", lw=0.9)
right.set(xlabel="Scale σ")
right.invert_yaxis()
show_figure(
    fig,
    "Left: the bootstrap law of the mean time, with the normal curve that CM assumes. Right: the "
    "seven intervals and the estimate."
    + (" Unbounded intervals are cut off at the edge." if np.isinf(limits).any() else ""),
    "A histogram under a normal curve, beside seven horizontal intervals.",
)
show_table(
    pd.DataFrame(limits, [method_label(method) for method in intervals], ["Lower", "Upper"])
    .rename_axis("Method")
    .reset_index(),
    f"The seven {100 * level:g}% intervals for the scale.",
    fold=True,
)

# %% tags=["remove-input"]
if np.isfinite(limits).all() and high > low:
    spread = np.ptp(limits, axis=0).max() / (high - low)
    say(
        f"No two methods place a limit further apart than {spread:.0%} of the CM interval's length."
        + (
            f" With {sample.n} units spread over {len(times)} inspections the normal curve is "
            "already good, and the bootstrap has little to correct."
            if spread < 0.15
            else " The choice of method matters for these data."
        )
    )

# %% [markdown]
# ## At the edges
#
# Small tests are another matter. Here are five things that can happen to twenty units inspected at
# times 1, 2 and 3, with the shape 1.

# %%
awkward = {
    "An ordinary test": [3, 5, 4, 8],
    "One early failure": [0, 1, 5, 14],
    "Failures only at the end": [0, 0, 6, 14],
    "No failures": [0, 0, 0, 20],
    "All in one gap": [0, 20, 0, 0],
}
batch = lb.Grouped([1, 2, 3], list(awkward.values()))
edge_cases = ChenMi(batch, "burr_x", shape=1).interval("cm", level)

# %% tags=["hide-input"]
show_table(
    pd.DataFrame(
        {
            "Outcome": list(awkward),
            "Counts": [", ".join(map(str, row)) for row in awkward.values()],
            "Lower": edge_cases.low,
            "Upper": edge_cases.high,
        }
    ),
    f"The {100 * level:g}% CM interval at the edges. The last count is the survivors.",
    formats={"Lower": ".2f", "Upper": ".2f"},
)

# %% [markdown]
# **A limit outside the range of $g$.** With very few early failures, the upper limit for
# $g(\sigma)$ can pass $t_k$. No scale is then too large, and the upper limit is infinite. Such an
# interval says little, but what it says may well be true. We keep it, and it counts as covering if
# its lower limit is low enough. In the same way a limit below $t_1$ becomes 0.
#
# **Zero variance.** If every unit gets the same $Y$, then $s = 0$ and every resample is a copy of
# the sample. All seven intervals shrink to a point, and claim a certainty that twenty units cannot
# give. The library warns of it, and a simulation counts it as a miss.
#
# **No failures, or none before the last inspection.** Both troubles come together: the point is
# at infinity. The third row is the one to remember. Six failures in twenty say a good deal about
# the scale, yet the statistic cannot tell that row from the fourth.
#
# A *resample* can have zero variance too. Its $T^*$ is then infinite, and if there are enough of
# them the bootstrap-t interval loses a limit altogether.
#
# ## A small test, many times over
#
# How often does any of this matter? We draw tests whose true scale is 1, and look first at a
# hundred CM intervals.

# %%
plan = alnasser2004.inspection_plan(shape, k, censored, "equal_times")
hundred = ChenMi(plan.sample(1.0, n, size=100, rng=seed), "burr_x", shape=shape)

# %% tags=["hide-input"]
show_figure(
    plot_intervals(hundred.interval("cm", level), 1.0, label="Scale σ", log=True),
    f"A hundred CM intervals from {n} units and {k} inspections, with {censored:.0%} expected to "
    "survive. An unbounded interval runs to the edge, and one that is a single point is counted "
    "but not drawn.",
    "A hundred vertical intervals on a log scale, with those that miss the true scale coloured.",
)

# %% [markdown]
# Then we count the misses of all seven methods, on each side, as in {ref}`judging-intervals`.

# %%
cases = alnasser2004.settings([shape], [n], [k], [censored])
results = alnasser2004.paper_study(
    cases, replications=replications, resamples=resamples, level=level, seed=seed
).run()

# %% tags=["hide-input"]
show_figure(
    plot_tails(results),
    "The two error rates of the seven intervals. Each bar should end at its dashed line.",
    "Back-to-back bars of the lower and upper errors of seven methods.",
)
show_table(
    summary_table(results).assign(Unbounded=results.unbounded / replications),
    f"The seven intervals in {replications:,} tests. The last column is the share with an "
    "infinite limit.",
    formats={"Unbounded": ".3f"},
)

# %% tags=["remove-input"]
cm = results.set_index("method").loc["cm"]
say(
    f"Each limit should be wrong with probability {(1 - level) / 2:.3g}. CM's lower limit is too "
    f"high with probability {cm.lower_error:.3f}, and its upper limit too low with probability "
    f"{cm.upper_error:.3f}."
    + (
        " The imbalance has a plain cause. Most units get the top value of $Y$. A test with "
        r"unusually few early failures therefore has a large $\bar Y$ *and* a small $s$: it is "
        "most confident just when it is most optimistic. For an engineer that is the wrong way "
        "round, since the lower limit is the one that promises a life."
        if cm.lower_error > 2 * cm.upper_error and plan.probabilities(1.0)[-2:].sum() > 0.5
        else ""
    )
)

# %% [markdown]
# ## Advice
#
# - Keep inspection data as counts. Do not invent lifetimes at the midpoints of the gaps, and do
#   not forget the survivors, whom published tables often leave out.
# - The CM interval is a sound quick answer when there are plenty of failures by the
#   next-to-last inspection. JAC and BSD add little to it.
# - When a limit is infinite, say so. When an interval is a single point, believe none of it.
# - For real work use the likelihood, as in {numref}`grouped-likelihood`. It hears the last inspection,
#   and does not need the shape to be known.
#
# ## Exercises
#
# ```{exercise}
# :label: grouped-intervals-two
# Show that with two inspections the CM interval is the textbook interval for a proportion,
# $\hat p \pm z \sqrt{\hat p (1 - \hat p)/n}$, carried to the scale. Check it on the counts 7, 10, 13
# at times 1 and 2, with the shape 1.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} grouped-intervals-two
# :class: dropdown
# ```
# With $\hat p = r_1/n$ we have $\bar Y = t_2 - (t_2 - t_1)\hat p$,
# $s^2 = (t_2 - t_1)^2 \hat p(1 - \hat p)$ and $g(\sigma) = t_2 - (t_2 - t_1) F(t_1)$. The times cancel,
# and leave limits for $p = F(t_1)$. For the shape 1, $\sigma = t_1/\sqrt{-\log(1 - p)}$, and the
# upper limit for $p$ gives the lower limit for $\sigma$.

# %% tags=["solution"]
share = 7 / 30
ends = share + stats.norm.ppf([0.975, 0.025]) * np.sqrt(share * (1 - share) / 30)
print(1 / np.sqrt(-np.log1p(-ends)))
print(ChenMi(lb.Grouped([1, 2], [7, 10, 13]), "burr_x", shape=1).interval("cm"))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: grouped-intervals-point
# Find the chance that no unit fails before the last gap, so that all seven intervals are the point
# at infinity. Take the shape 2, two equally spaced inspections and 60% survivors. How many units
# would bring that chance below 0.025?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} grouped-intervals-point
# :class: dropdown
# ```
# It is $S(t_{k-1})^n$, and it is a floor under the lower error of every one of the seven. It falls
# below 0.025 when $n > \log 0.025 / \log S(t_{k-1})$.

# %% tags=["solution"]
sparse = alnasser2004.inspection_plan(2.0, 2, 0.6, "equal_times")
unseen = sparse.probabilities(1.0)[-2:].sum()
print(f"chance with 20 units: {unseen**20:.3f}")
print(f"units needed: {np.ceil(np.log(0.025) / np.log(unseen)):.0f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: grouped-intervals-survivors
# A colleague types in the failures of the turbine parts and forgets the 73 survivors. What happens
# to the CM interval, with the shape 0.7? What if the survivors are instead entered as failures at
# the last inspection?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} grouped-intervals-survivors
# :class: dropdown
# ```
# Forgetting them throws away the longest lives, and gives a short interval in the wrong place.
# Calling them failures changes nothing at all, since $Y$ is $t_k$ either way. A method that cannot
# notice so gross a mistake is not using all the data.

# %% tags=["solution"]
*early, last, survivors = parts.counts
endings = {
    "right": [last, survivors],
    "forgotten": [last, 0],
    "as failures": [last + survivors, 0],
}
for name, ending in endings.items():
    entered = lb.Grouped(parts.times, early + ending)
    print(f"{name:12}", ChenMi(entered, "burr_x", shape=0.7).interval("cm"))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: grouped-intervals-score
# The variance of $Y$ is a known function $\tau^2(\sigma)$ of the scale, so there is no need to
# estimate it. Find the scales for which $\sqrt n\,|\bar Y - g(\sigma)| \le z_{0.975}\,\tau(\sigma)$
# for the counts 0, 0, 6, 14, where CM gave a point. `InspectionPlan` has $g$ as `mean` and $\tau$ as
# `standard_deviation`.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} grouped-intervals-score
# :class: dropdown
# ```
# Each candidate scale is now judged by its own variance, as in Wilson's interval for a proportion.
# The answer is a lower bound with no upper one, which is all that "nothing failed by time 2" can
# honestly say. This version will return in {numref}`grouped-study`.

# %% tags=["solution"]
three = InspectionPlan([1, 2, 3], "burr_x", shape=1)


def standardised(scale):
    return np.sqrt(20) * (3 - three.mean(scale)) / three.standard_deviation(scale)


bound = optimize.brentq(lambda scale: standardised(scale) - stats.norm.ppf(0.975), 1, 100)
print(f"from {bound:.2f} to infinity")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
