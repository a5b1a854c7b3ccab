# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (availability)=
# # Will it be working when we need it?
#
# A compressor that fails every week and is mended in ten minutes may serve a plant better than one
# that fails once a year and waits a month for a part. For equipment that is repaired, what matters
# is *availability*: the share of time for which it works. Contracts are written in terms of it, and
# disputes are settled from a logbook with a dozen entries. How well can such a logbook fix the figure?
#
# We follow {cite:t}`angus1988`, who defines the quantities and then presents two exact intervals.
# The text that we have breaks off in the middle of the second, so we finish the derivation.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1966
# Confidence level. Range: (0.5, 0.999].
level = 0.95
# Your own logbook in place of the aircraft's: a column of up times and one of repair times. File.
data = ""
# The availability that the contract promises. Range: (0, 1).
promised = 0.97
# Standard deviation of the log repair times, which Gray and Lewis take as known. Range: [0.05, 3].
sigma = 1.0
# Mean up time of the simulated machine. Range: [1, 100].
mean_up = 8.0
# Mean repair time of the simulated machine. Range: [0.1, 100].
mean_down = 2.0
# Up times in the simulated logbooks; each is crossed with every number of repairs. Range: [1, 1000].
failures = [3, 20]
# Repair times in the simulated logbooks. Range: [1, 1000].
repairs = [3, 20]
# Simulated logbooks in each setting. Range: [20, 1000000]. Quick: 200.
replications = 20000

# %%
import numpy as np
from scipy import integrate, optimize, stats

import lifeboot as lb
from lifeboot.display import new_figure, own_data, plot_tails, say, show_figure, show_table
from lifeboot.repairable import thompson_power

alpha = 1 - level

# %% [markdown]
# ## Five ways to say "it works"
#
# Let $X(t)$ be 1 while the machine is up and 0 while it is under repair. It starts up, and then
# alternates between independent up times of mean $\mu_U$ and repair times of mean $\mu_D$. Each
# repair makes it as good as new. We simulate many such machines, with exponential times.

# %%
rng = np.random.default_rng(seed)
machines, horizon = 4000, 3 * mean_up
periods = rng.exponential([mean_up, mean_down], (machines, 30, 2)).reshape(machines, -1)
switches = periods.cumsum(axis=1)  # failure, restart, failure, ...

t = np.linspace(0, horizon, 241)
passed = np.array([np.searchsorted(row, t) for row in switches])  # switches before each t
is_up = passed % 2 == 0
next_switch = np.take_along_axis(switches, passed, axis=1)

# %% tags=["hide-input"]
fig, ax = new_figure(height=2.6)
for row in range(8):
    starts = np.r_[0, switches[row, :-1]]
    for state, colour, name in [(0, "#9CC7E4", "Up"), (1, "C3", "Under repair")]:
        bars = np.column_stack([starts, periods[row]])[state::2]
        ax.broken_barh(bars, (row + 0.7, 0.6), color=colour, label=None if row else name)
ax.set(xlim=(0, horizon), xlabel="Time", ylabel="Machine", yticks=range(1, 9))
ax.grid(False)
fig.legend(loc="outside upper center", ncols=2)
show_figure(
    fig,
    f"Eight machines, with a mean up time of {mean_up:g} and a mean repair time of {mean_down:g}.",
    "Eight horizontal bars, each alternating between working and repair periods.",
)

# %% [markdown]
# Different users ask different things of this picture.
#
# | Quantity | Definition | Who asks |
# |:--|:--|:--|
# | Reliability $S(t)$ | Chance of no failure in $[0, t]$ | A pilot, who cannot stop for repairs |
# | Pointwise availability $A(t)$ | Chance of being up at $t$ | A fire brigade, called at $t$ |
# | Interval availability $\bar A(t)$ | Expected share of $[0, t]$ spent up | A plant with an order to fill |
# | Limiting availability $A$ | That share in the long run | Whoever signs the contract |
# | Interval reliability $R(x, t)$ | Chance of being up throughout $[t, t + x]$ | A surgeon, starting at $t$ |
#
# The limit needs no model. After $m$ cycles the machine has been up for about $m\mu_U$ out of
# $m(\mu_U + \mu_D)$, so by the law of large numbers
#
# $$
# A = \frac{\mu_U}{\mu_U + \mu_D}.
# $$ (availability-limit)
#
# The others depend on the laws of the times. If both are exponential, a working machine fails at
# rate $\lambda = 1/\mu_U$ and a broken one restarts at rate $\nu = 1/\mu_D$, whatever its past. In a
# short time $dt$, a share $\lambda\,dt$ of those that are up go down and a share $\nu\,dt$ of the
# rest come up. So $A'(t) = -\lambda A(t) + \nu\{1 - A(t)\}$ with $A(0) = 1$. This is a decay towards
# $A$ at the rate $c = \lambda + \nu$, and averaging it over $[0, t]$ gives the interval availability:
#
# $$
# A(t) = A + (1 - A)\, e^{-ct}, \qquad \bar A(t) = A + (1 - A)\, \frac{1 - e^{-ct}}{ct}.
# $$ (availability-pointwise)
#
# The reliability is $S(t) = e^{-\lambda t}$. A machine that is up at $t$ has no memory of its age,
# so $R(x, t) = A(t)\, e^{-\lambda x}$, which tends to $A e^{-\lambda x}$. We set each formula beside
# the matching average over the simulated machines.

# %%
A, c, job = mean_up / (mean_up + mean_down), 1 / mean_up + 1 / mean_down, mean_up / 4
pointwise = A + (1 - A) * np.exp(-c * t)
time_up = integrate.cumulative_trapezoid(is_up.mean(axis=0), t)

formula_and_simulation = {
    "Interval availability": (
        np.r_[1, A - (1 - A) * np.expm1(-c * t[1:]) / (c * t[1:])],
        np.r_[1, time_up / t[1:]],
    ),
    "Pointwise availability": (pointwise, is_up.mean(axis=0)),
    "Interval reliability": (
        pointwise * np.exp(-job / mean_up),
        (is_up & (next_switch > t + job)).mean(axis=0),
    ),
    "Reliability": (np.exp(-t / mean_up), (passed == 0).mean(axis=0)),
}

# %% tags=["hide-input"]
fig, ax = new_figure()
for (name, (formula, simulated)), marker in zip(
    formula_and_simulation.items(), "os^D", strict=True
):
    (line,) = ax.plot(t, formula, linewidth=1.2)
    ax.plot(t[::10], simulated[::10], marker, color=line.get_color(), markersize=3.5, label=name)
ax.axhline(A, color="k", linestyle="--", linewidth=0.8, label="Limiting availability")
ax.set(xlabel="Time $t$", ylabel="Probability, or share of time", ylim=(0, 1.02))
fig.legend(loc="outside upper center", ncols=3)
show_figure(
    fig,
    f"The closed forms (lines) over the averages of {machines:,} machines (points). The interval "
    f"reliability is for a job of length {job:g}.",
    "Two availability curves settle at the limiting value, interval reliability settles lower, "
    "and reliability decays to zero. The points follow the lines.",
)

# %% [markdown]
# Since $1/c$ is less than $\mu_D$, the machine forgets its fresh start within a few repair times.
# That is why the limit $A$ is the figure in the contract, and our target from here on.
#
# ## A logbook
#
# Our up times are the 24 intervals between failures of the air conditioning in one Boeing 720
# {cite:p}`proschan1963`. Those data hold no repair times, so **we simulate ten**, from a
# lognormal law. The two lists need not be of equal length, and in practice seldom are.

# %%
invented = np.random.default_rng(seed).lognormal(np.log(2), sigma, 10)
up, down = own_data.two_samples(data, (lb.dataset("aircondit7").hours, invented))
logbook = lb.availability(up, down)
n_up, n_down = logbook.n_up, logbook.n_down
logbook

# %% [markdown]
# The estimate $\hat A$ puts the sample means $\bar U$ and $\bar D$ into {eq}`availability-limit`. It
# is easier to work with the *downtime ratio* $\rho = \mu_D / \mu_U$, estimated by
# $\hat\rho = \bar D / \bar U$. Then $A = 1/(1 + \rho)$, and any positive limits for $\rho$ give
# limits for $A$ that lie between 0 and 1.
#
# ## Thompson's exact interval
#
# Suppose that all the times are exponential. Twice a sum of $n$ exponentials, over their mean, is
# $\chi^2_{2n}$. So $\bar U / \mu_U$ and $\bar D / \mu_D$ are independent chi-square variables, each
# divided by its degrees of freedom, and their ratio is a pivot {cite:p}`thompson1966`:
#
# $$
# \frac{\bar U / \mu_U}{\bar D / \mu_D} = \frac{\rho}{\hat\rho} \sim F_{2n_U,\,2n_D}.
# $$ (availability-pivot)
#
# With probability $1 - \alpha$ it lies between its quantiles at $\alpha/2$ and $1 - \alpha/2$. A
# large $\rho$ means a small $A$, so the upper quantile makes the lower limit:
#
# $$
# \frac{1}{1 + \hat\rho\, F_{2n_U,\,2n_D,\,1-\alpha/2}} \le A \le
# \frac{1}{1 + \hat\rho\, F_{2n_U,\,2n_D,\,\alpha/2}}.
# $$ (availability-thompson)
#
# A buyer may want only the lower limit. Then all of $\alpha$ goes in that tail.

# %%
ratio = down.mean() / up.mean()
by_hand = 1 / (1 + ratio * stats.f(2 * n_up, 2 * n_down).ppf([1 - alpha / 2, alpha / 2]))

thompson = logbook.interval("exact", level)
assert np.allclose(by_hand, list(thompson))
bound = logbook.interval("exact", level, side="lower")

# %% tags=["remove-input"]
digits = max(3, 2 - int(np.log10(max(1 - thompson.high, 1e-12))))
say(
    f"The estimate is {logbook.estimate:.{digits}f}, and the {100 * level:g}% interval runs from "
    f"{thompson.low:.{digits}f} to {thompson.high:.{digits}f}. Turned round, that says that "
    f"the time lost is anything from {1000 * (1 - thompson.high):.3g} to "
    f"{1000 * (1 - thompson.low):.3g} hours in a thousand. The one-sided lower bound is "
    f"{bound.low:.{digits}f}."
)

# %% [markdown]
# The order of the degrees of freedom is easy to get wrong. Equation (3.4.6) of the thesis has them
# exchanged in the lower limit. That makes no difference when $n_U = n_D$, and we shall see what it
# does otherwise.
#
# ## Is the promise kept?
#
# The supplier promises an availability $A_0$, with downtime ratio $\rho_0$. To test this against
# $A < A_0$, we reject when the logbook shows too much downtime. Turning {eq}`availability-pivot` upside
# down exchanges its degrees of freedom, so the test of size $\alpha$ rejects if
#
# $$
# \hat\rho / \rho_0 > F_{2n_D,\,2n_U,\,1-\alpha}.
# $$
#
# If the true ratio is $\rho$, then it is $\hat\rho/\rho$ that has this $F$ law. Multiplying both
# sides by $\rho_0/\rho$ gives the *power*, the chance of rejecting:
#
# $$
# P\Bigl(F_{2n_D,\,2n_U} > \frac{\rho_0}{\rho}\, F_{2n_D,\,2n_U,\,1-\alpha}\Bigr).
# $$ (availability-power)
#
# It depends only on the sample sizes and on the factor by which the downtime ratio exceeds the
# promise. One minus the power is the buyer's risk of accepting a poor machine.

# %%
falls_short = logbook.test(promised, alternative="less")
meets = logbook.test(promised, alternative="greater")


def power(factor, n_up, n_down):
    actual = 1 / (1 + factor * (1 - promised) / promised)
    return thompson_power(actual, null=promised, n_up=n_up, n_down=n_down, alpha=alpha)


# %% tags=["hide-input"]
factors = np.geomspace(0.7, 8, 200)
fig, ax = new_figure(height=3.2)
for size, style in [(100, "--"), (30, "-."), (5, ":")]:
    ax.plot(factors, power(factors, size, size), style, label=f"{size} of each")
ax.plot(factors, power(factors, n_up, n_down), "k", label=f"Our logbook: {n_up} and {n_down}")
ax.set(xscale="log", xlabel=r"True downtime ratio over the promised one, $\rho/\rho_0$")
ax.set_xticks([1, 1.5, 2, 3, 4, 6, 8], ["1", "1.5", "2", "3", "4", "6", "8"])
ax.set(ylabel="Chance of rejecting")
ax.minorticks_off()
ax.legend(loc="lower right")
show_figure(
    fig,
    f"The power of Thompson's test of size {alpha:.3g}, by the numbers of up and repair times.",
    "Four S-shaped curves that cross at a ratio of one, steeper for longer logbooks.",
)

# %% tags=["remove-input"]
say(
    f"Against a promise of {promised:g}, the p-value for falling short is "
    f"{falls_short.pvalue:.2g}. With the burden of proof on the supplier, the p-value for exceeding "
    f"the promise is {meets.pvalue:.2g}. "
    + (
        "Neither side can prove its case, so the outcome depends on who the contract says must."
        if min(falls_short.pvalue, meets.pvalue) > alpha
        else f"The logbook shows that the promise is {'kept' if meets.pvalue <= alpha else 'broken'}."
    )
    + " A logbook of this length would catch a machine with twice the promised downtime ratio "
    f"{power(2, n_up, n_down):.0%} of the time."
)

# %% [markdown]
# ## Lognormal repairs
#
# Repair times are rarely exponential. Few repairs take no time at all, most take a typical time, and
# some drag on. {cite:t}`gray1967` keep the exponential up times but let $\log D$ be normal, with
# mean $m$ and a *known* standard deviation $\sigma$. The mean repair time is then
# $\mu_D = e^{m + \sigma^2/2}$.
#
# The natural summary of the repairs is their geometric mean $G$. Its log is an average of normal
# variables, so $V = G/e^m$ is lognormal, with $\log V \sim N(0, \sigma^2/n_D)$. As before,
# $Q = 2 n_U \bar U / \mu_U$ is $\chi^2_{2n_U}$. The laws of $Q$ and $V$ contain nothing unknown, so
# their ratio is a pivot:
#
# $$
# W = \frac{Q}{V} = \frac{2 n_U \bar U}{\mu_U} \cdot \frac{e^m}{G}
# = \rho\, \frac{2 n_U \bar U}{G\, e^{\sigma^2/2}}.
# $$
#
# The thesis reaches the joint density of $Q$ and $V$, and there our copy ends. To find the law of
# $W$, condition on $V$. The event $W \le w$ is $Q \le wV$, so with $K$ for the distribution
# function of $\chi^2_{2n_U}$,
#
# $$
# P(W \le w) = \int_{-\infty}^{\infty} K\bigl(w\, e^{\sigma z / \sqrt{n_D}}\bigr)\, \phi(z)\, dz.
# $$ (availability-gray-lewis)
#
# Write $w_p$ for its quantiles. Solving for $\rho$ gives the exact limits
#
# $$
# \frac{1}{1 + b\, w_{1-\alpha/2}} \le A \le \frac{1}{1 + b\, w_{\alpha/2}},
# \qquad b = \frac{G\, e^{\sigma^2/2}}{2 n_U \bar U}.
# $$
#
# In 1967 the quantiles needed tables. Now they need one integral and one root.


# %%
def w_quantile(p):
    z = np.linspace(-9, 9, 20_001)

    def cdf(log_w):
        chance = stats.chi2.cdf(np.exp(log_w + sigma * z / np.sqrt(n_down)), 2 * n_up)
        return integrate.trapezoid(chance * stats.norm.pdf(z), z)

    return np.exp(optimize.brentq(lambda log_w: cdf(log_w) - p, -40, 40))


b = stats.gmean(down) * np.exp(sigma**2 / 2) / (2 * up.sum())
by_hand = [1 / (1 + b * w_quantile(p)) for p in (1 - alpha / 2, alpha / 2)]

gray_lewis = logbook.interval("gray_lewis", level, sigma=sigma)
assert np.allclose(by_hand, list(gray_lewis))

# %% [markdown]
# The weak point is the known $\sigma$. It enters through $e^{\sigma^2/2}$, so an error in it moves
# the whole interval, and a longer logbook does not make that error smaller.

# %% tags=["hide-input"]
assumed = sigma * np.linspace(0.4, 1.7, 27)
limits = np.array([list(logbook.interval("gray_lewis", level, sigma=s)) for s in assumed])
fig, ax = new_figure(height=3)
ax.fill_between(assumed, *limits.T, color="C7", alpha=0.25, linewidth=0, label="Gray-Lewis")
ax.hlines(list(thompson), assumed[0], assumed[-1], color="C2", linestyle="--", label="Thompson")
ax.plot([sigma, sigma], list(gray_lewis), "_-", color="C7", markersize=9)
ax.set(xlabel=r"Assumed $\sigma$ of the log repair times", ylabel="Availability")
ax.legend(loc="lower left")
show_figure(
    fig,
    f"The Gray-Lewis interval for one logbook, as the assumed σ changes. The bar is at σ = {sigma:g}.",
    "A band that sinks and widens as sigma grows, against two level lines for Thompson's limits.",
)

# %% tags=["remove-input"]
say(
    rf"With $\sigma = {sigma:g}$ the limits are {gray_lewis.low:.{digits}f} and "
    f"{gray_lewis.high:.{digits}f}."
)
if np.ptp(down) > 0:
    spread = np.log(down).std(ddof=1)
    plausible = spread * np.sqrt(
        (n_down - 1) / stats.chi2(n_down - 1).ppf([1 - alpha / 2, alpha / 2])
    )
    say(
        rf"The {n_down} repairs themselves put $\sigma$ between {plausible[0]:.2f} and "
        f"{plausible[1]:.2f}."
        + (
            " So its value must come from long experience with similar repairs, or else we need an "
            "interval that allows for estimating it. The next chapter has one."
            if plausible[1] ** 2 - plausible[0] ** 2 > 0.2
            else ""
        )
    )

# %% [markdown]
# ## Are they exact?
#
# A derivation can hide a slip, and a simulation is a cheap proof-reader. We give each interval logbooks
# from its own model, including very lopsided ones. The true availability does not matter, since
# both rest on pivots. We also run Thompson's interval as equation (3.4.6) prints it.


# %%
def logbooks(size, rng, n_up, n_down, sigma):
    ups = rng.exponential(19, (size, n_up))  # against repairs of mean 1, so that A = 0.95
    return {
        "exponential": lb.availability(ups, rng.exponential(1, (size, n_down))),
        "lognormal": lb.availability(ups, rng.lognormal(-(sigma**2) / 2, sigma, (size, n_down))),
    }


def three_intervals(batch, level, n_up, n_down, sigma):
    plain = batch["exponential"]
    exact = plain.interval("exact", level)
    exchanged = stats.f(2 * n_down, 2 * n_up).ppf((1 + level) / 2)
    return {
        "Thompson": exact,
        "Thompson as printed": (1 / (1 + exchanged * plain.mean_down / plain.mean_up), exact.high),
        "Gray-Lewis": batch["lognormal"].interval("gray_lewis", level, sigma=sigma),
    }


results = lb.Study(
    settings=lb.grid(n_up=failures, n_down=repairs, sigma=sigma),
    sample=logbooks,
    truth=0.95,
    methods={"intervals": three_intervals},
    replications=replications,
    level=level,
    seed=seed,
).run()

# %% tags=["hide-input"]
results["logbook"] = [
    f"{u} failures, {d} repairs" for u, d in zip(results.n_up, results.n_down, strict=True)
]
show_figure(
    plot_tails(results, panel="logbook"),
    f"Error rates in {replications:,} logbooks of each kind. Each bar should end at its dashed line.",
    "Back-to-back bars of lower and upper errors for three intervals and each kind of logbook.",
)
coverage = results.pivot_table("coverage", "logbook", "method", sort=False)
show_table(
    coverage.rename_axis("Logbook").reset_index(),
    f"Coverage at a nominal {level:g}. The Monte Carlo standard error of a correct interval's "
    f"figure is {np.sqrt(level * alpha / replications):.4f}.",
    formats=dict.fromkeys(coverage, ".4f"),
)

# %% tags=["remove-input"]
gap = (coverage[["Thompson", "Gray-Lewis"]] - level).abs().max(axis=None)
say(
    f"The two exact intervals are never more than {gap:.4f} from the nominal level, which is "
    f"{gap / np.sqrt(level * alpha / replications):.1f} Monte Carlo standard errors."
)
printed = results[(results.method == "Thompson as printed") & (results.n_up > results.n_down)]
if len(printed):
    worst = printed.loc[printed.lower_error.idxmax()]
    say(
        f"With {worst.logbook}, the printed lower limit is too high in {worst.lower_error:.1%} of the "
        f"logbooks, against a nominal {100 * alpha / 2:.3g}%. When repairs are the scarcer record, the "
        "slip favours the supplier."
    )

# %% [markdown]
# ## Advice
#
# - Say which availability you mean, and think in downtime: 0.99 and 0.98 differ by a factor of two.
# - Work out the power before a test begins, and agree who bears the burden of proof.
# - The shorter of the two lists limits the precision. Record every repair.
# - "Exact" means exact under a model. {numref}`availability-study` shows what happens to both
#   intervals when the model is wrong, and what to use instead.
#
# ## Exercises
#
# ```{exercise}
# :label: availability-plan
# How many cycles of failure and repair are needed for a power of 0.9 against twice the promised
# downtime ratio? Against 1.2 times? Find a rule of thumb from the variance of $\log\hat\rho$.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} availability-plan
# :class: dropdown
# ```
# The log of a mean of $n$ exponentials has variance about $1/n$, so $\log\hat\rho$ has variance
# about $2/n$. Its mean must move by $z_{1-\alpha} + z_{0.9}$ standard deviations, which for a factor
# $f$ takes $n \approx 2\,(z_{1-\alpha} + z_{0.9})^2 / (\log f)^2$.

# %% tags=["solution"]
for factor in (2, 1.2):
    needed = next(n for n in range(1, 10_000) if power(factor, n, n) >= 0.9)
    rough = 2 * (stats.norm.ppf([level, 0.9]).sum() / np.log(factor)) ** 2
    print(f"factor {factor}: {needed} cycles; by the rule, {rough:.0f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: availability-starts-down
# Find $A(t)$ for an exponential machine that starts under repair. Use both answers to find the
# correlation between $X(s)$ and $X(s + t)$ in a machine that has been running for a long time.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} availability-starts-down
# :class: dropdown
# ```
# The differential equation is the same, and $A(0) = 0$ gives $A(t) = A(1 - e^{-ct})$. Subtracting
# this from {eq}`availability-pointwise`, being up now raises the chance of being up after a time $t$
# by $e^{-ct}$. That is the slope of the regression of $X(s+t)$ on $X(s)$, and as the two have equal
# variances it is also their correlation. Checks of a machine's state that are much less than $1/c$
# apart mostly repeat one another.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: availability-fixed-repair
# Every repair is a swap that takes exactly two hours. Show that the Gray-Lewis interval becomes a
# chi-square interval, and compare it with Thompson's for the same up times and five such repairs.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} availability-fixed-repair
# :class: dropdown
# ```
# With $\sigma = 0$ we have $V = 1$, so $W$ is $\chi^2_{2n_U}$ and $b = 1/\sum U_i$. Thompson's
# interval is wider, as it allows for a variation in the repairs that is not there.

# %% tags=["solution"]
swaps = lb.availability(up, [2.0] * 5)
print(1 / (1 + stats.chi2(2 * n_up).ppf([1 - alpha / 2, alpha / 2]) / up.sum()))
print(swaps.interval("gray_lewis", level, sigma=0))
print(swaps.interval("exact", level))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
