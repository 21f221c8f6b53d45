"""Candidate solutions of equations. They are only suggestions, which a verification then checks."""

from contextlib import suppress

import sympy
from sympy import Expr, S

from symbolic.core.budget import budget

SOLVER_SECONDS = 10


def solve(equation: Expr, unknown: Expr) -> list[Expr]:
    """Candidate real zeros. A power of the unknown is taken to have a positive base."""
    stand_in = sympy.Dummy(real=True)
    equation = sympy.powsimp(equation.xreplace({unknown: stand_in}), combine="exp")
    rest, varying = equation.as_independent(stand_in, as_Add=True)
    scale, core = sympy.factor_terms(varying).as_independent(stand_in, as_Add=False)
    if core == stand_in:
        return [-rest / scale]
    if (
        core.is_Pow
        and not core.exp.has(stand_in)
        and not (core.exp.is_Integer and core.exp > 0 and rest != 0)
    ):
        if rest == 0:
            return [] if core.exp.is_negative else solve(core.base, stand_in)
        return solve(core.base - (-rest / scale) ** (1 / core.exp), stand_in)
    return [root[stand_in] for root in solved_by_sympy([equation], [stand_in])]


def solved_by_sympy(equations: list[Expr], unknowns: list[Expr]) -> list[dict[Expr, Expr]]:
    """The solutions that SymPy finds in good time and writes in real elementary terms."""
    with budget(SOLVER_SECONDS), suppress(NotImplementedError, sympy.PolynomialError):
        target = equations[0] if len(equations) == len(unknowns) == 1 else equations
        roots = sympy.solve(target, unknowns, dict=True, check=False, simplify=False, rational=False)
        unusable = (sympy.I, sympy.LambertW, S.ComplexInfinity, S.NaN)
        return [root for root in roots if not any(value.has(*unusable) for value in root.values())]
    return []
