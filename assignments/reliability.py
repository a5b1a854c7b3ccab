# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Will the pumps be there when they are needed?
#
# *Assignment for "Reliability and availability", in* Intervals for Lifetimes.
#
# A water company wants two figures for its contract with a pump maker: the chance that a new pump outlasts its warranty, and
# the long-run share of time for which a pumping station works.
#
# For the first, `months` holds the age of each pump in your fleet when it failed or was last seen working, `failed` is 1 for a failure and 0
# otherwise, and `warranty` is in months. Ages are whole months, so there are ties.
#
# For the second, `up` and `down` hold a station's running times and repair times, in hours. Some records were lost, so their numbers differ.
# Running times are exponential. A repair is a sequence of `stages` tasks whose times are independent exponentials with a common mean.
#
# `level` is the confidence level $1-\alpha$, and `replications` is for the simulation at the end.

# %% tags=["parameters"]
# Confidence level. Range: [0.8, 0.99].
level = 0.95
# Pumps in each student's fleet. Range: [15, 200].
n = 30
# Samples in the student's coverage study. Range: [200, 20000].
replications = 2000


# %% tags=["data"]
# The names that `draw` returns are defined at the top of each student's notebook.
# ruff: noqa: C408, F821
def draw(rng):
    import numpy as np

    scale = rng.uniform(40, 90)
    warranty = int(0.6 * scale)
    # A student's own curve must be strictly between 0 and 1 at the warranty.
    while True:
        lives, watched = scale * rng.weibull(2.0, n), rng.uniform(0, 2 * scale, n)
        months, failed = np.ceil(np.minimum(lives, watched)).astype(int), lives <= watched
        if failed[months <= warranty].any() and months.max() > warranty:
            break
    stages = int(rng.integers(2, 5))
    up = rng.exponential(rng.uniform(150, 600), rng.integers(10, 16)) + 0.1
    down = rng.gamma(stages, rng.uniform(10, 40) / stages, rng.integers(4, 8)) + 0.1
    fleet = dict(months=months, failed=failed.astype(int), warranty=warranty)
    station = dict(up=up.round(1), down=down.round(1), stages=stages)
    return dict(**fleet, **station, level=level, replications=replications)


# %%
import numpy as np
from scipy import stats

# %% [markdown] tags=["question"] points=5
# ## Availability when repairs come in stages
#
# The limiting availability is $A = \mu_U / (\mu_U + \mu_D)$, where $\mu_U$ and $\mu_D$ are the mean running and repair times. We have
# $n_U$ running times with mean $\bar U$ and, independently, $n_D$ repairs of $k$ stages each, with mean $\bar D$.
#
# **(a)** Show that $(\bar U / \mu_U) \big/ (\bar D / \mu_D)$ has an $F$ law, and find its degrees of freedom.
#
# **(b)** Derive an exact interval for $A$ with $\alpha/2$ in each tail.
#
# **(c)** Thompson's interval is the case $k = 1$. If it is used when $k = 3$, would you expect it to cover too often or too seldom? Argue from the
# variance of $\log(\bar U/\bar D)$ in large samples.

# %% [markdown] tags=["solution"]
# **(a)** $2 n_U \bar U / \mu_U \sim \chi^2_{2 n_U}$. The repairs add up to $k n_D$ exponentials of mean $\mu_D / k$, so
# $2 k n_D \bar D / \mu_D \sim \chi^2_{2 k n_D}$. Dividing each by its degrees of freedom gives $F(2 n_U, 2 k n_D)$. *(2 points)*
#
# **(b)** With $\rho = \mu_D/\mu_U$ and $\hat\rho = \bar D / \bar U$ the pivot is $\rho / \hat\rho$, and $A = 1/(1+\rho)$ falls as $\rho$ rises. Writing $F_p$ for the $p$-quantile,
#
# $$ \frac{1}{1 + \hat\rho\, F_{1-\alpha/2}} \le A \le \frac{1}{1 + \hat\rho\, F_{\alpha/2}} . $$
#
# *(2 points)*
#
# **(c)** By the delta method the variance is about $1/n_U + 1/(k n_D)$. Thompson's interval allows for $1/n_U + 1/n_D$, which is more, so it is
# too wide and covers too often. *(1 point)*

# %% [markdown] tags=["question"] points=4
# ## Code the interval
#
# Write `availability_interval(up, down, stages, level)`, which returns `(low, high)`.


# %% tags=["solution"]
def availability_interval(up, down, stages, level):
    # BEGIN SOLUTION
    f = stats.f.ppf([(1 + level) / 2, (1 - level) / 2], 2 * len(up), 2 * stages * len(down))
    low, high = 1 / (1 + f * np.mean(down) / np.mean(up))
    return low, high
    # END SOLUTION


# %% tags=["public"]
def test_a_short_log(availability_interval, expect):
    import numpy as np

    slips = (
        ((0.40356, 0.92876), "The two degrees of freedom are the wrong way round."),
        (
            (0.46873, 0.96102),
            "This is Thompson's interval. Each stage brings its own degrees of freedom.",
        ),
    )
    got = availability_interval(np.array([10.0, 30.0]), np.array([2.0, 4.0, 9.0]), 2, 0.9)
    expect(
        got, (0.55103, 0.95943), "Bound the ratio of the means first, then turn it into A.", slips
    )


# %% tags=["hidden"]
def test_availability_interval(availability_interval, key, expect_same):
    cases = [(key.up, 9 * key.down, key.stages, key.level), (key.up[:3], 20 * key.down, 5, 0.8)]
    hint = "The limits differ. Check the degrees of freedom and their order."
    expect_same(availability_interval, key.availability_interval, cases, hint)


# %% [markdown] tags=["question"] points=6
# ## Outlasting the warranty
#
# At each distinct failure time $t_j$, let $d_j$ pumps fail out of the $n_j$ at risk. A pump last seen working at $t_j$ counts as at risk then. The Kaplan–Meier
# estimate and Greenwood's standard error are
#
# $$ \hat S(t) = \prod_{t_j \le t} \left(1 - \frac{d_j}{n_j}\right), \qquad
#    \mathrm{se} = \hat S(t) \sqrt{ \sum_{t_j \le t} \frac{d_j}{n_j (n_j - d_j)} } . $$
#
# Write `kaplan_meier(times, failed, t)`, which returns `(estimate, se)`. The times come in any order. If the estimate is 0, return 0 for its standard error.
#
# Then write `log_log_interval(times, failed, t, level)`. It finds the standard error of $\log\{-\log \hat S(t)\}$ by the delta method, forms the normal
# interval on that scale, and maps it back to `(low, high)` for $S(t)$. If the estimate is 0 or 1, return it as both limits.


# %% tags=["solution"]
def kaplan_meier(times, failed, t):
    # BEGIN SOLUTION
    steps, d = np.unique(times[(failed == 1) & (times <= t)], return_counts=True)
    at_risk = np.sum(times >= steps[:, None], axis=1)
    estimate = np.prod(1 - d / at_risk)
    if estimate == 0:
        return 0.0, 0.0
    return estimate, estimate * np.sqrt(np.sum(d / (at_risk * (at_risk - d))))
    # END SOLUTION


def log_log_interval(times, failed, t, level):
    # BEGIN SOLUTION
    estimate, se = kaplan_meier(times, failed, t)
    if estimate in (0, 1):
        return estimate, estimate
    power = np.exp(stats.norm.ppf((1 + level) / 2) * se / (estimate * -np.log(estimate)))
    return estimate**power, estimate ** (1 / power)
    # END SOLUTION


# %% tags=["public"]
def test_five_pumps(kaplan_meier, expect):
    import numpy as np

    times, failed = np.array([4.0, 2.0, 2.0, 7.0, 5.0]), np.array([1, 0, 1, 1, 0])
    slips = (
        ((0.5, 0.25), "The pump last seen at time 2 was at risk at time 2."),
        ((0.8, 0.17889), "A failure at t itself counts."),
    )
    expect(
        kaplan_meier(times, failed, 4.0),
        (0.53333, 0.24825),
        "The estimate is 4/5 times 2/3.",
        slips,
    )
    expect(kaplan_meier(times, failed, 1.0), (1, 0), "Before any failure, return (1, 0).")
    expect(kaplan_meier(times, failed, 7.0), (0, 0), "When the last pump fails, return (0, 0).")


def test_limits_for_five_pumps(log_log_interval, expect):
    import numpy as np

    times, failed = np.array([4.0, 2.0, 2.0, 7.0, 5.0]), np.array([1, 0, 1, 1, 0])
    hint = "The derivative of log(-log S) is 1 / (S log S), and the map is decreasing."
    expect(log_log_interval(times, failed, 4.0, 0.9), (0.11944, 0.83031), hint)
    expect(log_log_interval(times, failed, 1.0, 0.9), (1, 1), "Before any failure, return (1, 1).")


# %% tags=["hidden"]
def test_kaplan_meier(kaplan_meier, key, expect_same):
    import numpy as np

    times, failed = np.array([6.0, 3, 3, 3, 8, 6, 9, 1]), np.array([1, 1, 0, 1, 0, 0, 1, 0])
    cases = [(times, failed, t) for t in (2.0, 3.0, 6.0, 9.0)]
    cases.append((key.months, key.failed, key.warranty))
    expect_same(
        kaplan_meier, key.kaplan_meier, cases, "The estimate or its error differs. Check ties."
    )


def test_log_log_interval(log_log_interval, key, expect_same):
    cases = [(key.months, key.failed, key.warranty, level) for level in (0.8, 0.99)]
    cases.append((key.months, key.failed, 0.5, 0.9))
    expect_same(log_log_interval, key.log_log_interval, cases, "The log-log limits differ.")


# %% [markdown] tags=["question"] points=2
# ## Your fleet and your station
#
# At `level`, set `warranty_limits` to the log-log interval for the chance of outlasting the warranty. Set `downtime_limits` to the exact interval
# for the hours that your station is down in a year of 8,760 hours, in the long run.

# %% tags=["solution"]
warranty_limits = log_log_interval(months, failed, warranty, level)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
least, most = availability_interval(up, down, stages, level)
# END SOLUTION
downtime_limits = 8760 * (1 - most), 8760 * (1 - least)  # SOLUTION

warranty_limits, downtime_limits


# %% tags=["public"]
def test_answers_are_plausible(warranty_limits, downtime_limits):
    assert 0 < warranty_limits[0] < warranty_limits[1] < 1, "warranty_limits should be (low, high)."
    assert downtime_limits[1] > 1, "Give the downtime in hours a year."
    assert downtime_limits[0] < downtime_limits[1], "More availability means less downtime."


# %% tags=["hidden"]
def test_own_data(warranty_limits, downtime_limits, key, expect):
    expect(
        warranty_limits, key.warranty_limits, "warranty_limits differ for the data issued to you."
    )
    expect(downtime_limits, key.downtime_limits, "downtime_limits differ for your data.")


# %% [markdown] tags=["question"] points=4
# ## A coverage study under censoring
#
# Let lifetimes have $S(t) = e^{-t^2}$, a Weibull law, and let each pump be watched for an independent time that is uniform between 0 and `horizon`.
# Write `tail_errors(method, t, horizon, n, level, replications, rng)`. It draws `replications` fleets of $n$ pumps with the generator `rng`, calls
# `method(times, failed, t, level)` on each to get `(low, high)`, and returns two proportions:
#
# - the **lower error**, the share of fleets whose lower limit is above $S(t)$;
# - the **upper error**, the share whose upper limit is below it.


# %% tags=["solution"]
def tail_errors(method, t, horizon, n, level, replications, rng):
    # BEGIN SOLUTION
    lives = rng.weibull(2.0, (replications, n))
    watched = rng.uniform(0, horizon, (replications, n))
    fleets = zip(np.minimum(lives, watched), (lives <= watched).astype(int), strict=True)
    low, high = np.array([method(times, failed, t, level) for times, failed in fleets]).T
    truth = np.exp(-(t**2))
    return np.mean(low > truth), np.mean(high < truth)
    # END SOLUTION


# %% tags=["public"]
def test_intervals_with_known_errors(tail_errors, expect):
    import numpy as np

    def too_high(times, failed, t, level):
        assert np.max(times) <= 0.8, "A pump is seen until it fails or the watch ends, not longer."
        return 0.79, 0.9

    rng = np.random.default_rng(0)
    got = tail_errors(lambda *_: (0.77, 0.79), 0.5, 0.8, 10, 0.9, 20, rng)
    expect(got, (0, 0), "At t = 0.5 the truth is 0.7788, which (0.77, 0.79) always covers.")
    got = tail_errors(too_high, 0.5, 0.8, 10, 0.9, 20, rng)
    expect(got, (1, 0), "An interval that is always too high has lower error 1, upper error 0.")


# %% tags=["hidden"]
def test_tail_errors(tail_errors, expect_rates):
    import numpy as np
    from scipy import special

    def probe(times, failed, t, level):
        return (0.0 if np.any(failed) else level), (0.1 if np.min(times) > t else 1.0)

    t, horizon, n = 0.25, 1.6, 3
    censored = np.sqrt(np.pi) * special.erf(horizon) / (2 * horizon)
    want = censored**n, (np.exp(-(t**2)) * (1 - t / horizon)) ** n
    got = tail_errors(probe, t, horizon, n, 0.99, 8000, np.random.default_rng(4))
    expect_rates(got, want, 8000, "The error rates are off. Check the lifetimes and the censoring.")


# %% [markdown] tags=["question"] points=5
# ## Which limit goes in the contract?
#
# Code the plain interval, $\hat S(t) \pm z_{1-\alpha/2}\,\mathrm{se}$, where $z_p$ is the normal $p$-quantile. Study it and the log-log interval at `level`, with
# `horizon = 2`, 30 pumps and `replications` fleets, at $t = 0.2$, 0.6 and 1.2. Print both tail errors.
#
# Then advise the company, in about 150 words. The contract will quote the lower limit: which error matters, and which interval controls it better? Both
# go wrong at $t = 0.2$. Explain why, and propose a repair.


# %% tags=["solution"]
# BEGIN SOLUTION
def plain_interval(times, failed, t, level):
    estimate, se = kaplan_meier(times, failed, t)
    half_width = stats.norm.ppf((1 + level) / 2) * se
    return estimate - half_width, estimate + half_width


rng = np.random.default_rng(2)
tail = (1 - level) / 2
print(f"Each tail should be {tail:.3f}, se {np.sqrt(tail * (1 - tail) / replications):.3f}")
for t in (0.2, 0.6, 1.2):
    plain, log_log = (
        np.round(tail_errors(method, t, 2.0, 30, level, replications, rng), 3)
        for method in (plain_interval, log_log_interval)
    )
    print(f"t = {t}  plain {plain}  log-log {log_log}")
# END SOLUTION

# %% [markdown] tags=["solution"]
# - A correct study, read in the light of its Monte Carlo error. *(2 points)*
# - The lower error matters, since it promises more reliability than there is. Where reliability is high and failures have been seen ($t = 0.6$), the plain
#   interval makes it too often, because a lucky fleet has both a high estimate and a small standard error; the log-log interval does not. *(1 point)*
# - At $t = 0.2$ about a third of fleets have had no failure. Both intervals then shrink to the point 1, and miss. *(1 point)*
# - Any sound repair: for instance the binomial limit $(\alpha/2)^{1/m}$, with $m$ the number of pumps watched up to $t$, or a likelihood
#   interval. Dropping those fleets from the study is not one. *(1 point)*
