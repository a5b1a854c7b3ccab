# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # When is a coating certain to hold?
#
# *Assignment for "Transformed distributions", in* Intervals for Lifetimes.
#
# Salt diffuses through a protective coating, and the time it needs grows as the square of the coating's
# thickness. The process lays down a least thickness and a random excess, which suggests a pair of families
# that the book does not list:
#
# $$ X = (\mu + \sigma Z)^2, \qquad \mu \ge 0,\ \sigma > 0 . $$
#
# In the first, $Z$ is a unit exponential variable. In its **twin**, $Z$ is half-normal: the absolute value of a
# standard normal. In both, no panel fails before the **safe life** $\mu^2$, which is what the customer wants to know.
#
# Below, `days` holds the lives of your panels in a salt-spray test, and `level` is the confidence level $1-\alpha$.
# `replications` is for the simulation at the end.

# %% tags=["parameters"]
# Confidence level. Range: [0.8, 0.99].
level = 0.95
# Panels in each student's sample. Range: [8, 200].
n = 15
# Samples in the student's coverage study. Range: [200, 20000].
replications = 2000


# %% tags=["data"]
# The names that `draw` returns are defined at the top of each student's notebook.
# ruff: noqa: C408, F821
def draw(rng):
    excess = rng.exponential(size=n) if rng.random() < 0.5 else abs(rng.normal(size=n))
    days = (rng.uniform(8, 20) + rng.uniform(2, 6) * excess) ** 2
    return dict(days=days.round(2), level=level, replications=replications)


# %%
import numpy as np
from scipy import stats

# %% [markdown] tags=["question"] points=5
# ## Two pivots
#
# Take the exponential family. Put $Y_i = \sqrt{X_i}$, with smallest value $Y_{(1)}$, and $D = \sum (Y_i - Y_{(1)})$.
#
# **(a)** Find the density of $X$, and show that $\hat\mu = Y_{(1)}$ and $\hat\sigma = D/n$ maximise the likelihood.
#
# **(b)** The scaled gaps $(n-i+1)(Y_{(i)} - Y_{(i-1)})/\sigma$, with $Y_{(0)} = \mu$, are independent unit
# exponentials. Use this fact to find the law of $2D/\sigma$, and to show that
#
# $$ P\left\{ \frac{n\,(Y_{(1)} - \mu)}{D} > c \right\} = (1 + c)^{-(n-1)}, \qquad c > 0 . $$

# %% [markdown] tags=["solution"]
# **(a)** By the change of variable $y = \sqrt x$,
#
# $$ f(x) = \frac{1}{2\sigma\sqrt x} \exp\left( -\frac{\sqrt x - \mu}{\sigma} \right), \qquad x \ge \mu^2 . $$
#
# The likelihood rises with $\mu$ until $\mu = Y_{(1)}$ and is zero beyond. There
# $\ell = -n\log\sigma - D/\sigma + \text{constant}$, which is largest at $D/n$. *(2 points)*
#
# **(b)** The gap below $Y_{(i)}$ appears in $n-i+1$ terms of $D$, so $D/\sigma$ is the sum of the scaled gaps $2, \dots, n$.
# It is gamma with shape $n-1$, and $2D/\sigma \sim \chi^2_{2n-2}$. *(1 point)* The first scaled gap, $n(Y_{(1)}-\mu)/\sigma$,
# is independent of $D$. Given $D$ the probability is thus $e^{-cD/\sigma}$, whose mean is $(1+c)^{-(n-1)}$. *(2 points)*

# %% [markdown] tags=["question"] points=4
# ## Fit both families
#
# Write `fit_exponential(x)` and `fit_twin(x)`. Each returns `(mu, sigma, loglik)`: the maximum likelihood estimates and
# the maximised log-likelihood **of the lifetimes $x$**, with every constant. The half-normal density
# is $\sqrt{2/\pi}\, e^{-z^2/2}$ for $z \ge 0$.


# %% tags=["solution"]
def fit_exponential(x):
    # BEGIN SOLUTION
    y = np.sqrt(x)
    mu, sigma = y.min(), np.mean(y - y.min())
    return mu, sigma, np.sum(stats.expon.logpdf(y, mu, sigma) - np.log(2 * y))
    # END SOLUTION


def fit_twin(x):
    # BEGIN SOLUTION
    y = np.sqrt(x)
    mu, sigma = y.min(), np.sqrt(np.mean((y - y.min()) ** 2))
    return mu, sigma, np.sum(stats.halfnorm.logpdf(y, mu, sigma) - np.log(2 * y))
    # END SOLUTION


# %% tags=["public"]
def test_exponential(fit_exponential, expect):
    import numpy as np

    slips = (((4, 2, -6.7726), "This is the likelihood of the roots. Include the Jacobian."),)
    got = fit_exponential(np.array([16.0, 25.0, 36.0, 81.0]))
    expect(got, (4, 2, -16.53), "The roots are 4, 5, 6 and 9, so mu = 4 and sigma = 2.", slips)


def test_twin(fit_twin, expect):
    import numpy as np

    slips = (((4, 2.7386, -6.933), "This is the likelihood of the roots. Include the Jacobian."),)
    got = fit_twin(np.array([16.0, 25.0, 36.0, 81.0]))
    expect(
        got, (4, 2.7386, -16.69), "sigma is the root mean square of the excesses over mu.", slips
    )


# %% tags=["hidden"]
def test_fit_exponential(fit_exponential, key, expect_same):
    cases = [(key.days,), (7 * key.days[:5],)]
    expect_same(fit_exponential, key.fit_exponential, cases, "The exponential fit differs.")


def test_fit_twin(fit_twin, key, expect_same):
    cases = [(key.days,), (7 * key.days[:5],)]
    expect_same(fit_twin, key.fit_twin, cases, "The twin's fit differs.")


# %% [markdown] tags=["question"] points=4
# ## Exact intervals
#
# For the exponential family, write two functions that return `(low, high)`.
#
# - `sigma_interval(x, level)` is for $\sigma$, with $\alpha/2$ in each tail.
# - `safe_life_interval(x, level)` is for $\mu^2$. The safe life cannot exceed the shortest life seen, so make that the upper
#   limit and spend all of $\alpha$ on the lower one. Remember that $\mu \ge 0$.


# %% tags=["solution"]
def sigma_interval(x, level):
    # BEGIN SOLUTION
    y = np.sqrt(x)
    quantiles = stats.chi2.ppf([(1 + level) / 2, (1 - level) / 2], 2 * len(y) - 2)
    low, high = 2 * np.sum(y - y.min()) / quantiles
    return low, high
    # END SOLUTION


def safe_life_interval(x, level):
    # BEGIN SOLUTION
    y, n = np.sqrt(x), len(x)
    c = (1 - level) ** (-1 / (n - 1)) - 1
    low = y.min() - c * np.sum(y - y.min()) / n
    return max(low, 0.0) ** 2, y.min() ** 2
    # END SOLUTION


# %% tags=["public"]
def test_sigma(sigma_interval, expect):
    import numpy as np

    slips = (((1.0318, 5.8552), "Estimating mu uses up degrees of freedom."),)
    got = sigma_interval(np.array([16.0, 25.0, 36.0, 81.0]), 0.9)
    expect(got, (1.2707, 9.7836), "Here D = 8. Solve the bounds on 2 D / sigma for sigma.", slips)


def test_safe_life(safe_life_interval, expect):
    import numpy as np

    got = safe_life_interval(np.array([16.0, 25.0, 36.0, 81.0]), 0.875)
    slips = (((2, 4), "These are limits for mu. The safe life is its square."),)
    expect(got, (4, 16), "Here n = 4, D = 8 and alpha = 1/8, so c = 1.", slips)
    got = safe_life_interval(np.array([1.0, 25.0, 36.0, 81.0]), 0.875)
    expect(got, (0, 1), "What happens when you square a negative limit for mu?")


# %% tags=["hidden"]
def test_sigma_interval(sigma_interval, key, expect_same):
    cases = [(key.days, key.level), (key.days[:5], 0.8)]
    hint = "The limits for sigma differ. Check the degrees of freedom."
    expect_same(sigma_interval, key.sigma_interval, cases, hint)


def test_safe_life_interval(safe_life_interval, key, expect_same):
    import numpy as np

    cases = [(key.days, key.level), (key.days[:5], 0.8), (np.array([2.0, 30.0, 90.0]), 0.95)]
    hint = "The limits for the safe life differ. Check the exponent, and a negative limit for mu."
    expect_same(safe_life_interval, key.safe_life_interval, cases, hint)


# %% [markdown] tags=["question"] points=2
# ## Your panels
#
# For `days`, set `safe_life` to the interval for $\mu^2$ at `level`. Set `log_ratio` to the maximised
# log-likelihood of the exponential family minus that of its twin.

# %% tags=["solution"]
safe_life = safe_life_interval(days, level)  # SOLUTION
log_ratio = fit_exponential(days)[2] - fit_twin(days)[2]  # SOLUTION

safe_life, log_ratio


# %% tags=["public"]
def test_answers_are_plausible(safe_life, log_ratio, days, expect):
    expect(safe_life[1], min(days), "The upper limit should be the shortest life, in days.")
    assert abs(log_ratio) < len(days), "log_ratio should be a difference of two log-likelihoods."


# %% tags=["hidden"]
def test_own_data(safe_life, log_ratio, key, expect):
    expect(safe_life, key.safe_life, "safe_life differs for the data issued to you.")
    expect(log_ratio, key.log_ratio, "log_ratio differs for the data issued to you.", atol=1e-3)


# %% [markdown] tags=["question"] points=4
# ## A study of the wrong twin
#
# What if the panels follow the half-normal twin, but we use the exponential interval? Write
# `tail_errors(method, mu, sigma, n, level, replications, rng)`. It draws `replications` samples of $n$ lifetimes
# **from the twin** with the generator `rng`, calls `method(x, level)` on each to get `(low, high)`, and returns two proportions:
#
# - the **lower error**, the share of samples whose lower limit is above the true safe life;
# - the **upper error**, the share whose upper limit is below it.


# %% tags=["solution"]
def tail_errors(method, mu, sigma, n, level, replications, rng):
    # BEGIN SOLUTION
    samples = (mu + sigma * np.abs(rng.standard_normal((replications, n)))) ** 2
    low, high = np.array([method(x, level) for x in samples]).T
    return np.mean(low > mu**2), np.mean(high < mu**2)
    # END SOLUTION


# %% tags=["public"]
def test_intervals_with_known_errors(tail_errors, expect):
    import numpy as np

    rng = np.random.default_rng(0)
    got = tail_errors(lambda x, level: (8.0, 10.0), 3.0, 1.0, 5, 0.9, 20, rng)
    expect(got, (0, 0), "With mu = 3 the safe life is 9, which (8, 10) always covers.")
    got = tail_errors(lambda x, level: (np.min(x), np.inf), 3.0, 1.0, 5, 0.9, 20, rng)
    expect(got, (1, 0), "Every lifetime exceeds the safe life, so the lower error should be 1.")


# %% tags=["hidden"]
def test_tail_errors(tail_errors, expect_rates):
    import numpy as np
    from scipy import stats

    def probe(x, level):
        root = np.sqrt(np.min(x, axis=-1))
        return (root - 3.75 * level) ** 2, (root - level) ** 2

    got = tail_errors(probe, 6.0, 2.0, 2, 0.8, 8000, np.random.default_rng(4))
    want = stats.halfnorm.sf(1.5) ** 2, 1 - stats.halfnorm.sf(0.4) ** 2
    expect_rates(got, want, 8000, "The error rates are off. Do you draw from the half-normal twin?")


# %% [markdown] tags=["question"] points=5
# ## Does the choice of twin matter?
#
# Study `safe_life_interval` under the twin with $\mu = 10$ and $\sigma = 3$, at `level`, for $n = 5$, 20 and 200, with
# `replications` samples. Print the lower error and its Monte Carlo standard error.
#
# Then answer in about 150 words. Does more data cure the wrong model? Find the limit of the lower error as $n$ grows: for
# large $n$, $n(Y_{(1)} - \mu)$ is nearly exponential, with rate equal to the density of $Y$ at $\mu$. Does your
# `log_ratio` tell the twins apart, and what would you tell the customer?

# %% tags=["solution"]
# BEGIN SOLUTION
rng = np.random.default_rng(2)
for size in (5, 20, 200):
    lower, _ = tail_errors(safe_life_interval, 10.0, 3.0, size, level, replications, rng)
    se = np.sqrt(lower * (1 - lower) / replications)
    print(f"n = {size:3}  lower error {lower:.3f} (se {se:.3f})")
print(f"Promised {1 - level:.3f}; in the limit {(1 - level) ** (2 / np.pi):.3f}")
# END SOLUTION

# %% [markdown] tags=["solution"]
# - A correct study, with standard errors. The lower error exceeds $\alpha$, and grows with $n$. *(2 points)*
# - The limit. $D/n \to \sigma\sqrt{2/\pi}$ and $nc \to -\log\alpha$, while $n(Y_{(1)}-\mu)$ has rate $\sqrt{2/\pi}/\sigma$. The
#   error tends to $\exp\{(2/\pi)\log\alpha\} = \alpha^{2/\pi}$, about three times $\alpha$ at the 95% level. *(2 points)*
# - The families have the same number of parameters, so `log_ratio` compares them directly; a value within about 2 of zero
#   is weak evidence. Unless the twin is ruled out, quote its lower limit, which is the more cautious. *(1 point)*
