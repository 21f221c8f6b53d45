"""Expansion in a scale of quantities that tend to oo, each faster than every power of the one before.

This is the method of Richardson, Salvy, Shackell and van der Hoeven (1996), a relative of Gruntz's.
It takes expressions that `Rewriting` has prepared: in them a base with a fractional exponent is positive,
a divisor is not zero, and every function is smooth at the limit of its arguments, but for Psi at -oo.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from sympy import Abs, Add, Dummy, Expr, Integral, Mul, S, Symbol, cancel, expand, factorial, factorial2

from symbolic.algebra.normal_form import is_zero
from symbolic.core.applied import Root, Unspecified
from symbolic.core.binding import fresh_symbol, substitute
from symbolic.core.domain import Domain
from symbolic.core.special import Psi
from symbolic.limits.cases import Signs, Unknown, is_finite
from symbolic.limits.series import Arithmetic, Series, distributed

T = TypeVar("T")
Monomial = dict[Symbol, Expr]
"""The exponent of each member of the scale."""

# How many terms of each Taylor series are taken, on successive tries.
_DEPTHS = (1, 2, 3, 5, 8, 13, 21, 34)


class _TooShallow(Exception):
    """The error term hides what is asked for."""


@dataclass(frozen=True)
class Term:
    """A constant times a monomial."""

    coefficient: Expr
    monomial: Monomial


def as_product(monomial: Monomial) -> Expr:
    return Mul(*(member**power for member, power in monomial.items()))


def tidy(power: Expr) -> Expr:
    """An exponent in a form in which equal ones mostly look alike."""
    return power if power.is_Atom else expand(cancel(power))


class Expansion:
    def __init__(self, signs: Signs) -> None:
        self.signs = signs
        self.scale: list[Symbol] = []
        """From the slowest to the fastest."""
        self._arithmetic = Arithmetic(signs)
        self._series: dict[tuple[Expr, Symbol, int], Series] = {}
        self._leading: dict[Expr, Term | None] = {}

    def new_member(self, position: int) -> Symbol:
        member = Symbol(f"scale {len(self.scale)}", positive=True)
        self.scale.insert(position, member)
        return member

    def fastest(self, expr: Expr) -> Symbol | None:
        present = expr.free_symbols
        return next((member for member in reversed(self.scale) if member in present), None)

    def compare(self, left: Monomial, right: Monomial) -> int:
        """1 if left/right tends to oo, -1 if it tends to 0, and 0 if they are the same."""
        gaps = (left.get(member, S.Zero) - right.get(member, S.Zero) for member in reversed(self.scale))
        return next((sign for gap in gaps if (sign := self.signs.of(gap))), 0)

    def sign(self, expr: Expr) -> int:
        """The sign that it has in the end."""
        term = self.leading(expr)
        return 0 if term is None else self.signs.of(term.coefficient)

    def leading(self, expr: Expr) -> Term | None:
        """The term whose ratio to the expression tends to 1; None if the expression is zero in the end."""
        if expr not in self._leading:
            self._leading[expr] = self._find_leading(expr)
        return self._leading[expr]

    def _find_leading(self, expr: Expr) -> Term | None:
        t = self.fastest(expr)
        if t is None:
            return None if self.signs.vanishes(expr) else Term(expr, {})

        def read(series: Series) -> Term | None:
            power, coefficient, _ = self._first(series)
            slower = self.leading(coefficient)
            return slower and Term(slower.coefficient, {**slower.monomial, t: power})

        return self._deepening(expr, t, read)

    def divided(self, expr: Expr) -> tuple[list[tuple[Expr, Expr]], Expr, Expr]:
        """The growing terms, as pairs of a slower factor and a power; the rest; and the limit of the rest."""
        t = self.fastest(expr)
        if t is None:
            return [], expr, expr
        large, steady, small = self._deepening(expr, t, self._parts)
        growing = [(coefficient, t**power) for power, coefficient in large.terms.items()]
        slower, rest, limit = self.divided(steady)
        if small.errors:
            rest = expr - Add(*(distributed(*pair) for pair in growing + slower))
        else:
            rest += Add(*(distributed(coefficient, t**power) for power, coefficient in small.terms.items()))
        return growing + slower, rest, limit

    def limit(self, expr: Expr) -> Expr:
        t = self.fastest(expr)
        if t is None:
            return expr

        def read(series: Series) -> Expr:
            growing = {power: c for power, c in series.terms.items() if self.signs.of(power) > 0}
            _, coefficient, _ = self._first(Series(growing), series.errors)
            if coefficient is not S.Zero:
                return self.sign(coefficient) * S.Infinity
            return self.limit(self._parts(series)[1])

        return self._deepening(expr, t, read)

    def _deepening(self, expr: Expr, t: Symbol, read: Callable[[Series], T]) -> T:
        for depth in _DEPTHS:
            try:
                return read(self.series(expr, t, depth))
            except _TooShallow:
                if depth == _DEPTHS[2] and self._identically_zero(expr):
                    return read(Series())
        raise Unknown

    def _identically_zero(self, expr: Expr) -> bool:
        goal = self.signs.goal
        taken = {*goal.symbols, *goal.domains, *expr.free_symbols}
        real = {member: fresh_symbol(f"t{n}", taken) for n, member in enumerate(self.scale)}
        domains = {**goal.domains, **dict.fromkeys(real.values(), Domain(S.One))}
        return is_zero(substitute(expr, real), replace(goal, domains=domains), self.signs.prover)

    def _first(self, series: Series, errors: frozenset[Expr] = frozenset()) -> tuple[Expr, Expr, Series]:
        """The largest power whose coefficient is not zero, that coefficient, and the smaller terms."""
        terms, errors = dict(series.terms), errors | series.errors
        while terms:
            largest: list[Expr] = []
            # Plain numbers first: one of them often rules out exponents that could not be ranked.
            for power in sorted(terms, key=Expr.sort_key):
                order = self.signs.of(power - largest[0]) if largest else 1
                largest = [power] if order > 0 else [*largest, power] if order == 0 else largest
            if any(self.signs.known(largest[0] - error) != 1 for error in errors):
                raise _TooShallow
            coefficient = Add(*map(terms.pop, largest))
            if self.leading(coefficient) is not None:
                return largest[0], coefficient, Series(terms, errors)
        if series.errors:
            raise _TooShallow
        return S.Zero, S.Zero, Series()

    def _parts(self, series: Series) -> tuple[Series, Expr, Series]:
        """The positive powers, the coefficient of t^0, and the negative powers with the errors."""
        parts: dict[int, dict[Expr, Expr]] = {1: {}, 0: {}, -1: {}}
        for power, coefficient in series.terms.items():
            parts[self.signs.of(power)][power] = coefficient
        if any(self.signs.known(error) != -1 for error in series.errors):
            raise _TooShallow
        return Series(parts[1]), Add(*parts[0].values()), Series(parts[-1], series.errors)

    def series(self, expr: Expr, t: Symbol, depth: int) -> Series:
        key = expr, t, depth
        if key not in self._series:
            if not is_finite(expr):
                raise Unknown
            self._series[key] = self._expanded(expr, t, depth)
        return self._series[key]

    def _expanded(self, expr: Expr, t: Symbol, depth: int) -> Series:
        if t not in expr.free_symbols:
            return Series.constant(expr)
        if expr == t:
            return Series({S.One: S.One})
        if expr.is_Add:
            return self._arithmetic.sum([self.series(term, t, depth) for term in expr.args])
        if expr.is_Mul:
            return self._product([self.series(factor, t, depth) for factor in expr.args])
        if expr.is_Pow and self.fastest(expr.exp) is None:
            return self._power(expr.base, expr.exp, t, depth)
        if isinstance(expr, Abs):
            return self.series(self.sign(expr.args[0]) * expr.args[0], t, depth)
        if isinstance(expr, Psi) and self._grows(expr.args[0], t, depth):
            return self._mills(-expr.args[0], t, depth)
        return self._taylor(expr, t, depth)

    def _product(self, factors: list[Series]) -> Series:
        product = factors[0]
        for factor in factors[1:]:
            product = self._arithmetic.product(product, factor)
        return product

    def _power(self, base: Expr, exponent: Expr, t: Symbol, depth: int) -> Series:
        inner = self.series(base, t, depth)
        if exponent.is_Integer and 0 < exponent <= 8:
            return self._product([inner] * int(exponent))
        power, coefficient, rest = self._first(inner)
        if coefficient is S.Zero:
            if self.signs.of(exponent) != 1:
                raise Unknown
            return Series()
        binomials = [S.One]
        for k in range(1, depth if rest.powers else 1):
            binomials.append(distributed(binomials[-1], (exponent - k + 1) / k))
        relative = self._arithmetic.composed(
            [*map(Series.constant, binomials)], rest.times(1 / coefficient, -power)
        )
        return relative.times(coefficient**exponent, tidy(power * exponent))

    def _grows(self, expr: Expr, t: Symbol, depth: int) -> bool:
        large = self._parts(self.series(expr, t, depth))[0]
        return self._first(large)[1] is not S.Zero

    def _mills(self, y: Expr, t: Symbol, depth: int) -> Series:
        """Psi(-y) is 1/y - 1/y^3 + 3/y^5 - ..., with an error below the first term left out."""
        inverse = self._power(y, S.NegativeOne, t, depth)
        weights = [Series.constant((-1) ** k * factorial2(2 * k - 1)) for k in range(depth)]
        return self._product([inverse, self._arithmetic.composed(weights, self._product([inverse] * 2))])

    def _taylor(self, expr: Expr, t: Symbol, depth: int) -> Series:
        """Taylor's formula in the first argument that moves; its coefficients see to the others."""
        slot = Dummy(real=True)
        argument, function = _opened(expr, t, slot)
        if self._grows(argument, t, depth):
            raise Unknown
        _, centre, small = self._parts(self.series(argument, t, depth))
        coefficients = []
        for k in range(depth if small.powers else 1):
            function = function.diff(slot) if k else function
            coefficients.append(self.series(substitute(function, {slot: centre}) / factorial(k), t, depth))
        return self._arithmetic.composed(coefficients, small)


def _opened(expr: Expr, t: Symbol, slot: Symbol) -> tuple[Expr, Expr]:
    """The first argument that holds t, and the function with the slot in its place."""
    if isinstance(expr, Integral) and len(expr.limits) == 1 and t not in expr.function.free_symbols:
        variable, low, high = expr.limits[0]
        if t in low.free_symbols:
            return low, Integral(expr.function, (variable, slot, high))
        return high, Integral(expr.function, (variable, low, slot))
    if expr.is_Piecewise or not (expr.is_Function or expr.is_Pow or isinstance(expr, Unspecified | Root)):
        raise Unknown
    position = next(n for n, argument in enumerate(expr.args) if t in argument.free_symbols)
    return expr.args[position], expr.func(*expr.args[:position], slot, *expr.args[position + 1 :])
