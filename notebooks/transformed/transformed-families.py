# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (transformed-families)=
# # Eighteen families from two variables
#
# Handbooks list lifetime distributions by the dozen, each with its own density, its own
# estimates and its own intervals. Must we really learn them one at a time?
#
# {cite:t}`abuhassan2007` observed that eight of the best known are an exponential variable
# in disguise. Take the disguise off, and whatever we know about the exponential applies. He
# then put the same eight disguises on a half-normal variable and obtained eight new
# families, a twin for each of the old. This chapter builds all eighteen, proves the
# theorem that lets them share their inference, and asks whether data can tell twins apart.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 2007
# Sample sizes at which we try to tell twins apart. Range: [3, 2000].
sizes = [10, 25, 50, 100, 250]
# Samples per setting. Range: [20, 1000000]. Quick: 100.
replications = 4000
# A file of your own lifetimes; empty for the ball bearings. File.
data = ""

# %%
import numpy as np
import pandas as pd
from scipy import stats

import lifeboot as lb
from lifeboot.display import new_figure, own_data, say, show_figure, show_table

# %% [markdown]
# ## Two ways to start abruptly
#
# The Australian Institute of Sport measured the body fat of 102 male athletes. A body
# cannot do without some fat, and training pushes these men towards that floor, so the
# values pile up against a *threshold* and trail away above it. Two simple laws have this
# form. Both can be written $X = \mu + \sigma Z$, where $Z \ge 0$ has density
#
# $$
# f(z) = e^{-z} \quad\text{(exponential)}
# \qquad\text{or}\qquad
# f(z) = \sqrt{2/\pi}\, e^{-z^2/2} \quad\text{(half-normal)}.
# $$ (transformed-families-bases)
#
# We fit each by maximum likelihood.

# %%
athletes = lb.dataset("athletes")
fat = athletes.body_fat[athletes.sex == "male"].to_numpy()
fits = {name: lb.fit(fat, name) for name in ("exponential", "half_normal")}

# %% tags=["hide-input"]
fig, ax = new_figure()
ax.hist(fat, bins=np.arange(fat.min(), 21, 1.2), density=True, color="0.85")
grid = np.linspace(fat.min(), 21, 200)
for (name, fit), style in zip(fits.items(), ("-", "--"), strict=True):
    ax.plot(grid, fit.distribution.pdf(grid), style, label=name.replace("_", "-"))
ax.set(xlabel="Body fat (%)", ylabel="Density")
ax.legend()
show_figure(
    fig,
    "Body fat of 102 male athletes, with the two base laws fitted.",
    "A histogram that starts abruptly near 5.6 per cent and falls away to the right. "
    "The exponential curve starts higher and falls faster than the half-normal.",
)

# %% [markdown]
# The exponential has a constant hazard: a unit that has survived so far is as good as new.
# The half-normal is flat at the threshold and has a rising hazard, so its tail is much
# lighter. They are cousins all the same. Each density is proportional to
# $\exp(-z^p/p)$, with $p = 1$ or $2$, so that $Z^p/p$ is a gamma variable. Sums of gamma
# variables are again gamma, and that is why both laws have chi-square intervals.
#
# ## One construction
#
# Let $X = T(Z)$, where the map $T$ is smooth and monotone, with inverse $z(x)$. If $T$
# increases, the event $X \le x$ is the event $Z \le z(x)$. Differentiating, and solving
# for $x$, gives the other two things we need:
#
# $$
# F_X(x) = F_Z\{z(x)\}, \qquad
# f_X(x) = f_Z\{z(x)\}\,|z'(x)|, \qquad
# F_X^{-1}(q) = T\{F_Z^{-1}(q)\}.
# $$ (transformed-families-change)
#
# If $T$ decreases, the two tails of $Z$ change places. Nine maps give the whole catalogue.
# In the table, $\mu$ is the library's `loc`, $\sigma$ its `scale` and $a$ its `shape`.
# The dissertation uses the letters $\theta$, $\lambda$, $\phi$ and $\sigma$, with
# meanings that vary by family; the last column translates them for the exponential base.
#
# | Exponential $Z$ | Half-normal $Z$ | $X = T(Z)$ | Abuhassan's symbols |
# |---|---|---|---|
# | `exponential` | `half_normal` | $\mu + \sigma Z$ | $\theta = \mu$, $\lambda = \sigma$ |
# | `pareto` | `h_pareto` | $\sigma e^{Z/a}$ | $\lambda = 1/a$ |
# | `power` | `h_power` | $\sigma e^{-Z/a}$ | $\lambda = 1/a$, $\sigma = 1$ |
# | `rayleigh` | `h_rayleigh` | $\mu + \sigma\sqrt{2Z}$ | the same |
# | `sev` | `h_sev` | $\mu + \sigma\log Z$ | $\theta = \mu$ |
# | `lev` | `h_lev` | $\mu - \sigma\log Z$ | $\theta = \mu$ |
# | `weibull` | `h_weibull` | $\sigma Z^{1/a}$ | $\phi = a$, $\lambda = \sigma^a$ |
# | `burr_xii` | `h_burr` | $\sigma(e^{Z/k} - 1)^{1/c}$ | $\phi = c$, $\lambda = 1/k$, $\sigma = 1$ |
# | `tev` | `h_tev` | $\sigma\log(1 + Z/a)$ | $\lambda = 1/a$, $\sigma = 1$ |
#
# The abbreviations stand for the smallest, largest and truncated extreme value laws; the
# last is the Gompertz law of the actuaries. A twin translates in the same way, except that
# the half-normal keeps $\mu$ and $\sigma$, the HRayleigh has $\theta = \mu$ and
# $\lambda = 2\sigma^2$, the HPareto calls its threshold $\theta$, and
# the HSEV and HLEV call their scale $\lambda$. Three maps have no scale in the
# dissertation. We give them one, since a model for lifetimes should not care whether time
# is in hours or in days; `scale=1` recovers the original.
#
# Here is {eq}`transformed-families-change` at work on the HWeibull, for which
# $z(x) = (x/\sigma)^a$. Two lines give its density, and the library agrees.

# %%
x, a, sigma = np.array([0.5, 1.0, 2.0, 3.0]), 1.5, 2.0
z = (x / sigma) ** a
by_hand = stats.halfnorm.pdf(z) * a * z / x

print(by_hand)
print(lb.distribution("h_weibull", shape=a, scale=sigma).pdf(x))

# %% [markdown]
# ## A gallery
#
# Each panel below applies one map, with the same parameters, to both base variables.

# %% tags=["hide-input"]
GALLERY = [
    ("exponential", "half_normal", {}, (0, 4)),
    ("pareto", "h_pareto", {"shape": 1}, (1, 6)),
    ("power", "h_power", {"shape": 1.5}, (0, 1)),
    ("rayleigh", "h_rayleigh", {}, (0, 4)),
    ("sev", "h_sev", {}, (-5, 2.5)),
    ("lev", "h_lev", {}, (-2.5, 5)),
    ("weibull", "h_weibull", {"shape": 1.5}, (0, 3.5)),
    ("burr_xii", "h_burr", {"c": 2, "k": 1}, (0, 4)),
    ("tev", "h_tev", {"shape": 0.5}, (0, 3)),
]
fig, axes = new_figure(3, 3, height=6)
for ax, (name, twin, params, ends) in zip(np.ravel(axes), GALLERY, strict=True):
    grid = np.linspace(*ends, 300)
    for family, style in ((name, "-"), (twin, "--")):
        law = lb.distribution(family, **params)
        (line,) = ax.plot(grid, law.pdf(grid), style)
        ax.plot(law.mode(), law.pdf(law.mode()), "o", color=line.get_color(), ms=4)
    ax.set_title(f"{name}, {twin}", fontsize="small")
    ax.set_ylim(bottom=0)
show_figure(
    fig,
    "The nine exponential families (solid) beside their half-normal twins (dashed). "
    "Dots mark the modes.",
    "Nine panels of two density curves. In each, the dashed twin has the same general "
    "form as the solid curve, with one tail cut shorter.",
)

# %% [markdown]
# Wherever the map sends large values of $Z$, the twin has the lighter tail. For the
# largest extreme value and power laws, whose maps decrease, that is the *left* tail. The
# change can be dramatic: a Pareto with $a \le 1$ has an infinite mean, whereas every moment
# of an HPareto is finite, because $e^{-z^2/2}$ overwhelms any $e^{z/a}$.
#
# The modes come from the logarithm of {eq}`transformed-families-change`. For the HTEV
# with $\sigma = 1$ and $\lambda = 1/a$,
#
# $$
# \log f(x) = \text{constant} + x - \frac{(e^x - 1)^2}{2\lambda^2},
# $$
#
# whose derivative vanishes where $e^x(e^x - 1) = \lambda^2$. This is a quadratic in
# $e^x$, so the mode is $\log\{(1 + \sqrt{1 + 4\lambda^2})/2\}$. The HPareto's density
# falls all the way from its threshold, which is therefore its mode, and the HPower's mode
# is $e^{-\lambda^2}$, as the first exercise shows.
#
# ## Inference passes through the map
#
# ```{prf:theorem} Invariance
# :label: transformed-families-invariance
# Let $W = g(X)$, where $g$ is smooth, strictly monotone and free of unknown parameters.
# Then the maximum likelihood estimate from $X_1, \dots, X_n$ is the estimate from
# $W_1, \dots, W_n$. An interval for a parameter $\theta$ computed from the $W_i$ keeps its
# coverage, and so does its image, as an interval for any monotone function of $\theta$.
# ```
#
# ```{prf:proof}
# By {eq}`transformed-families-change`,
# $\ell_X(\theta) = \ell_W(\theta) + \sum_i \log|g'(x_i)|$. The last term does not involve
# $\theta$, so the two log-likelihoods peak at the same place. For an increasing function
# $\psi$, the events $L \le \theta \le U$ and $\psi(L) \le \psi(\theta) \le \psi(U)$ are one
# and the same; for a decreasing one, exchange the limits.
# ```
#
# The logarithm of a Pareto lifetime, for example, is exponential with threshold
# $\log\sigma$ and scale $1/a$. The exponential's estimates are the minimum, and the mean
# distance above it. So we can fit a Pareto without ever writing down its likelihood.

# %%
w = np.log(fat)
shape, scale = lb.fit(fat, "pareto").params.values()
print(f"by invariance:  {1 / (w.mean() - w.min()):.4f}, {np.exp(w.min()):.2f}")
print(f"by the library: {shape:.4f}, {scale:.2f}")

# %% [markdown]
# Mind the words *free of unknown parameters*. The power $X^a$ of a Weibull lifetime is
# exponential, but we cannot compute it unless we know $a$, and an estimate of $a$ will not
# do: it makes the transformed sample look more exponential than it should. That harder
# case is the subject of {numref}`weibull-rayleigh`.
#
# ## Twins on real data
#
# Twins have the same number of parameters, so the one with the higher maximised
# log-likelihood also has the better AIC. We compare every pair on the athletes, and on the
# lifetimes of 23 ball bearings {cite:p}`lieblein1956`.

# %%
lives = own_data.lifetimes(data, default=lb.dataset("ball_bearings").revolutions)
weibull_twins = [lb.fit(lives, name).distribution for name in ("weibull", "h_weibull")]


def best_loglik(sample, family):
    try:
        return lb.fit(sample, family).loglik
    except lb.DataError:  # no finite maximum: see below
        return np.nan


# %% tags=["hide-input"]
second = "Your data" if data else "Bearings"
twins = pd.DataFrame({"Map": [f"`{name}`" for name, *_ in GALLERY]})
for label, sample in (("Athletes", fat), (second, lives)):
    twins[label] = [best_loglik(sample, name) for name, *_ in GALLERY]
    twins[f"{label}, twin"] = [best_loglik(sample, twin) for _, twin, *_ in GALLERY]
show_table(
    twins,
    "Maximised log-likelihoods of each family and of its half-normal twin. Higher is "
    "better; a dash means that there is no finite maximum. The Burr pair has three "
    "parameters, and the others two.",
    formats=dict.fromkeys(twins.columns[1:], ".1f"),
)

# %% tags=["remove-input"]
whose = "your data" if data else "the bearings"
for label, columns in (("the athletes", [1, 2]), (whose, [3, 4])):
    heights = twins.iloc[:, columns].to_numpy()
    row, column = np.unravel_index(np.nanargmax(heights), heights.shape)
    close = np.sum(heights > np.nanmax(heights) - 2) - 1
    say(f"""
    For {label} the highest likelihood belongs to `{GALLERY[row][column]}`, and {close} of
    the other seventeen families come{"s" if close == 1 else ""} within two units of it.
    """)

# %% [markdown]
# A gap of a unit or two is weak evidence. How much data would settle the matter? We can
# find out by drawing samples from one twin, fitting both, and counting how often the true
# one wins.


# %%
def draw(size, rng, pair, n):
    """Half of the samples come from each twin."""
    name, twin, params, _ = GALLERY[pair]
    from_twin = rng.random(size) < 0.5
    x, y = (lb.distribution(f, **params).rvs((size, n), rng=rng) for f in (name, twin))
    return np.where(from_twin[:, None], y, x), from_twin


def picks_the_truth(batch, pair):
    (x, from_twin), (name, twin, *_) = batch, GALLERY[pair]
    return 1.0 * ((lb.fit(x, twin).loglik > lb.fit(x, name).loglik) == from_twin)


choices = lb.Study(
    settings=lb.grid(pair=[0, 3, 6], n=sizes),
    sample=draw,
    truth=1.0,
    methods={"likelihood": picks_the_truth},
    replications=replications,
    seed=seed,
    name="Telling twins apart",
).run()

# %% tags=["hide-input"]
fig, ax = new_figure()
for (pair, rows), marker in zip(choices.groupby("pair"), "os^", strict=True):
    rows = rows.sort_values("n")
    label = " or ".join(GALLERY[pair][:2])
    ax.errorbar(rows.n, rows["mean"], 2 * rows.mean_se, marker=marker, label=label)
ax.axhline(0.5, color="0.5", linestyle=":")
ax.set(xscale="log", xlabel="Sample size", ylabel="Share of right choices")
ax.set_xticks(sizes, labels=sizes)
ax.minorticks_off()
ax.legend()
show_figure(
    fig,
    "How often the likelihood prefers the twin that made the data, with bars of two "
    "standard errors. Tossing a coin would reach the dotted line.",
    "Three curves rise with the sample size from a little above one half. The Weibull "
    "pair is the hardest to tell apart.",
)

# %% tags=["remove-input"]
weibulls = choices[choices.pair == 6].set_index("n")["mean"]
near = min(sizes, key=lambda n: abs(n - len(lives)))
median, far = (" and ".join(f"{law.isf(p):.4g}" for law in weibull_twins) for p in (0.5, 0.001))
say(f"""
With {near} observations, the likelihood chooses rightly between the Weibull and its twin
{weibulls[near]:.0%} of the time. Whether a wrong choice matters depends on the question.
Fitted to {whose}, the two put the median at
{median}, and the life that one unit in a
thousand exceeds at {far}. No confidence
interval computed within one family allows for a difference between families.
""")

# %% [markdown]
# ## Where it breaks
#
# **The formulas can defeat the arithmetic.** The Burr XII survival function is
# $(1 + x^c)^{-k}$. With $c = 100$ and $k = 0.02$ its value at $x = 10^4$ is an ordinary
# $10^{-8}$, but $x^c$ overflows on the way. The library carries $\log z$ through every map,
# and never forms the power. It also knows when a moment does not exist: the mean
# $k\,B(k - 1/c, 1 + 1/c)$ holds only for $ck > 1$, though a routine for the beta
# function will happily return a number, even a negative one, for any $c$ and $k$.

# %%
with np.errstate(over="ignore"):
    print("as written:", (1 + np.float64(1e4) ** 100) ** -0.02)
print(f"through logarithms: {lb.distribution('burr_xii', c=100, k=0.02).sf(1e4):.6g}")
print("mean when ck < 1:", lb.distribution("burr_xii", c=1.5, k=0.5).mean())

# %% [markdown]
# **The likelihood may have no maximum.** Let $k$ and $\sigma$ grow together, with
# $\sigma^c/k$ fixed. Then $k\log\{1 + (x/\sigma)^c\}$ tends to a multiple of $x^c$, and
# the Burr XII becomes a Weibull. Let $c$ grow and $k$ shrink, with $ck$ fixed, and it
# becomes a Pareto. Neither limit is a member of the family, and a sample may prefer one of
# them to every member. To see this, fix $k$ at each of a range of values and maximise over
# the rest.

# %%
light = np.array([4.1, 5.6, 6.3, 7.2, 7.9, 8.4, 9.0, 9.7, 10.3, 11.2])
ks = np.geomspace(0.003, 1000, 45)
profile = [lb.fit(light, "burr_xii", k=k).loglik for k in ks]

# %% tags=["hide-input"]
fig, ax = new_figure()
ax.semilogx(ks, profile, label="Burr XII")
for name, style in (("Weibull", "--"), ("Pareto", ":")):
    height = lb.fit(light, name.lower()).loglik
    ax.axhline(height, color="0.3", linestyle=style, label=f"{name} limit")
ax.set(xlabel="$k$", ylabel="Profile log-likelihood")
ax.legend(loc="center right")
show_figure(
    fig,
    "The Burr XII profile likelihood of ten invented, light-tailed values has no peak.",
    "A curve that rises towards the Weibull's log-likelihood as k grows, and towards "
    "the Pareto's lower one as k shrinks, with a valley between.",
)

# %% [markdown]
# A general optimiser would wander to the right until it tired, and report wherever it
# stopped. The library compares its best point with both limits, and says what it found.

# %%
try:
    lb.fit(light, "burr_xii")
except lb.DataError as error:
    print(error)

# %% [markdown]
# ## Advice
#
# When you meet a new lifetime law, look for the map that makes it exponential or
# half-normal. If the map is free of unknown parameters, you already have the estimates, and
# {numref}`transformed-intervals` has the intervals. Treat a family's twin as a cheap test of
# sensitivity: fit both, and distrust any conclusion on which they disagree, because a small
# sample will not tell you which is right. And when a three-parameter fit runs off to a
# limit, take the hint and fit the limit.
#
# ## Exercises
#
# ```{exercise}
# :label: transformed-families-mode
# Show that the HPower density, with $\sigma = 1$ and $\lambda = 1/a$, has its mode at
# $e^{-\lambda^2}$. Why does the same calculation not give the mode of the HPareto?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} transformed-families-mode
# :class: dropdown
# ```
# Here $z(x) = -\log(x)/\lambda$, so
# $\log f(x) = \text{constant} - \log x - (\log x)^2/(2\lambda^2)$. This is a concave
# quadratic in $\log x$, highest at $\log x = -\lambda^2$, which lies within $(0, 1)$ on the
# scale of $x$. The HPareto has the very same formula on $x \ge 1$. The stationary point is
# then outside the support, and the density is highest at the threshold.

# %% tags=["solution"]
print(lb.distribution("h_power", shape=1 / 0.8).mode(), np.exp(-(0.8**2)))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: transformed-families-frechet
# Add a family. The Fréchet law has $F(x) = \exp\{-(x/\sigma)^{-a}\}$. Find its map, and
# declare it and its twin with `LocationScale` from `lifeboot.families.catalogue`, which
# takes a name, a title, a standard variable (`Plain`, `Log` or `Root` of a base law) and
# the switches `on_logs` and `reflected`. Fit both to the athletes.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} transformed-families-frechet
# :class: dropdown
# ```
# With $z(x) = (x/\sigma)^{-a}$ we have $F(x) = P\{Z \ge z(x)\}$ for exponential $Z$, so
# $\log X = \log\sigma - (\log Z)/a$. The standard variable is $\log Z$; it acts on
# logarithms, and it is reflected. Estimates and exact intervals come with the declaration.

# %% tags=["solution"]
from lifeboot.families.catalogue import EXPONENTIAL, HALF_NORMAL, LocationScale, Log

for name, base in (("frechet", EXPONENTIAL), ("h_frechet", HALF_NORMAL)):
    family = LocationScale(name, name, Log(base), on_logs=True, reflected=True)
    fit = lb.fit(fat, family)
    print(name, round(fit.loglik, 1), fit.interval("shape", rng=seed))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: transformed-families-limits
# A missing maximum is not only a sign of the wrong model. Draw samples of 20 and of 100
# from a true Burr XII with $c = 2$ and $k = 3$. How often is there no estimate? What does
# that mean for a bootstrap of this fit?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} transformed-families-limits
# :class: dropdown
# ```
# In a batch, a sample with no estimate is counted rather than refused. The share is large
# in small samples. A bootstrap meets the same failures among its resamples, and they are
# not a random selection: most are the ones with the lightest tails. Dropping them would cut
# off the very end of the distribution that says $k$ might be infinite.

# %% tags=["solution"]
law = lb.distribution("burr_xii", c=2, k=3)
for n in (20, 100):
    fit = lb.fit(law.rvs((300, n), rng=seed), "burr_xii")
    print(f"n = {n}: {fit.failures} of 300 samples have no estimate")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
