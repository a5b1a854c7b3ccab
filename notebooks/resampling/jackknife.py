# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (jackknife)=
# # The jackknife
#
# The standard error of a mean is $s/\sqrt n$. What is the standard error of a correlation, a ratio,
# or whatever a long program prints at the end? For most statistics no formula is at hand, and the
# formulas that exist assume a law that the data may not follow.
#
# The jackknife answers with an experiment: leave out each observation in turn, and watch how far the
# estimate moves. This chapter turns those movements into a standard error, a bias and an interval.
# It also introduces the *influence* of an observation, an idea on which the best bootstrap intervals
# will rest. We follow the review by {cite:t}`angus1988`, as does the whole of this part.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1988
# Confidence level. Range: [0.5, 0.999].
level = 0.90
# Sample sizes in the simulation. Range: [5, 200].
sizes = [10, 20, 40]
# Shape of the gamma law that is sampled; 1 is the exponential. Range: [0.2, 1000].
shape = 1.0
# Samples per setting. Range: [50, 100000]. Quick: 100.
replications = 4000
# A file with two columns of paired measurements; empty for the law schools. File.
data = ""

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
from scipy import stats

import lifeboot as lb
from lifeboot.display import (
    new_figure,
    own_data,
    plot_tails,
    say,
    show_figure,
    show_table,
    summary_table,
)
from lifeboot.resampling import jackknife_batch

rng = np.random.default_rng(seed)

# %% [markdown]
# ## Leaving one out
#
# Our example is a classic of the subject. For each of 15 American law
# schools we have two averages over the students who entered in 1973: the score on an admission test
# (LSAT), and the undergraduate grade (GPA) {cite:p}`efron1993`. We want their correlation.
#
# Write $\hat\theta$ for the estimate from all $n$ observations, and $\hat\theta_{(i)}$ for the
# estimate without the $i$th. An observation here is a school, so we delete a whole row.

# %%
schools = own_data.pairs(data, lb.dataset("law_schools")[["lsat", "gpa"]]).to_numpy()
n = len(schools)
if not 5 <= n <= 1000:
    raise lb.DataError(f"This chapter takes 5 to 1,000 rows, not {n}.")


def correlation(rows, axis=0):
    """Pearson's r between two columns, with the observations along `axis`."""
    return stats.pearsonr(rows[..., 0], rows[..., 1], axis=axis).statistic


estimate = correlation(schools)
left_out = np.array([correlation(np.delete(schools, i, axis=0)) for i in range(n)])

# %% tags=["hide-input"]
odd = np.argmax(np.abs(left_out - estimate))
fig, (left, right) = new_figure(1, 2)
left.plot(*schools.T, "o")
left.plot(*schools[odd], "o", color="C3")
left.set(xlabel="First column" if data else "LSAT", ylabel="Second column" if data else "GPA")
right.vlines(np.arange(1, n + 1), estimate, left_out, linewidth=1)
right.plot(np.arange(1, n + 1), left_out, "o")
right.plot(odd + 1, left_out[odd], "o", color="C3")
right.axhline(estimate, color="k", linewidth=0.9)
right.set(xlabel="Observation left out", ylabel="Correlation of the rest")
right.locator_params(axis="x", integer=True)
show_figure(
    fig,
    "The data, and the correlation without each observation. The line is the correlation of them "
    "all, and the observation that moves it most is red in both panels.",
    "A scatter plot, beside the leave-one-out correlations drawn as stems from the full estimate.",
)

# %% tags=["remove-input"]
say(
    f"The correlation is {estimate:.3f}. Without observation {odd + 1} it would be "
    f"{left_out[odd]:.3f}. An estimate that single observations can move a long way would also "
    "move a long way in a fresh sample. What we need is the rate of exchange between the two."
)

# %% [markdown]
# ## The standard error
#
# The mean tells us the rate, because there we know the answer. Removing $x_i$ gives
# $\bar x_{(i)} = (n\bar x - x_i)/(n-1)$, so that
#
# $$ \bar x_{(i)} - \bar x = -\frac{x_i - \bar x}{n-1} . $$
#
# The leave-one-out means are a copy of the sample, shrunk $n-1$ times. Their sum of squares is
# therefore $s^2/(n-1)$, and to reach $s^2/n$ we must multiply it by $(n-1)/n$.
# {cite:t}`tukey1958` proposed using the same factor for any statistic:
#
# $$
# \widehat{\mathrm{se}}^2 = \frac{n-1}{n} \sum_{i=1}^n \bigl(\hat\theta_{(i)} - \hat\theta_{(\cdot)}\bigr)^2,
# \qquad \hat\theta_{(\cdot)} = \frac1n \sum_{i=1}^n \hat\theta_{(i)} .
# $$ (jackknife-se)
#
# ## The bias
#
# The method was invented to remove bias {cite:p}`quenouille1956`. For most smooth estimates
# the bias is a series in $1/n$,
#
# $$ E(\hat\theta) = \theta + \frac{a_1}{n} + \frac{a_2}{n^2} + \cdots . $$
#
# Each $\hat\theta_{(i)}$ obeys the same series with $n-1$ for $n$. We have in effect measured the
# estimator at two sample sizes, and can extrapolate to an infinite one. The difference
# $\hat\theta_{(\cdot)} - \hat\theta$ has expectation about
# $a_1/(n-1) - a_1/n = a_1/\{n(n-1)\}$, which suggests
#
# $$
# \widehat{\mathrm{bias}} = (n-1)\bigl(\hat\theta_{(\cdot)} - \hat\theta\bigr), \qquad
# \tilde\theta = \hat\theta - \widehat{\mathrm{bias}} = n\hat\theta - (n-1)\hat\theta_{(\cdot)} .
# $$ (jackknife-bias)
#
# Put the series into $\tilde\theta$ and $a_1$ cancels, leaving a bias of about $-a_2/n^2$.

# %%
standard_error = np.sqrt((n - 1) / n * np.sum((left_out - left_out.mean()) ** 2))
bias = (n - 1) * (left_out.mean() - estimate)
print(f"bias {bias:.4g}, standard error {standard_error:.4g}")

# %% [markdown]
# The library does the same for any function of the data.

# %%
jack = lb.jackknife(schools, correlation)
jack

# %% [markdown]
# ## Pseudovalues and Tukey's interval
#
# The corrected estimate $\tilde\theta$ is the average of the $n$ *pseudovalues*
#
# $$ \tilde\theta_i = n\hat\theta - (n-1)\hat\theta_{(i)} . $$
#
# For the mean, $\tilde\theta_i$ is just $x_i$. For another statistic, think of it as the
# observation that would have had the same effect on a mean. The usual standard error of the
# pseudovalues' average is exactly {eq}`jackknife-se`. Tukey's conjecture was that we may go all the
# way, treat them as a normal sample, and use Student's interval
# $\tilde\theta \pm t_{n-1,\,1-\alpha/2}\,\widehat{\mathrm{se}}$.

# %%
tukey = jack.interval("tukey", level)
tukey

# %% tags=["remove-input"]
say(
    ("The interval reaches beyond the range of a correlation. " if max(map(abs, tukey)) > 1 else "")
    + "Being symmetric, this interval cannot know that a correlation has more room on one side "
    "than on the other. To see when the conjecture holds, and how to do better, we need to look "
    "at what the jackknife is estimating."
)

# %% [markdown]
# ## Influence, and the infinitesimal jackknife
#
# Most estimates are a recipe $t$ applied to the *empirical distribution* $\hat F$, which puts weight
# $1/n$ on each observation. The same recipe applied to the true law gives the parameter:
# $\hat\theta = t(\hat F)$ and $\theta = t(F)$. Now move a little weight $\varepsilon$ on to a point
# $x$, taking it from everywhere else in proportion. The rate at which the result changes is the
# *influence function*,
#
# $$
# L(x) = \frac{d}{d\varepsilon}\, t\bigl((1-\varepsilon)F + \varepsilon\,\delta_x\bigr)\Big|_{\varepsilon=0} ,
# $$ (jackknife-influence)
#
# where $\delta_x$ is a unit weight at $x$. For the mean, $L(x) = x - \mu$. In general $L(X)$ has
# mean zero, and a Taylor expansion of $t$ about $F$, the *von Mises expansion*, reads
#
# $$
# \hat\theta - \theta \approx \frac1n \sum_i L(X_i) + \frac{1}{2n^2} \sum_i \sum_j Q(X_i, X_j) ,
# $$ (jackknife-expansion)
#
# with $Q$ the second derivative, which has mean zero in each argument. The first term is of order
# $n^{-1/2}$ and the second of order $1/n$. So **a smooth statistic is nearly a mean**, the mean of
# its influences. That is why a factor borrowed from the mean works, and why $\hat\theta$ is nearly
# normal, with variance $v/n$ where $v = E\{L(X)^2\}$.
#
# Evaluating the derivative at $\hat F$ gives the *empirical influences* $l_i$, and the standard
# error $(\sum l_i^2)^{1/2}/n$. This is the *infinitesimal jackknife*, also called the nonparametric
# delta method. It needs a version of the statistic that takes weights.


# %%
def reweighted(i, epsilon):
    """The correlation when weight epsilon is moved on to observation i."""
    weights = np.full(n, (1 - epsilon) / n)
    weights[i] += epsilon
    centred = schools - weights @ schools
    (xx, xy), (_, yy) = (centred.T * weights) @ centred
    return xy / np.sqrt(xx * yy)


influence = np.array([(reweighted(i, 1e-6) - reweighted(i, -1e-6)) / 2e-6 for i in range(n)])
infinitesimal = np.sqrt(np.sum(influence**2)) / n

# %% [markdown]
# Deleting an observation is the case $\varepsilon = -1/(n-1)$, which brings its weight to zero.
# The ordinary jackknife thus replaces a tangent by a chord, and its estimate of $l_i$ is
# $(n-1)(\hat\theta - \hat\theta_{(i)})$.

# %% tags=["hide-input"]
steps = np.linspace(-1 / (n - 1), 1 / (n - 1), 50)
fig, (left, right) = new_figure(1, 2)
left.plot(steps, [reweighted(odd, step) for step in steps], "k", label="correlation")
left.plot(steps, estimate + influence[odd] * steps, "--", label="tangent")
left.plot(steps, estimate + jack.influence[odd] * steps, ":", color="C3", label="chord")
left.plot([steps[0], 0], [left_out[odd], estimate], "ko")
left.set(xlabel=rf"Weight $\varepsilon$ moved to observation {odd + 1}", ylabel="Correlation")
left.legend()
right.axline((0, 0), slope=1, color="k", linewidth=0.9)
right.plot(influence, jack.influence, "o")
right.plot(influence[odd], jack.influence[odd], "o", color="C3")
right.set(xlabel="Influence by the tangent", ylabel="Influence by the chord")
show_figure(
    fig,
    "Two measures of influence. They part where the statistic is most curved. The standard "
    f"error is {infinitesimal:.3g} from the tangents and {standard_error:.3g} from the chords.",
    "A curve with its tangent and a chord, beside a plot of one kind of influence against the other.",
)

# %% [markdown]
# ## Second-order terms
#
# Leaving out two observations at a time measures curvature. With $\hat\theta_{(jk)}$ the estimate
# without both $j$ and $k$, the second derivative $Q(x_j, x_k)$ is estimated by
#
# $$
# q_{jk} = n\bigl\{ n\hat\theta - (n-1)(\hat\theta_{(j)} + \hat\theta_{(k)}) + (n-2)\hat\theta_{(jk)} \bigr\},
# \qquad j \ne k .
# $$
#
# For a mean every $q_{jk}$ is zero. {cite:t}`hinkley1984` used these terms to improve the interval.
# The *normal* interval, $\hat\theta \pm z_{1-\alpha/2}\,\widehat{\mathrm{se}}$, takes
# $Z = (\hat\theta - \theta)/\widehat{\mathrm{se}}$ to have mean zero and no skewness. In truth its
# mean is about $k_1/\sqrt n$, and its third *cumulant*, $E\{(Z - E(Z))^3\}$, is about
# $k_3/\sqrt n$. To find $k_1$ and $k_3$, define three constants, for skewness, bias and curvature:
#
# $$
# \gamma = \frac{E\{L(X)^3\}}{v^{3/2}}, \qquad
# b = \frac{E\{Q(X,X)\}}{2v^{1/2}}, \qquad
# c = \frac{E\{L(X)L(Y)Q(X,Y)\}}{v^{3/2}},
# $$
#
# with $X$ and $Y$ independent. (On a first reading, skip to the result, {eq}`jackknife-cumulants`.)
# In units of $\sqrt{v/n}$, {eq}`jackknife-expansion` says that the
# numerator of $Z$ is $U + W/\sqrt n$, where $U$ is the standardised sum of influences and $W$ the
# quadratic term. The denominator is random too. Write $\hat v/v = 1 + V/\sqrt n$; then
#
# $$ Z \approx U + \frac{1}{\sqrt n}\Bigl(W - \tfrac12 UV\Bigr) . $$
#
# The estimate $\hat v$ is itself a smooth statistic, with influence function
# $L(y)^2 - v + 2E\{L(X)Q(X,y)\}$. Multiplying by $L(y)$ and averaging gives
# $E(UV) = \gamma + 2c$. In the same way $E(W) = b$ and $\operatorname{Cov}(U^2, W) = c$,
# while $\operatorname{Cov}(U^2, UV) = 2\,E(UV)$ because $U$ and $V$ are nearly normal. The third
# cumulant of $Z$ is that of $U$, which is $\gamma/\sqrt n$, plus three times the covariance of $U^2$
# with the small term. Hence
#
# $$
# k_1 = b - \tfrac12\gamma - c, \qquad
# k_3 = \gamma + 3c - 3(\gamma + 2c) = -2\gamma - 3c .
# $$ (jackknife-cumulants)
#
# Notice the sign of $\gamma$. Data skewed to the right make $Z$ skewed to the *left*, since a sample
# that misses the long tail has both a low estimate and a small standard error.
#
# Algebra like this deserves a check. Take three functions of the mean of exponential data, for which
# $L$ and $Q$ are easy to write down. For $1/\bar x$, say, $L(x) = 1 - x$ and
# $Q(x,y) = 2(x-1)(y-1)$, so that $\gamma = -2$, $b = 1$ and $c = 2$.

# %% tags=["hide-input"]
large, batches = 200, 40
cases = {  # the function, then gamma, b and c
    r"$\bar x$": (lambda m: m, 2, 0, 0),
    r"$\log \bar x$": (np.log, 2, -0.5, -1),
    r"$1/\bar x$": (lambda m: 1 / m, -2, 1, 2),
}
found = {name: [] for name in cases}
for _ in range(batches):
    x = rng.exponential(size=(min(replications, 4000), large))
    others = (x.sum(axis=1, keepdims=True) - x) / (large - 1)
    for name, (g, *_) in cases.items():
        z = (g(x.mean(axis=1)) - g(1.0)) / (np.sqrt(large - 1) * g(others).std(axis=1))
        found[name].append(np.sqrt(large) * np.array([z.mean(), stats.kstat(z, 3)]))
rows = []
for name, (_, gamma, b, c) in cases.items():
    pairs = zip(np.mean(found[name], axis=0), stats.sem(found[name]), strict=True)
    k1, k3 = (f"{value:.2f} ({se:.2f})" for value, se in pairs)
    rows.append([name, b - gamma / 2 - c, k1, -2 * gamma - 3 * c, k3])
show_table(
    pd.DataFrame(
        rows, columns=["Statistic", "$k_1$", "Simulated $k_1$", "$k_3$", "Simulated $k_3$"]
    ),
    f"The formulas beside a simulation with $n = {large}$, and its standard errors. They are "
    "limits as $n$ grows, so a small gap remains.",
    formats={"$k_1$": ".2f", "$k_3$": ".2f"},
)

# %% [markdown]
# An *Edgeworth expansion* converts cumulants into probabilities. With $\Phi$ and $\phi$ for the
# standard normal distribution function and density,
#
# $$
# P(Z \le z) = \Phi(z) - \frac{\phi(z)}{\sqrt n}\Bigl\{k_1 + \frac{k_3}{6}(z^2 - 1)\Bigr\} + O(1/n) .
# $$ (jackknife-edgeworth)
#
# So the $p$ quantile of $Z$ is not $z_p$ but nearly
# $z_p' = z_p + \{k_1 + k_3(z_p^2-1)/6\}/\sqrt n$, and the corrected limits are
# $\hat\theta - z'_{1-\alpha/2}\,\widehat{\mathrm{se}}$ and
# $\hat\theta - z'_{\alpha/2}\,\widehat{\mathrm{se}}$. In practice we replace the expectations in
# $\gamma$ and $c$ by averages of the $l_i$ and $q_{jk}$, and $b/\sqrt n$ by the jackknife bias over
# the standard error. This gives equations (1.15.13) to (1.15.15) of the thesis. The correction is
# the same at both ends, so it slides the interval along without stretching it.

# %%
for method in ("normal", "edgeworth"):
    print(jack.interval(method, level))

# %% [markdown]
# ## Do the intervals cover?
#
# We draw gamma lifetimes and estimate their mean, and also its reciprocal, the failure rate. As
# {ref}`judging-intervals` explains, each limit should be wrong with probability $\alpha/2$.

# %%
STATISTICS = {"mean": np.mean, "rate": lambda x, axis: 1 / x.mean(axis)}


def jackknife_intervals(x, statistic, level):
    result = jackknife_batch(x, STATISTICS[statistic])
    return {m: result.interval(m.lower(), level) for m in ("normal", "Tukey", "Edgeworth")}


results = lb.Study(
    settings=lb.grid(statistic=list(STATISTICS), n=sizes, shape=shape),
    sample=lambda size, rng, n, shape: rng.gamma(shape, 1 / shape, (size, n)),
    methods={"jackknife": jackknife_intervals},
    truth=1.0, replications=replications, level=level, seed=seed,
).run()  # fmt: skip

# %% tags=["hide-input"]
shown = results[results.n.isin([min(sizes), max(sizes)])]
show_figure(
    plot_tails(shown.assign(case=shown.statistic + ", n = " + shown.n.astype(str)), panel="case"),
    "The two error rates of three jackknife intervals. Each bar should end at its dashed line.",
    "Back-to-back bars of lower and upper errors, for the mean and the rate.",
)
show_table(
    summary_table(results, ["statistic", "n"]).rename(columns={"statistic": "Statistic"}),
    "The simulation in full.",
    fold=True,
)

# %% tags=["remove-input"]
cell = results[(results.statistic == "mean") & (results.n == max(sizes))].set_index("method")
gap = (cell.upper_error - cell.lower_error).abs()
say(
    f"For the mean at $n = {max(sizes)}$, the normal interval's lower and upper errors are "
    f"{cell.lower_error['normal']:.3f} and {cell.upper_error['normal']:.3f}, where each should be "
    f"{(1 - level) / 2:.3g}. With the Edgeworth correction they are "
    f"{cell.lower_error['Edgeworth']:.3f} and {cell.upper_error['Edgeworth']:.3f}. "
    + (
        "The gap between the tails has narrowed, as it should. "
        if gap["Edgeworth"] < gap["normal"] - 2 * np.sqrt((1 - level) / replications)
        else ""
    )
    + "Do not expect the total to improve. The terms in $n^{-1/2}$ cancel from a two-sided coverage "
    "anyway, and the correction does not aim at those in $1/n$, which remain."
)

# %% [markdown]
# ## Where it fails
#
# Everything above assumed smoothness, and the median is not smooth. Delete one value from a sample
# of even size, and the median becomes one or other of the two middle values. Whatever $n$ may be,
# the jackknife sees just those two, and {eq}`jackknife-se` becomes their distance times
# $\sqrt{n-1}/2$. One gap between neighbours is never a reliable guide to anything.

# %% tags=["hide-input"]
fig, axes = new_figure(1, 2, sharey=True)
for ax, statistic in zip(axes, (np.mean, np.median), strict=True):
    for size in (20, 200):
        x = rng.normal(size=(min(replications // 4, 1000), size))
        truth = statistic(rng.normal(size=(10_000, size)), axis=1).std()
        ratios = jackknife_batch(x, statistic).standard_error / truth
        ax.ecdf(ratios, label=f"$n = {size}$")
    ax.axvline(1, color="k", linestyle="--", linewidth=0.9)
    ax.set(
        title=statistic.__name__.capitalize(), xlabel="Jackknife / true standard error", xlim=(0, 3)
    )
axes[0].set_ylabel("Share of samples below")
axes[0].legend()
show_figure(
    fig,
    "The jackknife standard error in normal samples. For the mean it closes in on the truth as "
    "the sample grows. For the median it never does.",
    "Distribution functions that steepen around 1 for the mean, and stay spread out for the median.",
)

# %% [markdown]
# ## Advice
#
# - For a smooth statistic, the jackknife gives a standard error for the price of $n$ evaluations,
#   with no simulation and no model. Look at the influences too: they show which observations the
#   answer depends on.
# - Estimate the bias, but think twice before subtracting it. The correction adds noise, and a bias
#   below a quarter of the standard error raises the root mean squared error by only 3%.
# - Jackknife on a scale where the estimate is free to vary, such as the logarithm of a variance.
# - Do not jackknife a median or another quantile. Use the bootstrap, which comes next.
#
# ## Exercises
#
# The last three take up open questions from §1.16 of the thesis.

# %% [markdown]
# ```{exercise}
# :label: jackknife-variance
# The plug-in variance $\hat\theta = \sum (x_i - \bar x)^2/n$ has expectation
# $\sigma^2 - \sigma^2/n$. Explain why its jackknife correction must be exactly unbiased, and check
# numerically that it is the usual $s^2$.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} jackknife-variance
# :class: dropdown
# ```
# The series for the bias stops at $a_1 = -\sigma^2$, and the jackknife removes that term exactly:
# $n(\sigma^2 - \sigma^2/n) - (n-1)\{\sigma^2 - \sigma^2/(n-1)\} = \sigma^2$.

# %% tags=["solution"]
hours = lb.dataset("aircondit").hours.to_numpy()
print(f"{lb.jackknife(hours, np.var).corrected:.4f} and {hours.var(ddof=1):.4f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: jackknife-scale
# Does the scale matter (question x)? For normal samples of size 15, find the two error rates of
# Tukey's interval for the variance, and of the same interval computed for its logarithm.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} jackknife-scale
# :class: dropdown
# ```
# The standard error of a variance is proportional to the variance, so low estimates come with short
# intervals and the upper limit fails. The logarithm removes that link.

# %% tags=["solution"]
x = rng.normal(size=(replications, 15))
for name, g in (("variance", lambda v: v), ("logarithm", np.log)):
    low, high = jackknife_batch(x, lambda x, axis, g=g: g(x.var(axis))).interval("tukey", level)
    print(f"{name}: lower error {np.mean(low > g(1)):.3f}, upper {np.mean(high < g(1)):.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: jackknife-dependence
# What if the observations are slightly dependent (question iii)? Let $X_i = E_i + 0.4E_{i+1}$ for
# independent standard normal $E_i$, with $n = 200$. Find the coverage of Tukey's interval for the
# mean, and mend it.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} jackknife-dependence
# :class: dropdown
# ```
# The variance of the mean is about $1.4^2/n$, but the jackknife knows nothing of the order of the
# data and estimates $(1 + 0.4^2)/n$. More data will not help. Leave out blocks of consecutive values
# instead, long enough to be nearly independent: here, ten rows of twenty.

# %% tags=["solution"]
noise = rng.normal(size=(replications, 201))
series = noise[:, :-1] + 0.4 * noise[:, 1:]
singly = jackknife_batch(series, np.mean)
by_block = jackknife_batch(series.reshape(-1, 10, 20), lambda x, axis: x.mean(axis).mean(-1))
for name, result in (("single values", singly), ("blocks", by_block)):
    print(f"{name}: coverage {result.interval('tukey', level).covers(0).mean():.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: jackknife-trimmed
# Can a smoother function of the order statistics replace the median (question ix)? For normal
# samples of 20 and of 80, find the coefficient of variation of the jackknife standard error, for the
# median and for the mean of the middle half.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} jackknife-trimmed
# :class: dropdown
# ```
# The trimmed mean depends on half of the observations, so its jackknife error steadies as the sample
# grows. The median's stays about as variable as an exponential variable, whose coefficient is 1.


# %% tags=["solution"]
def midmean(x, axis):
    return stats.trim_mean(x, 0.25, axis=axis)


for size in (20, 80):
    x = rng.normal(size=(500, size))
    for statistic in (np.median, midmean):
        errors = jackknife_batch(x, statistic).standard_error
        print(f"n = {size}, {statistic.__name__}: {stats.variation(errors):.2f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
