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
# A water company wants two figures for its contract with a pump maker: the chance that a new pump leads to a warranty claim, and
# the long-run share of time for which a pumping station works.
#
# For the first, `months` holds the age of each pump in your fleet when it failed or was last seen working, and `warranty` is in months. `cause` is 1 for a
# defect, which the warranty covers; 2 for damage by grit, which it does not; and 0 for a pump still working. Either failure ends the pump's life.
# Ages are whole months, so there are ties.
#
# For the second, `up` and `down` hold a station's running times and repair times, in hours. Some records were lost, so their numbers differ.
# Running times are exponential. A repair is a sequence of `stages` tasks whose times are independent exponentials with a common mean.
#
# `level` is the confidence level $1-\alpha$, and `replications` is for the simulation at the end.

# %% tags=["parameters"]
# Confidence level. Range: [0.8, 0.99].
level = 0.95
# Pumps in each student's fleet. Range: [15, 200].
n = 40
# Samples in the student's coverage study. Range: [200, 20000].
replications = 2000


# %% tags=["data"]
# The names that `draw` returns are defined at the top of each student's notebook.
# ruff: noqa: C408, F821
def draw(rng):
    import numpy as np

    scale = rng.uniform(40, 90)
    warranty = int(0.6 * scale)
    # A student's own estimate must be strictly between 0 and 1, and grit must matter.
    while True:
        ends = [rng.uniform(0, 2 * scale, n), scale * rng.weibull(2, n), rng.exponential(scale, n)]
        months, cause = np.ceil(np.min(ends, axis=0)).astype(int), np.argmin(ends, axis=0)
        if {1, 2} <= set(cause[months <= warranty]) and months.max() > warranty:
            break
    stages = int(rng.integers(2, 5))
    up = rng.exponential(rng.uniform(150, 600), rng.integers(10, 16)) + 0.1
    down = rng.gamma(stages, rng.uniform(10, 40) / stages, rng.integers(4, 8)) + 0.1
    fleet = dict(months=months, cause=cause, warranty=warranty)
    station = dict(up=up.round(1), down=down.round(1), stages=stages)
    return dict(**fleet, **station, level=level, replications=replications)


# %%
import numpy as np
from scipy import integrate, special, stats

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
# ## The chance of a claim
#
# A pump that grit has destroyed can never be claimed for, so it is not merely censored. At each distinct failure time $t_j$, let $d_j$ of the $n_j$ pumps at risk
# fail, $c_j$ of them by a defect. A pump last seen working at $t_j$ counts as at risk then. Let $S_j$ be the Kaplan–Meier estimate of surviving *both* causes
# until *just before* $t_j$. The chance of a claim by age $t$, its *cumulative incidence*, is estimated by
#
# $$ \hat C(t) = \sum_{t_j \le t} S_j\, \frac{c_j}{n_j} . $$
#
# With $G_j = \hat C(t) - \hat C(t_j)$, the delta method gives it the variance
#
# $$ \sum_{t_j \le t} \left\{ \frac{G_j^2\, d_j}{n_j (n_j - d_j)} + \frac{S_j^2\, c_j (n_j - c_j)}{n_j^3} - \frac{2 G_j S_j c_j}{n_j^2} \right\} , $$
#
# where the first term is 0 if $d_j = n_j$. Write `incidence(times, cause, t)`, which returns `(estimate, se)`. The times come in any order.
#
# Then write `claim_interval(times, cause, t, level)`. It finds the standard error of $\log\{\hat C/(1 - \hat C)\}$ by the delta method, forms the normal
# interval on that scale, and maps it back to `(low, high)`. If the estimate is 0 or 1, up to rounding, return it as both limits.


# %% tags=["solution"]
def incidence(times, cause, t):
    # BEGIN SOLUTION
    steps, d = np.unique(times[(cause > 0) & (times <= t)], return_counts=True)
    at_risk = np.sum(times >= steps[:, None], axis=1)
    c = np.sum((times == steps[:, None]) & (cause == 1), axis=1)
    before = np.cumprod(np.r_[1.0, 1 - d / at_risk])[:-1]
    jumps = before * c / at_risk
    later = jumps.sum() - jumps.cumsum()
    terms = later**2 * d / np.maximum(at_risk - d, 1) + jumps * (before - jumps - 2 * later)
    return jumps.sum(), np.sqrt(max(np.sum(terms / at_risk), 0.0))
    # END SOLUTION


def claim_interval(times, cause, t, level):
    # BEGIN SOLUTION
    estimate, se = incidence(times, cause, t)
    if not 0 < estimate < 1 - 1e-9:
        return estimate, estimate
    half_width = stats.norm.ppf((1 + level) / 2) * se / (estimate * (1 - estimate))
    low, high = special.expit(special.logit(estimate) + np.array([-half_width, half_width]))
    return low, high
    # END SOLUTION


# %% tags=["public"]
def test_six_pumps(incidence, expect):
    import numpy as np

    times, cause = np.array([4.0, 2.0, 2.0, 7.0, 5.0, 1.0]), np.array([1, 0, 1, 1, 0, 2])
    slips = (
        (
            (0.46667, 0.24825),
            "This treats grit as censoring. S must fall at both kinds of failure.",
        ),
        ((0.16667, 0.15215), "A failure at t itself counts."),
    )
    hint = "The estimate is 5/6 times 1/5, plus 2/3 times 1/3."
    expect(incidence(times, cause, 4.0), (0.38889, 0.21872), hint, slips)
    expect(incidence(times, cause, 0.5), (0, 0), "Before any failure, return (0, 0).")
    hint = "When the last pump fails, the first term of the variance is 0."
    expect(incidence(times, cause, 7.0), (0.83333, 0.15215), hint)


def test_limits_for_six_pumps(claim_interval, expect):
    import numpy as np

    times, cause = np.array([4.0, 2.0, 2.0, 7.0, 5.0, 1.0]), np.array([1, 0, 1, 1, 0, 2])
    hint = "The derivative of log(C / (1 - C)) is 1 / (C (1 - C))."
    expect(claim_interval(times, cause, 4.0, 0.9), (0.12284, 0.74304), hint)
    expect(claim_interval(times, cause, 1.0, 0.9), (0, 0), "Before any claim, return (0, 0).")


# %% tags=["hidden"]
def test_incidence(incidence, key, expect_same):
    import numpy as np

    times, cause = np.array([6.0, 3, 3, 3, 8, 6, 9, 1, 2]), np.array([1, 1, 0, 2, 0, 0, 1, 0, 2])
    cases = [(times, cause, t) for t in (2.0, 3.0, 6.0, 9.0)]
    cases.append((key.months, key.cause, key.warranty))
    expect_same(incidence, key.incidence, cases, "The estimate or its error differs. Check ties.")


def test_claim_interval(claim_interval, key, expect_same):
    cases = [(key.months, key.cause, key.warranty, level) for level in (0.8, 0.99)]
    cases.append((key.months, key.cause, 0.5, 0.9))
    expect_same(claim_interval, key.claim_interval, cases, "The limits for a claim differ.")


# %% [markdown] tags=["question"] points=2
# ## Your fleet and your station
#
# At `level`, set `claim_limits` to the interval for the chance of a claim within the warranty. Set `downtime_limits` to the exact interval
# for the hours that your station is down in a year of 8,760 hours, in the long run.

# %% tags=["solution"]
claim_limits = claim_interval(months, cause, warranty, level)  # SOLUTION
# BEGIN SOLUTION NO PROMPT
least, most = availability_interval(up, down, stages, level)
# END SOLUTION
downtime_limits = 8760 * (1 - most), 8760 * (1 - least)  # SOLUTION

claim_limits, downtime_limits


# %% tags=["public"]
def test_answers_are_plausible(claim_limits, downtime_limits):
    assert 0 < claim_limits[0] < claim_limits[1] < 1, "claim_limits should be (low, high)."
    assert downtime_limits[1] > 1, "Give the downtime in hours a year."
    assert downtime_limits[0] < downtime_limits[1], "More availability means less downtime."


# %% tags=["hidden"]
def test_own_data(claim_limits, downtime_limits, key, expect):
    expect(claim_limits, key.claim_limits, "claim_limits differ for the data issued to you.")
    expect(downtime_limits, key.downtime_limits, "downtime_limits differ for your data.")


# %% [markdown] tags=["question"] points=4
# ## A coverage study with two causes
#
# Give each pump three independent times: a defect with survival function $e^{-t^2}$, grit damage that is exponential with rate `grit`, and a watch
# that is uniform between 0 and `horizon`. We see the first of the three, and which it was.
#
# Write `tail_errors(method, t, grit, horizon, n, level, replications, rng)`. It works out the true chance $C(t)$ that a pump fails by a defect by age $t$, before
# grit has destroyed it. It draws `replications` fleets of $n$ pumps with the generator `rng`, calls `method(times, cause, t, level)` on each to get
# `(low, high)`, and returns two proportions:
#
# - the **lower error**, the share of fleets whose lower limit is above $C(t)$;
# - the **upper error**, the share whose upper limit is below it.


# %% tags=["solution"]
def tail_errors(method, t, grit, horizon, n, level, replications, rng):
    # BEGIN SOLUTION
    truth = integrate.quad(lambda u: 2 * u * np.exp(-(u**2) - grit * u), 0, t)[0]
    size = (replications, n)
    ends = [rng.uniform(0, horizon, size), rng.weibull(2, size), rng.exponential(1 / grit, size)]
    fleets = zip(np.min(ends, axis=0), np.argmin(ends, axis=0), strict=True)
    low, high = np.array([method(times, cause, t, level) for times, cause in fleets]).T
    return np.mean(low > truth), np.mean(high < truth)
    # END SOLUTION


# %% tags=["public"]
def test_intervals_with_known_errors(tail_errors, expect):
    import numpy as np

    def too_high(times, cause, t, level):
        assert np.max(times) <= 0.8, "A pump is seen until it fails or the watch ends, not longer."
        return 0.79, 0.9

    rng = np.random.default_rng(0)
    got = tail_errors(lambda *_: (0.115, 0.122), 0.5, 2.0, 0.8, 10, 0.9, 20, rng)
    hint = "Here C(t) is 0.119: integrate the defect's density times the chance of no grit so far."
    expect(got, (0, 0), hint)
    got = tail_errors(too_high, 0.5, 2.0, 0.8, 10, 0.9, 20, rng)
    expect(got, (1, 0), "An interval that is always too high has lower error 1, upper error 0.")


# %% tags=["hidden"]
def test_tail_errors(tail_errors, expect_rates):
    import numpy as np
    from scipy import integrate

    t, grit, horizon = 0.9, 0.6, 1.6

    def running(u):
        return np.exp(-(u**2) - grit * u) * (1 - u / horizon)

    truth = integrate.quad(lambda u: 2 * u * np.exp(-(u**2) - grit * u), 0, t)[0]

    def probe(times, cause, t, level):
        low = truth + (0.02 if np.any(cause == 2) else -0.02)
        return low, truth + (-0.02 if np.min(times) > level / 2 else 0.02)

    want = 1 - (1 - grit * integrate.quad(running, 0, horizon)[0]) ** 2, running(0.4) ** 2
    got = tail_errors(probe, t, grit, horizon, 2, 0.8, 8000, np.random.default_rng(4))
    expect_rates(got, want, 8000, "The error rates are off. Check the three times and the truth.")


# %% [markdown] tags=["question"] points=5
# ## Which limit goes in the contract?
#
# The maker's analyst treats grit as censoring, which is the same as calling `claim_interval` with every 2 in `cause` changed to 0. Study his interval and yours
# at `level`, with `grit = 1`, `horizon = 2` and `replications` fleets: for 40 pumps at $t = 0.2$ and 0.8, and for 160 pumps at $t = 0.8$. Print both tail errors.
#
# Then advise the company, in about 150 words. What does the analyst estimate, and whom does his mistake favour if the warranty is priced by the chance of a
# claim? Does a larger fleet help? Both intervals go wrong at $t = 0.2$. Explain why, and propose a repair.


# %% tags=["solution"]
# BEGIN SOLUTION
def analysts_interval(times, cause, t, level):
    return claim_interval(times, np.where(cause == 2, 0, cause), t, level)


rng = np.random.default_rng(2)
tail = (1 - level) / 2
print(f"Each tail should be {tail:.3f}, se {np.sqrt(tail * (1 - tail) / replications):.3f}")
for size, t in ((40, 0.2), (40, 0.8), (160, 0.8)):
    ours, his = (
        np.round(tail_errors(method, t, 1.0, 2.0, size, level, replications, rng), 3)
        for method in (claim_interval, analysts_interval)
    )
    print(f"n = {size:3}, t = {t}  incidence {ours}  analyst {his}")
# END SOLUTION

# %% [markdown] tags=["solution"]
# - A correct study, read in the light of its Monte Carlo error. *(2 points)*
# - The analyst estimates $1 - e^{-t^2}$, the chance of a defect in a world without grit. It exceeds $C(t)$, so the company would pay for claims that it can
#   never make. This is bias: with more pumps his interval closes in on the wrong value, and its lower error tends to 1. *(1 point)*
# - At $t = 0.2$ more than a quarter of fleets have had no claim. Both intervals then shrink to the point 0, and miss. *(1 point)*
# - Any sound repair: for instance the binomial limit $1 - (\alpha/2)^{1/m}$, with $m$ the number of pumps whose fate at $t$ is known, or a likelihood
#   interval. Dropping those fleets from the study is not one. *(1 point)*
