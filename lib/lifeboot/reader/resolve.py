"""The one place that decides how a table is read."""

from collections.abc import Callable
from typing import NamedTuple

from lifeboot.errors import DataError
from lifeboot.reader import vocabulary as vocab
from lifeboot.reader.evidence import unused
from lifeboot.reader.evidence.entry import checked_entry
from lifeboot.reader.evidence.status import ask_if_status
from lifeboot.reader.layouts import counts, dates, inspections, intervals, two_lists, units
from lifeboot.reader.options import offer, question
from lifeboot.reader.records import Records
from lifeboot.reader.roles import Roles, explicit_options
from lifeboot.reader.untimed import without_untimed
from lifeboot.text import listed


class Layout(NamedTuple):
    """One way to lay out lifetimes in a table."""

    #: Finds the columns' roles, or None if the table is not laid out so; or asks a question.
    match: Callable[[Roles], Roles | None]
    #: Returns the observations, checking every cell that is used.
    read: Callable[[Roles], Records]
    #: The roles that it has a use for. It is not tried if the user gives any other.
    roles: set[str]
    #: The more general layout, listed after it, that gives way to it.
    before: str = ""


_ROW = {"time", "status", "left", "entry", "counts"}
_ENDS = {"start", "end"}
_LISTS = _ROW - {"left"} | {"censored_times", "withdrawn"}
_TABLE = _ENDS | {"time", "counts", "at_risk", "withdrawn"}
LAYOUTS = {
    "two lists": Layout(two_lists.match, two_lists.read, _LISTS, before="counts"),
    "dates": Layout(dates.match, dates.read, _ROW | _ENDS | {"origin", "censored_times"}),
    "counts": Layout(counts.match, inspections.read, _TABLE, before="intervals"),
    "intervals": Layout(intervals.match, intervals.read, _ROW | _ENDS),
}
#: This gives way to all.
_UNITS = Layout(units.match, units.read, _ROW)
_TELLING = vocab.ANY_STATUS | vocab.OUTCOME | vocab.COUNT | vocab.ENTRY | vocab.MULTIPLE
_TELLING |= vocab.START | vocab.END


def resolve(given: Roles) -> tuple[Roles, Records]:
    """Return the roles of the columns, beginning from those `given`, and the observations."""
    table = given.table
    telling = _TELLING if given.time else _TELLING | vocab.TIME
    needed = [c for c in given.columns if c.all_words & telling and c not in given.aside]
    table.check_formulas({column.index for column in (*needed, *given.kept)})
    layout, roles = _choose(given)
    roles = roles if roles.origin else checked_entry(roles)
    table.check_formulas({column.index for column in roles.used.values()})
    _check_options(roles)
    if roles.timing is None:
        roles = without_untimed(roles)
    try:
        records = layout.read(roles)
    except DataError:  # Counts that make no table may be waiting for a status.
        for column in roles.free if roles.timing and roles.options.status is None else ():
            ask_if_status(column, None)
        raise
    table.notes += roles.notes
    return roles.having(doubts=unused.review(roles, records)), records


def _choose(given: Roles) -> tuple[Layout, Roles]:
    """Try each layout that can take the user's options. Several matches make a question."""
    matches: list[tuple[Layout, Roles]] = []
    questions: list[DataError] = []
    passed_over = {name for name, layout in LAYOUTS.items() if given.used.keys() - layout.roles}
    for name, layout in LAYOUTS.items():
        try:
            if name in passed_over or not (roles := layout.match(given)):
                continue
            matches.append((layout, roles))
        except DataError as error:
            questions.append(error)
        passed_over.add(layout.before)
    if len(matches) > 1:
        ways = (offer("if those hold them", **explicit_options(roles)) for _, roles in matches)
        times = listed(list(dict.fromkeys(roles.last for _, roles in matches)))
        raise question(f"{times} could give the lifetimes in several ways.", *ways)
    if matches:
        return matches[0]
    if questions:
        raise questions[0]
    if given.used.keys() <= _UNITS.roles:
        return _UNITS, units.match(given)
    named = listed([f"{c} as {role.replace('_', ' ')}" for role, c in given.used.items()])
    raise DataError(f"No layout of this file has {named}.")


def _check_options(roles: Roles) -> None:
    """Refuse the options that the chosen reading has no use for."""
    options, name_them = roles.options, offer("to name them", counts=...)
    if options.as_of is not None and not roles.origin:
        dates = offer("to name them", start=..., end=...)
        raise question("The last day of observation goes with dates in service and out.", dates)
    once = options.timing == "once" and roles.status and not roles.end
    timed = options.timing in (None, "exact") or once or (roles.end and not roles.status)
    if not roles.timing and (options.survivors is not None or not timed):
        what = "That timing" if options.survivors is None else "A number of survivors"
        raise question(f"{what} goes with counts of failures, and no status.", name_them)
