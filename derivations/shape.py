"""Where a quantity rises and falls in one argument, at given values of the others."""

from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import mpmath
from sympy import Expr, Rational, S, Symbol

from derivations.proving.strategy import Strategy
from numeric.balls import admit, certified_value, sign
from numeric.isolated_roots import isolated, vanishing_part
from symbolic.core.applied import Root
from symbolic.core.binding import substitute
from symbolic.core.budget import budget
from symbolic.core.definition import Definition
from symbolic.core.evidence import Point
from symbolic.core.goal import Goal
from symbolic.core.logic import TRUE, AllOf, Compare
from symbolic.definedness import has_value
from symbolic.errors import DomainError, InputError, PrecisionError
from symbolic.shapes.charting import findings
from symbolic.shapes.curve import Curve, Enquiry
from symbolic.shapes.inverses import straightened
from symbolic.shapes.landmarks import grid

_SECONDS = 60
_FIRST_TURN_SECONDS = 4
_BOUND_DEPTH = 3
_NAMES = {
    (): "flat",
    (1,): "increasing",
    (-1,): "decreasing",
    (1, -1): "bell",
    (-1, 1): "U",
    (-1, 1, -1): "springboard",
}


@dataclass(frozen=True)
class Shape:
    """A quantity's course over the open domain of one argument. Every digit is certified."""

    name: str
    """"flat", "increasing", "decreasing", "bell", "U", "springboard" (down, up, down) or "wavy"."""
    modes: tuple[mpmath.mpf, ...]
    """Where the interior local maxima are, from left to right."""
    antimodes: tuple[mpmath.mpf, ...]
    """Where the interior local minima are."""
    ends: tuple[mpmath.mpf | None, mpmath.mpf | None]
    """The limits at the two ends; None for one that could not be proved."""


def shape_of(definition: Definition, variable: Symbol, point: Point, digits: int) -> Shape:
    """`point` gives every argument but the variable."""
    if any(isinstance(value, tuple) for value in point.values()):
        raise InputError(f"{definition.name} takes a list, and shapes are found for numbers only.")
    fixed = [
        condition for condition in definition.conditions if variable not in condition.formula.free_symbols
    ]
    others = {symbol: domain for symbol, domain in definition.domains.items() if symbol != variable}
    admit(replace(definition, expr=S.One, domains=others, conditions=tuple(fixed)), point)
    domain = definition.domains[variable]
    body = substitute(definition.expr, point)
    curve = Curve(body, variable, domain.low, domain.high, Goal(TRUE), Enquiry(Strategy()))
    with budget(_SECONDS):
        moving = AllOf(*(c.formula.at(point) for c in definition.conditions if c not in fixed))
        if not curve.enquiry.insist(curve.inside.asking(moving)):
            raise DomainError(
                f"{definition.name} needs {moving}, which was not shown for every {variable} in {domain}."
            )
        if shape := _shape(curve, digits):
            return shape
    raise PrecisionError(
        f"The shape of {definition.name} in {variable} could not be certified. It may have a pole, a kink or "
        "a repeated critical point: claim d.increasing or d.decreasing on parts of the range instead."
    )


def _shape(original: Curve, digits: int) -> Shape | None:
    curve, way = straightened(original) or (original, None)
    needs = has_value(curve.body)
    if not (curve.enquiry.insist(curve.inside.asking(needs)) and curve.smooth()):
        return None
    step = -1 if way and not way.rising else 1
    first, last = (found and _number(found[0], digits) for found in (curve.limit(0), curve.limit(1))[::step])
    slope = curve.slope
    if curve.enquiry.quickly(curve.inside.asking(Compare(slope.body, "==", 0))):
        return Shape(_NAMES[()], (), (), (first, last))
    equation = slope.with_body(vanishing_part(slope)[0])
    probes = _probes(equation)
    signs = [sign(slope.at(probe)) or 0 for probe in probes]
    if not signs or not all(signs):
        return None
    turns: dict[int, list[mpmath.mpf]] = {1: [], -1: []}
    for (before, after), bracket in zip(pairwise(signs), pairwise(probes), strict=True):
        if before != after:
            place = _root_in(equation, *bracket)
            turns[before].append(_number(way.inverse.forward.at(place) if way else place, digits))
    course = tuple(step * direction for direction, _ in groupby(signs[::step]))
    return Shape(_NAMES.get(course, "wavy"), tuple(turns[1][::step]), tuple(turns[-1][::step]), (first, last))


def _probes(curve: Curve) -> list[Expr]:
    """Rising points, with every root between two neighbours and no two roots between the same."""
    for find in (_probes_by_isolation, _probes_by_bound):
        with budget(_FIRST_TURN_SECONDS):
            if probes := find(curve):
                return probes
    return _probes_by_isolation(curve)


def _probes_by_bound(curve: Curve) -> list[Expr]:
    """A grid will do if it finds as many sign changes as there can be roots."""
    inside = [point for point in grid(curve) if curve.contains(point)]
    signed = [(point, side) for point in inside if (side := sign(curve.at(point)))]
    changes = [(left, right) for (left, one), (right, other) in pairwise(signed) if one != other]
    for found in findings(curve, _BOUND_DEPTH, outermost=False):
        if signed and all(chart.count("0") <= len(changes) for chart in found.charts):
            return [changes[0][0], *(right for _, right in changes)] if changes else [signed[0][0]]
    return []


def _root_in(curve: Curve, low: Expr, high: Expr) -> Expr:
    """The only root between two points. No digit of a ball around 0 is certain, so 0 is tried exactly."""
    if sign(low) == -1 and sign(high) == 1 and sign(curve.at(S.Zero)) == 0:
        return S.Zero
    return Root.define("turn", curve.body, curve.variable, low, high)


def _probes_by_isolation(curve: Curve) -> list[Expr]:
    if not (found := isolated(curve)):
        return []
    edges = [curve.low, *(end for enclosure in found[0] for end in enclosure), curve.high]
    probes = []
    for low, high in zip(edges[::2], edges[1::2], strict=True):
        if low.is_infinite or high.is_infinite:
            probes.append(high - 1 if high.is_finite else low + 1 if low.is_finite else S.Zero)
        elif sign(high - low) == 1:
            probes.append((low + high) * Rational(1, 2))
        else:
            return []
    return probes


def _number(value: Expr, digits: int) -> mpmath.mpf:
    if value in (S.Infinity, S.NegativeInfinity):
        return mpmath.mpf(float(value))
    return certified_value(Definition("the shape", value, {}), {}, digits)
