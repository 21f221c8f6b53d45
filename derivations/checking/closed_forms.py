"""Closed forms for integrals and limits, each one proved."""

from sympy import Expr, Integral

from derivations.proving.strategy import Strategy
from numeric.certified_sympy import certified_signs
from symbolic.core.budget import budget
from symbolic.core.goal import Goal
from symbolic.core.shapes import Limit
from symbolic.errors import InputError
from symbolic.printing import text

_SECONDS = 60


def closed(expr: Expr, goal: Goal) -> Expr:
    """The expression without integrals and limits, under the goal's domains and hypotheses."""
    from symbolic.integrals import worked_out

    found = expr
    with certified_signs(), budget(_SECONDS):
        found, _ = worked_out(expr, goal, Strategy())
    if left := sorted(found.atoms(Integral, Limit), key=str):
        raise InputError(
            f"No closed form for {text(left[0])} could be proved. Add the hypotheses it needs with "
            "assuming=, or keep it as it is: it can still be used in claims."
        )
    return found
