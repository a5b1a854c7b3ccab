"""The account of a reading: what was used, what was skipped, and some rows as understood."""

import re

import numpy as np

from lifeboot.errors import DataError, Message, Remedy, spell
from lifeboot.reader import statuses
from lifeboot.reader import vocabulary as vocab
from lifeboot.reader.columns import Column
from lifeboot.reader.evidence.status import remark
from lifeboot.reader.layouts.dates import unit_of
from lifeboot.reader.reading import Beside, Reading, summary
from lifeboot.reader.records import Records
from lifeboot.reader.roles import Roles, explicit_options
from lifeboot.reader.table import Table
from lifeboot.reader.table.column import TextColumn
from lifeboot.reader.table.forms import DURATION
from lifeboot.reader.untimed import NO_TIME
from lifeboot.samples import Grouped
from lifeboot.text import counted, listed, quoted

#: An unused column with no more values than this may sort the units into groups.
MAX_GROUPS = 12
_SCALED = re.compile(r"\d\d|\de\d|log|(?<![a-z])ln|hundred|thousand|illion", re.IGNORECASE)


def make_reading(given: Roles, roles: Roles, records: Records, file: str) -> Reading:
    """Return the sample that `records` hold, and tell how `roles` went beyond those `given`."""
    table, time = roles.table, roles.last
    sample, places = records.simplest()
    skipped = set().union(*table.skipped.values())
    rows_used = len(table.rows) - len(skipped.intersection(table.rows if skipped else ()))
    used = {*roles.used.values(), *roles.kept}
    spare = [c for c in roles.columns if c not in used and (c.name or c.spellings)]
    unasked = roles.aside if roles.lacks_status else spare
    unsure = isinstance(sample, np.ndarray) and bool(roles.doubts or any(map(remark, unasked)))
    source = listed(list(dict.fromkeys(filter(None, (roles.origin, roles.start, time)))))
    where = f"{counted(rows_used, 'row')} of {source} in {quoted(file, 200)}"
    notes = [f"Read {where}: {summary(sample, unsure)}.", *table.notes]
    for reason in table.skipped:
        notes.append(Message(table.say_skipped(reason), kind="doubt" if reason == NO_TIME else ""))
    notes += [f"Did not use {listed(spare, 30)}.", *roles.doubts] if spare else []
    unit, options = _unit(roles), explicit_options(roles)
    if len(roles.columns) > 1 and (roles.used.keys() != given.used.keys() or roles.notes):
        explicit = Remedy(options, "to say the same explicitly")
        notes.append(Message(_as_understood(records, unit), kind="understood"))
        notes.append(Message("The layout was inferred.", explicit, kind="options"))
    messages = tuple(note if isinstance(note, Message) else Message(note) for note in notes)
    tabled = roles.timing or isinstance(sample, Grouped)
    grouping = [column for column in roles.free if not tabled and _has_groups(column)]
    others = {c.index: _beside(roles, c, records) for c in (*roles.kept, *grouping)}
    return Reading(
        sample, file, time.name or str(time.index + 1), rows_used, table.skipped,
        tuple(spell(message, "shell") for message in messages), records, places, str(time),
        table.only([]), others, messages, unit, options,
    )  # fmt: skip


def _as_understood(records: Records, unit: str | None) -> str:
    """Put three records into words: one of each kind, as far as there are kinds."""
    places = np.flatnonzero(records.occupied)
    counts = None if records.counts is None or (records.counts == 1).all() else records.counts
    kinds = (records.survived + 2 * (records.low == records.high) + 4 * (records.low <= 0))[places]
    firsts = places[np.sort(np.unique(kinds, return_index=True)[1])]
    sentences = []
    for at in sorted([*dict.fromkeys([*firsts, *places[:3]])][:3]):
        low, high = records.low[at], records.high[at]
        said = f"failed between {low:.10g} and {high:.10g}" if low > 0 else f"failed by {high:.10g}"
        if low == high or high == np.inf:
            said = f"{'failed' if low == high else 'still working'} at {low:.10g}"
        units = "" if counts is None else f"{counted(int(counts[at]), 'unit')} "
        entry = 0 if records.entry is None else records.entry[at]
        name = unit.removesuffix("s") if unit and said.endswith((" at 1", " by 1")) else unit
        after = (f" {name}" if name else "") + (f", first seen at {entry:.10g}" if entry else "")
        sentences.append(f"Row {records.rows[at]}: {units}{said}{after}.")
    return " ".join(sentences)


def _unit(roles: Roles) -> str | None:
    """Return the one unit that the header of the times, or the row below it, names."""
    time = roles.last
    if roles.origin and roles.origin.holds_dates:
        return unit_of(roles.origin)
    if time.head and DURATION.match(time.head[0]):
        return "hours"
    below = "".join(roles.table.units[time.index : time.index + 1])
    found = time.all_words | vocab.words(below, brackets=True)
    # Outside brackets, a letter is a label, and "min" a minimum.
    found -= time.words & {"d", "h", "s", "min"} if time.words != {"min"} else set()
    units = {vocab.UNIT_NAMES[word] for word in found if word in vocab.UNIT_NAMES}
    scaled = _SCALED.search(time.name + below)
    return units.pop() if len(units) == 1 and not scaled else None


def _has_groups(column: Column) -> bool:
    most = min(MAX_GROUPS, len(column.cells) // 2)
    return len(column.spellings) <= most and 1 < len(set(column.cells) - {""}) <= most


def _beside(roles: Roles, column: Column, records: Records) -> Beside:
    """Line a column up with the records. A kept one may be empty only for a survivor."""
    table, cells, kept = roles.table, column.cells, column in roles.kept
    levels = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
    codes = np.fromiter(map(levels.__getitem__, cells), np.int32, len(cells))
    rows = np.array(table.rows)
    first_rows = rows[np.unique(codes, return_index=True)[1]].tolist()
    codes, empty = codes[np.searchsorted(rows, records.rows)], [levels.get("", -1)]
    if column is roles.modes:
        empty = [levels[cell] for cell in levels if statuses.says_no_mode(column.spelt[cell])]
        codes[records.survived] = levels.setdefault("", len(levels))
        first_rows += [0] * (len(levels) - len(first_rows))
    unlabelled = np.isin(codes, empty) & ~records.survived & records.occupied
    if kept and unlabelled.any():
        row = records.rows[np.argmax(unlabelled)]
        if column is roles.modes:
            advice = 'If none was found, write "unknown".'
            raise DataError(f"The failure in row {row} has no cause in {column}. {advice}")
        raise DataError(f"Row {row} has nothing in {column}.")
    name = column.name or str(column.index + 1)
    values = Table([name], [list(levels)], first_rows, [], {}, table.delimiter, table.decimal)
    return Beside(TextColumn(values, 0), codes, kept)
