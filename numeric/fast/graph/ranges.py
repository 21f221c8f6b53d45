"""What the domains alone say of a value: its range, and how many roundings its relative error can reach.

This spares most operations any check at run time. Underflow is left out of account.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

ROUNDINGS_IN_A_FUNCTION = 3


class Range(NamedTuple):
    low: float = -math.inf
    high: float = math.inf
    error: float = math.inf

    @property
    def largest(self) -> float:
        return max(-self.low, self.high)

    @property
    def smallest(self) -> float:
        return max(self.low, -self.high, 0)

    def negated(self) -> "Range":
        return Range(-self.high, -self.low, self.error)


def _times(a: float, b: float) -> float:
    return a * b if a and b else 0


def _sum(a: Range, b: Range) -> Range:
    span = Range(a.low + b.low, a.high + b.high)
    if (a.low >= 0 and b.low >= 0) or (a.high <= 0 and b.high <= 0) or a.error == b.error == 0:
        return span._replace(error=max(a.error, b.error) + 1)
    if not span.smallest > 0:
        return span
    return span._replace(error=(_times(a.largest, a.error) + _times(b.largest, b.error)) / span.smallest + 1)


def _product(a: Range, b: Range) -> Range:
    corners = [_times(x, y) for x in a[:2] for y in b[:2]]
    return Range(0 if a is b and a.low < 0 else min(corners), max(corners), a.error + b.error + 1)


def _reciprocal(a: Range) -> Range:
    if a.low >= 0 and a.high > 0:
        return Range(1 / a.high, 1 / a.low if a.low else math.inf, a.error)
    return _reciprocal(a.negated()).negated() if a.high <= 0 and a.low < 0 else Range(error=a.error)


def _increasing(function: Callable[[float], float], a: Range, least: float, condition: float) -> Range:
    """`condition` bounds the factor by which the function magnifies a relative error."""
    low, high = (function(x) if least < x < 700 else math.nan for x in a[:2])
    floor = -math.inf if least > -math.inf else function(least)
    error = _times(condition, a.error) + ROUNDINGS_IN_A_FUNCTION
    return Range(floor if math.isnan(low) else low, math.inf if math.isnan(high) else high, error)


def _exact_only(a: Range) -> float:
    return math.inf if a.error else ROUNDINGS_IN_A_FUNCTION


_RULES: dict[str, Callable[..., Range]] = {
    "add": _sum,
    "subtract": lambda a, b: _sum(a, b.negated()),
    "multiply": _product,
    "divide": lambda a, b: _product(a, _reciprocal(b)),
    "negative": Range.negated,
    "absolute": lambda a: Range(a.smallest, a.largest, a.error),
    "sqrt": lambda a: Range(math.sqrt(max(a.low, 0)), math.sqrt(max(a.high, 0)), a.error / 2 + 1),
    "exp": lambda a: _increasing(math.exp, a, -math.inf, a.largest),
    "expm1": lambda a: _increasing(math.expm1, a, -math.inf, 1 + max(a.high, 0)),
    "log": lambda a: _increasing(math.log, a, 0, math.inf),
    "log1p": lambda a: _increasing(math.log1p, a, -1, 1 if a.low >= 0 else math.inf),
    "Phi": lambda a: Range(0, 1),
    "scaled_Phi": lambda a: Range(0, 1, a.error + ROUNDINGS_IN_A_FUNCTION),
    "Phi_inv": lambda a: Range(error=_exact_only(a)),
    "minimum": lambda a, b: Range(min(a.low, b.low), min(a.high, b.high), max(a.error, b.error)),
    "maximum": lambda a, b: Range(max(a.low, b.low), max(a.high, b.high), max(a.error, b.error)),
}


def range_of(op: str, *operands: Range) -> Range:
    found = _RULES[op](*operands) if op in _RULES else Range()
    return Range() if any(map(math.isnan, found)) else found
