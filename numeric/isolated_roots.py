"""The roots of a function that has no parameters, counted by isolating each one."""

from sympy import Expr, Integer, Mul, Rational

from numeric.intervals import isolate_roots
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import Compare
from symbolic.core.shapes import RootCount
from symbolic.shapes.curve import Curve, Enquiry
from symbolic.shapes.factors import essential
from symbolic.shapes.inverses import straightened
from symbolic.shapes.method import unwrapped

Enclosure = tuple[Rational, Rational]
_REACHES = (Integer(16), Integer(1000), Integer(10**9))


def prove_by_isolation(goal: Goal, prover: Prover) -> Step | None:
    """RootCount, HasValue of a Root and their negations, when nothing but the variable is free."""
    shape, negated = unwrapped(goal.claim)
    if not isinstance(shape, RootCount):
        return None
    curve, steps = Curve.of(shape, goal, Enquiry(prover)), []
    if not curve.is_ground or not curve.is_filled():
        return None
    if changed := straightened(curve):
        curve, steps = changed[0], [changed[1].step]
    if (found := isolated(curve)) is None or bool(shape.least <= len(found[0]) <= shape.most) == negated:
        return None
    places = ", ".join(f"{float(low):.6g}" for low, _ in found[0])
    reason = (
        f"certified isolation finds {f'roots only near {curve.variable} = {places}' if places else 'no root'}"
    )
    return Step(reason, goal.claim, (*steps, *found[1]))


def vanishing_part(curve: Curve) -> tuple[Expr, tuple[Step, ...]]:
    """An expression with the curve's roots, less the factors that have none and less repeated ones."""
    if (regular := curve.smooth()) and (found := essential(curve)):
        return Mul(*(factor for factor, _ in found[1])), (regular, *found[0].steps)
    return curve.body, ()


def isolated(curve: Curve) -> tuple[list[Enclosure], tuple[Step, ...]] | None:
    """An enclosure of each root, in order. A tail that enclosures cannot clear goes to the prover."""
    body, steps = vanishing_part(curve)
    if (found := isolate_roots(body, curve.variable, curve.low, curve.high)) is not None:
        return found, steps
    for reach in _REACHES:
        low = -reach if curve.low.is_infinite else curve.low
        high = reach if curve.high.is_infinite else curve.high
        if (low, high) == (curve.low, curve.high) or not curve.on(low, high).is_filled():
            continue
        if (found := isolate_roots(body, curve.variable, low, high)) is None:
            return None
        beyond = [Compare(curve.variable, "<=", low)] * bool(curve.low.is_infinite)
        beyond += [Compare(curve.variable, ">=", high)] * bool(curve.high.is_infinite)
        tails = [
            curve.enquiry.insist(curve.inside.assuming(tail).asking(Compare(body, "!=", 0)))
            for tail in beyond
        ]
        if all(tails):
            return found, (*steps, *filter(None, tails))
    return None
