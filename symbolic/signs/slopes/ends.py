"""The sign of a function's limit at an end of a stretch."""

from dataclasses import dataclass

from sympy import Expr, S

from symbolic.algebra.trees import is_real_valued
from symbolic.core.binding import substitute
from symbolic.core.budget import budget, time_left
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import FALSE, TRUE, Compare, conjuncts
from symbolic.core.shapes import Limit
from symbolic.limits import limit_of
from symbolic.limits.regularity import continuous
from symbolic.signs.slopes.stretch import Stretch

_LIMIT_SECONDS = 0.6


@dataclass(frozen=True)
class EndValue:
    limit: Limit
    value: Expr | None
    """None if it could not be worked out for all parameters at once."""
    steps: tuple[Step, ...] = ()

    def goal(self, op: str, context: Goal) -> Goal:
        """What is left to prove for `limit op 0`, where op is ">" or ">="."""
        if self.value in (S.Infinity, S.NegativeInfinity):
            return context.asking(TRUE if self.value is S.Infinity else FALSE)
        return context.asking(Compare(self.limit if self.value is None else self.value, op, 0))

    def step(self, proof: Step) -> Step:
        if self.value is None:
            return proof
        beneath = () if self.value.is_Rational or self.value.is_infinite else (proof,)
        found = self.steps[0].reason if self.steps else "by continuity"
        return Step(found, Compare(self.limit, "==", self.value), beneath)

    def negated(self) -> "EndValue":
        limit = Limit(-self.limit.body, *self.limit.args[1:])
        return EndValue(limit, None if self.value is None else -self.value, self.steps)


def end_value(function: Expr, stretch: Stretch, at_high: bool, prover: Prover) -> EndValue:
    """The function must be smooth on the stretch."""
    x, point = stretch.variable, stretch.high if at_high else stretch.low
    limit = Limit(function, x, point, "-" if at_high else "+")
    if not point.is_infinite:
        needs = (need.at({x: point}) for need in conjuncts(continuous(function, {x})))
        if all(
            need != FALSE and is_real_valued(need) and prover.prove_quickly(stretch.context.asking(need))
            for need in needs
        ):
            value = substitute(function, {x: point})
            if is_real_valued(value):
                return EndValue(limit, value)
    with budget(min(_LIMIT_SECONDS, time_left() / 2)):
        if found := limit_of(limit, stretch.context, prover):
            return EndValue(limit, found[0], (found[1],))
    return EndValue(limit, None)
