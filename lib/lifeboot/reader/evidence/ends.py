"""Finding two columns of times that go together, such as the ends of an interval."""

import re
from itertools import product

import numpy as np

from lifeboot.errors import Message, Remedy
from lifeboot.reader import statuses
from lifeboot.reader import vocabulary as vocab
from lifeboot.reader.columns import Column, spread
from lifeboot.reader.evidence.patterns import in_order, on_one_scale
from lifeboot.reader.options import doubt, offer, question
from lifeboot.reader.roles import Roles

#: What two times in one row may be, and the condition under which to offer each.
INTERVAL = "if each failure lies between the two"
WATCH = "if each unit was watched from one age to the other"
DIFFERENCE = "if each life is their difference, as with dates or the readings of a meter"

_LETTERED = {("ltime", "rtime"), ("ltime", "utime"), ("tl", "tr"), ("tl", "tu")}
_NUMBERED = re.compile(r"(t|time|age)[ _]?(\d?)")
#: No more columns than this are tried as the start of a pair.
_MOST = 50


def with_pair(roles: Roles) -> Roles | None:
    """Settle the one pair of a start and an end that stands in for a column of lifetimes."""
    pairs = _named_pairs(roles)
    plain = [pair for pair in pairs if _is_plain_start(pair[0])]
    if len(plain or pairs) != 1:
        return None
    start, end, named = (plain or pairs)[0]
    length = _length_between(roles, start, end)
    if length and (roles.time is length or (named == WATCH and roles.timing is None)):
        return roles.having(time=length, aside=[start, end])
    is_open = bool((start.gaps | end.gaps).any())
    others = [c for c in roles.free if c.is_measurement and c not in (start, end)]
    if others and not plain:
        return None
    if roles.time:  # Only beside counts does naming the end settle the matter.
        if roles.time is not end or not (roles.counts or names_last_seen(start)):
            return None
    elif not is_open and any(_is_rival(roles, column, start, end, named) for column in others):
        return None
    settled = named == INTERVAL or roles.entry or is_open or roles.timing
    sense = INTERVAL if settled else _sense_of_span(roles, start, end)
    if sense == INTERVAL:
        return roles.having(start=start, end=end, time=None)
    if sense == WATCH:
        return roles.having(entry=start, time=end)
    alone = offer("if the first has no bearing on them", ignore=start, column=end)
    cause = f"{start} and {end} could give the lifetimes in several ways."
    raise question(cause, *pair_offers(start, end), alone)


def with_exit(roles: Roles, entry: Column) -> Roles | None:
    """Settle the ages at exit. The time since `entry` is preferred, if a column gives it."""
    names = {"exit", "stop", "end", "tstop", "out"}
    timed = [column for column in roles.free if column.holds_times and not column.holds_ranges]
    exits = [column for column in timed if column.named(names, vocab.ANY_TIME)]
    started = any(column.named(vocab.START, vocab.ANY_TIME) for column in roles.free)
    if len(exits) != 1 or started or any(map(names_last_seen, timed)):
        return None
    if roles.options.entry is not None or not (length := _length_between(roles, entry, exits[0])):
        said = roles.options.entry is not None or "age" in entry.all_words | exits[0].all_words
        return roles.having(*([] if said else doubt_ages(entry, exits[0])), time=exits[0])
    ages = offer("to analyse ages instead", column=exits[0], entry=entry)
    note = Message("These times run from entry.", ages)
    return roles.having(note, time=length, entry=None, aside=[entry, exits[0]])


def _named_pairs(roles: Roles) -> list[tuple[Column, Column, str]]:
    """Return the columns that are named as a start and an end and keep that order, with a sense."""
    columns = [c for c in (*roles.free, roles.time) if c and (c.holds_times or not c.head)]
    starts = [c for c in columns if c.words & vocab.START or names_last_seen(c) or _is_lettered(c)]
    return [
        (start, end, sense)
        for start, end in product(starts[:_MOST], columns)
        if start is not end
        and start.head
        and (sense := _sense_of_names(start, end))
        # Some programs write -1 for no end.
        and in_order(start.values, np.where(end.values == -1, np.nan, end.values)) >= 0.8
    ]


def _length_between(roles: Roles, start: Column, end: Column) -> Column | None:
    """Return a column of times that in nearly every row is the difference of two others."""
    given = [roles.time] if roles.time and roles.time is not end else []
    for column in given or [c for c in roles.free if c.names_time and c not in (start, end)]:
        known = ~(column.gaps | start.gaps | end.gaps)
        close = np.isclose(column.values, end.values - start.values, rtol=0.01)[known]
        if known.any() and close.mean() >= 0.9:
            return column
    return None


def names_last_seen(column: Column) -> bool:
    """Tell whether a header names the last time at which a unit was seen working."""
    named = column.named({"last", "previous", "prev"}, vocab.LAST_SEEN | vocab.ANY_TIME)
    return named and bool(column.words & vocab.LAST_SEEN)


def names_earlier(column: Column) -> bool:
    """Tell whether a header, such as "km at purchase", names a time before the end of a life."""
    found, early = column.words, vocab.EARLIER | vocab.ENTRY
    timed = column.all_words & vocab.ANY_TIME - {"x"} and found & early - {"last", "previous"}
    plain = timed or column.named(early, vocab.OF_TIMES | vocab.LAST_SEEN | vocab.ANY_TIME)
    # The last repair is not the last inspection.
    incident = found & (vocab.INCIDENTS - vocab.ANY_TIME - early | vocab.FAILED | {"since"})
    zeroth = re.fullmatch(r"(t|time|age|x)[ _]?0", column.name.casefold())
    return bool((plain and not incident) or zeroth) or names_last_seen(column)


def may_pair(first: Column, second: Column) -> bool:
    """Tell whether two columns that keep their order are close enough to share a scale."""
    if not (first.known.size and second.known.size) or first.describes_unit:
        return False
    near = first.known.max() >= second.known.min() or on_one_scale(first.values, second.values)
    return near or names_earlier(first)


def is_far_from_zero(start: Column, end: Column) -> bool:
    """Tell whether two columns are, like day numbers, far larger than their differences."""
    spans = (end.values - start.values)[~(start.gaps | end.gaps)]
    far = spans.size and start.known.min() > max(1000, np.median(spans))
    return bool(far) and on_one_scale(start.values, end.values)


def doubt_ages(start: Column, end: Column) -> list[Message]:
    """Return a doubt if two columns that were taken for ages look like day numbers."""
    if not is_far_from_zero(start, end):
        return []
    difference = offer(DIFFERENCE, origin=start, column=end)
    return [doubt(f"{start} and {end} may not be ages.", difference)]


def pair_offers(first: Column, second: Column) -> list[Remedy]:
    """Return the ways to read two columns that keep their order, the likeliest first."""
    interval = offer(INTERVAL, start=first, end=second)
    watch = offer(WATCH, entry=first, column=second)
    difference = offer(DIFFERENCE, origin=first, column=second)
    if is_far_from_zero(first, second):
        return [difference, watch, interval]
    if second.gaps.any():
        return [interval]
    bound = first.words & (vocab.LOWER - {"from"} | {"last", "previous", "prior"})
    return [interval, watch] if bound else [watch, interval, difference]


def _is_lettered(column: Column) -> bool:
    name = column.name.casefold()
    return name in ("ltime", "tl") or _NUMBERED.fullmatch(name) is not None


def _sense_of_names(first: Column, second: Column) -> str | None:
    """Tell headers that can only bound an interval from those that may bound a watch too."""
    low, high, names = first.words, second.words, (first.name.casefold(), second.name.casefold())
    found = {"first", "found", "detected"} & high and not high & vocab.LAST_SEEN - vocab.INSPECTION
    closes = found or second.named(vocab.END - {"to"}, vocab.OF_BOUNDS)
    if names in _LETTERED or (closes and names_last_seen(first)):
        return INTERVAL
    one, two = map(_NUMBERED.fullmatch, names)
    if one and two and one[1] == two[1]:
        return WATCH if (one[2], two[2]) in {("0", "1"), ("1", "2"), ("", "2")} else None
    rests = low - vocab.START - {"to"}, high - vocab.END - {"min"}
    if (
        not (low & vocab.START and high & vocab.END)
        or high & vocab.START - {"min"}
        or low & vocab.END - {"to"}
        or (low | high) & (vocab.SUSPENDED | vocab.ENTRY)
        or (rests[0] != rests[1] and (rests[0] | rests[1]) - vocab.OF_BOUNDS - vocab.FILLER)
        or (high & vocab.END == {"to"} and "from" not in low)
    ):
        return None
    bounds = low & (vocab.LOWER - {"min"} | vocab.INSPECTION) or "max" in high
    return INTERVAL if bounds else WATCH


def _is_plain_start(column: Column) -> bool:
    """Tell "start time" from "start temperature"."""
    plain = not column.words - vocab.START - vocab.OF_BOUNDS - vocab.FILLER
    return plain or _is_lettered(column) or names_last_seen(column)


def _is_rival(roles: Roles, other: Column, low: Column, high: Column, sense: str) -> bool:
    """Tell whether a column may hold the lifetimes in place of a pair, unlike its midpoints."""
    if not other.names_time or other.name.casefold() in ("t", "age"):
        return False
    within = min(in_order(low.values, other.values), in_order(other.values, high.values)) > 0.9
    fixed = len(low.spellings) == len(high.spellings) == 1  # The limits of a specification.
    return fixed or not (within and (sense == INTERVAL or roles.counts))


def _sense_of_span(roles: Roles, start: Column, end: Column) -> str | None:
    """Tell an interval of failure from a stretch of observation, if the file shows which."""
    stop = end.words & {"stop", "tstop"}
    if roles.status is None:
        unclear = not roles.counts and (stop or end.words <= {"t", "time", "age"})
        return None if unclear else INTERVAL
    if roles.status.spellings >= {"1", "3"} and not roles.options.values:
        return INTERVAL
    kinds = statuses.read_status(roles.status, roles.options, roles.status is roles.modes)[0]
    kinds = kinds[spread(len(kinds))]
    equal, survived = start.values == end.values, kinds == statuses.RIGHT
    one_time = survived.any() and equal[survived].all()
    if (kinds > statuses.RIGHT).any() or one_time or (equal.any() and (equal != survived).all()):
        return INTERVAL
    watched = stop or ("age" in end.words and survived.any())
    return WATCH if watched and not is_far_from_zero(start, end) else None
