"""What the hypotheses say about shapes, and how it carries over to another function."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from sympy import Dummy, Expr, S

from symbolic.algebra.normal_form import is_zero
from symbolic.core.applied import Root
from symbolic.core.binding import substitute
from symbolic.core.domain import between
from symbolic.core.goal import Goal, Step
from symbolic.core.logic import AllOf, AnyOf, Compare, Fails, Formula, HasValue, conjuncts, iff, leaves
from symbolic.core.shapes import Monotone, RootCount
from symbolic.shapes.charts import Finding
from symbolic.shapes.curve import Curve, Enquiry
from symbolic.shapes.factors import proportion
from symbolic.shapes.structure import matches, parts


def with_root_values(goal: Goal) -> Goal:
    """The goal, saying outright that the roots which it is sure to reach have values."""
    reached = []
    for formula in (goal.claim, *goal.hypotheses):
        shape = formula.args[0] if isinstance(formula, Fails) else formula
        if isinstance(shape, Compare):
            reached += [shape.left, shape.right]
        elif isinstance(shape, Monotone | RootCount):
            reached += [shape.low, shape.high]
    return goal.assuming(*(HasValue(root) for side in reached for root in parts(side, Root, guarded=False)))


def stated(kind: Any, goal: Goal, enquiry: Enquiry) -> Iterator[tuple[Any, Step]]:
    """The formulas of this kind that the hypotheses give, outright or under premises that hold."""
    for hypothesis in goal.hypotheses:
        if isinstance(hypothesis, HasValue) and isinstance(hypothesis.args[0], Root) and kind is RootCount:
            yield hypothesis.args[0].problem, Step("the root is the only one", hypothesis)
        for shape, premise in _conditional(hypothesis, kind):
            if step := enquiry.insist(goal.asking(premise)):
                yield shape, Step("by hypothesis", shape, (step,) if conjuncts(premise) else ())


def _conditional(formula: Formula, kind: Any, *premises: Formula) -> Iterator[tuple[Formula, Formula]]:
    if isinstance(formula, kind):
        yield formula, AllOf(*premises)
    elif isinstance(formula, AllOf):
        for part in formula.args:
            yield from _conditional(part, kind, *premises)
    elif isinstance(formula, AnyOf) and formula.args:
        *guards, last = formula.args
        if all(isinstance(leaf, Compare) for guard in guards for leaf in leaves(guard)):
            yield from _conditional(last, kind, *premises, *(guard.negated() for guard in guards))


@dataclass(frozen=True)
class Passage:
    """A smooth map, with a derivative of one sign, from a curve's interval into a stated shape's."""

    image: Expr
    direction: str
    onto: bool
    steps: tuple[Step, ...]


def images(curve: Curve, shape: Monotone | RootCount) -> list[Expr]:
    """Values of the shape's variable at which the functions in it become those of the curve."""
    if substitute(shape.body, {shape.variable: curve.variable}) == curve.body:
        return [curve.variable]
    unknown = Dummy(real=True)
    found = matches(substitute(shape.body, {shape.variable: unknown}), unknown, curve.body)
    return [image for image in found if curve.variable in image.free_symbols][:3] or [curve.variable]


def counts_carried(
    curve: Curve, wanted: Callable[[RootCount], bool], loosely: bool
) -> Iterator[tuple[RootCount, Passage, Finding | None, Step]]:
    """Stated counts of functions that have the curve's roots, after a change of variable.

    Each comes with the sign of the factor between the two functions. If `loosely`, there need be no
    such factor.
    """
    for shape, given in stated(RootCount, curve.context, curve.enquiry):
        for image in images(curve, shape) if wanted(shape) else ():
            moved = substitute(shape.body, {shape.variable: image})
            factor = proportion(curve, moved)
            if not (factor or loosely) or not (way := passage(curve.with_body(image), shape)):
                continue
            same = iff(Compare(curve.body, "==", 0), Compare(moved, "==", 0))
            if factor:
                steps = factor.steps
            elif step := curve.enquiry.quickly(curve.inside.asking(same)):
                steps = (step,)
            else:
                continue
            reason = "but for a change of variable, this has the roots that were counted"
            yield shape, way, factor, Step(reason, curve.body, (given, *way.steps, *steps))


def passage(image: Curve, shape: Monotone | RootCount) -> Passage | None:
    if not (image.enquiry.has_value(image.body, image.inside) and image.smooth()):
        return None
    direction = image.slope.strict_sign()
    into = direction and image.throughout(between(image.body, shape.low, shape.high))
    if not (direction and direction.only and into):
        return None
    ends = (shape.low, shape.high) if direction.only == "+" else (shape.high, shape.low)
    onto = all((found := image.limit(n)) and same_point(found[0], end, image) for n, end in enumerate(ends))
    return Passage(image.body, direction.only, onto, (*direction.steps, into))


def same_point(first: Expr, second: Expr, curve: Curve) -> bool:
    if {first, second} & {S.Infinity, S.NegativeInfinity}:
        return first == second
    return first == second or is_zero(first - second, curve.context, curve.enquiry.prover)
