"""What a comparison's sign can be on a box: by ranges, by Taylor's theorem, or by an expansion at an edge."""

import math
from collections.abc import Mapping
from functools import lru_cache
from itertools import product
from operator import mul

from flint import arb, arb_poly
from sympy import Basic, Derivative, Expr, Integral, S, Subs, Symbol

from numeric.balls.arithmetic.base import attempt, settled
from numeric.balls.arithmetic.germs import Germs
from numeric.balls.arithmetic.interval import LINE, Interval, below
from numeric.balls.arithmetic.ranges import Ranges
from numeric.balls.evaluation import POINTS, RANGES, SERIES
from numeric.balls.program import Values, compiled, holds_any
from numeric.intervals.clauses import KINKS, remaining
from symbolic.core.applied import Root
from symbolic.core.logic import Compare, Formula
from symbolic.core.special import Phi2

Box = Mapping[Symbol, Interval]
WHOLLY_DEFINED = Ranges(POINTS)
_TERMS = 14
_TERMS_WHEN_DEAR = 5
# The order of the Taylor form, by the number of variables.
_ORDERS = {1: 8, 2: 5, 3: 3, 4: 2, 5: 2}


def by_ranges(formula: Formula, box: Box) -> Formula:
    """What is left to show on the box. A comparison counts as settled if it is wherever it has a value."""
    return remaining(formula, lambda relation: attempt(RANGES.holds, relation, box))


def taylor_range(node: Expr | Compare, x: Symbol, piece: Interval, derivative: int = 0) -> Interval:
    """The range of a function, or of its slope, from its Taylor polynomial and Lagrange's remainder."""
    terms = _TERMS_WHEN_DEAR if holds_any(node, (Root, Integral, Phi2)) else _TERMS
    whole = piece.ball
    across = attempt(SERIES.coefficients, node, {x: whole}, x, terms)
    middle = across and attempt(SERIES.coefficients, node, {x: whole.mid()}, x, terms - 1)
    if not middle or not _same_roots(node, {x: whole}, {x: whole.mid()}):
        return LINE
    if derivative:
        across, middle = ([n * c for n, c in enumerate(series)][1:] for series in (across, middle))
    radius = whole.rad()
    # Coefficients over the whole piece are loose, so the highest order is not always the best.
    sizes = [(c.rad() * radius**n).upper() if c.is_finite() else arb.pos_inf() for n, c in enumerate(across)]
    order = min(range(len(sizes)), key=sizes.__getitem__)
    return _polynomial_range(arb_poly([*middle[:order], across[order]]), radius)


def _same_roots(node: Basic, whole: Values, part: Values) -> bool:
    """Whether the roots found on a box and on a part of it lie on one branch.

    The box may hold points that the hypotheses rule out, at which an equation has several roots.
    """
    for root in (root for root in node.atoms(Root) if root.free_symbols):
        body, unknown = root.problem.args[:2]
        wide, narrow = (attempt(POINTS.value, root, values) for values in (whole, part))
        if wide is None or narrow is None or not _same_roots(body, whole, part):
            return False
        series = attempt(SERIES.coefficients, body, {**part, unknown: wide.union(narrow)}, unknown, 2)
        if series is None or series[1].contains(0):
            return False
    return True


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


@lru_cache(maxsize=16)
def _packing(count: int) -> tuple[list[int], list[list[tuple[int, tuple[int, ...]]]]]:
    """Kronecker's substitution, which lets one series in t carry a Taylor polynomial in several variables.

    It gives each variable's degree in t, and for each order the monomials with their places in the series.
    All of one order come before any of the next, and no two up to the highest order share a place.
    """
    order = _ORDERS[count]
    offsets = [0, *((order + 1) ** n for n in range(count - 1))]
    degrees = [order * offsets[-1] + 1 + offset for offset in offsets]
    monomials: list[list[tuple[int, tuple[int, ...]]]] = [[] for _ in range(order + 1)]
    for powers in product(range(order + 1), repeat=count):
        if sum(powers) <= order:
            monomials[sum(powers)].append((sum(map(mul, powers, degrees)), powers))
    return degrees, monomials


def _taylor_floor(expr: Expr, box: Box) -> arb:
    """A lower bound from the Taylor polynomial in the variables that are not fixed, with its remainder."""
    whole = {symbol: side.ball for symbol, side in box.items()}
    free = [symbol for symbol, side in box.items() if side.low != side.high]
    if len(free) == 0 or not all(ball.is_finite() for ball in whole.values()):
        return LINE.low
    degrees, monomials = _packing(len(free))
    curve, terms = dict(zip(free, degrees, strict=True)), max(monomials[-1])[0] + 1
    across = attempt(SERIES.along_curve, expr, whole, curve, terms)
    centre = whole | {symbol: whole[symbol].mid() for symbol in free}
    middle = across and attempt(SERIES.along_curve, expr, centre, curve, max(monomials[-2])[0] + 1)
    if not middle:
        return LINE.low
    radii = [whole[symbol].rad() for symbol in free]
    best, polynomial = LINE.low, middle[0]
    for order in monomials[1:]:
        reaches = [
            (place, math.prod(map(pow, radii, powers)), any(n % 2 for n in powers)) for place, powers in order
        ]
        best = max(best, below(polynomial + _least_sum(across, reaches)))
        if best > 0 or order is monomials[-1]:
            break
        polynomial += _least_sum(middle, reaches)
    return best


def _least_sum(weights: list[arb], reaches: list[tuple[int, arb, bool]]) -> arb:
    """A monomial with an odd power runs from -reach to reach, and any other from 0."""
    lows = (
        (-weights[n].abs_upper() if odd else weights[n].lower().min(0)) * reach for n, reach, odd in reaches
    )
    return sum(lows, arb(0))


def _lowest_face(expr: Expr, box: Box) -> Box | None:
    """The box, flattened in each direction in which the function is monotone. None if it is not smooth."""
    face = {symbol: box[symbol] for symbol in box if symbol in compiled(expr).inputs}
    slopes = _slopes(expr, tuple(face))
    if slopes is None or attempt(WHOLLY_DEFINED.value, expr, face) is None:
        return None
    whole = {symbol: side.ball for symbol, side in face.items()}
    for symbol, slope in zip(list(face), slopes, strict=True):
        side, steepness = face[symbol], attempt(WHOLLY_DEFINED.value, slope, face) or LINE
        end = side.low if steepness.low >= 0 else side.high if steepness.high <= 0 else arb.nan()
        if end.is_finite():
            face[symbol] = Interval(end, end)
    return face if _same_roots(expr, whole, {symbol: side.ball for symbol, side in face.items()}) else None


def _least_value(expr: Expr, face: Box) -> arb:
    bound = (attempt(WHOLLY_DEFINED.value, expr, face) or LINE).low
    return bound if bound > 0 or holds_any(expr, (Root,)) else max(bound, _taylor_floor(expr, face))


@lru_cache(maxsize=1024)
def _margins(relation: Compare) -> tuple[Expr, ...]:
    """Expressions of which one being positive makes the relation true."""
    if relation.op == "==" or relation.left.is_infinite or relation.right.is_infinite:
        return ()
    return tuple(
        side * relation.difference for side, mark in ((1, ">"), (-1, "<")) if relation.op[0] in (mark, "!")
    )


def by_slopes(formula: Formula, box: Box) -> tuple[Formula, set[Symbol]]:
    """What is left to show, and the directions in which splitting the box may help."""
    free: set[Symbol] = set()

    def decide(relation: Compare) -> bool | None:
        for margin in _margins(relation):
            if face := _lowest_face(margin, box):
                low = _least_value(margin, face)
                if low > 0 or low.is_zero() and relation.op in ("<=", ">="):
                    return True
                free.update(symbol for symbol, side in face.items() if side.low != side.high)
        return None

    left = remaining(formula, decide)
    return left, free if isinstance(formula, Compare) and free else left.free_symbols


def by_expansion(
    formula: Formula, x: Symbol, origin: Expr, side: int, start: arb, terms: int, others: Box
) -> Formula:
    """For x on one side of the origin and within 1/start of it, or beyond start if the origin is infinite."""
    germs = Germs(WHOLLY_DEFINED, others, start, terms)
    moving = germs.variable(S.Zero, -side, 1) if origin.is_infinite else germs.variable(origin, side, -1)
    values = {**germs.constants, x: moving}
    return remaining(formula, lambda relation: attempt(germs.holds, relation, values))
