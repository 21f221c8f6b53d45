"""Points of an interval that have a name: where to read a sign, and where to cut at a kink."""

from collections.abc import Iterable, Iterator
from itertools import combinations, islice

from sympy import Abs, Expr, Max, Min, Piecewise, Rational, S, Tuple, sign

from symbolic.core.applied import Root
from symbolic.core.convert import as_formula
from symbolic.core.goal import Step
from symbolic.core.logic import AllOf, Compare, Formula, leaves
from symbolic.core.sums import is_indexed
from symbolic.definedness import piece_condition
from symbolic.shapes.curve import Curve, ordered
from symbolic.shapes.structure import coefficients, likely_zeros, matches, moving_atoms, parts, replaced

SWITCHES = (Abs, sign, Min, Max, Piecewise)
MOST_CUTS = 5
_MOST_POINTS = 8
_GRID_STEPS = 16
_NEAR = [Rational(1, 10**power) for power in (12, 6, 3, 2)]
_FAR = [1 / step for step in _NEAR]


def inner_points(curve: Curve, suggestions: Iterable[Expr]) -> Iterator[tuple[Expr, Step]]:
    """The first few suggestions that provably lie in the interval."""
    fixed = (
        point
        for point in dict.fromkeys(suggestions)
        if not (curve.variable in point.free_symbols or is_indexed(point))
    )
    for point in islice((point for point in fixed if point not in (curve.low, curve.high)), _MOST_POINTS):
        if curve.enquiry.has_value(point, curve.context) and (step := curve.contains(point)):
            yield point, step


def named_points(curve: Curve) -> Iterator[Expr]:
    """Points that the hypotheses speak of."""
    hypotheses = [h for h in curve.context.hypotheses if all(isinstance(leaf, Compare) for leaf in leaves(h))]
    yield from (root for hypothesis in curve.context.hypotheses for root in parts(hypothesis, Root))
    yield from matches(curve.body, curve.variable, Tuple(*hypotheses, curve.body))
    for hypothesis in hypotheses:
        if isinstance(hypothesis, Compare) and hypothesis.op == "==":
            yield from sorted(hypothesis.free_symbols - curve.body.free_symbols, key=str)


def coefficient_zeros(curve: Curve) -> Iterator[Expr]:
    """Where a transcendental part drops out of the function."""
    for atom in moving_atoms(curve.body, curve.variable):
        if atom != curve.variable and (found := coefficients(curve.body, atom)):
            yield from likely_zeros(found[-1], curve.variable)


def trial_points(curve: Curve) -> Iterator[Expr]:
    yield from named_points(curve)
    yield from coefficient_zeros(curve)
    yield from likely_zeros(curve.body, curve.variable)
    yield from (S.Zero, S.One, (curve.low + curve.high) / 2)
    yield from likely_zeros(curve.slope.body, curve.variable)
    yield from sorted(curve.body.free_symbols - {curve.variable}, key=str)


def grid(curve: Curve) -> list[Rational]:
    """Distinct rising rationals, spread over an interval with constant ends and crowded towards them.

    Ends that are not rational are rounded, so a caller still has to place each point inside.
    """
    if not (curve.low.is_number and curve.high.is_number):
        return []
    low, high = (
        end if end.is_Rational or end.is_infinite else Rational(str(end.evalf(30)))
        for end in (curve.low, curve.high)
    )
    if low.is_finite and high.is_finite:
        shares = [
            *_NEAR,
            *(Rational(n, _GRID_STEPS) for n in range(1, _GRID_STEPS)),
            *(1 - gap for gap in _NEAR),
        ]
        return sorted({low + share * (high - low) for share in shares})
    origin = low if low.is_finite else high if high.is_finite else S.Zero
    steps = [S.Zero, *_NEAR, S.Half, *map(S, range(1, _GRID_STEPS + 1)), *_FAR[1:]]
    return sorted(
        point for point in {origin + side * step for step in steps for side in (-1, 1)} if low < point < high
    )


def alternatives(switch: Expr) -> list[tuple[Formula, Expr]]:
    """The formulas that a switch chooses between, each with a condition under which it has that value."""
    if isinstance(switch, Piecewise):
        conditions = [piece_condition(condition) for _, condition in switch.args]
        return [
            (AllOf(*(earlier.negated() for earlier in conditions[:n]), conditions[n]), value)
            for n, (value, _) in enumerate(switch.args)
        ]
    inner = switch.args[0]
    if isinstance(switch, Abs):
        return [(Compare(inner, ">=", 0), inner), (Compare(inner, "<=", 0), -inner)]
    if isinstance(switch, sign):
        return [(Compare(inner, op, 0), S(value)) for op, value in ((">", 1), ("<", -1), ("==", 0))]
    op = "<=" if isinstance(switch, Min) else ">="
    return [(AllOf(*(Compare(a, op, b) for b in switch.args if b != a)), a) for a in switch.args]


def moving_switches(curve: Curve) -> list[Expr]:
    """The outermost kinks and jumps that depend on the variable."""
    found = [switch for switch in parts(curve.body, SWITCHES) if curve.variable in switch.free_symbols]
    return [switch for switch in found if not any(switch != other and other.has(switch) for other in found)]


def settled(curve: Curve) -> tuple[Curve, tuple[Step, ...]]:
    """The curve without the switches that take one branch on its whole interval."""
    for switch in moving_switches(curve):
        for condition, value in alternatives(switch):
            if step := curve.throughout(condition):
                simpler, steps = settled(curve.with_body(replaced(curve.body, {switch: value})))
                return simpler, (step, *steps)
    return curve, ()


def cut(curve: Curve) -> tuple[Expr, list[Formula]] | None:
    """A point where a switch may change branch, and the cases for its place that stay possible.

    The first case puts it inside the interval.
    """
    gaps = []
    for switch in parts(curve.body, SWITCHES):
        if isinstance(switch, Piecewise):
            gaps += [leaf.difference for _, when in switch.args for leaf in leaves(as_formula(when))]
        else:
            gaps += [a - b for a, b in combinations(switch.args, 2)] or [switch.args[0]]
    gaps += [power.base for power in parts(curve.body, Expr) if power.is_Pow and not power.exp.is_Integer]
    for point in dict.fromkeys(point for gap in gaps for point in likely_zeros(gap, curve.variable)):
        if point in (curve.low, curve.high) or not curve.enquiry.has_value(point, curve.context):
            continue
        within = AllOf(ordered(curve.low, "<", point), ordered(point, "<", curve.high))
        places = [within, ordered(point, "<=", curve.low), ordered(curve.high, "<=", point)]
        possible = [place for place in places if not curve.enquiry.quickly(curve.context.asking(~place))]
        if within in possible:
            return point, possible
    return None
