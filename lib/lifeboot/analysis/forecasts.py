"""The failures to come among a file's survivors, with limits that span the analysis's fits."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from lifeboot.errors import DataError, Message, ResultWarning
from lifeboot.fitting import Fit

if TYPE_CHECKING:
    from lifeboot.analysis.result import Analysis


@dataclass(frozen=True)
class Outlook:
    """A forecast. `curve` has ``time``, ``expected``, ``low`` and ``high``, up to the horizon."""

    horizon: float
    survivors: int
    curve: list[dict[str, float]]
    notes: tuple[Message, ...]


def outlook(analysis: "Analysis", horizon: float) -> Outlook:
    """Forecast by the leading fit, with the widest limits of those that the analysis spans."""
    if analysis.stress:
        raise DataError(
            "There is no forecast for an accelerated test: its survivors are not in use."
        )
    options = {name: analysis.options[name] for name in ("rng", "design")}
    with warnings.catch_warnings(action="ignore", category=ResultWarning):
        forecasts = [
            fitted.forecast(horizon, **options)
            for fitted in analysis.spanned
            if isinstance(fitted, Fit)
        ]
    curves = [each.curve(analysis.level, side=analysis.side, points=5) for each in forecasts]
    low, high = (np.array([curve[end] for curve in curves], dtype=int) for end in ("low", "high"))
    rows = curves[0].assign(low=low.min(axis=0), high=high.max(axis=0)).to_dict("records")
    notes = {note.kind: note for each in reversed(forecasts) for note in each.notes}
    return Outlook(horizon, int(forecasts[0].survivors), rows, tuple(notes.values()))
