"""Case splits: on abs, sign, min, max and branches, on a base that may be zero, and on hypotheses."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from sympy import Abs, Dummy, Expr, Max, Min, Piecewise, S, sign

from symbolic.algebra.trees import is_real_valued, is_uniform, open_parts, symbols_of, with_part
from symbolic.algebra.variables import at_value
from symbolic.core.domain import Domain
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import FALSE, AllOf, AnyOf, Compare, Formula, leaves
from symbolic.definedness import piece_condition

Case = tuple[Formula, Expr]
"""A condition, and the value that a node takes under it."""

_MOST_ALTERNATIVES = 3


def every(proofs: Iterable[Step | None]) -> tuple[Step, ...] | None:
    """Every proof, or None as soon as one fails."""
    steps = []
    for proof in proofs:
        if proof is None:
            return None
        steps.append(proof)
    return tuple(steps)


def in_cases(reason: str, goal: Goal, cases: Sequence[tuple[Formula, Goal]], prover: Prover) -> Step | None:
    """Prove goals that between them cover the goal, each labelled by its condition."""
    steps = []
    for condition, case in cases:
        if (step := prover.prove(case)) is None:
            return None
        steps.append(Step("in this case", condition, (step,)))
    return Step(reason, goal.claim, tuple(steps))


def prove_by_branches(goal: Goal, prover: Prover) -> Step | None:
    """Remove the innermost kink of the claim or, if it has none, of a hypothesis about its symbols."""
    if not isinstance(goal.claim, Compare):
        return None
    if (parts := _worst_branches(goal, prover)) is not None:
        step = prover.prove(goal.asking(parts))
        return step and Step("it holds with either branch", goal.claim, step.beneath or (step,))
    related = [
        h
        for h in goal.hypotheses
        if isinstance(h, Compare) and (symbols_of(h) & symbols_of(goal.claim) or not symbols_of(goal.claim))
    ]
    for formula in (goal.claim, *related):
        for node in open_parts(formula):
            cases = list(_branches(node, goal, prover))
            if cases and all(
                is_uniform(condition, goal) and is_real_valued(condition) for condition, _ in cases
            ):
                possible = [
                    case for case in cases if not prover.prove_quickly(goal.asking(case[0].negated()))
                ]
                goals = [
                    (condition, _in_branch(goal, node, condition, value)) for condition, value in possible
                ]
                return in_cases("by cases", goal, goals, prover)
    return None


def _branches(node: Expr, goal: Goal, prover: Prover) -> Iterator[Case]:
    if isinstance(node, Abs):
        (u,) = node.args
        yield from ((Compare(u, ">=", 0), u), (Compare(u, "<", 0), -u))
    elif isinstance(node, sign):
        yield from ((Compare(node.args[0], op, 0), S(n)) for n, op in ((1, ">"), (-1, "<"), (0, "==")))
    elif isinstance(node, Max | Min):
        op = ">" if isinstance(node, Max) else "<"
        for n, best in enumerate(node.args):
            yield (
                AllOf(
                    *(
                        Compare(best, op if k < n else op + "=", rival)
                        for k, rival in enumerate(node.args)
                        if k != n
                    )
                ),
                best,
            )
    elif isinstance(node, Piecewise):
        conditions = [piece_condition(condition) for _, condition in node.args]
        for n, (value, _) in enumerate(node.args):
            yield AllOf(*(earlier.negated() for earlier in conditions[:n]), conditions[n]), value
    elif node.is_Pow and not node.exp.is_Rational:
        positive, zero = Compare(node.base, ">", 0), Compare(node.base, "==", 0)
        if not prover.prove_quickly(goal.asking(positive)) and prover.prove_quickly(
            goal.asking(Compare(node.base, ">=", 0))
        ):
            yield positive, node
            yield zero & Compare(node.exp, ">", 0), S.Zero
            yield zero & Compare(node.exp, "==", 0), S.One


def _in_branch(goal: Goal, node: Expr, condition: Formula, value: Expr) -> Goal:
    """The condition goes just before the node's first use, where it has a value and guards what follows."""
    uses = (n for n, h in enumerate(goal.hypotheses) if isinstance(h, Compare) and node in open_parts(h))
    first = next(uses, len(goal.hypotheses))
    later = (with_part(hypothesis, node, value) for hypothesis in goal.hypotheses[first:])
    start = replace(goal, hypotheses=goal.hypotheses[:first])
    return start.assuming(condition, *later).asking(with_part(goal.claim, node, value))


def _worst_branches(goal: Goal, prover: Prover) -> Formula | None:
    """When a larger maximum only makes the claim harder, it needs every branch, and no case is assumed."""
    claim = goal.claim
    if claim.op in ("==", "!=") or not is_real_valued(claim):
        return None
    margin = claim.difference if ">" in claim.op else -claim.difference
    for node in reversed(list(open_parts(margin))):
        if isinstance(node, Abs | Max | Min):
            mark = Dummy(real=True)
            rest, term = with_part(margin, node, mark).as_independent(mark, as_Add=True)
            slope, core = term.as_independent(mark, as_Add=False)
            if core == mark and prover.prove_quickly(
                goal.asking(Compare(slope, ">=" if isinstance(node, Min) else "<=", 0))
            ):
                options = (node.args[0], -node.args[0]) if isinstance(node, Abs) else node.args
                return AllOf(
                    *(Compare(rest + slope * option, claim.op.replace("<", ">"), 0) for option in options)
                )
    return None


def prove_by_alternatives(goal: Goal, prover: Prover) -> Step | None:
    """Split on a hypothesis of the form `a != b` or `A or B`."""
    for n, hypothesis in enumerate(goal.hypotheses):
        options = _alternatives(hypothesis)
        related = symbols_of(hypothesis) & symbols_of(goal.claim) or goal.claim == FALSE
        if 1 < len(options) <= _MOST_ALTERNATIVES and related and is_uniform(hypothesis, goal):
            start = replace(goal, hypotheses=goal.hypotheses[:n])
            cases = [(option, start.assuming(option, *goal.hypotheses[n + 1 :])) for option in options]
            return in_cases("by cases", goal, cases, prover)
    return None


def prove_by_closed_ends(goal: Goal, prover: Prover) -> Step | None:
    """Take the closed ends of the domains apart: a parameter at its end often makes a slope vanish."""
    for symbol in sorted(symbols_of(goal.claim), key=str):
        domain = goal.domain(symbol)
        ends = [domain.low] * domain.low_closed + [domain.high] * domain.high_closed
        if ends and is_uniform(symbol, goal):
            interior = Domain(domain.low, domain.high)
            cases = [(interior.contains(symbol), replace(goal, domains={**goal.domains, symbol: interior}))]
            cases += [(Compare(symbol, "==", end), at_value(goal, symbol, end)) for end in ends]
            return in_cases("by cases", goal, cases, prover)
    return None


def _alternatives(hypothesis: Formula) -> list[Formula]:
    if not all(isinstance(leaf, Compare) and is_real_valued(leaf) for leaf in leaves(hypothesis)):
        return []
    if isinstance(hypothesis, AnyOf):
        parts = hypothesis.args
        return [AllOf(*(earlier.negated() for earlier in parts[:n]), part) for n, part in enumerate(parts)]
    if isinstance(hypothesis, Compare) and hypothesis.op == "!=":
        return [Compare(hypothesis.left, op, hypothesis.right) for op in "><"]
    return []
