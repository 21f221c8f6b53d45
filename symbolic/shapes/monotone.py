"""Monotonicity, and its failure."""

from collections.abc import Iterator
from itertools import pairwise

from sympy import Expr, Integral, Max, Min, Mul, S, atan, erf, exp, log, sinh, tanh

from symbolic.algebra.normal_form import is_zero
from symbolic.core.applied import Root, unspecified_in
from symbolic.core.binding import fresh_symbol, substitute
from symbolic.core.domain import between
from symbolic.core.goal import Step
from symbolic.core.logic import MIRROR, AllOf, AnyOf, Compare, ForAll, Formula
from symbolic.core.shapes import Monotone
from symbolic.core.special import Phi, Phi_inv, Psi
from symbolic.limits.regularity import of_outermost, smooth
from symbolic.printing import text
from symbolic.shapes.charting import findings
from symbolic.shapes.curve import Curve, ordered
from symbolic.shapes.landmarks import (
    MOST_CUTS,
    alternatives,
    cut,
    grid,
    inner_points,
    moving_switches,
    settled,
    trial_points,
)
from symbolic.shapes.stated import images, passage, stated
from symbolic.shapes.structure import replaced

_RISING = (exp, log, atan, sinh, tanh, erf, Phi, Phi_inv, Psi)
_MOST_SWITCHES = 4


def _weak(op: str) -> str:
    return op[0] + "="


def _wrong_sign(op: str) -> str:
    """The sign that the slope of such a function never has."""
    return "-" if op[0] == "<" else "+"


def monotone(curve: Curve, op: str, cuts: int = MOST_CUTS) -> Step | None:
    """That u < v implies `f(u) op f(v)` on the curve's interval, which is not empty."""
    simpler, steps = settled(curve)
    if simpler.is_constant:
        return Step("it is constant", curve.monotone(op), steps) if op == _weak(op) else None
    step = as_stated(curve, op) or _by_slope(simpler, op)
    if not step and (not simpler.smooth() or any(stated(Monotone, curve.context, curve.enquiry))):
        step = _by_parts(simpler, op, cuts) or _by_branches(simpler, op) or _by_cutting(simpler, op, cuts)
    return step and Step(step.reason, curve.monotone(op), (*steps, *step.beneath))


def as_stated(curve: Curve, op: str) -> Step | None:
    for shape, given in stated(Monotone, curve.context, curve.enquiry):
        for image in images(curve, shape):
            gap = curve.body - substitute(shape.body, {shape.variable: image})
            if (way := passage(curve.with_body(image), shape)) and is_zero(
                gap, curve.inside, curve.enquiry.prover
            ):
                carried = shape.op if way.direction == "+" else MIRROR[shape.op]
                if op in (carried, _weak(carried)):
                    return Step("it is a monotone function of a monotone one", None, (given, *way.steps))
    return None


def _by_slope(curve: Curve, op: str) -> Step | None:
    if not (regular := curve.smooth()):
        return None
    slope, sign = curve.slope, MIRROR[op]
    facts, rarely_zero, given = _stated_slopes(curve)
    inside = curve.inside.assuming(*facts)
    for attempt in (curve.enquiry.quickly, curve.enquiry.trial):
        if step := attempt(inside.asking(Compare(slope.body, sign, 0))):
            return Step("by the sign of the derivative", None, (regular, *given, step))
        if op != _weak(op) and (step := attempt(inside.asking(Compare(slope.body, _weak(sign), 0)))):
            vanishes = inside.assuming(Compare(slope.body, "==", 0))
            options = (attempt(vanishes.asking(Compare(factor, "==", 0))) for factor in rarely_zero)
            if never_flat := next(filter(None, options), None) or _never_flat(slope):
                reason = "the derivative keeps its sign and is zero on no interval"
                return Step(reason, None, (regular, *given, step, never_flat))
    for found in findings(slope, curve.enquiry.depth - 1):
        if not any(_wrong_sign(op) in chart for chart in found.charts):
            return Step(
                "the derivative keeps its sign, but for isolated zeros", None, (regular, *found.steps)
            )
    return None


def _stated_slopes(curve: Curve) -> tuple[list[Formula], list[Expr], list[Step]]:
    """What monotone hypotheses say along the curve: signs of slopes, and which are zero on no interval."""
    facts, rarely_zero, steps = [], [], []
    for shape, given in stated(Monotone, curve.context, curve.enquiry):
        original = Curve.of(shape, curve.context, curve.enquiry)
        for image in images(curve, shape):
            if (way := passage(curve.with_body(image), shape)) and original.smooth():
                slope = original.slope.at(image)
                facts.append(Compare(slope, _weak(MIRROR[shape.op]), 0))
                rarely_zero += [] if shape.op == _weak(shape.op) else [slope]
                steps += [given, *way.steps]
    return facts, rarely_zero, steps


def _never_flat(slope: Curve) -> Step | None:
    """An analytic function that is not zero everywhere is zero only at isolated points."""
    if unspecified_in(slope.body) or slope.body.has(Integral, Root) or moving_switches(slope):
        return None
    reason = "it is analytic, and not zero everywhere"
    for point, inside in inner_points(slope, [*grid(slope)[1::7], *trial_points(slope)]):
        if step := slope.enquiry.quickly(slope.context.asking(Compare(slope.at(point), "!=", 0))):
            return Step(reason, None, (inside, step))
    derivatives = (slope, slope.slope, slope.slope.slope)
    step = slope.throughout(AnyOf(*(Compare(derivative.body, "!=", 0) for derivative in derivatives)))
    return step and Step(reason, None, (step,))


def _by_parts(curve: Curve, op: str, cuts: int) -> Step | None:
    """Sums, products and compositions of monotone functions, which need not even be continuous."""
    body = curve.body
    if body.is_Symbol or not (defined := curve.meets(of_outermost(body, {curve.variable}, False), "defined")):
        return None
    terms, premise, each_strict = list(body.args), AllOf(), isinstance(body, Min | Max)
    if body.is_Mul:
        constant, moving = body.as_independent(curve.variable)
        terms = list(Mul.make_args(moving))
        if not (sign := curve.enquiry.strict_sign(constant, curve.context)):
            return None
        op = op if sign.only == "+" else MIRROR[op]
        premise = AllOf(*(Compare(term, ">", 0) for term in terms if len(terms) > 1))
    elif body.is_Pow and not body.exp.has(curve.variable):
        if not (sign := curve.enquiry.strict_sign(body.exp, curve.context)):
            return None
        op, terms = op if sign.only == "+" else MIRROR[op], [body.base]
        if not (body.exp.is_Integer and body.exp > 0 and body.exp.is_odd):
            premise = Compare(body.base, ">=" if sign.only == "+" else ">", 0)
    elif not (body.is_Add or each_strict or isinstance(body, _RISING)):
        return None
    steps = [defined, curve.throughout(premise)]
    strict = op == _weak(op)
    for term in terms:
        part = curve.with_body(term)
        step = monotone(part, op, cuts)
        strict = strict or step is not None
        steps.append(step or (None if each_strict or op == _weak(op) else monotone(part, _weak(op), cuts)))
        if not all(steps):
            return None
    return Step("it is built from monotone parts", None, tuple(filter(None, steps))) if strict else None


def _by_branches(curve: Curve, op: str) -> Step | None:
    """A continuous choice between smooth functions has, on each side of a point, the slope of one of them."""
    if not 0 < len(moving_switches(curve)) <= _MOST_SWITCHES or not (step := curve.continuous()):
        return None
    steps = [step]
    for condition, branch in _branches(curve, AllOf()):
        claim = AllOf(smooth(branch.body, {curve.variable}), Compare(branch.slope.body, MIRROR[op], 0))
        if not (step := curve.enquiry.trial(curve.inside.assuming(condition).asking(claim))):
            return None
        steps.append(step)
    return Step("it is continuous, and the derivative has that sign on each branch", None, tuple(steps))


def _branches(curve: Curve, condition: Formula) -> Iterator[tuple[Formula, Curve]]:
    switches = moving_switches(curve)
    if not switches:
        yield condition, curve
        return
    for taken, value in alternatives(switches[0]):
        yield from _branches(curve.with_body(replaced(curve.body, {switches[0]: value})), condition & taken)


def _by_cutting(curve: Curve, op: str, cuts: int) -> Step | None:
    if not cuts or not (found := cut(curve)):
        return None
    point, (within, *elsewhere) = found
    left, right = curve.assuming(within).on(curve.low, point), curve.assuming(within).on(point, curve.high)
    steps = [_joins(left, right, op)]
    for part in (left, right, *map(curve.assuming, elsewhere)):
        steps.append(monotone(part, op, cuts - 1) if all(steps) else None)
    if not all(steps):
        return None
    return Step(f"it does so on each side of {text(point)}, and across it", None, tuple(filter(None, steps)))


def _joins(left: Curve, right: Curve, op: str) -> Step | None:
    """Any jump at the point between two pieces goes the right way."""
    value = left.at(left.high)
    before, after = settled(left)[0].limit(1), settled(right)[0].limit(0)
    if not (
        before
        and after
        and all(left.enquiry.has_value(v, left.context) for v in (before[0], value, after[0]))
    ):
        return None
    order = AllOf(Compare(before[0], _weak(op), value), Compare(value, _weak(op), after[0]))
    step = left.enquiry.trial(left.context.asking(order))
    return step and Step("the limits at the join are in order", None, (before[1], after[1], step))


def slope_seems_wrong(curve: Curve, op: str) -> bool:
    """Only ever a reason to stop trying. The search cannot honour universal hypotheses."""
    if any(hypothesis.has(ForAll) for hypothesis in curve.context.hypotheses) or not curve.smooth():
        return False
    right_way = Compare(curve.slope.body, _weak(MIRROR[op]), 0)
    return curve.enquiry.prover.likely_counterexample(curve.inside.asking(right_way)) is not None


def not_monotone(curve: Curve, op: str) -> Step | None:
    """That some u < v in the curve's interval, which is not empty, break `f(u) op f(v)`."""
    if step := _wrong_slope_at_a_point(curve, op) or _pair_out_of_order(curve, op):
        return step
    if not (regular := curve.smooth()):
        return None
    reason = "the derivative takes the other sign"
    for found in findings(curve.slope, curve.enquiry.depth - 1):
        if all(_wrong_sign(op) in chart for chart in found.charts):
            return Step(reason, None, (regular, *found.steps))
    for end in (0, 1):
        if (sign := curve.slope.sign_near(end)) and sign.only == _wrong_sign(op):
            return Step(f"{reason} near an end", None, (regular, *sign.steps))
    if op != _weak(op) and (step := curve.throughout(Compare(curve.slope.body, "==", 0))):
        return Step("it is constant", None, (regular, step))
    return None


def _wrong_slope_at_a_point(curve: Curve, op: str) -> Step | None:
    right_way = Compare(curve.slope.body, _weak(MIRROR[op]), 0)
    if curve.is_ground:
        suspect = curve.enquiry.prover.likely_counterexample(curve.inside.asking(right_way)) or {}
        points = [suspect[curve.variable]] if curve.variable in suspect else []
    else:
        points = list(trial_points(curve)) if curve.enquiry.thorough else []
    for point, inside in inner_points(curve, points):
        claim = AllOf(smooth(curve.body, {curve.variable}), right_way.negated()).at({curve.variable: point})
        if not claim.has(S.NaN, S.ComplexInfinity) and (
            step := curve.enquiry.insist(curve.context.asking(claim))
        ):
            return Step(f"the derivative has the other sign at {text(point)}", None, (inside, step))
    return None


def _pair_out_of_order(curve: Curve, op: str) -> Step | None:
    if not curve.is_ground:
        return None
    later = fresh_symbol(curve.variable.name, {*curve.context.symbols, curve.variable})
    in_order = Compare(curve.body, op, curve.at(later))
    pairs = curve.inside.assuming(between(later, curve.variable, curve.high)).asking(in_order)
    suspect = curve.enquiry.prover.likely_counterexample(pairs) or {}
    suggestions = (
        [(suspect[curve.variable], suspect[later])] if {curve.variable, later} <= set(suspect) else []
    )
    if moving_switches(curve):
        suggestions += pairwise(grid(curve))
    for u, v in suggestions:
        placed = AllOf(ordered(curve.low, "<", u), Compare(u, "<", v), ordered(v, "<", curve.high))
        values = curve.at(u), curve.at(v)
        if all(curve.enquiry.has_value(value, curve.context) for value in values):
            claim = AllOf(Compare(values[0], op, values[1]).negated(), placed)
            if step := curve.enquiry.quickly(curve.context.asking(claim)):
                return Step(f"the values at {u} and {v} are out of order", None, (step,))
    return None
