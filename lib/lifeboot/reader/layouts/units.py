"""One time for each unit, or for each set of like units."""

from lifeboot.errors import Message
from lifeboot.reader import vocabulary as vocab
from lifeboot.reader.evidence import patterns
from lifeboot.reader.evidence.counts import NUMBER
from lifeboot.reader.evidence.lifetime import find_lifetime
from lifeboot.reader.layouts import rows
from lifeboot.reader.options import doubt, offer, question
from lifeboot.reader.records import Records
from lifeboot.reader.roles import Roles
from lifeboot.reader.statuses import FAILURE, INTERVAL, LEFT, RIGHT


def match(given: Roles) -> Roles:
    """Find the times, and the columns that go with them."""
    roles = rows.with_companions(given)
    roles = roles.having(time=find_lifetime(roles))
    if roles.options.timing is None and not roles.left:
        _ask_if_found_failed(roles)
        if roles.counts and not roles.status:
            inspections = offer("if the counts were found at inspections", timing="inspections")
            return roles.having(Message("Took each time as exact.", inspections))
    status = roles.status if not given.status and not roles.counts else None
    if status and status.is_flag and status.words & NUMBER and roles.last.rises:
        counted = offer("with their number, if it counts failures at inspections", survivors=...)
        return roles.having(doubt(f"Read {status} as a status.", counted))
    return roles


def read(roles: Roles) -> Records:
    """Read times that may be marked, as in 668+, or have a status."""
    time, status = roles.last, roles.status
    values, above, below = time.read_times()
    kinds = rows.read_kinds(roles)
    if status:
        time.refuse(above & (kinds != RIGHT), f"A time must agree with its status in {status}")
        rule, both = "A failure within an interval needs both its ends", {"start": ..., "end": ...}
        status.refuse(kinds == INTERVAL, rule, offer("to name them", **both))
        # Survivors, and not failures, are left together when a test ends.
        last = values == values.max()
        tied = patterns.value_at_the_end(kinds.tolist(), values) if last.sum() > 3 else None
        if tied == FAILURE and roles.options.status is None and not roles.options.values:
            cause = f"The failures in {status} all share the last time, as survivors would."
            roles.table.note(doubt(cause, offer("if they did not fail", censored=status)))
    elif roles.options.status is None and (values < 0).sum() > 1 and (values > 0).any():
        named = time.all_words & (vocab.UNITS | vocab.LIFE) - {"d", "h", "s", "min"}
        if named and not time.all_words & {"log", "ln", "lg"}:
            advice = "If a minus marks a unit that did not fail, write + after its time instead."
            indeed = offer("if the values are negative indeed", status="none")
            time.refuse(values < 0, "A life cannot be negative", indeed, advice=advice)
    kinds[above], kinds[below] = RIGHT, LEFT
    return rows.records(roles, *rows.bounds(values, kinds))


def _ask_if_found_failed(roles: Roles) -> None:
    """Ask where a header says that the failures were found at their times, or before them."""
    status, time = roles.status, roles.last
    if not status or not status.spellings & (vocab.YES | vocab.FAILED):
        return
    earlier = status.words & vocab.FAILED and status.words & vocab.BEFOREHAND
    inspected = time.words & {"inspection", "inspected"}
    if not (earlier or inspected) or "end" in status.words or time.words & vocab.FAILED:
        return
    remedies = [
        offer("if they failed at some earlier time, and the rest were working", timing="once"),
        offer("if they failed at those times, and the rest were working", timing="exact"),
    ]
    if not inspected and status.is_flag and roles.options.status is None:
        purpose = "if they failed earlier, and the rest at their times"
        remedies.insert(0, offer(purpose, left_censored=status))
    raise question(f"The failures in {status} may have been found after they happened.", *remedies)
