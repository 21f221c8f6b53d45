"""The proof method: which route each kind of claim takes."""

from functools import partial

from sympy import Expr, S

from symbolic.core.applied import Root
from symbolic.core.goal import Goal, Prover, Step
from symbolic.core.logic import MIRROR, AllOf, AnyOf, Compare, Fails, Formula, HasValue
from symbolic.core.shapes import Limit, Monotone, RootCount
from symbolic.core.sums import Entry
from symbolic.shapes.comparisons import by_extremum, by_known_roots, by_residual, by_stated_slopes
from symbolic.shapes.counts import counted
from symbolic.shapes.curve import Curve, Enquiry, ordered
from symbolic.shapes.inverses import by_elimination, straightened
from symbolic.shapes.monotone import monotone, not_monotone, slope_seems_wrong
from symbolic.shapes.stated import with_root_values


def prove_shapes(goal: Goal, prover: Prover) -> Step | None:
    """Monotone, RootCount, HasValue of a Root, their negations, and comparisons that rest on them."""
    claim = goal.claim
    shape, negated = unwrapped(claim)
    if isinstance(shape, Monotone | RootCount) and not isinstance(shape.variable, Entry):
        step = _on_interval(shape, negated, with_root_values(goal), Enquiry(prover))
        return step and Step(step.reason, claim, step.beneath)
    if isinstance(claim, AnyOf) and claim.has(Monotone, RootCount, HasValue):
        return _alternative(goal, Enquiry(prover))
    if isinstance(claim, Compare) and not claim.has(Limit, S.Infinity, S.NegativeInfinity):
        return _comparison(with_root_values(goal), Enquiry(prover))
    return None


def unwrapped(claim: Formula) -> tuple[Formula, bool]:
    """What the claim says or denies, and whether it denies it. That a root has a value is a count."""
    negated = isinstance(claim, Fails)
    inner = claim.args[0] if negated else claim
    of_root = isinstance(inner, HasValue) and isinstance(inner.args[0], Root)
    return inner.args[0].problem if of_root else inner, negated


def _alternative(goal: Goal, enquiry: Enquiry) -> Step | None:
    """Prove a shape where the comparisons after it fail, if they have values whatever the shape is."""
    shape, *later = goal.claim.args
    if isinstance(shape, Compare) or not all(isinstance(part, Compare) for part in later):
        return None
    otherwise = AllOf(*(part.negated() for part in later))
    if otherwise.has(Entry) or not enquiry.has_value(otherwise, goal):
        return None
    step = enquiry.prover.prove(goal.assuming(otherwise).asking(shape))
    return step and Step("supposing the other alternatives fail", goal.claim, (step,))


def _comparison(goal: Goal, enquiry: Enquiry) -> Step | None:
    return (
        by_stated_slopes(goal, enquiry)
        or by_known_roots(goal, enquiry)
        or enquiry.in_rounds(lambda: by_residual(goal, enquiry) or by_extremum(goal, enquiry))
        or by_elimination(goal, enquiry)
    )


def _on_interval(shape: Monotone | RootCount, negated: bool, goal: Goal, enquiry: Enquiry) -> Step | None:
    filled = ordered(shape.low, "<", shape.high)
    true_if_empty = (isinstance(shape, Monotone) or shape.least == 0) != negated
    if true_if_empty and (step := enquiry.quickly(goal.asking(filled.negated()))):
        return Step("the interval is empty", None, (step,))
    if not (true_if_empty or enquiry.insist(goal.asking(filled))):
        return None
    curve = Curve.of(shape, goal if enquiry.quickly(goal.asking(filled)) else goal.assuming(filled), enquiry)
    return enquiry.in_rounds(partial(_in_either_variable, shape, negated, curve))


def _in_either_variable(shape: Monotone | RootCount, negated: bool, curve: Curve) -> Step | None:
    if changed := straightened(curve):
        new, way = changed
        if step := _of_curve(shape, negated, new, way.rising):
            return Step(step.reason, None, (way.step, *step.beneath))
        if not any(hypothesis.has(Monotone, RootCount) for hypothesis in curve.context.hypotheses):
            return None
    return _of_curve(shape, negated, curve, True)


def _of_curve(shape: Monotone | RootCount, negated: bool, curve: Curve, same_way: bool) -> Step | None:
    if isinstance(shape, Monotone):
        op = shape.op if same_way else MIRROR[shape.op]
        if negated:
            return not_monotone(curve, op)
        step = monotone(curve, op)
        curve.enquiry.hopeless = not step and slope_seems_wrong(curve, op)
        return step

    def allowed(least: Expr, most: Expr) -> bool:
        if negated:
            return bool(most < shape.least or least > shape.most)
        return bool(shape.least <= least and most <= shape.most)

    return counted(curve, allowed)
