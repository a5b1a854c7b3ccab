"""What must hold before a file is fitted, with errors that name the row or the option."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from lifeboot.analysis.ranking import FROM_ZERO
from lifeboot.arrays import check_count
from lifeboot.data import Reading
from lifeboot.errors import DataError, Message, Remedy
from lifeboot.families import Family, get_family
from lifeboot.resampling import RULES
from lifeboot.samples import Sample, as_lifetimes

MOST_RESAMPLES = 100_000


def as_identifier(name: str) -> str:
    """Spell a name from the book as the library does: "Burr X" is burr_x, and "BCa" is bca."""
    return "_".join(name.casefold().replace("-", " ").split())


def parse_known(pairs: Iterable[str]) -> dict[str, float]:
    """Read texts such as "shape=2" as known parameters."""
    known = {}
    for pair in pairs:
        name, _, text = (part.strip() for part in pair.partition("="))
        if name in known:
            raise DataError(f"The known parameter {name!r} is given twice.")
        try:
            known[name] = float(text)
        except ValueError:
            rule = "A known parameter is NAME=VALUE, such as shape=2"
            raise DataError(f"{rule}, not {pair!r}.") from None
    return known


def check_settings(
    method: str | None, n_resamples: int, parametric: bool, seed: int, check: int
) -> None:
    """Refuse settings of the simulations that are out of range, or would do nothing."""
    check_count(seed, "The seed", minimum=0)
    if not 2 <= n_resamples <= MOST_RESAMPLES:
        raise DataError(f"A bootstrap takes 2 to {MOST_RESAMPLES:,} resamples, not {n_resamples}.")
    if check != 0 and not (isinstance(check, int) and 20 <= check <= MOST_RESAMPLES):
        raise DataError(f"A check takes from 20 to {MOST_RESAMPLES:,} samples, not {check!r}.")
    if parametric and method not in RULES:
        cause = "Only a bootstrap method can be parametric."
        raise DataError(Message(cause, Remedy({"method": "percentile"}, "or another rule")))


def model_for(
    name: Any, given: Any, *, none_failed: bool
) -> tuple[Family | None, dict[str, float]]:
    """Return the family named, if any, and the parameters to hold fixed."""
    known = given if isinstance(given, Mapping) else parse_known(np.atleast_1d(given).tolist())
    if name is None and none_failed:
        if "shape" not in known:
            cause = "There are no failures, so the data show neither a family nor a shape."
            shape = Remedy({"known": "shape=2"}, "or the Weibull shape that experience suggests")
            constant = Remedy({"family": "exponential"}, "for a constant failure rate")
            raise DataError(Message(f"{cause} Lower bounds need one.", shape, constant))
        name = "weibull"
    if name is None:
        if known:
            cause = "A known parameter belongs to a family."
            raise DataError(Message(cause, Remedy({"family": ...}, "to name it")))
        return None, {}
    family = get_family(as_identifier(name) if isinstance(name, str) else name)
    family.check_values(known)
    # Without a failure, nothing suggests that lifetimes start later than zero.
    origin = FROM_ZERO.get(family.name, {}) if none_failed else {}
    return family, {**origin, **known}


def check_lifetimes(reading: Reading, family: Family | None, known: Mapping[str, float]) -> None:
    """Refuse, by its row, a time that the family forbids; with no family, one not positive."""
    low, high = family.data_range if family else (0.0, np.inf)
    subject = f"For the {family.title} family, times" if family else "Lifetimes"
    limits = [
        f"{word} {end:g}" for word, end in (("above", low), ("below", high)) if np.isfinite(end)
    ]
    try:
        reading.check_range(low, high, f"{subject} must be {' and '.join(limits)}")
    except DataError as error:
        raise DataError(f"{error} {_advice_on_zeros(reading.sample)}".strip()) from None
    if family is None or reading.kind == "grouped":
        return
    for name, value in family.check_values(known).items():
        parameter, edge = family.parameter(name), float(value)
        given = f"the given {name} of {edge:g}"
        # A time may equal a threshold at which the density is positive.
        if parameter.edge == "lower":
            low = np.nextafter(edge, -np.inf) if parameter.at_extreme else edge
            rule = f"Failures must come after {given}"
            reading.check_range(low, np.inf, rule, censored=False)
        elif parameter.edge == "upper":
            high = np.nextafter(edge, np.inf) if parameter.at_extreme else edge
            reading.check_range(-np.inf, high, f"Times must be below {given}")


def _advice_on_zeros(sample: Sample) -> str:
    record = as_lifetimes(sample)
    if record.high.min() != 0:
        return ""
    if (record.low[record.high == 0] < 0).all():
        return "Give the end of each interval, not its start."
    return "If times were rounded down, give each as an interval, in columns start and end."
