"""Real balls. A result is only returned if the expression is continuous on its input balls."""

from typing import Any

from flint import arb, ctx, fmpq
from sympy import Expr, Rational, S

from numeric.balls import normal
from numeric.balls.arithmetic.base import (
    ANY_SIGN,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    POSITIVE,
    ZERO,
    Arithmetic,
    Signs,
)
from numeric.balls.precision import Imprecise, NoValue

_ZERO = arb(0)


def signs_of(x: arb) -> Signs:
    """A comparison of balls is true only when it is certain, so a false one shows nothing."""
    if x > _ZERO:
        return POSITIVE
    if x < _ZERO:
        return NEGATIVE
    if x.is_zero():
        return ZERO
    return NONNEGATIVE if x >= _ZERO else NONPOSITIVE if x <= _ZERO else ANY_SIGN


def as_rational(x: arb) -> Rational:
    """The midpoint, exactly."""
    mantissa, exponent = x.mid().man_exp()
    return Rational(int(mantissa)) * Rational(2) ** int(exponent)


def as_count(x: arb) -> int | None:
    """The integer that a ball is exactly, if that is small enough to be an exponent."""
    return int(x.unique_fmpz()) if x.is_integer() and abs(x) < 2**64 else None


def repeated_product(x: Any, count: int) -> Any:
    """x^count for count >= 1. Arb's own power is nan on a ball around zero."""
    result = x
    for bit in bin(count)[3:]:
        result = result * result * x if bit == "1" else result * result
    return result


class Balls(Arithmetic):
    def signs(self, x: arb) -> Signs:
        return signs_of(x)

    def constant(self, number: Expr) -> arb:
        if number.is_Rational:
            return arb(number.p) if number.q == 1 else arb(fmpq(number.p, number.q))
        if number is S.Pi:
            return arb.pi()
        if number is S.Exp1:
            return arb.const_e()
        step = Rational(1, 2 ** min(ctx.prec, 2048))
        return self.constant(number.eval_rational(dx=step)) + arb(0, self.constant(step))

    def integer_power(self, x: arb, count: int) -> arb:
        if count < 0:
            self.require_nonzero(x)
            return 1 / x if count == -1 else repeated_product(1 / x, -count)
        if count == 0:
            return arb(1)
        return repeated_product(x, count) if count % 2 else repeated_product(x, count).nonnegative_part()

    def rational_power(self, x: arb, exponent: Rational) -> arb:
        if exponent.q == 2 and x > _ZERO:
            return x.sqrt() if exponent.p == 1 else self.integer_power(x.sqrt(), exponent.p)
        return self.power(x, self.constant(exponent))

    def power(self, x: arb, y: arb) -> arb:
        if x > _ZERO:
            return x**y
        if x >= _ZERO and y > _ZERO:
            return x if x.is_zero() else (x.upper() ** y).union(_ZERO).nonnegative_part()
        if (count := as_count(y)) is not None:
            return self.integer_power(x, count)
        if x < _ZERO and y.is_finite() and not y.contains_integer() or x.is_zero() and y < _ZERO:
            raise NoValue("the base of a power is not positive")
        raise Imprecise("the base of a power may not be positive")

    def log(self, x: arb) -> arb:
        self.require_positive(x, "the argument of log")
        return x.log()

    def exp(self, x: arb) -> arb:
        return x.exp()

    def sin(self, x: arb) -> arb:
        return x.sin()

    def cos(self, x: arb) -> arb:
        return x.cos()

    def atan(self, x: arb) -> arb:
        return x.atan()

    def sinh(self, x: arb) -> arb:
        return x.sinh()

    def cosh(self, x: arb) -> arb:
        return x.cosh()

    def tanh(self, x: arb) -> arb:
        return x.tanh()

    def erf(self, x: arb) -> arb:
        return x.erf()

    def erfc(self, x: arb) -> arb:
        return 2 * normal.cdf(-x * arb(2).sqrt())

    def abs(self, x: arb) -> arb:
        return abs(x).nonnegative_part()

    def max(self, x: arb, y: arb) -> arb:
        return x if x >= y else y if y >= x else x.max(y)

    def Phi(self, x: arb) -> arb:
        return normal.cdf(x)

    def phi(self, x: arb) -> arb:
        return normal.density(x)

    def Psi(self, x: arb) -> arb:
        return normal.mills(x)

    def Phi_inv(self, p: arb) -> arb:
        if not 0 < p < 1:
            self.require_probability(p)
        return normal.quantile(p)

    def Phi2(self, s: arb, t: arb, rho: arb) -> arb:
        self.require_correlation(rho)
        return normal.bivariate_cdf(s, t, rho)
