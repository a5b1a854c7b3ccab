# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   lifeboot:
#     needs: [primer, judging-intervals, few-failures]
# ---

# %% [markdown]
# (predicting-failures)=
# # Predicting lives and failures
#
# Seventy fans were put into diesel generators, and twelve have failed so far {cite:p}`nelson1982`.
# The manager of the fleet has no interest in Weibull shapes. She has to order spares, and wants to
# know how many of the other 58 will fail in the coming months.
#
# Nearly every interval in the book so far has aimed at a fixed feature of a distribution, which
# enough data would pin down exactly. Her number is different. It has not happened yet, and would be
# uncertain even if we knew the distribution perfectly. An honest answer has to allow both for what
# we do not know and for what chance has still to decide.
#
# ```{admonition} In this chapter
# :class: tip
# You will learn to tell confidence, tolerance and prediction intervals apart. You will predict the
# life of one new unit, and then the number of failures in a fleet, and see why the obvious way to do
# that fails however many data you have.
#
# You need {ref}`the primer <primer>`, pivots and tail errors ({numref}`judging-intervals`), and the
# conditional interval ({numref}`few-failures`).
# ```

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1999
# Confidence level. Range: [0.6, 0.99].
level = 0.95
# Your own fleet, in place of the fans: ages, and a column that marks the failures. File.
data = ""
# The further time for which each unit runs; 0 for a third of the longest record. Range: [0, 1e15].
horizon = 0.0
# Units in a simulated fleet. Range: [120, 10000000].
units = 1200
# Failures expected so far in a simulated fleet, few and many. Range: [5, 60].
failures = [8, 40]
# The Weibull shape of the simulated lives. Range: [0.5, 5].
shape = 1.5
# The simulated forecast's horizon, as a multiple of the oldest units' age. Range: [0.01, 5].
ahead = 1.0
# Simulated fleets in each setting. Range: [50, 100000]. Quick: 50.
replications = 1000

# %% [markdown]
# ## Three intervals with three jobs
#
# We begin with one unit, and with all 23 lives of the primer's ball bearings, as they are usually
# quoted. Three people might ask us for a "95% interval" for their life, and mean three different
# things.
#
# - A designer comparing steels wants the typical life. A *confidence interval* covers a fixed
#   quantity, such as the median, and shrinks to a point as the sample grows.
# - A maker writing a catalogue wants limits that hold nearly all the bearings it will ever sell. A
#   **tolerance interval** contains at least a stated proportion of the population, with a stated
#   confidence. A lower **tolerance limit** for 90% of the population is just a lower confidence limit
#   for the B10 life, so we have been computing such limits all along.
# - A customer fitting one bearing wants limits for that one. A **prediction interval** contains a
#   future observation with a stated probability. The probability is taken over the sample and the
#   future together: it is how often we are right, if each time we test afresh and predict afresh.
#
# For lognormal lives the third has a simple form. Let $\bar y$ and $s_y$ be the mean and standard
# deviation of the $n$ log lifetimes, and let $Y$ be the log life of the new unit. The error
# $Y - \bar y$ is normal with mean 0. Its variance is $\sigma^2 + \sigma^2/n$, of which the first
# part belongs to the new unit and the second to our estimate. It is independent of $s_y$, and so
#
# $$ \frac{Y - \bar y}{s_y\sqrt{1 + 1/n}} $$ (predicting-failures-student)
#
# is a pivot, with Student's distribution on $n - 1$ degrees of freedom. We solve for $Y$ at its two
# quantiles, just as we would solve for a parameter.

# %%
import numpy as np
import pandas as pd
from scipy import optimize, special, stats

import lifeboot as lb
from lifeboot.display import own_data

tail = (1 - level) / 2
y = np.log(lb.dataset("ball_bearings").revolutions.to_numpy())
reach = stats.t.isf(tail, len(y) - 1) * y.std(ddof=1) * np.sqrt(1 + 1 / len(y))
bearings = lb.fit(np.exp(y), "lognormal")
print(f"by hand: {np.exp(y.mean() - reach):.2f} to {np.exp(y.mean() + reach):.2f}")
print("library: {:.2f} to {:.2f}".format(*bearings.prediction_interval(level)))

# %% [markdown]
# For a tolerance interval we choose two quantiles that enclose the stated proportion, such as
# $t_{0.025}$ and $t_{0.975}$. We take the lower confidence limit of the first and the upper one of
# the second. Each is wrong with probability $\alpha/2$, so with confidence at least $1 - \alpha$
# everything between the two quantiles lies within the limits.

# %%
three = {
    "confidence, for the median": bearings.interval("quantile", level=level, at=0.5),
    "prediction, for one bearing": bearings.prediction_interval(level),
    f"tolerance, for {level:.0%} of bearings": (
        bearings.interval("quantile", level=level, at=tail).low,
        bearings.interval("quantile", level=level, at=1 - tail).high,
    ),
}

# %% tags=["hide-input"]
from lifeboot.display import (
    finding,
    legend_above,
    new_figure,
    percent,
    plot_limits,
    plot_tails,
    show_figure,
    show_live,
    show_study,
)

figure = plot_limits(three, "Millions of revolutions", log=True)
figure.axes[0].plot(np.exp(y), np.full(len(y), 0.5), "|", color="0.4", markersize=7)
show_figure(
    figure,
    f"Three {percent(level)} intervals from the same bearings, whose lives are the grey ticks. Most "
    "lives lie outside the confidence interval, which never claimed to hold them.",
    "A short confidence interval, a long prediction interval and a still longer tolerance interval.",
)

# %% [markdown]
# ## The predictive distribution
#
# What if the lives are Weibull, or the test was censored? The tempting course is the **plug-in
# interval**, which takes the fitted distribution for the truth and quotes its quantiles. That allows
# for chance and forgets our ignorance, so it is too short. The remedy is to let every plausible
# distribution have its say. Give each value of the parameters $\vartheta$ a weight $w(\vartheta)$,
# proportional to its likelihood times a prior density, and average:
#
# $$ P(T \le t \mid \text{data}) = \int F(t; \vartheta)\, w(\vartheta)\, d\vartheta . $$ (predicting-failures-predictive)
#
# This is the **predictive distribution**, and its quantiles are our limits. The formula is
# Bayesian, but with the right prior it keeps the promise that this book tests. In a location-scale
# family, $(Y - \hat\mu)/\hat\sigma$ is a pivot, as in {eq}`predicting-failures-student`. To see
# this, write $Y = \mu + \sigma W$ for a fresh standard variable $W$, and put
# $m = (\hat\mu - \mu)/\sigma$ and $s = \hat\sigma/\sigma$, as in {numref}`few-failures`. The ratio
# is then $(W - m)/s$, which involves no parameter. It is at most $c$ when $W \le m + cs$, so its
# distribution function is that of $W$ at $m + cs$, averaged over $m$ and $s$.
#
# We found in that chapter that, for a test stopped at a failure, the density of $m$ and $s$ given
# the pattern of the sample becomes the likelihood times $1/\sigma$ when it is rewritten in terms of
# $\mu$ and $\sigma$. The average is therefore exactly {eq}`predicting-failures-predictive`. With
# the prior $1/\sigma$, then, the limits are exact for any complete or type II sample, and this is
# how `prediction_interval` found Student's limits above.
#
# ## Failures to come in a fleet
#
# Now for the fans. A survivor of age $a$ fails within a further time $\Delta$ with probability
#
# $$ q(a) = 1 - \frac{S(a + \Delta)}{S(a)} = 1 - e^{-\{H(a + \Delta) - H(a)\}} . $$ (predicting-failures-chance)
#
# The number that fail, $N$, is a sum of one such trial for each survivor. We suppose that every
# unit runs for the same further time, and we do not count the failures of replacements. If the
# Weibull parameters were known we could simulate $N$ directly, and the plug-in method does so with
# the estimates. By default we look ahead for about a third of the longest record.

# %%
rows = lb.dataset("fans")
fans = own_data.censored(data, lb.Censored(rows.hours, rows.failed))  # or your own fleet
fit = lb.fit(fans, "weibull")
further = horizon or float(f"{fans.times.max() / 3:.1g}")
forecast = fit.forecast(further, rng=seed)
print(forecast)

# %% [markdown]
# Survivors of one age share their $q$, so we draw one binomial count for each age. For the Weibull,
# the hazard still to be run is $H(a + \Delta) - H(a) = H(a)\,\{(1 + \Delta/a)^k - 1\}$. The code
# multiplies these two factors by adding their logarithms, lest an extreme shape overflow.

# %%
ages, counts = np.unique(fans.times[~fans.failed], return_counts=True)


def future_failures(ages, counts, further, k, log_scale, rng):
    """A simulated count for each shape and log scale."""
    log_so_far = k * (np.log(ages) - log_scale)
    growth = np.expm1(np.minimum(k * np.log1p(further / ages), 700))
    with np.errstate(over="ignore"):
        q = -np.expm1(-np.exp(log_so_far + np.log(growth)))
    return rng.binomial(counts, q).sum(axis=-1)  # the ages lie along the last axis


rng = np.random.default_rng([seed, 1])
k_hat, log_scale_hat = np.full((10_000, 1), fit.params["shape"]), np.log(fit.params["scale"])
plugged = future_failures(ages, counts, further, k_hat, log_scale_hat, rng)
ends = {"q": [tail, 1 - tail], "method": "inverted_cdf"}  # whole numbers
print("plug-in: {} to {}".format(*np.quantile(plugged, **ends)))

# %% [markdown]
# For one new unit, plugging in does less and less harm as the sample grows. For a fleet it does not.
# To see why, take a constant hazard, so that $N$ is roughly Poisson with some mean $\nu$, which is
# also its variance. From $d$ failures we estimate the hazard, and hence $\nu$, with a relative
# variance of $1/d$, so that $\hat\nu$ has variance $\nu^2/d$. The future is nearly independent of
# the past, and the two variances add:
#
# $$ \operatorname{Var}(N - \hat\nu) \approx \nu + \frac{\nu^2}{d} = \nu\,\Bigl(1 + \frac{\nu}{d}\Bigr) . $$ (predicting-failures-variance)
#
# The plug-in interval allows for the first term alone. The neglected part depends on the ratio of
# future failures to past ones. A fleet ten times as large has ten times as many of both, so the
# ratio stays where it was, and so does the shortfall in coverage {cite:p}`tian2021`. An unknown
# shape adds a third term, often the largest.
#
# ### Averaging over the Weibull likelihood
#
# The predictive distribution of $N$ is found by drawing parameters with the weights $w$, and then a
# count for each draw. Write $\lambda = \eta^{-k}$, so that $H(t) = \lambda t^k$, and let
# $A(k) = \sum t_i^k$ over all units, failed or not. The likelihood is
#
# $$ \lambda^d\, e^{-\lambda A(k)} \times k^d \prod_{\text{failed}} t_i^{k-1} . $$
#
# We take a prior that is flat in $\log\lambda$ and $\log k$. For a given $k$, the weight of
# $\lambda$ is then $\lambda^{d-1} e^{-\lambda A(k)}$, which makes $\lambda A(k)$ a gamma variable
# with shape $d$. Its integral over $\lambda$ is a constant over $A(k)^d$. That leaves a weight of
# $k^d \prod t_i^k / A(k)^d$ for each step of $\log k$, which we put on a grid. We draw $k$ from the
# grid, then $\lambda$, and then a count.

# %%
log_t, d = np.log(fans.times), fans.failed.sum()
grid = fit.params["shape"] * np.exp(np.linspace(-9, 5, 400) / np.sqrt(d))
log_A = special.logsumexp(np.outer(grid, log_t), axis=1)
weights = special.softmax(d * np.log(grid) + grid * log_t[fans.failed].sum() - d * log_A)

rng = np.random.default_rng([seed, 2])
picks = rng.choice(len(grid), (10_000, 1), p=weights)
log_rate = np.log(rng.gamma(d, size=picks.shape)) - log_A[picks]
averaged = future_failures(ages, counts, further, grid[picks], -log_rate / grid[picks], rng)
print("by hand: {} to {}".format(*np.quantile(averaged, **ends)))
print("library: {:.0f} to {:.0f}".format(*forecast.interval(level)))

# %% [markdown]
# This is not quite the prior that we used for one unit. Since $\log\lambda = -\mu/\sigma$ and
# $\log k = -\log\sigma$, changing variables to $\mu$ and $\sigma$ brings in a factor of $1/\sigma$
# for each. The prior is thus $1/\sigma^2$, which has one more power of $k = 1/\sigma$ than before.
# The reason for it is the way in which the record ended. When a test stops at its $d$th failure,
# that failure sets the end of the window, and only the $d - 1$ before it show how failures are
# spread within the window. When the clock ends it, all $d$ do, and the extra power of $k$ counts
# the extra one.
#
# The library chooses between the two priors by the design, and has a form of each for any family.
# It also allows for $d$ being a whole number, by computing the upper limit as though half a failure
# more had been seen. That is a small step to the safe side, in the tail where spares run out.

# %% tags=["hide-input"]
fig, ax = new_figure(height=2.4)
top = int(np.quantile(averaged, 0.999)) + 1
edges = np.arange(-0.5, top + 1, max(1, top // 60))
ax.hist(plugged, edges, density=True, color="C3", alpha=0.45, label="Plug-in")
ax.hist(
    averaged, edges, density=True, histtype="step", color="C0", linewidth=1.6, label="Predictive"
)
ax.set(
    xlabel=f"Failures within a further {further:,g}{'' if data else ' hours'}", ylabel="Probability"
)
ax.xaxis.get_major_locator().set_params(integer=True)
show_figure(
    legend_above(fig),
    "The number of failures to come, by the fitted distribution alone (plug-in), and averaged over "
    "the parameters (predictive).",
    "A narrow histogram, and a wider one with a longer tail to the right.",
)
naive, honest = forecast.interval(level, method="plug_in"), forecast.interval(level)
finding(
    f"The fit expects about {forecast.expected:.0f} more failures in {further:,g} hours. A manager who "
    f"trusted the plug-in limits would stock {naive.high:.0f} spares, and believe that she ran a risk of "
    f"at most {percent(tail)}. The predictive distribution puts her risk at "
    f"{percent(np.mean(averaged > naive.high), 0)}, and asks for {honest.high:.0f}.",
    plug_in_understocks=np.mean(averaged > naive.high) > 2 * tail and not data,
)

# %% [markdown]
# Spares are ordered month by month, so it helps to see the forecast grow. `forecast.curve` gives the
# limits at each of a series of times.

# %% tags=["hide-input"]
curves = []
for family, title in [("weibull", "Weibull"), ("lognormal", "Lognormal")]:
    growing = lb.fit(fans, family).forecast(further, rng=seed, draws=4096)
    for method, label in [("plug_in", "Plug-in"), ("predictive", "Predictive")]:
        curve = growing.curve(level, method=method, points=8)
        curve.loc[len(curve)] = 0
        curves.append(curve.sort_values("time").assign(family=title, method=label))
show_live(
    pd.concat(curves),
    f"The failures expected by each further time, with {percent(level)} limits for that time alone.",
    "Two widening bands around a rising line. The predictive band is the wider.",
    x="time",
    y=("low", "expected", "high"),
    marks=["band", "line"],
    panel="method",
    controls={"family": "Weibull"},
    labels={"time": "Further time", "y": "Failures", "family": "Family"},
    height=2.5,
)

# %% [markdown]
# ## Do the forecasts cover?
#
# To test a forecast we simulate a fleet's past and its future, predict from the one and compare
# with the other. Unlike a parameter, the truth changes from one replication to the next. Our
# fleets, by default of 1,200 units, are sold either all at once or in equal monthly lots, and the
# oldest units have age 1. We forecast over a further time `ahead`, which by default doubles that
# age. Since few units fail, we draw the number of failures in each lot, and then the ages of those
# failures alone. `lb.Draw` hands the study each record together with its own truth.


# %%
def fleets(truth, lots, size, rng):
    """The records of `size` fleets, and the number of failures that each has still to come."""
    ages, per_lot = np.arange(1, lots + 1) / lots, units // lots
    failed = rng.binomial(per_lot, truth.cdf(ages), (size, lots))
    places = np.arange(max(1, failed.sum(axis=1).max()))
    lot = np.sum(places[:, None] >= failed.cumsum(axis=1)[:, None], axis=2)  # `lots` if unused
    times = truth.ppf(rng.uniform(1e-9, 1, lot.shape) * truth.cdf(ages)[lot % lots])
    records = lb.Censored(
        np.hstack([times, np.tile(ages, (size, 1))]),
        np.hstack([np.ones(lot.shape), np.zeros(failed.shape)]),
        counts=np.hstack([lot < lots, per_lot - failed]),
    )
    chances = 1 - truth.sf(ages + ahead) / truth.sf(ages)
    return lb.Draw(records, rng.binomial(per_lot - failed, chances).sum(axis=1))


def lives(family, spread, lots, expected):
    """The distribution under which so many failures are expected by now."""

    def excess(log_scale):
        trial = lb.distribution(family, shape=spread, scale=np.exp(log_scale))
        return units * trial.cdf(np.arange(1, lots + 1) / lots).mean() - expected

    return lb.distribution(family, shape=spread, scale=np.exp(optimize.brentq(excess, -9, 99)))


# %% [markdown]
# A plain loop shows the trouble with plugging in.

# %%
few, many = min(failures), max(failures)
rng, truth, covered = np.random.default_rng([seed, 3]), lives("weibull", shape, 1, few), 0
for _ in range(100):
    fleet = fleets(truth, 1, 1, rng)
    guess = lb.fit(fleet.data, "weibull").forecast(ahead).interval(level, method="plug_in")
    covered += guess.covers(fleet.truth).item()
print(f"the plug-in interval covered in {covered} of 100 fleets")

# %% [markdown]
# The study has four kinds of fleet. Three have Weibull lives: one lot with few failures so far, one
# lot with many, and twelve lots with few. In the last, the lives are lognormal and we fit a Weibull
# distribution all the same. Its spread is chosen to make the two as alike as possible over the ages
# seen, by giving it the same slope on a Weibull plot.

# %% tags=["hide-input"]
middle = stats.norm.ppf(many / units / np.e)  # a typical failure, as a normal score
spread = stats.norm.pdf(middle) / stats.norm.cdf(middle) / shape
cases = {
    "one lot, few": (truth, 1),
    "one lot, many": (lives("weibull", shape, 1, many), 1),
    "12 lots, few": (lives("weibull", shape, 12, few), 12),
    "lognormal, many": (lives("lognormal", spread, 1, many), 1),
}


def forecasts(records, level, rng):
    made = lb.fit(records, "weibull").forecast(ahead, rng=rng, draws=400)  # few draws, for speed
    return {"plug-in": made.interval(level, method="plug_in"), "predictive": made.interval(level)}


design = {
    "sample": lambda size, rng, fleet: fleets(*cases[fleet], size, rng),
    "level": level,
    "seed": seed,
}
results = lb.Study(
    settings=lb.grid(fleet=list(cases)),
    methods={"all": forecasts},
    replications=replications,
    **design,
).run()

# %% [markdown]
# {cite:t}`tian2021` propose two bootstraps for this problem, and we try them on the first kind of
# fleet. Both simulate fleets from the fit and refit them. The *direct* bootstrap uses the refitted
# parameters as they come. The *pivotal* one turns each refit's error round: if the refitted $\sigma$
# came out half as large as the one it was drawn from, the truth may be twice as large as our own
# estimate. They are costly, and so get fewer replications.


# %% tags=["hide-input"]
def bootstraps(records, level, rng, resamples=199):
    """Both bootstrap intervals, for fleets of one lot."""
    fitted = lb.fit(records, "weibull").params
    found = np.flatnonzero(np.isfinite(fitted["shape"]))
    k, mu = fitted["shape"][found, None, None], np.log(fitted["scale"][found, None, None])
    chance = -np.expm1(-np.exp(-k * mu))
    failed = rng.binomial(units, chance, (len(found), resamples, 1))
    while (scarce := failed < 2).any():  # keep only fleets with two failures or more
        failed = np.where(scarce, rng.binomial(units, chance, failed.shape), failed)
    used = np.arange(failed.max()) < failed
    times = np.exp(mu + np.log(-np.log1p(-chance * rng.uniform(1e-9, 1, used.shape))) / k)
    times = np.concatenate([times.clip(1e-300), np.ones(failed.shape)], axis=2)
    counts = np.concatenate([used, units - failed], axis=2).reshape(-1, times.shape[2])
    status = np.broadcast_to(np.arange(times.shape[2]) < failed.max(), counts.shape)
    again = lb.fit(
        lb.Censored(times.reshape(counts.shape), status, counts=counts), "weibull"
    ).params
    k_star, mu_star = (
        again["shape"].reshape(failed.shape),
        np.log(again["scale"]).reshape(failed.shape),
    )
    k_star, mu_star = (
        np.where(np.isnan(k_star), k, k_star),
        np.where(np.isnan(mu_star), mu, mu_star),
    )
    draws = {
        "direct bootstrap": (k_star, mu_star),
        "pivotal bootstrap": (k**2 / k_star, mu + (mu - mu_star) * k_star / k),
    }
    limits = {name: np.full((2, len(records.times)), np.nan) for name in draws}
    for name, drawn in draws.items():
        totals = future_failures(np.ones(1), records.counts[found, None, -1:], ahead, *drawn, rng)
        ends = [(1 - level) / 2, (1 + level) / 2]
        limits[name][:, found] = np.quantile(totals, ends, axis=1, method="weibull")
    return {name: tuple(ends) for name, ends in limits.items()}


rivals = lb.Study(
    settings=lb.grid(fleet="one lot, few"),
    methods={"all": bootstraps},
    replications=replications // 2,
    block_size=100,
    **design,
).run()

# %% tags=["hide-input"]
show_figure(
    plot_tails(results, panel="fleet"),
    f"Tail errors of {percent(level)} forecasts for fleets of {units:,} units, with {few} or {many} "
    "failures expected so far. The dashed lines mark what is claimed.",
    "Four panels of back-to-back bars. The plug-in bars are long in all, and the predictive ones short.",
)
everything = pd.concat([results[:2], rivals, results[2:]], ignore_index=True)
show_study(
    everything.rename(columns={"fleet": "Fleet"}), "The same study, with the bootstraps.", ["Fleet"]
)

# %% tags=["remove-input"]
cell = everything.assign(worst=everything[["lower_error", "upper_error"]].max(axis=1))
cell = cell.set_index(["method", "fleet"])
noise = np.sqrt(tail * (1 - tail) / replications)
right = cell.worst["predictive"].drop("lognormal, many").max()
finding(
    "The plug-in interval is not slightly optimistic; it is wrong about as often as it is right. With "
    f"{few} failures it covers {percent(cell.coverage['plug-in', 'one lot, few'], 0)} of the time, and with "
    f"{many} it covers {percent(cell.coverage['plug-in', 'one lot, many'], 0)}, as "
    "{eq}`predicting-failures-variance` led us to fear. When the family is right, no tail of the "
    f"predictive interval errs more than {percent(right, 1)}, in one lot or in twelve. Both bootstraps "
    "also repair the damage, but their intervals are much longer, and they refit every fleet many times.",
    only_plug_in_fails=cell.coverage["plug-in"].between(0.3, 0.65).all()
    and right < tail + 3 * noise
    and rivals.coverage.min() > level - 5 * noise
    and rivals.median_length.min() > 1.4 * cell.median_length["predictive", "one lot, few"],
)
finding(
    "The wrong family is another matter. A lognormal hazard rises more slowly beyond the data than the "
    "Weibull hazard that matches it, and so the lower limit is too high in "
    f"{percent(cell.lower_error['predictive', 'lognormal, many'], 0)} of those fleets. The predictive "
    "distribution averages over the parameters of one family, and knows nothing of any other. Most of "
    "these failures come at ages that no unit has reached, where the data cannot tell the two apart.",
    the_family_matters=cell.lower_error["predictive", "lognormal, many"] > tail + 4 * noise
    and ahead >= 0.5,
)

# %% [markdown]
# ## Advice
#
# - Ask who will use the interval. One unit needs a prediction interval, a whole production run a
#   tolerance interval, and a feature of the distribution a confidence interval.
# - Never quote plug-in limits for a fleet, unless the failures to come are few beside those seen.
# - Compare the ages in the forecast with the ages in the data. If it goes well beyond them, forecast
#   with a second family too, and report the wider limits.
# - No interval allows for a mode of failure that has not yet appeared, or for a change in how the
#   units are used. Make the forecast again as the failures come in.
#
# `lifeboot fit FILE --forecast TIME` makes the forecast for a file, and warns when it goes far beyond
# the data. For systems that are repaired and go on failing, see {numref}`repairable-systems`.
#
# ## Further reading
#
# {cite:t}`meeker2017` is a whole book on the three kinds of interval, and on choosing among them.
# {cite:t}`escobar1999` calibrate plug-in forecasts by simulation, for fleets of one age and of many.
# {cite:t}`tian2021` prove that the plug-in interval stays wrong in large fleets, and that their
# bootstraps do not.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Derive: one exponential life
# :label: predicting-failures-exponential
# A test of exponential lives stops at the $d$th failure, with total time on test $V$. Use the prior
# $1/\lambda$ for the rate to find the predictive probability that a new unit outlives $t$. Show that a
# lower limit found from it is exact, given that $\lambda V$ is a gamma variable with shape $d$.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} predicting-failures-exponential
# :class: dropdown
# ```
# The weight is proportional to $\lambda^{d-1} e^{-\lambda V}$, so $\lambda = G/V$ for a gamma variable
# $G$. The predictive probability is the mean of $e^{-Gt/V}$, which is $(1 + t/V)^{-d}$. Setting it equal
# to $1 - \alpha$ gives the limit $cV$, where $(1 + c)^{-d} = 1 - \alpha$.
#
# Now hold $\lambda$ fixed and let the test vary. The new unit outlives the limit with probability
# $\operatorname{E} e^{-\lambda c V} = \operatorname{E} e^{-cG} = (1 + c)^{-d}$. This is the same integral, so the
# limit is exact whatever the rate may be.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Compute: a new fleet
# :label: predicting-failures-new
# Five hundred new fans of the same kind are to run for the same further time. Forecast their
# failures, using the arguments `ages` and `counts` of `forecast`. For 5,000 fans, would you expect
# the interval to be $\sqrt{10}$ times as long? Is it?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} predicting-failures-new
# :class: dropdown
# ```
# Chance alone would make it so, but it is nearly ten times as long. By
# {eq}`predicting-failures-variance`, once the failures to come far outnumber those seen, chance
# hardly matters beside our ignorance. The limits then approach the size of the fleet times the
# confidence limits for the proportion that fails.

# %% tags=["solution"]
for size in (500, 5000):
    low, high = fit.forecast(further, ages=0, counts=size).interval(level)
    print(f"{size:4} new units: {low:.0f} to {high:.0f}")
surviving = fit.interval("reliability", level=level, at=further)
low, high = 5000 * (1 - surviving.high), 5000 * (1 - surviving.low)
print(f"5000 times the confidence limits: {low:.0f} to {high:.0f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Judge: the catalogue
# :label: predicting-failures-catalogue
# From five lognormal lives, a maker computes the 95% lower *prediction* limit, and prints it with the
# words "95% of our bearings exceed this life". How often will such a claim be false? What should the
# maker have computed?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} predicting-failures-catalogue
# :class: dropdown
# ```
# The proportion of bearings that exceed the limit is 95% *on average* over tests. The catalogue rests on
# one test, and more than a quarter of tests give a limit that too few bearings reach. A claim about the
# whole production needs a tolerance limit, which here is a lower confidence limit for the B5 life.

# %% tags=["solution"]
logs = np.random.default_rng([seed, 4]).normal(size=(100_000, 5))
limit = logs.mean(axis=1) - stats.t.ppf(0.95, 4) * logs.std(axis=1, ddof=1) * np.sqrt(1.2)
exceeding = stats.norm.sf(limit)
print(f"mean proportion {exceeding.mean():.3f}")
print(f"below 0.95 after {np.mean(exceeding < 0.95):.0%} of tests")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
