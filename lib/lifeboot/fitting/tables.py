"""The tables that a model shows of itself."""

import textwrap
from html import escape
from typing import Any
from warnings import catch_warnings

import numpy as np
import pandas as pd

from lifeboot.errors import DataError, ResultWarning
from lifeboot.text import four_digits


class Table(pd.DataFrame):
    """A DataFrame that is shown under ``attrs["assumed"]``, and over ``attrs["notes"]``."""

    def __repr__(self) -> str:
        before, after = ([textwrap.fill(text, 80) for text in part] for part in self._paragraphs())
        return "\n\n".join([*before, self.to_string(**self._style()), *after])

    def _repr_html_(self) -> str:
        before, after = ([f"<p>{escape(text)}</p>" for text in part] for part in self._paragraphs())
        return "".join([*before, self.to_html(**self._style()), *after])

    def _paragraphs(self) -> tuple[list[str], list[str]]:
        return [self.attrs.get("assumed", "")], list(self.attrs.get("notes", ()))

    def _style(self) -> dict[str, Any]:
        labelled = not isinstance(self.index, pd.RangeIndex)
        return {"index": labelled, "float_format": four_digits, "na_rep": "—"}


def summary_table(model: Any, title: str, level: float) -> Table:
    """Do the work of `Model.summary`. What cannot be given is explained in the notes."""
    rows, notes = {}, []
    try:
        errors = np.sqrt(np.diag(model.covariance))
    except DataError as error:
        errors, notes = np.full(len(model.free), np.nan), [str(error)]
    for name, standard_error in zip(model.free, errors, strict=True):
        rows[name] = [model.estimate(name), standard_error, np.nan, np.nan, ""]
        try:
            with catch_warnings(action="ignore", category=ResultWarning):
                interval = model.interval(name, level=level)
        except DataError as error:
            notes.append(str(error))
        else:
            rows[name][2:] = *interval, interval.method
            notes += interval.notes
    columns = ["estimate", "standard_error", "low", "high", "method"]
    table = Table(rows.values(), list(rows), columns)
    held = "".join(f" The {name} is held at {value}." for name, value in model.known.items())
    table.attrs["notes"] = [str(note) for note in dict.fromkeys(notes)]
    table.attrs["assumed"] = (
        f"{title[0].upper()}{title[1:]}: {model.n:,} units, of which {model.n_events:,} failed."
        f"{held} Log-likelihood {model.loglik:.2f}, AIC {model.aic:.2f}. Limits are at the "
        f"{100 * level:g}% level."
    )
    return table
