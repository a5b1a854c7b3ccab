"""Finding the column that says how each unit ended; or asking about one that may."""

import re
from typing import Any

import numpy as np

from lifeboot.errors import DataError
from lifeboot.reader import statuses
from lifeboot.reader import vocabulary as vocab
from lifeboot.reader.columns import GLANCE, Column
from lifeboot.reader.evidence import patterns
from lifeboot.reader.options import Options, is_none, offer, question
from lifeboot.reader.records import Records
from lifeboot.reader.roles import Roles
from lifeboot.reader.table.forms import is_open
from lifeboot.reader.vocabulary import spelling, words
from lifeboot.text import listed, quoted

#: Headers such as "removal type" and "end state" ask how a unit ended.
_ENDING = {"end", "final", "termination", "removal", "exit", "stop", "pull", "ended", "terminated"}
_OF_ENDING = {"state", "type", "reason", "condition", "test", "code", "for", "by", "as", "how"}


def with_status(roles: Roles) -> Roles:
    """Settle the status, and the flag for units that had already failed."""
    options = roles.options
    if is_none(options.status):
        return roles
    if options.left_censored is None and roles.left is None:
        flags = (c for c in roles.free if c.is_flag and statuses.names_left(c))
        roles = roles.having(left=next(flags, None))
    if roles.status or options.censored is not None:
        return roles
    if options.values:
        return roles.having(status=_holder_of_values(roles))
    # A column kept for the caller may be the status too.
    worded = (c for c in roles.kept if c.spellings & vocab.SAYS_CENSORED - {"s", "c"})
    status = find_status(roles, roles.free) or roles.modes or next(worded, None)
    named = [column for column in roles.kept if column.named(vocab.ANY_STATUS)]
    return roles.having(status=status or find_status(roles, named))


def find_status(roles: Roles, columns: list[Column]) -> Column | None:
    """Return the one of these columns that tells failures from censored times, if any does."""
    about = vocab.ENTRY | {"interval"}
    filled = [c for c in columns if c.spellings and not c.words & about and len(roles.columns) > 1]
    named = [column for column in filled if _is_evident(roles, column)]
    # Beside "event", such columns as "smoking status" and "adverse event" are about other things.
    named = [c for c in named if not _is_other_status(c)] or named
    readable = [c for c in named if c.is_flag or _speaks(c)]
    others = [c for c in named if c not in readable or not c.named(vocab.ANY_STATUS)]
    if all(c.is_flag and c.words & {"adverse", "warranty", "family"} for c in others):
        readable = [column for column in readable if column not in others] or readable
    flags = [c for c in filled if c.is_flag and len(c.spellings) > 1 and not c.named(vocab.TRAITS)]
    # Nothing under "censored" means that every unit failed. Nothing under "failed" does not.
    blank = [column for column in columns if column.named(vocab.FAILED) and not column.spellings]
    found = readable or named or [c for c in flags if c.words & vocab.OUTCOME] or flags or blank
    if len(found) > 1 and not (readable and _agree(readable)):
        remedies = (remedy for column in found for remedy in statuses.offers(column))
        raise question(
            f"The status could be in {listed(found)}, so the file is ambiguous.",
            *(remedies if len(found) < 5 else [offer("to name it", status=...)]),
            offer("if none of them says whether a unit failed, and all did", status="none"),
        )
    return found[0] if found else None


def _speaks(column: Column) -> bool:
    return statuses.worded(column, column.spellings).keys() == column.spellings


def _is_evident(roles: Roles, column: Column) -> bool:
    """Tell whether a column's cells, or its header, show it to be a status."""
    spellings, name = column.spellings, column.name.casefold()
    if column.is_flag and (column.all_words & vocab.ANY_STATUS or name == "e"):
        return True
    if len(spellings) > 8 and not _speaks(column):
        return False
    # A note that is mostly empty, or a list of the ways in which units broke, is no status.
    telling = len(spellings) > 1 or spellings & (vocab.SAYS_CENSORED | vocab.FAILED | {"<", ">"})
    modes = spellings <= vocab.SAYS_FAILED and not spellings & (vocab.FAILED | {"exact"})
    if _speaks(column) and telling and not modes and spellings not in ({"s"}, {"c"}):
        return True
    if spellings & (vocab.SAYS_FAILED - {"f"}) and spellings & vocab.SAYS_CENSORED:
        return True
    if column.holds_times and (column.names_time or not (np.abs(column.known) < 100).all()):
        return False  # These are too large for codes.
    places = name == "state" and all(len(text) == 2 and text.isalpha() for text in spellings)
    if places and len(spellings - {"ok", "ng", "ko"}) > 1:
        return False
    named = column.named(vocab.ANY_STATUS) and roles.has_times_besides(column)
    return named or (name == "c" and statuses.is_signed_code(spellings))


def _is_other_status(column: Column) -> bool:
    generic = frozenset() < column.words & vocab.ANY_STATUS <= vocab.STATUS
    ours = column.named(vocab.ANY_STATUS) or column.words & vocab.OF_LIFE
    place = column.words == {"state"} and len(column.spellings) > 2 and not _speaks(column)
    return place or (generic and not ours and column.is_flag)


def _agree(columns: list[Column]) -> bool:
    try:
        first, *others = (statuses.read_status(column, Options())[0] for column in columns)
    except DataError:
        return False
    return all(np.array_equal(first, other) for other in others)


def _holder_of_values(roles: Roles) -> Column:
    """Return the column that the failed or censored values belong to."""
    values = {spelling(value) for value in roles.options.values} - {"blank", ""}
    shared = [roles.left] if roles.left and roles.left_value is not None else []
    few = [
        column
        for column in (*roles.free, *roles.kept, *shared)
        if len(column.spellings) < 50
        and not (column.names_time and column.known.size and not column.words & vocab.ANY_STATUS)
    ]
    holders = [column for column in few if values <= column.spellings]
    named = [c for c in few if c.words & (vocab.ANY_STATUS | vocab.OUTCOME | vocab.MODE)]
    # A mistyped value is reported against the column that looks like the status.
    found = [column for column in holders if column in named] or holders or named[:1]
    if len(found) != 1:
        columns: list[Any] = [*found[:4]] or [...]
        raise question(
            "It is unclear which column holds the statuses that you named.",
            *(offer("if that is the one", status=column) for column in columns),
        )
    return found[0]


def remark(column: Column) -> str | None:
    """Return the first cell which says that a unit did not fail."""
    cells = column.cells if len(column.spellings) >= 50 else dict.fromkeys(column.cells)
    text = "\n".join(cells).casefold().replace("_", " ")
    suspects = dict.fromkeys(cells) if any(stem in text for stem in vocab.REMARK_STEMS) else ()
    return next((cell for cell in suspects if vocab.REMARK.search(spelling(cell))), None)


def ask_if_status(column: Column, records: Records | None) -> None:
    """Refuse a file with no status if this column's words, gaps or pattern suggest one."""
    cells, found, spellings = column.cells, column.words, column.spellings
    if (said := remark(column)) is not None:
        place = f"Row {column.table.rows[cells.index(said)]} of {column} has {quoted(said)}"
        raise statuses.status_question(column, f"{place}, so that unit may not have failed.")
    gaps = "" in cells or bool(spellings & vocab.MISSING)
    ended = found & (vocab.FAILED | {"removed", "removal", "retired", "replacement"})
    worded = not (column.holds_dates or column.holds_times)
    if gaps and (found == {"cause"} or (ended and (found & vocab.MODE or worded))):
        cause = f"{column} gives no cause for some units, which may not have failed."
        raise statuses.status_question(column, cause)
    if gaps and ended and column.holds_dates:
        empty = sorted({cell or "blank" for cell in set(cells) if is_open(cell)})
        raise column.ask(
            "is empty for some units, which may not have failed.",
            offer("if those are censored", status=column, censored_value=empty),
        )
    codes = all(re.fullmatch(r"-?\d", text) or text in vocab.MISSING for text in spellings)
    few = 1 < len(spellings) + gaps < 10 and (gaps or not spellings <= vocab.SAYS_FAILED)
    if not few or column.holds_dates or (column.is_numeric and not codes):
        return
    sides = records is None and spellings == {"left", "right"}
    if sides or _is_named_so(column, codes, gaps) or _is_worded_so(found, spellings, gaps):
        raise statuses.status_question(column, f"{column} may be a status.")
    if records is None:
        return
    value, which = patterns.value_at_the_end(cells, records.high), "lasted to the last time"
    if value is None and len(cells) <= GLANCE:
        value, which = patterns.value_at_few_times(cells, records.high), "share a few times"
    if value is not None:
        raise column.ask(
            f"has {quoted(value)} for just those units that {which}.",
            offer("if they did not fail", status=column, censored_value=value or "blank"),
        )


def _is_named_so(column: Column, codes: bool, gaps: bool) -> bool:
    """Tell whether a header may be that of a status, given as `codes` or else in words."""
    found, text, none = column.words, column.name.casefold(), gaps or "0" in column.spellings
    if "status" in found:  # "marital status" is about something else.
        return codes or column.named(vocab.STATUS, vocab.ANY_STATUS | vocab.OF_LIFE)
    if found & (vocab.OUTCOME | vocab.CENSORING) or re.search(r"(?<![a-z])cens(?!us)", text):
        return True
    if not codes:
        return column.named(_ENDING, _OF_ENDING) and text not in ("end", "exit", "stop")
    if found & vocab.MODE or text == "code":  # Numbered modes are all failures, but 0 is no mode.
        return none
    named = found & vocab.ANY_STATUS - {"state", "delta"} and not found & vocab.CONDITIONS
    lettered = text in ("c", "d", "e") and (none or len(column.spellings) < 3)
    return bool(named or lettered or text in ("flag", "ind", "indicator"))


def _is_worded_so(found: vocab.Words, spellings: vocab.Words, gaps: bool) -> bool:
    """Tell whether a few values, under a header with these words, may say which units failed."""
    part = found & {"component", "part", "system", "subsystem", "assembly", "category"}
    failing = any(words(text) & (vocab.FAILED | {"bad", "nok", "ng"}) for text in spellings)
    asked = found & {"condition", "vital", "health"} and len(spellings) == 2
    lettered = "f" in spellings and len(spellings) > 1 and spellings <= set("fscrlip")
    denied = any(f"{no}{text}" in spellings for text in spellings for no in ("no ", "not "))
    return bool(
        spellings & vocab.SAYS_CENSORED - {"s", "c", "suspension" if part else ""}
        or spellings & (vocab.JUST_FAILED | vocab.ENDED_EARLY)
        or spellings in ({"cm", "pm"}, {"scheduled", "unscheduled"}, {"planned", "unplanned"})
        or (spellings & vocab.MAY_BE_SOUND and (found & vocab.MODE or failing or asked))
        or (lettered and not found & (vocab.LABELS | {"axle", "side", "wheel"}))
        or (denied and not found & vocab.TRAITS)
        or (gaps and spellings <= vocab.MARKS_SOUND | {"x"})
    )
