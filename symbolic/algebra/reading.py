"""From SymPy expressions to members of a field."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from functools import reduce
from typing import Any

import sympy
from flint import fmpq
from sympy import Abs, Expr, Integral, Piecewise, Pow, S, Symbol, atan, cos, exp, log, pi, sin, sqrt

from symbolic.algebra.exponentials import circle, density, exponential, logarithm
from symbolic.algebra.field import Field
from symbolic.algebra.knowledge import (
    ANY,
    MINUS,
    NONZERO,
    NOT_MINUS,
    NOT_PLUS,
    PLUS,
    ZERO,
    Signs,
    plus,
    raised,
    times,
)
from symbolic.algebra.polynomials import Ratio, Unwieldy, exact
from symbolic.algebra.radicals import HIGHEST_ROOT, absolute, radical
from symbolic.algebra.trees import anonymous, is_atom, is_real_valued, open_parts, size
from symbolic.core.applied import Root, Unspecified
from symbolic.core.domain import REAL, Domain, between
from symbolic.core.goal import Prover
from symbolic.core.logic import SIGNS, AllOf, AnyOf, Compare, Formula, conjuncts
from symbolic.core.special import Phi, Phi2, Phi_inv, Psi, phi
from symbolic.core.sums import Entry
from symbolic.definedness import piece_condition

OPS = {frozenset(signs): op for op, signs in SIGNS.items()}
RECIPROCAL, GUARDED_ROOT = "reciprocal", "guarded root"
_HALF = fmpq(1, 2)
_REWRITTEN: dict[type, Callable[[Expr], Expr]] = {
    sympy.tan: lambda u: sin(u) / cos(u),
    sympy.cot: lambda u: cos(u) / sin(u),
    sympy.sinh: lambda u: (exp(u) - exp(-u)) / 2,
    sympy.cosh: lambda u: (exp(u) + exp(-u)) / 2,
    sympy.tanh: lambda u: 1 - 2 / (exp(2 * u) + 1),
    sympy.erf: lambda u: 2 * Phi(sqrt(2) * u) - 1,
    sympy.erfc: lambda u: 2 - 2 * Phi(sqrt(2) * u),
    Psi: lambda u: Phi(u) / phi(u),
}


class Reader(Field):
    """A field that grows to hold what it reads."""

    def __init__(self, domains: Mapping[Symbol, Domain], prover: Prover) -> None:
        super().__init__(prover)
        self.domains = domains
        self.values: dict[Expr, Ratio] = {}
        """Every expression read that is known to have a value throughout the goal."""
        self.opaque: dict[Ratio, Expr] = {}
        """The generators that stand for a whole expression: its properties are for the reader's user."""
        self.assumed: dict[Compare, Ratio] = {}
        """The comparisons learnt, each with the difference of its sides."""
        self.ask: Callable[[Formula], bool] | None = None
        """A stronger source of signs, for the bases of powers and the arguments of abs."""
        self._guarded: dict[Expr, Ratio] = {}

    def read(self, expr: Expr) -> Ratio:
        """Read an expression that has a value throughout the goal, and learn what that implies."""
        if expr not in self.values:
            if not is_real_valued(expr):
                raise Unwieldy
            # Simple atoms first, so that compound ones are written in terms of them.
            for part in sorted(
                (p for p in open_parts(expr) if is_atom(p) and p not in self.values), key=size
            ):
                self._read(part, None)
        return self._read(expr, None)

    def read_guarded(self, expr: Expr, given: dict[Expr, Ratio] | None = None) -> Ratio:
        """Read an expression that may have no value at some points.

        `given`, if there is one, holds a value for each of its symbols, and gains those of its parts.
        """
        return self._read(expr, given or self._guarded)

    def assume(self, formula: Formula) -> None:
        """Learn the comparisons of a conjunction that holds throughout the goal. The rest is passed over."""
        for part in conjuncts(formula):
            if isinstance(part, Compare) and part not in self.assumed:
                with suppress(Unwieldy):
                    value = self.reduced(self.read(part.left) - self.read(part.right))
                    self.learn(value, frozenset(SIGNS[part.op]))
                    self.assumed[part] = value

    def forget_readings(self) -> None:
        """Read afresh from now on: retired generators may have made two atoms one."""
        self.values = {expr: value for expr, value in self.values.items() if not expr.args}

    def _read(self, expr: Expr, guarded: dict[Expr, Ratio] | None) -> Ratio:
        if expr.is_Rational:
            return Ratio.of(exact(expr))
        if guarded is not None and expr in guarded:
            return self.reduced(guarded[expr])
        if expr in self.values and (guarded is None or guarded is self._guarded or not expr.free_symbols):
            return self.reduced(self.values[expr])
        value = self.reduced(self._value(expr, guarded))
        (self.values if guarded is None or not expr.args else guarded)[expr] = value
        return value

    def _value(self, expr: Expr, guarded: dict[Expr, Ratio] | None) -> Ratio:
        def read(part: Expr) -> Ratio:
            return self._read(part, guarded)

        if expr.is_Symbol or expr is pi:
            value = self.values[expr] = self.generator(expr)
            self.assume(self.domains.get(expr, REAL).contains(expr))
            return value
        if expr is S.Exp1:
            return exponential(self, Ratio.of(1))
        if expr.is_Add:
            return reduce(Ratio.__add__, sorted(map(read, expr.args), key=lambda value: len(value.bottom)))
        if expr.is_Mul:
            return reduce(Ratio.__mul__, map(read, expr.args))
        if isinstance(expr, exp):
            return exponential(self, read(expr.args[0]))
        if expr.is_Pow:
            return self._power(expr, read(expr.base), read(expr.exp), guarded is None)
        if expr.func in _REWRITTEN:
            return read(_REWRITTEN[expr.func](expr.args[0]))
        if isinstance(expr, sympy.Max | sympy.Min):
            way = 1 if isinstance(expr, sympy.Max) else -1
            return reduce(
                lambda a, b: (a + b + self._absolute(a - b, guarded is None) * way) * _HALF,
                map(read, expr.args),
            )
        if isinstance(expr, Piecewise):
            return self._piecewise(expr, guarded)
        if isinstance(expr, Abs | sympy.sign | log | sin | cos | atan | Phi | phi | Phi_inv):
            return self._function(expr.func, read(expr.args[0]), guarded is None)
        if isinstance(expr, Phi2):
            return self._bivariate(*map(read, expr.args))
        value = self._opaque(expr, read)
        if guarded is None and isinstance(expr, Root | Unspecified):
            self.values[expr] = value
            self.assume(expr.in_domain if isinstance(expr, Unspecified) else bracket(expr))
        return value

    def _named(
        self, head: Hashable, arguments: tuple[Ratio, ...], build: Callable[..., Expr], signs: Signs = ANY
    ) -> Ratio:
        known = self.applied(head, *arguments)
        if known is None:
            return self.record(head, arguments, self.generator(build(*map(self.factored, arguments)), signs))
        return known

    def _holds(self, value: Ratio, signs: Signs, may_ask: bool) -> bool:
        if self.signs(value) <= signs:
            return True
        if may_ask and self.ask and self.ask(Compare(self.factored(value), OPS[signs], 0)):
            self.learn(value, signs)
            return True
        return False

    def _needs(self, value: Ratio, signs: Signs, trusted: bool) -> bool:
        """A condition for a value: it holds if the expression is known to have one."""
        if trusted:
            self.learn(value, signs)
        return trusted or self.signs(value) <= signs

    def _power(self, expr: Expr, base: Ratio, exponent: Ratio, trusted: bool) -> Ratio:
        n = exponent.constant
        if n is not None and n.q == 1:
            if n >= 0 or self._needs(base, NONZERO, trusted):
                return base ** int(n.p)
            return self._named(RECIPROCAL, (base,), _unevaluated(lambda u, **how: Pow(u, -1, **how))) ** -int(
                n.p
            )
        if base == 0 and self._holds(exponent, PLUS, trusted):
            return base
        if trusted:
            self.learn(base, self.structure(expr.base))
        if n is not None and self._needs(base, NOT_MINUS if n > 0 else PLUS, trusted) and n.q <= HIGHEST_ROOT:
            return radical(self, base, n)
        if self._holds(base, PLUS, trusted):
            return exponential(self, self.reduced(exponent * logarithm(self, base)))
        if n is not None and n.q <= HIGHEST_ROOT:
            root = self._named(
                (GUARDED_ROOT, int(n.q)),
                (base,),
                _unevaluated(lambda u, **how: Pow(u, S.One / int(n.q), **how)),
                NOT_MINUS,
            )
            return self._power(expr, root, Ratio.of(n.p), False)
        return self._named(
            Pow, (base, exponent), _unevaluated(Pow), NOT_MINUS if self.signs(base) <= NOT_MINUS else ANY
        )

    def _absolute(self, value: Ratio, trusted: bool) -> Ratio:
        if not self.signs(value) <= NOT_PLUS and not self._holds(value, NOT_MINUS, trusted):
            self._holds(value, NOT_PLUS, trusted)
        return absolute(self, value)

    def _function(self, head: Any, u: Ratio, trusted: bool) -> Ratio:
        if head is Abs:
            return self._absolute(u, trusted)
        if head is sympy.sign:
            signs = self.signs(u)
            return (
                Ratio.of(min(signs))
                if len(signs) == 1
                else self._named(head, (u,), _unevaluated(head), signs)
            )
        if head is log:
            return (
                logarithm(self, u)
                if self._needs(u, PLUS, trusted)
                else self._named(log, (u,), _unevaluated(log))
            )
        if head in (cos, sin):
            return self._wave(head, u, trusted)
        if head is phi:
            return density(self, u, self.read(sqrt(2 * pi)))
        if head is Phi:
            return self._distribution(u)
        if head is Phi_inv:
            return self._quantile(u, trusted)
        mirrored = self.applied(atan, -u)
        return -mirrored if mirrored is not None else self._named(atan, (u,), atan, self.signs(u))

    def _wave(self, head: Any, u: Ratio, trusted: bool) -> Ratio:
        is_new = self.applied(head, u) is None
        cosine, sine = circle(self, u)
        if is_new and trusted:
            half_turn = self.read(pi)
            if self._holds(u - half_turn, MINUS, True) and self._holds(u + half_turn, PLUS, True):
                self.learn(sine, PLUS if self._holds(u, PLUS, True) else self.signs(u))
                if self._holds(u * 2 - half_turn, MINUS, True) and self._holds(u * 2 + half_turn, PLUS, True):
                    self.learn(cosine, PLUS)
        return sine if head is sin else cosine

    def _distribution(self, u: Ratio) -> Ratio:
        if u == 0:
            return Ratio.of(_HALF)
        if (mirrored := self.applied(Phi, -u)) is not None:
            return -mirrored + 1
        value = self._named(Phi, (u,), Phi, PLUS)
        self.learn(value - 1, MINUS)
        self.learn(value - _HALF, self.signs(u))
        return value

    def _quantile(self, p: Ratio, trusted: bool) -> Ratio:
        if not (self._needs(p, PLUS, trusted) and self._needs(p - 1, MINUS, trusted)):
            return self._named(Phi_inv, (p,), _unevaluated(Phi_inv))
        if p == _HALF:
            return Ratio.of(0)
        for known in self.applications:
            if known.head is Phi and (self.equal(known.value, p) or self.equal(known.value, -p + 1)):
                return known.arguments[0] * (1 if self.equal(known.value, p) else -1)
        value = self._named(Phi_inv, (p,), Phi_inv, self.signs(p - _HALF))
        self.record(Phi, (value,), p)
        return value

    def _bivariate(self, s: Ratio, t: Ratio, rho: Ratio) -> Ratio:
        if rho == 0:
            return self._distribution(s) * self._distribution(t)
        if self.signs(rho * rho - 1) <= MINUS:
            for a, b in ((s, t), (t, s)):
                if (known := self.applied(Phi2, a, b, rho)) is not None:
                    return known
                if (known := self.applied(Phi2, -a, b, -rho)) is not None:
                    return self._distribution(b) - known
                if (known := self.applied(Phi2, a, -b, -rho)) is not None:
                    return self._distribution(a) - known
                if (known := self.applied(Phi2, -a, -b, rho)) is not None:
                    return self._distribution(a) + self._distribution(b) - 1 + known
        return self._named(Phi2, (s, t, rho), Phi2, PLUS if self.signs(rho * rho - 1) <= MINUS else ANY)

    def _piecewise(self, expr: Piecewise, guarded: dict[Expr, Ratio] | None) -> Ratio:
        for branch, condition in expr.args:
            truth = self._truth(piece_condition(condition), guarded)
            if truth is None:
                break
            if truth:
                return self._read(branch, guarded)
        return self._opaque(expr, self.read_guarded)

    def _truth(self, formula: Formula, guarded: dict[Expr, Ratio] | None) -> bool | None:
        if isinstance(formula, AllOf | AnyOf):
            for part in formula.args:
                truth = self._truth(part, guarded)
                if truth is not isinstance(formula, AllOf):
                    return truth
            return isinstance(formula, AllOf)
        if not (isinstance(formula, Compare) and is_real_valued(formula)):
            return None
        signs = self.signs(self._read(formula.left, guarded) - self._read(formula.right, guarded))
        return True if signs <= SIGNS[formula.op] else None if signs & SIGNS[formula.op] else False

    def _opaque(self, expr: Expr, read: Callable[[Expr], Ratio]) -> Ratio:
        if not expr.args or not is_real_valued(expr):
            raise Unwieldy
        head: Hashable
        # A root that holds a list depends on all its entries, so equal i-th arguments prove nothing.
        if isinstance(expr, Unspecified) or (isinstance(expr, Root) and not expr.has(Entry)):
            head, arguments = expr.head, expr.arguments
        elif isinstance(expr, Integral) and len(expr.limits) == 1 and len(expr.limits[0]) == 3:
            variable, *ends = expr.limits[0]
            arguments = tuple(end for end in ends if not end.is_infinite)
            blanks = (end if end.is_infinite else n for n, end in enumerate(ends))
            head = anonymous(Integral(expr.function, (variable, *blanks)))
        else:
            head, arguments = anonymous(expr), ()
        value = self._named(head, tuple(map(read, arguments)), lambda *_: expr)
        self.opaque.setdefault(value, expr)
        return value

    def structure(self, expr: Expr) -> Signs:
        """The signs of an expression that has a value, from those of its parts, which expanding hides."""
        if expr.is_Rational:
            return PLUS if expr.p > 0 else MINUS if expr.p < 0 else ZERO
        if expr.is_Mul:
            return reduce(times, map(self.structure, expr.args))
        if isinstance(expr, exp | phi | Phi | Psi | sympy.cosh | sympy.erfc):
            return PLUS
        signs = ANY
        if expr.is_Pow:
            base = self.structure(expr.base)
            if expr.exp.is_Integer:
                return raised(base - ZERO if expr.exp < 0 else base, int(expr.exp))
            if expr.exp.is_Rational:
                return base & (PLUS if expr.exp < 0 else NOT_MINUS)
            signs = PLUS if base <= PLUS else NOT_MINUS if base <= NOT_MINUS else ANY
        elif expr.is_Add:
            signs = reduce(plus, map(self.structure, expr.args))
        if len(signs) > 1:
            value = self.read(expr)
            signs &= self.signs(value)
            if not signs >= self.signs(value):
                self.learn(value, signs)
        return signs


def bracket(root: Root) -> Formula:
    problem = root.problem
    return between(root, problem.low, problem.high)


def _unevaluated(build: Callable[..., Expr]) -> Callable[..., Expr]:
    """SymPy would make a complex number of a function that has no real value."""
    return lambda *arguments: build(*arguments, evaluate=False)
