"""Typeset Sphinx's LaTeX, and read the log for faults that TeX lets pass."""

import os
import re
import shutil
import subprocess
from importlib.util import find_spec
from pathlib import Path

from lifeboot.errors import DataError

INSTALL_TEX = (
    "sudo apt-get install --no-install-recommends "
    "texlive-xetex texlive-fonts-recommended fonts-freefont-otf fonts-lmodern"
)
XELATEX = ("xelatex", "-interaction=batchmode", "-halt-on-error")
# The default level, 9, takes nearly three times as long to save 2% of the file. Flag 0x20 stops it
# filtering the rows of each picture, which takes a third of its time and makes plots larger.
DRIVER = "-output-driver=xdvipdfmx -q -E -z 6 -C 0x20"
MOST_PASSES = 5
# A few points in the margin go unnoticed.
TOLERATED_POINTS = 6.0


def tex_is_installed() -> bool:
    """Return whether the programs that make the PDF are on the path."""
    return all(map(shutil.which, ("xelatex", "xdvipdfmx")))


def typeset(folder: Path) -> Path:
    """Turn ``book.tex`` into a PDF, or raise `DataError` listing what is wrong with it."""
    source = (folder / "book.tex").read_text(encoding="utf-8")
    _supply_fonts(folder, source)
    # The first pass only finds the page numbers. The second prints them, and seldom moves them.
    places, printed = None, set()
    for count in range(MOST_PASSES):
        process = subprocess.run(
            [*XELATEX, DRIVER if count else "-no-pdf", "book.tex"],
            cwd=folder,
            env=os.environ | {"max_print_line": "10000"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
        log = _read(folder / "book.log")
        printed.update(re.findall(r"Reference `(.+?)' on page \S+ undefined", log))
        if process.returncode or places == (places := _places(folder, printed)):
            break
    faults = find_faults(log, source)
    if process.returncode and not faults:
        faults = [(process.stdout + process.stderr)[-1500:]]
    if any(re.search(r"not found|cannot be found", fault) for fault in faults):
        faults.append(f"Part of TeX may be missing. On Debian or Ubuntu: {INSTALL_TEX}")
    if faults:
        raise DataError("\n".join(["The PDF has faults:", *faults[:40]]))
    return folder / "book.pdf"


def _read(path: Path) -> str:
    return path.read_text("utf-8", "replace") if path.exists() else ""


def _places(folder: Path, printed: set[str]) -> list[str]:
    """Return what the next pass would use: the `printed` labels, contents, and columns' widths."""
    kept = r"^(?:\\newlabel\{(.*?)\}|\\@writefile\{toc\}|\\gdef \\LT@|\\LT@entry).*"
    lines = re.finditer(kept, _read(folder / "book.aux"), re.M)
    return [line[0] for line in lines if line[1] is None or line[1] in printed]


def find_faults(log: str, source: str) -> list[str]:
    """Return TeX's errors, missing glyphs, broken links and whatever runs off the page."""
    lines = source.splitlines()
    faults = []
    for error, line in re.findall(r"^! (.+)(?:(?s:.*?)^l\.(\d+))?", log, re.M)[:1]:
        faults.append(f"{_locate(lines, int(line))}: {error}" if line else error)
    for glyph in dict.fromkeys(re.findall(r"Missing character: There is no (.)", log)):
        line = next((i for i, text in enumerate(lines, start=1) if glyph in text), 0)
        faults.append(f"{_locate(lines, line)}: the font lacks {glyph!r} (U+{ord(glyph):04X})")
    for points, line in re.findall(r"Overfull \\hbox \(([\d.]+)pt too wide\).*?lines? (\d+)", log):
        if float(points) > TOLERATED_POINTS:
            faults.append(f"{_locate(lines, int(line))}: {float(points):.0f} pt too wide")
    for points in re.findall(r"Overfull \\vbox \(([\d.]+)pt too high\)", log):
        if float(points) > 4 * TOLERATED_POINTS:
            faults.append(f"a table or figure is {float(points):.0f} pt too tall for its page")
    for label, line in re.findall(r"[Rr]eference `(.+?)' on page \S+ undefined .*line (\d+)", log):
        faults.append(f"{_locate(lines, int(line))}: the link to {label} is broken")
    return list(dict.fromkeys(faults))


def _locate(lines: list[str], number: int) -> str:
    """Name the page that a line of the LaTeX came from, and quote the line or its table."""
    before = "\n".join(lines[:number])
    pages = re.findall(r"(?:detokenize|% Moved from )\{([^{}]+)::doc\}", before)
    page = pages[-1:] or ["the front matter"]
    start = before.rfind(r"\begin{savenotes}")
    if start > before.rfind(r"\end{savenotes}") or r"\end{savenotes}" in before[-40:]:
        caption = re.search(r"caption\{(.{0,60})", before[start:])
        return f"{page[0]}, table {caption[1] if caption else 'without a caption'!r}"
    start = before.rfind(r"\begin{equation")
    if start > before[:-30].rfind(r"\end{equation"):
        formula = before[start:].partition(r"\begin{split}")[2]
        return f"{page[0]}, formula `{' '.join(formula.split())[:70]}`"
    nearby = " ".join(lines[max(number - 1, 0) : number + 1]).replace(r"\sphinxAtStartPar", "")
    return f"{page[0]}, near `{nearby.strip()[:90]}`"


def _supply_fonts(folder: Path, source: str) -> None:
    """Borrow matplotlib's typewriter font, and send each rare character to a fallback font."""
    matplotlib = find_spec("matplotlib")
    assert matplotlib and matplotlib.origin
    for font in Path(matplotlib.origin).parent.glob("mpl-data/fonts/ttf/DejaVuSansMono*.ttf"):
        shutil.copy(font, folder)
    rare = sorted({c for c in source if c > "\u017f" and c not in "–—‘’“”…"})
    declarations = "".join(f'\\lifebootfallback{{{c}}}{{"{ord(c):X}}}\n' for c in rare)
    (folder / "characters.tex").write_text(declarations, encoding="utf-8")
