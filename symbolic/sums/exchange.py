"""Moving an integral or a derivative inside a sum."""

from sympy import Derivative, Expr, Integral

from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import Compare, HasValue
from symbolic.core.sums import Total, is_indexed
from symbolic.definedness import has_value
from symbolic.limits.nodes import outermost, replaced
from symbolic.sums.linear import merged


def prove_by_exchange(goal: Goal, prover: Prover) -> Step | None:
    """A finite sum may be integrated or differentiated term by term, where each term can be."""
    claim = goal.claim
    if not isinstance(claim, Compare | HasValue):
        return None
    nodes = claim.args if isinstance(claim, HasValue) else [*outermost(claim, Integral | Derivative)]
    values, steps = {}, []
    for node in nodes:
        value = _inside(node)
        if value is not None and (step := prover.prove(goal.asking(has_value(value)))):
            values[node] = value
            steps.append(Step("the sum is finite", Compare(node, "==", value), (step,)))
    if not steps or isinstance(claim, HasValue):
        return Step("each term has one", claim, tuple(steps)) if steps else None
    rest = prover.prove(goal.asking(replaced(claim, values)))
    return rest and Step("term by term", claim, (*steps, rest))


def _inside(node: Expr) -> Expr | None:
    if not isinstance(node, Integral | Derivative) or is_indexed(node):
        return None
    term, rest = merged(node.args[0], lambda total: bool(total.free_symbols & set(node.variables)))
    if term == 0:
        return None
    return Total(node.func(term, *node.args[1:])) + (0 if rest == 0 else node.func(rest, *node.args[1:]))
