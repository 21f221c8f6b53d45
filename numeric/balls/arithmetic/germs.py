"""Expansions as u -> oo with exact coefficients and a remainder that is bounded for all u >= start.

With x = a + 1/u they describe a function beside a point too. Terms cancel exactly, so contact of any order,
removable singularities and tails are all the same problem.
"""

from collections.abc import Iterable
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import sympy
from flint import arb
from sympy import Dummy, Expr, Rational, S, Symbol

from numeric.balls.arithmetic.balls import as_count, as_rational
from numeric.balls.arithmetic.base import NEGATIVE, POSITIVE, ZERO, Arithmetic, Signs, attempt
from numeric.balls.arithmetic.exact import vanishes
from numeric.balls.arithmetic.interval import NOUGHT, UNIT, Interval
from numeric.balls.arithmetic.ranges import Ranges
from numeric.balls.arithmetic.scales import (
    UNITY,
    Scale,
    Scales,
    as_base,
    as_scale,
    power_of_u,
    product,
    quotient,
    raised,
)
from numeric.balls.precision import Imprecise
from numeric.balls.program import INDEX, Values, holds_any
from symbolic.core import special
from symbolic.core.binding import real_symbol, substitute
from symbolic.core.budget import checkpoint
from symbolic.core.sums import Entry

_Z = Dummy("z", real=True)
_HIGHEST_EXACT_POWER = 1000
_NOTHING = Interval(NOUGHT, NOUGHT)
Loose = tuple[Scale, Interval]
"""A scale times some function whose values lie in the interval."""


class Germ(NamedTuple):
    terms: tuple[tuple[Scale, Expr], ...] = ()
    """The largest first."""
    rest: Loose | None = None

    def __neg__(self) -> "Germ":
        terms = tuple((scale, -weight) for scale, weight in self.terms)
        return Germ(terms, self.rest and (self.rest[0], -self.rest[1]))

    @property
    def leading(self) -> Scale:
        return self.terms[0][0] if self.terms else self.rest[0] if self.rest else UNITY

    @property
    def as_constant(self) -> Expr | None:
        if self.rest or any(scale for scale, _ in self.terms):
            return None
        return self.terms[0][1] if self.terms else S.Zero

    def times(self, factor: Scale) -> "Germ":
        terms = tuple((product(scale, factor), weight) for scale, weight in self.terms)
        return Germ(terms, self.rest and (product(self.rest[0], factor), self.rest[1]))


@lru_cache(maxsize=1 << 14)
def _times(first: Expr, second: Expr) -> Expr:
    """Multiplied out, so that like terms meet. Denominators are left alone: expanding them is slow."""
    return sympy.Add(*(a * b for a in sympy.Add.make_args(first) for b in sympy.Add.make_args(second)))


@lru_cache(maxsize=1 << 10)
def _taylor(function: Expr, order: int) -> Expr:
    """The function's derivative over the order's factorial."""
    return sympy.expand_mul(_taylor(function, order - 1).diff(_Z) / order) if order else function


@lru_cache(maxsize=1 << 12)
def _taylor_at(function: Expr, order: int, centre: Expr) -> Expr:
    found = _taylor(function, order).xreplace({_Z: centre})
    return found.replace(special.phi, lambda z: sympy.exp(-(z**2) / 2) / sympy.sqrt(2 * S.Pi))


class Germs(Arithmetic):
    """Coefficients may hold parameters, which range over intervals. Success shows that there is a value."""

    def __init__(self, ranges: Ranges, parameters: Values, start: arb, terms: int) -> None:
        self.ranges, self.terms = ranges, terms
        self.scales = Scales(self.enclose, start)
        self._enclosures: dict[Expr, Interval] = {}
        self._parameters: dict[Symbol, Interval] = {}
        self.constants = {
            symbol: value if symbol is INDEX else self._parameter(symbol, value)
            for symbol, value in parameters.items()
        }

    def _parameter(self, symbol: Symbol, value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(self._parameter(real_symbol(f"{symbol}[{n}]"), x) for n, x in enumerate(value))
        self._parameters[symbol] = value
        return self.constant(symbol)

    def enclose(self, weight: Expr) -> Interval:
        if weight not in self._enclosures:
            self._enclosures[weight] = (
                self.ranges.constant(weight)
                if weight.is_Rational
                else self.ranges.value(weight, self._parameters)
            )
        return self._enclosures[weight]

    def variable(self, origin: Expr, direction: int, exponent: int) -> Germ:
        """origin + direction * u^exponent."""
        return self.add(self.constant(origin), Germ(((power_of_u(exponent), S(direction)),)))

    def constant(self, number: Expr) -> Germ:
        return Germ() if self._is_zero(number) else Germ(((UNITY, number),))

    def _is_zero(self, weight: Expr) -> bool:
        if weight.is_Rational:
            return weight is S.Zero
        signs = self.enclose(weight).signs
        return signs == ZERO or 0 in signs and vanishes(weight)

    def loosened(self, x: Germ) -> list[Loose]:
        return [(scale, self.enclose(weight)) for scale, weight in x.terms] + ([x.rest] if x.rest else [])

    def _over(self, parts: Iterable[Loose], unit: Scale) -> Interval:
        return sum((size * self.scales.span(quotient(scale, unit)) for scale, size in parts), _NOTHING)

    def relative(self, x: Germ) -> Interval:
        """Its range after division by its leading scale."""
        return self._over(self.loosened(x), x.leading)

    def range(self, x: Germ) -> Interval:
        return self.relative(x) * self.scales.span(x.leading)

    def signs(self, x: Germ) -> Signs:
        return self.relative(x).signs

    def _collected(self, factors: dict[Scale, list[tuple[Expr, Expr]]], loose: list[Loose]) -> Germ:
        """Sum products of coefficients by scale: the largest scales exactly, the rest in intervals."""
        checkpoint()
        key = self.scales.key
        floor = max((scale for scale, _ in loose), key=key, default=None)
        terms: list[tuple[Scale, Expr]] = []
        for scale in sorted(factors, key=key, reverse=True):
            if floor is not None and key(scale) <= key(floor):
                size = sum((self.enclose(a) * self.enclose(b) for a, b in factors[scale]), _NOTHING)
                loose.append((scale, size))
            elif not self._is_zero(weight := sympy.Add(*(_times(a, b) for a, b in factors[scale]))):
                if len(terms) < self.terms:
                    terms.append((scale, weight))
                else:
                    floor = scale
                    loose.append((scale, self.enclose(weight)))
        return Germ(tuple(terms), None if floor is None else (floor, self._over(loose, floor)))

    def add(self, x: Germ, y: Germ) -> Germ:
        factors: dict[Scale, list[tuple[Expr, Expr]]] = {}
        for scale, weight in x.terms + y.terms:
            factors.setdefault(scale, []).append((weight, S.One))
        return self._collected(factors, [rest for rest in (x.rest, y.rest) if rest])

    def sub(self, x: Germ, y: Germ) -> Germ:
        return self.add(x, -y)

    def mul(self, x: Germ, y: Germ) -> Germ:
        factors: dict[Scale, list[tuple[Expr, Expr]]] = {}
        for first, a in x.terms:
            for second, b in y.terms:
                factors.setdefault(product(first, second), []).append((a, b))
        loose = [
            (product(rest[0], other.leading), rest[1] * self.relative(other))
            for rest, other in ((x.rest, y), (y.rest, Germ(x.terms)))
            if rest and (other.terms or other.rest)
        ]
        return self._collected(factors, loose)

    def _polynomial(self, weights: list[Expr], last: Interval, x: Germ) -> Germ:
        result = Germ((), (UNITY, last))
        for weight in reversed(weights):
            result = self.add(self.mul(result, x), self.constant(weight))
        return result

    def _apply(self, function: Expr, x: Germ) -> Germ:
        """By Taylor's theorem where x tends to a constant, and otherwise by the range of the function."""
        reach = self.range(x)
        rough = self.ranges.value(function, {_Z: reach})
        if (exact := x.as_constant) is not None:
            return self.constant(_taylor_at(function, 0, exact))
        centre = dict(x.terms).get(UNITY, S.Zero)
        step = self.sub(x, self.constant(centre))
        if self.scales.growth(step.leading) >= 0:
            return Germ((), (UNITY, rough))
        order = self.terms + 1
        last = attempt(self.ranges.value, _taylor(function, order), {_Z: reach.hull(self.enclose(centre))})
        if last is None:
            raise Imprecise("the tail starts too early")
        return self._polynomial([_taylor_at(function, n, centre) for n in range(order)], last, step)

    def _factored(self, x: Germ) -> tuple[Scale, Germ]:
        return x.leading, x.times(raised(x.leading, S.NegativeOne))

    def integer_power(self, x: Germ, count: int) -> Germ:
        if count < 0:
            self.require_nonzero(x)
            return self.rational_power(x, S(count))
        if (exact := x.as_constant) is not None and count < _HIGHEST_EXACT_POWER:
            return self.constant(exact**count)
        result = self.constant(S.One)
        for bit in bin(count)[2:]:
            result = self.mul(result, result)
            result = self.mul(result, x) if bit == "1" else result
        if result.rest and not result.terms and count % 2 == 0:
            return self._unsigned(result)
        return result

    def rational_power(self, x: Germ, exponent: Rational) -> Germ:
        scale, bounded = self._factored(x)
        return self._apply(_Z**exponent, bounded).times(raised(scale, exponent))

    def power(self, x: Germ, y: Germ) -> Germ:
        exponent = self.range(y)
        count = as_count(exponent.low) if exponent.low == exponent.high else None
        return super().power(x, y) if count is None else self.integer_power(x, count)

    def log(self, x: Germ) -> Germ:
        self.require_positive(x, "the argument of log")
        scale, bounded = self._factored(x)
        growing = (Germ(((as_scale(base), weight),)) for base, weight in self.scales.parts(scale))
        return reduce(self.add, growing, self._apply(sympy.log(_Z), bounded))

    def exp(self, x: Germ) -> Germ:
        if x.rest and self.scales.growth(x.rest[0]) > 0:
            rate = self.relative(x).high
            if not (rate < 0 and abs(abs(rate).log()) < 1000):
                raise Imprecise("an exponent is not known closely enough")
            return Germ((), (frozenset({(as_base(x.leading), as_rational(rate))}), UNIT))
        count = sum(self.scales.growth(scale) > 0 for scale, _ in x.terms)
        growing = frozenset((as_base(scale), weight) for scale, weight in x.terms[:count])
        return self._apply(sympy.exp(_Z), Germ(x.terms[count:], x.rest)).times(growing)

    def sin(self, x: Germ) -> Germ:
        return self._apply(sympy.sin(_Z), x)

    def cos(self, x: Germ) -> Germ:
        return self._apply(sympy.cos(_Z), x)

    def _escape(self, x: Germ) -> int:
        """1 if it is known to tend to oo, -1 if to -oo, otherwise 0."""
        signs = self.signs(x)
        return min(signs) if self.scales.growth(x.leading) > 0 and signs in (POSITIVE, NEGATIVE) else 0

    def atan(self, x: Germ) -> Germ:
        if side := self._escape(x):
            return self.sub(self.constant(side * S.Pi / 2), self.atan(self.integer_power(x, -1)))
        return self._apply(sympy.atan(_Z), x)

    def Phi(self, x: Germ) -> Germ:
        side = self._escape(x)
        if side > 0:
            return self.sub(self.constant(S.One), self.Phi(-x))
        return self.mul(self.phi(x), self.Psi(x)) if side else self._apply(special.Phi(_Z), x)

    def Psi(self, x: Germ) -> Germ:
        if self._escape(x) >= 0:
            return super().Psi(x)
        # The Mills series: the error has the sign of the first term left out, and is smaller.
        w = self.integer_power(-x, -1)
        *weights, last = ((-1) ** n * sympy.factorial2(2 * n - 1) for n in range(self.terms + 1))
        return self.mul(w, self._polynomial(weights, self.enclose(last) * UNIT, self.mul(w, w)))

    def Phi_inv(self, p: Germ) -> Germ:
        return self._apply(special.Phi_inv(_Z), p)

    def Phi2(self, *arguments: Germ) -> Germ:
        exact = [x.as_constant for x in arguments]
        rough = self.ranges.Phi2(*map(self.range, arguments))
        return Germ((), (UNITY, rough)) if None in exact else self.constant(special.Phi2(*exact))

    def _unsigned(self, x: Germ) -> Germ:
        return Germ((), (x.leading, abs(self.relative(x))))

    def max(self, x: Germ, y: Germ) -> Germ:
        found = attempt(super().max, x, y)
        if found is None:
            return self.scaled(S.Half, self.add(self.add(x, y), self._unsigned(self.sub(x, y))))
        return found

    def abs(self, x: Germ) -> Germ:
        return self._unsigned(x) if self.signs(x) >= {-1, 1} else super().abs(x)

    def _exact_scope(self, node: Any, values: Values) -> dict[Symbol, Expr]:
        exact = {} if holds_any(node, (Entry,)) else {symbol: x.as_constant for symbol, x in values.items()}
        return exact if len(exact) == len(values) and None not in exact.values() else self.unknown(node)

    def root(self, node: Any, values: Values) -> Germ:
        return self.constant(node.func(node.head, *self._exact_scope(node, values).values()))

    def integral(self, node: Any, values: Values) -> Germ:
        return self.constant(substitute(node, self._exact_scope(node, values)))
