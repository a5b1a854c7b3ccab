"""Harris (2003): Wald and Box-Cox bootstrap intervals for the shape of the Burr X distribution."""

from lifeboot.studies.harris2003.comparison import anova, compare, findings, printed
from lifeboot.studies.harris2003.design import bootstrap_shape, sample, series_variance, study

__all__ = [
    "anova",
    "bootstrap_shape",
    "compare",
    "findings",
    "printed",
    "sample",
    "series_variance",
    "study",
]
