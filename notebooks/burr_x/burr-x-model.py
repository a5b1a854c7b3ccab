# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (burr-x-model)=
# # The Burr X model and its likelihood
#
# Do ball bearings wear out? If they do, an old bearing is more likely to fail in the next
# million revolutions than a new one, and it may pay to replace bearings before they fail. In
# the Burr type X family the answer is carried by one number, the *shape*. This part of the book
# follows {cite:t}`harris2003` in asking how to put a confidence interval on it.
#
# This chapter builds the tools. We fit the model by solving one equation in one unknown, find
# an exact interval for the shape when the scale is known, and compute how much information a
# sample holds when it is not.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 2003
# Confidence level. Range: [0.5, 0.999].
level = 0.95
# True shape in the simulation. Range: [0.05, 1000].
shape = 10.0
# Sample size in the simulation. Range: [5, 500].
n = 10
# Simulated samples. Range: [100, 100000]. Quick: 1000.
replications = 20000
# A file of your own lifetimes; empty for the ball bearings. File.
data = ""

# %%
import numpy as np
import pandas as pd
from scipy import optimize, special, stats

import lifeboot as lb
from lifeboot.display import new_figure, own_data, say, show_figure, show_table

# %% [markdown]
# ## The family
#
# {cite:t}`burr1942` listed twelve distribution functions with simple closed forms. The tenth,
# once it is given a scale, is
#
# $$
# F(x) = \left(1 - e^{-(x/\sigma)^2}\right)^{\theta}, \qquad x > 0,
# $$ (burr-x-model-cdf)
#
# with shape $\theta > 0$ and scale $\sigma > 0$: in the library, `shape` and `scale`. It will
# save ink to write $u = (x/\sigma)^2$. The density is then
#
# $$
# f(x) = \frac{2\theta x}{\sigma^2}\, e^{-u} \left(1 - e^{-u}\right)^{\theta - 1}.
# $$ (burr-x-model-pdf)
#
# The formula has a physical reading. At $\theta = 1$ it is the Rayleigh law, whose hazard rises
# in a straight line. For a whole number $\theta$ it is the law of the *largest* of $\theta$
# independent Rayleigh lifetimes: the life of a system that works until the last of its $\theta$
# parts has failed. So the shape measures redundancy.
#
# Replace the square by any power $c$ and you have the *exponentiated Weibull* family of
# {cite:t}`mudholkar1993`, $F(x) = (1 - e^{-(x/\sigma)^c})^\theta$. Its best-known members are
# found by fixing one parameter or both.
#
# | | $c = 1$ | $c = 2$ | any $c$ |
# |---|---|---|---|
# | $\theta = 1$ | exponential | Rayleigh | Weibull |
# | any $\theta$ | generalised exponential | **Burr X** | exponentiated Weibull |
#
# In SciPy, Burr X is therefore `stats.exponweib(shape, 2)`. Here are four members, each
# rescaled to have mean 1.

# %% tags=["hide-input"]
fig, (left, right) = new_figure(1, 2)
t = np.linspace(0.01, 2.5, 400)
for theta, style in zip([0.25, 1, 10, 100], [":", "-", "--", "-."], strict=True):
    mean = lb.distribution("burr_x", shape=theta).mean()
    law = lb.distribution("burr_x", shape=theta, scale=1 / mean)
    left.plot(t, law.pdf(t), style, label=f"θ = {theta}")
    right.plot(t, np.exp(law.logpdf(t) - law.logsf(t)), style)
left.set(xlabel="Lifetime / mean", ylabel="Density")
right.set(xlabel="Lifetime / mean", ylabel="Hazard", yscale="log", ylim=(0.05, 30))
left.legend()
show_figure(
    fig,
    "Burr X laws of mean 1. The larger the shape, the less the lifetimes vary. A shape "
    "below one half gives a bathtub hazard.",
    "Four densities that narrow as the shape grows, and their hazards, of which only "
    "that for shape 0.25 falls before it rises.",
)

# %% [markdown]
# Near zero the density behaves like $x^{2\theta - 1}$. So for $\theta < 1/2$ the hazard starts
# high, falls, and rises again: weak units die young and the rest wear out. For
# $\theta \ge 1/2$ it rises from the start {cite:p}`mudholkar1993`. The question about the
# bearings has become "is $\theta$ above one half?"
#
# Notice also how slowly the picture changes. For large $\theta$,
# $F \approx \exp(-e^{-(u - \log\theta)})$: the variable $u$ has a Gumbel law centred near
# $\log\theta$. The data can tell us about $\log\theta$, and a modest error in that is an
# enormous one in $\theta$. Most of the trouble in this part comes from there.
#
# ## Maximum likelihood
#
# {cite:t}`lieblein1956` ran 23 deep-groove ball bearings to failure and recorded the millions of
# revolutions that each endured. (Published copies differ in one value; ours has 48.40.)

# %%
x = own_data.lifetimes(data, default=lb.dataset("ball_bearings").revolutions)
fit = lb.fit(x, "burr_x")
fit

# %% [markdown]
# Where do those numbers come from? Summing the log of {eq}`burr-x-model-pdf` over the sample, and dropping what does not involve
# the parameters, gives
#
# $$
# \ell(\theta, \sigma) = n\log\theta - 2n\log\sigma - \sum u_i - (\theta - 1)\,T(\sigma),
# $$ (burr-x-model-loglik)
#
# where $T(\sigma) = -\sum \log(1 - e^{-u_i})$ is positive. The derivative in $\theta$ is
# $n/\theta - T$, so for any given scale the best shape is
#
# $$
# \hat\theta(\sigma) = \frac{n}{T(\sigma)}.
# $$ (burr-x-model-shape)
#
# For the scale, use $\partial u_i / \partial\log\sigma = -2u_i$. The derivative of $\ell$ in
# $\log\sigma$ is twice $\sum u_i - n - (\theta - 1)\sum u_i/(e^{u_i} - 1)$. Put in the best shape,
# and one equation in $\sigma$ is left, the *profile equation*:
#
# $$
# \sum u_i - n - \left(\frac{n}{T(\sigma)} - 1\right) \sum \frac{u_i}{e^{u_i} - 1} = 0.
# $$ (burr-x-model-profile)
#
# It has no closed solution, but it is easy to code. The one trap is $\log(1 - e^{-u})$, which
# rounds to zero when $u$ is large, just when the shape is large. Writing it through the odds
# $1/(e^u - 1)$ keeps every digit.


# %%
def best_shape(x, scale):
    odds = 1 / np.expm1((x / scale) ** 2)
    return len(x) / np.log1p(odds).sum()


def profile_score(scale, x):
    u = (x / scale) ** 2
    return u.sum() - len(x) - (best_shape(x, scale) - 1) * np.sum(u / np.expm1(u))


# %% [markdown]
# The score is positive for a scale that is too small and negative for one that is too large.
# A bracket taken from the data themselves will work in any units.

# %%
scale_hat = x.max() * optimize.brentq(profile_score, 1 / 26, 100, args=(x / x.max(),))
print(f"shape {best_shape(x, scale_hat):.6g}, scale {scale_hat:.6g}")

# %% [markdown]
# The library solves the same equation by Newton's method, for thousands of samples at once if
# asked. A change of units moves the scale and leaves the shape alone.

# %%
for unit in (1, 1e-12, 1e9):
    params = lb.fit(x * unit, "burr_x").params
    print(f"x times {unit:g}: shape {params['shape']:.6g}, scale {params['scale']:.6g}")

# %% tags=["hide-input"]
shape_hat = fit.params["shape"]
fig, (left, right) = new_figure(1, 2)
t = np.linspace(0, 1.1 * x.max(), 300)
left.ecdf(x, color="0.3", label="Data")
left.plot(t, fit.distribution.cdf(t), label="Burr X")
left.set(xlabel="Lifetime", ylabel="Share failed")
left.legend(loc="lower right")

reach = np.exp(np.linspace(-1, 1, 121) / np.sqrt(len(x)))
scales = scale_hat * reach**2.5
shapes = shape_hat * reach ** (4.5 + 3 * np.log1p(shape_hat))
surface = np.array(
    [
        lb.distribution("burr_x", shape=shapes[:, None], scale=s).logpdf(x).sum(axis=1)
        for s in scales
    ]
)
right.contour(scales, shapes, (fit.loglik - surface).T, [0.5, 2, 4.5], colors="0.5")
right.plot(scales, [best_shape(x, s) for s in scales], label="Best shape for each scale")
right.plot(scale_hat, shape_hat, "ko")
right.set(xlabel="Scale σ", ylabel="Shape θ", yscale="log", ylim=shapes[[0, -1]])
right.yaxis.set_major_formatter("{x:g}")
if shapes[-1] / shapes[0] < 30:
    right.yaxis.set_minor_formatter(lambda y, _: f"{y:g}" if f"{y:e}"[0] in "25" else "")
right.legend(loc="upper right")
show_figure(
    fig,
    "Left: the fitted and the observed distribution functions. Right: contours 0.5, 2 and "
    "4.5 below the peak of the log-likelihood. The profile equation searches along the line.",
    "A smooth fitted curve through the steps of the data, and tilted oval contours of "
    "the likelihood with a falling line through their centre.",
)

# %% tags=["remove-input"]
say(
    rf"The estimate is $\hat\theta = {shape_hat:.4g}$, which points to "
    + ("a rising hazard" if shape_hat > 0.5 else "a bathtub hazard")
    + ". But the contours are tilted: a smaller scale with a larger shape fits almost as "
    "well. Not knowing the scale will cost us precision in the shape."
)

# %% [markdown]
# ## When the scale is known
#
# Suppose first that long experience has fixed $\sigma$. Then everything can be done exactly.
#
# ```{prf:theorem} The law of the estimator, scale known
# :label: burr-x-model-gamma
# For a Burr X sample of size $n$, $\theta\,T(\sigma) = n\theta/\hat\theta$ has the gamma law
# with shape $n$ and scale 1.
# ```
#
# ```{prf:proof}
# $F(X)$ is uniform, so $-\log F(X)$ is a standard exponential variable. By
# {eq}`burr-x-model-cdf`, $\theta\,T(\sigma) = -\sum\log F(X_i)$, a sum of $n$ independent ones.
# ```
#
# Call that gamma variable $G$, so that $\hat\theta = n\theta/G$ has an inverse gamma law.
# Integrating against the gamma density gives $E(G^{-1}) = 1/(n-1)$ and
# $E(G^{-2}) = 1/\{(n-1)(n-2)\}$, whence
#
# $$
# E(\hat\theta) = \frac{n}{n-1}\,\theta, \qquad
# \operatorname{Var}(\hat\theta) = \frac{n^2\theta^2}{(n-1)^2(n-2)}.
# $$
#
# The estimate is too large on average, and $\tilde\theta = (n-1)/T$ removes the bias. As $T$ is
# complete and sufficient, no unbiased estimator has a smaller variance than its
# $\theta^2/(n-2)$.
#
# Better still, $G$ is a *pivot*: its law involves no unknown. Since $2G$ is chi-square with
# $2n$ degrees of freedom, we can trap it between two quantiles and solve for $\theta$:
#
# $$
# \hat\theta\,\frac{\chi^2_{2n,\,\alpha/2}}{2n} \;\le\; \theta \;\le\;
# \hat\theta\,\frac{\chi^2_{2n,\,1-\alpha/2}}{2n}.
# $$ (burr-x-model-interval)
#
# For the sake of illustration, pretend that the scale we estimated had been known all along.
# A known parameter is a keyword of `fit`.

# %%
tails = [(1 - level) / 2, (1 + level) / 2]
low, high = best_shape(x, scale_hat) * stats.chi2(2 * len(x)).ppf(tails) / (2 * len(x))
print(f"by hand: {low:.6g} to {high:.6g}")
print(lb.fit(x, "burr_x", scale=scale_hat).interval("shape", "exact", level))

# %% [markdown]
# That pretence is not harmless. Let us simulate samples and estimate the shape twice from each,
# with and without the true scale.

# %%
samples = lb.distribution("burr_x", shape=shape).rvs((replications, n), rng=seed)
with_scale = lb.fit(samples, "burr_x", scale=1.0).params["shape"] / shape
without_scale = lb.fit(samples, "burr_x").params["shape"] / shape

# %% tags=["hide-input"]
fig, ax = new_figure()
edges = np.linspace(*np.log10(np.nanquantile(without_scale, [0.0005, 0.995])), 90)
for ratios, label in [(with_scale, "Scale known"), (without_scale, "Scale estimated")]:
    heights = np.histogram(np.log10(ratios), edges)[0] / replications / np.diff(edges)
    ax.stairs(heights, 10**edges, fill=True, alpha=0.55, label=label)
theory = stats.invgamma(n, scale=n).pdf(10**edges) * 10**edges * np.log(10)
ax.plot(10**edges, theory, "k", linewidth=1, label="Inverse gamma law")
ax.set(xscale="log", xlabel="Estimate / true shape", ylabel="Density per decade")
ax.legend()
show_figure(
    fig,
    f"The law of the estimated shape for θ = {shape:g} and n = {n}, on a log axis.",
    "A narrow histogram that follows the inverse gamma curve, and a wider one with a "
    "long right tail for the case in which the scale is estimated.",
)

# %% tags=["remove-input"]
say(
    rf"With the scale known, $\hat\theta/\theta$ averages {with_scale.mean():.3f}, where the "
    f"theory says {n / (n - 1):.3f}, and the largest of {replications:,} values is "
    f"{with_scale.max():.3g}. With the scale estimated, the median is "
    f"{np.nanmedian(without_scale):.3g}, one value in a hundred exceeds "
    f"{np.nanquantile(without_scale, 0.99):.3g}, and the largest is "
    f"{np.nanmax(without_scale):.3g}."
)

# %% [markdown]
# ## Fisher information
#
# With both parameters unknown there is no such pivot, and the usual recourse is large-sample
# theory. The information in one lifetime is minus the expected second derivative of its
# log-likelihood. Differentiating {eq}`burr-x-model-loglik` twice, and using the fact that the
# score has mean zero, gives
#
# $$
# \begin{aligned}
# I_{\theta\theta} &= \frac{1}{\theta^2}, \qquad
# I_{\theta\sigma} = \frac{2A}{\sigma}, \qquad
# I_{\sigma\sigma} = \frac{4C}{\sigma^2}, \\
# A &= E\left[\frac{U}{e^U - 1}\right], \qquad
# C = 1 + (\theta - 1)\,E\left[\frac{U^2 e^U}{(e^U - 1)^2}\right].
# \end{aligned}
# $$
#
# The first diagonal entry of the inverse matrix is the limit of $n\operatorname{Var}(\hat\theta)$:
#
# $$
# v(\theta) = \frac{\theta^2}{1 - \theta^2 A^2 / C}.
# $$ (burr-x-model-variance)
#
# The scale has cancelled. The numerator is what we had with the scale known, and the denominator
# is the price of not knowing it. It remains to find $A$ and $C$, and there are two ways.
#
# **As series.** The variable $W = 1 - e^{-U}$ has density $\theta w^{\theta - 1}$ on $(0, 1)$,
# and $U = -\log(1 - W) = \sum_{i \ge 1} W^i/i$. So $A = E[U(1 - W)/W]$ can be integrated term by
# term. The same device, with $U^2 = 2\sum_{i \ge 2} H_{i-1} W^i / i$ and the harmonic numbers
# $H_i = 1 + \dots + 1/i$, gives $C$:
#
# $$
# \begin{aligned}
# A &= \theta \sum_{i=1}^\infty \frac{1}{i(\theta + i)(\theta + i - 1)}, \\
# C &= 1 + 2\theta(\theta - 1) \sum_{i=2}^\infty
#      \frac{H_{i-1}}{i(\theta + i - 1)(\theta + i - 2)}.
# \end{aligned}
# $$ (burr-x-model-series)
#
# These are equations (3.14) and (3.15) of the thesis, which credits them to
# {cite:t}`surles1999`. There the second has a further telescoping sum, which we have added up.
#
# **In closed form.** $V = e^{-U}$ has the beta law with parameters 1 and $\theta$, and
# differentiating the beta integral $\int v^{a-1}(1-v)^{b-1}\,dv$ with respect to $a$ brings down
# the powers of $\log v = -u$ that we need. With $\psi$ the digamma function, one derivative at
# $(a, b) = (2, \theta - 1)$ and two at $(2, \theta - 2)$ give
#
# $$
# \begin{aligned}
# A &= \frac{\psi(\theta + 1) - \psi(2)}{\theta - 1}, \\
# C &= 1 + \frac{\theta}{\theta - 2}
#      \left[\psi'(2) - \psi'(\theta) + \{\psi(\theta) - \psi(2)\}^2\right].
# \end{aligned}
# $$ (burr-x-model-closed)
#
# The argument needs $\theta > 2$, but both sides are analytic in $\theta$, so the formulas hold
# for every positive shape. At $\theta = 1$ and $\theta = 2$ they read $0/0$ and must be taken as
# limits; the library does so. Let us check one route against the other.


# %%
def variance_closed(theta):
    psi, trigamma = special.digamma, lambda t: special.polygamma(1, t)
    a = (psi(theta + 1) - psi(2)) / (theta - 1)
    bracket = trigamma(2) - trigamma(theta) + (psi(theta) - psi(2)) ** 2
    return theta**2 / (1 - theta**2 * a**2 / (1 + theta / (theta - 2) * bracket))


def variance_series(theta, terms):
    i = np.arange(1.0, terms + 1)
    a = theta * np.sum(1 / (i * (theta + i) * (theta + i - 1)))
    tail = np.cumsum(1 / i) / ((i + 1) * (theta + i) * (theta + i - 1))
    return theta**2 / (1 - theta**2 * a**2 / (1 + 2 * theta * (theta - 1) * tail.sum()))


# %% tags=["hide-input"]
check = pd.DataFrame(
    {
        "θ": theta,
        "100 terms": variance_series(theta, 100),
        "10,000 terms": variance_series(theta, 10**4),
        "1,000,000 terms": variance_series(theta, 10**6),
        "Closed form": variance_closed(theta),
        "v / θ²": variance_closed(theta) / theta**2,
    }
    for theta in (0.5, 10, 100, 1000)
)
show_table(
    check,
    "The limiting variance v(θ), from partial sums of the series and in closed form.",
    formats={**dict.fromkeys(check, ",.7g"), "θ": ",g", "v / θ²": ".1f"},
)

# %% [markdown]
# The two agree, but the series needs many more than $\theta$ terms to get there. And because
# {eq}`burr-x-model-variance` divides by a small difference, a slight error in $C$ becomes a large
# one in $v$. We shall meet the consequences in {ref}`burr-x-study`. The last column is the factor
# by which the sample must grow to make up for an unknown scale.
#
# ## Advice
#
# - Fit Burr X through the profile equation, on data divided by a typical value. A search in one
#   dimension can be bracketed, and so needs no lucky starting point.
# - If the scale is truly known, use {eq}`burr-x-model-interval`. Never use it with an estimated
#   scale: the last exercise shows what happens.
# - Think of the shape on a log scale, and use the closed form for its variance.
# - A huge estimated shape means only that the lifetimes vary little about their mean. If they
#   are all equal there is no estimate, and `fit` says so.
#
# ## Exercises
#
# ```{exercise}
# :label: burr-x-model-b10
# Bearings are rated by their *B10 life*, the time by which a tenth have failed. Invert
# {eq}`burr-x-model-cdf` to find it, and estimate it for the data.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} burr-x-model-b10
# :class: dropdown
# ```
# Setting $F(x) = p$ gives $e^{-u} = 1 - p^{1/\theta}$, so
# $x_p = \sigma\sqrt{-\log(1 - p^{1/\theta})}$. With a uniform random $p$, this also generates
# Burr X samples.

# %% tags=["solution"]
by_hand = scale_hat * np.sqrt(-np.log1p(-(0.1 ** (1 / shape_hat))))
print(f"by hand {by_hand:.5g}, library {fit.estimate('quantile', at=0.1):.5g}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: burr-x-model-mse
# With the scale known, which multiple $k/T$ has the least mean squared error? Compare it with
# $\hat\theta$ and $\tilde\theta$ on the simulated samples.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} burr-x-model-mse
# :class: dropdown
# ```
# As $k/T = k\theta/G$, the mean squared error over $\theta^2$ is
# $k^2/\{(n-1)(n-2)\} - 2k/(n-1) + 1$. This parabola is least at $k = n - 2$, where it equals
# $1/(n-1)$. Shrinking a little past the unbiased estimator pays.

# %% tags=["solution"]
for k in (n, n - 1, n - 2):
    theory = k**2 / ((n - 1) * (n - 2)) - 2 * k / (n - 1) + 1
    simulated = np.mean((with_scale * k / n - 1) ** 2)
    print(f"k = {k}: theory {theory:.4f}, simulated {simulated:.4f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: burr-x-model-plug-in
# An analyst estimates the scale, treats it as known, and uses {eq}`burr-x-model-interval`. Use
# $v(\theta)$ to predict the coverage in large samples, and simulate it at the chapter's $n$.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} burr-x-model-plug-in
# :class: dropdown
# ```
# The interval allows for a variance of $\theta^2/n$ where the truth is $v/n$. Its coverage
# tends to $2\Phi(z_{1-\alpha/2}\,\theta/\sqrt{v}) - 1$, so more data do not cure it. (The tiny
# nudge below steps off the points where the closed form is $0/0$.)

# %% tags=["solution"]
z = stats.norm.ppf(tails[1]) * shape / np.sqrt(variance_closed(shape + 1e-6))
factors = stats.chi2(2 * n).ppf(tails) / (2 * n)
covered = (without_scale * factors[0] <= 1) & (without_scale * factors[1] >= 1)
print(f"limit {2 * stats.norm.cdf(z) - 1:.3f}, simulated {covered.mean():.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
