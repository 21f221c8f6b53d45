"""All the zeros of a function of one variable, each in a certified enclosure."""

from flint import arb
from sympy import Expr, Rational, S, Symbol

from numeric.balls import sign, with_precision
from numeric.balls.arithmetic.balls import as_rational
from numeric.balls.arithmetic.base import NEGATIVE, POSITIVE, attempt
from numeric.balls.arithmetic.interval import Interval
from numeric.balls.evaluation import POINTS, ball
from numeric.balls.precision import EvaluationError, Imprecise, NoValue
from numeric.intervals.clauses import is_numeric
from numeric.intervals.enclosures import taylor_range
from numeric.intervals.line import Stuck, Sweep, has_interior, working_bits
from symbolic.core.domain import Domain
from symbolic.core.logic import FALSE, TRUE, Compare, Formula

_NEWTON_STEPS = 60


class _Isolation(Sweep):
    """Shows that the function is not zero, except in the enclosures that it collects."""

    def __init__(self, expr: Expr, x: Symbol, domain: Domain) -> None:
        super().__init__(Compare(expr, "!=", 0), x, domain)
        self.expr = expr
        self.zeros: list[tuple[Rational, Rational]] = []

    def at_point(self, point: Expr) -> None:
        found = sign(self.expr, {self.x: point})
        if found == 0:
            self.zeros.append(
                (point, point) if point.is_Rational else _ends(Interval.around(POINTS.value(point, {})))
            )
        elif found is None and not self._has_no_value(point):
            raise Stuck

    def _has_no_value(self, point: Expr) -> bool:
        try:
            ball(self.expr, {self.x: point})
        except (NoValue, Imprecise) as failure:
            return isinstance(failure, NoValue)
        return False

    def on_piece(self, formula: Formula, piece: Interval) -> Formula:
        left = super().on_piece(formula, piece)
        if left is TRUE or left is FALSE or self._slope(piece).signs not in (POSITIVE, NEGATIVE):
            return left
        product = self._at(piece.low) * self._at(piece.high)
        if product < 0:
            self.zeros.append(_ends(self._contracted(piece)))
        return TRUE if product < 0 or product > 0 else left

    def _at(self, place: arb) -> arb:
        found = attempt(POINTS.value, self.expr, {self.x: place})
        return arb.nan() if found is None else found

    def _slope(self, piece: Interval) -> Interval:
        return taylor_range(self.expr, self.x, piece, derivative=1)

    def _contracted(self, piece: Interval) -> Interval:
        """Interval Newton steps, which never lose the zero."""
        for _ in range(_NEWTON_STEPS):
            middle = piece.ball.mid()
            step = Interval.around(self._at(middle)) * self._slope(piece).reciprocal()
            narrower = piece.meet(Interval(middle, middle) - step)
            if not narrower.high - narrower.low < (piece.high - piece.low) * 0.9:
                return narrower
            piece = narrower
        return piece


def _ends(piece: Interval) -> tuple[Rational, Rational]:
    return as_rational(piece.low), as_rational(piece.high)


def isolate_roots(expr: Expr, x: Symbol, low: Expr, high: Expr) -> list[tuple[Rational, Rational]] | None:
    """Narrow closed enclosures, in order, one for each distinct zero in the open interval (low, high).

    The ends are constants and may be infinite. A pole is not a zero. None means that the zeros could not all
    be accounted for: a multiple zero at no simple exact point, say, or infinitely many.
    """
    domain = Domain(S(low), S(high))
    if not (expr.free_symbols <= {x} and is_numeric(Compare(expr, "!=", 0)) and has_interior(domain)):
        return None
    isolation = _Isolation(expr, x, domain)
    try:
        with_precision(working_bits(expr, domain.low, domain.high), isolation.run)
    except (Stuck, EvaluationError):
        return None
    return sorted(isolation.zeros)
