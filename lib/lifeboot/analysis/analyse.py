"""`analyse`: from a file that has been read to estimates, tests and cautions."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from lifeboot.analysis import ranking as rank
from lifeboot.analysis.accelerated import LifeStress, common_shape_test, relation_test
from lifeboot.analysis.accelerated.plan import Accelerated, AtUse, Plan, plans_for
from lifeboot.analysis.cautions import cautions_for
from lifeboot.analysis.coverage_check import check_coverage
from lifeboot.analysis.estimates import (
    BOOTSTRAPS,
    Estimate,
    Request,
    check_method,
    derived_requests,
    envelope,
    estimate,
    spanning,
)
from lifeboot.analysis.goodness import goodness_of_fit
from lifeboot.analysis.observed import Model, failure_count, last_time
from lifeboot.analysis.ranking import Candidate
from lifeboot.analysis.result import Analysis
from lifeboot.analysis.selection import Selection
from lifeboot.analysis.validation import as_identifier, check_lifetimes, check_settings, model_for
from lifeboot.data import Reading
from lifeboot.errors import DataError
from lifeboot.fitting import Fit
from lifeboot.interval import Side, tail_area

#: The B-lives that every report tabulates, as far as the data reach.
PERCENTILES = (1, 5, 10, 50, 90)
_UNSEEN_MEAN = "It lies beyond the last time observed, where the data cannot check the family."


def analyse(
    reading: Reading,
    family: Any = None,
    *,
    known: Mapping[str, float] | Iterable[str] | None = None,
    b_life: Sequence[float] = (10,),
    reliability: Sequence[float] = (),
    mean: bool = False,
    method: str | None = None,
    level: float = 0.95,
    side: Side = "two-sided",
    n_resamples: int = 1999,
    parametric: bool = False,
    seed: int = 0,
    design: str | None = None,
    check: int = 0,
    stress: str | Sequence[str] | None = None,
    relation: str | Sequence[str] | None = None,
    use: float | str | Sequence[float | str] | None = None,
    resolution: float | None = None,
    rounding: str | None = None,
) -> Analysis:
    """Choose a family, test it, and estimate its parameters, mean life, B-lives and reliabilities.

    Parameters
    ----------
    reading : Reading
        From `lifeboot.read`.
    family : str or family, optional
        Any that `lifeboot.fit` takes. Left out, the Weibull and the lognormal are fitted, with
        any other that is clearly better than both; "best" takes the best of eleven by AIC. Unless
        `method` is given, an interval then spans those of them that the data cannot tell apart.
    known : dict, optional
        Parameters of `family` to hold fixed; or texts such as "shape=2".
    b_life : sequence of float
        Percentages failed: 10 asks for the B10 life.
    reliability : sequence of float
        Times at which to estimate the proportion surviving.
    mean : bool
        Whether to report the mean life even if it lies beyond the data.
    method : str, optional
        The interval method, for the quantities that it applies to. The rest get the recommended.
    level, side, n_resamples, parametric
        As for `Fit.interval`.
    seed : int
        Seeds the test of fit, a bootstrap and a simulated pivot.
    design : str, optional
        How the data were collected, as for `Fit.interval`. Left out, it is judged from the data.
    check : int
        If not 0, simulate so many samples like this one, and count each method's errors for the
        B-lives and reliabilities, as `Fit.coverage` does.
    stress : str or list of str, optional
        Columns of stresses, kept by ``lifeboot.read(path, keep=stress)``. Life is then fitted to
        them, and every estimate is for units at the stress `use`.
    relation : {"arrhenius", "power", "linear", "factor"}, or a list of them
        For each stress: log life is a line in 1/temperature, in log stress or in stress; or each
        level, such as a lot, has its own.
    use : float or str, or a list of them
        For each stress: a number in the unit of the column, a temperature such as "130C", or a
        level of a factor.
    resolution : float, optional
        The step to which the times were rounded; 0 if they are exact. Left out, a step that all
        the times share is allowed for where it matters.
    rounding : {"nearest", "up", "down"}, optional
        Left out, the intervals span the ways that the data leave open.

    Returns
    -------
    Analysis
        If no unit failed, it holds lower bounds, for which the shape must be known.

    Examples
    --------
    >>> import lifeboot as lb
    >>> from lifeboot.analysis import analyse
    >>> from lifeboot.data import dataset_path
    >>> analyse(lb.read(dataset_path("fans")))
    <Analysis of fans.csv: lognormal, 70 units>
    """
    if not isinstance(reading, Reading):
        raise DataError("analyse takes what lifeboot.read returns. For a sample, use lifeboot.fit.")
    tail_area(level, side)
    method = None if method is None else as_identifier(method)
    check_settings(method, n_resamples, parametric, seed, check)
    derived = derived_requests(b_life, reliability)
    plans = plans_for(reading, stress, relation, use)
    none_failed = failure_count(reading.sample) == 0
    best = isinstance(family, str) and as_identifier(family) == rank.BEST
    named, known = model_for(None if best else family, known or {}, none_failed=none_failed)
    if none_failed and side == "upper":
        raise DataError("There are no failures, so lifetimes have no upper bound.")
    side = "lower" if none_failed else side
    check_lifetimes(reading, named, known)

    # A method or a threshold that is asked for keeps its numbers, unless a rounding is stated.
    edged = named is not None and any(p.edge and p.name not in known for p in named.parameters)
    chosen = Selection(
        reading,
        (named, known),
        plans,
        (resolution, rounding),
        best=best,
        as_recorded=bool(method) or edged,
    )
    tried, leader, fitted = chosen.tried, chosen.tried[0], chosen.fits(chosen.tried[0])[0]
    design = None if chosen.rounding else design  # Intervals are a design of their own.
    options: dict[str, Any] = {"level": level, "side": side, "rng": seed, "design": design}

    @cache
    def under(candidate: Candidate, request: Request) -> Estimate:
        if candidate is not leader or method is None:
            return spanning(chosen.fits(candidate), request, **options)
        resampling = {"n_resamples": n_resamples, "parametric": parametric}
        return spanning(chosen.fits(leader), request, method, **resampling, **options)

    def across(candidates: Sequence[Candidate], request: Request) -> Estimate:
        return envelope([under(candidate, request) for candidate in candidates])

    parameters = _parameters(fitted, plans)
    if method is not None:
        check_method(fitted, parameters + derived, method, design, n_resamples)
    close = [candidate for candidate in tried if candidate.close]
    spanned = close if method is None else [leader]
    estimates = [under(leader, request) for request in parameters]
    results = [across(spanned, request) for request in derived]
    if not any(result.interval for result in estimates + results):
        raise DataError(results[0].notes[0])
    last, asked = last_time(fitted.data), results[1:]
    # With one free parameter, the mean is no more of an extrapolation than any B-life.
    constant = len(fitted.free) == 1 or fitted.family == "exponential"
    if mean or constant or not asked or results[0].value <= last:
        reported = [*asked, results[0]]
    else:
        reported, results[0] = asked, replace(results[0], notes=(_UNSEEN_MEAN,))

    usual = [] if method in BOOTSTRAPS else map(Request.b_life, PERCENTILES)
    percentiles = [across(spanned, r) for r in usual if fitted.estimate(r.target, r.at) <= last]
    near = [c for c in tried if c.close or (not best and c.excess <= rank.CLOSE)]
    wider = [(own, across(near, own.request)) for own in reported + percentiles]
    shown = [c for c in tried if c is leader or c.family in rank.FAMILIAR]
    shown += [c for c in close if c not in shown and not best]
    # With a stress the family is tested on the moved times, whose own fit is the same.
    tested = (
        fitted if isinstance(fitted, Fit) else Fit(fitted.data, fitted.model_family, fitted.known)
    )
    checked = [e.request for e in (reported if mean or not asked else asked)]
    found = Analysis(
        reading=reading,
        fit=fitted,
        ranking=[] if named else [candidate for candidate in tried if candidate.member],
        estimates=estimates + results,
        by_family={request: [under(c, request) for c in close] for request in derived},
        goodness=goodness_of_fit(tested, rng=seed),
        level=level,
        side=side,
        design=str(fitted.designs(design)),
        design_given=design is not None,
        checks=check_coverage(fitted, checked, check, method, **options) if check else [],
        stress=_tested(plans, fitted.model, seed, design) if isinstance(fitted, AtUse) else None,
        rounding=chosen.rounding,
        passed_over=[candidate for candidate in tried if not candidate.member],
        spanned=[each for candidate in spanned for each in chosen.fits(candidate)],
        compared={
            c.fit: [under(c, request) for request in [*_parameters(c.fit, plans), derived[:2][-1]]]
            for c in shown
            if c.fit
        },
        reported=reported,
        options=options | {"method": None if method in BOOTSTRAPS else method},
        percentiles=percentiles,
        wider={own.request: other for own, other in wider if _is_wider(other, own)},
        chi_square={
            r: estimate(fitted, r, "chi_square", **options)
            for r in derived
            if method is None
            and not none_failed  # It is then the exact bound.
            and "chi_square" in fitted.methods(r.target, r.at, design=design)[1:]
        },
    )
    if fitted.family == "exponential" and rank.is_shifted(fitted):
        (plain,) = rank.attempt(chosen.fitter, ["exponential"])
        found = replace(found, mtbf=under(plain, derived[0]) if plain.fit else None)
    if named:
        rivals = [] if none_failed else rank.attempt(chosen.fitter, rank.FAMILIAR)
    else:
        rivals = chosen.reserves() if found.goodness.rejects and not best else []
    suggested = [candidate.fit for candidate in rivals if candidate.fit]
    return replace(found, cautions=cautions_for(found, suggested, chosen.noticed))


def _parameters(fitted: Model, plans: Sequence[Plan]) -> list[Request]:
    labels = {}
    for plan, names in zip(
        plans, fitted.model.slopes if isinstance(fitted, AtUse) else (), strict=True
    ):
        for place, name in enumerate(names, 1):
            of = plan.named(place) if plan.relation.labels else plan.column
            several = plan.relation.labels or len(plans) > 1
            labels[name] = f"{plan.relation.slope}, {of}" if several else plan.relation.slope
    return [Request(labels.get(name, name), name) for name in fitted.free]


def _is_wider(other: Estimate, own: Estimate) -> bool:
    if not (own.interval and other.interval):
        return False
    return bool(rank.reaches_beyond([*own.interval], [*other.interval], own.request.target))


def _tested(plans: Sequence[Plan], model: LifeStress, seed: int, design: str | None) -> Accelerated:
    tests = (test(model, rng=seed, design=design) for test in (common_shape_test, relation_test))
    return Accelerated(plans, model, *tests)
