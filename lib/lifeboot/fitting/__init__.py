"""Maximum likelihood for any family and any kind of data, and the intervals that follow."""

from lifeboot.fitting.fit import Fit, fit
from lifeboot.fitting.regression import Prediction, Regression, regression
from lifeboot.fitting.rounding import rounded
from lifeboot.fitting.schemes import Scheme

__all__ = ["Fit", "Prediction", "Regression", "Scheme", "fit", "regression", "rounded"]
