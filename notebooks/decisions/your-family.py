# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   lifeboot:
#     needs: [primer, judging-intervals, few-failures]
#     export: true
# ---

# %% [markdown]
# (your-family)=
# # A study of your own distribution
#
# Suppose that you have met a lifetime distribution that this book does not cover, or have invented
# one. What can it describe, does it fit your data, and which of its confidence intervals can be
# trusted? Most of the works that we have replicated answer those questions in the same order. They
# derive the likelihood, fit some data, build intervals, and test them by simulation.
#
# This chapter goes through those steps once more, but the distribution is one of its parameters.
# Give it another survival function, and every formula, figure and table is made afresh:
#
# ```console
# $ lifeboot run your-family -p survival "1 - (1 - exp(-lam*t))**alpha"
# ```
#
# The name of a distribution in `scipy.stats` will do in place of a formula. Beside the report you
# get each table as LaTeX and CSV, and each figure as PDF. Begin with `--profile quick`: a family
# with three parameters, which small samples can barely tell apart, may take hours at full size.
#
# ```{admonition} In this chapter
# :class: tip
# You will take a distribution from its survival function to a recommendation, and learn how much a
# simulation must show before you may make one.
#
# You need the hazard and the censored likelihood ({ref}`the primer <primer>`), tail errors
# ({numref}`judging-intervals`), and the likelihood-ratio and $r^*$ intervals
# ({numref}`few-failures`).
# ```

# %% tags=["parameters"]
# The survival function, as a formula in t; or the name of a distribution in scipy.stats.
survival = "(1 + a + a*t) / (1 + a) * exp(-a*t)"
# What to call the distribution, if you wish.
name = ""
# Ranges of the parameters that are not simply positive, such as p=0:1,mu=-inf:inf.
bounds = []
# Your lifetimes, of any kind, in place of the ball bearings. File.
data = ""
# True values for the simulation, such as a=0.5,b=2. By default, the estimates from the data.
true_values = []
# The quantile studied beside the parameters: 0.1 for the B10 life. Range: [0.001, 0.999].
proportion = 0.1
# Units in a sample. Range: [4, 5000]. Quick: [10, 40].
sizes = [10, 20, 40]
# Censoring schemes. Choices: complete, type I, type II, hybrid, progressive, inspections.
schemes = ["complete", "type I"]
# Proportion of the units that a scheme aims to leave censored. Range: [0.05, 0.95].
censored = 0.5
# Confidence level. Range: [0.6, 0.999].
level = 0.95
# A limit may err this many times as often as it promises. Range: [1.05, 3].
tolerance = 1.5
# Samples per setting. Range: [20, 1000000]. Quick: 100.
replications = 4000
# Samples per setting for the bootstrap. Range: [10, 100000]. Quick: 10.
bootstrap_replications = 200
# Bootstrap resamples per sample. Range: [39, 20000]. Quick: 39.
resamples = 199
# Seed of every random stream. Range: [0, 4294967295].
seed = 1

# %%
import numpy as np
import pandas as pd

import lifeboot as lb
from lifeboot.display import own_data, show_study, show_table
from lifeboot.studies import own_family
from lifeboot.studies.derivation import closed_forms, hazard_shapes

tail = (1 - level) / 2  # how often each limit should err

# %% tags=["hide-input"]
import warnings

import sympy

from lifeboot.display import (
    escape,
    finding,
    legend_above,
    method_label,
    method_styles,
    new_figure,
    number,
    percent,
    say,
    show_figure,
    span,
)
from lifeboot.display.probability import probability_plot
from lifeboot.studies.derivation import typeset

# %% [markdown]
# ## The distribution
#
# A formula is a survival function if it starts at 1, never rises, and falls to 0. The library tries
# those three conditions at several values of the parameters, and refuses a formula that breaks one.
# The module `own_family` holds this chapter's bookkeeping, and its `define` reads the settings and
# calls `lb.family(name, survival=survival)`. What comes back can be used wherever we have written a
# name such as `"weibull"`.
#
# We fit it at once, so that a mistake shows before any long computation. The data are the ball
# bearings of {cite:t}`lieblein1956`, unless you give a file. The fitted distribution will also play
# the part of the truth in our simulation, unless you give true values. The last two lines prepare a
# plan for each simulated test, and ask for the distribution's formulas.

# %%
family = own_family.define(survival, name, bounds)
sample = own_data.any_sample(data, lb.dataset("ball_bearings").revolutions.to_numpy())
fit, truth, remark = own_family.fit_and_truth(sample, family, true_values)
plans = {(kind, n): own_family.scheme(kind, n, censored, truth) for kind in schemes for n in sizes}
forms = closed_forms(family, truth.params)

# %% tags=["remove-input"]
title, names = escape(family.title), list(family.bounds)
maths = {each: typeset(each) for each in names}
is_lindley = survival == own_family.LINDLEY
as_in_book = is_lindley and not (data or true_values)


def equations(lines):
    rows = [f"{left} &= {typeset(right)}" for left, right in lines.items()]
    return "\n\n$$\n\\begin{aligned}\n" + ", \\\\\n".join(rows) + ".\n\\end{aligned}\n$$\n\n"


def without_closed_form(missing):
    if missing:
        say(f"SymPy did not quickly find a short closed form for {missing}. We go on numerically.")


finding(
    "Our example is the **Lindley distribution**. It first appeared in an argument about fiducial "
    "inference {cite:p}`lindley1958`, and {cite:t}`ghitany2008` proposed it as a rival to the "
    "exponential distribution. It has a single parameter, $a > 0$.",
    is_lindley=is_lindley,
    otherwise="",
)
if forms:
    lines = {"S(t)": "survival", "f(t)": "density", "h(t)": "hazard"}
    say(
        f"Differentiating the {title} survival function gives the density, $f = -S'$, and "
        "dividing that by $S$ gives the hazard. The algebra is done by SymPy."
        + equations({left: forms[key] for left, key in lines.items() if forms[key] is not None})
    )
    without_closed_form(" or ".join(f"the {key}" for key in lines.values() if forms[key] is None))
    lines = {"\\mathrm{E}[T]": "mean", "t_P" if "p" in names else "t_p": "quantile"}
    if found := {left: forms[key] for left, key in lines.items() if forms[key] is not None}:
        lambert = (
            " Here $W$ is Lambert's function, the inverse of $w e^w$; a subscript names its branch."
        )
        say(
            "The mean is the integral of $S$, and a quantile is the age at which $1 - S$ reaches a "
            "given proportion. What follows has been checked against a numerical solution."
            + equations(found)
            + (lambert if any(form.has(sympy.LambertW) for form in found.values()) else "")
        )
    without_closed_form(" or ".join(f"the {key}" for key in lines.values() if forms[key] is None))
else:
    say(
        f"The {title} distribution comes from scipy as code, so there is no formula to typeset, "
        f"and we go on numerically. Its parameters are {escape(', '.join(names))}."
    )

# %% [markdown]
# ## The shapes of its hazard
#
# An engineer's first question about a distribution is what kinds of ageing it can describe. To find
# out, we draw several hundred sets of parameters, trace the hazard of each from the 0.001 quantile
# to the 0.999, and sort the curves by where they rise and fall. Such a search proves that a shape
# can occur. It cannot prove that another never does.

# %%
shapes = hazard_shapes(truth)
for shape, members in shapes.items():
    print(f"{shape}: {len(members)} sets of parameters")

# %% tags=["hide-input"]
figure, axes = new_figure(-(-len(shapes) // 3), min(len(shapes), 3), squeeze=False)
for ax, (shape, members) in zip(axes.flat, shapes.items(), strict=False):
    for place in sorted({int(part * len(members)) for part in (0.1, 0.4, 0.75)}):
        member = members[place]
        ages = member.ppf(np.linspace(0.001, 0.999, 500))
        ages = np.union1d(ages, np.linspace(ages[0], ages[-1], 200))
        label = ", ".join(f"{each} = {value:.2g}" for each, value in member.params.items())
        heights = member.hazard(ages) / member.hazard(member.median())
        ax.plot((ages - ages[0]) / np.ptp(ages), heights, label=label)
    ax.set(title=shape.capitalize(), xlabel="Age, rescaled", ylim=(0, None))
    ax.set_ylim(top=min(1.3 * ax.get_ylim()[1], 5))
    ax.legend(fontsize="x-small" if len(shapes) > 1 else None)
for ax in axes.flat[len(shapes) :]:
    ax.remove()
figure.supylabel("Relative hazard", size="medium")
show_figure(
    figure,
    f"The shapes found for the {title} hazard. Each curve spans the middle 99.8% of its own "
    "lifetimes, and is divided by its height at the median.",
    "Hazard curves, in a panel for each shape.",
)
finding(
    "Every Lindley hazard rises and then levels off. The formula confirms what the search "
    "suggests: the derivative of $h$ is $a^2/(1 + a + at)^2$, which is positive, and $h$ climbs "
    "from $a^2/(1+a)$ towards $a$. This is a model for mild wear. It cannot describe flawed units "
    "that fail early, for which the hazard would fall.",
    lindley_only_rises=is_lindley and list(shapes) == ["increasing"],
    otherwise="",
)

# %% [markdown]
# ## The likelihood, and a fit
#
# A unit that failed at $t_i$ contributes its density to the likelihood, and one that was still
# working contributes its survival function:
#
# $$ \ell = \sum_{\text{failed}} \log f(t_i) + \sum_{\text{censored}} \log S(t_i) . $$
#
# At a maximum inside the range of the parameters, the derivative of $\ell$ in each of them is zero.
# These conditions are the **score equations**.

# %% tags=["remove-input"]
for each in names if forms else []:
    failed, survived = forms[f"failed {each}"], forms[f"censored {each}"]
    if failed is None or survived is None:
        without_closed_form(f"the score of ${maths[each]}$")
        continue
    terms = [typeset(form, time="t_i") for form in (failed, survived)]
    say(
        rf"""$$
\begin{{aligned}}
\frac{{\partial \ell}}{{\partial {maths[each]}}} &= \sum_{{\text{{failed}}}} \left[ {terms[0]} \right] \\
&\quad + \sum_{{\text{{censored}}}} \left[ {terms[1]} \right] = 0 .
\end{{aligned}}
$$"""
    )

# %% [markdown]
# The score equations can seldom be solved on paper, so the library climbs the likelihood by
# Newton's method. It starts from the member of the family that has the same centre and spread as
# the data.
#
# A new distribution should be compared with the Weibull, which an engineer would otherwise use. We
# compare them by AIC, which is $-2\ell$ plus a penalty of 2 for each parameter, so that less is
# better ({numref}`lifetime-models`). Since the better of two models may still be a poor one, we
# also test each against samples simulated from its own fit. A small $p$-value is evidence of
# misfit.

# %%
models = [model for model in (fit, own_family.try_fit(sample, "weibull")[0]) if model is not None]
tests = [lb.goodness_of_fit(model, rng=seed) for model in models]

# %% tags=["hide-input"]
life = f"B{100 * proportion:g} life"
if remark:
    say(escape(remark))
if models:
    show_figure(
        probability_plot(
            sample, *models[::-1], xlabel="Age" if data else "Millions of revolutions"
        ),
        "The data and the fitted distributions, on a scale that makes the solid one straight.",
        "Points with error bars, and a curve through them for each fit.",
    )
rows, notes = [], []
for model, test in zip(models, tests, strict=True):
    with warnings.catch_warnings(action="ignore", category=lb.ResultWarning):
        try:
            interval = model.interval("quantile", level=level, at=proportion)
            limits = span(interval)
            said = [note for note in interval.notes if note.kind not in ("design", "rounding")]
        except lb.DataError as error:
            limits, said = None, [str(error)]
    notes += [escape(f"{model.model_family.title}: {note}") for note in said]
    estimates = ", ".join(f"{each} = {number(value)}" for each, value in model.params.items())
    row = [escape(model.model_family.title), escape(estimates), model.aic, test.pvalue]
    rows.append([*row, model.estimate("quantile", proportion), limits])
show_table(
    pd.DataFrame(rows, columns=["Distribution", "Estimates", "AIC", "$p$", life, "Interval"]),
    f"The fits, their tests, and the {life} with its recommended {percent(level)} interval.",
    {"AIC": ".1f", "$p$": ".3f", life: number},
    note=" ".join(notes),
)
finding(
    lambda: (
        "These 23 lives cannot settle the choice. The test does not reject the Lindley "
        f"($p = {tests[0].pvalue:.2f}$), and AIC leans to the Weibull by only "
        f"{fit.aic - models[1].aic:.1f}. Yet the two disagree about the {life}, which is "
        f"{number(rows[0][4])} million revolutions by the Lindley and {number(rows[1][4])} by the Weibull. "
        "The Lindley's interval is the shorter because it takes the shape of the distribution as "
        "all but known, which is an assumption that the data have not confirmed."
    ),
    bearings_cannot_choose=lambda: (
        as_in_book
        and proportion == 0.1
        and 0 < fit.aic - models[1].aic < 4
        and tests[0].pvalue > 0.05
    ),
    otherwise="",
)

# %% [markdown]
# ## The simulation
#
# From here on we suppose that the family is right, and ask how well it can be estimated. We judge
# each parameter, because papers do, and also a quantile, because that is what their readers use.


# %%
def quantities_of(member):
    """The parameters of a distribution, and one quantile."""
    return {**member.params, "quantile": member.ppf(proportion)}


def draw(size, rng, scheme, n):
    return plans[scheme, n].sample(truth, size, rng)


# %% tags=["remove-input"]
described = {
    "complete": "A *complete* test watches every unit until it fails.",
    "type I": f"A *type I* test stops at the age by which {percent(1 - censored)} should fail.",
    "type II": f"A *type II* test stops when {percent(1 - censored)} of its units have failed.",
    "hybrid": f"A *hybrid* test stops when {percent(1 - censored)} have failed, or at the age by "
    "which so many should have, whichever is sooner.",
    "progressive": f"A *progressive* test withdraws {percent(censored)} of its units, spread "
    "evenly over its failures.",
    "inspections": "With *inspections*, the failures are counted at five equal steps, up to the "
    f"age by which {percent(1 - censored)} should fail.",
}
values = ", ".join(f"{maths[each]} = \\text{{{number(v)}}}" for each, v in truth.params.items())
say(
    f"The true distribution has ${values}$, and so a {life} of {number(truth.ppf(proportion))}. "
    + " ".join(described[kind] for kind in dict.fromkeys(schemes))
)

# %% [markdown]
# Each batch of samples is fitted once, and gives the estimates and three kinds of interval: Wald's,
# the likelihood-ratio interval, and $r^*$, which the library calls `"modified"`. For a positive
# quantity we add the log Wald interval, which is Wald's on the log scale. A study judges its
# intervals against one true value, so we subtract each quantity's truth from its limits, with
# `own_family.less`, and judge them all against zero.

# %%
true = quantities_of(truth)


def analytic(batch, level):
    fits, found = lb.fit(batch, family), {}
    for quantity, value in true.items():
        at = proportion if quantity == "quantile" else None
        error = fits.estimate(quantity, at) - value
        found[f"error {quantity}"], found[f"above {quantity}"] = error, np.heaviside(error, 0.5)
        for method in ("wald", "log_wald", "likelihood", "modified"):
            if method in fits.methods(quantity, at):
                interval = fits.interval(quantity, method, level, at=at)
                found[f"{method} {quantity}"] = own_family.less(interval, value)
    return found


# %% [markdown]
# The last kind is the parametric percentile bootstrap. From each sample's fit we draw new tests
# under the same scheme, refit them, and take the $\alpha/2$ and $1 - \alpha/2$ quantiles of their
# estimates for limits. That costs a fit for every resample, so this method gets fewer samples.


# %%
def percentile(batch, level, rng, scheme, n):
    fits = lb.fit(batch, family)
    fitted = np.isfinite(fits.loglik)
    sources = {each: np.repeat(v[fitted], resamples)[:, None] for each, v in fits.params.items()}
    limits = {quantity: np.full((2, len(fitted)), np.nan) for quantity in true}
    if fitted.any():
        size = fitted.sum() * resamples
        redrawn = plans[scheme, n].sample(lb.distribution(family, **sources), size, rng)
        for quantity, estimates in quantities_of(lb.fit(redrawn, family).distribution).items():
            limits[quantity][:, fitted] = own_family.middle(estimates.reshape(-1, resamples), level)
    return {f"percentile {each}": tuple(limits[each] - true[each]) for each in true}


# %% [markdown]
# The study runner of {numref}`your-interval` does the rest, on every core or on a cluster.

# %%
design = {"settings": lb.grid(scheme=schemes, n=sizes), "sample": draw, "truth": 0.0}
design |= {"level": level, "seed": seed}
main = lb.Study(**design, methods={"analytic": analytic}, replications=replications)
slow = lb.Study(
    **design, methods={"bootstrap": percentile}, replications=bootstrap_replications, block_size=50
)
results = pd.concat([main.run(), slow.run()], ignore_index=True)
results[["method", "quantity"]] = results["method"].str.split(expand=True)

# %% [markdown]
# ### Bias
#
# The bias is the mean error of the estimates. A few wild ones can dominate a mean, so the table
# also gives the proportion that lie above the truth, which should be near one half.

# %% tags=["hide-input"]
labels = {**{each: f"${maths[each]}$" for each in names}, "quantile": life}
errors, above = (
    results[results.method == kind].reset_index(drop=True) for kind in ("error", "above")
)
bias = pd.DataFrame({"Quantity": errors.quantity.map(labels), "Scheme": errors.scheme})
bias = bias.assign(**{"$n$": errors.n, "Bias": errors["mean"], "S.e.": errors.mean_se})
bias["RMSE"] = np.hypot(errors["mean"], errors.sd)
bias["Above"], bias["No estimate"] = above["mean"], errors.failures
show_table(
    bias.iloc[np.argsort(errors.quantity.map(list(labels).index), kind="stable")],
    "Bias and root mean squared error (RMSE) of the maximum likelihood estimates.",
    {"Bias": number, "S.e.": lambda se: number(se, 2), "RMSE": number, "Above": ".3f"},
    fold=len(bias) > 13,
    note=f"Each row rests on {replications:,} samples, less those with no estimate. S.e. is the "
    "Monte Carlo standard error of the bias.",
)
if errors.failures.any():
    worst = errors.loc[errors.failures.idxmax()]
    say(
        f"Some samples have no estimate: at worst {worst.failures:,} of {replications:,}, with "
        f"{worst.n} units under the scheme *{worst.scheme}*. Either too few units failed, or the "
        "likelihood kept rising towards the edge of the family."
    )
finding(
    "The bias is slight. Even with the fewest units it is under a third of the RMSE, so an "
    "estimate's error is mostly chance, and correcting the bias would gain little.",
    bias_is_slight=(bias.Bias.abs() + 2 * bias["S.e."] < bias.RMSE / 3).all(),
    otherwise="",
)

# %% [markdown]
# ### Both tails
#
# Each limit should be wrong with probability $\alpha/2$. A coverage probability near $1 - \alpha$
# can hide one limit that errs too often beside another that never does, so we look at them apart.
# We count errors among the samples that give an interval. The figure shows the quantile, and a long
# table gives its numbers. The web edition has such a table for each parameter too.

# %%
intervals = own_family.among_those_given(results[results.coverage.notna()])

# %% tags=["hide-input"]
styles = method_styles(intervals.method)
figure, axes = new_figure(len(schemes), 2, sharex=True, sharey=True, squeeze=False)
sides = {"lower_error": "lower limit too high", "upper_error": "upper limit too low"}
for kind, row in zip(schemes, axes, strict=True):
    shown = intervals[(intervals.scheme == kind) & (intervals.quantity == "quantile")]
    for ax, (side, words) in zip(row, sides.items(), strict=True):
        for shift, (method, part) in enumerate(
            shown.sort_values("n").groupby("method", sort=False)
        ):
            look = {"label": method_label(method), "lw": 1.2, "elinewidth": 0.7, **styles[method]}
            ax.errorbar(part.n * 1.02 ** (shift - 2), part[side], 2 * part[f"{side}_se"], **look)
        ax.axhline(tail, color="black", lw=0.9, ls="--")
        ax.set(title=f"{kind[0].upper()}{kind[1:]}: {words}", xscale="log")
        ax.set_xticks(sizes, map(str, sizes))
        ax.set_xticks([], minor=True)
    row[0].set_ylabel("Error rate")
axes[0, 0].set_ylim(bottom=0)
figure.supxlabel("Units, $n$", size="medium")
show_figure(
    legend_above(figure),
    f"How often each limit for the {life} is wrong, among the samples that give an interval. Bars "
    "reach two Monte Carlo standard errors each way, and the dashed line is the promise.",
    "Error rates against the sample size, with a line for each method.",
)


def show_intervals(quantity, words):
    part = results[results.coverage.notna() & (results.quantity == quantity)]
    part = part.sort_values(["scheme", "n"], kind="stable").rename(columns={"scheme": "Scheme"})
    caption = f"Intervals for {words}. The percentile rows have {bootstrap_replications:,} samples."
    show_study(part.dropna(axis=1, how="all"), caption, by=["Scheme", "n"], fold=True)


show_intervals("quantile", f"the {life}")

# %% tags=["hide-input", "web-only"]
for each in names:
    show_intervals(each, labels[each])

# %% [markdown]
# ## Which interval, and from what size?
#
# No approximate interval has exactly its nominal error, so we must say how much excess we will
# tolerate: by default, half as much again as was promised. We must also allow for the simulation's
# own error. At each sample size, a method gets one of three verdicts.
#
# - It *holds* if, for every quantity, scheme and tail, a one-sided 95% confidence bound puts its
#   error rate within the tolerance.
# - It *fails* if a bound puts some error rate beyond the tolerance. Since we pick the worst of many,
#   that bound is widened by the Bonferroni correction ({numref}`comparing-lifetimes`).
# - Otherwise the run is too short to tell, and the verdict is *open*. Expect that of the bootstrap,
#   whose few samples can expose a bad method but can hardly clear a good one.

# %%
verdicts = own_family.verdicts(intervals, allowed=tolerance * tail)
best = own_family.recommend(verdicts)

# %% tags=["remove-input"]
cells = verdicts.assign(cell=verdicts.worst.map("{:.3f} ".format) + verdicts.verdict)
cells = cells.pivot(index="method", columns="n", values="cell").loc[verdicts.method.unique()]
cells = cells.rename(index=method_label, columns="$n = {}$".format).rename_axis(index="Method")
show_table(
    cells.reset_index(),
    f"Each method's worst tail error, and its verdict. The promise is {tail:.3g}, and we tolerate "
    f"{tolerance * tail:.3g}.",
    note="Errors are counted among the samples that give an interval.",
)
worst = verdicts.set_index(["method", "n"]).worst
verdict = verdicts.set_index(["method", "n"]).verdict
fewest = min(sizes)
finding(
    lambda: (
        f"With {fewest} units, Wald's worst limit errs {percent(worst['wald', fewest])} of the "
        f"time, where it promises {percent(tail)}, while no limit by $r^*$ errs more than "
        f"{percent(worst['modified', fewest])}. The pattern of {{numref}}`censoring-contest` thus "
        "carries over to a distribution for which none of the methods was designed."
    ),
    wald_fails_and_rstar_holds=lambda: (
        verdict["wald", fewest] == "fails" and verdict["modified", fewest] == "holds"
    ),
    otherwise="",
)
if best:
    method, smallest = best
    used = intervals[(intervals.method == method) & (intervals.n >= smallest)]
    lost = (used.failures / used.replications).max()
    say(
        f"**This run supports the {method_label(method)} interval, from $n = {smallest}$.** It "
        "holds there and at every larger size that was tried, and no method is shown to hold from "
        "a smaller one. Where several methods hold from the same size, we name the one whose worst "
        "error is least."
        + (f" In one setting, {percent(lost)} of the samples gave no interval." if lost else "")
    )
else:
    undecided = (verdicts[verdicts.n == max(sizes)].verdict == "open").any()
    advice = (
        "Raise `replications` to settle the open verdicts." if undecided else "Try larger `sizes`."
    )
    say(f"**This run recommends no method.** None is shown to hold at $n = {max(sizes)}$. {advice}")

# %% [markdown]
# ## Advice
#
# Before you publish such a verdict, remember what it rests on. It concerns one set of true values,
# and errors can change with the shape of the distribution, so repeat the run with `true_values`
# that span its hazard shapes. It concerns these schemes, where what matters most is the number of
# failures. And it assumes that the family is right, which only the data can dispute. Report the
# samples that gave no interval along with the rest.
#
# ## Further reading
#
# {cite:t}`ghitany2008` take the Lindley distribution from its properties to its estimation and an
# application. {cite:t}`morris2019` explain how to plan and report the simulation, and
# {cite:t}`brazzale2007` apply $r^*$ to many other models. Before you propose a new distribution,
# look through those in {cite:t}`lawless2003` and {cite:t}`meeker1998`.
#
# ## Exercises
#
# ```{exercise} Derive: the Lindley estimate
# :label: your-family-estimate
# The Lindley density is $a^2 (1 + t)\,e^{-at}/(1 + a)$. Solve its score equation for a complete
# sample with mean $\bar t$, and check your answer on the ball bearings.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} your-family-estimate
# :class: dropdown
# ```
# Divided by $n$, the equation is $2/a - 1/(1 + a) = \bar t$. Multiplying by $a(1 + a)$ gives the
# quadratic $\bar t a^2 + (\bar t - 1)\,a - 2 = 0$, whose roots have a negative product. The
# positive one is $\hat a = \bigl(1 - \bar t + \sqrt{(\bar t - 1)^2 + 8 \bar t}\,\bigr)/(2 \bar t)$.

# %% tags=["solution"]
bearings = lb.dataset("ball_bearings").revolutions.to_numpy()
lindley = lb.family("Lindley", survival="(1 + a + a*t) / (1 + a) * exp(-a*t)")
mean = bearings.mean()
print(f"by hand: {(1 - mean + np.sqrt((mean - 1) ** 2 + 8 * mean)) / (2 * mean):.6f}")
print(f"library: {lb.fit(bearings, lindley).params['a']:.6f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Judge: a change of unit
# :label: your-family-unit
# Fit the Lindley distribution to the bearings in millions of revolutions, and again in thousands of
# millions. Convert both estimates of the B10 life to millions. Should a referee be content?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} your-family-unit
# :class: dropdown
# ```
# No, because the answer depends on the unit. The Lindley distribution mixes an exponential with a
# gamma of shape 2, and gives the exponential the weight $a/(1 + a)$. Its one parameter is therefore
# both a rate and a shape. Large numbers force a small $a$ and nearly a gamma, while small numbers
# force nearly an exponential. The cure is a second parameter: write $t/s$ in place of $t$.

# %% tags=["solution"]
for unit in (1, 1000):
    b10 = unit * lb.fit(bearings / unit, lindley).estimate("quantile", 0.1)
    print(f"in units of {unit:>4} million: {b10:.1f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Judge: how long a run?
# :label: your-family-run
# A method's limit errs with probability exactly 0.025, and we tolerate 0.0375. About how many
# samples does it take for that limit to be declared to hold 95% of the time? What follows for a
# bootstrap that is tried on 200 samples?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} your-family-run
# :class: dropdown
# ```
# With $R$ samples, the limit holds if its observed rate is below about
# $0.0375 - 1.645\sqrt{0.0375 \times 0.9625/R}$. That rate stays below
# $0.025 + 1.645\sqrt{0.025 \times 0.975/R}$ in 95% of runs. Equating the two gives
# $\sqrt R = 1.645\,(0.190 + 0.156)/0.0125$, or $R \approx 2{,}100$, and more are needed for many
# limits to hold together. A run of 200 samples can expose a bad method, but it can hardly clear a
# good one. An open verdict on the bootstrap is no evidence against it.
# ```{solution-end}
# ```
