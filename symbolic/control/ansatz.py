"""Matching terms: from the residual of an ansatz to equations for its coefficients."""

from collections.abc import Mapping, Sequence

import sympy
from sympy import Add, Expr, Mul, S, Symbol

from symbolic.control.solving import SOLVER_SECONDS, solve, solved_by_sympy
from symbolic.control.terms import readable, terms_in, tidy
from symbolic.core.budget import budget
from symbolic.errors import InputError


class AnsatzError(InputError):
    """No choice of the unknowns makes the ansatz work. `leftover` is what cannot be cancelled."""

    def __init__(self, where: str, leftover: Expr):
        super().__init__(where, leftover)
        self.where, self.leftover = where, leftover

    def __str__(self) -> str:
        return (
            f"The ansatz cannot meet {self.where}: the term {self.leftover} is left over. "
            "Check that each unknown is listed, add a term of that shape, or try another form."
        )


def _sum(terms: Mapping[Expr, Expr]) -> Expr:
    return Add(*(term * coefficient for term, coefficient in terms.items()))


def _put(terms: Mapping[Expr, Expr], values: Mapping[Expr, Expr]) -> dict[Expr, Expr]:
    """The terms that do not vanish once the values are put in."""
    changed = {term: tidy(c.xreplace(values), ()) if c.has(*values) else c for term, c in terms.items()}
    return {term: coefficient for term, coefficient in changed.items() if coefficient != 0}


def rates_from(
    terms: Mapping[Expr, Expr], functions: Sequence[Expr], time: Symbol
) -> tuple[dict[Expr, Expr], dict[Expr, Expr]]:
    """Each function's rate, by elimination from the highest term down, and the terms that remain."""
    slopes = {y.diff(time): y for y in functions}
    found: dict[Expr, Expr] = {}
    terms = dict(terms)
    while holding := [term for term, coefficient in terms.items() if coefficient.has(*slopes)]:
        equation = terms.pop(min(holding, key=lambda term: sum(map(terms[term].has, slopes))))
        slope = next(slope for slope in slopes if equation.has(slope))
        parts = terms_in(equation, (slope,))
        if not set(parts) <= {slope, S.One}:
            raise InputError(f"The equation is not linear in {slope}. Keep derivatives out of the ansatz.")
        rate = {slope: -parts.get(S.One, S.Zero) / parts[slope]}
        found = {**{other: value.xreplace(rate) for other, value in found.items()}, **rate}
        terms = _put(terms, rate)
    return {y: readable(found[slope], functions) for slope, y in slopes.items() if slope in found}, terms


def equations_from(terms: Mapping[Expr, Expr], unknowns: Sequence[Expr]) -> list[Expr]:
    """What must be zero for the remaining terms to vanish, if the unknowns can make it so."""
    stuck = {term: c for term, c in terms.items() if not any(c.has(y) or _uses(c, y) for y in unknowns)}
    if stuck:
        raise AnsatzError("the equation", _sum(stuck))
    equations = [_essential(coefficient, unknowns) for coefficient in terms.values()]
    constants = all(unknown.is_Symbol for unknown in unknowns)
    if constants and len(equations) > len(unknowns) and _contradictory(equations, unknowns):
        raise AnsatzError("the equation", _sum(dict(list(terms.items())[len(unknowns) :])))
    return equations


def _uses(expr: Expr, function: Expr) -> bool:
    return not function.is_Symbol and any(use.name == function.name for use in expr.atoms(type(function)))


def _essential(coefficient: Expr, unknowns: Sequence[Expr]) -> Expr:
    """Without its denominator and the factors that no unknown can make zero."""
    factors = Mul.make_args(sympy.factor_terms(coefficient).as_numer_denom()[0])
    kept = [f for f in factors if any(f.has(y) or _uses(f, y) for y in unknowns)]
    sums = [factor for factor in kept if factor.is_Add]
    return readable(Mul(*(f for f in kept if not (sums and f.is_Pow and not f.exp.is_Integer))), unknowns)


def _contradictory(equations: list[Expr], unknowns: Sequence[Expr]) -> bool:
    if all(equation.is_polynomial(*unknowns) for equation in equations):
        with budget(SOLVER_SECONDS):
            return sympy.groebner(equations, *unknowns, order="grevlex", field=True).exprs == [1]
    return False


def roots_of(equations: Sequence[Expr], unknowns: Sequence[Expr]) -> list[dict[Expr, Expr]]:
    """Candidate solutions: one unknown at a time while that works, then by SymPy's solver."""
    equations = [equation for equation in equations if equation != 0]
    if not equations:
        return [{}]
    held = [[y for y in unknowns if equation.has(y)] for equation in equations]
    if not all(held):
        return []
    single = next((n for n, found in enumerate(held) if len(found) == 1), None)
    if single is None:
        return solved_by_sympy(equations, [y for y in unknowns if any(y in found for found in held)])
    (y,) = held[single]
    roots = []
    for value in _zeros(equations[single], y):
        rest = [e.xreplace({y: value}) for n, e in enumerate(equations) if n != single]
        if not any(e.has(S.ComplexInfinity, S.NaN) for e in rest):
            roots += [{y: value, **root} for root in roots_of([tidy(e, ()) for e in rest], unknowns)]
    return roots


def _zeros(equation: Expr, y: Expr) -> list[Expr]:
    terms = terms_in(equation, (y,))
    if len(terms) == 2 and not equation.xreplace({y: sympy.Symbol("_")}).is_polynomial(sympy.Symbol("_")):
        (first, a), (second, b) = terms.items()
        return solve(a * tidy(first / second, (y,)) + b, y)
    return list(dict.fromkeys(solve(_sum(terms), y)))


def terminal_values(value: Expr, target: Expr, unknowns: Sequence[Symbol], states: Sequence[Symbol]) -> dict:
    """The values of the unknowns that make `value` equal `target` at every state."""
    found: dict[Expr, Expr] = {}
    if target != 0 and any(term.has(*unknowns) for term in terms_in(value, states)):
        # An unknown inside an exponential or a power comes down in the logarithmic derivative.
        slopes = (value.diff(x) / value - target.diff(x) / target for x in states)
        found = _in_turn(
            {(n, t): c for n, s in enumerate(slopes) for t, c in terms_in(s, states).items()}, unknowns
        )[0]
    terms = terms_in(value.xreplace(found) - target, states)
    if any(term.has(*unknowns) for term in terms):
        terms = {}
    more, left = _in_turn(terms, unknowns)
    if stuck := {term: c for term, c in left.items() if not c.has(*unknowns)}:
        raise AnsatzError("the terminal condition", _sum(stuck))
    return {**found, **more}


def _in_turn(terms: dict, unknowns: Sequence[Symbol]) -> tuple[dict[Expr, Expr], dict]:
    """Solve each coefficient that pins one unknown down, then those that are linear together."""
    found: dict[Expr, Expr] = {}
    while True:
        pinned = (
            {held[0]: zeros[0]}
            for c in terms.values()
            if len(held := [y for y in unknowns if c.has(y)]) == 1
            and len(zeros := _principal(c, held[0])) == 1
        )
        step = next(pinned, None) or _together(list(terms.values()), [y for y in unknowns if y not in found])
        if not step:
            return found, terms
        step = {y: tidy(value, ()) for y, value in step.items()}
        found.update(step)
        terms = {key: c for key, c in _put(terms, step).items() if not _zero_power(c)}


def _principal(equation: Expr, y: Expr) -> list[Expr]:
    """The zeros; of a pair that differ only in sign, the one written without a minus."""
    zeros = _zeros(equation, y)
    if len(zeros) == 2 and sum(zeros) == 0:
        return [zero for zero in zeros if not zero.could_extract_minus_sign()]
    return zeros


def _zero_power(coefficient: Expr) -> bool:
    return any(factor.is_Pow and factor.base == 0 for factor in Mul.make_args(coefficient))


def _together(equations: list[Expr], unknowns: list[Symbol]) -> dict[Expr, Expr]:
    if not equations or not unknowns or not all(e.is_polynomial(*unknowns) for e in equations):
        return {}
    roots = roots_of(equations, unknowns)
    return {y: v for y, v in roots[0].items() if not v.has(*unknowns)} if len(roots) == 1 else {}
