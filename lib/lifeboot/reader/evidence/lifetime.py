"""Finding the column of lifetimes: on positive evidence, or because it has no rival."""

import re
from itertools import permutations

from lifeboot.errors import DataError
from lifeboot.reader import vocabulary as vocab
from lifeboot.reader.columns import Column
from lifeboot.reader.evidence import ends, patterns
from lifeboot.reader.options import offer, question
from lifeboot.reader.roles import Roles
from lifeboot.reader.table.forms import DURATION, is_near_number, unmarked
from lifeboot.text import listed

_LIKE_TIME = re.compile(r"(?<!down)time|dur|fol|surv|^(week|month)$", re.IGNORECASE)
_OF_USE = {"service", "use", "operation", "operating", "follow", "followup", "up", "since", "until"}


def find_lifetime(roles: Roles) -> Column:
    """Return the one column that can hold the times."""
    if roles.time:
        return roles.time
    free = [column for column in roles.free if column.spellings]
    numeric = [column for column in free if column.is_measurement]
    named = [column for column in free if column.names_time]
    clocks = [column for column in free if column.holds_times and not column.is_numeric]
    found = (
        [column for column in named if column.is_measurement]
        or [column for column in clocks if _holds_durations(column)]
        or [column for column in named if any(map(is_near_number, column.head))]
        or [column for column in numeric if column.may_name_time]
        or numeric
        or [column for column in clocks if column.names_time]
        or named
        or clocks
        or (free if len(free) == 1 else [])
    )
    if not found:
        columns = listed(roles.columns)
        raise question(f"Found no lifetimes in {columns}.", offer("to name them", column=...))
    found = _with_rivals(roles, found, numeric)
    if len(found) > 1:
        raise _which_of(roles, found)
    return found[0]


def _with_rivals(roles: Roles, found: list[Column], numeric: list[Column]) -> list[Column]:
    """Prefer a plain column of times to weak evidence. Failing one, let any measurement compete."""
    weak = {column for column in found if _is_weak(roles, column)}
    lesser = weak.union(filter(_is_other_time, found))
    if not lesser:
        return found
    rest = [column for column in dict.fromkeys(found + numeric) if column not in lesser]
    timed = [column for column in rest if column.may_name_time or _LIKE_TIME.search(column.name)]
    plain = [c for c in timed if c.named(vocab.ANY_TIME, vocab.OF_BOUNDS | vocab.END)]
    if len(timed) > 1 and any("age" in column.words for column in weak):
        plain = [column for column in plain if column.name.casefold() != "hr"]  # A heart rate.
    # With no status, an age may be one more measure of life, as the cycles beside it are.
    if not (roles.status or roles.timing) and any(c.all_words == {"age"} for c in lesser):
        plain = [column for column in plain if column.words & (vocab.LIFE | vocab.FAILED)]
    if len(plain) == 1 and not any(c.may_name_time for c in timed if c not in plain):
        return plain
    if len(weak) < len(found):
        return list(dict.fromkeys(timed + found)) if weak else found
    rivals = [c for c in rest if c.is_varied and not (c.describes_unit or c.holds_dates)]
    return list(dict.fromkeys(timed + rivals + found))


def _is_weak(roles: Roles, column: Column) -> bool:
    """Tell whether a column that sounds like lifetimes may as well describe the units."""
    said, found = column.all_words & vocab.TIME - {"years", "yrs"}, column.words
    if ends.names_earlier(column) or ("survival" in found and not (column.known > 1).any()):
        return True
    if roles.timing and column.rises:
        return False
    if said == {"age"}:
        return not (roles.entry or found & (vocab.FAILED | vocab.END - {"to"} | {"exit", "out"}))
    if not said and found & {"years", "yrs"}:  # Years of schooling, but not years in service.
        return not column.named(vocab.ANY_TIME, vocab.OF_BOUNDS | vocab.LAST_SEEN | _OF_USE)
    if said <= {"t", "min"} and (found & (vocab.CONDITIONS | {"delta", "ambient"})):
        return bool(said)
    if said == {"t"} and re.search(r"°|\([CK]\)|^[Tt][3-9]$", column.name):
        return True
    clock = DURATION.fullmatch(column.cells[0]) and not _holds_durations(column)
    # The few levels of "cure time" or "day" are those of a factor, unless lives were rounded.
    own = vocab.ANY_TIME - {"day", "hour", "cycle"} | vocab.OF_BOUNDS - vocab.ANY_TIME
    factor = len(column.spellings) <= min(5, len(column.head) / 3) and not column.named(own)
    return bool(clock or factor)


def _is_other_time(column: Column) -> bool:
    """Tell whether times, such as those of repairs, are lifetimes only for want of others."""
    other = column.words & {"repair", "down", "lead", "setup", "log", "ln"}
    fixed = len(column.spellings) == 1 and len(column.head) > 2
    aged = column.all_words == {"age"}
    return fixed or aged or bool(other and not column.words & {"to", "between", "since", "until"})


def _holds_durations(column: Column) -> bool:
    """Tell a column of durations from one of times of day."""
    matches = [m for cell in column.head if (m := DURATION.fullmatch(unmarked(cell)))]
    long = any(match[1] or int(match[2]) > 23 for match in matches)
    named = column.words & (vocab.LIFE | vocab.FAILED - {"failed"})
    return 2 * len(matches) > len(column.head) and bool(long or named)


def _which_of(roles: Roles, found: list[Column]) -> DataError:
    """Offer each likely column alone, and any two that may go together."""
    likely = [c for c in found if c.is_varied or c.may_name_time] or found
    likely = sorted(likely, key=lambda c: (c.describes_unit or c.holds_dates, _is_weak(roles, c)))[
        :5
    ]
    alone = [column for column in likely if not ends.names_earlier(column)] or likely
    remedies = [offer("if that holds them", column=column) for column in alone]
    for first, second in permutations(likely, 2):
        if (first.gaps | second.gaps).all() and len(likely) == 2:
            purpose = f"if {first} holds the failures, and the other the censored times"
            remedies.insert(-2, offer(purpose, column=first, censored_times=second))
        elif patterns.in_order(first.values, second.values) == 1 and ends.may_pair(first, second):
            far = ends.is_far_from_zero(first, second) or first not in alone
            overlap = first.known.max() >= second.known.min() and len(likely) == 2
            related = far or overlap or patterns.always_below(first.values, second.values, 0.1)
            together = ends.pair_offers(first, second)
            remedies = together + remedies if related else remedies + together
            break
    return question(f"The lifetimes could be in {listed(found)}: the file is ambiguous.", *remedies)
