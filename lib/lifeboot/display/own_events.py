"""As `own_data`, for the examples of competing causes and of repairs."""

from typing import Any

import numpy as np
import pandas as pd

from lifeboot.display.own_data import besides_status, by_unit, check_kind, opened, tell, the_one
from lifeboot.errors import DataError
from lifeboot.reader import vocabulary as vocab
from lifeboot.reader.interpret import interpret
from lifeboot.reader.options import Options
from lifeboot.reader.table import Table
from lifeboot.text import counted, listed, quoted

MAX_CAUSES = 8
_SYSTEM = {"unit", "system", "engine", "machine", "vehicle", "asset", "equipment", "serial"}


def causes(path: str, default: pd.DataFrame) -> pd.DataFrame:
    """Return the columns ``time`` and ``cause``, which is "" for a censored time."""
    if not path:
        return default
    with opened(path) as roles:
        names = ({"cause"}, vocab.MODE, vocab.OUTCOME)
        tiers = ([column for column in roles.columns if column.words & tier] for tier in names)
        column = the_one(next(filter(None, tiers), []), "causes", "cause")
        times, failed, labels, notes = _events(roles.table, path, Options(modes=column.handle))
        one_way = {vocab.spelling(label): label for label in sorted(set(labels))}  # Seal, seal
        labels = np.array([one_way[vocab.spelling(label)] for label in labels])
        found = [quoted(str(name)) for name in np.unique(labels[failed])]
        if not 2 <= len(found) <= MAX_CAUSES:
            advice = " Merge the rare ones." if len(found) > 2 else ""
            raise DataError(
                f"Failures from 2 to {MAX_CAUSES} causes are needed, but {column} has "
                f"{listed(found, 12) or 'none'}.{advice}"
            )
    tell([*notes, f"The causes of failure are {listed(found)}."])
    return pd.DataFrame({"time": times, "cause": labels})


def repairs(path: str, default: pd.DataFrame) -> pd.DataFrame:
    """Return ``unit``, ``age`` and ``repaired``, in order of age within each unit.

    A unit's last row is not a repair, and gives the age to which it was watched. `default` has
    the same three columns, under any names.
    """
    if path:
        ages, repaired, units = _read_repairs(path)
    else:
        units, ages, repaired = (default[name].to_numpy() for name in default)
    log = pd.DataFrame({"unit": units, "age": ages.astype(float), "repaired": repaired == 1})
    order = ["unit", "age", "repaired"]
    return log.sort_values(order, ascending=[True, True, False], ignore_index=True)


def _read_repairs(path: str) -> tuple[np.ndarray, ...]:
    """Read a log with a row for each repair, and one for the age at which each record ends."""
    with opened(path) as roles:
        others = [column for column in roles.columns if not column.names_time]
        named = [column for column in others if column.words & _SYSTEM]
        keep: tuple[str, ...] = ()
        if named or len(roles.columns) > 2:  # Two columns are the log of a single unit.
            column = the_one(named or besides_status(roles, others), "units", "unit")
            column.refuse(~column.filled, "Each row needs its unit")
            keep = (column.handle,)
        ages, repaired, units, notes = _events(roles.table, path, Options(keep=keep))
        names, unit = np.unique(units, return_inverse=True)
        ends = np.bincount(unit, ~repaired)
        if (ends != 1).any():
            at = int(np.argmax(ends != 1))
            raise DataError(
                "Each unit needs exactly one row, with 0 for failed, that gives the age to which "
                f"it was watched. Unit {quoted(str(names[at]))} has {int(ends[at]) or 'none'}."
            )
        watched = np.bincount(unit, ages * ~repaired)[unit]
        if (ages > watched).any():
            at = int(np.argmax(ages > watched))
            raise DataError(
                f"Unit {quoted(str(units[at]))} has a repair at {ages[at]:g}, after its record "
                f"ends at {watched[at]:g}. Give ages since new, not times between repairs."
            )
        if len(np.unique(ages[repaired])) < 3:
            raise DataError("Repairs at three or more different ages are needed.")
    found = f"Found {counted(int(repaired.sum()), 'repair')} of {counted(len(names), 'unit')}."
    tell([*notes, found])
    return ages, repaired, units


def _events(table: Table, path: str, options: Options) -> tuple[Any, ...]:
    """Return each unit's time, status and label (in the column kept, or "1"); and the account."""
    reading = interpret(table, path, options)
    check_kind(reading, "censored", "complete")
    sample, rows = by_unit(reading.sample)
    kept = options.modes or next(iter(options.keep), None)
    labels = reading.labels(kept)[rows] if kept else np.full(len(rows), "1")
    return sample.times, sample.failed, labels, reading.messages
