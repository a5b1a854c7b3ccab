"""An analysis as text for a terminal, and as JSON for a program."""

import json
import math
import textwrap
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from lifeboot.analysis.estimates import Estimate
from lifeboot.analysis.ranking import Candidate
from lifeboot.analysis.result import Analysis
from lifeboot.analysis.wording import figures, interval_kind

JSON_FORMAT = 1


def family_sentence(analysis: Analysis) -> str:
    """Say which family is used, and why."""
    known = ", ".join(f"{name} = {value:g}" for name, value in analysis.fit.known.items())
    family = f"{analysis.title} family" + (f" (with {known})" if known else "")
    if analysis.ranking:
        return f"Chose the {family}, which has the lowest AIC."
    return f"Fitted the {family}, as asked."


def goodness_sentence(analysis: Analysis) -> str:
    """Give the result of the test of fit."""
    test = analysis.goodness
    if test.pvalue is None:
        return f"The fit was not tested: {test.note}."
    note = f" ({test.note})" if test.note else ""
    return f"The {test.test} test of fit gives {test.p_text}{note}."


def as_text(analysis: Analysis, width: int = 100) -> str:
    """Return what was read, the families compared, the estimates and the cautions."""

    def paragraph(text: str, bullet: str = "") -> str:
        indent = " " * len(bullet)
        return textwrap.fill(
            text, width, initial_indent=bullet, subsequent_indent=indent,
            break_long_words=False, break_on_hyphens=False,
        )  # fmt: skip

    # The account is not wrapped, so that a header or a file's name can be searched for.
    blocks = ["\n".join(analysis.reading.notes)]
    if analysis.ranking:
        header = ["family", "parameters", "AIC", "above best"]
        blocks.append(_table([header, *map(_ranking_row, analysis.ranking)], "<<>>"))
    blocks.append(f"{family_sentence(analysis)}\n{paragraph(goodness_sentence(analysis))}")
    rows = [["", "estimate", "low", "high", "method"]]
    for result in analysis.estimates:
        method = result.interval.method if result.interval else "none"
        rows.append([result.request.label, *figures(result.value, result.interval), method])
    kind = interval_kind(analysis.level, analysis.side)
    blocks.append(f"Estimates with {kind}s:\n{_table(rows, '<>>><')}")
    if analysis.cautions:
        blocks.append("\n".join(["Cautions:", *(paragraph(c, "  - ") for c in analysis.cautions)]))
    return "\n\n".join(blocks)


def _ranking_row(candidate: Candidate) -> list[str]:
    if candidate.fit is None:
        return [candidate.family, "no estimate", "-", "-"]
    free, aic = ", ".join(candidate.fit.free), candidate.fit.aic
    return [candidate.family, free, f"{aic:.1f}", f"{candidate.excess:.1f}"]


def _table(rows: Sequence[Sequence[str]], alignments: str) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    specs = [f"{align}{width}" for align, width in zip(alignments, widths, strict=True)]
    return "\n".join(("  " + "   ".join(map(format, row, specs))).rstrip() for row in rows)


def as_json(analysis: Analysis) -> str:
    """Return strict JSON, in which a number that is infinite or missing is null."""
    fitted, reading = analysis.fit, analysis.reading
    parameters = analysis.estimates[: len(fitted.free)]
    mean, *others = analysis.derived

    def entry(result: Estimate) -> dict[str, Any]:
        each = zip(analysis.close, analysis.by_family[result.request], strict=False)
        return _entry(result) | {"by_family": {c.family: _entry(one) for c, one in each}}

    record = {
        "format": JSON_FORMAT,
        "family": fitted.family,
        "n": fitted.n,
        "failures": analysis.failures,
        "level": analysis.level,
        "side": analysis.side,
        "parameters": {result.request.target: _entry(result) for result in parameters},
        "known": fitted.known,
        "mean": entry(mean),
        "b_life": [
            {"percent": round(100 * (result.request.at or 0), 10), **entry(result)}
            for result in others
            if result.request.target == "quantile"
        ],
        "reliability": [
            {"time": result.request.at, **entry(result)}
            for result in others
            if result.request.target == "reliability"
        ],
        "loglik": fitted.loglik,
        "aic": fitted.aic,
        "ranking": [
            {
                "family": candidate.family,
                "known": candidate.fit.known if candidate.fit else {},
                "aic": candidate.fit.aic if candidate.fit else None,
                "note": candidate.reason,
            }
            for candidate in analysis.ranking
        ],
        "goodness": asdict(analysis.goodness),
        "data": {
            "file": reading.file,
            "kind": reading.kind,
            "column": reading.column,
            "rows_used": reading.rows_used,
            "skipped": reading.skipped,
            "notes": reading.notes,
        },
        "cautions": analysis.cautions,
    }
    return json.dumps(_finite(record), indent=2, allow_nan=False)


def _entry(result: Estimate) -> dict[str, Any]:
    limits = {key: getattr(result.interval, key, None) for key in ("low", "high", "method")}
    return {"estimate": result.value, **limits, "note": result.note}


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
