"""From a caller's data to a likelihood, with the reason when there can be no estimate."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lifeboot.arrays import Array, Mask, as_sample, describe_first
from lifeboot.errors import DataError, warn
from lifeboot.families.base import Family, Params
from lifeboot.fitting.likelihood import Complete, Inspected, Likelihood, RightCensored
from lifeboot.samples import Censored, Grouped, Sourced, sample_of

Data: TypeAlias = Array | Censored | Grouped


def as_data(data: ArrayLike | Censored | Grouped | Sourced) -> Data:
    """Check what a caller gave as data, and take a copy of a plain array."""
    given = sample_of(data)
    if isinstance(given, Censored | Grouped):
        return given
    values = as_sample(given).copy()
    pair = isinstance(given, tuple) and values.ndim == 2 and len(values) == 2
    if pair and np.isin(values[1], (0, 1)).all():
        raise DataError("For times and their statuses, pass lifeboot.Censored(times, failed).")
    return values


def table_of(data: Data) -> Array:
    """Return the array that has a row for each sample."""
    if isinstance(data, Grouped):
        return data.counts.astype(float)
    return data.times if isinstance(data, Censored) else data


def likelihood_of(data: Data, family: Family) -> Likelihood:
    """Return the likelihood, with a single sample as a batch of one."""
    table = np.atleast_2d(table_of(data))
    if isinstance(data, Grouped):
        return Inspected(family, table, data.times)
    if isinstance(data, Censored) and not data.failed.all():
        return RightCensored.of(family, table, np.atleast_2d(data.failed))
    return Complete(family, table)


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


def possible_rows(data: Data, family: Family, known: Params) -> Mask:
    """Return the rows that the family allows. Others are an error, or in a batch a warning."""
    table = table_of(data)
    allowed = np.ones(len(np.atleast_2d(table)), dtype=bool)
    title = family.title[0].upper() + family.title[1:]
    if isinstance(data, Grouped):
        if data.times[0] <= family.data_range[0]:
            raise DataError(
                f"{title} inspection times must be above {family.data_range[0]:g}, "
                f"but the first is {data.times[0]:g}. Give the end of each interval."
            )
        return allowed
    low, high = family.data_range
    rules = [(table <= low, f"above {low:g}"), (table >= high, f"below {high:g}")]
    for parameter in family.parameters:
        if parameter.edge and parameter.name in known:
            edge = known[parameter.name].reshape(*table.shape[:-1], 1)
            beyond = table < edge if parameter.edge == "lower" else table > edge
            if not parameter.at_extreme:
                beyond |= table == edge
            if isinstance(data, Censored) and parameter.edge == "lower":
                beyond &= data.failed
            elif isinstance(data, Censored):
                beyond |= (table == edge) & ~data.failed
            side = "above" if parameter.edge == "lower" else "below"
            value = edge.flat[np.atleast_2d(beyond).any(axis=1).argmax()]
            rules.append((beyond, f"{side} the given {parameter.name} of {value:g}"))
    for broken, need in rules:
        if not broken.any():
            continue
        message = f"{title} lifetimes must be {need}, not {describe_first(table, broken)}."
        if table.ndim == 1:
            zeros = broken & (table == 0)
            if zeros.any() and isinstance(data, Censored) and not data.failed[zeros].any():
                message += " A unit censored at time 0 says nothing about lifetimes: remove it."
            elif zeros.any():
                message += " If the zeros are times rounded down, fit counts: see lifeboot.Grouped."
            raise DataError(message)
        warn(f"{message} Such samples have no estimate.")
        allowed &= ~broken.any(axis=1)
    return allowed


def no_estimate(likelihood: Likelihood, known: Params) -> DataError:
    """Return the error that says why a single sample has no estimate."""
    return DataError(f"No {likelihood.family.title} estimate exists: {_cause(likelihood, known)}.")


def _cause(likelihood: Likelihood, known: Params) -> str:
    family, row = likelihood.family, likelihood.table[0]
    free = len(family.parameters) - len(known)
    if likelihood.failure_count()[0] == 0:
        remedy = (
            "given the other parameters, lifeboot.grouped.exact_scale_limits bounds the scale"
            if isinstance(likelihood, Inspected)
            else "lifeboot.kaplan_meier still bounds the reliability"
        )
        return (
            "there are no failures, so the likelihood rises for ever as lifetimes lengthen. "
            f"In Python, {remedy} from below"
        )
    if isinstance(likelihood, Inspected):
        first, last = (end[0] for end in likelihood.span())
        for name, (value,) in known.items():
            edge = family.parameter(name).edge
            if edge == "lower" and first <= value:
                return f"units failed by {first:g}, which the given {name} of {value:g} rules out"
            if edge == "upper" and last >= value:
                return f"units outlived {last:g}, which the given {name} of {value:g} rules out"
        occupied = np.flatnonzero(row)
        if len(occupied) == 1:
            return (
                "every unit failed in the same interval, so the likelihood tends to 1 "
                "as the distribution is squeezed into it"
            )
        if len(likelihood.times) < free or occupied[-1] - occupied[0] < free:
            return (
                f"the counts span too few intervals to fix {free} parameters. "
                "Give one of them as known"
            )
    elif row.size == 1:
        return "there is only one value"
    elif np.ptp(row) == 0:
        return f"all {row.size} values are equal ({row[0]:g}), so they show no spread"
    elif isinstance(likelihood, Complete):
        return family.explain_no_estimate(likelihood.table, known).rstrip(".")
    elif np.equal(*likelihood.span())[0]:
        return (
            "every failure came at the latest time observed, so the likelihood rises for ever "
            "as the distribution narrows there"
        )
    advice = "Check the known values" if known else "Give a parameter as known"
    return (
        "the likelihood has no finite maximum, but levels off towards a limit of the family. "
        f"{advice}, or try a simpler family"
    )
