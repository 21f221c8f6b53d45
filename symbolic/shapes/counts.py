"""How many roots a function has on an interval."""

from collections.abc import Callable, Iterator
from itertools import pairwise, permutations, product

from sympy import Expr, S

from symbolic.algebra.normal_form import is_zero
from symbolic.core.goal import Step
from symbolic.core.logic import Compare
from symbolic.core.shapes import Monotone
from symbolic.shapes.charting import findings, from_slope, glued, refinements
from symbolic.shapes.charts import MOST_LISTED, Finding
from symbolic.shapes.curve import Curve
from symbolic.shapes.landmarks import MOST_CUTS, cut, grid, inner_points, settled, trial_points
from symbolic.shapes.monotone import as_stated, monotone
from symbolic.shapes.stated import counts_carried

_MOST_SOUGHT = 64


def charted(curve: Curve, cuts: int = MOST_CUTS) -> Iterator[Finding]:
    """Sets of possible charts for a curve that may have kinks and jumps. Its interval is not empty."""
    curve, steps = settled(curve)
    given = any(hypothesis.has(Monotone) for hypothesis in curve.context.hypotheses)
    for route in (_if_monotone, _if_smooth) if given else (_if_smooth, _if_monotone):
        yield from (found.mapped(str, *steps) for found in route(curve))
    if cuts and not curve.smooth() and (pieces := _by_cutting(curve, cuts - 1)):
        yield pieces.mapped(str, *steps)


def _if_smooth(curve: Curve) -> Iterator[Finding]:
    if regular := curve.smooth():
        yield from (found.mapped(str, regular) for found in findings(curve, curve.enquiry.depth))


def _if_monotone(curve: Curve) -> Iterator[Finding]:
    if curve.is_constant or not (regular := curve.smooth() or curve.continuous()):
        return
    for prove, op in product((as_stated, monotone), "<>"):
        if step := prove(curve, op):
            slope = Finding(frozenset("+" if op == "<" else "-"), (regular, step))
            for found in from_slope(curve, slope):
                yield from refinements(curve, found, at_points=True)
            return


def _by_cutting(curve: Curve, cuts: int) -> Finding | None:
    if not (place := cut(curve)):
        return None
    point, (within, *elsewhere) = place
    inner = curve.assuming(within)
    if not curve.enquiry.has_value(inner.at(point), inner.context):
        return None
    found = []
    for part in (inner.on(curve.low, point), inner.on(point, curve.high), *map(curve.assuming, elsewhere)):
        if not (narrowest := min(charted(part, cuts), key=lambda finding: len(finding.charts), default=None)):
            return None
        found.append(narrowest)
    cases = [
        glued(curve, found[0], inner.sign_at(point), found[1], Step("cut at this point", point)),
        *found[2:],
    ]
    return Finding(
        frozenset().union(*(case.charts for case in cases)), sum((case.steps for case in cases), ())
    )


def counted(curve: Curve, allowed: Callable[[Expr, Expr], bool]) -> Step | None:
    """A proof that the number of roots lies in ranges that are all `allowed`. The interval is not empty.

    `allowed(least, most)` says whether every count from least to most will do.
    """
    least, most, steps = S.Zero, S.Infinity, []
    # Charts take in the other stated counts, and more cheaply, since they first drop factors.
    every = curve.enquiry.thorough or not curve.smooth()
    for shape, passage, _, given in counts_carried(
        curve, lambda shape: every or shape.most > MOST_LISTED, True
    ):
        least, most = max(least, shape.least if passage.onto else least), min(most, shape.most)
        steps.append(given)
    if most > 1 and (one_to_one := as_stated(curve, "<") or as_stated(curve, ">")):
        most, steps = S.One, [*steps, one_to_one]
    if allowed(least, most):
        return Step("by the counts that are given", None, tuple(steps))
    enough = next((n for n in range(1, _MOST_SOUGHT) if allowed(S(n), most)), None)
    if enough and (step := _at_least(curve, enough)):
        return Step(step.reason, None, (*steps, *step.beneath))
    for found in charted(curve):
        counts = {S(chart.count("0")) for chart in found.charts}
        if all(allowed(count, count) for count in counts if least <= count <= most):
            return Step("by its signs", None, (*steps, *found.steps))
        if not any(allowed(count, count) for count in counts):
            curve.enquiry.hopeless = True
            return None
        needed = max(count for count in counts if not allowed(count, count)) + 1
        if 1 < needed <= max(counts) and (step := _at_least(curve, needed)):
            return Step("by its signs", None, (*steps, *found.steps, step))
    return None


def _at_least(curve: Curve, roots: int) -> Step | None:
    question = ("at least", curve, roots, curve.enquiry.thorough)
    return curve.enquiry.remembered(question, lambda: _zero_throughout(curve) or _sign_changes(curve, roots))


def _zero_throughout(curve: Curve) -> Step | None:
    vanishes = is_zero(settled(curve)[0].body, curve.inside, curve.enquiry.prover)
    return Step("it is zero on the whole interval") if vanishes else None


def _sign_changes(curve: Curve, roots: int) -> Step | None:
    """The intermediate value theorem, between the ends and points whose signs are known."""
    if not (regular := curve.continuous()):
        return None
    ends = [[sign] if (sign := curve.sign_near(end)) else [] for end in (0, 1)]
    for inner in _readings(curve):
        signs = [*ends[0], *inner, *ends[1]]
        spelt = [sign.only for sign in signs]
        if spelt.count("0") + sum({*pair} == {"+", "-"} for pair in pairwise(spelt)) >= roots:
            steps = (step for sign in signs for step in sign.steps)
            return Step("it is continuous, and changes sign or is zero often enough", None, (regular, *steps))
    return None


def _readings(curve: Curve) -> Iterator[list[Finding]]:
    """Lists of known signs at rising points of the interval."""
    yield []
    known = []
    for point, inside in inner_points(curve, trial_points(curve)):
        if (sign := curve.sign_at(point).mapped(str, inside)).only:
            yield [sign]
            known.append((point, sign))
    for (first, one), (second, other) in permutations(known, 2):
        in_order = curve.context.asking(Compare(first, "<", second))
        if (one.only != other.only or one.only == "0") and (step := curve.enquiry.quickly(in_order)):
            yield [one, other.mapped(str, step)]
    if curve.is_ground:
        placed = (found for point in grid(curve) for found in inner_points(curve, [point]))
        signs = (curve.sign_at(point).mapped(str, inside) for point, inside in placed)
        yield [sign for sign in signs if sign.only]
