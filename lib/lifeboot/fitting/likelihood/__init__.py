"""The log-likelihood of any family and any observations, and its maximum."""

from lifeboot.fitting.likelihood.loglik import Likelihood, select
from lifeboot.fitting.likelihood.maximise import find_maximum, maximise, search
from lifeboot.fitting.likelihood.maximum import Maximum
from lifeboot.fitting.likelihood.observations import Observations

__all__ = ["Likelihood", "Maximum", "Observations", "find_maximum", "maximise", "search", "select"]
