"""What the layouts with a row for each unit share: a status, counts and entry ages."""

from dataclasses import replace

import numpy as np

from lifeboot.arrays import Array
from lifeboot.reader import statuses
from lifeboot.reader import vocabulary as vocab
from lifeboot.reader.evidence.counts import EACH_ROW, is_plural, with_counts
from lifeboot.reader.evidence.entry import with_entry
from lifeboot.reader.evidence.status import with_status
from lifeboot.reader.options import offer
from lifeboot.reader.records import Records
from lifeboot.reader.roles import Roles
from lifeboot.reader.statuses import FAILURE, LEFT, RIGHT, Kinds
from lifeboot.text import quoted


def with_companions(given: Roles) -> Roles:
    """Settle the counts, the status and the entry ages, which may stand beside any times."""
    roles = with_entry(with_status(with_counts(given)))
    counts = roles.counts
    if counts and roles.status and not given.counts and counts.words & vocab.FAILED:
        if not counts.holds_counts or counts.known.min() > 100:  # These are times.
            return roles.having(counts=None)
        if not is_plural(counts) or "0" in counts.spellings:
            raise counts.ask("may count the units in each row.", offer(EACH_ROW, counts=counts))
    return roles


def read_kinds(roles: Roles) -> Kinds:
    """Return how each unit ended."""
    table, status, left = roles.table, roles.status, roles.left
    kinds = np.full(len(table.rows), FAILURE, dtype=np.int8)
    if status:
        kinds, understood = statuses.read_status(status, roles.options, status is roles.modes)
        table.notes.insert(0, understood)
    if left:
        found = statuses.read_flag(left, roles.left_value)
        if status and "right" in status.words:
            left.refuse(found & (kinds == RIGHT), "A time cannot be censored on both sides")
        kinds[found] = LEFT
        value = "" if roles.left_value is None else f"{quoted(roles.left_value)} in "
        table.note(f"Read {value}{left} as marking units that had already failed.")
    if roles.options.timing == "once":
        kinds[kinds == FAILURE] = LEFT
        table.note("Each unit was inspected once: a failure happened at or before its time.")
    return kinds


def bounds(times: Array, kinds: Kinds) -> tuple[Array, Array]:
    """Return the two ends of each life, from its time and its kind."""
    return np.where(kinds == LEFT, -np.inf, times), np.where(kinds == RIGHT, np.inf, times)


def records(roles: Roles, low: Array, high: Array, ages: Array | None = None) -> Records:
    """Return a record for each row, with its count and its entry age."""
    counts = None
    if roles.counts:
        counts = roles.counts.read_counts()
        roles.table.note(f"Each row stands for the number of units in {roles.counts}.")
    return with_entry_ages(roles, Records(low, high, np.array(roles.table.rows), counts), ages)


def with_entry_ages(roles: Roles, found: Records, ages: Array | None = None) -> Records:
    """Add the entry ages to a record for each row. They are read, unless `ages` gives them."""
    column, exits = roles.entry, found.times
    if column is None:
        return found
    ages = column.read_ends() if ages is None else ages
    if np.isnan(ages).any():
        advice = "Write 0 for a unit that was watched from new."
        unclear = np.isnan(ages) & (ages == 0).any()
        column.refuse(unclear, "Each unit needs its age at entry", advice=advice)
        roles.table.note(f"A unit with nothing in {column} was watched from new.")
        ages = np.nan_to_num(ages)
    other = [] if roles.options.entry else [offer("if these are no entry ages", ignore=column)]
    column.refuse((ages < 0) & (exits > 0).all(), "An entry age cannot be negative", *other)
    column.refuse((ages > exits) & (ages != 0), "A unit must enter before it leaves", *other)
    advice = "If the ages are rounded, give that failure a slightly later time."
    tied = (ages == found.high) & (ages != 0)
    column.refuse(tied, "A unit must enter before it fails", advice=advice)
    if ages.any():
        roles.table.note(f"Each unit came under observation at the age in {column}.")
    return replace(found, entry=ages)
