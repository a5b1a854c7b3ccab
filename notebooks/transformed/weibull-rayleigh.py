# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (weibull-rayleigh)=
# # When the map is unknown: Weibull and Rayleigh
#
# Do ball bearings wear out, or do they fail at random? Under a Weibull model the answer
# lies in the shape: the hazard is constant if the shape is 1, and rises with age if it is
# larger. But the shape is part of the very map that would make the lifetimes exponential,
# so the exact intervals of {numref}`transformed-intervals` are out of reach. The same is true
# of the Rayleigh law when its threshold is unknown.
#
# {cite:t}`abuhassan2007` takes the classical road: iterate to the maximum of the likelihood,
# then use the normal approximation. We follow him, and ask at each stage what can go wrong.
# His Weibull has $F(x) = 1 - \exp(-x^\phi/\lambda)$, so $\phi$ is the library's `shape`
# and $\lambda$ is `scale ** shape`. The Rayleigh's $\mu$ and $\sigma$ are `loc` and `scale`.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 2007
# Confidence level. Range: [0.5, 0.999].
level = 0.95
# Sample sizes. Range: [4, 2000].
sizes = [10, 25, 50, 100, 500]
# Samples per setting. Range: [20, 1000000]. Quick: 100.
replications = 5000
# A file of your own lifetimes; empty for the ball bearings. File.
data = ""

# %%
import numpy as np
from scipy import stats

import lifeboot as lb
from lifeboot.display import (
    new_figure,
    own_data,
    plot_coverage,
    say,
    show_figure,
    show_table,
    summary_table,
)
from lifeboot.studies.abuhassan2007 import intervals, iterations

x = own_data.lifetimes(data, default=lb.dataset("ball_bearings").revolutions)
n, sizes = len(x), sorted(set(sizes))

# %% [markdown]
# ## The Weibull likelihood
#
# The log-likelihood is
#
# $$
# \ell(\phi, \lambda) = n\log\phi - n\log\lambda + (\phi - 1)\sum_i \log x_i
# - \frac1\lambda \sum_i x_i^\phi .
# $$
#
# For a given $\phi$ it is highest at $\lambda = \sum x_i^\phi / n$. Put that into the
# derivative with respect to $\phi$, write $y_i = \log x_i$, and one equation is left:
#
# $$
# \frac1\phi = m(\phi) - \bar y, \qquad
# m(\phi) = \frac{\sum_i y_i e^{\phi y_i}}{\sum_i e^{\phi y_i}} .
# $$ (weibull-rayleigh-score)
#
# Here $m(\phi)$ is a weighted mean of the logs. Its derivative is their weighted variance
# $v(\phi) > 0$, so the right-hand side climbs from 0 towards $\max y_i - \bar y$, while the
# left falls from infinity to 0. They cross exactly once, unless all the lifetimes are equal.
#
# ### A robust start
#
# An iteration needs somewhere to begin. The log of a Weibull lifetime is
# $\log\sigma + (\log Z)/\phi$ with $Z$ exponential. The median of $\log Z$ is
# $\log\log 2$, and its median absolute deviation (MAD) is 0.767049. Matching these to the
# sample gives a start that a few wild values cannot spoil:
#
# $$
# \phi_0 = 0.767049/\operatorname{MAD}(y), \qquad
# \lambda_0 = \exp\{\phi_0 \operatorname{median}(y)\}/\log 2 .
# $$
#
# There is a simple way to see how good a start this is. Since
# $\log\{-\log S(x)\} = \phi\log x - \log\lambda$, a Weibull sample falls near a straight
# line on the axes below, and the slope is the shape. Our sample is the ball bearings of
# {cite:t}`lieblein1956`, unless you have supplied your own.

# %% tags=["hide-input"]
fit = lb.fit(x, "weibull")
phi, logs = fit.params["shape"], np.sort(np.log(x))
heights = np.log(-np.log1p(-(np.arange(n) + 0.5) / n))
ends, shown = logs[[0, -1]], slice(None, None, 1 + n // 2000)
fig, ax = new_figure()
ax.plot(logs[shown], heights[shown], "o", color="0.4", ms=3, label="data")
ax.plot(ends, phi * (ends - np.log(fit.params["scale"])), label=f"maximum likelihood: {phi:.2f}")
if mad := stats.median_abs_deviation(logs):
    line = np.log(np.log(2)) + 0.767049 / mad * (ends - np.median(logs))
    ax.plot(ends, line, "--", label=f"robust start: {0.767049 / mad:.2f}")
ax.set(xlabel=r"$\log x$", ylabel=r"$\log\{-\log S(x)\}$")
ax.legend()
show_figure(
    fig,
    "A Weibull plot of the lifetimes. The legend gives the slope of each line.",
    "Points rise from left to right along two straight lines of similar slope.",
)

# %% [markdown]
# To get from the dashed line to the solid one, the dissertation reads
# {eq}`weibull-rayleigh-score` as a recipe, $\phi_{k+1} = 1/\{m(\phi_k) - \bar y\}$.


# %%
def fixed_point(x, steps):
    y = np.log(x) - np.log(x).mean()
    # If most values are tied the MAD is zero, and we fall back on the deviation.
    path = [0.767049 / (stats.median_abs_deviation(y) or y.std())]
    for _ in range(steps):
        weights = np.exp(path[-1] * (y - y.max()))
        path.append(1 / np.average(y, weights=weights))
    return np.array(path)


print("first steps:", fixed_point(x, 5).round(4))
print(f"step 100: {fixed_point(x, 100)[-1]:.6f}; the library: {phi:.6f}")

# %% [markdown]
# ### When the iteration fails
#
# The steps overshoot and come back. Near the solution each error is the previous one times
# the derivative of the recipe, $-\hat\phi^2 v(\hat\phi)$. In a large Weibull sample that
# factor is close to $1 - \pi^2/6 = -0.645$, and the errors die away. But the weights favour
# the largest lifetimes, and one of those standing apart from the rest can push the factor
# past $-1$. Then the solution *repels* the iteration, however good the start. We add one
# long life to the bearings to see it happen.

# %% tags=["hide-input"]
bearings = lb.dataset("ball_bearings").revolutions.to_numpy()
fig, axes = new_figure(1, 2, sharey=True)
cases = {"The 23 bearings": bearings, "With one more, of 500": np.append(bearings, 500)}
for ax, (title, sample) in zip(axes, cases.items(), strict=True):
    ax.plot(fixed_point(sample, 20), "o-", ms=3)
    ax.axhline(lb.fit(sample, "weibull").params["shape"], color="0.3", linestyle="--")
    ax.set(title=title, xlabel="Step", xticks=range(0, 21, 5))
axes[0].set_ylabel(r"$\phi_k$")
show_figure(
    fig,
    "The fixed-point iteration, and the maximum likelihood estimate (dashed).",
    "On the left a zigzag closes in on the dashed line. On the right it keeps jumping "
    "between two values on either side of the line.",
)

# %% [markdown]
# The program in the dissertation's appendix has a second hazard. Its first step divides by
# the robust $\lambda_0$, not by $\sum x_i^{\phi_0}/n$. The mismatch is multiplied by the
# size of the logs, and so depends on the unit of time. It can make $\phi_1$ negative, and
# {eq}`weibull-rayleigh-score` has a negative root too, to which the iteration then
# converges. We count how often 100 steps miss the estimate by more than one part in a
# thousand.


# %%
def weibulls(size, rng, n, lam):
    return lb.distribution("weibull", shape=1, scale=lam).rvs((size, n), rng=rng)


def misses(x):
    best = lb.fit(x, "weibull").params["shape"]
    text, _ = iterations.weibull_iteration(x, robust_lambda=False)
    program, _ = iterations.weibull_iteration(x, robust_lambda=True)
    return {
        "Text misses": 1.0 - np.isclose(text, best, rtol=1e-3),
        "Program misses": 1.0 - np.isclose(program, best, rtol=1e-3),
        "Program is negative": 1.0 * (program < 0),
    }


options = {"truth": 1.0, "replications": replications, "level": level, "seed": seed}
settings = lb.grid(lam=[1, 20], n=sizes[:3])
strays = lb.Study(settings=settings, sample=weibulls, methods={"misses": misses}, **options).run()

# %% tags=["hide-input"]
shares = strays.pivot(index=["lam", "n"], columns="method", values="mean")
shares = shares[list(strays.method.unique())]
show_table(
    shares.reset_index().rename(columns={"lam": r"$\lambda$", "n": "$n$"}),
    f"Share of {replications:,} Weibull samples on which each iteration fails. "
    f"No standard error exceeds {strays.mean_se.max():.3f}.",
    formats=dict.fromkeys(shares.columns, ".3f"),
)

# %% [markdown]
# The cure is to treat {eq}`weibull-rayleigh-score` as an equation and not as a recipe.
# Every evaluation tells us on which side the root lies. The library takes Newton steps in
# $\log\phi$, keeps that bracket, and bisects whenever a step would leave it. It cannot
# cycle or go negative, and three or four steps usually give twelve digits.
#
# ### Intervals by the delta method
#
# The inverse of the information matrix gives the large-sample covariance of the estimates of
# the scale $\sigma = \lambda^{1/\phi}$ and the shape:
#
# $$
# n \operatorname{Var}\begin{pmatrix}\hat\sigma\\ \hat\phi\end{pmatrix} \to
# \begin{pmatrix} 1.109\,\sigma^2/\phi^2 & 0.257\,\sigma \\
# 0.257\,\sigma & 0.608\,\phi^2 \end{pmatrix}.
# $$
#
# The constants are $1 + 6(1-\gamma)^2/\pi^2$, $6(1-\gamma)/\pi^2$ and $6/\pi^2$, where
# $\gamma$ is Euler's constant. The corner entry gives Abuhassan's (2.27),
# $\hat\phi\,(1 \pm z_{1-\alpha/2}\sqrt{0.608/n})$. For $\lambda = \sigma^\phi$ the
# gradient is $(\phi\lambda/\sigma,\ \lambda\log\sigma)$. Multiply the matrix by it on both sides,
# and use $\phi\log\sigma = \log\lambda$:
#
# $$
# \begin{aligned}
# n\operatorname{Var}(\hat\lambda)
# &\to \lambda^2\{1.109 + 0.514\log\lambda + 0.608(\log\lambda)^2\} \\
# &= 1.109\,\lambda^2\{1 + 0.4635\log\lambda + 0.5482(\log\lambda)^2\}.
# \end{aligned}
# $$ (weibull-rayleigh-delta)
#
# The Wald interval with this variance is (2.28). The dissertation derives 0.5482, as we
# have, but prints 0.5824 in (2.28) and in its program. The slip lengthens the interval by
# at most about 3%. A larger trouble shows as soon as we use it.

# %%
for_phi = intervals.weibull_shape(np.array(phi), n, level)
with np.errstate(all="ignore"):  # a large shape can make lambda overflow
    lam = np.power(fit.params["scale"], phi)
    for_lam = intervals.weibull_lambda(lam, n, level)

# %% tags=["remove-input"]
verdict = (
    "The whole interval is above 1, so the data point to wear."
    if for_phi[0] > 1
    else "The whole interval is below 1, so the hazard seems to fall with age."
    if for_phi[1] < 1
    else "The interval contains 1, so the data are consistent with failure at random."
)
say(rf"""
The shape is {phi:.2f}, with {100 * level:g}% limits {for_phi[0]:.2f} and {for_phi[1]:.2f}.
{verdict}
""")
if 0 < for_lam[1] - for_lam[0] < np.inf:
    absurd = "A negative limit for a positive parameter is a warning. " * int(for_lam[0] < 0)
    say(rf"""
    For $\lambda$ the estimate is {lam:,.5g}, with limits {for_lam[0]:,.5g} and
    {for_lam[1]:,.5g}. {absurd}The estimate $\hat\lambda = \hat\sigma^{{\hat\phi}}$ has an
    uncertain quantity in its exponent, so it is very skewed unless $\sigma$ is near 1. Its
    unit is time to the power $\phi$, and its interval changes character when we change the clock.
    """)

# %% [markdown]
# ## The Rayleigh with an unknown threshold
#
# Write $d_i = x_i - \mu$. The log-likelihood is
# $\sum\log d_i - 2n\log\sigma - \sum d_i^2/(2\sigma^2)$, and its derivatives are
#
# $$
# \frac{\partial\ell}{\partial\mu} = -\sum_i \frac1{d_i} + \frac1{\sigma^2}\sum_i d_i,
# \qquad
# \frac{\partial\ell}{\partial\sigma} = -\frac{2n}\sigma + \frac1{\sigma^3}\sum_i d_i^2 .
# $$ (weibull-rayleigh-gradient)
#
# The second vanishes at $\sigma^2 = \sum d_i^2/(2n)$, which is (2.21). That leaves a
# profile likelihood in $\mu$ alone. It plunges to $-\infty$ as $\mu$ nears the minimum,
# because the density is zero at the threshold. Differentiating again gives the observed
# information,
#
# $$
# J = \begin{pmatrix}
# \sum d_i^{-2} + n/\sigma^2 & 2\sum d_i/\sigma^3 \\
# 2\sum d_i/\sigma^3 & 3\sum d_i^2/\sigma^4 - 2n/\sigma^2
# \end{pmatrix},
# $$
#
# and the diagonal of $J^{-1}$ gives the Wald intervals (2.22) for $\mu$ and (2.23) for
# $\sigma$. A Wald interval replaces the profile by a parabola. Let us draw both.


# %%
def profile(mu):
    d = x - mu
    return np.log(d).sum() - n * np.log(np.mean(d**2) / 2) - n


mu, sigma = (np.array(value) for value in lb.fit(x, "rayleigh").params.values())
for_mu, for_sigma = intervals.rayleigh_wald(x, mu, sigma, level)

# %% tags=["hide-input"]
z = stats.norm.ppf((1 + level) / 2)
error = (for_mu[1] - mu) / z
grid = np.linspace(mu - (2 + z) * error, mu + (1 + z) * error, 400)
inside = np.append(grid[grid < x.min()], x.min() - 1e-6 * (x.min() - mu))
fig, ax = new_figure()
ax.plot(inside, [profile(m) - profile(mu) for m in inside], label="profile")
ax.plot(grid, -0.5 * ((grid - mu) / error) ** 2, "--", label="Wald's parabola")
ax.axhline(-(z**2) / 2, color="0.4", linewidth=1)
ax.axvline(x.min(), color="0.4", linestyle=":", label="smallest lifetime")
ax.set(xlabel=r"Threshold $\mu$", ylabel="Relative log-likelihood")
ax.set_ylim(-(z**2) - 1, 0.3)
ax.legend(loc="upper left")
show_figure(
    fig,
    "The Rayleigh profile likelihood and its quadratic stand-in. Each gives the interval "
    "over which it lies above the horizontal line.",
    "The profile falls gently on the left and steeply on the right, towards the "
    "smallest lifetime. The parabola is symmetric and misses both sides.",
)

# %% [markdown]
# ### Newton's method needs a good start
#
# The dissertation solves {eq}`weibull-rayleigh-gradient` by Newton's method in both
# parameters, from a start based on the moment estimate $\hat\mu_M$. Its text and its program
# differ in two ways. The text's update has a minus sign before the second term of
# $\partial\ell/\partial\mu$, so that it seeks the root of the wrong equation. And the text
# starts from the smaller of $\hat\mu_M$ and $X_{(1)} - \hat\mu_M$, where the program has
# $2X_{(1)} - \hat\mu_M$, the reflection of $\hat\mu_M$ in the minimum. Only the reflection
# moves properly with the data. We try the text as printed, the text with its sign put right,
# and the program.


# %%
def rayleighs(size, rng, n, mu=1, sigma=1):
    return lb.distribution("rayleigh", loc=mu, scale=sigma).rvs((size, n), rng=rng)


def arrivals(x, sigma):
    best = lb.fit(x, "rayleigh").params["loc"]
    versions = {"As printed": "text", "Sign corrected": "sign", "Program": "appendix"}
    ends = {
        label: iterations.rayleigh_iteration(x, version=version, true_sigma=sigma).mu
        for label, version in versions.items()
    }
    return {label: 1.0 * (abs(end - best) < 1e-3 * sigma) for label, end in ends.items()}


settings = [{"mu": m, "sigma": s, "n": 25} for m, s in [(1, 1), (2, 10), (10, 2)]]
arrived = lb.Study(
    settings=settings, sample=rayleighs, methods={"arrivals": arrivals}, **options
).run()

# %% tags=["hide-input"]
shares = arrived.pivot(index=["mu", "sigma"], columns="method", values="mean")
shares = shares[list(arrived.method.unique())]
show_table(
    shares.reset_index().rename(columns={"mu": r"$\mu$", "sigma": r"$\sigma$"}),
    "Share of Rayleigh samples of 25 on which Newton's method reaches the estimate. "
    f"No standard error exceeds {arrived.mean_se.max():.3f}.",
    formats=dict.fromkeys(shares.columns, ".3f"),
)

# %% [markdown]
# The program nearly always arrives; the slips are in the description. But the middle column is a
# lesson in itself: with the right equations and a poor start, Newton's method often gets
# lost, because far from the maximum $J$ need not be positive definite. The library again
# reduces the problem to one bracketed equation, in the logarithm of the gap $X_{(1)} - \mu$.
#
# ## Do the Wald intervals cover?
#
# Having the true maximum does not make the normal approximation good. We simulate all four
# intervals at the exact estimates, and divide each by its true value so that all aim at 1.
# For $\lambda$ we take two values, which is to say two clocks.


# %%
def draw(size, rng, family, n):
    return (weibulls if family == "Weibull" else rayleighs)(size, rng, n, 1)


def wald(x, family, level):
    first, second = lb.fit(x, family.lower()).params.values()
    if family == "Rayleigh":
        for_mu, for_sigma = intervals.rayleigh_wald(x, first, second, level)
        return {"μ, (2.22)": for_mu, "σ, (2.23)": for_sigma}
    limits = {"φ, (2.27)": intervals.weibull_shape(first, x.shape[1], level)}
    for lam in (1, 1000):
        with np.errstate(all="ignore"):  # in tiny samples the estimate can overflow
            estimate = (lam * second) ** first
            low, high = intervals.weibull_lambda(estimate, x.shape[1], level)
        limits[f"λ = {lam}, (2.28)"] = (low / lam, high / lam)
    return limits


settings = lb.grid(family=["Weibull", "Rayleigh"], n=sizes)
results = lb.Study(settings=settings, sample=draw, methods={"wald": wald}, **options).run()

# %% tags=["hide-input"]
show_figure(
    plot_coverage(results, x="n", panel="family"),
    "Coverage of the Wald intervals.",
    "The Weibull shape interval is near the nominal level throughout. The others fall "
    "short in small samples, the Rayleigh threshold most of all.",
)

# %% tags=["hide-input"]
focus = min(sizes, key=lambda size: abs(size - 25))
show_table(
    summary_table(results[results.n == focus].rename(columns={"family": "Family"}), by=["Family"]),
    f"The Wald intervals at $n = {focus}$. Lengths are relative to the true value.",
)

# %% tags=["remove-input"]
threshold = results[results.method == "μ, (2.22)"].set_index("n")
say(
    f"""
At $n = {focus}$ the interval for the Rayleigh threshold covers
{threshold.coverage[focus]:.3f}. It lies wholly above the truth with probability
{threshold.lower_error[focus]:.3f}, and wholly below with probability
{threshold.upper_error[focus]:.3f}. So it errs by promising a failure-free period that is
not there.
"""
    + (f"At $n = {sizes[-1]}$ it covers {threshold.coverage.iloc[-1]:.3f}." * (sizes[-1] > focus))
)

# %% [markdown]
# ## Why the Rayleigh is slow
#
# Abuhassan notes that he has not checked the regularity conditions for this family. They
# fail. The expected information for $\mu$ includes $E\{(X - \mu)^{-2}\}$, and with
# $\sigma = 1$ that is
#
# $$
# \int_0^\infty \frac1{u^2} \cdot u\, e^{-u^2/2}\, du = \infty .
# $$
#
# The integral diverges, though only just. A sample sees it cut off near the smallest
# $d_i$, about $1/\sqrt n$, so that $\sum d_i^{-2}$ grows like $\tfrac12 n\log n$. This is the
# borderline case of {cite:t}`smith1985`: the estimate is still normal in the limit, but at
# the rate $\sqrt{n\log n}$, and the neglected terms are smaller than the leading one only by
# powers of $\log n$. A logarithm takes a very long time to get large.
#
# ## Advice
#
# Reduce a likelihood to one equation when you can, bracket its root, and never take a fixed
# number of steps as proof of convergence. Report the Weibull's scale, or a quantile, and
# not $\lambda$. The Wald interval for the Weibull shape does well, by a happy accident: the
# estimate is biased upwards, and a symmetric interval sits too low for so skewed an estimate,
# so two faults nearly cancel. There is no such luck for a Rayleigh threshold, where the Wald
# interval should not be used. Both families have exact intervals, which {numref}`transformed-exact` derives.
#
# ## Exercises
#
# ```{exercise}
# :label: weibull-rayleigh-factor
# Compute the factor $-\hat\phi^2 v(\hat\phi)$ for the bearings, with and without the extra
# life of 500. Show that averaging each step with the previous value cures the cycle.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} weibull-rayleigh-factor
# :class: dropdown
# ```
# Averaging turns a factor $-r$ into $(1 - r)/2$, which is less than 1 in size for any
# $r < 3$. It also speeds up the ordinary case, since $r = 0.645$ becomes $0.18$.

# %% tags=["solution"]
for sample in cases.values():
    y, best = np.log(sample), lb.fit(sample, "weibull").params["shape"]
    factor = -(best**2) * np.cov(y, aweights=sample**best, ddof=0)
    damped = 3.0
    for _ in range(15):
        damped = (damped + 1 / (np.average(y, weights=sample**damped) - y.mean())) / 2
    print(f"factor {factor:.2f}; damped {damped:.6f}; estimate {best:.6f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: weibull-rayleigh-robust
# Suppose that the shortest bearing life, 17.88, had been typed as 0.01788. What happens to
# the robust start, and what to the maximum likelihood estimate? Does starting from a robust
# value make the final estimate robust?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} weibull-rayleigh-robust
# :class: dropdown
# ```
# The start does not move, since neither median notices how small the smallest value is. The
# estimate falls a long way. It is the one root of {eq}`weibull-rayleigh-score`, wherever we
# start. So the robust value is best used as a check: if it is far from the estimate, look at
# the data again.

# %% tags=["solution"]
mistyped = np.where(bearings == bearings.min(), bearings / 1000, bearings)
for sample in (bearings, mistyped):
    start, _ = iterations.robust_start(sample)
    print(f"start {start:.2f}, estimate {lb.fit(sample, 'weibull').params['shape']:.2f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: weibull-rayleigh-logs
# Use the delta method to build an interval for $\log\lambda$, and exponentiate it. How
# does it cover at $n = 25$ and $\lambda = 1000$?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} weibull-rayleigh-logs
# :class: dropdown
# ```
# The variance of $\log\hat\lambda$ is {eq}`weibull-rayleigh-delta` divided by $\lambda^2$.
# Since $\log\hat\lambda = \hat\phi\log\hat\sigma$ is nearly linear in the estimates, the
# normal approximation suits it far better, and the limits cannot be negative.


# %% tags=["solution"]
def on_both_scales(x, level):
    shape, scale = lb.fit(x, "weibull").params.values()
    lam = scale**shape
    low, high = intervals.weibull_lambda(lam, x.shape[1], level)
    stretch = np.exp((high - lam) / lam)
    return {"as it stands": (low, high), "on logs": (lam / stretch, lam * stretch)}


table = lb.Study(
    settings=[{"n": 25, "lam": 1000}],
    sample=weibulls,
    methods={"wald": on_both_scales},
    **options | {"truth": "lam"},
).run()
show_table(summary_table(table, by=["n"]), r"Two Wald intervals for $\lambda = 1000$.")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
