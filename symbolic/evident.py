"""Signs and truth values that show in the form of an expression, with no arithmetic and no proof."""

from functools import lru_cache, reduce

from sympy import (
    Abs,
    Expr,
    S,
    atan,
    cosh,
    erf,
    erfc,
    exp,
    log,
    sign,
    sinh,
    tanh,
)

from symbolic.core.logic import SIGNS, AllOf, AnyOf, Compare, Formula, IsInteger
from symbolic.core.shapes import Limit
from symbolic.core.special import Phi, Psi, phi

_ANY = frozenset({-1, 0, 1})
_POSITIVE = frozenset({1})


@lru_cache(maxsize=4096)
def evident_signs(expr: Expr) -> frozenset[int]:
    """The signs that an expression can take, judged by its form alone."""
    if expr.is_Rational:
        return frozenset({(expr.p > 0) - (expr.p < 0)})
    if expr in (S.Pi, S.Exp1) or isinstance(expr, exp | cosh | erfc | Phi | phi | Psi):
        return _POSITIVE
    if expr.is_Add:
        return reduce(signs_of_sum, map(evident_signs, expr.args))
    if expr.is_Mul:
        return reduce(lambda s, t: frozenset(a * b for a in s for b in t), map(evident_signs, expr.args))
    if expr.is_Pow:
        base = evident_signs(expr.base)
        if not expr.exp.is_Rational:
            return base if base == _POSITIVE else _ANY
        signs = base if expr.exp.is_Integer and expr.exp.p % 2 else frozenset(map(abs, base))
        return signs - {0} or _ANY if expr.exp.p < 0 else signs
    if isinstance(expr, Abs):
        return frozenset(map(abs, evident_signs(expr.args[0])))
    if isinstance(expr, atan | sinh | tanh | erf | sign):
        return evident_signs(expr.args[0])
    if isinstance(expr, log) and expr.args[0].is_Rational:
        return evident_signs(expr.args[0] - 1)
    return _ANY


def signs_of_sum(first: frozenset[int], second: frozenset[int]) -> frozenset[int]:
    if any(a * b < 0 for a in first for b in second):
        return _ANY
    return frozenset(a or b for a in first for b in second)


def evident_truth(formula: Formula) -> bool | None:
    """The truth of a formula, if its form alone settles it."""
    if isinstance(formula, AllOf | AnyOf):
        decisive = isinstance(formula, AnyOf)
        parts = [evident_truth(part) for part in formula.args]
        return decisive if decisive in parts else None if None in parts else not decisive
    if isinstance(formula, IsInteger) and formula.args[0].is_Rational:
        return bool(formula.args[0].is_Integer)
    if not isinstance(formula, Compare) or formula.has(Limit):
        return None
    ends = [{S.Infinity: 1, S.NegativeInfinity: -1}.get(side, 0) for side in (formula.left, formula.right)]
    signs = evident_signs(S(ends[0] - ends[1]) if any(ends) else formula.difference)
    return True if signs <= SIGNS[formula.op] else None if signs & SIGNS[formula.op] else False
