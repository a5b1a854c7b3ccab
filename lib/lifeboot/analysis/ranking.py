"""Ranking the plausible families for a sample of lifetimes by AIC."""

from dataclasses import dataclass

from lifeboot.errors import DataError
from lifeboot.families import get_family
from lifeboot.fitting import Fit, fit
from lifeboot.fitting.problem import Data

#: The families whose lifetimes run from 0 to infinity, with the parameters that fix them there.
PLAUSIBLE: dict[str, dict[str, float]] = {
    "exponential": {"loc": 0.0},
    "rayleigh": {"loc": 0.0},
    "half_normal": {"loc": 0.0},
    "weibull": {},
    "burr_x": {},
    "tev": {},
    "burr_xii": {},
}
#: Families that allow negative lifetimes, or estimate a threshold, which gains more likelihood
#: than AIC charges for. One is ranked only if it beats every plausible family by `DECISIVE`.
RESERVES = ("exponential", "rayleigh", "half_normal", "pareto", "lev", "sev")
DECISIVE = 10.0
#: The data do not tell a family from the best if its AIC is no more than this above.
CLOSE = 4.0


@dataclass(frozen=True)
class Candidate:
    """A family's fit and how far its AIC lies above the best, or the reason why it has none."""

    family: str
    fit: Fit | None
    excess: float = float("inf")
    reason: str = ""

    @property
    def title(self) -> str:
        """The family's name in prose."""
        return title_of(self.fit) if self.fit else get_family(self.family).title


def title_of(fitted: Fit) -> str:
    """Name a fitted family in prose, as "shifted" if it usually starts from zero but does not."""
    shifted = "loc" in fitted.free and fitted.family in PLAUSIBLE
    return "shifted " * shifted + get_family(fitted.family).title


def rank_families(sample: Data) -> list[Candidate]:
    """Fit each plausible family, and return them best first; those with no estimate come last."""
    tried = {family: _attempt(sample, family, known) for family, known in PLAUSIBLE.items()}
    # Without a Weibull estimate the data show no shape, and any choice would be arbitrary.
    if tried["weibull"].fit is None:
        fallback = " To assume one, give for instance --family exponential --known loc=0."
        raise DataError(
            f"These data cannot choose a family. {tried['weibull'].reason}"
            + (fallback if tried["exponential"].fit else "")
        )
    fits = [candidate.fit for candidate in tried.values() if candidate.fit]
    to_beat = min(fitted.aic for fitted in fits) - DECISIVE
    reserves = (_attempt(sample, family, {}).fit for family in RESERVES)
    fits += [fitted for fitted in reserves if fitted and fitted.aic < to_beat]
    fits.sort(key=lambda fitted: float(fitted.aic))
    ranked = [Candidate(f.family, f, float(f.aic - fits[0].aic)) for f in fits]
    return ranked + [candidate for candidate in tried.values() if candidate.fit is None]


def close_families(ranking: list[Candidate]) -> list[Candidate]:
    """Return the best family of a ranking, and those that the data do not tell from it."""
    weibull = next((c.excess for c in ranking if c.family == "weibull"), 0.0)
    # Burr XII has the Weibull as a limit, so it is within 2 of it whatever the data say.
    earned = (c for c in ranking if c.family != "burr_xii" or c.excess <= weibull)
    return [candidate for candidate in earned if candidate.excess <= CLOSE]


def _attempt(sample: Data, family: str, known: dict[str, float]) -> Candidate:
    try:
        return Candidate(family, fit(sample, family, **known))
    except DataError as error:
        return Candidate(family, None, reason=str(error))
