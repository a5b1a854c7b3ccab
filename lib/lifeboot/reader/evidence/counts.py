"""Finding the column that says how many units each row stands for."""

import numpy as np

from lifeboot.reader import vocabulary as vocab
from lifeboot.reader.columns import Column
from lifeboot.reader.options import offer, question
from lifeboot.reader.roles import Roles
from lifeboot.reader.table.forms import is_near_number
from lifeboot.text import listed

NUMBER = vocab.COUNT | {"no", "num", "nr"}
EACH_ROW = "if each row stands for that many units"
_IN_BRACKETS = NUMBER | vocab.ITEMS | vocab.FAILED | vocab.FILLER | vocab.STATUS | {"f", "s"}


def with_counts(roles: Roles) -> Roles:
    """Settle the column of counts."""
    options = roles.options
    if roles.counts or options.counts is not None or len(roles.columns) == 1:
        return roles
    numeric = [c for c in roles.free if c.is_numeric and not c.holds_dates]
    failures = [c for c in failure_counts(roles) if not options.values or c.words & NUMBER]
    if options.survivors is None and options.timing in (None, "exact", "once"):
        failures = [column for column in failures if not is_coded(column)]
    found = [column for column in numeric if column in failures or _names_units(roles, column)]
    if len(found) > 1:
        raise question(
            f"The counts could be in {listed(found)}, so the file is ambiguous.",
            *(offer("if that is the one", counts=column) for column in found[:4]),
        )
    if found and options.survivors is None:
        _check_counts_units(roles, found[0])
    return roles.having(counts=found[0] if found else None)


def failure_counts(roles: Roles) -> list[Column]:
    """Return the columns, such as "failures", that may count them. They may be statuses too."""
    found = [
        column
        for column in roles.free
        if column.named(vocab.FAILED, NUMBER | vocab.ITEMS | {"total"})
        and not (column.names_time or column.holds_dates or "code" in column.words)
        and column.is_numeric
        and all(map(is_near_number, column.head))
        and roles.has_times_besides(column)
    ]
    # Beside "number failed", a column of fractions called "failure" is an estimate.
    return [column for column in found if column.holds_counts] or found


def is_plural(column: Column) -> bool:
    """Tell "failures" and "number failed", which count, from "failed", which may only mark."""
    return bool(column.words & (NUMBER | {"failures", "fails", "events", "deaths", "cumulative"}))


def is_coded(column: Column) -> bool:
    """Tell whether a column of failures looks like the codes of a status."""
    return column.is_flag or (not is_plural(column) and column.spellings <= set("01234"))


def is_numbering(column: Column) -> bool:
    """Tell whether a column rises for too long, or too often by one, to be counts."""
    steps = np.diff(column.known)
    if len(steps) > 10:
        return column.rises or bool(np.mean(steps == 1) > 0.6)
    return column.is_identifier and column.rises and len(steps) > 1


def _names_units(roles: Roles, column: Column) -> bool:
    found = column.words
    if column.all_words - found - _IN_BRACKETS:  # Frequency (Hz)
        return False
    if column.named(vocab.COUNT, vocab.STATUS | vocab.ITEMS):
        numbering = found <= {"n", "number"} and is_numbering(column)
        return not numbering and not {"unit", "number"} <= found
    named = column.named(vocab.MULTIPLE | vocab.ITEMS, NUMBER | {"case"})
    plural = found - {"samples", "observations"} or not column.is_identifier
    whole = named and plural and column.holds_counts and not is_numbering(column)
    return bool(whole) and roles.has_times_besides(column)


def _check_counts_units(roles: Roles, column: Column) -> None:
    """Ask about N and frequency, which in a fatigue test are the life and the rate of loading."""
    found, values, counts = column.words, column.known, offer(EACH_ROW, counts=column)
    timed = roles.time or any(other.names_time for other in roles.free)
    if found == {"n"} and not timed and values.size and np.median(values) > 1000:
        raise question(
            f"The file is ambiguous: {column} could be lives in cycles, or counts.",
            offer("if it holds the lifetimes", column=column),
            counts,
        )
    if len(values) < 3:
        return
    if found <= {"n", "number"} and 100 <= values.min() > values.max() / 2:
        raise column.ask("could count the units, or number them.", counts)
    # Units that were measured in many ways do not share a row.
    measured = [c for c in roles.free if c.is_measurement and not c.is_flag and not c.names_time]
    if found == {"number"} and len(measured) > 4 and values.max() > 1:
        raise column.ask("could count the units, or something within each unit.", counts)
    steady = values.min() >= 5 and len(values) > 2 * len(np.unique(values)) + 1
    if found <= {"freq", "frequency"} and steady:
        raise column.ask("could be a count, or a rate of loading.", counts)
