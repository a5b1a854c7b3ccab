"""Choosing among families by AIC: for one sample, and for a batch, to study what follows."""

import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.analysis.observed import Model, select
from lifeboot.arrays import Array, Mask, Value
from lifeboot.errors import DataError, Message, Remedy, ResultWarning
from lifeboot.families import Family, get_family
from lifeboot.fitting import Fit, fit
from lifeboot.samples import Censored, Sample, as_lifetimes, times_of

#: Fits a family, with some parameters known, to one sample.
Fitter = Callable[[Family, Any], Model]

#: The families that are always fitted by default, and those that may join them.
FAMILIAR = ("weibull", "lognormal")
REGULAR = (*FAMILIAR, "gamma", "loglogistic", "inverse_gaussian", "gompertz")
#: The name that asks for the best of all the `PLAUSIBLE` families instead.
BEST = "best"
#: The parameters that start a family from zero, if it may start elsewhere.
FROM_ZERO = {family: {"loc": 0.0} for family in ("exponential", "rayleigh", "half_normal")}
#: The families that `BEST` compares, each with its known parameters.
PLAUSIBLE = {
    name: FROM_ZERO.get(name, {})
    for name in (*FROM_ZERO, *REGULAR[:-1], "tev", "burr_x", "burr_xii")
}
#: Families that allow negative lifetimes, or estimate a threshold, which gains more likelihood
#: than AIC charges for. One counts only if it beats every other family by `DECISIVE`.
RESERVES = (*FROM_ZERO, "pareto", "lev", "sev")

#: Differences of AIC. By default a family joins if it beats the familiar ones by `CLEAR`, and
#: the envelope spans the members within `STRONG` of the best. The wider limits, and the envelope
#: with `BEST`, span every family that is `CLOSE`.
CLEAR, CLOSE, STRONG, DECISIVE = 2.0, 4.0, 6.0, 10.0
#: A time is far beyond the data if it is this multiple of the last one observed.
FAR = 10.0
#: On so many units, a family that is truly the best cannot trail by this much in AIC.
_SCREENED, _HOPELESS = 20_000, 30.0


@dataclass(frozen=True, eq=False)
class Candidate:
    """A family's fit and how far its AIC lies above the best, or the reason why it has none.

    A `member` is shown, and the envelope spans it if it is `close`.
    """

    family: str
    fit: Model | None
    excess: float = float("inf")
    reason: str = ""
    member: bool = True
    close: bool = False

    @property
    def title(self) -> str:
        """The family's name in prose."""
        return title_of(self.fit) if self.fit else get_family(self.family).title


def title_of(fitted: Model) -> str:
    """Name a fitted family in prose, as "shifted" if it usually starts from zero but does not."""
    title = fitted.model_family.title
    return f"shifted {title}" if is_shifted(fitted) else title


def is_shifted(fitted: Model) -> bool:
    """Tell whether a threshold was estimated in a family that usually starts from zero."""
    return "loc" in fitted.free and fitted.family in FROM_ZERO


def attempt(fitter: Fitter, families: Iterable[str], *, from_zero: bool = True) -> list[Candidate]:
    """Fit each family, and keep the reason for any that has no estimate or a wild one."""
    tried = []
    for name in families:
        try:
            fitted = fitter(get_family(name), FROM_ZERO.get(name, {}) if from_zero else {})
        except DataError as error:
            tried.append(Candidate(name, None, reason=error.message.cause))
            continue
        # A threshold can gain by hugging the first failure, and Burr XII can mimic one.
        if (name == "burr_xii" or not from_zero) and _is_far_fetched(fitted):
            reason = (
                f"The {title_of(fitted)} fit puts the median life at more than {FAR:g} times the "
                "last time observed, by a tail that the data cannot check."
            )
            tried.append(Candidate(name, None, reason=reason))
        else:
            tried.append(Candidate(name, fitted))
    return tried


def contenders(sample: Sample, families: Sequence[str]) -> Sequence[str]:
    """Leave out families that lose heavily on a random part of a huge sample, to save time."""
    record = as_lifetimes(sample)
    if record.counts is not None or len(record.low) < 5 * _SCREENED:
        return families
    part = select(
        record, np.random.default_rng(0).choice(len(record.low), _SCREENED, replace=False)
    )
    aic = {c.family: _aic(c) for c in attempt(partial(Fit, part), families)}
    bar = min(aic[name] for name in FAMILIAR) + _HOPELESS
    return [name for name in families if name in FAMILIAR or not bar < aic[name] < np.inf]


def decisive_reserves(fitter: Fitter, rivals: Sequence[Candidate]) -> list[Candidate]:
    """Return the reserves that beat all the `rivals`."""
    to_beat = min(map(_aic, rivals)) - DECISIVE
    return [c for c in attempt(fitter, RESERVES, from_zero=False) if _aic(c) < to_beat]


def ranked(tried: Sequence[Candidate], *, familiar: bool) -> list[Candidate]:
    """Return the family that leads, then the others by AIC; those with no fit come last."""
    # Without a Weibull estimate the data show no shape, and any choice would be arbitrary.
    if (weibull := next(c for c in tried if c.family == "weibull")).fit is None:
        remedy = Remedy({"family": "exponential", "known": "loc=0"}, "for a constant failure rate")
        raise DataError(Message(f"These data cannot choose a family. {weibull.reason}", remedy))
    order = sorted(tried, key=_aic)
    # A shifted family outranks its namesake from zero, so it is the one kept here.
    best_of = {c.family: c for c in reversed(order)}
    member, close, leader = _standing({name: _aic(c) for name, c in best_of.items()}, familiar)
    least = _aic(order[0])
    order.sort(key=lambda c: c is not list(best_of.values())[leader])
    return [
        replace(
            c,
            excess=_aic(c) - least,
            member=bool(member[c.family]),
            close=best_of[c.family] is c and bool(close[c.family]),
        )
        for c in order
    ]


def rank_families(sample: Sample) -> list[Candidate]:
    """Return the `PLAUSIBLE` families in order of AIC."""
    return ranked(attempt(partial(Fit, sample), PLAUSIBLE), familiar=False)


def reaches_beyond(limits: ArrayLike, wider: ArrayLike, target: str) -> Mask:
    """Tell whether either wider limit is a tenth further out, as a time or a cumulative hazard."""
    with np.errstate(all="ignore"):
        own, other = (-np.log(x) if target == "reliability" else x for x in (limits, wider))
        return np.asarray(np.any(np.abs(np.log(np.divide(other, own))) > np.log(1.1), axis=0))


def _aic(candidate: Candidate) -> float:
    return float(candidate.fit.aic) if candidate.fit else np.inf


def _standing(aic: Mapping[str, Value], familiar: bool) -> tuple[dict, dict, np.ndarray]:
    """Return which families are members, which are close, and the place of the one that leads."""
    to_join = np.minimum(aic["weibull"], aic["lognormal"]) - CLEAR if familiar else np.inf
    member = {name: (name in FAMILIAR) | (value <= to_join) for name, value in aic.items()}
    scores = {name: np.where(member[name], value, np.inf) for name, value in aic.items()}
    bar = np.min(list(scores.values()), axis=0) + (STRONG if familiar else CLOSE)
    close = {name: (score <= bar) & (score < np.inf) for name, score in scores.items()}
    # Burr XII includes these, so it is within 2 of them whatever the data say.
    for name in ("weibull", "loglogistic"):
        if {"burr_xii", name} <= aic.keys():
            close["burr_xii"] &= aic["burr_xii"] <= aic[name]
    # A familiar family leads for as long as it is close.
    start = [STRONG if familiar and name in FAMILIAR else 0 for name in scores]
    return member, close, np.argmin(np.transpose(list(scores.values())) - start, axis=-1)


def _is_far_fetched(fitted: Model) -> Mask:
    return np.greater(fitted.estimate("quantile", 0.5), FAR * times_of(fitted.data).max(axis=-1))


class Choice:
    """Families fitted to each sample of a batch, and chosen as `analyse` chooses them.

    Parameters
    ----------
    batch : array_like or Censored
        A sample in each row.
    without : collection of str
        Families to leave out. Those with a threshold are never tried.
    familiar : bool
        Whether to follow the default rule, rather than take the best of all the families.

    Attributes
    ----------
    close : dict
        For each family, the samples in which the envelope spans it.
    winner : numpy.ndarray
        For each sample, the place among those of the family that leads.
    """

    def __init__(
        self, batch: Array | Censored, without: Collection[str] = (), *, familiar: bool = False
    ) -> None:
        names = [name for name in (REGULAR if familiar else PLAUSIBLE) if name not in without]
        with warnings.catch_warnings(action="ignore", category=ResultWarning):
            fits = {name: fit(batch, name, **FROM_ZERO.get(name, {})) for name in names}
            aic = {name: np.nan_to_num(fitted.aic, nan=np.inf) for name, fitted in fits.items()}
            if burr := fits.get("burr_xii"):
                aic["burr_xii"] = np.where(_is_far_fetched(burr), np.inf, aic["burr_xii"])
        _, self.close, self.winner = _standing(aic, familiar)
        self._record, self._aic, self._familiar = as_lifetimes(batch), aic, familiar

    def limits(
        self, target: str, level: float = 0.95, *, at: float | None = None
    ) -> dict[str, tuple[Array, Array]]:
        """Return the limits of the leader alone, and the envelope of the close families.

        The default rule adds the "wider" limits, where a report would quote any.
        """
        aic, close = np.array([*self._aic.values()]), np.array([*self.close.values()])
        near = close | (self._familiar & (aic <= aic.min(axis=0) + CLOSE))
        each = self._of_each(near, target, level, at)
        leading = each[:, self.winner, np.arange(len(self.winner))]
        found = {"best by AIC": tuple(leading), "envelope": _span(np.where(close, each, np.nan))}
        if self._familiar:
            is_quoted = reaches_beyond(found["envelope"], _span(each), target)
            found["wider"] = tuple(np.where(is_quoted, _span(each), found["envelope"]))
        return found

    def leader_limits(
        self, target: str, level: float = 0.95, *, at: float | None = None
    ) -> tuple[Array, Array]:
        """Return the limits of the leader alone, which takes less time."""
        leads = np.arange(len(self.close))[:, None] == self.winner
        return _span(self._of_each(leads & [*self.close.values()], target, level, at))

    def _of_each(self, wanted: Mask, target: str, level: float, at: float | None) -> Array:
        """Return the two limits by family and by sample; NaN where they are not `wanted`."""
        limits = np.full((2, *wanted.shape), np.nan)
        with warnings.catch_warnings(action="ignore", category=ResultWarning):
            for place, (name, rows) in enumerate(zip(self.close, wanted, strict=True)):
                if rows.any():
                    fitted = fit(select(self._record, rows), name, **FROM_ZERO.get(name, {}))
                    limits[:, place, rows] = [*fitted.interval(target, level=level, at=at)]
        return limits


def _span(limits: Array) -> tuple[Array, Array]:
    return np.fmin.reduce(limits[0]), np.fmax.reduce(limits[1])
