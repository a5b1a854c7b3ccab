"""``lifeboot fit``."""

import argparse
import io
import shutil
import sys

_FILE_OPTIONS = (
    ("column", "COLUMN", "the lifetimes or inspection times: a header, or a place from 1"),
    ("status", "COLUMN", "the column in which 1 or yes is a failure; 'none' if all failed"),
    ("censored", "COLUMN", "the column in which 1 or yes is a censored time"),
    ("counts", "COLUMN", "failures found at each inspection, or units in each row; or 'none'"),
    ("survivors", "N", "units that outlived the last inspection, if the file does not say"),
    ("sheet", "NAME", "the sheet of a workbook"),
    ("decimal", "MARK", "the decimal mark: '.' or ','"),
    ("delimiter", "MARK", "what separates the cells: ',', ';', '|', tab, space or none"),
    ("encoding", "NAME", "the encoding of a text file, such as cp1251"),
)


def register(subparsers: "argparse._SubParsersAction") -> None:
    """Add the command."""
    parser = subparsers.add_parser(
        "fit",
        help="estimates and intervals from your own file",
        usage="%(prog)s FILE [options]",
        description="Fit complete lifetimes, censored lifetimes or inspection counts, and print "
        "each estimate with the recommended interval. For a report with plots, use "
        "'lifeboot run your-data -p data FILE'.",
        epilog="Example: lifeboot fit fans.csv --family weibull --b-life 10 --reliability 8000",
    )
    parser.add_argument("file", metavar="FILE", help="CSV, TSV, plain columns of numbers, or xlsx")
    parser.add_argument("--json", action="store_true", help="print JSON, for a program")
    _add_model_options(parser.add_argument_group("what to estimate"))
    _add_interval_options(parser.add_argument_group("the intervals"))
    reading = parser.add_argument_group("reading the file (needed only if a message asks)")
    for name, metavar, text in _FILE_OPTIONS:
        kind = int if name == "survivors" else str
        reading.add_argument(f"--{name}", type=kind, metavar=metavar, help=text)
    parser.set_defaults(handler=_fit)


def _add_model_options(group: "argparse._ArgumentGroup") -> None:
    group.add_argument(
        "--family",
        metavar="NAME",
        help="weibull, exponential, burr_x, burr_xii, rayleigh, ... (default: the best by AIC)",
    )
    group.add_argument(
        "--known",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="hold a parameter of the family fixed, as in shape=2; may be repeated",
    )
    group.add_argument(
        "--b-life",
        action="append",
        type=float,
        metavar="PERCENT",
        help="the time by which this percentage fails (default: 10); may be repeated",
    )
    group.add_argument(
        "--reliability",
        action="append",
        type=float,
        default=[],
        metavar="TIME",
        help="the share that survives this time; may be repeated",
    )


def _add_interval_options(group: "argparse._ArgumentGroup") -> None:
    group.add_argument(
        "--level", type=float, default=0.95, help="the confidence level (default: %(default)s)"
    )
    group.add_argument(
        "--side",
        choices=("two-sided", "lower", "upper"),
        default="two-sided",
        help="both limits (default), or one confidence bound",
    )
    group.add_argument(
        "--method",
        metavar="NAME",
        help="exact, likelihood, wald, percentile, bca, ... (default: the recommended one)",
    )
    group.add_argument(
        "--resamples",
        type=int,
        default=1999,
        metavar="N",
        help="resamples, for a bootstrap method (default: %(default)s)",
    )
    group.add_argument(
        "--parametric", action="store_true", help="bootstrap from the fit, not from the data"
    )
    group.add_argument(
        "--seed", type=int, default=0, metavar="N", help="seed of every simulation (default: 0)"
    )


def _fit(arguments: argparse.Namespace) -> None:
    from lifeboot.analysis import analyse
    from lifeboot.analysis.checks import parse_known
    from lifeboot.analysis.formats import as_json, as_text
    from lifeboot.data import read

    known = parse_known(arguments.known)
    reading = read(arguments.file, **{name: getattr(arguments, name) for name, *_ in _FILE_OPTIONS})
    analysis = analyse(
        reading,
        arguments.family,
        known=known,
        b_life=arguments.b_life or [10],
        reliability=arguments.reliability,
        method=arguments.method,
        level=arguments.level,
        side=arguments.side,
        n_resamples=arguments.resamples,
        parametric=arguments.parametric,
        seed=arguments.seed,
    )
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A console may lack a header's letters.
    width = min(shutil.get_terminal_size((100, 24)).columns, 100)
    print(as_json(analysis) if arguments.json else as_text(analysis, width))
