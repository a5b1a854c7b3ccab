# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # How long will the next belt last?
#
# *Assignment for "The Burr X shape", in* Intervals for Lifetimes.
#
# The lives of a maker's drive belts follow a Burr type X law with shape $\theta$ and scale $\sigma$:
#
# $$ F(x) = \left\{ 1 - e^{-(x/\sigma)^2} \right\}^{\theta}, \qquad x > 0 . $$
#
# The scale is known from long experience, but a new compound has changed the shape. A customer
# does not ask about $\theta$, though. She asks how long *her* belt will last, and that calls for a
# **prediction interval**: limits that contain the next lifetime with probability $1-\alpha$.
#
# Below, `hours` holds the lives of your test belts, `scale` is $\sigma$ and `level` is $1-\alpha$.
# `replications` is for the simulation at the end.

# %% tags=["parameters"]
# Confidence level. Range: [0.8, 0.99].
level = 0.95
# Belts in each student's sample. Range: [8, 200].
n = 12
# Samples in the student's coverage study. Range: [200, 20000].
replications = 4000


# %% tags=["data"]
# The names that `draw` returns are defined at the top of each student's notebook.
# ruff: noqa: C408, F821
def draw(rng):
    import numpy as np

    shape, scale = rng.uniform(1.0, 4.0), float(rng.integers(800, 4000))
    hours = scale * np.sqrt(-np.log1p(-(rng.random(n) ** (1 / shape))))
    return dict(hours=(hours + 0.1).round(1), scale=scale, level=level, replications=replications)


# %%
import numpy as np
from scipy import optimize, stats


def to_exponential(x, scale):
    """Return w = -log(1 - exp(-(x / scale)^2))."""
    return -np.log(-np.expm1(-((x / scale) ** 2)))


def from_exponential(w, scale):
    """Return the lifetime x that to_exponential turns into w."""
    return scale * np.sqrt(-np.log(-np.expm1(-w)))


# %% [markdown] tags=["question"] points=5
# ## A pivot for the next lifetime
#
# Let $W = -\log\{1 - e^{-(X/\sigma)^2}\}$, and let $T = W_1 + \dots + W_n$ come from the test belts.
#
# **(a)** Show that $W$ is exponential with rate $\theta$, and state the law of $2\theta T$.
#
# **(b)** For a new belt, independent of the rest, show that
#
# $$ P(W_{n+1} > cT) = (1 + c)^{-n}, \qquad c > 0 . $$
#
# **(c)** The *plug-in* interval runs between the $\alpha/2$ and $1-\alpha/2$ quantiles of the fitted law, with
# $\hat\theta = n/T$. Find the probability that the new belt fails before its lower limit, and show that this exceeds $\alpha/2$.

# %% [markdown] tags=["solution"]
# **(a)** $F(X) = e^{-\theta W}$ is uniform, so $\theta W$ is a unit exponential. A sum of $n$ of them is gamma,
# and $2\theta T \sim \chi^2_{2n}$. *(1 point)*
#
# **(b)** Given $T$, the probability is $e^{-c\theta T}$. Its mean is the moment generating function of the
# gamma variable $\theta T$ at $-c$, which is $(1+c)^{-n}$. *(2 points)*
#
# **(c)** $W$ *decreases* with $X$, so the belt fails early when $W_{n+1} > q/\hat\theta = qT/n$, where $q = -\log(\alpha/2)$.
# By (b) that has probability $(1 + q/n)^{-n}$. Since $1 + u < e^u$, it exceeds $e^{-q} = \alpha/2$. *(2 points)*

# %% [markdown] tags=["question"] points=3
# ## The shape, with the scale known
#
# Write `shape_interval(x, scale, level)`, which returns the exact interval `(low, high)` for $\theta$
# with $\alpha/2$ in each tail.


# %% tags=["solution"]
def shape_interval(x, scale, level):
    # BEGIN SOLUTION
    total = to_exponential(x, scale).sum()
    low, high = stats.chi2.ppf([(1 - level) / 2, (1 + level) / 2], 2 * len(x)) / (2 * total)
    return low, high
    # END SOLUTION


# %% tags=["public"]
def test_three_belts(shape_interval, expect):
    import numpy as np

    slips = (
        ((0.08463, 1.8797), "Each lifetime brings two degrees of freedom."),
        ((0.53016, 2.5604), "Put half of 1 - level in each tail."),
    )
    got = shape_interval(np.array([1.0, 2.0, 3.0]), 2.0, 0.9)
    expect(got, (0.39336, 3.0287), "Solve the chi-square bounds on 2 theta T for theta.", slips)


# %% tags=["hidden"]
def test_shape_interval(shape_interval, key, expect_same):
    cases = [(key.hours, key.scale, key.level), (key.hours[:4], 1.3 * key.scale, 0.8)]
    hint = "The limits differ. Check the degrees of freedom and the tail areas."
    expect_same(shape_interval, key.shape_interval, cases, hint)


# %% [markdown] tags=["question"] points=4
# ## The next belt
#
# Use part (b) of Question 1 to write `prediction_interval(x, scale, level)`. It returns `(low, high)`, in the
# units of `x`, such that a new lifetime falls below `low` with probability exactly $\alpha/2$, and
# above `high` with the same probability.


# %% tags=["solution"]
def prediction_interval(x, scale, level):
    # BEGIN SOLUTION
    total = to_exponential(x, scale).sum()
    below = np.array([(1 - level) / 2, (1 + level) / 2])
    low, high = from_exponential(total * (below ** (-1 / len(x)) - 1), scale)
    return low, high
    # END SOLUTION


# %% tags=["public"]
def test_next_after_three_belts(prediction_interval, expect):
    import numpy as np

    slips = (((0.73227, 3.6632), "This is the plug-in interval, which takes theta as known."),)
    got = prediction_interval(np.array([1.0, 2.0, 3.0]), 2.0, 0.9)
    hint = "Solve (1 + c)^(-n) = p for c, then map c T back. A large w is a short life."
    expect(got, (0.33905, 3.6586), hint, slips)


# %% tags=["hidden"]
def test_prediction_interval(prediction_interval, key, expect_same):
    cases = [(key.hours, key.scale, key.level), (key.hours[:5], 1.3 * key.scale, 0.8)]
    expect_same(prediction_interval, key.prediction_interval, cases, "The limits differ.")


# %% [markdown] tags=["question"] points=4
# ## Was the scale really known?
#
# The compound may have changed the scale too. The log-likelihood is
#
# $$ \ell(\theta, \sigma) = n \log\frac{2\theta}{\sigma^2} + \sum \log x_i - \sum \frac{x_i^2}{\sigma^2} - (\theta - 1)\, T(\sigma) , $$
#
# and for a given $\sigma$ it is largest at $\theta = n/T(\sigma)$. Write `fit_burr_x(x)`, which maximises what remains
# over $\sigma$ and returns `(shape, scale)` to four significant figures or better. It must work in any unit of time.
# You may assume that $\hat\sigma$ lies between a quarter of the largest lifetime and ten times it.


# %% tags=["solution"]
def fit_burr_x(x):
    # BEGIN SOLUTION
    n, unit = len(x), np.max(x)
    y = x / unit

    def minus_profile(scale):
        total = to_exponential(y, scale).sum()
        return n * np.log(total * scale**2) + np.sum((y / scale) ** 2) - total

    best = optimize.minimize_scalar(minus_profile, bounds=(0.25, 10), options={"xatol": 1e-9})
    return n / to_exponential(y, best.x).sum(), best.x * unit
    # END SOLUTION


# %% tags=["public"]
def test_five_belts(fit_burr_x, expect):
    import numpy as np

    x = np.array([2.0, 3.0, 5.0, 8.0, 13.0])
    expect(
        fit_burr_x(x),
        (0.76292, 8.0655),
        "Put theta = n / T into the log-likelihood, then maximise.",
    )
    shape, scale = fit_burr_x(x / 1e5)
    hint = "The fit changes with the unit of time. Divide the data by their maximum first."
    expect((shape, scale * 1e5), (0.76292, 8.0655), hint)


# %% tags=["hidden"]
def test_fit(fit_burr_x, key, expect_same):
    import numpy as np

    x = np.array([31.0, 44.0, 47.0, 52.0, 58.0, 66.0, 71.0, 95.0])
    cases = [(x,), (1e4 * x[::2],), ((x - 29) / 1e3,)]
    expect_same(fit_burr_x, key.fit_burr_x, cases, "This is not the maximum.", rtol=2e-3)


# %% [markdown] tags=["question"] points=2
# ## Your belts
#
# For `hours`, with the known `scale` and at `level`, set `shape_limits` to the interval for $\theta$ and
# `next_belt` to the prediction interval.

# %% tags=["solution"]
shape_limits = shape_interval(hours, scale, level)  # SOLUTION
next_belt = prediction_interval(hours, scale, level)  # SOLUTION

shape_limits, next_belt


# %% tags=["public"]
def test_answers_are_plausible(shape_limits, next_belt):
    assert 0 < shape_limits[0] < shape_limits[1], "shape_limits should be (low, high)."
    assert 0 < next_belt[0] < next_belt[1], "next_belt should be (low, high), in hours."


# %% tags=["hidden"]
def test_own_data(shape_limits, next_belt, key, expect):
    expect(shape_limits, key.shape_limits, "shape_limits differ for the data issued to you.")
    expect(next_belt, key.next_belt, "next_belt differs for the data issued to you.")


# %% [markdown] tags=["question"] points=4
# ## A coverage study
#
# Write `tail_errors(method, shape, scale, n, level, replications, rng)`. In each replication it draws $n$ test
# belts and **one more** with the generator `rng`, and calls `method(x, scale, level)` on the $n$ to get `(low, high)`.
# It returns two proportions:
#
# - the **lower error**, the share of replications in which `low` is above the new lifetime;
# - the **upper error**, the share in which `high` is below it.


# %% tags=["solution"]
def tail_errors(method, shape, scale, n, level, replications, rng):
    # BEGIN SOLUTION
    lives = from_exponential(rng.exponential(1 / shape, (replications, n + 1)), scale)
    low, high = np.array([method(x, scale, level) for x in lives[:, :n]]).T
    new = lives[:, n]
    return np.mean(low > new), np.mean(high < new)
    # END SOLUTION


# %% tags=["public"]
def test_intervals_that_ignore_the_data(tail_errors, expect):
    import numpy as np

    rng = np.random.default_rng(0)
    got = tail_errors(lambda x, scale, level: (50.0, 60.0), 2.0, 1.0, 5, 0.9, 20, rng)
    expect(got, (1, 0), "An interval that is always too high has lower error 1, upper error 0.")
    got = tail_errors(lambda x, scale, level: (3.0, np.inf), 2.0, 3.0, 5, 0.9, 2000, rng)
    hint = "With shape 2, 40% of lives are below the scale. Is theta a rate in your sampler?"
    expect(got, (0.3996, 0), hint, atol=0.055)


# %% tags=["hidden"]
def test_tail_errors(tail_errors, key, expect_rates):
    import numpy as np

    def probe(x, scale, level):
        total = key.to_exponential(x, scale).sum(axis=-1)
        return key.from_exponential(level * total, scale), 1.7 * scale + 0 * total

    got = tail_errors(probe, 2.5, 40.0, 2, 0.8, 4000, np.random.default_rng(4))
    want = 1.8**-2, 1 - (1 - np.exp(-(1.7**2))) ** 2.5
    expect_rates(got, want, 4000, "The error rates are off. Is the new belt apart from the n?")


# %% [markdown] tags=["question"] points=5
# ## What would you promise?
#
# Code the plug-in interval. Study it and your exact interval at `level`, for $n = 3$, 10 and 30, with `replications`
# samples and any shape and scale. Print both tail errors, and check the plug-in's lower error against Question 1(c).
#
# Then write about 150 words for the maker, who plans to guarantee each belt up to the lower limit. What does
# the plug-in interval cost him? Why did your choice of shape and scale not matter? Apply `fit_burr_x` to your belts: what,
# if anything, does the result say about the promise?


# %% tags=["solution"]
# BEGIN SOLUTION
def plug_in_interval(x, scale, level):
    below = np.array([(1 - level) / 2, (1 + level) / 2])
    return from_exponential(-np.log(below) * to_exponential(x, scale).mean(), scale)


rng = np.random.default_rng(2)
tail = (1 - level) / 2
print(f"Each tail should be {tail:.3f}, se {np.sqrt(tail * (1 - tail) / replications):.4f}")
for size in (3, 10, 30):
    exact, plug_in = (
        np.round(tail_errors(method, 2.0, 1.0, size, level, replications, rng), 3)
        for method in (prediction_interval, plug_in_interval)
    )
    theory = (1 - np.log(tail) / size) ** -size
    print(f"n = {size:2}  exact {exact}  plug-in {plug_in}  in theory {theory:.3f}")
print(f"Scale: {scale:.0f} assumed, {fit_burr_x(hours)[1]:.0f} fitted")
# END SOLUTION

# %% [markdown] tags=["solution"]
# - A correct study, which agrees with $(1+q/n)^{-n}$ and with $\alpha/2$ within Monte Carlo error. *(2 points)*
# - The plug-in interval ignores the error in $\hat\theta$. Nearly all the damage is in the lower tail, the one under
#   guarantee, so the maker pays more claims than he planned; the excess fades as $n$ grows. *(1 point)*
# - Both intervals miss according to $W_{n+1}/T$, whose law is free of $\theta$ and $\sigma$. *(1 point)*
# - The interval is exact only if $\sigma$ is right. The fitted scale has a large error of its own in a small sample, so a
#   gap proves little without an interval or a likelihood-ratio test. (These data were drawn with the stated scale.) *(1 point)*
