"""The shape of a sum from the shapes of its terms."""

from sympy import Expr, S

from symbolic.core.binding import fresh_symbol, substitute
from symbolic.core.domain import between
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import Compare, ForAll, Formula, HasValue, implies
from symbolic.core.shapes import Monotone, RootCount
from symbolic.core.sums import is_summing_root, spans_lists
from symbolic.limits.regularity import continuous
from symbolic.sums.index import names_in
from symbolic.sums.linear import merged, quotient
from symbolic.sums.naming import Naming
from symbolic.sums.terms import Terms


def prove_by_shapes_of_terms(goal: Goal, prover: Prover) -> Step | None:
    """A weighted sum of functions that all rise, or all fall, does so too.

    If they are continuous and each has a root, it has just one, between the least and the greatest of theirs.
    """
    claim = goal.claim
    shape = claim.args[0].problem if isinstance(claim, HasValue) and is_summing_root(claim.args[0]) else claim
    if not (isinstance(shape, Monotone) or (isinstance(shape, RootCount) and shape.least <= 1 <= shape.most)):
        return None
    x = (
        fresh_symbol(shape.variable.name, names_in(goal))
        if shape.variable in goal.symbols
        else shape.variable
    )
    shape = shape.func(substitute(shape.body, {shape.variable: x}), x, *shape.args[2:])
    naming = Naming(goal.asking(shape))
    parts = (*merged(shape.body), shape.low, shape.high)
    term, rest, low, high = (naming.named(part, False, frozenset({x})) for part in parts)
    if term == 0 or any(map(spans_lists, (term, rest, low, high))):
        return None
    for weight in (*Terms(naming, prover).weights, S.One):
        factor = quotient(term, weight)
        if factor is None or not (sign := prover.prove_quickly(naming.about_terms(Compare(weight, ">=", 0)))):
            continue
        curve = factor + (rest / naming.sum_of(weight) if rest != 0 else 0)
        steps = _of_each(shape.func(curve, x, low, high, *shape.args[4:]), weight, naming, prover)
        return Step("each term has this shape", claim, (sign, *steps)) if steps else None
    return None


def _of_each(shape: Monotone | RootCount, weight: Expr, naming: Naming, prover: Prover) -> list[Step]:
    def about(claim: Formula) -> Goal:
        return naming.about_terms(claim, Compare(weight, ">", 0))

    if isinstance(shape, Monotone):
        return list(filter(None, [prover.prove(about(shape))]))
    curve, x, low, high = shape.args[:4]
    ways = [about(Monotone(curve, x, low, high, op)) for op in "<>"]
    if not (stated := [way for way in ways if way.claim in way.hypotheses]):
        rises = about(implies(between(x, low, high), Compare(curve.diff(x), ">=", 0)))
        ways = ways[::-1] if prover.likely_counterexample(rises) else ways
    if not (monotone := next(filter(None, map(prover.prove, stated or ways)), None)):
        return []
    regular = ForAll(implies(between(x, low, high), continuous(curve, {x})), x)
    crosses = prover.prove(about(regular & RootCount(curve, x, low, high, 1, S.Infinity)))
    return [monotone, crosses] if crosses else []
