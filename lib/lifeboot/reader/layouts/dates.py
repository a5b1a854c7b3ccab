"""The dates between which each unit was in service; or its two day numbers, or meter readings."""

from datetime import date
from itertools import combinations, product

import numpy as np

from lifeboot.arrays import Array
from lifeboot.errors import DataError
from lifeboot.reader import vocabulary as vocab
from lifeboot.reader.columns import Column
from lifeboot.reader.evidence import ends
from lifeboot.reader.evidence.lifetime import find_lifetime
from lifeboot.reader.layouts import rows
from lifeboot.reader.options import ORDERS, offer, question
from lifeboot.reader.records import Records
from lifeboot.reader.roles import Roles
from lifeboot.reader.statuses import RIGHT
from lifeboot.reader.table.dates import as_seconds, settle_order
from lifeboot.reader.table.forms import is_open, rough_value
from lifeboot.text import listed, quoted


def match(given: Roles) -> Roles | None:
    """Find when each life began and ended, where no column gives its length."""
    if given.start or given.end:
        if given.origin or not (given.start and given.start.holds_dates):
            return None
        given = given.having(origin=given.start, time=given.end, start=None, end=None)
    dated = [column for column in given.free if column.holds_dates]
    if not (given.origin or len(dated) > 1):
        return None
    try:
        roles = rows.with_companions(given)
        timed = not roles.origin and (roles.time or ends.with_pair(roles))
    except DataError:
        if given.origin or not any(c.is_measurement and c.rises for c in given.free):
            raise
        return None  # Rising numbers may be the times of a table, which has its own questions.
    if roles.origin:
        named = _named(dated, vocab.OUT_OF_SERVICE) if roles.origin.holds_dates else []
        time = roles.time or (named[0] if len(named) == 1 else find_lifetime(roles))
        return _with_other_dates(roles.having(time=time))
    found = None if timed else _find_dates(roles, dated)
    return found and _with_other_dates(found)


def read(roles: Roles) -> Records:
    """Read each life as a difference. A unit with no end is still in service."""
    table, start, end, options = roles.table, roles.used["origin"], roles.last, roles.options
    as_of = options.as_of.isoformat() if isinstance(options.as_of, date) else str(options.as_of)
    in_days, order = unit_of(start) == "days", ""
    if in_days:
        dated = [column.cells for column in roles.used.values() if column.holds_dates]
        order = settle_order((cell for cells in (*dated, [as_of]) for cell in cells), options.dates)

    def moments(column: Column) -> Array:
        if not in_days:
            return column.read_ends()
        seconds, allowed = as_seconds(column.cells, order), set(filter(_is_none_yet, column.cells))
        given = np.array([cell not in allowed for cell in column.cells])
        column.refuse(np.isnan(seconds) & given, "A date is needed")
        return seconds

    began, ended = moments(start), moments(end)
    start.refuse(np.isnan(began), "Each unit needs its date into service")
    kinds, going = rows.read_kinds(roles), np.isnan(ended)
    if roles.censored_times:
        ended = np.where(going, moments(roles.censored_times), ended)
        going &= roles.status is None
    if roles.status:
        end.refuse(np.isnan(ended) & (kinds != RIGHT), "A failure needs its date")
    if np.isnan(ended).any():
        when = offer("with the day on which they were last known to work", as_of=...)
        unknown = np.isnan(ended) & (options.as_of is None)
        end.refuse(unknown, "Units still in service need a date", when)
        number = as_of[:4] if start.holds_years else as_of
        closed = as_seconds([as_of], order)[0] if in_days else rough_value(number)
        if np.isnan(closed):
            raise DataError(f"{quoted(as_of)} is no date: write it as {start} does, or 2024-12-31.")
        late = np.isnan(ended) & (began > closed)
        start.refuse(late, f"Units still in service must have started by {as_of}")
        ended = np.nan_to_num(ended, nan=closed)
        table.note(f"Units with no date in {end} were still working on {as_of}.")
    kinds[going] = RIGHT
    end.refuse(ended < began, f"A life cannot end before {start}")
    table.note(f"The lifetimes are the {unit_of(start) or 'differences'} from {start} to {end}.")
    length, ages = 86400 if in_days else 1, None
    if roles.entry and (roles.entry.holds_dates or not start.holds_dates):
        ages = np.maximum(moments(roles.entry) - began, 0) / length
    return rows.records(roles, *rows.bounds((ended - began) / length, kinds), ages)


def unit_of(origin: Column) -> str | None:
    """Return the unit of the time between two dates, or None if they are plain numbers."""
    return ("years" if origin.holds_years else "days") if origin.holds_dates else None


def _find_dates(roles: Roles, dated: list[Column]) -> Roles | None:
    others = [c for c in roles.free if c.holds_times and not c.is_identifier]
    ages = [column for column in others if column.words == {"age"}]
    if any(column.may_name_time for column in others if column not in ages):
        return None
    if any(_tracks(age, *pair) for age in ages for pair in combinations(dated[:6], 2)):
        return None
    lasts = _named(dated, vocab.OUT_OF_SERVICE) or _named(dated, vocab.STILL_SEEN)
    rest = [column for column in dated if column not in lasts]
    starts = _named(rest, vocab.INTO_SERVICE - {"birth", "born", "dob", "on"})
    starts = starts or _named(rest, vocab.INTO_SERVICE | vocab.MADE | vocab.ENTRY | {"service"})
    # A measurement that is plainly a condition of use is no rival to the dates.
    rivals = [c for c in others if c.is_varied and not c.all_words & vocab.CONDITIONS]
    if len(starts) == len(lasts) == 1:
        if not rivals:
            return roles.having(origin=starts[0], time=lasts[0])
        if any(_tracks(column, starts[0], lasts[0]) for column in rivals):
            return None
    if others and not (lasts and (starts or (ages and roles.status))):
        return None
    pairs = product((starts or rest)[:4], (lasts or dated)[:4])
    ordered = [(a, b) for a, b in pairs if a.index < b.index or (lasts and a is not b)]
    raise question(
        f"The lifetimes could run between {listed(dated)}.",
        *(offer("if they run between those dates", start=a, end=b) for a, b in ordered[:4]),
        *(offer("if that holds them", column=column) for column in (rivals + ages)[:3]),
    )


def _with_other_dates(roles: Roles) -> Roles:
    """Find when a unit was last seen, and ask when it was first watched."""
    dated = [column for column in roles.free if column.holds_dates]
    entries = _named(dated, vocab.ENTRY | {"monitoring", "observation"})
    if entries and roles.options.entry is None:
        unrecorded = offer("if earlier failures went unrecorded", entry=entries[0])
        raise entries[0].ask("may say when each unit came under observation.", unrecorded)
    if roles.options.entry is None:  # An age at entry may not be in days, and so is only doubted.
        roles = roles.having(entry=None)
    seen = _named(dated, vocab.STILL_SEEN)
    wanted = not (roles.censored_times or roles.options.as_of) and len(seen) == 1
    if wanted and any(map(is_open, set(roles.last.cells))):
        return roles.having(censored_times=seen[0])
    return roles


def _named(columns: list[Column], names: vocab.Words) -> list[Column]:
    return [column for column in columns if column.words & names]


def _tracks(column: Column, start: Column, end: Column) -> bool:
    """Tell whether a column rises and falls with the time between two dates."""
    for order in ORDERS:
        lives = as_seconds(end.glance, order) - as_seconds(start.glance, order)
        known = ~np.isnan(column.values + lives)
        x, y = column.values[known], lives[known]
        if len(x) > 2 and x.std() and y.std() and abs(np.corrcoef(x, y)[0, 1]) > 0.95:
            return True
    return False


def _is_none_yet(cell: str) -> bool:
    said = {"in service", "still in service", "active", "ongoing", "present", "nat"}
    return not cell[:1].isdigit() and bool(
        is_open(cell) or vocab.words(cell) & vocab.CENSORED or vocab.spelling(cell) in said
    )
