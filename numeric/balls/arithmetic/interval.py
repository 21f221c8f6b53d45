"""Intervals kept as two ends, which may be infinite. A ball cannot hold [1e-30, 1] apart from zero."""

from collections.abc import Callable

from flint import arb

from numeric.balls.arithmetic.base import ANY_SIGN, NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, ZERO, Signs

INFINITY, MINUS_INFINITY, NOUGHT, ONE = arb.pos_inf(), arb.neg_inf(), arb(0), arb(1)


def below(x: arb) -> arb:
    return x.lower() if x.is_finite() else MINUS_INFINITY


def above(x: arb) -> arb:
    return x.upper() if x.is_finite() else INFINITY


class Interval:
    """A set of real numbers between exact ends. Its members are finite, so 0 times it is 0."""

    __slots__ = ("low", "high")

    def __init__(self, low: arb, high: arb) -> None:
        self.low, self.high = low, high

    @classmethod
    def around(cls, ball: arb) -> "Interval":
        return cls(ball.lower(), ball.upper()) if ball.is_finite() else LINE

    def __repr__(self) -> str:
        return f"[{self.low.str(10, radius=False)}, {self.high.str(10, radius=False)}]"

    @property
    def bounded(self) -> bool:
        return self.low.is_finite() and self.high.is_finite()

    @property
    def ball(self) -> arb:
        return self.low.union(self.high) if self.bounded else arb(0, INFINITY)

    @property
    def signs(self) -> Signs:
        if self.low > NOUGHT:
            return POSITIVE
        if self.high < NOUGHT:
            return NEGATIVE
        if self.low.is_zero():
            return ZERO if self.high.is_zero() else NONNEGATIVE
        return NONPOSITIVE if self.high.is_zero() else ANY_SIGN

    def hull(self, other: "Interval") -> "Interval":
        return Interval(min(self.low, other.low), max(self.high, other.high))

    def meet(self, other: "Interval") -> "Interval":
        return Interval(max(self.low, other.low), min(self.high, other.high))

    def __neg__(self) -> "Interval":
        return Interval(self.high.neg(exact=True), self.low.neg(exact=True))

    def __abs__(self) -> "Interval":
        if self.low >= NOUGHT:
            return self
        return -self if self.high <= NOUGHT else Interval(NOUGHT, max((-self).high, self.high))

    def __add__(self, other: "Interval") -> "Interval":
        return Interval(below(self.low + other.low), above(self.high + other.high))

    def __sub__(self, other: "Interval") -> "Interval":
        return Interval(below(self.low - other.high), above(self.high - other.low))

    def __mul__(self, other: "Interval") -> "Interval":
        a, b, c, d = self.low, self.high, other.low, other.high
        if a >= NOUGHT:
            low, high = _times(a if c >= NOUGHT else b, c), _times(b if d >= NOUGHT else a, d)
            return Interval(below(low), above(high))
        if b <= NOUGHT:
            return -(-self * other)
        low = min(below(_times(a, d)), below(_times(b, c)))
        return Interval(low, max(above(_times(a, c)), above(_times(b, d))))

    def reciprocal(self) -> "Interval":
        """Of its nonzero members."""
        if self.low < NOUGHT < self.high or self.signs == ZERO:
            return LINE
        if self.high <= NOUGHT:
            return -(-self).reciprocal()
        return Interval(below(1 / self.high) if self.high.is_finite() else NOUGHT, above(1 / self.low))

    def rising(self, function: Callable[[arb], arb], image: "Interval") -> "Interval":
        """The range of an increasing function that takes its values in `image`."""
        low = below(function(self.low)) if self.low.is_finite() else image.low
        high = above(function(self.high)) if self.high.is_finite() else image.high
        return Interval(max(low, image.low), min(high, image.high))

    def exp(self) -> "Interval":
        return self.rising(arb.exp, HALF_LINE)


def _times(x: arb, y: arb) -> arb:
    return NOUGHT if x.is_zero() or y.is_zero() else x * y


LINE = Interval(MINUS_INFINITY, INFINITY)
HALF_LINE = Interval(NOUGHT, INFINITY)
UNIT = Interval(NOUGHT, ONE)
SWING = Interval(arb(-1), ONE)
