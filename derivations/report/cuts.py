"""The numbers for a small plot through a counterexample. They illustrate; the witness is the evidence."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from sympy import Expr, Integral, Rational, Symbol

from derivations.authoring.claims import Claim
from derivations.checking.instances import at_values
from derivations.checking.result import Result
from numeric.balls import EvaluationError, ball, truth
from symbolic.core.applied import unspecified_in
from symbolic.core.budget import budget
from symbolic.core.domain import Domain
from symbolic.core.goal import Goal
from symbolic.core.logic import AllOf, Compare, leaves
from symbolic.core.shapes import Limit, Monotone

_POINTS = 60
_SECONDS = 2


@dataclass(frozen=True)
class Cut:
    variable: str
    x: Sequence[float]
    curves: Mapping[str, Sequence[float]]
    marks: Sequence[tuple[float, float]]


def cut_through(claim: Claim, result: Result) -> Cut | None:
    """The failing inequality's two sides along one variable, the others held at the counterexample."""
    if result.verdict != "refuted" or not result.point or claim.tabulated is not None:
        return None
    goal = claim.assertion.goal
    with budget(_SECONDS):
        for leaf in leaves(at_values(goal.claim, {}, result.functions)):
            if (
                leaf.has(Limit, Integral)
                or unspecified_in(leaf)
                or not leaf.free_symbols <= result.point.keys()
            ):
                continue
            if isinstance(leaf, Monotone):
                return _along_interval(leaf, result.point)
            if (
                isinstance(leaf, Compare)
                and leaf.op not in ("==", "!=")
                and truth(leaf, result.point) is False
            ):
                cuts = list(_along_each_variable(leaf, goal, result.point))
                return max(cuts, key=_interest, default=None)
    return None


def _value(expr: Expr, point: Mapping[Any, Any]) -> float:
    try:
        value = float(ball(expr, point, 96))
    except EvaluationError:
        return math.nan
    return value if abs(value) < 1e100 else math.nan


def _steps(low: float, high: float) -> list[Rational]:
    return [Rational(low + (high - low) * (n + 0.5) / _POINTS) for n in range(_POINTS)]


def _window(centre: float, domain: Domain) -> tuple[float, float]:
    low, high = float(domain.low), float(domain.high)
    reach = abs(centre) or 1
    if math.isfinite(high - low) and reach > (high - low) / 20:
        return low, high
    return max(low, centre - 2 * reach), min(high, centre + 2 * reach)


def _along_each_variable(relation: Compare, goal: Goal, point: Mapping[Any, Any]) -> Iterator[Cut]:
    plain = AllOf(
        *(h for h in goal.hypotheses if isinstance(h, Compare) and not (unspecified_in(h) or h.has(Limit)))
    )
    sides = {"left side": relation.left, "right side": relation.right}
    movable: list[Symbol] = [
        s for s in sorted(relation.free_symbols, key=str) if not isinstance(point[s], tuple)
    ]
    for symbol in movable[:4]:
        centre = _value(symbol, point)
        marks = [(centre, _value(side, point)) for side in sides.values()]
        if not all(math.isfinite(number) for mark in marks for number in mark):
            continue
        steps = sorted([*_steps(*_window(centre, goal.domain(symbol))), Rational(centre)])
        points = [{**point, symbol: step} for step in steps]
        allowed = [truth(plain, each) for each in points]
        curves = {
            label: [_value(side, each) if ok else math.nan for each, ok in zip(points, allowed, strict=True)]
            for label, side in sides.items()
        }
        if sum(map(bool, allowed)) > 2:
            yield Cut(str(symbol), list(map(float, steps)), curves, marks)


def _interest(cut: Cut) -> tuple[bool, float]:
    """Best is a cut on which the sides cross, and on which the failure is not dwarfed."""
    gaps = [a - b for a, b in zip(*cut.curves.values(), strict=True) if math.isfinite(a - b)] or [0.0]
    failure = abs(cut.marks[0][1] - cut.marks[1][1])
    return min(gaps) < 0 < max(gaps), failure / (max(map(abs, gaps)) or 1)


def _along_interval(shape: Monotone, point: Mapping[Any, Any]) -> Cut | None:
    stem = f"{shape.variable}_"
    pair = [
        value
        for symbol, value in point.items()
        if str(symbol).startswith(stem) and symbol not in shape.free_symbols
    ]
    places = sorted(_value(value, {}) for value in pair)
    if len(places) != 2 or not places[0] < places[1]:
        return None
    low, high = (float(end) if end.is_infinite else _value(end, point) for end in (shape.low, shape.high))
    reach = 3 * (places[1] - places[0])
    steps = _steps(max(low, places[0] - reach), min(high, places[1] + reach))
    values = [_value(shape.body, {**point, shape.variable: step}) for step in steps]
    marks = [(place, _value(shape.body, {**point, shape.variable: Rational(place)})) for place in places]
    return Cut(str(shape.variable), list(map(float, steps)), {"the function": values}, marks)
