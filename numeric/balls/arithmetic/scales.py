"""Rates of growth as u -> oo, such as u^2 log(u) exp(-u^2/2), and their ranges for u >= start."""

from collections.abc import Callable
from functools import cmp_to_key, lru_cache
from typing import Any

from flint import arb
from sympy import Expr, S, expand

from numeric.balls.arithmetic.base import NEGATIVE, POSITIVE, ZERO
from numeric.balls.arithmetic.interval import INFINITY, NOUGHT, ONE, Interval, above, below
from numeric.balls.precision import Imprecise

Scale = frozenset[tuple[Any, Expr]]
"""exp(c1 b1 + c2 b2 + ...), as pairs (b, c). A base b is a growing scale, or k for k logs of u."""

UNITY: Scale = frozenset()


def power_of_u(exponent: Any) -> Scale:
    return raised(as_scale(0), S(exponent))


def as_scale(base: Any) -> Scale:
    return frozenset({(base + 1, S.One)}) if isinstance(base, int) else base


def as_base(scale: Scale) -> Any:
    (base, weight), *others = scale
    return base - 1 if not others and isinstance(base, int) and base > 0 and weight is S.One else scale


@lru_cache(maxsize=1 << 14)
def product(first: Scale, second: Scale) -> Scale:
    weights = dict(first)
    for base, weight in second:
        weights[base] = weights.get(base, S.Zero) + weight
    return frozenset(pair for pair in weights.items() if pair[1] is not S.Zero)


@lru_cache(maxsize=1 << 12)
def raised(scale: Scale, exponent: Expr) -> Scale:
    return frozenset((base, expand(weight * exponent)) for base, weight in scale if exponent is not S.Zero)


def quotient(first: Scale, second: Scale) -> Scale:
    return product(first, raised(second, S.NegativeOne))


class Scales:
    """Only `span` has to be right. The order of scales just chooses what to factor out."""

    def __init__(self, enclose: Callable[[Expr], Interval], start: arb) -> None:
        self.enclose, self.start = enclose, start
        self.key = cmp_to_key(self._compared)
        self._growths: dict[Scale, int] = {}
        self._spans: dict[Scale, Interval] = {}

    def parts(self, scale: Scale) -> list[tuple[Any, Expr]]:
        """Its pairs, the fastest first."""
        present = [pair for pair in scale if self.enclose(pair[1]).signs != ZERO]
        return sorted(present, key=lambda pair: self.key(pair[0]), reverse=True)

    def _compared(self, first: Any, second: Any) -> int:
        if isinstance(first, int) and isinstance(second, int):
            return second - first
        return self.growth(quotient(as_scale(first), as_scale(second)))

    def growth(self, scale: Scale) -> int:
        """1 if it tends to oo, -1 if to zero, 0 if it is 1."""
        if scale not in self._growths:
            parts = self.parts(scale)
            signs = self.enclose(parts[0][1]).signs if parts else ZERO
            if signs not in (POSITIVE, NEGATIVE, ZERO):
                raise Imprecise("two rates of growth could not be ordered")
            self._growths[scale] = min(signs)
        return self._growths[scale]

    def span(self, scale: Scale) -> Interval:
        if scale not in self._spans:
            self._spans[scale] = self._log_span(scale).exp() if scale else Interval(ONE, ONE)
        return self._spans[scale]

    def _log_span(self, scale: Scale) -> Interval:
        parts = self.parts(scale)
        total = Interval(NOUGHT, NOUGHT)
        if not parts:
            return total
        fastest = parts[0][0]
        for base, weight in parts:
            total += self.enclose(weight) * self._ratio(base, fastest)
        if isinstance(fastest, int):
            return total * Interval(below(self._iterated_log(fastest)), INFINITY)
        return total * self.span(fastest)

    def _iterated_log(self, count: int) -> arb:
        value = self.start.log() if count else self.start
        for _ in range(count - 1):
            value = value.log()
        if not value > 0:
            raise Imprecise("the tail starts too early")
        return value

    def _ratio(self, slower: Any, faster: Any) -> Interval:
        if not (isinstance(slower, int) and isinstance(faster, int)):
            return self.span(quotient(as_scale(slower), as_scale(faster)))
        # log(y)/y is at most 1/e, and falls from y = e on.
        bound = arb(1)
        for count in range(faster, slower):
            y, log_y = self._iterated_log(count), self._iterated_log(count + 1)
            bound *= log_y / y if y > 3 else 1 / arb.const_e()
        return Interval(NOUGHT if slower > faster else ONE, above(bound))
