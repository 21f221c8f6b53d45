"""What the hypotheses say of limits, integrals and unspecified functions."""

from collections.abc import Iterator
from typing import Any

from sympy import Expr, Symbol

from symbolic.core.applied import Unspecified
from symbolic.core.goal import Goal
from symbolic.core.logic import Compare, ForAll, Formula, leaves
from symbolic.core.shapes import Limit


def _equated(formula: Formula, kind: Any) -> Iterator[tuple[Any, Expr]]:
    if isinstance(formula, Compare) and formula.op == "==":
        pairs = (formula.left, formula.right), (formula.right, formula.left)
        yield from (pair for pair in pairs if isinstance(pair[0], kind))


def stated_values(goal: Goal, kind: Any) -> Iterator[tuple[Any, Expr]]:
    """Each limit or integral, by kind, that a hypothesis gives the value of, with that value."""
    for hypothesis in goal.hypotheses:
        yield from (pair for pair in _equated(hypothesis, kind) if not pair[1].has(kind))


def stated_formulas(goal: Goal, x: Symbol) -> Iterator[tuple[Unspecified, Expr]]:
    """A function at x, and a formula that it may equal. The guards are not looked at: prove it before use."""
    for hypothesis in goal.hypotheses:
        if isinstance(hypothesis, ForAll):
            for leaf in leaves(hypothesis.body.at({hypothesis.variable: x})):
                yield from _equated(leaf, Unspecified)


def placings(limit: Limit, calls: list[Unspecified]) -> Iterator[Expr]:
    """What the limit's variable might stand for, so that its body speaks of one of the calls."""
    for own in sorted(limit.body.atoms(Unspecified), key=str):
        for call in calls:
            if call.head == own.head:
                pairs = zip(own.arguments, call.arguments, strict=True)
                yield from (given for wanted, given in pairs if wanted == limit.variable)
