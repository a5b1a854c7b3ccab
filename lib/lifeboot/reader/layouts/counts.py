"""Tables that count the failures at each time: inspections, readouts and life tables."""

import re
from itertools import pairwise, permutations

import numpy as np

from lifeboot.errors import Message, Remedy
from lifeboot.reader import statuses
from lifeboot.reader import vocabulary as vocab
from lifeboot.reader.columns import GLANCE, Column
from lifeboot.reader.evidence.counts import NUMBER, failure_counts, is_coded, is_plural, with_counts
from lifeboot.reader.evidence.entry import with_entry
from lifeboot.reader.evidence.lifetime import find_lifetime
from lifeboot.reader.evidence.status import with_status
from lifeboot.reader.layouts import inspections, intervals
from lifeboot.reader.options import is_none, offer, question
from lifeboot.reader.roles import Roles
from lifeboot.reader.table import forms

_OF_UNITS = NUMBER | vocab.ITEMS | {"on", "under", "start", "total"}


def match(given: Roles) -> Roles | None:
    """Find the failures and their times, and what says how many units did not fail."""
    options = given.options
    if is_none(options.counts) or options.values or len(given.columns) == 1:
        return None
    roles = _by_headers(given) or _by_arithmetic(given)
    if roles is None:
        roles = with_counts(given)
        roles = roles if roles.counts else given.having(counts=_closed_by_survivors(given))
        if not roles.counts or (marked := with_status(roles)).status or marked.left:
            return None
    roles = with_entry(roles)
    paired = intervals.with_ends(roles)
    roles = paired if paired and paired.start else roles.having(time=find_lifetime(roles))
    if (roles.start and roles.start.holds_dates) or not (roles.timing or _is_table(roles)):
        return None
    if roles.entry:
        raise roles.entry.ask("holds entry ages, which need a row for each unit.")
    if not (given.counts or roles.timing):
        _ask_if_at_risk(roles, roles.used["counts"])
    return _with_timing(roles)


def _closed_by_survivors(given: Roles) -> Column | None:
    """Return small counts that pass for codes, if a last row gives the survivors."""
    timed = (c for c in given.columns if c.names_time or c.words & vocab.END)
    closed = any(map(inspections.ends_with_survivors, timed))
    found = (c for c in failure_counts(given) if is_plural(c) or not c.is_flag)
    return next((column for column in found if closed and column.cells[-1] != "0"), None)


def _by_headers(given: Roles) -> Roles | None:
    """Look for units at risk, withdrawn or remaining beside a count of failures."""
    failures = failure_counts(given)
    found = [column for column in failures if not inspections.is_cumulative(column)] or failures
    if not given.counts and len(found) != 1:
        _ask_which_failed(given)
        return None
    counts = given.counts or found[0]
    others = [c for c in given.free if c.is_numeric and c not in failures and not c.holds_dates]
    gone = [column for column in others if _names_withdrawals(column, counts)]
    gone.sort(key=lambda column: "removed" in column.words)  # lifelines counts failures in it.
    alive = [column for column in others if column not in gone and _names_survivors(column)]
    at_risk = given.at_risk or _find_at_risk(given, counts, others)
    if not at_risk and alive and alive[0].words & {"start", "beginning"}:
        at_risk = alive.pop(0)
    said = given.counts or given.at_risk or given.withdrawn or given.options.timing
    evident = alive or not all(column.is_flag for column in gone)
    coded = counts.is_flag or (counts.words == {"event"} and is_coded(counts))
    if coded and not (said or evident or (at_risk and _are_out_of(given, counts, at_risk))):
        return None
    if not (alive or gone or at_risk or given.withdrawn):
        return None
    withdrawn = given.withdrawn or next(iter(gone), None)
    return given.having(
        counts=counts, at_risk=at_risk, withdrawn=withdrawn, remaining=next(iter(alive), None),
        timing="inspections", aside=[c for c in gone + failures if c not in (counts, withdrawn)],
    )  # fmt: skip


def _ask_which_failed(given: Roles) -> None:
    """Beside the number of units tested, smaller counts under any header may be the failures."""
    whole = _whole(given)
    for units in (c for c in whole if _names_on_test(c) and (c.known > 1).any()):
        out_of = _failures_among(units, whole)
        if out_of and not any(column.named(vocab.ANY_STATUS) for column in given.free):
            raise units.ask("may be the number of units on test.", *out_of)


def _ask_if_at_risk(roles: Roles, counts: Column) -> None:
    """Ask if counts that never rise, under a header such as "n", are units on test."""
    if counts.words & vocab.FAILED or inspections.ends_with_survivors(roles.last):
        return
    falls = (np.diff(counts.values, append=roles.options.survivors or 0) <= 0).all()
    others = [c for c in _whole(roles) if c.known.any() and not c.words & vocab.WITHDRAWN]
    if falls and (out_of := _failures_among(counts, others)):
        failures = offer("if it counts the failures", counts=counts)
        raise question(f"{counts} may be the number of units on test.", *out_of, failures)


def _whole(roles: Roles) -> list[Column]:
    return [c for c in roles.free if c.holds_counts and not (c.is_identifier or c.names_time)]


def _failures_among(units: Column, whole: list[Column]) -> list[Remedy]:
    """Offer each column of smaller counts as the failures among `units`."""
    fewer = [c for c in whole if (c.values < units.values).any() and not c.describes_unit]
    fewer = [column for column in fewer if (column.values <= units.values).all()]
    return [offer("if that counts failures", counts=c, at_risk=units) for c in fewer[:3]]


def _names_on_test(column: Column) -> bool:
    named = column.named(vocab.ON_TEST | vocab.RISK, _OF_UNITS) and column.name.lower() != "risk"
    return (named and column.name.lower() != "test") or column.words == {"sample", "size"}


def _find_at_risk(given: Roles, counts: Column, others: list[Column]) -> Column | None:
    whole = [c for c in others if c.holds_counts and np.mean(counts.values > c.values) < 0.1]
    named = [column for column in whole if column.named(vocab.AT_RISK | vocab.COUNT, _OF_UNITS)]
    named = [c for c in named if c.all_words - c.words <= _OF_UNITS]  # Not Frequency (Hz).
    if counts.is_flag and is_plural(counts) and len(given.columns) == 3 and not named:
        named = [c for c in whole if not c.all_words & vocab.UNDERSTOOD and c.known.min() > 9]
    for column in sorted(named, key=lambda column: not column.words & vocab.RISK):
        plain = _names_on_test(column) or counts.words & vocab.FAILED
        if plain and given.has_times_besides(column, counts):  # "inspected" may say when.
            return column
    return None


def _are_out_of(given: Roles, failures: Column, units: Column) -> bool:
    """Tell whether ones and zeros count the failures among `units`, and are no status."""
    sizes, failed, on_test = units.values, failures.values, _names_on_test(units)
    lost = (sizes - failed)[:-1] - sizes[1:]
    followed, exact = (lost >= 0).all(), not lost.any()
    # A few numbers may fall by chance, unless they fall by just the failures.
    balanced = len(sizes) > 2 if exact else len(sizes) > 3 and not units.words & vocab.MULTIPLE
    plain = exact or not followed or units.words & vocab.RISK or _has_lots(given)
    if (followed and balanced and sizes[-1] > 1) or (on_test and plain):
        return bool((sizes > 1).any())
    # Many units seldom fail at one moment, whereas one among many often does.
    rare = failed.mean() < 0.5 or (len(sizes) < 3 and failed[-1] == 1)
    large, plural = sizes.min() > 9, is_plural(failures)
    if units.words & (vocab.COUNT | vocab.ITEMS):
        likely = (large and plural) or (rare and len(sizes) <= 12 and (large or plural))
    else:
        likely = large and plural and len(sizes) <= 3
    if not (on_test or (likely and failures.is_flag and failed.any() and sizes.min() > 1)):
        return False
    batches = {"counts": failures, "at_risk": units}
    remedies = [offer("if each row is a separate batch", **batches, timing="once")]
    if followed and len(sizes) > 1:
        remedies.append(offer("if one batch was followed", **batches, timing="inspections"))
    if not on_test:
        remedies.append(offer("if a 1 means that they all failed", status=failures, counts=units))
    raise question(f"{failures} may count the failures among the units in {units}.", *remedies)


def _names_withdrawals(column: Column, counts: Column) -> bool:
    if not column.named(vocab.WITHDRAWN, NUMBER | vocab.ITEMS | {"follow", "up", "during"}):
        return False
    # Beside "number of events", ones and zeros under "censored" are a status.
    numbered = counts.words - vocab.FAILED or column.words & vocab.UNCLEAR_STATUS
    status = numbered and column.words & vocab.ANY_STATUS and not column.words & NUMBER
    return not (status and column.is_flag and counts.values.all())


def _names_survivors(column: Column) -> bool:
    found = column.words
    named = found & vocab.SURVIVORS or column.named({"pass", "passed", "good"}, _OF_UNITS)
    if not named or column.names_time or statuses.names_left(column) or found & vocab.CONDITIONS:
        return False
    return column.holds_counts and bool(found & {"survivors", "remaining"} or not column.is_flag)


def _by_arithmetic(given: Roles) -> Roles | None:
    """Look for a number of units that falls, from row to row, by the counts in other columns."""
    if given.at_risk and not given.counts and len(given.free) < 2:
        return given.having(remaining=given.at_risk, at_risk=None, timing="inspections")
    said = given.at_risk or given.options.status
    if said or not 3 <= len(given.table.rows) <= GLANCE or len(given.columns) > 20:
        return None
    named = [column for column in (given.counts, given.withdrawn) if column]
    whole = [column for column in given.free + named if column.holds_counts]
    falling = [c for c in whole if c.values[0] > 3 and (np.diff(c.values) <= 0).all()]
    for units in falling:
        others, fall = [c for c in whole if c is not units], -np.diff(units.values)
        for losses in (*permutations(others, 1), *permutations(others, 2)):
            lost = np.sum([column.values for column in losses], axis=0)
            timed = any(c.rises and c.known.size for c in given.columns if c not in losses)
            # A row for each unit loses one in every row, and so does a rank.
            if timed and (lost[1:-1] > 0).any() and (lost > 1).any() and {*named} <= {*losses}:
                if np.array_equal(fall, lost[:-1]) and units.values[-1] >= lost[-1]:
                    return _with_losses(given.having(at_risk=units), losses)
                if np.array_equal(fall, lost[1:]):
                    return _with_losses(given.having(remaining=units), losses)
    working = vocab.SURVIVORS - vocab.SUSPENDED
    if len(given.columns) == 2 and falling and falling[0].named(working, vocab.COUNT | vocab.ITEMS):
        return given.having(remaining=falling[0], timing="inspections")
    return None


def _with_losses(roles: Roles, losses: tuple[Column, ...]) -> Roles:
    """Take a table that balances if a header says which losses are the failures. Otherwise ask."""
    units = roles.at_risk or roles.used["remaining"]
    failed = [c for c in losses if c.words & (vocab.FAILED | vocab.REJECTED) or c is roles.counts]
    if not failed and roles.options.survivors is not None:  # These go with counts of failures.
        failed = [column for column in losses if column.named(vocab.COUNT)]
    # An actuary's table counts the deaths in the interval that starts at each age.
    deaths = [c for c in losses if re.fullmatch(r"n?_?d[_(]?x\)?", c.name.lower())]
    roles = roles.having(timing="inspections")
    if len(deaths) == 1 and roles.at_risk:
        ages = roles.columns[0] if units.index == 1 and not roles.start else None
        failed, roles = deaths, roles.having(timing="next", time=roles.time or ages)
        if units.values[0] in (1e4, 1e5, 1e6):
            scaled = "If it is scaled to a round number, the confidence intervals do not hold."
            roles = roles.having(f"Took {units} as real lives. {scaled}")
    if len(failed) == 1:
        withdrawn = next((column for column in losses if column is not failed[0]), None)
        return roles.having(counts=failed[0], withdrawn=withdrawn)
    raise units.ask(
        "falls as the units in a life table do.",
        *(
            offer(f"if {a} counts the failures", counts=a, at_risk=roles.at_risk, withdrawn=b)
            for a, b, *_ in ((*order, None) for order in permutations(losses))
        ),
    )


def _is_table(roles: Roles) -> bool:
    """Tell counts of the failures since the last inspection from counts of like units."""
    time, counts, options = roles.last, roles.used["counts"], roles.options
    if options.survivors is not None or inspections.is_cumulative(counts):
        return True
    if roles.start:  # In one schedule, each interval starts where the one before it ended.
        low, high = roles.start.read_intervals(time)
        chained = (low[1:] == high[:-1]) | np.isnan(low[1:]) & np.isnan(high[1:])
        return bool(chained.all() and not (low == high).any())
    if options.timing not in (None, "exact"):
        return True
    if roles.entry or any(forms.unmarked(cell) != cell for cell in time.cells[:-1][:GLANCE]):
        return False
    if (closed := inspections.ends_with_survivors(time)) or options.timing:
        return closed
    if time.words & vocab.INSPECTION or counts.words & vocab.FAILED:
        return True
    if counts.words & vocab.MULTIPLE or time.words & (vocab.LIFE | vocab.FAILED):
        return False
    timed = time.names_time or time.words & vocab.ANY_TIME - {"x"} or not time.name
    grouped = any(1 < len(c.spellings) <= len(c.cells) / 2 for c in (*roles.free, *roles.kept))
    scheduled = timed and (time.rises or grouped) and np.mean(counts.values == 1) <= 0.5
    return bool(scheduled or (counts.values == 0).any())


def _with_timing(roles: Roles) -> Roles:
    """Decide when the counted failures happened."""
    time, counts, gone, options = roles.last, roles.counts, roles.withdrawn, roles.options
    steps = [(a, b) for block in inspections.blocks(roles) for a, b in pairwise(block)]
    before, after = np.array(steps, dtype=int).reshape(-1, 2).T
    leaving = gone.read_counts(optional=True) if gone else np.zeros(len(time.cells))
    if gone and counts and steps and not (options.withdrawn or roles.at_risk or roles.remaining):
        fall = leaving[before] - leaving[after]
        if leaving[before].any() and (fall == counts.read_counts(optional=True)[after]).all():
            # It is the number still working, under another name.
            roles, leaving = roles.having(remaining=gone, withdrawn=None), 0 * leaving
    if options.timing or roles.timing == "next" or roles.start or not counts:
        return roles.having(timing=options.timing or roles.timing or "inspections")
    if _are_batches(roles):
        return roles.having(timing="once")
    events = bool(roles.at_risk and counts.words & {"event", "events", "observed"})
    events &= options.survivors is None and not roles.remaining
    outlasted = forms.is_above(time.cells[-1]) and len(time.known) > 1
    lives = outlasted and time.known[-1] > time.known[-2] + 1 and not counts.words & vocab.FAILED
    if (leaving[before].any() or events or lives) and not time.words & vocab.INSPECTION:
        other = offer("if they were found at inspections", timing="inspections")
        note = Message("Took each failure to happen at the time of its row.", other)
        return roles.having(note, timing="exact")
    if not (roles.at_risk or roles.withdrawn) or not steps:
        return roles.having(timing="inspections")
    note = Message(
        "Took each failure to lie between its row's time and the one before.",
        offer("if the times are exact", timing="exact"),
        offer("if they start each interval", timing="next"),
    )
    return roles.having(note, timing="inspections")


def _has_lots(roles: Roles) -> bool:
    """Tell whether each row has a lot, a batch or the like of its own."""
    named = (c for c in (*roles.free, *roles.kept) if c.words & (vocab.TRAITS | {"wafer"}))
    return any(1 < len(set(column.cells)) == len(column.cells) for column in named)


def _are_batches(roles: Roles) -> bool:
    """Tell whether each row has its own units: each is a lot, or more are inspected than before."""
    units = roles.at_risk
    if not units or roles.withdrawn or units.words & vocab.RISK:
        return False
    more = units.words & {"inspected", "tested"} and (np.diff(units.values) > 0).any()
    return bool(more and roles.last.rises) or _has_lots(roles)
