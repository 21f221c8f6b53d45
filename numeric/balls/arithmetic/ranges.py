"""Ranges over boxes, tight for monotone functions because only the ends are evaluated."""

from collections.abc import Callable
from functools import reduce
from typing import Any

from flint import arb
from sympy import Expr, Piecewise, Rational

from numeric.balls import normal
from numeric.balls.arithmetic.balls import Balls, as_count, repeated_product
from numeric.balls.arithmetic.base import Arithmetic, Signs, attempt, branches, mapped
from numeric.balls.arithmetic.interval import (
    HALF_LINE,
    LINE,
    NOUGHT,
    ONE,
    SWING,
    UNIT,
    Interval,
    above,
    below,
)
from numeric.balls.precision import Imprecise, NoValue
from numeric.balls.program import Values


class Ranges(Arithmetic):
    """A result is only returned if the expression has a value at every point of the box."""

    def __init__(self, points: Balls) -> None:
        self.points = points

    def signs(self, x: Interval) -> Signs:
        return x.signs

    def constant(self, number: Expr) -> Interval:
        return Interval.around(self.points.constant(number))

    def _nonnegative(self, x: Interval) -> Interval:
        if x.low < NOUGHT:
            raise (NoValue if x.high < NOUGHT else Imprecise)("the base of a power is negative")
        return x.meet(HALF_LINE)

    def integer_power(self, x: Interval, count: int) -> Interval:
        if count < 0:
            self.require_nonzero(x)
            return self.integer_power(x, -count).reciprocal()
        if count <= 1:
            return x if count else Interval(ONE, ONE)
        x, image = (x, LINE) if count % 2 else (abs(x), HALF_LINE)
        return x.rising(lambda end: repeated_product(end, count), image)

    def rational_power(self, x: Interval, exponent: Rational) -> Interval:
        if exponent.p < 0:
            return self.integer_power(self.rational_power(x, -exponent), -1)
        return self._nonnegative(x).rising(lambda end: self.points.rational_power(end, exponent), HALF_LINE)

    def power(self, x: Interval, y: Interval) -> Interval:
        if y.low == y.high and (count := as_count(y.low)) is not None:
            return self.integer_power(x, count)
        if x.low < NOUGHT and (not y.bounded or y.ball.contains_integer()):
            return self._unresolved(LINE)
        x = self._nonnegative(x)
        if x.low.is_zero() and y.low < NOUGHT:
            self.require_nonzero(x)
        if x.high.is_zero():
            return UNIT
        return (y * x.rising(arb.log, LINE)).exp()

    def _unresolved(self, image: Interval) -> Interval:
        raise Imprecise("it may have no value somewhere in the box")

    def exp(self, x: Interval) -> Interval:
        return x.exp()

    def log(self, x: Interval) -> Interval:
        self.require_positive(x, "the argument of log")
        return x.meet(HALF_LINE).rising(arb.log, LINE)

    def sin(self, x: Interval) -> Interval:
        return _wave(x, arb.sin, 0.25)

    def cos(self, x: Interval) -> Interval:
        return _wave(x, arb.cos, 0.0)

    def atan(self, x: Interval) -> Interval:
        right_angle = (arb.pi() / 2).upper()
        return x.rising(arb.atan, Interval(-right_angle, right_angle))

    def sinh(self, x: Interval) -> Interval:
        return x.rising(arb.sinh, LINE)

    def cosh(self, x: Interval) -> Interval:
        return abs(x).rising(arb.cosh, HALF_LINE)

    def tanh(self, x: Interval) -> Interval:
        return x.rising(arb.tanh, SWING)

    def erf(self, x: Interval) -> Interval:
        return x.rising(arb.erf, SWING)

    def Phi(self, x: Interval) -> Interval:
        return x.rising(normal.cdf, UNIT)

    def Psi(self, x: Interval) -> Interval:
        return x.rising(normal.mills, HALF_LINE)

    def Phi_inv(self, p: Interval) -> Interval:
        self.require_probability(p)
        return p.rising(lambda end: normal.quantile(end) if 0 < end < 1 else arb.nan(), LINE)

    def Phi2(self, s: Interval, t: Interval, rho: Interval) -> Interval:
        self.require_correlation(rho)
        first, second = self.Phi(s), self.Phi(t)
        low, high = max(NOUGHT, below(first.low + second.low - 1)), min(first.high, second.high)
        if s.low.is_finite() and t.low.is_finite() and abs(rho.low) < 1:
            low = max(low, below(normal.bivariate_cdf(s.low, t.low, rho.low)))
        if s.high.is_finite() and t.high.is_finite() and abs(rho.high) < 1:
            high = min(high, above(normal.bivariate_cdf(s.high, t.high, rho.high)))
        return Interval(low, high)

    def sign(self, x: Interval) -> Interval:
        return Interval(arb(min(x.signs)), arb(max(x.signs)))

    def abs(self, x: Interval) -> Interval:
        return abs(x)

    def max(self, x: Interval, y: Interval) -> Interval:
        return Interval(max(x.low, y.low), max(x.high, y.high))

    def piecewise(self, node: Piecewise, values: Values) -> Interval:
        reached: list[Interval] = []
        for value, condition in branches(node):
            taken = self.holds(condition, values)
            if taken and not reached:
                return self.value(value, values)
            if taken is not False:
                reached.append(attempt(self.value, value, values) or self._unresolved(LINE))
            if taken:
                return reduce(Interval.hull, reached)
        if not reached:
            raise NoValue("no branch applies")
        return self._unresolved(reduce(Interval.hull, reached))

    def _through_balls(self, operation: Callable[[Any, Values], arb], node: Any, values: Values) -> Interval:
        try:
            found = operation(node, mapped(lambda x: x.ball, values))
        except Imprecise:
            return self._unresolved(LINE)
        return Interval.around(found)

    def root(self, node: Any, values: Values) -> Interval:
        return self._through_balls(self.points.root, node, values)

    def integral(self, node: Any, values: Values) -> Interval:
        return self._through_balls(self.points.integral, node, values)

    def derivative(self, node: Any, values: Values) -> Interval:
        return self._through_balls(self.points.derivative, node, values)


class PartialRanges(Ranges):
    """Bounds on the values taken at those points of the box where the expression has one."""

    def require_positive(self, x: Interval, what: str) -> None:
        if not x.high > NOUGHT:
            super().require_positive(x, what)

    def require_nonzero(self, x: Interval) -> None:
        """Any zero is just left out."""

    def _nonnegative(self, x: Interval) -> Interval:
        return x.meet(HALF_LINE) if x.high >= NOUGHT else super()._nonnegative(x)

    def _unresolved(self, image: Interval) -> Interval:
        return image

    def unknown(self, node: Any, *_: Any) -> Interval:
        return LINE

    def root(self, node: Any, values: Values) -> Interval:
        problem = node.head.parts[1]
        bracket = Interval(self.value(problem.low, values).low, self.value(problem.high, values).high)
        return super().root(node, values).meet(bracket)


def _wave(x: Interval, function: Callable[[arb], arb], crest: float) -> Interval:
    """The range of sin or cos, whose crests are `crest` turns past each whole turn."""
    if not x.bounded:
        return SWING
    turns = x.ball / (2 * arb.pi()) - crest
    ends = Interval.around(function(x.low)).hull(Interval.around(function(x.high))).meet(SWING)
    low = SWING.low if (turns + 0.5).contains_integer() else ends.low
    return Interval(low, ONE if turns.contains_integer() else ends.high)
