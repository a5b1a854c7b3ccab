"""What the values of a status column mean."""

import re
from collections.abc import Collection
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from lifeboot.arrays import Mask
from lifeboot.errors import DataError, Message, Remedy
from lifeboot.reader import vocabulary as vocab
from lifeboot.reader.columns import Column
from lifeboot.reader.options import Options, offer, question
from lifeboot.reader.vocabulary import spelling, words
from lifeboot.text import listed, quoted

Kinds: TypeAlias = NDArray[np.int8]
FAILURE, RIGHT, LEFT, INTERVAL = range(4)
_SENSES = ("failed", "censored", "already failed", "failed within the interval")

_NEGATIONS = {"not", "no", "non", "never", "without", "free"}
_NOTHING = vocab.MISSING - {"none"}
_UNKNOWN = _NOTHING | {"nan", "unknown"}
_WORDS = dict.fromkeys(vocab.SAYS_FAILED, FAILURE) | dict.fromkeys(vocab.SAYS_CENSORED, RIGHT)
_WORDS |= dict.fromkeys(vocab.SAYS_LEFT, LEFT) | dict.fromkeys(vocab.SAYS_INTERVAL, INTERVAL)
#: Alone, "left" and "right" are more often the sides of a machine.
_SIDES = {"left": LEFT, "l": LEFT, "right": RIGHT, "r": RIGHT, "interval": INTERVAL, "i": INTERVAL}
_SIDES |= {"lc": LEFT, "rc": RIGHT, "ic": INTERVAL, "e": FAILURE, "none": FAILURE}
#: A column of these qualifies the times beside it. An empty cell is then an exact time.
_SIGNS = {"<": LEFT, "=": FAILURE, ">": RIGHT}
#: The same in words. Without one for an exact time, "before" and "after" may only name groups.
_RELATIONS = {
    text.replace("_", " "): kind
    for kind, texts in (
        (LEFT, "< <= ≤ before earlier by below under at_most less_than lt"),
        (FAILURE, "= at exact exactly equal equals equal_to eq observed"),
        (RIGHT, "> >= ≥ after later beyond above over at_least more_than greater_than gt"),
    )
    for text in texts.split()
}


def names_left(column: Column) -> bool:
    """Tell whether a header marks the units that had failed before they were seen."""
    name = column.name.casefold()
    found = column.words if "=" in name or "right" in name else column.all_words
    apart = ("left" in found and found & vocab.CENSORING) or {"already", "failed"} <= found
    return bool(apart or re.search(r"left.?cens|^l.?cens", name))


def is_signed_code(spellings: vocab.Words) -> bool:
    """Tell whether these are SurPyval's codes, in which -1 marks a unit found failed."""
    return {"-1", "0"} <= spellings <= {"-1", "0", "1", "2"}


def worded(column: Column, spellings: vocab.Words) -> dict[str, int]:
    """Return the meaning of those values that say by themselves how a unit ended."""
    meaning = {text: _WORDS[text] for text in _WORDS.keys() & spellings}
    if spellings - {""} <= _SIGNS.keys() and {"<", ">"} & spellings:
        return {text: _SIGNS.get(text, FAILURE) for text in spellings}
    if len(spellings) > 1 and spellings <= _RELATIONS.keys():
        related = {text: _RELATIONS[text] for text in spellings}
        # A load may be "below", "at" or "above" its rating.
        level = column.words & vocab.CONDITIONS or {"above", "below"} <= related.keys()
        if column.words & vocab.FAILED or (FAILURE in related.values() and not level):
            return related
    if "t" in spellings:  # F is "failed" beside S or C, and "false" beside T.
        meaning.pop("f", None)
    if FAILURE in meaning.values():
        meaning |= dict.fromkeys(vocab.SAYS_SOUND & spellings, RIGHT)
    sides = _SIDES.keys() & spellings
    spelt_out = sides & {"left", "right", "interval"}
    named = column.named(vocab.ANY_STATUS | vocab.OUTCOME, {"type"})
    lettered = sides & {"l", "i"} and column.words & vocab.STATUS and len(spellings) > 2
    lettered = lettered or (named and spellings == {"l", "r"})
    lettered = lettered or spellings in ({"l", "e"}, {"l", "e", "r"})
    if lettered or (column.words & vocab.CENSORING and sides - {"none"}):
        meaning |= {side: _SIDES[side] for side in sides}
    elif spelt_out and (meaning or "interval" in sides or named):
        meaning |= {side: _SIDES[side] for side in spelt_out}
    return meaning


def one_means_failure(name: str) -> bool | None:
    """Tell from a header whether 1 marks a failure; None if it does not say."""
    text = name.casefold()
    keys = [(digit, word) for word, digit in re.findall(r"([^\W\d_]+) ?= ?([01])\b", text)]
    keys = keys or re.findall(r"\b([01])\s*(?:[=:-]|if|for)?\s*([^\W\d_]+)", text)
    for digit, word in keys:
        if word in vocab.SAYS_FAILED | vocab.SAYS_CENSORED | vocab.SAYS_SOUND:
            return (digit == "1") == (word in vocab.SAYS_FAILED)
    found = words(name)
    unusual = any(word in (vocab.NO if digit == "1" else vocab.YES) for digit, word in keys)
    if unusual or found & {"pass", "passed"}:
        return None
    if bool(found & vocab.FAILED) != bool(found & vocab.CENSORED):
        return bool(found & vocab.FAILED) != bool(found & _NEGATIONS)
    plain = found & vocab.STATUS and not found & vocab.ANY_STATUS - vocab.STATUS
    return True if plain or text in ("", "e") else None


def read_status(column: Column, options: Options, modes: bool = False) -> tuple[Kinds, str]:
    """Return how each unit ended, and a note on how the column was understood.

    A column of failure `modes` may serve as a status: any cell that names no mode is a survivor.
    """
    spelt, meaning = column.spelt, _meaning(column, options, modes)
    if unread := [cell for cell, text in spelt.items() if text not in meaning]:
        raise _unread(column, unread, len(set(meaning.values())) > 1)
    kinds = {cell: meaning[text] for cell, text in spelt.items()}
    shown = {cell: quoted(cell) if cell else "an empty cell" for cell in sorted(kinds)}
    by_sense = {s: [shown[c] for c in shown if kinds[c] == k] for k, s in enumerate(_SENSES)}
    parts = [f"{listed(cells)} as {sense}" for sense, cells in by_sense.items() if cells]
    other = []
    silent = column.is_flag and not column.all_words & (vocab.FAILED | vocab.CENSORED)
    if silent and (options.status, options.censored) == (None, None) and not options.values:
        other = [offer("if 1 (or yes) is a unit that did not fail", censored=column)]
    note = Message(f"In {column}, read {' and '.join(parts)}.", *other)
    return np.fromiter(map(kinds.__getitem__, column.cells), np.int8, len(column.cells)), note


def read_flag(column: Column, value: str | None) -> Mask:
    """Return where a column has `value`, or else says 1 or yes. An empty cell says no.

    In a column of notes, such as "already failed", any other note says no.
    """
    spelt = column.spelt
    if value is not None:
        marks = {_find_value(column, value)}
    elif not (marks := set(filter(vocab.LEFT_REMARK.search, spelt.values()))):
        marks, valid = set(vocab.YES), vocab.FLAGS | {""}
        invalid = np.array([spelt[cell] not in valid for cell in column.cells])
        column.refuse(invalid, "A flag is 1/0, yes/no or true/false")
    return np.array([spelt[cell] in marks for cell in column.cells])


def says_survived(column: Column, options: Options) -> Mask:
    """Mark the rows whose status says that the unit did not fail, passing over any unclear."""
    spelt, meaning = column.spelt, _meaning(column, options)
    return np.array([bool(cell) and meaning.get(spelt[cell]) == RIGHT for cell in column.cells])


def is_inverted(column: Column, options: Options) -> bool:
    """Tell whether 1 is read as a censored time."""
    return options.censored is not None or _coded(column, options).get("1") == RIGHT


def says_no_mode(text: str) -> bool:
    """Tell whether a cell among failure modes says that there was none. "C" may be a mode."""
    said = text in vocab.SAYS_CENSORED | vocab.SAYS_SOUND | vocab.MISSING | {"0"}
    return said and text not in ("s", "c")


def _meaning(column: Column, options: Options, modes: bool = False) -> dict[str, int]:
    if options.values:
        return _chosen(column, options)
    if modes:
        return _of_modes(column)
    return _coded(column, options) | worded(column, set(column.spelt.values()))


def _coded(column: Column, options: Options) -> dict[str, int]:
    """Return the meaning of 1 and 0, yes and no, and the codes of CDISC and SurPyval."""
    sense, spellings = one_means_failure(column.name), column.spellings
    if options.censored is not None or options.status is not None:
        sense = options.censored is None and sense is not False
    if sense is None:
        return {}
    meaning = {s: FAILURE if (s in vocab.YES) == sense else RIGHT for s in spellings & vocab.FLAGS}
    if "cnsr" in column.words:
        meaning |= {s: RIGHT for s in spellings if s.isdecimal() and s != "0"}
    elif options.censored is not None and is_signed_code(spellings):
        meaning |= {"-1": LEFT, "2": INTERVAL}
    elif options.status is not None and {"left", "right"} <= spellings:
        meaning |= {"left": LEFT, "right": RIGHT}
    return meaning


def _of_modes(column: Column) -> dict[str, int]:
    spelt, texts = column.spelt, set(column.spelt.values())
    sound = set(filter(says_no_mode, texts))
    letters = set() if {"a", "b"} <= texts else {"s", "c"}
    unclear = texts & (vocab.MAY_BE_SOUND | letters) - sound
    if sound - _NOTHING:  # Where the file has a word for a survivor, an empty cell is not one.
        unclear |= sound & _NOTHING
    survivors = [cell or "blank" for cell, text in spelt.items() if text in sound | unclear]
    column.refuse(
        np.array([spelt[cell] in unclear for cell in column.cells]),
        "Each unit must plainly have failed or not",
        offer("if none of those failed", status=column, censored_value=survivors),
        advice='Add a column "failed", with 1 for a failure and 0 for a unit still working.',
    )
    return {text: RIGHT if text in sound else FAILURE for text in texts}


def _find_value(column: Column, value: str) -> str:
    """Return the spelling that the user means. "1" stands for "1:DECEASED"."""
    spelt = column.spelt
    codes = {m[1]: text for cell, text in spelt.items() if (m := re.match(r"(\d+) ?[:=]", cell))}
    for text in (spelling(value), (codes | {"blank": ""}).get(spelling(value))):
        if text is not None and text in spelt.values():
            return text
    cells = listed([quoted(cell) for cell in spelt], 12)
    raise DataError(f"No row of {column} has {quoted(value)}. Its values are {cells}.")


def _chosen(column: Column, options: Options) -> dict[str, int]:
    """Return the meaning of each value, given those that the user named."""
    named: dict[str, int] = {}
    for values, kind in ((options.failed_value, FAILURE), (options.censored_value, RIGHT)):
        for value in values:
            if named.setdefault(_find_value(column, value), kind) != kind:
                raise DataError(f"{quoted(value)} cannot be both failed and censored.")
    spellings = set(column.spelt.values())
    rest, said = spellings - named.keys(), worded(column, spellings)
    named |= {text: said[text] for text in rest if said.get(text) in (LEFT, INTERVAL)}
    if options.failed_value and options.censored_value:
        return named
    # Where the file has its own word for a survivor, an empty cell is not one.
    if options.failed_value and any(_may_survive(s) or s.isdecimal() for s in rest - _UNKNOWN):
        rest -= _UNKNOWN
    return dict.fromkeys(rest, RIGHT if options.failed_value else FAILURE) | named


def _unread(column: Column, cells: list[str], otherwise_read: bool) -> DataError:
    strange = next((cell for cell in cells if spelling(cell) not in vocab.FLAGS), None)
    if strange is None:
        unsaid = f"its name does not tell what {quoted(cells[0])} means"
        return status_question(column, f"{column} looks like a status, but {unsaid}.")
    place = f"Row {column.table.rows[column.cells.index(strange)]} of {column}"
    if spelling(strange) in _UNKNOWN and otherwise_read:
        return DataError(f"{place} has no status: fill it in, or remove the row.")
    what = f"{quoted(strange)}, which is no status that speaks for itself"
    return status_question(column, f"{place} has {what if strange else 'no status'}.")


def status_question(column: Column, cause: str) -> DataError:
    """Return the refusal for a column that may be a status, with each way to read it."""
    ignore = offer("if it says nothing of whether a unit failed", ignore=column)
    return question(cause, *offers(column), ignore)


def _may_survive(text: str) -> bool:
    known = text in vocab.SAYS_CENSORED or text in vocab.MAY_BE_SOUND or text in vocab.MISSING
    return known or vocab.REMARK.search(text) is not None


def offers(column: Column) -> list[Remedy]:
    """Return the options for each likely reading of a column as a status, the likeliest first."""
    cells = {text: cell or "blank" for cell, text in column.spelt.items()}
    spellings, sense = set(cells), one_means_failure(column.name)
    if spellings == {""}:
        return [offer("if every unit failed", status="none")]
    if worded(column, spellings).keys() == spellings or spellings == {"left", "right"}:
        return [offer("if that is the status", status=column)]
    if is_signed_code(spellings):
        return [offer("if 0 is a failure, 1 censored and -1 already failed", censored=column)]
    if spellings <= vocab.FLAGS:
        return _offers_of_flag(column, cells, sense)

    def naming(texts: Collection[str], failed: bool = True) -> Remedy:
        values, units = [cells[text] for text in sorted(texts)], "if those units"
        if failed:
            return offer(f"{units} failed, and no others", status=column, failed_value=values)
        return offer(f"{units} are censored, and no others", status=column, censored_value=values)

    if all(re.fullmatch(r"-?\d+", text) for text in spellings) and len(spellings) < 9:
        codes = [[code] for code in sorted(spellings, key=int, reverse=sense is not False)]
        if "0" in spellings and len(codes) > 2 and sense is not False:
            codes.insert(0, list(spellings - {"0"}))
        counted = "with their number, if it counts the failures found at inspections"
        tally = column.named(vocab.FAILED) and len(column.cells) <= 20
        return [*map(naming, codes), *([offer(counted, survivors=...)] if tally else [])]
    surviving = set(filter(_may_survive, spellings))
    if column.is_flag or (len(spellings) == 2 and "" in spellings):
        marks = column.spellings - vocab.NO or column.spellings
        if marks & (surviving | {"+", ">"}) - vocab.NO or marks & vocab.SAYS_FAILED:
            sense = bool(marks & vocab.SAYS_FAILED)
        elif marks <= vocab.NO and sense is not None:
            sense = not sense
        return [naming(marks, failed) for failed in (True, False) if sense in (None, failed)]
    surviving = surviving - vocab.MISSING or surviving
    rest, found = spellings - surviving, []
    failing = {text for text in rest if words(text) & vocab.SAYS_FAILED}
    if surviving and rest and not spellings & vocab.YES:
        brief = len(rest) <= 6 and not rest & _UNKNOWN
        found.append(naming(rest) if brief else naming(surviving, failed=False))
    if (known := failing | spellings & vocab.YES) and (known != rest or not found):
        found.append(naming(known, failed=sense is not False or bool(failing)))
    initials = sorted(spellings, key=lambda text: (text not in ("d", "f"), text))  # died, failed
    return found or [naming([text]) for text in initials[:4]]


def _offers_of_flag(column: Column, cells: dict[str, str], sense: bool | None) -> list[Remedy]:
    failed = offer("if 1 (or yes) is a failure", status=column)
    censored = offer("if 1 (or yes) is a censored time", censored=column)
    found = [failed, censored] if sense is None else [failed if sense else censored]
    sound = vocab.SAYS_SOUND | vocab.SAYS_CENSORED - vocab.UNCLEAR_STATUS - {"c"}
    if spelling(column.name) in sound:
        found.sort(key=lambda remedy: remedy != censored)
    if column.words & vocab.DETECTED and (absent := column.spellings & vocab.NO):
        value = f"{column.handle}={cells[min(absent)]}"
        found.append(offer("if 0 (or no) marks an upper limit", left_censored=value))
    if column.words & (vocab.FOUND_FAILED | {"left"}):
        found.insert(0, offer("if 1 (or yes) is a unit found failed", left_censored=column))
    return found
