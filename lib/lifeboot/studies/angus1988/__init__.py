"""Angus (1988): its worked figures, and the comparison of intervals that it calls for."""

from lifeboot.studies.angus1988.comparison import comparison, costly_comparison
from lifeboot.studies.angus1988.law_schools import findings

__all__ = ["comparison", "costly_comparison", "findings"]
