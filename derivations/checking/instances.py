"""A claim at particular values: of its symbols, its lists and its unspecified functions."""

from collections.abc import Mapping
from typing import Any

from sympy import Abs, Derivative, Expr, Heaviside, Integral, Max, Min, Piecewise, Subs, sign

from symbolic.core.applied import Root, Unspecified, realise
from symbolic.core.binding import substitute
from symbolic.core.goal import Goal
from symbolic.core.logic import AllOf, Compare, ForAll, Formula, implies
from symbolic.core.shapes import Limit
from symbolic.core.sums import Total, with_lists
from symbolic.definedness import requirements

_KINKS = (Abs, sign, Heaviside, Min, Max, Piecewise)


def at_values(formula: Any, point: Mapping[Any, Any], functions: Mapping[str, Expr] | None = None) -> Any:
    """Functions go in first, so that their formulas may hold the symbols that are then replaced."""
    lists = {symbol: value for symbol, value in point.items() if isinstance(value, tuple)}
    formula = with_lists(realise(formula, dict(functions)) if functions else formula, lists)
    return formula.at({symbol: value for symbol, value in point.items() if symbol not in lists})


def at_each_entry(formula: Formula, point: Mapping[Any, Any]) -> list[Formula]:
    """The formula at the point, once for each i. Outside a sum, a list stands for its i-th entry."""
    lists = {symbol: value for symbol, value in point.items() if isinstance(value, tuple)}
    rows = [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]
    here = at_values(formula, point)
    return [here.at(row) for row in rows] or [here]


def within_domains(goal: Goal, point: Mapping[Any, Any]) -> Formula:
    """That each value lies in its symbol's domain."""
    return AllOf(
        *(
            goal.domain(symbol).contains(entry)
            for symbol, value in point.items()
            for entry in (value if isinstance(value, tuple) else (value,))
        )
    )


def specialised(goal: Goal, point: Mapping[Any, Any], functions: Mapping[str, Expr] | None = None) -> Goal:
    """The goal at these values. Whether they lie in their domains is left to the caller."""
    hypotheses = (at_values(hypothesis, point, functions) for hypothesis in goal.hypotheses)
    return Goal(at_values(goal.claim, point, functions), goal.domains).assuming(*hypotheses)


def has_value(node: Any) -> Formula:
    """A formula that has a value itself, and says that the node has one."""
    return AllOf(*(implies(need.guard, need.condition) for need in requirements(node)))


def smooth(expr: Expr, variables: set[Any]) -> Formula | None:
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
    condition = smooth(formula, set(function.parameters))
    if condition is None:
        return None
    condition = implies(function(*function.parameters).in_domain, condition)
    for parameter in function.parameters:
        condition = ForAll(condition, parameter)
    return condition
