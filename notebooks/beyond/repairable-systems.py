# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   lifeboot:
#     needs: [primer, judging-intervals, bootstrap, any-data]
# ---

# %% [markdown]
# (repairable-systems)=
# # Repairable systems
#
# A fleet of engines keeps coming into the workshop. Are they wearing out, and how many parts should
# we order for the months ahead?
#
# A light bulb fails once, and has a lifetime. A **repairable system** fails, is mended and goes back
# to work, and what it leaves in the records is a series of events. The commonest mistake with such
# records is to shuffle the times between failures into one heap, and fit a Weibull distribution. That
# can report steady health in a machine that is falling apart.
#
# ```{admonition} In this chapter
# :class: tip
# You will meet two opposite models of a repair, fit both with one likelihood, test for ageing, and
# forecast the repairs to come. Simulations show what happens to the usual intervals when some
# machines are worse than others, and what to use instead.
#
# You need {ref}`the primer <primer>`, tail errors ({numref}`judging-intervals`), the bootstrap
# ({numref}`bootstrap`) and late entry ({numref}`any-data`).
# ```

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1974
# Confidence level. Range: [0.5, 0.999].
level = 0.95
# Your own repair log: columns "unit", "age" and "failed", which is 0 where a unit's record ends. File.
data = ""
# The further age over which to forecast; 0 for a quarter of the longest record. Range: [0, 1e15].
ahead = 0.0
# Units in each simulated fleet. Range: [5, 1000].
units = 20
# Mean repairs of a simulated unit. Range: [1, 50].
mean_repairs = 3.0
# Variance of the simulated units' frailty, where they differ. Range: [0.001, 2].
frailty = 0.5
# Simulated fleets of each kind. Range: [50, 1000000]. Quick: 200.
replications = 2000

# %% [markdown]
# ## The records
#
# Our fleet is 41 diesel engines, whose valve seats were replaced as they wore out
# {cite:p}`nelson1989`. Write $t_1, \dots, t_d$ for the ages at which the $d$ repairs were made, and
# $\tau_m$ for the age to which unit $m$ was watched. A repair takes so little time that we ignore it;
# {numref}`availability` is for when it does not.

# %%
import numpy as np
import pandas as pd
from scipy import optimize, special, stats

import lifeboot as lb
from lifeboot.display import own_events, span

z, tail = stats.norm.ppf((1 + level) / 2), (1 - level) / 2
history = own_events.repairs(data, lb.dataset("valve_seats"))  # unit, age, repaired
ends = history.groupby("unit").age.max()  # tau, for each unit
counts = history.groupby("unit").repaired.sum().to_numpy()
ages, tau = history.age[history.repaired].to_numpy(), ends.to_numpy()
d = len(ages)

# %% tags=["hide-input"]
from lifeboot.display import (
    Layer,
    finding,
    legend_above,
    new_figure,
    number,
    percent,
    plot_tails,
    show_figure,
    show_live,
    show_study,
)

age_label = "Age" if data else "Age of the engine (days)"
shown = ends.iloc[:: -(-len(ends) // 60)].sort_values()
marked = history[history.repaired & history.unit.isin(shown.index)]
fig, ax = new_figure(height=min(2.8, 1.2 + 0.1 * len(shown)))
ax.hlines(range(len(shown)), 0, shown, color="0.75", linewidth=1)
ax.plot(marked.age, shown.index.get_indexer(marked.unit), "x", color="C3", markersize=4)
ax.set(xlabel=age_label, ylabel="Units", yticks=[])
show_figure(
    fig,
    f"Each line is one of {len(shown)} units, for as long as it was watched, and each cross a repair."
    + ("" if len(shown) == len(ends) else f" There are {len(ends):,} units in all."),
    "Horizontal lines of unequal length, with crosses scattered along them.",
)

# %% [markdown]
# ## What does a repair do?
#
# The hazard of a lifetime is the rate of failure among units that have not yet failed. Its
# counterpart here is the **intensity** $\lambda$: given all that has happened to a unit so far, its
# chance of failing in the next instant $dt$ is $\lambda\,dt$. A model must say which part of the
# history matters, and the two simplest go to opposite extremes {cite:p}`angus1988`.
#
# In a **renewal process**, only the time since the last repair matters. Repair makes the system *as
# good as new*, and the gaps between failures are independent lifetimes from one distribution. That
# suits a lamp socket, where the part replaced is all that there is to fail.
#
# In a **nonhomogeneous Poisson process**, only the system's age matters. Repair leaves it *as bad as
# old*, exactly as it was just before it failed, which is called **minimal repair**. That suits a machine
# of many parts, where to replace one leaves the rest as worn as they were. The number of repairs between
# two ages then has a Poisson distribution, whose mean is the integral of $\lambda$. The usual choice of
# intensity gives the **power-law process** {cite:p}`crow1974`, with
#
# $$
# \lambda(t) = \frac{k}{\eta} \Bigl(\frac{t}{\eta}\Bigr)^{k-1}, \qquad
# M(t) = \int_0^t \lambda(u)\,du = \Bigl(\frac{t}{\eta}\Bigr)^k .
# $$ (repairable-systems-power)
#
# Here $M(t)$, the number of repairs expected by age $t$, is the mean cumulative function. The
# intensity has the formula of a Weibull hazard, but its clock is never reset. If $k > 1$, failures
# come ever faster, and if $k < 1$ the system is improving. At $k = 1$ the intensity ignores the
# clock, and the two models are the same: failures come at a constant rate, with exponential gaps.

# %% tags=["hide-input"]
shocks, pieces, crosses = np.random.default_rng([seed, 1]).exponential(size=200), [], []
for power in (0.75, 1, 1.25, 1.5, 2, 2.5, 3):
    # The same exponential draws drive both, scaled so that about twelve failures are due by age 1.
    scales = {"Renewal": 1 / (12 * special.gamma(1 + 1 / power)), "Poisson": 12 ** (-1 / power)}
    failures = {
        "Renewal": np.cumsum(shocks ** (1 / power)),
        "Poisson": np.cumsum(shocks) ** (1 / power),
    }
    for name, scale in scales.items():
        events = scale * failures[name][scale * failures[name] < 1]
        age = np.sort(np.r_[np.linspace(0.002, 1, 100), events, events + 0.002])
        reset = np.r_[0, events][np.searchsorted(events, age)] * (name == "Renewal")
        intensity = power / scale * (np.maximum(age - reset, 0.002) / scale) ** (power - 1)
        pieces.append(
            pd.DataFrame({"shape": power, "model": name, "age": age, "intensity": intensity})
        )
        crosses.append(pd.DataFrame({"shape": power, "model": name, "age": events, "intensity": 0}))
show_live(
    pd.concat(pieces),
    "The intensity of one simulated system under each model, with its failures as dots. Both use "
    "a Weibull hazard of the same shape, scaled so that each has about twelve failures on average. A renewal "
    "resets it, so the long-run rate is steady whatever the shape.",
    "A saw-toothed curve that drops at every failure, beside a smooth curve that takes no notice.",
    x="age",
    y="intensity",
    panel="model",
    layers=[Layer(pd.concat(crosses), "point", x="age", y="intensity")],
    controls={"shape": 2.0},
    labels={"shape": "Shape k", "age": "Age", "intensity": "Intensity"},
    height=2.4,
)

# %% [markdown]
# ## One likelihood for both
#
# Cut a unit's record into instants. In each it either fails, with probability $\lambda\,dt$, or does
# not, with probability $1 - \lambda\,dt \approx e^{-\lambda\,dt}$. Multiply these together and take
# the logarithm. The instants with a failure give a sum, and all the others an integral:
#
# $$
# \ell = \sum_{i=1}^{d} \log \lambda(t_i) - \sum_m \int_0^{\tau_m} \lambda(u)\,du .
# $$ (repairable-systems-likelihood)
#
# For the power law, that is
#
# $$
# \ell(k, \eta) = d \log k - d \log \eta^k + (k - 1) \sum_i \log t_i - \sum_m \tau_m^k / \eta^k .
# $$
#
# Its derivative in $\eta^k$ vanishes when $\eta^k = \sum \tau_m^k / d$, which says that the
# repairs expected should equal the repairs seen. Putting that back leaves a function of $k$ alone,
#
# $$
# \ell_p(k) = d \log \frac{d k}{\sum \tau_m^k} + (k - 1) \sum_i \log t_i - d .
# $$
#
# We maximise this profile, and find the likelihood-ratio limits on either side.


# %%
def profile(k):
    log_exposure = special.logsumexp(k * np.log(tau))  # the log of the sum of tau^k
    return d * (np.log(d * k) - log_exposure) + (k - 1) * np.log(ages).sum() - d


k = np.exp(optimize.minimize_scalar(lambda log_k: -profile(np.exp(log_k))).x)
k_limits = [  # where the profile has fallen by z^2 / 2, on each side
    optimize.brentq(lambda trial: profile(k) - profile(trial) - z**2 / 2, k, end)
    for end in (k / 100, k * 100)
]
print(f"k = {k:.4f}, limits {span(k_limits, 4)}, log-likelihood {profile(k):.3f}")

# %% [markdown]
# The library has no function for this, and needs none. Cut each history at its repairs. A stretch
# from age $a$ to age $b$ contributes $-\{M(b) - M(a)\}$ to {eq}`repairable-systems-likelihood`, and
# $\log\lambda(b)$ if it ends in a repair. That is just what a Weibull lifetime contributes if it came
# under observation at age $a$ ({numref}`any-data`). For a renewal process the same stretch is a
# lifetime of length $b - a$. The two models are thus two readings of one table.
#
# Sometimes two repairs share a date, as they do in two of the engines. That does not trouble the Poisson
# fit, which looks only at ages. But a gap of zero is impossible for a Weibull lifetime, and so for the
# renewal fit we count the pair as one visit to the workshop.

# %% tags=["remove-input"]
stretches = history.age - history.groupby("unit").age.shift(fill_value=0)
if stretches[history.repaired].min() >= stretches.max() * (1 - 1e-9):
    raise lb.DataError("Every gap between repairs is the same. Is this a schedule of servicing?")

# %%
start = history.groupby("unit").age.shift(fill_value=0)  # the age at the last repair

entry = np.minimum(start, history.age * (1 - 1e-8))  # a stretch must have some length
poisson = lb.fit(lb.Censored(history.age, history.repaired, entry=entry), "weibull")

gaps = history.age - start
visits = lb.Censored(gaps[gaps > 0], history.repaired[gaps > 0])
renewal = lb.fit(visits, "weibull")

for model, fit in [("Poisson", poisson), ("renewal", renewal)]:
    limits = fit.interval("shape", "likelihood", level)
    print(f"{model}: k = {fit.params['shape']:.4f}, limits {span(limits, 4)}")

# %% tags=["remove-input"]
gap_limits = renewal.interval("shape", "likelihood", level)
finding(
    "The power law finds that the engines are ageing, for its limits exclude 1. The gaps alone would "
    f"have hidden this: their shape is {number(renewal.params['shape'])}, which an analyst might read as a "
    "constant rate. That shape describes how the risk changes *between* one repair and the next. It "
    "cannot show a trend *across* repairs, because it would be the same if the gaps came in any order.",
    only_the_power_law_sees_ageing=not data and k_limits[0] > 1 and gap_limits.covers(1),
    otherwise="The power law shows a trend with age if its limits exclude 1. The shape of the gaps "
    "cannot show one, because it would be the same if they came in any order.",
)


def shape_with_short_gaps(length):
    padded = lb.Censored(np.maximum(gaps, length), history.repaired)
    return renewal.refit(padded).params["shape"]


finding(
    lambda: (
        "It is tempting to keep both repairs of a pair, and invent a short gap between them. The "
        f"invention then decides the answer: half a day gives a shape of {shape_with_short_gaps(0.5):.2f}, "
        f"and one hour gives {shape_with_short_gaps(1 / 24):.2f}. The Weibull likelihood depends on the "
        "logarithms of the gaps, and so two very short ones can outweigh all the rest."
    ),
    invented_gaps_matter=lambda: (
        not data and shape_with_short_gaps(0.5) < 1 < renewal.params["shape"]
    ),
    otherwise="",
)

# %% [markdown]
# ## Checking the model
#
# A model can find a trend and still be wrong about its form. The mean cumulative function can be
# estimated with no model: at each repair it steps up by one over the number of units then being watched
# ({numref}`lifetime-models`). We lay both fits over it. The mean count of a renewal process has no
# simple formula, but is easily simulated.

# %% tags=["hide-input"]
steps, repairs_then = np.unique(ages, return_counts=True)
mean_count = np.cumsum(repairs_then / (len(tau) - np.searchsorted(np.sort(tau), steps)))
grid = np.linspace(0, tau.max(), 100)
enough = int(30 + 3 * mean_count[-1])  # gaps, to reach the end of the plot
paths = max(20, 60_000 // enough)
drawn = renewal.distribution.rvs((paths, enough), rng=np.random.default_rng([seed, 2]))
renewals = np.sort(drawn.cumsum(axis=1), axis=None)
fig, ax = new_figure(height=2.7)
ax.step(np.r_[0, steps, tau.max()], np.r_[0, mean_count, mean_count[-1]], where="post")
ax.lines[0].set_label("No model")
ax.plot(grid, (grid / poisson.params["scale"]) ** k, "--", color="C3", label="Power-law process")
ax.plot(grid, np.searchsorted(renewals, grid) / paths, ":k", label="Weibull renewal process")
ax.set(xlabel=age_label, ylabel="Repairs per unit")
show_figure(
    legend_above(fig),
    "The mean number of repairs by each age, with no model and under the two fits.",
    "A staircase, with a curved fit and a nearly straight one.",
)

# %% tags=["remove-input"]
finding(
    "Neither curve follows the last steep climb. The staircase looks more like a steady rate with a "
    "late change than like a smooth power, and a forecast should be read with that in mind. The climb "
    f"is uncertain, though, for only {np.sum(tau >= steps[-1])} engines were still being watched at "
    "its last step.",
    a_late_climb=not data
    and mean_count[-1] - np.interp(600, steps, mean_count)
    > 2 * (steps[-1] ** k - 600**k) / poisson.params["scale"] ** k,
    otherwise="",
)

# %% [markdown]
# The picture checks the mean. But the Poisson model also claims that all units share one intensity,
# and real fleets have their lemons. Suppose that unit $m$ has intensity $Z_m\,\lambda(t)$, where its
# **frailty** $Z_m$ is random, with mean 1 and variance $v$. Given $Z_m$, its count $N_m$ is Poisson
# with mean $Z_m \mu_m$, where $\mu_m = M(\tau_m)$. The variance of the count is the mean of that
# conditional variance plus the variance of that conditional mean:
#
# $$
# \operatorname{Var} N_m = \mu_m + v\,\mu_m^2 .
# $$ (repairable-systems-variance)
#
# Frailty therefore shows as **overdispersion**: counts that vary more than Poisson counts do. To look for
# it, we compare each unit's count with its expectation by Pearson's statistic. The counts are too
# small for the chi-square distribution, so we simulate: if the units are alike, each of the $d$ repairs falls
# on a unit with probability proportional to $\mu_m$.

# %%
expected = (tau / poisson.params["scale"]) ** k


def pearson(counts):
    return np.sum((counts - expected) ** 2 / expected)


rng = np.random.default_rng([seed, 3])
alike = [pearson(rng.multinomial(d, expected / expected.sum())) for _ in range(999)]
p_alike = (1 + np.sum(np.array(alike) >= pearson(counts) - 1e-9)) / 1000
print(f"Pearson's statistic is {pearson(counts):.1f} for {len(tau):,} units, and p = {p_alike:.2g}")

# %% tags=["remove-input"]
finding(
    "The counts vary more than they would if the units were alike, and so limits that assume them "
    "alike are suspect. The next section measures how much that can matter.",
    the_units_differ=len(tau) > 1 and p_alike <= 0.05,
    otherwise="That does not show that the units differ. Nor does it show that they are alike, and "
    "we shall see that it is cheap not to assume so."
    if len(tau) > 1
    else "The log is of a single unit, so there is nothing to compare.",
)

# %% [markdown]
# ## Do the intervals cover?
#
# Take the simplest question: what is the mean number of repairs $\mu$, in a fleet of $n$ units that
# are all watched to the same age? The estimate is the mean count $\bar N$. Its logarithm is nearer
# to normal, and by the delta method has standard error $\sqrt{\operatorname{Var} N / n}\,/\,\mu$. What
# shall we put for $\operatorname{Var} N$?
#
# - The *Poisson* interval trusts the model, in which the variance equals the mean, and uses $\bar N$
#   for both. The standard error is then $1/\sqrt{n \bar N}$, one over the root of the total count.
# - The *robust* interval uses the sample variance of the units' counts, with Student's quantile. It
#   assumes only that the units are independent. {cite:t}`lawless1995` extend it to records of unequal
#   length.
# - The *percentile* bootstrap resamples whole units.
#
# We code the first two, and try the Poisson interval on fleets whose units differ. By default a
# fleet has 20 units, with $\mu = 3$ and a frailty of variance $v = 0.5$.


# %%
def poisson_limits(counts, level):
    error = 1 / np.sqrt(counts.sum(axis=-1).clip(min=1))
    return around(counts, stats.norm.ppf((1 + level) / 2) * error)


def robust_limits(counts, level):
    n = counts.shape[-1]
    error = np.sqrt(n) * counts.std(axis=-1, ddof=1) / counts.sum(axis=-1).clip(min=1)
    return around(counts, stats.t.ppf((1 + level) / 2, n - 1) * error)


def around(counts, reach):
    return counts.mean(axis=-1) * np.exp(-reach), counts.mean(axis=-1) * np.exp(reach)


rng, covered = np.random.default_rng([seed, 4]), 0
for _ in range(500):
    proneness = rng.gamma(1 / frailty, frailty, units)  # each unit's Z, with mean 1
    low, high = poisson_limits(rng.poisson(proneness * mean_repairs), level)
    covered += low <= mean_repairs <= high
print(f"where units differ, the Poisson interval covered {covered} times in 500")

# %% [markdown]
# We can foresee that result. By {eq}`repairable-systems-variance` the true standard error is
# $\sqrt{1 + v\mu}$ times the one that the Poisson interval uses. In a large fleet it therefore covers with
# probability $2\,\Phi\bigl(z/\sqrt{1 + v\mu}\bigr) - 1$, where $\Phi$ is the standard normal
# distribution function and $z = z_{1-\alpha/2}$. No number of units will cure that.
#
# The study tries three kinds of fleet. In the first the units are alike, and in the second they
# differ. In the third each is a renewal process whose gaps are gamma with shape 4, so that parts wear
# out and repairs come more regularly than chance. Its true mean count is a sum of gamma
# probabilities, since a unit has had $j$ repairs or more if its first $j$ gaps fit into the record.


# %%
def fleets(size, rng, fleet, n):
    if fleet == "regular":  # every fourth event of a Poisson process has gamma gaps
        return rng.poisson(4 * mean_repairs, (size, n)) // 4
    proneness = rng.gamma(1 / frailty, frailty, (size, n)) if fleet == "differ" else 1
    return rng.poisson(proneness * mean_repairs, (size, n))


def true_mean(fleet):
    renewals = stats.gamma.cdf(4 * mean_repairs, 4 * np.arange(1, 200)).sum()
    return renewals if fleet == "regular" else mean_repairs


def percentile_limits(counts, level, rng):
    batch = lb.resampling.bootstrap_batch(counts, np.mean, n_resamples=199, rng=rng)
    return batch.interval("percentile", level)


results = lb.Study(
    settings=lb.grid(fleet=["alike", "differ", "regular"], n=units),
    sample=fleets,
    truth=true_mean,
    methods={
        "Poisson": poisson_limits,
        "robust": robust_limits,
        "percentile": percentile_limits,
    },
    replications=replications,
    level=level,
    seed=seed,
).run()

# %% tags=["hide-input"]
show_figure(
    plot_tails(results, panel="fleet"),
    f"How often {percent(level)} intervals for the mean count miss on each side, in three kinds of "
    f"fleet of {units} units.",
    "Bars of lower and upper error for three methods. The Poisson interval's are long where units "
    "differ, and vanish where repairs are regular.",
)

# %% tags=["remove-input"]
cover = results.set_index(["method", "fleet"]).coverage
noise = 2 * np.sqrt(level * (1 - level) / replications)
finding(
    "The Poisson interval is right only when its model is. Where units differ it covers "
    f"{percent(cover['Poisson', 'differ'], 0)} of the time, much as the formula foresaw, and where "
    f"repairs are regular it is needlessly long, and covers {percent(cover['Poisson', 'regular'], 1)}. "
    "The robust interval takes the unit as its observation, and adapts to all three fleets: its "
    f"coverage is never below {percent(cover['robust'].min(), 1)}. The percentile bootstrap adapts too, "
    "but is a little short, as it is for any mean of a small sample.",
    only_robust_adapts=cover["Poisson", "differ"] < level - 6 * noise
    and abs(
        cover["Poisson", "differ"] - 2 * stats.norm.cdf(z / np.sqrt(1 + frailty * mean_repairs)) + 1
    )
    < 0.05
    and cover["Poisson", "regular"] > level + noise
    and cover["robust"].min() > level - 0.02 - noise
    and cover["percentile"].mean() < min(level, cover["robust"].mean()) - noise,
)

# %% tags=["hide-input", "web-only"]
show_study(
    results.rename(columns={"fleet": "Fleet"}), "The same study in numbers.", ["Fleet"], fold=True
)

# %% [markdown]
# ## How many parts to order
#
# If every unit runs for a further time $\Delta$, the power law expects
#
# $$
# D = \sum_m \bigl\{ M(\tau_m + \Delta) - M(\tau_m) \bigr\}
# $$
#
# more repairs. Two things make the actual number uncertain. Our $D$ is only an estimate, and even if
# it were exact, the count would scatter about it as a Poisson variable. A prediction interval, which
# is meant to hold a future observation and not a parameter, must allow for both
# ({numref}`predicting-failures` has more on these). We resample whole units and refit, and then draw
# Poisson counts about each refitted $D$.
#
# A unit enters $\ell_p$ through just three numbers: its count, the sum of the logarithms of its ages
# at repair, and $\tau_m$. Those are the rows that we resample. Each resample gives a $k$, and with it
# $1/\eta^k = d/\sum \tau_m^k$ from its own rows. The forecast is always for the real fleet, so it
# multiplies that by $\sum \{(\tau_m + \Delta)^k - \tau_m^k\}$ over the real $\tau_m$.

# %%
further = ahead or tau.max() / 4
log_ages = (np.log(history.age / tau.max()) * history.repaired).groupby(history.unit).sum()
rows = np.column_stack([counts, log_ages, tau / tau.max()])  # with the longest record as 1


def refit(rows):
    """Return k and D from a table of units."""
    count, log_age, end = rows.T

    def score(k):  # the derivative of the profile
        return count.sum() * (1 / k - end**k @ np.log(end) / np.sum(end**k)) + log_age.sum()

    if not score(0.01) > 0 > score(100):
        return np.nan, np.nan  # a resample with no repairs, say
    k = optimize.brentq(score, 0.01, 100)
    future = np.sum((tau / tau.max() + further / tau.max()) ** k - (tau / tau.max()) ** k)
    return k, future * count.sum() / np.sum(end**k)


rng = np.random.default_rng([seed, 5])
refits = np.array([refit(rng.choice(rows, len(rows))) for _ in range(999)])
demands = refits[np.isfinite(refits[:, 1]), 1]

# %% tags=["remove-input"]
demand = refit(rows)[1]
if np.isnan(demand):
    raise lb.DataError(
        f"The power is {k:.3g}: the repairs are too bunched in age to forecast from."
    )
if not np.max(demands, initial=0) < 1e15:
    raise lb.DataError("These repairs give no usable forecast so far ahead: make `ahead` smaller.")

# %% [markdown]
# The limits are quantiles of ten possible counts for each refitted $D$.

# %%
futures = np.random.default_rng([seed, 6]).poisson(demands, (10, len(demands)))
predicted = np.quantile(futures, [tail, 1 - tail], method="inverted_cdf")
plug_in = stats.poisson.ppf([tail, 1 - tail], refit(rows)[1])
print("Poisson scatter alone: {:,.0f} to {:,.0f}".format(*plug_in))
print("with resampling:       {:,.0f} to {:,.0f}".format(*predicted))

# %% tags=["remove-input"]
finding(
    f"Over a further {number(float(further))} {'units of age' if data else 'days'} the power law expects "
    f"{number(demand, 2)} repairs, where a constant rate would give "
    f"{number(d * further * len(tau) / tau.sum(), 2)}. Allowing for the error of estimation raises the "
    f"upper limit from {plug_in[1]:,.0f} to {predicted[1]:,.0f}.",
    resampling_adds_the_error=len(tau) >= 10 and predicted[1] > plug_in[1],
    otherwise=""
    if len(tau) >= 10
    else "With fewer than ten units, resampling cannot measure the error "
    "of estimation. Try the forecast at both limits for $k$.",
)

# %% [markdown]
# Does this interval cover? We simulate fleets with $k = 1.5$, watch every unit to age 1, and forecast
# the repairs up to age 1.25 or 2. With equal records, $\hat k$ is the count over $\sum \log(1/t_i)$, as
# the first exercise shows, and so the resamples are quick to refit. Each unit keeps its frailty in the
# future.


# %% tags=["hide-input"]
def pasts_and_futures(size, rng, fleet, n, until):
    proneness = rng.gamma(1 / frailty, frailty, (size, n)) if fleet == "differ" else 1
    means = np.broadcast_to(proneness * mean_repairs, (size, n))
    past = rng.poisson(means)
    future = rng.poisson(means.sum(axis=1) * (until**1.5 - 1))
    return lb.Draw((past, rng.gamma(past) / 1.5), future)  # each count, and its sum of log(1/t)


def forecasts(records, until, level, rng):
    def demand(count, total):
        power = np.divide(count, total, out=np.ones(count.shape), where=total > 0)
        return count * (until ** power.clip(max=20) - 1)

    ends, n = [(1 - level) / 2, (1 + level) / 2], records[0].shape[1]
    picked = rng.multinomial(n, np.full(n, 1 / n), 199).T
    drawn = rng.poisson(demand(*(values @ picked for values in records)))
    estimate = demand(*(values.sum(axis=1) for values in records))
    return {
        "Poisson scatter alone": tuple(stats.poisson.ppf(end, estimate) for end in ends),
        "with resampling": tuple(np.quantile(drawn, ends, axis=1, method="weibull")),
    }


predictions = lb.Study(
    settings=lb.grid(fleet=["alike", "differ"], until=[1.25, 2.0], n=units),
    sample=pasts_and_futures,
    methods={"all": forecasts},
    replications=replications,
    level=level,
    seed=seed,
).run()
show_study(
    predictions.rename(columns={"fleet": "Fleet", "until": "To age"}),
    f"Prediction intervals for the repairs to come in fleets of {units} units.",
    ["Fleet", "To age"],
)
held = predictions.set_index(["method", "fleet", "until"]).coverage.sort_index()
finding(
    "Poisson scatter alone is too little, and the further we look the worse it does: at twice the age "
    f"seen it covers only {percent(held['Poisson scatter alone', 'alike', 2.0], 0)} of the time. With "
    f"resampling, the coverage lies between {percent(held['with resampling'].min(), 1)} and "
    f"{percent(held['with resampling'].max(), 1)}. Frailty makes it cautious, because the resamples "
    "imagine other fleets, whereas the future belongs to the same good and bad units as the past.",
    resampling_holds=held["Poisson scatter alone", "alike", 2.0]
    < min(level - 0.15, held["Poisson scatter alone", "alike", 1.25])
    and held["with resampling"].min() > level - 0.02 - noise
    and held["with resampling", "differ"].mean() > held["with resampling", "alike"].mean() + noise,
)

# %% [markdown]
# These fleets follow the power law. A real forecast is an extrapolation, and its limits do not allow for
# the power law's being the wrong curve at ages that no unit has reached.
#
# ## Advice
#
# - Keep the order of the failures, and record how long each unit was watched, including the units
#   that never failed.
# - Plot the mean count against age first. Fit a lifetime distribution to the gaps only if that plot is
#   straight, and a repair really does renew whatever can fail.
# - With a fleet, take the unit as the observation: use the robust variance, or resample units.
# - For a stock of parts, use a prediction interval, and do not look far ahead.
#
# ## Further reading
#
# {cite:t}`ascher1984` argue at length against confusing a system's ageing with a part's.
# {cite:t}`cook2007` is the modern reference, and covers frailty, covariates and models between our
# two extremes. Chapter 16 of {cite:t}`meeker1998` analyses the valve seats.
#
# ## Exercises
#
# ```{exercise} Derive: an exact interval for the power
# :label: repairable-systems-exact
# Let every unit be watched to the same age $\tau$. Show that $\hat k = d / \sum \log(\tau/t_i)$.
# Given their number, the events of a Poisson process are independent, with distribution function
# $M(t)/M(\tau)$. Deduce that $2dk/\hat k$ is chi-square with $2d$ degrees of freedom. Does frailty
# spoil the interval that follows?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} repairable-systems-exact
# :class: dropdown
# ```
# With equal records, $\ell_p'(k) = d/k - d\log\tau + \sum \log t_i$, which gives $\hat k$. Each
# $(t_i/\tau)^k$ is uniform, so $k \log(\tau/t_i)$ is a standard exponential variable, and twice the sum
# of $d$ of these is $\chi^2_{2d}$. The limits are $\hat k\,\chi^2_{2d,p}/(2d)$ for $p = \alpha/2$ and
# $1 - \alpha/2$.
#
# A frailty multiplies $M(t)$ and $M(\tau)$ alike, and cancels. It changes how many repairs a unit has,
# but not when they come, so this interval stays exact.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Compute: a test for trend with no curve
# :label: repairable-systems-laplace
# At a constant rate, a repair of unit $m$ is equally likely at any age up to $\tau_m$, so its age has
# mean $\tau_m/2$ and variance $\tau_m^2/12$. Standardise the sum of all the ages at repair. This is
# the **Laplace test**. Does it agree with the interval for $k$?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} repairable-systems-laplace
# :class: dropdown
# ```
# A large positive value means that repairs come late. For the engines both tests find ageing, at
# the 5% level. They need not agree exactly, since the Laplace test looks at $t$ where the power law
# looks at $\log t$, and so gives less weight to the earliest repairs.

# %% tags=["solution"]
laplace = (ages.sum() - counts @ tau / 2) / np.sqrt(counts @ tau**2 / 12)
print(f"Laplace: {laplace:.2f}, p = {2 * stats.norm.sf(abs(laplace)):.3f}")
print(f"power law: p = {stats.chi2.sf(2 * (profile(k) - profile(1)), 1):.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Judge: two compressors
# :label: repairable-systems-compressors
# In an invented log, one compressor ran for 12, 25, 41, 58, 80, 115 and 169 days between failures. A
# second had the same gaps in the reverse order. Both records end at the seventh failure. An analyst
# fits a Weibull distribution to the gaps of each, finds the same shape, above 1, and recommends that both be
# overhauled because they are wearing out. What do you recommend?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} repairable-systems-compressors
# :class: dropdown
# ```
# The Weibull fit cannot see the order, which is the whole story. The first machine's gaps grow
# steadily, and the second's shrink. If the gaps were a sample, each of these orders would have a
# chance of 1 in 5,040, so the renewal model is wrong for both. Leave the first alone, and examine the
# second. The power law points the same way, though seven failures fix $k$ only loosely.

# %% tags=["solution"]
between = np.array([12, 25, 41, 58, 80, 115, 169])
print(f"shape of the gaps: {lb.fit(between, 'weibull').params['shape']:.2f}")
for name, order in [("first", between), ("second", between[::-1])]:
    t = np.cumsum(order)
    print(f"{name}: k = {len(t) / np.log(t[-1] / t).sum():.2f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
