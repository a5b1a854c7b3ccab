"""Abuhassan (2007): its intervals and iterations, its 38 tables re-run, and their audit."""

from lifeboot.studies.abuhassan2007.comparison import compare, findings
from lifeboot.studies.abuhassan2007.design import study

__all__ = ["compare", "findings", "study"]
