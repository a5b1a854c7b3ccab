# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (availability-study)=
# # When the exact interval is wrong
#
# The intervals of {numref}`availability` are exact if up times are exponential, and if repairs are
# exponential or lognormal. But bearings wear out, new parts have teething troubles, and now and then
# a repair waits a week for a spare. A dozen entries in a logbook will seldom reveal any of this. How
# much does it matter, and can the jackknife or the bootstrap do better without a model?
#
# The third chapter of {cite:t}`angus1988` is headed towards that question when our copy of it ends.
# The study here is therefore our own, with no printed figures to check.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1988
# Confidence level. Range: [0.5, 0.99].
level = 0.95
# Your own logbook in place of the example: a column of up times and one of repair times. File.
data = ""
# Laws of the times. Choices: exponential, wear-out, early failures, lognormal repairs, long repairs, early and long.
models = ["exponential", "wear-out", "early failures", "lognormal repairs", "long repairs", "early and long"]  # fmt: skip
# Sizes of the logbooks that have as many repairs as failures. Range: [3, 1000].
sizes = [5, 10, 30]
# Failures in the one lopsided logbook. Range: [3, 1000].
failures = 20
# Repairs in the lopsided logbook. Range: [3, 1000].
repairs = 3
# True availability. Range: (0, 1).
truth = 0.95
# Simulated logbooks in each setting. Range: [20, 1000000]. Quick: 20.
replications = 2000
# Bootstrap resamples, or draws of a pivot, for each logbook. Range: [199, 10000]. Quick: 199.
resamples = 399

# %%
import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import expit, logit

import lifeboot as lb
from lifeboot.display import (
    method_label,
    method_styles,
    new_figure,
    own_data,
    plot_coverage,
    plot_tails,
    say,
    show_figure,
    show_table,
    summary_table,
)
from lifeboot.resampling import bootstrap_batch, jackknife_batch
from lifeboot.studies import availability as design

# %% [markdown]
# ## What the exact interval assumes
#
# We can predict the damage before simulating anything. Work with the log odds of being up,
#
# $$
# \theta = \log \frac{A}{1 - A} = \log \mu_U - \log \mu_D, \qquad \hat\theta = \log \bar U - \log \bar D.
# $$
#
# Let $c_U$ and $c_D$ be the coefficients of variation of the two laws: standard deviation over mean.
# By the delta method, the log of a mean of $n$ times has variance about $c^2/n$, so
#
# $$
# \operatorname{Var}(\hat\theta) \approx \frac{c_U^2}{n_U} + \frac{c_D^2}{n_D}.
# $$ (availability-study-variance)
#
# An exponential law has $c = 1$. Thompson's interval never looks at the spread of the data: it
# *assumes* that the variance is $1/n_U + 1/n_D$. In large samples its coverage therefore tends to
#
# $$
# 2\,\Phi\Biggl(z_{1-\alpha/2} \sqrt{\frac{1/n_U + 1/n_D}{c_U^2/n_U + c_D^2/n_D}}\,\Biggr) - 1.
# $$ (availability-study-limit)
#
# Times more regular than exponential make the interval needlessly wide. More erratic times make it
# too narrow, and **more data do not help**, because the assumed and the true error shrink together.
# These are the models that we shall try.

# %% tags=["remove-input"]
models, sizes = list(dict.fromkeys(models)), sorted(set(sizes))
variations = {model: [design.variation(law) for law in design.MODELS[model]] for model in models}
limit = {model: design.limiting_coverage(*c, 1, 1, level) for model, c in variations.items()}
show_table(
    pd.DataFrame(
        [[model, *design.MODELS[model], *variations[model], limit[model]] for model in models],
        columns=["Model", "Up times", "Repair times", "$c_U$", "$c_D$", "Limiting coverage"],
    ),
    f"The models, and the coverage to which Thompson's {100 * level:g}% interval tends with equal "
    "sample sizes. The number after Weibull is its shape; after lognormal, the σ of the logs.",
    formats={"$c_U$": ".2f", "$c_D$": ".2f", "Limiting coverage": ".3f"},
)

# %% [markdown]
# ## The rivals
#
# **The jackknife** measures the spread instead of assuming it ({numref}`jackknife`). With two
# samples, leave out each up time in turn, then each repair, and add the two variances. The *plain*
# version does so for $\hat A$, and gives a symmetric interval. But $\hat A$ is pressed against 1 and
# its law is skewed, so the *log jackknife* works on $\hat\theta$ and transforms the limits back, as
# {cite:t}`gaver1979` proposed. We centre it on $\hat\theta$, and give Student's $t$ the degrees of
# freedom of the smaller sample, which is the cautious choice.
#
# Here it is for the logbook of the last chapter, with its real up times and simulated repairs.

# %%
invented = np.random.default_rng(1966).lognormal(np.log(2), 1, 10)
up, down = own_data.two_samples(data, (lb.dataset("aircondit7").hours, invented))
if min(len(up), len(down)) < 2:
    raise lb.DataError("To measure a spread, each list needs two or more times.")
logbook = lb.availability(up, down)
default = logbook.interval("log_jackknife", level)


def jackknife_variance(times):
    n = len(times)
    return (n - 1) * np.log((times.sum() - times) / (n - 1)).var()


error = np.sqrt(jackknife_variance(up) + jackknife_variance(down))
t = stats.t(min(len(up), len(down)) - 1).ppf((1 + level) / 2)
assert np.allclose(expit(logit(logbook.estimate) + np.array([-t, t]) * error), list(default))

# %% [markdown]
# **The bootstrap** resamples the two lists separately. We try the percentile and BCa rules of
# {numref}`bootstrap-intervals`, and the bootstrap-t, which studentises $\hat\theta$ by the sample
# version of {eq}`availability-study-variance`.
#
# **The lognormal model** appears three times. *Gray-Lewis* is told the true standard deviation
# $\sigma$ of the log repair times, an advantage that no real analyst has. The *plug-in* version does
# what such an analyst is tempted to do, and passes off the sample's $s$ as $\sigma$. The *generalised
# pivot* allows for the error in $s$ {cite:p}`weerahandi1993`. It solves each of the three exact
# pivots for its parameter, simulates the pivots, and takes quantiles of the resulting $\theta^*$:
#
# $$
# \begin{aligned}
# \sigma^* &= s \sqrt{(n_D - 1)/\chi^2_{n_D - 1}}, &
# m^* &= \log G + \sigma^* Z / \sqrt{n_D}, \\
# \mu_U^* &= 2 n_U \bar U / \chi^2_{2 n_U}, &
# \theta^* &= \log \mu_U^* - m^* - \sigma^{*2}/2.
# \end{aligned}
# $$
#
# Here $G$ is the geometric mean of the repairs, and $Z$ is standard normal.

# %%
spread = np.log(down).std(ddof=1)
example = {
    "exact": logbook.interval("exact", level),
    "gray_lewis_plug_in": logbook.interval("gray_lewis", level, sigma=spread),
}
for method in (
    "generalised_pivot",
    "jackknife",
    "log_jackknife",
    "percentile",
    "bca",
    "bootstrap_t",
):
    example[method] = logbook.interval(method, level, rng=seed)


# %% tags=["hide-input"]
def label(method):
    names = {"exact": "Thompson", "gray_lewis_plug_in": "Gray-Lewis plug-in"}
    return names.get(method, method_label(method))


def extent(values):
    return " to ".join(dict.fromkeys(f"{end:.3f}" for end in (values.min(), values.max())))


looks = method_styles(["gray_lewis", *example])
fig, ax = new_figure(height=2.8)
for method, interval in example.items():
    ax.plot(list(interval), [label(method)] * 2, "|-", color=looks[method]["color"], markersize=8)
ax.axvline(logbook.estimate, color="k", linewidth=0.8, linestyle="--")
ax.invert_yaxis()
ax.set(xlabel="Availability")
ax.grid(False, axis="y")
show_figure(
    fig,
    f"Eight {100 * level:g}% intervals from one logbook of {len(up)} failures and {len(down)} "
    "repairs. The dashed line is the estimate.",
    "Eight horizontal intervals about one estimate, which differ most in their lower limits.",
)

# %% tags=["remove-input"]
lows = [interval.low for interval in example.values()]
digits = max(3, 2 - int(np.log10(max(1 - logbook.estimate, 1e-12)) + 0.5))
say(
    f"The lower limit is anything from {min(lows):.{digits}f} to {max(lows):.{digits}f}, according "
    "to the method. One logbook cannot tell us which to believe."
)

# %% [markdown]
# ## Coverage
#
# All nine methods see the same simulated logbooks. One true availability is enough. Changing it only
# rescales one list, which shifts $\hat\theta$ and $\theta$ alike, so that nothing changes for any
# method but the plain jackknife and, slightly, BCa.

# %%
results = design.comparison(
    models=models, sizes=[*((n, n) for n in sizes), (failures, repairs)], truth=truth,
    replications=replications, resamples=resamples, level=level, seed=seed,
).run()  # fmt: skip

# %% tags=["hide-input"]
keys = ["model", "n_up", "n_down"]
methods = list(dict.fromkeys(results.method))
coverage = results.pivot_table("coverage", keys, "method", sort=False)[methods]
fig, ax = new_figure(height=1.3 + 0.21 * len(coverage))
reach = 3.5 * (1 - level) if level > 0.9 else 0.3
ax.imshow(coverage, cmap="RdBu", vmin=level - reach, vmax=level + reach, aspect="auto")
for (row, column), value in np.ndenumerate(coverage.to_numpy()):
    ink = "white" if abs(value - level) > 0.6 * reach else "black"
    ax.text(column, row, f"{100 * value:.1f}", ha="center", va="center", size=8, color=ink)
ax.set_yticks(range(len(coverage)), [f"{m}: {u}, {d}" for m, u, d in coverage.index])
ax.set_xticks(range(len(methods)), map(label, methods), rotation=30, ha="left")
ax.xaxis.tick_top()
ax.grid(False)
for edge in range(1, len(models)):
    ax.axhline(edge * len(coverage) / len(models) - 0.5, color="k", linewidth=0.8)
show_figure(
    fig,
    f"Coverage in per cent, by model and by the numbers of failures and repairs. The aim is "
    f"{100 * level:g}; red is too low and blue too high. The Monte Carlo standard error is about "
    f"{100 * np.sqrt(level * (1 - level) / replications):.1f} near the aim.",
    "A grid of coverages, with a column for each method and a row for each setting.",
)

# %% tags=["remove-input"]
worst_model = min(limit, key=limit.get)
exact = coverage["exact"]
if limit[worst_model] < level - 0.02:
    along = ", ".join(f"{exact[worst_model, n, n]:.3f} with {n}" for n in sizes)
    say(
        f"**Thompson's interval** does worst in theory under the model “{worst_model}”. There it "
        f"covers {along} of each, against a limit of {limit[worst_model]:.3f} from "
        "{eq}`availability-study-limit`."
        + (" With a long tail, that limit is approached slowly." if "long" in worst_model else "")
    )
lognormal = [model for model in models if model in ("lognormal repairs", "long repairs")]
if lognormal:
    own = coverage.loc[lognormal]
    say(
        f"**Under its own model**, Gray-Lewis covers {extent(own.gray_lewis)}. With σ plugged in, "
        f"that becomes {extent(own.gray_lewis_plug_in)}. The generalised pivot, which knows no "
        f"more than the plug-in, covers {extent(own.generalised_pivot)}."
    )
if "exponential" in models and coverage.gray_lewis["exponential"].min() < level - 0.04:
    say(
        "**Outside it**, knowing σ is no protection. For exponential repairs, Gray-Lewis covers as "
        f"little as {coverage.gray_lewis['exponential'].min():.3f}. It aims at the wrong mean, as "
        "the second exercise shows, and so gets worse as the interval narrows."
    )
free = coverage[["jackknife", "percentile", "bca", "bootstrap_t", "log_jackknife"]]
say(
    "**Without a model**, the mean coverages over all the settings, with the worst in brackets, are: "
    + ", ".join(f"{label(m)} {free[m].mean():.3f} ({free[m].min():.3f})" for m in free)
    + "."
)

# %% [markdown]
# ## Which way do they miss?
#
# A lower limit above the truth is the error that hurts. It certifies a machine that will not do its
# job.

# %% tags=["hide-input"]
middle = sizes[len(sizes) // 2]
shown = results.query("n_up == @middle and n_down == @middle")
shown = shown.assign(method=shown.method.map(label))
show_figure(
    plot_tails(shown, panel="model"),
    f"The two error rates with {middle} failures and {middle} repairs. Each bar should end at its "
    "dashed line.",
    "Back-to-back bars of lower and upper errors for nine methods, with a panel for each model.",
)
show_table(
    summary_table(shown, ["model"]).rename(columns={"model": "Model"}),
    f"The results for {middle} failures and {middle} repairs.",
    formats={"Median length": "#.3g"},
    fold=True,
)

# %% tags=["remove-input"]
if "long repairs" in models:
    long = shown[shown.model == "long repairs"].set_index("method")
    chance = (
        design.draw("lognormal 1.5", (20_000, middle), np.random.default_rng(seed)).mean(1) < 1
    ).mean()
    say(
        f"With long repairs, the lower error is {long.lower_error['Thompson']:.3f} for Thompson, "
        f"{long.lower_error['log jackknife']:.3f} for the log jackknife and "
        f"{long.lower_error['bootstrap-t']:.3f} for the bootstrap-t, against a nominal "
        f"{(1 - level) / 2:.3g}. Much of the downtime comes from rare, very long repairs, so that "
        f"{chance:.0%} of logbooks show a mean repair time below the true one. Those same logbooks "
        "tend to show too little spread. The estimate is then flattering and the interval short, "
        "and no resampling can bring back a repair that is not in the data. Only a model of the "
        f"tail can: the generalised pivot's lower error is {long.lower_error['generalised pivot']:.3f}."
    )

# %% [markdown]
# ## What does safety cost?
#
# An interval can always cover by being long. So we set each method's worst coverage against its
# median length, taken relative to Thompson's on the same logbooks and averaged geometrically.

# %% tags=["hide-input"]
length = results.pivot_table("median_length", keys, "method", sort=False)[methods]
relative = np.log(length.div(length["exact"], axis=0))
pairs = list(dict.fromkeys(zip(results.n_up, results.n_down, strict=True)))
columns = min(2, len(pairs))
rows = -(-len(pairs) // columns)
fig, axes = new_figure(rows, columns, 1.1 + 2 * rows, sharex=True, sharey=True, squeeze=False)
for ax in axes.flat[len(pairs) :]:
    ax.remove()
for ax, pair in zip(axes.flat, pairs, strict=False):
    cost, worst = (frame.xs(pair, level=keys[1:]) for frame in (relative, coverage))
    for method in methods:
        ax.plot(
            np.exp(cost[method].mean()),
            worst[method].min(),
            ls="",
            ms=6,
            label=label(method),
            **looks[method],
        )
    ax.axhline(level, color="k", linestyle="--", linewidth=0.8)
    ax.set(xscale="log", title="{} failures, {} repairs".format(*pair))
    ax.set_xticks([0.5, 1, 2, 4], ["½", "1", "2", "4"])
    ax.minorticks_off()
fig.supxlabel("Length relative to Thompson's", size="medium")
fig.supylabel("Worst coverage over the models", size="medium")
fig.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=5, columnspacing=1)
show_figure(
    fig,
    "Safety against length. The ideal is on the dashed line and far to the left.",
    "For each size of logbook, a point for each method, at its relative length and worst coverage.",
)

# %% tags=["remove-input"]
home = "exponential" if "exponential" in models else models[0]
premium = np.exp(relative.log_jackknife[home])
say(
    f"Under the model “{home}”, the length of the log jackknife interval relative to Thompson's is "
    + ", ".join(f"{premium[n, n]:.2f} with {n}" for n in sizes)
    + " of each."
    + (" That is the premium for not assuming the spread." if premium.min() > 1 else "")
)
vague = length.generalised_pivot
if vague.max() > 0.7:
    _, u, d = vague.idxmax()
    say(
        f"The generalised pivot can be honest to the point of uselessness. With {u} failures and {d} "
        f"repairs its median length reaches {vague.max():.2f}, of a possible 1. So few repairs "
        "cannot rule out a large σ, and a large σ would mean an enormous mean repair time."
    )

# %% [markdown]
# ## A system of several components
#
# A pumping station needs its controller and at least one of its two pumps. If the three fail and are
# repaired independently, each with its own crew, then at a distant moment their states are
# independent, and availabilities combine just as reliabilities do in {eq}`lifetime-models-system`:
#
# $$
# A = A_1 \{1 - (1 - A_2)(1 - A_3)\}.
# $$
#
# There are now six lists of times, and no exact interval even for exponential laws. The nearest thing
# is to draw each component's downtime ratio from its own pivot {eq}`availability-pivot`, and combine
# the draws. The jackknife and the bootstrap need only the statistic.


# %%
def station(controller, pump_a, pump_b):
    return controller * (1 - (1 - pump_a) * (1 - pump_b))


def downtime_ratios(lists, axis=-1):  # the lists are up, down, up, down, up, down
    means = [times.mean(axis) for times in lists]
    return [down / up for up, down in zip(means[::2], means[1::2], strict=True)]


def station_up(*lists, axis=-1):
    return station(*(1 / (1 + ratio) for ratio in downtime_ratios(lists, axis)))


def station_odds(*lists, axis=-1):
    return logit(station_up(*lists, axis=axis))


def station_intervals(lists, rng, level, n, draws):
    pivots = (r[:, None] * rng.f(2 * n, 2 * n, (len(r), draws)) for r in downtime_ratios(lists))
    drawn = station(*(1 / (1 + ratio) for ratio in pivots))
    odds = jackknife_batch(lists, station_odds)
    margin = stats.t(n - 1).ppf((1 + level) / 2) * odds.standard_error
    resampled = bootstrap_batch(lists, station_up, n_resamples=draws, rng=rng)
    tails = [(1 - level) / 2, (1 + level) / 2]
    return {
        "exponential pivots": tuple(np.quantile(drawn, tails, axis=1, method="weibull")),
        "jackknife": jackknife_batch(lists, station_up).interval(level=level, bounds=(0, 1)),
        "log_jackknife": (expit(odds.estimate - margin), expit(odds.estimate + margin)),
        "percentile": resampled.interval("percentile", level),
        "bca": resampled.interval("bca", level),
    }


# %% [markdown]
# We give the controller an availability of 0.99 and each pump 0.9, so that the controller and the
# pair of pumps cause about equal downtime. Every list has $n$ times.


# %%
def station_logbooks(size, rng, model, n, parts):
    return tuple(times for part in parts for times in design.sample(size, rng, model, n, n, part))


parts = (0.99, 0.9, 0.9)
chosen = [m for m in models if m in ("exponential", "early failures", "long repairs")] or models[:3]
system = lb.Study(
    settings=lb.grid(model=chosen, n=sizes, parts=[parts], draws=resamples),
    sample=station_logbooks,
    truth=station(*parts),
    methods={"station": station_intervals},
    replications=replications,
    level=level,
    seed=seed,
).run()

# %% tags=["hide-input"]
show_figure(
    plot_coverage(system, panel="model"),
    f"Coverage for the station, whose availability is {station(*parts):.4f}, with two standard "
    "errors.",
    "Coverage against sample size for five methods, with a panel for each model.",
)
show_table(
    summary_table(system[system.n == middle], ["model"]).rename(columns={"model": "Model"}),
    f"The station, with {middle} failures and {middle} repairs of each component.",
    formats={"Median length": ".4f"},
    fold=True,
)

# %% tags=["remove-input"]
overall = system.groupby("method", sort=False).coverage
best = (system.coverage - level).abs().groupby(system.method).max().idxmin()
say(
    "Over these settings the coverage is "
    + "; ".join(f"{extent(values)} for {label(m)}" for m, values in overall)
    + f". The method whose worst case is nearest to {level:g} is “{label(best)}”."
    + (" The lesson of one component carries over." if best == "log_jackknife" else "")
)

# %% [markdown]
# ## Advice
#
# This advice rests on the study at its default settings.
#
# - Use the **log jackknife** unless you know something about the laws. It is the default of
#   `lb.availability`, and it extends to systems. The bootstrap-t is the runner-up.
# - Use **Thompson's interval** when long experience, and not just this logbook, says that neither
#   coefficient of variation exceeds 1. It is then about right, or cautious.
# - If a few repairs take far longer than the rest, distrust every model-free lower limit. Compute
#   the **generalised pivot** as well, and report the lower of the two.
# - Avoid the plain jackknife, the percentile and BCa rules in samples this small, and never pass off
#   an estimated σ as known.
#
# ## Exercises
#
# ```{exercise}
# :label: availability-study-cancel
# Up times are Weibull with shape 2. How variable may the repairs be before Thompson's interval
# covers too seldom in large samples, if $n_U = n_D$? What if $n_U = 5 n_D$?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} availability-study-cancel
# :class: dropdown
# ```
# By {eq}`availability-study-limit` we need $c_U^2/n_U + c_D^2/n_D \le 1/n_U + 1/n_D$, that is,
# $c_D^2 \le 1 + (1 - c_U^2)\, n_D/n_U$. Regular up times can pay for erratic repairs, but less so
# when repairs are the shorter list.

# %% tags=["solution"]
for ratio in (1, 5):
    largest = np.sqrt(1 + (1 - design.variation("Weibull 2") ** 2) / ratio)
    print(f"n_U / n_D = {ratio}: coefficient of variation up to {largest:.2f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: availability-study-bias
# For an exponential time of mean 1, the log has mean $-0.5772$ (minus Euler's constant) and variance
# $\pi^2/6$. What mean repair time does the Gray-Lewis interval converge on? Find its coverage with
# 200 failures and 200 repairs.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} availability-study-bias
# :class: dropdown
# ```
# It converges on $\exp(-0.5772 + \pi^2/12)$, which is not 1. The very short repairs of an exponential
# law inflate the variance of the logs, and the lognormal model mirrors them as very long ones. So the
# interval closes in on too low an availability, and its coverage tends to zero.

# %% tags=["solution"]
large = design.sample(2000, np.random.default_rng(seed), "exponential", 200, 200, truth)
found = lb.availability(*large).interval("gray_lewis", level, sigma=np.pi / np.sqrt(6))
print(f"mean aimed at {np.exp(np.pi**2 / 12 - np.euler_gamma):.2f}")
print(f"coverage {found.covers(truth).mean():.2f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: availability-study-pretest
# Why not check the model first? With ten failures and ten long repairs, use Thompson's interval
# unless the repairs' coefficient of variation is too large for an exponential law, at the 5% level.
# How often does the check pass, and how well does the interval cover when it does?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} availability-study-pretest
# :class: dropdown
# ```
# The check passes more often than not, and passing is no comfort. The logbooks that look exponential
# are the ones that missed the long repairs, so most of their errors are on the dangerous side.

# %% tags=["solution"]
rng = np.random.default_rng(seed)
critical = np.quantile(stats.variation(rng.exponential(size=(20_000, 10)), axis=1), 0.95)
ups, downs = design.sample(20_000, rng, "long repairs", 10, 10, truth)
passes = stats.variation(downs, axis=1) <= critical
found = lb.availability(ups[passes], downs[passes]).interval("exact", level)
print(f"passes {passes.mean():.2f}, then covers {found.covers(truth).mean():.2f}")
print(
    f"lower error {np.mean(found.low > truth):.2f}, upper error {np.mean(found.high < truth):.2f}"
)

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
