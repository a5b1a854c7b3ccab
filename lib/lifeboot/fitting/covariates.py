"""The covariates of a regression: checked, and put on a common scale."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from warnings import catch_warnings

import numpy as np

from lifeboot.arrays import Array, as_floats, check_aligned, describe_first
from lifeboot.errors import DataError, outside_caller, unknown_name
from lifeboot.fitting.likelihood.maximise import identifies_slopes, scatter
from lifeboot.text import listed


@dataclass(frozen=True)
class Covariates:
    """Named covariates. `values` has a row for each, less its `mean` and over its `spread`."""

    names: tuple[str, ...]
    values: Array
    mean: Array
    spread: Array

    @classmethod
    def of(cls, given: Any, counts: Array, data: object, reserved: Sequence[str]) -> "Covariates":
        """Check a mapping or a DataFrame of columns, for `data` with these counts."""
        if not hasattr(given, "keys") or hasattr(given, "to_frame") or not list(given.keys()):
            raise DataError(
                'covariates must be a dict, such as {"stress": values}, a DataFrame with at least '
                "one column, or a formula. Without covariates, use lifeboot.fit."
            )
        names = tuple(given.keys())
        for name in names:
            if not isinstance(name, str) or name in reserved or names.count(name) > 1:
                raise DataError(
                    f"A covariate cannot be called {name!r}: each needs a name of its own, in "
                    f"text, other than {' and '.join(map(repr, reserved))}."
                )
        check_aligned(**{"the sample": data, **{name: given[name] for name in names}})
        raw = np.array([_column(name, given[name], counts) for name in names])
        mean = raw @ counts / counts.sum()
        centred = raw - mean[:, None]
        largest = np.abs(centred).max(axis=1)
        spread = largest * np.sqrt((centred / largest[:, None]) ** 2 @ counts / counts.sum())
        covariates = cls(names, centred / spread[:, None], mean, spread)
        if len(names) > 1 and not identifies_slopes(covariates.values[:, None], counts[None])[0]:
            raise DataError(
                f"The covariates {covariates.tied_among(counts)} are collinear: one follows from "
                "the rest, so their effects cannot be told apart. Leave one out."
            )
        return covariates

    def tied_among(self, counts: Array) -> str:
        """Name the covariates that are constant or collinear among the units counted."""
        flat = np.linalg.eigh(scatter(self.values[:, None], counts[None])[0])[1][:, 0]
        tied = [repr(name) for name, part in zip(self.names, flat, strict=True) if abs(part) > 1e-6]
        return listed(tied, len(tied))

    def standardise(self, point: Mapping[str, Any]) -> Array:
        """Check a value for each covariate, and return them on the scale of `values`."""
        _check_names(point, self.names)
        values = [as_floats(point[name], name) for name in self.names]
        for name, value in zip(self.names, values, strict=True):
            if value.ndim or not np.isfinite(value):
                raise DataError(f"{name} must be one finite number, not {point[name]!r}.")
        return np.asarray((np.array(values) - self.mean) / self.spread)


class Formula:
    """The right side of a model formula, which turns a table's columns into covariates.

    It is evaluated as Python, so it must come from the caller's code and never from a file.
    """

    def __init__(self, text: str, frame: Any) -> None:
        import formulaic
        import pandas as pd

        if not hasattr(frame, "keys"):
            raise DataError("A formula needs frame=, a DataFrame or a dict that has its columns.")
        if text.rpartition("~")[0].strip():
            raise DataError("Give only the right side of the formula: the sample is the response.")
        caller, _ = outside_caller()
        self.text, self._context = text, {**caller.f_globals, **caller.f_locals}
        with self._explained():
            table, terms = pd.DataFrame(frame), text.rpartition("~")[2]
            matrix = formulaic.model_matrix(terms, table, context=self._context, na_action="raise")
        if "Intercept" not in matrix:
            raise DataError("A regression always has an intercept: leave '- 1' or '0 +' out.")
        self._spec = matrix.model_spec
        # Only what the formula uses is kept, and it knows NumPy, so that a model can be pickled.
        used = {str(name).split(".")[0] for name in self._spec.variables}
        self._context = {k: v for k, v in self._context.items() if k in used and v is not np}
        self.variables = sorted(map(str, self._spec.variables_by_source.get("data", ())))
        self.columns = pd.DataFrame(matrix).drop(columns="Intercept")

    def at(self, point: Mapping[str, Any]) -> dict[str, float]:
        """Return the covariates of a unit with these values of the table's columns."""
        import pandas as pd

        _check_names(point, self.variables)
        with self._explained():
            table = pd.DataFrame({name: [value] for name, value in point.items()})
            matrix = self._spec.get_model_matrix(table, context=self._context)
        return {name: float(matrix[name].iloc[0]) for name in self.columns}

    @contextmanager
    def _explained(self) -> Iterator[None]:
        from formulaic.errors import DataMismatchWarning, FormulaicError

        try:
            with (
                catch_warnings(action="error", category=DataMismatchWarning),
                np.errstate(all="ignore"),
            ):
                yield
        except DataMismatchWarning as warning:
            levels = str(warning).partition("{")[2].partition("}")[0]
            raise DataError(f"A factor has a level that was not in the data: {levels}.") from None
        except (FormulaicError, SyntaxError, TypeError, ValueError) as error:
            cause = str(error).partition("\n")[0]
            raise DataError(f"The formula {self.text!r} cannot be used: {cause}") from None


def _check_names(point: Mapping[str, Any], names: Sequence[str]) -> None:
    for name in point.keys() - set(names):
        raise unknown_name("covariate", name, names)
    if missing := [name for name in names if name not in point]:
        raise DataError(f"Give a value for every covariate: {missing[0]!r} is missing.")


def _column(name: str, given: Any, counts: Array) -> Array:
    try:
        values = as_floats(given, name)
    except DataError:
        raise DataError(
            f"The covariate {name!r} must be numbers, none of them missing. For groups, give a "
            "formula with a factor, such as 'C(lot)', and the table as frame."
        ) from None
    if values.shape != counts.shape:
        raise DataError(
            f"The covariate {name!r} has shape {values.shape}, but a sample has {len(counts)} "
            "observations: give one value for each."
        )
    if (missing := ~np.isfinite(values)).any():
        raise DataError(
            f"The covariate {name!r} is missing or infinite: {describe_first(values, missing)}. "
            "Fill it in, or remove that unit."
        )
    used = values[counts > 0]
    if used.max() - used.min() <= 1e-13 * abs(used[0]):
        raise DataError(
            f"The covariate {name!r} has only one level ({used[0]:g}), so its effect cannot be "
            "estimated. For a single level, use lifeboot.fit."
        )
    return values
