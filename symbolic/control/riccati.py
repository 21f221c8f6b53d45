"""The scalar Riccati equation: its closed form, its steady states, and barriers for its solution."""

from dataclasses import dataclass
from typing import Any

from sympy import Add, Dummy, Expr, Poly, S, Symbol, atan, cos, exp, log, pi, sin, sqrt

from symbolic.control.inputs import require_smooth, scalar
from symbolic.control.terms import tidy, unsigned
from symbolic.core.binding import fresh_symbol
from symbolic.core.logic import AllOf, Compare, ForAll, Formula, implies
from symbolic.errors import InputError

_SIGN_WORDS = {"positive": 1, "zero": 0, "negative": -1}


@dataclass(frozen=True)
class Riccati:
    """dy/dtau = a y^2 + b y + c with y = `initial` at tau = 0, where tau is the time elapsed.

    For an equation that runs back from a horizon, tau is the time to go. Coefficients may vary with `time`.
    Where the sign of the discriminant b^2 - 4ac depends on parameters, closed forms take it to be
    `discriminant_sign`; a wrong choice leaves them undefined or false when they are claimed.
    """

    a: Expr
    b: Expr
    c: Expr
    initial: Expr
    time: Symbol | None = None
    discriminant_sign: str = "positive"

    def __post_init__(self) -> None:
        for name in ("a", "b", "c", "initial"):
            object.__setattr__(self, name, scalar(getattr(self, name)))
        if self.discriminant_sign not in _SIGN_WORDS:
            raise InputError(
                f"discriminant_sign is positive, zero or negative, not {self.discriminant_sign!r}."
            )

    def rate(self, y: Any) -> Expr:
        y = scalar(y)
        return self.a * y**2 + self.b * y + self.c

    @property
    def discriminant(self) -> Expr:
        return self.b**2 - 4 * self.a * self.c

    @property
    def is_constant(self) -> bool:
        return not any(self.time in part.free_symbols for part in (self.a, self.b, self.c))

    def _require_constant(self, what: str) -> None:
        if not self.is_constant:
            raise InputError(
                f"{what} needs constant coefficients, but these vary with {self.time}. "
                "Put constants for them with .subs(), or use solve_numerically()."
            )

    def _sign(self) -> int:
        discriminant = tidy(self.discriminant, ())
        if discriminant.is_number and (discriminant == 0 or discriminant.is_comparable):
            return 0 if discriminant == 0 else 1 if discriminant.is_positive else -1
        return _SIGN_WORDS[self.discriminant_sign]

    def _linearised(self, tau: Expr) -> tuple[Expr, Expr, Expr]:
        """(u, w, g) with y = u / w, and with exp(-a * integral of y) = w exp(g)."""
        a, b, c, y0 = self.a, self.b, self.c, self.initial
        if self._sign() > 0:
            # Decaying exponentials only, in terms of one sign when a < 0 < c and y0 > 0: nothing cancels.
            root = unsigned(sqrt(self.discriminant))  # either root will do
            decay = exp(-root * tau)
            above = y0 * (root + b + (root - b) * decay) + 2 * c * (1 - decay)
            below = root - b + (root + b) * decay - 2 * a * y0 * (1 - decay)
            return above / (2 * root), below / (2 * root), (root + b) * tau / 2
        even, odd = S.One, tau / 2
        if self._sign() < 0:
            root = sqrt(-self.discriminant)
            even, odd = cos(root * tau / 2), sin(root * tau / 2) / root
        return y0 * even + (b * y0 + 2 * c) * odd, even - (b + 2 * a * y0) * odd, b * tau / 2

    def closed_form(self, tau: Any) -> Expr:
        """The solution after a time tau, up to any blow-up."""
        self._require_constant("A closed form")
        tau = scalar(tau)
        if self.a == 0:
            growth = exp(self.b * tau)
            return self.initial * growth + self.c * (tau if self.b == 0 else (1 - growth) / -self.b)
        above, below, _ = self._linearised(tau)
        return above / below

    def integral(self, polynomial: Expr, y: Expr, tau: Expr) -> Expr:
        """The integral from 0 to tau of a polynomial in y, along the solution."""
        end, z = self.closed_form(tau), Dummy()
        integrand = polynomial.xreplace({y: z})
        if self.rate(z) == 0:
            return integrand.xreplace({z: self.initial}) * tau
        # A multiple of the rate is integrated in y; what is left is constant or linear in y.
        quotient, remainder = Poly(integrand, z).div(Poly(self.rate(z), z))
        parts = [n * (end ** (k + 1) - self.initial ** (k + 1)) / (k + 1) for (k,), n in quotient.terms()]
        if (slope := remainder.coeff_monomial(z)) != 0:
            _, below, growth = self._linearised(tau)
            parts.append(-slope * (log(below) + growth) / self.a)
        return Add(*parts, remainder.coeff_monomial(1) * tau)

    def blow_up_time(self) -> Expr:
        """The time elapsed at the first pole, or oo. The coefficients and initial value must be numbers."""
        if not all(part.is_number for part in (self.a, self.b, self.c, self.initial)):
            raise InputError("The blow-up time needs numbers. For symbols, claim .stays_above(level).")
        push, root = self.b + 2 * self.a * self.initial, sqrt(abs(self.discriminant))
        if self._sign() < 0:
            return (pi - 2 * atan(push / root)) / root
        if self.a == 0 or not (push - root).is_positive:
            return S.Infinity
        return log((push + root) / (push - root)) / root if self._sign() else 2 / push

    def steady_states(self) -> tuple[Expr, ...]:
        """The zeros of the rate. Of two, the first attracts and the second repels."""
        self._require_constant("A steady state")
        if self.a == 0:
            return () if self.b == 0 else (-self.c / self.b,)
        if self._sign() <= 0:
            return () if self._sign() else (-self.b / (2 * self.a),)
        root = sqrt(self.discriminant)
        return (self.b + root) / (-2 * self.a), (self.b - root) / (-2 * self.a)

    def is_stable(self, y: Any) -> Formula:
        """That the rate is zero at y and falls through it, so that y attracts the solutions near it."""
        self._require_constant("A steady state")
        return AllOf(Compare(self.rate(y), "==", 0), Compare(2 * self.a * scalar(y) + self.b, "<", 0))

    def stays_between(self, low: Any, high: Any) -> Formula:
        """Barrier conditions: y starts strictly between two constants, and at each the rate points inward.

        Where they hold the solution exists, is unique and stays between: at a first touch of a barrier
        its slope would point outward, and a bounded solution cannot blow up.
        """
        low, high = self._level(low), self._level(high)
        return AllOf(*self._barrier(low, ">"), *self._barrier(high, "<"))

    def stays_above(self, level: Any = 0) -> Formula:
        """Conditions under which the solution exists, is unique, stays above a level and never blows up.

        The level is a barrier; and above it the rate is at most its tangent there, so the solution lies
        below that of a linear equation, which is finite at every time.
        """
        return self._one_sided(self._level(level), ">", "<=")

    def stays_below(self, level: Any = 0) -> Formula:
        """The mirror image of `stays_above`."""
        return self._one_sided(self._level(level), "<", ">=")

    def is_linear(self) -> Formula:
        """That the rate is linear in y and has a value: then the solution exists at every time, uniquely."""
        self._level(0)
        y = self._any_value()
        return ForAll(Compare(self.rate(y), "==", self.b * y + self.c), y)

    def _level(self, level: Any) -> Expr:
        level = scalar(level)
        if self.time is not None:
            for part in (self.a, self.b, self.c):
                require_smooth(part, (self.time,), "The rules for barriers need continuous coefficients")
            if self.time in level.free_symbols:
                raise InputError(f"A barrier must not vary with {self.time}, but got {level}.")
        if level.has(S.Infinity, S.NegativeInfinity):
            raise InputError("A barrier must be finite. For one side, use .stays_above() or .stays_below().")
        return level

    def _any_value(self, *others: Expr) -> Symbol:
        parts = (self.a, self.b, self.c, self.initial, *others)
        return fresh_symbol("y", {self.time}.union(*(part.free_symbols for part in parts)))

    def _barrier(self, level: Expr, side: str) -> tuple[Formula, Formula]:
        return Compare(self.initial, side, level), Compare(self.rate(level), side, 0)

    def _one_sided(self, level: Expr, side: str, bend: str) -> Formula:
        y = self._any_value(level)
        tangent = self.rate(level) + (2 * self.a * level + self.b) * (y - level)
        tame = ForAll(implies(Compare(y, side, level), Compare(self.rate(y), bend, tangent)), y)
        return AllOf(*self._barrier(level, side), tame)
