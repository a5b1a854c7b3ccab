# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (empirical-bayes)=
# # Borrowing strength from similar tests
#
# A life test that stops at its fourth failure says little. But it is seldom the only test of
# its kind: there are other batches, other production lines, last year's results. Those units
# are not the same as ours, so we cannot merge the data, yet they are not irrelevant either.
# Can they shorten our interval without spoiling its coverage?
#
# Empirical Bayes answers by treating the units' parameters as draws from one distribution, and
# learning that distribution from the data. This chapter follows {cite:t}`cho2004`, who apply
# the idea to the Burr XII law under type II censoring, and then takes one step further.
# {ref}`empirical-bayes-study` measures how well each interval does.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 2004
# Confidence level. Range: [0.5, 0.99].
level = 0.90
# The Burr XII power c that all units share. Range: [0.2, 10].
c = 2.0
# The Burr XII scale that all units share; 0 takes the median recorded time. Range: [0, 1e12].
scale = 0.0
# Bootstrap resamples. Range: [199, 100000]. Quick: 199.
resamples = 1999
# A file of your own lifetimes, with a column of group labels; empty for the capacitors. File.
data = ""

# %% tags=["hide-input"]
import warnings

import numpy as np
import pandas as pd
from scipy import special, stats

import lifeboot as lb
from lifeboot.display import (
    escape,
    method_colour,
    new_figure,
    own_data,
    say,
    show_figure,
    show_table,
)

# %% [markdown]
# ## Several small tests
#
# Our example is a test of glass capacitors {cite:p}`meeker1998`. Eight were run at each of
# eight combinations of temperature and voltage, and each group was stopped at its fourth
# failure. Stopping at a set number of failures is called *type II censoring*. We call each
# group a *unit*, and the capacitors in it *items*.

# %%
conditions = lb.dataset("capacitor").groupby(["temperature", "voltage"])
capacitors = {
    f"{degrees} °C, {volts} V": lb.Censored(group.hours, group.failed)
    for (degrees, volts), group in conditions
}
units = own_data.groups(data, default=capacitors)

# %% tags=["hide-input"]
names = [name.replace("$", r"\$")[:24] for name in units]
places = np.arange(len(units))
tall = min(8, 1.2 + 0.28 * len(units))
fig, ax = new_figure(height=tall)
for place, unit in enumerate(units.values()):
    ax.plot(np.where(unit.failed, unit.times, np.nan), [place] * unit.n, "ko", ms=4)
    ax.plot(np.where(unit.failed, np.nan, unit.times), [place] * unit.n, "C0>", ms=11, mfc="none")
ax.set_yticks(places, names)
ax.set(xlabel="Time" if data else "Hours", xlim=(0, None), ylim=(len(units) - 0.5, -0.5))
show_figure(
    fig,
    "The tests. A dot is a failure, and a triangle marks items that were still working.",
    "Failure times along a line for each unit, with the censoring times marked.",
)

# %% [markdown]
# ## One unit on its own
#
# In the Burr XII family {cite:p}`burr1942` the chance of surviving beyond $x$ is
#
# $$
# S(x) = \bigl\{1 + (x/\sigma)^c\bigr\}^{-k}.
# $$ (empirical-bayes-survival)
#
# We take $c$ and $\sigma$ as known and common to all units, and let $k$ differ. Cho et al. fix
# $\sigma = 1$ and call $k$ the scale parameter. It is better thought of as a failure rate,
# because it multiplies the hazard at every age. In `lifeboot` the three are `c`, `scale` and
# `k`. By {eq}`empirical-bayes-survival`, $Y = \log\{1 + (X/\sigma)^c\}$ is exponential with
# rate $k$, and everything follows from that.
#
# ```{prf:theorem} The law of the exposure
# :label: empirical-bayes-exposure
# Let a test of $n$ items stop at failure $r$, and let
#
# $$
# T = Y_{(1)} + \dots + Y_{(r)} + (n - r)\,Y_{(r)}
# $$
#
# be the total time on test, measured on the scale of $Y$. The likelihood is proportional to
# $k^r e^{-kT}$, and $T$ is gamma with shape $r$ and rate $k$.
# ```
#
# ```{prf:proof}
# Each failure contributes $k e^{-kY}$ to the likelihood and each survivor $e^{-kY_{(r)}}$, which
# gives the first claim. For the second, collect the time on test gap by gap:
# $T = \sum_{j=1}^r (n - j + 1)(Y_{(j)} - Y_{(j-1)})$, with $Y_{(0)} = 0$. During gap $j$ there
# are $n - j + 1$ items running, and they have no memory, so the gap is exponential with rate
# $(n - j + 1)k$ and independent of the past. Each of the $r$ terms is therefore an independent
# exponential variable with rate $k$.
# ```
#
# We call $T$ the *exposure*. A unit speaks only through $T$ and $r$: the number of items does
# not matter, and units may differ in both $n$ and $r$. The maximum likelihood estimate is
# $\hat k = r/T$, whose law is inverse gamma with mean $kr/(r-1)$. Since $2kT$ is chi-square,
# the **classical interval**
#
# $$
# \left(\frac{\chi^2_{2r,\,\alpha/2}}{2T},\ \frac{\chi^2_{2r,\,1-\alpha/2}}{2T}\right)
# $$ (empirical-bayes-classical)
#
# is exact. In code the exposure is one sum, over failed and censored items alike.

# %%
sigma = scale or np.median(np.concatenate([u.times for u in units.values()]))
T = np.array([np.log1p((u.times / sigma) ** c).sum() for u in units.values()])
r = np.array([u.failed.sum() for u in units.values()])

# %% [markdown]
# Nobody really knows $c$ and $\sigma$ for the capacitors. By default we borrow the paper's
# $c = 2$ and take the median recorded time for $\sigma$; the second exercise asks how much that
# matters. We follow one unit through the chapter: the last in the list that has a failure.

# %%
i = int(np.flatnonzero(r)[-1])
tails = np.array([(1 - level) / 2, (1 + level) / 2])
classical = stats.chi2(2 * r[i]).ppf(tails) / (2 * T[i])

# %% tags=["remove-input"]
say(rf"""
We assume $c = {c:g}$ and $\sigma = {sigma:.4g}$. The unit is {escape(list(units)[i])}, with
$r = {r[i]}$ and $\hat k = {r[i] / T[i]:.3g}$. Its {100 * level:g}% classical interval runs from
{classical[0]:.3g} to {classical[1]:.3g}, a factor of {classical[1] / classical[0]:.1f}. Under
type II censoring there is nothing wrong with its coverage. The only reason to pool is to make it shorter.
""")

# %% [markdown]
# ## A population of units
#
# Suppose that the $m$ units drew their parameters independently from a gamma law with shape $a$
# and rate $b$, whose density is $b^a k^{a-1} e^{-bk}/\Gamma(a)$. Its mean is $a/b$ and its
# coefficient of variation is $1/\sqrt a$, so a large shape means that the units are much alike.
# Multiplying by the likelihood gives $k^{a+r-1}e^{-(b+T)k}$, and hence the posterior
#
# $$
# k \mid T \sim \text{Gamma}(a + r,\ b + T).
# $$ (empirical-bayes-posterior)
#
# The prior acts as $a$ extra failures in $b$ extra exposure. The posterior mean is a compromise
# between the unit's own estimate and the population's mean,
#
# $$
# \frac{a + r}{b + T} = w\,\frac{a}{b} + (1 - w)\,\frac{r}{T}, \qquad w = \frac{b}{b + T},
# $$
#
# and this pull towards the middle is called *shrinkage*. Integrating $k$ out, with the gamma
# integral, leaves the *marginal* density of the exposure:
#
# $$
# f(T \mid a, b) = \frac{\Gamma(a + r)}{\Gamma(a)\,\Gamma(r)}\,
#   \frac{b^a\,T^{r-1}}{(b + T)^{a+r}}.
# $$ (empirical-bayes-marginal)
#
# It says that $T/b$ has a beta prime law with parameters $r$ and $a$. Every unit gives one
# observation from it, and that is what makes the prior something we can estimate.
#
# A reader who has the paper open should know that its letters move. Its prior (2) has shape
# $a + 1$ and rate $b$; from (5) onwards the shape is $b + 1$ and the rate is $a$. Its (12),
# offered as the posterior, is an inverse gamma density free of the prior, but its intervals do
# use {eq}`empirical-bayes-posterior`.
#
# ## Estimating the prior
#
# ### By moments
#
# From the gamma law of $T$, $E(1/T \mid k) = k/(r-1)$ and
# $E(1/T^2 \mid k) = k^2/\{(r-1)(r-2)\}$. So when every $r_i \ge 3$,
#
# $$
# S_1 = \frac1m \sum_i \frac{r_i - 1}{T_i}, \qquad
# S_2 = \frac1m \sum_i \frac{(r_i - 1)(r_i - 2)}{T_i^2}
# $$
#
# are unbiased for $E(k) = a/b$ and $E(k^2) = a(a+1)/b^2$. Solving,
#
# $$
# \hat a = \frac{S_1^2}{S_2 - S_1^2}, \qquad \hat b = \frac{\hat a}{S_1}.
# $$ (empirical-bayes-moments)
#
# Thus $S_1$ is $(r-1)/r$ times the average of the $\hat k_i$. The paper prints the factor upside
# down, and the next chapter shows what that would do.
#
# The denominator $S_2 - S_1^2$ estimates the variance of $k$, and it can be negative: the units
# may happen to differ less than chance alone would make them. The estimate has then
# *degenerated*, and we need a rule. We use the paper's, which sets $\hat a = \hat b = 0$ and so
# falls back on the classical interval. It is safe but perverse, since it refuses to pool just
# when the units look most alike.


# %%
def moment_prior(T, r):
    """Return the shape and rate; the units lie along the last axis."""
    s1 = np.mean((r - 1) / T, axis=-1)
    s2 = np.mean((r - 1) * (r - 2) / T**2, axis=-1)
    shape = s1**2 / np.where(s2 > s1**2, s2 - s1**2, np.inf)
    return shape, shape / s1


# %% [markdown]
# ### By marginal likelihood
#
# Maximising the product of {eq}`empirical-bayes-marginal` over the units is more efficient, and
# asks for no minimum number of failures. It too can run away, towards $a = \infty$. The
# library stops $\hat a$ at the number of failures in the other units, on the ground that they
# cannot be worth more than that; the result is complete pooling.

# %%
pool = lb.empirical_bayes(units, c=c, scale=sigma)
prior = pool.prior("likelihood")
posterior = stats.gamma(prior.shape + r[i], scale=1 / (prior.rate + T[i]))

# %% tags=["remove-input"]
has_moments = bool(r.min() >= 3)
if not has_moments:
    by_moments = "A unit has fewer than three failures, so there are no moment estimates."
elif pool.prior("moments").degenerate:
    by_moments = "The moment estimates degenerate for these data, so the case is no curiosity."
else:
    by_moments = rf"The method of moments gives $\hat a = {moment_prior(T, r)[0]:.3g}$."
say(rf"""
Marginal likelihood gives $\hat a = {prior.shape:.3g}${", the cap," * prior.degenerate} and a
population mean of {prior.shape / prior.rate:.3g}. The estimate for our unit moves from
{r[i] / T[i]:.3g} to {posterior.mean():.3g}. {by_moments}
""")

# %% tags=["hide-input"]
ks = np.linspace(0, 1.25 * classical[1], 400)[1:]
fig, ax = new_figure(height=2.8)
population = stats.gamma(prior.shape, scale=1 / prior.rate)
ax.plot(ks, population.pdf(ks), "--", color="grey", label="estimated prior")
ax.plot(ks, stats.gamma(r[i], scale=1 / T[i]).pdf(ks), label="the unit alone")
ax.plot(ks, posterior.pdf(ks), label="posterior")
ax.plot(r / T, np.zeros(len(T)), "k|", ms=12, label="each unit's $r/T$")
ax.set(xlabel="$k$", ylabel="Density", ylim=(None, 1.4 * posterior.pdf(ks).max()))
ax.legend()
show_figure(
    fig,
    "The posterior is a compromise between the population and the unit's own evidence.",
    "Three densities of k: the estimated prior, the unit alone, and the posterior.",
)

# %% [markdown]
# ## The naive interval, and two corrections
#
# Put estimates of $a$ and $b$ into {eq}`empirical-bayes-posterior` and read off its quantiles:
#
# $$
# \left(\frac{\chi^2_{2(\hat a + r),\,\alpha/2}}{2(\hat b + T)},\
#       \frac{\chi^2_{2(\hat a + r),\,1-\alpha/2}}{2(\hat b + T)}\right).
# $$ (empirical-bayes-naive)
#
# With the moment estimates this is the **naive interval**; with marginal likelihood we call it
# the **marginal interval**. (The paper's (13) has $\alpha$ in each tail, which would give level
# $1 - 2\alpha$.) What is asked of it is *empirical Bayes coverage* {cite:p}`morris1983`: it
# should contain $k$ with probability $1 - \alpha$ when both $k$ and the data are random. With
# the true prior it would do so exactly. With an estimated one it falls short, because it takes
# a guess based on a handful of units for the truth.
#
# The remedy of {cite:t}`carlin1991`, which Cho et al. adopt, is to ask for a smaller tail area
# $\alpha'$ in order to get $\alpha/2$. To find $\alpha'$, replay the whole experiment with the
# estimated prior in the place of the true one. This is the *type III parametric bootstrap* of
# {cite:t}`laird1987`:
#
# 1. draw $k_1^*, \dots, k_m^*$ from $\text{Gamma}(\hat a, \hat b)$;
# 2. draw each $T_j^*$ from $\text{Gamma}(r_j, k_j^*)$;
# 3. estimate the prior again, as $(a^*, b^*)$.
#
# Write $G(\cdot\,; a, b)$ for the gamma distribution function. A resample's lower limit at
# nominal tail area $\alpha'$ is wrong when it exceeds the true $k^*$, that is, when
#
# $$
# U^* = G(k^*;\ a^* + r,\ b^* + T^*) < \alpha'.
# $$
#
# This must happen with probability $\alpha/2$, so $\alpha'$ is the $\alpha/2$ quantile of $U^*$.
# That is **correction II**. **Correction I** keeps the unit's observed $T$ in the place of $T^*$,
# and draws $k^*$ from its estimated posterior. The paper's equations (16) and (18) state the
# same two conditions with $k^*$ integrated out. Here is correction II.


# %%
def corrected_tail(T, r, i, tail, rng, count=resamples):
    shape, rate = moment_prior(T, r)
    if shape == 0:
        return tail
    k = rng.gamma(shape, 1 / rate, (count, len(T)))
    new_T = rng.gamma(r, 1 / k)
    new_shape, new_rate = moment_prior(new_T, r)
    u = special.gammainc(new_shape + r[i], (new_rate + new_T[:, i]) * k[:, i])
    return np.quantile(u, tail)


# %% [markdown]
# A degenerate estimate leaves no prior to resample from, and needs no correction. So that there is
# something to correct, we try the function on ten simulated units with twenty failures each.

# %%
rng = np.random.default_rng(seed)
twenties = np.full(10, 20)
simulated = rng.gamma(twenties, 1 / stats.gamma(3).ppf(np.linspace(0.05, 0.95, 10)))
nominal = corrected_tail(simulated, twenties, 4, tails[0], rng)

# %% tags=["remove-input"]
say(f"""
For these units, a real error rate of {tails[0]:.3g} calls for a nominal tail area of
{nominal:.2g}.
""")

# %% [markdown]
# The paper uses the lower tail's $\alpha'$ at both ends. The library's `"corrected_1"` and
# `"corrected_2"` do likewise, and `"calibrated"` is correction II with each tail on its own.
#
# ## Averaging over the prior instead
#
# The bootstrap still starts from one estimate of the prior. If the units happen to look alike,
# it replays a world in which they are alike, and finds little to correct. It is more direct to
# admit that we do not know $(a, b)$, give them a *hyperprior*, and average
# {eq}`empirical-bayes-posterior` over every pair that the data leave plausible:
#
# $$
# P(k \le x \mid \text{data}) =
#   \iint G(x;\ a + r,\ b + T)\; p(a, b \mid T_1, \dots, T_m)\,da\,db.
# $$ (empirical-bayes-mixture)
#
# The quantiles of this mixture are the **hierarchical interval**. We take the hyperprior flat in
# $\log b$, so that no unit of exposure is favoured, and uniform in $a/(a+1)$, the weight that the
# prior would carry against one failure. Its density is $1/\{b(1 + a)^2\}$. With only two
# dimensions there is no need for Markov chains, and a grid will do. Ours is even in $\log a$
# and in the log of the mean $a/b$.

# %%
a = np.geomspace(0.01, 3000, 100)[:, None]
b = a / (np.geomspace(0.01, 100, 300) * np.mean(r / T))
log_weight = np.log(a / (1 + a) ** 2) + np.zeros_like(b)
for T_j, r_j in zip(T, r, strict=True):
    log_weight += special.gammaln(a + r_j) - special.gammaln(a)
    log_weight += a * np.log(b) - (a + r_j) * np.log(b + T_j)
weight = special.softmax(log_weight)

# %% [markdown]
# The library does the same on a grid that adapts to the data, and this is its default method.
# Our own mixture should put the right probability below each of its limits.

# %%
interval = pool.interval(i, level=level)
for limit in interval:
    below = np.sum(weight * special.gammainc(a + r[i], (b + T[i]) * limit))
    print(f"P(k < {limit:.3g}) = {below:.3f}")

# %% tags=["hide-input"]
of_shape = weight.sum(axis=1)
plausible = np.interp([0.05, 0.95], np.cumsum(of_shape) - of_shape / 2, a[:, 0])
fig, ax = new_figure(height=2.6)
ax.semilogx(a, a / (1 + a) ** 2, "--", color="grey", label="hyperprior")
ax.semilogx(a, of_shape / np.log(a[1] / a[0]), label="given the data")
ax.axvline(prior.shape, color="C3", lw=1, label="marginal likelihood estimate")
ax.set(xlabel="Shape $a$ of the prior", ylabel=r"Density of $\log a$")
ax.legend()
show_figure(
    fig,
    f"""What {len(T)} units say about their own variability. The central 90% of the posterior
    runs from $a = {plausible[0]:.3g}$ to ${plausible[1]:.3g}$. A plug-in interval uses one
    point of this range.""",
    "The posterior density of the prior's shape on a log axis, with the point estimate marked.",
)

# %% [markdown]
# Now for all the units at once. A unit with no failure would have no classical interval, but
# pooling would still give it one.

# %% tags=["hide-input"]
methods = ["classical", "marginal", "hierarchical"]
with warnings.catch_warnings(action="ignore", category=lb.ResultWarning):
    results = pd.DataFrame(
        [
            (j, method, pool.estimate(j, method), *pool.interval(j, method, level))
            for j in range(len(T))
            for method in methods
            if r[j] or method != "classical"
        ],
        columns=["unit", "method", "estimate", "low", "high"],
    )
fig, ax = new_figure(height=min(8, 1.3 * tall))
for shift, method in zip((-0.24, 0, 0.24), methods, strict=True):
    part, colour = results[results.method == method], method_colour(method, methods)
    ax.hlines(part.unit + shift, part.low, part.high, color=colour, label=method)
    ax.plot(part.estimate, part.unit + shift, "o", color=colour, ms=3.5)
ax.set_yticks(places, names)
ax.set(xscale="log", xlabel="$k$", ylim=(len(T) - 0.5, -0.5))
ax.xaxis.set_major_formatter("{x:g}")
if results.high.max() < 300 * results.low.min():
    ax.xaxis.set_minor_formatter(lambda k, _: f"{k:g}" if f"{k:e}"[0] in "25" else "")
fig.legend(loc="outside upper center", ncols=3)
show_figure(
    fig,
    f"Estimates and {100 * level:g}% intervals for every unit.",
    "Three intervals for each unit. The pooled ones are drawn towards the centre.",
)

# %% tags=["remove-input"]
ratios = results.assign(ratio=results.high / results.low).groupby("method").ratio.median()
say(f"""
In a typical unit the upper limit is {ratios["classical"]:.1f} times the lower one for the
classical interval, {ratios["marginal"]:.1f} times for the marginal interval and
{ratios["hierarchical"]:.1f} times for the hierarchical one. The marginal interval behaves as
if it knew the prior, and the hierarchical one pays for not knowing it.
""")

# %% [markdown]
# ## Where it breaks: are the units exchangeable?
#
# The model says that before seeing the failures we had no reason to expect more of them in one
# unit than in another. Such units are *exchangeable*. Batches from one line may well be. The
# capacitors are not: the engineers chose the voltages and temperatures precisely because they
# expected harsher conditions to shorten life.

# %% tags=["hide-input"]
glass = lb.empirical_bayes(capacitors, c=2, scale=500)
degrees, volts = np.array(list(conditions.groups)).T
alone = glass.events / glass.exposure
pooled = np.array([glass.estimate(name) for name in capacitors])
fig, axes = new_figure(1, 2, height=2.8, sharey=True)
for ax, heat in zip(axes, (170, 180), strict=True):
    here = degrees == heat
    ax.plot(volts[here], alone[here], "o-", label="each unit alone")
    ax.plot(volts[here], pooled[here], "s--", label="pooled")
    ax.set(title=f"{heat} °C", xlabel="Volts", xticks=volts[here], ylim=(0, 1.1 * alone.max()))
axes[0].set_ylabel("Estimate of $k$")
axes[0].legend()
show_figure(
    fig,
    r"""The capacitors' failure rates ($c = 2$, $\sigma = 500$ hours) tend to rise with voltage. Pooling
    mistakes part of that trend for noise, and flattens it.""",
    "Estimates of k against voltage at two temperatures; the pooled estimates vary less.",
)

# %% [markdown]
# So shrinkage here has a predictable bias. It makes the mildest condition look worse than it
# is and the harshest look better, and the mildest is usually the one nearest to real service.
# The cure is to model the trend and shrink only what is left over, as in the last exercise;
# {ref}`lifetime-models` takes up regression.
#
# ## Advice
#
# - Pool when you have several small tests and no reason to rank them in advance. If you do
#   have a reason, put it in the model first.
# - Use the hierarchical interval, `lb.empirical_bayes(units, c=...).interval(unit)`. It needs
#   no random numbers and no rule for degenerate estimates.
# - Report the classical interval beside it. The difference is what you have borrowed.
# - Every interval here treats $c$ and $\sigma$ as known. Try other values, and draw conclusions
#   about survival probabilities, which depend on them much less than $k$ does.
#
# ## Exercises
#
# ```{exercise}
# :label: empirical-bayes-more-units
# Take units with ten failures each, from a prior with $a = b = 2$. For a typical data set, place
# their exposures at evenly spaced quantiles of {eq}`empirical-bayes-marginal`. Use
# `corrected_tail` to find the nominal tail area that gives a real one of 0.05, with 5, 20 and 80
# units. What do you expect as the number of units grows?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} empirical-bayes-more-units
# :class: dropdown
# ```
# The prior becomes known, $U^*$ becomes uniform, and the correction fades: $\alpha'$ tends to
# 0.05.

# %% tags=["solution"]
for m in (5, 20, 80):
    exposures = stats.betaprime(10, 2, scale=2).ppf((np.arange(m) + 0.5) / m)
    area = corrected_tail(exposures, np.full(m, 10), 0, 0.05, rng, count=20000)
    print(f"{m:2} units: {area:.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: empirical-bayes-reliability
# Turn the hierarchical interval for the capacitors at 170 °C and 200 V into one for the chance
# of surviving 500 hours. Repeat with $\sigma$ = 250, 500, 1,000 and 2,000 hours, keeping
# $c = 2$. Which is the more sensitive to $\sigma$: the interval for $k$ or for the chance?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} empirical-bayes-reliability
# :class: dropdown
# ```
# Survival {eq}`empirical-bayes-survival` falls as $k$ rises, so the limits map across and change
# places. The meaning of $k$ depends on $\sigma$, and its interval moves by an order of magnitude.
# The chance of survival means the same in every model and moves far less.

# %% tags=["solution"]
rows = []
for hours in (250, 500, 1000, 2000):
    low, high = lb.empirical_bayes(capacitors, c=2, scale=hours).interval(0, level=level)
    chances = lb.distribution("burr_xii", c=2, k=[high, low], scale=hours).sf(500)
    rows.append((hours, low, high, *chances))
columns = [r"$\sigma$", "$k$ from", "$k$ to", "$S(500)$ from", "$S(500)$ to"]
show_table(
    pd.DataFrame(rows, columns=columns),
    "One unit under four assumed scales.",
    formats=dict.fromkeys(columns[1:], ".2f"),
)

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: empirical-bayes-trend
# Suppose that $k_i = \kappa_i\,(V_i/200)^\beta$, where $V_i$ is the voltage and only the
# $\kappa_i$ are exchangeable. Show that the pooling model holds for $\kappa_i$ with a rescaled
# exposure. Estimate $\beta$ from the capacitors, and see what happens to the pooled estimate at
# 170 °C and 200 V.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} empirical-bayes-trend
# :class: dropdown
# ```
# Since $k_i T_i = \kappa_i \cdot (V_i/200)^\beta T_i$, the rescaled exposure is gamma with rate
# $\kappa_i$. All units have the same $r$, so a least-squares line through $\log \hat k_i$
# estimates $\beta$. At 200 V, $\kappa = k$. The unit is now shrunk towards what is typical at its
# own voltage, and the upward bias goes. An interval made this way would still ignore the error in
# $\hat\beta$.

# %% tags=["solution"]
from lifeboot.bayes import EmpiricalBayes

beta = np.polyfit(np.log(volts / 200), np.log(alone), 1)[0]
adjusted = EmpiricalBayes(glass.exposure * (volts / 200) ** beta, glass.events)
print(f"beta = {beta:.2f}")
print(f"alone {alone[0]:.2f}, pooled {pooled[0]:.2f}, with trend {adjusted.estimate(0):.2f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
