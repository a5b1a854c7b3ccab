"""The simulation of Al-Nasser and Baklizi (2004), and its audit."""

from lifeboot.studies.alnasser2004.comparison import (
    agreement_with_nominal,
    beside_published,
    compare,
    findings,
    fit_first_table,
    printed,
    search_designs,
)
from lifeboot.studies.alnasser2004.counting import (
    NAMES,
    error_rates,
    likelihood_error_rates,
    two_inspection_errors,
)
from lifeboot.studies.alnasser2004.design import (
    inspection_plan,
    likelihood_study,
    paper_study,
    settings,
)

__all__ = [
    "NAMES",
    "agreement_with_nominal",
    "beside_published",
    "compare",
    "error_rates",
    "findings",
    "fit_first_table",
    "inspection_plan",
    "likelihood_error_rates",
    "likelihood_study",
    "paper_study",
    "printed",
    "search_designs",
    "settings",
    "two_inspection_errors",
]
