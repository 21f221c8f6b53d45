"""The values worth trying for one variable, and points made of them."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain, count, pairwise, product
from random import Random

from flint import arb
from sympy import Abs, Basic, E, Expr, Integer, Rational, S, Symbol, pi, sqrt

from numeric.search.space.equations import zeros_of
from numeric.search.space.numbers import (
    LARGEST_EXPONENT,
    SIMPLE,
    as_ball,
    as_exact,
    complexity,
    is_writable,
    roundings,
)
from symbolic.algebra.trees import symbols_of
from symbolic.core.domain import Domain
from symbolic.core.logic import Compare

Position = tuple[Expr | arb, ...]
"""A value for each axis: exact, or a ball of no width that local search has reached."""

_TEN = Integer(10)
_HAIR = _TEN**-40
_FAMOUS = (E, pi / 2, pi, sqrt(2), 1 / E, pi / 4, -pi / 2, -pi, 3 * pi / 2, 2 * pi, -sqrt(2), sqrt(3))
_DECADES = (1, 2, 3, 4, 6, 9, 14, 20, 35, 50, 80, 160, 400, 1000, 5000, 15000)


class Axis:
    """One variable's interval, seen with the nodes of the goal that it occurs in."""

    def __init__(
        self, symbol: Symbol, domain: Domain, nodes: Sequence[Basic], is_coefficient: bool = False
    ) -> None:
        self.is_coefficient = is_coefficient
        self.symbol, self.domain, self._nodes = symbol, domain, nodes
        self.low, self.high = domain.low, domain.high
        self._has_low, self._has_high = self.low is not S.NegativeInfinity, self.high is not S.Infinity
        self.closed_ends = [self.low] * domain.low_closed + [self.high] * domain.high_closed
        self._width = self.high - self.low if self._has_low and self._has_high else S.One

    def holds(self, value: Expr | arb) -> bool:
        if not isinstance(value, arb) and value in self.closed_ends:
            return True
        low, middle, high = as_ball(self.low), as_ball(value), as_ball(self.high)
        if low < middle < high:
            return True
        if middle < low or middle > high or isinstance(value, arb):
            return False
        # Too near an end for the working precision.
        return bool(as_ball(value - self.low) > 0 and as_ball(self.high - value) > 0)

    def _inside(self, values: Iterator[Expr]) -> list[Expr]:
        return [value for value in dict.fromkeys(values) if self.holds(value)]

    @cached_property
    def simple(self) -> list[Expr]:
        """Small numbers and closed ends. Empty only if the interval is."""
        values = self._inside(chain(SIMPLE[:3], self.closed_ends, SIMPLE[3:]))
        if len(values) < 6:
            values = self._inside(chain(values, (self._rounded(arb(t), 3) for t in (0, 1, -1, 2.5, -2.5))))
        return values

    @cached_property
    def zeros(self) -> list[Expr]:
        """Where a subexpression vanishes: the middle of a dip, a kink, a pole."""
        found = []
        for node in self._nodes:
            if (node.is_Add or isinstance(node, Compare)) and symbols_of(node) == {self.symbol}:
                found += zeros_of(node if node.is_Add else node.difference, self.symbol)
        return self._inside(zero for zero in found if zero.is_number and as_ball(zero).is_finite())

    def may_touch(self, value: Expr) -> bool:
        """Whether a tie here is likelier to be exact than to be a margin too small to see, far in a tail."""
        if value in self.simple or value in self.zeros:
            return True
        return value not in self.ends and complexity(value) < 60 and bool(0.02 < abs(as_ball(value)) < 20)

    def near_ends(self, decades: int) -> list[Expr]:
        """Points ever nearer to each end, infinite or not, as `decades` grows."""
        far = _TEN**decades
        # Beside a number other than 0, a tinier step would be lost at any precision that is affordable.
        low, high = (
            self._width / (far if end == 0 else min(far, _TEN**160)) for end in (self.low, self.high)
        )
        return [
            self.low + low if self._has_low else (self.high if self._has_high else 0) - far,
            self.high - high if self._has_high else (self.low if self._has_low else 0) + far,
        ]

    @cached_property
    def ends(self) -> list[Expr]:
        return self._inside(chain(self.closed_ends, *map(self.near_ends, (2, 6))))

    @cached_property
    def obvious(self) -> list[Expr]:
        return list(dict.fromkeys(chain(self.simple[:9], self.zeros[:6], self.ends, self.simple[9:])))

    @cached_property
    def landmarks(self) -> list[Expr]:
        """Every exact value that the goal or the interval suggests, the likelier first."""
        constants = sorted(
            (node for node in self._nodes if _is_constant(node) and complexity(node) < 2000), key=complexity
        )[:30]
        signed = (
            side * value for constant in constants for value in (constant, 1 / constant) for side in (1, -1)
        )
        centres = list(dict.fromkeys([S.Zero, *self.zeros[:6], S.One]))
        beside = (centre + side * _TEN**-n for n in _DECADES[:11] for centre in centres for side in (1, -1))
        scaled = (zero * factor for zero in self.zeros[:6] for factor in (2, S.Half))
        extremes = chain.from_iterable(map(self.near_ends, _DECADES))
        return self._inside(chain(self.obvious, self.zeros, scaled, _FAMOUS, signed, extremes, beside))

    def line(self, steps: int, every_landmark: bool) -> list[Expr]:
        """Landmarks and a grid between them, in increasing order."""
        grid = (self._rounded(arb(8 * math.sinh(4 * n / steps - 2) / math.sinh(2)), 5) for n in range(steps))
        marks = sorted(self.zeros, key=lambda value: as_ball(value).mid())
        between = ((left + right) / 2 for left, right in pairwise(marks))
        values = dict.fromkeys(
            chain(self.landmarks if every_landmark else self.obvious, self._inside(chain(grid, between)))
        )
        writable = (value for value in values if is_writable(as_ball(value)))
        return sorted(writable, key=lambda value: value if value.is_Rational else as_exact(as_ball(value)))

    def at(self, coordinate: arb) -> arb:
        """Maps the real line onto the interval, so that local search cannot leave it."""
        reach = LARGEST_EXPONENT // 2
        t = min(max(coordinate.mid(), arb(-reach)), arb(reach))
        if self._has_low and self._has_high:
            value = as_ball(self.low) + as_ball(self._width) / (1 + (-t).exp())
        elif self._has_low or self._has_high:
            value = as_ball(self.low) + t.exp() if self._has_low else as_ball(self.high) - (-t).exp()
        else:
            value = t.sinh()
        return value.mid()

    def coordinate(self, value: Expr | arb) -> arb:
        """The inverse of `at`; not finite at an end."""
        x = as_ball(value)
        if not (self._has_low or self._has_high):
            return x.asinh()
        above = (x - as_ball(self.low)).log() if self._has_low else 0
        return above - ((as_ball(self.high) - x).log() if self._has_high else 0)

    def _rounded(self, coordinate: arb, digits: int) -> Expr:
        value = self.at(coordinate)
        if abs(value) < 1e300 and self.holds(decimal := Rational(f"{float(value):.{digits}g}")):
            return decimal
        return next(filter(self.holds, roundings(value, 40)), as_exact(value))

    def random(self, rng: Random, spread: float, digits: int = 4) -> Expr:
        return self._rounded(arb(rng.gauss(0, spread)), digits)


def _is_constant(node: Basic) -> bool:
    if not isinstance(node, Expr) or not node.is_number or node.has(Abs):
        return False
    value = as_ball(node)
    return value.is_finite() and not value.contains(0)


def moved(position: Position, index: int, value: Expr | arb) -> Position:
    return (*position[:index], value, *position[index + 1 :])


def positions(axes: Sequence[Axis], rng: Random, thorough: bool) -> Iterator[Position]:
    """Points to try, the simplest first. It ends only if there are no axes or one is empty."""
    if not all(axis.simple for axis in axes):
        return
    yield (plainest := tuple(axis.simple[0] for axis in axes))
    if not axes:
        return
    if len(axes) == 1:
        yield from zip(axes[0].landmarks if thorough else axes[0].obvious)
    elif len(axes) <= 6 and not any(axis.is_coefficient for axis in axes):
        depth = max(2, int((300 if thorough else 16) ** (1 / len(axes))))
        if thorough or len(axes) <= 4:
            yield from product(*(axis.obvious[:depth] for axis in axes))
        if thorough:
            yield from product(*(axis.ends[: max(2, depth)] for axis in axes))
    for index, axis in enumerate(axes if 1 < len(axes) <= 6 else ()):
        beside = (plainest[index] + side * _HAIR for side in (1, -1) if plainest.count(plainest[index]) > 1)
        yield from (moved(plainest, index, x) for x in (*axis.zeros[:3], *beside) if axis.holds(x))
    if len(axes) > 3:
        # Equal shares, of the free variables alone or with one that an equation fixes.
        for value in (Rational(1, len(axes) + 1), Rational(1, len(axes)), S.Zero):
            yield tuple(value if axis.holds(value) else axis.simple[0] for axis in axes)
    for turn in count():
        point = [_pick(axis, rng, turn % 6, thorough) for axis in axes]
        if turn % 5 == 4 and len(axes) > 1:
            _tie(axes, point, rng)
        yield tuple(point)


def _pick(axis: Axis, rng: Random, manner: int, thorough: bool) -> Expr:
    if axis.is_coefficient:
        return rng.choice(axis.simple[: 5 + 2 * manner])
    if manner == 0:
        return rng.choice(axis.simple[:8])
    if manner == 1:
        return rng.choice(axis.obvious)
    if manner == 2 and rng.random() < 0.5:
        return rng.choice((axis.landmarks if thorough else axis.ends) or axis.simple)
    return axis.random(rng, (1, 1, 2, 5)[manner - 2])


def _tie(axes: Sequence[Axis], point: list[Expr], rng: Random) -> None:
    """Make some variables equal to one of them, nearly equal, or opposite."""
    source = rng.choice(point)
    for index, axis in enumerate(axes):
        value = source * rng.choice((1, 1, 1, -1, Rational(1001, 1000), Rational(999, 1000)))
        if rng.random() < 0.7 and not axis.is_coefficient and axis.holds(value):
            point[index] = value
