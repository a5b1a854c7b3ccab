# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (transformed-intervals)=
# # Intervals for a threshold and a scale
#
# The leanest of 102 male athletes carried 5.63% body fat. How far below that might the true
# floor lie? The usual recipe, an estimate give or take two standard errors, is no help. The
# estimate of a threshold is the sample minimum, which errs in one direction only and is
# nowhere near normal, however large the sample.
#
# This chapter derives intervals that suit the problem: exact ones for the exponential, and
# approximate ones for the half-normal. By {prf:ref}`transformed-families-invariance` they
# then serve every family that a known map turns into one of those two. Numbers such as
# (2.1), in the text and the legends, are the formula numbers of {cite:t}`abuhassan2007`.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 2007
# Confidence level. Range: (0.5, 0.999].
level = 0.95
# Sample sizes. Range: [3, 2000].
sizes = [5, 10, 25, 50, 100, 500]
# Samples per setting. Range: [20, 1000000]. Quick: 200.
replications = 20000
# A file of your own lifetimes; empty for the athletes' body fat. File.
data = ""

# %%
import numpy as np
import pandas as pd
from scipy import stats

import lifeboot as lb
from lifeboot.display import (
    method_styles,
    new_figure,
    own_data,
    plot_coverage,
    plot_intervals,
    say,
    show_figure,
    show_table,
    summary_table,
)
from lifeboot.studies.abuhassan2007 import intervals

athletes = lb.dataset("athletes")
x = own_data.lifetimes(data, default=athletes.body_fat[athletes.sex == "male"])
n, alpha = len(x), 1 - level

# %% [markdown]
# ## The exponential: exact answers
#
# Let $X_i = \mu + \sigma Z_i$ with $Z_i$ standard exponential. The likelihood grows with
# $\mu$ until $\mu$ reaches the smallest observation $X_{(1)}$, and is zero beyond. So
# $\hat\mu = X_{(1)}$, and then $\hat\sigma = \bar X - X_{(1)}$.
#
# ```{prf:theorem} Exponential pivots
# :label: transformed-intervals-exponential
# The quantities $2n(\hat\mu - \mu)/\sigma$ and $2n\hat\sigma/\sigma$ are independent, and
# are distributed as $\chi^2_2$ and $\chi^2_{2n-2}$.
# ```
#
# ```{prf:proof}
# The minimum of $n$ standard exponentials exceeds $z$ with probability $e^{-nz}$, so $n$
# times the minimum is standard exponential, which is half a $\chi^2_2$. The exponential has
# no memory: at the moment of the first failure, whenever that is, the remaining lives of
# the $n - 1$ survivors are fresh, independent standard exponentials. Their sum is
# $n\hat\sigma/\sigma$.
# ```
#
# Trapping the second pivot between two quantiles gives (2.2),
#
# $$
# \frac{2n\hat\sigma}{\chi^2_{2n-2,\,1-\alpha/2}} \le \sigma \le
# \frac{2n\hat\sigma}{\chi^2_{2n-2,\,\alpha/2}}.
# $$ (transformed-intervals-scale)
#
# If $\mu$ is known, no observation is spent on finding it. Use $\sum(X_i - \mu)$ for
# $n\hat\sigma$, and $2n$ degrees of freedom: that is (2.3).
#
# For the threshold, divide one pivot by the other to be rid of $\sigma$. With $E$ standard
# exponential and $G$ a gamma variable of shape $n - 1$,
#
# $$
# P\left(\frac{\hat\mu - \mu}{\hat\sigma} > t\right) = P(E > tG)
# = E(e^{-tG}) = (1 + t)^{-(n-1)}.
# $$
#
# The pivot's density falls steadily from zero, so the shortest interval puts all of its
# error in the far tail. Setting the probability to $\alpha$ gives (2.1),
#
# $$
# X_{(1)} - \hat\sigma\,(\alpha^{-1/(n-1)} - 1) \le \mu \le X_{(1)}.
# $$ (transformed-intervals-threshold)
#
# Both formulas take a line of code.

# %%
least, spread = x.min(), x.mean() - x.min()
points = stats.chi2.ppf([1 - alpha / 2, alpha / 2], 2 * n - 2)
print("scale:    ", 2 * n * spread / points)
print("threshold:", least - spread * np.array([alpha ** (-1 / (n - 1)) - 1, 0]))

# %% [markdown]
# The library's two-sided intervals always split the error equally between the tails, so
# that each limit is also a bound in its own right. The lower limit of
# {eq}`transformed-intervals-threshold` is what it calls a lower bound.

# %%
fit = lb.fit(x, "exponential")
print(fit.interval("scale", "exact", level))
print(fit.interval("loc", "exact", level))
print(fit.interval("loc", "exact", level, side="lower"))

# %% [markdown]
# ## The half-normal: good approximations
#
# Now let $Z_i$ be half-normal. Again $\hat\mu = X_{(1)}$. Write
#
# $$
# T_n = \sum_{i=1}^n (X_i - \mu)^2, \qquad D_n = \sum_{i=1}^n (X_i - X_{(1)})^2,
# $$
#
# so that $\hat\sigma^2 = D_n/n$. The square of a half-normal variable is the square of a
# normal one, so $T_n/\sigma^2$ is exactly $\chi^2_n$. When $\mu$ is known this gives the
# exact interval (2.4), from $T_n/\chi^2_{n,1-\alpha/2}$ to $T_n/\chi^2_{n,\alpha/2}$, for
# $\sigma^2$.
#
# When $\mu$ is unknown we miss the exponential's lack of memory: the survivors of the first
# failure are no longer as good as new. {cite:t}`pewsey2002` proposed treating
# $D_n/\sigma^2$ as $\chi^2_{n-1}$, which gives (2.5). Abuhassan's Theorem 2.1 says why
# this is safe.
#
# ```{prf:theorem} The cost of estimating the threshold
# :label: transformed-intervals-cost
# As $n \to \infty$, $(T_n - D_n)/\sigma^2$ converges in distribution to $\chi^2_2$.
# ```
#
# ```{prf:proof}
# Let $M = (X_{(1)} - \mu)/\sigma$ be the least of the $Z_i$. Expanding the squares in
# $D_n/\sigma^2 = \sum (Z_i - M)^2$ gives
#
# $$
# (T_n - D_n)/\sigma^2 = 2\,(nM)\,\bar Z - (nM)^2/n.
# $$
#
# Near zero the half-normal density is $c = \sqrt{2/\pi}$, so
# $P(nM > t) = \{1 - ct/n + o(1/n)\}^n \to e^{-ct}$. Thus $nM$ converges to $E/c$, with $E$
# standard exponential, and the last term vanishes. The mean of $Z$ happens also to be $c$,
# so $\bar Z \to c$. By Slutsky's theorem the first term converges to $2E$, a $\chi^2_2$.
# ```
#
# The difference stays bounded while the standard deviation of $T_n$ grows like $\sqrt n$,
# so in large samples it hardly matters. We can watch the theorem take hold.

# %%
rng = np.random.default_rng(seed)
costs = {}
for size in sorted({min(sizes), sorted(sizes)[len(sizes) // 2], max(sizes)}):
    z = np.abs(rng.standard_normal((min(replications, 5000), size)))
    costs[size] = (z**2).sum(axis=1) - ((z - z.min(axis=1)[:, None]) ** 2).sum(axis=1)

# %% tags=["hide-input"]
fig, ax = new_figure()
shares = np.linspace(0.01, 0.99, 50)
for (size, cost), marker in zip(costs.items(), "os^", strict=False):
    quantiles = np.quantile(cost, shares)
    ax.plot(stats.chi2.ppf(shares, 2), quantiles, marker, ms=3, label=f"$n$ = {size}")
ax.axline((0, 0), slope=1, color="0.4", linewidth=1)
ax.set(xlabel=r"Quantile of $\chi^2_2$", ylabel=r"Quantile of $(T_n - D_n)/\sigma^2$")
ax.legend()
show_figure(
    fig,
    r"Simulated quantiles of the cost of estimating the threshold, against their limit.",
    "A quantile plot. The points approach the diagonal as the sample size grows.",
)

# %% [markdown]
# The proof also hands us an interval for $\mu$. The gap $X_{(1)} - \mu$ is roughly
# exponential with mean $\sigma\sqrt{\pi/2}/n$. Pewsey wrote this mean as
# $\sigma b_n$, which is all but the same: $b_n = \Phi^{-1}\{1/2 + 1/(2n)\}$ is the point below
# which we expect one of the $Z_i$. Putting $\hat\sigma$ for $\sigma$, and $\alpha/2$ in each tail, gives (2.6):
#
# $$
# X_{(1)} + \hat\sigma b_n \log(\alpha/2) \le \mu \le
# X_{(1)} + \hat\sigma b_n \log(1 - \alpha/2).
# $$ (transformed-intervals-pewsey)
#
# Abuhassan made two changes. As in {eq}`transformed-intervals-threshold`, he moved all the
# error into one tail, which shortens the interval. And he widened it for small samples, where
# $\hat\sigma$ is both noisy and too small, by an empirical factor. The result is (2.7):
#
# $$
# X_{(1)} + \hat\sigma b_n \left(1 + \frac{13}{n^2}\right) \log\alpha \le \mu \le X_{(1)}.
# $$ (transformed-intervals-modified)

# %%
gap = np.sqrt(np.mean((x - least) ** 2)) * stats.norm.ppf(0.5 + 0.5 / n)
print("Pewsey:  ", least + gap * np.log([alpha / 2, 1 - alpha / 2]))
print("modified:", least + gap * (1 + 13 / n**2) * np.log([alpha, 1]))

# %% [markdown]
# ## The rest of the catalogue
#
# Every other closed-form interval in the dissertation is one of these seven, applied to
# $W = g(X)$, with its limits mapped back if need be. Here $\lambda$ is the scale of $W$,
# as in the table of {numref}`transformed-families`.
#
# | Formula | Family | $W$ | For | Obtained from | Exact? |
# |---|---|---|---|---|---|
# | (2.9) | half-normal, $\mu$ known | $X$ | $\sigma$ | roots of (2.4) | yes |
# | (2.10) | half-normal | $X$ | $\sigma$ | roots of (2.5) | no |
# | (2.11) | Pareto | $\log X$ | threshold | exp of (2.1) | yes |
# | (2.12) | Pareto | $\log X$ | $\lambda$ | (2.2) | yes |
# | (2.13) | HPareto | $\log X$ | $\lambda^2$ | (2.5) | no |
# | (2.14) | HPareto, threshold known | $\log X$ | $\lambda^2$ | (2.4) | yes |
# | (2.15) | HPareto | $\log X$ | threshold | exp of (2.7) | no |
# | (2.16), (2.17) | power | $-\log X$ | $\lambda$ | (2.3) | yes |
# | (2.18) | HPower | $-\log X$ | $\lambda^2$ | (2.4) | yes |
# | (2.19), (2.20) | Rayleigh, $\mu$ known | $(X - \mu)^2$ | $2\sigma^2$, $\sigma^2$ | (2.3) | yes |
# | (2.24), (2.25) | TEV | $e^X - 1$ | $\lambda$ | (2.3) | yes |
# | (2.26) | HTEV | $e^X - 1$ | $\lambda^2$ | (2.4) | yes |
#
# The dissertation modestly calls (2.14), (2.18), (2.19) and (2.26) large-sample or
# approximate, but they are exact at every $n$. Of the missing numbers, (2.8) is the expansion
# in the proof above and (2.21) is an estimate; (2.22), (2.23), (2.27) and (2.28) are the
# Wald intervals of {numref}`weibull-rayleigh`.
#
# The module `intervals` holds the seven formulas, for one sample or for a batch. Here they
# are on our data under four models. The library's `shape` is $1/\lambda$.

# %%
w = np.log(x)
thresholds = {
    "exponential": intervals.exponential_threshold(x, level),
    "half_normal": intervals.modified_threshold(x, level),
    "pareto": np.exp(intervals.exponential_threshold(w, level)),
    "h_pareto": np.exp(intervals.modified_threshold(w, level)),
}
scales = {
    "exponential": intervals.exponential_scale(x, level),
    "half_normal": np.sqrt(intervals.half_normal_variance(x, level)),
    "pareto": intervals.exponential_scale(w, level),
    "h_pareto": np.sqrt(intervals.half_normal_variance(w, level)),
}

# %% tags=["hide-input"]
rows = [
    [f"`{name}`", lb.fit(x, name).loglik]
    + [f"{low:.4g} to {high:.4g}" for low, high in (thresholds[name], scales[name])]
    for name in thresholds
]
show_table(
    pd.DataFrame(rows, columns=["Model", "Log-likelihood", "Threshold", "Scale of $W$"]),
    f"{100 * level:g}% intervals for {'your data' if data else 'the athletes'}, "
    "by Abuhassan's formulas.",
    formats={"Log-likelihood": ".1f"},
)

# %% tags=["remove-input"]
floor = min(low for low, _ in thresholds.values())
say(f"""
That answers our opening question. The smallest observation is {least:.4g}, and even the most
cautious of the four models puts the threshold no lower than {floor:.4g}.
""")

# %% [markdown]
# ## How long are they?
#
# For large $\nu$, $\chi^2_{\nu,p} \approx \nu + z_p\sqrt{2\nu}$. Write
# $z = z_{1-\alpha/2}$. An interval that divides a statistic $V$ by two such quantiles has length
#
# $$
# \frac{V}{\nu - z\sqrt{2\nu}} - \frac{V}{\nu + z\sqrt{2\nu}}
# \approx \frac{V}{\nu}\, 2z \sqrt{2/\nu},
# $$
#
# and $V/\nu$ converges to the parameter. With $\nu \approx 2n$, then, $\sqrt n$ times the
# length of (2.2) or (2.3) tends to $2z\sigma$. With $\nu \approx n$, that of (2.4) or (2.5)
# tends to $2\sqrt2 z\sigma^2$. Knowing the threshold makes no difference in the limit.
#
# The thresholds are pinned down far faster. Since
# $n(\alpha^{-1/(n-1)} - 1) \to \log(1/\alpha)$, it is $n$ times the length of (2.1) that
# settles, at $\sigma\log(1/\alpha)$. And since $nb_n \to \sqrt{\pi/2}$, the limits for (2.7) and (2.6)
# are $\sigma\sqrt{\pi/2}\,\log(1/\alpha)$ and $\sigma\sqrt{\pi/2}\,\log(2/\alpha - 1)$.
# To halve an interval for a scale takes four times the data; for a threshold, only twice.

# %%
z, root = stats.norm.ppf(1 - alpha / 2), np.sqrt(np.pi / 2)
RULES = {  # base law, formula, power of n, limit of the scaled length when sigma = 1
    "(2.1)": ("exponential", intervals.exponential_threshold, 1, -np.log(alpha)),
    "(2.2)": ("exponential", intervals.exponential_scale, 0.5, 2 * z),
    "(2.5)": ("half_normal", intervals.half_normal_variance, 0.5, 8**0.5 * z),
    "(2.6)": ("half_normal", intervals.pewsey_threshold, 1, root * np.log(2 / alpha - 1)),
    "(2.7)": ("half_normal", intervals.modified_threshold, 1, -root * np.log(alpha)),
}

# %% [markdown]
# One simulation checks both lengths and coverage. We set $\mu = \sigma = 1$, so that every
# interval aims at 1, and we try every formula on data from both laws.


# %%
def draw(size, rng, law, n):
    return lb.distribution(law, loc=1).rvs((size, n), rng=rng)


def formulas(x, level):
    return {name: rule[1](x, level) for name, rule in RULES.items()}


results = lb.Study(
    settings=lb.grid(law=["exponential", "half_normal"], n=sorted(set(sizes))),
    sample=draw,
    truth=1.0,
    methods={"formulas": formulas},
    replications=replications,
    level=level,
    seed=seed,
    name="Thresholds and scales",
).run()
suited = results.law == results.method.map(lambda name: RULES[name][0])

# %% tags=["hide-input"]
fig, axes = new_figure(1, 2, height=3.5)
styles = method_styles(RULES)
for name, rows in results[suited].groupby("method"):
    law, _, power, limit = RULES[name]
    ax = axes[0 if power == 1 else 1]
    label = f"{name}, {law.replace('_', '-')}"
    ax.plot(rows.n, rows.n**power * rows.mean_length, label=label, **styles[name])
    ax.axhline(limit, color=styles[name]["color"], linestyle=":")
axes[0].set(title="Thresholds", ylabel=r"$n$ × mean length")
axes[1].set(title="Scales", ylabel=r"$\sqrt{n}$ × mean length")
for ax in axes:
    ax.set(xscale="log", xlabel="Sample size")
fig.legend(loc="outside upper center", ncols=3)
show_figure(
    fig,
    "Scaled mean lengths approach the limits derived in the text (dotted).",
    "Two panels of curves that level off on horizontal dotted lines as n grows.",
)

# %% [markdown]
# ## Do they cover?
#
# Here is the modified interval on a hundred half-normal samples of the smallest size. It
# ends at the minimum, which can never be too low, so it has only one way to miss.

# %% tags=["hide-input"]
hundred = draw(100, rng, "half_normal", min(sizes))
show_figure(
    plot_intervals(intervals.modified_threshold(hundred, level), 1, label=r"Threshold $\mu$"),
    f"The modified interval (2.7) from each of 100 samples of {min(sizes)}, when $\\mu = 1$.",
    "A hundred vertical lines of very different lengths. All reach above the true "
    "threshold, and those that miss lie wholly above it.",
)

# %% [markdown]
# A hundred samples cannot measure a coverage closely, so we return to the full simulation.
# For the exponential it can only confirm the theorem. For the half-normal it is our only guide.

# %% tags=["hide-input"]
fig = plot_coverage(results[suited].replace("half_normal", "half-normal"), x="n", panel="law")
show_figure(
    fig,
    "Coverage of each formula under its own law.",
    "The exponential intervals stay on the nominal level. For the half-normal, "
    "Pewsey's threshold interval falls short in small samples.",
)

# %% tags=["hide-input"]
half_normal = results[suited & (results.law == "half_normal")]
show_table(
    summary_table(half_normal, by=["n"]),
    "The three approximate half-normal intervals.",
    fold=True,
)

# %% tags=["remove-input"]
smallest = half_normal[half_normal.n == min(sizes)].set_index("method")
saving = 1 - RULES["(2.7)"][3] / RULES["(2.6)"][3]
say(f"""
At $n = {min(sizes)}$, Pewsey's interval (2.6) covers {smallest.coverage["(2.6)"]:.3f} and the
modified interval (2.7) covers {smallest.coverage["(2.7)"]:.3f}, where {level:g} was
promised. In large samples the modified interval is {saving:.0%} shorter. The interval (2.5)
for $\\sigma^2$ covers {smallest.coverage["(2.5)"]:.3f}, but look at its tails: it lies wholly
above the truth with probability {smallest.lower_error["(2.5)"]:.3f}, and wholly below with
probability {smallest.upper_error["(2.5)"]:.3f}.
""")

# %% [markdown]
# ## Where it breaks
#
# A threshold interval makes two demands of the model. The density must jump at the
# threshold, and the height of the jump must be what the *whole* sample's spread implies.
# The second demand fails as soon as we choose the wrong twin, and more data do not cure it.

# %% tags=["remove-input"]
wrong = results[~suited & (results.n == max(sizes))].set_index("method").coverage
say(f"""
At $n = {max(sizes)}$, the exponential interval (2.1) covers {wrong["(2.1)"]:.3f} when the
data are really half-normal. The half-normal interval (2.7) covers {wrong["(2.7)"]:.3f} when
they are really exponential.
""")

# %% [markdown]
# The first demand is the more serious. If the density rises from zero, as the Rayleigh's
# does, the minimum lies about $1/\sqrt n$ above the threshold, and an interval of length
# $1/n$ will almost never reach it. Rounding does similar harm: the whole interval is only
# a few times $\sigma/n$ long, and in a large sample that may be less than the recording unit. Nor does
# the bootstrap rescue us, since no resample contains a value below the observed minimum.
#
# ## Advice
#
# For the exponential and the families that map to it, and for any scale whose threshold is
# known, use the formulas above: they are exact. For a half-normal threshold prefer (2.7) to
# (2.6), or better still use the exact interval of {numref}`transformed-exact`, which is what
# `fit.interval` returns for a small sample. Before you trust any of them, look at the smallest few
# observations. They should be about evenly spaced, and not tied.
#
# ## Exercises
#
# ```{exercise}
# :label: transformed-intervals-rayleigh
# Derive (2.20), the interval for the Rayleigh $\sigma^2$ when $\mu = 0$ is known. Compute
# it for the ball bearings, and compare with the library.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} transformed-intervals-rayleigh
# :class: dropdown
# ```
# $W = X^2$ is exponential with threshold 0 and scale $2\sigma^2$. Formula (2.3) gives
# limits for $2\sigma^2$; halve them. The library reports $\sigma$, so we square its limits.

# %% tags=["solution"]
lives = lb.dataset("ball_bearings").revolutions.to_numpy()
print(np.divide(intervals.exponential_scale(lives**2, level, threshold=0), 2))
print(np.square([*lb.fit(lives, "rayleigh", loc=0).interval("scale", level=level)]))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: transformed-intervals-freedom
# {prf:ref}`transformed-intervals-cost` suggests that estimating the threshold costs *two*
# degrees of freedom, where (2.5) gives up one. Which does better at $n = 10$? Look at
# both tails.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} transformed-intervals-freedom
# :class: dropdown
# ```
# With $n - 1$ degrees of freedom the reference law is a little too large for $D_n$, so the
# interval sits too low and its upper limit errs too often. With $n - 2$ the errors lean the
# other way, since the theorem's mean of 2 is reached only in the limit. Neither choice
# balances the tails exactly, and the second pays for its higher coverage in length.


# %% tags=["solution"]
def both_ways(x, level):
    return {
        f"n − {1 + lost}": intervals.half_normal_variance(x, level, lost=lost) for lost in (0, 1)
    }


table = lb.Study(
    settings=[{"law": "half_normal", "n": 10}],
    sample=draw,
    truth=1.0,
    methods={"freedom": both_ways},
    replications=replications,
    level=level,
    seed=seed,
).run()
show_table(summary_table(table, by=["n"]), "Two choices of degrees of freedom.")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: transformed-intervals-wrong
# Find the limit, as $n$ grows, of the coverage of the exponential interval (2.1) when the
# data are half-normal. Compare it with the simulation above.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} transformed-intervals-wrong
# :class: dropdown
# ```
# Take $\sigma = 1$ and $c = \sqrt{2/\pi}$. The mean distance above the minimum tends to
# $c$, so $n$ times the interval's length tends to $c\log(1/\alpha)$. Meanwhile $n$ times the
# gap tends to $E/c$. The interval covers when $E \le c^2\log(1/\alpha)$, which has
# probability $1 - \alpha^{2/\pi}$.

# %% tags=["solution"]
print(f"limit {1 - alpha ** (2 / np.pi):.3f}, simulated {wrong['(2.1)']:.3f} at n = {max(sizes)}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
