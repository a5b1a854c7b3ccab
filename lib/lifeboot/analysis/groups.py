"""An analysis for each group of a file's rows, or for each mode of failure."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from lifeboot.analysis.analyse import analyse
from lifeboot.analysis.contrasts import Contrasts, contrast_groups
from lifeboot.analysis.estimates import Estimate
from lifeboot.analysis.forecasts import outlook
from lifeboot.analysis.modes import against_all
from lifeboot.analysis.observed import has_intervals
from lifeboot.analysis.result import Analysis
from lifeboot.arrays import check_positive
from lifeboot.data import Reading
from lifeboot.errors import DataError, Message, Remedy
from lifeboot.samples import Censored, as_lifetimes
from lifeboot.text import quoted

MOST_GROUPS = 50


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What `analyse_groups` or `analyse_modes` found.

    Attributes
    ----------
    reading : Reading
        The whole file, and how it was read.
    by : str
        The column that makes the groups.
    groups : dict
        Each group's `Reading`, by its label, in the order of the file.
    analyses : dict
        The `Analysis` of each group that has one.
    refusals : dict
        Why each of the others has none.
    modes : bool
        Whether the groups are modes of failure.
    overall : list of Estimate
        If so, and each has an analysis: the B-lives and reliabilities against them all.
    contrasts : Contrasts or None
        If not: how the groups differ.
    """

    reading: Reading
    by: str
    groups: dict[str, Reading]
    analyses: dict[str, Analysis]
    refusals: dict[str, str]
    modes: bool = False
    overall: list[Estimate] = field(default_factory=list)
    contrasts: Contrasts | None = None

    @property
    def first(self) -> Analysis:
        """The first group's analysis, whose settings are those of them all."""
        return next(iter(self.analyses.values()))

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.groups)} groups by {self.by} in {self.reading.file}>"


def analyse_file(
    reading: Reading,
    by: str | None = None,
    modes: str | None = None,
    forecast: float | None = None,
    **options: Any,
) -> Analysis | Comparison:
    """Call `analyse_groups` if there is a column `by`, `analyse_modes` if `modes`, or `analyse`.

    With `forecast`, also predict the survivors' failures over that further time.
    """
    if forecast is not None:
        check_positive(forecast, "The horizon of a forecast")
    if modes is not None:
        if by is not None or forecast is not None:
            raise DataError(
                "Modes of failure cannot be analysed at once with groups or a forecast."
            )
        return analyse_modes(reading, modes, **options)
    if by is None:
        one = analyse(reading, **options)
        return one if forecast is None else replace(one, forecast=outlook(one, forecast))
    found = analyse_groups(reading, by, **options)
    if forecast is None:
        return found
    for label, each in found.analyses.items():
        try:
            found.analyses[label] = replace(each, forecast=outlook(each, forecast))
        except DataError as error:
            found.analyses[label] = replace(each, forecast=error.message)
    return found


def analyse_groups(reading: Reading, by: str, family: Any = None, **options: Any) -> Comparison:
    """Analyse each group of rows on its own, as if it were a file.

    Parameters
    ----------
    reading : Reading
        From ``lifeboot.read(path, keep=by)``.
    by : str
        The column whose values name the groups.
    family, **options
        As for `analyse`. Without a family, each group chooses its own.

    Returns
    -------
    Comparison
        A group that admits no analysis, such as one with no failures, does not stop the others.

    Examples
    --------
    >>> import lifeboot as lb
    >>> from lifeboot.analysis import analyse_groups
    >>> from lifeboot.data import dataset_path
    >>> motors = lb.read(dataset_path("motors"), keep="temperature")
    >>> list(analyse_groups(motors, "temperature", "weibull").analyses)
    ['170', '190', '220']
    """
    if not isinstance(reading, Reading):
        raise DataError("analyse_groups takes what lifeboot.read returns.")
    if reading.header(by) in map(
        reading.header, np.atleast_1d(options.get("stress") or []).tolist()
    ):
        apart = Remedy({"by": by}, "alone to analyse each level on its own")
        together = Remedy({"stress": by}, "alone to fit them together")
        raise DataError(Message("The groups and the stress are the same column.", apart, together))
    found = _analyse_each(reading, str(by), reading.split(by), family, options)
    return replace(found, contrasts=contrast_groups(found.groups, found.analyses))


def analyse_modes(reading: Reading, modes: str, family: Any = None, **options: Any) -> Comparison:
    """Analyse each mode of failure, with the others as censoring, and life against them all.

    The modes are taken to act independently.

    Parameters
    ----------
    reading : Reading
        From ``lifeboot.read(path, modes=modes)``.
    modes : str
        The column that names the cause of each failure.
    family, **options
        As for `analyse`. Without a family, each mode chooses its own.

    Returns
    -------
    Comparison
    """
    if not isinstance(reading, Reading):
        raise DataError("analyse_modes takes what lifeboot.read returns.")
    record, labels = as_lifetimes(reading), reading.labels(modes)
    if has_intervals(record) or not (failed := record.high < np.inf).any():
        raise DataError("Modes of failure need failures at known times, not within intervals.")
    parts, entry = {}, getattr(reading.sample, "entry", None)
    for label in dict.fromkeys(labels[failed].tolist()):
        own = failed & (labels == label)
        sample = Censored(record.low, own, entry=entry, counts=record.counts)
        parts[label] = replace(reading, sample=sample)
        if len(parts) > MOST_GROUPS:  # They are refused, so no more need be made.
            break
    found = _analyse_each(reading, str(modes), parts, family, options)
    first, fits = found.first, [analysis.spanned for analysis in found.analyses.values()]
    asked = [] if found.refusals else [result.request for result in first.derived[1:]]
    overall = [against_all(fits, each, level=first.level, side=first.side) for each in asked]
    return replace(found, modes=True, overall=overall)


def _analyse_each(
    reading: Reading, column: str, groups: dict[str, Reading], family: Any, options: dict[str, Any]
) -> Comparison:
    if len(groups) > MOST_GROUPS:
        raise DataError(f"Column {quoted(column)} makes more than {MOST_GROUPS} groups.")
    analyses, refusals = {}, {}
    for label, group in groups.items():
        try:
            analyses[label] = analyse(group, family, **options)
        except DataError as error:
            refusals[label] = error.message
    if not analyses:
        label, reason = next(iter(refusals.items()))
        lead = f"No group can be analysed. In {quoted(label)}: {reason.cause}"
        shared = len(set(refusals.values())) == 1
        raise DataError(reason if shared else Message(lead, *reason.remedies))
    return Comparison(reading, column, groups, analyses, dict(refusals))
