"""What a comparison's sign can be on a box: by ranges, by Taylor's theorem, or by an expansion at an edge."""

from collections.abc import Mapping
from functools import lru_cache

from flint import arb, arb_poly
from sympy import Derivative, Expr, Integral, S, Subs, Symbol

from numeric.balls.arithmetic.base import attempt, settled
from numeric.balls.arithmetic.germs import Germs
from numeric.balls.arithmetic.interval import LINE, Interval
from numeric.balls.arithmetic.ranges import Ranges
from numeric.balls.evaluation import POINTS, RANGES, SERIES
from numeric.balls.program import holds_any
from numeric.intervals.clauses import KINKS, remaining
from symbolic.core.applied import Root
from symbolic.core.logic import Compare, Formula
from symbolic.core.special import Phi2

Box = Mapping[Symbol, Interval]
WHOLLY_DEFINED = Ranges(POINTS)
_TERMS = 14
_TERMS_WHEN_DEAR = 5


def by_ranges(formula: Formula, box: Box) -> Formula:
    """What is left to show on the box. A comparison counts as settled if it is wherever it has a value."""
    return remaining(formula, lambda relation: attempt(RANGES.holds, relation, box))


def taylor_range(node: Expr | Compare, x: Symbol, piece: Interval, derivative: int = 0) -> Interval:
    """The range of a function, or of its slope, from its Taylor polynomial and Lagrange's remainder."""
    terms = _TERMS_WHEN_DEAR if holds_any(node, (Root, Integral, Phi2)) else _TERMS
    whole = piece.ball
    across = attempt(SERIES.coefficients, node, {x: whole}, x, terms)
    middle = across and attempt(SERIES.coefficients, node, {x: whole.mid()}, x, terms - 1)
    if not middle:
        return LINE
    if derivative:
        across, middle = ([n * c for n, c in enumerate(series)][1:] for series in (across, middle))
    radius = whole.rad()
    # Coefficients over the whole piece are loose, so the highest order is not always the best.
    sizes = [(c.rad() * radius**n).upper() if c.is_finite() else arb.pos_inf() for n, c in enumerate(across)]
    order = min(range(len(sizes)), key=sizes.__getitem__)
    return _polynomial_range(arb_poly([*middle[:order], across[order]]), radius)


def _polynomial_range(polynomial: arb_poly, radius: arb) -> Interval:
    """Over [-radius, radius]: from the ends if it is monotone, and otherwise from a few slices."""
    if not polynomial.derivative()(arb(0, radius)).contains(0):
        return Interval.around(polynomial(-radius)).hull(Interval.around(polynomial(radius)))
    left, right = (Interval.around(polynomial(arb(side * 0.5, 0.5) * radius)) for side in (-1, 1))
    return left.hull(right).meet(Interval.around(polynomial(arb(0, radius))))


def by_taylor(formula: Formula, x: Symbol, piece: Interval) -> Formula:
    return remaining(formula, lambda relation: settled(taylor_range(relation, x, piece).signs, relation.op))


@lru_cache(maxsize=1024)
def _slopes(expr: Expr, symbols: tuple[Symbol, ...]) -> tuple[Expr, ...] | None:
    if holds_any(expr, (*KINKS, Integral, Derivative, Subs)):
        return None
    return tuple(expr.diff(symbol) for symbol in symbols)


def least_value(expr: Expr, box: Box, curved: bool = True) -> arb:
    """A lower bound. It moves to a face in each direction in which the function is monotone."""
    symbols = tuple(box)
    slopes, whole = _slopes(expr, symbols), attempt(WHOLLY_DEFINED.value, expr, box)
    if slopes is None or whole is None or whole.low > 0:
        return (whole or LINE).low
    face, gradient = dict(box), {}
    for symbol, slope in zip(symbols, slopes, strict=True):
        side = face[symbol]
        if side.low == side.high:
            continue
        steepness = attempt(WHOLLY_DEFINED.value, slope, face) or LINE
        if curved and steepness.bounded and steepness.low < 0 < steepness.high:
            steepness = steepness.meet(
                Interval(least_value(slope, face, False), -least_value(-slope, face, False))
            )
        end = side.low if steepness.low >= 0 else side.high if steepness.high <= 0 else arb.nan()
        if end.is_finite():
            face[symbol] = Interval(end, end)
        elif slope is not S.Zero:
            gradient[symbol] = steepness
    bound = max(whole.low, (attempt(WHOLLY_DEFINED.value, expr, face) or LINE).low)
    if bound > 0 or not all(face[symbol].bounded for symbol in gradient):
        return bound
    middles = {symbol: ((face[symbol].low + face[symbol].high) / 2).mid() for symbol in gradient}
    centre = face | {symbol: Interval(middle, middle) for symbol, middle in middles.items()}
    total = attempt(WHOLLY_DEFINED.value, expr, centre) or LINE
    for symbol, steepness in gradient.items():
        total += steepness * (face[symbol] - centre[symbol])
    return max(bound, total.low)


@lru_cache(maxsize=1024)
def _margins(relation: Compare) -> tuple[Expr, ...]:
    """Expressions of which one being positive makes the relation true."""
    if relation.op == "==" or relation.left.is_infinite or relation.right.is_infinite:
        return ()
    return tuple(
        side * relation.difference for side, mark in ((1, ">"), (-1, "<")) if relation.op[0] in (mark, "!")
    )


def by_slopes(formula: Formula, box: Box) -> Formula:
    def decide(relation: Compare) -> bool | None:
        lows = (least_value(margin, box) for margin in _margins(relation))
        return any(low > 0 or low.is_zero() and relation.op in ("<=", ">=") for low in lows) or None

    return remaining(formula, decide)


def by_expansion(
    formula: Formula, x: Symbol, origin: Expr, side: int, start: arb, terms: int, others: Box
) -> Formula:
    """For x on one side of the origin and within 1/start of it, or beyond start if the origin is infinite."""
    germs = Germs(WHOLLY_DEFINED, others, start, terms)
    moving = germs.variable(S.Zero, -side, 1) if origin.is_infinite else germs.variable(origin, side, -1)
    values = {**germs.constants, x: moving}
    return remaining(formula, lambda relation: attempt(germs.holds, relation, values))
