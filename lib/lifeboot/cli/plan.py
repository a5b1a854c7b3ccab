"""``lifeboot plan``."""

import argparse
import json
import math
import textwrap
from collections.abc import Iterator
from functools import partial
from typing import Any

from lifeboot.cli.options import command, group, option
from lifeboot.errors import DataError
from lifeboot.text import counted, listed

_EXAMPLES = """examples:
  lifeboot plan --reliability 0.9 --at 5000 --shape 2 --units 20
  lifeboot plan --mtbf 10000 --units 5 --failures 2
  lifeboot plan --scale 10000 --shape 2 --units 30 --duration 6000
  lifeboot plan --scale 10000 --shape 2 --duration 6000 --precision 1.5"""
#: The options that make it a plan for an estimate, not a demonstration.
_ESTIMATING = ("scale", "b_life", "precision", "assurance", "replications", "seed")
_number, _count = partial(option, type=float), partial(option, type=int)


@command(
    "plan",
    "how many units to test, and for how long",
    option("--json", "print JSON, for a program"),
    group(
        "the test (a demonstration finds what is left out)",
        _count("--units N", "the units tested"),
        _number("--duration TIME", "how long they run"),
        _count("--failures N", "the most allowed; or, for an estimate, the one that ends the test"),
        _number("--shape K", "the assumed shape: for the Weibull, beta"),
        option("--family NAME", "the assumed family (default: weibull)"),
        _number("--level LEVEL", "the confidence (default: 0.9 to demonstrate, 0.95 to estimate)"),
    ),
    group(
        "to demonstrate a requirement",
        _number("--reliability R", "the proportion of units that must survive"),
        _number("--at AGE", "the age that they must reach"),
        _number("--mtbf TIME", "or a mean time between failures, with a constant failure rate"),
    ),
    group(
        "to estimate a life",
        _number("--scale ETA", "a guess at the scale; or guess --reliability and --at"),
        _number("--b-life PERCENT", "the life wanted (default: 10, for the B10 life)"),
        _number("--precision FACTOR", "find the fewest units with limits within this factor"),
        _number("--assurance P", "the probability of attaining that precision (default: 0.5)"),
        _count("--replications N", "simulated tests (default: 2000)"),
        _count("--seed N", "their seed (default: 0)"),
    ),
    epilog=_EXAMPLES,
    formatter_class=argparse.RawDescriptionHelpFormatter,
)
def plan_test(arguments: argparse.Namespace) -> None:
    """Plan a test that demonstrates a requirement, or one that estimates a B-life."""
    given = {
        k: v for k, v in vars(arguments).items() if v is not None and k not in ("json", "handler")
    }
    estimating = any(name in given for name in _ESTIMATING)
    record = _estimation(given) if estimating else _demonstration(given)
    if arguments.json:
        strict = json.loads(json.dumps({"format": 1, **record}), parse_constant=lambda _: None)
        print(json.dumps(strict, indent=2))
    else:
        paragraphs = _estimation_words(record) if estimating else _demonstration_words(record)
        print(*(textwrap.fill(paragraph, 80) for paragraph in paragraphs), sep="\n\n")


def _demonstration(given: dict[str, Any]) -> dict[str, Any]:
    from lifeboot.decisions import demonstration

    plan = demonstration(**given)
    record = {name: getattr(plan, name) for name in ("units", "duration", "failures", "level")}
    record |= {"kind": "demonstration", "confidence": plan.confidence}
    if plan.replaced:
        better = [{"mtbf": plan.at * factor} for factor in (2, 3, 5)]
        record["mtbf"] = plan.at
    else:
        better = [{"reliability": 1 - (1 - plan.reliability) / factor} for factor in (2, 5, 10)]
        record |= {"reliability": plan.reliability, "at": plan.at, "shape": plan.shape}
        record["family"] = plan.family.name
    record["passing"] = [{**true, "probability": plan.pass_probability(**true)} for true in better]
    shapes = [plan.shape * f for f in (0.5, 0.75, 1.5)] if "shape" in given and plan.shape else []
    record["other_shapes"] = [
        {"shape": shape, "confidence": 1 - plan.pass_probability(shape=shape)} for shape in shapes
    ]
    return record


def _demonstration_words(plan: dict[str, Any]) -> Iterator[str]:
    # A duration that was rounded down would no longer show the requirement.
    step = 10.0 ** (math.floor(math.log10(plan["duration"])) - 3)
    duration = math.ceil(plan["duration"] / step - 1e-9) * step
    allowed = (
        f"at most {counted(plan['failures'], 'failure')}" if plan["failures"] else "no failures"
    )
    if "mtbf" in plan:
        rule = ", and replace any that fails"
        claim = f"the MTBF is at least {plan['mtbf']:,.10g}, if the failure rate is constant"
        truths = [f"an MTBF of {case['mtbf']:,.10g}" for case in plan["passing"]]
    else:
        rule = ""
        claim = f"at least {100 * plan['reliability']:.10g}% of units survive to {plan['at']:,.10g}"
        truths = [f"a reliability of {100 * c['reliability']:.10g}%" for c in plan["passing"]]
    yield (
        f"Test {counted(plan['units'], 'unit')} for {duration:,.10g} each{rule}. If you see "
        f"{allowed}, you have shown with {_percent(plan['confidence'])} confidence that {claim}."
    )
    chances = [
        f"{_percent(c['probability'])} for {t}"
        for c, t in zip(plan["passing"], truths, strict=True)
    ]
    yield (
        f"A good product can still fail this test. Its chance of passing is {listed(chances)}. "
        "A plan that allows more failures is longer, but fairer to it."
    )
    if plan["other_shapes"] and plan["duration"] != plan["at"]:
        others = [f"{_percent(c['confidence'])} for {c['shape']:.4g}" for c in plan["other_shapes"]]
        yield (
            f"The plan assumes {_title(plan)} lives with a shape of {plan['shape']:g}, which the "
            f"test cannot check. With another true shape, the confidence is {listed(others)}."
        )


def _estimation(given: dict[str, Any]) -> dict[str, Any]:
    from lifeboot.arrays import check_positive, check_probability
    from lifeboot.decisions.demonstrations import with_reliability
    from lifeboot.decisions.precision import plan
    from lifeboot.families import distribution, get_family
    from lifeboot.fitting import Scheme

    guessed = given.keys() & {"scale", "reliability", "at", "mtbf"}
    if guessed not in ({"scale"}, {"reliability", "at"}):
        raise DataError(
            "To plan an estimate, guess the lives: by --scale, or --reliability and --at."
        )
    if "units" not in given and ("precision" not in given or "failures" in given):
        raise DataError("Give --units; or --precision without --failures, to find the units.")
    if not 0 < (percent := given.get("b_life", 10.0)) < 100:
        raise DataError(f"A B-life is a percentage between 0 and 100, not {percent:g}.")
    family = get_family(given.get("family", "weibull"))
    reliability = check_probability(given.get("reliability", 0.5), "reliability")
    guess = with_reliability(
        family, given.get("shape"), reliability, check_positive(given.get("at", 1), "at")
    )
    if "scale" in given:
        guess = distribution(family, **{**guess.params, "scale": given["scale"]})
    scheme = Scheme(
        given.get("units", 20), failures=given.get("failures"), time=given.get("duration")
    )
    options = {
        k: given[k] for k in given.keys() & {"level", "precision", "assurance", "replications"}
    }
    found = plan(guess, scheme, "quantile", percent / 100, rng=given.get("seed", 0), **options)
    return {
        "kind": "estimation",
        "family": family.name,
        "parameters": guess.params,
        "b_life": percent,
        "truth": found.truth,
        "level": found.intervals.level,
        "test": str(found.scheme),
        "units": found.scheme.n,
        "searched": "precision" in given,
        "precision": found.precision,
        "assurance": found.assurance,
        "replications": len(found.failures),
        "no_interval": found.intervals.failures,
        **dict(zip(("lower_error", "upper_error"), found.errors, strict=True)),
        "summary": found.summary().to_dict("index"),
    }


def _estimation_words(plan: dict[str, Any]) -> Iterator[str]:
    from lifeboot.analysis.wording import number

    def usual(row: str, write: Any = lambda value: number(value, 3)) -> str:
        low, middle, high = map(write, plan["summary"][row].values())
        return middle if low == high else f"{middle} (in 8 tests of 10, {low} to {high})"

    life = f"B{plan['b_life']:g} life"
    values = [f"{name} {value:.6g}" for name, value in plan["parameters"].items()]
    lead = "The smallest test with that precision has" if plan["searched"] else "The test has"
    yield (
        f"{lead} {plan['test']}. Expect {usual('failures', '{:,.0f}'.format)} failures, and a "
        f"duration of {usual('duration')}."
    )
    low, high = (number(plan["summary"][end]["median"], 3) for end in ("low", "high"))
    if math.isfinite(plan["precision"]):
        yield (
            f"In {_percent(plan['assurance'])} of tests, the {100 * plan['level']:.10g}% limits "
            f"for the {life} lie within a factor of {number(plan['precision'], 3)} of their "
            f"centre. Typical limits are {low} and {high}, for a true {number(plan['truth'], 3)}."
        )
    else:
        yield f"This test is too small: it often gives no finite limits for the {life}."
    yield (
        f"These figures are from {plan['replications']:,} simulated tests, of which "
        f"{plan['no_interval']:,} gave no interval. They rest on your guess at the lives: "
        f"{_title(plan)}, with {listed(values)}. Try other guesses too."
    )


def _title(plan: dict[str, Any]) -> str:
    from lifeboot.families import get_family

    return get_family(plan["family"]).title


def _percent(proportion: float) -> str:
    return "over 99.9%" if proportion > 0.9995 else f"{100 * proportion:.3g}%"
