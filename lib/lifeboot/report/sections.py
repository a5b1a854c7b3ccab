"""The sections of a report, made from an analysis or from one for each group."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from math import log

from lifeboot.analysis import Analysis, Comparison
from lifeboot.analysis.accelerated.plan import Accelerated
from lifeboot.analysis.accelerated.relations import UNITS
from lifeboot.analysis.cautions import about
from lifeboot.analysis.coverage_check import Check
from lifeboot.analysis.estimates import ENVELOPE, Estimate
from lifeboot.analysis.observed import Model, failure_count, given_values
from lifeboot.analysis.ranking import title_of
from lifeboot.analysis.wording import capital, figures, in_words, interval_kind, number, with_limits
from lifeboot.errors import Message, Remedy
from lifeboot.fitting.designs import DESIGNS
from lifeboot.report.blocks import Block, Bullets, Heading, Section, Table
from lifeboot.report.decisions import forecast_section, pairs_table
from lifeboot.report.findings import at_use, findings, first_of, named
from lifeboot.report.plots import plots
from lifeboot.text import listed, one_line, quoted

Found = Analysis | Comparison
#: What engineers call the parameters.
_SYMBOLS = {
    "weibull": {"shape": "beta", "scale": "eta"},
    "lognormal": {"shape": "sigma", "scale": "exp(mu)"},
}
_UNIT_SOURCES = {
    "header": "as its header says",
    "use": "the unit of the use temperature",
    "assumed": "an assumption",
}
_ASSUMPTIONS = (
    "Every figure takes the units to be independent, and alike in design and in use; and no unit "
    "to have been withdrawn or inspected because it seemed about to fail. The times alone cannot "
    "confirm this. The limits describe the population: a single unit may fail well outside them."
)


def title(found: Found) -> str:
    """Return the report's title."""
    return f"Life analysis of {one_line(found.reading.file)}"


def sections(found: Found) -> list[Section]:
    """Return the sections that have anything to show."""
    makers: dict[str, Callable[[Found], Iterator[Block]]] = {
        "Findings": findings,
        "Plot": plots,
        "Percentiles": lambda found: chain(_percentiles(found), _wider_limits(found)),
        "Pairs of groups": pairs_table,
        "Forecast": _for_each(forecast_section),
        "Distribution": _distribution,
        "Life and stress": _for_each(_life_and_stress),
        "Cautions": _cautions,
        "How the file was read": lambda found: iter([Bullets(_account(found))]),
        "Checks of the model": _for_each(_model_checks),
        "Checks of the limits": _for_each(_limit_checks),
        "Assumptions": lambda _: iter([_ASSUMPTIONS]),
    }
    made = (Section(name, list(make(found))) for name, make in makers.items())
    return [section for section in made if section.blocks]


def _for_each(make: Callable[[Analysis], Iterator[Block]]) -> Callable[[Found], Iterator[Block]]:
    """Repeat a section for each group, under its name."""

    def repeated(found: Found) -> Iterator[Block]:
        for name, analysis in named(found).items():
            blocks = list(make(analysis))
            yield from [Heading(capital(name)), *blocks] if name and blocks else blocks

    return repeated


def _percentiles(found: Found) -> Iterator[Block]:
    first = first_of(found)
    unit, kind = first.unit and f" in {first.unit}", interval_kind(first.level, first.side)
    caption = f"Lives{unit}{at_use(first)}, with {kind}s."
    if first.percentiles:
        caption += " The earliest depend most on the choice of distribution."
    if isinstance(found, Comparison):
        columns = {"All modes": _cells(found.overall)} if found.overall else {}
        columns |= {capital(name): _cells(_in_order(each)) for name, each in named(found).items()}
        order = _in_order(*found.analyses.values())
        yield _side_by_side(caption, columns, [result.request.label for result in order])
        return
    rows = [["", "estimate", "low", "high", "method"]]
    for own in _in_order(found):
        for result in filter(None, (own, found.chi_square.get(own.request))):
            value, low, high = figures(result.value, result.interval)
            method = result.interval.method if result.interval else "none"
            rows.append([own.request.label, value if found.n_events else "-", low, high, method])
    if any(row[-1] == ENVELOPE for row in rows):
        caption += " An envelope spans the limits of several fits."
    yield Table(caption, rows)


def _wider_limits(found: Found) -> Iterator[Block]:
    columns = {
        capital(name or "wider limits"): {
            request.label: in_words(*figures(e.value, e.interval)[1:], each.side)
            for request, e in each.wider.items()
        }
        for name, each in named(found).items()
        if each.wider
    }
    order = [result.request.label for result in _in_order(*named(found).values())]
    if labels := [label for label in order if any(label in cells for cells in columns.values())]:
        caption = "Other distributions fit about as well, and would widen some of those limits."
        yield _side_by_side(caption, columns, labels)


def _in_order(*analyses: Analysis) -> list[Estimate]:
    """Return the B-lives in rising order, then the reliabilities, then any mean life."""
    results = {e.request: e for each in analyses for e in each.percentiles + each.reported}
    kinds = ("quantile", "reliability", "mean")
    return sorted(results.values(), key=lambda e: (kinds.index(e.request.target), e.request.at))


def _distribution(found: Found) -> Iterator[Block]:
    first = first_of(found)
    groups = (
        {"": found}
        if isinstance(found, Analysis)
        else {f"{g}: ": a for g, a in found.analyses.items()}
    )
    columns = {
        one_line(group) + capital(title_of(fitted)): dict(_fit_cells(fitted, results))
        for group, analysis in groups.items()
        for fitted, results in analysis.compared.items()
    }
    labels = [label for cells in columns.values() for label in cells]
    labels.sort(key=[first.headline.request.label, "method", "AIC"].__contains__)
    kind = interval_kind(first.level, first.side)
    yield _side_by_side(f"Each distribution by itself, with {kind}s.", columns, labels)


def _fit_cells(fitted: Model, results: Sequence[Estimate]) -> Iterator[tuple[str, str]]:
    """Yield the label and the text of each row of a fit's column."""
    given = {name: f"{value:g} (given)" for name, value in given_values(fitted).items()}
    for label, cell in (given | _cells(results)).items():
        symbol = _SYMBOLS.get(fitted.family, {}).get(label)
        yield label, f"{symbol}: {cell}" if symbol else cell
        if symbol == "exp(mu)":
            yield "log of scale", f"mu: {number(log(fitted.params['scale']))}"
    yield "method", ", ".join(dict.fromkeys(e.interval.method for e in results if e.interval))
    yield "AIC", f"{fitted.aic:,.1f}"


def _cells(results: Sequence[Estimate]) -> dict[str, str]:
    return {result.request.label: with_limits(result.value, result.interval) for result in results}


def _side_by_side(caption: str, columns: dict[str, dict[str, str]], labels: list[str]) -> Table:
    rows = [[x, *(cells.get(x, "-") for cells in columns.values())] for x in dict.fromkeys(labels)]
    return Table(caption, [["", *columns], *rows])


def _life_and_stress(analysis: Analysis) -> Iterator[Block]:
    if not (test := analysis.stress):
        return
    for plan in test.plans:
        relation, column = plan.relation, f"column {quoted(plan.column)}"
        unit = relation.unit and f", read in {UNITS[relation.unit][0]}"
        source = f"{unit}, {_UNIT_SOURCES[plan.unit_source]}" if unit else ""
        if relation.labels:
            yield f"Each level of {column} multiplies life by a factor of its own."
        else:
            yield f"Life follows the {relation.title} in {column}{source}."
    model, request = test.model, analysis.headline.request
    rows = [[*(one_line(plan.column) for plan in test.plans), "units", "failures"]]
    rows[0] += [f"fitted {request.label}", "acceleration"]
    seen = [(stress, f"{x.n:,}", f"{failure_count(x):,}") for stress, x in model.levels.items()]
    for stress, *counts in [(test.use, "in use", "-"), *seen]:
        fitted = float(model.at(stress).estimate(request.target, request.at))
        factor = float(model.acceleration(stress, test.use))
        rows.append([*model.written(stress), *counts, number(fitted), number(factor, 3)])
    if seen:
        yield Table("The acceleration is how many times faster units age than in use.", rows)


def _cautions(found: Found) -> Iterator[Block]:
    cautions: list[str] = [*found.reading.doubts]
    analyses = named(found)
    for text in dict.fromkeys(text for each in analyses.values() for text in each.cautions):
        names = [name for name, each in analyses.items() if name and text in each.cautions]
        cautions.append(about(listed(names), text) if names else text)
    if cautions:
        yield Bullets(cautions)


def _account(found: Found) -> list[str]:
    reading = found.reading
    return [text for text in reading.messages if text not in reading.doubts]


def goodness_sentence(analysis: Analysis) -> str:
    """Give the result of the test of fit."""
    test = analysis.goodness
    if test.pvalue is None:
        return f"The fit was not tested: {test.note}."
    moved = ", on the times moved to the use stress," if analysis.stress else ""
    verdict = "more than chance explains" if test.rejects else "no evidence against it"
    return (
        f"The {test.test} test of the {analysis.title} fit{moved} gives {test.p_text}"
        f"{test.note and f' ({test.note})'}: {verdict}."
    )


def _model_checks(analysis: Analysis) -> Iterator[Block]:
    of_stress = _stress_tests(analysis.stress) if analysis.stress else ()
    yield Bullets([*_design(analysis), goodness_sentence(analysis), *of_stress])
    rows, spanned = [["distribution", "AIC", "above best", "in the limits"]], analysis.spanned
    for candidate in sorted(analysis.ranking + analysis.passed_over, key=lambda c: c.excess):
        if fitted := candidate.fit:
            used = "yes" if fitted in spanned else "no"
            rows.append([candidate.title, f"{fitted.aic:,.1f}", f"{candidate.excess:,.1f}", used])
        else:
            rows.append([candidate.title, "-", "-", "no usable fit"])
    if analysis.ranking:
        yield Table("The distributions tried, by Akaike's criterion. Smaller is better.", rows)


def _design(analysis: Analysis) -> Iterator[str]:
    """Say which design the data were taken for, and how to overrule it."""
    taken = f"The data were taken for {DESIGNS[analysis.design]}"
    if analysis.stress and analysis.design in ("type I", "type II"):
        taken += " at each level"
    other = {
        "type II": Remedy({"design": "type-I"}, "if the test was stopped at a set time"),
        "type I": Remedy({"design": "type-II"}, "if it was stopped at a set number of failures"),
    }.get(analysis.design)
    if analysis.design_given:
        yield f"{taken}, as asked."
    elif analysis.n_events and not analysis.rounding:
        yield Message(f"{taken}.", *filter(None, [other]))


def _stress_tests(test: Accelerated) -> Iterator[str]:
    for subject, result in {
        "the relation": test.relation_test,
        "a common shape": test.shape_test,
    }.items():
        if result.pvalue is None:
            yield f"There is no test of {subject}: {result.note}."
        else:
            ratio = f"likelihood ratio {result.statistic:.2f}, df {result.df}"
            details = "; ".join(filter(None, [ratio, result.note]))
            yield f"The test of {subject} gives {result.p_text} ({details})."


def _limit_checks(analysis: Analysis) -> Iterator[Block]:
    made = [check for check in analysis.checks if check.rows]
    sentences = [
        about(f"the {check.request.label}", check.verdict) if check.verdict else
        f"The {check.method} limits of the {check.request.label} were not checked. "
        + ("" if check.rows else check.assumed)
        for check in analysis.checks
    ]  # fmt: skip
    if made:
        caption = (
            "How often a lower limit was too high, or an upper too low, at the worst of the true "
            "values tried, with standard errors. ! marks a clear excess."
        )
        rows = [row for check in made for row in _check_rows(check)]
        heads = made[0].limits
        yield Table(caption, [["", "method", *heads, "median length", "no interval"], *rows])
        scope = f" Only the {analysis.title} fit's own limits are checked, not the envelope."
        sentences.append(made[0].assumed + (scope if analysis.spanned[1:] else ""))
    if sentences:
        yield Bullets(sentences)


def _check_rows(check: Check) -> Iterator[list[str]]:
    for row in check.rows:
        errors = (
            f"{100 * row[f'{limit}_error']:.1f} ± {100 * row[f'{limit}_error_se']:.1f}%"
            + (" !" if check.errs(row, limit) else "")
            for limit in check.limits
        )
        name = f"{row['method']} (used)" if row["method"] == check.method else row["method"]
        length = number(row["median_length"]) if check.side == "two-sided" else "-"
        yield [check.request.label, name, *errors, length, f"{row['failures']:,}"]
