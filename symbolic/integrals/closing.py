"""Closed forms in place of the integrals and derivatives in an expression or a formula."""

from contextlib import suppress
from typing import Any

from sympy import Derivative, Expr, Integral, S, Subs, Symbol

from symbolic.core.binding import Binder, fresh_symbol, substitute
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import Compare, HasValue
from symbolic.core.shapes import Eventually, Limit, Monotone, RootCount
from symbolic.definedness import has_value
from symbolic.integrals.integrator import Integrator
from symbolic.integrals.leibniz import around, derivative
from symbolic.integrals.span import Span, is_ordered, opened
from symbolic.limits.approach import approaches
from symbolic.limits.cases import Signs, Unknown, is_finite
from symbolic.limits.evaluation import limit_of
from symbolic.limits.nodes import outermost, replaced
from symbolic.limits.outcomes import Outcome, value_by_cases


def closed_form(integral: Integral, goal: Goal, prover: Prover) -> tuple[Expr, Step] | None:
    """The value, perhaps a Piecewise, throughout the goal's domain. This also shows that it converges."""

    def calculate(signs: Signs) -> Outcome:
        integrand, span = opened(integral, signs.goal)
        if integrand.has(Integral, Derivative):
            inner = Closing(prover)
            ways = [way for way in (span, span.flipped()) if not is_ordered(way.high, way.low, signs)]
            if not ways:
                return Outcome(S.Zero, "the range is empty")
            integrand = _agreed([inner.closed(integrand, way.within(signs.goal)) for way in ways])
            signs.steps += inner.steps
        integrator = Integrator(signs)
        value = integrator.integral(integrand, span)
        return Outcome(value, "by " + "; ".join(dict.fromkeys(integrator.rules or ["inspection"])))

    return value_by_cases(integral, calculate, goal, prover)


def derivative_of(node: Derivative | Subs, goal: Goal, prover: Prover) -> tuple[Expr, Step] | None:
    """The derivative throughout the goal's domain, where it is thereby shown to exist."""
    if isinstance(node, Subs):
        return _at_point(node, goal, prover)

    def calculate(signs: Signs) -> Outcome:
        symbols = {x for each in node.atoms(Derivative) for x in each.variables}
        with suppress(Unknown):
            return Outcome(_differentiated(node, signs, symbols), "by Leibniz's rule")
        # A closed form may be differentiated only if it is right on a neighbourhood.
        inner = Closing(prover, limits=True)
        near = around(signs.goal, symbols, signs)
        if not Signs(near, prover).established(has_value(node.expr)):
            raise Unknown
        expr = inner.closed(node.expr, near)
        if expr == node.expr:
            raise Unknown
        signs.steps += inner.steps
        closed = Derivative(expr, *node.variable_count, evaluate=False)
        return Outcome(_differentiated(closed, signs, symbols), "by differentiating a closed form")

    return value_by_cases(node, calculate, goal, prover)


def _differentiated(node: Expr, signs: Signs, symbols: set[Symbol]) -> Expr:
    if not isinstance(node, Derivative):
        return replaced(
            node, {each: _differentiated(each, signs, symbols) for each in outermost(node, Derivative)}
        )
    expr = _differentiated(node.expr, signs, symbols)
    for x in node.variables:
        expr = derivative(expr, x, signs, symbols)
    return expr


def _at_point(node: Subs, goal: Goal, prover: Prover) -> tuple[Expr, Step] | None:
    if len(node.variables) > 1 or not isinstance(node.expr, Derivative):
        return None
    x, point = fresh_symbol("x", {*node.atoms(Symbol), *goal.symbols, *goal.domains}), node.point[0]
    # The sign of the point is all that a neighbourhood can be told of it.
    direction = Signs(goal, prover).known(point)
    there = goal.assuming(Compare(x, "==", point), *([Compare(direction * x, ">", 0)] if direction else []))
    found = derivative_of(node.expr.xreplace({node.variables[0]: x}), there, prover)
    return found and (substitute(found[0], {x: point}), found[1])


def _agreed(forms: list[Any]) -> Any:
    if len(set(forms)) > 1:
        raise Unknown
    return forms[0]


class Closing:
    """Replaces what it can and leaves the rest. Limits are replaced only if asked, and only finite ones."""

    def __init__(self, prover: Prover, limits: bool = False) -> None:
        self._prover, self._limits = prover, limits
        self.steps: list[Step] = []

    def closed(self, node: Any, goal: Goal) -> Any:
        if not node.has(Integral, Derivative, *([Limit] if self._limits else [])):
            return node
        if isinstance(node, Derivative | Subs):
            value = self._taken(derivative_of(node, goal, self._prover), node)
            return node if value is node else self.closed(value, goal)
        if isinstance(node, Integral):
            return self._taken(closed_form(node, goal, self._prover), node)
        if isinstance(node, Limit | Eventually):
            return self._near(node, goal)
        if isinstance(node, Monotone | RootCount):
            x = fresh_symbol(node.variable.name, {*goal.symbols, *goal.domains, *node.free_symbols})
            body = substitute(node.body, {node.variable: x})
            closed = self.closed(body, Span(x, node.low, node.high).within(goal))
            return node if closed == body else node.func(closed, x, *node.args[2:])
        if isinstance(node, HasValue):
            inner = node.args[0]
            return HasValue(self._near(inner, goal)) if isinstance(inner, Limit) else node
        if isinstance(node, Binder):
            return node
        args = tuple(self.closed(argument, goal) for argument in node.args)
        return node if args == node.args else node.func(*args)

    def _taken(self, found: tuple[Expr, Step] | None, node: Expr) -> Expr:
        if found is None or not is_finite(found[0]):
            return node
        self.steps.append(found[1])
        return found[0]

    def _near(self, node: Limit | Eventually, goal: Goal) -> Any:
        body, sides = approaches(node, goal)
        with suppress(Unknown):
            closed = _agreed([self.closed(body, side.nearby(goal)) for side in sides])
            node = node if closed == body else node.func(closed, sides[0].variable, *node.args[2:])
        if self._limits and isinstance(node, Limit):
            return self._taken(limit_of(node, goal, self._prover), node)
        return node


def worked_out(expr: Expr, goal: Goal, prover: Prover) -> tuple[Expr, tuple[Step, ...]]:
    """The expression with every integral, derivative and limit that can be found replaced by its value.

    A limit that is the whole expression may come out infinite, in some cases or in all.
    """
    closing = Closing(prover, limits=True)
    result = closing.closed(expr, goal)
    if isinstance(result, Limit) and (found := limit_of(result, goal, prover, mixed=True)):
        return found[0], (*closing.steps, found[1])
    return result, tuple(closing.steps)
