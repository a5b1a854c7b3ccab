# %% [markdown]
# (summary)=
# # The summary
#
# Recall {prf:ref}`first-memory`, {eq}`first-cdf` and {ref}`first-median`.

# %% tags=["parameters"]
# The joined findings. File.
audit_file = ""

# %%
from pathlib import Path

print(Path(audit_file).read_text().count("agrees") if audit_file else "none", "agreed")
