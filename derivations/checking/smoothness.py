"""What must be proved before a hint may treat an expression as smooth."""

from typing import Any

from sympy import Abs, Derivative, Expr, Heaviside, Integral, Max, Min, Piecewise, Subs, sign

from symbolic.core.applied import Root, Unspecified
from symbolic.core.binding import substitute
from symbolic.core.logic import AllOf, Compare, ForAll, Formula, implies
from symbolic.core.shapes import Limit
from symbolic.core.sums import Total
from symbolic.definedness import has_value

_KINKS = (Abs, sign, Heaviside, Min, Max, Piecewise)


def smooth_if(expr: Expr, variables: set[Any]) -> Formula | None:
    """What makes the expression smooth in the variables, or None if it is of a kind that may not be."""
    positive = _positive_bases(expr, variables)
    if positive is None:
        return None
    slopes = (has_value(expr.diff(variable)) for variable in sorted(variables, key=str) if expr.has(Integral))
    return AllOf(has_value(expr), *slopes, *(Compare(base, ">", 0) for base in positive))


def _positive_bases(expr: Expr, variables: set[Any]) -> list[Expr] | None:
    if not expr.free_symbols & variables:
        return []
    if isinstance(expr, (*_KINKS, Limit, Root, Total, Derivative, Subs)):
        return None
    parts = list(expr.args)
    if isinstance(expr, Integral):
        if len(expr.limits) > 1 or (expr.function.free_symbols - set(expr.variables)) & variables:
            return None
        # Its slope is the integrand at the ends that move.
        variable, *ends = expr.limits[0]
        moving = [end for end in ends if end.free_symbols & variables]
        parts = [*moving, *(substitute(expr.function, {variable: end}) for end in moving)]
        if expr.function.has(*_KINKS):
            return None
    bases = []
    for part in parts:
        if (inner := _positive_bases(part, variables)) is None:
            return None
        bases += inner
    return [*bases, expr.base] if expr.is_Pow and not expr.exp.is_Integer else bases


def stands_for(function: Unspecified, formula: Expr) -> Formula | None:
    """What a formula must meet to stand for an unspecified function: it is smooth on that one's domain."""
    condition = smooth_if(formula, set(function.parameters))
    if condition is None:
        return None
    condition = implies(function(*function.parameters).in_domain, condition)
    for parameter in function.parameters:
        condition = ForAll(condition, parameter)
    return condition
