"""From a caller's data to a likelihood, with the reason when there can be no estimate."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import Array, Mask, as_sample, describe_first
from lifeboot.errors import DataError, warn
from lifeboot.families.base import Family, Params
from lifeboot.fitting.likelihood import Likelihood, Observations, search
from lifeboot.fitting.likelihood.coordinates import Coordinates
from lifeboot.fitting.likelihood.starting_values import starting_values
from lifeboot.samples import Censored, Grouped, Lifetimes, Sample, Sourced, is_batch, sample_of

#: A complete sample of up to this many units is written out, to use its family's own methods.
MOST_WRITTEN_OUT = 10_000


def as_data(data: ArrayLike | Sample | Sourced) -> Sample:
    """Check what a caller gave as data, and take a copy of a plain array."""
    given = sample_of(data)
    if isinstance(given, Censored | Grouped | Lifetimes):
        return given
    values = as_sample(given).copy()
    pair = isinstance(given, tuple) and values.ndim == 2 and len(values) == 2
    if pair and np.isin(values[1], (0, 1)).all():
        raise DataError("For times and their statuses, pass lifeboot.Censored(times, failed).")
    return values


def written_out(data: Observations) -> Observations:
    """Return small complete samples with a value for each unit, and any others as they are."""
    if data.plain or data.entry is not None or not (data.exact | ~np.asarray(data.present)).all():
        return data
    if data.weights is None:
        return Observations.of(data.low)
    if np.ptp(data.units) > 0 or data.units[0] > MOST_WRITTEN_OUT:
        return data
    return Observations.of(
        np.repeat(data.low, data.weights.ravel().astype(int)).reshape(len(data), -1)
    )


def known_values(family: Family, known: Mapping[str, ArrayLike], rows: int) -> dict[str, Array]:
    """Check the known parameters, and give each a value for every row."""
    checked = family.check_values(known)
    for name, value in checked.items():
        if value.shape not in ((), (1,), (rows,)):
            raise DataError(f"{name} must be one number, or one for each sample of a batch.")
    if len(checked) == len(family.parameters):
        raise DataError(
            f"Every {family.title} parameter is given, so there is nothing to estimate. "
            "For the distribution itself, use lifeboot.distribution."
        )
    return {name: np.broadcast_to(value, rows) for name, value in checked.items()}


def possible_rows(sample: Sample, likelihood: Likelihood) -> Mask:
    """Return the rows that the family allows. Others are an error, or in a batch a warning."""
    family, data, batch = likelihood.family, likelihood.data, is_batch(sample)
    title, floor = family.title[0].upper() + family.title[1:], family.data_range[0]
    if isinstance(sample, Grouped) and sample.times[0] <= floor:
        raise DataError(
            f"{title} inspection times must be above {floor:g}, "
            f"but the first is {sample.times[0]:g}. Give the end of each interval."
        )
    allowed = np.ones(len(data), dtype=bool)
    for times, broken, need in _rules(sample, likelihood):
        broken = broken & data.present & allowed[:, None]
        if not broken.any():
            continue
        where = describe_first(times, broken) if batch else describe_first(times[0], broken[0])
        message = f"{title} lifetimes must be {need}, not {where}."
        if not batch:
            zeros = broken & (times == 0)
            if zeros.any() and not data.failed[zeros].any():
                message += " A unit censored at time 0 says nothing about lifetimes: remove it."
            elif zeros.any():
                message += " If the zeros are times rounded down, see lifeboot.rounded or Grouped."
            raise DataError(message)
        warn(f"{message} Such samples have no estimate.")
        allowed &= ~broken.any(axis=1)
    return allowed


def _rules(sample: Sample, likelihood: Likelihood) -> Iterator[tuple[Array, Mask, str]]:
    """Yield times, a mark on those that the family rules out, and what they must be instead."""
    data, (floor, ceiling) = likelihood.data, likelihood.family.data_range
    if not data.low.min() > floor:
        # An interval that starts at the floor is fine; a right-censored time there is a mistake.
        below = data.low <= floor if isinstance(sample, Censored) else data.low < floor
        yield data.high, data.high <= floor, f"above {floor:g}"
        yield data.low, below & (data.low > -np.inf), f"above {floor:g}"
    if data.entry is not None:
        early = (data.entry < floor) & (data.entry > -np.inf)
        yield data.entry, early, f"watched from an age of {floor:g} or more"
    if ceiling < np.inf:
        yield data.low, data.low >= ceiling, f"below {ceiling:g}"
    for name, edge in likelihood.known.items():
        if (parameter := likelihood.family.parameter(name)).edge and data.inspections is None:
            times, side = (data.high, "above") if parameter.edge == "lower" else (data.low, "below")
            beyond = times < edge[:, None] if side == "above" else times > edge[:, None]
            beyond |= (times == edge[:, None]) & ~(data.exact & parameter.at_extreme)
            beyond &= data.exact | ~data.failed  # `why_no_estimate` speaks of inspections
            yield times, beyond, f"{side} the given {name} of {edge[beyond.any(axis=1).argmax()]:g}"


def why_no_estimate(likelihood: Likelihood) -> str:
    """Say why a single sample has no estimate."""
    family, data, known = likelihood.family, likelihood.data, likelihood.known
    first, last = (end[0] for end in data.span)
    if data.failure_count[0] == 0:
        return _without_failures(family, known)
    if data.is_inspected[0]:
        if cause := _cause_in_inspections(likelihood):
            return cause
    elif data.units[0] == 1:
        return "there is only one value"
    elif first == last == data.low.min(where=data.present, initial=np.inf):
        return f"all {data.units[0]:.0f} values are equal ({first:g}), so they show no spread"
    elif likelihood.has_own_fit:
        return family.explain_no_estimate(data.low, known).rstrip(".")
    elif first == last:
        return (
            "every failure came at the latest time observed, so the likelihood rises for ever "
            "as the distribution narrows there"
        )
    if not family.has_estimate and (loose := _unidentified(likelihood)):
        return (
            f"these data cannot identify {loose}: the likelihood has no finite maximum, but levels "
            "off. Give a parameter as known, or try a simpler family"
        )
    advice = "Check the known values" if known else "Give a parameter as known"
    late = ", as it can when few units were watched from early in life"
    return (
        "the likelihood has no finite maximum, but levels off towards a limit of the family"
        f"{'' if data.entry is None else late}. {advice}, or try a simpler family"
    )


def _unidentified(likelihood: Likelihood) -> str:
    """Name the parameters along which the likelihood is flattest, where a search ends."""
    space = Coordinates.around(likelihood, search(likelihood, starting_values(likelihood))[0])
    flattest = np.linalg.eigh(np.nan_to_num(-space(space.centre)[2][0]))[1][:, 0]
    return " and ".join(space.free[axis].name for axis in np.flatnonzero(np.abs(flattest) > 0.2))


def _without_failures(family: Family, known: Params) -> str:
    cause = "there are no failures, so the likelihood rises for ever as lifetimes lengthen"
    last = next((p for p in reversed(family.parameters) if family.lengthens(p.name)), None)
    if last is None:
        return cause
    needed = [p.name for p in family.parameters if p != last]
    if last.name in known or set(needed) <= known.keys():
        return f"{cause}. A lower bound needs the {last.name}, and it alone, to be unknown"
    calls = ", ".join(f"{name}=…" for name in needed)
    options = " ".join(f"--known {name}=…" for name in needed)
    return (
        f"{cause}. With the {' and '.join(needed)} known there are still lower bounds: "
        f"give {calls} in Python, or {options} on the command line"
    )


def _cause_in_inspections(likelihood: Likelihood) -> str:
    family, data = likelihood.family, likelihood.data
    first, last = (end[0] for end in data.span)
    for name, (value,) in likelihood.known.items():
        edge = family.parameter(name).edge
        if edge == "lower" and first <= value:
            return f"units failed by {first:g}, which the given {name} of {value:g} rules out"
        if edge == "upper" and last >= value:
            return f"units outlived {last:g}, which the given {name} of {value:g} rules out"
    if last < first:
        start = "" if last == -np.inf else f"after {last:g} and "
        return (
            f"every unit could have failed in the same interval, {start}by {first:g}, so the "
            "likelihood is highest as the distribution is squeezed into it"
        )
    free, ends = len(likelihood.free), np.array([data.low, data.high])[:, data.counts > 0]
    if len(np.unique(ends[(ends >= first) & (ends <= last)])) < free:
        return (
            f"the counts span too few intervals to fix {free} parameters. Give one of them as known"
        )
    if not data.count(data.failed & (data.low > -np.inf))[0]:
        return (
            "each unit was inspected once, and the proportion found failed does not rise enough "
            "with age to fix the spread. Give a parameter as known"
        )
    return ""
