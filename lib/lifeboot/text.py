"""Users' text, made safe to show in a message or in a CSV file."""

import re
import unicodedata
from collections.abc import Sequence

_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def one_line(text: str) -> str:
    """Replace line ends, terminal escapes and other control characters by spaces."""
    hidden = ("Cc", "Cf", "Cs", "Zl", "Zp")
    return "".join(" " if unicodedata.category(c) in hidden else c for c in text)


def quoted(text: str, limit: int = 60) -> str:
    """Quote a cell or a name for a message, cut short if it is long."""
    return f'"{one_line(text[:limit])}{"…" if len(text) > limit else ""}"'


def listed(items: Sequence[object], limit: int = 8) -> str:
    """Join items as in prose, counting those beyond `limit`."""
    words = [str(item) for item in items[:limit]]
    if len(items) > limit:
        words.append(f"{len(items) - limit:,} more")
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)


def counted(number: int, noun: str) -> str:
    """Return "1 row" or "2 rows"."""
    plural = noun + ("es" if noun.endswith("s") else "s")
    return f"{number:,} {noun if number == 1 else plural}"


def csv_text(cell: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    risky = cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
    return f"'{cell}" if risky and not _PLAIN_NUMBER.fullmatch(cell) else cell


def four_digits(value: float) -> str:
    """Write a number to four significant digits, with no exponent below a billion."""
    return format(value, ".0f" if 1e4 <= abs(value) < 1e9 else ".4g")
