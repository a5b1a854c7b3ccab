"""The two times between which each unit failed; or between which it was watched."""

import numpy as np

from lifeboot.arrays import Array
from lifeboot.errors import DataError
from lifeboot.reader.columns import Column
from lifeboot.reader.evidence import ends
from lifeboot.reader.evidence.lifetime import find_lifetime
from lifeboot.reader.evidence.patterns import in_order
from lifeboot.reader.layouts import rows, units
from lifeboot.reader.options import offer
from lifeboot.reader.records import Records
from lifeboot.reader.roles import Roles
from lifeboot.reader.statuses import FAILURE, LEFT, RIGHT
from lifeboot.reader.vocabulary import spelling


def match(given: Roles) -> Roles | None:
    """Find the two ends, one column of ranges, or the ages at entry and exit."""
    if given.start and given.start.holds_dates:
        return None
    roles = rows.with_companions(given)
    entry = None if roles.time or roles.start or roles.end else roles.entry
    return (entry and ends.with_exit(roles, entry)) or with_ends(roles)


def with_ends(roles: Roles) -> Roles | None:
    """Settle the ends of intervals or of watches, if the table has them."""
    if roles.end and (roles.time or not roles.start):
        raise DataError("An end goes with a start, and with no other column of times.")
    if roles.start:
        return roles.having(end=roles.end or find_lifetime(roles))
    if paired := ends.with_pair(roles):
        return paired
    seen = [c for c in roles.free if ends.names_last_seen(c) and c.holds_times]
    if len(seen) != 1 and not any(column.holds_ranges for column in roles.columns):
        return None
    time = find_lifetime(roles)
    if len(seen) == 1 and seen[0] is not time and in_order(seen[0].values, time.values) >= 0.9:
        return roles.having(start=seen[0], end=time, time=None)
    return roles.having(end=time, start=time, time=None) if time.holds_ranges else None


def read(roles: Roles) -> Records:
    """Read intervals that may be open, or have a status."""
    table, start, end, status = roles.table, roles.start, roles.last, roles.status
    if start is None:  # A watch gives each unit an entry age, and one time.
        return units.read(roles)
    low, high = start.read_intervals(end)
    _open_stand_ins(end, low, high)
    start.refuse(np.isnan(low) & np.isnan(high), "An interval needs at least one end")
    closed = not np.isnan(low + high).any()
    if status and _has_r_codes(status, low, high):
        codes = status.read_numbers()
        high = np.select([codes == 0, codes == 3], [np.nan, high], low)
        low = np.where(codes == 2, np.nan, low)
        table.note(f"Read {status} as R's codes for interval censoring.")
    elif status or roles.left:
        low, high = _with_status(roles, start, low, high)
    end.refuse(low > high, f"An interval cannot end before {start}")
    if start is not end:
        table.note(f"Each failure lies after {start}, and no later than {end}.")
        if closed and (start.values < end.values).all():
            table.notes += ends.doubt_ages(start, end)
    low, high = np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)
    return rows.records(roles, low, high)


def _open_stand_ins(end: Column, low: Array, high: Array) -> None:
    """Open the ends that are written as -1 or 99999, where no true end could be."""
    largest = np.fmax.reduce(high)
    others = np.fmax.reduce(np.append(low, high[high < largest]))
    nines = largest >= 999 and set(f"{largest:.0f}") == {"9"} and largest > 5 * others
    for value, unreal in ((largest, nines), (-1, not (low < 0).any())):
        if unreal and (high == value).any():
            end.table.note(f"Read {value:.0f} in {end} as no end: the unit did not fail.")
            high[high == value] = np.nan


def _has_r_codes(status: Column, low: Array, high: Array) -> bool:
    """Tell whether only the rows with status 3 are intervals, as in `Surv(type="interval")`."""
    if not ({"3"} <= status.spellings <= set("0123") and all(status.cells)) or np.isnan(low).any():
        return False
    return np.array_equal(low < high, status.read_numbers() == 3)


def _with_status(roles: Roles, start: Column, low: Array, high: Array) -> tuple[Array, Array]:
    end, status, guessed = roles.last, roles.status, roles.options.start is None
    kinds, last_seen = rows.read_kinds(roles), ends.names_last_seen(start)
    survived, failed = kinds == RIGHT, kinds == FAILURE
    wide = survived & (np.nan_to_num(low) < high) & (not last_seen)
    # In lifelines, the status beside two bounds says only whether they are equal.
    bounded = failed.any() or np.isnan(high).any() or guessed
    if wide.any() and np.array_equal(failed, low == high) and bounded:
        roles.table.notes[0] = f"The status in {status} marks the exact times."
        return low, high
    end.refuse(
        wide & (low > 0) & guessed,
        f"A censored unit has one time, which is in {start}",
        offer("if it worked until the end", start=start, end=end),
        offer(ends.WATCH, entry=start, column=end),
        offer(ends.DIFFERENCE, origin=start, column=end),
        offer("if it failed between the two", ignore=status),
    )
    exact = np.array([spelling(cell) == "exact" for cell in (status or end).cells])
    if last_seen:
        # Where 0 stands for "since new", or left-censored units are named, a blank is no interval.
        meant = ((low == 0) & ~survived).any() or (kinds > RIGHT).any()
        advice = "Write 0 if it failed before its first inspection, or its time if that is exact."
        unseen = failed & np.isnan(low)
        start.refuse(unseen & ~exact & ~meant, "A failure needs its last inspection", advice=advice)
        exact |= unseen
    exact |= failed & (kinds > RIGHT).any() & np.isnan(low + high)
    unbounded = ~survived & ~exact & (kinds != LEFT) & np.isnan(high)
    end.refuse(unbounded, "A failure needs the time by which it had happened")
    latest = np.fmax(low, high)
    low = np.select([survived | exact & np.isnan(low), kinds == LEFT], [latest, np.nan], low)
    return low, np.select([survived, np.isnan(high)], [np.nan, latest], high)
