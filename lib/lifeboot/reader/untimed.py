"""Rows that have no time, or a time of 0."""

from dataclasses import replace

import numpy as np

from lifeboot.arrays import Array
from lifeboot.errors import DataError, Message
from lifeboot.reader import statuses
from lifeboot.reader.evidence.status import remark
from lifeboot.reader.evidence.unused import ask_if_partner
from lifeboot.reader.options import doubt, offer
from lifeboot.reader.records import Records
from lifeboot.reader.roles import Roles
from lifeboot.reader.table.forms import is_open
from lifeboot.text import listed

NO_TIME = "no lifetime given"


def without_untimed(roles: Roles) -> Roles:
    """Skip the rows that have no time, unless another column says more of them."""
    table, time = roles.table, roles.last
    untimed = np.ones(len(table.rows), dtype=bool)
    for column in filter(None, (roles.origin, roles.start, time, roles.censored_times)):
        untimed &= list(map(is_open, column.cells)) if roles.censored_times else ~column.filled
    if untimed.all():
        raise DataError(f"There is nothing in {time}.")
    if not (roles.start or roles.censored_times or roles.counts):
        ask_if_partner(roles, untimed)
    if not untimed.any():
        return roles
    # Leaving out every survivor would shorten the lives.
    survived = statuses.says_survived(roles.status, roles.options) if roles.status else False
    for column in roles.free if roles.lacks_status else ():
        survived |= np.array(column.cells, dtype=object) == remark(column)
    if not (survived & ~untimed).any():
        column_of = offer("if a column holds such times", censored_times=...)
        time.refuse(survived & untimed, "A unit that did not fail needs its time", column_of)
    table.skipped[NO_TIME] = np.array(table.rows)[untimed].tolist()
    return roles.only(np.flatnonzero(~untimed).tolist())


def at_zero(roles: Roles, records: Records, widen: bool) -> Records:
    """Deal with the units whose time is 0, unless the times reach below it."""
    table, zero = roles.table, (records.times == 0) & records.occupied
    if not zero.any() or (np.minimum(records.low, records.high)[records.low > -np.inf] < 0).any():
        return records
    idle, failed = zero & records.survived, zero & (records.low == records.high)
    if idle.all():
        raise DataError("Every unit is censored at time 0, which says nothing of its life.")
    if zero.sum() > max(2, len(zero) / 5):
        other = offer("if another column holds the lifetimes", column=...)
        table.note(doubt(f"{roles.last} is 0 in {zero.sum():,} of {len(zero):,} rows.", other))
    timed = roles.last.may_name_time or roles.origin or not roles.lacks_status
    if widen and timed and failed.any() and (step := _resolution(records.times)):
        rows = listed(np.unique(records.rows[failed]).tolist())
        cause = f"Took each failure at 0 (row {rows}) to lie between 0 and {step:g}."
        table.note(Message(cause, kind="zeros"))
        records = replace(records, high=np.where(failed, step, records.high))
    if idle.any():
        reason = "censored at time 0, which says nothing of a life"
        table.skipped[reason] = records.rows[idle].tolist()
    return records[~idle]


def _resolution(times: Array) -> float | None:
    """Return the step to which times were recorded: their last digit, or a multiple of it."""
    times = np.unique(times[times > 0])
    for scale in 10.0 ** np.arange(7) if times.size and times[-1] < 1e9 else ():
        if np.allclose(times * scale, ticks := np.round(times * scale), rtol=1e-12, atol=0):
            # Fewer than eight values may share a factor by chance.
            return float(np.gcd.reduce(ticks.astype(np.int64)) if times.size > 7 else 1) / scale
    return None
