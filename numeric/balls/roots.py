"""The root of an equation in a bracket, enclosed by a certified change of sign."""

from collections.abc import Callable, Container, Iterator
from itertools import pairwise
from typing import NamedTuple

from flint import arb, ctx
from sympy import Integral, Piecewise, S, sign

from numeric.balls.arithmetic.balls import Balls
from numeric.balls.arithmetic.base import attempt
from numeric.balls.precision import Imprecise, NoValue, Unsupported, with_precision
from numeric.balls.program import Values, compiled
from symbolic.core.applied import Root
from symbolic.core.budget import checkpoint

_ROUGH_BITS = 64
_EDGE_STEPS = 36
_NEAR = 32


class _Probe(NamedTuple):
    t: arb
    x: arb
    value: arb

    @property
    def sign(self) -> int:
        """Zero when it is not certain."""
        return 1 if self.value > 0 else -1 if self.value < 0 else 0


def enclose_root(points: Balls, node: Root, values: Values) -> arb:
    """For all parameters in their balls, the equation is continuous on the result and has a root in it."""
    problem = node.head.parts[1]
    for integral in problem.body.atoms(Integral):
        if any(jump.has(problem.variable) for jump in integral.function.atoms(Piecewise, sign)):
            raise Unsupported("an integrand that jumps with the unknown may make the equation jump")
    low = None if problem.low is S.NegativeInfinity else points.value(problem.low, values)
    high = None if problem.high is S.Infinity else points.value(problem.high, values)
    if low is not None and high is not None and low >= high:
        raise NoValue(f"the bracket of {node.name} is empty")
    search = _Search(compiled(problem.body).bind(points, values, problem.variable), low, high)
    for bits in dict.fromkeys((min(_ROUGH_BITS, ctx.prec), ctx.prec)):
        if (found := search.root(bits)) is not None:
            return found
    raise Imprecise(f"no change of sign was found for {node.name} in its bracket")


def _places(bits: int, known: Container[float]) -> Iterator[float]:
    """Outward at doubling distances, then a finer grid, then up to each edge of where the sign is known."""
    outward = [side * 2.0**n for n in range(bits.bit_length() + 8) for side in (-1, 1)]
    grid = dict.fromkeys([0.0, *outward, *(n / 4 for n in range(-32, 33))])
    yield from grid
    for left, right in pairwise(sorted(grid)):
        # Further out, an edge is only where the precision ran out.
        is_edge = (left in known) != (right in known) and max(-left, right) <= _NEAR
        for _ in range(_EDGE_STEPS if is_edge else 0):
            middle = (left + right) / 2
            yield middle
            left, right = (middle, right) if (middle in known) == (left in known) else (left, middle)


class _Search:
    """It works in a coordinate t that spreads the bracket over the whole line, to reach near its ends."""

    def __init__(self, equation: Callable[[arb], arb], low: arb | None, high: arb | None) -> None:
        self.equation = equation
        self.low = None if low is None else low.upper()
        self.high = None if high is None else high.lower()
        self._signed: dict[float, _Probe] = {}

    def root(self, search_bits: int) -> arb | None:
        changes = self._changes_of_sign(search_bits)
        while ends := with_precision(search_bits, next, changes, None):
            left, right = with_precision(search_bits, self._narrowed, *ends)
            if search_bits < ctx.prec and left is not right:
                left, right = self._narrowed(
                    self._probe(left.t) or left, self._probe(right.t) or right, *ends
                )
            found = left.x.union(right.x)
            # A pole or a jump changes sign too, but gives no finite ball.
            across = attempt(self.equation, found)
            if across is not None and across.is_finite():
                return found
        return None

    def _place(self, t: arb) -> arb:
        low, high = self.low, self.high
        if low is None:
            return t.sinh() if high is None else high - (-t).exp()
        if high is None:
            return low + t.exp()
        return low + (high - low) / (1 + (-t).exp()) if t < 0 else high - (high - low) / (1 + t.exp())

    def _probe(self, t: arb, rough_first: bool = False) -> _Probe | None:
        checkpoint()
        x = self._place(t).mid()
        if not (
            x.is_finite() and (self.low is None or x > self.low) and (self.high is None or x < self.high)
        ):
            return None
        rough = rough_first and ctx.prec > _ROUGH_BITS
        value = with_precision(_ROUGH_BITS, attempt, self.equation, x) if rough else None
        if value is None or value.contains(0):
            value = attempt(self.equation, x)
        return _Probe(t, x, value) if value is not None and value.is_finite() else None

    def _changes_of_sign(self, bits: int) -> Iterator[tuple[_Probe, _Probe]]:
        known: dict[float, _Probe] = {}
        for t in _places(bits, known):
            probe = self._signed.get(t) or self._probe(arb(t), rough_first=True)
            if probe and probe.value.is_zero():
                yield probe, probe
            if probe and probe.sign:
                before = max((other for other in known if other < t), default=t)
                after = min((other for other in known if other > t), default=t)
                known[t] = self._signed[t] = probe
                pairs = ((known[before], probe), (probe, known[after]))
                yield from (pair for pair in pairs if pair[0].sign != pair[1].sign)

    def _narrowed(self, older: _Probe, newer: _Probe, *ends: _Probe) -> tuple[_Probe, _Probe]:
        """The secant method, which bisects when it is slow. The ends keep opposite, certain signs."""
        left, right = ends or (older, newer)
        if left is right:
            return left, right
        unit, steps = arb(2) ** (3 - ctx.prec), [arb.pos_inf()] * 2
        for _ in range(3 * ctx.prec):
            slope = ((newer.value - older.value).mid() / (newer.t - older.t)).mid()
            t = (newer.t - newer.value.mid() / slope).mid()
            least = unit * (1 + abs(newer.t))
            if right.t - left.t < 2 * least:
                break
            if abs(t - newer.t) < least:
                # A tiny step may only mean that the function is flat here, so try to step across the root.
                t = (newer.t + (least if newer.sign == left.sign else -least)).mid()
            if not (left.t < t < right.t and abs(t - newer.t) < steps[-2] / 2):
                t = ((left.t + right.t) / 2).mid()
            probe = self._probe(t)
            if probe is None or not left.t < t < right.t:
                break
            if probe.value.is_zero():
                return probe, probe
            steps.append(abs(t - newer.t).mid())
            older, newer = newer, probe
            if not probe.sign:
                break
            left, right = (probe, right) if probe.sign == left.sign else (left, probe)
        gap = (2 * newer.value.abs_upper() / abs(slope)).mid()
        gap = (gap if gap.is_finite() else 0) + unit * (1 + abs(newer.t))
        return self._closer(left, newer.t, -gap), self._closer(right, newer.t, gap)

    def _closer(self, end: _Probe, middle: arb, gap: arb) -> _Probe:
        """A point with the sign of `end`, as near the middle as can be certified."""
        growth = 2
        while abs(gap) < abs(end.t - middle):
            probe = self._probe((middle + gap).mid())
            if probe and probe.sign == end.sign:
                return probe
            gap, growth = gap * growth, growth * 4
        return end
