"""What a page says about its own run: how to repeat it, and how far to trust its conclusions."""

import html
import os
import re
import shlex
from collections.abc import Mapping
from itertools import groupby

from lifeboot.display.page import escape
from lifeboot.publish.book import Run
from lifeboot.publish.myst import blocks
from lifeboot.publish.parameters import as_text

DEFAULTS_MARK = "At the default settings"
QUICK_NOTICE = """\
```{container} profile-notice
**Quick profile.** This page was built with very few replications, to test the code. Its simulated
figures are rough; `--profile paper` gives the real ones.
```"""
_CHANGES_NOTICE = """\
```{{container}} profile-notice
**Changed parameters.**

{items}

The computed results follow these values. A passage marked “{mark}” was \
written for the defaults, and may not hold here.
```"""


def below_title(markdown: str, addition: str) -> str:
    """Return `markdown` with `addition` under its first heading."""
    return re.sub("^# .*", lambda m: f"{m[0]}\n\n{addition}\n", markdown, count=1, flags=re.M)


def changes_notice(run: Run) -> str:
    """Return the notice that lists a reader's changes and explains the mark; empty for none."""
    items = [
        f"- `{name}`: {escape(run.shown(name)) or 'none'} "
        f"(default: {escape(as_text(run.page.parameters[name].default)) or 'none'})"
        for name in run.overridden
        if name in run.changed
    ]
    return _CHANGES_NOTICE.format(items="\n".join(items), mark=DEFAULTS_MARK) if items else ""


def mark_defaults(markdown: str) -> str:
    """Box the text as resting on the defaults, leaving out what no box can hold."""
    lines = markdown.splitlines()
    inside = [True] * len(lines)
    for block in blocks(markdown):
        if block.kind in ("heading", "target") or block.name.endswith(("-start", "-end")):
            inside[block.lines] = [False] * len(inside[block.lines])
    fence, parts = "`" * 7, []
    for boxed, group in groupby(zip(inside, lines, strict=True), key=lambda pair: pair[0]):
        if text := "\n".join(line for _, line in group).strip("\n"):
            box = f"{fence}{{admonition}} {DEFAULTS_MARK}\n:class: defaults\n\n{text}\n{fence}"
            parts.append(box if boxed else text)
    return "\n\n".join(parts)


def run_section(run: Run, link: str, buttons: Mapping[str, str]) -> str:
    """Return the web page's last section, with a button for each service's address."""
    links = f'<a class="button" href="{html.escape(link)}" download>Download the notebook</a>'
    for service, address in buttons.items():
        links += f' <a class="button launch" href="{html.escape(address)}">Open in {service}</a>'
    page, rows = run.page, ["| Name | Value | Meaning |", "|:--|:--|:--|"]
    for name, parameter in page.parameters.items():
        allowed = "" if parameter.is_file else parameter.allowed.removeprefix("each in ")
        label = "Range" if parameter.range and not parameter.choices else "Choices"
        meaning = escape(parameter.description + (f" {label}: {allowed}." if allowed else ""))
        rows.append(f"| `{name}` | {escape(run.shown(name)) or '—'} | {meaning} |")
    words = ["lifeboot", "run", page.name]
    words += ["--profile", "quick"] if run.profile == "quick" else []
    words += [word for name in run.overridden for word in ("-p", name, run.shown(name))]
    command = " ".join(" ".join(map(shell_word, words)).splitlines())
    return "\n".join(
        [
            "## Run it again\n",
            "This command runs it again; add `-p NAME VALUE` for each parameter to change.",
            f"To go cell by cell, open it with `lifeboot lab {page.name}`.\n" if page.part else "",
            f"```text\n{command}\n```\n",
            "````{admonition} Parameters\n:class: dropdown parameters\n",
            *rows,
            f"````\n\n```{{raw}} html\n<p>{links}</p>\n```",
        ]
    )


def settings_line(run: Run) -> str:
    """Return what print has in place of that section: the values that the printed code uses."""
    settings = "; ".join(f"{name} = {as_text(v)}" for name, v in run.values.items() if v != "")
    line = f"This chapter’s code ran with {escape(settings)}."
    return f"```{{container}} print-only settings\n{line}\n```"


def shell_word(word: str, windows: bool = os.name == "nt") -> str:
    """Quote a word so that sh, cmd.exe and PowerShell all read it back.

    No quoting suits all three if the word holds a character such as ``$`` or ``"``. It is then
    written for this system's shell: sh, or cmd.exe.
    """
    if re.fullmatch(r"[\w./][\w./+-]*|--?\w[\w-]*|-[\d.]+", word, re.ASCII):
        return word
    if not re.search(r'[$`"\\!%]', word):
        return f'"{word}"'
    if not windows:
        return shlex.quote(word)
    # Backslashes are doubled before a quote; a percent sign can be escaped only outside quotes.
    pieces = [re.sub(r'(\\+)(?="|$)', r"\1\1", p).replace('"', '""') for p in word.split("%")]
    return "^%".join(f'"{piece}"' for piece in pieces)
