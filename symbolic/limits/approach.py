"""A variable that approaches a point from one side."""

from dataclasses import dataclass, replace
from typing import Any

from sympy import Expr, Rational, S, Symbol

from symbolic.core.binding import fresh_symbol, substitute
from symbolic.core.domain import Domain, between
from symbolic.core.goal import Goal
from symbolic.core.logic import Formula
from symbolic.core.shapes import Eventually, Limit
from symbolic.definedness import has_value
from symbolic.limits.cases import INFINITIES, Signs

_NEAR = Rational(1, 1024)


@dataclass(frozen=True)
class Approach:
    variable: Symbol
    point: Expr
    direction: int
    """1 from above, as at -oo; -1 from below, as at oo."""

    @property
    def side(self) -> str:
        return "+-" if self.point in INFINITIES else "+" if self.direction > 0 else "-"

    def limit(self, body: Expr) -> Limit:
        return Limit(body, self.variable, self.point, self.side)

    def eventually(self, formula: Formula) -> Eventually:
        return Eventually(formula, self.variable, self.point, self.side)

    def moves(self, node: Any) -> bool:
        return self.variable in node.free_symbols

    def keeps_a_value(self, expr: Expr, signs: Signs) -> bool:
        """Whether an expression that no claim vouches for, such as a quotient, has a value near the point."""
        needed = has_value(expr)
        return signs.established(self.eventually(needed) if self.moves(needed) else needed)

    def in_terms_of(self, large: Expr) -> Expr:
        """The variable as a function of one that tends to oo."""
        return -self.direction * large if self.point in INFINITIES else self.point + self.direction / large

    def nearby(self, goal: Goal) -> Goal:
        """The goal with the variable confined to one fixed interval that ends at the point."""
        ends = (self.point, self.in_terms_of(1 / _NEAR))[:: self.direction]
        if self.point.is_Rational or self.point in INFINITIES:
            return replace(goal, domains={**goal.domains, self.variable: Domain(*ends)})
        return goal.assuming(between(self.variable, *ends))


def approaches(node: Limit | Eventually, goal: Goal) -> tuple[Any, list[Approach]]:
    """The body, in a variable that the goal says nothing about, and the sides that it is approached from."""
    taken = {*goal.symbols, *goal.domains, *node.free_symbols}
    variable = fresh_symbol(node.variable.name, taken)
    body = node.body if variable == node.variable else substitute(node.body, {node.variable: variable})
    if node.point in INFINITIES:
        directions = [-1 if node.point is S.Infinity else 1]
    else:
        directions = [1 if side == "+" else -1 for side in node.side]
    return body, [Approach(variable, node.point, direction) for direction in directions]
