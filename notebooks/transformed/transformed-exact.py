# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (transformed-exact)=
# # Exact intervals from simulated pivots
#
# An engineer has tested 23 ball bearings and wants the *B10 life*, the age by which a tenth
# of all such bearings will fail. She wants a lower limit that is wrong exactly as often as
# it claims. The Wald intervals of {numref}`weibull-rayleigh` make that promise only for
# infinite samples, and the Rayleigh's break it badly in small ones.
#
# We can do better. The exponential's intervals were exact because they came from *pivots*,
# quantities whose law involves no unknown parameter. The Weibull, the Rayleigh and the
# half-normal have pivots too. Their laws have no names and no formulas, but a law that
# involves nothing unknown can be simulated as accurately as we please. {cite:t}`thoman1969`
# did so for the Weibull and published tables; today the table takes a fraction of a second,
# and we make it when it is needed.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 2007
# Confidence level. Range: (0.5, 0.999].
level = 0.95
# Sample sizes. Range: [3, 500].
sizes = [5, 10, 25]
# Samples per setting. Range: [20, 1000000]. Quick: 100.
replications = 20000
# Samples per setting where rival methods are compared. Range: [20, 100000]. Quick: 50.
rival_replications = 5000
# A file of your own lifetimes; empty for the ball bearings. File.
data = ""

# %%
import numpy as np
import pandas as pd
from scipy import stats

import lifeboot as lb
from lifeboot.display import (
    method_colour,
    new_figure,
    own_data,
    plot_tails,
    say,
    show_figure,
    show_table,
    summary_table,
)
from lifeboot.studies.abuhassan2007 import intervals

x = own_data.lifetimes(data, default=lb.dataset("ball_bearings").revolutions)
rng, alpha, sizes = np.random.default_rng(seed), 1 - level, sorted(set(sizes))

# %% tags=["remove-input"]
if len(x) > 500:
    say(f"This chapter is about small samples, so it takes 500 of your {len(x):,} values.")
    x = rng.choice(x, 500, replace=False)

# %% [markdown]
# ## Pivots in a location-scale family
#
# Suppose that $Y_i = \mu + \sigma W_i$, where the law of $W$ is completely known. Fourteen
# of our eighteen families have this form, with $Y$ the lifetime or its logarithm. For the
# Weibull, $Y = \log X$, $W = \log Z$, $\mu$ is the log of the `scale`, and $\sigma$ is the
# reciprocal of the `shape`.
#
# ```{prf:theorem} Location-scale pivots
# :label: transformed-exact-pivots
# Let $(m, s)$ be the maximum likelihood estimates computed from the standard sample
# $W_1, \dots, W_n$. Then $\hat\mu = \mu + \sigma m$ and $\hat\sigma = \sigma s$. Hence, for
# any fixed $w$, the laws of
#
# $$
# \frac{\hat\sigma}{\sigma} = s
# \qquad\text{and}\qquad
# \frac{(\mu + \sigma w) - \hat\mu}{\hat\sigma} = \frac{w - m}{s}
# $$
#
# depend on $n$ and on the law of $W$, but not on $\mu$ or $\sigma$.
# ```
#
# ```{prf:proof}
# The likelihood of the $Y_i$ at a trial point $(a, b)$ is
# $b^{-n}\prod f_W\{(Y_i - a)/b\}$. Put $a = \mu + \sigma a'$ and $b = \sigma b'$. Then
# $(Y_i - a)/b = (W_i - a')/b'$, and the likelihood is $\sigma^{-n}$ times that of the $W_i$
# at $(a', b')$. The second is highest at $(m, s)$, so the first is highest at
# $(\mu + \sigma m, \sigma s)$.
# ```
#
# The proof needs no derivatives and no information matrix. It does not mind that the
# half-normal's estimate sits on a boundary, or that the Rayleigh's information is infinite.
# Write $s_p$ and $t_p$ for the quantiles of $s$ and of $t = (w - m)/s$. Then
#
# $$
# \frac{\hat\sigma}{s_{1-\alpha/2}} \le \sigma \le \frac{\hat\sigma}{s_{\alpha/2}},
# \qquad
# \hat\mu + \hat\sigma t_{\alpha/2} \le \mu + \sigma w \le \hat\mu + \hat\sigma t_{1-\alpha/2}
# $$ (transformed-exact-limits)
#
# each hold with probability exactly $1 - \alpha$. With $w = 0$ the second is an interval for
# $\mu$. With $w$ the $q$-quantile of $W$, it is an interval for the $q$-quantile of $Y$. For
# normal data these would be the familiar chi-square and $t$ intervals.
#
# ## The idea in code
#
# Draw many standard Weibull samples of the same size as ours, and fit them all.

# %%
standard = lb.distribution("weibull", shape=1).rvs((20_000, len(x)), rng=rng)
estimates = lb.fit(standard, "weibull").params
m, s = np.log(estimates["scale"]), 1 / estimates["shape"]

# %% tags=["hide-input"]
w10 = np.log(-np.log(0.9))
t = (w10 - m) / s
tails = [alpha / 2, 1 - alpha / 2]
normal = {
    r"$s$, for the shape": (s, 1, 0.608),
    r"$t$, for the B10 life": (t, w10, 1.109 - 0.514 * w10 + 0.608 * w10**2),
}
fig, axes = new_figure(1, 2)
for ax, (label, (draws, centre, variance)) in zip(axes, normal.items(), strict=True):
    grid = np.linspace(*np.quantile(draws, [0.0002, 0.9998]), 200)
    ax.hist(draws, bins=grid[::4], density=True, color="0.8")
    density = stats.norm.pdf(grid, centre, np.sqrt(variance / len(x)))
    ax.plot(grid, density, color=method_colour("wald"))
    for point in np.quantile(draws, tails):
        ax.axvline(point, color=method_colour("exact"), linestyle="--")
    ax.set(xlabel=label, yticks=[])
show_figure(
    fig,
    f"Two Weibull pivots at $n = {len(x)}$, with their tail points (dashed) and the "
    "normal curves that large-sample theory would put in their place.",
    "Two histograms. The first lies to the left of its normal curve; the second has a "
    "longer left tail than its normal curve.",
)

# %% [markdown]
# The estimate of $\sigma$ tends to be too small, as a standard deviation does when we
# divide by $n$, and the pivot for a low quantile is skewed. The normal curves know
# nothing of either. Now apply {eq}`transformed-exact-limits`, and map back from logarithms.

# %%
fit = lb.fit(x, "weibull")
shape, scale = fit.params["shape"], fit.params["scale"]
print("shape:", shape * np.quantile(s, tails))
print("B10:  ", scale * np.exp(np.quantile(t, tails) / shape))

# %% [markdown]
# The library does the same with more draws, and does so by default for a complete sample of
# up to a few hundred. It remembers the simulation, so that further intervals cost almost nothing.

# %%
b10 = fit.interval("quantile", "exact", level, at=0.1, rng=seed)
print("shape:", fit.interval("shape", "exact", level, rng=seed))
print("B10:  ", b10)
bound = fit.interval("quantile", "exact", level, at=0.1, side="lower", rng=seed).low

# %% tags=["remove-input"]
unit = "" if data else " million revolutions"
say(f"""
The last line asks for what the engineer wanted, a lower limit alone. The B10 life is estimated at
{fit.estimate("quantile", at=0.1):.4g}{unit}, and with {100 * level:g}% confidence it is at
least {bound:.4g}.
""")

# %% [markdown]
# ### Reliability
#
# The chance of surviving to a given time $y$ is $S_W(w)$, where $w = (y - \mu)/\sigma$. To
# get limits for $w$, ask for which values the interval {eq}`transformed-exact-limits` for
# $\mu + \sigma w$ would contain $y$. With $\hat w = (y - \hat\mu)/\hat\sigma$, the event
# $(w - m)/s \le \hat w$ is the event $w \le m + s\hat w$. So the limits for $w$ are the tail
# points of $m + s\hat w$, from the same simulation. One band, read vertically or
# horizontally, answers both questions.

# %% tags=["hide-input"]
times = fit.distribution.ppf(np.linspace(0.002, 0.99, 30))
band = np.array([[*fit.interval("reliability", "exact", level, at=y, rng=seed)] for y in times])
fig, ax = new_figure()
colour = method_colour("exact")
ax.fill_between(times, *band.T, color=colour, alpha=0.2, label="exact limits")
ax.plot(times, fit.distribution.sf(times), color=colour, label="Weibull fit")
ax.ecdf(x, complementary=True, color="0.3", linewidth=1, label="data")
ax.plot([*b10], [0.9, 0.9], "|-", color="black", label="interval for B10")
ax.set(xlabel="Time" if data else "Millions of revolutions", ylabel="Reliability")
ax.legend()
show_figure(
    fig,
    f"Exact {100 * level:g}% limits for the reliability, at each time separately. The "
    "interval for the B10 life is the band's width at 0.9.",
    "A falling survival curve within a shaded band, with the data's step function. A "
    "horizontal bar spans the band at a reliability of 0.9.",
)

# %% [markdown]
# ## How exact is a simulation?
#
# Suppose that we simulate $M$ values of a pivot and use the $j$th smallest as a limit. The
# pivot of the real data is one more draw from the same law, equally likely to fall in any of
# the $M + 1$ gaps. So it falls below the limit with probability exactly $j/(M+1)$, on
# average over simulations. For one fixed simulation the coverage is off by a random amount,
# with a standard deviation of about $\sqrt{\alpha(1-\alpha)/M}$. The library's usual
# $M = 100{,}000$ makes that 0.0007 at the 95% level. Unlike the error of the Wald interval,
# it does not depend on $n$, and we can buy it down with computer time.
#
# This is a parametric bootstrap of a studentised statistic, as in
# {numref}`bootstrap-intervals`. What is special here is that the bootstrap's one
# approximation, putting estimates in place of the true parameters, changes nothing at all.
#
# ## The test
#
# Three of the fourteen families, the exponential, Pareto and power, have the closed forms of
# {numref}`transformed-intervals`. For the other eleven we check both parameters, giving every
# parameter the true value 2. By the theorem, any other values would do as well.

# %%
FAMILIES = ["half_normal", "h_pareto", "h_power", "rayleigh", "h_rayleigh"]
FAMILIES += ["weibull", "h_weibull", "sev", "h_sev", "lev", "h_lev"]


def names(family):
    on_logs = family.endswith(("pareto", "power", "weibull"))
    return ("scale", "shape") if on_logs else ("loc", "scale")


def draw(size, rng, family, n):
    law = lb.distribution(family, **dict.fromkeys(names(family), 2.0))
    return law.rvs((size, n), rng=rng)


def exact(x, family, level):
    fit = lb.fit(x, family)
    return {
        role: fit.interval(name, "exact", level, rng=seed)
        for role, name in zip(("location", "spread"), names(family), strict=True)
    }


options = {"sample": draw, "truth": 2.0, "level": level, "seed": seed}
results = lb.Study(
    settings=lb.grid(family=FAMILIES, n=sizes),
    methods={"exact": exact},
    replications=replications,
    name="Exact intervals",
    **options,
).run()

# %% tags=["hide-input"]
margin = 2 * np.sqrt(level * alpha / replications)
fig, axes = new_figure(1, 2, sharex=True, sharey=True, height=3.6)
for ax, (role, rows) in zip(axes, results.groupby("method"), strict=True):
    ax.axvspan(level - margin, level + margin, color="0.9")
    ax.axvline(level, color="0.4", linewidth=1)
    for index, (size, cells) in enumerate(rows.groupby("n")):
        marker = "os^Dv"[index % 5]
        ax.plot(cells.coverage, cells.family, marker, ms=4, label=f"$n$ = {size}")
    ax.set(title=rf"For $\{'mu' if role == 'location' else 'sigma'}$", xlabel="Coverage")
axes[0].invert_yaxis()
fig.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=5)
show_figure(
    fig,
    f"Coverage of the exact intervals in {replications:,} samples each. The band is two "
    "Monte Carlo standard errors on either side of the nominal level.",
    "Dots for eleven families and each sample size, clustered about the nominal level.",
)

# %% tags=["hide-input"]
wide = results.pivot(index=["family", "method"], columns="n", values="coverage")
wide.columns = [f"$n$ = {size}" for size in wide.columns]
formats = dict.fromkeys(wide.columns, ".4f")
wide = wide.reset_index().rename(columns={"family": "Family", "method": "Parameter"})
wide["Family"] = "`" + wide.Family + "`"
show_table(wide, "Coverage of the exact intervals.", formats=formats, fold=True)

# %% tags=["remove-input"]
errors = pd.concat([results.lower_error, results.upper_error])
say(f"""
The {len(results)} coverages run from {results.coverage.min():.4f} to
{results.coverage.max():.4f}. The furthest is {abs(results.coverage - level).max():.4f} from
the nominal {level:g}, and each has a Monte Carlo standard error of {margin / 2:.4f}. The
errors of single limits run from {errors.min():.4f} to {errors.max():.4f}, around their
nominal {alpha / 2:.4g}. No sample is left out: {results.failures.sum()} fits failed.
""")

# %% [markdown]
# ## What do we gain?
#
# We set the exact interval beside Abuhassan's Wald intervals and the likelihood-ratio
# interval, for the Weibull shape and the Rayleigh threshold.


# %%
def rivals(x, family, level):
    fit = lb.fit(x, family)
    first, second = fit.params.values()
    if family == "weibull":
        target, wald = "shape", intervals.weibull_shape(first, x.shape[1], level)
    else:
        target, wald = "loc", intervals.rayleigh_wald(x, first, second, level)[0]
    return {"wald": wald} | {
        method: fit.interval(target, method, level, rng=seed) for method in ("likelihood", "exact")
    }


compared = lb.Study(
    settings=lb.grid(family=["weibull", "rayleigh"], n=sizes),
    methods={"rivals": rivals},
    replications=rival_replications,
    name="Exact intervals and their rivals",
    **options,
).run()

# %% tags=["hide-input"]
focus = sizes[len(sizes) // 2]
show_figure(
    plot_tails(compared[compared.n == focus], panel="family"),
    f"How each interval misses at $n = {focus}$: the Weibull shape and the Rayleigh threshold.",
    "Lower and upper error rates for three methods. The exact interval has both "
    "at the nominal rate; the Wald interval for the threshold errs on one side only.",
)

# %% tags=["hide-input"]
show_table(
    summary_table(compared.assign(Family=compared.family.str.title()), by=["Family", "n"]),
    "The three intervals, by family and sample size.",
    fold=True,
)

# %% tags=["remove-input"]
cells = compared.set_index(["family", "n", "method"]).sort_index()
last, first = cells.loc["rayleigh", sizes[-1]], cells.loc["weibull", sizes[0]].coverage
lucky = "Here the Wald interval has the luck that we noted in {numref}`weibull-rayleigh`."
lucky *= bool(abs(first["wald"] - level) < alpha / 4)
say(f"""
For the Rayleigh threshold at $n = {sizes[-1]}$, the Wald interval covers
{last.coverage["wald"]:.3f}, the likelihood-ratio interval {last.coverage["likelihood"]:.3f} and
the exact interval {last.coverage["exact"]:.3f}. The exact interval's median length is
{last.median_length["exact"] / last.median_length["wald"]:.2f} times the Wald interval's, and
it reaches further below the estimate than above. For the Weibull shape at $n = {sizes[0]}$ the
three cover {first["wald"]:.3f}, {first["likelihood"]:.3f} and {first["exact"]:.3f}. {lucky}
""")

# %% [markdown]
# ## Where it breaks
#
# *Exact* means exact **if the family is right**. To see how much rests on that, we draw data
# from three laws and always compute the Weibull's exact interval for the B10 life.

# %%
LAWS = {
    "Weibull": lb.distribution("weibull", shape=2),
    "HWeibull": lb.distribution("h_weibull", shape=2),
    "log-logistic": lb.distribution("burr_xii", c=3, k=1),
}


def relative_lives(size, rng, law, n):
    return LAWS[law].rvs((size, n), rng=rng) / LAWS[law].ppf(0.1)


def weibull_b10(x, level):
    return lb.fit(x, "weibull").interval("quantile", "exact", level, at=0.1, rng=seed)


misfit = lb.Study(
    settings=lb.grid(law=list(LAWS), n=[10, 100]),
    methods={"exact": weibull_b10},
    replications=rival_replications,
    **options | {"sample": relative_lives, "truth": 1.0},
).run()

# %% tags=["hide-input"]
show_table(
    summary_table(misfit.rename(columns={"law": "Law"}), by=["Law", "n"]),
    "The Weibull's exact interval for the B10 life, when the data follow other laws.",
)

# %% [markdown]
# Under a wrong model the interval shrinks, as $n$ grows, around the wrong value. Exactness
# removes the error that comes from a small sample, and leaves the error that comes from the
# model just as it was.
#
# The argument has other limits. A test stopped at a fixed *time* has no pivot, because the
# share censored depends on the parameters; there the library turns to the likelihood ratio,
# as {numref}`lifetime-models` explains. A further shape parameter, as in the Burr XII, changes the
# law of $W$ itself, though {numref}`burr-x-exact` shows how one such case can still be
# solved. And the Weibull's *mean* is not a fixed quantile, so the theorem does not cover it.
#
# ## Advice
#
# With a complete sample from a location-scale family, use the exact interval: it costs a
# moment, and both of its limits mean what they say. Try a second `rng` to see how many digits
# are firm. Then spend the effort you have saved on a probability plot, since the choice of
# family is now the only approximation left.
#
# ## Exercises
#
# ```{exercise}
# :label: transformed-exact-check
# The exponential's pivots are known exactly. Simulate $m/s$ for $n = 8$, and compare its 95%
# point with the formula $0.05^{-1/(n-1)} - 1$ of {numref}`transformed-intervals`.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} transformed-exact-check
# :class: dropdown
# ```
# Here $m$ is the minimum and $s$ the mean distance above it. The two agree to within the
# error of the simulation.

# %% tags=["solution"]
z = rng.standard_exponential((100_000, 8))
pivot = z.min(axis=1) / (z.mean(axis=1) - z.min(axis=1))
print(f"simulated {np.quantile(pivot, 0.95):.3f}, formula {0.05 ** (-1 / 7) - 1:.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: transformed-exact-thirteen
# Abuhassan's half-normal interval {eq}`transformed-intervals-modified` has the factor
# $1 + 13/n^2$. Use the pivot $m/s$ to find the factor that would make it exact at the 95%
# level, for $n = 5$, 10 and 25.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} transformed-exact-thirteen
# :class: dropdown
# ```
# The interval is exact when $b_n \log(1/\alpha)$ times the factor is the $1 - \alpha$
# quantile of $m/s$. His factor is close at $n = 5$, but it fades too fast: the correction
# that is needed falls like $1/n$. That is why the interval dips a little below its level for
# samples of 10 or 25.

# %% tags=["solution"]
for n in (5, 10, 25):
    m, s = lb.fit(abs(rng.standard_normal((100_000, n))), "half_normal").params.values()
    needed = np.quantile(m / s, 0.95) / (stats.norm.ppf(0.5 + 0.5 / n) * np.log(20))
    print(f"n = {n}: needed {needed:.2f}, used {1 + 13 / n**2:.2f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: transformed-exact-prediction
# A customer buys one more bearing. Find a pivot for its life, and give a life that it will
# exceed with probability exactly 0.9. Why is this not the estimated B10 life?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} transformed-exact-prediction
# :class: dropdown
# ```
# The new log-life is $\mu + \sigma W_0$, with $W_0$ independent of the sample, so
# $(Y_0 - \hat\mu)/\hat\sigma = (W_0 - m)/s$ is a pivot. It allows for the error of the
# estimates as well as for the bearing's own luck, and so gives a shorter life than the
# estimated B10, which allows only for the second.

# %% tags=["solution"]
bearings = lb.fit(lb.dataset("ball_bearings").revolutions, "weibull")
z = rng.standard_exponential((50_000, bearings.n + 1))
shapes, scales = lb.fit(z[:, 1:], "weibull").params.values()
point = np.quantile(shapes * np.log(z[:, 0] / scales), 0.1)
bound = bearings.params["scale"] * np.exp(point / bearings.params["shape"])
print(f"bound {bound:.1f}, estimated B10 {bearings.estimate('quantile', at=0.1):.1f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
