# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (bootstrap-models)=
# # Bootstrapping a model
#
# So far the data have been one sample from one population, and there was no doubt about what to put
# in the hat. But lifetimes are often measured under conditions that the experimenter chose, or used
# to train a rule, or to pick a winner. What should be resampled then?
#
# There is one principle: **build a world like the one that produced the data, in which you know the
# truth, and repeat the whole analysis in it**. We apply it to regression, linear and not, to the
# error rate of a classifier, and to choosing the best of several groups. These are the applications
# in §§2.3, 2.4 and 2.7 of {cite:t}`angus1988`.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1981
# Confidence level. Range: [0.5, 0.99].
level = 0.90
# Bootstrap resamples in the examples. Range: [499, 100000]. Quick: 499.
resamples = 3999
# Sample size in the regression simulation. Range: [10, 1000].
n = 40
# The errors' standard deviation is x to each of these powers. Range: [0, 3].
powers = [0.0, 0.5, 1.0]
# Points per class in the discriminant. Range: [5, 200].
per_class = 10
# Samples per setting. Range: [20, 100000]. Quick: 40.
replications = 1000
# A file with two columns, a predictor and then a response; empty for the insulating fluid. File.
data = ""

# %% tags=["hide-input"]
import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy import optimize, stats

import lifeboot as lb
from lifeboot.display import (
    new_figure,
    own_data,
    plot_coverage,
    say,
    show_figure,
    show_table,
    summary_table,
)
from lifeboot.resampling import bootstrap_batch

rng = np.random.default_rng(seed)

# %% [markdown]
# ## A straight line
#
# An insulating fluid was held at each of four voltages until it broke down {cite:p}`nelson1982`.
# Engineers expect life to fall as a power of the voltage, which is a straight line
# $y_i = \beta_0 + \beta_1 x_i + \varepsilon_i$ between the logarithms. The slope is the power.

# %%
fluid = lb.dataset("fluid")
logs = pd.DataFrame({"x": np.log(fluid.voltage), "y": np.log(fluid.minutes)})
rows = own_data.pairs(data, logs).to_numpy()


def fit_line(rows):
    """Fitted values and the slope, for one data set or a batch of them."""
    centre = rows.mean(axis=-2, keepdims=True)
    x, y = np.moveaxis(rows - centre, -1, 0)
    slope = np.sum(x * y, axis=-1) / np.sum(x * x, axis=-1)
    return centre[..., 1] + slope[..., None] * x, slope


def slope(rows, axis):
    return fit_line(rows)[1]


# %% [markdown]
# There are two ways to imagine the experiment being repeated.
#
# **Resample the residuals.** Keep each $x_i$ where it is. Take the fitted line as the truth and the
# residuals $e_i = y_i - \hat y_i$ as the population of errors, and make new responses
#
# $$ y_i^* = \hat y_i + e_i^*, $$
#
# with the $e_i^*$ drawn from the residuals, centred if need be. This trusts the model: the line is
# straight, and any error could have happened at any $x$.
#
# **Resample the pairs.** Draw whole rows $(x_i, y_i)$, as we did for a correlation. This assumes only
# that the rows are independent. {cite:t}`freedman1981` proved that each scheme works under its own
# assumptions.


# %%
def new_residuals(rows, size, rng):
    fitted = fit_line(rows)[0]
    y = fitted + rng.choice(rows[:, 1] - fitted, (size, len(rows)))
    return np.stack(np.broadcast_arrays(rows[:, 0], y), axis=-1)


SAMPLERS = {"residuals": new_residuals, "pairs": None}
schemes = {
    name: lb.bootstrap(rows, slope, n_resamples=resamples, rng=seed, sampler=sampler)
    for name, sampler in SAMPLERS.items()
}

# %% tags=["hide-input"]
fig, axes = new_figure(1, 2, sharex=True, sharey=True)
drawn = {
    "Residuals resampled": new_residuals(rows, 40, rng),
    "Pairs resampled": rng.choice(rows, (40, len(rows))),
}
for ax, (title, batch) in zip(axes, drawn.items(), strict=True):
    for one in batch[np.ptp(batch[..., 0], axis=1) > 0]:
        ends = np.array([rows[:, 0].min(), rows[:, 0].max()])
        ax.plot(
            ends, np.polyval(np.polyfit(*one.T, 1), ends), color="C0", alpha=0.25, linewidth=0.8
        )
    ax.plot(*rows.T, "o", color="k", markersize=3)
    ax.set(title=title, xlabel="Predictor" if data else "Log kilovolts")
axes[0].set_ylabel("Response" if data else "Log minutes")
show_figure(
    fig,
    "The data, and the lines fitted to forty resamples of each kind.",
    "Two copies of a scatter plot, each with a fan of fitted lines.",
)

# %% [markdown]
# For least squares we can work out what each scheme will find. With
# $S_{xx} = \sum (x_i - \bar x)^2$, the slope's error is linear in the errors:
#
# $$ \hat\beta_1 - \beta_1 = \frac{\sum (x_i - \bar x)\,\varepsilon_i}{S_{xx}} . $$
#
# Resampled residuals all have variance $\sum e_i^2/n$, so the bootstrap variance is
# $\sum e_i^2/(n S_{xx})$. That is the classical formula, with $n$ in place of $n - 2$. When pairs
# are resampled, each residual stays with its own $x$. The influence of a row is
# $n(x_i - \bar x)e_i/S_{xx}$, so by {eq}`jackknife-expansion` the variance is about
#
# $$ \frac{\sum (x_i - \bar x)^2\, e_i^2}{S_{xx}^2} , $$ (bootstrap-models-sandwich)
#
# which is known as the *sandwich* formula. statsmodels computes both, and gives us a check.

# %%
ols = sm.OLS(rows[:, 1], sm.add_constant(rows[:, 0])).fit()
formulas = {"residuals": ols.bse[1] * np.sqrt(ols.df_resid / ols.nobs), "pairs": ols.HC0_se[1]}

# %% tags=["hide-input"]
show_table(
    pd.DataFrame(
        [
            name.capitalize(),
            result.estimate,
            result.standard_error,
            formulas[name],
            *result.interval("percentile", level),
        ]
        for name, result in schemes.items()
    ).set_axis(
        ["Resampled", "Slope", "Bootstrap s.e.", "Formula s.e.", "Lower limit", "Upper limit"],
        axis=1,
    ),
    f"The slope, with {100 * level:g}% percentile limits. The first formula is exact for its "
    "bootstrap, and the second is a large-sample approximation.",
)

# %% tags=["remove-input"]
excess = schemes["pairs"].standard_error / schemes["residuals"].standard_error
say(
    f"The standard error from pairs is {excess:.2f} times that from residuals."
    + (
        " Such a gap usually means that large residuals lie at the extreme values of $x$, where "
        "they tilt the line most, or that few points lie there."
        if excess > 1.2
        else ""
    )
    + (
        ""
        if data
        else " Only three specimens were tested at the lowest voltage, and one of them failed "
        "hundreds of times sooner than the other two. The residual scheme treats that as bad luck "
        "which could have struck anywhere. The pairs scheme allows that low voltages may be erratic."
    )
)

# %% [markdown]
# ### When the spread is not constant
#
# To see what is at stake, let $x$ be exponential and give the errors a standard deviation of $x^p$.
# At $p = 0$ the residual scheme's assumption holds. We use the bootstrap-t, studentising each scheme
# by its own formula.


# %%
def slope_error(rows, axis, sandwich):
    x = rows[..., 0] - rows[..., 0].mean(axis=-1, keepdims=True)
    squares = (rows[..., 1] - fit_line(rows)[0]) ** 2
    variances = squares if sandwich else squares.mean(axis=-1, keepdims=True)
    return np.sqrt(np.sum(x * x * variances, axis=-1)) / np.sum(x * x, axis=-1)


def uneven_sample(size, rng, n, power):
    x = rng.exponential(size=(size, n))
    return np.stack([x, x + x**power * rng.normal(size=(size, n))], axis=-1)


def both_schemes(batch, level, rng):
    return {
        name: bootstrap_batch(
            batch, slope, n_resamples=199, rng=rng, sampler=sampler,
            standard_error=lambda rows, axis, name=name: slope_error(rows, axis, name == "pairs"),
        ).interval("bootstrap_t", level)
        for name, sampler in SAMPLERS.items()
    }  # fmt: skip


results = lb.Study(
    settings=lb.grid(n=n, power=powers), sample=uneven_sample, methods={"schemes": both_schemes},
    truth=1.0, replications=replications, level=level, seed=seed, block_size=250,
).run()  # fmt: skip

# %% tags=["hide-input"]
show_figure(
    plot_coverage(results, x="power"),
    f"Coverage of the slope at $n = {n}$, with two standard errors, as the spread of the errors "
    "comes to depend on $x$.",
    "Coverage against the power, for the residual and pairs bootstraps.",
)
show_table(
    summary_table(results, ["power"]).rename(columns={"power": "Power"}),
    "The simulation in full.",
    fold=True,
)

# %% tags=["remove-input"]
steepest = results[results.power == max(powers)].set_index("method").coverage
say(
    f"At $p = {max(powers):g}$, resampling residuals covers {steepest['residuals']:.3f} of the "
    f"time and resampling pairs {steepest['pairs']:.3f}."
    + (
        " Shuffling the residuals has built a world with constant spread, and the bootstrap "
        "reports faithfully on that world. It cannot notice that ours is different."
        if steepest["residuals"] < steepest["pairs"] - 0.06
        else ""
    )
)
if min(powers) == 0 < max(powers):
    even = results[results.power == 0].set_index("method").coverage
    say(
        f"With a constant spread the figures are {even['residuals']:.3f} and {even['pairs']:.3f}."
        + (
            " Assuming less has its cost: the pairs scheme must learn the spread at the extreme "
            "$x$ from the few points that lie there."
            if even["pairs"] < min(level, even["residuals"]) - 0.02
            else ""
        )
    )

# %% [markdown]
# ## A curve
#
# Nothing in either scheme needed a line. For $y_i = f(x_i, \beta) + \varepsilon_i$ we refit by
# nonlinear least squares, and here the bootstrap earns its keep, since the formulas are now only
# those of a linear approximation. Our data are 21 days in the life of a plant that oxidises ammonia
# {cite:p}`brownlee1965`. The loss up the stack must be positive, so we model its mean as
# $\exp(\beta_0 + \beta_1 x_1 + \beta_2 x_2)$, with $x_1$ the air flow and $x_2$ the temperature of the
# cooling water. This is a Gaussian model with a log link, which statsmodels can fit by other means.

# %%
plant = sm.datasets.stackloss.load_pandas().data
days = np.column_stack([np.ones(21), plant.AIRFLOW - 60, plant.WATERTEMP - 21, plant.STACKLOSS])
glm = sm.GLM(days[:, 3], days[:, :3], sm.families.Gaussian(sm.families.links.Log()))


def fit_curve(days):
    design, loss = days[:, :3], days[:, 3]
    beta, status = optimize.leastsq(
        lambda b: np.exp(design @ b) - loss, [np.log(loss.mean()), 0, 0]
    )
    return beta if status <= 4 else np.full(3, np.nan)  # a failed fit is counted, not hidden


def new_losses(days, size, rng):
    fitted = np.exp(days[:, :3] @ fit_curve(days))
    residuals = days[:, 3] - fitted  # with no additive constant, they need not sum to zero
    batch = np.repeat(days[None], size, axis=0)
    batch[..., 3] = fitted + rng.choice(residuals - residuals.mean(), (size, len(days)))
    return batch


by_residual = lb.bootstrap(days, fit_curve, n_resamples=resamples, rng=seed, sampler=new_losses)
by_pair = lb.bootstrap(days, fit_curve, n_resamples=resamples, rng=seed)

# %% tags=["hide-input"]
classical = glm.fit()
show_table(
    pd.DataFrame(
        {
            "Term": ["Constant", "Air flow", "Temperature"],
            "Ours": by_pair.estimate,
            "statsmodels": classical.params,
            "S.e., residuals": by_residual.standard_error,
            "S.e., classical": classical.bse * np.sqrt(18 / 21),
            "S.e., pairs": by_pair.standard_error,
            "S.e., sandwich": glm.fit(cov_type="HC0").bse,
        }
    ),
    "Estimates for the stack loss, and each bootstrap's standard error beside its formula from "
    "statsmodels. The classical one is rescaled from 18 degrees of freedom to 21.",
    formats=dict.fromkeys(
        [
            "Ours",
            "statsmodels",
            "S.e., residuals",
            "S.e., classical",
            "S.e., pairs",
            "S.e., sandwich",
        ],
        ".4f",
    ),
)
fig, axes = new_figure(1, 2, height=2.8, sharex=True, sharey=True)
for ax, result, title in zip(axes, (by_residual, by_pair), ("Residuals", "Pairs"), strict=True):
    ax.plot(*result.replicates[1:, :2000], ".", markersize=2, alpha=0.4)
    ax.plot(*result.estimate[1:], "k+", markersize=10)
    ax.set(title=f"{title} resampled", xlabel="Coefficient of air flow")
axes[0].set_ylabel("Coefficient of temperature")
show_figure(
    fig,
    "Replicates of the two coefficients, around the estimate. A formula would draw an ellipse. "
    "Resampling pairs shows how much the fit depends on which days happen to be included.",
    "An elliptical cloud of replicates, beside a wider and irregular one.",
)

# %% [markdown]
# ## How optimistic is an error rate?
#
# A rule looks better on the data that trained it than it will on new data. {cite:t}`efron1979`
# used the bootstrap to say by how much. Take a few points $x$ from a normal law centred at
# $(-\tfrac12, 0)$ and as many points $y$ from one centred at $(\tfrac12, 0)$, both with identity
# covariance. Fisher's *linear discriminant* calls a new point $w$ a $y$ when
#
# $$ (\bar y - \bar x)^{\mathsf T} S^{-1} \Bigl(w - \frac{\bar x + \bar y}{2}\Bigr) > 0 , $$
#
# where $S$ is the pooled matrix of sums of squares and products. The *apparent* error is the share of
# those $x$ that this gets wrong. The *true* error is the chance that it gets a new $x$ wrong. The
# average of true less apparent is the *optimism*.
#
# In the bootstrap world we train on a resample, and the population is the original sample. So the
# true error there is the resample's rule judged on the original points, and the apparent error is the
# same rule judged on its own.


# %%
def train(x, y):
    """The rule's direction and threshold, for one training set or a batch."""
    centres = x.mean(axis=-2, keepdims=True), y.mean(axis=-2, keepdims=True)
    within = np.concatenate([x - centres[0], y - centres[1]], axis=-2)
    scatter = within.mT @ within + 1e-12 * np.eye(2)  # a tiny resample may be collinear
    direction = np.linalg.solve(scatter, (centres[1] - centres[0]).mT)
    return direction, (centres[0] + centres[1]) / 2 @ direction


def error_on(points, rule):
    direction, threshold = rule
    return np.mean(points @ direction > threshold, axis=(-2, -1))


def bootstrap_optimism(x, y):
    x_star, y_star = rng.choice(x, (200, len(x))), rng.choice(y, (200, len(y)))
    rules = train(x_star, y_star)
    return np.mean(error_on(x, rules) - error_on(x_star, rules))


# %% [markdown]
# Because these data are simulated, we can also compute each rule's true error, as a normal
# probability.

# %%
centre = np.array([0.5, 0])
xs = rng.normal(-centre, 1, (replications, per_class, 2))
ys = rng.normal(centre, 1, (replications, per_class, 2))
direction, threshold = train(xs, ys)
apparent = error_on(xs, (direction, threshold))
true = stats.norm.sf((threshold[:, 0] + centre @ direction) / np.linalg.norm(direction, axis=1))[
    :, 0
]
optimism = np.array([bootstrap_optimism(x, y) for x, y in zip(xs, ys, strict=True)])

# %% tags=["hide-input"]
fig, (left, right) = new_figure(1, 2)
left.plot(*xs[0].T, "o", label="$x$")
left.plot(*ys[0].T, "s", label="$y$")
left.set(
    xlim=(-3.6, 3.6), ylim=(-3.6, 3.6), xlabel="First measurement", ylabel="Second measurement"
)
normal = direction[0, :, 0]
foot = normal * threshold[0, 0, 0] / (normal @ normal)
left.axline(foot, foot + np.array([-normal[1], normal[0]]), color="k", label="trained rule")
left.axvline(0, color="k", linestyle=":", label="best rule")
fig.legend(loc="outside upper left", ncols=4)
right.plot(true - apparent, optimism, ".", markersize=3, alpha=0.4)
right.plot(np.mean(true - apparent), optimism.mean(), "k+", markersize=12)
right.set(xlabel="True less apparent error", ylabel="Bootstrap optimism")
show_figure(
    fig,
    "Left: one training set. Right: the bootstrap's estimate against the actual gap, in "
    f"{replications:,} training sets. The cross marks the two averages; note the scales.",
    "Two overlapping classes divided by a line, beside a shapeless cloud of points.",
)

# %% tags=["remove-input"]
say(
    f"With {per_class} points in each class, the apparent error averages {apparent.mean():.3f} and "
    f"the true error {true.mean():.3f}. "
    f"The optimism is {np.mean(true - apparent):.3f}, with a Monte Carlo error of "
    f"{stats.sem(true - apparent):.3f}, and the bootstrap's estimates of it average "
    f"{optimism.mean():.3f}. But their correlation with the gap in the training set at hand is "
    f"{stats.pearsonr(true - apparent, optimism).statistic:.2f}. The bootstrap estimates how "
    "optimistic the *method* is. It cannot tell us whether our own sample was a lucky one."
)

# %% [markdown]
# ## Selecting the best
#
# Of $k$ suppliers, which has the longest-lived parts? With noisy estimates it is more honest to name
# a short list, which contains the best with probability at least $1-\alpha$. This is *subset
# selection* {cite:p}`gupta1965`. The thesis describes the aim of a bootstrap procedure by Swanepoel,
# which uses robust estimates and assumes no family, but does not give the procedure. What follows is
# our own construction with that aim.
#
# Keep group $i$ if it trails the leader by no more than an allowance $d_i$. If $i$ is in truth the
# best, then $\theta_j - \theta_i \le 0$ for every $j$, and so
#
# $$
# \max_{j \ne i}\, (\hat\theta_j - \hat\theta_i) \;\le\;
# \max_{j \ne i}\, \bigl\{ (\hat\theta_j - \theta_j) - (\hat\theta_i - \theta_i) \bigr\} .
# $$
#
# The right side involves only errors of estimation, and errors are what the bootstrap imitates. We
# take $d_i$ to be its $1-\alpha$ quantile in the bootstrap world.


# %%
def trimmed_means(*groups, axis):
    return np.stack([stats.trim_mean(group, 0.1, axis=axis) for group in groups], axis=-1)


def shortfalls(result, level):
    """How far each group trails the best of the others, and how far it may."""
    estimates = result.estimate[..., None]
    errors = result.replicates - estimates

    def lead_of_others(values):
        groups = range(values.shape[-2])
        return np.stack([np.delete(values, i, -2).max(-2) for i in groups], -2) - values

    return lead_of_others(estimates)[..., 0], np.quantile(lead_of_others(errors), level, axis=-1)


# %% [markdown]
# For an example with several groups, we ask which sport has the leanest men, among the Australian
# athletes of `lb.dataset("athletes")`. Lower is better, so we change the sign.

# %%
men = lb.dataset("athletes").query("sex == 'male'")
sports = {sport: -fat.to_numpy() for sport, fat in men.groupby("sport").body_fat if len(fat) >= 10}
leanness = lb.bootstrap(tuple(sports.values()), trimmed_means, n_resamples=resamples, rng=seed)
behind, allowed = shortfalls(leanness, level)

# %% tags=["hide-input"]
names = {
    "t_400m": "track, 400 m up",
    "t_sprnt": "track, sprints",
    "swim": "swimming",
    "b_ball": "basketball",
    "row": "rowing",
    "field": "field events",
    "w_polo": "water polo",
}
show_table(
    pd.DataFrame(
        {
            "Sport": [names.get(sport, sport) for sport in sports],
            "Men": [len(fat) for fat in sports.values()],
            "Body fat, %": -leanness.estimate,
            "Trails by": behind,
            "Allowance": allowed,
            "Kept": behind <= allowed,
        }
    ).sort_values("Trails by"),
    f"A {100 * level:g}% short list, by 10% trimmed means, of the sports with ten or more men.",
    formats=dict.fromkeys(["Body fat, %", "Trails by", "Allowance"], ".2f"),
)

# %% [markdown]
# The hardest case for such a rule is a near tie, when the best group has no lead to protect it. We
# test it there, and with a clear lead, on five exponential samples of 20.

# %% tags=["hide-input"]
trials = []
for lead in (1.0, 1.5, 2.0):
    groups = tuple(rng.exponential(mean, (replications, 20)) for mean in (lead, 1, 1, 1, 1))
    kept = np.less_equal(
        *shortfalls(bootstrap_batch(groups, trimmed_means, n_resamples=199, rng=rng), level)
    )
    trials.append(
        [lead, f"{kept[:, 0].mean():.3f} ({stats.sem(kept[:, 0]):.3f})", kept.sum(axis=1).mean()]
    )
show_table(
    pd.DataFrame(
        trials, columns=["Best mean / others", "Best is kept (s.e.)", "Average size of list"]
    ),
    f"Subset selection with a target of {level:g}. In the first row, one of five equal groups "
    "counts as the best. The rule is a basic bootstrap, so it can fall short in small samples.",
)

# %% [markdown]
# ## Advice
#
# - Resample residuals when the design was fixed and the residual plot shows a constant spread.
#   Otherwise resample pairs. If the two disagree, find out why before you choose.
# - Beware of pairs in a small designed experiment: a resample may leave out a whole test condition.
# - Put everything that you learned from the data inside the bootstrap, including the training of a
#   rule and the choice of variables. Whatever is left outside is treated as known.
#
# ## Exercises

# %% [markdown]
# ```{exercise}
# :label: bootstrap-models-wild
# The *wild bootstrap* keeps each residual at its own $x$, and multiplies it by a random sign. Show
# that its variance for the slope is exactly {eq}`bootstrap-models-sandwich`, and check.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} bootstrap-models-wild
# :class: dropdown
# ```
# The errors $\pm e_i$ are independent, with mean 0 and variance $e_i^2$, and the slope is linear in
# them. This scheme keeps the design fixed and still allows an uneven spread.


# %% tags=["solution"]
def new_signs(rows, size, rng):
    fitted = fit_line(rows)[0]
    y = fitted + (rows[:, 1] - fitted) * rng.choice([-1, 1], (size, len(rows)))
    return np.stack(np.broadcast_arrays(rows[:, 0], y), axis=-1)


wild = lb.bootstrap(rows, slope, n_resamples=resamples, rng=seed, sampler=new_signs)
print(f"wild {wild.standard_error:.4g}, sandwich {ols.HC0_se[1]:.4g}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: bootstrap-models-jackknife
# Questions (vii) and (viii) in §1.16 of the thesis ask whether the jackknife can find odd points in
# a regression, and whether it copes with an uneven spread. Deleting row $i$ lowers the slope by
# $(x_i - \bar x)e_i/\{S_{xx}(1 - h_i)\}$, where $h_i$ is the row's leverage. Use this to answer both.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} bootstrap-models-jackknife
# :class: dropdown
# ```
# A row's influence is its residual times its distance from the centre, so the jackknife finds the
# outliers that matter and ignores the rest. Summing squares gives {eq}`bootstrap-models-sandwich` with
# $e_i/(1 - h_i)$ for $e_i$. Apart from centring and the factor $(n-1)/n$, that is the formula which
# statsmodels calls HC3. So the jackknife does allow for an uneven spread.

# %% tags=["solution"]
jack = lb.jackknife(rows, slope)
print(f"jackknife {jack.standard_error:.4g}, HC3 {ols.HC3_se[1]:.4g}")
print("most influential row:", rows[np.argmax(np.abs(jack.influence))].round(2))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: bootstrap-models-cross-validation
# Estimate the discriminant's true error by leaving out each $x$ in turn and classifying it by the
# others' rule. Compare the bias and root mean squared error of this *cross-validation* with those of
# the apparent error, with and without the bootstrap correction.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} bootstrap-models-cross-validation
# :class: dropdown
# ```
# Both corrections remove most of the bias. Neither can remove the noise of judging a rule on so few
# points, so the root mean squared error changes little.

# %% tags=["solution"]
left_out = [error_on(xs[:, [i]], train(np.delete(xs, i, axis=1), ys)) for i in range(per_class)]
guesses = {
    "apparent": apparent,
    "bootstrap": apparent + optimism,
    "cross-validation": np.mean(left_out, axis=0),
}
for name, guess in guesses.items():
    print(
        f"{name}: bias {np.mean(guess - true):+.3f}, RMSE {np.mean((guess - true) ** 2) ** 0.5:.3f}"
    )

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
