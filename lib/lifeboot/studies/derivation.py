"""A family's formulas by SymPy, as far as they come quickly, and the shapes of its hazard."""

import re
import sys
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import sympy
from sympy import Expr

from lifeboot.families import Distribution, Family
from lifeboot.families.formula import isolate, survival_of
from lifeboot.families.numerical import from_line, to_line
from lifeboot.families.program import FormulaFamily

#: Calls that SymPy may make for one result: a second or two of work.
_EFFORT = 3_000_000
#: A formula with more operations than this is no help to a reader.
_LONGEST = 120
_SHAPES = {
    (): "constant",
    (1,): "increasing",
    (-1,): "decreasing",
    (-1, 1): "bathtub",
    (1, -1): "unimodal",
}


class _Exhausted(BaseException):
    """The effort is spent. It is no `Exception`, because SymPy catches those."""


def attempt(work: Callable[..., Any], *arguments: Any) -> Any:
    """Return ``work(*arguments)``, or None if SymPy gives up or takes too long over it."""
    calls = 0

    def count(*_: object) -> None:
        nonlocal calls
        calls += 1
        if calls > _EFFORT:
            raise _Exhausted

    previous = sys.getprofile()
    sys.setprofile(count)
    try:
        return work(*arguments)
    except (_Exhausted, Exception):  # SymPy gives up with errors of many kinds
        return None
    finally:
        # Before Python 3.12, cProfile sets an object that only it can set again.
        getattr(previous, "enable", lambda: sys.setprofile(previous))()


def closed_forms(family: Family, check_at: Mapping[str, Any]) -> dict[str, Expr | None]:
    """Derive a family's formulas; None stands for one that has no short closed form.

    The keys are "survival", "density", "hazard", "mean" and "quantile"; and for each parameter
    ``a``, the derivatives of the log density and log survival, "failed a" and "censored a".
    A mean or a quantile must agree with the library's at the parameter values `check_at`.
    """
    if not isinstance(family, FormulaFamily):
        return {}
    survival, symbols = survival_of(family)
    t, p = symbols.pop("t"), sympy.Symbol("P" if "p" in symbols else "p", positive=True)
    density = _tidy(-survival.diff(t))
    forms = {"survival": survival, "density": density, "hazard": _tidy(density / survival)}
    for kind, function in (("failed", density), ("censored", survival)):
        terms = sympy.Add.make_args(sympy.expand_log(sympy.log(_unsigned(function)), force=True))
        for name, symbol in symbols.items():
            forms[f"{kind} {name}"] = sympy.Add(*(_tidy(term.diff(symbol)) for term in terms))
    values = {p: 0.3, **{symbols[name]: value for name, value in check_at.items()}}
    member = Distribution(family, check_at)

    def confirmed(candidates: list[Expr], value: Any) -> Expr | None:
        for form in filter(_is_closed, candidates):
            if np.isclose(attempt(complex, form.subs(values)) or np.nan, value, rtol=1e-6, atol=0):
                return form
        return None

    roots = attempt(_solve, survival, 1 - p, t) or []
    roots += [root.replace(sympy.LambertW, lambda z, *_: sympy.LambertW(z, -1)) for root in roots]
    forms["quantile"] = confirmed(roots, member.ppf(0.3))
    mean = attempt(sympy.integrate, sympy.expand_mul(survival), (t, 0, sympy.oo))
    forms["mean"] = confirmed([] if mean is None else [_tidy(mean)], member.mean())
    return {name: form if _is_closed(form) else None for name, form in forms.items()}


def typeset(form: Expr | str, time: str = "t") -> str:
    """Return LaTeX for a formula or a parameter's name. A word is upright, unless it is Greek."""
    expression = sympy.Symbol(form) if isinstance(form, str) else form
    names = {}
    for symbol in expression.free_symbols:
        written = {"t": time, "lam": r"\lambda"}.get(symbol.name) or sympy.latex(symbol)
        names[symbol] = re.sub(r"^[A-Za-z]{2,}", r"\\mathrm{\g<0>}\\,", written)
    return str(sympy.latex(expression, symbol_names=names))


def _solve(left: Expr, right: Expr, t: Expr) -> list[Expr]:
    if (root := isolate(left, right, t)) is not None:
        return [root]
    return list(map(sympy.factor_terms, sympy.solve(left - right, t, check=False, simplify=False)))


def _is_closed(form: Expr | None) -> bool:
    unfinished = (sympy.Integral, sympy.Derivative, sympy.meijerg, sympy.hyper, sympy.Piecewise)
    return form is not None and not form.has(*unfinished, sympy.I) and form.count_ops() <= _LONGEST


def _unsigned(product: Expr) -> Expr:
    """Drop a product's constant factor, whose sign would upset the expansion of its logarithm."""
    return product.as_coeff_Mul()[1]


def _tidy(form: Expr) -> Expr:
    """Factorise a formula, unless that makes it longer."""
    factored = attempt(lambda: sympy.powsimp(sympy.factor(form)))
    plain = sympy.factor_terms(form)
    shorter = factored is not None and factored.count_ops() <= plain.count_ops() + 1
    signs = shorter and factored.could_extract_minus_sign() > plain.could_extract_minus_sign()
    return factored if shorter and not signs else plain


def hazard_shapes(near: Distribution, trials: int = 400) -> dict[str, list[Distribution]]:
    """Return members of a family, by the shape of their hazard over the middle 99.8% of lives.

    Half of the `trials` have parameters within a factor of 20 of those of `near`, and half
    within that factor of 1. Under each shape, those whose hazard varies least come first.
    """
    family, rng = near.definition, np.random.default_rng(0)
    params = {}
    for name, bounds in family.bounds.items():
        centres = np.resize([to_line(np.asarray(near.params[name]), *bounds), 0.0], trials)
        params[name] = from_line(centres + rng.uniform(-3, 3, trials), *bounds)
    with np.errstate(all="ignore"):
        times = family.ppf(from_line(np.linspace(-6.9, 6.9, 60), 0.0, 1.0)[:, None], params)
        logs = np.log(family.hazard(times, params)).T
    found: dict[str, list[Distribution]] = {}
    usable = np.flatnonzero(np.isfinite(logs).all(axis=1) & (np.diff(times.T) > 0).all(axis=1))
    for row in usable[np.argsort(np.ptp(logs[usable], axis=1))]:
        changes = np.diff(logs[row])
        signs = np.sign(changes[np.abs(changes) > 1e-7])
        turns = tuple(signs[np.diff(signs, prepend=0) != 0].astype(int).tolist())
        member = Distribution(family, {name: values[row] for name, values in params.items()})
        found.setdefault(_SHAPES.get(turns, "several turns"), []).append(member)
    return dict(sorted(found.items()))
