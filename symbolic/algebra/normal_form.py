"""Identities, by reduction to a rational function over atoms."""

from sympy import Expr, cancel, expand

from symbolic.core.goal import Goal, Prover


def simplified(expr: Expr, goal: Goal, prover: Prover) -> Expr:
    """An expression equal to `expr` wherever that has a value and the goal's hypotheses hold."""
    return cancel(expand(expr))


def is_zero(expr: Expr, goal: Goal, prover: Prover) -> bool:
    """True only if `expr` vanishes wherever it has a value and the goal's hypotheses hold."""
    return simplified(expr, goal, prover) == 0
