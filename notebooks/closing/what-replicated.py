# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# (what-replicated)=
# # What replicated
#
# Four of our five works end in tables of simulation results. We have run each simulation again,
# from the description that its authors give. If a student today follows the same description, will
# the same numbers come out? This chapter answers for every figure, from the file `audit.csv` that
# is written whenever the book is built.

# %% tags=["parameters"]
# The audit.csv of a build. Left empty, the studies are run here, which takes minutes. File.
audit_file = ""
# Whether studies run here should use their full replication counts. Quick: False.
in_full = True
# How many of the largest unexplained differences to list for each work. Range: [1, 100].
listed = 5

# %% tags=["hide-input"]
from importlib import import_module

import numpy as np
import pandas as pd
from scipy import stats

from lifeboot.display import escape, new_figure, plot_audit, say, show_figure, show_table
from lifeboot.studies import audit

WORKS = {
    "harris2003": "Harris (2003)",
    "abuhassan2007": "Abuhassan (2007)",
    "alnasser2004": "Al-Nasser and Baklizi (2004)",
    "cho2004": "Cho et al. (2004)",
    "angus1988": "Angus (1988)",
}

recorded = audit.read(audit_file) if audit_file else audit.as_frame([])
# A partial build records only some of the works; the others are run here.
missing = [source for source in WORKS if source not in set(recorded.source)]
fresh = [
    audit.as_frame(import_module(f"lifeboot.studies.{source}").findings(quick=not in_full))
    for source in missing
]
findings = pd.concat([part for part in (recorded, *fresh) if len(part)], ignore_index=True)
findings = findings[findings.source.isin(WORKS)].fillna({"cause": ""})
findings["work"] = findings.source.map(WORKS)
simulated = findings[findings.source != "angus1988"]
by_work = {source: findings[findings.source == source] for source in WORKS}
counts = {source: audit.tally(rows) for source, rows in by_work.items()}

# %% [markdown]
# ## Four verdicts
#
# The rule was set out in {numref}`judging-intervals`. We take our figure less the printed one,
# allow for its rounding, and divide by the combined Monte Carlo error of the two. Call this $z$.
#
# - The figure **agrees** if $|z| \le 3$.
# - It is **explained** if it does not, but we ran a variant of the method, such as a formula as it
#   was misprinted or programmed, and that agrees.
# - It **differs** if neither does.
# - It is **not comparable** if no such test is possible, for a reason that we record.

# %% tags=["remove-input"]
overall = audit.tally(simulated)
names = {
    "total": "Figures",
    "agrees": "Agree",
    "explained": "Explained",
    "differs": "Differ",
    "not_comparable": "Not comparable",
    "by_chance": "Would differ by chance",
}
lines = {WORKS[source]: counts[source] for source in WORKS if source != "angus1988"}
verdicts = pd.DataFrame.from_dict(lines | {"**All**": overall}, orient="index")[list(names)]
show_table(
    verdicts.rename(columns=names).reset_index(names="Work"),
    "Every published simulation figure, by work and verdict.",
    formats=dict.fromkeys(names.values(), ",d") | {"Would differ by chance": ".1f"},
)
law = counts["angus1988"]
say(
    f"That accounts for all {overall['total']:,} simulation figures. The excerpt of "
    "{cite:t}`angus1988` has no tables, but quotes figures for the law-school data: of the "
    f"{law['total']} that we recompute in {{numref}}`bootstrap-intervals`, {law['agrees']} agree."
)

# %% [markdown]
# A count of verdicts depends on where the line is drawn. The differences themselves say more. If a
# work and we computed the same thing, its values of $z$ should look like a standard normal sample.

# %% tags=["hide-input"]
compared = simulated[simulated.verdict != "not_comparable"]
if len(compared):
    show_figure(
        plot_audit(compared, panel="work"),
        "Standardised differences between our figures and the printed ones. The dashed lines "
        "bound agreement, and the end bars hold everything further out.",
        "A histogram of standardised differences for each work, coloured by verdict.",
    )

# %% [markdown]
# ## Work by work

# %% tags=["remove-input"]
CHAPTERS = {
    "harris2003": "burr-x-study",
    "abuhassan2007": "transformed-study",
    "alnasser2004": "grouped-study",
    "cho2004": "empirical-bayes-study",
}
for source, chapter in CHAPTERS.items():
    tally = counts[source]
    reproduced = tally["agrees"] + tally["explained"]
    text = f"**{WORKS[source]}**, in {{numref}}`{chapter}`. "
    text += f"Of {tally['compared']:,} comparable figures, {reproduced:,} agree or are explained."
    if tally["differs"] == 0:
        text += " None is left over."
    elif stats.poisson.sf(tally["differs"] - 1, tally["by_chance"]) > 0.01:
        text += " What is left over is no more than chance would give."
    elif tally["differs"] < tally["compared"] / 10:
        text += f" The other {tally['differs']:,} are few, but more than chance would give."
    else:
        text += f" The other {tally['differs']:,} differ, so we have not reproduced these tables."
    say(text)

# %% [markdown]
# Each figure that does not simply agree has its reason on record, where we know one.

# %% tags=["remove-input"]
others = findings[findings.verdict != "agrees"]
reasons = others.cause.str.split("; our ").str[0].replace("", "none found")
causes = others.groupby(["work", "verdict", reasons], sort=False).size().reset_index(name="Figures")
causes = causes.sort_values(["work", "verdict", "Figures"], ascending=[True, True, False])
show_table(
    causes.assign(cause=causes.cause.map(escape), verdict=causes.verdict.str.replace("_", " "))
    .assign(work=causes.work.map(lambda work: work.split()[0]))
    .rename(columns=str.capitalize),
    "Why figures do not agree. Equation numbers are those of the works.",
    formats={"Figures": ",d"},
)
worst = findings[findings.verdict == "differs"].sort_values("z", key=np.abs, ascending=False)
worst = worst.groupby("work").head(listed).sort_values("work", kind="stable")
if len(worst):
    show_table(
        pd.DataFrame(
            {
                "Work": worst.work.str.split().str[0],
                "Table": worst.table.map(escape),
                "Figure": (worst.setting + ": " + worst.quantity).str.replace("_", " ").map(escape),
                "Printed": worst.published,
                "Ours": worst.ours,
                "$z$": worst.z,
            }
        ),
        "The largest differences that we could not explain. Where a figure has no Monte Carlo "
        "error, any gap beyond rounding makes $z$ infinite.",
        formats={"Printed": ".4g", "Ours": ".4g", "$z$": ".1f"},
        fold=True,
    )

# %% [markdown]
# "Differs" does not mean that the work is wrong. It means that we, following its description, get
# something else. The fault may be in its program, in its description, or in our reading.
#
# ## Errata
#
# These are the slips that we could confirm, by a derivation or by running the formula both ways.
# Equation and table numbers are those of the works, and the last column says where the evidence is.
# Our copies of the works are imperfect, so a missing star or root sign may be the copy's fault.
#
# **{cite:t}`angus1988`**
#
# | Place | As printed | Correction or effect | See |
# |---|---|---|---|
# | (2.2.2) | Multiplies by $\sqrt{1 + h^2}$ | It must divide, to keep the variance | {numref}`bootstrap` |
# | (2.9.4) | $z_0 = \hat G^{-1}(\hat\theta)$ | $z_0 = \Phi^{-1}(\hat G(\hat\theta))$ | {numref}`bootstrap-intervals` |
# | (2.10.7), (2.10.8) | Stars and a square root are missing | Each resample has its own estimate and standard error | {numref}`bootstrap-intervals` |
# | Prepivoting | Two rounds are exact for a normal mean | An error of order $n^{-3}$ remains | {numref}`bootstrap-intervals` |
# | (3.4.6) | The lower limit's degrees of freedom are exchanged | The interval is not exact when the two samples differ in size | {numref}`availability` |
#
# **{cite:t}`harris2003`**
#
# | Place | As printed | Correction or effect | See |
# |---|---|---|---|
# | Program for (3.14), (3.15) | The series stop at a term below $10^{-5}$ | At large shapes the variance is too large, then negative. This causes the starred cells | {numref}`burr-x-study` |
# | Box-Cox program | An unbounded upper limit is set to 0, and the ends are swapped | The limit is infinite | {numref}`burr-x-study` |
#
# **{cite:t}`abuhassan2007`**
#
# | Place | As printed | Correction or effect | See |
# |---|---|---|---|
# | (2.28) | The constant 0.5824 | The work's own derivation gives 0.5482 | {numref}`weibull-rayleigh` |
# | Rayleigh iteration | A minus sign in the Newton step, and a start that the program does not use | As printed it seeks the root of another equation | {numref}`weibull-rayleigh` |
# | Tables 3.9 to 3.11, and most of 3.5 | Made with $n - 1$ degrees of freedom | The formulas rightly have $n$, and are shorter than tabulated | {numref}`transformed-study` |
# | Table 3.7 | Said to test (2.15) | It tests Pewsey's interval, on the log scale | {numref}`transformed-study` |
# | Tables 3.27 to 3.32 | Said to test (2.22) and (2.23) | The lengths match the spread of the estimates across runs. The stated intervals cover less | {numref}`transformed-study` |
#
# **{cite:t}`alnasser2004`**
#
# | Place | As printed | Correction or effect | See |
# |---|---|---|---|
# | $s_n^2$ | The times in the first sum are not squared | They must be | {numref}`grouped-intervals` |
# | (4) to (9) | The total stands for the mean, or $g^{-1}$ is left out | The limits are then not on the scale of the parameter | {numref}`grouped-intervals` |
# | Tables 1 to 3 | The percentile interval's error rises with $n$ | As defined it must settle at its level, whatever the design | {numref}`grouped-study` |
#
# **{cite:t}`cho2004`**
#
# | Place | As printed | Correction or effect | See |
# |---|---|---|---|
# | (2), (5) | The letters $a$ and $b$ change roles | Read one convention throughout | {numref}`empirical-bayes` |
# | $S_1$ | The factor $r/(r-1)$ | It is $(r-1)/r$. As printed, the estimates nearly always degenerate in small tests | {numref}`empirical-bayes-study` |
# | (12) | An inverse gamma density, called the posterior | The posterior is gamma | {numref}`empirical-bayes` |
# | (13) | $\alpha$ in each tail | That gives level $1 - 2\alpha$ | {numref}`empirical-bayes-study` |
#
# ## What the failures teach
#
# Very little of this is a failure of statistical theory. A series was cut off too soon, a degree
# of freedom was dropped, a design was not written down. Such things happen in every long
# computation, and the defences are humble ones.
#
# - **State the whole design.** The two works that we could reproduce least are the two that leave
#   out one ingredient: the inspection times, and the prior.
# - **Publish the program.** Where a thesis printed its code, we could find the cause of a
#   difference and show it. Where none was printed, we could only guess.
# - **Include a case with a known answer.** An exact interval that misses its level, or an error
#   rate that grows with $n$, is the program telling you something.
# - **Use the symmetries.** If a result cannot depend on a scale, then three scales are three
#   replications of one experiment, and their spread is a free measure of its error.
# - **Print the Monte Carlo error,** and both tails.
#
# ## Exercises
#
# ```{exercise}
# :label: what-replicated-power
# Agreement is weak evidence when the printed figure is noisy. A coverage of 0.95 is printed from
# $R$ samples, and we run 5,000. How far from it must our figure lie before we notice, if $R$ is
# 100, 1,000 or 5,000?
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} what-replicated-power
# :class: dropdown
# ```
# Three combined errors, taking both coverages as near 0.95. However many samples we add, the
# printed figure's own error remains.

# %% tags=["solution"]
for printed in (100, 1000, 5000):
    print(f"R = {printed:4}: {3 * np.sqrt(0.95 * 0.05 * (1 / printed + 1 / 5000)):.3f}")

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: what-replicated-normal
# A small bias in every figure would pass the test of three errors unseen. Look for one: draw a
# normal probability plot of $z$ for the figures of Harris and of Abuhassan that agree.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} what-replicated-normal
# :class: dropdown
# ```
# A shift of the points from the diagonal would show a bias, and a steeper slope would show errors
# larger than we allowed. A flat step at zero is the allowance for rounding.

# %% tags=["solution"]
fig, axes = new_figure(1, 2, sharey=True)
for ax, source in zip(axes, ["harris2003", "abuhassan2007"], strict=True):
    z = np.sort(by_work[source].query("verdict == 'agrees'").z)
    ax.plot(stats.norm.ppf((np.arange(len(z)) + 0.5) / len(z)), z, ".", markersize=3)
    ax.axline((0, 0), slope=1, color="k", linewidth=0.9, linestyle="--")
    ax.set(title=WORKS[source], xlabel="Normal quantile")
axes[0].set_ylabel("$z$")
show_figure(
    fig,
    "Normal probability plots of the standardised differences that count as agreement.",
    "Ordered differences against normal quantiles for two works, with the diagonal.",
)

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```

# %% [markdown]
# ```{exercise}
# :label: what-replicated-dependence
# The column "Would differ by chance" multiplies the number of comparisons by 0.0027. But a lower
# error, an upper error and their total come from the same samples. Does that make the column wrong?
# ```

# %% [markdown] tags=["solution"]
# ```{solution} what-replicated-dependence
# :class: dropdown
# No. The expectation of a sum is the sum of the expectations, however its terms depend on one
# another. What dependence changes is the *spread* of the count: chance differences come in
# clusters, so a count of several where one was expected is less surprising than a Poisson law
# would suggest. The figure 0.0027 also assumes normal errors, which is rough for a rate near zero
# and for the mean of a long-tailed length.
# ```
