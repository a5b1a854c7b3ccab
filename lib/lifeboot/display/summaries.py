"""A study's table, cut down to what a page can hold."""

from collections.abc import Sequence
from os import PathLike

import pandas as pd

from lifeboot.display.page import Format, escape, show_table
from lifeboot.display.style import method_label
from lifeboot.display.wording import label_of, number, percent
from lifeboot.simulation.tally import Tally

_RATES = {"coverage": "Coverage", "lower_error": "Lower error", "upper_error": "Upper error"}
_SIZES = {"median_length": "Median length", "mean": "Mean", "sd": "S.d."}
_COUNTS = {"failures": "No interval", "fallbacks": "Fallback"}


def show_study(
    table: pd.DataFrame,
    caption: str,
    by: Sequence[str] | None = None,
    *,
    fold: bool = False,
    save: str | PathLike[str] | None = None,
) -> None:
    """Show a study's results as a paper would print them, with Monte Carlo errors in a note.

    Parameters
    ----------
    table : DataFrame
        What `lifeboot.Study.run` returned, or some of its rows.
    caption : str
        Markdown.
    by : list of str, optional
        The settings to show. By default, those that vary.
    fold, save
        As in `show_table`: ``save="coverage.tex"`` writes the table as LaTeX.
    """
    if by is None:
        results = {"method", *Tally(True, 1).summary(), *Tally(False, 1).summary()}
        by = [n for n in table.columns if n not in results and table[n].nunique(dropna=False) > 1]
    shown = table[list(by)].map(lambda v: v if pd.api.types.is_number(v) else escape(label_of(v)))
    shown = shown.rename(columns=lambda name: "$n$" if name == "n" else escape(name))
    shown["Method"] = [m if "$" in m else escape(method_label(m)) for m in table["method"]]
    for name, header in (_RATES | _SIZES).items():
        if name in table and table[name].notna().any():
            shown[header] = table[name]
    counts = " or ".join(f"{count:,}" for count in table["replications"].unique())
    notes, formats = [f"Each row rests on {counts} samples."], dict[str, Format]()
    if "Coverage" in shown:
        errors = table[[f"{name}_se" for name in _RATES]].max()
        formats = dict.fromkeys(_RATES.values(), ".4f" if errors.max() < 1e-3 else ".3f")
        notes.append(
            f"The nominal level is {' or '.join(map(percent, table['level'].unique()))}. A lower "
            "error is a lower limit above the true value. Monte Carlo standard errors are at most "
            f"{number(errors.iloc[0], 2)} for coverage and {number(errors[1:].max(), 2)} for an "
            "error rate."
        )
        if (relative := (table["median_length_se"] / table["median_length"]).max()) < float("inf"):
            notes.append(f"For a median length, they are at most {percent(relative)} of its value.")
    if "Mean" in shown:
        shown["S.e. of mean"] = table["mean_se"]
    formats |= {header: number for header in [*_SIZES.values(), "S.e. of mean"] if header in shown}
    shown = shown.assign(**_counts(table))
    if "Coverage" not in shown:
        shown = shown.rename(columns={"No interval": "No value"})
    if "No interval" in shown:
        notes.append("A sample with no interval counts as not covered.")
    if "Fallback" in shown:
        notes.append("Fallback counts the samples, all included, where another method stood in.")
    show_table(shown, caption, formats, fold, note=" ".join(notes), save=save)


def _counts(table: pd.DataFrame) -> dict[str, pd.Series]:
    return {header: table[n] for n, header in _COUNTS.items() if n in table and table[n].any()}


def summary_table(table: pd.DataFrame, by: Sequence[str] = ()) -> pd.DataFrame:
    """Return the columns `by`, then each method's performance, ready for `show_table`.

    Samples with no interval, and fallbacks, have a column only if there were any.
    """
    summary = table[list(by)].copy()
    summary["Method"] = table["method"].map(method_label)
    summary["Coverage (s.e.)"] = [
        f"{coverage:.3f} ({se:.3f})"
        for coverage, se in zip(table["coverage"], table["coverage_se"], strict=True)
    ]
    summary["Lower error"] = table["lower_error"].map("{:.3f}".format)
    summary["Upper error"] = table["upper_error"].map("{:.3f}".format)
    summary["Median length"] = table["median_length"]
    return summary.assign(**_counts(table)).rename(columns={"n": "$n$"})


def by_method(
    table: pd.DataFrame, value: str = "coverage", rows: str | Sequence[str] = "n"
) -> pd.DataFrame:
    """Return the columns `rows`, then `value` under each method's name, ready for `show_table`.

    Settings that differ only in a factor that is not shown are averaged.
    """
    keys = [rows] if isinstance(rows, str) else list(rows)
    wide = table.groupby([*keys, "method"], sort=False)[value].mean().unstack()
    order = table[keys].drop_duplicates().set_index(keys).index
    wide = wide.reindex(index=order, columns=table["method"].unique()).rename(columns=method_label)
    return wide.rename_axis(columns=None).reset_index().rename(columns={"n": "$n$"})
