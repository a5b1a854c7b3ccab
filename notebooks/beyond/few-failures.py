# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   lifeboot:
#     needs: [primer, judging-intervals, transformed-exact, censored-lifetimes]
# ---

# %% [markdown]
# (few-failures)=
# # Few failures: conditional and modified likelihood intervals
#
# Eight glass capacitors were put on test, and the test was stopped when the fourth failed
# {cite:p}`zelen1959,meeker1998`. From those four failures an engineer must state a life that nine
# capacitors in ten will reach. The likelihood-ratio interval gives an answer, but its level rests on
# a theorem about large samples, and four is not large. How wrong is it, and can we do better?
#
# We can, in two ways. If the test was stopped at a set number of failures, there is an interval that
# is exact however few they are. For other data there is a correction to the likelihood ratio that
# removes most of its error. Neither needs any simulation, and between them they supply most of the
# intervals that this book recommends. They are not interchangeable, though, so we must know how the
# data were collected.
#
# ```{admonition} In this chapter
# :class: tip
# You will derive the conditional interval and the modified root $r^*$, and code each for real data.
# You will see why the rule that stopped a test matters, find an exact bound on an MTBF, and check
# the tail errors of any method on a design like your own.
#
# You need {ref}`the primer <primer>`, tail errors ({numref}`judging-intervals`), location-scale
# pivots ({numref}`transformed-exact`), and the profile likelihood of censored data
# ({numref}`censored-lifetimes`).
# ```

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1978
# Confidence level. Range: [0.6, 0.99].
level = 0.95
# Your own lifetimes, with a column that marks the failures. A test stopped at a failure takes the
# place of the capacitors, and any other sample that of the fans. File.
data = ""
# Units in each simulated test. Range: [10, 1000].
n = 20
# Failures in a simulated test, fixed or expected; each must be below n. Range: [3, 500].
failures = [4, 10]
# Simulated samples in each setting. Range: [100, 100000]. Quick: 100.
replications = 2000

# %% tags=["hide-input"]
import pandas as pd

from lifeboot.display import (
    Layer,
    finding,
    legend_above,
    method_colour,
    method_label,
    new_figure,
    number,
    own_data,
    percent,
    plot_tails,
    say,
    show_figure,
    show_live,
    show_table,
    span,
)

# %% [markdown]
# We use two samples. The capacitors are those tested at 170 °C and 200 volts. The fans are those of
# {numref}`censored-lifetimes`, whose records stop at assorted ages. To both we fit a Weibull
# distribution, and ask for the B10 life.

# %%
import numpy as np
from scipy import optimize, special, stats

import lifeboot as lb

tail = (1 - level) / 2  # how often each limit may err
z = stats.norm.ppf(1 - tail)

rows = lb.dataset("capacitor").query("temperature == 170 and voltage == 200")
capacitors = lb.Censored(rows.hours, rows.failed)
rows = lb.dataset("fans")
fans = lb.Censored(rows.hours, rows.failed)
print("the capacitors failed at", *capacitors.times[capacitors.failed])

# %% tags=["remove-input"]
if max(failures) >= n:
    raise lb.DataError(f"Each of failures must be below n = {n}, but one is {max(failures)}.")
if data:
    yours = own_data.censored(data, fans)
    if len(np.unique(yours.times[yours.failed])) < 2 or yours.n > 2000:
        raise lb.DataError(
            "This chapter takes at most 2,000 units, with failures at two or more different times. "
            "The chapter your-data takes any sample."
        )
    if lb.fit(yours, "weibull").designs() in ("complete", "type II"):
        capacitors = yours
        say("Your test ended at a failure, so it takes the place of the capacitors.")
    else:
        fans = yours
        say("Your sample is not a test stopped at a failure, so it takes the place of the fans.")

# %% [markdown]
# ## An exact interval for a test stopped at a failure
#
# The capacitors' test has type II censoring: it stopped at the $d$th failure among $n$ units, with
# $d$ fixed beforehand. A complete sample is the case $d = n$.
#
# Recall the argument of {numref}`transformed-exact`. A Weibull log lifetime is $Y = \mu + \sigma W$,
# with $\mu = \log\eta$ and $\sigma = 1/k$, where $W$ has the survival function $S(x) = \exp(-e^x)$.
# Behind our data lies an unseen standard sample of $W$, stopped at its own $d$th failure. Because
# the MLEs are equivariant, that sample's estimates of location and scale would be
#
# $$ m = \frac{\hat\mu - \mu}{\sigma}, \qquad s = \frac{\hat\sigma}{\sigma}, $$
#
# and their distribution is free of $\mu$ and $\sigma$. The log of the B10 life is $\mu + \sigma w$,
# with $w = \log(-\log 0.9)$. Substituting $\sigma = \hat\sigma/s$ and $\mu = \hat\mu - m\sigma$
# turns it into $\hat\mu + \hat\sigma t$, where $t = (w - m)/s$ is a pivot. Quantiles of $t$, put
# into that formula, therefore give exact limits. In that chapter we found them by simulation, and
# now we shall compute them.
#
# ### The pattern of the sample
#
# Part of the standard sample is not unseen at all. Let $y_i$ be the log of unit $i$'s time, which for
# a survivor is the time of the last failure, and let $W_i = (y_i - \mu)/\sigma$. Consider the
# standardised residuals
#
# $$ a_i = \frac{y_i - \hat\mu}{\hat\sigma} = \frac{W_i - m}{s}. $$
#
# The first form shows that we can compute them. The second shows that their distribution does not
# involve the parameters, and such a statistic is called **ancillary**. The $a_i$ give the *pattern*
# of the sample, also called its configuration, with its position and spread taken away. They cannot
# tell us where $\mu$ and $\sigma$ lie, but they can tell us how precise our estimates are.
#
# {cite:t}`fisher1934` argued that we should therefore compare our sample only with others of the same
# pattern. That has a practical reward. With the pattern held fixed, the standard sample is
# $W_i = m + s a_i$, and only two numbers in it are left to chance. Their density can be written down.
#
# Write $f$ for the density of $W$. The $d$ ordered failures of the standard sample have a joint
# density proportional to $\prod f(W_i)$ over the failures, times $\prod S(W_i)$ over the survivors.
# Change variables from these $d$ values to $m$, $s$ and the pattern. The residuals satisfy the two
# likelihood equations, so only $d - 2$ of them are free. Each of those is stretched by $s$, which
# makes the Jacobian $s^{d-2}$ times a function of the pattern alone. Hence
#
# $$
# p(m, s \mid a) \;\propto\; s^{d-2} \prod_{\text{failed}} f(m + s a_i) \prod_{\text{survived}} S(m + s a_i).
# $$ (few-failures-joint)
#
# The **conditional interval** takes the quantiles of $t$ from this density. It has exactly its stated
# tail errors among the samples of each pattern, and therefore among all samples. So far the argument
# holds for any location-scale family. It serves for the shape, a quantile or a reliability, but not
# for the Weibull's *mean*. The log of that is $\mu + \log\Gamma(1 + \sigma)$, which is not linear in
# $\sigma$, and so no pivot like $t$ exists.
#
# ### One integral for the Weibull
#
# For the Weibull, $f(x) = e^x \exp(-e^x)$. Write $A(s) = \sum e^{s a_i}$, summed over all $n$ units.
# Then {eq}`few-failures-joint` becomes
#
# $$ s^{d-2} \exp\Bigl(s \sum_{\text{failed}} a_i\Bigr)\; (e^m)^d \exp\{-e^m A(s)\}. $$
#
# Hold $s$ fixed, and change from $m$ to $G = e^m A(s)$, which has Jacobian $1/G$. The last two factors
# turn into $G^{d-1} e^{-G} / A(s)^d$, so $G$ has a gamma distribution with shape $d$, whatever $s$ may
# be. Integrating it out leaves the density of $s$:
#
# $$
# p(s \mid a) \;\propto\; s^{d-2} \exp\Bigl(s \sum_{\text{failed}} a_i\Bigr) \Big/ A(s)^d .
# $$ (few-failures-scale)
#
# Finally, $t \le c$ means that $m \ge w - cs$, which means that $G \ge A(s)\, e^{w - cs}$. With $Q(d, x)$
# for the probability that the gamma variable exceeds $x$,
#
# $$
# P(t \le c \mid a) = \int_0^\infty Q\bigl(d,\, A(s)\, e^{w - cs}\bigr)\, p(s \mid a)\, ds .
# $$ (few-failures-pivot)
#
# This is Lawless's method {cite:p}`lawless2003`. We do the integral as a sum over a grid in $\log s$,
# which brings in one more factor of $s$.

# %%
stopped = lb.fit(capacitors, "weibull")
mu_hat, sigma_hat = np.log(stopped.params["scale"]), 1 / stopped.params["shape"]
a = (np.log(capacitors.times) - mu_hat) / sigma_hat  # the pattern
d, w = capacitors.failed.sum(), np.log(-np.log(0.9))

s = np.exp(np.linspace(-25, 7, 2000) / np.sqrt(d))
log_A = special.logsumexp(np.outer(s, a), axis=1)
log_density = (d - 1) * np.log(s) + s * a[capacitors.failed].sum() - d * log_A
weights = special.softmax(log_density)  # exponentiate, and scale to add up to 1

# %% [markdown]
# Now {eq}`few-failures-pivot` is a weighted sum, and we solve it for the two values of $c$ that cut
# off the tails.


# %%
def probability_below(c):
    """P(t <= c), given the pattern."""
    threshold = np.exp(np.minimum(log_A + w - c * s, 700))  # must not overflow
    return weights @ special.gammaincc(d, threshold)


def quantile_of_t(p):
    return optimize.brentq(lambda c: probability_below(c) - p, -1e5, 1e5)


cuts = np.array([quantile_of_t(tail), quantile_of_t(1 - tail)])
conditional = stopped.interval("quantile", "conditional", level, at=0.1)
print("by hand: {:.4g} to {:.4g}".format(*np.exp(mu_hat + sigma_hat * cuts)))
print("library: {:.4g} to {:.4g}".format(*conditional))

# %% tags=["hide-input"]
# Draws from the conditional distribution: s from its grid, and then m from the gamma variable.
rng = np.random.default_rng([seed, 1])
picks = rng.choice(len(s), 2000, p=weights)
s_drawn, m_drawn = s[picks], np.log(rng.gamma(d, size=2000)) - log_A[picks]
t_drawn = (w - m_drawn) / s_drawn
fig, ax = new_figure(height=3.2)
for members, colour, label in [
    ((cuts[0] <= t_drawn) & (t_drawn <= cuts[1]), "0.7", "covers"),
    (t_drawn < cuts[0], "C3", "lower limit too high"),
    (t_drawn > cuts[1], "C6", "upper limit too low"),
]:
    ax.plot(s_drawn[members], m_drawn[members], ".", color=colour, markersize=3, label=label)
ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
for c in cuts:
    ax.axline((0, w), slope=-c, color="k", linewidth=0.9)
ax.plot(1, 0, "k+", markersize=12, markeredgewidth=1.8)
ax.set(xlabel="s, the estimated spread over the true one", ylabel="m, the error in location")
fig.legend(loc="outside upper center", ncols=3, markerscale=3)
show_figure(
    fig,
    "Where the estimates fall, in 2,000 samples with the same pattern as ours. The cross marks "
    "perfect estimates. The pivot $t$ is constant along each straight line, and these two lines cut "
    f"off {percent(tail)} of the probability each.",
    "A cloud of points in a wedge between two lines, with a few coloured points outside each line.",
)

# %% tags=["remove-input"]
plain = stopped.interval("quantile", "likelihood", level, at=0.1)
plain_risk = probability_below((np.log(plain.low) - mu_hat) / sigma_hat)
finding(
    f"The exact lower limit, {number(conditional.low)}, is far below the likelihood ratio's "
    f"{number(plain.low)}. We can use {{eq}}`few-failures-pivot` to judge that one too: among samples "
    f"of this pattern it is too high {percent(plain_risk, 1)} of the time, where it claims "
    f"{percent(tail)}. The picture shows why. The spread is underestimated, with $s < 1$, in "
    f"{percent(weights[s < 1].sum(), 0)} of the samples, and often grossly. A fit hugs the few failures "
    "that it was fitted to, so the lives look more alike than they are, and early failures look too "
    "unlikely. The conditional interval is longer because it allows for that.",
    likelihood_ratio_is_hopeful=plain_risk > 1.5 * tail and conditional.low < 0.8 * plain.low,
    otherwise=f"The likelihood-ratio interval is {span(plain)}. Among samples of this pattern, its "
    f"lower limit is too high {percent(plain_risk, 1)} of the time.",
)
fits_test = lb.goodness_of_fit(stopped, simulations=999, rng=0)
finding(
    f"All this takes the Weibull as given. A test of fit does not object ({fits_test.p_text}), but "
    "so few failures could hardly reject any family.",
    too_few_to_reject=d < 10 and not fits_test.rejects,
    otherwise=f"All this takes the Weibull as given. A test of fit gives {fits_test.p_text}.",
)

# %% [markdown]
# There is a second way to read {eq}`few-failures-joint`. With the data fixed, each pair $(m, s)$
# corresponds to one pair $(\mu, \sigma)$. In those variables the density is the likelihood times
# $1/\sigma$, as an exercise shows. A Bayesian weights each value of the parameters by its
# likelihood times a *prior* density, which says how plausible it was beforehand. The conditional
# interval is thus also the Bayesian interval under the prior $1/\sigma$. The likelihood ratio
# *maximises* over the unknown spread, as though its best value were the true one, whereas the
# conditional interval *averages* over it.
#
# ## The modified signed root
#
# The fans have no such pivot. Their records stop at ages that do not stretch and shift with the
# lifetimes, so the distribution of $(m, s)$ depends on the parameters. We must go back to the
# likelihood ratio, and find out what is wrong with it.
#
# For a quantity $\theta$ with profile log-likelihood $\ell_p$, the **signed root** of the likelihood
# ratio is
#
# $$ r(\theta) = \operatorname{sign}(\hat\theta - \theta) \sqrt{2\{\ell_p(\hat\theta) - \ell_p(\theta)\}} . $$
#
# At the true $\theta$ it is roughly standard normal. The lower likelihood-ratio limit is where
# $r = z_{1-\alpha/2}$, and the upper one is where $r = -z_{1-\alpha/2}$. Unlike its square, the root
# keeps the two tails apart, and so it shows an error that makes one too heavy and the other too light.
#
# ### A case that we can solve
#
# Take $d$ exponential lifetimes, and let $\theta$ be the log of their mean. Write
# $x = \hat\theta - \theta$ for the error of the estimate. The total of the lifetimes is
# $d\,e^{\hat\theta}$, so the log-likelihood is
# $\ell(\theta) = -d\,\theta - d\,e^{\hat\theta} e^{-\theta} = -d\,(\theta + e^x)$. Subtract this from
# its value at $\hat\theta$, where $x = 0$:
#
# $$ r^2/2 = d\,(e^x - 1 - x). $$
#
# We also know the exact distribution of $x$. The total of the lifetimes over their true mean, $d e^x$,
# is a gamma variable with shape $d$. The density of $x$ is therefore proportional to
# $\exp\{d\,(x - e^x)\}$, which is a constant times $e^{-r^2/2}$.
#
# That looks like the normal density, but it is the density of $x$, not of $r$. To change variable we
# need the derivative of $x$ with respect to $r$. Differentiating the equation for $r^2/2$ with
# respect to $r$ gives $r = d\,(e^x - 1)\,x'(r)$, so that $x'(r) = r/\{d\,(e^x - 1)\}$, and
#
# $$ p(r) \;\propto\; \frac{r}{u}\, e^{-r^2/2}, \qquad u = \sqrt d\,(e^x - 1). $$ (few-failures-density)
#
# The whole fault of the likelihood ratio is the factor $r/u$. Both $r$ and $u$ measure the distance
# from the estimate in standard errors, and they agree near it. Further out they part, and the factor
# tilts the normal curve to one side. Now move the factor into the exponent, and complete the square:
#
# $$
# \frac{r^2}{2} + \log\frac ur = \frac12 \Bigl(r + \frac1r \log\frac ur\Bigr)^2 - \frac12 \Bigl(\frac1r \log\frac ur\Bigr)^2 .
# $$
#
# The quantity $\log(u/r)/r$ is of order $1/\sqrt d$, and hardly changes with $r$. The last term is
# thus nearly a constant, and the bracket before it is nearly a shift of $r$. That bracket must then be
# very nearly standard normal. It is the **modified root** of {cite:t}`barndorff1986`,
#
# $$ r^* = r + \frac1r \log\frac ur . $$ (few-failures-r-star)
#
# The **modified likelihood interval** has its limits where **$r^*$**, in place of $r$, equals
# $\pm z_{1-\alpha/2}$. In regular problems with continuous data, this cuts the error in each tail
# from order $d^{-1/2}$ to order $d^{-3/2}$. Here we can draw both distributions exactly, and even
# with two failures that of $r^*$ cannot be told from the normal.

# %% tags=["hide-input"]
curves = []
for count in (1, 2, 3, 5, 10, 20, 50):
    x = np.linspace(-14, 5, 380) / np.sqrt(count) + 1e-3
    root = np.sign(x) * np.sqrt(2 * count * (np.expm1(x) - x))
    star = root + np.log(np.sqrt(count) * np.expm1(x) / root) / root
    below = special.gammainc(count, count * np.exp(x))
    errors = [(1 - np.interp(z, v, below), np.interp(-z, v, below)) for v in (root, star)]
    note = "Lower and upper errors: {:.4f} and {:.4f} by r; {:.4f} and {:.4f} by r*."
    points = np.linspace(-3.5, 3.5, 71)
    for name, values in (("signed root r", root), ("modified root r*", star)):
        density = np.interp(points, values, np.gradient(below, values))
        columns = {"value": points, "density": density, "root": name, "failures": count}
        curves.append(pd.DataFrame(columns).assign(note=note.format(*np.ravel(errors))))
normal = pd.DataFrame({"value": points, "zero": 0.0, "density": stats.norm.pdf(points)})
show_live(
    pd.concat(curves),
    "The exact densities of $r$ and $r^*$ for exponential lifetimes, over the standard normal density "
    "(shaded). A limit is wrong when the root falls beyond a dashed line.",
    "Two bell curves. That of r is shifted to the left, and that of r* lies on the normal curve.",
    x="value",
    y="density",
    colour="root",
    colours={"signed root r": method_colour("likelihood"), "modified root r*": "#222222"},
    layers=[Layer(normal, "band", x="value", y=("zero", "density"))],
    controls={"failures": 2},
    vline=[-z, z],
    note="note",
    labels={"value": "Value of the root", "density": "Density", "failures": "Failures"},
)

# %% [markdown]
# ### The general formula
#
# Formula {eq}`few-failures-r-star` holds far beyond this example. What changes is $u$, and the
# example shows what to look for. Its log-likelihood depends on the data only through the product of
# the total time and $\varphi = -e^{-\theta}$. A parameter that multiplies the data in this way is
# called *canonical*. And $u$ is just the Wald statistic on that scale: the distance
# $\varphi(\hat\theta) - \varphi(\theta)$, over the standard error of $\varphi(\hat\theta)$. To
# check this, note that the distance is $e^{-\hat\theta}(e^x - 1)$. Since $\hat\theta$ has the
# standard error $1/\sqrt d$, that of $\varphi(\hat\theta)$ is $e^{-\hat\theta}/\sqrt d$, and the
# ratio is our $u$.
#
# A censored Weibull sample has no canonical parameter, but we can make one that serves near our data.
# It should say how the log-likelihood would change if the data changed, in the directions that would
# move the estimates. The units themselves offer a guide, for each is a small sample of what might
# have happened. Let $\ell_i$ be the log-likelihood of unit $i$, and $\hat g_i$ its *score*, the
# gradient of $\ell_i$, at the estimates. A unit's score is its pull on the estimates. To imitate data
# that would pull them a little further, count unit $i$ not once but $1 + \varepsilon^\top \hat g_i$
# times, for a small vector $\varepsilon$. The log-likelihood becomes
# $\ell + \varepsilon^\top \sum \ell_i\, \hat g_i$, and what multiplies the change in the data is
#
# $$ \varphi = \sum_i \ell_i\, \hat g_i , $$ (few-failures-canonical)
#
# a function of the parameters through the $\ell_i$. The scores add up to zero, so this is in effect
# the covariance, over the sample, of a unit's log-likelihood with its score. It is the proposal of
# {cite:t}`severini1999`. It gives up a little accuracy, leaving an error of order $1/d$, and in
# return it needs no model of the censoring, only that the units are independent.
#
# From here on $\theta$ is the log of the B10 life, and the Weibull shape $k$ is a nuisance
# parameter, unknown but of no interest in itself. There are two scores, so $\varphi$ has two
# components. Let a hat mark a value at the overall maximum, and a tilde one at the best shape for
# the trial $\theta$. Let $J$ be the observed information, the matrix of second derivatives of
# $-\ell$. We state the result, for which see {cite:t}`brazzale2007`:
#
# $$
# u = \frac{\det\bigl(\hat\varphi - \tilde\varphi,\;\; \tilde\varphi_k\bigr)}{\det\bigl(\hat\varphi_\theta,\;\; \hat\varphi_k\bigr)}
# \sqrt{\frac{\det \hat J}{\tilde J_{kk}}} .
# $$ (few-failures-u)
#
# Subscripts on $\varphi$ are derivatives, and $\det(\cdot, \cdot)$ is the determinant of the matrix
# with those two columns. The upper determinant measures the step from $\tilde\varphi$ to
# $\hat\varphi$, leaving out any part that a change of shape could have made. The rest turns that step
# into standard errors, and allows for our having estimated the shape. Differentiating
# {eq}`few-failures-canonical` shows that the lower matrix is simply $\sum \hat g_i \hat g_i^\top$.
#
# ### The fans
#
# At the B10 life the cumulative hazard is $-\log 0.9 = e^w$, and it grows as the $k$th power of age.
# With $v_i = y_i - \theta$, a unit's cumulative hazard is therefore $H_i = e^{w + k v_i}$. Let $\delta_i$ be
# 1 for a failure and 0 for a survivor. Apart from a constant, $\ell_i = \delta_i \log(k H_i) - H_i$,
# and its derivatives take a line each.


# %%
def pieces(sample, theta, k):
    """Each unit's log-likelihood and score, and the information, at (theta, k)."""
    v, failed = np.log(sample.times) - theta, sample.failed
    H = np.exp(w + k * v)
    logliks = failed * (np.log(k) + w + k * v) - H
    scores = np.array([k * (H - failed), failed / k + (failed - H) * v])
    cross, J_kk = np.sum(failed - H - k * H * v), np.sum(failed / k**2 + H * v**2)
    return logliks, scores, np.array([[k**2 * H.sum(), cross], [cross, J_kk]])


# %% [markdown]
# For a trial $\theta$ we find the best shape, and then put the pieces into {eq}`few-failures-u`.


# %%
def roots(sample, theta, theta_hat, k_hat):
    """Return r and r* at a trial value of theta."""
    # The best shape for this theta is where the shape's total score is zero.
    steepest = 300 / max(np.log(sample.times.max()) - theta, 1e-3)  # lest H overflow
    k = optimize.brentq(lambda k: pieces(sample, theta, k)[1][1].sum(), 1e-6, steepest)
    l_hat, g_hat, J_hat = pieces(sample, theta_hat, k_hat)
    l_tilde, g_tilde, J_tilde = pieces(sample, theta, k)
    r = np.sign(theta_hat - theta) * np.sqrt(2 * (l_hat - l_tilde).sum())

    step = g_hat @ (l_hat - l_tilde)  # phi at the maximum, less phi at the trial
    along_k = g_hat @ g_tilde[1]  # the derivative of phi with respect to the shape
    u = np.linalg.det([step, along_k]) / np.linalg.det(g_hat @ g_hat.T)
    u *= np.sqrt(np.linalg.det(J_hat) / J_tilde[1, 1])
    return r, r + np.log(u / r) / r


# %% [markdown]
# If this is what the library does, then $r^*$ should equal $\pm z_{1-\alpha/2}$ at its two limits.

# %%
field = lb.fit(fans, "weibull")
peak = np.log(field.estimate("quantile", 0.1)), field.params["shape"]
modified = field.interval("quantile", "modified", level, at=0.1)
for limit in modified:
    if 0 < limit < np.inf:
        r, r_star = roots(fans, np.log(limit), *peak)
        print(f"at {limit:.5g}: r = {r:+.3f}, r* = {r_star:+.3f}, z = {z:.3f}")

# %% tags=["hide-input", "web-only"]
plain = field.interval("quantile", "likelihood", level, at=0.1)
ends = np.clip(np.log([*modified, *plain]) - peak[0], -30, 30)
trials = (
    peak[0] + 1.2 * np.r_[np.linspace(ends.min(), 0, 20)[:-1], np.linspace(0, ends.max(), 20)[1:]]
)
with np.errstate(invalid="ignore"):
    curves = np.array([roots(fans, theta, *peak) for theta in trials]).T
fig, ax = new_figure(height=2.8)
for curve, limits, style, label in zip(
    curves, (plain, modified), ("--", "-"), ("signed root r", "modified root r*"), strict=True
):
    ax.semilogx(np.exp(trials), curve, style, color=method_colour(limits.method), label=label)
    ax.plot(list(limits), [z, -z], "o", color=method_colour(limits.method))
for height in (-z, z):
    ax.axhline(height, color="0.4", linewidth=0.8)
ax.set(xlabel="Trial value of the B10 life", ylabel="Root")
legend_above(fig)
show_figure(
    fig,
    "The two roots, computed by hand. Each interval runs between the points where its curve crosses "
    "the horizontal lines. The dots are the library's limits.",
    "Two falling curves, close together, each crossing an upper and a lower horizontal line.",
)

# %% tags=["remove-input"]
plain = field.interval("quantile", "likelihood", level, at=0.1)
field_test = lb.goodness_of_fit(field, simulations=999, rng=0)
finding(
    f"With {fans.failed.sum()} failures the correction is modest. It moves both limits down, and "
    f"the lower one from {number(plain.low)} to {number(modified.low)}. As with the capacitors, the "
    "plain likelihood ratio was a little too hopeful.",
    correction_is_modest=0.85 * plain.low < modified.low < plain.low
    and modified.high < plain.high
    and not field_test.rejects,
    otherwise=f"The likelihood-ratio interval is {span(plain)}, and the modified one "
    f"{span(modified)}. A test of the Weibull's fit gives {field_test.p_text}.",
)

# %% [markdown]
# At the estimate itself $r$ and $u$ are both zero, and the formula cannot be evaluated. That does no
# harm, as limits lie well away from there. With very few failures two other things can go wrong. The
# correction may be absurdly large, as it is when $u$ nears zero or changes sign, and the library
# then holds it to 2.5 times the square root of the number of nuisance parameters. Or the likelihood
# may have no peak in those parameters, so that $u$ is undefined. The library then uses the last
# correction that it could compute on its way to that limit. If there was none, it falls back on the
# plain root, with a warning.
#
# ## Why the design matters
#
# Imagine two tests with the same failure times. One was stopped at its last failure, by plan, and the
# other by the clock a moment later. Their likelihoods are all but identical. Why should their intervals
# differ?
#
# Because a confidence level is a statement about the *other* results that the test might have had.
# In a type II test the number of failures could not have been different, and the stopping time could.
# The last failure sits at the very end of the record every time. In a type I test it is the other way
# about. Each of our methods has built in one of these pictures.
#
# - The conditional interval holds $d$ fixed, and lets the whole record stretch and shift. A fixed
#   stopping time does neither.
# - The $\varphi$ of {eq}`few-failures-canonical` treats the units as independent. In a type II test they
#   are not, since one unit's failure censors all the rest.
#
# The right $\varphi$ therefore depends on the design. The library has three ways to obtain it, and
# so three forms of $r^*$.
#
# 1. For a complete or type II sample, {cite:t}`fraser1999` take the rate at which the log-likelihood
#    changes as the whole record moves with the distribution. This serves wherever such a test has no
#    pivot: in a family such as the gamma, or for the mean of a Weibull.
# 2. For independent units, Severini's covariance over the sample is the one that we coded. The
#    method `"modified"` means the first form or this one, as the design requires.
# 3. A covariance estimated from a handful of failures is rough, and can even put limits out of order,
#    with the 99% interval inside the 95%. The original proposal of {cite:t}`skovgaard1996` takes it
#    under the *fitted distribution* instead. That is smooth, at the price of a model for how long each
#    unit would have been watched. It is the method `"skovgaard"`.
#
# To see what is at stake, we give every method both kinds of test. The lifetimes are Weibull with
# shape 1, and a type I test ends at the age by which $d$ failures are expected. `lb.Scheme` draws the
# tests, of which we keep those with two failures or more. For one last setting the lifetimes are
# lognormal, while we go on fitting a Weibull.

# %% tags=["hide-input"]
designs = ["type II", "type I", "type II, lognormal lives"]


def true_life(design):
    return stats.lognorm(1) if "lognormal" in design else stats.expon()


def tests(size, rng, design, d):
    rule = {"time": -np.log(1 - d / n)} if design == "type I" else {"failures": d}
    drawn = lb.Scheme(n, **rule).sample(true_life(design), 3 * size, rng)  # with spares
    kept = np.flatnonzero(drawn.failed.sum(axis=1) >= 2)[:size]
    return lb.Censored(drawn.times[kept], drawn.failed[kept])


# %% [markdown]
# The argument `design` of `fit.interval` overrules the library's own choice, which lets us apply
# each form of $r^*$ where it does not belong. We aim at the B1 life, below the failures, and at the
# median, which is at their far end or beyond.

# %% tags=["hide-input"]
rules = {
    "likelihood ratio": ("likelihood", None),
    "conditional": ("conditional", None),
    "r*, Fraser-Reid-Wu": ("modified", "type II"),
    "r*, Severini": ("modified", "type I"),
    "r*, Skovgaard": ("skovgaard", "type I"),
}
targets = {"B1 life": 0.01, "median": 0.5}


def all_limits(batch, design, level):
    fit, limits = lb.fit(batch, "weibull"), {}
    for target, p in targets.items():
        truth = true_life(design).ppf(p)
        for name, (method, told) in rules.items():
            low, high = fit.interval("quantile", method, level, at=p, design=told)
            limits[f"{target}: {name}"] = low / truth, high / truth  # all aim at 1
    return limits


results = lb.Study(
    settings=lb.grid(design=designs, d=failures),
    sample=tests,
    methods={"all": all_limits},
    truth=1,
    replications=replications,
    level=level,
    seed=seed,
).run()

# %% tags=["hide-input"]
scored = results.copy()
scored[["target", "method"]] = results.method.str.split(": ", expand=True)
scored = scored.drop_duplicates(["design", "d", "target", "method"])
sides = {"lower_error": "lower limit too high", "upper_error": "upper limit too low"}
bars = scored.rename(columns=sides).melt(
    ["design", "d", "target", "method"], list(sides.values()), "tail", "error"
)
fewest = min(failures)
noise = np.sqrt(tail * (1 - tail) / replications)
show_live(
    bars,
    f"Tail errors of {percent(level)} intervals in {replications:,} tests of {n} units. Each bar "
    f"should end at the dashed line, give or take a Monte Carlo error of {noise:.4f}.",
    "Three panels of paired bars, one panel for each design and one pair for each method.",
    x="error",
    y="method",
    marks="bar",
    colour="tail",
    panel="design",
    vline=tail,
    controls={"target": "B1 life", "d": fewest},
    labels={"d": "Failures", "target": "Target", "error": "Error rate", "method": "Method"},
)

# %% tags=["remove-input"]
scored["worst"] = scored[list(sides)].max(axis=1)
worst = scored.groupby(["design", "method"]).worst.max()
by_failure, by_clock = worst["type II"], worst["type I"]
independent = ["r*, Severini", "r*, Skovgaard"]
by_design = worst.unstack("design").loc[list(rules), designs]
show_table(
    by_design.rename(index=lambda name: name.replace("*", r"\*"))
    .rename_axis("Method")
    .reset_index(),
    "Each method's worst tail error, over both limits, both targets and every number of failures. "
    f"Each should be {tail:.3g}.",
    formats=dict.fromkeys(designs, ".3f"),
)
finding(
    "A method does well under the design for which it was made, and not under the other. In type II "
    "tests the conditional interval is exact, and the $r^*$ of Fraser, Reid and Wu is hard to tell "
    f"from it, but the two forms for independent units have errors of up to "
    f"{percent(by_failure[independent].max(), 1)}. In type I tests the tables are turned. Over both "
    f"targets, the worst tail of those two is {percent(by_clock[independent].max(), 1)}, while "
    f"that of the conditional interval is {percent(by_clock['conditional'], 1)}, hardly better than "
    "the plain likelihood ratio's.",
    each_needs_its_design=by_failure[independent].min() > by_failure["conditional"] + 3 * noise
    and by_failure["r*, Fraser-Reid-Wu"] < tail + 3.5 * noise
    and by_clock["conditional"] > by_clock[independent].max() + 2 * noise
    and by_clock["conditional"] > by_clock["likelihood ratio"] - 3 * noise,
    otherwise="This run does not show each method clearly failing under the other's design.",
)
misled = scored[(scored.design == designs[2]) & (scored.method == "conditional")]
misled = misled.loc[misled.worst.idxmax()]
finding(
    f"Nor does exactness survive a wrong family. With lognormal lives and {misled.d} failures, one "
    f"limit of the conditional interval for the {misled.target} errs {percent(misled.worst, 1)} of "
    "the time. It corrects for having few failures, and for nothing else.",
    wrong_family_spoils_it=misled.worst > tail + 4 * noise,
    otherwise="",
)

# %% [markdown]
# ### How the library chooses
#
# A type II test leaves a signature: every survivor's time equals a failure time, and the record ends
# with a failure. If the survivors share one time at which nothing failed, the test looks like type I.
# Survivors at assorted times suggest random censoring. With no method named, `fit.interval` looks for
# these signs. For a complete or type II sample it gives exact limits if the quantity has a pivot,
# under the name `"exact"` or `"conditional"`, and uses the first form of $r^*$ if not. For other
# designs it uses Severini's form, unless there are at most five failures for each parameter, or two
# or more covariates, when it prefers Skovgaard's.
#
# That is the rule for regular families such as the Weibull, and it has exceptions. A time-ended
# test with one unknown parameter has an exact interval of its own, which we meet below. A threshold
# is not a regular parameter, and gets a form of the conditional interval or the plain likelihood
# ratio. The plain ratio also serves for Burr XII, whose likelihood has two long
# ridges that make $r^*$ erratic.

# %%
for fit in (stopped, field):
    interval = fit.interval("quantile", level=level, at=0.1)
    print(f"design {interval.design!r}, so method {interval.method!r}")

# %% [markdown]
# The signature can mislead. A failure may be recorded on the last day of a fixed test, or the units
# of a type II test may be switched off the morning after the last failure. You know how your test was
# stopped, and the numbers do not. If the report is wrong, say `design="type I"` or `design="type II"`.
#
# ## A time-ended test with a known shape
#
# One design is so common that it deserves its own treatment. To demonstrate an MTBF, $n$ units are
# run for a fixed time $\tau$, their lives are taken to be exponential, and a 90% lower bound on the
# mean $\theta$ is reported. (A Weibull of known shape is the same problem, since $t^k$ is then
# exponential.) The MLE is $\hat\theta = V/d$, where $V$ is the total time on test.
#
# When few units fail, $V$ is always close to $n\tau$, and nearly all the information is in the
# count $d$. The bounds then fall into clusters, one for each count. As the true mean rises past a
# cluster, all those tests stop being errors at once. The error rate therefore *swings* with the
# truth, and no smooth correction such as $r^*$ can level it.
#
# The reliability standards play safe. If failed units were replaced, $V$ would be fixed and the
# count would be Poisson with mean $V/\theta$. To see $d$ failures or fewer is to find that the
# first $d + 1$ exponential gaps add up to more than $V$, and $2/\theta$ times their sum is
# chi-square on $2d + 2$ degrees of freedom. Rejecting every $\theta$ under which that event has
# probability below $\alpha$ gives the **chi-square bound**
#
# $$ \theta \ge 2V \big/ \chi^2_{2d+2,\,1-\alpha} . $$ (few-failures-chi-square)

# %% tags=["hide-input"]
standard = np.random.default_rng([seed, 2]).standard_exponential((5 * replications, 20))
means, swings = np.geomspace(1500, 9500, 90), []
for mean in means:
    spans, ended = np.minimum(standard, 1000 / mean), standard <= 1000 / mean  # in true means
    count, exposure = ended.sum(axis=1), spans.sum(axis=1)
    by_table = exposure > special.gammaincinv(np.arange(1, 22), 0.9)[count]
    with np.errstate(all="ignore"):
        rate = (count / exposure)[:, None]
        gains, scores = ended * np.log(rate) + spans * (1 - rate), rate * spans - ended
        root = np.sign(exposure - count) * np.sqrt(2 * gains.sum(axis=1))
        u = np.sqrt(count) * (gains * scores).sum(axis=1) / (scores**2).sum(axis=1)
        star = root + np.log(u / root) / root
    beyond = [np.where(count > 0, v > special.ndtri(0.9), by_table) for v in (root, star)]
    swings.append(np.mean([*beyond, by_table], axis=1))
swings = pd.DataFrame(swings, means, ["likelihood", "modified", "chi_square"])
fig, ax = new_figure(height=2.8)
for method, style in zip(swings, ("--", "-", "-."), strict=True):
    ax.semilogx(swings[method], style, color=method_colour(method), label=method_label(method))
ax.axhline(0.1, color="0.4", linewidth=0.8)
ax.set(xlabel="True mean life, in hours", ylabel="Bound too high", ylim=0)
ax.set_xticks(
    [1500, 2000, 3000, 4000, 6000, 9000], ["1,500", "2,000", "3,000", "4,000", "6,000", "9,000"]
)
ax.minorticks_off()
show_figure(
    legend_above(fig),
    "How often a 90% lower bound on the mean is too high, when 20 units are run for 1,000 hours. A "
    "test with no failures gets the chi-square bound from every method.",
    "Three saw-toothed curves. Two cross the line at 0.1 again and again, and the third stays below.",
)
finding(
    f"The error of $r^*$ is right on average, but at an unlucky mean it reaches "
    f"{percent(swings.modified.max(), 0)}, where 10% is promised. The chi-square bound keeps its promise, but "
    f"errs on average only {percent(swings.chi_square.mean(), 0)} of the time, and so undersells the product.",
    errors_swing=swings.modified.max() > 0.14
    and abs(swings.modified.mean() - 0.1) < 0.02
    and swings.chi_square.max() < 0.115
    and swings.chi_square.mean() < 0.08,
)

# %% [markdown]
# We can do better than either, by using the failure times to order the tests *within* each cluster.
# {cite:t}`bartholomew1963` found the exact distribution of $\hat\theta$. The count $d$ is binomial,
# and given $d$, the failure times are independent exponentials cut off at $\tau$, so $\hat\theta$
# has a mixture of the distributions of their sums. The exact bound is the $\theta$ under which an
# estimate as large as ours has probability $\alpha$. It is the library's default for such a test,
# up to a hundred failures. Suppose that 20 units ran for 1,000 hours, and that four of them failed.
# We check their bound by simulating at it: one estimate in ten should be as large as ours.

# %%
bench = lb.Censored([180, 430, 610, 890, 1000], [1, 1, 1, 1, 0], counts=[1, 1, 1, 1, 16])
known = lb.fit(bench, "weibull", shape=1)
bound = known.interval("mean", level=0.9, side="lower").low
standards = known.interval("mean", "chi_square", 0.9, side="lower").low
print(f"MTBF {known.estimate('mean'):.0f}: exact bound {bound:.0f}, chi-square {standards:.0f}")

again = lb.Scheme(20, time=1000).sample(stats.expon(scale=bound), 20_000, rng=seed)
larger = again.times.sum(axis=1) >= known.estimate("mean") * again.failed.sum(axis=1)
print(f"at the exact bound, {larger.mean():.3f} of estimates are as large as ours")

# %% [markdown]
# ## Checking your own design
#
# No study in a book has your number of units, your censoring and your target. But once a model is
# fitted, you can run the study yourself: treat the fit as the truth, draw samples that are censored
# as yours was, and count the misses. `fit.coverage` does this for every method that suits the
# design. For a fleet there is one difficulty, which is that we do not know how long a unit that
# failed would have been watched. It draws that span from those of the units that outlived it.

# %%
options = {"level": level, "replications": replications, "rng": seed}
checks = {
    "Capacitors": stopped.coverage("quantile", 0.1, **options),
    "Fans": field.coverage("quantile", 0.1, **options),
}

# %% tags=["hide-input"]
both = pd.concat([pd.DataFrame(table).assign(sample=name) for name, table in checks.items()])
show_figure(
    plot_tails(both.assign(level=level), panel="sample"),
    f"Tail errors for the B10 life, in {replications:,} samples like each of ours. The dashed lines "
    "mark what is claimed.",
    "Two panels of back-to-back bars, with a pair of bars for each method.",
)
check = pd.DataFrame(checks["Capacitors"]).set_index("method")
finding(
    "On tests like the capacitors', the log Wald interval promises too long a life "
    f"{percent(check.lower_error['log_wald'], 0)} of the time. It is shorter than the conditional "
    "interval, but only because it claims knowledge that the data do not hold. With the fans' "
    f"{fans.failed.sum()} failures, all the errors are milder.",
    log_wald_overpromises=lambda: (
        check.lower_error["log_wald"] > 2 * tail + 3 * noise
        and check.median_length["log_wald"] < check.median_length["conditional"]
        and checks["Fans"].lower_error.max() < check.lower_error["log_wald"] / 2
    ),
)

# %% [markdown]
# The check has two weaknesses. Its samples come from the fitted family, so it cannot tell you that
# the family is wrong. And unless there is a pivot, the errors depend on the true parameters, for
# which it has only your estimates. We have just seen that they can swing, so that one truth might
# fall on the tip of a tooth or in a gap. The argument `truths` tries several, spread across the
# interval. We use it on the test of 20 units, and ask for the level 0.8, because a 90% bound is one
# end of an 80% interval.

# %%
across = known.coverage(
    "mean",
    level=0.8,
    truths=5,
    methods=["exact", "chi_square"],
    replications=replications // 2,
    rng=seed,
)

# %% tags=["remove-input"]
too_high = pd.DataFrame(across).pivot(index="method", columns="truth", values="lower_error")
bench_noise, highest = np.sqrt(0.09 / (replications // 2)), 20_000 / -np.log(0.1)
headed = too_high.loc[["exact", "chi_square"]].rename(index=method_label, columns=number)
show_table(
    headed.rename_axis(index="True mean", columns=None).reset_index(),
    "How often the 90% lower bound is too high, in tests like that of the 20 units, at five true "
    f"means. The Monte Carlo error is {bench_noise:.3f}.",
    formats=dict.fromkeys(headed, ".3f"),
)
within = too_high.loc[:, too_high.columns < highest]
finding(
    "The exact bound errs one time in ten at each of the first four means, where the chi-square bound "
    "is more cautious than it need be. At the last, neither can err: even a test with no failures "
    f"gives a bound of only {number(highest)} hours, so this test is too small to demonstrate more.",
    exact_bound_is_level=within.shape[1] == 4
    and (within.loc["exact"] - 0.1).abs().max() < 3 * bench_noise
    and within.loc["chi_square"].mean() < within.loc["exact"].mean(),
)

# %% [markdown]
# ## Advice
#
# - Record how the test was stopped, and see that `interval.design` agrees.
# - For a test stopped at a set number of failures, use the conditional interval, or $r^*$ for a mean
#   that has no pivot. If you may choose the design and can wait, that exactness is a reason to choose
#   this one.
# - For other censored data use $r^*$. With fewer than about five failures, treat its level as a rough
#   guide.
# - For a time-ended test with a known shape, use the exact bound. If a contract or a standard asks for
#   the chi-square bound, give that, and know that it is on the safe side.
# - Before a limit goes into a report, run `fit.coverage`, or `lifeboot fit --check`. Look at the tail
#   that could hurt you.
# - An honest interval from a few failures is long. If it is too long to be useful, the remedy is more
#   failures, or outside knowledge of the shape, and not another formula.
#
# The next chapter tries these methods against their rivals, on more families and more designs.
#
# ## Further reading
#
# {cite:t}`lawless2003` gives the conditional method for location-scale families in full.
# {cite:t}`brazzale2007` introduce $r^*$ through case studies, and collect the formulas for $u$.
# {cite:t}`jeng2000` compare many intervals under type I censoring, including bootstraps of the signed
# root, which buy similar accuracy with simulation.
#
# ## Exercises

# %% [markdown]
# ```{exercise} Derive: the conditional interval as a posterior
# :label: few-failures-posterior
# Hold the data fixed, and change variables in {eq}`few-failures-joint` from $(m, s)$ to
# $(\mu, \sigma)$. Show that the density is the likelihood times $1/\sigma$.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} few-failures-posterior
# :class: dropdown
# ```
# We have $m + s a_i = (y_i - \mu)/\sigma$, so the two products are the likelihood of the log lifetimes,
# except that they lack its factor $\sigma^{-d}$. Since $s = \hat\sigma/\sigma$ does not involve $\mu$, the
# Jacobian is
#
# $$
# \Bigl|\frac{\partial m}{\partial \mu}\, \frac{\partial s}{\partial \sigma}\Bigr| = \frac1\sigma \cdot \frac{\hat\sigma}{\sigma^2} .
# $$
#
# Multiplied by $s^{d-2}$, this is a constant times $\sigma^{-d-1}$. That supplies the missing
# $\sigma^{-d}$, and leaves $1/\sigma$ over.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Derive: the size of the correction
# :label: few-failures-shift
# In the exponential example, expand $r$ and $u$ in powers of $x$, and show that $r^* - r$ tends to
# $1/(3\sqrt d)$ at the estimate. Use this to approximate the two tail errors of the 95%
# likelihood-ratio interval when $d = 4$, and compare the exact ones.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} few-failures-shift
# :class: dropdown
# ```
# From $r^2 = d\,x^2 (1 + x/3 + \dots)$ we get $r = \sqrt d\, x\,(1 + x/6 + \dots)$, while
# $u = \sqrt d\, x\,(1 + x/2 + \dots)$. Hence $\log(u/r)$ is close to $x/3$, and dividing by $r$ gives
# $1/(3\sqrt d)$. Thus $r$ is roughly normal with mean $-1/6$ when $d = 4$. One tail gains nearly what the
# other loses, which is why the total coverage hides the fault.


# %% tags=["solution"]
def excess(x):
    return 2 * 4 * (np.expm1(x) - x) - 1.96**2  # r squared, less z squared


least, most = optimize.brentq(excess, -9, 0), optimize.brentq(excess, 0, 9)
total = stats.gamma(4)
print("approximate", stats.norm.sf([1.96 + 1 / 6, 1.96 - 1 / 6]).round(4))
print("exact      ", np.round([total.sf(4 * np.exp(most)), total.cdf(4 * np.exp(least))], 4))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Compute: limits for the shape
# :label: few-failures-shape
# The true shape is $k = s\hat k$. Use the grid for {eq}`few-failures-scale` to find exact limits for the
# capacitors' shape, and compare the library's and the likelihood ratio's. Do the capacitors wear out?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} few-failures-shape
# :class: dropdown
# ```
# Wear means a shape above 1. For the capacitors at the 95% level the likelihood ratio excludes 1 and
# the exact interval does not, so the evidence of wear is weaker than it first appears.

# %% tags=["solution"]
cumulative = np.cumsum(weights) - weights / 2  # up to the middle of each step of the grid
by_hand = np.interp([tail, 1 - tail], cumulative, s) / sigma_hat
print("by hand     {:.2f} to {:.2f}".format(*by_hand))
for method in ("conditional", "likelihood"):
    print("{:11} {:.2f} to {:.2f}".format(method, *stopped.interval("shape", method, level)))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Judge: two rules for stopping
# :label: few-failures-hybrid
# Twenty units were to run until the third failure or for 1,000 hours, whichever came first. They failed
# at 310, 520 and 700 hours. A colleague tries both designs for the B1 life, and proposes to report the
# one with the higher lower limit, "since the likelihood is the same". What do you say?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} few-failures-hybrid
# :class: dropdown
# ```

# %% tags=["solution"]
record = lb.Censored([310, 520, 700, 700], [1, 1, 1, 0], counts=[1, 1, 1, 17])
short = lb.fit(record, "weibull")
for design in ("type II", "type I"):
    low, high = short.interval("quantile", at=0.01, design=design)
    print(f"{design:8} {low:.3g} to {high:.3g}")
sooner = stats.binom.sf(2, 20, short.distribution.cdf(1000))
print(f"by the fit, P(third failure before 1,000 hours) = {sooner:.2f}")

# %% [markdown] tags=["solution"]
# A method chosen for its answer has neither method's level. The plan is a hybrid of the two designs,
# so ask which rule would usually have ended the test. By the fit it is nearly always the third failure,
# which makes type II the better description. That fit is itself uncertain, but the conditional lower
# limit is also the more cautious one here. Report it, and state the stopping rule in full.
#
# ```{solution-end}
# ```
