# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Is the worst batch as bad as it looks?
#
# *Assignment for "Empirical Bayes", in* Intervals for Lifetimes.
#
# A factory life-tests $n$ relays from each of $m$ batches, and stops each test at the $r$th failure. In batch $j$,
# lifetimes (in millions of cycles) follow a Burr type XII law with survival function
#
# $$ S(x) = (1 + x^c)^{-k_j} . $$
#
# The exponent $c$ is known, and a large $k_j$ marks a bad batch. The $k_j$ vary from batch to batch as independent gamma variables with
# shape $a$ and **rate** $b$. Past production fixes $a$; the rate has to be learnt from these batches.
#
# The manager will pick out the batch that looks worst and ask for an interval for that one. Does picking it spoil the interval?
#
# Below, `cycles` has a row for each batch, holding its $r$ failure times. `on_test` is $n$, `c` and `a` are as above, and `level` is
# the confidence level $1-\alpha$. `replications` is for the simulation at the end.

# %% tags=["parameters"]
# Confidence level. Range: [0.8, 0.99].
level = 0.9
# Batches. Range: [4, 40].
batches = 8
# Relays tested from each batch; the test stops when half have failed. Range: [6, 40].
n = 10
# Samples in the student's coverage study. Range: [200, 20000].
replications = 1000


# %% tags=["data"]
# The names that `draw` returns are defined at the top of each student's notebook.
# ruff: noqa: C408, F821
def draw(rng):
    import numpy as np

    a, c = round(rng.uniform(4, 8), 1), round(rng.uniform(1.5, 3), 1)
    k = rng.gamma(a, rng.uniform(1.5, 4) / a, (batches, 1))
    first = np.sort(rng.exponential(size=(batches, n)) / k)[:, : n // 2]
    cycles = (np.expm1(first) ** (1 / c) + 0.001).round(3)
    return dict(cycles=cycles, on_test=n, c=c, a=a, level=level, replications=replications)


# %%
import numpy as np
from scipy import optimize, stats

# %% [markdown] tags=["question"] points=5
# ## Learning from all the batches
#
# For a batch with failure times $x_{(1)} \le \dots \le x_{(r)}$, put
#
# $$ T = \sum_{i=1}^r \log\left(1 + x_{(i)}^c\right) + (n - r) \log\left(1 + x_{(r)}^c\right) . $$
#
# Its likelihood is proportional to $k^r e^{-kT}$, and given $k$ the statistic $T$ is gamma with shape $r$ and rate $k$.
#
# **(a)** Find the posterior law of $k$ and the marginal density of $T$.
#
# **(b)** Show that the marginal likelihood of $T_1, \dots, T_m$ has exactly one maximum in $b$, where
#
# $$ \frac1m \sum_{j=1}^m \frac{b}{b + T_j} = \frac{a}{a + r} . $$
#
# **(c)** Let $J$ be the batch with the smallest $T$. Show that if $b$ is known, the posterior interval for $k_J$ covers with probability
# exactly $1 - \alpha$, although $J$ was chosen by looking at the data.

# %% [markdown] tags=["solution"]
# **(a)** Prior times likelihood is proportional to $k^{a+r-1} e^{-(b+T)k}$: gamma with shape $a+r$ and rate $b+T$. Integrating out $k$,
#
# $$ f(T) = \frac{\Gamma(a+r)}{\Gamma(a)\Gamma(r)} \frac{b^a\, T^{r-1}}{(b+T)^{a+r}} . $$
#
# *(2 points)*
#
# **(b)** The derivative of the log-likelihood in $\log b$ is $ma - (a+r)\sum b/(b+T_j)$. It falls strictly from $ma$ to $-mr$, so it has
# one zero, which is the maximum. *(1 point)*
#
# **(c)** Condition on all the $T_j$. Then $J$ is fixed and, the batches being independent, $k_J$ has the posterior law of (a). The
# interval covers with conditional probability $1-\alpha$ whatever the data, and so on average too. *(2 points)*

# %% [markdown] tags=["question"] points=4
# ## From failure times to the prior
#
# Write `total_time(x, n, c)`, which returns $T$ from one batch's failure times, given in any order. Then write
# `fit_rate(totals, r, a)`, which returns $\hat b$ to four significant figures or better from the array of the $T_j$.


# %% tags=["solution"]
def total_time(x, n, c):
    # BEGIN SOLUTION
    w = np.log1p(x**c)
    return w.sum() + (n - len(w)) * w.max()
    # END SOLUTION


def fit_rate(totals, r, a):
    # BEGIN SOLUTION
    def score(b):
        return np.mean(b / (b + totals)) - a / (a + r)

    # Equal totals give b = a T / r, so the smallest and largest total bracket the root.
    return optimize.brentq(score, 0.5 * a * min(totals) / r, 2 * a * max(totals) / r)
    # END SOLUTION


# %% tags=["public"]
def test_three_failures(total_time, expect):
    import numpy as np

    slips = (
        (np.log(100), "The relays that were still working count too."),
        (np.log(2500), "The test stopped at the largest time, which need not come last."),
    )
    got = total_time(np.array([3.0, 1.0, 2.0]), 5, 2.0)
    expect(got, np.log(10_000), "Here T = log 10 + log 2 + log 5 + 2 log 10.", slips)


def test_two_batches(fit_rate, expect):
    import numpy as np

    slips = ((2.5, "Solve the equation of Question 1(b); the mean of the totals is not enough."),)
    hint = "With a = r and two batches, the root is the geometric mean of the totals."
    expect(fit_rate(np.array([1.0, 4.0]), 3, 3.0), 2.0, hint, slips)


# %% tags=["hidden"]
def test_total_time(total_time, key, expect_same):
    cases = [(key.cycles[0], key.on_test, key.c), (key.cycles[1, ::-1], 50, 1.2)]
    expect_same(total_time, key.total_time, cases, "T differs. Check the survivors' share.")


def test_fit_rate(fit_rate, key, expect_same):
    import numpy as np

    cases = [(np.array([0.4, 1.1, 2.0, 7.5]), 4, 2.5), (np.array([3.0, 9.0, 4.0]), 2, 6.0)]
    expect_same(fit_rate, key.fit_rate, cases, "This does not solve the likelihood equation.")


# %% [markdown] tags=["question"] points=4
# ## Alone and pooled
#
# Write two functions of `(totals, j, r, a, level)` that return `(low, high)` for $k_j$, with $\alpha/2$ in each tail. Batches are counted from 0.
#
# - `classical_interval` uses batch $j$ alone, through the pivot $2 k_j T_j$. It ignores `a`.
# - `pooled_interval` is the posterior interval with $\hat b$ in place of $b$: the *naive* empirical Bayes interval.


# %% tags=["solution"]
def classical_interval(totals, j, r, a, level):
    # BEGIN SOLUTION
    low, high = stats.chi2.ppf([(1 - level) / 2, (1 + level) / 2], 2 * r) / (2 * totals[j])
    return low, high
    # END SOLUTION


def pooled_interval(totals, j, r, a, level):
    # BEGIN SOLUTION
    rate = fit_rate(totals, r, a) + totals[j]
    low, high = stats.gamma.ppf([(1 - level) / 2, (1 + level) / 2], a + r) / rate
    return low, high
    # END SOLUTION


# %% tags=["public"]
def test_classical(classical_interval, expect):
    import numpy as np

    slips = (((0.043981, 0.97684), "Each failure brings two degrees of freedom."),)
    got = classical_interval(np.array([1.0, 4.0]), 1, 3, 3.0, 0.9)
    expect(got, (0.20442, 1.5739), "Solve the chi-square bounds on 2 k T for k.", slips)


def test_pooled(pooled_interval, expect):
    import numpy as np

    slips = (
        ((15.678, 63.078), "scipy's gamma takes a scale, which is one over the rate."),
        ((0.52532, 1.5458), "Put half of 1 - level in each tail."),
    )
    got = pooled_interval(np.array([1.0, 4.0]), 1, 3, 3.0, 0.9)
    expect(got, (0.4355, 1.7522), "Here b is 2, so the posterior has shape 6 and rate 6.", slips)


# %% tags=["hidden"]
def test_classical_interval(classical_interval, key, expect_same):
    import numpy as np

    totals = np.array([0.4, 1.1, 2.0, 7.5])
    cases = [(totals, 0, 4, 2.5, 0.95), (totals, 2, 7, 6.0, 0.8)]
    hint = "The classical limits differ. Check the degrees of freedom."
    expect_same(classical_interval, key.classical_interval, cases, hint)


def test_pooled_interval(pooled_interval, key, expect_same):
    import numpy as np

    totals = np.array([0.4, 1.1, 2.0, 7.5])
    cases = [(totals, 0, 4, 2.5, 0.95), (totals, 2, 7, 6.0, 0.8)]
    hint = "The pooled limits differ. Check the posterior's shape and rate."
    expect_same(pooled_interval, key.pooled_interval, cases, hint)


# %% [markdown] tags=["question"] points=2
# ## Your worst batch
#
# For your data, set `rate_estimate` to $\hat b$. For the batch with the smallest $T$, set `classical_limits` and `pooled_limits`
# to the two intervals at `level`.

# %% tags=["solution"]
# BEGIN SOLUTION NO PROMPT
totals = np.array([total_time(x, on_test, c) for x in cycles])
worst, r = np.argmin(totals), cycles.shape[1]
# END SOLUTION
rate_estimate = fit_rate(totals, r, a)  # SOLUTION
classical_limits = classical_interval(totals, worst, r, a, level)  # SOLUTION
pooled_limits = pooled_interval(totals, worst, r, a, level)  # SOLUTION

rate_estimate, classical_limits, pooled_limits


# %% tags=["public"]
def test_answers_are_plausible(rate_estimate, classical_limits, pooled_limits):
    assert rate_estimate > 0, "The rate should be positive."
    assert 0 < pooled_limits[0] < pooled_limits[1], "pooled_limits should be (low, high)."
    assert pooled_limits[1] < classical_limits[1], (
        "Pooling should pull the worst batch down. Did you take the smallest T?"
    )


# %% tags=["hidden"]
def test_own_data(rate_estimate, classical_limits, pooled_limits, key, expect):
    expect(rate_estimate, key.rate_estimate, "rate_estimate differs for the data issued to you.")
    expect(classical_limits, key.classical_limits, "classical_limits differ for your data.")
    expect(pooled_limits, key.pooled_limits, "pooled_limits differ for your data.")


# %% [markdown] tags=["question"] points=4
# ## A coverage study with selection
#
# Write `tail_errors(method, m, r, a, b, level, replications, rng)`. In each replication it draws $m$ new values $k_j$ from the prior
# and a total $T_j$ for each, with the generator `rng`. It picks the batch $J$ with the smallest total, and calls
# `method(totals, J, r, a, level)` to get `(low, high)`. It returns two proportions:
#
# - the **lower error**, the share of replications whose lower limit is above $k_J$;
# - the **upper error**, the share whose upper limit is below it.


# %% tags=["solution"]
def tail_errors(method, m, r, a, b, level, replications, rng):
    # BEGIN SOLUTION
    lower = upper = 0
    for _ in range(replications):
        k = rng.gamma(a, 1 / b, m)
        totals = rng.gamma(r, 1 / k)
        worst = np.argmin(totals)
        low, high = method(totals, worst, r, a, level)
        lower += low > k[worst]
        upper += high < k[worst]
    return lower / replications, upper / replications
    # END SOLUTION


# %% tags=["public"]
def test_intervals_with_known_errors(tail_errors, expect):
    import numpy as np

    rng = np.random.default_rng(0)
    got = tail_errors(lambda *_: (1e6, 2e6), 4, 3, 2.0, 2.0, 0.9, 20, rng)
    expect(got, (1, 0), "An interval that is always too high has lower error 1, upper error 0.")
    got = tail_errors(lambda *_: (0.0, 0.25), 1, 3, 1.0, 4.0, 0.9, 2000, rng)
    hint = "With a = 1 and rate b = 4, k exceeds 0.25 in 37% of batches. NumPy takes a scale."
    expect(got, (0, 0.3679), hint, atol=0.055)


# %% tags=["hidden"]
def test_tail_errors(tail_errors, expect_rates):
    import numpy as np
    from scipy import stats

    quantiles = stats.gamma.ppf([0.3, 0.9], 3.0 + 4)

    def oracle(totals, j, r, a, level):
        assert totals[j] == np.min(totals), "Pick the batch with the smallest total."
        return tuple(quantiles / (2.5 + totals[j]))

    got = tail_errors(oracle, 6, 4, 3.0, 2.5, 0.9, 3000, np.random.default_rng(4))
    expect_rates(
        got, (0.3, 0.1), 3000, "The error rates are off. Is the truth the picked batch's k?"
    )


# %% [markdown] tags=["question"] points=5
# ## What do you tell the manager?
#
# Study both intervals with your own $r$, `a` and `level`, taking `rate_estimate` as $b$, for $m = 1$, 8 and 40 batches and with `replications`
# replications. Print both tail errors.
#
# Then explain the results to the manager, in about 150 words. The classical interval is called exact: why does it fail here, and on which
# side? Why does the pooled interval not match Question 1(c) exactly, and when is it worst? What must be true of the batches for pooling to be fair to this one?

# %% tags=["solution"]
# BEGIN SOLUTION
rng = np.random.default_rng(2)
tail = (1 - level) / 2
print(f"Each tail should be {tail:.3f}, se {np.sqrt(tail * (1 - tail) / replications):.3f}")
for m in (1, 8, 40):
    classical, pooled = (
        np.round(tail_errors(method, m, r, a, rate_estimate, level, replications, rng), 3)
        for method in (classical_interval, pooled_interval)
    )
    print(f"m = {m:2}  classical {classical}  pooled {pooled}")
# END SOLUTION

# %% [markdown] tags=["solution"]
# - A correct study, read in the light of its Monte Carlo error. *(2 points)*
# - The classical interval is exact for a batch named in advance, as $m = 1$ shows. The smallest of many totals is small partly by bad luck, so the
#   interval lies too high: its lower error grows with $m$, and the batch is blamed too much. *(1 point)*
# - The pooled interval treats $\hat b$ as known, and so is too short. That matters most with few batches (at $m = 1$ it counts the same
#   data twice) and fades as $m$ grows. *(1 point)*
# - The batches must be exchangeable, with a prior of about the right shape. If this one came from another supplier or line, pooling
#   would hide a real fault. *(1 point)*
