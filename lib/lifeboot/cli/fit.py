"""``lifeboot fit``."""

import argparse
import io
import shutil
import sys
import warnings
from html import escape
from inspect import signature
from itertools import count
from pathlib import Path
from typing import Any

from lifeboot.cli.options import Declaration, command, group, option
from lifeboot.cli.reading import add_reading_options, reading_keywords
from lifeboot.errors import DataError

_REPLICATIONS = 2000
_SUFFIXES = {"report": (".html", ".htm"), "plot": (".png", ".svg", ".pdf")}


class _Once(argparse.Action):
    """Stores an option's value, and refuses a second one, which would silently replace it."""

    def __call__(self, parser: Any, namespace: Any, values: Any, flag: Any = None) -> None:
        if vars(namespace).setdefault("given", {}).setdefault(self.dest, values) != values:
            raise argparse.ArgumentError(self, "was given twice, but takes one value")
        setattr(namespace, self.dest, values)


def _refuse_repeats(parser: argparse.ArgumentParser) -> None:
    for name in (None, "store"):
        parser.register("action", name, _Once)


def _repeatable(usage: str, meaning: str, **settings: Any) -> Declaration:
    return option(usage, f"{meaning} *", action="append", **settings)


def _with_default(usage: str, meaning: str, default: object, **settings: Any) -> Declaration:
    return option(usage, f"{meaning} (default: %(default)s)", default=default, **settings)


@command(
    "fit",
    "estimates and intervals from your own file",
    _refuse_repeats,
    option("FILE", "CSV, TSV, plain columns of numbers, or xlsx"),
    option("--json", "print JSON, for a program"),
    option("--report FILE", "write the report, with plots, as HTML"),
    option("--plot FILE", "write the plot, as PNG, SVG or PDF"),
    group(
        "what to estimate",
        option(
            "--family NAME", "weibull, gamma, ...; or best, by AIC (default: Weibull and lognormal)"
        ),
        _repeatable("--known NAME=VALUE", "hold a parameter of the family fixed, as in shape=2"),
        _repeatable(
            "--b-life PERCENT", "the time by which this percentage fails; by default 10", type=float
        ),
        _repeatable("--reliability TIME", "the proportion that survives this time", type=float),
        option("--mean", "report the mean life, even if it lies beyond the data"),
        option(
            "--forecast TIME", "predict the survivors' failures over this further time", type=float
        ),
        option("--by COLUMN", "analyse each group that this column names, and compare them"),
        option("--modes COLUMN", "fit each cause of failure in this column, and life against all"),
    ),
    group(
        "the intervals",
        _with_default("--level LEVEL", "the confidence level", 0.95, type=float),
        _with_default(
            "--side {two-sided,lower,upper}",
            "both limits, or one confidence bound",
            "two-sided",
            choices=("two-sided", "lower", "upper"),
        ),
        option(
            "--method NAME", "conditional, modified, wald, bca, ... (default: the recommended one)"
        ),
        option(
            "--design TYPE", "type-I (stopped at a set time), type-II (at a set failure) or random"
        ),
        option("--resolution STEP", "the step to which times were rounded; 0 if exact", type=float),
        option(
            "--rounding {nearest,up,down}",
            "how they were rounded",
            choices=("nearest", "up", "down"),
        ),
        option(
            "--check", "simulate samples like yours, and show how often each method's limits err"
        ),
        option(
            "--replications N",
            f"samples for --check; implies it (default: {_REPLICATIONS})",
            type=int,
        ),
        _with_default("--resamples N", "resamples, for a bootstrap method", 1999, type=int),
        option("--parametric", "bootstrap from the fit, not from the data"),
        _with_default("--seed N", "seed of every simulation", 0, type=int),
    ),
    group(
        "an accelerated test (give all three for each stress)",
        _repeatable("--stress COLUMN", "the stress at which each unit ran"),
        _repeatable(
            "--relation NAME", "arrhenius, power or linear; or factor, for a lot or a make"
        ),
        _repeatable(
            "--use VALUE", "the stress in use: 20, 130C, 403K, 266F, --use=-10C, or a level"
        ),
    ),
    add_reading_options,
    usage="%(prog)s FILE [options]",
    epilog="Example: lifeboot fit fans.csv --b-life 10 --reliability 8000 --report fans.html",
)
def fit_file(arguments: argparse.Namespace) -> None:
    """Fit lifetimes, whether complete, censored, inspected or first seen late, and print a report.

    It has the recommended intervals. An option marked * may be repeated.
    """
    from lifeboot.analysis import analyse, analyse_file
    from lifeboot.data import read
    from lifeboot.report import as_json, as_text

    outputs = {kind: _output(arguments, kind) for kind in _SUFFIXES if getattr(arguments, kind)}
    by, modes, samples = arguments.by, arguments.modes, arguments.replications
    # Most options pass to `analyse` under their own names.
    keywords, given = signature(analyse).parameters, vars(arguments).items()
    options = {name: value for name, value in given if name in keywords and value is not None}
    options["n_resamples"] = arguments.resamples
    options["check"] = (_REPLICATIONS if arguments.check else 0) if samples is None else samples
    keep = [column for column in (by, *(arguments.stress or ())) if column is not None]
    # The report has the reader's doubts among its cautions.
    with warnings.catch_warnings(action=None if arguments.json else "ignore"):
        reading = read(arguments.file, **reading_keywords(arguments), keep=keep, modes=modes)
    found = analyse_file(reading, by, modes, arguments.forecast, **options)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A console may lack a header's letters.
    width = min(shutil.get_terminal_size((100, 24)).columns, 100)
    text = as_json(found) if arguments.json else as_text(found, width)
    try:
        print(text, flush=True)
    finally:  # The files are wanted even if the output was cut short, as by `head`.
        for kind, path in outputs.items():
            _write(found, kind, path, arguments.file)


def _output(arguments: argparse.Namespace, kind: str) -> Path:
    """Check the name of a file to be written, before any work is done."""
    path = Path(getattr(arguments, kind))
    if path.suffix.lower() not in _SUFFIXES[kind]:
        raise DataError(f"The file for --{kind} must end in {' or '.join(_SUFFIXES[kind])}.")
    if path.is_dir() or not path.parent.is_dir():
        raise DataError(f"{path} is not a file in a folder that exists.")
    return path


def _write(found: Any, kind: str, path: Path, source: str) -> None:
    """Write the report or the plot. Any earlier file is kept, unless it is this file's report."""
    import matplotlib

    from lifeboot.report import as_html, plots, sections

    matplotlib.use("agg")
    content, heading = io.BytesIO(), sections.title(found)
    if kind == "report":
        content.write(as_html(found, source).encode())
    else:
        figure = plots.probability_paper(found, found.reading.file)
        figure.savefig(
            content, format=path.suffix[1:].lower(), dpi=200, metadata={"Title": heading}
        )
    notice = ""
    if path.exists() and not _has_title(path, heading):
        names = (path.with_stem(f"{path.stem}-{place}") for place in count(1))
        kept = path.rename(next(name for name in names if not name.exists()))
        notice = f" What was there is now {kept}."
    path.write_bytes(content.getvalue())
    print(f"Wrote {path}.{notice}", file=sys.stderr)


def _has_title(path: Path, title: str) -> bool:
    """Tell whether a file has this title, where HTML or SVG, PNG and PDF would put it."""
    content = path.read_bytes()
    forms = (f"title>{escape(title)}</", f"Title\0{title}", f"/Title ({title})")
    return any(form.encode() in content for form in forms)
