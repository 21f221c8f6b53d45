"""Exact constants, to settle the ties that balls never can. Every branch is chosen by a certified sign."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy
from flint import arb
from sympy import CRootOf, Dummy, Expr, Integral, Rational, S, Symbol

from numeric.balls.arithmetic.balls import Balls, as_rational, signs_of
from numeric.balls.arithmetic.base import (
    NEGATIVE,
    POSITIVE,
    ZERO,
    Arithmetic,
    Signs,
    attempt,
    branches,
    mapped,
)
from numeric.balls.arithmetic.smooth import integral_parts
from numeric.balls.precision import Imprecise
from numeric.balls.program import Values, holds_any
from symbolic.core import special
from symbolic.core.applied import Root
from symbolic.core.binding import substitute
from symbolic.core.logic import Formula, IsInteger
from symbolic.core.sums import Entry, Total
from symbolic.real import real_apply

_MOST_BITS = 1_000_000
# SymPy looks for perfect powers and small factors under a radical, which is slow on long numbers.
_MOST_RADICAND_BITS = 20_000
_HIGHEST_ROOT = 1000
_MOST_OPERATIONS = 400


def simplest_between(low: arb, high: arb) -> Rational | None:
    """The rational with the smallest denominator in [low, high], unless the ends are of extreme size."""
    if low <= 0 <= high:
        return S.Zero
    if not (low <= high and all(2.0**-1000 < abs(end) < 2.0**1000 for end in (low, high))):
        return None
    least, most = sorted(abs(as_rational(end)) for end in (low, high))
    a, b, c, d = least.p, least.q, most.p, most.q
    p, q, earlier_p, earlier_q = 1, 0, 0, 1
    while (whole := -(-a // b)) * d > c:
        whole -= 1
        p, q, earlier_p, earlier_q = whole * p + earlier_p, whole * q + earlier_q, p, q
        a, b, c, d = d, c - whole * d, b, a - whole * b
    return Rational(whole * p + earlier_p, whole * q + earlier_q) * (1 if low > 0 else -1)


def _size(number: Expr) -> int:
    return max((max(abs(r.p), r.q).bit_length() for r in number.atoms(Rational)), default=2)


@lru_cache(maxsize=4096)
def vanishes(expr: Expr) -> bool:
    """Whether polynomial arithmetic, with a few identities, shows it to be zero wherever it has a value."""
    if expr.is_Rational or sympy.count_ops(expr) > _MOST_OPERATIONS:
        return expr is S.Zero
    if any(
        power.exp.is_Rational and abs(power.exp) > 64 and power.base.is_Add for power in expr.atoms(sympy.Pow)
    ):
        return False
    expr = expr.replace(special.Phi, _reflected).replace(sympy.log, _split_log)
    expr = sympy.expand(expr.as_numer_denom()[0], log=False, power_base=False)
    for number in sorted(expr.atoms(CRootOf), key=str):
        name = Dummy()
        if (polynomial := expr.xreplace({number: name})).is_polynomial(name):
            expr = sympy.rem(polynomial, number.poly.as_expr(name), name).xreplace({name: number})
    for cosine in expr.atoms(sympy.cos):
        expr = sympy.expand(expr.xreplace({cosine**2: 1 - sympy.sin(cosine.args[0]) ** 2}))
    return expr is S.Zero


def _reflected(x: Expr) -> Expr:
    return 1 - special.Phi(-x) if x.could_extract_minus_sign() else special.Phi(x)


def _split_log(x: Expr) -> Expr:
    if x.is_Rational and x.p > 0 and _size(x) < 200:
        return sympy.Add(*(n * sympy.log(p) for p, n in sympy.factorrat(x, limit=1000).items()))
    if x.is_Pow and x.base.is_Rational and x.base.p > 0:
        return x.exp * _split_log(x.base)
    return sympy.log(x)


def _applied(function: Any) -> Callable[..., Expr]:
    return lambda _, x: function(x)


class Exact(Arithmetic):
    def __init__(self, points: Balls) -> None:
        self.points = points

    sin, cos, atan = _applied(sympy.sin), _applied(sympy.cos), _applied(sympy.atan)
    Phi = _applied(special.Phi)

    def _ball(self, x: Expr) -> arb:
        return self.points.value(x, {})

    def signs(self, x: Expr) -> Signs:
        if x.is_Rational:
            return POSITIVE if x.p > 0 else NEGATIVE if x.p else ZERO
        signs = signs_of(self._ball(x))
        return ZERO if 0 in signs and vanishes(x) else signs

    def holds(self, formula: Formula, values: Values) -> bool | None:
        if not isinstance(formula, IsInteger):
            return super().holds(formula, values)
        number = self.value(formula.args[0], values)
        if number.is_Rational:
            return number.q == 1
        return None if self._ball(number).contains_integer() else False

    def constant(self, number: Expr) -> Expr:
        return number

    def _tidied(self, x: Expr) -> Expr:
        """A hidden rational made plain, so that functions of it take their exact values."""
        if x.is_Add or x.is_Mul:
            ball = self._ball(x)
            # Not `unique_fmpz`, which aborts the process on a ball with a vast exponent.
            whole = round(float(ball.mid())) if abs(ball) < 2**32 else None
            if whole is not None and ball.contains(whole) and vanishes(x - whole):
                return S(whole)
        return x

    def add(self, x: Expr, y: Expr) -> Expr:
        return self._tidied(x + y)

    def exp(self, x: Expr) -> Expr:
        if x.has(sympy.log) and not abs(self._ball(x)) < _MOST_BITS:
            raise Imprecise("too large to hold exactly")
        return sympy.exp(x)

    def log(self, x: Expr) -> Expr:
        self.require_positive(x, "the argument of log")
        return real_apply(sympy.log, x)

    def integer_power(self, x: Expr, count: int) -> Expr:
        if count < 0:
            self.require_nonzero(x)
        if x not in (0, 1, -1) and _size(x) * abs(count) > _MOST_BITS:
            raise Imprecise("too large to hold exactly")
        return x**count

    def power(self, x: Expr, y: Expr) -> Expr:
        if y.is_Integer:
            return self.integer_power(x, int(y))
        signs = self.signs(x)
        if signs == ZERO:
            if self.signs(y) == ZERO:
                return S.One
            self.require_positive(y, "the exponent of zero")
            return S.Zero
        if signs == NEGATIVE and not y.is_Rational and self._ball(y).contains_integer():
            raise Imprecise("the exponent of a negative base may be an integer")
        self.require_positive(x, "the base of a power")
        if x is not S.One and not (
            _size(x) < _MOST_RADICAND_BITS and abs(self._ball(y)) * _size(x) < _MOST_BITS
        ):
            raise Imprecise("too large to hold exactly")
        if y.is_Rational and y.q > _HIGHEST_ROOT and x is not S.One:
            return sympy.Pow(x, y, evaluate=False)
        return real_apply(sympy.Pow, x, y)

    def Phi_inv(self, p: Expr) -> Expr:
        self.require_probability(p)
        if p.is_Rational and p > S.Half:
            return -special.Phi_inv(1 - p)
        return special.Phi_inv(p)

    def Phi2(self, s: Expr, t: Expr, rho: Expr) -> Expr:
        self.require_correlation(rho)
        return special.Phi2(*sorted((s, t), key=sympy.default_sort_key), rho)

    def root(self, node: Root, values: Values) -> Expr:
        """A rational if the simplest one in its enclosure solves the equation; otherwise the root itself."""
        problem = node.head.parts[1]
        simpler = problem.func(self._chosen(problem.body, problem.variable, values), *problem.args[1:])
        if simpler != problem:
            return self.value(Root.define(node.name, *simpler.args[:4]), values)
        ball = self.points.root(node, mapped(self._ball, values))
        guess = simplest_between(ball.lower(), ball.upper())
        if guess is not None and ball.rad() * guess.q**2 < 2.0**-16 and self._solves(problem, guess, values):
            return guess
        if any(isinstance(parameter, Entry) for parameter in node.parameters):
            raise Imprecise("a root over lists has no exact form")
        return node.func(node.head, *(values[parameter] for parameter in node.parameters))

    def _solves(self, problem: Any, guess: Rational, values: Values) -> bool:
        residual = attempt(self.value, problem.body, {**values, problem.variable: guess})
        ends = ((end, side) for end, side in ((problem.low, 1), (problem.high, -1)) if not end.is_infinite)
        inside = all(self.signs(guess - self.value(end, values)) == {side} for end, side in ends)
        return inside and residual is not None and self.signs(residual) == ZERO

    def integral(self, node: Integral, values: Values) -> Expr:
        body, variable, low, high = integral_parts(node)
        finite = not (low.is_infinite or high.is_infinite)
        if finite and self.signs(self.value(high, values) - self.value(low, values)) == ZERO:
            return S.Zero
        if holds_any(node, (Entry,)):
            raise Imprecise("an integral over lists has no exact form")
        node = Integral(self._chosen(body, variable, values), (variable, low, high))
        exact = substitute(node, values)
        try:
            self.points.integral(node, mapped(self._ball, values))
        except Imprecise:
            self._ball(exact)
        return exact

    def _chosen(self, body: Expr, variable: Symbol, values: Values) -> Expr:
        """The body with each branch chosen whose conditions hold no bound variable and no summed list."""
        bound = {variable}.union(*(binder.variables for binder in body.atoms(Integral, sympy.Subs)))
        bound = bound.union(*(total.atoms(Entry) for total in body.atoms(Total)))

        def branch(node: sympy.Piecewise) -> Expr:
            for value, condition in branches(node):
                taken = None if condition.free_symbols & bound else attempt(self.holds, condition, values)
                if taken is not False:
                    return value if taken else node
            return node

        return body.replace(lambda part: isinstance(part, sympy.Piecewise), branch)
