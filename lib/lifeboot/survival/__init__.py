"""Nonparametric estimates of a life distribution from right-censored data."""

from lifeboot.survival.cumulative_hazard import NelsonAalen, nelson_aalen
from lifeboot.survival.product_limit import KaplanMeier, kaplan_meier

__all__ = ["KaplanMeier", "NelsonAalen", "kaplan_meier", "nelson_aalen"]
