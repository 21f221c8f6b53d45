"""What a limit or an integral comes to, and one formula for its values in several cases."""

from collections.abc import Callable
from dataclasses import dataclass

from sympy import Expr

from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import TRUE, AllOf, Compare, Fails, HasValue
from symbolic.definedness import has_value
from symbolic.limits.cases import INFINITIES, Case, Signs, by_cases
from symbolic.real import piecewise


@dataclass(frozen=True)
class Outcome:
    value: Expr | None
    """None if it has been shown to have no value."""
    reason: str

    def step(self, node: Expr, beneath: tuple[Step, ...] = ()) -> Step:
        statement = Fails(HasValue(node)) if self.value is None else Compare(node, "==", self.value)
        return Step(self.reason, statement, beneath)


def value_by_cases(
    node: Expr, calculate: Callable[[Signs], Outcome], goal: Goal, prover: Prover, mixed: bool = False
) -> tuple[Expr, Step] | None:
    """One formula if one serves every case, and else a Piecewise, whose pieces are finite unless `mixed`."""
    cases = by_cases(calculate, goal, prover)
    if cases and len({case.result.value for case in cases}) > 1:
        cases = [case for case in cases if not prover.prove_quickly(goal.asking(~AllOf(*case.conditions)))]
    if not cases or any(case.result.value is None for case in cases):
        return None
    values = [case.result.value for case in cases]
    value = next((v for v in dict.fromkeys(values) if all(_serves(v, c, goal, prover) for c in cases)), None)
    if value is None:
        if not mixed and any(each in INFINITIES for each in values):
            return None
        guards = [AllOf(*case.conditions) for case in cases[:-1]]
        value = piecewise(list(zip(values, [*guards, TRUE], strict=True)))
    steps = [case.result.step(node, case.steps) for case in cases]
    if len(cases) == 1:
        return value, steps[0]
    each = (Step("in this case", AllOf(*c.conditions), (step,)) for c, step in zip(cases, steps, strict=True))
    return value, Step("by cases", Compare(node, "==", value), tuple(each))


def _serves(value: Expr, case: Case[Outcome], goal: Goal, prover: Prover) -> bool:
    """Whether another case's formula is right in this case too."""
    own = case.result.value
    if value == own or value in INFINITIES or own in INFINITIES:
        return value == own
    there = goal.assuming(*case.conditions)
    return all(
        prover.prove_quickly(there.asking(part)) for part in (has_value(value), Compare(value, "==", own))
    )
