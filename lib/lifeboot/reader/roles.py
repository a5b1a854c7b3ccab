"""The role of each column of a table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from lifeboot.errors import DataError, Message
from lifeboot.reader import statuses
from lifeboot.reader.columns import Column
from lifeboot.reader.options import Options, is_none
from lifeboot.reader.table import Table

#: The option that names the column of each role.
_AS_NAMED = ("origin", "start", "end", "status", "censored_times", "entry", "counts", "at_risk")
OPTION_OF = {"time": "column", **{role: role for role in _AS_NAMED}}
OPTION_OF |= {"withdrawn": "withdrawn", "left": "left_censored"}


@dataclass(frozen=True, eq=False)
class Roles:
    """A reading of a table, as far as it has been settled. Each step makes a new one.

    Attributes
    ----------
    time, start, end : Column or None
        The times, or else the ends of intervals.
    origin : Column or None
        The date or the reading of a meter at which each life began, to be taken from its time.
    left : Column or None
        The flag for a unit found failed; `left_value` is its mark, if the user named one.
    counts : Column or None
        The units that each row stands for; or, with a `timing`, the failures in a table of counts.
    remaining : Column or None
        In a table of counts, the units still working after each time.
    aside : tuple of Column
        The columns that have no bearing, whether the user said so or they repeat others.
    notes : tuple of str
        What to tell the user, if this reading is chosen.
    doubts : tuple of Message
        What the columns that it leaves unused may be.
    """

    table: Table
    columns: tuple[Column, ...]
    options: Options
    time: Column | None = None
    origin: Column | None = None
    start: Column | None = None
    end: Column | None = None
    status: Column | None = None
    left: Column | None = None
    left_value: str | None = None
    censored_times: Column | None = None
    entry: Column | None = None
    counts: Column | None = None
    at_risk: Column | None = None
    withdrawn: Column | None = None
    remaining: Column | None = None
    modes: Column | None = None
    timing: str | None = None
    kept: tuple[Column, ...] = ()
    aside: tuple[Column, ...] = ()
    notes: tuple[str, ...] = ()
    doubts: tuple[Message, ...] = ()

    @cached_property
    def used(self) -> dict[str, Column]:
        """The columns that have a role, by role."""
        roles = (*OPTION_OF, "remaining")
        return {role: column for role in roles if (column := getattr(self, role))}

    @cached_property
    def free(self) -> list[Column]:
        """The columns whose meaning is still open."""
        taken = {*self.used.values(), *self.kept, *self.aside}
        return [column for column in self.columns if column not in taken]

    @property
    def last(self) -> Column:
        """The column of the times, or of the ends."""
        column = self.end or self.time
        assert column is not None
        return column

    @property
    def lacks_status(self) -> bool:
        """Whether neither a column nor an option has said which units failed."""
        said = self.status, self.censored_times, self.timing, self.options.status
        return said == (None,) * 4 and self.options.censored is None

    @cached_property
    def lists_units(self) -> bool:
        """Whether rows are single units: each has a serial number, or many rows are alike."""
        serial = {"serial", "sn", "patient", "subject", "usubjid"}
        if any(c.words & serial and len(c.spellings) == len(c.head) for c in self.columns):
            return True
        rows = list(zip(*(c.glance for c in self.columns if not c.is_identifier), strict=True))
        return len(set(rows)) < 0.9 * len(rows)

    @cached_property
    def _timelike(self) -> set[Column]:
        measured = {c for c in self.columns if c.is_measurement and not c.is_flag}
        return measured | {c for c in self.columns if c.names_time or c.holds_ranges}

    def has_times_besides(self, *columns: Column) -> bool:
        """Tell whether some other column could hold the times."""
        if len(self._timelike) > len(self._timelike.intersection(columns)):
            return True
        return sum(c.holds_dates for c in self.columns) > 1 and len(columns[0].spellings) < 4

    def having(self, *notes: str, aside: Sequence[Column] = (), **roles: Any) -> "Roles":
        """Return the reading with more settled."""
        return replace(self, notes=(*self.notes, *notes), aside=(*self.aside, *aside), **roles)

    def only(self, places: Sequence[int]) -> "Roles":
        """Return the same reading of some of the rows."""
        table = self.table.only(places)
        columns = [Column(table, column.index) for column in self.columns]
        moved: dict[str, Any] = {
            role: columns[held.index] for role, held in vars(self).items() if type(held) is Column
        }
        for role in ("columns", "kept", "aside"):
            moved[role] = tuple(columns[column.index] for column in getattr(self, role))
        return replace(self, table=table, **moved)


def given_roles(table: Table, options: Options) -> Roles:
    """Return the roles that the user's options give."""
    columns = tuple(Column(table, index) for index in range(len(table.names)))
    names = {role: getattr(options, option) for role, option in OPTION_OF.items()}
    names["status"] = options.censored if options.status is None else options.status
    left_value = None
    if "=" in str(names["left"]) and names["left"].casefold() not in map(str.casefold, table.names):
        names["left"], _, left_value = names["left"].partition("=")
    found: dict[str, Any] = {
        role: columns[table.find(name)]
        for role, name in names.items()
        if name is not None and (role == "time" or not is_none(name))
    }
    if "end" in found and found.get("time") in (found.get("start"), found["end"]):
        found.pop("time", None)
    if "time" in found and ("start" in found) != ("end" in found):
        found["end" if "start" in found else "start"] = found.pop("time")
    status = found.get("status")
    if status and "left" not in found and status.is_flag and statuses.names_left(status):
        found["left"] = found.pop("status")
    ignored = tuple(columns[table.find(name)] for name in options.ignore)
    # With a value, the column of units found failed may be the status as well.
    shared = "left" if left_value is not None and found["left"] is status else None
    given = [column for role, column in found.items() if role != shared]
    if twice := [column for column in given if given.count(column) > 1 or column in ignored]:
        raise DataError(f"The options give {twice[0]} two roles.")
    modes = None if options.modes is None else columns[table.find(options.modes)]
    kept = (*(columns[table.find(name)] for name in options.keep), *filter(None, [modes]))
    return Roles(
        table, columns, options, left_value=left_value, modes=modes, kept=kept, aside=ignored,
        **found,
    )  # fmt: skip


def explicit_options(roles: Roles) -> dict[str, Any]:
    """Return the keywords of `lifeboot.read` that say what `roles` say."""
    given = {name: v for name, v in vars(roles.options).items() if v not in (None, ())}
    found: dict[str, Any]
    found = {OPTION_OF[role]: c.handle for role, c in roles.used.items() if role in OPTION_OF}
    if roles.start and roles.start is roles.end:
        found["column"], _ = found.pop("start"), found.pop("end")
    elif roles.origin and roles.origin.holds_dates:
        found["start"], found["end"] = found.pop("origin"), found.pop("column")
    if "status" in found and roles.status is roles.modes and not roles.options.values:
        del found["status"]
    elif roles.status and statuses.is_inverted(roles.status, roles.options):
        found["censored"] = found.pop("status")
    if roles.remaining and not roles.counts:
        found["at_risk"] = roles.remaining.handle
    lists = None if roles.counts else roles.censored_times
    if lists and not roles.options.censored_times and not (lists.gaps | roles.last.gaps).all():
        del found["censored_times"]  # Named, it would make two units of a row with both times.
    if roles.timing or (roles.counts and roles.lacks_status and not roles.end):
        found["timing"] = roles.timing or "exact"
    if roles.aside:
        found["ignore"] = tuple(column.handle for column in roles.aside)
    placed = {*OPTION_OF.values(), "censored", "keep", "ignore"} - {"left_censored"}
    none = {name for name, v in given.items() if v == "none" and name not in found}
    return found | {name: v for name, v in given.items() if name not in placed - none}
