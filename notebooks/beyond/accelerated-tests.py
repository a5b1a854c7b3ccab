# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
#   lifeboot:
#     needs: [primer, judging-intervals, censored-lifetimes, lifetime-models]
# ---

# %% [markdown]
# (accelerated-tests)=
# # Accelerated life tests
#
# A motor's insulation must last for years, and the design must be signed this spring. How can a test
# of a few months vouch for it?
#
# We make the insulation age faster, by heating it, and carry the result back to the temperature of
# ordinary use. That is an **accelerated test**. Its answer is a low quantile, at a stress where
# nothing was tested, from a handful of failures. There is hardly a place where an engineer needs an
# honest interval more, or where an interval can so easily mislead.
#
# ```{admonition} In this chapter
# :class: tip
# You will fit a relation between life and stress by maximum likelihood, check its assumptions, and
# find limits for the life in use. Two simulations then separate two kinds of error: that of a small
# sample, which a good interval allows for, and that of a wrong relation, which no interval does.
#
# You need {ref}`the primer <primer>`, tail errors ({numref}`judging-intervals`), the profile
# likelihood ({numref}`censored-lifetimes`) and the first section of {numref}`lifetime-models`. The
# modified root $r^*$ is derived in {numref}`few-failures`, but you can take it on trust here.
# ```

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1889
# Confidence level. Range: [0.8, 0.99].
level = 0.95
# The motors' temperature in ordinary use, in °C. Range: [100, 200].
use_temperature = 130.0
# The fluid's voltage in ordinary use, in kV. Range: [10, 36].
use_voltage = 20.0
# Units at each of the three temperatures in the simulated tests. Range: [4, 200].
units = 6
# Simulated tests of each design. The costlier studies use a fraction of them. Range: [200, 1000000]. Quick: 300.
replications = 4000
# Resamples for each bootstrap interval in the study, and for each p-value. Range: [199, 9999].
resamples = 199

# %% tags=["hide-input"]
import pandas as pd

from lifeboot.display import (
    Layer,
    finding,
    number,
    percent,
    plot_coverage,
    plot_fit,
    plot_tails,
    show_figure,
    show_live,
    show_study,
    show_table,
)
from lifeboot.display.stress import levels_plot, life_stress_plot

# %% [markdown]
# ## From the oven to the motor
#
# Ten specimens of insulation were baked at each of 150, 170, 190 and 220 °C {cite:p}`meeker1998`.
# Each oven was switched off at a time of its own, with some specimens still sound. In the coolest,
# all ten were sound after 8,064 hours. We want the B10 life, the age by which a tenth fail, at the
# temperature of use, which by default is 130 °C.
#
# To get there we need a **life-stress relation**, and it must come from knowledge of how the unit
# fails. Insulation fails when a slow chemical reaction has gone far enough. A molecule reacts only
# if it has more than a certain **activation energy** $E_a$, and at an absolute temperature of $K$
# kelvin the fraction that do is proportional to $e^{-E_a/(k_B K)}$, where $k_B$ is Boltzmann's
# constant. Life is inversely proportional to the rate of the reaction. Taking logarithms gives the
# **Arrhenius relation**,
#
# $$
# \log(\text{life}) = \beta_0 + \beta_1 x, \qquad x = \frac{1}{k_B K} = \frac{11605}{K},
# $$
#
# in which the slope $\beta_1$ is $E_a$, in electronvolts. Two other relations are in common use, and
# they differ only in how the stress $s$ becomes the covariate $x$. The **inverse power law**, usual
# for voltage and load, has $x = \log s$, so that life is proportional to $s^{\beta_1}$. The *linear*
# relation, used for humidity and electric fields, has $x = s$.
#
# Under any of them, an hour at the test's $x$ is worth $e^{\beta_1 (x_{\text{use}} - x)}$ hours in
# use. That number is the **acceleration factor**.

# %%
import numpy as np
from scipy import optimize, stats
from statsmodels.tools.numdiff import approx_hess

import lifeboot as lb
from lifeboot.analysis.accelerated import LifeStress, Relation, common_shape_test, relation_test
from lifeboot.display import span


def arrhenius(celsius):
    return 11604.518 / (celsius + 273.15)


motors = lb.dataset("motors")
hours, failed = motors.hours.to_numpy(), motors.failed.to_numpy() == 1
temperature = motors.temperature.to_numpy()
x, x_use = arrhenius(temperature), arrhenius(use_temperature)

# %% [markdown]
# ## The likelihood
#
# Specimens in one oven do not fail together, so the relation needs a distribution for the scatter
# about it. We take the lifetime at $x$ to be Weibull, with scale $\eta = e^{\beta_0 + \beta_1 x}$ and
# the same shape $k$ in every oven. For unit $i$, with time $t_i$, put
#
# $$
# w_i = k\,(\log t_i - \beta_0 - \beta_1 x_i).
# $$
#
# Its cumulative hazard is $(t_i/\eta)^k = e^{w_i}$, and its hazard, the derivative of that
# in $t_i$, is $k\,e^{w_i}/t_i$. Every unit survived until its time, which contributes $-e^{w_i}$ to
# the log-likelihood, and a unit that then failed contributes its log hazard too:
#
# $$
# \ell = \sum_{\text{failed}} \bigl(\log k + w_i - \log t_i\bigr) - \sum_{\text{all}} e^{w_i}.
# $$ (accelerated-tests-likelihood)
#
# The oven with no failures appears only in the second sum, but it is not wasted. It penalises any
# line that would have had its specimens fail.
#
# We care nothing for $\beta_0$, and everything for the B10 life in use, $\theta$. Let us make
# $\theta$ a parameter in its place. A tenth have failed when the cumulative hazard is $-\log 0.9$.
# Hence $k\,(\log\theta - \beta_0 - \beta_1 x_{\text{use}}) = \log(-\log 0.9)$. Solve this for
# $\beta_0$, and put the result into $w_i$:
#
# $$
# w_i = k\,\bigl\{\log t_i - \log\theta - \beta_1 (x_i - x_{\text{use}})\bigr\} + \log(-\log 0.9).
# $$


# %%
def minus_loglik(point):
    log_b10, slope, log_k = point  # on the log scale, neither can go negative
    w = np.exp(log_k) * (np.log(hours) - log_b10 - slope * (x - x_use))
    w = (w + np.log(-np.log(0.9))).clip(max=100)  # a wild trial step must not overflow
    return np.exp(w).sum() - (log_k + w - np.log(hours))[failed].sum()


best = optimize.minimize(minus_loglik, [np.log(hours).mean(), 0, 0], jac="3-point")
b10, slope, shape = np.exp(best.x[0]), best.x[1], np.exp(best.x[2])

# %% [markdown]
# The library's `LifeStress` is the `lb.regression` of {numref}`lifetime-models`, with the conversion
# of stress to $x$ built in. It should find the same maximum.

# %%
heat = Relation("arrhenius", "C")  # the temperatures are in Celsius
model = LifeStress(lb.Censored(hours, failed), "weibull", temperature, heat)
in_use = model.at(use_temperature)
print(f"by hand: log-likelihood {-best.fun:.4f}, B10 life {b10:.0f}")
print(f"library: log-likelihood {model.regression.loglik:.4f}, B10 life", end=" ")
print(f"{in_use.estimate('quantile', at=0.1):.0f}")

# %% [markdown]
# The model's natural picture is the **life-stress plot**, whose axes are $x$ and log time, labelled
# in degrees and hours. Every quantile of the model is then a straight line.

# %% tags=["hide-input"]
show_figure(
    life_stress_plot(
        model, use_temperature, level=level, xlabel="Temperature (°C)", ylabel="Hours"
    ),
    f"The motors, the fitted median and B10 life, and {percent(level)} limits for the B10 life at "
    "each temperature. One triangle may stand for many survivors.",
    "Failure times fall along a straight line as temperature rises. A band about the line is "
    "narrow among the failures, and widens towards the temperature of use.",
)

# %% tags=["remove-input"]
factor = np.exp(slope * (x_use - arrhenius(220)))
finding(
    f"The activation energy is estimated as {slope:.2f} eV, which makes an hour in the hottest oven "
    f"worth {factor:.0f} hours at {use_temperature:g} °C. The B10 life there is {number(b10)} hours, "
    "far longer than any specimen was watched.",
    life_is_extrapolated=b10 > 2 * hours.max(),
    otherwise=f"The activation energy is estimated as {slope:.2f} eV, and the B10 life at "
    f"{use_temperature:g} °C as {number(b10)} hours.",
)

# %% [markdown]
# ## Limits for the life in use
#
# Why does the band in the life-stress plot flare? Think of the line as a lever, held at the centre
# $\bar x$ of the failures. Its height there is fairly well known. An error in its slope costs
# nothing at that point, and more with every step away. Roughly,
#
# $$
# \operatorname{Var}(\log \hat\theta) \approx \operatorname{Var}(\text{height at } \bar x)
# + (x_{\text{use}} - \bar x)^2 \operatorname{Var}(\hat\beta_1).
# $$ (accelerated-tests-lever)
#
# The log Wald interval takes this variance from the curvature of $\ell$ at its peak, and goes
# $z = z_{1-\alpha/2}$ standard errors each way from $\log \hat\theta$. The likelihood-ratio interval
# follows $\ell$ itself. For each trial value of $\theta$, it finds the best slope and shape, which
# gives the profile log-likelihood $\ell_p(\theta)$. It keeps the values for which the signed root
#
# $$
# r(\theta) = \operatorname{sign}(\hat\theta - \theta) \sqrt{2\,\{\ell_p(\hat\theta) - \ell_p(\theta)\}}
# $$
#
# lies between $-z$ and $z$.

# %%
tail = (1 - level) / 2
z = stats.norm.ppf(1 - tail)
error = np.sqrt(np.linalg.inv(approx_hess(best.x, minus_loglik))[0, 0])  # of log B10
wald = b10 * np.exp(np.array([-z, z]) * error)


def signed_root(log_b10):
    start = [slope, -1]  # a small shape is a safe place from which to search
    held = optimize.minimize(lambda rest: minus_loglik([log_b10, *rest]), start)
    return np.sign(best.x[0] - log_b10) * np.sqrt(2 * max(held.fun - best.fun, 0))


reach = best.x[0] + np.array([-2, 2]) * z * error  # the limits lie within this
lowest = optimize.brentq(lambda trial: signed_root(trial) - z, *reach)
highest = optimize.brentq(lambda trial: signed_root(trial) + z, *reach)
likelihood = np.exp([lowest, highest])

# %% [markdown]
# The library should agree with both, and it adds a third interval.

# %%
methods = ("log_wald", "likelihood", "modified")
limits = {name: in_use.interval("quantile", name, level, at=0.1) for name in methods}
print(f"log Wald:   by hand {span(wald, 5)}, library {span(limits['log_wald'], 5)}")
print(f"likelihood: by hand {span(likelihood, 5)}, library {span(limits['likelihood'], 5)}")
print(f"modified:   {span(limits['modified'], 5)}")

# %% [markdown]
# The first two treat their statistic as standard normal, and with few failures it is not. The fitted
# line passes closer to the data than the true line does, so the scatter is underestimated, just as a
# variance is by the divisor $n$. Too little scatter makes the interval too short. It also makes a
# low quantile too *high*, which is the unsafe side. The modified root $r^*$ corrects for this
# ({numref}`few-failures`), and gives the recommended interval.
#
# ## Checking the model
#
# We have assumed a Weibull distribution, one shape for all the ovens, and a straight line for their scales.
# Put each oven on the same Weibull paper, and each assumption can be seen. The points of an oven
# should be *straight*; the ovens should be *parallel*; and each should lie *on its own line*, not
# to one side of it.

# %% tags=["hide-input"]
fig = levels_plot(model, use_temperature, xlabel="Hours")
ax = fig.axes[0]
dots = [line for line in ax.lines if line.get_linestyle() == "None"]
for line in dots:  # hollow, so that marks at one place both show
    line.set(markerfacecolor="none", markersize=7, markeredgewidth=1.2)
earliest = min((tuple(line.get_xydata()[0]) for line in dots), key=lambda point: point[0])
arrow = {"arrowstyle": "->", "shrinkB": 6}
ax.annotate(
    "two at 190 °C,\nand two at 220 °C",
    earliest,
    (14, -42),
    textcoords="offset points",
    arrowprops=arrow,
    backgroundcolor="white",
)
show_figure(
    fig,
    "Each oven on Weibull paper, with the parallel lines of the fitted model. Tied failures have "
    "one mark between them.",
    "Five parallel lines. The points of one oven follow theirs, those of the hottest are steeper, "
    "and those of the next are flatter.",
)

# %% [markdown]
# The arrow on the Weibull paper points to something odd. Two specimens at 190 °C failed at 408
# hours, as early as any at 220 °C, and far to the left of their own line. They are the pair that
# stood out in {numref}`lifetime-models`, and they make that oven's lives look widely scattered.
# They may have been faulty from the start. That is a question for whoever examines the specimens,
# and no reason to drop them.
#
# With so few failures to an oven the eye is easily fooled, so we test. There are three models, each a
# special case of the one before.
#
# 1. Each oven has its own scale and its own shape.
# 2. Each has its own scale, but they share a shape.
# 3. They share a shape, and the logarithms of their scales lie on a line.
#
# Each step down loses some log-likelihood. If the smaller model is true, twice the loss is roughly
# chi-square, with as many degrees of freedom as parameters were given up. The first step tests the
# common shape, and the second the relation.
#
# The coolest oven needs a moment's thought. Given a scale of its own, it takes an infinite one,
# which makes its ten survivals certain and adds 0 to the log-likelihood. It can therefore be left
# out of models 1 and 2. It shows no shape, so the first test sets three shapes against one. But it
# does have a scale, so the second sets four scales against a line's two parameters. Each test thus
# has two degrees of freedom.
#
# For model 2 we give `lb.regression` a formula, and a table in which to find its names. There
# `C(...)` marks a **factor**: a covariate whose levels are mere labels, each with a coefficient of its
# own.

# %%
separate = {}  # model 1
for celsius in (170, 190, 220):
    oven = temperature == celsius
    separate[celsius] = lb.fit(lb.Censored(hours[oven], failed[oven]), "weibull")
own_shapes = sum(fit.loglik for fit in separate.values())

hot = motors[motors.temperature > 150]  # model 2
hot_lives = lb.Censored(hot.hours, hot.failed)
own_scales = lb.regression(hot_lives, "weibull", "C(temperature)", frame=hot).loglik

one_line = -best.fun  # model 3
print(f"common shape {2 * (own_shapes - own_scales):.2f}")
print(f"relation     {2 * (own_scales - one_line):.2f}")

# %% [markdown]
# The chi-square distribution is itself a large-sample approximation, so the library also simulates
# the test from the smaller model, refits, and counts how often the loss is as large as ours.

# %%
simulations = 5 * (resamples + 1) - 1  # more than usual, since one p-value is near 0.05
checks = {
    "Common shape": common_shape_test(model, simulations=simulations, rng=seed),
    "Relation": relation_test(model, simulations=simulations, rng=seed),
}

# %% tags=["remove-input"]
show_table(
    pd.DataFrame(
        [[name, t.statistic, t.df, t.chi2_pvalue, t.pvalue] for name, t in checks.items()],
        columns=["Test of", "Twice the loss", "Degrees of freedom", "Chi-square p", "Simulated p"],
    ),
    f"Tests of the motors' model, with {simulations:,} simulations each.",
    formats={"Twice the loss": ".2f", "Chi-square p": ".3f", "Simulated p": ".3f"},
)
cooler = temperature < 220
without = lb.regression(lb.Censored(hours[cooler], failed[cooler]), "weibull", {"x": x[cooler]})
lognormal = lb.regression(lb.Censored(hours, failed), "lognormal", {"x": x})
rivals = [m.at(x=x_use).interval("quantile", level=level, at=0.1) for m in (without, lognormal)]
shapes = [fit.params["shape"] for fit in separate.values()]
finding(
    "The line passes its test, but the common shape is in doubt. Fitted alone, the hottest oven has a "
    f"shape of {shapes[2]:.1f}, against {shapes[0]:.1f} and {shapes[1]:.1f} for the other two. That is "
    "a warning, for a change of shape may mean another kind of failure. It is not a proof: the tied "
    "times show that the specimens were inspected only now and then, which our model ignores.",
    common_shape_is_in_doubt=checks["Common shape"].pvalue < 0.08 < checks["Relation"].pvalue,
)
finding(
    "When in doubt, ask how much rests on the doubtful part. Without the hottest oven, the limits for "
    f"the B10 life are {span(rivals[0])} hours. With all the ovens and a lognormal distribution, they "
    f"are {span(rivals[1])}. The upper limit is thus fragile, but the lower one, on which a designer "
    f"would act, stays near our {number(limits['modified'].low)}. A careful report gives all three.",
    lower_limit_is_robust=all(0.75 < rival.low / limits["modified"].low < 1.3 for rival in rivals)
    and rivals[0].high > 2 * limits["modified"].high,
    otherwise=f"Without the hottest oven, the limits for the B10 life are {span(rivals[0])} hours. "
    f"With all the ovens and a lognormal distribution, they are {span(rivals[1])}.",
)

# %% [markdown]
# ## A second test: the insulating fluid
#
# An insulating fluid was held between electrodes, at a constant voltage, until it broke down
# {cite:p}`nelson1982`. Of Nelson's seven voltages we have four, from 26 to 38 kV, with 41 times in
# all and none censored. The customary relation for voltage is the power law.

# %%
fluid = lb.dataset("fluid")
volts = fluid.voltage.to_numpy()
power = LifeStress(fluid.minutes, "weibull", volts, Relation("power"))
linear = LifeStress(fluid.minutes, "weibull", volts, Relation("linear"))  # a rival, for later
relations = {"power": power, "linear": linear}

shape_test = common_shape_test(power, simulations=resamples, rng=seed)
line_test = relation_test(power, simulations=resamples, rng=seed)
print(f"common shape: p = {shape_test.pvalue:.2f}; relation: p = {line_test.pvalue:.2f}")

# %% [markdown]
# Multiplying each time by its acceleration factor shows how long that specimen would have lasted in
# use. If the model is right, the four groups then merge into one Weibull sample, and `plot_fit` draws
# it.

# %% tags=["hide-input"]
show_figure(
    plot_fit(power.at(use_voltage), level=level, xlabel=f"Minutes at {use_voltage:g} kV"),
    "The fluid's breakdowns, all moved to the voltage of use by the power law. The band holds the "
    "limits for each quantile, and allows for the error in the slope by which the points were moved. "
    r"The legend writes $\beta$ for the shape, as engineers do.",
    "Points close to a straight line on Weibull paper, inside a wide band.",
)

# %% tags=["remove-input"]
lives = {name: m.at(use_voltage).estimate("quantile", 0.1) for name, m in relations.items()}
finding(
    "Neither the tests nor the plot finds fault. Life is inversely proportional to about the "
    f"{-power.regression.params['slope']:.0f}th power of the voltage, and at {use_voltage:g} kV the B10 "
    f"life is {number(lives['power'])} minutes. Yet the linear relation fits just as well, with a "
    f"log-likelihood of ${linear.regression.loglik:.1f}$ against ${power.regression.loglik:.1f}$, and it "
    f"puts the B10 life at only {number(lives['linear'])} minutes. Over the range of the test, $\\log s$ "
    "is so nearly straight in $s$ that the data cannot tell the two apart. Outside it they part company.",
    relations_part_company=min(shape_test.pvalue, line_test.pvalue) > 0.05
    and abs(linear.regression.loglik - power.regression.loglik) < 1
    and lives["power"] > 2 * lives["linear"],
    otherwise=f"At {use_voltage:g} kV the B10 life is {number(lives['power'])} minutes by the power "
    f"law, and {number(lives['linear'])} by the linear relation, which fits about as well.",
)

# %% tags=["hide-input"]
lines, marks = [], []
for name, fitted in relations.items():
    for voltage in range(10, 39):
        life = fitted.at(voltage).estimate("quantile", 0.1)
        lines.append({"relation": name, "voltage": voltage, "minutes": life})
        if voltage % 2 == 0:
            low, high = fitted.at(voltage).interval("quantile", level=level, at=0.1)
            marks.append([name, voltage, voltage, low, high])
marks = pd.DataFrame(marks, columns=["relation", "use", "voltage", "low", "high"])
curves = pd.DataFrame(lines).merge(pd.DataFrame({"use": marks.use.unique()}), how="cross")
show_live(
    curves[curves.voltage >= curves.use.clip(upper=26)],
    f"The fluid's B10 life under two relations, with each one's {percent(level)} limits at the "
    "voltage of use. The dots are the breakdowns. The further the curves are carried, the less they "
    "agree.",
    "Two curves that coincide among the data and spread apart at lower voltages, each ending in a "
    "vertical interval.",
    x="voltage",
    y="minutes",
    colour="relation",
    layers=[
        Layer(fluid, "point", x="voltage", y="minutes"),
        Layer(marks, "segment", x="voltage", y=("low", "high"), colour="relation", dodge=True),
    ],
    controls={"use": use_voltage},
    log="y",
    rescale="xy",
    labels={"use": "Voltage in use (kV)", "voltage": "Voltage (kV)", "minutes": "Minutes"},
)

# %% [markdown]
# ## Several stresses
#
# A second stress adds a second term to the log of the scale. The glass capacitors of
# {cite:t}`zelen1959` were tested at four voltages and two temperatures, eight to a cell, and each
# cell was stopped at its fourth failure. We take the power law for voltage. Two temperatures cannot
# test any relation, so we may as well make temperature a factor.

# %%
glass = lb.dataset("capacitor")
glass_lives = lb.Censored(glass.hours, glass.failed)
both = lb.regression(glass_lives, "weibull", "np.log(voltage) + C(temperature)", frame=glass)
print(both.summary(level))

# %% [markdown]
# The `+` in the formula says that the two stresses multiply life by separate factors. With `*` in
# place of `+`, each temperature gets its own power of the voltage, which is an *interaction*. To
# predict, we give `at` the stresses themselves, and the formula transforms them.

# %%
crossed = lb.regression(glass_lives, "weibull", "np.log(voltage) * C(temperature)", frame=glass)
print(f"interaction: twice the gain is {2 * (crossed.loglik - both.loglik):.2f}")
gentle = both.at(voltage=150, temperature=170).interval("quantile", level=level, at=0.1)
print(f"B10 life at 150 volts and 170 °C: {span(gentle)} hours")

# %% tags=["remove-input"]
effects = both.params["np.log(voltage)"], both.params["C(temperature)[T.180]"]
finding(
    f"Doubling the voltage divides life by {2 ** -effects[0]:.1f}, and the extra ten degrees take off "
    f"{percent(-np.expm1(effects[1]), 0)}. The interaction gains far less than the 3.84 that "
    "chi-square on one degree of freedom would ask for, so we keep the simpler model.",
    no_interaction=max(effects) < 0 and crossed.loglik - both.loglik < 0.5,
)

# %% [markdown]
# There is a further reason to be sparing with coefficients. Each absorbs some of the scatter, so
# that with a factor for many small lots, say, the shape is badly overestimated and the plain
# likelihood ratio is far too hopeful. The library allows for this by Skovgaard's form of $r^*$
# ({numref}`few-failures`), or, if a crowded model has no censoring, by an exact interval like that
# of {numref}`accelerated-tests-pivot`.
#
# ## Do the intervals cover?
#
# First suppose that the model is right. We take the motors' fit for the truth, and try three
# designs, lest we be misled by one. The first has a few units, by default six, at each of 170, 190
# and 220 °C, all run until they fail. The second has the same units, with the ovens switched off
# when the real ones were, which leaves about half of them unfailed. The third is the real test of
# 40 motors.

# %%
truth = in_use.estimate("quantile", at=0.1)
switched_off = motors.groupby("temperature").hours.max()
small = np.repeat([170, 190, 220], units)
designs = {  # each unit's temperature, and the time at which its test stops
    f"{3 * units}, all fail": (small, np.inf),
    f"{3 * units}, stopped": (small, switched_off[small].to_numpy()),
    "40 motors": (temperature, switched_off[temperature].to_numpy()),
}


def run_tests(size, rng, design):
    celsius, stop = designs[design]
    scale = in_use.params["scale"] * np.exp(slope * (arrhenius(celsius) - x_use))
    times = scale * rng.weibull(shape, (size, len(celsius)))
    return lb.Censored(np.minimum(times, stop), times <= stop)


# %% [markdown]
# We refit each batch of tests, and ask for the B10 life in use. The BCa interval, which resamples
# whole units, needs hundreds of fits for each sample, so it is tried on fewer samples of the first
# design.


# %%
def intervals(tests, design, names, level, rng):
    refit = lb.regression(tests, "weibull", {"x": arrhenius(designs[design][0])})
    options = {"level": level, "at": 0.1, "rng": rng, "n_resamples": resamples}
    return {
        name or "recommended": refit.at(x=x_use).interval("quantile", name, **options)
        for name in names
    }


def study(designs, names, count, sample=run_tests):
    settings = lb.grid(design=designs, names=[names])
    options = {"truth": truth, "replications": count, "level": level, "seed": seed}
    return lb.Study(settings=settings, sample=sample, methods={"all": intervals}, **options).run()


first = next(iter(designs))
formulas = study(list(designs), ("log_wald", "likelihood", None), replications)
bootstrap = study([first], ("bca",), replications // 5)

# %% tags=["hide-input"]
results = pd.concat([formulas[:3], bootstrap, formulas[3:]], ignore_index=True)
noise = np.sqrt(tail * (1 - tail) / replications)
show_figure(
    plot_tails(results, panel="design"),
    f"How often {percent(level)} intervals for the B10 life in use miss on each side, in "
    f"{replications:,} tests of each design; the Monte Carlo error is {noise:.3f}. BCa is tried on a "
    "fifth as many, in the first design only. A panel's title gives its number of units.",
    "Bars of lower and upper error for each method and design. Wald's are the most lopsided.",
)
unsafe = results.set_index(["design", "method"]).lower_error[first]
ours = results[results.method == "recommended"][["lower_error", "upper_error"]]
finding(
    f"The classical intervals err on the unsafe side, as we foresaw. With {3 * units} failures, the log "
    f"Wald lower limit promises a life that the motors do not have in {percent(unsafe['log_wald'], 1)} "
    f"of tests, and the likelihood ratio's in {percent(unsafe['likelihood'], 1)}. BCa does no better "
    "than that. The recommended interval removes the excess, and over all three designs its worst "
    f"tail is {percent(ours.max(axis=None), 1)}.",
    only_recommended_holds=unsafe[["log_wald", "likelihood"]].min() > tail + 4 * noise
    and unsafe["bca"] > unsafe["likelihood"] - 4 * noise
    and ours.lower_error.max() < tail + 3 * noise
    and ours.upper_error.max() < tail + 5 * noise,
    otherwise="This run does not show a clear gain from the recommended interval in every design.",
)

# %% [markdown]
# ## What a wrong relation costs
#
# All of that assumed the relation. Now let the fluid truly follow the *linear* relation, as fitted
# above, while the analyst, following custom, fits the power law. We repeat the fluid's test, and a
# test three times as large, and ask for the B10 life at lower and lower voltages.


# %%
def fluid_tests(size, rng, n):
    true = linear.regression.params
    voltage = np.resize(volts, n)  # the real test's voltages, repeated to make n
    scale = np.exp(true["intercept"] + true["slope"] * voltage)
    return scale * rng.weibull(true["shape"], (size, n))


def both_relations(times, n, voltage, level):
    found = {}
    for name, covariate in [("linear (right)", np.array), ("power (wrong)", np.log)]:
        refit = lb.regression(times, "weibull", {"x": covariate(np.resize(volts, n))})
        at_use = refit.at(x=float(covariate(voltage)))
        found[name] = at_use.interval("quantile", level=level, at=0.1)
    return found


wrong = lb.Study(
    settings=lb.grid(n=[41, 123], voltage=[14, 18, 22, 26]),
    sample=fluid_tests,
    methods={"all": both_relations},
    truth=lambda voltage: linear.at(voltage).estimate("quantile", 0.1),
    replications=replications // 10,
    level=level,
    seed=seed,
).run()

# %% tags=["hide-input"]
fig = plot_coverage(wrong, x="voltage", panel="n")
for ax in fig.axes:
    ax.set(xlabel="Voltage in use (kV)")
show_figure(
    fig,
    f"Coverage of the recommended {percent(level)} interval for the B10 life, in "
    f"{replications // 10:,} tests of $n$ units at 26 to 38 kV, when the true relation is linear.",
    "With the right relation coverage stays level. With the wrong one it collapses as the voltage "
    "falls, and sooner in the larger test.",
)
missed = wrong[wrong.method == "power (wrong)"].set_index(["n", "voltage"]).lower_error
finding(
    "The wrong relation does little harm at the edge of the data, and is ruinous beyond it. At 18 kV "
    f"its lower limit is too high in {percent(missed[41, 18], 0)} of the small tests, and in "
    f"{percent(missed[123, 18], 0)} of the large. More data make matters *worse*, because the error of "
    "the relation stays as it is, while the interval shrinks about the wrong answer.",
    more_data_do_harm=missed[123, 18] > missed[41, 18] + 0.15 > missed[41, 26] + 0.3,
)

# %% [markdown]
# Would the test of the relation have warned us? We apply it, with its chi-square cut-off, to samples
# from the same world.

# %% tags=["hide-input"]
alarms = {}
for n in (41, 123):
    times = fluid_tests(replications // 5, np.random.default_rng([seed, n]), n)
    plan = {"voltage": np.resize(volts, n)}
    line = lb.regression(times, "weibull", "np.log(voltage)", frame=plan)
    free = lb.regression(times, "weibull", "C(voltage)", frame=plan)
    alarms[n] = np.mean(2 * (free.loglik - line.loglik) > stats.chi2.ppf(0.95, 2))

# %% tags=["remove-input"]
finding(
    f"Seldom. At the 5% level it rejects the wrong relation in {percent(alarms[41], 0)} of the small "
    f"tests, and even in the large ones in only {percent(alarms[123], 0)}. A test of fit looks for "
    "curvature *among* the stresses tested, and the damage is done *beyond* them, so to pass it is "
    "little comfort.",
    test_has_little_power=max(alarms.values()) < 0.35,
)

# %% [markdown]
# The remedies are not statistical: to know the mechanism of failure, and to test as close to the
# stress of use as time allows.
#
# The distribution of the scatter can be wrong too. Here the motors' lifetimes are lognormal, with the
# same B10 life and the same spread of log life as before, and we still fit the Weibull.


# %% tags=["hide-input"]
def lognormal_tests(size, rng, design):
    x = arrhenius(designs[design][0])
    scatter = rng.normal(size=(size, len(x))) - stats.norm.ppf(0.1)  # a tenth are negative
    spread = np.pi / (np.sqrt(6) * shape)  # the standard deviation of a Weibull's logarithm
    return truth * np.exp(slope * (x - x_use) + spread * scatter)


misled = study([first], (None,), replications // 2, sample=lognormal_tests).iloc[0]

# %% tags=["remove-input"]
finding(
    "The Weibull's long lower tail makes it pessimistic here: the recommended upper limit is too low "
    f"in {percent(misled.upper_error, 1)} of tests, and the lower one too high in only "
    f"{percent(misled.lower_error, 1)}. That is the safe side, but only by luck. The correction in "
    "$r^*$ mends a small sample, and not a wrong distribution.",
    weibull_is_pessimistic=misled.upper_error > tail + 4 * noise
    and misled.lower_error < tail + noise,
    otherwise=f"The recommended interval now has a lower error of {misled.lower_error:.3f} and an "
    f"upper error of {misled.upper_error:.3f}.",
)

# %% tags=["remove-input", "web-only"]
for caption, table, by in [
    ("The study of the motors' three designs. Lengths are in hours.", results, ["Units"]),
    (
        "The study of a wrong relation for the fluid. Lengths are in minutes.",
        wrong,
        ["n", "kV"],
    ),
]:
    headed = table.rename(columns={"design": "Units", "voltage": "kV"})
    show_study(headed, caption, by=by, fold=True)

# %% [markdown]
# ## Your own test
#
# Save a row for each unit, with its stress, its time, and whether it failed. Our motors' file would
# have the columns `temperature`, `hours` and `failed`. The command below fits the model, makes both
# tests, says how far the answer extrapolates, and writes a report with the plots. Unless you add
# `--family weibull`, its limits span the Weibull and the lognormal while both fit. For a second
# stress, repeat `--stress`, `--relation` and `--use`.
#
# ```console
# $ lifeboot fit motors.csv --stress temperature --relation arrhenius \
#     --use 130C --report motors.html
# ```
#
# ## Advice
#
# - Take the relation from the physics of the failure, before you see the data. If two are plausible,
#   report both, and design to the more cautious.
# - Use three or more levels, since any relation passes through two. Put most units at the lowest
#   stress that will give failures. Keep a level that gave none.
# - Plot the levels on one paper. If the harshest has a shape of its own, examine its failed units,
#   and see what the answer becomes without them.
# - Use the recommended interval, and read it as the *least* uncertainty that you have.
#
# ## Further reading
#
# {cite:t}`nelson1990` is the standard book, with a long treatment of how to plan a test.
# {cite:t}`escobar2006` review the relations and the physics behind them, and Chapters 18 to 20 of
# {cite:t}`meeker1998` include a list of pitfalls that is worth reading before any oven is lit.
#
# ## Exercises
#
# ```{exercise} Derive: where to put the units
# :label: accelerated-tests-allocation
# A proportion $p$ of $n$ units is tested at a mild stress and the rest at a harsh one, and all fail.
# The mean log life in each group has variance $v$ divided by the group's size. The stress of use lies
# $c$ times as far beyond the mild level as that is from the harsh, on the scale of $x$. Find the
# variance of the extrapolated mean log life, and the best $p$.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} accelerated-tests-allocation
# :class: dropdown
# ```
# The line through the two means gives $(1 + c)\,\bar y_{\text{mild}} - c\,\bar y_{\text{harsh}}$,
# whose variance is
#
# $$
# \frac{v}{n} \Bigl\{ \frac{(1 + c)^2}{p} + \frac{c^2}{1 - p} \Bigr\}.
# $$
#
# The derivative in $p$ vanishes when $(1 + c)/p = c/(1 - p)$, so $p = (1 + c)/(1 + 2c)$, always more
# than a half. The variance is then $v\,(1 + 2c)^2/n$. To extrapolate as far again as the test is
# wide, $c = 1$, takes nine times the units of a test at the stress of use.
#
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Compute: an exact interval
# :label: accelerated-tests-pivot
# When no time is censored, $\hat k\,(\log \hat\theta - \log\theta)$ is a pivot: its distribution depends
# on the design, but not on $\beta_0$, $\beta_1$ or $k$. Say why. Simulate it for the fluid's design, and
# compare the exact limits that follow with those from $r^*$.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} accelerated-tests-pivot
# :class: dropdown
# ```
# Adding any line in $x$ to the log times adds it to the fitted line too, and multiplying them by a
# constant multiplies $\log \hat\theta$ and $1/\hat k$ alike. Neither changes the pivot, and together they
# turn any parameters into any others. We may therefore simulate standard exponential lifetimes, for
# which $\theta = -\log 0.9$ at every stress. This is a parametric bootstrap-t with no error but Monte
# Carlo error. Stopping the test at a set time spoils it.

# %% tags=["solution"]
standard = np.random.default_rng([seed, 1]).exponential(size=(9999, 41))
copies = lb.regression(standard, "weibull", {"x": np.log(volts)})
estimates = copies.at(x=np.log(use_voltage)).estimate("quantile", at=0.1)
pivots = copies.params["shape"] * np.log(estimates / -np.log(0.9))

at_use = power.at(use_voltage)
points = np.quantile(pivots, [1 - tail, tail])
exact = at_use.estimate("quantile", at=0.1) * np.exp(-points / at_use.params["shape"])
print("exact:", span(exact))
print("r*:   ", span(at_use.interval("quantile", "modified", level, at=0.1)))

# %% [markdown] tags=["solution", "defaults"]
# The upper limits differ by about a tenth, which is little in an interval whose ends are a factor of
# eighty apart. A few per cent of that is Monte Carlo error, but more simulation would not close the
# gap. As in {numref}`few-failures`, $r^*$ takes account of the pattern of these particular residuals,
# while the simulation averages over all patterns. Two intervals can both keep their level, and still
# differ on a given sample.

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Compute: what the empty oven is worth
# :label: accelerated-tests-empty-oven
# A colleague drops the oven at 150 °C, "since it has no data". Find the B10 life in use without it.
# Which limit changes more, and why?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} accelerated-tests-empty-oven
# :class: dropdown
# ```
# Ten survivals speak against short lives at low temperatures, and have nothing to say against long
# ones. For a motor that runs cooler than the ovens, it is therefore the lower limit that falls by the larger
# factor without them, and that is the limit we need.

# %% tags=["solution"]
dropped = lb.regression(hot_lives, "weibull", {"x": arrhenius(hot.temperature)})
print("with it:", span(limits["modified"]))
print("without:", span(dropped.at(x=x_use).interval("quantile", level=level, at=0.1)))

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise} Judge: a promise for the fluid
# :label: accelerated-tests-promise
# A supplier writes: "The power law passes its test of fit, and with 95% confidence nine specimens in
# ten will hold 15 kV for a month." Check the arithmetic with a one-sided bound. Would you accept the
# claim? What further test would you ask for?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} accelerated-tests-promise
# :class: dropdown
# ```
# The arithmetic is right. But the linear relation fits as well, and under it even the estimate falls
# short of a month. The claim therefore rests on the relation and not on the data. More units at the
# same voltages would hardly help. A test near 20 kV would, since there the two relations differ
# severalfold, and a few weeks would bring failures.

# %% tags=["solution"]
for name, fitted in relations.items():
    at_15 = fitted.at(15)
    bound = at_15.interval("quantile", at=0.1, side="lower").low
    days = np.array([at_15.estimate("quantile", at=0.1), bound]) / (24 * 60)
    print(f"{name}: B10 life {days[0]:.0f} days, and at least {days[1]:.1f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
