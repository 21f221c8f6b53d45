"""Conditions that are enough for an expression to be continuous, or smooth, in some of its symbols."""

from collections.abc import Set
from itertools import combinations

from sympy import (
    Abs,
    Expr,
    Integral,
    Max,
    Min,
    Piecewise,
    Symbol,
    atan,
    cos,
    cosh,
    erf,
    erfc,
    exp,
    log,
    sign,
    sin,
    sinh,
    tan,
    tanh,
)
from sympy.core.relational import Relational

from symbolic.core.applied import Root, Unspecified
from symbolic.core.binding import fresh_symbol, substitute
from symbolic.core.domain import between
from symbolic.core.logic import (
    FALSE,
    TRUE,
    AllOf,
    AnyOf,
    Compare,
    ForAll,
    Formula,
    HasValue,
    conjuncts,
    implies,
)
from symbolic.core.special import Phi, Phi2, Phi_inv, Psi, phi
from symbolic.core.sums import Total
from symbolic.definedness import piece_condition
from symbolic.limits.cases import INFINITIES
from symbolic.limits.nodes import constants_have_values

SMOOTH_EVERYWHERE = (exp, sin, cos, atan, sinh, cosh, tanh, erf, erfc, Phi, phi, Psi)


def continuous(expr: Expr, symbols: Set[Symbol]) -> Formula:
    """On any set throughout which this holds, the expression has a value and is continuous."""
    return _conditions(expr, frozenset(symbols), False)


def smooth(expr: Expr, symbols: Set[Symbol]) -> Formula:
    """Around any point at which this holds, the expression has derivatives of all orders.

    That a Root stays the only one near the point is not covered.
    """
    return _conditions(expr, frozenset(symbols), True)


def _joined(parts: list[Formula]) -> Formula:
    flat = dict.fromkeys(condition for part in parts for condition in conjuncts(part))
    return FALSE if FALSE in flat else AllOf(*flat)


def _conditions(expr: Expr, symbols: frozenset[Symbol], strict: bool) -> Formula:
    if expr.is_Symbol or not symbols & expr.free_symbols:
        return TRUE
    if isinstance(expr, Integral):
        return _of_integral(expr, symbols, strict)
    if isinstance(expr, Piecewise):
        return _of_piecewise(expr, symbols, strict)
    inner = [_conditions(argument, symbols, strict) for argument in expr.args]
    return _joined([*inner, of_outermost(expr, symbols, strict)])


def of_outermost(expr: Expr, symbols: Set[Symbol], strict: bool) -> Formula:
    """What the outermost function needs of its arguments, to be smooth if strict and else continuous."""
    if expr.is_Add or expr.is_Mul or isinstance(expr, (*SMOOTH_EVERYWHERE, Total)):
        return TRUE
    if expr.is_Pow:
        return _of_power(expr.base, expr.exp, strict)
    first = expr.args[0]
    match expr:
        case log():
            return Compare(first, ">", 0)
        case tan():
            return Compare(cos(first), "!=", 0)
        case Phi_inv():
            return between(first, 0, 1)
        case Phi2():
            return between(expr.args[2], -1, 1)
        case Abs() | sign():
            return Compare(first, "!=", 0) if strict or isinstance(expr, sign) else TRUE
        case Min() | Max():
            return AllOf(*(Compare(a, "!=", b) for a, b in combinations(expr.args, 2))) if strict else TRUE
        case Unspecified():
            bounds = conjuncts(expr.in_domain)
            return AllOf(*(_strict(b) if strict and symbols & b.free_symbols else b for b in bounds))
        case Root():
            return _of_root(expr, symbols)
    return FALSE


def _strict(bound: Compare) -> Compare:
    return Compare(bound.left, bound.op[0], bound.right)


def _of_power(base: Expr, exponent: Expr, strict: bool) -> Formula:
    if exponent.is_Integer:
        return TRUE if exponent >= 0 else Compare(base, "!=", 0)
    positive = Compare(base, ">", 0)
    if strict or (exponent.is_Rational and exponent < 0):
        return positive
    if exponent.is_Rational:
        return Compare(base, ">=", 0)
    return AnyOf(positive, AllOf(Compare(base, ">=", 0), Compare(exponent, ">", 0)))


def _of_root(root: Root, symbols: Set[Symbol]) -> Formula:
    """The hypotheses of the implicit function theorem."""
    problem = root.problem
    ends = [continuous(end, symbols) for end in (problem.low, problem.high)]
    regular = smooth(problem.body, {*symbols, problem.variable})
    steep = Compare(problem.body.diff(problem.variable), "!=", 0)
    return _joined([HasValue(root), *ends, _joined([regular, steep]).at({problem.variable: root})])


def _of_piecewise(expr: Piecewise, symbols: frozenset[Symbol], strict: bool) -> Formula:
    """Away from the joins, one piece holds in a whole neighbourhood."""
    parts: list[Formula] = []
    earlier: list[Formula] = []
    for piece, condition in expr.args:
        for join in sorted(condition.atoms(Relational), key=str):
            if symbols & join.free_symbols:
                gap = join.lhs - join.rhs
                parts += [_conditions(gap, symbols, strict), Compare(gap, "!=", 0)]
        if (own := _conditions(piece, symbols, strict)) != TRUE:
            parts.append(implies(AllOf(*(c.negated() for c in earlier), piece_condition(condition)), own))
        earlier.append(piece_condition(condition))
    return _joined(parts if TRUE in earlier else [*parts, AnyOf(*earlier)])


def _of_integral(integral: Integral, symbols: frozenset[Symbol], strict: bool) -> Formula:
    if len(integral.limits) > 1 or len(integral.limits[0]) != 3:
        return FALSE
    variable, low, high = integral.limits[0]
    t = fresh_symbol(variable.name, {*symbols, *integral.free_symbols})
    integrand = substitute(integral.function, {variable: t})
    ends = [_conditions(end, symbols, strict) for end in (low, high)]
    if symbols & (low.free_symbols | high.free_symbols):
        ends.append(constants_have_values(integrand, t))
    if not symbols & integrand.free_symbols:
        moving = [end for end in (low, high) if strict and symbols & end.free_symbols]
        return _joined([*ends, *(smooth(integrand, {t}).at({t: end}) for end in moving), HasValue(integral)])
    if low in INFINITIES or high in INFINITIES:
        return FALSE
    inner = _conditions(integrand, symbols | {t}, strict)
    if inner in (TRUE, FALSE):
        return _joined([*ends, inner])
    ranges = (between(t, *pair, True, True) for pair in ((low, high), (high, low)))
    return _joined([*ends, *(ForAll(implies(within, inner), t) for within in ranges)])
