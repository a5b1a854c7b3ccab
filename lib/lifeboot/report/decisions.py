"""What a report says of the differences between groups, and of the failures to come."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from lifeboot.analysis import Analysis, Comparison
from lifeboot.analysis.contrasts import Pair
from lifeboot.analysis.estimates import Estimate
from lifeboot.analysis.forecasts import Outlook
from lifeboot.analysis.wording import capital, figures, in_words, interval_kind, number, with_limits
from lifeboot.errors import Message
from lifeboot.report.blocks import Block, Bullets, Plot, Table
from lifeboot.samples import as_lifetimes
from lifeboot.text import counted, listed, one_line

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def differences(found: Comparison, names: dict[str, str]) -> Iterator[Block]:
    """Yield the findings on how the groups differ. `names` has each group's name in prose."""
    if found.contrasts is None:
        return
    pairs, test, first = found.contrasts.pairs, found.contrasts.log_rank, found.first
    alone, lines = len(pairs) == 1, []
    for pair in pairs:
        a, b = names[pair.a], names[pair.b]
        stated = pair.estimates if alone else [*filter(_is_clear, pair.estimates)][:1]
        lines += [_contrast(result, a, b) for result in stated]
        if pair.crossings and (alone or _shapes_differ(pair, first.level)):
            lines.append(_crossing(pair, a, b, first))
    unclear = sum(not any(map(_is_clear, pair.estimates)) for pair in pairs)
    if unclear and not alone:
        lines.append(f"In {unclear} of the {len(pairs)} pairs, no difference in life is clear.")
    if alone and pairs[0].shape_p_value is not None:
        verdict = "differ" if _shapes_differ(pairs[0], first.level) else "may be the same"
        lines.append(
            f"The shapes {verdict}: the test of a common one gives {_p(pairs[0].shape_p_value)}."
        )
    if test:
        verdict = "differ" if test.p_value < 1 - first.level else "may be the same"
        crossed = (
            " It can mislead where the curves cross." if any(p.crossings for p in pairs) else ""
        )
        lines.append(
            f"By the log-rank test, which assumes no distribution, the failure rates {verdict}: "
            f"{_p(test.p_value)} (chi-square {test.statistic:.2f}, df {test.df}).{crossed}"
        )
    lines += [line for label in found.refusals for line in _unfailed(found, label, names[label])]
    if lines:
        together = "" if len(pairs) < 2 else f" for all {len(pairs)} comparisons together"
        yield f"How the groups differ, with {100 * first.level:.10g}% confidence{together}:"
        yield Bullets(lines)


def pairs_table(found: Analysis | Comparison) -> Iterator[Block]:
    """Yield the table of contrasts, if there are several pairs."""
    if isinstance(found, Analysis) or not found.contrasts or len(found.contrasts.pairs) < 2:
        return
    pairs = found.contrasts.pairs
    labels = list(dict.fromkeys(e.request.label for pair in pairs for e in pair.estimates))
    rows = [[one_line(found.by), *labels, "common shape", "curves cross at"]]
    for pair in pairs:
        cells = {e.request.label: with_limits(e.value, e.interval, 3) for e in pair.estimates}
        shape = "-" if pair.shape_p_value is None else _p(pair.shape_p_value)
        crossings = ", ".join(number(time, 3) for time in pair.crossings) or "-"
        name = f"{one_line(pair.a)} against {one_line(pair.b)}"
        rows.append([name, *(cells.get(label, "-") for label in labels), shape, crossings])
    yield Table(
        "Ratios of lives, and differences of reliabilities. By Bonferroni's correction for "
        f"{len(pairs)} comparisons, each interval has the level "
        f"{100 * found.contrasts.pair_level:.4g}%, and each p-value is multiplied by {len(pairs)}.",
        rows,
    )


def forecast_finding(analysis: Analysis) -> Iterator[str]:
    """Yield the sentences that state a forecast, and any reason to doubt it."""
    if isinstance(analysis.forecast, Outlook):
        made, last = analysis.forecast, analysis.forecast.curve[-1]
        limits = in_words(f"{last['low']:,}", f"{last['high']:,}", analysis.side)
        yield (
            f"The forecast for the {counted(made.survivors, 'unit')} still working, over a further "
            f"{analysis.timed(made.horizon)}, is about {number(last['expected'], 2)} failures. "
            f"With {100 * analysis.level:.10g}% probability, the number will be {limits}."
        )
        yield from made.notes
    elif analysis.forecast:
        yield analysis.forecast


def forecast_section(analysis: Analysis) -> Iterator[Block]:
    """Yield the forecast over time, as a plot and a table."""
    if not isinstance(made := analysis.forecast, Outlook):
        return
    heading = f"further {analysis.unit or 'time'}"

    def draw() -> "Figure":
        from lifeboot.display import new_figure

        times, expected, low, high = np.array([[0] * 4, *([*r.values()] for r in made.curve)]).T
        figure, ax = new_figure(height=2.8)
        ax.plot(times, expected, marker="o")
        if analysis.side == "two-sided":
            ax.fill_between(times, low, high, alpha=0.2)
        else:
            ax.plot(times, low if analysis.side == "lower" else high, "--", color="C0")
        ax.set_xlabel(capital(heading), parse_math=False)
        ax.set_ylabel("Failures to come")
        return figure

    kind = interval_kind(analysis.level, analysis.side).replace("% ", "% prediction ")
    caption = f"Failures among the survivors, with {kind}s."
    yield Plot(caption, "A rising line of expected failures, with its limits.", draw)
    rows = [
        [f"{r['time']:,.6g}", number(r["expected"], 3), f"{r['low']:,}", f"{r['high']:,}"]
        for r in made.curve
    ]
    yield Table(
        f"{caption} Each runs on from the age at which it was last seen, and is not replaced.",
        [[heading, "expected", "low", "high"], *rows],
    )


def forecast_record(forecast: Outlook | Message | None) -> dict[str, Any] | None:
    """Return a forecast for JSON."""
    if not isinstance(forecast, Outlook):
        return None if forecast is None else {"error": forecast}
    last = {key: forecast.curve[-1][key] for key in ("expected", "low", "high")}
    return {"error": None, **last, **asdict(forecast)}


def _contrast(result: Estimate, a: str, b: str) -> str:
    label, interval = result.request.label, result.interval
    if interval is None:
        return f"The {label} of {a} cannot be compared with that of {b}. {result.note}"
    value, low, high = figures(result.value, interval, 2)
    if result.request.target == "reliability":
        claim = f"The {label} of {a}, less that of {b}, is about {value} ({low} to {high})"
    elif result.value in (0, np.inf):
        bound = f"at least {low}" if result.value else f"at most {high}"
        claim = f"The {label} of {a} is {bound} times that of {b}"
    else:
        claim = f"The {label} of {a} is about {value} times that of {b} ({low} to {high})"
    better = a if result.value > _no_difference(result) else b
    verdict = f"on this, {better} is better" if _is_clear(result) else "no clear difference"
    return f"{claim}: {verdict}."


def _crossing(pair: Pair, a: str, b: str, first: Analysis) -> str:
    times = listed([first.timed(float(f"{time:.3g}")) for time in pair.crossings])
    early, late = (a, b) if pair.a_leads_early else (b, a)
    order = f": {early} has fewer failures before that age, and {late} after it"
    doubt = "" if _shapes_differ(pair, first.level) else " The crossing may be chance."
    order = "" if pair.crossings[1:] else order
    return f"The fitted curves of {a} and {b} cross at about {times}{order}.{doubt}"


def _unfailed(found: Comparison, label: str, name: str) -> Iterator[str]:
    """Give a group with no failures the one bound that needs no distribution."""
    record = as_lifetimes(found.groups[label])
    if np.all(record.high == np.inf) and record.entry is None and not found.first.stress:
        percent = np.floor(1000 * (1 - found.first.level) ** (1 / record.n)) / 10
        yield (
            f"{capital(name)} had no failures, so it has no ratio. Taken alone, at least "
            f"{percent:g}% of its units reach {found.first.timed(record.low.min())}."
        )


def _no_difference(result: Estimate) -> float:
    return 0.0 if result.request.target == "reliability" else 1.0


def _is_clear(result: Estimate) -> bool:
    return result.interval is not None and not result.interval.covers(_no_difference(result))


def _shapes_differ(pair: Pair, level: float) -> bool:
    return pair.shape_p_value is not None and pair.shape_p_value < 1 - level


def _p(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {number(value, 2)}"
