"""The columns left unused: a question if one probably matters, and a doubt if one may."""

import re
from collections.abc import Iterator

import numpy as np

from lifeboot.arrays import Array, Mask
from lifeboot.errors import DataError, Message, Remedy
from lifeboot.reader import statuses
from lifeboot.reader import vocabulary as vocab
from lifeboot.reader.columns import GLANCE, Column, spread
from lifeboot.reader.evidence import ends, patterns
from lifeboot.reader.evidence.counts import EACH_ROW, is_numbering
from lifeboot.reader.evidence.status import ask_if_status
from lifeboot.reader.options import doubt, is_none, offer
from lifeboot.reader.records import Records
from lifeboot.reader.roles import Roles
from lifeboot.text import quoted

_COUNTING = vocab.COUNT | vocab.MULTIPLE | vocab.ITEMS | vocab.PRODUCTS | vocab.REPEATS
_NO_TALLY = vocab.INCIDENTS | vocab.MODE
_ENTRY = "if it is the age at which each unit came under observation"


def review(roles: Roles, records: Records) -> tuple[Message, ...]:
    """Ask if an unused column is probably a status, an entry age, an end or a count.

    Return a doubt on each whose header is unknown, and whose cells fit a role. Among many such
    columns, one may fit a role by chance, and none is named.
    """
    no_status = roles.lacks_status and not records.survived.any()
    by_row = len(records.rows) == len(roles.table.rows) and roles.timing is None
    glance = records[spread(len(records.rows))]
    tallies = _possible_tallies(roles, glance) if by_row else []
    spare = [column for column in roles.free if column.spellings]
    unknown = [c for c in spare if not (c.is_identifier or c.holds_dates)]
    unknown = [column for column in unknown if not column.all_words & vocab.UNDERSTOOD]
    doubts = []
    for column in spare:
        _ask_by_header(roles, column, no_status)
        if no_status:
            ask_if_status(column, records if by_row else None)
        if by_row and not (roles.end or roles.left):
            _ask_if_left(column, roles.status, glance.survived)
        if by_row and _is_comparable(roles, column):
            _ask_if_bound(roles, column, glance.times)
        if by_row and _may_count(roles, column):
            _ask_if_counts(roles, column, glance, tallies)
        if len(unknown) < 4 and column in unknown:
            few = 1 < len(set(column.glance)) <= min(3, len(column.cells) - 1)
            remedies = statuses.offers(column) if few and no_status else []
            remedies += _possible_roles(roles, column, glance.times) if by_row else []
            # A balance of survivors shows any withdrawals after its first row.
            balanced = roles.counts and roles.remaining and column.known[1:].any()
            counted = balanced or roles.withdrawn or roles.at_risk
            if roles.timing and column.holds_counts and column.known.any() and not counted:
                remedies.append(offer("if it counts units that left unfailed", withdrawn=column))
            if remedies:
                cause = f"{column} may have a bearing on the lifetimes."
                doubts.append(doubt(cause, *remedies, offer("if it has none", ignore=column)))
    return (*doubts, *(_repeated_units(roles, records) if by_row and not roles.counts else ()))


def ask_if_partner(roles: Roles, untimed: Mask) -> None:
    """Where the times have gaps, or a column beside them does, ask if the two go together."""
    time = roles.last
    spare = [column for column in roles.free if not column.is_identifier]
    for column in (column for column in spare if _is_comparable(roles, column)):
        as_censored = offer("if it holds censored times", column=time, censored_times=column)
        if untimed.any() and np.array_equal(column.filled, untimed):
            raise column.ask(f"has a number wherever {time} has none.", as_censored)
        if column.describes_unit or not patterns.on_one_scale(column.values, time.values):
            continue
        opened = (time.gaps & ~column.gaps).any()
        if opened and patterns.always_below(column.values, time.values, 0.03):
            between = offer(ends.INTERVAL, start=column, end=time)
            raise column.ask(f"stays below {time}, which has open ends.", between)
        lists = patterns.is_list(time.values) and patterns.is_list(column.values)
        guessed = roles.lacks_status and roles.options.column is None and len(spare) == 1
        if lists and guessed and (time.gaps != column.gaps).any():
            as_failures = offer("if it holds the failures", column=column, censored_times=time)
            either = [] if column.words & (vocab.CENSORED | vocab.CENSORING) else [as_failures]
            raise column.ask(f"is a list of another length than {time}.", as_censored, *either)


def _possible_roles(roles: Roles, column: Column, lives: Array) -> Iterator[Remedy]:
    """Offer a column as entry ages or as counts, if its cells allow it."""
    values = column.known
    if _is_comparable(roles, column) and not (roles.entry or roles.options.entry):
        below = patterns.in_order(column.values, lives) == 1 and values.min() >= 0
        if below and column.is_varied and patterns.on_one_scale(values, lives):
            yield offer(_ENTRY, entry=column)
    small = column.holds_counts and 0 < values.min() <= (10 if values.size < 30 else 1)
    # Codes use every number from 1, each many times.
    small = small and not len(column.spellings) == values.max() < values.size / 2
    if small and _may_count(roles, column) and not roles.lists_units:
        yield offer(EACH_ROW, counts=column)


def _is_comparable(roles: Roles, column: Column) -> bool:
    """Tell whether a column could be on the scale of the times: a time of day is not."""
    clock, durations = (":" in "".join(c.cells[:20]) for c in (column, roles.last))
    timed = column.holds_times and column.known.size > 0 and (durations or not clock)
    return timed and not (column.is_identifier or column.is_flag or roles.origin)


def _ask_by_header(roles: Roles, column: Column, no_status: bool) -> None:
    """Ask about columns whose header speaks of units, truncation or censoring."""
    found, flag, options = column.words, column.is_flag, roles.options
    units = column.spellings <= vocab.UNITS and len(column.spellings) > 1
    if units and (not column.name or found & {"unit", "units"} or column.spellings - set("dhs")):
        raise DataError(f"The times must share one unit, but {column} gives several.")
    if column.spellings <= vocab.NO or not column.head:
        return
    if found & vocab.TRUNCATION and not roles.entry and options.entry is None:
        raise column.ask("speaks of truncation, which needs each unit's entry age.")
    joining = found & {"entrance", "entered", "entries", "joined", "added"}
    if roles.timing and joining and np.nan_to_num(column.values[1:]).any():
        raise column.ask("counts units that join late, which need a row each.")
    if roles.end or is_none(options.status):
        return
    if "interval" in found and found & vocab.CENSORING:
        raise column.ask("speaks of intervals.", offer("for their ends", start=..., end=...))
    left = statuses.names_left(column) or (flag and found & vocab.FOUND_FAILED)
    if left and options.left_censored is None:
        cause = "may hold units that had failed before they were seen."
        if flag:
            raise column.ask(cause, offer("if 1 (or yes) is such a unit", left_censored=column))
        raise column.ask(f"{cause} Write each as a time of its own, such as <50.")
    if no_status and column.name.lower() in ("s", "c") and "0" in column.spellings:
        for failed in (other for other in roles.free if other.name.lower() == "f"):
            counts = offer("if F counts the failures", counts=failed, withdrawn=column)
            raise column.ask("may count suspensions.", counts)
    listed = column.named(vocab.CENSORING | {"runouts"}, vocab.ANY_TIME | vocab.COUNT)
    if no_status and listed and column.holds_times and column.known.max(initial=0) > 4:
        times = offer("if it lists the times of other units", censored_times=column)
        raise column.ask("may hold units that did not fail.", times)


def _ask_if_left(column: Column, status: Column | None, survived: Mask) -> None:
    """Refuse a file if this column, in the rows of a glance, shows some times as upper limits."""
    below = np.array([cell.startswith("<") for cell in column.glance])
    if status and below.any() and np.array_equal(below, survived):
        upper = offer("if those values are upper limits", left_censored=status)
        raise column.ask('has "<" for each censored value.', upper)
    worded = frozenset() if column.is_numeric else column.spellings
    remarks = sorted(filter(vocab.LEFT_REMARK.search, worded - vocab.SAYS_LEFT))
    if remarks and not (remarks == ["nd"] and len(worded) > 2):  # North Dakota
        upper = offer("if those times are upper limits", left_censored=column)
        raise column.ask(f"has {quoted(remarks[0])} for some units.", upper)
    if said := sorted((vocab.SAYS_LEFT | vocab.SAYS_INTERVAL) & worded):
        remedy = offer("if it is the status", status=column)
        raise column.ask(f"says that some units are {quoted(said[0])}.", remedy)


def _may_count(roles: Roles, column: Column) -> bool:
    """Tell whether a column's cells allow it to count units, in a file that has no counts."""
    if roles.counts or roles.options.counts is not None or column.names_time:
        return False
    several = column.holds_times and (column.known >= 0).all() and (column.known > 1).any()
    return bool(several) and not is_numbering(column)


def _ask_if_counts(roles: Roles, column: Column, records: Records, tallies: list[Column]) -> None:
    found, values, name = column.all_words, column.known, column.name.casefold()
    weight = bool(found & vocab.WEIGHT) and found <= vocab.WEIGHT | vocab.OF_WEIGHTS
    if not column.holds_counts:
        if weight and found - {"weight", "w", "wt", "sample"}:
            raise column.ask("may hold weights, but only whole counts of units can be used.")
        return
    plain = not (roles.status or roles.end or records.survived.any())
    each_row = offer(EACH_ROW, counts=column, timing="exact" if plain else None)
    batch = "size" in found and found <= {"size", "group", "batch", "cluster"}
    if batch or not found & (vocab.INCIDENTS | vocab.CONDITIONS - vocab.WEIGHT):
        named = found & _COUNTING and not re.search(r"[ _](number|num)\.?$", name)
        named = named or batch or bool(re.fullmatch(r"f|(#|no\.?|nr\.?)( of .*)?", name))
        # Counts have ties, and some are 1. The masses of like units are large and alike.
        tied = values.min() == 1 and len(np.unique(values)) < len(values)
        if (
            (weight and (values.min() <= 10 or values.max() > 10 * values.min()))
            or (tied and named and not (found - _COUNTING - vocab.FILLER and roles.lists_units))
            or patterns.crowds_survivors(column.values, records.survived)
        ):
            raise column.ask("may count the units in each row.", each_row)
    if column not in tallies:
        return
    remedies, lives = [each_row], records.times
    if plain and lives[0] == 0 and (np.diff(values) <= 0).all():
        working = offer("if it counts the units still working", at_risk=column)
        raise column.ask("falls from time 0, as a number of survivors does.", working)
    if plain:
        inspections = "with their number, if it counts the failures found at inspections"
        remedies.append(offer(inspections, counts=column, survivors=...))
    for failed, gone in (tallies, tallies[::-1]) if plain and len(tallies) == 2 else ():
        purpose = f"if {failed} counts failures, and the other those that left unfailed"
        remedies.insert(-2, offer(purpose, counts=failed, withdrawn=gone))
    terse = len(name) <= 2 and values.min() <= 2 and len(tallies) == len(roles.free)
    if terse or patterns.is_schedule(records) or not (records.high < np.inf).any():
        raise column.ask("may count the units in each row, for the times form a list.", *remedies)


def _possible_tallies(roles: Roles, records: Records) -> list[Column]:
    """Return the one or two columns of whole numbers beside times that are laid out as a tally."""
    tally = len(roles.table.rows) <= GLANCE and patterns.is_tally(records, 3 if roles.end else 4)
    named = (c.is_identifier and c.words - {"row"} and c.is_varied for c in roles.free)
    if not tally or roles.lists_units or any(named):
        return []
    found = [
        column
        for column in roles.free
        if column.holds_counts and _may_count(roles, column) and not column.gaps.any()
        if not (column.describes_unit or column.is_identifier or column.words & _NO_TALLY)
        if column.all_words == column.words  # A count has no unit.
        # Like units measure alike, whereas counts differ by a factor.
        if column.known.max() > 1.5 * column.known.min() or records.survived.all()
    ]
    return found if len(found) <= 2 else []


def _ask_if_bound(roles: Roles, column: Column, lives: Array) -> None:
    """Ask about a column that stays below the times, as entry ages do, or above them."""
    values, time = column.values, roles.last
    if not column.known.any() or (column.known < 0).any():
        return
    earlier = patterns.in_order(values, lives) >= 0.9 and roles.options.entry is None
    if earlier and not roles.entry and _may_come_before(roles, column, lives):
        remedies = [offer(_ENTRY, entry=column)] if roles.end else ends.pair_offers(column, time)
        raise column.ask(f"may be a time that comes before {time}.", *remedies)
    later = patterns.in_order(lives, values) >= 0.9 and len(column.spellings) > 1
    if later and not roles.end and _may_come_after(roles, column, lives):
        remedies = ends.pair_offers(time, column)
        raise column.ask(f"may be a time that comes after {time}.", *remedies)


def _is_opaque(column: Column) -> bool:
    """Tell whether a header, such as W or V2, says nothing of its column."""
    return bool(re.fullmatch(r"([a-z]|var|col|column)?[ _]?\d*|time[ _]?\d", column.name.lower()))


def _may_come_before(roles: Roles, column: Column, lives: Array) -> bool:
    found, values = column.words, column.values
    timed = column.all_words & vocab.ANY_TIME - {"x"}
    if (roles.end and found == {"t"}) or (not timed and ends.is_far_from_zero(column, roles.last)):
        return not column.describes_unit and column.is_varied
    if ends.names_earlier(column):  # Far below the times, L is a length and "prior" a code.
        vague = len(column.name) == 1 or (not timed and len(column.spellings) < 3 < len(lives) / 3)
        return not vague or bool(column.known.max() > np.median(lives) / 4)
    described = (timed or found & vocab.CONDITIONS) and found != {"age"}
    unexplained = not (described or patterns.keeps_step(values, lives))
    scattered = len(np.unique(np.nan_to_num(values))) > min(len(values) / 3, 20)
    # Less evidence is needed on the scale of the times, and less still with units watched from new.
    chance = patterns.CHANCE
    if scattered and patterns.on_one_scale(values, lives):
        related = found & vocab.AT_FIRST or patterns.rises_with(values, lives)
        if related and unexplained and patterns.in_order(values, lives) == 1:
            return True
        chance = 0.03
    chance = 0.1 if scattered and (np.nan_to_num(values) == 0).sum() > 1 else chance
    return (unexplained or _is_opaque(column)) and patterns.always_below(values, lives, chance)


def _may_come_after(roles: Roles, column: Column, lives: Array) -> bool:
    late = vocab.END - {"to", "max"} | {"next", "exit"}
    if column.named(late, vocab.OF_TIMES - {"test", "study"} | vocab.ANY_TIME):
        return True
    early = roles.last.named(vocab.EARLIER | vocab.ENTRY, vocab.LAST_SEEN | vocab.ANY_TIME)
    in_step = np.nanstd(lives / np.where(column.values > 0, column.values, 1)) < 0.02
    # The end of an interval is open for the survivors.
    suspect = _is_opaque(column) or (column.gaps.any() and roles.lacks_status)
    always = suspect and not in_step and patterns.always_below(lives, column.values)
    return bool(always or (early and column.names_time))


def _repeated_units(roles: Roles, records: Records) -> list[Message]:
    """Return a doubt if several rows seem to belong to one unit."""
    head = records[:GLANCE]
    for column in sorted(roles.free, key=lambda column: not column.is_identifier):
        labels = column.cells[:GLANCE]
        if not 1 < len(set(column.head)) < len(column.head):
            continue
        named = column.named(vocab.ONE_UNIT, vocab.IDENTIFIER | vocab.KINDS_OF_UNIT)
        if column.named(vocab.KINDS_OF_UNIT, vocab.IDENTIFIER) and len(column.spellings) > 3:
            named = named or patterns.rises_within(labels, head.times)
        if named or patterns.are_histories(labels, head):
            cause = (
                f"Several rows of {column} seem to name the same unit, but each row was read as a "
                "life of its own. Join the rows of one life. If a unit failed more than once, keep "
                "its first failure; or, if a repair makes it as new, give the times since the last."
            )
            return [doubt(cause)]
    return []
