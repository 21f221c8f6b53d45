"""Closed forms for integrals and limits, each one proved."""

from typing import Any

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
    with certified_signs(), budget(_SECONDS):
        return _closed(expr, goal, Strategy())
    raise InputError(f"No closed form for {text(expr)} was found in {_SECONDS} s. Keep it as it is.")


def _closed(node: Any, goal: Goal, prover: Strategy) -> Any:
    from symbolic.integrals import closed_form
    from symbolic.limits import limit_of

    if not node.has(Integral, Limit):
        return node
    if not isinstance(node, Integral | Limit):
        return node.func(*(_closed(arg, goal, prover) for arg in node.args))
    found = (closed_form if isinstance(node, Integral) else limit_of)(node, goal, prover)
    if found is None:
        raise InputError(
            f"No closed form for {text(node)} could be proved. Add the hypotheses it needs with assuming=, "
            "or keep it as it is: it can still be evaluated and used in claims."
        )
    return found[0]
