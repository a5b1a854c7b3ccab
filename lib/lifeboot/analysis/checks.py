"""What must hold before a file is fitted, with errors that name the row or the option."""

from collections.abc import Iterable, Mapping

import numpy as np

from lifeboot.data import Reading
from lifeboot.errors import DataError
from lifeboot.families import Family
from lifeboot.fitting.problem import Data
from lifeboot.samples import Censored, Grouped, times_of


def as_identifier(name: str) -> str:
    """Spell a name from the book as the library does: "Burr X" is burr_x, and "BCa" is bca."""
    return "_".join(name.casefold().replace("-", " ").split())


def parse_known(pairs: Iterable[str]) -> dict[str, float]:
    """Read texts such as "shape=2" as known parameters."""
    known = {}
    for pair in pairs:
        name, _, text = (part.strip() for part in pair.partition("="))
        if name in known:
            raise DataError(f"--known gives {name!r} twice.")
        try:
            known[name] = float(text)
        except ValueError:
            raise DataError(f"--known takes NAME=VALUE, such as shape=2, not {pair!r}.") from None
    return known


def check_lifetimes(reading: Reading, family: Family | None, known: Mapping[str, float]) -> None:
    """Refuse, by its row, a time that the family forbids; with no family, one not positive."""
    low, high = family.data_range if family else (0.0, np.inf)
    subject = f"For the {family.title} family, times" if family else "Lifetimes"
    limits = [f"above {low:g}"] * (low > -np.inf) + [f"below {high:g}"] * (high < np.inf)
    try:
        reading.check_range(low, high, f"{subject} must be {' and '.join(limits)}")
    except DataError as error:
        raise DataError(f"{error} {_advice_on_zeros(reading.sample)}".strip()) from None
    if family is None or isinstance(reading.sample, Grouped):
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


def _advice_on_zeros(sample: Data) -> str:
    times = times_of(sample)
    if times.min() != 0:
        return ""
    if isinstance(sample, Grouped):
        return "Give the end of each interval, not its start."
    if isinstance(sample, Censored) and not sample.failed[times == 0].any():
        return "A unit censored at time 0 says nothing about lifetimes: remove its row."
    return "If times were rounded down, give them as inspection counts."
