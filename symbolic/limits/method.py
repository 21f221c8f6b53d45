"""The proof method for claims about limits and about what holds near a point."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from sympy import Add, Expr, Integral, Mul, S

from symbolic.core.applied import Unspecified
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import (
    FALSE,
    SIGNS,
    TRUE,
    AllOf,
    AnyOf,
    Compare,
    Fails,
    ForAll,
    Formula,
    HasValue,
    conjuncts,
    leaves,
)
from symbolic.core.shapes import Eventually, Limit
from symbolic.definedness import has_value
from symbolic.limits.approach import Approach, approaches
from symbolic.limits.cases import INFINITIES, Signs, Unknown, by_cases, is_finite
from symbolic.limits.evaluation import OPAQUE, PHASES, one_sided, outcome_of
from symbolic.limits.nodes import outermost, replaced
from symbolic.limits.regularity import smooth
from symbolic.limits.rewriting import NoValue, Rewriting


def prove_limits(goal: Goal, prover: Prover) -> Step | None:
    """Work out the limits in a goal, case by case, and hand the rest to the prover."""
    wanted = not isinstance(goal.claim, Fails)
    core = goal.claim if wanted else goal.claim.args[0]
    stated = [h for h in goal.hypotheses if isinstance(h, Compare) and _holds_plain_limit(h)]
    plain = replace(goal, hypotheses=tuple(h for h in goal.hypotheses if h not in stated))

    def reduction(signs: Signs) -> tuple[Formula, list[Formula], list[Step]]:
        steps: list[Step] = []
        known = []
        for hypothesis in stated:
            with suppress(Unknown):
                known.append(_evaluated(hypothesis, signs, steps))
        if isinstance(core, Eventually):
            holds = _holds_near(core, signs) if wanted else _fails_near(core, signs)
            return TRUE if holds else FALSE, known, [Step("by the dominant terms", goal.claim)]
        if is_existence:
            outcome = outcome_of(core.args[0], signs)
            return (
                TRUE if (outcome.value is not None) == wanted else FALSE,
                known,
                [outcome.step(core.args[0])],
            )
        claim = _evaluated(core, signs, steps) if is_comparison else goal.claim
        if not steps:
            raise Unknown
        return claim, known, steps

    is_existence = isinstance(core, HasValue) and isinstance(core.args[0], Limit)
    is_comparison = wanted and isinstance(core, Compare) and bool(outermost(core, Limit))
    if not (is_existence or is_comparison or isinstance(core, Eventually) or stated):
        return None
    cases = by_cases(reduction, plain, prover)
    if cases is None:
        return None
    proofs = []
    for case in cases:
        claim, known, steps = case.result
        steps[:1] = [replace(step, beneath=case.steps) for step in steps[:1]]
        if claim != TRUE:
            if claim == FALSE and not (case.conditions or known):
                return None
            if (rest := prover.prove(plain.assuming(*case.conditions, *known).asking(claim))) is None:
                return None
            steps = [rest] if claim == FALSE and not known else [*steps, rest]
        proofs.append(
            [Step("in this case", AllOf(*case.conditions), tuple(steps))] if case.conditions else steps
        )
    steps = [step for proof in proofs for step in proof]
    if len(steps) == 1 and steps[0].statement == goal.claim:
        return steps[0]
    return Step("by cases" if len(cases) != 1 else "by taking the limit", goal.claim, tuple(steps))


def _holds_plain_limit(hypothesis: Compare) -> bool:
    """A limit of an unspecified function is a property of it, to be used and not worked out."""
    return hypothesis.has(Limit) and not hypothesis.has(Unspecified) and bool(outermost(hypothesis, Limit))


def _evaluated(comparison: Compare, signs: Signs, steps: list[Step]) -> Formula:
    """The comparison with values in place of its limits."""
    values: dict[Expr, Expr] = {}
    found = []
    for limit in outermost(comparison, Limit):
        outcome = outcome_of(limit, signs)
        if outcome.value is None or (outcome.value in INFINITIES and limit not in comparison.args):
            raise Unknown
        values[limit] = outcome.value
        found.append(outcome.step(limit))
    left, right = replaced(comparison.left, values), replaced(comparison.right, values)
    if not all(side in INFINITIES or (is_finite(side) and not side.has(Limit)) for side in (left, right)):
        raise Unknown
    steps += found
    if left not in INFINITIES and right not in INFINITIES:
        return Compare(left, comparison.op, right)
    order = 0 if left == right else 1 if left is S.Infinity or right is S.NegativeInfinity else -1
    return TRUE if order in SIGNS[comparison.op] else FALSE


def _holds_near(claim: Eventually, signs: Signs) -> bool:
    body, sides = approaches(claim, signs.goal)
    return all(_holds_on_side(body, approach, signs) for approach in sides)


def _holds_on_side(formula: Formula, approach: Approach, signs: Signs) -> bool:
    """False means only that it was not shown."""
    if isinstance(formula, AllOf):
        return all(_holds_on_side(part, approach, signs) for part in formula.args)
    if _is_stated(formula, approach, signs.goal):
        return True
    with suppress(Unknown, NoValue):
        return Rewriting(formula, approach, signs).truth(formula)
    if isinstance(formula, AnyOf) and any(_holds_on_side(part, approach, signs) for part in formula.args):
        return True
    if isinstance(formula, Compare) and formula.has(*OPAQUE):
        with suppress(Unknown):
            end = one_sided(formula.difference, approach, signs).value
            direction = 0 if end is None else _sign(end, signs)
            if direction:
                return direction in SIGNS[formula.op]
    needed = has_value(formula)
    plain = (
        each for each in _landmarks(needed & formula, approach, signs.goal) if not each.has(*OPAQUE, Limit)
    )
    true = [
        each
        for each in dict.fromkeys(plain)
        if approach.moves(each) and _plainly_holds(each, approach, signs)
    ]
    return signs.record(
        signs.prover.prove(approach.nearby(signs.goal).assuming(*true).asking(needed & formula))
    )


def _landmarks(formula: Formula, approach: Approach, goal: Goal) -> Iterator[Compare]:
    """Relations that may hold near the point, though on no interval of fixed width."""
    x = approach.variable
    sources = [formula, *(smooth(each, {x}) for each in sorted(formula.atoms(Integral), key=str))]
    sources += [
        each.body.at({each.variable: x}).negated() for each in goal.hypotheses if isinstance(each, ForAll)
    ]
    for leaf in (leaf for source in sources for leaf in leaves(source) if isinstance(leaf, Compare)):
        yield leaf
        factors = (factor for term in Add.make_args(leaf.difference) for factor in Mul.make_args(term))
        yield from (Compare(factor, op, 0) for factor in factors if factor.is_Add for op in "<>")


def _plainly_holds(relation: Compare, approach: Approach, signs: Signs) -> bool:
    """In all cases at once, so that a relation that is not needed splits nothing."""
    with suppress(NoValue):
        cases = by_cases(
            lambda own: Rewriting(relation, approach, own).truth(relation), signs.goal, signs.prover
        )
        return cases is not None and all(case.result for case in cases)
    return False


def _sign(value: Expr, signs: Signs) -> int:
    return 1 if value is S.Infinity else -1 if value is S.NegativeInfinity else signs.known(value) or 0


def _is_stated(formula: Formula, approach: Approach, goal: Goal) -> bool:
    for hypothesis in goal.hypotheses:
        if isinstance(hypothesis, Eventually) and hypothesis.point == approach.point:
            body = hypothesis.body.at({hypothesis.variable: approach.variable})
            if hypothesis.side in ("+-", approach.side) and formula in conjuncts(body):
                return True
    return False


def _fails_near(claim: Eventually, signs: Signs) -> bool:
    """Whether it is false at points as near as one likes."""
    body, sides = approaches(claim, signs.goal)
    for approach in sides:
        for phase in PHASES:
            rewriting = Rewriting(body, approach, signs, phase)
            with suppress(Unknown, NoValue):
                if not rewriting.truth(body):
                    return True
            if not rewriting.angles:
                break
    return body.has(*OPAQUE) and any(_holds_on_side(body.negated(), approach, signs) for approach in sides)
