# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (stress-strength)=
# # Will the strength exceed the stress?
#
# A part of random strength $X$ meets a random stress $Y$, and survives if $Y < X$. Its
# reliability is the *stress-strength probability*
#
# $$
# \rho = P(Y < X).
# $$
#
# (The literature calls it $R$, a letter that we keep for the number of replications.) The same
# number compares any two populations: it is the chance that a unit from one outlasts a unit from
# the other. An engineer wants a lower confidence bound, so as to say "the reliability is at
# least this".
#
# This is the problem for which {cite:t}`surles1999` devised the Box-Cox bootstrap, and
# {cite:t}`harris2003` reports that there it improved on the Wald method. Having seen it do badly
# for the shape, we owe it a trial on its home ground.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 2003
# Confidence level of the lower bounds. Range: [0.6, 0.999].
level = 0.95
# True shape of both stress and strength in the simulation. Range: [0.5, 100].
shape = 5.0
# True stress-strength probabilities. Range: [0.1, 0.999].
probabilities = [0.7, 0.9, 0.99]
# Size of each of the two samples. Range: [8, 500].
sizes = [10, 30]
# Pairs of samples per setting. Range: [20, 100000]. Quick: 40.
replications = 1000
# Bootstrap resamples in the simulation. Range: [20, 5000].
resamples = 100
# A file with two columns, strength and stress; empty for the insulating fluid. File.
data = ""

# %%
import numpy as np
import pandas as pd
from scipy import integrate, optimize, special, stats

import lifeboot as lb
from lifeboot.display import (
    method_colour,
    new_figure,
    own_data,
    say,
    show_figure,
    show_table,
)
from lifeboot.resampling.box_cox import box_cox_limits

# %% [markdown]
# ## Two samples
#
# {cite:t}`nelson1982` gives the minutes for which specimens of an insulating fluid withstood a
# constant voltage. We let $X$ be the life at 30 kV and $Y$ the life at 34 kV, and ask how likely
# it is that a specimen at the lower voltage lasts longer. Each sample gets its own Burr X law.

# %%
fluid = lb.dataset("fluid")
lives = tuple(fluid.minutes[fluid.voltage == kv] for kv in (30, 34))
x, y = own_data.two_samples(data, default=lives, names=("strength", "stress"))
fit_x, fit_y = lb.fit(x, "burr_x"), lb.fit(y, "burr_x")
print(f"X: {len(x)} values, {fit_x.distribution}")
print(f"Y: {len(y)} values, {fit_y.distribution}")

# %% tags=["hide-input"]
fig, ax = new_figure(height=3)
t = np.geomspace(min(x.min(), y.min()) / 1.5, 1.5 * max(x.max(), y.max()), 300)
for values, fitted, label, style in [(x, fit_x, "X", "-"), (y, fit_y, "Y", "--")]:
    (line,) = ax.plot(t, fitted.distribution.cdf(t), style, label=label)
    ax.ecdf(values, color=line.get_color(), linewidth=0.9)
ax.set(xscale="log", xlabel="Value", ylabel="Share at or below")
ax.legend()
show_figure(
    fig,
    "The two samples (steps) and their fitted Burr X laws. The further the curve of X lies "
    "to the right of that of Y, the nearer the probability is to 1.",
    "Two empirical distribution functions on a log axis, each with a fitted curve.",
)

# %% [markdown]
# Where the steps stray from the curves, the model is doing some of the talking. The last exercise
# measures how much.
#
# ## A formula, when the scales are equal
#
# Condition on the strength: $\rho = E[F_Y(X)]$. If the two laws have the same scale, both
# distribution functions are powers of the same $w = 1 - e^{-(x/\sigma)^2}$, and
#
# $$
# \rho = \int_0^1 w^{\theta_Y}\,\theta_X w^{\theta_X - 1}\,dw
#   = \frac{\theta_X}{\theta_X + \theta_Y}.
# $$ (stress-strength-ratio)
#
# This makes sense: of $\theta_X + \theta_Y$ identical Rayleigh parts, each is equally likely to
# be the last to fail.
#
# If the common scale is also known, there is an exact bound {cite:p}`surles1998`. By
# {prf:ref}`burr-x-model-gamma`, $\theta_X/\hat\theta_X$ and $\theta_Y/\hat\theta_Y$ are
# independent chi-square variables, each divided by its degrees of freedom. Their ratio has an
# $F$ law. Write $\omega = (1 - \rho)/\rho = \theta_Y/\theta_X$ for the *odds of failure*. Then
# $\omega/\hat\omega \sim F_{2n_Y,\,2n_X}$, and with confidence $1 - \alpha$
#
# $$
# \rho \;\ge\; \frac{1}{1 + \hat\omega\,F_{2n_Y,\,2n_X,\,1-\alpha}}.
# $$ (stress-strength-exact)
#
# ## An integral, when they are not
#
# Stress and strength seldom share a scale, and then $\rho$ has no closed form. We shall need it for
# many thousands of fits, so we want a fixed rule of integration. Recall that $-\log F_X(X)$ is a
# standard exponential variable. Its logarithm $g$ has the smooth, quickly decaying density
# $\exp(g - e^g)$, and for such integrands a plain sum over equal steps is remarkably accurate.
# We sum the chance of *failure*, $E[S_Y(X)]$, because that is the small number whose digits
# matter.

# %%
g = np.arange(-12, 3.6, 0.25)[:, None]
weights = np.exp(g - np.exp(g)) / np.exp(g - np.exp(g)).sum()


def failure_odds(strength, stress):
    failure = np.sum(weights * stress.sf(strength.ppf(np.exp(-np.exp(g)))), axis=0)
    failure = np.clip(failure, 1e-300, 1 - 1e-12)
    return failure / (1 - failure)


# %% [markdown]
# Adaptive quadrature gives an independent check, and so does the share of all pairs in which
# $y_j < x_i$, which uses no model.


# %%
def share_of_pairs(x, y):
    return np.mean(y < x[:, None])


law_x, law_y = fit_x.distribution, fit_y.distribution
estimate = 1 / (1 + failure_odds(law_x, law_y)[0])
adaptive, _ = integrate.quad(lambda p: law_y.cdf(law_x.ppf(p)), 0, 1)
print(f"sum {estimate:.5f}, quadrature {adaptive:.5f}")
print(f"share of pairs {share_of_pairs(x, y):.5f}")

# %% [markdown]
# ## Four lower bounds
#
# All four bounds below use one set of parametric replicates, so that they differ only in the
# scale on which they assume normality. The function takes a batch of pairs of samples.


# %%
def fitted_odds(x, y):
    return failure_odds(lb.fit(x, "burr_x").distribution, lb.fit(y, "burr_x").distribution)


def resample(rows, count, rng):
    laws = lb.fit(rows, "burr_x").distribution
    draws = laws.rvs((rows.shape[1], count, len(rows)), rng=rng)
    return draws.T.reshape(-1, rows.shape[1])


def bootstrap_odds(x, y, count, rng):
    replicates = fitted_odds(resample(x, count, rng), resample(y, count, rng))
    return fitted_odds(x, y), replicates.reshape(len(x), count)


# %% [markdown]
# - **Normal**: $\hat\rho - z_{1-\alpha}\,s^*$, Wald's form with the bootstrap's standard error.
# - **Box-Cox on $\rho$**: {prf:ref}`burr-x-intervals-algorithm`, applied to $\hat\rho$.
# - **Box-Cox on the odds**: the same, applied to $\hat\omega$. Unlike $\rho$, the odds can take any
#   positive value, as the power family assumes.
# - **Log odds**: the normal bound for $\log\omega$, with no search for a power.


# %%
def lower_bounds(pair, level, rng, count=resamples):
    odds, replicates = bootstrap_odds(*pair, count, rng)
    p, p_star, z = 1 / (1 + odds), 1 / (1 + replicates), stats.norm.ppf(level)
    bounds = {
        "Normal": p - z * p_star.std(axis=1, ddof=1),
        "Box-Cox on ρ": box_cox_limits(p, p_star, 1 - level)[0],
        "Box-Cox on the odds": 1 / (1 + box_cox_limits(odds, replicates, 1 - level)[1]),
        "Log odds": special.expit(-np.log(odds) - z * np.log(replicates).std(axis=1, ddof=1)),
    }
    return {name: (low, np.ones_like(low)) for name, low in bounds.items()}


# %% tags=["hide-input"]
digits = int(np.clip(3 - np.log10(1 - estimate + 1e-12), 3, 12))
bounds = lower_bounds((x[None], y[None]), level, np.random.default_rng(seed), count=1999)
show_table(
    pd.DataFrame({"Method": list(bounds), "Lower bound": [b[0][0] for b in bounds.values()]}),
    f"{100 * level:g}% lower bounds for ρ, whose estimate is {estimate:.{digits}f}, from 1,999 resamples.",
    formats={"Lower bound": f".{digits}f"},
)

# %% [markdown]
# ## Which bound can be trusted?
#
# We give the stress scale 1, and choose the scale of the strength to reach each true
# probability. A lower bound errs when it lies above the truth: it then certifies a reliability
# that the part does not have.


# %%
def strength_for(probability):
    stress = lb.distribution("burr_x", shape=shape)

    def gap(scale):
        odds = failure_odds(lb.distribution("burr_x", shape=shape, scale=scale), stress)
        return 1 / (1 + odds[0]) - probability

    return lb.distribution("burr_x", shape=shape, scale=optimize.brentq(gap, 0.01, 1e4))


def draw_pairs(size, rng, n, probability):
    stress = lb.distribution("burr_x", shape=shape)
    return strength_for(probability).rvs((size, n), rng=rng), stress.rvs((size, n), rng=rng)


table = lb.Study(
    settings=lb.grid(n=sizes, probability=probabilities),
    sample=draw_pairs,
    truth="probability",
    methods={"bounds": lower_bounds},
    replications=replications,
    level=level,
    seed=seed,
    block_size=max(1, 5000 // resamples),
    name="Stress-strength",
).run()

# %% tags=["hide-input"]
fig, axes = new_figure(1, table.n.nunique(), height=3.4, sharey=True, squeeze=False)
for ax, (size, panel) in zip(axes[0], table.groupby("n"), strict=True):
    for index, (name, rows) in enumerate(panel.groupby("method", sort=False)):
        places = np.arange(len(rows))
        ax.errorbar(
            places + 0.06 * (index - 1.5),
            rows.lower_error,
            2 * rows.lower_error_se,
            marker="osD^"[index],
            color=method_colour(name, bounds),
            label=name,
        )
    ax.axhline(1 - level, color="k", linestyle="--", linewidth=0.8)
    ax.set_xticks(places, [f"{p:g}" for p in rows.probability])
    ax.set(title=f"n = {size}", xlabel="True probability")
axes[0, 0].set(ylabel="Share of bounds above the truth", ylim=(0, None))
fig.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=4)
show_figure(
    fig,
    "How often each lower bound overstates the reliability, with two standard errors. The "
    "dashed line is the rate promised.",
    "Error rates of four methods against the true probability, a panel for each sample size.",
)

# %% tags=["hide-input"]
errors = table.pivot_table(index=["n", "probability"], columns="method", values="lower_error")
errors = errors[list(bounds)]
show_table(
    errors.reset_index().rename(columns={"probability": "ρ"}),
    f"Error rates of the lower bounds, in {replications:,} pairs of samples per row. Standard "
    f"errors are at most {table.lower_error_se.max():.3f}; {table.failures.sum()} bounds failed.",
    formats={"ρ": "g", **dict.fromkeys(bounds, ".3f")},
)

# %% tags=["remove-input"]
average = errors.mean()
best = (errors - (1 - level)).abs().mean().idxmin()
say(
    f"Where {1 - level:.3g} was promised, the normal bound errs at an average rate of "
    f"{average['Normal']:.3f}, and at worst {errors['Normal'].max():.3f}. The Box-Cox bound on "
    f"ρ averages {average['Box-Cox on ρ']:.3f}, and on the odds "
    f"{average['Box-Cox on the odds']:.3f}. "
    + (
        "So the transformation does help here, in line with what the thesis reports. "
        if max(average["Box-Cox on ρ"], average["Box-Cox on the odds"]) < average["Normal"]
        else ""
    )
    + (
        "But it falls well short of a cure. "
        if min(average["Box-Cox on ρ"], average["Box-Cox on the odds"]) > 1.5 * (1 - level)
        else ""
    )
    + f"The log odds average {average['Log odds']:.3f}. Over these settings the method "
    f"nearest its promise is “{best}”."
    + (
        f" The log odds bound can be too cautious, with a rate as low as {errors['Log odds'].min():.3f}, "
        "but for a reliability that is the safe direction."
        if errors["Log odds"].min() < (1 - level) / 2
        else ""
    )
)

# %% [markdown]
# Why is a bound on $\rho$ itself so hard? When $\hat\rho$ is too near 1, the replicates are squeezed
# against 1 and their spread is small. The bound is thus shortest just when it most needs to be
# long. A good scale for an interval is one on which the *spread* stays steady as the parameter
# moves, and that need not be the scale on which the replicates look most normal. It is the lesson
# of {ref}`burr-x-exact` again.
#
# ## Advice
#
# - With a common, known scale, use the exact bound {eq}`stress-strength-exact`.
# - Otherwise work with the log odds, never with $\hat\rho$ minus a multiple of its standard error.
#   Re-run this chapter at your own sizes to see what the bound delivers.
# - A reliability such as 0.999 is decided by the weakest parts and the harshest stresses, which
#   a small sample does not contain. There the bound rests on the model's tails, and no
#   resampling can check them.
#
# ## Exercises
#
# ```{exercise}
# :label: stress-strength-check
# Check by simulation that {eq}`stress-strength-exact` is exact for 5 strengths of shape 9 and 20
# stresses of shape 1, both of known scale 1. What if the degrees of freedom are swapped?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} stress-strength-check
# :class: dropdown
# ```
# The truth is $9/(9 + 1) = 0.9$. Swapping the degrees of freedom is harmless with equal sample
# sizes, so a check should always use unequal ones.

# %% tags=["solution"]
rng = np.random.default_rng(seed)
theta_x, theta_y = (
    lb.fit(
        lb.distribution("burr_x", shape=theta).rvs((20000, size), rng=rng), "burr_x", scale=1
    ).params["shape"]
    for theta, size in [(9, 5), (1, 20)]
)
for degrees in [(40, 10), (10, 40)]:
    bound = 1 / (1 + theta_y / theta_x * stats.f(*degrees).ppf(level))
    print(f"F{degrees}: error rate {np.mean(bound > 0.9):.4f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: stress-strength-rayleigh
# Find $\rho$ when both shapes are 1 and the scales differ, and use it to test `failure_odds`. What
# ratio of scales, or *safety factor*, gives $\rho = 0.99$?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} stress-strength-rayleigh
# :class: dropdown
# ```
# $X^2$ and $Y^2$ are exponential with means $\sigma_X^2$ and $\sigma_Y^2$, so
# $\rho = \sigma_X^2/(\sigma_X^2 + \sigma_Y^2)$ and $\omega = (\sigma_Y/\sigma_X)^2$. Odds of 1 to 99
# need a safety factor of $\sqrt{99}$, nearly ten.

# %% tags=["solution"]
strong = lb.distribution("burr_x", shape=1, scale=np.sqrt(99))
odds = failure_odds(strong, lb.distribution("burr_x", shape=1))[0]
print(f"ρ = {1 / (1 + odds):.6f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: stress-strength-model
# How much does the answer owe to the model? Estimate $\rho$ for the data with Weibull laws instead,
# and find a lower bound from the share of pairs, with no model.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} stress-strength-model
# :class: dropdown
# ```
# `failure_odds` accepts any continuous laws. For the share of pairs we resample the two samples
# separately. If they do not overlap, every resample gives the same share, and only a model can
# say more.

# %% tags=["solution"]
odds = failure_odds(*(lb.fit(values, "weibull").distribution for values in (x, y)))[0]
print(f"Burr X {estimate:.{digits}f}, Weibull {1 / (1 + odds):.{digits}f}")
if 0 < share_of_pairs(x, y) < 1:
    pairs = lb.bootstrap((x, y), share_of_pairs, n_resamples=1999, rng=seed)
    print(pairs.interval("bca", level, side="lower", bounds=(0, 1)))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
