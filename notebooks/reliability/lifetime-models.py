# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (lifetime-models)=
# # Stress, causes, repairs and systems
#
# Motor insulation is meant to last for years at 130 °C, and nobody can test it for years. So it is
# baked at higher temperatures until it fails. How do we get from the oven back to the motor?
#
# That is the first of four ways in which real problems outgrow the single sample of
# {numref}`censored-lifetimes`. Units work under different conditions. They fail from more than one
# cause. They are repaired, and fail again. And they are built into systems that were never tested
# whole. These complete the survey in the third chapter of {cite:t}`angus1988`. Each needs only a
# few lines of code, because each is the same hazard, counted with care.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1972
# Confidence level. Range: [0.5, 0.999].
level = 0.95
# Your own life test in place of the motors: lifetimes, and a column "group" holding the stress. File.
data = ""
# How the stress acts; for arrhenius it is a temperature in °C. Choices: arrhenius, power, linear.
stress_law = "arrhenius"
# The stress in ordinary use. Range: (0, 1e9].
use_stress = 130.0
# Hours for which the system must work. Range: [2000, 5400].
mission = 3000.0
# Bootstrap resamples. Range: [999, 100000]. Quick: 999.
resamples = 1999
# Trials of each component in the simulated tests. Range: [2, 100000].
sizes = [10, 30, 100, 300]
# True reliabilities of the simulated components in series. Range: (0, 1).
components = [0.99, 0.98, 0.97]
# Simulated test programmes of each size. Range: [20, 1000000]. Quick: 40.
replications = 2000

# %%
import numpy as np
import pandas as pd
from scipy import optimize, stats
from statsmodels.duration.hazard_regression import PHReg
from statsmodels.duration.survfunc import CumIncidenceRight
from statsmodels.genmod.families import Binomial, links
from statsmodels.genmod.generalized_linear_model import GLM
from statsmodels.tools.numdiff import approx_hess

import lifeboot as lb
from lifeboot.display import new_figure, own_data, plot_coverage, say, show_figure, show_table

z = stats.norm.ppf((1 + level) / 2)

motors = lb.dataset("motors")
ovens = {str(c): lb.Censored(g.hours, g.failed) for c, g in motors.groupby("temperature")}
test = own_data.groups(data, ovens)

# %% tags=["hide-input"]
stresses = pd.to_numeric(list(test), errors="coerce")
floor = {"arrhenius": -273.15, "power": 0, "linear": -np.inf}[stress_law]
if not np.all(np.isfinite(stresses) & (stresses > floor)):
    raise lb.DataError(f"Each group must be a stress: a plain number above {floor:g}.")
if sum(group.failed.any() for group in test.values()) < 2:
    raise lb.DataError("The effect of stress can be estimated only from failures at two or more.")
if sum(len(set(group.times[group.failed])) for group in test.values()) < 3:
    raise lb.DataError("A line and the scatter about it need three or more distinct failures.")
if stress_law == "linear" and abs(use_stress - stresses.mean()) > 50 * np.ptp(stresses):
    raise lb.DataError("use_stress is too far from the stresses tested for a linear law to reach.")

# %% [markdown]
# ## Three kinds of regression
#
# ### Stress speeds up the clock
#
# The test had ten specimens at each of 150, 170, 190 and 220 °C {cite:p}`meeker1998`. An
# *accelerated failure time* model says that stress multiplies every lifetime by the same factor,
# so that on the log scale it is an ordinary regression:
#
# $$
# \log T = \beta_0 + \beta_1 x + \sigma Z.
# $$ (lifetime-models-aft)
#
# Physics chooses $x$. By the Arrhenius law for chemical reactions, $x = 11605/K$ at a temperature
# of $K$ kelvin, and $\beta_1$ is then an activation energy in electronvolts. For a voltage or a
# load, $x$ is usually its logarithm, which gives a power law.

# %%
covariate = {
    "arrhenius": lambda celsius: 11604.518 / (celsius + 273.15),
    "power": np.log,
    "linear": lambda stress: stress,
}[stress_law]

stress = np.repeat(stresses, [group.n for group in test.values()])
times = np.concatenate([group.times for group in test.values()])
failed = np.concatenate([group.failed for group in test.values()])
x, x_use = covariate(stress), covariate(use_stress)

# %% [markdown]
# If $Z$ has the smallest extreme value law, with cumulative hazard $e^z$, then $T$ is Weibull with
# shape $1/\sigma$. Put $z_i = (\log t_i - \beta_0 - \beta_1 x_i)/\sigma$. The censored
# log-likelihood {eq}`censored-lifetimes-likelihood` becomes, up to a constant,
#
# $$
# \ell = \sum_{\text{failed}} (z_i - \log \sigma) - \sum_{\text{all}} e^{z_i}.
# $$
#
# We want the B10 life $q$ at the stress of ordinary use, so we make it a parameter, through
# $\log q = \beta_0 + \beta_1 x_{\text{use}} + \sigma \log(-\log 0.9)$. Its likelihood-ratio
# interval then comes from a profile, as before.

# %%
unit = x.std()  # the search works best when its parameters are of like size
distance, log_t = (x - x_use) / unit, np.log(times)


def minus_loglik(theta):
    log_q, slope, log_sigma = theta
    z_i = (log_t - log_q - slope * distance) / np.exp(log_sigma) + np.log(-np.log(0.9))
    return np.exp(z_i.clip(max=100)).sum() - (z_i - log_sigma)[failed].sum()


aft = optimize.minimize(minus_loglik, [log_t.mean(), 0, np.log(log_t.std())], jac="3-point")
covariance = np.linalg.inv(approx_hess(aft.x, minus_loglik))
b10, beta, sigma = np.exp(aft.x[0]), aft.x[1] / unit, np.exp(aft.x[2])


def excess(log_q):
    slope = aft.x[1] + (log_q - aft.x[0]) * covariance[0, 1] / covariance[0, 0]  # a first guess
    best = optimize.minimize(lambda rest: minus_loglik([log_q, *rest]), [slope, aft.x[2]])
    return np.sqrt(2 * max(best.fun - aft.fun, 0)) - z


reach = z * np.sqrt(covariance[0, 0])
b10_limits = np.exp([optimize.newton(excess, aft.x[0] + r, tol=1e-6) for r in (-reach, reach)])


# %% tags=["hide-input"]
def number(value):
    """Write a number to three significant digits, without an exponent where that is readable."""
    return f"{float(f'{value:.3g}'):,.0f}" if 1e3 <= abs(value) < 1e8 else f"{value:.3g}"


across = np.linspace(min(stress.min(), use_stress), max(stress.max(), use_stress), 50)
fig, ax = new_figure()
for share, style in [(0.9, ":"), (0.5, "--"), (0.1, "-")]:
    ratio = (np.log1p(-share) / np.log(0.9)) ** sigma
    life = b10 * ratio * np.exp(beta * (covariate(across) - x_use))
    ax.plot(across, life, style, color="C0", label=f"{share:.0%} failed")
ax.plot(stress[failed], times[failed], "x", color="C3", label="Failure")
ax.plot(stress[~failed], times[~failed], "^", color="0.4", label="Still working")
ax.plot([use_stress] * 2, b10_limits, "_-", color="k", markersize=9, label="B10 life in use")
ax.set(yscale="log", xlabel="Temperature (°C)" if stress_law == "arrhenius" else "Stress")
ax.set_ylabel("Life" if data else "Hours")
ax.legend(ncols=2)
show_figure(
    fig,
    f"The life test, three fitted quantiles, and the {100 * level:g}% interval for the B10 life "
    "in use. One triangle may stand for many survivors.",
    "Lifetimes on a log scale against stress, with three parallel curves carried on to the "
    "stress of ordinary use.",
)

# %% tags=["remove-input"]
say(
    rf"The slope is $\hat\beta_1 = {beta:.3g}$, with standard error "
    f"{np.sqrt(covariance[1, 1]) / unit:.2g}, and the Weibull shape is {1 / sigma:.2f}. At a "
    f"stress of {use_stress:g} the B10 life is {number(b10)}, with limits "
    f"{number(b10_limits[0])} to {number(b10_limits[1])}."
    + (
        " No unit failed at such a stress. The limits trust the law of acceleration completely, "
        "and the data cannot check it there."
        if not stress[failed].min() <= use_stress <= stress[failed].max()
        else ""
    )
)

# %% [markdown]
# ### Stress multiplies the hazard
#
# The *proportional hazards* model is $h(t \mid x) = h_0(t)\, e^{\gamma x}$. {cite:t}`cox1972` saw
# that $\gamma$ can be estimated with no model for $h_0$. Given that one of the units at risk fails
# at $t_j$, the chance that it is unit $i$ is
#
# $$
# \frac{h_0(t_j)\, e^{\gamma x_i}}{\sum_{m \text{ at risk}} h_0(t_j)\, e^{\gamma x_m}}
# = \frac{e^{\gamma x_i}}{\sum_{m \text{ at risk}} e^{\gamma x_m}},
# $$
#
# and the product of these chances over the failures can be treated as a likelihood. It uses only
# the order of the times. Tied failures need an approximation, and we use Efron's.
#
# ### Only pass or fail is known
#
# Suppose that we had opened the ovens just once, at a time $t_0$. Under
# {eq}`lifetime-models-aft`, the chance $p$ of finding a unit failed is the distribution function
# of $Z$ at $(\log t_0 - \beta_0 - \beta_1 x)/\sigma$. That is a *binary regression*: probit if $Z$
# is normal, logistic if $Z$ is logistic, and for the Weibull
#
# $$
# \log\{-\log(1 - p)\} = \frac{\log t_0 - \beta_0}{\sigma} - \frac{\beta_1}{\sigma}\, x.
# $$
#
# The left side is $\log H(t_0 \mid x)$, so the Weibull model has proportional hazards too, with
# $\gamma = -\beta_1/\sigma$. All three regressions therefore estimate the same number. For $t_0$
# we take the first censoring time, when the state of every unit is still known.

# %%
gradient = np.array([0, -1 / unit, beta]) / sigma  # of gamma, for the delta method
gammas = {"Accelerated life": (-beta / sigma, np.sqrt(gradient @ covariance @ gradient))}

# Where the stress sorts the failures perfectly, an estimate is infinite, and we skip it.
first, last = pd.Series(times[failed]).groupby(x[failed]).min(), pd.Series(times).groupby(x).max()
outlived = [(a, b) for a in first.index for b in last.index if first[a] <= last[b]]
if any(a < b for a, b in outlived) and any(a > b for a, b in outlived):
    cox = PHReg(times, x[:, None] - x.mean(), status=failed, ties="efron").fit()
    gammas["Proportional hazards"] = cox.params[0], cox.bse[0]

t0 = np.median(times) if failed.all() else times[~failed].min()
broken = failed & (times <= t0)
if broken.any() and x[broken].max() > x[~broken].min() and x[broken].min() < x[~broken].max():
    line = np.column_stack([np.ones(len(x)), x - x.mean()])
    binary = GLM(broken, line, family=Binomial(links.CLogLog())).fit()
    gammas[f"Pass or fail at {t0:g}"] = binary.params[1], binary.bse[1]

# %% tags=["remove-input"]
compared = pd.DataFrame(gammas, index=[r"$\hat\gamma$", "Standard error"]).T
compared["Lower"], compared["Upper"] = (
    compared.iloc[:, 0] + sign * z * compared["Standard error"] for sign in (-1, 1)
)
show_table(
    compared.rename_axis("Model").reset_index(),
    f"Estimates of the log hazard ratio for a unit of $x$, with {100 * level:g}% Wald limits."
    + (" A model with no finite estimate is left out." if len(gammas) < 3 else ""),
    formats=dict.fromkeys(compared, ".3g"),
)
if len(gammas) == 3 and compared.Upper.min() < compared.iloc[:, 0].max():
    say(
        "The estimates are some way apart. They draw on different parts of the data: the binary "
        f"model sees only the {broken.sum()} failures up to {t0:g}, and Cox's model learns nothing "
        "from how *long* the gaps between failures are. A disagreement is also a reason to doubt "
        "the one shape that the Weibull model gives to every stress, which the first exercise tests."
    )

# %% [markdown]
# Only the accelerated life model answers our question. The other two say nothing about ages beyond
# the end of the test. Cox's model is at its best where the comparison itself is the point.
#
# ## More than one way to fail
#
# A pump may fail at its seal or at its bearing, and whichever comes first ends its life. Our
# example is medical: 205 patients were followed after surgery for melanoma, and each death was put
# down to the melanoma or to another cause {cite:p}`andersen1993`.
#
# The classical picture gives each cause its own hidden lifetime, and shows us the smallest. If
# they are independent, survival is the product $S = S_1 S_2$, and each $S_c$ is estimated by
# treating the other cause as censoring. But such data can never show whether they are independent
# {cite:p}`tsiatis1975`. What the data do determine is the *cause-specific hazard* $h_c(t)$, the rate
# at which survivors fail from cause $c$. To fail from it at age $u$, a unit must first survive
# *every* cause until then. So the *cumulative incidence*, the chance of failing from $c$ by $t$,
# and its estimate are
#
# $$
# F_c(t) = \int_0^t S(u)\, h_c(u)\, du, \qquad
# \hat F_c(t) = \sum_{t_j \le t} \hat S(t_{j-1})\, \frac{d_{cj}}{n_j},
# $$
#
# where $\hat S$ is the Kaplan-Meier curve for all causes and $d_{cj}$ counts the failures from $c$.

# %%
patients = lb.dataset("melanoma")
years = patients.days.to_numpy() / 365.25
cause = patients.outcome.map({"alive": 0, "melanoma": 1, "other": 2}).to_numpy()

overall = lb.kaplan_meier(lb.Censored(years, cause > 0))
just_before = np.r_[1, overall.survival(overall.times[:-1])]
incidence = {}
for c in (1, 2):
    deaths = (years[cause == c, None] == overall.times).sum(axis=0)
    incidence[c] = np.cumsum(just_before * deaths / overall.at_risk)

assert np.allclose(incidence[1] + incidence[2], 1 - overall.survival(overall.times))

# %% [markdown]
# statsmodels computes the same curves with standard errors, from which we form log-log limits.

# %%
curves = CumIncidenceRight(years, cause)
alone = {c: lb.kaplan_meier(lb.Censored(years, cause == c)) for c in (1, 2)}


def log_log_limits(share, error):
    power = np.exp(z * error / (share * -np.log(share)))
    return share**power, share ** (1 / power)


# %% tags=["hide-input"]
fig, axes = new_figure(1, 2, sharey=True)
for c, ax, title in [(1, axes[0], "Melanoma"), (2, axes[1], "Other causes")]:
    begun = curves.cinc[c - 1] > 0
    limits = log_log_limits(curves.cinc[c - 1][begun], curves.cinc_se[c - 1][begun])
    ax.fill_between(curves.times[begun], *limits, step="post", alpha=0.2, linewidth=0)
    ax.step(curves.times, curves.cinc[c - 1], where="post", label="Cumulative incidence")
    naive = 1 - alone[c].survival(curves.times)
    ax.step(curves.times, naive, "--", where="post", color="C3", label="1 − Kaplan-Meier")
    ax.set(title=title, xlabel="Years since surgery", xlim=(0, 12))
axes[0].set_ylabel("Share who have died")
axes[1].legend(loc="upper left")
show_figure(
    fig,
    f"Cumulative incidence with {100 * level:g}% pointwise limits, and the curve that results "
    "from treating the other cause as censoring.",
    "For each of two causes, a rising staircase in a band, with a dashed staircase above it.",
)

# %% tags=["remove-input"]
decade = np.searchsorted(curves.times, 10, side="right") - 1
share, error = curves.cinc[1][decade], curves.cinc_se[1][decade]
say(
    "Within ten years, {:.1%} die of other causes, with limits {:.1%} to {:.1%}. ".format(
        share, *log_log_limits(share, error)
    )
    + f"One minus Kaplan-Meier gives {1 - alone[2].survival(10):.1%}. It can only be larger, "
    "since it lets those who died of melanoma go on to die of something else. It describes a "
    "world with melanoma abolished, and then only if the causes are independent. To plan beds or "
    "spare parts, use the incidence."
)

# %% [markdown]
# ## Failing again and again
#
# Valve seats were replaced as they wore out in 41 diesel engines {cite:p}`meeker1998`. An engine
# has no single lifetime, but a series of events. Its *intensity* $\lambda$ is the rate of the next
# event given the history so far, and two simple models make opposite claims about a repair.
#
# - In a **Poisson process**, $\lambda$ depends on the engine's age alone. Repair leaves it as bad
#   as old. A common choice is the power law, with $(t/\sigma)^k$ events expected by age $t$.
# - In a **renewal process**, $\lambda$ depends on the time since the last repair alone. Repair
#   makes it as good as new, and the gaps are a sample of lifetimes, the last one censored.
#
# Before choosing, we draw the mean number of events by each age. It is estimated just as
# Nelson-Aalen's cumulative hazard is, except that an engine stays at risk after an event. Events in
# one engine may be dependent, so the bootstrap resamples whole engines.

# %%
seats = lb.dataset("valve_seats")
repairs = seats[seats.replaced == 1]
watched = seats.groupby("engine").days.max()
counts = pd.crosstab(repairs.engine, repairs.days).reindex(watched.index, fill_value=0)
days, events = counts.columns.to_numpy(), counts.to_numpy()
observed = watched.to_numpy()[:, None] >= days


def mean_count(engines):
    chosen = engines.astype(int)
    return np.cumsum(events[chosen].sum(axis=0) / np.maximum(observed[chosen].sum(axis=0), 1))


mean_counts = lb.bootstrap(np.arange(len(watched)), mean_count, n_resamples=resamples, rng=seed)
band = mean_counts.interval("percentile", level)

# %% [markdown]
# Either model has the log-likelihood $\sum \log\lambda - \int \lambda$: a term for each event, less
# the exposure. For the power law, with $r$ events at ages $t_i$ and engines watched to ages
# $\tau_m$, the best scale has $\sigma^k = \sum \tau_m^k / r$, which leaves
#
# $$
# \ell_p(k) = r \log \frac{r k}{\sum \tau_m^k} + (k - 1) \sum \log t_i - r.
# $$
#
# The renewal process is a censored Weibull fit to the gaps. Twice, two seats were replaced on one
# day, and we count those gaps as half a day. At shape 1 both models are the Poisson process of
# constant rate.

# %%
ages, ends, r = repairs.days.to_numpy(float), watched.to_numpy(float), len(repairs)


def power_law(k):
    return r * np.log(r * k / np.sum(ends**k)) + (k - 1) * np.log(ages).sum() - r


k = optimize.minimize_scalar(lambda k: -power_law(k), bounds=(0.1, 10)).x
k_limits = [
    optimize.brentq(lambda trial: 2 * (power_law(k) - power_law(trial)) - z**2, k, end)
    for end in (0.1, 10)
]

gaps = seats.groupby("engine").days.diff().fillna(seats.days)
renewal = lb.fit(lb.Censored(gaps.clip(lower=0.5), seats.replaced), "weibull")

# %% tags=["hide-input"]
grid = np.linspace(0, days.max(), 100)
lives = renewal.distribution.rvs((4000, 20), rng=seed).cumsum(axis=1)
fig, ax = new_figure(height=3.2)
ax.fill_between(days, *band, step="post", alpha=0.2, linewidth=0)
ax.step(np.r_[0, days], np.r_[0, mean_counts.estimate], where="post", label="No model")
ax.plot(grid, r * grid**k / np.sum(ends**k), "--", label="Power-law Poisson process", color="C3")
ax.plot(grid, np.searchsorted(np.sort(lives, None), grid) / 4000, ":k", label="Weibull renewal")
ax.set(xlabel="Age of the engine (days)", ylabel="Replacements per engine")
ax.legend(loc="upper left")
show_figure(
    fig,
    f"The mean number of replacements, with {100 * level:g}% pointwise bootstrap limits, and the "
    "means of the two fitted processes.",
    "A staircase that climbs more steeply at its end, with a curved and a nearly straight fit.",
)

# %% tags=["remove-input"]
gap_limits = renewal.interval("shape", "likelihood", level)
say(
    f"The power is {k:.2f}, with limits {k_limits[0]:.2f} to {k_limits[1]:.2f}, and it raises the "
    f"log-likelihood by {power_law(k) - power_law(1):.1f} over a constant rate. The renewal shape "
    f"is {renewal.params['shape']:.2f}, with limits {gap_limits.low:.2f} to {gap_limits.high:.2f}, "
    f"and raises it by {renewal.loglik - power_law(1):.1f}. "
    + (
        "The engines seem to be ageing, and the gaps alone would have hidden it."
        if k_limits[0] > 1
        else "At this level a constant rate is not ruled out, but the Poisson model fits better."
    )
    + " That is no surprise: an engine has many valve seats, and replacing one leaves the rest as "
    "worn as they were."
)

# %% [markdown]
# ## A system that was never tested
#
# A *series* system needs all its components, and a *parallel* system needs any one. If they fail
# independently, with reliabilities $S_i$ for the mission, then {cite:p}`barlow1975`
#
# $$
# S_{\text{series}} = \prod_i S_i, \qquad S_{\text{parallel}} = 1 - \prod_i (1 - S_i).
# $$ (lifetime-models-system)
#
# Imagine a blower made of one motor, running at 170 °C, and two of the fans of
# {numref}`censored-lifetimes`. In one design it needs both fans, and in the other either will do. We
# fit a Weibull law to each component's test, and put the fitted reliabilities into
# {eq}`lifetime-models-system`. For limits, the bootstrap resamples each test on its own. The two
# fans share one estimate, as they must, since they share its error.

# %%
fans = lb.dataset("fans")
component_tests = ovens["170"], lb.Censored(fans.hours, fans.failed)


def blower(motor_test, fan_test, axis):
    motor, fan = (
        lb.fit(t, "weibull").estimate("reliability", mission) for t in (motor_test, fan_test)
    )
    return np.stack([motor, fan, motor * fan**2, motor * (1 - (1 - fan) ** 2)], axis=-1)


system = lb.bootstrap(component_tests, blower, n_resamples=resamples, rng=seed)

# %% tags=["remove-input"]
low, high = system.interval("percentile", level)
parts = ["Motor", "One fan", "Motor and both fans", "Motor and either fan"]
show_table(
    pd.DataFrame(
        {"What must work": parts, "Reliability": system.estimate, "Lower": low, "Upper": high}
    ),
    f"Reliability for {mission:,g} hours, with {100 * level:g}% percentile limits.",
    formats=dict.fromkeys(["Reliability", "Lower", "Upper"], ".3f"),
)

# %% [markdown]
# Redundancy almost removes the fans from the problem, provided that the dust or heat which kills
# one spares the other. What remains is the motor, and the uncertainty of a test of ten.
#
# Can such limits be trusted? The danger is greatest when components are good and tests are short.
# We simulate pass-or-fail trials of components in series, and ask for a lower confidence bound. A
# component that passes all its trials passes in every resample too, so the bootstrap takes it to be
# perfect. A rival method draws each reliability from a beta law, with parameters $s$ and $f + 1$
# for $s$ passes and $f$ failures, and multiplies. For a single component that reproduces the exact
# bound of {cite:t}`clopper1934`. Adding a half to both $s$ and $f$ instead gives Jeffreys's
# posterior.


# %%
def trials(size, rng, n, reliabilities):
    return rng.binomial(n, reliabilities, (size, len(reliabilities)))


def lower_bounds(passes, rng, n, level, draws):
    results, which = np.unique(np.sort(passes), axis=0, return_inverse=True)  # few are distinct
    s, shape = results[..., None], (*results.shape, draws)
    simulated = {
        "percentile": rng.binomial(n, s / n, shape) / n,
        "beta, Clopper-Pearson": rng.beta(np.maximum(s, 1e-9), n - s + 1, shape),
        "beta, Jeffreys": rng.beta(s + 0.5, n - s + 0.5, shape),
    }
    return {
        name: (np.quantile(values.prod(axis=1), 1 - level, axis=-1)[which], np.ones(len(passes)))
        for name, values in simulated.items()
    }


results = lb.Study(
    settings=lb.grid(n=sizes, reliabilities=[components], draws=resamples),
    sample=trials,
    truth=float(np.prod(components)),
    methods={"bounds": lower_bounds},
    replications=replications,
    level=level,
    seed=seed,
    block_size=max(1, 10**7 // (resamples * len(components))),
).run()
results["median_bound"] = (1 - results.median_length).clip(lower=0)

# %% tags=["hide-input"]
show_figure(
    plot_coverage(results),
    f"Coverage of three {100 * level:g}% lower bounds for a series system of reliability "
    f"{np.prod(components):.3f}, with $n$ trials of each component.",
    "Coverage against the number of trials, for the bootstrap and two beta methods.",
)

# %% tags=["remove-input"]
n = min(sizes)
small = results[results.n == n].set_index("method")
say(
    f"With {n} trials of each component, the chance of seeing no failure at all is "
    f"{np.prod(components) ** n:.2f}, and the bootstrap's lower bound is then 1. It covers "
    f"{small.coverage['percentile']:.3f} of the time. The Clopper-Pearson version covers "
    f"{small.coverage['beta, Clopper-Pearson']:.3f} and the Jeffreys version "
    f"{small.coverage['beta, Jeffreys']:.3f}, and their median bounds are "
    f"{small.median_bound['beta, Clopper-Pearson']:.2f} and "
    f"{small.median_bound['beta, Jeffreys']:.2f}."
    + (
        " They are safe at a price: each charges every component with part or all of a failure "
        "that it never had, and the charges add up along the series."
        if small.coverage.drop("percentile").min() > level and len(components) > 1
        else ""
    )
)

# %% [markdown]
# ## Advice
#
# - To extrapolate in stress, use an accelerated life model whose form comes from physics, and
#   treat its interval as the least uncertainty that you have.
# - With several causes of failure, report cumulative incidence.
# - With repairs, plot the mean count against age before treating the gaps as a sample, and
#   resample whole units.
# - Bootstrap a system only if each component that matters has failed several times in its test.
#   Resampling cannot imagine a failure that it has not seen.
#
# ## Exercises
#
# ```{exercise}
# :label: lifetime-models-own-shapes
# Give each stress with three or more failures its own Weibull law. Test by a likelihood ratio
# whether their shapes are equal.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} lifetime-models-own-shapes
# :class: dropdown
# ```
# Maximise the total log-likelihood with a shared shape, and again with separate ones. For the
# motors the shapes look unequal, which casts doubt on any extrapolation: perhaps the hottest oven
# causes a different kind of failure. With so few failures the chi-square law is only a rough guide.

# %% tags=["solution"]
usable = [
    group
    for group in test.values()
    if len(set(group.times[group.failed])) > 1 and group.failed.sum() >= 3
]
if len(usable) > 1:
    separate = [lb.fit(group, "weibull") for group in usable]
    shapes = [fit.params["shape"] for fit in separate]
    shared = optimize.minimize_scalar(
        lambda shape: -sum(lb.fit(group, "weibull", shape=shape).loglik for group in usable),
        bounds=(min(shapes), max(shapes)),
    )
    statistic = 2 * (sum(fit.loglik for fit in separate) + shared.fun)
    print("shapes", np.round(shapes, 2), f"p = {stats.chi2(len(usable) - 1).sf(statistic):.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: lifetime-models-constant-hazards
# Two causes have constant hazards $a$ and $b$. Find the cumulative incidence of the first, and the
# limit of one minus its Kaplan-Meier curve in a large sample. Compare them as $t$ grows.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} lifetime-models-constant-hazards
# :class: dropdown
# ```
# Survival is $S(u) = e^{-(a+b)u}$, so
#
# $$
# F_1(t) = \int_0^t a\, e^{-(a+b)u}\, du = \frac{a}{a+b} \bigl\{1 - e^{-(a+b)t}\bigr\}.
# $$
#
# One minus Kaplan-Meier tends to $1 - e^{-at}$. Both start as $at$, but the incidence levels off at
# $a/(a+b)$ and the other goes on to 1. Doing the same for the second cause would have every unit
# fail twice.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: lifetime-models-engines
# The limits for the power $k$ assume that all engines share one intensity. Find limits that do not,
# by resampling engines.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} lifetime-models-engines
# :class: dropdown
# ```
# Each engine enters $\ell_p$ through three numbers: its count, the sum of its log ages, and the age
# to which it was watched. Resample those rows. If the limits differ much from the likelihood's,
# trust the bootstrap's.


# %% tags=["solution"]
def power(rows):
    count, log_ages, end = rows.T

    def score(k):
        return count.sum() * (1 / k - np.average(np.log(end), weights=end**k)) + log_ages.sum()

    return optimize.brentq(score, 0.1, 20)


engines = np.column_stack([events.sum(axis=1), events @ np.log(days), ends])
lb.bootstrap(engines, power, n_resamples=resamples, rng=seed).interval("percentile", level)

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: lifetime-models-perfect-record
# Each of three components in series passes all of 30 trials. Argue that this is as good as 30
# successful trials of the system. Compare the bound that follows with the Clopper-Pearson product.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} lifetime-models-perfect-record
# :class: dropdown
# ```
# The chance of the result is $(S_1 S_2 S_3)^{30}$, which depends only on the system's reliability,
# so the exact bound is $\alpha^{1/30}$ however many components there are. The product of beta draws
# allows for all three being poor at once, and gives much away.

# %% tags=["solution"]
bounds = lower_bounds(np.array([[30, 30, 30]]), np.random.default_rng(seed), 30, level, 10_000)
print(f"exact {(1 - level) ** (1 / 30):.3f}, beta {bounds['beta, Clopper-Pearson'][0][0]:.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
