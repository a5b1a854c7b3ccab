"""Deciding which columns hold the lifetimes, the statuses and the counts."""

import re

import numpy as np

from lifeboot.arrays import Mask
from lifeboot.data import vocabulary as vocab
from lifeboot.data.numerals import is_near_number
from lifeboot.data.table import Table
from lifeboot.data.text import listed, quoted
from lifeboot.data.vocabulary import is_named_by, words
from lifeboot.errors import DataError

_GLANCE = 1000
_STATUS_NAMES = vocab.FAILED | vocab.CENSORED | vocab.STATUS | vocab.UNCLEAR_STATUS


def drop_asides(table: Table) -> None:
    """Remove what is not data: comments, repeated headers, totals and notes at the foot."""
    first = table.columns[0]
    lead = next((i for i, name in enumerate(table.names) if name), 0)
    comments, repeats, totals = (np.zeros(len(first), dtype=bool) for _ in range(3))
    for i, (cell, other) in enumerate(zip(first, table.columns[lead], strict=True)):
        if cell.startswith(("#", "```")) and not re.fullmatch(r"#[A-Z/0]+[!?]?|#+", cell):
            comments[i] = not any(is_near_number(column[i]) for column in table.columns[1:])
        elif other and other == table.names[lead]:
            repeats[i] = [column[i] for column in table.columns] == table.names
        elif cell[-4:].casefold() in ("otal", "tal:"):
            totals[i] = cell.casefold().rstrip(":") in vocab.SUMMARY
    footnotes = np.zeros_like(totals)
    for i in range(len(first) - 1, max(len(first) - 20, 0), -1):
        cells = [column[i] for column in table.columns if column[i]]
        if cells[0].casefold().rstrip(":") in vocab.SUMMARY:
            totals[i] = True
        elif len(cells) == 1 and len(words(cells[0])) > 2 and not cells[0][0].isdigit():
            footnotes[i] = not comments[i]
        elif not comments[i]:
            break
    kept = np.ones_like(totals)
    for unwanted, reason in (
        (comments, "a comment"),
        (repeats, "the header again"),
        (totals, "a total or other summary"),
        (footnotes, "text below the table"),
    ):
        table.drop(unwanted[kept], reason)
        kept &= ~unwanted
    if not table.rows:
        raise DataError("The file has no rows of data.")


def is_numeric(table: Table, index: int) -> bool:
    """Tell whether most of a column's cells are numbers."""
    cells = [cell for cell in table.columns[index][:_GLANCE] if cell]
    return bool(cells) and 2 * sum(map(is_near_number, cells)) >= len(cells)


def is_time_name(name: str) -> bool:
    """Tell whether a header speaks of time or of use."""
    found = words(name)
    in_units = words(name, brackets=True) - found
    return bool(found & vocab.TIME or in_units & vocab.UNITS)


def is_identifier_name(name: str) -> bool | None:
    """Tell from a header whether its column only numbers the units; None if it does not say."""
    if is_time_name(name):
        return False
    if name == "#" or "id" in words(name) or is_named_by(name, vocab.IDENTIFIER - {"number"}):
        return True
    if words(name) & vocab.IDENTIFIER and "number" in words(name) and len(words(name)) > 1:
        return not words(name) & (vocab.FAILED | vocab.SURVIVORS | vocab.STATUS | {"units"})
    return None


def is_identifier(table: Table, index: int) -> bool:
    """Tell whether a column only numbers or names the units."""
    if (named := is_identifier_name(table.names[index])) is not None:
        return named
    cells = table.columns[index][:_GLANCE]
    numbered = ([str(i + start) for i in range(len(cells))] for start in (0, 1))
    return len(cells) > 2 and cells in numbered


def measurements(table: Table, taken: set[int]) -> list[int]:
    """Return the numeric columns that are neither `taken` nor identifiers."""
    free = [i for i in range(len(table.names)) if i not in taken and is_numeric(table, i)]
    return [i for i in free if not is_identifier(table, i)]


def time_column(table: Table, taken: set[int]) -> int:
    """Return the one column that can hold the times."""
    free = [i for i in range(len(table.names)) if i not in taken and any(table.columns[i])]
    numeric = measurements(table, taken)
    timed = [i for i in free if is_time_name(table.names[i])]
    spoilt = [i for i in timed if any(map(is_near_number, table.columns[i][:_GLANCE]))]
    alone = free if len(free) == 1 else []
    candidates = [i for i in numeric if i in timed] or spoilt or numeric or timed or alone
    if len(candidates) > 1:
        raise DataError(
            f"The lifetimes could be in {listed([table.label(i) for i in candidates])}, so the "
            "file is ambiguous: choose one with --column."
        )
    if not candidates:
        labels = listed([table.label(i) for i in range(len(table.names))])
        raise DataError(f"Found no lifetimes in {labels}: name their column with --column.")
    return candidates[0]


def _beside_times(table: Table, index: int) -> bool:
    """Tell whether some other column could hold the times."""
    others = [i for i in range(len(table.names)) if i != index]
    if any(is_time_name(table.names[i]) for i in others):
        return True
    return any(not is_flag(table, i) for i in measurements(table, {index}))


def check_one_unit(table: Table) -> None:
    """Refuse times beside a column that gives them different units."""
    for index, cells in enumerate(table.columns):
        if cells[0].casefold() in vocab.UNITS:
            units = {cell.casefold() for cell in set(cells)} - {""}
            if len(units) > 1 and units <= vocab.UNITS:
                raise DataError(
                    f"The times must share one unit, but {table.label(index)} has "
                    f"{listed([quoted(unit) for unit in sorted(units)])}."
                )


def _spelling(cell: str) -> str:
    return re.sub(r"^([01])[.,]0*$", r"\1", " ".join(cell.casefold().split()))


def _spellings(table: Table, index: int) -> set[str]:
    cells = set(table.columns[index][:_GLANCE])
    if len(cells) < 50:
        cells = set(table.columns[index])
    return {_spelling(cell) for cell in cells} - {""}


def _in_words(spellings: set[str]) -> bool:
    """Tell whether cells such as F and S say by themselves which units failed."""
    return bool(spellings) and spellings <= vocab.SAYS_FAILED | vocab.SAYS_CENSORED


def is_flag(table: Table, index: int) -> bool:
    """Tell whether a column holds nothing but 1 and 0, or yes and no."""
    return _spellings(table, index) <= vocab.YES | vocab.NO


def status_column(table: Table, taken: set[int]) -> int | None:
    """Return the column that tells failures from censored times, if there is one."""
    named, unnamed = [], []
    for i, name in enumerate(table.names):
        spellings = set() if i in taken else _spellings(table, i)
        if not spellings or len(table.names) == 1:
            continue
        flag = spellings <= vocab.YES | vocab.NO
        said = _in_words(spellings) and (len(spellings) > 1 or len(min(spellings)) > 1)
        partly = bool(spellings & (vocab.SAYS_FAILED - {"f"}) and spellings & vocab.SAYS_CENSORED)
        hinted = bool(words(name, brackets=True) & _STATUS_NAMES)
        spoilt = is_named_by(name, _STATUS_NAMES) and len(spellings) < 9 and _beside_times(table, i)
        if said or (flag and hinted) or spoilt or (partly and len(spellings) < 9):
            named.append(i)
        elif flag and len(spellings) > 1:
            unnamed.append(i)
    readable = [i for i in named if is_flag(table, i) or _in_words(_spellings(table, i))]
    # Nothing under "censored" means that every unit failed. Nothing under "failed" does not.
    blank = [
        i
        for i, name in enumerate(table.names)
        if is_named_by(name, vocab.FAILED) and i not in taken and not any(table.columns[i])
    ]
    candidates = readable or named or unnamed or blank
    if len(candidates) > 1 and not (readable and _agree(table, readable)):
        raise DataError(
            f"The status could be in {listed([table.label(i) for i in candidates])}, so the file "
            "is ambiguous: choose one with --status, or give --status none if every unit failed."
        )
    return candidates[0] if candidates else None


def _agree(table: Table, indices: list[int]) -> bool:
    try:
        first, *others = (read_status(table, i, None)[0] for i in indices)
    except DataError:
        return False
    return all(np.array_equal(first, other) for other in others)


def one_means_failure(name: str) -> bool | None:
    """Tell from a header whether 1 marks a failure; None if it does not say."""
    for digit, word in re.findall(r"\b([01])\s*[=:]\s*([^\W\d_]+)", name.casefold()):
        if word in vocab.SAYS_FAILED | vocab.SAYS_CENSORED:
            return (digit == "1") == (word in vocab.SAYS_FAILED)
    found = words(name)
    if bool(found & vocab.FAILED) != bool(found & vocab.CENSORED):
        return bool(found & vocab.FAILED) != bool(found & {"not", "no", "non"})
    if not name or (found & vocab.STATUS and not found & (vocab.UNCLEAR_STATUS | vocab.CENSORED)):
        return True
    return None


def read_status(table: Table, index: int, one_is_failure: bool | None) -> tuple[Mask, str]:
    """Return which rows are failures, and a sentence on how the column was understood."""
    cells, label = table.columns[index], table.label(index)
    spelt = {cell: _spelling(cell) for cell in dict.fromkeys(cells)}
    if one_is_failure is None:
        one_is_failure = one_means_failure(table.names[index])
    # F is "failed" beside S or C, and "false" beside T or under a heading such as "censored".
    true_false = "t" in spelt.values()
    meaning = {}
    for cell, spelling in spelt.items():
        if spelling in vocab.SAYS_FAILED and not (spelling == "f" and true_false):
            meaning[cell] = True
        elif spelling in vocab.SAYS_CENSORED:
            meaning[cell] = False
        elif spelling not in vocab.YES | vocab.NO:
            raise DataError(
                f"Row {table.rows[cells.index(cell)]} of {label} has "
                f"{quoted(cell) if cell else 'no status'}. A status is 1/0, yes/no, true/false, "
                "F/S or failed/censored. If this is no status column, give --status none."
            )
        elif one_is_failure is None:
            raise DataError(
                f"The file is ambiguous: {label} looks like a status, but its name does not tell "
                f"what {quoted(cell)} means. Name it with --status if 1 (or yes) is a failure, or "
                "with --censored if 1 is a censored time; or give --status none to ignore it."
            )
        else:
            meaning[cell] = (spelling in vocab.YES) == one_is_failure
    parts = [
        f"{listed(found)} as {sense}"
        for failed, sense in ((True, "failed"), (False, "censored"))
        if (found := [quoted(cell) for cell in sorted(meaning) if meaning[cell] == failed])
    ]
    failures = np.fromiter(map(meaning.__getitem__, cells), bool, len(cells))
    return failures, f"In {label}, read {' and '.join(parts)}."


def count_column(table: Table, taken: set[int]) -> int | None:
    """Return the column that counts the units of each row, if there is one."""
    has_survivors = survivors_column(table, taken) is not None
    found = []
    for i, name in enumerate(table.names):
        if i in taken or len(table.names) == 1 or not is_numeric(table, i):
            continue
        if is_named_by(name, vocab.COUNT | vocab.STATUS) and words(name) & vocab.COUNT:
            if not is_identifier(table, i) or words(name) - {"n", "number"}:
                found.append(i)
        elif is_named_by(name, vocab.COUNT | vocab.FAILED | {"no"}) and words(name) & vocab.FAILED:
            # Under "failure" or "failed" there may also be times, or statuses.
            plain = all(is_near_number(cell) for cell in table.columns[i][:_GLANCE] if cell)
            if plain and _beside_times(table, i) and (has_survivors or not is_flag(table, i)):
                found.append(i)
    if len(found) > 1:
        raise DataError(
            f"The counts could be in {listed([table.label(i) for i in found])}, so the file is "
            "ambiguous: choose one with --counts."
        )
    return found[0] if found else None


def survivors_column(table: Table, taken: set[int]) -> int | None:
    """Return a column that counts the units still working, if there is one."""
    for i, name in enumerate(table.names):
        if i not in taken and words(name) & vocab.SURVIVORS and not is_time_name(name):
            counts = words(name) & {"survivors", "remaining"} or not is_flag(table, i)
            if counts and is_numeric(table, i):
                return i
    return None
