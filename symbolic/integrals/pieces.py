"""Cutting a range where the integrand has a kink, a jump or a pole."""

from collections.abc import Iterator

from sympy import (
    Abs,
    Basic,
    Expr,
    Integral,
    Max,
    Min,
    Mul,
    Piecewise,
    S,
    Symbol,
    exp,
    factor,
    log,
    sign,
    sqrt,
)

from symbolic.core.binding import Binder
from symbolic.core.logic import SIGNS, AllOf, AnyOf, Compare, Formula
from symbolic.core.special import Phi, Phi_inv
from symbolic.core.sums import is_indexed, spans_lists
from symbolic.definedness import piece_condition
from symbolic.integrals.span import Span, is_ordered, order
from symbolic.integrals.terms import polynomial, power_and_exponent, terms_of
from symbolic.limits.cases import RELATION, Signs, Unknown
from symbolic.limits.regularity import continuous

KINKS = (Abs, sign, Min, Max, Piecewise)


class _Cut(Exception):
    def __init__(self, point: Expr) -> None:
        self.point = point


def pieces(integrand: Expr, span: Span, signs: Signs) -> list[tuple[Expr, Span]]:
    """Ranges that make up one with low < high, each with a formula that has no kink."""
    try:
        plain = _Branches(span, signs).chosen(integrand)
        for divisor in _divisors(plain, span.variable):
            _cut_at_zeros(divisor, span, signs)
    except _Cut as cut:
        # One entry of a list would be taken for each of those that a sum runs through.
        if is_indexed(cut.point) and spans_lists(integrand):
            raise Unknown from None
        halves = Span(span.variable, span.low, cut.point), Span(span.variable, cut.point, span.high)
        return [piece for half in halves for piece in pieces(integrand, half, signs)]
    return [(plain, span)]


def _divisors(node: Basic, t: Symbol) -> Iterator[Expr]:
    if t in node.free_symbols and not isinstance(node, Integral | Binder):
        if isinstance(node, log) or (node.is_Pow and node.exp.is_Rational and node.exp < 0):
            yield node.args[0]
        for argument in node.args:
            yield from _divisors(argument, t)


def _cut_at_zeros(expr: Expr, span: Span, signs: Signs) -> None:
    """Any point inside is a valid cut, so the zeros need no proof."""
    for zero in _zeros(expr, span.variable, signs):
        if is_ordered(zero, span.low, signs) or is_ordered(span.high, zero, signs):
            continue
        if order(span.low, zero, signs) > 0 and order(zero, span.high, signs) > 0:
            raise _Cut(zero)


def _zeros(expr: Expr, t: Symbol, signs: Signs) -> Iterator[Expr]:
    if t not in expr.free_symbols or not expr.is_polynomial(t):
        return
    for part in [expr] if polynomial(expr, t, 1) else Mul.make_args(factor(expr)):
        part = part.base if part.is_Pow else part
        c, b, a = polynomial(part, t, 2) or (S.Zero, S.Zero, S.Zero)
        if a is S.Zero:
            if signs.known(b):
                yield -c / b
        elif signs.known(a) and signs.known(b**2 - 4 * a * c) == 1:
            yield from ((-b + side * sqrt(b**2 - 4 * a * c)) / (2 * a) for side in (-1, 1))


class _Branches:
    """Chooses the branch of each kink that holds throughout a range, or asks for a cut."""

    def __init__(self, span: Span, signs: Signs) -> None:
        self._span, self._signs, self._t = span, signs, span.variable

    def chosen(self, node: Expr) -> Expr:
        if not node.has(*KINKS) or self._t not in node.free_symbols or isinstance(node, Integral | Binder):
            return node
        if isinstance(node, Piecewise):
            for piece, condition in node.args:
                if self._truth(piece_condition(condition)):
                    return self.chosen(piece)
            raise Unknown
        first, *others = args = [self.chosen(argument) for argument in node.args]
        if isinstance(node, sign):
            return S(self._sign(first))
        if isinstance(node, Abs):
            return self._sign(first, weakly=True) * first
        if isinstance(node, Min | Max):
            for other in others:
                larger = self._sign(other - first, weakly=True) > 0
                first = other if larger == isinstance(node, Max) else first
            return first
        return node.func(*args)

    def _truth(self, condition: Formula) -> bool:
        if isinstance(condition, AllOf | AnyOf):
            return (all if isinstance(condition, AllOf) else any)(map(self._truth, condition.args))
        if not isinstance(condition, Compare):
            raise Unknown
        return self._sign(self.chosen(condition.difference)) in SIGNS[condition.op]

    def _sign(self, gap: Expr, weakly: bool = False) -> int:
        """Its sign strictly inside the range; if `weakly`, it may touch zero."""
        t, signs = self._t, self._signs
        for divisor in _divisors(gap, t):
            _cut_at_zeros(divisor, self._span, signs)
        if not self._span.holds(continuous(gap, {t}), signs):
            raise Unknown
        terms = terms_of(gap, t)
        constant = terms.pop(S.One, S.Zero)
        if not terms:
            return signs.of(constant)
        if len(terms) == 1:
            ((moving, weight),) = terms.items()
            direction = signs.of(weight)
            found = self._above(moving, -constant / weight) if direction else None
            if not direction or found is not None:
                return direction * found if found is not None else signs.of(constant)
        _cut_at_zeros(gap, self._span, signs)
        for direction in (1, -1):
            op = RELATION[direction] + ("=" if weakly else "")
            if self._span.holds(Compare(gap, op, 0), signs):
                return direction
        raise Unknown

    def _above(self, moving: Expr, level: Expr) -> int | None:
        """The sign of moving - level, by undoing an increasing function."""
        t, signs = self._t, self._signs
        if moving == t:
            _cut_at_zeros(t - level, self._span, signs)
            return (
                1
                if is_ordered(level, self._span.low, signs) or order(level, self._span.low, signs) >= 0
                else -1
            )
        power, exponent, others = power_and_exponent(moving, t)
        if power is S.Zero and not others:
            return self._sign(exponent - log(level)) if signs.of(level) > 0 else 1
        if isinstance(moving, log | Phi_inv):
            return self._sign(moving.args[0] - (exp if isinstance(moving, log) else Phi)(level))
        if isinstance(moving, Phi):
            if signs.of(level) <= 0:
                return 1
            return self._sign(moving.args[0] - Phi_inv(level)) if signs.of(1 - level) > 0 else -1
        base, index = moving.as_base_exp()
        if moving.is_Pow and t not in index.free_symbols and signs.known(index) and signs.known(level) == 1:
            positive = self._span.holds(Compare(base, ">", 0), signs, quickly=True)
            return signs.of(index) * self._sign(base - level ** (1 / index)) if positive else None
        return None
