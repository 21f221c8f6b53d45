"""The interval that a symbol ranges over."""

from dataclasses import dataclass

from sympy import Expr, S

from symbolic.core.logic import AllOf, Compare, Formula


@dataclass(frozen=True)
class Domain:
    """An interval with exact constant ends. An infinite end is never closed."""

    low: Expr = S.NegativeInfinity
    high: Expr = S.Infinity
    low_closed: bool = False
    high_closed: bool = False

    def contains(self, value: Expr) -> Formula:
        return between(value, self.low, self.high, self.low_closed, self.high_closed)

    def __str__(self) -> str:
        if self == REAL:
            return "real"
        return f"{'[' if self.low_closed else '('}{self.low}, {self.high}{']' if self.high_closed else ')'}"


REAL = Domain()
POSITIVE = Domain(S.Zero)
UNIT = Domain(S.Zero, S.One)


def between(
    value: Expr, low: Expr, high: Expr, low_closed: bool = False, high_closed: bool = False
) -> Formula:
    """low < value < high, leaving out an infinite end."""
    bounds = []
    if low is not S.NegativeInfinity:
        bounds.append(Compare(value, ">=" if low_closed else ">", low))
    if high is not S.Infinity:
        bounds.append(Compare(value, "<=" if high_closed else "<", high))
    return AllOf(*bounds)
