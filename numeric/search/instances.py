"""Rewriting a goal so that a counterexample is a plain point: inner points named, lists written out."""

from collections.abc import Iterable
from typing import Any

from sympy import Add, Basic, Symbol

from symbolic.core.applied import Root
from symbolic.core.binding import fresh_symbol, real_symbol, substitute
from symbolic.core.domain import between
from symbolic.core.goal import Goal
from symbolic.core.logic import AllOf, AnyOf, Compare, ForAll, Formula, implies
from symbolic.core.shapes import Monotone
from symbolic.core.sums import Each, Entry, Total
from symbolic.sums.index import particular


def opened(claim: Formula, taken: Iterable[Symbol], slopes: bool = False) -> Formula:
    """An equivalent claim in which the points that ForAll and Monotone range over are free symbols.

    With `slopes`, Monotone compares a difference quotient, whose margin does not vanish as the points meet.
    """
    used = set(taken)

    def fresh(stem: str) -> Symbol:
        used.add(symbol := fresh_symbol(stem, used))
        return symbol

    def rewrite(part: Formula) -> Formula:
        if isinstance(part, AllOf | AnyOf):
            return part.func(*map(rewrite, part.args))
        if isinstance(part, ForAll):
            return rewrite(part.body.at({part.variable: fresh(part.variable.name)}))
        if not isinstance(part, Monotone):
            return part
        u, v = fresh(f"{part.variable.name}_1"), fresh(f"{part.variable.name}_2")
        first, second = (substitute(part.body, {part.variable: at}) for at in (u, v))
        ordered = AllOf(between(u, part.low, part.high), between(v, part.low, part.high), Compare(v, ">", u))
        sides = (first / (v - u), second / (v - u)) if slopes else (first, second)
        return implies(ordered, Compare(sides[0], part.op, sides[1]))

    return rewrite(claim)


def at_any_index(goal: Goal) -> Goal:
    """The same goal, with what it supposes of the i-th entries alone as a premise of the claim."""
    premises = particular(goal)
    if not premises:
        return goal
    others = tuple(hypothesis for hypothesis in goal.hypotheses if hypothesis not in premises)
    return Goal(implies(AllOf(*premises), goal.claim), goal.domains, others)


def entries(symbol: Symbol, length: int) -> tuple[Symbol, ...]:
    """The scalars that stand for a list's entries; a scalar stands for itself."""
    if not isinstance(symbol, Entry):
        return (symbol,)
    return tuple(real_symbol(f"{symbol.name}[{index + 1}]") for index in range(length))


def written_out(formula: Formula, length: int) -> Formula:
    """What the formula says of lists of this length. Length 0 means that there are none."""
    if not length:
        return formula
    return AllOf(*dict.fromkeys(_at_index(formula, index, length) for index in range(length)))


def _at_index(node: Any, index: int, length: int) -> Any:
    def rewrite(part: Basic) -> Any:
        return _at_index(part, index, length)

    if isinstance(node, Entry):
        return entries(node, length)[index]
    if isinstance(node, Total):
        return Add(*(_at_index(node.summand, other, length) for other in range(length)))
    if isinstance(node, Each):
        return written_out(node.args[0], length)
    if isinstance(node, Root):
        return Root.define(node.name, *rewrite(node.problem).args[:4])
    return node.func(*map(rewrite, node.args)) if node.args else node
