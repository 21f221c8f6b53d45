"""A formula as a fast function of balls: whether it holds at a point, and by how much.

Comparisons are read in ball arithmetic, so rounding raises no false alarm. Limits and statements about a
whole interval are only estimated.
"""

from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from flint import arb, ctx
from sympy import Abs, Add, Basic, Dummy, Expr, Mul, S, Symbol

from numeric.balls import evaluator
from numeric.search.space.equations import bounds_on
from symbolic.core.applied import Root
from symbolic.core.binding import substitute
from symbolic.core.logic import (
    AllOf,
    AnyOf,
    Compare,
    Fails,
    ForAll,
    Formula,
    HasValue,
    IsInteger,
    conjuncts,
    leaves,
)
from symbolic.core.shapes import Eventually, Limit, Monotone, RootCount


class Status(IntEnum):
    NO = 0
    BLURRED = 1
    """The precision is too low to tell, or there is no value."""
    CLOSE = 2
    """The sides of a strict relation agree to many digits."""
    TIE = 3
    """The sides agree to many digits, and equality would do."""
    YES = 4


class Reading(NamedTuple):
    status: Status
    margin: arb
    """A lower bound with no width: positive where the formula holds with room to spare."""


Balls = Sequence[arb]
Gauge = Callable[[Balls], Reading]
Symbols = tuple[Symbol, ...]

UNREADABLE = Reading(Status.BLURRED, arb.neg_inf())
_VAST = S(2) ** 4000
"""Stands for infinity beside a limit."""

_COARSE = (0, 14, -14, 1, -1, 2.5, -2.5, 6, -6)
_FINE = (-40, -20, -12, *(n / 4 + 0.013 for n in range(-32, 33)), 12, 20, 40)


def is_estimated(formula: Formula) -> bool:
    return formula.has(Limit) or not all(isinstance(leaf, Compare | IsInteger) for leaf in leaves(formula))


@lru_cache(maxsize=1024)
def gauge(formula: Formula, symbols: Symbols, relative: bool = False) -> Gauge:
    """With `relative`, a margin is a share of the terms that cancel to make it."""
    if isinstance(formula, AllOf | AnyOf):
        parts = [gauge(part, symbols, relative) for part in formula.args]
        combine = _every if isinstance(formula, AllOf) else _some
        return lambda values: combine([part(values) for part in parts])
    if isinstance(formula, Compare):
        return _comparison(formula, symbols, relative)
    if isinstance(formula, Fails):
        inner = gauge(formula.args[0], symbols, relative)
        return lambda values: _opposite(inner(values))
    if isinstance(formula, HasValue):
        return _existence(formula.args[0], symbols)
    if isinstance(formula, IsInteger):
        number = values_of(formula.args, symbols)
        return lambda values: _plainly(number(values)[0].contains_integer())
    estimate = _ESTIMATES.get(type(formula))
    return estimate(formula, symbols) if estimate else lambda values: UNREADABLE


def _every(readings: list[Reading]) -> Reading:
    if not readings:
        return Reading(Status.YES, arb.pos_inf())
    return Reading(min(r.status for r in readings), min(r.margin for r in readings))


def _some(readings: list[Reading]) -> Reading:
    if not readings:
        return Reading(Status.NO, arb.neg_inf())
    return Reading(max(r.status for r in readings), max(r.margin for r in readings))


def _opposite(reading: Reading) -> Reading:
    if reading.status == Status.BLURRED:
        return UNREADABLE
    return Reading(Status.YES if reading.status <= Status.CLOSE else Status.NO, -reading.margin)


def _plainly(holds: bool) -> Reading:
    return Reading(Status.YES, arb(1)) if holds else Reading(Status.NO, arb(-1))


def compared(left: arb, op: str, right: arb) -> Reading:
    gap = left - right
    if not gap.is_finite():
        return UNREADABLE
    margin = gap if op[0] == ">" else -gap if op[0] == "<" else abs(gap) if op == "!=" else -abs(gap)
    strict = op in ("<", ">", "!=")
    if not gap.contains(0):
        return Reading(Status.YES if margin > 0 else Status.NO, margin.lower())
    if gap.is_zero():
        return Reading(Status.NO if strict else Status.YES, gap)
    scale = arb(1) if left.contains(0) or right.contains(0) else left.abs_upper()
    if gap.rad() * 2 ** min(ctx.prec // 3, 64) > scale:
        return Reading(Status.BLURRED, margin.lower())
    return Reading(Status.CLOSE if strict else Status.TIE, margin.lower())


def _comparison(formula: Compare, symbols: Symbols, relative: bool) -> Gauge:
    sides, op = [formula.left, formula.right], formula.op
    sides = [{S.Infinity: _VAST, S.NegativeInfinity: -_VAST}.get(side, side) for side in sides]
    evaluate = values_of([*sides, *map(_size, sides if relative else ())], symbols)

    def read(values: Balls) -> Reading:
        left, right, *sizes = evaluate(values)
        reading = compared(left, op, right)
        if sizes and (share := reading.margin / (sizes[0] + sizes[1])).is_finite():
            return Reading(reading.status, share.mid())
        return reading

    return read


@lru_cache(maxsize=1024)
def _size(expr: Expr) -> Expr:
    """The value that the expression would have if none of its terms cancelled."""
    if expr.is_Add or expr.is_Mul:
        return (Add if expr.is_Add else Mul)(*map(_size, expr.args), evaluate=False)
    return abs(expr) if expr.is_Rational else Abs(expr, evaluate=False)


def values_of(exprs: Sequence[Expr], symbols: Symbols) -> Callable[[Balls], list[arb]]:
    """An evaluator in which each limit is replaced by an estimate."""
    limits = list(dict.fromkeys(limit for expr in exprs for limit in _outer_limits(expr)))
    if not limits:
        return evaluator(exprs, symbols)
    names = {limit: Dummy(real=True) for limit in limits}
    outer = evaluator([expr.xreplace(names) for expr in exprs], (*symbols, *names.values()))
    approaches = [_approach(limit, symbols) for limit in limits]
    return lambda values: outer([*values, *(_agreed(approach(values)) for approach in approaches)])


def _outer_limits(node: Basic) -> list[Limit]:
    if not node.has(Limit):
        return []
    return [node] if isinstance(node, Limit) else [limit for arg in node.args for limit in _outer_limits(arg)]


def _freed(
    binder: Limit | Eventually | ForAll | Monotone | RootCount, symbols: Symbols
) -> tuple[Basic, Symbols]:
    """The body, and the symbols with its variable last."""
    variable = Dummy(real=True) if binder.variable in symbols else binder.variable
    return substitute(binder.body, {binder.variable: variable}), (*symbols, variable)


def _nearby(node: Limit | Eventually, symbols: Symbols) -> Callable[[Balls, int], list[arb]]:
    """A point at about 2^-bits from the one approached, on each side."""
    if node.point in (S.Infinity, S.NegativeInfinity):
        return lambda values, bits: [arb(2) ** bits * (1 if node.point is S.Infinity else -1)]
    centre = values_of([node.point], symbols)
    return lambda values, bits: [centre(values)[0] + arb(2) ** -bits * int(f"{side}1") for side in node.side]


def _approach(limit: Limit, symbols: Symbols) -> Callable[[Balls], list[arb]]:
    """An estimate of the limit from each side."""
    body, inner = _freed(limit, symbols)
    evaluate, nearby = values_of([body], inner), _nearby(limit, symbols)

    def estimates(values: Balls) -> list[arb]:
        with ctx.workprec(ctx.prec + 600):
            rows = [[evaluate([*values, x])[0] for x in nearby(values, bits)] for bits in (20, 40, 80)]
        return [_trend(*column) for column in zip(*rows, strict=True)]

    return estimates


def _trend(far: arb, near: arb, nearest: arb) -> arb:
    if abs(nearest) > 1.5 * abs(near) > 2.25 * abs(far) and abs(nearest) > 20:
        return arb(2) ** 4000 * (1 if nearest > 0 else -1)
    return nearest + arb(0, 3) * (nearest - near)


def _agreed(estimates: list[arb]) -> arb:
    return estimates[0] if estimates[0].overlaps(estimates[-1]) else arb.nan()


def _existence(node: Expr, symbols: Symbols) -> Gauge:
    if isinstance(node, Root):
        return gauge(node.problem, symbols)
    evaluate = values_of([node], symbols)
    return lambda values: _plainly(evaluate(values)[0].is_finite())


def _eventually(formula: Eventually, symbols: Symbols) -> Gauge:
    body, nearby = gauge(*_freed(formula, symbols)), _nearby(formula, symbols)
    return lambda values: _every([body([*values, x]) for x in nearby(values, 40)])


def _spread(low: arb, high: arb, coordinates: Sequence[float]) -> list[arb]:
    """Points of an open interval, crowded towards its finite ends."""
    steps = [arb(t).exp() for t in coordinates]
    if not low < high:
        return []
    if low.is_finite() and high.is_finite():
        return [low + (high - low) * step / (1 + step) for step in steps]
    if low.is_finite() or high.is_finite():
        return [low + step if low.is_finite() else high - 1 / step for step in steps]
    return [(step - 1 / step) / 2 for step in steps]


def _interval(lows: list[Expr], highs: list[Expr], symbols: Symbols) -> Callable[[Balls], tuple[arb, arb]]:
    lows, highs = [x for x in lows if x is not S.NegativeInfinity], [x for x in highs if x is not S.Infinity]
    evaluate = values_of(lows + highs, symbols)

    def ends(values: Balls) -> tuple[arb, arb]:
        found = [end.mid() for end in evaluate(values)]
        return max(found[: len(lows)], default=arb.neg_inf()), min(found[len(lows) :], default=arb.pos_inf())

    return ends


def _for_all(formula: ForAll, symbols: Symbols) -> Gauge:
    body, inner = _freed(formula, symbols)
    innermost = body
    while isinstance(innermost, ForAll):
        innermost = innermost.body
    guards = conjuncts(innermost.negated())[:-1]
    bounds = [(op, end) for op, end in bounds_on(inner[-1], guards) if end.free_symbols <= set(symbols)]
    lows, highs = ([end for op, end in bounds if op[0] == side] for side in "><")
    ends = _interval(lows, highs, symbols)
    read = gauge(body, inner)

    def everywhere(values: Balls) -> Reading:
        readings = []
        for x in _spread(*ends(values), _COARSE):
            if (reading := read([*values, x])).status == Status.NO:
                return reading
            if reading.status >= Status.TIE:
                readings.append(Reading(Status.YES, reading.margin))
        return _every(readings)

    return everywhere


def _graph(formula: Monotone | RootCount, symbols: Symbols) -> Callable[[Balls], list[arb]]:
    body, inner = _freed(formula, symbols)
    evaluate, ends = values_of([body], inner), _interval([formula.low], [formula.high], symbols)
    return lambda values: [evaluate([*values, x])[0] for x in _spread(*ends(values), _FINE)]


def _monotone(formula: Monotone, symbols: Symbols) -> Gauge:
    graph, op = _graph(formula, symbols), formula.op
    return lambda values: _plainly(all(compared(a, op, b).status for a, b in pairwise(graph(values))))


def _root_count(formula: RootCount, symbols: Symbols) -> Gauge:
    graph = _graph(formula, symbols)

    def count(values: Balls) -> Reading:
        signs = [y > 0 for y in graph(values) if y > 0 or y < 0]
        changes = sum(a != b for a, b in pairwise(signs))
        return _plainly(bool(formula.least <= changes <= formula.most))

    return count


_ESTIMATES: dict[type, Callable[..., Gauge]] = {
    Eventually: _eventually,
    ForAll: _for_all,
    Monotone: _monotone,
    RootCount: _root_count,
}
