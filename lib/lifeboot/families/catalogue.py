"""The built-in families."""

from lifeboot.families.burr_x import BurrX
from lifeboot.families.burr_xii import Burr
from lifeboot.families.gamma import Gamma
from lifeboot.families.inverse_gaussian import InverseGaussian
from lifeboot.families.location_scale import Gaussian, LocationScale
from lifeboot.families.standard import Log, Plain, Root
from lifeboot.families.symmetric import Logistic
from lifeboot.families.transformed import EXPONENTIAL, HALF_NORMAL
from lifeboot.families.truncated import TruncatedExtremeValue

#: The eighteen transformed families: nine maps, each applied to two base variables.
FAMILIES = (
    LocationScale("exponential", "exponential", Plain(EXPONENTIAL)),
    LocationScale("half_normal", "half-normal", Plain(HALF_NORMAL)),
    LocationScale("pareto", "Pareto", Plain(EXPONENTIAL), on_logs=True),
    LocationScale("h_pareto", "HPareto", Plain(HALF_NORMAL), on_logs=True),
    LocationScale("power", "power", Plain(EXPONENTIAL), on_logs=True, reflected=True),
    LocationScale("h_power", "HPower", Plain(HALF_NORMAL), on_logs=True, reflected=True),
    LocationScale("rayleigh", "Rayleigh", Root(EXPONENTIAL)),
    LocationScale("h_rayleigh", "HRayleigh", Root(HALF_NORMAL)),
    LocationScale("sev", "smallest extreme value", Log(EXPONENTIAL)),
    LocationScale("h_sev", "HSEV", Log(HALF_NORMAL)),
    LocationScale("lev", "largest extreme value", Log(EXPONENTIAL), reflected=True),
    LocationScale("h_lev", "HLEV", Log(HALF_NORMAL), reflected=True),
    LocationScale("weibull", "Weibull", Log(EXPONENTIAL), on_logs=True),
    LocationScale("h_weibull", "HWeibull", Log(HALF_NORMAL), on_logs=True),
    Burr("burr_xii", "Burr XII", EXPONENTIAL),
    Burr("h_burr", "HBurr", HALF_NORMAL),
    TruncatedExtremeValue("tev", "truncated extreme value", EXPONENTIAL),
    TruncatedExtremeValue("h_tev", "HTEV", HALF_NORMAL),
)
#: The rest. The Gompertz and the Gumbel are two of those under their better-known names.
OTHERS = (
    Gaussian("normal", on_logs=False),
    Gaussian("lognormal", on_logs=True),
    LocationScale("loglogistic", "log-logistic", Logistic(EXPONENTIAL), on_logs=True),
    Gamma(),
    InverseGaussian(),
    BurrX(),
    TruncatedExtremeValue("gompertz", "Gompertz", EXPONENTIAL),
    LocationScale("gumbel", "Gumbel (maxima)", Log(EXPONENTIAL), reflected=True),
    LocationScale("frechet", "Fréchet", Log(EXPONENTIAL), on_logs=True, reflected=True),
)
