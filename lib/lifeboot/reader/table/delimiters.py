"""Finding what separates the cells of a text file."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise

from lifeboot.reader.options import offer, question
from lifeboot.reader.table.forms import is_number
from lifeboot.text import quoted

#: What the `delimiter` option accepts. " " stands for any run of blanks, "" for a single column.
NAMED = {",": ",", ";": ";", "|": "|", "tab": "\t", "space": " ", "none": ""}

_BLANK_SEPARATED = re.compile(r'"([^"]*)"|([^ \t\r\n]+)')
_SPACED_TIME = re.compile(r"\d+ days?,? \d+:\d\d:[\d.]+\+?")


def _split_lines(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    """Yield the cells of each row."""
    if delimiter == " ":
        return (
            [inside or bare for inside, bare in _BLANK_SEPARATED.findall(line.removeprefix("# "))]
            for line in lines
        )
    # NUL never occurs in text, so it leaves a single column whole and still removes its quotes.
    return csv.reader(lines, delimiter=delimiter or "\0", skipinitialspace=True)


def split_file(head: list[str], rest: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    """Yield the cells of each row. Blanks give way to fixed widths, if they leave rows ragged."""
    if delimiter != " ":
        return _split_lines(chain(head, rest), delimiter)
    widths = {len(row) for row in _split_lines(head, " ") if row}
    if len(widths) > 1 and not any('"' in line for line in head) and _fixed_fields(head):
        head, rest = [*head, *rest], ()
        if found := _fixed_fields(head):
            top, fields = found
            body = ([line] if line[0] == "#" else [line[f] for f in fields] for line in head[top:])
            return chain(([line] for line in head[:top]), body)
    return _split_lines(chain(_join_spaced_names(head), rest), " ")


def _fixed_fields(lines: list[str]) -> tuple[int, list[slice]] | None:
    """Return the line of the header, and the places of the fields, of a table in fixed widths."""
    found = []
    spans = [{m.span() for m in re.finditer(r"\S+", line) if line[0] != "#"} for line in lines]
    for top, names in enumerate(spans[:10]):
        below = set().union(*spans[top + 1 :])
        if not (names and below) or any(is_number(lines[top][a:b]) for a, b in names):
            continue
        fields: list[list[int]] = []
        for start, stop in _runs(names | below):
            # A single blank parts two fields only if each has both a name and cells.
            whole = all(any(start <= a < stop for a, _ in part) for part in (names, below))
            if fields and start - fields[-1][1] == 1 and not (whole and fields[-1][2]):
                fields[-1][1:] = stop, whole or fields[-1][2]
            else:
                fields.append([start, stop, whole])
        found.append((top, [slice(start, stop) for start, stop, _ in fields]))
    top, places = max(found, key=lambda pair: len(pair[1]), default=(0, []))
    cells = [line[f].split() for line in lines[top + 1 : 200] if line[0] != "#" for f in places]
    run_together = any(_all_numbers([*pair]) for words in cells for pair in pairwise(words))
    numeric = any(len(words) == 1 and is_number(words[0]) for words in cells)
    tabbed = any("\t" in line for line in lines[:200])
    return (top, places) if len(places) > 1 and numeric and not (run_together or tabbed) else None


def _runs(spans: set[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """Join the spans that overlap or touch."""
    taken = {place for span in spans for place in range(*span)}
    edges = sorted(taken ^ {place + 1 for place in taken})
    return zip(edges[::2], edges[1::2], strict=True)


def _join_spaced_names(lines: list[str]) -> list[str]:
    """Put quotation marks round names such as Time (h) or Failure time."""
    rows = list(_split_lines(lines, " "))
    width = max((len(row) for row in rows if row and _all_numbers(row[:1])), default=0)
    joined = []
    for line, row in zip(lines, rows, strict=True):
        splits = (re.split(gap, line.strip()) for gap in (r"\s{2,}|\t", r"\s+(?![\s(\[])"))
        names = next((names for names in splits if len(names) == width), None)
        too_wide = len(row) > width and '"' not in line and not any(map(is_number, row))
        joined.append(" ".join(f'"{name}"' for name in names) if names and too_wide else line)
    return joined


def find_delimiter(lines: list[str], decimal: str | None) -> str:
    """Return the delimiter under which most of these lines hold a number."""
    lines = [line for line in lines if line.strip()]
    if 2 * sum(bool(_SPACED_TIME.fullmatch(line.strip())) for line in lines) > len(lines):
        return ""
    splits = {
        delimiter: [[cell.strip() for cell in row] for row in _split_lines(lines, delimiter)]
        for delimiter in ("\t", ";", "|", ",", "", " ")
    }
    numeric = {
        delimiter: [
            row for row in rows if (len(row) > 1 or not delimiter) and any(map(is_number, row))
        ]
        for delimiter, rows in splits.items()
    }
    # Blanks also occur inside names and notes, so they count only where no other delimiter does.
    marked = {d: sum(len(row) > 1 for row in splits[d]) for d in "\t;|,"}
    commonest = max(marked, key=marked.__getitem__)
    best = max(numeric, key=lambda delimiter: len(numeric[delimiter]))
    decimal_commas = commonest == "," and marked[","] >= len(numeric[" "])
    if best == " " and decimal_commas and all(map(_all_numbers, numeric[" "])):
        return " "
    rivalled = marked[commonest] >= len(numeric[best]) or 2 * len(numeric[best]) < len(lines)
    if not numeric[best] or (best == " " and rivalled):
        return commonest if 2 * marked[commonest] >= len(lines) else ""
    for delimiter in "\t;|":
        if best in ("", ",") and 2 * len(numeric[delimiter]) > len(numeric[best]):
            return delimiter
    if best not in ("", ",") or not numeric[""]:
        return best

    # Lines such as 17,88 or 1 234 may each be one number or two. The line above often tells.
    first = min(splits[d].index(numeric[d][0]) for d in ("", ",") if numeric[d])
    above = splits[","][first - 1] if 0 < first <= len(splits[","]) else []
    for delimiter in "\t;|,":
        if first and len(splits[delimiter][first - 1 : first][0]) > 1 and numeric[delimiter]:
            return delimiter
    if best == ",":
        if len(numeric[""]) < len(numeric[","]) and not above:
            return ","
        return "" if above or decimal else _two_numbers_or_one(numeric[","], ",")
    if len(numeric[" "]) == len(numeric[""]) and all(" " in row[0] for row in numeric[""]):
        return _two_numbers_or_one(numeric[" "], " ")
    return ""


def _all_numbers(row: list[str]) -> bool:
    return all(map(is_number, row))


def _two_numbers_or_one(rows: list[list[str]], delimiter: str) -> str:
    """Settle lines that are all a valid number, and also all a valid pair of numbers."""
    if any(re.match(r"0\d", row[1]) for row in rows):
        return ""
    numbered = len(rows) > 3 and all(row[0] == str(i) for i, row in enumerate(rows, start=1))
    if numbered or all(row[1] in ("0", "1") for row in rows):
        return delimiter
    one = [offer("if it is one", delimiter="none")]
    if delimiter == ",":
        one = [offer("for a decimal comma", decimal=","), offer("for thousands", decimal=".")]
    raise question(
        f"The file is ambiguous: {quoted(delimiter.join(rows[0]))} could be one number or two.",
        *one,
        offer("if it is two", delimiter="," if delimiter == "," else "space"),
    )
