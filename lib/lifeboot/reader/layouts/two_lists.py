"""Failure times in one column, and censored times in another."""

import numpy as np

from lifeboot.arrays import Mask
from lifeboot.reader import vocabulary as vocab
from lifeboot.reader.columns import Column
from lifeboot.reader.evidence.counts import EACH_ROW, failure_counts, is_plural
from lifeboot.reader.evidence.entry import with_entry
from lifeboot.reader.evidence.lifetime import find_lifetime
from lifeboot.reader.evidence.patterns import is_list, on_one_scale
from lifeboot.reader.evidence.status import with_status
from lifeboot.reader.layouts import rows
from lifeboot.reader.options import doubt, offer
from lifeboot.reader.records import Records, join
from lifeboot.reader.roles import Roles
from lifeboot.reader.statuses import FAILURE

_SUSPENSIONS = vocab.CENSORING | vocab.CENSORED - {"survivor", "working"} | {"runouts"}
_LIVES = vocab.LIFE - {"duration", "runtime", "uptime", "elapsed"}


def match(given: Roles) -> Roles | None:
    """Find the two lists, and any counts that go with each."""

    def named(names: vocab.Words, beside: vocab.Words) -> list[Column]:
        return [c for c in given.free if c.named(names, beside) and c.holds_times]

    failures = [given.time] if given.time else named(vocab.FAILED, vocab.ANY_TIME)
    failures = [c for c in failures if not c.is_flag] or named(_LIVES, vocab.ANY_TIME)
    censored = given.censored_times
    if censored is None:
        found = named(_SUSPENSIONS, vocab.ANY_TIME) or list(filter(_names_follow_up, given.free))
        if len(failures) != 1 or len(found) != 1 or not _are_lists(given, failures[0], found[0]):
            return None
        censored = found[0]
    elif censored.holds_dates:
        return None
    counts, withdrawn = (
        next((c for c in named(names, vocab.COUNT) if c.words & vocab.COUNT), None)
        for names in (vocab.FAILED, _SUSPENSIONS)
    )
    roles = given.having(
        time=failures[0] if len(failures) == 1 else given.time,
        censored_times=censored,
        counts=given.counts or counts,
        withdrawn=given.withdrawn or withdrawn,
    )
    roles = with_entry(roles if roles.counts and not _counts_rows(roles) else with_status(roles))
    return roles.having(time=find_lifetime(roles))


def read(roles: Roles) -> Records:
    """Read the lists side by side; or, if each row is one unit, whichever time it has."""
    table, time, censored = roles.table, roles.last, roles.used["censored_times"]
    if roles.left:
        raise roles.left.ask("cannot go with failures and censored times in two columns.")
    failures, suspensions = time.read_ends(), censored.read_ends()
    failed, survived = ~np.isnan(failures), ~np.isnan(suspensions)
    if roles.status or _names_follow_up(censored):
        failed = rows.read_kinds(roles) == FAILURE if roles.status else failed
        survived, suspensions = ~failed, np.where(np.isnan(suspensions), failures, suspensions)
        time.refuse(failed & np.isnan(failures), "A failure needs its time")
        censored.refuse(survived & np.isnan(suspensions), "A survivor needs its time")
    both = failed & survived
    _doubt_counts(roles, both)
    if both.any() and roles.options.censored_times is None:
        listed = is_list(failures) and is_list(suspensions)
        by_unit = not listed or any(column.names_identifier for column in roles.columns)
        if by_unit and survived.all() and not failed.all() and not (failures > suspensions).any():
            survived, both = ~failed, both & False
            table.note("A row with both times is one unit, which failed.")
        different = offer("if they are different units", censored_times=censored)
        censored.refuse(both & by_unit, "A unit that failed has no censored time", different)
    if roles.entry and both.any():
        raise roles.entry.ask("holds entry ages, which need a row for each unit.")
    table.note(f"Took the censored times from {censored}.")
    withdrawn = roles.withdrawn
    if _counts_rows(roles) and not both.any():
        withdrawn = roles.counts
        table.note(f"Each row stands for the number of units in {roles.counts}.")
    parts, numbers = [], np.array(table.rows)
    for chosen, low, high, column in (
        (failed, failures, failures, roles.counts),
        (survived, suspensions, np.full(len(numbers), np.inf), withdrawn),
    ):
        counts = column.read_counts(~chosen) if column else np.ones(len(numbers))
        parts.append(Records(low, high, numbers, counts)[chosen])
    found = join(parts)
    return found if both.any() else rows.with_entry_ages(roles, found[np.argsort(found.rows)])


def _counts_rows(roles: Roles) -> bool:
    """Tell whether the counts may be those of every row, and not of the failures alone."""
    counts = roles.counts
    if counts is None or roles.withdrawn or counts.words & vocab.FAILED:
        return False
    return bool((counts.values > 0).all())


def _doubt_counts(roles: Roles, both: Mask) -> None:
    """Warn of an unused column that is named as counts are, if its cells could be counts.

    `both` marks the rows that have a failure time and a censored time.
    """
    if roles.counts or roles.options.counts is not None:
        return
    for column in roles.free:
        named = column.named(vocab.COUNT, vocab.ITEMS) and column.all_words == column.words
        if not (named and column.holds_counts and column.known.max() > 1) or column.is_identifier:
            continue
        # Some failure times in a list occur once or twice, whereas a rate of loading is larger.
        if both.any() and column.words <= {"freq", "frequency"} and column.known.min() >= 5:
            continue
        beside = "if it counts the failures alone, and the censored times are those of other units"
        purpose = beside if both.any() else EACH_ROW
        counts = offer(purpose, counts=column, censored_times=roles.censored_times)
        remedies = counts, offer("if it counts no units", ignore=column)
        roles.table.note(doubt(f"{column} may count units, but was not used.", *remedies))


def _names_follow_up(column: Column) -> bool:
    """Tell whether a header, such as "days to last follow-up", gives the times of survivors."""
    seen = {"followup", "follow", "contact"}
    return column.names_time and column.named(seen, vocab.ANY_TIME | {"last", "up"})


def _are_lists(given: Roles, first: Column, second: Column) -> bool:
    named = first.words & (vocab.FAILED | _LIVES)
    if first is second or second.is_flag or given.counts or not named:
        return False
    if first.names_time and second.names_time:
        lists = "times" in first.words & second.words and not given.status
        ragged = first.gaps.any() or (second.gaps.any() and not _names_follow_up(second))
        return bool(lists or ragged) and "running" not in second.words
    if first.names_time:  # Beside a time, "suspensions" may be counts or codes, which are small.
        large = on_one_scale(first.values, second.values) and second.known.min() > 4
        table = not second.gaps.any() and any(map(is_plural, failure_counts(given)))
        return bool((large and not table) or first.gaps.any())
    # Beside a column of times, both are counts.
    others = [c for c in given.free if c not in (first, second) and not c.words & vocab.COUNT]
    if any(column.names_time or column.words & vocab.ANY_TIME for column in others):
        return False
    rising = [c for c in others if c.holds_times and c.rises and c.name]
    counts = first.holds_counts and second.holds_counts
    return not counts or all(column.names_identifier for column in rising)
