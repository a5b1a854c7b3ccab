# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (which-interval)=
# # Which interval should I use?
#
# Find your kind of data in the table, and then its call in the list below it. The coverages are
# not quoted from elsewhere: this page measures them, by running those very calls. To measure them
# at your own sample size, run it again with other `sizes`.

# %% tags=["parameters"]
# Seed of every random stream. Range: [0, 4294967295].
seed = 1
# Confidence level. Range: [0.5, 0.999].
level = 0.95
# Sample sizes. Range: [5, 2000]. Quick: [10].
sizes = [10, 30, 100]
# Samples per setting. Range: [20, 1000000]. Quick: 40.
replications = 2000
# Bootstrap resamples per sample. Range: [99, 20000].
resamples = 499

# %% tags=["hide-input"]
from functools import partial
from types import SimpleNamespace

import numpy as np
from scipy import stats

import lifeboot as lb
from lifeboot.display import method_label, plot_tails, say, show_figure, show_table
from lifeboot.resampling import bootstrap_batch

life = lb.distribution("weibull", shape=1.5)
inspections = life.ppf([0.15, 0.3, 0.45, 0.6])


# Each sampler returns the variables that its call uses, and the true value.
def complete(law, truth):
    return lambda size, n, rng: lb.Draw({"x": law.rvs((size, n), rng=rng)}, truth)


def censored(truth):
    def draw(size, n, rng):
        failure, end = life.rvs((2, size, n), rng=rng)
        return lb.Draw({"x": lb.Censored(np.minimum(failure, end), failure <= end)}, truth)

    return draw


def inspected(size, n, rng):
    counts = rng.multinomial(n, np.diff([0, *life.cdf(inspections), 1]), size)
    return lb.Draw({"x": lb.Grouped(inspections, counts)}, life.ppf(0.5))


def similar_units(size, n, rng):
    k = rng.gamma(3, 1, (10, size, 1))
    units = np.sqrt(np.expm1(np.minimum(rng.exponential(size=(10, size, n)) / k, 700)))
    return lb.Draw({"units": list(units)}, k[0, :, 0])


def repairable(up, down):
    def draw(size, n, rng):
        times = {"up": up.rvs((size, n), random_state=rng)}
        times["down"] = down.rvs((size, n), random_state=rng)
        return lb.Draw(times, up.mean() / (up.mean() + down.mean()))

    return draw


cases = dict(enumerate([
    ("Complete, exponential", "Mean life", complete(lb.distribution("exponential"), 1),
     'lb.fit(x, "exponential", loc=0).interval("mean", level=level)'),
    ("Complete, Weibull", "B10 life", complete(life, life.ppf(0.1)),
     'lb.fit(x, "weibull").interval("quantile", at=0.1, level=level)'),
    ("Complete, Weibull", "Mean life", complete(life, life.mean()),
     'lb.fit(x, "weibull").interval("mean", level=level)'),
    ("Complete, Rayleigh", "Threshold", complete(lb.distribution("rayleigh"), 0),
     'lb.fit(x, "rayleigh").interval("loc", level=level)'),
    ("Complete, Burr X", "Shape", complete(lb.distribution("burr_x", shape=10), 10),
     'lb.fit(x, "burr_x").interval("shape", level=level)'),
    ("Complete, no model", "Mean life", complete(life, life.mean()),
     'lb.bootstrap(x, np.mean, standard_error=sem).interval("bootstrap_t", level)'),
    ("Complete, no model", "Median", complete(life, life.ppf(0.5)),
     'lb.bootstrap(x, np.median).interval("percentile", level)'),
    ("Censored, Weibull", "B10 life", censored(life.ppf(0.1)),
     'lb.fit(x, "weibull").interval("quantile", at=0.1, level=level)'),
    ("Censored, no model", "Reliability", censored(life.sf(0.5)),
     'lb.kaplan_meier(x).interval("reliability", at=0.5, level=level)'),
    ("Inspected, Weibull", "Median", inspected,
     'lb.fit(x, "weibull").interval("quantile", at=0.5, level=level)'),
    ("Similar units, Burr XII", "One unit's $k$", similar_units,
     "lb.empirical_bayes(units, c=2).interval(unit=0, level=level)"),
    ("Repairs, exponential", "Availability", repairable(stats.expon(scale=20), stats.expon()),
     'lb.availability(up, down).interval("exact", level)'),
    ("Repairs, no model", "Availability", repairable(stats.weibull_min(1.5, scale=20), stats.lognorm(1)),
     "lb.availability(up, down).interval(level=level)"),
], start=1))  # fmt: skip


def make_the_call(variables, case, level, rng):
    """Run the printed call. Only the bootstrap needs telling that `x` is a batch of samples."""
    library = SimpleNamespace(**{name: getattr(lb, name) for name in lb.__all__})
    library.bootstrap = partial(bootstrap_batch, n_resamples=resamples, rng=rng)
    names = {"lb": library, "np": np, "sem": stats.sem, "level": level}
    interval = eval(cases[case][-1], names | variables)
    return {interval.method: interval}


results = lb.Study(
    settings=lb.grid(case=list(cases), n=sizes),
    sample=lambda size, rng, case, n: cases[case][2](size, n, rng),
    methods={"recommended": make_the_call},
    replications=replications,
    level=level,
    seed=seed,
).run()

# %% tags=["remove-input"]
tail = (1 - level) / 2
doubtful = 1.5 * tail + 2 * np.sqrt(1.5 * tail * (1 - 1.5 * tail) / replications)
lopsided = results[["lower_error", "upper_error"]].max(axis=1) > doubtful
results["shown"] = results.coverage.map("{:.3f}".format) + lopsided.map({True: "†", False: ""})
guide = results.pivot(index="case", columns="n", values="shown").add_prefix("$n$ = ")
used = results.groupby("case").method.unique()
guide.insert(0, "Method", [", then ".join(map(method_label, names)) for names in used])
guide.insert(0, "Wanted", [case[1] for case in cases.values()])
guide.insert(0, "Data", [f"{number}. {case[0]}" for number, case in cases.items()])
show_table(
    guide,
    f"The interval to use, and its coverage at level {level:g} in {replications:,} samples (Monte "
    f"Carlo error about {np.sqrt(level * (1 - level) / replications):.3f}). A dagger marks a limit "
    "that errs clearly more than one and a half times as often as it should.",
)
calls = "\n".join(
    f"# {k}. {c[0]}: {c[1].replace('$', '').lower()}\n{c[-1]}" for k, c in cases.items()
)
imports = "import numpy as np\nfrom scipy.stats import sem\nimport lifeboot as lb"
say(f"```python\n{imports}\n\nlevel = {level:g}\n\n{calls.replace('b10', 'B10')}\n```")

# %% [markdown]
# For complete data `x` is an array. Censored data are `lb.Censored(times, failed)`, and inspection
# counts are `lb.Grouped(times, counts)`; `lb.read("file.csv")` makes any of them from a
# spreadsheet. Other families are used just as the Weibull is. If you do not know which to take,
# {ref}`your-data` compares them on your file, and widens its intervals to allow for the choice.
#
# ## What was measured
#
# A coverage belongs to a method *and* a population. Where no other law is named, the lifetimes were
# Weibull with shape 1.5. The Burr X shape was 10. Censoring was at random, and hid half of the
# failures. There were four inspections, by the last of which 60% of the units had failed. Pooling
# was over ten units of $n$ lifetimes each, with $k$ drawn from a gamma law of shape 3. Availability
# came from $n$ up times and $n$ repairs; in the last row the repairs were lognormal, with logarithms
# of standard deviation 1. A sample with no estimate counts as a miss.
#
# The exact intervals would cover as well for any other member of their family. The others
# depend on the case: expect worse with fewer failures or, without a model, with heavier tails.

# %% tags=["hide-input"]
smallest = results[results.n == min(sizes)]
names = [f"{k}. {cases[k][0]}: {cases[k][1]}" for k in smallest["case"]]
show_figure(
    plot_tails(smallest.assign(method=names)),
    f"The two error rates of each recommended interval at $n = {min(sizes)}$. Each bar should end "
    "at its dashed line. If you will act on one limit alone, look at that side.",
    "Back-to-back bars of lower and upper errors for each row of the table.",
)

# %% [markdown]
# ## The reasons, in five rules
#
# 1. **If you trust a model and the sample is complete, use its exact interval.** It is right at
#    every $n$, in each tail ({numref}`burr-x-exact`, {numref}`transformed-exact`). `fit.interval`
#    chooses it where there is one. Above $n = 300$ it gives up those that need simulation for the
#    likelihood-ratio interval, which by then is nearly the same.
# 2. **Otherwise use the likelihood ratio, not Wald's interval.** It follows the skewness of the
#    likelihood and stays within the parameter's range ({numref}`grouped-likelihood`,
#    {numref}`censored-lifetimes`). What counts then is the number of failures, not of units.
# 3. **Without a model, bootstrap, and choose the rule by the statistic**
#    ({numref}`bootstrap-comparison`). For availability, jackknife on the log scale
#    ({numref}`availability-study`). No rule can supply a tail that a small sample has not seen,
#    and none works for a threshold or a maximum.
# 4. **Pool similar units, but allow for not knowing the prior** ({numref}`empirical-bayes-study`).
#    The level is then an average over units, and an unusual unit is covered less often: to
#    certify one that you suspect, use its own data alone.
# 5. **An exact interval is exact only under its model** ({numref}`availability-study`). Look at a
#    probability plot first. If the decision matters, simulate your own case, as
#    {numref}`your-interval` shows.
