# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (burr-x-exact)=
# # An exact interval for the shape
#
# {cite:t}`harris2003` closes with an open problem. The Box-Cox bootstrap covers too rarely, but
# by about the same amount at every shape. Could it be mended, to give an interval with nearly
# the nominal coverage whatever the value of $\theta$?
#
# We give two answers. First we find out why the bootstrap interval fails, and repair it. Then we
# follow the same idea to its end, and reach an interval that is exact at every shape and every
# sample size, with the scale unknown.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 2003
# Confidence level. Range: [0.5, 0.999].
level = 0.95
# True shapes. Range: [0.05, 10000]. Quick: [10.0].
shapes = [1.0, 10.0, 100.0]
# Sample sizes. Range: [5, 2000]. Quick: [10].
sizes = [10, 30, 100, 250]
# Samples per setting for the exact interval and its rivals. Range: [20, 1000000]. Quick: 200.
replications = 20000
# Samples per setting for the bootstrap, at the two smallest sizes. Range: [20, 100000]. Quick: 100.
bootstrap_replications = 3000
# Bootstrap resamples per sample. Range: [20, 5000].
resamples = 100
# A file of your own lifetimes; empty for the ball bearings. File.
data = ""

# %%
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

import lifeboot as lb
from lifeboot.display import (
    method_colour,
    method_label,
    new_figure,
    own_data,
    plot_tails,
    say,
    show_figure,
    show_table,
    summary_table,
)
from lifeboot.families import get_family
from lifeboot.studies import harris2003

x = own_data.lifetimes(data, default=lb.dataset("ball_bearings").revolutions)
tail = (1 - level) / 2

# %% [markdown]
# ## Why the Box-Cox bootstrap misses
#
# The interval $h(\hat\theta) \pm z s^*$ needs three things of $h(\hat\theta)$: that it be normal,
# that it be centred on $h(\theta)$, and that its spread be the same at the true $\theta$ as at
# $\hat\theta$, where the bootstrap measures it. The power is chosen for the first alone.
#
# - **Bias.** $\hat\theta$ exceeds $\theta$ more often than not. No increasing transformation can
#   change that. The replicates show it, by lying mostly above $\hat\theta$, but the interval uses
#   only their spread.
# - **Changing spread.** Suppose that the standard deviation of $\log\hat\theta$ grows like
#   $\theta^\kappa$. That of $h_\lambda(\hat\theta)$ then grows like $\theta^{\lambda + \kappa}$, and
#   the power that steadies it is $-\kappa$. If the power that normalises is more negative than
#   this, an overestimate comes with too *small* an $s^*$.
#
# Both faults push the same way: an estimate that is too large gets a lower limit that is too high.
# They are the two faults for which {cite:t}`efron1987` designed the BCa interval of
# {ref}`bootstrap-intervals`, and we can borrow its algebra. Shift $h$ so that
# $h(\hat\theta) = 0$. Let the replicates have mean $-z_0 s^*$, and let the spread at a parameter
# value with $h(\theta) = w$ be $s^* + a w$. The estimate stands $z$ standard deviations below its
# mean when $0 = w - (z_0 + z)(s^* + a w)$, so the limits are
#
# $$
# w = s^*\,\frac{z_0 + z}{1 - a(z_0 + z)}, \qquad z = \pm z_{1-\alpha/2}.
# $$ (burr-x-exact-corrected)
#
# With $z_0 = a = 0$ this is the old interval. From the growth rate above,
# $a = s^*(\hat\lambda + \kappa)$, and $\kappa$ is the slope of $\log\{\sqrt{v(\theta)}/\theta\}$
# against $\log\theta$, which we know from {eq}`burr-x-model-variance`. The repair needs no further
# resamples.


# %%
def kappa(theta):
    def log_spread(t):
        variance = get_family("burr_x").asymptotic_variance("shape", {"shape": t}, ())
        return np.log(variance / t**2) / 2

    theta = np.minimum(theta, 1e100)
    return (log_spread(1.01 * theta) - log_spread(theta)) / np.log(1.01)


def corrected(estimate, scale, z0, a):
    limits = []
    for z in stats.norm.ppf([tail, 1 - tail]):
        with np.errstate(divide="ignore", over="ignore"):
            w = scale.spread * (z0 + z) / np.maximum(1 - a * (z0 + z), 0)
            limits.append(estimate * np.exp(scale.log_ratio(w)))
    return tuple(limits)


# %% [markdown]
# If the explanation is right, each correction should lower the lower error, and the two together
# should bring both tails near their target. We put them to that test on the same replicates.
# `bootstrap_shape` returns each sample's estimate with the power, bias and spread of its
# replicates.


# %%
def repairs(samples, rng, parametric):
    estimate, scale = harris2003.bootstrap_shape(
        samples, rng, parametric=parametric, resamples=resamples
    )
    z0 = -scale.bias / scale.spread
    a = scale.spread * (scale.power + kappa(estimate))
    kind = "Parametric" if parametric else "Nonparametric"
    return {
        kind: corrected(estimate, scale, 0, 0),
        f"{kind} + bias": corrected(estimate, scale, z0, 0),
        f"{kind} + bias + spread": corrected(estimate, scale, z0, a),
    }


repaired = lb.Study(
    settings=lb.grid(n=sorted(set(sizes))[:2], shape=shapes),
    sample=harris2003.sample,
    truth="shape",
    methods={str(p): partial(repairs, parametric=p) for p in (True, False)},
    replications=bootstrap_replications,
    level=level,
    seed=seed,
    block_size=500,
    name="Box-Cox repairs",
).run()

# %% tags=["hide-input"]
show_figure(
    plot_tails(repaired, panel="n"),
    "Error rates of the Box-Cox bootstrap as the corrections are added, averaged over the "
    "shapes. The dashed lines mark the target.",
    "Back-to-back bars of lower and upper errors for the plain and corrected intervals.",
)

# %% tags=["remove-input"]
smallest = min(sizes)
small = repaired[repaired.n == smallest]
mean = small.groupby("method")[["coverage", "lower_error", "upper_error"]].mean()
plain, half, full = (mean.loc["Parametric" + s] for s in ("", " + bias", " + bias + spread"))
spread = small[small.method == "Parametric + bias + spread"].coverage
other = mean.coverage["Nonparametric + bias + spread"]
say(
    f"At $n = {smallest}$ the parametric interval's lower error is {plain.lower_error:.3f}. "
    f"Allowing for bias makes it {half.lower_error:.3f}, and allowing for the changing spread "
    f"as well makes it {full.lower_error:.3f}, with an upper error of {full.upper_error:.3f}. "
    f"Coverage goes from {plain.coverage:.3f} to {full.coverage:.3f}"
    + (
        f", and lies between {spread.min():.3f} and {spread.max():.3f} at every shape. "
        if len(spread) > 1
        else ". "
    )
    + (
        "The explanation passes its test. "
        if plain.lower_error > half.lower_error > full.lower_error
        and abs(full.coverage - level) < (level - plain.coverage) / 2
        else ""
    )
    + f"The nonparametric interval goes from {mean.coverage['Nonparametric']:.3f} to {other:.3f}."
    + (
        " It has a third fault, which we have not touched: a small sample is a poor stand-in "
        "for the tails of the population."
        if other < min(level, full.coverage) - 0.02
        else ""
    )
)
show_table(
    summary_table(repaired, by=["n", "shape"]).rename(columns={"shape": "θ"}),
    f"The Box-Cox bootstrap and its repairs, in {bootstrap_replications:,} samples per setting.",
    formats={"θ": "g", "Median length": ".3g"},
    fold=True,
)

# %% [markdown]
# ## Inverting the law of the estimator
#
# The repair worked by asking how $\hat\theta$ would behave at *other* values of $\theta$. It
# guessed the answer from a straight line. Why not find out?
#
# ```{prf:theorem} The law of the estimated shape is free of the scale
# :label: burr-x-exact-free
# For a Burr X sample of size $n$, the law of $\hat\theta$ depends only on $\theta$ and $n$.
# ```
#
# ```{prf:proof}
# The likelihood equations involve the data and the scale only through the ratios $x_i/\sigma$.
# Multiplying the sample by $c$ therefore multiplies $\hat\sigma$ by $c$ and leaves $\hat\theta$
# unchanged. So $\hat\theta$ is the same for the $X_i$ as for the $X_i/\sigma$, which are a sample
# of scale 1.
# ```
#
# The nuisance parameter has gone. Let $q_p(\theta)$ be the $p$-quantile of $\hat\theta$ when the
# shape is $\theta$. By its definition, whatever $\theta$ and $\sigma$ are,
#
# $$
# P\{q_{\alpha/2}(\theta) \le \hat\theta \le q_{1-\alpha/2}(\theta)\} = 1 - \alpha.
# $$
#
# Now collect all the values of $\theta$ for which the estimate that we actually got satisfies these
# inequalities. That set holds the true shape with probability exactly $1 - \alpha$. If both
# quantiles rise with $\theta$, as every simulation shows them to, it is the interval between the
# solutions of
#
# $$
# q_{1-\alpha/2}(\theta_L) = \hat\theta, \qquad q_{\alpha/2}(\theta_U) = \hat\theta.
# $$ (burr-x-exact-limits)
#
# Note the crossing over: the *upper* quantile gives the *lower* limit. This is Neyman's
# construction. There is no formula for $q_p$, but we can simulate it on a grid of shapes. Using the
# same uniform numbers at every shape makes the curves smooth. The grid need only reach well to
# either side of our estimate.

# %%
fit = lb.fit(x, "burr_x")
shape_hat = fit.params["shape"]
reach = (4 + 3 * np.log1p(shape_hat)) * stats.norm.isf(tail) / np.sqrt(len(x))
grid = np.clip(shape_hat * np.exp(np.linspace(-1, 1, 15) * min(reach, 50)), 0.02, 1e200)
uniforms = np.random.default_rng(seed).random((3999, len(x)))


def quantiles(theta):
    samples = lb.distribution("burr_x", shape=theta).ppf(uniforms)
    estimates = np.nan_to_num(lb.fit(samples, "burr_x").params["shape"], nan=1e308)
    return np.quantile(estimates, [tail, 1 - tail])


lower_curve, upper_curve = np.transpose([quantiles(theta) for theta in grid])

# %% [markdown]
# To solve {eq}`burr-x-exact-limits`, read the curves backwards, by interpolation on the log scale.
# The library does the same with 19,999 samples at each node, or ten times as many for a very
# high level.

# %%
low, high = (
    np.exp(np.interp(np.log(shape_hat), np.log(curve), np.log(grid)))
    for curve in (upper_curve, lower_curve)
)
print(f"by hand: {low:.3g} to {high:.3g}")
print(fit.interval("shape", "exact", level))

# %% tags=["hide-input"]
fig, ax = new_figure(height=3.8)
colour = method_colour("exact")
ax.fill_between(grid, lower_curve, upper_curve, color=colour, alpha=0.15, linewidth=0)
ax.plot(grid, upper_curve, color=colour, label="Upper quantile")
ax.plot(grid, lower_curve, "--", color=colour, label="Lower quantile")
ax.axhline(shape_hat, color="k", linewidth=0.7)
ax.plot([low, high], [shape_hat] * 2, "k-o", linewidth=3, label="Interval")
bottom = lower_curve.min()
ax.vlines([low, high], bottom, shape_hat, color="k", linestyle=":", linewidth=1)
ax.set(xscale="log", yscale="log", ylim=(bottom, min(upper_curve.max(), 1e250)))
ax.set(xlabel="True shape", ylabel="Estimated shape")
ax.legend(loc="upper left")
show_figure(
    fig,
    f"The confidence belt for n = {len(x)}. Read upwards, it holds the middle {100 * level:g}% of "
    "estimates for each true shape. Read across at our estimate, it gives the interval.",
    "A rising band between two quantile curves, cut by a horizontal line at the estimate.",
)

# %% [markdown]
# ## The likelihood-ratio interval
#
# There is an older remedy that needs no simulation. Maximise the log-likelihood over the scale
# for each shape, to get the profile $\ell_p(\theta)$, and keep the shapes for which
#
# $$
# 2\{\ell_p(\hat\theta) - \ell_p(\theta)\} \le \chi^2_{1,\,1-\alpha}.
# $$
#
# This interval is the same whether we work with $\theta$, its logarithm or any power, so it has
# no need to search for a transformation. But its chi-square cut-off is a large-sample result,
# and it makes no allowance for bias. Here are the three for our data.

# %% tags=["hide-input"]
rivals = ["exact", "likelihood", "wald"]
found = {name: fit.interval("shape", name, level) for name in rivals}
show_table(
    pd.DataFrame(
        [(method_label(name), *interval) for name, interval in found.items()],
        columns=["Method", "Lower", "Upper"],
    ),
    f"{100 * level:g}% intervals for the shape, whose estimate is {shape_hat:.4g}.",
    formats={"Lower": ".3g", "Upper": ".3g"},
)

# %% tags=["remove-input"]
exact = found["exact"]
if exact.low > 0.5:
    verdict = "lies above one half, so under this model the hazard does rise with age"
elif exact.high < 0.5:
    verdict = "lies below one half, so under this model the hazard is a bathtub"
else:
    verdict = "includes one half, so these data do not settle whether the hazard always rises"
say(
    f"The exact interval {verdict}. It "
    + ("includes" if exact.covers(1) else "excludes")
    + r" $\theta = 1$, the simpler Rayleigh law."
)

# %% [markdown]
# ## Does it keep its promise?
#
# The theorem says so, but the theorem knows nothing of grids, interpolation or programming
# errors. We test the library's interval on fresh samples. A whole batch shares one belt, so this
# costs little more than the fits.


# %%
def three_intervals(samples, level):
    fits = lb.fit(samples, "burr_x")
    return {name: fits.interval("shape", name, level) for name in rivals}


table = lb.Study(
    settings=lb.grid(n=sizes, shape=shapes),
    sample=harris2003.sample,
    truth="shape",
    methods={"all": three_intervals},
    replications=replications,
    level=level,
    seed=seed,
    block_size=2500,
    name="Exact Burr X interval",
).run()

# %% tags=["hide-input"]
show_figure(
    plot_tails(table, panel="n"),
    "Error rates of the exact, likelihood-ratio and Wald intervals, averaged over the shapes.",
    "Back-to-back bars, of which the exact interval's end at the dashed lines in every panel.",
)

# %% tags=["hide-input"]
wide = table.pivot(index=["n", "shape"], columns="method")
shown = pd.DataFrame(
    {
        f"{label}, {title}": wide[column, name]
        for name, label in [("exact", "Exact"), ("likelihood", "LR")]
        for column, title in [
            ("lower_error", "lower"),
            ("upper_error", "upper"),
            ("median_length", "length"),
        ]
    }
)
show_table(
    shown.reset_index().rename(columns={"n": "$n$", "shape": "θ"}),
    f"Lower and upper errors, and median lengths, of the exact and likelihood-ratio (LR) "
    f"intervals in {replications:,} samples per setting. Failures: {table.failures.sum()}.",
    formats={"θ": "g"} | {name: ".4g" if "length" in name else ".4f" for name in shown},
)

# %% tags=["remove-input"]
errors = table[table.method == "exact"][["lower_error", "upper_error"]].to_numpy()
noise = np.sqrt(tail * (1 - tail) * (1 / replications + 1 / (19_999 if tail >= 0.002 else 199_999)))
ratio = table[table.method == "likelihood"].groupby("n")[["lower_error", "upper_error"]].mean()
say(
    f"The exact interval's {errors.size} error rates run from {errors.min():.4f} to "
    f"{errors.max():.4f}, against a target of {tail:.3g}. Two simulations are at work, the belt's "
    f"and the study's, and together they give each rate a standard error of about {noise:.4f}. "
    f"At $n = {smallest}$ the likelihood-ratio interval's errors are "
    f"{ratio.lower_error[smallest]:.3f} and {ratio.upper_error[smallest]:.3f}"
    + (
        f", and at $n = {max(sizes)}$ they are {ratio.lower_error[max(sizes)]:.3f} and "
        f"{ratio.upper_error[max(sizes)]:.3f}."
        if len(ratio) > 1
        else "."
    )
    + (
        " Exactness is not bought with length: in every setting the exact interval has the "
        "shorter median, because it does not follow the estimate's bias upwards."
        if (wide.median_length.exact < wide.median_length.likelihood).all()
        else ""
    )
)

# %% [markdown]
# ## Where it breaks
#
# "Exact" is a statement about the model. The belt was drawn for complete samples from a Burr X
# law, and says nothing about censored or rounded lifetimes, or about another law. And an exact
# interval need not be a useful one. The library's works from three lifetimes, and is candid about
# what they can tell us.

# %%
print(lb.fit([90, 100, 115], "burr_x").interval("shape", "exact", level))

# %% [markdown]
# ## Advice
#
# - For a complete sample, use the exact interval. It is what `fit.interval("shape")` gives, up
#   to $n = 300$.
# - For censored data, or a larger sample, use the likelihood-ratio interval. In a small
#   sample, expect its lower limit to be too high more often than it should be.
# - Before you bootstrap, ask what the law of your estimator depends on. If it is only the
#   parameter of interest, simulate at other values of that parameter and invert.
# - Making the replicates normal is not enough. Check their centre, and whether their spread
#   moves with the parameter.
#
# ## Exercises
#
# ```{exercise}
# :label: burr-x-exact-rayleigh
# Find an exact two-sided $p$-value for the hypothesis that the data follow a Rayleigh law,
# $\theta = 1$, with unknown scale. How must it relate to the interval?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} burr-x-exact-rayleigh
# :class: dropdown
# ```
# We need one vertical slice of the belt. Simulate $\hat\theta$ at $\theta = 1$, with any scale,
# and double the smaller tail. Apart from Monte Carlo error, the $p$-value exceeds $\alpha$ just
# when the interval holds 1.

# %% tags=["solution"]
null = lb.fit(lb.distribution("burr_x", shape=1).ppf(uniforms), "burr_x").params["shape"]
beyond = min(np.sum(null >= shape_hat), np.sum(null <= shape_hat))
print(f"p = {min(1, 2 * (beyond + 1) / (len(null) + 1)):.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: burr-x-exact-median
# Use the belt to define an estimator that is too large exactly half the time. Compute it for the
# data.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} burr-x-exact-median
# :class: dropdown
# ```
# Solve $q_{1/2}(\theta) = \hat\theta$. The solution exceeds the truth just when $\hat\theta$
# exceeds its own median. It is the point to which the interval shrinks as its level goes to zero.

# %% tags=["solution"]
point = fit.interval("shape", "exact", 1e-6).low
print(f"maximum likelihood {shape_hat:.4g}, median-unbiased {point:.4g}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: burr-x-exact-known
# With the scale known, the Box-Cox bootstrap can be worked on paper. Take $\lambda = -1/3$, and
# $(G/n)^{1/3}$ as normal with mean $1 - 1/(9n)$ and standard deviation $1/(3\sqrt n)$. Find $z_0$
# and $a$, and compare the true error rates of the plain and corrected intervals at $n = 10$.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} burr-x-exact-known
# :class: dropdown
# ```
# A replicate over the estimate is $n/G$, so on our scale it is $3\{1 - (G/n)^{1/3}\}$, with mean
# $1/(3n)$ and spread $s^* = 1/\sqrt n$. Here $\kappa = 0$, and so $z_0 = a = -1/(3\sqrt n)$: the
# two faults are equally to blame. A limit is $\hat\theta(1 - w/3)^{-3}$, and it lies above $\theta$
# when $G < n(1 - w/3)^{-3}$.

# %% tags=["solution"]
z, both = stats.norm.ppf([tail, 1 - tail]), -1 / (3 * np.sqrt(10))
for name, c in [("plain", 0), ("corrected", both)]:
    w = (c + z) / (1 - c * (c + z)) / np.sqrt(10)
    above = stats.gamma(10).cdf(10 * (1 - w / 3) ** -3)
    print(f"{name}: lower error {above[0]:.4f}, upper error {1 - above[1]:.4f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
