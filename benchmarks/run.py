"""Print every benchmark, or those named, as a Markdown table. Run it on an idle machine."""

import argparse
import importlib
import os
from pathlib import Path

from harness import Ratio

FOLDER = Path(__file__).parent
#: Each is a module here with ``measure() -> list[Ratio]``. The slow one, the book, comes last.
NAMES = sorted(
    {path.stem for path in FOLDER.glob("*.py")} - {"harness", "run"},
    key=lambda name: (name == "book", name),
)


def amount(value: float, unit: str) -> str:
    """Return a time or a size to three digits, in a fitting unit."""
    if unit == "s" and value < 1:
        value, unit = (value * 1e3, "ms") if value >= 1e-3 else (value * 1e6, "µs")
    return f"{value:,.0f} {unit}" if value >= 100 else f"{value:.3g} {unit}"


def describe(ratio: Ratio) -> str:
    """Return a row of the table."""
    gain = ratio.theirs / ratio.ours
    if ratio.target is None:
        outcome = [f"{1 / gain:.1f} × the floor", ""]
    else:
        verdict = "met" if gain >= ratio.target else "MISSED"
        outcome = [f"{gain:,.0f}" if gain >= 100 else f"{gain:.3g}", f"{ratio.target:g}, {verdict}"]
    sizes = [amount(value, ratio.unit) for value in (ratio.ours, ratio.theirs)]
    return "| " + " | ".join([ratio.task, sizes[0], ratio.against, sizes[1], *outcome]) + " |"


def main() -> None:
    """Run the benchmarks."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    names = parser.parse_args().names or NAMES
    if unknown := [name for name in names if name not in NAMES]:
        parser.error(f"no benchmark is called {unknown[0]}; choose from {', '.join(NAMES)}")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # read when NumPy is first imported
    print("| Task | Ours | Against | Theirs | Theirs / ours | Target |\n" + "|---" * 6 + "|")
    for name in names:
        for ratio in importlib.import_module(name).measure():
            print(describe(ratio), flush=True)


if __name__ == "__main__":
    main()
