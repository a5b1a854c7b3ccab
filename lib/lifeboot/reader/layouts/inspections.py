"""Reading a table of counts: the failures in each row, and the units that did not fail."""

import numpy as np

from lifeboot.arrays import Array
from lifeboot.errors import DataError, Remedy
from lifeboot.reader import vocabulary as vocab
from lifeboot.reader.columns import Column
from lifeboot.reader.evidence.ends import pair_offers
from lifeboot.reader.evidence.patterns import groups, rises_within
from lifeboot.reader.options import doubt, offer, question
from lifeboot.reader.records import Records, join
from lifeboot.reader.roles import Roles
from lifeboot.reader.table import forms

ONCE = offer("if each row is a separate batch, inspected once", timing="once")


def read(roles: Roles) -> Records:
    """Read the table, or one for each group of the kept columns."""
    tables = blocks(roles)
    if len(tables) == 1 or roles.timing == "once":
        return _read_block(roles)
    if roles.options.survivors:
        raise DataError("One number of survivors cannot serve several groups: add a column.")
    return join([_read_block(roles.only(places)) for places in tables])


def blocks(roles: Roles) -> list[list[int]]:
    """Return the places of the rows that share each value of the kept columns."""
    return groups(tuple(c.cells[at] for c in roles.kept) for at in range(len(roles.table.rows)))


def is_cumulative(column: Column) -> bool:
    """Tell whether a header says that its counts are a running total."""
    return bool(column.words & {"cumulative", "cum"})


def ends_with_survivors(column: Column) -> bool:
    """Tell whether the last of a table's times, such as inf or >400, stands for its survivors."""
    last = column.cells[-1]
    said = vocab.words(last) & vocab.SURVIVORS
    return len(column.cells) > 1 and bool(forms.is_open(last) or forms.is_above(last) or said)


def _read_block(roles: Roles) -> Records:
    table, final_row, lasted = roles.table, roles.table.rows[-1], -np.inf
    given = roles.options.survivors
    stated: dict[str, float] = {} if given is None else {"the option": given}
    label = roles.last.cells[-1]
    opened = roles.last.holds_ranges and len(table.rows) > 1 and "inf" in label.casefold()
    if ends_with_survivors(roles.last) or opened:
        columns = filter(None, (roles.counts, roles.withdrawn))
        stated[f"row {final_row}"] = sum(c.read_counts(optional=True)[-1] for c in columns)
        if not roles.start:
            lasted = forms.rough_value(forms.unmarked(label), table.decimal or ".")
        roles = roles.only(range(len(table.rows) - 1))
    time, rows = roles.last, np.array(roles.table.rows)
    starts, ends = roles.start.read_intervals(time) if roles.start else (None, time.read_ends())
    time.refuse(np.isnan(ends), "Each count needs its time")
    failures = _failures(roles, ends)
    if roles.timing == "once":
        return _inspected_once(roles, ends, failures)
    if roles.at_risk or not roles.withdrawn or roles.timing != "exact":
        rule = "Read as inspection counts, the times must increase"
        if (unordered := ~(np.diff(ends, prepend=-np.inf) > 0)).any():
            time.refuse(unordered, rule, *_as_units(roles), *_other_readings(roles))
    gone, left_at = _departures(roles, failures, stated), ends.copy()
    if lasted > ends[-1] + (0 if roles.timing == "next" else 1):  # ">400" and "401+" follow 400.
        left_at[-1] = lasted
    if starts is not None:
        rule = "Each interval must start where the last one ended"
        advice = "Add any missing interval with a count of 0."
        broken = np.append(False, starts[1:] != ends[:-1])
        roles.used["start"].refuse(broken, rule, *_as_units(roles), advice=advice)
        starts = np.nan_to_num(starts, nan=-np.inf)
    elif roles.timing == "next":
        starts, ends = ends, np.append(ends[1:], lasted if lasted > ends[-1] else np.inf)
        table.note("Took each failure to lie between its row's time and the next, if there is one.")
    else:
        starts = ends if roles.timing == "exact" else np.append(-np.inf, ends[:-1])
        if roles.at_risk and roles.timing != "exact" and ends[0] == 0 < failures[0]:
            purpose = "if each row counts the failures between its time and the next"
            raise question(f"Row {rows[0]} has failures by time 0.", offer(purpose, timing="next"))
    failed = Records(starts, ends, rows, failures)
    if not roles.start and len(ends) > 1 and ends[0] == failures[0] == 0:
        table.skipped.setdefault("the start of the test, with no failures", []).append(int(rows[0]))
        failed = failed[1:]
    leaving = np.append(gone[:-1] > 0, True)
    survivors = Records(left_at, np.full(len(ends), np.inf), np.append(rows[:-1], final_row), gone)
    found = join([failed, survivors[leaving]])
    return found[np.argsort(found.rows, kind="stable")]


def _failures(roles: Roles, ends: Array) -> Array:
    counts = roles.counts
    if counts is None:
        alive = roles.used["remaining"]
        if ends[0] != 0:
            raise DataError(
                f"The failures before row {roles.table.rows[0]} are unknown: add a row with time 0 "
                f"and the number of units at the start, in {alive}."
            )
        failures = -np.diff(alive.read_counts(), prepend=alive.values[0])
        alive.refuse(failures < 0, "The number still working cannot rise")
        return failures
    failures = counts.read_counts(optional=roles.withdrawn is not None)
    if is_cumulative(counts) and roles.timing != "once":
        failures = np.diff(failures, prepend=0)
        counts.refuse(failures < 0, "A running total cannot fall")
        roles.table.note(f"Read {counts} as a running total.")
    return failures


def _as_units(roles: Roles) -> list[Remedy]:
    """Where intervals make no schedule, offer their ones and zeros as the status of each unit."""
    start, flag = roles.start, roles.counts
    if not (start and flag and flag.is_flag) or start is roles.end or roles.options.counts:
        return []
    pairs = pair_offers(start, roles.last)
    return [offer(purpose, **options, status=flag) for options, purpose in pairs]


def _other_readings(roles: Roles) -> list[Remedy]:
    """Say how else the counts could be meant."""
    few = [column for column in roles.free if 1 < len(column.spellings) <= len(column.cells) / 2]
    splits = [column for column in few if rises_within(column.glance, roles.last.values)]
    found = [offer("if each of its groups has its own table", keep=c) for c in splits[:2]]
    if roles.at_risk or roles.remaining or roles.withdrawn:
        return [*found, ONCE]
    exact = "if that many units failed at exactly each time, and none survived"
    named = roles.counts and roles.counts.words & vocab.FAILED
    ignore = {"ignore": roles.counts} if named else {"counts": "none"}
    return [*found, offer(exact, timing="exact"), offer("if it counts no units", **ignore)]


def _inspected_once(roles: Roles, ends: Array, failures: Array) -> Records:
    if roles.at_risk:
        survivors = roles.at_risk.read_counts() - failures
        roles.at_risk.refuse(survivors < 0, "More units cannot fail than were inspected")
    elif sound := roles.remaining or roles.withdrawn:
        survivors = sound.read_counts()
    else:
        raise question("Batches need their sizes.", offer("to name that column", at_risk=...))
    roles.table.note("Each row is a separate batch, inspected once: its failures came before then.")
    rows, never = np.array(roles.table.rows), np.full(len(ends), np.inf)
    return join([Records(-never, ends, rows, failures), Records(ends, never, rows, survivors)])


def _departures(roles: Roles, failures: Array, stated: dict[str, float]) -> Array:
    """Return the units that left unfailed at each time. The last are the survivors.

    `stated` holds the number of survivors by its source. Every source must agree.
    """
    table, withdrawn, units = roles.table, roles.withdrawn, roles.at_risk
    gone = withdrawn.read_counts(optional=True) if withdrawn else np.zeros(len(failures))
    leaving, losses = gone[-1], failures + gone
    if alive := roles.remaining:
        stated[str(alive)] = _last_survivors(alive, losses)
    sizes = units.read_counts() if units else gone
    if units and (sizes == sizes[0]).all() and losses[:-1].any():
        # One number in every row is the size of the test, or of each batch.
        rest = int(sizes[0] - losses.sum())
        if not stated and (rest < 0 or not is_cumulative(roles.used["counts"])):
            followed = offer("if one batch of that size was followed throughout", survivors=rest)
            remedies = [followed, ONCE] if rest >= 0 else [ONCE]
            raise units.ask("has one number in every row.", *remedies)
        stated = stated or {str(units): rest}
    elif units:
        fall = sizes - failures - np.append(sizes[1:], 0)
        if (fall < gone).any():
            row = table.rows[min(int(np.argmax(fall < gone)) + 1, len(sizes) - 1)]
            cause = f"has more units in row {row} than were left. Late entrants need a row each."
            raise units.ask(cause, *([] if withdrawn else [ONCE]))
        if (fall > gone)[:-1].any():
            cause = f"Took the units missing from {units} to have left just after the time before."
            sure = withdrawn or roles.options.timing or units.words & vocab.RISK
            table.note(cause if sure else doubt(cause, offer("if so", timing=roles.timing), ONCE))
        gone, stated[str(units)] = fall, fall[-1] - leaving
    if withdrawn:
        table.note(f"The units in {withdrawn} left unfailed at the time of their row.")
        if not stated or (roles.options.survivors == leaving and not gone[:-1].any()):
            return gone
    if not stated:
        raise question(
            f"There are counts in {roles.counts}, but nothing says how many units outlived the "
            "last inspection.",
            offer("with their number, if the failures were found at inspections", survivors=...),
            *_other_readings(roles),
        )
    if len(set(stated.values())) > 1:
        sources = " but ".join(f"{source} gives {value:.0f}" for source, value in stated.items())
        raise DataError(f"The number of survivors is unclear: {sources}.")
    source, number = stated.popitem()
    table.note(f"Took the number of survivors from {source}.")
    gone[-1] = leaving + number
    return gone


def _last_survivors(column: Column, losses: Array) -> float:
    """Return the final count of a column that is a running balance, or is empty until its end."""
    alive = column.read_counts(optional=np.arange(len(losses)) < len(losses) - 1)
    column.refuse(
        np.append(False, alive[:-1] - alive[1:] != losses[1:]) & alive[:-1].any(),
        "A balance falls by the units lost",
        offer("if it counts those that left at each time", withdrawn=column),
        ONCE,
        advice="If it does not fall so because units were withdrawn, add a column of them.",
    )
    return float(alive[-1])
