# %% [markdown]
# (first)=
# # The first chapter
#
# {cite:t}`efron1979` began it {cite:p}`efron1979`; see {ref}`summary` and {eq}`notes-euler`.

# %% tags=["parameters"]
# Confidence level. Range: (0.5, 1).
level = 0.95
# Sample sizes. Range: [2, 1000].
sizes = [5, 10]
# Samples per setting. Range: [10, 1000000]. Quick: 20.
replications = 1000
# Whether to draw.
plot = True
# A file of your own. File.
data = ""

# %% [markdown]
# ## A law
#
# $$ F(x) = 1 - e^{-\boldsymbol{\lambda} x} $$ (first-cdf)
#
# ```{prf:theorem} No memory
# :label: first-memory
# The law {eq}`first-cdf` forgets: σ ≤ ∞.
# ```
#
# ```{prf:proof}
# Divide.
# ```

# %%
import os
from pathlib import Path

import lifeboot as lb
from lifeboot import errors
from lifeboot.display.page import escape, say, show_figure, show_table

print(repr((level, sizes, replications, plot)))
if folder := os.environ.get("LIFEBOOT_AUDIT_DIR"):
    Path(folder, "findings.csv").write_text("source,verdict\nefron1979,agrees\n")

# %% tags=["remove-input"]
if data:
    text = Path(data).read_text()
    if not text:
        raise lb.DataError("The file is empty.")
    say(f"Read {escape(text)}")
    errors.warn("Too few values.")
say(rf"By {{prf:ref}}`first-memory`, $\alpha = {1 - level:.2f}$.")

# %% tags=["hide-input"]
if plot:
    import matplotlib.pyplot as plt
    import pandas as pd

    figure, hidden_axes = plt.subplots(figsize=(6.5, 2))
    hidden_axes.plot(sizes)
    show_figure(figure, "Sizes $n$.", "A rising line.")
    show_table(pd.DataFrame({"$n$": sizes, "length": float("inf")}), "Lengths.", fold=True)

# %% [markdown]
# ## Exercises
#
# ```{exercise}
# :label: first-median
# Find the median.
# ```

# %% [markdown] tags=["solution"]
# ```{solution-start} first-median
# :class: dropdown
# ```
# Halve the xyzzy.

# %% tags=["solution"]
print("xyzzy", 0.693)

# %% [markdown] tags=["solution"]
# ```{solution-end}
# ```
