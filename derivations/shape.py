"""Where a quantity rises and falls in one argument, at given values of the others."""

from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import mpmath
from sympy import Expr, Rational, S, Symbol

from derivations.proving.strategy import Strategy
from numeric.balls import admit, certified_value, sign
from numeric.isolated_roots import Enclosure, isolated, vanishing_part
from symbolic.core.applied import Root
from symbolic.core.binding import substitute
from symbolic.core.budget import budget
from symbolic.core.definition import Definition
from symbolic.core.evidence import Point
from symbolic.core.goal import Goal
from symbolic.core.logic import TRUE, AllOf, Compare
from symbolic.errors import DomainError, InputError, PrecisionError
from symbolic.shapes.curve import Curve, Enquiry
from symbolic.shapes.inverses import straightened

_SECONDS = 60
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
    curve.enquiry.thorough = True
    with budget(_SECONDS):
        moving = AllOf(*(c.formula.at(point) for c in definition.conditions if c not in fixed))
        if not curve.throughout(moving):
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
    if not (curve.enquiry.has_value(curve.body, curve.inside) and curve.smooth()):
        return None
    step = -1 if way and not way.rising else 1
    first, last = (found and _number(found[0], digits) for found in (curve.limit(0), curve.limit(1))[::step])
    slope = curve.slope
    if curve.enquiry.quickly(curve.inside.asking(Compare(slope.body, "==", 0))):
        return Shape(_NAMES[()], (), (), (first, last))
    if not (found := isolated(slope)) or not (probes := _between(curve, found[0])):
        return None
    signs = [sign(slope.at(probe)) or 0 for probe in probes]
    if not all(signs):
        return None
    equation = vanishing_part(slope)[0]
    turns: dict[int, list[mpmath.mpf]] = {1: [], -1: []}
    for (low, high), (before, after), bracket in zip(
        found[0], pairwise(signs), pairwise(probes), strict=True
    ):
        if before != after:
            place = low if low == high else Root.define("turn", equation, curve.variable, *bracket)
            turns[before].append(_number(way.inverse.forward.at(place) if way else place, digits))
    course = tuple(step * direction for direction, _ in groupby(signs[::step]))
    return Shape(_NAMES.get(course, "wavy"), tuple(turns[1][::step]), tuple(turns[-1][::step]), (first, last))


def _between(curve: Curve, roots: list[Enclosure]) -> list[Expr] | None:
    """A point before the first root, one between each two, and one after the last."""
    edges = [curve.low, *(end for enclosure in roots for end in enclosure), curve.high]
    probes = []
    for low, high in zip(edges[::2], edges[1::2], strict=True):
        if low.is_infinite or high.is_infinite:
            probes.append(high - 1 if high.is_finite else low + 1 if low.is_finite else S.Zero)
        elif sign(high - low) == 1:
            probes.append((low + high) * Rational(1, 2))
        else:
            return None
    return probes


def _number(value: Expr, digits: int) -> mpmath.mpf:
    if value in (S.Infinity, S.NegativeInfinity):
        return mpmath.mpf(float(value))
    return certified_value(Definition("the shape", value, {}), {}, digits)
