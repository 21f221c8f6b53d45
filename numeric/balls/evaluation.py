"""Certified values, signs, truth and bounds of expressions at exact points and over boxes."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from flint import arb
from sympy import Basic, Derivative, Expr, Integral, Rational, S, Symbol, Tuple, sympify

from numeric.balls.arithmetic.balls import Balls, as_rational
from numeric.balls.arithmetic.base import Arithmetic, attempt, list_length, mapped
from numeric.balls.arithmetic.exact import Exact
from numeric.balls.arithmetic.interval import INFINITY, LINE, MINUS_INFINITY, Interval
from numeric.balls.arithmetic.ranges import PartialRanges
from numeric.balls.arithmetic.smooth import Holomorphic, Series, with_hair
from numeric.balls.integrals import enclose_integral
from numeric.balls.precision import Imprecise, NoValue, Unsupported, with_precision
from numeric.balls.program import INDEX, Values, compiled, holds_any
from numeric.balls.roots import enclose_root
from symbolic.core.applied import Root
from symbolic.core.budget import checkpoint
from symbolic.core.domain import REAL, Domain
from symbolic.core.evidence import Point
from symbolic.core.logic import Formula, HasValue, IsInteger
from symbolic.core.special import Phi2
from symbolic.core.sums import is_indexed

_BOUND_BITS = 80
# A bound further from 1 than this many binary orders is relaxed, rather than written out as a rational.
_LONGEST_BOUND = 20_000


class _Points(Balls):
    """Balls, with the operations that are built on the other arithmetics."""

    def root(self, node: Root, values: Values) -> arb:
        return enclose_root(self, node, values)

    def integral(self, node: Integral, values: Values) -> arb:
        return enclose_integral(self, node, values)

    def derivative(self, node: Derivative, values: Values) -> arb:
        """From the Taylor series, so only where no kink is near."""
        (variable, order), *others = node.variable_count
        if others or not (variable.is_Symbol and order.is_Integer):
            return self.unknown(node)
        values = {variable: arb(0), **values}
        try:
            return SERIES.coefficients(node.expr, values, variable, int(order) + 1)[-1] * math.factorial(
                order
            )
        except Unsupported:
            # Where it is holomorphic, it may be differentiated under the integral sign.
            if (
                not Holomorphic(self)
                .value(node.expr, {**values, variable: with_hair(values[variable])})
                .is_finite()
            ):
                raise
            return self.value(node.expr.diff(variable, order), values)

    def holds(self, formula: Formula, values: Values) -> bool | None:
        if isinstance(formula, IsInteger):
            number = self.value(formula.args[0], values)
            return True if number.is_integer() else None if number.contains_integer() else False
        if isinstance(formula, HasValue) and not holds_any(formula, (Root,)):
            try:
                return self.value(formula.args[0], values).is_finite() or None
            except NoValue:
                return False
        return super().holds(formula, values)


POINTS = _Points()
SERIES = Series(POINTS)
RANGES = PartialRanges(POINTS)
EXACT = Exact(POINTS)


def _as_ball(value: Any) -> arb:
    if isinstance(value, Rational):
        return POINTS.constant(value)
    return POINTS.value(sympify(value, strict=True), {})


def _needed(node: Basic, point: Point) -> Values:
    return {symbol: point[symbol] for symbol in compiled(node).inputs if symbol in point}


def _exactly(point: Values) -> Values:
    return mapped(lambda value: EXACT.value(sympify(value, strict=True), {}), point)


def exact_value(expr: Basic, point: Point, bits: int = 128) -> Expr:
    """The expression at the point, with each branch chosen by a certified sign. It fails as `ball` does."""
    return with_precision(bits, lambda: EXACT.value(expr, _exactly(_needed(expr, point))))


def _ball(expr: Expr, point: Point) -> arb:
    point = _needed(expr, point)
    try:
        found = POINTS.value(expr, mapped(_as_ball, point))
    except Unsupported:
        raise
    except Imprecise as failure:
        exact = EXACT.value(expr, _exactly(point))
        if exact == expr:
            raise failure
        found = POINTS.value(exact, {})
    if not found.is_finite():
        raise Imprecise("the enclosure is not finite")
    return found


def ball(expr: Expr, point: Point, bits: int = 64) -> arb:
    """A finite ball around the value, computed at a working precision of `bits`; cancellation widens it.

    It raises NoValue if there is certainly no value, and Imprecise if this precision cannot tell.
    A Root is enclosed by a certified change of sign in its bracket: that it is the only root there is a
    separate claim, which this takes on trust.
    """
    return with_precision(bits, _ball, expr, point)


def evaluator(exprs: Sequence[Expr], symbols: Sequence[Symbol]) -> Callable[[Sequence[Any]], list[arb]]:
    """A function from the symbols' balls to the expressions', for many calls at Arb's current precision.

    A list takes a tuple of balls. An expression that cannot be enclosed, for whatever reason, gives nan.
    """
    together = compiled(Tuple(*exprs)) if exprs else None

    def evaluate(balls: Sequence[Any]) -> list[arb]:
        values = dict(zip(symbols, balls, strict=True))
        found = together and attempt(together.run, POINTS, values)
        found = found or [attempt(POINTS.value, expr, values) for expr in exprs]
        return [arb.nan() if value is None else value for value in found]

    return evaluate


def precisions(node: Basic, point: Values, start: int) -> Iterator[int]:
    """Rising precisions that are worth trying: fewer where quadrature makes each one dear."""
    yield start
    entries: list[Any] = [
        x for value in point.values() for x in (value if isinstance(value, tuple) else (value,))
    ]
    parts = [node, *(sympify(x, strict=True) for x in entries if x is not None)]
    if any(holds_any(part, (Integral,)) for part in parts):
        most = max(256, 4 * start)
    else:
        longest = max(
            (max(abs(r.p), r.q).bit_length() for part in parts for r in part.atoms(Rational)), default=0
        )
        dear = any(holds_any(part, (Root, Phi2)) for part in parts)
        most = 16 * start + min(2 * longest, 4096) if dear else 128 * start + min(6 * longest, 1 << 18)
    while start < most:
        checkpoint()
        start = min(start * (2 if start > 128 else 3), most)
        yield start


def sign(expr: Expr, point: Point | None = None) -> int | None:
    """The certified sign. None if it cannot be told from zero, or has no value."""

    def only_sign(arithmetic: Arithmetic, values: Values) -> int | None:
        signs = arithmetic.signs(arithmetic.value(expr, values))
        return min(signs) if len(signs) == 1 else None

    if expr in (S.Infinity, S.NegativeInfinity):
        return 1 if expr is S.Infinity else -1
    return _settle(expr, _needed(expr, point or {}), only_sign)


def truth(formula: Formula, point: Point) -> bool | None:
    """Whether the formula holds at the point, certified. None if it cannot be told, or has no value.

    `and` and `or` guard left to right. Equality needs exact arithmetic: overlapping balls show nothing.
    A formula about the entries of lists holds if it does at every position.
    """
    symbols = formula.free_symbols
    point = {symbol: value for symbol, value in point.items() if symbol in symbols}
    if is_indexed(formula) and any(isinstance(value, tuple) for value in point.values()):
        count = attempt(list_length, point)
        found = {_truth(formula, point, index) for index in range(count)} if count else {None}
        return False if False in found else None if None in found else True
    return _truth(formula, point, None)


def _truth(formula: Formula, point: Point, index: int | None) -> bool | None:
    values = {**point, INDEX: index}
    return _settle(formula, values, lambda arithmetic, at: arithmetic.holds(formula, at))


def _settle(node: Basic, point: Values, question: Callable[[Arithmetic, Values], Any]) -> Any:
    """The first answer other than None, from balls or from exact arithmetic, as the precision rises."""

    def ask(arithmetic: Arithmetic) -> Any:
        return question(arithmetic, _exactly(point) if arithmetic is EXACT else mapped(_as_ball, point))

    routes = [POINTS, EXACT]
    for bits in precisions(node, point, 64):
        for arithmetic in routes.copy():
            try:
                found = with_precision(bits, ask, arithmetic)
            except NoValue:
                return None
            except Unsupported:
                routes.remove(arithmetic)
            except Imprecise:
                continue
            else:
                if found is not None:
                    return found
    return None


def interval_of(domain: Domain) -> Interval:
    """An interval around the closure of the domain, at the working precision."""
    low = MINUS_INFINITY if domain.low is S.NegativeInfinity else RANGES.value(domain.low, {}).low
    return Interval(low, INFINITY if domain.high is S.Infinity else RANGES.value(domain.high, {}).high)


def bounds(expr: Expr, box: Mapping[Symbol, Domain]) -> tuple[Expr, Expr]:
    """Certified bounds on the values that `expr` takes on the closure of the box: rationals, or -oo and oo.

    Points where it has no value are passed over. A symbol that is not in the box is real.
    """
    if expr.is_Rational:
        return expr, expr

    def enclosure() -> Interval:
        return RANGES.value(
            expr, {symbol: interval_of(box.get(symbol, REAL)) for symbol in expr.free_symbols}
        )

    found = with_precision(_BOUND_BITS, attempt, enclosure) or LINE
    return _rational_below(found.low), -_rational_below((-found).low)


def _rational_below(end: arb) -> Expr:
    if not end.is_finite():
        return S.NegativeInfinity
    exponent = end.man_exp()[1]
    if exponent > _LONGEST_BOUND:
        return S(2) ** _LONGEST_BOUND if end > 0 else S.NegativeInfinity
    if exponent < -2 * _LONGEST_BOUND:
        return S.Zero if end > 0 else -(S.Half**_LONGEST_BOUND)
    return as_rational(end)
