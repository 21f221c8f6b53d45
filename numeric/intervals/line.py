"""Branch and bound in one variable. Bisection does the bulk, and exact expansions do the delicate points."""

from collections.abc import Callable, Iterator
from functools import lru_cache

import sympy
from flint import arb, ctx
from sympy import Expr, Rational, S, Symbol

from numeric.balls import truth
from numeric.balls.arithmetic.base import attempt
from numeric.balls.arithmetic.exact import simplest_between
from numeric.balls.arithmetic.interval import INFINITY, MINUS_INFINITY, Interval, above, below
from numeric.balls.evaluation import POINTS, interval_of
from numeric.intervals.clauses import smoothed
from numeric.intervals.enclosures import by_expansion, by_ranges, by_taylor
from symbolic.core.budget import checkpoint
from symbolic.core.domain import Domain
from symbolic.core.logic import FALSE, TRUE, Compare, Formula, leaves

_MOST_PIECES = 6000
_MOST_AT_ONE_DEPTH = 1200
_MOST_POINTS = 24
_EXPANSION_TERMS = (3, 7, 13)
_REMOTE = (1 << 11, 1 << 16)
# Each maps an interval to one in which a simple rational is sought, and maps that rational back.
_FAMILIES: tuple[tuple[Callable[[arb], arb], Callable[[Expr], Expr]], ...] = (
    (lambda x: x, lambda r: r),
    (lambda x: x / arb.pi(), lambda r: r * S.Pi),
    (lambda x: x * abs(x), lambda r: sympy.sign(r) * sympy.sqrt(abs(r))),
    (arb.log, sympy.exp),
    (arb.exp, sympy.log),
)


class Stuck(Exception):
    """The formula is false somewhere, or too delicate for these methods."""

    def __init__(self, suspect: Expr | None = None) -> None:
        self.suspect = suspect
        """A point at which it seems to be false."""


def working_bits(*nodes: sympy.Basic) -> int:
    """Enough to resolve margins as small as the constants suggest."""
    longest = max(
        (max(abs(r.p), r.q).bit_length() for node in nodes for r in node.atoms(Rational)), default=0
    )
    return 128 + min(4 * longest, 4096)


def has_interior(domain: Domain) -> bool:
    return truth(Compare(domain.low, "<", domain.high), {}) is True


def cut_of(piece: Interval) -> arb:
    """Where to split: by orders of magnitude if it spans several, else just off the middle."""
    low, high = piece.low, piece.high
    if -low > high:
        return -cut_of(-piece)
    if low < 0 and (not high.is_finite() or high - low > 16):
        return arb(0)
    if not high.is_finite():
        return max(arb(2), (low * low).mid(), (2 * low).mid())
    least = arb(1) if low.is_zero() else low
    if low >= 0 and high > 16 * least:
        return (least * high).sqrt().mid()
    return (low + (high - low) * 0.5078125).mid()


@lru_cache(maxsize=256)
def _landmarks(formula: Formula, x: Symbol) -> tuple[Expr, ...]:
    """The zeros of its linear and quadratic parts, as guesses at delicate points."""
    found = set()
    for part in {leaf.difference for leaf in leaves(formula)} | formula.atoms(sympy.Add):
        if (
            part.free_symbols == {x}
            and part.is_polynomial(x)
            and all(p.exp in (-1, 2, S.Half) for p in part.atoms(sympy.Pow))
        ):
            match part.as_poly(x).all_coeffs():
                case [b, c]:
                    found.add(-c / b)
                case [a, b, c] if (spread := b * b - 4 * a * c).is_positive:
                    found.update((side * sympy.sqrt(spread) - b) / (2 * a) for side in (-1, 1))
    return tuple(sympy.ordered(found))


class Sweep:
    """Shows that a formula holds at each point of a domain at which it has a value, or raises Stuck."""

    def __init__(self, formula: Formula, x: Symbol, domain: Domain) -> None:
        self.formula, self.x, self.domain = formula, x, domain
        self.smooth = smoothed(formula)
        self.pieces = 0
        self.points: list[Expr] = []
        """The places, infinite ends included, beside which an expansion was used."""
        self._covered: list[Interval] = []
        self._tried: set[Expr] = set()

    def run(self) -> None:
        domain = self.domain
        for end, side, closed in ((domain.low, 1, domain.low_closed), (domain.high, -1, domain.high_closed)):
            self._tried.add(end)
            if end.is_infinite or self._is_delicate(end):
                if closed:
                    self.at_point(end)
                self._expand_beside(end, (side,))
        level = [(interval_of(domain), self.smooth)]
        for depth in range(ctx.prec // 2):
            level = [
                half
                for whole, formula in level
                for piece in self._uncovered(whole)
                for half in self._halves(piece, formula, depth)
            ]
            if not level:
                return
            if len(level) > _MOST_AT_ONE_DEPTH or self.pieces > _MOST_PIECES:
                break
        raise Stuck

    def at_point(self, point: Expr) -> None:
        if not truth(self.formula, {self.x: point}):
            raise Stuck(point)

    def on_piece(self, formula: Formula, piece: Interval) -> Formula:
        """What is left to show on the piece."""
        left = by_ranges(formula, {self.x: piece})
        return left if left is TRUE or left is FALSE else by_taylor(left, self.x, piece)

    def without_expansion(self, point: Expr, side: int) -> arb:
        """A `start`, as an expansion would give, for a side on which there is none."""
        raise Stuck

    def _halves(self, piece: Interval, formula: Formula, depth: int) -> list[tuple[Interval, Formula]]:
        checkpoint()
        self.pieces += 1
        left = self.on_piece(formula, piece)
        if left is TRUE:
            return []
        if left is FALSE:
            raise Stuck(simplest_between(piece.low, piece.high))
        if depth % 2 == 0 and (point := self._delicate_point(piece)) is not None:
            self.at_point(point)
            self._expand_beside(point, (-1, 1))
            return [(piece, left)]
        cut = cut_of(piece)
        return [(Interval(piece.low, cut), left), (Interval(cut, piece.high), left)]

    def _uncovered(self, whole: Interval) -> list[Interval]:
        pieces = [whole]
        for done in self._covered:
            parts = (
                part
                for piece in pieces
                for part in (
                    piece.meet(Interval(MINUS_INFINITY, done.low)),
                    piece.meet(Interval(done.high, INFINITY)),
                )
            )
            pieces = [part for part in parts if part.low < part.high]
        return pieces

    def _is_delicate(self, point: Expr) -> bool:
        """Whether even a hair's breadth around the point is not settled."""
        place = attempt(POINTS.value, point, {})
        if place is None:
            raise Stuck
        hair = arb(0, abs(place).max(1).upper() * arb(2) ** (16 - ctx.prec))
        return by_ranges(self.smooth, {self.x: Interval.around(place + hair)}) is not TRUE

    def _guesses(self, piece: Interval) -> Iterator[Expr]:
        yield from _landmarks(self.smooth, self.x)
        for forward, back in _FAMILIES if abs(piece).high < 2**64 else ():
            low, high = forward(piece.low), forward(piece.high)
            simple = simplest_between(low, high)
            if simple is not None and (simple.q == 1 or simple.q**2 * (high - low) < 0.125):
                yield back(simple)

    def _delicate_point(self, piece: Interval) -> Expr | None:
        for guess in self._guesses(piece):
            place = None if guess in self._tried else attempt(POINTS.value, guess, {})
            if place is not None and piece.low <= place <= piece.high:
                self._tried.add(guess)
                if self._is_delicate(guess):
                    return guess
        return None

    def _expand_beside(self, point: Expr, sides: tuple[int, ...]) -> None:
        if len(self._covered) >= _MOST_POINTS:
            raise Stuck
        reach = Interval(MINUS_INFINITY, INFINITY)
        for side in sides:
            start = self._start(point, side)
            if start is None:
                start = self.without_expansion(point, side)
            elif point not in self.points:
                self.points.append(point)
            edge = -side * start if point.is_infinite else POINTS.value(point, {}) + side / start
            limit = Interval(MINUS_INFINITY, below(edge)) if side > 0 else Interval(above(edge), INFINITY)
            reach = reach.meet(limit)
        self._covered.append(reach)

    def _start(self, point: Expr, side: int) -> arb | None:
        """A u from which on the formula holds at point + side/u, or at -side*u if the point is infinite."""
        far = ctx.prec // 3
        for terms in _EXPANSION_TERMS:
            left = by_expansion(self.smooth, self.x, point, side, arb(2) ** far, terms, {})
            if left is FALSE:
                raise Stuck
            if left is TRUE:
                starts = (arb(2) ** n for n in (2, 4, 7, 12, 24) if n < far)
                holding = (
                    u for u in starts if by_expansion(self.smooth, self.x, point, side, u, terms, {}) is TRUE
                )
                return next(holding, arb(2) ** far)
        if point.is_infinite or point is S.Zero:
            # Here distance costs no precision, and a small power may take this long to overtake a logarithm.
            for start in (arb(2) ** n for n in _REMOTE):
                if by_expansion(self.smooth, self.x, point, side, start, _EXPANSION_TERMS[0], {}) is TRUE:
                    return start
        return None
