"""Comparisons that follow from a shape: with a root, with an extremum, or along a monotone function."""

from collections.abc import Iterator
from itertools import permutations

from sympy import Dummy, Expr, S, Symbol, Tuple

from symbolic.core.applied import Root
from symbolic.core.binding import fresh_symbol, substitute
from symbolic.core.domain import between
from symbolic.core.goal import Goal, Step
from symbolic.core.logic import MIRROR, TRUE, AllOf, AnyOf, Compare, Formula, HasValue, implies, leaves
from symbolic.core.shapes import Limit, Monotone
from symbolic.core.sums import Entry
from symbolic.limits.regularity import continuous
from symbolic.printing import text
from symbolic.shapes.charting import findings
from symbolic.shapes.counts import charted
from symbolic.shapes.curve import Curve, Enquiry, ordered
from symbolic.shapes.stated import stated
from symbolic.shapes.structure import likely_zeros, matches, named, parts, replaced

_MOST_VALUES = 4


def _valued_roots(goal: Goal) -> list[Root]:
    return [root for root in parts(goal.claim, Root) if HasValue(root) in goal.hypotheses]


def by_known_roots(goal: Goal, enquiry: Enquiry) -> Step | None:
    """A value in the bracket that solves a root's equation is that root, since there is only one."""
    for root in _valued_roots(goal):
        problem, unknown = root.problem, Dummy(real=True)
        equation = root.residual(unknown)
        guesses = [*_thresholds(goal.claim, root), *matches(equation, unknown, Tuple(*root.arguments))]
        for value in list(dict.fromkeys([*guesses, *likely_zeros(equation, unknown)]))[:_MOST_VALUES]:
            if value.has(root) or not (
                enquiry.vanishes(root.residual(value), goal) and enquiry.has_value(value, goal)
            ):
                continue
            if inside := enquiry.insist(goal.asking(between(value, problem.low, problem.high))):
                known = Step(
                    "it solves the equation, which has one root", Compare(root, "==", value), (inside,)
                )
                hypotheses = (named(hypothesis, root, value) for hypothesis in goal.hypotheses)
                simpler = Goal(named(goal.claim, root, value), goal.domains).assuming(*hypotheses)
                step = enquiry.prover.prove(simpler)
                return step and Step("with the root known", goal.claim, (known, step))
    return None


def _thresholds(comparison: Compare, root: Root) -> Iterator[Expr]:
    """The values of the root at which the two sides may meet."""
    unknown = Dummy(real=True)
    gap = replaced(comparison.difference, {root: unknown})
    yield from (value for value in likely_zeros(gap, unknown) if not value.has(unknown, root))


def _turning_values(goal: Goal) -> Iterator[tuple[Root, Expr, Formula]]:
    """A root, a value, and what their order may show: the claim, or that a hypothesis fails."""
    for root in _valued_roots(goal):
        yield from ((root, value, goal.claim) for value in _thresholds(goal.claim, root))
    for hypothesis in goal.hypotheses:
        if not isinstance(hypothesis, Compare) or hypothesis.has(Limit, S.Infinity, S.NegativeInfinity):
            continue
        for root in _valued_roots(goal.asking(hypothesis)):
            unknown = Dummy(real=True)
            if matches(root.residual(unknown), unknown, replaced(goal.claim, {root: S.Zero})):
                yield from ((root, value, ~hypothesis) for value in _thresholds(hypothesis, root))


def by_residual(goal: Goal, enquiry: Enquiry) -> Step | None:
    """The sign of a root's equation at a value says on which side of that value the root lies."""
    for root, value, aim in _turning_values(goal):
        if not enquiry.has_value(value, goal):
            continue
        # A hypothesis need fail only where the claim does.
        supposed = goal if aim == goal.claim else goal.assuming(goal.claim.negated())
        for op in (">=", "<=", ">", "<", "!=", "=="):
            if enough := enquiry.quickly(goal.assuming(Compare(root, op, value)).asking(aim)):
                if placed := _placed(root, op, value, supposed, enquiry):
                    return Step("by where the root lies", goal.claim, (placed, enough))
                break
    return None


def _placed(root: Root, op: str, value: Expr, goal: Goal, enquiry: Enquiry) -> Step | None:
    curve = Curve.of(root.problem, goal, enquiry)
    statement, within = Compare(root, op, value), between(value, curve.low, curve.high)
    if op in ("==", "!="):
        residual = Compare(curve.at(value), op, 0)
        step = enquiry.trial(
            goal.asking(AllOf(within, residual) if op == "==" else implies(within, residual))
        )
        return step and Step("by the equation, which has one root", statement, (step,))
    # The value is not beyond the root if the equation there lacks the sign that it has beyond the root.
    beyond = -1 if op[0] == ">" else 0
    for found in charted(curve):
        signs = {chart[beyond] for chart in found.charts if chart.count("0") == 1}
        if len(signs) != 1 or any(len(chart) != 3 for chart in found.charts if chart.count("0") == 1):
            continue
        residual = Compare(curve.at(value), ("<" if signs == {"+"} else ">") + op[1:], 0)
        below, above = ordered(value, "<=", curve.low), ordered(curve.high, "<=", value)
        outside = below if op[0] == ">" else above
        step = enquiry.trial(goal.asking(AnyOf(outside, AllOf(within, residual))))
        return step and Step("by the sign of its equation there", statement, (*found.steps, step))
    return None


def by_extremum(goal: Goal, enquiry: Enquiry) -> Step | None:
    """The two sides touch where a symbol takes a value, and their gap grows on both sides of that value."""
    claim = goal.claim
    if claim.op in ("==", "!="):
        return None
    gap = claim.difference if claim.op[0] == ">" else -claim.difference
    for symbol, point, low, high in _contacts(goal):
        variable = fresh_symbol(symbol.name, {*goal.symbols})
        curve = Curve(substitute(gap, {symbol: variable}), variable, low, high, goal.asking(TRUE), enquiry)
        touching = enquiry.vanishes(curve.at(point), goal) and enquiry.vanishes(curve.slope.at(point), goal)
        if not (touching and curve.smooth()):
            continue
        premises = AllOf(
            between(point, low, high),
            between(symbol, low, high, True, True),
            continuous(gap, {symbol}),
            TRUE if claim.op[1:] else Compare(symbol, "!=", point),
        )
        if step := enquiry.trial(goal.asking(premises)):
            for found in findings(curve.slope, enquiry.depth):
                if all(chart == "-0+" for chart in found.charts if "0" in chart):
                    return Step(
                        f"the gap is least, and zero, at {symbol} = {text(point)}",
                        claim,
                        (step, *found.steps),
                    )
    return None


def _contacts(goal: Goal) -> Iterator[tuple[Symbol, Expr, Expr, Expr]]:
    """A symbol, a root or another symbol that it may be set to, and an interval that may hold both."""
    symbols = sorted(goal.claim.free_symbols - goal.claim.atoms(Entry), key=str)
    for root in _valued_roots(goal):
        yield from (
            (s, root, root.problem.low, root.problem.high) for s in symbols if s not in root.free_symbols
        )
    for symbol, other in permutations(symbols, 2) if len(symbols) <= _MOST_VALUES else ():
        yield symbol, other, goal.domain(symbol).low, goal.domain(symbol).high


def by_stated_slopes(goal: Goal, enquiry: Enquiry) -> Step | None:
    """A smooth function that is given as monotone has a slope of that sign, at the points the goal uses."""
    plain = [h for h in goal.hypotheses if all(isinstance(leaf, Compare) for leaf in leaves(h))]
    facts, steps = [], []
    for shape, given in stated(Monotone, goal, enquiry):
        curve = Curve.of(shape, goal, enquiry)
        found = matches(curve.slope.body, curve.variable, Tuple(goal.claim, *plain))
        points = [point for point in found[:_MOST_VALUES] if enquiry.has_value(point, goal)]
        for point in points if points and curve.smooth() else ():
            sign = Compare(curve.slope.at(point), MIRROR[shape.op][0] + "=", 0)
            facts.append(implies(between(point, shape.low, shape.high), sign))
        steps.append(given)
    step = enquiry.quickly(goal.assuming(*facts)) if facts else None
    return step and Step("a monotone function has a slope of one sign", goal.claim, (*steps, step))
