"""The jackknife, the bootstrap, and the rules that turn replicates into intervals.

`bootstrap` and `jackknife` take one sample; `bootstrap_batch` and `jackknife_batch` take many.
`bootstrap_interval` applies a rule to replicates that were made in some other way.
"""

from lifeboot.resampling.leave_out import Jackknife, jackknife, jackknife_batch
from lifeboot.resampling.replicates import RULES, bootstrap_interval
from lifeboot.resampling.resample import Bootstrap, bootstrap, bootstrap_batch
from lifeboot.resampling.rules import acceleration

__all__ = [
    "RULES",
    "Bootstrap",
    "Jackknife",
    "acceleration",
    "bootstrap",
    "bootstrap_batch",
    "bootstrap_interval",
    "jackknife",
    "jackknife_batch",
]
