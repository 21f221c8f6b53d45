"""Formulas made ready for boxes: kinks turned into cases, and settled parts dropped."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import sympy
from sympy import Abs, Basic, Derivative, Expr, Integral, Max, Min, Piecewise, S, Subs

from numeric.balls.arithmetic.base import branches
from numeric.balls.arithmetic.exact import vanishes
from numeric.balls.program import holds_any
from symbolic.core.applied import Root, Unspecified
from symbolic.core.logic import FALSE, TRUE, AllOf, AnyOf, Compare, Formula, leaves
from symbolic.core.shapes import Limit
from symbolic.core.sums import Entry, Total
from symbolic.real import NoValue, real_apply

KINKS = (Abs, sympy.sign, Max, Min, Piecewise)
_OPAQUE = (Integral, Derivative, Subs, Root)
_MOST_NESTED_CASES = 5


def is_numeric(formula: Formula) -> bool:
    """Whether it only compares things that can be enclosed."""
    foreign = (Limit, Unspecified, Total, Entry, NoValue)
    return all(isinstance(leaf, Compare) for leaf in leaves(formula)) and not holds_any(formula, foreign)


def remaining(formula: Formula, decide: Callable[[Compare], bool | None]) -> Formula:
    """TRUE, FALSE, or what is left of the formula when the comparisons that are decided are dropped."""
    if isinstance(formula, Compare):
        found = decide(formula)
        return formula if found is None else TRUE if found else FALSE
    decisive, neutral = (TRUE, FALSE) if isinstance(formula, AnyOf) else (FALSE, TRUE)
    parts = []
    for part in formula.args:
        left = remaining(part, decide)
        if left is decisive:
            return decisive
        if left is not neutral:
            parts.append(left)
    if not parts:
        return neutral
    return formula if tuple(parts) == formula.args else formula.func(*parts)


@lru_cache(maxsize=1024)
def smoothed(formula: Formula, depth: int = _MOST_NESTED_CASES) -> Formula:
    """An equivalent formula with a case for each side of each kink, so that Taylor's theorem applies."""
    if not isinstance(formula, Compare):
        return formula.func(*(smoothed(part, depth) for part in formula.args))
    kink = next(_kinks(formula), None)
    if formula.left.is_infinite or formula.right.is_infinite:
        return formula
    if kink is None or depth == 0:
        # On one side of a kink the two sides of a comparison are often the same function.
        same = depth < _MOST_NESTED_CASES and vanishes(formula.difference)
        return Compare(S.Zero if same else formula.difference, formula.op, 0)
    cases = (
        AnyOf(
            *excuses,
            Compare(_replaced(formula.left, kink, value), formula.op, _replaced(formula.right, kink, value)),
        )
        for excuses, value in _cases(kink)
    )
    return smoothed(AllOf(*cases), depth - 1)


def _kinks(node: Basic) -> Iterator[Expr]:
    if isinstance(node, KINKS):
        if node.free_symbols:
            yield node
    elif not isinstance(node, _OPAQUE):
        for argument in node.args:
            yield from _kinks(argument)


def _cases(kink: Any) -> Iterator[tuple[list[Formula], Expr]]:
    """Values that the kink takes unless one of the formulas beside them holds. They cover every point."""
    if isinstance(kink, Piecewise):
        earlier: list[Formula] = []
        for value, condition in branches(kink):
            yield [*earlier, condition.negated()], value
            earlier.append(condition)
    elif isinstance(kink, Abs):
        yield [Compare(kink.args[0], "<", 0)], kink.args[0]
        yield [Compare(kink.args[0], ">", 0)], -kink.args[0]
    elif isinstance(kink, sympy.sign):
        for op, value in (("<=", S.One), ("!=", S.Zero), (">=", S.NegativeOne)):
            yield [Compare(kink.args[0], op, 0)], value
    else:
        beaten = "<" if isinstance(kink, Max) else ">"
        for value in kink.args:
            yield [Compare(value, beaten, rival) for rival in kink.args if rival is not value], value


def _replaced(node: Any, kink: Expr, value: Expr) -> Expr:
    if node == kink:
        return value
    if isinstance(node, KINKS + _OPAQUE) or not node.has(kink):
        return node
    return real_apply(node.func, *(_replaced(argument, kink, value) for argument in node.args))
