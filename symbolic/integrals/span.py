"""The range of an integral, and what can be proved on it."""

from dataclasses import dataclass

from sympy import Expr, Integral, S, Symbol

from symbolic.core.binding import fresh_symbol, substitute
from symbolic.core.domain import between
from symbolic.core.goal import Goal
from symbolic.core.logic import FALSE, TRUE, Compare, Formula, conjuncts
from symbolic.limits.approach import Approach
from symbolic.limits.cases import INFINITIES, Signs, Unknown, is_finite
from symbolic.limits.evaluation import one_sided


@dataclass(frozen=True)
class Span:
    """From low to high. All but `integral` and `is_bounded` take it that low < high."""

    variable: Symbol
    low: Expr
    high: Expr

    def integral(self, integrand: Expr) -> Expr:
        return S.Zero if integrand is S.Zero else Integral(integrand, (self.variable, self.low, self.high))

    @property
    def is_bounded(self) -> bool:
        return self.low not in INFINITIES and self.high not in INFINITIES

    @property
    def ends(self) -> tuple[Approach, Approach]:
        return Approach(self.variable, self.low, 1), Approach(self.variable, self.high, -1)

    def flipped(self) -> "Span":
        return Span(self.variable, self.high, self.low)

    def within(self, goal: Goal) -> Goal:
        """The goal with the variable strictly inside the range."""
        return goal.ranging(self.variable, self.low, self.high, lambda end: end.is_Rational)

    def holds(self, formula: Formula, signs: Signs, quickly: bool = False) -> bool:
        """Whether it is proved strictly inside the range."""
        if formula in (TRUE, FALSE):
            return formula == TRUE
        goal = self.within(signs.goal).asking(formula)
        return signs.record(signs.prover.prove_quickly(goal)) if quickly else signs.proves(goal)

    def holds_closed(self, formula: Formula, signs: Signs) -> bool:
        """Whether it is proved on a bounded range with its ends, whichever way the range runs."""
        if formula in (TRUE, FALSE) or not self.is_bounded:
            return formula == TRUE
        orders = [(self.low, self.high), (self.high, self.low)]
        direction = signs.evident(self.high - self.low)
        for ends in orders if not direction else orders[:1] if direction > 0 else orders[1:]:
            goal = signs.goal.assuming(between(self.variable, *ends, True, True))
            if not all(
                signs.record(signs.prover.prove_quickly(goal.asking(part))) for part in conjuncts(formula)
            ):
                return False
        return True

    def end_values(self, expr: Expr, signs: Signs) -> list[Expr]:
        """Its limits at the two ends, which may be infinite."""
        values = [one_sided(expr, end, signs).value for end in self.ends]
        if any(value is None for value in values):
            raise Unknown
        return values

    def change(self, expr: Expr, signs: Signs) -> Expr:
        """How much it rises from end to end; finite."""
        first, last = self.end_values(expr, signs)
        if first in INFINITIES or last in INFINITIES:
            raise Unknown
        return last - first


def order(first: Expr, second: Expr, signs: Signs) -> int:
    """The sign of second - first, either of which may be infinite."""
    if first == second:
        return 0
    if first in INFINITIES or second in INFINITIES:
        return 1 if first is S.NegativeInfinity or second is S.Infinity else -1
    return signs.of(second - first)


def is_ordered(first: Expr, second: Expr, signs: Signs) -> bool:
    """Whether first <= second is proved, with no split into cases."""
    if first == second or first in INFINITIES or second in INFINITIES:
        return order(first, second, signs) >= 0
    found = signs.evident(second - first)
    return signs.holds(Compare(first, "<=", second)) if found is None else found >= 0


def opened(integral: Integral, goal: Goal, variable: Symbol | None = None) -> tuple[Expr, Span]:
    """The integrand, in a variable that the goal says nothing about, and the outermost range."""
    if len(integral.limits[-1]) != 3:
        raise Unknown
    bound, low, high = integral.limits[-1]
    body = (
        Integral(integral.function, *integral.limits[:-1]) if len(integral.limits) > 1 else integral.function
    )
    if not all(end in INFINITIES or is_finite(end) for end in (low, high)):
        raise Unknown
    if variable is None:
        inner = {symbol for each in body.atoms(Integral) for symbol in each.variables}
        variable = fresh_symbol(bound.name, {*goal.symbols, *goal.domains, *integral.free_symbols, *inner})
    return (body if variable == bound else substitute(body, {bound: variable})), Span(variable, low, high)
