"""`analyse`, and the analysis that it returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from lifeboot.analysis.cautions import cautions_for
from lifeboot.analysis.checks import as_identifier, check_lifetimes
from lifeboot.analysis.estimates import (
    MOST_RESAMPLES,
    Estimate,
    Request,
    derived_requests,
    envelope,
    estimate,
    estimate_all,
)
from lifeboot.analysis.goodness import Goodness, goodness_of_fit
from lifeboot.analysis.ranking import Candidate, close_families, rank_families, title_of
from lifeboot.arrays import check_count
from lifeboot.data import Reading
from lifeboot.errors import DataError
from lifeboot.families import get_family
from lifeboot.fitting import Fit, fit
from lifeboot.interval import Side, tail_area
from lifeboot.resampling import RULES
from lifeboot.samples import Censored, Grouped


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """What `analyse` found.

    Attributes
    ----------
    reading : Reading
        The sample, and how it was read.
    fit : Fit
        The family that was given, or else the best by AIC.
    ranking : list of Candidate
        The families compared, best first; empty if one was given.
    estimates : list of Estimate
        The parameters, then the mean life, the B-lives and the reliabilities.
    by_family : dict
        For each quantity but the parameters, its estimate under each family of `close`.
    goodness : Goodness
        A test of the family.
    level : float
        The confidence level.
    side : {"two-sided", "lower", "upper"}
        The limits that were asked for.
    """

    reading: Reading
    fit: Fit
    ranking: list[Candidate]
    estimates: list[Estimate]
    by_family: dict[Request, list[Estimate]]
    goodness: Goodness
    level: float
    side: Side

    @property
    def title(self) -> str:
        """The family's name in prose."""
        return title_of(self.fit)

    @property
    def failures(self) -> int:
        """The number of units that failed."""
        sample = self.fit.data
        if isinstance(sample, Grouped):
            return int(sample.counts[:-1].sum())
        return int(sample.failed.sum()) if isinstance(sample, Censored) else self.fit.n

    @property
    def derived(self) -> list[Estimate]:
        """The estimates that mean the same in every family: all but the parameters."""
        return self.estimates[len(self.fit.free) :]

    @property
    def headline(self) -> Estimate:
        """The first B-life or reliability asked for, or else the mean life."""
        return self.derived[:2][-1]

    @property
    def close(self) -> list[Candidate]:
        """The best family by AIC, and those that the data do not tell from it."""
        return close_families(self.ranking)

    @cached_property
    def cautions(self) -> list[str]:
        """The reasons to doubt the results, as sentences."""
        return cautions_for(self)

    def __repr__(self) -> str:
        return f"<Analysis of {self.reading.file}: {self.title}, {self.fit.n} units>"


def analyse(
    reading: Reading,
    family: str | None = None,
    *,
    known: Mapping[str, float] | None = None,
    b_life: Sequence[float] = (10,),
    reliability: Sequence[float] = (),
    method: str | None = None,
    level: float = 0.95,
    side: Side = "two-sided",
    n_resamples: int = 1999,
    parametric: bool = False,
    seed: int = 0,
) -> Analysis:
    """Choose a family, test it, and estimate its parameters, mean life, B-lives and reliabilities.

    Parameters
    ----------
    reading : Reading
        From `lifeboot.read`.
    family : str, optional
        Left out, the plausible families are ranked by AIC and the best is used. Unless `method`
        is given, the interval for a mean life, B-life or reliability is then an envelope: it spans
        the intervals of all the families that fit about as well.
    known : dict, optional
        Parameters of `family` to hold fixed.
    b_life : sequence of float
        Percentages failed: 10 asks for the B10 life.
    reliability : sequence of float
        Times at which to estimate the share surviving.
    method : str, optional
        The interval method, for the quantities that it applies to. The rest get the recommended.
    level, side, n_resamples, parametric
        As for `Fit.interval`.
    seed : int
        Seeds the test of fit, a bootstrap and a simulated pivot.

    Returns
    -------
    Analysis

    Examples
    --------
    >>> import lifeboot as lb
    >>> from lifeboot.analysis import analyse
    >>> from lifeboot.data import dataset_path
    >>> analyse(lb.read(dataset_path("fans")))
    <Analysis of fans.csv: exponential, 70 units>
    """
    if not isinstance(reading, Reading):
        raise DataError("analyse takes what lifeboot.read returns. For a sample, use lifeboot.fit.")
    tail_area(level, side)
    seed = check_count(seed, "The seed", minimum=0)
    if not 2 <= n_resamples <= MOST_RESAMPLES:
        raise DataError(f"--resamples must be from 2 to {MOST_RESAMPLES:,}, not {n_resamples}.")
    method = None if method is None else as_identifier(method)
    if parametric and method not in RULES:
        raise DataError("--parametric goes with a bootstrap method, such as --method percentile.")
    derived = derived_requests(b_life, reliability)
    known = dict(known or {})
    if family is None and known:
        raise DataError("A known parameter belongs to a family: name it with --family.")
    law = None if family is None else get_family(as_identifier(family))
    if law:
        law.check_values(known)
    check_lifetimes(reading, law, known)

    ranking = [] if law else rank_families(reading.sample)
    fitted = fit(reading.sample, law, **known) if law else ranking[0].fit
    assert fitted is not None
    estimates = estimate_all(
        fitted,
        [Request(name, name) for name in fitted.free] + derived,
        method,
        level=level,
        side=side,
        rng=seed,
        n_resamples=n_resamples,
        parametric=parametric,
    )
    parameters, own = estimates[: len(fitted.free)], estimates[len(fitted.free) :]
    rivals = [candidate.fit for candidate in close_families(ranking)[1:] if candidate.fit]
    by_family = {
        result.request: [result]
        + [
            estimate(rival, result.request, "likelihood", level=level, side=side)
            for rival in rivals
        ]
        for result in own
    }
    if method is None:
        estimates = parameters + [envelope(results) for results in by_family.values()]
    goodness = goodness_of_fit(fitted, rng=seed)
    return Analysis(reading, fitted, ranking, estimates, by_family, goodness, level, side)
