"""The proof method for claims that hold integrals, or derivatives of them."""

from collections.abc import Callable
from dataclasses import replace

from sympy import Derivative, Integral, Subs

from symbolic.core.applied import Unspecified
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import AllOf, Compare, Fails, HasValue
from symbolic.integrals.closing import Closing, closed_form, derivative_of
from symbolic.integrals.comparison import by_integrands, by_naming
from symbolic.integrals.convergence import converges, stated_integrals
from symbolic.integrals.integrator import Integrator
from symbolic.integrals.span import opened
from symbolic.limits.cases import Signs, Unknown, by_cases
from symbolic.limits.nodes import outermost


def prove_integrals(goal: Goal, prover: Prover) -> Step | None:
    core = goal.claim.args[0] if isinstance(goal.claim, Fails) else goal.claim
    if isinstance(core, HasValue) and isinstance(core.args[0], Integral | Derivative | Subs):
        return _existence(core.args[0], core == goal.claim, goal, prover)
    stated = [
        h for h in goal.hypotheses if h.has(Integral) and isinstance(h, Compare) and not h.has(Unspecified)
    ]
    if not (stated or goal.claim.has(Integral, Derivative)):
        return None
    plain = replace(goal, hypotheses=tuple(h for h in goal.hypotheses if h not in stated))
    closing = Closing(prover)
    known = [closing.closed(hypothesis, plain) for hypothesis in stated]
    known_goal = goal if known == stated else plain.assuming(*known)
    claim = closing.closed(goal.claim, known_goal)
    if (claim, known) != (goal.claim, stated) and (rest := prover.prove(known_goal.asking(claim))):
        return Step("by working out the integrals", goal.claim, (*dict.fromkeys(closing.steps), rest))
    if not isinstance(claim, Compare) or not outermost(goal.claim, Integral):
        return None
    # Once all is in closed form, the integrands can still settle an inequality that the closed form hides.
    if not claim.has(Integral) and (
        claim.op == "==" or prover.likely_counterexample(known_goal.asking(claim)) is not None
    ):
        return None
    return _in_every_case(lambda signs: by_integrands(goal.claim, signs), goal, prover) or (
        _in_every_case(lambda signs: by_naming(signs.goal, signs), goal, prover)
        if claim == goal.claim
        else None
    )


def _in_every_case(attempt: Callable[[Signs], Step | None], goal: Goal, prover: Prover) -> Step | None:
    def insisting(signs: Signs) -> Step:
        if (step := attempt(signs)) is None:
            raise Unknown
        return step

    cases = by_cases(insisting, goal, prover)
    if cases is None:
        return None
    if len(cases) == 1:
        return cases[0].result
    return Step(
        "by cases", goal.claim, tuple(Step("in this case", AllOf(*c.conditions), (c.result,)) for c in cases)
    )


def _existence(node: Integral | Derivative | Subs, wanted: bool, goal: Goal, prover: Prover) -> Step | None:
    if not isinstance(node, Integral):
        found = derivative_of(node, goal, prover) if wanted else None
        return found and Step("it has been worked out", goal.claim, (found[1],))
    if wanted and node in stated_integrals(goal):
        return Step("a hypothesis speaks of it", goal.claim)

    def compared(signs: Signs) -> Step | None:
        if converges(*opened(node, signs.goal), signs) != wanted:
            return None
        return Step(
            "by continuity inside the range and comparison at its ends", goal.claim, tuple(signs.steps)
        )

    def unsettled(signs: Signs) -> Step | None:
        if not Integrator(signs).diverges(*opened(node, signs.goal)):
            return None
        return Step("an antiderivative has no finite limit at an end", goal.claim, tuple(signs.steps))

    if step := _in_every_case(compared, goal, prover):
        return step
    if not wanted:
        return _in_every_case(unsettled, goal, prover)
    found = closed_form(node, goal, prover)
    return found and Step("it has been worked out", goal.claim, (found[1],))
