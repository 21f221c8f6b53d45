"""Identities, by reduction to a rational function over atoms."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, cast

from sympy import Expr

from symbolic.algebra.equations import define_roots, eliminated, equations
from symbolic.algebra.knowledge import ZERO
from symbolic.algebra.polynomials import Ratio, Unwieldy
from symbolic.algebra.reading import Reader
from symbolic.algebra.trees import is_rational_function, size
from symbolic.core.applied import Root
from symbolic.core.goal import Goal, Prover
from symbolic.core.logic import TRUE, Compare, Formula, conjuncts


def simplified(expr: Expr, goal: Goal, prover: Prover) -> Expr:
    """A product of irreducible factors that equals `expr` wherever that has a value, given the hypotheses.

    It holds no atom that only the hypotheses have, and no symbol is eliminated by an equality.
    """
    try:
        reader = plain_reader(goal, prover)
        return reader.factored(reader.read(expr))
    except Unwieldy:
        return expr


def is_zero(expr: Expr, goal: Goal, prover: Prover) -> bool:
    """True only if `expr` vanishes wherever it has a value, given the hypotheses."""
    try:
        reader = plain_reader(goal, prover)
        if reader.signs(reader.read(expr)) <= ZERO:
            return True
        solved = with_equalities_solved(expr, goal, prover)
        return solved is not None and solved[0].signs(solved[1]) <= ZERO
    except Unwieldy:
        return False


def plain_reader(goal: Goal, prover: Prover) -> Reader:
    """A reader that knows the domains and the hypotheses that hold no atom."""
    shared = _plain(_premises(goal, is_rational_function), cast(Hashable, prover))
    return _for_use(shared, goal, prover)


def informed_reader(goal: Goal, prover: Prover, solved: bool = False) -> Reader:
    """A reader that knows every comparison among the hypotheses. Linear equalities are always solved."""
    shared = _informed(_premises(goal, lambda _: True), cast(Hashable, prover), solved)
    return _for_use(shared, goal, prover)


def with_equalities_solved(expr: Expr, goal: Goal, prover: Prover) -> tuple[Reader, Ratio] | None:
    """The expression once equalities and the equations of roots are used up. None if there are none."""
    if not any(part.op == "==" for part in _premises(goal, lambda _: True).hypotheses) and not _has_root(
        expr, goal
    ):
        return None
    reader = informed_reader(goal, prover, solved=True)
    reader.read(expr)
    define_roots(reader)
    if equations(reader):
        reader = eliminated(reader)
        reader.forget_readings()
    return reader, reader.read(expr)


def _has_root(expr: Expr, goal: Goal) -> bool:
    return expr.has(Root) or any(isinstance(part, Compare) and part.has(Root) for part in goal.hypotheses)


def _premises(goal: Goal, wanted: Callable[[Formula], bool]) -> Goal:
    parts = (part for hypothesis in goal.hypotheses for part in conjuncts(hypothesis))
    return Goal(
        TRUE, goal.domains, tuple(part for part in parts if isinstance(part, Compare) and wanted(part))
    )


def _for_use(shared: Reader, goal: Goal, prover: Prover) -> Reader:
    reader = shared.copy()
    reader.ask = lambda claim: prover.prove_quickly(goal.asking(claim)) is not None
    return reader


@lru_cache(maxsize=128)
def _plain(premises: Goal, prover: Any) -> Reader:
    reader = Reader(premises.domains, prover)
    for hypothesis in sorted(premises.hypotheses, key=size):
        reader.assume(hypothesis)
    for _ in range(2):
        reader.knowledge.propagate()
    return reader


@lru_cache(maxsize=128)
def _informed(premises: Goal, prover: Any, solved: bool) -> Reader:
    reader = eliminated(_plain(_premises(premises, is_rational_function), prover), not solved).copy()
    for hypothesis in sorted(premises.hypotheses, key=size):
        reader.assume(hypothesis)
    define_roots(reader)
    reader.knowledge.propagate()
    return eliminated(reader, not solved)
