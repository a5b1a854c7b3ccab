"""An analysis as JSON, for a program."""

import json
import math
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from lifeboot.analysis.accelerated.plan import Accelerated
from lifeboot.analysis.contrasts import Pair
from lifeboot.analysis.coverage_check import Check
from lifeboot.analysis.estimates import Estimate
from lifeboot.analysis.groups import Comparison
from lifeboot.analysis.observed import failure_count
from lifeboot.analysis.result import Analysis
from lifeboot.data import Reading
from lifeboot.errors import spell
from lifeboot.report.decisions import forecast_record
from lifeboot.samples import census

JSON_FORMAT = 1


def as_json(found: Analysis | Comparison) -> str:
    """Return strict JSON, in which a number that is infinite or missing is null."""
    record = _record(found) if isinstance(found, Analysis) else _groups_record(found)
    return json.dumps(_plain(record), indent=2, allow_nan=False)


def _groups_record(comparison: Comparison) -> dict[str, Any]:
    groups = []
    for label, reading in comparison.groups.items():
        if analysis := comparison.analyses.get(label):
            groups.append({"group": label, "error": None, **_record(analysis)})
        else:
            groups.append(
                {"group": label, "error": comparison.refusals[label], "data": _data(reading)}
            )
    record = {"format": JSON_FORMAT, "by": comparison.by, "data": _data(comparison.reading)}
    if comparison.modes:
        record["all_modes"] = _by_kind(comparison.overall, _entry)
    if contrasts := comparison.contrasts:
        test = contrasts.log_rank
        record["comparison"] = {
            "pair_level": contrasts.pair_level,
            "pairs": [_pair(pair) for pair in contrasts.pairs],
            "log_rank": test
            and {"statistic": test.statistic, "df": test.df, "p_value": test.p_value},
        }
    return record | {"groups": groups}


def _pair(pair: Pair) -> dict[str, Any]:
    means = [result for result in pair.estimates if result.request.target == "mean"]
    others = _by_kind([result for result in pair.estimates if result not in means], _entry)
    plain = {key: value for key, value in vars(pair).items() if key != "estimates"}
    return {**plain, "mean": _entry(means[0]) if means else None, **others}


def _record(analysis: Analysis) -> dict[str, Any]:
    fitted, reading = analysis.fit, analysis.reading
    parameters = analysis.estimates[: len(fitted.free)]
    mean, *others = analysis.derived

    def entry(result: Estimate) -> dict[str, Any]:
        each = zip(analysis.close, analysis.by_family.get(result.request, ()), strict=False)
        others = {"wider": analysis.wider, "chi_square": analysis.chi_square}
        return {
            **_entry(result),
            "by_family": {c.family: _entry(one) for c, one in each},
            **{key: _entry(x[result.request]) for key, x in others.items() if result.request in x},
        }

    return {
        "format": JSON_FORMAT,
        "family": fitted.family,
        "n": fitted.n,
        "failures": analysis.n_events,
        "level": analysis.level,
        "side": analysis.side,
        "parameters": {result.request.target: _entry(result) for result in parameters},
        "known": fitted.known,
        "mean": entry(mean),
        **_by_kind(others, entry),
        "percentiles": _by_kind(analysis.percentiles, entry)["b_life"],
        "mtbf": analysis.mtbf and _entry(analysis.mtbf),
        "families": {
            each.family: {result.request.target: _entry(result) for result in results[:-1]}
            for each, results in analysis.compared.items()
        },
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
        "data": _data(reading),
        "design": analysis.design,
        "rounding": analysis.rounding and asdict(analysis.rounding),
        "check": [_check(check) for check in analysis.checks],
        "stress": _stress(analysis.stress) if analysis.stress else None,
        "forecast": forecast_record(analysis.forecast),
        "cautions": analysis.cautions,
    }


def _by_kind(results: list[Estimate], entry: Callable[[Estimate], dict]) -> dict[str, list]:
    lives = [result for result in results if result.request.target == "quantile"]
    return {
        "b_life": [{"percent": round(100 * (e.request.at or 0), 10), **entry(e)} for e in lives],
        "reliability": [{"time": e.request.at, **entry(e)} for e in results if e not in lives],
    }


def _data(reading: Reading) -> dict[str, Any]:
    keys = ("file", "kind", "column", "rows_used", "skipped", "notes", "unit")
    return {key: getattr(reading, key) for key in keys} | {"units": census(reading)}


def _stress(test: Accelerated) -> dict[str, Any]:
    model = test.model
    stresses = [
        {
            "column": plan.column,
            "relation": plan.relation.name,
            "unit": plan.relation.unit,
            "use": plan.use,
            "labels": plan.relation.labels,
            "slopes": slopes,
        }
        for plan, slopes in zip(test.plans, model.slopes, strict=True)
    ]
    levels = [
        {
            "stress": stress,
            "n": level.n,
            "failures": failure_count(level),
            "acceleration": float(model.acceleration(stress, test.use)),
        }
        for stress, level in model.levels.items()
    ]
    return {
        **stresses[0],
        "stresses": stresses,
        "intercept": model.regression.params["intercept"],
        "levels": levels,
        "shape_test": asdict(test.shape_test),
        "relation_test": asdict(test.relation_test),
    }


def _check(check: Check) -> dict[str, Any]:
    return {
        "target": check.request.target,
        "at": check.request.at,
        "method": check.method,
        "samples": check.samples,
        "promised": check.tail,
        "holds": check.holds if check.verdict else None,
        "assumed": check.assumed,
        "methods": check.rows,
        "truths": check.truths,
    }


def _entry(result: Estimate) -> dict[str, Any]:
    limits = {key: getattr(result.interval, key, None) for key in ("low", "high", "method")}
    note = " ".join(spell(note, "shell") for note in result.notes)
    return {"estimate": result.value, **limits, "note": note}


def _plain(value: Any) -> Any:
    """Spell messages for the command line, and turn numbers that are not finite into None."""
    if isinstance(value, str):
        return spell(value, "shell")
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
