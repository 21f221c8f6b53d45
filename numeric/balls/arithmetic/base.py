"""What every arithmetic shares: branching on signs, lists, and functions defined by other functions."""

from collections.abc import Callable
from functools import lru_cache, reduce
from typing import Any

from sympy import Basic, Expr, Piecewise, Rational, S, Subs, Symbol

from numeric.balls.precision import EvaluationError, Imprecise, NoValue, Unsupported
from numeric.balls.program import INDEX, Values, compiled
from symbolic.core.logic import SIGNS, AllOf, AnyOf, Compare, Fails, Formula
from symbolic.core.sums import Each, Total
from symbolic.definedness import piece_condition

Signs = frozenset[int]
NEGATIVE, ZERO, POSITIVE = frozenset({-1}), frozenset({0}), frozenset({1})
NONPOSITIVE, NONNEGATIVE, ANY_SIGN = NEGATIVE | ZERO, POSITIVE | ZERO, NEGATIVE | ZERO | POSITIVE
_INFINITE = {S.Infinity: 1, S.NegativeInfinity: -1}
_MINUS_HALF = Rational(-1, 2)


def settled(signs: Signs, op: str) -> bool | None:
    """Whether `value op 0`, for a value that has one of these signs."""
    return True if signs <= SIGNS[op] else False if signs.isdisjoint(SIGNS[op]) else None


@lru_cache(maxsize=1024)
def branches(node: Piecewise) -> tuple[tuple[Expr, Formula], ...]:
    return tuple((value, piece_condition(condition)) for value, condition in node.args)


def list_length(values: Values) -> int:
    lengths = {len(value) for value in values.values() if isinstance(value, tuple)}
    if len(lengths) != 1 or 0 in lengths:
        raise Unsupported("a sum needs lists that are all of one length")
    return lengths.pop()


def mapped(change: Callable[[Any], Any], values: Values) -> dict[Symbol, Any]:
    """Change every number, those in lists included."""

    def changed(value: Any) -> Any:
        return tuple(map(change, value)) if isinstance(value, tuple) else change(value)

    return {symbol: value if symbol is INDEX else changed(value) for symbol, value in values.items()}


class Arithmetic:
    """A program calls these methods by name. A subclass gives those that are only declared here.

    An operation raises NoValue if it certainly has none, and Imprecise if it cannot tell.
    """

    constant: Callable[..., Any]
    signs: Callable[..., Signs]
    """The signs that a value may have."""
    integer_power: Callable[..., Any]
    exp: Callable[..., Any]
    log: Callable[..., Any]
    sin: Callable[..., Any]
    cos: Callable[..., Any]
    atan: Callable[..., Any]
    Phi: Callable[..., Any]

    def value(self, node: Basic, values: Values) -> Any:
        return compiled(node).run(self, values)

    def holds(self, formula: Formula, values: Values) -> bool | None:
        """None means that the formula has a truth value, but it could not be told which."""
        if isinstance(formula, Compare):
            return settled(self._difference_signs(formula, values), formula.op)
        if isinstance(formula, Fails):
            inner = self.holds(formula.args[0], values)
            return None if inner is None else not inner
        if isinstance(formula, Each) and any(isinstance(value, tuple) for value in values.values()):
            found = {self.holds(formula.args[0], {**values, INDEX: i}) for i in range(list_length(values))}
            return False if False in found else None if None in found else True
        if not isinstance(formula, AllOf | AnyOf):
            raise Unsupported("this kind of formula cannot be settled by evaluation")
        decisive, certain = isinstance(formula, AnyOf), True
        for part in formula.args:
            try:
                verdict = self.holds(part, values)
            except NoValue:
                if certain:
                    raise
                raise Imprecise("a guard could not be settled") from None
            if verdict is decisive:
                return decisive
            certain &= verdict is not None
        return not decisive if certain else None

    def _difference_signs(self, relation: Compare, values: Values) -> Signs:
        left, right = _INFINITE.get(relation.left, 0), _INFINITE.get(relation.right, 0)
        if not (left or right):
            return self.signs(self.value(relation, values))
        for side in {relation.left, relation.right} - _INFINITE.keys():
            self.value(side, values)
        return frozenset({(left > right) - (left < right)})

    def require_positive(self, x: Any, what: str) -> None:
        signs = self.signs(x)
        if signs != POSITIVE:
            raise (Imprecise if 1 in signs else NoValue)(f"{what} is not positive")

    def require_nonzero(self, x: Any) -> None:
        signs = self.signs(x)
        if 0 in signs:
            raise (NoValue if signs == ZERO else Imprecise)("a divisor is zero")

    def require_probability(self, p: Any) -> None:
        self.require_positive(p, "the argument of Phi_inv")
        self.require_positive(self.sub(self.constant(S.One), p), "1 less the argument of Phi_inv")

    def require_correlation(self, rho: Any) -> None:
        self.require_positive(self.add(self.constant(S.One), rho), "1 plus the correlation in Phi2")
        self.require_positive(self.sub(self.constant(S.One), rho), "1 less the correlation in Phi2")

    def undefined(self, node: Basic) -> Any:
        raise NoValue("part of it is not a real number")

    def unknown(self, node: Any, *_: Any) -> Any:
        raise Unsupported(
            "it holds something that cannot be evaluated, such as a limit or a function with no formula"
        )

    def Phi_inv(self, p: Any) -> Any:
        return self.unknown(p)

    def Phi2(self, s: Any, t: Any, rho: Any) -> Any:
        return self.unknown(s)

    def root(self, node: Any, values: Values) -> Any:
        return self.unknown(node)

    def integral(self, node: Any, values: Values) -> Any:
        return self.unknown(node)

    def derivative(self, node: Any, values: Values) -> Any:
        return self.unknown(node)

    def add(self, x: Any, y: Any) -> Any:
        return x + y

    def sub(self, x: Any, y: Any) -> Any:
        return x - y

    def mul(self, x: Any, y: Any) -> Any:
        return x * y

    def div(self, x: Any, y: Any) -> Any:
        return self.mul(x, self.integer_power(y, -1))

    def scaled(self, factor: Expr, x: Any) -> Any:
        return self.mul(self.value(factor, {}), x)

    def rational_power(self, x: Any, exponent: Rational) -> Any:
        return self.power(x, self.constant(exponent))

    def power(self, x: Any, y: Any) -> Any:
        if self.signs(x) != POSITIVE:
            raise Imprecise("the base of a power may not be positive")
        return self.exp(self.mul(y, self.log(x)))

    def tan(self, x: Any) -> Any:
        return self.div(self.sin(x), self.cos(x))

    def cot(self, x: Any) -> Any:
        return self.div(self.cos(x), self.sin(x))

    def sinh(self, x: Any) -> Any:
        return self.scaled(S.Half, self.sub(self.exp(x), self.exp(-x)))

    def cosh(self, x: Any) -> Any:
        return self.scaled(S.Half, self.add(self.exp(x), self.exp(-x)))

    def tanh(self, x: Any) -> Any:
        one = self.constant(S.One)
        return self.sub(one, self.div(self.add(one, one), self.add(one, self.exp(self.add(x, x)))))

    def erf(self, x: Any) -> Any:
        return self.sub(self.constant(S.One), self.erfc(x))

    def erfc(self, x: Any) -> Any:
        return self.scaled(S(2), self.Phi(self.scaled(-(2**S.Half), x)))

    def phi(self, x: Any) -> Any:
        return self.scaled(_PEAK, self.exp(self.scaled(_MINUS_HALF, self.integer_power(x, 2))))

    def Psi(self, x: Any) -> Any:
        return self.div(self.Phi(x), self.phi(x))

    def sign(self, x: Any) -> Any:
        signs = self.signs(x)
        if len(signs) > 1:
            raise Imprecise("a sign could not be settled")
        return self.constant(S(min(signs)))

    def abs(self, x: Any) -> Any:
        return self.max(x, -x)

    def max(self, x: Any, y: Any) -> Any:
        larger = settled(self.signs(self.sub(x, y)), ">=")
        if larger is None:
            raise Imprecise("a kink could not be ruled out")
        return x if larger else y

    def min(self, x: Any, y: Any) -> Any:
        return -self.max(-x, -y)

    def piecewise(self, node: Piecewise, values: Values) -> Any:
        for value, condition in branches(node):
            taken = self.holds(condition, values)
            if taken is None:
                raise Imprecise("a branch's condition could not be settled")
            if taken:
                return self.value(value, values)
        raise NoValue("no branch applies")

    def subs(self, node: Subs, values: Values) -> Any:
        inner = {
            symbol: self.value(at, values) for symbol, at in zip(node.variables, node.point, strict=True)
        }
        return self.value(node.expr, {**values, **inner})

    def gathered(self, *values: Any) -> list[Any]:
        return list(values)

    def scope(self, symbols: list[Symbol], *values: Any) -> Values:
        return dict(zip(symbols, values, strict=True))

    def entry(self, entries: Any, index: int | None) -> Any:
        if not isinstance(entries, tuple):
            return entries
        if index is None:
            raise Unsupported("a list stands where a number is needed")
        return entries[index]

    def column(self, summand: Expr, values: Values) -> Any:
        """The value at every position of the lists; one value if none of the symbols is a list."""
        if not any(isinstance(value, tuple) for value in values.values()):
            return self.value(summand, values)
        return tuple(map(compiled(summand).bind(self, values, INDEX), range(list_length(values))))

    def total(self, node: Total, values: Values) -> Any:
        terms = self.column(node.summand, values)
        return reduce(self.add, terms) if isinstance(terms, tuple) else self.unknown(node)


_PEAK = (2 * S.Pi) ** _MINUS_HALF


def attempt(function: Callable[..., Any], *arguments: Any) -> Any:
    """The function's result, or None if its evaluation fails."""
    try:
        return function(*arguments)
    except EvaluationError:
        return None
