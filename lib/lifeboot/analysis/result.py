"""What an analysis found."""

from dataclasses import dataclass, field
from typing import Any

from lifeboot.analysis.accelerated.plan import Accelerated
from lifeboot.analysis.coverage_check import Check
from lifeboot.analysis.estimates import Estimate, Request
from lifeboot.analysis.forecasts import Outlook
from lifeboot.analysis.goodness import Goodness
from lifeboot.analysis.observed import Model
from lifeboot.analysis.ranking import Candidate, title_of
from lifeboot.analysis.rounding import Rounding
from lifeboot.data import Reading
from lifeboot.errors import Message
from lifeboot.interval import Side


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """What `analyse` found.

    Attributes
    ----------
    reading : Reading
        The sample, and how it was read.
    fit : Fit
        The family that was given, or else the one that leads. With a stress, at the use stress.
    ranking, passed_over : list of Candidate
        The families compared, the leader first, and those not good enough to join them. Both are
        empty if a family was given.
    estimates : list of Estimate
        The parameters, then the mean life, the B-lives and the reliabilities.
    by_family : dict
        For each quantity but the parameters, its estimate under each family of `close`.
    goodness : Goodness
        A test of the family.
    level : float
        The confidence level.
    side : {"two-sided", "lower", "upper"}
        The limits that were asked for; "lower" if no unit failed.
    design : str
        How the data were taken to have been collected, such as "type II".
    design_given : bool
        Whether that was given, rather than judged from the data.
    checks : list of Check
        How often each method errs on samples like this one, if that was asked for.
    cautions : list of str
        The reasons to doubt the results, the gravest first.
    stress : Accelerated or None
        With stresses: the relations, the model, and the tests of its shape and its line.
    rounding : Rounding or None
        The step of the times and the ways of rounding, if they were allowed for.
    spanned : list of Fit
        The fits whose intervals are spanned: of each close family, in each way of rounding.
    compared : dict
        For the leader, the Weibull and the lognormal, by fit: the parameters and the `headline`.
    reported, percentiles : list of Estimate
        What was asked for, with the mean life if the data reach it; and the usual B-lives.
    wider, chi_square : dict
        By quantity, where they apply: the interval that spans other families that fit about as
        well, if it is clearly wider; and the chi-square interval that standards ask for.
    mtbf : Estimate or None
        Beside an exponential fit with a threshold, the mean life of one without.
    options : dict
        The options of `Fit.interval` that give such intervals; never a bootstrap.
    forecast : Outlook, str or None
        The failures to come, if `analyse_file` was asked for them; or why a group has no forecast.
    """

    reading: Reading
    fit: Model
    ranking: list[Candidate]
    estimates: list[Estimate]
    by_family: dict[Request, list[Estimate]]
    goodness: Goodness
    level: float
    side: Side
    design: str = ""
    design_given: bool = False
    checks: list[Check] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    stress: Accelerated | None = None
    rounding: Rounding | None = None
    passed_over: list[Candidate] = field(default_factory=list)
    spanned: list[Model] = field(default_factory=list)
    compared: dict[Model, list[Estimate]] = field(default_factory=dict)
    reported: list[Estimate] = field(default_factory=list)
    percentiles: list[Estimate] = field(default_factory=list)
    wider: dict[Request, Estimate] = field(default_factory=dict)
    chi_square: dict[Request, Estimate] = field(default_factory=dict)
    mtbf: Estimate | None = None
    options: dict[str, Any] = field(default_factory=dict)
    forecast: Outlook | Message | None = None

    @property
    def title(self) -> str:
        """The family's name in prose."""
        return title_of(self.fit)

    @property
    def n_events(self) -> int:
        """The number of units that failed."""
        return int(self.fit.n_events)

    @property
    def failures(self) -> int:
        """The same as `n_events`."""
        return self.n_events

    @property
    def unit(self) -> str:
        """The file's unit of time, such as "hours"; empty if it names none."""
        return self.reading.unit or ""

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
        """The family that leads, and those that the data do not tell from it."""
        return [candidate for candidate in self.ranking if candidate.close]

    @property
    def enveloped(self) -> bool:
        """Whether the intervals span those of several families."""
        return len({fitted.family for fitted in self.spanned}) > 1

    def timed(self, time: float | str) -> str:
        """Write a time, unless it is written already, and follow it with the file's unit."""
        written = time if isinstance(time, str) else f"{time:,.10g}"
        return f"{written} {self.unit.removesuffix('s') if written == '1' else self.unit}".strip()

    def __repr__(self) -> str:
        return f"<Analysis of {self.reading.file}: {self.title}, {self.fit.n} units>"
