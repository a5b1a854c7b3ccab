"""The words by which columns and statuses are recognised."""

import re


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


UNITS = _set(
    "h hr hrs hours d days weeks months years yrs min mins minutes s sec seconds ms cycles "
    "kcycles revolutions revs km miles"
)
# A lone letter is more often a label than a unit.
TIME = (UNITS - _set("d s h")) | _set(
    "time times t life lives lifetime lifetimes age duration ttf tbf survival mileage cycle "
    "hour day runtime uptime inspection inspections inspected"
)
IDENTIFIER = _set(
    "id serial sn no nr num number index idx unit specimen sample item obs observation row "
    "unnamed part case subject patient"
)
FAILED = _set(
    "failed fail fails failure failures event events observed died dead death deaths broken broke "
    "cracked replaced uncensored"
)
CENSORED = _set(
    "censored suspended suspension suspensions survived survivor survivors surviving alive running "
    "working unfailed runout"
)
#: Names of a status column in which 1 means a failure.
STATUS = _set("status state delta")
#: Names under which programs disagree on whether 1 is a failure.
UNCLEAR_STATUS = _set("cens censor censoring")
COUNT = _set("count counts n number freq frequency qty quantity")
SURVIVORS = CENSORED | _set("remaining")
START = _set("start from lower left begin")
END = _set("end to upper right stop")
FILLER = _set(
    "is has was not of to at in the still right flag indicator code unit units new found "
    "cumulative cum"
)
MISSING = _set("na n/a #n/a null none missing ? - -- – — .") | {""}
SUMMARY = _set("total subtotal sum mean average median count min max minimum maximum stdev std")
SUMMARY |= {"grand total", "std dev", "standard deviation", "totals"}

YES = _set("1 yes y true t")
NO = _set("0 no n false f")
SAYS_FAILED = FAILED | _set("f exact complete")
SAYS_CENSORED = CENSORED | UNCLEAR_STATUS | _set("s c susp")
SAYS_CENSORED |= {"right censored", "right-censored", "not failed", "still running", "run-out"}

_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_KNOWN = TIME | IDENTIFIER | FAILED | SURVIVORS | STATUS | UNCLEAR_STATUS | COUNT | START | END


def words(name: str, brackets: bool = False) -> frozenset[str]:
    """Return the words of a column name in lower case, leaving out what is in brackets."""
    name = name[:200] if brackets else _BRACKETS.sub(" ", name[:200])
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)
    return frozenset(re.findall(r"[^\W\d_]+", spaced.casefold()))


def is_named_by(name: str, vocabulary: frozenset[str]) -> bool:
    """Tell whether `name` is made of words from `vocabulary`, give or take small words."""
    found = words(name)
    return bool(found & vocabulary) and found <= vocabulary | FILLER


def is_known_name(cell: str) -> bool:
    """Tell whether `cell` is a usual name for a column of lifetime data."""
    return cell.casefold() not in MISSING and is_named_by(cell, _KNOWN)


def is_unit(cell: str) -> bool:
    """Tell whether `cell` is a unit, such as "h" or "[kV]"."""
    bracketed = _BRACKETS.fullmatch(cell[:40]) and not re.search(r"^.\s*\d[\d.,]*.$", cell)
    return bool(bracketed) or cell.casefold() in UNITS | {"-"}
